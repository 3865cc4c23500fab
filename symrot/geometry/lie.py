"""Rotations from an axis: Rodrigues' formula, exp and log with their Jacobians, and the three-parameter forms."""

from __future__ import annotations

from typing import Any

import sympy as sp

from .algebra import combination, dot, identity, norm, product, scaled, trace, transpose
from .quaternions import along_quaternion, angle_per_length, by_largest, quat, rot, to_quaternion, vec
from .scalars import branch, cos, is_zero, sin, stumpff
from .transforms import linear_part
from .values import Matrix, Scalar, as_scalar, as_square, as_vector, column, entries, matrix, rows_of


def hat(v: Any) -> Matrix:
    """Return the matrix K with K·u = v × u.

    >>> hat([1, 2, 3]).tolist()
    [[0, -3, 2], [3, 0, -1], [-2, 1, 0]]
    """
    x, y, z = entries(as_vector(v))
    return matrix([[0, -z, y], [z, 0, -x], [-y, x, 0]])


def vee(K: Any) -> Matrix:
    """Return the vector v with hat(v) = K, for a skew-symmetric K."""
    k = rows_of(as_square(K, 3))
    return column([k[2][1], k[0][2], k[1][0]])


def _quadratic(v: Matrix, first: Scalar, second: Scalar) -> Matrix:
    """Return I + first·K + second·K² for K = hat(v). Each analytic function of K has this form, as K³ = -‖v‖²K."""
    K = hat(v)
    return combination((1, identity(3)), (first, K), (second, product(K, K)))


def axis_angle(n: Any, t: Any) -> Matrix:
    """Return the rotation by `t` about n/‖n‖, by Rodrigues' formula.

    >>> axis_angle([1, 1, 1], 2 * sp.pi / 3).tolist()
    [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
    """
    n, t = as_vector(n), as_scalar(t)
    return _quadratic(n, sin(t) / norm(n), (1 - cos(t)) / dot(n, n))


def from_rotvec(v: Any) -> Matrix:
    """Return exp(hat(v)), the rotation by ‖v‖ about v. It and its derivatives are right at v = 0."""
    v = as_vector(v)
    return _quadratic(v, stumpff(1, dot(v, v)), stumpff(2, dot(v, v)))


def to_rotvec(R: Any) -> Matrix:
    """Return the rotation vector of a rotation matrix, of length at most π. It is accurate at and beside 0 and π.

    >>> list(to_rotvec([[-1, 0, 0], [0, 1, 0], [0, 0, -1]]))
    [0, pi, 0]
    """
    R = linear_part(R)
    q, skew = along_quaternion(R), _skew_part(R)
    ratio = angle_per_length(q)
    near_identity = branch(is_zero(dot(skew, skew)), 1 / q.a, ratio)
    return scaled(2 * by_largest(R, near_identity, ratio, ratio, ratio), vec(q))


def _skew_part(R: Matrix) -> Matrix:
    """Return vee(R - Rᵀ), which is 2·sin θ·n."""
    return vee(combination((1, R), (-1, transpose(R))))


def left_jacobian(v: Any) -> Matrix:
    """Return J with vee(Ṙ·Rᵀ) = J·v̇ for R = exp(hat(v))."""
    v = as_vector(v)
    return _quadratic(v, stumpff(2, dot(v, v)), stumpff(3, dot(v, v)))


def left_jacobian_inverse(v: Any) -> Matrix:
    """Return the inverse of the left Jacobian. There is none where ‖v‖ is 2π, 4π and so on."""
    v = as_vector(v)
    z = dot(v, v)
    return _quadratic(v, -sp.S.Half, (stumpff(3, z) - 2 * stumpff(4, z)) / (2 * stumpff(2, z)))


def from_gibbs(g: Any) -> Matrix:
    """Return the rotation with Gibbs vector g = tan(θ/2)·n."""
    return rot(quat(1, g))


def to_gibbs(R: Any) -> Matrix:
    """Return the Gibbs vector tan(θ/2)·n, which is undefined at a half turn."""
    R = linear_part(R)
    return scaled(1 / (1 + trace(R)), _skew_part(R))


def from_mrp(p: Any) -> Matrix:
    """Return the rotation with modified Rodrigues parameters p = tan(θ/4)·n."""
    p = as_vector(p)
    return rot(quat((1 - dot(p, p)) / 2, p))


def to_mrp(R: Any) -> Matrix:
    """Return the modified Rodrigues parameters tan(θ/4)·n, of length at most 1."""
    q = to_quaternion(R)
    return scaled(1 / (1 + q.a), vec(q))
