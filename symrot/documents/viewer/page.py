"""The model as one HTML file. A user's text gets there only as JSON, which the script sets as text."""

from __future__ import annotations

import json
import math
import re
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from ...analysis.gimbal import Gimbal
from ...errors import ArgumentError, Place
from ...files import check_writable, write_files
from ...geometry.values import Value, column
from ...notation.names import GREEK
from ...notation.plain.printer import plain
from ...numeric.codegen import generate
from ...numeric.signature import formula
from .model import Model, model_of
from .sliders import Slider

_LETTERS = {name: letter for letter, name in GREEK.items()}
_SIGNS = {"*": "·", "-": "−", "<=": "≤", ">=": "≥", "!=": "≠", "^T": "ᵀ"}


def write_view(source: Place, output: Path, given: str = "") -> None:
    if output.suffix.lower() not in (".html", ".htm"):
        raise ArgumentError(f"the page is HTML, so its name must end in .html, not {output.name}")
    check_writable(output)
    write_files({output: _html(model_of(source, given)).encode()})


def _html(model: Model) -> str:
    data = json.dumps(_data(model)).replace("<", r"\u003c")
    script = "\n".join(['"use strict";', *_functions(model), _asset("scene.js"), _asset("controls.js")])
    style = _asset("page.css")
    return Template(_asset("page.html")).substitute(
        data=data, script=script, style=style, script_hash=_digest(script), style_hash=_digest(style)
    )


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    """Return the hash by which the page's security policy lets its own script and style run, and nothing else."""
    return "sha256-" + b64encode(sha256(text.encode()).digest()).decode()


def _functions(model: Model) -> list[str]:
    values: dict[str, Value] = {"valueAt": model.value, "poseAt": model.pose}
    if model.assumptions:
        values["assumedAt"] = column([given.expr for given, _ in model.assumptions])
    if model.gimbal:
        values |= {"ratesAt": model.gimbal.rates, "determinantAt": model.gimbal.determinant}
    symbols = [slider.symbol for slider in model.sliders]
    sources = [generate(formula(symbols, value), "", "js", name, "main") for name, value in values.items()]
    return [re.sub(r"(?m)^//.*\n", "", source) for source in sources]


def _data(model: Model) -> dict[str, Any]:
    return {
        "expression": _typeset(model.expression),
        "context": list(map(_typeset, model.context)),
        "parts": model.parts,
        "arrows": _arrows(model),
        "legend": _legend(model),
        "sliders": list(map(_slider_data, model.sliders)),
        "assumptions": [{"relation": given.relation, "text": _typeset(text)} for given, text in model.assumptions],
        "gimbal": model.gimbal and _gimbal_data(model.gimbal, model.sliders),
    }


def _slider_data(slider: Slider) -> dict[str, Any]:
    own = slider.range
    return {
        "name": _typeset(slider.symbol.name),
        "low": own.low,
        "high": own.high,
        "step": own.step,
        "start": slider.start,
        "unit": slider.unit,
        "whole": own.step >= 1 and not own.in_degrees,
        "sign": "°" if own.in_degrees else "",
    }


def _gimbal_data(gimbal: Gimbal, sliders: list[Slider]) -> dict[str, Any]:
    """Return the gimbal for the script, with only the locks that the middle slider can reach."""
    rings = [[slider.symbol for slider in sliders].index(angle) for angle in gimbal.angles]
    middle, locks = sliders[rings[1]].range, []
    for lock in gimbal.locks:
        degrees = round(math.degrees(lock.middle), 12)
        reached = [at for at in (degrees, degrees + 360, degrees - 360) if middle.low <= at <= middle.high]
        combination = "" if lock.combination is None else _typeset(plain(lock.combination, gimbal.angles))
        locks += [{"at": at, "combination": combination} for at in reached[:1]]
    return {"rings": rings, "determinant": _typeset(plain(gimbal.determinant)), "locks": locks}


def _arrows(model: Model) -> str:
    """Return "rows" or "columns" for the lines of the value that are drawn as arrows, or "" if none are."""
    if model.parts or model.convention.passive:
        return ""
    return "rows" if model.convention.row_vectors else "columns"


def _legend(model: Model) -> str:
    if model.parts:
        return "The solid is turned by the quaternion, taken at unit length."
    if model.convention.passive:
        return "The matrix is passive: it gives coordinates in the coloured frame."
    lines = _arrows(model)
    if model.value.rows > 4:
        return f"The coloured arrows are the matrix's first three {lines}, and the last is their origin."
    return f"The coloured arrows are the matrix's {lines}: the images of the x, y and z axes."


def _typeset(text: str) -> str:
    """Return the text with Greek letters and proper signs. LaTeX is left as it was typed."""
    if "\\" in text:
        return text
    text = re.sub(r"[A-Za-z]+", lambda word: _LETTERS.get(word[0], word[0]), text.replace("**", "^"))
    return re.sub(r"[-*]|[<>!]=|\^T\b", lambda sign: _SIGNS[sign[0]], text)
