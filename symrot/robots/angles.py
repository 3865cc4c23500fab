"""Angles that are a simple fraction of π to their printed digits."""

from __future__ import annotations

import math
from decimal import Decimal

import sympy as sp

# Fewer decimals allow fewer fractions, so that a measured angle is seldom taken for one by chance.
_LARGEST_DENOMINATOR = {2: 2, 3: 6, 4: 12}
_LARGEST_ANGLE = 13.0  # two full turns
_ROUNDING = 5e-16  # a program that prints 17 digits of a double has not got them all right


def fraction_of_pi(printed: Decimal) -> sp.Expr | None:
    """Return the fraction of π that gives these digits when it is rounded or cut short, or None.

    >>> [fraction_of_pi(Decimal(text)) for text in ("1.5708", "-3.1415", "0.785", "1.6", "1.5700")]
    [pi/2, -pi, pi/4, None, None]
    """
    decimals, size = -int(printed.as_tuple().exponent), abs(float(printed))
    if decimals < min(_LARGEST_DENOMINATOR) or size > _LARGEST_ANGLE:
        return None
    last_digit, noise = 10.0**-decimals, _ROUNDING * size
    for denominator in range(1, _LARGEST_DENOMINATOR[min(decimals, 4)] + 1):
        numerator = round(size * denominator / math.pi)
        if numerator and -last_digit / 2 - noise <= numerator * math.pi / denominator - size < last_digit + noise:
            return sp.Rational(numerator if printed > 0 else -numerator, denominator) * sp.pi
    return None
