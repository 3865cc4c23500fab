"""Right equations that are one edit from an identity or a standard formula, each beside a slip that looks like it."""

import pytest
from outcomes import matrix, summary

import symrot as sr


@pytest.fixture
def judged(tmp_path):
    def run(*formulas):
        text = "On quaternions." + "".join(f"\n\n$$ {formula} $$" for formula in formulas)
        (path := tmp_path / "notes.md").write_text(text + "\n", encoding="utf-8")
        return summary(sr.check(path).files[0].equations)

    return run


MINORS = ["u_2 w_3 - u_3 w_2", "u_1 w_3 - u_3 w_1", "u_1 w_2 - u_2 w_1"]
ROOT = r"\sqrt{1 + m_{11} + m_{22} + m_{33}}"
PARTS = ";".join([ROOT, *(rf"\frac{{m_{{{a}}} - m_{{{a[::-1]}}}}}{{{ROOT}}}" for a in ("32", "13", "21"))])
HALVES = r"\cos a \cos b;-\sin a \sin b;\sin a \cos b;\cos a @ b"
CHAINED = [
    r"\mathbf q_A^C = \mathbf q_B^C \otimes \mathbf q_A^B",
    r"\mathbf q_B^D = \mathbf q_C^D \otimes \mathbf q_B^C",
]
QUATERNIONS = r"p, q \in \mathbb{H}"
BRANCHES = r"\begin{cases} \sqrt{1 + x} + y & x > 0 \\ -\sqrt{1 + x} + y^2 \sqrt{1 - x} & \text{otherwise} \end{cases}"

# What is right, what is a slip, and the outcomes of each.
PAIRS = {
    "minors": (
        ["m = " + matrix(";".join(MINORS))],
        [r"u \times w = " + matrix(";".join(MINORS))],
        "definition",
        "refuted",
    ),
    "minors in a row": (
        [f"M_{k} = {minor}" for k, minor in enumerate(MINORS, 1)],
        [f"M_{k} = {minor}" for k, minor in enumerate([MINORS[0], "u_3 w_1 + u_1 w_3", MINORS[2]], 1)],
        "definition definition definition",
        "definition refuted definition",
    ),
    "a length that is not 1": (
        [
            r"h = \frac12 " + matrix(PARTS),
            "g = " + matrix("s - 2;x;y;z"),
            "f = " + matrix(HALVES.replace("@", r"\sin")),
        ],
        ["f = " + matrix(HALVES.replace("@", r"\cos"))],
        "definition definition definition",
        "refuted",
    ),
    "both orders": (
        [*CHAINED, r"\mathbf q_A^C = \mathbf q_A^B \otimes \mathbf q_B^C"],
        [*CHAINED, r"\mathbf q_A^D = \mathbf q_A^B \otimes \mathbf q_B^D"],
        "definition definition definition",
        "definition definition refuted",
    ),
    "a dot product": (
        [QUATERNIONS, r"p \cdot q = q \cdot p"],
        [QUATERNIONS, r"(p q)^* = p^* \cdot q^*"],
        "definition doubtful",
        "definition refuted",
    ),
    "a vector that is named once": (
        [r"\mathbf{m} \times \mathbf{a} - \mathbf{m} \times \mathbf{b} = -\mathbf{a} \times \mathbf{m}"],
        [r"\mathbf{m} \times (\mathbf{a} - \mathbf{b}) = \mathbf{m} \times \mathbf{a} + \mathbf{a} \times \mathbf{m}"],
        "undeclared",
        "refuted",
    ),
    "a new branch": (
        [r"g = \sqrt{1 + x} + y", f"g = {BRANCHES}"],
        [r"g = r \sin(x + y)", r"g = r \sin x \cos y - r \cos x \sin y"],
        "definition definition",
        "definition refuted",
    ),
    "a row for a quaternion": (
        [QUATERNIONS, "q_u = " + matrix("1,0,0,0"), r"q \cdot q_u = q_w"],
        [QUATERNIONS, r"(p q) q^{-1} = p \cdot q \cdot q"],
        "definition definition doubtful",
        "definition refuted",
    ),
    "another case of a sum": (
        ["v = s - t", "t - v = s"],
        [r"v = s - t", r"\cos(t - v) = \cos s \cos 2t - \sin s \sin 2t"],
        "definition doubtful",
        "definition refuted",
    ),
    "the rate at the next step": (
        [
            r"y_{n+1} = y_n + \dot y_n h",
            matrix(r"y_{n+1};\dot y_{n+1}") + "=" + matrix("1,h;-h,1") + matrix(r"y_n;\dot y_n"),
        ],
        [r"y = \sin x", matrix(r"y;\dot y") + "=" + matrix(r"\sin x;-\dot x \cos x")],
        "definition doubtful",
        "definition refuted",
    ),
    "a remainder": (
        [r"f(a) = (a + \pi) \bmod 2\pi - \pi", r"f(2\pi + 1) = 1"],
        [r"f(a) = (a + \pi) - 3\pi", r"f(2\pi + 1) = 2"],
        "definition unread",
        "definition refuted",
    ),
    "an image": (
        ["I = " + matrix("3,1,4;1,5,9;2,6,5")],
        ["R_z(0) = " + matrix("1,0,0;0,1,0;0,0,1"), r"\cos 0 = 0"],
        "doubtful",
        "proved refuted",
    ),
    "the point of a derivative": (
        [r"V(x) = k x^2 \sin x", r"\frac{dV}{dx}(x) = 2 k x \sin x + k x^2 \cos x"],
        [r"V(x) = k x^2 \sin x", r"\frac{dV}{dx}(x) = 2 k x \sin x - k x^2 \cos x"],
        "definition proved",
        "definition refuted",
    ),
    "an inertia": (
        [r"\mathbb{I} = \mathrm{diag}[3, 2, 1]"],
        [r"R_x(\pi) = \mathrm{diag}[1, -1, 1]"],
        "doubtful",
        "refuted",
    ),
    "moments of inertia": (
        [r"E = (I_a \cos^2 t + I_b \sin^2 t) w"],
        [r"R = I + \sin t [\mathbf n]_\times + (1 + \cos t) [\mathbf n]_\times^2"],
        "definition",
        "refuted",
    ),
    "a balance": (
        ["W = m g", "0 = W - 2 m g"],
        ["W = m g", r"W \sin 2a = m g \sin a \cos a"],
        "definition doubtful",
        "definition refuted",
    ),
    "bold letters of Unicode": (["𝐚𝐛𝐚𝐛 = -𝐚𝐛𝐛𝐚"], [r"(a + b)^2 = a^2 - 2 a b + b^2"], "doubtful", "refuted"),
    "a hat with an index": (
        [r"\Omega = " + matrix("a;b;c"), r"\|\widehat{X}_i \Omega\|^2 = -\Omega^T \widehat{X}_i^2 \Omega"],
        [r"w = " + matrix("a;b;c"), r"\|s w\|^2 = -w^T s^2 w"],
        "definition undeclared",
        "definition refuted",
    ),
    "a coefficient that was a complex number": (
        ["z = a + b i", "(s + x i + y j + z k)^* = s - x i - y j - z k"],
        ["(s + x i + y j + z k) i = -x + s i + z j + y k"],
        "definition undeclared",
        "refuted",
    ),
    "a matrix of names": (
        ["R = " + matrix("a,b,c;d,f,g;h,l,m"), "R R^{-1} = R R^T"],
        ["R = " + matrix("a,b;c,d"), "R R^T = " + matrix("a^2 + b^2,ac + bd;ac - bd,c^2 + d^2")],
        "definition condition",
        "definition refuted",
    ),
}


@pytest.mark.parametrize(("right", "slip", "if_right", "if_slip"), PAIRS.values(), ids=PAIRS)
def test_only_the_slip_is_refuted(judged, right, slip, if_right, if_slip):
    assert judged(*right) == if_right
    assert judged(*slip) == if_slip


def test_of_two_formulas_the_one_with_a_symbol_too_many_is_blamed(judged):
    slip, right = r"f(x) g(y) = a x + b y + c y + a b c z", r"f(x) g(y) = a (x + b c z) + c z + b y"
    assert judged(slip.replace("a b c z", "a b c z + y"), right + " + y") == "refuted doubtful"


@pytest.mark.parametrize(("root", "expected"), [("", "undeclared undeclared"), (r"\sqrt", "proved refuted")])
def test_a_norm_that_is_the_sum_of_the_squares(tmp_path, root, expected):
    text = rf"四元数的范数 $\|q\| = {root}{{q_0^2 + q_1^2 + q_2^2 + q_3^2}}$。逆为 $q^{{-1}} = \frac{{q^*}}{{\|q\|}}$。"
    (path := tmp_path / "notes.md").write_text(text, encoding="utf-8")
    assert summary(sr.check(path).files[0].equations) == expected
