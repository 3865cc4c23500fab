"""One line of the search: the unknowns found so far, the equations left, and the conditions taken on."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import reduce
from itertools import combinations_with_replacement
from math import prod
from typing import NamedTuple

import sympy as sp

from ...geometry.given import Given
from ...geometry.scalars import cos, sin, sqrt, substitute
from ...geometry.values import Scalar, size, symbols_in
from ...proof.search.factors import factorise
from ..entries.polynomials import Poly, Ratio, coefficients, factors, ratio, rational, times, used
from .facts import Facts
from .ideal import Ideal
from .ring import EquationRing

_LONGEST_SINE = 40  # nodes in the formula for a cosine or sine; past that, it is written cos(…) or sin(…)
NAMED_SIZE = 12  # nodes in a part that is worth a name


class Unknown(NamedTuple):
    """`symbol` is a number with one generator, or an angle with two: its cosine and its sine."""

    symbol: Scalar
    generators: tuple[int, ...]

    @property
    def is_angle(self) -> bool:
        return len(self.generators) == 2


class Equation(NamedTuple):
    poly: Poly
    origin: str = ""  # how it follows from the equations given, if it is not one of them


class SolvingStep(NamedTuple):
    """The `equations`, each an expression that is zero, give `unknown` this `value`. They may hold earlier unknowns."""

    equations: tuple[Scalar, ...]
    reason: str
    unknown: Scalar
    value: Scalar


def _is_sum_of_squares(expr: Scalar) -> bool:
    terms = (term.as_coeff_Mul() for term in sp.Add.make_args(expr))
    return all(c > 0 and (x == 1 or all(f.is_Pow and f.exp.is_even for f in sp.Mul.make_args(x))) for c, x in terms)


class Names(dict[sp.Symbol, Scalar]):
    """The symbols that stand in for long subexpressions, each with its definition."""

    def __init__(self) -> None:
        super().__init__()
        self._in_full: dict[sp.Symbol, Scalar] = {}

    def of(self, expr: Scalar) -> Scalar:
        if size(expr) < NAMED_SIZE:
            return expr
        negated = -expr
        for name, known in self.items():
            if known in (expr, negated):
                return name if known == expr else -name
        if expr.is_Mul and expr.could_extract_minus_sign():
            return -self.of(negated)
        self[name := sp.Symbol(f"#{len(self)}")] = expr
        self._in_full[name] = self.written_out(expr)
        return name

    def written_out(self, expr: Scalar) -> Scalar:
        return substitute(expr, self._in_full)

    def used_in(self, *exprs: Scalar) -> dict[sp.Symbol, Scalar]:
        """Return the definitions that some expressions need, the earliest first."""
        needed = set(symbols_in(*exprs))
        for name, body in reversed(self.items()):
            if name in needed:
                needed.update(symbols_in(body))
        return {name: body for name, body in self.items() if name in needed}

    def size(self, expr: Scalar) -> int:
        """Return the size of an expression together with the definitions that it uses."""
        return size(expr) + sum(self.size(self[x]) for x in symbols_in(expr) if x in self)


@dataclass
class Case:
    """The search under some equalities among the known symbols. It notes the cases that it has to leave out."""

    ring: EquationRing
    ideal: Ideal
    facts: Facts
    names: Names
    own_roots: int  # the generators from this one on are roots that the search has taken
    zeros: list[Given]
    splits_turns: bool = True  # whether an angle may be written as the difference of two directions
    others: list[list[Poly]] = field(default_factory=list)  # each is a case: these are all zero
    ends: list[Branch] = field(default_factory=list)  # the branches that went no further
    gaps: list[str] = field(default_factory=list)  # why solutions may have been missed


class Branch:
    """An unknown that has been found stays in the equations as if it were known. `exact` puts its value in."""

    def __init__(self, case: Case, equations: Sequence[Equation], unknowns: Sequence[Unknown]) -> None:
        self.case, self.ring = case, case.ring
        self.equations, self.left = list(equations), list(unknowns)
        self.values: dict[int, Ratio] = {}
        self.shown: dict[int, Scalar] = {}
        self.conditions: list[Given] = []
        self.steps: list[SolvingStep] = []
        self.found: dict[Unknown, Scalar] = {}
        self.free: list[Unknown] = []
        self.nonzero: list[Poly] = []
        self.chosen: list[Poly] = []  # each is zero: the factors and values that the branch has taken
        self.squared: list[Poly] = []  # the square of each is the discriminant of a quadratic that was solved
        self.radii: dict[Scalar, Scalar] = {}  # for an arctangent, the length of its vector

    def fork(self) -> Branch:
        other = copy(self)
        vars(other).update({name: copy(x) for name, x in vars(self).items() if isinstance(x, list | dict)})
        return other

    def unknowns_in(self, p: Poly) -> list[Unknown]:
        present = used(p)
        return [x for x in self.left if present.intersection(x.generators)]

    def by_unknowns(self, p: Poly) -> dict[tuple[int, ...], Poly]:
        """Return the known coefficient of each product of unknowns."""
        parts: dict[tuple[int, ...], Poly] = {(): p}
        for i in (i for x in self.left for i in x.generators):
            split = ((key, enumerate(coefficients(q, self.ring.gens[i]))) for key, q in parts.items())
            parts = {(*key, *[i] * k): c for key, powers in split for k, c in powers if not c.is_zero()}
        return parts

    def cleaned(self, p: Poly) -> Poly:
        """Return `p` without the terms whose coefficients are zero in this branch."""
        ring, parts = self.ring, self.by_unknowns(self.ring.reduce(p)).items()
        kept = (
            prod((ring.gens[i] for i in key), start=self.case.ideal.short(c)) for key, c in parts if not self.is_zero(c)
        )
        return sum(kept, ring.zero)

    def abbreviated(self, p: Poly) -> Poly:
        """Return `p` with one generator for its known terms, so that they stay together as in (x - l·cos φ)²."""
        known = self.by_unknowns(p).get((), self.ring.zero)
        if len(known) < 2:
            return p
        side = -1 if known.coeffs()[-1] < 0 else 1  # the simplest term is positive
        return p - known + side * self.stand_in(self.exact(side * known), self.named(side * known))

    # Known quantities

    def exact(self, p: Poly, over: Poly | None = None) -> Ratio:
        """Return p/over in the known symbols and roots alone."""
        ring, short = self.ring, self.case.ideal.short
        num, den = self._substituted(p)
        if over is not None:
            below = self._substituted(over)
            num, den = times(num, below.den), times(den, below.num)
        num, den = ratio(short(num), short(den))
        for i in sorted(ring.radicands, reverse=True):
            if (den % ring.gens[i]).is_zero():
                num, den = ratio(short(num * ring.gens[i]), short(den * ring.gens[i]))
        return Ratio(num, den)

    def _substituted(self, p: Poly) -> Ratio:
        den = self.ring.one
        for i in used(p).intersection(self.values):
            *lower, p = coefficients(p, self.ring.gens[i]) or [p]
            scale = self.ring.one
            for coefficient in reversed(lower):
                scale = times(scale, self.values[i].den)
                p = times(p, self.values[i].num) + times(coefficient, scale)
            den = times(den, scale)
        return Ratio(p, den)

    def is_zero(self, p: Poly) -> bool:
        return self.case.ideal.is_zero(self._substituted(p).num)

    def show(self, p: Poly, over: Poly | None = None) -> Scalar:
        """Return p/over in SymPy: in the known symbols, or in the unknowns found before if that is much shorter."""
        ring, (num, den) = self.ring, self.exact(p, over)
        for i in used(num).intersection(ring.radicands):
            if (num % ring.gens[i]).is_zero() and (den % ring.radicands[i]).is_zero() and not den.is_constant():
                num, den = num / ring.gens[i], den / ring.radicands[i] * ring.gens[i]
        stepwise = ratio(p, ring.one if over is None else over)
        forms = [Ratio(num, den)] if len(num) + len(den) <= 3 * (len(stepwise.num) + len(stepwise.den)) else []
        exprs = [self._fraction(form) for form in (*forms, stepwise)]
        return exprs[0] if size(exprs[0]) <= 1.2 * size(exprs[-1]) else exprs[-1]

    def in_unknowns(self, p: Poly) -> Scalar:
        """Return it with the unknowns as they are, even those that have been found."""
        found = {i for x in self.found for i in x.generators}
        return self.ring.expression(p, {i: shown for i, shown in self.shown.items() if i not in found})

    def _fraction(self, value: Ratio) -> Scalar:
        if value.den.is_constant():
            return self.written(value.num / value.den)
        (above, top), (below, bottom) = (self.written(p).as_content_primitive() for p in value)
        return sp.Mul(above / below, top, 1 / bottom)

    def written(self, p: Poly) -> Scalar:
        """Return `p` in SymPy: multiplied out, in factors, or as a sum of squares, whichever is shortest."""

        def flat(q: Poly) -> Scalar:
            return self.ring.expression(q, self.shown)

        forms = [flat(p), flat(self.ring.with_sines(p))]
        if len(p) > 2:
            constant, parts = factorise(self.ring.with_sines(p))
            forms.append(sp.Mul(rational(constant), *(flat(f) ** e for f, e in parts)))
            if squares := self.ring.squares(p):
                forms.append(sp.Add(*(rational(weight) * flat(q) ** 2 for weight, q in squares)))
        return min(forms, key=size)

    # Signs and conditions

    def implies(self, expr: Scalar, relation: str) -> bool:
        """Return whether the checker finds that this holds wherever the case and the branch's conditions do."""
        out = self.case.names.written_out
        known = [Given(out(x), r) for x, r in (*self.case.zeros, *self.conditions)]
        return self.case.facts.implies(Given(out(expr), relation), known)

    def excludes(self, conditions: Sequence[Given]) -> bool:
        out = self.case.names.written_out
        return self.case.facts.exclude([Given(out(x), r) for x, r in (*self.case.zeros, *self.conditions, *conditions)])

    def sign(self, p: Poly) -> int:
        """Return the sign of a quantity that is not zero: 1, -1, or 0 if it may be either."""
        value = self.exact(p)
        constant, parts = factorise(self.ring.with_sines(value.num * value.den))
        odd = [f for f, e in parts if e % 2 and not self.ring.is_nonnegative(f)]
        sign = 1 if constant > 0 else -1
        for side in (1, -1) if odd else ():
            if self.case.ideal.as_two_squares(side * prod(odd)):
                return side * sign
        for expr in map(self.written, odd):
            if not self.implies(expr, ">="):
                sign *= -1 if self.implies(expr, "<=") else 0
        return sign

    def require_nonzero(self, p: Poly) -> None:
        """Go on where a known quantity is not zero, and note the cases where it is."""
        for f in self.factors(p):
            if self._assume_nonzero(f, self.written(f)):
                self.note_case([f])

    def require_some_nonzero(self, parts: Sequence[Poly]) -> None:
        """Go on where the known quantities are not all zero, and note the case where they are."""
        parts = [p for p in parts if not self.is_zero(p)]
        common = reduce(lambda p, q: p.gcd(q), parts)
        self.require_nonzero(common)
        parts = [p / common for p in parts]
        square = sum(times(p, p) for p in parts)
        if all(self.ring.squares(f) or len(f) <= 2 or self.is_nonzero(f) for f in self.factors(square)):
            self.require_nonzero(square)
            return
        shown = min(self.show(square), sp.Add(*(self.named(p) ** 2 for p in parts)), key=size)
        if self._assume_nonzero(self.exact(square).num, shown):
            self.note_case([self.exact(p).num for p in parts])

    def factors(self, p: Poly) -> list[Poly]:
        """Return the factors of a known quantity's numerator, with those of the radicand in place of a root."""
        found, waiting = [], factors(self.ring.with_sines(self.exact(p).num))
        for f in waiting:
            if len(f) == 1 and (i := min(used(f))) in self.ring.radicands:
                waiting += factors(self.ring.with_sines(self.ring.radicands[i]))
            else:
                found.append(f)
        return found

    def is_nonzero(self, p: Poly) -> bool:
        """Return whether `p` divides a product of one or two quantities that are taken to be nonzero."""
        normal = self.case.ideal.normal
        products = [
            *self.nonzero,
            *(times(a, b) for a, b in combinations_with_replacement(self.nonzero, 2) if len(a) * len(b) < 50),
        ]
        return not (p := normal(p)).is_zero() and any((normal(q) % p).is_zero() for q in [self.ring.one, *products])

    def _assume_nonzero(self, p: Poly, shown: Scalar) -> bool:
        """Take `p` to be nonzero, and return whether that is a new condition."""
        if self.is_nonzero(p):
            return False
        self.nonzero.append(p)
        if is_news := not self.implies(shown, "!="):
            self.conditions.append(Given(shown, "!="))
        return is_news

    def note_radius(self, angle: Scalar, radius: Scalar) -> None:
        if isinstance(angle, sp.atan2):
            self.radii[angle] = radius

    def named(self, p: Poly, over: Poly | None = None) -> Scalar:
        return self.case.names.of(self.show(p, over))

    def note_case(self, zeros: Sequence[Poly]) -> None:
        """Leave it to another case to search where these are all zero."""
        norms = [self.without_roots(p) for p in zeros]
        free = {i for x in self.free for i in x.generators}
        if any(used(p) & free for p in norms):
            self.case.gaps.append("an equation is left that is of no kind that can be solved")
        elif all(map(self.case.ideal.is_zero, norms)):
            self.case.gaps.append("a special case that depends on the sign of a root was not searched")
        else:
            self.case.others.append(norms)

    def without_roots(self, p: Poly) -> Poly:
        """Return `p` times its conjugates, which has none of the search's roots and is zero wherever `p` is."""
        for i in sorted((i for i in self.ring.radicands if i >= self.case.own_roots), reverse=True):
            if len(parts := coefficients(self.ring.reduce(p), self.ring.gens[i])) == 2:
                p = self.ring.reduce(times(parts[0], parts[0]) - times(parts[1], parts[1]) * self.ring.radicands[i])
        return p

    def roots(self, p: Poly, shown: Scalar | None = None) -> list[Poly]:
        """Return the real square roots of a known quantity, and take on the condition that it is not negative."""
        if self.is_zero(p):
            return [self.ring.zero]
        value = self.exact(p)
        root = self._evident_root(value)
        if root is None:
            radicand = self.show(p) if shown is None else shown
            if self.implies(radicand, "<="):
                self.require_nonzero(p)
                return []
            if not self._is_never_negative(value, radicand):
                self.conditions.append(Given(radicand, ">="))
            root = self._root_of_ratio(value, self.case.names.of(sqrt(radicand)))
        return [root, -root]

    def _is_never_negative(self, value: Ratio, shown: Scalar) -> bool:
        """Return whether that is shown. For 1 - u² it tries the two factors, as u may be assumed to be in range."""
        if value.den.is_one() and self.ring.is_product_of_sines(self.ring.with_sines(value.num) - 1):
            return True
        if _is_sum_of_squares(shown) or self.implies(shown, ">="):
            return True
        base, power = (1 - shown).as_base_exp()
        is_assumed = power == 2 and any(relation not in ("==", "!=") for _, relation in self.case.facts.givens)
        return is_assumed and all(self.implies(1 + side * base, ">=") for side in (1, -1))

    def _evident_root(self, value: Ratio) -> Poly | None:
        """Return a square root of a product of squares and of sums of squares, or None for another value."""
        ring, whole = self.ring, self.ring.with_sines(value.num) * value.den
        constant, parts = factorise(whole)
        odd = [f for f, e in parts if e % 2]
        if constant > 0 and all(map(ring.is_nonnegative, odd)):
            radicands = [(f, f) for f in odd]
        elif squares := self.case.ideal.as_two_squares(rest := prod(odd, start=ring.one * constant / abs(constant))):
            radicands = [(rest, squares)]
        else:
            return None
        root = prod((f ** (e // 2) for f, e in parts), start=ring.root_of_number(abs(constant)))
        for f, shown in radicands:
            root *= ring.root(f, self.case.names.of(sqrt(self.written(shown))))
        return root if value.den.is_one() else self.stand_in(ratio(root, value.den), self.show(root, value.den))

    def _root_of_ratio(self, value: Ratio, meaning: Scalar) -> Poly:
        """Return √(n/d²) as r/d, where the generator r has the square n."""
        _, parts = factorise(value.den)
        scale = prod((f ** ((e + 1) // 2) for f, e in parts), start=self.ring.one)
        root = self.ring.root(value.num * (scale**2 / value.den), self.ring.expression(scale) * meaning, scale.is_one())
        return root if scale.is_one() else self.stand_in(Ratio(root, scale), meaning)

    def stand_in(self, value: Ratio, shown: Scalar) -> Poly:
        """Return a generator that stands for a known fraction."""
        i = self.ring.index(sp.UnevaluatedExpr(shown))
        self.values[i], self.shown[i] = value, shown
        return self.ring.gens[i]

    def settle(self, unknown: Unknown, parts: Sequence[Poly], over: Poly, step: SolvingStep) -> Branch:
        """Return a new branch, in which the unknown's generators are these parts over a denominator."""
        new = self.fork()
        for i, part, wave in zip(unknown.generators, parts, (cos, sin), strict=False):
            new.values[i], shown = self.exact(part, over), self.show(part, over)
            if unknown.is_angle and size(shown) > _LONGEST_SINE:
                shown = wave(self.case.names.of(step.value))
            new.shown[i] = self.case.names.of(shown)
            if new.values[i].den.is_one() and (number := new.values[i].num).is_constant():
                constant = {i: number.coeffs()[0] if number.coeffs() else 0}
                new.equations = [Equation(p.subs(constant), origin) for p, origin in new.equations]
        new.chosen += [self.ring.gens[i] * over - part for i, part in zip(unknown.generators, parts, strict=True)]
        new.left.remove(unknown)
        new.found[unknown] = step.value
        new.steps.append(step)
        return new
