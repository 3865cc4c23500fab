"""Numbers for a finished page's equations, figures and appendices, and the citations of them."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

from .page import NO_ATTRIBUTES, Element, Page, element, elements, transformed, words
from .widths import CITATION


def numbered(page: Page) -> Page:
    """Return a copy of the page that has its numbers.

    An equation's is its attribute `number`; the others are in the text.
    """
    blocks = transformed(page.blocks, lambda _: None)
    names = _give_numbers(blocks, by_chapter=page.contents)

    def name(mark: str) -> str:
        label, typed = page.cited.get(mark, ("", ""))
        if typed and label not in names:
            page.warnings.append(f"{typed} prints as typed, because nothing has that label")
        return names.get(label, typed)

    def cite(item: Element) -> list[Element] | None:
        if item["t"] == "Math":
            return [element("Math", item["c"][0], CITATION.sub(lambda mark: name(mark[0]), item["c"][1]))]
        if item["t"] == "Link":  # links do not nest
            plain = transformed(item["c"][1], lambda inner: inner["c"][1] if inner["t"] == "Link" else None)
            return [element("Link", item["c"][0], plain, item["c"][2])]
        if item["t"] != "Str":
            return None
        return [in_prose(part) for part in re.split(f"({CITATION.pattern})", item["c"]) if part]

    def in_prose(part: str) -> Element:
        text = element("Str", name(part) if CITATION.match(part) else part)
        anchor = page.labels.get(page.cited.get(part, ("", ""))[0])
        return element("Link", NO_ATTRIBUTES, [text], [f"#{anchor}", ""]) if anchor else text

    title, byline = (transformed(part, cite) for part in (page.title, page.byline))
    return replace(page, blocks=transformed(blocks, cite), title=title, byline=byline)


def _give_numbers(blocks: list[Element], by_chapter: bool) -> dict[str, str]:
    """Write the numbers into the blocks, and return the text that cites each label."""
    names: dict[str, str] = {}
    chapter, appendices, counts = 0, 0, Counter[str]()

    def next_number(kind: str) -> str:
        counts[kind] += 1
        return f"{chapter}.{counts[kind]}" if chapter else str(counts[kind])

    for item in elements(blocks):
        if item["t"] == "Header" and "appendix" in item["c"][1][1]:
            letter = chr(ord("A") + appendices) if appendices < 26 else str(appendices + 1)
            item["c"][2][:0] = words(f"Appendix {letter}. ")
            appendices += 1
        elif item["t"] == "Header" and by_chapter and item["c"][0] == 1:
            chapter += 1
            counts.clear()
        elif item["t"] == "Figure":
            name = names[dict(item["c"][0][2])["label"]] = f"Figure\xa0{next_number('figure')}"
            item["c"][1][1][0]["c"][:0] = [element("Str", f"{name}:"), element("Space")]
            item["c"][0][2] = []
        elif item["t"] == "Div" and "equation" in item["c"][0][1]:
            attributes = dict(item["c"][0][2])
            number = attributes["tag"] or next_number("equation")
            names[attributes["label"]], item["c"][0][2] = f"({number})", [["number", number]]
    names.pop("", None)
    return names
