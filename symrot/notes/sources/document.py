"""What a reader of any format gives: one text, the formulas in it, and where each part of it came from."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ...notation.latex.tokens.lexer import Macro

DISPLAY, INLINE, COMMENT, SECTION = "display", "inline", "comment", "section"


class Item(NamedTuple):
    kind: str
    start: int
    end: int
    macros: dict[str, Macro] | None = None  # those in force, in a .tex file
    drawing: str = ""  # what the author typed, where the formula was drawn in plain text

    def moved(self, by: int) -> Item:
        return self._replace(start=self.start + by, end=self.end + by)


class Position(NamedTuple):
    path: str
    line: int
    cell: int | None = None


@dataclass
class Document:
    """The items are in reading order, and the text between them is the prose. Code and comments are blank."""

    path: str
    text: str
    items: list[Item] = field(default_factory=list)
    places: list[tuple[int, int | None]] = field(default_factory=list)  # each line's line and cell, if it has moved
    warnings: list[str] = field(default_factory=list)
    macros: dict[str, Macro] = field(default_factory=dict)  # those of the site that it is a page of

    @cached_property
    def _breaks(self) -> list[int]:
        return [match.end() for match in re.finditer("\n", self.text)]

    @cached_property
    def _formulas(self) -> list[Item]:
        return [item for item in self.items if item.kind in (DISPLAY, INLINE)]

    def position(self, offset: int) -> Position:
        line = bisect_right(self._breaks, offset)
        return Position(self.path, *self.places[line]) if self.places else Position(self.path, line + 1)

    def formula_at(self, offset: int) -> Item | None:
        k = bisect_right(self._formulas, offset, key=lambda item: item.start)
        return self._formulas[k - 1] if k and offset < self._formulas[k - 1].end else None

    def quote(self, start: int, end: int) -> str:
        """Return a stretch of a formula, with the rest of the arguments of a macro that it ends in."""
        formula = self.formula_at(start)
        stop, written = formula.end if formula else end, re.sub(r"\\.", "", self.text[start:end])
        depth = max(0, written.count("{") - written.count("}"))
        for match in re.compile(r"\\.|.", re.S).finditer(self.text, end, stop):
            if not depth and match[0] != "{":
                break
            depth += (match[0] == "{") - (match[0] == "}")
            end = match.end() if not depth else end
        return self.text[start:end]


class Passage(NamedTuple):
    """A part of a document, such as a cell or a paragraph, with a place for each of its lines."""

    text: str
    items: list[Item]
    places: list[tuple[int, int | None]]


def joined(path: str, passages: Iterable[Passage]) -> Document:
    """Return the passages as one document.

    Each passage begins on the line that it has in the file, unless that line is taken.
    """
    document, texts, length = Document(path, ""), [], 0
    for text, items, places in passages:
        free = places[0][0] - len(document.places) - 1
        gap = free if free >= 0 else 1
        texts.append("\n" * gap + text + "\n")
        document.items += [item.moved(length + gap) for item in items]
        document.places += places[:1] * gap + places
        length += len(texts[-1])
    document.places += document.places[-1:]
    document.text = "".join(texts)
    return document


def with_plain_spaces(text: str) -> str:
    """Return the text with plain spaces for those of other kinds, which web pages and word processors bring in."""
    return re.sub(r"[\u00a0\u2000-\u200a\u202f\u3000]", " ", text)


def blanked(text: str, spans: Iterable[tuple[int, int]]) -> str:
    """Return the text with spaces in place of some stretches, so that every offset and line stays as it was."""
    parts, at = [], 0
    for start, end in sorted(spans):
        if end > at:
            parts += [text[at:start], re.sub(r"[^\n]", " ", text[max(at, start) : end])]
            at = end
    return "".join(parts) + text[at:]
