"""The figures that a block can ask for, with the page's own symbols and a caption."""

from __future__ import annotations

import math

import sympy as sp

from ...analysis.gimbal import Gimbal
from ...errors import ArgumentError
from ...geometry.scalars import substitute
from ...geometry.values import Matrix
from ...notation import tree
from ...notation.latex.write.printer import Latex, name_latex
from ...notation.names import rate_name
from ...terms.scope import Definition
from ..layout.page import Page
from . import figures
from .figures.turns import ARC_DEGREES, STEPS, TURN_DEGREES
from .typography import Typesetter


def _meant(typeset: Typesetter, node: tree.Node) -> tree.Node:
    """Return what a defined name stands for, and any other node as it is."""
    meaning = typeset.program.scope.names.get(node.name) if isinstance(node, tree.Name) else None
    return _meant(typeset, meaning.body) if isinstance(meaning, Definition) and meaning.body != node else node


def _arguments(typeset: Typesetter, node: tree.Node, function: str) -> tuple[tree.Node, ...]:
    """Return the arguments if the node is a call of that built-in function, and else none."""
    call = _meant(typeset, node)
    is_call = isinstance(call, tree.Call) and call.name == function and function not in typeset.program.scope.names
    return call.parts if is_call else ()


def _free_names(typeset: Typesetter, nodes: tuple[tree.Node, ...], count: int, example: str) -> list[str]:
    """Return some names as the page writes them.

    The figure is drawn at values of its own, so a name that has a value is refused.
    """
    scope = typeset.program.scope
    names = {x.name for x in nodes if isinstance(x, tree.Name) and _meant(typeset, x) is x} - {"pi"}
    if len(nodes) != count or len(names) != count or scope.convention != type(scope.convention)():
        raise ArgumentError(f"this figure takes {example}, with names that have no value, in the standard convention")
    return list(map(typeset.tree, nodes))


def show_projections(typeset: Typesetter, node: tree.Node, label: str) -> None:
    typeset.program.evaluate(node)
    is_product = isinstance(node, tree.Chain) and tuple(node.operators) == ("*",)
    parts = (*_arguments(typeset, node.parts[0], "axis_angle"), node.parts[1]) if is_product else ()
    axis, angle, vector = _free_names(typeset, parts, 3, "axis_angle(n, theta)*v")
    image = typeset.tree(node)
    typeset.explain()
    typeset.page.figure(
        figures.projections(axis, angle, vector, image),
        "A turn by {} about the unit axis {}. (a) The part of {} along the axis stays, and the rest goes round a "
        "circle. (b) That circle, seen from the tip of the axis.",
        rf"{angle} = {TURN_DEGREES}^{{\circ}}", axis, vector, label=label,
    )  # fmt: skip


def show_slerp(typeset: Typesetter, node: tree.Node, label: str) -> None:
    typeset.program.evaluate(node)
    start, end, part = _free_names(typeset, _arguments(typeset, node, "slerp"), 3, "slerp(p, q, t)")
    typeset.page.figure(
        figures.slerp_and_blend(start, end, part, r"\Omega"),
        f"From {{}} to {{}} in {STEPS} equal steps of {{}}, in the plane of the two, at {{}}. (a) Slerp covers equal "
        "arcs. (b) The straight blend {} leaves the sphere; put back on it, it is slow at the ends and fast between.",
        start, end, part, rf"\Omega = {ARC_DEGREES}^{{\circ}}", f"(1 - {part}) {start} + {part} {end}", label=label,
    )  # fmt: skip


def show_namings(typeset: Typesetter, node: tree.Node, label: str) -> None:
    """Draw each naming of the axes that the expression mentions."""
    typeset.program.evaluate(node)
    texts = [x for part in node.walk() for x in _arguments(typeset, part, "axes")]
    names = list(dict.fromkeys(x.text for x in texts if isinstance(x, tree.Text)))
    if not 0 < len(names) <= 4:
        raise ArgumentError('this figure takes at most four namings of the axes, as in axes("FRD", "FLU")')
    caption = "Namings of the axes. The dart flies level and forward, or north, and is the same in each."
    typeset.page.figure(figures.namings(names), caption, label=label)


def show_rates(page: Page, gimbal: Gimbal, label: str) -> None:
    (first, middle, last), lock, write = gimbal.angles, gimbal.locks[0].middle, Latex(gimbal.angles)
    level = substitute(gimbal.rates, {first: sp.S.Zero, last: sp.S.Zero})

    def rate_matrix(degrees: float) -> Matrix:
        return substitute(level, {middle: sp.Float(math.radians(degrees))})

    names = [name_latex(rate_name(angle.name)) for angle in gimbal.angles]
    page.figure(
        figures.rates(rate_matrix, math.degrees(float(lock)), write(middle), names),
        "The rates that turn the body at unit speed, at right angles to the first two axes. They grow without bound "
        "towards the lock at {}.",
        f"{write(middle)} = {write(lock)}", label=label,
    )  # fmt: skip
