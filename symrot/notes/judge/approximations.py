"""A small-angle `≈`, judged as the claim that its right side is a Taylor polynomial of its left."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...analysis.hints.guesses import listed
from ...notation import tree
from ...notation.latex.parse.approximations import is_approximate
from ...notation.latex.symbols.meanings import call, number
from ...proof.decide import PROVED, REFUTED
from ...terms.scope import Link
from ...terms.term import subterms
from .attempts import Attempt
from .intent import mending
from .numeric_filter import name_of, unknowns_in, with_sides
from .trial import APPROXIMATION, SKIPPED, Outcome, Trial

_ORDERS = {1: "first", 2: "second", 3: "third"}
_MOST_SMALL = 4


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
    link, screen = attempt.link, attempt.screen
    choices = list(_small_unknowns(attempt))
    for small in choices:
        for order, word in _ORDERS.items():
            expanded = replace(attempt, link=_expanded(link, small, order))
            if screen.holds(expanded.link) and (result := trial.judged(expanded)):
                return Outcome(PROVED, f"to {word} order in {listed(small)}", [result])
    if trial.denials or any(screen.holds(_expanded(link, small, 1, both=True)) for small in choices):
        return None
    for small in choices:
        expanded = replace(attempt, link=_expanded(link, small, 1))
        is_typed = screen.agreeing(expanded.link) is not None
        if is_typed and (edit := mending(screen, expanded.link, sides=(1,))):
            result = trial.judged(expanded)
            reason = f"it holds to first order in {listed(small)} but for {edit.kind}"
            return Outcome(REFUTED, reason, [result], edit=edit) if result.verdict == REFUTED else None
    return None


def _small_unknowns(attempt: Attempt) -> Iterator[list[str]]:
    """Yield the choices of what is small: each unknown in a function on the left, and then all of them."""
    left, _ = attempt.program.sides(attempt.link)
    curved = unknowns_in(*(x for x in subterms(left) if x.args and not x.op.polynomial))
    names = [name_of(x) for x in curved if not x.type.traits]
    if len(names) <= _MOST_SMALL:
        yield from ([name] for name in names)
        if len(names) > 1:
            yield names


def _expanded(link: Link, small: list[str], order: int, both: bool = False) -> Link:
    place = link.place
    rest = [number(place, order), *(tree.Name(place, name) for name in small)]
    left, right = (call(side.place, "taylor", side, *rest) for side in link.sides)
    return with_sides(link, [left, right if both else link.sides[1]])
