"""An expression to simplify, with all that its program knows: names, assumptions and the convention."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from ... import limits
from ...errors import LimitError
from ...geometry.values import entries, is_small, nodes, symbols_in
from ...notation.names import before_rate
from ...notation.plain.printer import plain
from ...proof.answers import Printed, read_result
from ...proof.checker.laws import Chain, Hypotheses
from ...proof.checker.words import Sum, Words
from ...proof.decide import GIVES_UP, Prover
from ...proof.statement.program import FOR_NUMBERS, Program
from ...terms import core
from ...terms.calculus.derivatives import DERIVATIVES, RATE
from ...terms.calls import as_written
from ...terms.domains import conditions
from ...terms.entries import memberships
from ...terms.members import Member
from ...terms.operators import Identity, apply, picked
from ...terms.scope import Definition, Scope
from ...terms.symbols import is_entry, is_hidden_coordinate, is_internal
from ...terms.table import ROWS_OF_GROUP
from ...terms.templates import Condition, filled
from ...terms.term import Term, subterms
from ...terms.types import MAT3, PRINCIPAL, SKEW
from ..entries.closed_form import closed_form
from ..entries.factoring import factored
from ..entries.rewriting import Work
from ..laws.normalising import Normaliser
from .blocks import spans
from .dependence import Dependence
from .folding import Folder
from .lengths import Lengths
from .writing import Writer

_CONVERSIONS = frozenset(("to_quaternion", "to_rotvec", "to_gibbs", "to_mrp", "to_euler", "logm", "qlog"))
_SKEW_PARTS = ("vee(x - x^T)", "vee(x - x^T)^T")
_INVERSE_JACOBIANS = [op for rows in ROWS_OF_GROUP.values() for op in rows.values() if "jacobian_inverse" in op.name]
_ENTRY_NODES, _ENTRY_TERMS = 1500, 400


class Guess(NamedTuple):
    """A term that may equal the question. It is not yet proved."""

    term: Term
    provided: tuple[Condition, ...] = ()  # what it takes for granted beyond the question's own conditions


class Question:
    def __init__(self, program: Program, term: Term, scope: Scope) -> None:
        if term.size > limits.SHORTENED:
            raise LimitError(f"written out, this has more than the limit of {limits.SHORTENED:,} operations")
        self.program, self.term, self.scope = program, term, scope
        self.assumed = [one for statement, then in scope.assumptions for one in program.assumed(statement, then)]
        sides = [side for one in self.assumed for side in (one.left, one.right)]
        program.check_casts([*sides, term], scope)
        self.facts = [*self.assumed, *conditions(*sides, term)]
        self.words, self.names = Words(), self._names()
        outside_names = subterms(term, into=lambda x: x not in self.names or x is term)
        asked = {x.op.name for x in outside_names if x is term or term.op.name == "vee"} & _CONVERSIONS
        self.length = Lengths(self.names, frozenset(asked), scope.convention)
        self.write = Writer(self.names, scope.convention, len(scope.times), list(program.meaning.unknowns))
        self._closed: dict[Term, Term | None] = {}
        self.prover = Prover()
        self._dependence, self._entry_work = Dependence(program.entries()), Work(limits.ENTRY_WORK)

    def _names(self) -> dict[Term, str]:
        """Return the name of each defined term, but for those that would only restate the question."""
        names: dict[Term, str] = {}
        for name, meaning in self.scope.names.items():
            if isinstance(meaning, Definition) and meaning.parameters is None:
                value = self.program.meaning.definition(meaning)
                if not isinstance(value, Identity) and value.args and not self._restates(value):
                    names.setdefault(value, name)
        return names

    def _restates(self, value: Term) -> bool:
        """Return whether the value is or holds the question. A velocity holds a rate, and may still express it."""
        return value is self.term or (self.term.op is not RATE and self.term in subterms(value))

    def known(self, more: list[Condition] | None = None) -> Hypotheses:
        return Hypotheses([*self.facts, *(more or ())], self.program.entries(), self.prover, self.words)

    def normal_form(self, term: Term, known: Hypotheses, gentle: bool = False) -> Sum:
        """Return the term rewritten by the laws. `gentle` leaves out those that lengthen a formula."""
        return (
            Normaliser(self.words, lambda entry: not (gentle and "expands" in entry.marks))
            .normalise(Chain(known, term))
            .state
        )

    def folded_forms(self, term: Term, known: Hypotheses) -> list[Term]:
        """Return the term's normal forms, gentle and full, with their common factors taken out."""
        forms = []
        for gentle in (True, False):
            with suppress(*GIVES_UP):
                normal = self.normal_form(term, known, gentle)
                forms += [self.fold(normal), self.fold(self.fold.by_laws(normal))]
        return forms

    @cached_property
    def fold(self) -> Folder:
        """The folder that recognises each name, as it was written and in each of its normal forms."""
        named: dict[Term, Term] = {}
        known = self.known()
        for term in self.names:
            with suppress(*GIVES_UP):
                for form in (Chain(known, term).state, *(self.normal_form(term, known, x) for x in (True, False))):
                    if self.length(form.term) > 1:
                        named.setdefault(form.term, term)
        return Folder(self.words, self.length, named)

    def read(self, text: str, like: Term) -> Term:
        """Return what a text would mean to the program, in the shape of another term."""
        return read_result(self.program, self.scope, Printed(text), like)

    def by_entries(self, term: Term, work: Work | None = None) -> Term | None:
        """Return the closed form of a term's entries, or None unless they are short and have no branches."""
        if term not in self._closed:
            self._closed[term] = None
            with suppress(*GIVES_UP):
                self._closed[term] = self._closed_form(term, work or Work(limits.ENTRY_WORK))
        return self._closed[term]

    def least_entry_length(self, term: Term) -> float:
        """Return a length that the closed form of a term is unlikely to be below, or zero where equations tie it."""
        with suppress(*GIVES_UP):
            if all(one.relation != "==" for one in self.assumed) and not any(memberships(term)):
                return self._dependence.least_length(term)
        return 0

    def try_entries(self, term: Term) -> Term | None:
        """Return the closed form of a term's entries, unless it is plainly no shorter or the allowance is used up."""
        if term not in self._closed:
            expanded = 2 ** len({x.args[k] for x in subterms(term) for k in x.op.angles})  # terms in cos(a + b + …)
            if expanded > self._entry_work.left or self.least_entry_length(term) >= self.length(term):
                return None
            self._entry_work.spend(expanded)
        return self.by_entries(term, self._entry_work)

    def _closed_form(self, term: Term, work: Work) -> Term | None:
        groups = [x for x in subterms(term) if x.op is core.MEMBER and x.type.is_matrix and x.type.cols > 1]
        if len(groups) > 2:
            return None
        value = self.program.entries(FOR_NUMBERS if groups else None).value(term)
        parts = list(nodes(entries(value)))
        work.spend(len(parts))
        if len(parts) > _ENTRY_NODES or any(x.is_Piecewise for x in parts):
            return None
        assumed = [given for one in self.assumed for given in self.program.entries().givens(one)]
        givens = [] if groups else [*memberships(term), *assumed]
        short = closed_form(value, givens, _ENTRY_TERMS, work)
        short = factored(short, givens) if term.op.name == "det" else short
        if not all(is_small(x, 300) for x in entries(short)) or any(_is_hidden(x.name) for x in symbols_in(short)):
            return None
        convention = self.scope.convention
        return self.read(plain(as_written(short, convention), self.program.order, convention.row_vectors), term)

    def blocks(self, *forms: Term) -> list[Term]:
        """Return the terms that an answer is likely to be made of: parts of the question, and some made of those."""
        found = [x for x in subterms(self.term, *self.names, *forms) if x.type.kind != "text" and not x.op.demands]
        own = {meaning for meaning in self.scope.names.values() if isinstance(meaning, Member)}
        found = [x for x in found if all(y.data in own for y in subterms(x) if y.op is core.MEMBER)]
        found += self._rates(found)
        found += _skew_parts(found)
        found += [derived for x in dict.fromkeys(found) for derived in _derived(x)]
        return [x for x in dict.fromkeys(found) if self.length(x) < 60]

    def _rates(self, parts: list[Term]) -> list[Term]:
        """Return the rates of the members that move and of the named velocities, if any part is a rate."""
        rates = []
        for clock in {x.data for x in parts if x.op is RATE}:
            moving = [x for x in parts if x.op is core.MEMBER and clock.moves(x.data.label)]
            rates += [Term(RATE, x, data=clock) for x in (*moving, *self.length.velocities)]
        return rates


def _skew_parts(parts: list[Term]) -> list[Term]:
    """Return the skew parts of the matrices under a trace, which make its gradient, if any part is a derivative."""
    if not any(x.op in DERIVATIVES for x in parts):
        return []
    traced = [y for x in parts if x.op.name == "trace" for y in subterms(x) if y.type.shape == (3, 3)]
    return [filled(text, [x]) for x in traced if not x.has(SKEW) for text in _SKEW_PARTS]


def _derived(term: Term) -> Iterator[Term]:
    """Yield the terms that a textbook would make of a part of the question, however long that part is."""
    for angle in (term.args[k] for k in term.op.angles):
        yield from (apply(name, angle) for name in ("sin", "cos", "Rx", "Ry", "Rz"))
    if term.op is core.MEMBER and term.type == MAT3:
        yield apply("det", term)
    if term.type.is_quaternion:
        yield from (apply("scalar_part", term), apply("vec", term), apply("hat", apply("vec", term)))
    if term.type.cols == 1 and term.type.rows > 3 and term.op is not core.PARTS:
        yield from (picked(term, rows, [0]) for rows in spans(term.type.rows))
    if term.has(PRINCIPAL):
        yield from (Term(op, term) for op in _INVERSE_JACOBIANS if op.takes[0] == term.type.bare)


def _is_hidden(name: str) -> bool:
    """Return whether a symbol has no spelling of its own in the notation."""
    return is_hidden_coordinate(name) or is_internal(name) or (is_entry(name) and before_rate(name) != name)
