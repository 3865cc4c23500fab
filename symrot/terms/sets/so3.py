"""SO(3), the rotations of space, and so(3), the skew-symmetric matrices. A tangent is a rotation vector."""

from __future__ import annotations

from ...geometry import lie
from ...geometry.algebra import transpose
from .. import types
from .charts import SPACE_ROTATION, Chart, by_entries, free
from .gaps import off_rotation, off_skew
from .record import GROUP_CLOSURE, Closure, Group, Tangent, Trait
from .spaces import by_own_entries

ROTATION = Trait(
    name=types.ROTATION, description="a rotation matrix", gaps=off_rotation, closure=GROUP_CLOSURE | Closure.TRANSPOSES
)
SKEW = Trait(
    name=types.SKEW,
    description="a skew-symmetric matrix",
    gaps=off_skew,
    closure=Closure.LINEAR_COMBINATIONS | Closure.TRANSPOSES,
)
SKEW_CELLS = ((3, 2), (1, 3), (2, 1))  # the entries of hat(w) that are the parts of w

ALGEBRA = by_own_entries(
    "so3", "a skew-symmetric matrix", types.SKEW3, SKEW, Chart(free(*SKEW_CELLS), assemble=lie.hat), transposed=False
)

SO3 = Group(
    name="SO3",
    description="a rotation matrix",
    type=types.SO3,
    trait=ROTATION,
    chart=Chart(SPACE_ROTATION, assemble=lambda R: R),
    entry_chart=by_entries(3, 3),
    transposed_by_row_vectors=False,
    inverse=transpose,
    tangent=Tangent(
        type=types.R3,
        algebra=ALGEBRA,
        suffix="rotation",
        hat=lie.hat,
        vee=lie.vee,
        exp=lie.from_rotvec,
        log=lie.to_rotvec,
        log_smooth="trace(x) != -1",
        adjoint=lambda R: R,
        bracket=lie.hat,
        left_jacobian=lie.left_jacobian,
        left_jacobian_inverse=lie.left_jacobian_inverse,
        jacobian_invertible="sinc(norm(x)/2) != 0",
        translation_first=None,
        left_out=("adjoint",),  # books also call the adjugate so, and that of a rotation is its transpose
    ),
)

RECORDS = (SO3, ALGEBRA)
