"""Mirrors, the turn from one direction to another, a camera's view, and changes between namings of the axes."""

from __future__ import annotations

import sympy as sp

from ..errors import ArgumentError
from .algebra import combination, cross, dot, identity, norm, product, scaled, transpose
from .quaternions import quat, rot
from .transforms import affine
from .values import Matrix, entries, matrix

_NAMED = {"ROS": "FLU", "UNITY": "RUF", "OPENGL": "RUB"}  # docs/libraries.md has the sources
_OF_A_BODY, _OF_THE_EARTH = ("FB", "LR", "UD"), ("EW", "NS", "UD")


def reflect(n: Matrix) -> Matrix:
    """Return the mirror in the plane through the origin with normal n.

    >>> reflect(sp.Matrix([1, -1, 0])).tolist()
    [[0, 1, 0], [1, 0, 0], [0, 0, 1]]
    """
    return combination((1, identity(n.rows)), (-2 / dot(n, n), product(n, transpose(n))))


def align(a: Matrix, b: Matrix) -> Matrix:
    """Return the shortest turn that takes the direction of a to that of b."""
    return rot(quat(norm(a) * norm(b) + dot(a, b), cross(a, b)))


def look_at(eye: Matrix, target: Matrix, up: Matrix) -> Matrix:
    """Return the motion from the world to a camera at `eye`, which sees `target` along -z with y upwards."""
    back = combination((1, eye), (-1, target))
    right = cross(up, back)
    x, z = scaled(1 / norm(right), right), scaled(1 / norm(back), back)
    R = matrix([entries(x), entries(cross(z, x)), entries(z)])
    return affine(R, scaled(sp.S.NegativeOne, product(R, eye)))


def axes(source: str, target: str) -> Matrix:
    """Return the matrix that takes a vector's coordinates in one naming of the axes to those in another.

    >>> axes("NED", "ENU").tolist()
    [[0, 1, 0], [1, 0, 0], [0, 0, -1]]
    """
    (old, lines), (new, other) = directions(source), directions(target)
    if lines != other:
        raise ArgumentError(f"the change from {source} to {target} depends on the heading; write that turn with Rz")
    return matrix([[1 if a == b else -1 if a + b in lines or b + a in lines else 0 for a in old] for b in new])


def directions(name: str) -> tuple[str, tuple[str, ...]]:
    """Return the letters for x, y and z in a naming of the axes, and the pairs of opposites that they are among."""
    letters = _NAMED.get(name.upper(), name.upper())
    for lines in (_OF_A_BODY, _OF_THE_EARTH):
        if len(letters) == 3 and all(set(line) & set(letters) for line in lines):
            return letters, lines
    raise ArgumentError(
        'axes are "ROS", "Unity", "OpenGL", or the directions of x, y and z:'
        ' from F, B, L, R, U and D, as in "FRD", or from N, S, E, W, U and D, as in "NED"'
    )
