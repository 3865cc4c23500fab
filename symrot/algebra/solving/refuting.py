"""Case splits for proving that a system has no solution, taken from the branches on which the search ended."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ...geometry.given import Given
from ...geometry.scalars import sin
from ...proof.inference import opposite
from .branch import Branch


class Splitter:
    """Proposes case splits: those of each branch in turn, and then whether the sine of each unknown angle is zero."""

    def __init__(self, ends: Sequence[Branch]) -> None:
        self._paths = [_path_to(branch) for branch in ends]
        angles = (x.symbol for branch in ends for x in (*branch.found, *branch.left) if x.is_angle)
        self._last = [Given(sin(angle) ** 2, relation) for angle in dict.fromkeys(angles) for relation in (">=", ">")]

    def __call__(self, assumed: Sequence[Given]) -> Given | None:
        """Return the next condition to split on in the case where `assumed` holds, or None if all are settled."""
        path = next((path for path in self._paths if not any(opposite(test) in assumed for test in path)), [])
        return next((x for x in (*path, *self._last) if x not in assumed and opposite(x) not in assumed), None)


def _path_to(branch: Branch) -> list[Given]:
    """Return what was taken to hold on the way to the end of a branch."""
    taken = [*branch.case.zeros, *branch.conditions, *(Given(branch.in_unknowns(p), "==") for p in branch.chosen)]
    out = branch.case.names.written_out
    squares = [Given(sp.Pow(out(branch.in_unknowns(p)), 2, evaluate=False), ">=") for p in branch.squared]
    return [Given(out(expr), relation) for expr, relation in taken] + squares
