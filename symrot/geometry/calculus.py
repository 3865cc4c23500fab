"""Derivatives of real expressions, visiting each shared part once."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp
from sympy.functions.elementary.piecewise import ExprCondPair

from ..errors import ArgumentError
from .algebra import inner
from .constants import Held
from .scalars import Entire, call, rebuild, substitute
from .values import Scalar, Value, entries, like, nodes

_SLOTS = sp.symbols("u v", real=True, cls=sp.Dummy)


def derivative(value: Value, rates: Mapping[sp.Symbol, Scalar]) -> Value:
    """Return Σ ∂value/∂x · rates[x]. Symbols with no rate are constants."""
    d: dict[sp.Basic, Scalar] = {}
    one_of = {node: node for node in nodes(entries(value))}  # SymPy compares equal copies in full, so make none
    for node in list(one_of):
        changes = [d[child] for child in node.args]
        if not isinstance(node, sp.Expr) or all(change == 0 for change in changes):
            d[node] = changes[0] if isinstance(node, ExprCondPair) else rates.get(node, sp.S.Zero)
        elif isinstance(node, sp.Piecewise):
            pairs = zip(changes, node.args, strict=True)
            d[node] = rebuild(node, [call(ExprCondPair, change, pair.cond) for change, pair in pairs])
        else:
            partials = [_partial(node, at) if change != 0 else change for at, change in enumerate(changes)]
            terms = [inner([one_of.setdefault(a, a)], [b]) for a, b in zip(partials, changes, strict=True)]
            d[node] = sp.Add(*(one_of.setdefault(term, term) for term in terms))
        d[node] = one_of.setdefault(d[node], d[node])
    return like(value, (d[part] for part in entries(value)))


def _partial(node: Scalar, at: int) -> Scalar:
    arguments = node.args
    if node.is_Add or isinstance(node, Held):
        return sp.S.One
    if node.is_Mul:
        return sp.Mul(*arguments[:at], *arguments[at + 1 :])
    if node.is_Pow:
        return node * call(sp.log, node.base) if at else node.exp * call(sp.Pow, node.base, node.exp - 1)
    if isinstance(node, sp.Abs):
        return arguments[0] / node  # undefined at the corner
    if isinstance(node, sp.sign):
        return sp.S.Zero
    if isinstance(node, Entire):
        return node.fdiff(at + 1)
    if not node.is_Function or len(arguments) > len(_SLOTS):
        raise ArgumentError(f"cannot differentiate {type(node).__name__}")
    slots = _SLOTS[: len(arguments)]
    return substitute(node.func(*slots).diff(slots[at]), dict(zip(slots, arguments, strict=True)))
