"""Tangent vectors, and the maps between them, with their coordinates in the order of `use translation_first`."""

from __future__ import annotations

from collections.abc import Sequence

from ...terms import core
from ...terms.operators import picked
from ...terms.sets import TANGENTS
from ...terms.term import Term

ORDERS = {group: one.translation_first for group, one in TANGENTS.items() if one.translation_first}


def undoing(order: Sequence[int]) -> list[int]:
    """Return the inverse permutation."""
    return [order.index(k) for k in range(len(order))]


def reindexed(term: Term, order: Sequence[int]) -> Term:
    """Return a tangent vector, or a map between those, indexed in another order."""
    return picked(term, *(order if side == len(order) else range(side) for side in term.type.shape))


def is_reordering(term: Term, order: Sequence[int]) -> bool:
    """Return whether a term only takes its argument into that order, or back out of it."""
    if term.op is not core.PICK or term.type.rows != len(order) or term.type.shape != term.args[0].type.shape:
        return False
    return any(reindexed(term.args[0], one) is term for one in (order, undoing(order)))


def permuted(term: Term, order: Sequence[int]) -> Term:
    """Return the value of `reindexed`, with the permutation moved inside as far as it goes, where it may cancel."""
    if (
        term.op is core.PICK
        and term.args[0].type.shape == term.type.shape
        and reindexed(term.args[0], undoing(order)) is term
    ):
        return term.args[0]
    is_of_tangents = all({*x.type.shape} <= {1, len(order)} for x in term.args)
    if term.op in (core.ADD, core.MULTIPLY, core.INVERSE) and is_of_tangents:
        return term.with_args(x if x.type.is_scalar else permuted(x, order) for x in term.args)
    if term.op is core.BLOCKS and term.type.cols == 1 and (blocks := _permuted_blocks(term.args, order)):
        return term.with_args(blocks)
    return reindexed(term, order)


def _permuted_blocks(blocks: Sequence[Term], order: Sequence[int]) -> list[Term]:
    """Return the blocks of a column with its entries in another order, or none if that would split a block."""
    places = [(k, i) for k, block in enumerate(blocks) for i in range(block.type.rows)]
    moved = [places[k] for k in order]
    starts = [k for k, i in moved if i == 0]
    stay_whole = moved == [place for k in starts for place in places if place[0] == k]
    return [blocks[k] for k in starts] if stay_whole else []
