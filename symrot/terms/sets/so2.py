"""SO(2), the rotations of the plane. Its exp and log act on skew-symmetric matrices; it has no hat or vee."""

from __future__ import annotations

from ...geometry.algebra import transpose
from ...geometry.scalars import atan2
from ...geometry.transforms import R2
from ...geometry.values import Matrix, Scalar, matrix
from .. import types
from ..term import Operation
from .charts import Chart, by_entries, on_sphere
from .record import Group
from .so3 import ROTATION

PLANE_ROTATION = on_sphere((1, 1), (2, 1))  # the cosine and the sine


def _rotation(circle: list[Scalar]) -> Matrix:
    c, s = circle
    return matrix([[c, -s], [s, c]])


def _logarithm(R: Matrix) -> Matrix:
    angle = atan2(R[1, 0], R[0, 0])
    return matrix([[0, -angle], [angle, 0]])


SO2 = Group(
    name="SO2",
    description="a rotation of the plane",
    type=types.SO2,
    trait=ROTATION,
    chart=Chart(PLANE_ROTATION, assemble=_rotation),
    entry_chart=by_entries(2, 2),
    transposed_by_row_vectors=False,
    inverse=transpose,
    tangent=None,
    rows={
        "expm/plane": Operation("expm", (types.SKEW2,), types.SO2, lambda K: R2(K[1, 0]), rate="expm(x)*dx"),
        "logm/plane": Operation("logm", (types.SO2,), types.SKEW2, _logarithm, smooth="x[1, 1] != -1", rate="x^T*dx"),
    },
)

RECORDS = (SO2,)
