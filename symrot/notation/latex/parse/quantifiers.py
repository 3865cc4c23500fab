r"""`\forall x` and "for all x": where such a phrase ends, and what it makes of a claim with `\neq`."""

from __future__ import annotations

import re

from ... import tree
from ...tree import Node
from ..symbols.context import call, number
from ..tokens.cursor import is_letter
from ..tokens.lexer import WORD_SPACE, Token
from ..tokens.pieces import RELATIONS, Piece, outer

_FOR_ALL = re.compile(r"\bfor (all|any|every|each)\b|\b(whenever|always|everywhere)\b|\\forall", re.IGNORECASE)
_BREAKS = (",", ";", r"\quad")
_MOST = 4  # quantifiers in a row
_UNSURE = r"it fails at a point, but ≠ may only mean that the sides are not identical; write \forall for everywhere"


def with_quantifier_last(tokens: list[Token]) -> list[Token]:
    r"""Return the tokens with each leading `\forall x > 0:` moved to the end, where side conditions stand."""
    for _ in range(_MOST):
        tokens = _with_first_moved(tokens)
    return tokens


def _with_first_moved(tokens: list[Token]) -> list[Token]:
    start = next((k for k, token in enumerate(tokens) if not token.text.startswith(r"\begin")), 0)
    if not tokens or not _FOR_ALL.fullmatch(tokens[start].text.strip()):
        return tokens
    head, rest = tokens[start], tokens[start + 1 :]
    length = _length_of_quantifier(rest)
    body = rest[length:]
    while body and body[0].text in (*_BREAKS, ":", "."):
        body = body[1:]
    if not length or not any(token.text in RELATIONS for token in body):
        return tokens
    end = len(body) - start
    return [*tokens[:start], *body[:end], head._replace(text=r"\forall", style=""), *rest[:length], *body[end:]]


def _length_of_quantifier(tokens: list[Token]) -> int:
    """Return how many tokens say what is quantified: names, perhaps with a bound or a set."""
    level = dict(outer(tokens))
    if colon := next((k for k, token in level.items() if token.text == ":"), 0):
        return colon
    names = 0
    while 2 * names + 1 < len(tokens) and is_letter(tokens[2 * names]) and tokens[2 * names + 1].text == ",":
        names += 1
    after = tokens[2 * names + 1 : 2 * names + 2]
    ends = [k for k, token in level.items() if token.text in _BREAKS or token.gap >= WORD_SPACE - 1]
    later = [k for k in ends if k > 2 * names]
    if later and (later[0] == 2 * names + 1 or after[0].text in RELATIONS[2:]):
        return later[0]
    return max(2 * names - 1, 0)


def says_for_all(piece: Piece) -> bool:
    """Return whether a quantifier stands in it or beside it."""
    return bool(_FOR_ALL.search(f"{piece.opener} {piece.remark} {piece.tokens[0].text}"))


def differing_everywhere(left: Node, right: Node, is_scalar: bool, is_sure: bool) -> tree.Assert:
    """Return the claim that the distance between two sides is positive."""
    is_zero = isinstance(right, tree.Number) and not right.value
    gap = left if is_zero else tree.chain([left, tree.Group(right.place, (right,))], ["-"])
    distance = call(left.place, "abs" if is_scalar else "norm", gap)
    zero = tree.Group(right.place, (number(right.place, 0),), doubt="" if is_sure else _UNSURE)
    return tree.Assert(left.place.to(right.place), (distance, zero), (">",))
