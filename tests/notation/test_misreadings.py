"""No verdict rests on a doubtful reading, wherever the doubt stands, and clear texts keep their verdicts."""

import pytest

from symrot import verify
from symrot.errors import NotationError

MATRICES = "let A, B in Mat3"


@pytest.mark.parametrize(
    ("program", "given", "advice"),
    [
        ("let y = sin(k*pi); let z = 2*y; z == 0", "", "whole number"),
        ("f(x) == cos(x) + sin(x)", "let f(x) = exp(i*x)", "imaginary"),
        ("let N = ‖R‖; N == 1", "let R in SO3", "spectral"),
        ("assume n_x == 0; n[1] == 0", "let n in R3", "part of n"),
        ("let g = cos w*t; diff(g, t) == -w*sin(w*t)", "", "cos(w*t)"),
        ("let h = 1/2a; h*2*a == 1", "", "h may be meant as"),
        ("let A = Pi/2; sin(A) == 1", "", "A may be meant as"),
        ("sin 2x != 2 sinx cosx", "", "may be read as"),
        ("e^(a+b) != exp(a)*exp(b)", "", "may be read as"),
        (r"\sin x/2 \neq \sin\frac x2", "", "may be read as"),
        ("pi ≈ 22/7", "", "no decimal"),
        ("theta1 == θ₁", "", "one name"),
        (r"\cos\theta_{12} = \cos(\theta_1 + \theta_2)", "", "theta_1 + theta_2"),
        ("diff(t*sin(a), t) == sin(a) + t*cos(a)*a_dot", "", "let a of t"),
        (r"\sin(2\pi N + x) = \sin x", "", "whole number"),
        (r"\tilde a^T = \tilde a", "let a, b in R3", "cross-product"),
        (r"A\circ B = B\circ A", MATRICES, "entry by entry"),
    ],
)
def test_a_doubt_leaves_the_claim_undecided(program, given, advice):
    report = verify(program, given)
    assert report.verdict == "undecided"
    assert advice in str(report)


@pytest.mark.parametrize(
    ("program", "given", "verdict"),
    [
        ("let y = sin(k*pi); sin(x) == x", "", "refuted"),
        ("let f(k) = sin(k*pi); f(1/2) == 0", "", "refuted"),
        ("let g = cos(w)*t; diff(g, t) == 0", "", "refuted"),
        ("let h = 1/2a; 2*h == a", "", "proved"),
        ("sin 2x != 3 sinx cosx", "", "proved"),
        ("let p = 3.15; pi ≈ p", "", "refuted"),
        ("let a of t; diff(sin(a), t) == -cos(a)*a_dot", "", "refuted"),
        (r"c\alpha c\beta - s\alpha s\beta = c(\alpha+\beta)", "", "proved"),
        (r"c\alpha c\beta + s\alpha s\beta = c(\alpha+\beta)", "", "refuted"),
        (r"R_z(30^\circ)R_z(30^{\circ}) = R_z(90^\circ)", "", "refuted"),
    ],
)
def test_a_clear_claim_has_its_verdict(program, given, verdict):
    assert verify(program, given).verdict == verdict


def test_a_kronecker_product_is_refused():
    with pytest.raises(NotationError, match="Kronecker"):
        verify(r"A\otimes B = AB", MATRICES)


@pytest.mark.parametrize(
    ("program", "verdict"),
    [
        (r"\sin\theta \approx \tan\theta", "undecided"),
        (r"R_x(\alpha)R_y(\beta) \approx R_y(\beta)R_x(\alpha)", "undecided"),
        (r"\sin\theta \approx \theta, \quad \theta \approx 0", "undecided"),
        (r"\sin\theta \approx 2\theta", "refuted"),
        (r"\sin x - x = O(x^3)", "proved"),
        (r"\sin x - x = O(x^4)", "refuted"),
        (r"\frac{x}{1} = O(x^2)", "undecided"),
        (r"2\frac{d\sin x}{dx}\bigg|_{x=0} = 2", "proved"),
        ("ij = -ji", "undecided"),
    ],
)
def test_claims_near_a_point(program, verdict):
    assert verify(program).verdict == verdict


@pytest.mark.parametrize(
    "program",
    [
        r"R(t_1)R(t_2) = R(t_2)R(t_1) \,",
        r"R(\theta_1)R(-\theta_2) = R(-\theta_2)R(\theta_1)",
        r"R(t_{k+1}) R(t') = R(t') R(t_{k+1})",
        r"x\frac{d\sin x}{dx}\bigg|_{x=0} = 0",
        r"\theta\frac{d}{d\theta}R_z(\theta)\Big|_{\theta=0} = 0",
    ],
)
def test_an_unclear_point_is_refused(program):
    with pytest.raises(NotationError):
        verify(program, "let R in SO3")
