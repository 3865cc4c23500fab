"""The meaning of A ≈ B: the equalities that are left to prove, once the checker has found what rounding explains."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import prod

import sympy as sp

from ...errors import SymrotError
from ...geometry.constants import Held
from ...geometry.given import Given
from ...geometry.scalars import substitute
from ...geometry.values import Scalar, is_small, symbols_in
from ..checker.intervals import can_vanish
from ..checker.lowering import Lowering
from ..search.normal_forms import normal_forms

NO_ERROR = Held(sp.S.Zero)
_MOST_TERMS = 2000


def what_is_left(
    gaps: list[Scalar], errors: Mapping[sp.Symbol, sp.Rational], givens: Sequence[Given]
) -> Iterator[list[tuple[Scalar, Scalar]]]:
    """Yield lists that equate each gap with a sum whose every coefficient is zero for some errors within bounds."""
    yield from _by_coefficients(gaps, gaps, errors)
    has_unknowns = not errors.keys() >= set(symbols_in(*gaps))
    if has_unknowns and (reduced := normal_forms(gaps, givens, _MOST_TERMS)) is not None:
        yield from _by_coefficients(gaps, reduced, errors)


def _by_coefficients(
    gaps: list[Scalar], forms: list[Scalar], errors: Mapping[sp.Symbol, sp.Rational]
) -> Iterator[list[tuple[Scalar, Scalar]]]:
    none, pairs = dict.fromkeys(errors, NO_ERROR), []
    for gap, form in zip(gaps, forms, strict=True):
        if (coefficients := _coefficients(form, errors)) is None:
            return
        explained = {rest: c for rest, c in coefficients.items() if _can_vanish(c, errors)}
        if explained == {sp.S.One: gap}:
            continue
        others = {rest: c - substitute(c, none) for rest, c in coefficients.items() if rest not in explained}
        pairs.append((gap, sp.Add(*(c * rest for rest, c in (explained | others).items()))))
    yield pairs or [(sp.S.Zero, sp.S.Zero)]


def _coefficients(form: Scalar, errors: Mapping[sp.Symbol, sp.Rational]) -> dict[Scalar, Scalar] | None:
    """Return the constant before each product of unknowns in the expanded form, or None if that is too long."""
    unknowns = [x for x in symbols_in(form) if x not in errors]
    if not unknowns:
        return {sp.S.One: form}
    if not is_small(form, _MOST_TERMS) or _count_terms(form) > _MOST_TERMS:
        return None
    found: dict[Scalar, Scalar] = {}
    for term in sp.Add.make_args(sp.expand(form)):
        coefficient, rest = term.as_independent(*unknowns, as_Add=False)
        found[rest] = found.get(rest, sp.S.Zero) + coefficient
    return found


def _count_terms(node: sp.Basic) -> int:
    counts = [_count_terms(child) for child in node.args]
    if node.is_Pow and node.exp.is_Rational:
        return counts[0] ** min(int(abs(node.exp)) + 1, 20)
    return sum(counts) if node.is_Add else prod(counts) if node.is_Mul else max(counts, default=1)


def _can_vanish(constant: Scalar, errors: Mapping[sp.Symbol, sp.Rational]) -> bool:
    lower = Lowering()
    try:
        i = lower(constant)
    except SymrotError:
        return False
    return can_vanish(lower.terms, i, {lower(x): lower(errors[x]) for x in symbols_in(constant)})
