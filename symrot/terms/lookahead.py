"""The types of a text's values while it is still being read, found on a copy of the script."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Protocol

from ..notation import tree
from ..notation.plain.lookup import Shape
from .meaning import Meaning
from .members import Member
from .operators import concrete
from .scope import Definition, Link, Scope
from .types import UNIT


class Runner(Protocol):
    """The part of a `Script` that runs statements."""

    scope: Scope
    meaning: Meaning
    members: list[Member]

    def as_meant(self, statement: tree.Statement, is_judged: bool) -> tree.Statement: ...

    def run(self, statement: tree.Statement) -> list[Link]: ...


class Lookahead:
    """The answers to the parser's questions. Nothing is run until one is asked, and our own spellings ask none."""

    def __init__(self, script: Runner, blank: Callable[[], Runner], are_claims_judged: bool = False) -> None:
        self.are_claims_judged = are_claims_judged
        self._script, self._blank, self._count = script, blank, 0

    @cached_property
    def _copy(self) -> Runner:
        copy = self._blank()
        copy.scope, copy.members = self._script.scope, list(self._script.members)
        return copy

    def _after(self, before: Sequence[tree.Statement]) -> Runner:
        while self._count < len(before):
            self._copy.run(self._copy.as_meant(before[self._count], is_judged=False))
            self._count += 1
        return self._copy

    def shape(self, before: Sequence[tree.Statement], node: tree.Node) -> Shape:
        script = self._after(before)
        own = concrete(script.meaning.of(node, script.scope, 1)).type
        return Shape(own.rows, own.cols, own.is_quaternion, UNIT in own.traits)

    def has_own_convention(self, before: Sequence[tree.Statement]) -> bool:
        convention = self._after(before).scope.convention
        return convention.passive or convention.row_vectors or convention.jpl

    def has_short_forms(self, before: Sequence[tree.Statement]) -> bool:
        return bool(self._after(before).scope.short)

    def definition(self, before: Sequence[tree.Statement], name: str) -> tree.Node | None:
        meaning = self._after(before).scope.names.get(name)
        return meaning.body if isinstance(meaning, Definition) else None

    def earlier_texts(self) -> list[str]:
        scope = self._script.scope
        bodies = [meaning.body.place.source for meaning in scope.names.values() if isinstance(meaning, Definition)]
        return bodies + [assumption.place.source for assumption, _ in scope.assumptions]
