"""The entries of a term as SymPy values, and the conditions under which they exist."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from .. import limits
from ..errors import LimitError, Place, SymrotError, UndefinedError
from ..geometry.algebra import dot, scaled
from ..geometry.calculus import derivative
from ..geometry.constants import certain_sign
from ..geometry.given import Given
from ..geometry.quaternions import vec
from ..geometry.scalars import branch, call, held, is_zero
from ..geometry.values import Value, entries, is_matrix, is_small, symbols_in
from . import core
from .block_forms import in_blocks
from .calculus.derivatives import (
    AT,
    DERIVATIVES,
    DIFFERENTIATING,
    GROUP_JACOBIAN,
    RATE,
    TAYLOR,
    VELOCITY,
    RoundingError,
    put_in,
)
from .calculus.differentials import taylor_sum, with_zero_apart, worked_out
from .domains import conditions, domain
from .general import is_large
from .growth import Growth
from .members import CONSTRAINED
from .operators import difference, inverse, times, transposed
from .sets import group_of
from .table import OPERATIONS
from .templates import Condition
from .term import Term, subterms
from .types import INTEGER, ORTHOGONAL, Type

Needs: TypeAlias = dict[Given, bool]  # True marks membership of a set, which is no condition on a claim

_QUATERNION_LOGS = (OPERATIONS["qlog"], OPERATIONS["log/quaternion"])
_FAILING_SIGNS = {"!=": (0,), ">=": (-1,), ">": (-1, 0)}
_WHY = {"!=": "it divides by zero", ">=": "it takes a root of a negative number", ">": "it needs a positive number"}
_AT_THE_POINT = "a part of it has a jump, a corner or no value at the point where it is taken"
_WHY_OF = {
    "axis_angle": "its axis is the zero vector",
    "to_gibbs": "a half turn has no Gibbs vector",
    "reflect": "its normal is the zero vector",
    "align": "the vectors are opposite, or one is zero",
    "look_at": "the target is at the eye, or straight above or below it",
    "atan2": "the origin has no angle",
    "acot": "books differ on acot of a negative number; write it with atan",
    "qlog": "the quaternion is zero or a negative number",
}
_WHY_OF |= dict.fromkeys(("rot", "slerp"), "a quaternion is zero")
_WHY_OF |= dict.fromkeys(("asin", "acos"), "its argument is outside [-1, 1]")
_WHY_OF |= dict.fromkeys(("rotation_part", "shear_part", "scale_part"), "the matrix is singular")


@dataclass(frozen=True)
class Reading:
    """How members and decimals become SymPy values."""

    members: str = CONSTRAINED  # how `let R in SO3` and its like are written
    blurred: bool = False  # each decimal gets a symbol for its rounding error
    is_floating: bool = False  # for a numeric function, which checks no condition and gives NaN where it has no value


def require_possible(need: Given, name: str = "") -> None:
    """Refuse at once a constant that is certainly outside a domain. The checker judges the rest."""
    if _is_impossible(need):
        raise UndefinedError(f"this is undefined: {_WHY_OF.get(name) or _WHY[need.relation]}")


def _is_impossible(need: Given) -> bool:
    expr, relation = need
    return is_small(expr) and not expr.free_symbols and certain_sign(expr) in _FAILING_SIGNS[relation]


def _fails_in_a_branch(need: Given) -> bool:
    """Return whether a condition by cases is a false constant in one of them."""
    branches = [Given(row.expr, need.relation) for row in need.expr.args] if need.expr.is_Piecewise else []
    return any(_is_impossible(one) or _fails_in_a_branch(one) for one in branches)


def _nan_on_cut(q: Value, logarithm: Value) -> Value:
    """Return the logarithm with NaN where q is a negative number. There its formula would give that of -q."""
    on_axis = 2 * q.a / (q.a + call(sp.Abs, q.a))  # 1 or infinite, and it multiplies a zero
    return scaled(branch(is_zero(dot(vec(q), vec(q))), on_axis, sp.S.One), logarithm)


def _has_plain_inverse(own: Type) -> bool:
    return own.is_scalar or core.is_invertible(own)


def _is_inverse_of_motions(term: Term) -> bool:
    """Return whether a term inverts a product in a group of matrices where that takes more than a transpose."""
    if term.op is not core.INVERSE or term.args[0].op is not core.MULTIPLY:
        return False
    group = group_of(term.type)
    return group is not None and group.type.is_matrix and ORTHOGONAL not in group.type.traits


def _restated(term: Term) -> Term | None:
    """Return an equal term whose entries are to be worked out in place of these, or None if its formula serves."""
    if _is_inverse_of_motions(term):  # the product of the inverses has shorter entries
        return term.args[0].with_args(map(inverse, reversed(term.args[0].args)))
    if term.op is TAYLOR:
        return taylor_sum(term)
    if term.op is GROUP_JACOBIAN or (term.op in DERIVATIVES and any(x.op.branches for x in subterms(term))):
        return worked_out(term)
    if term.op is AT and term.args[1].type.traits:  # the entries of a rotation are no symbols to be replaced
        return worked_out(term)
    if term.op in DIFFERENTIATING and (apart := with_zero_apart(term)) is not term:
        return apart
    return None


def _inverse_by_blocks(term: Term) -> Term | None:
    """Return the blocks of an inverse such as [[s·R, t], [0, 1]]⁻¹, whose entries are far shorter than cofactors."""
    return in_blocks(term) if term.op is core.INVERSE and not _has_plain_inverse(term.type) else None


def _check_expansion(term: Term, arguments: list[Value]) -> None:
    """Refuse the determinant of a large unknown matrix. Its minors are shared, but multiplied out it has n! terms."""
    is_expanded = term.op is OPERATIONS["det"] or (term.op is core.INVERSE and not core.is_invertible(term.type))
    if not is_expanded or (side := term.args[0].type.rows) <= limits.EXPANDED_SIDE:
        return
    if len(symbols_in(*arguments)) > 4 * side and any(map(is_large, subterms(term))):
        most = limits.EXPANDED_SIDE
        raise LimitError(f"the determinant or inverse of so many unknowns is worked out only up to {most}×{most}")


class Entries:
    """The values of terms, each worked out once, when it is first wanted. `places` says where terms were written."""

    def __init__(self, reading: Reading, places: Mapping[Term, Place]) -> None:
        self.reading, self.places, self.growth = reading, places, Growth()
        self.errors: dict[sp.Symbol, sp.Rational] = {}  # when blurred: each rounding error and its bound
        self._values: dict[Term, Value] = {}

    def value(self, term: Term) -> Value:
        if term not in self._values:
            try:
                self._values[term] = self.growth.admit(self._compute(term))
            except SymrotError as error:
                error.place = error.place or self.places.get(term)
                raise
        return self._values[term]

    def _compute(self, term: Term) -> Value:
        if term.op is core.MEMBER:
            return term.data.standard_value(self.reading.members)
        if term.op is core.DECIMAL and self.reading.blurred:
            error = RoundingError(f"error {term.data.where}")
            self.errors[error] = core.rational(term.data.last_digit / 2)
            return core.rational(term.data.value) + error
        if (restated := _restated(term)) is not None:
            return self.value(restated)
        is_for_proof = self.reading.members == CONSTRAINED
        if not is_for_proof and (by_blocks := _inverse_by_blocks(term)) is not None:
            return self.value(by_blocks)
        arguments = [self.value(argument) for argument in term.args]
        if is_for_proof:
            _check_expansion(term, arguments)
        for condition in domain(term) if not self.reading.blurred else ():
            require_possible(self.given(condition), term.op.name)
        value = self._for_proof(term, arguments) if is_for_proof else term.op.evaluate(term, arguments)
        if self.reading.is_floating and term.op in _QUATERNION_LOGS:
            return _nan_on_cut(arguments[0], value)
        return value[0, 0] if is_matrix(value) and value.shape == (1, 1) else value

    def _for_proof(self, term: Term, arguments: list[Value]) -> Value:
        """Return the value with unclear constants held out of SymPy's sight, as only the checker may decide a sign."""
        if not term.op.polynomial and self.growth.has_opaque_constants:
            arguments = [x if isinstance(x, str) else held(x) for x in arguments]
        if term.op is AT:
            body, variable, point = arguments
            return put_in(body, variable, point, holding=True)
        return term.op.evaluate(term, arguments)

    def given(self, condition: Condition) -> Given:
        return Given(self.value(condition.gap()), condition.relation)

    def givens(self, condition: Condition) -> list[Given]:
        """Return a condition on each entry. X = M⁻¹ is taken as XM = MX = I, which has no division."""
        if condition.relation in ("<", ">") and condition.gap().has(INTEGER):  # integers that differ do so by 1 or more
            step = 1 if condition.relation == "<" else -1
            return [Given(self.value(condition.gap()) + step, condition.relation + "=")]
        for X, other in ((condition.left, condition.right), (condition.right, condition.left)):
            if other.op is core.TRANSPOSE:
                X, other = transposed(X), transposed(other)
            if condition.relation == "==" and other.op is core.INVERSE and not _has_plain_inverse(other.type):
                M, one = other.args[0], Term(core.REPEAT, other.args[0], data=0)
                gaps = (difference(times(*pair), one) for pair in ((X, M), (M, X)))
                return list(dict.fromkeys(Given(x, "==") for gap in gaps for x in entries(self.value(gap))))
        return [Given(x, condition.relation) for x in entries(self.value(condition.gap()))]

    def needs(self, *terms: Term) -> Needs:
        """Return where some terms are defined. Only the entries that the conditions are about are worked out."""
        found = dict.fromkeys(memberships(*terms) if self.reading.members == CONSTRAINED else (), True)
        for need in map(self.given, conditions(*terms)):
            if _is_impossible(need) or (_fails_in_a_branch(need) and any(x.op is TAYLOR for x in subterms(*terms))):
                for term in terms:
                    self.value(term)  # which names the cause, if that is an argument outside a domain
                raise UndefinedError(f"this is undefined: {_AT_THE_POINT}")
            if not need.expr.is_Rational:
                found.setdefault(need, False)
        return found


def memberships(*terms: Term) -> Iterator[Given]:
    """Yield what says that each member of a set is in it, and under a rate stays in it: n·ṅ = 0 for a unit vector.

    Only an equation says anything of rates. A scale that stays positive may grow or shrink.
    """
    parts = list(subterms(*terms, into=lambda term: term.op not in (RATE, VELOCITY)))
    bound = {term.args[1] for term in parts if term.op is AT}
    for term in parts:
        if term.op is core.MEMBER and term not in bound:
            yield from term.data.constraints()
        elif term.op in (RATE, VELOCITY):
            for given in dict.fromkeys(memberships(term.args[0])):
                yield given
                if given.relation == "==" and (change := derivative(given.expr, term.data.rates(given.expr))) != 0:
                    yield Given(change, "==")
