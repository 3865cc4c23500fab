"""Translation of SymPy expressions to the checker's terms, with every symbol real."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from itertools import count
from typing import Any

import sympy as sp
from flint import fmpq
from mpmath import libmp
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ... import limits
from ...errors import LimitError, SymrotError
from ...geometry.constants import Held
from ...geometry.scalars import Entire, Stumpff
from ...terms.calculus.derivatives import RoundingError
from .terms import NEG, NONNEG, NONPOS, NONZERO, POS, ZERO, Terms

SIGNS = {"==": ZERO, "!=": NONZERO, "<": NEG, "<=": NONPOS, ">": POS, ">=": NONNEG}
_FLOAT_NOISE = 1e-9


class Unsupported(SymrotError):
    """An expression outside the language of terms."""


class Lowering:
    """A table of terms that gives the number of each expression. Symbols of one name are one variable."""

    def __init__(self) -> None:
        self.terms = Terms()
        self.symbols: dict[int, sp.Expr] = {}  # what each variable was
        self.sources: dict[int, sp.Expr] = {}  # an expression for each term that came from one
        self.noise = 0.0  # relative differences below this may come from rounding done before the claim was made
        self._numbers: dict[sp.Basic, int] = {}

    def __call__(self, expr: sp.Basic) -> int:
        if (i := self._numbers.get(expr)) is None:
            i = self._numbers[expr] = self._lower(expr)
            self.sources.setdefault(i, expr)
        return i

    @property
    def has_floats(self) -> bool:
        return self.noise > 0

    def atoms(self) -> list[sp.Basic]:
        """Return every expression that was read as a variable."""
        return [expr for expr, i in self._numbers.items() if i in self.symbols and not expr.is_number]

    def _lower(self, expr: Any) -> int:
        make = self.terms.make
        if expr.is_Add or expr.is_Mul:
            return make("add" if expr.is_Add else "mul", None, *[self(argument) for argument in expr.args])
        if expr.is_Rational:
            return self.terms.number(fmpq(expr.p, expr.q))
        if expr.is_Symbol:
            return self._variable(expr)
        if expr.is_Pow:
            return self._power(expr.base, expr.exp)
        if rule := _RULES.get(type(expr)):
            return rule(self, *[self(argument) for argument in expr.args])
        if isinstance(expr, MatrixElement | AppliedUndef | sp.Indexed):
            return self._variable(expr)
        if _is_ordinary_float(expr):
            self.noise = max(self.noise, _FLOAT_NOISE, 2.0 ** (3 - expr._prec))
            return self.terms.number(fmpq(*_shortest_decimal(expr).as_integer_ratio()))
        if isinstance(expr, sp.Piecewise):
            return self._cases(expr)
        if (definition := _definition(expr)) != expr:
            return self(definition)
        if _is_rate(expr):
            return self._variable(expr)
        if expr in (sp.nan, sp.zoo, sp.oo, -sp.oo):
            return make("undefined")
        name = "complex numbers" if expr is sp.I else type(expr).__name__
        raise Unsupported(f"the prover does not handle {name}")

    def _variable(self, expr: sp.Expr) -> int:
        """Return the variable for an unknown. Only symbols and rounding errors go by name: others may print alike."""
        if expr.is_Dummy:
            name = f"{expr}#{expr.dummy_index}"
        else:
            name = expr.name if type(expr) in (sp.Symbol, RoundingError) else expr
        i = self.terms.make("var", name)
        self.symbols.setdefault(i, expr)
        return i

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> int:
        if _is_ordinary_float(exponent) and (ratio := _shortest_decimal(exponent).as_integer_ratio())[1] <= 2:
            exponent = sp.Rational(*ratio)
        if not exponent.is_Rational:
            return self.terms.make("power", None, self(base), self(exponent))
        if abs(exponent.p) > limits.EXPONENT**2 or exponent.q > limits.EXPONENT:
            raise LimitError(f"an exponent is past the limit of {limits.EXPONENT}")
        i, q = self(base), exponent.q
        while q % 2 == 0:
            i, q = self.sqrt(i), q // 2
        if q > 1:
            i = self.terms.make("root", q, i)
        return i if exponent.p == 1 else self.power(i, exponent.p)

    def _cases(self, expr: sp.Piecewise) -> int:
        result = self.terms.make("undefined")
        for value, condition in reversed([pair.args for pair in expr.args]):
            result = self._choice(condition, self(value), result)
        return result

    def _choice(self, condition: Any, then: int, otherwise: int) -> int:
        if condition in (sp.true, sp.false):
            return then if condition else otherwise
        if isinstance(condition, sp.Rel):
            test = self.minus(self(condition.lhs), self(condition.rhs))
            self.sources.setdefault(test, condition.lhs - condition.rhs)
            return self.terms.make("if", SIGNS[condition.rel_op], test, then, otherwise)
        if isinstance(condition, sp.Not):
            return self._choice(condition.args[0], otherwise, then)
        if isinstance(condition, sp.ITE):
            test, *branches = condition.args
            return self._choice(test, *(self._choice(inner, then, otherwise) for inner in branches))
        if not isinstance(condition, sp.And | sp.Or):
            raise Unsupported(f"the prover does not handle the condition {type(condition).__name__}")
        for part in condition.args:
            choice = self._choice(part, then, otherwise)
            then, otherwise = (choice, otherwise) if isinstance(condition, sp.And) else (then, choice)
        return choice

    def power(self, a: int, n: int) -> int:
        return self.terms.make("pow", n, a)

    def sqrt(self, a: int) -> int:
        return self.terms.make("root", 2, a)

    def over(self, a: int, b: int) -> int:
        return self.terms.make("mul", None, a, self.power(b, -1))

    def minus(self, a: int, b: int) -> int:
        if b == self.terms.number(0):
            return a
        return self.terms.make("add", None, a, self.terms.make("mul", None, self.terms.number(-1), b))

    def leg(self, a: int) -> int:
        """Return the term √(1 - a²)."""
        return self.sqrt(self.minus(self.terms.number(1), self.power(a, 2)))

    def of(self, operation: str, *children: int) -> int:
        return self.terms.make(operation, None, *children)

    def extreme(self, signs: int, *parts: int) -> int:
        best = parts[0]
        for part in parts[1:]:
            best = self.terms.make("if", signs, self.minus(best, part), best, part)
        return best

    def sign(self, a: int) -> int:
        number, make = self.terms.number, self.terms.make
        return make("if", POS, a, number(1), make("if", NONNEG, a, number(0), number(-1)))


def _definition(expr: sp.Basic) -> sp.Basic:
    """Return what an expression means in simpler ones, or itself if it has no such definition."""
    if isinstance(expr, Entire):
        return expr.branches()
    if isinstance(expr, sp.sinc):
        return Stumpff(1, expr.args[0] ** 2, evaluate=False)
    return expr.doit() if isinstance(expr, sp.Derivative | sp.Subs | sp.Determinant | sp.Trace) else expr


def _is_rate(expr: sp.Basic) -> bool:
    if isinstance(expr, sp.Subs):
        return _is_rate(expr.expr)
    return isinstance(expr, sp.Derivative) and isinstance(expr.expr, AppliedUndef)


def _is_ordinary_float(expr: sp.Basic) -> bool:
    return expr.is_Float and max(abs(expr._mpf_[2]), expr._prec) < limits.NUMBER_BITS


def _shortest_decimal(x: sp.Float) -> Decimal:
    """Return the decimal that was typed: the shortest that gives this number, and no other, at its precision."""
    precision = max(x._prec, x._mpf_[3])
    lengths = count(max(1, libmp.prec_to_dps(precision) - 1))
    decimals = (Decimal(libmp.to_str(x._mpf_, length)) for length in lengths)
    return next(d for d in decimals if libmp.from_rational(*d.as_integer_ratio(), precision, "n") == x._mpf_)


_RULES: dict[Any, Callable[..., int]] = {
    type(sp.pi): lambda t: t.of("pi"),
    type(sp.E): lambda t: t.of("exp", t.terms.number(1)),
    Held: lambda t, a: a,
    sp.sin: lambda t, a: t.of("sin", a),
    sp.cos: lambda t, a: t.of("cos", a),
    sp.tan: lambda t, a: t.over(t.of("sin", a), t.of("cos", a)),
    sp.cot: lambda t, a: t.over(t.of("cos", a), t.of("sin", a)),
    sp.sec: lambda t, a: t.power(t.of("cos", a), -1),
    sp.csc: lambda t, a: t.power(t.of("sin", a), -1),
    sp.atan2: lambda t, y, x: t.of("atan2", y, x),
    sp.atan: lambda t, a: t.of("atan2", a, t.terms.number(1)),
    sp.acot: lambda t, a: t.terms.make("if", ZERO, a, t(sp.pi / 2), t.of("atan2", t.power(a, -1), t.terms.number(1))),
    sp.asin: lambda t, a: t.of("atan2", a, t.leg(a)),
    sp.acos: lambda t, a: t.of("atan2", t.leg(a), a),
    sp.Abs: lambda t, a: t.sqrt(t.power(a, 2)),
    sp.sign: Lowering.sign,
    sp.Max: lambda t, *parts: t.extreme(NONNEG, *parts),
    sp.Min: lambda t, *parts: t.extreme(NONPOS, *parts),
    sp.exp: lambda t, a: t.of("exp", a),
    sp.log: lambda t, a, base=None: t.of("log", a) if base is None else t.over(t.of("log", a), t.of("log", base)),
}
