"""Equations in a row, such as w = …, x = …, y = …, z = …, taken together as one vector or matrix."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ...notation import tree
from ..context.formula import Formula
from .trial import Outcome

_SHAPES = ((2, 1), (3, 1), (4, 1), (3, 3))
_LINES_APART = 8


class Row(NamedTuple):
    formula: Formula
    value: tree.Node
    undeclared: dict[str, bool]
    outcome: Outcome
    name: str  # that it defines, if any

    @property
    def left(self) -> tuple[str, ...]:
        return tuple(token.text for token in self.formula.piece.sides[0] if token.text not in "{}")


def extended(run: list[Row], row: Row) -> list[Row]:
    """Return the run that ends with a row. Its left sides differ, but only in a letter or an index."""
    if not run or len(run[-1].left) != len(row.left) or row.formula.line - run[-1].formula.line > _LINES_APART:
        return [row]
    if sum(a != b for a, b in zip(run[-1].left, row.left, strict=True)) > 2:
        return [row]
    return [row] if any(earlier.left == row.left for earlier in run) else [*run[-8:], row]


def wholes(run: list[Row]) -> Iterator[tuple[tree.Node, list[Row]]]:
    """Yield each vector or matrix that the last rows may be the entries of, with those rows."""
    for height, width in _SHAPES:
        if len(rows := run[-height * width :]) == height * width:
            cells, place = [row.value for row in rows], rows[0].value.place.to(rows[-1].value.place)
            lines = [tree.Brackets(place, tuple(cells[k : k + width])) for k in range(0, len(cells), width)]
            yield tree.Brackets(place, tuple(cells if width == 1 else lines)), rows
