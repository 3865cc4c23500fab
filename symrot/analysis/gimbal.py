"""Gimbal lock, derived from the rotation itself: where the angles' rates stop spanning every angular velocity."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..algebra.entries.closed_form import closed_form
from ..algebra.solving.system import System, solve_system
from ..errors import ArgumentError
from ..geometry import algebra
from ..geometry.calculus import derivative
from ..geometry.euler import euler
from ..geometry.lie import axis_angle, vee
from ..geometry.scalars import cos, substitute
from ..geometry.values import Matrix, Scalar, Value, as_vector, column, entries, matrix, symbols_in
from ..notation.latex.write.printer import Latex
from ..notation.names import spelled
from ..proof.decide import REFUTED, decide, holds


@dataclass(frozen=True)
class Lock:
    """At `middle` the rotation is `matrix`, and depends on the outer angles only through `combination`.

    Three skew axes can fall into one plane without the first and third lining up. `combination` is then None.
    """

    middle: Scalar
    combination: Scalar | None
    matrix: Matrix
    rates: Matrix  # the rate matrix there, which has rank 2
    angles: tuple[sp.Symbol, ...]

    def _repr_latex_(self) -> str:
        write = Latex(self.angles)
        return rf"$\displaystyle {write(self.angles[1])} = {write(self.middle)}:\quad {write(self.matrix)}$"


class Locks(tuple[Lock, ...]):
    """A tuple that a notebook shows as mathematics."""

    __slots__ = ()

    def _repr_markdown_(self) -> str:
        return "\n\n".join(map(_lock_markdown, self))


def _lock_markdown(lock: Lock) -> str:
    write = Latex(lock.angles)
    effect = "the three axes lie in one plane"
    if lock.combination is not None:
        effect = f"the rotation depends only on ${write(lock.combination)}$"
    return f"At ${write(lock.angles[1])} = {write(lock.middle)}$ {effect}:\n\n$${write(lock.matrix)}$$"


@dataclass(frozen=True)
class Gimbal:
    """A rotation by three angles. The angular velocity in the fixed frame is `rates` times the angles' rates."""

    rotation: Matrix
    angles: tuple[sp.Symbol, ...]
    rates: Matrix
    determinant: Scalar
    locks: tuple[Lock, ...]


def gimbal_lock(order: Any, angles: Any = "alpha beta gamma") -> tuple[Lock, ...]:
    """Return the locks of an Euler order such as "ZYX", or of intrinsic turns about three axes given as vectors.

    >>> [(lock.middle, lock.combination) for lock in gimbal_lock("ZYX", "a b c")]
    [(pi/2, a - c), (-pi/2, a + c)]
    """
    symbols = _three_symbols(angles)
    if isinstance(order, str):
        rotation = euler(order, *symbols)
    else:
        if not hasattr(order, "__len__") or len(order) != 3:
            raise ArgumentError('give an Euler order such as "ZYX", or a list of three axes')
        axes = [as_vector(axis).applyfunc(lambda x: sp.Rational(str(x)) if x.is_Float else x) for axis in order]
        if symbols_in(*axes) or any(axis.is_zero_matrix for axis in axes):
            raise ArgumentError("each axis must be a non-zero vector of numbers")
        rotation = algebra.product(*map(axis_angle, axes, symbols))
    gimbal = analyse(rotation, symbols)
    if gimbal is None:
        raise ArgumentError("two neighbouring axes are parallel, so these turns are locked at every angle")
    return Locks(gimbal.locks)


def _three_symbols(angles: Any) -> tuple[sp.Symbol, ...]:
    names = angles.replace(",", " ").split() if isinstance(angles, str) else angles
    symbols = (
        tuple(sp.Symbol(spelled(x)) if isinstance(x, str) else x for x in names) if isinstance(names, Sequence) else ()
    )
    if len(symbols) != 3 or not all(isinstance(x, sp.Symbol) for x in symbols) or len({x.name for x in symbols}) < 3:
        raise ArgumentError("the angles must be three different symbols or names")
    return symbols


def rate_matrix(rotation: Matrix, angles: Sequence[sp.Symbol], in_body: bool = False) -> Matrix:
    """Return the matrix that takes the rates of the angles to the angular velocity.

    Column i is vee(∂R/∂θᵢ·Rᵀ), or vee(Rᵀ·∂R/∂θᵢ) in the body.
    """
    pairs = [(derivative(rotation, {angle: sp.S.One}), algebra.transpose(rotation)) for angle in angles]
    columns = [entries(vee(algebra.product(*(pair[::-1] if in_body else pair)))) for pair in pairs]
    return closed_form(algebra.transpose(matrix(columns)))


def analyse(rotation: Matrix, angles: Sequence[sp.Symbol]) -> Gimbal | None:
    """Return a rotation by three angles with its locks, or None.

    The determinant of the rates must depend on the middle angle alone, and be zero at two of its values.
    """
    first, middle, last = angles
    rates = rate_matrix(rotation, angles)
    determinant = closed_form(algebra.determinant(rates))
    if symbols_in(determinant) != [middle]:
        return None
    outcome = solve_system(System([determinant], [middle]))
    found = [_principal(outcome.names.written_out(one.values[middle])) for one in outcome.solutions]
    zeros = sorted(found, key=lambda zero: (bool(zero < 0), float(zero)))
    if not outcome.complete or len(zeros) != 2 or not equal(cos(zeros[0] - zeros[1]), -sp.S.One):
        return None
    return Gimbal(
        rotation, (first, middle, last), rates, determinant, tuple(_lock(rotation, rates, angles, at) for at in zeros)
    )


def _principal(angle: Scalar) -> Scalar:
    """Return an angle moved by whole turns into (-π, π]."""
    return angle - 2 * sp.pi * math.ceil(float(angle / (2 * sp.pi)) - 0.5)


def _lock(rotation: Matrix, rates: Matrix, angles: Sequence[sp.Symbol], at: Scalar) -> Lock:
    first, middle, last = angles
    rotation, rates = (closed_form(substitute(value, {middle: at})) for value in (rotation, rates))
    columns = [column(entries(rates)[j::3]) for j in range(3)]
    assert equal(algebra.determinant(rates), sp.S.Zero) and _differs(algebra.cross(*columns[:2]), sp.zeros(3, 1))
    for side in (1, -1):
        combination = first + side * last
        merged = substitute(closed_form(substitute(rotation, {last: sp.S.Zero})), {first: combination})
        if equal(columns[2], side * columns[0]) and equal(rotation, merged):
            return Lock(at, combination, merged, rates, tuple(angles))
    return Lock(at, None, rotation, rates, tuple(angles))


def equal(a: Value, b: Value) -> bool:
    return holds(list(zip(entries(a), entries(b), strict=True)))


def _differs(a: Value, b: Value) -> bool:
    return decide(list(zip(entries(a), entries(b), strict=True)), quick=True).verdict == REFUTED
