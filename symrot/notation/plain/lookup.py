"""What the reader may ask about the names and values of a program. Other languages choose a meaning by type."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from .. import tree


class Shape(NamedTuple):
    """The type of a value, as far as a spelling depends on it."""

    rows: int
    cols: int
    is_quaternion: bool = False
    is_unit: bool = False  # known to be of length 1

    @property
    def size(self) -> int:
        return self.rows * self.cols

    @property
    def is_scalar(self) -> bool:
        return self.size == 1 and not self.is_quaternion

    @property
    def is_vector(self) -> bool:
        return self.size > 1 and 1 in (self.rows, self.cols)

    @property
    def is_matrix(self) -> bool:
        return min(self.rows, self.cols) > 1


class Lookup(Protocol):
    """`before` are the statements of the text that have been read, but not yet run."""

    are_claims_judged: bool  # or else they are equations to solve

    def shape(self, before: Sequence[tree.Statement], node: tree.Node) -> Shape:
        """Return the shape of a value, or raise the error that it has."""

    def has_own_convention(self, before: Sequence[tree.Statement]) -> bool:
        """Return whether a `use` has changed what rotations or lists mean."""

    def has_short_forms(self, before: Sequence[tree.Statement]) -> bool:
        """Return whether `use short` has given names such as c12 a meaning."""

    def definition(self, before: Sequence[tree.Statement], name: str) -> tree.Node | None:
        """Return what a name was defined as."""

    def earlier_texts(self) -> list[str]:
        """Return the definitions and assumptions from before this text, as they were written."""
