"""Fractions of polynomials, modulo relations that are known to be zero.

Reduction only subtracts multiples of relations, so it never changes a value. Every denominator is known to be
non-zero, so cancelling a common factor does not either.
"""

from __future__ import annotations

from functools import cache
from math import comb
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ... import limits
from ...errors import LimitError

Poly: TypeAlias = fmpq_mpoly


class Fraction(NamedTuple):
    num: Poly
    den: Poly

    def __neg__(self) -> Fraction:
        return Fraction(-self.num, self.den)


class Contradiction(Exception):
    """No point meets what is known, so this case holds for want of points."""


class OutOfGenerators(LimitError):
    """The ring was made too small."""


class Budget:
    """The work left for one claim. A call into FLINT cannot be interrupted, so it is paid for in advance."""

    def __init__(self, terms: int = limits.PROOF_TERMS, steps: int = limits.PROOF_STEPS) -> None:
        self.terms, self.steps = terms, steps

    def spend(self, terms: int, at_once: int = limits.PRODUCT_TERMS) -> None:
        self.terms -= terms
        if terms > at_once or self.terms < 0:
            raise LimitError("the proof needs more work than the limit")

    def step(self) -> None:
        self.steps -= 1
        if self.steps < 0:
            raise LimitError("the proof needs more steps than the limit")


def _bits(p: Poly) -> int:
    """Return the length of two of the coefficients, as a sample."""
    if len(p) == 1:
        return 2 * p.leading_coefficient().height_bits()
    return p.coefficient(0).height_bits() + p.coefficient(len(p) // 2).height_bits()


@cache
def _polynomials(size: int) -> fmpq_mpoly_ctx:
    """Return FLINT's ring with so many generators."""
    return fmpq_mpoly_ctx.get(("v", size), "lex")


class Ring:
    """The polynomials over ℚ in `size` generators, and the relations among them, in lexicographic order.

    Later generators are greater in the order, so a relation rewrites what is new in terms of what is old.
    """

    def __init__(self, size: int, budget: Budget) -> None:
        self.context = _polynomials(size)
        self.budget = budget
        self.size = self.newest = size  # `newest` is the index of the generator made last
        self.relations: list[tuple[Poly, dict[int, int]]] = []  # each with the exponents of its leading monomial
        # Remainders stay short if powers of one generator divide first, newest first, and then the rest, oldest first.
        self._in_order: list[tuple[Poly, dict[int, int], int]] = []
        self._least_degree = limits.DEGREE  # of a leading monomial; nothing of lower degree can be divided
        self.zero, self.one = self.context.constant(0), self.context.constant(1)

    def generator(self) -> Poly:
        if self.newest == 0:
            raise OutOfGenerators("the claim needs more unknowns than the limit")
        self.newest -= 1
        return self.context.gen(self.newest)

    def knows(self, p: Poly) -> bool:
        """Return whether p has only generators that have been made."""
        return p.is_zero() or not any(p.monomial(0)[: self.newest])

    def relate(self, p: Poly) -> None:
        """Add the relation p = 0."""
        lead = {i: int(e) for i, e in enumerate(p.monomial(0)) if e}
        self.relations.append((p, lead))
        self._least_degree = min(self._least_degree, sum(lead.values()))
        weight = (1 + max(c.height_bits() for c in p.coeffs()) // 64) ** 2  # long coefficients make division dear
        entry = p, lead, weight
        self._in_order = [entry, *self._in_order] if len(lead) == 1 else [*self._in_order, entry]

    def reduce(self, p: Poly) -> Poly:
        """Return the remainder of p on division by the relations."""
        if not self.relations or p.is_constant():
            return p
        self.budget.spend(24 * self.size + 10 * len(self.relations))  # the cost before any division
        if p.total_degree() < self._least_degree:
            return p
        degrees, changed = p.degrees(), True
        while changed:
            changed = False
            for relation, lead, weight in self._in_order:
                for i, e in lead.items():
                    if degrees[i] < e:
                        break
                else:
                    rounds = min(int(degrees[i]) // e for i, e in lead.items())
                    growth = comb(len(relation) + rounds - 1, rounds)
                    self.budget.spend(len(p) * growth * weight // 4, 2 * limits.PRODUCT_TERMS)
                    remainder = p % relation
                    if remainder != p:
                        p, degrees, changed = remainder, remainder.degrees(), True
        return p

    def times(self, p: Poly, q: Poly) -> Poly:
        if p.is_zero() or q.is_zero():
            return self.zero
        if p.is_one() or q.is_one():
            self.budget.spend(len(p) * len(q))
            return q if p.is_one() else p
        bits = _bits(p) + _bits(q)
        self.budget.spend(len(p) * len(q) * (1 + bits // 256) + bits)
        if p.is_constant() or q.is_constant():
            return p * q
        if p.total_degree() + q.total_degree() > limits.DEGREE:
            raise LimitError(f"the degree grows past the limit of {limits.DEGREE}")
        return self.reduce(p * q)

    def whole(self, p: Poly | int | fmpq) -> Fraction:
        return Fraction(self.reduce(p) if isinstance(p, Poly) else self.one * p, self.one)

    def fraction(self, num: Poly, den: Poly) -> Fraction:
        """Return num/den in lowest terms, for a `den` that is known to be non-zero."""
        if den.is_one():
            return Fraction(self.reduce(num), den)
        num, den = self.reduce(num), self.reduce(den)
        if den.is_zero():
            raise Contradiction
        num, den = self._cancelled(num, den)
        lead = den.leading_coefficient()
        return Fraction(num, den) if lead == 1 else Fraction(num / lead, den / lead)

    def _cancelled(self, p: Poly, q: Poly) -> tuple[Poly, Poly]:
        """Return both without their common factor. q is not zero."""
        if q.is_constant() or (common := self._common(p, q)).is_one():
            return p, q
        return p / common, q / common

    def _common(self, p: Poly, q: Poly) -> Poly:
        if len(p) * len(q) > limits.PRODUCT_TERMS:
            return self.one
        self.budget.spend(len(p) * len(q))
        return p.gcd(q)

    def add(self, a: Fraction, b: Fraction) -> Fraction:
        if a.den == b.den:
            return Fraction(a.num + b.num, a.den) if a.den.is_one() else self.fraction(a.num + b.num, a.den)
        x, y = self._cancelled(b.den, a.den)
        return self.fraction(self.times(a.num, x) + self.times(b.num, y), self.times(a.den, x))

    def subtract(self, a: Fraction, b: Fraction) -> Fraction:
        return self.add(a, -b)

    def multiply(self, a: Fraction, b: Fraction) -> Fraction:
        if a.den.is_one() and b.den.is_one():
            return Fraction(self.times(a.num, b.num), a.den)
        (p, q), (r, s) = self._cancelled(a.num, b.den), self._cancelled(b.num, a.den)
        return self.fraction(self.times(p, r), self.times(q, s))

    def power(self, a: Fraction, n: int) -> Fraction:
        if n < 2:
            return a if n else self.whole(1)
        half = self.power(a, n // 2)
        square = self.multiply(half, half)
        return self.multiply(square, a) if n % 2 else square

    def equal(self, a: Fraction, b: Fraction) -> bool:
        return a == b or self.reduce(self.subtract(a, b).num).is_zero()
