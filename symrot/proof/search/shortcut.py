"""The quick search for the proof of a plain equation, at rational points and without SymPy values."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

from flint import fmpq

from ..checker.evidence import Evidence, Witness
from ..checker.points import Point, Undefined, Unsure
from ..checker.ring import Budget
from ..checker.terms import Problem
from .cloud import as_float
from .prover import find_proof, guess_proof
from .sampling import PRECISION

_TERMS, _STEPS = 600_000, 300  # a small part of a claim's budget, as the work is lost if it finds no proof
_DRAWS, _GUIDES = 40, 12  # points that are tried, and those that guide the search
_REACHES = (1.5, 3.1, 0.6, 3.1, 7)


def little_work() -> Budget:
    """Return the budget of the quick search."""
    return Budget(_TERMS, _STEPS)


def quick_proposals(problem: Problem, spheres: Iterable[Sequence[int]]) -> Iterator[Evidence]:
    """Yield proofs that take little work to find. `spheres` are groups of variables whose squares add up to 1."""
    tests = {children[0] for operation, _, children in problem.terms if operation == "if"}
    points = _points(problem, spheres)
    if len(tests) > 1 or (point := next(points, None)) is None:  # several tests make too many cases for the budget
        return
    witness = Witness(dict(point.values), PRECISION)
    if proof := guess_proof(problem, little_work()):
        yield Evidence(problem, witness, proof)
    try:
        if not all(gap.contains(0) for gap in point.gaps(problem.goals)):
            return
    except (Undefined, Unsure):
        return
    guides: list[dict[int, float]] = []

    def floats() -> list[dict[int, float]]:
        for guide in islice(chain([point], points), _GUIDES) if not guides else ():
            guides.append({x: as_float(problem.terms[i][1]) for x, i in guide.values.items()})
        return [dict(guide) for guide in guides]

    if proof := find_proof(problem, little_work(), floats)[0]:
        yield Evidence(problem, witness, proof)


def _points(problem: Problem, spheres: Iterable[Sequence[int]]) -> Iterator[Point]:
    """Yield rational points that are shown to meet the givens."""
    draw = random.Random(0)
    for k in range(_DRAWS):
        reach = 97 * _REACHES[k % len(_REACHES)]
        values = {x: fmpq(round(draw.uniform(-reach, reach)) or 1, 97) for x in problem.variables}
        for *others, last in spheres:  # stereographic projection
            square = sum((values[x] ** 2 for x in others), fmpq(0))
            values |= {x: 2 * values[x] / (1 + square) for x in others} | {last: (1 - square) / (1 + square)}
        numbers = {x: problem.terms.number(value) for x, value in values.items()}
        point = Point(problem.terms, numbers, lambda _: False, PRECISION)
        with suppress(Undefined, Unsure):
            if point.meets(problem.givens):
                yield point
