"""Where several products of sines and cosines are zero together. The kernel proves each factoring on the way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple, TypeAlias

import sympy as sp

from .. import limits
from ..algebra.entries.polynomials import Poly, rational
from ..algebra.entries.rewriting import ADDITION, PYTHAGORAS, Expander, merged, written
from ..errors import LimitError
from ..geometry.scalars import substitute
from ..geometry.values import Scalar, symbols_in
from ..notation.plain.printer import plain
from ..proof.decide import holds
from .factoring import HalfAngleRing, Root


class Product(NamedTuple):
    coefficient: Scalar
    factors: tuple[Scalar, ...]

    @property
    def value(self) -> Scalar:
        return sp.Mul(self.coefficient, *self.factors)


class Zero(NamedTuple):
    """The condition that a factor is zero, at any of its roots or at just one."""

    factor: Scalar
    root: Root | None = None

    def equation(self) -> sp.Eq:
        if self.root is None:
            return sp.Eq(self.factor, 0, evaluate=False)
        return sp.Eq(self.root.angle, sp.atan2(self.root.sine, self.root.cosine), evaluate=False)


Case: TypeAlias = frozenset[Zero]
_Equation: TypeAlias = frozenset[Scalar]  # that one of these factors is zero


class Zeros:
    """Factors determinants and finds their common zeros. A factor has the arm's `lengths` as coefficients if it can."""

    def __init__(self, ring: HalfAngleRing, lengths: set[sp.Rational]) -> None:
        self.ring, self.lengths = ring, lengths
        self.are_all = True  # whether no case was left out for its length
        self._polynomials: dict[Scalar, Poly] = {}
        self._at_root: dict[tuple[Scalar, Root], Product] = {}

    def factored(self, value: Scalar, p: Poly) -> Product:
        """Return a value, which `p` stands for, in proved factors."""
        product = self._guess(p) if p != 0 else Product(sp.S.Zero, ())
        if not holds([(value, product.value)]):
            raise LimitError("the factors could not be proved")
        return product

    def _guess(self, p: Poly) -> Product:
        found = list(map(self._scaled, self.ring.factors(p)))
        whole = reduce(self.ring.product, found, self.ring.one)
        shown = sorted(map(self._shown, found), key=self._order)
        constants = [x for x in shown if not symbols_in(x)]
        if any(abs(x.evalf(30)) < 1e-25 for x in constants):
            raise LimitError("a constant factor is too near zero")
        coefficient = sp.Mul(rational(p.leading_coefficient() / whole.leading_coefficient()), *constants)
        return Product(coefficient, tuple(x for x in shown if x not in constants))

    def _scaled(self, p: Poly) -> Poly:
        """Return a multiple of `p` whose coefficients are the arm's lengths, or else short decimals or integers."""
        if len(p) > limits.FACTOR_TERMS:
            raise LimitError(f"a factor has {len(p):,} terms")
        sizes = sorted({abs(rational(k)) for k in p.coeffs()})
        content = sp.gcd_list(sizes)
        unit = content * (10 ** len(str(sizes[-1] / content)) if sizes[-1] > 9 * content else 1)
        matches = Counter(size / length for size in sizes for length in sorted(self.lengths))
        best, count = max(matches.items(), key=lambda match: match[1], default=(unit, 0))
        unit = best if count == len(sizes) > 1 else unit
        return p * unit.q / unit.p

    def _expression(self, p: Poly) -> Scalar:
        return self.ring.expression(self.ring.with_sines(p))

    def _shown(self, p: Poly) -> Scalar:
        long = self._expression(p)
        shown = written(merged(Expander()(long), (PYTHAGORAS, ADDITION)))
        shown = shown if shown == long or holds([(shown, long)]) else long
        self._polynomials[shown] = p
        return shown

    def _order(self, factor: Scalar) -> tuple[int, list[str], str]:
        return len(self._polynomials[factor]), sorted(x.name for x in symbols_in(factor)), plain(factor)

    def common(self, products: Iterable[Product]) -> list[list[Zero]]:
        """Return the cases in which all the products are zero, simplest first."""
        found = self._cases({frozenset(x.factors) for x in products if x.coefficient != 0})

        def order(zero: Zero) -> tuple[object, ...]:
            return *self._order(zero.factor), str(zero.root)

        cases = sorted((sorted(case, key=order) for case in found), key=lambda c: (len(c), list(map(order, c))))
        for case in reversed(cases.copy()):
            if any(other is not case and self._implies(case, other) for other in cases):
                cases.remove(case)
        return cases

    def _cases(self, equations: set[_Equation]) -> set[Case]:
        """Return the cases in which the equations hold. A factor with known roots is either at one or not zero."""
        never_zero = {x for x in frozenset().union(*equations) if self.ring.is_never_zero(self._polynomials[x])}
        equations = {equation - never_zero for equation in equations}
        if frozenset() in equations:
            return set()
        counts = Counter(x for equation in equations for x in equation if self.ring.roots(self._polynomials[x]))
        if not counts:
            return self._one_of_each(equations)
        factor = min(counts, key=lambda x: (-counts[x], self._order(x)))
        at_roots = {
            root: self._cases({short for one in equations if (short := self._put(one, root)) is not None})
            for root in self.ring.roots(self._polynomials[factor])
        }
        shared = set.intersection(*at_roots.values())
        found = {case | {Zero(factor)} for case in shared}
        found |= {case | {Zero(factor, root)} for root, cases in at_roots.items() for case in cases - shared}
        return found | self._cases({equation - {factor} for equation in equations})

    def _put(self, equation: _Equation, root: Root) -> _Equation | None:
        """Return the equation at a root, or None if it holds there."""
        products = [self._factor_at(factor, root) for factor in equation]
        if any(product.coefficient == 0 for product in products):
            return None
        return frozenset(x for product in products for x in product.factors)

    def _factor_at(self, factor: Scalar, root: Root) -> Product:
        if root.angle not in symbols_in(factor):
            return Product(sp.S.One, (factor,))
        if (factor, root) not in self._at_root:
            waves = {sp.sin(root.angle): root.sine, sp.cos(root.angle): root.cosine}
            value = substitute(self._expression(self._polynomials[factor]), waves)
            self._at_root[factor, root] = self.factored(value, self.ring.at(self._polynomials[factor], root))
        return self._at_root[factor, root]

    def _one_of_each(self, equations: set[_Equation]) -> set[Case]:
        """Return the minimal sets of factors that hold one from each equation."""
        cases = {frozenset[Scalar]()}
        for equation in sorted(equations, key=lambda factors: (len(factors), sorted(map(self._order, factors)))):
            grown = {case for case in cases if case & equation}
            grown |= {case | {x} for case in cases - grown for x in equation if self._can_join(x, case)}
            least = {case for case in grown if not any(other < case for other in grown)}
            cases = {case for case in least if len(case) <= limits.SINGULARITY_EQUATIONS}
            self.are_all &= cases == least
        return {frozenset(map(Zero, case)) for case in cases}

    def _can_join(self, factor: Scalar, case: frozenset[Scalar]) -> bool:
        own = self._polynomials[factor]
        return not any(self.ring.exclude_each_other(own, self._polynomials[other]) for other in case)

    def _implies(self, case: list[Zero], other: list[Zero]) -> bool:
        """Return whether the other case plainly holds wherever this one does."""
        return all(x in case or (x.root is None and self._is_zero(frozenset([x.factor]), case)) for x in other)

    def _is_zero(self, equation: _Equation | None, case: list[Zero]) -> bool:
        if equation is None or any(zero.factor in equation for zero in case):
            return True
        for zero in case:
            if roots := [zero.root] if zero.root else self.ring.roots(self._polynomials[zero.factor]):
                rest = [other for other in case if other != zero]
                return all(self._is_zero(self._put(equation, root), rest) for root in roots)
        return False
