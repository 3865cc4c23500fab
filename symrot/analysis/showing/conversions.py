"""Conversions such as `to_rotvec`, whose formulas are numeric algorithms. Their branches are never shown."""

from __future__ import annotations

from ...geometry.values import Value, entries, nodes
from ...terms import core
from ...terms.entries import Entries
from ...terms.operators import picked
from ...terms.term import Term, subterms


def branches_in(*values: Value) -> set[Value]:
    return {node for node in nodes(x for value in values for x in entries(value)) if node.is_Piecewise}


def is_algorithm(term: Term, values: Entries) -> bool:
    """Return whether the last operation of a term is a built-in that brings branches of its own."""
    if term.op.generic or term.op.polynomial:
        return False
    own = branches_in(values.value(term))
    return bool(own and own - branches_in(*(values.value(x) for x in term.args if x.op is not core.STRING)))


def has_algorithm(term: Term, values: Entries) -> bool:
    return any(is_algorithm(part, values) for part in subterms(term))


def entry_terms(term: Term, scalar_last: bool) -> list[Term]:
    """Return a term for each entry, in the order of `entries`."""
    if term.type.is_scalar:
        return [term]
    if term.type.is_quaternion:
        parts = Term(core.PARTS, term, data=scalar_last)
        return [picked(parts, [k], [0]) for k in ((3, 0, 1, 2) if scalar_last else range(4))]
    return [picked(term, [i], [j]) for i in range(term.type.rows) for j in range(term.type.cols)]
