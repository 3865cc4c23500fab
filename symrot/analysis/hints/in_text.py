"""Changes of convention in the text of a false claim: transposes, signs of angles, orders of factors and the like."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TypeAlias

import sympy as sp

from ...errors import SymrotError
from ...geometry.values import entries, is_quaternion, is_scalar, is_small, symbols_in
from ...notation import tree
from ...terms.calculus.derivatives import is_in_group
from ...terms.members import Member
from ...terms.sets.charts import SPACE_ROTATION
from ...terms.table import OPERATIONS
from ..repair.trees import (
    Rewrite,
    Rewrites,
    has_minus,
    in_degrees,
    is_product,
    is_sum,
    is_transpose,
    negated,
    other_euler_order,
    product,
    reversed_at,
    rows_as_columns,
    run_transposed,
    shifted_index,
    shifted_parts,
    transposed,
)
from . import guesses
from .draft import Draft, Site, quoted
from .guesses import PLACES_TRIED, SIDES, SIGNS_TRIED, Change, ChangeProver, listed
from .in_values import ValueChanges, angle_choices, is_square, negation_text

RewriteAt: TypeAlias = Callable[[Site], Rewrite | None]  # the edit of one kind that fits a site, if one does
Wording: TypeAlias = Callable[[list[Site]], str]

_WAVES = ("sin", "cos", "tan", "cot", "sec", "csc")
_EULER = ("euler", "euler_quat")


class TextChanges:
    """The changes to the text that make a claim true. A method for each kind of hint yields them, the best first."""

    def __init__(self, draft: Draft, differing: list[int], prover: ChangeProver) -> None:
        self.draft, self.differing, self.prover, self.claim = draft, differing, prover, prover.claim
        self.suspects = sorted((1, 0), key=lambda k: _trust(draft.sides[k]))
        self.typed = draft.roots[self.suspects[0]]
        self.values = ValueChanges(self.claim, differing, prover, [SIDES[self.suspects[0]]])

    # Trying edits

    def _works(self, edits: Rewrites) -> bool:
        try:
            return bool(edits) and self.prover.accepts(self.draft.claim(edits))
        except SymrotError:
            return False

    def _tried(self, text: str, edits: Rewrites) -> Iterator[Change]:
        if self._works(edits):
            yield Change(text, len(edits), self.draft.text(edits))

    def _somewhere(self, edit_at: RewriteAt, wording: Wording) -> Iterator[Change]:
        """Yield an edit made in one place, throughout a side, or everywhere, without the places that need none."""
        draft = self.draft
        edits = {site: edit for site in draft.everywhere if (edit := edit_at(site))}

        def at(sites: list[Site]) -> Rewrites:
            return {site.node: edits[site] for site in sites}

        choices: list[list[Site]] = []
        for part in (*(draft.sides[k] for k in self.suspects), draft.common):
            sites = [site for site in part if site in edits]
            choices += [*([site] for site in sites[:PLACES_TRIED]), sites]
        for choice in dict.fromkeys(map(tuple, [*choices, list(edits)])):
            if self._works(at(needed := list(choice))):
                for site in choice[:SIGNS_TRIED]:
                    fewer = [other for other in needed if other is not site]
                    needed = fewer if self._works(at(fewer)) else needed
                yield Change(wording(needed), len(needed), draft.text(at(needed)))

    def _subject(self, sites: list[Site]) -> str:
        return f"{self.draft.named(sites)} {_be(sites)}"

    # The kinds of hint

    def rounded(self) -> Iterator[Change]:
        try:
            guess = self.draft.claim({}, "≈")
        except SymrotError:
            return
        if not guess.errors.keys().isdisjoint(symbols_in(guess.left, guess.right)) and self.prover.accepts(guess):
            yield Change(f"{guesses.ROUNDED}; write ≈ to claim that", 0, self.draft.text({}, "≈"))

    def transposed(self) -> Iterator[Change]:
        if is_square(self.claim.left):
            root = next((r for r in self.draft.roots if is_transpose(r.node)), self.typed)
            yield from self._tried(guesses.TRANSPOSE, {root.node: self._transposer(root)})

        def wording(sites: list[Site]) -> str:
            turns = [self._turn_in(site) for site in sites]
            return f"it holds if {self._subject(turns)} transposed: {guesses.WHY_TRANSPOSED}"

        yield from self._somewhere(self._transposition_at, wording)

    def negated_angles(self) -> Iterator[Change]:
        def wording(sites: list[Site]) -> str:
            return f"it holds if {self._angles_named(sites)} negated: {guesses.WHY_NEGATED}"

        in_turns = self._somewhere(lambda site: negated if _is_angle_of_turn(site) else None, wording)
        if any(map(_is_angle_of_turn, self.draft.sides[self.suspects[0]])):
            yield from in_turns
        yield from self._negated_unknowns(self.suspects[0])
        yield from in_turns
        yield from self._negated_unknowns(self.suspects[1])
        if self.draft.link.scope.short or self.draft.shared or not self.draft.is_editable:
            yield from self.values.negated_angles()

    def reversed_order(self) -> Iterator[Change]:
        def wording(sites: list[Site]) -> str:
            return f"it holds if {self._reversed(sites)}: {guesses.WHY_REVERSED}"

        for found in self._somewhere(self._reversal_at, wording):
            yield replace(found, size=2 * found.size)  # at least two factors move

    def reversed_and_transposed(self) -> Iterator[Change]:
        """Yield products reversed with their rotations transposed. That is two slips, so it is a last resort."""
        for sites in (self.draft.sides[k] for k in self.suspects):
            products = {site: edit for site in sites if is_product(site.node) and (edit := self._reversal_at(site))}
            turns = [site for site in sites if _gives_rotation(site)]
            edits = {s.node: edit for s, edit in products.items()} | {s.node: transposed for s in turns}
            if products and turns and self._works(edits):
                text = f"it holds if {self._reversed(list(products))}, and {self._subject(turns)} transposed too"
                yield Change(text, len(edits), self.draft.text(edits))

    def degrees(self) -> Iterator[Change]:
        def wording(sites: list[Site]) -> str:
            return f"it holds if {self._subject(sites)} in degrees; {guesses.WHY_DEGREES}"

        for numbers_only in (True, False):
            yield from self._somewhere(partial(self._degrees_at, numbers_only), wording)

    def quaternion_order(self) -> Iterator[Change]:
        def wording(sites: list[Site]) -> str:
            return f"it holds if the scalar is at the other end in {self.draft.named(sites)}: {guesses.WHY_SHIFTED}"

        for by in (1, -1):
            yield from self._somewhere(partial(self._shift_at, by), wording)

    def sign(self) -> Iterator[Change]:
        draft = self.draft
        why = f"{guesses.SAME_ROTATION}; add `up to sign` to claim that" if is_quaternion(self.claim.left) else ""
        root = next((root for root in draft.roots if has_minus(root.node)), self.typed)
        yield from self._tried(guesses.NEGATIVE + why, {root.node: negated})
        yield from self._one_sign(draft.sides[self.suspects[0]])
        if not draft.is_editable:
            yield from self.values.one_sign()
        yield from self._one_sign(draft.common)
        yield from self._one_sign(draft.sides[self.suspects[1]])

    # Transposes

    def _transposer(self, site: Site) -> Rewrite:
        """Return the rewrite that transposes a site. A matrix that is typed out is typed again."""
        rows, value = site.parts, self.draft.value(site)
        is_grid = all(isinstance(row.node, tree.Brackets) and len(row.node.parts) == len(rows) for row in rows)
        has_no_blocks = is_square(value) and len(entries(value)) == len(rows) ** 2
        return rows_as_columns if isinstance(site.node, tree.Brackets) and is_grid and has_no_blocks else transposed

    def _is_turn(self, site: Site) -> bool:
        """Return whether a site is written as a rotation, or typed out as a matrix that may be one."""
        site = self.draft.behind(site)
        node = site.node
        if isinstance(node, tree.Name):
            meaning = site.scope.names.get(node.name)
            return isinstance(meaning, Member) and _holds_a_rotation(meaning)
        if isinstance(node, tree.Brackets) or is_product(node):
            return is_square(self.draft.value(site))
        if isinstance(node, tree.Group | tree.Power) or is_transpose(node):
            return self._is_turn(site.parts[0])
        return _gives_rotation(site)

    def _run_in(self, site: Site) -> slice | None:
        """Return where the turns are in a product that also has a vector, if there are several side by side."""
        if not isinstance(site.node, tree.Chain) or set(site.node.operators) != {"*"}:
            return None
        at = [k for k, part in enumerate(site.parts) if self._is_turn(part)]
        is_run = 1 < len(at) < len(site.node.parts) and at[-1] - at[0] == len(at) - 1
        return slice(at[0], at[-1] + 1) if is_run and not is_square(self.draft.value(site)) else None

    def _turn_in(self, site: Site) -> Site:
        run = self._run_in(site)
        return replace(site, node=product(site.node.parts[run])) if run else site

    def _transposition_at(self, site: Site) -> Rewrite | None:
        """Return the rewrite that transposes a turn. One of several that has an angle is left to `negated_angles`."""
        if run := self._run_in(site):
            return partial(run_transposed, run)
        parent = site.parent
        if parent is None or isinstance(parent.node, tree.Group | tree.Index) or is_transpose(parent.node):
            return None
        if not self._is_turn(site) or (
            _angles_of(site) and is_product(parent.node) and sum(map(self._is_turn, parent.parts)) > 1
        ):
            return None
        return self._transposer(site)

    # Angles

    def _angles_named(self, sites: list[Site]) -> str:
        turns = {site.parent.node: site.parent for site in sites if site.parent}
        if len(sites) == sum(len(_angles_of(turn)) for turn in turns.values()):
            noun = "angles" if len(sites) > 1 else "angle"
            return f"the {noun} of {self.draft.named(list(turns.values()))} {_be(sites)}"
        each = [f"the angle {quoted(s.node)} of {self.draft.named([s.parent])}" for s in sites if s.parent]
        return f"{listed(each)} {_be(sites)}"

    def _negated_unknowns(self, k: int) -> Iterator[Change]:
        """Yield unknown angles negated throughout side k, where the text shows every use of them there."""
        draft = self.draft
        if draft.link.scope.short or not draft.is_editable:
            return
        hidden = {_unknown(site) for site in draft.common}
        shown = {_unknown(site) for site in draft.sides[k]}
        for angles in angle_choices(self.claim):
            present = [angle for angle in angles if angle.name in shown]
            if present and hidden.isdisjoint(names := {angle.name for angle in present}):
                edits = {site.node: negated for site in draft.sides[k] if _unknown(site) in names}
                yield from self._tried(negation_text(present, SIDES[k]), edits)

    def _degrees_at(self, numbers_only: bool, site: Site) -> Rewrite | None:
        is_angle = _is_angle_of_turn(site) or (site.parent is not None and site.parent.builtin in _WAVES)
        is_result = site in self.draft.roots and isinstance(site.node, tree.Number)  # as in asin(1) == 90
        value = self.draft.value(site) if is_angle or is_result else None
        if value is None or not is_scalar(value) or not is_small(value) or value == 0 or value.has(sp.pi, sp.Function):
            return None
        if numbers_only and not self.claim.errors.keys() >= set(symbols_in(value)):
            return None
        return in_degrees

    # Order

    def _reversal_at(self, site: Site) -> Rewrite | None:
        node = site.node
        if site.builtin in _EULER and isinstance(node.parts[0], tree.Text):
            return other_euler_order
        if not isinstance(node, tree.Chain) or not is_product(node) or is_scalar(self.draft.value(site)):
            return None
        values = [self.draft.value(part) for part in site.parts]
        at = [k for k, value in enumerate(values) if is_quaternion(value) or is_square(value)]
        return partial(reversed_at, at) if len(at) > 1 and all(node.operators[k - 1] == "*" for k in at if k) else None

    def _reversed(self, sites: list[Site]) -> str:
        return f"the factors of {self.draft.named(sites)} are in the opposite order"

    def _shift_at(self, by: int, site: Site) -> Rewrite | None:
        node = site.node
        if site.builtin == "quat" and len(node.parts) == 4:
            return partial(shifted_parts, by)
        if isinstance(node, tree.Index) and len(node.parts) == 2 and is_quaternion(self.draft.value(site.parts[0])):
            return partial(shifted_index, by)
        return None

    # Signs

    def _one_sign(self, sites: list[Site]) -> Iterator[Change]:
        for site in islice((s for s in sites if _carries_sign(s) and self._may_be_wrong(s)), SIGNS_TRIED):
            if self._works(edits := {site.node: negated}):
                written = negated(site.node) if _is_subtracted(site) else site.node
                where = self.draft.located(site)
                text = f"one sign is wrong: {where}, {quoted(written)} should be {quoted(negated(written))}"
                yield Change(text, 1, self.draft.text(edits))

    def _may_be_wrong(self, site: Site) -> bool:
        """Return whether a sign here could mend the claim. In a typed matrix it mends only its own entry."""
        entry, root, left = site.entry, site.path[0], self.claim.left
        is_side = root in map(self.draft.behind, self.draft.roots)
        if len(entry) < 2 or not is_side or not is_square(left) or len(root.node.parts) != left.rows:
            return True
        return set(self.differing) <= {(entry[0] - 1) * left.cols + entry[1] - 1}


def _trust(sites: list[Site]) -> tuple[bool, bool, int]:
    """Return a key that is lowest for the side likeliest to hold a slip: with no built-in turns, typed, or long."""
    typed = any(isinstance(site.node, tree.Brackets) or site.builtin == "quat" for site in sites)
    return any(_gives_rotation(site) or _angles_of(site) for site in sites), not typed, -len(sites)


def _holds_a_rotation(member: Member) -> bool:
    return is_in_group(member.type) and SPACE_ROTATION in member.record.chart.runs


def _gives_rotation(site: Site) -> bool:
    return site.builtin in OPERATIONS and OPERATIONS[site.builtin].turns == "result"


def _angles_of(site: Site) -> list[tree.Node]:
    at = OPERATIONS[site.builtin].angles if site.builtin in OPERATIONS else ()
    return [part for k, part in enumerate(site.node.parts) if k in at]


def _is_angle_of_turn(site: Site) -> bool:
    return site.parent is not None and site.node in _angles_of(site.parent)


def _unknown(site: Site) -> str:
    return site.node.name if isinstance(site.node, tree.Name) and site.node.name not in site.scope.names else ""


def _be(sites: list[Site]) -> str:
    return "are" if len(sites) > 1 else "is"


def _carries_sign(site: Site) -> bool:
    """Return whether a site is a term of a sum, an entry, or anything else that begins with a minus."""
    node, parent = site.node, site.parent
    if isinstance(node, tree.Brackets) or (isinstance(node, tree.Number) and node.value == 0):
        return False
    if parent is None:
        return has_minus(node)
    if is_sum(parent.node) or isinstance(parent.node, tree.Brackets) or parent.builtin == "quat":
        return True
    return has_minus(node) and not (is_product(parent.node) and parent.node.parts[0] is node)


def _is_subtracted(site: Site) -> bool:
    total = site.parent and site.parent.node
    return isinstance(total, tree.Chain) and ("+", *total.operators)[total.operands.index(site.node)] == "-"
