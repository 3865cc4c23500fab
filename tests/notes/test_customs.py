"""What documents write by custom: each form when right, with a slip, and a look-alike that means something else."""

import re

import pytest
from outcomes import summary

import symrot as sr


@pytest.fixture
def statuses(tmp_path):
    def matrix(rows):
        return r"\begin{bmatrix} " + rows[1].replace(",", " & ").replace(";", r" \\ ") + r" \end{bmatrix}"

    def run(text):
        displays = "".join(f"\n\n$$ {formula} $$" for formula in re.sub("⟦(.*?)⟧", matrix, text).split(" | "))
        (path := tmp_path / "notes.md").write_text(f"On quaternions.{displays}\n", encoding="utf-8")
        return summary(sr.check(path).files[0].equations)

    return run


TURN = r"⟦\cos a,@\sin a,0;\sin a,\cos a,0;0,0,1⟧"
RATES = r"⟦1,s(\phi) t(\theta),c(\phi) t(\theta);0,c(\phi),@s(\phi);0,s(\phi)/c(\theta),c(\phi)/c(\theta)⟧"
AXIS = (
    r"⟦x^2 v\theta + c\theta,xy v\theta - z s\theta,xz v\theta + y s\theta;"
    r"xy v\theta @ z s\theta,y^2 v\theta + c\theta,yz v\theta - x s\theta;"
    r"xz v\theta - y s\theta,yz v\theta + x s\theta,z^2 v\theta + c\theta⟧"
)
LOCKED = r"b = \pi/2 | R_y(b) R_x(a) = ⟦0,\sin a,\cos a;0,\cos a,-\sin a;@1,0,0⟧"
SPIN = "⟦0,-x,-y,-z;x,0,z,-y;y,-z,0,x;z,y,-x,0⟧ ⟦q_0;q_1;q_2;q_3⟧"
SLOPE = r"\lim_{\mathbf{d} \to 0} \frac{(I + \mathbf{d}^\wedge) \mathbf{p} - \mathbf{p}}{\mathbf{d}}"

# Displays with @ at one place, the right and the wrong thing to put there, a look-alike, and the outcomes
# of the right form and of the look-alike.
FORMS = [
    (TURN, "-", "", r"⟦\cos a,\sin a;\sin a,-\cos a⟧", "", ""),
    (
        rf"M = \inframe{{A}}{{{TURN}}}",
        "-",
        "",
        r"M = \inframe{A}{⟦\cos a,-r\sin a;\sin a,r\cos a⟧}",
        "definition",
        "definition",
    ),
    (f"c = m g | W = {RATES}", "-", "", r"W = ⟦t(\theta),t(\phi);1,0⟧", "definition definition", "definition"),
    (
        f"M = {AXIS}",
        "+",
        "-",
        r"⟦v_\theta;v_r⟧ = ⟦c_\theta,-s_\theta;s_\theta,c_\theta⟧ ⟦a;b⟧",
        "definition",
        "condition",
    ),
    (
        r"\beta_1^2 = \frac{1 + @ C_{11} - \operatorname{tr} C}{4}",
        "2",
        "",
        r"4 q_0 q_1 = R_{23} - R_{32}",
        "condition",
        "condition",
    ),
    (r"R_{32} - R_{23} = @ q_0 q_1", "4", "2", r"m_{21} - m_{12} = 4 q_0 q_1", "condition", "condition"),
    (
        r"\dot{R}_b^a (R_b^a)@ = [\omega]_\times",
        "^T",
        "",
        r"\dot{R} R^T = -[\omega]_\times",
        "undeclared",
        "undeclared",
    ),
    (rf"\dot q = @ {SPIN}", r"\frac12", "", f"p = {SPIN}", "unread", "definition"),
    (
        r"h = \frac{1}{\sqrt{1 + \|\mathbf g\|@}} ⟦1;\mathbf g⟧",
        "^2",
        "",
        r"h = \frac{1}{\sqrt{\|\mathbf g\|}} ⟦1;\mathbf g⟧",
        "definition",
        "definition",
    ),
    (
        r"E = I + @\theta \, \hat n + (1 - \cos\theta) \hat n^2",
        r"\sin",
        r"\cos",
        r"E = I + \cos\theta \, \hat n",
        "definition",
        "definition",
    ),
    (
        r"e = ⟦\arcsin(2(wy @ xz));\arcsin(2(wx + yz))⟧ + \arcsin(0)",
        "-",
        "- 2",
        r"e = ⟦\arcsin(w y);\arcsin(x z)⟧",
        "definition",
        "definition",
    ),
    (
        rf"{SLOPE} = @\mathbf{{p}}^\wedge",
        "-",
        "",
        SLOPE.replace(r"- \mathbf{p}", "") + r" = \mathbf{p}^\wedge",
        "proved",
        "unread",
    ),
    (r"(2 + i) i = -1 @ 2i", "+", "-", "2 + i = 5", "proved", "unread"),
    (r"e^{i\alpha} e^{i\beta} = e^{i(\alpha @ \beta)}", "+", "-", r"e^{i\alpha} = 1", "proved", "condition"),
    (
        r"[0, \mathbf k][0, \mathbf i] + [0, \mathbf i] = [0, \mathbf i + @]",
        r"\mathbf j",
        r"\mathbf k",
        r"\mathbf k = 2\mathbf i",
        "proved",
        "definition",
    ),
    (r"q^{-1} = \frac{\bar q}{\|q\|@}", "^2", "", r"\bar q = \frac{q}{\|q\|}", "proved", "definition"),
    (
        r"\sqrt{q q^*} = \sqrt{q_w^2 + q_x^2 + q_y@ + q_z^2}",
        "^2",
        "",
        r"\sqrt{p q^*} = \sqrt{q_w^2 + 1}",
        "proved",
        "unread",
    ),
    (
        r"q = q_0 + q_1 i + q_2 j + q_3 k | q^* = q_0 - q_1 i @ q_2 j - q_3 k",
        "-",
        "+",
        r"q^* = -q",
        "definition proved",
        "undeclared",
    ),
    (
        r"k \in S^2 | (a i + b j + c k) i = -a @ b k + c j",
        "-",
        "+",
        r"k \in S^2 | k \cdot k = 1",
        "definition proved",
        "definition proved",
    ),
    (LOCKED, "-", "", r"b = 0 | R_y(b) R_x(a) = ⟦1,0,0;0,u,-w;0,w,u⟧", "definition proved", "definition condition"),
    (r"S(a) b = @ S(b) a", "-", "", r"S(a) = 2 a", "proved", "definition"),
    (
        r"x \in \mathbb{H} | ⟦x,y;y,x⟧ ⟦x;y⟧ = ⟦x x + y y;@ x y⟧",
        "2",
        "3",
        r"x \in \mathbb{H} | ⟦x,y;y,x⟧ ⟦x;y⟧ = ⟦x;y⟧",
        "definition unread",
        "definition unread",
    ),
]


@pytest.mark.parametrize(
    ("text", "right", "wrong", "other", "if_right", "if_other"), FORMS, ids=[row[0][:30] for row in FORMS]
)
def test_only_the_slip_is_refuted(statuses, text, right, wrong, other, if_right, if_other):
    assert statuses(text.replace("@", right)) == if_right
    assert statuses(other) == if_other
    assert statuses(text.replace("@", wrong)).endswith("refuted")


def test_a_limit_whose_numerator_does_not_vanish_is_not_proved(statuses):
    assert statuses(SLOPE + r" = -\mathbf{p}^\wedge") == "proved"
    assert statuses(SLOPE.replace(r"- \mathbf{p}", r"+ \mathbf{p}") + r" = -\mathbf{p}^\wedge") == "unread"


def test_what_is_read_afresh_is_not_proved(statuses):
    assert statuses(r"x \in \mathbb{H} | ⟦x,y;y,x⟧ ⟦x;y⟧ = ⟦x x + y y;2 x y⟧") == "definition unread"


def test_an_implied_angle_is_no_slip(statuses):
    turn = r"R_z(a) = " + TURN.replace("@", "-")
    assert statuses(turn + r" | u w R_z(b) R_z(c) = w u R_z(c) R_z") == "proved condition"
