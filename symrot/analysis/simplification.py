"""`simplify`: the short form of an expression, and how it reads as text, JSON and mathematics."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ..algebra.entries.closed_form import closed_form
from ..algebra.simplify.naming import new_names
from ..algebra.simplify.question import Question
from ..algebra.simplify.simplifying import Answer, simplified
from ..algebra.simplify.steps import BY_ENTRIES
from ..algebra.simplify.writing import Writer
from ..errors import Place, blamed
from ..geometry.scalars import released
from ..geometry.values import Value, as_value, entries, size
from ..limits import TIME_RAN_OUT, OutOfTime, seconds_left, time_limit
from ..notation import tree
from ..notation.latex.write.printer import RELATIONS, latex, name_latex
from ..notation.latex.write.trees import written
from ..notation.plain.printer import plain
from ..notation.plain.source import as_plain
from ..notation.reading import source_of
from ..proof.answers import Printed, accept_short_form, accept_value
from ..proof.checker.terms import Rejected
from ..proof.decide import GIVES_UP
from ..proof.statement.program import Program
from ..terms.calculus.derivatives import MATRIX_OF, is_unknown, label_of
from ..terms.entries import Reading
from ..terms.members import NORMALISED
from ..terms.scope import Scope
from ..terms.term import Term, subterms
from .results import with_remarks

NOTHING_SHORTER = "nothing shorter was found"
_GUESSING = 0.7  # the share of the time that may go on guesses; the rest is kept for proving the best of them


@dataclass(frozen=True)
class PrintedStep:
    value: str
    reason: str
    _shown: str = field(default="", repr=False)  # for people, with δ in place of its parts
    _latex: str = field(default="", repr=False)


@dataclass(repr=False)
class Simplification:
    """A short form: `result` equals the question after `definitions`, wherever `conditions` hold.

    With no steps, it is the question itself.
    """

    result: str
    definitions: list[str] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)
    steps: list[PrintedStep] = field(default_factory=list)
    _question: tuple[str, str] = ("", "")  # as text and as LaTeX
    _latex: str = ""
    _remarks: list[str] = field(default_factory=list)  # the definitions and conditions in LaTeX
    _evaluate: Any = None
    timed_out: bool = False  # if so, more time might give a shorter form

    @cached_property
    def value(self) -> Value:
        """The result in SymPy, as `parse` would give it."""
        return self._evaluate()

    def to_json(self) -> dict[str, Any]:
        steps = [{"value": step.value, "reason": step.reason} for step in self.steps]
        fields = {"result": self.result, "definitions": self.definitions, "conditions": self.conditions, "steps": steps}
        return {**fields, "timed_out": True} if self.timed_out else fields

    def text(self, steps: bool = False) -> str:
        lines = list(self.definitions)
        if steps and self.steps:
            width = min(60, max(len(step._shown) for step in self.steps))
            lines += [self._question[0], *(f"  = {step._shown:<{width}}  # {step.reason}" for step in self.steps)]
        else:
            lines.append(self.result)
        if self.conditions:
            lines.append(f"# where {' and '.join(self.conditions)}")
        if self.timed_out:
            lines.append(f"# {TIME_RAN_OUT}, so there may be a shorter form")
        elif not self.steps:
            lines.append(f"# {NOTHING_SHORTER}")
        return "\n".join(lines)

    def latex(self, steps: bool = False) -> str:
        main = self._latex
        if steps and self.steps:
            rows = [
                rf"&= {step._latex} && \text{{{step.reason.replace('δ', '$' + chr(92) + 'delta$')}}}"
                for step in self.steps
            ]
            main = r"\begin{aligned}" + " \\\\\n".join([f"&{self._question[1]}", *rows]) + r"\end{aligned}"
        return with_remarks(main, self._remarks)

    def __repr__(self) -> str:
        return self.text()

    def _repr_latex_(self) -> str:
        question = f"{self._question[1]} = " if self.steps else ""
        return rf"$\displaystyle {question}{self.latex()}$"


def simplify(text: Any, given: str = "", timeout: float | None = None) -> Simplification:
    """Return the short form that a textbook prints, proved, with its conditions and steps, of text or a SymPy value.

    After `timeout` seconds it returns the best form proved so far, which may be the question, and sets `timed_out`.
    It raises TimeoutError if the question has not even been read by then.

    >>> simplify("right_jacobian(R*p, R)", given="let R in SO3; let p in R3").result
    '-R*hat(p)'
    """
    if isinstance(text, str):
        return simplify_source(source_of(text), given, timeout)
    return _last_in_time(_forms_of_value(as_value(text)), timeout)


def simplify_source(source: Place, given: str = "", timeout: float | None = None) -> Simplification:
    def forms() -> Iterator[Simplification]:
        program = Program()
        program.read_context(given)
        node = program.read_expression(source)
        yield from _forms_of_node(program, node, program.scope, is_timed=timeout is not None)

    return _last_in_time(forms(), timeout)


def simplify_node(program: Program, node: tree.Node, scope: Scope) -> Simplification:
    return _last_in_time(_forms_of_node(program, node, scope, is_timed=False), None)


def _last_in_time(forms: Iterator[Simplification], timeout: float | None) -> Simplification:
    """Return the last of some ever better forms that is found in the time allowed."""
    found: list[Simplification] = []
    try:
        with time_limit(timeout):
            found.extend(forms)
    except OutOfTime:
        if not found:
            raise
        found[-1].timed_out = True
    return found[-1]


def _forms_of_value(value: Value) -> Iterator[Simplification]:
    """Yield the value itself, and then its closed form if that is shorter and passes the gate."""
    question = plain(value), latex(value)
    yield Simplification(question[0], [], [], [], question, question[1], [], lambda: value)
    short = closed_form(value)
    if sum(map(size, entries(short))) < sum(map(size, entries(value))):
        with suppress(Rejected):
            accept_value(value, short)
            text, tex = plain(short), latex(short)
            yield Simplification(
                text, [], [], [PrintedStep(text, BY_ENTRIES, text, tex)], question, tex, [], lambda: short
            )


def _forms_of_node(program: Program, node: tree.Node, scope: Scope, is_timed: bool) -> Iterator[Simplification]:
    """Yield the question itself, and then the search's answer if that passes the gate."""
    with blamed(node.place):
        term = program.term(node, scope)
        question = Question(program, term, scope)
        yield _reported(question, node, Answer(term))
        answer = simplified(question, _GUESSING * seconds_left() if is_timed else None)
        found = _reported(question, node, answer if answer.steps else replace(answer, term=term))
        with suppress(*GIVES_UP):
            if answer.steps:
                printed = Printed(found.result, found.definitions, found.conditions)
                term = accept_short_form(program, scope, term, printed, answer.replay, question.prover)
            values = program.entries(Reading(NORMALISED))
            yield replace(found, _evaluate=lambda: released(values.value(term)), timed_out=answer.timed_out)


def _reported(question: Question, node: tree.Node, answer: Answer) -> Simplification:
    scope = question.scope
    taken = {*scope.names, *(label_of(x) for x in question.program.meaning.unknowns), *scope.times}
    new = new_names(answer.term, question.names, taken) if answer.steps else {}
    write = question.write.with_names({**question.names, **new})
    result = write.node(answer.term) if answer.steps else node
    bodies = {name: _without(write, term).node(term) for term, name in new.items()}
    remarks = [f"{name_latex(name)} = {written(body, scope)}" for name, body in bodies.items()]
    remarks += [
        f"{written(write.node(a), scope)} {RELATIONS[relation]} {written(write.node(b), scope)}"
        for a, relation, b in answer.conditions
    ]
    values = question.program.entries(Reading(NORMALISED))
    return Simplification(
        as_plain(result),
        [f"let {name} = {as_plain(body)}" for name, body in bodies.items()],
        list(map(write.condition, answer.conditions)),
        [_step(step.term, step.reason, write, scope, taken) for step in answer.steps],
        (as_plain(node), written(node, scope)),
        written(result, scope),
        remarks,
        lambda: released(values.value(answer.term)),
    )


def _without(write: Writer, term: Term) -> Writer:
    return write.with_names({other: name for other, name in write.names.items() if other is not term})


def _step(term: Term, reason: str, write: Writer, scope: Scope, taken: set[str]) -> PrintedStep:
    """Return a step as it is printed. The δ of a Jacobian is no name of the program, so it is listed as scalars."""
    changes = list(dict.fromkeys(x.args[1] for x in subterms(term) if x.op is MATRIX_OF and is_unknown(x.args[1])))
    free = (
        name
        for name in ("delta", "epsilon", *(f"delta{k}" for k in range(99)))
        if not any(x.startswith(name) for x in taken)
    )
    names = dict(zip(changes, free, strict=False))
    lists = {x: f"[{', '.join(f'{name}_{k + 1}' for k in range(x.type.rows))}]" for x, name in names.items()}
    if write.convention.row_vectors:
        lists = {x: f"{text}^T" for x, text in lists.items()}
    shown = write.with_names({**write.names, **names}).node(term)
    return PrintedStep(
        write.with_names({**write.names, **lists}).text(term), reason, as_plain(shown), written(shown, scope)
    )
