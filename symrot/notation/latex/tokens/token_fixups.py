"""Habits of typing whose meaning is plain, though TeX does not show it: each is rewritten as the usual form."""

from __future__ import annotations

import re
from itertools import groupby
from unicodedata import east_asian_width

from .cursor import is_letter
from .lexer import Token
from .pieces import RELATIONS, nesting, outer

_SIGNS = ("+", "-", r"\cdot", r"\times", r"\otimes")
_PRODUCTS = (r"\odot", r"\star", r"\circledast", r"\boxtimes")
_ANGLES = (r"\langle", "|", r"\rangle")
_LAYOUT = ("\\\\", "&", r"\quad")


def as_meant(tokens: list[Token]) -> list[Token]:
    tokens = _without_breaks_in_brackets(_with_brackets_joined(_with_chinese_as_prose(tokens)))
    return _with_usual_quaternion_signs(_with_usual_scripts(_without_leaders(tokens)))


def _without_leaders(tokens: list[Token]) -> list[Token]:
    """Return the tokens with a space for the dots of `x = y ⋯ (1)`, which only lead to its number."""
    kept: list[Token] = []
    for k, token in enumerate(tokens):
        after = "".join(x.text for x in tokens[k : k + 12]) if token.text == r"\dots" else ""
        is_leader = re.match(r"(\\dots)+\([\d.]+\)($|\\\\|\\end)", after) and kept and kept[-1].text not in _SIGNS
        kept.append(token._replace(text=r"\quad") if is_leader else token)
    return kept


def _with_usual_quaternion_signs(tokens: list[Token]) -> list[Token]:
    """Return the tokens with † as the conjugate, and ⊙ and ⋆ as the product, if there is a q and no capital."""
    letters = {token.text for token in tokens if is_letter(token)}
    if "q" not in letters or any(letter.isupper() for letter in letters):
        return tokens
    kept: list[Token] = []
    for token in tokens:
        is_script = "^" in [x.text for x in kept[-1:]] or [x.text for x in kept[-2:]] == ["^", "{"]
        usual = {r"\dagger": "*", r"\dag": "*"} if is_script else dict.fromkeys(_PRODUCTS, r"\otimes")
        kept.append(token._replace(text=usual.get(token.text, token.text)))
    return kept


def _with_chinese_as_prose(tokens: list[Token]) -> list[Token]:
    r"""Return the tokens with Chinese words as prose, with no need of `\text`, except in scripts and brackets."""
    free = {k for k, _ in outer(tokens) if not k or tokens[k - 1].text not in ("_", "^")}

    def is_word(k: int) -> bool:
        return k in free and len(tokens[k].text) == 1 and east_asian_width(tokens[k].text) == "W"

    kept: list[Token] = []
    for are_words, positions in groupby(range(len(tokens)), is_word):
        run = [tokens[k] for k in positions]
        if not are_words or (kept and kept[-1].text in (*RELATIONS, *_SIGNS)):
            kept += [x for k, x in enumerate(run) if k or x.text != ":" or not kept or kept[-1].style != "prose"]
        else:
            text = "".join(token.text for token in run).strip("。、")
            kept.append(run[0]._replace(text=text or ",", end=run[-1].end, style="prose" if text else ""))
    return kept


def _with_brackets_joined(tokens: list[Token]) -> list[Token]:
    r"""Return the tokens without the `\right. \\ \left.` that carries a bracket over to the next line."""
    kept: list[Token] = []
    for token in tokens:
        last = next((k for k in range(len(kept) - 1, -1, -1) if kept[k].text not in (*_LAYOUT, *_SIGNS)), 0)
        is_broken = bool(kept) and (kept[last].text, kept[last].style) == (".", "close")
        if (token.text, token.style) == (".", "open") and is_broken and any(x.text == "\\\\" for x in kept[last:]):
            del kept[last]
        else:
            kept.append(token)
    return kept


def _without_breaks_in_brackets(tokens: list[Token]) -> list[Token]:
    """Return the tokens without the line breaks at a sign or comma inside round or square brackets."""
    kept, opened, k = list[Token](), list[str](), 0
    while k < len(tokens):
        end = next((at for at in range(k, len(tokens)) if tokens[at].text not in _LAYOUT), len(tokens))
        is_break = any(token.text == "\\\\" for token in tokens[k:end]) and opened[-1:] in (["("], ["["])
        before, after = kept[-1].text if kept else "", tokens[end].text if end < len(tokens) else ""
        is_aligned = any(token.text == "&" for token in tokens[k:end])
        if is_break and (before in (*_SIGNS, ",") or (after in _SIGNS and (is_aligned or after != "-"))):
            k = end + (before == after)
            continue
        for token in tokens[k : max(end, k + 1)]:
            opened = [*opened, token.text] if nesting(token) > 0 else opened[:-1] if nesting(token) else opened
            kept.append(token)
        k = max(end, k + 1)
    return kept


def _with_usual_scripts(tokens: list[Token]) -> list[Token]:
    r"""Return the tokens with `q^-1` as q^{-1}, `Rz(` as R_z(, and `R~^A v` as R {}^A v."""
    kept: list[Token] = []
    for k, token in enumerate(tokens):
        before, after = [x.text for x in tokens[max(k - 2, 0) : k]], tokens[k + 1 : k + 2]
        if token.text == "1" and before == ["^", "-"] and not token.spaced and not any(x.text.isdigit() for x in after):
            minus = kept.pop()
            kept += [minus._replace(text="{"), minus, token, token._replace(text="}")]
        elif token.text in (*"xyz",) and before[-1:] == ["R"] and not token.spaced and _is_angle(tokens[k + 1 : k + 3]):
            kept += [token._replace(text="_"), token]
        elif token.text == "^" and token.gap > 0 and _is_left_script(tokens[k + 1 : k + 3]):
            kept += [token._replace(text="{"), token._replace(text="}", gap=0), token._replace(gap=0)]
        else:
            kept.append(_usual_sign(tokens, k))
    return kept


def _usual_sign(tokens: list[Token], k: int) -> Token:
    r"""Return a token so that `p\prime` is p', ⟨x|y⟩ is ⟨x, y⟩, and `A.B` is a product."""
    token, is_inside = tokens[k], 0 < k < len(tokens) - 1
    if token.text == r"\prime" and k and is_letter(tokens[k - 1]):
        return token._replace(text="'")
    if token.text == "|" and _is_in_angles(tokens, k):
        return token._replace(text=",", style="")
    if token.text == "." and not token.style and is_inside and _are_factors(*tokens[k - 1 : k + 2]):
        return token._replace(text=r"\cdot")
    return token


def _is_left_script(tokens: list[Token]) -> bool:
    """Return whether two tokens are the frame and the letter of `R~^A v`."""
    return len(tokens) == 2 and all(map(is_letter, tokens)) and tokens[0].text.isupper() and tokens[0].text != "T"


def _is_in_angles(tokens: list[Token], k: int) -> bool:
    """Return whether the token at k is the only bar of ⟨x|y⟩."""
    before, after = ([x.text for x in side if x.text in _ANGLES][:1] for side in (tokens[:k][::-1], tokens[k + 1 :]))
    return before + after == [r"\langle", r"\rangle"]


def _is_angle(tokens: list[Token]) -> bool:
    return len(tokens) == 2 and tokens[0].text == "(" and tokens[1].text != "t" and not tokens[0].spaced


def _are_factors(before: Token, stop: Token, after: Token) -> bool:
    """Return whether a full stop multiplies, and is neither the q.x of a program nor the end of a sentence."""
    ends = is_letter(before) or before.text in (")", "]", "}")
    begins = (is_letter(after) and (after.text not in "wxyz" or after.style == "bold")) or after.text == "("
    return ends and begins and stop.spaced == after.spaced and not after.gap
