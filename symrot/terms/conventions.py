"""Translating between a program's conventions and the standard ones, which are all that terms know.

`row_vectors` transposes every matrix that a function takes or gives. `passive` transposes the rotation that a row of
the table marks in `turns`. `translation_first` reorders tangent vectors as the record of their group says.
"""

from __future__ import annotations

from .members import Convention
from .operators import picked, transposed
from .sets import TANGENTS
from .sets.record import Group
from .table import GROUP_OF_ROW, ROWS_OF_GROUP
from .term import Operation, Term

_GIVE_MATRICES = ("hat", "expm", "logm")  # a group's other functions give tangent vectors, or maps between them


def is_passive(op: Operation, convention: Convention) -> bool:
    """Return whether the convention transposes the rotation that the operation takes or gives."""
    return convention.passive or (convention.jpl and op.by_quaternion)


def standard_layout(arguments: list[Term], convention: Convention) -> list[Term]:
    """Return the arguments of a function with vectors as columns, which they must be before its row is chosen."""
    return [transposed(x) if convention.row_vectors and x.type.is_matrix else x for x in arguments]


def standard_arguments(op: Operation, arguments: list[Term], convention: Convention) -> list[Term]:
    """Return the arguments of a row, which have the standard layout already, in the standard convention."""
    first, *rest = arguments
    if op.turns == "argument" and is_passive(op, convention):
        first = transposed(first)
    if convention.translation_first and (group := reordered_argument(op)):
        first = in_standard_order(first, group)
    return [first, *rest]


def written_result(result: Term, convention: Convention) -> Term:
    """Return the result of a row as a program in the convention sees it."""
    op = result.op
    if convention.translation_first and (group := reordered_result(op)):
        result = in_written_order(result, group, group if result.type.is_square else None)
    is_transposed = convention.row_vectors != (op.turns == "result" and is_passive(op, convention))
    return transposed(result) if is_transposed and result.type.is_matrix else result


def reordered_argument(op: Operation) -> Group | None:
    """Return the group whose tangent vector a row takes, if `translation_first` reorders that."""
    group = GROUP_OF_ROW.get(op)
    return group if group and _order(group) and op.takes[0] == TANGENTS[group].type else None


def reordered_result(op: Operation) -> Group | None:
    """Return the group whose tangent vector, or map of those, a row gives, if `translation_first` reorders that."""
    group = GROUP_OF_ROW.get(op)
    if group is None or not _order(group):
        return None
    return None if any(ROWS_OF_GROUP[group].get(name) is op for name in _GIVE_MATRICES) else group


def in_written_order(term: Term, rows: Group | None, columns: Group | None = None) -> Term:
    """Return a matrix with translations first, where its rows and columns stand for tangents of these groups."""
    down, across = _order(rows), _order(columns)
    return picked(term, down or range(term.type.rows), across or range(term.type.cols)) if down or across else term


def in_standard_order(vector: Term, group: Group) -> Term:
    """Return the tangent vector that is written as `vector` with its translations first."""
    order = _order(group)
    return picked(vector, [order.index(k) for k in range(len(order))], [0]) if order else vector


def _order(group: Group | None) -> tuple[int, ...] | None:
    return TANGENTS[group].translation_first if group else None
