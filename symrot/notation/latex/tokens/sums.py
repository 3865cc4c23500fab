r"""Writing out a `\sum` with numeric bounds. Any other is left for the parser to refuse."""

from __future__ import annotations

import re

from .... import limits
from ....errors import NotationError, Place
from .cursor import Cursor, is_letter, spelled
from .lexer import Token
from .pieces import RELATIONS, nesting

_ENDS = (*RELATIONS, *"+-,;&", "\\\\", r"\pm", r"\mp", r"\quad", r"\Rightarrow")


def with_sums_written_out(tokens: list[Token], source: Place) -> list[Token]:
    r"""Return the tokens with each sum as a `\sum` of the style "written" and its terms in braces.

    The numbers that stand for its index have the style "index".
    """
    for at in reversed([k for k, token in enumerate(tokens) if token.text == r"\sum"][: limits.NESTING]):
        cursor = Cursor(tokens[at + 1 :], source)
        try:
            terms = _terms(cursor)
        except NotationError:
            continue
        if terms and len(tokens) + sum(map(len, terms)) <= limits.LATEX_TOKENS:
            sign, last = tokens[at], tokens[at + cursor.at]
            inside = [token for term in terms for token in (sign._replace(text="+"), *term)][1:]
            written = [
                sign._replace(style="written"),
                sign._replace(text="{"),
                *inside,
                last._replace(text="}", style=""),
            ]
            tokens = [*tokens[:at], *written, *tokens[at + 1 + cursor.at :]]
    return tokens


def _terms(cursor: Cursor) -> list[list[Token]]:
    scripts = {mark.text: cursor.argument() for _ in range(2) if (mark := cursor.take("_", "^"))}
    below, above = scripts.get("_", []), scripts.get("^", [])
    bounds = re.fullmatch(r"=(\d) (\d\d?)", f"{spelled(below[1:])} {spelled(above)}")
    if not bounds or not is_letter(index := below[0]):
        return []
    body = _body(cursor)
    rest = [token.text for token in cursor.tokens[cursor.at :]]
    ends = next(k for k, text in enumerate(rest) if text in (*RELATIONS, "\0", r"\sum"))
    if not body or index.text in rest[:ends] or _is_unclear(body, index):
        return []
    return [
        [token._replace(text=str(k), style="index") if _is_index(token, index) else token for token in body]
        for k in range(int(bounds[1]), int(bounds[2]) + 1)
    ]


def _is_index(token: Token, index: Token) -> bool:
    return (token.text, token.style) == (index.text, index.style)


def _body(cursor: Cursor) -> list[Token]:
    """Take and return the summand, which ends at the next plus or minus or at the end of the brackets round it."""
    start, depth = cursor.at, 0
    while not cursor.done and (depth := depth + nesting(cursor.next)) >= 0:
        is_script = cursor.tokens[cursor.at - 1].text in ("^", "_")
        if not depth and not is_script and (cursor.next.text in _ENDS or cursor.next.style == "prose"):
            break
        if cursor.next.text == "." and cursor.ahead(2)[1] in ("\0", "\\\\"):
            break
        cursor.advance()
    return cursor.tokens[start : cursor.at]


def _is_unclear(body: list[Token], index: Token) -> bool:
    """Return whether a summand may end sooner, or has a subscript such as 2k that would not read as a number."""
    texts = [token.text for token in body]
    has_open_bar = any(texts.count(bar) % 2 for bar in ("|", r"\|"))
    return has_open_bar or r"\sum" in texts[1:] or bool(re.search(rf"_\{{\d+{re.escape(index.text)}", "".join(texts)))
