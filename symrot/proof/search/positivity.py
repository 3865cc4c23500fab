"""Sums of squares that show a sign: those of a dot product, and those that a Gram matrix gives."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement, islice, product
from math import prod
from typing import TypeAlias

from ..checker.ring import Poly
from ..checker.terms import NONNEG, NONPOS, within
from .state import Monomial, State, indices

Squares: TypeAlias = list[tuple[Poly, Poly]]  # Σ w·q², where each w is known to be non-negative

_ITEMS, _GENERATORS, _DEGREE, _WEIGHTS, _ENTRY_TERMS = 130, 14, 12, 6, 40
_GRAM_COST = 500_000


def of_dot_products(state: State) -> Iterator[Squares]:
    """Yield |a ± b|² and |a ∧ b|² for each a·b in the claim. The last is the gap in the Cauchy-Schwarz inequality."""
    one = state.ring.one
    for pairs in _dot_products(state):
        yield from ([(one, a + side * b) for a, b in pairs] for side in (1, -1))
        for swaps in product((1, -1), repeat=len(pairs) - 1):  # a product does not say which factor is a's
            rows = [pair[::swap] for pair, swap in zip(pairs, (1, *swaps), strict=True)]
            times = state.ring.times
            yield [(one, times(a, d) - times(b, c)) for (a, b), (c, d) in combinations(rows, 2)]


def _dot_products(state: State) -> Iterator[list[tuple[Poly, ...]]]:
    kernel, terms = state.kernel, state.kernel.terms
    for i in sorted(kernel.values):
        if terms[i][0] == "add":
            factors = [[k for k in terms[j][2] if terms[k][0] != "num"] for j in terms[i][2] if terms[j][0] == "mul"]
            pairs = [[kernel.load(k) for k in pair] for pair in factors if len(pair) == 2]
            if 2 <= len(pairs) <= 4 and all(x.den.is_one() and len(x.num) <= _ENTRY_TERMS for p in pairs for x in p):
                yield [tuple(x.num for x in pair) for pair in pairs]


def by_gram_matrix(state: State, p: Poly) -> Squares | None:
    """Return p as a sum of squares, if need be with the assumed inequalities and their products as weights; or None."""
    from .gram import Item, sum_of_squares

    ring, linked = state.ring, _linked(state, p)
    bounds = [f for f in _assumed(state) if not set(indices(f)).isdisjoint(indices(p))][:_WEIGHTS]
    used = sorted(linked.union(indices(p), *map(indices, bounds)))
    half = (int(p.total_degree()) + 1) // 2
    if len(used) > _GENERATORS or 2 * half > _DEGREE:
        return None
    free = [] if bounds else [i for i in used if i not in linked]
    relations = [f for f, _ in ring.relations if linked.issuperset(indices(f))]
    products = [ring.times(*pair) for pair in combinations(bounds, 2)]
    for weights in ([], bounds + products) if bounds else ([],):
        flips = _parities(state, [p, *weights, *relations])
        candidates = (
            Item(weight, m, (k, _reduced(_parity(m.monomial(0)), flips)))
            for k, weight in enumerate((ring.one, *weights))
            for m in _monomials(state, p, used, free, (2 * half - int(weight.total_degree())) // 2)
        )
        if len(items := list(islice(candidates, _ITEMS + 1))) <= _ITEMS:
            ring.budget.spend(_GRAM_COST)
            if found := sum_of_squares(ring, p, items):
                return found
    return None


def _parity(monomial: Monomial) -> int:
    return sum(1 << i for i, e in enumerate(monomial) if e % 2)


def _reduced(parity: int, basis: list[int]) -> int:
    for other in basis:
        parity = min(parity, parity ^ other)
    return parity


def _parities(state: State, polys: list[Poly]) -> list[int]:
    """Return a basis for the exponents mod 2.

    By symmetry, no square needs two monomials whose product is outside its span.
    """
    basis: list[int] = []
    for monomial in (m for f in polys for m in state.terms(f)):
        if rest := _reduced(_parity(monomial), basis):
            basis.append(rest)
    return basis


def _monomials(state: State, p: Poly, generators: list[int], free: list[int], degree: int) -> Iterator[Poly]:
    """Yield the reduced monomials up to a degree. In the `free` generators they have at most half of p's degree."""
    ring = state.ring
    most = max(sum(m[i] for i in free) for m in state.terms(p)) // 2
    for k in range(degree + 1):
        for among in combinations_with_replacement(generators, k):
            if sum(i in free for i in among) <= most:
                m = prod(map(ring.context.gen, among), start=ring.one)
                if all(2 * m.degrees()[i] <= p.degrees()[i] for i in free) and ring.reduce(m) == m:
                    yield m


def _linked(state: State, p: Poly) -> set[int]:
    """Return the generators that share a relation with one of p's, and are not defined from them as a root is."""
    used, found = set(indices(p)), set[int]()
    for relation, lead in state.ring.relations:
        is_other_root = all(i not in used and state.kind(i) in ("root", "abs") for i in lead)
        if not is_other_root and not used.isdisjoint(own := indices(relation)):
            found.update(own)
    return found


def _assumed(state: State) -> Iterator[Poly]:
    kernel = state.kernel
    for k in sorted(state.assumed):
        f = kernel.signed(kernel.load(kernel.problem.givens[k][0]))
        if not f.is_constant() and (within(kernel.sign(f), NONNEG) or within(kernel.sign(f), NONPOS)):
            yield f if within(kernel.sign(f), NONNEG) else -f
