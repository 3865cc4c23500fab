"""Casts: a term whose type lacks a trait that its place needs is wrapped in one, and has the trait once that is proved.

This module makes casts, and chooses among sets of one shape. `cast_checks` has the policy on accepting them.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from .sets import TANGENTS
from .table import CASTS
from .term import Term, subterms
from .types import ORTHOGONAL, ROTATION, Type

Provable: TypeAlias = Callable[[Term], bool]  # whether a cast can be proved


def unasked(_: Term) -> bool:
    """Return True, so that the likeliest set is chosen where there is no prover to ask."""
    return True


def cast(term: Term, wanted: Type | str, reason: str) -> Term:
    """Return the term with each trait of `wanted`. A refusal names `reason` as what needs them."""
    missing = wanted.traits - term.type.traits if isinstance(wanted, Type) else frozenset()
    for trait in sorted(missing - {ORTHOGONAL} if ROTATION in missing else missing):
        term = Term(CASTS[trait], term, data=reason)
    return term


def likeliest(term: Term, candidates: Sequence[Type], reason: str, provable: Provable = unasked) -> Type:
    """Return the type to cast a term to, among some of its shape, such as a rigid motion and a similarity.

    It is the first that the term has, or else can be proved to have. A group that the term is built from comes before
    the others, and a later such group before an earlier. The choice proves nothing: the cast is still checked.
    """
    if (known := next((wanted for wanted in candidates if term.type.is_a(wanted)), None)) is not None:
        return known
    if len(candidates) == 1:
        return candidates[0]
    inside = {part.type for part in subterms(term)}
    built_from = [x for x in candidates if any(own.is_a(kin) for kin in _group_and_algebra(x) for own in inside)]
    ranked = list(dict.fromkeys([*reversed(built_from), *candidates]))
    return next((wanted for wanted in ranked if provable(cast(term, wanted, reason))), ranked[0])


def _group_and_algebra(own: Type) -> tuple[Type, ...]:
    """Return the types of the Lie group and the Lie algebra of which `own` is one, or else only itself."""
    pairs = ((group.type, tangent.algebra.type) for group, tangent in TANGENTS.items() if tangent.algebra)
    return next((pair for pair in pairs if own in pair), (own,))
