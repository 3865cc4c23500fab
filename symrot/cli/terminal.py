"""What the commands share: reading their text, and printing reports."""

from __future__ import annotations

import atexit
import errno
import gc
import io
import json
import os
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import ArgumentError, LimitError, Place, SymrotError
from ..files import decode, printable, read_text

REFUTED, BAD_INPUT = 1, 2
STATUS = {"proved": 0, "refuted": REFUTED, "undecided": 3}
_COLOURS = {"proved": "green", "confirmed": "green", "refuted": "red", "rejected": "red", "undecided": "yellow"}


class _Closed(io.TextIOBase):
    """Python makes a closed stream None, and `print` then writes nothing, or to the wrong stream."""

    def write(self, text: str) -> int:
        raise OSError(errno.EBADF, "the output is closed")


def prepare() -> None:
    """Set up the streams and the garbage collector.

    A pipe gets UTF-8 and a terminal what it can show. A short run should not sweep its garbage.
    """
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    sys.stdout, sys.stderr = sys.stdout or _Closed(), sys.stderr or _Closed()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def finish() -> None:
    """Drop what could not be written, or Python would try again as it ends, and change the status."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except (OSError, ValueError):
            with suppress(OSError, ValueError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def read_source(text: str | None, file: Path | None) -> Place:
    from ..notation.reading import source_of

    if (text is None) == (file is None):
        raise ArgumentError("give the text as an argument, or with -f FILE, or as - for standard input")
    if file is not None:
        return source_of(read_text(file), str(file))
    if text == "-":
        if sys.stdin is None:
            raise ArgumentError("the standard input is closed")
        data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        if len(data) > limits.FILE_BYTES:
            raise LimitError(f"the input is larger than the limit of {limits.FILE_BYTES:,} bytes")
        return source_of(decode(data, "the input"))
    return source_of(str(text).encode(errors="replace").decode())


def _printable(text: str) -> str:
    """Return the text with nothing that a terminal or GitHub Actions would take for a command."""
    text = "\n".join(printable(line, " ") for line in text.split("\n"))
    return re.sub(r"(?m)^([^\S\n]*)::", r"\1%3A:", text).replace("##[", "##%5B")


def report(content: str | dict[str, Any]) -> None:
    if not isinstance(content, str):
        print(json.dumps(content, indent=2))
    elif sys.stdout.isatty():
        from rich.console import Console
        from rich.text import Text

        text = Text(_printable(content))
        for word, colour in _COLOURS.items():
            text.highlight_regex(rf"(?m)(^|(?<=: )){word}(?=:|$)", f"bold {colour}")
        Console(soft_wrap=True).print(text)
    else:
        print(_printable(content))


def warn(message: str) -> None:
    print(f"warning: {_printable(message)}", file=sys.stderr)


def fail(error: SymrotError) -> None:
    print(f"error: {_printable(str(error))}", file=sys.stderr)


def out_of_time(seconds: float, outcome: str) -> int:
    """Say that the time ran out and with what outcome, and return the status for that."""
    print(f"undecided: the time limit of {seconds:g} s was reached, {outcome}; --timeout allows more", file=sys.stderr)
    return STATUS["undecided"]


def wrote(path: Path, warnings: list[str]) -> int:
    for message in warnings:
        warn(message)
    print(_printable(f"wrote {path}"))
    return 0
