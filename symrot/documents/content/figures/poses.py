"""Frames of axes: before and after a transform, and as libraries name them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from ....geometry.frames import axes, directions
from ....geometry.lie import to_rotvec
from ....geometry.values import Matrix, matrix
from ....numeric.backends.batches import Array
from .scene import BLACK, COLOURS, GREY, Scene, arc, as_floats, side_by_side, unit

_WORDS = ("forward", "back", "left", "right", "up", "down", "north", "south", "east", "west")
_WORD_OF = {word[0].upper(): word for word in _WORDS}
_DART = np.array([[0, 7, 0], [4, -5, 0], [0, -3, 0], [-4, -5, 0], [0, 7, 0], [0, -3, 0], [0, -5, 3], [0, -1, 0]]) / 10


def frames(stages: Sequence[Matrix], angles: Sequence[Mapping[str, float]] = ()) -> str:
    """Draw a panel for each stage after the first: the frame before it dashed, and after it solid.

    A turn gets its axis and its arc, and anything else a cube. `angles` has each panel's symbols, in degrees.
    """
    poses = []
    for stage in stages:
        pose = np.eye(4)
        pose[: stage.rows, : stage.cols] = as_floats(stage)
        poses.append(pose)
    length = max(1.0, 0.6 * max(float(np.linalg.norm(pose[:3, 3])) for pose in poses))
    panels = []
    for k, (before, after) in enumerate(pairwise(poses)):
        scene = Scene()
        for axis, (letter, colour) in enumerate(zip("xyz", COLOURS, strict=True)):
            old, new = (pose[:3, 3] + length * pose[:3, axis] for pose in (before, after))
            if np.allclose(old, new) and np.allclose(before[:3, 3], after[:3, 3]):
                scene.arrow(after[:3, 3], new, colour, ", ".join(letter + "'" * n for n in (k, k + 1)), 1.3)
            else:
                scene.arrow(after[:3, 3], new, colour, letter + "'" * (k + 1), 1.3)
                scene.arrow(before[:3, 3], old, GREY, "", 0.7, "dashed")
                arm = old - before[:3, 3]
                is_covered = np.allclose(unit(new - old), unit(arm))
                scene.label(old, np.cross(arm, scene.view[2]) if is_covered else arm, letter + "'" * k, GREY)
        if (vector := turn_between(before, after)) is None:
            _cube(scene, after, 0.4 * length)
        else:
            _axis_and_arc(scene, before[:3, 3], length * before[:3, :3].T, vector, angles[k] if angles else {})
        panels.append((scene, f"({'abcdef'[k]})" if len(poses) > 2 else ""))
    return side_by_side(panels, height=150)


def turn_between(before: Array, after: Array) -> Array | None:
    """Return the rotation vector that takes one pose to the other, if a turn about their origin does."""
    if abs(np.linalg.det(before[:3, :3])) < 1e-6 or not np.allclose(before[:3, 3], after[:3, 3]):
        return None
    change = after[:3, :3] @ np.linalg.inv(before[:3, :3])
    if not np.allclose(change.T @ change, np.eye(3)) or np.linalg.det(change) < 0 or np.allclose(change, np.eye(3)):
        return None
    return as_floats(to_rotvec(matrix(change.tolist()))).ravel()


def _axis_and_arc(scene: Scene, origin: Array, arms: Array, vector: Array, named: Mapping[str, float]) -> None:
    """Draw the axis of a turn, and the arc that a point follows on the arm where it is seen best."""
    axis, angle = unit(vector), float(np.linalg.norm(vector))
    degrees, reach = math.degrees(angle), float(np.linalg.norm(arms, axis=1).max())
    tex = next((name for name, value in named.items() if math.isclose(value, degrees)), rf"{degrees:.0f}^{{\circ}}")

    def clarity(arm: Array) -> float:
        ends = arc(axis, angle, arm)[[0, -1]] @ scene.view[:2].T
        return abs(float(np.linalg.det(ends))) + 0.1 * float(np.linalg.norm(ends[0] - ends[1]))

    scene.angle(origin, axis, angle, 0.6 * max(arms, key=clarity), tex)
    ends = [origin - 0.45 * reach * axis, origin + 0.95 * reach * axis]
    scene.line(ends, BLACK, 0.4, "dash-dotted")


def _cube(scene: Scene, pose: Array, side: float) -> None:
    corners = [np.array(corner) for corner in np.ndindex(2, 2, 2)]
    for a, b in ((a, b) for a in corners for b in corners if (b - a).min() == 0 and (b - a).sum() == 1):
        scene.line([pose[:3, :3] @ (side * corner) + pose[:3, 3] for corner in (a, b)], "luma(90)", 0.4)


def namings(names: Sequence[str]) -> str:
    """Draw a panel for each naming of the axes. In all, a dart points forward or north, and up is up."""
    panels = []
    for name in names:
        letters = directions(name)[0]
        scene, change = Scene(), as_floats(axes(name, "ENU" if set(letters) & set("NS") else "RFU"))
        scene.line(_DART, GREY, 0.6)
        for end, letter, colour in zip(change.T, "xyz", COLOURS, strict=True):
            scene.arrow(0 * end, end, colour, letter, 1.3)
            scene.line([-end, 0 * end], GREY, 0.4, "dotted")
        panels.append((scene, f"{name}: {', '.join(_WORD_OF[letter] for letter in letters)}"))
    return side_by_side(panels, height=140)
