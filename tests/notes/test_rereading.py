"""Equations that `check` can judge only with other meanings for their names, or beside an earlier formula."""

import pytest
from outcomes import matrix, summary

import symrot as sr


@pytest.fixture
def judged(tmp_path):
    def run(words, *formulas):
        text = words + "".join(f"\n\n$$ {formula} $$" for formula in formulas)
        (path := tmp_path / "notes.md").write_text(text + "\n", encoding="utf-8")
        return [equation._outcome for equation in sr.check(path).files[0].equations]

    return run


ON_QUATERNIONS = "Some rules for quaternions follow."
POSE = "G = " + matrix(r"R,\mathbf{d};0,1")
TILT = "M = R_z(\\alpha) R_y(\\beta)"
CUBE = "a^3 + b^3 + c^3 + d^3 + 3a^2b + 3a^2c + 3a^2d + 3b^2a + 3b^2c + 3b^2d + 3c^2a + 3c^2b + 3c^2d + 3d^2a + 3d^2b"

# Words, formulas with @ at one place, the right and the wrong thing to put there, and the outcomes if right.
SLIPS = [
    (
        "",
        [POSE, "G_a G_b = " + matrix(r"R_a R_b,@ \mathbf{d}_b + \mathbf{d}_a;0,1")],
        "R_a",
        "R_b",
        "definition proved",
    ),
    ("", [r"m \cdot n = m_x n_x @ m_y n_y + m_z n_z"], "+", "-", "proved"),
    (ON_QUATERNIONS, ["(p q)^{-1} = @"], "q^{-1} p^{-1}", "p^{-1} q^{-1}", "proved"),
    (ON_QUATERNIONS, ["q = " + matrix("1;2;3;4"), "(p q)^* = @"], "q^* p^*", "p^* q^*", "definition proved"),
    ("", [f"(a + b + c + d)^3 = {CUBE} + 3d^2c + 6abc + 6abd + 6acd + 6bc@"], "d", "a", "proved"),
    ("", [r"f(x) g(y) = (x + y)^2 - (x - y)^2 + x", r"f(x) g(y) = x (@ y + 1) + 0"], "4", "2", "unread unread"),
    (
        "",
        ["K(a) = " + matrix("0,a_3,-a_2;-a_3,0,a_1;a_2,-a_1,0"), r"K(b)^3 = @\|b\|^2 K(b)"],
        "-",
        "",
        "definition proved",
    ),
    ("", [r"3 (1 + \operatorname{tr}(M)) = @ (1 + M_{11} + M_{22} + M_{33})"], "3", "2", "proved"),
    (
        ON_QUATERNIONS,
        [r"q_a, q_c \in \mathbb{H}", "q_b = q_a q_c", "q_c = @"],
        "q_a^{-1} q_b",
        "q_b q_a^{-1}",
        "definition definition proved",
    ),
    ("", [r"\mathbf{m} \cdot \mathbf{n} = m_1 n_1 + m_2 n_@ + m_3 n_3"], "2", "1", "proved"),
    (ON_QUATERNIONS, ["h = a + b i + c j + d k", r"h \overline{h} = |h|@"], "^2", "", "definition proved"),
    ("It is not hard to see that", [r"m \times n = @ n \times m \quad \text{(anticommutativity)}"], "-", "", "proved"),
    ("", [TILT, r"\beta = @\arcsin(M_{31})"], "-", "", "definition undeclared"),
    ("", [TILT, r"\alpha = \mathrm{atan2}(@)"], "M_{21}, M_{11}", "M_{11}, M_{21}", "definition undeclared"),
    ("", ["(1 - 2y^2 - 2z^2) + (1 - 2x^2 - 2z^2) + (1 - 2x^2 - 2y^2) = 4w^2 @ 1"], "-", "+", "undeclared"),
    ("", ["(R_1 R_2)^{-1} = @"], "R_2^{-1} R_1^{-1}", "R_1^{-1} R_2^{-1}", "proved"),
    ("", [r"h = r \sin(a + b)", r"h = r \sin a \cos b @ r \cos a \sin b"], "+", "-", "definition proved"),
    (
        "",
        [r"u = r \cos a", r"w = r \sin a", r"r \cos a \cos b - r \sin a \sin b = u \cos b @ w \sin b"],
        "-",
        "+",
        "definition definition proved",
    ),
    ("", [r"(R a) \cdot (R b) = @ a \cdot b"], "", "-", "undeclared"),
    ("Take a rotation matrix $Q$.", ["Q^{-1} = Q@"], "^T", "", "proved"),
    (ON_QUATERNIONS, [r"q^{-1} = \frac{q^*}{\|q\|@}"], "^2", "", "proved"),
    ("", [r"\exp(\mathbf{v}^\wedge)^{-1} = \exp(@\mathbf{v}^\wedge)"], "-", "", "proved"),
]


@pytest.mark.parametrize(
    ("words", "formulas", "right", "wrong", "if_right"), SLIPS, ids=[row[1][-1][:30] for row in SLIPS]
)
def test_a_slip_is_found_and_repaired(judged, words, formulas, right, wrong, if_right):
    true, false = ([formula.replace("@", part) for formula in formulas] for part in (right, wrong))
    assert summary(judged(words, *true)) == if_right
    slip = judged(words, *false)[-1]
    assert slip.status == "refuted" and any(result.witness is not None for result in slip.results)
    assert slip.repair and summary(judged(words, *false[:-1], slip.repair)) == if_right


@pytest.mark.parametrize(
    ("words", "formulas", "expected"),
    [
        ("", ["(p q)^{-1} = p^{-1} q^{-1}"], "proved"),
        (ON_QUATERNIONS, ["p q p^{-1} = q"], "undeclared"),
        (ON_QUATERNIONS, ["q^{-1} = q^*"], "undeclared"),
        ("", ["R^{-1} = R"], "undeclared"),
        (ON_QUATERNIONS, [r"\frac{q^*}{\|q\|^2} = q^*"], "undeclared"),
        ("", [r"f(x) g(y) = a x + b y + c x y", r"f(x) g(y) = b y + a x - c x y"], "unread unread"),
        ("", [r"h = r \sin(a + b)", r"h = r \sin(a - b)"], "definition definition"),
        ("", ["R_1 R_2 R_1^T R_2^T = I"], "undeclared"),
        (ON_QUATERNIONS, ["q v q^{-1} = q^2 v"], "undeclared"),
        ("", [TILT, r"\beta = \mathrm{atan2}(-M_{31}, -\sqrt{M_{11}^2 + M_{21}^2})"], "definition condition"),
        ("Los cuaterniones.", [r"\|q_a \cdot q_b\| = \|q_a\| \|q_b\|"], "proved"),
        ("", [r"\|\mathbf{a} \cdot \mathbf{b}\| = \|\mathbf{a}\| \|\mathbf{b}\|"], "undeclared"),
        (ON_QUATERNIONS, [r"\mathbf{q}^{-1} \otimes \mathbf{q} = \mathbf{q}_{one}"], "undeclared"),
        (ON_QUATERNIONS, [r"\|q p q^{-1}\| = \sqrt{4 + 0 + 0}"], "undeclared"),
        (
            ON_QUATERNIONS,
            ["m = a i + b j + c k", "n = d i + f j + g k", r"m n - n m = 2 (m \times n)"],
            "definition definition proved",
        ),
        (
            ON_QUATERNIONS,
            [r"(s + \vec m)(t + \vec n) = st - \vec m \vec n + s\vec n + t\vec m + \vec m \times \vec n"],
            "undeclared",
        ),
        ("", [r"m \times n = n \times m \quad \text{(parallel vectors)}"], "undeclared"),
        ("", [r"\mathbf{m} \cdot \mathbf{n} = m_1 n_1 + m_2 n_2"], "condition"),
        ("", [r"\|\mathbf{m}\|^2 = m_x^2 + m_y^2"], "condition"),
        ("", [r"R \mathbf{n}^\wedge R^T = \mathbf{n}^\wedge"], "undeclared"),
        (
            ON_QUATERNIONS,
            [r"\mathbf{u} \mathbf{v} = -\mathbf{u} \cdot \mathbf{v} + \mathbf{u} \times \mathbf{v}"],
            "undeclared",
        ),
        ("", [r"m \in S^2", r"n \in \mathbb{R}^3", r"\|m \times n\| = \|n\|"], "definition definition condition"),
        (
            ON_QUATERNIONS,
            [r"\dot{\mathbf{m}} = \dot{\mathbf{n}} - \mathbf{n} \mathbf{n}^T \dot{\mathbf{n}}"],
            "undeclared",
        ),
        ("", ["u = u_1 + u_2 + u_3"], "definition"),
        (ON_QUATERNIONS, ["i^2 = j^2 = k^2 = ijk = -1", "ijk = 1"], "proved doubtful"),
        (ON_QUATERNIONS, [r"i \times j = k", r"j \times j = -1"], "proved doubtful"),
        (
            "",
            [r"\mathbf{m} \times \mathbf{a} - \mathbf{m} \times \mathbf{a}_\parallel = \mathbf{m} \times \mathbf{a}"],
            "undeclared",
        ),
        ("", [r"g = -h \sin(-a/2)", r"g = h \sin(a/2 - \pi)"], "definition definition"),
        (
            "",
            ["y_0 = y", "y_1 = y", r"y_1 = y_0 + \frac{h}{2}(\dot{y}_0 + \dot{y}_1)"],
            "definition definition doubtful",
        ),
        (
            "",
            [
                "R_x(a) = "
                + matrix("1,0,0;0,c_a,-s_a;0,s_a,c_a")
                + r"\ R_z(a) = "
                + matrix("c_a,-s_a,0;s_a,c_a,0;0,0,1")
            ],
            "doubtful",
        ),
        ("", [POSE, "G_a G_b = " + matrix(r"R_b,\mathbf{d}_b + \mathbf{d}_a;0,R_a")], "definition unread"),
        ("", [r"f(x) g(y) = x^2 + x y + 1", r"f(x) g(y) = x^2 - x y + 1"], "unread unread"),
        ("", [r"\sin(\beta) = -\sin(\beta)"], "condition"),
        (
            "",
            ["M = " + matrix("1,a;0,1") + matrix("1,0;b,1"), "M = " + matrix("1 + ab,b;a,1")],
            "definition definition",
        ),
    ],
    ids=lambda value: value[-1][:30] if isinstance(value, list) else "",
)
def test_what_only_looks_like_a_slip_is_left_alone(judged, words, formulas, expected):
    assert summary(judged(words, *formulas)) == expected


def test_quaternions_are_not_proved_to_commute_as_scalars(judged):
    assert summary(judged(ON_QUATERNIONS, "q_a q_b = q_b q_a")) == "undeclared"
    assert summary(judged(ON_QUATERNIONS, "a p q + b = b + q p a")) == "undeclared"
    assert summary(judged(ON_QUATERNIONS, "q_a q_b X q_a^{-1} q_b^{-1} = X")) == "undeclared"
    assert judged(ON_QUATERNIONS, r"\sin(q_1 + q_2) = \sin q_1 \cos q_2 + \cos q_1 \sin q_2")[-1].status == "proved"


def test_a_function_that_hides_its_parameter_proves_nothing(judged):
    assert summary(judged("", "F(z) = " + matrix("a,-b;b,a"), "F(-z) = F(z)")) == "definition undeclared"


def test_a_sign_that_either_side_could_take_is_mended_on_the_right(judged):
    left = matrix("a,-b;b,a") + matrix("c;d")
    (slip,) = judged("", f"{left} = " + matrix("c,d;d,c") + matrix("a;b"))
    assert slip.status == "refuted" and slip.repair.startswith(" ".join(left.split())) and "-d" in slip.repair


@pytest.mark.parametrize(
    ("formula", "of_a_mirror"),
    [
        (r"(R\mathbf{a}) \times (R\mathbf{b}) = -R(\mathbf{a} \times \mathbf{b})", "undeclared"),
        (r"\operatorname{tr} R = -1 + 2\cos\theta", "condition"),
    ],
)
def test_a_mirror_changes_a_sign(judged, formula, of_a_mirror):
    assert judged("For a rotation we have", formula)[-1].status == "refuted"
    assert summary(judged("For a turn followed by a reflection we have", formula)) == of_a_mirror
