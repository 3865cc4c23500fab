"""Sim(3), the similarities [[s·R, t], [0, 1]] with s > 0, and sim(3), the matrices [[σ·I + hat(w), v], [0, 0]]."""

from __future__ import annotations

from ...geometry import similarities
from ...geometry.algebra import combination, determinant, identity, product, scaled, transpose
from ...geometry.transforms import affine, linear_part
from ...geometry.values import Matrix, Scalar, entries
from .. import types
from . import se3
from .charts import SPACE_ROTATION, Chart, Constraint, by_entries, free, scalar
from .gaps import off_last_rows, off_positive, off_skew
from .record import GROUP_CLOSURE, Closure, Group, Set, Tangent, Trait
from .so3 import SKEW_CELLS


def _off_similarity(S: Matrix) -> list[Scalar]:
    """Return what is zero exactly where the upper left block A has AᵀA = s²·I and det A > 0, above 0, 0, 0, 1."""
    A = linear_part(S)
    gram = product(transpose(A), A)
    uneven = combination((1, gram), (-gram[0, 0], identity(3)))
    return [*entries(uneven), *off_positive(determinant(A)), *off_last_rows(S, [[0, 0, 0, 1]])]


def _off_algebra(K: Matrix) -> list[Scalar]:
    turn = combination((1, linear_part(K)), (-K[0, 0], identity(3)))
    return [*off_skew(turn), *off_last_rows(K, [[0, 0, 0, 0]])]


SIMILAR = Trait(
    name="similar",
    description="a similarity, with a positive multiple of a rotation at its upper left and a last row of 0, 0, 0, 1",
    gaps=_off_similarity,
    closure=GROUP_CLOSURE,
)
SIMILARITY_GENERATOR = Trait(
    name="similarity generator",
    description="a member of sim3, with a skew matrix plus a multiple of I at its upper left and a last row of zeros",
    gaps=_off_algebra,
    closure=Closure.LINEAR_COMBINATIONS,
)
_TANGENT_CHART = Chart(free(*SKEW_CELLS, *se3.TRANSLATION_CELLS, (1, 1)), assemble=similarities.hat)

ALGEBRA = Set(
    name="sim3",
    description="the generator of a similarity",
    type=types.MAT4.having(SIMILARITY_GENERATOR.name),
    trait=SIMILARITY_GENERATOR,
    chart=_TANGENT_CHART,
    entry_chart=_TANGENT_CHART,
    transposed_by_row_vectors=True,
    subsets=(se3.ALGEBRA,),
)

SIM3 = Group(
    name="Sim3",
    description="a similarity",
    type=types.MAT4.having(SIMILAR.name),
    trait=SIMILAR,
    chart=Chart(
        SPACE_ROTATION,
        scalar("s", Constraint.POSITIVE),
        free(*se3.TRANSLATION_CELLS),
        assemble=lambda R, s, t: affine(scaled(s, R), t),
    ),
    entry_chart=by_entries(4, 4, fixed_rows=1),
    transposed_by_row_vectors=True,
    subsets=(se3.SE3,),
    inverse=similarities.inverse,
    tangent=Tangent(
        type=types.matrix_type(7),
        algebra=ALGEBRA,
        suffix="similarity",
        hat=similarities.hat,
        vee=similarities.vee,
        exp=similarities.exp,
        log=similarities.log,
        log_smooth="trace(x[1:3, 1:3]) != -norm(x[1:3, 1])",  # the length of a column is the scale
        adjoint=similarities.adjoint,
        bracket=similarities.bracket,
        left_jacobian=similarities.left_jacobian,
        left_jacobian_inverse=similarities.left_jacobian_inverse,
        jacobian_invertible="sinc(norm(x[1:3])/2) != 0",
        translation_first=(3, 4, 5, 0, 1, 2, 6),
        adjoint_in_blocks="[[x, 0, 0], [hat(y)*x, z*x, -y], [0, 0, 1]]",
    ),
)

RECORDS = (SIM3, ALGEBRA)
