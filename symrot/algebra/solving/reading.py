"""From the equations as they are stated to the system that is searched."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import combinations_with_replacement
from typing import Any

import sympy as sp

from ... import limits
from ...errors import ArgumentError, LimitError
from ...geometry import algebra
from ...geometry.values import Matrix, Scalar, column, entries, nodes, rows_of, symbols_in
from ...notation.names import spelled
from ...proof.statement.equations import Equations, differences, has_dependent_entries
from ...proof.statement.program import Program
from ...terms import core
from ...terms.members import BY_ENTRIES, Member
from ...terms.sets import lie_group_of
from ...terms.sets.charts import SPACE_ROTATION
from ...terms.term import Term, subterms
from ...terms.types import O3, ROTATION
from ..entries.polynomials import is_polynomial_node
from .system import System


def unknown_names(unknowns: Any) -> list[str]:
    parts = unknowns.replace(",", " ").split() if isinstance(unknowns, str) else unknowns
    parts = [parts] if isinstance(parts, sp.Symbol) else parts
    if not isinstance(parts, Sequence) or not parts or not all(isinstance(x, str | sp.Symbol) for x in parts):
        raise ArgumentError('name the unknowns, as in "a, b"')
    names = [spelled(str(x).strip().removeprefix("\\")) for x in parts]
    if len(set(names)) < len(names):
        raise ArgumentError("an unknown is named twice")
    if len(names) > limits.SOLVE_UNKNOWNS:
        raise LimitError(f"there are more unknowns than the limit of {limits.SOLVE_UNKNOWNS}")
    return names


def system_of(program: Program, stated: Equations) -> System:
    """Return the equations with easier forms of them, and with what ties the entries of each known member."""
    system = System(list(stated.zeros), list(stated.unknowns), list(stated.givens), dict(stated.entries))
    count = 0
    for sides in stated.sides:
        moved = _with_known_turns_moved(*sides, [x.name for x in stated.unknowns])
        zeros = differences(program, moved)
        if moved != sides:
            system.rearranged |= dict(enumerate(zeros, count))
        count += len(zeros)
    for member in filter(has_dependent_entries, program.members):
        system.relations += _relations(member)
    return system


def _relations(member: Member) -> list[Scalar]:
    """Return polynomials in the entries of a member that are zero throughout its set."""
    in_entries, in_chart, record = member.standard_value(BY_ENTRIES), member.standard_value(), member.record
    if all(len(symbols_in(x)) <= 1 for x in entries(in_chart)):  # the search takes such coordinates for the entries
        return []
    if member.type == O3:
        return _orthonormality(in_entries)
    for run, at in record.chart.slices():
        if run is SPACE_ROTATION and in_chart[:3, :3] == run.piece(member.symbols()[at], sp.S.One):
            return _rotation_relations(in_entries[:3, :3])
    gaps = record.trait.gaps(in_entries) if record.trait else []
    return [gap for gap in gaps if all(x.is_Symbol or is_polynomial_node(x) for x in nodes([gap]))]


def _with_known_turns_moved(left: Term, right: Term, names: Sequence[str]) -> tuple[Term, Term]:
    """Return the sides X and A⁻¹·R·B⁻¹ of A·X·B == R, where A and B are in groups and hold no unknown."""

    def is_known(term: Term) -> bool:
        return not any(part.op is core.SYMBOL and part.data in names for part in subterms(term))

    def can_move(term: Term) -> bool:
        return (term.has(ROTATION) or lie_group_of(term.type) is not None) and is_known(term)

    side, other = (right, left) if is_known(left) else (left, right)
    factors = _factors(side)
    if not is_known(other) or len({factor.type.shape for factor in factors[:-1]}) != 1:
        return left, right
    count = len(factors)
    while len(factors) > 1 and can_move(factors[0]):
        other = Term(core.MULTIPLY, Term(core.INVERSE, factors.pop(0)), other)
    while len(factors) > 1 and can_move(factors[-1]) and factors[-1].has(ROTATION):
        other = Term(core.MULTIPLY, other, Term(core.INVERSE, factors.pop()))
    return (reduce(partial(Term, core.MULTIPLY), factors), other) if len(factors) < count else (left, right)


def _factors(term: Term) -> list[Term]:
    is_product = term.op is core.MULTIPLY and all(part.type.is_matrix for part in term.args) and term.type.is_matrix
    return [factor for part in term.args for factor in _factors(part)] if is_product else [term]


def add_rotation(system: System, symbols: Matrix, value: Matrix) -> None:
    """Say that a matrix of symbols is a rotation, whose entries a proof is to take from `value`."""
    system.entries |= dict(zip(entries(symbols), entries(value), strict=True))
    system.relations += _rotation_relations(symbols)


def _orthonormality(R: Matrix) -> list[Scalar]:
    found = []
    for side in (R, algebra.transpose(R)):
        rows = [column(row) for row in rows_of(side)]
        found += [algebra.dot(rows[i], rows[j]) - int(i == j) for i, j in combinations_with_replacement(range(3), 2)]
    return found


def _rotation_relations(R: Matrix) -> list[Scalar]:
    """Return what is zero if the matrix is orthonormal, and each column is the cross product of the next two."""
    found, columns = _orthonormality(R), [column(row) for row in rows_of(algebra.transpose(R))]
    for k in range(3):
        crossed: list[Scalar] = entries(algebra.cross(columns[k - 2], columns[k - 1]))
        found += [a - b for a, b in zip(crossed, entries(columns[k]), strict=True)]
    return found
