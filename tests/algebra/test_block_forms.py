"""Members that are written in blocks have their products, inverses and adjoints in the blocks that a book prints."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import symrot as sr

GIVEN = "let R, Q in SO3; let t, u, v, p in R3; assume s > 0"
SIMILARITY, POSE = "[[s*R, t], [0, 1]]", "[[R, v, p], [0, 1, 0], [0, 0, 1]]"


@pytest.mark.parametrize(
    ("use", "question", "answer"),
    [
        ("", "[[R, t], [0, 1]]^-1", "[[R^T, -R^T*t], [0, 1]]"),
        ("", f"{SIMILARITY}^-1", "[[R^T/s, -R^T*t/s], [0, 1]]"),
        ("", f"{POSE}^-1", "[[R^T, -R^T*v, -R^T*p], [0, 1, 0], [0, 0, 1]]"),
        ("", f"{SIMILARITY}*[[Q, u], [0, 1]]", "[[s*R*Q, t + s*R*u], [0, 1]]"),
        ("", "adjoint([[R, t], [0, 1]])", "[[R, 0], [hat(t)*R, R]]"),
        ("", f"adjoint({SIMILARITY})", "[[R, 0, 0], [hat(t)*R, s*R, -t], [0, 0, 1]]"),
        ("", f"adjoint({POSE})", "[[R, 0, 0], [hat(v)*R, R, 0], [hat(p)*R, 0, R]]"),
        ("use translation_first; ", f"adjoint({SIMILARITY})", "[[s*R, hat(t)*R, -t], [0, R, 0], [0, 0, 1]]"),
        ("use row_vectors; ", "[[s*R, 0], [t, 1]]^-1", "[[R^T/s, 0], [-t*R^T/s, 1]]"),
        ("", f"{SIMILARITY}*{SIMILARITY}^-1", "I"),
        ("", "[[R, t], [0, 2]]^-1", "[[R, t], [0, 2]]^-1"),
    ],
)
def test_the_short_form_is_in_blocks(use, question, answer):
    assert sr.simplify(question, use + GIVEN).result == answer


@pytest.mark.parametrize(
    ("written", "build"),
    [
        (SIMILARITY, lambda R, t, s: np.block([[s * R, t], [np.eye(4)[3:]]])),
        ("[[(R/s)^T, t], [0, 1]]", lambda R, t, s: np.block([[R.T / s, t], [np.eye(4)[3:]]])),
        ("[[s*R, 0], [t^T, 1]]", lambda R, t, s: np.block([[s * R, 0 * t], [t.T, 1]])),
        ("[[R, t, s*t], [0, 1, 0], [0, 0, 1]]", lambda R, t, s: np.block([[R, t, s * t], [np.eye(5)[3:]]])),
        (
            "[[R, t, s*t], [0, 1, s], [0, 0, 1]]",
            lambda R, t, s: np.block([[R, t, s * t], [0, 0, 0, 1, s], [np.eye(5)[4:]]]),
        ),
    ],
)
def test_the_entries_of_an_inverse_agree_with_numpy(written, build):
    R, t, s = Rotation.from_rotvec([0.3, -1.1, 0.7]).as_matrix(), np.array([[1.0], [-2.0], [0.5]]), -1.7
    inverse = sr.lambdify("R, t, s", f"let R in SO3; let t in R3; {written}^-1", "numpy")
    assert inverse(R, t[:, 0], s) == pytest.approx(np.linalg.inv(build(R, t, s)))


@pytest.mark.parametrize("use", ["", "use row_vectors; "])
def test_conversions_take_the_rotation_of_an_extended_pose(use):
    assert sr.verify(f"{use}let X in SE23; to_gibbs(X) == to_gibbs(X[1:3, 1:3])").verdict == "proved"
