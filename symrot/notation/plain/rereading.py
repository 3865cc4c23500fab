"""Names that people may well mean as something else: `2xy` as a product, `cosx` as a call, `e^x` as exp(x)."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from ..names import GREEK_NAMES, TRIGONOMETRIC, UNITS_PRODUCT
from .libraries.arrays import BUILDERS
from .libraries.overloads import overloads
from .spellings import CALLS, NO_FACTORS
from .tokens import FLOAT_SUFFIXES, Token, is_float_suffix

_LETTER = rf"(?:{'|'.join(GREEK_NAMES)}|[A-Za-z])(?:_?\d+)?"
_FUNCTION = "|".join(("sinh", "cosh", "tanh", *TRIGONOMETRIC, "sqrt", "exp", "ln"))
_CALL = re.compile(rf"({_FUNCTION})_?(?=.)(\d*)({_LETTER})?")
_LONE_LETTER = re.compile(rf"(?![eE]$|Pi$|d\w)(?:{'|'.join(GREEK_NAMES)}|[A-Za-z]\d*)")  # it has no other reading
_PRODUCT = re.compile(rf"({_LETTER})({_LETTER})({_LETTER})?")


class _Signs(NamedTuple):
    """What a whole claim shows of how its names are meant."""

    has_common_logarithm: bool
    has_eulers_number: bool
    has_derivative: bool
    anagrams: Counter[str]  # how many different words have the same sorted letters


def _signs_in(tokens: list[Token]) -> _Signs:
    words = {token.text for token in tokens}
    anagrams = Counter("".join(sorted(word)) for word in words)
    return _Signs(
        _may_be_common_logarithm(tokens), _has_eulers_number(tokens), bool(words & {"rate", "diff"}), anagrams
    )


def respelled(tokens: list[Token], taken: Collection[str], values: Collection[str]) -> list[Token]:
    """Return the tokens of a claim with its names read the other way. Those in `taken` have a meaning, and stay."""
    names = {token.text for token in tokens if token.kind == "name"}
    if names.isdisjoint(FLOAT_SUFFIXES) and all(name in taken or _LONE_LETTER.fullmatch(name) for name in names):
        return tokens
    result: list[Token] = []
    signs = _signs_in(tokens)
    for k, token in enumerate(tokens):
        if k and is_float_suffix(tokens[k - 1], token):
            continue
        is_call = token.text not in values and token.text != "log" and _is_foreign_call(tokens[k : k + 2])
        is_free = token.kind == "name" and token.text not in taken and not is_call
        parts = _parts(token.text, signs, values) if is_free else []
        if not parts:
            result.append(token)
            continue
        kinds = ["number" if part.isdigit() else part if part in "()" else "name" for part in parts]
        pieces = [Token(kind, part, token.place, False) for kind, part in zip(kinds, parts, strict=True)]
        result += [pieces[0]._replace(spaced=token.spaced), *pieces[1:]]
    return result


def _is_foreign_call(pair: list[Token]) -> bool:
    name = pair[0].text
    return (
        pair[0].kind == "name" and pair[-1].kind == "(" and (name in CALLS or name in BUILDERS or name in overloads())
    )


def _parts(name: str, signs: _Signs, values: Collection[str]) -> list[str]:
    if name == "Pi":
        return ["M_PI"]
    if name == "log" and signs.has_common_logarithm:
        return ["log10"]
    if name in ("e", "E"):
        return ["M_E"] if signs.has_eulers_number else []
    if rate := _as_rate(name, signs, values):
        return [rate]
    if call := _CALL.fullmatch(name):
        return [part for part in (call[1], "(", call[2], call[3], ")") if part]
    if name not in (*GREEK_NAMES, *NO_FACTORS, "to", "deg") and (product := _PRODUCT.fullmatch(name)):
        letters = [letter for letter in product.groups() if letter]
        is_shuffled = signs.anagrams["".join(sorted(name))] > 1 and not UNITS_PRODUCT.fullmatch(name)
        return letters if (is_shuffled and name.isalpha()) or all(letter in values for letter in letters) else []
    return []


def _as_rate(name: str, signs: _Signs, values: Collection[str]) -> str:
    """Return `x_dot` for the `xdot` of code, and for `dx` where something is differentiated, or else ""."""
    is_d_a_mark = "d" not in values and signs.has_derivative
    if found := re.fullmatch(r"(.*?[^_])([dD]+)ot", name):
        whole, dots = found[1], found[2].lower()
    elif is_d_a_mark and (found := re.fullmatch(r"(dd?)(.+)", name)):
        whole, dots = found[2], found[1]
    else:
        return ""
    return f"{whole}_{dots}ot" if whole in values and re.fullmatch(_LETTER, whole) and whole != "t" else ""


def _may_be_common_logarithm(tokens: list[Token]) -> bool:
    """Return whether the tokens have a logarithm such as `log(100)`, outside code."""
    is_code = any(token.kind == "library" for token in tokens)
    return not is_code and bool(re.search(r"\blog (\( )?10+(?![.\d])", " ".join(token.text for token in tokens)))


def _has_eulers_number(tokens: list[Token]) -> bool:
    words = " ".join("^" if token.kind == "^" else token.text for token in tokens)
    return bool(re.search(r"\b[eE] \^ (?!\d)|\b(log|ln) (\( )?[eE]\b|\bexp\b", words))
