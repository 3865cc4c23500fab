"""An equation that begins with a name: a definition, or a second formula for that name and so a claim."""

from __future__ import annotations

from contextlib import suppress
from copy import copy

from ...analysis.repair.edits import FACTOR, TERM, TRANSPOSE
from ...analysis.repair.numeric_filter import unknowns_in, with_sides
from ...analysis.repair.search import is_variation
from ...errors import NotationError, SymrotError
from ...geometry.values import Value
from ...notation import tree
from ...notation.latex.parse.approximations import refuse_remainders
from ...notation.latex.parse.statements import Equation, Head
from ...notation.latex.symbols.context import FUNCTION, SCALAR, UNKNOWN
from ...notation.latex.symbols.meanings import AXES
from ...proof.decide import PROVED, REFUTED
from ...terms.script import kind_of_type
from ...terms.term import Term
from ..context.declarations import assume_unit
from ..context.formula import Formula, doubts_of, undeclared_in
from ..context.memory import Binding, Memory, names_in
from .attempts import Attempt
from .evidence import agreeing_entries
from .trial import DEFINITION, Outcome, Trial
from .turns import Turns, is_orthogonal, is_turn


class Definer:
    """The judge of one formula whose left side is a name, perhaps with parameters."""

    def __init__(self, memory: Memory, turns: Turns, formula: Formula, equation: Equation, head: Head) -> None:
        self.memory, self.turns, self.formula, self.equation, self.head = memory, turns, formula, equation, head
        letter = head.letter
        self.name = "R" + AXES[letter.below] if is_turn(head) else equation.symbols.known_name(letter) or letter.name
        self.old = memory.entries.get(self.name)
        self.is_update = False  # whether the name is on both sides

    def outcome(self) -> Outcome | None:
        """Take the first link for a definition and return its outcome, or return None if it is a claim after all."""
        if not self._may_define():
            return None
        if general := self._general_again():
            return general
        try:
            body = self._body()
        except SymrotError as error:
            if not self.old or self.old.is_definition:
                self.memory.forget(self.head.letter.name)
            return Outcome(DEFINITION, f"it is not carried forward: {error.message}")
        entry = self._entry(body)
        needs = self.memory.needs_of(entry)
        self.is_update = self.name in needs
        if self.is_update or self.name in self.memory.with_needs(needs):
            return None
        return self._define(entry, body)

    def _may_define(self) -> bool:
        """Return whether the left side is a name, and one that no comment has defined."""
        if self.old:
            return not (self.old.explicit and self.old.is_definition)
        return is_turn(self.head) or self._is_free()

    def _body(self) -> tree.Node:
        """Return the right side, or raise an error if it cannot stand for a name."""
        body = self.equation.side(1)
        if any(token.text == r"\pmod" for token in self.formula.piece.sides[-1]):
            raise NotationError("it takes a remainder")
        self.equation.symbols.refuse_imaginary([body])
        refuse_remainders(body)
        return body

    def _define(self, entry: Binding, body: tree.Node) -> Outcome | None:
        """Judge the definition of a basic rotation or a restatement, and keep any other."""
        typed = self._typed(entry, body)
        is_typed_out = isinstance(body, tree.Brackets) and len(self.equation.relations) == 1
        doubts = [*self.formula.doubts, *self.formula.denials, *map(str, self.equation.symbols.choices.met)]
        if typed and is_turn(self.head):
            if not isinstance(body, tree.Brackets):
                return None
            if is_typed_out and typed.program.term(body).type.is_matrix:
                return self.turns.define(self.equation, self.name, entry, _value(typed), doubts)
        if self.old and self.old.is_definition and (again := self._restated(typed)):
            return again
        self._keep(entry, typed.program.term(typed.link.sides[0]) if typed else None)
        if typed and is_typed_out and not doubts and typed.program.term(body).type.is_square and self.name[0] in "RCQ":
            return self.turns.nearest(self.equation, self.name, body, _value(typed)) or Outcome(DEFINITION)
        return Outcome(DEFINITION)

    def _general_again(self) -> Outcome | None:
        """Undo a numeric example of a name, and return an outcome, if the link holds for any member of its set."""
        if not self.old or not self.old.general:
            return None
        self.memory.entries[self.name] = self.old.general
        with suppress(SymrotError):
            if self._as_claim().attempt().is_proved():
                return Outcome(DEFINITION)
        self.memory.entries[self.name] = self.old
        return None

    def _is_free(self) -> bool:
        """Return whether the left side is a new name, and not a part, a short form or the like."""
        letter, fresh = self.head.letter, self.formula.read(self.memory)
        if self.head.parameters or (letter.base in "cs" and letter.below):  # c₁ = cos θ₁ defines the short form
            return True
        with suppress(SymrotError):
            return getattr(fresh.side(0), "name", "") in fresh.symbols.free
        return True

    def _entry(self, body: tree.Node) -> Binding:
        parameters, names = tuple(x.name for x in self.head.parameters or ()), names_in([body])
        if is_turn(self.head) and len(names) == 1 and isinstance(body, tree.Brackets):
            parameters = tuple(names)  # R_x(θ) written with α is still the turn through its argument
        entry = Binding(tree.Let(self.equation.place, self.name, parameters or None, body), bold=self.head.letter.bold)
        entry.undeclared = {name: sure for name, sure in undeclared_in(self.equation).items() if name != self.name}
        entry.doubts = tuple(doubts_of(self.equation))
        if not set(parameters) <= set(names):  # as in V(x) = 0
            entry.denial = f"what defines {self.name} may only be a condition on it"
        return entry

    def _typed(self, entry: Binding, body: tree.Node) -> Attempt | None:
        memory, parameters = copy(self.memory), getattr(entry.statement, "parameters", None) or ()
        memory.entries = {x: one for x, one in memory.entries.items() if x not in parameters or one.member_of}
        with suppress(SymrotError):
            return Trial(memory, tree.Assert(body.place, (body, body), ("==",)), entry.undeclared).attempt()
        return None

    def _keep(self, entry: Binding, term: Term | None) -> None:
        """Remember a definition, or a condition if it only gives a scalar a value. `term` is its body, if typed."""
        memory, name, old, parameters = self.memory, self.name, self.old, self.head.parameters or []
        assert isinstance(entry.statement, tree.Let)
        if term and term.type.is_scalar and not unknowns_in(term) and not parameters:
            memory.entries.pop(name, None)  # θ = 90° holds for a while, and is no definition of θ
            sides = (tree.Name(self.head.letter.place, name), entry.statement.body)
            memory.remember(tree.Assume(self.equation.place, sides, ("==",)), self.formula.line)
            return
        entry.kind = FUNCTION if parameters else kind_of_type(term.type) if term else UNKNOWN
        entry.size = term.type.size if term else 3
        entry.undeclared = {x: sure for x, sure in entry.undeclared.items() if x not in [p.name for p in parameters]}
        if old:
            _inherit(entry, old, term)
        if not term and not entry.bold and not name[0].isupper():
            memory.entries.pop(name, None)
        elif term or not (old and old.explicit):
            memory.set(name, entry)

    def _restated(self, typed: Attempt | None) -> Outcome | None:
        """Return the outcome of a second formula for a name as a claim, or None if it gives the name a new meaning."""
        with suppress(SymrotError):
            trial = self._as_claim()
            if self._is_new_scalar(trial.attempts()):
                return None
            outcome = trial.run(self.turns.are_known())
            if outcome.status == PROVED or outcome.advice:
                return outcome
            if outcome.status == REFUTED and typed and self._is_slip(trial, outcome, typed):
                return outcome
        return None

    def _as_claim(self) -> Trial:
        fresh = self.formula.read(self.memory)
        return self.formula.trial(self.memory, fresh, {k: fresh.side(k) for k in (0, 1)})

    def _is_new_scalar(self, attempts: list[Attempt]) -> bool:
        """Return whether a scalar gets another value, and not another formula in the same several unknowns."""
        if not (all(attempt.looks_false() for attempt in attempts) and self.old and self.old.kind == SCALAR):
            return False
        left, right = (set(unknowns_in(x)) for x in attempts[-1].program.sides(attempts[-1].link))
        return left != right or len(left) < 2 or bool(self.formula.doubts)

    def _is_slip(self, trial: Trial, refuted: Outcome, typed: Attempt) -> bool:
        """Return whether a formula that differs from the name's definition is a slip in working that out."""
        false, edit = trial.false, refuted.edit
        if not false or is_orthogonal(_value(typed)):
            return False
        if edit and unknowns_in(*typed.program.sides(typed.link)):
            is_other = edit.kind in (TERM, FACTOR) or self.memory.is_stale(self.name)
            is_other |= edit.kind == TRANSPOSE and edit.old is trial.statement.sides[0]
            is_other |= _is_opposite(false)  # as the other quaternion of a rotation is
            return not is_other and not is_variation(false.numeric_filter, false.link)
        return is_orthogonal(false.claim.left) and bool(refuted.reason or agreeing_entries(false.claim))


def _inherit(entry: Binding, old: Binding, term: Term | None) -> None:
    """Give a new definition what still holds of the name: the set that it is an example of, and its unit length."""
    if term and not unknowns_in(term):
        entry.general = old if old.member_of else old.general
    if old.member_of in ("S2", "S3") and assume_unit(entry):
        entry.said = old.said


def _is_opposite(false: Attempt) -> bool:
    left, right = false.link.sides
    return false.numeric_filter.holds(with_sides(false.link, [left, tree.Unary(right.place, (right,), "-")]))


def _value(typed: Attempt) -> Value:
    return typed.program.evaluate(typed.link.sides[0]).value
