"""The likely cause of a false claim. A hint is a changed claim that has been proved."""

from __future__ import annotations

from collections.abc import Iterator

from ...proof.checker.gate import Refuted
from ...proof.statement.claims import Claim
from ...proof.statement.program import Program
from ...terms.scope import Link
from ..results import Hint
from .draft import Draft
from .guesses import Change, ChangeProver
from .in_text import TextChanges
from .in_values import ValueChanges
from .ranges import unit_length, valid_range
from .small_angles import small_angle_hint

# Of changes that are equally small, the earlier kind comes first.
_KINDS = ("rounded", "transposed", "degrees", "quaternion-order", "reversed-order", "sign", "negated-angles")
_LOST_NORM = "; pass that in `assuming`, as what is made from a Quaternion(…, norm=1) does not keep the norm"


def hints_for(claim: Claim, decision: Refuted, source: tuple[Program, Link] | None = None) -> Iterator[Hint]:
    """Yield at most one hint of each kind, the smallest change first. `slips` adds the hint for a slip of the pen."""
    differing = [*decision.differing, *decision.elsewhere] if claim.is_plain else []
    prover, draft = ChangeProver(claim), source and Draft(*source)
    changes = TextChanges(draft, differing, prover) if draft else ValueChanges(claim, differing, prover)
    found: list[tuple[str, Change]] = []
    for kind in _KINDS:
        if first := next(getattr(changes, kind.replace("-", "_"))(), None):
            found.append((kind, first))
    if not found and isinstance(changes, TextChanges) and (first := next(changes.reversed_and_transposed(), None)):
        found.append(("reversed-order", first))
    for kind, change in sorted(found, key=lambda pair: pair[1].size):
        yield Hint(kind, change.text, change.repair)
    if source and (small := small_angle_hint(claim, *source)):
        yield small
    elif not found and (hint := _range_hint(claim, draft)):
        yield hint


def _range_hint(claim: Claim, draft: Draft | None) -> Hint | None:
    sphere = unit_length(claim)
    if not (conditions := [sphere] if sphere else valid_range(claim)):
        return None
    text = f"it holds where {' and '.join(conditions)}"
    if draft:
        return Hint("range", text, draft.assuming(conditions, claim))
    return Hint("range", text + _LOST_NORM if sphere else text)
