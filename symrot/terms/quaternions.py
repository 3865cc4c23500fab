"""Documents pass freely between a quaternion and the list of its parts. This lets each stand where only the other fits.

A pair of a scalar and a vector shows its own order. Four scalars are in the order of the convention.
"""

from __future__ import annotations

from ..notation import tree
from . import core
from .members import Convention
from .operators import (
    ONE,
    ZERO,
    Identity,
    Operand,
    apply,
    as_column,
    blocks,
    from_parts,
    is_zero,
    scaled,
    transposed,
    zero,
)
from .term import Term
from .types import R3

OF_QUATERNIONS = ("conj", "scalar_part", "vec", "rot")


def _is_list(operand: Operand) -> bool:
    return isinstance(operand, Term) and operand.type.is_vector and operand.type.size == 4


def _is_quaternion(operand: Operand) -> bool:
    return isinstance(operand, Term) and operand.type.is_quaternion


def _from_pair(term: Term) -> Term | None:
    """Return the quaternion of [s, v], [v, s] or [s, 0], or of a sum or multiple of those; or else None."""
    if term.op is core.TRANSPOSE:
        return _from_pair(term.args[0])
    if term.op is core.MULTIPLY and len(term.args) == 2 and term.args[0].type.is_scalar:
        inner = _from_pair(term.args[1])
        return inner and scaled(term.args[0], inner)
    if term.op is core.ADD:
        parts = [part for part in map(_from_pair, term.args) if part]
        return Term(core.ADD, *parts) if len(parts) == len(term.args) else None
    if term.op is not core.BLOCKS or len(term.args) != 2 or not term.type.is_vector:
        return None
    scalar, vector = sorted(term.args, key=lambda part: part.type.size)
    if not scalar.type.is_scalar or not (is_zero(vector) or vector.type.size == 3):
        return None
    return apply("quat", scalar, zero(R3) if is_zero(vector) else as_column(vector))


def _is_pure(term: Term) -> bool:
    """Return whether it is written as a sum of multiples of i, j and k."""
    if not term.type.is_quaternion:
        return False
    parts = [part for part in term.args if part.type.is_quaternion]
    if term.op is core.ADD or (term.op is core.MULTIPLY and len(parts) == 1):
        return all(map(_is_pure, parts))
    return term.op.name == "quat" and is_zero(term.args[0])


def turn(exponent: Term) -> Term | None:
    """Return e^{iθ} as cos θ + i sin θ, which needs no root for the length of iθ; or None for another exponent."""
    angle = ONE
    while exponent.op is core.MULTIPLY and len(exponent.args) == 2 and exponent.args[0].type.is_scalar:
        angle, exponent = scaled(exponent.args[0], angle), exponent.args[1]
    if exponent.op.name != "quat" or not _is_pure(exponent):
        return None
    axis = exponent.args[1]
    if axis.op is not core.BLOCKS or [part for part in axis.args if part is not ZERO] != [ONE]:
        return None
    return apply("quat", apply("cos", angle), scaled(apply("sin", angle), axis))


def are_multiplied(node: tree.Chain) -> bool:
    """Return whether its × is the product of quaternions: a factor has the letter q or z, or is a sum."""
    parts = list(node.walk())
    has_sum = any(isinstance(x, tree.Chain) and x.operators[0] in "+-" for x in parts)
    return has_sum or any(isinstance(x, tree.Name) and x.name[0] in "qQz" for x in parts)


def crossed(a: Operand, b: Operand) -> Term | None:
    """Return the cross product of the vector parts of two quaternions as a pure one, or None for other operands."""
    if not (isinstance(a, Term) and isinstance(b, Term) and a.type.is_quaternion and b.type.is_quaternion):
        return None
    return apply("quat", ZERO, apply("cross", apply("vec", a), apply("vec", b)))


def as_quaternion(term: Term, convention: Convention) -> Term:
    """Return the quaternion whose parts a term lists, or else the term itself."""
    return _from_pair(term) or (from_parts(term, convention) if _is_list(term) else term)


def alike(operands: list[Operand], convention: Convention) -> list[Operand]:
    """Return the terms of a sum or the sides of a claim. Beside a quaternion, a list is one, and a bold 1 is 1."""
    if all(_is_list(x) and isinstance(x, Term) and _from_pair(x) for x in operands):  # some may be rows
        return [as_column(x) for x in operands if isinstance(x, Term)]
    if not any(map(_is_quaternion, operands)):
        return operands
    return [x.factor if isinstance(x, Identity) else as_quaternion(x, convention) for x in operands]


def factors(a: Operand, b: Operand, convention: Convention) -> tuple[Operand, Operand]:
    """Return two factors in forms that can be multiplied, where there are such forms.

    Lists that have no matrix product are quaternions. After a matrix with four columns, a quaternion is a list.
    """
    if isinstance(a, Identity) or isinstance(b, Identity) or a.type.is_scalar or b.type.is_scalar:
        return a, b
    if a.type.is_matrix and a.type.cols == 4 and b.type.is_quaternion and not _from_pair(a):
        return a, as_column(b, convention)
    if a.type.is_quaternion and b.type.shape == (1, 4) and b.op is core.TRANSPOSE and b.args[0].op is core.PARTS:
        return as_column(a, convention), b
    if a.type.is_matrix and b.type.is_matrix and a.type.cols == b.type.rows:
        return a, b
    if all(x.type.is_quaternion or (x.type.is_vector and x.type.size in (3, 4)) for x in (a, b)):
        return as_quaternion(a, convention), as_quaternion(b, convention)
    return a, b


def pair(rows: list[list[Operand]]) -> Term | None:
    """Return a scalar and a 3-vector end to end, as in [s, vᵀ]ᵀ or a row with a column in it; or else None."""
    cells = [cell for row in rows for cell in row]
    terms = [apply("vec", x) if _is_pure(x) else x for x in cells if isinstance(x, Term)]
    if len(cells) != 2 or sorted(x.type.size for x in terms) != [1, 3]:
        return None
    column = blocks([[x if x.type.is_scalar else as_column(x)] for x in terms])
    return transposed(column) if len(rows) == 1 and any(x.type.cols == 3 for x in terms) else column
