"""The rows of the table for derivatives. Their formulas differentiate entries; `differentials` has the chain rule."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import sympy as sp

from ... import limits
from ...errors import ArgumentError, LimitError
from ...geometry import algebra, quaternions
from ...geometry.calculus import derivative
from ...geometry.scalars import substitute
from ...geometry.values import Scalar, Value, entries, is_quaternion, like, matrix, nodes, symbols_in
from ...notation.names import before_rate, rate_name
from .. import core
from ..casts import cast
from ..operators import apply, as_column, inverse, number, scaled, times
from ..sets import LINEAR_TRAITS, TANGENTS, lie_group_of
from ..sets.record import Group
from ..symbols import is_internal, member_label
from ..table import ROWS_OF_GROUP
from ..term import Operation, Term, subterms
from ..types import Type, matrix_type

Rates = Mapping[sp.Symbol, Scalar]


class RoundingError(sp.Symbol):
    """By how much a printed decimal is off. It is a constant."""


class Clock(NamedTuple):
    """A time and the labels of the unknowns that depend on it. With no time, everything varies."""

    time: str = ""
    varying: tuple[str, ...] = ()

    def moves(self, name: str) -> bool:
        if is_internal(name):
            return False
        return not self.time or member_label(before_rate(name)) in self.varying

    def rates(self, value: Value) -> Rates:
        unknowns = (x for x in symbols_in(value) if not isinstance(x, RoundingError) and self.moves(x.name))
        found = {x: sp.Symbol(rate_name(x.name)) for x in unknowns}
        return found | ({sp.Symbol(self.time): sp.S.One} if self.time else {})


def label_of(unknown: Term) -> str:
    return unknown.data if unknown.op is core.SYMBOL else unknown.data.label


def is_unknown(term: Term) -> bool:
    return term.op is core.SYMBOL or term.op is core.MEMBER


def unknowns_in(*terms: Term) -> list[Term]:
    return list(filter(is_unknown, subterms(*terms)))


def may_be_in_rate(unknown: Term, term: Term) -> bool:
    """Return whether a term is a rate that may hold the unknown by another name, as rate(x^2) holds x_dot."""
    if term.op is not RATE and term.op is not VELOCITY:
        return False
    whole = before_rate(label := label_of(unknown))
    return whole != label and any(before_rate(label_of(x)) == whole for x in unknowns_in(term))


def depends_on(term: Term, other: Term) -> bool:
    """Return whether a term holds an unknown of the other."""
    unknowns = unknowns_in(other)
    return any(part is x or may_be_in_rate(x, part) for part in subterms(term) for x in unknowns)


def order_of(parts: list[Term]) -> int:
    """Return how many derivatives are inside each other in the last of some subterms."""
    orders: dict[Term, int] = {}
    for part in parts:
        orders[part] = max(map(orders.__getitem__, part.args), default=0) + (part.op in DIFFERENTIATING)
    return orders[parts[-1]]


def listed(variables: Term) -> Iterator[Term]:
    """Yield what a Jacobian is taken by, in the order of its columns."""
    if variables.op is core.BLOCKS or (variables.op is core.TRANSPOSE and variables.args[0].op is core.BLOCKS):
        for part in variables.args:
            yield from listed(part)
    else:
        yield as_column(variables) if variables.type.is_vector else variables


def is_in_group(own: Type) -> bool:
    """Return whether a type shows its values to be in a group that has a tangent space."""
    return lie_group_of(own) is not None


def tangent_type(own: Type) -> Type:
    """Return the type of a small change: a tangent vector in a group, and elsewhere a column of all the entries."""
    group = lie_group_of(own)
    return TANGENTS[group].type if group else matrix_type(own.size)


def in_group(group: Group, name: str, argument: Term) -> Term:
    """Return one of the maps of a matrix group, such as "vee" or "bracket", at an argument."""
    op = ROWS_OF_GROUP[group][name]
    return Term(op, cast(argument, op.takes[0], op.name))


def measured(X: Term, change: Term, side: str) -> Term:
    """Return the δ for which a change is that of X·exp(δ), or of exp(δ)·X. Outside a group it is the change itself."""
    if (group := lie_group_of(X.type)) is None:
        return as_column(change)
    step = times(inverse(X), change) if side == "right" else times(change, inverse(X))
    return scaled(number(2), apply("vec", step)) if X.type.is_quaternion else in_group(group, "vee", step)


def _along(value: Value, rates: Rates) -> Value:
    if sum(len(node.args) for node in nodes(entries(value))) > limits.DIFFERENTIATED:
        raise LimitError(f"this differentiates more than the limit of {limits.DIFFERENTIATED} operations")
    return derivative(value, rates)


def _partials(value: Value, by: Value) -> list[Value]:
    if not all(x.is_Symbol for x in entries(by)):
        raise ArgumentError("a derivative is taken by a scalar that has no definition")
    return [_along(value, {x: sp.S.One}) for x in entries(by)]


def _jacobian(_: Term, value: Value, by: Value) -> Value:
    return matrix(list(zip(*map(entries, _partials(value, by)), strict=True)))


def _velocity(term: Term, X: Value) -> Value:
    """Return vee(X⁻¹·Ẋ)."""
    group = lie_group_of(term.args[0].type)
    assert group
    multiply = quaternions.hamilton if is_quaternion(X) else algebra.product
    return TANGENTS[group].vee(multiply(group.inverse(X), derivative(X, term.data.rates(X))))


def _tangent(term: Term, *values: Value) -> Value:
    """Return the differential of an operation's formula, from its arguments and then their differentials."""
    (op, data), count = term.data, len(values) // 2
    slots = [x if isinstance(x, str) else like(x, (sp.Dummy() for _ in entries(x))) for x in values[:count]]
    value = op.evaluate(Term(op, *term.args[:count], data=data), slots)

    def by_slot(given: tuple[Value, ...]) -> dict[Any, Scalar]:
        pairs = ((slot, x) for slot, x in zip(slots, given, strict=True) if not isinstance(slot, str))
        return {a: b for slot, x in pairs for a, b in zip(entries(slot), entries(x), strict=True)}

    speeds = {slot: sp.Dummy() if change != 0 else change for slot, change in by_slot(values[count:]).items()}
    moving = {speeds[slot]: change for slot, change in by_slot(values[count:]).items()}
    return substitute(_along(value, speeds), by_slot(values[:count]) | moving)


def _tangent_type(data: tuple[Operation, Any], *types: Type) -> Type:
    op, own = data
    return op.result_type(own, types[: len(types) // 2]).keeping(*LINEAR_TRAITS)


def put_in(value: Value, variable: Value, point: Value, holding: bool = False) -> Value:
    return substitute(value, dict(zip(entries(variable), entries(point), strict=True)), holding)


def _row(name: str, gives: Any, formula: Any) -> Operation:
    return Operation(name, (), gives, formula, generic=True)


def _same_space(_: object, own: Type, *by: Type) -> Type:
    return own.keeping(*LINEAR_TRAITS)


def _by_expansion(term: Term, *values: Value) -> Value:
    raise NotImplementedError(f"{term.op} has the entries of its expansion")


DIFF = _row("diff", _same_space, lambda _, value, by: _partials(value, by)[0])
RATE = _row("rate", _same_space, lambda term, value: _along(value, term.data.rates(value)))  # its data is a Clock
JACOBIAN = _row("jacobian", lambda _, own, by: matrix_type(own.size, by.size), _jacobian)
TAYLOR = _row("taylor", _same_space, _by_expansion)  # its data is the degree
GROUP_JACOBIAN = _row(  # its data is "left" or "right"
    "group jacobian", lambda _, own, by: matrix_type(tangent_type(own).size, tangent_type(by).size), _by_expansion
)
# A term in a variable, at a value of that variable.
AT = _row("at", lambda _, own, *rest: own, lambda _, *values: put_in(*values))
DIFFERENTIATING = (DIFF, RATE, JACOBIAN, GROUP_JACOBIAN)
DERIVATIVES = (*DIFFERENTIATING, TAYLOR, AT)

# What the chain rule leaves in place of those.
VELOCITY = _row("velocity", lambda _, own: tangent_type(own), _velocity)  # of a member of a group, in its own frame
MATRIX_OF = _row("matrix of", JACOBIAN.gives, _jacobian)  # of a term that is linear in a vector of our own
TANGENT = _row("tangent", _tangent_type, _tangent)  # the differential of an operation: its arguments, then theirs
