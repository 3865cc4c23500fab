r"""Bold letters with no declaration, which are vectors of space in a formula such as `\vec a \times \vec b`."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from ....errors import NotationError, Place
from ... import tree
from ..symbols.context import Letter, number
from .statements import Equation

_VECTOR_ALGEBRA = re.compile(r"\\(times|cdot|wedge|langle|top) |\||\^T|[-+].*=.*[-+]")
_AXES = {name: k for k in range(3) for name in (f"e_{k + 1}", f"e_{'xyz'[k]}", f"{'xyz'[k]}_hat")}
_AXES |= {f"{name}_hat": k for name, k in _AXES.items() if name[0] == "e"}
_SPECIAL = ("e", "i", "j", "k", "q")  # basis vectors and quaternions
_OFTEN_AXES = ("n", "t", "x", "y", "z")


def implied_statements(equation: Equation) -> list[tree.Let | tree.Declare]:
    """Return `let e_1 = [1, 0, 0]` and `let a, b in R3`, if all that a formula leaves undeclared are such vectors."""
    symbols, place = equation.symbols, equation.place
    if r"\in" in equation.relations or not any(token.style == "bold" for token in equation.piece.tokens):
        return []
    with suppress(NotationError):
        list(equation.statements())
    letters = {name: symbols.free.get(name) for name in symbols.not_scalar}
    axes = [name for name, letter in letters.items() if name in _AXES and letter and letter.bold]
    others = {name: letter for name, letter in letters.items() if name not in axes}
    if not others:
        return [_axis(name, place) for name in axes]
    if not _VECTOR_ALGEBRA.search(symbols.text) or not all(x and _is_vector(x, equation) for x in others.values()):
        return []
    return [*(_axis(name, place) for name in axes), tree.Declare(place, tuple(others), tree.Name(place, "R3"))]


def _axis(name: str, place: Place) -> tree.Let:
    doubt = f"it fails if {name} is an axis of the standard basis; define it with --given"
    parts = tuple(number(place, int(k == _AXES[name])) for k in range(3))
    return tree.Let(place, name, None, tree.Brackets(place, parts, doubt=doubt))


def _is_vector(letter: Letter, equation: Equation) -> bool:
    """Return whether a bold letter is any vector. A plain twin may be its length, and a hat makes a unit vector."""
    tokens = equation.piece.tokens
    is_also_plain = any(
        token.text.lstrip("\\") == letter.base and token.style != "bold" and after.text != "_" and before.text != "_"
        for before, token, after in zip([tokens[0], *tokens], tokens, [*tokens[1:], tokens[-1]], strict=False)
    )
    is_small = letter.bold and letter.base.islower() and letter.base not in _SPECIAL
    return is_small and not letter.accent and not is_also_plain


def with_doubt(statement: tree.Statement, vectors: list[str]) -> tree.Statement:
    """Return a claim so marked that it is not refuted, unless the vectors' lengths and all else cannot matter."""
    if not isinstance(statement, tree.Assert):
        return statement
    names = set(vectors)
    sides = [side for side in statement.sides if not isinstance(side, tree.Number) or side.value]
    are_all = all(x.name in names for side in sides for x in side.walk() if isinstance(x, tree.Name))
    are_homogeneous = all(_common([_degree(side, name) for side in sides]) is not None for name in names)
    if are_all and are_homogeneous and (len(sides) == len(statement.sides) or names.isdisjoint(_OFTEN_AXES)):
        return statement
    listed = ", ".join(vectors)
    doubt = f'it fails if {listed} may be any vectors; say what they are, as with --given "let {listed} in R3"'
    return tree.with_formulas(statement, lambda side: replace(side, doubt=doubt))


def _degree(node: tree.Node, name: str) -> Fraction | None:
    """Return the degree to which a formula is homogeneous in a vector, or None if its form does not show one."""
    degrees = [_degree(part, name) for part in node.parts]
    known = [degree for degree in degrees if degree is not None]
    if len(known) < len(degrees):
        return None
    if not any(known):
        return Fraction(isinstance(node, tree.Name) and node.name == name)
    if isinstance(node, tree.Chain) and node.operators[0] not in "+-":
        return known[0] + sum(-x if sign == "/" else x for sign, x in zip(node.operators, known[1:], strict=True))
    if isinstance(node, tree.Power):
        return known[0] * node.parts[1].value if isinstance(node.parts[1], tree.Number) else None
    if isinstance(node, tree.Call) and node.name not in ("abs", "norm", "hat") and not _is_volume(node):
        return sum(known, Fraction(0)) if node.name in ("dot", "cross", "columns") else None
    return known[0] if isinstance(node, tree.Index) else _common(degrees)


def _is_volume(call: tree.Call) -> bool:
    return call.name == "det" and getattr(call.parts[0], "name", "") == "columns"


def _common(degrees: list[Fraction | None]) -> Fraction | None:
    return degrees[0] if len(set(degrees)) == 1 else None
