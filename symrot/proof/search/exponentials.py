"""exp, log and powers, as pairs (x, eˣ). A whole-number relation among the x is one among the eˣ, and the reverse."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat, fmpz_mat

from ..checker.ring import Fraction, Poly
from ..checker.terms import POS
from .roots import prime_factors
from .signs import fraction_sign
from .state import Parts, State, indices

Coordinates: TypeAlias = dict[Any, fmpq]

_PAIRS, _MULTIPLE = 60, 100


def define(state: State, i: int) -> None:
    """Give an exp, log or power term its generator. A power is an exponential only if its base is positive."""
    kernel = state.kernel
    operation, _, children = kernel.terms[i]
    known = i in kernel.own
    kernel.set_unknown(i)
    state.meanings[indices(kernel.own[i])[0]] = "term", i
    state.forget_failures()
    if operation == "power" and not known and fraction_sign(state, kernel.load(children[0]), True) == POS:
        kernel.take_logarithm(i)
        state.meanings[state.ring.newest] = "logarithm", i


def link_all(state: State) -> None:
    """Tell the kernel of each sum of exponents that is zero, and each product of exponentials that is one."""
    pairs = state.kernel.exponentials[:_PAIRS]
    for side, coordinates in ((0, _by_monomial), (1, _by_factor)) * 2 if pairs else ():
        for parts in _relations(coordinates(state, [state.ring.fraction(*pair[side]) for pair in pairs])):
            if parts not in state.linked:
                state.linked.add(parts)
                state.kernel.exponentiate(parts)


def _relations(columns: list[Coordinates]) -> Iterator[Parts]:
    keys = list(dict.fromkeys(key for column in columns for key in column)) or [None]
    above, _ = fmpq_mat([[column.get(key, 0) for column in columns] for key in keys]).numer_denom()
    size = len(columns)  # a reduced basis holds e² = e·e as well as its multiples, which a null space need not
    rows = [
        [int(j == k) for j in range(size)] + [x * 10**6 for x in row]
        for k, row in enumerate(above.transpose().tolist())
    ]
    for row in fmpz_mat(rows).lll().tolist():
        if not any(row[size:]) and all(abs(times) <= _MULTIPLE for times in row):
            yield tuple((k, int(times)) for k, times in enumerate(row) if times)


def _by_monomial(state: State, values: list[Fraction]) -> list[Coordinates]:
    """Return the coefficients of the numerators, over a common denominator."""
    ring, dens = state.ring, {str(x.den): x.den for x in values}
    others = [[den for den in dens.values() if den != x.den] for x in values]
    return [state.terms(reduce(ring.times, rest, x.num)) for x, rest in zip(values, others, strict=True)]


def _by_factor(state: State, values: list[Fraction]) -> list[Coordinates]:
    """Return the exponents of the primes and irreducible factors. A root counts as a fraction of its radicand."""

    def count(exponents: Coordinates, p: Poly, weight: fmpq) -> Coordinates:
        constant, factors = state.factor(p)
        for whole, side in ((abs(constant.p), 1), (constant.q, -1)):
            for prime, e in prime_factors(whole):
                exponents[prime] += side * e * weight
        for f, e in factors:
            kind, what = state.meanings.get(indices(f)[0], ("", None))
            if kind == "root" and len(f) == 1:
                count(exponents, what[0], e * weight / what[1])
            else:
                exponents[str(f)] += e * weight
        return exponents

    return [count(count(defaultdict(fmpq), y.num, fmpq(1)), y.den, fmpq(-1)) for y in values]
