"""The table of laws in laws.txt. A law is read only when a formula has all the functions that it needs."""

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
class Entry:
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
        """The names in each side."""
        sides = self.text.rpartition(";")[2].split("==")
        return tuple(frozenset(_CALL.findall(side)) - _STRUCTURAL for side in sides)


def _for_all_axes(line: str) -> Iterator[str]:
    for order in INTRINSIC if "{" in line else ["XYZ"]:
        yield line.format(**dict(zip("IJKijk", order + order.lower(), strict=True)))


@cache
def table() -> list[Entry]:
    text = Path(__file__).with_suffix(".txt").read_text("utf-8")
    lines = [line for line in text.splitlines() if line[:1] not in "#" or line.startswith("## ")]
    sets = {name: line.split()[-1] for line in lines if line.startswith("let ") for name in re.findall(r"\b\w\b", line)}
    entries, subject = [], ""
    for law in dict.fromkeys(one for line in lines if not line.startswith("let ") for one in _for_all_axes(line)):
        if law.startswith("## "):
            subject = law.removeprefix("## ")
            continue
        statement, _, comment = law.partition("  # ")
        used = dict.fromkeys(re.findall(r"(?<![\w^])\w\b", statement))
        text = "".join(f"let {name} in {sets[name]}; " for name in used if name in sets) + statement
        marks = {mark.split()[0]: mark.split()[1:] for mark in re.findall(r"\[(.*?)\]", comment)}
        sorts = tuple(marks["sorts"]) if "sorts" in marks else None
        entries.append(Entry(text, comment.partition(" [")[0], frozenset(marks), sorts, subject))
    return entries


@cache
def having(names: frozenset[str], backwards: bool = False) -> list[Entry]:
    """The laws whose left sides, or folding laws whose right sides, need no function but these."""
    usable = (x for x in table() if "converts" not in x.marks)
    return [x for x in usable if x.functions[backwards] <= names and ("folds" in x.marks or not backwards)]
