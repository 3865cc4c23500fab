"""What the page shows of an expression: its value, the pose to draw, its sliders and its gimbal."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ...analysis.gimbal import Gimbal
from ...errors import ArgumentError, Place, blamed
from ...geometry.algebra import identity
from ...geometry.given import Given
from ...geometry.scalars import released
from ...geometry.transforms import affine, linear_part
from ...geometry.values import Matrix, Value, column, entries, matrix, rows_of
from ...notation import tree
from ...notation.plain.printer import plain
from ...notation.plain.source import as_plain
from ...notation.reading import is_latex
from ...proof.statement.program import Program, bearing_on
from ...terms.calls import as_written
from ...terms.members import Convention
from ...terms.operators import apply, inverse, transposed
from ...terms.scope import Definition, Scope
from ...terms.term import Term
from ...terms.types import type_of
from .rings import gimbal_of
from .sliders import Controls, Slider

_NOT_DRAWN = "view draws a 2×2, 3×3 or 4×4 matrix, a larger pose [[R, …, p], [0, I]] or a quaternion, not {}"


@dataclass(frozen=True)
class Model:
    expression: str
    context: list[str]  # what was written before the expression
    value: Matrix  # as the program sees it; a quaternion is a column of its parts
    parts: str  # the letters of those parts, if it is a quaternion
    pose: Matrix  # 4×4, active, for column vectors
    convention: Convention
    sliders: list[Slider]
    assumptions: list[tuple[Given, str]]  # each with its text
    gimbal: Gimbal | None


def model_of(source: Place, given: str = "") -> Model:
    program = Program()
    program.read_context(given)
    node = program.read_expression(source)
    written, term, convention = program.evaluate(node).value, program.term(node), program.scope.convention
    with blamed(node.place):
        if not term.type.is_quaternion and not term.type.is_square:
            raise ArgumentError(_NOT_DRAWN.format(term.type))
        controls = Controls(program, node)
        value = controls.in_sliders(as_written(written, convention))
        pose = _four_by_four(controls.in_sliders(released(program.entries().value(_active(term, convention)))))
    assumed = _inequalities(program, written)
    assumptions = [Given(controls.in_sliders(expr), relation) for expr, relation in assumed]
    sliders = controls.sliders([value, pose], assumptions)
    if stuck := next((slider for slider in sliders if slider.range.low >= slider.range.high), None):
        raise ArgumentError(f"the assumptions leave {stuck.symbol} no room to move")
    letters = "xyzw" if convention.scalar_last else "wxyz"
    parts = letters if term.type.is_quaternion else ""
    before = source.text[source.start : node.place.start]
    return Model(
        _in_notation(node, program.scope) if is_latex(source.source) else node.place.source,
        [line.strip("; ") for line in [*given.splitlines(), *before.splitlines()] if any(map(str.isalnum, line))],
        column(entries(value)) if parts else value,
        parts,
        pose,
        convention,
        sliders,
        list(zip(assumptions, map(_text, assumed), strict=True)),
        gimbal_of(linear_part(pose), sliders),
    )


def _in_notation(node: tree.Node, scope: Scope) -> str:
    """Return an expression in the plain notation, as the page cannot typeset LaTeX. `R = …` is read as the name R."""
    if isinstance(node, tree.Name) and isinstance(meaning := scope.names.get(node.name), Definition):
        return f"{node.name} = {as_plain(meaning.body)}"
    return as_plain(node)


def _active(term: Term, convention: Convention) -> Term:
    """Return the matrix that moves column vectors as the term moves the solid.

    A passive matrix gives coordinates in a frame, so its inverse moves that frame into place.
    """
    if term.type.is_quaternion:
        return apply("rot", term)
    term = transposed(term) if convention.row_vectors else term
    return inverse(term) if convention.passive else term


def _four_by_four(A: Matrix) -> Matrix:
    """Return the homogeneous matrix that moves the solid. Of a larger pose, the last column is the position."""
    rows = rows_of(A)
    if A.rows == 2:
        return affine(matrix([*([*row, sp.S.Zero] for row in rows), [0, 0, 1]]))
    if A.rows <= 4:
        return affine(A) if A.rows == 3 else A
    if rows[3:] != rows_of(identity(A.rows))[3:]:
        raise ArgumentError(_NOT_DRAWN.format(type_of(A)))
    return affine(matrix([row[:3] for row in rows[:3]]), [row[-1] for row in rows[:3]])


def _inequalities(program: Program, value: Value) -> list[Given]:
    """Return the inequalities that are assumed of a value. Sliders move freely, so an equation is refused."""
    assumed = [Given(released(expr), relation) for expr, relation in program.assumptions(program.scope)[0]]
    assumed = bearing_on(value, assumed)
    if equation := next((given for given in assumed if given.relation == "=="), None):
        raise ArgumentError(
            f"sliders cannot keep {_text(equation)}; define a name with `let`,"
            " or declare it in a set, as in `let n in S2` or `let q in S3`"
        )
    return assumed


def _text(given: Given) -> str:
    return f"{plain(given.expr)} {given.relation} 0"
