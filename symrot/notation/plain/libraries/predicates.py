"""Claims that are written as calls: `Eq(a, b)`, `np.allclose(A, B)` and `A.isApprox(B)`."""

from __future__ import annotations

import re

from ....errors import NotationError, Place
from ... import tree
from ...tree import Node
from ..base import BaseParser
from ..tokens import Token
from .tables import PREDICATES, TOLERANT

_TOLERANCES = re.compile("(atol|rtol|abs_tol|rel_tol)=.*")


def predicate(parser: BaseParser, owner: tuple[Node, ...] = ()) -> tuple[tuple[Node, ...], tuple[str, ...]] | None:
    """Return the sides and relation of such a claim, if one comes next. `owner` is the object of a method."""
    has_prefix = parser.next.kind == ("." if owner else "library")
    token = parser.peek(has_prefix)
    name = f".{token.text}" if owner else token.text
    if name == "all" and has_prefix and parser.peek(2).kind == "(":
        return _all_equal(parser)
    is_own = not has_prefix and (bool(owner) or name in parser.defined or name in parser.values)
    if name not in PREDICATES or is_own or parser.peek(has_prefix + 1).kind != "(":
        return None
    start = owner[0].place if owner else parser.next.place
    parser.at += has_prefix + 1
    arguments = (*owner, *parser.foreign_arguments())
    return _compared(parser, name, token, arguments, start), (PREDICATES[name],)


def _compared(
    parser: BaseParser, name: str, token: Token, arguments: tuple[Node, ...], start: Place
) -> tuple[Node, Node]:
    """Return the two sides among a predicate's arguments, with a doubt if a tolerance may decide the claim."""
    sides, rest = arguments[:2], arguments[2:]
    is_tolerance = [isinstance(x, tree.Number) or _TOLERANCES.fullmatch(getattr(x, "text", "")) for x in rest]
    if len(sides) < 2 or (rest and not (name in TOLERANT and all(is_tolerance))):
        raise NotationError(f"{token.text} takes the two sides of a claim", parser.since(token.place))
    doubt = ""
    if name in TOLERANT and (rest or any(_may_be_rounded(parser, side) for side in sides)):
        doubt = f"the sides are not equal, but {token.text} allows a tolerance; write A ≈ B, or abs(a - b) <= 0.001"
    # A report quotes a claim from the start of one side to the end of the other, which is then the whole call.
    left = tree.Group(start.to(sides[0].place), sides[:1], doubt=doubt)
    return left, tree.Group(parser.since(sides[1].place), sides[1:])


def _all_equal(parser: BaseParser) -> tuple[tuple[Node, ...], tuple[str, ...]]:
    """Return the sides and relation of `np.all(A == B)`."""
    parser.at += 3
    left = parser.expression()
    parser.expect("==", "==")
    right = parser.expression()
    parser.expect(")", "')'")
    return (left, right), ("==",)


def _may_be_rounded(parser: BaseParser, side: Node) -> bool:
    """Return whether it has a number with enough digits for a miss to be within the usual tolerances."""
    text = re.sub(r"\b(180|270|360)\b", "", " ".join(parser.sources_of(side)))
    return bool(re.search(r"\d{3}|\d\.?[eE]-\d|(\^|\*\*)\(?-?([5-9]|\d\d)", text))
