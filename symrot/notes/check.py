"""`symrot check`: every equation in some files, each with its line and status."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from ..errors import ArgumentError, LimitError, SymrotError
from ..limits import COMMAND_SECONDS, OutOfTime, time_limit
from .following import follow
from .judge.trial import Outcome
from .report import CheckedEquation, CheckedFile, CheckReport
from .sources import Document
from .sources.books import Shelf
from .sources.drawings import redrawn
from .sources.files import files_in, read_documents

SECONDS_EACH = COMMAND_SECONDS["check"]
_SECONDS_TO_SCAN = 30
_LONGEST_QUOTE = 2000
_COMMENTS = {".tex": "% symrot: {}", ".rst": ".. symrot: {}"}
Progress = Callable[[str, int, int], None]


def check(*paths: Any, timeout: float = SECONDS_EACH) -> CheckReport:
    """Check the equations in LaTeX, Markdown, reStructuredText, notebooks and plain text, and in folders of them.

    An equation that takes more than `timeout` seconds is undecided.
    """
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise ArgumentError("check takes paths of files or folders")
    return CheckReport(list(check_files(map(Path, paths), timeout, lambda *_: None)))


def check_files(paths: Iterable[Path], seconds: float, progress: Progress) -> Iterator[CheckedFile]:
    """Yield each file once, checked, whether it was named, found in a folder or brought in by another."""
    named, shelf, done = list(paths), Shelf(), set[str]()
    for path, folder in dict(found for one in named for found in files_in(one)).items():
        if _identity(path) in done:
            continue
        is_stray = path.suffix.lower() == ".txt" and path not in named  # most of a project's .txt files are not notes
        try:
            documents = _read(path, folder, shelf)
        except SymrotError as error:
            if not is_stray:
                yield CheckedFile(str(path), error=error.message)
            continue
        for document in documents:
            if _identity(document.path) not in done:
                done.add(_identity(document.path))
                checked = _checked(document, seconds, progress)
                if checked.equations or not is_stray:
                    yield checked


def _identity(path: Path | str) -> str:
    return os.path.realpath(path) if os.path.exists(path) else str(path)


def _read(path: Path, folder: Path, shelf: Shelf) -> list[Document]:
    try:
        with time_limit(_SECONDS_TO_SCAN):
            return read_documents(path, folder, shelf)
    except OutOfTime:
        problem = f"finding its formulas took over the limit of {_SECONDS_TO_SCAN} s; are many left unclosed?"
        raise LimitError(problem) from None
    except RecursionError:
        raise LimitError("its blocks or files are nested too deeply") from None


def _checked(document: Document, seconds: float, progress: Progress) -> CheckedFile:
    judged, convention = follow(document, seconds, progress)
    equations = sorted((_equation(document, *found) for found in judged), key=lambda equation: equation.line)
    return CheckedFile(document.path, equations, convention, warnings=document.warnings)


def _equation(document: Document, start: int, end: int, outcome: Outcome) -> CheckedEquation:
    _, line, cell = document.position(start)
    formula = document.formula_at(start)
    if formula and formula.drawing:
        text, repair = formula.drawing, redrawn(outcome.repair)
    else:
        text, repair = " ".join(document.quote(start, end).split()), " ".join(outcome.repair.split())
    comment = _COMMENTS.get(Path(document.path).suffix.lower(), "<!-- symrot: {} -->")
    return CheckedEquation(line, text[:_LONGEST_QUOTE], outcome, comment, cell, repair)
