"""The symbol table of one formula: the names that it uses, and what its form shows of their types."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ....errors import NotationError, Place
from ... import tree
from ...names import GREEK_NAMES, TRIGONOMETRIC, stem, without_delta
from ...tree import Node
from ..tokens.cursor import is_letter
from ..tokens.lexer import WORDS, Token
from ..vocabulary import INVERSES, OF_ANGLES, meaning_of
from .choices import Choices
from .context import MATRIX, QUATERNION, SCALAR, UNKNOWN, VECTOR, Context, Letter

_TURNS = ("Rx", "Ry", "Rz")
_GIVES = dict.fromkeys((*OF_ANGLES, *INVERSES.values(), "atan2", "sqrt", "cbrt", "abs", "sign"), SCALAR)
_GIVES |= dict.fromkeys(("norm", "det", "trace", "dot", "scalar_part"), SCALAR)
_GIVES |= dict.fromkeys((*_TURNS, "rot", "axis_angle"), MATRIX) | dict.fromkeys(("conj", "quat", "qexp"), QUATERNION)


@dataclass
class SymbolTable(ABC):
    """It is filled while the formula is parsed, and also notes what the parser could not be sure of."""

    context: Context
    tokens: list[Token]
    choices: Choices = field(default_factory=Choices)
    free: dict[str, Letter] = field(default_factory=dict)  # names with no definition
    not_scalar: dict[str, Place] = field(default_factory=dict)  # those of them that are used as vectors or matrices
    doubts: list[str] = field(default_factory=list)
    dotted: list[str] = field(default_factory=list)  # the names that are shown to change with time
    is_complex: bool = False  # whether it has a lone imaginary unit
    has_time: bool = False  # whether there is a derivative in a t that the formula shows
    parsed: dict[tuple[Token, ...], Node] = field(default_factory=dict)  # so that reading a part again costs nothing

    def __post_init__(self) -> None:
        self._spellings: dict[str, bool] = {}  # for each name, whether it was written with a subscript
        self._letters = {token.text for token in self.tokens if is_letter(token)}
        marked = (
            ("\\" if t.style in WORDS else "") + t.text + (" " if len(t.text) > 1 else "")
            for t in self.spelled_out(self.tokens)
            if t.text not in "{}"
        )
        self.text = "".join(marked)  # with no braces, for questions about the formula as a whole
        self.has_frames = bool(re.search(r"[A-Z](_\d\^[01]|\^[01]_\d)", self.text))

    def spelled_out(self, tokens: list[Token]) -> list[Token]:
        r"""Return the tokens with `\mathrm{AB}` or `\mathrm{dt}` letter by letter, if they are symbols and no word."""
        return [
            token._replace(text=text, style="") if text != token.text else token
            for token in tokens
            for text in (token.text if self._is_product(token) else [token.text])
        ]

    def _is_product(self, token: Token) -> bool:
        word, context = token.text, self.context
        if token.style not in ("word", "name") or not word.isalpha():
            return False
        if meaning_of(word) in context.functions or context.kind(word) or word in (*context.scalars, *GREEK_NAMES):
            return False
        words = {other.text for other in self.tokens if other.style == token.style} - {word}
        is_shuffled = any(sorted(other) == sorted(word) for other in words)
        are_symbols = all(letter in self._letters or context.kind(letter) for letter in word)
        return are_symbols or is_shuffled or (token.style == "word" and bool(re.fullmatch("d[txyz]", word)))

    def stands_alone(self, text: str) -> bool:
        """Return whether a letter such as d or Δ is defined, or is somewhere not the start of a longer symbol."""
        name = text.lstrip("\\")
        after = [second for first, second in pairwise(self.tokens) if first.text == text]
        ends = [token.text in (*"+-=)", r"\cdot") if text == "d" else not is_letter(token) for token in after]
        return bool(
            self.context.kind(name) or name in self.context.scalars or any(ends) or self.tokens[-1].text == text
        )

    def known_name(self, letter: Letter) -> str:
        """Return the context's name for a letter, or "" if it has none."""
        spellings = [letter.name, letter.name.replace("_", "", 1)]
        if letter.label.isdigit() and letter.below.isdigit() and int(letter.label) == int(letter.below) - 1:
            spellings += [f"{letter.base}_{letter.below}", letter.base + letter.below]  # A₂¹ is the second link
        for name in spellings:
            if self.context.is_bold(name) not in (None, letter.bold):
                name += "_bold" if letter.bold else "_plain"
            if self.context.kind(name):
                return name
        return ""

    def own_name(self, letter: Letter) -> str:
        """Return the name for a letter that the context does not define."""
        name, joined = letter.name, letter.name.replace("_", "", 1)
        parted = f"{letter.base}_{name[len(letter.base) :]}" if letter.joined else name
        for twin in (joined, parted):  # t1 and t_1 look the same
            if name not in (*self.context.scalars, *self.free) and twin in (*self.context.scalars, *self.free):
                return twin
        other = self.free[name].bold if name in self.free else self.context.is_bold(name)
        return name if other in (None, letter.bold) else name + ("_bold" if letter.bold else "_plain")

    def guessed(self, node: Node, doubt: str, advice: str) -> Node:
        """Return the node with a doubt, so that no claim that rests on it is refuted."""
        self.doubts.append(doubt)
        return replace(node, doubt=f"{doubt}; {advice}")

    def kind_of(self, node: Node) -> str:
        """Return a value's kind as far as its form shows. A free name is a scalar unless it is in `not_scalar`."""
        if isinstance(node, tree.Name):
            if node.name in self.not_scalar:
                return MATRIX if without_delta(node.name)[0].isupper() else VECTOR
            return MATRIX if node.name == "I" else self.context.kind(node.name) or SCALAR
        if isinstance(node, tree.Call):
            if node.name in ("rate", "exp", "log", "diff") and node.parts and self.kind_of(node.parts[0]) == SCALAR:
                return SCALAR
            return _GIVES.get(node.name, UNKNOWN)
        if isinstance(node, tree.Brackets):
            return MATRIX
        operands = node.parts[:1] if isinstance(node, tree.Power) else node.parts
        kinds = set(map(self.kind_of, operands)) - {SCALAR}
        if isinstance(node, tree.Index) or not kinds:
            return SCALAR
        return kinds.pop() if len(kinds) == 1 and getattr(node, "operators", "+")[0] != "·" else UNKNOWN

    def is_vector(self, node: Node) -> bool:
        """Return whether the form shows that a value is a row, a column or a quaternion, and so no matrix."""
        if isinstance(node, tree.Brackets):
            return self._lists_a_vector(node)
        if isinstance(node, tree.Chain) and node.operators[0] in "*/":
            factors = [part for part in node.parts if self.kind_of(part) != SCALAR] or [node.parts[-1]]
            is_outer = len(factors) > 1 and getattr(factors[-1], "operator", "") == "T"
            return self.is_vector(factors[-1]) and not is_outer
        if isinstance(node, tree.Chain | tree.Group | tree.Unary | tree.Power):
            return self.is_vector(node.parts[0]) or "×" in getattr(node, "operators", ())
        if isinstance(node, tree.Call):
            is_rate = node.name in ("rate", "diff") and self.is_vector(node.parts[0])
            return is_rate or node.name in ("vee", "vec", "unit", "cross", "conj", "to_rotvec", "quat")
        return self.kind_of(node) in (VECTOR, QUATERNION)

    def _lists_a_vector(self, node: tree.Brackets) -> bool:
        """Return whether brackets hold a stack of vectors, or one row or column of scalars."""
        rows, cells = tree.rows(node), tree.cells(node)
        if all(len(row) == 1 for row in rows) and all(map(self.is_vector, cells)):
            return True
        return 1 in (len(rows), len(rows[0])) and all(self.kind_of(cell) == SCALAR for cell in cells)

    def must_not_be_scalar(self, node: Node) -> None:
        """Note that an operand is no scalar. In each of its terms, that falls on the capitals and the last name."""
        while isinstance(node, tree.Group | tree.Unary | tree.Power):
            node = node.operands[0]
        if isinstance(node, tree.Chain) and node.operators[0] in "+-":
            for term in node.operands:
                self.must_not_be_scalar(term)
        elif self.kind_of(node) == SCALAR:
            names = [part for part in (node, *node.parts) if isinstance(part, tree.Name) and part.name in self.free]
            for name in [name for name in names if name.name[0].isupper()] + names[-1:]:
                self.not_scalar.setdefault(name.name, name.place)

    def refuse_imaginary(self, sides: list[Node]) -> None:
        """Refuse a z that may be complex, and an undefined i or j unless it is an angle, as an inclination is."""
        for part in (part for side in sides for part in side.walk()) if self.is_complex else ():
            if isinstance(part, tree.Name) and part.name in self.free and stem(part.name) in ("z", "Z"):
                raise NotationError(f"{part.name} may be a complex unknown, which is not read", part.place)
        calls = [part for side in sides for part in side.walk() if isinstance(part, tree.Call)]
        of_angles = [part for part in calls if part.name in (*TRIGONOMETRIC, *_TURNS)]
        angles = {name for found in of_angles for name in tree.names(found)}
        for name in sorted({"i", "j"}.intersection(self.free) - angles):
            message = f'{name} may be an imaginary unit, which is not read; if it is real, say "let {name} in R"'
            raise NotationError(message, self.free[name].place)

    def refuse_undeclared(self) -> None:
        for name, place in self.not_scalar.items():
            kinds = "SO3 or Mat3" if name[0].isupper() else "R3, S2 or S3"
            raise NotationError(
                f'{name} is a vector or matrix here; say which with --given "let {name} in …" ({kinds})', place
            )

    @abstractmethod
    def resolve(self, letter: Letter) -> Node:
        """Return the value that a letter stands for, and record it if it is a free name."""
