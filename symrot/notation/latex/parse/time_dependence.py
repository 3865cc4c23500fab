"""The `(t)` of `R(t)`, which says that R changes with time."""

from __future__ import annotations

import re

from ... import tree
from ...tree import Node
from ..symbols.context import SCALAR, Letter
from ..symbols.meanings import SHORT_FORMS
from .arguments import ANGLES
from .base import BaseParser


def time_follows(parser: BaseParser) -> bool:
    is_there = parser.ahead(3) == ["(", "t", ")"] and not parser.tokens[parser.at + 1].style
    return is_there and parser.symbols.context.kind("t") in ("", SCALAR)


def take_time(parser: BaseParser) -> bool:
    is_taken = time_follows(parser) and parser.take_all("(", "t", ")")
    parser.symbols.has_time |= is_taken
    return is_taken


def is_of_time(parser: BaseParser, letter: Letter) -> bool:
    """Return whether `(t)` follows a letter. Beside R(t), refuse `R(t + h)` or `R(0)`, which are no products."""
    if parser.next.text != "(" or letter.name in ("t", "pi", "I", "e"):
        return False
    if time_follows(parser):
        return letter.name not in SHORT_FORMS or letter.bold or bool(parser.symbols.known_name(letter))
    if re.search(rf"(?<![_^]){re.escape(letter.base)} ?([_^][^(=]{{1,12}})?\(t\)", parser.symbols.text):
        raise parser.error(f"{letter.name} depends on t, and its value at another time is not read")
    return False


def at_time(parser: BaseParser, node: Node, letter: Letter) -> Node:
    """Take the `(t)` after a letter and return the letter's value, with a doubt if it may be a particular function."""
    symbols = parser.symbols
    take_time(parser)
    names = tree.names(node)
    defined = [name for name in names if symbols.context.is_defined(name)]
    symbols.dotted += [name for name in names if name not in defined]
    if defined and "t" not in symbols.context.scalars:
        return symbols.guessed(node, f"t may take the place of a letter in {defined[0]}", "define it as a function")
    has_rate = re.search(rf"\\d+ot \\?{re.escape(letter.base)}", symbols.text)
    if letter.name in symbols.free and not (letter.bold or letter.base in ANGLES or has_rate):
        advice = f"if it is any, say `let {letter.name} in R`"
        return symbols.guessed(node, f"{letter.name} may be a particular function", advice)
    return node
