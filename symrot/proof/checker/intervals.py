"""Terms over a box of values, by ball arithmetic: what the rounding of printed decimals can and cannot explain."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TypeAlias

from flint import arb, fmpq

from .points import Number, Point, Undefined, Unsure, to_ball
from .terms import ANY, NEG, POS, ZERO, Terms, sign_of

_PRECISION = 128
_ON_THE_AXIS = {(ANY, NEG), (ANY, ZERO), (ANY, POS), (ANY, ANY), (ZERO, ANY)}  # signs of y and x that leave atan2 open
Ranges: TypeAlias = Mapping[int, tuple[fmpq, fmpq]]  # the least and greatest value of some variables


class Box(Point):
    """A point with some variables widened to ranges. A value encloses its term wherever in the box that is defined."""

    def __init__(self, terms: Terms, values: Mapping[int, int], ranges: Ranges) -> None:
        super().__init__(terms, values, lambda _: False, _PRECISION)
        self.ranges = ranges
        self.is_continuous = True  # whether no term that has been worked out can jump within the box

    def _sign(self, i: int) -> int:
        value = self._value(i)
        return sign_of(value if isinstance(value, fmpq) else to_ball(value))

    def _compute(self, i: int) -> Number:
        operation, parameter, children = self.terms[i]
        if i in self.ranges:
            low, high = self.ranges[i]
            return low if low == high else arb(low).union(arb(high))
        if operation == "if" and self._sign(children[0]) == ANY:
            self.is_continuous = False
            return to_ball(self._value(children[1])).union(to_ball(self._value(children[2])))
        if operation == "root" and self._sign(children[0]) == ANY:
            return arb(0).union(to_ball(self._value(children[0])).upper().root(parameter))
        if operation == "atan2" and tuple(map(self._sign, children)) in _ON_THE_AXIS:
            return self._across_the_axis(*children)
        if operation == "log" and self._sign(children[0]) == ANY:
            raise Unsure
        return super()._compute(i)

    def _across_the_axis(self, y: int, x: int) -> arb:
        height, run = to_ball(self._value(y)), to_ball(self._value(x))
        if self._sign(x) == POS:
            return (height / run).atan()
        if self._sign(x) == NEG and self.terms[y][0] == "root":  # as in acos, which stays above the cut
            return arb.pi() + (height / run).atan()
        self.is_continuous = False
        return arb.pi().union(-arb.pi())


def stay_apart(
    terms: Terms, goals: Sequence[tuple[int, int]], values: Mapping[int, int], bounds: Mapping[int, int]
) -> list[int]:
    """Return the goals whose sides differ at a point, whatever each error is within its bound."""
    box, found = Box(terms, values, {x: (-terms[b][1], terms[b][1]) for x, b in bounds.items()}), []
    for k, goal in enumerate(goals):
        with suppress(Undefined, Unsure):
            if sign_of(box.gaps([goal])[0]) in (NEG, POS):
                found.append(k)
    return found


def can_vanish(terms: Terms, i: int, bounds: Mapping[int, int]) -> bool:
    """Return whether term i is zero for some errors within their bounds, by the intermediate value theorem.

    It must change sign between the centre of the box and a corner, and be continuous between the two.
    """

    def at(errors: Mapping[int, fmpq]) -> arb | None:
        with suppress(Undefined, Unsure):
            ball = Box(terms, {}, {x: (e, e) for x, e in errors.items()}).ball(i)
            return ball if ball.is_finite() else None
        return None

    corner = dict.fromkeys(bounds, fmpq(0))
    if (best := at(corner)) is None or sign_of(best) == ANY:
        return False
    start = sign_of(best)
    crossed = (ZERO, start ^ (NEG | POS))
    for x, bound in bounds.items():
        if sign_of(best) in crossed:
            break
        for error in (terms[bound][1], -terms[bound][1]):
            value = at(corner | {x: error})
            if value is not None and (value.mid() < best.mid() if start == POS else value.mid() > best.mid()):
                best, corner = value, corner | {x: error}
    if sign_of(best) not in crossed:
        return False
    box = Box(terms, {}, {x: (min(e, fmpq(0)), max(e, fmpq(0))) for x, e in corner.items()})
    with suppress(Undefined, Unsure):
        return box.ball(i).is_finite() and box.is_continuous
    return False
