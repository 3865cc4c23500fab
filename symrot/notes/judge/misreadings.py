"""Signs that a link was read otherwise than it was meant.

Most right equations that look false are of three kinds: they say what a name is, their notation has a second meaning,
or their names have other types. `misreadings` and `holds_otherwise` forbid a refutation, and the rest a proof.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

from ...analysis.repair.numeric_filter import name_of, unknowns_in, with_sides
from ...analysis.repair.trees import is_product, is_sum, with_parts
from ...errors import SymrotError
from ...notation import tree
from ...notation.latex.symbols.context import call
from ...notation.names import stem
from ...notation.plain.source import as_plain
from ...terms.sets import ALGEBRA_TRAITS
from ..context.memory import names_in
from .attempts import Attempt, Attempts

_VECTOR_SETS = ("R3", "Quat")
_STEP = re.compile(r"(plus|minus)1\b|\bDelta_t\b")
# A word space between a matrix and a name that ends the side, as in `A = […] \ B = […]`.
_PARTED = re.compile(r"\\end\{\w+\}\s*(\\right.)?\s*((\\space\b|\\ |~)\s*)+(?![^=]*\\begin)[^\s=]")


def misreadings(attempts: Attempts, attempt: Attempt) -> Iterator[str]:
    """Yield each reason to think that a false link was not read as it was meant."""
    nodes = [node for side in attempts.statement.sides for node in side.walk()]
    yield from _names_it_may_define(attempts)
    for rule in (_new_values, _second_meanings, _ambiguous_brackets, _forced_types, _doubtful_scalars):
        yield from rule(attempts, attempt, nodes)


def _names_it_may_define(attempts: Attempts) -> Iterator[str]:
    """Yield a doubt for each side that is only a name, or the rate of one, of which nothing else speaks."""
    memory, sides = attempts.memory, attempts.statement.sides
    for side, other in zip(sides, sides[::-1], strict=True):
        while isinstance(side, tree.Group) or _is_call(side, "rate"):
            side = side.parts[0]
        is_table = isinstance(other, tree.Brackets) or getattr(other, "name", "") == "diag"
        if side is sides[0] and getattr(side, "name", "") == "I" and is_table:
            yield "I may name an image or an inertia"
        if not isinstance(side, tree.Name) or side.name in ("I", "pi"):
            continue
        entry = memory.entries.get(side.name)
        is_settled = entry and (entry.explicit or entry.is_definition)
        if side.name not in memory.with_needs(names_in([other])) and not is_settled:
            yield f"it may define {side.name}"
        if side in sides and side.name in names_in(x.parts[0] for x in other.walk() if _is_call(x, "rate")):
            yield f"it may be a law for {side.name}, or a step in time"


def _is_call(node: tree.Node, function: str) -> bool:
    return isinstance(node, tree.Call) and node.name == function


def _new_values(attempts: Attempts, attempt: Attempt, nodes: list[tree.Node]) -> Iterator[str]:
    """Yield a doubt where a name's earlier formula may not apply: in a sum to solve for it, or a step's rate."""
    entries = {name: attempts.memory.entries[name] for name in attempt.used}
    defined = {name: x for name, x in entries.items() if x.is_definition and not x.explicit}
    is_plain_sum = all(is_sum(x) or isinstance(x, tree.Name | tree.Unary | tree.Group) for x in nodes)
    sides = attempts.statement.sides
    is_balance = any(map(is_sum, sides)) and "0" in map(as_plain, sides)
    balanced = [x for side in sides for x in side.parts] if is_balance else []
    for term in nodes if is_plain_sum else balanced:
        if isinstance(term, tree.Name) and term.name in defined and attempt.numeric_filter.is_scalar(term):
            yield f"it may give {term.name} a new value"
    for node in nodes:
        if _is_call(node, "rate"):
            for name in defined.keys() & names_in(node.parts):
                if _STEP.search(" ".join([name, *attempts.memory.needs_of(defined[name])])):
                    yield f"{name} is a step in time, so its rate may have a formula of its own"


def _second_meanings(attempts: Attempts, attempt: Attempt, nodes: list[tree.Node]) -> Iterator[str]:
    source, unknowns = attempts.statement.place.source, unknowns_in(*attempt.program.sides(attempt.link))
    if _PARTED.search(source):
        yield "the space in it may part two equations"
    if not unknowns and re.fullmatch("[-ijk1=]+", re.sub(r"\\[A-Za-z]+|[{}&\s]", "", source)):
        yield "it may state JPL's rule for the units"
    for name in map(name_of, unknowns):
        if re.search("_(par|perp)", name):
            yield f"{name} may lie along or across another vector"
    for node in nodes:
        whole = getattr(node.parts[0], "name", "") if isinstance(node, tree.Index) else ""
        if whole and f"{whole}_hat" in (*attempt.used, *attempt.sets):
            yield f"the parts of {whole} may be those of its direction"
        terms = set(map(as_plain, node.parts)) if is_sum(node) else set()
        for name in (name for name in terms if f"scalar_part({name})" in terms):
            yield f"{name} in bold may be only its vector part"


def _ambiguous_brackets(attempts: Attempts, attempt: Attempt, nodes: list[tree.Node]) -> Iterator[str]:
    """Yield a doubt for each [X, Y] of vectors or matrices, unless it was read as the commutator in a Lie algebra."""
    for node in nodes:
        is_pair = isinstance(node, tree.Brackets) and re.fullmatch(r"(\\left)?\[[^&]*,[^&]*\]", node.place.source)
        if is_pair and len(node.parts) == 2 and not any(map(attempt.numeric_filter.is_scalar, node.parts)):
            is_read_as_list = any(x is node for side in attempt.link.sides for x in side.walk())
            if is_read_as_list or not _are_generators(attempt, node):
                yield "its brackets may be a Lie bracket" if is_read_as_list else "its brackets may hold blocks"


def _are_generators(attempt: Attempt, pair: tree.Node) -> bool:
    """Return whether both parts of a pair lie in the Lie algebra of one of our groups."""
    with suppress(SymrotError):
        return all(term.type.traits & ALGEBRA_TRAITS for term in map(attempt.program.term, pair.parts))
    return False


def _forced_types(attempts: Attempts, attempt: Attempt, nodes: list[tree.Node]) -> Iterator[str]:
    """Yield a doubt for each type that was chosen only because nothing else would fit."""
    is_conjugated = any(_is_call(node, "conj") for node in nodes)
    scalars = {
        stem(x.name)
        for x in nodes
        if isinstance(x, tree.Name) and "_" in x.name and attempt.numeric_filter.is_scalar(x)
    }
    for name, kind in attempt.sets.items():
        if kind in ("Quat", "S3") and stem(name) not in (*"pqrQ",) and not is_conjugated:
            yield f"{name} may be no quaternion"
        if "_" in name and name not in attempts.undeclared and stem(name) in scalars:
            yield f"{name} may be a scalar like the others of its letter"


def _doubtful_scalars(attempts: Attempts, attempt: Attempt, nodes: list[tree.Node]) -> Iterator[str]:
    """Yield a doubt for each name whose place or typeface belies its being, or not being, a scalar."""
    units = (x for x in nodes if is_product(x) and x.parts[-1].place.source in ("i", "j", "k"))
    coefficients = [x.parts[0] for x in units if isinstance(x.parts[0], tree.Name)]
    if len(set(map(attempt.numeric_filter.is_scalar, coefficients))) > 1:
        yield "its coefficients of i, j and k may all be scalars"
    for node in (x for x in nodes if isinstance(x, tree.Name) and attempt.numeric_filter.is_scalar(x)):
        if re.fullmatch("[A-Z].*_hat", node.name) or "BOLD" in unicodedata.name(node.place.source[:1] or " ", ""):
            yield f"{node.name} is written as a vector or matrix is"


def holds_otherwise(attempts: Attempts, attempt: Attempt) -> bool:
    """Return whether it holds with other types, with other products for · and ×, or for symmetric or skew matrices."""
    link = attempt.link
    products = ([_with_products(x, attempt, of_vectors) for x in link.sides] for of_vectors in (True, False))
    return (
        _holds_retyped(attempts, attempt)
        or any(attempt.numeric_filter.holds(with_sides(link, sides)) for sides in products)
        or _holds_with_symmetry(attempt)
    )


def _holds_retyped(attempts: Attempts, attempt: Attempt) -> bool:
    """Return whether it holds when its undeclared vectors and quaternions are all the one, or all the other."""
    vectors = [name for name, kind in attempt.sets.items() if kind in _VECTOR_SETS]
    typings = [sets for kind in _VECTOR_SETS if (sets := attempt.sets | dict.fromkeys(vectors, kind)) != attempt.sets]
    retyped = filter(None, (attempts.maybe(scalars=attempt.scalars, sets=sets) for sets in typings))
    return any(other.numeric_filter.holds(other.link) for other in retyped)


def _holds_with_symmetry(attempt: Attempt) -> bool:
    """Return whether it holds when one of its general matrices, or each of them, is symmetric or skew."""
    numeric_filter, link = attempt.numeric_filter, attempt.link
    is_typed_out = any(isinstance(side, tree.Brackets) for side in link.sides)  # where R is a rotation
    matrices = [x for x in unknowns_in(*attempt.program.sides(link)) if x.type.is_square and not x.type.traits]
    values = {x: numeric_filter.numbers(x) for x in matrices if not (is_typed_out and stem(name_of(x)) == "R")}
    choices = [[x] for x in values]
    if len(values) > 1:
        choices.append(list(values))
    return any(
        numeric_filter.holds(
            link, numeric_filter.fixing({x: values[x] + sign * values[x].swapaxes(1, 2) for x in chosen})
        )
        for chosen in choices
        for sign in (1, -1)
    )


def with_plain_products(attempt: Attempt) -> Attempt:
    """Return the attempt with each dot between quaternions as their product, if that changes no value."""
    if "·" not in "".join(map(as_plain, attempt.link.sides)):
        return attempt
    plain = with_sides(attempt.link, [_with_products(side, attempt, of_vectors=False) for side in attempt.link.sides])
    pairs = (with_sides(plain, pair) for pair in zip(attempt.link.sides, plain.sides, strict=True))
    return replace(attempt, link=plain) if all(map(attempt.numeric_filter.holds, pairs)) else attempt


def _with_products(node: tree.Node, attempt: Attempt, of_vectors: bool) -> tree.Node:
    """Return a node with each · and × between quaternions as the dot and cross product, or as their own product."""
    whole = with_parts(node, [_with_products(x, attempt, of_vectors) for x in node.parts]) if node.parts else node
    is_marked = isinstance(node, tree.Chain) and not is_sum(node) and set(node.operators) & {*"·×"}
    values = [attempt.numeric_filter.value(part) for part in node.parts] if is_marked else []
    if not isinstance(whole, tree.Chain) or sum(x is not None and x.shape[1:] in ((4, 1), (1, 4)) for x in values) < 2:
        return whole
    if not of_vectors or len(whole.parts) > 2:
        return tree.chain(list(whole.parts), ["*"] * len(whole.operators))
    zero = tree.number("0", node.place)
    vectors = [call(node.place, "vec", part) for part in whole.parts]
    if whole.operators == ("×",):
        return call(node.place, "quat", zero, call(node.place, "cross", *vectors))
    scalars = tree.chain([call(node.place, "scalar_part", part) for part in whole.parts], ["*"])
    return tree.Group(node.place, (tree.chain([scalars, call(node.place, "dot", *vectors)], ["+"]),))


def commuted(attempts: Attempts, attempt: Attempt) -> list[str]:
    """Return the names that were taken for scalars and are multiplied in both orders, but may not commute."""
    names = set(names_in(attempts.statement.sides)).difference(attempt.used, attempt.sets)
    suspects = {name for name in names if stem(name) in ("R", "T", "Q")}
    if attempts.memory.of_quaternions and not any(re.fullmatch("[pq]_[034wxyz]", name) for name in names):
        suspects |= {name for name in names if stem(name) in ("p", "q")}
    pairs = set[tuple[str, str]]()
    for node in (node for side in attempts.statement.sides for node in side.walk() if is_product(node)):
        factors = [x.parts[0] if isinstance(x, tree.Power) else x for x in node.parts]
        pairs.update(combinations((x.name for x in factors if isinstance(x, tree.Name) and x.name in suspects), 2))
    return sorted({a for a, b in pairs if a != b and (b, a) in pairs})


def ignored_argument(attempts: Attempts) -> str:
    """Return a reason to skip a link that calls a function whose formula hides its parameter, or else "".

    An example is L(q), written in s and v, when it is given another argument than q.
    """
    for node in (node for side in attempts.statement.sides for node in side.walk()):
        entry = attempts.memory.entries.get(node.name) if isinstance(node, tree.Call) and not node.builtin else None
        if entry and not entry.explicit and isinstance(definition := entry.statement, tree.Let):
            for parameter, argument in zip(definition.parameters or (), node.parts, strict=False):
                is_own = isinstance(argument, tree.Name) and re.fullmatch(f"{parameter}(_bold|_plain)?", argument.name)
                if parameter not in names_in([definition.body]) and not is_own:
                    return f"the formula for {definition.name} does not show how it depends on {parameter}"
    return ""
