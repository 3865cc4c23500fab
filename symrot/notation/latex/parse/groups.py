r"""The notation of Lie groups: ⊞ and ⊟, Exp and Log of twists, and membership as a claim."""

from __future__ import annotations

from ....errors import Place
from ... import tree
from ...tree import Node
from ..symbols.context import FUNCTION, MATRIX, QUATERNION, SCALAR, VECTOR, call, number
from ..symbols.meanings import Symbols
from ..tokens.lexer import Token
from .base import BaseParser
from .choices import Ambiguity

STEPS = (r"\boxplus", r"\oplus", r"\boxminus", r"\ominus")
GROUPS = ("SO2", "SO3", "O3")  # the sets that an expression can be claimed to be in


def stepped(parser: BaseParser, left: Node, sign: Token, right: Node) -> Node:
    """X ⊞ v is X Exp(v) or Exp(v) X, and X ⊟ Y undoes it. A function named as the command, `boxplus`, comes first."""
    symbols, place, name = parser.symbols, left.place.to(right.place), sign.text[1:]
    if symbols.context.kind(name) == FUNCTION:
        return tree.Call(place, (left, right), name)
    one, other = (_role(x, symbols) for x in (left, right))
    is_quaternion = QUATERNION in (one, other)
    if name.endswith("plus") and (one, other) in ((MATRIX, VECTOR), (QUATERNION, VECTOR), (VECTOR, MATRIX)):
        element, step = (left, right) if other == VECTOR else (right, left)
        half = tree.chain([step, number(place, 2)], ["/"])
        change = call(place, "qexp", half) if is_quaternion else call(place, "exp", call(place, "hat", step))
        is_right = other == VECTOR and parser.likelier(Ambiguity.SIDE, sign)
        value = tree.chain([element, change] if is_right else [change, element], ["*"])
    elif name.endswith("minus") and one == other == MATRIX:
        undone = tree.Power(right.place, (right, number(place, -1)))
        factors = [undone, left] if parser.likelier(Ambiguity.SIDE, sign) else [left, undone]
        value = call(place, "vee", call(place, "log", tree.chain(factors, ["*"])))
    else:
        raise parser.error(f"{sign.text} is read only for a rotation or rigid motion; define {name}(a, b)", sign)
    node = tree.Group(place, (value,))
    return symbols.guessed(node, "the step may be a half angle", f"define {name}(a, b)") if is_quaternion else node


def _role(node: Node, symbols: Symbols) -> str:
    kind = symbols.kind_of(node)
    return kind if kind in (SCALAR, QUATERNION) else VECTOR if symbols.is_vector(node) else MATRIX


def on_any_group(node: Node, symbols: Symbols) -> Node:
    """Exp of a twist is a rigid motion, and Log of a rigid motion a twist."""
    if not isinstance(node, tree.Call) or node.name not in ("from_rotvec", "to_rotvec") or len(node.parts) != 1:
        return node
    if not any(_shows_motion(part, symbols) for part in node.walk()):
        return node
    outer, inner = ("exp", "hat") if node.name == "from_rotvec" else ("vee", "log")
    return call(node.place, outer, call(node.place, inner, *node.parts))


def _shows_motion(node: Node, symbols: Symbols) -> bool:
    if isinstance(node, tree.Name):
        return symbols.context.kind(node.name) in (VECTOR, MATRIX) and symbols.context.size(node.name) in (6, 16)
    if isinstance(node, tree.Brackets):
        return len(node.parts) in (2, 4, 6)
    return isinstance(node, tree.Call) and node.name in ("translate", "affine", "dh", "mdh", "adjoint")


def membership(value: Node, kind: str, place: Place) -> list[tuple[Node, Node]]:
    """The equations that say that a value is in one of GROUPS."""
    one = number(place, 1)
    gram = tree.chain([tree.Unary(value.place, (value,), "T"), value], ["*"])
    equations = [(gram, call(place, "diag", *[one] * int(kind[-1])))]
    return equations + [(call(value.place, "det", value), one)] * (kind != "O3")
