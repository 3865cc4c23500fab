"""What a system of equations states. It is trusted: solutions are proved of this, not of the solver's own forms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import sympy as sp

from ...errors import ArgumentError, NotationError, Place, blamed, suggestion
from ...geometry.given import Given, whole
from ...geometry.scalars import released
from ...geometry.values import Scalar, entries, symbols_in
from ...notation import tree
from ...terms.members import BY_ENTRIES, Member
from ...terms.scope import Link
from ...terms.symbols import is_hidden_coordinate
from ...terms.term import Term
from .program import FOR_NUMBERS, Program


@dataclass
class Equations:
    zeros: list[Scalar]  # the differences of the sides, entry by entry
    unknowns: list[sp.Symbol]
    givens: list[Given] = field(default_factory=list)  # what is assumed, and where the equations are defined
    entries: dict[sp.Symbol, Scalar] = field(default_factory=dict)  # of known rotations, in the symbols of a proof
    sides: list[tuple[Term, Term]] = field(default_factory=list)  # if they came from a text

    def holds_unknown(self, expr: Scalar) -> bool:
        return not set(self.unknowns).isdisjoint(symbols_in(expr))

    def sorted_givens(self) -> tuple[list[Given], list[Scalar], list[Given]]:
        """Return what is given of the known symbols, all that a solution makes zero, and what else it must meet."""
        known, zeros, constraints = [], list(self.zeros), []
        for given in self.givens:
            if not self.holds_unknown(given.expr):
                known.append(given)
            elif given.relation == "==" and given not in map(whole, self.unknowns):
                zeros.append(given.expr)
            else:
                constraints.append(given)
        return known, zeros, constraints


def read_equations(program: Program, source: Place, names: Sequence[str]) -> Equations:
    """Return the equations among the statements of a text, for the unknowns with these names."""
    stated = Equations([], [])
    for link in _links(program, source):
        claim = program.claim(link)
        if claim.relation != "==" or not claim.is_plain or claim.terms is None:
            raise NotationError("`solve` takes plain equations, A == B; put anything else in `assume`", link.place)
        with blamed(link.place):
            stated.zeros += differences(program, claim.terms)
            stated.givens += _givens(program, link, claim.terms, claim.givens, names)
        stated.sides.append(claim.terms)
    stated.givens = list(dict.fromkeys(stated.givens))
    for member in filter(has_dependent_entries, program.members):
        pairs = zip(entries(member.standard_value(BY_ENTRIES)), entries(member.standard_value()), strict=True)
        stated.entries |= {entry: value for entry, value in pairs if entry != value}
    stated.unknowns = [_unknown(program, stated, name) for name in names]
    return stated


def has_dependent_entries(member: Member) -> bool:
    """Return whether a proof writes the member in other symbols than its entries, as it does a rotation."""
    return set(member.symbols()) != set(member.symbols(BY_ENTRIES))


def differences(program: Program, sides: tuple[Term, Term]) -> list[Scalar]:
    left, right = (entries(released(program.entries(FOR_NUMBERS).value(term))) for term in sides)
    return [a - b for a, b in zip(left, right, strict=True)]


def _givens(
    program: Program, link: Link, sides: tuple[Term, Term], for_proof: list[Given], names: Sequence[str]
) -> list[Given]:
    """Return the givens. One that holds an unknown may be shown as a condition, so it is in a rotation's entries."""

    def holds_unknown(given: Given) -> bool:
        return any(x.name in names for x in symbols_in(given.expr))

    hidden = {x for member in program.members for x in set(member.symbols()) - set(member.symbols(BY_ENTRIES))}
    givens = [given for given in for_proof if not holds_unknown(given) or hidden.isdisjoint(symbols_in(given.expr))]
    if len(givens) < len(for_proof):
        assumed, needed = program.assumptions(link.scope, FOR_NUMBERS)
        givens += [
            x for x in (*assumed, *needed, *program.needs(list(sides), link.scope, FOR_NUMBERS)) if x not in givens
        ]
    return [Given(released(expr), relation) for expr, relation in givens]


def _unknown(program: Program, stated: Equations, name: str) -> sp.Symbol:
    present = {x.name: x for x in symbols_in(*stated.zeros, *(given.expr for given in stated.givens))}
    present |= {x.name: x for x in program.order if x.name not in present and not is_hidden_coordinate(x.name)}
    if name in present:
        if is_hidden_coordinate(name) or present[name] in {*stated.entries, *symbols_in(*stated.entries.values())}:
            raise ArgumentError(
                f"{name} is an entry of a known rotation; write the rotation with a name for each angle"
            )
        return present[name]
    if isinstance(program.scope.names.get(name), Member):
        raise ArgumentError(f"the unknowns are scalars; write {name} with a name for each entry or angle")
    if name in program.scope.names:
        raise ArgumentError(f"{name} is defined by `let`, so it is no unknown")
    raise ArgumentError(f"{name} is not in the equations{suggestion(name, present)}")


def _links(program: Program, source: Place) -> list[Link]:
    """Return the equations. They hold together, so an assumption bears on all of them wherever it stands."""
    links = []
    for statement in program.statements(source, are_judged=False):
        if isinstance(statement, tree.Show):
            raise NotationError("this is no equation: compare it with something, as in A == 0", statement.place)
        links += program.run(statement)
    if not links:
        raise NotationError("there is no equation to solve; write one as A == B")
    for link in links:
        if len(program.readings(link)) > 1:
            raise NotationError("this can be read in more than one way; add brackets", link.place)
    return [
        Link(link.statement, link.number, replace(link.scope, assumptions=program.scope.assumptions))
        for one in links
        for link in program.readings(one)
    ]
