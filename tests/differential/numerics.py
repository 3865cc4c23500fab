"""The second evaluator's numbers: their precision, and every decision that depends on one being zero.

A scalar is an mpmath float, a matrix or vector is a two-dimensional NumPy array of them, and a quaternion is a
`Quaternion`.
"""

from contextlib import contextmanager
from dataclasses import dataclass, field

import mpmath
import numpy as np

mp = mpmath.mp.clone()
mp.dps = 160
STEP = mp.mpf(10) ** -25  # of a central difference, whose error is about its square
ZERO = mp.mpf(10) ** -40  # anything smaller is the noise of such a difference
KINK = mp.mpf(10) ** -12  # a difference is not trusted so near to a branch or a pole
ROUNDOFF = mp.mpf(10) ** -140


class NoValue(Exception):
    """The evaluator has no value to offer at this point."""


class Undefined(NoValue):
    """The mathematics gives no value at this point."""


class Unsure(NoValue):
    """There may be a value at this point, but the evaluator cannot tell it."""


@dataclass
class Trace:
    """What one evaluation is told, and what it has met."""

    choices: list[int] = field(default_factory=list)  # the signs to take, in turn, where the docs allow either
    chosen: int = 0
    is_delicate: bool = False  # whether a decision found a zero or a sum cancelled, so that floats may go astray
    differentiated: bool = False
    slack: object = 0  # how far a matrix that was taken for a rotation is from being one
    mode: str = "value"  # or "difference", or "limit"


trace = Trace()


def restart(choices=()):
    vars(trace).update(vars(Trace(list(choices))))


@contextmanager
def nearby(mode):
    """Evaluate beside the point, where a failure says nothing certain about the point itself."""
    before, trace.mode, trace.differentiated = trace.mode, mode, True
    try:
        yield
    except Undefined:
        raise Unsure from None
    finally:
        trace.mode = before


def sign(x):
    """Return -1, 0 or 1, where noise counts as zero."""
    if trace.mode == "difference" and abs(x) < KINK:
        raise Unsure
    if abs(x) < (ZERO if trace.mode == "value" else ROUNDOFF):
        trace.is_delicate = True
        return 0
    return 1 if x > 0 else -1


def either_sign():
    """Return the sign to take at a place where both are right, such as the axis of a half turn."""
    if trace.mode != "value":
        raise Unsure
    trace.chosen, trace.is_delicate = trace.chosen + 1, True
    return trace.choices[trace.chosen - 1] if trace.chosen <= len(trace.choices) else 1


def require(condition):
    if not condition:
        raise Undefined


def reciprocal(x):
    require(sign(x))
    return 1 / x


def sqrt(x):
    side = sign(x)
    require(side >= 0)
    return mp.sqrt(x) if side else mp.zero


def tame(x, most=10**6):
    """Return x, unless it is so large that its sine or exponential would lose the precision."""
    if abs(x) > most:
        raise Unsure
    return x


@dataclass(frozen=True)
class Quaternion:
    """`parts` is a column with the scalar first. Its product depends on the convention, so it has no operators."""

    parts: np.ndarray

    @property
    def w(self):
        return self.parts[0, 0]

    @property
    def v(self):
        return self.parts[1:]


def matrix(rows):
    return np.array([[mp.mpf(x) for x in row] for row in rows], dtype=object)


def column(parts):
    return matrix([x] for x in parts)


def zeros(rows, columns):
    return np.full((rows, columns), mp.zero, dtype=object)


def eye(size):
    result = zeros(size, size)
    np.fill_diagonal(result, mp.one)
    return result


def is_matrix(value):
    return isinstance(value, np.ndarray)


def is_scalar(value):
    return isinstance(value, mp.mpf)


def entries(value):
    if isinstance(value, Quaternion):
        value = value.parts
    return list(value.flat) if is_matrix(value) else [value]


def like(value, parts):
    """Return a value of the same kind and shape, with other entries."""
    if isinstance(value, Quaternion):
        return Quaternion(column(parts))
    return np.array(parts, dtype=object).reshape(value.shape) if is_matrix(value) else parts[0]


def combination(weights, values):
    return like(values[0], [mp.fdot(weights, parts) for parts in zip(*map(entries, values), strict=True)])


def largest(value):
    return max(map(abs, entries(value)))


def slope(function):
    """Return the derivative at zero of a function of one number, by a central difference."""
    return combination([1 / (2 * STEP), -1 / (2 * STEP)], [function(STEP), function(-STEP)])
