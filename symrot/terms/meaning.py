"""What a syntax tree means: the typed term for each node, in a scope."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

import sympy as sp

from .. import limits
from ..errors import ArgumentError, LimitError, NotationError, Place, SymrotError, blamed
from ..notation import tree
from ..notation.ambiguities import POWER_OF_T
from ..notation.names import before_rate
from . import core, operators, powers, quaternions
from .calculus import constructors
from .calculus.derivatives import RATE, Clock, depends_on, label_of, unknowns_in
from .calls import call
from .choices import quaternion_by_cases
from .members import Member
from .operators import ONE, PI, ZERO, Identity, Operand, as_column, concrete, negated, number, symbol, transposed
from .scope import Argument, Definition, Scope
from .symbols import internal_name
from .table import DERIVATIVES, FUNCTIONS, OVERLOADS
from .term import Term, subterms
from .types import TEXT

N = TypeVar("N", bound=tree.Node)
T = TypeVar("T")
_WITH_TEXT = {name for name, ops in OVERLOADS.items() if any(TEXT in op.takes for op in ops)}
_DEGREE = operators.scaled(number(Fraction(1, 180)), PI)


class Meaning:
    """The translator of syntax trees to terms. It records the unknowns that it meets, and where each term stands."""

    def __init__(self) -> None:
        self.constants: dict[str, Term] = {"pi": PI}  # what some names mean unless a program defines them
        self.unknowns: dict[Term, None] = {}  # symbols and members, as they were first met
        self.labels: dict[str, str] = {}  # n' and n, for a scalar n that was declared again
        self.places: dict[Term, Place] = {}
        self.matrix_powers: set[tree.Node] = set()  # those whose exponent is no whole constant
        # Whether a cast can be proved in a scope. It only chooses among the groups of one shape; see `casts.likeliest`.
        self.can_prove: Callable[[Term, Scope], bool] = lambda cast, scope: True
        self._definitions: dict[Definition, Operand] = {}
        self._scope, self._depth, self._steps = Scope(), 0, 0
        self._sign = 0  # what ± stands for, or 0 outside a claim

    def of(self, node: tree.Node, scope: Scope, sign: int = 0) -> Operand:
        """Return the value of a node in a scope. `sign` is what ± stands for, or 0 outside a claim."""
        if not self._depth:
            self._steps = 0
        with blamed(node.place):
            return self._within(scope, sign, self._operand, node)

    def definition(self, definition: Definition) -> Operand:
        if definition not in self._definitions:
            self._definitions[definition] = self.of(definition.body, definition.scope)
        return self._definitions[definition]

    def _within(self, scope: Scope, sign: int, read: Callable[[N], T], node: N) -> T:
        """Return what a node is read as in another scope."""
        outer = self._scope, self._sign
        self._scope, self._sign = scope, sign
        try:
            return read(node)
        finally:
            self._scope, self._sign = outer

    def _operand(self, node: tree.Node) -> Operand:
        self._depth, self._steps = self._depth + 1, self._steps + 1
        try:
            if self._depth > limits.DEPTH:
                raise LimitError(f"written out, this is nested deeper than the limit of {limits.DEPTH}")
            if self._steps > limits.STEPS:
                raise LimitError(f"reading this takes more than the limit of {limits.STEPS:,} steps")
            result = getattr(self, f"_{type(node).__name__.lower()}")(node)
            if node.scalar_for and not concrete(result).type.is_scalar:
                raise ArgumentError(
                    f"this {node.scalar_for} may work entry by entry, so it takes a scalar, not {concrete(result).type}"
                    "; write expm(A), logm(A), A^n or norm(A) for the whole"
                )
            self.places.setdefault(result.factor if isinstance(result, Identity) else result, node.place)
            return result
        except SymrotError as error:
            error.place = error.place or node.place
            raise
        finally:
            self._depth -= 1

    def _provable(self, cast: Term) -> bool:
        return self.can_prove(cast, self._scope)

    def _term(self, node: tree.Node) -> Term:
        return concrete(self._operand(node))

    def _scalar(self, node: tree.Node) -> Term:
        term = self._term(node)
        if not term.type.is_scalar:
            raise ArgumentError(f"expected a scalar, not {term.type}", node.place)
        return term

    # One method for each kind of node

    def _text(self, node: tree.Text) -> Term:
        raise NotationError("text in quotation marks can only be an Euler order, or the axes in axes(…)")

    def _number(self, node: tree.Number) -> Term:
        if not node.last_digit:
            return number(node.value)
        place = node.place
        where = f"{node.value} at {'given ' if place.name == 'given' else ''}{place.first_line}:{place.start}"
        return Term(core.DECIMAL, data=core.Decimal(node.value, node.last_digit, where))

    def _name(self, node: tree.Name) -> Operand:
        name, meaning = node.name, self._scope.names.get(node.name)
        if isinstance(meaning, Argument):
            return meaning.value
        if isinstance(meaning, Member):
            self.unknowns.setdefault(term := Term(core.MEMBER, data=meaning))
            return transposed(term) if meaning.is_transposed else term
        if meaning is not None:
            if meaning.parameters is not None:
                raise NotationError(f"{name} is a function; write {name}({', '.join(meaning.parameters)})")
            return self.definition(meaning)
        if name == "I":
            return Identity(ONE)
        if name in self.constants:
            return self.constants[name]
        if (short := self._short_form(name)) is not None:
            return short
        plain = name.rstrip("'")
        if plain != name and plain in self._scope.names and not self._term(replace(node, name=plain)).type.is_scalar:
            raise NotationError(f"{name} is not defined; the transpose is {plain}^T")
        whole = before_rate(name)
        if whole != name and isinstance(self._scope.names.get(whole), Member):
            raise NotationError(f"{name} is not defined; the rate of {whole} is rate({whole})")
        if name in self.labels:
            again = self.labels[name]
            raise NotationError(f"reports write {name} for the {again} that was declared again; give this another name")
        self.unknowns.setdefault(term := symbol(name))
        return term

    def _short_form(self, name: str) -> Term | None:
        """Return what a name means after `use short(a, b)`, or None: c1 and c_a are cos(a), and s12 is sin(a + b)."""
        angles = self._scope.short
        if not angles or not (match := re.fullmatch(r"([cs])_?(.+)", name)):
            return None
        chosen = [angle for angle in angles if getattr(angle.body, "name", None) == match[2]]
        if not chosen and set(match[2]) <= set("123456789"[: len(angles)]):
            chosen = [angles[int(digit) - 1] for digit in match[2]]
        if not chosen:
            return None
        parts = [self.definition(angle) for angle in chosen]
        angle = operators.total(parts) if len(parts) > 1 else parts[0]
        return call("cos" if match[1] == "c" else "sin", [concrete(angle)])

    def _group(self, node: tree.Group) -> Operand:
        return self._operand(node.operands[0])

    def _unary(self, node: tree.Unary) -> Operand:
        operand = self._operand(node.operands[0])
        if node.operator == "T":
            if self._scope.is_document and isinstance(operand, Term) and operand.type.is_quaternion:
                operand = as_column(operand, self._scope.convention)
            if isinstance(operand, Identity):
                return operand
            if operand.type.is_scalar and self._is_power_of_t(node, operand):
                raise NotationError(POWER_OF_T)
            return transposed(operand)
        if node.operator == "°":
            return operators.multiply(_DEGREE, operand)
        if node.operator != "-" and not self._sign:
            raise NotationError(f"{node.operator} can only stand in a claim")
        return operand if (node.operator, self._sign) in (("±", 1), ("∓", -1)) else negated(operand)

    def _is_power_of_t(self, node: tree.Unary, base: Term) -> bool:
        """Return whether ^T after a scalar can only be meant as a power. 0^T and 1^T are rows in books."""
        written, meaning = node.operands[0], self._scope.names.get("T")
        if not node.place.source.endswith("^T") or base in (ZERO, ONE):
            return False
        if isinstance(written, tree.Number):
            return True
        if meaning is None or getattr(meaning, "parameters", None) is not None:
            return False
        return self._term(tree.Name(node.place, "T")).type.is_scalar and all(x.type.is_scalar for x in subterms(base))

    def _chain(self, node: tree.Chain) -> Operand:
        operands = [self._operand(operand) for operand in node.operands]
        if node.operators[0] in "+-":
            operands = self._scope.alike(operands)
            signs = zip(("+", *node.operators), operands, strict=True)
            return operators.total([x if sign == "+" else negated(x) for sign, x in signs])
        for k, operator in enumerate(node.operators, 1):
            if operator == "/":
                divisor, place = operands[k], node.operands[k].place
                if isinstance(divisor, Identity) or divisor.type.is_matrix:
                    raise ArgumentError("cannot divide by a matrix; multiply by its inverse, A^-1", place)
                operands[k] = reciprocal = operators.inverse(divisor)
                self.places.setdefault(reciprocal, place)
        scalars = [x for x in operands if isinstance(x, Term) and x.type.is_scalar]
        if len(scalars) == len(operands):
            return Term(core.MULTIPLY, *scalars)
        result = operands[0]
        for operator, operand, part in zip(node.operators, operands[1:], node.operands[1:], strict=True):
            with blamed(node.operands[0].place.to(part.place)):
                is_cross = operator == "×" and self._scope.is_document and not quaternions.are_multiplied(node)
                result = (is_cross and quaternions.crossed(result, operand)) or self._times(result, operator, operand)
        return result

    def _times(self, a: Operand, operator: str, b: Operand) -> Operand:
        if self._scope.is_document and not (operator == "·" and concrete(a).type.bare == concrete(b).type.bare):
            a, b = quaternions.factors(a, b, self._scope.convention)
        one, other = concrete(a), concrete(b)
        if operator in "×·" and one.type.is_vector and one.type.bare == other.type.bare:
            return call("cross" if operator == "×" else "dot", [one, other], self._scope.convention)
        return operators.multiply(a, b, self._scope.convention)

    def _power(self, node: tree.Power) -> Operand:
        base, exponent = self._operand(node.operands[0]), self._term(node.operands[1])
        if not exponent.type.is_scalar:
            raise ArgumentError(f"an exponent is a scalar, not {exponent.type}")
        if isinstance(base, Term) and base.type.is_scalar:
            return powers.scalar_power(base, exponent)
        if self._scope.is_document and isinstance(base, Term) and base.type.size == 4:
            base = quaternions.as_quaternion(base, self._scope.convention)
        if (n := operators.whole(exponent)) is None:
            if concrete(base).type.is_matrix:
                self.matrix_powers.add(node)
            if isinstance(base, Identity):
                return Identity(powers.scalar_power(base.factor, exponent))
            return powers.real_power(base, exponent, self._scope.convention, self._provable)
        if abs(n) > powers.MULTIPLIED_OUT and (turn := powers.turn_power(concrete(base), number(n))):
            return turn
        core.check_exponent(sp.Integer(n))
        if isinstance(base, Identity):
            return Identity(Term(core.POWER, base.factor, number(n)))
        return operators.whole_power(base, n)

    def _brackets(self, node: tree.Brackets) -> Term:
        if all(isinstance(row, tree.Brackets) and not row.scalar_for for row in node.operands):
            rows = [[self._operand(entry) for entry in row.parts] for row in node.operands]
        else:
            parts = [self._operand(entry) for entry in node.operands]
            rows = [parts] if self._scope.convention.row_vectors else [[part] for part in parts]
        return (self._scope.is_document and quaternions.pair(rows)) or operators.blocks(rows)

    def _cases(self, node: tree.Cases) -> Term:
        """Return a value that is defined by cases. Those of a matrix are taken entry by entry."""
        *firsts, last = node.operands
        values = [self._operand(value) for value in (*firsts[::3], last)]
        tests = [[self._scalar(side) for side in firsts[k + 1 : k + 3]] for k in range(0, len(firsts), 3)]

        def chosen(parts: list[Term]) -> Term:
            rows = (x for part, test in zip(parts, [*tests, []], strict=True) for x in (part, *test))
            return Term(core.CASES, *rows, data=node.relations)

        model = max(
            values, key=lambda value: (isinstance(value, Term) and value.type.size > 1, concrete(value).type.size)
        )
        if (own := concrete(model).type).is_scalar:
            return chosen(list(map(concrete, values)))
        if quaternion := next((x for x in values if concrete(x).type.is_quaternion), None):
            return quaternion_by_cases(values, quaternion, chosen)
        terms = [operators.comparable(value, model)[0] for value in values]
        cells = [[[operators.picked(x, [i], [j]) for x in terms] for j in range(own.cols)] for i in range(own.rows)]
        return operators.blocks([[chosen(cell) for cell in row] for row in cells])

    def _index(self, node: tree.Index) -> Term:
        term, indices, convention = self._term(node.operands[0]), node.operands[1:], self._scope.convention
        if term.type.is_scalar:
            raise ArgumentError("a scalar has no parts; declare a vector with `let u in R3`, or write * to multiply")
        if term.type.is_quaternion:
            term = as_column(term, convention)
            term = transposed(term) if convention.row_vectors and len(indices) == 1 else term
        if len(indices) == 1 and term.type.is_vector:
            whole = tree.Span(node.place, ())
            indices = (indices[0], whole) if term.type.cols == 1 else (whole, indices[0])
        if len(indices) != 2:
            raise ArgumentError(f"{term.type} takes {2 - term.type.is_vector} indices; to multiply, write * before [")
        return operators.picked(term, *map(self._positions, indices, term.type.shape))

    def _positions(self, index: tree.Node, side: int) -> range:
        ends = [
            operators.whole(self._term(end)) or 0 for end in (index.parts if isinstance(index, tree.Span) else [index])
        ]
        first, last = (ends[0], ends[-1]) if ends else (1, side)
        if not 1 <= first <= last <= side:
            raise ArgumentError(f"an index here is a whole number from 1 to {side}", index.place)
        return range(first - 1, last)

    def _call(self, node: tree.Call) -> Operand:
        meaning = None if node.builtin else self._scope.names.get(node.name)
        if isinstance(meaning, Definition) and meaning.parameters is not None:
            _check_count(node, (len(meaning.parameters),))
            values = [Argument(self._operand(operand)) for operand in node.operands]
            scope = meaning.called_from(self._scope, dict(zip(meaning.parameters, values, strict=True)))
            return self._within(scope, 0, self._operand, meaning.body)
        if node.name not in FUNCTIONS:
            raise NotationError(f"{node.name} is no longer a function here", node.place)
        if node.name in DERIVATIVES:
            _check_count(node, DERIVATIVES[node.name])
            return self._derivative(node)
        if node.name in constructors.SIDES and len(node.operands) == 2:
            return self._derivative(node)
        return self._operation(node)

    def _operation(self, node: tree.Call) -> Term:
        """Return a call of a function in the table of operations."""
        takes_text = node.name in _WITH_TEXT
        arguments = [
            Term(core.STRING, data=part.text) if takes_text and isinstance(part, tree.Text) else self._term(part)
            for part in node.operands
        ]
        if self._scope.is_document and node.name in quaternions.OF_QUATERNIONS:
            arguments = [quaternions.as_quaternion(x, self._scope.convention) for x in arguments]
        is_exponential = node.name == "exp" and len(arguments) == 1
        if self._scope.is_document and is_exponential and (turn := quaternions.turn(arguments[0])):
            return turn
        result = call(node.name, arguments, self._scope.convention, self._provable)
        if not all(term in self.places for term in result.args):  # the call has made terms of its own
            for term in subterms(result, into=lambda term: term not in arguments):
                self.places.setdefault(term, node.place)
        return result

    # Derivatives

    def _derivative(self, node: tree.Call) -> Term:
        scope = self._scope
        if node.name == "rate":
            if len(scope.times) > 1:
                raise ArgumentError(f"there is more than one time; write diff(…, {next(iter(scope.times))})")
            return Term(RATE, self._term(node.operands[0]), data=self._clock(next(iter(scope.times), "")))
        if not (values := self._parameters_varied(node)):
            return self._taken(node, self._terms(node))
        own = {
            name: constructors.unknown_like(x, internal_name(name, self._depth), node.name, self._provable)
            for name, x in values.items()
        }
        inner = scope.with_names({name: Argument(x, False) for name, x in own.items()})
        result = self._within(inner, self._sign, lambda node: self._taken(node, self._terms(node)), node)
        at_values = constructors.at_arguments(result, {own[name]: x for name, x in values.items()})
        return at_values or self._taken(node, self._terms(node))

    def _terms(self, node: tree.Call) -> list[Term]:
        return constructors.arguments_of(node, self._term)

    def _taken(self, node: tree.Call, operands: list[Term]) -> Term:
        return constructors.taken(node, operands, self._scope, self._clock, self._provable)

    def _parameters_varied(self, node: tree.Call) -> dict[str, Term]:
        """Return the parameters that a derivative is taken by, with their values.

        It is taken before the value is put in, so f(x) = diff(x*y, x) is y for any x. The exception is an operator such
        as d(F, x) = diff(F, x), where only another argument can hold the variable.
        """
        arguments = {
            name: concrete(meaning.value)
            for name, meaning in self._scope.names.items()
            if isinstance(meaning, Argument) and meaning.is_parameter
        }
        if not arguments:
            return {}
        written = _names_in(node.operands[:1])
        by = _names_in(node.operands[2:] if node.name == "taylor" else node.operands[1:2])
        passed = [arguments[name] for name in written - by if name in arguments]
        for name in sorted((by & written) - arguments.keys()):
            if self._term(tree.Name(node.place, name)) in passed:
                raise ArgumentError(f"an argument is {name} too, so it is unclear whether it varies in this derivative")
        return {
            name: arguments[name]
            for name in sorted(by & arguments.keys())
            if not constructors.is_time(arguments[name], self._scope)
            and (name in written or not any(depends_on(x, arguments[name]) for x in passed))
        }

    def _clock(self, time: str) -> Clock:
        """Return a time with the unknowns that depend on it. A defined name can only vary through its unknowns."""
        scope = self._scope
        clock = Clock(time, tuple(sorted(label for label, own in scope.varying.items() if own == time)))
        for name in scope.times.get(time, ()):
            meaning = scope.names.get(name)
            if isinstance(meaning, Definition) and meaning.parameters is None:
                labels = list(map(label_of, unknowns_in(concrete(self.definition(meaning)))))
                if not any(label == time or clock.moves(label) for label in labels):
                    advice = f"; write `let {labels[0]} of {time}`" if labels else ""
                    raise ArgumentError(
                        f"{name} is said to depend on {time}, but nothing in its definition does{advice}"
                    )
        return clock


def _names_in(nodes: Iterable[tree.Node]) -> set[str]:
    return {x.name for node in nodes for x in node.walk() if isinstance(x, tree.Name)}


def _check_count(node: tree.Call, counts: tuple[int, ...]) -> None:
    if len(node.operands) not in counts:
        wanted = " or ".join(map(str, counts))
        noun = "argument" if counts == (1,) else "arguments"
        raise ArgumentError(f"{node.name} takes {wanted} {noun}, not {len(node.operands)}")
