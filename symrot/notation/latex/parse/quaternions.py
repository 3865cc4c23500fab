"""Quaternions as authors write them: a scalar plus a vector, or a pair [s, v]. `symbols` knows i, j and k."""

from __future__ import annotations

import re
from dataclasses import replace

from ....errors import Place
from ... import tree
from ...names import stem
from ...plain.source import as_plain
from ...tree import Node
from ..symbols.context import QUATERNION, SCALAR, VECTOR, call, number
from ..symbols.meanings import Symbols


def is_column(node: Node, symbols: Symbols) -> bool:
    """Return whether a value's form leaves no doubt that it is a vector in space."""
    if isinstance(node, tree.Name):
        return symbols.context.kind(node.name) == VECTOR and symbols.context.size(node.name) == 3
    if isinstance(node, tree.Call):
        return node.name in ("vec", "cross") or (node.name == "unit" and is_column(node.parts[0], symbols))
    if isinstance(node, tree.Group) or getattr(node, "operator", "") == "-":
        return is_column(node.parts[0], symbols)
    if not isinstance(node, tree.Chain):
        return False
    others = [part for part in node.parts if not _is_scalar(part, symbols)]
    is_one = len(others) == len(node.parts) if node.operators[0] in "+-" else len(others) == 1
    return (is_one or (node.operators[0] == "×" and bool(others))) and all(is_column(x, symbols) for x in others)


def _is_scalar(node: Node, symbols: Symbols) -> bool:
    if isinstance(node, tree.Chain) and node.operators == ("·",) and all(is_column(x, symbols) for x in node.parts):
        return True
    if isinstance(node, tree.Chain | tree.Group | tree.Unary):
        return all(_is_scalar(part, symbols) for part in node.parts)
    return symbols.kind_of(node) == SCALAR


def _is_surely_scalar(node: Node, symbols: Symbols) -> bool:
    """Return whether a scalar cannot be meant as a vector.

    A letter that nothing declares can, unless vectors are bold here or it is a usual scalar part such as w.
    """
    if isinstance(node, tree.Name):
        is_said = symbols.context.kind(node.name) == SCALAR or any(token.style == "bold" for token in symbols.tokens)
        return is_said or bool(re.fullmatch(r"[ws](_?\d)?|\w_[0ws]", node.name))
    return isinstance(node, tree.Call | tree.Index | tree.Power) or all(
        symbols.kind_of(part) != SCALAR or _is_surely_scalar(part, symbols) for part in node.parts
    )


def with_pure_quaternions(terms: list[Node], symbols: Symbols) -> list[Node]:
    """Return the terms of a sum, with each vector as a pure quaternion if the first term is a scalar."""
    first = terms[0]
    if len(terms) < 2 or getattr(first, "value", 1) == 0 or not any(is_column(term, symbols) for term in terms):
        return terms
    if not (_is_scalar(first, symbols) and _is_surely_scalar(first, symbols)):
        return terms
    return [call(x.place, "quat", number(x.place, 0), x) if is_column(x, symbols) else x for x in terms]


def from_pair(node: Node, symbols: Symbols) -> Node | None:
    """Return the quaternion [s, v] if the node is such a pair in the convention's order, or else None."""
    if isinstance(node, tree.Group) and isinstance(node.parts[0], tree.Brackets):
        node = node.parts[0]
    if not isinstance(node, tree.Brackets):
        return None
    cells = tree.cells(node)
    if len(cells) != 2:
        return None
    scalar, vector = cells[::-1] if symbols.context.is_scalar_last else cells
    return call(node.place, "quat", *cells) if _is_scalar(scalar, symbols) and is_column(vector, symbols) else None


def conjugate(node: Node, place: Place, symbols: Symbols) -> Node:
    """Return the conjugate that a bar over more than a letter stands for, and note the doubt."""
    for part in node.walk():
        if isinstance(part, tree.Name) and stem(part.name) in ("p", "q"):
            symbols.must_not_be_scalar(part)
    symbols.doubts.append("a bar may not be the conjugate")
    return call(place, "conj", node)


def squared_length(node: Node) -> Node | None:
    """Return q q* or q* q as the scalar that it is, or None for any other value."""
    if not isinstance(node, tree.Chain) or node.operators != ("*",):
        return None
    conjugated = (as_plain(x.parts[0]) for x in node.parts if isinstance(x, tree.Call) and x.name == "conj")
    return call(node.place, "scalar_part", node) if set(conjugated) & set(map(as_plain, node.parts)) else None


def with_vector_part(pair: tree.Brackets, symbols: Symbols) -> Node:
    """Note that the v of [s, v] is a vector, and return the pair, with the bold 0 of [s, 0] as the zero vector."""
    cells = tree.cells(pair)
    names = [getattr(cell, "name", "") for cell in cells]
    if len(cells) == 2 and re.fullmatch(r"s(\w*) v\1|w(_\w+) v\2", " ".join(names)):
        symbols.must_not_be_scalar(cells[1])
    zeros = [token.start for token in symbols.tokens if (token.text, token.style) == ("0", "bold")]
    if symbols.context.is_document and len(cells) == 2 and cells == list(pair.parts):
        is_zero = isinstance(cells[1], tree.Number) and cells[1].place.start in zeros
        if is_zero and _is_scalar(cells[0], symbols) and not any(x.isupper() for x in names[0][:1]):
            return replace(pair, operands=(cells[0], tree.Brackets(cells[1].place, (cells[1],) * 3)))
    return pair


def multiplied(left: Node, right: Node, symbols: Symbols) -> tuple[Node, Node]:
    """Return two factors, with a pair [s, v] as a quaternion if the other is a pair or a quaternion too."""
    one, other = from_pair(left, symbols) or left, from_pair(right, symbols) or right
    is_changed = one is not left or other is not right
    return (
        (one, other) if is_changed and symbols.kind_of(one) == symbols.kind_of(other) == QUATERNION else (left, right)
    )
