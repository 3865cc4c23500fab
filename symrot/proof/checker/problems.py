"""What a claim states: its premises in typed terms, and the problem that its SymPy values set."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ... import limits
from ...errors import LimitError
from ...geometry.given import Given
from ...terms.templates import Condition
from ...terms.term import Term
from .lowering import SIGNS, Lowering
from .terms import ANY, NEG, NONNEG, NONPOS, NONZERO, POS, ZERO, Problem

Pairs: TypeAlias = Sequence[tuple[sp.Expr, sp.Expr]]

_KINDS_OF_NUMBER = (
    "integer",
    "rational",
    "even",
    "odd",
    "prime",
    "composite",
    "irrational",
    "noninteger",
    "algebraic",
    "transcendental",
)
_SIGNS_OF = {
    "negative": NEG,
    "zero": ZERO,
    "positive": POS,
    "nonpositive": NONPOS,
    "nonzero": NONZERO,
    "nonnegative": NONNEG,
}
_SIGNS_OF |= {f"extended_{fact}": signs for fact, signs in _SIGNS_OF.items()}


class Premises(NamedTuple):
    """An equation and its hypotheses in typed terms. That each member is in its set goes without saying."""

    sides: tuple[Term, Term]
    assumed: list[Condition]
    needed: list[Condition]  # for the sides and the assumptions to be defined


def declared(unknown: sp.Basic) -> dict[str, bool]:
    """Return SymPy's assumptions on a symbol, or on the function or array that an unknown is a value of."""
    if isinstance(unknown, AppliedUndef):
        facts = unknown.func.default_assumptions
    else:
        facts = unknown.assumptions0 if isinstance(unknown, sp.Symbol | sp.Indexed) else {}
    return {fact: truth for fact, truth in facts.items() if truth is not None}


def declared_signs(unknown: sp.Basic) -> int:
    signs = ANY
    for fact, truth in declared(unknown).items():
        if fact in _SIGNS_OF:
            signs &= _SIGNS_OF[fact] if truth else ~_SIGNS_OF[fact]
    return signs


def problem_of(pairs: Pairs, givens: Sequence[Given]) -> tuple[Lowering, Problem]:
    """Return the lowering of some SymPy equalities and givens to the checker's terms, and the problem that they set.

    SymPy has already used what a symbol is declared to be (positive, say), so that counts as given too.
    """
    lower = Lowering()
    goals = [(lower(left), lower(right)) for left, right in pairs]
    known = [(lower(expr), SIGNS[relation]) for expr, relation in givens]
    if len(lower.symbols) > limits.UNKNOWNS:
        raise LimitError(f"the claim has more unknowns than the limit of {limits.UNKNOWNS}")
    known += [(lower(atom), signs) for atom in lower.atoms() if (signs := declared_signs(atom)) != ANY]
    return lower, Problem(lower.terms, list(dict.fromkeys(known)), goals)


def is_admissible(point: Mapping[sp.Expr, sp.Expr]) -> bool:
    """Return whether the unknowns can take these values. f(t) and f′(t) are free, but f(t) and f(2t) are not."""
    calls: dict[str, sp.Expr] = {}
    for atom, value in point.items():
        call = atom.expr if isinstance(atom, sp.Derivative) else atom
        if isinstance(call, AppliedUndef) and calls.setdefault(call.name, call) != call:
            return False
        if not _is_free(atom) or not _is_of_declared_kind(atom, value):
            return False
        if declared_signs(call) in (ZERO, NONNEG, NONPOS) and value != 0 and point.get(call) == 0:
            return False  # a slope would take the function out of its declared signs
    return True


def _is_free(atom: sp.Expr) -> bool:
    """Return whether the unknown is one of its own. A[i, j] may be A[0, 0]; an integer f(t) has no slope."""
    if isinstance(atom, sp.Derivative):
        is_stepped = any(map(declared(atom.expr).get, set(_KINDS_OF_NUMBER) - {"noninteger"}))
        return _is_free(atom.expr) and not is_stepped and all(order.is_Integer for _, order in atom.variable_count)
    if isinstance(atom, AppliedUndef):
        return all(isinstance(argument, sp.Symbol) for argument in atom.args)
    if isinstance(atom, MatrixElement | sp.Indexed):
        is_named = isinstance(atom.args[0], sp.MatrixSymbol | sp.IndexedBase)
        return is_named and all(index.is_Integer and index >= 0 for index in atom.indices)
    return not isinstance(atom, sp.Subs)


def _is_of_declared_kind(atom: sp.Expr, value: sp.Expr) -> bool:
    facts = declared(atom)
    return all(getattr(value, f"is_{kind}") is facts[kind] for kind in _KINDS_OF_NUMBER if kind in facts)
