"""The notation of Lie groups: ⊞ and ⊟, Exp and Log, and membership as a claim."""

from __future__ import annotations

from ....errors import Place
from ... import tree
from ...tree import Node
from ..symbols.choices import Ambiguity
from ..symbols.context import FUNCTION, MATRIX, QUATERNION, SCALAR, VECTOR, call, number
from ..symbols.meanings import Symbols
from ..tokens.lexer import Token
from .base import BaseParser

STEPS = (r"\boxplus", r"\oplus", r"\boxminus", r"\ominus")
GROUPS = ("SO2", "SO3", "O3")  # the sets that an expression can be claimed to be in


def stepped(parser: BaseParser, left: Node, sign: Token, right: Node) -> Node:
    """Return X ⊞ v as X Exp(v) or Exp(v) X, or X ⊟ Y, which undoes it. A defined `boxplus` or its like comes first."""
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
        raise parser.error(f"{sign.text} is read only for a member of a group; define {name}(a, b)", sign)
    node = tree.Group(place, (value,))
    return symbols.guessed(node, "the step may be a half angle", f"define {name}(a, b)") if is_quaternion else node


def _role(node: Node, symbols: Symbols) -> str:
    kind = symbols.kind_of(node)
    return kind if kind in (SCALAR, QUATERNION) else VECTOR if symbols.is_vector(node) else MATRIX


def on_any_group(node: Node, symbols: Symbols) -> Node:
    """Return Exp(x) as exp(hat(x)) and Log(X) as vee(log(X)), unless they are those of the rotations.

    Those forms hold in every group, and the type of the argument picks the group when they are evaluated. The
    rotations keep their own functions, which `use passive` changes, also where a larger value is a part, as in Exp(Jx).
    """
    if not isinstance(node, tree.Call) or node.name not in ("from_rotvec", "to_rotvec") or len(node.parts) != 1:
        return node
    if not any(_is_beyond_rotations(part, symbols) for part in node.walk()):
        return node
    outer, inner = ("exp", "hat") if node.name == "from_rotvec" else ("vee", "log")
    general = call(node.place, outer, call(node.place, inner, *node.parts))
    tangent = node.parts[0] if node.name == "from_rotvec" else general
    return node if symbols.context.is_typed(call(node.place, "from_rotvec", tangent)) else general


def _is_beyond_rotations(node: Node, symbols: Symbols) -> bool:
    """Return whether a value is too large to be a rotation of space, a rotation vector or a quaternion."""
    context = symbols.context
    if isinstance(node, tree.Name):
        kind = context.kind(node.name)
        return (kind == VECTOR and context.size(node.name) > 4) or (kind == MATRIX and context.size(node.name) > 9)
    if isinstance(node, tree.Brackets):
        return len(node.parts) not in (1, 3) or (len(node.parts) == 3 and _has_blocks(node, symbols))
    return isinstance(node, tree.Call) and node.name in ("translate", "affine", "dh", "mdh", "adjoint")


def _has_blocks(triple: tree.Brackets, symbols: Symbols) -> bool:
    """Return whether three items are no 3-vector and no three columns, as the first is a named vector or matrix."""
    first, *_ = cells = tree.cells(triple)
    while isinstance(first, tree.Unary | tree.Group):
        first = first.parts[0]
    kind = symbols.kind_of(first) if isinstance(first, tree.Name) else SCALAR
    is_column = isinstance(triple.parts[0], tree.Brackets) or triple.is_transposed or first is not cells[0]
    return kind == MATRIX or (kind == VECTOR and (is_column or symbols.kind_of(cells[-1]) == SCALAR))


def membership(value: Node, kind: str, place: Place) -> list[tuple[Node, Node]]:
    """Return the sides of the equations which say that a value is in one of GROUPS."""
    one = number(place, 1)
    gram = tree.chain([tree.Unary(value.place, (value,), "T"), value], ["*"])
    equations = [(gram, call(place, "diag", *[one] * int(kind[-1])))]
    return equations if kind == "O3" else [*equations, (call(value.place, "det", value), one)]
