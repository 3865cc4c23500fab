r"""Which equations of a display are side conditions on the others, as in `\frac{x}{x} = 1, \quad x \neq 0`."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import groupby, pairwise

from ....errors import NotationError, Place
from ...tree import INEQUALITIES
from ..symbols.context import SCALAR, Context
from ..tokens.cursor import is_letter, spelled
from ..tokens.lexer import Token, place_of
from ..tokens.pieces import Piece
from .quantifiers import says_for_all

_OPENERS = {"if", "for", "when", "whenever", "where", "with", "provided", "assuming", "given", "let", "suppose"}
_IMPLIES = re.compile(r"\\(implies|Rightarrow|Longrightarrow)(?![a-zA-Z])|⇒|⟹")
_FILLERS = {"all", "any", "every", "each", "that", "then", "and", "real", "angles", "angle", "numbers", "values", "of"}


def conditions_first(pieces: list[Piece], source: Place, context: Context) -> list[Piece]:
    """Return the side conditions, marked as such and without the words that brought them in, and then the rest."""
    pieces = _with_premises(pieces, source)
    marked = _with_conditions_marked(pieces, context)
    if source.name != "given":
        marked = _with_a_claim(_with_exclusions(marked, source))
    _refuse_mixed_scopes(marked, source)
    if any(piece.is_condition for piece in marked):
        marked = [replace(p, remark="") if _words(p.remark) <= _OPENERS | _FILLERS else p for p in marked]
    has_worded_bound = any(p.is_condition and p.opener and r"\in" not in _relations(p) for p in marked)
    extent = "all" if any(map(says_for_all, pieces)) else "some" if has_worded_bound else ""
    marked = [replace(piece, extent=extent) for piece in marked if not _only_quantifies(piece)]
    return sorted(marked, key=lambda piece: (r"\in" not in _relations(piece), not piece.is_condition))


def _with_conditions_marked(pieces: list[Piece], context: Context) -> list[Piece]:
    """Return the pieces, with each marked that a word such as "if" brings in, or that has a condition's form."""
    marked: list[Piece] = []
    for piece in pieces:
        goes_on = bool(marked) and marked[-1].is_condition and bool(marked[-1].opener) and piece.opener == "and"
        is_worded = len(pieces) > 1 and (goes_on or bool(_OPENERS.intersection(piece.opener.split())))
        others = [other for other in pieces if other is not piece and "=" in _relations(other)]
        marked.append(replace(piece, is_condition=is_worded or _looks_like_condition(piece, others, context)))
    return marked


def _with_premises(pieces: list[Piece], source: Place) -> list[Piece]:
    r"""Return `A \implies B` as "whenever A, then B". A premise holds at one instant, so B may have no derivative."""
    arrows = [k for k, piece in enumerate(pieces) if piece.remark == r"\Rightarrow"]
    if len(arrows) != 1 or not (at := arrows[0]) or any(p.row != pieces[at].row for p in pieces):
        return pieces
    between = source.text[pieces[at - 1].tokens[-1].end : pieces[at].tokens[0].start]
    text = " ".join(token.text for piece in pieces for token in piece.tokens)
    if not _IMPLIES.search(between) or re.search(r"\\d+ot |\\partial|'|\\prime|(?<![a-z])d ", text):
        return pieces
    if not all(piece.relations and _words(piece.remark) <= {"if", "for", "all"} for piece in pieces[:at]):
        return pieces
    premises = [replace(piece, opener="whenever", remark="") for piece in pieces[:at]]
    return [*premises, replace(pieces[at], opener="then", remark=""), *pieces[at + 1 :]]


def _with_exclusions(pieces: list[Piece], source: Place) -> list[Piece]:
    """Return the pieces, with a ≠ marked as a condition if it only leaves values out of a claimed inequality."""
    claims = [piece for piece in pieces if not piece.is_condition]
    rivals = [piece for piece in _unworded_inequalities(pieces) if not _only_bounds_letters(piece)]
    if not claims or not rivals or any(_relations(piece) != {"!="} for piece in claims):
        return pieces
    follows = pieces.index(rivals[0]) < pieces.index(claims[0])
    if all(_only_bounds_letters(piece) or (follows and _excludes_a_value(piece)) for piece in claims):
        return [replace(piece, is_condition=True) for piece in pieces]
    if follows:
        problem = "this may be a claim or a condition; put a condition in --given"
        raise NotationError(problem, place_of(source, claims[0].relations[0]))
    return pieces


def _excludes_a_value(piece: Piece) -> bool:
    """Return whether a ≠ only rules out one value, as `ab ≠ 0` and `x ≠ 2y` do."""
    left, right = piece.sides[0], piece.sides[-1]
    return not _letters(right) or (len(left) == 1 and not _letters(left) & _letters(right))


def _only_bounds_letters(piece: Piece) -> bool:
    return not any(len(side) > 1 and _letters(side) for side in piece.sides)


def _unworded_inequalities(pieces: list[Piece]) -> list[Piece]:
    found = [piece for piece in pieces if piece.relations and _relations(piece) <= INEQUALITIES]
    return [piece for piece in found if not _OPENERS.intersection(piece.opener.split())]


def _with_a_claim(pieces: list[Piece]) -> list[Piece]:
    """Return the pieces, and if all of them look like conditions, with the one that is the claim unmarked.

    That is the one inequality that no word brings in as a condition, and that does more than bound a letter if there
    are others. Failing that it is a membership, unless that declares names.
    """
    if not all(piece.is_condition for piece in pieces):
        return pieces
    found = _unworded_inequalities(pieces)
    if len(found) > 1:
        found = [p for p in found if not _only_bounds_letters(p)]
    if len(found) == 1:
        return [replace(p, is_condition=p is not found[0]) for p in pieces]
    return [replace(p, is_condition=_relations(p) != {r"\in"} or bool(p.opener)) for p in pieces]


def _only_quantifies(piece: Piece) -> bool:
    """Return whether a piece is like `for all x, y`, which adds nothing."""
    only_names = all(is_letter(t) or t.text in ",_{}" or t.text.isdigit() for t in piece.tokens)
    return piece.is_condition and only_names and piece.opener.startswith("for ")


def _looks_like_condition(piece: Piece, equations: list[Piece], context: Context) -> bool:
    relations = _relations(piece)
    if piece.opener == "then":
        return False
    if relations and relations <= INEQUALITIES | {r"\in", "!="} and relations != {"!="}:
        return True
    if relations == {"!="}:
        return _excludes_a_case(piece, equations, context)
    beside = _about_it_on_its_row(piece, equations)
    if re.fullmatch(r"\|+[a-zA-Z]+\|+(_2|\^2)?=1", spelled(piece.tokens)):  # …, ‖n‖ = 1
        return any(len(other.tokens) > len(piece.tokens) for other in beside)
    if relations == {"="} and len(piece.sides) == 2 and len(piece.sides[0]) == 1:  # …, θ = π/2
        is_value = not _letters(piece.sides[1]) and not any(map(context.kind, _letters(piece.tokens)))
        return is_value and any(len(other.sides[0]) > 1 for other in beside)
    return False


def _excludes_a_case(piece: Piece, equations: list[Piece], context: Context) -> bool:
    """Return whether a ≠ is a condition on some equations, and no claim of its own."""
    letters = _letters(piece.tokens)
    if not letters or not any(other.row == piece.row or letters & _letters(other.tokens) for other in equations):
        return False
    is_simple = any(len(side) == 1 or not _letters(side) for side in piece.sides)
    are_scalars = all(context.kind(name) in ("", SCALAR) and not name.isupper() for name in letters)
    return is_simple or (are_scalars and bool(_about_it_on_its_row(piece, equations)))


def _about_it_on_its_row(piece: Piece, equations: list[Piece]) -> list[Piece]:
    return [other for other in equations if other.row == piece.row and _letters(piece.tokens) & _letters(other.tokens)]


def _refuse_mixed_scopes(pieces: list[Piece], source: Place) -> None:
    """Refuse a condition that is meant for only some of the equations, as each is applied to all."""
    limiting = [piece for piece in pieces if not (r"\in" in _relations(piece) and not piece.opener)]
    runs = [list(run) for _, run in groupby(limiting, key=lambda piece: piece.is_condition)]
    for claims, conditions in pairwise(runs[:-1]):
        if conditions[0].is_condition and conditions[0].row == claims[-1].row:
            first, last = conditions[0].tokens[0], conditions[-1].tokens[-1]
            problem = "it is unclear which equations this condition is for; verify them one at a time"
            raise NotationError(problem, place_of(source, first, last))


def _relations(piece: Piece) -> set[str]:
    return {token.text for token in piece.relations}


def _letters(tokens: list[Token]) -> set[str]:
    return {token.text.lstrip("\\") for token in tokens if is_letter(token)} - {"pi"}


def _words(remark: str) -> set[str]:
    return {word.strip(",.:;") for word in remark.lower().split()} - {""}
