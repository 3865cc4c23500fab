"""A Dask array in gives a lazy Dask array out."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..plan.formula import Results
from ..plan.straight_line import Plan
from .batches import Array, as_argument, batch_shape, checked


def is_lazy(value: Any) -> bool:
    return type(value).__module__.startswith("dask.array")


def apply_lazily(function: Callable[..., Any], plan: Plan, arguments: tuple[Any, ...]) -> Any:
    import dask.array as da

    arrays = [(checked if is_lazy(x) else as_argument)(x, p) for x, p in zip(arguments, plan.parameters, strict=True)]
    arrays = [da.asarray(array) for array in arrays]
    if not any(np.isnan(array.shape).any() for array in arrays):  # after a boolean mask the lengths are not yet known
        batch_shape(arrays, plan.parameters)
    axes = max(array.ndim - len(p.shape) for array, p in zip(arrays, plan.parameters, strict=True))
    batch, indexed = [f"batch{j}" for j in range(axes)], []
    for k, (array, parameter) in enumerate(zip(arrays, plan.parameters, strict=True)):
        core = [f"in{k}_{j}" for j in range(len(parameter.shape))]
        indexed += [array, (*batch[axes - array.ndim + len(core) :], *core)]
    if plan.results.container:
        function = partial(_side_by_side, function, plan.results)
    new = {f"out{j}": side for j, side in enumerate(plan.shape)}
    meta = np.empty((0,) * (axes + len(new)), plan.dtype)
    whole = da.blockwise(function, (*batch, *new), *indexed, new_axes=new, concatenate=True, meta=meta, token="symrot")
    if not plan.results.container:
        return whole
    parts = zip(plan.results.split(range(plan.shape[0])), plan.results.parts, strict=True)
    return plan.results.packed([_part(whole, np.reshape(columns, part.shape)) for columns, part in parts])


def _side_by_side(function: Callable[..., Any], results: Results, *blocks: Array) -> Array:
    """Return the results joined along their last axis, as a task gives only one array."""
    found = function(*blocks)
    arrays = zip(found.values() if results.container is dict else found, results.parts, strict=True)
    return np.concatenate([x.reshape(*x.shape[: x.ndim - len(part.shape)], part.size) for x, part in arrays], axis=-1)


def _part(whole: Any, columns: Array) -> Any:
    """Return one result out of `_side_by_side`. `columns` has its shape, and says where each entry is."""
    import dask.array as da

    batch, new = [f"batch{j}" for j in range(whole.ndim - 1)], {f"out{j}": n for j, n in enumerate(columns.shape)}
    meta = np.empty((0,) * (len(batch) + len(new)), whole.dtype)
    take = partial(np.take, indices=columns, axis=-1)
    return da.blockwise(take, (*batch, *new), whole, (*batch, "all"), new_axes=new, concatenate=True, meta=meta)
