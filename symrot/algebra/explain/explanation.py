"""The worked lines that a page shows for one equality, with what they cite and assume."""

from __future__ import annotations

from dataclasses import dataclass, field

from ...terms.templates import Condition
from ...terms.term import Term
from ..simplify.steps import BY_ENTRIES, RewriteStep
from .definitions import Formula


@dataclass
class Explanation:
    """Each line is proved equal to the one before, wherever the ends are defined and `provided` holds."""

    steps: list[RewriteStep]
    formulas: list[Formula] = field(default_factory=list)  # their names stand among the reasons
    provided: list[Condition] = field(default_factory=list)
    rates: dict[Term, Term] = field(default_factory=dict)  # that the first line puts in, each with its value
    introduced: list[Term] = field(default_factory=list)  # arbitrary vectors, or the quaternions of rotations
    start: Term | None = None  # the question times arbitrary vectors; the last line is then the answer times them

    @property
    def rests_on_entries(self) -> bool:
        return any(BY_ENTRIES in step.reasons for step in self.steps)


def citing(line: Term, formulas: list[Formula]) -> list[RewriteStep]:
    """Return the step to a line by some formulas, or no step if there are none."""
    return [RewriteStep(line, tuple(dict.fromkeys(x.name for x in formulas)))] if formulas else []
