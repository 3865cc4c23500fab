"""A scalar as a product, which shows where it vanishes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations

import sympy as sp

from ...errors import LimitError
from ...geometry.given import Given
from ...geometry.scalars import cos, sin, substitute
from ...geometry.values import Scalar, nodes
from ...proof.decide import holds
from ...proof.search.factors import factorise
from ...proof.search.normal_forms import normal_forms
from .closed_form import closed_form, leaves
from .polynomials import PolynomialRing, atoms_in, is_whole_power, rational
from .rewriting import Expander

_FACTORED_TERMS, _FACTORED_DEGREE, _SQUARES = 400, 40, 3
_FACTORING_GAIN = 0.7  # factors show where a determinant vanishes, so they may be a little longer


def factored(expr: Scalar, givens: Sequence[Given]) -> Scalar:
    """Return the expression as a proved product if it is one, trying its angles both whole and taken apart."""
    if not any(node.is_Add for node in nodes([expr])):
        return expr
    products = []
    for form in (expr, *_taken_apart(expr, givens)):
        with suppress(LimitError):
            constant, factors = _factors(form)
            if sum(n for _, n in factors) > 1:
                signs = [-1 if factor.could_extract_minus_sign() else 1 for factor, _ in factors]
                pairs = list(zip(signs, factors, strict=True))
                parts = [closed_form(sign * factor) ** n for sign, (factor, n) in pairs]
                products.append(sp.Mul(constant, *(sign**n for sign, (_, n) in pairs), *parts))
    best = min(products, key=leaves, default=expr)
    return (
        best
        if best != expr and _FACTORING_GAIN * leaves(best) <= leaves(expr) and holds([(best, expr)], givens)
        else expr
    )


def _taken_apart(expr: Scalar, givens: Sequence[Given]) -> Iterator[Scalar]:
    """Yield forms in the sines and cosines of single angles, with some squares exchanged, which may reveal a factor."""
    for form in normal_forms([expr], givens, _FACTORED_TERMS) or ():
        squares = [x for x in nodes([form]) if x.is_Pow and x.exp == 2 and x.base.func in (sp.sin, sp.cos)]
        others = {x: 1 - (cos if x.base.func is sp.sin else sin)(x.base.args[0]) ** 2 for x in squares[:_SQUARES]}
        for n in range(len(others) + 1):
            yield from (substitute(form, dict(some)) for some in combinations(others.items(), n))


def _factors(expr: Scalar) -> tuple[sp.Rational, list[tuple[Scalar, int]]]:
    """Return a number and the irreducible factors with their powers, taking each function as a free symbol."""
    total = Expander(most_terms=_FACTORED_TERMS)(expr)
    degrees = (sum(x.exp if is_whole_power(x) else 1 for x in sp.Mul.make_args(term)) for term in total)
    if max(degrees, default=0) > _FACTORED_DEGREE:
        return sp.S.One, []
    ring = PolynomialRing(len(atoms_in(total)))
    constant, factors = factorise(sum((ring(c) * ring(term) for term, c in total.items()), ring.zero))
    return rational(constant), [(ring.expression(factor), n) for factor, n in factors]
