"""What the rules for lists, conditions, indices and libraries' operators may ask of the parser."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property

from ...errors import NotationError
from ..tree import Node
from .calls import Calls
from .tokens import Token


class BaseParser(Calls):
    """The rules depend on this class alone. `expressions.Expressions` completes it by calling on the rules."""

    counts_from_zero: bool | None = None  # whether the text's indices do; None until the first index is read
    list_direction = ""  # "row" or "column" for every list with no semicolon, where the usual reading has failed

    @cached_property
    def comma_lists(self) -> dict[Node, list[Node]]:
        """The items of each list that was written with commas alone."""
        return {}

    @cached_property
    def matlab_arrays(self) -> set[Node]:
        """The arrays that were written with semicolons, spaces or a prime."""
        return set()

    @cached_property
    def index_bases(self) -> set[int]:
        """The numbers from which indices have counted, where that went by what was indexed."""
        return set()

    def listed(self, opening: Token, closing: str, item: Callable[[], Node]) -> tuple[Node, ...]:
        with self.nested(bar=""):
            items = [item()]
            while self.take(",") and self.next.kind != closing:
                items.append(item())
        if self.next.kind == "end":
            raise NotationError(f"this {opening.text!r} is never closed", opening.place)
        self.expect(closing, f"',' or {closing!r}")
        return tuple(items)

    def arguments(self) -> tuple[Node, ...]:
        opening = self.expect("(", "'('")
        return () if self.take(")") else self.listed(opening, ")", self.conditional)

    @abstractmethod
    def expression(self) -> Node:
        """Read a sum of terms."""
