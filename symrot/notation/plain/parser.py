"""The plain notation to the syntax tree: its statements."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from typing import TypeVar

from ...errors import NotationError, Place
from .. import tree
from ..names import before_rate
from ..tree import Node
from . import rewording
from .expressions import Expressions
from .libraries.predicates import predicate
from .libraries.products import is_numpy_array
from .libraries.tables import MATLAB
from .lists import GAP
from .rereading import respelled
from .spellings import CONSTANTS, OF_A_SCALAR
from .usage import outermost

T = TypeVar("T")
_RELATIONS = ("==", "!=", "≈", "<", "<=", ">", ">=")


class Parser(Expressions):
    assigned: frozenset[str] = frozenset()  # the names that were defined with no `let`

    def program(self) -> list[tree.Statement]:
        while self.next.kind != "end":
            if not self.take(";"):
                self.joined_statements()
                if self.stray_sign:
                    raise NotationError(
                        f"{self.stray_sign.text} can only stand in a side of a claim", self.stray_sign.place
                    )
                if self.next.kind in (")", "]"):
                    raise NotationError(f"this {self.next.text!r} closes nothing", self.next.place)
                if self.next.kind != "end":
                    self.expect(";", "an operator or the end of the statement")
        return self.statements

    def joined_statements(self) -> None:
        """Read a statement, and the claims or assumptions that `and` joins to it."""
        if self.may_have_conditions:
            self.tokens = rewording.with_condition_first(self.tokens, self.at, self.values)
        self.statements.append(last := self.typed_statement())
        while isinstance(last, tree.Assume) and (self.words("and") or self.take(",")):
            self.statements.append(self.assume(self.next.place))
        while isinstance(last, tree.Assert) and self.words("and"):
            self.statements.append(self.typed_statement())
            if not isinstance(self.statements[-1], tree.Assert):
                raise self.unexpected("a comparison such as ==")

    def typed_statement(self) -> tree.Statement:
        """Return a statement. Where its types do not fit, `[x, y]` may be MATLAB's row and `u x v` a cross product."""
        if not self.may_be_reread:
            return self.statement()
        start, before = self.at, self.fork()
        statement = self.statement()
        is_matlab = MATLAB in self.libraries or any(token.text == GAP for token in self.tokens[start : self.at])
        ways = [(self.tokens, direction) for direction in ("row", "column") if is_matlab]
        reworded = rewording.with_symbols(self.tokens, start, before.defined) if self.may_have_symbols else self.tokens
        if reworded != self.tokens:
            ways.append((reworded, ""))
        for tokens, direction in ways if ways and not before.is_typed(statement) else ():
            other = before.fork()
            other.tokens, other.at, other.list_direction = tokens, start, direction
            with suppress(NotationError):
                if before.is_typed(found := other.statement()) and other.at == self.at:
                    return found
        return statement

    @cached_property
    def may_be_reread(self) -> bool:
        return self.lookup is not None and ("[" in self.kinds or self.may_have_symbols)

    @cached_property
    def may_have_symbols(self) -> bool:
        return rewording.may_have_symbols(self.tokens)

    @cached_property
    def may_have_conditions(self) -> bool:
        return rewording.may_have_conditions(self.tokens)

    def fork(self) -> Parser:
        """Return a parser that can read on from here without changing what this one knows of names."""
        other = copy(self)
        other.functions, other.defined, other.values = set(self.functions), set(self.defined), set(self.values)
        return other

    def is_typed(self, statement: tree.Statement) -> bool:
        """Return whether its values have types, and its sides one shape. `0` and `I` have any."""
        if isinstance(statement, tree.Let):
            return statement.parameters is not None or self.shape(statement.body) is not None
        sides = [statement.body] if isinstance(statement, tree.Show) else getattr(statement, "sides", ())
        shapes = [self.shape(side) for side in sides if side.place.source not in ("0", "I")]
        return all(shapes) and len({shape[:3] for shape in shapes if shape}) <= 1

    def statement(self) -> tree.Statement:
        start = self.next.place
        if self.words("let"):
            return self.let(start)
        if self.sees_assignment():
            self.assigned |= {self.next.text}
            return self.let(start)
        if self.words("assume"):
            return self.assume(start)
        if self.sees("use") and self.peek(1).kind == "name":
            self.at += 1
            what = self.name("a convention")
            arguments = self.listed(self.tokens[self.at - 1], ")", self.expression) if self.take("(") else ()
            return tree.Use(self.since(start), what, arguments)
        if "assert" not in self.values and self.sees("assert") and self.peek(1).kind in ("name", "library"):
            self.at += 1
        return self.claim_or_expression()

    def sees_assignment(self) -> bool:
        """Return whether `M = …` comes next and is a definition, as a claim could only be false or ill-typed."""
        name = self.next.text
        if self.peek(1).text not in ("=", ":=") or not (self.lookup and self.lookup.are_claims_judged):
            return False
        is_used = any(name in re.findall(r"\w+", text) for text in self.earlier_texts)
        # These may have a meaning already: `AB`, `n_x`, `x_dot`, `PI`, `cosx`, and `c12` after `use short`.
        is_made_up = (
            name.startswith(tuple(self.defined - self.assigned))
            or name in self.defined
            or before_rate(name) != name
            or name in CONSTANTS
        )
        is_made_up |= respelled([self.next], self.functions, self.values) != [self.next]
        is_made_up |= name[0] in "cs" and self.lookup.has_short_forms(self.statements)
        return not (is_used or is_made_up) and rewording.is_assignment(self.tokens, self.at)

    def assume(self, start: Place) -> tree.Assume:
        first, self.could_widen = self.at, frozenset()
        sides, relations = self.assumption()
        readings = tuple(other for other, _ in self.other_readings(first, Parser.assumption))
        return tree.Assume(self.since(start), sides, relations, readings)

    def claim_or_expression(self) -> tree.Assert | tree.Show:
        first, self.could_widen = self.at, frozenset()
        statement = self.claim()
        if isinstance(statement, tree.Assert) and (others := list(self.other_readings(first, Parser.claim))):
            return replace(statement, others=tuple(other for other in others if isinstance(other, tree.Assert)))
        return statement

    def other_readings(self, first: int, read: Callable[[Parser], T]) -> Iterator[T]:
        """Yield the other ways to read the tokens from `first` to here: with wider arguments, or names taken apart."""
        written = self.tokens[first : self.at]
        taken = {x.text for x in written if x.text in self.defined or (x.text in self.functions and x.text != "log")}
        spelled_out = respelled(written, taken, self.values)
        if spelled_out == written and not self.could_widen:
            return
        open_ended = sorted(self.could_widen)
        ways = [way for count in range(len(open_ended) + 1) for way in combinations(open_ended, count)]
        for tokens in [written] if spelled_out == written else [written, spelled_out]:
            for wide in ways:
                if wide or tokens is not written:
                    other = copy(self)
                    other.tokens, other.at, other.wide = [*tokens, self.tokens[-1]], 0, wide
                    with suppress(NotationError):  # then nobody reads it that way
                        found = read(other)
                        if other.next.kind == "end":
                            yield found

    def assumption(self) -> tuple[tuple[Node, ...], tuple[str, ...]]:
        sides, relations = self.comparison(("==", "!=", "<", "<=", ">", ">="), "an assumption")
        if not relations:
            raise self.unexpected("a comparison such as == or <")
        return sides, relations

    def claim(self) -> tree.Assert | tree.Show:
        start = self.next.place
        sides, relations = self.comparison(_RELATIONS, "a claim")
        if not relations:
            return tree.Show(self.since(start), sides[0])
        self.stray_sign = None
        signed = self.words("up", "to", "sign")
        modulus = self.modulus() if self.modulus_follows() else None
        return tree.Assert(self.since(start), sides, relations, signed, modulus, self.reasons(sides))

    def reasons(self, sides: tuple[Node, ...]) -> dict[int, str]:
        """Return the comment after each link of a chain that has one."""
        if not self.comments:
            return {}
        last_links = {side.place.line + side.place.source.count("\n"): k for k, side in enumerate(sides[1:])}
        return {k: self.comments[line] for line, k in last_links.items() if line in self.comments}

    def modulus(self) -> Node:
        bracketed = self.take("(")
        self.expect("name", "`mod`")
        modulus = self.expression()
        if bracketed:
            self.expect(")", "')'")
        return modulus

    def comparison(self, allowed: tuple[str, ...], what: str) -> tuple[tuple[Node, ...], tuple[str, ...]]:
        if called := predicate(self):
            return called
        sides = [self.expression()]
        if called := predicate(self, (sides[0],)):
            return called
        relations: list[str] = []
        while True:
            before = self.at
            self.skip_line_breaks()  # a line that begins with a relation goes on with the chain
            if (token := self.take(*_RELATIONS)) is None:
                self.at = before
                return tuple(sides), tuple(relations)
            if token.kind not in allowed:
                raise NotationError(f"{what} cannot use {token.text}", token.place)
            self.skip_line_breaks()
            relations.append(token.kind)
            sides.append(self.expression())

    def name(self, what: str = "a name") -> tree.Name:
        token = self.expect("name", what)
        return tree.Name(token.place, token.text)

    def names(self) -> tuple[str, ...]:
        found = [self.name()]
        while self.take(","):
            found.append(self.name())
            if found[-1].name in [earlier.name for earlier in found[:-1]]:
                raise NotationError(f"{found[-1].name} is named twice", found[-1].place)
        return tuple(name.name for name in found)

    def set_name(self) -> tree.Name:
        """Read the name of a set. Its sizes may be written as in `SO(3)`, `SE_2(3)`, `R^3` and `R^(3x6)`."""
        kind = self.name("a set such as SO3, R3 or S2")
        if self.peek(1).kind == "number" and (opening := self.take("(", "^")):
            size = self.expect("number", "a number").text
            if opening.kind == "(":
                self.expect(")", "')'")
            return tree.Name(kind.place, kind.name.replace("_", "") + size)
        if kind.name == "R" and self.next.kind == "^" and self.peek(1).kind == "(":
            inside = outermost(self.tokens, self.at + 1)
            if shape := re.fullmatch(r"(\d+) ?[x×] ?(\d+)", " ".join(token.text for token in inside)):
                self.at += len(inside) + 2
                self.expect(")", "')'")
                return tree.Name(kind.place, f"Mat{shape[1]}x{shape[2]}")
        return kind

    def let(self, start: Place) -> tree.Statement:
        names = self.names()
        if self.take("∈") or self.words("in"):
            kind = self.set_name()
            self.functions.difference_update(names)
            self.define(names, is_array=kind.name != "R")
            return tree.Declare(self.since(start), names, kind)
        if self.words("of"):
            time = self.name("the name of time")
            self.times |= dict.fromkeys(names, time.name)
            return tree.Vary(self.since(start), names, time.name)
        if len(names) > 1:
            raise self.unexpected("`in` and a set, or `of` and the name of time")
        parameters = None
        if self.take("("):
            parameters = self.names()
            self.expect(")", "')' after the parameters")
        self.expect("==", "'=' or `in`")
        self.skip_line_breaks()
        outer, self.functions = self.functions, self.functions.difference(parameters or ())
        known = set(self.defined), set(self.arrays)
        self.define(parameters or (), is_array=False)
        first, self.could_widen, self.parameters = self.at, frozenset(), set(parameters or ())
        body = self.conditional()
        others = tuple(self.other_readings(first, Parser.conditional))
        (self.defined, self.arrays), self.parameters = known, set()
        self.functions = outer - {*names} if parameters is None else outer | {*names}
        self.define(names, is_array=parameters is None and self.may_be_array(body))
        if is_numpy_array(self, body):
            self.numpy_arrays.update(names)
        return tree.Let(self.since(start), names[0], parameters, body, others)

    def define(self, names: tuple[str, ...], is_array: bool) -> None:
        self.defined.update(names)
        self.numpy_arrays.difference_update(names)
        self.values.update(set(names) - self.functions)
        self.arrays = self.arrays.union(names) if is_array else self.arrays.difference(names)

    def may_be_array(self, node: Node) -> bool:
        return any(
            isinstance(part, tree.Brackets)
            or (isinstance(part, tree.Call) and part.name not in OF_A_SCALAR)
            or (isinstance(part, tree.Name) and part.name in self.arrays)
            for part in node.walk()
        )
