"""The Python functions that have a domain, or take more than one type. They read the table, as the notation does."""

from __future__ import annotations

from typing import Any

from ..geometry import decomposition
from ..geometry.euler import axes_of
from ..geometry.given import Given
from ..geometry.values import Matrix, Quaternion, Value, as_square, as_value, is_matrix
from . import core, operators
from .calls import call
from .cast_checks import require_plausible
from .domains import domain
from .entries import require_possible
from .operators import from_value
from .term import Term


def _as_term(thing: Any) -> Term:
    if isinstance(thing, Term):
        return thing
    value = as_value(thing)
    return from_value(value[0, 0] if is_matrix(value) and value.shape == (1, 1) else value)


def _checked_arguments(term: Term) -> list[Value]:
    values = [_value(argument) for argument in term.args]
    if term.op.generic:
        values.insert(0, term)
    if term.op.demands:
        require_plausible(term, *values)
    for condition in domain(term):
        require_possible(Given(_value(condition.gap()), condition.relation), term.op.name)
    return values


def _value(term: Term) -> Value:
    return term.op.formula(*_checked_arguments(term))


def _apply(name: str, *arguments: Any) -> Value:
    return _value(call(name, list(map(_as_term, arguments))))


def axis_angle(n: Any, t: Any) -> Matrix:
    """Return the matrix of the rotation by `t` about n/‖n‖."""
    return _apply("axis_angle", n, t)


def rot(q: Any) -> Matrix:
    """Return the rotation matrix of q/‖q‖."""
    return _apply("rot", q)


def slerp(p: Any, q: Any, t: Any) -> Quaternion:
    """Return the unit quaternion a fraction t of the way from p to q, at constant speed along the shorter arc."""
    return _apply("slerp", p, q, t)


def hat(v: Any) -> Matrix:
    """Return the matrix K with K·u = v × u, or the 4×4 matrix of a twist (w, v)."""
    return _apply("hat", v)


def vee(K: Any) -> Matrix:
    """Return the vector or twist whose hat is K."""
    return _apply("vee", K)


def left_jacobian(v: Any) -> Matrix:
    """Return J with vee(Ẋ·X⁻¹) = J·v̇ for X = exp(hat(v)), where v is a rotation vector or a twist."""
    return _apply("left_jacobian", v)


def right_jacobian(v: Any) -> Matrix:
    """Return J with vee(X⁻¹·Ẋ) = J·v̇ for X = exp(hat(v)), where v is a rotation vector or a twist."""
    return _apply("right_jacobian", v)


def to_rotvec(R: Any) -> Matrix:
    """Return the rotation vector of a rotation matrix, of length at most π."""
    return _apply("to_rotvec", R)


def to_gibbs(R: Any) -> Matrix:
    """Return the Gibbs vector tan(θ/2)·n of a rotation matrix. It is undefined at a half turn."""
    return _apply("to_gibbs", R)


def to_mrp(R: Any) -> Matrix:
    """Return the modified Rodrigues parameters tan(θ/4)·n of a rotation matrix, of length at most 1."""
    return _apply("to_mrp", R)


def to_quaternion(R: Any) -> Quaternion:
    """Return the unit quaternion of a rotation matrix, with w ≥ 0."""
    return _apply("to_quaternion", R)


def to_euler(R: Any, order: str) -> Matrix:
    """Return the three angles of a rotation matrix, as a column. At a gimbal lock the last is 0."""
    axes_of(order)
    return _apply("to_euler", R, Term(core.STRING, data=order))


def decompose(T: Any) -> decomposition.Decomposition:
    """Return the translation, rotation, shear and scale whose product is an invertible 3×3 or 4×4 matrix."""
    _checked_arguments(call("rotation_part", [_as_term(as_square(T, 3, 4))]))
    return decomposition.decompose(T)


def comparable(a: Any, b: Any) -> tuple[Value, Value]:
    """Return two values in one shape, as the sides of a claim are."""
    left, right = operators.comparable(_as_term(a), _as_term(b))
    return _value(left), _value(right)
