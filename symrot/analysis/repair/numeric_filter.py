"""Formulas as floats at random points, to choose what is worth a proof. Nothing here decides a verdict."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...algebra.simplify.sampling import Array, Numbers, Points
from ...errors import SymrotError
from ...notation import tree
from ...proof.statement.program import Program
from ...terms import core
from ...terms.scope import Link, Scope
from ...terms.term import Term, subterms

_CLOSE, _FEWEST_POINTS = 1e-7, 6


def unknowns_in(*terms: Term) -> list[Term]:
    return [x for x in subterms(*terms) if x.op in (core.SYMBOL, core.MEMBER)]


def name_of(unknown: Term) -> str:
    return str(unknown.data.name if unknown.op is core.MEMBER else unknown.data)


def agreement(a: Array, b: Array) -> Array:
    """Return for each entry whether two arrays of samples agree wherever both are defined."""
    with np.errstate(all="ignore"):
        gaps = abs(a - b) / (1 + abs(a) + abs(b))
    gaps = gaps[np.isfinite(gaps).all(axis=(1, 2))]
    return (gaps < _CLOSE).all(axis=0) & (len(gaps) >= _FEWEST_POINTS)


def with_sides(link: Link, sides: Sequence[tree.Node]) -> Link:
    """Return the link as an equation between other sides."""
    return replace(link, statement=replace(link.statement, sides=tuple(sides), relations=("==",), others=()), number=0)


class NumericFilter:
    """The values of terms at random points that meet the assumptions and put each unknown in its set."""

    def __init__(self, program: Program, *terms: Term, scope: Scope | None = None) -> None:
        self.program, self.scope = program, scope or program.scope
        givens, needs = program.assumptions(self.scope)
        for member in unknowns_in(*terms):
            needs |= program.entries().needs(member)
        self.points = Points([*givens, *(need for need, always in needs.items() if always)])
        self.numbers = Numbers(self.points, program.entries())

    def term(self, node: tree.Node) -> Term:
        return self.program.term(node, self.scope)

    def fixing(self, values: Mapping[Term, Array]) -> Numbers:
        return Numbers(self.points, self.program.entries(), values)

    def agreeing(self, link: Link, numbers: Numbers | None = None) -> Array | None:
        """Return for each entry whether the sides agree, or None if they have no value."""
        try:
            left, right = map(numbers or self.numbers, self.program.sides(link))
            return agreement(left, right)
        except (SymrotError, ValueError, TypeError):
            return None

    def value(self, node: tree.Node) -> Array | None:
        try:
            return self.numbers(self.term(node))
        except (SymrotError, ValueError, TypeError):
            return None

    def holds(self, link: Link, numbers: Numbers | None = None) -> bool:
        agreeing = self.agreeing(link, numbers)
        return agreeing is not None and bool(agreeing.all())

    def defined(self, link: Link) -> Array:
        """Return for each point whether both sides have a value there."""
        left, right = map(self.numbers, self.program.sides(link))
        return np.asarray(np.isfinite(left + right).all(axis=(1, 2)))

    def holds_somewhere(self, link: Link) -> bool:
        try:
            left, right = map(self.numbers, self.program.sides(link))
            return bool((abs(left - right) < _CLOSE).all(axis=(1, 2)).any())
        except (SymrotError, ValueError, TypeError):
            return True

    def idle_unknowns(self, link: Link) -> set[Term]:
        """Return the unknowns that the difference of the sides does not depend on."""
        left, right = self.program.sides(link)
        gap, idle = self.numbers(left) - self.numbers(right), set()
        for x in unknowns_in(left, right):
            moved = self.fixing({x: np.roll(self.numbers(x), 1, axis=0)})
            if agreement(gap, moved(left) - moved(right)).all():
                idle.add(x)
        return idle

    def unknowns_of(self, node: tree.Node) -> list[Term]:
        try:
            return unknowns_in(self.term(node))
        except SymrotError:
            return []

    def is_scalar(self, node: tree.Node, scope: Scope | None = None) -> bool:
        try:
            return self.program.term(node, scope or self.scope).type.is_scalar
        except SymrotError:
            return True


def wrong_cells(side: tree.Node, agreeing: Array) -> list[tree.Node] | None:
    """Return the entries that differ, or None unless the side is typed out entry by entry."""
    if not isinstance(side, tree.Brackets):
        return None
    cells = [cell for row in side.parts for cell in (row.parts if isinstance(row, tree.Brackets) else [row])]
    if len(cells) != agreeing.size:
        return None
    return [cell for cell, agrees in zip(cells, agreeing.flat, strict=True) if not agrees]


def suspect_parts(side: tree.Node, agreeing: Array) -> list[tree.Node]:
    """Return where one slip in a side could be. If it is typed out, that is its wrong entry, if it has only one."""
    if (cells := wrong_cells(side, agreeing)) is None:
        return [side]
    return cells if len(cells) == 1 else []
