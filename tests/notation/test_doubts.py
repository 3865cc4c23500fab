"""A claim is never refuted on a reading that its author may not have meant."""

import pytest

import symrot as sr
from symrot.errors import SymrotError

GIVEN = "let A, B in Mat3; let R in SO3; let v in R3; let u in S2; let p, q in S3"

VERDICTS = r"""
    \|R\| = 1 -> undecided
    \|[v]_\times\| = \|v\| -> undecided
    \|R\|^2 \neq 1 -> undecided
    \begin{Vmatrix}1&0\\0&1\end{Vmatrix} = 1 -> undecided
    \|R\| = \sqrt3 -> proved
    \|R\|_F = 1 -> refuted
    \|R\|^2_F = 1 -> refuted
    \|Rv\| = 2\|v\| -> refuted
    ‖R‖ == 1 -> undecided
    ‖R‖_F == 1 -> refuted
    norm(R) == 1 -> refuted
    ‖v‖₂ == sqrt(v·v) -> proved
    p·q == q·p -> undecided
    p*q == q*p -> refuted
    u_x^2 + u_y^2 + u_z^2 == 1 -> proved
    q_0^2 + q_1^2 + q_2^2 + q_3^2 = 1 -> undecided
    R₁₁² + R₂₁² + R₃₁² == 1 -> proved
    RT*R == I -> proved
    {}^tR\,R = I -> undecided
    let u1 in R; u1 == u[1] -> refuted
    i^2 == -1 -> undecided
    ij = ji -> undecided
    i*j == k -> undecided
    i*j*k == -1 -> undecided
    i*j != k -> undecided
    i*j != j*i -> undecided
    (a + b*i)*(a - b*i) == a^2 + b^2 -> undecided
    let z = a + b*i; let w = c*j; z*w == a*w + b*c*k -> undecided
    i*j == 2*k -> refuted
    k*k == -1 -> refuted
    let i, j, k in R; i*j == k -> refuted
    assume i > 0; i*i == -1 -> refuted
    let i = quat(0, [1, 0, 0]); let j = quat(0, [0, 1, 0]); ij = ji -> refuted
    1j*1j == -1 -> undecided
    exp(i*pi) == -1 -> undecided
    let i in R; i^2 == -1 -> refuted
    \cos(\theta + 2k\pi) = \cos\theta -> undecided
    let k in R; sin(k*pi) == 0 -> refuted
    sin(x*pi) == 0 -> refuted
    \delta_{11} = 1 -> undecided
    assume y == e^x; y*exp(-x) == 1 -> undecided
    assume c == cosx; c^2 + sin(x)^2 == 1 -> undecided
    assume z == xy; assume x == 2; z == 2*y -> undecided
    assume 0 < t < Pi; abs(sin(t)) == sin(t) -> undecided
    assume x == 1/2y; x*y == 1/2 -> undecided
    assume x == 1/2y; 2*x == y -> proved
    assume x == y/2; x*y == 1/2 -> refuted
    let Pi in R; assume 0 < t < Pi; abs(sin(t)) == sin(t) -> refuted
    let c = cosx; c^2 + sin(x)^2 == 1 -> undecided
    let x of t; diff(x^2, t) == 2*x*xdot -> proved
    let x of t; diff(x^2, t) == 3*x*xdot -> refuted
    rate(rate(theta^2)) == 2*thetaDot^2 + 2*theta*thetaddot -> proved
    rate(sin(theta)) == cos(theta)*dtheta -> proved
    diff(d*x^2/2, x) == dx -> proved
    x*dx == x*x_dot -> refuted
    q + q^* = 2q_4 -> undecided
    \|q_v\|^2 = q_1^2+q_2^2+q_3^2 -> undecided
    q + q^* = 2q_0 + q_1 -> refuted
    q + q^* = 2q_x -> refuted
    R_{ZYX}(\phi,\theta,\psi) = R_z(\psi)R_y(\theta)R_x(\phi) -> undecided
    R_{ZYX}(\psi,\theta,\phi) = R_z(\psi)R_y(\theta)R_x(\phi) -> proved
    \bar q = q -> undecided
    q^* = q -> refuted
    d(\sin\theta) = \cos\theta\,d\theta -> undecided
    (a+d)^2 = a^2 + da + d^2 -> refuted
    180° == pi rad -> proved
    1/2π == 1/(2*pi) -> proved
    1/2π == pi/2 -> proved
    1/2*pi == 1/(2*pi) -> refuted
    e^2x == exp(2*x) -> proved
    x^2y == x^(2*y) -> refuted
    E^x == exp(x) -> proved
    cos(n+1)θ == cos(n*θ + θ) -> proved
    cos(n+1)*θ == cos(n*θ + θ) -> refuted
    trace A*B == trace B*A -> proved
    log(100) == 2 -> proved
    np.log(100) == 2 -> refuted
    2ab == 2ba -> proved
    2*np.array([1, 2]) == np.array([[2, 0], [0, 2]]) @ np.array([1, 2]) -> proved
    \sin 30^{0} = \frac12 -> proved
    \ln(1+x^2)^2 = 2\ln(1+x^2) -> proved
    \ln(1+x^2)^2 = 3\ln(1+x^2) -> refuted
    \begin{aligned} (a-b)^2 &= a^2 + b^2 - \\ &\quad - 2ab \end{aligned} -> proved
    \begin{aligned} (a+b)^2 &= a^2 + b^2 - \\ &\quad - 2ab \end{aligned} -> refuted
"""

REFUSALS = r"""
    d/dx sin(x) == cos(x) -> diff
    1.0d0 == 1 -> decimal digits
    ‖v‖₁ == 1 -> subscript
    ‖A‖₂ == 1 -> dot
    np.array([[1, 2], [3, 4]])**2 == A -> entry by entry
    let M = np.array([[1, 2], [3, 4]]); M*M == M@M -> entry by entry
    0.\dot{3} = \frac13 -> recurring
"""


def rows(table):
    return [line.strip().split(" -> ") for line in table.strip().splitlines()]


@pytest.mark.parametrize(("text", "verdict"), rows(VERDICTS))
def test_verdict(text, verdict):
    assert sr.verify(text, GIVEN).verdict == verdict


@pytest.mark.parametrize(("text", "advice"), rows(REFUSALS))
def test_refusal(text, advice):
    with pytest.raises(SymrotError, match=advice):
        sr.verify(text, GIVEN)


def test_a_doubt_says_how_to_be_clear():
    assert "write R[1, 2]" in str(sr.verify("R_12 == R[2, 1]", GIVEN))


@pytest.mark.parametrize(
    ("text", "is_named"),
    [
        ("i*j == j*i", True),
        ("i + j == j + i", False),
        ("let i, j in R; i*j == j*i", False),
        ("sin(i*j) == sin(j*i)", False),
    ],
)
def test_a_proof_for_real_letters_says_if_it_fails_for_the_units(text, is_named):
    (claim,) = sr.verify(text).claims
    assert claim and ("let i = quat(0, [1, 0, 0])" in claim.reason) == is_named


@pytest.mark.parametrize("use", ["standard", "scalar_last", "row_vectors", "jpl"])
def test_the_advised_unit_is_right_in_every_convention(use):
    assert sr.verify(f"use {use}; let i = quat(0, [1, 0, 0]); i^2 == -1; vec(i) == [1, 0, 0]")


@pytest.mark.parametrize(("part", "verdict"), [("q_4", "proved"), ("q_1", "refuted"), ("q_3 + 0q_0", "undecided")])
def test_numbered_parts_with_the_scalar_last(part, verdict):
    assert sr.verify(rf"\operatorname{{tr}}R(q) = 4({part})^2 - 1", "use scalar_last; let q in S3").verdict == verdict


def test_a_guess_is_followed_into_a_definition():
    given = r"M := R_{ZYX}(\phi,\theta,\psi)"
    assert "Euler sequence" in str(sr.verify("M == Rz(psi)*Ry(theta)*Rx(phi)", given))
