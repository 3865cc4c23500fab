"""MATLAB's left division and the rotations of its toolboxes, against NumPy and SciPy."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import symrot as sr
from symrot.notation.reading import is_latex

A = np.array([[2, -1, 3], [1, 4, -2], [5, 7, 1]])
B = np.array([[1, 3, -4], [-2, 2, 6], [8, -3, 5]])
b = np.array([1, -2, 4])
NUMBERS = f"let A = {A.tolist()}; let B = {B.tolist()}; let b = {b.tolist()}; let rhs = b"
ANGLES = [1 / 2, -1 / 3, 2]
P, Q = Rotation.from_quat([2, -2, 4, 1]), Rotation.from_quat([0, 3, 0, 4])
TURN = Rotation.from_rotvec(np.array([1, 2, 2]) / 3 * 2)


def ours(text):
    return np.squeeze(np.array(sr.parse(f"{NUMBERS}; {text}"), dtype=float))


def row(rotation):
    return np.roll(rotation.as_quat(), 1)


def motion(linear=None, translation=(0, 0, 0)):
    return np.block([[np.eye(3) if linear is None else linear, np.c_[list(translation)]], [np.array([0, 0, 0, 1])]])


@pytest.mark.parametrize("order", ["ZYX", "ZYZ", "XYZ", "YXY", "xzy"])
def test_the_axes_of_an_order_are_the_moving_ones(order):
    rotation = Rotation.from_euler(order.upper(), ANGLES)
    assert ours(f"eul2rotm([1/2 -1/3 2], '{order}')") == pytest.approx(rotation.as_matrix())
    assert ours(f'eul2tform([1/2, -1/3, 2], "{order}")') == pytest.approx(motion(rotation.as_matrix()))
    assert ours(f"eul2quat([1/2 -1/3 2], '{order}')") == pytest.approx(row(rotation))


VALUES = {
    "eul2rotm([1/2 -1/3 2])": Rotation.from_euler("ZYX", ANGLES).as_matrix(),
    "quat2rotm([1 2 -2 4])": P.as_matrix(),
    "quat2rotm([1; 2; -2; 4])": P.as_matrix(),
    "quat2dcm([1 2 -2 4])": P.as_matrix().T,
    "quat2tform([1, 2, -2, 4])": motion(P.as_matrix()),
    "rotm2quat(quat2rotm([-1 -2 2 -4]))": row(P),
    "tform2quat(rotm2tform(quat2rotm([1 2 -2 4])))": row(P),
    "axang2rotm([1 2 2 2])": TURN.as_matrix(),
    "tform2rotm(axang2tform([1 2 2 2]))": TURN.as_matrix(),
    "axang2quat([1 2 2 2])": row(TURN),
    "trvec2tform([1 2 3])": motion(translation=[1, 2, 3]),
    "tform2trvec(trvec2tform([1 2 3]))": [1, 2, 3],
    "quatmultiply([1 2 -2 4], [4 0 3 0])": 25 * row(P * Q),
    "quatconj([1 2 -2 4])": [1, -2, 2, -4],
    "quatinv([1 2 -2 4])": np.array([1, -2, 2, -4]) / 25,
    "quatnormalize([1 2 -2 4])": row(P),
    "quatrotate([1 2 -2 4], [1 -2 4])": P.inv().apply(b),
    r"A\b": np.linalg.solve(A, b),
    r"A \ rhs": np.linalg.solve(A, b),
    r"A\rhs": np.linalg.solve(A, b),
    r"A'\[1; -2; 4]": np.linalg.solve(A.T, b),
    r"A*B\b": np.linalg.solve(A @ B, b),
    r"A\B*b": np.linalg.solve(A, B) @ b,
    r"A\B\b": np.linalg.solve(np.linalg.solve(A, B), b),
    r"b - A^2\b": b - np.linalg.solve(A @ A, b),
    r"-A\eye(3)": -np.linalg.inv(A),
    r"(eye(3) - B)\(eye(3) + A)": np.linalg.solve(np.eye(3) - B, np.eye(3) + A),
}


@pytest.mark.parametrize("text", VALUES)
def test_a_spelling_has_the_value_that_it_has_in_matlab(text):
    assert ours(text) == pytest.approx(np.array(VALUES[text]))


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (r"let v in R3; let K = hat(v); (eye(3) - K)\(eye(3) + K) == from_gibbs(v)", "proved"),
        (r"let R in SO3; let v in R3; R\v == R*v", "refuted"),
        (r"Rz(a)\Rz(b) == Rz(b - a)", "proved"),
        ("eul2rotm([a b c], 'XYZ') == Rx(a)*Ry(b)*Rz(c)", "proved"),
        ("eul2rotm([a b c], 'XYZ') == Rz(c)*Ry(b)*Rx(a)", "refuted"),
        ("quat2rotm([cos(t/2) 0 0 sin(t/2)]) == axang2rotm([0 0 1 t])", "proved"),
        ("axang2quat([0, 0, 1, t]) == [cos(t/2), 0, 0, sin(t/2)]", "proved"),
    ],
)
def test_claims_in_matlab_get_their_verdicts(claim, verdict):
    assert sr.verify(claim).verdict == verdict


@pytest.mark.parametrize(
    ("text", "advice"),
    [(r"2\b", "square matrix"), (r"b\b", "least squares"), ("rotm2eul(A)", "to_euler"), ("rotm2axang(A)", "to_rotvec")],
)
def test_what_has_no_certain_meaning_is_refused(text, advice):
    with pytest.raises(sr.SymrotError, match=advice):
        ours(text)


@pytest.mark.parametrize(
    "text",
    [r"2\pi", r"a\cdot b == b\cdot a", r"a\ b == b\ a", r"a \(b == c\)", r"let A in Mat3; A\theta == A", r"x\,y == 0"],
)
def test_a_backslash_of_latex_is_no_division(text):
    assert is_latex(text)
