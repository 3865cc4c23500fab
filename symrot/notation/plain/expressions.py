"""Expressions of the plain notation, by recursive descent."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache, partial

from ... import limits
from ...errors import LimitError, NotationError, Place
from .. import tree
from ..tree import Node
from . import conditions, lists, spellings
from .base import BaseParser
from .libraries import arrays, indices, products
from .libraries.tables import PREDICATES
from .tokens import STARTS, Token
from .usage import is_tight_sign

_AFTER_A_FACTOR = frozenset(("+", "-", "*", "/", ",", ")", "]", ";", "==", "end"))  # the commonest; none can extend it
_ATOMS = frozenset((*STARTS, "text", "|", "‖", "<"))  # the kinds that can start one


class Expressions(BaseParser):
    stray_sign: Token | None = None  # the first ± that no claim has taken as its own

    def expression(self) -> Node:
        operands, operators = [self.term()], []
        while self.next.kind in ("+", "-", "±", "∓"):
            token = self.take("+", "-")  # a ± belongs to the term after it
            self.skip_line_breaks()
            operators.append(token.kind if token else "+")
            operands.append(self.term())
        return tree.chain(operands, operators)

    def term(self) -> Node:
        if (sign := self.take("±", "∓")) is None:
            first = self.product()
            if self.next.kind not in ("×", "·"):
                return first
            crossed = partial(self.chain, "×", self.product)
            return self.chain("·", lambda: crossed(self.product()), crossed(first))
        self.skip_line_breaks()
        with self.nested():
            return self.with_sign(sign, self.term())

    def with_sign(self, sign: Token, node: Node) -> Node:
        if sign.kind in "±∓" and self.stray_sign is None:
            self.stray_sign = sign
        return node if sign.kind == "+" else tree.Unary(self.since(sign.place), (node,), sign.kind)

    def conditional(self) -> Node:
        return conditions.conditional(self)

    def by_cases(self, token: Token) -> Node:
        return conditions.by_cases(self, token)

    def chain(self, kind: str, operand: Callable[[], Node], first: Node) -> Node:
        operands, operators = [first], []
        while token := self.take(kind):
            self.skip_line_breaks()
            operators.append(token.kind)
            operands.append(operand())
        return tree.chain(operands, operators)

    def product(self) -> Node:
        operands = [self.signed()]
        operators: list[str] = []
        while (token := self.take("*", "/", ".*", "./", "\\")) or self.factor_follows():
            if token:
                self.skip_line_breaks()
            else:
                self.refuse_false_product(operands[-1])
            if not token and operators[-1:] == ["/"] and self.name_touches() and self.widens("divisor"):
                operands[-1] = self.joined(operands[-1], self.signed())
                continue
            operators.append(token.kind if token else "*")
            operands.append(self.signed())
            if operators[-1] == "/" and _is_fraction_of_degrees(*operands[-2:]) and self.widens("degrees"):
                place = operands[-1].place
                operands[-1:] = [*operands[-1].parts, tree.Unary(place, (tree.number("1", place),), "°")]
                operators.append("*")
            if token and (whole := products.library_product(self, operands, operators, token)):
                operands, operators = [whole], []
        return tree.chain(operands, operators)

    def joined(self, first: Node, second: Node) -> Node:
        return tree.Group(first.place.to(second.place), (tree.chain([first, second], ["*"]),))

    def refuse_false_product(self, last: Node) -> None:
        before = self.tokens[self.at - 1]
        if self.next.text.startswith("_") and not self.next.spaced:
            raise NotationError("only a name takes a subscript; an entry is written A[1, 2]", self.next.place)
        if self.next.kind in ("number", "fraction") and before.kind == "number" and isinstance(last, tree.Number):
            raise self.unexpected("an operator or a comma between two numbers")
        if before.kind == "number" == self.peek(1).kind and self.sees("x") and self.next.spaced:
            raise NotationError("write * or × to multiply", self.next.place)

    def factor_follows(self) -> bool:
        if self.next.kind in _AFTER_A_FACTOR:
            return False
        word = self.next.text if self.next.kind == "name" else ""
        if self.sees("up", "to", "sign") or self.modulus_follows():
            return False
        if word in spellings.NO_FACTORS and word not in self.values:
            return self.is_function(word) and self.peek(1).kind == "("
        return self.next.kind in STARTS or (self.next.kind in ("|", "‖") and not self.bar)

    def modulus_follows(self) -> bool:
        """Return whether `mod m` or `(mod m)` comes next."""
        bracketed = self.next.kind == "("
        if self.peek(bracketed)[:2] not in (("name", "mod"), ("name", "modulo")):
            return False
        after = self.peek(bracketed + 1)
        is_signed = is_tight_sign(after, self.peek(bracketed + 2))
        return after.kind in (*STARTS, "|", "‖") or is_signed or not (bracketed or self.next.text in self.values)

    def signed(self, operand: Callable[[], Node] | None = None) -> Node:
        if (token := self.take("-", "+", "±", "∓")) is None:
            return operand() if operand else self.postfix(self.atom())
        with self.nested():
            return self.with_sign(token, self.signed(operand))

    def postfix(self, node: Node, in_exponent: bool = False) -> Node:
        """Return a value with all the suffixes that come next applied to it."""
        for _ in range(limits.NESTING):
            if self.next.kind in _AFTER_A_FACTOR:
                return node
            applied = self.superscripted(node, in_exponent) or self.with_unit(node) or self.selected(node, in_exponent)
            if applied is None:
                return node
            node = applied
        raise LimitError(f"this is nested deeper than the limit of {limits.NESTING}", self.next.place)

    def superscripted(self, node: Node, in_exponent: bool) -> Node | None:
        """Return a value with the transpose, power, prime or factorial that comes next, or None if none does."""
        if self.next.kind == "^" and self.peek(1)[:2] == ("name", "T"):
            if in_exponent:
                return None
            self.at += 2
            return tree.Unary(self.since(node.place), (node,), "T")
        if length := self.inverse_transpose_follows(node):
            self.at += length
            place = self.since(node.place)
            minus_one = tree.Unary(place, (tree.number("1", place),), "-")
            return tree.Unary(place, (tree.Power(place, (node, minus_one)),), "T")
        if sign := self.take("^", ".^"):
            exponent = self.exponent()
            while node.place.source == "e" and sign.place.source == "^" and self.exponent_goes_on():
                exponent = self.joined(exponent, self.atom())
            return products.power(self, node, sign, exponent)
        if not in_exponent and self.take("'"):
            return products.primed(self, node, self.since(node.place))
        return arrays.factorial(self, [node], set(), self.since(node.place)) if self.take("!") else None

    def with_unit(self, node: Node) -> Node | None:
        """Return an angle with the degrees or radians that come next, or None if no unit does."""
        if self.take("°") or self.words("deg"):
            return tree.Unary(self.since(node.place), (node,), "°")
        if (isinstance(node, tree.Number) or getattr(node, "name", "") == "pi") and self.sees_unit():
            unit = spellings.UNITS[self.expect("name", "a unit").text]
            return tree.Unary(self.since(node.place), (node,), unit) if unit else node
        return None

    def selected(self, node: Node, in_exponent: bool) -> Node | None:
        """Return the attribute or the entry of a value that comes next, or None if neither does."""
        if not in_exponent and f".{self.peek(1).text}" not in PREDICATES and self.take("."):
            return self.attribute(node)
        if self.index_follows(node):
            return indices.indexed(self, node)
        return indices.after_method(self, node) if self.next.kind == "(" else None

    def sees_unit(self) -> bool:
        is_unit = self.next.kind == "name" and self.next.text in spellings.UNITS
        return is_unit and self.next.text not in self.values and self.peek(1).kind != "("

    def inverse_transpose_follows(self, base: Node) -> int:
        """Return the number of tokens in the `^-T` or `^(-T)` that comes next, or 0 if none does or T is a scalar."""
        if self.next.kind != "^" or "T" in self.values - self.arrays:
            return 0
        if isinstance(base, tree.Number | tree.Name) and getattr(base, "name", "") not in self.arrays:
            return 0
        ahead = [self.peek(k).text for k in range(1, 5)]
        return 3 if ahead[:2] == ["-", "T"] else 5 if ahead == ["(", "-", "T", ")"] else 0

    def exponent(self) -> Node:
        with self.nested():
            return self.signed(lambda: self.postfix(self.atom(), in_exponent=True))

    def exponent_goes_on(self) -> bool:
        """Return whether this reading takes `e^2x` as exp(2*x)."""
        return self.name_touches() and self.widens("exponent")

    def index_follows(self, node: Node) -> bool:
        tight = self.next.kind == "[" and not self.next.spaced and self.peek(1).kind != "["
        return tight and not isinstance(node, tree.Number)

    def root(self, sign: Token) -> Node:
        with self.nested():
            under = self.atom()
        if self.next.kind == "^" and isinstance(under, tree.Name):
            raise NotationError(f"write {sign.text}(x^2) or ({sign.text}x)^2", self.next.place)
        return self.translated({"√": "sqrt(x)", "∛": "cbrt(x)", "∜": "(x^(1/4))"}[sign.kind], (under,), sign)

    def read_meaning(self, text: str) -> Node:
        return _meaning(text)

    def atom(self) -> Node:
        if (token := self.next).kind not in _ATOMS:
            raise self.unexpected("a value")
        self.at += 1
        if token.kind == "number":
            return tree.number(token.text, token.place)
        if token.kind == "text":
            return tree.Text(token.place, token.text)
        if token.kind == "name":
            return self.of_array(token) or self.named(token)
        if token.kind == "library":
            return self.from_library(token)
        if token.kind == "fraction":
            parts: list[Node] = [tree.number(part, token.place) for part in token.text.split("/")]
            return tree.Group(token.place, (tree.chain(parts, ["/"]),))
        if token.kind == "[":
            return self.with_cross(lists.brackets(self, token), token)
        if token.kind == "<":
            return self.inner_product(token)
        if token.kind == "(":
            return self.in_round_brackets(token)
        if token.kind in "√∛∜":
            return self.root(token)
        double = token.kind == "|" and self.next.kind == "|" and not self.next.spaced and bool(self.take("|"))
        with self.nested(bar=token.kind):
            inner = self.expression()
        for _ in range(2 if double else 1):
            self.expect(token.kind, f"a closing {token.text}")
        if double or token.kind == "‖":
            return self.norm(inner, token)
        return tree.Call(self.since(token.place), (inner,), "abs", builtin=True)

    def with_cross(self, node: Node, opening: Token) -> Node:
        """Return the matrix `[v]_x`, or else the list itself."""
        is_marked = len(node.parts) == 1 and not self.next.spaced and self.words("_x")
        return self.translated("hat(x)", node.parts, opening) if is_marked else node

    def inner_product(self, opening: Token) -> Node:
        """Return `<u, v>`."""
        with self.nested(bar=""):
            first = self.expression()
            if not self.take(","):
                raise NotationError("expected a value, but found '<'", opening.place)
            second = self.expression()
        self.expect(">", "a closing >")
        return self.translated("dot(x, y)", (first, second), opening)

    def of_array(self, token: Token) -> Node | None:
        """Return MATLAB's `R'` or `R(1, 2)`, or None."""
        if token.text.endswith("'"):
            return products.primed_name(self, token)
        return indices.in_round_brackets(self, token) if self.next.kind == "(" and token.text in self.arrays else None

    def in_round_brackets(self, opening: Token) -> Node:
        """Return a group, or the vector `(x, y, z)`."""
        follows_name = self.at > 1 and self.tokens[self.at - 2].kind == "name"
        items = self.listed(opening, ")", self.conditional)
        place = self.since(opening.place)
        if len(items) == 1:
            return tree.Group(place, items)
        has_decimal_comma = re.fullmatch(r"\(-?\d+,\d+\)", place.source)
        are_scalars = len(items) <= 3 and all(shape and shape.is_scalar for shape in map(self.shape, items))
        if follows_name or has_decimal_comma or not are_scalars:
            raise NotationError("a vector is written with square brackets: [x, y, z]", place)
        return tree.Group(place, (tree.Brackets(place, items),))

    def norm(self, inner: Node, opening: Token) -> Node:
        """Return a norm, after taking its subscript. That of `‖v‖₂` is given in a form that takes no matrix."""
        if self.words("_2"):
            return self.translated("sqrt(dot(x, x))", (inner,), opening)
        is_bare = not self.words("_F")
        return tree.Call(self.since(opening.place), (inner,), "norm", builtin=True, is_bare_norm=is_bare)


@cache
def _meaning(text: str) -> Node:
    return Expressions(Place(text, 0, len(text)), re.findall(r"(\w+)\(", text)).expression()


def _is_fraction_of_degrees(above: Node, below: Node) -> bool:
    """Return whether a quotient is like `45/2°`, which may be 22.5°."""
    is_in_degrees = isinstance(below, tree.Unary) and below.operator == "°"
    return is_in_degrees and isinstance(above, tree.Number) and isinstance(below.parts[0], tree.Number)
