"""A gimbal's rings, and the rates of its angles near a lock."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from ....geometry.values import Matrix
from ....numeric.backends.batches import Array
from .scene import BLACK, COLOURS, FROM_ABOVE, GREY, OBLIQUE, PALE, Scene, arc, as_floats, side_by_side, turn, unit

_MOST_RATE = 8  # the edge of the plot
_DASHES = ("solid", "dash-dotted", "dashed")
_OFFSETS = 90 * np.linspace(0.12, 1, 30) ** 2  # degrees from the lock, crowded where the curves are steep


def _best_spin(states: list[Array]) -> Array:
    """Return the turn about the first axis at which no ring is seen edge-on, and no axis end-on."""
    step, spins = turn(states[0][0], math.pi / 12), [np.eye(3)]
    for _ in range(23):
        spins.append(step @ spins[-1])

    def clarity(spin: Array) -> float:
        normals = [unit(n) for a, b, c in states for n in (np.cross(a, b), np.cross(b, c), np.cross(c, np.cross(b, c)))]
        lengths = [float(np.linalg.norm((OBLIQUE @ spin @ axis)[:2])) for axes in states for axis in axes]
        return min(0.8 * min(lengths), *(abs(float(OBLIQUE[2] @ spin @ normal)) for normal in normals))

    return max(spins, key=clarity)


def rings(states: Sequence[tuple[Matrix, str]]) -> str:
    """Draw a panel for each pair of a rate matrix and a title.

    The columns of the matrix are the three axes; each ring holds two.
    """
    panels, every = [], [as_floats(matrix).T for matrix, _ in states]
    spin = _best_spin(every)
    for axes, (_, title) in zip((axes @ spin.T for axes in every), states, strict=True):
        scene = Scene()
        across = unit(np.cross(axes[1], axes[2]))
        planes = [(axes[0], axes[1]), (axes[1], axes[2]), (axes[2], across)]
        for k, (radius, (a, b), colour) in enumerate(zip((1.0, 0.8, 0.6), planes, COLOURS, strict=True)):
            for piece in pairwise(arc(unit(np.cross(a, b)), 2 * math.pi, radius * a)):  # each at its own depth
                scene.line(piece, colour, 2.4)
            for side in (1, -1):  # the pins that the ring turns on
                scene.line([side * radius * a, side * (radius + 0.2) * a], BLACK, 1.6)
            scene.line([-1.3 * a, 0 * a], colour, 0.5, "dashed")
            scene.arrow(0 * a, (1.35 + 0.12 * k) * a, colour, rf"\mathbf{{n}}_{{{k + 1}}}", 0.5, "dashed")
        panels.append((scene, title))
    return side_by_side(panels)


def needed_rates(rate_matrix: Matrix) -> Array:
    """Return the angles' rates that turn the body at unit speed about n₂ × n₁, the direction that a lock loses."""
    E = as_floats(rate_matrix)
    return np.linalg.solve(E, unit(np.cross(E[:, 1], E[:, 0])))


def rates(rate_matrix: Callable[[float], Matrix], lock: float, middle: str, names: Sequence[str]) -> str:
    """Plot the needed rates against the middle angle, for a quarter turn on each side of a lock.

    Angles are in degrees.
    """
    scene, left, down = Scene(FROM_ABOVE), np.array([-1.0, 0, 0]), np.array([0, -1.0, 0])

    def at(offset: float, rate: float, height: float = 0) -> Array:
        return np.array([offset, 6 * rate, height])

    for offset in range(-90, 91, 30):
        scene.line([at(offset, -_MOST_RATE), at(offset, _MOST_RATE)], PALE if offset else BLACK, 0.4)
        scene.label(at(offset, -_MOST_RATE), down, rf"{lock + offset:.0f}^{{\circ}}")
    for rate in range(-_MOST_RATE, _MOST_RATE + 1, 4):
        scene.line([at(-90, rate), at(90, rate)], PALE if rate else GREY, 0.4)
        scene.label(at(-90, rate), left, str(rate))
    scene.label(at(103, -_MOST_RATE), down, middle)
    scene.label(at(0, _MOST_RATE), -down, r"\text{lock}")
    for offsets in (-_OFFSETS, _OFFSETS):
        curves = np.array([needed_rates(rate_matrix(lock + offset)) for offset in offsets]).T
        for curve, colour, dash in zip(curves, COLOURS, _DASHES, strict=True):
            if points := _inside(offsets, curve):
                scene.line([at(*point, height=1) for point in points], colour, 1.2, dash)
    for k, (name, colour, dash) in enumerate(zip(names, COLOURS, _DASHES, strict=True)):
        scene.line([at(98, 2 - 2 * k), at(112, 2 - 2 * k)], colour, 1.2, dash)
        scene.label(at(112, 2 - 2 * k), -left, name, colour)
    return side_by_side([(scene, "")], width=360, height=170)


def _inside(offsets: Array, curve: Array) -> list[tuple[float, float]]:
    """Return the part of a curve that is on the plot, from where it last crosses the edge."""
    outside = np.flatnonzero(abs(curve) > _MOST_RATE)
    if not len(outside):
        return list(zip(offsets, curve, strict=True))
    k = int(outside[-1])
    if k + 1 == len(curve):
        return []
    edge = math.copysign(_MOST_RATE, curve[k])
    crossing = offsets[k] + (offsets[k + 1] - offsets[k]) * (edge - curve[k]) / (curve[k + 1] - curve[k])
    return [(crossing, edge), *zip(offsets[k + 1 :], curve[k + 1 :], strict=True)]
