"""What a plan is made from: scalar expressions, with the names and shapes of their arguments and results."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from ...errors import ArgumentError, suggestion
from ...geometry.values import Scalar
from ...notation.names import spelled
from ...terms.members import Convention


class Parameter(NamedTuple):
    name: str
    shape: tuple[int, ...]  # () for a scalar

    @property
    def size(self) -> int:
        return prod(self.shape)


class Results(NamedTuple):
    """What a function gives: one value, or several in a tuple, a list or a dict."""

    parts: tuple[Parameter, ...]  # named by the dict's keys; else `out` for one, and `out1`, `out2`, … for several
    container: type | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        """Return the shape of the one value. Several count as one long vector."""
        return (sum(part.size for part in self.parts),) if self.container else self.parts[0].shape

    def split(self, scalars: Sequence[Any]) -> list[list[Any]]:
        """Return the scalars of each part, given those of all."""
        rest = iter(scalars)
        return [[next(rest) for _ in range(part.size)] for part in self.parts]

    def packed(self, values: Sequence[Any]) -> Any:
        """Return a value for each part, in the container in which they were asked for."""
        if self.container is dict:
            return {part.name: value for part, value in zip(self.parts, values, strict=True)}
        return self.container(values) if self.container else values[0]


class Formula(NamedTuple):
    """`inputs` numbers the scalars of all the parameters in order, row by row. `outputs` lists those of the results."""

    parameters: tuple[Parameter, ...]
    inputs: dict[object, int]
    outputs: list[Scalar]
    results: Results
    convention: Convention = Convention()
    dtype: str = "float64"  # or "float32"
    differentiable: bool = False  # whether the steps themselves will be differentiated, as by JAX
    is_from_text: bool = False

    @property
    def shape(self) -> tuple[int, ...]:
        return self.results.shape

    def input_number(self, atom: sp.Basic) -> int:
        key = key_of(atom)
        if key not in self.inputs:
            advice = suggestion(str(key), [parameter.name for parameter in self.parameters])
            raise ArgumentError(f"the expression uses {atom}, which is not among the arguments{advice}")
        return self.inputs[key]


def is_input(node: sp.Basic) -> bool:
    return isinstance(node, sp.Symbol | MatrixElement | sp.Derivative | sp.core.function.AppliedUndef)


def key_of(atom: sp.Basic) -> object:
    """Return what identifies an input. Symbols of one name are one input, whatever SymPy assumes of them."""
    return atom if atom.is_Dummy else spelled(atom.name if isinstance(atom, sp.Symbol) else str(atom))
