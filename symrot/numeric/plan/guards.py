"""A plan whose automatic derivatives are finite wherever the branches that it takes have finite ones.

A `select` computes both of its branches. Reverse differentiation sends 0 into the one that was not chosen, and there
0·∞ makes NaN, which spreads to the inputs. So each value enters a branch through a second `select`, which stops it.
"""

from __future__ import annotations

from functools import cache, reduce
from typing import NamedTuple

from .straight_line import TESTS, Plan, Step

_FILLER = 0.5  # what a branch gets where it is not chosen; any number would do


class _Side(NamedTuple):
    """The points of `within` at which a test has this outcome."""

    within: _Region
    test: int
    outcome: bool


_Region = frozenset[_Side]  # their union
_EVERYWHERE: _Region = frozenset()


def guarded(plan: Plan) -> Plan:
    """Return the plan with its branches guarded. Tests keep their unguarded steps, as no derivative passes them."""
    steps, numbers = list(plan.steps), {step: k for k, step in enumerate(plan.steps)}
    regions = _regions(plan)

    def add(operation: str, *operands: int, data: object = None) -> int:
        step = Step(operation, operands, data)
        if step not in numbers:
            numbers[step] = len(steps)
            steps.append(step)
        return numbers[step]

    @cache
    def is_in(region: _Region) -> int:
        sides = []
        for within, test, outcome in sorted(region, key=lambda side: side[1:]):
            holds = test if outcome else add("not", test)
            sides.append(add("and", is_in(within), holds) if within else holds)
        return reduce(lambda a, b: add("or", a, b), sides)

    new = list(range(len(plan.steps)))
    for k in sorted(regions):
        step = plan.steps[k]
        operands = [new[j] for j in step.operands]
        for place, (j, needed) in _needs(step, regions[k]).items():
            if regions[k] and regions[j] != needed and plan.steps[j].operation != "constant":
                operands[place] = add("select", is_in(regions[k]), new[j], add("constant", data=_FILLER))
        new[k] = add(step.operation, *operands, data=step.data)
    return _without_dead_steps(plan._replace(steps=tuple(steps), outputs=tuple(new[k] for k in plan.outputs)))


def _regions(plan: Plan) -> dict[int, _Region]:
    """Return where each step's value reaches a result, other than through a test. For an input that is everywhere."""
    regions = dict.fromkeys(plan.outputs, _EVERYWHERE)
    regions |= {k: _EVERYWHERE for k, step in enumerate(plan.steps) if step.operation == "input"}
    for k in reversed(range(len(plan.steps))):
        for j, needed in _needs(plan.steps[k], regions[k]).values() if k in regions else ():
            regions[j] = _union(regions.get(j, needed), needed)
    return regions


def _needs(step: Step, region: _Region) -> dict[int, tuple[int, _Region]]:
    """Return the step of each operand that is a number, and where it is needed, by the operand's place."""
    if step.operation == "select":
        test, then, otherwise = step.operands
        chosen, rejected = (frozenset([_Side(region, test, outcome)]) for outcome in (True, False))
        return {1: (then, chosen), 2: (otherwise, rejected)}
    return {} if step.operation in TESTS else {place: (j, region) for place, j in enumerate(step.operands)}


def _union(a: _Region, b: _Region) -> _Region:
    """Return the union of two regions. Both outcomes of one test make the region in which it was asked."""
    if not a or not b:
        return _EVERYWHERE
    for side in b:
        if (opposite := side._replace(outcome=not side.outcome)) in a:
            rest = (a | b) - {side, opposite}
            return _union(rest, side.within) if rest else side.within
    return a | b


def _without_dead_steps(plan: Plan) -> Plan:
    live = set(plan.outputs)
    for k in reversed(range(len(plan.steps))):
        live.update(plan.steps[k].operands if k in live else ())
    new = {old: k for k, old in enumerate(sorted(live))}
    steps = [plan.steps[k]._replace(operands=tuple(new[j] for j in plan.steps[k].operands)) for k in new]
    return plan._replace(steps=tuple(steps), outputs=tuple(new[k] for k in plan.outputs))
