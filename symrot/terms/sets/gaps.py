"""Parts of casts: expressions that are all zero exactly where a matrix has some property."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ...geometry.algebra import combination, determinant, identity, product, transpose
from ...geometry.scalars import call
from ...geometry.values import Matrix, Scalar, entries, matrix, rows_of


def off_orthogonal(Q: Matrix) -> list[Scalar]:
    """Return the entries of QᵀQ - I."""
    return entries(combination((1, product(transpose(Q), Q)), (-1, identity(Q.rows))))


def off_rotation(R: Matrix) -> list[Scalar]:
    """Return the entries of RᵀR - I, and det R - 1."""
    return [*off_orthogonal(R), determinant(R) - 1]


def off_skew(K: Matrix) -> list[Scalar]:
    """Return the entries of K + Kᵀ."""
    return entries(combination((1, K), (1, transpose(K))))


def off_positive(x: Scalar) -> list[Scalar]:
    """Return an expression that is zero exactly where x > 0."""
    return [call(sp.sign, x) - 1]


def off_last_rows(M: Matrix, expected: Sequence[Sequence[int]]) -> list[Scalar]:
    """Return the differences between the last rows of a matrix and the expected ones."""
    pairs = zip(rows_of(M)[-len(expected) :], expected, strict=True)
    return [x - y for row, wanted in pairs for x, y in zip(row, wanted, strict=True)]


def upper_left(M: Matrix, side: int) -> Matrix:
    """Return the square block at the upper left of a matrix."""
    return matrix([row[:side] for row in rows_of(M)[:side]])
