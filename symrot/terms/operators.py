"""Building terms with the operators: which types each takes, and what a term stands for beside another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import prod
from typing import TypeAlias

from .. import limits
from ..errors import ArgumentError, LimitError
from ..geometry.values import Value
from . import core
from .members import Convention
from .table import OPERATIONS
from .term import Term, subterms
from .types import R3, SCALAR, Type, matrix_type

STANDARD = Convention()


@dataclass(frozen=True)
class Identity:
    """A multiple of I, before its size is known."""

    factor: Term

    def sized(self, side: int) -> Term:
        return scaled(self.factor, identity(side)) if side > 1 else self.factor


Operand: TypeAlias = Term | Identity


def number(value: int | Fraction) -> Term:
    return Term(core.NUMBER, data=value if isinstance(value, Fraction) else Fraction(value))


ZERO, ONE, MINUS_ONE, PI = number(0), number(1), number(-1), Term(core.PI)


def symbol(name: str) -> Term:
    return Term(core.SYMBOL, data=name)


def from_value(value: Value) -> Term:
    return Term(core.VALUE, data=value)


def identity(side: int) -> Term:
    return Term(core.IDENTITY, data=side)


def zero(of: Type, written: Term = ZERO) -> Term:
    return written if of.is_scalar else Term(core.FILLED, written, data=of.bare)


def apply(key: str, *arguments: Term) -> Term:
    """Return one row of the table applied to arguments that have its types."""
    return Term(OPERATIONS[key], *arguments)


def concrete(operand: Operand) -> Term:
    """Return the operand as a term. With nothing to fit, I is 3×3."""
    return operand.sized(3) if isinstance(operand, Identity) else operand


def is_zero(operand: Operand) -> bool:
    """Return whether it is a scalar that is written as zero, and so may stand for a zero of any shape."""
    if isinstance(operand, Identity) or not operand.type.is_scalar:
        return False
    if operand.op is core.MULTIPLY:
        return any(argument.op is not core.MULTIPLY and is_zero(argument) for argument in operand.args)
    if operand.op is core.VALUE:
        return bool(operand.data.is_Number and operand.data.is_zero)
    return operand is ZERO or (operand.op is core.DECIMAL and not operand.data.value)


def scaled(factor: Term, term: Term) -> Term:
    if ONE in (factor, term):
        return term if factor is ONE else factor
    if factor is MINUS_ONE and term.op is core.NUMBER:
        return number(-term.data)
    return Term(core.MULTIPLY, factor, term)


def times(*factors: Term) -> Term:
    """Return the product of factors whose shapes fit."""
    return concrete(reduce(multiply, factors[1:], factors[0]))  # type: ignore[arg-type]


def difference(a: Term, b: Term) -> Term:
    return Term(core.ADD, a, scaled(MINUS_ONE, b))


def constant(term: Term) -> Fraction | None:
    """Return the value of a term that is arithmetic on numbers and not too large, or else None."""
    if term.op is core.NUMBER or term.op is core.DECIMAL:
        return term.data if term.op is core.NUMBER else term.data.value
    values: dict[Term, Fraction] = {}
    for part in subterms(term):
        value = _rational_result(part, [values[argument] for argument in part.args])
        if value is None or _bits(value) > limits.NUMBER_BITS:
            return None
        values[part] = value
    return values[term]


def _rational_result(term: Term, x: list[Fraction]) -> Fraction | None:
    """Return the last operation of a term on rational arguments, or None if that is no rational arithmetic."""
    if term.op is core.NUMBER or term.op is core.DECIMAL:
        return constant(term)
    if term.op is core.ADD or term.op is core.MULTIPLY:
        return Fraction(sum(x) if term.op is core.ADD else prod(x))
    if term.op is core.INVERSE and x[0]:
        return 1 / x[0]
    if term.op is core.POWER and x[0] == 1:
        return x[0]
    if term.op is core.POWER and x[1].denominator == 1 and x[0] and _bits(x[0]) * abs(x[1]) < limits.NUMBER_BITS:
        return x[0] ** int(x[1])
    return None


def has_decimal(term: Term) -> bool:
    """Return whether ≈ may read a term as another number than `constant` gives."""
    return any(part.op is core.DECIMAL for part in subterms(term))


def whole(term: Term) -> int | None:
    """Return the value of an exponent, an index or an order if it is a whole number, or else None."""
    value = constant(term)
    return int(value) if value is not None and value.denominator == 1 else None


def _bits(x: Fraction) -> int:
    return max(abs(x.numerator), x.denominator).bit_length()


def negated(operand: Operand) -> Operand:
    return multiply(MINUS_ONE, operand)


def transposed(term: Term) -> Term:
    if term.type.is_quaternion:
        raise ArgumentError("a quaternion has no transpose; write conj(q), or dot(p, q)")
    if not term.type.is_matrix:
        return term
    return term.args[0] if term.op is core.TRANSPOSE else Term(core.TRANSPOSE, term)


def as_column(term: Term, convention: Convention = STANDARD) -> Term:
    """Return a vector as a column, or the parts of a quaternion in the order in which the convention writes them."""
    if term.type.is_quaternion:
        return Term(core.PARTS, term, data=convention.scalar_last)
    return transposed(term) if term.type.rows == 1 else term


def from_parts(vector: Term, convention: Convention) -> Term:
    return Term(core.FROM_PARTS, as_column(vector), data=convention.scalar_last)


def _beside_quaternion(term: Term) -> Term:
    """Return a scalar as a real quaternion, a 3-vector as a pure one, and anything else as it is."""
    if term.type.is_scalar:
        return apply("quat", term, zero(R3))
    return apply("quat", ZERO, as_column(term)) if term.type.shape in ((3, 1), (1, 3)) else term


def _fitted(a: Operand, b: Type) -> Term:
    """Return `a` as it is read beside a value of the type `b` in a sum."""
    if isinstance(a, Identity):
        return a.sized(b.rows if b.is_square else 3)
    return _beside_quaternion(a) if b.is_quaternion else a


def comparable(a: Operand, b: Operand, convention: Convention = STANDARD) -> tuple[Term, Term]:
    """Return the two sides of a claim in one shape."""

    def widened(one: Operand, other: Type) -> Term:
        if isinstance(one, Term):
            if is_zero(one):
                return zero(other, one)
            if one.type.shape == (3, 3) and other.shape == (4, 4):
                return apply("affine/linear", one)
            if other.is_quaternion and one.type.shape in ((4, 1), (1, 4)):
                return from_parts(one, convention)
        return _fitted(one, other)

    left, right = widened(a, concrete(b).type), widened(b, concrete(a).type)
    if left.type.bare != right.type.bare:
        raise ArgumentError(f"cannot compare {left.type} with {right.type}")
    return left, right


def total(operands: Sequence[Operand]) -> Operand:
    """Return the sum of some operands, which must have one shape."""
    types = [operand.type for operand in operands if isinstance(operand, Term)]
    if not types:
        return Identity(Term(core.ADD, *(operand.factor for operand in operands if isinstance(operand, Identity))))
    model = max(types, key=lambda one: (one.is_quaternion, one.is_matrix))
    first, *rest = (_fitted(operand, model) for operand in operands)
    for term in rest:
        if term.type.bare != first.type.bare:
            has_scalar = SCALAR in (term.type.bare, first.type.bare)
            advice = "; write s*I for a multiple of the identity" if has_scalar else ""
            raise ArgumentError(f"cannot add {first.type} and {term.type}{advice}")
    return Term(core.ADD, first, *rest)


def multiply(a: Operand, b: Operand, convention: Convention = STANDARD) -> Operand:
    """Return the product of two operands, as the notation's `*` means it."""
    if isinstance(b, Identity):
        a, b = b, a
    if isinstance(a, Identity):
        if isinstance(b, Identity) or b.type.is_scalar:
            return Identity(scaled(b.factor if isinstance(b, Identity) else b, a.factor))
        return scaled(a.factor, b)
    assert isinstance(b, Term)
    if a.type.is_scalar or b.type.is_scalar:
        return scaled(a, b) if a.type.is_scalar else scaled(b, a)
    if b.type.is_quaternion and a.type.shape == (4, 4):
        b = as_column(b, convention)
    elif a.type.is_quaternion and b.type.shape == (4, 4) and convention.row_vectors:
        a = transposed(as_column(a, convention))
    if a.type.is_quaternion or b.type.is_quaternion:
        return _quaternion_product(a, b, convention)
    return _matrix_product(a, b, convention)


def _quaternion_product(a: Term, b: Term, convention: Convention) -> Term:
    p, q = _beside_quaternion(a), _beside_quaternion(b)
    if not (p.type.is_quaternion and q.type.is_quaternion):
        raise ArgumentError(f"cannot multiply {a.type} by {b.type}; rot(q) is the matrix of q")
    return Term(core.MULTIPLY, q, p) if convention.jpl else Term(core.MULTIPLY, p, q)


def _matrix_product(a: Term, b: Term, convention: Convention) -> Term:
    """Return the product of two matrices. Beside four rows or columns, a 3×3 matrix stands for its homogeneous form."""
    if a.type.shape == (3, 3) and b.type.rows == 4:
        a = apply("affine/linear", a)
    elif b.type.shape == (3, 3) and a.type.cols == 4:
        b = apply("affine/linear", b)
    if a.type.cols != b.type.rows:
        advice = {
            ((4, 4), (3, 1)): "; write point(v) or direction(v)",
            ((3, 1), (3, 1)): "; write dot(u, v), cross(u, v) or u*v^T",
        }.get((a.type.shape, b.type.shape), "")
        raise ArgumentError(f"cannot multiply {a.type} by {b.type}{advice}")
    if convention.row_vectors and a.op is b.op is core.TRANSPOSE:  # so that a product of motions is known to be one
        return transposed(Term(core.MULTIPLY, b.args[0], a.args[0]))
    return Term(core.MULTIPLY, a, b)


def inverse(term: Term) -> Term:
    if term.type.is_matrix and not term.type.is_square:
        raise ArgumentError(f"{term.type} has no inverse")
    if term.op is core.TRANSPOSE:
        return transposed(inverse(term.args[0]))
    return Term(core.INVERSE, term)


def whole_power(base: Term, n: int) -> Term:
    """Return a whole power of a square matrix or a quaternion."""
    if base.type.is_matrix and not base.type.is_square:
        raise ArgumentError(f"{base.type} has no powers")
    base = inverse(base) if n < 0 else base
    return base if abs(n) == 1 else Term(core.REPEAT, base, data=abs(n))


def side_by_side(parts: list[Term]) -> Term:
    return Term(core.BLOCKS, *parts, data=len(parts)) if len(parts) > 1 else parts[0]


def stacked(parts: Sequence[Term]) -> Term:
    return parts[0] if len(parts) == 1 else Term(core.BLOCKS, *parts, data=1)


def _block_sizes(rows: list[list[Operand]]) -> tuple[dict[int, int], dict[int, int]]:
    """Return the height of each row of blocks and the width of each column, where some block fixes it."""
    heights: dict[int, int] = {}
    widths: dict[int, int] = {}
    cells = [(i, j, block) for i, row in enumerate(rows) for j, block in enumerate(row)]
    for i, j, block in cells:
        if isinstance(block, Term) and not is_zero(block):
            if block.type.is_quaternion:
                raise ArgumentError("a quaternion cannot be an entry of a matrix")
            if (heights.setdefault(i, block.type.rows), widths.setdefault(j, block.type.cols)) != block.type.shape:
                raise ArgumentError(f"{block.type} does not fit in row {i + 1}, column {j + 1} of this matrix")
    for i, j, block in cells:
        if isinstance(block, Identity):
            side = heights.get(i) or widths.get(j) or 3
            if heights.setdefault(i, side) != widths.setdefault(j, side):
                raise ArgumentError(f"I does not fit in row {i + 1}, column {j + 1} of this matrix")
    return heights, widths


def blocks(rows: list[list[Operand]]) -> Term:
    """Return a matrix of scalars and blocks, in which `0` and `I` take the size that fits."""
    if len({len(row) for row in rows}) > 1:
        raise ArgumentError("the rows of a matrix must have the same length")
    heights, widths = _block_sizes(rows)
    cells = [(i, j, block) for i, row in enumerate(rows) for j, block in enumerate(row)]

    def sized(block: Operand, shape: Type) -> Term:
        if isinstance(block, Identity):
            return block.sized(shape.rows)
        return zero(shape, block) if is_zero(block) else block

    parts = [sized(block, matrix_type(heights.get(i, 1), widths.get(j, 1))) for i, j, block in cells]
    result = Term(core.BLOCKS, *parts, data=len(rows[0])) if len(parts) > 1 else parts[0]
    if max(result.type.shape) > limits.MATRIX_SIDE:
        raise LimitError(f"a matrix may have at most {limits.MATRIX_SIDE} rows and columns")
    if rows[1:] == [[ZERO, ONE]] and (parts[0].type.shape, parts[1].type.shape) == ((3, 3), (3, 1)):
        return apply("affine", *parts[:2])
    return result


def picked(term: Term, rows: Sequence[int], columns: Sequence[int]) -> Term:
    """Return the entries in some rows and columns, which are counted from 0."""
    return Term(core.PICK, term, data=(tuple(rows), tuple(columns)))
