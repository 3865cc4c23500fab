"""Recognising a formula by a property, such as XᵀX = I, where a class has too many formulas to list."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice, permutations
from typing import NamedTuple, TypeAlias

import numpy as np

from ...algebra.simplify.sampling import Array
from ...notation import tree
from ...notation.names import stem
from ...notation.tree import Node
from ...proof.decide import REFUTED
from ...proof.statement.program import Program
from ...terms import core, types
from ...terms.scope import Link
from ...terms.term import Term, subterms
from ..proving import is_proved
from ..repair.edits import FACTOR, MOST_EDITS, NUMBER, SYMBOL, TERM, Edit, small_edits
from ..repair.numeric_filter import NumericFilter, agreement, name_of, unknowns_in, with_sides
from ..repair.trees import is_product, symbols_of
from ..results import ClaimResult
from ..verdicts import result_of
from .table import Family, Slip, families


class Typed(NamedTuple):
    """The claim that a formula equals itself, in a program that gives its names their meanings."""

    program: Program
    link: Link
    sets: Mapping[str, str]  # what its undeclared names were taken to be


# It types a formula, with these sets for its names or else the likeliest, and under these assumptions.
Typing: TypeAlias = Callable[[Node, Mapping[str, str] | None, list[tree.Assume]], Typed]


class _Property(NamedTuple):
    """A claim of the table, with the author's unknowns in the places of its own."""

    name: str
    claim: tree.Assert
    unknowns: Mapping[str, Node]
    numbers: NumericFilter
    link: Link

    def about(self, formula: Node) -> Link:
        return with_sides(self.link, [_filled(side, {"X": formula, **self.unknowns}) for side in self.claim.sides])

    def judged(self, formula: Node) -> ClaimResult:
        return result_of(self.numbers.program, self.about(formula), show_reading=True)


def slip_by_property(formula: Node, marks: set[str], typing: Typing) -> Slip | None:
    """Return the slip in a formula that has none of the table's properties, but has one after a small edit."""
    typed = typing(formula, None, [])
    term = typed.program.term(formula)
    chosen = [one for one in families("property") if one.is_suggested_by(marks) and _has_shape(term, one)]
    if not chosen or not unknowns_in(term) or not _is_rich(formula, term):
        return None
    numbers, unit = _numbers(typed), _with_unit_lengths(formula, typed, typing)
    properties = list(_properties(chosen, term, (numbers, typed.link), (_numbers(unit), unit.link)))
    agreeing = [one.numbers.agreeing(one.about(formula)) for one in properties]
    if any(found is not None and found.all() for found in agreeing):
        return None
    suspects = [_suspects(formula, term, found) for found in agreeing]
    near = [one for one, parts in zip(properties, suspects, strict=True) if parts]
    roots = list(dict.fromkeys(part for parts in suspects for part in parts))
    return _first_slip(formula, term, roots, near, numbers)


def _first_slip(
    formula: Node, term: Term, roots: list[Node], near: list[_Property], numbers: NumericFilter
) -> Slip | None:
    """Return the slip for the first edit within `roots` that gives the formula one of the `near` properties."""
    edits = islice(_edits(roots, formula, numbers), MOST_EDITS)
    for edit in _mirrors_last(edits, formula, numbers, numbers.numbers(term).shape):
        mended = edit.applied(formula)
        for one in near:
            if _fits(one, mended, term, edit) and is_proved(one.numbers.program, one.about(mended)):
                result = one.judged(formula)
                return (
                    Slip(f"it is {one.name} but for {edit.kind}", result, edit) if result.verdict == REFUTED else None
                )
    return None


def _numbers(typed: Typed) -> NumericFilter:
    return NumericFilter(typed.program, *typed.program.sides(typed.link))


def _has_shape(term: Term, family: Family) -> bool:
    if term.type.is_vector:
        return f"R{term.type.size}" in family.labelled("shapes")
    return term.type.is_square and f"Mat{term.type.rows}" in family.labelled("shapes")


def _properties(
    chosen: list[Family], term: Term, free: tuple[NumericFilter, Link], unit: tuple[NumericFilter, Link]
) -> Iterator[_Property]:
    """Yield the properties that a term may have. One with no unknowns of its own is tested with `unit` lengths."""
    unknowns = unknowns_in(term)
    names = [tree.Name(free[1].place, name_of(x)) for x in unknowns]
    for family in chosen:
        places = family.unknowns
        are_alike = len(places) == len(unknowns) and all(x.type.bare == types.SCALAR for x in unknowns)
        for claim in family.properties:
            if not places:
                yield _Property(family.name, claim, {}, *unit)
            elif are_alike:
                for order in permutations(names):
                    yield _Property(family.name, claim, dict(zip(places, order, strict=True)), *free)


def is_scaled(node: Node) -> bool:
    """Return whether a node is a typed-out matrix with a factor such as 1/cos θ before it."""
    if not is_product(node) or not isinstance(node.parts[-1], tree.Brackets):
        return False
    before = [x for part in node.parts[:-1] for x in part.walk()]
    waves = [x for x in before if getattr(x, "name", "") in ("sin", "cos", "sec", "csc")]
    return len(waves) == 1 and not any(isinstance(x, tree.Brackets) for x in before)


def _mirrors_last(
    edits: Iterable[Edit], formula: Node, numbers: NumericFilter, shape: tuple[int, ...]
) -> Iterator[Edit]:
    """Yield the edits that keep the formula's shape. A rotation is a likelier repair than a reflection."""
    mirrors = []
    for edit in edits:
        if (value := numbers.value(edit.applied(formula))) is None or value.shape != shape:
            continue
        if shape[1] == shape[2] and np.isfinite(value).all() and (np.linalg.det(value).real < 0).all():
            mirrors.append(edit)
        else:
            yield edit
    yield from mirrors


def _suspects(formula: Node, term: Term, agreeing: Array | None) -> list[Node]:
    """Return where one slip could be. A wrong entry in column k spoils only row k and column k of a claim."""
    matrix = formula.parts[-1] if is_scaled(formula) else formula
    rows = [row.parts for row in matrix.parts if isinstance(row, tree.Brackets)]
    if agreeing is None:
        return []
    if not term.type.is_square or [len(row) for row in rows] != [term.type.cols] * term.type.rows:
        return [formula]
    columns = [k for k in range(len(agreeing)) if np.delete(np.delete(agreeing, k, 0), k, 1).all()]
    return [row[k] for k in columns for row in rows]


def _is_rich(formula: Node, term: Term) -> bool:
    """Return whether a formula has too much structure to be near a property by chance."""
    calls = sum(isinstance(node, tree.Call) for node in formula.walk())
    if term.type.size == 4 and term.type.is_vector:  # a length of 1 is a single condition, which chance may meet
        if sum(bool(symbols_of(part)) for part in formula.parts) == 1 < len(formula.parts):
            return False
        waves = sum(getattr(node, "name", "") in ("sin", "cos") for node in formula.walk())
        return waves >= 2 or len(unknowns_in(term)) == 8 or any(x.op is core.MEMBER for x in unknowns_in(term))
    return calls >= 2 or sum(x.type.size for x in unknowns_in(term)) >= 3 <= term.type.rows


def _edits(roots: list[Node], formula: Node, numbers: NumericFilter) -> Iterator[Edit]:
    """Yield the edits that may mend a slip.

    R - I and 2R are no slips, so the whole is not scaled, and only a square matrix has terms or factors edited.
    """
    cells = [cell for row in formula.parts if isinstance(row, tree.Brackets) for cell in row.parts]
    has_blocks, is_column = not all(map(numbers.is_scalar, cells)), numbers.term(formula).type.is_vector
    for edit in small_edits(roots, [formula], numbers.is_scalar):
        is_multiple = edit.old is formula and edit.kind == NUMBER and isinstance(formula, tree.Brackets)
        is_loose = edit.kind in (TERM, FACTOR) and (
            not numbers.is_scalar(edit.old) or (is_column and isinstance(formula, tree.Brackets))
        )
        if not (is_multiple or is_loose or (edit.kind == FACTOR and (has_blocks or _divides(edit)))):
            yield edit


def _divides(edit: Edit) -> bool:
    """Return whether an edit divides by a new factor, which would turn any scale s into 1."""
    return isinstance(edit.new, tree.Chain) and edit.new.operators == ("/",) and edit.new.parts[0] is edit.old


def _fits(claim: _Property, mended: Node, term: Term, edit: Edit) -> bool:
    """Return whether a mended formula has a property at the sample points, and has kept its scalar unknowns."""
    numbers = claim.numbers
    if not numbers.holds(claim.about(mended)):
        return False
    left = unknowns_in(numbers.term(mended))
    value, wholes = numbers.value(mended), (numbers.numbers(x) for x in left if x.type.is_square)
    if value is not None and any(x.shape == value.shape and agreement(x, value).all() for x in wholes):
        return False  # it collapses to one of its own matrices, as A cos² + A sin² does
    kept = {str(x.data) for x in left if x.op is core.SYMBOL}
    return edit.kind == SYMBOL or kept >= {str(x.data) for x in unknowns_in(term) if x.op is core.SYMBOL}


def _with_unit_lengths(formula: Node, typed: Typed, typing: Typing) -> Typed:
    """Return the formula typed with each vector and quaternion of length 1, whether it is one name or its parts are."""
    term = typed.program.term(formula)
    unit_sets = {types.R3: "S2", types.QUATERNION: "S3", types.MAT3: "SO3"}
    sets = {name_of(x): unit_sets[x.type] for x in unknowns_in(term) if x.type in unit_sets}
    angles = unknowns_in(*(x for x in subterms(term) if x.op.name in ("sin", "cos")))
    lengths = [name_of(x) for x in unknowns_in(term) if x.op is core.SYMBOL and x not in angles]
    place, conditions = typed.link.place, []
    for group in _groups(lengths):
        squares: list[Node] = [tree.chain([tree.Name(place, name)] * 2, ["*"]) for name in group]
        total = tree.chain(squares, ["+"] * (len(group) - 1))
        conditions.append(tree.Assume(place, (total, tree.number("1", place)), ("==",)))
    return typing(formula, {**typed.sets, **sets}, conditions)


def _groups(names: list[str]) -> list[list[str]]:
    """Return the names that may be the parts of one axis or quaternion: x, y, z, or p₀ to p₃, or w₁ to z₁."""
    if len(names) in (3, 4) and len({stem(name) for name in names}) in (1, len(names)):
        return [names]
    by_letter, by_index = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for name in names:
        by_letter[stem(name)].append(name)
        by_index[name[len(stem(name)) :]].append(name)
    found = ([group for group in groups.values() if len(group) in (3, 4)] for groups in (by_letter, by_index))
    return next(filter(None, found), [])


def _filled(node: Node, values: Mapping[str, Node]) -> Node:
    return tree.rewritten(node, lambda part: values.get(part.name, part) if isinstance(part, tree.Name) else part)
