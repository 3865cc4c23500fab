"""A claim, the equalities of scalars that it comes to, and its verdict."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product

import sympy as sp

from ...geometry.given import Given
from ...geometry.scalars import branch, cos, sin, substitute
from ...geometry.values import Scalar, Value, entries
from ...notation.tree import INEQUALITIES
from ...terms.members import Convention, Member
from ...terms.term import Term
from ..checker.gate import Decision, Proved, Undecided
from ..checker.problems import Pairs
from ..decide import decide, refute_beyond_rounding
from . import rounding


@dataclass
class Claim:
    """Two values of one shape, and what is known where they are compared."""

    left: Value
    right: Value
    assumptions: list[Given] = field(default_factory=list)
    needs: dict[Given, bool] = field(default_factory=dict)  # True marks membership of a set
    relation: str = "=="
    up_to_sign: bool = False
    modulus: Scalar | None = None
    errors: dict[sp.Symbol, sp.Rational] = field(default_factory=dict)  # for ≈: rounding errors and their bounds
    members: list[Member] = field(default_factory=list)
    convention: Convention = field(default_factory=Convention)
    other_signs: tuple[Value, Value] | None = None  # the sides with the lower sign of each ±
    terms: tuple[Term, Term] | None = None  # the sides, if they came from a text
    each_sign: bool = False  # whether both signs are claimed, and not just one of them at each point
    general: Claim | None = None  # a claim with the same givens, of which this one is an instance

    @property
    def givens(self) -> list[Given]:
        return [*self.assumptions, *self.needs]

    @property
    def is_inequality(self) -> bool:
        return self.relation in INEQUALITIES

    @property
    def is_plain(self) -> bool:
        """Whether it compares simply the entries of the two sides."""
        return not (self.up_to_sign or self.is_inequality) and self.modulus is None and self.other_signs is None

    def exact(self) -> Claim:
        """Return the claim with each decimal taken as it is printed."""
        if not self.errors:
            return self
        none = dict.fromkeys(self.errors, rounding.NO_ERROR)
        left, right, *other = (substitute(x, none) for x in (self.left, self.right, *(self.other_signs or ())))
        return replace(self, left=left, right=right, errors={}, other_signs=(other[0], other[1]) if other else None)

    def pairs(self) -> Pairs:
        """Return equalities that all hold exactly when the claim does. An inequality says that its truth value is 1."""
        if self.is_inequality:
            test = sp.Rel(self.left, self.right, self.relation, evaluate=False)
            return [(branch(test, sp.S.One, sp.S.Zero), sp.S.One)]
        if self.is_plain:
            return list(zip(entries(self.left), entries(self.right), strict=True))
        return [(sp.Mul(*gaps), sp.S.Zero) for gaps in product(*self._alternatives())]

    def _alternatives(self) -> list[list[Scalar]]:
        """Return a list of gaps for each choice of signs. The claim holds where all the gaps of some list are zero."""
        sides = [(self.left, self.right), *filter(None, [self.other_signs])]
        signs = (1, -1) if self.up_to_sign else (1,)
        ways = [
            [self._gap(a - sign * b) for a, b in zip(entries(left), entries(right), strict=True)]
            for left, right in sides
            for sign in signs
        ]
        if not self.each_sign:
            return ways
        return [upper + lower for upper, lower in product(ways[: len(ways) // 2], ways[len(ways) // 2 :])]

    def _gap(self, difference: Scalar) -> Scalar:
        """Return what is zero exactly where the difference is, up to the modulus.

        The cosine needs no half angles, but only the sine changes sign, as the rule for rounding requires.
        """
        if self.modulus is None:
            return difference
        half = sp.pi * difference / self.modulus
        return sin(half) if self.errors else 1 - cos(2 * half)

    def sufficient(self) -> Iterator[Pairs]:
        """Yield lists of equalities, any one of which makes the claim true. Exact equality comes first."""
        yield self.exact().pairs()
        if self.general:
            yield self.general.pairs()
        for gaps in self._alternatives() if self.errors else ():
            yield from rounding.what_is_left(gaps, self.errors, self.givens)


def settle(claim: Claim, quick: bool = False) -> Decision:
    """Return whether the sides are equal in the sense claimed. `quick` is for guesses."""
    if claim.general and isinstance(always := decide(claim.general.pairs(), claim.givens, quick), Proved):
        return always
    sufficient = claim.sufficient()
    exactly = decide(next(sufficient), claim.givens, quick)
    if isinstance(exactly, Proved) or not claim.errors:
        return exactly
    if apart := refute_beyond_rounding(claim.pairs(), claim.givens, claim.errors, quick):
        return apart
    for pairs in sufficient:
        if isinstance(decision := decide(pairs, claim.givens, quick=True), Proved):
            return decision
    return Undecided("rounding was not shown to explain the difference, nor shown not to")
