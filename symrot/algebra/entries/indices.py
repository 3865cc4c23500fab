"""Numbering the parts of a declared quaternion by the convention in force where a report is printed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import sympy as sp

from ...geometry.scalars import substitute
from ...geometry.values import Value
from ...terms.members import Convention, Member


def renumbered(value: Value, members: Iterable[Member], convention: Convention) -> Value:
    """Return the value for printing. A scalar part declared as q[1] is q[4] after a later `use scalar_last`."""
    names: dict[sp.Symbol, sp.Symbol] = {}
    for member in members:
        if member.type.is_quaternion and member.convention.scalar_last != convention.scalar_last:
            names |= zip(member.symbols(), replace(member, convention=convention).symbols(), strict=True)
    return substitute(value, names) if names else value
