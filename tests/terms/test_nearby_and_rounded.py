"""What must hold around a point, which decimals may be off, and which of SymPy's signs are not to be trusted."""

import mpmath
import pytest
from support import verdict_or_refusal

import symrot as sr
from symrot.analysis.showing import show_source
from symrot.notation.reading import source_of

_PLANE = "[[c, -s, 0], [s, c, 0], [0, 0, 1]]"
_RODRIGUES = "I + sin(a)*hat(n) + (1 - cos(a))*hat(n)^2"

VERDICTS = f"""
    assume s == 1; diff(to_gibbs(s*Rz(a)), s) == 0 -> refused
    assume s >= 1; assume s <= 1; jacobian(to_gibbs(s*Rz(a)), [s, a]) == 0 -> refused
    assume s == 1; right_jacobian(s*Rz(a), s) == 0 -> refused
    assume s == 0; taylor(to_gibbs((1 + s)*Rz(a)), 1, s) == 0 -> refused
    assume c^2 + s^2 == 1; rate(to_gibbs({_PLANE})) == 0 -> refused
    assume e == 0; diff(expm(hat([0, 0, a]) + e*I), e) == 0 -> refused
    assume a == 0; diff(limit((a + h)/h, h), a) == 0 -> refused
    let n in S2; diff(to_gibbs({_RODRIGUES}), n[1]) == 0 -> refused
    let n in S2; diff(to_gibbs({_RODRIGUES}), a) == n/(1 + cos(a)) -> proved
    assume s == 1; diff(to_gibbs(s*Rz(a)), a) == [0, 0, 1/(1 + cos(a))] -> proved
    assume s == 1; let a of t; rate(to_gibbs(s*Rz(a))) == [0, 0, a_dot/(1 + cos(a))] -> proved
    assume s == 1; to_gibbs(s*Rz(a))*diff(s, s) == [0, 0, tan(a/2)] -> proved
    assume a == 0; let c = cos(a); let s = sin(a); diff(to_gibbs({_PLANE}), a) == [0, 0, 1/2] -> proved
    assume 0 <= a <= 1; let c = cos(a); let s = abs(sin(a)); diff(to_gibbs({_PLANE}), a)[3] == 1/(1 + c) -> proved

    np.log(Rz(a)) == logm(Rz(a)) -> refused
    np.log10(Rz(a)) == 0 -> refused
    Rz(a).log() == 0 -> refused
    numpy.exp(hat([0, 0, a])) == Rz(a) -> refuted
    math.log(quat(1, 0, 0, 0)) == 0 -> refused
    expf(hat([0, 0, a])) == Rz(a) -> refused
    torch.pow(Rz(a), 2) == Rz(2*a) -> refused
    np.hypot([3, 0], [4, 0]) == 5 -> refused
    Abs([3, 4]) == 5 -> refused
    np.log(np.exp(a + b)) == a + b; np.hypot(3, -4) == 5; math.pow(-a, 2) == a^2; np.log2(8) == 3 -> proved
    pow(Rz(a), 2) == Rz(2*a); scipy.linalg.expm(hat([0, 0, a])) == Rz(a); exp(hat([0, 0, a])) == Rz(a) -> proved

    taylor(sin(0.333*x)/x, 0, x) ≈ 1/3 -> proved
    taylor(sin(0.332*x)/x, 0, x) ≈ 1/3 -> refuted
    taylor(sin(0.333*x)/x, 0, x) == 1/3 -> refuted
    taylor(sin(0.5*x)/x, 4, x) == 1/2 - x^2/48 + x^4/3840 -> proved
    taylor((1.0 - cos(0.333*x))/x^2, 0, x) ≈ 1/18 -> proved
    taylor((cos(x) - 1 + 0.5*x^2)/x^4, 2, x) == 1/24 - x^2/720 -> proved
    taylor(((1 + x)^0.333 - 1)/x, 1, x) ≈ 1/3 - x/9 -> proved
    taylor(((1.0 + x)^0.5 - 1)/x, 1, x) == 1/2 - x/8 -> proved
    let v in R3; taylor(sin(0.5*norm(v))/norm(v), 2, v) == 1/2 - dot(v, v)/48 -> proved
    value_at(right_jacobian(Rz(x^0.333), x)[3], x, 1) ≈ 1/3 -> proved

    let q in Quat; use scalar_last; let q_dot in Quat; rate(q) == q_dot -> proved
    use jpl; let q_dot in Quat; use standard; let q in Quat; rate(q)[1] == scalar_part(q_dot) -> proved
    let q in Quat; use scalar_last; let q_dot in Quat; rate(q)[4] == q_dot[1] -> refuted
    let R in SO3; let R_dot in Mat3; rate(R) == R_dot -> undecided
    let K in so3; let K_dot in Mat3; rate(K) == K_dot -> undecided
    let v, v_dot in R3; rate(dot(v, v)) == dot(v, v_dot) -> refuted

    use scalar_last; let q in Quat; value_at(scalar_part(q), q, [1, 2, 3, 4]) == 4 -> proved
    let T in SE2; linear_part(T*T)^T*linear_part(T*T) == I -> refused
    let T in SE2; linear_part(Rz(T[1, 3])) == Rz(T[1, 3]) -> proved
    [abs(a), abs(b)] == [±a, ±b] -> undecided
    [abs(a), 2*abs(a)] == [±a, ±2*a] -> proved
    [abs(a), abs(b)] == [±a, ∓b] -> refuted
    pi == 3.1 ± 0.1 -> undecided
    pi ≈ 3 ± 5e-1 -> undecided
    asin(1/2) == 30° ± 1° -> undecided
    assume (x - 1)^2 == 4; x == 1 ± 3 -> refuted
    assume (x - 1)^2 == 1/4; x == 1 ± 0.5 -> proved
"""


@pytest.mark.parametrize("row", [row.strip() for row in VERDICTS.splitlines() if row])
def test_the_verdict(row):
    program, wanted = row.split(" -> ")
    assert verdict_or_refusal(program) == wanted


@pytest.mark.parametrize(
    ("context", "claim", "has_repair"),
    [
        ("let v in R3", "abs(v[1]) == v[1]", True),
        ("let v in R3", "abs(rate(v)[1]) == rate(v)[1]", False),
        ("let y = x; let x = 3", "abs(y) == y", False),
        ("let v in R3; let w = v[1]; let v in R3", "abs(w) == w", False),
        ("let abs(x) = 2*x", "|a| == -sqrt(a^2)", False),
        ("let norm = 2; let v in R3", "‖v‖^2 == -dot(v, v)", False),
        ("let taylor = 3", "sin(a) ≈ a", False),
    ],
)
def test_a_repair_is_given_only_if_it_reads_back(context, claim, has_repair):
    (hint,) = sr.verify(f"{context}; {claim}").claims[0].hints
    assert (hint.repair is not None) == has_repair
    assert not has_repair or sr.verify(f"{context}; {hint.repair}").verdict == "proved"


_TINY = "(asin(sin(1)^2 + cos(1)^2 - 1) + 1/10^200)"  # SymPy takes it for negative


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (f"sqrt({_TINY}^2)", "1e-200"),
        (f"2*sqrt(3*{_TINY}^2)/sqrt(3)", "2e-200"),
        (f"norm([{_TINY}, 0])", "1e-200"),
        (f"acos(cos({_TINY}))", "1e-200"),
        (f"exp(log({_TINY}))", "1e-200"),
        ("acos(cos(10^200))", None),
        ("asin(sin(10^200))", None),
        ("atan(tan(10^200))", None),
    ],
)
def test_values_do_not_rest_on_floating_point(text, wanted):
    shown = show_source(source_of(text)).text()
    with mpmath.workdps(900):
        if wanted is None:
            wanted = getattr(mpmath, text[:4])(getattr(mpmath, text[5:8])(10**200))
        for value in (sr.parse(text), sr.parse(shown)):
            assert abs(_in_mpmath(value) / mpmath.mpf(wanted) - 1) < 1e-30


def _in_mpmath(node):
    parts = [_in_mpmath(x) for x in node.args]
    if node.is_Rational:
        return mpmath.mpf(node.p) / node.q
    if node.is_Add or node.is_Mul:
        return (mpmath.fsum if node.is_Add else mpmath.fprod)(parts)
    name = {"Pow": "power", "Abs": "fabs", "Pi": "pi"}.get(type(node).__name__, type(node).__name__)
    return getattr(mpmath, name)(*parts)
