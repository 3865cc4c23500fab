"""Arrays of any shape, strides and type to plain tables of rows, with no copy that grows with the rows."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import combinations, pairwise
from math import prod
from types import EllipsisType
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...errors import ArgumentError
from ..plan.formula import Parameter, Results

Array: TypeAlias = NDArray[Any]
Run: TypeAlias = Callable[[list[Array], list[Array]], None]  # fills tables of results from tables of arguments
_COPIED_ROWS = 16_384
_NOT_REAL = (str, bytes, complex, np.complexfloating)  # though some of them would convert


def blocks(count: int, size: int) -> Iterator[slice]:
    return (slice(start, start + size) for start in range(0, count, size))


def as_argument(value: Any, parameter: Parameter) -> Array:
    """Return the value as an array of real numbers whose last axes have the parameter's shape."""
    try:
        if len(parameter.shape) == 2 and hasattr(value, "as_matrix"):  # SciPy's rotations and rigid transforms
            value = value.as_matrix()
        array = np.asarray(value)
        if array.dtype == object and not any(x is None or isinstance(x, _NOT_REAL) for x in array.flat):
            array = array.astype(float)
        if hasattr(value, "filled") and array.dtype.kind in "biuf":
            array = np.where(np.ma.getmaskarray(value), np.nan, array)
    except (TypeError, ValueError, OverflowError, RuntimeError):
        if _is_traced(value):
            advice = 'for jax.jit, jax.grad or autograd, make the function with backend="array"'
            raise ArgumentError(f"{parameter.name} is being traced, so it has no numbers yet; {advice}") from None
        raise ArgumentError(f"{parameter.name} must be a real number or a regular array of them") from None
    return checked(array, parameter)


def _is_traced(value: Any) -> bool:
    """Return whether it is, or holds, one of JAX's tracers or a tensor whose gradient PyTorch records."""
    if isinstance(value, list | tuple):
        return any(map(_is_traced, value))
    return any(kind.__name__ == "Tracer" for kind in type(value).__mro__) or getattr(value, "requires_grad", False)


def checked(array: Any, parameter: Parameter) -> Any:
    if array.dtype.kind not in "biuf":
        raise ArgumentError(f"{parameter.name} must hold real numbers, not {array.dtype}")
    return in_shape(array, parameter)


def in_shape(array: Any, parameter: Parameter) -> Any:
    shape = parameter.shape
    if len(shape) == 1 and shape != (1,) and array.shape[-2:] == (*shape, 1):
        return array[..., 0]
    if shape and array.shape[-len(shape) :] != shape:
        wanted = ", ".join(map(str, shape))
        raise ArgumentError(f"{parameter.name} must have shape (..., {wanted}), not {tuple(array.shape)}")
    return array


def as_tables(arguments: tuple[Any, ...], parameters: tuple[Parameter, ...], dtype: np.dtype[Any]) -> list[Array]:
    """Return the arguments as tables of rows if all are dense, of the right type and equally long, or else nothing."""
    tables: list[Array] = []
    for x, parameter in zip(arguments, parameters, strict=True):
        if type(x) is not np.ndarray or x.dtype != dtype or not x.ndim or x.shape[1:] != parameter.shape:
            return []
        if not (x.size and x.flags.c_contiguous and x.flags.aligned) or len(x) != len(arguments[0]):
            return []
        tables.append(x.reshape(len(x), -1))
    return tables


def batch_shape(arrays: list[Array], parameters: tuple[Parameter, ...]) -> tuple[int, ...]:
    shapes = [tuple(x.shape[: x.ndim - len(p.shape)]) for x, p in zip(arrays, parameters, strict=True)]
    try:
        return shapes[0] if shapes and shapes.count(shapes[0]) == len(shapes) else np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(f"{p.name} {shape}" for p, shape in zip(parameters, shapes, strict=True))
        raise ArgumentError(f"the arguments' shapes do not broadcast together: {listed}") from None


def checked_outs(out: Any, results: Results, batch: tuple[int, ...], dtype: str) -> list[Array]:
    """Return the array for each result, from what was passed as `out`."""
    names = [part.name for part in results.parts]
    if results.container is None:
        outs = {"out": out}
    elif results.container is dict:
        if not isinstance(out, Mapping) or set(out) != set(names):
            raise ArgumentError(f"out must be a dict with the keys {', '.join(map(repr, names))}")
        outs = {f"out[{name!r}]": out[name] for name in names}
    elif isinstance(out, list | tuple) and len(out) == len(names):
        outs = {f"out[{k}]": array for k, array in enumerate(out)}
    else:
        raise ArgumentError(f"out must be a tuple with an array for each of the {len(names)} results")
    for (name, array), part in zip(outs.items(), results.parts, strict=True):
        _check_out(name, array, batch + part.shape, dtype)
    for first, second in combinations(outs, 2):
        if np.shares_memory(outs[first], outs[second]):
            raise ArgumentError(f"{first} overlaps {second}")
    return list(outs.values())


def _check_out(name: str, out: Any, shape: tuple[int, ...], dtype: str) -> None:
    if not isinstance(out, np.ndarray) or out.dtype != dtype:
        found = out.dtype if isinstance(out, np.ndarray) else type(out).__name__
        raise ArgumentError(f"{name} must be a NumPy array of {dtype}, not {found}")
    if out.shape != shape:
        raise ArgumentError(f"{name} must have shape {shape}, not {out.shape}")
    if not out.flags.writeable:
        raise ArgumentError(f"{name} is read-only")
    span = out.itemsize
    for stride, length in sorted(
        (abs(s), n) for s, n in zip(out.strides, out.shape, strict=True) if n > 1 and out.size
    ):
        if stride < span:
            raise ArgumentError(f"{name} overlaps itself")
        span += stride * (length - 1)


def run_in_tables(run: Run, arrays: list[Array], outs: list[Array], batch: tuple[int, ...]) -> None:
    """Call `run` on two-dimensional views of the results' type. All the shapes start with `batch`, which is not empty.

    An argument's rows may lie at any stride, but the scalars in a row are next to each other; a result is contiguous.
    """
    dtype, rows = outs[0].dtype, prod(batch)
    tables = [_table(array, len(batch), dtype) for array in arrays]
    if rows <= _COPIED_ROWS or (all(map(_is_dense, outs)) and all(table is not None for table in tables)):
        ready = [_copy(a, dtype).reshape(rows, -1) if t is None else t for a, t in zip(arrays, tables, strict=True)]
        _fill(run, ready, outs, rows)
    elif (step := _COPIED_ROWS // (rows // batch[0])) > 1:
        for part in blocks(batch[0], step):
            parts = [out[part] for out in outs]
            run_in_tables(run, [array[part] for array in arrays], parts, (len(parts[0]), *batch[1:]))
    else:
        for k in range(batch[0]):
            run_in_tables(run, [array[k] for array in arrays], [out[k] for out in outs], batch[1:])


def _is_dense(array: Array) -> bool:
    return array.flags.c_contiguous and array.flags.aligned


def _fill(run: Run, tables: list[Array], outs: list[Array], rows: int) -> None:
    """Call `run` once. A result that is not dense is filled by way of a copy."""
    targets = [out if _is_dense(out) else np.empty(out.shape, out.dtype) for out in outs]
    run(tables, [target.reshape(rows, -1) for target in targets])
    for out, target in zip(outs, targets, strict=True):
        if target is not out:
            out[...] = target


def _copy(array: Array, dtype: np.dtype[Any]) -> Array:
    with np.errstate(over="ignore"):
        return np.array(array, dtype, order="C")


def _table(array: Array, axes: int, dtype: np.dtype[Any]) -> Array | None:
    """Return the array as a table of rows, or None if that needs a copy."""
    if array.dtype != dtype or not array.flags.aligned:
        return None
    rows = prod(array.shape[:axes])
    if array.flags.c_contiguous:
        return array.reshape(rows, -1)
    batch = [(n, s) for n, s in zip(array.shape[:axes], array.strides, strict=False) if n > 1]
    even = all(outer == n * inner for (_, outer), (n, inner) in pairwise(batch))
    first_row: tuple[int | EllipsisType, ...] = (*(0,) * axes, ...)
    if not even or not array[first_row].flags.c_contiguous:
        return None
    strides = (batch[-1][1] if batch else 0, array.itemsize)
    return np.lib.stride_tricks.as_strided(array, (rows, array.size // rows), strides, writeable=False)
