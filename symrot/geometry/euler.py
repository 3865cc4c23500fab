"""The 24 Euler conventions, to a matrix and back."""

from __future__ import annotations

from itertools import product as tuples
from typing import Any

import sympy as sp

from ..errors import ArgumentError
from .algebra import product, transpose
from .scalars import atan2, branch, is_zero, sqrt
from .transforms import linear_part, turn
from .values import Matrix, Scalar, as_scalar, column, rows_of

INTRINSIC = tuple(a + b + c for a, b, c in tuples("XYZ", repeat=3) if a != b != c)
ORDERS = INTRINSIC + tuple(order.lower() for order in INTRINSIC)


def axes_of(order: Any) -> list[int]:
    if not isinstance(order, str):
        raise ArgumentError('an Euler order is text, such as "ZYX"')
    if order not in ORDERS:
        if order.upper() in ORDERS:
            advice = f'write "{order.upper()}" for intrinsic turns or "{order.lower()}" for extrinsic ones'
        else:
            advice = 'give three axes with no two neighbours alike, such as "ZYX" (intrinsic) or "xyz" (extrinsic)'
        raise ArgumentError(f'unknown Euler order "{order[:20]}": {advice}')
    return ["XYZ".index(letter) for letter in order.upper()]


def turns_of(order: str, *angles: Any) -> list[tuple[int, Scalar]]:
    """Return the axis and the angle of each factor of an Euler rotation, from left to right."""
    turns = list(zip(axes_of(order), map(as_scalar, angles), strict=True))
    return turns if order.isupper() else turns[::-1]


def euler(order: str, a: Any, b: Any, c: Any) -> Matrix:
    """Return the rotation matrix with these Euler angles.

    Upper case is intrinsic: "ZYX" is Rz(a)·Ry(b)·Rx(c). Lower case is extrinsic: "xyz" is Rz(c)·Ry(b)·Rx(a).

    >>> a, b, c = sp.symbols("a b c")
    >>> euler("ZYX", a, b, c)[2, 0]
    -sin(b)
    """
    return product(*(turn(axis, angle) for axis, angle in turns_of(order, a, b, c)))


def to_euler(R: Any, order: str) -> Matrix:
    """Return the three Euler angles of a rotation matrix, as a column.

    The first and last lie in [-π, π]. The middle one lies in [-π/2, π/2], or in [0, π] where the first and last axes
    are the same. At a gimbal lock the last is 0. The first is read after the last has been undone, so the angles give
    the matrix back to rounding even beside a lock, where each alone is ill-conditioned.

    >>> list(to_euler(euler("ZYX", sp.pi / 3, -sp.pi / 2, sp.pi / 6), "ZYX"))
    [pi/2, -pi/2, 0]
    """
    i, j, k = axes_of(order)
    m = 3 - i - j
    hand = 1 if (j - i) % 3 == 1 else -1
    R = linear_part(R)
    if order.islower():  # the transpose is the intrinsic product with negated angles, which is its mirror image
        R, hand = transpose(R), -hand
    r = rows_of(R)
    x, y = (r[i][m] * hand, r[i][j]) if i == k else (r[i][i], -hand * r[i][j])
    radius = sqrt(x**2 + y**2)
    middle = atan2(radius, r[i][i]) if i == k else atan2(hand * r[i][m], radius)
    x = branch(is_zero(x**2 + y**2), sp.S.One, x)
    other, sign = (m, -hand) if i == k else (i, hand)
    undone = [x * row[j] + sign * y * row[other] for row in r]
    return column([atan2(hand * undone[m], undone[j]), middle, atan2(y, x)])
