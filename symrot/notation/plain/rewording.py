"""Statements as people write them without our words, put into tokens that have those."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import pairwise

from .tokens import ENDS, STARTS, Token

_BEFORE_A_CONDITION = ("if", "for", "when", "whenever", "where", "given", "provided", "assuming")
_IDENTITY = re.compile(r"I_?([234])(?:x\1)?|Id")
_RELATIONS = {"==", "≈", "<", "<=", ">", ">="}


def _top_level(tokens: list[Token], start: int) -> Iterator[int]:
    """Yield the positions of a statement's tokens that stand in no bracket, and last that of its end."""
    depth = 0
    for at in range(start, len(tokens)):
        kind = tokens[at].kind
        if depth <= 0 or kind == "end":
            yield at
            if kind == ";":
                return
        depth += (kind in ("(", "[")) - (kind in (")", "]"))


def with_condition_first(tokens: list[Token], start: int, values: Collection[str]) -> list[Token]:
    """Return `assume x > 0; A == B` for a last statement `A == B if x > 0` or `x > 0 => A == B`.

    `for all R in SO3` becomes a `let`, and `for all x` says nothing.
    A claim with `!=` is left alone, as it is not about each point.
    """
    *inside, end = _top_level(tokens, start)
    words = [at for at in inside if tokens[at].text in _BEFORE_A_CONDITION and tokens[at].text not in values]
    arrows = [at for at in inside if tokens[at].kind == "⇒"]
    if len(words) + len(arrows) != 1 or any(token.kind not in (";", "end") for token in tokens[end:]):
        return tokens
    (at,) = words + arrows
    claim, condition = _claim_and_condition(tokens[start:at], tokens[at], tokens[at + 1 : end])
    kinds = {token.kind for token in claim}
    if not (condition and kinds & _RELATIONS) or "!=" in kinds or claim[0].text in ("let", "assume"):
        return tokens
    if _are_scalar_names(condition):
        return [*tokens[:start], *claim, *tokens[end:]] if tokens[at + 1].text == "all" else tokens
    keyword = "let" if any(token.text in ("in", "∈") for token in condition) else "assume"
    opening, closing = Token("name", keyword, condition[0].place, True), Token(";", ";", tokens[at].place, True)
    return [*tokens[:start], opening, *condition, closing, *claim, *tokens[end:]]


def _claim_and_condition(before: list[Token], joint: Token, after: list[Token]) -> tuple[list[Token], list[Token]]:
    """Return the two halves of a statement that an arrow or a word joins, without a comma or a word such as `all`."""
    claim, condition = (after, before) if joint.kind == "⇒" else (before, after)
    claim = claim[:-1] if claim and claim[-1].kind == "," else claim
    return claim, condition[1:] if condition and condition[0].text in ("all", "any", "every") else condition


def _are_scalar_names(tokens: list[Token]) -> bool:
    """Return whether they are as in `x, y` or `real x`."""
    names = tokens[1:] if tokens[0].text == "real" else tokens
    return all(token.kind == ("," if k % 2 else "name") for k, token in enumerate(names))


def is_assignment(tokens: list[Token], start: int) -> bool:
    """Return whether a statement is `M = …`, for a name that comes up only in the statements after it."""
    name = tokens[start]
    if name.kind != "name" or tokens[start + 1].text not in ("=", ":=") or name.text in ("I", "pi"):
        return False
    *inside, end = _top_level(tokens, start)
    if sum(tokens[at].kind in (*_RELATIONS, "!=") or tokens[at].text in ("up", "mod") for at in inside) != 1:
        return False
    uses = [at for at, token in enumerate(tokens) if token.kind == "name" and token.text.rstrip("'") == name.text]
    return len(uses) > 1 and uses[0] == start and uses[1] > end


def with_symbols(tokens: list[Token], start: int, defined: Collection[str]) -> list[Token]:
    """Return the tokens with a statement's `u x v` as a cross product, and its `I_3` as the identity."""
    *_, end = _top_level(tokens, start)
    result = list(tokens)
    for at in range(start, end):
        token, after = tokens[at : at + 2]
        if token.kind != "name" or token.text in defined:
            continue
        is_between = at > start and tokens[at - 1].kind in ENDS and after.kind in STARTS
        if token.text == "x" and is_between and token.spaced and after.spaced:
            result[at] = token._replace(kind="×", text="×")
        elif _IDENTITY.fullmatch(token.text):
            result[at] = token._replace(text="I")
    return result


def may_have_symbols(tokens: list[Token]) -> bool:
    """Return whether `with_symbols` could change any statement of a text."""
    return any(
        (token.text == "x" and token.spaced and after.spaced and after.kind in STARTS)
        or (token.text[:1] == "I" and _IDENTITY.fullmatch(token.text))
        for token, after in pairwise(tokens)
    )


def may_have_conditions(tokens: list[Token]) -> bool:
    """Return whether `with_condition_first` could change any statement of a text."""
    return any(token.text in _BEFORE_A_CONDITION or token.kind == "⇒" for token in tokens)
