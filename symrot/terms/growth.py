"""A guard on how large values grow while a program is read."""

from __future__ import annotations

from typing import Any

import mpmath
import sympy as sp
from sympy.functions.elementary.piecewise import ExprCondPair

from .. import limits
from ..errors import LimitError, UndefinedError
from ..geometry.constants import Held, is_transparent
from ..geometry.values import Value, entries
from .core import check_exponent

_NOT_REAL = (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I)
_TOO_MANY_BITS = "this number is past the limit of {:,} bits"


class Growth:
    def __init__(self) -> None:
        self._seen: dict[sp.Basic, tuple[int, int, bool]] = {}  # size written out, depth, whether it has a symbol
        self._roughly: dict[sp.Basic, Any] = {}  # the constants among them
        self.steps = 0
        self.has_opaque_constants = False  # whether any has been seen whose sign SymPy would have to guess

    def admit(self, value: Value) -> Value:
        """Return the value, or raise an error if it is not real or is past the limits."""
        if not isinstance(value, str):
            for entry in entries(value):
                self._measure(entry)
        return value

    def _measure(self, node: sp.Basic) -> tuple[int, int, bool]:
        self.steps += 1
        if self.steps > limits.STEPS:
            raise LimitError(f"reading this takes more than the limit of {limits.STEPS:,} steps")
        if (known := self._seen.get(node)) is not None:
            return known
        size, depth, symbolic = 1, 0, bool(node.is_Symbol)
        for child_size, child_depth, child_symbolic in map(self._measure, node.args):
            size, depth, symbolic = size + child_size, max(depth, child_depth + 1), symbolic or child_symbolic
        if node.is_Rational:
            if max(abs(node.p), node.q).bit_length() > limits.NUMBER_BITS:
                raise LimitError(_TOO_MANY_BITS.format(limits.NUMBER_BITS))
        elif node.is_Pow and node.exp.is_Rational:
            check_exponent(node.exp)
        elif (not node.args and not symbolic and node in _NOT_REAL) or isinstance(node, sp.AccumBounds):
            raise UndefinedError("this has no real value")
        if depth > limits.DEPTH:
            raise LimitError(f"written out, this is nested deeper than the limit of {limits.DEPTH}")
        if size > (most := limits.WRITTEN_OUT if symbolic else limits.CONSTANT_WRITTEN_OUT):
            raise LimitError(f"written out, this has more than the limit of {most:,} operations")
        if not symbolic:
            self._admit_constant(node)
        self._seen[node] = size, depth, symbolic
        return size, depth, symbolic

    def _admit_constant(self, node: sp.Basic) -> None:
        """Refuse a huge or tiny constant. For the sine of exp(10¹²), SymPy would work out π to as many digits."""
        self.has_opaque_constants |= isinstance(node, sp.Expr) and not is_transparent(node)
        self._roughly[node] = rough = _roughly(node, [self._roughly[child] for child in node.args])
        if rough and mpmath.isfinite(rough) and abs(mpmath.mag(rough)) > limits.NUMBER_BITS + 2:
            raise LimitError(_TOO_MANY_BITS.format(limits.NUMBER_BITS))


def _roughly(node: sp.Basic, parts: list[Any]) -> Any:
    """Return an estimate of a constant in floating point, from those of its arguments."""
    try:
        if node.is_Rational:
            return mpmath.mpf(node.p) / node.q
        if node.is_Add or node.is_Mul:
            return (mpmath.fsum if node.is_Add else mpmath.fprod)(parts)
        if node.is_Pow:
            return mpmath.power(*parts) if node.exp.is_Rational else mpmath.exp(mpmath.log(parts[0]) * parts[1])
        if node.is_NumberSymbol:
            return mpmath.mpf(float(node))
        if isinstance(node, Held | sp.Abs | sp.Piecewise | ExprCondPair):
            return max(map(abs, parts))
        return getattr(mpmath, type(node).__name__)(*parts)
    except (AttributeError, ArithmeticError, TypeError, ValueError):  # a condition, or what rounding left undefined
        return mpmath.mpf(1)
