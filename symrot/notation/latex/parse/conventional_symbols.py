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
from ..tokens.cursor import is_letter, spelled
from ..tokens.lexer import Token
from ..vocabulary import ACCENTS, MARKS
from .arguments import ANGLES
from .base import BaseParser
from .brackets import BRACKETS, listed


def short_form(parser: BaseParser, letter: Letter, below: list[Token], above: list[Token], first: Token) -> Node | None:
    """Return the cosine or sine that c or s abbreviates, as in cθ, cθ², c²θ, c(θ), c2 and c_{α+β}, or else None."""
    if letter.base not in SHORT_FORMS or letter.bold:
        return None
    function = SHORT_FORMS[letter.base]
    if below:
        angle = _angle_below(parser, letter, below)
        return call(letter.place, function, angle) if angle else None
    if not parser.symbols.runs_on(letter, parser.next):
        return None
    if parser.next.text.isdigit() and parser.ahead(2)[1][1:] in GREEK_NAMES:  # s2θ
        angle = tree.chain([parser.factor(), parser.factor()], ["*"])
        return call(parser.since(first), function, angle)
    if parser.next.text.isdigit():
        letter.below = spelled([parser.advance()])
        return parser.symbols.resolve(letter)
    angles = listed(parser) if parser.next.text == "(" else [parser.factor()]
    if parser.previous.text != ")" and isinstance(power := angles[0], tree.Power) and not above:
        return tree.Power(parser.since(first), (call(parser.since(first), function, power.parts[0]), power.parts[1]))
    return call(parser.since(first), function, *angles)


def _angle_below(parser: BaseParser, letter: Letter, below: list[Token]) -> Node | None:
    """Return the angle in a subscript that is more than a letter, as in c_{2θ} and c_{α+β}, or else None."""
    if _is_angle(below):
        return _angle_in(parser, letter, below)
    if len(below) < 2 or letter.label:
        return None
    if _is_one_angle(parser, letter, below):
        return parser.inner(below)
    is_multiple = below[0].text.isdigit()
    if len(below) == 2 and parser.symbols.has_short_forms_of(letter, below[1] if is_multiple else below[0]):
        if is_multiple and is_letter(below[1]):  # c_{2x}
            return parser.inner(below)
        if all(token.text[1:] in GREEK_NAMES for token in below):  # c_{αβ}, as c₁₂ is the cosine of a sum
            return tree.chain([parser.inner([token]) for token in below], ["+"])
    return None


def tangent_or_versine(parser: BaseParser, letter: Letter, below: list[Token], first: Token) -> Node | None:
    """Return tan θ for tθ and 1 - cos θ for vθ, in a document's matrix that has cθ and sθ too, or else None."""
    symbols, opening = parser.symbols, "_" if below else "(" if parser.next.text == "(" else ""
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
    written = "".join(f"{text} " if len(text) > 1 else text for text in texts)
    letters = "cs" if letter.base.islower() else "CS"
    return is_marked and all(f"{one}_{written}" in parser.symbols.text for one in letters)


def _angle_in(parser: BaseParser, letter: Letter, below: list[Token]) -> Node:
    """Return the angle in the subscript of c_{α+β} or c_{1-2}."""
    if not re.fullmatch(r"\d([-+]\d)+", letter.below):
        return parser.inner(below)
    parts = [parser.symbols.numbered_angle(digit, letter.place) for digit in letter.below[::2]]
    return tree.chain(parts, list(letter.below[1::2]))


def exponential(parser: BaseParser, letter: Letter, above: list[Token], first: Token) -> Node | None:
    """Return exp(x) for e^x if the formula shows that e is Euler's number, or else None."""
    if not above or spelled(above) in MARKS or not parser.symbols.is_euler(letter):
        return None
    return call(parser.since(first), "exp", parser.inner(above))


def named_function(parser: BaseParser, letter: Letter, below: list[Token], kind: str, first: Token) -> Node | None:
    """Return the call that an undefined letter makes by convention, as in R_z(θ), J_l(v) and S(v), or else None."""
    if kind or letter.label or letter.accent not in ("", "fancy") or letter.primes:
        return None
    if letter.base == "R":
        return _letter_r(parser, letter, below, first)
    if parser.next.text != "(" or letter.name not in ("S", "T", "J_l", "J_r", "q_" + letter.below):
        return None
    start, arguments = parser.at, listed(parser)
    if name := _conventional_name(parser, letter, arguments):
        return call(parser.since(first), name, *arguments)
    if letter.base == "q" and letter.below in ORDERS:
        order = tree.Text(letter.place, letter.below)
        return _sequence(parser, call(parser.since(first), "euler_quat", order, *arguments))
    parser.at = start
    return None


def _conventional_name(parser: BaseParser, letter: Letter, arguments: list[Node]) -> str:
    """Return the function that S, T or J is with these arguments, or "" if it is none."""
    symbols = parser.symbols
    kinds = [symbols.kind_of(argument) for argument in arguments]
    is_vector = len(arguments) == 1 and symbols.is_vector(arguments[0])
    if letter.name == "S" and kinds == [SCALAR] and _shows_cross_products(parser):
        symbols.must_not_be_scalar(arguments[0])
        return "hat"
    if letter.name == "S" and (is_vector or kinds == [VECTOR]):
        return "hat"
    if letter.name in ("S", "T") and kinds == [SCALAR] * 3:
        return "scale" if letter.name == "S" else "translate"
    if letter.base == "J" and is_vector:
        return "left_jacobian" if letter.below == "l" else "right_jacobian"
    return ""


def _letter_r(parser: BaseParser, letter: Letter, below: list[Token], first: Token) -> Node | None:
    """Return the rotation that an undefined R makes, or None if it is an entry or a matrix that changes with time."""
    symbols = parser.symbols
    if letter.below.isdigit() and len(letter.below) == 2 and symbols.context.kind("R") == MATRIX:
        return None
    if not letter.below and parser.ahead(3) == ["(", "t", ")"] and r"\dot R" in symbols.text:
        return None
    if re.fullmatch("[xyzXYZ](prime)+", letter.below):  # an axis that the turns before it have moved
        is_in_order = parser.tokens[parser.tokens.index(first) - 1].text == ")"
        turn = rotation(parser, letter.below[0], below, first)
        doubt = "a turn about a primed axis may be meant in the fixed frame"
        return turn if is_in_order or not turn else symbols.guessed(turn, doubt, "leave the primes out")
    if letter.below in AXES and parser.next.text != "(":
        angles = symbols.context.parameters("R" + AXES[letter.below])
        if len(angles) == 1:  # after R_z(θ) = …, a bare R_z is R_z(θ)
            return _turn(parser, letter.below, symbols.resolve(Letter(angles[0], letter.place)), first)
    return rotation(parser, letter.below, below, first)


def _shows_cross_products(parser: BaseParser) -> bool:
    """Return whether a document's S(a), for an undeclared a, is beside a cross product, a transpose or an S(b)."""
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
