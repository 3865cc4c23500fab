"""Scalars, and the vector spaces of every size: vectors, matrices, symmetric matrices and quaternions."""

from __future__ import annotations

from functools import cache

import sympy as sp

from ...geometry.algebra import combination, transpose
from ...geometry.values import Matrix, entries, matrix
from .. import types
from .charts import Chart, Constraint, by_entries, free, scalar
from .record import Closure, Set, Trait

_VECTORS = {3: "a vector", 6: "a twist"}

SYMMETRIC = Trait(
    name=types.SYMMETRIC,
    description="a symmetric matrix",
    gaps=lambda S: entries(combination((1, S), (-1, transpose(S)))),
    closure=Closure.LINEAR_COMBINATIONS | Closure.POWERS | Closure.TRANSPOSES,
)


def by_own_entries(
    name: str, description: str, own: types.Type, trait: Trait | None, chart: Chart, *, transposed: bool
) -> Set:
    """Return the record of a set whose coordinates are entries, so that proofs and numeric functions share a chart."""
    return Set(
        name=name,
        description=description,
        type=own,
        trait=trait,
        chart=chart,
        entry_chart=chart,
        transposed_by_row_vectors=transposed,
    )


@cache
def vectors(size: int) -> Set:
    """Return the record of all vectors of one size."""
    own = types.matrix_type(size)
    return by_own_entries(f"R{size}", _VECTORS.get(size, str(own)), own, None, by_entries(size, 1), transposed=True)


@cache
def matrices(rows: int, cols: int) -> Set:
    """Return the record of all matrices of one shape."""
    name, own = f"Mat{rows}" if rows == cols else f"Mat{rows}x{cols}", types.matrix_type(rows, cols)
    return by_own_entries(name, own.as_matrix(), own, None, by_entries(rows, cols), transposed=False)


@cache
def symmetric_matrices(side: int) -> Set:
    """Return the record of the symmetric matrices of one size. Their coordinates are the upper triangle."""
    indices = range(1, side + 1)
    upper = [(i, j) for i in indices for j in indices if i <= j]

    def assemble(x: Matrix) -> Matrix:
        entry = dict(zip(upper, entries(x), strict=True))
        return matrix([[entry[min(i, j), max(i, j)] for j in indices] for i in indices])

    own, chart = types.matrix_type(side, side).having(SYMMETRIC.name), Chart(free(*upper), assemble=assemble)
    return by_own_entries(f"Sym{side}", f"a symmetric {side}×{side} matrix", own, SYMMETRIC, chart, transposed=False)


def _scalars(name: str, description: str, own: types.Type, constraint: Constraint) -> Set:
    chart = Chart(scalar((), constraint), assemble=lambda x: x)
    return by_own_entries(name, description, own, None, chart, transposed=False)


QUATERNION_PARTS = ((1,), (2,), (3,), (4,))  # the scalar part first
_QUATERNION_CHART = Chart(free(*QUATERNION_PARTS), assemble=lambda x: sp.Quaternion(*entries(x)))

REALS = _scalars("R", "a scalar", types.SCALAR, Constraint.FREE)
INTEGERS = _scalars("Z", "an integer", types.Z, Constraint.INTEGER)
QUATERNIONS = by_own_entries("Quat", "a quaternion", types.QUATERNION, None, _QUATERNION_CHART, transposed=False)

RECORDS = (REALS, INTEGERS, QUATERNIONS, *map(vectors, (2, 3, 4, 6)), *(matrices(n, n) for n in (2, 3, 4)))
