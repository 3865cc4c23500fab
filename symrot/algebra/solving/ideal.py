"""The equalities that hold among the known symbols in one case."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from math import lcm
from typing import Any

from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec

from ... import limits
from ..entries.polynomials import Poly, used
from .ring import EquationRing


class Ideal:
    """A Gröbner basis, as far as the limit allows. The symbols are real, so a sum of squares vanishes term by term."""

    def __init__(self, ring: EquationRing, zeros: Sequence[Poly]) -> None:
        self.ring = ring
        while True:
            self.basis = self._basis(zeros)
            self._linear = [p for p in self.basis if p.total_degree() < 2]
            tied = sorted(set().union(*(used(p) for p in self.basis if p.total_degree() > 1)))
            pairs = combinations([ring.gens[i] for i in tied], 2)
            self._two_squares = [(x, y, self.normal(x**2 + y**2)) for x, y in pairs]
            if not (more := [p for p in self._real_zeros() if not self.is_zero(p)]) or self.is_contradictory:
                break
            zeros = [*self.basis, *more]

    def _basis(self, zeros: Sequence[Poly]) -> list[Poly]:
        zeros = [p for p in zeros if not p.is_zero()]
        if not zeros:
            return []
        whole = fmpz_mpoly_ctx.get(("x", len(self.ring.gens)), "degrevlex")
        rows = []
        for p in [*zeros, *self.ring.relations(set().union(*map(used, zeros)))]:
            scale = lcm(*(int(c.q) for c in p.coeffs()))
            rows.append(whole.from_dict({m: (c * scale).p for m, c in p.terms()}))
        generators: Any = fmpz_mpoly_vec(rows, whole)
        basis, is_done = generators.buchberger_naive(limits=limits.SOLVE_BASIS)
        if not is_done:
            return zeros
        return [self.ring.context.from_dict(p.to_dict()) for p in basis.autoreduction()]

    def _real_zeros(self) -> list[Poly]:
        found = [part for p in self.basis for _, part in self.ring.squares(p)]
        found += [self.ring.gens[i] for i, p in self.ring.radicands.items() if self.basis and self.is_zero(p)]
        found += [
            self.ring.gens[i] - 1
            for i in self.ring.principal
            if self.basis and self.is_zero(self.ring.radicands[i] - 1)
        ]
        return found + [p for x, y, total in self._two_squares if total.is_zero() for p in (x, y)]

    @property
    def is_contradictory(self) -> bool:
        return self.is_zero(self.ring.one)

    def two_values(self) -> list[Poly]:
        """Return x - 1 and x + 1 for a sine or cosine x whose square is 1, or an empty list if there is none."""
        for i in (i for circle in self.ring.circles.values() for i in circle):
            x = self.ring.gens[i]
            if self.is_zero(x**2 - 1) and not self.normal(x).is_constant():
                return [x - 1, x + 1]
        return []

    def normal(self, p: Poly) -> Poly:
        p, before = self.ring.reduce(p), None
        while self.basis and p != before and not p.is_constant():
            before, degree = p, p.total_degree()
            self.ring.work += len(self.basis) * (4 + len(p)) // 32
            for relation in self.basis if degree > 1 else self._linear:
                p %= relation
        return p

    def is_zero(self, p: Poly) -> bool:
        return self.normal(p).is_zero() or any(q.is_constant() for q in self._linear)

    def short(self, p: Poly) -> Poly:
        """Return the normal form of `p`, unless that is longer than `p`."""
        p = self.ring.reduce(p)
        normal = self.normal(p)
        is_shorter = (len(normal), normal.total_degree()) < (len(p), p.total_degree())
        return normal if is_shorter or normal.is_constant() else p

    def as_two_squares(self, p: Poly) -> Poly | None:
        """Return `p` as x² + y² in two generators, or None.

        R[1,1]² + R[2,1]² for 1 - R[3,1]² shows its sign, and loses no digits near zero.
        """
        p = self.normal(p)
        return next((x**2 + y**2 for x, y, total in self._two_squares if total == p), None)
