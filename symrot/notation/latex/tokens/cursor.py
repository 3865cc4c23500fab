"""A position in a list of LaTeX tokens, with the means to look ahead and to take arguments."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from unicodedata import east_asian_width

from .... import limits
from ....errors import LimitError, NotationError, Place
from ...names import GREEK_NAMES
from .lexer import Token, place_of


def is_letter(token: Token) -> bool:
    single = len(token.text) == 1 and token.text.isalpha() and east_asian_width(token.text) != "W"  # 角 is a word
    return token.style != "prose" and (single or (token.text[0] == "\\" and token.text[1:] in (*GREEK_NAMES, "ell")))


class Cursor:
    def __init__(self, tokens: list[Token], source: Place, depth: int = 0) -> None:
        end = tokens[-1].end if tokens else source.start
        self.tokens, self.source, self.at, self.depth = [*tokens, Token("\0", end, end)], source, 0, depth

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    @property
    def previous(self) -> Token:
        return self.tokens[self.at - 1]

    @property
    def done(self) -> bool:
        return self.at == len(self.tokens) - 1

    def ahead(self, count: int) -> list[str]:
        return [token.text for token in self.tokens[self.at : self.at + count]]

    def advance(self) -> Token:
        if self.done:
            raise self.error("the formula ends too soon")
        self.at += 1
        return self.tokens[self.at - 1]

    def take(self, *texts: str) -> Token | None:
        return self.advance() if self.next.text in texts else None

    def take_all(self, *texts: str) -> bool:
        found = self.ahead(len(texts)) == list(texts)
        if found:
            self.at += len(texts)
        return found

    def take_empty_group(self) -> bool:
        """Take `{}` if it comes next and carries no left script, and return whether it did."""
        return self.ahead(3)[2:] not in (["^"], ["_"]) and self.take_all("{", "}")

    def error(self, message: str, token: Token | None = None) -> NotationError:
        return NotationError(message, place_of(self.source, token or self.next))

    def unexpected(self) -> NotationError:
        if self.done:
            return self.error("the formula ends too soon")
        what = "words are" if self.next.style == "prose" else f"{self.next.text} is"
        return self.error(f"{what} not understood here")

    def since(self, first: Token) -> Place:
        return place_of(self.source, first, self.previous)

    def argument(self) -> list[Token]:
        """Take and return what is in the next braces, without any that merely double them, or else the next token."""
        if self.next.text == r"\frac":  # TeX allows \sqrt\frac{a}{b}
            start, _ = self.at, self.advance()
            with self.nested():
                self.argument()
                self.argument()
            return self.tokens[start : self.at]
        if self.next.text != "{":
            return [self.advance()]
        inside = self.balanced("{", "}")
        while (
            inside and inside[0].text == "{" and len(Cursor(inside, self.source).balanced("{", "}")) == len(inside) - 2
        ):
            inside = inside[1:-1]
        return inside

    def balanced(self, opening: str, closing: str) -> list[Token]:
        first, start, depth = self.advance(), self.at, 1
        while not self.done:
            text = self.advance().text
            if not (depth := depth + (text == opening) - (text == closing)):
                return self.tokens[start : self.at - 1]
        raise self.error(f"this {first.text} is never closed", first)

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise LimitError(
                f"this is nested deeper than the limit of {limits.NESTING}", place_of(self.source, self.next)
            )
        yield
        self.depth -= 1


def spelled(tokens: list[Token]) -> str:
    """Return the texts of some tokens run together, without braces or backslashes."""
    return "".join(token.text.lstrip("\\") for token in tokens if token.text not in "{}")


def spaced(tokens: list[Token]) -> str:
    """Return the texts of some tokens with a space between each two, for a regular expression to search."""
    return " ".join(token.text for token in tokens)
