"""Whether a subscript picks a part of a vector, matrix or quaternion, or only makes another name."""

from __future__ import annotations

import re
from dataclasses import replace

from ... import tree
from ...names import stem
from ...tree import Node
from .context import MATRIX, QUATERNION, SCALAR, VECTOR, Letter, call, number
from .table import SymbolTable


def part_of(symbols: SymbolTable, letter: Letter) -> Node | None:
    """Return the entry or part that a subscript picks, as in n₁, q_w, R₁₂, or r₁₂ for a matrix R, or else None."""
    if letter.label or letter.accent or letter.primes:
        return _of_decorated_vector(symbols, letter)
    if (letter.joined and letter.name in symbols.context.scalars) or _is_one_of_several(symbols, letter):
        return None
    for name in (letter.base, f"{letter.base}_bold", letter.base.upper()):
        kind = symbols.context.kind(name)
        if kind in (VECTOR, QUATERNION) and letter.name in symbols.context.made_of(name):
            return None
        if not kind and name == letter.base and _has_quaternion_parts(symbols, letter):
            return _of_undeclared_quaternion(symbols, letter)
        if indices := _large_indices(symbols, letter, name, kind):
            return _entry(tree.Name(letter.place, name), *indices)
        if _picks_a_part(letter, name, kind):
            return _PARTS[kind](symbols, letter, tree.Name(letter.place, name))
    return None


def _picks_a_part(letter: Letter, whole: str, kind: str) -> bool:
    """Return whether a letter's font, case and subscript are those of a part of a value with this name and kind."""
    if kind == QUATERNION and letter.below == "v":
        return True
    is_other_case = whole == letter.base.upper() != letter.base
    if letter.bold or kind not in _SUBSCRIPTS or (is_other_case and kind != MATRIX):
        return False
    return bool(re.fullmatch(_SUBSCRIPTS[kind], letter.below))


def _large_indices(symbols: SymbolTable, letter: Letter, whole: str, kind: str) -> list[int]:
    """Return the indices of x₁₂ or P₁,₁₂, if one has two digits and the value is large enough to have that entry."""
    if letter.bold or not letter.below.isdecimal() or whole == letter.base.upper() != letter.base:
        return []
    written = {VECTOR: (letter.below,), MATRIX: letter.scripts.below}.get(kind, ())
    if len(written) != (2 if kind == MATRIX else 1) or not all(re.fullmatch("[1-9][0-9]?", x) for x in written):
        return []
    indices, size = list(map(int, written)), symbols.context.size(whole)
    if kind == VECTOR:
        at = indices[0] + _counts_from_zero(symbols, letter)
        return [at] if indices[0] >= 10 and at <= size else []
    return indices if max(indices) >= 10 and size > 16 else []


def _of_decorated_vector(symbols: SymbolTable, letter: Letter) -> Node | None:
    wholes = (symbols.known_name(replace(letter, below="", bold=bold)) for bold in (False, True))
    vector = next((name for name in wholes if name and symbols.context.kind(name) == VECTOR), "")
    if letter.bold or not vector or letter.below not in (*"xyz",):
        return None
    return _entry(tree.Name(letter.place, vector), "xyz".index(letter.below) + 1)


def _of_undeclared_quaternion(symbols: SymbolTable, letter: Letter) -> Node:
    is_bold = any(token.text == letter.base and token.style == "bold" for token in symbols.tokens)
    whole = symbols.resolve(Letter(letter.base, letter.place, is_bold))
    symbols.must_not_be_scalar(whole)
    return _of_quaternion(symbols, letter, whole)


def _of_matrix(symbols: SymbolTable, letter: Letter, whole: tree.Name) -> Node:
    if stem(whole.name) != letter.base:
        symbols.doubts.append(f"{letter.base} may not be the entries of {whole.name}")
    return _entry(whole, *map(int, letter.below))


def _of_vector(symbols: SymbolTable, letter: Letter, whole: tree.Name) -> Node | None:
    size = symbols.context.size(whole.name)
    if letter.below.isdigit():
        at = int(letter.below) + _counts_from_zero(symbols, letter)
    elif size == 4 and symbols.context.made_of(whole.name):
        return None  # it may be a quaternion, whose x is not its first part
    else:
        at = "xyz".index(letter.below) + 1
    return _entry(whole, at) if at <= size else None


def _of_quaternion(symbols: SymbolTable, letter: Letter, whole: Node) -> Node:
    """Return a part. Numbers are certain only as q₀ to q₃ with the scalar first, or as q₁ to q₄ with it last."""
    place, below, from_zero = whole.place, letter.below, _counts_from_zero(symbols, letter)
    if below == "v":
        return call(place, "vec", whole)
    if below in "1234" and not from_zero:
        part = _entry(whole, int(below))
    elif at := int(below) if below.isdigit() else "xyz".find(below) + 1:
        part = _entry(call(place, "vec", whole), at)
    else:
        part = call(place, "scalar_part", whole)
    if below.isdigit() and from_zero == symbols.context.is_scalar_last:
        doubt = "the parts of a quaternion may be numbered in another way"
        return symbols.guessed(part, doubt, "use the subscripts w, x, y and z")
    return part


_SUBSCRIPTS = {MATRIX: "[1-4]{2}", VECTOR: "[0-9xyz]", QUATERNION: "[0-4wrsxyz]"}
_PARTS = {MATRIX: _of_matrix, VECTOR: _of_vector, QUATERNION: _of_quaternion}


def _entry(whole: Node, *indices: int) -> Node:
    return tree.Index(whole.place, (whole, *(number(whole.place, index) for index in indices)))


def _counts_from_zero(symbols: SymbolTable, letter: Letter) -> bool:
    return f"{letter.base}_0" in symbols.text.replace(" ", "").replace("\\", "")


def _has_quaternion_parts(symbols: SymbolTable, letter: Letter) -> bool:
    """Return whether a letter is a part such as p_w or p_v, in a formula that has p_w and an undeclared p."""
    base = letter.base
    if base not in ("p", "q") or letter.below not in (*"wvxyz",) or symbols.context.kind(base + "_bold"):
        return False
    has_whole = re.search(rf"(?<![a-zA-Z_^\\]){base}(?![_a-z'])", symbols.text)
    return symbols.context.is_document and bool(has_whole) and f"{base}_w" in symbols.text


def _is_one_of_several(symbols: SymbolTable, letter: Letter) -> bool:
    """Return whether the formula treats v₁ or q₁ as a whole, so that it is no part of v or q."""
    if not letter.below.isdigit() or len(letter.below) > 1:
        return False
    base = rf"(?<![a-zA-Z_^]){letter.base} ?_"
    if re.search(base + r"\d\^(T|\*|\\(top|wedge|times) )", symbols.text):
        return True
    is_four = any(
        symbols.context.kind(x) and symbols.context.size(x) == 4 for x in (letter.base, letter.base + "_bold")
    )
    numbers = set(re.findall(base + r"(\d)", symbols.text))
    has_wholes = re.search(r"\\(otimes|begin|bar|overline)|\^-1|[\[(][^()]*,|i.*j.*k|\\\|", symbols.text)
    has_wholes_in_bold = any(token.style == "bold" and token.text != letter.base for token in symbols.tokens)
    return is_four and (numbers <= {"1", "2"} or numbers == {"0", "1"}) and bool(has_wholes or has_wholes_in_bold)


def is_of_quaternions(symbols: SymbolTable, node: Node) -> bool:
    """Return whether a formula holds a quaternion, a list of four parts, or an undeclared q that is no scalar."""
    for part in node.walk():
        if isinstance(part, tree.Name) and symbols.kind_of(part) != SCALAR:
            is_known = symbols.context.kind(part.name)
            if is_known != MATRIX and (symbols.context.size(part.name) == 4 if is_known else stem(part.name) == "q"):
                return True
        elif isinstance(part, tree.Brackets) and len(part.parts) in (2, 4):
            cells = tree.cells(part)
            if len(cells) == len(part.parts) and (len(cells) > 2 or {*map(symbols.kind_of, cells)} != {SCALAR}):
                return True
    return False
