"""The table of known formulas. The head of table.txt says how to add one."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

from ...algebra.simplify.sampling import Array
from ...errors import Place
from ...notation import tree
from ...notation.plain.parser import Parser
from ...notation.tree import Node
from ...proof.statement.program import Program
from ...terms.script import kind_of_type
from ...terms.table import FUNCTIONS
from ..repair.edits import Edit
from ..repair.numeric_filter import NumericFilter
from ..repair.trees import with_parts
from ..results import ClaimResult

_SECTION = re.compile(r"^\[(.+): (.+)\]\n((?:.+\n)+)", re.M)


class KnownFormula(NamedTuple):
    name: str
    formula: Node
    value: Array  # at its family's sample points


class Slip(NamedTuple):
    """A formula that is proved to be a known one after `edit`. `result` refutes that it is one as it stands."""

    reason: str
    result: ClaimResult
    edit: Edit


@dataclass(eq=False)
class Family:
    """One section of the table. Its lines are parsed and evaluated when they are first wanted."""

    name: str
    marks: set[str]
    text: str

    def is_suggested_by(self, marks: set[str]) -> bool:
        """Return whether a formula that shows these marks is worth comparing with the family."""
        return any(marks.issuperset(mark.split("+")) for mark in self.marks)

    def labelled(self, label: str) -> list[str]:
        """Return the items on the lines that begin with a label."""
        return [x.strip() for line in re.findall(rf"^{label}: (.+)", self.text, re.M) for x in line.split(";")]

    @cached_property
    def lines(self) -> list[tuple[str, str]]:
        """The name and the text of each formula, with its choices spelled out."""
        lines = re.findall(r"^(.+?) = (.+)", self.text, re.M)
        return [(name, text) for name, line in lines for text in spelled_out(line)]

    @cached_property
    def declarations(self) -> list[tree.Declare]:
        statements = _parsed(*(f"let {line}" for line in self.labelled("let")))
        return [one for one in statements if isinstance(one, tree.Declare)]

    @cached_property
    def unknowns(self) -> list[str]:
        return [name for one in self.declarations for name in one.names]

    def program(self, names: Mapping[str, str]) -> Program:
        """Return a program that declares the family's unknowns, under other `names` where those are given."""
        program = Program()
        program.scope = replace(program.scope, is_document=True)
        for one in self.declarations:
            program.run(replace(one, names=tuple(names.get(name, name) for name in one.names)))
        return program

    @cached_property
    def numbers(self) -> NumericFilter:
        program = self.program({})
        return NumericFilter(program, *(program.term(expression(name)) for name in sorted(self.unknowns)))

    @cached_property
    def meanings(self) -> list[tuple[Node, str]]:
        """What an author's symbol may stand for, each with its kind."""
        return [
            (node, kind_of_type(self.numbers.term(node).type)) for node in map(expression, self.labelled("symbols"))
        ]

    @cached_property
    def formulas(self) -> list[KnownFormula]:
        nodes = [(name, node) for name, text in self.lines for node in _in_each_order(text)]
        return [KnownFormula(name, node, self.numbers.numbers(self.numbers.term(node))) for name, node in nodes]

    @cached_property
    def properties(self) -> list[tree.Assert]:
        statements = _parsed(*(text for line in self.labelled("property") for text in spelled_out(line)))
        return [one for one in statements if isinstance(one, tree.Assert)]


@cache
def families(label: str) -> list[Family]:
    """Return the sections that have a line with this label: "symbols", "property" or "convention"."""
    text = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8")
    every = (Family(name, set(marks.split()), body) for name, marks, body in _SECTION.findall(text))
    return [family for family in every if family.labelled(label)]


def spelled_out(line: str) -> list[str]:
    """Return a line with each choice in {a|b} and each sign for ±. Choices that are written alike are made alike."""
    if "±" in line or "∓" in line:
        signed = (line.replace("±", a).replace("∓", b) for a, b in ("+-", "-+"))
        return [one for text in signed for one in spelled_out(re.sub(r"(^|[(\[,]) *\+", r"\1", text))]
    if choice := re.search(r"\{([^{}]*)\}", line):
        return [one for option in choice[1].split("|") for one in spelled_out(line.replace(choice[0], option))]
    return [line]


def expression(text: str) -> Node:
    (statement,) = _parsed(text)
    assert isinstance(statement, tree.Show)
    return statement.body


def _parsed(*lines: str) -> list[tree.Statement]:
    text = "\n".join(lines)
    return list(Parser(Place(text, 0, len(text)), FUNCTIONS, ()).program())


def _in_each_order(text: str) -> list[Node]:
    node = expression(column := text.removeprefix("in any order "))
    return [node] if column == text else [with_parts(node, order) for order in permutations(node.parts)]
