"""Which kind of proof to try first."""

from __future__ import annotations

from ...terms import core
from ...terms.calculus.derivatives import is_in_group
from ...terms.general import is_large
from ...terms.term import subterms
from ..checker.problems import Premises


def tries_laws_first(premises: Premises) -> bool:
    """Return whether an equation has a large unknown, three members of groups, or a conversion with its branches."""
    parts = list(subterms(*premises.sides))
    members = [x for x in parts if x.op is core.MEMBER]
    has_branches = any(x.op.branches or x.op.name == "slerp" for x in parts)
    has_many_entries = any(map(is_large, members)) or sum(is_in_group(x.type) for x in members) > 2
    return has_many_entries or (has_branches and bool(members))
