"""The pages of a robot's arm: its chain, its pose, its Jacobian and its singularities."""

from __future__ import annotations

from collections.abc import Callable

from ...algebra.entries.closed_form import closed_form
from ...algebra.entries.rewriting import ADDITION, PYTHAGORAS, Expander
from ...errors import LimitError
from ...geometry.transforms import linear_part, translation_part
from ...geometry.values import Matrix, Value, entries
from ...notation.latex.write.printer import Latex, bracketed, matrix_latex
from ...robots.arm import Arm
from ...robots.chain import AXES, JointStep, Move, moves_of
from ...robots.decimals import in_decimals
from ...robots.factoring import HalfAngleRing
from ...robots.kinematics import pose_and_twists
from ...robots.singularities import Minor, Singularities
from ..layout.page import NO_ATTRIBUTES, Element, Page, element, inlines, math, table, words
from .derivation import Progress

_Write = Callable[[Value], str]
_SHORT_ENTRY, _SHORT_MATRIX = 12, 85  # terms
_WORK = 400  # terms in a product on the way to a short entry
_QUICK_WORK = 20_000  # pairs of terms in all the products of a matrix
_NAME = 36  # characters of a name that are shown


def arm_page(arm: Arm, progress: Progress) -> Page:
    latex = Latex(arm.joints)

    def write(value: Value) -> str:
        return latex(in_decimals(value))

    page = Page([*words("Kinematics of "), _name(arm.name)] if arm.name else words("Kinematics of a robot"))
    progress("the chain", 0, 6)
    _show_chain(page, arm, write)
    progress("the pose", 1, 6)
    _show_pose(page, arm, write)
    if arm.joints:
        progress("the singularities", 2, 6)
        found = arm.singularities()
        progress("the Jacobian", 5, 6)
        _show_jacobian(page, arm, found, write)
        _show_singularities(page, arm, found, write)
    return page


def _shown(name: str) -> str:
    text = "".join(c if c.isprintable() else "?" for c in name)
    return text if len(text) <= _NAME else f"{text[: _NAME // 2]}...{text[3 - _NAME // 2 :]}"


def _name(name: str) -> Element:
    """Return a name from the file as code, so that it never enters a template or a formula."""
    return element("Code", NO_ATTRIBUTES, _shown(name))


def _paragraph(page: Page, *parts: list[Element] | Element) -> None:
    page.blocks.append(element("Para", [x for part in parts for x in (part if isinstance(part, list) else [part])]))


def _table(page: Page, *rows: list[list[Element]]) -> None:
    head, *body = ([[element("Plain", cell)] for cell in row] for row in rows)
    page.blocks.append(table([[element("AlignLeft"), element("ColWidthDefault")]] * len(head), [head], body))


def _short(value: Matrix) -> Matrix | None:
    """Return the proved closed form of a matrix, or None if it is too long to read."""
    expand = Expander((PYTHAGORAS, ADDITION), _WORK)
    try:
        ring = HalfAngleRing(entries(value), _QUICK_WORK)  # FLINT finds that it is long far sooner than SymPy would
        if any(len(ring(entry)) > 2 * _SHORT_ENTRY for entry in entries(value)):
            return None
        counts = [len(expand(entry)) for entry in entries(value)]
        return closed_form(value) if max(counts) <= _SHORT_ENTRY and sum(counts) <= _SHORT_MATRIX else None
    except LimitError:
        return None


def _show_chain(page: Page, arm: Arm, write: _Write) -> None:
    steps = arm._chain.steps
    page.heading("The chain")
    base, tip = _name(arm.base), _name(arm.tip)
    _paragraph(page, words("The chain leads from the base "), base, words(" to the tip "), tip, words("."))
    if not steps:
        return
    _table(
        page,
        [[math("k")], words("joint"), words("type"), words("variable")],
        *([words(str(k)), [_name(x.joint.name)], words(_kind(x)), _variable(x, write)] for k, x in enumerate(steps, 1)),
    )
    for x, name in zip(arm.joints, arm.joint_names, strict=True):
        if all(step.joint.name != name for step in steps):
            _paragraph(
                page, inlines("The variable {} is that of ", write(x)), _name(name), words(", which is off the chain.")
            )
    page.say(
        "Row {} gives the rigid motion {}: the pose of the link after the joint, in the frame of the link before it. "
        "Lengths are in metres and angles in radians.",
        "k",
        "A_{k}",
    )
    page.definitions([(f"A_{{{k}}}", _factors(step.moves, write)) for k, step in enumerate(steps, 1)])
    if pairs := dict.fromkeys((angle.printed.copy_abs(), abs(angle.value)) for angle in arm.made_exact):
        page.listed(
            "An angle that is a simple fraction of a half turn to its printed digits is taken as exact:",
            [rf"{printed:f} \to {write(value)}" for printed, value in pairs],
        )


def _kind(step: JointStep) -> str:
    is_mimic = step.joint.part("mimic") is not None and any(move.variable for move in step.moves)
    parts = [step.joint.kind]
    if is_mimic:
        parts.append("mimic")
    if step.link == step.joint.parent:
        parts.append("reversed")
    return ", ".join(parts)


def _variable(step: JointStep, write: _Write) -> list[Element]:
    return [math(write(move.variable)) for move in step.moves if move.variable]


def _factors(moves: list[Move], write: _Write) -> str:
    return r" \, ".join(_factor(move, write) for move in moves) or "I"


def _factor(move: Move, write: _Write) -> str:
    if not move.turns:
        return r"\operatorname{Trans}" + bracketed(", ".join(write(move.amount * x) for x in entries(move.axis)))
    for letter, axis in zip("xyz", AXES, strict=True):
        if move.axis in (axis, -axis):
            return f"R_{{{letter}}}" + bracketed(write(move.amount if move.axis == axis else -move.amount))
    axis_text = bracketed(", ".join(map(write, entries(move.axis))))
    return r"\operatorname{Rot}" + bracketed(f"{axis_text}, {write(move.amount)}")


def _product(first: int, last: int) -> str:
    """Return the product of the motions numbered from `first` to `last`, as LaTeX."""
    names = [f"A_{{{k}}}" for k in range(first, last + 1)]
    return " ".join(names if len(names) < 4 else [names[0], r"\cdots", names[-1]]) or "I"


def _pieces(steps: list[JointStep]) -> list[tuple[int, int, Matrix | None]]:
    """Halve the chain until each piece has a short form or is one joint, and return each start, stop and form."""
    short = _short(pose_and_twists(moves_of(steps))[0])
    if short is not None or len(steps) < 2:
        return [(0, len(steps), short)]
    half = len(steps) // 2
    return _pieces(steps[:half]) + [(half + start, half + stop, x) for start, stop, x in _pieces(steps[half:])]


def _show_pose(page: Page, arm: Arm, write: _Write) -> None:
    page.heading("The pose")
    page.say("The tip has the rotation {} and the position {} in the frame of the base:", "R", "p")
    blocks = matrix_latex([["R", "p"], ["0", "1"]])
    page.equation("T", _product(1, len(arm._chain.steps)), blocks, label="pose", boxed=True)
    pieces = _pieces(arm._chain.steps)
    if len(pieces) == 1 and (pose := pieces[0][2]) is not None:
        page.say("Multiplied out, with the angles about parallel axes added,")
        page.equation("R", write(linear_part(pose)), letter="r", brief=True)
        page.equation("p", write(translation_part(pose)), letter="p", brief=True)
        return
    short = [(start, stop, x) for start, stop, x in pieces if x is not None and stop - start > 1]
    page.say("Multiplied out, it has no short form." + (" These parts of the product have one." if short else ""))
    for start, stop, piece in short:
        page.equation(_product(start + 1, stop), write(piece), letter="a", brief=True)


def _show_jacobian(page: Page, arm: Arm, found: Singularities, write: _Write) -> None:
    page.heading("The Jacobian")
    page.say(
        "The angular velocity {} of the tip and the velocity {} of its origin, in the axes of the base, are linear in"
        " the rates of the joints:",
        r"\omega",
        r"\dot{p}",
    )
    page.equation(matrix_latex([[r"\omega"], [r"\dot{p}"]]), r"J \dot{q}", label="jacobian")
    columns = "A joint that turns about the unit axis {} through the point {} has the column {}."
    if any(move.variable and not move.turns for move in arm._chain.moves):
        columns += " One that slides along the unit axis has no angular part, and that axis as its linear part."
    if any(step.joint.part("mimic") is not None for step in arm._chain.steps):
        columns += " A mimic joint adds its column, times its multiplier, to that of the joint that it follows."
    page.say(columns, "n", "o", r"(n, \; n \times (p - o))")
    if (short := _short(arm.jacobian)) is None:
        page.say("In the axes of the base, {} has no short form.", "J")
    else:
        page.equation("J", write(short), letter="j", brief=True)
    if found.jacobian is None:
        return
    k = [step.link for step in arm._chain.steps].index(found.link) + 1
    _paragraph(
        page,
        words("Take the axes and the origin of "),
        _name(found.link),
        inlines(", whose pose is {}. ", _product(1, k)),
        inlines("Let {} be its rotation, and {} the position of the tip in its frame. Then", "Q", "r"),
    )
    change = matrix_latex([["Q", "0"], [r"-Q [r]_{\times}", "Q"]])
    page.equation("J", rf"{change} \tilde{{J}}", label="middle")
    if (short := _short(found.jacobian)) is not None:
        page.say("The Jacobian in that frame is")
        page.equation(r"\tilde{J}", write(short), letter="m", brief=True)


def _show_singularities(page: Page, arm: Arm, found: Singularities, write: _Write) -> None:
    page.heading("The singularities")
    count = len(arm.joints)
    loss = "no rates of the joints move the tip in some direction" if count >= 6 else "some rates leave the tip at rest"
    page.say(f"Where the rank of {{}} falls below {min(count, 6)}, {loss}. This is gimbal lock for an arm.", "J")
    if found.jacobian is None:
        page.say(f"For this arm {found.reason}.")
        return
    lead = f"The first matrix in {page.cite('middle')} has determinant 1, so"
    if count == 6:
        page.say(f"{lead} {{}}. It falls into factors, as exact algebra has proved:", r"\det J = \det \tilde{J}")
        page.equation(r"\det J", _factored(found.minors[0], write), boxed=True, brief=True)
    else:
        side = rf"{min(count, 6)} \times {min(count, 6)}"
        page.say(
            f"{lead} {{}} has the rank of {{}}, which falls where all its {{}} minors are zero."
            " Each was factored, and the factors were proved by exact algebra.",
            "J", r"\tilde{J}", side,
        )  # fmt: skip
    _show_cases(page, found, write)


def _factored(minor: Minor, write: _Write) -> str:
    if not minor.factors:
        return write(minor.coefficient)
    parts = [bracketed(write(x)) if x.is_Add else write(x) for x in minor.factors]
    scale = bracketed(write(minor.coefficient)) if minor.coefficient.is_Add else write(minor.coefficient)
    return {"1": "", "-1": "-"}.get(scale, rf"{scale} \, ") + " ".join(parts)


def _show_cases(page: Page, found: Singularities, write: _Write) -> None:
    if not found.cases:
        page.say("The arm is never singular." if found.complete else "No short form was found for where that happens.")
        return
    if not found.cases[0].conditions:
        page.say("The arm is singular at all values of its joints.")
        return
    others = "and in no others" if found.complete else "and perhaps in others, for which no short form was found"
    page.say(f"With joint limits ignored and angles up to whole turns, the arm is singular in these cases, {others}.")
    for k, (name, conditions) in enumerate(found.cases, 1):
        lead = f"The {name} is singular where" if name else f"Case {k}:"
        page.listed(lead, [f"{write(condition.lhs)} = {write(condition.rhs)}" for condition in conditions])
