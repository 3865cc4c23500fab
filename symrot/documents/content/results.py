"""A result and its argument: the short form of an expression, or a claim, with the lines that lead to it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from itertools import chain, count

from ...algebra.explain.arguments import argued
from ...algebra.explain.definitions import SERIES_REASON, Formula
from ...algebra.explain.detours import summed_up
from ...algebra.explain.explanation import Explanation
from ...algebra.simplify.naming import new_names
from ...algebra.simplify.question import Question
from ...algebra.simplify.simplifying import simplified
from ...algebra.simplify.steps import BY_ENTRIES
from ...analysis.results import ClaimResult
from ...notation import tree
from ...notation.latex.write.printer import RELATIONS
from ...proof.decide import GIVES_UP
from ...terms.calculus.derivatives import MATRIX_OF, TAYLOR, is_unknown, label_of
from ...terms.domains import conditions
from ...terms.scope import Link
from ...terms.templates import Condition
from ...terms.term import Term, subterms
from ..layout.line_breaks import ChainStep
from ..layout.page import is_display, joined, text_in_math
from ..layout.widths import boxes
from .claims import proved, right_side, show_witness
from .formulas import recall
from .setting import open_conditions
from .typography import Typesetter, in_words, prose, reason_in_prose, reason_latex

_BY_OTHER_MEANS = {"==": "exact algebra on the entries", "≈": "each decimal is right to its last digit"}


@dataclass
class ArguedResult:
    """`left` and the `ends` of its links, as they are stated, and the lines between them."""

    left: str
    ends: list[ChainStep]
    lines: list[ChainStep]
    conditions: list[str]
    formulas: dict[Formula, str]  # those that the lines cite, each with its label
    provided: list[str]  # what the lines need and the result does not
    by_entries: list[tuple[Term, Term]]  # the sides of each line that rests on its entries
    approximated: str = ""  # what `left` is a Taylor polynomial of, if it is one


class Arguer:
    """The author of one result and its argument.

    `has_appendix` says whether one will compare the entries where a line rests on them.
    """

    def __init__(self, typeset: Typesetter, has_appendix: bool = False) -> None:
        self.typeset, self.page, self.program = typeset, typeset.page, typeset.program
        self.has_appendix = has_appendix
        self.result = ArguedResult("", [], [], [], {}, [], [])
        self.definitions: list[str] = []  # of the names that the result brings in
        self.reasons: list[str] = []  # in the algebra's own words
        self.rates: list[str] = []  # the equations that give a rate by its velocity
        self.first_line: Term | None = None
        self.start = ""  # of the lines, if that is the left side times `arbitrary` vectors
        self.arbitrary: list[str] = []
        self.quaternions: list[str] = []  # a clause for each that the lines bring in
        self.witnesses: list[ClaimResult] = []

    def shorten(self, node: tree.Node) -> bool:
        """Work out the short form of an expression, and return whether it has one."""
        question = Question(self.program, self.program.term(node), self.program.scope)
        answer = simplified(question)
        if not answer.steps:
            return False
        self._name_parts(question, answer.term)
        if question.term.op is TAYLOR and isinstance(node, tree.Call) and node.name == "taylor":
            self.result.approximated = self.typeset.tree(node.operands[0])
        with self.typeset.postponed() if self.result.approximated else nullcontext():
            self.result.left = self.typeset.tree(node)
        self.result.conditions = open_conditions(self.typeset, answer.conditions)
        right = self.typeset.term(answer.term, question.names)
        self.result.ends.append(ChainStep("=", right))
        argument = argued(question, answer.term, answer.steps, answer.conditions)
        with self.typeset.postponed():
            self._add(question, argument, right, answer.conditions)
        return True

    def argue(self, links: Sequence[Link]) -> None:
        """Prove the links of one chain, and work out the lines of their argument."""
        for link in links:
            verdict, link = proved(self.program, link)
            left, right = self.program.sides(link)
            self.result.left = self.result.left or self.typeset.tree(link.sides[0], link.scope)
            self.result.ends.append(end := ChainStep(RELATIONS[link.relation], right_side(self.typeset, link)))
            needed = conditions(left, right)
            self.result.conditions += [
                x for x in open_conditions(self.typeset, needed) if x not in self.result.conditions
            ]
            if self.program.premises(link):
                question = Question(self.program, left, link.scope)
                with self.typeset.postponed():
                    self._add(question, argued(question, right, alone=len(links) == 1), end.right, needed)
            elif link.relation == "!=" and verdict.witness:
                self.result.lines.append(end._replace(reason=text_in_math("at the point below")))
                self.witnesses.append(verdict)
            else:
                reason = _BY_OTHER_MEANS.get(link.relation, "the sign of the difference, by exact algebra")
                self.result.lines.append(end._replace(reason=text_in_math(reason)))

    def _taken_names(self, question: Question) -> set[str]:
        scope = question.scope
        return {*scope.names, *map(label_of, self.program.meaning.unknowns), *scope.times}

    def _name_parts(self, question: Question, answer: Term) -> None:
        """Name the long parts of an answer. Short ones stay, as a page has room for more than a terminal does."""
        for term, name in new_names(answer, question.names, self._taken_names(question)).items():
            if question.length(term) > 14 or term.op.name == "norm":
                body = self.typeset.term(term, question.names)
                self.typeset.own_names[term] = name
                self.definitions.append(f"{self.typeset.writer().name(name)} = {body}")

    def _name_changes(self, question: Question, argument: Explanation) -> None:
        """Give the name δ to the small change by which a Jacobian is taken."""
        taken = self._taken_names(question) | set(self.typeset.own_names.values())
        names = (name for k in count() if (name := f"delta_{k}" if k else "delta") not in taken)
        for part in subterms(*(step.term for step in argument.steps)):
            if part.op is MATRIX_OF and is_unknown(part.args[1]) and part.args[1] not in self.typeset.own_names:
                self.typeset.own_names[part.args[1]] = next(names)

    def _name_introduced(self, question: Question, argument: Explanation) -> None:
        for term in argument.introduced:
            taken = self._taken_names(question) | set(self.typeset.own_names.values())
            letters = "qp" if term.type.is_quaternion else "yzabcd"
            names = chain(letters, (f"{letters[0]}_{k}" for k in count(1)))
            self.typeset.own_names.setdefault(term, next(name for name in names if name not in taken))
            if term.type.is_quaternion:
                rotation = self.typeset.term(term.args[0], question.names)
                self.quaternions.append(f"${self.typeset.term(term)}$ be the quaternion of ${rotation}$")
            else:
                self.arbitrary.append(self.typeset.term(term))

    def _add(self, question: Question, argument: Explanation, end: str, known: Sequence[Condition]) -> None:
        result, before = self.result, question.term
        self._name_changes(question, argument)
        self._name_introduced(question, argument)
        if argument.start:
            self.start, end = (self.typeset.term(x, question.names) for x in (argument.start, argument.steps[-1].term))
        for formula in argument.formulas:
            if formula.name != SERIES_REASON:
                result.formulas.setdefault(formula, self.page.new_label())
        result.provided += open_conditions(self.typeset, argument.provided, known)
        self.first_line = self.first_line or argument.steps[0].term
        for sides in argument.rates.items():
            rate = " = ".join(self.typeset.term(side, question.names) for side in sides)
            if rate not in self.rates and sides[0] is not question.term:
                self.rates.append(rate)
        reasons: tuple[str, ...] = ()
        for step in argument.steps:
            if BY_ENTRIES in step.reasons:
                result.by_entries.append((before, step.term))
            reasons += step.reasons
            self.reasons += step.reasons
            with suppress(*GIVES_UP):
                line = end if step is argument.steps[-1] else self.typeset.term(step.term, question.names)
                last = result.lines[-1].right if result.lines else result.left
                if step is argument.steps[-1] or (line not in (last, end) and not _has_stacked_fractions(line)):
                    result.lines.append(ChainStep("=", line, self._said(reasons)))
                    before, reasons = step.term, ()

    def _said(self, reasons: Sequence[str]) -> tuple[str, ...]:
        """Return a line's reasons as at most two clauses. The formulas that a line puts in are cited together."""
        names = {formula.name for formula in self.result.formulas}
        cited = [self.page.cite(label) for formula, label in self.result.formulas.items() if formula.name in reasons]
        others = [x for x in reasons if x not in names]
        said = summed_up([f"by {joined(cited)}", *others] if cited else others)
        return tuple(map(self._reason, (*said[:1], ", and ".join(said[1:])) if len(said) > 2 else said))

    def _reason(self, reason: str) -> str:
        if reason == BY_ENTRIES:
            return text_in_math("entry by entry, in the appendix" if self.has_appendix else "entry by entry")
        return reason_latex(re.sub(r"^(perturb|add a small).*", "to first order in δ", reason))

    # Putting it on the page

    def introduce(self) -> None:
        self.typeset.explain()
        if self.definitions:
            prose(self.page, f"Put {in_words(self.definitions)}.")

    def state(self, label: str = "", boxed: bool = True) -> None:
        left, ends = self.result.left, self.result.ends
        if self.result.approximated:
            left, ends = self.result.approximated, [ends[0]._replace(relation=RELATIONS["≈"])]
        self.page.equation(left, *ends, label=label, boxed=boxed)
        self.say_conditions()

    def say_conditions(self) -> None:
        if self.result.conditions:
            self.page.listed("This holds where", self.result.conditions)

    def in_one_step(self) -> str:
        """Return a sentence that says all that the lines would, if there is one."""
        if len(self.result.lines) > 1 or self.result.formulas or self.result.provided or not self.reasons:
            return ""
        if BY_ENTRIES in self.reasons:
            return "No law for whole matrices gives this, so the appendix compares the entries."
        rates = f", with {in_words(self.rates)}" if self.rates else ""
        return f"It takes one step: {reason_in_prose('; '.join(summed_up(self.reasons)))}{rates}."

    def show_lines(self, label: str = "", is_stated: bool = False) -> None:
        self.typeset.resume()
        recall(self.typeset, self.result.formulas)
        if not (is_stated and self.witnesses and len(self.result.lines) == 1):
            prose(self.page, self._lead(is_stated))
            self.page.equation(self.start or self.result.left, *self.result.lines, label=label)
        if self.arbitrary:
            verb = "are" if len(self.arbitrary) > 1 else "is"
            prose(self.page, f"As {in_words(self.arbitrary)} {verb} arbitrary, the sides are equal.")
        if provided := list(dict.fromkeys(self.result.provided)):
            self.page.listed("These lines need", provided, "; the result itself has been proved without that.")
        for verdict in self.witnesses:
            show_witness(self.typeset, verdict)

    def _lead(self, is_stated: bool) -> str:
        """Return the words that stand before the lines."""
        if self.arbitrary:
            return f"Then, for any {'vectors' if len(self.arbitrary) > 1 else 'vector'} {in_words(self.arbitrary)},"
        sentences = [f"Let {joined(list(dict.fromkeys(self.quaternions)))}."] if self.quaternions else []
        if self.rates:
            velocities = "velocities" if len(self.rates) > 1 else "velocity"
            sentences.append(f"By the definition of the {velocities}, {in_words(self.rates)}.")
        if sentences or self.result.formulas:
            return " ".join([*sentences, "Then"])
        return "Indeed," if is_stated and is_display(self.page.blocks[-1]) else ""


def _has_stacked_fractions(tex: str) -> bool:
    """Return whether fractions are nested three deep, which helps nobody."""

    def storeys(text: str) -> int:
        return max(
            (
                text.startswith(r"\frac", box.start) + max(storeys(text[a:b]) for a, b in box.slots)
                for box in boxes(text)
                if box.slots
            ),
            default=0,
        )

    return storeys(tex) > 2
