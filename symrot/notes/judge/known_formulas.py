"""Slips in the known formulas of a document: the recogniser of `analysis`, told what the document has said."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...analysis.formulas.by_property import Typed
from ...analysis.formulas.recognition import Surroundings, slip_in_equation, slip_in_formula
from ...analysis.formulas.table import Slip
from ...notation import tree
from ...notation.latex.symbols.context import MATRIX, VECTOR
from ...proof.decide import REFUTED
from ..context.formula import Formula, readable_sides, undeclared_in
from ..context.memory import Memory, names_in
from .attempts import Attempts
from .trial import Outcome


def recognised(formula: Formula, memory: Memory) -> Outcome | None:
    """Return the refutation of an equation of which some part is a known formula but for a slip, or None."""
    if len(readable_sides(equation := formula.read(memory))) < len(formula.piece.sides):
        blank = memory.copied(lambda entry: entry.explicit)  # what its letters have meant may be in the way
        if len(readable_sides(other := formula.read(blank))) > len(readable_sides(equation)):
            equation, memory = other, blank
    sides = list(readable_sides(equation).values())
    fragments = formula.legible_parts(memory)[len(sides) :]
    around = _surroundings(memory, undeclared_in(equation))
    slip = slip_in_equation(sides, fragments, "≈" not in equation.relations, around)
    return replace(_refutation(slip), memory=memory) if slip else None


def slip_in(whole: tree.Node, memory: Memory, undeclared: Mapping[str, bool]) -> Outcome | None:
    """Return the refutation of a vector or matrix that is a known formula but for a slip, or None."""
    slip = slip_in_formula(whole, _surroundings(memory, undeclared))
    return _refutation(slip) if slip else None


def _refutation(slip: Slip) -> Outcome:
    return Outcome(REFUTED, slip.reason, [slip.result], edit=slip.edit)


def _surroundings(memory: Memory, undeclared: Mapping[str, bool]) -> Surroundings:
    def kind_of(name: str) -> str:
        if name in memory.entries:
            return memory.entries[name].kind
        return (MATRIX if name[0].isupper() else VECTOR) if undeclared.get(name) else ""

    def typing(formula: tree.Node, sets: Mapping[str, str] | None, conditions: list[tree.Assume]) -> Typed:
        own = {name: certain for name, certain in undeclared.items() if name in names_in([formula])}
        attempts = Attempts(memory, tree.Assert(formula.place, (formula, formula), ("==",)), own)
        attempt = attempts.attempt(scalars=False, sets=sets, conditions=conditions)
        return Typed(attempt.program, attempt.link, attempt.sets)

    return Surroundings(kind_of, typing)
