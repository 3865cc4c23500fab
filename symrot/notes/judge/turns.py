"""A document's own definitions of the basic rotations, and the convention that they follow."""

from __future__ import annotations

from ...analysis.formulas.conventions import match_conventions
from ...analysis.repair.search import find_repair
from ...errors import Place
from ...geometry import algebra
from ...geometry.scalars import angles_in
from ...geometry.transforms import linear_part
from ...geometry.values import Value, entries, is_matrix, symbols_in
from ...notation import tree
from ...notation.latex.parse.statements import Equation, Head
from ...notation.latex.symbols.context import FUNCTION, SCALAR, call
from ...notation.latex.symbols.meanings import AXES
from ...proof.decide import PROVED, REFUTED, holds
from ..context.memory import Binding, Memory
from .trial import DEFINITION, Outcome, Trial

_ACTIVE, _PASSIVE = "active", "passive"


class Turns:
    def __init__(self, memory: Memory) -> None:
        self.memory = memory
        self.turns: list[tuple[str, str, Outcome, Outcome]] = []  # name, convention, outcome, and that if it is a slip

    @property
    def convention(self) -> str:
        """The convention of the document's own definitions of the basic rotations."""
        kinds = {kind for _, kind, outcome, _ in self.turns if outcome.status != REFUTED}
        return "mixed" if len(kinds) > 1 else kinds.pop() if kinds else ""

    def are_known(self) -> bool:
        return bool(self.turns) or any(
            isinstance(setting, tree.Use) and not setting.arguments for setting in self.memory.settings
        )

    def _standard(self, equation: Equation, standard: tree.Node, body: tree.Node, repair: bool = False) -> Outcome:
        """Return the verdict on `standard = body`, which is known to be meant."""
        trial = Trial(Memory(), tree.Assert(equation.place, (standard, body), ("==",)), {})
        trial.memory.entries = {
            name: entry for name, entry in self.memory.entries.items() if entry.kind == SCALAR and name[0] in "cs"
        }
        result = trial.judged(attempt := trial.attempt())
        edit = find_repair(attempt.numeric_filter, attempt.link, (1,)) if repair and result.verdict == REFUTED else None
        return Outcome(result.verdict, f"it is that turn but for {edit.kind}" if edit else "", [result], edit=edit)

    def define(self, equation: Equation, name: str, entry: Binding, value: Value, doubts: list[str]) -> Outcome:
        """Return the outcome of a definition such as R_z. Any rotation will do; a matrix that is none is a slip."""
        statement, place = entry.statement, equation.place
        assert isinstance(statement, tree.Let) and statement.parameters
        entry.kind = FUNCTION
        if [x.name for x in symbols_in(value)] != list(statement.parameters) or value.shape not in ((3, 3), (4, 4)):
            self.memory.set(name, entry)
            return Outcome(DEFINITION)
        active = call(place, name, tree.Name(place, statement.parameters[0]))
        sides = [active, tree.Unary(place, (active,), "T")]
        as_active, as_passive = (self._standard(equation, side, statement.body) for side in sides)
        was_passive = bool(self.turns) and self.turns[-1][1] == _PASSIVE
        if PROVED not in (as_active.status, as_passive.status):
            if is_orthogonal(value) or doubts:
                self.memory.set(name, entry)
                return Outcome(DEFINITION, f"{name} is not the usual rotation about that axis")
            slips = [self._standard(equation, side, statement.body, repair=True) for side in sides]
            return max(slips[::-1] if was_passive else slips, key=lambda slip: slip.edit is not None)
        kind = _ACTIVE if as_active.status == PROVED else _PASSIVE
        outcome = (
            as_active
            if kind == _ACTIVE
            else Outcome(DEFINITION, "a passive rotation; what follows is checked in that convention")
        )
        self.turns.append((name, kind, outcome, as_passive if kind == _ACTIVE else as_active))
        self.memory.set(name, entry)
        self._settle_convention(place)
        return outcome

    def _settle_convention(self, place: Place) -> None:
        """Take on the convention of the last turns. Of three that are defined together, refute one that disagrees."""
        last = self.turns[-3:]
        kinds = [kind for _, kind, _, _ in last]
        usual = kinds[-1]
        if len({name for name, *_ in last}) == 3 and len(set(kinds)) == 2 and len(self.turns) % 3 == 0:
            usual = max(kinds, key=kinds.count)
            name, kind, outcome, slip = last[[kind != usual for kind in kinds].index(True)]
            outcome.status, outcome.results = REFUTED, slip.results
            outcome.reason = f"{name} is {kind} here, but the other two are {usual}"
            del self.memory.entries[name]
        settings = [s for s in self.memory.settings if not (isinstance(s, tree.Use) and s.what.name == _PASSIVE)]
        if usual == _PASSIVE:
            settings.append(tree.Use(place, tree.Name(place, _PASSIVE)))
        self.memory.settings = settings

    def nearest(self, equation: Equation, name: str, body: tree.Node, value: Value) -> Outcome | None:
        """Return the refutation of a typed matrix of sines and cosines that is a rotation but for an entry or two."""
        if name[0] not in "RCQ" or value.shape not in ((2, 2), (3, 3)):
            return None
        if set(symbols_in(value)) != set(angles_in(value)) or not symbols_in(value) or is_orthogonal(value):
            return None
        _, nearest = match_conventions(value, [], [])
        if nearest is None or len(nearest.differing) >= value.rows:
            return None
        if not all(symbols_in(entries(side)[k]) for side in (value, nearest.value) for k in nearest.differing):
            return None
        place = equation.place
        gram = tree.chain([tree.Unary(place, (body,), "T"), body], ["*"])
        outcome = self._standard(equation, gram, tree.Name(place, "I"))
        where = " and ".join(f"({k // value.cols + 1}, {k % value.cols + 1})" for k in nearest.differing)
        outcome.reason = f"{name} is not orthogonal; it is {nearest.match.expression} except in {where}"
        return outcome if outcome.status == REFUTED else None


def is_turn(head: Head) -> bool:
    letter = head.letter
    return letter.base == "R" and letter.below in AXES and len(head.parameters or ()) == 1 and not letter.primes


def is_orthogonal(value: Value) -> bool:
    if not is_matrix(value) or value.rows != value.cols:
        return False
    A = linear_part(value) if value.rows == 4 else value
    return holds(
        list(zip(entries(algebra.product(algebra.transpose(A), A)), entries(algebra.identity(A.rows)), strict=True))
    )
