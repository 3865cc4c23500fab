"""The derivation of a composition, section by section."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, cycle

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
from .product import Stage, show_factors, show_product, stages_of
from .properties import Properties
from .python_listing import show_function
from .turns import usual_matrix
from .typography import Typesetter, in_words, prose
from .worked_steps import insist

Progress = Callable[[str, int, int], None]  # what is being done, how much is done, and of how much
_TITLE = 19.0  # ems of formula that fit in a title
_ORTHOGONALITY = "Orthogonality and the determinant"
_SHALLOW = 4  # the depth of a vector that is worth naming in a condition
_LISTED_VALUES = 9  # the most that a caption gives
_SAMPLE_DEGREES = (70, 25, 35, 40, 45, 20)
_SAMPLE_LENGTHS = (sp.Rational(3, 2), sp.Rational(4, 5), sp.Rational(6, 5))


def name_of(composition: Composition) -> str:
    """Return the user's name for the matrix, or else H for a homogeneous one, R for a rotation and M for any other."""
    if composition.name and composition.vector is None:
        return composition.name
    if composition.factors[0].matrix.rows == 4:
        return "H"
    labels = (factor.written or factor.label for factor in composition.factors)
    return "R" if all(label.startswith(("R", r"\operatorname{Rot", r"\exp")) for label in labels) else "M"


def entitle(page: Page, lead: str, formula: str, otherwise: str) -> None:
    fits = width(formula) <= _TITLE and r"\begin" not in formula
    page.title = inlines(f"{lead} {{}}", formula) if fits else inlines(otherwise)


def entitle_composition(page: Page, composition: Composition) -> None:
    count = len(composition.factors)
    untitled = f"Derivation of a product of {count} transforms" if count > 1 else "Derivation of a transform"
    entitle(page, "Derivation of", composition.label, untitled)
    page.title = page.title if composition.node else inlines(untitled)


def derive_into(typeset: Typesetter, composition: Composition, progress: Progress, has_appendix: bool = False) -> None:
    """Write the closed form of a composition, its product, its properties, its gimbal lock and its numeric function."""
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
    _multiply(page, composition, stages, write, "" if has_names else result)

    is_plain_turn = properties.is_one_turn and len(stages) == 1 and composition.convention == STANDARD
    if is_motion:
        _argue_of_motion(page, composition, properties)
    elif is_plain_turn:  # the argument derives its matrix too
        page.heading("The closed form")
        properties.argue(lambda: _conclude(page, composition, result))
    else:
        page.heading(_ORTHOGONALITY)
        properties.argue()
    if gimbal:
        _show_gimbal(page, gimbal, properties.name, write)

    _show_details(page, composition, properties, progress, page.appendix if has_appendix else page.heading)


def _show_details(
    page: Page, composition: Composition, properties: Properties, progress: Progress, section: Callable[[str], None]
) -> None:
    """Work through the entries and list the numeric function, each under a heading that `section` makes."""
    progress("entries", 4, 6)
    if workable := properties.workable():
        section("Entry by entry")
        properties.work_entries(workable)
    progress("numeric function", 5, 6)
    section("The numeric function")
    whole = composition.matrix
    applied = algebra.product(whole, composition.vector.matrix) if composition.vector else whole
    show_function(
        page, applied if composition.value is None else composition.value, composition.order, properties.write
    )


def _multiply(page: Page, composition: Composition, stages: list[Stage], write: Latex, result: str) -> None:
    """Show the factors and multiply them. `result` is the label of the closed form, if that has been stated."""
    if len(stages) == 1:
        _cite_frames(page, composition)
        return
    page.heading("The product")
    page.say("The factors are" if len(composition.factors) > 1 else "The matrix is")
    show_factors(page, composition, write)
    _cite_frames(page, composition)
    page.say("Multiplying from the left,")
    show_product(page, stages, write, page.cite(result) if result else "")
    if not result:
        page.say(
            "The last of these is the closed form of {}, in the entries of the partial products.", name_of(composition)
        )


def _argue_of_motion(page: Page, composition: Composition, properties: Properties) -> None:
    """Argue the properties of an affine map from its linear part, and give its inverse if it is rigid."""
    page.heading(_ORTHOGONALITY)
    prose(
        page,
        rf"The last row is $(0, 0, 0, 1)$, so ${name_of(composition)}$ takes a point $\mathbf{{p}}$ to"
        r" $L \mathbf{p} + \mathbf{t}$. A translation changes no lengths, so the questions are about $L$, which is the"
        " product of the factors' own blocks.",
    )
    properties.argue()
    if properties.is_orthogonal:
        _rigid_inverse(page, composition)


def _show_gimbal(page: Page, gimbal: Gimbal, name: str, write: Latex) -> None:
    page.heading("Gimbal lock")
    if name != "R":
        page.say("The three turns on their own make the rotation {}.", f"Q = {write(closed_form(gimbal.rotation))}")
    show_lock(page, gimbal, "R" if name == "R" else "Q")


def _conclude(page: Page, composition: Composition, result: str) -> None:
    """Say how the matrix of any turn gives that of this one."""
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
    """Return the conditions under which a closed form is defined.

    A squared length that must not be zero is said of its vector.
    """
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
    subject = "its upper left block " if is_motion else ""
    text = f"Below we derive the closed form, and show that {subject}{properties.summary()}"
    if gimbal and gimbal.locks:
        locks = in_words([f"{write(gimbal.angles[1])} = {write(lock.middle)}" for lock in gimbal.locks])
        text += f" Its angles lock at {locks}."
    return f"{text} Every equation has been proved by exact algebra."


def _cite_frames(page: Page, composition: Composition) -> None:
    show_frames(page, composition, label := page.new_label())
    if page.has_label(label):
        figure = page.blocks.pop()
        page.say(
            f"{page.cite(label)} shows what {'they do' if len(composition.factors) > 1 else 'it does'} to a frame."
        )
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
    """Draw the frame at sample values: after each factor if there are two or three, and else after all of them."""
    matrices = [factor.matrix for factor in composition.factors]
    if matrices[0].rows not in (3, 4) or composition.givens or composition.convention.row_vectors:
        return
    degrees, lengths = _sample_values(matrices, composition.order)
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
    shown = [[A] for A in matrices] if stepwise else [matrices]
    named = [{write(x): degrees[x] for x in angles_in(*factors) if x in degrees} for factors in shown]
    drawing = figures.frames(stages if stepwise else [stages[0], stages[-1]], named)
    page.figure(drawing, *_caption(sample, stepwise), label=label)


def _sample_values(
    matrices: list[Matrix], order: list[sp.Symbol]
) -> tuple[dict[sp.Symbol, int], dict[sp.Symbol, sp.Rational]]:
    """Return a value in degrees for each angle of some matrices, and a length for each of their other symbols."""
    present, turning = symbols_in(*matrices), angles_in(*matrices)
    angles = [x for x in dict.fromkeys([*order, *present]) if x in turning]
    others = [x for x in present if x not in angles]
    return dict(zip(angles, cycle(_SAMPLE_DEGREES))), dict(zip(others, cycle(_SAMPLE_LENGTHS)))


def _caption(sample: list[str], stepwise: bool) -> list[str]:
    """Return the template of the caption of a figure of frames, followed by its formulas."""
    lead = "The frame before (dashed) and after (solid)"
    if stepwise:
        lead += " each factor in turn, read from the left"
    if len(sample) > _LISTED_VALUES:
        return [f"{lead}, at sample values."]
    return [f"{lead}, at {', '.join('{}' for _ in sample)}." if sample else f"{lead}.", *sample]
