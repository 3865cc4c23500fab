"""Sim3: its numbers against SciPy, its proofs, and inputs that try to pass it off as something else."""

import lie_groups
import numpy as np
import pytest
from lie_groups import assert_close, skew, slopes, tangent, vee
from scipy.linalg import expm, logm
from support import cli

import symrot as sr

pytestmark = pytest.mark.filterwarnings("ignore:logm result may be inaccurate")  # by 1e-12 at most

GIVEN = "let S, P in Sim3; let T in SE3; let R in SO3; let x in R7; let u, v, w in R3; "


def hat(x):
    return np.block([[x[6] * np.eye(3) + skew(x[:3]), x[3:6, None]], [np.zeros((1, 4))]])


def tangents(angles, log_scales):
    rng = np.random.default_rng(0)
    return [np.append(tangent(rng, 6, angle), sigma) for angle in angles for sigma in log_scales]


def test_exp_and_log_agree_with_scipy_as_the_angle_and_the_log_of_the_scale_vanish():
    small = [0, 1e-170, 1e-12, 1e-8, 1e-4, 0.1, 0.51, 0.76, 1.01]
    lie_groups.check_exp_and_log("Sim3", hat, tangents([*small, 2, 3.14], [*small, -1e-8, -0.51, -4, 4]))


def test_the_jacobians_agree_with_finite_differences():
    lie_groups.check_jacobians(hat, tangents([0, 1e-8, 0.7, 2.5], [0, -1e-8, 0.6, -2]))


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("X^-1*point(1, 2, 3)", lambda X: np.linalg.solve(X, [1, 2, 3, 1])),
        ("vee(logm(X))", lambda X: vee(hat, logm(X).real, 7)),
    ],
)
def test_jacobians_by_a_member_agree_with_finite_differences(body, value):
    lie_groups.check_jacobians_by_a_member("Sim3", hat, body, value, tangents([0, 1.5], [0, 0.7]))


def test_the_derivatives_of_exp_are_right_at_zero():
    jacobian = sr.lambdify("x", "jacobian(translation_part(expm(hat(x))), x)", "numpy", given="let x in R7")
    for x in tangents([0, 1e-9, 2], [0, 1e-9, -1]):
        assert_close(jacobian(x), np.transpose(slopes(lambda d, x=x: expm(hat(x + d))[:3, 3], 7)), 1e-9)


def test_generated_code_is_right_at_zero():
    namespace = {}
    exec(sr.codegen("x", "let x in R7; expm(hat(x))", "python"), namespace)
    for x in tangents([0, 1e-9, 2], [0, 1e-9, -1]):
        assert_close(namespace["f"](x.tolist()), expm(hat(x)))


@pytest.mark.parametrize(
    "claim",
    [
        "expm(logm(S)) == S",
        "hat(adjoint(S)*x) == S*hat(x)*S^-1",
        "right_jacobian(S^-1, S) == -adjoint(S)",
        "left_jacobian_inverse(x)*left_jacobian(x) == I",
        "det(S*T) > 0",
        "assume s > 0; adjoint([[s*R, u], [0, 1]]) == [[R, 0, 0], [hat(u)*R, s*R, -u], [0, 0, 1]]",
        "expm(hat([0, 0, 0, v, s])) == affine(exp(s)*I, ((exp(s) - 1)/s if s != 0 else 1)*v)",
        "expm(hat([w, v, 0])) == expm(hat([w, v]))",
        "use translation_first; hat([v, w, s]) == [[s*I + hat(w), v], [0, 0]]",
    ],
)
def test_true_claims_are_proved(claim):
    assert sr.verify(GIVEN + claim).verdict == "proved"


@pytest.mark.parametrize(
    "claim",
    [
        "linear_part(S)^T*linear_part(S) == I",
        "linear_part(S^-1) == linear_part(S)^T",
        "det(S) == 1",
        "S[1,1]^2 <= 1",
        "norm(S*direction(u)) == norm(u)",
        "det(T*S) == 1",
        "translation_part(expm(hat([w, v, s]))) == left_jacobian(w)*v",
        "left_jacobian(x)^T == right_jacobian(x)",
        "hat(x)[1,1] == 0",
        "logm(S)[1,1] >= 0",
        "use translation_first; hat([w, v, s]) == [[s*I + hat(w), v], [0, 0]]",
    ],
)
def test_what_holds_only_of_rigid_motions_is_refuted(claim):
    assert sr.verify(GIVEN + claim).verdict == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        "adjoint(affine(-2*R, u))",
        "adjoint(affine(s*R, u))",
        "adjoint(affine(0*R, u))",
        "adjoint(affine(scale(1, 2, 2), u))",
        "adjoint(2*S)",
        "adjoint(S^T)",
        "to_rotvec(S)",
        "vee(hat(x) + I)",
    ],
)
def test_what_is_no_similarity_is_refused(text):
    with pytest.raises(sr.SymrotError, match="takes"):
        sr.verify(f"{GIVEN}{text} == {text}")


def test_a_condition_names_no_hidden_coordinate():
    report = sr.verify("let S in Sim3; right_jacobian(vee(logm(S)), S) == right_jacobian_inverse(vee(logm(S)))")
    assert "where 1 + S[1,1]/norm(S[1:3,1]) + S[2,2]/norm(S[1:3,1]) + S[3,3]/norm(S[1:3,1]) != 0" in str(report)


def test_the_entries_of_exp_say_where_they_divide_by_zero():
    shown = cli("show", "expm(hat([0, 0, t, 0, 0, 1, s]))").out
    assert "exp(s)*cos(t)" in shown and "(exp(s) - 1)/s" in shown and "where t != 0 and s != 0" in shown


def test_latex_is_read():
    claim = r"\forall S, P \in \mathrm{Sim}(3): \operatorname{Ad}(S P) = \operatorname{Ad}(S) \operatorname{Ad}(P)"
    assert sr.verify(claim).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("rate(det(S)) == 0", "refuted"),
        ("rate(det(S)) >= 0", "refuted"),
        ("trace(S^-1*rate(S)) == 0", "refuted"),
        ("let S of t; diff(det(S), t) == 0", "refuted"),
        ("rate(det(S)) == 3*det(S)*vee(S^-1*rate(S))[7]", "proved"),
    ],
)
def test_the_scale_of_a_similarity_may_change_over_time(claim, verdict):
    assert sr.verify(f"let S in Sim3; {claim}").verdict == verdict
