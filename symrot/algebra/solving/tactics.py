"""The tactics of `solve`: ways to find one unknown from equations that hold no other, each with a cost."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations
from math import prod
from typing import NamedTuple

import sympy as sp

from ...geometry.scalars import call, sqrt
from ...geometry.values import Scalar, size
from ...proof.search.factors import factorise
from ..entries.polynomials import Poly, coefficients, factors, times, used, without_square
from .angles import Turn, angle_between, angle_of, arctangent, direction_of, without_known_turns
from .branch import Branch, Equation, SolvingStep, Unknown
from .consequences import Sinusoid, as_sinusoid, cramer, dot, is_turn

_ONE_VALUE, _TWO_VALUES, _FACTORS, _QUADRATIC = range(4)


class Tactic(NamedTuple):
    """A way to solve for an unknown, and its cost. `take` gets a fork of the branch and returns those that follow."""

    cost: tuple[int, ...]
    take: Callable[[Branch], list[Branch]]


def tactics(branch: Branch, equations: Sequence[Equation]) -> Iterator[Tactic]:
    """Yield the tactics for each unknown that is left, from the equations in which it is the only one."""
    for unknown in branch.left:
        own = [equation for equation in equations if branch.unknowns_in(equation.poly) == [unknown]]
        if unknown.is_angle:
            yield from _from_cosine_and_sine(branch, unknown, own)
        for equation in own:
            yield from _from_one_equation(branch, unknown, equation)


def _risk(branch: Branch, divisor: Poly, is_length: bool = False) -> int:
    """Return a cost for the special cases that dividing by this may make. A length is seldom zero."""
    doubtful = [f for f in branch.factors(divisor) if not branch.is_nonzero(f)]
    return sum(1 if is_length or branch.ring.is_nonnegative(f) else 3 for f in doubtful)


def _complexity(branch: Branch, *equations: Equation) -> tuple[int, int]:
    """Return how many of the unknowns found so far the equations hold, and their length."""
    present = set().union(*(used(p) for p, _ in equations))
    return sum(not present.isdisjoint(x.generators) for x in branch.found), sum(len(p) for p, _ in equations)


def _from_cosine_and_sine(branch: Branch, angle: Unknown, own: Sequence[Equation]) -> Iterator[Tactic]:
    """Yield the tactics that fix an angle from two or more equations that are linear in its cosine and sine."""
    simplest_first = sorted(own, key=partial(_complexity, branch))
    linear = [(e, w) for e in simplest_first if (w := as_sinusoid(branch.ring, e.poly, angle))][:5]
    has_turn = False
    for group in [*combinations(linear, 2), *([linear] if len(linear) > 2 else [])]:
        sinusoids = [w for _, w in group]
        if has_turn and len(group) > 2:
            break
        if turns := is_turn(branch, sinusoids):
            has_turn = True
            parts = dot(sinusoids, 0, 2), dot(sinusoids, 1, 2), dot(sinusoids, 0, 0)
        elif len(group) == 2:
            parts = cramer(*sinusoids)
        else:
            continue
        x, y, over = map(branch.ring.reduce, parts)
        if not branch.is_zero(over):
            sources = [e for e, _ in group]
            cost = _ONE_VALUE, _risk(branch, over, turns), *_complexity(branch, *sources)
            take = partial(_direction, angle=angle, sources=sources, parts=(x, y, over))
            yield Tactic(cost, partial(take, turn=sinusoids if turns else []))


def _from_one_equation(branch: Branch, unknown: Unknown, equation: Equation) -> Iterator[Tactic]:
    """Yield the tactics for one equation: as a linear one, a sinusoid, a product or a quadratic."""
    ring, p = branch.ring, equation.poly
    parts = coefficients(p, ring.gens[unknown.generators[0]])
    if not unknown.is_angle and len(parts) == 2:
        yield Tactic((_ONE_VALUE, _risk(branch, parts[1]), len(p)), partial(_linear, unknown=unknown, source=equation))
    elif unknown.is_angle and (w := as_sinusoid(ring, p, unknown)):
        is_short = any(part.is_zero() for part in w)
        cost = _TWO_VALUES, int(not is_short), _risk(branch, w[0].gcd(w[1])), len(p)
        yield Tactic(cost, partial(_solve_sinusoid, angle=unknown, source=equation))
    else:
        for form in _forms(branch, p, unknown):
            pieces = [f for f, e in factorise(form)[1] for _ in range(e) if branch.unknowns_in(f)]
            if len(pieces) > 1 and not any(_is_at_hand(branch, f) for f in pieces):
                yield Tactic((_FACTORS, 0, len(pieces)), partial(by_factors, source=equation._replace(poly=form)))
            for i in unknown.generators:
                if _is_quadratic(branch, form, unknown, i):
                    cost = _QUADRATIC, _risk(branch, coefficients(form, ring.gens[i])[2]), 0, len(form)
                    yield Tactic(
                        cost, partial(_quadratic, unknown=unknown, generator=i, source=equation._replace(poly=form))
                    )
        if not unknown.is_angle and len(parts) == 5 and parts[1].is_zero() and parts[3].is_zero():
            yield Tactic(
                (_QUADRATIC, 9), partial(_quadratic, unknown=unknown, generator=unknown.generators[0], source=equation)
            )


def _is_at_hand(branch: Branch, factor: Poly) -> bool:
    """Return whether it is one of the equations already, so that taking it would lead round in a circle."""
    return any(p * factor.leading_coefficient() == factor * p.leading_coefficient() for p, _ in branch.equations)


def _forms(branch: Branch, p: Poly, unknown: Unknown) -> Iterator[Poly]:
    """Yield an equation with no sin², and for an angle also with no cos², and with all its terms of one degree."""
    yield p
    if unknown.is_angle:
        c, s = (branch.ring.gens[i] for i in unknown.generators)
        yield without_square(p, c, 1 - s**2)
        parts = branch.by_unknowns(p)
        top = max(map(len, parts))
        if all((top - len(key)) % 2 == 0 for key in parts):
            terms = ((prod((branch.ring.gens[i] for i in key), start=x), len(key)) for key, x in parts.items())
            yield sum(term * (c**2 + s**2) ** ((top - degree) // 2) for term, degree in terms)


def _is_quadratic(branch: Branch, p: Poly, unknown: Unknown, i: int) -> bool:
    """Return whether `p` is quadratic in generator i alone, or a quadratic form in a cosine and a sine."""
    keys = branch.by_unknowns(p)
    return (i, i) in keys and (
        all(set(key) <= {i} and len(key) <= 2 for key in keys) or all(len(key) == 2 for key in keys)
    )


def _step(branch: Branch, sources: Sequence[Equation], reason: str, unknown: Unknown, value: Scalar) -> SolvingStep:
    origins = dict.fromkeys(origin for _, origin in sources if origin)
    equations = tuple(branch.in_unknowns(p) for p, _ in sources)
    return SolvingStep(equations, "; ".join([*origins, reason]), unknown.symbol, value)


def by_factors(branch: Branch, source: Equation) -> list[Branch]:
    """Return a branch for each factor that holds an unknown. The other factors are taken to be nonzero."""
    pieces = factors(source.poly)
    for known in (f for f in pieces if not branch.unknowns_in(f)):
        branch.require_nonzero(known)
    return [
        _replacing(branch, source, f, "a product is zero where a factor is") for f in pieces if branch.unknowns_in(f)
    ]


def _replacing(branch: Branch, source: Equation, stronger: Poly, reason: str) -> Branch:
    """Return a fork in which an equation has given way to one that implies it."""
    new, old = branch.fork(), branch.ring.reduce(source.poly)
    origin = "; ".join(dict.fromkeys([*filter(None, source.origin.split("; ")), reason]))
    new.chosen.append(stronger)
    new.equations = [Equation(stronger, origin), *(e for e in branch.equations if e.poly != old)]
    return new


def _linear(branch: Branch, unknown: Unknown, source: Equation) -> list[Branch]:
    """Return the one branch that solves a linear equation. Its slope is taken to be nonzero."""
    rest, slope = coefficients(source.poly, branch.ring.gens[unknown.generators[0]])
    branch.require_nonzero(slope)
    step = _step(branch, [source], "the equation is linear", unknown, branch.named(-rest, slope))
    return [branch.settle(unknown, [-rest], slope, step)]


def _quadratic(branch: Branch, unknown: Unknown, generator: int, source: Equation) -> list[Branch]:
    """Return a branch for each root, in which the quadratic has given way to that root's factor."""
    x = branch.ring.gens[generator]
    parts = coefficients(source.poly, x)
    (c, b, a), x = (parts, x) if len(parts) == 3 else (parts[::2], x**2)
    other = branch.ring.one
    if branch.unknowns_in(b) or branch.unknowns_in(c):  # a·cos² + b·cos·sin + c·sin²
        (other,) = (branch.ring.gens[i] for i in unknown.generators if i != generator)
        b, c = b / other, c / other**2
    branch.require_nonzero(a)
    branch.squared.append(a * x + b / 2 * other)
    roots = branch.roots(times(b, b) / 4 - times(a, c))
    return [_replacing(branch, source, a * x + (b / 2 - r) * other, "solve the quadratic") for r in roots]


def _direction(
    branch: Branch, angle: Unknown, sources: Sequence[Equation], parts: Sinusoid, turn: Sequence[Sinusoid]
) -> list[Branch]:
    """Return the branch for an angle whose cosine and sine are two numerators over a divisor, if there is one.

    `turn` has the equations, if they turn a vector.
    """
    x, y, over = parts
    start, across, end = ([w[i] for w in turn] for i in range(3))
    branch.require_some_nonzero(start or [over])
    if branch.is_zero(x) and branch.is_zero(y):
        return []
    value = angle_of(branch, x, y, over, sp.Add(*(branch.named(p) ** 2 for p in start)) if turn else None)
    if len(turn) == 2 and branch.case.splits_turns and not any(map(branch.is_zero, start)):
        rows = [w if not _leads_with_minus(w[2]) else (-w[0], -w[1], -w[2]) for w in turn]
        rows.sort(key=lambda w: -len(w[0]) - len(w[2]))
        start, across, end = ([w[i] for w in rows] for i in range(3))
        side = 1 if branch.is_zero(start[0] - across[1]) else -1
        value = min(value, side * angle_between(branch, start, end), key=branch.case.names.size)
    step = _step(branch, sources, "the cosine and the sine fix the angle", angle, value)
    sides = (end, start) if turn else ([x, y], [over])  # cos² + sin² = 1 is still to be met
    branch.equations.append(Equation(sum(times(p, p) for p in sides[0]) - sum(times(p, p) for p in sides[1])))
    return [branch.settle(angle, [x, y], over, step)]


def _solve_sinusoid(branch: Branch, angle: Unknown, source: Equation) -> list[Branch]:
    """Return a branch for each solution of a·cos + b·sin = c."""
    parts = as_sinusoid(branch.ring, source.poly, angle)
    assert parts
    common = parts[0].gcd(parts[1]).gcd(parts[2])
    branch.require_nonzero(common)
    a, b, c = (p / (-common if _leads_with_minus(parts[2]) else common) for p in parts)
    x, y, offset = without_known_turns(branch, a, b)
    if x.is_zero() or y.is_zero():
        return _one_of_cosine_and_sine(branch, angle, source, (x, y, c), offset)
    branch.require_some_nonzero([x, y])
    square, found = branch.ring.reduce(times(a, a) + times(b, b)), []
    squares = branch.named(x) ** 2 + branch.named(y) ** 2
    length, plain = sqrt(squares), squares - branch.named(c) ** 2
    for r in branch.roots(square - times(c, c), min(branch.show(square - times(c, c)), plain, key=size)):
        side = -1 if _leads_with_minus(r) else 1
        if c.is_zero():
            x, y, over = b, -a, -r if _leads_with_minus(b) else r
            value, reason = angle_of(branch, x, y, over), "a·cos + b·sin = 0 fixes the angle up to a half turn"
        else:
            x, y, over = a * c - b * r, b * c + a * r, square
            half_width = arctangent(branch.show(side * r), branch.named(c))
            branch.note_radius(half_width, length)
            value = direction_of(branch, a, b, length) + side * half_width
            reason = "a·cos + b·sin = c gives atan2(b, a) ± atan2(sqrt(a² + b² - c²), c)"
        found.append(branch.settle(angle, [x, y], over, _step(branch, [source], reason, angle, value)))
    return found


def _leads_with_minus(p: Poly) -> bool:
    return not p.is_zero() and p.leading_coefficient() < 0


def _one_of_cosine_and_sine(
    branch: Branch, angle: Unknown, source: Equation, parts: Sinusoid, offset: Turn
) -> list[Branch]:
    """Return a branch for each solution of a·cos = c or b·sin = c, in the angle less an offset."""
    top, bottom, is_cosine = parts[2], parts[0] + parts[1], parts[1].is_zero()
    branch.require_nonzero(bottom)
    known, value = branch.named(top, bottom), branch.exact(top, bottom)
    x = value.num if value.den.is_one() and len(value.num) < 2 else branch.stand_in(value, known)
    found, roots = [], branch.roots(1 - x**2, 1 - known**2)
    for r in roots:
        c, s = (x, r) if is_cosine else (r, x)
        side, principal = -1 if _leads_with_minus(r) else 1, branch.case.names.written_out(sqrt(1 - known**2))
        if (known.is_number and len(roots) == 1) or (
            len(roots) == 2 and branch.case.names.written_out(branch.show(side * r)) != principal
        ):
            result = angle_of(branch, c, s)
        elif is_cosine:
            result = side * call(sp.acos, known)
        else:
            result = call(sp.asin, known) if side > 0 else sp.pi - call(sp.asin, known)
        reason = f"the {'cosine' if is_cosine else 'sine'} fixes the angle up to a mirror image"
        step = _step(branch, [source], reason, angle, offset.angle + result)
        turned = [c * offset.cos - s * offset.sin, s * offset.cos + c * offset.sin]
        found.append(branch.settle(angle, turned, branch.ring.one, step))
    return found
