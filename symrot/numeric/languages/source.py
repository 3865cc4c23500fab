"""What every language's writer starts from: a plan, with names for its arguments and results."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import product

from ..plan.formula import Parameter
from ..plan.straight_line import Plan
from .listing import Assignment, Names, Syntax, listing


@dataclass
class Source:
    name: str
    package: str
    plan: Plan
    comment: list[str]
    names: Names

    def __post_init__(self) -> None:
        self.parameters = self.renamed(self.plan.parameters)
        self.several = self.plan.results.container is not None
        self.is_float32 = self.plan.dtype == "float32"

    def renamed(self, parts: tuple[Parameter, ...]) -> list[Parameter]:
        return [part._replace(name=self.names.fresh(part.name)) for part in parts]

    def body(self, syntax: Syntax, nested: bool) -> tuple[list[Assignment], list[list[str]]]:
        """Return the assignments, and each result's entries. A matrix argument is flat unless `nested`."""
        inputs = [
            name + ("".join(f"[{i}]" for i in at) if nested or not shape else f"[{k}]")
            for name, shape in self.parameters
            for k, at in enumerate(product(*map(range, shape)))
        ]
        lines, outputs = listing(self.plan, syntax, inputs, self.names)
        return lines, self.plan.results.split(outputs)

    def unused(self, body: list[str]) -> list[str]:
        words = set(re.findall(r"\w+", " ".join(body)))
        return [name for name, _ in self.parameters if name not in words]

    def commented(self, mark: str) -> list[str]:
        return [f"{mark} {line}" for line in self.comment]


def rows(part: Parameter, entries: list[str]) -> list[str]:
    width = part.shape[1] if len(part.shape) > 1 else 1
    return [", ".join(entries[k : k + width]) for k in range(0, len(entries), width)]


def indented(lines: list[str], indent: str) -> list[str]:
    return [indent + line if line else line for line in lines]


def between(before: str, lines: list[str], after: str = "") -> list[str]:
    """Return the lines with text before the first, and after the last."""
    return (before + "\n".join(lines) + after).split("\n")


def nested_lists(source: Source, results: list[list[str]], indent: str, brackets: str, keys: list[str]) -> list[str]:
    """Return the result's lines, with a matrix as a list of rows. Several go in `brackets`, after their keys."""
    values = []
    for part, entries in zip(source.plan.results.parts, results, strict=True):
        lines = [f"[{row}]," if len(part.shape) > 1 else f"{row}," for row in rows(part, entries)]
        values.append(["[", *indented(lines, indent), "]"] if part.shape else entries)
    if not source.several:
        return values[0]
    items = [line for k, value in enumerate(values) for line in between(keys[k] if keys else "", value, ",")]
    return [brackets[0], *indented(items, indent), brackets[1]]
