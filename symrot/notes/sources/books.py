"""TeX files that belong together: a main file gives its chapters their macros, however the chapters are reached."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ...errors import SymrotError
from ...files import read_text
from .document import Document
from .tex import Definitions, read_tex

_MOST_FILES = 500  # in one book
_FOLDERS_UP = 3  # how far above a chapter its main file may be
_MAIN = re.compile(r"^[^%\n]*\\(?:documentclass\b(?!.*\{subfiles\})|begin\s*\{document\})", re.M)


def folders_above(path: Path, folder: Path) -> Iterator[Path]:
    """Yield the folders where a file's main file or settings may be.

    They are a few levels up or within `folder`, and always in the file's own repository.
    """
    for level, parent in enumerate(path.parents):
        if level > _FOLDERS_UP and not parent.is_relative_to(folder):
            return
        yield parent
        if os.path.exists(parent / ".git"):
            return


class Book:
    """A file and all that it brings in, each read once. Nothing outside `folder` is read."""

    def __init__(self, main: Path, text: str, folder: Path) -> None:
        self.home, self.folder, self.known = main.parent, folder, Definitions()
        self.documents = dict[Path, Document]()
        self.chapters = dict[Path, list[Path]]()
        self._read(main, text)

    def _read(self, path: Path, text: str) -> None:
        self.chapters[path] = []
        self.documents[path] = read_tex(str(path), text, self.known, lambda *name: self._bring_in(path, *name))

    def _bring_in(self, parent: Path, name: str, suffix: str) -> bool:
        for candidate in (
            base / (name + end) for base in (self.home, parent.parent, self.folder) for end in (suffix, "")
        ):
            with suppress(SymrotError, OSError, ValueError):
                path = Path(os.path.realpath(candidate))
                if not (path.is_relative_to(self.folder) and path.is_file()):
                    continue
                if path.suffix in (".tex", ".sty") and path not in self.chapters:
                    if len(self.chapters) >= _MOST_FILES:
                        return False
                    self._read(path, read_text(path))
                    self.chapters[parent] += [path] if path.suffix == ".tex" else []
                return True
        return False

    def from_file(self, path: Path) -> Iterator[Path]:
        yield path
        for chapter in self.chapters[path]:
            yield from self.from_file(chapter)


class Shelf:
    """The books met in one run."""

    def __init__(self) -> None:
        self._books = dict[Path, Book | None]()

    def documents(self, named: Path, folder: Path) -> dict[Path, Document]:
        """Return a file and its chapters, by their real paths."""
        path, folder, text = Path(os.path.realpath(named)), Path(os.path.realpath(folder)), read_text(named)
        is_chapter = not _MAIN.search(text) or "{subfiles}" in text
        book = (self._book_with(path, folder) if is_chapter else None) or Book(path, text, folder)
        return {part: book.documents[part] for part in book.from_file(path)}

    def _book_with(self, chapter: Path, folder: Path) -> Book | None:
        for parent in folders_above(chapter, folder):
            for main in sorted(parent.glob("*.tex"))[:_MOST_FILES]:
                book = self._book(main, folder if parent.is_relative_to(folder) else parent)
                if book and chapter in book.documents:
                    return book
        return None

    def _book(self, main: Path, folder: Path) -> Book | None:
        if main not in self._books:
            self._books[main] = None
            with suppress(SymrotError, OSError):
                text = read_text(main) if main.is_file() and not main.is_symlink() else ""
                if _MAIN.search(text) and "{subfiles}" not in text:
                    self._books[main] = Book(main, text, folder)
        return self._books[main]
