"""What authors take for granted of scalars: that an inverse function undoes its own, and that an axis has length 1."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from ...errors import Place
from ...notation import tree
from ...notation.latex.symbols.context import number
from ...notation.names import GREEK_NAMES, stem

_INVERSES = {"asin", "acos", "atan", "atan2", "log", "to_rotvec"}
_OF_LENGTH_ONE = [("q_", "0123"), ("q_", "1234"), ("q_", "wxyz"), ("e_", "0123"), ("", "wxyz"), ("", "sxyz")]
_OF_LENGTH_ONE += [(f"{axis}_", parts) for axis in "nuk" for parts in ("xyz", "123")]


def implicit_assumptions(statement: tree.Assert, scalars: Collection[str]) -> Iterator[tuple[tree.Assume, str]]:
    """Yield each assumption with its words. `scalars` are the unknowns that the statement comes down to."""
    place = statement.place
    calls = {node.name for side in statement.sides for node in side.walk() if isinstance(node, tree.Call)}
    for prefix, indices in _OF_LENGTH_ONE:
        if set(parts := [prefix + index for index in indices]) <= set(scalars):
            yield _length_one(place, parts), f"({', '.join(parts)}) has length 1"
            if "sqrt" in calls and len(parts) == 4:
                yield _between(place, parts[0]), f"0 < {parts[0]} < 1"
            break
    for name in sorted(scalars) if calls & _INVERSES else ():
        if stem(name) in GREEK_NAMES or re.fullmatch("roll|pitch|yaw", name):
            yield _between(place, name), f"0 < {name} < 1"


def _between(place: Place, name: str) -> tree.Assume:
    return tree.Assume(place, (number(place, 0), tree.Name(place, name), number(place, 1)), ("<", "<"))


def _length_one(place: Place, parts: list[str]) -> tree.Assume:
    squares: list[tree.Node] = [tree.Power(place, (tree.Name(place, name), number(place, 2))) for name in parts]
    return tree.Assume(place, (tree.chain(squares, ["+"] * (len(parts) - 1)), number(place, 1)), ("==",))
