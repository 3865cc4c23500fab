"""A small-angle `≈`, judged as the claim that its right side is a Taylor polynomial of its left."""

from __future__ import annotations

from dataclasses import replace

from ...analysis.hints.guesses import listed
from ...analysis.repair.search import expanded, first_order_repair, small_unknowns
from ...notation import tree
from ...notation.latex.parse.approximations import is_approximate
from ...proof.decide import PROVED, REFUTED
from .attempts import Attempt
from .trial import APPROXIMATION, SKIPPED, Outcome, Trial

_ORDERS = {1: "first", 2: "second", 3: "third"}


def approximation(trial: Trial, sides: tuple[tree.Node, ...], as_read: Outcome) -> Outcome:
    """Return the outcome of a link with ≈.

    `as_read` is the outcome with the reader's own guess at what is small, which may prove but not refute.
    """
    if any(map(is_approximate, sides)) or (as_read.status == PROVED and trial.statement.relations == ("≈",)):
        return as_read
    written = replace(trial.statement, sides=sides, relations=("≈",))
    own = Trial(trial.memory, written, trial.undeclared, trial.doubts, trial.denials)
    if found := _small_angles(own, own.attempt()):
        return found
    if as_read.status == PROVED:
        return replace(as_read, reason=", ".join(filter(None, ["as Taylor polynomials", as_read.reason])))
    return Outcome(SKIPPED, APPROXIMATION, why=APPROXIMATION)


def _small_angles(trial: Trial, attempt: Attempt) -> Outcome | None:
    """Return the verdict on a link as a Taylor polynomial, or None if there is none.

    It is refuted only if it fails at the first order whatever is small, and one edit makes it a Taylor polynomial.
    """
    link, numeric_filter = attempt.link, attempt.numeric_filter
    for small in small_unknowns(attempt.program, link):
        for order, word in _ORDERS.items():
            polynomial = replace(attempt, link=expanded(link, small, order))
            if numeric_filter.holds(polynomial.link) and (result := trial.judged(polynomial)):
                return Outcome(PROVED, f"to {word} order in {listed(small)}", [result])
    if trial.denials or not (found := first_order_repair(numeric_filter, link)):
        return None
    edit, small = found
    result = trial.judged(replace(attempt, link=expanded(link, small, 1)))
    reason = f"it holds to first order in {listed(small)} but for {edit.kind}"
    return Outcome(REFUTED, reason, [result], edit=edit) if result.verdict == REFUTED else None
