"""Equations with fewer unknowns that follow from those at hand. Each is a sum of multiples of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from ... import limits
from ..entries.polynomials import Poly, coefficients, times, used
from .branch import Branch, Equation, Unknown
from .ring import EquationRing

Sinusoid = tuple[Poly, Poly, Poly]  # a, b and c in a·cos + b·sin = c
_Row = tuple[Equation, dict[tuple[int, ...], Poly]]  # with the coefficient of each product of unknowns


def as_sinusoid(ring: EquationRing, p: Poly, angle: Unknown) -> Sinusoid | None:
    """Return the equation as a·cos + b·sin = c in the angle, or None if it is not linear in those."""
    c, s = angle.generators
    a, b = p.derivative(c), p.derivative(s)
    if (a.is_zero() and b.is_zero()) or (used(a) | used(b)) & {c, s}:
        return None
    return a, b, a * ring.gens[c] + b * ring.gens[s] - p


def dot(sinusoids: Sequence[Sinusoid], i: int, j: int) -> Poly:
    return sum(times(w[i], w[j]) for w in sinusoids)


def is_turn(branch: Branch, sinusoids: Sequence[Sinusoid]) -> bool:
    """Return whether the equations say that a vector, turned by the angle, is another."""
    return branch.is_zero(dot(sinusoids, 0, 1)) and branch.is_zero(dot(sinusoids, 0, 0) - dot(sinusoids, 1, 1))


def turn_invariants(branch: Branch, equations: Sequence[Equation]) -> Iterator[list[Equation]]:
    """Yield for each turn of a vector that it keeps the length, and the equations in the frame that turns with it."""
    ring = branch.ring
    for angle in (x for x in branch.left if x.is_angle):
        c, s = (ring.gens[i] for i in angle.generators)
        for group in _turns_by(branch, equations, angle):
            polys = [branch.abbreviated(p) for p, _ in group]
            rows = [(a, b, rest - new + old) for (old, (a, b, rest)), new in zip(group, polys, strict=True)]
            found = [Equation(dot(rows, 2, 2) - dot(rows, 0, 0), "square and add, as a turn keeps lengths")]
            found += map(Equation, polys)
            if len(group) == 2:
                (p, q), (first, second) = polys, rows
                q = q if branch.is_zero(first[0] - second[1]) and branch.is_zero(first[1] + second[0]) else -q
                found += [Equation(x, "undo the turn on both sides") for x in (c * p + s * q, c * q - s * p)]
            yield [Equation(branch.cleaned(p), origin) for p, origin in found]


def _turns_by(
    branch: Branch, equations: Sequence[Equation], angle: Unknown
) -> Iterable[Sequence[tuple[Poly, Sinusoid]]]:
    """Return the pairs of equations, or failing those the triples, that turn a vector by the angle."""
    linear = [(p, w) for p, _ in equations if (w := as_sinusoid(branch.ring, p, angle))][: limits.SOLVE_EQUATIONS]
    pairs = [pair for pair in combinations(linear, 2) if is_turn(branch, [w for _, w in pair])]
    return pairs or (three for three in combinations(linear[:6], 3) if is_turn(branch, [w for _, w in three]))


def eliminated(branch: Branch, equations: Sequence[Equation], keep: Sequence[Unknown] = ()) -> list[Equation]:
    """Return the equations after Gaussian elimination of the products of unknowns, but for those in `keep`."""
    kept = {i for x in keep for i in x.generators}
    rows = [(equation, branch.by_unknowns(equation.poly)) for equation in equations]
    products = {key for _, row in rows for key in row if not kept.issuperset(key)}
    pivots = []
    for key in sorted(products, key=lambda key: (-len(key), key)):
        having = [row for row in rows if key in row[1]]
        if not having:
            continue
        pivot = min(having, key=lambda row: (row[1][key].total_degree(), len(row[1][key]), len(row[0].poly)))
        pivots.append(pivot[0])
        rows = [row for row in rows if key not in row[1]]
        for row in having:
            if row is not pivot and (new := _cancelled(branch, row, pivot, key)):
                rows.append((new, branch.by_unknowns(new.poly)))
    return [equation for equation, _ in rows] + ([] if keep else pivots[::-1])


def _cancelled(branch: Branch, row: _Row, pivot: _Row, key: tuple[int, ...]) -> Equation | None:
    """Return the combination of two rows that lacks the product `key`, unless it is zero or too long."""
    (equation, own), (other, others) = row, pivot
    common = own[key].gcd(others[key])
    scale, multiple = others[key] / common, own[key] / common
    if scale.is_constant():
        scale, multiple = branch.ring.one, multiple / scale
    p = branch.cleaned(times(equation.poly, scale) - times(other.poly, multiple))
    if p.is_zero() or len(p) > limits.SOLVE_TERMS:
        return None
    return Equation(p, equation.origin or other.origin or "add multiples of the equations to cancel the other unknowns")


def resultants(branch: Branch, equations: Sequence[Equation]) -> list[Equation]:
    """Return what is left when one unknown is eliminated between its simplest equation and each other one."""
    ring, choices = branch.ring, []
    for unknown in branch.left:
        having = [p for p, _ in equations if unknown in branch.unknowns_in(p)]
        if len(having) > 1:
            first = min(having, key=lambda p: (sum(p.degrees()[i] for i in unknown.generators), len(p)))
            choices.append((sum(first.degrees()[i] for i in unknown.generators), len(first), unknown, first, having))
    if not choices:
        return []
    *_, unknown, first, having = min(choices, key=lambda choice: choice[:2])
    found = [equation for equation in equations if unknown not in branch.unknowns_in(equation.poly)]
    for p in (p for p in having if p is not first):
        if (rest := _resultant(ring, first, p, unknown)) is not None and not (rest := branch.cleaned(rest)).is_zero():
            found.append(Equation(rest, "eliminate the other unknowns"))
    return found


def _resultant(ring: EquationRing, p: Poly, q: Poly, unknown: Unknown) -> Poly | None:
    if not unknown.is_angle:
        m, n = (len(coefficients(x, ring.gens[unknown.generators[0]])) - 1 for x in (p, q))
        is_small = len(p) ** n * len(q) ** m <= limits.SOLVE_PRODUCT_TERMS and m * n <= 8
        return p.resultant(q, unknown.generators[0]) if is_small else None
    one, two = as_sinusoid(ring, p, unknown), as_sinusoid(ring, q, unknown)
    if one is None or two is None:
        return None
    x, y, determinant = map(ring.reduce, cramer(one, two))
    if determinant.is_zero():
        return y if x.is_zero() else x
    return times(x, x) + times(y, y) - times(determinant, determinant)


def cramer(one: Sinusoid, two: Sinusoid) -> Sinusoid:
    """Return the cosine and the sine that meet two equations, as two numerators and their denominator."""
    (a, b, c), (d, e, f) = one, two
    return times(c, e) - times(b, f), times(a, f) - times(c, d), times(a, e) - times(b, d)
