"""The symbol table of a document. Each equation is judged in a fresh program made of only what it needs."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace

from ...analysis.repair.trees import with_parts
from ...errors import NotationError, Place
from ...notation import tree
from ...notation.latex.symbols.context import FUNCTION, SCALAR, UNKNOWN, Context
from ...notation.plain.parser import Parser
from ...proof.statement.program import Program
from ...terms.readings.brackets import read_lie_brackets
from ...terms.scope import Link
from ...terms.script import kind_of_type
from ...terms.sets import SETS
from ...terms.table import FUNCTIONS

_FRAMES = re.compile(r"([A-Za-z]+)_([A-Za-z0-9]{2})")  # as in T_ab
_ARCS = ("asin", "acos", "atan", "atan2")
_MOST_USED, _KEPT_CONDITIONS = 300, 12
_CONDITION_SIZE = 16  # nodes: enough for w² + x² + y² + z² = 1


@dataclass
class Binding:
    """A definition or declaration. With no statement, the name means something that was not understood."""

    statement: tree.Let | tree.Declare | None
    kind: str = UNKNOWN
    size: int = 3
    bold: bool | None = None
    explicit: bool = False  # given in a comment, and so certainly meant
    section: int = 0
    undeclared: Mapping[str, bool] = field(default_factory=dict)  # its unknowns that are, or may be, no scalars
    doubts: tuple[str, ...] = ()
    denial: str = ""  # why nothing that rests on it may be refuted
    said: str = ""  # what was taken from prose or from a pattern, if no formula has said it
    assumed: tree.Assume | None = None  # what goes with it, such as its length
    general: Binding | None = None  # the declaration that it is a numeric example of

    @property
    def member_of(self) -> str:
        return self.statement.kind.name if isinstance(self.statement, tree.Declare) else ""

    @property
    def is_definition(self) -> bool:
        return isinstance(self.statement, tree.Let)


def names_in(nodes: Iterable[tree.Node]) -> list[str]:
    parts = (part for node in nodes for part in node.walk())
    return list(
        dict.fromkeys(p.name for p in parts if isinstance(p, tree.Name) or (isinstance(p, tree.Call) and not p.builtin))
    )


def renamed_in(node: tree.Node, renamed: Callable[[str], str]) -> tree.Node:
    if isinstance(node, tree.Name):
        return replace(node, name=renamed(node.name))
    return with_parts(node, [renamed_in(part, renamed) for part in node.parts]) if node.parts else node


class DocumentProgram(Program):
    """A program whose statements come from a document."""

    def __init__(self) -> None:
        super().__init__()
        self.scope = replace(self.scope, is_document=True)

    def run_formula(self, statement: tree.Statement) -> list[Link]:
        """Run a statement that was written in LaTeX, where `[X, Y]` may be a Lie bracket, and return its claims."""
        return self.run(read_lie_brackets(statement, self._context_of(statement, is_judged=True)))


class Memory:
    """The definitions, declarations, assumptions and conventions that hold at one point of a document."""

    def __init__(self) -> None:
        self.entries: dict[str, Binding] = {}
        self.settings: list[tree.Use | tree.Vary] = []
        self.assumptions: list[tree.Assume] = []  # from comments
        self.conditions: list[tuple[tree.Assume, int]] = []  # stated in this section, each with its line
        self.scalars: set[str] = set()
        self.is_hamiltonian = False  # whether something was proved that fails in JPL's convention
        self.has_units = False  # whether this section has shown i, j and k to be the units of the quaternions
        self.of_quaternions = False  # whether the document speaks of them
        self.patterns: dict[str, str] = {}  # for a letter, the last name that has it with two frames
        self.section, self.times_defined = 0, Counter[str]()

    def copied(self, keeps: Callable[[Binding], bool] = lambda entry: True) -> Memory:
        """Return a copy in which names can be given other meanings, with the entries that `keeps` accepts."""
        other = copy(self)
        other.entries = {name: entry for name, entry in self.entries.items() if keeps(entry)}
        other.patterns, other.times_defined = dict(self.patterns), self.times_defined.copy()
        return other

    def context(self, without: Collection[str] = ()) -> Context:
        def entry(name: str) -> Binding:
            return (self.entries.get(name) or self._instance(name) if name not in without else None) or Binding(
                None, ""
            )

        def parameters(name: str) -> tuple[str, ...]:
            return getattr(entry(name).statement, "parameters", None) or ()

        short = any(isinstance(setting, tree.Use) and setting.arguments for setting in self.settings)
        return Context(
            FUNCTIONS,
            lambda n: entry(n).kind,
            self.scalars,
            lambda n: entry(n).size,
            lambda n: entry(n).bold,
            short,
            parameters=parameters,
            is_document=True,
            made_of=lambda n: self.needs_of(entry(n)),
            is_defined=lambda n: entry(n).is_definition,
            has_units=self.has_units,
            of_quaternions=self.of_quaternions,
        )

    def new_section(self) -> None:
        self.section, self.conditions, self.has_units = self.section + 1, [], False
        for name, entry in list(self.entries.items()):
            if entry.said and not entry.bold and name[0].islower() and isinstance(entry.statement, tree.Declare):
                del self.entries[name]  # plain small letters are soon used for something else

    def _instance(self, name: str) -> Binding | None:
        """Enter and return a name's meaning by analogy, if it has one.

        What is said of T_ab, in terms of R_ab and t_ab, holds of T_bc too.
        """
        found = _FRAMES.fullmatch(name)
        pattern = self.patterns.get(found[1], "") if found else ""
        if not found or not (entry := self.entries.get(pattern)) or entry.kind == SCALAR or entry.statement is None:
            return None

        def renamed(other: str) -> str:
            return other[:-2] + found[2] if _FRAMES.fullmatch(other) and other[-2:] == pattern[-2:] else other

        statement, needs = entry.statement, self.needs_of(entry)
        if isinstance(statement, tree.Declare):
            statement = replace(statement, names=(name,))
        elif needs and all(renamed(other) != other for other in needs):
            statement = replace(statement, name=name, body=renamed_in(statement.body, renamed))
        else:
            return None
        undeclared = {renamed(other): certain for other, certain in entry.undeclared.items()}
        said = f"{name} to be like {pattern}"
        self.entries[name] = replace(entry, statement=statement, undeclared=undeclared, said=said, assumed=None)
        for other in set(map(renamed, needs)).difference(self.entries):
            self._instance(other)
        return self.entries[name]

    def assumed_of(self, names: Iterable[str]) -> list[tree.Assume]:
        reached = set(names)
        own = [entry.assumed for name in sorted(reached) if (entry := self.entries.get(name)) and entry.assumed]
        return [one for one in self.assumptions if reached.intersection(names_in(one.sides))] + own

    def set(self, name: str, entry: Binding) -> None:
        entry.section = self.section
        self.entries[name] = entry
        if (found := _FRAMES.fullmatch(name)) and found[2].isalpha():
            self.patterns[found[1]] = name
        self.times_defined[name] += entry.is_definition

    def declare(self, name: str, kind: tree.Name, bold: bool | None = None, explicit: bool = False) -> Binding:
        statement = tree.Declare(kind.place, (name,), kind)
        Program().run(statement)
        own = SETS[kind.name].type
        self.set(name, entry := Binding(statement, kind_of_type(own), own.size, bold, explicit))
        return entry

    def is_defined(self, name: str) -> bool:
        return name in self.entries and self.entries[name].is_definition

    def forget(self, name: str) -> None:
        if name in self.entries and not self.entries[name].explicit:
            del self.entries[name]

    def remember(self, condition: tree.Assume, line: int) -> None:
        nodes = [node for side in condition.sides for node in side.walk()]
        is_solved = any(isinstance(x, tree.Call) and x.name in _ARCS for x in nodes)  # too slow to reason from
        if len(nodes) <= _CONDITION_SIZE and not is_solved:
            self.conditions = [*self.conditions[1 - _KEPT_CONDITIONS :], (condition, line)]

    def doubt(self, name: str, why: str) -> None:
        """Refute nothing that rests on the name's present meaning, unless a comment gave it."""
        if (entry := self.entries.get(name)) and not entry.explicit:
            entry.denial = why

    def is_stale(self, name: str) -> bool:
        """Return whether a name that has had several meanings was last given one in another section."""
        entry = self.entries[name]
        return (
            not entry.explicit
            and entry.section != self.section
            and (self.times_defined[name] > 1 or entry.kind == SCALAR)
        )

    def used_by(self, names: Iterable[str], scalars: bool = True) -> list[str]:
        """Return the entries that some names need, each after those that it needs.

        Without `scalars`, the scalars that the document's formulas define are left out.
        """
        order: dict[str, None] = {}
        open_names: set[str] = set()

        def visit(name: str) -> None:
            entry = self.entries.get(name)
            if (
                entry is None
                or name in order
                or name in open_names
                or not (scalars or entry.explicit or entry.kind != SCALAR)
            ):
                return
            if len(open_names) > _MOST_USED:
                raise NotationError("it rests on too many definitions")
            open_names.add(name)
            for other in self.needs_of(entry):
                visit(other)
            order[name] = None

        for name in names:
            visit(name)
        return list(order)

    def with_needs(self, names: list[str], scalars: bool = True) -> list[str]:
        """Return the names, followed by all those that their definitions are made of."""
        return [*names, *(x for name in self.used_by(names, scalars) for x in self.needs_of(self.entries[name]))]

    @staticmethod
    def needs_of(entry: Binding) -> list[str]:
        if not isinstance(entry.statement, tree.Let):
            return []
        return [name for name in names_in([entry.statement.body]) if name not in (entry.statement.parameters or ())]

    def program(
        self,
        used: list[str],
        sets: Mapping[str, str],
        place: Place,
        convention: str = "",
        first: Iterable[tree.Assume] = (),
    ) -> DocumentProgram:
        """Return a fresh program with the document's settings and the entries `used`.

        `sets` declares names that the document has not, or declares them otherwise. `first` precedes definitions.
        """
        program = DocumentProgram()
        for setting in self.settings:
            program.run(setting)
        if convention:
            program.run(tree.Use(place, tree.Name(place, convention)))
        parts = [x for name in used for x in self.needs_of(self.entries[name]) if x.startswith(f"{name}_")]
        reals = {name: "R" for name in parts if name not in used}  # no one will doubt that q₁ is what q is made of
        for name, kind in (reals | dict(sets)).items():
            program.run(tree.Declare(place, (name,), tree.Name(place, kind)))
        for assumption in first:
            program.run(assumption)
        for name in (name for name in used if name not in sets):
            if (statement := self.entries[name].statement) is None:
                raise NotationError(f"what {name} stands for was not understood")
            if self.entries[name].explicit:  # a comment is in the plain notation
                program.run(statement)
            else:
                program.run_formula(statement)
        return program

    def take_comment(self, source: Place) -> None:
        functions = FUNCTIONS.difference(self.entries) | {
            name for name, entry in self.entries.items() if entry.kind == FUNCTION
        }
        for statement in Parser(source, functions, self.entries).program():
            if isinstance(statement, tree.Declare):
                for name in statement.names:
                    self.declare(name, statement.kind, explicit=True)
            elif isinstance(statement, tree.Let):
                entry = Binding(statement, FUNCTION, explicit=True)
                if statement.parameters is None:
                    used = self.used_by(self.needs_of(entry))
                    if statement.name in used + self.needs_of(entry):
                        raise NotationError(f"{statement.name} is defined in terms of itself", statement.place)
                    own = self.program(used, {}, source).term(statement.body).type
                    entry.kind, entry.size = kind_of_type(own), own.size
                self.set(statement.name, entry)
                self.scalars.update(set(self.needs_of(entry)).difference(self.entries))
            elif isinstance(statement, tree.Assume):
                self.program(self.used_by(names_in(statement.sides)), {}, source).run(statement)
                self.assumptions.append(statement)
            elif isinstance(statement, tree.Use | tree.Vary):
                Program().run(statement)
                self.settings.append(statement)
            else:
                raise NotationError("a comment may hold `let`, `assume`, `use`, `skip`, `off` or `on`", statement.place)
