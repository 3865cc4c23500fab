"""The space that TeX puts between the atoms of a formula."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from .math_tree import Node, row

_ROLES = ("ord", "op", "bin", "rel", "open", "close", "punct", "inner")
# In 18ths of an em: a row for the atom on the left, and a column for the one on the right.
_GAPS = ("03450003", "33050003", "44004004", "55005005", "00000000", "03450003", "33033333", "33453033")
_GAPS_IN_SCRIPTS = ("03000000", "33000000", "00000000", "00000000", "00000000", "03000000", "00000000", "03000000")


def spaced(parts: Sequence[Node], in_script: bool) -> Iterator[Node]:
    """Yield the parts with spaces between them. A sign with nothing to work on at one side becomes ordinary."""
    roles = [part.role for part in parts if part.kind != "space"]
    for at, role in enumerate(roles):
        before, after = roles[at - 1] if at else "open", roles[at + 1] if at + 1 < len(roles) else "close"
        if role == "bin" and (before not in ("ord", "close", "inner") or after in ("rel", "close", "punct")):
            roles[at] = "ord"
    gaps, at = _GAPS_IN_SCRIPTS if in_script else _GAPS, 0
    for part in parts:
        if part.kind == "space":
            yield part
            continue
        if at and (gap := int(gaps[_ROLES.index(roles[at - 1])][_ROLES.index(roles[at])])):
            yield Node("space", size=gap / 18)
        yield part if part.role == roles[at] else replace(part, role=roles[at])
        at += 1


def cells_of(table: Node, line: Node) -> list[Node]:
    """Return the cells of a row.

    In `aligned`, a sign after & is spaced as if something stood before it, and pairs of columns stand apart.
    """
    if table.text != "aligned":
        return line.parts
    leads = [row() if at % 2 else Node("space", size=min(at, 1)) for at in range(len(line.parts))]
    return [row(lead, *cell.parts) for lead, cell in zip(leads, line.parts, strict=True)]


def column_rules(table: Node) -> list[int]:
    """Return how many columns stand before each vertical rule."""
    return sorted({len(table.columns[:at].replace("|", "")) for at, c in enumerate(table.columns) if c == "|"})
