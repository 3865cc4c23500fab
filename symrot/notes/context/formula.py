"""One equation of a document, with what its surroundings say of it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from ...analysis.repair.edits import Edit
from ...analysis.repair.trees import is_product, is_transpose, with_parts
from ...errors import Place, SymrotError
from ...notation import tree
from ...notation.latex.parse.parser import Parser
from ...notation.latex.parse.statements import Equation, equations
from ...notation.latex.symbols.choices import Choices
from ...notation.latex.symbols.context import FUNCTION, call, number
from ...notation.latex.tokens.lexer import Macro
from ...notation.latex.tokens.pieces import Piece
from ...notation.names import without_delta
from ...notation.plain.source import as_plain
from ..judge.trial import Trial
from .memory import Memory

_OF_ANGLE, _UNSCRIPTED = re.compile(r"(?<!\S)([cst]) \( \\[a-z]+ "), re.compile(r"(?<![_^] )(?<!\S)[ijk](?!\S)")
_CALLED = re.compile(r"([A-Za-z]) (?:_ \S+ )?\( (?!t \))(?:(?!\\times)[^+()])*\)")


@dataclass(frozen=True)
class Formula:
    piece: Piece
    source: Place
    line: int
    macros: Mapping[str, Macro]
    doubts: tuple[str, ...] = ()  # as for a Trial
    denials: tuple[str, ...] = ()

    @property
    def span(self) -> tuple[int, int]:
        return self.piece.tokens[0].start, max(token.end for token in self.piece.tokens)

    @cached_property
    def _text(self) -> str:
        return " ".join(token.text for token in self.piece.tokens)

    def read(self, memory: Memory, choices: Choices | None = None) -> Equation:
        """Return the equation, read with the meanings that its names have in `memory`.

        Its form can overrule what a letter has meant: in R(θ), in c(θ) beside s(θ), and in k beside i and j.
        """
        entries, text = memory.entries, self._text
        hidden = [
            name for name in _CALLED.findall(text) if (entry := entries.get(name)) and entry.said and entry.member_of
        ]
        if {*"cs"} <= set(waves := _OF_ANGLE.findall(text)):
            hidden += [name for name in waves if name in entries and entries[name].kind != FUNCTION]
        if memory.of_quaternions and {*"ijk"} <= set(_UNSCRIPTED.findall(text)) and entries.keys().isdisjoint("ij"):
            hidden.append("k")
        return Equation(self.piece, self.source, memory.context(hidden), choices)

    def legible_parts(self, memory: Memory) -> list[tree.Node]:
        """Return its sides, and for a side that cannot be read, the matrices in it that can."""
        equation = self.read(memory)
        sides = readable_sides(equation)
        parts = list(sides.values())
        for side in (side for k, side in enumerate(self.piece.sides) if k not in sides):
            marks = [(k, x.text) for k, x in enumerate(side) if re.match(r"\\(begin|end)\{(.?matrix|array)", x.text)]
            for (start, opening), (end, closing) in pairwise(marks):
                if closing == opening.replace("begin", "end") != opening:
                    with suppress(SymrotError):
                        parts.append(Parser(side[start : end + 1], self.source, equation.symbols).whole())
        return parts

    def with_sides(self, kept: list[int]) -> Formula:
        """Return the chain with only the sides `kept`. A link is exact only if all those that it stands for are."""
        relations = [
            next((token for token in self.piece.relations[j:k] if token.text == "≈"), self.piece.relations[k - 1])
            for j, k in pairwise(kept)
        ]
        return replace(self, piece=replace(self.piece, sides=[self.piece.sides[k] for k in kept], relations=relations))

    def trial(self, memory: Memory, equation: Equation, sides: dict[int, tree.Node]) -> Trial:
        doubts = [*self.doubts, *doubts_of(equation)]
        sides = {k: _with_quaternion_products(side, memory) for k, side in sides.items()}
        trial = Trial(memory, equation.claim(sides), undeclared_in(equation), doubts, self.denials)
        trial.changing = tuple(dict.fromkeys(equation.symbols.dotted)) if equation.symbols.has_time else ()
        return trial

    def repaired(self, edit: Edit, memory: Memory) -> str:
        """Return the author's text with an edit made, or "" if that does not read back, as within a macro."""
        tokens = [token for token in self.piece.tokens if token.start >= self.source.start]
        whole = replace(self.source, start=min(token.start for token in tokens), end=max(token.end for token in tokens))
        if not whole.start <= edit.old.place.start < whole.end:
            return ""
        text = edit.in_source(whole)
        source = Place(text, 0, len(text))
        with suppress(SymrotError, ValueError):
            (piece,) = equations(source, dict(self.macros))
            found = list(map(_spelling, replace(self, piece=piece, source=source).legible_parts(memory)))
            for side in self.legible_parts(memory):
                for node in side.walk():
                    is_edited = node.place == edit.old.place and as_plain(node) == as_plain(edit.old)
                    if is_edited and _spelling(edit._replace(old=node).applied(side)) in found:
                        return " ".join(text.split())
        return ""


def _with_quaternion_products(node: tree.Node, memory: Memory) -> tree.Node:
    """Return a node with ⊗ as the quaternion product, if its factors list the parts of quaternions.

    Such a factor was defined as the column (q₀, q₁, q₂, q₃) or (w, x, y, z).
    """
    factors = [part.parts[0] if is_transpose(part) else part for part in node.parts]
    if is_product(node) and r"\otimes" in node.place.source and all(_lists_quaternion(x, memory) for x in factors):
        parts = [[tree.Index(x.place, (x, number(x.place, k))) for k in range(1, 5)] for x in factors]
        return with_parts(node, [call(node.place, "quat", *four) for four in parts])
    return node


def _lists_quaternion(node: tree.Node, memory: Memory) -> bool:
    entry = memory.entries.get(node.name) if isinstance(node, tree.Name) else None
    parts = memory.needs_of(entry) if entry and entry.size == 4 else []
    return len(parts) == 4 and parts[0][-1] in "0wrs"


def _spelling(node: tree.Node) -> str:
    return re.sub(r"[\s()]", "", as_plain(node)).replace("·", "*")


def readable_sides(equation: Equation) -> dict[int, tree.Node]:
    sides = {}
    for k in range(len(equation.piece.sides)):
        with suppress(SymrotError):
            sides[k] = equation.side(k)
    return sides


def doubts_of(equation: Equation) -> list[str]:
    return equation.symbols.doubts + [ambiguity.doubt for ambiguity in equation.symbols.choices.met]


def undeclared_in(equation: Equation) -> dict[str, bool]:
    symbols = equation.symbols
    return {
        name: name in symbols.not_scalar
        for name in symbols.free
        if name in symbols.not_scalar or without_delta(name)[0].isupper()
    }
