"""Candidate points for a counterexample: exact values of the variables that are likely to meet the givens."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from itertools import pairwise
from typing import TypeAlias

import sympy as sp

from ...errors import SymrotError
from ...geometry.calculus import derivative
from ...geometry.given import sphere_symbols, whole
from ...geometry.scalars import atan2, call, sqrt, substitute
from ...geometry.values import is_small, nodes, symbols_in
from ..checker.lowering import Lowering
from ..checker.points import Point, Undefined, Unsure
from ..checker.terms import ZERO, Problem

Values: TypeAlias = dict[int, sp.Expr]  # by variable
PRECISION = 256

_SOLVABLE = 600  # nodes in an equation that is worth solving
_TRIES = 200_000  # terms evaluated in backtracking; one draw may take a tenth
_IN_TWELFTHS = (0, 6, 2, 4, 3, -6, 12, 8, -2, -4, 9, 10, -3, -8, -12, -9, -10, 18, 16, 24, -18, -24, 36, 48)
_PLAIN = ((0, 1), (1, 1), (-1, 1), (2, 1), (3, 1), (1, 2), (-2, 1), (-1, 2), (1, 3), (5, 1), (-3, 1), (10, 1))
_DECADES = (2, 3, 4, 6, 9, 13, 20)  # of the sizes of extreme values
_ON_SPHERE = ((1,), (3, 4), (1, 2, 2), (1, 1, 1, 1), (2, 3, 6), (1, 2, 2, 4))


@cache
def _simple_values(is_angle: bool) -> list[sp.Expr]:
    plain = [sp.Rational(*pair) for pair in _PLAIN]
    return [k * sp.pi / 12 for k in _IN_TWELFTHS] + plain[1:6] if is_angle else plain


class Sampler:
    """A seeded source of points. It solves the linear givens, and puts unit vectors on their spheres."""

    def __init__(self, lowering: Lowering, problem: Problem) -> None:
        self.lowering, self.problem, self.terms = lowering, problem, problem.terms
        self.variables = problem.variables
        self.random = random.Random(0)
        self._tries = _TRIES
        self._floats: list[dict[int, float]] | None = None
        self._marks: dict[int, list[sp.Expr]] = {}
        self._pools: dict[int, list[sp.Expr]] = {}
        self._own_givens: dict[int, list[tuple[int, int]]] = {x: [] for x in self.variables}
        for i, signs in problem.givens:
            if len(among := self._variables_of(i)) == 1 and signs != ZERO:
                self._own_givens[among[0]].append((i, signs))
        self.solved: list[tuple[int, sp.Expr]] = []  # variables that linear equations give in terms of the others
        self.spheres: list[list[int]] = []
        self.equations: list[sp.Expr] = []
        equations = [lowering.sources[i] for i, signs in problem.givens if signs == ZERO]
        self.integers = {x for x in self.variables if equations and whole(lowering.symbols[x]).expr in equations}
        met = [whole(lowering.symbols[x]).expr for x in self.integers]
        self._sort_equations([equation for equation in equations if equation not in met])

    def _variables_of(self, i: int) -> list[int]:
        return [j for j in self.terms.below([i]) if self.terms[j][0] == "var"]

    def _sort_equations(self, equations: list[sp.Expr]) -> None:
        rest: list[sp.Expr] = []
        while equations:
            equation = equations.pop(0)
            if found := None if sphere_symbols(equation) else self._linear(equation):
                x, value = found
                self.solved.insert(0, (self.lowering(x), value))
                equations, rest = [substitute(e, {x: value}) for e in rest + equations], []
            elif not equation.is_number:
                rest.append(equation)
        for equation in rest:
            among = [self.lowering(x) for x in sphere_symbols(equation)]
            if among and not any(set(among) & set(other) for other in self.spheres):
                self.spheres.append(sorted(among, key=lambda x: self.terms[x][1]))
            else:
                self.equations.append(equation)

    def _linear(self, equation: sp.Expr) -> tuple[sp.Symbol, sp.Expr] | None:
        for x in symbols_in(equation) if is_small(equation, _SOLVABLE) else ():
            if self.lowering(x) in self.integers and not self.integers.issuperset(
                map(self.lowering, symbols_in(equation))
            ):
                continue
            if self.lowering(x) in self._own_givens and any(
                x in (t, t.as_coeff_Mul()[1]) for t in sp.Add.make_args(equation)
            ):
                slope = derivative(equation, {x: sp.S.One})
                if slope.is_Rational and slope:
                    return x, -substitute(equation, {x: sp.S.Zero}) / slope
        return None

    def point(self, values: Values, precision: int = PRECISION) -> Point:
        """Return an evaluator that is only a numeric filter, as it takes a ball that holds zero to be zero."""
        return Point(self.terms, {x: self.lowering(v) for x, v in values.items()}, lambda _: True, precision)

    def _fits(self, x: int, value: sp.Expr) -> bool:
        if (x in self.integers or self.lowering.symbols[x].is_integer) and not value.is_integer:
            return False
        try:
            return not self._own_givens[x] or self.point({x: value}).meets(self._own_givens[x])
        except (Undefined, SymrotError):
            return False

    @cached_property
    def edges(self) -> list[int]:
        """The terms at whose zeros something changes: an assumption, the sign in an abs, a branch."""
        found = [i for i, signs in self.problem.givens if signs != ZERO]
        for i in self.problem.parts:
            operation, _, children = self.terms[i]
            if operation in ("if", "root", "atan2"):
                inner, exponent, base = self.terms[children[0]]
                found.append(base[0] if inner == "pow" and exponent == 2 else children[0])
        sources = self.lowering.sources
        return [i for i in dict.fromkeys(found) if i in sources and is_small(sources[i], _SOLVABLE)]

    @cached_property
    def angles(self) -> set[int]:
        """The variables that stand in a sine or cosine, outside any root."""
        terms, seen = self.terms, set()
        stack = [terms[i][2][0] for i in self.problem.parts if terms[i][0] in ("sin", "cos")]
        while stack:
            if (i := stack.pop()) not in seen:
                seen.add(i)
                stack.extend(terms[i][2] if terms[i][0] in ("add", "mul") else ())
        return seen.intersection(self.variables)

    def pool(self, x: int) -> list[sp.Expr]:
        """Return simple values that meet the givens on x alone, simplest first, then values at and near its edges."""
        if x not in self._pools:
            symbol, marks = self.lowering.symbols[x], set()
            for i in self.edges:
                if self._variables_of(i) == [x]:
                    marks.update(self._zeros_among(_quadratic_roots(self.lowering.sources[i], symbol), x, i))
            ordered = sorted(marks, key=lambda mark: self.point({}).ball(self.lowering(mark)).mid())
            self._marks[x] = ordered
            near = [*ordered, *((a + b) / 2 for a, b in pairwise(ordered))]
            near += [mark + step for step in (1, -1) for mark in ordered]
            values = dict.fromkeys([*_simple_values(x in self.angles), *near])
            if x in self.integers:
                around = [sp.floor(mark) + step for mark in ordered if mark.is_Rational for step in (0, 1, -1)]
                values = dict.fromkeys([*_simple_values(False), *map(sp.Integer, range(4, 13)), *around])
            self._pools[x] = [value for value in values if self._fits(x, value)]
        return self._pools[x]

    def _generic(self, x: int, reach: float) -> sp.Expr:
        if x in self.integers:
            return self.random.choice(self.pool(x) or [sp.S.One])
        for _ in range(6):
            value = sp.Rational(round(self.random.uniform(-reach, reach) * 97) or 1, 97)
            if self._fits(x, value):
                return value
        pool = self.pool(x) or [sp.S.One]
        for digits in (2, 4, 8) if len(pool) == 1 else ():  # a narrow range, such as |x| < 0.01
            if self._fits(x, near := pool[0] + value / 10**digits):
                return near
        a, b = self.random.choice(pool), self.random.choice(pool + self._marks[x])
        between = a + (b - a) * sp.Rational(self.random.randrange(1, 17), 17)
        return between if self._fits(x, between) else a

    def _extreme(self, x: int, size: sp.Integer) -> sp.Expr:
        """Return a value of about this size, or one that is within its reciprocal of an edge or a simple value."""
        pool = self.pool(x) or [sp.S.Zero]
        for _ in range(6):
            step = self.random.choice((1, -1, 2, -3))
            centre = self.random.choice(self.random.choice((pool[:1], pool[:8], self._marks[x] or pool)))
            value = step * size if self.random.random() < 0.5 else centre + step / size
            if self._fits(x, value):
                return value
        return self._generic(x, 3.1)

    def on_sphere(self, size: int, simple: bool) -> list[sp.Expr]:
        if simple:
            parts = list(self.random.choice([p for p in _ON_SPHERE if len(p) <= size]))
            parts = [part * self.random.choice((1, 1, -1)) for part in parts] + [0] * (size - len(parts))
        else:  # stereographic projection
            *others, last = (self.random.choice((1, -1)) * self.random.randrange(1, 30) for _ in range(size))
            parts = [2 * last * a for a in others] + [last**2 - sum(a * a for a in others)]
        self.random.shuffle(parts)
        length = sp.sqrt(sum(part * part for part in parts))
        return [sp.Rational(part, length) for part in parts]

    def draw(self, style: str) -> Values | None:
        """Return a point in one of the styles "generic", "simple", "sparse", "edge" and "extreme", or None."""
        reach = self.random.choice((0.6, 1.5, 3.1, 3.1, 3.1, 7, 14))
        size = sp.Integer(10) ** self.random.choice(_DECADES) if style == "extreme" else sp.Integer(100)
        values = {x: self._value(x, style, reach, size) for x in self.variables}
        equations, fixed = list(self.equations), {x for x, _ in self.solved}
        if equations and style == "simple" and self.random.random() < 0.6 and self._backtrack(values):
            equations, fixed = [], set(self.variables)
        for sphere in (sphere for sphere in self.spheres if sphere[0] not in fixed):
            values.update(zip(sphere, self.on_sphere(len(sphere), style != "generic"), strict=True))
            if equations and self.random.random() < 0.3:
                equations.append(self._sphere_equation(sphere))
            else:
                fixed.update(sphere)
        if self.edges and (style == "edge" or (style == "extreme" and self.random.random() < 0.3)):
            offsets = (0, 0, 1, -1, 1 / size, -1 / size) if style == "edge" else (1 / size, -1 / size)
            offset = self.random.choice(offsets)
            equations.insert(0, self.lowering.sources[self.random.choice(self.edges)] - offset)
        try:
            self._solve_in_turn(equations, values, fixed)
            return self.completed(values)
        except SymrotError:
            return None

    def _value(self, x: int, style: str, reach: float, size: sp.Integer) -> sp.Expr:
        """Return a value of one variable in a style, with no regard to the equations."""
        if style == "extreme" and self.random.random() < 0.6:
            return self._extreme(x, size)
        if style == "generic" or (style == "edge" and self.random.random() < 0.5) or not (pool := self.pool(x)):
            return self._generic(x, reach)
        if style == "sparse":  # mostly the simplest value, and all the more so with a short reach
            return self.random.choice(pool[: 1 if self.random.random() * reach < 1.5 else 3])
        return self.random.choice(self.random.choice((pool[:5], pool[:12], pool, self._marks[x] or pool)))

    def _solve_in_turn(self, equations: list[sp.Expr], values: Values, fixed: set[int]) -> None:
        """Try to meet each equation by changing one variable that is not fixed, and then fix all of its variables."""
        for equation in equations:
            among = self._variables_of(self.lowering(equation))
            if (free := [x for x in among if x not in fixed]) and is_small(equation, _SOLVABLE):
                x = self.random.choice(free)
                values[x] = self.random.choice(self._roots(equation, x, values) or [values[x]])
            fixed.update(among)

    def _sphere_equation(self, sphere: list[int]) -> sp.Expr:
        return sp.Add(*(self.lowering.symbols[x] ** 2 for x in sphere)) - 1

    @cached_property
    def _stages(self) -> list[tuple[int, list[tuple[int, int]]]]:
        """The variables of the equations, each with those equations that it is the last to complete."""
        equations = map(self.lowering, [*self.equations, *map(self._sphere_equation, self.spheres)])
        waiting, stages = {i: set(self._variables_of(i)) for i in equations}, []
        while waiting := {i: left for i, left in waiting.items() if left}:
            x = min((len(left), min(left)) for left in waiting.values())[1]
            stages.append((x, [(i, ZERO) for i, left in waiting.items() if left == {x}]))
            waiting = {i: left - {x} for i, left in waiting.items()}
        return stages

    def _backtrack(self, values: Values) -> bool:
        """Return whether the simplest values meet the equations, and if so put them in `values`.

        They solve what no formula in one variable does, such as MᵀM = I.
        """
        trial: Values = {}
        slanted = [sp.Rational(k, 5) for k in (3, 4, -3, -4)] if self.random.random() < 0.3 else []
        last = self._tries - _TRIES // 10

        def extend(k: int) -> bool:
            if k == len(self._stages):
                return True
            x, equations = self._stages[k]
            choices = (self.pool(x)[:3] or [values[x]]) + ([] if x in self.angles else slanted)
            for trial[x] in self.random.sample(choices, len(choices)):
                self._tries -= sum(self._sizes[i] for i, _ in equations) + 1
                with suppress(Undefined, Unsure, SymrotError):
                    if self._tries > max(last, 0) and self.point(trial, 64).meets(equations) and extend(k + 1):
                        return True
            return False

        found = extend(0)
        values.update(trial if found else {})
        return found

    @cached_property
    def _sizes(self) -> dict[int, int]:
        return {i: len(self.terms.below([i])) for _, equations in self._stages for i, _ in equations}

    def floats(self) -> list[dict[int, float]]:
        """Return floating-point points of the domain, to guide the search for a proof."""
        if self._floats is None:
            self._floats = []
            wanted = 12 if self.equations else 36
            for k, style in enumerate(("generic", "generic", "simple") * (4 if self.equations else 100)):
                if k >= wanted and len(self._floats) >= min(wanted, k // 2):  # a small domain takes more draws
                    break
                with suppress(Undefined, Unsure, SymrotError):
                    if (values := self.draw(style)) is not None:
                        point = self.point(values, 64)
                        if point.meets(self.problem.givens):
                            self._floats.append({x: float(point.ball(x).mid()) for x in self.variables})
        return self._floats

    def completed(self, values: Values) -> Values:
        values = dict(values)
        for x, formula in self.solved:
            values[x] = substitute(formula, self._by_symbol(values))
        return values

    def _by_symbol(self, values: Values) -> dict[sp.Basic, sp.Expr]:
        return {atom: values[self.lowering(atom)] for atom in self._atoms if self.lowering(atom) in values}

    @cached_property
    def _atoms(self) -> list[sp.Basic]:
        return self.lowering.atoms()

    def _roots(self, equation: sp.Expr, x: int, values: Values) -> list[sp.Expr]:
        symbol = self.lowering.symbols[x]
        others = self._by_symbol({y: value for y, value in values.items() if y != x})
        f = substitute(equation, others)
        i = self.lowering(f)
        if found := self._zeros_among(iter(self.pool(x)), x, i):
            return found
        for guesses in (_quadratic_roots(f, symbol), _sinusoid_roots(f, symbol), _squared_roots(f, symbol)):
            if found := [root for root in self._zeros_among(guesses, x, i) if self._fits(x, root)]:
                return found
        return []

    def _zeros_among(self, guesses: Iterator[sp.Expr], x: int, i: int) -> list[sp.Expr]:
        """Return the guesses for x at which term i appears to vanish."""
        found = []
        for guess in guesses:
            try:
                point = self.point({x: guess})
                if point.ball(x).is_finite() and point.ball(i).is_finite() and point.ball(i).contains(0):
                    found.append(guess)
            except (Undefined, Unsure, SymrotError):
                continue
        return found


def _is_root(node: sp.Basic) -> bool:
    return bool(node.is_Pow and not node.exp.is_Integer)


def _has_within(f: sp.Expr, x: sp.Symbol, kind: Callable[[sp.Basic], bool]) -> bool:
    """Return whether x occurs inside a node of some kind."""
    return any(kind(node) and node != x and node.has(x) for node in nodes([f]))


def _quadratic_roots(f: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """Yield the roots of the parabola through three values of f, which are roots of f if it is that parabola."""
    if not is_small(f) or _has_within(f, x, lambda node: node.is_Function or _is_root(node)):
        return
    below, c, above = (substitute(f, {x: sp.Integer(k)}) for k in (1, 2, 3))
    a, b = (above + below) / 2 - c, (above - below) / 2
    if a != 0:
        yield from (2 + (side * sqrt(b**2 - 4 * a * c) - b) / (2 * a) for side in (1, -1))
    if b != 0:
        yield 2 - c / b


def _sinusoid_roots(f: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """Yield the roots of a·cos kx + b·sin kx + c through three values of f, for k = 1, 1/2 and 2."""
    for k in (1, sp.S.Half, 2) if _has_within(f, x, lambda node: node.func in (sp.sin, sp.cos)) and is_small(f) else ():
        start, quarter, half = (substitute(f, {x: j * sp.pi / (2 * k)}) for j in range(3))
        a, c = (start - half) / 2, (start + half) / 2
        b = quarter - c
        if (a != 0 or b != 0) and all(part.is_finite for part in (a, b, c)):
            spread = call(sp.acos, -c / sqrt(a**2 + b**2))
            yield from ((atan2(b, a) + side * spread + 2 * sp.pi * j) / k for j in (0, 1, -1) for side in (1, -1))


def _squared_roots(f: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """Yield the quadratic roots of first² - rest², where `first` is the first term of f with x under a root."""
    for first in [t for t in sp.Add.make_args(f) if _has_within(t, x, _is_root)][:1]:
        yield from _quadratic_roots(first**2 - (f - first) ** 2, x)
