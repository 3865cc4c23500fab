"""What follows a value and acts on it: powers, transposes and other marks, subscripts, degrees and factorials."""

from __future__ import annotations

import re
from dataclasses import replace
from math import factorial

from ....errors import NotationError
from ... import tree
from ...tree import Node
from ..symbols.choices import Ambiguity
from ..symbols.context import SCALAR, call, number
from ..tokens.cursor import spelled
from ..tokens.lexer import Token
from ..vocabulary import MARKS
from . import quaternions, time_dependence
from .base import BaseParser

_FUNCTIONS = ("u", "v", "w", "f", "g", "h", "y")  # letters whose primes are derivatives


def with_suffixes(parser: BaseParser) -> Node:
    first = parser.next
    with parser.nested():
        node = parser.atom()
    for _ in range(8):
        if parser.next.style == "word" and parser.next.text in ("rad", "radians"):
            parser.advance()
        elif parser.take(r"\degree") or (parser.next.style == "word" and parser.take("deg", "degrees")):
            node = tree.Unary(parser.since(first), (node,), "°")
        elif parser.take("^"):
            node = raised(parser, node, parser.argument(), first)
        elif _is_dotted(node) and time_dependence.take_time(parser):
            pass
        elif parser.next.text == "'" and (variable := _variable_of_prime(parser, node)):
            parser.advance()
            node = call(parser.since(first), "diff", node, tree.Name(node.place, variable))
        elif parser.take("!"):
            node = _factorial(parser, node, first)
        elif parser.take("_"):
            node = _lowered(parser, node, spelled(parser.argument()), first)
        else:
            return node
    raise parser.unexpected()


def _variable_of_prime(parser: BaseParser, node: Node) -> str:
    """Return the variable of (…)' for a scalar: its one letter, or x. Return nothing if that is unclear."""
    symbols = parser.symbols
    if isinstance(node, tree.Call) and node.name == "diff":
        return getattr(node.parts[1], "name", "")
    names = set(tree.names(node)) - {"pi"}
    if symbols.context.is_document or not isinstance(node, tree.Group) or symbols.kind_of(node) != SCALAR:
        return ""
    if not names <= symbols.free.keys() or any(name[0].isupper() for name in names):
        return ""
    functions = {name for name in names if name in _FUNCTIONS and f"{name}'" in symbols.text}
    others = names - functions
    if "x" in others or (functions and others <= {"c", "k", "n"}):
        return "" if "t" in others else "x"
    return others.pop() if len(others) == 1 else ""


def _factorial(parser: BaseParser, node: Node, first: Token) -> Node:
    value = tree.ungrouped(node)
    if not isinstance(value, tree.Number) or value.value not in range(21) or parser.next.text == "!":
        raise parser.error("a factorial is read only of a whole number up to 20", parser.previous)
    return tree.Group(parser.since(first), (number(parser.since(first), factorial(int(value.value))),))


def _is_degree_sign(parser: BaseParser, node: Node, script: str, first: Token) -> bool:
    """Return whether a superscript is the o of `90^o`, or the 0 of `90^0` in a reading that takes it so."""
    if not isinstance(node, tree.Number):
        return False
    return script == "o" or (script == "0" and node.value % 15 == 0 and not parser.likelier(Ambiguity.DEGREES, first))


def raised(parser: BaseParser, node: Node, script: list[Token], first: Token) -> Node:
    """Return a value with a superscript applied: a power, or one of MARKS."""
    place, mark = parser.since(first), MARKS.get(spelled(script))
    if mark == "conj" or spelled(script) == "-1":
        node = quaternions.from_pair(node, parser.symbols) or node
    if mark == "°" or _is_degree_sign(parser, node, spelled(script), first):
        return tree.Unary(place, (node,), "°")
    if mark is None:
        return tree.Power(place, (node, parser.inner(script)))
    if isinstance(node, tree.Number):  # a transposed zero vector
        return node
    parser.symbols.must_not_be_scalar(node)
    if mark == "hat" and first.text == "[" and getattr(node, "name", "") == "hat":  # [v]^×
        return node
    if mark in ("hat", "vee", "conj"):
        return call(place, mark, node)
    if isinstance(node, tree.Brackets) and not isinstance(node.operands[0], tree.Brackets):
        return replace(node, is_transposed=True) if mark == "T" else node
    transposed = tree.Unary(place, (node,), "T")
    return tree.Power(place, (transposed, number(place, -1))) if mark == "-T" else transposed


def _lowered(parser: BaseParser, node: Node, script: str, first: Token) -> Node:
    place = parser.since(first)
    if isinstance(node, tree.Brackets) and re.fullmatch(r"\d+times\d+", script):  # it only remarks on a size
        return node
    if script in ("times", "x") and first.text == "[" and isinstance(node, tree.Power | tree.Unary):  # [v]²_×
        return replace(node, place=place, operands=(_lowered(parser, node.parts[0], script, first), *node.parts[1:]))
    if script in ("times", "x") and first.text != "(":
        parser.symbols.must_not_be_scalar(node)
        return node if isinstance(node, tree.Call) and node.name == "hat" else call(place, "hat", node)
    norm = node.parts[0] if isinstance(node, tree.Power) else node
    if isinstance(norm, tree.Call) and norm.name == "norm" and script in ("2", "F"):
        if script == "2" and not parser.symbols.is_vector(norm.parts[0]):
            problem = r"the spectral norm of a matrix is not read; \|A\|_F is the root of its entries' squares"
            raise NotationError(problem, place)
        named = call(norm.place, "norm", *norm.parts)
        return named if node is norm else tree.Power(node.place, (named, node.parts[1]))
    if isinstance(node, tree.Group | tree.Brackets) and re.fullmatch(r"[1-9](,?[1-9])?", script):
        parser.symbols.must_not_be_scalar(node)
        return tree.Index(place, (node, *(number(place, int(digit)) for digit in script.replace(",", ""))))
    raise parser.error("this subscript is not understood", parser.previous)


def _is_dotted(node: Node) -> bool:
    while isinstance(node, tree.Unary | tree.Power):
        node = node.parts[0]
    return isinstance(node, tree.Call) and node.name == "rate" and node.builtin
