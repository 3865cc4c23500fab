"""The walk through a document in reading order, which hands its formulas, comments and prose to the reader."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ..errors import Place, SymrotError
from ..limits import OutOfTime, time_limit
from ..notation.latex.parse.statements import equations
from ..notation.latex.tokens.pieces import Piece
from ..proof.decide import REFUTED, UNDECIDED
from .context import prose
from .context.declarations import take_from_prose, take_quaternion_parts
from .context.formula import Formula
from .judge.known_formulas import recognised
from .judge.trial import DOUBTFUL, SKIPPED, UNREAD, Outcome
from .reader import EquationReader
from .sources import COMMENT, DISPLAY, INLINE, SECTION, Document, Item
from .sources.macros import customary_macros

_MAY_BE_EQUATION = re.compile(r"[=≈<>≠≤≥∈≡]|\\(?!frac|left|right|math|cos|sin|theta|alpha|beta|phi|psi)[A-Za-z]")
_SENTENCE = 240  # characters of prose looked at on either side
_SENTENCE_END = re.compile(r"[.。]\s|\S\s*\n\s*\n")
_WHERE = re.compile(r"[\s,.]*(?:\\noindent\s*)?(?:where|with|here|in which|其中)\b", re.I)


class Judged(NamedTuple):
    start: int  # offsets into the document's text
    end: int
    outcome: Outcome


def follow(document: Document, seconds: float, progress: Callable[[str, int, int], None]) -> tuple[list[Judged], str]:
    """Return each equation's outcome, and the convention of the document's basic rotations, if it defines them."""
    checker = _Checker(document, seconds)
    checker.run(progress)
    return checker.judged, checker.reader.turns.convention


class _Checker:
    def __init__(self, document: Document, seconds: float) -> None:
        self.document, self.seconds, self.reader = document, seconds, EquationReader()
        self.text, self.macros = document.text, dict(document.macros)
        self.reader.memory.of_quaternions = prose.speaks_of_quaternions(self.text)
        self.squares_norms = prose.squares_norms(self.text)
        self.skip_next = self.off = False
        self.judged = list[Judged]()
        self.last_side: Piece | None = None  # of the last display, for one that goes on with =

    def run(self, progress: Callable[[str, int, int], None]) -> None:
        items = list(self._in_reading_order(self.document.items))
        formulas = [item for item in self.document.items if item.kind in (DISPLAY, INLINE)]
        named = self._named_sets(formulas)
        parts = {b.start: a for a, b in pairwise(formulas) if self._are_quaternion_parts(a, b)}
        for k, item in enumerate(items):
            progress(self.document.path, k, len(items))
            if item.kind == SECTION:
                self.reader.memory.new_section()
            elif item.kind == COMMENT:
                self._comment(item)
            elif _MAY_BE_EQUATION.search(self.text, item.start, item.end):
                self._formula(item)
            with suppress(SymrotError, IndexError, RecursionError):
                if item.start in parts:
                    scalar, vector = (self._formulas(one)[0] for one in (parts[item.start], item))
                    take_quaternion_parts(self.reader.memory, scalar, vector)
                for formula in self._formulas(item)[:1] if item.start in named and not self.off else ():
                    take_from_prose(self.reader.memory, formula, named[item.start])

    def _surroundings(self, first: Item, last: Item) -> tuple[str, str]:
        return self.text[max(0, first.start - _SENTENCE) : first.start], self.text[last.end : last.end + _SENTENCE]

    def _named_sets(self, formulas: list[Item]) -> dict[int, str]:
        """Return the sets that the prose names, by the offset of each formula.

        The words round "$u$ and $v$" are about both.
        """
        runs: list[list[Item]] = []
        for item in formulas:
            if runs and item.kind == INLINE and prose.joins_names(self.text[runs[-1][-1].end : item.start][:40]):
                runs[-1].append(item)
            else:
                runs.append([item])
        named: dict[int, str] = {}
        for run in runs:
            before, after = self._surroundings(run[0], run[-1])
            if kind := prose.set_named(before, after if run[-1].kind == INLINE else "", len(run) > 1):
                named |= {item.start: kind for item in run}
            elif kind := prose.set_named(before, ""):
                named[run[0].start] = kind
        return named

    def _are_quaternion_parts(self, first: Item, second: Item) -> bool:
        between = self.text[first.end : second.start]
        return len(between) < 60 and prose.names_quaternion_parts(self._surroundings(first, first)[0], between)

    def _in_reading_order(self, items: list[Item]) -> Iterator[Item]:
        """Yield the items in the order in which they take effect.

        A comment at the end of a formula's line, and the "where …" after a display, come before that formula.
        """
        k = 0
        while k < len(items):
            item, after = items[k], k + 1
            if item.kind in (DISPLAY, INLINE) and after < len(items) and items[after].kind == COMMENT:
                after += "\n" not in self.text[item.end : items[after].start]
            if item.kind == DISPLAY and after == k + 1:
                after = self._past_where_clause(items, k)
            yield from items[k + 1 : after]
            yield item
            k = after

    def _past_where_clause(self, items: list[Item], k: int) -> int:
        """Return the index after the formulas of the "where …" that follows display `k`, or k + 1 if it has none."""
        display, after = items[k], k + 1
        if not _WHERE.match(self.text[display.end : display.end + 80].lstrip("$]\\")):
            return after
        start = display.end + 2  # past its closing delimiter
        while after < min(len(items), k + 12) and items[after].kind == INLINE:
            if _SENTENCE_END.search(self.text[start : items[after].start].lstrip("$]\\,. \n")):
                break
            start, after = items[after].end, after + 1
        is_next = after == k + 1 and after < len(items) and items[after].kind == DISPLAY
        return after + 1 if is_next and prose.only_introduces(self.text[display.end : items[after].start]) else after

    def _add(self, start: int, end: int, outcome: Outcome) -> None:
        self.judged.append(Judged(start, end, outcome))

    def _comment(self, item: Item) -> None:
        word = re.match(r"\s*(skip|ignore|off|on)\b(?!\s*=)", self.text[item.start : item.end])
        if word:
            self.skip_next, self.off = word[1] in ("skip", "ignore"), word[1] == "off" or (self.off and word[1] != "on")
            return
        try:
            with time_limit(self.seconds):
                self.reader.memory.take_comment(Place(self.text, item.start, item.end, self.document.path))
        except (SymrotError, OutOfTime) as error:
            self._add(
                item.start,
                item.end,
                Outcome(SKIPPED, f"this comment is not understood: {getattr(error, 'message', error)}", why=UNREAD),
            )

    def _formulas(self, item: Item) -> list[Formula]:
        source = Place(self.text, item.start, item.end, self.document.path)
        macros = self.macros if item.macros is None else dict(item.macros)
        macros.update(customary_macros(source.source) | macros)
        line_of = self.document.position
        return [Formula(x, source, line_of(x.tokens[0].start).line, macros) for x in equations(source, macros)]

    def _formula(self, item: Item) -> None:
        written = self.text[item.start : item.end]
        try:
            formulas = self._formulas(item)
        except SymrotError as error:
            if "=" in written or "limit" in error.message:
                self._add(item.start, item.end, Outcome(SKIPPED, error.message, why=UNREAD))
            self.last_side = None
            return
        before, after = self._surroundings(item, item)
        doubts, denials = prose.reservations(before, written, after)
        if self.squares_norms and re.search(r"\\\||\|\||Vert", written):
            denials.append("its norm may be the sum of the squares")
        if item.kind == DISPLAY and len(formulas) == 1 and not (formulas[0].piece.relations or denials):
            self._lone_formula(formulas[0])
        formulas = [formula for formula in formulas if formula.piece.relations]
        for formula in sorted(formulas, key=_is_equation):
            (start, end), formula = formula.span, _with_reservations(formula, doubts, denials)
            if self.skip_next or self.off:
                self._add(start, end, Outcome(SKIPPED, "by a comment", why="a comment says to skip it"))
            else:
                self._add(start, end, self._read(self._continued(formula) if item.kind == DISPLAY else formula))
        if item.kind == DISPLAY:
            is_sound = formulas and self.judged[-1].outcome.status != REFUTED  # a slip is reported once
            self.last_side = formulas[-1].piece if is_sound else None
        self.skip_next &= not formulas

    def _lone_formula(self, formula: Formula) -> None:
        """Report a display with no relation, if it is a standard formula with a slip."""
        with suppress(SymrotError, OutOfTime, RecursionError), time_limit(self.seconds):
            if not (self.skip_next or self.off) and (slip := recognised(formula, self.reader.memory)) and slip.edit:
                slip.repair = formula.repaired(slip.edit, slip.memory or self.reader.memory)
                self._add(*formula.span, slip)

    def _continued(self, formula: Formula) -> Formula:
        """Return a display that begins with = joined to the last side of the one before, and any other as it is."""
        piece, last = formula.piece, self.last_side
        if piece.sides[0] or not last or not last.sides[-1]:
            return formula
        joined = replace(piece, sides=[last.sides[-1], *piece.sides[1:]], tokens=last.sides[-1] + piece.tokens)
        return replace(formula, piece=joined)

    def _read(self, formula: Formula) -> Outcome:
        try:
            with time_limit(self.seconds):
                outcome = self.reader.read(formula)
            for result in outcome.results if outcome.status == REFUTED else ():
                with suppress(OutOfTime), time_limit(self.seconds):  # the verdict stands without its hints
                    result._explained()
            return outcome
        except OutOfTime as error:
            if self.reader.so_far:
                return self.reader.so_far
            if self.reader.trial and self.reader.trial.has_witness:
                reason = "it is no identity, and time ran out to tell whether it is meant as one"
                return Outcome(SKIPPED, reason, why=DOUBTFUL)
            return Outcome(UNDECIDED, str(error))
        except SymrotError as error:
            return Outcome(SKIPPED, error.message, why=UNREAD)
        except RecursionError:
            return Outcome(SKIPPED, "it is nested too deeply", why=UNREAD)


def _with_reservations(formula: Formula, doubts: list[str], denials: list[str]) -> Formula:
    """Return a formula with the doubts and denials of its sentence, and those of any words inside its display."""
    remark = formula.piece.remark
    qualified = [f'it is qualified by "{remark[:40]}"'] if remark else []
    limiting = [] if prose.limits_nothing(remark) else qualified
    return replace(formula, doubts=(*doubts, *qualified), denials=(*denials, *limiting))


def _is_equation(formula: Formula) -> bool:
    return any(token.text in ("=", "≈", ":=") for token in formula.piece.relations)
