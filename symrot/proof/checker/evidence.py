"""The evidence for a verdict, as data: a tree of kernel steps, or a point. Replaying it needs no search."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple

from flint import ctx

from .intervals import stay_apart
from .kernel import STEPS, Kernel
from .points import PRECISION_LOCK, Point, Undefined, Unsure, constant_problem
from .ring import Budget, Contradiction
from .terms import Problem, Rejected, require

ZERO_PROOFS = 40  # in one witness


@dataclass
class Case:
    """Steps, and the two cases that follow if the last of them is a split."""

    steps: list[tuple[Any, ...]]
    cases: list[Case]

    @staticmethod
    def of(kernel: Kernel) -> Case:
        return Case(kernel.log, [Case.of(case) for case in kernel.cases])


@dataclass
class Proof:
    size: int  # generators in the ring
    root: Case


@dataclass
class Witness:
    """A constant term for each variable, and proofs for the terms that are zero there but that balls cannot pin."""

    values: dict[int, int]
    precision: int
    zeros: dict[int, Proof] = field(default_factory=dict)


@dataclass
class Evidence:
    """A point of the claim's domain, and either a proof or the fact that the sides differ there."""

    problem: Problem
    witness: Witness
    proof: Proof | None = None

    def is_about(self, stated: Problem) -> bool:
        """Return whether this has the givens and goals of a problem, which may have its own table of terms."""
        own = self.problem
        if own is stated:
            return True
        if len(own.goals) != len(stated.goals):
            return False
        # Equal terms get one number in a table, so it is enough to copy the one problem into the other's.
        numbers = dict(zip(stated.roots(), own.terms.copy_from(stated.terms, stated.roots()), strict=True))
        same_goals = tuple((numbers[a], numbers[b]) for a, b in stated.goals) == own.goals
        return same_goals and {(numbers[i], signs) for i, signs in stated.givens} == set(own.givens)


class Margin(NamedTuple):
    """How far apart two sides must be to differ."""

    noise: float = 0  # relative differences up to this may come from floating point
    bounds: Mapping[int, int] = MappingProxyType({})  # variables that are rounding errors, and the bound of each

    def exceeded(self, point: Point, goals: Sequence[tuple[int, int]]) -> list[int]:
        """Return the numbers of the goals whose sides are certainly further apart than this at a point."""
        with PRECISION_LOCK, ctx.workprec(point.precision):
            found = [
                k
                for k, gap in enumerate(point.gaps(goals))
                if abs(gap) > (self.noise * (1 + abs(point.ball(goals[k][0]))) if self.noise else 0)
            ]
        if found and self.bounds:
            return [k for k in stay_apart(point.terms, goals, point.values, self.bounds) if k in found]
        return found


EXACT = Margin()


def check_proof(problem: Problem, proof: Proof, budget: Budget | None = None) -> None:
    """Raise Rejected unless the proof shows that every goal holds wherever the givens do."""
    kernel = Kernel(problem, proof.size, budget or Budget())
    _replay(kernel, proof.root)
    require(kernel.complete(), "the proof ends before every entry is shown equal")


def _replay(kernel: Kernel, case: Case) -> None:
    """Run the steps of a case in a kernel, and those of the two cases of a split in its two copies."""
    with suppress(Contradiction):
        for name, *arguments in case.steps:
            require(name in STEPS, "a step is unknown")
            STEPS[name](kernel, *arguments)
    require(len(kernel.cases) == len(case.cases), "the cases do not match the split")
    for narrowed, inner in zip(kernel.cases, case.cases, strict=True):
        _replay(narrowed, inner)


def differing_goals(problem: Problem, witness: Witness, margin: Margin = EXACT) -> list[int]:
    """Return the goals that fail at a point. Raise Rejected unless the givens hold and all is defined there."""
    terms = problem.terms
    require(all(terms[i][0] == "var" for i in witness.values), "the point gives a value to what is no variable")
    require(all(terms[i][0] != "var" for i in terms.below(witness.values.values())), "a value is not a constant")

    def vanishes(i: int) -> bool:
        if i in witness.zeros:
            check_proof(constant_problem(terms, i, witness.values), witness.zeros[i])
        return i in witness.zeros

    point = Point(terms, witness.values, vanishes, witness.precision)
    try:
        require(point.meets(problem.givens), "the point does not meet the assumptions")
        return margin.exceeded(point, problem.goals)
    except (Undefined, Unsure):
        raise Rejected("the claim is not shown to be defined at the point") from None
