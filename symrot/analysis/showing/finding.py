"""The shortest entries that are proved equal to a term: it is simplified first, where that may help."""

from __future__ import annotations

from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from ...algebra.entries.closed_form import closed_form
from ...algebra.entries.factoring import factored
from ...algebra.laws.proving import find_law_proof
from ...errors import LimitError, SymrotError
from ...geometry.given import Given
from ...geometry.scalars import Entire, released, sqrt
from ...geometry.values import Scalar, Value, entries, like, nodes, symbols_in
from ...notation.latex.write.printer import RELATIONS
from ...notation.latex.write.trees import written
from ...proof.answers import (
    Change,
    MergedTurns,
    PartByEntries,
    Printed,
    Replay,
    ShortPart,
    accept_short_form,
    givens_about,
    replaced,
)
from ...proof.decide import GIVES_UP, holds
from ...proof.search.normal_forms import open_conditions
from ...proof.statement.program import FOR_NUMBERS, PLAIN, Program
from ...proof.turns import with_turns_merged
from ...terms import core
from ...terms.calculus.derivatives import DERIVATIVES, VELOCITY, is_in_group
from ...terms.domains import conditions
from ...terms.entries import Entries, Reading
from ...terms.operators import from_value
from ...terms.symbols import is_hidden_coordinate
from ...terms.templates import Condition
from ...terms.term import Term, subterms
from .conversions import branches_in, entry_terms, has_algorithm, is_algorithm
from .names import free_name
from .scalars import length, with_angles_recognised, with_assumed_values, without_bars
from .spelled import Spelled

if TYPE_CHECKING:
    from ...algebra.simplify.question import Question

_FEW_GROUPS = 2  # declared rotations or motions; more have too many entries to try those first
_SHORT_ENTRY = 3  # leaves in an entry that is not worth simplifying
_SHORT_SCALARS = 14  # the same where there are only scalars, as there the entries say the most
_CONDITION_CHARACTERS = 160
_CONVERSION_TERMS, _CONVERSION_LEAVES, _LONGEST_NAME = 300, 150, 24


@dataclass
class Found:
    value: Value
    unexpanded: Value | None = None  # the same value before it was multiplied out
    divisors: list[Scalar] = field(default_factory=list)  # they must not be zero, though the expression allows it
    conditions: list[Spelled] = field(default_factory=list)
    definitions: dict[sp.Symbol, Value] = field(default_factory=dict)
    unsolved: list[str] = field(default_factory=list)  # conversions that are left by name
    whole: str = ""  # the short form in whole matrices
    changes: tuple[Change, ...] = ()  # from the question to the term that has these entries
    reading: Reading = PLAIN  # of that term


def constant_entries(program: Program, term: Term) -> Found | None:
    """Return the entries of a term as they stand, or None if it has unknowns. Decimals need no closed form."""
    value = program.entries().value(term)
    return None if symbols_in(value) else Found(value)


def find(program: Program, term: Term) -> Found:
    return _Finder(program, term).best()


class _Short(NamedTuple):
    change: ShortPart
    term: Term  # what its text reads as
    provided: list[Condition]  # beyond the conditions of the part itself


class _Finder:
    def __init__(self, program: Program, term: Term) -> None:
        self.program, self.asked = program, term
        self.notes = Found(sp.S.Zero)

    @cached_property
    def question(self) -> Question:
        return self._question(self.asked)

    def _question(self, term: Term) -> Question:
        from ...algebra.simplify.question import Question

        return Question(self.program, term, self.program.scope)

    def best(self) -> Found:
        term, direct = with_turns_merged(self.asked, self.program.entries(), find_law_proof), None
        if term is not self.asked:
            self.notes.changes += (MergedTurns(find_law_proof),)
        is_converted = has_algorithm(term, self.program.entries(FOR_NUMBERS))
        if not is_converted and len(_groups(term)) <= _FEW_GROUPS:
            if not _may_simplify(term):
                return self._entries(term)
            with suppress(LimitError):
                direct = self._entries(term)
            enough = _SHORT_ENTRY if _members(term) or _converts(term) else _SHORT_SCALARS
            if direct and length(direct.value) <= enough * len(entries(direct.value)):
                return direct
        short = self._simplified(term)
        if direct and short is None:
            return direct
        whole = self._advice(short) if short else ""
        term = self._use(short) if short else term
        try:
            found = self._entries(self._without_branches(term))
        except LimitError as error:
            if direct is None:
                advice = f"; `symrot simplify` gives {whole}" if whole else ""
                raise LimitError(error.message + advice) from None
            found = direct
        return replace(direct if direct and length(direct.value) <= length(found.value) else found, whole=whole)

    def _simplified(self, term: Term) -> _Short | None:
        """Return a shorter form of a term, if there is one whose conditions are short enough to read."""
        from ...algebra.simplify.simplifying import simplified

        with suppress(*GIVES_UP):
            answer = simplified(question := self._question(term))
            own = conditions(term)
            provided = [one for one in answer.conditions if one not in own]
            if answer.steps and sum(len(self.question.write.condition(x)) for x in provided) <= _CONDITION_CHARACTERS:
                text = question.write.text(answer.term)
                change = ShortPart(term, text, answer.replay, question.prover)
                return _Short(change, question.read(text, term), provided)
        return None

    def _advice(self, short: _Short) -> str:
        """Return the text of a short form, if it passes the gate. The entries that are shown may not rest on it."""
        part, text, replay, prover = short.change
        with suppress(*GIVES_UP):
            printed = Printed(text, conditions=list(map(self.question.write.condition, short.provided)))
            accept_short_form(self.program, self.program.scope, part, printed, replay, prover)
            return text
        return ""

    def _use(self, short: _Short) -> Term:
        self.notes.changes += (short.change,)
        for one in short.provided:
            write = self.question.write
            left, right = (written(write.node(side), self.program.scope) for side in (one.left, one.right))
            said = Spelled(write.condition(one), f"{left} {RELATIONS[one.relation]} {right}")
            self.notes.conditions = list(dict.fromkeys([*self.notes.conditions, said]))
        return short.term

    def _without_branches(self, term: Term) -> Term:
        """Return a term with each outermost conversion worked out, or left by name."""
        values = self.program.entries(FOR_NUMBERS)
        while part := _outermost_algorithm(term, values):
            term = replaced(term, part, self._converted(part))
        return term

    def _converted(self, term: Term) -> Term:
        short = self._simplified(term) if term is not self.asked else None
        if short and not has_algorithm(short.term, self.program.entries(FOR_NUMBERS)):
            return self._use(short)
        if not _members(term) or self.program.scope.assumptions:
            with suppress(SymrotError):  # the assumptions may settle which branch is taken
                reading = FOR_NUMBERS if _groups(term) else PLAIN
                value = self.program.entries(reading).value(term)
                givens = givens_about(self.program, term, value, reading)
                value = closed_form(with_assumed_values(value, givens), givens, _CONVERSION_TERMS)
                if not branches_in(value) and length(value) <= _CONVERSION_LEAVES:
                    self.notes.changes += (PartByEntries(term, value, reading),)
                    return from_value(value)
        value, read = self._by_name(term), self._as_read(term)
        self.notes.changes += (PartByEntries(read, value, FOR_NUMBERS),)
        return from_value(value)

    def _as_read(self, term: Term) -> Term:
        """Return a term as its text reads back, if that groups its entries in another way."""
        values, text = self.program.entries(FOR_NUMBERS), self.question.write.text(term)
        if values.value(read := self.question.read(text, term)) == values.value(term):
            return term
        self.notes.changes += (ShortPart(term, text, Replay(), self.question.prover),)
        return read

    def _by_name(self, term: Term) -> Value:
        """Return the value of a conversion with a symbol for each entry that has branches."""
        scope, write = self.program.scope, self.question.write
        value, whole = self.program.entries(FOR_NUMBERS).value(term), write.node(term)
        text = write.text(term)
        if text not in self.notes.unsolved:
            self.notes.unsolved.append(text)
        if len(text) > _LONGEST_NAME and not term.type.is_scalar:
            body = Spelled(text, written(whole, scope))
            known = {old: name for name, old in self.notes.definitions.items()}
            name = known.get(body) or free_name(("u", "e", "g"), self.program, self.notes.definitions)
            self.notes.definitions[name] = body
            write = write.with_names({**write.names, term: name.name})
        named: dict[Scalar, Scalar] = {}
        for entry, part in zip(entries(value), entry_terms(term, scope.convention.scalar_last), strict=True):
            if not entry.is_Number and entry not in named:
                named[entry] = Spelled(write.text(part), written(write.node(part), scope))
                named[-entry] = -named[entry]
        return like(value, (named.get(entry, entry) for entry in entries(value)))

    def _entries(self, term: Term) -> Found:
        """Return the closed form of a term's entries.

        A rotation's entries say more than the quaternion that it is made of, but only that shows what cancels.
        """
        groups = _groups(term)
        if not groups or (len(groups) <= _FEW_GROUPS and (_is_repeated(term) or term.type.is_scalar)):
            with suppress(LimitError) if groups else nullcontext():
                found = self._entries_in(term, PLAIN)
                if not any(
                    is_hidden_coordinate(x.name) and not isinstance(x, Spelled) for x in symbols_in(found.value)
                ):
                    return found
        return self._entries_in(term, FOR_NUMBERS)

    def _entries_in(self, term: Term, reading: Reading) -> Found:
        exact = released(self.program.entries(reading).value(term))
        givens = givens_about(self.program, term, exact, reading)
        raw = with_assumed_values(exact, givens)
        value = closed_form(with_angles_recognised(without_bars(raw)), givens)
        if any(part.op.name == "det" for part in subterms(self.asked)):
            value = like(value, (factored(entry, givens) for entry in entries(value)))
        squares = dict.fromkeys(z for node in nodes(entries(raw)) if isinstance(node, Entire) for z in node.divisors())
        divisors = [_root(z) for z in squares if open_conditions(Given(z, "!="), givens)]
        if divisors and not _divides(value) and holds(list(zip(entries(value), entries(raw), strict=True)), givens):
            divisors = []
        return replace(self.notes, value=value, unexpanded=raw, divisors=divisors, reading=reading)


def _outermost_algorithm(term: Term, values: Entries) -> Term | None:
    """Return the first conversion with branches, or derivative of one, that is inside no other."""
    if not has_algorithm(term, values):
        return None
    if term.op in (*DERIVATIVES, VELOCITY) or is_algorithm(term, values):
        return term
    return next(filter(None, (_outermost_algorithm(x, values) for x in term.args)))


def _divides(value: Value) -> bool:
    return any(node.is_Pow and node.exp.is_negative for node in nodes(entries(value)))


def _root(square: Scalar) -> Scalar:
    """Return something simple that is zero exactly where a square is."""
    rest = square.as_content_primitive()[1]
    return rest.base if rest.is_Pow and rest.exp == 2 else sqrt(rest)


def _members(term: Term) -> list[Term]:
    return [part for part in subterms(term) if part.op is core.MEMBER]


def _groups(term: Term) -> list[Term]:
    return [x for x in _members(term) if is_in_group(x.type) and x.type.is_matrix]


def _is_repeated(root: Term) -> bool:
    """Return whether a declared vector, matrix or quaternion is used more than once."""
    uses: dict[Term, int] = {}
    for term in subterms(root):
        uses[term] = (term.op is core.MEMBER) + sum(uses[x] for x in term.args)
    return uses[root] > len(_members(root))


def _converts(term: Term) -> bool:
    return any(part.op.branches or part.op.turns == "argument" for part in subterms(term))


def _may_simplify(term: Term) -> bool:
    return _is_repeated(term) or _converts(term) or any(part.op in DERIVATIVES for part in subterms(term))
