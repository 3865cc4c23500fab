"""The cast policy: a value is a rotation, a rigid motion or a skew matrix only if that is proved.

There are two exceptions. A conversion means nothing outside its set, so it takes rounded numbers, and a numeric
function trusts its argument. exp, log and powers do mean something there, so they take rounded numbers only under ≈,
and only if those are the digits of a rotation.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import sympy as sp

from ..errors import ArgumentError
from ..geometry.constants import enclosure
from ..geometry.quaternions import along_quaternion, rot
from ..geometry.scalars import sqrt
from ..geometry.values import Matrix, Scalar, Value, entries, is_small, matrix, nodes, rows_of, symbols_in
from . import core
from .calculus.derivatives import DIFFERENTIATING, TAYLOR
from .sets import LINEAR_TRAITS, SETS
from .table import CASTS, VANISHING
from .term import Term, subterms
from .types import RIGID, ROTATION, SO3

_COARSEST = 0.2  # a matrix that is further than this from a rotation is none, however few its digits
_COMPUTED = 1e-3  # allowed to floats, whose digits say nothing of the rounding that went into them
_MARGIN = 0.98  # of an entry's rounding error; a rotation at the very edge of it says nothing of these digits
_CONVERSIONS = frozenset(("to_rotvec", "to_gibbs", "to_mrp", "to_euler", "to_quaternion", "vee", "adjoint"))
_SETS = {(CASTS[one.trait.name], one.type.rows): name for name, one in SETS.items() if one.trait}
_LINEAR = frozenset(CASTS[trait] for trait in LINEAR_TRAITS)


def is_for_conversion(cast: Term) -> bool:
    """Return whether the cast is for a function that means nothing outside its set."""
    return cast.data in _CONVERSIONS


def refusal(cast: Term, unproved: bool = False, is_rounded: bool = False) -> ArgumentError:
    """Return the error for a cast that is not accepted, with advice where there is some."""
    message, (argument,) = f"{cast.data} takes {cast.op.name}", cast.args
    if unproved:
        message += ", and this could not be proved to be one"
    if is_rounded:
        message += ", and these numbers are not exactly one"
        if cast.type.is_a(SO3):
            message += "; for the rotation nearest to M, write rot(to_quaternion(M))"
    elif argument.op is core.MEMBER and not argument.type.traits and (kind := _set_of(cast)):
        message += f"; if {argument.data.name} is one, write `let {argument.data.name} in {kind}`"
    for larger in SETS.values():
        if larger.trait and any(subset.trait and CASTS[subset.trait.name] is cast.op for subset in larger.subsets):
            message += f"; it also takes {larger.trait.description}"
    return ArgumentError(message)


def _set_of(cast: Term) -> str | None:
    """Return the name of the set that a cast of a square matrix puts it in."""
    return _SETS.get((cast.op, cast.type.rows)) if cast.type.is_square else None


def momentary(cast: Term) -> ArgumentError:
    """Return the error for a cast that holds at a point, but perhaps not around it."""
    return ArgumentError(
        f"{cast.data} takes {cast.op.name}, and this could not be proved to stay one while the derivative varies it"
    )


def derivatives_around(cast: Term, *roots: Term) -> list[Term]:
    """Return the derivatives within `roots` that are taken of something with the cast in it."""
    derivatives = (x for x in subterms(*roots) if x.op in DIFFERENTIATING or x.op is TAYLOR)
    return [x for x in derivatives if cast in subterms(x.args[0])]


def tolerance(cast: Term) -> float:
    """Return how far from zero the gaps of a cast may be, given the digits of its numbers.

    Rounding each entry by half a digit moves RᵀR by less than two digits.
    """
    if cast.op is VANISHING:  # however small what is left, there is no limit
        return 0
    digits, floats = [], False
    for term in subterms(cast):
        if term.op is core.DECIMAL:
            digits.append(float(term.data.last_digit))
        elif term.op is core.VALUE:
            found = [float(x) for x in nodes(entries(term.data)) if x.is_Float]
            digits += [10.0 ** int(Decimal(repr(x)).as_tuple().exponent) for x in found if x % 1 > 0]
            floats |= bool(found)
    if cast.op in _LINEAR:  # opposite entries round alike
        digits = []
    return max(min(2 * min(digits, default=0) * math.sqrt(len(digits)), _COARSEST), _COMPUTED * floats)


def is_within(gaps: Sequence[Scalar], allowed: float) -> bool:
    """Return whether the gaps are all constants, and certainly no larger than allowed."""
    sizes = (enclosure(gap) for gap in gaps)
    return all(size is not None and abs(size).b <= allowed for size in sizes)


def rounds_a_rotation(cast: Term, exact: Matrix, blurred: Matrix, errors: Mapping[sp.Symbol, sp.Rational]) -> bool:
    """Return whether the rotation that the formulas see in some numbers is within the rounding error of every entry."""
    if cast.op not in (CASTS[ROTATION], CASTS[RIGID]):
        return False
    *_, last_row = rows_of(exact)
    if cast.op is CASTS[RIGID] and last_row != [0, 0, 0, 1]:
        return False
    side = min(cast.type.rows, 3)
    exact, blurred = (matrix([row[:side] for row in rows_of(x)[:side]]) for x in (exact, blurred))
    box: dict[sp.Basic, Any] = {x: (-_MARGIN * float(bound), _MARGIN * float(bound)) for x, bound in errors.items()}
    gaps = (enclosure(x - y, box) for x, y in zip(entries(blurred), entries(_rotation_in(exact)), strict=True))
    return all(gap is not None and 0 in gap for gap in gaps)


def _rotation_in(M: Matrix) -> Matrix:
    if M.rows == 3:
        return rot(along_quaternion(M))
    c, s = (x / sqrt(M[0, 0] ** 2 + M[1, 0] ** 2) for x in (M[0, 0], M[1, 0]))
    return matrix([[c, -s], [s, c]])


def narrowed(errors: Mapping[sp.Symbol, sp.Rational], blurred: Value) -> dict[sp.Symbol, sp.Rational]:
    """Return the errors, with those of one rotation as small as its smallest: cos 30° = 0.866 pins down the 0.5."""
    own = [x for x in symbols_in(blurred) if x in errors]
    return {**errors, **dict.fromkeys(own, min((errors[x] for x in own), default=sp.S.Zero))}


def require_plausible(cast: Term, value: Value) -> None:
    """Refuse a value that is taken on trust, if it misses what the cast demands by the same amount everywhere.

    A matrix of symbols may be a rotation for the numbers that will be put in, but 2·Rz(t) never is.
    """
    assert cast.op.demands
    unknowns, allowed = symbols_in(value), tolerance(cast)
    if all(entry.is_Symbol for entry in entries(value)) or not all(is_small(x, 2000) for x in entries(value)):
        return
    points = [{x: math.sin(seed + 3.7 * k) for k, x in enumerate(unknowns)} for seed in (1, 2)]
    for gap in cast.op.demands(value):
        one, other = (enclosure(sp.S(gap), point) for point in points)
        if one is not None and other is not None and abs(one).a > allowed and abs(one - other).a <= 0:
            raise refusal(cast)
