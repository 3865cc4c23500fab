"""The questions that the search puts to the checker."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import sympy as sp

from ...geometry.given import Given
from ...geometry.scalars import substitute
from ...geometry.values import Scalar
from ...proof.inference import Inference


class Facts:
    """What is given of the known symbols. The search sees a rotation's entries, and a proof sees its quaternion."""

    def __init__(self, prover: Inference, givens: Sequence[Given], entries: Mapping[sp.Symbol, Scalar]) -> None:
        self.prover, self.givens, self.entries = prover, list(givens), entries

    def _for_proof(self, givens: Sequence[Given]) -> list[Given]:
        return [Given(substitute(expr, self.entries), relation) for expr, relation in givens]

    def implies(self, given: Given, conditions: Sequence[Given]) -> bool:
        return self.prover.implies(self.givens + self._for_proof(conditions), *self._for_proof([given]))

    def exclude(self, conditions: Sequence[Given], thoroughly: bool = False) -> bool:
        """Return whether it is proved that no point meets the conditions."""
        givens = self.givens + self._for_proof(conditions)
        return self.prover.refutes(givens) if thoroughly else self.prover.is_empty(givens)
