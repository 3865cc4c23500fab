"""Each variant of a known formula is left alone, and a slip in it is refuted and repaired."""

import pytest

import symrot as sr
from symrot.analysis.formulas.table import families, spelled_out

WORDS = {
    "U": r"\mathbf{u}",
    "V": r"\mathbf{v}",
    "H": r"[\mathbf{u}]_\times",
    "N": r"\|\mathbf{u}\|",
    "S": r"\sin a",
    "C": r"\cos a",
    "#": r"\times",
    "~": r"\cdot",
    "(:": r"\begin{bmatrix}",
    ":)": r"\end{bmatrix}",
    ",": "&",
    ";": r"\\",
}
COT = r"\frac{a}{2} \cot(a/2)"
RATES = r"(:1, 0, -\sin b; 0, C, S @ b; 0, -S, C \cos b:)"
# The name in the report, a formula with ± and with @ at one place, and the right and the wrong thing to put there.
SLIPS = [
    ("Rodrigues' formula", r"I ± \frac{S}{a} H + \frac{1 @ C}{a^2} H^2", "-", "+"),
    ("Rodrigues' formula", r"C I ± \frac{S}{a} H + \frac{1 - C}{a^@} U U^T", "2", "3"),
    ("Rodrigues' formula", r"I ± (S) K + (1 - @ a) K^2", r"\cos", r"\sin"),
    ("Rodrigues' formula", r"I ± \frac{S}{a} K + \frac{1 @ C}{a^2} K^2", "-", "+"),
    ("Rodrigues' formula", r"(@ a) I ± (S) K + (1 - C) U U^T", r"\cos", r"\sin"),
    ("Rodrigues' formula", r"I ± \frac{\sin N}{N} H + \frac{1 @ \cos N}{N^2} H^2", "-", "+"),
    ("Rodrigues' formula for a vector", r"C V ± S (U # V) + (1 @ C) (U ~ V) U", "-", "+"),
    ("Rodrigues' formula for a vector", r"V ± S (U # V) + (1 - @ a) (U # (U # V))", r"\cos", r"\sin"),
    ("the matrix of a quaternion", r"(a^2 @ U^T U) I + 2 U U^T ± 2 a H", "-", "+"),
    ("the matrix of a quaternion", r"(2 a^2 - 1) I + @ U U^T ± 2 a H", "2", ""),
    ("the matrix of a quaternion", r"I ± 2 a H @ 2 H^2", "+", "-"),
    ("a vector turned by a quaternion", r"(a^2 - U ~ U) V + @ (U ~ V) U ± 2 a (U # V)", "2", ""),
    ("a vector turned by a quaternion", r"V ± 2 a (U # V) @ 2 (U # (U # V))", "+", "-"),
    ("the product of two quaternions", r"(:a b - U ~ V; a V @ b U + U # V:)", "+", "-"),
    ("the product of two quaternions", r"(:a V + @ U + U # V; a b - U ~ V:)", "b", "a"),
    ("the product of two quaternions", r"(:a b + U ~ V; a V - @ b U ± U # V:)", "", "2"),
    ("the product of two quaternions", r"(:a V - b U ± U # V; a b + @ U ~ V:)", "", "2"),
    ("a Jacobian", r"I ± \frac{1 - \cos N}{N^2} H + \frac{N @ \sin N}{N^3} H^2", "-", "+"),
    ("a Jacobian", r"I ± \frac{1 - C}{a^2} H + \frac{a - S}{a^@} H^2", "3", "2"),
    ("a Jacobian", r"I ± \frac{1 @ C}{a} H + \frac{a - S}{a} H^2", "-", "+"),
    ("a Jacobian", r"\frac{S}{a} I + (1 @ \frac{S}{a}) U U^T ± \frac{1 - C}{a} H", "-", "+"),
    ("a Jacobian", r"a I ± (1 - C) H + (a @ S) H^2", "-", "+"),
    ("a Jacobian", r"I ± \frac{1 - C}{a^2} K + \frac{a - @ a}{a^3} K^2", r"\sin", r"\cos"),
    ("an inverse Jacobian", r"I ± \frac{1}{2} H + (\frac{1}{N^2} @ \frac{1 + \cos N}{2 N \sin N}) H^2", "-", "+"),
    ("an inverse Jacobian", r"I ± \frac{1}{2} H + (\frac{1}{a^2} - \frac{1 @ C}{2 a S}) H^2", "+", "-"),
    ("an inverse Jacobian", rf"{COT} I + (1 @ {COT}) U U^T ± \frac{{a}}{{2}} H", "-", "+"),
    ("the inverse of a rigid motion", r"T^{-1} = (:M^T, @M^T U; 0, 1:)", "-", ""),
    ("the inverse of a rigid motion", r"T^{-1} = (:M^{-1}, -@ U; 0, 1:)", "M^{-1}", "M"),
    ("the inverse of a rigid motion", r"T^{-1} = (:M, @M U; 0, 1:)", "-", ""),
    ("the adjoint of a rigid motion", r"(:M, 0; ±H M, @:)", "M", "M^T"),
    ("the adjoint of a rigid motion", r"(:M, 0; ±M H, @M:)", "", "-"),
    ("the adjoint of a rigid motion", r"(:M, ±H @; 0, M:)", "M", "M^T"),
    ("the adjoint of a rigid motion", r"(:@M, ±M H; 0, M:)", "", "-"),
    ("the adjoint of a rigid motion", r"(:M^T, 0; -@ H, M^T:)", "M^T", "M"),
    ("the adjoint of a rigid motion", r"(:M^T, 0; @M^T H, M^T:)", "-", ""),
    ("the adjoint of a rigid motion", r"(:M^T, -M^T H; 0, @:)", "M^T", "M"),
    ("a rotation matrix", r"(:C, @S; S, C:)", "-", ""),
    ("a rotation matrix", r"(:C, -S \cos b, S \sin b; S, C \cos b, @C \sin b; 0, \sin b, \cos b:)", "-", ""),
    ("a rigid motion or", r"(:C, @S, 0, x; S, C, 0, y; 0, 0, 1, z; 0, 0, 0, 1:)", "-", ""),
    ("a rigid motion or", r"(:C, 0, 0, -S; 0, C, -S, 0; 0, S, C, 0; @ a, 0, 0, C:)", r"\sin", r"\cos"),
    ("a rigid motion of the plane", r"(:C, @S, x; S, C, y; 0, 0, 1:)", "-", ""),
    ("a skew-symmetric matrix", r"(:0, -z, y; z, 0, @x; -y, x, 0:)", "-", ""),
    ("the matrix of a twist", r"(:0, -z, y, p; z, 0, @x, q; -y, x, 0, r; 0, 0, 0, 0:)", "-", ""),
    ("a unit quaternion", r"(:C \cos b; S \cos b; @ a \sin b; S \sin b:)", r"\cos", r"\sin"),
    ("a matrix of the rates of Euler angles", RATES, r"\cos", r"\sin"),
    ("a matrix of the rates of Euler angles", r"(:1, S \tan b, C \tan b; 0, C, @S; 0, S/\cos b, C/\cos b:)", "-", ""),
]


def equations(formula):
    """Return the LaTeX of a row's formula for each sign, as the definition of G unless it has a left side."""
    texts = spelled_out(formula.replace("{", "⟨").replace("}", "⟩"))
    for word, latex in WORDS.items():
        texts = [text.replace(word, f" {latex} ") for text in texts]
    texts = [text.replace("⟨", "{").replace("⟩", "}") for text in texts]
    return [text if "=" in text else f"G = {text}" for text in texts]


@pytest.fixture
def judged(tmp_path):
    def run(text):
        (path := tmp_path / "notes.md").write_text(f"$$ {text} $$\n", encoding="utf-8")
        (equation,) = sr.check(path).files[0].equations
        return equation._outcome

    return run


@pytest.mark.parametrize("formula", [r"T^{-1} = (:M, U; 0, 1:)", r"T^{-1} = (:M^T, ±U; 0, 1:)"])
def test_an_inverse_in_parts_of_its_own_is_left_alone(judged, formula):
    assert {judged(text).status for text in equations(formula)} == {"skipped"}


@pytest.mark.parametrize(("name", "formula", "right", "wrong"), SLIPS, ids=[row[1][:40] for row in SLIPS])
def test_a_slip_in_each_variant(judged, name, formula, right, wrong):
    for text in equations(formula):
        assert judged(text.replace("@", right)).status != "refuted"
        slip = judged(text.replace("@", wrong))
        assert slip.status == "refuted" and slip.reason.startswith(f"it is {name}"), text
        assert slip.repair and judged(slip.repair).status != "refuted"


def test_every_property_has_a_row_above():
    assert all(any(family.name.startswith(row[0]) for row in SLIPS) for family in families("property"))


@pytest.mark.parametrize("family", families("convention"), ids=lambda family: family.name)
def test_identify_names_each_convention_of_the_table(family):
    for description, formula in family.lines:
        description, formula = description.replace("$", ""), formula.replace("$", "")
        assert (formula, description) in [(one.expression, one.description) for one in sr.identify(formula).matches]
