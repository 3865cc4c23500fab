"""An expression as a product of factors, each with a name and a matrix."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from ...algebra.entries.closed_form import closed_form
from ...errors import ArgumentError, LimitError
from ...geometry import algebra
from ...geometry.euler import axes_of
from ...geometry.given import Given
from ...geometry.quaternions import rot
from ...geometry.transforms import affine
from ...geometry.values import Matrix, Value, as_value, describe, is_matrix, is_quaternion, is_scalar, symbols_in
from ...notation import tree
from ...terms import core
from ...terms.calculus.derivatives import DERIVATIVES
from ...terms.members import Convention
from ...terms.scope import Definition, Scope
from ...terms.symbols import has_hidden_coordinates
from ...terms.term import Term, subterms
from ..layout.widths import width
from .typography import Typesetter

_MOST_FACTORS = 40
_NO_TRANSFORMS = ("+", "hat", "adjoint", "left_jacobian", "right_jacobian")
_LONG_LABEL = 7.5  # ems


@dataclass
class Factor:
    label: str
    matrix: Matrix
    written: str = ""  # what the label stands for, if it is only a short name
    kind: str = ""  # the function that makes it, such as "Rz" or "rot", whether or not it is transposed


@dataclass
class Composition:
    """A product of square `factors` of one size. `vector` is what they are applied to, if anything."""

    label: str
    factors: list[Factor]
    order: list[sp.Symbol]
    name: str = ""
    vector: Factor | None = None
    givens: list[Given] = field(default_factory=list)
    convention: Convention = field(default_factory=Convention)
    value: Matrix | None = None  # the product as it was given, which may be defined where its closed form is not
    node: tree.Node | None = None  # the text that it came from

    @property
    def matrix(self) -> Matrix:
        return algebra.product(*(factor.matrix for factor in self.factors))


def from_text(typeset: Typesetter, node: tree.Node) -> Composition:
    program, scope = typeset.program, typeset.program.scope
    whole = program.evaluate(node)
    if is_scalar(whole.value):
        raise ArgumentError("expected a product of matrices, such as Rz(a)*Ry(b), not a scalar", node.place)
    if has_hidden_coordinates(whole.value):
        raise ArgumentError(
            "a rotation that is only declared has no closed form; give it by angles or a quaternion", node.place
        )
    givens = program.givens(node)
    name, body, where = "", node, scope
    if isinstance(node, tree.Name) and isinstance(meaning := scope.names.get(node.name), Definition):
        name, body, where = typeset.tree(node), meaning.body, meaning.scope
    write = typeset.writer(where)
    parts = [(write.factor(part), program.evaluate(part, where).value) for part in _factors(body, where)]
    if is_quaternion(whole.value):
        parts = [(write.bare(tree.Call(node.place, (body,), "rot", True)), rot(whole.value))]
    elif not _is_product([value for _, value in parts]) or scope.convention.row_vectors != where.convention.row_vectors:
        parts = [(write.factor(body), whole.value)]
    composition = _composed(parts, program.order, givens, where.convention)
    composition.label, composition.name = parts[0][0] if is_quaternion(whole.value) else write.bare(body), name
    factors = [*composition.factors, *filter(None, [composition.vector])]
    pieces = list(_factors(body, where))
    for factor, piece in zip(factors, pieces if len(pieces) == len(factors) else [body], strict=True):
        factor.kind = "rot" if is_quaternion(whole.value) else _maker(program.term(piece, where)).op.name
    composition.node = tree.Call(node.place, (node,), "rot", True) if is_quaternion(whole.value) else node
    composition.value = whole.value if is_matrix(whole.value) else None
    return composition


def _maker(term: Term) -> Term:
    return _maker(term.args[0]) if term.op in (core.TRANSPOSE, core.INVERSE) or term.op.demands else term


def is_composition(term: Term) -> bool:
    """Return whether it is a product of transforms that are given by their parameters, perhaps with a vector last."""
    parts = list(subterms(term))
    if any(x.op in DERIVATIVES or x.op.branches or (x.op is core.MEMBER and x.type.is_square) for x in parts):
        return False
    if term.type.is_quaternion:
        return term.op.name in ("quat", "euler_quat", "qexp") or term.op is core.MEMBER
    factors = subterms(term, into=lambda x: x.op in (core.MULTIPLY, core.REPEAT) or _maker(x) is not x)
    squares = [_maker(x) for x in factors if x.type.is_square and x.op not in (core.MULTIPLY, core.REPEAT)]
    makers = [x for x in squares if x.op not in (core.MULTIPLY, core.REPEAT)]
    return term.type.is_matrix and bool(makers) and not any(x.op.name in _NO_TRANSFORMS for x in makers)


def from_values(values: Any) -> Composition:
    """Return the composition of one SymPy matrix, or of a list of the factors."""
    listed = isinstance(values, list | tuple) and values and all(map(is_matrix, values))
    matrices = [rot(v) if is_quaternion(v) else v for v in map(as_value, values if listed else [values])]
    if not _is_product(matrices) or is_scalar(matrices[0]):
        raise ArgumentError(
            f"expected square matrices that can be multiplied, not {', '.join(map(describe, matrices))}"
        )
    parts = [(f"A_{{{k}}}" if listed else "A", value) for k, value in enumerate(matrices, 1)]
    return _composed(parts, symbols_in(*matrices) if listed else [], [], Convention())


def _factors(node: tree.Node, scope: Scope) -> Iterator[tree.Node]:
    if isinstance(node, tree.Group) or (isinstance(node, tree.Chain) and set(node.operators) == {"*"}):
        for operand in node.operands:
            yield from _factors(operand, scope)
    elif isinstance(node, tree.Call) and node.name == "euler" not in scope.names and scope.convention == Convention():
        order, *angles = node.operands
        assert isinstance(order, tree.Text)
        turns = [
            tree.Call(node.place, (a,), "R" + "xyz"[k], True) for k, a in zip(axes_of(order.text), angles, strict=True)
        ]
        yield from turns if order.text.isupper() else turns[::-1]
    else:
        yield node


def _is_product(values: list[Value]) -> bool:
    square = [is_scalar(v) or (is_matrix(v) and v.rows == v.cols) for v in values]
    sides = {v.rows for v in values if is_matrix(v)}
    ends_well = square[-1] or (len(values) > 1 and is_matrix(values[-1]) and values[-1].cols == 1)
    scalars_fit = 4 not in sides or not any(map(is_scalar, values))
    return all(square[:-1]) and ends_well and scalars_fit and (len(sides) == 1 or sides == {3, 4})


def _composed(
    parts: list[tuple[str, Value]], order: list[sp.Symbol], givens: list[Given], convention: Convention
) -> Composition:
    if len(parts) > _MOST_FACTORS:
        raise LimitError(f"a derivation may have at most {_MOST_FACTORS} factors")
    if not _is_product([value for _, value in parts]):
        raise ArgumentError(
            f"expected a product of square matrices, perhaps with a vector last, not {describe(parts[0][1])}"
        )
    side = max(value.rows for _, value in parts if is_matrix(value))
    factors = []
    for label, value in parts:
        if is_scalar(value):
            label, value = f"{label} I", algebra.diagonal([value] * side)
        factors.append(
            Factor(label, closed_form(affine(value) if value.shape == (3, 3) and side == 4 else value, givens))
        )
    vector = factors.pop() if factors[-1].matrix.cols == 1 else None
    label = r" \, ".join(factor.label for factor in [*factors, vector] if factor)
    if len(factors) > 1 and any(r"\begin" in f.label or width(f.label) > _LONG_LABEL for f in factors):
        factors = [Factor(f"A_{{{k}}}", factor.matrix, factor.label) for k, factor in enumerate(factors, 1)]
    return Composition(label, factors, order, "", vector, givens, convention)
