"""Angles as whole multiples of a few base angles, and where they lie on the circle."""

from __future__ import annotations

from collections import Counter
from functools import reduce
from itertools import combinations, product
from math import inf, lcm, pi

from flint import fmpq

from ..checker.kernel import QUARTER, Angle
from ..checker.ring import Fraction, Poly
from ..checker.terms import NONZERO
from .signs import fraction_sign, greatest_multiple_below
from .state import Parts, Restart, State, indices

# A multiple k of a base angle costs a polynomial of degree k. Past these, the multiple gets a pair of its own.
_MULTIPLE, _MULTIPLE_OF_NUMBER = 1000, 100
_NONLINEAR_TERMS = 8
_TURN = "turn"


def express(state: State, angles: list[Fraction]) -> list[Parts]:
    """Write angles in base angles. Each monomial gets one base: the greatest fraction of it that serves them all."""
    split = [_pieces(state, angle) for angle in angles]
    wanted: dict[str, tuple[Fraction, list[fmpq]]] = {}
    for key, monomial, coefficient in (piece for pieces in split for piece in pieces):
        wanted.setdefault(key, (monomial, []))[1].append(coefficient)
    for key, (monomial, coefficients) in wanted.items():
        if monomial == (state.kernel.pi, state.ring.one):
            _provide_turn(state, coefficients)
        missing = sorted({abs(c) for c in coefficients if _multiples(state, key, monomial, c) is None})
        if missing:
            _provide(state, key, monomial, missing)
    return [_joined([_multiples(state, *piece) or () for piece in pieces]) for pieces in split]


def _pieces(state: State, angle: Fraction) -> list[tuple[str, Fraction, fmpq]]:
    one = state.ring.one
    whole, rest = divmod(angle.num, angle.den)
    if len(whole) + len(rest) > _NONLINEAR_TERMS and (angle.num.total_degree() > 1 or not angle.den.is_one()):
        lead = angle.num.leading_coefficient()
        pieces = [(Fraction(angle.num / lead, angle.den), lead)]
    else:
        parts = ((whole, one), (rest, angle.den))
        pieces = [(Fraction(state.monomial(m), den), c) for num, den in parts for m, c in state.terms(num).items()]
    return [(_key(monomial), monomial, c) for monomial, c in pieces]


def _key(monomial: Fraction) -> str:
    return f"{monomial.num}/{monomial.den}"


def _multiples(state: State, key: str, monomial: Fraction, coefficient: fmpq) -> Parts | None:
    """Return coefficient × monomial as a sum of the base angles that exist, or None if they cannot make it."""
    n, number = state.turn
    bases = state.bases.get(key, ())
    if monomial == (state.kernel.pi, state.ring.one):
        for (unit, other), side in [((fmpq(0), QUARTER), 0), *product(bases, (1, -1))]:
            if (steps := (coefficient - side * unit) * n / 2).q == 1:
                quarters, rest = divmod(int(steps.p), n // 4)
                return (QUARTER, quarters), (number, rest), (other, side)
    for unit, number in reversed(bases):
        if (times := coefficient / unit).q == 1 and abs(times) <= _most(state, monomial):
            return ((number, int(times.p)),)
    for (a, first), (b, second), i, j in product(bases, bases, (1, -1, 2, -2), (1, -1)):
        if i * a + j * b == coefficient:
            return (first, i), (second, j)
    return None


def _most(state: State, monomial: Fraction) -> int:
    return _MULTIPLE_OF_NUMBER if state.is_constant(monomial) else _MULTIPLE


def _provide(state: State, key: str, monomial: Fraction, missing: list[fmpq]) -> None:
    old = state.bases.get(key, ())
    hint = _stable_name(state, monomial)
    every = [*missing, *(unit for unit, _ in old), *([state.finest[hint]] if hint in state.finest else [])]
    unit = reduce(fmpq.gcd, every)
    if max(every) / unit > _most(state, monomial):
        for coefficient in missing:
            if _multiples(state, key, monomial, coefficient) is None:
                _new_base(state, key, monomial, coefficient)
        return
    if old and hint and state.finest.get(hint) != unit:
        state.finest[hint] = unit
        raise Restart
    number = _new_base(state, key, monomial, unit)
    for coarse, other in old:
        _link(state, ((number, int((coarse / unit).p)),), ((other, 1),))


def _stable_name(state: State, monomial: Fraction) -> str:
    """Return a name for a monomial in the claim's variables that survives a restart, or "" for any other."""
    last = state.ring.context.nvars() - 1
    first = last - len(state.kernel.problem.variables)
    if monomial.den.is_one() and len(monomial.num) == 1 and all(i >= first for i in indices(monomial.num)):
        return str(monomial.num.monomial(0)[first:])
    return ""


def _new_base(state: State, key: str, monomial: Fraction, unit: fmpq) -> int:
    number = state.kernel.new_angle(monomial.num * unit, monomial.den)
    value = state.kernel.angles[number].value
    state.meanings[state.ring.newest + 1], state.meanings[state.ring.newest] = ("cos", value), ("sin", value)
    state.bases[key] = (*state.bases.get(key, ()), (unit, number))
    watch(state, *(((number, times),) for times in (1, 2, 4)))
    return number


def _provide_turn(state: State, coefficients: list[fmpq]) -> None:
    old = state.turn[0]
    n = lcm(old, int(state.finest.get(_TURN, fmpq(4)).p))
    awkward = [c for c in sorted(set(coefficients)) if (c / 2).q > state.memo.finest_turn][:12]
    for coefficient in [*coefficients, *(a + side * b for a, b in combinations(awkward, 2) for side in (1, -1))]:
        if (finer := lcm(n, int((coefficient / 2).q))) <= state.memo.finest_turn:
            n = finer
    if n > old > 4:
        state.finest[_TURN] = fmpq(n)
        raise Restart
    if n > old:
        state.turn = n, state.kernel.new_turn(n)
        state.meanings[state.ring.newest] = "turn", n


def _link(state: State, one: Parts, other: Parts) -> None:
    state.kernel.link(one, other)
    angle = state.kernel.angle(other)
    state.multipliers += [den for den in (angle.cos.den, angle.sin.den) if not den.is_one()]


def _joined(sums: list[Parts]) -> Parts:
    total: Counter[int] = Counter()
    for number, times in (part for parts in sums for part in parts):
        total[number] += times
    return tuple(sorted((number, times) for number, times in total.items() if times))


def watch(state: State, *angles: Parts) -> None:
    for parts in angles:
        if parts := tuple(part for part in parts if part[0] != QUARTER):
            state.watched[parts] = None
            state.placed = False


def watch_range(state: State, p: Poly) -> None:
    """Watch the sum of base angles in p, if it has one, as an inequality on p bounds that sum."""
    pieces = [piece for piece in _pieces(state, state.ring.whole(p)) if not state.is_constant(piece[1])]
    if len(pieces) > 1 and all(key in state.bases for key, _, _ in pieces):
        ratios = [(state.bases[key][-1][1], c / state.bases[key][-1][0]) for key, _, c in pieces]
        unit = reduce(fmpq.gcd, [ratio for _, ratio in ratios])
        if all(abs(ratio / unit) <= 8 for _, ratio in ratios):
            watch(state, *(tuple((n, int((k * ratio / unit).p)) for n, ratio in ratios) for k in (1, 2)))


def place_all(state: State) -> None:
    if not state.placed:
        for number in state.inverses.values():
            place(state, ((number, 1),), with_signs=True)
        for parts in state.watched:
            place(state, parts)
        state.tried, state.placed = {}, True


def place(state: State, parts: Parts, with_signs: bool = False) -> None:
    """Bound an angle by multiples of π/2, and have the kernel match that against its sine and cosine."""
    kernel, ring = state.kernel, state.ring
    values = [kernel.angles[number].value for number, _ in parts]
    if not all(value.den.is_one() for value in values):
        return
    value = ring.reduce(sum((v.num * times for v, (_, times) in zip(values, parts, strict=True)), ring.zero))
    if not state.is_constant(value):
        seen = [x for x in state.cloud.values(state, value) if x == x] if _has_bounds(state, value) else [0, inf]
        if seen and max(seen) - min(seen) > 4 * pi:
            return
    low = greatest_multiple_below(state, value, kernel.pi / 2)
    high = None if low is None else greatest_multiple_below(state, -value, kernel.pi / 2)
    if low is None or high is None or -high - low > 8:
        return
    parts = (*parts, (QUARTER, -4 * round((low - high) / 8)))
    if with_signs:
        angle = kernel.angle(parts)
        fraction_sign(state, angle.sin, True)
        fraction_sign(state, angle.cos, True)
    kernel.quadrant(parts)
    if with_signs:  # from a fraction's sign back to its numerator's
        for f in (angle.sin, angle.cos):
            if not f.den.is_one():
                kernel.relate(f.num, f.den, "ab")


def _has_bounds(state: State, value: Poly) -> bool:
    """Return whether each unknown in the value takes part in some inequality with another term."""
    facts = [fact.degrees() for fact, signs in state.kernel.facts.values() if len(fact) > 1 and signs != NONZERO]
    return all(i in state.kernel.balls or any(degrees[i] == 1 for degrees in facts) for i in indices(value))


def adopt_inverse(state: State, i: int, number: int) -> None:
    """Make an atan2 term a base angle, and see whether it is an angle that is known already."""
    kernel = state.kernel
    mine, others = kernel.angles[number], [((n, 1),) for j, n in state.inverses.items() if j != i]
    state.inverses[i] = number
    if mine.value.num == kernel.own[i]:
        key = _key(mine.value)
        state.bases[key] = ((fmpq(1), number), *(base for base in state.bases.get(key, ()) if base[0] != 1))
    state.meanings[indices(kernel.own[i])[0]] = "term", i
    place(state, ((number, 1),), with_signs=True)
    _recognise(state, i, [(), *others, *state.watched])


def _generators_of(angle: Angle) -> set[int]:
    return {index for p in (*angle.cos, *angle.sin) for index in indices(p)}


def _recognise(state: State, i: int, candidates: list[Parts]) -> None:
    """Look for a candidate that is ± atan2 term i, or twice that, up to quarter turns. Stop once the term is known."""
    kernel, number = state.kernel, state.inverses[i]
    used = _generators_of(kernel.angles[number])
    roots = [state.meanings[index][1][0] for index in used if state.kind(index) == "root"]
    used.update(index for radicand in roots for index in indices(radicand))
    for parts in candidates:
        if state.ring.reduce(kernel.own[i]) != kernel.own[i]:
            return
        if not all(used & _generators_of(kernel.angles[n]) for n, _ in parts):
            continue
        for multiple, side in product((1, 2) if roots else (1,), (-1, 1)):
            difference = ((number, multiple), *((n, side * times) for n, times in parts))
            angle = kernel.angle(difference)
            if angle.sin.num.is_zero() or angle.cos.num.is_zero():
                place(state, difference, with_signs=True)
                break
