"""Finding the sign of a polynomial, and leading the kernel to it."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations, product
from math import pi
from typing import Any

from flint import ctx, fmpq

from ..checker.kernel import PRECISION
from ..checker.points import PRECISION_LOCK
from ..checker.ring import Fraction, Poly
from ..checker.terms import ANY, NEG, NONNEG, NONPOS, NONZERO, POS, ZERO, within
from .cloud import as_float
from .positivity import Squares, by_gram_matrix, of_dot_products
from .simplex import maximise
from .squares import factored
from .state import Bound, Monomial, State, exact_quotient, indices, linear_parts

_DEPTH, _TERMS, _COLUMNS, _FACTORS = 4, 400, 120, 8
_CAP: Any = "cap"  # the row that keeps the gain of a linear programme at most 1


def one_sided(signs: int) -> bool:
    return within(signs, NONNEG) or within(signs, NONPOS)


def sign(state: State, p: Poly, strict: bool = False, depth: int = 0) -> int:
    """Return the signs that p can have. The search stops at ≥ 0 or ≤ 0, unless `strict` asks about zero too."""
    kernel, p = state.kernel, state.ring.reduce(p)

    def settled() -> bool:
        signs = kernel.sign(p)
        return signs in (NEG, ZERO, POS) or (not strict and one_sided(signs)) or signs == seen

    seen = 0
    if settled():
        return kernel.sign(p)
    key = (str(p / p.leading_coefficient()), strict)
    if depth < state.tried.get(key, _DEPTH):
        state.tried[key] = depth
        last = [_by_conjugates, _by_squares] if _has_roots(state, p) else [_by_squares, _by_conjugates]
        tactics = [_by_multiples, _by_factors, _by_products, _by_sums, *last]
        if state.is_constant(p):
            kernel.measure(p)
            tactics = []
        else:
            seen = state.seen(p)
            strict = strict and not seen & ZERO
            if seen & NONZERO == NONZERO:  # all that is left to show is that p ≠ 0
                tactics = tactics[:3] if strict else []
        for tactic in [] if settled() else tactics:
            tactic(state, p, strict, depth + 1)
            p = state.ring.reduce(p)
            if settled():
                break
    return kernel.sign(p)


def fraction_sign(state: State, f: Fraction, strict: bool = False) -> int:
    sign(state, f.num, strict)
    if not f.den.is_one():
        sign(state, f.den, True)
        state.kernel.relate(f.num, f.den, "ab")
        if not one_sided(state.kernel.sign(state.kernel.signed(f))) and len(f.num) * len(f.den) < _TERMS:
            sign(state, state.kernel.signed(f), strict)
    return state.kernel.sign(state.kernel.signed(f))


def multiply_out(state: State, factors: Iterable[tuple[Poly, int]]) -> Poly:
    """Return the product, having applied the rules of signs from the factors up to it and from it back down."""
    ring, links = state.ring, []

    def times(a: Poly, b: Poly) -> Poly:
        if not (a.is_constant() or b.is_constant()):
            links.append((a, b, "aa" if a == b else "ab"))
        return ring.times(a, b)

    def power(f: Poly, e: int) -> Poly:
        if e < 2:
            return f if e else ring.one
        half = power(f, e // 2)
        return times(times(half, half), power(f, e % 2))

    total = ring.one
    for f, e in factors:
        total = times(total, power(f, abs(e)))
    _follow(state, links)
    return total


def _follow(state: State, links: list[tuple[Poly, Poly, str]]) -> None:
    before = set(state.kernel.facts)
    for link in links + links[-2::-1]:
        state.kernel.relate(*link)
    state.derived |= {key: signs for key, (_, signs) in state.kernel.facts.items() if key not in before}


def _by_factors(state: State, p: Poly, strict: bool, depth: int) -> None:
    factors = factored(state, p).factors
    if len(factors) > 1 or factors[0][1] > 1:
        for f, e in factors:
            if strict or e % 2:
                sign(state, f, strict, depth - 1)
        multiply_out(state, factors)


def _by_multiples(state: State, p: Poly, strict: bool, depth: int) -> None:
    """Seek the sign from what is known of a multiple of p, or of p²."""
    kernel = state.kernel
    directed = state.seen(p) & NONZERO != NONZERO
    square = state.ring.times(p, p) if len(p) == 1 else p
    for divisor in (p, square) if strict and exact_quotient(square, p) is None else (p,):
        for key, (fact, signs) in list(kernel.facts.items()) if not divisor.is_constant() else ():
            if state.derived.get(key) == signs or (signs & ZERO and not directed):
                continue
            if (quotient := exact_quotient(fact, divisor)) is not None and not quotient.is_constant():
                if one_sided(signs) and divisor is p and directed:
                    sign(state, quotient, True, depth)
                kernel.relate(divisor, quotient, "ab")
        if divisor is not p:
            kernel.relate(p, p, "aa")


def _by_products(state: State, p: Poly, strict: bool, depth: int) -> None:
    """Show p ≠ 0 from two non-zero factors that the relations hide, as in 1 - R₃₁² = R₁₁² + R₂₁²."""
    if not (strict and state.ring.relations) or len(p) > _TERMS // 10:
        return
    used = set(indices(p))
    facts = [f for f, signs in state.kernel.facts.values() if not signs & ZERO and 1 < len(f) <= len(p)]
    for f, g in combinations([f for f in facts if used.issuperset(indices(f))][:_FACTORS], 2):
        quotient = exact_quotient(state.ring.times(f, g), p)
        if quotient is not None and quotient.is_constant():
            state.kernel.relate(f, g, "ab")


def _by_conjugates(state: State, p: Poly, strict: bool, depth: int) -> None:
    """Seek the sign of A + Bg as that of the part with the greater square."""
    ring, degrees = state.ring, p.degrees()
    if len(p) > _TERMS // 10:
        return
    roots = [g for i, g, _ in state.squares() if degrees[i] == 1][:2]
    plain = [ring.context.gen(indices(p)[0])] if len(p) == 2 and p.total_degree() == 1 and not roots else []
    for g in roots + plain:
        A = linear_parts(p, g)[0]
        signs = [sign(state, part, strict, depth) for part in (A, p - A)]
        if not A.is_zero() and any(map(one_sided, signs)):
            norm = ring.times(A, A) - ring.times(p - A, p - A)
            if roots:
                sign(state, norm, strict, depth)
            elif state.seen(norm) & NONZERO != NONZERO:  # factoring the norm would only lead back to p
                _by_sums(state, norm, strict, _DEPTH)
            state.kernel.relate(A, p - A, "a+b", "aa-bb")


def _by_squares(state: State, p: Poly, strict: bool, depth: int) -> None:
    """Seek ±p as a sum of squares. This is dear, so an attempt has an allowance of them."""
    kernel, seen = state.kernel, state.seen(p) & NONZERO
    if seen not in (NEG, POS) or len(p) > _TERMS or p.total_degree() < 2:
        return
    state.memo.wants_squares |= not one_sided(kernel.sign(p))
    if state.memo.squares_left <= 0:
        return
    side = p if seen == POS else -p
    for squares in of_dot_products(state):
        total = sum((state.ring.times(q, q) for _, q in squares), state.ring.zero)
        if not total.is_zero() and state.terms(total).keys() <= {*state.terms(p), *state.terms(state.ring.one)}:
            _add_squares(state, squares)
            _by_sums(state, p, strict, _DEPTH)
    if not one_sided(kernel.sign(p)):
        state.memo.squares_left -= 1
        _add_squares(state, by_gram_matrix(state, side) or [])
    for margin in (fmpq(1, 16), fmpq(1, 1024)) if strict and one_sided(kernel.sign(p)) else ():
        if kernel.sign(p) & ZERO and state.seen(side - margin) == POS:
            _add_squares(state, by_gram_matrix(state, side - margin) or [])
            kernel.relate(side - margin, state.ring.one * margin, "a+b")


def _add_squares(state: State, squares: Squares) -> None:
    total = state.ring.zero
    for weight, q in squares:
        if not one_sided(state.kernel.sign(weight)):
            sign(state, weight)
        part = multiply_out(state, [(weight, 1), (q, 2)])
        state.kernel.relate(total, part, "a+b")
        total += part


def square_out(state: State, p: Poly) -> None:
    """Derive from an inequality with a root, such as √x < 1, the one without it."""
    if _has_roots(state, p):
        _by_conjugates(state, p, True, 1)


def _has_roots(state: State, p: Poly) -> bool:
    return any(state.kind(i) in ("root", "abs") for i in indices(p))


def _by_sums(state: State, p: Poly, strict: bool, depth: int) -> None:
    """Seek ±p as a sum of things known to be non-negative, with weight on strict ones if it can be had."""
    if len(p) > _TERMS or p.is_constant():
        return
    _gather(state, p, depth)
    bounds = _bounds_near(state, p)
    known, seen = state.kernel.sign(p), state.seen(p)
    for side, wanted, against in ((p, POS, NEG), (-p, NEG, POS)):
        if known & wanted and not seen & against:
            _add_up(state, bounds, state.terms(side), [int(is_strict) for _, _, is_strict in bounds])


def force_zeros(state: State, p: Poly) -> None:
    """Show each term zero, where a relation p = 0 makes a sum of non-negative things zero."""
    squared = _gather(state, p, _DEPTH)
    bounds = _bounds_near(state, p, *(state.ring.times(q, q) for q in squared))
    _add_up(state, bounds, {}, [1] * len(bounds))
    state.suspects += squared
    settle_squares(state)


def cross_check(state: State, p: Poly) -> None:
    """Derive the known sign of p again, from its factors and from sums, which may show a contradiction."""
    if not (p := state.ring.reduce(p)).is_constant() and len(p) <= _TERMS:
        _by_factors(state, p, True, 1)
        square_out(state, p)
        force_zeros(state, p)


def settle_squares(state: State) -> None:
    """Show zero what has a square of zero. That may appear only once the relations are complete."""
    for q in state.suspects:
        if state.ring.times(q, q).is_zero() and not state.ring.reduce(q).is_zero():
            state.kernel.relate(q, q, "aa")


def greatest_multiple_below(state: State, p: Poly, unit: Poly) -> int | None:
    """Return the greatest whole k for which sums show p ≥ k·unit, or None, and lead the kernel to that bound."""
    if state.is_constant(p):
        k = _floor(state, Fraction(p + unit / 2, unit))
        for near in (k - 1, k, k + 1):
            state.kernel.measure(p - near * unit)
        return k if within(state.kernel.sign(p - k * unit), NONNEG) else k - 1
    _gather(state, p, 1)
    columns = [state.terms(unit), state.terms(-unit)] + [terms for _, terms, _ in _bounds_near(state, p)]
    weights = maximise(columns, state.terms(p), [1, -1] + [0] * (len(columns) - 2), state.ring.budget)
    if weights is None:
        return None
    k = int((weights.get(0, fmpq(0)) - weights.get(1, fmpq(0))).floor())
    if state.kernel.sign(p - k * unit) != POS:
        _by_sums(state, p - k * unit, True, _DEPTH)
    return k


def _add_up(state: State, bounds: list[Bound], target: dict[Monomial, fmpq], gains: list[int]) -> None:
    """Find the target as a sum of the bounds, and take the kernel through it."""
    one = fmpq(1)
    columns = [terms for _, terms, _ in bounds]
    # A second copy of each column that gains, capped, so that the programme is bounded and loses no solution.
    gaining = [j for j, gain in enumerate(gains) if gain]
    capped = [{**columns[j], _CAP: one} for j in gaining]
    scores = [0] * len(columns) + [1] * len(capped) + [0]
    weights = maximise([*columns, *capped, {_CAP: one}], {**target, _CAP: one}, scores, state.ring.budget)
    origins = [*range(len(columns)), *gaining]
    parts = [bounds[origins[j]][0] * weight for j, weight in (weights or {}).items() if j < len(origins)]
    total, links = state.ring.zero, []
    for part in parts:
        links += [(total, part, "a+b")] if not total.is_zero() else []
        total = total + part
    _follow(state, links)


def _bounds_near(state: State, *seeds: Poly) -> list[Bound]:
    """Return known non-negative polynomials that share monomials with the seeds, or with those that do."""
    ring, linear = state.ring, all(seed.total_degree() <= 1 for seed in seeds)
    (only_pi,) = state.terms(state.kernel.pi)
    constants = {**dict.fromkeys(state.terms(ring.one), 1.0), only_pi: pi}
    waiting = _tightest_bounds(state, constants, linear)
    reached = {m for seed in seeds for m in state.terms(seed)}.difference(constants)
    on_pi = [bound for bound in waiting if bound[1].keys() <= constants.keys()]
    chosen = [(ring.one, state.terms(ring.one), True)]
    for _ in range(4 if linear else 3):
        near = [bound for bound in waiting if not reached.isdisjoint(bound[1])]
        waiting = [bound for bound in waiting if reached.isdisjoint(bound[1])]
        chosen += near
        reached |= {m for _, terms, _ in near for m in terms}.difference(constants)
    has_pi = any(only_pi in terms for terms in [*map(state.terms, seeds), *(bound[1] for bound in chosen)])
    return chosen[:_COLUMNS] + on_pi if linear or has_pi else chosen[:_COLUMNS]


def _tightest_bounds(state: State, constants: dict[Monomial, float], linear: bool) -> list[Bound]:
    """Return the known inequalities, shortest first. Of those that differ by a + bπ, keep the one that implies all."""
    tightest: dict[str, tuple[tuple[float, bool], Bound]] = {}
    for key, (fact, signs) in state.kernel.facts.items():
        if one_sided(signs) and len(fact) <= _TERMS and not (linear and fact.total_degree() > 1):
            if (key, signs) not in state.memo.bounds:
                oriented = -fact if within(signs, NONPOS) else fact
                terms, strict = state.terms(oriented), within(signs, NONZERO)
                offset = {m: c for m, c in terms.items() if m in constants and c.height_bits() < 500}
                shape = oriented - state.ring.context.from_dict(offset) if len(offset) < len(terms) else oriented
                slack = sum(as_float(c) * constants[m] for m, c in offset.items())
                state.memo.bounds[key, signs] = str(shape), ((slack, not strict), (oriented, terms, strict))
            name, entry = state.memo.bounds[key, signs]
            if name not in tightest or entry[0] < tightest[name][0]:
                tightest[name] = entry
    return sorted((bound for _, bound in tightest.values()), key=lambda bound: len(bound[1]))


def _gather(state: State, p: Poly, depth: int) -> list[Poly]:
    """Tell the kernel of inequalities that a sum for p might use. Return the polynomials that were squared."""
    kernel, ring = state.kernel, state.ring
    used, gen = indices(p), ring.context.gen
    linked = {i for relation, _ in ring.relations if (own := indices(relation)) and set(own) & set(used) for i in own}
    squared = [gen(i) for i in sorted(linked | set(used if p.total_degree() > 1 else ()))]
    if p.total_degree() > 1:
        squared += [kernel.load(i).num for i in state.squared]
    for m in state.terms(p):
        squared += _bound_monomial(state, m, len(p), depth)
    for q in squared:
        _once(state, q, q, "aa")
    _enclose(state, kernel.pi)
    for i in linked.intersection(used) if depth <= 1 and 1 < len(p) < 20 else ():
        if state.kind(i) in ("variable", "cos", "sin"):
            sign(state, 1 - gen(i), depth=_DEPTH - 1)
            sign(state, 1 + gen(i), depth=_DEPTH - 1)
    return squared


def _bound_monomial(state: State, m: Monomial, length: int, depth: int) -> list[Poly]:
    """Tell the kernel of bounds on one of a sum's `length` monomials. Return polynomials whose squares bound it."""
    monomial, among = state.monomial(m), [i for i, e in enumerate(m) for _ in range(min(e, 3))]
    if state.is_constant(monomial):
        _enclose(state, monomial)
    elif len(among) > 1 and length > 1:
        sign(state, monomial, True, depth)
        if len(among) > 2 and not any(e % 2 for e in m):
            return [state.monomial(tuple(e // 2 for e in m))]
        if len(among) == 2 and length < 20:
            g, h = map(state.ring.context.gen, among)
            for a, b in product(_bounds_on(state, among[0]), _bounds_on(state, among[1])):
                _once(state, a, b, "ab")
            return [g + h, g - h] if g != h else [g + 1, g - 1]
    return []


def _once(state: State, a: Poly, b: Poly, form: str) -> None:
    key = (f"{a} {form} {b}", True)
    if key not in state.tried and len(a) * len(b) <= _TERMS * 10:
        state.tried[key] = 0
        _follow(state, [(a, b, form)])


def _bounds_on(state: State, i: int) -> list[Poly]:
    """Return known inequalities between generator i and a constant."""
    g = state.ring.context.gen(i)
    facts = [fact for fact, signs in state.kernel.facts.values() if len(fact) <= 2 and one_sided(signs)]
    return [fact for fact in facts if fact.degrees()[i] == 1 and state.is_constant(fact - g)][:4]


def _floor(state: State, constant: Poly | Fraction) -> int:
    """Return a guess at the whole number below a constant."""
    with PRECISION_LOCK, ctx.workprec(PRECISION):
        return int(state.kernel.ball(constant).mid().floor().unique_fmpz() or 0)


def _enclose(state: State, constant: Poly) -> None:
    """Tell the kernel of rational bounds on either side of an irrational constant."""
    scale = 10**12
    if not constant.is_constant() and -scale < state.kernel.ball(constant) < scale:
        middle = _floor(state, constant * scale)
        for bound in (constant - fmpq(middle - 1, scale), constant - fmpq(middle + 2, scale)):
            if state.kernel.sign(bound) == ANY:
                state.kernel.measure(bound)
