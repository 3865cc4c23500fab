"""The report on a false claim: the witness, the entries that differ, and the right closed form."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress

import sympy as sp

from ..algebra.entries.closed_form import closed_form
from ..algebra.entries.indices import renumbered
from ..errors import SymrotError
from ..geometry.calculus import derivative
from ..geometry.scalars import released, substitute
from ..geometry.values import Value, entries, is_small, nodes, symbols_in
from ..notation.names import before_rate, rate_name
from ..notation.plain.printer import plain
from ..proof.checker.gate import Refuted
from ..proof.checker.points import Point
from ..proof.checker.problems import problem_of
from ..proof.statement.claims import Claim
from ..proof.statement.program import Program
from ..terms.calculus.derivatives import Clock
from ..terms.entries import Entries, Reading
from ..terms.scope import Link
from ..terms.symbols import has_hidden_coordinates, is_internal
from .results import Account, Difference, entry_name, is_showable

_EXPLAINED_NODES, _EXPLAINED_TERMS = 20_000, 600  # larger sides get no closed form
_SHORTENED, _SHORT_FORM = 100, 300  # operations before, and characters after


def named_witness(claim: Claim, point: Mapping[sp.Expr, sp.Expr], order: list[sp.Symbol]) -> dict[str, Value]:
    """Return a point's values by name. A declared vector, matrix or quaternion is given whole, as is its rate."""
    witness: dict[str, Value] = {}
    owners = {x.name: member for member in claim.members for x in member.symbols()}
    for atom in dict.fromkeys([*(x for x in order if x in point), *point]):
        if atom.is_Symbol and is_internal(atom.name):
            continue
        name = atom.name if atom.is_Symbol else str(atom)
        if (member := owners.get(name) or owners.get(before_rate(name))) is None:
            witness[name] = released(point[atom])
            continue
        label, value, coordinates = member.label, member.value(), member.symbols()
        while atom not in coordinates and len(coordinates[0].name) <= len(name):
            label, value = f"rate({label})", derivative(value, Clock().rates(value))
            coordinates = [sp.Symbol(rate_name(x.name)) for x in coordinates]
        witness[label] = released(substitute(value, {x: point.get(x, sp.S.Zero) for x in symbols_in(value)}))
    return witness


def describe_differences(account: Account, claim: Claim, decision: Refuted) -> None:
    for k in [*decision.differing, *decision.elsewhere]:
        values = _at_witness(claim, decision, k, decision.problem.goals[k]) if k in decision.differing else None
        account.differences.append(Difference(entry_name(claim.left, k, claim.convention), None, None, values))


def describe_sides(account: Account, claim: Claim, decision: Refuted) -> None:
    """Add the values of the sides of an inequality at its counterexample."""
    lowering, sides = problem_of([(claim.left, claim.right)], [])
    goal = decision.problem.terms.copy_from(lowering.terms, list(sides.goals[0]))
    account.differences.append(Difference((), None, None, _at_witness(claim, decision, 0, goal)))


def add_closed_forms(account: Account, claim: Claim, decision: Refuted) -> None:
    """Add the closed forms of the sides, unless they would show hidden coordinates or an algorithm's branches."""
    forms = [_short(side, claim) for side in (claim.left, claim.right)]
    account.closed_form = forms[0 if account.side == "left" else 1]
    for at, (k, old) in enumerate(zip([*decision.differing, *decision.elsewhere], account.differences, strict=False)):
        left, right = (None if form is None else entries(form)[k] for form in forms)
        account.differences[at] = Difference(old.entry, left, right, old.at_witness)


def add_short_form(account: Account, program: Program, link: Link) -> None:
    """Add what the side really is, in whole matrices."""
    from .simplification import simplify_node

    with suppress(SymrotError):
        side = link.sides[0 if account.side == "left" else 1]
        if program.term(side, link.scope).size > _SHORTENED:
            return
        found = simplify_node(program, side, link.scope)
        account.short_form = found.text() if found.steps and len(found.text()) <= _SHORT_FORM else ""


def _short(side: Value, claim: Claim) -> Value | None:
    if all(is_small(entry, _EXPLAINED_NODES) for entry in entries(side)):
        with suppress(SymrotError):
            known = [given for given in claim.givens if given.relation == "==" or given in claim.assumptions]
            form = closed_form(side, known, _EXPLAINED_TERMS)
            is_hidden = has_hidden_coordinates(form) or _has_numeric_branches(form, claim)
            if is_showable(form) and not is_hidden:
                return renumbered(form, claim.members, claim.convention)
    return None


def _has_numeric_branches(form: Value, claim: Claim) -> bool:
    """Return whether a form has cases that the text does not spell out, and so are not worth reading."""
    if not any(node.is_Piecewise for node in nodes(entries(form))):
        return False
    from .showing.conversions import has_algorithm

    return claim.terms is None or any(has_algorithm(term, Entries(Reading(), {})) for term in claim.terms)


def _at_witness(claim: Claim, decision: Refuted, k: int, goal: Sequence[int]) -> tuple[str, str]:
    """Return entry k of each side exactly, if that is short, and as a decimal if it is not rational."""
    problem, witness = decision.evidence.problem, decision.evidence.witness
    point = Point(problem.terms, witness.values, witness.zeros.__contains__, witness.precision)
    one, other = map(point.ball, goal)
    digits = next((n for n in (6, 9, 12, 20, 40) if one.str(n, radius=False) != other.str(n, radius=False)), 6)
    texts = []
    for side, term in zip((claim.left, claim.right), goal, strict=True):
        exact = None
        if is_small(entry := entries(side)[k], _EXPLAINED_NODES) and point.ball(term).rad() < 1e-20:
            with suppress(SymrotError):
                exact = closed_form(substitute(entry, decision.point), (), _EXPLAINED_TERMS)
        ball = point.ball(term)
        decimal = "0" if ball.contains(0) else ball.str(digits, radius=False)
        if exact is None or not is_small(exact, 30) or len(text := plain(exact)) > 60:
            texts.append(f"≈ {decimal}")
        else:
            texts.append(text if exact.is_Rational and exact.q < 20 else f"{text} ≈ {decimal}")
    return texts[0], texts[1]
