"""Equations to solve: their solutions case by case, and the way in which each unknown was found."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import groupby
from typing import Any

import sympy as sp

from ...algebra.entries.indices import renumbered
from ...algebra.solving.reading import unknown_names
from ...algebra.solving.report import Solution, solutions_of
from ...errors import Place, SymrotError
from ...geometry.given import Given
from ...geometry.scalars import angles_in, substitute
from ...geometry.values import Scalar, is_small, symbols_in
from ...notation import tree
from ...notation.latex.write.printer import name_latex
from ...notation.reading import source_of
from ...proof.checker.laws import Hypotheses
from ...proof.decide import GIVES_UP, UNDECIDED, Prover, holds
from ...proof.statement.equations import read_equations
from ..layout.widths import width
from .typography import Typesetter, in_words, prose

_COUNTS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight")
_LONGEST_EQUATION = 120  # nodes
_LONGEST_REPEATED = 24.0  # ems; a longer value is cited
_IN_MATHEMATICS = {
    "a·cos + b·sin = 0": r"an equation $A \cos + B \sin = 0$",
    "a·cos + b·sin = c": r"an equation $A \cos + B \sin = C$",
    "atan2(b, a) ± atan2(sqrt(a² + b² - c²), c)": r"$\operatorname{atan2}(B, A) \pm "
    r"\operatorname{atan2}(\sqrt{A^{2} + B^{2} - C^{2}}, C)$",
}


class Unsolved(SymrotError):
    verdict = UNDECIDED


class SolutionWriter:
    """The author of a page on some equations.

    It runs the statements of `source`, and solves the equations among them.
    """

    def __init__(self, typeset: Typesetter, source: Place, unknowns: Any) -> None:
        self.typeset, self.page, self.program = typeset, typeset.page, typeset.program
        self.system = read_equations(self.program, source, unknown_names(unknowns))
        self.found = solutions_of(self.program, self.system)
        if not self.found.solutions and not self.found.complete:
            raise Unsolved(f"no solution was found, but there may be some: {self.found.reason}", source)
        self.cases = [list(run) for _, run in groupby(self.found, lambda one: one.conditions)]
        self._has_defined = False
        self._label = ""  # of the first solution, once it is stated

    @contextmanager
    def _after(self, text: str) -> Iterator[list[tree.Statement]]:
        """Yield the statements of a text, in a temporary scope that has them and the solutions' own definitions."""
        outer = self.program.scope
        try:
            statements = self.program.parse(source_of("; ".join([*self.found.definitions, text])))
            for statement in statements:
                self.program.run(statement)
            yield statements[len(self.found.definitions) :]
        finally:
            self.program.scope = outer

    def _tex(self, text: str) -> str:
        with self._after(text) as (statement,):
            assert isinstance(statement, tree.Show | tree.Assert)
            if isinstance(statement, tree.Show):
                return self.typeset.tree(statement.body)
            return self.typeset.writer().comparison(statement.sides, statement.relations)

    def pose(self, statements: Sequence[tree.Statement]) -> None:
        write = self.typeset.writer()
        equations = [write.comparison(x.sides, x.relations) for x in statements if isinstance(x, tree.Assert)]
        self.typeset.explain()
        prose(self.page, f"We look for {in_words([name_latex(x.name) for x in self.system.unknowns])} such that")
        self.page.side_by_side(equations)

    def _define(self) -> None:
        if self.found.definitions and not self._has_defined:
            equations = [self._tex(x.removeprefix("let ").replace(" = ", " == ", 1)) for x in self.found.definitions]
            prose(self.page, f"Put {in_words(equations)}.")
        self._has_defined = True

    def _where(self, case: list[Solution]) -> str:
        conditions = [self._tex(x) for x in case[0].conditions if not self._is_assumed(x)]
        return f"Where {in_words(conditions)}, " if conditions else ""

    def _is_assumed(self, condition: str) -> bool:
        """Return whether the user's assumptions give it already."""
        if not self.program.scope.assumptions:
            return False
        with suppress(*GIVES_UP), self._after(f"assume {condition}"):
            *before, last = (self.program.assumed(*pair) for pair in self.program.scope.assumptions)
            known = Hypotheses([x for facts in before for x in facts], self.program.entries(), Prover())
            return all(map(known.meets, last))
        return False

    def state(self, label: str = "", boxed: bool = True) -> None:
        """State the solutions case by case. The first case is the general one, and only that is boxed."""
        self._define()
        self._label = label or (self.page.new_label() if boxed else "")
        for case in self.cases:
            count = _COUNTS[len(case)] if len(case) < len(_COUNTS) else len(case)
            verb = "there are" if self.found.complete else "we find"
            sentence = f"{verb} {count} solutions" if len(case) > 1 else f"{verb.replace('are', 'is')} one solution"
            free = list(dict.fromkeys(name_latex(x) for one in case for x in one.free))
            sentence += f" for each {in_words(free)}:" if free else ":"
            prose(self.page, _capitalised(self._where(case) + sentence))
            for one in case:
                self._show(one, self._label if one is self.found[0] else "", boxed and case is self.cases[0])
        if not self.cases:
            self.page.say("There is no solution.")
            return
        others = "there are no others" if self.found.complete else "there may be others"
        has_angles = not set(angles_in(*self.system.zeros)).isdisjoint(self.system.unknowns)
        turns = " Angles are given up to whole turns." if has_angles else ""
        self.page.say(
            f"{'Each' if len(self.found) > 1 else 'It'} has been proved by putting it back, and {others}.{turns}"
        )

    def _show(self, one: Solution, label: str, boxed: bool) -> None:
        pairs = [(name_latex(name), self._tex(text)) for name, text in one.values.items()]
        line, room = r", \qquad ".join(f"{a} = {b}" for a, b in pairs), self.page.room_for(bool(label), boxed)
        if width(line) <= room:
            self.page.rows([line], label=label, boxed=boxed)
        elif all(width(f"{a} = {b}") + 2 <= room for a, b in pairs):
            self.page.rows([f"{a} &= {b}" for a, b in pairs], label=label, boxed=boxed)
        else:
            for k, (name, value) in enumerate(pairs):
                self.page.equation(name, value, label=label if k == 0 else "", boxed=boxed)

    def show_steps(self) -> None:
        """Show how the first solution of each case is found. The others differ from it in a choice of sign."""
        self._define()
        for case in self.cases:
            self._show_case(case)

    def _show_case(self, case: list[Solution]) -> None:
        sentences: list[str] = []
        one, where = case[0], self._where(case)
        lead = where if len(self.cases) > 1 else ""
        for step in one.steps:
            unknown = step.unknown.as_coeff_Mul()[1]  # the step may be about a multiple of it
            if unknown not in self.system.unknowns:  # a root, which is no part of the answer
                continue
            *origin, reason = (_in_words(part) for part in step.reason.split("; "))
            equations = [self._sides(x) for x in step.equations if self._is_shown(x, one)]
            if equations and len(equations) == len(step.equations):
                lead += f"{', '.join(origin)}. This gives" if origin else "the equations give"
                if case is self.cases[0] or re.search(r"\\(frac|sqrt)", "".join(equations)):
                    prose(self.page, " ".join([*sentences, _capitalised(lead)]))
                    self.page.side_by_side(equations)
                    sentences = []
                else:
                    sentences.append(_capitalised(f"{lead} {in_words(equations)}."))
                lead = ""
            elif origin:
                lead += f"{', '.join(origin)}. Then "
            reason = reason.replace("fixes it,", f"fixes ${name_latex(unknown.name)}$,")
            choice = ", and one choice is" if self._varies(case, unknown.name, step.reason) else ":"
            sentences.append(_capitalised(f"{lead}{reason}{choice} {self._value(one, unknown.name)}."))
            lead = ""
        if len(case) > 2:
            sentences.append("The other choices give the rest.")
        elif len(case) == 2:
            sentences.append("The other choice gives the second solution.")
        prose(self.page, " ".join(sentences))

    def _value(self, one: Solution, unknown: str) -> str:
        """Return an unknown's value for a sentence, or a citation of it if it is long and has been stated."""
        value = f"{name_latex(unknown)} = {self._tex(one.values[unknown])}"
        if self._label and one is self.found[0] and width(value) > _LONGEST_REPEATED:
            return f"the ${name_latex(unknown)}$ of {self.page.cite(self._label)}"
        return f"${value}$"

    def _varies(self, case: list[Solution], unknown: str, reason: str) -> bool:
        return len({one.values[unknown] for one in case}) > 1 and bool(re.search("up to|±|factor|quadratic", reason))

    def _is_shown(self, zero: Scalar, one: Solution) -> bool:
        """Return whether an equation is short, and is one of those posed or is proved of the solution."""
        if not is_small(zero, _LONGEST_EQUATION):
            return False
        if zero in self.system.zeros or -zero in self.system.zeros:
            return True
        with suppress(*GIVES_UP), self._after("; ".join(f"assume {x}" for x in one.conditions) or "0"):
            assumptions, needs = self.program.assumptions(self.program.scope)
            known = [*assumptions, *needs, *self.system.givens]
            equations = [Given(substitute(x, self.system.entries), "==") for x in self.system.zeros]
            at = substitute(substitute(zero, one.value), self.system.entries)
            return holds([(at, sp.S.Zero)], known) or holds(
                [(substitute(zero, self.system.entries), sp.S.Zero)], [*known, *equations]
            )
        return False

    def _sides(self, zero: Scalar) -> str:
        """Return `zero = 0` as LaTeX, with the unknowns on the left and no common factor that is a number."""
        terms = sp.Add.make_args(zero.as_content_primitive()[1])
        left = sp.Add(*(x for x in terms if not set(symbols_in(x)).isdisjoint(self.system.unknowns)))
        right = left - sp.Add(*terms)
        if all(x.could_extract_minus_sign() for x in sp.Add.make_args(left)):
            left, right = -left, -right
        write, program = self.typeset.values(), self.program
        return " = ".join(write(renumbered(x, program.members, program.scope.convention)) for x in (left, right))


def _in_words(reason: str) -> str:
    for text, mathematics in _IN_MATHEMATICS.items():
        reason = reason.replace(text, mathematics)
    return reason


def _capitalised(sentence: str) -> str:
    return sentence[0].upper() + sentence[1:]
