"""The notation's derivatives, Taylor polynomials and limits as terms: what each takes, and what it is taken by."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from ... import limits
from ...errors import ArgumentError, LimitError
from ...notation import tree
from .. import core
from ..casts import Provable, cast, likeliest, unasked
from ..conventions import in_written_order
from ..members import Convention, variable
from ..operators import ONE, as_column, side_by_side, stacked, transposed, whole
from ..scope import Scope
from ..sets import LINEAR_TRAITS, TANGENTS, lie_group_of, lie_groups_shaped
from ..sets.charts import Constraint
from ..term import Operation, Term, subterms
from ..types import S3, SCALAR, SYMMETRIC, UNIT
from . import at_a_point
from .derivatives import (
    AT,
    DIFF,
    GROUP_JACOBIAN,
    JACOBIAN,
    RATE,
    TAYLOR,
    Clock,
    depends_on,
    is_in_group,
    is_unknown,
    label_of,
    listed,
    may_be_in_rate,
    measured,
    unknowns_in,
)

Clocks: TypeAlias = Mapping[Term, Clock]  # the variables that are times, by which a derivative is the total one

SIDES = {"left_jacobian": "left", "right_jacobian": "right"}
AT_A_POINT = ("taylor", "value_at", "limit")
_AT_ARGUMENT = "a Jacobian on a group"
_LISTS = (core.BLOCKS, core.TRANSPOSE)


# Variables that make no matrix together, such as a rotation and a vector. It has no value, and stays in this module.
_VARIABLES = Operation("variables", (), SCALAR, lambda *_: NotImplemented, generic=True)


def arguments_of(node: tree.Call, term_of: Callable[[tree.Node], Term]) -> list[Term]:
    """Return the terms of a call's operands. A Jacobian may be taken by a list of variables of different shapes."""
    body, by, *more = node.operands
    if node.name not in (*SIDES, "jacobian") or not isinstance(by, tree.Brackets):
        return list(map(term_of, node.operands))
    first, variables = term_of(body), list(map(term_of, _items(by)))
    are_stacked = all(x.type.is_scalar or x.type.is_vector for x in variables)
    return [first, term_of(by) if are_stacked else Term(_VARIABLES, *variables), *map(term_of, more)]


def _items(node: tree.Node) -> list[tree.Node]:
    return [item for part in node.parts for item in _items(part)] if isinstance(node, tree.Brackets) else [node]


def taken(
    node: tree.Call, arguments: list[Term], scope: Scope, clock_of: Callable[[str], Clock], provable: Provable = unasked
) -> Term:
    """Return a call of any derivative but `rate`, from the terms of its operands."""
    body, by, *more = arguments
    variables = unknowns_in(*(more if node.name == "taylor" else [by]))
    clocks = {x: clock_of(x.data) for x in variables if is_time(x, scope)}
    if node.name != "diff":
        clocks = {x: clock for x, clock in clocks.items() if _is_followed(node, body, variables, clock)}
    if node.name == "taylor":
        return _taylor(node, body, by, more)
    if node.name == "value_at":
        return at_a_point.value_at(body, by, more[0], scope.convention)
    if node.name == "limit":
        return at_a_point.limit_at_zero(body, by)
    if any(x.op is core.MEMBER and x.type.is_scalar for x in subterms(by)):
        raise ArgumentError("a derivative cannot be taken by an integer", node.operands[1].place)
    if node.name in SIDES:
        return _on_group(SIDES[node.name], _in_a_group(body, node.name, provable), by, scope.convention, clocks)
    body = _off_the_set(body, by)
    if node.name == "jacobian":
        return _jacobian(body, by, scope.convention, clocks)
    return _diff(body, by, whole(more[0]) if more else 1, clocks.get(by))


def is_time(term: Term, scope: Scope) -> bool:
    return term.op is core.SYMBOL and term.data in scope.times


def _is_followed(node: tree.Call, body: Term, variables: list[Term], clock: Clock) -> bool:
    """Return whether an unknown must be followed through time.

    Only a Jacobian can do so, and only if it holds no such unknown fixed; anything else is refused.
    """
    labels = [label_of(x) for x in unknowns_in(body) if x not in variables and clock.moves(label_of(x))]
    if labels and (node.name in AT_A_POINT or any(clock.moves(label_of(x)) for x in variables)):
        raise ArgumentError(f"{labels[0]} depends on {clock.time}, which {node.name} cannot allow for here")
    return bool(labels)


def _side_of_tied_block(unknown: Term) -> int:
    """Return the side of the upper left block whose entries are coordinates on a sphere, as in SO2, or else 0."""
    runs = unknown.data.record.chart.runs if unknown.type.is_square else ()
    cells = [x for run in runs if run.constraint is Constraint.SPHERE for x in run.coordinates if isinstance(x, tuple)]
    return max(map(max, cells), default=0)


def _off_the_set(body: Term, by: Term) -> Term:
    """Return the body as it must be read when `by` leaves its set.

    To change one part of a unit quaternion changes its length, so that its inverse is no longer its conjugate.
    """
    for part in (part for part in subterms(by) if part.op is core.PICK):
        for x in (x for x in unknowns_in(part) if max(map(min, part.data)) < _side_of_tied_block(x)):
            raise ArgumentError(f"the entries of {label_of(x)} cannot vary one by one; write it with R2(angle)")
    new = {x: x for x in unknowns_in(by) if x.type == S3}
    if not new:
        return body
    for part in subterms(body, into=lambda term: term.op is not GROUP_JACOBIAN):
        if part.op is not GROUP_JACOBIAN and not new.keys().isdisjoint(part.args):
            args = [new.get(x, x) for x in part.args]
            is_conjugate = part.op is core.INVERSE and args[0].has(UNIT)
            new[part] = part.with_args([Term(core.MULTIPLY, ONE, *args)] if is_conjugate else args)
    return new.get(body, body)


def _jacobian(body: Term, by: Term, convention: Convention, clocks: Clocks) -> Term:
    if min(body.type.shape) > 1:
        raise ArgumentError(f"jacobian takes a vector, not {body.type}")
    if by.op is _VARIABLES:
        by = _as_one_column(by.args, convention)
    if any(x.has(SYMMETRIC) for x in listed(by)):  # an entry off the diagonal may move alone, or with its mirror image
        raise ArgumentError("books differ on the derivative by a symmetric matrix; write diff(f, A[1, 2]) for an entry")
    body, by = as_column(body, convention), as_column(by, convention)
    if not clocks:
        return Term(JACOBIAN, body, by)
    if not clocks.keys() <= set(listed(by)):
        raise ArgumentError("a derivative is taken by a scalar that has no definition")
    return side_by_side(
        [Term(RATE, body, data=clocks[x]) if x in clocks else Term(JACOBIAN, body, x) for x in listed(by)]
    )


def _as_one_column(variables: tuple[Term, ...], convention: Convention) -> Term:
    """Return the variables one below the other. Matrices of one size give their entries, row by row."""
    if len({x.type.bare for x in variables}) == 1 and variables[0].type.is_matrix:
        return stacked(variables)
    if any(min(x.type.shape) > 1 for x in variables):
        raise ArgumentError("jacobian is taken by scalars and vectors; by a rotation, write right_jacobian")
    return stacked([as_column(x, convention) for x in variables])


def _diff(body: Term, by: Term, order: int | None, clock: Clock | None) -> Term:
    if not by.type.is_scalar:
        raise ArgumentError("a derivative is taken by a scalar that has no definition; jacobian takes a vector")
    if order is None or order < 0:
        raise ArgumentError("the order of a derivative is a whole number")
    if order > limits.DERIVATIVE_ORDER:
        raise LimitError(f"the order of a derivative may be at most {limits.DERIVATIVE_ORDER}")
    for _ in range(order):
        body = Term(RATE, body, data=clock) if clock else Term(DIFF, body, by)
    return body


def _in_a_group(term: Term, reason: str, provable: Provable) -> Term:
    """Return a square matrix as a member of a Lie group of its size, if there is one, and anything else as it is."""
    groups = [group.type for group in lie_groups_shaped(term.type)] if term.type.is_square else []
    return cast(term, likeliest(term, groups, reason, provable), reason) if groups else term


def _perturbed(by: Term) -> Sequence[Term]:
    """Return the variables of a Jacobian on a group. Each must be free or in a Lie group."""
    parts = by.args if by.op in (core.BLOCKS, _VARIABLES) else [by]
    if not all(is_unknown(x) and (is_in_group(x.type) or (x.type.cols == 1 and not x.has(UNIT))) for x in parts):
        *others, last = (group.name for group in TANGENTS)
        raise ArgumentError(
            f"this is taken by an undefined scalar or vector, or by a member of {', '.join(others)} or {last}"
        )
    return parts


def _on_group(side: str, term: Term, by: Term, convention: Convention, clocks: Clocks) -> Term:
    if convention.row_vectors or convention.jpl:
        raise ArgumentError("a Jacobian on a group takes column vectors and Hamilton's quaternions; `use standard`")
    if min(term.type.shape) > 1 and not is_in_group(term.type):
        raise ArgumentError(f"{side}_jacobian takes a vector, a rotation or a rigid motion, not {term.type}")
    parts = _perturbed(by)
    if term.type.is_quaternion and not is_in_group(term.type):
        term = as_column(term, convention)
    is_one_vector = not clocks and not any(is_in_group(x.type) for x in parts) and min(by.type.shape) == 1
    is_one_vector &= by.op is not _VARIABLES
    return side_by_side([_block(side, term, x, convention, clocks) for x in ([by] if is_one_vector else parts)])


def _block(side: str, term: Term, by: Term, convention: Convention, clocks: Clocks) -> Term:
    """Return the columns of a Jacobian on a group that belong to one variable."""
    if by.type.is_quaternion and not is_in_group(by.type):
        by = as_column(by, convention)
    if by in clocks:
        result = measured(term, Term(RATE, term, data=clocks[by]), side)
    else:
        result = Term(GROUP_JACOBIAN, term, by, data=side)
    if convention.translation_first:
        return in_written_order(result, lie_group_of(term.type), lie_group_of(by.type))
    return result


def _taylor(node: tree.Call, body: Term, degree: Term, variables: list[Term]) -> Term:
    if (n := whole(degree)) is None or n < 0:
        raise ArgumentError("the degree of a Taylor polynomial is a whole number", node.operands[1].place)
    if n > limits.DERIVATIVE_ORDER:
        raise LimitError(f"the degree of a Taylor polynomial may be at most {limits.DERIVATIVE_ORDER}")
    for one, part in zip(variables, node.operands[2:], strict=True):
        if any(x.type.traits - LINEAR_TRAITS or not (is_unknown(x) or x.op in _LISTS) for x in subterms(one)):
            raise ArgumentError("a Taylor polynomial is in scalars or vectors that have no definition", part.place)
        for x in unknowns_in(one):
            if any(may_be_in_rate(x, inner) for inner in subterms(body)):
                raise ArgumentError(f"a Taylor polynomial in {label_of(x)} needs its rates written out", part.place)
    return Term(TAYLOR, body, *unknowns_in(*variables), data=n)


def unknown_like(value: Term, label: str, function: str, provable: Provable = unasked) -> Term:
    """Return a new unknown of the same shape or group as a value, for a function to differentiate by."""
    if value.type.is_vector and value.type.rows == 1:
        return transposed(variable(label, transposed(value).type.bare))
    group = lie_group_of(_in_a_group(value, _AT_ARGUMENT, provable).type) if function in SIDES else None
    return variable(label, group.type if group else value.type.bare)


def at_arguments(derivative: Term, values: dict[Term, Term]) -> Term | None:
    """Return a derivative by internal unknowns at their values, or None if it must be taken by the values themselves.

    An internal unknown has no rate, so it cannot stand for a value that has one.
    """
    in_rates = set(subterms(*(part for part in subterms(derivative) if part.op is RATE)))
    if any(unknowns_in(value) and not in_rates.isdisjoint(unknowns_in(x)) for x, value in values.items()):
        if len(set(values.values())) < len(values) or any(depends_on(derivative, x) for x in values.values()):
            raise ArgumentError("an argument stands elsewhere in this too, so it is unclear what varies in its rate")
        return None
    for x, value in values.items():
        derivative = Term(AT, derivative, x, cast(value, x.type, _AT_ARGUMENT))
    return derivative
