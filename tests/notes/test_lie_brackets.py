"""`[X, Y]` of square matrices in a document is the Lie bracket wherever `verify` would read it so."""

import pytest

import symrot as sr

SKEW, TWISTS = r"$A, B, C \in \mathfrak{so}(3)$", r"$A, B \in \mathfrak{se}(3)$"
ANY, VECTORS = r"$A, B, C \in \mathbb{R}^{3 \times 3}$", r"$a, b \in \mathbb{R}^3$"


@pytest.mark.parametrize(
    ("formulas", "status"),
    [
        ([SKEW, "[2A, 2B] = 2[A, B]"], "refuted"),
        (["Let $A$ and $B$ be skew-symmetric matrices.", "[2A, 2B] = 2[A, B]"], "refuted"),
        ([SKEW, "[2A, 2B] = 4[A, B]"], "proved"),
        ([SKEW, r"\left[ -A, -B \right] = -\left[ A, B \right]"], "refuted"),
        ([SKEW, "[A, B] = -[B, A]"], "proved"),
        ([SKEW, "[A, B] = A B - B A"], "proved"),
        ([SKEW, "[A, [B, C]] + [B, [C, A]] + [C, [A, B]] = 0"], "proved"),
        ([SKEW, "[A + C, B + C] = [A, B] + [C, C]"], "refuted"),
        ([SKEW, "M = [A, B]", "2M = [2A, 2B]"], "refuted"),
        ([SKEW, "M = [A, B]", "M^T = -M"], "proved"),
        ([TWISTS, "[3A, 3B] = 3[A, B]"], "refuted"),
        ([VECTORS, r"[a^\wedge, b^\wedge] = (a \times b)^\wedge"], "proved"),
        ([VECTORS, r"[a^\wedge, b^\wedge] = (b \times a)^\wedge"], "refuted"),
        ([VECTORS, "[2a, 2b] = 2[a, b]"], "proved"),
        ([ANY, "[2A, 2B] = 2[A, B]"], "skipped"),  # true of blocks, and false of the Lie bracket
        ([ANY, "C [A, B] = [C A, C B]"], "skipped"),
        ([ANY, "[A, B C] = [A, B] C + B [A, C]"], "proved"),
        (["", "[2A, 2B] = 2[A, B]"], "skipped"),
        ([SKEW, r"\begin{bmatrix} 2A \\ 2B \end{bmatrix} = 2 \begin{bmatrix} A \\ B \end{bmatrix}"], "proved"),
    ],
    ids=lambda value: value[-1][:40] if isinstance(value, list) else value,
)
def test_a_pair_of_square_matrices(tmp_path, formulas, status):
    words, *displays = formulas
    (path := tmp_path / "notes.md").write_text(words + "".join(f"\n\n$$ {x} $$" for x in displays), encoding="utf-8")
    *earlier, last = sr.check(path).files[0].equations
    assert [x.status for x in earlier] == ["definition"] * len(earlier)
    assert last.status == status, last.reason
