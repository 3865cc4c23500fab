"""The order in which a textbook writes terms and factors."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..geometry.scalars import substitute
from ..geometry.values import Value, entries, nodes, symbols_in
from .names import alphabetical, before_rate


class Ordering:
    """Symbols come in the order given, and any others after them in alphabetical order."""

    def __init__(self, symbols: Sequence[sp.Symbol] = ()) -> None:
        self._rank = {x.name: k for k, x in reversed(list(enumerate(symbols)))}
        self._keys: dict[sp.Basic, tuple[object, ...]] = {}

    def symbol(self, x: sp.Symbol) -> tuple[object, ...]:
        name = before_rate(x.name)
        return self._rank.get(name, len(self._rank)), alphabetical(name), x.name

    def _factor(self, factor: sp.Expr) -> tuple[object, ...]:
        """Return a sort key: constants, symbols, sums, and then functions by their angles, with cosine before sine."""
        if factor not in self._keys:
            base = factor.base if factor.is_Pow else factor
            symbols = sorted(self.symbol(x) for x in symbols_in(base))
            kind = 3 if isinstance(base, TrigonometricFunction) else 1 if base.is_Symbol else 2 if symbols else 0
            self._keys[factor] = kind, symbols, not base.is_Number, type(base).__name__
        return self._keys[factor]

    def factors(self, factors: Iterable[sp.Expr]) -> list[sp.Expr]:
        return sorted(factors, key=self._factor)

    def terms(self, total: sp.Expr) -> list[sp.Expr]:
        """Return the terms of a sum in order, with a positive one first.

        Products of more sines and cosines come earlier, and a constant is last unless it leads.
        """

        def key(term: sp.Expr) -> tuple[object, ...]:
            factors = [self._factor(f) for f in self.factors(sp.Mul.make_args(term)) if not f.is_Number]
            plain = [f for f in factors if f[0] == 1]
            return not any(f[0] for f in factors), not plain, plain, -len(factors), factors

        terms = sorted(sp.Add.make_args(total), key=key)
        if terms[-1] == 1 and all(not term.is_Symbol for term in terms):
            terms.insert(0, terms.pop())
        lead = next((k for k, term in enumerate(terms) if not is_negative(term)), 0)
        return [terms[lead], *terms[:lead], *terms[lead + 1 :]]

    def oriented(self, value: Value) -> Value:
        """Return a value with sin(γ - α) as -sin(α - γ) where α comes first. SymPy chooses by the alphabet."""
        turned = {}
        for node in nodes(entries(value)) if self._rank else ():
            if node.func in (sp.sin, sp.cos) and (angle := node.args[0]).is_Add:
                first = min(angle.args, key=lambda term: (term.is_number, self._factor(term.as_coeff_Mul()[1])[1]))
                if is_negative(first):
                    turned[node] = node.func(-angle, evaluate=False) * (1 if node.func is sp.cos else -1)
        return substitute(value, turned) if turned else value


def is_negative(term: sp.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def split_fraction(product: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """Return the factors above and below the line of a product, without its sign."""
    above, below = [], []
    for factor in sp.Mul.make_args(product):
        if factor.is_Rational:
            above += [sp.Integer(abs(factor.p))] if abs(factor.p) != 1 else []
            below += [sp.Integer(factor.q)] if factor.q != 1 else []
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            below.append(factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False))
        else:
            above.append(-factor if factor.is_Float and factor < 0 else factor)
    return above, below
