"""The three kinds of value (scalar, matrix, quaternion): checking them, and taking them apart."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import sympy as sp

from ..errors import ArgumentError

Scalar: TypeAlias = sp.Expr
Matrix: TypeAlias = sp.ImmutableMatrix
Quaternion: TypeAlias = sp.Quaternion
Value: TypeAlias = Any  # one of the three


def is_matrix(value: Value) -> bool:
    return isinstance(value, sp.MatrixBase)


def is_quaternion(value: Value) -> bool:
    return isinstance(value, sp.Quaternion)


def is_scalar(value: Value) -> bool:
    return isinstance(value, sp.Expr) and not isinstance(value, sp.MatrixBase | sp.MatrixExpr | sp.Quaternion)


def describe(value: Any) -> str:
    """Return what kind of thing a value is, in words for a message."""
    if is_matrix(value):
        return f"a {value.rows}-vector" if value.cols == 1 else f"a {value.rows}×{value.cols} matrix"
    if is_quaternion(value):
        return "a quaternion"
    if isinstance(value, str):
        return "text"
    return "a scalar" if is_scalar(value) else f"a {type(value).__name__}"


def as_value(thing: Any) -> Value:
    """Return a SymPy value for a number, nested lists, an array or a SymPy object. Refuse text: SymPy would run it."""
    if isinstance(thing, sp.ImmutableMatrix) or is_quaternion(thing) or is_scalar(thing):
        return thing
    if is_matrix(thing):
        return Matrix(thing)
    if isinstance(thing, sp.MatrixExpr) and all(side.is_Integer for side in map(sp.S, thing.shape)):
        return Matrix(thing.as_explicit())
    if getattr(getattr(thing, "dtype", None), "name", "") in ("float16", "float32"):
        return as_value(thing.astype(str).astype(float))  # the decimal that it prints as
    if isinstance(thing, numbers.Real) and not isinstance(thing, bool):
        return _as_number(thing)
    if hasattr(thing, "as_matrix"):  # SciPy's rotations and rigid transforms
        if stack := getattr(thing.as_matrix(), "shape", ())[:-2]:
            raise ArgumentError(f"expected one {type(thing).__name__}, not a stack of shape {stack}")
        return as_value(thing.as_matrix())
    if hasattr(thing, "tolist"):
        return as_value(thing.tolist())
    if isinstance(thing, list | tuple | sp.Tuple) and len(thing):
        return _from_rows(thing)
    advice = "; read it with symrot.parse" if isinstance(thing, str) else ""
    raise ArgumentError(f"expected a number, a SymPy expression or a matrix, not {describe(thing)}{advice}")


def _from_rows(items: Iterable[Any]) -> Matrix:
    """Return a matrix for a list of rows, and a column for a list of scalars."""
    rows = [row if isinstance(row, list | tuple) else [row] for row in items]
    if len({len(row) for row in rows}) > 1 or not rows[0]:
        raise ArgumentError("the rows of a matrix must have the same length")
    return matrix([[as_scalar(entry) for entry in row] for row in rows])


def _as_number(number: Any) -> Scalar:
    """Return a rational exactly, and any other number as a Float with all its digits, even if a double has fewer."""
    if isinstance(number, numbers.Rational):
        return sp.Rational(int(number.numerator), int(number.denominator))
    if hasattr(number, "_mpf_"):
        return sp.Float(number, precision=max(53, number.context.prec, number._mpf_[3]))
    return sp.Float(number if hasattr(number, "dtype") and abs(number) < float("inf") else float(number))


def as_scalar(thing: Any) -> Scalar:
    value = as_value(thing)
    if is_matrix(value) and value.shape == (1, 1):
        return value[0, 0]
    if not is_scalar(value):
        raise ArgumentError(f"expected a scalar, not {describe(value)}")
    return value


def as_vector(thing: Any, length: int = 3) -> Matrix:
    value = as_value(thing)
    if not is_matrix(value) or value.shape not in ((length, 1), (1, length)):
        raise ArgumentError(f"expected a {length}-vector, not {describe(value)}")
    return value if value.cols == 1 else column(entries(value))


def as_square(thing: Any, *sides: int) -> Matrix:
    value = as_value(thing)
    if not is_matrix(value) or value.rows != value.cols or (sides and value.rows not in sides):
        wanted = " or ".join(f"{side}×{side}" for side in sides) or "square"
        raise ArgumentError(f"expected a {wanted} matrix, not {describe(value)}")
    return value


def as_quaternion(thing: Any) -> Quaternion:
    value = as_value(thing)
    if is_matrix(value) and value.shape == (4, 1):
        return Quaternion(*entries(value))
    if not is_quaternion(value):
        raise ArgumentError(f"expected a quaternion, not {describe(value)}")
    return value


def matrix(rows: Sequence[Sequence[Any]]) -> Matrix:
    return Matrix(len(rows), len(rows[0]), [entry for row in rows for entry in row])


def column(parts: Iterable[Any]) -> Matrix:
    return matrix([[part] for part in parts])


def entries(value: Value) -> list[Scalar]:
    """Return the scalars in a value, row by row."""
    if is_matrix(value):
        return list(value.args[2]) if isinstance(value, sp.ImmutableMatrix) else list(value)
    return list(value.args[:4]) if is_quaternion(value) else [value]


def rows_of(value: Matrix) -> list[list[Scalar]]:
    flat = entries(value)
    return [flat[start : start + value.cols] for start in range(0, len(flat), value.cols)]


def like(value: Value, parts: Iterable[Scalar]) -> Value:
    """Return a value of the same kind and shape with other entries."""
    flat = list(parts)
    if is_matrix(value):
        return Matrix(value.rows, value.cols, flat)
    return Quaternion(*flat) if is_quaternion(value) else flat[0]


def entrywise(function: Callable[..., Scalar], *values: Value) -> Value:
    return like(values[0], map(function, *map(entries, values)))


def nodes(roots: Iterable[Any], into: Callable[[Any], bool] | None = None) -> Iterator[Any]:
    """Yield each distinct part of some expressions or terms once, children first. `into` says which to open.

    A product of twelve rotations shares most of its parts. SymPy's own walks visit every copy, and take minutes.
    """
    seen = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        node, ready = stack.pop()
        if ready:
            yield node
        elif node not in seen:
            seen.add(node)
            if (into is None or into(node)) and node.args:
                stack.append((node, True))
                stack += [(child, False) for child in reversed(node.args) if child not in seen]
            else:
                yield node


def outside_branches(roots: Iterable[sp.Basic]) -> Iterator[sp.Basic]:
    """Yield the parts that are inside no Piecewise, as a branch need not be defined where it is not taken."""
    return nodes(roots, into=lambda node: not node.is_Piecewise)


def symbols_in(*values: Value) -> list[sp.Symbol]:
    """Return the symbols of some values, in the order in which they are met."""
    return [node for node in nodes(part for value in values for part in entries(value)) if node.is_Symbol]


def is_small(expr: sp.Basic, most: int = 150) -> bool:
    """Return whether the expression, written out, has few enough nodes for SymPy's own walks."""
    stack = [expr]
    while stack and most >= 0:
        most -= 1
        stack.extend(stack.pop().args)
    return most >= 0


def size(expr: sp.Basic) -> int:
    """Return the number of nodes in the expression written out."""
    sizes: dict[sp.Basic, int] = {}
    for node in nodes([expr]):
        sizes[node] = 1 + sum(sizes[child] for child in node.args)
    return sizes[expr]
