"""Typed terms straight to the checker's terms. Building SymPy values takes longer than most proofs do.

An operation's formula is worked out once in a process, on symbols, and that template is filled in from then on.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce
from typing import Any, NamedTuple, TypeAlias

import sympy as sp
from flint import fmpq

from ... import limits
from ...geometry.values import Scalar, Value, entries, matrix
from ...terms import core
from ...terms.calculus.derivatives import DIFF
from ...terms.members import Convention, Member
from ...terms.operators import constant
from ...terms.sets.charts import Constraint
from ...terms.table import OPERATIONS
from ...terms.templates import Condition
from ...terms.term import Operation, Term
from ...terms.types import TEXT, Type
from ..checker import terms as checker
from ..checker.lowering import SIGNS, Lowering, Unsupported
from .arithmetic import Arithmetic

Flat: TypeAlias = Sequence[int]  # the entries of a value, row by row
Goals: TypeAlias = list[tuple[int, int]]

_BY_TEMPLATE = {core.PI, core.IDENTITY, core.FILLED, core.MULTIPLY, core.INVERSE, core.PARTS, core.FROM_PARTS}
_BY_TEMPLATE.update(OPERATIONS.values())
_TEMPLATE_ENTRIES = 16  # in an argument; the determinant of a larger matrix of symbols is too long


class Template(NamedTuple):
    """Terms are numbered from 0: the arguments' entries, and then the result of each step."""

    steps: list[checker.Term]
    results: list[int]


class Direct:
    """The entries of terms, in one table. It raises Unsupported for what is left to SymPy's values."""

    def __init__(self) -> None:
        self.arithmetic = Arithmetic()
        self.spheres: dict[int, Flat] = {}  # for each member that has one, its constraint and the variables in it
        self._positive: list[int] = []  # the coordinates of members that are so
        self._values: dict[Term, Flat] = {}

    def equalities(self, left: Term, right: Term) -> Goals:
        return list(zip(self.value(left), self.value(right), strict=True))

    def demands(self, cast: Term) -> Goals:
        gaps = self._filled(_demands_template(cast.op, cast.type.bare), self.value(cast))
        return [(gap, self.arithmetic.zero) for gap in gaps]

    def problem(self, goals: Goals, conditions: Iterable[Condition]) -> checker.Problem:
        """Return the problem of whether the goals hold wherever the conditions do and each member is in its set."""
        givens = [(i, SIGNS[one.relation]) for one in conditions for i in self.value(one.gap())]
        givens += [(i, checker.ZERO) for i in self.spheres] + [(i, SIGNS[">"]) for i in self._positive]
        numbers, terms = self.arithmetic.numbers, self.arithmetic.terms
        if sum(operation == "var" for operation, _, _ in terms) > limits.UNKNOWNS:
            raise Unsupported("this has many unknowns")
        open_givens = [(i, signs) for i, signs in givens if not (i in numbers and checker.sign_of(numbers[i]) & signs)]
        return checker.Problem(terms, list(dict.fromkeys(open_givens)), goals)

    def value(self, term: Term) -> Flat:
        if (known := self._values.get(term)) is None:
            known = self._values[term] = self._compute(term)
        return known

    def _compute(self, term: Term) -> Flat:
        op, arithmetic = term.op, self.arithmetic
        if op is core.SYMBOL:
            return [arithmetic.variable(term.data)]
        if op is core.NUMBER or op is core.DECIMAL:
            number = term.data if op is core.NUMBER else term.data.value
            return [arithmetic.number(fmpq(number.numerator, number.denominator))]
        if op is core.MEMBER:
            return self._member(term.data)
        values = [self.value(argument) for argument in term.args if argument.type != TEXT]
        if op.demands:
            return values[0]
        if op in (core.TRANSPOSE, core.PICK, core.BLOCKS):
            return _rearranged(term, values)
        return self._by_arithmetic(term, values) or self._by_template(term, values)

    def _by_arithmetic(self, term: Term, values: list[Flat]) -> Flat | None:
        """Return the entries of a sum, a product, a power or a derivative, or None for any other term."""
        op, arithmetic = term.op, self.arithmetic
        if op is core.ADD:
            return list(map(arithmetic.add, zip(*values, strict=True)))
        if op is core.MULTIPLY and not term.args[0].type.is_quaternion:
            return self._product(term.args[0].type, values)
        if op is core.SQUARED_LENGTH:
            return [arithmetic.inner(values[0], values[0])]
        if op is core.POWER:
            return [self._power(values[0][0], term.args[1])]
        if op is core.REPEAT and term.type.is_matrix and 0 < term.data < 10:
            return reduce(lambda a, b: self._product(term.type, [a, b]), [values[0]] * term.data)
        if op is DIFF and term.args[1].op is core.SYMBOL:
            return arithmetic.derivatives(values[0], values[1][0])
        return None

    def _by_template(self, term: Term, values: list[Flat]) -> Flat:
        op = term.op
        if op not in _BY_TEMPLATE or op.branches or any(len(x) > _TEMPLATE_ENTRIES for x in values):
            raise Unsupported(f"{op.name} has no template")
        takes = tuple(x.data if x.type == TEXT else x.type.bare for x in term.args)
        template = _operation_template(op, _Generic(term.type, term.data) if op.generic else None, takes)
        return self._filled(template, [i for value in values for i in value])

    def _member(self, member: Member) -> Flat:
        if member.runs(Constraint.INTEGER):
            raise Unsupported("no random point is an integer")
        variables = [self.arithmetic.variable(x.name) for x in member.symbols()]
        value, constraints = (self._filled(template, variables) for template in _member_templates(member.kind))
        self.spheres |= {i: variables[run] for i, run in zip(constraints, member.spheres(), strict=True)}
        self._positive += [i for run in member.runs(Constraint.POSITIVE) for i in variables[run]]
        return value

    def _product(self, first: Type, factors: list[Flat]) -> Flat:
        """Return the product of any number of scalars, of a scalar and a value, or of two matrices."""
        *before, last = factors
        if first.is_scalar:
            scalars = [x for (x,) in before]
            return [self.arithmetic.multiply([*scalars, x]) for x in last]
        width = len(last) // first.cols
        columns = [last[j::width] for j in range(width)]
        return [self.arithmetic.inner(row, column) for row in _rows(before[0], first.cols) for column in columns]

    def _power(self, base: int, exponent: Term) -> int:
        n = constant(exponent)
        if n is None or n.denominator > 2:
            raise Unsupported("this exponent is neither whole nor a half")
        return self.arithmetic.power(base if n.denominator == 1 else self.arithmetic.root(base, 2), n.numerator)

    def _filled(self, template: Template, arguments: Flat) -> Flat:
        made, apply = list(arguments), self.arithmetic.apply
        for operation, parameter, children in template.steps:
            made.append(apply(operation, parameter, [made[child] for child in children]))
        return [made[i] for i in template.results]


def _rows(value: Flat, width: int) -> list[Flat]:
    return [value[start : start + width] for start in range(0, len(value), width)]


def _rearranged(term: Term, values: list[Flat]) -> Flat:
    tables = [_rows(value, argument.type.cols) for value, argument in zip(values, term.args, strict=True)]
    if term.op is core.TRANSPOSE:
        return [x for column in zip(*tables[0], strict=True) for x in column]
    if term.op is core.PICK:
        return [tables[0][i][j] for i in term.data[0] for j in term.data[1]]
    bands = [tables[start : start + term.data] for start in range(0, len(tables), term.data)]
    return [x for band in bands for line in zip(*band, strict=True) for part in line for x in part]


class _Generic(NamedTuple):
    """All that a generic formula may know of its term, so that one template serves every such term."""

    type: Type
    data: Any

    def has(self, trait: str) -> bool:
        return trait in self.type.traits


@lru_cache(maxsize=1000)
def _operation_template(op: Operation, term: _Generic | None, takes: tuple[Type | str, ...]) -> Template:
    symbols, arguments = _symbolic(takes)
    return _template(symbols, entries(op.evaluate(term, arguments)))


@lru_cache
def _demands_template(cast: Operation, takes: Type) -> Template:
    assert cast.demands
    symbols, arguments = _symbolic([takes])
    return _template(symbols, cast.demands(*arguments))


@lru_cache
def _member_templates(kind: str) -> tuple[Template, Template]:
    """Return the templates of a member's entries, and of what is zero because it is in its set."""
    member = Member("x", "x", kind, Convention())
    symbols, constraints = member.symbols(), [x.expr for x in member.constraints() if x.relation == "=="]
    return _template(symbols, entries(member.standard_value())), _template(symbols, constraints)


def _template(symbols: list[sp.Symbol], results: list[Scalar]) -> Template:
    lower = Lowering()
    places = {lower(x): k for k, x in enumerate(symbols)}
    roots, steps = list(map(lower, results)), list[checker.Term]()
    for i in lower.terms.below(roots):
        if i not in places:
            operation, parameter, children = lower.terms[i]
            steps.append((operation, parameter, tuple(places[child] for child in children)))
            places[i] = len(places)
    return Template(steps, [places[i] for i in roots])


def _symbolic(takes: Iterable[Type | str]) -> tuple[list[sp.Symbol], list[Value]]:
    """Return some symbols, and arguments of these types that are made of them. Text stands for itself."""
    symbols, arguments = list[sp.Symbol](), list[Value]()
    for own in takes:
        if isinstance(own, str):
            arguments.append(own)
            continue
        parts = [sp.Symbol(f"x{len(symbols) + k}") for k in range(own.size)]
        symbols += parts
        if own.is_matrix:
            arguments.append(matrix(_rows(parts, own.cols)))
        else:
            arguments.append(sp.Quaternion(*parts) if own.is_quaternion else parts[0])
    return symbols, arguments
