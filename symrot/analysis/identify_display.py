"""What `identify` found, as Markdown with mathematics, for a notebook."""

from __future__ import annotations

import re
from typing import Any

from ..errors import SymrotError
from ..notation.latex.write.printer import matrix_latex
from ..notation.latex.write.trees import written
from ..notation.reading import source_of
from ..terms.script import Script
from .formulas.conventions import Match


def as_text(text: str) -> str:
    """Return a text in which no character can act as Markdown, HTML or mathematics."""
    return re.sub(r"[\\`*_\[\]<>&$|#~!]", lambda sign: f"&#{ord(sign[0])};", " ".join(text.split()))


def as_mathematics(notation: str) -> str:
    """Return some notation as inline LaTeX, or as text if it does not read back, as a shortened entry does not."""
    script = Script()
    try:
        return f"${written(script.read_expression(source_of(notation)), script.scope)}$"
    except SymrotError:
        return as_text(notation)


def matches_markdown(matches: list[Match]) -> str:
    lines = (f"- {as_mathematics(match.expression)}: {as_text(match.description)}" for match in matches)
    return "\n".join(["**Proved:** it follows these conventions.", "", *lines])


def nearest_markdown(nearest: Match | None, differences: list[dict[str, Any]]) -> str:
    lines = ["**It follows no standard convention.**"]
    if nearest:
        lines += [f"The nearest is {as_mathematics(nearest.expression)} ({as_text(nearest.description)}).", ""]
        lines += [
            f"- Entry ({', '.join(map(str, d['entry']))}) is {as_mathematics(d['found'])},"
            f" where that has {as_mathematics(d['expected'])}."
            for d in differences
        ]
    return "\n".join(lines)


def turn_markdown(turn: dict[str, Any]) -> str:
    axis = f" about ${matrix_latex([[_number(x)] for x in turn['axis']])}$" if turn["axis"] else ""
    lines = [
        f"- angle ${_degrees(turn['angle_degrees'])}${axis}",
        f"- quaternion $(w, x, y, z) = ({', '.join(map(_number, turn['quaternion']))})$",
    ]
    for order, angles in turn["euler_degrees"].items():
        turns = (f"R_{{{letter}}}({_degrees(angle)})" for letter, angle in zip(order.lower(), angles, strict=True))
        lines.append(f"- intrinsic {order}: ${' '.join(turns)}$")
    return "\n".join(lines)


def _number(x: float) -> str:
    return f"{x:.6f}".rstrip("0").rstrip(".") if abs(x) > 5e-7 else "0"


def _degrees(x: float) -> str:
    return rf"{_number(round(x, 4))}^\circ"
