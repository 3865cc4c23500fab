"""A LaTeX equation as statements of the notation."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from .... import limits
from ....errors import NotationError, Place
from ... import tree
from ...tree import INEQUALITIES, Node
from ..sets import declarations, set_latex, set_name
from ..symbols.choices import Choices
from ..symbols.context import SCALAR, Context, Letter
from ..symbols.letters import labelled, read_letter, read_name
from ..symbols.meanings import Symbols
from ..tokens.braces import ungrouped
from ..tokens.cleaning import cleaned, undelimited
from ..tokens.cursor import Cursor, spelled
from ..tokens.lexer import Macro, Token, place_of, tokens
from ..tokens.pieces import Piece, outer, pieces
from ..tokens.sums import with_sums_written_out
from ..tokens.token_fixups import as_meant
from ..vocabulary import MARKS, has_one_meaning
from .approximations import is_approximate, refuse_remainders, to_order, with_doubt
from .groups import GROUPS, STEPS, membership
from .parser import Parser
from .quantifiers import differing_everywhere, with_quantifier_last

_RELATIONS = {"=": "==", ":=": "=="}


def equations(source: Place, macros: dict[str, Macro]) -> list[Piece]:
    shown = ungrouped(cleaned(undelimited(tokens(source, macros), source), source), source)
    return pieces(with_sums_written_out(_with_pmod(with_quantifier_last(as_meant(shown))), source))


def _with_pmod(written: list[Token]) -> list[Token]:
    r"""Return the tokens with the word mod as `\pmod`, before any bracket round it and with no space before it."""
    kept: list[Token] = []
    for token in written:
        if token.text == r"\pmod" or (token.text == "mod" and token.style in ("word", "prose", "operator")):
            bracket = [kept.pop()] if kept and kept[-1].text == "(" else []
            while kept and kept[-1].text == r"\quad":
                kept.pop()
            kept += [token._replace(text=r"\pmod", style="", gap=0), *bracket]
        else:
            kept.append(token)
    return kept


@dataclass
class Head:
    """A left side that is only a name, perhaps with arguments that are only names. That of a ⊞ b is boxplus(a, b)."""

    letter: Letter
    parameters: list[Letter] | None

    @property
    def is_infix(self) -> bool:
        return "\\" + self.letter.name in STEPS


class Equation:
    """One piece, read in a context."""

    def __init__(self, piece: Piece, source: Place, context: Context, choices: Choices | None = None) -> None:
        self.piece, self.source = piece, source
        self.symbols = Symbols(context, piece.tokens, choices or Choices())
        self.place = place_of(source, piece.tokens[0], piece.tokens[-1])
        self.relations = tuple(_RELATIONS.get(token.text, token.text) for token in piece.relations)

    def head(self) -> Head | None:
        """Return the left side of an equation if it could be what a definition defines, or else None."""
        if self.relations[:1] != ("==",):
            return None
        cursor = Cursor(self.symbols.spelled_out(self.piece.sides[0]), self.source)
        try:
            found = read_name(cursor, self.symbols)
            if not found or found[2] or not re.fullmatch(r"\w*", found[0].below) or has_one_meaning(found[0].name):
                return None
            letter, below, _ = found
            if sign := cursor.take(*STEPS):
                return self._infix_head(letter, sign, cursor)
            if len(below) > 2 and below[1].text == "," and cursor.done and letter.base == "R":  # R_{z,θ}
                letter.below, comma = below[0].text, below[1]
                cursor = Cursor([comma._replace(text="("), *below[2:], comma._replace(text=")")], self.source)
            return Head(letter, None) if cursor.done else self._function_head(letter, cursor)
        except NotationError:
            return None

    def _infix_head(self, left: Letter, sign: Token, cursor: Cursor) -> Head | None:
        right = read_name(cursor, self.symbols)
        if not right or right[2] or not cursor.done:
            return None
        return Head(Letter(sign.text[1:], place_of(self.source, sign)), [left, right[0]])

    def _function_head(self, letter: Letter, cursor: Cursor) -> Head | None:
        parameters: list[Letter] = []
        while cursor.take("," if parameters else "("):
            if not (parameter := read_letter(cursor, self.symbols)) or parameter[2]:
                return None
            parameters.append(parameter[0])
        return Head(letter, parameters) if parameters and cursor.take(")") and cursor.done else None

    def side(self, k: int) -> Node:
        side = self.symbols.spelled_out(self.piece.sides[k])
        if k == len(self.piece.sides) - 1 and k:  # elsewhere it would be a remainder, which is not read
            side = side[: next((at for at, token in enumerate(side) if token.text == r"\pmod"), len(side))]
        if not side:
            relation = self.piece.relations[min(k, len(self.relations) - 1)] if self.relations else self.piece.tokens[0]
            raise NotationError("one side of this is missing", place_of(self.source, relation))
        node = Parser(side, self.source, self.symbols).whole()
        return replace(node, place=place_of(self.source, side[0], side[-1]))

    def claim(self, sides: dict[int, Node]) -> tree.Assert:
        """Return the claim that relates some neighbouring sides, which are given by their numbers."""
        self.symbols.refuse_imaginary(list(sides.values()))
        first, last = min(sides), self.piece.sides[max(sides)]
        at = next((at for at, token in enumerate(last) if token.text == r"\pmod"), None)
        after = [] if at is None else last[at + 1 :]
        after = after[1:-1] if len(after) > 1 and (after[0].text, after[-1].text) == ("{", "}") else after
        modulus = None if at is None else Parser(after, self.source, self.symbols).whole()
        place = sides[first].place.to(sides[max(sides)].place)
        values, relations = tuple(sides.values()), self.relations[first : max(sides)]
        if len(values) == 2 and (polynomials := to_order(values[0], relations[0], values[1], self.symbols)):
            values, relations = polynomials, ("==",)
        if relations == ("≈",):
            values = with_doubt(values[0], values[1], self.symbols), values[1]
        refuse_remainders(*values)
        return tree.Assert(place, values, relations, modulus=modulus)

    def membership(self, value: Node) -> list[tree.Assert]:
        """Return the claims that a value is in the set that ends the piece, as in `R^T Q ∈ SO(3)`."""
        if (kind := set_name(spelled(self.piece.sides[-1]))) not in GROUPS:
            problem = "a value can be claimed to be in SO(2), SO(3) or O(3); only names can be declared in other sets"
            raise NotationError(problem, self.place)
        self.symbols.refuse_imaginary([value])
        return [tree.Assert(self.place, sides, ("==",)) for sides in membership(value, kind, self.place)]

    def declares(self) -> bool:
        """Return whether the piece says that some names are in a set."""
        try:
            return self.relations == (r"\in",) and bool(self.members())
        except NotationError:
            return False

    def members(self) -> tuple[list[Letter], str]:
        """Return the names and the set of `R, Q ∈ SO(3)`. The set is "" if it is not one of ours."""
        cursor, letters = Cursor(self.piece.sides[0], self.source), []
        cursor.take(r"\forall")
        kind = set_name(spelled(self.piece.sides[-1]))
        while found := read_name(cursor, self.symbols, is_introduced=True):
            letter, _, above = found
            if above and not (kind in ("R3", "S2") and spelled(above).isalpha() and spelled(above) not in MARKS):
                break
            letters.append(labelled(letter, above) if above else letter)
            if letter.name not in ("R_x", "R_y", "R_z"):
                cursor.take_all("(", "t", ")")
            if not cursor.take(","):
                break
        if not cursor.done or not letters or (found and found[2] and letters[-1].place != found[0].place):
            raise NotationError("only names can be declared members of a set", self.place)
        return letters, kind

    def statements(self) -> Iterator[tree.Statement]:
        """Yield the statements for `verify` and the other commands, which take all that is written as meant."""
        if self.piece.remark:
            raise NotationError(f'"{self.piece.remark[:40]}" is not understood; give the equations alone', self.place)
        if self.relations == (r"\in",) and (bounds := self._interval()):
            yield bounds
        elif self.declares():
            names = tuple(letter.name for letter in self.members()[0])
            if not (declared := list(declarations(names, spelled(self.piece.sides[-1]), self.place))):
                examples = ", ".join(map(set_latex, ("SO3", "S2", "R3", "Mat3x6", "Sym3")))
                problem = (
                    f"this set is not understood; write one such as {examples}, with sizes up to {limits.MATRIX_SIDE}"
                )
                raise NotationError(problem, place_of(self.source, self.piece.relations[0]))
            yield from declared
        elif odd := next((token for token in self.piece.relations[:-1] if token.text == r"\in"), None):
            raise NotationError("a membership can only end a chain", place_of(self.source, odd))
        elif (head := self.head()) and head.parameters and head.is_infix and self.source.name == "given":
            yield tree.Let(self.place, head.letter.name, tuple(x.name for x in head.parameters), self.side(1))
        else:
            yield from self._chain(head.letter.name if head and self._only_names(head) else "")

    def _chain(self, defined: str) -> Iterator[tree.Statement]:
        """Yield the statements of a chain. Its first side may be a name that it defines, and its last a set."""
        has_set = self.relations[-1:] == (r"\in",)
        first, last = 1 if defined else 0, len(self.relations) - has_set
        sides = {k: self.side(k) for k in range(first, last + 1)}
        self.symbols.refuse_undeclared()
        if defined:
            refuse_remainders(sides[1])
            yield tree.Let(self.place, defined, None, sides[1])
        if self.symbols.has_time and (changing := tuple(dict.fromkeys(self.symbols.dotted))):
            yield tree.Vary(self.place, changing, "t")
        relations = self.relations[first:last]
        if relations and (self.piece.is_condition or (defined and set(relations) <= INEQUALITIES)):
            yield tree.Assume(self.place, tuple(sides.values()), relations)
        elif relations:
            yield from self._claims(sides, relations)
        elif not defined and not has_set:
            refuse_remainders(sides[0])
            yield tree.Show(self.place, sides[0])
        for claim in self.membership(sides[last]) if has_set else ():
            yield tree.Assume(claim.place, claim.sides, claim.relations) if self.piece.is_condition else claim

    def _claims(self, sides: dict[int, Node], relations: tuple[str, ...]) -> Iterator[tree.Assert]:
        """Yield a chain as one claim, or link by link if it has inequalities or approximations."""
        if INEQUALITIES.intersection(relations) or ("!=" in relations and self.piece.extent):
            yield from (self._link(sides, k) for k in list(sides)[:-1])
        elif len(relations) > 1 and ("≈" in relations or any(map(is_approximate, sides.values()))):
            yield from (self.claim({k: sides[k], k + 1: sides[k + 1]}) for k in list(sides)[:-1])
        else:
            yield self.claim(sides)

    def _link(self, sides: dict[int, Node], k: int) -> tree.Assert:
        """Return the claim for one link of a chain such as a = b ≤ c, all of which is claimed."""
        link = {k: sides[k], k + 1: sides[k + 1]}
        if self.relations[k] == "!=" and self.piece.extent:
            if (claim := self.claim(link)).modulus:
                raise NotationError("that two sides differ everywhere cannot be claimed with a modulus", claim.place)
            is_scalar = all(self.symbols.kind_of(side) == SCALAR for side in link.values())
            return differing_everywhere(sides[k], sides[k + 1], is_scalar, self.piece.extent == "all")
        if not INEQUALITIES.intersection(self.relations):
            return self.claim(link)
        is_free = any(isinstance(side, tree.Name) and side.name in self.symbols.free for side in link.values())
        if is_free and self.relations[k] not in INEQUALITIES:
            problem = "this may be a claim or a condition; put a condition in --given"
            raise NotationError(problem, place_of(self.source, self.piece.relations[k]))
        return self.claim(link)

    def _interval(self) -> tree.Assume | None:
        """Return a ≤ x < b for x ∈ [a, b), or None if the set is no interval."""
        tokens = self.piece.sides[1]
        inside = tokens[1:-1]
        commas = [k for k, token in outer(inside) if token.text == ","]
        if len(commas) != 1 or tokens[0].text not in ("(", "[") or tokens[-1].text not in (")", "]"):
            return None
        parser = Parser(inside, self.source, self.symbols)
        low, high = inside[: commas[0]], inside[commas[0] + 1 :]
        below, above = ("<=" if end.text in "[]" else "<" for end in (tokens[0], tokens[-1]))
        if spelled(high) in ("infty", "+infty"):
            return tree.Assume(self.place, (parser.inner(low), self.side(0)), (below,))
        if spelled(low) == "-infty":
            return tree.Assume(self.place, (self.side(0), parser.inner(high)), (above,))
        return tree.Assume(self.place, (parser.inner(low), self.side(0), parser.inner(high)), (below, above))

    def _only_names(self, head: Head) -> bool:
        """Return whether a leading `R =` only names the result."""
        if self.symbols.known_name(head.letter) or head.is_infix:
            return False
        trial = Equation(self.piece, self.source, self.symbols.context)
        try:
            left = trial.side(0)
        except NotationError:
            return self.piece.sides[0][0].style != "operator"
        if not isinstance(left, tree.Name) or left.name not in trial.symbols.free:
            return False
        if head.parameters:  # x(t) = …
            return True
        others = Equation(self.piece, self.source, self.symbols.context, self.symbols.choices)
        right = [others.side(k) for k, sign in enumerate(self.relations, 1) if sign != r"\in"]
        is_value = others.symbols.kind_of(right[0]) != SCALAR or len(right) > 1 or self.piece.relations[0].text == ":="
        return is_value and left.name not in others.symbols.free
