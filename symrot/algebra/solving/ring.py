"""Equations as polynomials in symbols, square roots, and the cosine and sine of each angle."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from math import prod
from typing import Any, NamedTuple, TypeAlias

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from ... import limits
from ...errors import LimitError
from ...geometry.scalars import call, cos, sin, sqrt, waves_in
from ...geometry.values import Scalar, is_small, symbols_in
from ...proof.search.factors import factorise

Poly: TypeAlias = Any


class Ratio(NamedTuple):
    num: Poly
    den: Poly


def ratio(num: Poly, den: Poly) -> Ratio:
    if den.is_zero():
        raise LimitError("a divisor is zero in this case")
    common = num.gcd(den)
    common *= den.leading_coefficient() / common.leading_coefficient()
    return Ratio(num / common, den / common)


def times(a: Poly, b: Poly) -> Poly:
    if len(a) * len(b) > limits.SOLVE_PRODUCT_TERMS:
        raise LimitError(f"a product has more pairs of terms than the limit of {limits.SOLVE_PRODUCT_TERMS:,}")
    return a * b


def used(p: Poly) -> set[int]:
    return {i for i, degree in enumerate(p.degrees()) if degree > 0}


def coefficients(p: Poly, generator: Poly) -> list[Poly]:
    """Of each power of a generator, from the zeroth on."""
    found = []
    while not p.is_zero():
        p, rest = divmod(p, generator)
        found.append(rest)
    return found


def factors(p: Poly) -> list[Poly]:
    return [f for f, _ in factorise(p)[1]]


def rational(x: fmpq) -> Scalar:
    return sp.Rational(int(x.p), int(x.q))


def angle_terms(angle: Scalar) -> list[tuple[Scalar, Scalar]]:
    """Return each term of a sum as a rational number and the rest."""
    return [
        term.as_coeff_Mul(rational=True)
        for term in sp.Add.make_args(sp.expand_mul(angle) if is_small(angle) else angle)
    ]


class Ring:
    """Generators are made as they are needed. `meanings` says what each one stands for."""

    def __init__(self, exprs: Sequence[Scalar], unknowns: Sequence[sp.Symbol]) -> None:
        self.context = fmpq_mpoly_ctx.get(("x", limits.SOLVE_GENERATORS), "degrevlex")
        self.gens, self.one, self.zero = self.context.gens(), self.context.constant(1), self.context.constant(0)
        self.work = 0
        self.meanings: list[Scalar] = []
        self.radicands: dict[int, Poly] = {}
        self.principal: set[int] = set()
        self.scales: dict[Scalar, Scalar] = {}  # for the root d·√(n/d), the d whose sign it has
        self.retired: range = range(0)  # roots of earlier cases, whose meanings may hold only there
        self.circles: dict[Scalar, tuple[int, int]] = {}  # an angle's cosine and sine
        self.units: dict[Scalar, Scalar] = {}  # each angle is a whole multiple of this much of a term
        self._converted: dict[Scalar, Ratio] = {}
        for amount, term in (piece for wave in waves_in(*exprs) for piece in angle_terms(wave.args[0])):
            self.units[term] = sp.gcd(self.units.get(term, amount if term in unknowns else 1), amount)

    def index(self, meaning: Scalar) -> int:
        return self.meanings.index(meaning) if meaning in self.meanings else self.new(meaning)

    def new(self, meaning: Scalar) -> int:
        if len(self.meanings) == len(self.gens):
            raise LimitError(f"the work needs more symbols and roots than the limit of {len(self.gens)}")
        self.meanings.append(meaning)
        return len(self.meanings) - 1

    def root(self, radicand: Poly, meaning: Scalar, is_principal: bool = True) -> Poly:
        """A generator whose square is the radicand. A principal root is not negative."""
        for i, known in self.radicands.items():
            is_shared = is_principal and i in self.principal and i not in self.retired
            if known == radicand and (self.meanings[i] == meaning or is_shared):
                return self.gens[i]
        self.radicands[i := self.new(meaning)] = radicand
        self.principal |= {i} if is_principal else set()
        return self.gens[i]

    def release(self, i: int) -> Poly:
        """Return the equation of a root, which from now on is a generator like any other."""
        self.principal.discard(i)
        return self.gens[i] ** 2 - self.radicands.pop(i)

    def is_nonnegative(self, p: Poly) -> bool:
        """Whether it plainly is."""
        return bool(self.squares(p)) or (used(p) <= self.principal and all(c > 0 for c in p.coeffs()))

    def is_product_of_waves(self, p: Poly) -> bool:
        """Whether it is plus or minus a product of sines and cosines, and so lies between -1 and 1."""
        waves = {i for circle in self.circles.values() for i in circle}
        return len(p) == 1 and abs(p.leading_coefficient()) == 1 and used(p) <= waves

    def with_sines(self, p: Poly) -> Poly:
        """With 1 - sin² for cos² wherever that is shorter."""
        everywhere = p
        for circle in self.circles.values():
            p, everywhere = min(p, self._with_sine(p, *circle), key=len), self._with_sine(everywhere, *circle)
        return min(p, everywhere, key=len)

    def _with_sine(self, p: Poly, c: int, s: int) -> Poly:
        if p.degrees()[c] < 2:
            return p
        parts = enumerate(coefficients(p, self.gens[c]))
        return sum(x * (1 - self.gens[s] ** 2) ** (k // 2) * self.gens[c] ** (k % 2) for k, x in parts)

    def root_of_number(self, x: fmpq) -> Poly:
        """A rational times roots of primes, so that √6 is √2·√3."""
        whole = x.p * x.q
        primes = whole.factor() if whole.bit_length() < 80 else [(whole, 1)]
        roots = (self.root(self.one * p, sqrt(sp.Integer(int(p)))) for p, e in primes if e % 2)
        return prod(roots, start=self.one) * fmpq(prod(p ** (e // 2) for p, e in primes), x.q)

    def relations(self, among: set[int]) -> list[Poly]:
        """What ties some generators to others."""
        circles = [self.gens[c] ** 2 + self.gens[s] ** 2 - 1 for c, s in self.circles.values() if {c, s} & among]
        return circles + [self.gens[i] ** 2 - p for i, p in self.radicands.items() if i in among]

    def reduce(self, p: Poly) -> Poly:
        """With no square of a root or of a sine."""
        if p.total_degree() < 2:
            return p
        self.work += 1 + len(p) // 4
        if self.work > limits.SOLVE_WORK:
            raise LimitError(f"the search handles more terms than the limit of {limits.SOLVE_WORK:,}")
        degrees = p.degrees()
        for i in sorted(self.radicands, reverse=True):
            if degrees[i] > 1:
                root, parts = self.gens[i], enumerate(coefficients(p, self.gens[i]))
                p = sum((times(x, self.radicands[i] ** (k // 2)) * root ** (k % 2) for k, x in parts), self.zero)
                degrees = p.degrees()
        for c, s in self.circles.values():
            if degrees[s] > 1:
                p %= self.gens[c] ** 2 + self.gens[s] ** 2 - 1
        return p

    def expression(self, p: Poly, meanings: dict[int, Scalar] | None = None) -> Scalar:
        parts = [(i, (meanings or {}).get(i, self.meanings[i])) for i in used(p)]
        return sp.Add(*(sp.Mul(rational(c), *(x ** int(m[i]) for i, x in parts if m[i])) for m, c in p.terms()))

    def symbols(self, i: int) -> set[sp.Symbol]:
        return set(symbols_in(self.meanings[i]))

    def convert(self, expr: Scalar) -> Ratio:
        if expr not in self._converted:
            num, den = self._convert(expr)
            if len(num) > limits.SOLVE_TERMS:
                raise LimitError(f"an equation has more terms than the limit of {limits.SOLVE_TERMS}")
            if num.total_degree() > limits.SOLVE_DEGREE:
                raise LimitError(f"the degree of an equation is past the limit of {limits.SOLVE_DEGREE}")
            self._converted[expr] = ratio(num, den)
        return self._converted[expr]

    def _convert(self, expr: Scalar) -> tuple[Poly, Poly]:
        if expr.is_Rational:
            return self.one * fmpq(expr.p, expr.q), self.one
        if expr.is_Add:
            parts = map(self.convert, expr.args)
            return reduce(lambda a, b: ratio(times(a.num, b.den) + times(b.num, a.den), times(a.den, b.den)), parts)
        if expr.is_Mul:
            return self._product(map(self.convert, expr.args))
        if expr.is_Pow and expr.exp.is_Rational and expr.exp.q <= 2:
            base = self.convert(expr.base) if expr.exp.q == 1 else self._square_root(expr.base)
            return self._product([base if expr.exp > 0 else Ratio(base.den, base.num)] * abs(expr.exp.p))
        if isinstance(expr, sp.Abs):
            num, den = self.convert(expr.args[0])
            if den.is_one():
                return self.root(self.reduce(times(num, num)), expr), self.one
            return self._product([self.convert(call(sp.Abs, self.expression(num * den))), Ratio(self.one, den**2)])
        if expr.func in (sp.cos, sp.sin, sp.tan):
            c, s = self._turn(expr.args[0])
            return (s, c) if expr.func is sp.tan else (c if expr.func is sp.cos else s, self.one)
        return self.gens[self.index(expr)], self.one

    def _product(self, parts: Iterable[Ratio]) -> Ratio:
        return reduce(lambda a, b: Ratio(self.reduce(times(a.num, b.num)), self.reduce(times(a.den, b.den))), parts)

    def _square_root(self, base: Scalar) -> Ratio:
        num, den = self.convert(base)
        if base.is_Rational and base > 0:
            return Ratio(self.root_of_number(num.leading_coefficient()), self.one)
        meaning = self.expression(den) * sqrt(base)
        self.scales[meaning] = self.expression(den)
        return Ratio(self.root(self.reduce(times(num, den)), meaning, den.is_one()), den)

    def _turn(self, angle: Scalar) -> tuple[Poly, Poly]:
        """The cosine and sine, by the addition formulas."""
        c, s = self.one, self.zero
        for amount, term in angle_terms(angle):
            unit = abs(amount) if term.is_number else self.units.get(term, abs(amount))
            if abs(amount / unit) > limits.SOLVE_DEGREE:
                raise LimitError(f"an angle is a multiple of another past the limit of {limits.SOLVE_DEGREE}")
            x, y = self.circle(unit * term) if amount else (self.one, self.zero)
            y = -y if amount < 0 else y
            for _ in range(abs(amount / unit) if amount else 0):
                c, s = self.reduce(times(c, x) - times(s, y)), self.reduce(times(s, x) + times(c, y))
        return c, s

    def circle(self, angle: Scalar) -> tuple[Poly, Poly]:
        if angle.is_number and (angle * 12 / sp.pi).is_Integer:
            return self.convert(cos(angle)).num, self.convert(sin(angle)).num
        if angle not in self.circles:
            s = self.index(sp.sin(angle, evaluate=False))  # the sine first, so that its square is the leading term
            self.circles[angle] = self.index(sp.cos(angle, evaluate=False)), s
        c, s = self.circles[angle]
        return self.gens[c], self.gens[s]

    def squares(self, p: Poly) -> list[tuple[fmpq, Poly]]:
        """p as a sum of positive multiples of squares, if it is plainly one or is a quadratic that completes to one."""
        if all(c > 0 for c in p.coeffs()) and all(e % 2 == 0 for m in p.monoms() for e in m):
            return [(c, self.context.term(1, [e // 2 for e in m])) for m, c in p.terms()]
        found = []
        for i in sorted(used(p)) if p.total_degree() == 2 else ():
            parts = coefficients(p, self.gens[i])
            if len(parts) == 3 and (weight := parts[2].leading_coefficient()) > 0:
                found.append((weight, self.gens[i] + parts[1] / (2 * weight)))
                p = p - weight * found[-1][1] ** 2
        if found and p.is_constant() and not p.is_zero() and p.leading_coefficient() > 0:
            return [*found, (p.leading_coefficient(), self.one)]
        return found if p.is_zero() else []
