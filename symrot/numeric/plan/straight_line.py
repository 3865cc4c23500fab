"""The straight-line program that every back end and language is made from."""

from __future__ import annotations

from typing import Any, NamedTuple

from .formula import Parameter, Results

ARITHMETIC = ("add", "sub", "mul", "div", "neg")
COMPARISONS = {"lt": "<", "le": "<=", "eq": "==", "ne": "!="}
LOGIC = ("and", "or", "not")
TESTS = (*COMPARISONS, *LOGIC)  # the operations that give a truth value
# These have the same name in C's <math.h>.
FUNCTIONS = (
    *("sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "exp", "log", "pow"),
    *("sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "fabs", "floor", "ceil", "expm1", "log1p"),
)
IN_NUMPY = {  # the name of NumPy's function for each operation
    **{name: f"arc{name[1:]}" if name.startswith("a") else name for name in FUNCTIONS},
    **{"add": "add", "sub": "subtract", "mul": "multiply", "div": "divide", "neg": "negative", "pow": "power"},
    **{"lt": "less", "le": "less_equal", "eq": "equal", "ne": "not_equal", "select": "where"},
    **{name: f"logical_{name}" for name in LOGIC},
}


class Step(NamedTuple):
    """An operation on earlier steps.

    Besides those listed above there are `input` and `constant` (with `data`), `select` (test, then, otherwise),
    and `foreign`, whose `data` is a SymPy Lambda.
    """

    operation: str
    operands: tuple[int, ...] = ()
    data: Any = None


class Plan(NamedTuple):
    parameters: tuple[Parameter, ...]
    steps: tuple[Step, ...]
    outputs: tuple[int, ...]  # the scalars of all the results in order, row by row
    results: Results
    dtype: str = "float64"

    @property
    def shape(self) -> tuple[int, ...]:
        return self.results.shape

    @property
    def arithmetic(self) -> int:
        """Return the number of additions, subtractions, multiplications, divisions and negations."""
        return sum(step.operation in ARITHMETIC for step in self.steps)
