"""How `check` tells a slip from a condition: prose, standard formulas, and the test of one edit."""

import pytest
from outcomes import matrix, summary

import symrot as sr
from symrot.notes.context.prose import set_named


@pytest.fixture
def judged(tmp_path):
    def run(text):
        (path := tmp_path / "notes.md").write_text(text, encoding="utf-8")
        return [equation._outcome for equation in sr.check(path).files[0].equations]

    return run


def displays(*formulas):
    return "".join(f"$$ {formula} $$\n\n" for formula in formulas)


def squeezed(text):
    return "".join(text.split())


U, V, W = r"\mathbf{u}", r"\mathbf{v}", r"\mathbf{w}"
QUATERNION = "1-2y^2-2z^2,2xy-2wz,2xz+2wy;2xy@2wz,1-2x^2-2z^2,2yz-2wx;2xz-2wy,2yz+2wx,1-2x^2-2y^2"

# What comes before, a formula with @ at one place, the right and the wrong thing for it, and the outcomes if right.
SLIPS = [
    ("", rf"{U} \times ({V} \times {W}) = ({U} \cdot {W}) {V} @ ({U} \cdot {V}) {W}", "-", "+", "proved"),
    ("", r"(\mathbf{A}\mathbf{B})^T = @", r"\mathbf{B}^T \mathbf{A}^T", r"\mathbf{A}^T \mathbf{B}^T", "proved"),
    ("", rf"(R {U})^\wedge = R {U}^\wedge @", "R^T", "R", "undeclared"),
    ("", r"\sin(a + b) = \sin a \cos b + @ a \sin b", r"\cos", r"\sin", "proved"),
    ("Let $k$ be a unit vector.", r"(k^\wedge)^2 = k k^T @ I", "-", "+", "proved"),
    ("对于旋转矩阵 $M$，有", rf"(M {U}) \times (M {V}) = M ({U} \times @)", V, U, "proved"),
    ("", "G = " + matrix(r"\cos a,0,\sin a;0,1,0;@\sin a,0,\cos a"), "-", "", "definition"),
    ("", "M = " + matrix(QUATERNION), "+", "-", "definition"),
    ("", "K = " + matrix("0,-c,b;c,0,-a;-b,@,0"), "a", "c", "definition"),
    (
        "",
        r"E = I + \sin\theta \, \mathbf{n}^\wedge + (1 - @\theta) (\mathbf{n}^\wedge)^2",
        r"\cos",
        r"\sin",
        "definition",
    ),
    (
        "",
        rf"J = I + \frac{{1 - \cos t}}{{t^2}} {U}^\wedge + \frac{{t - \sin t}}{{t^@}} ({U}^\wedge)^2",
        "3",
        "2",
        "definition",
    ),
    ("", "T^{-1} = " + matrix(r"R^T,@R^T \mathbf{p};0,1"), "-", "", "condition"),
    ("", rf"\exp({U}^\wedge) \approx I @ {U}^\wedge", "+", "-", "proved"),
    (
        displays(rf"({U} + {V}) \times ({U} - {V})  = {V} \times {U} - {U} \times {V}"),
        rf"= @ {V} \times {U}",
        "2",
        "3",
        "proved proved",
    ),
    ("", r"R_z(a) R_z(b) = \int x = R_z(a @ b)", "+", "-", "unread"),
]


@pytest.mark.parametrize(("before", "formula", "right", "wrong", "if_right"), SLIPS, ids=[row[1][:30] for row in SLIPS])
def test_a_slip_is_refuted_and_repaired(judged, before, formula, right, wrong, if_right):
    true, false = (formula.replace("@", part) for part in (right, wrong))
    assert summary(judged(f"{before}\n\n{displays(true)}")) == if_right
    slip = judged(f"{before}\n\n{displays(false)}")[-1]
    assert slip.status == "refuted" and any(result.witness is not None for result in slip.results)
    assert slip.repair and squeezed(slip.repair) != squeezed(false)
    assert summary(judged(f"{before}\n\n{displays(slip.repair)}")) == if_right


@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        ([r"\mathbf{x}^T \mathbf{A} \mathbf{y} = \mathbf{y}^T \mathbf{A} \mathbf{x}"], "undeclared"),
        ([rf"({U} - {V}) \cdot ({U} + {V}) = 0"], "undeclared"),
        ([r"\mathbf{A}\mathbf{B} = \mathbf{B}\mathbf{A}"], "undeclared"),
        (["2(x + 1) = 3x + 2"], "condition"),
        ([r"\hat{a} \cdot \hat{b} = \|\hat{a}\| \|\hat{b}\|"], "undeclared"),
        ([r"\cos(x/h) = \cos(x/1)"], "condition"),
        (["D = " + matrix(r"-\sin a,-\cos a,0;\cos a,-\sin a,0;0,0,0")], "definition"),
        (["F = " + matrix(r"\cos a,\sin a;\sin a,-\cos a")], "definition"),
        (["J = " + matrix(r"\cos a,-r\sin a;\sin a,r\cos a")], "definition"),
        ([r"P = I - \mathbf{n}\mathbf{n}^T"], "definition"),
        ([r"B = R_z(a) R_x(b)", r"B = R_x(b) R_z(a)"], "definition definition"),
        ([rf"{W} = {U} \times {V}", rf"{W} = {V} \times {U}"], "definition definition"),
        ([rf"[{U}, {V} + {W}] = [{U}, {V}] + [{U}, {W}]"], "undeclared"),
        ([r"\cos a \approx 1"], "proved"),
    ],
    ids=lambda value: value[-1][:30] if isinstance(value, list) else "",
)
def test_conditions_and_valid_variants_are_no_slips(judged, formulas, expected):
    assert summary(judged(displays(*formulas))) == expected


def test_a_slip_in_a_definition_is_not_blamed_on_what_follows(judged):
    turn = "A = " + matrix(r"\cos a,\sin a,0;\sin a,\cos a,0;0,0,1")
    assert [outcome.status for outcome in judged(displays(turn, "A^T A = I"))] == ["refuted", "proved"]
    shear, square = "S = " + matrix("1,k,0;0,1,0;m,0,-1"), "S S = " + matrix("1,2k,0;0,1,0;2m,km,1")
    definition, later = judged(displays(shear, square))
    assert (definition.status, later.status) == ("refuted", "skipped") and "-1" not in definition.repair


def test_what_prose_says_is_shown(judged):
    (outcome,) = judged("Both $A$ and $B$ are rotation matrices.\n\n" + displays(r"\det(A B) = 1"))
    assert outcome.status == "proved" and "B to be a rotation matrix (line 1)" in outcome.reason


@pytest.mark.parametrize(
    ("before", "after", "kind"),
    [
        ("about the unit axis $", "$ by", "S2"),
        ("设 $", "$ 是一个单位四元数", "S3"),
        ("a non-unit vector $", "$", ""),
        ("so $", "$ is not a rotation matrix", ""),
        ("and $", "$ 是旋转矩阵的迹", ""),
    ],
)
def test_sets_in_words(before, after, kind):
    assert set_named(before, after) == kind


def test_frames_are_patterns(judged):
    outcomes = judged(displays(r"R_{ab} \in SO(3)", r"R_{cd}^T R_{cd} = I"))
    assert outcomes[-1].status == "proved" and "like R_ab" in outcomes[-1].reason


def test_a_small_angle_is_judged_by_its_taylor_polynomial(judged):
    (outcome,) = judged(displays(r"\cos a \approx 1 - \frac{a^2}{2}"))
    assert (outcome.status, outcome.reason) == ("proved", "to second order in a")


def test_a_derivative_sees_the_scalars_that_were_defined(judged):
    assert summary(judged(displays("r = x^2", r"\frac{\partial (r x)}{\partial x} = r"))) == "definition doubtful"


def test_each_skip_has_a_class(judged):
    assert all(outcome.why for outcome in judged(displays("a + b = c", r"\int f = 1", "x > 0", r"a + 1 \approx b")))
