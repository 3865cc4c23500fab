"""Signs that a link was read otherwise than it was meant.

Most right equations that look false are of three kinds: they say what a name is, their notation has a second meaning,
or their names have other types. `misreadings` and `holds_otherwise` forbid a refutation, and the rest a proof.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from ...analysis.hints.edits import is_product, is_sum, with_parts
from ...notation import tree
from ...notation.latex.symbols.meanings import call
from ...notation.names import stem
from ...notation.plain.source import as_plain
from ..context.memory import names_in
from .attempts import Attempt, Attempts
from .numeric_filter import name_of, unknowns_in, with_sides

_VECTOR_SETS = ("R3", "Quat")
_STEP = re.compile(r"(plus|minus)1\b|\bDelta_t\b")
# A word space between a matrix and a name that ends the side, as in `A = […] \ B = […]`.
_PARTED = re.compile(r"\\end\{\w+\}\s*(\\right.)?\s*((\\space\b|\\ |~)\s*)+(?![^=]*\\begin)[^\s=]")


def misreadings(attempts: Attempts, attempt: Attempt) -> Iterator[str]:
    nodes = [node for side in attempts.statement.sides for node in side.walk()]
    yield from _names_it_may_define(attempts)
    yield from _new_values(attempts, attempt, nodes)
    yield from _second_meanings(attempts, attempt, nodes)
    yield from _forced_types(attempts, attempt, nodes)


def _names_it_may_define(attempts: Attempts) -> Iterator[str]:
    """A side that is only a name, or the rate of one, of which nothing else speaks."""
    memory, sides = attempts.memory, attempts.statement.sides
    for side, other in zip(sides, sides[::-1], strict=True):
        while isinstance(side, tree.Group) or (isinstance(side, tree.Call) and side.name == "rate"):
            side = side.parts[0]
        is_table = isinstance(other, tree.Brackets) or getattr(other, "name", "") == "diag"
        if side is sides[0] and getattr(side, "name", "") == "I" and is_table:
            yield "I may name an image or an inertia"
        if isinstance(side, tree.Name) and side.name not in ("I", "pi"):
            entry, names = memory.entries.get(side.name), names_in([other])
            names += [x for name in memory.used_by(names) for x in memory.needs_of(memory.entries[name])]
            if side.name not in names and not (entry and (entry.explicit or isinstance(entry.statement, tree.Let))):
                yield f"it may define {side.name}"
            rates = (x.parts[0] for x in other.walk() if isinstance(x, tree.Call) and x.name == "rate")
            if side in sides and side.name in names_in(rates):
                yield f"it may be a law for {side.name}, or a step in time"


def _new_values(attempts: Attempts, attempt: Attempt, nodes: list[tree.Node]) -> Iterator[str]:
    """Where a name's earlier formula may not apply: in a sum to be solved for it, and in the rate of a step."""
    entries = {name: attempts.memory.entries[name] for name in attempt.used}
    defined = {name: x for name, x in entries.items() if isinstance(x.statement, tree.Let) and not x.explicit}
    is_plain_sum = all(is_sum(x) or isinstance(x, tree.Name | tree.Unary | tree.Group) for x in nodes)
    sides = attempts.statement.sides
    is_balance = any(map(is_sum, sides)) and "0" in map(as_plain, sides)
    for term in nodes if is_plain_sum else [x for side in sides for x in side.parts] * is_balance:
        if isinstance(term, tree.Name) and term.name in defined and attempt.screen.is_scalar(term):
            yield f"it may give {term.name} a new value"
    for node in nodes:
        if isinstance(node, tree.Call) and node.name == "rate":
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
        is_pair = isinstance(node, tree.Brackets) and re.fullmatch(r"(\\left)?\[[^&]*,[^&]*\]", node.place.source)
        if is_pair and len(node.parts) == 2 and not any(map(attempt.screen.is_scalar, node.parts)):
            yield "its brackets may be a Lie bracket"


def _forced_types(attempts: Attempts, attempt: Attempt, nodes: list[tree.Node]) -> Iterator[str]:
    """Those that were chosen only because nothing else would fit."""
    is_conjugated = any(isinstance(node, tree.Call) and node.name == "conj" for node in nodes)
    scalars = {
        stem(x.name) for x in nodes if isinstance(x, tree.Name) and "_" in x.name and attempt.screen.is_scalar(x)
    }
    for name, kind in attempt.sets.items():
        if kind in ("Quat", "S3") and stem(name) not in (*"pqrQ",) and not is_conjugated:
            yield f"{name} may be no quaternion"
        if "_" in name and name not in attempts.undeclared and stem(name) in scalars:
            yield f"{name} may be a scalar like the others of its letter"
    units = (x for x in nodes if is_product(x) and x.parts[-1].place.source in ("i", "j", "k"))
    coefficients = [x.parts[0] for x in units if isinstance(x.parts[0], tree.Name)]
    if len(set(map(attempt.screen.is_scalar, coefficients))) > 1:
        yield "its coefficients of i, j and k may all be scalars"
    for node in (x for x in nodes if isinstance(x, tree.Name) and attempt.screen.is_scalar(x)):
        if re.fullmatch("[A-Z].*_hat", node.name) or "BOLD" in unicodedata.name(node.place.source[:1] or " ", ""):
            yield f"{node.name} is written as a vector or matrix is"


def holds_otherwise(attempts: Attempts, attempt: Attempt) -> bool:
    """Whether it holds with other types, with other products for · and ×, or for symmetric or skew matrices."""
    screen, link = attempt.screen, attempt.link
    vectors = [name for name, kind in attempt.sets.items() if kind in _VECTOR_SETS]
    typings = [sets for kind in _VECTOR_SETS if (sets := attempt.sets | dict.fromkeys(vectors, kind)) != attempt.sets]
    retyped = filter(None, (attempts.maybe(scalars=attempt.scalars, sets=sets) for sets in typings))
    products = ([_with_products(x, attempt, of_vectors) for x in link.sides] for of_vectors in (True, False))
    is_typed_out = any(isinstance(side, tree.Brackets) for side in link.sides)  # where R is a rotation
    matrices = [x for x in unknowns_in(*attempt.program.sides(link)) if x.type.is_square and not x.type.traits]
    values = {x: screen.numbers(x) for x in matrices if not (is_typed_out and stem(name_of(x)) == "R")}
    special = (
        screen.fixing({x: values[x] + sign * values[x].swapaxes(1, 2) for x in chosen})
        for chosen in [*([x] for x in values), *[list(values)] * (len(values) > 1)]
        for sign in (1, -1)
    )
    return (
        any(other.screen.holds(other.link) for other in retyped)
        or any(screen.holds(with_sides(link, sides)) for sides in products)
        or any(screen.holds(link, numbers) for numbers in special)
    )


def with_plain_products(attempt: Attempt) -> Attempt:
    """Once an edit has shown that the dots between its quaternions are their product."""
    if "·" not in "".join(map(as_plain, attempt.link.sides)):
        return attempt
    plain = with_sides(attempt.link, [_with_products(side, attempt, of_vectors=False) for side in attempt.link.sides])
    pairs = (with_sides(plain, pair) for pair in zip(attempt.link.sides, plain.sides, strict=True))
    return replace(attempt, link=plain) if all(map(attempt.screen.holds, pairs)) else attempt


def _with_products(node: tree.Node, attempt: Attempt, of_vectors: bool) -> tree.Node:
    """With each · and × between quaternions as the dot and cross product, or else as their own product."""
    whole = with_parts(node, [_with_products(x, attempt, of_vectors) for x in node.parts]) if node.parts else node
    is_marked = isinstance(node, tree.Chain) and not is_sum(node) and set(node.operators) & {*"·×"}
    values = [attempt.screen.value(part) for part in node.parts] if is_marked else []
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
    """Names that were taken for scalars and are multiplied in both orders, but may be matrices or quaternions."""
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
    """A function whose formula does not show its parameter, as L(q) written in s and v, but that is given another."""
    for node in (node for side in attempts.statement.sides for node in side.walk()):
        entry = attempts.memory.entries.get(node.name) if isinstance(node, tree.Call) and not node.builtin else None
        if entry and not entry.explicit and isinstance(definition := entry.statement, tree.Let):
            for parameter, argument in zip(definition.parameters or (), node.parts, strict=False):
                is_own = isinstance(argument, tree.Name) and re.fullmatch(f"{parameter}(_bold|_plain)?", argument.name)
                if parameter not in names_in([definition.body]) and not is_own:
                    return f"the formula for {definition.name} does not show how it depends on {parameter}"
    return ""
