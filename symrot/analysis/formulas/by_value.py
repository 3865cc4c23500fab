"""Recognising a formula by its values, once the author's symbols are given the meanings that they have in the table.

What a document has said of the symbols is left out, so a formula is recognised whatever came before it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from ...algebra.simplify.sampling import Array
from ...errors import SymrotError
from ...notation import tree
from ...notation.latex.symbols.context import MATRIX, call
from ...notation.plain.source import as_plain
from ...notation.tree import Node
from ...proof.decide import PROVED, REFUTED
from ..repair.edits import FACTOR, MOST_EDITS, NUMBER, SYMBOL, TERM, Edit, small_edits
from ..repair.numeric_filter import wrong_cells
from ..repair.trees import is_product, is_sum, name_uses, negated, symbol_of, symbols_of
from ..results import ClaimResult
from ..verdicts import result_of
from .roles import Role, assignments, filled, matrix_and_quaternion
from .table import Family, KnownFormula, Slip, expression, families

_CLOSE = 1e-7
_ANGLES = set("abt")  # only these stand in a sine or cosine


class Interpretation(NamedTuple):
    """A meaning in one family for each of an author's symbols."""

    family: Family
    meanings: dict[str, Node]
    in_parts: bool
    other: Node | None = None  # the side to compare with, instead of the family's formulas

    def meant(self, node: Node) -> Node:
        """Return a formula in the family's terms. A sum of scalars and vectors is a quaternion."""
        whole = filled(node, self.meanings)
        if not isinstance(whole, tree.Chain) or not is_sum(whole):
            return whole
        if self.family.numbers.value(whole) is not None:
            return whole
        values = [self.family.numbers.value(term) for term in whole.parts]
        sizes = [0 if value is None else value[0].size for value in values]
        if set(sizes) != {1, 3}:
            return whole
        terms = [x if sign == "+" else negated(x) for sign, x in zip(("+", *whole.operators), whole.parts, strict=True)]
        parts = [[term for term, own in zip(terms, sizes, strict=True) if own == size] for size in (1, 3)]
        return call(whole.place, "quat", *(tree.chain(part, ["+"] * (len(part) - 1)) for part in parts))

    def value(self, node: Node) -> Array | None:
        value = self.family.numbers.value(self.meant(node))
        return value.swapaxes(1, 2) if value is not None and value.shape[1] == 1 else value

    def is_scalar(self, node: Node) -> bool:
        return self.family.numbers.is_scalar(filled(node, self.meanings))

    def compared(self, node: Node) -> list[tuple[KnownFormula, Array]]:
        """Return the family's formulas of the same shape, each with the entries in which this one agrees."""
        if (value := self.value(node)) is None:
            return []
        if self.other is None:
            formulas = self.family.formulas
        else:
            other = self.value(self.other)
            formulas = (
                [] if other is None else [KnownFormula(self.family.name, filled(self.other, self.meanings), other)]
            )
        return [(one, _agreeing(one.value, value)) for one in formulas if one.value.shape == value.shape]


def _agreeing(known: Array, value: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray((abs(known - value) < _CLOSE * (1 + abs(known))).mean(axis=0) > 0.8)


def interpretations(formula: Node, marks: set[str], known: Callable[[str], str]) -> list[Interpretation]:
    """Return the interpretations of a formula in each family that its `marks` suggest."""
    chosen = [one for one in families("symbols") if one.is_suggested_by(marks)]
    cast = list(assignments(formula, known)) if chosen else []
    return [reading for family in chosen for roles in cast for reading in _interpretations(family, roles)]


def _interpretations(family: Family, roles: list[Role]) -> Iterator[Interpretation]:
    options = [
        [
            x
            for x, kind in family.meanings
            if kind in role.kinds and (not role.is_in_angle or _ANGLES & set(name_uses(x)))
        ]
        for role in roles
    ]
    kinds, uses = (
        dict(family.meanings),
        {x: set(family.unknowns).intersection(name_uses(x)) for x, _ in family.meanings},
    )
    for chosen in product(*options):
        own = [name for x in chosen if kinds[x] != MATRIX for name in uses[x] - _ANGLES]  # x and y are not both n
        are_distinct = len(set(chosen)) == len(chosen) and (len(set(own)) == len(own) or not family.formulas)
        if are_distinct and set(family.unknowns) <= {name for x in chosen for name in uses[x]}:
            meanings = {x: y for role, node in zip(roles, chosen, strict=True) for x, y in role.meanings(node).items()}
            yield Interpretation(family, meanings, any(role.in_parts for role in roles))


def by_parts(formula: Node) -> list[Interpretation]:
    """Return the interpretations of a formula in the entries of a rotation matrix and the parts of its quaternion."""
    (family,) = (one for one in families("symbols") if "link_parts" in one.marks)
    found = []
    for (entries, wholes, parts), (matrix, _) in product(matrix_and_quaternion(formula), family.meanings):
        meanings = entries.meanings(matrix) | dict.fromkeys(wholes, matrix) | parts.meanings(expression("q"))
        found.append(Interpretation(family, {x: meanings[x] for x in symbols_of(formula)}, True))
    return found


def compare(formula: Node, every: list[Interpretation]) -> Slip | bool:
    """Return the slip if a formula is one edit from a known one, and otherwise whether it is one itself."""
    compared = [(reading, reading.compared(formula)) for reading in every]
    if any(agreeing.all() for _, found in compared for _, agreeing in found):
        return True
    left = MOST_EDITS
    compared.sort(key=lambda one: -max((agreeing.mean() for _, agreeing in one[1]), default=0))
    for reading, found in compared:
        near = [(one, roots) for one, agreeing in found if (roots := _suspects(formula, reading, agreeing))]
        roots = list(dict.fromkeys(root for _, own in near for root in own))
        for edit in islice(_edits(roots, formula, reading), left):
            left -= 1
            if (value := reading.value(mended := edit.applied(formula))) is None:
                continue
            for one, _ in near:
                is_same = value.shape == one.value.shape and _agreeing(one.value, value).all()
                if is_same and (slip := _slip(reading, one, formula, mended, edit)):
                    return slip
    return False


def _suspects(formula: Node, reading: Interpretation, agreeing: Array) -> list[Node]:
    """Return where one slip could be: in one entry, in one block, or anywhere in a sum of vectors or matrices."""
    if (cells := wrong_cells(formula, agreeing)) is not None:
        return cells if len(cells) == 1 else []
    if isinstance(formula, tree.Brackets):
        wrong = ~agreeing
        return [formula] if max(wrong.any(axis=0).sum(), wrong.any(axis=1).sum()) <= 3 else []
    has_waves = any(getattr(node, "name", "") == "sin" for node in formula.walk())
    return [formula] if not reading.in_parts or has_waves or is_product(formula) or (~agreeing).sum() == 1 else []


def _edits(roots: list[Node], formula: Node, reading: Interpretation) -> Iterator[Edit]:
    """Yield the edits that may mend a slip.

    R - I, 2R and -R are no slips, so a sum or matrix is not scaled, and only scalars are added or taken away.
    """
    used = set(symbols_of(formula))
    edits = small_edits(roots, [formula], reading.is_scalar) if roots else ()
    for edit in sorted(edits, key=_is_clumsy):
        if edit.kind in (TERM, FACTOR) and (reading.other or not reading.is_scalar(edit.old)):
            continue
        is_scaled = edit.old is formula and formula in edit.new.walk() and reading.other is None
        if is_scaled and not (is_product(formula) and edit.kind == NUMBER):
            continue
        if edit.kind not in (SYMBOL, TERM, FACTOR) or set(symbols_of(edit.applied(formula))) == used:
            yield edit


def _is_clumsy(edit: Edit) -> bool:
    """Return whether an edit writes what no author would, such as θ/1 or 2θ/2."""
    return edit.text == "1" or (edit.kind == NUMBER and edit.text.startswith("2 ") and "/" in as_plain(edit.old))


def _slip(reading: Interpretation, known: KnownFormula, formula: Node, mended: Node, edit: Edit) -> Slip | None:
    """Return the slip, if the mended formula is proved to be the known one and the author's is refuted."""
    if reading.other and as_plain(reading.other) == as_plain(mended).replace("^1", ""):
        return None
    crossed = (x for node in formula.walk() if "×" in getattr(node, "operators", ()) for x in node.parts)
    if is_sum(formula) and any((value := reading.value(x)) is not None and value[0].size == 4 for x in crossed):
        return None  # what a cross product takes is a vector
    names = _authors_names(reading)
    renamed = {old: tree.Name(formula.place, new) for old, new in names.items()}
    meanings = {symbol: filled(node, renamed) for symbol, node in reading.meanings.items()}
    standard = filled(known.formula, renamed)

    def verdict(node: Node) -> ClaimResult:
        program, side = reading.family.program(names), _without_doubts(filled(reading.meant(node), renamed))
        if program.term(side).type.is_matrix and program.term(side).type.rows == 1:
            side = tree.Unary(side.place, (side,), "T")
        (link,) = program.run(tree.Assert(formula.place, (side, standard), ("==",)))
        return result_of(program, link, show_reading=True)

    try:
        if verdict(mended).verdict != PROVED or (result := verdict(formula)).verdict != REFUTED:
            return None
    except SymrotError:
        return None
    taken = [f"{x} to be {as_plain(y)}" for x, y in meanings.items() if symbol_of(y) != x and not reading.in_parts]
    reason = f"it is {known.name} but for {edit.kind}"
    return Slip(f"{reason}, taking {' and '.join(taken)}" if taken else reason, result, edit)


def _without_doubts(node: Node) -> Node:
    """Return a formula without the reader's doubts. That it is so near a known one bears out the guesses."""
    return tree.rewritten(node, lambda part: replace(part, doubt=""))


def _authors_names(reading: Interpretation) -> dict[str, str]:
    """Return a name for each unknown of the family, so that a witness is in the author's letters if it can be."""
    names = {node.name: symbol for symbol, node in reading.meanings.items() if isinstance(node, tree.Name)}
    taken = {*names.values(), *reading.meanings}
    return {x: names.get(x, f"{x}'" if x in taken else x) for x in reading.family.unknowns}
