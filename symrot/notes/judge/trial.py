"""The verdict on one link of an equation in a document. It is refuted only when nothing else explains it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, combinations, islice

import sympy as sp

from ...analysis.repair.edits import NUMBER, ORDER, Edit
from ...analysis.repair.numeric_filter import name_of, unknowns_in
from ...analysis.repair.plausibility import has_substance
from ...analysis.repair.search import find_repair, likeliest_repair
from ...analysis.results import ClaimResult
from ...errors import SymrotError
from ...geometry.given import Given
from ...geometry.scalars import angles_in
from ...geometry.values import symbols_in
from ...notation import tree
from ...notation.names import stem
from ...notation.plain.source import as_plain
from ...proof.decide import PROVED, REFUTED, UNDECIDED, holds
from ...proof.statement.claims import Claim
from ...terms.core import INVERSE
from ...terms.sets import SETS
from ...terms.symbols import is_entry
from ...terms.term import subterms
from ..context.inference import NARROWER, by_custom
from ..context.memory import Memory, names_in
from .attempts import Attempt, Attempts
from .evidence import may_be_related, meant_as_identity
from .implicit_assumptions import implicit_assumptions
from .misreadings import commuted, holds_otherwise, ignored_argument, misreadings, with_plain_products

DEFINITION, SKIPPED = "definition", "skipped"
CONDITION, UNREAD, APPROXIMATION = "a condition or a law", "notation that is not understood", "an approximation"
UNDECLARED, DOUBTFUL = "too little is known of its names", "it may be meant otherwise"
_OTHER_CONVENTIONS = {
    "passive": "the rotations are passive",
    "scalar_last": "a quaternion's scalar comes last",
    "jpl": "quaternions follow JPL's convention",
    "translation_first": "a twist's translation comes first",
}
_MOST_NARROWED, _RECENT_CONDITIONS = 5, 3


@dataclass
class Outcome:
    status: str
    reason: str = ""
    results: list[ClaimResult] = field(default_factory=list)
    advice: str = ""  # the comment that would let it be proved
    repair: str = ""  # the equation mended, in the author's own LaTeX
    why: str = ""  # for a skip, a short class of reason, fit for counting
    edit: Edit | None = None  # what mends a slip
    memory: Memory | None = None  # the meanings that it was read with, if not the document's


class Trial(Attempts):
    """The judge of one link.

    `denials` forbid a refutation. So do `doubts`, unless one edit gives an identity, which bears the reading out.
    """

    def __init__(
        self,
        memory: Memory,
        statement: tree.Assert,
        undeclared: Mapping[str, bool],
        doubts: Sequence[str] = (),
        denials: Sequence[str] = (),
    ) -> None:
        super().__init__(memory, statement, undeclared)
        self.doubts, self.denials = list(doubts), list(denials)
        self.false: Attempt | None = None
        self.has_witness = False

    def run(self, convention_known: bool) -> Outcome:
        attempts, results = self.attempts(), []
        if reason := ignored_argument(self):
            return Outcome(SKIPPED, reason, why=UNDECLARED)
        is_law = self._is_law(attempts[-1])
        for attempt in attempts:
            if (attempt.sets or is_law) and attempt.looks_false():
                continue
            results.append(self.judged(attempt))
            if results[-1] and (names := commuted(self, attempt)):
                return _advised_scalars(names)
            if results[-1]:
                self._note_convention(attempt)
                return Outcome(PROVED, self.taken(attempt), results[-1:])
        self.false = attempts[-1]
        self.has_witness = not results or results[-1].verdict == REFUTED
        if self.statement.relations != ("==",):
            why = APPROXIMATION if self.statement.relations == ("≈",) else CONDITION
            return Outcome(SKIPPED, why, why=why)
        if is_law and not results:
            return self._conditional() or Outcome(SKIPPED, "a condition, not an identity", why=CONDITION)
        return self._explained(attempts, convention_known) or self._unmended(attempts, results)

    def _explained(self, attempts: list[Attempt], convention_known: bool) -> Outcome | None:
        """Return the outcome if rounding, a condition, narrower sets, a convention or one edit makes it hold."""
        excuse = self._rounded() or self._conditional() or self._narrower(attempts)
        if excuse and excuse.advice and (kind := self._inexcusable()) and (slip := self._mended(attempts)):
            return slip if slip.edit and slip.edit.kind == kind else excuse
        if (
            not excuse
            and (implicit := self._with_implicit_assumptions)
            and implicit.numeric_filter.holds(implicit.link)
        ):
            return Outcome(SKIPPED, f"it seems to hold if {implicit.granted}", why=UNDECLARED)
        return excuse or self._other_convention(convention_known) or self._mended(attempts)

    def _unmended(self, attempts: list[Attempt], results: list[ClaimResult]) -> Outcome:
        """Return the outcome of a link that no edit mends.

        It is refuted only if nothing was guessed and nothing is in doubt.
        """
        last = attempts[-1]
        if guessed := [*last.sets, *(name for name in last.used if self.memory.entries[name].said)]:
            return Outcome(SKIPPED, f"it is no identity unless more is known of {', '.join(guessed)}", why=UNDECLARED)
        if results[-1].verdict == UNDECIDED and not last.looks_false():
            return Outcome(UNDECIDED, results[-1].reason, results[-1:])
        if doubt := self._doubt(attempts, results[-1]):
            return Outcome(SKIPPED, f"it is no identity as it was read, but {doubt}", why=DOUBTFUL)
        for attempt, result in zip(attempts[::-1], results[::-1], strict=False):
            if refuted := self._refuted(attempt, result, substituted=attempt is not attempts[0]):
                return refuted
        has_unknowns = all(unknowns_in(side) for side in last.program.sides(last.link))
        ranges = [hint.text for hint in results[-1].hints if hint.kind == "range"] if has_unknowns else []
        reason = ranges[0] if ranges else "a condition, not an identity"
        return Outcome(SKIPPED, reason, why=CONDITION)

    def _doubt(self, attempts: list[Attempt], result: ClaimResult) -> str:
        """Return the first reason to distrust the reading of a false link, or an empty string."""
        last = attempts[-1]
        doubts = [*self._denials(last), *self.doubts]
        doubts += [doubt for name in last.used for doubt in self.memory.entries[name].doubts]
        doubts += [f"{name} may have another meaning here" for name in attempts[0].used if self.memory.is_stale(name)]
        if result.verdict == UNDECIDED:
            doubts.append(result.reason)
        if doubts:
            return doubts[0]
        return "it holds in another reading" if holds_otherwise(self, last) else ""

    def _refuted(self, attempt: Attempt, result: ClaimResult, substituted: bool) -> Outcome | None:
        """Return the refutation of an attempt that has a witness, if it was meant as an identity."""
        if result.verdict != REFUTED or any(map(self.memory.is_stale, attempt.used)):
            return None
        certain = any(self.memory.entries[name].explicit and self._is_lone(name) for name in attempt.used)
        if not certain and not meant_as_identity(attempt.claim, attempt.link, result, substituted):
            return None
        edit = find_repair(attempt.numeric_filter, attempt.link)
        return Outcome(REFUTED, "", [result], edit=edit) if certain or edit or not may_be_related(attempt) else None

    def _note_convention(self, proved: Attempt) -> None:
        """Remember what a proved equation of quaternions shows of the author's conventions."""
        terms = proved.program.sides(proved.link)
        if not any(x.type.is_quaternion for x in subterms(*terms)):
            return
        self.memory.has_units |= re.sub(r"\\[a-z]+|[^a-z]", "", self.statement.place.source) in ("ijk", "kijk")
        if not self.memory.is_hamiltonian:
            other = self.maybe(scalars=proved.scalars, sets=proved.sets, convention="jpl")
            self.memory.is_hamiltonian = other is not None and other.looks_false()

    def _is_law(self, attempt: Attempt) -> bool:
        """Return whether two free unknowns occur only once each, as in F = ma, so that no edit can cancel both."""
        definitions = [self.memory.entries[name].statement for name in attempt.used]
        texts = [*self.statement.sides, *(one.body for one in definitions if isinstance(one, tree.Let))]
        uses = Counter(node.name for text in texts for node in text.walk() if isinstance(node, tree.Name))
        for one in definitions:  # the unknowns of a name that is used twice are too
            if isinstance(one, tree.Let) and (uses[one.name] > 1 or one.parameters):
                uses.update(names_in([one.body]))
        unknowns = unknowns_in(*attempt.program.sides(attempt.link))
        return sum(uses[name_of(x)] == 1 for x in unknowns if not x.type.traits) > 1

    def _denials(self, attempt: Attempt) -> list[str]:
        denials = [*self.denials, *(why for name in attempt.used if (why := self.memory.entries[name].denial))]
        return [*denials, *misreadings(self, attempt)]

    def _mended(self, attempts: list[Attempt]) -> Outcome | None:
        """Return a refutation, if one edit gives an identity.

        The witness is within the narrowest sets that the letters suggest.
        """
        if self._denials(attempts[-1]):
            return None
        for attempt in chain(
            attempts, self._within_conditions(attempts[-1]), filter(None, [self._with_implicit_assumptions])
        ):
            narrow = self._customary(attempt)
            if not narrow or not narrow.looks_false():
                continue
            if not has_substance(narrow.program, narrow.link, are_declared=not (attempt.sets or self.doubts)):
                continue
            is_recent = all(self.memory.entries[name].section == self.memory.section for name in narrow.used)
            if edit := likeliest_repair(narrow.numeric_filter, narrow.link, may_be_step=is_recent and not self.doubts):
                is_guessed = narrow.sets or any(self.memory.entries[name].said for name in narrow.used)
                is_worked = not all(map(unknowns_in, narrow.program.sides(narrow.link)))
                if (is_guessed and is_worked and edit.kind == NUMBER) or holds_otherwise(self, attempts[-1]):
                    return None
                result = self.judged(with_plain_products(narrow))
                reason = ", ".join(filter(None, [f"it is an identity but for {edit.kind}", self.taken(narrow)]))
                return Outcome(REFUTED, reason, [result], edit=edit) if result.verdict == REFUTED else None
        return None

    def _customary(self, attempt: Attempt) -> Attempt | None:
        """Return the attempt with its names in the narrowest sets that their letters suggest."""
        wide = {name: "Quat" for name in attempt.used if self.memory.entries[name].member_of == "Quat"}
        sets = by_custom(wide | attempt.sets, but=self._measured())
        return attempt if attempt.granted or sets == attempt.sets else self.maybe(scalars=attempt.scalars, sets=sets)

    def _measured(self) -> list[str]:
        """Return the names whose lengths it writes, as it would not if they were 1."""
        calls = (node for side in self.statement.sides for node in side.walk() if isinstance(node, tree.Call))
        return [x.name for one in calls if one.name in ("norm", "abs") and isinstance(x := one.parts[0], tree.Name)]

    def _inexcusable(self) -> str:
        """Return the kind of edit that shows a slip even if the link holds for unit lengths or scalars, or ""."""
        assert self.false is not None
        are_motions = sum(stem(name) in ("R", "T") for name in self.false.sets) > 1
        is_inverted = any(x.op is INVERSE for x in subterms(*self.false.program.sides(self.false.link)))
        return NUMBER if self._measured() else ORDER if are_motions or is_inverted else ""

    @cached_property
    def _with_implicit_assumptions(self) -> Attempt | None:
        """The false link with what authors take for granted, or None if that does not apply."""
        assert self.false is not None
        scalars = [name_of(x) for x in unknowns_in(*self.false.program.sides(self.false.link)) if x.type.is_scalar]
        if not (assumed := list(implicit_assumptions(self.statement, scalars))):
            return None
        sets, conditions = by_custom(self.false.sets), [condition for condition, _ in assumed]
        attempt = self.maybe(sets=sets, conditions=conditions)
        if attempt and attempt.looks_false() and any("<" in one.relations for one in conditions):
            anywhere = self.maybe(sets=sets, conditions=[one for one in conditions if "<" not in one.relations])
            if not anywhere or anywhere.numeric_filter.holds_somewhere(anywhere.link):
                return None  # it is about another branch
        return attempt and replace(attempt, granted=" and ".join(words for _, words in assumed))

    def _within_conditions(self, false: Attempt) -> Iterator[Attempt]:
        """Yield the link within the stated ranges and, for a typed-out matrix, at the angle that was last given."""
        names = set(map(name_of, unknowns_in(*false.program.sides(false.link))))
        ranges = [one for one, _ in self.memory.conditions if "==" not in one.relations]
        ranges = [one for one in ranges if names.intersection(names_in(one.sides))][-_RECENT_CONDITIONS:]
        if ranges and not false.sets and (attempt := self.maybe(conditions=ranges)):
            yield attempt
        if len(false.claim.pairs()) > 4 and not false.sets:
            yield from (replace(one, granted=given.removeprefix("given ")) for one, given in islice(self._recent(), 1))

    def _is_lone(self, name: str) -> bool:
        """Return whether a side is just a name that a comment has defined, so that the other is a claim about it."""
        lone = any(isinstance(side, tree.Name) and side.name == name for side in self.statement.sides)
        same = self.false is not None and set(symbols_in(self.false.claim.left)) == set(
            symbols_in(self.false.claim.right)
        )
        return lone and same and self.memory.is_defined(name)

    def _rounded(self) -> Outcome | None:
        used = [self.memory.entries[name].statement for name in self.memory.used_by(names_in(self.statement.sides))]
        nodes = [*self.statement.sides, *(statement.body for statement in used if isinstance(statement, tree.Let))]
        if any(isinstance(part, tree.Number) and part.last_digit for node in nodes for part in node.walk()):
            trial = Trial(self.memory, replace(self.statement, relations=("≈",)), self.undeclared)
            try:
                if result := trial.judged(trial.attempt()):
                    return Outcome(PROVED, "to the digits printed", [result])
            except SymrotError:
                self.denials.append("its rounded numbers cannot be judged")
        return None

    def _recent(self) -> Iterator[tuple[Attempt, str]]:
        """Yield the link under the conditions stated shortly before that bear on it, each time with their words."""
        assert self.false is not None
        names = {*self.false.used, *names_in(self.statement.sides)}
        names |= {name for used in self.false.used for name in self.memory.needs_of(self.memory.entries[used])}
        recent = [(c, line) for c, line in self.memory.conditions[::-1] if names.intersection(names_in(c.sides))]
        recent = recent[: 2 * _RECENT_CONDITIONS]
        for chosen in [[one] for one in recent[:_RECENT_CONDITIONS]] + [recent[:k] for k in range(2, len(recent) + 1)]:
            if attempt := self.maybe(conditions=[condition for condition, _ in chosen]):
                texts = [
                    f"{as_plain(c.sides[0])} {c.relations[0]} {as_plain(c.sides[1])}"
                    f"{' …' if len(c.sides) > 2 else ''} (line {line})"
                    for c, line in chosen
                ]
                yield attempt, "given " + " and ".join(texts)

    def _conditional(self) -> Outcome | None:
        own = list(map(as_plain, self.statement.sides))
        for condition, line in self.memory.conditions:
            if list(map(as_plain, condition.sides)) == own and condition.relations == self.statement.relations:
                return Outcome(SKIPPED, f"a condition, as in line {line}", why=CONDITION)
        for attempt, reason in self._recent():
            if attempt.is_proved():
                return Outcome(PROVED, reason, [self.judged(attempt)])
        return None

    def _narrower(self, attempts: list[Attempt]) -> Outcome | None:
        """Return advice to declare its names, if it would hold for rotations, unit vectors or scalars."""
        for attempt in attempts:
            if advised := self._in_narrower_sets(attempt) or self._with_scalar_capitals(attempt):
                return advised
        return None if attempts[-1].sets else _with_unit_length(attempts[-1].claim)

    def _in_narrower_sets(self, attempt: Attempt) -> Outcome | None:
        """Return advice to narrow the sets of as few names as will do, if that proves it."""
        declared = {name: kind for name in attempt.used if (kind := self.memory.entries[name].member_of)}
        narrow = {name: NARROWER[kind] for name, kind in (declared | attempt.sets).items() if kind in NARROWER}
        if not 0 < len(narrow) <= _MOST_NARROWED or not self._holds_for(attempt.sets | narrow, attempt.scalars):
            return None
        for name in list(narrow):
            fewer = {other: kind for other, kind in narrow.items() if other != name}
            if fewer and self._holds_for(attempt.sets | fewer, attempt.scalars):
                narrow = fewer
        return _advised(
            [f"{name} is {SETS[kind].description}" for name, kind in narrow.items()],
            "; ".join(f"let {name} in {kind}" for name, kind in narrow.items()),
        )

    def _with_scalar_capitals(self, attempt: Attempt) -> Outcome | None:
        """Return advice to declare as scalars the capitals that were taken for matrices, if that proves it."""
        capitals = [name for name in attempt.sets if not self.undeclared.get(name, True)]
        others = {name: kind for name, kind in attempt.sets.items() if name not in capitals}
        return _advised_scalars(capitals) if capitals and self._holds_for(others, attempt.scalars) else None

    def _holds_for(self, sets: dict[str, str], scalars: bool) -> bool:
        attempt = self.maybe(scalars=scalars, sets=sets)
        return attempt is not None and attempt.is_proved()

    def _other_convention(self, turns_known: bool) -> Outcome | None:
        assert self.false is not None
        terms = self.false.program.sides(self.false.link)
        if all(x.type.is_scalar for x in subterms(*terms)):
            return None
        for convention, meaning in _OTHER_CONVENTIONS.items():
            is_ruled_out = {"passive": turns_known, "jpl": self.memory.is_hamiltonian}.get(convention)
            attempt = None if is_ruled_out else self.maybe(convention=convention)
            if attempt and attempt.program.sides(attempt.link) != terms and attempt.is_proved():
                return _advised([meaning], f"use {convention}")
        return None


def _with_unit_length(claim: Claim) -> Outcome | None:
    """Return advice to assume that some scalars are the parts of a unit vector, if that proves a claim."""
    if claim.members or not symbols_in(claim.left) or len(claim.pairs()) < 2:
        return None
    constrained = symbols_in(*(given.expr for given in claim.givens if given.relation == "=="))
    taken = {*angles_in(claim.left, claim.right), *constrained}
    lengths = [x for x in symbols_in(claim.left, claim.right) if x not in taken and not is_entry(x.name)]
    for count in (2, 3, 4) if len(lengths) <= _MOST_NARROWED else ():
        for chosen in combinations(sorted(lengths, key=str), count):
            if holds(claim.pairs(), [*claim.givens, Given(sp.Add(*(x**2 for x in chosen)) - 1, "==")]):
                names = [x.name for x in chosen]
                squares = " + ".join(f"{name}^2" for name in names)
                return _advised([f"({', '.join(names)}) has length 1"], f"assume {squares} == 1")
    return None


def _advised_scalars(names: list[str]) -> Outcome:
    return _advised([f"{name} is a scalar" for name in names], f"let {', '.join(names)} in R")


def _advised(conditions: list[str], comment: str) -> Outcome:
    return Outcome(SKIPPED, f"it holds if {' and '.join(conditions)}", advice=comment, why=UNDECLARED)
