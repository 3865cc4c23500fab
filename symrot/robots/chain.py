"""The way from one link to another, as turns and slides."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

import sympy as sp

from .. import limits
from ..errors import ArgumentError, LimitError, NotationError, Place, suggestion
from ..geometry import algebra
from ..geometry.euler import to_euler
from ..geometry.lie import axis_angle
from ..geometry.quaternions import rot
from ..geometry.transforms import turn
from ..geometry.values import Matrix, Scalar, column, entries
from .angles import fraction_of_pi
from .urdf import FIXED, SLIDING, TURNING, Joint, Robot, required

AXES = tuple(column(int(i == j) for i in range(3)) for j in range(3))
_DOUBLE_DECIMALS = 15  # that a computed quaternion has right
_LISTED = 30  # links named in an error


class Move(NamedTuple):
    """A turn about a unit `axis`, or a slide by `amount` times `axis`. Only a joint's own move has a `variable`."""

    turns: bool
    axis: Matrix
    amount: Scalar
    variable: sp.Symbol | None = None

    @property
    def rate(self) -> Scalar:
        return self.amount.coeff(self.variable)

    def undone(self) -> Move:
        return self._replace(amount=-self.amount)


class JointStep(NamedTuple):
    """The moves across one joint to `link`, which is the joint's parent if the chain goes up there."""

    joint: Joint
    link: str
    moves: list[Move]


class ExactAngle(NamedTuple):
    """An angle of a joint that was printed as a decimal, and is taken as a fraction of π."""

    joint: str
    printed: Decimal
    value: Scalar


@dataclass
class Chain:
    robot: Robot
    base: str
    tip: str
    steps: list[JointStep] = field(default_factory=list)
    variables: dict[str, sp.Symbol] = field(default_factory=dict)  # by the name of the joint, from the base on
    made_exact: list[ExactAngle] = field(default_factory=list)

    @property
    def moves(self) -> list[Move]:
        return moves_of(self.steps)


def moves_of(steps: list[JointStep]) -> list[Move]:
    return [move for step in steps for move in step.moves]


def undone(moves: list[Move]) -> list[Move]:
    return [move.undone() for move in reversed(moves)]


def rotation(axis: Matrix, angle: Scalar) -> Matrix:
    parts = entries(axis)
    if parts.count(sp.S.Zero) == 2:
        k = next(k for k, part in enumerate(parts) if part != 0)
        return turn(k, parts[k] * angle)
    return axis_angle(axis, angle)


def chain_of(robot: Robot, tip: str | None, base: str | None, exact_angles: bool) -> Chain:
    for link in (tip, base):
        if link is not None and link not in robot.links:
            advice = suggestion(link, robot.links) or f"; the links are {_listed(robot.links)}"
            raise ArgumentError(f"the robot has no link {link}{advice}", robot.place)
    tip = _only_leaf(robot, base) if tip is None else tip
    base = _root(robot, tip) if base is None else base
    if _root(robot, base) != _root(robot, tip):
        raise ArgumentError(f"no joints lead from {base} to {tip}", robot.place)
    up, down = robot.to_root(base), robot.to_root(tip)
    while up and down and up[-1] is down[-1]:
        del up[-1], down[-1]
    if len(up + down) > limits.CHAIN_JOINTS:
        raise LimitError(f"the chain has more than the limit of {limits.CHAIN_JOINTS} joints", robot.place)
    chain = Chain(robot, base, tip)
    reader = _JointReader(chain, exact_angles)
    chain.steps += [JointStep(joint, joint.parent, undone(reader.moves(joint))) for joint in up]
    chain.steps += [JointStep(joint, joint.child, reader.moves(joint)) for joint in reversed(down)]
    return chain


def _root(robot: Robot, link: str) -> str:
    return [link, *(joint.parent for joint in robot.to_root(link))][-1]


def _only_leaf(robot: Robot, base: str | None) -> str:
    """Return the one leaf below the base, or of the whole robot if there is none below, or raise an error."""
    robot.require_whole()
    leaves = [leaf for leaf in robot.leaves() if leaf != base] or robot.links
    leaves = [leaf for leaf in leaves if any(joint.parent == base for joint in robot.to_root(leaf))] or leaves
    if len(leaves) > 1:
        raise ArgumentError(f"say which link is the tip; the robot ends in {_listed(leaves)}", robot.place)
    return leaves[0]


def _listed(links: list[str]) -> str:
    text = ", ".join(links[:_LISTED])
    return f"{text} and {len(links) - _LISTED} more" if len(links) > _LISTED else text


def _exact(number: Decimal) -> Scalar:
    return sp.Rational(*number.as_integer_ratio())


class _JointReader:
    """Notes the variables and the exact angles in the chain as it meets them."""

    def __init__(self, chain: Chain, exact_angles: bool) -> None:
        self.chain, self.exact_angles = chain, exact_angles

    def moves(self, joint: Joint) -> list[Move]:
        """Return the moves from the parent's frame to the child's."""
        if joint.kind not in (*TURNING, SLIDING, FIXED):
            advice = f"take {joint.child} as the base, or write it as revolute and prismatic joints"
            message = f"the joint {joint.name} is {joint.kind}, which has more than one degree of freedom; {advice}"
            raise NotationError(message, joint.place)
        joint.refuse_misspellings()
        shift = column(map(_exact, joint.numbers("origin", "xyz", "0 0 0")))
        rpy = self._roll_pitch_yaw(joint)
        moves = [Move(False, shift, sp.S.One)] if any(shift) else []
        moves += [Move(True, AXES[k], rpy[k]) for k in (2, 1, 0) if rpy[k] != 0]
        if joint.kind != FIXED:
            moves.append(Move(joint.kind in TURNING, self._axis(joint), *self._amount(joint)))
        return moves

    def _roll_pitch_yaw(self, joint: Joint) -> list[Scalar]:
        if (quaternion := joint.quaternion(self.chain.robot.version)) is None:
            return [self._angle(joint, printed) for printed in joint.numbers("origin", "rpy", "0 0 0")]
        x, y, z, w = map(_exact, quaternion)
        angles = entries(to_euler(rot(sp.Quaternion(w, x, y, z)), "ZYX"))[::-1]
        decimals = max(-int(part.as_tuple().exponent) for part in quaternion)
        return [self._derived_angle(joint, angle, min(decimals, _DOUBLE_DECIMALS) - 1) for angle in angles]

    def _derived_angle(self, joint: Joint, angle: Scalar, decimals: int) -> Scalar:
        """Return an angle that is good to so many decimals as a fraction of π, or else with a double's digits."""
        if (angle / sp.pi).is_Rational:
            return angle
        digits = Decimal(repr(float(angle.evalf(30))))
        printed = round(digits, max(decimals, 0))
        is_simple = self.exact_angles and fraction_of_pi(printed) is not None
        return self._angle(joint, printed) if is_simple else _exact(digits)

    def _angle(self, joint: Joint, printed: Decimal) -> Scalar:
        if not self.exact_angles or (value := fraction_of_pi(printed)) is None:
            return _exact(printed)
        self.chain.made_exact.append(ExactAngle(joint.name, printed, value))
        return value

    def _axis(self, joint: Joint) -> Matrix:
        axis = column(map(_exact, joint.numbers("axis", "xyz", "1 0 0")))
        if not any(axis):
            raise NotationError(f"the axis of {joint.name} is zero", (joint.part("axis") or joint).place)
        return algebra.scaled(1 / algebra.norm(axis), axis)

    def _amount(self, joint: Joint) -> tuple[Scalar, sp.Symbol]:
        """Return how far the joint has moved, and the variable of the joint that it follows in the end."""
        factor, offset, followers = sp.S.One, sp.S.Zero, [joint.name]
        while mimic := joint.part("mimic"):
            (printed,) = joint.numbers("mimic", "offset", "0")
            offset += factor * (self._angle(joint, printed) if joint.kind in TURNING else _exact(printed))
            factor *= _exact(*joint.numbers("mimic", "multiplier", "1"))
            joint = self._leader(required(mimic, "joint"), followers, mimic.place)
            followers.append(joint.name)
        variables = self.chain.variables
        variable = variables.setdefault(joint.name, sp.Symbol(f"q{len(variables) + 1}"))
        return factor * variable + offset, variable

    def _leader(self, name: str, followers: list[str], place: Place) -> Joint:
        joints = self.chain.robot.joints
        if name not in joints:
            raise NotationError(f"unknown joint {name}{suggestion(name, joints.keys() - followers)}", place)
        if name in followers:
            raise NotationError(f"these joints mimic each other in a loop: {_listed(followers)}", place)
        if len(followers) > limits.MIMIC_DEPTH:
            raise LimitError(f"more than the limit of {limits.MIMIC_DEPTH} joints mimic one another in turn", place)
        if joints[name].kind not in (*TURNING, SLIDING):
            raise NotationError(f"the joint {name} is {joints[name].kind}, so it cannot be mimicked", place)
        joints[name].refuse_misspellings()
        return joints[name]
