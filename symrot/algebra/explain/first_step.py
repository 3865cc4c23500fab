"""The first line of a derivative as a book writes it: in the user's names, and perturbed on the side that suits."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from ...notation.names import rate_name
from ...proof.checker.laws import Hypotheses
from ...terms.calculus.derivatives import RATE, VELOCITY
from ...terms.calculus.differentials import moved, worked_out
from ...terms.core import MULTIPLY
from ...terms.members import variable
from ...terms.operators import times
from ...terms.templates import filled
from ...terms.term import Term, subterms
from ...terms.types import PRINCIPAL, UNIT
from ..simplify.question import Question
from ..simplify.steps import RewriteStep, first_reason, paths_from, steps_between
from .definitions import replaced


class FirstLine(NamedTuple):
    """A guess at the derivative. What follows is argued with the `closed` terms as unknowns of those names."""

    line: Term
    closed: dict[Term, str]
    rates: dict[Term, Term]  # of rotations and motions, in the velocities that have names


def first_lines(question: Question) -> Iterator[FirstLine]:
    """Yield guesses at the derivative, first those that keep the most names unopened."""
    turns = {x: filled("from_rotvec(y*x)", x.args) for x in subterms(question.term) if _has_unit_axis(x)}
    raw = worked_out(replaced(question.term, turns))
    velocities = {x: question.names[x] for x in question.length.velocities}
    for clock in {x.data for x in subterms(question.term) if x.op is RATE}:
        velocities |= {Term(RATE, x, data=clock): rate_name(name) for x, name in velocities.items()}
    named, rates = {worked_out(x): x for x in velocities} | {new: old for old, new in turns.items()}, {}
    for own, velocity, side in _named_velocities(question, raw):
        rate = moved(own.args[0], velocity, side)
        if side == "right":
            named |= {own: velocity, Term(RATE, own, data=own.data): Term(RATE, velocity, data=own.data)}
        named[moved(own.args[0], own)] = rates[Term(RATE, own.args[0], data=own.data)] = rate
    for line in dict.fromkeys((replaced(raw, _on_the_left(raw, named) | named), replaced(raw, named))):
        yield FirstLine(line, question.names | velocities, rates)
        if line is not raw and not question.names.keys() <= velocities.keys():
            yield FirstLine(line, velocities, rates)


def _has_unit_axis(term: Term) -> bool:
    return term.op.name == "axis_angle" and UNIT in term.args[0].type.traits


def _named_velocities(question: Question, raw: Term) -> Iterator[tuple[Term, Term, str]]:
    """Yield each velocity that the chain rule brings in, with a named one and the side on which that acts."""
    for own in (x for x in subterms(raw) if x.op is VELOCITY):
        body, known = own.args[0], question.known()
        rate = question.normal_form(moved(body, own), known)
        named = (x for x in question.length.velocities if x.type.bare == own.type.bare)
        for velocity, side in product(named, ("left", "right")):
            if question.normal_form(moved(body, velocity, side), known) == rate:
                yield own, velocity, side


def _on_the_left(raw: Term, named: dict[Term, Term]) -> dict[Term, Term]:
    """Return for each change of exp(v) by a turn on its right the same change as a turn on its left."""
    found = {}
    for term in subterms(raw):
        if term.op is MULTIPLY and [x.op.name for x in term.args] == ["from_rotvec", "hat"]:
            change = term.args[1].args[0]
            if change.op is MULTIPLY and change.args[0].op.name == "right_jacobian":
                x, dx = (replaced(part, named) for part in (term.args[0].args[0], change.args[-1]))
                found[term] = times(filled("hat(left_jacobian(x)*dx)", [x], [dx]), replaced(term.args[0], named))
    return found


def steps_from(question: Question, known: Hypotheses, first_line: FirstLine, answer: Term) -> list[RewriteStep]:
    """Return unproved steps from a first line to the answer, or an empty list if the laws do not connect them."""
    unknowns = {
        term: variable(name, term.type._replace(traits=term.type.traits - {PRINCIPAL}))
        for term, name in first_line.closed.items()
    }
    start, end = replaced(first_line.line, unknowns), replaced(answer, unknowns)
    forward, backward = paths_from(known, start, end)
    if forward.end != backward.end:
        return []
    first = min(question.fold(forward.start), start, key=question.length)
    rest = steps_between(question, end, forward, backward, start=first) if forward.start != backward.start else []
    steps = [RewriteStep(first if rest else end, (first_reason(question.term),)), *rest]
    terms = {unknown: term for term, unknown in unknowns.items()}
    return [RewriteStep(replaced(step.term, terms), step.reasons) for step in steps[:-1]] + [
        steps[-1]._replace(term=answer)
    ]
