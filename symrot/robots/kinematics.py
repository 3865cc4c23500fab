"""The pose and the Jacobian of a chain, as expressions that take few operations.

Turns about parallel axes form one stage, in which their angles add. Rotations are multiplied from the base on, and
positions from the tip back, so each joint finds the tip in its own axes, where the cross product with its axis is free.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from typing import NamedTuple

import sympy as sp

from ..geometry import algebra
from ..geometry.algebra import combination, identity, scaled
from ..geometry.lie import hat
from ..geometry.transforms import affine
from ..geometry.values import Matrix, Scalar, column, entries, entrywise, is_small
from .chain import AXES, Move, rotation

ZERO = column([0, 0, 0])
_CONSTANT_NODES = 20  # SymPy takes exponential time to evaluate nested constants, so a longer one ends its stage


class Twist(NamedTuple):
    """The velocity that one unit of a move gives."""

    move: Move
    angular: Matrix
    linear: Matrix


@dataclass
class _Stage:
    """`entry` leads into its frame from the end of the stage before. Each move has the angle reached by its end."""

    entry: Matrix
    axis: Matrix = AXES[2]
    angle: Scalar = sp.S.Zero
    moves: list[tuple[Move, Scalar]] = field(default_factory=list)


@lru_cache(maxsize=50_000)
def _first_copy(entry: Scalar) -> Scalar:
    return entry


def _times(*factors: Matrix) -> Matrix:
    """Return a product whose entries are the very objects that any earlier equal product had.

    SymPy's cache compares equal copies along every path, so reading a long chain a second time would take hours.
    """
    return reduce(lambda A, B: entrywise(_first_copy, algebra.product(A, B)), factors)


def _cross(u: Matrix, v: Matrix) -> Matrix:
    """Return u × v by a matrix product, which skips zeros. SymPy would evaluate a constant to multiply it by zero."""
    return _times(hat(u), v)


def _stages(moves: list[Move]) -> list[_Stage]:
    """Return the stages of some moves. Fixed turns are gathered into the entries, and turn the other moves' axes."""
    stages, fixed = [_Stage(identity(3))], identity(3)
    for move in moves:
        stage, axis = stages[-1], _times(fixed, move.axis)
        if not move.turns:
            stage.moves.append((move._replace(axis=axis), stage.angle))
        elif move.variable is None:
            fixed = _times(fixed, rotation(move.axis, move.amount))
            if not all(is_small(entry, _CONSTANT_NODES) for entry in entries(fixed)):
                stages.append(_Stage(fixed))
                fixed = identity(3)
        elif stage.axis in (axis, -axis):
            stage.angle += move.amount if axis == stage.axis else -move.amount
            stage.moves.append((move._replace(axis=axis), stage.angle))
        else:
            stages.append(_Stage(fixed, move.axis, move.amount, [(move, move.amount)]))
            fixed = identity(3)
    return [*stages, _Stage(fixed)]


def pose_and_twists(moves: list[Move]) -> tuple[Matrix, list[Twist]]:
    """Return the pose of the last frame, and the joints' twists in the first frame's axes at the last one's origin."""
    stages, frames, end = _stages(moves), [], identity(3)
    for stage in stages:
        frames.append(_times(end, stage.entry))
        end = _times(frames[-1], rotation(stage.axis, stage.angle))
    twists, tip = [], ZERO
    for stage, frame in zip(reversed(stages), reversed(frames), strict=True):
        lever = ZERO  # the way to the tip is `lever` in the stage's frame, and then `tip` in the frame reached so far
        for move, angle in reversed(stage.moves):
            turned = rotation(stage.axis, angle)
            if move.turns:
                lever, tip = combination((1, lever), (1, _times(turned, tip))), ZERO
                twists.append(Twist(move, _times(frame, move.axis), _times(frame, _cross(move.axis, lever))))
                continue
            tip = combination((1, tip), (move.amount, move.axis))
            if move.variable is not None:
                twists.append(Twist(move, ZERO, _times(frame, turned, move.axis)))
        tip = _times(stage.entry, combination((1, lever), (1, tip)))
    return affine(end, tip), twists[::-1]


def twists_at_start(moves: list[Move]) -> list[Twist]:
    """Return the joints' twists in the first frame's axes, at its origin. Each joint keeps its own sine and cosine."""
    twists, frame, origin = [], identity(3), ZERO
    for move in moves:
        axis = _times(frame, move.axis)
        if move.variable is not None:
            twists.append(Twist(move, axis, _cross(origin, axis)) if move.turns else Twist(move, ZERO, axis))
        if move.turns:
            frame = _times(frame, rotation(move.axis, move.amount))
        else:
            origin = combination((1, origin), (move.amount, axis))
    return twists


def jacobian_of(twists: Iterable[Twist], variables: Sequence[sp.Symbol]) -> Matrix:
    """Return a column for each variable, with the angular rows first. A mimic joint adds to its leader's column."""
    columns = {x: [sp.S.Zero] * 6 for x in variables}
    for move, angular, linear in twists:
        own = entries(scaled(move.rate, angular)) + entries(scaled(move.rate, linear))
        columns[move.variable] = [a + b for a, b in zip(columns[move.variable], own, strict=True)]
    return Matrix(6, len(variables), [columns[x][i] for i in range(6) for x in variables])
