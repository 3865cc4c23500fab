"""Results from the algebra's short forms, where those are proved, no less accurate, and take fewer operations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace

from ...geometry.scalars import released
from ...geometry.values import Scalar, Value
from ...proof.statement.program import PLAIN, Program
from ...terms import core
from ...terms.calculus.derivatives import DIFF, GROUP_JACOBIAN, JACOBIAN, RATE, is_in_group
from ...terms.calculus.differentials import worked_out
from ...terms.domains import conditions
from ...terms.members import Member
from ...terms.sets import LINEAR_TRAITS
from ...terms.term import Term, subterms
from ...terms.types import ORTHOGONAL
from .formula import Formula
from .optimiser import optimise, plan_as_written
from .straight_line import Plan

_DERIVATIVES = (DIFF, RATE, JACOBIAN, GROUP_JACOBIAN)
_EXP_AND_LOG = frozenset(("from_rotvec", "expm", "qexp", "to_rotvec", "logm", "qlog"))
_REVERSALS = frozenset(("^T", "^-1", "conj"))
_MOST_PARTS = 80
_SEARCHED = (12, 40)  # lengths at which the laws have left something to find, and have come close enough to find it


def shortened(
    read: Formula, program: Program, terms: list[Term | None], scalars: Callable[[Value], list[Scalar]]
) -> Formula:
    """Return the formula with short forms in place of its results, where that takes fewer operations.

    `terms` has one for each result that came from text. `scalars` lists a value's entries as the results do.
    """
    asked = {k: term for k, term in enumerate(terms) if term and _may_gain(term)}
    if not asked:
        return read
    from ...proof.decide import GIVES_UP
    from .probes import Probes

    written = read.results.split(read.outputs)
    choices = [[outputs] for outputs in written]

    def plan(parts: list[list[Scalar]]) -> Plan:
        return plan_as_written(read._replace(outputs=[x for part in parts for x in part]))

    probes = Probes(read, [meaning for meaning in program.scope.names.values() if isinstance(meaning, Member)])
    for k, term in asked.items():
        with suppress(*GIVES_UP):
            for form in dict.fromkeys(_proved_forms(program, term)):
                outputs = scalars(released(program.entries().value(form)))
                if _keeps_inputs(term, form) and probes.agree(plan([written[k]]), plan([outputs])):
                    choices[k].insert(0, outputs)
    with suppress(*GIVES_UP):
        chosen = _cheapest(choices, lambda parts: plan(parts).arithmetic)
        if chosen != written:
            short = read._replace(outputs=[x for part in chosen for x in part])
            return min(read, short, key=lambda one: optimise(one).arithmetic)
    return read


def _cheapest(choices: list[list[list[Scalar]]], cost: Callable[[list[list[Scalar]]], int]) -> list[list[Scalar]]:
    """Return a cheap choice for each result. They share work, so start from all written or all short, and vary each."""
    best = min(([one[-1] for one in choices], [one[0] for one in choices]), key=cost)
    for k, options in enumerate(choices):
        if len(options) > 1:
            best = min(([*best[:k], option, *best[k + 1 :]] for option in reversed(options)), key=cost)
    return best


def _may_gain(term: Term) -> bool:
    """Return whether a term has a derivative through a group, or a declared rotation together with its reverse."""
    parts = list(subterms(term))
    if len(parts) > _MOST_PARTS or any(x.op.demands or _measures_drift(x) for x in parts):
        return False
    if differentiated := [x for x in parts if x.op in _DERIVATIVES]:
        return any(x.op.name in _EXP_AND_LOG or _is_declared_rotation(x) for x in subterms(*differentiated))
    reversed_in = defaultdict(set)
    for part in parts:
        for x in filter(_is_declared_rotation, part.args if part.op is not core.PICK else ()):
            reversed_in[x].add(part.op.name in _REVERSALS)
    return {True, False} in reversed_in.values()


def _is_declared_rotation(term: Term) -> bool:
    return term.op is core.MEMBER and (is_in_group(term.type) or term.has(ORTHOGONAL))


def _measures_drift(term: Term) -> bool:
    """Return whether a term is RᵀR, det R or ‖q‖, which are computed to see how far an argument is off its set."""
    if term.op.name in ("det", "norm", "unit", "dot"):
        return all(map(_is_constrained, term.args))
    if term.op is not core.MULTIPLY or len(term.args) != 2:
        return False
    a, b = _end(term.args[0], -1), _end(term.args[1], 0)
    return any(x.op.name in _REVERSALS and x.args[0] is y and _is_constrained(y) for x, y in ((a, b), (b, a)))


def _is_constrained(term: Term) -> bool:
    """Return whether a term is in a group or on a sphere, and not merely in a vector space."""
    return not term.type.traits <= LINEAR_TRAITS


def _end(product: Term, side: int) -> Term:
    return _end(product.args[side], side) if product.op is core.MULTIPLY else product


def _keeps_inputs(term: Term, form: Term) -> bool:
    """Return whether a form keeps each argument that is taken on trust. Only a derivative may drop one."""
    parts = set(subterms(term))
    lost = set(filter(_is_declared_rotation, parts)).difference(subterms(form))
    return not lost or any(x.op in _DERIVATIVES for x in parts)


def _is_worth_a_search(form: Term) -> bool:
    """Return whether a form has an inverse left Jacobian that may be a right one. Beyond SO3 the search is too slow."""
    return any(x.op.name == "left_jacobian_inverse" and x.type.rows == 3 for x in subterms(form))


def _proved_forms(program: Program, term: Term) -> Iterator[Term]:
    """Yield forms that equal the term wherever it has a value. They use no `assume`, as numeric code checks none."""
    from ...algebra.laws.proving import prove_by_laws
    from ...algebra.simplify.question import Question
    from ...algebra.simplify.simplifying import simplified

    exact = copy(program)
    exact.reading = PLAIN
    question = Question(exact, term, replace(program.scope, assumptions=()))
    question.facts = conditions(worked_out(term))  # without those of smoothness, so that it holds at half turns too
    known = question.known()

    def is_defined(form: Term) -> bool:
        return all(map(known.meets, conditions(form)))

    normal = [question.normal_form(term, known, gentle) for gentle in (True, False)]
    folded = [question.fold(x) for form in normal for x in (form, question.fold.by_laws(form))]
    short = min(folded, key=question.length)
    if is_defined(short) and prove_by_laws((term, short), question.facts, exact.entries()):
        yield short
    if _SEARCHED[0] < question.length(short) < _SEARCHED[1] and _is_worth_a_search(short):
        answer = simplified(question)
        if answer.steps and is_defined(answer.term):
            yield answer.term
