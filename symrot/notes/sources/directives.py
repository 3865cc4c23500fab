"""Sphinx's directives, which reStructuredText and MyST share. Any that is not known to hold code holds prose."""

from __future__ import annotations

import re

from .document import DISPLAY, Item

_CODE = re.compile(
    r"(.*[-:])?(code|code-block|code-cell|code-tab|sourcecode|literal|literalinclude|include|raw|raw-cell|highlight"
    r"|doctest|test(code|setup|cleanup|output)|i?python3?|jupyter-\w+|nbinput|nboutput|plot|prompt|console|output"
    r"|program-output|graphviz|digraph|graph|dot|tikz|mermaid|uml|productionlist|toctree|autosummary|meta|comment"
    r"|r|julia|ojs|bash|sh|sql|c|cpp|js|matlab|octave|latex|tex)"
)
_OPTIONS = re.compile(r"\s*---[ \t]*\n.*?^[ \t]*---[ \t]*$|(?:\s*^[ \t]*:[\w-]+:[^\n]*)*", re.S | re.M)


def holds_code(name: str) -> bool:
    return bool(_CODE.fullmatch(name.lower()))


def past_options(text: str, start: int, end: int) -> int:
    options = _OPTIONS.match(text, start, end)
    return options.end() if options else start


def displays(text: str, start: int, end: int) -> list[Item]:
    """Return the equations of a `math` directive. Blank lines part them, unless an environment is still open."""
    items, depth = list[Item](), 0
    for part in re.compile(r"\S(?:[^\n]|\n(?![ \t]*(?:\n|:[\w-]+:)))*").finditer(text, start, end):
        begin = past_options(text, text.rfind("\n", 0, part.start()) + 1, part.end()) if part[0][0] == ":" else 0
        if begin < part.end():
            items.append(Item(DISPLAY, items.pop().start if depth > 0 else max(begin, part.start()), part.end()))
            depth += part[0].count(r"\begin") - part[0].count(r"\end")
    return items
