"""Roots, written so that equal ones look alike: squares come out, and what is left is split into factors."""

from __future__ import annotations

from math import prod

from flint import fmpq, fmpz

from ..checker.ring import Fraction, Poly
from ..checker.terms import NEG, NONNEG, NONPOS, POS, ZERO, within
from .cyclotomic import root_in_field
from .signs import multiply_out, one_sided, sign
from .squares import Factored, factored
from .state import Split, State

_FACTOR_BITS = 90


def root_of(state: State, i: int) -> tuple[Poly, Poly]:
    """Return the value of a root term, or the radius of an atan2 term, having shown the signs that the kernel needs."""
    kernel = state.kernel
    operation, n, (first, *_) = kernel.terms[i]
    radicand = kernel.radicand(i)
    state.forget_failures()
    if radicand.num.is_zero():
        return radicand
    if not radicand.den.is_one():
        sign(state, radicand.den, True)
        kernel.relate(radicand.num, radicand.den, "ab")
    if operation == "root" and n > 2:
        return _higher_root(state, radicand, n) or _whole_root(state, radicand, n)
    inner, exponent, base = kernel.terms[first]
    if operation == "root" and inner == "pow" and exponent == 2:  # abs
        constant, factors = factored(state, *kernel.load(base[0]))
        parts = Factored(constant**2, [(f, 2 * e) for f, e in factors])
    else:
        note_squares(state, first)
        parts = factored(state, *radicand)
    return _square_root(state, parts) or _whole_root(state, kernel.radicand(i), 2)


def note_squares(state: State, i: int) -> None:
    """Remember the parts of a sum of squares, for the case where it is zero."""
    operation, parameter, children = state.kernel.terms[i]
    if operation == "pow" and parameter == 2:
        state.squared[children[0]] = None
    elif operation in ("add", "mul"):
        for child in children:
            if state.kernel.terms[child][0] != "add":
                note_squares(state, child)


def _square_root(state: State, parts: Factored) -> tuple[Poly, Poly] | None:
    """Return the root of a product as a numerator and denominator, or None if a sign that it needs is not shown."""
    if (found := _radicands(state, parts)) is None:
        return None
    constant, radicands = found
    above = _rational_root(state, constant) + [(_root(state, f, 2), 1) for f in radicands]
    below = []
    for f, half in _halved(state, parts.factors):
        if half < 0:
            sign(state, f, True)
        if half % 2:
            modulus = _modulus(state, f)
            if half < 0 and modulus in (f, -f):
                below.append((modulus, 1))
                half += 1
            else:
                above.append((modulus, 1))
                half -= 1
        (above if half > 0 else below).append((f, abs(half)))
    if any(state.kernel.sign(f) & ZERO for f, e in below if e):
        return None
    return multiply_out(state, above), multiply_out(state, below)


def _radicands(state: State, parts: Factored) -> tuple[fmpq, list[Poly]] | None:
    """Return what stays under the root: a positive number and non-negative polynomials. None if they are not shown so.

    Each factor with an odd exponent and a known sign is one radicand, and the product of the others is the last.
    """
    ring, (constant, factors) = state.ring, parts
    odd = [f for f, e in factors if e % 2]
    under, rest = [], []
    for f in odd:
        signs = sign(state, f) if len(odd) > 1 else state.kernel.sign(f)
        if within(signs, NONNEG):
            under.append(f)
        elif within(signs, NONPOS):
            under.append(-f)
            constant = -constant
        else:
            rest.append(f)
    last = ring.reduce(prod(rest, start=ring.one)) * (1 if constant > 0 else -1)
    if last.is_one():
        return abs(constant), under
    others = [(f, e - e % 2) for f, e in factors] + [(f, 1) for f in under]
    multiply_out(state, [*others, (last, 1)])
    if not within(state.kernel.sign(last), NONNEG):
        for f, _ in others:
            sign(state, f, True)
        multiply_out(state, [*others, (last, 1)])
    return (abs(constant), [*under, last]) if within(sign(state, last), NONNEG) else None


def _halved(state: State, factors: list[tuple[Poly, int]]) -> list[tuple[Poly, int]]:
    """Return the factors that come out of a root. Those of unknown sign are joined, if their product's is known."""
    halves = [(f, e // 2) for f, e in factors]
    unsigned = [f for f, half in halves if half > 0 and half % 2 and not one_sided(sign(state, f))]
    if len(unsigned) > 1 and one_sided(sign(state, joint := multiply_out(state, [(f, 1) for f in unsigned]))):
        return [(f, half - 1 if f in unsigned else half) for f, half in halves] + [(joint, 1)]
    return halves


def _higher_root(state: State, radicand: Fraction, n: int) -> tuple[Poly, Poly] | None:
    """Return the product of the factors' roots, or None if a sign is unknown. An n-th power is split into cases."""
    constant, factors = factored(state, *radicand)
    ring, parts = state.ring, []
    for f, e in factors:
        if not one_sided(signs := sign(state, f, e < 0)) or (e < 0 and signs & ZERO):
            if any(other % n for _, other in factors):
                return None
            raise Split(f, POS if signs & POS else NEG)
        parts.append((f if within(signs, NONNEG) else -f, e))
    multiply_out(state, factors)
    for whole, side in ((abs(constant.p), 1), (constant.q, -1)):
        parts += [(ring.one * p, side * e) for p, e in prime_factors(whole)]
    parts = [(f, e // n) for f, e in parts] + [(_root(state, f, n), e % n) for f, e in parts if e % n]
    above, below = (multiply_out(state, [(f, e) for f, e in parts if e * side > 0]) for side in (1, -1))
    return (above, below) if ring.equal(ring.power(Fraction(above, below), n), radicand) else None


def _whole_root(state: State, radicand: Fraction, n: int) -> tuple[Poly, Poly]:
    """Return ⁿ√(N/D) as ⁿ√(N·D·D²ⁿ⁻²)/D², which needs no sign but the radicand's."""
    if radicand.num.is_zero():
        return radicand
    den = radicand.den
    if state.kernel.sign(den) == POS:
        return _root(state, multiply_out(state, [(radicand.num, 1), (den, n - 1)]), n), den
    under = multiply_out(state, [(state.kernel.signed(radicand), 1), (den, 2 * n - 2)])
    return _root(state, under, n), multiply_out(state, [(den, 2)])


def _root(state: State, p: Poly, n: int) -> Poly:
    p = state.ring.reduce(p)
    if p.is_zero() or p.is_one():
        return p
    if (str(p), n) not in state.roots and n == 2 and (root := root_in_field(state, p)) is not None:
        state.roots[str(p), n] = root
    if (str(p), n) not in state.roots:
        state.roots[str(p), n] = state.kernel.new_root(p, n)
        state.meanings[state.ring.newest] = "root", (p, n)
    return state.roots[str(p), n]


def _modulus(state: State, f: Poly) -> Poly:
    """Return |f|. If the sign of f is unknown it is a new root, and the search splits on it only where it must."""
    signs = sign(state, f)
    if one_sided(signs):
        return -f if within(signs, NONPOS) else f
    r = _root(state, multiply_out(state, [(f, 2)]), 2)
    if len(r) == 1 and not r.is_constant() and all(r != known for known, _ in state.moduli):
        state.moduli.append((r, f))
        state.meanings[r.monomial(0).index(fmpz(1))] = "abs", f
    return r


def settle_moduli(state: State) -> None:
    """Replace |f| by ±f wherever the sign of f has become known."""
    for r, f in state.moduli[:]:
        if one_sided(sign(state, f)):
            state.kernel.relate(r, f, "a+b", "a-b", "aa-bb")
            state.moduli.remove((r, f))


def prime_factors(whole: fmpz) -> list[tuple[fmpz, int]]:
    """Return the primes with their exponents. A number too long to factor quickly counts as a prime."""
    return whole.factor() if whole.bit_length() <= _FACTOR_BITS else [(whole, 1)]


def _rational_root(state: State, x: fmpq) -> list[tuple[Poly, int]]:
    """Return √x as a rational times roots of primes, so that √6 is √2·√3."""
    whole, one = x.p * x.q, state.ring.one
    if whole.is_square():
        return [(one * fmpq(whole.isqrt(), x.q), 1)]
    primes = prime_factors(whole)
    outside = fmpq(prod(p ** (e // 2) for p, e in primes), x.q)
    return [(one * outside, 1)] + [(_root(state, one * p, 2), 1) for p, e in primes if e % 2]
