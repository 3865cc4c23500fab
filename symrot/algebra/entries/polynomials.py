"""SymPy scalars as FLINT polynomials over the rationals, in symbols, square roots, and sines and cosines.

The solver, the factoring of entries and the singularities of robots all compute in this ring. It is not trusted: the
checker has a ring of its own, in which it proves whatever they find.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from ... import limits
from ...errors import LimitError
from ...geometry.values import Scalar, nodes
from ...proof.search.factors import factorise

Poly: TypeAlias = Any


class Ratio(NamedTuple):
    num: Poly
    den: Poly


def ratio(num: Poly, den: Poly) -> Ratio:
    """Return the fraction in lowest terms, with a monic denominator."""
    if den.is_zero():
        raise LimitError("a divisor is zero in this case")
    common = num.gcd(den)
    common *= den.leading_coefficient() / common.leading_coefficient()
    return Ratio(num / common, den / common)


def times(a: Poly, b: Poly) -> Poly:
    """Return the product, or raise LimitError if it would take too long."""
    if len(a) * len(b) > limits.SOLVE_PRODUCT_TERMS:
        raise LimitError(f"a product has more pairs of terms than the limit of {limits.SOLVE_PRODUCT_TERMS:,}")
    return a * b


def used(p: Poly) -> set[int]:
    """Return the indices of the generators that occur in `p`."""
    return {i for i, degree in enumerate(p.degrees()) if degree > 0}


def coefficients(p: Poly, generator: Poly) -> list[Poly]:
    """Return the coefficient of each power of a generator, from the zeroth on."""
    found = []
    while not p.is_zero():
        p, rest = divmod(p, generator)
        found.append(rest)
    return found


def without_square(p: Poly, generator: Poly, square: Poly) -> Poly:
    """Return `p` with `square` in place of the generator's square, so that it is linear in the generator."""
    parts = enumerate(coefficients(p, generator))
    return sum((times(x, square ** (k // 2)) * generator ** (k % 2) for k, x in parts), 0 * generator)


def factors(p: Poly) -> list[Poly]:
    """Return the distinct irreducible factors, the simplest first."""
    return [f for f, _ in factorise(p)[1]]


def rational(x: fmpq) -> sp.Rational:
    return sp.Rational(int(x.p), int(x.q))


def is_whole_power(expr: Scalar) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Integer and expr.exp > 0)


def is_polynomial_node(expr: Scalar) -> bool:
    """Return whether it is a rational number, a sum, a product or a whole power, and so needs no generator."""
    return bool(expr.is_Rational or expr.is_Add or expr.is_Mul or is_whole_power(expr))


def atoms_in(exprs: Iterable[Scalar]) -> list[Scalar]:
    """Return the parts in which the expressions are polynomials, and those in the bases of their other powers."""
    parts = nodes(exprs, into=lambda x: x.is_Add or x.is_Mul or x.is_Pow)
    return sorted((x for x in parts if not is_polynomial_node(x)), key=sp.default_sort_key)


class PolynomialRing:
    """Polynomials in up to `size` generators, which are made as they are needed. `meanings` says what each stands for.

    A generator is free unless it belongs to one of the `circles` or has one of the `radicands`.

    >>> a = sp.Symbol("a")
    >>> ring = PolynomialRing(3)
    >>> _ = ring.circle(a)
    >>> ring.expression(ring((sp.cos(a) + sp.sin(a)) ** 2))
    2*sin(a)*cos(a) + 1
    """

    def __init__(self, size: int, order: str = "lex") -> None:
        self.context = fmpq_mpoly_ctx.get(("x", max(1, size)), order)
        self.gens, self.one, self.zero = self.context.gens(), self.context.constant(1), self.context.constant(0)
        self.meanings: list[Scalar] = []
        self.circles: dict[Scalar, tuple[int, int]] = {}  # the indices of an angle's cosine and sine
        self.radicands: dict[int, Poly] = {}  # the square of each generator that is a root
        self._fractions: dict[Scalar, Ratio] = {}

    # Generators and their relations

    def index(self, meaning: Scalar) -> int:
        """Return the index of the generator with this meaning, which is made if there is none."""
        return self.meanings.index(meaning) if meaning in self.meanings else self.new(meaning)

    def new(self, meaning: Scalar) -> int:
        """Return the index of a new generator."""
        if len(self.meanings) == len(self.gens):
            raise LimitError(f"the work needs more symbols and roots than the limit of {len(self.gens)}")
        self.meanings.append(meaning)
        return len(self.meanings) - 1

    def circle(self, angle: Scalar) -> tuple[Poly, Poly]:
        """Return the cosine and sine of an angle, as generators whose squares add up to 1."""
        if angle not in self.circles:
            s = self.index(sp.sin(angle, evaluate=False))  # the sine first, so that its square is the leading term
            self.circles[angle] = self.index(sp.cos(angle, evaluate=False)), s
        c, s = self.circles[angle]
        return self.gens[c], self.gens[s]

    def relations(self, among: set[int]) -> list[Poly]:
        """Return the polynomials that are zero because some of these generators are sines, cosines or roots."""
        circles = [self.gens[c] ** 2 + self.gens[s] ** 2 - 1 for c, s in self.circles.values() if {c, s} & among]
        return circles + [self.gens[i] ** 2 - p for i, p in self.radicands.items() if i in among]

    def reduce(self, p: Poly) -> Poly:
        """Return the normal form of `p`, which has no square of a root or of a sine."""
        degrees = p.degrees()
        for i in sorted(self.radicands, reverse=True):
            if degrees[i] > 1:
                p = without_square(p, self.gens[i], self.radicands[i])
                degrees = p.degrees()
        for c, s in self.circles.values():
            if degrees[s] > 1:
                p %= self.gens[c] ** 2 + self.gens[s] ** 2 - 1
        return p

    def product(self, a: Poly, b: Poly) -> Poly:
        """Return the product in normal form."""
        return self.reduce(times(a, b))

    def with_sines(self, p: Poly) -> Poly:
        """Return `p` with 1 - sin² for cos², for each angle in turn where that is shorter."""
        for circle in self.circles.values():
            p = min(p, self._with_sine(p, *circle), key=len)
        return p

    def _with_sine(self, p: Poly, c: int, s: int) -> Poly:
        return p if p.degrees()[c] < 2 else without_square(p, self.gens[c], 1 - self.gens[s] ** 2)

    # From and to SymPy

    def __call__(self, expr: Scalar) -> Poly:
        """Return an expression as a polynomial, or its numerator in a ring that divides."""
        return self.fraction(expr).num

    def fraction(self, expr: Scalar) -> Ratio:
        """Return an expression as a fraction, whose denominator is 1 unless `_atom` brings in another."""
        if expr not in self._fractions:
            self._fractions[expr] = self._fraction(expr)
        return self._fractions[expr]

    def _fraction(self, expr: Scalar) -> Ratio:
        if expr.is_Rational:
            return Ratio(self.one * fmpq(expr.p, expr.q), self.one)
        if expr.is_Add:
            return reduce(_added, map(self.fraction, expr.args))
        if expr.is_Mul:
            return self._multiplied(map(self.fraction, expr.args))
        if is_whole_power(expr):
            return self._multiplied([self.fraction(expr.base)] * int(expr.exp))
        return self._atom(expr)

    def _atom(self, expr: Scalar) -> Ratio:
        """Return the generator for a symbol or a function. A subclass may take some functions apart instead."""
        return Ratio(self.gens[self.index(expr)], self.one)

    def _multiplied(self, parts: Iterable[Ratio]) -> Ratio:
        def multiply(a: Ratio, b: Ratio) -> Ratio:
            num = self.product(a.num, b.num)
            return Ratio(num, self.one if a.den.is_one() and b.den.is_one() else self.product(a.den, b.den))

        return reduce(multiply, parts)

    def expression(self, p: Poly, meanings: dict[int, Scalar] | None = None) -> Scalar:
        """Return `p` in SymPy, multiplied out. `meanings` replaces those of some generators."""
        parts = [(i, (meanings or {}).get(i, self.meanings[i])) for i in used(p)]
        return sp.Add(*(sp.Mul(rational(c), *(x ** int(m[i]) for i, x in parts if m[i])) for m, c in p.terms()))


def _added(a: Ratio, b: Ratio) -> Ratio:
    if a.den.is_one() and b.den.is_one():
        return Ratio(a.num + b.num, a.den)
    return ratio(times(a.num, b.den) + times(b.num, a.den), times(a.den, b.den))
