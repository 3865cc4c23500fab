"""Whether a matrix is three turns about fixed axes, however it was written, and in which order they are nested."""

from __future__ import annotations

from itertools import permutations

import numpy as np

from ...algebra.entries.closed_form import closed_form
from ...analysis.gimbal import Gimbal, analyse
from ...geometry.values import Matrix, symbols_in
from ...numeric.function import lambdify
from .sliders import Slider

_SAMPLE = np.array([0.37, 0.83, 1.21])


def gimbal_of(linear: Matrix, sliders: list[Slider]) -> Gimbal | None:
    """Return the gimbal that a matrix is, or None.

    Its angles run from the outer ring to the inner. Numbers pick that order, and `analyse` finds the locks.
    """
    used = symbols_in(linear)
    angles = [slider.symbol for slider in sliders if slider.range.in_degrees and slider.symbol in used]
    if not len(angles) == len(used) == 3:
        return None
    at = lambdify(angles, linear, backend="numpy")
    with np.errstate(all="ignore"):
        rest, whole = at(0, 0, 0), at(*_SAMPLE)
        turns = [at(*alone) @ rest.T for alone in np.diag(_SAMPLE)]
    if not all(map(_is_turn_by, turns, _SAMPLE)) or np.linalg.slogdet(rest).sign <= 0:
        return None
    for i, j, k in permutations(range(3)):
        if np.allclose(turns[i] @ turns[j] @ turns[k] @ rest, whole):
            return analyse(closed_form(linear), [angles[i], angles[j], angles[k]])
    return None


def _is_turn_by(R: np.ndarray, angle: float) -> bool:
    return np.allclose(R @ R.T, np.eye(3)) and np.allclose(np.trace(R), 1 + 2 * np.cos(angle))
