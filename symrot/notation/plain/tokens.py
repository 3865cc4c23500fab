"""Plain text to tokens, including the signs that people paste from documents."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ... import limits
from ...errors import LimitError, NotationError, Place
from ..names import GREEK, SUBSCRIPTS, TRIGONOMETRIC, spelled
from .spellings import LIBRARY, PREAMBLE, SIGNS


class Token(NamedTuple):
    kind: str  # "number", "fraction", "name", "library", "text", "dots", "comment", "end", or the sign itself
    text: str
    place: Place
    spaced: bool  # whether space comes before it


STARTS = ("number", "fraction", "name", "library", "(", "[", "√", "∛", "∜")  # the kinds that can start a factor
ENDS = ("number", "fraction", "name", "dots", ")", "]", "°", "'")

_SAME = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("∗⋆", "*"),
    **dict.fromkeys("⋅•∙", "·"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("º˚", "°"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\u2062\ufeff", " "),
    **{"⟨": "<", "⟩": ">", "〈": "<", "〉": ">"},
    **{"【": "[", "】": "]", "、": ",", "∥": "‖", "⨯": "×", "‘": "'", "’": "'", "′": "'", "\u2028": "\n"},
}
_SIGNS = {"**": "^", "@": "*", "=": "==", "≡": "==", "≠": "!=", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "~=": "≈"}
_SIGNS |= {"+/-": "±", "-/+": "∓", "\n": ";", "::": ".", "===": "==", ":=": "==", "=>": "⇒", "⟹": "⇒"}


def _written_as(form: str) -> str:
    """Return the characters that Unicode lists as this form of others, such as superscripts."""
    blocks = (range(0xB0, 0x2F0), range(0x1D2C, 0x1DC0), range(0x2070, 0x20A0), range(0x2150, 0x215F), (0x2189, 0x2C7D))
    return "".join(c for block in blocks for c in map(chr, block) if unicodedata.decomposition(c).startswith(form))


_RAISED = _written_as("<super>").replace("º", "") + "ᐟ⊤"
_FRACTIONS = _written_as("<fraction>")
_KEPT = _RAISED + _FRACTIONS + SUBSCRIPTS + _written_as("<sub>")
_NOT_IN_NAMES = _RAISED + _FRACTIONS + "⅟"
_TOKEN = re.compile(
    rf"""(?P<space>[^\S\n]+) | (?P<comment>\#[^\n]*) | (?P<preamble>{PREAMBLE}) | (?P<conjunction>&&?)
    | (?P<foreign>0[xX][0-9][0-9a-fA-F]* | [0-9]+(?:_[0-9]{{3}})+ | [0-9]+\.[0-9]*[dD]0\b)
    | (?P<fraction>[0-9]{{0,99}}[{_FRACTIONS}] | [⁰¹²³⁴-⁹]+/[₀-₉]+)
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<degree>(?<=[0-9])ᵒ | \^[°∘]) | (?P<raised>(?:\^(?=[⊤ᵀ]))?[{_RAISED}]+(?:[.·][⁰¹²³⁴-⁹]+)? | \.')
    | (?P<library>{LIBRARY}(?=[A-Za-z]))
    | (?P<name>[^\W\d{_NOT_IN_NAMES}](?:[^\W{_NOT_IN_NAMES}]|[\u0300-\u036f])*'*)
    | "(?P<text>[^"\n]*)" | (?<![])0-9])'(?P<quoted>[A-Za-z]*)'
    | (?P<advised>{"|".join(map(re.escape, SIGNS))})
    | (?P<sign>\*\*|===|:=|=>|[⇒⟹]|(?<=[ ])\.(?=[ ])|\.[*/^]|::(?=[A-Za-z])|[?']|[=!<>~]=|\+/-|-/\+|\.(?=[A-Za-z])
        |!(?!=[^=])|[-+*/\\^=<>;:|‖@°×·√∛∜±∓≈≠≤≥⩽⩾≡∈\n])""",
    re.VERBOSE,
)
_BRACKETS_AND_COMMA = {"(": 1, "[": 1, ")": -1, "]": -1, ",": 0}  # with what each adds to the depth
_KINDS = {"quoted": "text", "degree": "°"}  # of token, for the groups of _TOKEN that have other names
FLOAT_SUFFIXES = ("f", "F", "f32", "f64", "_f32", "_f64")
_WORD = re.compile(r"[^\W\d]\w{0,99}'*")
_LETTERS, _FUNCTIONS = "".join(GREEK), "|".join(TRIGONOMETRIC)
_AFTER_FUNCTION = f"(?:(?<={_FUNCTIONS})|(?<=sinh|cosh|tanh|sqrt))"
# Where a word such as `sinθcosφ` or `2πr` falls apart.
_JOINTS = re.compile(
    rf"""{_AFTER_FUNCTION}(?=\d*[{_LETTERS}]) | (?<=(?:{_FUNCTIONS})\d)(?=[{_LETTERS}])
    | (?<=[{_LETTERS}\d₀-₉])(?=(?:{_FUNCTIONS})(?:\d*[{_LETTERS}]|$))(?<![a-zA-Z_]\d)
    | (?<=^[b-zA-Z])(?=(?:{_FUNCTIONS})\d*[{_LETTERS}])
    | (?<=[{_LETTERS}])(?<![δΔ])(?<!_.)(?=[{_LETTERS}])
    | (?<=[{SUBSCRIPTS}])(?=[^\W_{SUBSCRIPTS}])
    | (?<=π)(?<!_π)(?=[a-zA-Z]) | (?<=^[a-zA-Z])(?=π) | (?<=^[kmn])(?=[θφω])
    | (?<=[ωΩ])(?<![_δΔ].)(?=t(?:$|{_FUNCTIONS}))""",
    re.VERBOSE,
)


def _plain(c: str) -> str:
    """Return the ordinary character for a full-width or mathematical one. It is one too, so that places stay true."""
    if c in _SAME or c in _KEPT:
        return _SAME.get(c, c)
    normal = unicodedata.normalize("NFKC", c)
    return normal if len(normal) == 1 else c


def check_length(text: str) -> None:
    if len(text) > limits.PROGRAM_CHARACTERS:
        raise LimitError(f"the text is longer than the limit of {limits.PROGRAM_CHARACTERS:,} characters")


def tokens(whole: Place, defined: Collection[str] = ()) -> list[Token]:
    """Return the tokens, with `;` for a line break outside brackets. A `defined` word such as `vᵇ` stays whole."""
    check_length(whole.source)
    return _without_float_suffixes(list(_scan(whole, defined)), defined)


def _scan(whole: Place, defined: Collection[str]) -> Iterator[Token]:
    is_ascii = whole.source.isascii()
    text = whole.source if is_ascii else "".join(map(_plain, whole.source))
    heads = "" if is_ascii else " ".join(re.findall(r"\blet\b([^=;#\n]*)", text))
    whole_words = {word for word in _WORD.findall(heads) if not re.search("[ᵀ⁰¹²³⁴-⁹]", word)}
    at, depth, spaced = 0, 0, True

    def place(start: int, end: int) -> Place:
        return Place(whole.text, whole.start + start, whole.start + end, whole.name, whole.first_line)

    while at < len(text):
        if text[at] == " ":
            at, spaced = at + 1, True
            continue
        if text[at] in _BRACKETS_AND_COMMA:
            depth += _BRACKETS_AND_COMMA[text[at]]
            yield Token(text[at], text[at], place(at, at + 1), spaced)
            at, spaced = at + 1, False
            continue
        word = None if is_ascii else _WORD.match(text, at)
        if word and _has_frame_or_joint(word[0]) and (word[0] in whole_words or spelled(word[0]) in defined):
            yield Token("name", spelled(word[0]), place(*word.span()), spaced)
            at, spaced = word.end(), False
            continue
        match = _TOKEN.match(text, at)
        if match is None:
            problem = "this quotation is not closed" if text[at] == '"' else f"unexpected character {text[at]!r}"
            raise NotationError(problem, place(at, at + 1))
        kind, (start, at) = str(match.lastgroup), match.span()
        content = match[kind]
        if kind in ("space", "preamble") or (content == "\n" and depth > 0):
            spaced = True
            continue
        yield from _of_match(kind, content, place(start, at), spaced, text[at : at + 1])
        spaced = False
    yield Token("end", "", place(len(text), len(text)), spaced)


def _of_match(kind: str, content: str, place: Place, spaced: bool, after: str) -> Iterable[Token]:
    """Return the tokens for a match of the group `kind` of _TOKEN. `after` is the character that follows it."""
    if kind == "name":
        return [Token(kind, content, place, spaced)] if content.isascii() else _names(content, place, spaced)
    if kind == "sign":
        is_dot = content == "." and after == " "
        return [Token("·" if is_dot else _SIGNS.get(content, content), content, place, spaced)]
    if kind == "advised":
        raise NotationError(f"unexpected {place.source}; {SIGNS[content]}", place)
    if kind == "foreign":
        raise NotationError("write a number in decimal digits alone", place)
    if kind == "raised":
        if spaced and re.match(r"[\w√]", after):
            raise NotationError("a raised sign must follow its base; a root is written x^(1/3)", place)
        return _exponent(content, place)
    if kind == "conjunction":
        return [Token("name", "and", place, spaced)]
    if kind == "fraction":
        return [Token(kind, _fraction(content), place, spaced)]
    return [Token(_KINDS.get(kind, kind), content, place, spaced)]


def _has_frame_or_joint(word: str) -> bool:
    if word.isascii() or re.search("[ᵀ⁰¹²³⁴-⁹]", word):
        return False
    return any(c in _RAISED for c in word) or bool(re.fullmatch("[ωΩ]t|[a-zA-Z][πθφω]", word))


def _names(content: str, place: Place, spaced: bool) -> Iterator[Token]:
    if glued := re.match(rf"a({_FUNCTIONS})[{_LETTERS}]", content):
        raise NotationError(f"write a*{glued[1]}(x) for the product, or a{glued[1]}(x) for the inverse", place)
    start = place.start
    for word in _JOINTS.split(content):
        here = replace(place, start=start, end=start + len(word))
        letters = unicodedata.normalize("NFD", word)
        dots = letters.count("\u0307") + 2 * letters.count("\u0308") if _is_dotted(letters) else 0
        name = re.sub("[\u0307\u0308]", "", letters) if dots else word
        kind = "number" if word.isascii() and word.isdigit() else "name"
        yield Token(kind, spelled(name), here, spaced and start == place.start)
        if dots:
            yield Token("dots", str(dots), here, False)
        start += len(word)


def _exponent(raised: str, place: Place) -> Iterator[Token]:
    """Yield the tokens for a run of raised signs, which is one exponent, except that each ᵀ is a transpose."""
    text = unicodedata.normalize("NFKC", raised.lstrip("^").replace(".'", "T"))
    text = text.translate(str.maketrans("−⊤ᐟ·ɸ", "-T/.φ"))
    if re.fullmatch(r"\(\w+\)", text):
        raise NotationError("this may be a power, a label or a derivative; write x^n, x_n or diff(x, t, n)", place)
    for run in re.findall(r"-?T|(?:(?!-?T).)+", text):
        parts = re.findall(r"[0-9]+(?:\.[0-9]+)?|.", run)
        for part in ["^", *parts] if re.fullmatch(r"[-+]?([0-9.]+|\w)", run) else ["^", "(", *parts, ")"]:
            kind = "number" if part[0].isdigit() else "name" if part.isalpha() else part
            yield Token(kind, spelled(part), place, False)


def _fraction(content: str) -> str:
    """Return `1/2` for ½, and `5/2` for 2½."""
    rest = content.lstrip("0123456789")
    whole = content.removesuffix(rest)
    above, below = re.split("[/⁄]", unicodedata.normalize("NFKC", rest))
    return f"{int(whole) * int(below) + int(above) if whole else above}/{below}"


def is_float_suffix(number: Token, letter: Token) -> bool:
    """Return whether two tokens could be one number of C or Rust, as in `0.5f`."""
    is_decimal = number.kind == "number" and not number.text.isdigit()
    return is_decimal and letter.kind == "name" and not letter.spaced and letter.text in FLOAT_SUFFIXES


def _without_float_suffixes(found: list[Token], defined: Collection[str]) -> list[Token]:
    """Return the tokens without the f of `0.5f`, unless f is a name elsewhere and no `1.0f` shows this is code."""
    suffixes = {
        k
        for k, token in enumerate(found)
        if token.text in FLOAT_SUFFIXES and k and is_float_suffix(found[k - 1], token)
    }
    if not suffixes:
        return found
    is_code = any(re.fullmatch(r"\d+\.0?", found[k - 1].text) for k in suffixes)
    names = {*defined, *(token.text for k, token in enumerate(found) if k not in suffixes)}
    return [token for k, token in enumerate(found) if k not in suffixes or (token.text in names and not is_code)]


def _is_dotted(letters: str) -> bool:
    """Return whether a single letter has dots, and so is a rate. In a word such as `länge` they are spelling."""
    return re.fullmatch(r"[^\W\d][\u0307\u0308]+([\d_₀-₉].*)?", letters) is not None
