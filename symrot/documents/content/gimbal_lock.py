"""The section on gimbal lock, and the reference entry for an Euler sequence."""

from __future__ import annotations

import sympy as sp

from ...algebra.entries.closed_form import closed_form
from ...analysis.gimbal import Gimbal, analyse, equal, rate_matrix
from ...analysis.recovery import recover
from ...geometry import algebra
from ...geometry.quaternions import rot
from ...geometry.scalars import substitute
from ...geometry.values import Matrix, column, entries, is_small, symbols_in
from ...notation.latex.write.printer import Latex
from ...notation.names import rate_name
from ..layout.page import Page
from . import figures
from .composition import Composition
from .worked_steps import insist, worked

_OMEGA = r"\boldsymbol{\omega}"


def gimbal_of(composition: Composition, linear_parts: list[Matrix]) -> Gimbal | None:
    """Return the gimbal in a composition: its rotations, if they stand together and have three angles between them."""
    turning = [
        k for k, A in enumerate(linear_parts) if any(entry.has(sp.sin, sp.cos) and entry.free_symbols for entry in A)
    ]
    if not turning or linear_parts[0].shape != (3, 3):
        return None
    run = linear_parts[turning[0] : turning[-1] + 1]
    angles, rotation = symbols_in(*run), algebra.product(*run)
    if len(angles) != 3 or not all(is_small(entry, 3000) for entry in entries(rotation)):
        return None
    if not equal(algebra.product(algebra.transpose(rotation), rotation), algebra.identity(3)):
        return None
    written_order = sorted(angles, key=lambda x: composition.order.index(x) if x in composition.order else 0)
    for middle in (angles[1], angles[0], angles[2]):
        first, last = (x for x in written_order if x != middle)
        if gimbal := analyse(rotation, (first, middle, last)):
            return gimbal
    return None


def _rates(gimbal: Gimbal) -> Matrix:
    return column(sp.Symbol(rate_name(x.name)) for x in gimbal.angles)


def show_lock(page: Page, gimbal: Gimbal, name: str = "R", below: int = 1) -> None:
    """Write the section on gimbal lock, with its headings `below` levels under the page's own."""
    write, middle = Latex(gimbal.angles), gimbal.angles[1]
    page.say(
        "The angular velocity {} in the fixed frame is defined by {}. It is linear in the rates of the angles:",
        _OMEGA, rf"\dot{{{name}}} {name}^{{\mathsf{{T}}}} = [{_OMEGA}]_{{\times}}",
    )  # fmt: skip
    page.run_on(len(page.blocks) - 1)
    page.side_by_side([f"{_OMEGA} = E {write(_rates(gimbal))}", f"E = {write(gimbal.rates)}"])
    page.say(
        "The columns {} of {} are the axes of the three turns. They span all directions unless",
        r"\mathbf{n}_{1}, \mathbf{n}_{2}, \mathbf{n}_{3}",
        "E",
    )
    start = algebra.determinant(gimbal.rates)
    page.equation(
        r"\det E", *(worked(write, start, gimbal.determinant) if is_small(start, 120) else [write(gimbal.determinant)])
    )
    page.listed(
        "is zero. Within one full turn that happens at",
        [f"{write(middle)} = {write(lock.middle)}" for lock in gimbal.locks],
    )
    for lock in gimbal.locks:
        page.heading("The lock at {}", f"{write(middle)} = {write(lock.middle)}", below=below)
        page.side_by_side([f"E = {write(lock.rates)}", f"{name} = {write(lock.matrix)}"])
        if lock.combination is None:
            page.say(
                "The three axes lie in one plane, so the rank of {} falls to 2, though no two of them line up.", "E"
            )
            continue
        side = lock.combination.coeff(gimbal.angles[2])
        page.say(
            "The first and third axes line up, {}, so the rank of {} falls to 2, and no rates give a turn about {}. "
            "Of {} and {}, only {} is left in {}.",
            rf"\mathbf{{n}}_{{3}} = {'-' if side < 0 else ''}\mathbf{{n}}_{{1}}", "E",
            r"\mathbf{n}_{1} \times \mathbf{n}_{2}",
            write(gimbal.angles[0]), write(gimbal.angles[2]), write(lock.combination), name,
        )  # fmt: skip
    page.say(f"{page.cite(label := page.new_label())} shows the rings of such a gimbal, free and locked.")
    show_rings(page, gimbal, label)
    if recover(gimbal):
        page.heading("From the matrix back to the angles", below=below)
        show_recovery(page, gimbal, name)


def show_rings(page: Page, gimbal: Gimbal, label: str = "") -> None:
    write, lock = Latex(gimbal.angles), gimbal.locks[0]
    first, middle, last = gimbal.angles
    free = lock.middle - sp.pi / 3 if lock.middle > 0 else lock.middle + sp.pi / 3
    states = [{first: sp.S.Zero, middle: at, last: sp.S.Zero} for at in (free, lock.middle)]
    panels = [(substitute(gimbal.rates, state), title) for state, title in zip(states, ("free", "locked"), strict=True)]
    caption = "Gimbal rings, free at {} and locked at {}. Each ring turns about the axis of its own colour."
    page.figure(
        figures.rings(panels), caption, *(f"{write(middle)} = {write(at)}" for at in (free, lock.middle)), label=label
    )


def show_recovery(page: Page, gimbal: Gimbal, name: str = "R") -> None:
    if (recovery := recover(gimbal)) is None:
        return
    write, (_, middle, last) = Latex(gimbal.angles), gimbal.angles
    between = f"{write(recovery.low)} < {write(middle)} < {write(recovery.low + sp.pi)}"
    page.say(
        "The entries {} of {} give the angles back, with {} and the others in {}:",
        "r_{ij}", name, between, r"(-\pi, \pi]",
    )  # fmt: skip
    page.run_on(len(page.blocks) - 1)
    page.definitions([(write(x), write(formula)) for x, formula in zip(gimbal.angles, recovery.free, strict=True)])
    if recovery.locked:
        branches = [
            (f"{write(k.combination)} = {write(f)}", f"{write(middle)} = {write(k.middle)}")
            for k, f in recovery.locked.items()
        ]
        sentence = ", and ".join(["{} at {}"] * len(branches))
        page.say(
            f"A lock leaves only {sentence}. It is usual to take {{}} there.",
            *(tex for pair in branches for tex in pair),
            f"{write(last)} = 0",
        )


def show_reference(page: Page, gimbal: Gimbal, label: str, quaternion: sp.Quaternion | None) -> None:
    """Show the matrix, quaternion, rates, locks and inverse formulas of one sequence."""
    write = Latex(gimbal.angles)
    body = rate_matrix(gimbal.rotation, gimbal.angles, in_body=True)
    insist([(algebra.product(gimbal.rotation, body), gimbal.rates)])
    start = len(page.blocks)
    page.say("The matrix is {}.", f"R = {label}")
    page.equation("R", write(closed_form(gimbal.rotation)))
    if quaternion is not None:
        insist([(rot(quaternion), gimbal.rotation)])
        page.equation("q", write(column(entries(closed_form(quaternion)))))
    page.side_by_side([f"E = {write(gimbal.rates)}", rf"E_{{b}} = {write(body)}"])
    page.say("Both have determinant {}.", write(gimbal.determinant))
    show_recovery(page, gimbal)
    page.keep_together(start)
