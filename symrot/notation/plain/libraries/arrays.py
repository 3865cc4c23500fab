"""Arrays as other libraries make them, written out as trees of our notation. None depends on a convention."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from .... import limits
from ....errors import NotationError, Place
from ... import tree
from ...tree import Node
from ..lookup import Shape
from ..reader import Reader, within_limit
from .tables import MATLAB, NUMPY, SYMPY

Builder: TypeAlias = Callable[[Reader, Sequence[Node], set[str], Place], Node]  # with the libraries that may be meant

_LARGEST_FACTORIAL = 100
_TWO_AXES = re.compile(r"\[ *\[|reshape|None|newaxis|, *1\)\)|,[^][]*:[^][]*\]")
_ENDS_AS_COLUMN = re.compile(r"(\]\]\)?|, *1\)\)?|(None|newaxis)\])$")


def grid(rows: Sequence[Sequence[Node]], place: Place) -> Node:
    """Return the matrix with these rows of entries or blocks."""
    return tree.Brackets(place, tuple(tree.Brackets(place, tuple(row)) for row in rows))


def whole_number(node: Node) -> int | None:
    return int(node.value) if isinstance(node, tree.Number) and node.value.denominator == 1 else None


def grouped(node: Node) -> Node:
    return tree.Group(node.place, (node,)) if isinstance(node, tree.Chain | tree.Unary | tree.Power) else node


def transposed(node: Node, place: Place) -> Node:
    return tree.Unary(place, (grouped(node),), "T")


def entry(node: Node, shape: Shape, i: int, j: int) -> Node:
    """Return an entry of a value, counted from 0. A scalar stands for each entry."""
    if shape.is_scalar:
        return grouped(node)
    written = tree.ungrouped(node)
    if isinstance(written, tree.Brackets) and len(written.operands) == shape.size:
        part = written.operands[i + j]
        if not isinstance(part, tree.Brackets):
            return grouped(part)
    indices = [i + j] if shape.is_vector else [i, j]
    return tree.Index(node.place, (grouped(node), *(tree.number(str(k + 1), node.place) for k in indices)))


def entrywise(reader: Reader, operands: Sequence[Node], each: Callable[[list[Node]], Node], place: Place) -> Node:
    """Return the array of the results for each entry of some arrays of one shape."""
    shapes = [reader.known_shape(x, place) for x in operands]
    sizes = {(shape.rows, shape.cols) for shape in shapes if not shape.is_scalar}
    if len(sizes) > 1 or any(shape.is_quaternion for shape in shapes):
        raise NotationError("this works entry by entry, so it takes scalars and arrays of one shape", place)
    height, width = sizes.pop() if sizes else (1, 1)
    rows = [
        [each([entry(x, shape, i, j) for x, shape in zip(operands, shapes, strict=True)]) for j in range(width)]
        for i in range(height)
    ]
    return grouped(rows[0][0]) if height == width == 1 else within_limit(grid(rows, place))


def _items(arguments: Sequence[Node]) -> Sequence[Node]:
    """Return the items of one list, or else the arguments themselves."""
    is_one_list = len(arguments) == 1 and isinstance(arguments[0], tree.Brackets)
    return arguments[0].parts if is_one_list else arguments


def _filled(digit: str, reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    """Return `zeros` or `ones`. With one size it is a vector in NumPy, and square in MATLAB and SymPy."""
    sizes = [whole_number(x) or 0 for x in _items(arguments)]
    if len(sizes) not in (1, 2) or not all(0 < size <= limits.MATRIX_SIDE for size in sizes):
        raise NotationError(f"this takes one or two sizes, each a whole number up to {limits.MATRIX_SIDE}", place)
    number = tree.number(digit, place)
    if len(sizes) == 1:
        is_vector, is_square = NUMPY in libraries, bool(libraries & {MATLAB, SYMPY})
        if is_vector == is_square and digit == "0":
            return number
        if is_vector == is_square:
            raise NotationError("this is a vector in NumPy and a matrix in MATLAB; give both sizes", place)
        sizes.append(1 if is_vector else sizes[0])
    return grid([[number] * sizes[1]] * sizes[0], place)


def _filled_like(digit: str, reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    return entrywise(reader, [_only(arguments, place)], lambda _: tree.number(digit, place), place)


def _only(arguments: Sequence[Node], place: Place) -> Node:
    if len(arguments) != 1:
        raise NotationError("this is read with one argument only", place)
    return arguments[0]


def may_have_two_axes(reader: Reader, node: Node) -> bool:
    """Return whether a value, or a definition that it uses, is written with nested lists or a new axis."""
    return any(map(_TWO_AXES.search, reader.sources_of(node)))


def _is_flat(reader: Reader, node: Node, place: Place) -> bool:
    """Return whether NumPy would hold a value with one axis. A column has two if it was written or reshaped so."""
    shape = reader.known_shape(node, place)
    if shape.cols > 1 or shape.is_scalar or not may_have_two_axes(reader, node):
        return shape.cols == 1
    if not _ENDS_AS_COLUMN.search(node.place.source):
        raise NotationError("this may have one axis or two; write columns(…), rows(…) or [[A, b]]", node.place)
    return False


def _column_stack(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    return grid([_some(arguments, place)], place)


def _vstack(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    """Return blocks one below the other. NumPy, which takes them as one list, lays its vectors as rows."""
    items = _some(arguments, place)
    if items is not arguments:
        items = [transposed(x, x.place) if _is_flat(reader, x, place) else x for x in items]
    return grid([[x] for x in items], place)


def _hstack(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    """Return blocks side by side. NumPy, which takes them as one list, joins its vectors end to end."""
    items = _some(arguments, place)
    if items is not arguments and all(reader.known_shape(x, place).cols == 1 for x in items):
        return grid([[x] for x in items] if all(_is_flat(reader, x, place) for x in items) else [items], place)
    return grid([items], place)


def _concatenate(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    if any(isinstance(x, tree.Text) for x in arguments):
        raise NotationError("write hstack or vstack in place of an axis", place)
    items = _some(arguments, place)
    if items is arguments and (len(items) != 2 or reader.known_shape(items[0], place).cols > 1):
        raise NotationError("this is read with one list of arrays", place)
    return grid([[x] for x in items], place)


def _stack(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    axis = "".join(getattr(x, "text", "?") for x in arguments[1:]).removeprefix("axis=") or "0"
    if axis not in ("0", "1", "-1"):
        raise NotationError("vectors are stacked along the axis 0 or 1", place)
    return tree.Call(place, tuple(_some(arguments[:1], place)), "rows" if axis == "0" else "columns", builtin=True)


def _block(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    rows = _items([_only(arguments, place)])
    if not all(isinstance(row, tree.Brackets) for row in rows):
        return _hstack(reader, arguments, libraries, place)
    shapes = [[reader.known_shape(x, place) for x in row.parts] for row in rows]
    if any(max(x.cols for x in row) == 1 < max(x.rows for x in row) for row in shapes):
        raise NotationError("NumPy may lay these vectors as rows; write columns(…) or rows(…)", place)
    return grid([[grid([row.parts], row.place)] for row in rows], place)


def _some(arguments: Sequence[Node], place: Place) -> Sequence[Node]:
    if len(items := _items(arguments)) < 1 + (items is arguments) or any(isinstance(x, tree.Text) for x in items):
        raise NotationError("this takes a list of arrays", place)
    return items


def _array(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    """Return the array of a list. Vectors in it are its rows."""
    node = _only(arguments, place)
    if isinstance(node, tree.Brackets) and not all(isinstance(x, tree.Brackets) for x in node.operands):
        shapes = [reader.shape(x) for x in node.operands]
        if all(shape and shape.is_vector for shape in shapes):
            return tree.Call(place, node.operands, "rows", builtin=True)
    return tree.Group(place, (node,))


def _folded(operator: str, reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    """Return the sum or the product of the entries."""
    node = _only(arguments, place)
    shape = reader.known_shape(node, place)
    if shape.size == 1:
        raise NotationError("this takes a vector or a matrix; declare one, as with `let v in R3`", place)
    if shape.is_matrix and (MATLAB in libraries or place.source.startswith(("sum", "prod"))):
        raise NotationError("libraries differ on this for a matrix; write its entries, or np.sum(A)", place)
    entries = [entry(node, shape, i, j) for i in range(shape.rows) for j in range(shape.cols)]
    return within_limit(tree.Group(place, (tree.joined(entries, operator),)))


def factorial(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    n = whole_number(_only(arguments, place))
    if n is None or n > _LARGEST_FACTORIAL:
        raise NotationError(f"a factorial is read of a whole number up to {_LARGEST_FACTORIAL}", place)
    return tree.number(str(math.factorial(n)), place)


def _matrix(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    """Return SymPy's `Matrix(list)`, or `Matrix(height, width, entries)` row by row."""
    if len(arguments) != 3:
        return tree.Group(place, (_only(arguments, place),))
    height, width = (whole_number(x) or 0 for x in arguments[:2])
    entries = _items(arguments[2:])
    if len(entries) != height * width:
        raise NotationError("this takes a height, a width and a list of that many entries", place)
    return grid([entries[k : k + width] for k in range(0, len(entries), width)], place)


def _block_diagonal(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    if not arguments or any(reader.known_shape(x, place).is_vector for x in arguments):
        raise NotationError("this is read of matrices and scalars", place)
    zero = tree.number("0", place)
    return grid([[x if i == j else zero for j in range(len(arguments))] for i, x in enumerate(arguments)], place)


def _diagonal(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    """Return the diagonal of a matrix, or the matrix with a vector as its diagonal."""
    node = _only(arguments, place)
    shape = reader.shape(node)
    if not (shape and shape.is_matrix):
        return tree.Call(place, (node,), "diag", builtin=True)
    return within_limit(grid([[entry(node, shape, k, k)] for k in range(min(shape.rows, shape.cols))], place))


def _reshape(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    """Return a vector as a column, a row or flat. Libraries differ on the order of a matrix's entries."""
    sizes = ["".join(x.place.source.split()) for x in _items(arguments[1:])]
    shape = reader.known_shape(_only(arguments[:1], place), place)
    lengths = [size for size in sizes if size != "1"]
    if not shape.is_vector or len(sizes) > 2 or lengths not in (["-1"], [str(shape.size)]):
        raise NotationError("only a vector is reshaped, to a column or a row", place)
    is_turned = (sizes[0] == "1") != (shape.rows == 1)
    return tree.Group(place, (transposed(arguments[0], place) if is_turned else arguments[0],))


def _line(is_row: bool, reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    """Return `A.row(k)` or `A.col(k)`, which count from 0."""
    k = whole_number(arguments[-1]) if len(arguments) == 2 else None
    shape = reader.known_shape(arguments[0], place)
    side = shape.rows if is_row else shape.cols
    if k is None or k >= side:
        raise NotationError(f"this takes a whole number from 0 to {side - 1}", place)
    indices = (tree.number(str(k + 1), place), tree.Span(place, ()))
    return tree.Index(place, (grouped(arguments[0]), *(indices if is_row else indices[::-1])))


def _product(reader: Reader, arguments: Sequence[Node], libraries: set[str], place: Place) -> Node:
    """Return NumPy's `matmul` or `multi_dot`."""
    result, *rest = _some(arguments, place)
    if not rest or (len(arguments) > 2):
        raise NotationError("this takes two arrays", place)
    for factor in rest:
        plain = tree.Chain(place, (grouped(result), grouped(factor)), ("*",))
        result = flat_product(reader, result, factor, place) or plain
    return tree.Group(place, (result,))


def flat_product(reader: Reader, left: Node, right: Node, place: Place) -> Node | None:
    """Return NumPy's `v @ w` or `v @ A`, where a vector on the left is a row, or None for other factors."""
    one = reader.shape(left)
    other = reader.shape(right) if one and one.cols == 1 < one.rows else None
    if not (one and other and one.rows == other.rows):
        return None
    if other.cols == 1:
        return tree.Call(place, (left, right), "dot", builtin=True)
    return tree.Group(place, (tree.Chain(place, (transposed(right, place), grouped(left)), ("*",)),))


BUILDERS: dict[str, Builder] = {
    "zeros": partial(_filled, "0"),
    "ones": partial(_filled, "1"),
    "zeros_like": partial(_filled_like, "0"),
    "ones_like": partial(_filled_like, "1"),
    **dict.fromkeys(("array", "asarray", "tensor"), _array),
    **dict.fromkeys(("column_stack", "horzcat", ".row_join"), _column_stack),
    **dict.fromkeys(("hstack", "Matrix.hstack"), _hstack),
    **dict.fromkeys(("vstack", "row_stack", "vertcat", "Matrix.vstack", ".col_join"), _vstack),
    **dict.fromkeys(("concatenate", "append"), _concatenate),
    **dict.fromkeys(("diag", "diagonal"), _diagonal),
    **dict.fromkeys(("matmul", "multi_dot"), _product),
    "stack": _stack,
    "block": _block,
    "sum": partial(_folded, "+"),
    "prod": partial(_folded, "*"),
    "factorial": factorial,
    "Matrix": _matrix,
    **dict.fromkeys(("blkdiag", "block_diag"), _block_diagonal),
    "reshape": _reshape,
    ".row": partial(_line, True),
    ".col": partial(_line, False),
}
