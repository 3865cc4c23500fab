"""Taking out the braces that TeX does not show. Those round the argument of a command or script stay."""

from __future__ import annotations

from ....errors import NotationError, Place
from ..vocabulary import ACCENTS, BARE, MARKS, RATES, meaning_of
from .cursor import Cursor, is_letter, spelled
from .lexer import Token, place_of
from .pieces import WITH_ARGUMENT, outer

_ARGUMENTS = dict.fromkeys(("^", "_", r"\sqrt", r"\pmod", *ACCENTS, *RATES, *WITH_ARGUMENT), 1) | {r"\frac": 2}


def ungrouped(tokens: list[Token], source: Place) -> list[Token]:
    return _attach_scripts(_without_braces(tokens, source), source)


def _without_braces(tokens: list[Token], source: Place) -> list[Token]:
    cursor, kept = Cursor(tokens, source), list[Token]()
    while not cursor.done:
        if cursor.next.text == "{":
            kept += _shown(cursor, kept)
            continue
        kept.append(command := cursor.advance())
        if command.text == r"\sqrt" and cursor.next.text == "[":
            kept += _enclosed(cursor, "[", "]")
        for _ in range(_ARGUMENTS.get(command.text, 0)):
            if cursor.next.text == "{":
                kept += _enclosed(cursor, "{", "}")
            elif not cursor.done and cursor.next.text not in _ARGUMENTS:
                kept.append(cursor.advance())
    return kept


def _enclosed(cursor: Cursor, opening: str, closing: str) -> list[Token]:
    first, inside = cursor.next, cursor.balanced(opening, closing)
    return [first, *_without_braces(inside, cursor.source), cursor.tokens[cursor.at - 1]]


def _shown(cursor: Cursor, before: list[Token]) -> list[Token]:
    """Take the group that comes next, and return it without its braces unless they mean something."""
    opening, *inside, closing = group = _enclosed(cursor, "{", "}")
    if not inside or spelled(inside) == ",":  # {} carries a prescript, and 0{,}5 is no list
        return group
    is_sum = any(k and token.text in ("+", "-") for k, token in outer(inside))
    if is_sum and opening.style != "look" and _ends_in_function(before):
        problem = "TeX does not show these braces, so the argument ends at the sign; put it in brackets"
        raise NotationError(problem, place_of(cursor.source, opening, closing))
    if cursor.next.text == "^":
        cursor.tokens[cursor.at] = cursor.next._replace(style="outer")
    if inside[0].text in ("^", "_"):
        return [opening, opening._replace(text="}"), *inside]
    first = inside[0]._replace(spaced=opening.spaced, gap=opening.gap + inside[0].gap)
    return [first, *inside[1:]]


def _ends_in_function(tokens: list[Token]) -> bool:
    r"""Return whether the tokens end in a function with no argument yet, such as `\sin`, `\sin^2` or `\sin^{-1}`."""
    for length in range(1, min(len(tokens), 6) + 1):
        name, *script = tokens[-length:]
        if meaning_of(name.text.lstrip("\\")) in BARE:
            return not script or spelled(script) in ("^2", "^3", "^-1")
    return False


def _attach_scripts(tokens: list[Token], source: Place) -> list[Token]:
    """Return the tokens with the script of `x{}^2` on the x. That of `{}^A p` or `T{}^B p` stays a frame of the p."""
    cursor, kept, has_frames = Cursor(tokens, source), list[Token](), False
    while not cursor.done:
        start = cursor.at
        if cursor.take_all("{", "}", "^"):
            script = spelled(cursor.argument())
            follows_value = bool(kept) and (is_letter(kept[-1]) or kept[-1].text in (*")]}|'0123456789", r"\|"))
            has_lower = cursor.next.text == "_" or cursor.ahead(3) == ["{", "}", "_"]
            may_be_frame = script[:1].isalnum() and script not in MARKS and (has_frames or script != "2")
            before_letter = is_letter(cursor.next) or cursor.next.text in (*ACCENTS, *RATES)
            cursor.at = start
            if follows_value and not has_lower and not (may_be_frame and before_letter):
                kept.append(cursor.tokens[start + 2]._replace(style="outer"))
                cursor.at += 3
                continue
            has_frames = True
        kept.append(cursor.advance())
    return kept
