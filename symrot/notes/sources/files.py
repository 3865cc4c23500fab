"""Which files are checked, and which reader each one gets. A format's parser is loaded when it is first needed."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ... import limits
from ...errors import FileError
from ...files import read_text
from .books import Shelf
from .document import Document
from .macros import site_macros

SUFFIXES = (".tex", ".md", ".markdown", ".qmd", ".rmd", ".rst", ".ipynb", ".txt")
_NOT_NOTES = ("node_modules", "site-packages", "CMakeLists.txt")


def files_in(path: Path) -> Iterator[tuple[Path, Path]]:
    """Yield each file, with the folder that it may bring others in from.

    Links that lead out of a folder are not followed.
    """
    if not os.path.isdir(path):
        yield path, _repository_of(path) or path.parent
    for parent, folders, names in os.walk(path):
        folders[:] = sorted(name for name in folders if name[0] != "." and name not in _NOT_NOTES)
        for file in (Path(parent, name) for name in sorted(names) if name not in _NOT_NOTES):
            if file.suffix.lower() in SUFFIXES and file.is_file() and file.resolve().is_relative_to(path.resolve()):
                yield file, path


def _repository_of(path: Path) -> Path | None:
    return next((folder for folder in Path(os.path.abspath(path)).parents if os.path.exists(folder / ".git")), None)


def read_documents(path: Path, folder: Path, shelf: Shelf) -> list[Document]:
    """Return the file, and after it any chapters that it brings in."""
    suffix, name = path.suffix.lower(), str(path)
    if suffix not in SUFFIXES and os.path.exists(path):
        raise FileError(f"it is none of {', '.join(SUFFIXES)}")
    if suffix == ".tex":
        (real, first), *chapters = shelf.documents(path, folder).items()
        return [
            replace(first, path=name),
            *(
                replace(chapter, path=os.path.normpath(path.parent / os.path.relpath(where, real.parent)))
                for where, chapter in chapters
            ),
        ]
    return [replace(_page(path), macros=site_macros(path, folder))]


def _page(path: Path) -> Document:
    suffix, name = path.suffix.lower(), str(path)
    if suffix == ".ipynb":
        from .notebook import read_notebook

        return read_notebook(name, read_text(path, limits.NOTEBOOK_BYTES))
    text = read_text(path)
    if suffix == ".rst":
        from .rst import read_rst

        return read_rst(name, text)
    from .markdown import MARKDOWN, PLAIN, QUARTO, read_markdown

    dialect = {".txt": PLAIN, ".qmd": QUARTO, ".rmd": QUARTO}.get(suffix, MARKDOWN)
    return read_markdown(name, text, dialect)
