"""Letters that stand for more than a name by custom: R_z(θ), cθ, c_{α+β}, S(v) and e."""

from __future__ import annotations

import re

from ....geometry.euler import ORDERS
from ... import tree
from ...names import GREEK_NAMES
from ...tree import Node
from ..symbols.context import FUNCTION, MATRIX, QUATERNION, SCALAR, VECTOR, Letter, call, number
from ..symbols.meanings import AXES, SHORT_FORMS
from ..symbols.parts import is_of_quaternions
from ..tokens.lexer import Token
from ..vocabulary import ACCENTS, MARKS
from .arguments import ANGLES
from .base import BaseParser
from .brackets import BRACKETS, listed
from .cursor import is_letter, spelled


def short_form(parser: BaseParser, letter: Letter, below: list[Token], above: list[Token], first: Token) -> Node | None:
    """cθ, cθ², c²θ, c(θ), c2, and a subscript that is more than a letter, as in c_{2θ} or c_{α+β}."""
    symbols = parser.symbols
    if letter.base not in SHORT_FORMS or letter.bold:
        return None
    wave = SHORT_FORMS[letter.base]
    if below and _is_angle(below):
        return call(letter.place, wave, _angle_in(parser, letter, below))
    if len(below) > 1 and not letter.label and _is_one_angle(parser, letter, below):
        return call(letter.place, wave, parser.inner(below))
    if len(below) == 2 and not letter.label and symbols.has_short_forms_of(letter, below[below[0].text.isdigit()]):
        if below[0].text.isdigit() and is_letter(below[1]):  # c_{2x}
            return call(letter.place, wave, parser.inner(below))
        if all(token.text[1:] in GREEK_NAMES for token in below):  # c_{αβ}, as c₁₂ is the cosine of a sum
            return call(letter.place, wave, tree.chain([parser.inner([token]) for token in below], ["+"]))
    if below or not symbols.runs_on(letter, parser.next):
        return None
    if parser.next.text.isdigit() and parser.ahead(2)[1][1:] in GREEK_NAMES:  # s2θ
        angle = tree.chain([parser.factor(), parser.factor()], ["*"])
        return call(parser.since(first), wave, angle)
    if parser.next.text.isdigit():
        letter.below = spelled([parser.advance()])
        return symbols.resolve(letter)
    angles = listed(parser) if parser.next.text == "(" else [parser.factor()]
    if parser.tokens[parser.at - 1].text != ")" and isinstance(power := angles[0], tree.Power) and not above:
        return tree.Power(parser.since(first), (call(parser.since(first), wave, power.parts[0]), power.parts[1]))
    return call(parser.since(first), wave, *angles)


def tangent_or_versine(parser: BaseParser, letter: Letter, below: list[Token], first: Token) -> Node | None:
    """In a document's matrix, beside cθ and sθ or their like, tθ is tan θ and vθ is 1 - cos θ."""
    symbols, opening = parser.symbols, "_" if below else "(" * (parser.next.text == "(")
    if letter.base not in ("t", "v") or letter.bold or letter.label or not symbols.context.is_document:
        return None
    angle = below or parser.tokens[parser.at + len(opening) :][:1]
    if len(angle) != 1 or angle[0].text[1:] not in ANGLES or r"\begin" not in symbols.text:
        return None
    forms = re.findall(rf"(?<![_^])([cstv]){re.escape(opening)}\\(?:{'|'.join(ANGLES)}) ", symbols.text)
    if not {*"cs"} <= set(forms) or forms.count(letter.base) < (2 if letter.base == "t" else 6):
        return None
    angles = listed(parser) if opening == "(" else [parser.inner(below or [parser.advance()])]
    place = parser.since(first)
    versine = tree.chain([number(place, 1), call(place, "cos", *angles)], ["-"])
    return call(place, "tan", *angles) if letter.base == "t" else tree.Group(place, (versine,))


def _is_angle(below: list[Token]) -> bool:
    is_multiple = len(below) > 1 and below[-1].text[1:] in GREEK_NAMES and below[0].text in (*"0123456789", "n", "k")
    is_numbered_multiple = len(below) > 2 and below[0].text.isdigit() and below[1].text[1:] in GREEK_NAMES
    return is_multiple or is_numbered_multiple or any(token.text in (*"+-/", r"\frac") for token in below)


def _is_one_angle(parser: BaseParser, letter: Letter, below: list[Token]) -> bool:
    """Return whether both c and s have this subscript, and it is a symbol with marks, as q₁, θ' and Δθ are, or ωt."""
    texts = [token.text for token in below if token.text not in "{}"]
    is_marked = texts[0] in (*ACCENTS, r"\Delta") or (len(texts) > 1 and texts[1] in "_'") or texts == [r"\omega", "t"]
    written = "".join(text + " " * (len(text) > 1) for text in texts)
    letters = "cs" if letter.base.islower() else "CS"
    return is_marked and all(f"{one}_{written}" in parser.symbols.text for one in letters)


def _angle_in(parser: BaseParser, letter: Letter, below: list[Token]) -> Node:
    """The angle of c_{α+β} or c_{1-2}."""
    if not re.fullmatch(r"\d([-+]\d)+", letter.below):
        return parser.inner(below)
    parts = [parser.symbols.numbered_angle(digit, letter.place) for digit in letter.below[::2]]
    return tree.chain(parts, list(letter.below[1::2]))


def exponential(parser: BaseParser, letter: Letter, above: list[Token], first: Token) -> Node | None:
    """A power of e, where the formula shows that e is Euler's number."""
    if not above or spelled(above) in MARKS or not parser.symbols.is_euler(letter):
        return None
    return call(parser.since(first), "exp", parser.inner(above))


def named_function(parser: BaseParser, letter: Letter, below: list[Token], kind: str, first: Token) -> Node | None:
    """The letters that stand for a function by custom: R_z(θ), R(q), J_l(v), S(v) and T(x, y, z)."""
    if letter.label or letter.accent not in ("", "fancy") or letter.primes or (kind and letter.below == ""):
        return None
    if letter.base == "R" and not kind:
        if letter.below.isdigit() and len(letter.below) == 2 and parser.symbols.context.kind("R") == MATRIX:
            return None  # the entry R₁,₂
        if not letter.below and parser.ahead(3) == ["(", "t", ")"] and r"\dot R" in parser.symbols.text:
            return None
        if re.fullmatch("[xyzXYZ](prime)+", letter.below):  # an axis that the turns before it have moved
            is_in_order = parser.tokens[parser.tokens.index(first) - 1].text == ")"
            turn = rotation(parser, letter.below[0], below, first)
            doubt = "a turn about a primed axis may be meant in the fixed frame"
            return turn if is_in_order or not turn else parser.symbols.guessed(turn, doubt, "leave the primes out")
        if (
            letter.below in AXES
            and parser.next.text != "("
            and len(parser.symbols.context.parameters("R" + AXES[letter.below])) == 1
        ):
            (angle,) = parser.symbols.context.parameters("R" + AXES[letter.below])
            return _turn(parser, letter.below, parser.symbols.resolve(Letter(angle, letter.place)), first)
        return rotation(parser, letter.below, below, first)
    if parser.next.text != "(" or kind or letter.name not in ("S", "T", "J_l", "J_r", "q_" + letter.below):
        return None
    start, arguments = parser.at, listed(parser)
    kinds = [parser.symbols.kind_of(argument) for argument in arguments]
    if letter.name == "S" and kinds == [SCALAR] and _shows_cross_products(parser):
        parser.symbols.must_not_be_scalar(arguments[0])
        kinds = [VECTOR]
    if letter.name == "S" and len(kinds) == 1 and parser.symbols.is_vector(arguments[0]):
        kinds = [VECTOR]
    if letter.name == "S" and kinds == [VECTOR]:
        return call(parser.since(first), "hat", *arguments)
    if letter.name in ("S", "T") and kinds == [SCALAR] * 3:
        return call(parser.since(first), "scale" if letter.name == "S" else "translate", *arguments)
    if letter.base == "J" and len(arguments) == 1 and parser.symbols.is_vector(arguments[0]):
        return call(parser.since(first), "left_jacobian" if letter.below == "l" else "right_jacobian", *arguments)
    if letter.base == "q" and letter.below in ORDERS:
        order = tree.Text(letter.place, letter.below)
        return _sequence(parser, call(parser.since(first), "euler_quat", order, *arguments))
    parser.at = start
    return None


def _shows_cross_products(parser: BaseParser) -> bool:
    """Whether a document's S(a), for an undeclared a, is beside a cross product, a transpose or another."""
    symbols = parser.symbols
    return symbols.context.is_document and bool(re.search(r"\\times |\^(T|\\top )|S\([a-z]\).*S\(", symbols.text))


def rotation(parser: BaseParser, index: str, below: list[Token], first: Token) -> Node | None:
    if len(below) > 2 and below[0].text in AXES and below[1].text == ",":  # R_{z,θ}
        return _turn(parser, below[0].text, parser.inner(below[2:]), first)
    if parser.next.text not in ("(", r"\{"):
        return None
    start, inside = parser.at, parser.balanced(parser.next.text, BRACKETS[parser.next.text])
    comma = next((k for k, token in enumerate(inside) if token.text == ","), 0)
    axis = spelled(inside[:comma])
    if not index and axis in AXES and axis.isalpha() and parser.symbols.context.kind(AXES[axis]) != VECTOR:
        return _turn(parser, axis, parser.inner(inside[comma + 1 :]), first)  # R(z, θ)
    parser.at = start
    arguments = listed(parser)
    kinds, place = [parser.symbols.kind_of(argument) for argument in arguments], parser.since(first)
    if index in AXES and kinds == [SCALAR]:
        return _turn(parser, index, arguments[0], first)
    if index in ORDERS and kinds == [SCALAR] * 3:
        return _sequence(parser, call(place, "euler", tree.Text(place, index), *arguments))
    if kinds == [VECTOR] and is_of_quaternions(parser.symbols, arguments[0]):
        kinds = [QUATERNION]
    names = {(SCALAR,): "R2", (QUATERNION,): "rot", (VECTOR, SCALAR): "axis_angle"}
    if not index and tuple(kinds) in names:
        return call(place, names[tuple(kinds)], *arguments)
    parser.at = start
    return None


def _sequence(parser: BaseParser, turns: Node) -> Node:
    doubt = "the order of an Euler sequence may be meant another way"
    return parser.symbols.guessed(turns, doubt, "write the product of its turns")


def _turn(parser: BaseParser, axis: str, angle: Node, first: Token) -> Node:
    name = "R" + AXES[axis]
    return tree.Call(parser.since(first), (angle,), name, builtin=parser.symbols.context.kind(name) != FUNCTION)
