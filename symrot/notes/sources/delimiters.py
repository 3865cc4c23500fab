"""The delimiters of TeX's formulas, which every format borrows, and the `symrot:` comments."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .document import COMMENT, DISPLAY, INLINE, Item

ENVIRONMENTS = "equation|align|alignat|xalignat|eqnarray|gather|multline|displaymath|flalign|math|dmath|IEEEeqnarray"
OPENING = rf"(?P<open>\$\$|\\\[|\\\(|\$|\\begin\s*\{{(?:{ENVIRONMENTS})\*?\}})"
LONGEST = 100_000  # characters in which a formula must be closed
_CLOSING = {r"\[": r"\]", r"\(": r"\)", r"\\[": r"\\]", r"\\(": r"\\)"}
_CLOSING |= {r"\f[": r"\f]", r"\f(": r"\f)"}  # Doxygen's
_INLINE = ("$", r"\(", r"\\(", r"\f$", r"\f(")


def formula(text: str, opening: str, start: int, end: int, *, comments: bool = False) -> tuple[Item | None, int]:
    """Return the formula whose opening is at `start`, and where to go on. One that is never closed is passed over.

    With `comments`, a delimiter after a % does not count.
    """
    inside = start + len(opening)
    closing = _CLOSING.get(opening) or re.sub(r"\\begin\s*", r"\\end", opening)
    stops = [re.escape(closing)]
    stops += [re.escape(opening)] if opening != r"\\[" else []  # which is also a row's end with a length
    stops += [r"\n[ \t]*\n"] if opening in _INLINE else []
    passed = r"\\." + (r"|%[^\n]*" if comments else "")
    for found in re.compile(f"(?P<stop>{'|'.join(stops)})|{passed}", re.S).finditer(
        text, inside, min(end, inside + LONGEST)
    ):
        if found["stop"] == closing:
            span = (start, found.end()) if opening.startswith(r"\begin") else (inside, found.start())
            return Item(INLINE if opening in _INLINE else DISPLAY, *span), found.end()
        if found["stop"]:
            break
    return None, inside


def formula_in_prose(text: str, opening: str, start: int, end: int) -> tuple[Item | None, int]:
    """Return what `formula` does, but no formula for a dollar sign that seems to mark a price or a variable."""
    item, after = formula(text, opening, start, end)
    if item is None or opening != "$":
        return item, after
    inside, following = text[item.start : item.end], text[after : after + 1]
    if len(inside) > 2 and inside[0] == "`" == inside[-1]:  # GitHub's $`…`$
        return item._replace(start=item.start + 1, end=item.end - 1), after
    opens_another = re.fullmatch(r"\w.*[\s(]", inside, re.S) and re.match(r"[A-Za-z\\(\[{|$]", following)
    if following.isdigit() or "`" in inside or inside.endswith("<span>") or (opens_another and "=" not in inside):
        return None, start + 1
    return item, after


def with_inner_comments(text: str, item: Item) -> Iterator[Item]:
    for match in re.compile(r"(?<!\\)%[ \t]*symrot:([^\n]*)").finditer(text, item.start, item.end):
        yield Item(COMMENT, *match.span(1))
    yield item


def comment(text: str, start: int, end: int) -> Item | None:
    """Return the instruction in a comment, if it is addressed to us."""
    match = re.compile(r"[\s%]*symrot:").match(text, start, end)
    return Item(COMMENT, match.end(), end) if match else None


def find(text: str, pattern: str, start: int, end: int) -> tuple[int, int]:
    """Return the span of the next match, or else an empty span at the end."""
    found = re.compile(pattern, re.M).search(text, start, end)
    return found.span() if found else (end, end)
