"""The only code that can accept a proof.

The kernel pictures one arbitrary point where the givens hold and every term is defined. Each generator of the ring
stands for a real number there. What it knows is which signs each polynomial can have; a polynomial that can only be
zero is a relation. A step adds to that knowledge after checking its own premises, and is logged so that it can be
replayed.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from functools import reduce, wraps
from itertools import product
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

from flint import arb, ctx, fmpq, fmpz_poly

from ... import limits
from .points import PRECISION_LOCK
from .ring import Budget, Contradiction, Fraction, Poly, Ring
from .sign_tables import CIRCLE_SIGNS, FORMS, plane_signs
from .terms import ANY, NEG, NONNEG, NONZERO, OPAQUE, POS, ZERO, Problem, flipped, require, sign_of, within

Multiples: TypeAlias = Sequence[Sequence[int]]  # a sum: pairs of the number of a known angle or exponent, and a factor
_Item = TypeVar("_Item")
_Method = TypeVar("_Method", bound=Callable[..., Any])

STEPS: dict[str, Callable[..., Any]] = {}
QUARTER = 0  # the number of the angle π/2
PRECISION = 512
_UNKNOWN = arb("nan")
with PRECISION_LOCK, ctx.workprec(PRECISION):
    _PI = arb.pi()


class Angle(NamedTuple):
    value: Fraction
    cos: Fraction
    sin: Fraction


def _numbered(items: Sequence[_Item], k: int) -> _Item:
    require(0 <= k < len(items), "a step names something that does not exist")
    return items[k]


def step(method: _Method) -> _Method:
    """Return the method as a step of a proof: counted, logged, and in STEPS under the name that certificates use."""

    @wraps(method)
    def logged(self: Kernel, *arguments: Any) -> Any:
        self.ring.budget.step()
        for p in arguments:
            if isinstance(p, Poly):
                require(self.ring.knows(p), "a step uses a generator that has no meaning yet")
        self.log.append((method.__name__, *arguments))
        try:
            return method(self, *arguments)
        except Contradiction:
            self.empty = True
            raise

    STEPS[method.__name__] = logged
    return cast(_Method, logged)


class Kernel:
    """What is known in one case of a proof. Only the methods that are marked as steps may add to it."""

    def __init__(self, problem: Problem, size: int, budget: Budget) -> None:
        self.problem, self.terms = problem, problem.terms
        self.ring = ring = Ring(size, budget)
        self.log: list[tuple[Any, ...]] = []
        self.facts: dict[str, tuple[Poly, int]] = {}  # monic polynomials and their signs
        self.balls: dict[int, arb] = {}  # enclosures of the generators that are constants
        self.live = set(self.terms.below(problem.roots(), into_branches=False))  # the terms known to be defined
        self.defined: dict[int, Fraction | int] = {}  # a function's value, or the branch that an `if` takes
        self.values: dict[int, Fraction] = {}  # a memo
        self.open_goals = set(range(len(problem.goals)))
        self.empty = False  # whether no point is left
        self.cases: list[Kernel] = []
        self.pi = ring.generator()
        self.balls[ring.newest] = _PI
        self.facts[str(self.pi)] = self.pi, POS
        self.angles = [Angle(ring.whole(self.pi / 2), ring.whole(ring.zero), ring.whole(ring.one))]
        self.exponentials: list[tuple[Fraction, Fraction]] = []  # pairs of x and eˣ
        self.own = {i: ring.generator() for i in problem.variables}  # generators that stand for whole terms

    def complete(self) -> bool:
        """Return whether every goal has been shown at every point."""
        return self.empty or not self.open_goals or (bool(self.cases) and all(case.complete() for case in self.cases))

    @step
    def split(self, p: Poly, signs: int) -> None:
        """Go on in two copies: one where p has one of the signs, and one where it has not."""
        self.cases = [self._case(p, signs & ANY), self._case(p, ANY & ~signs)]

    def _case(self, p: Poly, signs: int) -> Kernel:
        other = copy.copy(self)
        for name in vars(self).keys() - {"problem", "terms", "pi"}:
            setattr(other, name, copy.copy(getattr(self, name)))
        other.ring.relations, other.log, other.cases = list(self.ring.relations), [], []
        try:
            other._narrow(p, signs)
        except Contradiction:
            other.empty = True
        return other

    # What is known

    def sign(self, p: Poly) -> int:
        """Return the signs that p may have, as far as they are recorded."""
        p = self.ring.reduce(p)
        lead = p.leading_coefficient()
        if p.is_constant():
            return sign_of(lead)
        _, signs = self.facts.get(str(p / lead), (p, ANY))
        return signs if lead > 0 else flipped(signs)

    def signed(self, f: Fraction) -> Poly:
        """Return a polynomial with the sign of the fraction."""
        return self.ring.times(f.num, f.den)

    def _narrow(self, p: Poly, allowed: int) -> None:
        """Record that p has one of the allowed signs. Raise Contradiction if it can have none of them."""
        work = [(p, allowed)]
        while work:
            p, allowed = work.pop()
            p = self.ring.reduce(p)
            lead = p.leading_coefficient()
            if p.is_constant():
                if not sign_of(lead) & allowed:
                    raise Contradiction
                continue
            monic = p / lead
            _, known = self.facts.get(key := str(monic), (monic, ANY))
            signs = known & (allowed if lead > 0 else flipped(allowed))
            if not signs:
                raise Contradiction
            if signs == ZERO:
                self.ring.relate(monic)
                work.extend(self.facts.values())  # their remainders may have changed
                self.facts, self.values = {}, {}
            elif signs != ANY:
                self.facts[key] = monic, signs

    def _propagate(self, polys: list[Poly], possible: set[tuple[int, ...]]) -> None:
        """Narrow each polynomial's signs to those in the `possible` rows that fit what is known.

        One row must be true.
        """
        known = [self.sign(p) for p in polys]
        rows = [row for row in possible if all(map(int.__and__, row, known))]
        for at, p in enumerate(polys):
            if (signs := sum({row[at] for row in rows})) != known[at]:
                self._narrow(p, signs)

    def ball(self, p: Poly | Fraction) -> arb:
        """Return an enclosure of a constant, or NaN."""
        if isinstance(p, Fraction):
            if (above := self.ball(p.num)) is _UNKNOWN:
                return _UNKNOWN
            with PRECISION_LOCK, ctx.workprec(PRECISION):
                return above / self.ball(p.den)
        used = [] if p.is_zero() else [i for i, degree in enumerate(p.degrees()) if degree]
        if any(i not in self.balls for i in used):
            return _UNKNOWN
        with PRECISION_LOCK, ctx.workprec(PRECISION):
            terms = (reduce(lambda x, i: x * self.balls[i] ** int(m[i]), used, arb(c)) for m, c in p.terms())
            return sum(terms, arb(0))

    def _generator(self, function: Callable[..., arb], *arguments: Poly | Fraction) -> Poly:
        """Return a new generator for the function's value, and keep its enclosure if the arguments are constants."""
        generator, balls = self.ring.generator(), [self.ball(argument) for argument in arguments]
        if all(ball.is_finite() for ball in balls):
            with PRECISION_LOCK, ctx.workprec(PRECISION):
                if (ball := function(*balls)).is_finite():
                    self.balls[self.ring.newest] = ball
        return generator

    def _value(self, i: int) -> Fraction:
        if i in self.values:
            return self.values[i]
        require(i in self.live, "a term is used where it may be undefined")
        ring, (operation, parameter, children) = self.ring, self.terms[i]
        if operation in ("add", "mul"):
            value = reduce(ring.add if operation == "add" else ring.multiply, map(self._value, children))
        elif operation == "pow":
            value = self._value(children[0])
            if parameter < 0:
                self._narrow(value.num, NONZERO)
                value = ring.fraction(value.den, value.num)
            value = ring.power(value, abs(parameter))
        elif operation in ("num", "pi", "var"):
            value = ring.whole(parameter if operation == "num" else self.pi if operation == "pi" else self.own[i])
        else:
            require(i in self.defined, "a function is used before it has a value")
            known = self.defined[i]
            value = self._value(known) if isinstance(known, int) else ring.fraction(*known)
        self.values[i] = value
        return value

    def _arguments(self, i: int, *operations: str) -> list[Fraction]:
        operation, _, children = _numbered(self.terms, i)
        require(i in self.live and operation in operations, "a step names the wrong term")
        return [self._value(child) for child in (children[:1] if operation == "if" else children)]

    def _define(self, i: int, value: Fraction | int) -> None:
        if i in self.defined:
            self.values = {}
        self.defined[i] = value

    def _root(self, radicand: Fraction, n: int, num: Poly, den: Poly) -> Fraction:
        require(within(self.sign(num), NONNEG) and self.sign(den) == POS, "a root is not known to be non-negative")
        root = self.ring.fraction(num, den)
        require(self.ring.equal(self.ring.power(root, n), radicand), "a root has the wrong power")
        return root

    def angle(self, parts: Multiples) -> Angle:
        """Return a sum of multiples of known angles, with its cosine and sine by the addition formulas."""
        total = None
        for number, times in parts:
            piece = _numbered(self.angles, number)
            if times < 0:
                piece = Angle(-piece.value, piece.cos, -piece.sin)
            times = abs(times)
            while times:
                if times & 1:
                    total = piece if total is None else self._plus(total, piece)
                if times := times >> 1:
                    piece = self._plus(piece, piece)
        return total or Angle(self.ring.whole(0), self.ring.whole(1), self.ring.whole(0))

    def _plus(self, a: Angle, b: Angle) -> Angle:
        ring, times = self.ring, self.ring.multiply
        cos = ring.subtract(times(a.cos, b.cos), times(a.sin, b.sin))
        return Angle(ring.add(a.value, b.value), cos, ring.add(times(a.sin, b.cos), times(a.cos, b.sin)))

    # Steps that read the claim

    @step
    def load(self, i: int) -> Fraction:
        """Return the value of term i, and record that what it divides by is non-zero."""
        value = self._value(i)
        self._narrow(value.den, NONZERO)
        return value

    @step
    def assume(self, k: int) -> None:
        """Record the signs of given k."""
        i, signs = _numbered(self.problem.givens, k)
        value = self._value(i)
        self._narrow(value.den, NONZERO)
        self._narrow(value.num if signs == flipped(signs) else self.signed(value), signs)

    @step
    def radicand(self, i: int) -> Fraction:
        """Return what root i is taken of, which is non-negative. For atan2(y, x) that is x² + y², which is positive."""
        arguments = self._arguments(i, "root", "atan2")
        value = self._squared_length(*arguments) if len(arguments) == 2 else arguments[0]
        self._narrow(value.den, NONZERO)
        self._narrow(self.signed(value), POS if len(arguments) == 2 else NONNEG)
        return value

    def _squared_length(self, y: Fraction, x: Fraction) -> Fraction:
        return self.ring.add(self.ring.power(x, 2), self.ring.power(y, 2))

    @step
    def set_root(self, i: int, num: Poly, den: Poly) -> None:
        """Give root i the value num/den, which must be non-negative and have the radicand as its power."""
        self._define(i, self._root(self._arguments(i, "root")[0], self.terms[i][1], num, den))

    @step
    def set_trig(self, i: int, parts: Multiples) -> None:
        """Give sine or cosine i its value, from a sum of known angles that must equal its argument."""
        (argument,), angle = self._arguments(i, "sin", "cos"), self.angle(parts)
        require(self.ring.equal(argument, angle.value), "an angle is not the sum of its parts")
        self._define(i, angle.cos if self.terms[i][0] == "cos" else angle.sin)

    @step
    def set_atan2(self, i: int, num: Poly, den: Poly) -> int:
        """Add term i = atan2(y, x) as an angle in (-π, π], given its radius num/den. Return the angle's number."""
        ring, (y, x) = self.ring, self._arguments(i, "atan2")
        radius = self._root(self._squared_length(y, x), 2, num, den)
        self._narrow(radius.num, NONZERO)
        if i not in self.own:
            self.own[i] = self._generator(arb.atan2, y, x)
        self._narrow(self.pi + self.own[i], POS)
        self._narrow(self.pi - self.own[i], NONNEG)
        inverse = ring.fraction(radius.den, radius.num)
        self.angles.append(Angle(ring.whole(self.own[i]), ring.multiply(x, inverse), ring.multiply(y, inverse)))
        self._define(i, self.angles[-1].value)
        return len(self.angles) - 1

    @step
    def set_branch(self, i: int) -> int:
        """Give conditional i the value of the branch that the known signs select, and return that branch."""
        (test,), (_, wanted, (_, then, otherwise)) = self._arguments(i, "if"), self.terms[i]
        signs = self.sign(test.num if wanted == flipped(wanted) else self.signed(test))
        require(within(signs, wanted) or not signs & wanted, "a condition is not decided")
        taken = then if signs & wanted else otherwise
        self.live.update(self.terms.below([taken], into_branches=False))
        self._define(i, taken)
        return taken

    @step
    def set_unknown(self, i: int) -> None:
        """Give an exp, log or power a new generator. A term that is defined nowhere leaves no point in this case."""
        arguments, operation = self._arguments(i, "undefined", *OPAQUE), self.terms[i][0]
        if operation == "undefined":
            raise Contradiction
        if operation == "power" and i not in self.own:
            self.own[i] = self.ring.generator()
        elif i not in self.own:
            self.own[i] = self._generator(getattr(arb, operation), *arguments)
            pair = (arguments[0], self.ring.whole(self.own[i]))
            self._add_exponential(*(pair if operation == "exp" else pair[::-1]))
        self._define(i, self.ring.whole(self.own[i]))

    @step
    def take_logarithm(self, i: int) -> None:
        """Add ln a as a new generator for power i = aᵇ with a > 0, and record that aᵇ is the exponential of b·ln a."""
        base, exponent = self._arguments(i, "power")
        require(self.sign(self.signed(base)) == POS, "the base of a power may not be positive")
        logarithm = self.ring.whole(self._generator(arb.log, base))
        self._add_exponential(logarithm, base)
        self._add_exponential(self.ring.multiply(exponent, logarithm), self._value(i))

    def _add_exponential(self, x: Fraction, y: Fraction) -> None:
        self.exponentials.append((x, y))
        self._narrow(y.num, NONZERO)
        self._narrow(self.signed(y), POS)

    @step
    def conclude(self, k: int) -> None:
        """Close goal k, whose sides must be equal modulo the relations."""
        left, right = _numbered(self.problem.goals, k)
        require(left == right or self.ring.equal(self._value(left), self._value(right)), "the remainder is not zero")
        self.open_goals.discard(k)

    # Steps that name a new number

    @step
    def new_root(self, p: Poly, n: int) -> Poly:
        """Return a new generator for the non-negative n-th root of p, which must be non-negative."""
        require(2 <= n <= limits.EXPONENT and within(self.sign(p), NONNEG), "a radicand may be negative")
        root = self._generator(lambda ball: ball.root(n), p)
        self.ring.relate(root**n - p)
        self._narrow(root, self.sign(p))
        return root

    @step
    def new_angle(self, num: Poly, den: Poly) -> int:
        """Add the angle num/den with new generators for its cosine and sine, and return its number."""
        require(within(self.sign(den), NONZERO), "an angle's denominator may be zero")
        ring, value = self.ring, self.ring.fraction(num, den)
        cos, sin = self._generator(arb.cos, value), self._generator(arb.sin, value)
        ring.relate(sin**2 + cos**2 - 1)
        self.angles.append(Angle(value, ring.whole(cos), ring.whole(sin)))
        return len(self.angles) - 1

    @step
    def new_turn(self, n: int) -> int:
        """Add the angle 2π/n, and return its number.

        Its generator z = 2cos(2π/n) is a root of its minimal polynomial, and its sine is cos((n/4 - 1)·2π/n).
        """
        require(0 < n <= limits.CYCLOTOMIC_ORDER and n % 4 == 0, "a fraction of a turn is out of range")
        ring, z = self.ring, self._generator(lambda: 2 * arb.cos_pi_fmpq(fmpq(2, n)))

        def at(p: fmpz_poly, x: Poly) -> Poly:
            return reduce(lambda total, c: total * x + c, reversed(p.coeffs()), ring.zero)

        ring.relate(at(fmpz_poly.cos_minpoly(n), z))
        sin = at(fmpz_poly.chebyshev_t(n // 4 - 1), z / 2)
        self.angles.append(Angle(ring.whole(self.pi * fmpq(2, n)), ring.whole(z / 2), ring.whole(sin)))
        return len(self.angles) - 1

    # Steps that draw a conclusion

    @step
    def relate(self, a: Poly, b: Poly, *forms: str) -> None:
        """Apply the rules of signs among a, b and some of their sum, difference, product and squares."""
        a, b = self.ring.reduce(a), self.ring.reduce(b)
        self._propagate([a, b, *(FORMS[form](a, b, self.ring.times) for form in forms)], plane_signs(forms))

    @step
    def quadrant(self, parts: Multiples) -> None:
        """Apply the rules of signs among an angle's sine, its cosine, and where it lies among the multiples of π/2."""
        value, cos, sin = self.angle(parts)
        require(value.den.is_one(), "an angle with a denominator cannot be placed")
        offsets = [value.num - self.pi * fmpq(k, 2) for k in range(-4, 5)]
        self._propagate([self.signed(sin), self.signed(cos), *offsets], CIRCLE_SIGNS)

    @step
    def link(self, one: Multiples, other: Multiples) -> None:
        """Record that two sums of angles, which must be equal, have equal cosines and sines."""
        a, b = self.angle(one), self.angle(other)
        require(self.ring.equal(a.value, b.value), "linked angles differ")
        self._narrow(self.ring.subtract(a.cos, b.cos).num, ZERO)
        self._narrow(self.ring.subtract(a.sin, b.sin).num, ZERO)

    @step
    def exponentiate(self, parts: Multiples) -> None:
        """Record that a sum of whole multiples of exponents is zero exactly when its exponential is one."""
        ring = self.ring
        total, power = ring.whole(0), ring.whole(1)
        for number, times in parts:
            x, y = _numbered(self.exponentials, number)
            total = ring.add(total, ring.multiply(ring.whole(times), x))
            power = ring.multiply(power, ring.power(y if times > 0 else ring.fraction(y.den, y.num), abs(times)))
        self._propagate([total.num, power.num - power.den], {(ZERO, ZERO), *product((NEG, POS), repeat=2)})

    @step
    def combine(self, i: int, p: Poly, j: int, q: Poly) -> None:
        """Record that p times relation i, plus q times relation j, is zero."""
        (f, _), (g, _) = _numbered(self.ring.relations, i), _numbered(self.ring.relations, j)
        self.ring.budget.spend(len(p) * len(f) + len(q) * len(g))
        self._narrow(p * f + q * g, ZERO)

    @step
    def measure(self, p: Poly) -> None:
        """Record that a constant has the sign of its enclosure, if that leaves out zero."""
        self._narrow(p, sign_of(self.ball(p)))
