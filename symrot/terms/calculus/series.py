"""Removable singularities at zero, such as that of sin θ/θ, taken out before a Taylor polynomial is formed.

A part that depends on the variables only through one radius r is expanded in powers of r. That is a scalar variable,
its absolute value, or the length of a vector one. If no negative power is left, nor for the last two an odd one, it is
a smooth function of the variable, and its Taylor polynomial can stand in its place.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import factorial, prod
from typing import NamedTuple

from .. import core
from ..operators import MINUS_ONE, ONE, ZERO, apply, constant, has_decimal, inverse, number, scaled
from ..term import Term, subterms
from .derivatives import DERIVATIVES

_SPARE = 8  # powers worked out beyond the degree, as each division by r costs one
_SINGULAR = ("norm", "abs", "sqrt", "cot", "csc")
_HALF = Fraction(1, 2)


class NoSeries(Exception):
    """A term is not known to have an expansion."""


class Series(NamedTuple):
    """Σ parts[k]·r^(low + k). Nothing is known of the higher powers."""

    low: int
    parts: tuple[Term, ...]

    @property
    def end(self) -> int:
        return self.low + len(self.parts)

    def at(self, power: int) -> Term:
        return self.parts[power - self.low] if power >= self.low else ZERO


def _is_zero(part: Term) -> bool:
    """Return whether a coefficient is zero.

    Decimals stay terms, as ≈ lets them be off, unless they cancel as printed.
    """
    return part is ZERO or (part.op is not core.NUMBER and constant(part) == 0)


def _series(low: int, parts: Iterable[Term]) -> Series:
    kept = list(parts)
    zeros = next((k for k, part in enumerate(kept) if not _is_zero(part)), len(kept))
    return Series(low + zeros, tuple(kept[zeros:]))


def _plus(parts: Iterable[Term]) -> Term:
    every = list(parts)
    total = sum(x.data for x in every if x.op is core.NUMBER)
    rest = [x for x in every if x.op is not core.NUMBER] + ([number(total)] if total else [])
    return Term(core.ADD, *rest) if len(rest) > 1 else rest[0] if rest else ZERO


def _times(*parts: Term) -> Term:
    factor = number(prod(x.data for x in parts if x.op is core.NUMBER))
    rest = ([] if factor is ONE else [factor]) + [x for x in parts if x.op is not core.NUMBER]
    return factor if factor is ZERO or not rest else Term(core.MULTIPLY, *rest) if len(rest) > 1 else rest[0]


def _sum(*every: Series) -> Series:
    end = min(x.end for x in every)
    low = min(x.low for x in every)
    return _series(low, (_plus(x.at(k) for x in every) for k in range(low, end)))


def _product(a: Series, *others: Series) -> Series:
    for b in others:
        count = min(len(a.parts), len(b.parts))
        parts = (_plus(_times(a.parts[j], b.parts[k - j]) for j in range(k + 1)) for k in range(count))
        a = _series(a.low + b.low, parts)
    return a


def _power(a: Series, n: Fraction, written: Term | None = None) -> Series:
    """Return aⁿ by Miller's recurrence, if a's first part is not zero. A decimal exponent is kept as `written`."""
    if not a.parts or (n.denominator > 1 and a.low):
        raise NoSeries
    first, exponent = a.parts[0], written or number(n)
    if first.op is core.NUMBER and (n.denominator == 1 or first is ONE) and abs(n) <= _SPARE:
        parts = [number(first.data**n.numerator)]
    else:
        parts = [Term(core.POWER, first, exponent)]
    over = number(1 / first.data) if first.op is core.NUMBER else inverse(first)
    for k in range(1, len(a.parts)):
        weights = (_plus([_times(number(j), exponent), number(j - k)]) for j in range(1, k + 1))
        earlier = (_times(number(Fraction(1, k)), w, a.parts[j], parts[k - j]) for j, w in enumerate(weights, 1))
        parts.append(_times(over, _plus(earlier)))
    return Series(int(a.low * n), tuple(parts))


def _coefficient(name: str, k: int) -> Fraction:
    """Return the coefficient of xᵏ in a function's series about zero; for log, in that of log(1 + x)."""
    half, is_odd = divmod(k, 2)
    if name in ("exp", "sinh", "cosh", "sin", "cos"):
        is_there = name == "exp" or is_odd == name.startswith("sin")
        return Fraction(is_there * (-1 if name in ("sin", "cos") else 1) ** half, factorial(k))
    if name == "sinc":
        return _coefficient("sin", k + 1)
    if name == "atan":
        return Fraction(is_odd * (-1) ** half, k or 1)
    if name == "asin":
        return Fraction(is_odd * factorial(2 * half), 4**half * factorial(half) ** 2 * (k or 1))
    if name == "log":
        return Fraction(-((-1) ** k), k) if k else Fraction(0)
    raise NoSeries


_QUOTIENTS = {"tan": ("sin", "cos"), "cot": ("cos", "sin"), "tanh": ("sinh", "cosh"), "sec": ("", "cos")}
_QUOTIENTS |= {"csc": ("", "sin")}


class _Expansion:
    """The series of terms in powers of one radius. `fixed` holds the terms that do not vary.

    With `in_size` the radius of a scalar is its absolute value.
    """

    def __init__(self, variable: Term, fixed: set[Term], length: int, in_size: bool = False) -> None:
        self.variable, self.fixed, self.length = variable, fixed, length
        self.is_signed = variable.type.is_scalar and not in_size
        self._known: dict[Term, Series] = {}
        self._needs: dict[Term, Term] = {}  # for a power, a term that is defined where its series holds

    def of(self, term: Term) -> Series:
        if term not in self._known:
            self._known[term] = self._expanded(term)
        return self._known[term]

    def has_series(self, term: Term) -> bool:
        try:
            self.of(term)
        except NoSeries:
            return False
        return True

    def is_singular(self, term: Term) -> bool:
        """Return whether its last operation has no value or no derivative at zero."""
        if term in self.fixed or not self.has_series(term):
            return False
        return self.of(term).low < 0 or (term.op.name in ("norm", "sqrt", "abs") and self.of(term).low > 0)

    def _single(self, part: Term, power: int = 0) -> Series:
        return _series(power, [part, *[ZERO] * self.length])

    def _power_of_radius(self, term: Term) -> int:
        """Return the n for which a term is rⁿ by its form, or 0."""
        if self.is_signed:
            return int(term is self.variable)
        if term.op.name in ("norm", "abs", "dot") and set(term.args) == {self.variable}:
            return len(term.args)
        if term.op is core.POWER and term.args[0] is self.variable:
            return next((n for n in range(2, _SPARE + 1, 2) if term.args[1] is number(n)), 0)
        return int(term.op.name == "sqrt" and self._power_of_radius(term.args[0]) == 2)

    def _expanded(self, term: Term) -> Series:
        op, args = term.op, term.args
        if not term.type.is_scalar:
            raise NoSeries
        if term in self.fixed:
            return self._single(term if (value := constant(term)) is None or has_decimal(term) else number(value))
        if power := self._power_of_radius(term):
            return self._single(ONE, power)
        if op is core.ADD or op is core.MULTIPLY:
            return (_sum if op is core.ADD else _product)(*map(self.of, args))
        if op.name == "norm" and args[0].op is core.MULTIPLY and args[0].args[1:] == (self.variable,):
            factor = args[0].args[0]
            if factor in self.fixed and factor.type.is_scalar:
                return self._single(apply("abs", factor), 1)
        if op is core.INVERSE or op.name == "sqrt":
            return self._power(term, self.of(args[0]), Fraction(-1) if op is core.INVERSE else _HALF)
        return self._of_power(term) if op is core.POWER else self._of_call(term)

    def _of_power(self, term: Term) -> Series:
        base, exponent = term.args
        if (n := constant(exponent)) is None:
            return self._function("exp", _product(self.of(exponent), self._function("log", self.of(base))))
        is_product = n.denominator == 1 and 0 < n <= _SPARE
        return _product(*[self.of(base)] * int(n)) if is_product else self._power(term, self.of(base), n)

    def _of_call(self, term: Term) -> Series:
        """Return the series of an elementary function, from those of its arguments."""
        op, args = term.op, term.args
        if op.name == "atan2" and (run := self.of(args[1])).low == 0 and run.parts:
            self._needs[term] = Term(core.POWER, run.parts[0], number(-_HALF))  # it is atan(y/x) only where x > 0
            return self._function("atan", _product(self.of(args[0]), _power(run, Fraction(-1))))
        if len(args) != 1:
            raise NoSeries
        if op.name not in _QUOTIENTS:
            return self._function(op.name, self.of(args[0]))
        above, below = _QUOTIENTS[op.name]
        top, bottom = (self._function(name, self.of(args[0])) if name else self._single(ONE) for name in (above, below))
        return _product(top, self._power(term, bottom, Fraction(-1)))

    def _power(self, term: Term, base: Series, n: Fraction) -> Series:
        is_rounded = term.op is core.POWER and n.denominator > 1 and has_decimal(term.args[1])
        result = _power(base, n, term.args[1] if is_rounded else None)
        self._needs[term] = Term(core.POWER, base.parts[0], number(-abs(n)))
        return result

    def _function(self, name: str, x: Series) -> Series:
        x = _sum(x, self._single(MINUS_ONE)) if name == "log" else x
        if name == "exp" and x.low == 0 and x.parts:
            rest = self._function(name, _series(1, x.parts[1:]))
            return _product(self._single(apply("exp", x.parts[0])), rest)
        if x.low < 1:
            raise NoSeries
        powers = [self._single(ONE)]
        while len(powers) <= self.length:
            powers.append(_product(powers[-1], x))
        parts = (
            _plus(_times(number(_coefficient(name, k)), power.at(j)) for k, power in enumerate(powers[: j + 1]))
            for j in range(min(x.end, self.length + 1))
        )
        return _series(0, parts)

    def polynomial(self, term: Term, degree: int) -> Term:
        series, x = self.of(term), self.variable
        step, base = (1, x) if self.is_signed else (2, _times(x, x) if x.type.is_scalar else apply("dot", x, x))
        if (
            series.low < 0
            or series.end <= degree
            or not all(_is_zero(series.at(k)) for k in range(degree + 1) if k % step)
        ):
            raise NoSeries
        powers = [_times(series.at(k), *[base] * (k // step)) for k in range(0, degree + 1, step)]
        parts = subterms(term, into=lambda part: part not in self.fixed)
        needs = [self._needs.get(part, part) for part in parts if part in self.fixed or part in self._needs]
        kept = (Term(core.MULTIPLY, ZERO, need) for need in needs if need.args and constant(need) is None)
        # Multiples of zero keep its domain, and keep it varying, so that what it stands in must still be smooth.
        return _plus([*powers, *kept, Term(core.MULTIPLY, ZERO, base)])


def _split(term: Term) -> tuple[list[Term], Term]:
    """Return the scalar factors of a product, and what they multiply."""
    if term.op is not core.MULTIPLY or not term.args[0].type.is_scalar:
        return ([term], ONE) if term.type.is_scalar else ([], term)
    pieces = [_split(part) for part in term.args]
    return [x for scalars, _ in pieces for x in scalars], pieces[-1][1]


def made_smooth(body: Term, variables: Sequence[Term], degree: int) -> Term:
    """Return a term with the same Taylor polynomial, without the removable singularities that were found."""
    if not any(x.op in (core.INVERSE, core.POWER) or x.op.name in _SINGULAR for x in subterms(body)):
        return body
    fixed: set[Term] = set()
    for term in subterms(body):
        if term not in variables and term.op not in DERIVATIVES and fixed.issuperset(term.args):
            fixed.add(term)
    expansions = [_Expansion(x, fixed, degree + _SPARE) for x in variables]
    expansions += [_Expansion(x, fixed, degree + _SPARE, in_size=True) for x in variables if x.type.is_scalar]
    new: dict[Term, Term] = {}

    def smooth(term: Term) -> Term:
        if term in fixed or term.op in DERIVATIVES:
            return term
        if term not in new:
            found = next(filter(None, (replaced(term, one) for one in expansions)), None)
            new[term] = found or term.with_args(map(smooth, term.args))
        return new[term]

    def replaced(term: Term, expansion: _Expansion) -> Term | None:
        scalars, rest = _split(term)
        radial = [x for x in scalars if expansion.has_series(x)]
        if not radial or not any(map(expansion.is_singular, subterms(*radial, into=lambda x: x not in fixed))):
            return None
        try:
            whole = expansion.polynomial(_times(*radial), degree)
        except NoSeries:
            return None
        others = [smooth(x) for x in scalars if x not in radial]
        return scaled(Term(core.MULTIPLY, whole, *others) if others else whole, smooth(rest))

    return smooth(body)
