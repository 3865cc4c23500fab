"""The steps from a question to its answer, each with the laws that it uses.

Both are rewritten towards the normal form. The steps follow the question's path until it meets the answer's, and
then follow that one backwards. Only a few short lines are shown.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

from ...proof.checker.laws import Chain, Hypotheses, Instance
from ...proof.checker.words import Sum
from ...proof.decide import GIVES_UP
from ...terms.calculus.derivatives import DERIVATIVES, GROUP_JACOBIAN, JACOBIAN, TAYLOR, is_in_group
from ...terms.calculus.differentials import is_leaf_rate
from ...terms.core import INVERSE
from ...terms.sets import ALGEBRA_TRAITS
from ...terms.term import Term, subterms
from ..laws.library import LawEntry
from ..laws.normalising import Normaliser, Rewrite
from .question import Question
from .writing import count_tokens

_MOST_STEPS, _LONGEST, _PRUNED_BELOW = 6, 45, 40
BY_ENTRIES, COLLECTED = "the entries of both sides are equal", "collect terms"
CANCELLED = "a factor and its inverse cancel"
_OBVIOUS = frozenset(  # a line is shown after these, and never before them
    ("vee undoes hat", "hat undoes vee", "a turn by zero", "the Jacobian at zero", "the identity turns by zero")
) | {"the trace of the identity", "a skew matrix has no trace", "opposite vectors have one length"}
_OBVIOUS |= {"a unit vector has length 1"}


class RewriteStep(NamedTuple):
    """A line that equals the one before it, for these reasons."""

    term: Term
    reasons: tuple[str, ...]

    @property
    def reason(self) -> str:
        return "; ".join(self.reasons)


class Path(NamedTuple):
    """A term multiplied out, and the laws that then rewrote it."""

    start: Sum
    rewrites: list[Rewrite]
    instances: Sequence[Instance] = ()  # the same, for the checker

    @property
    def end(self) -> Sum:
        return self.rewrites[-1].after if self.rewrites else self.start


def paths_from(known: Hypotheses, *terms: Term) -> list[Path]:
    """Return the path from each of two or more terms to its normal form.

    If the first two paths end alike and there are few rewrites, each law that they can meet without is left out.
    """

    def walk(is_wanted: Callable[[LawEntry], bool]) -> list[Path]:
        normaliser, chains = Normaliser(known.words, is_wanted), [Chain(known, term) for term in terms]
        return [Path(chain.state, list(normaliser.rewrites(chain)), chain.log) for chain in chains]

    paths = walk(lambda _: True)
    used = list(dict.fromkeys(entry for path in paths for entry, _ in path.rewrites))
    is_short = sum(len(path.rewrites) for path in paths) < _PRUNED_BELOW and paths[0].end == paths[1].end
    for entry in list(used) if is_short else ():
        fewer = [other for other in used if other is not entry]
        with suppress(*GIVES_UP):
            if (others := walk(fewer.__contains__))[0].end == others[1].end:
                paths, used = others, fewer
    return paths


def steps_between(
    question: Question, answer: Term, forward: Path, backward: Path, *, start: Term | None = None, gap: str = ""
) -> list[RewriteStep]:
    """Return the steps along `forward`, from the question or `start`, until it meets `backward`, and back up that.

    `gap` says why the ends of the two ways are equal, if they do not meet and that is known.
    """
    start = start or question.term
    down = [(forward.start, first_reason(start)), *((x.after, _reason(x.entry)) for x in forward.rewrites)]
    states = [backward.start, *(x.after for x in backward.rewrites)]
    meeting = next(((k, states.index(state)) for k, (state, _) in enumerate(down) if state in states), None)
    if meeting is None and not gap:
        return _steps_to_show(question, down[:1], BY_ENTRIES, start, answer)
    k, j = meeting or (len(down), len(states) - 1)
    across = [] if meeting else [(backward.end, gap)]
    up = [(states[i], _reason(backward.rewrites[i].entry)) for i in reversed(range(j))]
    return _steps_to_show(question, down[: k + 1] + across + up, "", start, answer)


def _reason(entry: LawEntry) -> str:
    return "" if "quiet" in entry.marks else entry.reason


def first_reason(term: Term) -> str:
    """Return the reason for taking a term's derivative, which comes before any law, or "" if it has none."""
    for part in reversed(list(subterms(term))):
        if part.op is GROUP_JACOBIAN and is_in_group(part.args[1].type):
            return f"perturb on the {part.data} by a small δ, and keep the first order"
        if part.op in (JACOBIAN, GROUP_JACOBIAN):
            return "add a small δ, and keep the first order"
        if part.op in DERIVATIVES and not is_leaf_rate(part):
            return "differentiate at zero, for Taylor's formula" if part.op is TAYLOR else "the product and chain rules"
    return ""


def _steps_to_show(
    question: Question, states: list[tuple[Sum, str]], last_reason: str, start: Term, answer: Term
) -> list[RewriteStep]:
    """Return a step wherever the reason changes. A line too long to help passes its reasons on, and loops are cut."""
    steps: list[RewriteStep] = []
    reasons: dict[str, None] = {}
    runs = groupby((k for k, (_, reason) in enumerate(states) if reason), key=lambda k: states[k][1])
    ends = [max(run) for _, run in runs]
    ends = ends if last_reason else ends[:-1]
    longest = max(_LONGEST, 2 * question.length(answer), 1.5 * min(question.length(start), _LONGEST))
    for k, (state, reason) in enumerate(states):
        if reason:
            reasons[reason] = None
        term = _legible(question, state, longest) if k in ends and len(steps) < _MOST_STEPS else None
        if term and _reads_as(question, term, answer):
            return [*steps, RewriteStep(answer, _step_reasons(reasons, start))]
        if term in (lines := [start, *(step.term for step in steps)]):
            steps = steps[: lines.index(term)]
            reasons = {} if steps else reasons
        elif term:
            longest = min(longest, count_tokens(question.write.text(term)) + 6)
            steps.append(RewriteStep(term, _step_reasons(reasons, start)))
            reasons = {}
    return [*steps, RewriteStep(answer, _step_reasons([*reasons, last_reason] if last_reason else reasons, start))]


def _reads_as(question: Question, term: Term, other: Term) -> bool:
    """Return whether the two terms are printed alike."""
    with suppress(*GIVES_UP):
        return term is other or question.write.text(term) == question.write.text(other)
    return False


def _step_reasons(reasons: Collection[str], start: Term) -> tuple[str, ...]:
    """Return the reasons to show for a step. Multiplying out takes no law, so a default stands in for none."""
    has_inverse = any(x.op is INVERSE and not x.type.is_scalar for x in subterms(start))
    return significant(reasons) or (CANCELLED if has_inverse else COLLECTED,)


def significant(reasons: Collection[str]) -> tuple[str, ...]:
    """Return the reasons without the obvious ones, unless there are no others."""
    return tuple(reason for reason in reasons if reason not in _OBVIOUS) or tuple(reasons)


def _legible(question: Question, state: Sum, longest: float) -> Term | None:
    """Return the state as a term to show, or None if it is too long or has `vee` of a matrix in no Lie algebra."""
    if len(state.parts) >= 12:
        return None
    with suppress(*GIVES_UP):
        chain = Chain(question.known(), state.term)
        term = question.fold(Normaliser(question.words, lambda entry: entry.reason in _OBVIOUS).normalise(chain).state)
        parts = list(subterms(term, into=lambda x: x not in question.names))
        is_read = not any(x.op.name == "vee" and not x.args[0].type.traits & ALGEBRA_TRAITS for x in parts)
        return term if is_read and count_tokens(question.write.text(term)) <= longest else None
    return None
