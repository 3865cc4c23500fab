"""One side of a LaTeX equation to the syntax tree: its sums, products, numbers and symbols."""

from __future__ import annotations

import re
from collections.abc import Callable

from ... import tree
from ...tree import Node
from ..symbols.choices import Ambiguity
from ..symbols.context import FUNCTION, MATRIX, SCALAR, VECTOR, Letter, call, number
from ..symbols.letters import read_name
from ..symbols.parts import is_of_quaternions
from ..tokens.cursor import is_letter, spelled
from ..tokens.lexer import Token
from ..vocabulary import ACCENTS, RATES
from . import (
    approximations,
    brackets,
    conventional_symbols,
    derivatives,
    functions,
    groups,
    points,
    quaternions,
    suffixes,
    time_dependence,
)
from .base import BaseParser
from .brackets import BRACKETS, COMPARISONS

_SIGNS = {"+": "+", "-": "-", r"\pm": "±", r"\mp": "∓"}
_DIVISIONS = ("/", r"\div")
_ENDS = (
    "\0",
    *_SIGNS,
    *"/*,;&}",
    "\\\\",
    r"\cdot",
    r"\times",
    r"\otimes",
    r"\circ",
    r"\pmod",
    r"\div",
    r"\wedge",
    *groups.STEPS,
    *BRACKETS.values(),
)


class Parser(BaseParser):
    def expression(self) -> Node:
        terms, signs = [approximations.remainder(self) or self.signed(self.term)], []
        if self.next.text in groups.STEPS:
            return self._steps(terms[0])
        while self.next.text in _SIGNS:
            signs.append(sign.text if (sign := self.take("+", "-")) else "+")
            terms.append(approximations.remainder(self) or self.signed(self.term))
        return tree.chain(quaternions.with_pure_quaternions(terms, self.symbols), signs)

    def _steps(self, node: Node) -> Node:
        """Read a chain of ⊞, ⊟, ⊕ and ⊖ after its first operand. A + or - beside them needs brackets."""
        for _ in range(8):
            if sign := self.take(*groups.STEPS):
                node = groups.stepped(self, node, sign, self.signed(self.term))
        return node

    def signed(self, operand: Callable[[], Node]) -> Node:
        self.skip_empty()
        if (sign := self.take(*_SIGNS)) is None:
            return operand()
        with self.nested():
            node = self.signed(operand)
        return node if sign.text == "+" else tree.Unary(self.since(sign), (node,), _SIGNS[sign.text])

    def skip_empty(self) -> None:
        while self.take(r"\quad") or self.take_empty_group():
            pass

    def term(self) -> Node:
        factors = [self.crossed()]
        while self.take(r"\cdot"):
            factors.append(self.signed(self.crossed))
        if len(factors) == 2 and (scaled := self._scaled_by_dot(*factors)):
            return scaled
        return tree.joined(factors, "·")

    def _scaled_by_dot(self, left: Node, right: Node) -> Node | None:
        """Return (n·v)n for n·v n or n n·v, as two vectors side by side have no other product, or else None."""
        before, after = (x.parts if set(getattr(x, "operators", "+")) == {"*"} else (x,) for x in (left, right))
        kinds = [self.symbols.kind_of(x) for x in (*before, *after)]
        if kinds.count(VECTOR) != 3 or set(kinds) - {VECTOR, SCALAR} or set(kinds[len(before) - 1 :][:2]) != {VECTOR}:
            return None
        if any(getattr(x, "operator", "") == "T" for side in (left, right) for x in side.walk()):
            return None
        dot = tree.chain([before[-1], after[0]], ["·"])
        factors = [*before[:-1], tree.Group(dot.place, (dot,)), *after[1:]]
        return tree.joined(factors, "*")

    def crossed(self) -> Node:
        factors = [self.product()]
        while self.ahead(2)[1:] not in (["]"], [")"], [r"\rfloor"]) and (sign := self.take(r"\times", r"\wedge")):
            factors.append(self.signed(self.product))
            if sign.text == r"\wedge" and (len(factors) > 2 or not all(map(self.symbols.is_vector, factors))):
                raise self.error("a wedge is read only between two vectors, as their cross product", sign)
        if len(factors) > 1 and not any(isinstance(part, tree.Number) for f in factors for part in (f, *f.parts[:1])):
            for factor in factors:
                self.symbols.must_not_be_scalar(factor)
        return tree.joined(factors, "×")

    def product(self) -> Node:
        begins = self.at
        factors, operators = [self.factor()], list[str]()
        self._evaluate(factors, operators, begins)
        while (sign := self.take(*_DIVISIONS, "*", r"\otimes", r"\circ")) or self.factor_follows():
            start = self.next
            node = self.signed(self.factor) if sign else self.factor()
            if sign and sign.text == r"\div" and self.next.text in ("/", "("):
                raise self.error(r"it is unclear where the divisor ends; write \frac{…}{…}", sign)
            is_divisor = sign is not None and sign.text in _DIVISIONS
            if not is_divisor:
                factors[-1], node = quaternions.multiplied(factors[-1], node, self.symbols)
            if sign and sign.text in (r"\otimes", r"\circ"):
                node = self._after_circled_sign(factors, sign, node)
            if not sign and (joined := self._joined(factors[-1], node, operators[-1:] == ["/"], start)):
                factors[-1] = tree.Group(joined.place, (joined,))
            else:
                factors.append(node)
                operators.append("/" if is_divisor else "*")
            self._evaluate(factors, operators, begins)
        return tree.chain(factors, operators)

    def _after_circled_sign(self, factors: list[Node], sign: Token, node: Node) -> Node:
        """Return the factor after ⊗ or ∘, transposed if the sign is the outer product of two vectors."""
        is_tensor = sign.text == r"\otimes" and not any(is_of_quaternions(self.symbols, x) for x in (*factors, node))
        if is_tensor and self._is_matrix(factors[-1]) and self._is_matrix(node):
            raise self.error("a Kronecker product is not read; for the matrix product, leave the sign out", sign)
        self.symbols.doubts.append(f"{sign.text} may be another product")
        self.symbols.must_not_be_scalar(node)
        kinds = [kind for x in (*factors, node) if (kind := self.symbols.kind_of(x)) != SCALAR]
        is_last = self.next.text != r"\otimes" and getattr(node, "operator", "") != "T"
        return tree.Unary(node.place, (node,), "T") if is_tensor and kinds == [VECTOR, VECTOR] and is_last else node

    def _evaluate(self, factors: list[Node], operators: list[str], begins: int) -> None:
        """Replace the product so far by its value at a point, if an evaluation bar comes next."""
        if points.bar_follows(self) and not self.operands:
            so_far, before = tree.chain(factors, operators), self.tokens[:begins]
            if points.has_derivative(factors[-1]):  # in x f'(x)| the bar may be the derivative's alone
                before = [token for token in self.tokens[: self.at] if token.end <= factors[-1].place.start]
            factors[:], operators[:] = [points.evaluated(self, so_far, self.tokens[begins], before)], []

    def _is_matrix(self, node: Node) -> bool:
        return self.symbols.kind_of(node) == MATRIX and not self.symbols.is_vector(node)

    def _joined(self, last: Node, node: Node, is_divisor: bool, start: Token) -> Node | None:
        """Return two adjacent factors as one if this reading takes them so, as the bc of a/bc or 2½, or else None."""
        if isinstance(node, tree.Number) and not isinstance(last, tree.Group | tree.Brackets):
            raise self.error("a number after a factor needs a sign between them", start)
        if is_divisor and self.symbols.kind_of(node) == SCALAR:
            is_coefficient = isinstance(last, tree.Number) and start.text in BRACKETS  # 1/2 (a + b)
            if not is_coefficient and self.likelier(Ambiguity.DIVISOR, start):
                return tree.chain([last, node], ["*"])
        if start.text == r"\frac" and isinstance(node, tree.Group):
            numbers = [part.value for part in (last, *node.parts[0].parts) if isinstance(part, tree.Number)]
            is_mixed = len(numbers) == 3 and all(x.denominator == 1 for x in numbers) and numbers[1] < numbers[2]
            if is_mixed and not self.likelier(Ambiguity.MIXED_NUMBER, start):
                return tree.chain([last, node], ["+"])
        return None

    def factor_follows(self) -> bool:
        self.skip_empty()
        token = self.next
        if token.text in ("|", r"\|") and token.style != "open":
            return token.style != "close" and not self.bars and not points.bar_follows(self)
        return (
            token.style != "close"
            and token.text not in _ENDS
            and not token.text.startswith(r"\end")
            and token.text not in COMPARISONS
        )

    def function_ahead(self) -> str:
        start, name = self.at, functions.function_name(self)
        self.at = start
        return name

    def factor(self) -> Node:
        if (start := self.at) not in self._factors:
            self._factors[start] = suffixes.with_suffixes(self), self.at
        node, self.at = self._factors[start]
        return node

    def atom(self) -> Node:
        first, text = self.next, self.next.text
        if first.style == "prose":
            raise self.unexpected()
        if first.style == "index":
            return tree.Group(self.since(self.advance()), (number(self.since(first), int(text)),))
        if text == r"\sum" and first.style == "written":
            self.advance()
            terms = self.inner(self.argument())
            return tree.Group(self.since(first), (terms,))
        if text == "." and first.style == "open":
            return points.between_dot_and_bar(self)
        if text in "0123456789" or (text == "." and self.ahead(2)[-1].isdigit()):
            return self.number()
        if named := self._named():
            return named
        if derivatives.follows_left_scripts(self):
            return self.atom()
        if text.startswith(r"\begin"):
            return brackets.environment(self)
        if text not in _ATOMS:
            raise self.unexpected()
        return _ATOMS[text](self)

    def _named(self) -> Node | None:
        """Read a call, a derivative or a symbol, if one comes next."""
        first = self.next
        if name := functions.function_name(self):
            return functions.applied(self, name, first)
        if derivative := derivatives.with_slash(self) or derivatives.with_subscript(self):
            return derivative
        functions.refuse_typed_word(self)
        if jacobian := derivatives.scripted_jacobian(self):
            return jacobian
        found = read_name(self, self.symbols)
        return self.symbol(*found, first) if found else None

    def accented(self) -> Node:
        """Read a hat, bar or tilde that is over more than a letter."""
        first = self.advance()
        node, place = self.inner(self.argument()), self.since(first)
        if ACCENTS[first.text] == "hat":
            self.symbols.must_not_be_scalar(node)
            return call(place, "hat", node)
        if ACCENTS[first.text] == "bar":
            return quaternions.conjugate(node, place, self.symbols)
        if not self.symbols.is_vector(node):
            raise self.error("a tilde over this is not understood", first)
        return self.symbols.under_tilde(node, place)

    def number(self) -> Node:
        first, digits = self.next, ""
        while (self.next.text in "0123456789" and self.next.style != "index") or (
            self.next.text == "." and "." not in digits and self.next.style != "close"
        ):
            if digits and self.next.spaced and self.next.text != "." and not self._thousands_follow():
                raise self.error("a space parts these digits; put a comma or a sign between numbers")
            digits += self.advance().text
        if "." in digits and self.next.text in RATES and re.match(r"\d", spelled(self.tokens[self.at + 1 :][:2])):
            raise self.error("a recurring decimal is not read; write a fraction")
        place = self.since(first)
        if first.style in ("bold", "blackboard") and digits in ("0", "1"):
            size = spelled(self.subscript())
            return self.symbols.resolve(Letter("I", place, below=size)) if digits == "1" else number(place, 0)
        if digits == "0":
            self.subscript()
        return tree.number(digits, place)

    def _thousands_follow(self) -> bool:
        ahead = self.tokens[self.at + 1 : self.at + 4]
        return [token.text.isdigit() and not token.spaced for token in ahead] == [True, True, False]

    def fraction(self) -> Node:
        first, above, below = self.advance(), self.argument(), self.argument()
        return derivatives.derivative(self, above, below, first) or tree.Group(
            self.since(first), (tree.chain([self.inner(above), self.inner(below)], ["/"]),)
        )

    def root(self) -> Node:
        first = self.advance()
        order = self.balanced("[", "]") if self.next.text == "[" else []
        under, place = self.inner(self.argument()), self.since(first)
        under = quaternions.squared_length(under) or under
        if spelled(order) in ("", "2", "3"):
            return call(place, "cbrt" if spelled(order) == "3" else "sqrt", under)
        exponent = tree.chain([number(place, 1), self.inner(order)], ["/"])
        if not re.fullmatch(r"\d*[13579]|2[a-z][-+]1", spelled(order)) or self.symbols.kind_of(under) != SCALAR:
            return tree.Power(place, (under, exponent))
        size = tree.Power(place, (call(place, "abs", under), exponent))  # an odd root is real for every number
        return tree.Group(place, (tree.chain([call(place, "sign", under), size], ["*"]),))

    def symbol(self, letter: Letter, below: list[Token], above: list[Token], first: Token) -> Node:
        symbols = self.symbols
        name = symbols.known_name(letter)
        kind = symbols.context.kind(name) if name else ""
        if power := conventional_symbols.exponential(self, letter, above, first):
            return power
        if kind == FUNCTION:
            node = self._defined_function(name, letter, first)
        else:
            node = (
                (None if name else conventional_symbols.short_form(self, letter, below, above, first))
                or conventional_symbols.tangent_or_versine(self, letter, below, first)
                or conventional_symbols.named_function(self, letter, below, kind, first)
                or self._name(letter, below, first)
            )
        return suffixes.raised(self, node, above, first) if above else node

    def _defined_function(self, name: str, letter: Letter, first: Token) -> Node:
        """Read a call of a function that the user has defined. After R(θ) = …, a bare R is R(θ)."""
        if self.next.text == "(":
            arguments = brackets.listed(self)
        else:
            arguments = [self.symbols.resolve(Letter(x, letter.place)) for x in self.symbols.context.parameters(name)]
        if not arguments:
            raise self.error(f"{name} is a function, and has no argument here", first)
        return tree.Call(self.since(first), tuple(arguments), name)

    def _name(self, letter: Letter, below: list[Token], first: Token) -> Node:
        if not re.fullmatch(r"\w*", letter.below):
            raise self.error("this subscript is not understood", below[0] if below else first)
        functions.refuse_unknown_word(self, first)
        node = self.symbols.resolve(letter)
        if time_dependence.is_of_time(self, letter):
            return time_dependence.at_time(self, node, letter)
        is_free = not self.symbols.known_name(letter)
        if letter.name in ("Delta", "delta", "d") and is_free and is_letter(self.next):
            doubt = f"{letter.name} may be part of the name after it"
            if letter.name != "d" or self.next.text in (*"txyz",) or self.next.text.startswith("\\"):
                node = self.symbols.guessed(node, doubt, r"for a product, write \cdot")
            else:  # as in a d b, where only `check` holds back
                self.symbols.doubts.append(doubt)
        functions.refuse_unknown_function(self, node, first)
        return node


# The rule for each token that starts an atom of its own kind
_ATOMS: dict[str, Callable[[Parser], Node]] = {
    r"\frac": Parser.fraction,
    r"\sqrt": Parser.root,
    r"\lim": points.limit,
    **dict.fromkeys(BRACKETS, brackets.bracketed),
    **dict.fromkeys(("|", r"\|"), brackets.barred),
    **dict.fromkeys(RATES, derivatives.dotted),
    **{command: Parser.accented for command, accent in ACCENTS.items() if accent in ("hat", "bar", "tilde")},
}
