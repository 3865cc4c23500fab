"""Taking a transform apart into translation, rotation, shear and scale."""

from __future__ import annotations

from typing import Any, NamedTuple

from .algebra import combination, cross, dot, norm, scaled, transpose
from .transforms import linear_part, translation_part
from .values import Matrix, as_square, column, entries, matrix, rows_of


class Decomposition(NamedTuple):
    """The transform is translate(translation)·rotation·shear(*shear)·scale(*scale)."""

    translation: Matrix
    rotation: Matrix
    shear: Matrix  # xy, xz and yz. Unless all are zero, the transform is no rotation times a scale.
    scale: Matrix


def decompose(T: Any) -> Decomposition:
    """Return the parts of an invertible 3×3 or 4×4 matrix, found by Gram-Schmidt on its columns.

    The rotation is always proper. If there is a mirror, the z scale is the one that is negative.

    >>> list(decompose([[2, 0, 0], [0, -1, 0], [0, 0, 1]]).scale)
    [2, 1, -1]
    """
    T = as_square(T, 3, 4)
    a, b, c = map(column, rows_of(transpose(linear_part(T))))
    x = scaled(1 / norm(a), a)
    across = combination((1, b), (-dot(a, b) / dot(a, a), a))
    y = scaled(1 / norm(across), across)
    z = cross(x, y)
    sy, sz = norm(across), dot(z, c)
    return Decomposition(
        translation_part(T) if T.rows == 4 else column([0, 0, 0]),
        transpose(matrix([entries(axis) for axis in (x, y, z)])),
        column([dot(x, b) / sy, dot(x, c) / sz, dot(y, c) / sz]),
        column([norm(a), sy, sz]),
    )
