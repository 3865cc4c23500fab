"""Rigid motions and their twists. A twist is the 6-vector (w, v), rotation first."""

from __future__ import annotations

import sympy as sp

from . import lie
from .algebra import blocks, combination, dot, product, scaled, transpose
from .scalars import stumpff
from .transforms import affine, linear_part, translation_part
from .values import Matrix, column, entries, matrix, rows_of

_MINUS = sp.S.NegativeOne


def halves(twist: Matrix) -> tuple[Matrix, Matrix]:
    parts = entries(twist)
    return column(parts[:3]), column(parts[3:])


def hat(twist: Matrix) -> Matrix:
    """Return the 4×4 matrix [[hat(w), v], [0, 0]]."""
    w, v = halves(twist)
    return blocks([[lie.hat(w), v], [0, column([0])]])


def vee(K: Matrix) -> Matrix:
    return column([*entries(lie.vee(linear_part(K))), *entries(translation_part(K))])


def exp(twist: Matrix) -> Matrix:
    """Return the motion that is reached by following the twist for one unit of time."""
    w, v = halves(twist)
    return affine(lie.from_rotvec(w), product(lie.left_jacobian(w), v))


def log(T: Matrix) -> Matrix:
    """Return the twist with exp(twist) = T and ‖w‖ ≤ π.

    >>> list(log(affine(sp.diag(-1, -1, 1), [0, 0, 5])))
    [0, 0, pi, 0, 0, 5]
    """
    w = lie.to_rotvec(T)
    return column([*entries(w), *entries(product(lie.left_jacobian_inverse(w), translation_part(T)))])


def inverse(T: Matrix) -> Matrix:
    """Return [[Rᵀ, -Rᵀp], [0, 1]], in space or in the plane."""
    *rows, last = rows_of(T)
    back = transpose(matrix([row[:-1] for row in rows]))
    shift = scaled(_MINUS, product(back, column(row[-1] for row in rows)))
    return matrix([*([*row, x] for row, x in zip(rows_of(back), entries(shift), strict=True)), last])


def _triangular(diagonal: Matrix, corner: Matrix) -> Matrix:
    return blocks([[diagonal, 0], [corner, diagonal]])


def adjoint(T: Matrix) -> Matrix:
    """Return the 6×6 matrix with hat(adjoint(T)·x) = T·hat(x)·T⁻¹."""
    R = linear_part(T)
    return _triangular(R, product(lie.hat(translation_part(T)), R))


def bracket(twist: Matrix) -> Matrix:
    """Return the 6×6 matrix ad(x), with hat(ad(x)·y) = hat(x)·hat(y) - hat(y)·hat(x)."""
    return _triangular(*map(lie.hat, halves(twist)))


def _coupling(twist: Matrix) -> Matrix:
    """Return the derivative of the left Jacobian of rotations at w, along v."""
    w, v = halves(twist)
    W, V, z, along = lie.hat(w), lie.hat(v), dot(w, w), dot(w, v)
    c2, c3, c4, c5 = (stumpff(k, z) for k in range(2, 6))
    return combination(
        (c2, V),
        (c3, product(W, V)),
        (c3, product(V, W)),
        (along * (2 * c4 - c3), W),
        (along * (3 * c5 - c4), product(W, W)),
    )


def left_jacobian(twist: Matrix) -> Matrix:
    """Return J with vee(Ṫ·T⁻¹) = J·ẋ for T = exp(x)."""
    return _triangular(lie.left_jacobian(halves(twist)[0]), _coupling(twist))


def left_jacobian_inverse(twist: Matrix) -> Matrix:
    back = lie.left_jacobian_inverse(halves(twist)[0])
    return _triangular(back, scaled(_MINUS, product(back, _coupling(twist), back)))
