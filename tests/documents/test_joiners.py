"""The invisible characters that shape Persian, Indic scripts and emoji survive `build`."""

import zipfile

import pytest
from support import cli, pdf_text, pdflatex

PERSIAN, SCIENTIST, HINDI = "می\u200cخواهم", "👩\u200d🔬", "क्\u200dष"


def built(folder, text, suffix):
    (folder / "in.md").write_text(text, encoding="utf-8")
    assert cli("build", folder / "in.md", "-o", folder / f"out.{suffix}").status == 0
    return folder / f"out.{suffix}"


@pytest.mark.parametrize("suffix", ["md", "html", "tex", "docx"])
def test_joiners_are_kept_and_overrides_are_not(tmp_path, suffix):
    path = built(tmp_path, f"# {HINDI}\n\n{PERSIAN} *{SCIENTIST}* a\u200fb\u202ec $x \\text{{f\u200cl}}$\n", suffix)
    text = (zipfile.ZipFile(path).read("word/document.xml") if suffix == "docx" else path.read_bytes()).decode()
    assert all(word in text for word in (PERSIAN, SCIENTIST, HINDI, "a\u200fbc"))
    assert text.count("\u200c") >= 2


def test_a_pdf_has_the_joiner(tmp_path):
    joined, apart = (built(tmp_path, f"Auf{between}lage\n", "pdf").read_bytes() for between in ("", "\u200c"))
    assert len(joined) != len(apart)  # one has the ligature's glyph, and the other has two glyphs
    assert "lage" in pdf_text(tmp_path / "out.pdf")


def test_pdflatex_takes_joiners_in_latin_text(tmp_path):
    assert "Output written" in pdflatex(built(tmp_path, "Auf\u200clage a\u200db\u200ec\n", "tex"))
