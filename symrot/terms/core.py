"""The rows of the table that have signs rather than names: numbers, sums, products, powers, blocks and indices."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from functools import partial
from operator import mul
from typing import Any, NamedTuple

import sympy as sp

from .. import limits
from ..errors import LimitError
from ..geometry import algebra, quaternions
from ..geometry.scalars import branch, call
from ..geometry.values import (
    Matrix,
    Scalar,
    Value,
    column,
    entries,
    entrywise,
    is_matrix,
    is_quaternion,
    is_scalar,
    matrix,
    rows_of,
)
from .sets import GROUP_TRAITS, LINEAR_TRAITS, TANGENTS, common_traits, group_of, kept_by, lie_groups_shaped
from .sets.record import Closure
from .term import Operation, Term
from .types import (
    ORTHOGONAL,
    QUATERNION,
    R4,
    ROTATION,
    SCALAR,
    SKEW,
    TEXT,
    UNIT,
    Type,
    Z,
    matrix_type,
    type_of,
)

_KEPT_BY_PRODUCTS, _KEPT_BY_POWERS = kept_by(Closure.PRODUCTS), kept_by(Closure.POWERS)
_KEPT_BY_SUMS, _KEPT_BY_TRANSPOSES = LINEAR_TRAITS | Z.traits, kept_by(Closure.TRANSPOSES)
_STEPS_IN_A_PRODUCT = 3  # of two scalars, as `growth` counts them


class Decimal(NamedTuple):
    """One printed decimal. Two with the same digits may have been rounded from different numbers."""

    value: Fraction
    last_digit: Fraction
    where: str


def _row(name: str, gives: Any, formula: Any, **more: Any) -> Operation:
    return Operation(name, (), gives, formula, generic=True, **more)


_polynomial = partial(_row, polynomial=True)


def rational(value: Fraction) -> sp.Rational:
    return sp.Rational(value.numerator, value.denominator)


def _sum_type(_: None, *types: Type) -> Type:
    return types[0].bare.having(*common_traits(types, _KEPT_BY_SUMS))


def _product_type(_: None, *types: Type) -> Type:
    """Return the type of a product of any number of scalars, or of two values."""
    a, b = types[0], types[-1]
    if a.is_scalar:
        return SCALAR.having(*common_traits(types, Z.traits)) if b.is_scalar else b.keeping(*LINEAR_TRAITS)
    if a.is_quaternion:
        return QUATERNION.having(*common_traits(types, _KEPT_BY_PRODUCTS))
    if a.is_square and b.is_square:
        return a.bare.having(*common_traits(types, _KEPT_BY_PRODUCTS))
    result, traits = matrix_type(a.rows, b.cols), (a.traits | b.traits)
    return result.having(UNIT) if {ORTHOGONAL, UNIT} <= traits else result


def _product(_: Term | None, *factors: Value) -> Value:
    a, b = factors[0], factors[-1]
    if is_quaternion(a):
        return quaternions.hamilton(a, b)
    if is_matrix(a):
        _check_product(a, b)
        return algebra.product(a, b)
    if not is_scalar(b):
        return algebra.scaled(a, b)
    powers = [x if n == 1 else _scalar_power(None, x, sp.S(n)) for x, n in Counter(factors).items()]
    if sum(_bits(x) for x in powers) > 8 * limits.NUMBER_BITS:  # SymPy would multiply them out
        raise LimitError(f"this number is past the limit of {limits.NUMBER_BITS:,} bits")
    return sp.Mul(*powers)


def _check_product(A: Matrix, B: Matrix) -> None:
    """Refuse a product of matrices that would pass the limit on steps, before the seconds that building it takes."""
    if A.rows * A.cols * B.cols * _STEPS_IN_A_PRODUCT <= limits.STEPS:
        return
    left, right = ([sum(not x.is_Number for x in line) for line in rows_of(M)] for M in (algebra.transpose(A), B))
    if sum(map(mul, left, right)) * _STEPS_IN_A_PRODUCT > limits.STEPS:
        raise LimitError(f"the entries of this product take more than the limit of {limits.STEPS:,} steps")


def _bits(x: Scalar) -> int:
    coefficient = x.as_coeff_Mul(rational=True)[0]
    return max(abs(coefficient.p), coefficient.q).bit_length() - 1


def check_exponent(exponent: sp.Rational) -> None:
    if abs(exponent) > limits.EXPONENT or exponent.q > limits.EXPONENT:
        raise LimitError(f"this exponent is past the limit of {limits.EXPONENT}")


def _scalar_power(_: Term | None, base: Scalar, exponent: Scalar) -> Scalar:
    if exponent.is_Rational:
        check_exponent(exponent)
        if _bits(base) * abs(exponent) > 2 * limits.NUMBER_BITS:
            raise LimitError(f"this number is past the limit of {limits.NUMBER_BITS:,} bits")
    return call(sp.Pow, base, exponent)


def _repeated(term: Term, base: Value) -> Value:
    """Return a whole power of a matrix or quaternion, by repeated squaring."""
    result = sp.Quaternion(1) if is_quaternion(base) else algebra.identity(base.rows)
    for k, bit in enumerate(f"{term.data:b}"):
        result = _product(None, result, result) if k else result
        result = _product(None, result, base) if bit == "1" else result
    return result


def is_invertible(own: Type) -> bool:
    """Return whether a type shows that its values have an inverse, as they are in a group."""
    return not own.traits.isdisjoint(GROUP_TRAITS)


def _inverse(term: Term, value: Value) -> Value:
    if term.has(ORTHOGONAL):  # of any size
        return algebra.transpose(value)
    if group := group_of(term.type):
        return group.inverse(value)
    if is_scalar(value):
        return call(sp.Pow, value, sp.S.NegativeOne)
    if is_quaternion(value):
        return algebra.scaled(call(sp.Pow, algebra.dot(value, value), sp.S.NegativeOne), quaternions.conj(value))
    return algebra.scaled(call(sp.Pow, algebra.determinant(value), sp.S.NegativeOne), algebra.adjugate(value))


def _power_type(_: object, a: Type) -> Type:
    return a.keeping(*_KEPT_BY_POWERS)


def _transposed_type(_: None, a: Type) -> Type:
    return a._replace(rows=a.cols, cols=a.rows).keeping(*_KEPT_BY_TRANSPOSES)


def _identity_type(side: int) -> Type:
    """Return the type of I: a rotation, and a member of the first Lie group of its size."""
    own = matrix_type(side, side).having(ROTATION)
    groups = lie_groups_shaped(own)
    return own.having(*groups[0].type.traits) if groups else own


def _zero_type(own: Type, _: Type) -> Type:
    """Return the type of a zero. A square one is skew, and in the Lie algebra of the first group of its size."""
    if not own.is_square:
        return own
    groups = lie_groups_shaped(own)
    lie_algebra = TANGENTS[groups[0]].algebra if groups else None
    return own.having(SKEW, *lie_algebra.type.traits) if lie_algebra else own.having(SKEW)


def _blocks_type(across: int, *types: Type) -> Type:
    return matrix_type(sum(one.rows for one in types[::across]), sum(one.cols for one in types[:across]))


def _blocks(term: Term, *blocks: Value) -> Value:
    tables = [rows_of(block) if is_matrix(block) else [[block]] for block in blocks]
    bands = [tables[start : start + term.data] for start in range(0, len(tables), term.data)]
    return matrix([[x for part in line for x in part] for band in bands for line in zip(*band, strict=True)])


def _picked(term: Term, value: Value) -> Value:
    table, (rows, columns) = rows_of(value), term.data
    return matrix([[table[i][j] for j in columns] for i in rows])


def _parts(term: Term, q: Value) -> Value:
    w, *v = entries(q)
    return column([*v, w] if term.data else [w, *v])


def _from_parts(term: Term, vector: Value) -> Value:
    parts = entries(vector)
    return sp.Quaternion(*(parts[3:] + parts[:3] if term.data else parts))


def case_tests(term: Term, values: list[Value]) -> list[Any]:
    """Return the condition of each case. `values` has a value and two sides for each, and then the value otherwise."""
    return [
        call(sp.Rel.ValidRelationOperator[relation], *values[3 * k + 1 : 3 * k + 3])
        for k, relation in enumerate(term.data)
    ]


def _cases(term: Term, *values: Value) -> Value:
    result = values[-1]
    for k, test in reversed(list(enumerate(case_tests(term, list(values))))):
        result = entrywise(partial(branch, test), values[3 * k], result)
    return result


# Leaves. The entries of a member, and of a decimal under ≈, depend on the reading, so `entries` has them.
NUMBER = _polynomial("number", lambda x: Z if x.denominator == 1 else SCALAR, lambda term: rational(term.data))
DECIMAL = _polynomial("decimal", SCALAR, lambda term: rational(term.data.value))
PI = _polynomial("pi", SCALAR, lambda _: sp.pi)
SYMBOL = _polynomial("symbol", SCALAR, lambda term: sp.Symbol(term.data))
MEMBER = _polynomial("member", lambda member: member.type, lambda term: term.data.standard_value())
STRING = _polynomial("text", TEXT, lambda term: term.data)
VALUE = _polynomial("value", type_of, lambda term: term.data)  # a SymPy value from Python
IDENTITY = _polynomial("I", _identity_type, lambda term: algebra.identity(term.data))

FILLED = _polynomial(  # a zero of the type that is its data
    "filled",
    _zero_type,
    lambda term, x: (
        sp.Quaternion(x, x, x, x) if term.data.is_quaternion else matrix([[x] * term.data.cols] * term.data.rows)
    ),
)
ADD = _polynomial("+", _sum_type, lambda _, *values: entrywise(sp.Add, *values))
MULTIPLY = _polynomial("*", _product_type, _product, linear="each")
POWER = _row("^", SCALAR, _scalar_power)
REPEAT = _polynomial("^n", _power_type, _repeated)  # a matrix or quaternion to the power n ≥ 0
INVERSE = _row("^-1", _power_type, _inverse)
TRANSPOSE = _polynomial("^T", _transposed_type, lambda _, value: algebra.transpose(value), linear="all")
BLOCKS = _polynomial("blocks", _blocks_type, _blocks, linear="all")  # row by row, with the number in a row as its data
PICK = _polynomial(
    "index", lambda at, _: matrix_type(*map(len, at)), _picked, linear="all"
)  # rows and columns, counted from 0
PARTS = _polynomial(
    "parts", lambda _, q: R4.having(*q.traits), _parts, linear="all"
)  # its data: whether the scalar is last
FROM_PARTS = _polynomial("from parts", lambda _, v: QUATERNION.having(*v.traits), _from_parts, linear="all")
SQUARED_LENGTH = _polynomial("squared length", SCALAR, lambda _, x: algebra.dot(x, x))
CASES = _row("cases", lambda _, *types: types[0].bare, _cases)
