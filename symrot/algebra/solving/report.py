"""`solve`, and its answer as text, JSON and LaTeX."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count, islice
from typing import Any, NamedTuple

import sympy as sp

from ... import limits
from ...errors import Place, SymrotError
from ...geometry.given import Given
from ...geometry.scalars import released, substitute
from ...geometry.values import Scalar, Value, column, entries, size, symbols_in
from ...notation.latex.write.printer import RELATIONS, Latex
from ...notation.plain.printer import plain
from ...notation.reading import source_of
from ...proof.solutions import Text, Verifier
from ...proof.statement.equations import Equations, read_equations
from ...proof.statement.program import FOR_NUMBERS, Program
from ...terms.domains import conditions
from ...terms.members import Member
from ..entries.indices import renumbered
from .branch import NAMED_SIZE, SolvingStep
from .combining import combine
from .reading import system_of, unknown_names
from .refuting import Splitter
from .system import Found, Outcome, search
from .vectors import InVectors, dot

_MIRRORED = {"<": ">", ">": "<", "<=": ">=", ">=": "<="}


@dataclass(frozen=True)
class Solution:
    """`values` and `conditions` are texts in the notation. `value` has the values in SymPy, with no definitions."""

    values: dict[str, str]
    conditions: list[str]
    free: list[str]  # names in the values that may be any number
    value: dict[sp.Symbol, Scalar] = field(repr=False)
    steps: list[SolvingStep] = field(repr=False)


@dataclass(frozen=True, repr=False)
class Solutions:
    solutions: list[Solution]
    definitions: list[str]
    complete: bool
    latex: str
    reason: str = ""  # why it is not complete
    timed_out: bool = False

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.solutions)

    def __len__(self) -> int:
        return len(self.solutions)

    def __getitem__(self, k: int) -> Solution:
        return self.solutions[k]

    def to_json(self) -> dict[str, Any]:
        solutions = [{"values": one.values, "conditions": one.conditions} for one in self]
        fields = {"solutions": solutions, "definitions": self.definitions, "complete": self.complete}
        return fields if self.complete else fields | {"reason": self.reason}

    def __repr__(self) -> str:
        lines, last = list(self.definitions), None
        for k, one in enumerate(self, 1):
            if one.conditions != last:
                if lines:
                    lines.append("")
                if one.conditions or last is not None:
                    lines.append(f"where {', '.join(one.conditions)}:" if one.conditions else "always:")
            last = one.conditions
            rows = [f"{name} = {text}" for name, text in one.values.items()]
            if one.free:
                rows.append(f"for any {', '.join(one.free)}")
            lines += [f"{f'{k}.' if i == 0 else '':>4} {row}" for i, row in enumerate(rows)]
        if lines:
            lines.append("")
        lines.append(_summary(len(self), self.complete))
        if self.reason:
            lines.append(f"Reason: {self.reason}.")
        return "\n".join(lines)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"


def _summary(found: int, complete: bool) -> str:
    if not found:
        return "There is no solution." if complete else "No solution was found, but there may be some."
    return "Each is proved, and " + ("there are no others." if complete else "there may be others.")


def solve(text: str, unknowns: Any, given: str = "", timeout: float | None = None) -> Solutions:
    """Return the solutions of some equations, each one proved. Angles are given up to whole turns.

    After `timeout` seconds it returns those found so far, and `complete` is false.

    >>> [one.values for one in solve("Rz(a)*[1, 0, 0] == [0, 1, 0]", "a")]
    [{'a': 'pi/2'}]
    """
    return solve_source(source_of(text), unknowns, given, timeout)


def solve_source(source: Place, unknowns: Any, given: str = "", timeout: float | None = None) -> Solutions:
    names, program, task = unknown_names(unknowns), Program(), None
    try:
        with limits.time_limit(timeout):
            program.read_context(given)
            task = _Task(program, read_equations(program, source, names))
            return task.run()
    except limits.OutOfTime as error:
        reason = str(error)
    if task is None or not task.outcome.solutions:
        return Solutions([], [], False, rf"\text{{{_summary(0, False)}}}", reason, timed_out=True)
    task.outcome.gaps.insert(0, reason)
    return replace(task.report(in_vectors=False), timed_out=True)


def solutions_of(program: Program, equations: Equations) -> Solutions:
    return _Task(program, equations).run()


class _Task:
    """The search proposes and the writer words. Only what the verifier confirms is reported."""

    def __init__(self, program: Program, equations: Equations) -> None:
        self.program, self.equations = program, equations
        self.verifier, self.outcome = Verifier(equations, combine), Outcome()

    def run(self) -> Solutions:
        outcome = self.outcome
        search(system_of(self.program, self.equations), self.verifier, outcome)
        if outcome.complete and not outcome.solutions and not self.verifier.has_no_solution(Splitter(outcome.ends)):
            outcome.gaps.append("the search ruled out every candidate, but the checker could not confirm that")
        return self.report(in_vectors=True)

    def report(self, in_vectors: bool) -> Solutions:
        outcome = self.outcome
        writer = _Writer(self.program, self.equations, outcome, in_vectors)
        report = writer.report()
        confirmed = []
        for found, one in zip(outcome.solutions, report, strict=True):
            scales = [writer.sides(condition).scale for condition in found.conditions]
            text = Text(report.definitions, one.values, one.conditions, scales, writer.parameters)
            if self.verifier.confirms(found.accepted, text, self.program):
                confirmed.append(found)
        if len(confirmed) == len(report):
            return report
        if not in_vectors:
            outcome.solutions = confirmed
            outcome.gaps.append("the text of a solution was not confirmed")
        return self.report(in_vectors=False)


class _Sides(NamedTuple):
    """A condition as it is shown. `left - right` is `scale` times its expression."""

    left: Scalar
    relation: str
    right: Scalar
    scale: sp.Rational


class _Writer:
    def __init__(self, program: Program, system: Equations, outcome: Outcome, in_vectors: bool) -> None:
        self.program, self.outcome, unknowns = program, outcome, system.unknowns
        self.taken = {x.name for x in program.order} | set(program.scope.names)
        self.in_vectors = self._vectors(system) if in_vectors else InVectors({}, {}, [])
        free = [x for x in unknowns if any(x in found.free for found in outcome.solutions)]
        self.parameters = {x: self._fresh("t") for x in free}
        self.renamed: dict[Scalar, Scalar] = dict(self.parameters)
        self.definitions: dict[sp.Symbol, Scalar] = {}
        self.renamed |= {x: sp.Symbol(name) for name, x in self._known("scalar", unknowns) if x.args}  # t for norm(w)
        uses = self._uses()
        for name, expr in outcome.names.items():
            self.renamed[name] = body = self.final(expr)
            if uses[name] > 1 and body.args and (size(body) >= NAMED_SIZE or not body.has(dot)):
                self.renamed[name] = self._fresh("k")
                self.definitions[self.renamed[name]] = body
        self.order = [*program.order, *self.definitions]

    def _known(self, kind: str, unknowns: Sequence[sp.Symbol]) -> Iterator[tuple[str, Value]]:
        """Yield each name of a kind, with its value, if that holds symbols but no unknown."""
        program = self.program
        for name in program.scope.names:
            if program.kind_of(name) == kind and sp.Symbol(name) not in program.order:
                with suppress(SymrotError):
                    value = released(program.entries(FOR_NUMBERS).value(program.named(name)))
                    if symbols_in(value) and set(symbols_in(value)).isdisjoint(unknowns):
                        yield name, value

    def _vectors(self, system: Equations) -> InVectors:
        """Return the writer for those vectors of space in the equations that are defined everywhere."""
        program, present = self.program, set(symbols_in(*system.zeros))
        declared: dict[str, Value] = {}
        defined: dict[str, Value] = {}
        for name, value in islice(self._known("vector", system.unknowns), limits.SOLVE_VECTORS):
            parts = entries(value)
            if len(parts) == 3 and present.issuperset(symbols_in(value)) and not conditions(program.named(name)):
                (declared if isinstance(program.scope.names[name], Member) else defined)[name] = column(parts)
        has_own_meaning = not self.taken.isdisjoint(("dot", "cross"))
        return InVectors({} if has_own_meaning else declared, defined, system.givens)

    def _uses(self) -> Counter[sp.Symbol]:
        exprs = [
            x for found in self.outcome.solutions for x in (*found.values.values(), *(g.expr for g in found.conditions))
        ]
        uses = Counter(x for expr in exprs for x in symbols_in(expr))
        for name, expr in reversed(self.outcome.names.items()):
            uses.update(symbols_in(expr) if uses[name] else ())
        return uses

    def _fresh(self, letter: str) -> sp.Symbol:
        name = next(f"{letter}{k}" for k in count(1) if not {f"{letter}{k}", f"{letter}_{k}"} & self.taken)
        self.taken.add(name)
        return sp.Symbol(name)

    def final(self, expr: Scalar) -> Scalar:
        return self.in_vectors(substitute(expr, self.renamed))

    def _indexed(self, expr: Scalar) -> Scalar:
        return renumbered(expr, self.program.members, self.program.scope.convention)

    def text(self, expr: Scalar) -> str:
        return plain(self._indexed(expr), self.order)

    def tex(self, expr: Scalar) -> str:
        return Latex(self.order)(self._indexed(expr))

    def sides(self, condition: Given) -> _Sides:
        """Return it with the negative terms on the other side, and a number on the right."""
        expr, relation = self.final(condition.expr), condition.relation
        content, expr = expr.primitive() if expr.has(dot) else (sp.S.One, expr)
        right = -sp.Add(*(x for x in sp.Add.make_args(expr) if x.could_extract_minus_sign()))
        left = expr + right
        if left.is_number and not right.is_number:
            return _Sides(right, _MIRRORED.get(relation, relation), left, -1 / content)
        if right == 0:
            constant, left = left.as_coeff_Add()
            right = -constant
        return _Sides(left, relation, right, 1 / content)

    def solution(self, found: Found) -> Solution:
        out, in_entries = self.outcome.names.written_out, self.in_vectors.in_entries
        proved = zip(found.values, found.accepted.values, strict=True)
        steps = [s._replace(equations=tuple(map(out, s.equations))) for s in found.steps]
        return Solution(
            {x.name: self.text(self.final(value)) for x, value in found.values.items()},
            [f"{self.text(a)} {relation} {self.text(b)}" for a, relation, b, _ in map(self.sides, found.conditions)],
            [self.parameters[x].name for x in found.free],
            {x: self._indexed(substitute(value, self.parameters)) for x, value in proved},
            [s._replace(value=in_entries(self.final(s.value))) for s in steps],
        )

    def latex(self) -> str:
        rows, last = [f"{self.tex(name)} &= {self.tex(body)}" for name, body in self.definitions.items()], None
        for k, found in enumerate(self.outcome.solutions, 1):
            if found.conditions != last and (found.conditions or last):
                parts = (
                    f"{self.tex(a)} {RELATIONS[r]} {self.tex(b)}" for a, r, b, _ in map(self.sides, found.conditions)
                )
                rows.append(r"&\text{where } " + r",\ ".join(parts) if found.conditions else r"&\text{always}")
            last = found.conditions
            values = [f"{self.tex(x)} &= {self.tex(self.final(value))}" for x, value in found.values.items()]
            rows += [rf"({k})\quad {values[0]}", *values[1:]]
            rows += [rf"&\text{{for any }} {self.tex(self.parameters[x])}" for x in found.free]
        rows.append(rf"&\text{{{_summary(len(self.outcome.solutions), self.outcome.complete)}}}")
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def report(self) -> Solutions:
        definitions = [f"let {name} = {self.text(body)}" for name, body in self.definitions.items()]
        solutions = list(map(self.solution, self.outcome.solutions))
        reason = "; ".join(dict.fromkeys(self.outcome.gaps))
        return Solutions(solutions, definitions, self.outcome.complete, self.latex(), reason)
