"""`verify` offers each kind of repair that `check` makes, as a hint whose repair can take the claim's place."""

import subprocess
import sys

import pytest

import symrot as sr
from symrot.analysis.hints.slips import HINT_KINDS
from symrot.analysis.repair import edits

U, V, W = r"\mathbf{u}", r"\mathbf{v}", r"\mathbf{w}"
VECTORS = "let u, v, w in R3"
# What is declared, a false equation in LaTeX, the kind of its hint, some words of that, and its repair.
SLIPS = [
    (
        "",
        r"\cos(a - b) = \cos a \cos b - \sin a \sin b",
        "sign",
        "-sin(a)*sin(b) should be sin(a)*sin(b)",
        "cos(a - b) == cos(a)*cos(b) + sin(a)*sin(b)",
    ),
    (
        VECTORS,
        rf"{U} \cdot ({V} \times {W}) = {V} \cdot ({U} \times {W})",
        "sign",
        "negative",
        "u · v × w == -(v · u × w)",
    ),
    (
        "",
        r"\tan a = \frac{\cos a}{\sin a}",
        "reversed-order",
        "cos(a)/sin(a) should be sin(a)/cos(a)",
        "tan(a) == sin(a)/cos(a)",
    ),
    ("let A, B in Mat3", r"(A B)^{-1} = B^{-1} A", "transposed", "A should be A^-1", "(A*B)^-1 == B^-1*A^-1"),
    ("let p, q in Quat", r"(p q)^* = q^* p", "transposed", "p should be conj(p)", "conj(p*q) == conj(q)*conj(p)"),
    (
        "",
        r"\sin(a + b) = \sin a \cos b + \sin a \sin b",
        "sine-cosine",
        "sin(a) should be cos(a)",
        "sin(a + b) == sin(a)*cos(b) + cos(a)*sin(b)",
    ),
    ("", r"(a + b)^2 = a^2 + 3 a b + b^2", "number", "on the right, 3 should be 2", "(a + b)^2 == a^2 + 2*a*b + b^2"),
    ("", r"(a + b)^2 = a^2 + a b + b^2", "number", "a*b should be 2*a*b", "(a + b)^2 == a^2 + 2*a*b + b^2"),
    ("", r"(a + b)(a - b) = a^2 - b", "number", "b should be b^2", "(a + b)*(a - b) == a^2 - b^2"),
    (
        "",
        r"\sin(a + b) = \sin a \cos b + \cos a \sin a",
        "symbol",
        "a should be b",
        "sin(a + b) == sin(a)*cos(b) + cos(a)*sin(b)",
    ),
    (
        VECTORS,
        rf"{U} \times {V} = "
        r"\begin{bmatrix} u_2 v_3 - u_3 v_2 \\ u_3 v_1 - u_1 v_3 \\ u_1 v_2 - u_2 v_3 \end{bmatrix}",
        "symbol",
        "in entry (3",
        None,
    ),
    (
        "",
        r"R_z(a) \begin{bmatrix} x \\ y \\ z \end{bmatrix} = "
        r"\begin{bmatrix} x \cos a - y \sin a \\ x \sin a + y \cos a \\ z + x y \end{bmatrix}",
        "term",
        "x*y should be left out of z + x*y",
        None,
    ),
    (
        "",
        r"\sin(a + b) = \sin a \cos b + \cos a \sin b \cos b",
        "factor",
        "cos(b) should be left out",
        "sin(a + b) == sin(a)*cos(b) + cos(a)*sin(b)",
    ),
    (
        VECTORS,
        rf"{U} \times ({V} \times {W}) = ({U} \cdot {W}) {V} - ({U} \cdot {V}) {U}",
        "symbol",
        "u should be w",
        None,
    ),
    ("", r"(a + b)^3 = a^3 + 3 a^2 b + 3 a b^2 + b^3 a", "factor", "a should be left out of b^3*a", None),
    (
        "",
        r"(x + y)(a + b) = x a + x b + y a + y",
        "factor",
        "y should be b*y",
        "(x + y)*(a + b) == x*a + x*b + y*a + b*y",
    ),
    (
        VECTORS,
        rf"\exp({U}^\wedge) \approx I - {U}^\wedge",
        "sign",
        "-hat(u) should be hat(u)",
        "taylor(exp(hat(u)), 1, u) == I + hat(u)",
    ),
]


@pytest.mark.parametrize(("given", "latex", "kind", "said", "repair"), SLIPS, ids=[row[1][:40] for row in SLIPS])
def test_verify_repairs_what_check_repairs(tmp_path, given, latex, kind, said, repair):
    comment = f"<!-- symrot: {given} -->" if given else ""
    (path := tmp_path / "notes.md").write_text(f"{comment}\n\n$$ {latex} $$\n", encoding="utf-8")
    (equation,) = sr.check(path).files[0].equations
    assert equation.status == "refuted" and HINT_KINDS[equation._outcome.edit.kind][0] == kind
    (hint,) = [hint for hint in sr.verify(latex, given).claims[0].hints if hint.kind == kind]
    assert said in hint.text and repair in (None, hint.repair)
    assert sr.verify(hint.repair, given)


def test_every_kind_of_edit_has_a_hint_and_a_case():
    kinds = {value for name, value in vars(edits).items() if name.isupper() and isinstance(value, str)}
    assert set(HINT_KINDS) == kinds
    assert {kind for kind, _ in HINT_KINDS.values()} == {row[2] for row in SLIPS}


@pytest.mark.parametrize(
    ("context", "claim", "said", "repair"),
    [
        (
            "let A = [[cos(a), -sin(a)], [sin(a), sin(a)]]",
            "A^T*A == I",
            "in entry (2, 2) in the definition of A, sin(a) should be cos(a)",
            "let A = [[cos(a), -sin(a)], [sin(a), cos(a)]]; A^T*A == I",
        ),
        (
            "let f(t) = 1 - 3*sin(t)^2",
            "cos(2*a) == f(a)",
            "in the definition of f, 3 should be 2",
            "let f(t) = 1 - 2*sin(t)^2; cos(2*a) == f(a)",
        ),
        ("", "sin(2*a) == 2*sin(a)^2*cos(a)", "on the right", "sin(2*a) == 2*sin(a)*cos(a)"),
        ("", "(a + b)^2 == a^2 + 2*a*b + b^2 + a", "a should be left out", "(a + b)^2 == a^2 + 2*a*b + b^2"),
        ("assume x^2 + y^2 == 1", "x^4 - y^4 == x^2 - y^3", "3 should be 2", "x^4 - y^4 == x^2 - y^2"),
    ],
)
def test_a_slip_is_found_behind_definitions_and_assumptions(context, claim, said, repair):
    (hint,) = sr.verify(f"{context}\n{claim}").claims[0].hints
    assert said in hint.text and hint.repair == repair
    assert sr.verify(f"{context}\n{repair}")


def test_a_claim_is_repaired_with_the_meanings_that_its_names_had_there():
    report = sr.verify("let k = 2; cos(k*a) == 1 - 3*sin(a)^2; let k = 5; assume a > 9; k == 5")
    assert [hint.repair for hint in report.claims[0].hints] == ["cos(k*a) == 1 - 2*sin(a)^2"]


def test_a_slip_comes_after_the_other_hints():
    first, last = sr.verify("Rz(a)*[x, y, 0] ≈ [x - a*y, y + 2*a*x, 0]").claims[0].hints
    assert (first.kind, last.kind) == ("small-angles", "number")
    assert "first order in a" in last.text and sr.verify(last.repair)


def test_a_proved_claim_does_not_load_numpy():
    code = (
        "import sys, symrot; assert 'proved' in repr(symrot.verify('Rz(a)^T == Rz(-a)')); print('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
