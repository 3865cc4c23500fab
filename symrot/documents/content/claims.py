"""Claims on a page: each is proved first, and one that is not stops the document."""

from __future__ import annotations

from ...analysis.results import ClaimResult
from ...analysis.verdicts import result_of
from ...errors import Place, SymrotError
from ...proof.decide import PROVED
from ...proof.statement.program import Program
from ...terms.calls import as_written
from ...terms.scope import Link
from .typography import Typesetter


class ClaimFailed(SymrotError):
    """A claim in a document is refuted or undecided. `verdict` says which."""

    def __init__(self, result: ClaimResult, place: Place) -> None:
        super().__init__(repr(result), place)
        self.verdict = result.verdict

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


def proved(program: Program, link: Link) -> tuple[ClaimResult, Link]:
    """Return the proof of a link and the reading that it is about, or raise ClaimFailed."""
    result = result_of(program, link)
    if result.verdict != PROVED:
        raise ClaimFailed(result, link.sides[len(link.statement.relations) > 1].place)
    return result, result._judgement.reading or link


def right_side(typeset: Typesetter, link: Link) -> str:
    statement, write = link.statement, typeset.writer(link.scope)
    right = rf"\pm {write.factor(link.sides[1])}" if statement.up_to_sign else write.bare(link.sides[1])
    return right + (rf" \pmod{{{write.bare(statement.modulus)}}}" if statement.modulus else "")


def show_witness(typeset: Typesetter, result: ClaimResult) -> None:
    """Show a point at which the sides of a proved ≠ differ."""
    convention, write = typeset.program.scope.convention, typeset.values()
    point = (result.witness or {}).items()
    typeset.page.say("They differ, for example, at")
    typeset.page.side_by_side([f"{typeset.writer().name(x)} = {write(as_written(at, convention))}" for x, at in point])
