"""Recognising the formulas of families.txt, by giving an author's symbols the meanings that they have there.

What the document has said of the symbols is left out, so a formula is recognised whatever came before it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import islice, permutations, product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...algebra.simplify.sampling import Array
from ...analysis.hints.edits import is_product, is_sum, negated, with_parts
from ...analysis.results import ClaimResult
from ...analysis.verdicts import result_of
from ...errors import Place, SymrotError
from ...notation import tree
from ...notation.latex.symbols.meanings import MATRIX, call
from ...notation.plain.parser import Parser
from ...notation.plain.source import as_plain
from ...notation.tree import Node
from ...proof.decide import PROVED, REFUTED
from ...proof.statement.program import Program
from ...terms.script import kind_of_type
from ...terms.table import FUNCTIONS
from ..context.memory import names_in
from .edits import FACTOR, NUMBER, SYMBOL, TERM, Edit, small_edits
from .intent import MOST_EDITS
from .numeric_filter import Screen, wrong_cells
from .roles import Role, castings, filled, matrix_and_quaternion, symbol_of, symbols_of
from .trial import Outcome

_CLOSE = 1e-7
_HEADED = re.compile(r"^\[(.+): (.+)\]\n((?:.+\n)+)", re.M)
_ANGLES = set("abt")  # only these stand in a sine or cosine


def _parsed(text: str) -> list[tree.Statement]:
    return list(Parser(Place(text, 0, len(text)), FUNCTIONS, ()).program())


def _expression(text: str) -> Node:
    (statement,) = _parsed(text)
    assert isinstance(statement, tree.Show)
    return statement.body


def _orders(text: str) -> list[Node]:
    node = _expression(column := text.removeprefix("in any order "))
    return [node] if column == text else [with_parts(node, order) for order in permutations(node.parts)]


def spelled_out(line: str) -> list[str]:
    """With each choice in {a|b} and each sign for ±. Choices that are written alike are made alike."""
    if "±" in line or "∓" in line:
        signed = (line.replace("±", a).replace("∓", b) for a, b in ("+-", "-+"))
        return [one for text in signed for one in spelled_out(re.sub(r"(^|[(\[,]) *\+", r"\1", text))]
    if choice := re.search(r"\{([^{}]*)\}", line):
        return [one for option in choice[1].split("|") for one in spelled_out(line.replace(choice[0], option))]
    return [line]


@dataclass(eq=False)
class Family:
    name: str
    marks: set[str]
    text: str

    def lines(self, label: str) -> list[str]:
        return [x.strip() for line in re.findall(rf"^{label}: (.+)", self.text, re.M) for x in line.split(";")]

    @cached_property
    def declarations(self) -> list[tree.Declare]:
        statements = _parsed("\n".join(f"let {line}" for line in self.lines("let")))
        return [one for one in statements if isinstance(one, tree.Declare)]

    @cached_property
    def unknowns(self) -> set[str]:
        return {name for one in self.declarations for name in one.names}

    def program(self, names: Mapping[str, str]) -> Program:
        program = Program()
        program.scope = replace(program.scope, is_document=True)
        for one in self.declarations:
            program.run(replace(one, names=tuple(names.get(name, name) for name in one.names)))
        return program

    @cached_property
    def screen(self) -> Screen:
        program = self.program({})
        return Screen(program, *(program.term(_expression(name)) for name in sorted(self.unknowns)))

    @cached_property
    def meanings(self) -> list[tuple[Node, str]]:
        nodes = map(_expression, self.lines("symbols"))
        return [(node, kind_of_type(self.screen.program.term(node).type)) for node in nodes]

    @cached_property
    def formulas(self) -> list[Known]:
        lines = re.findall(r"^(.+?) = (.+)", self.text, re.M)
        nodes = [(name, node) for name, line in lines for text in spelled_out(line) for node in _orders(text)]
        return [Known(name, node, self.screen.numbers(self.screen.program.term(node))) for name, node in nodes]


class Known(NamedTuple):
    name: str
    formula: Node
    value: Array


class Reading(NamedTuple):
    family: Family
    meanings: dict[str, Node]
    in_parts: bool
    other: Node | None = None  # the side to compare with, instead of the family's formulas

    def meant(self, node: Node) -> Node:
        """In the family's terms. A sum of scalars and vectors is a quaternion."""
        whole = filled(node, self.meanings)
        if not isinstance(whole, tree.Chain) or not is_sum(whole):
            return whole
        if self.family.screen.value(whole) is not None:
            return whole
        values = [self.family.screen.value(term) for term in whole.parts]
        sizes = [0 if value is None else value[0].size for value in values]
        if set(sizes) != {1, 3}:
            return whole
        terms = [x if sign == "+" else negated(x) for sign, x in zip(("+", *whole.operators), whole.parts, strict=True)]
        parts = [[term for term, own in zip(terms, sizes, strict=True) if own == size] for size in (1, 3)]
        return call(whole.place, "quat", *(tree.chain(part, ["+"] * (len(part) - 1)) for part in parts))

    def value(self, node: Node) -> Array | None:
        value = self.family.screen.value(self.meant(node))
        return value.swapaxes(1, 2) if value is not None and value.shape[1] == 1 else value

    def is_scalar(self, node: Node) -> bool:
        return self.family.screen.is_scalar(filled(node, self.meanings))

    def compared(self, node: Node) -> list[tuple[Known, Array]]:
        """The family's formulas of the same shape, each with the entries in which it agrees."""
        if (value := self.value(node)) is None:
            return []
        if self.other is None:
            formulas = self.family.formulas
        else:
            other = self.value(self.other)
            formulas = [] if other is None else [Known(self.family.name, filled(self.other, self.meanings), other)]
        return [(one, _agreeing(one.value, value)) for one in formulas if one.value.shape == value.shape]


def _agreeing(known: Array, value: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray((abs(known - value) < _CLOSE * (1 + abs(known))).mean(axis=0) > 0.8)


@cache
def families() -> list[Family]:
    text = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8")
    return [Family(name, set(marks.split()), body) for name, marks, body in _HEADED.findall(text)]


def readings(formula: Node, marks: set[str], known: Callable[[str], str]) -> list[Reading]:
    """Those in which it has the shape of one of a family's formulas. `marks` are what the formula shows."""
    chosen = [one for one in families() if any(marks.issuperset(mark.split("+")) for mark in one.marks)]
    cast = list(castings(formula, known)) if chosen else []
    return [reading for family in chosen for roles in cast for reading in _readings(family, roles)]


def _readings(family: Family, roles: list[Role]) -> Iterator[Reading]:
    options = [
        [
            x
            for x, kind in family.meanings
            if kind in role.kinds and (not role.is_in_angle or _ANGLES & set(names_in([x])))
        ]
        for role in roles
    ]
    kinds, uses = dict(family.meanings), {x: family.unknowns.intersection(names_in([x])) for x, _ in family.meanings}
    for chosen in product(*options):
        own = [name for x in chosen if kinds[x] != MATRIX for name in uses[x] - _ANGLES]  # x and y are not both n
        are_distinct = len(set(chosen)) == len(chosen) and (len(set(own)) == len(own) or not family.formulas)
        if are_distinct and family.unknowns <= {name for x in chosen for name in uses[x]}:
            meanings = {x: y for role, node in zip(roles, chosen, strict=True) for x, y in role.meanings(node).items()}
            yield Reading(family, meanings, any(role.in_parts for role in roles))


def by_parts(formula: Node) -> list[Reading]:
    """Those of a formula in the entries of one rotation matrix and the parts of its quaternion, however few."""
    (family,) = (one for one in families() if "link_parts" in one.marks)
    found = []
    for (entries, wholes, parts), (matrix, _) in product(matrix_and_quaternion(formula), family.meanings):
        meanings = entries.meanings(matrix) | dict.fromkeys(wholes, matrix) | parts.meanings(_expression("q"))
        found.append(Reading(family, {x: meanings[x] for x in symbols_of(formula)}, True))
    return found


def judged(formula: Node, every: list[Reading]) -> Outcome | bool:
    """The slip, if it is one edit from a known formula. Otherwise whether it is one itself."""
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
            value = reading.value(mended := edit.applied(formula))
            for one, _ in near if value is not None else ():
                is_same = value is not None and value.shape == one.value.shape and _agreeing(one.value, value).all()
                if is_same and (slip := _slip(reading, one, formula, mended, edit)):
                    return slip
    return False


def _suspects(formula: Node, reading: Reading, agreeing: Array) -> list[Node]:
    """Where one slip could be: in one entry, in one block, or anywhere in a sum of whole vectors or matrices."""
    if (cells := wrong_cells(formula, agreeing)) is not None:
        return cells if len(cells) == 1 else []
    if isinstance(formula, tree.Brackets):
        wrong = ~agreeing
        return [formula] if max(wrong.any(axis=0).sum(), wrong.any(axis=1).sum()) <= 3 else []
    has_waves = any(getattr(node, "name", "") == "sin" for node in formula.walk())
    return [formula] if not reading.in_parts or has_waves or is_product(formula) or (~agreeing).sum() == 1 else []


def _edits(roots: list[Node], formula: Node, reading: Reading) -> Iterator[Edit]:
    """R - I, 2R and -R are no slips, so a sum or matrix is not scaled, and only scalars are added or taken away."""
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
    """As θ/1 and 2θ/2 are."""
    return edit.text == "1" or (edit.kind == NUMBER and edit.text.startswith("2 ") and "/" in as_plain(edit.old))


def _slip(reading: Reading, known: Known, formula: Node, mended: Node, edit: Edit) -> Outcome | None:
    """The proof that the mended formula is the known one, and the witness that the author's is not."""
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
    reason = f"it is {known.name} but for {edit.kind}" + f", taking {' and '.join(taken)}" * bool(taken)
    return Outcome(REFUTED, reason, [result], edit=edit)


def _without_doubts(node: Node) -> Node:
    """That a formula is so near a known one bears out the guesses that were made in reading it."""
    return replace(with_parts(node, [*map(_without_doubts, node.parts)]) if node.parts else node, doubt="")


def _authors_names(reading: Reading) -> dict[str, str]:
    """For the family's unknowns, so that the witness is given in the author's letters where it can be."""
    names = {node.name: symbol for symbol, node in reading.meanings.items() if isinstance(node, tree.Name)}
    return {x: names.get(x, x + "'" * (x in names.values() or x in reading.meanings)) for x in reading.family.unknowns}
