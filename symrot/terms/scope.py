"""What names mean at one place in a program. A scope never changes: each statement makes a new one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from ..errors import Place
from ..notation import tree
from . import quaternions
from .members import Convention, Member
from .operators import Operand


@dataclass(frozen=True, eq=False)
class Definition:
    """`let name = body` or `let name(parameters) = body`, with the scope that it was made in."""

    body: tree.Node
    scope: Scope
    parameters: tuple[str, ...] | None = None
    others: tuple[tree.Node, ...] = ()  # other readings of the body

    def called_from(self, caller: Scope, arguments: Mapping[str, Binding]) -> Scope:
        """Return the scope of a function's body. What depends on time at the call does so there too."""
        return replace(self.scope, names={**self.scope.names, **arguments}, times=caller.times, varying=caller.varying)


@dataclass(frozen=True, eq=False)
class Argument:
    """What a parameter stands for during one call, or a name that is declared a scalar."""

    value: Operand
    is_parameter: bool = True


Binding: TypeAlias = Definition | Argument | Member


@dataclass(frozen=True)
class Scope:
    names: Mapping[str, Binding] = field(default_factory=dict)
    convention: Convention = field(default_factory=Convention)
    assumptions: tuple[tuple[tree.Assume, Scope], ...] = ()
    times: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # time, and the names that depend on it
    varying: Mapping[str, str] = field(default_factory=dict)  # the label of each unknown among those, and its time
    short: tuple[Definition, ...] = ()  # the angles that `c1`, `s12` and `c_a` refer to
    is_document: bool = False  # whether a quaternion and the list of its parts stand for each other

    def with_names(self, names: Mapping[str, Binding]) -> Scope:
        return replace(self, names={**self.names, **names})

    def alike(self, operands: list[Operand]) -> list[Operand]:
        """Return the terms of a sum, or the sides of a claim, as they are read beside each other."""
        return quaternions.alike(operands, self.convention) if self.is_document else operands

    def functions(self) -> set[str]:
        return {name for name, meaning in self.names.items() if getattr(meaning, "parameters", None) is not None}


@dataclass(frozen=True)
class Link:
    """One link of a chain of claims."""

    statement: tree.Assert
    number: int
    scope: Scope
    outer: Scope | None = None  # the program's, where the link has one of its own

    @property
    def sides(self) -> tuple[tree.Node, ...]:
        return self.statement.sides[self.number : self.number + 2]

    @property
    def relation(self) -> str:
        return self.statement.relations[self.number]

    @property
    def place(self) -> Place:
        return self.sides[0].place.to(self.sides[1].place)

    @property
    def line(self) -> int:
        """The line that the link's relation stands on, or where the claim begins if it has one link."""
        first, second = (side.place for side in self.sides)
        return first.line if len(self.statement.relations) == 1 else second.line
