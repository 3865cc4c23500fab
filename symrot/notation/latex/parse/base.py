"""The state of the recursive-descent parser, and the nonterminals that a rule in another module may ask it to read."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

from ....errors import Place
from ...tree import Node
from ..symbols.choices import Ambiguity
from ..symbols.meanings import Symbols
from ..tokens.cursor import Cursor
from ..tokens.lexer import Token, place_of


class BaseParser(Cursor, ABC):
    """The rules depend on this class alone. `parser.Parser` implements its nonterminals by calling on the rules."""

    def __init__(self, tokens: list[Token], source: Place, symbols: Symbols, depth: int = 0) -> None:
        super().__init__(tokens, source, depth)
        self.symbols, self.bars = symbols, list[str]()
        self.operands = 0  # how many derivatives are reading what they cover, which ends at an evaluation bar
        self._factors: dict[int, tuple[Node, int]] = {}  # by where they start, so that looking ahead costs nothing

    def whole(self) -> Node:
        node = self.expression()
        if not self.done:
            raise self.unexpected()
        return node

    def within(self, tokens: list[Token]) -> BaseParser:
        with self.nested():
            return type(self)(tokens, self.source, self.symbols, self.depth)

    def inner(self, tokens: list[Token]) -> Node:
        if not tokens:
            raise self.error("something is missing here", self.tokens[max(self.at - 1, 0)])
        if (key := tuple(tokens)) not in self.symbols.parsed:
            self.symbols.parsed[key] = self.within(tokens).whole()
        return self.symbols.parsed[key]

    def replace_ahead(self, count: int, tokens: list[Token]) -> None:
        self.tokens[self.at : self.at + count] = tokens
        self._factors = {start: found for start, found in self._factors.items() if found[1] <= self.at}

    def likelier(self, ambiguity: Ambiguity, token: Token | None = None) -> bool:
        return self.symbols.choices.likelier(ambiguity, place_of(self.source, token or self.next))

    def subscript(self) -> list[Token]:
        """Take one, if it comes next."""
        if not self.take("_"):
            return []
        below = self.argument()
        self.take_empty_group()
        return below

    @abstractmethod
    def expression(self) -> Node:
        """Read a sum of terms."""

    @abstractmethod
    def term(self) -> Node:
        """Read products that are joined by dots and crosses."""

    @abstractmethod
    def product(self) -> Node:
        """Read factors that stand side by side, or are joined by a slash or star."""

    @abstractmethod
    def factor(self) -> Node:
        """Read an atom with its powers and other suffixes."""

    @abstractmethod
    def atom(self) -> Node:
        """Read a number, a symbol, a call, a fraction or a pair of brackets."""

    @abstractmethod
    def signed(self, operand: Callable[[], Node]) -> Node:
        """Read any signs, and then the operand that they apply to."""

    @abstractmethod
    def factor_follows(self) -> bool:
        """Return whether the next token can start a factor."""

    @abstractmethod
    def function_ahead(self) -> str:
        """Return the name of the function that comes next, or "" if none does."""
