"""Tests and rewrites of the syntax tree, from which hints and repairs are made."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from ...notation import tree
from ...notation.plain.source import as_plain

Rewrite: TypeAlias = Callable[[tree.Node], tree.Node]
Rewrites: TypeAlias = Mapping[tree.Node, Rewrite]


def rewritten(node: tree.Node, edits: Rewrites) -> tree.Node:
    """Return a tree with some nodes rewritten, the innermost first, or the tree itself if none is in it."""
    new = node
    parts = tuple(rewritten(part, edits) for part in node.parts)
    if isinstance(node, tree.Compound) and parts != node.parts:
        new = replace(node, operands=parts)
        if isinstance(new, tree.Chain) and is_sum(new):
            new = _with_signs_merged(new)
        elif isinstance(new, tree.Unary) and has_minus(new):
            new = negated(new.operands[0])
    return edits[node](new) if node in edits else new


def is_sum(node: tree.Node) -> bool:
    return isinstance(node, tree.Chain) and node.operators[0] in "+-"


def is_product(node: tree.Node) -> bool:
    return isinstance(node, tree.Chain) and node.operators[0] in "*/"


def is_symbol(node: tree.Node) -> bool:
    """Return whether a node is written as one unknown, such as θ, r₁₂ or the q₀ that means a scalar part."""
    if isinstance(node, tree.Call) and node.name in ("scalar_part", "vec"):
        return node.place == node.parts[0].place
    return isinstance(node, tree.Index) or (isinstance(node, tree.Name) and node.name not in ("I", "pi"))


def symbol_of(node: tree.Node) -> str:
    """Return a name for what is written as one symbol, such as θ, q₂ or ω̇, and "" for anything else."""
    if isinstance(node, tree.Name):
        return "" if node.name in ("I", "pi") else node.name
    whole = symbol_of(node.parts[0]) if isinstance(node, tree.Index | tree.Call) and node.parts else ""
    if whole and isinstance(node, tree.Index):
        return whole.removesuffix("_vec") + "_" + "".join(map(as_plain, node.parts[1:]))
    ending = {"scalar_part": "_0", "vec": "_vec", "rate": "_dot"}.get(getattr(node, "name", ""))
    return whole + ending if whole and ending else ""


def symbols_of(node: tree.Node) -> list[str]:
    """Return the names of the symbols in a tree, once for each use."""
    return [name] if (name := symbol_of(node)) else [name for part in node.parts for name in symbols_of(part)]


def name_uses(*nodes: tree.Node) -> list[str]:
    """Return the names in some trees, once for each use."""
    return [part.name for node in nodes for part in node.walk() if isinstance(part, tree.Name)]


def has_minus(node: tree.Node) -> bool:
    return has_minus(node.parts[0]) if is_product(node) else isinstance(node, tree.Unary) and node.operator == "-"


def negated(node: tree.Node) -> tree.Node:
    if isinstance(node, tree.Chain) and is_product(node):
        return replace(node, operands=(negated(node.operands[0]), *node.operands[1:]))
    return node.parts[0] if has_minus(node) else tree.Unary(node.place, (node,), "-")


def _with_signs_merged(total: tree.Chain) -> tree.Chain:
    """Return a sum with each a + -b written as a - b."""
    operands, operators = list(total.operands), list(total.operators)
    for k, operator in enumerate(total.operators):
        if operator in "+-" and has_minus(operands[k + 1]):
            operands[k + 1], operators[k] = negated(operands[k + 1]), "-" if operator == "+" else "+"
    return replace(total, operands=tuple(operands), operators=tuple(operators))


def with_parts(node: tree.Node, parts: Sequence[tree.Node]) -> tree.Node:
    assert isinstance(node, tree.Compound)
    return replace(node, operands=tuple(parts))


def product(factors: Sequence[tree.Node]) -> tree.Node:
    return tree.chain(list(factors), ["*"] * (len(factors) - 1))


def is_transpose(node: tree.Node) -> bool:
    return isinstance(node, tree.Unary) and node.operator == "T"


def transposed(node: tree.Node) -> tree.Node:
    return node.parts[0] if is_transpose(node) else tree.Unary(node.place, (node,), "T")


def run_transposed(run: slice, node: tree.Node) -> tree.Node:
    """Return a product with some neighbouring factors transposed as one."""
    return product([*node.parts[: run.start], transposed(product(node.parts[run])), *node.parts[run.stop :]])


def rows_as_columns(node: tree.Node) -> tree.Node:
    columns = zip(*(row.parts for row in node.parts), strict=True)
    return with_parts(node, [with_parts(row, column) for row, column in zip(node.parts, columns, strict=True)])


def in_degrees(node: tree.Node) -> tree.Node:
    return negated(in_degrees(negated(node))) if has_minus(node) else tree.Unary(node.place, (node,), "°")


def reversed_at(positions: list[int], node: tree.Node) -> tree.Node:
    moved = dict(zip(positions, reversed(positions), strict=True))
    return with_parts(node, [node.parts[moved.get(k, k)] for k in range(len(node.parts))])


def other_euler_order(call: tree.Node) -> tree.Node:
    """Return a call of `euler` with an extrinsic order for an intrinsic one, or the reverse."""
    order, *angles = call.parts
    assert isinstance(order, tree.Text)
    return with_parts(call, [replace(order, text=order.text.swapcase()), *angles])


def shifted_parts(by: int, call: tree.Node) -> tree.Node:
    return with_parts(call, [*call.parts[-by:], *call.parts[:-by]])


def shifted_index(by: int, node: tree.Node) -> tree.Node:
    """Return an index into a quaternion moved round: by 1, q[4] becomes q[1] and q[1:3] becomes q[2:4]."""

    def moved(index: tree.Node) -> tree.Node:
        if isinstance(index, tree.Span):
            return with_parts(index, [moved(end) for end in index.parts])
        if isinstance(index, tree.Number) and index.value.denominator == 1:
            return tree.number(str((index.value + by - 1) % 4 + 1), index.place)
        return index

    return with_parts(node, [node.parts[0], moved(node.parts[1])])
