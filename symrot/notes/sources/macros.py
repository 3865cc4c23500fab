"""Macros that a document uses but does not define: those of its site's MathJax settings, or else customary ones."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

from ...errors import SymrotError
from ...files import read_text
from ...notation.latex.tokens.lexer import Macro, scan
from ...notation.names import GREEK_NAMES
from .books import folders_above

_SETTINGS = (
    "conf.py",
    "_config.yml",
    "_quarto.yml",
    "javascripts/mathjax.js",
    "js/mathjax.js",
    "_includes/mathjax.html",
)
_HEADING = re.compile(r"^([ \t]*)(?![#/\s]).{0,200}?\b[Mm]acros[\"']?\s*[:=](.*)", re.M)
_ENTRY = re.compile(
    r"""(?<![\w\\])["']?\\*(?P<name>[A-Za-z]+)["']?\s*:\s*\[?\s*(?P<raw>r?)(?P<quote>["'])(?P<body>.{0,500}?)(?P=quote)"""
    r"""(?:\s*,\s*(?P<count>\d)\s*\]|(?=\s*(?:[]}#/]|,(?!\s*\d)|$)))""",
    re.M,
)
# Each use, with the name as its first group, and its meaning, where \2 is the second.
_CUSTOMARY = {
    r"(\\(?:vect?r|vect|[bB]vec|bVec|[mM]at|[mM]atr|mtx|mb|mbf|bs|bv|ten|tensor|qu?at))\s*\{": r"\\mathbf{#1}",
    r"(\\(?:uvec|unitvec|uvect))\s*\{": r"\\hat{\\mathbf{#1}}",
    r"(\\(?:overbar|widebar|conj))\s*\{": r"\\overline{#1}",
    r"(\\(?:Norm|vnorm))\s*\{": r"\\left\\|#1\\right\\|",
    r"(\\(?:[Ss]kew|skewm|crossmat))\s*\{": r"[#1]_\\times",
    r"\^\{?(\\(?:T|tr|trans|transp|transpose))(?![A-Za-z])": r"\\top",
    r"(?<![{^])(\\(?:trans|transp))(?![A-Za-z]|\s*\{)": r"^\\top",
    r"(?<![{^])(\\inv)(?![A-Za-z]|\s*\{)": "^{-1}",
    r"(\\(?:R|Real|real))(?![A-Za-z])": r"\\mathbb{R}",
    r"(\\(SO|SE|Exp|Log))\s*(?:\\left)?\(": r"\\mathrm{\2}",
    r"(\\quat)(?![A-Za-z]|\s*\{)": r"\\mathbf{q}",
    r"(\\(?!b[aefim]|v[abuv])[bv]([A-Za-z]))(?![A-Za-z])": r"\\mathbf{\2}",
    r"(\\(?:bf|vec|mat)([A-Za-z]))(?![A-Za-z])": r"\\mathbf{\2}",
    rf"(\\(?!beta)(?:b|bf|v|vec)({'|'.join(GREEK_NAMES)}))(?![A-Za-z])": r"\\boldsymbol{\\\2}",
}


def customary_macros(formula: str) -> dict[str, Macro]:
    """Return what most authors mean by the commands in a formula. Any definition overrules these."""
    found: dict[str, Macro] = {}
    for use, meaning in _CUSTOMARY.items() if r"\providecommand" not in formula else ():
        for match in re.finditer(use, formula):
            found.setdefault(match[1], _macro(match.expand(meaning), meaning.count("#")))
    return found


def site_macros(path: Path, folder: Path) -> dict[str, Macro]:
    """Return the macros in the nearest settings of Sphinx, Jupyter Book, Quarto, MkDocs or Jekyll that have any.

    Nothing is run.
    """
    for parent in folders_above(Path(os.path.realpath(path)), Path(os.path.realpath(folder))):
        for file in (parent / name for name in _SETTINGS):
            with suppress(SymrotError, OSError):
                if file.is_file() and file.resolve() == file and (found := dict(_macros_in(read_text(file)))):
                    return found
    return {}


def _macros_in(text: str) -> Iterator[tuple[str, Macro]]:
    """Yield the entries `name: "body"` and `name: ["body", 2]` that are indented under `macros`."""
    if not (heading := _HEADING.search(text)):
        return
    lines = (line for line in text[heading.end() :].splitlines() if line.strip()[:1] not in ("", "#", "/"))
    block = takewhile(lambda line: len(line) - len(line.lstrip()) > len(heading[1]), lines)
    for entry in _ENTRY.finditer("\n".join([heading[2], *block])):
        is_escaped = not entry["raw"] and not re.search(r"(?<!\\)\\[A-Za-z]", entry["body"])
        body = entry["body"].replace("\\\\", "\\") if is_escaped else entry["body"]
        yield "\\" + entry["name"], _macro(body, int(entry["count"] or 0))


def _macro(body: str, arity: int) -> Macro:
    return Macro(list(scan(body, 0, len(body))), arity)
