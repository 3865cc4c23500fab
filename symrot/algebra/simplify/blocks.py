"""Which matrices a reader takes in by blocks, and where those blocks begin."""

from __future__ import annotations

from itertools import pairwise

from ...terms.sets import lie_group_of
from ...terms.types import ORTHOGONAL, Type


def is_in_block_group(own: Type) -> bool:
    """Return whether it is in a matrix group other than a group of rotations, as [[R, p], [0, 1]] is."""
    return own.is_matrix and lie_group_of(own) is not None and ORTHOGONAL not in own.traits


def cuts(side: int) -> list[int]:
    """Return where a side is cut into blocks: vectors of space first, and then single entries.

    >>> cuts(3), cuts(4), cuts(5), cuts(7), cuts(9)
    ([], [3], [3, 4], [3, 6], [3, 6])
    """
    return [k for k in range(3, side) if k % 3 == 0 or k > side - side % 3]


def spans(side: int) -> list[range]:
    """Return the indices in each block of a side."""
    return [range(start, end) for start, end in pairwise([0, *cuts(side), side])]
