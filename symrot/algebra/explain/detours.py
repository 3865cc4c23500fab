"""A chain of lines without its detours, and with no more reasons to a line than a reader takes in."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from itertools import combinations

from ...proof.checker.laws import Chain, Hypotheses
from ..laws import library
from ..laws.normalising import Normaliser
from ..simplify.steps import BY_ENTRIES, Path, RewriteStep, significant

_ROUTINE = "a rotation is orthogonal"
_MOST_REASONS, _MOST_PAIRED = 2, 6


def without_detours(known: Hypotheses, steps: list[RewriteStep]) -> list[RewriteStep]:
    """Return the steps with a leap from each line to the furthest that one law leads to, with rotations cancelled.

    Two laws will do where the lines between took more.
    """

    @cache
    def path(line: int, reasons: tuple[str, ...]) -> Path:
        chain = Chain(known, steps[line].term)
        normaliser = Normaliser(known.words, lambda x: x.reason in (*reasons, _ROUTINE) or "quiet" in x.marks)
        return Path(chain.state, list(normaliser.rewrites(chain)))

    def leap(start: int, end: int) -> RewriteStep | None:
        between = dict.fromkeys(reason for step in steps[start + 1 : end + 1] for reason in step.reasons)
        known_laws = [x for x in between if x in _subjects()]
        special = [x for x in known_laws if x != _ROUTINE]
        pairs = combinations(special, 2) if 2 < len(special) <= _MOST_PAIRED else ()
        for some in (*combinations(known_laws, 1), *pairs):
            if path(start, some).end == path(end, some).end:
                used = (x.entry for k in (start, end) for x in path(k, some).rewrites)
                reasons = tuple(dict.fromkeys(x.reason for x in used if "quiet" not in x.marks))
                return RewriteStep(steps[end].term, reasons) if reasons else None
        return None

    kept, at = steps[:1], 0
    while at < len(steps) - 1:
        leaps = ((end, leap(at, end)) for end in range(len(steps) - 1, at + 1, -1))
        at, step = next(((end, step) for end, step in leaps if step), (at + 1, steps[at + 1]))
        kept.append(step)
    return kept


@cache
def _subjects() -> dict[str, str]:
    """Return the subject of each reason, in the order of the table: from the common laws to the special ones."""
    found: dict[str, str] = {}
    for entry in library.table():
        found.setdefault(entry.reason, entry.subject)
    return found


def summed_up(reasons: Iterable[str]) -> tuple[str, ...]:
    """Return the reasons, or of too many the most special, with the other laws named by their subjects."""
    reasons, subjects = significant(dict.fromkeys(reasons)), _subjects()
    if len(reasons) <= _MOST_REASONS:
        return reasons
    if BY_ENTRIES in reasons:  # that alone is enough
        return (BY_ENTRIES,)
    rest = [x for x in subjects if x in reasons]
    kept = [x for x in reasons if x not in subjects] or [rest.pop()]
    if len(rest) > 1:
        *others, last = dict.fromkeys(subjects[x] for x in rest)
        rest = [f"the laws of {', '.join(others)} and {last}" if others else f"the laws of {last}"]
    return (*kept, *rest)
