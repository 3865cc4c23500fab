"""Whether a false equation that no single edit mends was still meant as an identity, as when most of it is right."""

from __future__ import annotations

from contextlib import suppress

from ...algebra.entries.rewriting import Expander
from ...analysis.repair.numeric_filter import unknowns_in
from ...analysis.repair.trees import is_sum
from ...analysis.results import ClaimResult
from ...errors import LimitError
from ...geometry.scalars import angles_in, substitute, waves_in
from ...geometry.values import entries, is_small, symbols_in
from ...notation import tree
from ...notation.plain.source import as_plain
from ...proof.decide import holds
from ...proof.search.normal_forms import normal_forms
from ...proof.statement.claims import Claim
from ...terms.scope import Link
from .attempts import Attempt


def agreeing_entries(claim: Claim) -> bool:
    """Return whether a good part of the entries that have unknowns on both sides are right."""
    pairs = [(a, b) for a, b in claim.pairs() if symbols_in(a) and symbols_in(b)]
    agreeing = sum(holds([pair], claim.givens) for pair in pairs[:16])
    return len(entries(claim.left)) > 1 and agreeing > 0 and 3 * agreeing >= min(len(pairs), 16)


def may_be_related(attempt: Attempt) -> bool:
    """Return whether it has several whole vectors, which the words may have made parallel or perpendicular."""
    unknowns = unknowns_in(*attempt.program.sides(attempt.link))
    return not _is_typed_out(attempt.link) and sum(x.type.is_vector for x in unknowns) > 1


def meant_as_identity(claim: Claim, link: Link, result: ClaimResult, substituted: bool) -> bool:
    """Return whether a false claim looks like an identity gone wrong, and not like a condition on its unknowns.

    `substituted` says that the document's definitions of scalars were put in, as x = 2 - y into x + y = 1.
    """
    left, right = set(symbols_in(claim.left)), set(symbols_in(claim.right))
    if not left and not right:  # unless nothing is worked out, as in the code 0 = (1, 0, 0)
        parts = (part for side in link.sides for part in side.walk())
        return not substituted and not all(isinstance(part, tree.Number | tree.Brackets) for part in parts)
    if _is_update(claim, link):
        return False
    if _never_holds(claim):
        return True
    if left and right and (left <= right or right <= left):
        return _is_near_identity(claim, link, result)
    is_law = any(isinstance(side, tree.Brackets) and _lists_unknowns(side) for side in link.sides)
    return _is_typed_out(link) and not is_law and len(entries(claim.left)) > 3 and agreeing_entries(claim)


def _is_typed_out(link: Link) -> bool:
    """Return whether it writes a vector or a matrix by its entries."""
    return any(isinstance(node, tree.Brackets) for side in link.sides for node in side.walk())


def _is_near_identity(claim: Claim, link: Link, result: ClaimResult) -> bool:
    """Return whether sides in the same unknowns are alike enough to have been meant as equal."""
    left, right = set(symbols_in(claim.left)), set(symbols_in(claim.right))
    if any(map(_is_bare, link.sides)) and not _is_typed_out(link):  # it may define that name
        return False
    if agreeing_entries(claim):
        return True
    if kinds := {hint.kind for hint in result.hints}:
        return "range" not in kinds
    if left | right <= {x for member in claim.members for x in member.symbols()}:
        return True
    if left == right and _are_angles(claim):
        angles = {wave.args[0] for wave in waves_in(claim.left, claim.right)}
        return len(entries(claim.left)) > 1 or len(angles) > 1
    return left == right and _share_terms(claim)


def _is_update(claim: Claim, link: Link) -> bool:
    """Return whether the right side is the left with a sign or a factor, as in an algorithm's cos θ = -cos θ."""
    left, right = link.sides
    if isinstance(right, tree.Chain) and is_sum(right):
        return False
    return len(claim.pairs()) == 1 and as_plain(left) in map(as_plain, right.parts)


def _is_bare(side: tree.Node) -> bool:
    """Return whether it is a lone name or number, perhaps negated or transposed."""
    while isinstance(side, tree.Unary | tree.Group):
        side = side.operands[0]
    return isinstance(side, tree.Name | tree.Number)


def _lists_unknowns(side: tree.Node) -> bool:
    """Return whether it is a column of names and their rates, as on the left of a state equation."""
    if isinstance(side, tree.Call) and side.name == "rate":
        return _lists_unknowns(side.parts[0])
    if not isinstance(side, tree.Brackets):
        return _is_bare(side)
    is_column = all(len(row.parts) == 1 for row in side.parts if isinstance(row, tree.Brackets))
    return is_column and all(map(_lists_unknowns, side.parts))


def _never_holds(claim: Claim) -> bool:
    """Return whether the sides have unknowns but differ by a constant, as in sin² + cos² = 2."""
    if len(claim.pairs()) > 1:
        return False
    gaps = normal_forms([a - b for a, b in claim.pairs()], claim.givens, 200)
    return bool(gaps and gaps[0].is_number and gaps[0] != 0 and (waves_in(claim.left, claim.right) or claim.members))


def _are_angles(claim: Claim) -> bool:
    """Return whether the unknowns occur only inside sines and cosines."""
    hidden = dict.fromkeys(waves_in(claim.left, claim.right), claim.pairs()[0][0] * 0 + 1)
    return bool(angles_in(claim.left)) and not symbols_in(
        *(substitute(side, hidden) for side in (claim.left, claim.right))
    )


def _share_terms(claim: Claim) -> bool:
    """Return whether most terms of the sides are the same once multiplied out, as in (a + b)² = a² + b²."""
    if all(is_small(side, 300) for pair in claim.pairs() for side in pair):
        with suppress(LimitError):
            sums = [[Expander()(side).items() for side in pair] for pair in claim.pairs()]
            shared = sum(len(a & b) for a, b in sums)
            return shared >= 2 and 2 * shared >= sum(max(len(a), len(b)) for a, b in sums)
    return False
