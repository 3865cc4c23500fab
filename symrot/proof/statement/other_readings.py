"""Ambiguities that stop a refutation: signs that a claim, or something that it rests on, was meant in another way.

Each `_of_…` function is one rule. It yields a sentence for each ambiguity of its kind, with how to be clear.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

from ...errors import SymrotError
from ...notation import tree
from ...notation.ambiguities import doubts, doubts_between
from ...notation.names import before_rate
from ...notation.plain.source import as_plain
from ...terms import core
from ...terms.calculus.derivatives import DIFF, RATE, Clock, label_of, unknowns_in
from ...terms.operators import concrete, symbol
from ...terms.scope import Argument, Definition, Link, Scope
from ...terms.script import kind_of_type
from ...terms.templates import filled
from ...terms.term import subterms
from ..decide import REFUTED
from .claims import settle
from .program import Program

_AXES = {"i": "[1, 0, 0]", "j": "[0, 1, 0]", "k": "[0, 0, 1]"}
_UNITS_ALONE = (symbol("i"), symbol("j"))  # a k without them is a number


def ambiguity_in(program: Program, link: Link) -> str:
    """Return what else a link may mean and how to be clear, or an empty string."""
    return next(_ambiguities(program, link), "")


def with_units(program: Program, link: Link) -> Program | None:
    """Return a program in which i, j and k are the quaternions' units, or None if that leaves the link as it is."""
    present = {x for x in _UNITS_ALONE if x in program.meaning.unknowns}
    if not present or present.isdisjoint(subterms(*program.sides(link))):
        return None
    other = Program(program.reading)
    other.members = program.members
    other.meaning.constants |= {name: filled(f"quat(0, {axis})", []) for name, axis in _AXES.items()}
    try:
        changed = other.sides(link) != program.sides(link)
    except SymrotError:
        return None
    return other if changed else None


def _ambiguities(program: Program, link: Link) -> Iterator[str]:
    yield from _of_texts(program, link)
    yield from _of_declared_rates(program, link)
    yield from _of_rival(program, link)
    yield from _of_several_signs(link)
    yield from _of_tolerance(link.sides[1])
    yield from _of_assumptions(program, link)


def _of_texts(program: Program, link: Link) -> Iterator[str]:
    """Yield the ambiguities in the sides, the assumptions and each definition that they use, and between them."""
    texts = [(side, link.scope) for side in link.sides]
    texts += [(side, scope) for assumption, scope in link.scope.assumptions for side in assumption.sides]
    seen, nodes, free = set[Definition](), list[tree.Node](), set[str]()
    for text, scope in texts:  # it grows by the definitions that are used
        yield from doubts([text], partial(_kind_of, program, scope))
        for node in text.walk():
            nodes.append(node)
            if not isinstance(node, tree.Name | tree.Call) or getattr(node, "builtin", False):
                continue
            meaning = scope.names.get(node.name)
            if meaning is None and isinstance(node, tree.Name):
                free.add(node.name)
                yield from _of_rate(program, scope, node)
                yield from _of_prime(program, scope, node)
            if isinstance(node, tree.Call) and meaning is None:
                yield from _of_early_derivative(node, scope, link.scope)
            if isinstance(meaning, Definition) and meaning not in seen:
                seen.add(meaning)
                parameters = {name: Argument(symbol(name)) for name in meaning.parameters or ()}
                inside = meaning.called_from(scope, parameters) if parameters else meaning.scope
                texts.append((meaning.body, inside))
                yield from _of_definition(program, inside, node.name, meaning)
    yield from doubts_between(nodes, free, link.relation)
    yield from _of_constants_with_rates(program, link, free)


def _of_definition(program: Program, scope: Scope, name: str, definition: Definition) -> Iterator[str]:
    """Yield each other reading of a definition's body that is of the same kind."""
    for other in definition.others:
        if _is_alike(program, scope, definition.body, other):
            yield f"{name} may be meant as {as_plain(other)}; write that, or {as_plain(definition.body)}"


def _of_assumptions(program: Program, link: Link) -> Iterator[str]:
    """Yield each other reading of a side of an assumption that is of the same kind."""
    for assumption, scope in link.scope.assumptions:
        for sides in assumption.others:
            for side, other in zip(assumption.sides, sides, strict=False):
                first, second = as_plain(side), as_plain(other)
                if first != second and _is_alike(program, scope, side, other):
                    yield f"an assumption may be meant with {second}; write that, or declare or bracket {first}"


def _of_rate(program: Program, scope: Scope, node: tree.Name) -> Iterator[str]:
    """Yield an ambiguity if x_dot is used after x was defined. It is read as the rate of the unknown x."""
    whole = replace(node, name=before_rate(node.name))
    if whole.name not in scope.names or _kind_of(program, scope, whole) == "function":
        return
    term, is_parameter = program.term(whole, scope), getattr(scope.names[whole.name], "is_parameter", False)
    if is_parameter or (term is not symbol(whole.name) and unknowns_in(term)):
        advice = f"write rate({whole.name}), or say `let {node.name} in R`"
        yield f"{node.name} may be the rate of what {whole.name} stands for; {advice}"


def _of_prime(program: Program, scope: Scope, node: tree.Name) -> Iterator[str]:
    """Yield an ambiguity for y', where y depends on time or is defined by a formula in several unknowns."""
    whole = replace(node, name=node.name.rstrip("'"))
    is_formula = isinstance(scope.names.get(whole.name), Definition) and _kind_of(program, scope, whole) == "scalar"
    has_several = is_formula and len(unknowns_in(program.term(whole, scope))) > 1
    if whole.name != node.name and (has_several or whole.name in scope.varying):
        yield f"{node.name} may be a derivative of {whole.name}; write it with diff, or say `let {node.name} in R`"


def _of_constants_with_rates(program: Program, link: Link, free: set[str]) -> Iterator[str]:
    """Yield an ambiguity if a derivative over time takes y for a constant, though y_dot is used."""
    rated = {before_rate(name) for name in free if before_rate(name) != name}
    for part in subterms(*program.sides(link)) if rated else ():
        if part.op is RATE or (part.op is DIFF and part.args[1] is symbol("t")):
            clock = part.data or Clock("t")
            for name in map(label_of, unknowns_in(part.args[0])):
                if name in rated and name != clock.time and not clock.moves(name):
                    yield f"{name} may depend on {clock.time}, as its rate is used; say `let {name} of {clock.time}`"


def _of_declared_rates(program: Program, link: Link) -> Iterator[str]:
    """Yield an ambiguity if a declared R_dot stands beside rate(R), but is not made of the same parts."""
    declared = [x for x in program.members if before_rate(x.label) != x.label]
    if not declared:
        return
    assumed = (one for statement, then in link.scope.assumptions for one in program.assumed(statement, then))
    parts = list(subterms(*program.sides(link), *(side for one in assumed for side in (one.left, one.right))))
    used = {x.data for x in parts if x.op is core.MEMBER}
    moving = [x.data for x in unknowns_in(*(x for x in parts if x.op is RATE)) if x.op is core.MEMBER]
    for rate, whole in product(declared, moving):
        is_rate = rate in used and before_rate(rate.label) == before_rate(whole.label)
        if is_rate and replace(rate, label=whole.label).symbols() != whole.symbols():
            advice = f"write rate({whole.name}) in its place, or give it another name"
            yield f"{rate.name} may be meant as a rate of {whole.name}, but is declared apart from it; {advice}"


def _of_rival(program: Program, link: Link) -> Iterator[str]:
    """Yield the advice of a reading that cannot prove the claim, unless that reading fails too."""
    if link.statement.rival:
        claim, advice = link.statement.rival
        if settle(program.claim(replace(link, statement=claim)), quick=True).verdict != REFUTED:
            yield advice


def _of_several_signs(link: Link) -> Iterator[str]:
    """Yield an ambiguity for [±a, ±b], whose signs may be separate unless a ∓ or the other side ties them together."""
    signs = [
        [x.operator for x in side.walk() if isinstance(x, tree.Unary) and x.operator in "±∓"] for side in link.sides
    ]
    fewer, more = sorted(signs, key=len)
    if not fewer and len(more) > 1 and "∓" not in more:
        yield "it fails if the ± are one sign, but each may be meant on its own; write a claim for each, or one ± only"


def _of_tolerance(right: tree.Node) -> Iterator[str]:
    """Yield an ambiguity for `0.5 ± 0.01` or `30° ± 1°`, which are measurements, though `1 ± 2` is two roots."""
    if not isinstance(right, tree.Chain) or getattr(last := right.operands[-1], "operator", "") != "±":
        return
    (size,) = last.parts
    is_degrees = getattr(size, "operator", "") == "°"
    if isinstance(number := size.parts[0] if is_degrees else size, tree.Number):
        has_decimal = any(getattr(part, "last_digit", None) for part in right.walk())
        if is_degrees or has_decimal or number.value.denominator > 1:
            yield f"± {as_plain(size)} may be a tolerance; claim that as abs(A - B) <= {as_plain(size)}"


def _of_early_derivative(node: tree.Call, then: Scope, now: Scope) -> Iterator[str]:
    """Yield an ambiguity if a derivative was written before `let x of t`, and so took x for a constant."""
    if node.name not in ("diff", "jacobian", "rate") or then.times == now.times:
        return
    names = {part.name for part in node.walk() if isinstance(part, tree.Name)}
    for time, varying in now.times.items():
        if time in then.times if node.name == "rate" else time in names:
            for name in sorted(names.intersection(varying).difference(then.times.get(time, ()))):
                yield f"{as_plain(node)} takes {name} for a constant; say `let {name} of {time}` before it"


def _is_alike(program: Program, scope: Scope, one: tree.Node, other: tree.Node) -> bool:
    """Return whether two readings are of one kind. A name with no definition is a scalar."""
    return (_kind_of(program, scope, one) or "scalar") == (_kind_of(program, scope, other) or "scalar")


def _kind_of(program: Program, scope: Scope, node: tree.Node) -> str:
    if isinstance(node, tree.Name) and node.name not in scope.names:
        return "matrix" if node.name == "I" else ""
    try:
        return kind_of_type(concrete(program.meaning.of(node, scope, 1)).type)
    except SymrotError:  # the name of a function
        return "function"
