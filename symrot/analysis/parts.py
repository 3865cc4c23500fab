"""The parts of a transform, as a result that a notebook shows as mathematics."""

from __future__ import annotations

from typing import Any

from ..algebra.entries.closed_form import closed_form
from ..geometry import decomposition
from ..geometry.transforms import scale, shear
from ..geometry.values import entries
from ..notation.latex.write.printer import Latex
from ..terms import functions
from .results import is_showable


class Decomposition(decomposition.Decomposition):
    __slots__ = ()

    def _repr_markdown_(self) -> str | None:
        if not all(map(is_showable, self)):
            return None
        t, R, h, s = map(closed_form, self)
        factors = {"rotation": R, "shear": shear(*entries(h)), "scale": scale(*entries(s))}
        if not any(entries(h)):
            del factors["shear"]
        write = Latex()
        product = " ".join(rf"\underbrace{{{write(value)}}}_{{\text{{{name}}}}}" for name, value in factors.items())
        offset = rf" + \underbrace{{{write(t)}}}_{{\text{{translation}}}}" if any(entries(t)) else ""
        return rf"$$\mathbf{{p}} \mapsto {product} \mathbf{{p}}{offset}$$"


def decompose(T: Any) -> Decomposition:
    """Return the translation, rotation, shear and scale whose product is an invertible 3×3 or 4×4 matrix."""
    return Decomposition(*functions.decompose(T))
