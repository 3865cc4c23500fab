import re
import zipfile

import pytest
from support import assert_fits, pdf_text

import symrot as sr
from symrot.documents.formats.writers import save
from symrot.documents.layout.line_breaks import ChainStep
from symrot.documents.layout.page import Page, inlines, text_in_math

SQUARE = "#set page(width: auto, height: auto, margin: 0pt)\n#rect(width: 6cm, height: {}cm)"


def textbook() -> Page:
    page = Page(inlines("Turns by {}", r"R_{z}(\alpha)"))
    page.say(f"The result is {page.cite('main')}, from {page.cite('first')}; see {page.cite('square')}.")
    page.equation(r"\mathbf{v}'", r"R \mathbf{v} + \boldsymbol{\omega} \times \mathbf{v}", label="first")
    why = text_in_math(f"by {page.cite('first')}"), text_in_math("as ") + r"R^{\mathsf{T}} R = I"
    page.equation("a", ChainStep("=", "b + c", why), ChainStep("=", "d", text_in_math("a long reason " * 12)))
    page.equation("R", r"\begin{bmatrix}1 & 0\\0 & 1\end{bmatrix}", label="main", boxed=True)
    page.figure(SQUARE.format(3), "A square.", label="square")
    page.appendix("Entries")
    page.equation("x", "y", "z", "w", label="last")
    return page


def text_of(path) -> str:
    if path.suffix in (".pdf", ".tex"):
        assert_fits(path)
        text = pdf_text(path.with_suffix(".pdf"))
    elif path.suffix == ".docx":
        text = re.sub("<[^>]*>", "", zipfile.ZipFile(path).read("word/document.xml").decode())
    else:
        text = re.sub("<[^>]*>", "", path.read_text(encoding="utf-8"))
    return " ".join(re.sub(r"\\tag\{(.*?)\}", r"(\1)", text).split())


@pytest.mark.parametrize("suffix", [".pdf", ".tex", ".html", ".docx", ".md"])
def test_numbers_citations_and_appendices(tmp_path, suffix):
    save(page := textbook(), path := tmp_path / f"out{suffix}")
    text = text_of(path)
    assert "The result is (2), from (1); see Figure 1." in text and "by (1)" in text
    assert "Figure 1: A square." in text and "Appendix A. Entries" in text
    assert [text.count(f"({k})") for k in (1, 2, 3, 4)] == [3, 2, 1, 0]
    assert not page.warnings


def test_a_book_numbers_by_chapter(tmp_path):
    page = Page(contents=True)
    for chapter in "ab":
        page.heading(chapter)
        page.equation("x", "1", label=chapter)
    page.say(f"See {page.cite('a')} and {page.cite('b')}.")
    save(page, path := tmp_path / "out.md")
    assert "See (1.1) and (2.1)." in text_of(path)
    with pytest.raises(sr.SymrotError, match="used twice"):
        page.equation("x", label="a")


@pytest.mark.parametrize("suffix", [".pdf", ".tex"])
def test_text_fills_the_page_that_a_figure_does_not_fit(tmp_path, suffix):
    page = Page()
    page.say("Before. " * 400)
    page.figure(SQUARE.format(15), "Tall.")
    page.say("After.")
    save(page, path := tmp_path / f"out{suffix}")
    text = text_of(path)
    assert text.index("After.") < text.index("Tall.")
