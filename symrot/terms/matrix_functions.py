"""exp, log and powers outside the groups of rotations, where the way a value is written gives them a closed form."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import factorial

from . import core
from .operators import (
    MINUS_ONE,
    ONE,
    ZERO,
    apply,
    blocks,
    constant,
    difference,
    inverse,
    number,
    picked,
    scaled,
    stacked,
    times,
    transposed,
    whole_power,
)
from .sets import ALGEBRA_TRAITS, lie_group_of
from .term import Term
from .types import PLANAR, ROTATION, UNIT

_EXP, _LOG = ("exp", "expm"), ("log", "ln", "logm")
_HALF = number(Fraction(1, 2))


def closed_form(name: str, arguments: Sequence[Term]) -> Term | None:
    """Return the value of a call of exp or log that needs no rotation or skew matrix, or None for any other call."""
    if name not in (*_EXP, *_LOG) or len(arguments) != 1:
        return None
    (x,) = arguments
    if x.type.is_quaternion and name in ("log", "ln") and not x.has(UNIT):
        return apply("quat", scaled(_HALF, apply("log", apply("dot/quaternions", x, x))), apply("qlog", x))
    if not x.type.is_square:
        return None
    return _exponential(x) if name in _EXP else _logarithm(x)


def _exponential(X: Term) -> Term | None:
    if not X.type.traits.isdisjoint(ALGEBRA_TRAITS):
        return None
    if _is_triangular(X, ZERO):
        return _series(X, [number(Fraction(1, factorial(k))) for k in range(X.type.rows)])
    return _along_diagonal(X, lambda x: apply("exp", x))


def _logarithm(X: Term) -> Term | None:
    if X.has(ROTATION) or lie_group_of(X.type):
        return None
    if X.op is core.TRANSPOSE:
        inner = _logarithm(X.args[0])
        return inner and transposed(inner)
    if X.has(PLANAR):
        angle, velocity = _plane_twist(X)
        return blocks([[_plane_matrix(ZERO, angle), velocity], [ZERO, ZERO]])
    if _is_triangular(X, ONE):
        return _series(X, [ZERO, *(number(Fraction(-((-1) ** k), k)) for k in range(1, X.type.rows))])
    return None if _has_negative_diagonal(X) else _along_diagonal(X, lambda x: apply("log", x))


def matrix_power(X: Term, t: Term, of_scalar: Callable[[Term], Term], is_whole: bool) -> Term | None:
    """Return Xᵗ for a diagonal or unipotent matrix or a motion of the plane, or None for any other matrix."""
    if X.has(ROTATION) or lie_group_of(X.type):
        return None
    if X.op is core.TRANSPOSE:
        inner = matrix_power(X.args[0], t, of_scalar, is_whole)
        return inner and transposed(inner)
    if X.has(PLANAR):
        angle, velocity = (scaled(t, part) for part in _plane_twist(X))
        half = scaled(_HALF, angle)
        return blocks([[apply("R2", angle), times(apply("sinc", half), apply("R2", half), velocity)], [ZERO, ONE]])
    if _is_triangular(X, ONE):
        binomials = [ONE]
        for k in range(1, X.type.rows):
            binomials.append(times(binomials[-1], difference(t, number(k - 1)), number(Fraction(1, k))))
        return _series(X, binomials)
    return _along_diagonal(X, of_scalar) if is_whole or not _has_negative_diagonal(X) else None


def _series(X: Term, coefficients: list[Term]) -> Term:
    """Return Σ cₖNᵏ for the part N of a triangular matrix that is off its diagonal, written as triangular too."""
    cells, side = _cells(X) or [], X.type.rows
    N = blocks([[ZERO if i == j else x for j, x in enumerate(row)] for i, row in enumerate(cells)])
    total = Term(core.ADD, *(scaled(c, whole_power(N, k)) for k, c in enumerate(coefficients)))
    is_upper = all(cells[i][j] is ZERO for i in range(side) for j in range(i))

    def cell(i: int, j: int) -> Term:
        if i == j:
            return coefficients[0]
        return picked(total, [i], [j]) if (i < j) == is_upper else ZERO

    return blocks([[cell(i, j) for j in range(side)] for i in range(side)])


def _cells(X: Term) -> list[list[Term]] | None:
    """Return the entries of a square matrix where they can be read off its term."""
    if X.op is core.TRANSPOSE:
        inner = _cells(X.args[0])
        return inner and [list(column) for column in zip(*inner, strict=True)]
    if X.op is core.MULTIPLY and X.args[0].type.is_scalar:
        inner = _cells(X.args[1])
        return inner and [[x if x is ZERO else scaled(X.args[0], x) for x in row] for row in inner]
    return _written_cells(X)


def _written_cells(X: Term) -> list[list[Term]] | None:
    """Return the entries of a matrix that is written out, or is a shear or a diagonal one."""
    side, name = X.type.rows, X.op.name
    if X.op is core.BLOCKS and len(X.args) == side**2:
        return [list(X.args[k : k + side]) for k in range(0, side**2, side)]
    if name == "shear" and len(X.args) == 3:
        return [[ONE, X.args[0], X.args[1]], [ZERO, ONE, X.args[2]], [ZERO, ZERO, ONE]]
    if X.op is core.IDENTITY or name in ("diag", "scale"):
        parts = _components(X.args[0] if X.args else ONE, side)
        return [[parts[i] if i == j else ZERO for j in range(side)] for i in range(side)]
    return None


def _components(vector: Term, count: int) -> list[Term]:
    if vector.type.is_scalar:
        return [vector] * count
    if vector.op is core.BLOCKS and len(vector.args) == count:
        return list(vector.args)
    return [picked(vector, [k], [0]) for k in range(count)]


def _is_triangular(X: Term, on_diagonal: Term) -> bool:
    """Return whether X is written as triangular with this on its diagonal. 0.0 is no zero, since ≈ lets it be off."""
    if (cells := _cells(X)) is None or any(row[k] is not on_diagonal for k, row in enumerate(cells)):
        return False
    below = [(i, j) for i in range(len(cells)) for j in range(i)]
    return all(cells[i][j] is ZERO for i, j in below) or all(cells[j][i] is ZERO for i, j in below)


def _has_negative_diagonal(X: Term) -> bool:
    """Return whether a diagonal entry is a negative number. X may then be a half turn, which has a logarithm."""
    return any((constant(row[k]) or 0) < 0 for k, row in enumerate(_cells(X) or ()))


def _along_diagonal(X: Term, function: Callable[[Term], Term]) -> Term | None:
    cells = _cells(X)
    if cells is None or any(x is not ZERO for i, row in enumerate(cells) for j, x in enumerate(row) if i != j):
        return None
    return apply("diag", stacked([function(row[k]) for k, row in enumerate(cells)]))


def _plane_matrix(a: Term, b: Term) -> Term:
    return blocks([[a, scaled(MINUS_ONE, b)], [b, a]])


def _plane_twist(T: Term) -> tuple[Term, Term]:
    """Return the angle θ and the velocity v with T = [[R2(θ), sinc(θ/2)·R2(θ/2)·v], [0, 1]]."""
    angle = apply("atan2", picked(T, [1], [0]), picked(T, [0], [0]))
    half = scaled(_HALF, angle)
    return angle, times(inverse(apply("sinc", half)), transposed(apply("R2", half)), picked(T, [0, 1], [2]))
