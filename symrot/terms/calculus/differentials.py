"""Derivatives of whole terms, by differentials: dR = R·hat(δ), the product rule, and the table's rules."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from math import factorial
from typing import TypeAlias

from ...errors import ArgumentError
from ...notation.names import rate_name
from .. import core
from ..members import variable
from ..operators import (
    MINUS_ONE,
    ONE,
    ZERO,
    apply,
    as_column,
    constant,
    has_decimal,
    inverse,
    number,
    picked,
    scaled,
    side_by_side,
    times,
    zero,
)
from ..sets import lie_group_of
from ..sets.record import Group
from ..symbols import internal_name
from ..table import GROUP_OF_ROW
from ..templates import filled
from ..term import Term, subterms
from ..types import TEXT, matrix_type
from .derivatives import (
    AT,
    DERIVATIVES,
    DIFF,
    DIFFERENTIATING,
    GROUP_JACOBIAN,
    JACOBIAN,
    MATRIX_OF,
    RATE,
    TANGENT,
    TAYLOR,
    VELOCITY,
    Clock,
    in_group,
    is_in_group,
    is_unknown,
    label_of,
    listed,
    may_be_in_rate,
    measured,
    order_of,
    tangent_type,
    unknowns_in,
)
from .series import made_smooth

Flow: TypeAlias = Callable[[Term], Term | None]  # how each unknown changes, or None if it does not

_OF_LEAVES = (RATE, VELOCITY)  # once derivatives are worked out, these are unknowns of their own


class Stuck(ArgumentError):
    """A derivative by a coordinate of a constrained unknown leaves its set, where the rules of the set do not hold."""


def _sum(parts: list[Term | None]) -> Term | None:
    kept = [part for part in parts if part is not None]
    if len(kept) > 1:
        return Term(core.ADD, *kept)
    return kept[0] if kept else None


def differential(root: Term, flow: Flow) -> Term:
    """Return how a term changes when its unknowns follow the flow. Its own derivatives must have been worked out."""
    d: dict[Term, Term | None] = {}
    for term in subterms(root, into=lambda term: term.op not in _OF_LEAVES):
        if is_unknown(term) or term.op in _OF_LEAVES:
            d[term] = flow(term)
        else:
            changes = [d[argument] for argument in term.args]
            d[term] = _chained(term, changes, d) if any(change is not None for change in changes) else None
    return d[root] or zero(root.type)


def _chained(term: Term, changes: list[Term | None], d: Mapping[Term, Term | None]) -> Term | None:
    """Return the differential of a term from those of its arguments, in which None stands for zero."""
    op, args = term.op, term.args
    if op is core.FILLED:
        return None
    if op is core.ADD:
        return _sum(changes)
    if op.demands:
        return changes[0]
    if op is core.POWER:
        return _of_power(term, changes, d)
    if op.linear == "each":
        return _sum([dx and term.with_args([*args[:k], dx, *args[k + 1 :]]) for k, dx in enumerate(changes)])
    return _by_rule(term, [dx or (x if x.type == TEXT else zero(x.type)) for x, dx in zip(args, changes, strict=True)])


def _by_rule(term: Term, full: list[Term]) -> Term | None:
    """Return the differential of a term by the rule of its operation. `full` has one for every argument."""
    op, args = term.op, term.args
    if op.linear:
        return term.with_args(full)
    if op is core.CASES:
        return term.with_args(full[k] if k % 3 == 0 else x for k, x in enumerate(args))
    if op is MATRIX_OF:
        return Term(op, full[0], args[1])
    if op is core.INVERSE:
        return scaled(MINUS_ONE, times(term, full[0], term))
    if op is core.REPEAT:
        powers = [Term(op, args[0], data=n) for n in range(term.data)]
        return _sum([times(a, full[0], b) for a, b in zip(powers, reversed(powers), strict=True)])
    if op in GROUP_OF_ROW and op.name in ("expm", "logm", "adjoint"):
        return _of_group_map(GROUP_OF_ROW[op], term, full[0])
    return filled(op.rate, args, full) if op.rate else Term(TANGENT, *args, *full, data=(op, term.data))


def _of_group_map(group: Group, term: Term, dx: Term) -> Term:
    """Return the differential of the exponential, the logarithm or the adjoint, which is the same in every group."""
    (x,) = term.args
    of = partial(in_group, group)
    if term.op.name == "expm":
        return times(term, of("hat", times(of("right_jacobian", of("vee", x)), of("vee", dx))))
    step = of("vee", times(inverse(x), dx))
    if term.op.name == "logm":
        return of("hat", times(of("right_jacobian_inverse", of("vee", term)), step))
    return times(term, of("bracket", step))


def _of_power(term: Term, changes: list[Term | None], d: Mapping[Term, Term | None]) -> Term | None:
    (base, exponent), (by_base, by_exponent) = term.args, changes
    n = constant(exponent)
    if n is None:
        return _sum(
            [
                by_base and times(exponent, term, inverse(base), by_base),
                by_exponent and times(term, apply("log", base), by_exponent),
            ]
        )
    if n == 0 or by_base is None:
        return None
    is_rounded = n.denominator > 1 and has_decimal(exponent)

    def less(k: int) -> Term:
        return Term(core.ADD, exponent, number(-k)) if is_rounded else number(n - k)

    if power_of_length(term) >= 2 and (dx := d[x := base.args[0]]):  # the length itself has no derivative at zero
        along = times(x, dx) if x.type.is_scalar else _inner(x, dx)
        return times(less(0), Term(core.POWER, base, less(2)), along)
    return times(less(0), Term(core.POWER, base, less(1)), by_base)


def _inner(x: Term, y: Term) -> Term:
    if x.type.is_vector or x.type.is_quaternion:
        return filled("dot(x, y)", [x, y])
    return filled("trace(x^T*y)", [x, y])


def moved(X: Term, change: Term, side: str = "right") -> Term:
    """Return the derivative by s of X·exp(s·change), or of exp(s·change)·X, for X in a group."""
    group = lie_group_of(X.type)
    assert group
    step = filled("quat(0, x/2)", [change]) if X.type.is_quaternion else in_group(group, "hat", change)
    return times(X, step) if side == "right" else times(step, X)


def _over_time(clock: Clock) -> Flow:
    def flow(leaf: Term) -> Term | None:
        if leaf.op in _OF_LEAVES:
            moves = any(clock.moves(label_of(x)) for x in unknowns_in(leaf))
            return Term(RATE, leaf, data=clock) if moves else None
        if label_of(leaf) == clock.time:
            return ONE
        if not clock.moves(label_of(leaf)):
            return None
        return moved(leaf, Term(VELOCITY, leaf, data=clock)) if is_in_group(leaf.type) else Term(RATE, leaf, data=clock)

    return flow


def _by(variable: Term, change: Term) -> Flow:
    """Return the flow in which an unknown, or some of its entries, changes by so much."""
    while not is_unknown(variable):
        if variable.op not in (core.PICK, core.PARTS, core.TRANSPOSE):
            raise Stuck("a derivative is taken by a scalar that has no definition")
        variable, change = variable.args[0], _spread(variable, change)
    if variable.type.traits:
        raise Stuck(
            f"this is not differentiated by the entries of {label_of(variable)}; right_jacobian keeps to its set"
        )
    return _of_one(variable, change)


def _of_one(variable: Term, change: Term) -> Flow:
    """Return the flow in which only this unknown changes. It may be the rate of another, as x_dot is rate(x)."""

    def flow(leaf: Term) -> Term | None:
        if not may_be_in_rate(variable, leaf):
            return change if leaf is variable else None
        own = variable.type
        if (name := _name_of(leaf)) is None or leaf.type != own or not (own.is_scalar or own.is_vector):
            raise Stuck(f"a derivative by {label_of(variable)} needs its rates written out")
        return change if name == label_of(variable) else None

    return flow


def _name_of(leaf: Term) -> str | None:
    """Return the name of an unknown, or of the symbol that its rate is."""
    if is_unknown(leaf):
        return label_of(leaf)
    name = _name_of(leaf.args[0]) if leaf.op is RATE else None
    return rate_name(name) if name and leaf.data.moves(name) else None


def _spread(part: Term, change: Term) -> Term:
    """Return the change in a whole from that in a part."""
    if part.op is not core.PICK:
        return Term(core.FROM_PARTS, change, data=part.data) if part.op is core.PARTS else part.with_args([change])
    (rows, columns), whole = part.data, part.args[0].type

    def entry(i: int, j: int) -> Term:
        if i not in rows or j not in columns:
            return ZERO
        return change if change.type.is_scalar else picked(change, [rows.index(i)], [columns.index(j)])

    return Term(core.BLOCKS, *(entry(i, j) for i in range(whole.rows) for j in range(whole.cols)), data=whole.cols)


def _jacobian(term: Term, body: Term) -> Term:
    """Return a block for each variable. Its change δ is named for the depth, so that an inner Jacobian has another."""
    blocks, side = [], term.data
    for x in listed(term.args[1]):
        is_perturbed = side and is_in_group(x.type)
        if x.type.is_scalar:
            change, flow = None, _by(x, ONE)
        else:
            change = variable(
                internal_name("delta", term.depth), tangent_type(x.type) if is_perturbed else matrix_type(x.type.size)
            )
            flow = _of_one(x, moved(x, change, side)) if is_perturbed else _by(as_column(x), change)
        column = differential(body, flow)
        column = measured(body, column, side) if side else column
        blocks.append(Term(MATRIX_OF, column, change) if change else column)
    return side_by_side(blocks)


def put(root: Term, values: Mapping[Term, Term]) -> Term:
    """Return a term with values in place of some unknowns. A derivative is taken first, and then they are put in."""
    new: dict[Term, Term] = {}
    for term in subterms(root, into=lambda term: term.op not in (*DERIVATIVES, VELOCITY)):
        if term.op in DERIVATIVES and not is_leaf_rate(term):
            new[term] = term
            for x in (x for x in subterms(term) if x in values):
                new[term] = Term(AT, new[term], x, values[x])
        elif term.op in _OF_LEAVES:
            new[term] = term
        else:
            new[term] = values.get(term) or term.with_args(new[argument] for argument in term.args)
    return new[root]


def is_leaf_rate(term: Term) -> bool:
    """Return whether a term is a rate that the chain rule takes no further."""
    if term.op is not RATE:
        return term.op is VELOCITY
    inner = term.args[0]
    return is_leaf_rate(inner) or (
        is_unknown(inner) and not is_in_group(inner.type) and term.data.moves(label_of(inner))
    )


def taylor_sum(term: Term) -> Term:
    """Return Σ f⁽ᵏ⁾(0)/k!, where f(s) is the body with each variable scaled by s."""
    body, *variables = term.args
    s = variable(internal_name("s", term.depth), ZERO.type.bare)
    derivatives = [put(made_smooth(body, variables, term.data), {x: scaled(s, x) for x in variables})]
    for _ in range(term.data):
        derivatives.append(Term(DIFF, derivatives[-1], s))
    parts = [scaled(number(Fraction(1, factorial(k))), put(f, {s: ZERO})) for k, f in enumerate(derivatives)]
    return _sum([*parts]) or body


def power_of_length(term: Term) -> Fraction:
    """Return the n of a term |x|ⁿ, or 0 for any other term."""
    is_one = term.op is core.POWER and term.args[0].op.name in ("abs", "norm")
    return (is_one and constant(term.args[1])) or Fraction(0)


def with_zero_apart(root: Term) -> Term:
    """Return a term in which x = 0 is a case of its own for each |x|ⁿ under a derivative that needs it.

    |x|³ has a second derivative at zero, where its formula divides by |x|.
    """
    parts = list(subterms(root))
    if not any(power_of_length(part) > 2 for part in parts):
        return root
    new: dict[Term, Term] = {}
    for part in parts:
        term = part.with_args(new[x] for x in part.args)
        new[part] = _in_cases(term) if term.op in DIFFERENTIATING else term
    return new[root]


def _in_cases(derivative: Term) -> Term:
    def is_done(term: Term) -> bool:
        return term.op is core.CASES and power_of_length(term.args[-1]) > 0 and term is _zero_apart(term.args[-1])

    order, new = order_of(list(subterms(derivative))), dict[Term, Term]()
    never_zero = _divisors(derivative)
    for part in subterms(derivative, into=lambda term: not is_done(term)):
        term = part if is_done(part) else part.with_args(new[x] for x in part.args)
        n = power_of_length(term)
        new[part] = _zero_apart(term) if order < n < 2 * order and n % 2 and part not in never_zero else term
    return new[derivative]


def _divisors(root: Term) -> set[Term]:
    """Return the factors that a term or its derivative divides by in every case. It has no value where one is zero."""

    def divides(term: Term) -> bool:
        if term.op is core.POWER:
            return (n := constant(term.args[1])) is None or n < 0 or n.denominator > 1
        return term.op is core.INVERSE or term.op.name in ("log", "sqrt", "cbrt", "unit", "abs", "norm")

    def is_product(term: Term) -> bool:
        return term.op in (core.MULTIPLY, core.POWER, core.REPEAT)

    parts = subterms(root, into=lambda term: term.op is not core.CASES)
    return set(subterms(*(x.args[0] for x in parts if divides(x)), into=is_product))


def _zero_apart(power: Term) -> Term:
    return Term(core.CASES, ZERO, power.args[0], ZERO, power, data=("==",))


def worked_out(root: Term) -> Term:
    """Return a term with the chain rule applied until only the rates of unknowns are left. It may raise Stuck."""
    root, new = with_zero_apart(root), dict[Term, Term]()
    for term in subterms(root, into=lambda term: term.op is not TAYLOR and not is_leaf_rate(term)):
        if term.op is TAYLOR:
            new[term] = worked_out(taylor_sum(term))
            continue
        if is_leaf_rate(term):
            new[term] = term
            continue
        body, *rest = [new[argument] for argument in term.args] or [term]
        if term.op is RATE:
            new[term] = differential(body, _over_time(term.data))
        elif term.op is DIFF:
            new[term] = differential(body, _by(rest[0], ONE))
        elif term.op is AT:
            new[term] = put(body, {rest[0]: rest[1]}) if is_unknown(rest[0]) else put(body, _inside_out(*rest))
        elif term.op in (JACOBIAN, GROUP_JACOBIAN):
            new[term] = _jacobian(term, body)
        else:
            new[term] = term.with_args([body, *rest][: len(term.args)])
    return new[root]


def _inside_out(row: Term, point: Term) -> dict[Term, Term]:
    return {row.args[0]: as_column(point)}
