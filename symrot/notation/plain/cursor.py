"""A place in a list of tokens, with what is known there of the names."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ... import limits
from ...errors import LimitError, NotationError, Place
from .. import tree
from .lookup import Lookup
from .spellings import NO_FACTORS
from .tokens import Token, tokens
from .usage import used_as_values


class Cursor:
    """`functions` are the names that a bracket calls, and `defined` those that earlier texts gave a meaning."""

    def __init__(
        self, source: Place, functions: Iterable[str], defined: Iterable[str] = (), lookup: Lookup | None = None
    ) -> None:
        self.lookup = lookup
        self.functions, self.defined = set(functions), set(defined)
        every = tokens(source, self.defined)
        self.comments = {token.place.line: token.text[1:].strip() for token in every if token.kind == "comment"}
        self.tokens = [token for token in every if token.kind != "comment"]
        self.kinds = {token.kind for token in self.tokens}  # of the text as it was written
        self.values = self.defined | used_as_values(self.tokens, self.functions)
        self.arrays = {"I", *self.defined}  # the names that may be no scalars
        self.numpy_arrays: set[str] = set()  # the names that were defined as one
        self.times: dict[str, str] = {}  # the time that a name depends on
        self.statements: list[tree.Statement] = []  # those that have been read
        self.parameters: set[str] = set()  # of the function whose body is being read
        self.at = self.depth = 0
        self.bar = ""  # the kind of bar that is open, if the innermost bracket is one

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def peek(self, ahead: int) -> Token:
        return self.tokens[min(self.at + ahead, len(self.tokens) - 1)]

    def take(self, *kinds: str) -> Token | None:
        if (token := self.tokens[self.at]).kind not in kinds:
            return None
        self.at += 1
        return token

    def expect(self, kind: str, what: str) -> Token:
        if (token := self.take(kind)) is None:
            raise self.unexpected(what)
        return token

    def unexpected(self, what: str) -> NotationError:
        token = self.next
        found = "the end" if token.kind == "end" else "the end of the line" if token.text == "\n" else ""
        advice = f"; {NO_FACTORS[token.text]}" if token.kind == "name" and token.text in NO_FACTORS else ""
        return NotationError(f"expected {what}, but found {found or repr(token.place.source)}{advice}", token.place)

    def words(self, *words: str) -> bool:
        """Take these names if they come next."""
        if self.tokens[self.at].text != words[0] or not self.sees(*words):
            return False
        self.at += len(words)
        return True

    def sees(self, *words: str) -> bool:
        if self.tokens[self.at].text != words[0]:
            return False
        return all(self.peek(i)[:2] == ("name", word) for i, word in enumerate(words))

    def skip_line_breaks(self) -> None:
        while self.next.text == "\n":
            self.at += 1

    def since(self, start: Place) -> Place:
        return start.to(self.tokens[self.at - 1].place)

    @contextmanager
    def nested(self, bar: str | None = None) -> Iterator[None]:
        outer, self.depth = self.bar, self.depth + 1
        if self.depth > limits.NESTING:
            raise LimitError(f"this is nested deeper than the limit of {limits.NESTING}", self.next.place)
        self.bar = outer if bar is None else bar
        yield
        self.bar, self.depth = outer, self.depth - 1
