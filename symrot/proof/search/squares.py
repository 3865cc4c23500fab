"""Finding the squares that reduction hides: 1 - c² is s², and 1 + 2cs is (c + s)²."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from math import prod
from typing import NamedTuple

from flint import fmpq

from ..checker.ring import Poly
from .state import State, exact_quotient, linear_parts

_TERMS, _DEPTH = 120, 4
_ROOTS, _ROOT_TERMS = 4, 16


class Factored(NamedTuple):
    """constant × Π factor^exponent."""

    constant: fmpq
    factors: list[tuple[Poly, int]]


def factored(state: State, num: Poly, den: Poly | None = None, depth: int = 0) -> Factored:
    """Return the factors of num/den modulo the relations, with as few odd exponents as can be found."""
    constant, factors = state.factor(num)
    if den is not None:
        below, more = state.factor(den)
        constant, factors = constant / below, factors + [(f, -e) for f, e in more]
    odd = [f for f, e in factors if e % 2]
    rest = before = prod(odd, start=state.ring.one)
    found = []
    for g, P in _known_squares(state, depth) if odd else ():
        if not P.is_constant() and (quotient := exact_quotient(rest, P)) is not None:
            rest = quotient
            found.append((g, 2))
    if square := _binomial_square(state, rest, depth):
        rest = state.ring.one * square[0]
        found.append((square[1], 2))
    if rest is before:
        return Factored(constant, factors)
    scale, left = state.factor(rest)
    merged: dict[str, tuple[Poly, int]] = {}
    for f, e in [*((f, e - e % 2) for f, e in factors), *found, *left]:
        merged[str(f)] = f, e + merged.get(str(f), (f, 0))[1]
    return Factored(constant * scale, [(f, e) for f, e in merged.values() if e])


def _known_squares(state: State, depth: int) -> Iterator[tuple[Poly, Poly]]:
    """Yield g and the remainder of g², for generators, products of two roots, and sines and cosines of sums."""
    squares = state.squares()
    yield from ((g, P) for _, g, P in squares)
    if not depth:
        roots = [(g, P) for i, g, P in squares if state.kind(i) == "root" and 1 < len(P) <= _ROOT_TERMS]
        yield from ((g * h, state.ring.times(P, Q)) for (g, P), (h, Q) in combinations(roots[:_ROOTS], 2))
        for parts in state.watched:
            if len(parts) > 1 and parts not in state.trig:
                trig = [f.num for f in state.kernel.angle(parts)[1:] if f.den.is_one() and len(f.num) <= _ROOT_TERMS]
                state.trig[parts] = [(g, state.ring.times(g, g)) for g in trig]
            yield from state.trig.get(parts, ())


def _binomial_square(state: State, p: Poly, depth: int) -> tuple[fmpq, Poly] | None:
    """Return k and q with p = k·q², or None.

    For p = A + B·g and q = u + v·g, A² - B²g² is a square n², and k·u² = (A ± n)/2.
    """
    if depth >= _DEPTH or not 1 < len(p) <= _TERMS:
        return None
    ring, degrees = state.ring, p.degrees()
    for i, g, P in state.squares():
        if degrees[i] == 1:
            A, B = linear_parts(p, g)
            norm = _as_square(state, ring.times(A, A) - ring.times(ring.times(B, B), P), depth + 1)
            if norm is None or not (norm[0].p * norm[0].q).is_square():
                return None
            n = norm[1] * fmpq(norm[0].p.isqrt(), norm[0].q.isqrt())
            for half in ((A + n) / 2, (A - n) / 2):
                if found := _as_square(state, half, depth + 1):
                    k, u = found
                    if (v := exact_quotient(B, 2 * k * u)) is not None:
                        return k, u + v * g
            return None
    return None


def _as_square(state: State, p: Poly, depth: int) -> tuple[fmpq, Poly] | None:
    if p.is_zero() or len(p) > _TERMS:
        return None
    constant, factors = factored(state, p, depth=depth)
    if any(e % 2 for _, e in factors):
        return None
    return constant, state.ring.reduce(prod((f ** (e // 2) for f, e in factors), start=state.ring.one))
