"""Which parts of an equation may be known formulas, and the first slip in one.

A formula that is none of the table's, but is one small edit from one, is taken to have a slip.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from ...errors import SymrotError
from ...notation import tree
from ...notation.names import stem
from ...notation.plain.source import as_plain
from ...notation.tree import Node
from ..repair.trees import is_product, is_sum, is_transpose, name_uses, symbol_of, symbols_of
from .by_property import Typing, is_scaled, slip_by_property
from .by_value import Interpretation, by_parts, compare, interpretations
from .table import Slip

_ROTATION = re.compile(r"[RC].*|[a-zA-Z]_?\d\d")
_MOST_USES, _FEWEST_USES = 600, 3  # of names, in a formula that is worth comparing


class Surroundings(NamedTuple):
    """What the document or program around a formula says of its names."""

    kind_of: Callable[[str], str]  # empty if nothing is known
    typing: Typing


def slip_in_equation(
    sides: Sequence[Node], fragments: Sequence[Node], is_exact: bool, around: Surroundings
) -> Slip | None:
    """Return the first slip in a side, in a fragment of a side that cannot be read, or between two sides."""
    subject = next(filter(None, map(_subject, sides)), "")
    for part, mark in [*((side, subject) for side in sides), *((fragment, "") for fragment in fragments)]:
        for formula in _formulas(part, is_whole=True):
            if slip := _slip(formula, around, mark if formula is part else ""):
                return slip
    if not is_exact:
        return None
    return next(filter(None, (_slip_between(left, right, around.kind_of) for left, right in pairwise(sides))), None)


def slip_in_formula(formula: Node, around: Surroundings) -> Slip | None:
    """Return the slip in a formula as a whole, without looking at the matrices and sums within it."""
    return _slip(formula, around, "") if _is_worth_comparing(formula, is_whole=True) else None


def _slip(formula: Node, around: Surroundings, subject: str) -> Slip | None:
    """Return the slip in one formula. `subject` is the mark for what it is equated with, if there is one."""
    marks = _marks(formula) | {subject or "direct"}
    if found := compare(formula, interpretations(formula, marks, around.kind_of)):
        return found if isinstance(found, Slip) else None
    with suppress(SymrotError):
        if marks & {"sum", "typed"}:
            return slip_by_property(formula, marks, around.typing)
        if is_scaled(formula):
            return slip_by_property(formula, {"scaled"}, around.typing)
    return None


def _slip_between(left: Node, right: Node, known: Callable[[str], str]) -> Slip | None:
    """Return the slip in an equation that ties a rotation or a skew matrix to its axis and angle."""
    both = tree.Brackets(left.place, (left, right))
    rotations = [{name for name in symbols_of(side) if _ROTATION.fullmatch(name)} for side in (left, right)]
    marks = {f"link_{mark}" for mark in _marks(both) - {"hat", "rate"} if sum(map(bool, rotations)) == 1}
    if isinstance(left, tree.Power) and "hat" in _marks(left) & _marks(right):
        marks = {"link_hat"}
    every = by_parts(both) or _rates(both, known) or interpretations(both, marks, known)
    for side, other in ((right, left), (left, right)):
        if not isinstance(side, tree.Name) and (found := compare(side, [x._replace(other=other) for x in every])):
            return found if isinstance(found, Slip) else None
    return None


def _rates(both: Node, known: Callable[[str], str]) -> list[Interpretation]:
    """Return the interpretations of an equation in only ω, a quaternion or rotation matrix, and its rate."""
    names = set(symbols_of(both))
    turn = next((x for x in names if re.fullmatch(r"q(_[a-zA-Z]_?[a-zA-Z]+)?|[RC].*", x) and f"{x}_dot" in names), "")
    if not turn or [stem(x) for x in names - {turn, f"{turn}_dot"}] != ["omega"] or "product" in _marks(both):
        return []
    every = interpretations(both, {"link_rate" if turn[0] == "q" else "link_turning"}, known)
    return [
        x for x in every if symbol_of(x.meanings[turn]) in ("q", "A") and len(symbols_of(x.meanings[f"{turn}_dot"])) > 1
    ]


def _is_worth_comparing(node: Node, is_whole: bool) -> bool:
    """Return whether a side, a matrix or a sum has enough names. One will do in a side such as acos(…)."""
    if not (is_whole or isinstance(node, tree.Brackets) or is_sum(node)):
        return False
    is_function = is_whole and not is_sum(node) and any(isinstance(part, tree.Call) for part in node.walk())
    return (1 if is_function else _FEWEST_USES) <= len(name_uses(node)) <= _MOST_USES


def _formulas(node: Node, is_whole: bool = False) -> Iterator[Node]:
    """Yield the parts of a side that may be known formulas, the outermost first."""
    if _is_worth_comparing(node, is_whole):
        yield node
    if isinstance(node, tree.Chain) and is_product(node) and len(node.parts) > 2:
        yield from filter(is_scaled, [tree.chain(list(node.parts[:2]), list(node.operators[:1]))])
    for part in node.parts:
        if not isinstance(node, tree.Brackets):
            yield from _formulas(part)
        else:
            yield from (x for x in (part, *part.parts) if getattr(x, "name", "") in ("atan2", "atan", "asin"))


def _marks(formula: Node) -> set[str]:
    """Return what a formula shows, in the words of the table's headings: its functions, its form and the like."""
    marks = {node.name for node in formula.walk() if isinstance(node, tree.Call)}
    marks |= {"product" for node in formula.walk() if "×" in getattr(node, "operators", ())}
    marks |= {"transpose" for node in formula.walk() if is_transpose(node)}
    marks |= {"coordinates" for name in symbols_of(formula) if re.search("[xyXY12]", name)}
    marks |= {"repeats"} if len(symbols := symbols_of(formula)) > len(set(symbols)) + 1 else set()
    marks |= {"product"} if "cross" in marks else set()
    return marks | {"typed" if isinstance(formula, tree.Brackets) else "sum" if is_sum(formula) else "term"}


def _subject(side: Node) -> str:
    """Return the mark for an inverse or the rate of a quaternion, whose formulas have fewer valid variants."""
    if isinstance(side, tree.Power) and as_plain(side.parts[1]) == "-1":
        return "inverse"
    is_rate = re.fullmatch(r"q(_bold)?_dot|((q|beta)_\w_dot){4}", "".join(symbols_of(side)))
    return "spin" if is_rate and not any(isinstance(node, tree.Chain) for node in side.walk()) else ""
