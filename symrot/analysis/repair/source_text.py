"""Where a node of the syntax tree stands in the author's text, so that a repair can keep the author's own LaTeX."""

from __future__ import annotations

import re

from ...errors import Place
from ...notation.tree import Node
from .trees import is_symbol

_FONT = re.compile(r"\\(?:math\w+|bm|boldsymbol|pmb|vec|operatorname|text\w*)\s*\{\s*$")
_EXPONENT = re.compile(r"\s*\^\s*(\\?[^\W_]+|\*|\\\w+\{T\}|\{(?:[^{}]|\{\w\})*\})$")


def span(node: Node) -> tuple[int, int]:
    """Return the start and end of a node's text. The place of a symbol takes in its exponent; its span does not."""
    start, end = balanced(node.place)
    mark = _EXPONENT.search(node.place.text, start, end) if is_symbol(node) else None
    is_label = mark and getattr(node, "name", "").endswith("_" + mark[1].strip("{}\\"))
    return start, mark.start() if mark and not is_label else end


def balanced(place: Place) -> tuple[int, int]:
    r"""Return the start and end of a place, with the braces, fonts and \left that belong to it."""
    text, start, end = place.text, place.start, place.end
    depth = lowest = 0
    for brace in re.findall(r"\\.|[{}]", text[start:end]):
        depth += (brace == "{") - (brace == "}")
        lowest = min(lowest, depth)
    for _ in range(-lowest):
        if found := re.search(r"(\\[A-Za-z]+\s*)?\{\s*$", text[max(0, start - 40) : start]):
            start -= len(found[0])
    for _ in range(depth - lowest):
        if found := re.match(r"\s*\}", text[end : end + 40]):
            end += len(found[0])
    while text[end : end + 1] == "}" and (font := _FONT.search(text[max(0, start - 40) : start])):
        start, end = start - len(font[0]), end + 1
    if text.endswith(r"\left", 0, start):
        start -= len(r"\left")
    return start, end


def written(node: Node) -> str:
    """Return a node as the author wrote it."""
    return node.place.text[slice(*span(node))]


def written_with(node: Node, *changes: tuple[Node, str]) -> str:
    """Return the text of a node with other texts for some of its parts, which are given from left to right."""
    (at, end), text, made = span(node), node.place.text, ""
    for part, new in changes:
        start, after = span(part)
        made, at = made + text[at:start] + new, after
    return made + text[at:end]
