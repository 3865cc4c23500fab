"""Where a proved claim applies: the conditions under which both its sides are defined."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, TypeAlias

import sympy as sp

from ..algebra.entries.indices import renumbered
from ..algebra.entries.rewriting import ADDITION, DOUBLING, PYTHAGORAS, Expander, merged, written
from ..geometry.given import Given
from ..geometry.quaternions import outer_square
from ..geometry.scalars import Stumpff, branch, cos, released, sin, sqrt, substitute
from ..geometry.values import Matrix, Scalar, entries, is_small, nodes, outside_branches, size
from ..proof.checker.laws import as_goals
from ..proof.decide import holds
from ..proof.search.normal_forms import open_conditions
from ..proof.statement.claims import Claim
from ..terms.members import BY_ENTRIES, Convention, Member
from ..terms.sets.charts import SPACE_ROTATION
from ..terms.sets.gaps import upper_left
from ..terms.sets.o3 import O3
from ..terms.sets.sim3 import SIM3
from ..terms.symbols import is_hidden_coordinate

Guards: TypeAlias = tuple[sp.Rel, ...]  # the tests that lead to a branch

_OPPOSITE = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


def conditions_of(claim: Claim) -> list[Given]:
    """Return the conditions of a claim that its assumptions do not already settle, in their simplest form."""
    claim = claim.exact()
    known = [*claim.assumptions, *(need for need, always in claim.needs.items() if always)]
    needs = [need for need, always in claim.needs.items() if not always]
    needs += _needs_within([*entries(claim.left), *entries(claim.right)]) if claim.terms is None else []
    found: dict[Given, None] = {}  # as they are shown
    needs = [Given(released(need.expr), need.relation) for need in needs]
    parts = dict.fromkeys(part for need in needs for part in _in_branches(need))
    for guards, need in sorted(parts, key=lambda part: (len(part[0]), size(part[1].expr))):  # simple ones settle others
        left = _left_open(need, known, guards)
        if left and guards and _fails_only_within(need, guards, known):
            guards = ()
        if not guards:
            known += left
        if left and isinstance(need.expr, Stumpff):  # written in sines, it would be 0/0 at zero
            left = [Given(sp.sinc(sqrt(need.expr.args[1]), evaluate=False), need.relation)]
        found |= dict.fromkeys(_shown(condition, guards, claim) for condition in left)
    return _merged_bounds(found)


def _merged_bounds(found: Collection[Given]) -> list[Given]:
    """Return some conditions with x ≥ 0 and x ≠ 0 as x > 0, and without an x ≥ 0 beside x > 0."""
    return [
        Given(e, ">" if r == ">=" and Given(e, "!=") in found else r)
        for e, r in found
        if (r != "!=" or Given(e, ">=") not in found) and (r != ">=" or Given(e, ">") not in found)
    ]


def _in_branches(need: Given, guards: Guards = ()) -> Iterator[tuple[Guards, Given]]:
    """Yield what each branch of some cases needs, with the tests that lead to it. Any other need has no guards."""
    rows: tuple[Any, ...] = need.expr.args if isinstance(need.expr, sp.Piecewise) else ()
    if (
        len(rows) == 2
        and isinstance(test := rows[0].cond, sp.Rel)
        and rows[1].cond == sp.true
        and need.relation != "=="
    ):
        for row, relation in zip(rows, (test.rel_op, _OPPOSITE[test.rel_op]), strict=True):
            guard = sp.Rel(test.lhs, test.rhs, relation, evaluate=False)
            yield from _in_branches(Given(row.expr, need.relation), (*guards, guard))
    elif guards and need.expr.is_Rational and not sp.Rel(need.expr, 0, need.relation):
        yield guards, need  # the branch is undefined throughout
    else:
        yield from ((guards, part) for part in _parts(need))


def _left_open(need: Given, known: list[Given], guards: Guards) -> list[Given]:
    """Return what is left of a need where its guards hold."""
    there = [*known, *(Given(guard.lhs - guard.rhs, guard.rel_op) for guard in guards)]
    if need in there or _is_bounded(need, there):
        return []
    left = open_conditions(need, there)
    if left and guards:  # a guard is mostly written to meet the need, so a whole proof is worth trying
        ((fails, zero),) = as_goals([need])
        if holds([(_guarded(fails, guards, zero), zero)], known):
            return []
    return left


def _fails_only_within(need: Given, guards: Guards, known: list[Given]) -> bool:
    """Return whether a need is met wherever its branch is not taken, so that it can be stated with no guard."""
    outside = _guarded(sp.S.Zero, guards, sp.S.One)
    return holds([(outside, sp.S.Zero)], [*known, Given(need.expr, _OPPOSITE[need.relation])])


def _guarded(expr: Scalar, guards: Guards, elsewhere: Scalar) -> Scalar:
    for guard in reversed(guards):
        expr = branch(guard, expr, elsewhere)
    return expr


def _shown(condition: Given, guards: Guards, claim: Claim) -> Given:
    """Return the condition as a reader sees it. A guarded one is about a value that is 1 outside its branch."""
    expr, relation = _tidy(_in_entries(condition, claim))
    tests = []
    for guard in guards:
        left, right = (_in_entries(Given(side, "=="), claim, may_scale=False).expr for side in guard.args)
        tests.append(sp.Rel(left, right, guard.rel_op, evaluate=False))
    return Given(_guarded(expr, tuple(tests), sp.S.One), relation)


def _is_bounded(need: Given, known: list[Given]) -> bool:
    """Return whether a need is 1 - u² ≥ 0 for a u between -1 and 1. The two bounds are far easier to show."""
    square = 1 - need.expr
    if need.relation != ">=" or not (square.is_Pow and square.exp == 2):
        return False
    return not any(open_conditions(Given(1 + side * square.base, ">="), known) for side in (1, -1))


def _in_entries(given: Given, claim: Claim, may_scale: bool = True) -> Given:
    """Return a condition in the entries of rotations, where that is short, rather than in their quaternions."""
    expr = given.expr
    for member in claim.members:
        expr = _without_quaternion(Given(expr, given.relation), member, claim.convention, may_scale)
    return Given(renumbered(expr, claim.members, claim.convention), given.relation)


def _without_quaternion(given: Given, member: Member, convention: Convention, may_scale: bool) -> Scalar:
    """Return a condition's expression with what the notation can name for the hidden quaternion of one member."""
    expr, relation = given
    runs = {run: member.symbols()[at] for run, at in member.record.chart.slices()}
    if (q := runs.pop(SPACE_ROTATION, None)) is None:
        return expr
    whole = member.standard_value(BY_ENTRIES)
    pairs = zip(entries(member.standard_value()), entries(whole), strict=True)
    expr = substitute(expr, {hidden: shown for hidden, shown in pairs if not hidden.is_Number})
    R, label = upper_left(whole, 3), member.label if whole.rows <= 4 else f"{member.label}[1:3,1:3]"
    factors = [x for run in runs.values() for x in run if is_hidden_coordinate(x.name)]
    if factors and member.record is O3:  # the quaternion is that of det(R)*R
        det = sp.Symbol(f"det({label})")
        expr, R, label = substitute(expr, {factors[0]: det}), det * R, f"{det}*{label}"
    elif factors and member.record is SIM3:  # the scale is the length of a column
        scale = sp.Symbol(f"norm({label}[1:3,1])")
        expr, R, label = substitute(expr, {factors[0]: scale}), R / scale, f"{label}[1:3,1:3]/{scale}"
    elif factors:
        return expr
    member = replace(member, label=label)
    expr = _quadratics_in_entries(Given(expr, relation), q, R, may_scale)
    return substitute(expr, dict(zip(q, _quaternion_of(member, convention), strict=True)))


def _quadratics_in_entries(given: Given, q: list[sp.Symbol], R: Matrix, may_scale: bool) -> Scalar:
    """Return a condition's expression with each quadratic in the quaternion q in the entries of its matrix R."""
    expr, relation = given
    products = {x * y: k / 4 for x, row in zip(q, outer_square(R), strict=True) for y, k in zip(q, row, strict=True)}
    is_linear = relation == "!=" and set(expr.as_coefficients_dict()) <= set(q)
    if (whole := _from_products(sp.expand(expr**2) if is_linear else expr, q, products)) is not None:
        expr = whole.primitive()[1] if may_scale else whole
    sums = {node: _from_products(node, q, products) for node in nodes([expr]) if node.is_Add}
    return substitute(expr, {node: form for node, form in sums.items() if form is not None})


def _quaternion_of(member: Member, convention: Convention) -> list[Scalar]:
    """Return the parts of a rotation's quaternion, as symbols that read back in the program's convention."""
    is_conjugate = (convention.passive or convention.jpl) ^ convention.row_vectors ^ member.is_transposed
    indices = (4, 1, 2, 3) if convention.scalar_last else (1, 2, 3, 4)
    w, *v = (sp.Symbol(f"to_quaternion({member.label})[{i}]") for i in indices)
    return [w, *(-part if is_conjugate else part for part in v)]


def _from_products(expr: Scalar, q: list[sp.Symbol], products: dict[Scalar, Scalar]) -> Scalar | None:
    """Return a quadratic in a rotation's quaternion in terms of its entries, or None for anything else."""
    if not is_small(expr) or expr.free_symbols.isdisjoint(q):
        return None
    terms = [term.as_independent(*q, as_Add=False) for term in sp.Add.make_args(expr)]
    if any(own != 1 and own not in products for _, own in terms):
        return None
    return sp.Add(*(factor * part for factor, own in terms for part in sp.Add.make_args(products.get(own, own))))


def _parts(need: Given) -> Iterator[Given]:
    """Yield the simpler needs that make up one: a product's factors are non-zero, and squares need nothing."""
    expr, relation = need
    if relation == "!=" and (expr.is_Mul or isinstance(expr, sp.Abs) or (expr.is_Pow and expr.exp.is_Rational)):
        for factor in expr.args[:1] if expr.is_Pow else expr.args:
            yield from _parts(Given(factor, relation))
    elif not expr.is_Rational and not (relation == ">=" and all(map(_is_square, sp.Add.make_args(expr)))):
        yield need


def _is_square(term: Scalar) -> bool:
    return all(f > 0 if f.is_Rational else f.is_Pow and f.exp.is_even for f in sp.Mul.make_args(term))


def _needs_within(parts: list[Scalar]) -> Iterator[Given]:
    for node in outside_branches(parts):
        if node.is_Pow and node.exp.is_Rational:
            if node.exp.p < 0:
                yield Given(node.base, "!=")
            if node.exp.q > 1:
                yield Given(node.base, ">=")
        elif node.func in (sp.tan, sp.sec, sp.cot, sp.csc):
            yield Given((cos if node.func in (sp.tan, sp.sec) else sin)(node.args[0]), "!=")
        elif node.func in (sp.asin, sp.acos):
            yield Given(1 - node.args[0] ** 2, ">=")
        elif node.func is sp.atan2:
            yield Given(node.args[0] ** 2 + node.args[1] ** 2, "!=")
        elif node.func is sp.log:
            yield Given(node.args[0], ">")


def _tidy(given: Given) -> Given:
    if not is_small(given.expr, 60) or any(
        power.exp.is_Integer and power.exp > 4 for power in given.expr.atoms(sp.Pow)
    ):
        return given
    short = written(merged(Expander()(given.expr), (PYTHAGORAS, ADDITION, DOUBLING)))
    if short.count_ops() > given.expr.count_ops():
        return given
    return Given(-short if given.relation == "!=" and short.is_Mul and short.args[0] == -1 else short, given.relation)
