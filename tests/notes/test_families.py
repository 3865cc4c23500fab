"""Standard formulas are recognised whatever their letters, and their valid variants are left alone."""

import re

import pytest
from outcomes import matrix, summary

import symrot as sr
from symrot.analysis.formulas.table import families, spelled_out


@pytest.fixture
def judged(tmp_path):
    def run(*formulas):
        (path := tmp_path / "notes.md").write_text("".join(f"$$ {x} $$\n\n" for x in formulas), encoding="utf-8")
        return [equation._outcome for equation in sr.check(path).files[0].equations]

    return run


N, U, V = r"\mathbf{n}", r"\mathbf{u}", r"\mathbf{v}"
PRODUCT = (
    "a_0b_0-a_1b_1-a_2b_2-a_3b_3;a_0b_1+a_1b_0+a_2b_3-a_3b_2;a_0b_2-a_1b_3+a_2b_0+a_3@;a_0b_3+a_1b_2-a_2b_1+a_3b_0"
)
RATES = r"\cos b,\sin a\sin b,\cos a\sin b;0,\cos a\cos b,@\sin a\cos b;0,\sin a,\cos a"
LINK = r"\sin a\sin b,\cos a\sin b,\cos b,d\cos b;0,0,0,1"

# A formula with @ at one place, the right and the wrong thing to put there, and the outcome if right.
SLIPS = [
    (r"W = I - \frac{b}{2} K + (1 - \frac{b \sin b}{2(1 @ \cos b)}) K^2", "-", "+", "definition"),
    (r"G = I + \frac{1 - \cos b}{b} K + \frac{b @ \sin b}{b} K^2", "-", "+", "definition"),
    (r"h = " + matrix(rf"\cos(b/2); {N} \sin(@)"), "b/2", "b", "definition"),
    (r"L = \frac{b}{@ \sin b} (C - C^T)", "2", "", "definition"),
    (r"m = \frac{\sin((1 @ k) b)}{\sin b} p_0 + \frac{\sin(k b)}{\sin b} p_1", "-", "+", "definition"),
    ("c = " + matrix("f_y g_z - f_z g_y; f_z g_x - f_x @; f_x g_y - f_y g_x"), "g_z", "g_y", "definition"),
    ("c = " + matrix(PRODUCT), "b_1", "b_2", "definition"),
    ("c = " + matrix(rf"a b - {U}^T {V}; a {V} + @ {U} + {U} \times {V}"), "b", "a", "definition"),
    ("L = " + matrix(rf"s, @{U}^T; {U}, s I + {U}^\wedge"), "-", "", "definition"),
    ("H = " + matrix("C_a C_b, @ r_b + r_a; 0, 1"), "C_a", "C_b", "definition"),
    (rf"h = \cos(b/2) + {N} \sin(@)", "b/2", "b", "definition"),
    (
        "E = " + matrix(r"1, 0, -\sin b; 0, \cos a, \sin a @ b; 0, -\sin a, \cos a \cos b"),
        r"\cos",
        r"\sin",
        "definition",
    ),
    (r"f = \arcsin(@(q_0 q_2 - q_1 q_3))", "2", "", "definition"),
    (r"b = \arccos \frac{\mathrm{tr}(C) @ 1}{2}", "-", "+", "definition"),
    (r"\mathrm{tr}(C) = 1 + @ \cos b", "2", "", "condition"),
    (r"\cos b = \frac{m_{11} + m_{22} + m_{33} @ 1}{2}", "-", "+", "condition"),
    (r"C - C^T = @ \sin b \, [k]_\times", "2", "", "condition"),
    (rf"c = a b @ {U} \cdot {V} + a {V} + b {U} + {U} \times {V}", "-", "+", "definition"),
    (r"G = I + \hat{k} \sin b + \hat{k}^2 (1 @ \cos b)", "-", "+", "definition"),
    ("G = " + matrix("hx^2+c,hxy-sz,hxz+sy;hxy+sz,hy^2+c,hyz@sx;hxz-sy,hyz+sx,hz^2+c"), "-", "+", "definition"),
    ("W = " + matrix("0,-p,-q,-r;p,0,r,-q;q,-r,0,p;r,q,@p,0"), "-", "", "definition"),
    ("H = " + matrix("C^T, -@ t; 0, 1"), "C^T", "C", "definition"),
    (r"w = \frac{1}{2} \sqrt{1 + m_{11} + m_{22} @ m_{33}}", "+", "-", "definition"),
    (r"(k^\wedge)^3 = @ k^\wedge", "-", "", "undeclared"),
    (r"(k^\wedge)^3 = -@ k^\wedge", "b^2", "b", "undeclared"),
    ("S = " + matrix("-z^2-y^2,xy,xz;xy,-x^2-@^2,yz;xz,yz,-x^2-y^2"), "z", "y", "definition"),
    ("k = " + matrix(r"x/\sqrt{1-w^2};y/\sqrt{1-@};z/\sqrt{1-w^2}"), "w^2", "w", "definition"),
    ("G = " + matrix(r"1,-\gamma,\beta;\gamma,1,@\alpha;-\beta,\alpha,1"), "-", "", "definition"),
    ("g = " + matrix("2(xz-wy);2(yz+wx);w^2-x^2@y^2+z^2"), "-", "+", "definition"),
    ("H = " + matrix(r"\cos a,-\sin a,0,h;\sin a\cos b,\cos a\cos b,-\sin b,@d\sin b;" + LINK), "-", "", "definition"),
    (r"\omega = @ q^* \dot{q}", "2", "", "definition"),
    (r"w = \frac{1}{\cos b}" + matrix(RATES) + matrix("p;q;r"), "-", "", "definition"),
    (r"E = \frac{1}{\cos b}" + matrix(RATES), "-", "", "definition"),
    ("c = " + matrix(re.sub(r"([ab])_(\d)", r"q_{\1_\2}", PRODUCT)), "q_{b_1}", "q_{b_2}", "definition"),
    ("H^{-1} = " + matrix("C^T, -@ t; 0^T, 1"), "C^T", "C", "condition"),
]


@pytest.mark.parametrize(("formula", "right", "wrong", "if_right"), SLIPS, ids=[row[0][:30] for row in SLIPS])
def test_a_slip_in_a_standard_formula(judged, formula, right, wrong, if_right):
    true, false = (formula.replace("@", part) for part in (right, wrong))
    assert summary(judged(true)) == if_right
    (slip,) = judged(false)
    assert slip.status == "refuted" and slip.results[0].witness is not None
    assert slip.repair and summary(judged(slip.repair)) == if_right


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"D = \cos b \, K + \sin b \, K^2", "definition"),
        (r"f = x \cos b - y \sin b", "definition"),
        (r"\mathrm{tr}(C) = 2 + 2 \cos b", "condition"),
        (r"R \cos b = R \sin b", "undeclared"),
        (r"n^T R n = \cos b", "condition"),
        (r"(k^\wedge)^2 = k^\wedge", "undeclared"),
        (r"x = \frac{1}{2} \sqrt{1 + m_{11} - m_{22} - m_{33}}", "definition"),
        ("H = " + matrix("C, C t; 0^T, 1"), "definition"),
        ("c = " + matrix(rf"a^2 + {U} \cdot {U};0;0;0"), "definition"),
        (r"\dot{q} = q \Omega", "condition"),
        ("d = " + matrix(r"-\sin a \sin b;\sin a \cos b;0"), "definition"),
        ("B = " + matrix(r"w \cos b + h \sin b;w \sin b + h \cos b"), "definition"),
        ("S^{-1} = " + matrix(r"\frac{1}{s} C^T, -\frac{1}{s} C^T t; 0, 1"), "condition"),
        (r"M = \cos b \, I + \sin b \, K - (1 + \cos b) n n^T", "definition"),
        (r"R_{11} + R_{22} - R_{33} = \cos b", "condition"),
        ("G = " + matrix(r"\cos a,-\sin a,0;\sin a,\cos a,0;0,0,s"), "definition"),
        ("G = " + matrix("f,0,c;0,1,d;0,0,1"), "definition"),
        ("G = " + matrix("1,x,y;x,1,z;y,z,1"), "definition"),
        (r"S = \frac{1}{2 \sin b} (C^T - C)", "definition"),
        ("h = " + matrix(rf"\cos b; -{N} \sin b"), "definition"),
        ("h = " + matrix(rf"-\sin b; {N} \cos b"), "definition"),
        ("c = " + matrix("f_y g_z + f_z g_y; f_z g_x + f_x g_z; f_x g_y + f_y g_x"), "definition"),
        ("c = " + matrix(rf"a b - {U}^T {V}; a {V} + b {U} - {U} \times {V}"), "definition"),
        ("H = " + matrix("C_a C_b, r_b + r_a; 0, 1"), "definition"),
        ("H = " + matrix("C_a^T C_b, C_a^T (r_b - r_a); 0, 1"), "definition"),
    ],
    ids=lambda value: value[:40],
)
def test_look_alikes_are_left_alone(judged, formula, expected):
    assert summary(judged(formula)) == expected


RUNS = [
    ([r"u = x \cos b - y \sin b", r"v = x \sin b + y @ b"], r"\cos", r"\sin"),
    ([r"c_1 = f_2 g_3 - f_3 g_2", "c_2 = f_3 g_1 - f_1 @", "c_3 = f_1 g_2 - f_2 g_1"], "g_3", "g_2"),
    ([rf"e_{k} = {row}" for k, row in enumerate(PRODUCT.split(";"))], "b_1", "b_2"),
    ([r"w = \cos a \cos b", r"x = \sin a \cos b", r"y = @ a \sin b", r"z = \sin a \sin b"], r"\cos", r"\sin"),
    (
        [r"p = f - h \sin b", r"q = g \cos a + h \sin a \cos b", r"r = h \cos a @ b - g \sin a"],
        r"\cos",
        r"\sin",
    ),
]


@pytest.mark.parametrize(("rows", "right", "wrong"), RUNS, ids=[run[0][0][:20] for run in RUNS])
def test_scalar_equations_are_taken_together(judged, rows, right, wrong):
    assert [x.status for x in judged(*(row.replace("@", right) for row in rows))] == ["definition"] * len(rows)
    outcomes = judged(*(row.replace("@", wrong) for row in rows))
    assert [x.status for x in outcomes] == ["refuted" if "@" in row else "definition" for row in rows]


def test_a_wrong_basic_turn_is_repaired_to_a_rotation(judged):
    for name in (r"R_x(b)", "G"):
        (slip,) = judged(f"{name} = " + matrix(r"1,0,0;0,\cos b,\sin b;0,\sin b,\cos b"))
        assert r"-\sin" in slip.repair and r"-\cos" not in slip.repair


def test_choices_that_are_written_alike_are_made_alike():
    assert spelled_out("[±{a|b}, ∓{a|b}]") == ["[a, -a]", "[b, -b]", "[-a,a]", "[-b,b]"]


def test_every_family_can_be_evaluated():
    for family in families("symbols"):
        assert family.meanings and (family.formulas or min(family.marks).startswith("link_"))
