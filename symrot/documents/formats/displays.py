"""Equations with their numbers and reasons, and figures, as each format wants them.

Each `in_…` function replaces one element of the tree, or keeps it by returning None.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Callable
from contextlib import suppress
from html import escape

from ..layout.page import ALIGNED, Element, element, elements, is_display, math, table
from ..layout.widths import REASON, boxes
from .math_html import mathml
from .math_symbols import styled
from .math_tree import BadFormula, Node, as_text, read
from .math_typst import typst

_START, _END = "\ue000", "\ue001"  # round a reason, on its way through pandoc
_IN_WORD = {r"\hline": "", r"\ldots": "…", r"\dots": "…", r"\textasciicircum": "^", r"\textasciitilde": "~"} | {
    rf"\{big}m": rf"\{big}" for big in ("big", "Big", "bigg", "Bigg")
}
_BOLD = re.compile(r"\\mathbf(?: *\{([A-Za-z0-9 ]+)\}| +([A-Za-z]))")  # pandoc would make these letters italic
_OPERATOR = re.compile(r"\\operatorname *(\*?) *\{((?:[^{}]|\{[^{}]*\})*)\}")
_UNBROKEN_ROWS = 8  # a numbered equation with more may break across pages


def _for_word(tex: str) -> str:
    """Return a formula with marks round its reasons, and without what pandoc cannot read."""
    while (start := tex.find(REASON + "{")) >= 0:
        end = start + boxes(tex[start:].partition("\n")[0])[0].end
        tex = rf"{tex[:start]}\text{{{_START}}}{{}}{tex[start + len(REASON) : end]}{{}}\text{{{_END}}}{tex[end:]}"
    tex = _BOLD.sub(lambda bold: "{" + "".join(styled(c, "BOLD") for c in bold[1] or bold[2]) + "}", tex)
    return re.sub(r"\\([A-Za-z]+|.)", lambda command: _IN_WORD.get(command[0], command[0]), tex)


def _is_numbered(item: Element) -> bool:
    return item["t"] == "Div" and is_display(item)


def _parts(equation: Element) -> tuple[str, str, Element]:
    """Return the anchor, number and paragraph of a numbered equation."""
    (anchor, _, attributes), (paragraph,) = equation["c"]
    return anchor, dict(attributes)["number"], paragraph


def _set_by(item: Element, write: Callable[[Node, bool], str], markup: str) -> list[Element] | None:
    """Return a formula in a format's own markup.

    SymPy can print commands that we do not read, and pandoc sets those.
    """
    try:
        return [element("RawInline", markup, write(read(item["c"][1]), item["c"][0]["t"] == "DisplayMath"))]
    except BadFormula:
        return [element("Math", item["c"][0], item["c"][1].replace(REASON + "{", "{"))]


def plain_text(inlines: list[Element]) -> str:
    """Return inline elements as text, for a place that takes no markup."""

    def text(item: Element) -> str:
        if item["t"] == "Math":
            with suppress(BadFormula):
                return as_text(read(item["c"][1]))
        if item["t"] in ("Math", "Code"):
            return item["c"][1]
        return item["c"] if item["t"] == "Str" else " " if item["t"] in ("Space", "SoftBreak", "LineBreak") else ""

    return " ".join("".join(map(text, elements(inlines))).split())


def framed_for_typst(item: Element) -> list[Element] | None:
    """Wrap a display or a figure in the template's functions. It comes before `in_typst`."""

    def raw(text: str) -> Element:
        return element("RawBlock", "typst", text)

    if item["t"] == "Para" and is_display(item):
        return [raw("#displayed["), item, raw("]")]
    if _is_numbered(item):
        (anchor, _, attributes), (_, paragraph, _) = item["c"]
        number = dict(attributes)["number"]
        return [raw(f'#displayed(number: "({number})")['), paragraph, raw(f"] <{anchor}>" if anchor else "]")]
    if item["t"] == "Figure":
        return [raw("#floating["), item, raw("]")]
    return None


def in_typst(item: Element) -> list[Element] | None:
    return _set_by(item, typst, "typst") if item["t"] == "Math" else None


def in_latex(item: Element) -> list[Element] | None:
    if item["t"] == "Math" and item["c"][0]["t"] == "DisplayMath" and item["c"][1].startswith(ALIGNED[0] + "\n"):
        rows = item["c"][1].removeprefix(ALIGNED[0]).removesuffix(ALIGNED[1])  # this form may break across pages
        return [element("RawInline", "latex", rf"\begin{{align*}}{rows}\end{{align*}}")]
    if _is_numbered(item):
        anchor, number, paragraph = _parts(item)
        tex, tag = paragraph["c"][0]["c"][1], rf"\tag{{{number}}}" + (rf"\label{{{anchor}}}" if anchor else "")
        if tex.startswith(r"\begin{align*}") and tex.count("\n") > _UNBROKEN_ROWS:
            tex = tex.replace(r"\end{align*}", tag + r"\end{align*}")
        else:
            tex = rf"\begin{{equation*}}{tex.replace('{align*}', '{aligned}')}{tag}\end{{equation*}}"
        return [element("RawBlock", "latex", tex)]
    return None


def finished_latex(tex: bytes) -> bytes:
    """Return the LaTeX with no empty line before a display, where TeX would leave a gap."""
    return re.sub(rb"\n\n(?=\\\[|\\begin\{(?:equation|align)\*\})", b"\n", tex)


def in_html(item: Element) -> list[Element] | None:
    if item["t"] == "Math":
        return _set_by(item, mathml, "html")
    if _is_numbered(item):
        anchor, number, paragraph = _parts(item)
        shown = element("Plain", [element("Span", ["", ["number"], []], [element("Str", f"({number})")])])
        return [element("Div", [anchor, ["equation"], []], [paragraph, shown])]
    return None


def in_word(item: Element) -> list[Element] | None:
    if item["t"] == "Math":
        return [element("Math", item["c"][0], _for_word(item["c"][1]))]
    if _is_numbered(item):  # a table without rules, which is how Word's users number equations
        anchor, number, paragraph = _parts(item)
        shown = element("Plain", [element("Span", [anchor, [], []], [element("Str", f"({number})")])])
        columns = [[element(f"Align{side}"), element("ColWidth", w)] for side, w in (("Center", 0.9), ("Right", 0.1))]
        return [table(columns, [], [[[paragraph], [shown]]])]
    return None


def finished_word(docx: bytes, title: str) -> bytes:
    """Return the file with a plain title, small grey reasons, and each number level with the middle of its equation."""

    def small(reason: re.Match[str]) -> str:
        return re.sub("<m:t[ >]", r'<w:rPr><w:color w:val="595959"/><w:sz w:val="20"/></w:rPr>\g<0>', reason[1])

    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(docx)) as old, zipfile.ZipFile(result, "w") as new:
        for entry in old.infolist():
            content = old.read(entry)
            if entry.filename in ("word/document.xml", "word/footnotes.xml"):
                text = re.sub(f"{_START}(.*?){_END}", small, content.decode())
                content = text.replace("<w:tcPr />", '<w:tcPr><w:vAlign w:val="center"/></w:tcPr>').encode()
            elif entry.filename == "docProps/core.xml":
                content = re.sub(rb"(?<=<dc:title>)[^<]*", lambda _: escape(title).encode(), content)
            new.writestr(entry, content)
    return result.getvalue()


def _without_operatorname(match: re.Match[str]) -> str:
    r"""Return an operator's name without \operatorname, which GitHub bans."""
    has_scripts = not match[1] and match.string[match.end() :].lstrip().startswith(("_", "^"))
    return rf"\mathop{{\mathrm{{{match[2]}}}}}" + (r"\nolimits" if has_scripts else "")


def in_markdown(item: Element) -> list[Element] | None:
    if item["t"] == "Math":
        tex = _OPERATOR.sub(_without_operatorname, item["c"][1])
        return [element("Math", item["c"][0], tex.replace(REASON + "{", r"{\small "))]
    if _is_numbered(item):
        _, number, paragraph = _parts(item)
        return [element("Para", [math(rf"{paragraph['c'][0]['c'][1]} \tag{{{number}}}", display=True)])]
    if item["t"] == "Link" and item["c"][2][0].startswith("#label-"):
        return item["c"][1]
    return None
