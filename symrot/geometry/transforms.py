"""The basic rotations, scale, shear, translation, and the 4×4 homogeneous form."""

from __future__ import annotations

from typing import Any

from ..errors import ArgumentError
from .algebra import diagonal, identity, product
from .scalars import cos, sin
from .values import Matrix, as_scalar, as_square, as_vector, column, entries, matrix, rows_of


def turn(axis: int, angle: Any) -> Matrix:
    """Return the rotation about coordinate axis 0, 1 or 2. It turns the next axis towards the one after, cyclically."""
    angle = as_scalar(angle)
    i, j = (axis + 1) % 3, (axis + 2) % 3
    rows = rows_of(identity(3))
    rows[i][i] = rows[j][j] = cos(angle)
    rows[j][i], rows[i][j] = sin(angle), -sin(angle)
    return matrix(rows)


def Rx(t: Any) -> Matrix:
    """Return the rotation by `t` about x, which turns y towards z.

    >>> from sympy import pi
    >>> Rx(pi / 2)
    Matrix([
    [1, 0,  0],
    [0, 0, -1],
    [0, 1,  0]])
    """
    return turn(0, t)


def Ry(t: Any) -> Matrix:
    """Return the rotation by `t` about y, which turns z towards x."""
    return turn(1, t)


def Rz(t: Any) -> Matrix:
    """Return the rotation by `t` about z, which turns x towards y."""
    return turn(2, t)


def R2(t: Any) -> Matrix:
    """Return the rotation of the plane by `t`."""
    return matrix([row[:2] for row in rows_of(Rz(t))[:2]])


def scale(sx: Any, sy: Any = None, sz: Any = None) -> Matrix:
    """Return the 3×3 scale by a factor for each axis, or by one for all.

    >>> list(scale(2, 1, 3) * column([2, 3, 4]))
    [4, 3, 12]
    """
    if sy is None and sz is None:
        sy = sz = sx
    if sy is None or sz is None:
        raise ArgumentError("scale takes one factor or three")
    return diagonal([as_scalar(factor) for factor in (sx, sy, sz)])


def shear(xy: Any = 0, xz: Any = 0, yz: Any = 0, yx: Any = 0, zx: Any = 0, zy: Any = 0) -> Matrix:
    """Return the 3×3 shear. `xy` is how much of y is added to x, and so on."""
    return matrix([[as_scalar(entry) for entry in row] for row in ([1, xy, xz], [yx, 1, yz], [zx, zy, 1])])


def translate(x: Any, y: Any = None, z: Any = None) -> Matrix:
    """Return the 4×4 translation by three numbers, or by one vector."""
    return affine(identity(3), _three("translate", x, y, z))


def affine(A: Any, v: Any = (0, 0, 0)) -> Matrix:
    """Return the 4×4 matrix of p ↦ Ap + v."""
    rows = zip(rows_of(as_square(A, 3)), entries(as_vector(v)), strict=True)
    return matrix([*([*row, shift] for row, shift in rows), [0, 0, 0, 1]])


def linear_part(T: Any) -> Matrix:
    """Return the upper left 3×3 block."""
    return matrix([row[:3] for row in rows_of(as_square(T, 3, 4))[:3]])


def translation_part(T: Any) -> Matrix:
    """Return the top three entries of the last column of a 4×4 matrix."""
    return column(row[3] for row in rows_of(as_square(T, 4))[:3])


def point(x: Any, y: Any = None, z: Any = None) -> Matrix:
    """Return (x, y, z, 1), which translations move."""
    return column([*entries(_three("point", x, y, z)), 1])


def direction(x: Any, y: Any = None, z: Any = None) -> Matrix:
    """Return (x, y, z, 0), which translations leave alone."""
    return column([*entries(_three("direction", x, y, z)), 0])


def dh(theta: Any, d: Any, a: Any, alpha: Any) -> Matrix:
    """Return a standard Denavit-Hartenberg link: Rz(θ), along z by d, along x by a, Rx(α)."""
    return product(affine(Rz(theta), (0, 0, d)), affine(Rx(alpha), (a, 0, 0)))


def modified_dh(alpha: Any, a: Any, theta: Any, d: Any) -> Matrix:
    """Return Craig's link: Rx(α), along x by a, Rz(θ), along z by d."""
    return product(affine(Rx(alpha), (a, 0, 0)), affine(Rz(theta), (0, 0, d)))


def _three(name: str, x: Any, y: Any, z: Any) -> Matrix:
    if (y is None) != (z is None):
        raise ArgumentError(f"{name} takes three numbers or one vector")
    return as_vector(x if y is None else (x, y, z))
