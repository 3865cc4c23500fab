"""Derivatives that would take a function for a constant: `diff(A^2, t)`, and `u'` beside `diff(u*v, x)`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from ...errors import NotationError
from ...notation import tree
from ...notation.names import before_rate
from ...notation.plain.source import as_plain
from ...notation.reading import is_latex
from ...notation.tree import Node
from .. import core
from ..calculus.derivatives import RATE, is_unknown, label_of, unknowns_in
from ..scope import Argument, Definition, Scope
from ..symbols import internal_stem, is_internal
from ..term import Term, subterms
from ..types import INTEGER
from .context import Context, Derivative

S = TypeVar("S", bound=tree.Statement)
_CALLS = ("diff", "jacobian", "left_jacobian", "right_jacobian")
_BINDING = ("value_at", "limit")  # these put a value in the place of a variable that was there


def read_primes(statement: tree.Statement, context: Context) -> tree.Statement:
    """Return the statement with diff(u, x) for a new name u', if it differentiates u by x and by nothing else.

    The prime on a name that is defined by a formula in one unknown may be its derivative too.
    """
    primed = {name for name in context.names if name.endswith("'") and context.is_new(name)}
    if not primed:
        return statement
    calls = [x for x in context.nodes if isinstance(x, tree.Call) and x.name in ("diff", "rate") and x.parts]
    ways = {name: way for name in primed if (way := _differentiation(name, calls, context))}
    if ways:
        return tree.with_formulas(statement, lambda node: _with_derivatives(node, ways))
    ways = {name: way for name in primed if (way := _by_only_unknown(name, context))}
    if ways and context.is_judged:
        return tree.with_reading(statement, lambda node: _with_derivatives(node, ways))
    return statement


def _differentiation(name: str, calls: list[tree.Call], context: Context) -> tree.Call | None:
    """Return the call that a prime stands for. In `diff(x*y + x*y', x)`, y' is only another coordinate."""
    plain = name.rstrip("'")
    if context.array_type(plain) and not is_latex(context.nodes[0].place.text):  # MATLAB's transpose
        return None
    covering = [call for call in calls if plain in _names(call.parts[0])]
    variables = {tuple(map(as_plain, call.parts[1:2])) for call in covering}
    if len(variables) != 1 or variables & {(plain,), (name,)}:
        return None
    for call in calls:
        if name in _names(call.parts[0]) and _names(*call.parts[1:2]) <= _names(call.parts[0]):
            return None
    return covering[0]


def _by_only_unknown(name: str, context: Context) -> tree.Call | None:
    whole = tree.Name(context.nodes[0].place, name.rstrip("'"))
    term = context.term(whole) if isinstance(context.scope.names.get(whole.name), Definition) else None
    unknowns = unknowns_in(term) if term and term.type.is_scalar else []
    if len(unknowns) != 1 or unknowns[0].op is not core.SYMBOL:
        return None
    return tree.Call(whole.place, (whole, replace(whole, name=label_of(unknowns[0]))), "diff")


def _with_derivatives(formula: Node, ways: dict[str, tree.Call]) -> Node:
    def read(node: Node) -> Node:
        if not isinstance(node, tree.Name) or node.name not in ways:
            return node
        way, plain = ways[node.name], node.name.rstrip("'")
        result: Node = replace(node, name=plain)
        for _ in node.name[len(plain) :]:
            result = tree.Call(node.place, (result, *way.parts[1:2]), way.name, builtin=True)
        return result

    return tree.rewritten(formula, read)


def follow_absent_variables(statement: tree.Statement, context: Context) -> tree.Statement:
    """Return the statement, unless a derivative in it is zero only because its variable is absent.

    A claim is then read as if what is differentiated depended on the variable. A proof of that covers constants too,
    and a failure is left undecided. Any other statement is refused.
    """
    functions = context.scope.functions()
    calls = (x for x in context.nodes if isinstance(x, tree.Call))
    has_prime = any(name.endswith("'") for name in context.names)  # `read_primes` may have made it a derivative
    if context.parameters or not (has_prime or any(call.name in _CALLS or call.name in functions for call in calls)):
        return statement
    if not isinstance(statement, tree.Assert):
        return _followed(statement, context)
    others = tuple(_followed(other, context) for other in statement.others)
    return replace(_followed(statement, context), others=others)


def for_any_function(claim: tree.Assert, context: Context) -> tree.Assert:
    """Return a document's claim with what its derivatives must follow. Its sides stay as they are."""
    try:
        followed = follow_absent_variables(claim, context)
    except NotationError:  # a document's partial derivatives have many variables
        return claim
    return replace(claim, varying=followed.varying) if isinstance(followed, tree.Assert) and followed.varying else claim


def _followed(statement: S, context: Context) -> S:
    """Return one reading of a statement, with what must depend on an absent variable; or refuse it."""
    context.probe.derivatives = []
    terms = [term for term in map(context.term, tree.formulas(statement)) if term]
    if not (absent := _with_absent_variable(list(context.probe.derivatives), statement, context)):
        return statement
    first, names = absent[0], _dependent_names([one.body for one in absent])
    variable, listed = as_plain(first.node.parts[1]), ", ".join(names)
    is_symbol = first.by.op is core.SYMBOL and not is_internal(first.by.data)
    advice = f"say `let {listed} of {variable}`" if is_symbol else f"define {listed} in terms of {variable}"
    problem = f"{as_plain(first.node)} is zero only because {variable} does not occur in it"
    message = f"{problem}; {advice}, or write 0 for the derivative of a constant"
    can_follow = is_symbol and all(one.by is first.by for one in absent) and _can_be_time(first.by, terms, context)
    if not isinstance(statement, tree.Assert) or not context.is_judged or not can_follow:
        raise NotationError(message, first.node.place)
    is_said = all(f"{name}'" in context.names for name in names)
    sides = statement.sides if is_said else tuple(replace(side, doubt=message) for side in statement.sides)
    return replace(statement, sides=sides, varying=tree.Vary(first.node.place, names, first.by.data))


def _with_absent_variable(
    derivatives: list[Derivative], statement: tree.Statement, context: Context
) -> list[Derivative]:
    """Return the derivatives that are zero only because their variable is absent, and are hardly meant so."""
    lacking = [one for one in derivatives if _lacks_variable(one) and not _is_known_constant(one, statement)]
    lacking = [one for one in lacking if not _is_asked_alone(one, statement)]
    variables = {one.by for one in lacking if not _is_partial(one, derivatives, context)}
    return [one for one in lacking if one.by in variables]


def _dependent_names(bodies: list[Term]) -> tuple[str, ...]:
    """Return the names in some differentiated terms that are likely to be meant as functions of the variable."""
    unknowns = unknowns_in(*bodies)
    unknowns = [x for x in unknowns if x in bodies or not _is_usual_constant(x)] or unknowns
    return tuple(dict.fromkeys(before_rate(internal_stem(label_of(x))) for x in unknowns))


def _is_usual_constant(unknown: Term) -> bool:
    """Return whether it is the c of `diff(c*u, x)`, or the n of `diff(u^n, x)`."""
    return unknown.has(INTEGER) or (unknown.op is core.SYMBOL and unknown.data in ("c", "k", "n", "lambda"))


def _lacks_variable(derivative: Derivative) -> bool:
    """Return whether it is of unknowns that have nothing to do with its variable. x and x_dot have."""
    inside, variables = (
        {before_rate(label_of(x)) for x in unknowns_in(term) if not x.has(INTEGER)} for term in derivative[1:3]
    )
    bound = (x.parts[1] for x in derivative.node.parts[0].walk() if getattr(x, "name", "") in _BINDING and x.parts)
    return bool(inside and variables) and variables.isdisjoint({*inside, *_names(*bound)})


def _is_known_constant(derivative: Derivative, statement: tree.Statement) -> bool:
    """Return whether the program has said what depends on this variable, and has hardly just left a matrix out."""
    times = {label_of(x) for x in unknowns_in(derivative.by)}.intersection(derivative.scope.times)
    unknowns = unknowns_in(derivative.body)
    is_moving = any(before_rate(label_of(x)) in derivative.scope.varying for x in unknowns)
    is_said = any(isinstance(side, tree.Number) for side in tree.formulas(statement))
    is_plain = not isinstance(statement, tree.Assert) or any(x.type.is_scalar for x in unknowns)
    return bool(times) and (is_moving or is_said or is_plain)


def _is_asked_alone(derivative: Derivative, statement: tree.Statement) -> bool:
    """Return whether the statement is only `diff(x^2, y)` or `diff(L, x) == 0`, of scalars and not by the time."""
    node, body, by, _ = derivative
    if not isinstance(statement, tree.Assert | tree.Show) or is_latex(node.place.text) or is_unknown(body):
        return False
    is_alone = all(x is node or (isinstance(x, tree.Number) and x.value == 0) for x in tree.formulas(statement))
    return is_alone and all(x.op is core.SYMBOL for x in unknowns_in(body, by)) and by.data != "t"


def _is_partial(derivative: Derivative, derivatives: list[Derivative], context: Context) -> bool:
    """Return whether it is of a formula in some coordinates, by another one, as for a term of a Lagrangian."""
    node, body, by, scope = derivative
    written = node.parts[0]
    while isinstance(written, tree.Group):
        written = written.parts[0]
    is_named = isinstance(written, tree.Name) and _is_given_by_formula(written.name, scope)
    if is_unknown(body) and not is_named:
        return False
    if any(x.op is core.MEMBER for x in unknowns_in(by)) or len(unknowns_in(by)) > 1:
        return True
    if not any(x.op is core.SYMBOL for x in unknowns_in(body)):
        return False
    is_one_of_several = any(other.by is not by for other in derivatives)
    is_used = not _coordinates(context).isdisjoint(map(before_rate, _names(node.parts[1])))
    return is_one_of_several or is_used or "\\partial" in node.place.source or "\\pdv" in node.place.source


def _is_given_by_formula(name: str, scope: Scope) -> bool:
    meaning = scope.names.get(name)
    return isinstance(meaning, Definition) or (isinstance(meaning, Argument) and meaning.is_parameter)


def _coordinates(context: Context) -> set[str]:
    """Return the names that the definitions are made of, and those that are said to depend on a time."""
    bodies = [x.body for x in context.scope.names.values() if isinstance(x, Definition) and x.parameters is None]
    return {before_rate(name) for body in bodies for name in _values_in(body)} | set(context.scope.varying)


def _values_in(node: Node) -> Iterator[str]:
    """Yield its names, but for the variables of derivatives."""
    if isinstance(node, tree.Name):
        yield node.name
    for part in node.parts[:1] if isinstance(node, tree.Call) and node.name in _CALLS else node.parts:
        yield from _values_in(part)


def _can_be_time(variable: Term, terms: list[Term], context: Context) -> bool:
    """Return whether a derivative by it can be written with a dot, without changing what any other dot means."""
    scope = context.scope
    assumed = [node for statement, _ in scope.assumptions for side in statement.sides for node in side.walk()]
    if variable.data in scope.times:
        return True
    if scope.times or any(x.op is RATE for x in subterms(*terms)):
        return False
    if any(isinstance(node, tree.Call) and node.name == "rate" for node in assumed):
        return False
    names = {*map(label_of, unknowns_in(*terms)), *_names(*assumed)}
    return variable.data == "t" or all(before_rate(name) == name for name in names)


def _names(*nodes: Node) -> set[str]:
    return {x.name for node in nodes for x in node.walk() if isinstance(x, tree.Name)}
