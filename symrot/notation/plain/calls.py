"""What a name starts: a value, a call with or without brackets, or another language's spelling of one."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from ... import limits
from ...errors import NotationError, Place, suggestion
from .. import tree
from ..names import TRIGONOMETRIC
from ..tree import Node
from . import spellings
from .cursor import Cursor
from .spellings import ADVICE, BARE, CALLS, IDENTITIES, IN_LIBRARIES
from .tokens import STARTS, Token
from .usage import is_tight_sign, is_word, outermost


class Calls(Cursor, ABC):
    # Those of "argument", "divisor", "exponent" and "degrees" that take all they can, as in cos(a*t) for `cos a t`.
    wide: tuple[str, ...] = ()
    could_widen: frozenset[str] = frozenset()  # those that stopped short of that

    @abstractmethod
    def atom(self) -> Node: ...

    @abstractmethod
    def signed(self) -> Node: ...

    @abstractmethod
    def exponent(self) -> Node: ...

    @abstractmethod
    def arguments(self) -> tuple[Node, ...]: ...

    @abstractmethod
    def factor_follows(self) -> bool: ...

    @abstractmethod
    def read_meaning(self, text: str) -> Node: ...

    def named(self, token: Token) -> Node:
        name, start = token.text, token.place
        if dots := self.take("dots"):
            if self.next.kind == "(" and not self.next.spaced and self.peek(2).kind == ")":
                raise NotationError(f"write {start.source} alone for the rate, or * for a product", self.next.place)
            node: Node = tree.Name(start, name)
            for _ in range(min(int(dots.text), limits.DERIVATIVE_ORDER)):
                node = tree.Call(start, (node,), "rate", builtin=True)
            return node
        if name in spellings.DECLARATIONS and self.next.kind == "name" and name not in self.values:
            raise NotationError(f"leave out `{name}`; a definition starts with `let`", start)
        if self.next.kind == "(" and self.is_function(name):
            arguments = self.arguments()
            return self.call(token, self.with_multiple(arguments) if name in TRIGONOMETRIC else arguments)
        self.refuse_leibniz(token)
        if name in spellings.CONSTANTS and name not in self.defined:
            return self.translated(spellings.CONSTANTS[name], (), token)
        if self.next.kind == "-" and name in self.values and name in self.called_elsewhere:
            raise NotationError(f"write {name}(-x) for the function, or give the scalar another name", start)
        if self.is_function(name) and (name in TRIGONOMETRIC or name not in self.values):
            return self.without_brackets(token)
        if self.next.kind == "(" or (name in ADVICE and name not in self.values and self.factor_follows()):
            self.refuse_unknown_function(token)
        return tree.Name(start, name)

    @cached_property
    def called_elsewhere(self) -> set[str]:
        """The elementary functions that have an argument somewhere. `sign` is a common name for a scalar too."""
        names = {token.text for token, after in pairwise(self.tokens) if after.kind in STARTS}
        return (names & self.functions & spellings.OF_A_SCALAR) - {"sign"}

    @cached_property
    def called(self) -> set[str]:
        """The names that stand before a bracket somewhere."""
        return {token.text for token, after in pairwise(self.tokens) if after.kind == "("}

    def is_function(self, name: str) -> bool:
        if name in spellings.ALSO_NOUNS and name in self.values and name not in self.defined:
            return False
        if name in spellings.ONLY_WITH_BRACKETS and name not in self.defined:
            return name in self.called and name not in self.values
        return name in self.functions or ((name in CALLS or name in IDENTITIES) and name not in self.values)

    def call(self, token: Token, arguments: tuple[Node, ...]) -> Node:
        if token.text in self.functions:
            return tree.Call(self.since(token.place), arguments, token.text)
        if token.text in IDENTITIES:
            sizes = {getattr(size, "text", "") for size in arguments}
            if len(sizes) != 1 or len(arguments) > 2 or not sizes <= set("23456"):
                raise NotationError("write I, which takes the size that fits", self.since(token.place))
            return self.translated(f"diag({', '.join('1' * int(sizes.pop()))})", (), token)
        return self.translated(CALLS[token.text], arguments, token)

    # Other languages

    def from_library(self, library: Token) -> Node:
        """`np.pi`, `std::sin(x)`."""
        token = self.expect("name", "a name")
        token = token._replace(place=library.place.to(token.place))
        if self.next.kind != "(" and token.text in spellings.LIBRARY_CONSTANTS:
            return self.translated(spellings.LIBRARY_CONSTANTS[token.text], (), token)
        if self.next.kind == "(" and token.text in IDENTITIES:
            return self.call(token, self.arguments())
        return self.foreign_call(token, ())

    def attribute(self, owner: Node) -> Node:
        """`R.T`, `u.cross(v)`."""
        token = self.expect("name", "a name")
        if token.text == "T":
            return tree.Unary(self.since(owner.place), (owner,), "T")
        if self.next.kind != "(" or token.text in ("x", "y", "z", "w"):
            advice = "a part is written v[1] or scalar_part(q), and a product with * or dot(u, v)"
            raise NotationError(f"unknown part .{token.text}; {advice}", token.place)
        if token.text == "array":
            raise NotationError("nothing works entry by entry", token.place)
        return self.foreign_call(token._replace(place=owner.place.to(token.place)), (owner,))

    def foreign_call(self, token: Token, first: tuple[Node, ...]) -> Node:
        meaning = IN_LIBRARIES.get(token.text) or CALLS.get(token.text)
        if meaning is None or self.next.kind != "(":
            advice = f"; {ADVICE[token.text]}" if token.text in ADVICE else suggestion(token.text, self.functions)
            raise NotationError(f"{token.place.source} is not in the notation{advice}", token.place)
        return self.translated(meaning, first + self.arguments(), token)

    def translated(self, meaning: str, arguments: tuple[Node, ...], token: Token) -> Node:
        place = self.since(token.place)
        if len(arguments) != spellings.count_of_arguments(meaning):
            raise NotationError(f"{token.text} is read as {meaning}, so these arguments do not fit", place)
        if token.text in spellings.ENTRYWISE and (token.text != "pow" or token.place.source != "pow"):
            arguments = tuple(replace(argument, scalar_for=token.text) for argument in arguments)
        given = dict(zip("xyz", arguments, strict=False))
        if "pi" in self.defined:
            given["pi"] = tree.Unary(place, (tree.number("180", place),), "°")
        node = _filled(self.read_meaning(meaning), given, place)
        return tree.Group(place, (node,)) if isinstance(node, tree.Chain) else node

    # Calls with no brackets

    def without_brackets(self, token: Token) -> Node:
        """`sin t`, `sqrt 2`, `sin²θ` and `sin^2(t)`. With no argument after it, the name is a scalar."""
        name = token.text
        node: Node = tree.Name(token.place, name)
        if self.next.kind == "^" and self.peek(1).text == "T":
            if self.peek(2).kind == "(":
                raise NotationError(f"write the transpose after the arguments, as in {name}(x)^T", token.place)
            return node
        exponent = self.exponent() if self.take("^") else None
        signed = name in BARE and is_tight_sign(self.next, self.peek(1)) and name not in self.values
        if not (signed or self.factor_follows()):
            if exponent and name in TRIGONOMETRIC and name not in self.values:
                raise NotationError(f"{name} needs an argument, as in {name}(x)^2", token.place)
            return tree.Power(self.since(token.place), (node, exponent)) if exponent else node
        if exponent and (name not in BARE or not isinstance(exponent, tree.Number)):
            advice = f"a{name}(x) for the inverse, or 1/{name}(x)" if name in TRIGONOMETRIC else ""
            is_inverse = advice and isinstance(exponent, tree.Unary)
            power = f"the power after the arguments, as in {name}(x)^2"
            raise NotationError(f"write {advice if is_inverse else power}", token.place)
        if name not in BARE:
            raise NotationError(f"write {name}(…) for the function, or {name}*… for a product", token.place)
        with self.nested():
            arguments = self.arguments() if self.next.kind == "(" else (self.bare_argument(name),)
        node = self.call(token, arguments)
        return tree.Power(node.place, (node, exponent)) if exponent else node

    def bare_argument(self, function: str) -> Node:
        factors, operators = [self.signed()], []
        while self.argument_goes_on(function, factors):
            sign = self.take("*", "/")
            operators.append(sign.kind if sign else "*")
            factors.append(self.signed())
        if self.next.kind == "/" and not self.next.spaced and self.peek(1).kind == "number":
            raise NotationError(f"write {function}(x/2) or {function}(x)/2", self.next.place)
        return tree.chain(factors, operators)

    def argument_goes_on(self, function: str, factors: list[Node]) -> bool:
        """It takes what touches it, up to the next function. An angle that is only a number so far takes more."""
        starred = self.next.kind == "*"
        ahead = self.peek(starred)
        if self.next.kind == "/" and self.next.spaced and self.peek(1).kind == "number":
            return self.widens()
        if not (starred or self.factor_follows()) or self.is_function(ahead.text):
            return False
        touches = not starred and not ahead.spaced
        is_coefficient = all(map(_is_constant, factors))
        if ahead.kind == "(":
            return touches and (is_coefficient or self.widens())
        if ahead.kind != "name":
            return False
        if ahead.text in self.arrays:
            if function in TRIGONOMETRIC and isinstance(factors[-1], tree.Number) and not touches:
                raise NotationError(f"write {function}(…) to show where the angle ends", ahead.place)
            if function in spellings.OF_A_SCALAR:
                return touches and is_coefficient
            return touches or self.widens()
        return touches or (is_coefficient and function in TRIGONOMETRIC) or self.widens()

    def widens(self, what: str = "argument") -> bool:
        self.could_widen |= {what}
        return what in self.wide

    def name_touches(self) -> bool:
        """Whether what comes next is a scalar's name, with no space before it."""
        token = self.next
        is_scalar = token.kind == "name" and token.text not in self.arrays and not self.is_function(token.text)
        return is_scalar and not token.spaced

    def with_multiple(self, arguments: tuple[Node, ...]) -> tuple[Node, ...]:
        """The brackets of `cos(n + 1)θ` may hold only the first factor of the angle."""
        is_sum = len(arguments) == 1 and getattr(arguments[0], "operators", "*")[0] in "+-"
        if not (is_sum and self.name_touches() and self.widens()):
            return arguments
        return (tree.chain([tree.Group(arguments[0].place, arguments), self.signed()], ["*"]),)

    def refuse_leibniz(self, token: Token) -> None:
        """`d/dx f` is no quotient."""
        below = self.peek(1).text
        is_quotient = token.text == "d" and self.next.kind == "/" and re.fullmatch("d([txyz]|theta)", below)
        if is_quotient and self.peek(2).kind in STARTS and not self.defined & {"d", below}:
            raise NotationError(f"write diff(…, {below[1:]}) for a derivative", token.place.to(self.peek(1).place))

    def refuse_unknown_function(self, token: Token) -> None:
        """`a(b + c)` is a product, but `sinn(t)`, `f(x)` and `v(1)` are not."""
        name = token.text
        inside = outermost(self.tokens, self.at) if self.next.kind == "(" else []
        lone = inside[0] if len(inside) == 1 and not self.next.spaced else None
        several = any(later.kind == "," for later in inside) and not self.next.spaced
        if name in self.arrays - {"I"} and (several or (lone and lone.text.isdigit())):
            raise NotationError(f"an entry is written {name}[1] or {name}[1, 2], counting from 1", token.place)
        if lone and self.times.get(name) == lone.text:
            raise NotationError(f"write {name} alone, as it depends on {lone.text} already", token.place)
        is_unknown = name not in self.values and name not in ("pi", "I")
        if several or (is_unknown and (lone or is_word(name) or name in ADVICE)):
            advice = f"; {ADVICE[name]}" if name in ADVICE else suggestion(name, self.functions) * is_word(name)
            advice = advice or f"; define it with `let`, or write {name}*(…) for a product"
            raise NotationError(f"unknown function {name}{advice}", token.place)


def _is_constant(node: Node) -> bool:
    """Made of numbers and pi alone. Degrees are not, as they finish an angle."""
    return not any(getattr(part, "name", "pi") != "pi" or getattr(part, "operator", "") == "°" for part in node.walk())


def _filled(node: Node, given: dict[str, Node], place: Place) -> Node:
    """A meaning from the table, at the user's place and with the user's arguments."""
    if isinstance(node, tree.Name) and node.name in given:
        return given[node.name]
    if not isinstance(node, tree.Compound):
        return replace(node, place=place)
    operands = [_filled(operand, given, place) for operand in node.operands]
    if isinstance(node, tree.Call):
        return tree.Call(place, tuple(operands), node.name, builtin=True)
    if not isinstance(node, tree.Group | tree.Brackets):
        operands = [
            tree.Group(x.place, (x,)) if isinstance(x, tree.Chain | tree.Unary) and x in given.values() else x
            for x in operands
        ]
    return replace(node, place=place, operands=tuple(operands))
