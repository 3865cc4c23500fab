"""Equations with fewer unknowns that follow from those at hand. Each is a sum of multiples of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from ... import limits
from ..entries.polynomials import Poly, coefficients, times, used
from .branch import Branch, Equation, Unknown
from .ring import EquationRing

Wave = tuple[Poly, Poly, Poly]  # a, b and c in a·cos + b·sin = c


def wave(ring: EquationRing, p: Poly, angle: Unknown) -> Wave | None:
    """None unless the equation is linear in the angle's cosine and sine."""
    c, s = angle.generators
    a, b = p.derivative(c), p.derivative(s)
    if (a.is_zero() and b.is_zero()) or (used(a) | used(b)) & {c, s}:
        return None
    return a, b, a * ring.gens[c] + b * ring.gens[s] - p


def dot(waves: Sequence[Wave], i: int, j: int) -> Poly:
    return sum(times(w[i], w[j]) for w in waves)


def is_turn(branch: Branch, waves: Sequence[Wave]) -> bool:
    """Whether the equations say that a vector, turned by the angle, is another."""
    return branch.is_zero(dot(waves, 0, 1)) and branch.is_zero(dot(waves, 0, 0) - dot(waves, 1, 1))


def peeled(branch: Branch, equations: Sequence[Equation]) -> Iterator[list[Equation]]:
    """For each turn of a vector: that it keeps the length, and the equations in the frame that turns with it."""
    ring = branch.ring
    for angle in (x for x in branch.left if x.is_angle):
        c, s = (ring.gens[i] for i in angle.generators)
        linear = [(p, w) for p, _ in equations if (w := wave(ring, p, angle))][: limits.SOLVE_EQUATIONS]
        groups = [pair for pair in combinations(linear, 2) if is_turn(branch, [w for _, w in pair])]
        triples = [] if groups else combinations(linear[:6], 3)
        for group in groups or (three for three in triples if is_turn(branch, [w for _, w in three])):
            polys = [branch.abbreviated(p) for p, _ in group]
            waves = [(a, b, rest - new + old) for (old, (a, b, rest)), new in zip(group, polys, strict=True)]
            found = [Equation(dot(waves, 2, 2) - dot(waves, 0, 0), "square and add, as a turn keeps lengths")]
            found += map(Equation, polys)
            if len(group) == 2:
                (p, q), (first, second) = polys, waves
                q = q if branch.is_zero(first[0] - second[1]) and branch.is_zero(first[1] + second[0]) else -q
                found += [Equation(x, "undo the turn on both sides") for x in (c * p + s * q, c * q - s * p)]
            yield [Equation(branch.cleaned(p), origin) for p, origin in found]


def eliminated(branch: Branch, equations: Sequence[Equation], keep: Sequence[Unknown] = ()) -> list[Equation]:
    """Gaussian elimination of the products of unknowns, the longest first, but for those of the unknowns kept."""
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
        for (p, origin), row in (row for row in having if row is not pivot):
            common = row[key].gcd(pivot[1][key])
            scale, other = pivot[1][key] / common, row[key] / common
            if scale.is_constant():
                scale, other = branch.ring.one, other / scale
            p = branch.cleaned(times(p, scale) - times(pivot[0].poly, other))
            if not p.is_zero() and len(p) <= limits.SOLVE_TERMS:
                origin = origin or pivot[0].origin or "add multiples of the equations to cancel the other unknowns"
                rows.append((Equation(p, origin), branch.by_unknowns(p)))
    return [equation for equation, _ in rows] + ([] if keep else pivots[::-1])


def resultants(branch: Branch, equations: Sequence[Equation]) -> list[Equation]:
    """What is left when one unknown is eliminated between the simplest equation that holds it and each other one."""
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
    one, two = wave(ring, p, unknown), wave(ring, q, unknown)
    if one is None or two is None:
        return None
    x, y, determinant = map(ring.reduce, cramer(one, two))
    return (
        (y if x.is_zero() else x)
        if determinant.is_zero()
        else times(x, x) + times(y, y) - times(determinant, determinant)
    )


def cramer(one: Wave, two: Wave) -> Wave:
    """The cosine and the sine that meet two equations, as two numerators and their denominator."""
    (a, b, c), (d, e, f) = one, two
    return times(c, e) - times(b, f), times(a, f) - times(c, d), times(a, e) - times(b, d)
