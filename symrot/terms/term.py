"""Typed terms, and the form of a row in the table of operations. Terms know of no convention but the standard one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from hashlib import blake2b
from typing import Any, ClassVar
from weakref import WeakValueDictionary

from sympy import Basic

from .. import limits
from ..errors import LimitError
from ..geometry.values import Value, nodes
from .types import Type


@dataclass(frozen=True, eq=False)
class Operation:
    """A row of the table. `formula` and `demands` take the values of the arguments, and `gives` their types.

    `domain`, `smooth` and `rate` are in the notation, with x, y and z for the arguments, and dx, dy and dz for their
    derivatives. An operation that is `generic` in its shapes gets the term itself first, and `gives` the term's data.
    """

    name: str
    takes: tuple[Type | str, ...]  # a type, or "vector", "square" or "any"; nothing if generic
    gives: Type | Callable[..., Type]
    formula: Callable[..., Value]
    domain: str = ""  # where it is defined
    smooth: str = ""  # where, within that, it is differentiable
    rate: str = ""  # its differential, where that is short
    linear: str = ""  # "all" if it is linear in its arguments together, and "each" if in each alone
    branches: bool = False  # whether the formula picks among branches, so that only `rate` may differentiate it
    demands: Callable[..., list[Value]] | None = None  # what must be proved zero before a term may be used at all
    generic: bool = False
    polynomial: bool = False  # whether SymPy can work it out without asking for the sign of anything
    angles: tuple[int, ...] = ()  # which arguments are angles
    turns: str = ""  # "result" or "argument", if that is a rotation which the passive convention transposes
    by_quaternion: bool = False  # whether JPL's convention transposes it too

    def __repr__(self) -> str:
        return self.name

    def result_type(self, data: Any, types: Iterable[Type]) -> Type:
        """Return the type of a term that has this data and arguments of these types."""
        if isinstance(self.gives, Type):
            return self.gives
        return self.gives(data, *types) if self.generic else self.gives(*types)

    def evaluate(self, term: Any, arguments: Iterable[Value]) -> Value:
        """Return the value of a term from the values of its arguments."""
        return self.formula(term, *arguments) if self.generic else self.formula(*arguments)


class Term:
    """An operation on argument terms, with some data of its own such as a number. Equal terms are one object."""

    __slots__ = ("__weakref__", "_key", "args", "data", "depth", "op", "size", "type")
    _made: ClassVar[WeakValueDictionary[tuple[Any, ...], Term]] = WeakValueDictionary()

    op: Operation
    args: tuple[Term, ...]
    data: Any
    type: Type
    size: int  # written out, with a copy of each shared part
    depth: int
    _key: bytes  # empty until it is asked for

    def __new__(cls, op: Operation, *args: Term, data: Any = None) -> Term:
        if (term := cls._made.get((op, args, data))) is None:
            term = super().__new__(cls)
            term.op, term.args, term.data, term._key = op, args, data, b""
            term.depth = term.size = 1
            for argument in args:
                term.size += argument.size
                if argument.depth >= term.depth:
                    term.depth = argument.depth + 1
            if term.depth > limits.DEPTH:
                raise LimitError(f"written out, this is nested deeper than the limit of {limits.DEPTH}")
            term.type = op.result_type(data, [argument.type for argument in args])
            term = cls._made.setdefault((op, args, data), term)
        return term

    @property
    def key(self) -> bytes:
        """A digest, which is the same for the same term on every run."""
        if not self._key:
            for term in subterms(self, into=lambda term: not term._key):
                if not term._key:
                    own = b"" if isinstance(term.data, Basic) else f"{term.op.name} {term.data!r}".encode()
                    term._key = blake2b(b"".join([own, *(x._key for x in term.args)]), digest_size=8).digest()
        return self._key

    def has(self, trait: str) -> bool:
        return trait in self.type.traits

    def with_args(self, args: Iterable[Term]) -> Term:
        return Term(self.op, *args, data=self.data)

    def __repr__(self) -> str:
        parts = self.args if self.data is None else (self.data, *self.args)
        return f"{self.op.name}({', '.join(map(str, parts))})"


def subterms(*roots: Term, into: Callable[[Term], bool] | None = None) -> Iterator[Term]:
    """Yield each distinct subterm once, arguments first, left to right. `into` says which terms to look inside."""
    return nodes(roots, into)
