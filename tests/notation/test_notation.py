import random

import pytest
import sympy as sp

import symrot as sr
from symrot.notation.plain.printer import plain

a, b, c, t, x = sp.symbols("a b c t x")
theta, phi = sp.symbols("theta phi")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 sin(t)", 2 * sp.sin(t)),
        ("cos(a)cos(b)", sp.cos(a) * sp.cos(b)),
        ("a(b + c)^2", a * (b + c) ** 2),
        ("mass(a + b) + mass", sp.Symbol("mass") * (a + b) + sp.Symbol("mass")),
        ("1/2x", x / 2),
        ("-x^2", -(x**2)),
        ("2^3^2", 512),
        ("2**-1", sp.S.Half),
        ("0.1 + 1e-3", sp.Rational(101, 1000)),
        ("90° + 90 deg", sp.pi),
        ("α - alpha + π - pi", 0),
        ("θ₁ - theta_1", 0),
        ("E*N*S*e*lambda*gamma", sp.Mul(*sp.symbols("E N S e lambda gamma"))),
        ("dt + dh + sin", sp.Add(*sp.symbols("dt dh sin"))),
        ("let dh(p) = 2p; dh(x)", 2 * x),
        ("let f(sin) = sin(x + 1); f(a)", a * (x + 1)),
        ("let a = 1; let f(p) = p + a; let a = 2; f(a)", 3),
        ("sinθcosφ", sp.sin(theta) * sp.cos(phi)),
        ("sin²θ + cos t + sin 2θ", sp.sin(theta) ** 2 + sp.cos(t) + sp.sin(2 * theta)),
        ("（a − b）×2", 2 * (a - b)),
        ("‖[3，4]‖ + |-2| + ||[0, 1]|| + √4 + ½", sp.Rational(21, 2)),
        ("[1, 2, 3]·[1, 0, 0]×[0, 1, 0]", 3),
        ("[a, b]^T*[1, 1]", a + b),
        ("[[a, b],\n [c, x]][2, 1] # a comment", c),
        ("trace(I)", 3),
        ("diff(x^3, x, 2)", 6 * x),
    ],
)
def test_scalars(text, value):
    assert sr.parse(text) == value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Rz(t)ᵀ", sr.Rz(t).T),
        ("Rz(t)⁻¹", sr.Rz(-t)),
        ("Rz(t)^(-1)^T", sr.Rz(t)),
        ("Rz(a) @ Ry(b)", sr.Rz(a) * sr.Ry(b)),
        ("translate(1, 2, 3)*Rz(t)", sr.affine(sr.Rz(t), [1, 2, 3])),
        ("[[Rz(t), [1, 2, 3]], [0, 1]]", sr.affine(sr.Rz(t), [1, 2, 3])),
        ("[[I, [1, 2, 3]], [0, 1]]", sr.translate(1, 2, 3)),
        ("columns([1, 2], [3, 4])", sp.Matrix([[1, 3], [2, 4]])),
        ("translate(a, b, c)[1:3, 4]", sp.Matrix([a, b, c])),
        ("Rz(t)[3, :]", sp.Matrix([[0, 0, 1]])),
        ("use passive; Rz(t)", sr.Rz(t).T),
        ("use row_vectors; translate([a, b, c])", sr.translate(a, b, c).T),
        ("use scalar_last; quat(a, b, c, t)", sp.Quaternion(t, a, b, c)),
        ("(Rz(a)*translate(x, 0, 0))^-1", sr.affine(sr.Rz(-a), [-x, 0, 0])),
    ],
)
def test_matrices(text, value):
    assert sr.parse(text) == value


@pytest.mark.parametrize("kind", ["SO3", "S2", "S3"])
def test_a_parsed_member_of_a_set_needs_no_assumptions(kind):
    value = sr.parse(f"let X in {kind}; X")
    assert sr.prove_orthogonal(value) if kind == "SO3" else sr.prove(value.norm(), 1)


@pytest.mark.parametrize(
    ("text", "message", "marked"),
    [
        ("Rz(a)*", "expected a value", ""),
        ("Rz(a", "never closed", "("),
        ("Rz(a))", "closes nothing", ")"),
        ("sine(t)", "did you mean sin", "sine"),
        ("rz(t)", "did you mean Rz", "rz"),
        ("f(a, b)", "unknown function f", "f"),
        ('euler("ZZY", a, b, c)', "unknown Euler order", 'euler("ZZY", a, b, c)'),
        ("Rz(a, b)", "takes 1 argument", "Rz(a, b)"),
        ("1 + Rz(a)*[1, 2]", "cannot multiply a 3×3 matrix by a 2-vector", "Rz(a)*[1, 2]"),
        ("1 + Rz(a)", r"write s\*I", "1 + Rz(a)"),
        ("[[1, 2], [3]]", "same length", "[[1, 2], [3]]"),
        ("Rz(a)[4, 1]", "from 1 to 3", "4"),
        ("x/0", "divides by zero", "0"),
        ("sqrt(-2)", "negative", "sqrt(-2)"),
        ("tan(90°)", "undefined", "tan(90°)"),
        ("expm(Rz(1))", "skew-symmetric", "expm(Rz(1))"),
        ("let R in SO4; R", "did you mean SO3|the sets are", "SO4"),
        ("a ¿ b", "unexpected character", "¿"),
        ("[1 2, 3]", "comma", "2"),
        ("sin t/2", r"sin\(x/2\)", "/"),
        ("__import__('os').system('true')", "unexpected|unknown", None),
    ],
)
def test_errors_point_at_the_place(text, message, marked):
    with pytest.raises(sr.SymrotError, match=message) as caught:
        sr.parse(text)
    assert marked is None or caught.value.place.source == marked
    assert "^" in str(caught.value)


@pytest.mark.parametrize(
    "text", ["-a/(2*b*c)", "(a + b)^(2/3)/sqrt(x)", "abs(a)^3 - 1/3", "rot(quat(a, b, c, x))", "2^x"]
)
def test_printed_values_read_back(text):
    assert sr.prove(sr.parse(plain(sr.parse(text))), sr.parse(text))


def test_latex_reads_like_a_textbook():
    psi, theta, phi = sp.symbols("psi theta phi")
    assert sr.latex(sr.parse("Rz(α)*Ry(β)")[0, 0]) == r"\cos \alpha \cos \beta"
    entry = sr.euler("ZYX", psi, theta, phi).expand()[0, 1]
    assert sr.latex(entry, (psi, theta, phi)) == r"\cos \psi \sin \theta \sin \phi - \sin \psi \cos \phi"
    assert sr.latex(sp.sin(psi - phi), (psi, phi)) == r"\sin(\psi - \phi)"
    assert "\\input" not in sr.latex(sp.Symbol(r"\input{x}%"))


VOCABULARY = (
    "Rz ( ) ( ) [ ] [[ ]] , , ; + - * / ^ ^T ^-1 == == != < ≈ ± a b t u R q I pi 0 1 2 0.5 ° let assume use in of SO3"
    ' R3 S3\n= sin cos sqrt abs atan2 acos euler "ZYX" quat hat vee expm logm det norm diff rate dot scale translate'
    " rot slerp | ‖ : ×\n· ² θ̇ mod short passive jpl # \n ' \\ { 1e999 to_euler columns jacobian exp log diag unit"
)
WORDS = VOCABULARY.split(" ")
SEEDS = [
    "let R in SO3; let u in R3; norm(R*u) == norm(u)",
    "assume 0 < t < pi; acos(cos(t)) == t",
    'let f(a, b) = euler("ZYX", a, b, 0); f(t, 1)[1, :] == [[1, 0, 0]]',
    "let q in S3; rate(rot(q))^T ≈ [[0.5, I], [0, 1]] up to sign",
    "let a of t; diff(quat(1, [a, 0, 1])^-1, t) != expm(hat([a, 1, 2]))*[1, 2, 3]",
]


def garbled(rng, seeds, words):
    if rng.random() < 0.3:
        return " ".join(rng.choices(words, k=rng.randrange(1, 14)))
    text = rng.choice(seeds)
    for _ in range(rng.randrange(1, 4)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(["", *words]) + text[at + rng.choice([0, 1, 1, 3]) :]
    return text


def test_fuzz_nothing_but_our_own_errors_escapes(count=1500, seed=0):
    rng, outcomes = random.Random(seed), set()
    for _ in range(count):
        text = garbled(rng, SEEDS, WORDS)
        try:
            outcomes.add(sr.verify(text, timeout=2).verdict)
        except sr.SymrotError as error:
            outcomes.add("error" if str(error) else "")
        except Exception as error:
            raise AssertionError(text) from error
    assert outcomes >= {"proved", "refuted", "error"}
