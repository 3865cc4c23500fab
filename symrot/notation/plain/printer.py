"""SymPy values back to the plain notation."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp
from sympy.printing.str import StrPrinter

from ...geometry.given import Given
from ...geometry.scalars import in_sines
from ...geometry.values import Value, entries, is_matrix, is_quaternion, rows_of
from ..ordering import Ordering, is_negative, split_fraction

_GRID_WIDTH = 160


class _Printer(StrPrinter):
    def __init__(self, order: Sequence[sp.Symbol]) -> None:
        super().__init__()
        self.ordering = Ordering(order)

    def _print_Add(self, expr: sp.Expr, order: object = None) -> str:
        first, *rest = (self._print(term) for term in self.ordering.terms(expr))
        return first + "".join(f" - {term[1:]}" if term.startswith("-") else f" + {term}" for term in rest)

    def _print_Mul(self, expr: sp.Expr) -> str:
        above, below = ([self._factor(f) for f in self.ordering.factors(side)] for side in split_fraction(expr))
        line = ("-" if is_negative(expr) else "") + ("*".join(above) or "1")
        return line + ("" if not below else f"/{below[0]}" if len(below) == 1 else f"/({'*'.join(below)})")

    def _factor(self, expr: sp.Expr) -> str:
        return f"({self._print(expr)})" if expr.is_Add or expr.is_Mul else self._print(expr)

    def _print_Pow(self, expr: sp.Pow, rational: bool = False) -> str:
        if expr.exp.is_Rational and expr.exp < 0:
            return self._print_Mul(expr)
        if expr.exp == sp.S.Half:
            return f"sqrt({self._print(expr.base)})"
        bare = [x.is_Symbol or x.is_Function or x is sp.pi or (x.is_Integer and x >= 0) for x in expr.args]
        return "^".join(self._print(x) if ok else f"({self._print(x)})" for x, ok in zip(expr.args, bare, strict=True))

    def _print_Abs(self, expr: sp.Abs) -> str:
        return f"abs({self._print(expr.args[0])})"

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        cases = [(self._print(value), condition) for value, condition in (pair.args for pair in expr.args)]
        return f"({' '.join(v if c is sp.true else f'{v} if {self._print(c)} else' for v, c in cases)})"

    def _print_Relational(self, expr: sp.Rel) -> str:
        return f"{self._print(expr.lhs)} {expr.rel_op} {self._print(expr.rhs)}"

    def _print_ITE(self, expr: sp.ITE) -> str:
        """Return the condition that SymPy makes of a comparison with a value by cases."""
        test, then, otherwise = expr.args
        return self._print((test & then) | (~test & otherwise))

    def _print_And(self, expr: sp.And) -> str:
        return f"({' and '.join(map(self._print, expr.args))})"

    def _print_Or(self, expr: sp.Or) -> str:
        return f"({' or '.join(map(self._print, expr.args))})"

    def _print_Not(self, expr: sp.Not) -> str:
        return f"not {self._print(expr.args[0])}"


def plain(value: Value, order: Sequence[sp.Symbol] = (), by_rows: bool = False) -> str:
    """Return a value in the plain notation, on one line. `by_rows` is for a program in which [x, y, z] is a row.

    >>> a, b = sp.symbols("a b")
    >>> plain(sp.sin(b) * sp.cos(a) ** 2 / 2 - a)
    'cos(a)^2*sin(b)/2 - a'
    """
    printer = _Printer(order)
    write, value = printer.doprint, printer.ordering.oriented(in_sines(value))
    if is_quaternion(value):
        return f"quat({', '.join(map(write, entries(value)))})"
    if not is_matrix(value):
        return write(value)
    rows = [", ".join(map(write, row)) for row in rows_of(value)]
    return f"[{', '.join(rows if value.cols == 1 and not by_rows else (f'[{row}]' for row in rows))}]"


def grid(value: Value, order: Sequence[sp.Symbol] = (), by_rows: bool = False) -> str:
    """Return a matrix with a line for each row, and its columns lined up if they fit."""
    if not is_matrix(value) or value.cols == 1:
        return plain(value, order, by_rows)
    cells = [[plain(entry, order) for entry in row] for row in rows_of(value)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    if sum(widths) > _GRID_WIDTH:
        return "[" + ",\n ".join("[" + ",\n  ".join(row) + "]" for row in cells) + "]"
    return "[" + ",\n ".join(f"[{', '.join(map(str.rjust, row, widths))}]" for row in cells) + "]"


def condition(given: Given, order: Sequence[sp.Symbol] = ()) -> str:
    return f"{plain(given.expr, order)} {given.relation} 0"
