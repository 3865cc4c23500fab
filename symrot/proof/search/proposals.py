"""The order in which witnesses and proofs are sought. Each is only proposed: the checker accepts it or not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ... import limits
from ...errors import LimitError
from ..checker.evidence import Evidence, Margin, Proof, Witness
from ..checker.lowering import Lowering
from ..checker.ring import Budget
from ..checker.terms import ZERO, Problem
from .prover import find_proof, guess_proof, is_inequality
from .sampling import PRECISION, Values
from .witness import Sample, WitnessSearch

NO_PROOF = "no proof was found, and no counterexample"
NO_POINT = "no values were found that meet the assumptions with both sides defined"
_EMPTY = "no values meet the assumptions with both sides defined"

_ENTER = ["generic"] * 3 + ["generic", "simple"] * 6
_THOROUGH = ["generic", "simple", "generic", "simple", "edge"] * 50
_EXTREME = ["extreme"] * 100
_BEYOND_ROUNDING = ["generic", "simple"] * 15


class Proposal(NamedTuple):
    """Evidence for a verdict. With no proof in it, its point is offered as a counterexample."""

    evidence: Evidence
    values: Values  # its point, as SymPy values
    elsewhere: Sequence[int] = ()  # goals that were seen to fail at other points
    budget: Budget | None = None  # for the replay, if that is to count as part of the search


def proposals(lowering: Lowering, problem: Problem, margin: Margin, quick: bool) -> Iterator[Proposal | str]:
    """Yield evidence, the cheapest first, and reasons why there may be none. `quick` spends less work."""
    is_evident = all(left == right for left, right in problem.goals) and problem.is_defined_everywhere()
    if is_evident and (proof := find_proof(problem, Budget())[0]):
        origin = Witness(dict.fromkeys(problem.variables, problem.terms.number(0)), PRECISION)  # any point will do
        yield Proposal(Evidence(problem, origin, proof), dict.fromkeys(problem.variables, sp.S.Zero))
    search = WitnessSearch(lowering, problem, margin)
    if found := _first_look(search, quick):
        yield _counterexample(search, found, simplify=not quick)
        return
    budget = Budget(limits.PROOF_TERMS // (10 if quick else 1))
    try:
        if search.inside and _has_only_spheres(search) and (proof := guess_proof(problem, budget)):
            yield _with_point(problem, search.inside, proof)._replace(budget=budget)
        proof, is_empty = find_proof(problem, budget, search.sampler.floats)
    except LimitError as error:
        proof, is_empty = None, False
        yield error.message
    if is_empty:
        yield _EMPTY
    elif proof is not None:
        search.look(["sparse"] * 16 + _THOROUGH, until_inside=True)
        yield _with_point(problem, search.inside, proof) if search.inside else NO_POINT
    elif not quick and (found := search.look(_THOROUGH + _EXTREME) or search.look_closer()):
        yield _counterexample(search, found, simplify=True)


def beyond_rounding(lowering: Lowering, problem: Problem, margin: Margin, quick: bool) -> Iterator[Proposal]:
    """Yield a point at which the sides stay apart for all rounding errors within the margin, if one is found."""
    search = WitnessSearch(lowering, problem, margin)
    has_unknowns = not margin.bounds.keys() >= set(Problem(problem.terms, [], problem.goals).variables)
    styles = _BEYOND_ROUNDING[: 8 if quick else None] if has_unknowns else _BEYOND_ROUNDING[:1]
    if found := search.look(styles):
        yield _counterexample(search, found, simplify=has_unknowns and not quick)


def _first_look(search: WitnessSearch, quick: bool) -> Sample | None:
    """Return a counterexample from the few points that are worth trying before a proof."""
    problem = search.problem
    found = search.look(_ENTER, until_inside=True)
    if not found and any(term[0] == "atan2" for term in problem.terms):  # it may hold here and fail there
        found = search.look(["generic", "simple"] * (5 if quick else 1))
    if not found and len(search.sampler.equations) > 1:  # the points that meet these are few, and may be special
        found = search.look(["simple"] * 12)
    if not found and is_inequality(problem):  # it may fail only in a corner, or where the sides are equal
        found = search.look(["generic", "simple", "sparse", "edge"] * 10)
    return found


def _has_only_spheres(search: WitnessSearch) -> bool:
    """Return whether the only assumed equations are unit lengths, so that a true goal reduces to zero at once."""
    return sum(signs == ZERO for _, signs in search.problem.givens) <= len(search.sampler.spheres)


def _with_point(problem: Problem, inside: Sample, proof: Proof) -> Proposal:
    return Proposal(Evidence(problem, inside.witness, proof), inside.values)


def _counterexample(search: WitnessSearch, found: Sample, simplify: bool) -> Proposal:
    shown = search.simplest(found) if simplify else found
    seen = {*found.differing, *(search.inside.differing if search.inside else ())}
    return Proposal(Evidence(search.problem, shown.witness), shown.values, sorted(seen.difference(shown.differing)))
