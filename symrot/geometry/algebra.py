"""Matrix algebra that never simplifies or expands, so that results stay small and shared."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, reduce
from itertools import chain
from math import lcm
from typing import TypeAlias

import sympy as sp

from .. import limits
from ..errors import ArgumentError, LimitError
from .scalars import call, sqrt
from .values import (
    Matrix,
    Scalar,
    Value,
    as_square,
    as_vector,
    column,
    describe,
    entries,
    entrywise,
    is_matrix,
    like,
    matrix,
    rows_of,
)

Indices: TypeAlias = tuple[int, ...]
Minor: TypeAlias = tuple[Indices, Indices]  # its rows and its columns

_EXPANDED_SIDE = 6  # up to here, Laplace's expansion is quick whatever the entries
_ELIMINATION_BITS = 4 * limits.NUMBER_BITS  # a pivot holds a power of the common denominator, which cancels later


@cache
def identity(side: int) -> Matrix:
    return diagonal([1] * side)


def diagonal(parts: Sequence[Scalar | int]) -> Matrix:
    return matrix([[part if i == j else 0 for j in range(len(parts))] for i, part in enumerate(parts)])


def blocks(grid: Sequence[Sequence[Matrix | int]]) -> Matrix:
    """Return the matrix with these blocks. Those on the diagonal give the sizes, and 0 is a block of zeros."""
    diagonal_blocks: list[Matrix] = [row[k] for k, row in enumerate(grid)]
    rows: list[list[Scalar | int]] = []
    for row, own in zip(grid, diagonal_blocks, strict=True):
        parts = [
            rows_of(block) if is_matrix(block) else [[0] * other.cols] * own.rows
            for block, other in zip(row, diagonal_blocks, strict=True)
        ]
        rows += [list(chain(*pieces)) for pieces in zip(*parts, strict=True)]
    return matrix(rows)


def transpose(A: Matrix) -> Matrix:
    return matrix(list(zip(*rows_of(A), strict=True)))


def inner(u: Sequence[Scalar], v: Sequence[Scalar]) -> Scalar:
    """Return Σ uᵢvᵢ."""
    zero, one, two = sp.S.Zero, sp.S.One, sp.Integer(2)
    pairs = [(a, b) for a, b in zip(u, v, strict=True) if a is not zero and b is not zero]
    return sp.Add(*[b if a is one else a if b is one else call(sp.Pow, a, two) if a == b else a * b for a, b in pairs])


def product(*factors: Matrix) -> Matrix:
    return reduce(_product, factors)


def _product(A: Matrix, B: Matrix) -> Matrix:
    if A.cols != B.rows:
        raise ArgumentError(f"cannot multiply {describe(A)} by {describe(B)}")
    columns = list(zip(*rows_of(B), strict=True))
    return matrix([[inner(row, other) for other in columns] for row in rows_of(A)])


def scaled(factor: Scalar, value: Value) -> Value:
    return entrywise(lambda entry: entry if entry is sp.S.Zero else factor * entry, value)


def combination(*terms: tuple[Scalar | int, Value]) -> Value:
    """Return the sum of each value times its coefficient."""
    coefficients = [sp.S(coefficient) for coefficient, _ in terms]
    return entrywise(lambda *parts: inner(coefficients, parts), *(value for _, value in terms))


def dot(u: Value, v: Value) -> Scalar:
    return inner(entries(u), entries(v))


def norm(v: Value) -> Scalar:
    return sqrt(dot(v, v))


def cross(u: Matrix, v: Matrix) -> Matrix:
    (a, b, c), (x, y, z) = entries(as_vector(u)), entries(as_vector(v))
    return column([b * z - c * y, c * x - a * z, a * y - b * x])


def trace(A: Matrix) -> Scalar:
    return sp.Add(*[row[i] for i, row in enumerate(rows_of(as_square(A)))])


def determinant(A: Matrix) -> Scalar:
    """Return det A. That of many symbols is refused at once, as it would take too long."""
    rows, whole = rows_of(as_square(A)), tuple(range(A.rows))
    return _eliminated(rows)[0] if _suits_elimination(rows) else _minors(rows, [(whole, whole)])[0]


def adjugate(A: Matrix) -> Matrix:
    """Return det(A)·A⁻¹, which needs no division by any symbol."""
    rows, whole = rows_of(as_square(A)), tuple(range(A.rows))
    if _suits_elimination(rows) and (found := _eliminated(rows)[1]) is not None:
        return found
    cells = [(j, i) for i in whole for j in whole]
    minors = _minors(rows, [(_without(whole, i), _without(whole, j)) for i, j in cells])
    return like(A, ((-1) ** (i + j) * minor for (i, j), minor in zip(cells, minors, strict=True)))


def _suits_elimination(rows: list[list[Scalar]]) -> bool:
    return len(rows) > _EXPANDED_SIDE and all(x.is_Rational for row in rows for x in row)


def _eliminated(table: list[list[Scalar]]) -> tuple[Scalar, Matrix | None]:
    """Return the determinant of rational numbers, and their adjugate unless it is zero, by Bareiss's elimination."""
    side, denominator = len(table), lcm(*(x.q for row in table for x in row))
    rows = [
        [x.p * denominator // x.q for x in row + unit] for row, unit in zip(table, rows_of(identity(side)), strict=True)
    ]
    previous = sign = 1
    for k in range(side):
        if (at := next((i for i in range(k, side) if rows[i][k]), None)) is None:
            return sp.S.Zero, None
        if at != k:
            rows[k], rows[at], sign = rows[at], rows[k], -sign
        pivot = rows[k]
        if pivot[k].bit_length() > _ELIMINATION_BITS:
            raise LimitError(f"this number is past the limit of {limits.NUMBER_BITS:,} bits")
        for i, row in enumerate(rows):
            if i != k:
                rows[i] = [(x * pivot[k] - row[k] * y) // previous for x, y in zip(row, pivot, strict=True)]
        previous = pivot[k]
    scale = sp.Rational(sign, denominator**side)
    return scale * previous, matrix([[scale * x for x in row[side:]] for row in rows])


def _without(indices: Indices, at: int) -> Indices:
    return indices[:at] + indices[at + 1 :]


def _minors(table: list[list[Scalar]], wanted: list[Minor]) -> list[Scalar]:
    """Return some minors, by Laplace's expansion along their last rows. The work is counted before it is done."""
    nonzero = [{j for j, x in enumerate(row) if x != 0} for row in table]
    expansions: dict[Minor, list[tuple[int, Scalar, Minor]]] = {}
    pending, products = list(wanted), 0
    while pending:
        rows, columns = minor = pending.pop()
        if rows and minor not in expansions:
            expansions[minor] = [
                ((-1) ** (len(rows) - 1 + at), table[rows[-1]][j], (rows[:-1], _without(columns, at)))
                for at, j in enumerate(columns)
                if j in nonzero[rows[-1]]
            ]
            pending += [smaller for _, _, smaller in expansions[minor]]
            products += len(expansions[minor])
        if products > limits.MINOR_PRODUCTS:
            most = f"{limits.MINOR_PRODUCTS:,}"
            raise LimitError(f"this determinant or inverse takes more than the limit of {most} products")
    values: dict[Minor, Scalar] = {((), ()): sp.S.One}
    for minor in sorted(expansions, key=lambda minor: len(minor[0])):
        values[minor] = sp.Add(*[sp.Mul(sign, entry, values[smaller]) for sign, entry, smaller in expansions[minor]])
    return [values[minor] for minor in wanted]
