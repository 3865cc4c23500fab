"""The polynomial ring of the solver, in which an equation is the numerator of a rational function."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

import sympy as sp
from flint import fmpq

from ... import limits
from ...errors import LimitError
from ...geometry.scalars import call, cos, sin, sqrt, waves_in
from ...geometry.values import Scalar, is_small
from ..entries.polynomials import Poly, PolynomialRing, Ratio, coefficients, ratio, times, used


def angle_terms(angle: Scalar) -> list[tuple[Scalar, Scalar]]:
    """Return each term of a sum as a rational number and the rest."""
    return [
        term.as_coeff_Mul(rational=True)
        for term in sp.Add.make_args(sp.expand_mul(angle) if is_small(angle) else angle)
    ]


class EquationRing(PolynomialRing):
    """A ring that divides, takes square roots, and expands the sines of sums by the addition formulas.

    `exprs` are all that hold angles, so that each angle can be a whole multiple of one unit. `work` counts the terms
    that have been handled.
    """

    def __init__(self, exprs: Sequence[Scalar], unknowns: Sequence[sp.Symbol]) -> None:
        super().__init__(limits.SOLVE_GENERATORS, "degrevlex")
        self.work = 0
        self.principal: set[int] = set()  # the roots that are not negative
        self.scales: dict[Scalar, Scalar] = {}  # for the root d·√(n/d), the d whose sign it has
        self.retired: range = range(0)  # roots of earlier cases, whose meanings may hold only there
        self.units: dict[Scalar, Scalar] = {}  # each angle is a whole multiple of this much of a term
        for amount, term in (piece for wave in waves_in(*exprs) for piece in angle_terms(wave.args[0])):
            self.units[term] = sp.gcd(self.units.get(term, amount if term in unknowns else 1), amount)

    def root(self, radicand: Poly, meaning: Scalar, is_principal: bool = True) -> Poly:
        """Return a generator whose square is the radicand. A principal root is not negative."""
        for i, known in self.radicands.items():
            is_shared = is_principal and i in self.principal and i not in self.retired
            if known == radicand and (self.meanings[i] == meaning or is_shared):
                return self.gens[i]
        self.radicands[i := self.new(meaning)] = radicand
        if is_principal:
            self.principal.add(i)
        return self.gens[i]

    def release(self, i: int) -> Poly:
        """Return the equation of a root, which from now on is a generator like any other."""
        self.principal.discard(i)
        return self.gens[i] ** 2 - self.radicands.pop(i)

    def is_nonnegative(self, p: Poly) -> bool:
        """Return whether `p` is plainly a sum of squares, or of positive multiples of principal roots."""
        return bool(self.squares(p)) or (used(p) <= self.principal and all(c > 0 for c in p.coeffs()))

    def is_product_of_sines(self, p: Poly) -> bool:
        """Return whether `p` is plus or minus a product of sines and cosines, and so lies between -1 and 1."""
        waves = {i for circle in self.circles.values() for i in circle}
        return len(p) == 1 and abs(p.leading_coefficient()) == 1 and used(p) <= waves

    def with_sines(self, p: Poly) -> Poly:
        """Return `p` with 1 - sin² for cos², in some angles or in all of them, whichever is shortest."""
        everywhere = p
        for circle in self.circles.values():
            everywhere = self._with_sine(everywhere, *circle)
        return min(super().with_sines(p), everywhere, key=len)

    def root_of_number(self, x: fmpq) -> Poly:
        """Return the square root as a rational number times roots of primes, so that √6 is √2·√3."""
        whole = x.p * x.q
        primes = whole.factor() if whole.bit_length() < 80 else [(whole, 1)]
        roots = (self.root(self.one * p, sqrt(sp.Integer(int(p)))) for p, e in primes if e % 2)
        return prod(roots, start=self.one) * fmpq(prod(p ** (e // 2) for p, e in primes), x.q)

    def reduce(self, p: Poly) -> Poly:
        """Return the normal form of `p`, and count the work."""
        if p.total_degree() < 2:
            return p
        self.work += 1 + len(p) // 4
        if self.work > limits.SOLVE_WORK:
            raise LimitError(f"the search handles more terms than the limit of {limits.SOLVE_WORK:,}")
        return super().reduce(p)

    def _fraction(self, expr: Scalar) -> Ratio:
        num, den = super()._fraction(expr)
        if len(num) > limits.SOLVE_TERMS:
            raise LimitError(f"an equation has more terms than the limit of {limits.SOLVE_TERMS}")
        if num.total_degree() > limits.SOLVE_DEGREE:
            raise LimitError(f"the degree of an equation is past the limit of {limits.SOLVE_DEGREE}")
        return ratio(num, den)

    def _atom(self, expr: Scalar) -> Ratio:
        if expr.is_Pow and expr.exp.is_Rational and expr.exp.q <= 2:
            base = self.fraction(expr.base) if expr.exp.q == 1 else self._square_root(expr.base)
            return self._multiplied([base if expr.exp > 0 else Ratio(base.den, base.num)] * abs(expr.exp.p))
        if isinstance(expr, sp.Abs):
            num, den = self.fraction(expr.args[0])
            if den.is_one():
                return Ratio(self.root(self.product(num, num), expr), self.one)
            return self._multiplied([self.fraction(call(sp.Abs, self.expression(num * den))), Ratio(self.one, den**2)])
        if expr.func in (sp.cos, sp.sin, sp.tan):
            c, s = self._cosine_and_sine(expr.args[0])
            return Ratio(s, c) if expr.func is sp.tan else Ratio(c if expr.func is sp.cos else s, self.one)
        return super()._atom(expr)

    def _square_root(self, base: Scalar) -> Ratio:
        num, den = self.fraction(base)
        if base.is_Rational and base > 0:
            return Ratio(self.root_of_number(num.leading_coefficient()), self.one)
        meaning = self.expression(den) * sqrt(base)
        self.scales[meaning] = self.expression(den)
        return Ratio(self.root(self.product(num, den), meaning, den.is_one()), den)

    def _cosine_and_sine(self, angle: Scalar) -> tuple[Poly, Poly]:
        """Return the cosine and sine of a sum of angles, by the addition formulas."""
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
        """Return the cosine and sine of an angle, in roots if it is a multiple of 15°."""
        if angle.is_number and (angle * 12 / sp.pi).is_Integer:
            return self(cos(angle)), self(sin(angle))
        return super().circle(angle)

    def squares(self, p: Poly) -> list[tuple[fmpq, Poly]]:
        """Return the weights and bases of `p` as a sum of squares, or an empty list if it is not plainly one.

        A quadratic is tried by completing the square.
        """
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
