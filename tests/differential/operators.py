"""Sums, products, powers, blocks and calls, under each `use` convention."""

from dataclasses import dataclass

import numpy as np

from . import functions
from .functions import FUNCTIONS, affine, conj, dot, hamilton, quat
from .numerics import (
    ROUNDOFF,
    ZERO,
    Quaternion,
    Unsure,
    column,
    combination,
    entries,
    eye,
    is_matrix,
    is_scalar,
    largest,
    mp,
    reciprocal,
    require,
    sign,
    tame,
    trace,
    zeros,
)

_GIVE_ROTATIONS = {
    "Rx",
    "Ry",
    "Rz",
    "R2",
    "euler",
    "axis_angle",
    "from_rotvec",
    "from_gibbs",
    "from_mrp",
    "align",
    "rot",
}
_TAKE_ROTATIONS = {"to_rotvec", "to_gibbs", "to_mrp", "to_euler", "to_quaternion"}
_TAKE_QUATERNIONS = {"rot", "conj", "vec", "scalar_part", "qlog", "slerp"}
_OF_TWISTS = {"hat", "vee", "adjoint", *(name for name in FUNCTIONS if "_jacobian" in name)}


@dataclass(frozen=True)
class Identity:
    """A multiple of `I`, which takes its size from what it meets."""

    factor: object


def sized(value, other=None):
    if not isinstance(value, Identity):
        return value
    return eye(len(other) if is_matrix(other) else 3) * value.factor


def _collapsed(A):
    return A[0, 0] if A.shape == (1, 1) else A


def _turn_moved(value, forwards):
    """Return a tangent, or a map of them, with its three angles moved before its translations, or back after them."""
    for axis, size in enumerate(value.shape if is_matrix(value) else ()):
        if size in (6, 7, 9):
            moved = size - size % 3  # the log of a scale stays last
            value = value.take([*np.roll(range(moved), 3 if forwards else -3), *range(moved, size)], axis)
    return value


def transpose(value):
    return value.T if is_matrix(value) else value


@dataclass(frozen=True)
class Convention:
    passive: bool = False
    row_vectors: bool = False
    scalar_last: bool = False
    jpl: bool = False
    translation_first: bool = False
    has_scale: bool = False  # whether 4×4 matrices are in Sim3 and sim3. Values carry no type, so all are or none.

    def written(self, value):
        """Return the entries in the order of their indices."""
        parts = entries(value)
        return [*parts[1:], parts[0]] if isinstance(value, Quaternion) and self.scalar_last else parts

    def quaternion(self, value):
        """Return the quaternion that a scalar, a 3-vector or a 4-vector stands for."""
        if isinstance(value, Quaternion):
            return value
        parts = entries(value)
        if len(parts) == 4:
            return quat(parts[3], *parts[:3]) if self.scalar_last else quat(*parts)
        return quat(value, 0, 0, 0) if len(parts) == 1 else quat(0, *parts)

    def matched(self, a, b):
        """Return two values in one shape, as a sum or a comparison takes them."""
        a, b = sized(a, b), sized(b, a)
        if isinstance(a, Quaternion) or isinstance(b, Quaternion):
            return self.quaternion(a), self.quaternion(b)
        if is_matrix(a) and is_matrix(b):
            return _homogeneous(a, b), _homogeneous(b, a)
        if is_matrix(a) and b == 0:
            return a, zeros(*a.shape)
        return (zeros(*b.shape), b) if is_matrix(b) and a == 0 else (a, b)

    def add(self, a, b):
        if isinstance(a, Identity) and isinstance(b, Identity):
            return Identity(a.factor + b.factor)
        a, b = self.matched(a, b)
        if np.shape(a) != np.shape(b):
            raise TypeError(f"a sum of shapes {np.shape(a)} and {np.shape(b)}")
        if is_scalar(a) and abs(a + b) * 10**6 < abs(a):
            trace.is_delicate = True
        return Quaternion(a.parts + b.parts) if isinstance(a, Quaternion) else a + b

    def multiply(self, a, b):
        if is_scalar(a) and is_scalar(b):
            return a * b
        if is_scalar(a) or (isinstance(a, Identity) and not is_scalar(b)):
            a, b = b, a
        if isinstance(a, Identity):
            return Identity(a.factor * getattr(b, "factor", b))
        if is_scalar(b) or isinstance(b, Identity):
            return combination([getattr(b, "factor", b)], [a])
        if isinstance(a, Quaternion) or isinstance(b, Quaternion):
            p, q = self.quaternion(a), self.quaternion(b)
            return hamilton(q, p) if self.jpl else hamilton(p, q)
        return _collapsed(a @ b if a.shape[1] == len(b) else _homogeneous(a, b) @ _homogeneous(b, a))

    def power(self, base, exponent, is_real=False):
        """Return the power. An exponent that `is_real` may happen to be whole, but still needs a logarithm."""
        base, whole = sized(base), int(mp.nint(tame(exponent)))
        if abs(exponent - whole) < ROUNDOFF:
            if is_real and _is_negative_or_zero(base):
                raise Unsure
            return self._whole_power(base, whole)
        if is_matrix(base):
            standard = base.T if self.row_vectors else base
            result = functions.expm(functions.logm(standard) * exponent)
            return result.T if self.row_vectors else result
        if is_scalar(base) and sign(base) == 0:
            require(exponent > 0)
            return mp.zero
        if is_scalar(base) and base < 0 and abs(exponent - whole) < 1e-12:
            raise Unsure
        return functions.exp(self.multiply(functions.log(base), exponent))

    def _whole_power(self, base, count):
        if count < 0:
            base, count = self._inverse(base), -count
        if is_scalar(base):
            return base**count
        if count < 2:
            return base if count else eye(len(base)) if is_matrix(base) else quat(1, 0, 0, 0)
        half = self._whole_power(self.multiply(base, base), count // 2)
        return self.multiply(half, base) if count % 2 else half

    def _inverse(self, value):
        if isinstance(value, Quaternion):
            return self.multiply(conj(value), reciprocal(dot(value, value)))
        return functions.inverse(value) if is_matrix(value) else reciprocal(value)

    def stacked(self, items):
        """Return the value of `[a, b, …]`. Of two square matrices, that is their Lie bracket."""
        parts = [column(self.written(x)) if isinstance(x, Quaternion) else sized(x) for x in items]
        if len(parts) == 2 and all(is_matrix(x) and len(x) == x.shape[1] for x in parts):
            return parts[0] @ parts[1] - parts[1] @ parts[0]
        return blocks([parts] if self.row_vectors else [[x] for x in parts])

    def indexed(self, value, indices):
        """Return the part at some slices."""
        value = sized(value)
        if len(indices) == 2:
            return _collapsed(value[tuple(indices)])
        part = column(self.written(value)[indices[0]])
        is_row = value.shape[0] == 1 if is_matrix(value) else self.row_vectors
        return _collapsed(part.T if is_row else part)

    def call(self, name, arguments):
        arguments = [sized(x) for x in arguments]
        if name == "outer":
            return column(entries(arguments[0])) @ column(entries(arguments[1])).T
        if name in ("columns", "rows"):
            whole = np.hstack([column(self.written(x)) for x in arguments])
            return whole if name == "columns" else whole.T
        is_passive = self.passive or (self.jpl and name in ("rot", "to_quaternion"))
        swaps = self.translation_first and name in _OF_TWISTS
        arguments = [self._standard(name, x) for x in arguments]
        if name == "quat" and self.scalar_last and is_scalar(arguments[-1]):
            arguments = [arguments[-1], *arguments[:-1]]
        if is_passive and name in _TAKE_ROTATIONS:
            arguments[0] = arguments[0][:3, :3].T
        arguments = [_turn_moved(x, forwards=True) for x in arguments] if swaps else arguments
        result = FUNCTIONS[name](*arguments, *([self.has_scale] if name in ("vee", "adjoint") else []))
        result = _turn_moved(result, forwards=False) if swaps else result
        return transpose(result) if self.row_vectors != (is_passive and name in _GIVE_ROTATIONS) else result

    def _standard(self, name, value):
        """Return an argument as the function takes it in the standard convention."""
        if not is_matrix(value):
            return value
        if name in _TAKE_QUATERNIONS:
            return self.quaternion(value)
        return value.T if self.row_vectors or len(value) == 1 else value


def _is_negative_or_zero(base):
    """Return whether a scalar, a real quaternion or some entry of a diagonal matrix is."""
    if isinstance(base, Quaternion):
        return base.w < ZERO and largest(base.v) < ZERO
    if is_matrix(base):
        return min(base.diagonal()) < ZERO and largest(base - base * eye(len(base))) < ZERO
    return base < ZERO


def _homogeneous(A, other):
    return affine(A) if A.shape == (3, 3) and 4 in other.shape else A


def blocks(grid):
    """Return the matrix of `[[A, B], [C, D]]`, in which `0` and `I` take the size that fits."""
    heights = [max((len(x) for x in row if is_matrix(x)), default=1) for row in grid]
    widths = [max((x.shape[1] for x in line if is_matrix(x)), default=1) for line in zip(*grid, strict=True)]
    for i, j in np.ndindex(len(heights), len(widths)):
        if isinstance(grid[i][j], Identity):
            line = [*grid[i], *(row[j] for row in grid)]
            heights[i] = widths[j] = max(heights[i], widths[j]) if any(map(is_matrix, line)) else 3

    def block(x, height, width):
        if isinstance(x, Identity):
            return eye(height) * x.factor
        return x if is_matrix(x) else np.full((height, width), x, dtype=object)

    rows = [[block(x, h, w) for x, w in zip(row, widths, strict=True)] for row, h in zip(grid, heights, strict=True)]
    return _collapsed(np.block(rows))
