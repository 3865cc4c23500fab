r"""Claims about small quantities: `\sin x \approx x`, `\cos x = 1 + O(x^2)` and `e^x = 1 + x + \dots`."""

from __future__ import annotations

import re
from collections.abc import Collection

from ....errors import NotationError
from ... import tree
from ...tree import Node
from ..symbols.context import SCALAR, VECTOR, call, number
from ..symbols.meanings import Symbols
from .base import BaseParser
from .brackets import listed

REMAINDER = "O"  # the name of the call that stands for O(…) or an ellipsis, until its claim is made
_OF_SMALL_ANGLES = {"sin", "cos", "tan", "sinc", "exp", "left_jacobian", "right_jacobian"}
_OF_SMALL_ANGLES |= {"Rx", "Ry", "Rz", "R2", "from_rotvec", "axis_angle", "euler", "qexp", "euler_quat"}
_LINEAR = ("hat", "vee", "trace", "quat", "vec", "scalar_part", "conj", "dot", "cross", "diag")


def remainder(parser: BaseParser) -> Node | None:
    """Read the O(…) or the ellipsis that ends a sum, or an O(…) that is a whole side, if it comes next."""
    start, first = parser.at, parser.next
    is_term = start and parser.previous.text in ("+", "-")
    if is_term and parser.take(r"\dots"):
        return call(parser.since(first), REMAINDER)
    is_order = parser.ahead(2) == ["O", "("] and first.style != "bold" and not parser.symbols.context.kind("O")
    if is_order and (is_term or not start):
        parser.advance()
        order = listed(parser)
        return call(parser.since(first), REMAINDER, *order)
    return None


def _is_remainder(node: Node) -> bool:
    return isinstance(node, tree.Call) and node.builtin and node.name == REMAINDER


def refuse_remainders(*nodes: Node) -> None:
    for part in (part for node in nodes for part in node.walk()):
        if _is_remainder(part):
            raise NotationError(
                "this is read only at the end of a claim's side, after powers of something small", part.place
            )


def is_approximate(side: Node) -> bool:
    return isinstance(side, tree.Chain) and _is_remainder(side.parts[-1])


def to_order(left: Node, relation: str, right: Node, symbols: Symbols) -> tuple[Node, Node] | None:
    """Return the Taylor polynomials that a link says are equal, or None if it says no such thing."""
    is_bound = _is_remainder(right)
    sides = left, tree.chain([number(right.place, 0), right], ["+"]) if is_bound else right
    remainders = [side.parts[-1] for side in sides if is_approximate(side)]
    if relation not in ("==", "≈") or not (remainders or relation == "≈"):
        return None
    left, right = map(_without_remainder, sides)
    refuse_remainders(left, right)
    if remainders and all(one.parts for one in remainders):
        return _stated_order(sides, remainders, is_bound, symbols)
    if len(remainders) > 1 or any(map(tree.is_decimal, left.walk())):
        return None
    return _guessed_order(left, right, symbols) or _guessed_order(right, left, symbols, is_reversed=True)


def _stated_order(
    sides: tuple[Node, Node], remainders: list[Node], is_bound: bool, symbols: Symbols
) -> tuple[Node, Node]:
    """Return the polynomials of sides that end in O(xⁿ). With `is_bound`, that is the whole right side."""
    variables, powers = zip(*map(_order, remainders), strict=True)
    if len(set(variables)) > 1:
        raise NotationError("the remainders are in different variables", remainders[0].place)
    small, power = variables[0], min(powers)
    left, right = map(_without_remainder, sides)
    first, second = _polynomials(left, right, [small], power - 1)
    series = [_without_remainder(side) for side in sides if is_approximate(side)]
    is_covered = any((_degree(side, [small]) or 0) >= power for side in series)  # as in x² + O(x)
    if is_covered or (is_bound and _degree(left, [small]) is not None):
        first = symbols.guessed(first, f"{small} may be large here", "leave out the terms that the remainder covers")
    return first, second


def with_doubt(left: Node, right: Node, symbols: Symbols) -> Node:
    """Return the left side of an ≈, with a doubt if no decimal says how near the sides are meant to be."""
    if any(tree.is_decimal(x) for side in (left, right) for x in side.walk()):
        return left
    return symbols.guessed(left, "it is unclear where or how nearly this is meant to hold", "write = and + O(…)")


def _without_remainder(side: Node) -> Node:
    if isinstance(side, tree.Chain) and is_approximate(side):
        return tree.chain(list(side.parts[:-1]), list(side.operators[:-1]))
    return side


def _order(remainder: Node) -> tuple[str, int]:
    """Return the x and the n of O(xⁿ) or O(‖x‖ⁿ), and refuse any other remainder."""
    base, power = remainder.parts[0], number(remainder.place, 1)
    if isinstance(base, tree.Power):
        base, power = base.parts
    if isinstance(base, tree.Call) and base.name in ("norm", "abs"):
        base = base.parts[0]
    is_whole = isinstance(power, tree.Number) and power.value.denominator == 1 and power.value > 0
    if len(remainder.parts) > 1 or not isinstance(base, tree.Name) or not is_whole or base.name in ("n", "N"):
        raise NotationError("a remainder is read only as a power of one small scalar or vector", remainder.place)
    return base.name, int(getattr(power, "value", 1))


def _polynomials(left: Node, right: Node, small: list[str], degree: int) -> tuple[Node, Node]:
    def polynomial(side: Node) -> Node:
        if (own := _degree(side, small)) is not None and own <= degree and own:
            return side
        return call(side.place, "taylor", side, number(side.place, degree), *(tree.Name(side.place, x) for x in small))

    return polynomial(left), polynomial(right)


def _guessed_order(exact: Node, rough: Node, symbols: Symbols, is_reversed: bool = False) -> tuple[Node, Node] | None:
    """Return the polynomials of two sides, to the degree that the rough one has, or None if nothing seems small."""
    if any(x.last_digit and x.value * 8 % 1 for x in rough.walk() if isinstance(x, tree.Number)):
        return None
    small = _small_names(exact, rough, symbols)
    degree = _degree(rough, small)
    if not small or (is_reversed and not degree):
        return None
    first, second = _polynomials(exact, rough, small, 1 if degree is None else degree)
    is_usual = all(_is_usual(x) for x in exact.walk() if _is_nonlinear(x, small))
    is_whole = degree == 1 or (len(small) == 1 and degree and not _multiplies_sums(rough, small))
    if not (is_usual and is_whole) or _has(rough, ["pi"]):  # sin x ≈ π - x is about another point
        doubt = "it is unclear what is small here, or to what order"
        first = symbols.guessed(first, doubt, "write = and + O(…)")
    return (second, first) if is_reversed else (first, second)


def _small_names(exact: Node, rough: Node, symbols: Symbols) -> list[str]:
    """Return the names that are inside a function on the exact side only, or else are named as a δ or Δ is."""
    kinds = {x.name: symbols.kind_of(x) for x in exact.walk() if isinstance(x, tree.Name) and x.name != "pi"}
    unknowns = [x for x, kind in kinds.items() if kind in (SCALAR, VECTOR) and not symbols.context.is_defined(x)]
    inside = [x for x in unknowns if _degree(exact, [x]) is None]
    small = [x for x in inside if _degree(rough, [x]) is not None]
    increments = [x for x in small or inside if re.match("[dD]elta|(var)?epsilon", x)]
    return increments or [x for x in small if kinds[x] == SCALAR] or small


def _is_usual(node: Node) -> bool:
    """Return whether a node calls a function that people only expand about zero."""
    return isinstance(node, tree.Call) and node.name in _OF_SMALL_ANGLES


def _has(node: Node, names: Collection[str]) -> bool:
    return any(isinstance(part, tree.Name) and part.name in names for part in node.walk())


def _is_nonlinear(node: Node, small: Collection[str]) -> bool:
    """Return whether a node's own operation makes it no polynomial in the small names."""
    if isinstance(node, tree.Power):
        exponent = node.parts[1]
        return _has(node, small) and not (isinstance(exponent, tree.Number) and exponent.value.denominator == 1)
    if isinstance(node, tree.Chain):
        return any(sign == "/" and _has(x, small) for sign, x in zip(node.operators, node.parts[1:], strict=True))
    is_function = isinstance(node, tree.Cases) or (isinstance(node, tree.Call) and node.name not in _LINEAR)
    return is_function and _has(node, small)


def _degree(node: Node, small: Collection[str]) -> int | None:
    """Return the total degree in the small names that the form shows, or None if it is no polynomial in them."""
    if isinstance(node, tree.Name):
        return int(node.name in small)
    degrees = [_degree(part, small) for part in node.parts]
    known = [degree for degree in degrees if degree is not None]
    if len(known) < len(degrees) or _is_nonlinear(node, small):
        return None
    if isinstance(node, tree.Power):
        return known[0] * int(getattr(node.parts[1], "value", 0))
    is_product = getattr(node, "operators", "+")[0] not in "+-" or getattr(node, "name", "") in ("dot", "cross")
    return sum(known) if is_product else max(known, default=0)


def _multiplies_sums(node: Node, small: Collection[str]) -> bool:
    """Return whether a small name is in a bracketed sum. A product of truncated series has terms beyond its order."""
    sums = (x for x in node.walk() if isinstance(x, tree.Group | tree.Brackets) and x is not node)
    return any(_has(x, small) and any(getattr(y, "operators", "*")[0] in "+-" for y in x.walk()) for x in sums)
