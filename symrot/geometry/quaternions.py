"""Hamilton's quaternions, scalar first."""

from __future__ import annotations

from functools import reduce
from typing import Any

import sympy as sp

from ..errors import ArgumentError
from .algebra import combination, cross, dot, inner, norm, scaled, trace
from .euler import turns_of
from .scalars import at_least, atan2, branch, call, cos, is_zero, sin, stumpff
from .transforms import linear_part
from .values import (
    Matrix,
    Quaternion,
    Scalar,
    as_quaternion,
    as_scalar,
    as_vector,
    column,
    entries,
    entrywise,
    matrix,
    rows_of,
)


def quat(w: Any, x: Any, y: Any = None, z: Any = None) -> Quaternion:
    """Return w + xi + yj + zk, from four numbers or from a number and a vector."""
    if (y is None) != (z is None):
        raise ArgumentError("quat takes four numbers, or a number and a vector")
    return Quaternion(as_scalar(w), *entries(as_vector(x if y is None else (x, y, z))))


def vec(q: Any) -> Matrix:
    return column(entries(as_quaternion(q))[1:])


def conj(q: Any) -> Quaternion:
    w, x, y, z = entries(as_quaternion(q))
    return Quaternion(w, -x, -y, -z)


def hamilton(p: Quaternion, q: Quaternion) -> Quaternion:
    u, v = vec(p), vec(q)
    return quat(p.a * q.a - dot(u, v), combination((p.a, v), (q.a, u), (1, cross(u, v))))


def rot(q: Any) -> Matrix:
    """Return the rotation matrix of q/‖q‖.

    >>> rot(quat(1, 0, 0, 1)).tolist()
    [[0, -1, 0], [1, 0, 0], [0, 0, 1]]
    """
    q = as_quaternion(q)
    return rot_with_factor(q, 2 / dot(q, q))


def rot_with_factor(q: Quaternion, k: Scalar | int) -> Matrix:
    """Return the rotation matrix of q, given k = 2/‖q‖²."""
    w, x, y, z = entries(q)
    return matrix(
        [
            [1 - k * (y**2 + z**2), k * (x * y - w * z), k * (x * z + w * y)],
            [k * (x * y + w * z), 1 - k * (x**2 + z**2), k * (y * z - w * x)],
            [k * (x * z - w * y), k * (y * z + w * x), 1 - k * (x**2 + y**2)],
        ]
    )


def turn_quat(axis: int, angle: Scalar) -> Quaternion:
    """Return the unit quaternion of a turn about coordinate axis 0, 1 or 2."""
    return quat(cos(angle / 2), [sin(angle / 2) if i == axis else 0 for i in range(3)])


def euler_quat(order: str, a: Any, b: Any, c: Any) -> Quaternion:
    """Return the unit quaternion of `euler(order, a, b, c)`."""
    return reduce(hamilton, (turn_quat(axis, angle) for axis, angle in turns_of(order, a, b, c)))


def outer_square(R: Any) -> list[list[Scalar]]:
    """Return the symmetric matrix K = 4qqᵀ, whose entries are sums of the entries of R = rot(q)."""
    r = rows_of(linear_part(R))
    K = [[sp.S.Zero] * 4 for _ in range(4)]
    K[0][0] = 1 + trace(linear_part(R))
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        K[i + 1][i + 1] = 1 + r[i][i] - r[j][j] - r[k][k]
        K[0][i + 1] = K[i + 1][0] = r[k][j] - r[j][k]
        K[j + 1][k + 1] = K[k + 1][j + 1] = r[k][j] + r[j][k]
    return K


def along_quaternion(R: Any) -> Quaternion:
    """Return a positive multiple of `to_quaternion(R)`, found with no root or division.

    Each row of K = 4qqᵀ is a multiple of q, and two comparisons find one whose diagonal entry is at least 1. One more
    product with K changes nothing for a true rotation, and for a matrix with rounded entries it gives the nearest
    rotation to second order.
    """
    R, K = linear_part(R), outer_square(R)
    row = [by_largest(R, *line) for line in K]
    w, *v = (inner(line, row) for line in K)
    side = by_largest(R, sp.S.One, *map(_side_of, K[0][1:]))
    return quat(call(sp.Abs, w), [side * part for part in v])


def by_largest(R: Matrix, w: Scalar, x: Scalar, y: Scalar, z: Scalar) -> Scalar:
    """Return one of four values: that which belongs to a part of R's quaternion that is at least 1/2 in size."""
    r = rows_of(R)
    w_or_z, x_or_y = branch(at_least(r[0][0] + r[1][1]), w, z), branch(at_least(r[0][0] - r[1][1]), x, y)
    return branch(at_least(r[2][2]), w_or_z, x_or_y)


def _side_of(x: Scalar) -> Scalar:
    """Return the sign of x, with zero counted as positive."""
    return branch(at_least(x), sp.S.One, sp.S.NegativeOne)


def to_quaternion(R: Any) -> Quaternion:
    """Return the unit quaternion of a rotation matrix, with w ≥ 0. It is accurate at half turns too.

    >>> to_quaternion([[-1, 0, 0], [0, 1, 0], [0, 0, -1]])
    0 + 0*i + 1*j + 0*k
    """
    q = along_quaternion(R)
    return scaled(1 / norm(q), q)


def qexp(v: Any) -> Quaternion:
    """Return the exponential of the pure quaternion (0, v), which is the rotation by 2‖v‖ about v."""
    v = as_vector(v)
    return quat(stumpff(0, dot(v, v)), scaled(stumpff(1, dot(v, v)), v))


def qlog(q: Any) -> Matrix:
    """Return the vector v with qexp(v) = q/‖q‖ and ‖v‖ < π. It is undefined where q is a negative number or zero."""
    q = as_quaternion(q)
    return scaled(branch(is_zero(dot(vec(q), vec(q))), 1 / q.a, angle_per_length(q)), vec(q))


def angle_per_length(q: Quaternion) -> Scalar:
    """Return the angle between q and 1, over the length of its vector part. It tends to 1/w as that length vanishes."""
    return atan2(norm(vec(q)), q.a) / norm(vec(q))


def slerp(p: Any, q: Any, t: Any) -> Quaternion:
    """Return the unit quaternion a fraction t of the way from p to q, at constant speed along the shorter arc.

    q and -q are one rotation, so between equal or opposite quaternions it stays at p. The weights barely depend on a
    small arc, so it does not matter that acos finds a small arc poorly.
    """
    p, q, t = as_quaternion(p), as_quaternion(q), as_scalar(t)
    p, q = scaled(1 / norm(p), p), scaled(1 / norm(q), q)
    d = dot(p, q)
    q = scaled(_side_of(d), q)
    arc = call(sp.acos, _side_of(d) * d)
    chord = combination((1 - t, p), (t, q))
    chord = scaled(1 / norm(chord), chord)
    # SymPy would rewrite these two, and they would then round apart from the d that acos is given.
    sine = sin(arc) if d.is_number else sp.sin(arc, evaluate=False)
    square = call(sp.Pow, d, sp.S(2)) if d.is_number else sp.Pow(d, 2, evaluate=False)
    along = combination((sin((1 - t) * arc) / sine, p), (sin(t * arc) / sine, q))
    return entrywise(lambda near, far: branch(at_least(square, 1), near, far), chord, along)
