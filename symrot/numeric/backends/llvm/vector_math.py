"""Sine, cosine and arctangent on whole vectors, as LLVM instructions with no branch on the usual path."""

from __future__ import annotations

import math
from typing import NamedTuple

from .ir import Builder, Guess


class _Precision(NamedTuple):
    """The polynomials are Chebyshev fits in z = r², highest power first."""

    sine: tuple[float, ...]  # (sin r/r - 1)/z for |r| ≤ π/4
    cosine: tuple[float, ...]  # cos r for |r| ≤ π/4
    arctangent: tuple[float, ...]  # (atan r/r - 1)/z for |r| ≤ tan(π/8)
    half_pi: tuple[float, ...]  # in parts, for a fused multiply-add
    reducible: float  # beyond this, the C library does the reduction
    rounder: float  # adding it leaves the nearest whole number in the low bits
    huge: float


_SINE = (
    1.591810123027412e-10,
    -2.5051131455427946e-08,
    2.755731610068303e-06,
    -0.0001984126983675497,
    0.008333333333330946,
    -0.16666666666666666,
)
_COSINE = (
    -1.1382614868556325e-11,
    2.0876146024689747e-09,
    -2.7557317270560326e-07,
    2.4801587298763433e-05,
    -0.0013888888888887395,
    0.041666666666666664,
    -0.5,
    1.0,
)
_ARCTANGENT = (
    -0.019175404711104935,
    0.03923044778479309,
    -0.050854078345894844,
    0.05858140904866328,
    -0.06664510525508936,
    0.07692183125376892,
    -0.0909090457530649,
    0.11111111015187018,
    -0.14285714284665682,
    0.19999999999995516,
    -0.3333333333333333,
)
_PRECISIONS = {
    "float64": _Precision(
        _SINE,
        _COSINE,
        _ARCTANGENT,
        half_pi=(1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33),
        reducible=1.0e6,
        rounder=1.5 * 2**52,
        huge=1.0e300,
    ),
    "float32": _Precision(
        sine=(-0.00019587249, 0.008332745, -0.16666664),
        cosine=(2.4547298e-05, -0.00138883, 0.041666664, -0.5, 1.0),
        arctangent=(-0.06451928, 0.10743731, -0.14263956, 0.1999954, -0.3333333),
        half_pi=(1.5707964, -4.371139e-08, -1.7151245e-15),
        reducible=1.0e5,
        rounder=1.5 * 2**23,
        huge=1.0e30,
    ),
}
# π/2 in parts of 33 bits, so that a multiple of each of the first three by k < 2²⁰ is exact in a double.
_HALF_PI_UNFUSED = (1.5707963267341256, 6.077100506303966e-11, 2.0222662487111665e-21, 8.4784276603689e-32)


def _polynomial(b: Builder, coefficients: tuple[float, ...], z: str) -> str:
    total = b.constant(coefficients[0])
    for coefficient in coefficients[1:]:
        total = b.intrinsic("fmuladd", total, z, b.constant(coefficient))
    return total


def _odd(b: Builder, coefficients: tuple[float, ...], r: str, z: str) -> str:
    return b.intrinsic("fmuladd", b.real("fmul", r, z), _polynomial(b, coefficients, z), r)


def _reduced(b: Builder, x: str, k: str) -> str:
    """Return x - k·π/2. Floats have too few bits to find it without a fused multiply-add."""
    work, parts = (b, _PRECISIONS[b.dtype].half_pi) if b.fused else (b.in_doubles(), _HALF_PI_UNFUSED)
    r, k = work.converted(x, b), work.converted(k, b)
    for part in parts:
        r = work.intrinsic("fmuladd", k, work.constant(-part), r)
    return b.converted(r, work)


def sincos(b: Builder, x: str) -> list[Guess]:
    """Return sin x and cos x, by Cody and Waite's reduction of |x|, which keeps the sign of sin(-0.0)."""
    size, precision = b.intrinsic("fabs", x), _PRECISIONS[b.dtype]
    shifted = b.intrinsic("fmuladd", size, b.constant(2 / math.pi), b.constant(precision.rounder))
    r = _reduced(b, size, b.real("fsub", shifted, b.constant(precision.rounder)))
    z = b.real("fmul", r, r)
    sine, cosine = _odd(b, precision.sine, r, z), _polynomial(b, precision.cosine, z)
    quadrant = b.bits(shifted)
    odd, lower = b.whole("shl", quadrant, b.width - 1), b.whole("shl", quadrant, b.width - 2)  # each in the sign bit
    swapped, sine_sign, cosine_sign = b.is_negative(odd), b.whole("xor", lower, b.bits(x)), b.whole("xor", lower, odd)
    results = [
        b.from_bits(b.whole("xor", b.bits(b.select(swapped, other, own)), b.whole("and", sign, -(2 ** (b.width - 1)))))
        for own, other, sign in ((sine, cosine, sine_sign), (cosine, sine, cosine_sign))
    ]
    large = b.compare("ogt", size, b.constant(precision.reducible))
    return [Guess(result, large, name, (x,)) for result, name in zip(results, ("sin", "cos"), strict=True)]


def atan2(b: Builder, y: str, x: str) -> str:
    """Return the angle of (x, y). One division reduces it to an arctangent of |r| ≤ tan(π/8), by symmetries."""
    precision = _PRECISIONS[b.dtype]
    height, length = b.intrinsic("fabs", y), b.intrinsic("fabs", x)
    steep = b.compare("ogt", height, length)
    small, large = b.select(steep, length, height), b.select(steep, height, length)
    far = b.compare("ogt", small, b.real("fmul", large, b.constant(math.tan(math.pi / 8))))
    above = b.select(far, b.real("fsub", small, large), small)
    r = b.real("fdiv", above, b.select(far, b.real("fadd", small, large), large))
    angle = _odd(b, precision.arctangent, r, b.real("fmul", r, r))
    angle = b.select(far, b.real("fadd", angle, b.constant(math.pi / 4)), angle)
    angle = b.select(steep, b.real("fsub", b.constant(math.pi / 2), angle), angle)
    angle = b.select(b.is_negative(b.bits(x)), b.real("fsub", b.constant(math.pi), angle), angle)
    tiny, huge = b.constant(1 / precision.huge), b.constant(precision.huge)
    extreme = b.logic("or", b.compare("olt", large, tiny), b.compare("ogt", large, huge))
    return b.mended([Guess(b.intrinsic("copysign", angle, y), extreme, "atan2", (y, x))])[0]


def leg(b: Builder, x: str) -> str:
    """Return √(1 - x²), in a form that stays accurate near ±1."""
    one = b.constant(1.0)
    return b.intrinsic("sqrt", b.real("fmul", b.real("fsub", one, x), b.real("fadd", one, x)))
