"""A derivation as a notebook shows it: Markdown with mathematics, without its figures and appendices."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import takewhile

from ..layout.numbering import numbered
from ..layout.page import Element, Page, elements, is_display
from ..layout.widths import REASON


class Derivation:
    def __init__(self, page: Page) -> None:
        self._page = numbered(page)

    def _repr_markdown_(self) -> str:
        body = takewhile(lambda block: block["t"] != "Header" or "appendix" not in block["c"][1][1], self._page.blocks)
        blocks = [block for block in body if not _is_about_figure(block)]
        return "\n\n".join([f"### {_line(self._page.title)}", *(text for x in blocks for text in _paragraphs(x))])

    def _repr_latex_(self) -> str:
        """Return the result alone."""
        formulas = [item["c"][1] for item in elements(self._page.blocks) if item["t"] == "Math"]
        result = next((tex for tex in formulas if tex.startswith(r"\boxed")), formulas[-1])
        return rf"$\displaystyle {result}$"

    def __repr__(self) -> str:
        return self._repr_markdown_()


def _is_about_figure(block: Element) -> bool:
    return any(item["t"] == "Str" and item["c"].startswith("Figure\xa0") for item in elements([block]))


def _paragraphs(block: Element) -> Iterator[str]:
    if is_display(block):
        (tex,) = (item["c"][1] for item in elements([block]) if item["t"] == "Math")
        number = dict(block["c"][0][2])["number"] if block["t"] == "Div" else ""
        yield f"$$\n{tex.replace(REASON + '{', '{')}" + (rf" \qquad ({number})" if number else "") + "\n$$"
    elif block["t"] == "Header":
        yield f"{'#' * min(6, block['c'][0] + 3)} {_line(block['c'][2])}"
    elif block["t"] == "Para":
        yield _line(block["c"])
    elif block["t"] == "Table":
        (_, head), ((_, _, _, body),) = block["c"][3:5]
        first, *rows = ([_line(cell[4]) for cell in cells] for _, cells in head + body)
        yield "\n".join(f"| {' | '.join(row)} |" for row in (first, ["---"] * len(first), *rows))


def _line(inlines: list[Element]) -> str:
    return "".join(map(_inline, elements(inlines)))


def _inline(item: Element) -> str:
    """Return an inline element as Markdown.

    The words are our own, so none needs an escape. Code may be a name from a file.
    """
    if item["t"] == "Math":
        return f"${item['c'][1]}$"
    if item["t"] == "Code":
        return _name(item["c"][1])
    return item["c"] if item["t"] == "Str" else " " if item["t"] == "Space" else ""


def _name(text: str) -> str:
    """Return a name as code.

    Jupyter finds mathematics and the cells of a table before it finds code, so odd characters become entities.
    """
    if re.fullmatch(r"[\w./:-]+", text):
        return f"`{text}`"
    return f"<code>{''.join(c if c.isalnum() else f'&#{ord(c)};' for c in text)}</code>"
