"""Why two terms are equal, in a few lines: by the laws, else by the defining formulas, and last by their entries."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from ...proof.checker.laws import Chain, Hypotheses, is_exact
from ...proof.checker.words import Monomial, Sum
from ...proof.decide import GIVES_UP
from ...terms import core
from ...terms.calculus.derivatives import DERIVATIVES, MATRIX_OF, RATE, TAYLOR, is_unknown
from ...terms.domains import conditions
from ...terms.operators import ONE, apply, difference, times
from ...terms.templates import Condition
from ...terms.term import Term, subterms
from ...terms.types import MAT4, SCALAR, UNIT
from ..laws.conversions import CONVERSIONS, factors_in, quaternion_of
from ..laws.normalising import Normaliser
from ..laws.proving import finished
from ..simplify.blocks import is_in_block_group
from ..simplify.folding import factors_of, with_added_crosses
from ..simplify.lengths import UNDONE
from ..simplify.question import Question
from ..simplify.steps import BY_ENTRIES, COLLECTED, Path, RewriteStep, first_reason, paths_from, steps_between
from ..simplify.writing import count_tokens
from .definitions import SERIES, SERIES_REASON, expanded, is_as_spelled, replaced
from .detours import without_detours
from .explanation import Explanation, citing
from .first_step import first_lines, steps_from
from .inverses import steps_by_common_inverse
from .quaternion_rates import by_quaternions
from .triple_products import by_triple_products

_MULTIPLIED = "multiply out the matrices"
_HAMILTON = "Hamilton's product"
_LONGEST = 170  # tokens in a line that has formulas or entries put into it
_UNBROKEN = 45  # tokens under one derivative, which cannot be broken across lines
_PER_REASON = 12  # tokens that take as long to read
_TRIG = ("sin", "cos", "tan", "cot", "sec", "csc")


def argued(
    question: Question,
    answer: Term,
    found: Sequence[RewriteStep] = (),
    facts: Sequence[Condition] = (),
    alone: bool = True,
) -> Explanation:
    """Return the lines that lead to an answer, which is proved already where `facts` hold.

    `found` are the steps that led to it, if any did.

    The lines of one link among several must run from the question itself; those of one that is `alone` need not.
    """
    facts = [*facts, *conditions(answer)]
    explanation = Explanation(list(found) or [RewriteStep(answer, (BY_ENTRIES,))])
    if not is_exact(question.term, answer):
        return explanation
    with suppress(*GIVES_UP):
        if not found:
            explanation.steps = _by_laws(question, question.known(facts), answer)
    is_derivative = bool(first_reason(question.term)) and question.term.op is not TAYLOR
    with suppress(*GIVES_UP):
        if is_derivative and (in_parts := _by_quaternions(question, answer, facts)):
            return in_parts
    with suppress(*GIVES_UP):
        if _has_only_small_turns(question.term):
            explanation = _by_formulas(question, answer, facts, explanation) or explanation
    for way in (_by_collecting, _by_formulas, _by_formulas_after_chain_rule, _by_inverse, _by_multiplying):
        with suppress(*GIVES_UP):
            if explanation.rests_on_entries:
                explanation = way(question, answer, facts, explanation) or explanation
    known = question.known([*facts, *explanation.provided])
    with suppress(*GIVES_UP):
        if alone and explanation.rests_on_entries and (tested := _by_arbitrary_vectors(question, known, answer)):
            return tested
    with suppress(*GIVES_UP):
        explanation.steps = _with_differential(question, known, explanation.steps)
    with suppress(*GIVES_UP):
        explanation.steps = without_detours(known, explanation.steps)
    with suppress(*GIVES_UP):
        if is_derivative and not explanation.formulas:
            explanation = _with_best_first_line(question, known, explanation)
    with suppress(*GIVES_UP):
        explanation.steps = _with_quaternion_product(question, known, explanation.steps)
    with suppress(*GIVES_UP):
        explanation.steps[:-1] = [_under_one_derivative(question, step) for step in explanation.steps[:-1]]
    explanation.steps = _proved_lines(question.term, known, explanation.steps)
    with suppress(*GIVES_UP):
        explanation.steps = _with_matrix_to_convert(question, known, explanation.steps)
    return explanation


def _has_only_small_turns(term: Term) -> bool:
    """Return whether it is a Taylor polynomial in which each exponential may give way to the start of its series."""
    if term.op is not TAYLOR or term.data not in SERIES or any(x.op.branches for x in subterms(term)):
        return False
    body, *small = term.args
    turns = [x for x in subterms(body) if x.op.name in ("from_rotvec", "expm")]
    return bool(turns) and all(x in small for x in subterms(*turns) if is_unknown(x))


def _with_best_first_line(question: Question, known: Hypotheses, explanation: Explanation) -> Explanation:
    """Return the explanation that leaves the least to read, among the ways to take a derivative."""

    def effort(way: Explanation) -> float:
        tokens = sum(count_tokens(question.write.text(step.term)) for step in way.steps)
        return tokens + sum(_PER_REASON * len(x.reasons) for x in way.steps) + (UNDONE if way.rests_on_entries else 0)

    ways = [explanation]
    for first_line in first_lines(question):
        explanation.rates = first_line.rates
        with suppress(*GIVES_UP):
            steps = steps_from(question, known, first_line, explanation.steps[-1].term)
            if steps and _is_short(question, steps[0].term):
                ways.append(Explanation(without_detours(known, steps), rates=first_line.rates))
    return min(reversed(ways), key=effort)


def _gentle_paths(known: Hypotheses, *sides: Term) -> list[Path]:
    """Return the path from each side by the laws that do not lengthen a formula."""
    gentle = Normaliser(known.words, lambda entry: "expands" not in entry.marks)
    chains = [Chain(known, x) for x in sides]
    return [Path(chain.state, list(gentle.rewrites(chain))) for chain in chains]


def _by_laws(question: Question, known: Hypotheses, answer: Term) -> list[RewriteStep]:
    ways = [paths_from(known, question.term, answer), _gentle_paths(known, question.term, answer)]
    best = min(ways, key=lambda paths: (paths[0].end != paths[1].end, sum(len(path.rewrites) for path in paths)))
    return steps_between(question, answer, *best)


def _with_differential(question: Question, known: Hypotheses, steps: list[RewriteStep]) -> list[RewriteStep]:
    """Return the steps with a line of its own, even a long one, for taking the derivative."""
    (first, *rest), reason = steps, first_reason(question.term)
    if first.reasons[0] != reason or len(first.reasons) == 1 or question.term.op is TAYLOR:
        return steps
    turns = {x: question.normal_form(x, known).term for x in subterms(question.term) if x.op.name == "euler"}
    term = replaced(question.term, turns)
    states = [Chain(known, term).state, question.normal_form(term, known, gentle=True)]
    line = min(map(question.fold, states if first.reasons[1:] == (_MULTIPLIED,) else states[:1]), key=question.length)
    if line in (question.term, *(step.term for step in steps)) or not _is_short(question, line):
        return steps
    return [RewriteStep(line, (reason,)), RewriteStep(first.term, first.reasons[1:]), *rest]


def _under_one_derivative(question: Question, step: RewriteStep) -> RewriteStep:
    """Return the step with a sum of derivatives by one δ written as the derivative of a sum."""
    if step.term.op is not core.ADD:
        return step
    bodies, changes, rest = [], set(), []
    for part in step.term.args:
        *numbers, last = factors_of(part)
        if last.op is MATRIX_OF and all(x.op is core.NUMBER for x in numbers):
            bodies.append(times(*numbers, last.args[0]))
            changes.add(last.args[1])
        else:
            rest.append(part)
    if len(bodies) < 2 or len(changes) > 1:
        return step
    whole = Term(MATRIX_OF, question.fold(question.words(Term(core.ADD, *bodies))), *changes)
    if count_tokens(question.write.text(whole)) > _UNBROKEN:
        return step
    return step._replace(term=Term(core.ADD, whole, *rest) if rest else whole)


def _with_quaternion_product(question: Question, known: Hypotheses, steps: list[RewriteStep]) -> list[RewriteStep]:
    """Return the steps of a conversion with the product of the factors' quaternions shown first."""
    term, last = question.term, steps[-1]
    if term.op.name not in CONVERSIONS - {"to_euler", "qlog"} or BY_ENTRIES in last.reasons:
        return steps
    rotation = question.normal_form(term.args[0], known, gentle=True).term
    if not 1 < len(factors_in(rotation)) <= 3 or not (found := quaternion_of(rotation, known)):
        return steps
    multiplied = question.fold(question.normal_form(found.quaternion, known, gentle=True))
    multiplied = with_added_crosses(multiplied, question.names)
    first, second = (term.with_args([apply("rot", x)]) for x in (found.quaternion, multiplied))
    if not _is_short(question, first):
        return steps
    mirrors = [reason for step in steps for reason in step.reasons if "mirror" in reason]
    lines = [RewriteStep(first, tuple(mirrors) or ("the quaternion of each factor",))]
    if term.op.name == "to_quaternion" or multiplied.op.name != "quat" or not _is_short(question, second):
        return [*lines, RewriteStep(last.term, (_HAMILTON, last.reasons[-1]))]
    return [*lines, RewriteStep(second, (_HAMILTON,)), RewriteStep(last.term, last.reasons[-1:])]


def _with_matrix_to_convert(question: Question, known: Hypotheses, steps: list[RewriteStep]) -> list[RewriteStep]:
    """Return the steps to Euler angles with the entries of the matrix shown first, as they are read from it."""
    term = question.term
    if term.op.name == "to_euler" and len(steps) == 1 and term.args[0].args:
        matrix = question.by_entries(term.args[0])
        if (
            matrix
            and matrix is not term.args[0]
            and _is_short(question, matrix)
            and _follows(known, matrix, term.args[0])
        ):
            return [RewriteStep(term.with_args([matrix, term.args[1]]), ("write out the matrix",)), *steps]
    return steps


def _by_collecting(question: Question, answer: Term, facts: list[Condition], _: Explanation) -> Explanation | None:
    steps = _collected(question, question.known(facts), question.term, answer)
    return Explanation(steps) if steps else None


def _collected(question: Question, known: Hypotheses, left: Term, right: Term) -> list[RewriteStep]:
    """Return steps by the laws if those bring both sides to the same words with equal coefficients, or else none."""
    paths = paths_from(known, left, right)
    if paths[0].end == paths[1].end:
        return steps_between(question, right, *paths, start=left)
    for forward, backward in (_gentle_paths(known, left, right), paths):
        if gap := _why_zero(Chain(known, difference(forward.end.term, backward.end.term))):
            steps = steps_between(question, right, forward, backward, start=left, gap=gap)
            return steps if len(steps) > 1 else _with_coefficients(question, forward.end, steps[0])
    return []


def _with_coefficients(question: Question, state: Sum, step: RewriteStep) -> list[RewriteStep]:
    """Return a step that collects terms, after a line that has each word once behind its coefficient."""
    terms = []
    for word in sorted(dict.fromkeys(monomial.word for monomial in state.parts), key=len):
        parts = [(monomial, c) for monomial, c in state.parts.items() if monomial.word == word]
        coefficient = question.fold(Sum(SCALAR, ((Monomial(monomial.powers), c) for monomial, c in parts)))
        matrix = question.fold(Sum(state.term.type, [(Monomial((), word), Fraction(1))]))
        terms.append(matrix if coefficient is ONE else Term(core.MULTIPLY, coefficient, matrix))
    if len(terms) < 2 or len(step.reasons) < 2 or not _is_short(question, line := Term(core.ADD, *terms)):
        return [step]
    return [RewriteStep(line, ("multiply out", *step.reasons[:-1])), RewriteStep(step.term, step.reasons[-1:])]


def _why_zero(rest: Chain) -> str:
    """Return the reason why the coefficient of each word is zero, or "" if scalar algebra does not show it."""
    parts = list(subterms(rest.state.term))
    trig = [x for x in parts if x.op.name in _TRIG]
    if rest.state.term.type.is_scalar and any(x.op.name in ("trace", "det") or x.op is core.PICK for x in parts):
        return ""
    if not rest.vanishes(by_words=True):
        return ""
    if not trig or rest.vanishes(trig, by_words=True):
        coefficients = subterms(*(atom for monomial in rest.state.parts for atom, _ in monomial.powers))
        has_turning_axis = any(x.op is RATE and UNIT in x.args[0].type.traits for x in coefficients)
        return f"{COLLECTED}, as a unit vector is normal to its rate" if has_turning_axis else COLLECTED
    is_one_angle = len({x.args[0] for x in trig}) == 1
    return f"{COLLECTED}, with {'sin² + cos² = 1' if is_one_angle else 'the addition formulas'}"


def _by_formulas(question: Question, answer: Term, facts: list[Condition], _: Explanation) -> Explanation | None:
    return _with_formulas(question, question.term, answer, facts)


def _by_formulas_after_chain_rule(
    question: Question, answer: Term, facts: list[Condition], _: Explanation
) -> Explanation | None:
    """Return lines that differentiate first, as a Jacobian's formula may be easier to use than that of its turn."""
    if not first_reason(question.term) or question.term.op is TAYLOR:
        return None
    known, first_line = question.known(facts), next(first_lines(question))
    line = question.fold(question.normal_form(first_line.line, known, gentle=True))
    rest = _with_formulas(question, line, answer, facts)
    if rest and (steps := steps_from(question, known, first_line._replace(closed={}), line)):
        return Explanation([*steps, *rest.steps], rest.formulas, rest.provided)
    return None


def _by_inverse(question: Question, answer: Term, _: list[Condition], __: Explanation) -> Explanation | None:
    steps = steps_by_common_inverse(question, answer)
    return Explanation(steps) if steps else None


def _by_arbitrary_vectors(question: Question, known: Hypotheses, answer: Term) -> Explanation | None:
    explanation = None if question.scope.convention.row_vectors else by_triple_products(question, known, answer)
    if explanation and explanation.start:
        explanation.steps = _proved_lines(explanation.start, known, explanation.steps)
    return explanation


def _by_quaternions(question: Question, answer: Term, facts: list[Condition]) -> Explanation | None:
    if not is_as_spelled(question.scope.convention):
        return None
    explanation = by_quaternions(question, question.known(facts), answer)
    return explanation if explanation and _is_short(question, *(step.term for step in explanation.steps)) else None


def _with_formulas(question: Question, start: Term, answer: Term, facts: list[Condition]) -> Explanation | None:
    """Return the lines that put the defining formulas into both sides and collect terms, or None."""
    left, right = expanded(start), expanded(answer)
    if not (left.formulas or right.formulas) or not _is_short(question, left.term, right.term):
        return None
    provided = [x for x in conditions(left.term, right.term) if x not in (*facts, *question.facts)]
    known = question.known([*facts, *provided])
    is_series = bool(left.formulas) and all(x.name == SERIES_REASON for x in left.formulas)
    steps = [] if is_series else _collected(question, known, left.term, right.term)
    if not steps and question.term.op is TAYLOR and _follows(known, left.term, right.term):
        steps = [RewriteStep(right.term, ("multiply out, and drop the terms of higher degree",))]
    if not steps or not known.is_possible():
        return None
    middle = [] if left.term is right.term else steps
    lines = [*citing(left.term, left.formulas), *middle, *citing(answer, right.formulas)]
    return Explanation(lines, list(dict.fromkeys([*left.formulas, *right.formulas])), provided)


def _by_multiplying(question: Question, answer: Term, _: list[Condition], so_far: Explanation) -> Explanation | None:
    """Return the lines so far with "multiply out" as the last reason, if every matrix is written out or in blocks."""
    term, (*before, last) = question.term, so_far.steps
    parts = list(subterms(term, answer))
    if any(x.op.branches for x in parts):
        return None
    has_members = any(x.op is core.MEMBER for x in parts)
    if not has_members and term.op in DERIVATIVES and (by_entry := _entry_by_entry(question, answer)):
        return by_entry
    if not (reason := _why_multiplied(term, parts, has_members)):
        return None
    return Explanation([*before, RewriteStep(answer, tuple(reason if x == BY_ENTRIES else x for x in last.reasons))])


def _why_multiplied(term: Term, parts: list[Term], has_members: bool) -> str:
    """Return the reason that a book gives for going to the entries, or nothing where it would not go there."""
    reason = _MULTIPLIED if any(not x.type.is_scalar for x in parts) else "multiply out, and collect terms"
    if not has_members:
        has_angles = any(x.op.name in _TRIG or x.op.angles for x in parts) and not first_reason(term)
        return f"{reason}, with the formulas for sines and cosines" if has_angles else reason
    if any(x.type.bare == MAT4 or is_in_block_group(x.type) for x in parts):
        return "multiply out the blocks"
    return reason if any(x.op is core.BLOCKS for x in parts) else ""


def _entry_by_entry(question: Question, answer: Term) -> Explanation | None:
    """Return the lines that write out the body of a derivative and then treat each entry, if that body is short."""
    term = question.term
    if not (body := question.by_entries(term.args[0])) or not _is_short(question, body):
        return None
    written_out = term.with_args([body, *term.args[1:]])
    if term.op is not TAYLOR and written_out.type.bare != term.type.bare:
        return None
    last = RewriteStep(
        answer, ("expand each entry in its series" if term.op is TAYLOR else "differentiate each entry",)
    )
    is_new = question.write.text(body) != question.write.text(term.args[0]) and term.args[0].op is not body.op
    return Explanation([RewriteStep(written_out, (_MULTIPLIED,)), last] if is_new else [last])


def _is_short(question: Question, *terms: Term) -> bool:
    return all(count_tokens(question.write.text(term)) <= _LONGEST for term in terms)


def _follows(known: Hypotheses, line: Term, other: Term) -> bool:
    """Return whether two lines are proved equal. Two conversions are equal if they convert the same thing."""
    with suppress(*GIVES_UP):
        is_alike = line.op.branches and (line.op, line.data, line.args[1:]) == (other.op, other.data, other.args[1:])
        if is_alike and _follows(known, line.args[0], other.args[0]):
            return all(map(known.meets, conditions(line, other)))
        rest = Normaliser(known.words).normalise(Chain(known, difference(line, other)))
        return finished(rest) is not None and all(map(known.meets, conditions(line, other)))
    return False


def _proved_lines(start: Term, known: Hypotheses, steps: list[RewriteStep]) -> list[RewriteStep]:
    """Return the steps whose lines are proved equal to the one before or the last. Others pass their reasons on."""
    kept: list[RewriteStep] = []
    reasons: tuple[str, ...] = ()
    answer = steps[-1].term
    for step in steps:
        reasons = tuple(dict.fromkeys((*reasons, *step.reasons)))
        before = kept[-1].term if kept else start
        if step is steps[-1] or _follows(known, step.term, before) or _follows(known, step.term, answer):
            kept.append(RewriteStep(step.term, reasons))
            reasons = ()
    return kept
