"""The table's conditions and derivatives, which are written in the notation, as terms."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ..errors import Place
from ..notation import tree
from ..notation.plain.parser import Parser
from .core import FILLED, SQUARED_LENGTH
from .meaning import Meaning
from .operators import comparable, concrete, difference, is_zero
from .scope import Argument, Scope
from .table import FUNCTIONS
from .term import Term

_NAMES = ("x", "y", "z")  # of an operation's arguments; dx, dy and dz are their derivatives


class Condition(NamedTuple):
    """Two terms of one shape. Only scalars have an order."""

    left: Term
    relation: str
    right: Term

    def gap(self) -> Term:
        """Return the difference of the sides, or for != its squared length if they are no scalars."""
        gap = self.left if is_zero(self.right) or self.right.op is FILLED else difference(self.left, self.right)
        return gap if gap.type.is_scalar or self.relation == "==" else Term(SQUARED_LENGTH, gap)


@cache
def _statements(text: str) -> list[tree.Statement]:
    return Parser(Place(text, 0, len(text)), FUNCTIONS, [*_NAMES, *(f"d{name}" for name in _NAMES)]).program()


def _scope(arguments: Sequence[Term], changes: Sequence[Term] = ()) -> Scope:
    names = {name: Argument(x, False) for name, x in zip(_NAMES, arguments, strict=False)}
    return Scope(names | {f"d{name}": Argument(x, False) for name, x in zip(_NAMES, changes, strict=False)})


def filled(text: str, arguments: Sequence[Term], changes: Sequence[Term] = ()) -> Term:
    (statement,) = _statements(text)
    assert isinstance(statement, tree.Show)
    return concrete(Meaning().of(statement.body, _scope(arguments, changes)))


def conditions_from(text: str, arguments: Sequence[Term]) -> list[Condition]:
    found, scope = [], _scope(arguments)
    for statement in _statements("; ".join(f"assume {part}" for part in text.split(";"))):
        assert isinstance(statement, tree.Assume)
        left, right = comparable(*(Meaning().of(side, scope) for side in statement.sides))  # type: ignore[arg-type]
        found.append(Condition(left, statement.relations[0], right))
    return found
