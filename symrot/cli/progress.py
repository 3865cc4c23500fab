"""The clock and the line of progress under which every command works."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..errors import columns_of
from ..limits import time_limit

_PATIENCE = 1.5  # seconds before the line is first drawn
_REDRAW = 0.2  # seconds
_BAR = 20  # columns
_COLUMNS = 80  # of a terminal that does not say


class Progress:
    """What a command is doing. Work that has counted stages calls it as each one begins."""

    def __init__(self, what: str, seconds: float | None) -> None:
        self._stage, self._seconds, self._start = (what, 0, 0), seconds, time.monotonic()

    def __call__(self, what: str, done: int, total: int) -> None:
        self._stage = what, done, total

    def line(self, columns: int) -> str:
        """Return a line such as `[#####     ] 3 s of at most 60: typesetting`, cut to fit."""
        what, done, total = self._stage
        bar = f"[{'#' * (_BAR * min(done, total) // total):<{_BAR}}] " if total else ""
        limit = f" of at most {self._seconds:g}" if self._seconds is not None else ""
        line = f"{bar}{time.monotonic() - self._start:.0f} s{limit}: {what}"
        line = "".join(c if c.isprintable() else " " for c in line[:columns])
        while columns_of(line) > columns:
            line = line[:-1]
        return line


def _draw(progress: Progress, finished: threading.Event) -> None:
    """Keep the line up to date, and wipe it at the end. It needs no escape codes, so any terminal will do."""
    drawn = 0
    if finished.wait(_PATIENCE):
        return
    with suppress(OSError, ValueError):  # the terminal may have gone
        while not finished.is_set():
            line = progress.line((os.get_terminal_size(sys.stderr.fileno()).columns or _COLUMNS) - 1)
            print(f"\r{line}{' ' * (drawn - columns_of(line))}", end="", file=sys.stderr, flush=True)
            drawn = columns_of(line)
            finished.wait(_REDRAW)
        print(f"\r{' ' * drawn}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def showing_progress(what: str, seconds: float | None) -> Iterator[Progress]:
    """Show progress during a block that keeps to its own time limit, if standard error is a terminal.

    The block should print nothing.
    """
    progress, finished = Progress(what, seconds), threading.Event()
    if not sys.stderr.isatty():
        yield progress
        return
    painter = threading.Thread(target=_draw, args=(progress, finished), daemon=True)
    painter.start()
    try:
        yield progress
    finally:
        finished.set()
        painter.join()


@contextmanager
def working(what: str, seconds: float) -> Iterator[Progress]:
    """Show progress during a block that has no partial result to give, and raise OutOfTime if it takes too long."""
    with showing_progress(what, seconds) as progress, time_limit(seconds):
        yield progress
