"""Whether the frames of a product chain, as they do in R_ac = R_ab R_bc and p_a = R_ab p_b.

If each frame a has an orientation F_a, then R_ab is F_aᵀ F_b, or F_bᵀ F_a for an author who reads the indices the other
way round. An equation of products is then one between words in the F's. With W for the skew matrix of an angular
velocity, that matrix in frame b is F_bᵀ W F_b, and the rate of R_ab is F_aᵀ W F_b.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping
from itertools import pairwise
from typing import NamedTuple

from ...analysis.repair.edits import ORDER, TRANSPOSE, small_edits
from ...analysis.repair.trees import is_transpose
from ...analysis.results import ClaimResult
from ...analysis.verdicts import result_of
from ...notation import tree
from ...notation.latex.symbols.context import Letter
from ...notation.plain.source import as_plain
from ...notation.tree import Node
from ...proof.decide import PROVED, REFUTED
from ...proof.statement.program import Program
from ..context.formula import Formula, readable_sides
from ..context.memory import Memory
from .trial import Outcome

Word = list[tuple[str, int]]  # each name with the power 1 or -1
_MOTIONS, _VECTORS = set("RCTHAQqg"), {"p", "P", "v", "r", "omega"}
_SPIN = "W"
_NO_WORD = re.compile(r"\\(begin|sin|cos|det)")  # a side with one of these is not worth reading
_NO_FRAMES = {*"xyzXYZ", "T", "top"}


class FramedLink(NamedTuple):
    """Two neighbouring sides of an equation that are products of rotations between frames."""

    formula: Formula
    outcome: Outcome
    sides: tuple[Node, Node]
    letters: Mapping[str, Letter]

    def words(self, reverse: bool, sides: tuple[Node, ...] = ()) -> list[Word | None]:
        return [_word(side, self.letters, reverse) for side in sides or self.sides]

    def holds(self, reverse: bool, sides: tuple[Node, ...] = ()) -> bool:
        left, right = self.words(reverse, sides)
        return left is not None and right is not None and _reduced(left) == _reduced(right)


class Frames:
    def __init__(self) -> None:
        self.shown = defaultdict[tuple[Hashable, bool], list[FramedLink]](
            list
        )  # by notation, and the way that it is read

    def follow(self, formula: Formula, outcome: Outcome) -> None:
        """Refute this equation or an earlier one, if its frames do not chain as the document's others do."""
        is_plain = [not any(_NO_WORD.match(token.text) for token in side) for side in formula.piece.sides]
        if sum(is_plain) < 2:
            return
        equation = formula.read(Memory())
        sides, letters = readable_sides(equation), equation.symbols.free
        if set(equation.relations) != {"=="} or formula.denials:
            return
        words = [side for side in sides.values() if _word(side, letters, False) is not None]
        links = [FramedLink(formula, outcome, pair, letters) for pair in pairwise(words)]
        for link in sorted(links, key=lambda link: link.holds(False) or link.holds(True)):
            if outcome.status != REFUTED:
                self._take(link)

    def _take(self, link: FramedLink) -> None:
        names = [x.name for side in link.sides for x in side.walk() if isinstance(x, tree.Name)]
        motions = [link.letters[x] for x in names if x in link.letters and _is_motion(link.letters[x])]
        if len({letter.pattern for letter in motions}) != 1:
            return
        notation = (motions[0].base, *map(len, motions[0].scripts))
        ways = [way for way in (False, True) if link.holds(way)]
        if ways == [True] and motions[0].scripts.left_above and motions[0].scripts.left_below:
            _refute(link, False, "")  # scripts on the left are read in only one way
        elif len(ways) == 1:
            self.shown[notation, ways[0]].append(link)
            self._compare(notation)
        elif not ways and not _may_be_entries(motions) and self._are_frames(notation, motions):
            for way in sorted((False, True), key=lambda way: -len(self.shown[notation, way])):
                if _refute(link, way, ""):
                    break

    def _are_frames(self, notation: Hashable, motions: list[Letter]) -> bool:
        """Return whether the indices name frames.

        H_ab may be a block and T_ab a tensor, until the document has shown such indices to chain.
        """
        is_customary = motions[0].base in ("RCTq" if len(motions) > 2 else "R")
        return is_customary or any(self.shown[notation, way] for way in (False, True))

    def _compare(self, notation: Hashable) -> None:
        """Refute the one equation that reads a notation's indices the other way round from two or more others."""
        for way in (False, True):
            usual, odd = self.shown[notation, way], self.shown[notation, not way]
            lines = sorted({link.formula.line for link in usual})
            if len(odd) == 1 and len(usual) > 1 and not any(_is_contrast(odd[0], link) for link in usual):
                _refute(odd.pop(), way, f" as they do in line {lines[0]}")


def _frames(letter: Letter) -> tuple[str, ...]:
    """Return the frames in a letter's scripts, the upper one first."""
    left_above, left_below, below, above = letter.scripts
    return (*left_above, *above, *left_below, *below)


def _is_motion(letter: Letter) -> bool:
    frames = _frames(letter)
    is_plain = letter.base in _MOTIONS and not letter.accent and not letter.primes
    return is_plain and len(set(frames)) == len(frames) == 2 and _NO_FRAMES.isdisjoint(frames)


def _may_be_entries(motions: list[Letter]) -> bool:
    """Return whether the indices may pick entries, as in R₁₂ = R₂₁ or in a sum over a repeated index."""
    frames = "".join(frame for letter in motions for frame in letter.frames)
    are_below = all(len(letter.scripts.below) == 2 and not letter.bold for letter in motions)
    return bool(re.fullmatch("[i-n]+", frames)) or (are_below and len(motions) < 3)


def _is_contrast(one: FramedLink, other: FramedLink) -> bool:
    """Return whether two links give the same left side in the same letters.

    The same turns are often composed in both orders, for moving and fixed axes or for two conventions.
    """
    return as_plain(one.sides[0]) == as_plain(other.sides[0]) and one.letters.keys() == other.letters.keys()


def _word(node: Node, letters: Mapping[str, Letter], reverse: bool) -> Word | None:
    """Return the word of a product of rotations between frames, perhaps with a vector last, or else None."""
    if isinstance(node, tree.Name):
        return [] if node.name == "I" else _letter_word(letters[node.name], reverse) if node.name in letters else None
    if isinstance(node, tree.Call) and node.name in ("hat", "rate"):
        return _turning(node, letters, reverse)
    if _is_inverse(node):
        word = _word(node.parts[0], letters, reverse)
        return None if word is None or _has_vector(word) else [(name, -power) for name, power in word[::-1]]
    if isinstance(node, tree.Group) or (isinstance(node, tree.Chain) and set(node.operators) <= {"*", "·"}):
        words = [_word(part, letters, reverse) for part in node.parts]
        whole = [step for word in words for step in word or ()]
        return None if None in words or _has_vector(whole[:-1]) else whole
    return None


def _is_inverse(node: Node) -> bool:
    """Return whether it is written as the inverse of a rotation may be: a power of -1, a transpose or a conjugate."""
    is_reciprocal = isinstance(node, tree.Power) and as_plain(node.parts[1]) == "-1"
    return is_reciprocal or is_transpose(node) or getattr(node, "name", "") == "conj"


def _turning(node: tree.Call, letters: Mapping[str, Letter], reverse: bool) -> Word | None:
    """Return the word of the rate of a rotation or the hat of an angular velocity, or else None.

    Only a frame above ω says where it is measured; one below may name the body.
    """
    inner = node.parts[0].parts[0] if isinstance(node.parts[0], tree.Group) else node.parts[0]
    letter = letters.get(inner.name) if isinstance(inner, tree.Name) else None
    if not letter or not (word := _letter_word(letter, reverse)):
        return None
    if node.name == "rate":
        return [word[0], (_SPIN, 1), word[1]] if _is_motion(letter) and letter.base in "RC" else None
    is_spin = letter.base == "omega" and (letter.scripts.above or letter.scripts.left_above)
    return [word[0], (_SPIN, 1), (word[0][0], 1)] if is_spin else None


def _letter_word(letter: Letter, reverse: bool) -> Word | None:
    frames = [
        "F_" + re.sub(r"\W", "", x.replace("'", "p").replace("-", "m").replace("+", "p")) for x in _frames(letter)
    ]
    if _is_motion(letter):
        outer, inner = reversed(frames) if reverse else frames
        return [(outer, -1), (inner, 1)]
    is_above = len(letter.scripts.left_above + letter.scripts.above) == 1
    if letter.base == "Omega" and is_above and not letter.accent:
        return [(frames[0], -1), (_SPIN, 1), (frames[0], 1)]
    is_below = letter.base in _VECTORS and len(frames) == 1 and not letter.below.isdigit()
    if letter.base in _MOTIONS or letter.accent or letter.primes or not (is_above or is_below):
        return None
    return [(frames[0], -1), ("_".join([letter.base.lower(), *(x[2:] for x in frames[1:])]), 1)]


def _has_vector(word: Word) -> bool:
    return any(name[0].islower() for name, _ in word)


def _reduced(word: Word) -> Word:
    kept: Word = []
    for name, power in word:
        kept = kept[:-1] if kept[-1:] == [(name, -power)] else [*kept, (name, power)]
    return kept


def _refute(link: FramedLink, way: bool, evidence: str) -> bool:
    """Refute a link if a swap of two factors, a transpose or one index would mend it, and return whether it did."""
    outcome, (left, right) = link.outcome, link.words(way)
    assert left is not None and right is not None
    if outcome.status in (PROVED, REFUTED):
        return False
    edits = [x for x in small_edits(link.sides[::-1], link.sides, lambda _: False) if x.kind in (ORDER, TRANSPOSE)]
    if not any(letter.base in "RC" for letter in link.letters.values()):
        edits = [x for x in edits if not x.text.endswith(("^T", "^*"))]  # only a rotation's inverse is its transpose
    mended = [(edit, tuple(map(edit.applied, link.sides))) for edit in edits]
    edit = next((x for x, sides in mended if link.holds(way, sides) and len({*map(as_plain, sides)}) == 2), None)
    if (edit or _has_wrong_index(left, right)) and (result := _judged(link, left, right)).verdict == REFUTED:
        outcome.status, outcome.results, outcome.edit, outcome.why, outcome.advice = REFUTED, [result], edit, "", ""
        outcome.reason = f"its frames do not chain{evidence}, taking each F to be the orientation of a frame"
        outcome.repair = link.formula.repaired(edit, Memory()) if edit else ""
    return outcome.status == REFUTED


def _has_wrong_index(left: Word, right: Word) -> bool:
    """Return whether one frame is named three times where another is named once.

    An update of R_ab by R_bc is no slip.
    """
    uses, word = Counter(name for name, _ in left + right), left + [(name, -power) for name, power in right[::-1]]
    lone = [name for name, count in uses.items() if count == 1]
    if len(word) < 6 or _SPIN in uses or len(lone) != 1 or left == right[:2] or left == right[-2:]:
        return False
    return any(not _reduced([*word[:k], (lone[0], power), *word[k + 1 :]]) for k, (_, power) in enumerate(word))


def _judged(link: FramedLink, left: Word, right: Word) -> ClaimResult:
    program, place = Program(), link.sides[0].place.to(link.sides[1].place)
    for name in dict(left + right):
        kind = "R3" if name[0].islower() else "so3" if name == _SPIN else "SO3"
        program.run(tree.Declare(place, (name,), tree.Name(place, kind)))

    def product(word: Word) -> Node:
        names = [(tree.Name(place, name), power) for name, power in word]
        factors: list[Node] = [x if power == 1 else tree.Unary(place, (x,), "T") for x, power in names]
        return tree.chain(factors, ["*"] * (len(factors) - 1)) if factors else tree.Name(place, "I")

    (claim,) = program.run(tree.Assert(place, (product(left), product(right)), ("==",)))
    return result_of(program, claim, show_reading=True)
