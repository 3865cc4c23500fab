"""The search for a point: one where the sides differ, or at least one where the claim says anything."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ... import limits
from ...errors import LimitError, SymrotError
from ..checker.evidence import EXACT, ZERO_PROOFS, Margin, Proof, Witness
from ..checker.lowering import Lowering
from ..checker.points import Point, Undefined, Unsure, constant_problem
from ..checker.ring import Budget
from ..checker.terms import Problem
from .prover import find_proof
from .relevance import separated
from .sampling import PRECISION, Sampler, Values

_SIMPLE_CHOICES = 4
_TERM_VISITS = 400_000  # a search evaluates at most this many terms


@dataclass
class Sample:
    """A point that meets the givens, with both sides defined, and the goals whose sides differ there."""

    values: Values
    witness: Witness
    differing: list[int]


class WitnessSearch:
    def __init__(self, lowering: Lowering, problem: Problem, margin: Margin = EXACT) -> None:
        self.lowering, self.problem, self.margin = lowering, problem, margin
        main, self._others = separated(problem)
        self.sampler = Sampler(lowering, main)
        self.inside: Sample | None = None  # the first point found in the domain
        self._zero_proofs, self._visits = ZERO_PROOFS, _TERM_VISITS
        self._size = len(problem.terms)
        self._seen: set[tuple[object, ...]] = set()

    @cached_property
    def _background(self) -> Values | None:
        """Values that meet the assumptions which have nothing to do with the goals."""
        values: Values = {}
        for other in self._others:
            search = WitnessSearch(self.lowering, other)
            search._others, search.sampler = [], Sampler(self.lowering, other)
            search.look(["simple", "generic"] * 10 + ["sparse", "simple", "generic"] * 90, until_inside=True)
            if search.inside is None:
                return None
            values |= search.inside.values
        return values

    def look(self, styles: list[str], until_inside: bool = False) -> Sample | None:
        """Draw a point in each style, and return the first at which the sides differ."""
        for style in styles:
            if self._visits < 0 or self._background is None or (until_inside and self.inside):
                break
            values = self.sampler.draw(style)
            if values is not None and (key := tuple(values.values())) not in self._seen:
                self._seen.add(key)
                if (sample := self._examine(self._background | values, PRECISION)) and sample.differing:
                    return sample
        return None

    def look_closer(self) -> Sample | None:
        """Return the first point of the domain if the sides differ there at a far higher precision, or else None."""
        sample = self.inside and self._examine(self.inside.values, 3 * limits.NUMBER_BITS)
        return sample if sample and sample.differing else None

    def _examine(self, values: Values, precision: int, must_differ: bool = False) -> Sample | None:
        """Return a sample at these values, if a numeric filter finds it of use and a rigorous check then accepts it."""
        self._visits -= self._size
        try:
            rough = self.sampler.point(values, precision)
            if not rough.meets(self.problem.givens):
                return None
            if not self._differing(rough) and (self.inside or must_differ):
                return None
            zeros: dict[int, Proof] = {}
            point = Point(self.problem.terms, rough.values, lambda i: self._vanishes(i, rough, zeros), precision)
            if not rough.asked:
                point = rough
            elif not point.meets(self.problem.givens):
                return None
            sample = Sample(values, Witness(dict(rough.values), precision, zeros), self._differing(point))
        except (Undefined, Unsure, SymrotError):
            return None
        self.inside = self.inside or sample
        return sample

    def _differing(self, point: Point) -> list[int]:
        return self.margin.exceeded(point, self.problem.goals)

    def _vanishes(self, i: int, point: Point, zeros: dict[int, Proof]) -> bool:
        self._zero_proofs -= 1
        if self._zero_proofs >= 0:
            with suppress(LimitError):
                proof, _ = find_proof(constant_problem(self.problem.terms, i, point.values), Budget(2_000_000))
                if proof is not None:
                    zeros[i] = proof
        return i in zeros

    def simplest(self, found: Sample) -> Sample:
        """Return a witness that is easy to check by hand: 0, 90° and 30° come before other values."""
        sampler, self._visits = self.sampler, _TERM_VISITS // 4
        best = (self.look(["simple"] * 12) if sampler.equations else None) or found
        tied = {x for x, _ in sampler.solved} | {x for sphere in sampler.spheres for x in sphere}
        groups: list[tuple[list[int], list[list[sp.Expr]]]] = []
        for sphere in sampler.spheres:
            points = [sampler.on_sphere(len(sphere), simple=True) for _ in range(40)]
            points.sort(key=lambda point: (max(part.q for part in point), sum(bool(part < 0) for part in point)))
            groups.append((sphere, [list(point) for point in dict.fromkeys(map(tuple, points))]))
        groups += [([x], [[value] for value in sampler.pool(x)]) for x in sampler.variables if x not in tied]
        for among, choices in groups:
            best = self._simpler(best, among, choices)
        return best

    def _simpler(self, best: Sample, among: list[int], choices: list[list[sp.Expr]]) -> Sample:
        """Return the sample of an early choice that keeps every difference, or else of one that keeps the most."""
        fallback = None
        for k, choice in enumerate(choices):
            if self._visits < 0 or (fallback and k >= _SIMPLE_CHOICES * len(among)):
                break
            values = self.sampler.completed(best.values | dict(zip(among, choice, strict=True)))
            if (sample := self._examine(values, best.witness.precision, must_differ=True)) and sample.differing:
                if set(sample.differing) >= set(best.differing):
                    return sample
                fallback = max(fallback or sample, sample, key=lambda found: len(found.differing))
        return fallback or best
