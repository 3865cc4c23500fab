"""The only constructors of "proved" and "refuted".

Each takes a statement and some evidence. It checks that the evidence is about that statement, replays all of it from
the start, and raises Rejected if anything is missing. So an object of one of these classes is a theorem, whoever made
it and wherever the evidence came from.

| class          | establishes                                                                               |
|----------------|-------------------------------------------------------------------------------------------|
| `Proved`       | the goals of a problem hold wherever its givens do, and there is such a point             |
| `ProvedByLaws` | the same of an equation between typed terms, by instances of proved laws                  |
| `Refuted`      | at one point that meets the givens, the sides of some goals are defined and are different |
| `Undecided`    | nothing                                                                                   |
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import InitVar, dataclass, field
from typing import ClassVar, NamedTuple, TypeAlias

import sympy as sp

from ...geometry.given import Given
from ...terms.entries import Entries
from ...terms.operators import difference
from ...terms.term import Term
from .evidence import EXACT, Evidence, Margin, check_proof, differing_goals
from .laws import Chain, Hypotheses, Instance, is_exact
from .problems import Pairs, Premises, problem_of
from .ring import Budget
from .terms import Problem, require

PROVED, REFUTED, UNDECIDED = "proved", "refuted", "undecided"


@dataclass(frozen=True)
class Undecided:
    """No verdict, and the reason."""

    verdict: ClassVar[str] = UNDECIDED
    reason: str


@dataclass(frozen=True)
class Proved:
    """A problem whose proof has been replayed, within `budget` if one is given."""

    verdict: ClassVar[str] = PROVED
    problem: Problem
    evidence: Evidence
    point: Mapping[sp.Expr, sp.Expr] = field(default_factory=dict)  # the evidence's point as SymPy values, for reports
    budget: InitVar[Budget | None] = None

    def __post_init__(self, budget: Budget | None) -> None:
        evidence = self.evidence
        require(evidence.is_about(self.problem), "the evidence is about another statement")
        require(evidence.proof is not None, "the evidence holds no proof")
        require(not differing_goals(evidence.problem, evidence.witness), "the sides differ at the point")
        assert evidence.proof is not None
        check_proof(evidence.problem, evidence.proof, budget)


@dataclass(frozen=True)
class Refuted:
    """A problem with a point at which ball arithmetic keeps some sides further apart than the margin."""

    verdict: ClassVar[str] = REFUTED
    problem: Problem
    evidence: Evidence
    point: Mapping[sp.Expr, sp.Expr] = field(default_factory=dict)  # the evidence's point as SymPy values, for reports
    margin: Margin = EXACT
    elsewhere: Sequence[int] = ()  # goals that the search saw fail at other points; these are not checked
    differing: list[int] = field(init=False)  # the goals that fail at the point

    def __post_init__(self) -> None:
        evidence = self.evidence
        require(evidence.is_about(self.problem), "the evidence is about another statement")
        require(evidence.problem is self.problem or not self.margin.bounds, "the bounds are those of other terms")
        object.__setattr__(self, "differing", differing_goals(evidence.problem, evidence.witness, self.margin))
        require(self.differing, "the sides are not shown to differ at the point")


class LawProof(NamedTuple):
    """The difference of two sides is rewritten by `instances`, and `lemmas` show that what is left is zero.

    `general` and `by_words` are the arguments of `Chain.vanishes`.
    """

    instances: Sequence[Instance]
    general: Sequence[Term]
    by_words: bool
    lemmas: Sequence[Proved]


@dataclass(frozen=True)
class ProvedByLaws:
    """An equation whose proof in whole matrices has been replayed. `values` gives the entries of its terms."""

    verdict: ClassVar[str] = PROVED
    premises: Premises
    proof: LawProof
    values: InitVar[Entries]

    def __post_init__(self, values: Entries) -> None:
        sides, assumed, needed = self.premises
        require(is_exact(*sides), "laws do not hold of rounded numbers")
        known = Hypotheses([*assumed, *needed], values, self._is_lemma)
        chain = Chain(known, difference(*sides))
        chain.replay(self.proof.instances)
        require(chain.vanishes(self.proof.general, self.proof.by_words), "the laws leave something that is not zero")
        require(known.is_possible(), "no point is shown to meet the assumptions")

    def _is_lemma(self, pairs: Pairs, givens: list[Given]) -> bool:
        _, stated = problem_of(pairs, givens)
        return any(type(lemma) is Proved and lemma.evidence.is_about(stated) for lemma in self.proof.lemmas)


Decision: TypeAlias = Proved | Refuted | Undecided
