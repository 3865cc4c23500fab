"""Statements written out from their syntax trees, so that nothing in their text can pass for what it is not."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from dataclasses import replace

from ...notation import tree
from ...notation.names import GREEK
from ...notation.plain.source import as_plain
from ...terms.scope import Link

_LEGIBLE = re.compile(rf"[ -~À-ÿ°·±∓≈{''.join(GREEK)}]")


def restated(statement: tree.Statement, defined: Collection[str]) -> str:
    """Return the text of a definition, assumption or convention. `defined` holds the names that have a meaning."""
    if isinstance(statement, tree.Let):
        parameters = "" if statement.parameters is None else f"({_names(*statement.parameters)})"
        hidden = {*defined, *(statement.parameters or ())}
        return legible(f"let {_names(statement.name)}{parameters} = {_text(statement.body, hidden)}")
    if isinstance(statement, tree.Declare):
        return legible(f"let {_names(*statement.names)} in {_names(statement.kind.name)}")
    if isinstance(statement, tree.Vary):
        return legible(f"let {_names(*statement.names)} of {_names(statement.time)}")
    if isinstance(statement, tree.Use):
        arguments = ", ".join(_text(node, defined) for node in statement.arguments)
        return legible(f"use {_names(statement.what.name)}" + (arguments and f"({arguments})"))
    assert isinstance(statement, tree.Assume)
    first, *others = (_text(side, defined) for side in statement.sides)
    rest = "".join(f" {relation} {side}" for relation, side in zip(statement.relations, others, strict=True))
    return legible(f"assume {first}{rest}")


def restated_link(link: Link) -> str:
    statement, defined = link.statement, link.scope.names
    text = f" {link.relation} ".join(_text(side, defined) for side in link.sides)
    text += " up to sign" if statement.up_to_sign else ""
    text += f" mod {_text(statement.modulus, defined)}" if statement.modulus else ""
    return legible(text) + ("  # they differ for some values" if link.relation == "!=" else "")


def legible(text: str) -> str:
    """Return one line, with escapes for letters that are invisible, run from right to left, or look like Latin ones."""
    return "".join(
        c if (_LEGIBLE.match(c) and c != "ο") or unicodedata.name(c, "").startswith("CJK UNIFIED") else ascii(c)[1:-1]
        for c in re.sub(" +", " ", text)
    )


def _names(*names: str) -> str:
    """Return the names as a list. LaTeX can put any text in a name, so one that is no identifier is quoted."""
    return ", ".join(name if re.fullmatch(r"[^\W\d]\w*'*", name) else _quoted(name) for name in names)


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _text(node: tree.Node, defined: Collection[str]) -> str:
    return as_plain(_unmistakable(node, defined))


def _unmistakable(node: tree.Node, defined: Collection[str]) -> tree.Node:
    """Return a tree whose text has one reading.

    Round brackets stay, as A^(T) is not A^T, and a sign such as |x| is told from a definition of `abs`.
    """
    if isinstance(node, tree.Name):
        return replace(node, name=_names(node.name))
    if isinstance(node, tree.Text):
        return replace(node, text=_quoted(node.text)[1:-1])
    if not isinstance(node, tree.Compound):
        return node
    is_listed = isinstance(node, tree.Call | tree.Group)  # so that brackets round an operand add nothing
    parts = (part.operands[0] if is_listed and isinstance(part, tree.Group) else part for part in node.operands)
    operands = tuple(_unmistakable(part, defined) for part in parts)
    if isinstance(node, tree.Group):
        return tree.Call(node.place, operands, "")
    if isinstance(node, tree.Call):
        prefix = "builtin." if node.builtin and node.name in defined else ""
        return replace(node, operands=operands, name=prefix + _names(node.name))
    return replace(node, operands=operands)
