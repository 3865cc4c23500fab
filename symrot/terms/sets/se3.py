"""SE(3), the rigid motions [[R, p], [0, 1]], and se(3), the matrices [[hat(w), v], [0, 0]] of twists (w, v)."""

from __future__ import annotations

from ...geometry import motions
from ...geometry.transforms import affine
from .. import types
from .charts import SPACE_ROTATION, Chart, by_entries, cells, free
from .gaps import off_last_rows, off_rotation, off_skew, upper_left
from .record import GROUP_CLOSURE, Closure, Group, Tangent, Trait
from .so3 import SKEW_CELLS
from .spaces import by_own_entries

TRANSLATION_CELLS = cells([1, 2, 3], [4])

ALGEBRA = by_own_entries(
    "se3",
    "the matrix of a twist",
    types.TWIST4,
    Trait(
        name=types.TWIST,
        description="a twist, which is skew-symmetric at its upper left and has a last row of zeros",
        gaps=lambda K: [*off_skew(upper_left(K, 3)), *off_last_rows(K, [[0, 0, 0, 0]])],
        closure=Closure.LINEAR_COMBINATIONS,
    ),
    Chart(free(*SKEW_CELLS, *TRANSLATION_CELLS), assemble=motions.hat),
    transposed=True,
)

SE3 = Group(
    name="SE3",
    description="a rigid motion",
    type=types.SE3,
    trait=Trait(
        name=types.RIGID,
        description="a rigid motion, with a rotation at its upper left and a last row of 0, 0, 0, 1",
        gaps=lambda T: [*off_rotation(upper_left(T, 3)), *off_last_rows(T, [[0, 0, 0, 1]])],
        closure=GROUP_CLOSURE,
    ),
    chart=Chart(SPACE_ROTATION, free(*TRANSLATION_CELLS), assemble=affine),
    entry_chart=by_entries(4, 4, fixed_rows=1),
    transposed_by_row_vectors=True,
    inverse=motions.inverse,
    tangent=Tangent(
        type=types.R6,
        algebra=ALGEBRA,
        suffix="twist",
        hat=motions.hat,
        vee=motions.vee,
        exp=motions.exp,
        log=motions.log,
        log_smooth="trace(x) != 0",
        adjoint=motions.adjoint,
        bracket=motions.bracket,
        left_jacobian=motions.left_jacobian,
        left_jacobian_inverse=motions.left_jacobian_inverse,
        jacobian_invertible="sinc(norm(x[1:3])/2) != 0",
        translation_first=(3, 4, 5, 0, 1, 2),
        adjoint_in_blocks="[[x, 0], [hat(y)*x, x]]",
    ),
)

RECORDS = (SE3, ALGEBRA)
