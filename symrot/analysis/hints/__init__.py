"""The likely cause of a false claim. A hint is a changed claim that has been proved."""

from __future__ import annotations

from collections.abc import Iterator

from ...proof.checker.gate import Refuted
from ...proof.statement.claims import Claim
from ...proof.statement.program import Program
from ...terms.scope import Link
from ..results import Hint
from .draft import Draft
from .guesses import Found, Judge
from .in_text import TextChanges
from .in_values import ValueChanges
from .ranges import unit_length, valid_range
from .small_angles import small_angle_hint

# Of changes that are equally small, the earlier kind comes first.
_KINDS = ("rounded", "transposed", "degrees", "quaternion-order", "reversed-order", "sign", "negated-angles")
_LOST_NORM = "; pass that in `assuming`, as what is made from a Quaternion(…, norm=1) does not keep the norm"


def hints_for(claim: Claim, decision: Refuted, source: tuple[Program, Link] | None = None) -> Iterator[Hint]:
    """At most one hint of each kind, with the smallest change first."""
    differing = [*decision.differing, *decision.elsewhere] if claim.is_plain else []
    judge, draft = Judge(claim), source and Draft(*source)
    changes = TextChanges(draft, differing, judge) if draft else ValueChanges(claim, differing, judge)
    found: list[tuple[str, Found]] = []
    for kind in _KINDS:
        if first := next(getattr(changes, kind.replace("-", "_"))(), None):
            found.append((kind, first))
    if not found and isinstance(changes, TextChanges) and (first := next(changes.reversed_and_transposed(), None)):
        found.append(("reversed-order", first))
    for kind, change in sorted(found, key=lambda pair: pair[1].size):
        yield Hint(kind, change.text, change.repair)
    if source and (small := small_angle_hint(claim, *source)):
        yield small
    elif not found and (sphere := unit_length(claim)):
        repair = draft.assuming([sphere], claim) if draft else None
        yield Hint("range", f"it holds where {sphere}" + _LOST_NORM * (not draft), repair)
    elif not found and (ranges := valid_range(claim)):
        repair = draft.assuming(ranges, claim) if draft else None
        yield Hint("range", f"it holds where {' and '.join(ranges)}", repair)
