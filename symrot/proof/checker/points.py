"""Values at one point: exact while they are a + bπ with rational a and b, and rigorous balls after that."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

from flint import arb, ctx, fmpq, fmpz

from .terms import ANY, NEG, POS, ZERO, Problem, Terms, require, sign_of, within

PRECISION_LOCK = threading.RLock()  # FLINT has one precision for all threads; hold this to change it
_EXACT_BITS = 20_000
_ZERO, _MINUS_ONE = fmpq(0), fmpq(-1)
_RATIONAL_SINES = {0: fmpq(0), 1: fmpq(1, 2), 3: fmpq(1), 5: fmpq(1, 2)}  # by multiple of π/6


class WithPi(NamedTuple):
    """a + bπ with b ≠ 0."""

    a: fmpq
    b: fmpq


Number: TypeAlias = fmpq | WithPi | arb


class Undefined(Exception):
    """A term has no value at the point."""


class Unsure(Exception):
    """A ball straddles a place where the answer changes."""


def to_ball(x: Number) -> arb:
    return x.a + x.b * arb.pi() if isinstance(x, WithPi) else arb(x)


def _with_pi(a: fmpq, b: fmpq) -> Number:
    return WithPi(a, b) if b else a


def _parts(x: fmpq | WithPi) -> tuple[fmpq, fmpq]:
    return x if isinstance(x, WithPi) else (x, _ZERO)


def _add(x: Number, y: Number) -> Number:
    if not isinstance(x, WithPi) and not isinstance(y, WithPi):
        return x + y
    if isinstance(x, arb) or isinstance(y, arb):
        return to_ball(x) + to_ball(y)
    (a, b), (c, d) = _parts(x), _parts(y)
    return _with_pi(a + c, b + d)


def _multiply(x: Number, y: Number) -> Number:
    if isinstance(x, arb) and isinstance(y, arb):
        return x * y
    if isinstance(y, fmpq):
        x, y = y, x
    if not isinstance(x, fmpq):
        return to_ball(x) * to_ball(y)
    if isinstance(y, WithPi):
        return _with_pi(x * y.a, x * y.b)
    return x * y if x else x


def _sine(x: Number) -> Number:
    if isinstance(x, arb) or _parts(x)[0]:
        return to_ball(x).sin()
    sixths = _parts(x)[1] * 6
    if sixths.q == 1 and (k := int(sixths.p % 12)) % 6 in _RATIONAL_SINES:
        return _RATIONAL_SINES[k % 6] * (1 if k < 6 else -1)
    return arb.sin_pi_fmpq(sixths / 6)


def _cosine(x: Number) -> Number:
    if isinstance(x, arb) or _parts(x)[0]:
        return to_ball(x).cos()
    return _sine(_add(x, WithPi(_ZERO, fmpq(1, 2))))


def _bits(x: Number) -> int:
    """Return the length of an exact number, and 0 for a ball."""
    if isinstance(x, WithPi):
        return max(x.a.height_bits(), x.b.height_bits())
    return x.height_bits() if isinstance(x, fmpq) else 0


def _root(x: Number, n: int) -> Number:
    if isinstance(x, fmpq) and (root := fmpq(fmpz(x.p).root(n), fmpz(x.q).root(n))) ** n == x:
        return root
    return to_ball(x).root(n)


def _power(x: Number, n: int) -> Number:
    if isinstance(x, fmpq) and (x.height_bits() * abs(n) < _EXACT_BITS or not x):
        return x**n
    return to_ball(x) ** n


def constant_problem(terms: Terms, i: int, point: Mapping[int, int]) -> Problem:
    """Return the problem that says that term i is zero at the point."""
    table = Terms()
    values = dict(zip(point, table.copy_from(terms, list(point.values())), strict=True))
    return Problem(table, [], [(table.copy_from(terms, [i], values)[0], table.number(0))])


class Point:
    """An evaluator at one point. `values` gives each variable a constant term.

    `vanishes(i)` says whether term i is proved to be zero here. It is asked only where a ball leaves a sign open.
    """

    def __init__(
        self, terms: Terms, values: Mapping[int, int], vanishes: Callable[[int], bool], precision: int
    ) -> None:
        self.terms, self.values, self.vanishes, self.precision = terms, values, vanishes, precision
        self.asked = False  # whether anything rests on `vanishes`
        self._known: dict[int, Number] = {}

    def meets(self, givens: Sequence[tuple[int, int]]) -> bool:
        with PRECISION_LOCK, ctx.workprec(self.precision):
            return all(within(self._sign(i), signs) for i, signs in givens)

    def gaps(self, goals: Sequence[tuple[int, int]]) -> list[arb]:
        """Return an enclosure of the difference of each pair. That it returns shows that both sides are defined."""
        with PRECISION_LOCK, ctx.workprec(self.precision):
            return [to_ball(_add(self._value(a), _multiply(_MINUS_ONE, self._value(b)))) for a, b in goals]

    def ball(self, i: int) -> arb:
        with PRECISION_LOCK, ctx.workprec(self.precision):
            return to_ball(self._value(i))

    def _sign(self, i: int) -> int:
        value = self._value(i)
        signs = sign_of(value if isinstance(value, fmpq) else to_ball(value))
        self.asked |= signs == ANY
        if signs == ANY and not self.vanishes(i):
            raise Unsure
        if signs in (ANY, ZERO):
            self._known[i] = fmpq(0)
            return ZERO
        return signs

    def _value(self, i: int) -> Number:
        if i not in self._known:
            value = self._compute(i)
            self._known[i] = to_ball(value) if _bits(value) > _EXACT_BITS else value
        return self._known[i]

    def _compute(self, i: int) -> Number:
        operation, parameter, children = self.terms[i]
        if operation in ("add", "mul"):
            return reduce(_add if operation == "add" else _multiply, [self._value(child) for child in children])
        if operation == "num":
            return parameter
        if operation == "pi":
            return WithPi(fmpq(0), fmpq(1))
        if operation == "var":
            require(i in self.values, "a variable has no value")
            return self._value(self.values[i])
        if operation == "if":
            return self._value(children[1] if self._sign(children[0]) & parameter else children[2])
        if operation == "atan2":
            return self._atan2(*children)
        if operation == "undefined":
            raise Undefined
        if operation == "power":
            return self._general_power(*children)
        (a,) = children
        if self._is_outside_domain(operation, parameter, a):
            raise Undefined
        x = self._value(a)
        if operation == "pow":
            return _power(x, parameter)
        if operation == "root":
            return _root(x, parameter)
        if operation in ("sin", "cos"):
            return _sine(x) if operation == "sin" else _cosine(x)
        return to_ball(x).exp() if operation == "exp" else to_ball(x).log()

    def _is_outside_domain(self, operation: str, n: int, argument: int) -> bool:
        if operation == "pow":
            return n < 0 and self._sign(argument) == ZERO
        if operation == "root":
            return self._sign(argument) == NEG
        return operation == "log" and self._sign(argument) != POS

    def _atan2(self, y: int, x: int) -> Number:
        if self._sign(y) != ZERO:
            return arb.atan2(to_ball(self._value(y)), to_ball(self._value(x)))
        if self._sign(x) == ZERO:
            raise Undefined
        return _with_pi(fmpq(0), fmpq(1 if self._sign(x) == NEG else 0))

    def _general_power(self, base: int, exponent: int) -> Number:
        if self._sign(base) != POS:
            raise Unsure
        return to_ball(self._value(base)) ** to_ball(self._value(exponent))
