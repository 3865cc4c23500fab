"""Polynomials in the entries of vectors, written again in dot products and triple products.

Whatever stays the same when all the vectors are turned together has such a form. Linear algebra finds it, and the
checker proves it under the assumptions.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations, combinations_with_replacement
from math import prod
from typing import Any, NamedTuple

import sympy as sp
from flint import fmpq_mat

from ... import limits
from ...errors import LimitError
from ...geometry import algebra
from ...geometry.given import Given
from ...geometry.scalars import substitute
from ...geometry.values import Matrix, Scalar, nodes, size, symbols_in
from ...notation.latex.write.printer import name_latex
from ...proof.inference import Inference
from ..entries.polynomials import Poly, is_polynomial_node, rational, times, used
from .combining import combine
from .ideal import Ideal
from .ring import EquationRing

_MOST_FACTORS = 3


class dot(sp.Function):
    """The dot product of two named vectors. Only a printer sees it, as is so for `cross`."""

    def _latex(self, printer: Any) -> str:
        return r"\langle {}, {} \rangle".format(*map(_vector_latex, self.args))


class cross(sp.Function):
    pass


def _vector_latex(vector: sp.Basic) -> str:
    return r" \times ".join(map(_vector_latex, vector.args)) if vector.args else name_latex(str(vector), bold=True)


class _Product(NamedTuple):
    shown: Scalar
    poly: Poly


class InVectors:
    """`declared` are the vectors whose entries are symbols, and `defined` those that a `let` makes of them."""

    def __init__(self, declared: Mapping[str, Matrix], defined: Mapping[str, Matrix], givens: Sequence[Given]) -> None:
        self.symbols = set(symbols_in(*declared.values()))
        self.plain = dict(_products(declared))
        self.meanings = self.plain | dict(_products(defined)) | dict(_products({**declared, **defined}))
        self.givens = [x for x in givens if x.relation == "==" and self.symbols.issuperset(symbols_in(x.expr))]
        self.prover = Inference(combine)
        self._forms: dict[Scalar, Scalar | None] = {}

    def __call__(self, expr: Scalar) -> Scalar:
        """Return the expression with each outermost sum in dot and triple products, where that is shorter."""
        forms, waiting = {}, [expr]
        for node in waiting:
            if self.symbols.isdisjoint(symbols_in(node)):
                continue
            if node.is_Add and (form := self._form(node)) is not None:
                forms[node] = form
            else:
                waiting += [part for part in node.args if part not in waiting]
        return substitute(expr, forms)

    def in_entries(self, expr: Scalar) -> Scalar:
        return substitute(expr, self.meanings)

    def _form(self, total: Scalar) -> Scalar | None:
        if total not in self._forms:
            self._forms[total] = None
            with suppress(LimitError):
                guess = self._guess(total)
                if guess is not None and size(guess) < size(total):
                    gap = total - self.in_entries(guess)
                    self._forms[total] = guess if self.prover.are_zero([gap], self.givens) else None
        return self._forms[total]

    def _guess(self, total: Scalar) -> Scalar | None:
        """Return an unproved form of a sum, or None. Its other symbols and functions count as coefficients."""
        others = [x for x in nodes([total]) if not (x.is_Number or is_polynomial_node(x))]
        letters = {x: sp.Dummy() for x in others if x not in self.symbols}
        ring = EquationRing([], [])
        own = {ring.index(x) for x in sorted(self.symbols, key=str)}
        ideal = Ideal(ring, [ring(given.expr) for given in self.givens])
        singles = [_Product(x, ideal.normal(ring(value))) for x, value in self.meanings.items()]
        singles = [one for one in singles if not one.poly.is_constant() and used(one.poly) <= own]
        columns = _with_products(singles, [one for one in singles if one.shown in self.plain], ideal)
        found = sp.S.Zero
        for coefficient, part in _by_coefficient(ring(substitute(total, letters)), own).items():
            if (fitted := _fitted(ideal.normal(part), columns)) is None:
                return None
            found += sp.expand_mul(fitted * ring.expression(ring.context.term(1, coefficient)))
        return substitute(found, {letter: self(x) if x.args else x for x, letter in letters.items()})


def _products(vectors: Mapping[str, Matrix]) -> Iterator[tuple[Scalar, Scalar]]:
    """Yield each dot product and triple product of the vectors, as it is shown and in entries."""
    named = [(sp.Symbol(name), value) for name, value in vectors.items()]
    for (a, u), (b, v) in combinations_with_replacement(named, 2):
        yield dot(a, b), algebra.dot(u, v)
    for (a, u), (b, v), (c, w) in combinations(named, 3):
        yield dot(a, cross(b, c)), algebra.dot(u, algebra.cross(v, w))


def _with_products(singles: list[_Product], factors: list[_Product], ideal: Ideal) -> list[_Product]:
    """Return the products that a form may be a sum of, the shortest first."""
    found = [_Product(sp.S.One, ideal.ring.one), *singles]
    for count in range(2, _MOST_FACTORS + 1):
        choices = list(combinations_with_replacement(factors, count))
        if len(found) + len(choices) > limits.SOLVE_PRODUCTS:
            break
        for *first, last in choices:
            poly = times(prod(one.poly for one in first), last.poly)
            found.append(_Product(sp.Mul(*(one.shown for one in first), last.shown), ideal.normal(poly)))
    return found


def _by_coefficient(p: Poly, own: set[int]) -> dict[tuple[int, ...], Poly]:
    """Return for each monomial in the other generators the polynomial in the `own` ones that it multiplies."""
    parts: dict[tuple[int, ...], dict[tuple[int, ...], Any]] = defaultdict(dict)
    for monomial, c in p.terms():
        inside = tuple(int(e) if i in own else 0 for i, e in enumerate(monomial))
        parts[tuple(int(e) - k for e, k in zip(monomial, inside, strict=True))][inside] = c
    return {key: p.context().from_dict(terms) for key, terms in parts.items()}


def _fitted(p: Poly, columns: list[_Product]) -> Scalar | None:
    """Return `p` as a multiple of one column, or else as a sum of the earliest columns that will do, or None."""
    for shown, poly in columns if not p.is_zero() else ():
        if poly * p.leading_coefficient() == p * poly.leading_coefficient() and not poly.is_zero():
            return rational(p.leading_coefficient() / poly.leading_coefficient()) * shown
    polys = [poly.to_dict() for poly in (*(column.poly for column in columns), p)]
    rows = list(dict.fromkeys(monomial for terms in polys for monomial in terms))
    if len(rows) * len(polys) > limits.SOLVE_PRODUCT_TERMS:
        raise LimitError("there are too many products to try")
    echelon, rank = fmpq_mat([[terms.get(row, 0) for terms in polys] for row in rows]).rref()
    pivots = [next(j for j in range(len(polys)) if echelon[i, j]) for i in range(rank)]
    if len(columns) in pivots:
        return None
    return sp.Add(*(rational(echelon[i, len(columns)]) * columns[j].shown for i, j in enumerate(pivots)))
