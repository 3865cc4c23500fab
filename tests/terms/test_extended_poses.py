"""SE23: its layout against one written in NumPy, its proofs, and inputs that try to pass for it."""

import lie_groups
import numpy as np
import pytest
from lie_groups import skew, tangent

import symrot as sr

GIVEN = "let X, Y in SE23; let R in SO3; let x in R9; let v, p, w in R3; let M = [[R, v, p], [0, 1, 0], [0, 0, 1]]; "


def hat(x):
    return np.block([[skew(x[:3]), x[3:6, None], x[6:, None]], [np.zeros((2, 5))]])


def tangents(*angles):
    rng = np.random.default_rng(0)
    return [tangent(rng, 9, angle) for angle in angles]


def test_exp_and_log_agree_with_scipy_as_the_angle_vanishes():
    lie_groups.check_exp_and_log("SE23", hat, tangents(0, 1e-170, 1e-12, 1e-8, 1e-4, 0.1, 1, 2, 3.14))


def test_the_jacobians_agree_with_finite_differences():
    lie_groups.check_jacobians(hat, tangents(0, 1e-8, 0.7, 2.5))


def test_jacobians_by_a_member_agree_with_finite_differences():
    body, value = "X^-1*[1, 2, 3, 4, 5]", lambda X: np.linalg.solve(X, [1, 2, 3, 4, 5])
    lie_groups.check_jacobians_by_a_member("SE23", hat, body, value, tangents(0, 1.5))


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("M^-1 == [[R^T, -R^T*v, -R^T*p], [0, 1, 0], [0, 0, 1]]", "proved"),
        ("adjoint(M) == [[R, 0, 0], [hat(v)*R, R, 0], [hat(p)*R, 0, R]]", "proved"),
        ("adjoint(M) == [[R, 0, 0], [hat(p)*R, R, 0], [hat(v)*R, 0, R]]", "refuted"),
        ("expm(hat([w, v, p]))[1:3, 5] == left_jacobian(w)*p", "proved"),
        ("left_jacobian(x)*left_jacobian_inverse(x) == I", "proved"),
        ("use translation_first; hat([v, p, w]) == [[hat(w), v, p], [0, 0, 0], [0, 0, 0]]", "proved"),
        ("use translation_first; hat([p, w, v]) == [[hat(w), v, p], [0, 0, 0], [0, 0, 0]]", "refuted"),
        ("right_jacobian((X*[w, 0, 1])[1:3], X) == linear_part(X)*[[-hat(w), 0*I, I]]", "proved"),
        ("to_rotvec(linear_part(X)) == vee(logm(X))[1:3]", "proved"),
        ("linear_part(X + Y)^T*linear_part(X + Y) == I", "refuted"),
        ("X^-1 == X^T", "refuted"),
        ("X[1, 5]^2 <= 1", "refuted"),
    ],
)
def test_claims_get_their_verdicts(claim, verdict):
    assert sr.verify(GIVEN + claim).verdict == verdict


@pytest.mark.parametrize(
    "value", ["[[R, v, p], [0, 1, t], [0, 0, 1]]", "[[2*R, v, p], [0, 1, 0], [0, 0, 1]]", "X^T", "X + Y"]
)
def test_what_is_no_extended_pose_is_refused(value):
    with pytest.raises(sr.SymrotError, match="adjoint takes"):
        sr.verify(f"{GIVEN}adjoint({value}) == I")


def test_a_condition_is_stated_in_entries():
    report = sr.verify("let X in SE23; right_jacobian(vee(logm(X)), X) == right_jacobian_inverse(vee(logm(X)))")
    assert "where X[1,1] + X[2,2] + X[3,3] + 1 != 0" in str(report)


def test_latex_is_read():
    claim = r"\forall X, Y \in SE_2(3): \operatorname{Ad}(X Y) = \operatorname{Ad}(X) \operatorname{Ad}(Y)"
    assert sr.verify(claim).verdict == "proved"
