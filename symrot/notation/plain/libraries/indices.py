"""Indices. Ours count from 1, as MATLAB's do, and those of most libraries from 0; the tree has ours."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ....errors import NotationError, Place
from ... import tree
from ...tree import Node
from ..base import BaseParser
from ..lookup import Shape
from ..spellings import NO_FACTORS
from ..tokens import Token, tokens
from ..usage import outermost
from .arrays import transposed, whole_number
from .tables import ARRAY_MAKERS, EIGEN, GLSL, MATLAB, NUMPY, PREDICATES, SYMPY

_ONLY_FROM_ZERO = re.compile(r"0|-\d+|0:.*|:.+|.+:")
_RELATIONS = ("==", "!=", "≈", "<", "<=", ">", ">=")
_NEW_AXIS = re.compile(r"(:,)(?:None|np\.newaxis)|(?:None|np\.newaxis),:")
_IN_ROUND_BRACKETS = re.compile(r"(\d+|\d+:\d+|:)(,(\d+|\d+:\d+|:))?")


def written_indices(every: list[Token]) -> list[str]:
    """Return each index in square brackets, as it is written."""
    found: list[str] = []
    for at, token in enumerate(every[1:-1], 1):
        before = every[at - 1]
        is_value = before.kind in ("name", ")", "]", "'") and before.text not in (*NO_FACTORS, "assume")
        if token.kind == "[" and is_value and not token.spaced and every[at + 1].kind != "[":
            items = "".join(x.text for x in outermost(every, at)).split(",")
            found += items if len(items) <= 2 else []
    return found


def _earlier_indices(parser: BaseParser) -> Iterator[str]:
    for text in parser.earlier_texts:
        if "[" in text and "\\" not in text:
            with suppress(NotationError):
                yield from written_indices(tokens(Place(text, 0, len(text))))


def _shows_zero(parser: BaseParser) -> bool:
    """Return whether the program has an index that only counting from 0 explains."""
    earlier = list(_earlier_indices(parser))
    if any(map(_ONLY_FROM_ZERO.fullmatch, earlier)):
        return True
    is_shown = any(map(_ONLY_FROM_ZERO.fullmatch, written_indices(parser.tokens)))
    if is_shown and earlier:
        raise NotationError("this text counts from 0, but those before it count from 1", parser.next.place)
    return is_shown


def indexed(parser: BaseParser, node: Node) -> Node:
    """Return a value with the indices in square brackets that come next."""
    written = "".join(x.text for x in outermost(parser.tokens, parser.at))
    if found := _NEW_AXIS.fullmatch(written):
        parser.at += len(outermost(parser.tokens, parser.at)) + 2
        return _with_new_axis(parser, node, is_row=not found[1])
    if parser.counts_from_zero is None:
        parser.counts_from_zero = _shows_zero(parser)
    opening = parser.expect("[", "'['")
    indices = parser.listed(opening, "]", lambda: _index(parser))
    place = parser.since(node.place)
    if parser.counts_from_zero or _is_of_library(parser, node, indices, opening):
        _refuse_in_results(parser, node, place)
        return _from_zero(parser, node, indices, place)
    doubt = ""
    if (others := parser.libraries & {SYMPY, EIGEN, GLSL}) and "3" not in written_indices(parser.tokens):
        doubt = f"indices count from 1 here, but from 0 in {min(others)}; use our own spellings beside them"
    return tree.Index(place, (node, *indices), doubt=doubt)


def _refuse_in_results(parser: BaseParser, node: Node, place: Place) -> None:
    """Refuse an index from 0 outside claims, where a result could show the same part with an index from 1."""
    is_claim = parser.lookup and parser.lookup.are_claims_judged and _has_claim(parser.tokens)
    names = set(re.findall(r"\w+", " ".join(parser.sources_of(node)))) & parser.arrays - {"I"}
    if not is_claim and not all(map(parser.is_definition, names)):
        raise NotationError("results are written with indices from 1, so count from 1 here too", place)


def _has_claim(every: list[Token]) -> bool:
    """Return whether a text has more relations than its definitions take."""
    relations = sum(x.kind in _RELATIONS or not PREDICATES.keys().isdisjoint((x.text, f".{x.text}")) for x in every)
    words = " ".join(x.text for x in every)
    return relations > len(re.findall(r"\blet [^;\n=]* :?= ", words))


def _with_new_axis(parser: BaseParser, node: Node, is_row: bool) -> Node:
    """Return NumPy's `v[:, None]` or `v[None, :]`."""
    place = parser.since(node.place)
    if not parser.known_shape(node, place).is_vector:
        raise NotationError("only a vector takes a new axis", place)
    return tree.Call(place, (node,), "rows" if is_row else "columns", builtin=True)


def _index(parser: BaseParser) -> Node:
    """Return an index or a span. An end that is left open is an empty text."""
    start = parser.next.place
    first = tree.Text(start, "") if parser.next.kind == ":" else parser.expression()
    if not parser.take(":"):
        return first
    last = tree.Text(start, "") if parser.next.kind in (",", "]", ")") else parser.expression()
    is_whole = isinstance(first, tree.Text) and isinstance(last, tree.Text)
    return tree.Span(parser.since(start), () if is_whole else (first, last))


def _is_of_library(parser: BaseParser, node: Node, indices: tuple[Node, ...], opening: Token) -> bool:
    """Return whether a library that counts from 0 made the value. Where that is unclear, refuse."""
    if not (parser.libraries - {MATLAB} or parser.called - parser.functions):
        return False
    sources = " ".join(parser.sources_of(node))
    is_made = bool(re.search(ARRAY_MAKERS, sources))
    parser.index_bases.add(0 if is_made else 1)
    is_unclear = len(parser.index_bases) > 1 or (not is_made and any(map(_is_numpy, parser.tokens)))
    if not is_made and re.search(r"\bMatrix\(", sources):  # Maple's counts from 1
        shape = parser.shape(node)
        is_unclear |= not (shape and any(whole_number(x) == max(shape.rows, shape.cols) for x in indices))
    if is_unclear:
        advice = "with no index 0 to show which is meant, use our own spellings, or v.x, v.y and v.z"
        raise NotationError(f"indices count from 1 here, but from 0 in array code; {advice}", opening.place)
    return is_made


def _is_numpy(token: Token) -> bool:
    return token.kind == "library" and token.text.startswith(("np", "numpy", "jnp", "torch"))


def _from_zero(parser: BaseParser, node: Node, indices: tuple[Node, ...], place: Place) -> Node:
    shape = parser.shape(node)
    if shape and shape.is_scalar:
        return tree.Index(place, (node, *indices))  # for the usual advice
    if shape and shape.is_matrix and len(indices) == 1:
        return _line(parser, node, shape, indices[0], place)
    sides = _sides(shape, len(indices))
    result = tree.Index(place, (node, *map(_from_one, indices, sides)))
    is_row = len(indices) == 2 and [isinstance(x, tree.Span) for x in indices] == [False, True]
    return transposed(result, place) if is_row and NUMPY in parser.libraries else result


def _sides(shape: Shape | None, count: int) -> list[int | None]:
    if shape is None or count > 2:
        return [None] * count
    return [4 if shape.is_quaternion else shape.size] if count == 1 else [shape.rows, shape.cols]


def _line(parser: BaseParser, node: Node, shape: Shape, index: Node, place: Place) -> Node:
    """Return `A[0]`, which is a row in NumPy, a column in GLSL and an entry in SymPy."""
    whole, meant = tree.Span(place, ()), parser.libraries & {NUMPY, GLSL, SYMPY}
    if meant == {GLSL}:
        return tree.Index(place, (node, whole, _from_one(index, shape.cols)))
    if meant != {NUMPY}:
        raise NotationError("libraries differ on one index of a matrix; write A[i, j], A[i, :] or A[:, j]", place)
    rows = tree.Index(place, (node, _from_one(index, shape.rows), whole))
    return rows if isinstance(index, tree.Span) else transposed(rows, place)


def _from_one(index: Node, side: int | None) -> Node:
    """Return an index that counts from 0, or a slice without its end, as ours."""
    if not isinstance(index, tree.Span):
        return tree.number(str(_position(index, side, 0) + 1), index.place)
    if not index.operands:
        return index
    first, last = index.operands
    start = 0 if isinstance(first, tree.Text) else _position(first, side, 0)
    end = side if isinstance(last, tree.Text) else _position(last, side, 1)
    if end is None or end <= start:
        raise NotationError("this slice is empty, or its end is not known; write it as in 0:3", index.place)
    return replace(index, operands=(tree.number(str(start + 1), first.place), tree.number(str(end), last.place)))


def _position(index: Node, side: int | None, beyond: int) -> int:
    is_negative = isinstance(index, tree.Unary) and index.operator == "-"
    k = whole_number(index.parts[0] if is_negative else index)
    if k is not None and is_negative:
        k = side - k if side and 0 < k <= side else None
    if k is None or (side and k >= side + beyond):
        last = f" to {side - 1 + beyond}" if side else ""
        raise NotationError(f"this text counts from 0, so an index here is a whole number from 0{last}", index.place)
    return k


def in_round_brackets(parser: BaseParser, token: Token) -> Node | None:
    """Return MATLAB's or Eigen's `A(1, 2)`, if that comes next and the text shows from where it counts."""
    if not _round_indices(parser, parser.at):
        return None
    bases = {base for at in range(1, len(parser.tokens)) for base in _bases_shown(parser, at)}
    bases = bases or {base for base, library in enumerate((EIGEN, MATLAB)) if library in parser.libraries}
    if len(bases) != 1:
        return None
    indices = parser.listed(parser.expect("(", "'('"), ")", lambda: _index(parser))
    node, place = tree.Name(token.place, token.text), parser.since(token.place)
    return _from_zero(parser, node, indices, place) if bases == {0} else tree.Index(place, (node, *indices))


def after_method(parser: BaseParser, node: Node) -> Node | None:
    """Return Eigen's `u.cross(v)(0)`, if such an index comes next. Elsewhere it would be a factor."""
    written = "".join(x.text for x in outermost(parser.tokens, parser.at))
    if parser.next.spaced or not re.fullmatch(r"\d(,\d)?", written) or isinstance(node, tree.Name):
        return None
    is_code = EIGEN in parser.libraries or re.search(r"\.\w+\(.*\)$", node.place.source)
    if not (is_code and (shape := parser.shape(node)) and shape.size > 1):
        return None
    indices = parser.listed(parser.expect("(", "'('"), ")", lambda: _index(parser))
    return _from_zero(parser, node, indices, parser.since(node.place))


def _round_indices(parser: BaseParser, at: int) -> list[str]:
    name, opening = parser.tokens[at - 1 : at + 1]
    if opening.kind != "(" or opening.spaced or name.text == "I" or name.text not in parser.arrays - parser.functions:
        return []
    written = "".join(x.text for x in outermost(parser.tokens, at))
    shape = parser.shape(tree.Name(name.place, name.text)) if _IN_ROUND_BRACKETS.fullmatch(written) else None
    return written.split(",") if shape and shape.size > 1 else []


def _bases_shown(parser: BaseParser, at: int) -> Iterator[int]:
    if indices := _round_indices(parser, at):
        name = parser.tokens[at - 1]
        for index, side in zip(
            indices, _sides(parser.shape(tree.Name(name.place, name.text)), len(indices)), strict=True
        ):
            if index == "0" or index == str(side) or ":" in index:
                yield int(index != "0")
