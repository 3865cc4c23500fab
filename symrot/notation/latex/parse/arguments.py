r"""Where an argument with no brackets ends: `\cos n\theta` takes the θ, `\cos\theta\,I` not the I."""

from __future__ import annotations

import re
from enum import Enum, auto

from ... import tree
from ...names import GREEK_NAMES, stem, without_delta
from ...tree import Node
from ..symbols.choices import Ambiguity
from ..symbols.context import MATRIX, SCALAR, call
from ..symbols.meanings import Symbols
from ..tokens.cursor import is_letter
from ..tokens.lexer import Token
from ..vocabulary import BARE, INVERSES, OF_ANGLES, OF_MATRICES
from .base import BaseParser

ANGLES = {"theta", "vartheta", "phi", "varphi", "psi", "alpha", "beta", "gamma", "chi", "Theta", "Phi", "Psi"}
_MULTIPLIERS = {"n", "m", "k", "N", "f", "pi", "Delta"}
_FREQUENCIES, _TIMES = {"omega", "Omega", "nu", "lambda", "mu", "kappa"}, {"t", "tau", "T"}


class Belongs(Enum):
    """Whether a factor is part of the argument before it."""

    YES = auto()
    LIKELY = auto()
    UNLIKELY = auto()
    NO = auto()


def bare_call(parser: BaseParser, name: str, first: Token, has_power: bool) -> Node:
    factors, operators = [parser.signed(parser.factor)], list[str]()
    while found := _next_part(parser, name, factors, operators):
        operators.append(found[0])
        factors.append(found[1])
    place, last = parser.since(first), factors[-1]
    is_unclear = not has_power and _power_may_be_outside(parser.symbols, name, last)
    if is_unclear and not parser.symbols.choices.likelier(Ambiguity.POWER, last.place):
        base, exponent = last.parts
        return tree.Power(place, (call(place, name, tree.chain([*factors[:-1], base], operators)), exponent))
    return call(place, name, tree.chain(factors, operators))


def extended(parser: BaseParser, name: str, arguments: list[Node]) -> list[Node]:
    r"""Return the arguments, with any factors after brackets that hold a coefficient, as in `\cos(n + 1)\theta`."""
    (inside, *more), start, after = arguments, parser.at, parser.next
    is_sum = isinstance(inside, tree.Chain) and inside.operators[0] in "+-"
    if name not in OF_ANGLES or more or not is_sum or _letters(inside) & ANGLES or not is_letter(after):
        return arguments
    if after.text.lstrip("\\") in (*ANGLES, "pi", "omega", "Omega", "x", "t"):
        factors = [tree.Group(inside.place, (inside,)), parser.factor()]
        is_multiple = _letters(inside) <= _MULTIPLIERS | {"t"} and not after.gap and after.text != "t"
        belongs = Belongs.YES if is_multiple else Belongs.NO if after.gap else Belongs.UNLIKELY
        if parser.symbols.kind_of(factors[1]) == SCALAR and _is_taken(parser, belongs, after):
            operators = ["*"]
            while found := _next_part(parser, name, factors, operators):
                operators.append(found[0])
                factors.append(found[1])
            return [tree.chain(factors, operators)]
    parser.at = start
    return arguments


def _next_part(parser: BaseParser, name: str, factors: list[Node], operators: list[str]) -> tuple[str, Node] | None:
    """Read the operator and the factor that come next, if they belong to the argument."""
    start, sign = parser.at, parser.take("/", r"\cdot")
    if not sign and (inner := _function_ahead(parser)) and _takes_function(parser, name, factors, inner):
        return "*", parser.factor()
    if parser.factor_follows() and not parser.function_ahead():
        token, node = parser.next, parser.factor()
        so_far = tree.chain(factors, operators)
        if sign and sign.text == "/":
            belongs = _after_slash(name, so_far, node)
            if belongs is Belongs.YES or (belongs is Belongs.LIKELY and parser.likelier(Ambiguity.SLASH, sign)):
                return "/", node
        elif _is_taken(parser, _belongs(parser.symbols, name, so_far, node, token, bool(sign)), token):
            if operators[-1:] != ["/"] or not parser.likelier(Ambiguity.DIVISOR, token):
                return "*", node
            operators.pop()
            return "/", tree.chain([factors.pop(), node], ["*"])
    parser.at = start
    return None


def _function_ahead(parser: BaseParser) -> str:
    """Return the name of the function that comes next, which is acos for cos⁻¹."""
    name = parser.function_ahead()
    return INVERSES.get(name, name) if parser.ahead(5)[1:] == ["^", "{", "-", "1"] else name


def _takes_function(parser: BaseParser, name: str, factors: list[Node], inner: str) -> bool:
    r"""Return whether the next function is in the argument, as it is in `\cos 2\arcsin x` and not in `\cos 2\sin x`."""
    coefficient, *others = factors
    letters = _letters(tree.joined(factors, "*"))
    are_inverse = name in OF_ANGLES and inner in INVERSES.values()
    are_inverse |= name in ("exp", "sinh", "cosh", "tanh") and inner == "log"
    if are_inverse and letters <= _MULTIPLIERS - {"pi"} and not any(map(_is_whole_angle, factors)):
        return not any(map(_calls, factors))
    may_nest = name in (*INVERSES.values(), "log") and inner in (*OF_ANGLES, "exp")
    is_open = not _names(coefficient) and all(_calls(factor) & set(OF_ANGLES) for factor in others)
    return may_nest and is_open and not parser.likelier(Ambiguity.FACTOR)


def _is_taken(parser: BaseParser, belongs: Belongs, token: Token) -> bool:
    if belongs is Belongs.LIKELY:
        return parser.likelier(Ambiguity.LOOSE_FACTOR, token)
    if belongs is Belongs.UNLIKELY:
        return not parser.likelier(Ambiguity.FACTOR, token)
    return belongs is Belongs.YES


def _after_slash(name: str, so_far: Node, divisor: Node) -> Belongs:
    if name in OF_MATRICES or _calls(divisor) & set(BARE):
        return Belongs.NO
    if _names(divisor) and _names(divisor) == _names(so_far) and not _is_sum(divisor):  # sin x/x
        return Belongs.NO
    return Belongs.YES if name in OF_ANGLES and _letters(so_far) == {"pi"} else Belongs.LIKELY


def _belongs(symbols: Symbols, name: str, so_far: Node, node: Node, token: Token, after_dot: bool) -> Belongs:
    if isinstance(node, tree.Number):
        return Belongs.NO
    if after_dot:  # cos 2·θ
        is_open = name in OF_ANGLES and _letters(so_far) <= _MULTIPLIERS | {"omega"} and not _is_whole_angle(so_far)
        return Belongs.LIKELY if is_open and symbols.kind_of(node) == SCALAR else Belongs.NO
    if name in OF_MATRICES or symbols.kind_of(so_far) != SCALAR:
        return _after_matrix(symbols, so_far, node, token)
    if symbols.kind_of(node) != SCALAR:
        return Belongs.LIKELY if name == "exp" else Belongs.NO
    if _calls(node) & (set(BARE) - {"exp"}):
        return Belongs.NO
    if name in OF_ANGLES:
        return _after_angle(so_far, node, token)
    if _names(so_far) and "rate" in _calls(node):
        return Belongs.NO
    return Belongs.UNLIKELY if token.gap or (_names(so_far) and not is_letter(token)) else Belongs.YES


def _after_matrix(symbols: Symbols, so_far: Node, node: Node, token: Token) -> Belongs:
    """Return whether a factor belongs to a matrix argument: tr AB takes the B, but tr A I is a multiple of I."""
    if token.text == "I" and symbols.kind_of(so_far) != SCALAR:
        return Belongs.NO
    is_matrix = symbols.kind_of(node) == MATRIX or token.text.isupper()
    if not _names(so_far) or (is_matrix and not token.gap and token.text != "("):
        return Belongs.YES
    return Belongs.UNLIKELY if token.gap else Belongs.LIKELY


def _after_angle(so_far: Node, node: Node, token: Token) -> Belongs:
    """Return whether a scalar factor belongs to the angle of a trigonometric function, by the letters of both."""
    before, after = _letters(so_far), _letters(node)
    if _has_degrees(so_far):
        return Belongs.NO
    if before <= _MULTIPLIERS and not _is_whole_angle(so_far):  # 2θ, nθ, 2πft, ½(a + b)
        return Belongs.LIKELY if token.gap and "pi" in before and not after & (ANGLES | _TIMES) else Belongs.YES
    if _calls(node) & {"rate", "exp"} or _names(node) & _names(so_far):
        return Belongs.NO
    if before <= _MULTIPLIERS | _FREQUENCIES | {"rate"} and before & _FREQUENCIES and after & _TIMES:  # ωt
        return Belongs.YES
    if before & ANGLES:
        return _after_angle_letter(before, node, token)
    return _after_other_letters(so_far, after, token)


def _after_angle_letter(before: set[str], node: Node, token: Token) -> Belongs:
    """Return whether a factor belongs to an argument that has an angle such as θ already."""
    after, is_tight = _letters(node), is_letter(token) and not token.gap
    if not is_tight or any(name.startswith("Delta_") for name in _names(node)):  # cos θ Δθ
        return Belongs.NO
    if after & ANGLES or (before & _FREQUENCIES and after == {"x"}):  # αβ
        return Belongs.YES
    are_small = all(stem(name) in GREEK_NAMES or (len(name) == 1 and name.islower()) for name in _names(node))
    return Belongs.UNLIKELY if after and are_small and not isinstance(node, tree.Index) else Belongs.NO


def _after_other_letters(so_far: Node, after: set[str], token: Token) -> Belongs:
    """Return whether a factor with the letters `after` belongs to an argument that has no angle's letter yet."""
    if is_letter(token) and after & (ANGLES | {"pi"}):  # tθ, (π/180)θ
        return Belongs.UNLIKELY if token.gap and not _is_whole_angle(so_far) else Belongs.YES
    is_phase = _letters(so_far) & _FREQUENCIES and after == {"x"}  # λx
    is_latin = all(len(name) == 1 or name == "pi" for name in _names(so_far)) and not _is_whole_angle(so_far)
    return Belongs.YES if (is_phase or is_latin) and is_letter(token) and not token.gap else Belongs.UNLIKELY


def _power_may_be_outside(symbols: Symbols, name: str, power: Node) -> bool:
    """Return whether sin θ² may mean sin²θ, which it does not if the author writes that another way."""
    if name not in OF_ANGLES or not isinstance(power, tree.Power):
        return False
    functions = "|".join(OF_ANGLES)
    has_own_way = re.search(rf"({functions}) ?\^|\(\\({functions}) [^()]*\)\^|({functions}) \([^()]*\)\^", symbols.text)
    return isinstance(power.operands[1], tree.Number) and bool(_names(power)) and not has_own_way


def _is_whole_angle(node: Node) -> bool:
    """Return whether a value is an angle as it stands, as π/4 and 30° are, and so no coefficient."""
    is_part = any("/" in getattr(part, "operators", ()) for part in node.walk())
    return (is_part and "pi" in _names(node)) or _has_degrees(node)


def _has_degrees(node: Node) -> bool:
    return any(getattr(part, "operator", "") == "°" for part in node.walk())


def _is_sum(node: Node) -> bool:
    return any(isinstance(part, tree.Chain) and part.operators[0] in "+-" for part in node.walk())


def _names(node: Node) -> set[str]:
    return set(tree.names(node))


def _letters(node: Node) -> set[str]:
    """Return the letters of the names in a formula, where that of Δθ is θ."""
    return {stem(without_delta(name)) for name in _names(node)}


def _calls(node: Node) -> set[str]:
    return {part.name for part in node.walk() if isinstance(part, tree.Call)}
