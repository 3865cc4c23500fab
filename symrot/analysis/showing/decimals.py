"""Constants as correctly rounded decimals, by ball arithmetic, and angles in degrees."""

from __future__ import annotations

from decimal import Context, Decimal
from fractions import Fraction
from functools import partial

import sympy as sp
from flint import arb

from ...errors import LimitError, UndefinedError
from ...geometry.scalars import Entire, rebuild
from ...geometry.values import Scalar, rows_of, symbols_in
from ...proof.checker.lowering import Unsupported
from ...proof.checker.points import Point, Undefined, Unsure, constant_problem
from ...proof.checker.problems import problem_of
from ...proof.checker.ring import Budget
from ...proof.checker.terms import Terms
from ...proof.decide import holds, is_valid
from ...terms import core
from ...terms.operators import constant
from ...terms.term import Term
from .spelled import Spelled

_ANGLES = frozenset(("asin", "acos", "atan", "atan2", "acot", "asec", "acsc", "to_euler", "to_rotvec", "pi"))
_SPARE_BITS = (200, 1000, 8000)
_MOST_BITS = 200_000  # in the exponent of a number


def angle_entries(term: Term) -> list[bool]:
    """Return for each entry whether it is known to be an angle. A plain number on its own counts as one."""
    return [True] if constant(term) is not None or term.op is core.DECIMAL else _angles(term)


def _angles(term: Term) -> list[bool]:
    op, size = term.op, 4 if term.type.is_quaternion else term.type.size
    if op.name in _ANGLES or (op.name == "vee" and size == 3 and term.args[0].op.name == "logm"):
        return [True] * size
    if op in (core.BLOCKS, core.PICK, core.TRANSPOSE):
        marks = [_marked(part) for part in term.args]
        return [bool(x) for row in rows_of(op.formula(term, *marks)) for x in row]
    if op is core.ADD:
        return [any(marks) for marks in zip(*map(_angles, term.args), strict=True)]
    if op is core.MULTIPLY and len(rest := [x for x in term.args if not _is_number(x)]) == 1:
        return _angles(rest[0])
    return [op.name in ("norm", "abs") and all(_angles(term.args[0]))] * size


def _is_number(term: Term) -> bool:
    return term.op is core.DECIMAL or constant(term) is not None


def _marked(term: Term) -> sp.Basic:
    marks = [sp.Integer(int(mark)) for mark in _angles(term)]
    return marks[0] if term.type.is_scalar else sp.ImmutableMatrix(term.type.rows, term.type.cols, marks)


class Rounder:
    """The rounding of constants to `digits` significant digits. A decimal that has fewer is exact."""

    def __init__(self, digits: int) -> None:
        self.digits, self.is_exact = digits, True
        self.decimals: list[sp.Symbol] = []

    @staticmethod
    def is_constant(expr: sp.Basic) -> bool:
        return isinstance(expr, sp.Expr) and not symbols_in(expr)

    def in_degrees(self, angle: Scalar) -> Scalar:
        return self._written(self._rounded(angle * 180 / sp.pi), "°", r"^{\circ}")

    def within(self, expr: Scalar) -> Scalar:
        """Return an expression with a decimal for each largest constant, but for whole numbers and exponents."""
        if expr.is_Integer or expr.is_Symbol:
            return expr
        if self.is_constant(expr):
            return self._written(self._rounded(expr))
        if expr.is_Add or expr.is_Mul:
            fixed = expr.func(*filter(self.is_constant, expr.args))
            return expr.func(self.within(fixed), *(self.within(x) for x in expr.args if not self.is_constant(x)))
        if expr.is_Pow and expr.exp.is_Rational:
            return rebuild(expr, [self.within(expr.base), expr.exp])
        return expr if isinstance(expr, Entire) or not expr.args else rebuild(expr, list(map(self.within, expr.args)))

    def _written(self, number: Decimal, unit: str = "", unit_latex: str = "") -> Scalar:
        size = number.copy_abs()
        text = f"{size:f}" if -5 <= size.adjusted() < self.digits else f"{size:e}".replace("+", "")
        if not unit and text.isdigit():
            return sp.Integer(int(number))
        mantissa, _, power = text.partition("e")
        tex = rf"{mantissa} \cdot 10^{{{power}}}" if power else text
        self.decimals.append(Spelled(text + unit, (f"({tex})" if power and unit else tex) + unit_latex))
        return -self.decimals[-1] if number < 0 else self.decimals[-1]

    def _rounded(self, expr: Scalar) -> Decimal:
        if expr.is_Rational:
            return self._of_fraction(Fraction(expr.p, expr.q))
        for spare in _SPARE_BITS:
            if (ball := _enclosure(expr, 4 * self.digits + spare)) is None:
                continue
            middle, radius = _fraction(ball.mid()), _fraction(ball.rad())
            near = Fraction(0 if abs(middle) <= radius else _nearest(middle, self.digits + 1))
            if abs(middle - near) <= radius and holds([(expr, core.rational(near))]):  # zero, a tie, or exact
                return self._of_fraction(near)
            low, high = (_nearest(end, self.digits) for end in (middle - radius, middle + radius))
            if low == high:
                self.is_exact = False
                return self._padded(low)
        raise LimitError("a value is too near to zero, to a tie or to a jump to be rounded with certainty")

    def _of_fraction(self, x: Fraction) -> Decimal:
        number = _nearest(x, self.digits)
        if Fraction(number) == x:
            return number
        self.is_exact = False
        return self._padded(number)

    def _padded(self, number: Decimal) -> Decimal:
        sign, figures, _ = number.as_tuple()
        return Decimal((sign, (*figures, *[0] * (self.digits - len(figures))), number.adjusted() - self.digits + 1))


def _nearest(x: Fraction, digits: int) -> Decimal:
    """Return the nearest decimal with so many significant digits. A tie goes to the even digit."""
    return Context(prec=digits).divide(Decimal(x.numerator), Decimal(x.denominator))


def _fraction(exact: arb) -> Fraction:
    mantissa, exponent = map(int, exact.man_exp())
    if abs(exponent) > _MOST_BITS:
        raise LimitError("a value is too large or too small to write as a decimal")
    return mantissa * Fraction(2) ** exponent


def _enclosure(expr: Scalar, precision: int) -> arb | None:
    try:
        problem = problem_of([(expr, expr)], ())[1]
        ball = Point(problem.terms, {}, partial(_vanishes, problem.terms), precision).ball(problem.goals[0][0])
    except Undefined:
        raise UndefinedError("this is undefined") from None
    except (Unsure, Unsupported):
        return None
    return ball if ball.is_finite() else None


def _vanishes(terms: Terms, i: int) -> bool:
    return is_valid(constant_problem(terms, i, {}), Budget())
