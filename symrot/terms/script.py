"""Running the statements of a program in order, as far as their types. No entry is worked out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ..errors import ArgumentError, NotationError, Place, SymrotError, blamed, suggestion
from ..notation import tree
from ..notation.names import before_rate
from ..notation.plain.parser import Parser
from ..notation.plain.source import as_plain
from ..notation.reading import is_latex, source_of, statements
from . import core, readings
from .lookahead import Lookahead
from .meaning import Meaning
from .members import Convention, Member
from .operators import comparable, concrete, symbol
from .scope import Argument, Definition, Link, Scope
from .sets import set_named
from .sets.record import Set
from .sets.spaces import REALS
from .table import FUNCTIONS
from .templates import Condition
from .term import Term
from .types import Type

if TYPE_CHECKING:
    from ..notation.latex.symbols.context import Context

_CONVENTIONS = {
    "passive": {"passive": True},
    "row_vectors": {"row_vectors": True},
    "scalar_last": {"scalar_last": True},
    "jpl": {"scalar_last": True, "jpl": True},
    "translation_first": {"translation_first": True},
    "standard": vars(Convention()),
}


def kind_of_type(own: Type) -> str:
    return "vector" if own.is_vector else own.kind


class Script:
    """The definitions and assumptions so far."""

    def __init__(self) -> None:
        self.scope, self.meaning = Scope(), Meaning()
        self.members: list[Member] = []
        self._probe = readings.Probe()
        self._reals: set[str] = set()  # the labels of those that were declared in R
        self._last_sides: tuple[Link, tuple[Term, Term]] | None = None  # a link is typed, and then judged

    # Reading

    def statements(self, source: Place, are_judged: bool = True) -> Iterator[tree.Statement]:
        """Yield each as it is meant. Run it before taking the next. Equations to solve are not judged."""
        return (self.as_meant(statement, are_judged) for statement in statements(source, self, are_judged))

    def as_meant(self, statement: tree.Statement, is_judged: bool = True) -> tree.Statement:
        """Return a statement without its degenerate readings, or refuse it."""
        with blamed(statement.place):
            return readings.as_meant(statement, self._context_of(statement, is_judged))

    def _context_of(self, statement: tree.Statement, is_judged: bool) -> readings.Context:
        nodes = [node for formula in tree.formulas(statement) for node in formula.walk()]
        parameters = getattr(statement, "parameters", None) or ()
        return readings.Context(self.scope, self.meaning, self._probe, nodes, parameters, is_judged)

    def parse(self, source: Place, are_judged: bool = False) -> list[tree.Statement]:
        functions = FUNCTIONS.difference(self.scope.names) | self.scope.functions()
        return Parser(source, functions, self.scope.names, Lookahead(self, Script, are_judged)).program()

    def latex_context(self) -> Context:
        from ..notation.latex.symbols.context import Context

        scalars = {term.data for term in self.meaning.unknowns if term.op is core.SYMBOL} | {
            part.name
            for meaning in self.scope.names.values()
            if isinstance(meaning, Definition)
            for part in meaning.body.walk()
            if isinstance(part, tree.Name) and part.name not in (meaning.parameters or ())
        }
        context = Context(FUNCTIONS, self.kind_of, scalars, self._length_of, has_short_forms=bool(self.scope.short))
        defined = {name for name, meaning in self.scope.names.items() if isinstance(meaning, Definition)}
        return replace(context, is_scalar_last=self.scope.convention.scalar_last, is_defined=defined.__contains__)

    def fits(self, statements: list[tree.Statement]) -> bool:
        try:
            for statement in statements:
                for link in self.run(statement) if isinstance(statement, tree.Assert) else ():
                    self.sides(link)
                if isinstance(statement, tree.Let | tree.Show):
                    self.term(statement.body)
        except SymrotError:
            return False
        return True

    def named(self, name: str) -> Term:
        return self.term(tree.Name(Place("", 0, 0), name))

    def kind_of(self, name: str) -> str:
        """Return "scalar", "vector", "matrix", "quaternion" or "function", or "" for a name with no definition."""
        if name not in self.scope.names:
            return ""
        if getattr(self.scope.names[name], "parameters", None) is not None:
            return "function"
        return kind_of_type(self.named(name).type)

    def _length_of(self, name: str) -> int:
        return self.named(name).type.size

    def read_context(self, text: str) -> None:
        """Take in definitions and assumptions that come from outside the program."""
        for statement in self.statements(source_of(text, "given")) if text != "" else ():
            if isinstance(statement, tree.Assert | tree.Show):
                raise NotationError("the context may hold only `let`, `assume` and `use`", statement.place)
            self.run(statement)

    def read_links(self, source: Place) -> list[Link]:
        links = []
        for statement in self.statements(source):
            if isinstance(statement, tree.Show):
                raise NotationError("this is no claim: compare it with something, as in A == B", statement.place)
            links += self.run(statement)
        if not links:
            advice = "say what its left side is with --given" if is_latex(source.source) else "write one as A == B"
            raise NotationError(f"there is no claim to verify; {advice}")
        return links

    def read_expression(self, source: Place) -> tree.Node:
        """Take in the definitions, and return the expression after them."""
        last: tree.Statement | None = None
        for statement in self.statements(source):
            if isinstance(statement, tree.Assert):
                raise NotationError(
                    "expected an expression, but this is a claim; `verify` takes claims", statement.place
                )
            if isinstance(last, tree.Show):
                raise NotationError("only the last statement may be an expression", last.place)
            self.run(last := statement)
        if isinstance(last, tree.Let) and is_latex(source.source):  # R = … only names it
            return tree.Name(last.place, last.name)
        if not isinstance(last, tree.Show):
            raise NotationError("expected an expression, after any definitions")
        return last.body

    # Statements

    def run(self, statement: tree.Statement) -> list[Link]:
        """Take in a statement, and return the claims that it makes."""
        scope = self.scope
        with blamed(statement.place):
            if isinstance(statement, tree.Assert):
                if scope.is_document:  # its claims come as they were written
                    statement = readings.for_any_function(statement, self._context_of(statement, is_judged=True))
                return [_link(statement, k, scope) for k in range(len(statement.relations))]
            if isinstance(statement, tree.Let):
                definition = Definition(statement.body, scope, statement.parameters, statement.others)
                if statement.parameters is None:
                    self.meaning.definition(definition)
                scope = scope.with_names({statement.name: definition})
            elif isinstance(statement, tree.Declare):
                scope = _with_labels(scope.with_names({x: self._member(x, statement.kind) for x in statement.names}))
            elif isinstance(statement, tree.Vary):
                scope = _with_labels(self._vary(statement))
            elif isinstance(statement, tree.Assume):
                list(self.assumed(statement, scope))
                scope = replace(scope, assumptions=(*scope.assumptions, (statement, scope)))
            elif isinstance(statement, tree.Use):
                scope = self._use(statement)
        self.scope = scope
        return []

    def _member(self, name: str, kind: tree.Name) -> Member | Argument:
        with blamed(kind.place):
            record = set_named(kind.name)
        label = self._label(name, record)
        if label != name and record.type.is_scalar:
            self.meaning.labels[label] = name
        if record is REALS:
            self._reals.add(label)
            return Argument(symbol(label), is_parameter=False)
        self.members.append(self._numbered_alike(Member(name, label, record.name, self.scope.convention)))
        return self.members[-1]

    def _numbered_alike(self, new: Member) -> Member:
        """Return a new member with its parts numbered as those of q are, if it is a quaternion q_dot.

        The parts of q_dot are the rates of those of q by their numbers.
        """
        for old in self.members if new.type.is_quaternion else ():
            if old.type.is_quaternion and before_rate(old.label) == before_rate(new.label):
                return replace(new, convention=replace(new.convention, scalar_last=old.convention.scalar_last))
        return new

    def _label(self, name: str, record: Set) -> str:
        """Return the label of a declared name. One declared again is a new unknown, unless it is a real both times."""
        taken = {member.label for member in self.members if record is not REALS or member.type.is_scalar}
        if record.type.is_scalar and record is not REALS:
            taken |= self._reals
        if name not in taken and name not in self.meaning.labels:
            return name
        label = name + "'"
        while label in taken or (self.meaning.labels.get(label) != name and self._is_a_scalar(label)):
            label += "'"
        return label

    def _is_a_scalar(self, label: str) -> bool:
        return label in self._reals or symbol(label) in self.meaning.unknowns

    def _vary(self, statement: tree.Vary) -> Scope:
        scope, time = self.scope, statement.time
        others = {before_rate(name): own for own, names in scope.times.items() for name in names if own != time}
        wholes = list(map(before_rate, statement.names))
        if time in (*statement.names, *wholes, *scope.names, *others):
            raise NotationError(f"{time} cannot be time: it is defined, or depends on a time")
        for name in wholes:
            if name in others or name in scope.times:
                problem = f"depends on {others[name]} already" if name in others else "is a time"
                raise NotationError(f"{name} {problem}; a name depends on one time, and a time on nothing")
        return replace(scope, times={**scope.times, time: (*scope.times.get(time, ()), *statement.names)})

    def _use(self, statement: tree.Use) -> Scope:
        what, scope = statement.what, self.scope
        if what.name == "short" and 0 < len(statement.arguments) < 10:
            return replace(scope, short=tuple(Definition(angle, scope) for angle in statement.arguments))
        if what.name not in _CONVENTIONS or statement.arguments:
            known = f"; `use` takes {', '.join(_CONVENTIONS)}, or short(…) with 1 to 9 angles"
            raise NotationError(
                f"unknown convention {what.name}{suggestion(what.name, _CONVENTIONS) or known}", what.place
            )
        return replace(scope, convention=replace(scope.convention, **_CONVENTIONS[what.name]))

    # Terms

    def term(self, node: tree.Node, scope: Scope | None = None) -> Term:
        return concrete(self.meaning.of(node, scope or self.scope))

    def sides(self, link: Link, signs: tuple[int, int] = (1, 1)) -> tuple[Term, Term]:
        """Return the sides of a link in one shape. `signs` says what ± stands for on each side."""
        if self._last_sides and self._last_sides[0] is link and signs == (1, 1):
            return self._last_sides[1]
        left, right = (self.meaning.of(side, link.scope, sign) for side, sign in zip(link.sides, signs, strict=True))
        try:
            left, right = link.scope.alike([left, right])
            sides = comparable(left, right, link.scope.convention)
        except ArgumentError as error:
            raise ArgumentError(error.message + _undeclared(link), link.place) from None
        if link.relation in tree.INEQUALITIES and not sides[0].type.is_scalar:
            raise ArgumentError(f"{link.relation} compares scalars, not {sides[0].type}", link.place)
        if self.meaning.matrix_powers:
            self._refuse_marks(link)
        if signs == (1, 1):
            self._last_sides = link, sides
        return sides

    def _refuse_marks(self, link: Link) -> None:
        """Refuse R^t unless t is a number somewhere, as it may mean a transpose or a frame."""
        nodes = [part for side in link.statement.sides for part in side.walk()]
        marks = [x.operands[1] for x in nodes if x in self.meaning.matrix_powers and isinstance(x, tree.Power)]
        nodes += [x for statement, _ in link.scope.assumptions for side in statement.sides for x in side.walk()]
        numbers = {*link.scope.names, *(x.name for x in nodes if isinstance(x, tree.Name) and x not in marks)}
        for mark in marks:
            if isinstance(mark, tree.Name) and mark.name not in numbers:
                advice = f"write ^T for a transpose, or declare it with `let {mark.name} in R` or `in Z`"
                raise ArgumentError(f"{mark.name} may be no power here; {advice}", mark.place)

    def assumed(self, statement: tree.Assume, scope: Scope) -> Iterator[Condition]:
        sides = [self.meaning.of(side, scope) for side in statement.sides]
        for k, relation in enumerate(statement.relations):
            with blamed(statement.sides[k].place.to(statement.sides[k + 1].place)):
                a, b = comparable(sides[k], sides[k + 1], scope.convention)
                if not a.type.is_scalar and relation not in ("==", "!="):
                    raise ArgumentError(f"{relation} compares scalars, not {a.type}")
            yield Condition(a, relation, b)

    def readings(self, link: Link) -> list[Link]:
        """Return the ways in which a link may be read, the likeliest first, without those whose types do not fit."""
        if not link.statement.others:
            return [link]
        outer = link.outer or link.scope
        distinct = {tuple(map(as_plain, link.statement.sides)): link}
        for other in link.statement.others:
            distinct.setdefault(tuple(map(as_plain, other.sides)), _link(other, link.number, outer))
        links = list(distinct.values())
        return [one for one in links if len(links) == 1 or self._is_typed(one)] or [link]

    def _is_typed(self, link: Link) -> bool:
        try:
            self.sides(link)
        except SymrotError:
            return False
        return True


def _link(claim: tree.Assert, number: int, scope: Scope) -> Link:
    """Return a link of a claim, in a scope of its own if some unknowns vary in this claim only."""
    if not claim.varying:
        return Link(claim, number, scope)
    time, labels = claim.varying.time, claim.varying.names
    own = replace(scope, times={time: (), **scope.times}, varying={**scope.varying, **dict.fromkeys(labels, time)})
    return Link(claim, number, own, outer=scope)


def _with_labels(scope: Scope) -> Scope:
    """Return the scope with the labels of the unknowns that depend on time. If x_dot does, so does x.

    Such an unknown goes on doing so when its name is given to another.
    """

    def label(name: str) -> str:
        meaning = scope.names.get(name)
        return concrete(meaning.value).data if isinstance(meaning, Argument) else getattr(meaning, "label", name)

    found = {before_rate(label(name)): time for time, names in scope.times.items() for name in names}
    return replace(scope, varying={**scope.varying, **found})


def _undeclared(link: Link) -> str:
    """Return advice if a name that was taken for a scalar looks like a matrix, or else an empty string."""
    for part in (part for side in link.sides for part in side.walk()):
        if isinstance(part, tree.Name) and part.name[0].isupper() and part.name not in ("I", *link.scope.names):
            return f"; {part.name} is a scalar unless you say otherwise, as with `let {part.name} in SO3`"
    return ""
