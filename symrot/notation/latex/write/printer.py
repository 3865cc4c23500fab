"""SymPy values to LaTeX that reads like a textbook."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.printing.latex import LatexPrinter

from ....errors import LimitError
from ....geometry.given import Given
from ....geometry.scalars import in_sines
from ....geometry.values import Value, as_value, entries, is_matrix, is_quaternion, rows_of, size
from ...names import GREEK_NAMES, spelled
from ...ordering import Ordering, is_negative, split_fraction

RELATIONS = {"==": "=", "!=": r"\ne", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "≈": r"\approx"}
_INVERSES = {sp.asin: r"\arcsin", sp.acos: r"\arccos", sp.atan: r"\arctan", sp.atan2: r"\operatorname{atan2}"}
_INVERSES |= {sp.sign: r"\operatorname{sign}", sp.log: r"\ln", sp.exp: r"\exp"}
_ESCAPES = {c: "\\" + c for c in "#$%&_{}"} | dict.fromkeys("\\^~", "?")
_VECTOR_PARTS = {"par": r"\parallel", "perp": r"\perp"}
_MOST_NODES = 500_000
# `t1` and `t_1` are two names that both print as t₁. This invisible mark after the first lets it be read back.
JOINED = "{}"


def word(text: str) -> str:
    """Return the LaTeX for a run of letters and digits. Nothing in it can act as a command."""
    if text in GREEK_NAMES and text != "omicron":
        return "\\" + text
    if re.fullmatch(r"[A-Za-z]|[0-9]+", text):
        return text
    escaped = "".join(_ESCAPES.get(c, c) if c.isprintable() else "?" for c in text)
    return rf"\mathit{{{escaped}}}" if text.isascii() else rf"\text{{{escaped}}}"


def _bold(text: str) -> str:
    if text.startswith(r"\mathit"):
        return text.replace(r"\mathit", r"\mathbf", 1)
    return rf"\boldsymbol{{{text}}}" if text.startswith("\\") else rf"\mathbf{{{text}}}"


def name_latex(name: str, mark: str = "", bold: bool = False) -> str:
    """Return the LaTeX for a name such as `theta_1`, `t1`, `sx`, `u[2]`, `R.w`, `a_dot` or `x'`, as in a book."""
    match = re.fullmatch(r"(.+?)(?:_(d{1,3})ot)?('*)(?:\[([0-9]+)(?:, ?([0-9]+))?\]|\.([wxyz]))?", spelled(name), re.S)
    if match is None:
        return word(name)
    head, dots, primes, *index = match.groups()
    below = [part for part in index if part]
    joined = re.fullmatch(r"([A-Za-z]+)([0-9]+)", head) or re.fullmatch(r"([a-ce-z]|omega)([xyz])", head)
    if split := joined or re.fullmatch(r"([A-Za-z]+[0-9]*)_([A-Za-z0-9]+)", head):
        head, own = split.groups()
        label = _VECTOR_PARTS[own] if bold and own in _VECTOR_PARTS else word(own)
        below = [label, ",", *below] if below else [label]
    letter = _bold(word(head)) if bold and head.isascii() else word(head)
    top = rf"\{dots}ot{{{letter}}}" if dots else letter
    return top + primes + (f"_{{{''.join(below)}}}" if below else "") + (mark if joined else "")


def bracketed(text: str) -> str:
    tall = any(command in text for command in (r"\frac", r"\begin", r"\sqrt", r"\left"))
    return rf"\left({text}\right)" if tall else f"({text})"


def matrix_latex(rows: Sequence[Sequence[str]]) -> str:
    return r"\begin{bmatrix}" + r" \\ ".join(" & ".join(row) for row in rows) + r"\end{bmatrix}"


class Latex(LatexPrinter):
    """With a `mark` it writes what can be read back, and without one only what a book would print."""

    def __init__(self, order: Sequence[sp.Symbol] = (), mark: str = "") -> None:
        super().__init__({"ln_notation": True})
        self.ordering, self.mark = Ordering(order), mark

    def __call__(self, value: Value) -> str:
        if is_quaternion(value):
            parts = bracketed(", ".join(map(self, entries(value))))
            return rf"\operatorname{{quat}}{parts}" if self.mark else parts
        if is_matrix(value):
            return matrix_latex([[self(entry) for entry in row] for row in rows_of(value)])
        return self._print(self.ordering.oriented(in_sines(value)))

    def condition(self, given: Given) -> str:
        return f"{self(given.expr)} {RELATIONS[given.relation]} 0"

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return name_latex(expr.name, self.mark)

    _print_Dummy = _print_MatrixSymbol = _print_Symbol

    def _hprint_Function(self, func: str) -> str:
        return name_latex(func)

    def _print_Add(self, expr: sp.Expr, order: Any = None) -> str:
        first, *rest = (self._print(term) for term in self.ordering.terms(expr))
        return first + "".join(f" - {term[1:]}" if term.startswith("-") else f" + {term}" for term in rest)

    def _print_Rational(self, expr: sp.Rational) -> str:
        return str(expr.p) if expr.q == 1 else self._print_Mul(expr)

    def _print_Mul(self, expr: sp.Expr) -> str:
        above, below = split_fraction(expr)
        sign = "-" if is_negative(expr) else ""
        if not below:
            return sign + self._product(above)
        trigonometric = [f for f in above if isinstance(f.as_base_exp()[0], TrigonometricFunction)]
        if trigonometric and len(below) == 1 and below[0].is_Integer:  # ½ cos θ
            plain = [f for f in above if f not in trigonometric]
            return rf"{sign}\frac{{{self._product(plain)}}}{{{below[0]}}} {self._product(trigonometric)}"
        return rf"{sign}\frac{{{self._product(above, True)}}}{{{self._product(below, True)}}}"

    def _product(self, factors: list[sp.Expr], alone: bool = False) -> str:
        if alone and len(factors) == 1:
            return self._print(factors[0])
        ordered = self.ordering.factors(factors)
        parts = [bracketed(self._print(f)) if f.is_Add or f.is_Mul else self._print(f) for f in ordered]
        text = parts[0] if parts else "1"
        for before, part in pairwise(parts):
            words = any(side.startswith((r"\mathit", r"\text")) for side in (before, part))
            text += (r" \cdot " if part[0].isdigit() else r" \, " if words else " ") + part
        return text

    def _print_Pow(self, expr: sp.Pow) -> str:
        base, exponent = expr.args
        if exponent.is_Rational and exponent < 0:
            return self._print_Mul(expr)
        if exponent.is_Rational and exponent.p == 1:
            order = f"[{exponent.q}]" if exponent.q > 2 else ""
            return rf"\sqrt{order}{{{self._print(base)}}}"
        power = f"{exponent.p}/{exponent.q}" if exponent.is_Rational and exponent.q > 1 else self._print(exponent)
        if isinstance(base, TrigonometricFunction) and exponent.is_Integer:
            return self._print_Function(base, power)
        text = self._print(base)
        bare = base.is_Symbol or base is sp.pi or isinstance(base, sp.Abs) or (base.is_Integer and base > 0)
        if not bare:
            text = bracketed(text)
        elif "'" in text or text.endswith(JOINED):
            text = f"{{{text}}}"
        return f"{text}^{{{power}}}"

    def _print_Function(self, expr: sp.Function, exp: str | None = None) -> str:
        power = f"^{{{exp}}}" if exp else ""
        if expr.func in _INVERSES:
            return _INVERSES[expr.func] + bracketed(", ".join(map(self._print, expr.args))) + power
        if not isinstance(expr, TrigonometricFunction):
            return super()._print_Function(expr, exp)
        angle, name = expr.args[0], type(expr).__name__
        coefficient, rest = angle.as_coeff_Mul()
        text = self._print(angle)
        if rest is sp.pi and coefficient.is_Rational and (coefficient * 180).is_Integer:
            text = rf"{coefficient * 180}^{{\circ}}"
        bare = coefficient > 0 and (rest.is_Symbol or rest is sp.pi or angle.is_Integer)
        return rf"\{name}{power}" + (f" {text}" if bare else bracketed(text))

    _print_log = _print_ExpBase = _print_Function

    def _print_Exp1(self, expr: sp.Expr, exp: str | None = None) -> str:
        return r"\exp(1)"

    def _print_Abs(self, expr: sp.Abs, exp: str | None = None) -> str:
        return rf"\left|{self._print(expr.args[0])}\right|"

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        rows = [
            self._print(value)
            + (r" & \text{otherwise}" if test is sp.true else rf" & \text{{if }} {self._print(test)}")
            for value, test in (pair.args for pair in expr.args)
        ]
        return r"\begin{cases}" + r" \\ ".join(rows) + r"\end{cases}"


def latex(expr: Any, order: Sequence[sp.Symbol] = ()) -> str:
    r"""Return the LaTeX for a scalar, matrix or quaternion. Factors follow `order`, or else the alphabet.

    >>> alpha, beta = sp.symbols("alpha beta")
    >>> print(latex(sp.sin(beta) * sp.cos(alpha) - sp.cos(alpha - beta) ** 2))
    \cos \alpha \sin \beta - \cos^{2}(\alpha - \beta)
    """
    value = expr if isinstance(expr, sp.Rel) else as_value(expr)
    if sum(map(size, entries(value))) > _MOST_NODES:
        raise LimitError("this is too long to write out")
    return Latex(order, mark=JOINED)(value)
