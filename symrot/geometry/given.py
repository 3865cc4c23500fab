"""Constraints on symbols: an expression compared with zero."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp


class Given(NamedTuple):
    """The constraint `expr relation 0`, where the relation is one of == != < <= > >=."""

    expr: sp.Expr
    relation: str


def sphere_symbols(equation: sp.Expr) -> list[sp.Symbol]:
    """Return the symbols of ±(x² + y² + … - 1), or an empty list if the expression has another form."""
    for side in (equation, -equation):
        squares = sp.Add.make_args(side + 1)
        if len(squares) > 1 and all(s.is_Pow and s.exp == 2 and s.base.is_Symbol for s in squares):
            return [s.base for s in squares]
    return []


def whole(x: sp.Expr) -> Given:
    """Return the constraint that x is an integer, which is that sin πx is zero."""
    return Given(sp.sin(sp.pi * x, evaluate=False), "==")
