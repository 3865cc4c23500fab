"""SE(2), the rigid motions of the plane. hat of a 3-vector belongs to SO(3), so this group has no tangent vectors."""

from __future__ import annotations

from ...geometry import motions
from ...geometry.values import Matrix, Scalar, entries, matrix
from .. import types
from .charts import Chart, by_entries, cells, free
from .gaps import off_last_rows, off_rotation, upper_left
from .record import GROUP_CLOSURE, Group, Trait
from .so2 import PLANE_ROTATION


def _motion(circle: list[Scalar], translation: Matrix) -> Matrix:
    (c, s), (x, y) = circle, entries(translation)
    return matrix([[c, -s, x], [s, c, y], [0, 0, 1]])


SE2 = Group(
    name="SE2",
    description="a rigid motion of the plane",
    type=types.SE2,
    trait=Trait(
        name=types.PLANAR,
        description="a rigid motion of the plane, with a rotation at its upper left and a last row of 0, 0, 1",
        gaps=lambda T: [*off_rotation(upper_left(T, 2)), *off_last_rows(T, [[0, 0, 1]])],
        closure=GROUP_CLOSURE,
    ),
    chart=Chart(PLANE_ROTATION, free(*cells([1, 2], [3])), assemble=_motion),
    entry_chart=by_entries(3, 3, fixed_rows=1),
    transposed_by_row_vectors=True,
    inverse=motions.inverse,
    tangent=None,
)

RECORDS = (SE2,)
