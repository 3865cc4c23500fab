"""An explanation for a product of sums that hold the inverse of a matrix, as Cayley's transform does."""

from __future__ import annotations

from ...terms import core
from ...terms.operators import inverse, number, times
from ...terms.term import Term, subterms
from ..simplify.folding import factors_of, product_of, split_coefficient
from ..simplify.question import Question
from ..simplify.steps import CANCELLED, RewriteStep
from .definitions import replaced


def steps_by_common_inverse(question: Question, answer: Term) -> list[RewriteStep]:
    """Return unproved steps that take an inverse out of a sum and cancel it, or an empty list.

    M⁻¹A + B is M⁻¹(A + MB), and M⁻¹X is the answer if X is M times the answer.
    """
    for divisor in (x for x in subterms(question.term) if x.op is core.INVERSE and x.type.is_square):
        sums = [x for x in subterms(question.term) if x.op is core.ADD and any(_after(divisor, y) for y in x.args)]
        if not sums:
            continue
        first = replaced(question.term, {x: _factored(question, divisor, x) for x in sums})
        second = _with_inverses_reversed(first)
        rest, cancelling = _after(divisor, second), times(divisor.args[0], answer)
        if rest and question.words(rest) == question.words(cancelling):
            lines = [RewriteStep(first, ("take out the inverse as a factor",))]
            if second is not first:
                lines.append(RewriteStep(second, ("the inverse of a product",)))
            lines.append(RewriteStep(times(divisor, cancelling), ("both multiply out to the same",)))
            return [*lines, RewriteStep(answer, (CANCELLED,))]
    return []


def _after(divisor: Term, term: Term) -> Term | None:
    """Return the rest of a product whose first matrix is the divisor, or None for another term."""
    factors = factors_of(term)
    matrices = [x for x in factors if not x.type.is_scalar]
    if not matrices or matrices[0] is not divisor:
        return None
    factors.remove(divisor)
    return product_of(factors, term.type)


def _factored(question: Question, divisor: Term, total: Term) -> Term:
    parts = (_after(divisor, x) or times(divisor.args[0], x) for x in total.args)
    rest = factors_of(question.fold(question.words(Term(core.ADD, *parts))))
    return product_of([divisor, *(x for x in rest if x.op is not core.IDENTITY)], total.type)


def _with_inverses_reversed(product: Term) -> Term:
    """Return the product with each (AB)⁻¹ as B⁻¹A⁻¹, and with its numbers multiplied."""
    factors: list[Term] = []
    for factor in factors_of(product):
        is_open = factor.op is core.INVERSE and all(
            x.type.is_scalar or x.type.is_square for x in factors_of(factor.args[0])
        )
        factors += map(_inverted, reversed(factors_of(factor.args[0]))) if is_open else [factor]
    coefficient, others = split_coefficient([x for x in factors if x.op is not core.IDENTITY])
    return product_of(others, product.type, coefficient)


def _inverted(factor: Term) -> Term:
    if factor.op is core.NUMBER and factor.data:
        return number(1 / factor.data)
    return factor if factor.op is core.IDENTITY else factor.args[0] if factor.op is core.INVERSE else inverse(factor)
