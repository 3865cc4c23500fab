"""The symbols of a formula, gathered into the scalars, vectors, quaternions and matrices that they may stand for."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from ...notation import tree
from ...notation.latex.symbols.context import MATRIX, QUATERNION, SCALAR, VECTOR, call, number
from ...notation.names import TRIGONOMETRIC, stem
from ...notation.plain.source import as_plain
from ...notation.tree import Node
from ..repair.trees import symbol_of, symbols_of, with_parts

_MOST_ROLES = 5
_QUATERNION_PARTS = [("", "wxyz"), *product(("q_", "beta_", "e_"), ("wxyz", "0123", "3012", "1234", "4123"))]
_GREEK_RUNS = (["phi", "theta", "psi"], ["alpha", "beta", "gamma"])


class Role(NamedTuple):
    """One symbol, or the parts of one thing: x, y, z, or r₁₁ to r₃₃, or those of a quaternion with its scalar first."""

    symbols: tuple[str, ...]
    kinds: tuple[str, ...]  # what it may be
    in_parts: bool = False
    is_in_angle: bool = False

    def meanings(self, whole: Node) -> dict[str, Node]:
        """Return what each of the symbols stands for, if the role is played by `whole`."""
        place = whole.place
        if not self.in_parts:
            return {self.symbols[0]: whole}
        if self.kinds == (MATRIX,):
            first = any("0" in x[-2:] for x in self.symbols)  # whether they count from 0
            indices = {x: [number(place, int(k) + first) for k in x[-2:]] for x in self.symbols}
            return {x: tree.Index(place, (whole, *indices[x])) for x in self.symbols}
        vector = whole if self.kinds == (VECTOR,) else call(place, "vec", whole)
        parts = [call(place, "scalar_part", whole), *(tree.Index(place, (vector, number(place, k))) for k in (1, 2, 3))]
        return dict(zip(self.symbols, parts[-len(self.symbols) :], strict=True))


def filled(node: Node, meanings: Mapping[str, Node]) -> Node:
    """Return a formula with its symbols replaced by their meanings."""
    if (name := symbol_of(node)) in meanings:
        return meanings[name]
    return with_parts(node, [filled(part, meanings) for part in node.parts]) if node.parts else node


def assignments(formula: Node, known: Callable[[str], str]) -> Iterator[list[Role]]:
    """Yield each way to gather the symbols into roles. `known` gives a name's kind, if anything shows it."""
    angles = _in_angles(formula)
    kinds = {name: _kinds(name, known(name), name in angles) for name in symbols_of(formula)}
    has_units = any(getattr(node, "name", "") == "quat" for node in formula.walk())
    if len(kinds) <= _MOST_ROLES and not (has_units and len(kinds) > 3):  # what multiplies i, j and k are parts
        yield [Role((name,), own, is_in_angle=name in angles) for name, own in kinds.items()]
    for groups in _groupings(sorted(name for name in kinds if SCALAR in kinds[name] and name not in angles)):
        rest = [Role((x,), kinds[x], is_in_angle=x in angles) for x in kinds if not any(x in group for group in groups)]
        if len(rest) + len(groups) <= _MOST_ROLES:
            yield from ([*rest, *wholes] for wholes in product(*map(_wholes, groups)))


def matrix_and_quaternion(formula: Node) -> Iterator[tuple[Role, set[str], Role]]:
    """Yield the entries and names of a matrix R or C, with each way to take the other symbols for a quaternion."""
    names = set(symbols_of(formula))
    entries, wholes = {x for x in names if re.fullmatch("[RCrcm]_[123]{2}", x)}, names & {"R", "C"}
    rest, counts_from_one = names - entries - wholes, "3" in "".join(entries) or "trace" in as_plain(formula)
    if rest and len({x[0].lower() for x in entries | wholes}) == 1 and counts_from_one:
        for prefix, indices in _QUATERNION_PARTS:
            if rest <= set(parts := tuple(prefix + index for index in indices)):
                yield Role(tuple(entries), (MATRIX,), True), wholes, Role(parts, (QUATERNION,), True)


def _in_angles(formula: Node) -> set[str]:
    """Return the symbols that stand inside a sine, a cosine or the like."""
    waves = (node for node in formula.walk() if isinstance(node, tree.Call) and node.name in TRIGONOMETRIC)
    return {name for wave in waves for name in symbols_of(wave)}


def _kinds(name: str, known: str, is_in_angle: bool) -> tuple[str, ...]:
    """Return the kinds that a symbol may have. Authors reuse letters, so its form counts as well as what is known."""
    if is_in_angle:
        return (VECTOR,) if known == VECTOR else (SCALAR,)
    if re.search("_(hat|tilde)$", name):
        return (VECTOR, MATRIX, QUATERNION)
    if known in (VECTOR, QUATERNION):
        return (VECTOR, QUATERNION)
    if known == MATRIX:
        return (MATRIX, VECTOR)
    if name[0].isupper():
        return (MATRIX, SCALAR, VECTOR)
    return (SCALAR, VECTOR, QUATERNION) if stem(name) in ("p", "q") else (SCALAR, VECTOR)


def _groupings(names: list[str]) -> list[list[list[str]]]:
    """Return the ways to group scalars: by letter, as p₀ to p₃, by index, as w₁ to z₁, and in runs, as x, y, z."""
    found: list[list[list[str]]] = []
    for key, first in product(
        (stem, lambda name: name[len(stem(name)) :] or name, lambda name: name[:-1] or name), ("[swr]?", "")
    ):
        alike = defaultdict[str, list[str]](list)
        for name in names:
            alike[key(name)].append(name)
        groups = [group for group in alike.values() if _wholes(group)]
        letters = [name for name in names if len(name) == 1]
        runs = re.findall(f"[a-d]{{3,4}}|{first}xyz|pqr|uvw|lmn", "".join(letters))
        groups += [list(run) for run in runs] + [run for run in _GREEK_RUNS if set(run) <= set(names)]
        if groups and sorted(groups) not in found:
            found.append(sorted(groups))
    return found


def _wholes(group: list[str]) -> list[Role]:
    if len(group) > 2 and any(all(re.search(f"[{k}]{{2}}$", x) for x in group) for k in ("123", "012")):
        return [Role(tuple(group), (MATRIX,), True)]
    if len(group) == 4:
        return [Role(order, (QUATERNION,), True) for order in (tuple(group), (group[3], *group[:3]))]
    return [Role(tuple(group), (VECTOR,), True)] if len(group) == 3 else []
