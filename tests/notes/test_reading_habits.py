"""Notation in documents: each form is proved when right and refuted with a slip, and look-alikes are left alone."""

import pytest
from outcomes import summary

import symrot as sr


@pytest.fixture
def judged(tmp_path):
    def run(*formulas):
        text = "Quaternions, and more on quaternions: the quaternion algebra.\n\n" * any(
            " k" in x or "bi" in x for x in formulas
        )
        (path := tmp_path / "notes.md").write_text(text + "".join(f"$$ {x} $$\n\n" for x in formulas), encoding="utf-8")
        return sr.check(path).files[0].equations

    return run


def column(*cells):
    return r"\begin{pmatrix} " + r" \\ ".join(cells) + r" \end{pmatrix}"


PAIRS = [r"q = [w, \vec a]", r"q_1 = [w_1, \vec a]", r"q_2 = [w_2, \vec b]"]
SCALAR, VECTOR = r"w_1 w_2 - \vec a \cdot \vec b", r"w_1 \vec b @ w_2 \vec a + \vec a \times \vec b"
FONT = r"\newcommand{\ve}[1]{\ifthenelse{\equal{#1}{\omega}}{\bm{#1}}{\mathbf{#1}}}"
BASIS = r"\begin{vmatrix} e_1 & e_2 & e_3 \\ a & b & c \\ x & y & z \end{vmatrix}"
MOTION = [r"T = \left[\begin{array}{ccc|c} & R_{3 \times 3} & & \mathbf{t} \\ 0 & 0 & 0 & 1 \end{array}\right]"]
LAST = [column(r"\vec a", "w_1"), column(r"\vec b", "w_2")]

# What comes before, a formula with @ at one place, and the right and the wrong thing to put there.
FORMS = [
    (PAIRS, rf"q_1 q_2 = [{SCALAR}, {VECTOR}]", "+", "-"),
    (PAIRS, rf"q_1 \otimes q_2 &= [{SCALAR}, \\ &\quad {VECTOR}]", "+", "-"),
    ([], rf"{LAST[0]} \otimes {LAST[1]} = {column(VECTOR, SCALAR)}", "+", "-"),
    (["q = [s, v]^T"], "q q^* = [s^2 @ v^T v, 0]^T", "+", "-"),
    ([r"q = [s, \mathbf{v}^T]^T"], r"q^-1 = \frac{q^*}{\|q\|^@}", "2", "3"),
    (["q = (w, x, y, z)"], "q^* q = w^2 + x^2 @ y^2 + z^2", "+", "-"),
    ([], r"\overline{p q} = @", r"\bar q \bar p", r"\bar p \bar q"),
    ([], rf"{BASIS} = {column('bz - cy', 'cx @ az', 'ay - bx')}", "-", "+"),
    ([], FONT + r"\ve{a} \times \ve{b} = @ \ve{b} \times \ve{a}", "-", "+"),
    ([], r"其中：\sin 2x = @ \sin x \cos x。", "2", "3"),
    ([], r"Rz(a).Rz(b) = Rz(a @ b)", "+", "-"),
    ([], r"\cos(a+b) &= \left( \cos a \cos b \right. \\ & \left. @ \sin a \sin b \right)", "-", "+"),
    ([r"R_b^a \in SO(3)", r"p^b \in \mathbb{R}^3"], r"(R_b^a p^b)^T = (p^b)^T @", "(R_b^a)^T", "R_b^a"),
    ([], r"\sin x \cos x = \half \sin \Frac{@x}{2}", "4", "6"),
    ([], r"\mathbf{a} \times (\mathbf{a} + \Delta\mathbf{a}) = @ \Delta\mathbf{a} \times \mathbf{a}", "-", "+"),
    ([], r"\mathbf{a}_\times \mathbf{b} = @ skew(\mathbf{b}) \mathbf{a}", "-", "+"),
    ([r"\mathbf{a} \in \Re^3"], r"[\mathbf{a}]^\times \mathbf{b} = @ \mathbf{b}^{\hat{}} \mathbf{a}", "-", "+"),
    ([], r"\sin 2\upalpha = @ \sin\upalpha \cos\upalpha \cdots\cdots (1)", "2", "3"),
    ([], r"\cos 2x = 1 @ 2 \left\lbrace \sin x \right\rbrace^2 ①", "-", "+"),
    ([], r"\det \begin{pmatrix} a & b & \\ c & d & \end{pmatrix} = a d @ b c", "-", "+"),
    ([], r"(\mathbf{R}^{W+}_A~^A\mathbf{v})^T = @ ({}^A\mathbf{v})^T (\mathbf{R}^{W+}_A)^T", "", "-"),
    (["z = a + bi"], "z^2 = (a^2 - b^2) + @ a b i", "2", "3"),
    ([], r"r_1 e^{i\theta_1} r_2 e^{i\theta_2} = r_1 r_2 e^{i(\theta_1 @ \theta_2)}", "+", "-"),
    ([], r"\mbox{\rm sen}\, 2x = @ \mbox{\rm sen}\, x \cos x \IEEEyesnumber", "2", "3"),
    ([], r"\left< \mathbf{a} | \mathbf{b} + \mathbf{a} \right> = \mathbf{a}^T \mathbf{b} @ \|\mathbf{a}\|^2", "+", "-"),
    (["q = a + b i + c j + d k"], r"\overline{q_1 q_2} = @", r"\bar q_2 \bar q_1", r"\bar q_1 \bar q_2"),
    ([], r"[s, \mathbf{0}] + [0, \mathbf{v}] = [s, @\mathbf{v}]", "", "-"),
    ([], r"[0, \mathbf{i}][a, b\mathbf{j}] = [0, a\mathbf{i} + @ b\mathbf{k}]", "", "2"),
    ([], r"Exp(\mathbf{v})^T = Exp(@\mathbf{v})", "-", ""),
    ([], r"\mathcal{R}_x(a) \mathcal{R}_x(b) = \mathcal{R}_x(a @ b)", "+", "-"),
    ([], r"\mathbf{u}^T (\mathbf{A v}) = @(\mathbf{A}^T \mathbf{u})^T \mathbf{v}", "", "2"),
    (["q = (w, x, y, z)"], r"q \odot q^\dagger = w^2 + x^2 @ y^2 + z^2", "+", "-"),
    ([], r"\sin 2x \xlongequal{a} @ \sin x \cos x + \cancel{y} - \cancel{y} \kern1em", "2", "3"),
    ([], r"R\{\mathbf{q}^*\} = R\{\mathbf{q}\}@", "^T", ""),
    (
        [],
        r"\left|\begin{array}{ccc} \hat\imath & \hat\jmath & \hat k \\ a & b & c \\ x & y & z \end{array}"
        r"\right| = (bz @ cy, cx - az, ay - bx)",
        "-",
        "+",
    ),
    ([], r"e^{i\alpha} e^{i\beta} = e^{i(\alpha @ \beta)}", "+", "-"),
    ([], "(a + bi)(c + di) = (ac @ bd) + (ad + bc)i", "-", "+"),
    ([], r"S(a) b = @ b \times a", "-", "+"),
    ([], r"[\omega]^2 = \omega \omega^T @ \omega^T \omega I", "-", "+"),
    ([], r"(\mathbf{a} \times)\mathbf{b} = @ \mathbf{b} \times \mathbf{a}", "-", "+"),
    ([], r"\mathbf{q} \otimes \mathbf{q}^* = q_w^2 @ \mathbf{q}_v^T \mathbf{q}_v", "+", "-"),
    (["q = (q_w, q_x, q_y, q_z)"], "q^* = (q_w, -q_x, @ q_y, -q_z)", "-", "+"),
    (
        [r"\mathbf{v}_\parallel = 2\mathbf{n}"],
        r"\mathbf{v}_\parallel \times \mathbf{u} = @ 2\mathbf{u} \times \mathbf{n}",
        "-",
        "+",
    ),
    (
        MOTION,
        r"T \begin{pmatrix} \mathbf{p} \\ 1 \end{pmatrix} = " + column(r"R\mathbf{p} @ \mathbf{t}", "1"),
        "+",
        "-",
    ),
]


@pytest.mark.parametrize(("before", "formula", "right", "wrong"), FORMS)
def test_a_form_is_proved_and_its_slip_refuted(judged, before, formula, right, wrong):
    assert (found := judged(*before, formula.replace("@", right))[-1]).status == "proved", found.reason
    assert (found := judged(*before, formula.replace("@", wrong))[-1]).status == "refuted", found.reason


@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        ([r"\overline{x y} = \bar x \bar y + c"], "unread"),
        ([r"\ifthenelse{\equal{a}{b}}{1}{2} + 1 = 2"], "unread"),
        ([r"q.w^2 + q.x^2 = 1"], "unread"),
        ([r"q \in \mathbb{H}", r"\|q\|^2 = q_0^2 + q_1^2 + q_2^2 + q_3^2"], "definition proved"),
        ([r"x^n x^m = x^{n+m}"], "proved"),
        ([r"(a + i b) + (c + i d) = 2i"], "condition"),
        ([r"z e^{i\theta} = z^* e^{i\theta}"], "unread"),
        ([r"2[\omega + 1] = 2\omega + 2"], "proved"),
    ],
)
def test_a_look_alike_is_not_refuted(judged, formulas, expected):
    assert summary(judged(*formulas)) == expected


def test_a_program_still_has_no_product_of_four_vectors():
    with pytest.raises(sr.SymrotError, match="cannot multiply"):
        sr.verify("let u, v in R4; u*v == v*u")


def test_the_cross_of_pure_quaternions_is_not_their_product(judged):
    found = judged("x = a i + b j + c k", "y = u i + v j + w k", r"x y - y x = 2(x \times y)")
    assert found[-1].status == "proved"


def test_doxygen_delimiters_hold_formulas_but_not_in_code(tmp_path):
    lines = [r"So \f$\sin(-x) = -\sin x\f$, and", r"\f[", r"\sin 2x = 3 \sin x \cos x", r"\f]", r"`\f$ 1 = 2 \f$`"]
    (path := tmp_path / "page.md").write_text("\n".join(lines), encoding="utf-8")
    assert [(x.line, x.status) for x in sr.check(path).files[0].equations] == [(1, "proved"), (3, "refuted")]
