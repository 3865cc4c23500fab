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
    return _of_halves(_KEEPS_THE_FIRST[name], arguments)


def _of_halves(relation: str, scalars: list[Term]) -> Term:
    if len(scalars) == 1:
        return scalars[0]
    half = len(scalars) // 2
    a, b = _of_halves(relation, scalars[:half]), _of_halves(relation, scalars[half:])
    return Term(core.CASES, a, a, b, b, data=(relation,))


def quaternion_by_cases(values: list[Operand], model: Operand, chosen: Callable[[list[Term]], Term]) -> Term:
    """Return the quaternion each of whose parts is `chosen` among those of the values. `model` is a quaternion."""
    if any(isinstance(x, Term) and x.type.is_vector and x.type.size == 4 for x in values):
        raise ArgumentError("one case is a quaternion and another a list of four; write that as quat(…) too")
    columns = [as_column(comparable(value, model)[0]) for value in values]
    return from_parts(stacked([chosen([picked(x, [k], [0]) for x in columns]) for k in range(4)]), STANDARD)
