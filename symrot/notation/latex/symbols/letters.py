"""Reading a symbol: its letter, accent, subscript, primes and frame labels."""

from __future__ import annotations

import re
from dataclasses import replace

from ..tokens.cursor import Cursor, is_letter, spelled
from ..tokens.lexer import WORDS, Token
from ..vocabulary import ACCENTS, MARKS
from .context import MATRIX, QUATERNION, SCALAR, VECTOR, Letter
from .meanings import Symbols
from .scripts import Indices, Scripts, in_name, indices

_DECORATIONS = ("+", "-", "oplus", "star", "perp")  # superscripts that make another name


def read_letter(cursor: Cursor, symbols: Symbols) -> tuple[Letter, list[Token], list[Token]] | None:
    """Read the symbol that comes next, if one does, and return it with the tokens of its subscript and exponent."""
    start, first = cursor.at, cursor.next
    left = left_scripts(cursor)
    letter = _bare(cursor, first)
    if letter is None or not all(re.fullmatch(r"\w*", in_name(script)) for script in left.values()):
        cursor.at = start
        return None
    below, above = _right_scripts(cursor, letter)
    scripts = letter.scripts._replace(left_above=left.get("^", ()), left_below=left.get("_", ()))
    if below is not None:
        scripts = scripts._replace(below=indices(below))
    letter.joined |= bool(letter.below) and not above and cursor.take_empty_group()
    letter.place = cursor.since(first)
    letter = letter.with_scripts(scripts)
    if above and _is_label(letter, above, symbols, cursor):
        letter, above = labelled(letter, above), []
    return letter, below or [], above


def _right_scripts(cursor: Cursor, letter: Letter) -> tuple[list[Token] | None, list[Token]]:
    """Take and return the subscript, or None, and the superscript. The letter gains the subscript and any primes."""
    below: list[Token] | None = None
    above: list[Token] = []
    while cursor.next.text in ("_", "^", "'") and not (above and cursor.next.style == "outer"):
        before, mark = cursor.at, cursor.advance()
        script = [mark] if mark.text == "'" else cursor.argument()
        if mark.text == "_" and spelled(script) == "times":  # an operation, and no part of the name
            cursor.at = before
            break
        if re.fullmatch("(prime|')+", spelled(script)):
            letter.primes += len(script)
        elif (below if mark.text == "_" else above) or (mark.text == "_" and letter.below):
            raise cursor.error("this symbol has two scripts of one kind", mark)
        elif mark.text == "_" and letter.base != "I" and re.fullmatch(r"\d+times\d+", spelled(script)):
            pass  # R₃ₓ₃ only remarks on a size
        elif mark.text == "_":
            below, letter.below = script, spelled(script)
        else:
            above = script
    return below, above


def labelled(letter: Letter, above: list[Token]) -> Letter:
    """Return the letter with a superscript that names a frame."""
    return letter.with_scripts(letter.scripts._replace(above=indices(above)))


def left_scripts(cursor: Cursor) -> dict[str, Indices]:
    """Take and return the left scripts that come next. They stand on an empty group, if a value is before them."""
    found: dict[str, Indices] = {}
    before = cursor.tokens[cursor.at - 1].text if cursor.at else "("
    is_first = before in (*"([+-,&", "\\\\", r"\times", r"\cdot", r"\otimes") or before.startswith(r"\begin")
    while True:
        is_carried = cursor.ahead(3) in (["{", "}", "^"], ["{", "}", "_"])
        at = cursor.at + 2 if is_carried else cursor.at
        mark = cursor.tokens[at].text
        if mark not in ("^", "_") or mark in found or not (is_carried or is_first or found):
            return found
        cursor.at = at + 1
        found[mark] = indices(cursor.argument())


def read_name(
    cursor: Cursor, symbols: Symbols, is_introduced: bool = False
) -> tuple[Letter, list[Token], list[Token]] | None:
    """Read a symbol as `read_letter` does, but with Δθ as one name unless Δ has a meaning of its own.

    So is a δθ that is bold, known, or being declared.
    """
    found = read_letter(cursor, symbols)
    if not found or found[0].name not in ("Delta", "delta") or found[2] or not is_letter(cursor.next):
        return found
    start, sign = cursor.at, found[0]
    if symbols.stands_alone("\\" + sign.name) or not (rest := read_letter(cursor, symbols)):
        return found
    after, _, above = rest
    below = replace(after, primes=0).name
    whole = Letter(sign.name, sign.place.to(after.place), after.bold, below, primes=after.primes)
    if sign.name == "Delta" or after.bold or symbols.known_name(whole) or is_introduced:
        return whole, [], above
    cursor.at = start
    return found


def _bare(cursor: Cursor, first: Token) -> Letter | None:
    """Read a letter or word, with any accent but without its scripts, if one comes next."""
    token = cursor.next
    if is_letter(token) or token.style in WORDS:
        base, digits = cursor.advance().text.lstrip("\\"), ""
        while token.style == "bold" and _is_bold_digit(cursor.next):  # \mathbf{P1}
            digits += cursor.advance().text
        return Letter(
            base,
            cursor.since(first),
            token.style == "bold",
            digits,
            joined=bool(digits),
            scripts=Scripts(below=tuple(digits)),
            accent=token.style if token.style in ("fancy", "blackboard") else "",
        )
    if token.text not in ACCENTS:
        return None
    accent = ACCENTS[cursor.advance().text]
    inner = Cursor(cursor.argument(), cursor.source, cursor.depth)
    with inner.nested():
        letter = _bare(inner, first) if not inner.done else None
    if letter and not letter.below and inner.take("_"):
        letter = letter.with_scripts(Scripts(below=indices(inner.argument())))
        if not letter.below.isalnum():
            return None
    if letter is None or not inner.done or letter.accent:
        return None
    letter.accent = accent
    return letter


def _is_bold_digit(token: Token) -> bool:
    r"""Return whether a token is a digit among others in a bold group, which a `\mathbf{1}` of its own is not."""
    return token.text.isdigit() and token.style == "bold" and token.end - token.start == 1 and not token.spaced


def _is_label(letter: Letter, script: list[Token], symbols: Symbols, cursor: Cursor) -> bool:
    """Return whether a superscript is part of the name and no power, as in A₂¹, R_b^w and a bold p⁰."""
    kind, above = symbols.context.kind(symbols.known_name(letter)), in_name(indices(script))
    if spelled(script) in _DECORATIONS:  # that of a known matrix may be its pseudoinverse
        return kind in (VECTOR, QUATERNION) or (not kind and letter.bold and letter.base.islower())
    if len(script) == 2 and is_letter(script[0]) and script[1].text in "+-":  # the frame W+
        return True
    if _is_operation(script) or kind == SCALAR or not re.fullmatch(r"\w+", above):
        return False
    framed = symbols.context.kind(symbols.known_name(labelled(letter, script)))
    is_no_power = bool(letter.below) or not above.isdigit()
    if framed not in ("", SCALAR) and not kind and (is_no_power or framed == VECTOR):
        return letter.bold or is_no_power
    if letter.bold or letter.base[0].isupper():
        return _is_frame_of_array(letter, kind, script, symbols, cursor)
    return _is_frame_of_vector(letter, above, symbols)


def _is_operation(script: list[Token]) -> bool:
    """Return whether a superscript is a mark such as T, a signed or fractional power, or the index of a sum."""
    is_fraction = any(token.text in ("/", r"\frac") for token in script)
    return spelled(script) in MARKS or script[0].text in "-+" or script[0].style == "index" or is_fraction


def _is_frame_of_array(letter: Letter, kind: str, script: list[Token], symbols: Symbols, cursor: Cursor) -> bool:
    """Return whether the superscript of a bold or capital letter names a frame. Refuse it if that is unclear."""
    above = in_name(indices(script))
    if "+" in spelled(script) or "-" in spelled(script):  # T_i^{i-1}, but not R_z^{n-1}
        return bool(set(re.findall("[a-z]", spelled(script))) & set("".join(letter.scripts.below)))
    if not above.isdigit():
        return bool(letter.below or letter.bold)
    if letter.bold and letter.base.islower() and above in "01" and kind in ("", VECTOR):
        return True
    if letter.below and (symbols.has_frames or above in "01"):
        return True
    if letter.below.isdigit() and (kind or letter.bold) and abs(int(above[:3]) - int(letter.below[:3])) == 1:
        problem = "this superscript may be a power or a frame; put brackets round a power"
        raise cursor.error(problem, cursor.previous)
    return False


def _is_frame_of_vector(letter: Letter, above: str, symbols: Symbols) -> bool:
    """Return whether the A of a plain p^A is a frame, as it is if A is a matrix or the formula has R_B^A."""
    if letter.base == "e" or len(above) > 1 or not above.isalpha():
        return False
    is_turning = letter.base == "omega" or (letter.base == "q" and letter.below.isalpha())
    if symbols.context.is_document and is_turning and (letter.below.isalpha() or above in "bwsBWI"):  # q_b^n, ω^b
        return True
    framed = re.findall(r"[RCT](?:_(\w)\^(\w)|\^(\w)_(\w))", symbols.text)
    is_matrix = above != "H" and symbols.context.kind(above) == MATRIX
    return is_matrix or any(above in frames for frames in framed) or (letter.base in "pvr" and above in "ABW")
