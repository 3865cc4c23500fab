"""The search for the proof of a claim in whole matrices."""

from __future__ import annotations

from contextlib import suppress

from ... import limits
from ...proof import verdicts
from ...proof.checker.gate import LawProof, ProvedByLaws
from ...proof.checker.laws import Chain, Hypotheses, is_exact
from ...proof.checker.problems import Premises
from ...proof.decide import GIVES_UP, Prover
from ...terms.entries import Entries
from ...terms.operators import difference
from ...terms.templates import Condition
from ...terms.term import Term, subterms
from .conversions import Converter, conversions_in
from .normalising import Normaliser, ways_to_finish


def finished(chain: Chain, ways: list[tuple[list[Term], bool]] | None = None) -> tuple[list[Term], bool] | None:
    """Return the first of the ways that shows the value of a chain to be zero, or None."""
    for way in ways_to_finish(chain) if ways is None else ways:
        with suppress(*GIVES_UP):
            if chain.vanishes(*way):
                return way
    return None


def find_law_proof(premises: Premises, values: Entries) -> LawProof | None:
    """Return a proof in whole matrices for the checker to replay, if one is found."""
    sides = premises.sides
    if sum(1 for _ in subterms(*sides)) > limits.SHORTENED or not is_exact(*sides):
        return None
    prover = Prover()
    known = Hypotheses([*premises.assumed, *premises.needed], values, prover)
    chain, way = _to_zero(known, difference(*sides))
    if way is not None and known.is_possible():
        return LawProof(chain.log, *way, prover.lemmas)
    return None


def prove_by_laws(sides: tuple[Term, Term], facts: list[Condition], values: Entries) -> ProvedByLaws | None:
    """Return the checked proof that two terms are equal wherever the facts hold, which must make both defined."""
    return verdicts.prove_by_laws(Premises(sides, facts, []), values, find_law_proof)


def _to_zero(known: Hypotheses, gap: Term) -> tuple[Chain, tuple[list[Term], bool] | None]:
    """Return a chain from the gap and the way that shows it to be zero, if any does.

    Conversions are taken whole if that is enough, then through quaternions, and by their branches last.
    """
    chain = Normaliser(known.words).normalise(Chain(known, gap))
    if not any(x.op.branches for x in conversions_in(chain.state.term)):
        return chain, finished(chain)
    ways = list(ways_to_finish(chain))
    if way := finished(chain, [way for way in ways if way[0]]):
        return chain, way
    with suppress(*GIVES_UP):
        converted = Normaliser(known.words).normalise(Chain(known, gap))
        if list(Converter(converted, for_certificate=True).rewrites()) and (way := finished(converted)):
            return converted, way
    return chain, finished(chain, [way for way in ways if not way[0]])
