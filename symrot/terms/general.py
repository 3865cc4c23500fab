"""A more general claim, with any rotation in place of a composite one. What holds of all, holds of that one."""

from __future__ import annotations

from . import core
from .calculus.derivatives import DERIVATIVES, is_unknown, unknowns_in
from .members import variable
from .symbols import internal_name
from .term import Term, subterms
from .types import S2, S3, SO2, SO3


def generalised(*terms: Term) -> list[Term]:
    """The terms as they are, unless each unknown of a composite rotation or unit vector can be left out with it."""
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
