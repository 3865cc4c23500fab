"""The reference back end: `sympy.lambdify` on the plan's shared steps, run on blocks that fit the cache."""

from __future__ import annotations

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import numpy as np
import sympy as sp

from ...errors import ArgumentError
from ..plan.straight_line import IN_NUMPY, Plan, Step
from .batches import Array, blocks

_BLOCK_VALUES = 400_000  # rows in a block × steps: a few megabytes of temporaries


class NumpyKernel:
    name = "numpy"

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.rows = max(256, min(8192, _BLOCK_VALUES // len(plan.steps)))
        inputs = sp.symbols(f"x:{sum(parameter.size for parameter in plan.parameters)}", seq=True)
        names = sp.symbols(f"t:{len(plan.steps)}", seq=True)
        namespace: dict[str, Any] = {}
        assignments = []
        for name, step in zip(names, plan.steps, strict=True):
            if step.operation == "input":
                assignments.append((name, inputs[step.data]))
            else:
                label = f"{step.operation}_{name if step.data is not None else ''}"
                namespace[label] = _implementation(step, np.dtype(plan.dtype).type)
                assignments.append((name, sp.Function(label)(*(names[k] for k in step.operands))))
        outputs = [names[k] for k in plan.outputs]
        self._function = sp.lambdify(inputs, outputs, [namespace], cse=lambda _: (assignments, outputs))

    def run(self, arguments: list[Array], outs: list[Array]) -> None:
        """Fill the results. Each array has a row for each point and a column for each scalar."""
        with np.errstate(all="ignore"):
            for rows in blocks(len(outs[0]), self.rows):
                columns = [column for argument in arguments for column in argument[rows].T]
                targets = [column for out in outs for column in out[rows].T]
                for target, column in zip(targets, self._function(*columns), strict=True):
                    target[...] = column


def _implementation(step: Step, real: Callable[[Any], Any]) -> Callable[..., Any]:
    if step.operation == "constant":
        return lambda: real(step.data)
    if step.operation != "foreign":
        return getattr(np, IN_NUMPY[step.operation])
    name = type(step.data.expr).__name__
    try:
        function = sp.lambdify(
            step.data.variables, step.data.expr, ["scipy", "numpy"] if find_spec("scipy") else "numpy"
        )
        with np.errstate(all="ignore"):
            trial = np.asarray(function(*(np.full(2, 0.5) for _ in step.operands)))
    except Exception as error:  # SymPy's printers and the code that they write fail in many ways
        raise ArgumentError(f"NumPy cannot evaluate {name}: {str(error).splitlines()[0]}") from None
    if trial.dtype.kind not in "biufc":
        raise ArgumentError(f"NumPy cannot evaluate {name}")
    return lambda *operands: _real(function(*operands))


def _real(values: Any) -> Any:
    return np.where(values.imag == 0, values.real, np.nan) if np.iscomplexobj(values) else values
