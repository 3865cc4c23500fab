"""How a text uses its names, which decides whether a word is a scalar, a function or a mistake."""

from __future__ import annotations

from collections.abc import Collection

from ..names import GREEK_NAMES, stem
from .spellings import ADVICE, BARE, CALLS, DECLARATIONS, NO_FACTORS, UNITS
from .tokens import ENDS, STARTS, Token

_OTHER_WORDS = frozenset((*CALLS, *ADVICE, *NO_FACTORS, *DECLARATIONS))  # a value may follow, as it may a function


def is_word(name: str) -> bool:
    """Return whether a name is a word, as `mass` is, and not a letter such as `a`, `k_p` or `theta2`."""
    return len(stem(name)) > 1 and stem(name) not in GREEK_NAMES


def is_tight_sign(sign: Token, after: Token) -> bool:
    """Return whether a sign has a space before it and none after, as in `sin -x` but not `sin - x`."""
    return sign.kind in ("-", "+", "±", "∓") and sign.spaced and not after.spaced


def used_as_values(tokens: list[Token], functions: Collection[str]) -> set[str]:
    """Return the names that somewhere stand where only a value can."""
    padded = [tokens[-1], *tokens, tokens[-1], tokens[-1]]
    found = set()
    for before, token, after, later in zip(padded, padded[1:], padded[2:], padded[3:], strict=False):
        name = token.text
        if token.kind != "name" or name in found:
            continue
        if after.kind == "(" or before.kind == "." or _is_class(token, after, later):
            continue
        takes_argument = after.kind in (*STARTS, "^") or (after.kind in ("|", "‖") and after.spaced)
        takes_argument |= name in BARE and is_tight_sign(after, later)
        is_operator = (name in NO_FACTORS or name in UNITS) and before.kind in ENDS and before.text != "let"
        is_exponent = name == "T" and before.kind in ("^", "-") and not token.spaced
        if not (is_operator or is_exponent or (takes_argument and (name in functions or name in _OTHER_WORDS))):
            found.add(name)
    return found


def _is_class(token: Token, after: Token, member: Token) -> bool:
    """Return whether a name stands as in `Vector3.Dot` or `Vector3d::UnitZ`."""
    return after.kind == "." and member.text != "T" and token.text.startswith(("Vector", "Matrix", "Quaternion"))


def outermost(tokens: list[Token], opening: int) -> list[Token]:
    """Return the tokens inside the bracket at `opening`, without what inner brackets hold."""
    level, found = 0, []
    for token in tokens[opening : opening + 2000]:
        level -= token.kind in (")", "]")
        if level == 1:
            found.append(token)
        level += token.kind in ("(", "[")
        if level == 0:
            break
    return found
