"""What each equation of a document defines, declares or claims, and the outcome of its links together."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

from ..analysis.repair.edits import MOST_EDITS, Edit, small_edits
from ..analysis.repair.search import is_variation
from ..errors import NotationError, SymrotError, counted
from ..geometry.values import entries
from ..notation import tree
from ..notation.latex.parse.statements import Equation
from ..notation.latex.symbols.choices import Choices, each_reading
from ..notation.latex.symbols.context import SCALAR
from ..notation.latex.tokens.cursor import is_letter
from ..proof.decide import PROVED, REFUTED, UNDECIDED
from .context.declarations import membership, unit_length
from .context.formula import Formula, readable_sides, undeclared_in
from .context.memory import Memory
from .judge.approximations import approximation
from .judge.definitions import Definer
from .judge.frames import Frames
from .judge.known_formulas import recognised, slip_in
from .judge.rereading import first_reading, rereadings, with_vector_parameters
from .judge.runs import Row, extended, wholes
from .judge.trial import CONDITION, DEFINITION, DOUBTFUL, SKIPPED, UNDECLARED, UNREAD, Outcome, Trial
from .judge.turns import Turns, is_turn

_SEVERITY = (DEFINITION, PROVED, SKIPPED, UNDECIDED, REFUTED)
_MANY_LETTERS = 10  # in a link that is one edit from an identity by no chance
_FEWEST_TOKENS = 8  # of a side that is worth comparing with another


class EquationReader:
    """The judge of a document's equations in turn, which remembers what each has said."""

    def __init__(self) -> None:
        self.memory = Memory()
        self.turns = Turns(self.memory)
        self._frames = Frames()
        self._run: list[Row] = []
        self.trial: Trial | None = None  # the one in progress
        self.so_far: Outcome | None = None  # what stands if time runs out
        self._defined: dict[tree.Node, tuple[Formula, Outcome]] = {}  # by the body of each definition
        self._stated: dict[Hashable, tuple[Formula, Outcome]] = {}  # the last formula for each left side

    def read(self, whole: Formula) -> Outcome:
        self.trial = self.so_far = None
        signs = [token.text for token in whole.piece.relations]
        formula = whole.with_sides([0, *(k + 1 for k, sign in enumerate(signs) if sign != r"\in" or not k)])
        equation = formula.read(self.memory)
        if r"\in" in equation.relations:
            return membership(self.memory, equation)
        if set(equation.relations) & {*tree.INEQUALITIES, "!="}:
            with suppress(SymrotError):
                self._remember(equation, {k: equation.side(k) for k in range(len(formula.piece.sides))}, formula.line)
            return Outcome(SKIPPED, "an inequality", why=CONDITION)
        with with_vector_parameters(self.memory, formula):
            outcome, name = self._chain(formula)
        self.so_far = outcome
        outcome = self._compared(formula, equation, outcome)
        if outcome.edit:
            outcome.repair = whole.repaired(outcome.edit, outcome.memory or self.memory)
        if (entry := self.memory.entries.get(name)) and isinstance(entry.statement, tree.Let):
            self._defined[entry.statement.body] = whole, outcome
            if outcome.status == REFUTED:
                self._mend(name, outcome.edit, formula.line)
        self.so_far = outcome
        with suppress(SymrotError):
            self._frames.follow(formula, outcome)
            self._follow_run(whole, outcome, name)
        return outcome

    def _compared(self, formula: Formula, equation: Equation, outcome: Outcome) -> Outcome:
        """Return the outcome after comparing an unproved equation with the standard formulas and with earlier ones."""
        if outcome.status != PROVED and not outcome.edit and not formula.denials:
            outcome = recognised(formula, self.memory) or outcome
        if outcome.status == SKIPPED and not outcome.advice:
            outcome = self._beside_earlier(formula) or outcome
        if set(equation.relations) == {"=="} and not formula.denials and outcome.status != REFUTED:
            self._stated[self._subject(formula)] = formula, outcome
        return outcome

    def _follow_run(self, formula: Formula, outcome: Outcome, name: str) -> None:
        """Add a scalar equation to the current run, and look for a slip that shows only in the run as a whole.

        The slip is reported at its own equation.
        """
        equation = formula.read(self.memory)
        value = readable_sides(equation).get(len(equation.relations))
        if value is None or outcome.status == REFUTED or formula.denials or equation.symbols.kind_of(value) != SCALAR:
            self._run = []
            return
        self._run = extended(self._run, Row(formula, value, undeclared_in(equation), outcome, name))
        for whole, rows in wholes(self._run):
            undeclared = {name: sure for row in rows for name, sure in row.undeclared.items()}
            slip = slip_in(whole, self.memory, undeclared)
            for row in rows if slip else ():
                if slip and slip.edit and slip.edit.old in row.value.walk() and row.outcome.status != PROVED:
                    slip.reason = f"with the {len(rows) - 1} beside it, {slip.reason}"
                    slip.repair = row.formula.repaired(slip.edit, self.memory)
                    vars(row.outcome).update(vars(slip))
                    if self.memory.is_defined(row.name):
                        self._mend(row.name, slip.edit, row.formula.line)
                    self._run = []
                    return

    def _chain(self, formula: Formula) -> tuple[Outcome, str]:
        """Return the outcome of all the links of a formula, and the name that it defines, if any."""
        formula, unread = self._readable(formula)
        equation, name = formula.read(self.memory), ""
        outcomes: list[Outcome] = []
        if head := equation.head():
            definer = Definer(self.memory, self.turns, formula, equation, head)
            outcomes += filter(None, [definer.outcome()])
            name = "" if self.memory.entries.get(definer.name) is definer.old else definer.name
            if definer.is_update:
                formula = replace(
                    formula, doubts=(*formula.doubts, f"it may update {definer.name}, or be solved for it")
                )
        if not outcomes and (unit := unit_length(self.memory, equation)):
            return unit, ""
        for k in range(len(outcomes), len(equation.relations)):
            link = formula.with_sides([k, k + 1])
            outcome = self._link(link)
            outcomes.append((outcome.status == REFUTED and self._new_meaning(link, outcome)) or outcome)
        outcomes += unread
        if name in self.memory.entries and any(x.status == SKIPPED and not x.advice for x in outcomes):
            self.memory.entries[name].doubts += (f"the steps that work {name} out could not be followed",)
        return _together(outcomes), name

    def _readable(self, formula: Formula) -> tuple[Formula, list[Outcome]]:
        """Return a chain without the sides that are unreadable or only new names, and a skip if any was unreadable."""
        if len(formula.piece.sides) < 3:
            return formula, []
        equation, kept, unread = formula.read(self.memory), [], []
        for k in range(len(formula.piece.sides)):
            try:
                side = equation.side(k)
                if not k or not isinstance(side, tree.Name) or side.name not in equation.symbols.free:
                    kept.append(k)
            except SymrotError as error:
                is_head = k + 1 < len(formula.piece.sides) and formula.with_sides([k, k + 1]).read(self.memory).head()
                if is_head and (not k or is_turn(is_head)):
                    kept.append(k)
                else:
                    unread.append(Outcome(SKIPPED, error.message, why=UNREAD))
        return (formula.with_sides(kept), unread[:1]) if len(kept) > 1 else (formula, [])

    def _link(self, formula: Formula) -> Outcome:
        """Return the outcome of a link with its names as the document has left them, or else with other meanings."""
        outcome = self._link_in(first := first_reading(self.memory, formula), formula)
        if outcome.why == UNREAD and first is not self.memory:
            outcome = self._link_in(first := self.memory, formula)
        if outcome.status == REFUTED:  # unless other meanings make it right; they count for more if no edit mends it
            trial, is_mended = self.trial, bool(outcome.edit)
            others = (self._link_in(x, formula) for x in rereadings(first, formula, is_read=is_mended))
            right = (x for x in others if x.status == PROVED or (x.advice and not is_mended))
            outcome, self.trial = next(right, outcome), trial
        if outcome.status != SKIPPED or outcome.advice or formula.piece.relations[0].text == "≈":
            return outcome
        is_long = sum(map(is_letter, chain(*formula.piece.sides))) >= _MANY_LETTERS
        for memory in rereadings(first, formula, is_read=outcome.why not in (UNREAD, UNDECLARED) and not is_long):
            other = self._link_in(memory, formula)
            if other.status == PROVED or other.advice or _is_mended(other):
                return other
        afresh = self._link_in(_afresh(first, formula), formula) if is_long and outcome.why == UNREAD else outcome
        return afresh if _is_mended(afresh) else outcome

    def _link_in(self, memory: Memory, formula: Formula) -> Outcome:
        """Return the outcome of the first reading that is proved, or else of the likeliest whose types fit."""

        def read(choices: Choices) -> tuple[Equation, dict[int, tree.Node]]:
            equation = formula.read(memory, choices)
            return equation, {k: equation.side(k) for k in (0, 1)}

        errors, tried = list[SymrotError](), list[tuple[Outcome, Trial, Equation, dict[int, tree.Node]]]()
        for _, reading in each_reading(read):
            if isinstance(reading, NotationError):
                errors.append(reading)
                continue
            try:
                self.trial = trial = formula.trial(memory, *reading)
                outcome = trial.run(self.turns.are_known())
                if reading[0].relations == ("≈",):
                    outcome = approximation(trial, tuple(reading[1].values()), outcome)
            except SymrotError as error:
                errors.append(error)
                continue
            if outcome.status == PROVED:
                return outcome
            tried.append((outcome, trial, *reading))
        if not tried:
            return Outcome(SKIPPED, errors[0].message, why=UNREAD)
        outcome, trial, equation, sides = next((one for one in tried if one[0].advice), tried[0])
        if memory is not self.memory:
            return replace(outcome, memory=memory)
        if outcome.status == SKIPPED and not outcome.advice and equation.relations == ("==",):
            self._remember(equation, sides, formula.line)
        if outcome.status == REFUTED and not outcome.edit:
            return self._blame_definition(trial, outcome, formula.line) or outcome
        return outcome

    def _subject(self, formula: Formula) -> Hashable:
        return self.memory.section, *((x.text, x.style) for x in formula.piece.sides[0] if x.text not in "{}")

    def _beside_earlier(self, formula: Formula) -> Outcome | None:
        """Compare a formula with the last one for the same left side, and return an outcome if one edit parts them.

        The slip is in the one that the edit mends.
        """
        earlier, its_outcome = self._stated.get(self._subject(formula), (None, None))
        if not earlier or not its_outcome or its_outcome.status != SKIPPED or formula.piece.relations[0].text != "=":
            return None
        old, new = earlier.piece.sides[-1], formula.piece.sides[1]
        if min(len(old), len(new)) < _FEWEST_TOKENS or formula.doubts or earlier.doubts:
            return None
        both = replace(formula.piece, sides=[old, new], relations=formula.piece.relations[:1], tokens=old + new)
        found = self._link(replace(formula, piece=both))
        if not _is_mended(found) or not found.edit:
            return None
        if self.trial and self.trial.false and is_variation(self.trial.false.numeric_filter, self.trial.false.link):
            return None  # the same formula in another convention
        if found.edit.old.place.start >= new[0].start:
            return replace(found, reason=f"beside line {earlier.line}, {found.reason}")
        repair = earlier.repaired(found.edit, found.memory or self.memory)
        vars(its_outcome).update(vars(found), reason=f"beside line {formula.line}, {found.reason}", repair=repair)
        return Outcome(SKIPPED, f"it agrees with line {earlier.line} once that is repaired", why=DOUBTFUL)

    def _mend(self, name: str, edit: Edit | None, line: int) -> None:
        """Repair the definition of a name, so that what follows is proved with the repair or left alone."""
        entry = self.memory.entries[name]
        assert isinstance(entry.statement, tree.Let)
        for node in entry.statement.body.walk():
            if edit and node.place == edit.old.place and type(node) is type(edit.old):
                entry.statement = replace(entry.statement, body=edit._replace(old=node).applied(entry.statement.body))
                entry.said = f"{name} as repaired in line {line}"
                entry.denial = f"the definition of {name} has a slip (line {line})"
                break

    def _blame_definition(self, trial: Trial, false: Outcome, line: int) -> Outcome | None:
        """Refute a definition if one edit in it mends a false link, and then return the link's new outcome."""
        assert trial.false is not None
        for name in trial.false.used[::-1]:
            entry = self.memory.entries[name]
            if not isinstance(statement := entry.statement, tree.Let) or statement.body not in self._defined:
                continue
            formula, outcome = self._defined[statement.body]
            edits = small_edits([statement.body], [statement.body], trial.false.numeric_filter.is_scalar)
            for edit in islice(edits, MOST_EDITS if outcome.status == DEFINITION else 0):
                if trial.holds_with(name, replace(statement, body=edit.applied(statement.body))):
                    outcome.status, outcome.results, outcome.edit = REFUTED, false.results, edit
                    outcome.reason = f"line {line} is false with this definition, and holds but for {edit.kind} here"
                    outcome.repair = formula.repaired(edit, self.memory)
                    self._mend(name, edit, formula.line)
                    return Outcome(SKIPPED, f"it holds once {name} is repaired in line {formula.line}", why=DOUBTFUL)
        return None

    def _new_meaning(self, link: Formula, false: Outcome) -> Outcome | None:
        """Return the outcome of a false link that defines a rotation in the other convention or a new hat, or None."""
        equation, (result,) = link.read(self.memory), false.results
        head, left, right = equation.head(), equation.side(0), equation.side(1)
        if not isinstance(right, tree.Brackets) or not result._sides:
            return None
        if head and is_turn(head) and any(hint.kind == "transposed" for hint in result.hints):
            return Definer(self.memory, self.turns, replace(link, doubts=(), denials=()), equation, head).outcome()
        if getattr(left, "name", "") == "hat" and isinstance(name := left.parts[0], tree.Name):
            ours, _, theirs = result._sides
            if sum((a == 0) != (b == 0) for a, b in zip(entries(ours), entries(theirs), strict=True)) > 1:
                self.memory.doubt(name.name, f"the hat of {name.name} has another meaning here")
                return Outcome(DEFINITION, "this hat is not the cross-product matrix")
        return None

    def _remember(self, equation: Equation, sides: dict[int, tree.Node], line: int) -> None:
        """Keep a condition on scalars, or the law of a rate, since a later equation may take it for granted."""
        symbols = equation.symbols
        is_scalar = not symbols.not_scalar and all(symbols.kind_of(side) == SCALAR for side in sides.values())
        is_rate = getattr(sides[0], "name", "") == "rate" and equation.relations == ("==",)
        if (is_scalar or is_rate) and "≈" not in equation.relations:
            self.memory.remember(tree.Assume(equation.place, tuple(sides.values()), equation.relations), line)


def _is_mended(outcome: Outcome) -> bool:
    return outcome.status == REFUTED and bool(outcome.edit and outcome.reason)


def _afresh(memory: Memory, link: Formula) -> Memory:
    """Return the memory as it would be if only comments had spoken of the link's names."""
    return first_reading(memory.copied(lambda entry: entry.explicit), link)


def _together(outcomes: list[Outcome]) -> Outcome:
    worst = max(outcomes, key=lambda outcome: _SEVERITY.index(outcome.status))
    if len(outcomes) == 1:
        return worst
    proved = sum(outcome.status == PROVED for outcome in outcomes)
    partly = f" ({counted(proved, 'other step')} proved)" if proved and worst.status == SKIPPED else ""
    return replace(worst, reason=worst.reason + partly, results=[r for outcome in outcomes for r in outcome.results])
