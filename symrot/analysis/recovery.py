"""The formulas from a rotation matrix back to its three angles, found by the solver and proved to give them back."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from ..algebra.solving.reading import add_rotation
from ..algebra.solving.system import System, solve_system
from ..geometry import algebra
from ..geometry.given import Given
from ..geometry.scalars import substitute
from ..geometry.values import Matrix, Scalar, column, entries, matrix
from ..proof.decide import holds
from ..terms.members import Convention, Member
from .gimbal import Gimbal, Lock

_ANY_ROTATION = Member("r", "r", "SO3", Convention())
ENTRIES = matrix([[sp.Symbol(f"r[{i},{j}]") for j in (1, 2, 3)] for i in (1, 2, 3)])


class Recovery(NamedTuple):
    """Formulas in ENTRIES for the angles. `free` holds for a middle angle strictly between `low` and `low + π`."""

    low: Scalar
    free: tuple[Scalar, ...]
    locked: dict[Lock, Scalar]  # the combination that is left at each lock


@lru_cache(maxsize=8)
def recover(gimbal: Gimbal) -> Recovery | None:
    """Return the solver's branch that gives back the angles when the middle one is between the locks, if any."""
    middle, low = gimbal.angles[1], min((lock.middle for lock in gimbal.locks), key=float)
    between = [Given(middle - low, ">"), Given(middle - low - sp.pi, "<")]
    for values in _solutions(gimbal.rotation, gimbal.angles):
        turns = round(float((low + sp.pi / 2 - _at(values[1], gimbal, low + sp.pi / 2)) / (2 * sp.pi)))
        free = (values[0], values[1] + 2 * sp.pi * turns, values[2])
        if all(_gives(f, gimbal.rotation, angle, between) for f, angle in zip(free, gimbal.angles, strict=True)):
            locked = ((lock, _at_lock(lock)) for lock in gimbal.locks)
            return Recovery(low, free, {lock: formula for lock, formula in locked if formula is not None})
    return None


def _solutions(rotation: Matrix, angles: Sequence[sp.Symbol]) -> list[list[Scalar]]:
    """Return the angles at which the rotation is ENTRIES, in the general case."""
    system = System([a - b for a, b in zip(entries(rotation), entries(ENTRIES), strict=True)], list(angles))
    system.splits_turns = False
    system.givens += _ANY_ROTATION.constraints()
    add_rotation(system, ENTRIES, _ANY_ROTATION.standard_value())
    outcome = solve_system(system, most_cases=1)
    return [[outcome.names.written_out(one.values[x]) for x in angles] for one in outcome.solutions]


def _at(formula: Scalar, gimbal: Gimbal, middle: Scalar) -> Scalar:
    rotation = substitute(gimbal.rotation, dict(zip(gimbal.angles, (sp.S.Zero, middle, sp.S.Zero), strict=True)))
    return substitute(formula, dict(zip(entries(ENTRIES), entries(rotation), strict=True))).evalf()


def _at_lock(lock: Lock) -> Scalar | None:
    """Return the formula for the combination that is left at a lock, from where the middle axis is taken."""
    if lock.combination is None:
        return None
    first, _, last = lock.angles
    turned = substitute(lock.matrix, {last: sp.S.Zero})
    x, y, z = (sp.Symbol(f"#{name}") for name in "xyz")
    axis = column(entries(substitute(lock.rates, {first: sp.S.Zero, last: sp.S.Zero}))[1::3])
    source = algebra.product(algebra.transpose(substitute(turned, {first: sp.S.Zero})), axis)
    image, target = (entries(algebra.product(M, source)) for M in (turned, ENTRIES))
    outcome = solve_system(System([a - b for a, b in zip(image, (x, y, z), strict=True)], [first], splits_turns=False))
    for one in outcome.solutions:
        value = substitute(outcome.names.written_out(one.values[first]), dict(zip((x, y, z), target, strict=True)))
        if _gives(value, lock.matrix, lock.combination, []):
            return value
    return None


def _gives(formula: Scalar, rotation: Matrix, angle: Scalar, givens: list[Given]) -> bool:
    value = substitute(formula, dict(zip(entries(ENTRIES), entries(rotation), strict=True)))
    return holds([(value, angle)], [*givens, Given(angle + sp.pi, ">"), Given(angle - sp.pi, "<=")])
