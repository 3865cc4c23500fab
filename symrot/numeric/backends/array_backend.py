"""The back end for any library with the array API standard, so that JAX and PyTorch can trace and differentiate it."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import nullcontext
from itertools import product
from typing import Any

import numpy as np

from ...errors import ArgumentError
from ..plan.formula import Parameter
from ..plan.guards import guarded
from ..plan.straight_line import Plan
from .batches import as_argument, batch_shape, in_shape

_OPERATORS: dict[str, Callable[..., Any]] = {
    name: getattr(operator, name) for name in ("add", "sub", "mul", "neg", "lt", "le", "eq", "ne")
}
_OPERATORS |= {"div": operator.truediv, "and": operator.and_, "or": operator.or_, "not": operator.invert}
_RENAMED = {"select": "where", "fabs": "abs"}  # the standard has C's names for the other functions
_NUMPY_TYPES = (np.ndarray, np.generic)


class ArrayKernel:
    name = "array"

    def __init__(self, plan: Plan) -> None:
        _compat()
        if foreign := next((step for step in plan.steps if step.operation == "foreign"), None):
            raise ArgumentError(f"the array API standard has no {type(foreign.data.expr).__name__}")
        self.plan = guarded(plan)
        self._last_uses = {j: k for k, step in enumerate(self.plan.steps) for j in step.operands}
        self._last_uses |= dict.fromkeys(self.plan.outputs, len(self.plan.steps))

    def evaluate(self, arguments: tuple[Any, ...]) -> list[Any]:
        """Return an array for each result, in the arguments' library and on their device."""
        plan, (xp, device) = self.plan, _home(arguments)
        dtype = xp.result_type(getattr(xp, plan.dtype))  # JAX has only float32 unless it is told otherwise

        def converted(numbers: Any) -> Any:
            return xp.asarray(numbers, dtype=dtype, device=device)

        def joined(value: Any, parameter: Parameter) -> Any:
            """Return an argument as one array. The library's own arrays in a list would lose derivatives in NumPy."""
            if _is_foreign(value):
                return _checked(xp, value, parameter, dtype)
            if not _foreign_in(value):
                return converted(np.array(as_argument(value, parameter), plan.dtype))
            items = [joined(item, parameter._replace(shape=())) for item in value]
            if len({tuple(item.shape) for item in items}) > 1:
                raise ArgumentError(f"{parameter.name} must be a real number or a regular array of them")
            return in_shape(xp.stack(items), parameter)

        # Some libraries work through NumPy, which would warn about a branch that is not taken.
        with nullcontext() if _compat().is_torch_namespace(xp) else np.errstate(all="ignore"):
            arrays = list(map(joined, arguments, plan.parameters))
            batch = tuple(batch_shape(arrays, plan.parameters))
            inputs = [
                x[(..., *at)]
                for x, p in zip(arrays, plan.parameters, strict=True)
                for at in product(*map(range, p.shape))
            ]
            outputs = [xp.broadcast_to(x, batch) for x in self._outputs(xp, inputs, converted)]
        parts = zip(plan.results.split(outputs), plan.results.parts, strict=True)
        return [xp.reshape(xp.stack(entries, axis=-1), batch + part.shape) for entries, part in parts]

    def _outputs(self, xp: Any, inputs: list[Any], constant: Callable[[float], Any]) -> list[Any]:
        """Return an array for each output of the plan. Every other array is let go after its last use."""
        values: dict[int, Any] = {}
        for k, (operation, operands, data) in enumerate(self.plan.steps):
            if operation in ("input", "constant"):
                values[k] = inputs[data] if operation == "input" else constant(data)
                continue
            function = _OPERATORS.get(operation) or getattr(xp, _RENAMED.get(operation, operation))
            values[k] = function(*(values[j] for j in operands))
            for j in operands:
                if self._last_uses[j] == k:
                    values.pop(j, None)
        return [values[k] for k in self.plan.outputs]


def _compat() -> Any:
    try:
        import array_api_compat
    except ImportError:
        raise ArgumentError('the array back end needs array-api-compat: pip install "symrot[array]"') from None
    return array_api_compat


def _is_foreign(value: Any) -> bool:
    """Return whether a value is an array of a library other than NumPy. All else joins the library of those."""
    return not isinstance(value, _NUMPY_TYPES) and bool(_compat().is_array_api_obj(value))


def _foreign_in(value: Any) -> list[Any]:
    if isinstance(value, list | tuple):
        return [array for item in value if type(item) not in (int, float) for array in _foreign_in(item)]
    return [value] if _is_foreign(value) else []


def _home(arguments: tuple[Any, ...]) -> tuple[Any, Any]:
    """Return the arguments' library and device. JAX gets no device: it moves constants, and has none while tracing."""
    compat, arrays = _compat(), _foreign_in(arguments) or [np.empty(0)]
    try:
        xp = compat.array_namespace(*arrays)
    except TypeError:
        raise ArgumentError("the arguments are arrays of different libraries") from None
    return xp, None if compat.is_jax_namespace(xp) else compat.device(arrays[0])


def _checked(xp: Any, array: Any, parameter: Parameter, dtype: Any) -> Any:
    if not xp.isdtype(array.dtype, ("bool", "integral", "real floating")):
        raise ArgumentError(f"{parameter.name} must hold real numbers, not {array.dtype}")
    return xp.astype(in_shape(array, parameter), dtype, copy=False)
