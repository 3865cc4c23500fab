"""Recognising the formulas of standards.txt. One that is none of them, but is one edit from one, is a slip."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import chain, islice, pairwise, permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...algebra.simplify.sampling import Array
from ...analysis.hints.edits import is_product, is_sum, is_transpose, with_parts
from ...errors import Place, SymrotError
from ...notation import tree
from ...notation.latex.symbols.meanings import MATRIX, VECTOR
from ...notation.names import stem
from ...notation.plain.parser import Parser
from ...notation.plain.source import as_plain
from ...notation.tree import Node
from ...proof.decide import REFUTED
from ...terms import core, types
from ...terms.scope import Link
from ...terms.table import FUNCTIONS
from ...terms.term import Term, subterms
from ..context.formula import Formula, readable_sides, undeclared_in
from ..context.memory import Memory, names_in
from . import families
from .attempts import Attempt
from .edits import FACTOR, NUMBER, SYMBOL, TERM, Edit, small_edits
from .intent import MOST_EDITS, is_proved
from .numeric_filter import Screen, agreement, name_of, unknowns_in, with_sides
from .roles import symbol_of, symbols_of
from .trial import Outcome, Trial

_PLACES = {"a": types.SCALAR, "b": types.SCALAR, "u": types.R3, "v": types.R3, "M": types.MAT3}
_ROTATION = re.compile(r"[RC].*|[a-zA-Z]_?\d\d")
_LARGEST, _FEWEST_USES = 600, 3


class Standard(NamedTuple):
    name: str
    shapes: list[str]
    marks: set[str]  # a formula is compared with it only if it shows one of these
    variants: list[tree.Assert]


class Variant(NamedTuple):
    """A line of the table, with the author's unknowns in its places."""

    name: str
    attempt: Attempt
    claim: tree.Assert
    unknowns: Mapping[str, Node]

    def about(self, formula: Node) -> Link:
        sides = [_filled(side, {"X": formula, **self.unknowns}) for side in self.claim.sides]
        return with_sides(self.attempt.link, sides)

    def value(self) -> Array | None:
        """What X must be, if the line says so outright."""
        return self.attempt.screen.value(_filled(self.claim.sides[1], self.unknowns)) if self.is_outright else None

    @property
    def is_outright(self) -> bool:
        return isinstance(self.claim.sides[0], tree.Name)


@cache
def table() -> list[Standard]:
    text = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8")
    found = []
    for name, shapes, marks, lines in re.findall(r"^\[(.+): (.+); (.+)\]\n((?:.+\n)+)", text, re.M):
        lines = "\n".join(one for line in lines.splitlines() for one in families.spelled_out(line))
        claims = [x for x in Parser(Place(lines, 0, len(lines)), FUNCTIONS, ()).program() if isinstance(x, tree.Assert)]
        found.append(Standard(name, shapes.split(), set(marks.split()), claims))
    return found


def recognised(formula: Formula, memory: Memory) -> Outcome | None:
    """The first slip in any part of an equation that is near a standard formula."""
    if len(readable_sides(equation := formula.read(memory))) < len(formula.piece.sides):
        blank = memory.copied(lambda entry: entry.explicit)  # what its letters have meant may be in the way
        if len(readable_sides(other := formula.read(blank))) > len(readable_sides(equation)):
            equation, memory = other, blank
    parts, sides, undeclared = formula.legible_parts(memory), readable_sides(equation).values(), undeclared_in(equation)
    subject = next(filter(None, map(_subject, sides)), "")
    slips = (slip_in(x, memory, undeclared, subject * (k < len(sides))) for k, x in enumerate(parts))
    links = (_slip_between(a, b, memory, undeclared) for a, b in pairwise(sides))
    slip = next(filter(None, chain(slips, links if "≈" not in equation.relations else ())), None)
    return slip and replace(slip, memory=memory)


def slip_in(
    side: Node, memory: Memory, undeclared: Mapping[str, bool], subject: str = "", within: bool = True
) -> Outcome | None:
    """In a side, or in a matrix or sum `within` it. `subject` is a mark for what it is equated with."""
    for formula in _formulas(side, is_whole=True):
        if formula is not side and not within:
            break
        marks = _marks(formula) | {subject if subject and formula is side else "direct"}
        found = families.judged(formula, families.readings(formula, marks, partial(_kind, memory, undeclared)))
        if isinstance(found, Outcome):
            return found
        if not marks & {"sum", "typed"}:
            marks = {"scaled"} if _is_scaled(formula) else set()
        if found or not marks:
            continue
        own = {name: certain for name, certain in undeclared.items() if name in names_in([formula])}
        trial = Trial(memory, tree.Assert(formula.place, (formula, formula), ("==",)), own)
        with suppress(SymrotError):
            if marks and (slip := _slip(trial, formula, marks)):
                return slip
    return None


def _slip_between(left: Node, right: Node, memory: Memory, undeclared: Mapping[str, bool]) -> Outcome | None:
    """In an equation that ties a rotation or a skew matrix to its axis and angle, though nothing has said how."""
    both, known = tree.Brackets(left.place, (left, right)), partial(_kind, memory, undeclared)
    rotations = [{name for name in symbols_of(side) if _ROTATION.fullmatch(name)} for side in (left, right)]
    marks = {f"link_{mark}" for mark in _marks(both) - {"hat", "rate"} if sum(map(bool, rotations)) == 1}
    if isinstance(left, tree.Power) and "hat" in _marks(left) & _marks(right):
        marks = {"link_hat"}
    every = families.by_parts(both) or _rates(both, known) or families.readings(both, marks, known)
    for side, other in ((right, left), (left, right)):
        if not isinstance(side, tree.Name) and (
            found := families.judged(side, [x._replace(other=other) for x in every])
        ):
            return found if isinstance(found, Outcome) else None
    return None


def _rates(both: Node, known: Callable[[str], str]) -> list[families.Reading]:
    """The readings of an equation in only ω, a quaternion or rotation matrix, and its rate."""
    names = set(symbols_of(both))
    turn = next((x for x in names if re.fullmatch(r"q(_[a-zA-Z]_?[a-zA-Z]+)?|[RC].*", x) and f"{x}_dot" in names), "")
    if not turn or [stem(x) for x in names - {turn, f"{turn}_dot"}] != ["omega"] or "product" in _marks(both):
        return []
    every = families.readings(both, {"link_rate" if turn[0] == "q" else "link_turning"}, known)
    return [x for x in every if symbol_of(x.meanings[turn]) in ("q", "A") and symbols_of(x.meanings[f"{turn}_dot"])[1:]]


def _kind(memory: Memory, undeclared: Mapping[str, bool], name: str) -> str:
    shown = (MATRIX if name[0].isupper() else VECTOR) if undeclared.get(name) else ""
    return memory.entries[name].kind if name in memory.entries else shown


def _formulas(node: Node, is_whole: bool = False) -> Iterator[Node]:
    uses = sum(isinstance(part, tree.Name) for part in node.walk())
    fewest = (
        1
        if is_whole and any(isinstance(part, tree.Call) for part in node.walk()) and not is_sum(node)
        else _FEWEST_USES
    )
    if (is_whole or isinstance(node, tree.Brackets) or is_sum(node)) and fewest <= uses <= _LARGEST:
        yield node
    if isinstance(node, tree.Chain) and is_product(node) and len(node.parts) > 2:
        yield from filter(_is_scaled, [tree.chain(list(node.parts[:2]), list(node.operators[:1]))])
    for part in node.parts:
        if not isinstance(node, tree.Brackets):
            yield from _formulas(part)
        else:
            yield from (x for x in (part, *part.parts) if getattr(x, "name", "") in ("atan2", "atan", "asin"))


def _is_scaled(node: Node) -> bool:
    """A typed-out matrix with a factor such as 1/cos θ before it."""
    if not is_product(node) or not isinstance(node.parts[-1], tree.Brackets):
        return False
    before = [x for part in node.parts[:-1] for x in part.walk()]
    waves = [x for x in before if getattr(x, "name", "") in ("sin", "cos", "sec", "csc")]
    return len(waves) == 1 and not any(isinstance(x, tree.Brackets) for x in before)


def _marks(formula: Node) -> set[str]:
    marks = {node.name for node in formula.walk() if isinstance(node, tree.Call)}
    marks |= {"product" for node in formula.walk() if "×" in getattr(node, "operators", ())}
    marks |= {"transpose" for node in formula.walk() if is_transpose(node)}
    marks |= {"coordinates" for name in symbols_of(formula) if re.search("[xyXY12]", name)}
    marks |= {"repeats"} if len(symbols := symbols_of(formula)) > len(set(symbols)) + 1 else set()
    marks |= {"product"} if "cross" in marks else set()
    return marks | {"typed" if isinstance(formula, tree.Brackets) else "sum" if is_sum(formula) else "term"}


def _slip(trial: Trial, formula: Node, marks: set[str]) -> Outcome | None:
    attempt = trial.attempt(scalars=False)
    term = attempt.program.term(formula)
    shape = f"R{term.type.size}" if term.type.is_vector else f"Mat{term.type.rows}" * term.type.is_square
    standards = [one for one in table() if shape in one.shapes and marks & one.marks]
    if not standards or not unknowns_in(term) or not _is_rich(formula, term):
        return None
    unit, own_shape = _with_unit_lengths(trial, attempt, term), attempt.screen.numbers(term).shape
    inverses = [one for one in standards if "inverse" in one.marks and any(_variants(one, attempt, unit, term))]
    standards = inverses or standards  # an inverse may be wrong, and still be a rigid motion
    variants = [variant for one in standards for variant in _variants(one, attempt, unit, term)]
    variants = [one for one in variants if not one.is_outright or getattr(one.value(), "shape", 0) == own_shape]
    agreeing = [variant.attempt.screen.agreeing(variant.about(formula)) for variant in variants]
    if any(found is not None and found.all() for found in agreeing):
        return None
    suspects = [_suspects(formula, term, found) for found in agreeing]
    near = [variant for variant, parts in zip(variants, suspects, strict=True) if parts]
    roots = list(dict.fromkeys(part for parts in suspects for part in parts))
    targets = [variant.value() for variant in near]
    edits = islice(_edits(roots, formula, attempt.screen), MOST_EDITS)
    for edit, value in _mirrors_last(edits, formula, attempt.screen, own_shape):
        mended = edit.applied(formula)
        for variant, target in zip(near, targets, strict=True):
            if target is not None and not agreement(value, target).all():
                continue
            if _fits(variant, mended, term, edit) and is_proved(variant.attempt.program, variant.about(mended)):
                result = trial.judged(replace(variant.attempt, link=variant.about(formula)))
                reason = f"it is {variant.name} but for {edit.kind}"
                return Outcome(REFUTED, reason, [result], edit=edit) if result.verdict == REFUTED else None
    return None


def _mirrors_last(
    edits: Iterable[Edit], formula: Node, screen: Screen, shape: tuple[int, ...]
) -> Iterator[tuple[Edit, Array]]:
    """Each edit with the value that it gives. A rotation is a likelier repair than a reflection."""
    mirrors = []
    for edit in edits:
        if (value := screen.value(edit.applied(formula))) is None or value.shape != shape:
            continue
        if shape[1] == shape[2] and np.isfinite(value).all() and (np.linalg.det(value).real < 0).all():
            mirrors.append((edit, value))
        else:
            yield edit, value
    yield from mirrors


def _suspects(formula: Node, term: Term, agreeing: Array | None) -> list[Node]:
    """Where one slip could be. A wrong entry in column k spoils only row k and column k of a claim."""
    matrix = formula.parts[-1] if _is_scaled(formula) else formula
    rows = [row.parts for row in matrix.parts if isinstance(row, tree.Brackets)]
    if agreeing is None or not term.type.is_square or [len(row) for row in rows] != [term.type.cols] * term.type.rows:
        return [formula] * (agreeing is not None)
    columns = [k for k in range(len(agreeing)) if np.delete(np.delete(agreeing, k, 0), k, 1).all()]
    return [row[k] for k in columns for row in rows]


def _is_rich(formula: Node, term: Term) -> bool:
    """Whether it has too much structure to be near a standard formula by chance."""
    calls = sum(isinstance(node, tree.Call) for node in formula.walk())
    if term.type.size == 4 and term.type.is_vector:  # a length of 1 is a single condition, which chance may meet
        if sum(bool(symbols_of(part)) for part in formula.parts) == 1 < len(formula.parts):
            return False
        waves = sum(getattr(node, "name", "") in ("sin", "cos") for node in formula.walk())
        return waves >= 2 or len(unknowns_in(term)) == 8 or any(x.op is core.MEMBER for x in unknowns_in(term))
    return calls >= 2 or sum(x.type.size for x in unknowns_in(term)) >= 3 <= term.type.rows


def _edits(roots: list[Node], formula: Node, screen: Screen) -> Iterator[Edit]:
    """R - I and 2R are no slips, so the whole is not scaled, and only a square matrix has terms or factors edited."""
    cells = [cell for row in formula.parts if isinstance(row, tree.Brackets) for cell in row.parts]
    has_blocks, is_column = not all(map(screen.is_scalar, cells)), screen.program.term(formula).type.is_vector
    for edit in small_edits(roots, [formula], screen.is_scalar):
        is_scaled = edit.old is formula and edit.kind == NUMBER and isinstance(formula, tree.Brackets)
        is_loose = edit.kind in (TERM, FACTOR) and (
            not screen.is_scalar(edit.old) or (is_column and isinstance(formula, tree.Brackets))
        )
        if not (is_scaled or is_loose or (edit.kind == FACTOR and (has_blocks or _divides(edit)))):
            yield edit


def _divides(edit: Edit) -> bool:
    """Which would turn any scale s into 1."""
    return isinstance(edit.new, tree.Chain) and edit.new.operators == ("/",) and edit.new.parts[0] is edit.old


def _fits(variant: Variant, mended: Node, term: Term, edit: Edit) -> bool:
    if not variant.attempt.screen.holds(variant.about(mended)):
        return False
    screen, left = variant.attempt.screen, unknowns_in(variant.attempt.program.term(mended))
    value, wholes = screen.value(mended), (screen.numbers(x) for x in left if x.type.is_square)
    if value is not None and any(x.shape == value.shape and agreement(x, value).all() for x in wholes):
        return False  # it collapses to one of its own matrices, as A cos² + A sin² does
    kept = {str(x.data) for x in left if x.op is core.SYMBOL}
    return edit.kind == SYMBOL or kept >= {str(x.data) for x in unknowns_in(term) if x.op is core.SYMBOL}


def _variants(standard: Standard, attempt: Attempt, unit: Attempt, term: Term) -> Iterator[Variant]:
    unknowns = unknowns_in(term)
    for claim in standard.variants:
        places = [name for name in names_in(claim.sides) if name in _PLACES]
        if not places:
            yield Variant(standard.name, unit, claim, {})
        for chosen in permutations(unknowns) if len(places) == len(unknowns) else ():
            if all(x.type.bare == _PLACES[place] for place, x in zip(places, chosen, strict=True)):
                names = [tree.Name(attempt.link.place, name_of(x)) for x in chosen]
                yield Variant(standard.name, attempt, claim, dict(zip(places, names, strict=True)))


def _with_unit_lengths(trial: Trial, attempt: Attempt, term: Term) -> Attempt:
    """With each vector and quaternion of length 1, whether it is one name or its parts are."""
    unit_sets = {types.R3: "S2", types.QUATERNION: "S3", types.MAT3: "SO3"}
    sets = {name_of(x): unit_sets[x.type] for x in unknowns_in(term) if x.type in unit_sets}
    angles = unknowns_in(*(x for x in subterms(term) if x.op.name in ("sin", "cos")))
    lengths = [name_of(x) for x in unknowns_in(term) if x.op is core.SYMBOL and x not in angles]
    place, conditions = attempt.link.place, []
    for group in _groups(lengths):
        squares: list[Node] = [tree.chain([tree.Name(place, name)] * 2, ["*"]) for name in group]
        total = tree.chain(squares, ["+"] * (len(group) - 1))
        conditions.append(tree.Assume(place, (total, tree.number("1", place)), ("==",)))
    return trial.attempt(scalars=False, sets=attempt.sets | sets, conditions=conditions)


def _groups(names: list[str]) -> list[list[str]]:
    """Those that may be the parts of one axis or quaternion: x, y, z, or p₀ to p₃, or w₁, x₁, y₁, z₁."""
    if len(names) in (3, 4) and len({stem(name) for name in names}) in (1, len(names)):
        return [names]
    by_letter, by_index = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for name in names:
        by_letter[stem(name)].append(name)
        by_index[name[len(stem(name)) :]].append(name)
    found = ([group for group in groups.values() if len(group) in (3, 4)] for groups in (by_letter, by_index))
    return next(filter(None, found), [])


def _filled(node: Node, values: Mapping[str, Node]) -> Node:
    if isinstance(node, tree.Name) and node.name in values:
        return values[node.name]
    return with_parts(node, [_filled(part, values) for part in node.parts]) if node.parts else node


def _subject(side: Node) -> str:
    """An inverse, or the rate of a quaternion, whose formulas have fewer valid variants than those of other things."""
    if isinstance(side, tree.Power) and as_plain(side.parts[1]) == "-1":
        return "inverse"
    is_rate = re.fullmatch(r"q(_bold)?_dot|((q|beta)_\w_dot){4}", "".join(symbols_of(side)))
    return "spin" if is_rate and not any(isinstance(node, tree.Chain) for node in side.walk()) else ""
