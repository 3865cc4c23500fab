"""Finding where one side of a law stands in a sum of words. It may be wrong: the checker tests each instance."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias

from ...proof.checker.words import Monomial, Sum, Word, Words, inner_word
from ...terms import core
from ...terms.calculus.derivatives import is_unknown
from ...terms.calculus.differentials import put
from ...terms.term import Term
from ...terms.types import SCALAR, TEXT

Binding: TypeAlias = dict[Term, Sum]


def instance(side: Term, binding: Binding) -> Term:
    """Return one side of a law with the values of its variables put in."""
    return put(side, {x: value.term for x, value in binding.items()})


def _variable_in(atom: Term) -> Term | None:
    """Return the variable that an atom of a pattern is, perhaps transposed, or None."""
    inner = atom.args[0] if atom.op is core.TRANSPOSE else atom
    return inner if is_unknown(inner) else None


def _leaves(term: Term) -> Iterator[Term]:
    yield from (leaf for part in term.args for leaf in _leaves(part)) if term.args else [term]


class Pattern:
    """`any_transpose` lets Aᵀ match what is not written as a transpose, as it does anyway where A occurs twice.

    Unless it `widens`, a leading variable stands for one factor only.
    """

    def __init__(self, side: Term, words: Words, any_transpose: bool = False, widens: bool = True) -> None:
        self.words, self.widens = words, widens
        ((self.powers, self.word),) = words(side).parts
        self.counts, self.any_transpose = Counter(_leaves(words(side).term)), any_transpose
        self.word = self.word or inner_word(self.powers[0][0])
        self.heads = {atom.op for atom in self.word or [self.powers[0][0]] if not _variable_in(atom)}
        self._first_op = self.word[0].op if self.word and not _variable_in(self.word[0]) else None

    def in_sum(self, value: Sum) -> Iterator[Binding]:
        """Yield the binding for each match among the sum's own atoms, and not inside them."""
        for powers, word in value.parts:
            if not self.word:
                pattern, least = self.powers[0]
                for atom, n in powers:
                    yield from self._atom(pattern, atom, {}) if abs(n) >= least else ()
                continue
            for run in (word, *(inner_word(atom) for atom, _ in powers)):
                if len(run) >= len(self.word) and self.heads <= {atom.op for atom in run}:
                    for start in range(len(run) - len(self.word) + 1):
                        if self._first_op is None or run[start].op is self._first_op:
                            yield from self._widest(run, start)

    def _widest(self, run: Word, start: int) -> Iterator[Binding]:
        """Yield the matches at `start`. A leading variable takes all the factors it can, to save steps."""
        found = list(self._word(self.word, run[start:], {}, 1))
        first, width = _variable_in(self.word[0]), 1
        while self.widens and found and first and first.type.is_square and start >= width:
            if not (wider := list(self._word(self.word, run[start - width :], {}, width + 1))):
                break
            found, width = wider, width + 1
        yield from found

    def _word(self, pattern: Word, run: Word, bound: Binding, width: int = 0) -> Iterator[Binding]:
        """Yield the matches of the whole run, or of its start if square variables are given a `width`."""
        if not pattern or not run:
            if not pattern and (width or not run):
                yield bound
            return
        head, rest = pattern[0], pattern[1:]
        if (variable := _variable_in(head)) is None:
            for more in self._atom(head, run[0], bound):
                yield from self._word(rest, run[1:], more, width)
            return
        if run[0].type.rows != head.type.rows or run[0].type.kind != head.type.kind:
            return
        for length in self._lengths(head, variable, run[: len(run) - len(rest)], bound, width, bool(rest)):
            value = self.words.of_word(run[:length], head.type)
            if value.type == head.type.bare:
                for more in self._bind(variable, value if variable is head else self.words.transposed(value), bound):
                    yield from self._word(rest, run[length:], more, width)

    def _lengths(self, head: Term, variable: Term, run: Word, bound: Binding, width: int, more: bool) -> list[int]:
        if variable in bound:
            return [n for monomial in bound[variable].parts if 0 < (n := len(monomial.word)) <= len(run)][:1]
        if head.type.is_vector and head.type.cols == 1:
            return [k + 1 for k, atom in enumerate(run) if atom.type.cols == 1][:1]
        if variable is not head and head.type.is_square and self.counts[variable] == 1 and not self.any_transpose:
            return [1] if run and run[0].op is core.TRANSPOSE else []
        if width and not head.type.is_vector:
            return [width] if width <= len(run) else []
        return list(range(len(run), 0, -1)) if more or width else [len(run)]

    def _bind(self, variable: Term, value: Sum, bound: Binding) -> Iterator[Binding]:
        if variable in bound:
            if bound[variable] == value:
                yield bound
        elif value.type == variable.type.bare and (not variable.type.traits or value.term.type.is_a(variable.type)):
            yield bound | {variable: value}

    def _atom(self, pattern: Term, atom: Term, bound: Binding) -> Iterator[Binding]:
        if pattern.op is atom.op and pattern.data == atom.data and len(pattern.args) == len(atom.args):
            yield from self._arguments(pattern.args, atom.args, bound)

    def _arguments(self, patterns: Word, arguments: Word, bound: Binding) -> Iterator[Binding]:
        if not patterns:
            yield bound
        elif patterns[0].type == TEXT:
            yield from self._arguments(patterns[1:], arguments[1:], bound) if patterns[0] is arguments[0] else ()
        else:
            for more in self._sum(self.words(patterns[0]), self.words(arguments[0]), bound):
                yield from self._arguments(patterns[1:], arguments[1:], more)

    def _sum(self, pattern: Sum, value: Sum, bound: Binding) -> Iterator[Binding]:
        if pattern.type != value.type:
            return
        if is_unknown(pattern.term):
            yield from self._bind(pattern.term, value, bound)
        elif all(x in bound for x in self.words.unknowns(pattern.term) if is_unknown(x)):
            if self.words(instance(pattern.term, bound)) == value:
                yield bound
        elif len(pattern.parts) == 1 and value.parts:
            (((powers, word), coefficient),) = pattern.parts.items()
            if coefficient < 0:  # of x and -x, the one whose first term is positive is the normal one
                yield from self._sum(-pattern, -value, bound) if next(iter(value.parts.values())) < 0 else ()
            elif powers and word:
                yield from self._multiple(powers[0][0], self.words.of_word(word, pattern.type), value, bound)
            elif coefficient == 1 and word:
                yield from self._product(word, value, bound)

    def _multiple(self, scalar: Term, rest: Sum, value: Sum, bound: Binding) -> Iterator[Binding]:
        words = {monomial.word for monomial in value.parts}
        factor, vector = Sum(SCALAR, [(Monomial(), Fraction(1))]), value
        if len(words) == 1:
            factor = Sum(SCALAR, ((Monomial(m.powers), c) for m, c in value.parts.items()))
            vector = self.words.of_word(words.pop(), value.type)
        for more in self._bind(scalar, factor, bound):
            yield from self._sum(rest, vector, more)

    def _product(self, pattern: Word, value: Sum, bound: Binding) -> Iterator[Binding]:
        """Yield the matches of a word to a sum. A last free vector takes all that the sum's words do not share."""
        ((powers, first), coefficient), last = next(iter(value.parts.items())), pattern[-1]
        if len(value.parts) == 1 and not powers and coefficient == 1:
            yield from self._word(pattern, first, bound)
        elif is_unknown(last) and last.type.is_vector and not last.type.traits:
            for length in range(min(len(m.word) for m in value.parts) - 1, 0, -1):
                if all(m.word[:length] == first[:length] for m in value.parts) and first[length - 1].type.is_square:
                    rest = Sum(last.type, ((Monomial(m.powers, m.word[length:]), c) for m, c in value.parts.items()))
                    for more in self._word(pattern[:-1], first[:length], bound):
                        yield from self._bind(last, rest, more)


def sums_within(value: Sum, words: Words, seen: set[Term]) -> Iterator[Sum]:
    """Yield the arguments of a sum's atoms, innermost first, and then the sum itself, but for those `seen`."""
    if value.term not in seen:
        for powers, word in value.parts:
            for atom in (*(atom for atom, _ in powers), *word):
                for inner in words.inside(atom):
                    yield from sums_within(inner, words, seen)
        yield value
