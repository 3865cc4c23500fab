"""Deciding equalities: state the problem, ask the search for evidence, and put that to the checker's gate."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress

import sympy as sp

from ..errors import LimitError, SymrotError
from ..geometry.given import Given
from ..geometry.values import symbols_in
from ..terms.templates import Condition
from ..terms.term import Term
from .checker.evidence import Margin, check_proof
from .checker.gate import PROVED, REFUTED, UNDECIDED, Decision, Proved, Refuted, Undecided
from .checker.laws import Law
from .checker.lowering import Lowering, Unsupported
from .checker.problems import Pairs, Premises, is_admissible, problem_of
from .checker.ring import Budget
from .checker.terms import Problem, Rejected, require
from .search import proposals as search
from .search import prover, shortcut
from .statement.direct import Direct, Goals

__all__ = ["PROVED", "REFUTED", "UNDECIDED"]

GIVES_UP = (SymrotError, Rejected, RecursionError)
_NOT_FREE = "the sides differ only at values that the unknowns may not be free to take"
_FLOATS = "; floating-point numbers carry rounding errors, so give exact ones such as sympy.Rational"


def decide(pairs: Pairs, givens: Sequence[Given] = (), quick: bool = False) -> Decision:
    """Return whether each pair is equal wherever the givens hold and everything is defined.

    `quick` is for guesses: it spends less work, and does not look for a simple witness.
    """
    try:
        lowering, problem = problem_of(pairs, givens)
        margin = Margin(lowering.noise)
        return _first_accepted(lowering, problem, margin, search.proposals(lowering, problem, margin, quick))
    except (Unsupported, LimitError) as error:
        return Undecided(error.message)
    except RecursionError:
        return Undecided("the expression is nested too deeply")


def holds(pairs: Pairs, givens: Sequence[Given] = ()) -> bool:
    """Return whether a guess can be proved."""
    return isinstance(decide(pairs, givens, quick=True), Proved)


def refute_beyond_rounding(
    pairs: Pairs, givens: Sequence[Given], errors: Mapping[sp.Symbol, sp.Rational], quick: bool
) -> Refuted | None:
    """Return a refutation that stands for all rounding errors within their bounds, if one is found."""
    present = set(symbols_in(*(side for pair in pairs for side in pair)))
    errors = {x: bound for x, bound in errors.items() if x in present}
    with suppress(SymrotError, RecursionError):
        lowering, problem = problem_of(pairs, [*givens, *(Given(x, "==") for x in errors)])
        margin = Margin(lowering.noise, {lowering(x): lowering(bound) for x, bound in errors.items()})
        found = search.beyond_rounding(lowering, problem, margin._replace(bounds=dict(margin.bounds)), quick)
        if isinstance(decision := _first_accepted(lowering, problem, margin, found), Refuted):
            return decision
    return None


def _first_accepted(
    lowering: Lowering, problem: Problem, margin: Margin, proposals: Iterable[search.Proposal | str]
) -> Decision:
    """Return the verdict of the first proposal that passes the gate, or else the search's last reason."""
    reason = search.NO_PROOF
    for proposal in proposals:
        if isinstance(proposal, str):
            reason = proposal
            continue
        try:
            return _through_gate(lowering, problem, margin, proposal)
        except Rejected:
            continue
        except LimitError as error:
            reason = error.message
    return Undecided(reason + _FLOATS if lowering.has_floats else reason)


def _through_gate(lowering: Lowering, problem: Problem, margin: Margin, proposal: search.Proposal) -> Decision:
    """Return the verdict that a proposal establishes. The point that a report shows is the one that is checked."""
    evidence, values, elsewhere, budget = proposal
    require(evidence.problem is problem, "the evidence is about another statement")
    require(evidence.witness.values == {x: lowering(v) for x, v in values.items()}, "the point is not the one shown")
    point = {atom: values[i] for atom in lowering.atoms() if (i := lowering(atom)) in values and i not in margin.bounds}
    if evidence.proof is None:
        return Refuted(problem, evidence, point, margin, elsewhere) if is_admissible(point) else Undecided(_NOT_FREE)
    if problem.givens and not is_admissible(point):
        return Undecided(search.NO_POINT)
    return Proved(problem, evidence, point, budget)


def is_valid(problem: Problem, budget: Budget) -> bool:
    """Return whether the goals are proved wherever the givens hold, which may be nowhere. It may raise LimitError."""
    proof, _ = prover.find_proof(problem, budget)
    if proof is not None:
        with suppress(Rejected):
            check_proof(problem, proof)
            return True
    return False


class Prover:
    """`holds` with a memory: it answers the scalar questions of a proof by laws. `lemmas` is all that it has proved."""

    def __init__(self, quick: bool = True) -> None:
        self._quick, self._decided = quick, dict[Hashable, Decision]()

    def __call__(self, pairs: Pairs, givens: list[Given]) -> bool:
        if (key := (tuple(pairs), tuple(givens))) not in self._decided:
            self._decided[key] = decide(pairs, givens, self._quick)
        return isinstance(self._decided[key], Proved)

    @property
    def lemmas(self) -> list[Proved]:
        return [decision for decision in self._decided.values() if isinstance(decision, Proved)]


def lemmas_for(law: Law) -> list[Proved] | None:
    """Return what proves a law from its entries, or None if it cannot be proved."""
    prover = Prover(quick=False)
    with suppress(*GIVES_UP):
        if law.prove(prover):
            return prover.lemmas
    return None


# Without SymPy values, which take longer to build than most proofs do. This way never refutes.


def direct_problem(premises: Premises) -> Problem | None:
    """Return what an equation says in the checker's terms, unless only SymPy's values can say it."""
    direct = Direct()
    with suppress(*GIVES_UP):
        return direct.problem(direct.equalities(*premises.sides), [*premises.assumed, *premises.needed])
    return None


def prove_directly(premises: Premises) -> Proved | None:
    """Return the proof of an equation, if little work finds one."""
    return _directly(lambda direct: direct.equalities(*premises.sides), [*premises.assumed, *premises.needed])


def is_quickly_met(cast: Term, conditions: list[Condition]) -> bool:
    """Return whether little work proves what a cast demands, wherever the conditions hold."""
    return _directly(lambda direct: direct.demands(cast), conditions) is not None


def _directly(goals: Callable[[Direct], Goals], conditions: list[Condition]) -> Proved | None:
    if any(condition.relation == "==" for condition in conditions):  # no random point would meet it
        return None
    direct = Direct()
    with suppress(*GIVES_UP):
        problem = direct.problem(goals(direct), conditions)
        for evidence in shortcut.quick_proposals(problem, list(direct.spheres.values())):
            with suppress(Rejected):
                return Proved(problem, evidence, budget=shortcut.little_work())
    return None
