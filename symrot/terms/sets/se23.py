"""SE₂(3), the extended poses [[R, v, p], [0, 1, 0], [0, 0, 1]] of inertial navigation, with tangents (w, dv, dp).

An extended pose is two rigid motions that share their rotation, [[R, v], [0, 1]] and [[R, p], [0, 1]]. So each map is
that of SE(3), applied to both.
"""

from __future__ import annotations

from collections.abc import Callable

from ...geometry import motions
from ...geometry.algebra import blocks, identity
from ...geometry.transforms import affine
from ...geometry.values import Matrix, column, entries, matrix, rows_of
from .. import types
from ..term import Operation
from .charts import SPACE_ROTATION, Chart, by_entries, cells, free
from .gaps import off_last_rows, off_rotation, off_skew, upper_left
from .record import GROUP_CLOSURE, Closure, Group, Tangent, Trait
from .so3 import SKEW_CELLS
from .spaces import by_own_entries

_MAT5 = types.matrix_type(5, 5)
_COLUMNS = [*cells([1, 2, 3], [4]), *cells([1, 2, 3], [5])]  # v, then p


def _pose(R: Matrix, columns: Matrix) -> Matrix:
    parts = entries(columns)
    return blocks([[R, matrix(list(zip(parts[:3], parts[3:], strict=True)))], [0, identity(2)]])


def _split(value: Matrix) -> list[Matrix]:
    """Return the two twists of a tangent, or the two 4×4 matrices of a 5×5 one."""
    if value.cols == 1:
        parts = entries(value)
        return [column(parts[:6]), column(parts[:3] + parts[6:])]
    return [affine(upper_left(value, 3), [row[k] for row in rows_of(value)[:3]]) for k in (3, 4)]


def _joined_matrices(first: Matrix, second: Matrix) -> Matrix:
    """Return the 5×5 matrix of two 4×4 ones. Their corner, which is 1 or 0, stands twice on its diagonal."""
    *top, (*zeros, corner) = rows_of(first)
    shifts = (row[3] for row in rows_of(second))
    return matrix([*([*row, next(shifts)] for row in top), [*zeros, corner, 0], [*zeros, 0, corner]])


def _joined_twists(first: Matrix, second: Matrix) -> Matrix:
    return column(entries(first) + entries(second)[3:])


def _joined_maps(first: Matrix, second: Matrix) -> Matrix:
    """Return the 9×9 map of tangents that acts on (w, dv) and on (w, dp) as two 6×6 maps of twists do."""
    upper = [[*row, 0, 0, 0] for row in rows_of(first)]
    return matrix(upper + [[*row[:3], 0, 0, 0, *row[3:]] for row in rows_of(second)[3:]])


def _on_both(of_motions: Callable[[Matrix], Matrix], join: Callable[..., Matrix]) -> Callable[[Matrix], Matrix]:
    return lambda value: join(*map(of_motions, _split(value)))


_hat = _on_both(motions.hat, _joined_matrices)

EXTENDED_POSE = Trait(
    name="extended pose",
    description="an extended pose, with a rotation at its upper left and the last two rows of the identity",
    gaps=lambda X: [*off_rotation(upper_left(X, 3)), *off_last_rows(X, [[0, 0, 0, 1, 0], [0, 0, 0, 0, 1]])],
    closure=GROUP_CLOSURE,
)
EXTENDED_TWIST = Trait(
    name="extended twist",
    description="a member of se23, which is skew-symmetric at its upper left and has two last rows of zeros",
    gaps=lambda K: [*off_skew(upper_left(K, 3)), *off_last_rows(K, [[0] * 5] * 2)],
    closure=Closure.LINEAR_COMBINATIONS,
)


def _linear_type(own: types.Type) -> types.Type:
    if EXTENDED_POSE.name in own.traits:
        return types.SO3
    return types.SKEW3 if EXTENDED_TWIST.name in own.traits else types.MAT3


_LINEAR_PART = Operation(
    "linear_part", (_MAT5,), _linear_type, lambda X: upper_left(X, 3), polynomial=True, linear="all"
)

ALGEBRA = by_own_entries(
    "se23",
    "the generator of an extended pose",
    _MAT5.having(EXTENDED_TWIST.name),
    EXTENDED_TWIST,
    Chart(free(*SKEW_CELLS, *_COLUMNS), assemble=_hat),
    transposed=True,
)

SE23 = Group(
    name="SE23",
    description="an extended pose",
    type=_MAT5.having(EXTENDED_POSE.name),
    trait=EXTENDED_POSE,
    chart=Chart(SPACE_ROTATION, free(*_COLUMNS), assemble=_pose),
    entry_chart=by_entries(5, 5, fixed_rows=2),
    transposed_by_row_vectors=True,
    inverse=_on_both(motions.inverse, _joined_matrices),
    tangent=Tangent(
        type=types.matrix_type(9),
        algebra=ALGEBRA,
        suffix="extended pose",
        hat=_hat,
        vee=_on_both(motions.vee, _joined_twists),
        exp=_on_both(motions.exp, _joined_matrices),
        log=_on_both(motions.log, _joined_twists),
        log_smooth="trace(x) != 1",
        adjoint=_on_both(motions.adjoint, _joined_maps),
        bracket=_on_both(motions.bracket, _joined_maps),
        left_jacobian=_on_both(motions.left_jacobian, _joined_maps),
        left_jacobian_inverse=_on_both(motions.left_jacobian_inverse, _joined_maps),
        jacobian_invertible="sinc(norm(x[1:3])/2) != 0",
        translation_first=(3, 4, 5, 6, 7, 8, 0, 1, 2),
        adjoint_in_blocks="[[x, 0, 0], [hat(y)*x, x, 0], [hat(z)*x, 0, x]]",
    ),
    rows={"linear_part/extended pose": _LINEAR_PART},
)

RECORDS = (SE23, ALGEBRA)
