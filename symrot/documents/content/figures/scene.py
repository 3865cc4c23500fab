"""Lines and labels in space, seen from one place, and panels of them side by side."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....geometry.lie import axis_angle
from ....geometry.values import Value, as_vector
from ....numeric.backends.batches import Array
from ...formats import pandoc
from ...layout import page

RED, GREEN, BLUE = COLOURS = ('rgb("#c0392b")', 'rgb("#1e8449")', 'rgb("#1f618d")')
BLACK, GREY, PALE = "black", "luma(115)", "luma(205)"

_ARC_PIECES = 48
_MARGIN = 17  # points round the lines of a panel, for its labels
_LABEL_MARK = "\0"
_PREAMBLE = """#set page(width: auto, height: auto, margin: (x: 20pt, y: 3pt))
#set text(font: "New Computer Modern", size: 10pt)
#let beside(x, y, across, down, body) = context {
  let size = measure(body)
  place(dx: x + (across - 1) * size.width / 2, dy: y + (down - 1) * size.height / 2, box(width: size.width, body))
}
"""


def seen_from(azimuth: float, elevation: float) -> Array:
    """Return the matrix from space to right, down and towards the reader. The angles are in degrees."""
    round_z, up = math.radians(azimuth), math.radians(elevation)
    right = np.array([-math.sin(round_z), math.cos(round_z), 0])
    towards = np.array([math.cos(round_z) * math.cos(up), math.sin(round_z) * math.cos(up), math.sin(up)])
    return np.array([right, -np.cross(towards, right), towards])


OBLIQUE, FROM_ABOVE = seen_from(28, 20), seen_from(-90, 90)


def as_floats(value: Value) -> Array:
    return np.array(value.evalf().tolist(), dtype=float)


def unit(v: Array) -> Array:
    return v / max(float(np.linalg.norm(v)), 1e-12)


def turn(axis: Array, angle: float) -> Array:
    return as_floats(axis_angle(as_vector(axis), angle))


def arc(axis: Array, angle: float, start: Array) -> Array:
    """Return the points that `start` passes as it turns about an axis through the origin."""
    step, points = turn(axis, angle / _ARC_PIECES), [start]
    for _ in range(_ARC_PIECES):
        points.append(step @ points[-1])
    return np.array(points)


class Stroke(NamedTuple):
    points: Array
    style: str
    end: str  # "head", "dot" or nothing


class Label(NamedTuple):
    point: Array
    towards: Array
    tex: str
    colour: str


class Scene:
    """A drawing in space, whose strokes are painted from back to front, and its labels over them."""

    def __init__(self, view: Array = OBLIQUE) -> None:
        self.view = view
        self.strokes: list[Stroke] = []
        self.labels: list[Label] = []

    def line(
        self, points: Sequence[Array] | Array, colour: str, thickness: float, dash: str = "solid", end: str = ""
    ) -> None:
        style = f'(paint: {colour}, thickness: {thickness}pt, cap: "round", dash: "{dash}")'
        self.strokes.append(Stroke(np.array(points) @ self.view.T, style, end))

    def dot(self, point: Array, colour: str) -> None:
        self.line([point, point], colour, 0, end="dot")

    def label(self, point: Array, towards: Array, tex: str, colour: str = BLACK) -> None:
        """Add a label next to the point, on the side that `towards` shows."""
        self.labels.append(Label(self.view @ point, unit((self.view @ towards)[:2]), tex, colour))

    def arrow(self, start: Array, end: Array, colour: str, tex: str, thickness: float, dash: str = "solid") -> None:
        self.line([start, end], colour, thickness, dash, end="head")
        if tex:
            self.label(end, end - start, tex, colour)

    def angle(self, centre: Array, axis: Array, angle: float, start: Array, tex: str) -> None:
        """Draw an arc with an arrowhead, which begins at `centre + start`."""
        points = arc(axis, angle, start)
        self.line(centre + points, BLACK, 0.6, end="head")
        self.label(centre + points[len(points) // 2], points[len(points) // 2], tex)

    def typst(self, width: float, height: float) -> str:
        """Return the scene as Typst, as large as fits, with a mark in place of each label's text."""
        every = np.vstack([stroke.points[:, :2] for stroke in self.strokes])
        low, extent = every.min(axis=0), np.maximum(np.ptp(every, axis=0), 1e-9)
        scale = min((np.array([width, height]) - 2 * _MARGIN) / extent)
        height = extent[1] * scale + 2 * _MARGIN

        def on_paper(points: Array) -> Array:
            return (points[..., :2] - low - extent / 2) * scale + np.array([width, height]) / 2

        in_order = sorted(self.strokes, key=lambda stroke: (stroke.end == "dot", stroke.points[:, 2].mean()))
        items = [_painted(on_paper(points), style, end) for points, style, end in in_order]
        taken: list[Array] = []
        for point, along, _, colour in self.labels:
            spots = [on_paper(point) + 4 * along + k * _normal(along) for k in (0, 12, -12, 24)]
            spot = next(
                (s for s in spots if all(np.linalg.norm(s + 5 * along - other) > 11 for other in taken)), spots[0]
            )
            taken.append(spot + 5 * along)
            across, down = np.clip(1.4 * along, -1, 1)
            body = f"text(fill: {colour})[{_LABEL_MARK}]"
            items.append(f"beside({spot[0]:.1f}pt, {spot[1]:.1f}pt, {across:.2f}, {down:.2f}, {body})")
        return f"box(width: {width:.1f}pt, height: {height:.1f}pt, {{\n" + "\n".join(items) + "\n})"


def _normal(along: Array) -> Array:
    return np.array([-along[1], along[0]])


def _pair(point: Array) -> str:
    return f"({point[0]:.1f}pt, {point[1]:.1f}pt)"


def _painted(path: Array, style: str, end: str) -> str:
    tip, head = path[-1], ""
    if end == "dot":
        return f"place(dx: {tip[0] - 2:.1f}pt, dy: {tip[1] - 2:.1f}pt, circle(radius: 2pt, fill: {style}.paint))"
    clear = np.flatnonzero(np.linalg.norm(path - tip, axis=1) > 6)
    if end == "head" and len(clear):
        along = unit(tip - path[clear[-1]])
        base, across = tip - 6 * along, 2.2 * _normal(along)
        corners = ", ".join(map(_pair, (tip, base + across, base - across)))
        head, path = f"\nplace(polygon(fill: {style}.paint, {corners}))", np.vstack([path[: clear[-1] + 1], base])
    lines = ", ".join(f"curve.line({_pair(point)})" for point in path[1:])
    return f"place(curve(stroke: {style}, curve.move({_pair(path[0])}), {lines})){head}"


def _in_typst(formulas: list[str]) -> list[str]:
    blocks = [page.element("Para", [page.math(tex)]) for tex in formulas]
    written = pandoc.write(blocks, {}, "--to=typst", "--wrap=none")[0].decode()
    return [part.replace("^compose", "degree") for part in re.split(r"(?:\r?\n){2}", written.strip())]


def side_by_side(panels: Sequence[tuple[Scene, str]], width: float = 200, height: float = 165) -> str:
    """Return Typst that sets each scene over its title, in a panel of at most that many points.

    A title is Typst's markup.
    """
    width = min(width, 426 / len(panels))
    cells = [scene.typst(width, min(width, height)) for scene, _ in panels] + [f"[{title}]" for _, title in panels]
    first, *rest = ",\n".join(cells).split(_LABEL_MARK)
    labels = _in_typst([label.tex for scene, _ in panels for label in scene.labels])
    body = first + "".join(label + after for label, after in zip(labels, rest, strict=True))
    return f"{_PREAMBLE}#grid(columns: {len(panels)}, align: center + horizon, row-gutter: 2pt,\n{body})\n"
