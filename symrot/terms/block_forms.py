"""Products, inverses and adjoints of members that are written in blocks, as [[s·R, t], [0, 1]] is, by blocks."""

from __future__ import annotations

from itertools import accumulate, groupby
from typing import NamedTuple, TypeAlias

from . import core
from .operators import MINUS_ONE, ONE, ZERO, blocks, identity, inverse, is_zero, scaled, times, transposed, zero
from .sets import TANGENTS
from .table import GROUP_OF_ROW, OPERATIONS, ROWS_OF_GROUP
from .templates import filled
from .term import Term
from .types import ROTATION, matrix_type

Grid: TypeAlias = list[list[Term]]  # the blocks of a matrix, row by row


class _Parts(NamedTuple):
    """The matrix with scale·rotation at its upper left, the columns beside that, and last rows of the identity."""

    scale: Term
    rotation: Term
    columns: tuple[Term, ...] = ()

    def applied(self, vector: Term) -> Term:
        return scaled(self.scale, times(self.rotation, vector))

    def times(self, other: _Parts) -> _Parts:
        pairs = zip(self.columns, other.columns, strict=True)
        columns = tuple(Term(core.ADD, self.applied(second), first) for first, second in pairs)
        return _Parts(scaled(self.scale, other.scale), times(self.rotation, other.rotation), columns)

    def inverse(self) -> _Parts:
        back = _Parts(ONE if self.scale is ONE else inverse(self.scale), transposed(self.rotation))
        return back._replace(columns=tuple(scaled(MINUS_ONE, back.applied(x)) for x in self.columns))

    def grid(self) -> Grid:
        places = range(len(self.columns))
        last_rows = ([ZERO, *(ONE if i == j else ZERO for j in places)] for i in places)
        return [[scaled(self.scale, self.rotation), *self.columns], *last_rows]


def in_blocks(term: Term) -> Term | None:
    """Return an equal matrix of blocks, if the term is made of members that are written in blocks, or else None."""
    grid = _worked_out(term)
    return _matrix(grid) if grid else None


def _matrix(grid: Grid) -> Term:
    """Return the matrix of some blocks. It is never a call of `affine`, so that it is printed in brackets."""
    term = blocks([list(row) for row in grid])
    if term.op is OPERATIONS["affine"]:
        return Term(core.BLOCKS, *term.args, zero(matrix_type(1, 3)), ONE, data=2)
    return term


def _worked_out(term: Term) -> Grid | None:
    if term.op is core.TRANSPOSE or term.op is core.PICK:
        if (grid := _worked_out(term.args[0])) is None:
            return None
        return _transposed(grid) if term.op is core.TRANSPOSE else _picked(_grid_of(_matrix(grid)), term)
    if (group := GROUP_OF_ROW.get(term.op)) and ROWS_OF_GROUP[group].get("adjoint") is term.op:
        formula, parts = TANGENTS[group].adjoint_in_blocks, _parts(term.args[0])
        return _grid_of(filled(formula, [parts.rotation, *parts.columns, parts.scale])) if formula and parts else None
    if parts := _parts(term):
        return parts.grid()
    parts = _parts(term, of_transpose=True)  # as members are written for row vectors
    return _transposed(parts.grid()) if parts else None


def _parts(term: Term, of_transpose: bool = False) -> _Parts | None:
    """Return the parts of a product of written members and their inverses, or those of its transpose."""
    if term.op.demands or term.op is core.TRANSPOSE:
        return _parts(term.args[0], of_transpose != (term.op is core.TRANSPOSE))
    if term.op is core.INVERSE:
        inner = _parts(term.args[0], of_transpose)
        return inner.inverse() if inner else None
    if term.op is core.MULTIPLY and term.args[0].type.is_square:
        a, b = (_parts(x, of_transpose) for x in (reversed(term.args) if of_transpose else term.args))
        return a.times(b) if a and b and len(a.columns) == len(b.columns) else None
    grid = _grid_of(term)
    return _written_parts(_transposed(grid) if of_transpose else grid) if grid and term.type.is_square else None


def _written_parts(grid: Grid) -> _Parts | None:
    (corner, *columns), *last_rows = grid
    if not columns or len(last_rows) != len(columns) or any(x.type.cols != 1 for x in columns):
        return None
    cells = [(i == j, x) for i, row in enumerate(last_rows, 1) for j, x in enumerate(row)]
    if not all(x is ONE if is_diagonal else x.op is core.FILLED or is_zero(x) for is_diagonal, x in cells):
        return None
    linear = _scaled_rotation(corner)
    return linear._replace(columns=tuple(columns)) if linear else None


def _scaled_rotation(A: Term) -> _Parts | None:
    """Return the scalar and the rotation of which a matrix is written as the product, or None if it is not."""
    if A.has(ROTATION):
        return _Parts(ONE, A)
    if A.op is OPERATIONS["scale/uniform"]:
        return _Parts(A.args[0], identity(3))
    if A.op is core.TRANSPOSE and (inner := _scaled_rotation(A.args[0])):
        return _Parts(inner.scale, transposed(inner.rotation))
    if A.op is not core.MULTIPLY or not A.type.is_square or (right := _scaled_rotation(A.args[1])) is None:
        return None
    if A.args[0].type.is_scalar:
        return _Parts(scaled(A.args[0], right.scale), right.rotation)
    left = _scaled_rotation(A.args[0])
    return left.times(right) if left else None


def _grid_of(term: Term) -> Grid:
    """Return the blocks in which a matrix is written. There are none for any other term."""
    if term.op is OPERATIONS["affine"]:
        return [list(term.args), [ZERO, ONE]]
    if term.op is not core.BLOCKS:
        return []
    return [list(term.args[start : start + term.data]) for start in range(0, len(term.args), term.data)]


def _transposed(grid: Grid) -> Grid:
    return [[ZERO if x.op is core.FILLED else transposed(x) for x in column] for column in zip(*grid, strict=True)]


def _picked(grid: Grid, pick: Term) -> Grid | None:
    """Return the blocks in the order in which `pick` takes them, or None unless it only reorders whole blocks."""
    rows = _block_order([row[0].type.rows for row in grid], pick.data[0])
    columns = _block_order([x.type.cols for x in grid[0]], pick.data[1])
    return [[grid[i][j] for j in columns] for i in rows] if rows and columns else None


def _block_order(sizes: list[int], indices: tuple[int, ...]) -> list[int] | None:
    spans = [range(end - size, end) for size, end in zip(sizes, accumulate(sizes), strict=True)]
    block_of = {index: k for k, span in enumerate(spans) for index in span}
    order = [k for k, _ in groupby(block_of[index] for index in indices)]
    is_whole = tuple(index for k in order for index in spans[k]) == indices
    return order if is_whole and len(order) == len(spans) else None
