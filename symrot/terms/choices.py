"""Values that are chosen by a comparison: the least and the greatest of some scalars, and a quaternion by cases."""

from __future__ import annotations

from collections.abc import Callable

from ..errors import ArgumentError
from . import core
from .operators import STANDARD, Operand, as_column, comparable, from_parts, picked, stacked
from .term import Term

_KEEPS_THE_FIRST = {"min": "<=", "max": ">="}


def extreme(name: str, arguments: list[Term]) -> Term:
    """Return the `min` or `max` of two or more scalars, or of the parts of one vector."""
    if len(arguments) == 1 and arguments[0].type.is_vector:
        column = as_column(arguments[0])
        arguments = [picked(column, [k], [0]) for k in range(column.type.rows)]
    if len(arguments) < 2 or not all(x.type.is_scalar for x in arguments):
        raise ArgumentError(f"{name} takes two or more scalars, or one vector")
    return _extreme_by_halves(_KEEPS_THE_FIRST[name], arguments)


def _extreme_by_halves(relation: str, scalars: list[Term]) -> Term:
    """Return the least or greatest scalar, by comparing that of the first half with that of the second."""
    if len(scalars) == 1:
        return scalars[0]
    half = len(scalars) // 2
    a, b = _extreme_by_halves(relation, scalars[:half]), _extreme_by_halves(relation, scalars[half:])
    return Term(core.CASES, a, a, b, b, data=(relation,))


def quaternion_by_cases(values: list[Operand], model: Operand, chosen: Callable[[list[Term]], Term]) -> Term:
    """Return a quaternion by cases, built one part at a time.

    `values` has the value in each case, and `chosen` makes one scalar by cases from the same part of each. `model` is
    any of the values that is a quaternion; the others are converted to its type.
    """
    if any(isinstance(x, Term) and x.type.is_vector and x.type.size == 4 for x in values):
        raise ArgumentError("one case is a quaternion and another a list of four; write that as quat(…) too")
    columns = [as_column(comparable(value, model)[0]) for value in values]
    return from_parts(stacked([chosen([picked(x, [k], [0]) for x in columns]) for k in range(4)]), STANDARD)
