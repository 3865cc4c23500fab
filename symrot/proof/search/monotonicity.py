"""From the order of two angles to the order of their sines, cosines and tangents.

The kernel needs no rule for this. It places B - A on the circle, which gives the sign of sin(B - A), and the rest is
the rule of signs in (cos A - cos B)·sin(B - A) = (sin A + sin B)·(1 - cos(B - A)). A quarter turn gives the sines.
A claim about inverse functions is the converse, and so it follows in the case where the claim is taken to be false.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from ..checker.kernel import QUARTER, Angle
from ..checker.ring import Poly
from ..checker.terms import NEG, NONNEG, NONPOS, POS, ZERO, within
from .angles import express, place, watch
from .signs import cross_check, one_sided, sign
from .state import Parts, Split, State, indices

_ANGLES = 4  # how many are compared


def compare_angles(state: State) -> None:
    """Look for a contradiction in the order of the angles. Raise `Split` if that needs cases."""
    angles = _angles(state)[:_ANGLES]
    pairs = [*combinations(angles, 2), *((A, bound) for A in angles for bound in _bounds(state, A))]
    splits = [split for A, B in pairs for split in _compare(state, A, B)]
    if pairs:
        state.forget_failures()
        for p in _inequalities(state):
            cross_check(state, p)
    if splits:
        raise splits[0]


def _angles(state: State) -> list[Parts]:
    """Return the claim's angles that vary: the values of inverse functions, and the arguments of sines and cosines."""
    kernel = state.kernel
    trig = [i for i in sorted(kernel.defined.keys() & state.memo.wanted) if kernel.terms[i][0] in ("sin", "cos")]
    arguments = express(state, [kernel.load(kernel.terms[i][2][0]) for i in trig])
    found = dict.fromkeys([*(((number, 1),) for number in state.inverses.values()), *arguments])
    values = {parts: kernel.angle(parts).value for parts in found}
    return [parts for parts, value in values.items() if value.den.is_one() and not state.is_constant(value)]


def _inequalities(state: State) -> list[Poly]:
    """Return the polynomials whose signs the givens and the branches taken have fixed."""
    kernel = state.kernel
    tests = [kernel.terms[i][2][0] for i in kernel.defined if kernel.terms[i][0] == "if"]
    tests += [kernel.problem.givens[k][0] for k in sorted(state.assumed)]
    found = [kernel.load(i).num for i in tests]
    return [p for p in found if not p.is_constant() and one_sided(kernel.sign(p))]


def _bounds(state: State, angle: Parts) -> list[Parts]:
    """Return the nearest numbers known to lie below and above an angle, unless they are multiples of π/2."""
    kernel = state.kernel
    value = state.ring.reduce(kernel.angle(angle).value.num)
    sides: dict[int, list[Poly]] = {NONNEG: [], NONPOS: []}
    for fact, _ in kernel.facts.values():
        number = value - fact * value.leading_coefficient()
        if set(indices(number)) <= set(indices(kernel.pi)) and number.total_degree() <= 1:
            for side in (side for side in sides if within(kernel.sign(value - number), side)):
                sides[side].append(number)
    ends = [
        nearest(sides[side], key=lambda number: kernel.ball(number).mid())
        for side, nearest in ((NONNEG, max), (NONPOS, min))
        if sides[side]
    ]
    return [parts for parts in express(state, list(map(state.ring.whole, ends))) if not _is_in_quarters(parts)]


def _is_in_quarters(angle: Parts) -> bool:
    return all(number == QUARTER for number, _ in angle)


def _compare(state: State, A: Parts, B: Parts) -> Iterator[Split]:
    """Draw what follows from the order of two angles, and yield the cases in which more would."""
    kernel = state.kernel
    between = (*B, *((number, -times) for number, times in A))
    gap = kernel.angle(between)
    order = sign(state, gap.value.num, True)
    if not one_sided(order) or order == ZERO:
        return
    watch(state, between)
    for parts in (A, B, between):
        place(state, parts, with_signs=True)
    if kernel.sign(gap.sin.num) in (NEG, POS):
        for turn in ((), ((QUARTER, -1),)):
            yield from _compare_cosines(state, kernel.angle((*A, *turn)), kernel.angle((*B, *turn)), gap)
    elif one_sided(kernel.sign(gap.sin.num)):  # the ends of a closed range
        ends = (gap.value.num - k * kernel.pi for k in (0, 1, -1))
        yield from (Split(end, ZERO) for end in ends if kernel.sign(end) in (NONNEG, NONPOS))


def _compare_cosines(state: State, a: Angle, b: Angle, gap: Angle) -> Iterator[Split]:
    """Apply the identity above, where the sine of the gap is not zero."""
    kernel = state.kernel
    if not all(f.den.is_one() for f in (a.cos, a.sin, b.cos, b.sin)):
        return
    sines, versine = a.sin.num + b.sin.num, 1 - gap.cos.num
    kernel.relate(gap.sin.num, gap.sin.num, "aa")
    kernel.relate(versine, 2 - versine, "ab", "a+b")
    kernel.relate(a.sin.num, b.sin.num, "a+b")
    kernel.relate(sines, versine, "ab")
    kernel.relate(a.cos.num - b.cos.num, gap.sin.num, "ab")
    if state.is_constant(b.cos):
        _match_constants(state, a.cos.num, b.cos.num)
    if not one_sided(signs := kernel.sign(sines)):
        yield from (Split(f.num, NONNEG) for f in (a.sin, b.sin) if not one_sided(kernel.sign(f.num)))
    elif signs in (NONNEG, NONPOS):
        yield Split(sines, ZERO)


def _match_constants(state: State, wave: Poly, value: Poly) -> None:
    """Compare a bound on a sine or cosine with the claim's own, which may be the same number, as √3/2 is cos 30°."""
    kernel = state.kernel
    for fact, _ in list(kernel.facts.values()) if not wave.is_constant() else ():
        slope, rest = divmod(fact, wave)
        if slope.is_constant() and not slope.is_zero() and state.is_constant(rest):
            other = -rest / slope.leading_coefficient()
            for constant in (value, other, value - other):
                kernel.measure(constant)
            kernel.relate(value, other, "a-b", "aa-bb")
