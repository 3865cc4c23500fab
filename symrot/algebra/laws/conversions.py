"""Rewrites `to_quaternion`, `to_rotvec` and the other conversions of a symbolic rotation by laws.

A law reads the result off where it can, and Euler angles come from the entries. Otherwise the factors are merged into
one quaternion, or failing that the quaternion is taken from the trace, and the result is read from it.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, reduce
from typing import NamedTuple

import sympy as sp

from ...geometry.algebra import determinant
from ...geometry.euler import axes_of
from ...geometry.quaternions import outer_square
from ...geometry.values import entries
from ...proof.checker.laws import Chain, Hypotheses
from ...proof.checker.terms import Rejected
from ...proof.checker.words import Sum, of_atom
from ...terms import core
from ...terms.calculus.derivatives import DERIVATIVES, is_unknown, label_of
from ...terms.operators import ONE, apply, number, stacked
from ...terms.templates import filled
from ...terms.term import Term, subterms
from ...terms.types import SO3
from . import library
from .library import LawEntry
from .matching import Binding, Pattern, instance
from .normalising import Rewrite

CONVERSIONS = frozenset(("to_quaternion", "to_rotvec", "to_gibbs", "to_mrp", "to_euler", "qlog"))

# The rows of 4qqᵀ for x = rot(q). Each is a multiple of q.
_ROWS = (
    "quat(1 + trace(x), x[3, 2] - x[2, 3], x[1, 3] - x[3, 1], x[2, 1] - x[1, 2])",
    "quat(x[3, 2] - x[2, 3], 1 + 2*x[1, 1] - trace(x), x[1, 2] + x[2, 1], x[1, 3] + x[3, 1])",
    "quat(x[1, 3] - x[3, 1], x[1, 2] + x[2, 1], 1 + 2*x[2, 2] - trace(x), x[2, 3] + x[3, 2])",
    "quat(x[2, 1] - x[1, 2], x[1, 3] + x[3, 1], x[2, 3] + x[3, 2], 1 + 2*x[3, 3] - trace(x))",
)
_LENGTHS = dict.fromkeys(("Rx", "Ry", "Rz", "axis_angle", "from_rotvec"), "1")
_LENGTHS |= {"from_mrp": "1 + dot(x, x)", "from_gibbs": "sqrt(1 + dot(x, x))"}
_LENGTHS["align"] = "sqrt(2*norm(x)*norm(y)*(norm(x)*norm(y) + dot(x, y)))"


class EulerFormulas(NamedTuple):
    """The Euler angles of a rotation x, as text in its entries."""

    lock: str  # the entry that is ±1 at a gimbal lock
    angles: str


def euler_formulas(order: str) -> EulerFormulas:
    """Return the formulas for the Euler angles in this order, and the entry that shows a gimbal lock."""
    i, j, k = axes_of(order.upper() if order.isupper() else order[::-1])
    m, hand = 3 - i - j, 1 if (j - i) % 3 == 1 else -1

    def at(row: int, column: int, sign: int = 1) -> str:
        return f"{'-' if sign < 0 else ''}x[{row + 1}, {column + 1}]"

    if i == k:
        lock = at(i, i)
        angles = [f"atan2({at(j, i)}, {at(m, i, -hand)})", f"acos({lock})", f"atan2({at(i, j)}, {at(i, m, hand)})"]
    else:
        lock = at(i, k, hand)
        angles = [f"atan2({at(j, k, -hand)}, {at(k, k)})", f"asin({lock})", f"atan2({at(i, j, -hand)}, {at(i, i)})"]
    return EulerFormulas(lock, f"[{', '.join(angles if order.isupper() else angles[::-1])}]")


@cache
def euler_law(order: str) -> LawEntry:
    """Return the law that rewrites `to_euler` in this order, away from its gimbal lock."""
    lock, angles = euler_formulas(order)
    text = f'let x in SO3; assume abs({lock}) < 1; to_euler(x, "{order}") == {angles}'
    return LawEntry(text, "off the gimbal lock, the angles are read from one row and one column", frozenset(), None)


@cache
def _laws_about(name: str) -> list[LawEntry]:
    """Return the laws that convert a call of a function, or for `rot` a product or transpose of such calls."""
    own = (x for x in library.table() if x.marks == {"converts"} and name in x.functions[0])
    return [x for x in own if x.law.left.op.name == name or (name == "rot" and x.law.left.type.is_a(SO3))]


def _marked(mark: str) -> LawEntry:
    """Return the first law of the library that has this mark."""
    return next(x for x in library.table() if mark in x.marks)


def conversions_in(term: Term) -> list[Term]:
    """Return the conversions in a term that are outside derivatives and cases, the innermost first."""
    parts = subterms(term, into=lambda x: x.op not in (*DERIVATIVES, core.CASES))
    return [x for x in parts if x.op.name in CONVERSIONS]


def factors_in(rotation: Term) -> list[Term]:
    """Return the factors of a product of 3×3 matrices from left to right, looking through casts."""
    if rotation.op.demands or (rotation.op is core.MULTIPLY and all(x.type.shape == (3, 3) for x in rotation.args)):
        return [factor for x in rotation.args for factor in factors_in(x)]
    return [rotation]


def _matches(entry: LawEntry, value: Sum, known: Hypotheses) -> Iterator[Binding]:
    return Pattern(entry.law.left, known.words).in_sum(value)


def axis_and_angle(rotation: Term, known: Hypotheses) -> tuple[Term, Term] | None:
    """Return n and a if the rotation is `from_rotvec(a*n)` for a unit vector n, or else None."""
    for binding in _matches(_laws_about("from_rotvec")[0], of_atom(rotation), known):
        terms = {label_of(x): value.term for x, value in binding.items()}
        return terms["n"], terms["a"]
    return None


class Multiple(NamedTuple):
    """A multiple of a unit quaternion. It is left unscaled, so that it needs no root or division."""

    quaternion: Term
    length: Term


def quaternion_of(rotation: Term, known: Hypotheses) -> Multiple | None:
    """Return a guess at the quaternion of a product in normal form, or None if a factor does not show its own."""
    parts = [_of_factor(x, known) for x in factors_in(rotation)]
    found = [part for part in parts if part]
    if len(found) < len(parts):
        return None
    lengths = [x.length for x in found if x.length is not ONE] or [ONE]
    return Multiple(product([x.quaternion for x in found]), product(lengths))


def product(factors: list[Term]) -> Term:
    """Return the product of one or more terms, from left to right."""
    return reduce(lambda a, b: filled("x*y", [a, b]), factors)


def _of_factor(factor: Term, known: Hypotheses) -> Multiple | None:
    """Return the quaternion of one factor with its length, or None if the factor does not show it."""
    name = factor.op.name
    if factor.op in (core.TRANSPOSE, core.INVERSE):
        inner = quaternion_of(factor.args[0], known)
        return inner and inner._replace(quaternion=apply("conj", inner.quaternion))
    if name == "rot":
        return Multiple(factor.args[0], filled("norm(x)", factor.args))
    is_constant = not any(map(is_unknown, subterms(factor)))
    if is_constant and (name not in _LENGTHS or all(x.is_Rational for x in entries(known.values.value(factor)))):
        return _of_constant(factor, known)
    for entry in _laws_about(name) if name in _LENGTHS else ():
        for binding in _matches(entry, of_atom(factor), known):
            right = instance(entry.law.right, binding)
            return Multiple(right.args[0], filled(_LENGTHS[name], factor.args))
    return None


def _of_constant(factor: Term, known: Hypotheses) -> Multiple | None:
    """Return the quaternion of a constant matrix, or None. A mirror is negated, as such signs cancel in a rotation."""
    value = known.values.value(factor)
    if factor.type.shape != (3, 3) or not all(x.is_number for x in entries(value)):
        return None
    if float(determinant(value)) < 0:
        factor = filled("-x", [factor])
    square = outer_square(known.values.value(factor))
    k = max(range(4), key=lambda k: round(float(square[k][k]), 9))
    if not all(x.is_Rational for x in square[k]):
        row = filled(_ROWS[k], [factor])
        return Multiple(row, filled("norm(x)", [row]))
    w, *v = (int(x / sp.gcd(square[k])) for x in square[k])
    length = sp.sqrt(w**2 + sum(x**2 for x in v))
    return Multiple(apply("quat", number(w), stacked(list(map(number, v)))), filled(str(length), []))


class Converter:
    """Rewrites the conversions in a chain by laws.

    A certificate can name only what its claim is made of, so with `for_certificate` it guesses no quaternions.
    """

    def __init__(self, chain: Chain, for_certificate: bool = False) -> None:
        self.chain, self.known, self.for_certificate = chain, chain.known, for_certificate
        self._by_trace: list[Term] = []

    def rewrites(self) -> Iterator[Rewrite]:
        """Apply laws to each conversion in the chain, the innermost first, and yield each rewrite."""
        tried: set[Term] = set()
        while waiting := [x for x in conversions_in(self.chain.state.term) if x not in tried]:
            tried.add(waiting[0])
            yield from self._read_off(waiting[0]) or self._towards_one_quaternion(waiting[0])
        for rotation in reversed(self._by_trace):
            with suppress(Rejected):  # a later law has changed it
                yield from self._apply(_marked("restores"), R=rotation)

    def _read_off(self, conversion: Term) -> list[Rewrite]:
        """Apply a law that gives the conversion's result, and return its rewrite, or [] if none applies."""
        name = conversion.op.name
        found = [euler_law(conversion.args[1].data)] if name == "to_euler" else _laws_about(name)
        return self._first_of(found, conversion)

    def _towards_one_quaternion(self, conversion: Term) -> list[Rewrite]:
        """Bring the conversion's argument nearer to the form `rot(q)`, and return the rewrites that did so."""
        name, rotation = conversion.op.name, conversion.args[0]
        if name in ("to_euler", "qlog") or rotation.op.name == "rot":
            return []
        parts = [x.args[0] if x.op is core.TRANSPOSE else x for x in factors_in(rotation)]
        if not rotation.op.demands and all(x.op.name in (*_LENGTHS, "rot") for x in parts):
            part = next((x for x in parts if x.op.name != "rot"), None)
            return self._first_of(_laws_about(part.op.name if part else "rot"), part or rotation)
        if not self.for_certificate and (found := quaternion_of(rotation, self.known)):
            steps = self._apply(_marked("takes_out"), A=rotation, g=found.quaternion)
            rest = filled("x*rot(y)^T", [rotation, found.quaternion])
            if steps and not (last := self._apply(_marked("cancels"), A=rest)):
                raise Rejected("the quaternion of a rotation was not proved")
            return steps and steps + last
        if name != "to_gibbs" and (steps := self._apply(_marked("by_trace"), R=rotation)):
            self._by_trace.append(rotation)
            return steps
        return []

    def _first_of(self, entries: list[LawEntry], part: Term) -> list[Rewrite]:
        for entry in entries:
            for binding in _matches(entry, self.known.words(part), self.known):
                if self.chain.apply(entry.law, binding):
                    return [Rewrite(entry, self.chain.state)]
        return []

    def _apply(self, entry: LawEntry, **terms: Term) -> list[Rewrite]:
        binding = {x: self.known.words(terms[label_of(x)]) for x in entry.law.variables}
        return [Rewrite(entry, self.chain.state)] if self.chain.apply(entry.law, binding) else []
