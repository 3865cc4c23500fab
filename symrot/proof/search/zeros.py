"""The consequences of relations, by Buchberger's algorithm, and tactics for a zero whose remainder is not zero."""

from __future__ import annotations

from functools import reduce
from heapq import heappop, heappush

from flint import fmpq

from ..checker.ring import Poly
from ..checker.terms import NONZERO, ZERO
from .angles import express, place
from .signs import force_zeros, multiply_out, settle_squares, sign
from .state import Monomial, State, indices, linear_parts

_RELATIONS, _RELATION_TERMS = 120, 600  # Buchberger's algorithm stops here; an unfinished basis only loses proofs
_FORCINGS, _FORCING_TERMS = 6, 60  # how many relations are searched for a hidden sum of squares
_CONJUGATE_TERMS, _DEPTH = 1500, 8


def absorb_relations(state: State) -> None:
    """Draw the consequences of each new relation: those that hold of real numbers, and its S-polynomials.

    The critical pair of least degree goes first. In the order of arrival, the six equations of MᵀM = I never end.
    """
    relations, derived = state.ring.relations, False
    while state.digested < _RELATIONS + state.ring.context.nvars():
        if state.digested < len(relations):
            state.digested += 1
            _take_in(state, state.digested - 1, derived)
        elif state.critical_pairs:
            derived = True
            _add_s_polynomial(state, *heappop(state.critical_pairs)[1:])
        else:
            return


def _take_in(state: State, at: int, derived: bool) -> None:
    """Queue the critical pairs of a relation, and look for zeros among its factors or its squares.

    S-polynomials give many products that are zero, so for a `derived` one the search for signs waits.
    """
    relations = state.ring.relations
    p, lead = relations[at]
    overlapping = [j for j in range(at) if not lead.keys().isdisjoint(relations[j][1])]
    if len(p) > _RELATION_TERMS or (not overlapping and _only_defines(state, p, lead)):
        return
    if state.is_constant(p):  # constants are compared one by one, which is far cheaper than a basis for them
        return
    state.forget_failures()
    for j in overlapping:
        if len(relations[j][0]) <= _RELATION_TERMS:
            common = _lcm(state, lead, relations[j][1])
            excess = max(int(f.total_degree()) - sum(own.values()) for f, own in (relations[at], relations[j]))
            heappush(state.critical_pairs, (sum(common) + excess, common, at, j))
    settle_squares(state)
    factors = state.factor(p)[1]
    if len(factors) > 1 or factors[0][1] > 1:
        state.zero_products.append(factors)
        revisit_products(state, search=not derived)
    elif (p.total_degree() > 1 or len(p) > 2) and len(p) < _FORCING_TERMS and state.forcings < _FORCINGS:
        state.forcings += 1
        for _ in range(4):
            before = len(relations)
            force_zeros(state, p)
            if len(relations) == before:
                break


def revisit_products(state: State, search: bool = True) -> None:
    """Find the zero factor of each product that is zero, once the others are known not to be."""
    for factors in state.zero_products[:]:
        for f, _ in factors if search else ():
            sign(state, f, True)
        multiply_out(state, factors)
        if any(state.kernel.sign(f) == ZERO for f, _ in factors):
            state.zero_products.remove(factors)


def _only_defines(state: State, p: Poly, lead: dict[int, int]) -> bool:
    """Return whether the relation gives a new generator its meaning, or puts some variables on a sphere."""
    (i, e), *others = lead.items()
    if not others and e > 1 and state.kind(i) in ("sin", "root", "abs", "turn"):
        return True
    return len(p) > 2 and p + 1 == sum(state.ring.context.gen(j) ** 2 for j in indices(p))


def _add_s_polynomial(state: State, common: Monomial, i: int, j: int) -> None:
    """Add the S-polynomial of relations i and j, unless Buchberger's chain criterion shows that it is not needed."""
    relations = state.ring.relations
    (f, one), (g, other) = relations[i], relations[j]
    thirds = (lead for h, lead in relations if len(h) <= _RELATION_TERMS and all(common[k] >= lead[k] for k in lead))
    if any(common not in (_lcm(state, third, one), _lcm(state, third, other)) for third in thirds):
        return
    a, b = (state.monomial(tuple(e - lead.get(k, 0) for k, e in enumerate(common))) for lead in (one, other))
    if 0 < len(state.ring.reduce(a * f - b * g)) <= _RELATION_TERMS:
        state.kernel.combine(i, a, j, -b)


def _lcm(state: State, one: dict[int, int], other: dict[int, int]) -> Monomial:
    return tuple(max(one.get(k, 0), other.get(k, 0)) for k in range(state.ring.context.nvars()))


def show_zero(state: State, p: Poly, depth: int = 0) -> bool:
    """Try to make p a consequence of the relations."""
    for tactic in (_by_multipliers, _by_coefficients, _by_angles, _by_conjugate, _by_squares, _by_sign):
        p = state.ring.reduce(p)
        if p.is_constant() or depth > _DEPTH:
            break
        if (ball := state.kernel.ball(p)) > 0 or ball < 0 or state.seen(p) & NONZERO:
            return False
        tactic(state, p, depth + 1)
        absorb_relations(state)
    return state.ring.reduce(p).is_zero()


def _by_multipliers(state: State, p: Poly, depth: int) -> None:
    """Look for h ≠ 0 with hᵏp = 0, as a relation h·x = y only rewrites multiples of h·x."""
    multiple, factors = p, []
    for h in state.multipliers * 3:
        if len(multiple) > _CONJUGATE_TERMS:
            return
        multiple = state.ring.times(multiple, h)
        factors.append((h, 1))
        if multiple.is_zero():
            for f, _ in factors:
                sign(state, f, True)
            multiply_out(state, [(p, 1), *factors])
            return


def _by_coefficients(state: State, p: Poly, depth: int) -> None:
    """Show each monomial's constant coefficient zero, as constants may be related in ways that the relations miss."""
    constants = state.kernel.balls
    if state.is_constant(p) or constants.keys().isdisjoint(indices(p)):
        return
    coefficients: dict[tuple[int, ...], Poly] = {}
    for m, c in state.terms(p).items():
        free = tuple(0 if i in constants else e for i, e in enumerate(m))
        fixed = state.monomial(tuple(e if i in constants else 0 for i, e in enumerate(m)))
        coefficients[free] = coefficients.get(free, state.ring.zero) + c * fixed
    if all(state.kernel.ball(c).contains(0) for c in coefficients.values()):
        all(show_zero(state, c, depth) for c in coefficients.values())


def _by_angles(state: State, p: Poly, depth: int) -> None:
    """Show an angle zero by its sine, where its range and cosine leave no other multiple of π."""
    kernel = state.kernel
    inverses = {indices(kernel.own[i])[0] for i in state.inverses}
    if inverses.isdisjoint(indices(p)):
        return
    for f, _ in state.factor(p)[1]:
        terms = [(m, c) for m, c in state.terms(f).items() if any(m[i] for i in inverses)]
        if not terms or any(sum(m) > 1 for m, _ in terms) or len(f) > 12:
            continue
        (parts,) = express(state, [state.ring.whole(f / reduce(fmpq.gcd, [c for _, c in terms]))])
        absorb_relations(state)
        sine = kernel.angle(parts).sin.num
        if inverses.isdisjoint(indices(sine)) and show_zero(state, sine, depth):
            place(state, parts, with_signs=True)


def _by_conjugate(state: State, p: Poly, depth: int) -> None:
    """Show A + Br zero, for a root r, from A² = B²r² and opposite signs of the two parts."""
    ring, degrees = state.ring, p.degrees()
    linked = any(len(bases) > 1 for bases in state.bases.values())  # then a half angle's cosine is a root too
    kinds = ("root", "abs", "cos", "sin") if linked else ("root", "abs")
    roots = [g for i, g, _ in state.squares() if degrees[i] == 1 and state.kind(i) in kinds]
    if not roots or len(p) ** 2 > 20 * _CONJUGATE_TERMS:
        return
    A, B = linear_parts(p, roots[0])
    if A.is_zero():
        show_zero(state, B, depth)
    elif state.is_constant(p) and state.kernel.ball(A).contains(0):
        _ = show_zero(state, A, depth) and show_zero(state, B, depth)
    elif show_zero(state, ring.times(A, A) - ring.times(p - A, p - A), depth):
        for part in (A, p - A, 2 * A - p):
            sign(state, part, True)
        state.kernel.relate(A, p - A, "a+b", "a-b", "aa-bb")


def _by_squares(state: State, p: Poly, depth: int) -> None:
    """Factor each g² = P again, as later relations can make it a product: x = 0 does that to w² + x² = 1."""
    used = indices(p)
    for i, g, P in state.squares() if depth == 1 else ():
        if i in used and len(factors := state.factor(g * g - P)[1]) > 1 and state.kind(i) != "abs":
            if factors not in state.zero_products:
                state.zero_products.append(factors)
            revisit_products(state)


def _by_sign(state: State, p: Poly, depth: int) -> None:
    """Show both p ≥ 0 and p ≤ 0, as when two inequalities leave one value."""
    if depth == 1 and len(p) < 8 and not state.moduli and sign(state, p, True) != ZERO:
        for f, _ in state.factor(p)[1]:
            sign(state, f, True)
