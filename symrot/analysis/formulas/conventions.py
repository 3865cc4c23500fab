"""Which conventions a symbolic matrix or quaternion follows. Floats pick candidates, and the prover confirms them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial, reduce
from itertools import pairwise, permutations, product
from string import Template
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ...geometry import algebra
from ...geometry.given import Given
from ...geometry.quaternions import conj, hamilton, turn_quat
from ...geometry.scalars import angles_in, substitute
from ...geometry.transforms import turn
from ...geometry.values import Scalar, Value, as_value, column, entries, symbols_in
from ...notation.plain.printer import plain
from ...proof.decide import PROVED, decide, holds
from .table import Family, expression, families

_CLOSE = 1e-9
_SAMPLES = (0.37, 0.83, 1.21, 0.59)

_ANGLE = "a"  # the unknown of the table that an angle stands for

Turns = tuple[tuple[int, Scalar], ...]  # the (axis, angle) of each factor, from left to right


@dataclass(frozen=True)
class Match:
    """A convention: `expression` is it in the notation, and `angles` are in the order of `sequence`."""

    expression: str
    description: str
    sequence: str = ""  # upper case if intrinsic, lower case if extrinsic
    passive: bool = False
    angles: tuple[str, ...] = ()
    scalar_last: bool | None = None


class _Layout(NamedTuple):
    """How a quaternion is written as a column."""

    scalar_last: bool
    sign: int

    def written(self, q: sp.Quaternion) -> Value:
        parts = [self.sign * part for part in entries(q)]
        return column(parts[1:] + parts[:1] if self.scalar_last else parts)

    def describing(self, match: Match) -> Match:
        words = f", as a quaternion with its scalar {'last' if self.scalar_last else 'first'}"
        words += " and its sign changed" if self.sign < 0 else ""
        return replace(match, description=match.description + words, scalar_last=self.scalar_last)


_LAYOUTS = [_Layout(scalar_last, sign) for scalar_last in (False, True) for sign in (1, -1)]


@dataclass
class _Candidate:
    numbers: Any  # its entries at the sample point
    value: Callable[[], Value]
    matches: Callable[[], list[Match]]
    givens: list[Given] = field(default_factory=list)
    oddness: int = 0  # how many angles are negated


@dataclass
class Nearest:
    match: Match
    value: Value
    differing: list[int]


def match_conventions(value: Value, order: list[sp.Symbol], givens: list[Given]) -> tuple[list[Match], Nearest | None]:
    """Return the conventions that a value is proved to follow, or else the nearest one.

    A quaternion comes as a column, with its parts as they were written.
    """
    present = symbols_in(value)
    symbols = [x for x in dict.fromkeys([*order, *present]) if x in present]
    angles = [x for x in symbols if x in angles_in(value)]
    others = [x for x in symbols if x not in angles]
    if len(angles) > 3 or len(others) > 4:
        return [], None
    length = float(np.linalg.norm(_SAMPLES[: len(others)]))
    point = dict(zip(angles, map(sp.Float, _SAMPLES), strict=False)) | {
        x: sp.Float(t / length) for x, t in zip(others, _SAMPLES, strict=False)
    }
    target = _floats(value, point)
    scored = [
        (np.flatnonzero(~(np.abs(c.numbers - target) < _CLOSE)).tolist(), c)
        for c in _candidates(value, angles, others, point)
    ]
    scored.sort(key=lambda pair: (len(pair[0]), pair[1].oddness))
    found: list[Match] = []
    for differing, candidate in scored:
        if differing or (found and candidate.oddness > scored[0][1].oddness):
            break
        if holds(list(zip(entries(value), entries(candidate.value()), strict=True)), givens + candidate.givens):
            found += candidate.matches()
    if found or not scored:
        return list(dict.fromkeys(found)), None
    best = scored[0][1]
    pairs = enumerate(zip(entries(value), entries(exact := best.value()), strict=True))
    differing = [k for k, pair in pairs if decide([pair], givens + best.givens, quick=True).verdict != PROVED]
    return [], Nearest(best.matches()[0], exact, differing)


def _floats(value: Value, point: dict[sp.Symbol, sp.Float]) -> Any:
    numbers = [entry.evalf() for entry in entries(substitute(value, point))]
    return np.array([float(x) if x.is_Number and x.is_finite else np.nan for x in numbers])


def _candidates(
    value: Value, angles: list[sp.Symbol], others: list[sp.Symbol], point: dict[sp.Symbol, sp.Float]
) -> Iterator[_Candidate]:
    """Yield the table's conventions that have as many unknowns as the value, or else the products of turns."""
    shape = "R4" if value.cols == 1 else f"Mat{value.cols}"
    tabled = [
        (family, symbols)
        for family in families("convention")
        if family.is_suggested_by({shape})
        for symbols in _substitutions(family, angles, others)
    ]
    for family, symbols in tabled:
        unit = [Given(sp.Add(*(x**2 for x in others)) - 1, "==")] if len(symbols) > 1 else []
        for exact, match in _instances(family, symbols, is_quaternion=value.cols == 1):
            yield _Candidate(_floats(exact, point), partial(as_value, exact), [match].copy, unit)
    if angles and not tabled:
        yield from _sequences(value, angles, point)


def _substitutions(family: Family, angles: list[sp.Symbol], others: list[sp.Symbol]) -> list[dict[str, sp.Symbol]]:
    """Return the ways in which the author's symbols can stand for a family's unknowns."""
    if family.unknowns == [_ANGLE]:
        return [{_ANGLE: angle} for angle in angles]
    if len(angles) != family.unknowns.count(_ANGLE) or len(angles + others) != len(family.unknowns):
        return []
    orders = [tuple(others)]
    if family.labelled("convention") == ["in any order"]:  # with the scalar at one end, or the rest in order
        ends = others[0], others[-1]
        orders = [x for x in permutations(others) if x[0] in ends or list(x[1:]) == sorted(x[1:], key=str)]
    return [dict(zip(family.unknowns, (*angles, *order), strict=True)) for order in orders]


def _instances(family: Family, symbols: dict[str, sp.Symbol], is_quaternion: bool) -> Iterator[tuple[Value, Match]]:
    """Yield the value of each line of a family in the author's symbols, with the match that it stands for."""
    names = {name: plain(x) for name, x in symbols.items()}
    sequence, angles = "".join(family.labelled("sequence")), (names[_ANGLE],) if _ANGLE in names else ()
    replacements = {sp.Symbol(name): x for name, x in symbols.items()}
    for description, formula in family.lines:
        passive = formula.endswith("^T")
        text, words = (Template(template).substitute(names) for template in (formula, description))
        match = Match(text, words, sequence, passive, angles)
        if is_quaternion:
            q = substitute(_value_of(family, *family.labelled("quaternion")), replacements)
            yield from ((one.written(conj(q) if passive else q), one.describing(match)) for one in _LAYOUTS)
        else:
            yield substitute(_value_of(family, formula.replace("$", "")), replacements), match


@cache
def _value_of(family: Family, formula: str) -> Value:
    return family.program({}).evaluate(expression(formula)).value


def _sequences(value: Value, angles: list[sp.Symbol], point: dict[sp.Symbol, sp.Float]) -> Iterator[_Candidate]:
    """Yield every product of turns by these angles, in any order and with any signs."""
    basis = [sp.Quaternion(*row) for row in np.eye(4, dtype=int).tolist()]

    @cache
    def factor(axis: int, angle: Scalar) -> Any:
        """Return a turn as a matrix of floats; for a quaternion, the matrix of multiplying by it."""
        if value.cols == 3:
            return _floats(turn(axis, angle), point).reshape(3, 3)
        return np.array([_floats(hamilton(turn_quat(axis, angle), e), point) for e in basis]).T

    def exact(turns: Turns, passive: bool, layout: _Layout | None) -> Value:
        if layout is None:
            R = algebra.product(*(turn(*one) for one in turns))
            return algebra.transpose(R) if passive else R
        q = reduce(hamilton, (turn_quat(*one) for one in turns))
        return layout.written(conj(q) if passive else q)

    count, layouts = len(angles), [None] if value.cols == 3 else _LAYOUTS
    orders = [axes for axes in product(range(3), repeat=count) if all(a != b for a, b in pairwise(axes))]
    for axes, named, signs in product(orders, permutations(angles), product((1, -1), repeat=count)):
        turns = tuple((axis, sign * angle) for axis, sign, angle in zip(axes, signs, named, strict=True))
        active = reduce(np.matmul, (factor(*one) for one in turns))
        for passive, layout in product((False, True), layouts):
            M = active.T if passive else active
            numbers = M.ravel() if layout is None else layout.sign * np.roll(M[:, 0], -1 if layout.scalar_last else 0)
            own = turns, passive, layout
            yield _Candidate(numbers, partial(exact, *own), partial(_sequence_matches, *own), oddness=signs.count(-1))


def _sequence_matches(turns: Turns, passive: bool, layout: _Layout | None) -> list[Match]:
    """Return a product of turns as an intrinsic sequence from the left, and as an extrinsic one from the right."""
    matches = []
    for intrinsic in (True, False) if len(turns) > 1 else (True,):
        ordered = turns if intrinsic else turns[::-1]
        letters = "".join(("XYZ" if intrinsic else "xyz")[axis] for axis, _ in ordered)
        names = tuple(plain(angle) for _, angle in ordered)
        text = _sequence_text(turns, f'"{letters}", {", ".join(names)}', passive, layout is not None)
        match = Match(text, _sequence_description(letters, names, passive), letters, passive, names)
        matches.append(layout.describing(match) if layout else match)
    return matches


def _sequence_text(turns: Turns, euler_arguments: str, passive: bool, is_quaternion: bool) -> str:
    """Return a product of turns in the notation. Three are written as Euler angles."""
    factors = "*".join(f"R{'xyz'[axis]}({plain(angle)})" for axis, angle in turns)
    if is_quaternion:
        text = f"euler_quat({euler_arguments})" if len(turns) == 3 else f"to_quaternion({factors})"
        return f"conj({text})" if passive else text
    text = f"euler({euler_arguments})" if len(turns) == 3 else factors
    if not passive:
        return text
    return f"({text})^T" if len(turns) == 2 else f"{text}^T"


def _sequence_description(letters: str, names: tuple[str, ...], passive: bool) -> str:
    intrinsic = letters.isupper()
    axes = [letters[0].lower(), *(f"the new {x.lower()}" if intrinsic else x for x in letters[1:])]
    steps = ", then ".join(f"{name} about {axis}" for name, axis in zip(names, axes, strict=True))
    description = f"{'passive' if passive else 'active'}: {steps}"
    return f"{'intrinsic' if intrinsic else 'extrinsic'} {letters}, {description}" if len(names) > 1 else description
