"""Changes to the values of the two sides, for a claim that has no text to edit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import islice

import sympy as sp

from ...geometry.algebra import dot, identity, product, scaled, transpose
from ...geometry.quaternions import outer_square
from ...geometry.scalars import angles_in, call, substitute, waves_in
from ...geometry.values import Value, entries, is_matrix, is_quaternion, is_small, like, matrix, nodes, symbols_in
from ...notation.plain.printer import plain
from ...proof.statement.claims import Claim
from ..results import entry_name, shortened
from . import guesses
from .guesses import PLACES_TRIED, SIDES, SIGNS_TRIED, Change, ChangeProver, is_proved, listed


class ValueChanges:
    """The changes to the values that make a claim true. A method for each kind of hint yields them, the best first."""

    def __init__(self, claim: Claim, differing: list[int], prover: ChangeProver, suspects: Sequence[str] = ()) -> None:
        """Take the `suspects`, the sides that may be blamed. By default, a side that is no rotation comes first."""
        self.claim, self.differing, self.prover = claim, differing, prover
        self.suspects = suspects or sorted(
            ("right", "left"), key=lambda side: _is_rotation(getattr(claim, side), claim)
        )

    def _tried(self, text: str, size: int = 1, **sides: Value) -> Iterator[Change]:
        if self.prover.accepts(replace(self.claim, **sides)):
            yield Change(text, size)

    def transposed(self) -> Iterator[Change]:
        if is_square(self.claim.left):
            yield from self._tried(guesses.TRANSPOSE, left=transpose(self.claim.left))

    def negated_angles(self) -> Iterator[Change]:
        for angles in angle_choices(self.claim):
            for side in self.suspects:
                value = getattr(self.claim, side)
                if present := [angle for angle in angles if angle in symbols_in(value)]:
                    text = negation_text(present, side)
                    yield from self._tried(text, 1 + len(present), **{side: _negated(value, present)})

    def reversed_order(self) -> Iterator[Change]:
        """Yield the reversal of a product of turns, by (AB)ᵀ = BᵀAᵀ and R(θ)ᵀ = R(-θ)."""
        angles = angles_in(self.claim.left)
        if is_square(self.claim.left) and len(angles) > 1:
            text = (
                f"it holds if the left side is transposed and {listed([plain(x) for x in angles])} are negated in it, "
                f"which puts a product of turns in the opposite order: {guesses.WHY_REVERSED}"
            )
            yield from self._tried(text, left=transpose(_negated(self.claim.left, angles)))

    def degrees(self) -> Iterator[Change]:
        for sides in (*([side] for side in self.suspects), SIDES):
            where = "each" if sides is SIDES else f"the {sides[0]}"
            text = f"it holds if the angles on {where} side are in degrees; they are read as radians"
            yield from self._tried(text, 1, **{side: _in_degrees(getattr(self.claim, side)) for side in sides})

    def quaternion_order(self) -> Iterator[Change]:
        claim = self.claim
        for side in SIDES:
            text = f"it holds if the quaternion on the {side} has its scalar at the other end: {guesses.WHY_SHIFTED}"
            value = getattr(claim, side)
            if is_quaternion(value):
                yield from self._tried(text, 1, **{side: like(value, _shifted(entries(value)))})
            elif is_square(value) and value.rows == 3 and _has_half_angles(claim):
                squares = {name: outer_square(getattr(claim, name)) for name in SIDES}
                squares[side] = _shifted([_shifted(row) for row in squares[side]])
                yield from self._tried(text, 1, **{name: matrix(rows) for name, rows in squares.items()})

    def rounded(self) -> Iterator[Change]:
        claim = self.claim
        floats = [x for x in nodes([*entries(claim.left), *entries(claim.right)]) if x.is_Float]
        if digits := {x: Decimal(repr(float(x))) for x in floats if not float(x).is_integer()}:
            errors = {x: sp.Dummy() for x in digits}
            blur = {x: sp.Rational(*d.as_integer_ratio()) + errors[x] for x, d in digits.items()}
            bounds = {errors[x]: sp.Integer(10) ** d.as_tuple().exponent / 2 for x, d in digits.items()}
            left, right = (substitute(side, blur) for side in (claim.left, claim.right))
            yield from self._tried(guesses.ROUNDED, 0, left=left, right=right, relation="≈", errors=bounds)

    def sign(self) -> Iterator[Change]:
        why = guesses.SAME_ROTATION if is_quaternion(self.claim.left) else ""
        yield from self._tried(guesses.NEGATIVE + why, right=scaled(sp.S.NegativeOne, self.claim.right))
        if len(self.differing) == 1:
            yield from self._opposite_entry(self.differing[0])
            yield from self.one_sign()

    def _opposite_entry(self, k: int) -> Iterator[Change]:
        """Yield the negation of one entry, without blame, as the values do not show which side is at fault."""
        right = self.claim.right
        flipped = like(right, [-part if at == k else part for at, part in enumerate(entries(right))])
        index = entry_name(right, k, self.claim.convention)
        text = f"entry ({', '.join(map(str, index))}) has opposite signs on the two sides"
        yield from self._tried(text, right=flipped)

    def one_sign(self) -> Iterator[Change]:
        for side in self.suspects if len(self.differing) == 1 else ():
            value, k = getattr(self.claim, side), self.differing[0]
            parts, index = entries(value), entry_name(value, k, self.claim.convention)
            where = f"in entry ({', '.join(map(str, index))}) on the {side}" if index else f"on the {side}"
            terms = dict.fromkeys([parts[k], *sp.Add.make_args(parts[k])]) if is_small(parts[k]) else {}
            for term in islice(terms, SIGNS_TRIED):
                flipped = like(value, [*parts[:k], parts[k] - 2 * term, *parts[k + 1 :]])
                text = f"one sign is wrong: {where}, {shortened(plain(term))} should be {shortened(plain(-term))}"
                yield from self._tried(text, 1, **{side: flipped})


def is_square(value: Value) -> bool:
    return is_matrix(value) and value.rows == value.cols


def angle_choices(claim: Claim) -> list[list[sp.Symbol]]:
    """Return each unknown angle alone, and then all of them."""
    angles = angles_in(claim.left, claim.right)
    singles = [[angle] for angle in angles[:PLACES_TRIED]]
    return [*singles, angles] if len(angles) > 1 else singles


def negation_text(angles: Sequence[sp.Symbol], side: str) -> str:
    names = f"{listed([plain(angle) for angle in angles])} {'are' if len(angles) > 1 else 'is'}"
    return f"it holds if {names} negated throughout the {side} side: {guesses.WHY_NEGATED}"


def _is_rotation(value: Value, claim: Claim) -> bool:
    if is_quaternion(value):
        return is_proved(Claim(dot(value, value), sp.S.One, claim.assumptions))
    if is_square(value):
        return is_proved(Claim(product(transpose(value), value), identity(value.rows), claim.assumptions))
    return False


def _negated(value: Value, angles: list[sp.Symbol]) -> Value:
    return substitute(value, {angle: -angle for angle in angles})


def _in_degrees(value: Value) -> Value:
    waves = [wave for wave in waves_in(value) if is_small(wave) and not wave.args[0].has(sp.pi, sp.Function)]
    return substitute(value, {wave: call(wave.func, wave.args[0] * sp.pi / 180) for wave in waves})


def _has_half_angles(claim: Claim) -> bool:
    """Return whether a quaternion can have been used, as far as the values show."""
    waves = waves_in(claim.left, claim.right)
    return not waves or any(wave.args[0].as_coeff_Mul()[0].q % 2 == 0 for wave in waves if not wave.has(sp.Float))


def _shifted(parts: list[Value]) -> list[Value]:
    return parts[-1:] + parts[:-1]
