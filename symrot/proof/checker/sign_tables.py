"""The kernel's rules of signs, as tables of the signs that can occur together."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import product
from typing import Any

from .terms import NEG, POS, ZERO, sign_of

# The signs of all these are fixed on each of the 8 rays and 8 sectors that the axes and diagonals cut the plane into.
FORMS: dict[str, Callable[[Any, Any, Any], Any]] = {
    "a+b": lambda a, b, times: a + b,
    "a-b": lambda a, b, times: a - b,
    "ab": lambda a, b, times: times(a, b),
    "aa": lambda a, b, times: times(a, a),
    "aa-bb": lambda a, b, times: times(a, a) - times(b, b),
}


@cache
def plane_signs(forms: tuple[str, ...]) -> set[tuple[int, ...]]:
    """Return each row of signs that a, b and the named forms of them can have together."""
    points = product(range(-2, 3), repeat=2)  # at least one on each ray, in each sector, and the origin
    return {tuple(map(sign_of, (a, b, *(FORMS[f](a, b, int.__mul__) for f in forms)))) for a, b in points}


# The signs of sin A, cos A and A - kπ/2 for k = -4..4, with A at or between multiples of π/2, or beyond ±2π.
_SINES = (ZERO, POS, POS, POS, ZERO, NEG, NEG, NEG)
CIRCLE_SIGNS = {
    (_SINES[phase % 8], _SINES[(phase + 2) % 8], *(sign_of(eighths - 2 * k) for k in range(-4, 5)))
    for eighths in range(-9, 10)
    for phase in (range(8) if abs(eighths) == 9 else [eighths])
}
