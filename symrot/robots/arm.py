"""`read_urdf`, and the arm that it returns."""

from __future__ import annotations

import os
import warnings
from typing import TYPE_CHECKING

import sympy as sp

from .. import limits
from ..errors import ArgumentError
from ..geometry.values import Matrix, describe
from .chain import Chain, ExactAngle, chain_of
from .kinematics import jacobian_of, pose_and_twists
from .urdf import read_robot

if TYPE_CHECKING:
    from .singularities import Singularities

_NOTICEABLE = 1e-9  # radians


class Arm:
    """The chain of a robot from the link `base` to the link `tip`.

    `joints` are its symbols and `joint_names` the file's names for them, from the base on. `pose` is 4×4. `jacobian`
    is 6×n, with the angular rows first, in the base's axes, at the tip's origin.
    """

    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self.name, self.base, self.tip = chain.robot.name, chain.base, chain.tip
        self.joints: tuple[sp.Symbol, ...] = tuple(chain.variables.values())
        self.joint_names: tuple[str, ...] = tuple(chain.variables)
        self.made_exact: tuple[ExactAngle, ...] = tuple(dict.fromkeys(chain.made_exact))
        self.pose, twists = pose_and_twists(chain.moves)
        self.jacobian: Matrix = jacobian_of(twists, self.joints)

    def singularities(self, timeout: float | None = limits.SINGULARITY_SECONDS) -> Singularities:
        """Return where the Jacobian loses rank. If no short form is found and proved, its `reason` says so."""
        from .singularities import singularities_of

        return singularities_of(self._chain, self.jacobian, timeout)

    def __repr__(self) -> str:
        return "\n".join(filter(None, [summary(self), exactness_note(self)]))


def summary(arm: Arm) -> str:
    joints = ", ".join(f"{x} = {name}" for x, name in zip(arm.joints, arm.joint_names, strict=True))
    return f"{arm.name or 'a robot'} from {arm.base} to {arm.tip}, with {joints or 'no joint that moves'}"


def exactness_note(arm: Arm) -> str:
    """Return a line that says which angles were made exact, or "" if none was."""
    pairs = dict.fromkeys(f"{angle.printed.copy_abs()} as {abs(angle.value)}" for angle in arm.made_exact)
    return f"angles taken as exact: {', '.join(pairs)}" if pairs else ""


def read_urdf(
    path: str | os.PathLike[str], tip: str | None = None, base: str | None = None, exact_angles: bool = True
) -> Arm:
    """Return the arm between two links of a URDF file. By default they are its root and its only leaf.

    An angle that is a simple fraction of π to its printed digits becomes exact, unless `exact_angles` is false.
    `made_exact` lists these, and there is a warning if one moves by more than 1e-9.
    """
    arm = read_arm(path, tip, base, exact_angles)
    if any(abs(float(angle.value) - float(angle.printed)) > _NOTICEABLE for angle in arm.made_exact):
        warnings.warn(f"{path}: {exactness_note(arm)}; exact_angles=False keeps them as printed", stacklevel=2)
    return arm


def read_arm(path: str | os.PathLike[str], tip: str | None, base: str | None, exact_angles: bool) -> Arm:
    if not isinstance(path, str | os.PathLike):
        raise ArgumentError(f"expected the path of a URDF file, not {describe(path)}")
    if not all(link is None or isinstance(link, str) for link in (tip, base)):
        raise ArgumentError("the tip and the base are the names of links")
    return Arm(chain_of(read_robot(path), tip, base, exact_angles))
