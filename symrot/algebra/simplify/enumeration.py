"""Bottom-up enumeration of small terms from the parts of a question, to be looked up by their values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from ... import limits
from ...errors import SymrotError
from ...terms import core, types
from ...terms.operators import number
from ...terms.sets import TANGENTS, lie_group_of
from ...terms.table import GROUP_OF_ROW, OPERATIONS, ROWS_OF_GROUP
from ...terms.term import Operation, Term, subterms
from ...terms.types import ORTHOGONAL, SKEW, SYMMETRIC, Type
from .blocks import is_in_block_group
from .folding import factors_of, product_of
from .lengths import Lengths
from .sampling import Array, Numbers

_MOST_TERMS, _LONGEST, _LONGEST_PART = 7000, 11, 60
_ALWAYS = ("hat", "trace", "conj", "vec", "scalar_part", "linear_part", "translation_part", "adjoint", "norm", "rot")
_OF_LOGS = ("from_rotvec", "left_jacobian", "right_jacobian", "left_jacobian_inverse", "right_jacobian_inverse")
_COSTLY = ("norm", "unit", "rot", "qexp", "det", *_OF_LOGS)  # used on short terms only
_ENTRIES_PER_TERM = 49  # a larger matrix counts as several terms, which bounds the memory
_PROBES = np.random.default_rng(1).normal(size=(2, 3 * limits.MATRIX_SIDE**2))


def simple_fraction(x: float) -> Fraction | None:
    """Return the fraction with a small denominator that a float stands for, or None."""
    simple = Fraction(x).limit_denominator(720) if np.isfinite(x) else None
    return simple if simple is not None and abs(simple - x) < 1e-8 * (1 + abs(x)) else None


def is_close(a: Array, b: Array) -> bool:
    return bool((abs(a - b) <= 1e-7 * (1 + abs(a).max((1, 2), keepdims=True))).all())


def _direction(own: Type, value: Array) -> tuple[object, ...] | None:
    """Return a key that a value shares with its multiples, or None if it is zero or not finite."""
    flat = value[:3].reshape(-1)
    a, b = (_PROBES[:, : len(flat)] @ flat).tolist()
    return (own[:3], round(a / (abs(a) + abs(b)) * (1 if b > 0 else -1), 7)) if 1e-9 < abs(a) + abs(b) < 1e12 else None


class Library:
    """A bank of terms, shortest first, of which no two are multiples of each other at the sample points."""

    def __init__(self, blocks: Iterable[Term], functions: frozenset[str], numbers: Numbers, length: Lengths) -> None:
        """Start from the `blocks`. `functions` are the names that the question and its normal form use."""
        self.numbers, self.length = numbers, length
        self.by_type: dict[Type, list[tuple[Term, Array]]] = defaultdict(list)
        self._by_direction: dict[object, tuple[Term, Array]] = {}
        self._by_size: dict[int, list[tuple[Term, Array]]] = defaultdict(list)
        self._waiting: dict[int, list[Term]] = defaultdict(list)
        for block in sorted(blocks, key=length):
            self._waiting[max(1, round(length(block)))].append(block)
        self._unary = _unary_operations(functions)
        self.blocks = {block for blocks in self._waiting.values() for block in blocks}
        groups = (lie_group_of(x.type) or GROUP_OF_ROW.get(x.op) for x in self.blocks)
        self._tangent_sides = {TANGENTS[group].type.rows for group in groups if group}
        self._size, self._allowance = 0, _MOST_TERMS

    def grow(self, size: float) -> None:
        """Add the terms up to a length, until the bank is full. Longer parts of the question still get in."""
        while self._size < min(size, _LONGEST_PART):
            self._size += 1
            for block in self._waiting[self._size]:
                try:
                    self._add(block, self.numbers(block))
                except SymrotError:
                    continue
            with np.errstate(all="ignore"):
                for term, arguments in self._of_size(self._size) if self._size <= _LONGEST else ():
                    self._allowance -= (9 if term.op.name in _COSTLY else 1) + term.type.size // _ENTRIES_PER_TERM
                    if self._allowance < 0:
                        break
                    self._add(term, self.numbers.applied(term, arguments))

    def _add(self, term: Term, value: Array) -> None:
        if term.op.name == "trace" and all(x.op is not core.MEMBER for x in subterms(term)):
            return  # a book would write 1 + 2 cos θ
        direction = _direction(term.type, value)
        if direction is not None and direction not in self._by_direction and np.isfinite(value.sum()):
            self._by_direction[direction] = term, value
            self._by_size[self._size].append((term, value))
            self.by_type[term.type.bare].append((term, value))

    def _of_size(self, size: int) -> Iterator[tuple[Term, list[Array]]]:
        for term, value in self._by_size[size - 1]:
            for op in self._unary:
                if _takes(op, term.type) and (size < 7 or op.name not in _COSTLY):
                    yield Term(op, term), [value]
            if term.type.bare == types.R3 and self.by_type.get(types.QUATERNION):
                yield Term(OPERATIONS["quat"], number(0), term), [np.zeros((len(value), 1, 1)), value]
        for term, value in self._by_size[size - 2]:
            if self._is_worth_transposing(term.type):
                yield Term(core.TRANSPOSE, term), [value]
        for term, value in self._by_size[size - 3]:
            is_general = term.type.is_square and not term.type.traits & {ORTHOGONAL, SKEW}
            if is_in_block_group(term.type) or (is_general and size < 6):
                yield Term(core.INVERSE, term), [value]
        for first in range(1, size - 1):
            yield from self._pairs(first, size - 1 - first)

    def _is_worth_transposing(self, own: Type) -> bool:
        """Return whether the transpose is new and likely: those of a motion, a twist and an adjoint are not."""
        is_of_tangents = own.rows > 3 and own.rows in self._tangent_sides
        return own.is_matrix and not (own.traits & {SKEW, SYMMETRIC} or is_in_block_group(own) or is_of_tangents)

    def _pairs(self, first: int, second: int) -> Iterator[tuple[Term, list[Array]]]:
        """Yield the products of terms of two lengths. It looks only at pairs that fit, as only those are counted."""
        right_factors = defaultdict(list)
        for b, y in self._by_size[second]:
            if b.op is not core.MULTIPLY or b in self.length.names or b.type.is_vector:
                right_factors[b.type.kind, b.type.rows].append((b, y))
        vectors = [(b, y) for b, y in self._by_size[second] if b.type.bare == types.R3 and first <= second]
        for a, x in self._by_size[first]:
            if a.type.bare == types.R3:
                yield from ((Term(OPERATIONS[name], a, b), [x, y]) for b, y in vectors for name in ("dot", "cross"))
            if not a.type.is_scalar:
                yield from ((Term(core.MULTIPLY, a, b), [x, y]) for b, y in right_factors[a.type.kind, a.type.cols])

    def find(self, own: Type, value: Array, shorter_than: float) -> Term | None:
        """Return a simple multiple of a term in the bank that has these values, or None."""
        direction = _direction(own, value)
        while direction not in self._by_direction and self._size < min(shorter_than - 1, _LONGEST_PART):
            self.grow(self._size + 1)
        found = self._by_direction.get(direction)
        if found is None:
            return None
        term, known = found
        factor = simple_fraction(float((known * value).sum() / (known * known).sum()))
        if not factor or not is_close(value, float(factor) * known):
            return None
        return term if factor == 1 else product_of(factors_of(term, self.length.names), own, factor)


def _unary_operations(functions: frozenset[str]) -> list[Operation]:
    """Return the functions to build terms with, for every group. Costly ones need a cue among the `functions`."""
    has_logs = not functions.isdisjoint(("to_rotvec", "logm", "expm", "qlog", "qexp", *_OF_LOGS))
    names = [*_ALWAYS, *(x for x in _COSTLY if x in functions or (has_logs and x in _OF_LOGS))]
    named = [op for name in names for op in (OPERATIONS[name], *GROUP_OF_ROW) if op.name == name]
    own = [op for group in TANGENTS for op in group.rows.values() if len(op.takes) == 1 and op.polynomial]
    cued = [rows for rows in ROWS_OF_GROUP.values() if rows["hat"].name in functions]  # its name may have a suffix
    of_tangents = [rows[key] for rows in cued for key in ("hat", "bracket") if key in rows]
    return list(dict.fromkeys([*named, *own, *of_tangents]))


def _takes(op: Operation, own: Type) -> bool:
    wanted = op.takes[0]
    if isinstance(wanted, Type):
        return own.is_a(wanted)
    return own.cols == 1 and own.is_matrix if wanted == "vector" else own.is_square and SKEW not in own.traits
