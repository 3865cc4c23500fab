"""The verdict on each claim of a program: from the gate's decisions, and the ways in which the claim may be read."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import InitVar, dataclass, replace
from typing import Any, TypeAlias

from ..errors import Place, SymrotError, blamed
from ..notation.ambiguities import UNITS
from ..notation.plain.source import as_plain
from ..terms.entries import Entries
from ..terms.scope import Link
from .checker.gate import PROVED, REFUTED, UNDECIDED, Decision, LawProof, Proved, ProvedByLaws, Refuted, Undecided
from .checker.problems import Premises
from .decide import GIVES_UP, prove_directly
from .search.strategy import tries_laws_first
from .statement.claims import Claim, settle
from .statement.other_readings import ambiguity_in, with_units
from .statement.program import Program

LawSearch: TypeAlias = Callable[[Premises, Entries], LawProof | None]  # it is not trusted

OUT_OF_TIME = Undecided("the time limit was reached")
_SEAL = object()


@dataclass(frozen=True)
class Judgement:
    """A claim, and what the gate has decided of the equality of its sides. Only this module can pair the two."""

    seal: InitVar[object]
    decision: Decision | ProvedByLaws
    link: Link | None = None  # the claim as it stands in a program; None for SymPy values
    reading: Link | None = None  # the reading of it that the decision is about
    is_ambiguous: bool = False  # whether it has other readings
    claim: Claim | None = None  # its values, if they had to be worked out
    remark: str = ""  # on the other readings
    is_withdrawn: bool = False  # whether it is false as read, but something else may be meant

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only judge_link and judge_claim make a judgement")

    @property
    def claims_difference(self) -> bool:
        """Whether the claim is that the sides differ for some values."""
        about = self.claim or self.reading or self.link
        return about is not None and about.relation == "!="

    @property
    def verdict(self) -> str:
        if isinstance(self.decision, Undecided) or not self.claims_difference:
            return self.decision.verdict
        return PROVED if isinstance(self.decision, Refuted) else REFUTED

    @property
    def reason(self) -> str:
        if isinstance(self.decision, Undecided):
            return self.decision.reason
        is_equal = self.claims_difference and isinstance(self.decision, Proved)
        return self.remark or ("the two sides are equal wherever they are defined" if is_equal else "")


def _changed(judgement: Judgement, **changes: Any) -> Judgement:
    return replace(judgement, seal=_SEAL, **changes)


def not_judged(link: Link | None = None) -> Judgement:
    """Return the judgement on a claim for which there was no time."""
    return Judgement(_SEAL, OUT_OF_TIME, link)


def judge_claim(claim: Claim) -> Judgement:
    """Return the judgement on a claim about SymPy values."""
    return Judgement(_SEAL, settle(claim), claim=claim)


def judge_link(program: Program, link: Link, search_laws: LawSearch) -> Judgement:
    """Return the judgement on one link of a program.

    Of several plausible readings, a proof names the one that it is about, and a refutation needs all to fail. Almost
    any misreading makes two sides differ, so a verdict on `!=` needs all readings to agree.
    """
    readings, tried = program.readings(link), list[Judgement]()
    for reading in readings:
        with blamed(link.place):
            tried.append(_judge_reading(program, reading, search_laws))
        if tried[-1].verdict == PROVED and link.relation != "!=":
            break
    best = min(tried, key=lambda one: (PROVED, UNDECIDED, REFUTED).index(one.verdict))
    reading = best.link or link
    if link.relation == "!=" and (odd := next((one for one in tried if one.verdict != tried[0].verdict), None)):
        choice = f"{as_read(readings[0])} or as {as_read(odd.link or link)}"
        return Judgement(_SEAL, Undecided(f"it may be read as {choice}; write the one that is meant"), link)
    best = _changed(best, link=link, reading=reading, is_ambiguous=len(readings) > 1)
    if best.is_ambiguous and best.verdict != UNDECIDED:
        others = " or ".join(as_read(other) for other in readings if as_read(other) != as_read(reading))
        lead = "it could also be read as" if best.verdict == PROVED else "it fails too if it is read as"
        best = _changed(best, remark=f"{lead} {others}")
    return _allowing_for_units(best, program, reading)


def as_read(link: Link) -> str:
    """Return a link in the plain notation."""
    statement = link.statement
    text = f" {link.relation} ".join(map(as_plain, link.sides))
    text += " up to sign" if statement.up_to_sign else ""
    return f"{text} mod {as_plain(statement.modulus)}" if statement.modulus else text


def _judge_reading(program: Program, link: Link, search_laws: LawSearch) -> Judgement:
    """Return the judgement on one reading. Whole matrices come first where entries would be many, and else last."""
    premises = program.premises(link)
    laws_first = premises is not None and tries_laws_first(premises)
    if premises and laws_first and (by_laws := prove_by_laws(premises, program.entries(), search_laws)):
        return Judgement(_SEAL, by_laws, link)
    if premises and (directly := prove_directly(premises)):
        return Judgement(_SEAL, directly, link)
    claim = program.claim(link)
    decision = settle(claim)
    if isinstance(decision, Refuted) and (ambiguity := ambiguity_in(program, link)):
        return Judgement(_SEAL, Undecided(ambiguity), link, claim=claim, is_withdrawn=True)
    is_open = isinstance(decision, Undecided) and not laws_first
    if premises and is_open and (by_laws := prove_by_laws(premises, program.entries(), search_laws)):
        return Judgement(_SEAL, by_laws, link)
    return Judgement(_SEAL, decision, link, claim=claim)


def prove_by_laws(premises: Premises, values: Entries, search_laws: LawSearch) -> ProvedByLaws | None:
    """Return the proof of an equation in whole matrices, if the search finds one that passes the gate."""
    with suppress(*GIVES_UP):
        if proof := search_laws(premises, values):
            return ProvedByLaws(premises, proof, values)
    return None


def _allowing_for_units(judgement: Judgement, program: Program, reading: Link) -> Judgement:
    """Return the judgement with a warning, or withdrawn, if it turns round when i, j and k are quaternions."""
    if judgement.verdict == UNDECIDED or not (other := with_units(program, reading)):
        return judgement
    try:
        with_quaternions = settle(other.claim(reading), quick=True)
    except SymrotError:
        return judgement
    if with_quaternions.verdict in (UNDECIDED, judgement.decision.verdict):
        return judgement
    is_proved = judgement.verdict == PROVED
    outcome = "holds for real i, j and k, but not" if is_proved else "fails for real i, j and k, but holds"
    warning = f"it {outcome} for the quaternions' units; for those, say {UNITS}"
    if is_proved and not judgement.claims_difference:
        return _changed(judgement, remark=warning)
    return Judgement(_SEAL, Undecided(warning), judgement.link)


class Verification:
    """The judgements on all the claims of a program. Those that `run` has not reached are undecided."""

    def __init__(self, source: Place, given: str) -> None:
        self.source, self.given, self.program = source, given, Program()
        self._judgements = [not_judged()]

    def run(self, search_laws: LawSearch) -> None:
        """Read the program, and judge each claim in turn."""
        program = self.program
        program.read_context(self.given)
        links = program.read_links(self.source)
        self._judgements = list(map(not_judged, links))
        for link in links:  # bad input is refused before any time goes on proofs
            program.sides(program.readings(link)[0])
        for k, link in enumerate(links):
            self._judgements[k] = judge_link(program, link, search_laws)

    @property
    def judgements(self) -> tuple[Judgement, ...]:
        return tuple(self._judgements)

    @property
    def verdict(self) -> str:
        """Refuted if any claim is, and proved only if all are."""
        return min((one.verdict for one in self._judgements), key=(REFUTED, UNDECIDED, PROVED).index)
