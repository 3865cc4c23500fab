"""The derivative of a Gibbs vector or of modified Rodrigues parameters, from that of the rotation's quaternion."""

from __future__ import annotations

from ...proof.checker.laws import Chain, Hypotheses
from ...proof.checker.words import Sum
from ...terms.calculus.derivatives import MATRIX_OF, RATE
from ...terms.calculus.differentials import worked_out
from ...terms.core import ADD, MULTIPLY
from ...terms.domains import conditions
from ...terms.members import variable
from ...terms.operators import ZERO, apply, difference, times
from ...terms.templates import conditions_from
from ...terms.term import Term, subterms
from ...terms.types import QUATERNION
from ..simplify.question import Question
from ..simplify.steps import COLLECTED, RewriteStep, first_reason
from .definitions import FROM_QUATERNION, replaced
from .explanation import Explanation


def by_quaternions(question: Question, known: Hypotheses, answer: Term) -> Explanation | None:
    """Return the lines that differentiate a conversion through its quaternion, or None.

    The first and last lines are instances of a formula. Those between are proved for any unit quaternions.
    """
    parts = list(subterms(question.term, answer))
    used = [(x, formula, body) for x in parts for formula in FROM_QUATERNION if (body := formula.applied_to(x))]
    start, end = (replaced(side, {x: body for x, _, body in used}) for side in (question.term, answer))
    if start is question.term:
        return None
    quaternions = list(dict.fromkeys(apply("to_quaternion", x.args[0]) for x, _, _ in used))
    raw = worked_out(start)
    turns = {x: _on_the_shorter_side(question, known, x) for x in subterms(raw) if _is_turned(x, quaternions)}
    derivative = replaced(raw, turns)
    if question.normal_form(difference(derivative, raw), known).parts:
        return None
    if not (found := _by_hamilton(question, derivative, end, quaternions)):
        return None
    multiplied, last_reasons = found
    rates = [Term(RATE, q, data=start.data) for q in quaternions if start.op is RATE]
    chained = replaced(raw, turns | {worked_out(rate): rate for rate in rates})
    formulas = list(dict.fromkeys(formula for _, formula, _ in used))
    cited = tuple(formula.name for formula in formulas)
    steps = [
        RewriteStep(start, cited),
        RewriteStep(_term_by_term(question, chained), (first_reason(start),)),
        RewriteStep(multiplied, ("Hamilton's product",)),
        RewriteStep(answer, (*cited, *last_reasons)),
    ]
    values = {rate: replaced(worked_out(rate), turns) for rate in rates}
    return Explanation(steps, formulas, rates=values, introduced=quaternions)


def _is_turned(term: Term, quaternions: list[Term]) -> bool:
    """Return whether the term is q⊗(0, ω), as the chain rule writes it."""
    return (
        term.op is MULTIPLY and len(term.args) == 2 and term.args[0] in quaternions and term.args[1].op.name == "quat"
    )


def _on_the_shorter_side(question: Question, known: Hypotheses, turned: Term) -> Term:
    """Return the shorter of q⊗(0, ω) and (0, Rω)⊗q, which are equal."""
    q, velocity = turned.args[0], turned.args[1].args[1]
    right, left = (question.fold(question.normal_form(x, known)) for x in (velocity, times(q.args[0], velocity)))
    if question.length(right) <= question.length(left):
        return times(q, apply("quat", ZERO, right))
    return times(apply("quat", ZERO, left), q)


def _by_hamilton(
    question: Question, derivative: Term, end: Term, quaternions: list[Term]
) -> tuple[Term, list[str]] | None:
    """Return the derivative with its quaternions multiplied out, and the reasons that then lead to `end`, or None."""
    unknowns = {q: variable(f"q'{k}", QUATERNION) for k, q in enumerate(quaternions)}  # so that no law turns ω by it
    lengths = [one for q in unknowns.values() for one in conditions_from("dot(x, x) == 1", [q])]
    unknowns |= {x: variable(question.names[x], x.type.bare) for x in question.length.velocities}
    sides = [replaced(x, unknowns) for x in (derivative, end)]
    known = question.known([*lengths, *conditions(*sides)])
    first, last = (question.normal_form(x, known).term for x in sides)
    if not Chain(known, difference(first, last)).vanishes(by_words=True):
        return None
    terms = {unknown: term for term, unknown in unknowns.items()}
    is_plain = Chain(question.known(conditions(*sides)), difference(first, last)).vanishes(by_words=True)
    reasons = [] if first is last else [COLLECTED if is_plain else "a unit quaternion has length 1"]
    return replaced(_term_by_term(question, first), terms), reasons


def _term_by_term(question: Question, term: Term) -> Term:
    """Return the term multiplied out, with no common factor taken out."""
    if term.op is MATRIX_OF:
        return term.with_args([_term_by_term(question, term.args[0]), term.args[1]])
    value = question.words(term)
    parts = [question.fold(Sum(value.type, [part])) for part in value.parts.items()]
    return Term(ADD, *parts) if len(parts) > 1 else question.fold(value)
