"""Which kind of proof to try first."""

from __future__ import annotations

from ...terms import core
from ...terms.calculus.derivatives import is_in_group
from ...terms.term import subterms
from ..checker.problems import Premises


def tries_laws_first(premises: Premises) -> bool:
    """Return whether an equation would have many entries or branches: three members of groups, or a conversion."""
    parts = list(subterms(*premises.sides))
    members = [x for x in parts if x.op is core.MEMBER]
    has_branches = any(x.op.branches or x.op.name == "slerp" for x in parts)
    return sum(is_in_group(x.type) for x in members) > 2 or (has_branches and bool(members))
