"""Values by cases, whose conditions may be joined by `and`, `or` and `not`. The tree has single comparisons only."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from ... import limits
from ...errors import LimitError, NotationError, Place
from .. import tree
from ..tree import Node
from .base import BaseParser
from .reader import within_limit
from .tokens import Token
from .usage import outermost

_RELATIONS = ("==", "!=", "<", "<=", ">", ">=")


class Comparison(NamedTuple):
    left: Node
    relation: str
    right: Node


class Joined(NamedTuple):
    word: str  # "and", "or" or "not"
    parts: tuple[Condition, ...]


Condition: TypeAlias = Comparison | Joined


def conditional(parser: BaseParser) -> Node:
    """Return an expression, `a if x < 0 else b` or `x < 0 ? a : b`."""
    start = parser.next.place
    rows: list[tuple[Node, Condition]] = []
    while "?" in parser.kinds and _question_follows(parser):
        test = condition(parser)
        parser.expect("?", "'?'")
        rows.append((parser.expression(), test))
        parser.expect(":", "':'")
    value = parser.expression()
    while parser.words("if"):
        rows.append((value, condition(parser)))
        if not parser.words("else"):
            raise parser.unexpected("`else`")
        value = parser.expression()
    return _by_rows(rows, value, parser.since(start))


def by_cases(parser: BaseParser, token: Token) -> Node:
    """Return NumPy's `where(x < 0, a, b)` or SymPy's `Piecewise((a, x < 0), (b, True))`."""
    parser.expect("(", "'('")
    with parser.nested(bar=""):
        rows, otherwise = _where(parser) if token.text == "where" else _pieces(parser)
    parser.expect(")", "')'")
    return _by_rows(rows, otherwise, parser.since(token.place))


def _where(parser: BaseParser) -> tuple[list[tuple[Node, Condition]], Node]:
    test = condition(parser)
    parser.expect(",", "','")
    value = parser.conditional()
    parser.expect(",", "','")
    return [(value, test)], parser.conditional()


def _pieces(parser: BaseParser) -> tuple[list[tuple[Node, Condition]], Node]:
    rows: list[tuple[Node, Condition]] = []
    while True:
        parser.expect("(", "a value and its condition in brackets")
        value = parser.conditional()
        parser.expect(",", "','")
        if parser.words("True"):
            parser.expect(")", "')'")
            return rows, value
        rows.append((value, condition(parser)))
        parser.expect(")", "')'")
        if not parser.take(","):
            raise NotationError("the last case is written (value, True)", parser.next.place)


def _question_follows(parser: BaseParser) -> bool:
    depth = 0
    for token in parser.tokens[parser.at :]:
        if depth == 0 and token.kind in ("?", ",", ";", ")", "]"):
            return token.kind == "?"
        depth += (token.kind in ("(", "[")) - (token.kind in (")", "]"))
    return False


def condition(parser: BaseParser) -> Condition:
    return _joined(parser, "or", lambda: _joined(parser, "and", lambda: _simple(parser)))


def _joined(parser: BaseParser, word: str, part: Callable[[], Condition]) -> Condition:
    parts = [part()]
    while parser.words(word):
        parts.append(part())
    return Joined(word, tuple(parts)) if len(parts) > 1 else parts[0]


def _simple(parser: BaseParser) -> Condition:
    if "not" not in parser.values and parser.words("not"):
        with parser.nested():
            return Joined("not", (_simple(parser),))
    if _is_bracketed(parser.tokens, parser.at):
        parser.expect("(", "'('")
        with parser.nested(bar=""):
            inner = condition(parser)
        parser.expect(")", "')'")
        return inner
    sides, relations = [parser.expression()], []
    while token := parser.take(*_RELATIONS):
        relations.append(token.kind)
        sides.append(parser.expression())
    if not relations:
        raise parser.unexpected("a comparison such as <")
    links = [Comparison(a, relation, b) for (a, b), relation in zip(pairwise(sides), relations, strict=True)]
    return Joined("and", tuple(links)) if len(links) > 1 else links[0]


def _is_bracketed(tokens: list[Token], at: int) -> bool:
    """Return whether a bracket here holds a condition, and not a value."""
    while tokens[at].kind == "(":
        inside = outermost(tokens, at)
        if any(x.text in ("if", "?") for x in inside):
            return False
        if any(x.kind in _RELATIONS or x.text in ("and", "or", "not") for x in inside):
            return True
        if len(inside) != 2:
            return False
        at += 1
    return False


def _count(test: Condition) -> int:
    return 1 if isinstance(test, Comparison) else sum(map(_count, test.parts))


def _by_rows(rows: list[tuple[Node, Condition]], otherwise: Node, place: Place) -> Node:
    """Return the value of the first row whose condition holds."""
    joined = sum(_count(test) for _, test in rows if isinstance(test, Joined))
    if joined > limits.NESTING:
        raise LimitError(f"this joins more comparisons than the limit of {limits.NESTING}", place)
    made: set[Node] = set()

    def choice(test: Condition, yes: Node, no: Node) -> Node:
        if isinstance(test, Comparison):
            is_flat = isinstance(no, tree.Cases) and no in made
            rest, relations = (no.parts, getattr(no, "relations", ())) if is_flat else ((no,), ())
            made.add(node := tree.Cases(place, (yes, test.left, test.right, *rest), (test.relation, *relations)))
            return node
        if test.word == "not":
            return choice(test.parts[0], no, yes)
        if test.word == "and":
            return reduce(lambda inner, part: choice(part, inner, no), reversed(test.parts), yes)
        return reduce(lambda inner, part: choice(part, yes, inner), reversed(test.parts), no)

    result = reduce(lambda no, row: choice(row[1], row[0], no), reversed(rows), otherwise)
    return within_limit(result) if joined else result
