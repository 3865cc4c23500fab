"""Matrix algebra that never simplifies or expands, so that results stay small and shared."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, reduce
from itertools import chain

import sympy as sp

from ..errors import ArgumentError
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
    matrix,
    rows_of,
)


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
    return _determinant(rows_of(as_square(A)))


def _determinant(rows: list[list[Scalar]]) -> Scalar:
    """Return the determinant by Laplace's expansion along the last row, with each minor found once."""

    @cache
    def minor(columns: tuple[int, ...]) -> Scalar:
        if not columns:
            return sp.S.One
        last = len(columns) - 1
        return sp.Add(
            *[
                sp.Mul((-1) ** (last + at), rows[last][j], minor(columns[:at] + columns[at + 1 :]))
                for at, j in enumerate(columns)
                if rows[last][j] != 0
            ]
        )

    return minor(tuple(range(len(rows))))


def adjugate(A: Matrix) -> Matrix:
    """Return det(A)·A⁻¹, found with no division."""
    rows = rows_of(as_square(A))

    def cofactor(i: int, j: int) -> Scalar:
        return (-1) ** (i + j) * _determinant([row[:j] + row[j + 1 :] for row in rows[:i] + rows[i + 1 :]])

    return matrix([[cofactor(j, i) for j in range(A.cols)] for i in range(A.rows)])
