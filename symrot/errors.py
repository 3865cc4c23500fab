"""The errors that bad input raises, and how they point at a place in a text."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

_EXCERPT = 100  # characters of a line shown round the caret


@dataclass(slots=True, unsafe_hash=True)  # never changed; a frozen class takes four times as long to make
class Place:
    """A stretch of a text. `name` says where the text came from, and `first_line` is the number of its first line."""

    text: str
    start: int
    end: int
    name: str = ""
    first_line: int = 1

    @property
    def line(self) -> int:
        return self.first_line + self.text.count("\n", 0, self.start)

    @property
    def column(self) -> int:
        return self.start - self.text.rfind("\n", 0, self.start)

    @property
    def source(self) -> str:
        return self.text[self.start : self.end]

    def to(self, other: Place) -> Place:
        """Return the stretch from the start of this one to the end of the other."""
        return Place(self.text, self.start, max(self.end, other.end), self.name, self.first_line)

    def pointer(self) -> str:
        """Return the line, with carets under the stretch."""
        offset = self.column - 1
        line = self.text[self.start - offset :].partition("\n")[0]
        skip = max(0, offset - _EXCERPT // 2) if len(line) > _EXCERPT else 0
        shown = "".join(c if c.isprintable() else " " for c in line[skip : skip + _EXCERPT])
        marked = shown[offset - skip : offset - skip + self.end - self.start]
        return f"  {shown}\n  {' ' * columns_of(shown[: offset - skip])}{'^' * max(1, columns_of(marked))}"

    def __str__(self) -> str:
        if self.name:
            return f"{self.name}:{self.line}:{self.column}"
        return f"line {self.line}, column {self.column}"


def columns_of(text: str) -> int:
    """Return the number of columns that a text takes on a terminal."""
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


class SymrotError(Exception):
    """Bad input. `message` says what is wrong, and `place` where, if the input was text."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        if self.place is None:
            return self.message
        return f"{self.place}: {self.message}\n{self.place.pointer()}"


class NotationError(SymrotError):
    """Text that cannot be read."""


class ArgumentError(SymrotError, ValueError, TypeError):
    """A value of the wrong kind, shape or count."""


class UndefinedError(SymrotError):
    """A value that does not exist, such as 1/0."""


class LimitError(SymrotError):
    """Input or work past a stated limit."""


class FileError(SymrotError):
    """A file that cannot be read or written."""


class blamed:
    """Give a place to any error in the block that has none."""

    def __init__(self, place: Place | None) -> None:
        self._place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, SymrotError):
            error.place = error.place or self._place
        elif isinstance(error, RecursionError):
            raise LimitError("this is nested too deeply", self._place) from None


def counted(count: int, thing: str) -> str:
    """Return a count with its noun, as in "1 file" and "2 files"."""
    return f"{count} {thing}" if count == 1 else f"{count} {thing}s"


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return `"; did you mean X?"` for the nearest known word, or an empty string."""
    by_lower = {name.lower(): name for name in known}
    near = difflib.get_close_matches(word.lower(), by_lower, n=1, cutoff=0.7)
    return f"; did you mean {by_lower[near[0]]}?" if near else ""
