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
    """n₁, q_w, R₁₂, and r₁₂ for a matrix R."""
    place, below = letter.place, letter.below
    if letter.label or letter.accent or letter.primes:
        wholes = (symbols.known_name(replace(letter, below="", bold=bold)) for bold in (False, True))
        vector = next((name for name in wholes if name and symbols.context.kind(name) == VECTOR), "")
        if letter.bold or not vector or below not in (*"xyz",):
            return None
        return tree.Index(place, (tree.Name(place, vector), number(place, "xyz".index(below) + 1)))
    if (letter.joined and letter.name in symbols.context.scalars) or _is_one_of_several(symbols, letter):
        return None
    for name in (letter.base, f"{letter.base}_bold", letter.base.upper()):
        kind, whole = symbols.context.kind(name), tree.Name(place, name)
        if kind in (VECTOR, QUATERNION) and letter.name in symbols.context.made_of(name):
            return None
        if not kind and name == letter.base and _has_quaternion_parts(symbols, letter):
            symbols.must_not_be_scalar(found := symbols.resolve(Letter(name, place, _is_bold_whole(symbols, name))))
            return call(place, "vec", found) if below == "v" else _quaternion_part(symbols, found, below, False)
        if kind == QUATERNION and below == "v":
            return call(place, "vec", whole)
        if letter.bold or (name == letter.base.upper() != letter.base and kind != MATRIX):
            continue
        if kind == MATRIX and re.fullmatch("[1-4]{2}", below):
            symbols.doubts += [f"{letter.base} may not be the entries of {name}"] * (stem(name) != letter.base)
            return tree.Index(place, (whole, *(number(place, int(digit)) for digit in below)))
        from_zero = f"{letter.base}_0" in symbols.text.replace(" ", "").replace("\\", "")
        if kind == VECTOR and below in (*"xyz",) and symbols.context.made_of(name) and symbols.context.size(name) == 4:
            return None  # it may be a quaternion, whose x is not its first part
        if kind == VECTOR and below in (*"0123456789", *"xyz"):
            at = "xyz".index(below) + 1 if below in "xyz" else int(below) + from_zero
            return tree.Index(place, (whole, number(place, at))) if at <= symbols.context.size(name) else None
        if kind == QUATERNION and below in (*"01234", *"wrsxyz"):
            return _quaternion_part(symbols, whole, below, from_zero)
    return None


def _has_quaternion_parts(symbols: SymbolTable, letter: Letter) -> bool:
    """Whether it is a part such as p_w or p_v, in a formula that has p_w and an undeclared p."""
    base = letter.base
    if base not in ("p", "q") or letter.below not in (*"wvxyz",) or symbols.context.kind(base + "_bold"):
        return False
    has_whole = re.search(rf"(?<![a-zA-Z_^\\]){base}(?![_a-z'])", symbols.text)
    return symbols.context.is_document and bool(has_whole) and f"{base}_w" in symbols.text


def _is_bold_whole(symbols: SymbolTable, base: str) -> bool:
    return any(token.text == base and token.style == "bold" for token in symbols.tokens)


def _is_one_of_several(symbols: SymbolTable, letter: Letter) -> bool:
    """Whether the formula treats v₁ or q₁ as a whole, so that it is no part of v or q."""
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
    """Whether it is a quaternion, lists four parts, or has the letter q."""
    for part in node.walk():
        if isinstance(part, tree.Name) and symbols.kind_of(part) != SCALAR:
            is_known = symbols.context.kind(part.name)
            if is_known != MATRIX and (symbols.context.size(part.name) == 4 if is_known else stem(part.name) == "q"):
                return True
        elif isinstance(part, tree.Brackets) and len(part.parts) in (2, 4):
            cells = [x for row in part.parts for x in (row.parts if isinstance(row, tree.Brackets) else (row,))]
            if len(cells) == len(part.parts) and (cells[2:] or {*map(symbols.kind_of, cells)} != {SCALAR}):
                return True
    return False


def _quaternion_part(symbols: SymbolTable, whole: Node, below: str, from_zero: bool) -> Node:
    """Numbers are certain only as q₀ to q₃ with the scalar first, or as q₁ to q₄ with the scalar last."""
    place = whole.place
    part: Node
    if below in "1234" and not from_zero:
        part = tree.Index(place, (whole, number(place, int(below))))
    elif at := int(below) if below.isdigit() else "xyz".find(below) + 1:
        part = tree.Index(place, (call(place, "vec", whole), number(place, at)))
    else:
        part = call(place, "scalar_part", whole)
    if below.isdigit() and from_zero == symbols.context.is_scalar_last:
        doubt = "the parts of a quaternion may be numbered in another way"
        return symbols.guessed(part, doubt, "use the subscripts w, x, y and z")
    return part
