"""A polynomial as a weighted sum of squares. Floating point finds the Gram matrix, and the result is exact."""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations_with_replacement, product
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from flint import fmpq, fmpq_mat

from ..checker.ring import Poly, Ring
from .cloud import as_float

Array: TypeAlias = Any
Cell: TypeAlias = tuple[int, int]

_FACES, _ITERATIONS = 5, 40
_EQUATIONS, _CELLS = 400, 1200


class Item(NamedTuple):
    """A polynomial that may take part in the squares which multiply one weight."""

    weight: Poly
    part: Poly
    block: object  # only items of one block, which share their weight, meet in a square


def sum_of_squares(ring: Ring, p: Poly, items: list[Item]) -> list[tuple[Poly, Poly]] | None:
    """Return pairs of w and q with p = Σ w·q², where each w is a positive multiple of an item's weight; or None.

    A tight inequality has only singular Gram matrices, which rounding would spoil. So the items are first cut down to
    the space that those matrices span.
    """
    for _ in range(_FACES):
        pairs = combinations_with_replacement(range(len(items)), 2)
        cells = [(i, j) for i, j in pairs if items[i].block == items[j].block]
        if not 0 < len(cells) <= _CELLS:
            return None
        products = [ring.times(ring.times(items[i].part, items[j].part), items[i].weight) for i, j in cells]
        columns = [dict(f.terms()) for f in (*products, p)]
        rows = {m: k for k, m in enumerate(dict.fromkeys(m for column in columns for m in column))}
        if len(rows) > _EQUATIONS:
            return None
        table = np.zeros((len(rows), len(columns)))
        for k, column in enumerate(columns):
            table[[rows[m] for m in column], k] = list(map(as_float, column.values()))
        if (gram := _central(table, cells, len(items))) is None:
            return None
        if len(fewer := _spanning(gram, items)) == len(items):
            equations = fmpq_mat([[column.get(m, 0) for column in columns] for m in rows])
            return _squares(_rounded(gram, cells, equations), items)
        items = fewer
    return None


def _central(table: Array, cells: list[Cell], size: int) -> Array | None:
    """Return a positive semidefinite solution of the greatest rank, by a primal-dual interior-point method."""
    left, values, right = np.linalg.svd(table[:, :-1], full_matrices=False)
    kept, scale = values > 1e-9, abs(table[:, -1]).max()
    b = left[:, kept].T @ table[:, -1] / scale
    if abs(left[:, kept] @ b - table[:, -1] / scale).max() > 1e-8:
        return None
    A, b = right[kept], b / values[kept]
    i, j = np.array(cells).T
    twice = np.where(i == j, 1.0, 2.0)
    X, Z, y = np.eye(size) * 10, np.eye(size), np.zeros(len(b))

    def applied(M: Array) -> Array:
        return A @ ((M[i, j] + M[j, i]) * twice / 2)

    def combined(weights: Array) -> Array:
        M = np.zeros((size, size))
        M[i, j] = M[j, i] = weights @ A
        return M

    for _ in range(_ITERATIONS):
        gap, off = np.vdot(X, Z) / size, -Z - combined(y)
        if gap < 1e-11 or b @ y > 1e3:  # done, or the dual shows that there is no solution
            break
        try:
            inverse = np.linalg.solve(Z, np.eye(size))
            aim = gap / 8 * inverse
            ways = product(((i, j), (j, i)), repeat=2)
            between = sum(X[np.ix_(p, r)] * inverse[np.ix_(q, s)] for (p, q), (r, s) in ways)
            schur = (A * twice) @ between @ (A * twice).T / 4
            dy = np.linalg.solve(schur, b + applied(X @ off @ inverse - aim))
            dZ = off - combined(dy)
            dX = aim - X - X @ dZ @ inverse
            dX = (dX + dX.T) / 2
            step = min(_step_length(X, dX), _step_length(Z, dZ))
        except np.linalg.LinAlgError:
            break
        X, Z, y = X + step * dX, Z + step * dZ, y + step * dy
    return X * scale if abs(applied(X) - b).max() < 1e-5 else None


def _step_length(X: Array, change: Array) -> float:
    """Return how much of a change keeps a matrix well inside the positive definite ones."""
    inverse = np.linalg.solve(np.linalg.cholesky(X), np.eye(len(X)))
    return 0.9 / max(0.9, -np.linalg.eigvalsh(inverse @ change @ inverse.T)[0])


def _near(x: float, denominator: int) -> fmpq:
    return fmpq(*Fraction(x).limit_denominator(denominator).as_integer_ratio())


def _spanning(gram: Array, items: list[Item]) -> list[Item]:
    """Return combinations of the items, with simple coefficients, that span the range of the matrix."""
    values, vectors = np.linalg.eigh(gram)
    span = vectors[:, values > 1e-5 * values[-1]].T
    for k in range(len(span)):  # Gauss-Jordan, on the largest pivots
        i, j = divmod(int(abs(span[k:]).argmax()), len(items))
        span[[k, k + i]] = span[[k + i, k]]
        pivot = span[k] / span[k, j]
        span -= np.outer(span[:, j], pivot)
        span[k] = pivot
    found = []
    for row in span:
        weight, _, block = items[abs(row).argmax()]
        parts = [_near(x, 24) * item.part for x, item in zip(row, items, strict=True) if item.block == block]
        found.append(Item(weight, sum(parts[1:], parts[0]), block))
    return found


def _rounded(gram: Array, cells: list[Cell], equations: fmpq_mat) -> dict[Cell, fmpq]:
    """Return an exact Gram matrix, with its free entries rounded and the others solved for.

    It is empty if none fits.
    """
    x = [fmpq(round(gram[i, j] * (2 - (i == j)) * 720720), 720720) for i, j in cells]
    reduced, rank = equations.rref()
    for row in reduced.tolist()[:rank]:
        pivot, *free = (k for k, entry in enumerate(row) if entry)
        if pivot == len(cells):
            return {}
        x[pivot] = row[-1] - sum(row[k] * x[k] for k in free if k < len(cells))
    return {(i, j): value / (2 - (i == j)) for (i, j), value in zip(cells, x, strict=True)}


def _squares(gram: dict[Cell, fmpq], items: list[Item]) -> list[tuple[Poly, Poly]] | None:
    """Return the weighted squares of a Gram matrix by completing the square, or None if it is not semidefinite."""
    found = []
    for k, item in enumerate(items):
        row = {j: x for (i, j), x in gram.items() if i == k and x}
        if not row:
            continue
        if row.get(k, 0) <= 0:
            return None
        parts = [x / row[k] * items[j].part for j, x in row.items()]
        found.append((item.weight * row[k], sum(parts[1:], parts[0])))
        for i, j in combinations_with_replacement(row, 2):
            gram[i, j] -= row[i] * row[j] / row[k]
    return found or None
