"""Taking in users' own SymPy values: what they declare becomes an assumption, and what is not real is refused."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.facts import InconsistentAssumptions
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.matrices.expressions.matexpr import MatrixElement

from ...errors import ArgumentError
from ...geometry.given import Given
from ...geometry.scalars import call, rebuild
from ...geometry.values import Scalar, describe, entries, is_matrix, is_quaternion, like, nodes, outside_branches
from ...terms.functions import comparable
from ..checker.problems import declared
from .claims import Claim

_INFINITIES = (sp.oo, -sp.oo)
_NO_NUMBER = (sp.nan, sp.zoo, *_INFINITIES)


def claim_of(lhs: Any, rhs: Any, assuming: Any) -> Claim:
    """Return the claim that two SymPy values are equal under some SymPy relations."""
    left, right = comparable(lhs, rhs)
    return _taken_in(Claim(left, right, list(_givens(assuming))), lhs, rhs)


def _givens(assuming: Any) -> Iterator[Given]:
    if isinstance(assuming, sp.Rel):
        left, right = comparable(assuming.lhs, assuming.rhs)
        if is_matrix(left) and assuming.rel_op != "==":
            raise ArgumentError(f"{assuming.rel_op} compares scalars")
        yield from (Given(a - b, assuming.rel_op) for a, b in zip(entries(left), entries(right), strict=True))
    elif assuming is sp.false:
        yield Given(sp.S.One, "==")
    elif isinstance(assuming, sp.And | list | tuple | set | frozenset):
        for part in assuming.args if isinstance(assuming, sp.And) else assuming:
            yield from _givens(part)
    elif assuming is not sp.true:
        message = f"an assumption is a SymPy relation, not {describe(assuming)}"
        if isinstance(assuming, bool):
            message += "; Python's == and != give one, so write sympy.Eq(a, b) or sympy.Ne(a, b)"
        raise ArgumentError(message)


def _taken_in(claim: Claim, *originals: Any) -> Claim:
    """Return the claim as its author means it. `originals` are its sides as they were given."""
    assumptions = [given for given in claim.assumptions if not _is_no_bound(given)]
    norms = [given for side in originals for given in _declared_norm(side)]
    new = _normal_forms([*entries(claim.left), *entries(claim.right), *(given.expr for given in assumptions + norms)])
    left, right = (like(side, [new[part] for part in entries(side)]) for side in (claim.left, claim.right))
    needs = [Given(new[expr], relation) for expr, relation in norms]
    needs += _unlisted_needs([*entries(left), *entries(right)])
    return replace(
        claim,
        left=left,
        right=right,
        assumptions=[Given(new[expr], relation) for expr, relation in assumptions],
        needs=claim.needs | dict.fromkeys(needs, False),
    )


def _is_no_bound(given: Given) -> bool:
    """Return whether a given says only that a symbol is finite, as x < oo does."""
    infinity, rest = given.expr.as_coeff_Add()
    return infinity in _INFINITIES and (rest.is_Atom or (-rest).is_Atom) and bool(sp.Rel(infinity, 0, given.relation))


def _declared_norm(value: Any) -> Iterator[Given]:
    """Yield what the norm of `Quaternion(…, norm=1)` asserts. SymPy uses it silently, and hands it on to products.

    Its cache may hand on the norm of another quaternion with the same parts, so a proof lists what was taken.
    """
    if not is_quaternion(value) or value._norm is None or all(part.is_number for part in entries(value)):
        return
    norm = sp.S(value._norm)
    parts = [part for part in map(sp.expand_mul, entries(value)) if part != 0]
    if len(parts) == 1 and all(term.is_Pow and term.exp == 2 for term in sp.Add.make_args(parts[0])):
        yield Given(parts[0] - norm, "==")  # q times its inverse; the prover finds a sphere far easier
    else:
        yield Given(sp.Add(*(part**2 for part in entries(value))) - norm**2, "==")
    if not norm.is_number:
        yield Given(norm, ">")


def _normal_forms(roots: list[Scalar]) -> dict[sp.Basic, Any]:
    """Return a new form of each subexpression, in which one unknown has one spelling."""
    every = list(nodes(roots))
    namesakes = _namesakes(every)
    new: dict[sp.Basic, Any] = {}
    for node in every:
        arguments = [new[child] for child in node.args]
        if node in namesakes:
            new[node] = namesakes[node]
        elif node.func in namesakes:
            new[node] = namesakes[node.func](*arguments)
        else:
            unchanged = all(a is b or a == b for a, b in zip(arguments, node.args, strict=True))
            new[node] = _spelled_out(node if unchanged else rebuild(node, arguments))
    return new


def _spelled_out(node: Any) -> Any:
    if isinstance(node, MatrixElement):
        indices = [k + side if k.is_negative else k for k, side in zip(node.indices, node.parent.shape, strict=True)]
        return MatrixElement(node.parent, *indices) if tuple(indices) != tuple(node.indices) else node
    if isinstance(node, sp.Rel) and any(side in _INFINITIES for side in node.args):
        return node.func(*(side if side in _INFINITIES else 0 for side in node.args))  # every unknown is finite
    if isinstance(node, sp.UnevaluatedExpr):
        return node.args[0]
    if isinstance(node, sp.Derivative | sp.Subs) and isinstance(node.expr, sp.Expr):
        return node.doit()
    return node


def _namesakes(every: list[sp.Basic]) -> dict[Any, Any]:
    """Return one replacement for all symbols, or all functions, of one name. It has all that is declared of any."""
    groups: dict[tuple[Any, str], dict[Any, dict[str, bool]]] = {}
    shapes: dict[str, Any] = {}
    for node in every:
        if isinstance(node, sp.MatrixSymbol) and shapes.setdefault(node.name, node.shape) != node.shape:
            raise ArgumentError(f"two matrices of different shapes are called {node.name}")
        if isinstance(node, sp.Symbol | AppliedUndef | sp.Indexed):
            _require_real(node)
        if type(node) is sp.Symbol:
            groups.setdefault((sp.Symbol, node.name), {})[node] = declared(node)
        elif isinstance(node, AppliedUndef):
            groups.setdefault((sp.Function, node.name), {})[node.func] = declared(node)
    merged: dict[Any, Any] = {}
    for (kind, name), group in groups.items():
        if len(group) > 1:
            facts = {fact for own in group.values() for fact in own.items()}
            if not _may_be_real(facts):
                raise ArgumentError(f"two unknowns with conflicting assumptions are called {name}; rename one")
            merged |= dict.fromkeys(group, kind(name, **dict(facts)))
    return merged


def _require_real(unknown: Any) -> None:
    facts = declared(unknown)
    if facts.get("commutative") is False:
        raise ArgumentError(f"{unknown} does not commute, but every unknown must be real; use a matrix of symbols")
    if not _may_be_real(set(facts.items())) or (facts.get("complex") and not facts.get("real")):
        raise ArgumentError(f"{unknown} is declared complex or infinite, but every unknown must be a real number")


def _may_be_real(facts: set[tuple[str, bool]]) -> bool:
    facts = facts | {("real", True)}
    try:
        sp.Symbol("x", **dict(facts))
    except InconsistentAssumptions:
        return False
    return len(dict(facts)) == len(facts)


def _unlisted_needs(roots: list[Scalar]) -> Iterator[Given]:
    """Yield where a Piecewise or a logarithm with a base is defined. The notation never builds such forms."""
    for node in outside_branches(roots):
        if isinstance(node, sp.Piecewise):
            yield from _where_defined(node)
        elif isinstance(node, sp.log) and len(node.args) == 2:
            yield from (Given(node.args[1], ">"), Given(node.args[1] - 1, "!="))


def _where_defined(cases: sp.Piecewise) -> Iterator[Given]:
    """Yield the conditions under which some branch of a Piecewise is taken, and is neither infinite nor NaN."""
    indicator = _indicator(cases, {})
    if indicator == 1:
        return
    rows = [pair.args for pair in indicator.args]
    kept = [k for k, (value, _) in enumerate(rows) if value != 0]
    if len(kept) == 1 and rows[kept[0]][0] == 1:
        condition = sp.And(*(sp.Not(test) for _, test in rows[: kept[0]]), rows[kept[0]][1])
        if all(isinstance(test, sp.Rel) for test in sp.And.make_args(condition)):
            tests = sorted(sp.And.make_args(condition), key=sp.default_sort_key)
            yield from (Given(test.lhs - test.rhs, test.rel_op) for test in tests)
            return
    yield Given(indicator - 1, "==")


def _indicator(expr: Scalar, known: dict[sp.Basic, Scalar]) -> Scalar:
    """Return an expression that is 1 where the branches that `expr` takes are numbers, and 0 elsewhere."""
    if expr in known:
        return known[expr]
    if isinstance(expr, sp.Piecewise):
        rows = [(_indicator(value, known), test) for value, test in (pair.args for pair in expr.args)]
        rows += [] if rows[-1][1] is sp.true else [(sp.S.Zero, sp.true)]
        is_total = all(value == 1 for value, _ in rows)
        known[expr] = sp.S.One if is_total else call(sp.Piecewise, *(call(ExprCondPair, *row) for row in rows))
    else:
        known[expr] = sp.S.Zero if expr in _NO_NUMBER else sp.Mul(*(_indicator(part, known) for part in expr.args))
    return known[expr]
