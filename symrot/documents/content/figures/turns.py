"""The drawings behind two formulas: Rodrigues' and slerp."""

from __future__ import annotations

import math

import numpy as np

from ....geometry.quaternions import quat, slerp
from ....geometry.values import column, entries
from ....numeric.backends.batches import Array
from .scene import BLACK, BLUE, FROM_ABOVE, GREEN, GREY, RED, Scene, arc, as_floats, seen_from, side_by_side, turn, unit

TURN_DEGREES, ARC_DEGREES, STEPS = 60, 88, 6
_ORIGIN, _UP = np.zeros(3), np.array([0, 0, 1.0])


def projections(axis: str, angle: str, vector: str, image: str) -> str:
    """Draw a vector on its circle round the axis, and that circle from the tip of the axis."""
    n, v, theta = _UP, np.array([1, 0, 1.8]), math.radians(TURN_DEGREES)
    turned, along, sideways = turn(n, theta) @ v, (n @ v) * n, np.cross(n, v)
    across, index = v - along, f"{{{vector}}}" if "_" in vector else vector
    across_name, sideways_name = rf"{index}_{{\perp}}", rf"{axis} \times {vector}"

    space = Scene(seen_from(-29, 29))
    space.line(arc(n, 2 * math.pi, v), GREY, 0.5)
    space.arrow(along, 1.42 * along, BLACK, axis, 0.5, "dash-dotted")
    for start, end, colour, tex, where, side in (
        (_ORIGIN, along, GREEN, rf"{index}_{{\parallel}}", 0.4, -across - sideways),
        (_ORIGIN, v, BLACK, vector, 0.84, across + 2 * sideways - n),
        (_ORIGIN, turned, RED, image, 0.6, across + sideways - n),
        (along, v, BLUE, across_name, 0.68, -sideways - n / 4),
        (along, along + sideways, BLUE, sideways_name, 1, sideways + n),
    ):
        space.arrow(start, end, colour, "", 1.2)
        space.label(start + where * (end - start), side, tex, colour)
    space.line([along, turned], RED, 0.6, "dashed")
    space.angle(along, n, theta, 0.45 * across, angle)

    plane, x, y = Scene(np.array([across, -sideways, n])), across, sideways
    end = turned - along
    foot = (end @ unit(x)) * unit(x)
    plane.line(arc(n, math.radians(130), turn(n, math.radians(-20)) @ x), GREY, 0.5)
    plane.arrow(_ORIGIN, x, BLUE, across_name, 1.2)
    plane.arrow(_ORIGIN, y, BLUE, sideways_name, 1.2)
    plane.arrow(_ORIGIN, end, RED, f"({image})_{{\\perp}}", 1.2)
    plane.line([foot, end, end - foot], RED, 0.6, "dashed")
    plane.label(foot, -y, rf"(\cos {angle}) {across_name}", RED)
    plane.label(end - foot, -x, rf"(\sin {angle}) {sideways_name}", RED)
    plane.angle(_ORIGIN, n, theta, 0.28 * x, angle)
    return side_by_side([(space, "(a)"), (plane, "(b)")], width=215, height=205)


def along_the_arc(t: float) -> Array:
    """Return the slerp at `t` between two sample quaternions, as a point in their plane."""
    angle = math.radians(ARC_DEGREES)
    ends = quat(1, 0, 0, 0), quat(math.cos(angle), math.sin(angle), 0, 0)
    return as_floats(column(entries(slerp(*ends, t))[:3])).ravel()


def slerp_and_blend(start: str, end: str, part: str, angle: str) -> str:
    """Draw equal steps of the parameter along the arc, and along the chord."""
    whole, times = math.radians(ARC_DEGREES), np.linspace(0, 1, STEPS + 1)
    view = FROM_ABOVE @ np.diag([-1, 1, 1]) @ turn(_UP, (math.pi - whole) / 2)
    on_arc = [along_the_arc(float(t)) for t in times]
    p, q = on_arc[0], on_arc[-1]
    curved, straight = Scene(view), Scene(view)
    for scene in (curved, straight):
        scene.arrow(_ORIGIN, p, BLACK, start, 1.1)
        scene.arrow(_ORIGIN, q, BLACK, end, 1.1)
    curved.line(arc(_UP, whole, p), BLUE, 1.2)
    straight.line(arc(_UP, whole, p), GREY, 0.5)
    straight.line([p, q], RED, 1.2)
    for t, point in list(zip(times, on_arc, strict=True))[1:-1]:
        blend = (1 - t) * p + t * q
        curved.dot(point, BLUE)
        straight.dot(blend, RED)
        straight.line([_ORIGIN, unit(blend)], GREY, 0.4, "dashed")
        straight.dot(unit(blend), GREY)
    chosen = on_arc[2]
    curved.arrow(_ORIGIN, chosen, BLUE, "", 0.8)
    curved.label(1.06 * chosen, p + q, rf"\mathrm{{slerp}}({start}, {end}, {part})", BLUE)
    curved.angle(_ORIGIN, _UP, whole * times[2], 0.62 * p, f"{part} {angle}")
    curved.angle(_ORIGIN, _UP, whole, 0.28 * p, angle)
    return side_by_side([(curved, "(a)"), (straight, "(b)")], width=215, height=150)
