"""Divided differences of exp at 0, σ and σ ± iθ: the coefficients of exp and its Jacobians where there is a scale.

They are to σ·I + hat(w), whose eigenvalues are σ and σ ± i‖w‖, what Stumpff's functions are to hat(w). With z = θ² and
P = (s - σ)² + z, the one with a nodes at 0, b at σ and c pairs at σ ± iθ is the sum of the residues of

    eˢ / (sᵃ·(s - σ)ᵇ·Pᶜ).

Each recurrence below is an identity among the polynomials s, s - σ and P, and holds for a negative b too.
"""

from __future__ import annotations

import math
from functools import cache
from itertools import count, takewhile
from typing import Any

import mpmath
import sympy as sp

from .constants import certain_sign
from .scalars import Entire, Stumpff, branch, call, is_zero, substitute
from .values import Scalar

_SIGMA, _Z = sp.Dummy("sigma"), sp.Dummy("z")


class ExpDifference(Entire):
    """ExpDifference(a, b, c, σ, z) is the divided difference of exp at 0, σ and σ ± i√z, taken a, b and c times.

    >>> s = sp.Symbol("s")
    >>> ExpDifference(1, 1, 0, s, 0).closed_form(), ExpDifference(1, 1, 0, s, 0).diff(s).subs(s, 0)
    ((exp(s) - 1)/s, 1/2)
    """

    nargs = 5

    @classmethod
    def eval(cls, a: sp.Integer, b: sp.Integer, c: sp.Integer, sigma: Scalar, z: Scalar) -> Scalar | None:
        if sigma.is_Number and sigma.is_zero:
            return _at(_without_scale(int(a + b), int(c)), sigma, z)
        if all(x.is_number and not x.has(sp.Float) for x in (sigma, z)) and certain_sign(sigma):
            return _at(_closed_form(int(a), int(b), int(c)), sigma, z)
        return None

    @property
    def _orders(self) -> tuple[int, int, int]:
        a, b, c = map(int, self.args[:3])
        return a, b, c

    def closed_form(self) -> Scalar:
        return _at(_closed_form(*self._orders), *self.args[3:])

    def divisors(self) -> list[Scalar]:
        _, _, c, sigma, z = self.args
        return [sigma**2, z] if c and z != 0 else [sigma**2]

    def branches(self) -> Scalar:
        (a, b, c), (sigma, z) = self._orders, self.args[3:]
        return branch(is_zero(sigma), _at(_without_scale(a + b, c), sigma, z), self.closed_form())

    def in_floating_point(self, negligible: float = 2**-54) -> Scalar:
        return _at(_in_floating_point(*self._orders, negligible), *self.args[3:])

    def fdiff(self, argindex: int = 4) -> Scalar:
        """Return the derivative by σ or z. Moving all the nodes by σ multiplies the value by e^σ."""
        (a, b, c), (sigma, z) = self._orders, self.args[3:]
        if argindex == 4:
            return self - a * exp_difference(a + 1, b, c, sigma, z)
        return -c * exp_difference(a, b, c + 1, sigma, z)

    def _eval_mpmath(self) -> tuple[Any, tuple[Scalar, ...]]:
        return _by_opitz, self.args


def exp_difference(a: int, b: int, c: int, sigma: Scalar, z: Scalar) -> Scalar:
    """Return the divided difference of exp at 0, σ and σ ± i√z, taken a, b and c times, for z ≥ 0."""
    return call(ExpDifference, *map(sp.Integer, (a, b, c)), sigma, z if c else sp.S.Zero)


def _at(form: Scalar, sigma: Scalar, z: Scalar) -> Scalar:
    return substitute(form, {_SIGMA: sigma, _Z: z})


@cache
def _without_scale(b: int, c: int) -> Scalar:
    """Return the value at σ = 0, where b nodes are at 0, in Stumpff functions."""
    if c == 0:
        return 1 / sp.factorial(b - 1) if b > 0 else sp.S.Zero
    if b < -1:  # (s - σ)² = P - z
        return _without_scale(b + 2, c - 1) - _Z * _without_scale(b + 2, c)
    return Stumpff(b + 1, _Z) if c == 1 else -_without_scale(b, c - 1).diff(_Z) / (c - 1)


@cache
def _closed_form(a: int, b: int, c: int, keeps_real_nodes: bool = False) -> Scalar:
    """Return the value for σ ≠ 0.

    If `keeps_real_nodes`, the differences at 0 and σ alone stay as they are, and only σ² + z is divided by.
    """

    def lower(a: int, b: int, c: int) -> Scalar:
        if keeps_real_nodes and a > 0 and b > 0 and c == 0:
            return exp_difference(a, b, c, _SIGMA, _Z)
        return _closed_form(a, b, c, keeps_real_nodes)

    if a == 0:
        return sp.exp(_SIGMA) * _without_scale(b, c)
    if c > 0:  # σ² + z = P - s·(s - σ) + σ·s
        return (lower(a, b, c - 1) - lower(a - 1, b - 1, c) + _SIGMA * lower(a - 1, b, c)) / (_SIGMA**2 + _Z)
    if b > 0:  # σ = s - (s - σ)
        return (lower(a - 1, b, 0) - lower(a, b - 1, 0)) / _SIGMA
    return lower(a - 1, b + 1, 0) - _SIGMA * lower(a, b + 1, 0) if b < 0 else 1 / sp.factorial(a - 1)


@cache
def _in_floating_point(a: int, b: int, c: int, negligible: float) -> Scalar:
    """Return the series where all the nodes are near 0, and the recurrence elsewhere.

    Each node costs the recurrence a division by the radius, so more nodes take a larger one.
    """
    radius = sp.Rational(max(a + b + 2 * c, 2), 4)
    is_near = call(sp.Lt, _SIGMA**2 + _Z if c else _SIGMA**2, radius**2)
    return branch(is_near, _series(a, b, c, float(radius), negligible), _closed_form(a, b, c, keeps_real_nodes=c > 0))


def _series(a: int, b: int, c: int, radius: float, negligible: float) -> Scalar:
    """Return Taylor's polynomial in Horner's form, without the terms that are negligible where σ² + z < radius²."""

    def coefficient(i: int, j: int) -> sp.Rational:
        """Return that of σⁱzʲ. The binomial series of 1/Pᶜ in z leaves (s - σ)⁻ᵐ, which has its own in σ."""
        m = b + 2 * (c + j)
        return (-1) ** j * sp.binomial(c + j - 1, j) * sp.binomial(m + i - 1, i) / sp.factorial(a + m + i - 1)

    def matters(i: int, j: int) -> bool:
        n = i + 2 * j
        largest = radius**n * math.sqrt(i**i * (2 * j) ** (2 * j) / n**n)  # of σⁱzʲ
        return abs(coefficient(i, j)) * largest > negligible * coefficient(0, 0)

    rows = []
    for j in takewhile(lambda j: matters(0, j), count()):
        powers = takewhile(lambda i, j=j: matters(i, j), count())  # type: ignore[misc]
        rows.append(_horner([sp.Float(coefficient(i, j), 17) for i in powers], _SIGMA))
    return _horner(rows, _Z)


def _horner(coefficients: list[Scalar], x: Scalar) -> Scalar:
    total = sp.S.Zero
    for coefficient in reversed(coefficients):
        total = coefficient + x * total
    return total


def _by_opitz(a: Any, b: Any, c: Any, sigma: Any, z: Any) -> Any:
    """Return the value in mpmath: the corner of exp of the matrix with the nodes on its diagonal and ones above."""
    theta = mpmath.sqrt(-z)
    points = [0] * int(a) + [sigma] * int(b) + [sigma + theta, sigma - theta] * int(c)
    bidiagonal = mpmath.diag(points)
    for k in range(1, len(points)):
        bidiagonal[k - 1, k] = 1
    return mpmath.re(mpmath.expm(bidiagonal)[0, len(points) - 1])
