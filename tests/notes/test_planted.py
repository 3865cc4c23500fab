"""Small documents with a place for a true equation or its slip, and files in each kind of markup."""

from support import shared_cases

import symrot as sr

PLANTED = [
    {
        "id": "inverse-of-a-product",
        "ext": "md",
        "text": "Let $A$ and $B$ be rotation matrices. Then\n\n$$ @@ $$\n",
        "true": "(AB)^{-1} = B^T A^T",
        "slip": "(AB)^{-1} = A^T B^T",
    },
    *shared_cases("notes"),
]
MARKUP = [{"name": "a.md", "text": "> $\\sin(-x) = -\\sin x$\n", "statuses": ["proved"]}, *shared_cases("markup")]


def statuses(path, text):
    path.write_text(text, encoding="utf-8")
    return [equation.status for file in sr.check(path).files for equation in file.equations]


def test_no_true_equation_is_refuted_and_nine_slips_in_ten_are(tmp_path):
    def is_refuted(row, which):
        return "refuted" in statuses(tmp_path / f"notes.{row['ext']}", row["text"].replace("@@", row[which]))

    assert [row["id"] for row in PLANTED if is_refuted(row, "true")] == []
    missed = [row["id"] for row in PLANTED if row["slip"] and not is_refuted(row, "slip")]
    assert len(missed) <= len(PLANTED) // 10, missed


def test_a_true_equation_is_proved_and_not_merely_skipped(tmp_path):
    row = PLANTED[0]
    assert statuses(tmp_path / "notes.md", row["text"].replace("@@", row["true"])) == ["proved"]


def test_each_kind_of_markup(tmp_path):
    assert [row["name"] for row in MARKUP if statuses(tmp_path / row["name"], row["text"]) != row["statuses"]] == []
