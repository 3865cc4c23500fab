"""Signs that only vectors and matrices need, on names that are scalars only because they were not declared."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...errors import NotationError
from ...notation import tree
from ...notation.tree import Node
from .context import Context

_MATRIX_PRODUCT = re.compile(r"@|\b(matmul|dot|mm)\(")
_INVERSE = re.compile(r"([\w.]+\.)?inv(erse)?\(|.*\.inv(erse)?\(\)$")
_OPERATORS = (tree.Chain, tree.Unary, tree.Power)


def refuse_undeclared_arrays(statement: tree.Statement, context: Context) -> tree.Statement:
    """Return the statement, unless it has `A @ B`, `a × b`, `A^T` or `inv(A)` of undeclared names."""
    for node in (
        node for formula in tree.formulas(statement) for node in formula.walk() if isinstance(node, _OPERATORS)
    ):
        for sign, name in _misused(node, context):
            example = "SO3" if name.name[0] == "R" else "Mat3" if name.name[0].isupper() else "R3"
            advice = f"declare it, as with `let {name.name} in {example}`, or with `let {name.name} in R` for a number"
            problem = f"{sign} is for vectors and matrices, but {name.name} is a scalar unless you say otherwise"
            raise NotationError(f"{problem}; {advice}", name.place)
    return statement


def _misused(node: Node, context: Context) -> Iterator[tuple[str, tree.Name]]:
    """Yield each undeclared name that a node treats as no scalar, with the sign that does so."""
    if isinstance(node, tree.Chain) and node.operators[0] in "×·":
        yield from ((node.operators[0], name) for name in _in_vector_product(node, context))
    elif isinstance(node, tree.Chain) and node.operators[0] in "*/" and _MATRIX_PRODUCT.search(node.place.source):
        yield from (("the matrix product", name) for name in _beside_at(node, context))
    elif isinstance(node, tree.Unary) and node.operator == "T" and "T" not in context.names:
        yield from (("the transpose", name) for name in _undeclared(node.parts[0], context))
    elif isinstance(node, tree.Power) and _INVERSE.match(node.place.source):
        yield from (("inv", name) for name in _undeclared(node.parts[0], context) if name.name[0].isupper())


def _in_vector_product(chain: tree.Chain, context: Context) -> list[tree.Name]:
    """Return the undeclared names in a × or · whose every factor may be a vector.

    The × of `2 × a × b` is plainly that of numbers, and so is a dot with no norm in sight.
    """
    if chain.operators[0] == "·" and not any(isinstance(x, tree.Call) and x.name == "norm" for x in context.nodes):
        return []
    names = [_undeclared(factor, context) for factor in chain.parts]
    for factor, own in zip(chain.parts, names, strict=True):
        may_be_vector = own or (chain.operators[0] == "×" and (term := context.term(factor)) and term.type.is_vector)
        if not may_be_vector:
            return []
    return [name for own in names for name in own]


def _beside_at(chain: tree.Chain, context: Context) -> Iterator[tree.Name]:
    """Yield the undeclared names in the operands of each @, which are taken to be the products on each side of it."""
    runs = [[chain.parts[0]]]
    for factor in chain.parts[1:]:
        between = chain.place.text[runs[-1][-1].place.end : factor.place.start]
        if _MATRIX_PRODUCT.search(between) or "," in between:  # as in np.matmul(A, B)
            runs.append([])
        runs[-1].append(factor)
    for run in runs if len(runs) > 1 else ():
        yield from _undeclared(tree.chain(run, ["*"] * (len(run) - 1)), context)


def _undeclared(node: Node, context: Context) -> list[tree.Name]:
    """Return the free names that could make a scalar into a vector or matrix, the capitals first."""
    names = [name for name in _outermost_names(node) if context.is_free(name.name)]
    term = context.term(node) if names else None
    if not term or not term.type.is_scalar or any(context.array_type(x.name) for x in _outermost_names(node)):
        return []
    return sorted(names, key=lambda name: (not name.name[0].isupper(), -name.place.start))


def _outermost_names(node: Node) -> Iterator[tree.Name]:
    """Yield those that stand in no call, exponent or divisor. A small letter with a power is a number."""
    if isinstance(node, tree.Name):
        yield node
    elif isinstance(node, tree.Power):
        yield from (name for name in _outermost_names(node.parts[0]) if name.name[0].isupper())
    elif isinstance(node, tree.Chain):
        for operator, part in zip(("*", *node.operators), node.parts, strict=True):
            yield from _outermost_names(part) if operator != "/" else ()
    elif isinstance(node, tree.Group) or (isinstance(node, tree.Unary) and node.operator != "°"):
        yield from _outermost_names(node.parts[0])
