"""Jupyter notebooks: the Markdown cells as one text, with each line's line in the file."""

from __future__ import annotations

import json
import json.scanner
import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any

from nbformat import from_dict
from nbformat.reader import get_version
from nbformat.v4.convert import upgrade_cell

from ...errors import FileError
from .document import Document, Passage, joined
from .markdown import read_markdown


class _Located(str):
    line = 1


def read_notebook(path: str, raw: str) -> Document:
    try:
        cells = list(_markdown_cells(_with_lines(raw)))
    except json.JSONDecodeError as error:
        raise FileError(f"{path} is not a Jupyter notebook: its JSON breaks off at line {error.lineno}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise FileError(f"{path} is not a Jupyter notebook") from None
    pages = [(read_markdown(path, text), places) for text, places in cells]
    document = joined(path, (Passage(page.text, page.items, places) for page, places in pages))
    document.warnings = [f"in cell {places[0][1]}, {warning}" for page, places in pages for warning in page.warnings]
    return document


def _with_lines(raw: str) -> Any:
    """Return the JSON, in which each string knows its line. nbformat's own reader would lose that."""
    breaks = [match.end() for match in re.finditer("\n", raw)]

    def string(text: str, start: int, strict: bool) -> tuple[str, int]:
        value, end = json.JSONDecoder().raw_decode(text, start - 1)
        located = _Located(value)
        located.line = bisect_right(breaks, start) + 1
        return located, end

    decoder: Any = json.JSONDecoder()
    decoder.parse_string = string
    decoder.scan_once = vars(json.scanner)["py_make_scanner"](decoder)
    return decoder.decode(raw)


def _markdown_cells(notebook: Any) -> Iterator[tuple[str, list[tuple[int, int | None]]]]:
    is_old = "cells" not in notebook and get_version(notebook)[0] < 4
    cells = [cell for sheet in notebook["worksheets"] for cell in sheet["cells"]] if is_old else notebook["cells"]
    for number, cell in enumerate(cells, 1):
        if cell.get("cell_type") not in ("markdown", "heading", "html") or not cell.get("source"):
            continue
        strings: Any = [cell["source"]] if isinstance(cell["source"], str) else cell["source"]
        text, lines = "", [strings[0].line]
        for string in strings:
            if text.endswith("\n"):
                lines[-1] = string.line
            text += re.sub("[\r\0]", "", string)
            lines += [string.line] * string.count("\n")
        if is_old:
            text = upgrade_cell(from_dict({**cell, "source": text})).source
        yield text, [(line, number) for line in lines[: text.count("\n") + 1]]
