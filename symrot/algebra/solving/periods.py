"""Which whole turns of an unknown angle have to be told apart.

The search finds an angle up to a period of the equations. The assumptions, and the unknowns that follow from the angle
by a sum, may repeat only after a longer period, or never.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import lcm

import sympy as sp

from ... import limits
from ...errors import LimitError
from ...geometry.given import Given
from ...geometry.scalars import substitute, waves_in
from ...geometry.values import Scalar, nodes, symbols_in
from .branch import Branch, Unknown
from .ring import angle_terms

_REACHES = (1, 2, 4)  # periods on each side of zero, within which a range is searched in full


@dataclass
class Period:
    """How a problem repeats in an unknown angle: after how many turns, and what does not repeat with it."""

    turns: int  # the whole turns after which every periodic part repeats
    bounds: list[Given]  # the constraints that are not periodic in the angle, such as 0 <= x
    drifts: bool  # whether a turn changes some unknown by other than whole turns of an angle


def period_of(
    x: sp.Symbol, zeros: Sequence[Scalar], constraints: Sequence[Given], sums: dict[sp.Symbol, Scalar]
) -> Period:
    """Return how the equations `zeros` and the constraints repeat in the unknown angle x.

    `sums` maps each unknown that was eliminated to its value in the unknowns that are left.
    """
    stated = [*zeros, *(given.expr for given in constraints)]
    turns = _turns(x, [*(substitute(expr, sums) for expr in stated), *sums.values()])
    is_angle, drifts = x in symbols_in(*waves_in(*zeros)), False
    for other, value in sums.items():
        slope, rest = _split(value, x)
        turns = lcm(turns, (slope / _turns(other, stated)).q, _turns(x, stated))
        is_sum_of_angles = is_angle and other in symbols_in(*waves_in(*zeros))
        drifts |= not _repeats(rest, x) or not (is_sum_of_angles or slope in (-1, 0, 1))
    given_in_x = (Given(substitute(expr, sums), relation) for expr, relation in constraints)
    return Period(turns, [given for given in given_in_x if not _repeats(given.expr, x)], drifts)


def _split(expr: Scalar, x: sp.Symbol) -> tuple[sp.Rational, Scalar]:
    """Return the rational multiple of x in a sum, and the rest."""
    terms = angle_terms(expr)
    slope = sp.Add(*(amount for amount, term in terms if term == x))
    return slope, sp.Add(*(amount * term for amount, term in terms if term != x))


def _turns(x: sp.Symbol, exprs: Sequence[Scalar]) -> int:
    """Return the number of turns of x after which each of its multiples in a sine has made whole turns."""
    return lcm(*(_split(wave.args[0], x)[0].q for wave in waves_in(*exprs)))


def _repeats(expr: Scalar, x: sp.Symbol) -> bool:
    """Return whether x occurs only in sines and cosines, as a rational multiple."""
    periodic = {wave for wave in waves_in(expr) if x not in symbols_in(_split(wave.args[0], x)[1])}
    return x not in nodes([expr], into=lambda node: node not in periodic)


def values_of(branch: Branch, angle: Unknown, period: Period, unknowns: Sequence[sp.Symbol]) -> list[Scalar]:
    """Return the values of an unknown x, where `angle` is the multiple of x that the branch has found.

    They cover one period, or the periods near zero if x has bounds. Values that may be missing are noted in the gaps
    of the branch's case.
    """
    multiple, x = angle.symbol.as_coeff_Mul()
    if angle in branch.free:
        return [x]
    if (count := multiple * period.turns) > limits.SOLVE_DEGREE:
        raise LimitError(f"{x} has more values in one period than the limit of {limits.SOLVE_DEGREE}")
    values = [(branch.found[angle] + 2 * k * sp.pi) / multiple for k in range(count)]
    if not period.bounds:
        if period.drifts:
            branch.case.gaps.append(f"further turns of {x} give further solutions; assume a range for it")
        return values
    length = 2 * sp.pi * period.turns
    own = [bound for bound in period.bounds if set(symbols_in(bound.expr)).intersection(unknowns) == {x}]
    reach = next((n for n in _REACHES if _is_within(branch, x, n * length, own)), None)
    nearest = f"only the nearest turns of {x} were tried"
    if reach is None:
        advice = f"assume a range within {_REACHES[-1]} periods of zero, such as 0 <= {x} < 2*pi"
        branch.case.gaps.append(f"{nearest}; {advice}")
    elif not all(_is_near_zero(branch, value, length) for value in values):
        branch.case.gaps.append(f"{nearest}, as it follows other angles; assume a range for those that are known")
    shifts = sorted(range(-(reach or 1) - 1, (reach or 1) + 2), key=lambda k: (abs(k), -k))
    tried = (value + k * length for value in values for k in shifts)
    return [v for v in tried if not branch.excludes([Given(substitute(expr, {x: v}), r) for expr, r in own])]


def _is_near_zero(branch: Branch, value: Scalar, length: Scalar) -> bool:
    """Return whether the value is proved to be less than two periods from zero."""
    if all(branch.implies(2 * length + side * value, ">") for side in (1, -1)):
        return True
    return _is_within(branch, branch.case.names.written_out(value), length, [])


def _is_within(branch: Branch, x: Scalar, reach: Scalar, bounds: list[Given]) -> bool:
    """Return whether the facts of the case and the bounds prove that |x| is at most `reach`."""
    facts, edges = branch.case.facts, (0, reach / 2, reach, sp.floor(reach))
    return all(
        any(facts.exclude([*bounds, Given(edge + side * x, "<")], thoroughly=True) for edge in edges)
        for side in (1, -1)
    )
