"""`lambdify`, and the function that it returns."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import Any

import numpy as np

from ..errors import ArgumentError
from ..limits import time_limit
from .backends.array_backend import ArrayKernel
from .backends.batches import as_argument, as_tables, batch_shape, checked_outs, run_in_tables
from .backends.lazy import apply_lazily, is_lazy
from .backends.llvm.jit import LlvmKernel
from .backends.llvm.module import CannotCompile
from .backends.numpy_backend import NumpyKernel
from .backends.threads import run_split
from .plan.formula import Parameter
from .plan.optimiser import optimise
from .plan.straight_line import Plan
from .signature import dtype_name, formula, in_order_of

_BACKENDS = ("auto", "numpy", "llvm", "array")
_empty = np.empty


def _decline(*_: Any) -> bool:
    return False


@lru_cache(maxsize=64)
def _kernel(plan: Plan, backend: str) -> LlvmKernel | NumpyKernel | ArrayKernel:
    """Return the plan's kernel. It is cached, so that a worker that unpickles a function often compiles it once."""
    if backend == "array":
        return ArrayKernel(plan)
    try:
        return NumpyKernel(plan) if backend == "numpy" else LlvmKernel(plan)
    except CannotCompile:
        if backend == "llvm":
            raise
        return NumpyKernel(plan)


class NumericFunction:
    """Call it with numbers or arrays, and perhaps `out=`. `backend` says which back end it runs on."""

    def __init__(self, plan: Plan, backend: str, threads: int | None) -> None:
        self._plan, self._asked, self._threads = plan, backend, threads
        self._kernel = _kernel(plan, backend)
        self.backend = self._kernel.name
        self._single = getattr(self._kernel, "single", _decline)
        self._dtype, self._shapes = np.dtype(plan.dtype), [part.shape for part in plan.results.parts]
        self._shape = None if plan.results.container else plan.shape
        self._scalars = [k for k, shape in enumerate(self._shapes) if not shape]

    def __reduce__(self) -> tuple[Any, ...]:
        return NumericFunction, (self._plan, self._asked, self._threads)

    def __repr__(self) -> str:
        def listed(parts: tuple[Parameter, ...]) -> str:
            return ", ".join(p.name + (f"[{', '.join(map(str, p.shape))}]" if p.shape else "") for p in parts)

        results = self._plan.results
        gives = listed(results.parts) if results.container else results.shape or "scalar"
        precision = "" if self._plan.dtype == "float64" else f" in {self._plan.dtype}"
        return f"<symrot function ({listed(self._plan.parameters)}) -> {gives}{precision}, on {self.backend}>"

    def __call__(self, /, *arguments: Any, out: Any = None, **named: Any) -> Any:
        """Return the results. For one point, compiled code reads the arguments and fills the results, or declines."""
        if named:
            arguments = in_order_of(self._plan.parameters, arguments, named)
        if out is None and self._shape is not None:
            result = _empty(self._shape, self._dtype)
            if self._single(arguments, result):
                return result if self._shape else result[()]
        elif out is None:
            results = self._new_results(())
            if self._single(arguments, *results):
                return self._packed(results)
        return self._batch(arguments, out)

    def _new_results(self, batch: tuple[int, ...]) -> list[Any]:
        return [_empty(batch + shape, self._dtype) for shape in self._shapes]

    def _packed(self, results: list[Any]) -> Any:
        for k in self._scalars:
            results[k] = results[k] if results[k].ndim else results[k][()]
        return self._plan.results.packed(results)

    def _batch(self, arguments: tuple[Any, ...], out: Any) -> Any:
        plan, parameters = self._plan, self._plan.parameters
        if len(arguments) != len(parameters):
            names = ", ".join(parameter.name for parameter in parameters)
            raise ArgumentError(f"expected {len(parameters)} arguments ({names}), but got {len(arguments)}")
        is_plain = out is None and not isinstance(self._kernel, ArrayKernel)
        if is_plain and (tables := as_tables(arguments, parameters, self._dtype)):
            return self._from_tables(tables)
        if any(map(is_lazy, arguments)):
            if out is not None:
                raise ArgumentError("out= cannot be used with a Dask array")
            return apply_lazily(NumericFunction(plan, self._asked, self._threads or 1), plan, arguments)
        if isinstance(self._kernel, ArrayKernel):
            if out is not None:
                raise ArgumentError("out= cannot be used with the array back end")
            return plan.results.packed(self._kernel.evaluate(arguments))
        arrays = list(map(as_argument, arguments, parameters))
        batch = batch_shape(arrays, parameters)
        if out is None:
            outs = self._new_results(batch)
        else:
            outs = checked_outs(out, plan.results, batch, plan.dtype)
            arrays = [x.copy() if any(np.may_share_memory(x, target) for target in outs) else x for x in arrays]
        if all(batch):
            shapes = [batch + parameter.shape for parameter in parameters]
            full = [
                a if a.shape == shape else np.broadcast_to(a, shape) for a, shape in zip(arrays, shapes, strict=True)
            ]
            run = partial(run_split, self._kernel.run, len(plan.steps), self._threads)
            run_in_tables(run, full, list(map(np.asarray, outs)), batch)
        return self._packed(outs) if out is None else out

    def _from_tables(self, tables: list[Any]) -> Any:
        """Return the results for arguments that need no conversion or broadcasting, without the cost of either."""
        assert not isinstance(self._kernel, ArrayKernel)
        outs = self._new_results((rows := len(tables[0]),))
        run_split(self._kernel.run, len(self._plan.steps), self._threads, tables, [x.reshape(rows, -1) for x in outs])
        return self._plan.results.packed(outs)


def lambdify(
    args: Any,
    expr: Any,
    backend: str = "auto",
    threads: int | None = None,
    *,
    dtype: Any = "float64",
    given: str = "",
    timeout: float | None = None,
) -> NumericFunction:
    """Return a fast numeric function of a SymPy value or of text. Arguments broadcast, and results have type `dtype`.

    `args` are symbols, names, or matrices or quaternions of symbols. `threads` is the most that one call may use.
    A dict of values, or a tuple that holds a matrix, gives the same back. `given` has the `let`s that texts share.
    It raises TimeoutError if finding the steps takes more than `timeout` seconds.

    >>> lambdify("a", "Rz(a)*[1, 0, 0]")([0.0, np.pi / 2]).round(3).tolist()
    [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]
    """
    if not isinstance(backend, str) or backend not in _BACKENDS:
        raise ArgumentError(f"the back end is one of {', '.join(_BACKENDS)}, not {backend!r}")
    if threads is not None and (not isinstance(threads, int | np.integer) or isinstance(threads, bool) or threads < 1):
        raise ArgumentError(f"threads is a positive whole number or None, not {threads!r}")
    with time_limit(timeout):
        read = formula(args, expr, given)._replace(dtype=dtype_name(dtype), differentiable=backend == "array")
        plan = optimise(read)
    return NumericFunction(plan, backend, threads and int(threads))
