"""What `derive` writes for a text: the result first, then the argument, and the entries in an appendix."""

from __future__ import annotations

from contextlib import suppress
from itertools import groupby
from typing import Any

import sympy as sp

from ...algebra.entries.closed_form import closed_form, closed_form_in
from ...errors import ArgumentError, Place, blamed
from ...geometry.values import entries, is_small, symbols_in
from ...notation import tree
from ...proof.decide import GIVES_UP
from ...proof.statement.program import FOR_NUMBERS, Program
from ...terms import core
from ...terms.calls import as_written
from ...terms.entries import memberships
from ...terms.scope import Link
from ...terms.sets import ALGEBRA_TRAITS, GROUP_TRAITS
from ...terms.symbols import is_hidden_coordinate, is_internal
from ...terms.term import Term, subterms
from ..layout.page import Page, inlines
from .claims import proved
from .composition import from_text, is_composition
from .derivation import Progress, derive_into, entitle, entitle_composition
from .methods import recall_rules, say_perturbation, series_used
from .results import Arguer
from .setting import Said, set_out, where_defined
from .solutions import SolutionWriter
from .typography import Typesetter, in_words, looks_the_same, prose

_ENTRY_NODES = 400


class Recorded(Program):
    """A program that remembers its statements, each with the scope after it."""

    def __init__(self) -> None:
        super().__init__()
        self.record: list[tuple[tree.Statement, Any]] = []

    def run(self, statement: tree.Statement) -> list[Link]:
        links = super().run(statement)
        self.record.append((statement, self.scope))
        return links

    def context(self) -> list[Said]:
        """Return what the user declared, defined and assumed."""
        return [(x, scope) for x, scope in self.record if not isinstance(x, tree.Assert | tree.Show)]


def derive_text(page: Page, source: Place, given: str, unknowns: Any, progress: Progress) -> None:
    program = Recorded()
    program.read_context(given)
    typeset = Typesetter(page, program)
    progress("the result", 0, 6)
    if unknowns is not None:
        _equations(typeset, program, source, unknowns)
    elif _has_claim(source, given):
        _claims(typeset, program, program.read_links(source))
    else:
        node = program.read_expression(source)
        set_out(typeset, program.context())
        with blamed(node.place):
            _expression(typeset, node, progress)


def _has_claim(source: Place, given: str) -> bool:
    program = Program()
    program.read_context(given)
    return any(program.run(statement) for statement in program.statements(source))


def _equations(typeset: Typesetter, program: Recorded, source: Place, unknowns: Any) -> None:
    page, start = typeset.page, len(program.record)
    solver = SolutionWriter(typeset, source, unknowns)
    statements = [x for x, _ in program.record[start:]]
    page.title = inlines("Solving for {}", ", ".join(typeset.writer().name(x.name) for x in solver.system.unknowns))
    set_out(typeset, program.context())
    solver.pose(statements)
    page.heading("The solutions")
    solver.state()
    if solver.cases:
        page.heading("How they are found")
        solver.show_steps()


def _claims(typeset: Typesetter, program: Recorded, links: list[Link]) -> None:
    """Prove every claim, and then argue each after the declarations and definitions that it needs."""
    page, record, arguers = typeset.page, list(program.record), list[Arguer]()
    chains = {statement: list(run) for statement, run in groupby(links, lambda link: link.statement)}
    for chain in chains.values():
        program.scope = chain[0].scope
        for link in chain:
            proved(program, link)
    waiting: list[Said] = []
    for statement, scope in record:
        if not isinstance(statement, tree.Assert | tree.Show):
            waiting.append((statement, scope))
        elif isinstance(statement, tree.Assert):
            program.scope = scope
            if len(chains) > 1:
                page.heading(f"Claim {len(arguers) + 1}")
            set_out(typeset, waiting)
            waiting = []
            arguers.append(arguer := Arguer(typeset, has_appendix=True))
            arguer.argue(chains[statement])
            _result(arguer, program.sides(chains[statement][0])[0])
    first = arguers[0].result
    claim = " ".join([first.left, *(f"{end.relation} {end.right}" for end in first.ends)])
    entitle(page, "Proof that", claim, "A proof")
    page.title = page.title if len(chains) == 1 else inlines(f"Proofs of {len(chains)} claims")
    _compare_entries(typeset, [pair for arguer in arguers for pair in arguer.result.by_entries])


def _expression(typeset: Typesetter, node: tree.Node, progress: Progress) -> None:
    page, term = typeset.page, typeset.program.term(node)
    arguer = Arguer(typeset, has_appendix=True)
    if not is_composition(term) and arguer.shorten(node):
        if arguer.result.approximated:
            entitle(page, "An approximation to", arguer.result.approximated, "An approximation")
        else:
            entitle(page, "Derivation of", arguer.result.left, "A derivation")
        _result(arguer, term)
        _compare_entries(typeset, arguer.result.by_entries)
        return
    try:
        composition = from_text(typeset, node)
    except ArgumentError:
        _as_it_stands(typeset, node)
        return
    entitle_composition(page, composition)
    derive_into(typeset, composition, progress, has_appendix=True)


def _result(arguer: Arguer, term: Term) -> None:
    page, label = arguer.page, arguer.page.new_label()
    arguer.introduce()
    if arguer.result.approximated:
        small = in_words([arguer.typeset.term(x) for x in term.args[1:]])
        prose(page, f"We show that, up to the terms of degree {term.data or 0} in {small},")
    else:
        page.say("We show that")
    arguer.state(label)
    prose(page, series_used(arguer.typeset, term))
    if sentence := arguer.in_one_step():
        if arguer.rates:  # their symbols may be new
            arguer.typeset.resume()
            arguer.typeset.explain()
        recall_rules(arguer.typeset, term, arguer.first_line)
        prose(page, sentence)
        return
    arguer.typeset.resume()
    arguer.typeset.explain()
    say_perturbation(arguer.typeset, term)
    recall_rules(arguer.typeset, term, arguer.first_line)
    arguer.show_lines(is_stated=True)
    page.say(f"This proves {page.cite(label)}.")
    page.run_on(len(page.blocks) - 1)


def _has_groups(term: Term) -> bool:
    """Return whether it holds a matrix that is only declared to be in a group or in its Lie algebra."""
    traits = GROUP_TRAITS | ALGEBRA_TRAITS
    return any(x.op is core.MEMBER and x.type.is_square and x.type.traits & traits for x in subterms(term))


def _as_it_stands(typeset: Typesetter, node: tree.Node) -> None:
    """Show an expression that has no shorter form, with its entries if it has any to show."""
    page, program, left = typeset.page, typeset.program, typeset.tree(node)
    term = program.term(node)
    entitle(page, "Derivation of", left, "A derivation")
    steps = []
    if not _has_groups(term):
        value = as_written(closed_form_in(program, node), program.scope.convention)
        right = typeset.values(value)(value)
        steps = [] if looks_the_same(left, right) else [right]
    conditions = where_defined(typeset, term)
    typeset.explain()
    page.say("No shorter form was found" + (". Multiplied out, it is" if steps else " for"))
    page.equation(left, *steps, boxed=True)
    if conditions:
        page.listed("This holds where", conditions)


def _compare_entries(typeset: Typesetter, pairs: list[tuple[Term, Term]]) -> None:
    if pairs:
        typeset.page.appendix("Entry by entry")
    for left, right in pairs:
        sides = list(map(typeset.term, (left, right)))
        if common := _common_entries(typeset, right):
            typeset.explain()
            prose(typeset.page, f"In the equation ${sides[0]} = {sides[1]}$ the entries of both sides come to")
            typeset.page.equation(common)
        else:
            prose(
                typeset.page,
                f"In the equation ${sides[0]} = {sides[1]}$ the entries are too long to print. Their differences"
                " reduce to zero by exact algebra, with any rotation written by its unit quaternion.",
            )


def _common_entries(typeset: Typesetter, term: Term) -> str:
    """Return the entries of a term as LaTeX, or "" if they are long or need a rotation's quaternion."""
    program = typeset.program
    with suppress(*GIVES_UP):
        has_groups = _has_groups(term)
        value = program.entries(FOR_NUMBERS if has_groups else None).value(term)
        if all(is_small(x, _ENTRY_NODES) and not x.has(sp.Piecewise) for x in entries(value)):
            shown = as_written(
                closed_form(value, [] if has_groups else list(memberships(term))), program.scope.convention
            )
            if not any(is_internal(x.name) or is_hidden_coordinate(x.name) for x in symbols_in(shown)):
                return typeset.values(shown)(shown)
    return ""
