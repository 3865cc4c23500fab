"""`show`: the entries of an expression, written for people, in a text that reads back as the same value."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp

from ... import limits
from ...algebra.entries.indices import renumbered
from ...errors import ArgumentError, LimitError, Place, blamed
from ...geometry.scalars import released
from ...geometry.values import Value, entries, like
from ...notation.latex.write.printer import latex
from ...notation.plain.printer import grid, plain
from ...proof.answers import PrintedEntries, accept_entries
from ...proof.checker.terms import Rejected
from ...proof.statement.program import Program
from ...terms.calls import as_written
from ...terms.term import Term
from ..results import with_remarks
from .decimals import Rounder, angle_entries
from .finding import Found, constant_entries, find
from .names import Namer, with_rates_spelled
from .spelled import Spelled

_DIGITS_FOR_DEGREES = 6


@dataclass
class Shown:
    """`value` equals the expression after `definitions`, wherever that is defined and `conditions` hold."""

    value: Value
    order: list[sp.Symbol]
    by_rows: bool = False
    definitions: dict[sp.Symbol, Value] = field(default_factory=dict)
    conditions: list[Spelled] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    advice: str = ""  # no part of the result

    def text(self) -> str:
        lines = [f"let {name} = {plain(body, self.order)}" for name, body in self.definitions.items()]
        lines.append(grid(self.value, self.order, self.by_rows))
        if self.conditions:
            lines.append(f"# where {' and '.join(one.name for one in self.conditions)}")
        return "\n".join(lines + [f"# {remark}" for remark in self.remarks])

    def latex(self) -> str:
        where = [f"{latex(name)} = {latex(body, self.order)}" for name, body in self.definitions.items()]
        where += map(latex, self.conditions)
        main = with_remarks(latex(self.value, self.order), where)
        return "\n".join([main, *(f"% {remark}" for remark in self.remarks)])


def show_source(source: Place, given: str = "", digits: int | None = None, degrees: bool = False) -> Shown:
    if digits is not None and not 1 <= digits <= limits.SHOWN_DIGITS:
        raise ArgumentError(f"--digits must be from 1 to {limits.SHOWN_DIGITS}")
    digits = digits or (_DIGITS_FOR_DEGREES if degrees else None)
    program = Program()
    program.read_context(given)
    node = program.read_expression(source)
    with blamed(node.place):
        term = program.term(node)
        program.needs([term], program.scope)
        found = (constant_entries(program, term) if digits else None) or find(program, term)
        shown = _accepted(program, term, found, digits)
        if shown is None and (as_it_stands := constant_entries(program, term)):
            shown = _accepted(program, term, Found(released(as_it_stands.value)), digits)
        if shown is None:
            raise LimitError("the closed form that was found could not be proved within the limits")
        if digits:
            _round(shown, Rounder(digits), angle_entries(term) if degrees else None)
    shown.value = as_written(shown.value, program.scope.convention)
    return shown


def _accepted(program: Program, question: Term, found: Found, digits: int | None) -> Shown | None:
    """Return the answer, or None if it does not pass the gate. Only rounding and printing come after this."""
    shown = _named(program, found, digits)
    lines = [f"let {name} = {body.name}" for name, body in shown.definitions.items() if isinstance(body, Spelled)]
    names = {name: body for name, body in shown.definitions.items() if not isinstance(body, Spelled)}
    conditions = [one.name for one in found.conditions if one in shown.conditions]
    printed = PrintedEntries(shown.value, names, lines, conditions)
    try:
        accept_entries(program, question, printed, found.changes, found.reading)
    except Rejected:
        return None
    return shown


def _named(program: Program, found: Found, digits: int | None) -> Shown:
    def spelled(value: Value) -> Value:
        return with_rates_spelled(renumbered(value, program.members, program.scope.convention), program.members)

    namer = Namer(program, names_constants=not digits)
    value = spelled(namer.shortest(found.value, found.unexpanded))
    shown = Shown(value, namer.order, program.scope.convention.row_vectors, conditions=list(found.conditions))
    shown.definitions = {name: spelled(body) for name, body in (found.definitions | namer.definitions()).items()}
    for divisor in (spelled(namer.applied(x)) for x in found.divisors):
        shown.conditions.append(Spelled(f"{plain(divisor, shown.order)} != 0", rf"{latex(divisor, shown.order)} \ne 0"))
    if found.unsolved:
        shown.remarks.append(f"no short form was found for {' or '.join(found.unsolved)}, so it is left by name")
    if found.whole and 3 * len(found.whole) < len(plain(value)):
        shown.advice = f"`symrot simplify` gives a shorter form, in whole matrices: {found.whole}"
    return shown


def _round(shown: Shown, rounder: Rounder, angles: list[bool] | None) -> None:
    """Round the constants of a result. `angles` says which entries to give in degrees, if that was asked for."""
    parts = entries(shown.value)
    wanted = [bool(angles and angles[k] and rounder.is_constant(x)) for k, x in enumerate(parts)]
    rounded = [
        rounder.in_degrees(x) if is_angle else rounder.within(x) for x, is_angle in zip(parts, wanted, strict=True)
    ]
    shown.value = like(shown.value, rounded)
    shown.definitions = {name: rounder.within(body) for name, body in shown.definitions.items()}
    shown.order = [*rounder.decimals, *shown.order]
    if not rounder.is_exact:
        shown.remarks.append(f"rounded to {rounder.digits} significant digit{'s' if rounder.digits > 1 else ''}")
    if angles is not None and not any(wanted):
        shown.remarks.append("--degrees changed nothing: no entry is a number that is known to be an angle")
