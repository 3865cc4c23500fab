"""O(3), the orthogonal matrices. Each is a rotation times its determinant, ±1. Not all have a logarithm."""

from __future__ import annotations

from ...geometry.algebra import scaled, transpose
from .. import types
from .charts import SPACE_ROTATION, Chart, by_entries, on_sphere
from .gaps import off_orthogonal
from .record import GROUP_CLOSURE, Closure, Group, Trait

O3 = Group(
    name="O3",
    description="an orthogonal matrix",
    type=types.O3,
    trait=Trait(
        name=types.ORTHOGONAL,
        description="an orthogonal matrix",
        gaps=off_orthogonal,
        closure=GROUP_CLOSURE | Closure.TRANSPOSES,
    ),
    chart=Chart(SPACE_ROTATION, on_sphere("det"), assemble=lambda R, sign: scaled(sign[0], R)),
    entry_chart=by_entries(3, 3),
    transposed_by_row_vectors=False,
    inverse=transpose,
    tangent=None,
)

RECORDS = (O3,)
