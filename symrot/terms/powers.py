"""Powers beyond repeated products: by an integer unknown, by a real number, and large ones of a turn."""

from __future__ import annotations

from math import isqrt

from ..errors import ArgumentError
from . import core
from .calculus.derivatives import is_unknown
from .calls import call
from .casts import Provable, cast, likeliest, unasked
from .matrix_functions import matrix_power
from .members import Convention
from .operators import (
    MINUS_ONE,
    ONE,
    PI,
    ZERO,
    apply,
    constant,
    difference,
    inverse,
    scaled,
    stacked,
    times,
    transposed,
    whole,
    whole_power,
)
from .table import OPERATIONS, OVERLOADS
from .term import Term, subterms
from .types import INTEGER, UNIT, Type

MULTIPLIED_OUT = 12  # a higher power of a turn is the turn by a multiple of its angle

# The one-parameter groups, and the argument that a power multiplies.
_TURNS = {OPERATIONS[key]: 0 for key in ("Rx", "Ry", "Rz", "R2", "from_rotvec", "qexp", "translate")}
_TURNS |= dict.fromkeys(OVERLOADS["expm"], 0) | {OPERATIONS["axis_angle"]: 1}
_WITH_LOGARITHM = [wanted for op in OVERLOADS["logm"] for wanted in op.takes if isinstance(wanted, Type)]
_REAL_POWER = "a power that is no fixed whole number"


def is_whole(term: Term) -> bool:
    """Return whether the way a scalar is built shows it to be an integer, as with n² and |n|."""
    if term.has(INTEGER):
        return True
    if (value := constant(term)) is not None:
        return value.denominator == 1
    if term.op is core.POWER:
        n = whole(term.args[1])
        return n is not None and n >= 0 and is_whole(term.args[0])
    is_closed = term.op in (core.ADD, core.MULTIPLY) or term.op.name in ("abs", "sign")
    return is_closed and all(map(is_whole, term.args))


def _may_be_whole(term: Term) -> bool:
    """Return whether a scalar that is no rational constant may be an integer, whatever its real unknowns are.

    That is so of n, of n(n + 1)/2, of √9 and of sign(y), but not of y.
    """
    parts = {term}
    for part in reversed(list(subterms(term))):
        if part in parts and part.op.name != "sign":
            parts.update(part.args[::3] if part.op is core.CASES else part.args)
    if any(is_unknown(x) and not x.has(INTEGER) for x in parts):
        return False
    return constant(term) is None and not _is_irrational(term)


def _is_irrational(term: Term) -> bool:
    """Return whether it is π, e, √2 or the like, or differs from one of those by rational arithmetic."""
    if term.op in (core.ADD, core.MULTIPLY, core.INVERSE):
        others = [x for x in term.args if not constant(x)]
        return len(others) == 1 and _is_irrational(others[0])
    if term.op.name in ("sqrt", "exp", "log") and (x := constant(term.args[0])) is not None and x > 0:
        is_square = isqrt(n := x.numerator * x.denominator) ** 2 == n
        return {"sqrt": not is_square, "exp": True, "log": x != 1}[term.op.name]
    return term is PI


def scalar_power(base: Term, exponent: Term) -> Term:
    """Return the power of a scalar. An integer power of a negative number has the sign (-1)ⁿ = cos πn."""
    value = constant(base)
    if not _may_be_whole(exponent) or (value is not None and value >= 0):
        return Term(core.POWER, base, exponent)
    sign = apply("cos", times(PI, exponent))
    size = apply("abs", base) if value is None else scaled(MINUS_ONE, base)
    if not is_whole(exponent):  # wherever it is no integer, a negative base stays outside the domain
        size = Term(core.CASES, size, apply("abs", sign), ONE, base, data=("==",))
    if value is None:
        sign = Term(core.CASES, sign, base, ZERO, ONE, data=("<",))
    return sign if size is ONE else times(sign, Term(core.POWER, size, exponent))


def turn_power(base: Term, n: Term) -> Term | None:
    """Return a whole power such as Rz(a)^n as Rz(n*a), or None if the base is no call of a one-parameter group."""
    if base.op in (core.TRANSPOSE, core.INVERSE):
        inner = turn_power(base.args[0], n)
        return inner and base.with_args([inner])
    if base.op not in _TURNS:
        return None
    return base.with_args(scaled(n, x) if k == _TURNS[base.op] else x for k, x in enumerate(base.args))


def real_power(base: Term, exponent: Term, convention: Convention, provable: Provable = unasked) -> Term:
    """Return a matrix or quaternion X to a real power t, which is exp(t·log X) with the principal logarithm."""
    if is_whole(exponent) and (turn := turn_power(base, exponent)):
        return turn
    if base.type.is_quaternion:
        return _quaternion_power(base, exponent)
    if base.type.is_square:
        power = matrix_power(base, exponent, lambda x: x if x is ONE else scalar_power(x, exponent), is_whole(exponent))
        if power is not None:
            return power
    groups = [wanted for wanted in _WITH_LOGARITHM if wanted.bare == base.type.bare]
    if not groups:
        raise ArgumentError(f"the power of {base.type} must be a whole number")
    standard = transposed(base) if convention.row_vectors else base
    standard = cast(standard, likeliest(standard, groups, _REAL_POWER, provable), _REAL_POWER)
    base = transposed(standard) if convention.row_vectors else standard
    if exponent.op is core.ADD:  # so that X^(n + 1) is seen to be X^n*X
        return times(*(_any_power(base, part, convention) for part in exponent.args))
    if exponent.op is core.MULTIPLY and exponent.args[0] is MINUS_ONE and len(exponent.args) == 2:
        return inverse(_any_power(base, exponent.args[1], convention))
    return call("expm", [scaled(exponent, call("logm", [base], convention))], convention)


def _quaternion_power(q: Term, exponent: Term) -> Term:
    """Return the principal power of a quaternion.

    A negative number has no principal logarithm, but a half turn about any axis gives its integer powers.
    """
    logarithm, length = apply("qlog", q), apply("norm/quaternion", q)
    if _may_be_whole(exponent):
        gap = Term(core.ADD, apply("scalar_part", q), length)
        if not is_whole(exponent):
            gap = Term(core.ADD, gap, difference(ONE, apply("abs", apply("cos", times(PI, exponent)))))
        sign, angle = (Term(core.CASES, a, gap, ZERO, b, data=("==",)) for a, b in ((MINUS_ONE, ONE), (PI, ZERO)))
        logarithm = Term(core.ADD, apply("qlog", scaled(sign, q)), stacked([angle, ZERO, ZERO]))
    turn = apply("qexp", scaled(exponent, logarithm))
    return turn if q.has(UNIT) else scaled(Term(core.POWER, length, exponent), turn)


def _any_power(base: Term, exponent: Term, convention: Convention) -> Term:
    """Return the power as a repeated product if the exponent is a small integer, and else as a real power."""
    n = constant(exponent)
    is_small = n is not None and n.denominator == 1 and abs(n) <= MULTIPLIED_OUT
    return whole_power(base, int(n or 0)) if is_small else real_power(base, exponent, convention)
