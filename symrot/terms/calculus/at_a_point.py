"""A term at one value of an unknown, and its limit as an unknown goes to zero."""

from __future__ import annotations

from fractions import Fraction
from math import factorial, prod

from ... import limits
from ...errors import ArgumentError, LimitError
from .. import core
from ..members import Convention
from ..members import variable as own_variable
from ..operators import (
    ONE,
    as_column,
    comparable,
    constant,
    inverse,
    number,
    picked,
    scaled,
    times,
    transposed,
    whole,
    zero,
)
from ..symbols import internal_name
from ..table import VANISHING
from ..term import Term, subterms
from .derivatives import AT, DERIVATIVES, DIFF, RATE, TAYLOR, is_unknown, label_of, listed
from .series import made_smooth

# These are continuous wherever they are defined, but not everywhere differentiable.
_WITH_CORNERS = ("abs", "norm", "sqrt", "cbrt", "asin", "acos", "asec", "acsc", "^", "cases")


def value_at(body: Term, variable: Term, point: Term, convention: Convention) -> Term:
    """Return the term where a scalar, a vector or a list of those has a value."""
    if variable.type.bare != (point := comparable(variable, point, convention)[1]).type.bare:
        raise ArgumentError(f"{variable.type} cannot take the value of {point.type}")
    unknowns = _unknowns_of(body, variable)
    if len(unknowns) == 1:
        return _at(body, unknowns[0], transposed(point) if variable.op is core.TRANSPOSE else point)
    return _all_at(body, unknowns, as_column(point))


def limit_at_zero(body: Term, variable: Term) -> Term:
    """Return the limit as a variable goes to zero.

    That of N/hⁿ is the coefficient of hⁿ in N, once the lower ones are proved to vanish.
    """
    body = _put_in(body)
    unknowns = _unknowns_of(body, variable)
    if len(unknowns) > 1:
        origin = zero(as_column(variable).type)
        if not _is_continuous(body := made_smooth(body, unknowns, 0), unknowns):
            raise ArgumentError("a limit in several variables is taken only of what is continuous in them")
        return _all_at(body, unknowns, origin)
    (variable,) = unknowns
    if (continued := _continued(body, variable)) is not None:
        return _at(continued, variable, zero(variable.type))
    factors = _factors(body)
    orders = [_order_of_pole(factor, variable) for factor in factors]
    if (order := sum(orders)) >= limits.DERIVATIVE_ORDER:
        raise LimitError(f"a limit may divide by a power of less than {limits.DERIVATIVE_ORDER}")
    above = times(ONE, *(factor for factor, own in zip(factors, orders, strict=True) if not own))
    derivatives = [Term(TAYLOR, above, variable, data=order or 1)]  # of degree 1 at least, so that no jump is missed
    for _ in range(order):
        derivatives.append(Term(DIFF, derivatives[-1], variable))
    *lower, last = (_at(derivative, variable, zero(variable.type)) for derivative in derivatives)
    value = scaled(number(Fraction(1, factorial(order))), last)
    return Term(core.ADD, value, *(Term(VANISHING, x, data="a limit") for x in lower)) if lower else value


def _put_in(term: Term) -> Term:
    """Return f(x + a) written out, if that is the value of f at a point, so that its series can be found."""
    if term.op is not AT or any(part.op in DERIVATIVES for part in subterms(term.args[0])):
        return term
    body, own, point = term.args
    return _replaced(body, own, point) if own.type.is_scalar else term


def _replaced(body: Term, old: Term, new: Term) -> Term:
    terms = {old: new}
    for part in subterms(body):
        terms.setdefault(part, part.with_args(terms[argument] for argument in part.args))
    return terms[body]


def _continued(body: Term, variable: Term) -> Term | None:
    """Return a continuous term with the same limit, for one that may have a corner and so no Taylor polynomial."""
    if not any(_may_have_corner(part) and _varies(part, [variable]) for part in subterms(body)):
        return None
    smooth = made_smooth(body, [variable], 0)
    has_pole = any(_order_of_pole(factor, variable) for part in subterms(smooth) for factor in _factors(part))
    return smooth if not has_pole and _is_continuous(smooth, [variable]) else None


def _may_have_corner(term: Term) -> bool:
    is_whole_power = term.op is core.POWER and whole(term.args[1]) is not None
    return term.op.name in _WITH_CORNERS and not is_whole_power


def _varies(term: Term, unknowns: list[Term]) -> bool:
    return any(part in unknowns for part in subterms(term))


def _is_continuous(body: Term, unknowns: list[Term]) -> bool:
    """Return whether each operation that varies is continuous wherever it is defined."""
    return not any(_may_jump(part) and _varies(part, unknowns) for part in subterms(body))


def _may_jump(term: Term) -> bool:
    if term.op is core.CASES:  # but not if its cases are the two sides of its condition, as those of min and max are
        return len(term.args) != 4 or {term.args[0], term.args[3]} != {term.args[1], term.args[2]}
    is_smooth = not (term.op.smooth or term.op.branches or term.op.demands or term.op in DERIVATIVES)
    return not is_smooth and term.op.name not in _WITH_CORNERS


def _renamed(body: Term, variable: Term) -> tuple[Term, Term]:
    """Return the body and its new variable, which a derivative outside does not take for the one that is free."""
    own = own_variable(internal_name(label_of(variable), f"at{len(list(subterms(body)))}"), variable.type)
    return _replaced(body, variable, own), own


def _at(body: Term, variable: Term, point: Term) -> Term:
    return Term(AT, *_renamed(body, variable), point)


def _all_at(body: Term, unknowns: list[Term], point: Term) -> Term:
    """Return the body with the parts of a column put in all at once, as they may hold the unknowns themselves."""
    values, start = {}, 0
    for unknown in unknowns:
        body, own = _renamed(body, unknown)
        values[own] = picked(point, range(start, start + unknown.type.size), [0])
        start += unknown.type.size
    for own, value in values.items():
        body = Term(AT, body, own, value)
    return body


def _unknowns_of(body: Term, variable: Term) -> list[Term]:
    """Return the scalars and columns that are to be given values."""
    parts = list(subterms(body))
    is_list = variable.type.is_vector and variable.op in (core.BLOCKS, core.TRANSPOSE)
    unknowns = list(listed(variable)) if is_list else [variable]
    for x in unknowns:
        if not is_unknown(x) or x.type.traits or (x.op is core.MEMBER and x.type.is_scalar):
            raise ArgumentError("only a scalar or vector with no definition can be given a value here")
    if len(set(unknowns)) < len(unknowns):
        raise ArgumentError("a variable stands twice in this list")
    if not any(x in parts for x in unknowns):
        raise ArgumentError("nothing here is known to depend on this variable")
    if any(part.op is RATE for part in parts):
        raise ArgumentError("the value of a rate at one point is not read")
    return unknowns


def _factors(term: Term) -> list[Term]:
    """Return the factors of a term, with the scalar ones of a product, and those of a scalar divisor, one by one."""
    if term.op is core.MULTIPLY and term.args[0].type.is_scalar:
        return [factor for part in term.args for factor in _factors(part)]
    if term.op is core.INVERSE and term.type.is_scalar and term.args[0].op is core.MULTIPLY:
        is_plain = prod(part.type.size for part in term.args[0].args) == 1
        return [inverse(factor) for factor in _factors(term.args[0])] if is_plain else [term]
    return [term]


def _order_of_pole(factor: Term, variable: Term) -> int:
    """Return the n of a factor 1/hⁿ, or 0 for any other factor."""
    if factor.op is not core.INVERSE or not variable.type.is_scalar:
        return 0
    (below,) = factor.args
    if below.op is core.POWER and below.args[0] is variable and (n := constant(below.args[1])):
        return int(n) if n > 0 and n.denominator == 1 else 0
    return int(below is variable)
