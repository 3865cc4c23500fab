"""Whether a changed claim is worth a hint, and the words that all hints share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from ...errors import SymrotError
from ...geometry.given import Given
from ...geometry.values import Scalar, entries, outside_branches
from ...proof.decide import PROVED
from ...proof.statement.claims import Claim, settle

SIDES = ("left", "right")
SIGNS_TRIED, PLACES_TRIED = 40, 6

WHY_TRANSPOSED = "that is the passive convention (the frame turns, not the vector), or the one for row vectors"
WHY_NEGATED = "the source may turn clockwise, or use passive factors or left-handed axes"
WHY_REVERSED = "intrinsic and extrinsic turns differ in this way"
WHY_DEGREES = "angles are read as radians, so write 90° or 90 deg"
WHY_SHIFTED = "(x, y, z, w) against (w, x, y, z)"
TRANSPOSE = f"one side is the transpose of the other: {WHY_TRANSPOSED}"
NEGATIVE = "one side is the negative of the other"
SAME_ROTATION = ", and q and -q are the same rotation"
ROUNDED = "it is right to the digits printed, but not exactly"


@dataclass(frozen=True)
class Change:
    """A change that makes the claim true."""

    text: str
    size: int = 1  # in how many places the claim is changed
    repair: str | None = None


class ChangeProver:
    """The prover for the changed forms of one false claim. It decides each only once."""

    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self._edges = set(_edges(claim))
        self._known = {_key(claim): False}

    def accepts(self, guess: Claim) -> bool:
        """Return whether a changed claim is proved, and not only as it is defined almost nowhere, as √x = 2√-x is."""
        key = _key(guess)
        if key not in self._known:
            self._known[key] = is_proved(guess) and (self._edges.issuperset(_edges(guess)) or holds_with_room(guess))
        return self._known[key]


def is_proved(claim: Claim) -> bool:
    try:
        return settle(claim, quick=True).verdict == PROVED
    except SymrotError:
        return False


def assuming(claim: Claim, givens: Sequence[Given]) -> Claim:
    return replace(claim, assumptions=[*claim.assumptions, *givens])


def holds_with_room(claim: Claim) -> bool:
    """Return whether a claim is proved inside its domain. A proof includes a point, so that is not empty."""
    return is_proved(assuming(claim, [Given(edge, ">") for edge in dict.fromkeys(_edges(claim))]))


def listed(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]


def _key(claim: Claim) -> tuple[object, ...]:
    return claim.left, claim.right, claim.other_signs, claim.relation, frozenset(claim.needs)


def _edges(claim: Claim) -> Iterator[Scalar]:
    """Yield what must not be negative for the sides to be defined."""
    found = [need.expr for need in claim.needs if need.relation == ">="]
    for node in outside_branches([*entries(claim.left), *entries(claim.right)]):
        if node.is_Pow and not node.exp.is_Integer:
            found.append(node.base)
        elif isinstance(node, sp.asin | sp.acos):
            found.append(1 - node.args[0] ** 2)
    return (edge for edge in found if not edge.is_Rational)
