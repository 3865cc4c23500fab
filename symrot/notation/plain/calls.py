"""What a name starts: a value, or a call with or without brackets."""

from __future__ import annotations

import re
from abc import abstractmethod
from functools import cached_property
from itertools import pairwise

from ... import limits
from ...errors import NotationError, suggestion
from .. import tree
from ..names import TRIGONOMETRIC
from ..tree import Node
from . import spellings
from .libraries.calls import Foreign
from .libraries.tables import MATLAB, NUMPY
from .spellings import ADVICE, BARE, CALLS, IDENTITIES
from .tokens import STARTS, Token
from .usage import is_tight_sign, is_word, outermost


class Calls(Foreign):
    # Those of "argument", "divisor", "exponent" and "degrees" that take all they can, as in cos(a*t) for `cos a t`.
    # With "multiple", the 2 of `cos 2 asin x` is the whole angle.
    wide: tuple[str, ...] = ()
    could_widen: frozenset[str] = frozenset()  # those that stopped short of that

    @abstractmethod
    def signed(self) -> Node: ...

    @abstractmethod
    def exponent(self) -> Node: ...

    @abstractmethod
    def arguments(self) -> tuple[Node, ...]: ...

    @abstractmethod
    def factor_follows(self) -> bool: ...

    def named(self, token: Token) -> Node:
        name, start = token.text, token.place
        if dots := self.take("dots"):
            return self.dotted(token, int(dots.text))
        if name in spellings.DECLARATIONS and self.next.kind == "name" and name not in self.values:
            raise NotationError(f"leave out `{name}`; a definition starts with `let`", start)
        if foreign := self.foreign_name(token):
            return foreign
        if self.next.kind == "(" and self.is_function(name):
            arguments = self.arguments()
            return self.call(token, self.with_multiple(arguments) if name in TRIGONOMETRIC else arguments)
        return self.uncalled(token)

    def dotted(self, token: Token, dots: int) -> Node:
        """Return the derivative in time that the dots over a letter stand for."""
        if self.next.kind == "(" and not self.next.spaced and self.peek(2).kind == ")":
            raise NotationError(f"write {token.place.source} alone for the rate, or * for a product", self.next.place)
        node: Node = tree.Name(token.place, token.text)
        for _ in range(min(dots, limits.DERIVATIVE_ORDER)):
            node = tree.Call(token.place, (node,), "rate", builtin=True)
        return node

    def uncalled(self, token: Token) -> Node:
        """Return what a name starts when no bracket calls it: a constant, a call without brackets, or a variable."""
        name, start = token.text, token.place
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

    def is_function(self, name: str) -> bool:
        if name in spellings.ALSO_NOUNS and name in self.values and name not in self.defined:
            return False
        if name in spellings.ONLY_WITH_BRACKETS and name not in self.defined:
            return name in self.called and name not in self.values
        return name in self.functions or ((name in CALLS or name in IDENTITIES) and name not in self.values)

    def call(self, token: Token, arguments: tuple[Node, ...]) -> Node:
        name = token.text
        if name not in self.functions:
            return (
                self.identity(token, arguments)
                if name in IDENTITIES
                else self.translated(CALLS[name], arguments, token)
            )
        is_open = self.lookup is not None and name not in self.defined  # to the senses of other languages
        has_other_sense = is_open and (name, len(arguments)) in spellings.OTHER_COUNTS
        if has_other_sense and (node := self.overloaded([name], arguments, self.libraries, token)):
            return node
        if is_open and name == "diag" and len(arguments) == 1 and self.is_matrix(arguments[0]):
            return self.resolved([name], arguments, self.libraries, token)
        may_be_spectral = is_open and name == "norm" and MATLAB in self.libraries
        is_array_exp = is_open and name == "exp" and self.libraries & {MATLAB, NUMPY}
        may_be_entrywise = is_array_exp and any(map(self.is_matrix, arguments))
        doubt = "exp works entry by entry in array code; the matrix exponential is expm" if may_be_entrywise else ""
        return tree.Call(self.since(token.place), arguments, name, is_bare_norm=may_be_spectral, doubt=doubt)

    # Calls with no brackets

    def without_brackets(self, token: Token) -> Node:
        """Read `sin t`, `sqrt 2`, `sin²θ` or `sin^2(t)`. With no argument after it, the name is a scalar."""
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
        _check_bare_call(token, exponent)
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
        """Return whether a bare argument takes the next factor.

        It takes what touches it, up to the next function. An angle that is only a number so far takes more.
        """
        starred = self.next.kind == "*"
        ahead = self.peek(starred)
        if self.next.kind == "/" and self.next.spaced and self.peek(1).kind == "number":
            return self.widens()
        if not starred and ahead.text in spellings.UNDONE_BY.get(function, ()) and all(map(_is_constant, factors)):
            return self.is_function(ahead.text) and not self.widens("multiple")
        if not (starred or self.factor_follows()) or self.is_function(ahead.text):
            return False
        return self.takes_factor(function, factors, ahead, touches=not starred and not ahead.spaced)

    def takes_factor(self, function: str, factors: list[Node], ahead: Token, touches: bool) -> bool:
        """Return whether a bare argument takes the factor that starts at `ahead`, which is no function."""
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
        """Return whether what comes next is a scalar's name, with no space before it."""
        token = self.next
        is_scalar = token.kind == "name" and token.text not in self.arrays and not self.is_function(token.text)
        return is_scalar and not token.spaced

    def with_multiple(self, arguments: tuple[Node, ...]) -> tuple[Node, ...]:
        """Return the arguments, with the θ of `cos(n + 1)θ` if this reading takes the brackets for a coefficient."""
        is_sum = len(arguments) == 1 and getattr(arguments[0], "operators", "*")[0] in "+-"
        if not (is_sum and self.name_touches() and self.widens()):
            return arguments
        return (tree.chain([tree.Group(arguments[0].place, arguments), self.signed()], ["*"]),)

    def refuse_leibniz(self, token: Token) -> None:
        """Refuse `d/dx f`, which is no quotient."""
        below = self.peek(1).text
        is_quotient = token.text == "d" and self.next.kind == "/" and re.fullmatch("d([txyz]|theta)", below)
        if is_quotient and self.peek(2).kind in STARTS and not self.defined & {"d", below}:
            raise NotationError(f"write diff(…, {below[1:]}) for a derivative", token.place.to(self.peek(1).place))

    def refuse_unknown_function(self, token: Token) -> None:
        """Refuse `sinn(t)`, `f(x)` and `v(1)`, which are not products as `a(b + c)` is."""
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
            raise NotationError(f"unknown function {name}{self.advice_on(name)}", token.place)

    def advice_on(self, name: str) -> str:
        """Return the end of the message about an unknown function, which says what to write for it."""
        if name in ADVICE:
            return f"; {ADVICE[name]}"
        similar = suggestion(name, self.functions) if is_word(name) else ""
        return similar or f"; define it with `let`, or write {name}*(…) for a product"


def _check_bare_call(function: Token, exponent: Node | None) -> None:
    """Refuse a function that needs its brackets, or a power before the argument that is not a plain number."""
    name = function.text
    if name in TRIGONOMETRIC and isinstance(exponent, tree.Unary):
        raise NotationError(f"write a{name}(x) for the inverse, or 1/{name}(x)", function.place)
    if exponent and (name not in BARE or not isinstance(exponent, tree.Number)):
        raise NotationError(f"write the power after the arguments, as in {name}(x)^2", function.place)
    if name not in BARE:
        raise NotationError(f"write {name}(…) for the function, or {name}*… for a product", function.place)


def _is_constant(node: Node) -> bool:
    """Return whether a value is made of numbers and pi alone. One in degrees is not, as they finish an angle."""
    return not any(getattr(part, "name", "pi") != "pi" or getattr(part, "operator", "") == "°" for part in node.walk())
