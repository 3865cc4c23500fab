"""Fitting equations to the page at full size: break lines, then name what is still too wide."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count, zip_longest
from typing import NamedTuple

from ...errors import LimitError
from .widths import REASON, Box, boxes, width

PAGE = 41.5  # ems that an equation may take, of the 43 between the margins
_SIDE_BY_SIDE = 0.36  # a left side wider than this part of the page gets a line of its own
_INDENT, _RELATION, _BEFORE_REASON = 1.0, 1.4, 2.6
_SHORT_ENTRY = 3.5
_REASON_ROWS = 2
_UNBROKEN = 12.0  # ems of mathematics in a reason that stay on one row
_MOST_LINES = 6000


class ChainStep(NamedTuple):
    """`relation right`, with its reason, or a tuple of several, in LaTeX for mathematics."""

    relation: str
    right: str
    reason: str | tuple[str, ...] = ""

    @property
    def why(self) -> str:
        """All the reasons, each once."""
        reasons = [self.reason] if isinstance(self.reason, str) else self.reason
        return r"\text{; }".join(dict.fromkeys(filter(None, reasons)))


class Layout:
    """The layout of one display. What had to be named is left in `names`, each with its definition."""

    def __init__(self, formulas: list[str], room: float, numbers: Iterator[int], letter: str = "") -> None:
        self.room, self.names = room, dict[str, str]()
        used = set(
            re.findall(r"\\[A-Za-z]+|[A-Za-z]", re.sub(r"\\(begin|end|text|math..)\{[^}]*\}", "", " ".join(formulas)))
        )
        free = [c for c in f"{letter}mnpuwkh" if c not in used]
        self._letters = (c + "'" * primes for primes in count() for c in dict.fromkeys(free or "M"))
        part = next((c for c in (r"\sigma", r"\tau", r"\kappa", r"\xi") if c not in used), r"\Sigma")
        self._parts = (f"{part}_{{{k}}}" for k in numbers)

    def chain(self, left: str, steps: list[ChainStep]) -> list[str]:
        """Return the rows of an aligned display."""
        reasons = any(step.why for step in steps)
        whole = " ".join([left, *(f"{step.relation} {step.right}" for step in steps)])
        if len(steps) < 3 and not reasons and width(whole) <= self.room:
            return [whole]
        beside = self._fits_beside(left, steps)
        room = self.room - (width(left) if beside else 0) - _RELATION
        rows: list[tuple[str, str, str]] = []
        if not beside:
            rows += [
                ("", rf"\quad {line}" if k else line, "")
                for k, line in enumerate(self.lines(left, self.room - _INDENT))
            ]
        for at, step in enumerate(steps):
            first, *rest = self.lines(step.right, room - _INDENT)
            lines = [f"{step.relation} {first}", *(rf"\qquad {line}" for line in rest)]
            for k, line in enumerate(lines):
                rows.append((left if beside and at == k == 0 else "", line, step.why if k == len(rest) else ""))
        return self._with_reasons(rows, room + _RELATION)

    def _fits_beside(self, left: str, steps: list[ChainStep]) -> bool:
        """Return whether the left side can stand beside the first step, and needs no line of its own."""
        if not steps:
            return False
        widest = max(width(step.right) for step in steps) + _RELATION
        if width(left) > _SIDE_BY_SIDE * self.room / 2 and any(step.why for step in steps):
            needed = widest + _BEFORE_REASON + max(width(_small(step.why)) for step in steps)
            if needed <= self.room < needed + width(left):  # it gives way to a column of reasons
                return False
        return width(left) + widest <= self.room or width(left) <= _SIDE_BY_SIDE * self.room / 3

    def _with_reasons(self, rows: list[tuple[str, str, str]], room: float) -> list[str]:
        """Return the rows with their reasons: in a column if they fit there, and else each after or under its step."""
        spare = room - max(width(line) for _, line, _ in rows) - _BEFORE_REASON
        column = [_wrapped(reason, spare) for _, _, reason in rows]
        most = [1 if r"\begin" in line else _REASON_ROWS for _, line, _ in rows]  # a second would fall below a matrix
        is_low = all(len(parts) <= count for parts, count in zip(column, most, strict=True))
        if is_low and all(width(_small(x)) <= spare for parts in column for x in parts):
            return [
                start + (rf" &&\quad {_small(part)}" if part else "")
                for (left, line, _), parts in zip(rows, column, strict=True)
                for start, part in zip_longest([f"{left} &{line}"], parts or [""], fillvalue="&")
            ]
        result = []
        for left, line, reason in rows:
            if reason and width(line) + width(_small(reason)) + _BEFORE_REASON <= room:
                line, reason = rf"{line} \qquad {_small(reason)}", ""
            under = _wrapped(reason, room - 2 * _INDENT)
            result += [f"{left} &{line}", *(rf"&\qquad {_small(part)}" for part in under)]
        return result

    def definition(self, name: str, value: str, room: float) -> list[str]:
        first, *rest = self.lines(value, room)
        return [f"{name} &= {first}", *(rf"&\qquad {line}" for line in rest)]

    def definitions(self) -> list[str]:
        """Return rows that define the names. Laying them out may name more."""
        rows, done = list[str](), 0
        while done < len(self.names):
            value, name = list(self.names.items())[done]
            rows += self.definition(name, value, self.room - 3 - _RELATION - _INDENT)
            done += 1
            if len(rows) > _MOST_LINES:
                raise LimitError(f"an equation would take more than {_MOST_LINES} lines")
        return rows

    def lines(self, tex: str, room: float) -> list[str]:
        if width(tex) <= room + _INDENT:
            return [tex]
        if (column := _as_column(tex)) and width(column) <= room:
            return [column]
        pieces = []
        for term in _terms(tex):
            if width(term) + 0.5 <= room:
                pieces.append(term)
                continue
            factors = [self._narrowed(term, box, room - 3) for box in boxes(term)]
            if width(" ".join(factors)) + 0.5 <= room:
                pieces.append(" ".join(factors))
            else:
                lead = 1 + (boxes(term)[0].kind in ("sign", "relation"))
                pieces += [
                    " ".join(factors[:lead]),
                    *("\0" + factor for factor in factors[lead:] if factor != r"\cdot"),
                ]
        lines = [pieces[0]]
        for piece in pieces[1:]:
            if width(joined := f"{lines[-1]} {piece.lstrip(chr(0))}") + 0.5 <= room:
                lines[-1] = joined
            else:
                lines.append(piece.replace("\0", r"{}\cdot ") if piece[0] == "\0" else "{}" + piece)
        return lines

    def _narrowed(self, tex: str, box: Box, room: float) -> str:
        """Return one factor, with names for its inner parts if it is too wide."""
        slots = [(a, b, tex[a:b].strip()) for a, b in box.slots]
        if box.width <= room:
            return tex[box.start : box.end]
        if box.kind == "matrix":
            letter = next(self._letters)
            names = [
                f"{letter}_{{{k // box.columns + 1}{k % box.columns + 1 if box.columns > 1 else ''}}}"
                for k in range(len(slots))
            ]
            short = min(_SHORT_ENTRY, room / box.columns - 1.5)
            new = [
                self.names.setdefault(text, name) if width(text) > short else text
                for (_, _, text), name in zip(slots, names, strict=True)
            ]
        else:
            new = [self._inner(text, room - 4 if len(slots) < 3 else room / 3) for _, _, text in slots]
        result, at = "", box.start
        for (a, b, _), text in zip(slots, new, strict=True):
            result, at = f"{result}{tex[at:a]} {text} ", b
        result += tex[at : box.end]
        return (
            re.sub(r"(?:\\left)?\( (\S+) (?:\\right)?\)$", r"\1", result)
            if result.startswith(("(", r"\left("))
            else result
        )

    def _inner(self, text: str, room: float) -> str:
        if width(text) <= room:
            return text
        inside = boxes(text)
        if len(inside) == 1 and inside[0].slots:
            return self._narrowed(text, inside[0], room)
        if len(items := _items(text)) > 1:
            return ", ".join(self._inner(item, room / len(items)) for item in items)
        if text not in self.names:
            self.names[text] = next(self._parts)
        return self.names[text]


def _items(tex: str) -> list[str]:
    """Return the formula cut at each comma that stands outside all brackets."""
    commas = [box for box in boxes(tex) if tex[box.start : box.end] == ","]
    ends = zip([0, *(box.end for box in commas)], [*(box.start for box in commas), len(tex)], strict=True)
    return [tex[a:b].strip() for a, b in ends]


def _as_column(tex: str) -> str:
    """Return the four parts of a quaternion one under another, if the formula is just those."""
    (box, *rest), is_round = boxes(tex), tex.startswith(("(", r"\left(")) and tex.endswith(")")
    items = _items(tex[slice(*box.slots[0])]) if is_round and not rest else []
    return r"\begin{pmatrix}" + r" \\ ".join(items) + r"\end{pmatrix}" if len(items) == 4 else ""


def _terms(tex: str) -> Iterator[str]:
    """Yield the formula cut before each sign or relation that stands outside all brackets."""
    start = 0
    for box in boxes(tex):
        if box.kind in ("sign", "relation") and box.start > start:
            yield tex[start : box.start].strip()
            start = box.start
    yield tex[start:].strip()


def _small(reason: str) -> str:
    return f"{REASON}{{{reason}}}"


def _words(reason: str) -> list[str]:
    """Return the pieces of a reason between which a line may break."""
    words: list[str] = []
    for box in boxes(reason):
        part = reason[box.start : box.end]
        if part.startswith(r"\text{"):
            words += [rf"\text{{{word}}}" for word in re.findall(r"(?:\\(?:[a-z]+|.)\{\}|\S){1,24} ?| ", part[6:-1])]
        elif words and not words[-1].startswith(r"\text{") and width(f"{words[-1]} {part}") <= _UNBROKEN:
            words[-1] += f" {part}"
        else:
            words.append(part)
    return words


def _wrapped(reason: str, room: float) -> list[str]:
    """Return a reason as lines that fit the room."""
    if width(_small(reason)) <= room:
        return [reason] if reason else []
    halves = reason.split(r"\text{; }")
    if len(halves) == 2 and all(width(_small(half)) + 0.5 <= room for half in halves):
        return [halves[0] + r"\text{;}", halves[1]]
    words = _words(reason)
    lines = [""]
    for word in words:
        if width(_small(f"{lines[-1]} {word}")) > room:
            lines.append("")
        lines[-1] += " " + word
    if len(lines) == 2 and len(words) > 1:  # so that no word stands alone
        pairs = ([" " + " ".join(part) for part in (words[:k], words[k:])] for k in range(1, len(words)))
        lines = min(pairs, key=lambda pair: max(map(width, pair)))
    return [
        re.sub(r"\} \\text\{", "", line) if line.count("{") == line.count(r"\text{") else line for line in lines if line
    ]


def in_columns(rows: list[str], room: float = PAGE) -> list[str]:
    """Return short definitions `name &= value`, several to a line."""
    for columns in (4, 3, 2):
        table = [rows[k : k + columns] for k in range(0, len(rows), columns)]
        halves = [[width(half) for row in line for half in row.split("&", 1)] for line in table]
        widths = [max(line[j] for line in halves if j < len(line)) for j in range(len(halves[0]))]
        if all(row.count("&") == 1 and row[0] != "&" for row in rows) and sum(widths) + 3 * columns <= room:
            return [r" &\qquad ".join(line) for line in table]
    return rows
