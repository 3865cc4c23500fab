"""What the search remembers within one case of a proof, and small tools on polynomials."""

from __future__ import annotations

import copy
from dataclasses import dataclass, field, fields
from typing import Any, TypeAlias

from flint import fmpq
from flint.utils.flint_exceptions import DomainError

from ... import limits
from ..checker.kernel import QUARTER, Kernel
from ..checker.ring import Fraction, Poly, Ring
from .cloud import Cloud
from .factors import factorise

Parts: TypeAlias = tuple[tuple[int, int], ...]  # an angle as a sum of whole multiples of the kernel's angles
Monomial: TypeAlias = tuple[int, ...]
Bound: TypeAlias = tuple[Poly, dict[Monomial, fmpq], bool]  # p ≥ 0, its terms, and whether p > 0

_FACTOR_TERMS, _FACTOR_DEGREE = 1500, 64  # FLINT factors anything within these in well under a second


class Split(Exception):
    """The search wants two cases: where p has one of the signs, and where it has not."""

    def __init__(self, p: Poly, signs: int) -> None:
        self.p, self.signs = p, signs


class Restart(Exception):
    """A finer fraction of an angle has turned up, and the search should begin again with it."""


@dataclass
class Memo:
    """What holds in every case of one attempt."""

    givens: set[int]  # those that bear on the goals
    wanted: set[int]  # the terms of those and of the goals

    factors: dict[str, tuple[fmpq, list[tuple[Poly, int]]]] = field(default_factory=dict)
    terms: dict[str, dict[Monomial, fmpq]] = field(default_factory=dict)
    bounds: dict[tuple[str, int], tuple[str, tuple[tuple[float, bool], Bound]]] = field(default_factory=dict)
    cases: int = 0
    squares_left: int = 0  # how many more sums of squares may be sought
    wants_squares: bool = False  # whether a sign stayed open that one might show
    finest_turn: int = limits.CYCLOTOMIC_ORDER


@dataclass
class State:
    kernel: Kernel
    finest: dict[str, fmpq]  # the fractions of angles that earlier attempts found too late
    cloud: Cloud
    memo: Memo
    tried: dict[tuple[str, bool], int] = field(default_factory=dict)  # signs sought since the last new fact
    derived: dict[str, int] = field(default_factory=dict)  # facts that only restate what their parts say
    bases: dict[str, tuple[tuple[fmpq, int], ...]] = field(default_factory=dict)  # monomial: (multiple, angle number)
    turn: tuple[int, int] = (4, QUARTER)  # n, and the number of the angle 2π/n
    watched: dict[Parts, None] = field(default_factory=dict)  # angles whose range says something about signs
    trig: dict[Parts, list[tuple[Poly, Poly]]] = field(default_factory=dict)  # a memo: their sines, cosines, squares
    placed: bool = True  # whether they have been placed since the last new fact
    inverses: dict[int, int] = field(default_factory=dict)  # an atan2 term and its angle number
    linked: set[Parts] = field(default_factory=set)  # the relations among exponentials that the kernel has
    roots: dict[tuple[str, int], Poly] = field(default_factory=dict)
    moduli: list[tuple[Poly, Poly]] = field(default_factory=list)  # (r, f) with r = |f| and the sign of f unknown
    squared: dict[int, None] = field(default_factory=dict)  # terms whose squares are summed under a root
    multipliers: list[Poly] = field(default_factory=list)  # non-zero leading coefficients of relations
    zero_products: list[list[tuple[Poly, int]]] = field(default_factory=list)
    squares_at: tuple[int, list[tuple[int, Poly, Poly]]] = (-1, [])  # a memo, by the number of relations
    suspects: list[Poly] = field(default_factory=list)  # their squares were in a sum that may be zero
    forcings: int = 0
    digested: int = 0  # how many relations have had their consequences drawn
    critical_pairs: list[tuple[int, Monomial, int, int]] = field(default_factory=list)  # a heap of pairs of relations
    assumed: set[int] = field(default_factory=set)  # the givens taken in so far
    meanings: dict[int, tuple[str, Any]] = field(default_factory=dict)  # what a generator stands for

    @property
    def ring(self) -> Ring:
        return self.kernel.ring

    def fork(self, kernel: Kernel, p: Poly, signs: int) -> State:
        own = {f.name: copy.copy(getattr(self, f.name)) for f in fields(self)[4:]}
        other = State(kernel, self.finest, self.cloud.narrowed(self, p, signs), self.memo, **own)
        other.forget_failures()
        other.forcings = 0
        return other

    def forget_failures(self) -> None:
        """Allow the tactics that failed to be tried again, as something new is known."""
        self.tried, self.placed = {}, False

    def __post_init__(self) -> None:
        if not self.meanings:
            variables = self.kernel.problem.variables
            self.meanings = {variable_index(self.ring, k): ("variable", i) for k, i in enumerate(variables)}

    def kind(self, index: int) -> str:
        """Return what kind of thing a generator stands for, such as "variable", "sin" or "root"; or else ""."""
        return self.meanings.get(index, ("",))[0]

    def seen(self, p: Poly) -> int:
        return self.cloud.seen(self, p)

    def factor(self, p: Poly) -> tuple[fmpq, list[tuple[Poly, int]]]:
        key = str(p)
        if key not in self.memo.factors:
            if len(p) > _FACTOR_TERMS or p.total_degree() > _FACTOR_DEGREE:
                return fmpq(1), [(p, 1)]
            self.ring.budget.spend(len(p) * 200)
            self.memo.factors[key] = factorise(p)
        return self.memo.factors[key]

    def terms(self, p: Poly, key: str | None = None) -> dict[Monomial, fmpq]:
        key = key or str(p)
        if key not in self.memo.terms:
            self.memo.terms[key] = {tuple(map(int, m)): c for m, c in p.terms()}
        return self.memo.terms[key]

    def monomial(self, exponents: Monomial) -> Poly:
        return self.ring.context.term(1, exponents)

    def squares(self) -> list[tuple[int, Poly, Poly]]:
        """Return (index, g, P) for each generator g that has a relation g² = P, newest first."""
        relations = self.ring.relations
        if len(relations) == self.squares_at[0]:
            return self.squares_at[1]
        found = []
        for relation, lead in reversed(self.ring.relations):
            (i, e), *others = lead.items()
            g = self.ring.context.gen(i)
            if e == 2 and not others and (P := self.ring.reduce(g * g - relation)).degrees()[i] <= 0:
                found += [(i, g, P)] if self.ring.reduce(g) == g else []
        self.squares_at = len(relations), sorted(found, key=lambda entry: entry[0])
        return self.squares_at[1]

    def is_constant(self, p: Poly | Fraction) -> bool:
        return self.kernel.ball(p).is_finite()


def variable_index(ring: Ring, k: int) -> int:
    """Return the index of the generator for a problem's k-th variable. A kernel makes π, and then those in order."""
    return ring.size - 2 - k


def indices(p: Poly) -> list[int]:
    """Return the indices of the generators that occur in p, newest first."""
    return [] if p.is_zero() else [i for i, degree in enumerate(p.degrees()) if degree]


def linear_parts(p: Poly, g: Poly) -> tuple[Poly, Poly]:
    """Return A and B with p = A + B·g, where g does not divide any term of A."""
    B, A = divmod(p, g)
    return A, B


def exact_quotient(p: Poly, divisor: Poly) -> Poly | None:
    if divisor.is_zero() or divisor.total_degree() > p.total_degree():
        return None
    try:
        return p / divisor
    except DomainError:
        return None
