"""The way into the package: it tells LaTeX from the plain notation, and turns a text in either into statements."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Protocol

from ..errors import ArgumentError, NotationError, Place
from ..files import clean
from ..geometry.values import describe
from . import tree
from .plain.source import as_plain
from .plain.tokens import check_length

if TYPE_CHECKING:
    from .latex.symbols.context import Context
    from .latex.tokens.pieces import Piece

_MATRIX_CALLS = ("eye", "ones", "zeros", "Rx", "Ry", "Rz")  # no commands of LaTeX


class Definitions(Protocol):
    """What the statements so far have defined."""

    def parse(self, source: Place, are_judged: bool = False) -> list[tree.Statement]:
        """Return the statements of a plain text. Beside claims that are judged, `M = …` may define M."""

    def latex_context(self) -> Context: ...

    def fits(self, statements: list[tree.Statement]) -> bool:
        """Return whether every operation in some statements has arguments of types that it takes."""


def source_of(text: str, name: str = "", first_line: int = 1) -> Place:
    if not isinstance(text, str):
        raise ArgumentError(f"expected text, not {describe(text)}")
    check_length(text)
    text = clean(text)
    return Place(text, 0, len(text), name, first_line)


def is_latex(text: str) -> bool:
    """Return whether a text is LaTeX: outside its comments it has a brace, dollar, ^*, command, or call of R or R_z."""
    code = re.sub(r"#[^\n]*", "", text)
    if any(sign in code for sign in ("{", "$", "^*")):
        return True
    if "\\" in code:
        return not _has_only_left_divisions(code)
    return not re.search(r"==|\*|\blet\b", code) and bool(re.search(r"\bR(_[xyz123])?\(", code))


def _has_only_left_divisions(code: str) -> bool:
    """Return whether each backslash stands between two values, as in MATLAB's `A\\b`, and the text is like code."""
    is_program = re.search(r"\blet\b|\beye\(", code)
    if not (is_program or "==" in code):
        return False
    words = set(re.findall(r"(?<![\\A-Za-z])[A-Za-z]+", code)) if is_program else set()
    divisions = re.findall(r"(?<=[\w)\]']) {0,9}\\( *)([-(\[]|[A-Za-z]+)", code)
    return len(divisions) == code.count("\\") and all(
        is_program if space else len(word) == 1 or word in words or word in _MATRIX_CALLS for space, word in divisions
    )


def statements(source: Place, known: Definitions, are_judged: bool = False) -> Iterator[tree.Statement]:
    """Yield the statements of a text. Run each before taking the next, as what LaTeX means depends on definitions."""
    if not is_latex(source.source):
        yield from known.parse(source, are_judged)
        return
    from .latex.parse.conditions import conditions_first
    from .latex.parse.implied_vectors import implied_statements, with_doubt
    from .latex.parse.statements import Equation, equations

    vectors: list[str] = []
    for piece in conditions_first(equations(source, {}), source, known.latex_context()):
        if source.name != "given":
            for implied in implied_statements(Equation(piece, source, known.latex_context())):
                yield implied
                vectors += implied.names if isinstance(implied, tree.Declare) else ()
        for statement in _read_latex(piece, source, known):
            yield with_doubt(statement, vectors) if vectors else statement


def _read_latex(piece: Piece, source: Place, known: Definitions) -> list[tree.Statement]:
    """Return the statements of one equation. A claim carries each reading whose types fit; others must have one."""
    from .latex.parse.statements import Equation
    from .latex.symbols.choices import each_reading

    context = known.latex_context()
    context = replace(context, kind=cache(context.kind), is_typed=lambda x: known.fits([tree.Show(x.place, x)]))
    found = list(each_reading(lambda choices: list(Equation(piece, source, context, choices).statements())))
    if isinstance(likeliest := found[0][1], NotationError):
        raise likeliest
    readings = [(choices, result) for choices, result in found if not isinstance(result, NotationError)]
    if len(readings) > 1:
        readings = [(choices, result) for choices, result in readings if _fits(result, known)] or readings[:1]
    (first, statements), *others = readings
    for choices, other in others:
        if len(other) != len(statements) or not all(map(_can_stand_for, statements, other)):
            ambiguity = min(choices.unlikely ^ first.unlikely, key=lambda ambiguity: ambiguity.name)
            raise ambiguity.refusal((first.met | choices.met)[ambiguity])
    return [
        replace(statement, others=tuple(claims))
        if isinstance(statement, tree.Assert)
        and (claims := [claim for _, other in others if isinstance(claim := other[k], tree.Assert)])
        else statement
        for k, statement in enumerate(statements)
    ]


def _fits(statements: list[tree.Statement], known: Definitions) -> bool:
    return known.fits([statement for statement in statements if not isinstance(statement, tree.Vary)])


def _can_stand_for(one: tree.Statement, other: tree.Statement) -> bool:
    """Return whether two readings of a statement are both claims, or say the same."""
    if isinstance(one, tree.Assert) and isinstance(other, tree.Assert):
        return one.relations == other.relations
    if isinstance(one, tree.Let) and isinstance(other, tree.Let):
        return as_plain(one.body) == as_plain(other.body)
    return isinstance(one, tree.Vary) and isinstance(other, tree.Vary) and one.names == other.names
