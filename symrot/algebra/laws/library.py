"""The table of laws in library.txt. A law is parsed only when a formula has all the functions that it needs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from ...geometry.euler import INTRINSIC
from ...proof.checker.laws import Law

_CALL = re.compile(r'\w+(?=\()|(?<=")\w+(?=")')
_STRUCTURAL = {"dot"}  # multiplying out leaves none of these


@dataclass(frozen=True)
class LawEntry:
    """A line of the table: a law, the reason that a step cites, and the marks that steer the search."""

    text: str  # with the declarations that it needs
    reason: str
    marks: frozenset[str]
    sorts: tuple[str, ...] | None  # the variables that it puts in order
    subject: str = ""

    @cached_property
    def law(self) -> Law:
        return Law(self.text)

    @cached_property
    def functions(self) -> tuple[frozenset[str], ...]:
        """The names of the functions on the left side, and those on the right."""
        sides = self.text.rpartition(";")[2].split("==")
        return tuple(frozenset(_CALL.findall(side)) - _STRUCTURAL for side in sides)


def _for_all_axes(line: str) -> Iterator[str]:
    for order in INTRINSIC if "{" in line else ["XYZ"]:
        yield line.format(**dict(zip("IJKijk", order + order.lower(), strict=True)))


@cache
def table() -> list[LawEntry]:
    """Return every law once, in the order of the file. A `let` line holds until another declares the same letter."""
    entries: dict[str, LawEntry] = {}
    sets: dict[str, str] = {}
    subject = ""
    for line in Path(__file__).with_suffix(".txt").read_text("utf-8").splitlines():
        if line.startswith("## "):
            subject = line.removeprefix("## ")
        elif line.startswith("let "):
            sets |= dict.fromkeys(re.findall(r"\b\w\b", line.rpartition(" in ")[0]), line.split()[-1])
        elif line and not line.startswith("#"):
            for law in _for_all_axes(line):
                entry = _entry(law, sets, subject)
                entries.setdefault(entry.text, entry)
    return list(entries.values())


def _entry(line: str, sets: dict[str, str], subject: str) -> LawEntry:
    """Return the law on a line of the form `statement  # reason [mark] [mark]`."""
    statement, _, comment = line.partition("  # ")
    used = dict.fromkeys(re.findall(r"(?<![\w^])\w\b", statement))
    text = "".join(f"let {name} in {sets[name]}; " for name in used if name in sets) + statement
    marks = {mark.split()[0]: mark.split()[1:] for mark in re.findall(r"\[(.*?)\]", comment)}
    sorts = tuple(marks["sorts"]) if "sorts" in marks else None
    return LawEntry(text, comment.partition(" [")[0], frozenset(marks), sorts, subject)


@cache
def having(names: frozenset[str], backwards: bool = False) -> list[LawEntry]:
    """Return the laws whose left sides, or the folding laws whose right sides, need no function but these."""
    usable = (x for x in table() if "converts" not in x.marks)
    if backwards:
        return [x for x in usable if "folds" in x.marks and x.functions[1] <= names]
    return [x for x in usable if x.functions[0] <= names]
