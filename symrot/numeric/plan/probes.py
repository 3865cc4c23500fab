"""A numerical test of whether a plan can stand in for another in floating point. They are known to be equal."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy as sp

from ...geometry.scalars import substitute
from ...geometry.values import entries
from ...terms.members import BY_ENTRIES, NORMALISED, Member
from ...terms.sets.charts import Constraint
from ...terms.types import UNIT
from .formula import Formula, key_of
from .straight_line import IN_NUMPY, Plan

_SIZES = (1.0, 1e-4, 1e-9, 0.0)  # of an angle, or of anything else that is free
_TOLERANCE = 1e-11


class Probes:
    """Points, one in each column, at which each argument in turn, and then all, come down to zero or the identity."""

    def __init__(self, read: Formula, members: list[Member]) -> None:
        random = np.random.default_rng(0)
        members = [x for x in members if any(key_of(part) in read.inputs for part in x.symbols(BY_ENTRIES))]
        count = sum(parameter.size for parameter in read.parameters)
        groups = len(members) + 1  # the last is that of the scalars
        levels = np.hstack([n * np.hstack([np.eye(groups, dtype=int), np.ones((groups, 1), int)]) for n in range(4)])
        self.points = random.uniform(0.2, 0.9, (count, 1)) * np.take(_SIZES, levels[-1])
        self.lengthened: list[np.ndarray] = []  # the first point, with one unit vector or quaternion made longer
        units = []
        for member, own in zip(members, levels, strict=False):
            coordinates = random.uniform(-0.9, 0.9, len(member.symbols()))
            values = np.array([_in_set(member, coordinates, size) for size in _SIZES])
            parts = entries(member.value(BY_ENTRIES))
            rows = {read.inputs[key_of(x)]: k for k, x in enumerate(parts) if x.is_Symbol and key_of(x) in read.inputs}
            self.points[list(rows)] = values[own].T[list(rows.values())]
            if UNIT in member.type.traits:
                units.append(list(rows))
        for unit in units:
            self.lengthened.append(self.points[:, :1].copy())
            self.lengthened[-1][unit] *= 1.5

    def agree(self, written: Plan, short: Plan) -> bool:
        """Return whether two plans agree wherever the first is finite, and both normalise what the first does."""
        if any(step.operation == "foreign" for step in (*written.steps, *short.steps)):
            return False
        points, count = np.hstack([self.points, *self.lengthened]), self.points.shape[1]
        with np.errstate(all="ignore"):
            expected, found = _values(written, points), _values(short, points)
            matters = np.isfinite(expected).all(axis=0)
            matters[count:] &= _are_close(expected[:, :1], expected[:, count:])
            return bool(matters.any() and _are_close(expected, found)[matters].all())


def _in_set(member: Member, coordinates: np.ndarray, size: float) -> list[float]:
    """Return the entries of a member that is about `size` away from zero or from the identity."""
    if member.type.is_scalar:
        return [2.0]
    near = coordinates * size
    for run in member.spheres():
        near[run.start] = 1
    for run in member.runs(Constraint.POSITIVE):
        near[run] = np.exp(near[run])
    point = dict(zip(member.symbols(NORMALISED), map(sp.Float, near), strict=True))
    return list(map(float, entries(substitute(member.value(NORMALISED), point))))


def _are_close(expected: np.ndarray, found: np.ndarray) -> np.ndarray:
    return np.abs(found - expected).max(axis=0) <= _TOLERANCE * np.abs(expected).max(axis=0)


def _values(plan: Plan, points: np.ndarray) -> np.ndarray:
    found: list[Any] = []
    for operation, operands, data in plan.steps:
        if operands:
            found.append(getattr(np, IN_NUMPY[operation])(*(found[k] for k in operands)))
        else:
            found.append(points[data] if operation == "input" else np.full(points.shape[1], data))
    return np.array([found[k] for k in plan.outputs])
