"""Constants whose sign SymPy would guess from floating point: enclosing them, and keeping them out of its sight."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

import sympy as sp

from .values import Scalar, nodes

_PRECISION = 400
_MOST_QUARTERS, _LEAST_REMAINDER = 1e12, 1e-30  # of a turn, in an angle that SymPy can place on the circle


class Held(sp.Expr):
    """A real constant of which SymPy knows nothing else, so that it draws no conclusion from its size."""

    is_real = is_commutative = True
    is_number = False


def is_transparent(constant: Scalar) -> bool:
    """Return whether a constant is a product of rationals, π and their roots, which shows its sign exactly."""
    for factor in sp.Mul.make_args(constant):
        base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
        if not (exponent.is_Rational and (base is sp.pi or (base.is_Rational and (base > 0 or exponent == 1)))):
            return False
    return True


@cache
def _intervals() -> Any:
    from mpmath.ctx_iv import MPIntervalContext

    context = MPIntervalContext()
    context.prec = _PRECISION
    return context


def enclosure(expr: Scalar, point: Mapping[sp.Basic, float] | None = None) -> Any:
    """Return an interval that holds the value, or None if there is no value or no rule for one of its functions."""
    iv, found = _intervals(), dict[sp.Basic, Any]()
    try:
        for node in nodes([expr]):
            if point and node in point:
                found[node] = iv.mpf(point[node])
            else:
                found[node] = _enclosed(iv, node, [found[child] for child in node.args])
    except (ArithmeticError, LookupError, NotImplementedError, ValueError):
        return None
    return found[expr] if isinstance(found[expr], iv.mpf) else None


def _enclosed(iv: Any, node: sp.Basic, parts: list[Any]) -> Any:
    if node.is_Rational or node.is_Float:
        exact = sp.Rational(node)
        return iv.mpf(exact.p) / exact.q
    if node.is_Pow:
        if node.exp.is_Integer:
            return parts[0] ** int(node.exp)
        return iv.exp(iv.log(parts[0]) * parts[1])
    return _RULES[type(node)](iv, *parts)


_RULES: dict[Any, Any] = {
    sp.Add: lambda iv, *parts: sum(parts),
    sp.Mul: lambda iv, *parts: iv.fprod(parts),
    Held: lambda iv, x: x,
    type(sp.pi): lambda iv: +iv.pi,
    type(sp.E): lambda iv: +iv.e,
    sp.Abs: lambda iv, x: abs(x),
    sp.sin: lambda iv, x: iv.sin(x),
    sp.cos: lambda iv, x: iv.cos(x),
    sp.tan: lambda iv, x: iv.sin(x) / iv.cos(x),
    sp.cot: lambda iv, x: iv.cos(x) / iv.sin(x),
    sp.exp: lambda iv, x: iv.exp(x),
    sp.log: lambda iv, x: iv.log(x),
    sp.atan: lambda iv, x: iv.atan2(x, 1),
    sp.atan2: lambda iv, y, x: iv.atan2(y, x),
    sp.asin: lambda iv, x: iv.atan2(x, iv.sqrt(1 - x**2)),
    sp.acos: lambda iv, x: iv.atan2(iv.sqrt(1 - x**2), x),
}


def certain_sign(constant: Scalar) -> int | None:
    """Return the sign of a constant as 1, 0 or -1, or None if intervals do not settle it.

    >>> certain_sign(sp.pi - 3), certain_sign(sp.asin(sp.sin(1) ** 2 + sp.cos(1) ** 2 - 1, evaluate=False))
    (1, None)
    """
    if constant.is_Rational or constant.is_Float:
        return int(sp.sign(constant))
    interval = enclosure(constant)
    return None if interval is None else 1 if interval.a > 0 else -1 if interval.b < 0 else None


def misleads(expr: Scalar) -> bool:
    """Return whether an expression holds a constant on which SymPy's floating point is not to be trusted.

    >>> misleads(sp.pi - 3), misleads(sp.asin(sp.sin(1) ** 2 + sp.cos(1) ** 2 - 1)), misleads(sp.cos(10**200))
    (False, True, True)
    """
    parts = nodes([expr], into=lambda node: not isinstance(node, Held))
    return any(
        _is_misjudged(x) for x in parts if (x.is_Add or x.is_Function) and isinstance(x, sp.Expr) and x.is_number
    )


@lru_cache(maxsize=1024)
def _is_misjudged(constant: Scalar) -> bool:
    """Return whether SymPy sees a sign that intervals do not confirm, or would reduce an angle inaccurately."""
    if (interval := enclosure(constant)) is None:
        return False
    if constant.func in (sp.sin, sp.cos, sp.tan, sp.cot):
        quarters = enclosure(2 * constant.args[0] / sp.pi)
        if not abs(quarters).b < _MOST_QUARTERS or abs(quarters - round(float(quarters.mid))).a < _LEAST_REMAINDER:
            return True
    return bool(
        (constant.is_extended_positive and not interval.a > 0) or (constant.is_extended_negative and not interval.b < 0)
    )
