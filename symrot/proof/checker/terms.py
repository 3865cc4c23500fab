"""The checker's language: real scalar expressions, kept as a numbered table in which equal parts are shared.

A term is `(operation, parameter, children)`, and children are earlier terms' numbers.

| operation       | parameter       | means                                   | defined where     |
|-----------------|-----------------|-----------------------------------------|-------------------|
| var, num, pi    | name, rational  |                                         |                   |
| add, mul        |                 | the sum or product of the children      |                   |
| pow             | integer n       | aⁿ                                      | a ≠ 0 if n < 0    |
| root            | integer n ≥ 2   | the non-negative n-th root              | a ≥ 0             |
| sin, cos        |                 |                                         |                   |
| atan2           |                 | the angle of (b, a), in (-π, π]         | (a, b) ≠ (0, 0)   |
| if              | a set of signs  | b if a has one of the signs, else c     | a and that branch |
| exp, log        |                 | eᵃ, ln a                                | a > 0 for ln a    |
| power           |                 | aᵇ; an unknown number unless a > 0      |                   |
| undefined       |                 |                                         | nowhere           |
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from flint import fmpq

# A set of signs is a sum of these.
NEG, ZERO, POS = 1, 2, 4
NONPOS, NONZERO, NONNEG, ANY = 3, 5, 6, 7

ARITHMETIC = frozenset(("var", "num", "pi", "add", "mul", "pow"))
OPAQUE = frozenset(("exp", "log", "power"))

Term: TypeAlias = tuple[str, Any, tuple[int, ...]]


class Rejected(Exception):
    """A step or a witness does not establish what it says."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise Rejected(message)


def sign_of(number: Any) -> int:
    """Return the sign of a rational or a ball, or ANY for a ball that leaves it open."""
    if number > 0:
        return POS
    if number < 0:
        return NEG
    return ZERO if number == 0 else ANY


def flipped(signs: int) -> int:
    """Return the signs that -x may have, given those of x."""
    return (signs & ZERO) | (signs & NEG) << 2 | (signs & POS) >> 2


def within(signs: int, allowed: int) -> bool:
    return not signs & ~allowed


class Terms(list[Term]):
    """A table in which equal terms have one number."""

    def __init__(self) -> None:
        super().__init__()
        self._numbers: dict[Term, int] = {}

    def make(self, operation: str, parameter: Any = None, *children: int) -> int:
        key = term = (operation, parameter, tuple(sorted(children)) if operation in ("add", "mul") else children)
        if operation == "num":  # FLINT's numbers are slow to hash
            key = operation, (int(parameter.p), int(parameter.q)), ()
        number = self._numbers.setdefault(key, len(self))
        if number == len(self):
            self.append(term)
        return number

    def number(self, value: int | fmpq) -> int:
        return self.make("num", fmpq(value))

    def below(self, roots: Iterable[int], into_branches: bool = True) -> list[int]:
        """Return the numbers of the roots and all that they are made of, children first."""
        seen: set[int] = set()
        waiting = list(roots)
        while waiting:
            if (i := waiting.pop()) not in seen:
                seen.add(i)
                operation, _, children = self[i]
                waiting += children if into_branches or operation != "if" else children[:1]
        return sorted(seen)

    def copy_from(self, other: Terms, roots: list[int], values: Mapping[int, int] | None = None) -> list[int]:
        """Copy terms of another table, and return their numbers here. `values` puts terms of this one for variables."""
        new = dict(values or {})
        for i in other.below(roots):
            if i not in new:
                operation, parameter, children = other[i]
                new[i] = self.make(operation, parameter, *(new[child] for child in children))
        return [new[root] for root in roots]


@dataclass(frozen=True)
class Problem:
    """Each pair in `goals` is equal at every point where all the terms are defined and each given has its signs."""

    terms: Terms
    givens: Sequence[tuple[int, int]]
    goals: Sequence[tuple[int, int]]

    def __post_init__(self) -> None:
        """Keep the givens and goals as tuples, so that a search cannot change what it is asked."""
        object.__setattr__(self, "givens", tuple(self.givens))
        object.__setattr__(self, "goals", tuple(self.goals))

    def roots(self) -> list[int]:
        return [term for term, _ in self.givens] + [side for goal in self.goals for side in goal]

    @cached_property
    def parts(self) -> list[int]:
        """Every term that occurs, children first."""
        return self.terms.below(self.roots())

    @cached_property
    def variables(self) -> list[int]:
        return [i for i in self.parts if self.terms[i][0] == "var"]

    def is_defined_everywhere(self) -> bool:
        """Return whether there are no givens, and only sums, products, sines and cosines."""
        total = ("var", "num", "pi", "add", "mul", "sin", "cos")
        return not self.givens and all(
            op in total or (op == "pow" and n >= 0) for op, n, _ in map(self.terms.__getitem__, self.parts)
        )
