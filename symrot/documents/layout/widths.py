"""How wide a LaTeX formula will be, and which parts it can be broken into.

Widths are in ems of Computer Modern, and err on the wide side. They let one layout serve Typst and LaTeX with no
round trip to either. Typst measures each finished equation again, and refuses to clip one.
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

from ...errors import LimitError
from ...limits import NESTING

CITATION = re.compile("[\U000f0000-\U000ffffd]")  # a private character holds the place of each, until all are numbered
REASON = r"\reason"  # sets a step's reason apart; each format has its own way
_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[^}]*\}|\\[A-Za-z]+|\\.|\S", re.S)
_GLYPHS = {"ijl": 0.42, "bcegoqrstz": 0.5, "adfhknpuvxy": 0.6, "w": 0.75, "m": 0.88, "IJS": 0.68, "MW": 1.1}
_WIDTHS = {c: width for letters, width in _GLYPHS.items() for c in letters}
_WIDTHS |= dict.fromkeys("0123456789/", 0.5) | dict.fromkeys("()", 0.39) | dict.fromkeys(".|[]!'", 0.3)
_WIDTHS |= {r"\,": 0.17, r"\;": 0.28, r"\:": 0.23, r"\ ": 0.34, r"\!": 0, r"\quad": 1, r"\qquad": 2, ",": 0.45}
_WIDTHS |= {r"\cdot": 0.73, r"\circ": 0.5, r"\theta": 0.5, r"\gamma": 0.58, r"\pi": 0.61, r"\|": 0.5, r"\pmod": 4}
_WIDTHS |= dict.fromkeys((r"\dots", r"\cdots", r"\ldots", r"\sum", r"\prod", r"\int"), 1.6)
_WIDTHS |= dict.fromkeys((r"\displaystyle", r"\limits", r"\nonumber", r"\big", r"\Big", r"\bigl", r"\bigr"), 0.1)
_SIGNS = ("+", "-", r"\pm", r"\mp")
_RELATIONS = {*"=<>", r"\ne", r"\neq", r"\le", r"\leq", r"\ge", r"\geq", r"\approx", r"\equiv", r"\in", r"\times"}
_ARROWS = re.compile(r"\\(to|mapsto|iff|implies|.*arrow)$", re.I)
_OPERATORS = re.compile(r"\\((arc)?(sin|cos|tan|cot)h?|sec|csc|exp|ln|log|det|lim|max|min)$")
_UPRIGHT = (r"\text", r"\textrm", r"\textbf", r"\textit", r"\mathrm", r"\mathit", r"\operatorname")
_ONE_GROUP = (
    r"\dot",
    r"\ddot",
    r"\dddot",
    r"\hat",
    r"\bar",
    r"\vec",
    r"\tilde",
    r"\overline",
    r"\mathopen",
    r"\mathclose",
)
_STYLES = (r"\mathbf", r"\boldsymbol", r"\mathsf", r"\mathbb", r"\mathcal")
_SCRIPT, _COLUMN_GAP, _TALL_BRACKET = 0.82, 1.1, 0.72
_SMALL, _CITED = 0.9, 2.6


@dataclass
class Box:
    """A stretch of the formula, from `start` to `end` in its text, and its width in ems.

    `slots` are the spans directly inside it: what brackets enclose, the halves of a fraction, or the cells of a table.
    The layout may abbreviate one by a name.
    """

    start: int
    end: int
    width: float
    kind: str = ""  # "sign", "relation", "operator", "matrix" or nothing
    slots: list[tuple[int, int]] = field(default_factory=list)
    columns: int = 0


class _BoxParser:
    """Reads LaTeX into boxes by recursive descent, taking the width of each glyph from a table."""

    def __init__(self, tex: str) -> None:
        self.tex, self.tokens, self.at, self.depth = tex, list(_TOKEN.finditer(tex)), 0, 0

    def peek(self) -> str:
        return self.tokens[self.at][0] if self.at < len(self.tokens) else ""

    def position(self) -> int:
        return self.tokens[self.at].start() if self.at < len(self.tokens) else len(self.tex)

    def row(self, *stops: str) -> list[Box]:
        self.depth += 1
        if self.depth > 3 * NESTING:
            raise LimitError("a formula is nested too deeply to typeset")
        boxes: list[Box] = []
        while (token := self.peek()) and not token.startswith(stops or ("\0",)):
            box = self.scripted()
            if box.kind == "sign" and (not boxes or boxes[-1].kind == "relation"):
                box.kind, box.width = "operator", 0.78
            if boxes and boxes[-1].kind == "operator":  # an operator keeps its argument
                first = boxes.pop()
                box = Box(first.start, box.end, first.width + box.width, box.kind, box.slots, box.columns)
            boxes.append(box)
        self.depth -= 1
        return boxes

    def scripted(self) -> Box:
        box, widest = self.atom() if self.peek() not in "^_" else Box(self.position(), self.position(), 0), 0.0
        while self.peek() in ("^", "_"):
            self.at += 1
            script = self.atom()
            loose = len(re.findall(r"(?<!\{)[-+]", self.tex[script.start : script.end]))  # signs lose their spacing
            widest, box.end = max(widest, _SCRIPT * (script.width - 0.44 * loose) + 0.06), script.end
        box.width += widest
        return box

    def enclosed(self, start: int, extra: float, *stops: str, closing: int = 1) -> Box:
        inner = self.position()
        width = sum(box.width for box in self.row(*stops))
        slot = (inner, self.position())
        self.at = min(len(self.tokens), self.at + (closing if self.peek().startswith(stops[0]) else 0))
        return Box(start, self.tokens[self.at - 1].end(), width + extra, slots=[slot])

    def atom(self) -> Box:
        start, token = self.position(), self.peek()
        self.at = min(self.at + 1, len(self.tokens))
        end = start + len(token)
        if token == "{":
            return self.enclosed(start, 0, "}")
        if token == "(":
            return self.enclosed(start, 0.78, ")", "}", "&", "\\\\", r"\end", r"\right")
        if token == r"\left":
            self.at += 1
            return self.enclosed(start, 2 * _TALL_BRACKET, r"\right", closing=2)
        if token.startswith(r"\begin"):
            return self.table(start, token)
        if token in (r"\frac", r"\dfrac", r"\tfrac", r"\binom"):
            above, below = self.atom(), self.atom()
            return Box(start, below.end, max(above.width, below.width) + 0.3, slots=above.slots + below.slots)
        if token == REASON:
            inner = self.atom()
            return Box(start, inner.end, _SMALL * inner.width)
        if CITATION.match(token):
            return Box(start, end, _CITED)
        if token in _UPRIGHT:
            inner = self.atom()
            upright = text_width(self.tex[inner.start + 1 : inner.end - 1])
            if token == r"\operatorname":
                return Box(start, inner.end, upright + 0.34, "operator")
            return Box(start, inner.end, upright)
        if token in (r"\sqrt", *_ONE_GROUP, *_STYLES):
            while token == r"\sqrt" and self.peek() not in ("{", ""):
                self.at += 1
            inner = self.atom()
            return Box(
                start, inner.end, inner.width * (1.15 if token in _STYLES else 1) + (token == r"\sqrt"), "", inner.slots
            )
        if _OPERATORS.match(token):
            return Box(start, end, text_width(token[1:]) + 0.3, "operator")
        if token in _SIGNS:
            return Box(start, end, 1.23, "sign")
        if token in _RELATIONS or _ARROWS.match(token):
            return Box(start, end, 2.4 if len(token) > 7 else 1.34, "relation")
        return Box(start, end, _WIDTHS.get(token, 0.87 if token.lstrip("\\")[:1].isupper() else 0.66))

    def table(self, start: int, opening: str) -> Box:
        if "array" in opening:
            self.atom()
        widths: dict[int, float] = {}
        slots, column = [], 0
        while True:
            inner = self.position()
            widths[column] = max(widths.get(column, 0), sum(box.width for box in self.row("&", "\\\\", r"\end")))
            slots.append((inner, self.position()))
            token, self.at = self.peek(), min(self.at + 1, len(self.tokens))
            if token not in ("&", "\\\\"):
                break
            column = column + 1 if token == "&" else 0
        end, entries = self.tokens[self.at - 1].end(), sum(widths.values())
        if "align" in opening:  # its columns come in pairs, and it has no brackets
            return Box(start, end, entries + _COLUMN_GAP * ((len(widths) - 1) // 2), columns=len(widths))
        width = entries + _COLUMN_GAP * (len(widths) - 1) + 2 * _TALL_BRACKET
        return Box(start, end, width, "matrix" if "matrix" in opening else "", slots, len(widths))


def text_width(text: str) -> float:
    """Return the estimated width of upright text, in ems."""

    def one(c: str) -> float:
        if CITATION.match(c):
            return _CITED
        if unicodedata.east_asian_width(c) in "WF":
            return 1.0
        return 0.34 if c in " iljt.,:;'()" else 0.85 if c in "mw" or c.isupper() or not c.isascii() else 0.52

    return sum(map(one, re.sub(r"\\(?:[a-z]+|.)\{\}|\\.", "m", text)))


def boxes(tex: str) -> list[Box]:
    """Return the outermost boxes of a formula, from left to right."""
    return _BoxParser(tex).row()


@lru_cache(maxsize=4096)
def width(tex: str) -> float:
    """Return the estimated width of a formula, in ems."""
    return sum(box.width for box in boxes(tex))
