"""Floating-point points of the case at hand. They tell the search which signs are not worth trying to prove."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

from flint import fmpq

from ..checker.kernel import Kernel
from ..checker.ring import Fraction, Poly
from ..checker.terms import NEG, POS, ZERO

Draw: TypeAlias = Callable[[], list[dict[int, float]]]

_NOISE = 1e-9
_TERMS = 3000


class Generators(Protocol):
    """The part of the search's state that says what generators stand for."""

    kernel: Kernel
    meanings: dict[int, tuple[str, Any]]
    inverses: dict[int, int]

    def terms(self, p: Poly) -> dict[tuple[int, ...], fmpq]: ...


class Cloud:
    """`draw` gives the variables' values, by term, at points that meet the givens. It is called on first use."""

    def __init__(self, draw: Draw) -> None:
        self._draw = draw
        self._points: list[dict[int, float]] | None = None
        self._columns: dict[int, list[float]] = {}  # a generator's value at each point; NaN where it has none

    def narrowed(self, state: Generators, p: Poly, signs: int) -> Cloud:
        """Return the cloud of the points at which p has one of the signs."""
        kept = [point for point, sign in zip(self.points, self._signs(state, p), strict=True) if sign & signs]
        return Cloud(lambda: kept)

    @property
    def points(self) -> list[dict[int, float]]:
        if self._points is None:
            self._points = self._draw()
        return self._points

    def seen(self, state: Generators, p: Poly) -> int:
        """Return the signs that p clearly takes. ZERO means that it is at least very small somewhere."""
        return sum(set(self._signs(state, p))) if len(p) <= _TERMS else 0

    def values(self, state: Generators, p: Poly | Fraction) -> list[float]:
        if isinstance(p, Fraction):
            pairs = zip(self.values(state, p.num), self.values(state, p.den), strict=True)
            return [a / b if abs(b) > _NOISE else math.nan for a, b in pairs]
        return [sum(terms) for terms in self._terms(state, p)]

    def _signs(self, state: Generators, p: Poly) -> list[int]:
        sums = [(sum(terms), _NOISE * (1 + sum(map(abs, terms)))) for terms in self._terms(state, p)]
        return [POS if x > noise else NEG if x < -noise else ZERO if x == x else 0 for x, noise in sums]

    def _terms(self, state: Generators, p: Poly) -> list[tuple[float, ...]]:
        rows = [[0.0] * len(self.points)]
        for monomial, coefficient in state.terms(p).items() if self.points else ():
            row = [_guarded(as_float, coefficient)] * len(self.points)
            for i, e in enumerate(monomial):
                if e:
                    column = self._column(state, i)
                    for _ in range(e):
                        row = list(map(float.__mul__, row, column))
            rows.append(row)
        return list(zip(*rows, strict=True))

    def _column(self, state: Generators, i: int) -> list[float]:
        if i not in self._columns:
            self._columns[i] = [math.nan] * len(self.points)
            self._columns[i] = self._compute(state, i)
        return self._columns[i]

    def _compute(self, state: Generators, i: int) -> list[float]:
        kind, what = state.meanings.get(i, ("", None))
        if i in state.kernel.balls:
            return [float(state.kernel.balls[i].mid())] * len(self.points)
        if kind == "variable":
            return [point[what] for point in self.points]
        if kind in ("cos", "sin"):
            return [_guarded(getattr(math, kind), x) for x in self.values(state, what)]
        if kind == "abs":
            return [abs(x) for x in self.values(state, what)]
        if kind == "root":
            return [max(x, 0.0) ** (1 / what[1]) if abs(x) > _NOISE else x * 0 for x in self.values(state, what[0])]
        if kind == "term" and what in state.inverses:
            _, cos, sin = state.kernel.angles[state.inverses[what]]
            pairs = zip(self.values(state, sin), self.values(state, cos), strict=True)
            return [math.atan2(y if abs(y) > _NOISE else y * 0 + 0.0, x) for y, x in pairs]
        return self._columns[i]


def as_float(x: fmpq) -> float:
    """Return a rational as a float. python-flint 0.8 has no float() of its own."""
    return int(x.p) / int(x.q)


def _guarded(function: Callable[..., float], x: object) -> float:
    try:
        return function(x)
    except (OverflowError, ValueError):
        return math.nan
