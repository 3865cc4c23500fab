"""Running pandoc, sandboxed, and walking its tree."""

from __future__ import annotations

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from shutil import which
from typing import Any

from ...errors import LimitError, SymrotError
from ...limits import seconds_left
from ..layout.page import Element

_SECONDS = 120
_GRACE = 0.5  # the interrupt of a time limit is then waiting, and takes effect when the wait for pandoc ends
_API_VERSION = [1, 23, 1]


def _program() -> str:
    spec = find_spec("pypandoc")
    if spec and spec.origin:
        shipped = Path(spec.origin).parent / "files" / ("pandoc.exe" if sys.platform == "win32" else "pandoc")
        if shipped.exists():
            return str(shipped)
    if found := which("pandoc"):
        return found
    raise SymrotError("documents need pandoc: install the Python package pypandoc-binary")


def run(data: bytes, *options: str) -> tuple[bytes, str]:
    """Run pandoc on some data, and return its output and its warnings."""
    seconds = min(_SECONDS, seconds_left() + _GRACE)
    try:
        done = subprocess.run([_program(), "--sandbox", *options], input=data, capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        raise LimitError(f"pandoc took more than {_SECONDS} s over this document") from None
    messages = done.stderr.decode(errors="replace").strip()
    if done.returncode:
        raise SymrotError(f"pandoc cannot convert this document: {messages}")
    return done.stdout, messages


def write(blocks: list[Element], meta: dict[str, Any], *options: str) -> tuple[bytes, str]:
    document = {"pandoc-api-version": _API_VERSION, "meta": meta, "blocks": blocks}
    return run(json.dumps(document).encode(), "--from=json", *options)
