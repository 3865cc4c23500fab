"""What kind of thing a term is: its shape, and what is known of it from the way it was built."""

from __future__ import annotations

from typing import NamedTuple

from ..geometry.values import Value, is_matrix, is_quaternion

# The traits that formulas name. The records in `sets` say what each means, and may add others.
ORTHOGONAL = "orthogonal"
ROTATION = "rotation"  # orthogonal, with determinant 1
RIGID = "rigid"  # [[R, p], [0, 1]] for a rotation R
PLANAR = "planar"  # the same in the plane, so 3×3
SKEW = "skew"
SYMMETRIC = "symmetric"
TWIST = "twist"  # [[K, v], [0, 0]] for a skew K
UNIT = "unit"  # a vector or quaternion of length 1
INTEGER = "integer"
PRINCIPAL = "principal"  # a logarithm, whose angle is at most π


class Type(NamedTuple):
    """A shape and its traits. A vector is a matrix with one column or row, and a 1×1 matrix is a scalar."""

    kind: str  # "scalar", "matrix", "quaternion" or "text"
    rows: int = 1
    cols: int = 1
    traits: frozenset[str] = frozenset()

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.cols

    @property
    def is_scalar(self) -> bool:
        return self.kind == "scalar"

    @property
    def is_matrix(self) -> bool:
        return self.kind == "matrix"

    @property
    def is_quaternion(self) -> bool:
        return self.kind == "quaternion"

    @property
    def is_vector(self) -> bool:
        return self.is_matrix and 1 in self.shape

    @property
    def is_square(self) -> bool:
        return self.is_matrix and self.rows == self.cols

    @property
    def size(self) -> int:
        return 4 if self.is_quaternion else self.rows * self.cols

    @property
    def bare(self) -> Type:
        return Type(self.kind, self.rows, self.cols)

    def having(self, *traits: str) -> Type:
        """Return the type with these traits added."""
        implied = [ORTHOGONAL] if ROTATION in traits else []
        return self._replace(traits=self.traits.union(traits, implied))

    def keeping(self, *traits: str) -> Type:
        """Return the type with only those of its traits that are among these."""
        return self._replace(traits=self.traits.intersection(traits))

    def is_a(self, other: Type) -> bool:
        """Return whether the type has the shape and all the traits of another."""
        return self[:3] == other[:3] and self.traits >= other.traits

    def as_matrix(self) -> str:
        """Return the words for a matrix of this shape, even if it has one column."""
        return f"{_article(self.rows)} {self.rows}×{self.cols} matrix"

    def __str__(self) -> str:
        if not self.is_matrix:
            return self.kind if self.kind == "text" else f"a {self.kind}"
        return f"{_article(self.rows)} {self.rows}-vector" if self.cols == 1 else self.as_matrix()


def _article(number: int) -> str:
    return "an" if number in (8, 11, 18) else "a"


SCALAR, QUATERNION, TEXT = Type("scalar"), Type("quaternion"), Type("text")


def matrix_type(rows: int, cols: int = 1) -> Type:
    return SCALAR if rows == cols == 1 else Type("matrix", rows, cols)


def type_of(value: Value) -> Type:
    if is_matrix(value):
        return matrix_type(*value.shape)
    return QUATERNION if is_quaternion(value) else SCALAR


R2, R3, R4, R6 = (matrix_type(n) for n in (2, 3, 4, 6))
MAT2, MAT3, MAT4, MAT6 = (matrix_type(n, n) for n in (2, 3, 4, 6))
SO2, SO3, SE3 = MAT2.having(ROTATION), MAT3.having(ROTATION), MAT4.having(RIGID)
SKEW2, SKEW3, TWIST4 = MAT2.having(SKEW), MAT3.having(SKEW), MAT4.having(TWIST)
S2, S3 = R3.having(UNIT), QUATERNION.having(UNIT)
Z, SE2, O3 = SCALAR.having(INTEGER), MAT3.having(PLANAR), MAT3.having(ORTHOGONAL)
