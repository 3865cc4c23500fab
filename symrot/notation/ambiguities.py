"""Readings of a claim that people may well mean, but that cannot be judged. A claim with one is never refuted."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

from . import tree
from .names import GREEK_NAMES, TRIGONOMETRIC, UNITS_PRODUCT
from .tree import Node

KindOf = Callable[[Node], str]  # "scalar", "vector", "matrix" or "quaternion"; "" for a name with no definition
UNITS = "`let i = quat(0, [1, 0, 0])` and likewise for j and k"  # this form is right in every convention
POWER_OF_T = "^T is the transpose, which does nothing to a scalar; write ^(T) for the power"
_PARTS = {"vector": (*"0123xyz",), "quaternion": (*"01234wxyz",)}
_INDEXED = re.compile(r"(.+?)([ijk]|_?[sv]|_(?:[lmn]|alpha|beta|mu|nu))")  # a running index, or a quaternion's half


def doubts(sides: Sequence[Node], kind_of: KindOf) -> Iterator[str]:
    """Yield a message for each other meaning that a claim's sides may have, with advice on how to be clear."""
    nodes = [node for side in sides for node in side.walk()]
    for node in nodes:
        if node.doubt:
            yield node.doubt
        if isinstance(node, tree.Name) and not kind_of(node):
            yield from _of_name(node, kind_of)
        yield from _of_sign(node, kind_of)
        for unit in _imaginary_units(node):
            if not kind_of(unit):
                yield f"{unit.name} may be an imaginary unit; for a quaternion's, say {UNITS}; {_if_real(unit)}"
        for count in _counts_of_half_turns(node):
            if not kind_of(count):
                yield f"{count.name} may stand for a whole number; {_if_real(count)}"


def doubts_between(nodes: Sequence[Node], free: set[str], relation: str) -> Iterator[str]:
    """Yield the doubts that only a claim and its definitions together show. `free` are their undefined names."""
    is_constant = all(node.name == "pi" for node in nodes if isinstance(node, tree.Name))
    if relation == "≈" and is_constant and not any(map(tree.is_decimal, nodes)):
        yield "the sides are not equal, and no decimal says how near they should be"
    yield from _of_related_names(free)
    has_defined_names = any(isinstance(node, tree.Name) and node.name not in free for node in nodes)
    if has_defined_names or any(isinstance(node, tree.Call | tree.Brackets) for node in nodes):
        yield from _of_sized_identity(free)
    yield from _of_subscripted_derivatives(nodes, free)
    if "T" in free and any(_may_be_power_of_t(node, free) for node in nodes):
        yield POWER_OF_T


def _of_related_names(free: set[str]) -> Iterator[str]:
    """Yield a doubt for `t_1` beside `t1`, and for `theta12` beside `theta1` and `theta2`."""
    for name in sorted(free):
        if (twin := re.sub(r"_(?=\d+$)", "", name)) != name and twin in free:
            yield f"{name} and {twin} may be one name; spell them alike, or say `let {twin} in R`"
        found = re.fullmatch(r"((?:theta|phi|q)_?)(\d{2,})", name)
        if found and len(set(found[2])) > 1 and free.issuperset(parts := [found[1] + digit for digit in found[2]]):
            yield f"{name} may stand for {' + '.join(parts)}; write the sum, or say `let {name} in R`"


def _of_sized_identity(free: set[str]) -> Iterator[str]:
    """Yield a doubt for `I_3` or `Id`, unless names such as `I_1` beside it show that they are moments of inertia."""
    names = sorted(name for name in free if re.fullmatch(r"I_?(\d)(x\1)?|Id", name))
    if len(names) == 1 and not names[0].endswith(("0", "1")):
        yield f"{names[0]} may be the identity; write I, or say `let {names[0]} in R`"


def _of_subscripted_derivatives(nodes: Sequence[Node], free: set[str]) -> Iterator[str]:
    """Yield a doubt for `u_x` beside a derivative of u by x."""
    for call in (x for x in nodes if isinstance(x, tree.Call) and x.name == "diff" and len(x.parts) > 1):
        variable = getattr(call.parts[1], "name", "")
        for name in tree.names(call.parts[0]):
            if name in free and f"{name}_{variable}" in free:
                yield f"{name}_{variable} may be a derivative of {name}; write diff({name}, {variable})"


def _may_be_power_of_t(node: Node, free: set[str]) -> bool:
    """Return whether a node is `x^T` for a scalar x, which is a power if T is a scalar too.

    Where T is used nowhere else, it is more likely the transpose of an undeclared vector.
    """
    if not isinstance(node, tree.Unary) or node.operator != "T" or not node.place.source.endswith("T"):
        return False
    return all(
        part.name in free if isinstance(part, tree.Name) else isinstance(part, tree.Number | tree.Chain | tree.Group)
        for part in node.parts[0].walk()
    )


def _if_real(name: tree.Name) -> str:
    return f"if it is any real number, say `let {name.name} in R`"


def _of_name(node: tree.Name, kind_of: KindOf) -> Iterator[str]:
    if re.fullmatch(r"delta_[123]{2}|(var)?epsilon_[123]{3}", node.name):
        yield f"{node.name} may be Kronecker's or Levi-Civita's symbol; {_if_real(node)}"
    if UNITS_PRODUCT.fullmatch(node.name) and not all(kind_of(tree.Name(node.place, x)) for x in node.name):
        yield f"{node.name} is read as one name, but may be a product of the quaternions' units; for those, say {UNITS}"
    if re.fullmatch("I_?[1-4][04-9]", node.name):
        yield f"{node.name} may be the identity; write I, which takes the size that fits"
    whole = node.name.removesuffix("_tilde")
    if whole != node.name and kind_of(tree.Name(node.place, whole)) == "vector":
        yield f"the tilde may make the cross-product matrix of {whole}; write [{whole}]_\\times or hat({whole})"
    yield from _of_suffix(node, kind_of)


def _of_suffix(node: tree.Name, kind_of: KindOf) -> Iterator[str]:
    """Yield a doubt for a name that may be the transpose, an entry or a part of a defined one."""
    if found := re.fullmatch(r"(.+?)(?:_?(\d\d?|[Tt])|_([wxyz]))", node.name):
        whole, mark = found[1], found[2] or found[3]
        kind = kind_of(tree.Name(node.place, whole))
        if kind == "matrix" and mark in "Tt":
            yield f"{node.name} may be the transpose of {whole}; write {whole}^T"
        elif kind == "matrix" and len(mark) == 2 and "0" not in mark:
            yield f"{node.name} may be an entry of {whole}; write {whole}[{mark[0]}, {mark[1]}]"
        elif mark in _PARTS.get(kind, ()):
            yield _may_be_part(node, whole)
        elif re.fullmatch(r"0\d|\d0", mark) and kind_of(tree.Name(node.place, whole.upper())) == "matrix":
            yield f"{node.name} may be an entry of {whole.upper()}; rows and columns count from 1"
    found = None if node.name in GREEK_NAMES else _INDEXED.fullmatch(node.name)
    if found and kind_of(tree.Name(node.place, found[1])) == ("quaternion" if found[2][-1] in "sv" else "vector"):
        yield _may_be_part(node, found[1])


def _may_be_part(node: tree.Name, whole: str) -> str:
    return f"{node.name} may be a part of {whole}; parts are written {whole}[1], {whole}[2] and so on"


def _of_sign(node: Node, kind_of: KindOf) -> Iterator[str]:
    if isinstance(node, tree.Call) and node.is_bare_norm and kind_of(node.parts[0]) == "matrix":
        yield "it fails for Frobenius's norm, but the spectral norm may be meant; write the subscript F"
    is_dotted = isinstance(node, tree.Chain) and node.operators == ("·",)
    if is_dotted and all(kind_of(part) == "quaternion" for part in node.parts):
        yield "the dot between quaternions may be their dot product; write p*q or dot(p, q)"
    is_ringed = isinstance(node, tree.Chain) and re.search(r"(?<![\^{])\\circ", node.place.source)
    if is_ringed and sum(kind_of(part) == "matrix" for part in node.parts) > 1:
        yield "the ring between matrices may multiply entry by entry; for the matrix product, leave it out"


def _imaginary_units(node: Node) -> list[tree.Name]:
    """Return the names that may be imaginary units: the i of `i^2` and `exp(i*x)`, and the j of Python's `2j`."""
    if isinstance(node, tree.Power):
        base, exponent = node.parts
        is_euler = getattr(base, "name", "") in ("e", "E", "exp")
        return _named(_factors(exponent) if is_euler else [base], "ij")
    if isinstance(node, tree.Call) and node.name == "exp":
        return _named([factor for part in node.parts for factor in _factors(part)], "ij")
    if isinstance(node, tree.Chain) and re.search(r"\dj\b", node.place.source):
        return _named(node.parts, "j")
    return []


def _counts_of_half_turns(node: Node) -> list[tree.Name]:
    """Return the names that may be whole numbers, as the k of `cos(x + 2*k*pi)` is."""
    if not isinstance(node, tree.Call) or node.name not in (*TRIGONOMETRIC, "Rx", "Ry", "Rz", "R2"):
        return []
    counts = []
    for product in node.walk():
        if isinstance(product, tree.Chain) and set(product.operators) == {"*"}:
            names = [part for part in product.walk() if isinstance(part, tree.Name)]
            if {name.name for name in names} in ({"pi", letter} for letter in "kmnN"):
                counts += _named(names, "kmnN")
    return counts


def _factors(node: Node) -> list[Node]:
    if isinstance(node, tree.Chain | tree.Group | tree.Unary):
        return [factor for part in node.parts for factor in _factors(part)]
    return [node]


def _named(nodes: Sequence[Node], letters: str) -> list[tree.Name]:
    return [node for node in nodes if isinstance(node, tree.Name) and node.name in (*letters,)]
