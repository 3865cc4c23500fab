"""The plain reader reads as people do, or refuses at the place."""

import unicodedata
from fractions import Fraction

import pytest
import sympy as sp

import symrot as sr
from symrot.notation.plain.printer import plain
from symrot.notation.plain.source import as_plain
from symrot.notation.plain.spellings import CALLS, CONSTANTS, IN_LIBRARIES, count_of_arguments
from symrot.notation.reading import source_of
from symrot.proof.statement.program import Program

GIVEN = "let A, B in Mat3; let R in SO3; let u, v in R3; "


def rows(table):
    return [tuple(cell.strip() for cell in line.split(" -> ")) for line in table.strip().splitlines()]


def last_statement(text):
    return Program().parse(source_of(text))[-1]


READINGS = """
    sqrt 2 + log 3 -> sqrt(2) + log(3)
    sin -x + abs x -> sin(-x) + abs(x)
    det A det B -> det(A)*det(B)
    cos ωt -> cos(omega*t)
    cosωt + sin2θ -> cos(omega*t) + sin(2*theta)
    cos nθ + rcosθ -> cos(n*theta) + r*cos(theta)
    sin 2πx -> sin(2*pi*x)
    cos 2 pi t -> cos(2*pi*t)
    sin 2*x -> sin(2*x)
    sin ½θ -> sin(1/2*theta)
    sin 2(a + b) -> sin(2*(a + b))
    sinθ(1 - cosθ) -> sin(theta)*(1 - cos(theta))
    sin 2θ cos 30° x -> sin(2*theta)*cos(30°)*x
    cos t I + sin t A -> cos(t)*I + sin(t)*A
    log^2 x -> log(x)^2
    sign x + sign -> sign*x + sign
    dh x + sin - dh -> dh*x + sin - dh
    2ⁿ + x²⁺¹ + eⁱᶿ -> 2^n + x^(2 + 1) + e^(i*theta)
    x⁻² + x⁰·⁵ + aₙ -> x^(-2) + x^0.5 + a_n
    A⁻ᵀ + A^-T + A^(-T) + A⁻¹ᵀ -> (A^-1)^T + (A^-1)^T + (A^-1)^T + (A^-1)^T
    x₁y₂ - x₂y₁ -> x_1*y_2 - x_2*y_1
    2^-T -> 2^(-T)
    2½*¹⁄₃ -> 5/2*(1/3)
    ∛x + 90ᵒ + 90 degrees + 2 rad -> cbrt(x) + 90° + 90° + 2
    let vᵇ in R3; 2vᵇ -> 2*vb
    1.0f - 2.f*f + 1e-3f -> 1.0 - 2.*f + 1e-3
    0.5f + f -> 0.5*f + f
    cosf(M_PI_2) + np.sin(math.pi) + std::sqrt(2) -> cos(pi/2) + sin(pi) + sqrt(2)
    let M_PI = 3; M_PI -> M_PI
    R.T @ R.' + R.transpose()*np.linalg.inv(A) -> R^T*R^T + R^T*A^-1
    u.cross(v).norm() -> norm(cross(u, v))
    inv(A + B)*transpose(-A)*eye(3)*skew(v) -> (A + B)^-1*(-A)^T*diag(1, 1, 1)*hat(v)
    let inv(x) = 2x; inv(a) -> inv(a)
    inv(a + b) - inv -> inv*(a + b) - inv
    pow(a + b, 2) + sind(30) -> (a + b)^2 + sin(30°)
    [a, b; c, -d] -> [[a, b], [c, -d]]
    [R, u; 0, 1] -> [[R, u], [0, 1]]
    2[a b + c] -> 2*[a*b + c]
    (a if x < 0 else b if x == 0 else c) -> (a if x < 0 else b if x == 0 else c)
"""


@pytest.mark.parametrize(("text", "reading"), rows(READINGS))
def test_readings(text, reading):
    assert as_plain(last_statement(GIVEN + text).body) == reading


REFUSALS = """
    floor(x + 1/2) -> floor -> unknown function floor
    mass (a + b) -> mass -> mass*(…)
    floor x -> floor -> unknown function
    f(x + y) == f(x) + f(y) -> f -> unknown function f
    v(1) -> v -> v[1]
    let a of t; a(t) -> a -> alone
    rotz(a) -> rotz -> Rz(a°)
    Rz^T(a) -> Rz -> after the arguments
    Rz a -> Rz -> Rz(…)
    sin⁻¹x -> sin -> asin(x)
    sin² + cos² == 1 -> sin -> needs an argument
    sin - x == -sin x -> sin -> sin(-x)
    θ̇(t) -> ( -> alone
    log₂8 -> log₂ -> log(x)/log(b)
    acosθ -> acosθ -> a*cos(x)
    u dot v -> dot -> dot(u, v)
    7 mod 3 == 1 -> mod -> follows a claim
    float x = 1 -> float -> let
    2 x 3 -> x -> multiply
    np.sinc(x) -> np.sinc -> not in the notation
    np.cos(u[1]) -> [ -> count from 1
    (x + y)' -> (x + y)' -> A^T
    u.i -> i -> v[1]
    [a b, c; d, e, f] -> b -> comma
    [cos(t) -sin(t)] -> - -> comma
    [[1, 2]; [3, 4]] -> [1, 2] -> row or a column
    √x² -> ² -> (√x)^2
    2 ³√8 -> ³ -> x^(1/3)
    xₙ₊₁ -> ₊ -> unexpected
    1_000 -> 1_000 -> digits
    let y = ±x -> ± -> claim
    assume x == ±1 -> ± -> claim
    x == y mod ±2 -> ± -> claim
"""


@pytest.mark.parametrize(("text", "marked", "message"), rows(REFUSALS))
def test_refusals(text, marked, message):
    with pytest.raises(sr.SymrotError) as caught:
        last_statement(GIVEN + text)
    assert caught.value.place.source == marked
    assert message in caught.value.message


VERDICTS = """
    x == -x == ±x -> refuted
    -3 == ±1 + 2 -> refuted
    1 == 2 ± 1 -> proved
    7 == 1 mod -3 -> proved
    7 == 1 mod |3| -> proved
    7 == 1 (mod 3) -> proved
    (x + y)^2 == x^2 + 2xy + y^2 -> proved
    (x + y)^2 == x^2 + 3xy + y^2 -> refuted
    sinx^2 + cosx^2 == 1 -> proved
    cos a t == cos(a*t) -> proved
    cos a t == t*cos(a) -> proved
    cos a t == cos(a) -> refuted
    sqrt2^2 == 2 -> proved
    let R in SO3; let v in R3; norm(Rv) == norm(v) -> proved
    let v in R3; sin(xv) + x == x -> refuted
    e^x == exp(x) -> proved
    0.5f*f == f/2 -> proved
"""


@pytest.mark.parametrize(("text", "verdict"), rows(VERDICTS))
def test_verdicts(text, verdict):
    assert sr.verify(text).verdict == verdict


@pytest.mark.parametrize("side", ["±a*b + c", "a ± b*c ∓ d", "a/(±b)*c", "a - (b ± c)", "x^(±1)"])
def test_signs_read_back(side):
    assert as_plain(last_statement(f"x == {side}").sides[1]) == side


def test_every_vulgar_fraction_has_its_value():
    for c in "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞↉":
        assert sr.parse(c) == Fraction(unicodedata.numeric(c)).limit_denominator(10)


def test_every_raised_letter_is_an_exponent():
    for raised, letter in zip("ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴺ", "abcdefghijklmnoprstuvwxyzN", strict=True):
        assert sr.parse(f"Q{raised}") == sp.Symbol("Q") ** sp.Symbol(letter)


def test_every_other_spelling_means_something_of_ours():
    for name, meaning in (CALLS | IN_LIBRARIES).items():
        call = last_statement(f"np.{name}({', '.join('abc'[: count_of_arguments(meaning)])})").body
        assert as_plain(last_statement(as_plain(call)).body) == as_plain(call)
    assert all(sr.parse(name).is_number for name in CONSTANTS)


def test_a_printed_value_by_cases_reads_back():
    x = sp.Symbol("x")
    value = sp.Piecewise((-x, x < 0), (x**2, x <= 1), (1, True))
    assert [sr.parse(plain(value)).subs(x, at) for at in (-2, sp.S.Half, 3)] == [2, sp.Rational(1, 4), 1]
