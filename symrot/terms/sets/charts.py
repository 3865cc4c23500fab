"""Coordinates for the members of a set: runs of unknowns, each under one constraint, and the value that they make."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple, TypeAlias

import sympy as sp

from ...geometry.algebra import identity
from ...geometry.given import Given, whole
from ...geometry.quaternions import rot_with_factor
from ...geometry.values import Matrix, Scalar, Value, column, matrix, rows_of

# A coordinate is named by the indices of the entry that it is, counted from 1, or by a word if it is no entry.
Coordinate: TypeAlias = tuple[int, ...] | str


class Constraint(Enum):
    """What is known of a run of coordinates."""

    FREE = auto()
    SPHERE = auto()  # their squares sum to 1
    POSITIVE = auto()  # of one coordinate
    INTEGER = auto()  # of one coordinate


class Run(NamedTuple):
    """Some coordinates under one constraint, and the piece of a member that they make.

    `piece` takes their values and a number: it must divide the values by the square root of that number.
    """

    coordinates: tuple[Coordinate, ...]
    constraint: Constraint
    piece: Callable[[list[Scalar], Scalar], Any]

    def givens(self, x: list[Scalar]) -> list[Given]:
        """Return the constraint on the values `x`."""
        if self.constraint is Constraint.SPHERE:
            return [Given(_squared_length(x) - 1, "==")]
        if self.constraint is Constraint.POSITIVE:
            return [Given(x[0], ">")]
        return [whole(x[0])] if self.constraint is Constraint.INTEGER else []

    def normalised_piece(self, x: list[Scalar]) -> Any:
        """Return the piece for values that need not meet the constraint, once they have been moved onto it."""
        if self.constraint is Constraint.POSITIVE:
            return self.piece([sp.sqrt(x[0] ** 2)], sp.S.One)
        return self.piece(x, _squared_length(x) if self.constraint is Constraint.SPHERE else sp.S.One)


class Chart:
    """Runs of coordinates, and a function that assembles a member from the piece of each."""

    def __init__(self, *runs: Run, assemble: Callable[..., Value]) -> None:
        self.runs, self._assemble = runs, assemble
        self.coordinates = tuple(coordinate for run in runs for coordinate in run.coordinates)

    def slices(self) -> Iterator[tuple[Run, slice]]:
        """Yield each run with its place among all the coordinates."""
        start = 0
        for run in self.runs:
            yield run, slice(start, start + len(run.coordinates))
            start += len(run.coordinates)

    def value(self, x: list[Scalar]) -> Value:
        """Return the member with the coordinates `x`, which meet the constraints."""
        return self._assemble(*(run.piece(x[at], sp.S.One) for run, at in self.slices()))

    def normalised_value(self, x: list[Scalar]) -> Value:
        """Return a member for any nonzero coordinates. It is `value(x)` where they meet the constraints."""
        return self._assemble(*(run.normalised_piece(x[at]) for run, at in self.slices()))

    def givens(self, x: list[Scalar]) -> list[Given]:
        """Return the constraints on the coordinates `x`."""
        return [given for run, at in self.slices() for given in run.givens(x[at])]


def _squared_length(x: list[Scalar]) -> Scalar:
    return sp.Add(*(part**2 for part in x))


def free(*coordinates: Coordinate) -> Run:
    """Return a run of unconstrained coordinates, whose piece is the column of them."""
    return Run(coordinates, Constraint.FREE, lambda x, _: column(x))


def on_sphere(*coordinates: Coordinate) -> Run:
    """Return a run whose squares sum to 1, and whose piece is the list of them. A single one is ±1."""
    return Run(coordinates, Constraint.SPHERE, lambda x, square: [part / sp.sqrt(square) for part in x])


def scalar(coordinate: Coordinate, constraint: Constraint) -> Run:
    """Return a run of one coordinate that is free, positive or an integer, and is its own piece."""
    return Run((coordinate,), constraint, lambda x, _: x[0])


def _rotation_matrix(x: list[Scalar], square: Scalar) -> Matrix:
    return rot_with_factor(sp.Quaternion(*x), 2 / square)


# The parts of a unit quaternion. Their piece is its 3×3 rotation matrix.
SPACE_ROTATION = Run(("w", "x", "y", "z"), Constraint.SPHERE, _rotation_matrix)


def cells(rows: Sequence[int], columns: Sequence[int]) -> list[Coordinate]:
    """Return the names of a block of entries, row by row."""
    return [(i, j) for i in rows for j in columns]


def by_entries(rows: int, cols: int, fixed_rows: int = 0) -> Chart:
    """Return the chart of a matrix whose entries are free, but for `fixed_rows` last rows of the identity."""

    def assemble(x: Matrix) -> Matrix:
        top = rows_of(x.reshape(rows - fixed_rows, cols))
        return matrix([*top, *rows_of(identity(cols))[-fixed_rows:]] if fixed_rows else top)

    if 1 in (rows, cols):
        return Chart(free(*((k + 1,) for k in range(rows * cols))), assemble=assemble)
    return Chart(free(*cells(range(1, rows - fixed_rows + 1), range(1, cols + 1))), assemble=assemble)
