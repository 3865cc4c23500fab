"""Other claims that bear on a claim: a more general one proves it, and a special case shows that it is not vacuous."""

from __future__ import annotations

import sympy as sp

from . import core
from .calculus.derivatives import DERIVATIVES, VELOCITY, is_unknown, unknowns_in
from .members import variable
from .operators import from_value
from .sets.charts import Constraint
from .symbols import internal_name
from .term import Term, subterms
from .types import S2, S3, SO2, SO3

_MOST_ENTRIES = 16  # of an unknown whose products and determinant are quick to work out


def generalised(*terms: Term) -> list[Term]:
    """Return the terms with an unknown in place of each composite rotation or unit vector.

    They are returned as they are unless the unknowns of each such part stand nowhere else.
    """
    every = list(subterms(*terms))
    if any(x.op in DERIVATIVES or x.op.demands or x.op is core.CASES for x in every):  # a cast may allow for rounding
        return list(terms)

    def is_composite(term: Term) -> bool:
        return term.type in (SO2, SO3, S2, S3) and any(map(is_unknown, subterms(*term.args)))

    new: dict[Term, Term] = {}
    for term in subterms(*terms, into=lambda term: not is_composite(term)):
        if is_composite(term):
            new[term] = variable(internal_name("any", len(new)), term.type)
        else:
            new[term] = term.with_args(new[x] for x in term.args)
    parts = [set(unknowns_in(x)) for x in new if is_composite(x) or is_unknown(x)]
    is_apart = sum(map(len, parts)) == len(set().union(*parts))
    return [new[term] for term in terms] if is_apart else list(terms)


def is_large(term: Term) -> bool:
    """Return whether a term is an unknown with so many coordinates that its entries are best avoided."""
    return term.op is core.MEMBER and len(term.data.record.chart.coordinates) > _MOST_ENTRIES


def examples_of_large(*terms: Term) -> dict[Term, Term]:
    """Return a member of its set for each large unknown with free coordinates, unless a derivative may vary them.

    Each is a different multiple of a matrix with ones on its diagonal, so that sums and products are seldom singular.
    """
    every = list(subterms(*terms))
    if any(x.op in DERIVATIVES or x.op is VELOCITY for x in every):
        return {}
    examples: dict[Term, Term] = {}
    for term in filter(is_large, every):
        chart, factor = term.data.record.chart, sp.Integer(len(examples) + 2)
        if all(run.constraint is Constraint.FREE for run in chart.runs):
            coordinates = [factor if len(set(cell)) == 1 else sp.S.Zero for cell in chart.coordinates]
            examples[term] = from_value(chart.value(coordinates))
    return examples
