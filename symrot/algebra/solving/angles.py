"""The short way to write the direction of a known vector in the plane."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import sympy as sp

from ...geometry.constants import enclosure
from ...geometry.scalars import atan2, cos, sin, sqrt
from ...geometry.values import Scalar
from ...proof.decide import holds
from ...proof.search.factors import factorise
from ..entries.polynomials import Poly, Ratio, used
from .branch import Branch


class Turn(NamedTuple):
    angle: Scalar
    cos: Poly
    sin: Poly


def arctangent(y: Scalar, x: Scalar) -> Scalar:
    """Return atan2(y, x), as a multiple of 15° if it is proved to be one."""
    angle = atan2(y, x)
    if x.is_number and y.is_number and angle.has(sp.atan, sp.atan2) and (near := enclosure(angle)) is not None:
        steps = float(near.mid) * 12 / math.pi
        guess = round(steps) * sp.pi / 12
        if abs(steps - round(steps)) < 1e-14 and near.delta < 1e-14 and holds([(x * sin(guess), y * cos(guess))]):
            return guess
    return angle


def without_known_turns(branch: Branch, x: Poly, y: Poly) -> tuple[Poly, Poly, Turn]:
    """Return (x, y) as a simpler vector, and the turn by known angles that brings it back."""
    ring, normal = branch.ring, branch.case.ideal.normal
    turn = Turn(sp.S.Zero, ring.one, ring.zero)
    found = {unknown.symbol: value for unknown, value in branch.found.items()}
    for angle, (i, j) in reversed(ring.circles.items()):
        for side in (1, -1) if {i, j} & (used(x) | used(y)) else ():
            c, s = ring.gens[i], side * ring.gens[j]
            back = [ring.reduce(p) for p in (x * c + y * s, y * c - x * s)]
            back = [normal(p) if {i, j} & used(p) else p for p in back]
            if not {i, j} & (used(back[0]) | used(back[1])):
                x, y = back
                total = turn.angle + side * found.get(angle, angle)
                turn = Turn(total, turn.cos * c - turn.sin * s, turn.sin * c + turn.cos * s)
                break
    return x, y, turn


def angle_of(branch: Branch, x: Poly, y: Poly, over: Poly | None = None, length: Scalar | None = None) -> Scalar:
    """Return the angle with cosine x/over and sine y/over. `length` is that divisor, if it is a sum of squares."""
    over = branch.ring.one if over is None else over
    x, y, turn = without_known_turns(branch, x, y)
    for quarters, (along, across) in {0: (x, y), 1: (y, x), 2: (-x, y), -1: (-y, x)}.items():
        if branch.is_zero(across) and branch.is_zero(along - over):
            return turn.angle + quarters * sp.pi / 2
    if length is not None:
        return turn.angle + direction_of(branch, x, y, length)
    angle, factor = _shortest(branch, x, y, over)
    branch.note_radius(angle, branch.show(over * factor.num, factor.den))
    return turn.angle + angle


def direction_of(branch: Branch, x: Poly, y: Poly, length: Scalar | None = None) -> Scalar:
    """Return the angle of the vector (x, y). Its length, if that is given, makes the proof easier."""
    x, y, turn = without_known_turns(branch, x, y)
    angle, factor = _shortest(branch, x, y, branch.ring.one)
    if length is not None:
        branch.note_radius(angle, length * branch.show(*factor))
    return turn.angle + angle


def angle_between(branch: Branch, start: Sequence[Poly], end: Sequence[Poly]) -> Scalar:
    """Return the angle from one vector to another of the same length."""
    squares = (sp.Add(*(branch.named(p) ** 2 for p in vector)) for vector in (start, end))
    length = sqrt(min(squares, key=branch.case.names.size))
    return direction_of(branch, end[0], end[1], length) - direction_of(branch, start[0], start[1], length)


def _shortest(branch: Branch, x: Poly, y: Poly, over: Poly) -> tuple[Scalar, Ratio]:
    """Return the arctangent for (x, y)/over, and the factor by which its arguments differ from x and y."""
    forms = [(x, y, branch.ring.one)]
    one, two = branch.exact(x), branch.exact(y)
    if len(one.num) + len(two.num) <= 3 * (len(x) + len(y)):
        forms.insert(0, (one.num * two.den, two.num * one.den, one.den * two.den))
    found = []
    for first, second, scale in forms:
        divisor = _divisor(branch, first, second, over * scale)
        angle = arctangent(branch.named(second, divisor), branch.named(first, divisor))
        found.append((angle, Ratio(scale, divisor)))
    return min(found, key=lambda pair: branch.case.names.size(pair[0]))


def _divisor(branch: Branch, x: Poly, y: Poly, over: Poly) -> Poly:
    """Return a common factor of x and y that has the sign of `over`. Factors of unknown sign are not cancelled."""
    common, unsigned = x.gcd(y), branch.ring.one
    common *= abs(reduce(lambda a, b: a.gcd(b), [*(x / common).coeffs(), *(y / common).coeffs()]))
    constant, parts = factorise(common * over)
    sign = 1 if constant > 0 else -1
    for f in (f for f, e in parts if e % 2):
        if known := branch.sign(f):
            sign *= known
        else:
            unsigned *= f
    if not unsigned.is_one() and (known := branch.sign(unsigned)):
        sign, unsigned = sign * known, branch.ring.one
    return sign * common * unsigned
