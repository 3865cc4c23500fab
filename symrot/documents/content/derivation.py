"""The derivation of a composition, section by section."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate

import sympy as sp

from ...algebra.entries.closed_form import closed_form
from ...analysis.conditions import conditions_of
from ...analysis.gimbal import Gimbal
from ...geometry import algebra
from ...geometry.scalars import angles_in, substitute
from ...geometry.transforms import affine, linear_part, translation_part
from ...geometry.values import Matrix, entries, is_small, rows_of, symbols_in
from ...notation.latex.write.printer import Latex
from ...proof.statement.claims import Claim
from ...terms.operators import STANDARD
from ...terms.term import subterms
from ..layout.page import Page, inlines
from ..layout.widths import width
from . import figures
from .composition import Composition
from .gimbal_lock import gimbal_of, show_lock
from .product import show_factors, show_product, stages_of
from .properties import Properties
from .python_listing import show_function
from .turns import usual_matrix
from .typography import Typesetter, in_words, prose
from .worked_steps import insist

Progress = Callable[[str, int, int], None]  # what is being done, how much is done, and of how much
_TITLE = 19.0  # ems of formula that fit in a title
_ORTHOGONALITY = "Orthogonality and the determinant"
_SHALLOW = 4  # the depth of a vector that is worth naming in a condition
_SAMPLE_DEGREES = (70, 25, 35, 40, 45, 20)
_SAMPLE_LENGTHS = (sp.Rational(3, 2), sp.Rational(4, 5), sp.Rational(6, 5))


def name_of(composition: Composition) -> str:
    if composition.name and composition.vector is None:
        return composition.name
    if composition.factors[0].matrix.rows == 4:
        return "H"
    return (
        "R"
        if all(
            (factor.written or factor.label).startswith(("R", r"\operatorname{Rot", r"\exp"))
            for factor in composition.factors
        )
        else "M"
    )


def entitle(page: Page, lead: str, formula: str, otherwise: str) -> None:
    fits = width(formula) <= _TITLE and r"\begin" not in formula
    page.title = inlines(f"{lead} {{}}", formula) if fits else inlines(otherwise)


def entitle_composition(page: Page, composition: Composition) -> None:
    count = len(composition.factors)
    untitled = f"Derivation of a product of {count} transforms" if count > 1 else "Derivation of a transform"
    entitle(page, "Derivation of", composition.label, untitled)
    page.title = page.title if composition.node else inlines(untitled)


def derive_into(typeset: Typesetter, composition: Composition, progress: Progress, has_appendix: bool = False) -> None:
    page, name, whole = typeset.page, name_of(composition), composition.matrix
    write = typeset.values(whole, order=composition.order)
    progress("product", 1, 6)
    stages = stages_of(composition)
    has_names = any(stage.names for stage in stages)

    progress("orthogonality", 2, 6)
    is_motion = whole.rows == 4 and all(_is_affine(factor.matrix) for factor in composition.factors)
    A = whole if has_names else closed_form(whole, composition.givens) if composition.vector else stages[-1].short
    factors = [replace(x, matrix=linear_part(x.matrix)) if is_motion else x for x in composition.factors]
    properties = Properties(
        page, write, composition, "L" if is_motion else name, linear_part(A) if is_motion else A, factors
    )
    progress("gimbal lock", 3, 6)
    gimbal = None if composition.givens else gimbal_of(composition, [factor.matrix for factor in factors])

    result = page.new_label()
    _introduce(typeset, composition, name)
    if not has_names:
        _state(typeset, composition, stages[-1].short, write, result)
    prose(page, _summary(properties, gimbal, is_motion, write))
    if stages[1:]:
        page.heading("The product")
        _show_factors(page, composition, write)
        show_product(page, stages, write, "" if has_names else page.cite(result))
        if has_names:
            page.say("The last of these is the closed form of {}, in the entries of the partial products.", name)
    else:
        _cite_frames(page, composition)

    is_derived_here = properties.is_one_turn and not (stages[1:] or has_names or is_motion or composition.vector)
    is_derived_here = is_derived_here and composition.convention == STANDARD
    page.heading("The closed form" if is_derived_here else _ORTHOGONALITY)
    if is_motion:
        prose(
            page,
            rf"The last row is $(0, 0, 0, 1)$, so ${name}$ takes a point $\mathbf{{p}}$ to $L \mathbf{{p}} +"
            r" \mathbf{t}$. A translation changes no lengths, so the questions are about $L$, which is the product of"
            " the factors' own blocks.",
        )
    if is_derived_here:
        properties.argue(lambda: _conclude(page, composition, result))
    else:
        properties.argue()
    if is_motion and properties.is_orthogonal:
        _rigid_inverse(page, composition)
    if gimbal:
        page.heading("Gimbal lock")
        if properties.name != "R":
            page.say("The three turns on their own make the rotation {}.", f"Q = {write(closed_form(gimbal.rotation))}")
        show_lock(page, gimbal, "R" if properties.name == "R" else "Q")

    progress("entries", 4, 6)
    section = page.appendix if has_appendix else page.heading
    if workable := properties.workable():
        section("Entry by entry")
        properties.work_entries(workable)
    progress("numeric function", 5, 6)
    section("The numeric function")
    applied = algebra.product(whole, composition.vector.matrix) if composition.vector else whole
    show_function(page, applied if composition.value is None else composition.value, composition.order, write)


def _conclude(page: Page, composition: Composition, result: str) -> None:
    """From the matrix of any turn to that of this one."""
    if composition.factors[0].kind == "rot":
        page.say(f"A quaternion of another length is divided by that first. This gives {page.cite(result)}.")
    else:
        page.say(f"Written out entry by entry, for our axis and angle, this gives {page.cite(result)}.")
    page.heading(_ORTHOGONALITY)


def _is_affine(A: Matrix) -> bool:
    return rows_of(A)[3] == [0, 0, 0, 1]


def _introduce(typeset: Typesetter, composition: Composition, name: str) -> None:
    convention = composition.convention
    typeset.page.say(
        f"The axes are right-handed, vectors are {'rows' if convention.row_vectors else 'columns'}, "
        + "and a rotation turns the "
        + ("frame, not the vector. " if convention.passive else "vector, not the frame. ")
        + "We study {}"
        + (", applied to {}." if composition.vector else "."),
        f"{name} = " + r" \, ".join(factor.label for factor in composition.factors),
        *([composition.vector.label] if composition.vector else []),
    )
    typeset.explain(after=typeset.page.blocks[-1])


def _state(typeset: Typesetter, composition: Composition, result: Matrix, write: Latex, label: str) -> None:
    page, name = typeset.page, name_of(composition)
    usual = usual_matrix(typeset, composition.node) if composition.node else None
    prose(page, f"{usual.names} Then" if usual and usual.names else "Its closed form is")
    left = rf"{name} \, {composition.vector.label}" if composition.vector else name
    page.equation(left, usual.matrix if usual else write(result), letter="r", label=label, boxed=True)
    if not (usual and usual.names) and (conditions := _conditions(typeset, composition, result, write)):
        page.listed("This holds where", conditions)


def _conditions(typeset: Typesetter, composition: Composition, result: Matrix, write: Latex) -> list[str]:
    """Where a closed form is defined. A squared length that must not be zero is said of its vector."""
    whole: dict[sp.Expr, str] = {}
    for term in subterms(typeset.program.term(composition.node)) if composition.node else ():
        if (term.type.is_vector or term.type.is_quaternion) and term.depth <= _SHALLOW:
            value = typeset.program.entries().value(term)
            is_list = all(x.is_Symbol for x in entries(value)) and term.args
            listed = f"({', '.join(map(write, entries(value)))})" if is_list else typeset.term(term)
            whole[algebra.dot(value, value)] = rf"{listed} \ne " + (r"\mathbf{0}" if term.type.is_vector else "0")
    return [
        whole[given.expr] if given.expr in whole and given.relation in ("!=", ">") else write.condition(given)
        for given in conditions_of(Claim(result, result, composition.givens))
    ]


def _summary(properties: Properties, gimbal: Gimbal | None, is_motion: bool, write: Latex) -> str:
    text = (
        "Below we derive the closed form, and show that " + "its upper left block " * is_motion + properties.summary()
    )
    if gimbal and gimbal.locks:
        locks = in_words([f"{write(gimbal.angles[1])} = {write(lock.middle)}" for lock in gimbal.locks])
        text += f" Its angles lock at {locks}."
    return f"{text} Every equation has been proved by exact algebra."


def _show_factors(page: Page, composition: Composition, write: Latex) -> None:
    page.say("The factors are" if composition.factors[1:] else "The matrix is")
    show_factors(page, composition, write)
    _cite_frames(page, composition)
    page.say("Multiplying from the left,")


def _cite_frames(page: Page, composition: Composition) -> None:
    show_frames(page, composition, label := page.new_label())
    if page.has_label(label):
        figure = page.blocks.pop()
        page.say(f"{page.cite(label)} shows what {'they do' if composition.factors[1:] else 'it does'} to a frame.")
        page.blocks.append(figure)


def _rigid_inverse(page: Page, composition: Composition) -> None:
    H = composition.matrix
    if all(is_small(entry, 5000) for entry in entries(H)):
        back = algebra.transpose(linear_part(H))
        inverse = affine(back, -algebra.product(back, translation_part(H)))
        insist([(algebra.product(inverse, H), algebra.identity(4))], composition.givens)
        block = r"\begin{bmatrix}L^{\mathsf{T}} & -L^{\mathsf{T}} \mathbf{t} \\ 0 & 1\end{bmatrix}"
        page.say("The inverse of the whole motion therefore needs no division:")
        page.equation(f"{name_of(composition)}^{{-1}}", block)


def show_frames(page: Page, composition: Composition, label: str = "") -> None:
    """At sample values, after each factor if there are two or three, and else after all of them."""
    matrices = [factor.matrix for factor in composition.factors]
    if matrices[0].rows not in (3, 4) or composition.givens or composition.convention.row_vectors:
        return
    present = symbols_in(*matrices)
    turning = angles_in(*matrices)
    angles = [x for x in dict.fromkeys([*composition.order, *present]) if x in turning]
    degrees = {x: _SAMPLE_DEGREES[k % len(_SAMPLE_DEGREES)] for k, x in enumerate(angles)}
    lengths = {x: _SAMPLE_LENGTHS[k % 3] for k, x in enumerate(x for x in present if x not in angles)}
    values = {x: d * sp.pi / 180 for x, d in degrees.items()} | lengths
    numeric = [substitute(A, values).evalf() for A in matrices]
    if not all(x.is_Number and x.is_finite and abs(x) < 1e6 for A in numeric for x in entries(A)):
        return
    stages = list(accumulate(numeric, algebra.product, initial=algebra.identity(numeric[0].rows)))
    stepwise = 1 < len(matrices) <= 3
    write = Latex(composition.order)
    sample = [rf"{write(x)} = {d}^{{\circ}}" for x, d in degrees.items()] + [
        f"{write(x)} = {float(v):g}" for x, v in lengths.items()
    ]
    caption = "The frame before (dashed) and after (solid)" + " each factor in turn, read from the left" * stepwise
    caption += (
        f", at {', '.join(['{}'] * len(sample))}." if 0 < len(sample) <= 9 else ", at sample values." if sample else "."
    )
    shown = [[A] for A in matrices] if stepwise else [matrices]
    named = [{write(x): degrees[x] for x in angles_in(*factors) if x in degrees} for factors in shown]
    page.figure(
        figures.frames(stages if stepwise else [stages[0], stages[-1]], named),
        caption,
        *(sample if len(sample) <= 9 else []),
        label=label,
    )
