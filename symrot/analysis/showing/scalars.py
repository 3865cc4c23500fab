"""Guesses at better entries: assumed values put in, terms collected and angles recognised."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import sympy as sp

from ...algebra.entries.closed_form import closed_form, leaves
from ...algebra.entries.rewriting import Expander, Sum, grouped
from ...errors import SymrotError
from ...geometry.constants import enclosure
from ...geometry.divided_differences import ExpDifference
from ...geometry.given import Given
from ...geometry.scalars import Stumpff, sqrt, substitute
from ...geometry.values import Scalar, Value, entries, is_small, nodes, symbols_in
from ...proof.decide import holds

_COLLECTED_TERMS = 400
_FINEST_ANGLE = 720  # parts of a half turn
INVERSES = (sp.asin, sp.acos, sp.atan, sp.atan2)


def length(value: Value) -> int:
    return sum(map(leaves, entries(value)))


def with_assumed_values(value: Value, givens: Sequence[Given]) -> Value:
    """Return a value with assumed equations put in: a constant always, and other symbols if that is shorter."""
    best, gaps = value, [given.expr for given in givens if given.relation == "==" and is_small(given.expr)]
    while gaps:
        gaps.sort(key=lambda gap: -len(gap.free_symbols))
        for x, solution in _solutions(gaps.pop()):
            with suppress(SymrotError):
                new = substitute(best, {x: solution})
                if _is_finite(new) and (not solution.free_symbols or _short_length(new) < _short_length(best)):
                    best, gaps = new, [substitute(gap, {x: solution}) for gap in gaps]
                    break
    changed = [(new, old) for new, old in zip(entries(best), entries(value), strict=True) if new != old]
    return best if not changed or holds(changed, givens) else value


def with_angles_recognised(value: Value) -> Value:
    """Return a value with constant angles as fractions of pi, where that is proved: 2*atan(2 - sqrt(3)) is pi/6."""
    found = {}
    for node in nodes(entries(value)):
        if node.func in INVERSES and not symbols_in(node) and (turns := enclosure(node / sp.pi)) is not None:
            near = Fraction(float(turns.mid)).limit_denominator(_FINEST_ANGLE)
            guess = sp.Rational(near.numerator, near.denominator) * sp.pi
            if abs(near - float(turns.mid)) < 1e-12 and holds([(node, guess)]):
                found[node] = guess
    return substitute(value, found) if found else value


def without_bars(value: Value) -> Value:
    """Return a value with sin|t|/|t| as sin t/t, and so for the other Stumpff functions. It is undefined at zero."""
    value = substitute(value, {x: x.closed_form() for x in nodes(entries(value)) if isinstance(x, ExpDifference)})
    found: dict[Scalar, Scalar] = {}
    for node in nodes(entries(value)):
        if isinstance(node, Stumpff):
            k, square = node.args
            c, rest = square.as_coeff_Mul()
            if c > 0 and rest.is_Pow and rest.exp == 2:
                t = sp.Dummy(positive=True)
                guess = substitute(Stumpff.elementary(int(k), t**2), {t: sqrt(c) * rest.base})
                found |= {node: guess} if holds([(guess, node)], [Given(rest.base, "!=")]) else {}
    return substitute(value, found) if found else value


def collected(expr: Scalar, names: Collection[sp.Symbol]) -> Scalar:
    """Return polynomials times functions of the angle, such as (y² + z²)·(1 - cos θ)/θ². The caller proves it."""
    weights: dict[Scalar, Scalar] = {}
    for term, c in Expander(most_terms=_COLLECTED_TERMS)(expr).items():
        bases = {factor: factor.as_base_exp()[0] for factor in sp.Mul.make_args(term)}
        monomial = sp.Mul(*(factor for factor, base in bases.items() if base.is_Symbol and base not in names))
        weights[monomial] = weights.get(monomial, 0) + c * term / monomial
    polynomials: dict[Scalar, Sum] = {}
    for monomial, weight in weights.items():
        c, rest = _in_one_fraction(weight, names)
        polynomials.setdefault(rest, {})[monomial] = c
    parts = []
    for weight, polynomial in polynomials.items():
        sign = -1 if all(c < 0 for c in polynomial.values()) else 1
        parts.append(sp.Mul(sign, grouped({x: sign * c for x, c in polynomial.items()}), weight))
    return sp.Add(*parts)


def _in_one_fraction(weight: Scalar, names: Collection[sp.Symbol]) -> tuple[sp.Rational, Scalar]:
    """Return a sum as a number and the rest, in which the simplest term is positive, as in 1 - cos θ."""
    terms = sp.Add.make_args(weight)
    common = sp.Mul(*(x ** min(term.as_coeff_exponent(x)[1] for term in terms) for x in names))
    c, rest = sp.Add(*(term / common for term in terms)).primitive()
    simplest = min(sp.Add.make_args(rest), key=lambda term: (term.has(sp.sin, sp.cos), leaves(term), str(term)))
    sign = -1 if simplest.as_coeff_Mul()[0] < 0 else 1
    return sign * c, (sign * rest) * common


def _solutions(gap: Scalar) -> Iterator[tuple[sp.Symbol, Scalar]]:
    for x in reversed(symbols_in(gap)):
        rest, own = gap.as_independent(x, as_Add=True)
        slope, unknown = own.as_independent(x, as_Add=False)
        if unknown == x and slope.is_number:
            yield x, -rest / slope


def _is_finite(value: Value) -> bool:
    return not any(node in (sp.nan, sp.zoo, sp.I) for node in nodes(entries(value)))


def _short_length(value: Value) -> int:
    return length(closed_form(value))
