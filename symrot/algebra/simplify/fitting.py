"""Guessing a term from its values at random points: one from the bank, a sparse sum of those, or blocks of such."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np

from ...terms import core
from ...terms.operators import ONE, apply, number, zero
from ...terms.term import Term
from ...terms.types import SCALAR, Type, matrix_type
from .blocks import cuts
from .enumeration import Library, is_close, simple_fraction
from .folding import Folder, factors_of, product_of, sum_of
from .orders import reindexed, undoing
from .sampling import Array

_MOST_PARTS, _SHORT = 14, 9
_TIERS = ((12, 10), (60, 40), (400, 120), (2500, 120))  # how many words and scalars are tried at once
_SCALARS, _LONGEST_WORD = 14, 30


class Fitter:
    """Guesses terms from their values at the sample points."""

    def __init__(self, library: Library, fold: Folder) -> None:
        self.library, self.fold, self.length = library, fold, library.length

    def look_up(self, own: Type, value: Array, shorter_than: float) -> Term | None:
        if abs(value).max() < 1e-9:
            return zero(own)
        if own.rows == own.cols and (factor := simple_fraction(value[0, 0, 0])):
            plain = product_of([], own, factor)
            if is_close(value, self.library.numbers(plain)):
                return plain
        return self.library.find(own, value, shorter_than) or self._in_standard_order(own, value, shorter_than)

    def _in_standard_order(self, own: Type, value: Array, shorter_than: float) -> Term | None:
        """Return a guess at a tangent, or a map between those, that is a term in the bank but for its order."""
        for order in self.length.orders:
            if own.rows == len(order) and own.cols in (1, own.rows):
                back = undoing(order)
                standard = value[:, back] if own.cols == 1 else value[:, back][:, :, back]
                if found := self.library.find(own, standard, shorter_than):
                    return reindexed(found, order)
        return None

    def for_term(self, term: Term) -> Term | None:
        return self.guess(term.type, self.library.numbers(term), self.length(term))

    def by_degree(self, polynomial: Term) -> Term | None:
        """Return a guess at a Taylor polynomial, fitted one degree at a time so that each fit has few parts."""
        parts, below = list[Term](), np.zeros(1)
        for degree in range(polynomial.data + 1):
            value = self.library.numbers(Term(polynomial.op, *polynomial.args, data=degree))
            if (part := self.guess(polynomial.type.bare, value - below, _LONGEST_WORD)) is None:
                return None
            if part.op is not core.FILLED and part is not number(0):
                parts.append(part)
            below = value
        return sum_of(parts, polynomial.type) if parts else None

    def guess(self, own: Type, value: Array, shorter_than: float) -> Term | None:
        if not np.isfinite(value).all():
            return None
        found = self.look_up(own, value, shorter_than)
        if found and self.length(found) < min(shorter_than, _SHORT):
            return found
        guesses = [found, *self._by_parts(own, value, shorter_than), self._sparse(own, value)]
        return min(filter(None, guesses), key=self.length, default=None)

    def _by_parts(self, own: Type, value: Array, limit: float) -> Iterator[Term | None]:
        def built(name: str, *blocks: Array, across: int = 1) -> Term | None:
            terms = []
            for block in blocks:
                if (term := self.guess(matrix_type(*block.shape[1:]), block, limit)) is None:
                    return None
                terms.append(term)
            return apply(name, *terms) if name else Term(core.BLOCKS, *terms, data=across)

        if own.is_quaternion:
            yield built("quat", value[:, :1], value[:, 1:])
        elif own.shape == (3, 3) and is_close(value, -value.swapaxes(1, 2)):
            yield built("hat", value[:, [2, 0, 1], [1, 2, 0], None])
        elif own.shape == (4, 1) and (is_close(value[:, 3:], 1) or is_close(value[:, 3:], 0)):
            yield built("point" if value[0, 3, 0] > 0.5 else "direction", value[:, :3])
        elif own.shape == (4, 4) and is_close(value[:, 3:], np.eye(4)[3]):
            yield built("affine", value[:, :3, :3], value[:, :3, 3:])
        elif own.is_matrix and max(own.shape) > 3:
            for cut in (3, 1) if 4 in own.shape else (3,):  # a quaternion's scalar may come first
                rows, columns = ([cut] if side == 4 else cuts(side) for side in own.shape)
                blocks = [block for band in np.split(value, rows, 1) for block in np.split(band, columns, 2)]
                yield built("", *blocks, across=1 + len(columns))

    def _priority(self, entry: tuple[Term, Array]) -> float:
        """Return a sort key by which the question's own parts come before other terms of their length."""
        return self.length(entry[0]) / (1 + 2 * (entry[0] in self.library.blocks))

    def _scalars(self) -> list[tuple[Term, Array]]:
        """Return the shortest scalars, with their reciprocals, squares and products, each with its values."""
        base: list[tuple[Term, Array]] = []
        for x, value in sorted(self.library.by_type[SCALAR], key=self._priority):
            v = value[:, 0, 0]  # trace(R) adds nothing to cos θ
            if (
                len(base) < _SCALARS
                and np.ptp(v) > 1e-9
                and all(abs(np.corrcoef(u, v)[0, 1]) < 1 - 1e-9 for _, u in base)
            ):
                base.append((x, v))
        found = [(ONE, np.ones(self.library.numbers.points.count)), *base]
        found += [(Term(core.POWER, x, number(-n)), v**-n) for x, v in base if abs(v).min() > 1e-3 for n in (1, 2, 3)]
        found += [(Term(core.MULTIPLY, x, y), u * v) for (x, u), (y, v) in combinations_with_replacement(base, 2)]
        return sorted(found, key=lambda pair: self._cost(pair[0]))

    def _cost(self, scalar: Term) -> float:
        return 0 if scalar is ONE else self.length(scalar)

    def _sparse(self, own: Type, value: Array) -> Term | None:
        """Return a sum of a few products of a scalar and a term in the bank that has these values, or None."""
        self.library.grow(11)
        words = sorted(self.library.by_type[own.bare], key=self._priority)
        if own.rows == own.cols:
            one = product_of([], own)
            words.insert(0, (one, self.library.numbers(one)))
        words = [(x, v) for x, v in words if self.length(x) < _LONGEST_WORD and not is_close(v, value)]
        scalars, tried = self._scalars(), None
        for most_words, most_scalars in _TIERS if words else ():
            some, factors = words[:most_words], scalars[:most_scalars]
            if tried == (tried := (len(some), len(factors))):
                break
            costs = np.add.outer([self.length(x) for x, _ in some], [self._cost(x) for x, _ in factors])
            W, S = np.array([v.reshape(len(v), -1) for _, v in some]), np.array([v for _, v in factors])
            if chosen := _pursuit(value.reshape(len(value), -1), W, S, costs):
                flat = sum_of([self._multiple(c, factors[j][0], some[k][0], own) for (k, j), c in chosen], own)
                return min(flat, self.fold.keeping_names(flat), key=self.length)
        return None

    def _multiple(self, coefficient: Fraction, scalar: Term, word: Term, own: Type) -> Term:
        factors = factors_of(word, self.length.names)
        return product_of(factors if scalar is ONE else [scalar, *factors], own, coefficient)


def _pursuit(target: Array, words: Array, scalars: Array, costs: Array) -> list[tuple[tuple[int, int], Fraction]]:
    """Return the pairs of a word and a scalar, with rational coefficients, that add up to the target, or an empty list.

    This is orthogonal matching pursuit, which here favours the pairs of low cost.
    """
    weight = 1 / (0.1 + np.linalg.norm(target, axis=1, keepdims=True))
    target, words = (target * weight).ravel(), words * weight
    squares = (words**2).sum(2) @ (scalars**2).T
    left, basis, chosen = squares.copy(), np.zeros((len(target), 0)), list[tuple[int, int]]()

    def against(vector: Array) -> Array:
        return np.einsum("knm,nm->kn", words, vector.reshape(words.shape[1:])) @ scalars.T

    def columns(pairs: list[tuple[int, int]]) -> Array:
        return np.array([(words[k] * scalars[j, :, None]).ravel() for k, j in pairs]).T

    for _ in range(min(_MOST_PARTS, len(target) // 4)):
        residual = target - basis @ (basis.T @ target)
        gain = np.where(left > 1e-9 * squares, against(residual) ** 2 / np.maximum(left, 1e-300), 0) / (
            residual @ residual
        )
        k, j = np.unravel_index(np.argmax(np.where(gain > 1 - 1e-9, 9 - costs / 100, gain * 0.97**costs)), gain.shape)
        chosen.append((int(k), int(j)))
        basis = np.linalg.qr(columns(chosen))[0]
        left = left - against(basis[:, -1]) ** 2
        if np.abs(target - basis @ (basis.T @ target)).max() < 1e-8:
            coefficients = [simple_fraction(x) for x in np.linalg.lstsq(columns(chosen), target, rcond=None)[0]]
            return [] if None in coefficients else [(at, c) for at, c in zip(chosen, coefficients, strict=True) if c]
    return []
