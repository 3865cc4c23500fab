"""A slider for each unknown, with a range and a start that suit the way the expression uses it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle

import sympy as sp

from ...geometry.calculus import derivative
from ...geometry.given import Given
from ...geometry.quaternions import euler_quat
from ...geometry.scalars import substitute
from ...geometry.values import Scalar, Value, entries, symbols_in
from ...notation import tree
from ...proof.statement.program import Program
from ...terms import core
from ...terms.members import Member
from ...terms.scope import Definition
from ...terms.sets import ALGEBRA_TRAITS, GROUP_TRAITS
from ...terms.sets.charts import Constraint, Coordinate
from ...terms.term import Term, subterms
from ...terms.types import Type


@dataclass(frozen=True)
class Range:
    """The range of a slider, in its own units.

    Sliders of one kind take the `starts` in turn, so that no two begin alike.
    """

    low: float
    high: float
    step: float
    starts: tuple[float, ...]
    in_degrees: bool = False


ANGLE = Range(-180, 180, 1, (30, 20, 40, -50, 35, -25, 60), in_degrees=True)
FACTOR = Range(-3, 3, 0.05, (1.5, 1, 0.75))
FRACTION = Range(0, 1, 0.01, (0.5, 0.25))
PART = Range(-1, 1, 0.01, (0.8, 0.2, 0.4, 0.3, 0.6))
NUMBER = Range(-3, 3, 0.05, (0.5, 0.8, 0.3, 0.6, 1, 0.4, 0.9))
WHOLE = Range(-6, 6, 1, (1, 2))
SIGN = Range(-1, 1, 2, (-1,))
SCALE = Range(0.05, 3, 0.05, (1.5, 0.75, 1.25))

_RANGE_UNDER = {Constraint.SPHERE: SIGN, Constraint.POSITIVE: SCALE, Constraint.INTEGER: WHOLE}  # of one coordinate
_ANGLE_NAMES = {2: ["angle"], 3: ["azimuth", "elevation"], 4: ["yaw", "pitch", "roll"]}  # by the count of coordinates
_WAVES = ("sin", "cos", "tan", "cot", "sec", "csc")
_EXPONENTIALS = ("from_rotvec", "expm", "expm/plane", "qexp")
_RANGE_OF_ARGUMENTS = {"scale": FACTOR, "scale/uniform": FACTOR, "diag": FACTOR, "quat": PART}
_RANGE_OF_ARGUMENTS |= {"asin": PART, "acos": PART}


@dataclass(frozen=True)
class Slider:
    """One control. The symbol of an angle is in radians, and the numbers here are in degrees."""

    symbol: sp.Symbol
    range: Range
    start: float

    @property
    def unit(self) -> float:
        return math.pi / 180 if self.range.in_degrees else 1


class Controls:
    """The unknowns of an expression, as functions of sliders. A unit vector, say, is set by two angles."""

    def __init__(self, program: Program, node: tree.Node) -> None:
        self._ranges: dict[sp.Symbol, Range] = {}
        self._meanings: dict[sp.Symbol, Scalar] = {}
        for symbol, own in _uses(program, program.term(node)):
            self._use(symbol, own)
        self._order: list[sp.Symbol] = []
        for unknown in _in_written_order(program, node):
            self._order += self._declare(unknown.data) if unknown.op is core.MEMBER else [sp.Symbol(unknown.data)]

    def in_sliders(self, value: Value) -> Value:
        return substitute(value, self._meanings)

    def sliders(self, values: list[Value], assumptions: list[Given]) -> list[Slider]:
        """Return the sliders that some values need, in the order of writing.

        Both arguments have been through `in_sliders`.
        """
        needed = symbols_in(*values, *(given.expr for given in assumptions))
        starts: dict[Range, Iterator[float]] = {}
        found = []
        for symbol in dict.fromkeys([*(x for x in self._order if x in needed), *needed]):
            own = self._ranges.get(symbol, NUMBER)
            slider = Slider(symbol, own, next(starts.setdefault(own, cycle(own.starts))))
            found.append(_within(slider, assumptions))
        return found

    def _use(self, symbol: sp.Symbol, use: Range | Scalar) -> None:
        """Note how a symbol is used.

        `use` is a range, or the factor with which the symbol stands in an angle. An angle comes before all else.
        """
        if isinstance(use, Range):
            self._ranges.setdefault(symbol, use)
        elif abs(use) == sp.pi / 180:
            self._ranges[symbol], self._meanings[symbol] = ANGLE, symbol * 180 / sp.pi
        else:
            self._ranges[symbol] = FRACTION if use.has(sp.pi) else ANGLE

    def _declare(self, member: Member) -> list[sp.Symbol]:
        """Give a member's coordinates the sliders that suit their constraints, and return the sliders' symbols."""
        symbols, found = member.symbols(), list[sp.Symbol]()
        for run, at in member.record.chart.slices():
            parts = symbols[at]
            if run.constraint is Constraint.SPHERE and len(parts) > 1:
                is_first = at == member.spheres()[0]
                found += self._on_sphere(member.label if is_first else parts[0].name, parts)
                continue
            found += parts
            for symbol, coordinate in zip(parts, run.coordinates, strict=True):
                if own := _RANGE_UNDER.get(run.constraint) or _free_range(member.type, coordinate):
                    self._ranges[symbol] = own
        return found

    def _on_sphere(self, label: str, parts: list[sp.Symbol]) -> list[sp.Symbol]:
        """Set coordinates whose squares sum to 1 by angles that reach every such point, and return the angles."""
        words = _ANGLE_NAMES.get(len(parts)) or [f"angle {k}" for k in range(1, len(parts))]
        angles = [sp.Symbol(f"{label} {word}") for word in words]
        point = entries(euler_quat("ZYX", *angles)) if len(parts) == 4 else _spherical(angles)
        self._ranges |= dict.fromkeys(angles, ANGLE)
        self._meanings |= dict(zip(parts, point, strict=True))
        return angles


def _in_written_order(program: Program, node: tree.Node) -> list[Term]:
    """Return the unknowns as the expression names them, with its definitions written out.

    An assumption does not count.
    """
    places: dict[str, int] = {}

    def visit(body: tree.Node) -> None:
        for part in body.walk():
            if isinstance(part, tree.Name | tree.Call) and part.name not in places:
                places[part.name] = len(places)
                if isinstance(meaning := program.scope.names.get(part.name), Definition):
                    visit(meaning.body)

    visit(node)
    return sorted(program.meaning.unknowns, key=lambda x: places.get(getattr(x.data, "name", x.data), len(places)))


def _spherical(angles: list[sp.Symbol]) -> list[Scalar]:
    """Return the unit vector with these spherical coordinates: a longitude, and then latitudes."""
    point = [sp.S.One]
    for angle in angles:
        point = [*(sp.cos(angle) * x for x in point), sp.sin(angle)]
    return point


def _free_range(own: Type, coordinate: Coordinate) -> Range | None:
    """Return the range of an unconstrained coordinate of a member, or None if its use should decide."""
    if own.is_quaternion:
        return PART
    if own.is_square and not own.traits & (GROUP_TRAITS | ALGEBRA_TRAITS):  # it starts as the identity
        return replace(NUMBER, starts=(1 if len(set(coordinate)) == 1 else 0,))
    return None


def _uses(program: Program, whole: Term) -> Iterator[tuple[sp.Symbol, Range | Scalar]]:
    """Yield each symbol with the range, or the factor in an angle, that an operation gives it."""
    value = program.entries().value
    for term in subterms(whole):
        name = term.op.name
        for k in (0,) if name in _WAVES else term.op.angles:
            angle = value(term.args[k])
            factors = {x: derivative(angle, {x: sp.S.One}) for x in symbols_in(angle)}
            yield from ((x, factor) for x, factor in factors.items() if factor.is_number)
        if name in _EXPONENTIALS:
            scalars = [part for part in subterms(term) if part.op is core.SYMBOL]
            if len(scalars) == 1 and not value(term.args[0]).has(sp.pi):
                yield value(scalars[0]), sp.S.One
        if name == "slerp":
            yield from ((x, FRACTION) for x in symbols_in(value(term.args[2])))
        if name in _RANGE_OF_ARGUMENTS:
            parts = [x for argument in term.args for x in entries(value(argument))]
            yield from ((x, _RANGE_OF_ARGUMENTS[name]) for x in parts if x.is_Symbol)


def _within(slider: Slider, assumptions: list[Given]) -> Slider:
    """Return the slider within the bounds that are assumed of its symbol alone."""
    own, lows, highs = slider.range, list[float](), list[float]()
    for expr, relation in assumptions:
        if relation == "!=" or symbols_in(expr) != [slider.symbol]:
            continue
        slope = derivative(expr, {slider.symbol: sp.S.One})
        if slope.is_number and slope != 0:
            bound = round(float(-substitute(expr, {slider.symbol: sp.S.Zero}) / slope) / slider.unit, 9)
            (lows if (float(slope) > 0) == (">" in relation) else highs).append(bound)
    if not lows and not highs:
        return slider
    span = own.high - own.low
    low = max(lows) if lows else own.low if own.low < min(highs) else min(highs) - span
    high = min(highs) if highs else own.high if own.high > low else low + span
    step = own.step if own is WHOLE or 10 <= (high - low) / own.step <= 1000 else (high - low) / 100
    start = slider.start if low < slider.start < high else low + step * ((high - low) / step // 2 if step else 0)
    return Slider(slider.symbol, replace(own, low=low, high=high, step=step), start)
