"""Polynomials in sines and cosines, with their factors and roots.

With sin² + cos² = 1 a product need not show its factors. In the sine and cosine of the half angle it does.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from math import prod
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from .. import limits
from ..algebra.entries.polynomials import Poly, PolynomialRing, atoms_in, factors, rational, used
from ..errors import LimitError
from ..geometry.values import Scalar, symbols_in
from ..proof.search.factors import factorise


class Root(NamedTuple):
    """A value of a joint's angle, by its sine and cosine."""

    angle: sp.Symbol
    sine: sp.Rational
    cosine: sp.Rational


class HalfAngleRing(PolynomialRing):
    """The ring of some values: the sine and cosine of each angle come first, and then the other unknowns and roots.

    `work` is how many pairs of terms it may multiply.

    A half-angle form has the same generators, for the half angles, and is homogeneous in each pair.
    """

    def __init__(self, values: Iterable[Scalar], work: int = limits.SINGULARITY_WORK) -> None:
        atoms = atoms_in(values)
        self.angles = list(dict.fromkeys(x.args[0] for x in atoms if x.func in (sp.sin, sp.cos)))
        others = [x for x in atoms if x.func not in (sp.sin, sp.cos)]
        super().__init__(2 * len(self.angles) + len(others))
        self._work_left = work
        self._pairs = [self.circle(angle) for angle in self.angles]
        for i, atom in [(self.new(x), x) for x in others]:
            if atom.is_Pow and atom.exp == sp.S.Half:
                self.radicands[i] = self(atom.base)

    def product(self, a: Poly, b: Poly) -> Poly:
        """Return the product in normal form, or raise LimitError once the allowance of work is used up."""
        self._work_left -= len(a) * len(b)
        if self._work_left < 0:
            raise LimitError("the determinant is too long")
        return self.reduce(a * b)

    def determinant(self, rows: Sequence[Sequence[Poly]]) -> Poly:
        @cache
        def minor(columns: tuple[int, ...]) -> Poly:
            if not columns:
                return self.one
            row = rows[len(rows) - len(columns)]
            nonzero = [(at, j) for at, j in enumerate(columns) if row[j] != 0]
            terms = ((-1) ** at * self.product(row[j], minor(columns[:at] + columns[at + 1 :])) for at, j in nonzero)
            return sum(terms, self.zero)

        return minor(tuple(range(len(rows))))

    def factors(self, p: Poly) -> list[Poly]:
        """Return the factors with repeats. Their product is `p`, but for a rational number."""
        if len(p) > limits.SINGULARITY_TERMS:
            raise LimitError("the determinant is too long")
        by_parity: dict[tuple[int, ...], list[Poly]] = defaultdict(list)
        for factor, count in factorise(self._halved(p))[1]:
            by_parity[tuple(n % 2 for n in self._degrees(factor))] += [factor] * count
        whole, left_over = by_parity.pop((0,) * len(self.angles), []), []
        for group in by_parity.values():  # a factor of odd degree changes sign in a full turn, so it needs a partner
            while len(group) > 1:
                first = group.pop()
                partner = min(group, key=lambda other: (other == first, len(self._doubled(first * other))))
                group.remove(partner)
                whole.append(first * partner)
            left_over += group
        found = map(self._doubled, [*whole, prod(left_over)] if left_over else whole)
        return [factor / factor.leading_coefficient() for factor in found if not factor.is_constant()]

    def exclude_each_other(self, a: Poly, b: Poly) -> bool:
        """Return whether both depend on one and the same angle alone, and are never zero together."""
        return self._only_angle(a, b) is not None and self._halved(a).gcd(self._halved(b)).is_constant()

    def is_never_zero(self, p: Poly) -> bool:
        """Return whether `p` holds one angle alone, and Sturm's theorem finds no root in the tangent of its half."""
        if (k := self._only_angle(p)) is None:
            return False
        halved = self._halved(p)
        in_tangent = {(int(powers[2 * k]),): rational(coefficient) for powers, coefficient in halved.terms()}
        polynomial = sp.Poly.from_dict(in_tangent, sp.Dummy())
        return polynomial.degree() == halved.total_degree() and polynomial.count_roots() == 0

    def roots(self, p: Poly) -> list[Root]:
        """Return all roots in a full turn if `p` depends on one joint and their sines and cosines are rational, or
        none.
        """
        k = self._only_angle(p)
        if k is None or not self.angles[k].is_Symbol:
            return []
        if (
            sum(self.angles[k] in symbols_in(atom) for atom in self.meanings) > 2
        ):  # a mimic joint has it in another form
            return []
        lines = factors(self._halved(p))
        if any(line.total_degree() != 1 for line in lines):
            return []
        slopes = [[rational(line.derivative(2 * k + i).leading_coefficient()) for i in (0, 1)] for line in lines]
        return [
            Root(self.angles[k], -2 * a * b / (a * a + b * b), (a * a - b * b) / (a * a + b * b)) for a, b in slopes
        ]

    def at(self, p: Poly, root: Root) -> Poly:
        k = self.angles.index(root.angle)
        return p.subs({2 * k + i: fmpq(x.p, x.q) for i, x in enumerate((root.sine, root.cosine))})

    def _only_angle(self, *polynomials: Poly) -> int | None:
        pairs = {i // 2 for p in polynomials for i in used(p)}
        return min(pairs) if len(pairs) == 1 and min(pairs) < len(self.angles) else None

    def _degrees(self, p: Poly) -> list[int]:
        """Return the degree of `p` in each pair of a sine and a cosine."""
        return [int(max(m[2 * k] + m[2 * k + 1] for m in p.monoms())) for k in range(len(self.angles))]

    def _halved(self, p: Poly) -> Poly:
        """Return the half-angle form of `p`."""
        degrees = self._degrees(p)
        for k, ((c, s), degree) in enumerate(zip(self._pairs, degrees, strict=True)):
            parts = self._by_powers(p, k)
            p = sum(
                rest * (2 * s * c) ** i * (c * c - s * s) ** j * (c * c + s * s) ** (degree - i - j)
                for (i, j), rest in parts.items()
            )
            if len(p) > 10 * limits.SINGULARITY_TERMS:
                raise LimitError("the determinant is too long")
        return p

    def _doubled(self, p: Poly) -> Poly:
        """Return a half-angle form of even degrees in the whole angles again."""
        for k, (c, s) in enumerate(self._pairs):
            p = sum(
                rest * (s / 2) ** (i % 2) * ((1 - c) / 2) ** (i // 2) * ((1 + c) / 2) ** (j // 2)
                for (i, j), rest in self._by_powers(p, k).items()
            )
        return p

    def _by_powers(self, p: Poly, k: int) -> dict[tuple[int, int], Poly]:
        """Return the coefficient of each sinⁱ·cosʲ of angle k."""
        parts: dict[tuple[int, int], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        for powers, coefficient in p.terms():
            rest = (*powers[: 2 * k], 0, 0, *powers[2 * k + 2 :])
            parts[int(powers[2 * k]), int(powers[2 * k + 1])][rest] = coefficient
        return {key: self.context.from_dict(terms) for key, terms in parts.items()}
