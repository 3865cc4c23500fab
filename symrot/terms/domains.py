"""Where a term is defined, from the table. SymPy cancels x/x and √x·√x at once, so its values could not tell."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias

from ..notation.names import before_rate
from . import core
from .calculus.derivatives import (
    AT,
    DIFFERENTIATING,
    RATE,
    TAYLOR,
    is_unknown,
    label_of,
    may_be_in_rate,
    order_of,
    unknowns_in,
)
from .calculus.differentials import power_of_length, put, taylor_sum
from .operators import ONE, ZERO, constant
from .table import GROUP_OF_ROW, OPERATIONS
from .templates import Condition, conditions_from
from .term import Term, subterms
from .types import PRINCIPAL

Conditions: TypeAlias = dict[Condition, None]


def domain(term: Term) -> list[Condition]:
    """Return where the last operation of a term is defined, given that its arguments are."""
    if term.op is core.POWER:
        return _domain_of_power(*term.args)
    if term.op is core.INVERSE:
        needed = "det(x) != 0" if term.type.is_matrix else "x != 0"
        return [] if core.is_invertible(term.type) else conditions_from(needed, term.args)
    is_settled = not term.op.domain or (_is_at_own_logarithm(term))
    return [] if is_settled else conditions_from(term.op.domain, term.args)


def _domain_of_power(base: Term, exponent: Term) -> list[Condition]:
    n = constant(exponent)
    if n is None:
        return [Condition(base, ">", ZERO)]
    if n.denominator == 1:
        return [Condition(base, "!=", ZERO)] if n < 0 else []
    return [Condition(base, ">" if n < 0 else ">=", ZERO)]


def _is_at_own_logarithm(term: Term) -> bool:
    """Return whether a term is a function of a group, such as its inverse Jacobian, at a logarithm in that group."""
    group = GROUP_OF_ROW.get(term.op)
    if group is None or not term.args[0].has(PRINCIPAL):
        return False
    return GROUP_OF_ROW.get(term.args[0].op, group) is group


def _smooth(term: Term) -> list[Condition]:
    """Return where, within its domain, the last operation is differentiable."""
    if term.op is core.POWER:
        n = constant(term.args[1])
        is_root = n is not None and n > 0 and n.denominator > 1
        return [Condition(term.args[0], "!=", ZERO)] if is_root else []
    if term.op is core.CASES:
        return [Condition(term.args[k], "!=", term.args[k + 1]) for k in range(1, len(term.args), 3)]
    if term.op is OPERATIONS["to_euler"]:
        order = term.args[1].data
        lock = f"{'sin' if order[0] == order[2] else 'cos'}(to_euler(x, y)[2]) != 0"
        return conditions_from(f"{lock}; {term.op.smooth}", term.args)
    return conditions_from(term.op.smooth, term.args) if term.op.smooth else []


def conditions(*terms: Term) -> list[Condition]:
    """Return all that must hold for some terms to be defined."""
    found: Conditions = {}
    for term in terms:
        found |= _gathered(term, _own)
    return list(found)


def _own(term: Term) -> list[Condition]:
    """Return the domain of the last operation. That of a derivative is where each part that varies is smooth."""
    if term.op not in DIFFERENTIATING:
        return domain(term)
    parts = list(subterms(term))
    moving = _varying_parts(term, parts)
    return list(_gathered(term.args[0], lambda part: _smooth(part) if part in moving else [], order_of(parts)))


def _varying_parts(term: Term, parts: list[Term]) -> set[Term]:
    """Return those of a derivative's subterms that change with what it is taken by."""
    if term.op is RATE:
        moving = {x for x in unknowns_in(term) if _moves(term, label_of(x))}
    else:
        moving = set(unknowns_in(term.args[1]))
        if any(part.op is RATE for part in subterms(term.args[1])):  # rate(x) may be written x_dot too
            labels = {before_rate(label_of(x)) for x in moving}
            moving |= {x for x in unknowns_in(term) if before_rate(label_of(x)) in labels}
        moving |= {part for part in parts for x in moving if may_be_in_rate(x, part)}
    for part in parts * 2:  # twice, as a variable of our own moves with its value
        if not moving.isdisjoint(part.args):
            moving.add(part)
            moving.update(subterms(part.args[1]) if part.op is AT and part.args[2] in moving else ())
    return moving


def _moves(rate: Term, label: str) -> bool:
    return label == rate.data.time or rate.data.moves(label)


def _gathered(root: Term, own: Callable[[Term], list[Condition]], order: int = 0) -> Conditions:
    """Return what `own` asks of each part of a term, under `order` derivatives. A case asks only where it is taken."""

    def is_open(term: Term) -> bool:
        return term.op not in (core.CASES, AT, TAYLOR) and not (order and _is_smooth_power_of_length(term, order))

    def inside(term: Term) -> Conditions:
        return _gathered(term, own, order)

    found: Conditions = {}
    for term in subterms(root, into=is_open):
        if term.op is core.CASES:
            found |= dict.fromkeys(_where_taken(term, list(map(inside, term.args))))
        elif term.op is AT:
            body, variable, point = term.args
            at = {variable: point} if is_unknown(variable) else {variable.args[0]: variable.with_args([point])}
            found |= {Condition(put(a, at), relation, put(b, at)): None for a, relation, b in inside(body)}
            found |= inside(point)
        elif term.op is TAYLOR:
            found |= inside(taylor_sum(term))
        elif not is_open(term):
            found |= inside(term.args[0].args[0])
        found |= dict.fromkeys(own(term))
    return found


def _where_taken(cases: Term, parts: list[Conditions]) -> Iterator[Condition]:
    """Yield the conditions of each part of a value by cases, made to hold wherever that part is not reached."""
    for k, found in enumerate(parts):
        rows = min(k // 3 + (k % 3 == 0), len(cases.data))
        for a, relation, b in found:
            if not rows:
                yield Condition(a, relation, b)
                continue
            gap = Condition(a, relation, b).gap()
            args = [gap if at == k else ONE if at % 3 == 0 else x for at, x in enumerate(cases.args[: 3 * rows])]
            yield Condition(
                Term(core.CASES, *args, gap if k >= 3 * rows else ONE, data=cases.data[:rows]), relation, ZERO
            )


def _is_smooth_power_of_length(term: Term, order: int) -> bool:
    """Return whether a term is |x|ⁿ with `order` derivatives at zero, where |x|² has all and |x|³ has two."""
    n = power_of_length(term)
    return n >= 2 and (n > order or n % 2 == 0)
