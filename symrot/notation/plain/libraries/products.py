"""Operators as other languages mean them: MATLAB's prime and `.*`, NumPy's `@` and `*`, and Eigen's `q*v`."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

from ....errors import NotationError, Place
from ... import tree
from ...tree import Node
from ..base import BaseParser
from ..tokens import Token
from .arrays import entrywise, flat_product, may_have_two_axes
from .tables import EIGEN, GLSL, NUMPY, PREDICATES, TURNING_PRODUCTS

_NUMPY_ARRAY = re.compile(r"(np|numpy|jnp)\.(array|asarray|eye|identity|outer|ones|diag|\w+stack|block)\(")
_OF_ENTRIES = {*PREDICATES, "all", "sum", "prod"}  # NumPy's calls that hold nothing but NumPy's code
_PRODUCT_RULE = re.compile(r"(\w+)'\W*(\w+) *\+ *\1\W*\2'|(\w+)[ *]*(\w+)' *\+ *\3'\W*\4\b")


def primed(parser: BaseParser, node: Node, place: Place) -> Node:
    """Return the transpose that a prime stands for. Where it may be a derivative, the node says so."""
    shape = parser.shape(node)
    is_moving = any(x.name in parser.times for x in node.walk() if isinstance(x, tree.Name))
    if is_moving or (shape and shape.size == 1):
        raise NotationError("the transpose is A^T, a rate is rate(x), and an angle in minutes is (m/60)°", place)
    is_calculus = any(x.text in ("diff", "rate") or x.kind == "dots" for x in parser.tokens)
    has_other_sign = any(a.kind in ("^", ".") and b.text == "T" for a, b in pairwise(parser.tokens))
    stands_alone = parser.next.kind not in ("*", ")") and parser.tokens[parser.at - 2].kind not in ("*", "]")
    is_of_time = stands_alone and re.search(r"\bt\b", " ".join(parser.sources_of(node)))
    is_unclear = is_calculus or has_other_sign or is_of_time or _PRODUCT_RULE.search(place.text)
    doubt = "the prime may be a derivative; write ^T, or diff(…, t)" if is_unclear else ""
    parser.matlab_arrays.add(result := tree.Unary(place, (node,), "T", doubt=doubt))
    return result


def primed_name(parser: BaseParser, token: Token) -> Node | None:
    """Return the transpose `R'` of a matrix or vector R, unless R' is a name of its own."""
    name = token.text.removesuffix("'")
    if token.text in parser.defined or name.rstrip("'") in parser.times or _is_called(parser):
        return None
    node: Node | None = tree.Name(token.place, name) if name in parser.defined else None
    if node is None and name.endswith("'") and len(name) - len(name.rstrip("'")) == 1:
        node = primed_name(parser, token._replace(text=name))
    if node is None or (name in parser.defined and name not in parser.arrays | parser.parameters):
        return None
    shape = parser.shape(node)
    return primed(parser, node, token.place) if shape and shape.size > 1 else None


def _is_called(parser: BaseParser) -> bool:
    return parser.next.kind == "(" and not parser.next.spaced


def is_numpy_array(parser: BaseParser, node: Node) -> bool:
    if isinstance(node, tree.Name):
        return node.name in parser.numpy_arrays
    is_made = _NUMPY_ARRAY.match(node.place.source) and not isinstance(node, tree.Chain | tree.Index)
    return bool(is_made) and getattr(node, "name", "diag") in ("diag", "outer", "rows")


def _is_in_numpy_code(parser: BaseParser) -> bool:
    """Return whether the parser stands among the arguments of `np.allclose`, `np.sum` or the like."""
    depth = 0
    for at in range(parser.at - 1, 1, -1):
        prefix, name, bracket = parser.tokens[at - 2 : at + 1]
        depth += (bracket.kind == ")") - (bracket.kind == "(")
        if depth < 0 and prefix.kind == "library" and name.text in _OF_ENTRIES:
            return True
        depth = max(depth, 0)
    return False


def _without_idle_transpose(parser: BaseParser, node: Node) -> Node:
    """Return v for the `v.T` of a NumPy array with one axis, as that changes nothing."""
    is_transpose = isinstance(node, tree.Unary) and node.operator == "T" and node.place.source.endswith(".T")
    if is_transpose and is_numpy_array(parser, node.parts[0]) and not may_have_two_axes(parser, node.parts[0]):
        return node.parts[0]
    return node


def library_product(parser: BaseParser, operands: list[Node], operators: list[str], sign: Token) -> Node | None:
    """Return a whole product so far, if its last operator means something else in the text's library than here."""
    if sign.text in ("*", "/") and not parser.libraries & {NUMPY, *TURNING_PRODUCTS}:
        return None
    left, right = tree.chain(operands[:-1], operators[:-1]), operands[-1]
    if sign.text == "\\":
        return _left_division(parser, left, right, sign)
    if sign.text == "@":
        last = parser.shape(operands[-2])
        if not last or last.cols > 1:
            return None
        return flat_product(parser, left, _without_idle_transpose(parser, right), left.place.to(right.place))
    return _star_or_slash(parser, left, operands, sign)


def _star_or_slash(parser: BaseParser, left: Node, operands: list[Node], sign: Token) -> Node | None:
    """Return `left` times or over the last operand, if a library takes that entry by entry or as a rotation."""
    right = operands[-1]
    place, other = left.place.to(right.place), parser.shape(right)
    one = parser.shape(left) if other and other.size > 1 else None
    are_vectors = one and other and one.is_vector and one[:2] == other[:2] and parser.libraries & {NUMPY, GLSL}
    if sign.kind in (".*", "./") or are_vectors:
        return tree.Group(place, (entrywise(parser, [left, right], lambda x: tree.chain(x, [sign.kind[-1]]), place),))
    is_turned = one and other and one.is_quaternion and other.size == 3 and parser.libraries & TURNING_PRODUCTS
    if sign.kind == "*" and is_turned and _ends_product(parser):
        matrix = parser.resolved([".toRotationMatrix"], [left], {EIGEN}, sign._replace(place=left.place))
        return tree.Group(place, (tree.Chain(place, (matrix, right), ("*",)),))
    if sign.kind == "*" and NUMPY in parser.libraries:
        _check_star(parser, operands, sign, bool(one and one.is_matrix))
    return None


def _left_division(parser: BaseParser, left: Node, right: Node, sign: Token) -> Node:
    """Return `A^-1*b` for MATLAB's `A\\b`."""
    shape = parser.known_shape(left, sign.place)
    if not shape.is_matrix or shape.rows != shape.cols:
        advice = "write b/a for scalars, and (A^T*A)^-1*A^T*b for least squares"
        raise NotationError(f"MATLAB's A\\b is read only of a square matrix A; {advice}", sign.place)
    base = left if isinstance(left, tree.Name | tree.Group) else tree.Group(left.place, (left,))
    inverse = tree.Power(left.place, (base, tree.Unary(sign.place, (tree.number("1", sign.place),), "-")))
    return tree.Group(left.place.to(right.place), (tree.chain([inverse, right], ["*"]),))


def _ends_product(parser: BaseParser) -> bool:
    """Return whether no factor follows, as conj(q) does in `q*v*conj(q)`."""
    has_factor = parser.next.kind == "*" or parser.factor_follows()
    return not has_factor and (parser.next.kind, parser.peek(1).kind) != (")", "*")


def _check_star(parser: BaseParser, operands: list[Node], sign: Token, is_of_arrays: bool) -> None:
    """Refuse a `*` that NumPy would take entry by entry, or leave a doubt where ours may be meant."""
    pair = operands[-2:]
    made = [is_numpy_array(parser, x) for x in pair]
    is_beside_at = any(x.text == "@" for x in parser.tokens) and all(isinstance(x, tree.Name) for x in pair)
    has_own_call = any(isinstance(x, tree.Call) for x, own in zip(pair, made, strict=True) if not own)
    if all(made) or (is_of_arrays and (is_beside_at or (not has_own_call and _is_in_numpy_code(parser)))):
        advice = "the matrix product is @, and np.multiply(A, B) the other"
        raise NotationError(f"NumPy's * works entry by entry; {advice}", sign.place)
    if is_of_arrays and any(made) and not has_own_call:
        operands[-1] = replace(operands[-1], doubt="NumPy's * works entry by entry; the matrix product is @")


def power(parser: BaseParser, base: Node, sign: Token, exponent: Node) -> Node:
    """Return a power. That of MATLAB's `.^`, and of NumPy's `**` on a vector, is taken entry by entry."""
    place = parser.since(base.place)
    is_numpy = sign.text == "**" and NUMPY in parser.libraries
    shape = parser.shape(base) if is_numpy else None
    if sign.kind == ".^" or (shape and shape.is_vector):
        return tree.Group(place, (entrywise(parser, [base, exponent], lambda x: tree.Power(place, tuple(x)), place),))
    is_in_code = shape and shape.is_matrix and _is_in_numpy_code(parser)
    if is_in_code or (sign.text == "**" and is_numpy_array(parser, base)):
        raise NotationError("NumPy's ** works entry by entry; write matrix_power(A, n)", sign.place)
    return tree.Power(place, (base, exponent))
