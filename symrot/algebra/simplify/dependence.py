"""A quick lower bound on the length of a term's entries, from the unknowns that each of them changes with."""

from __future__ import annotations

import numpy as np
import sympy as sp

from ...terms.entries import Entries
from ...terms.term import Term
from .sampling import Array, Numbers, Points

_NEIGHBOURS = 64  # unknowns past this many share a point, which only lowers the bound
_STEP, _CHANGE = 0.1, 1e-7


class _Neighbours(Points):
    """One point, and then for each unknown a point that differs from it in that unknown."""

    def __init__(self) -> None:
        super().__init__([])
        self.count = 1 + _NEIGHBOURS

    def __call__(self, x: sp.Symbol) -> Array:
        if x not in self.values:
            values = np.full(self.count, self.random.uniform(0.2, 0.8))
            values[1 + len(self.values) % _NEIGHBOURS] += _STEP
            self.values[x] = values
        return self.values[x]


class Dependence:
    """It takes the unknowns to be free, so it says nothing where an assumption ties them."""

    def __init__(self, values: Entries) -> None:
        self._numbers = Numbers(_Neighbours(), values)

    def least_length(self, term: Term) -> float:
        """Return a length that no closed form of the term can be shorter than.

        An entry that changes with n unknowns names each, and joins them by n - 1 operations. A skew matrix may be
        written by half of its entries.
        """
        values = self._numbers(term)
        with np.errstate(all="ignore"):
            counts = (abs(values[1:] - values[0]) > _CHANGE * (1 + abs(values[0]))).sum(0)
        least = float(np.maximum(2 * counts - 1, 0).sum())
        return least / 2 if term.type.shape == (3, 3) else least
