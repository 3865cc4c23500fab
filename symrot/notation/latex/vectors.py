r"""Bold letters with no declaration, which are vectors of space in a formula such as `\vec a \times \vec b`."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from ...errors import NotationError
from .. import tree
from .context import Letter
from .statements import Equation

_VECTOR_ALGEBRA = re.compile(r"\\(times|cdot|wedge|langle|top) |\||\^T|[-+].*=.*[-+]")
_SPECIAL = ("e", "i", "j", "k", "q")  # basis vectors and quaternions
_OFTEN_AXES = ("n", "t", "x", "y", "z")


def declaration_of_vectors(equation: Equation) -> tree.Declare | None:
    """Return `let a, b in R3` for the small bold letters of a formula, if all that it leaves undeclared are such."""
    symbols = equation.symbols
    if r"\in" in equation.relations or not _VECTOR_ALGEBRA.search(symbols.text):
        return None
    if not any(token.style == "bold" for token in equation.piece.tokens):
        return None
    with suppress(NotationError):
        list(equation.statements())
    letters = [symbols.free.get(name) for name in symbols.not_scalar]
    if not letters or not all(letter and _is_vector(letter, equation) for letter in letters):
        return None
    return tree.Declare(equation.place, tuple(symbols.not_scalar), tree.Name(equation.place, "R3"))


def _is_vector(letter: Letter, equation: Equation) -> bool:
    """A plain a beside the bold one may be its length, and a hat may make it a unit vector."""
    tokens = equation.piece.tokens
    is_also_plain = any(
        token.text.lstrip("\\") == letter.base and token.style != "bold" and after.text != "_" and before.text != "_"
        for before, token, after in zip([tokens[0], *tokens], tokens, [*tokens[1:], tokens[-1]], strict=False)
    )
    is_small = letter.bold and letter.base.islower() and letter.base not in _SPECIAL
    return is_small and not letter.accent and not is_also_plain


def with_doubt(statement: tree.Statement, declaration: tree.Declare) -> tree.Statement:
    """Return a claim so marked that it is not refuted, unless the vectors' lengths and all else cannot matter."""
    if not isinstance(statement, tree.Assert):
        return statement
    names = set(declaration.names)
    sides = [side for side in statement.sides if not isinstance(side, tree.Number) or side.value]
    are_all = all(x.name in names for side in sides for x in side.walk() if isinstance(x, tree.Name))
    are_homogeneous = all(_common([_degree(side, name) for side in sides]) is not None for name in names)
    if are_all and are_homogeneous and (len(sides) == len(statement.sides) or names.isdisjoint(_OFTEN_AXES)):
        return statement
    listed = ", ".join(declaration.names)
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
    if isinstance(node, tree.Call) and node.name not in ("abs", "norm", "hat"):
        return sum(known, Fraction(0)) if node.name in ("dot", "cross") else None
    return known[0] if isinstance(node, tree.Index) else _common(degrees)


def _common(degrees: list[Fraction | None]) -> Fraction | None:
    return degrees[0] if len(set(degrees)) == 1 else None
