"""The four scripts round a letter, each cut into the frames or indices that it lists."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..tokens.lexer import Token

Indices = tuple[str, ...]
_IN_NAMES = {"+": "plus", "-": "minus", "'": "prime", "/": "over", "|": "par"}


class Scripts(NamedTuple):
    left_above: Indices = ()
    left_below: Indices = ()
    below: Indices = ()
    above: Indices = ()  # only if it names a frame


def indices(script: list[Token]) -> Indices:
    """Return the indices in a script: `wb` has two, and `i-1`, `i'` and `B_k` one. If it has commas, only they part."""
    text = " ".join(token.text.lstrip("\\") for token in script if token.text not in "{}")
    text = re.sub(r" ?([-+/_]) ?| (?=')", r"\1", text.replace("prime", "'"))
    return tuple(text.replace(" ", "").split(",") if "," in text else text.split())


def in_name(script: Indices) -> str:
    """Return a script as part of a name, such as `iminus1`. What is only arithmetic on numbers stays as it is."""
    text = "".join(script)
    if re.search(r"\d", text) and not re.search(r"[^\W\d_]|'", text):
        return text
    return "".join(_IN_NAMES.get(character, character) for character in text)
