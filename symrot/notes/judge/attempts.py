"""One link of an equation as a program, with the definitions that it needs and types for its other names."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

from ...analysis.proving import is_proved
from ...analysis.repair.numeric_filter import NumericFilter
from ...analysis.results import ClaimResult
from ...analysis.verdicts import result_of
from ...errors import SymrotError
from ...notation import tree
from ...proof.statement.claims import Claim
from ...proof.statement.program import Program
from ...terms.scope import Link
from ...terms.sets import SETS
from ..context.inference import typings
from ..context.memory import DocumentProgram, Memory, names_in

_DERIVATIVES = {"diff", "rate", "jacobian"}  # they would take a scalar without its definition for a constant


@dataclass
class Attempt:
    """A link under one typing of its names."""

    program: Program
    link: Link
    sets: dict[str, str]  # what undeclared names were taken to be
    used: list[str]
    scalars: bool  # whether the document's definitions of scalars were put in
    granted: str = ""  # in words, the conditions that no one has stated

    @cached_property
    def claim(self) -> Claim:
        return self.program.claim(self.link)

    @cached_property
    def numeric_filter(self) -> NumericFilter:
        return NumericFilter(self.program, *self.program.sides(self.link))

    def looks_false(self) -> bool:
        agreeing = self.numeric_filter.agreeing(self.link)
        return agreeing is not None and not agreeing.all()

    def is_proved(self) -> bool:
        return not self.looks_false() and is_proved(self.program, self.link)


class Attempts:
    """The ways to type one link. `undeclared` marks the names that are certainly no scalars."""

    def __init__(self, memory: Memory, statement: tree.Assert, undeclared: Mapping[str, bool]) -> None:
        self.memory, self.statement, self.undeclared = memory, statement, undeclared
        self.changing: tuple[str, ...] = ()  # the names that the equation shows to depend on t

    def attempt(
        self,
        scalars: bool = True,
        sets: Mapping[str, str] | None = None,
        conditions: list[tree.Assume] | None = None,
        convention: str = "",
    ) -> Attempt:
        """Return the link under the typing `sets`, or else under the first typing that fits."""
        memory, statement = self.memory, self.statement
        conditions = conditions or []
        names = names_in([*statement.sides, *_sides_of(conditions)])
        reached = memory.with_needs(names, scalars)
        assumptions = memory.assumed_of(reached)
        used = memory.used_by([*names, *names_in(_sides_of(assumptions))], scalars)
        undeclared = self._undeclared_in(used)
        plain = [name for name in dict.fromkeys(reached) if name not in (*used, *undeclared, "pi")]
        first = [one for one in conditions if set(names_in(one.sides)).isdisjoint(used)]
        assumptions += [one for one in conditions if one not in first]
        errors = []
        for chosen in typings(undeclared, plain, used) if sets is None else [dict(sets)]:
            try:
                program = memory.program(used, chosen, statement.place, convention, first)
                return Attempt(program, self._link_in(program, assumptions), chosen, used, scalars)
            except SymrotError as error:
                errors.append(error)
        raise errors[0]

    def _undeclared_in(self, used: list[str]) -> dict[str, bool]:
        """Return the undeclared names of the link and of some definitions, with True for those that are no scalars."""
        groups = [self.undeclared, *(self.memory.entries[name].undeclared for name in used)]
        names = (name for group in groups for name in group if name not in used)
        return {name: any(group.get(name) for group in groups) for name in names}

    def _link_in(self, program: DocumentProgram, assumptions: list[tree.Assume]) -> Link:
        """Run the assumptions and the statement, and return its link. An error is raised if its types do not fit."""
        if self.changing:
            program.run(tree.Vary(self.statement.place, self.changing, "t"))
        for assumption in assumptions:
            program.run_formula(assumption)
        (link,) = program.run_formula(self.statement)
        sides = list(program.sides(link))
        program.check_casts([] if link.sides[0] is link.sides[1] else sides, link.scope)
        return link

    def maybe(self, **options: object) -> Attempt | None:
        with suppress(SymrotError):
            return self.attempt(**options)  # type: ignore[arg-type]
        return None

    def judged(self, attempt: Attempt) -> ClaimResult:
        return result_of(attempt.program, attempt.link, show_reading=True)

    def attempts(self) -> list[Attempt]:
        """Return the link first without the document's scalar definitions, which often outlive their use, then with."""
        names = names_in(self.statement.sides)
        calls = {node.name for side in self.statement.sides for node in side.walk() if isinstance(node, tree.Call)}
        if calls & _DERIVATIVES or self.memory.used_by(names) == self.memory.used_by(names, scalars=False):
            return [self.attempt()]
        return [attempt for scalars in (False, True) if (attempt := self.maybe(scalars=scalars))] or [self.attempt()]

    def holds_with(self, name: str, definition: tree.Let) -> bool:
        """Return whether the link is proved with another definition of a name."""
        memory = copy(self.memory)
        memory.entries = {**memory.entries, name: replace(memory.entries[name], statement=definition)}
        attempt = Attempts(memory, self.statement, self.undeclared).maybe()
        return attempt is not None and attempt.is_proved()

    def taken(self, attempt: Attempt) -> str:
        """Return, in words, what a verdict takes for granted that no formula has said."""
        taken = [f"{name} to be {SETS[kind].description}" for name, kind in attempt.sets.items()]
        taken += [said for name in attempt.used if (said := self.memory.entries[name].said)]
        if attempt.granted:
            taken.append(f"it that {attempt.granted}")
        return f"taking {' and '.join(dict.fromkeys(taken))}" if taken else ""


def _sides_of(assumptions: list[tree.Assume]) -> list[tree.Node]:
    return [side for assumption in assumptions for side in assumption.sides]
