"""S³, the group of unit quaternions, and S², the unit vectors. The tangent of q is the rotation vector of rot(q).

The notation has its own functions for quaternions (qexp, qlog and vec), so this group adds no rows to the table.
"""

from __future__ import annotations

import sympy as sp

from ...geometry import lie, quaternions
from ...geometry.algebra import dot, scaled
from ...geometry.values import column
from .. import types
from .charts import Chart, by_entries, on_sphere
from .record import GROUP_CLOSURE, Closure, Group, Set, Tangent, Trait
from .spaces import QUATERNION_PARTS, QUATERNIONS

UNIT = Trait(
    name=types.UNIT,
    description="a unit quaternion (qlog takes any)",
    gaps=lambda q: [dot(q, q) - 1],
    closure=GROUP_CLOSURE | Closure.TRANSPOSES,
)

S2 = Set(
    name="S2",
    description="a unit vector",
    type=types.S2,
    trait=UNIT,
    chart=Chart(on_sphere((1,), (2,), (3,)), assemble=column),
    entry_chart=by_entries(3, 1),
    transposed_by_row_vectors=True,
)

S3 = Group(
    name="S3",
    description="a unit quaternion",
    type=types.S3,
    trait=UNIT,
    chart=Chart(on_sphere(*QUATERNION_PARTS), assemble=lambda parts: sp.Quaternion(*parts)),
    entry_chart=QUATERNIONS.chart,
    transposed_by_row_vectors=False,
    inverse=quaternions.conj,
    tangent=Tangent(
        type=types.R3,
        algebra=None,
        suffix="quaternion",
        hat=lambda x: quaternions.quat(0, scaled(sp.S.Half, x)),
        vee=lambda q: scaled(sp.S(2), quaternions.vec(q)),
        exp=lambda x: quaternions.qexp(scaled(sp.S.Half, x)),
        log=lambda q: scaled(sp.S(2), quaternions.qlog(q)),
        log_smooth="scalar_part(x) != -1",
        adjoint=quaternions.rot,
        bracket=lie.hat,
        left_jacobian=lie.left_jacobian,
        left_jacobian_inverse=lie.left_jacobian_inverse,
        jacobian_invertible="sinc(norm(x)/2) != 0",
        translation_first=None,
    ),
)

RECORDS = (S3, S2)
