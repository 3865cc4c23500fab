"""Factoring a noncommutative polynomial, a sum of words, back into a short term with the program's names in it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction
from functools import partial, reduce
from itertools import islice
from math import gcd, lcm, prod
from typing import TypeAlias

from ...proof.checker.words import Monomial, Sum, Word, Words, added, inner_word
from ...terms import core
from ...terms.calculus.derivatives import DERIVATIVES, RATE
from ...terms.operators import apply, identity, number, transposed, zero
from ...terms.table import OPERATIONS
from ...terms.term import Operation, Term, subterms
from ...terms.types import R3, SCALAR, TEXT, Type, matrix_type
from ..laws import library
from ..laws.matching import Pattern, instance, sums_within
from ..laws.normalising import names_in
from .lengths import Lengths

Group: TypeAlias = tuple[float, list[Monomial], Callable[[], Term]]  # what it saves, its monomials, and their term

_HAT, _QUAT = OPERATIONS["hat"], OPERATIONS["quat"]
_STAND_IN = Operation("stand-in", (), lambda data: data[0], lambda _: None, generic=True)
_SPLITS_TRIED, _MOST_FOLDS, _EFFORT = 3, 60, 1500


def product_of(factors: list[Term], own: Type, coefficient: Fraction | int = 1) -> Term:
    """Return the product with its coefficient and scalars first. Scalars alone give a multiple of 1 in type `own`."""
    scalars, others = [x for x in factors if x.type.is_scalar], [x for x in factors if not x.type.is_scalar]
    if coefficient != 1:
        scalars.insert(0, number(coefficient))
    scalar = Term(core.MULTIPLY, *scalars) if len(scalars) > 1 else next(iter(scalars), None)
    if not others and not own.is_matrix:
        return (scalar or number(1)) if own.is_scalar else apply("quat", scalar or number(1), zero(R3))
    whole = reduce(partial(Term, core.MULTIPLY), others or [identity(own.rows)])
    return Term(core.MULTIPLY, scalar, whole) if scalar else whole


def sum_of(parts: Sequence[Term], own: Type) -> Term:
    """Return the sum of the parts, or the zero of type `own` if there are none."""
    if len(parts) > 1:
        return Term(core.ADD, *parts)
    return parts[0] if parts else zero(own)


def split_coefficient(factors: Sequence[Term]) -> tuple[Fraction, list[Term]]:
    """Return the product of the numbers among the factors, and the other factors."""
    coefficient = prod((x.data for x in factors if x.op is core.NUMBER), start=Fraction(1))
    return coefficient, [x for x in factors if x.op is not core.NUMBER]


def factors_of(term: Term, names: Collection[Term] = ()) -> list[Term]:
    """Return the factors of a product, without opening a name or a scalar that is made of matrices."""
    if term.op is not core.MULTIPLY or term in names:
        return [term]
    is_closed = [x.type.is_scalar and any(y.type.is_matrix for y in x.args) for x in term.args]
    return [
        y for x, closed in zip(term.args, is_closed, strict=True) for y in ([x] if closed else factors_of(x, names))
    ]


def content_of(*sums: Sum) -> Fraction:
    """Return the greatest positive number of which all their coefficients are whole multiples."""
    every = [c for value in sums for c in value.parts.values()]
    return Fraction(gcd(*(c.numerator for c in every)) or 1, lcm(*(c.denominator for c in every)))


class Folder:
    """Finds a short term that multiplies out to a given sum, but for cross products and names.

    `named` gives the named term for each of some forms.
    """

    def __init__(self, words: Words, length: Lengths, named: dict[Term, Term]) -> None:
        self.words, self.length, self.named = words, length, named
        self._folded: dict[Term, Term] = {}
        self._effort = _EFFORT

    def __call__(self, value: Sum) -> Term:
        if value.term not in self._folded:
            self._effort -= 1
            self._folded[value.term] = min(self._ways(value), key=self.length)
        return self._folded[value.term]

    def _ways(self, value: Sum) -> Iterator[Term]:
        for sign in (1, -1):
            if name := self.named.get(value.by(Fraction(sign)).term):
                yield product_of([name], value.type, sign)
        parts = sorted((self._monomial(m, c, value.type) for m, c in value.parts.items()), key=self.length)
        yield sum_of(parts, value.type)
        if len(parts) > 1 and self._effort > 0:
            groups = sorted(self._groups(value), key=lambda group: -group[0])
            for _, members, join in islice(groups, _SPLITS_TRIED if len(parts) < 12 else 1):
                yield self._plus(
                    join(), Sum(value.type, (part for part in value.parts.items() if part[0] not in members))
                )

    def _plus(self, term: Term, rest: Sum) -> Term:
        if not rest.parts:
            return term
        others = self(rest)
        parts = [*(others.args if others.op is core.ADD and others not in self.length.names else [others]), term]
        return Term(core.ADD, *sorted(parts, key=self.length))

    def _groups(self, value: Sum) -> Iterator[Group]:
        """Yield each set of monomials that can be written as one term."""
        yield from self._with_common_scalar(value)
        yield from self._with_common_coefficient(value)
        yield from self._with_common_end(value)
        yield from self._under_one_function(value)
        yield from self._under_one_dot(value)

    def _with_common_scalar(self, value: Sum) -> Iterator[Group]:
        """Yield the groups such as aU + aV, which is a(U + V)."""
        for atom, sign in dict.fromkeys((atom, n > 0) for m in value.parts for atom, n in m.powers):
            members = [m for m in value.parts if (n := dict(m.powers).get(atom)) and (n > 0) == sign]
            n = min((dict(m.powers)[atom] for m in members), key=abs)
            if len(members) > 1:
                inner = Sum(value.type, ((m._replace(powers=_without(m, atom, n)), value.parts[m]) for m in members))
                yield self._saving([atom], members), members, self._times([self._power(atom, n)], inner, [])

    def _with_common_coefficient(self, value: Sum) -> Iterator[Group]:
        """Yield the groups such as 2U - 2V, which is 2(U - V)."""
        sizes = Counter(map(abs, value.parts.values()))
        for size in (size for size, count in sizes.items() if size != 1 and count > 1):
            members = [m for m, c in value.parts.items() if abs(c) == size or sizes[size] > sizes[Fraction(1)] + 1]
            inner = Sum(value.type, ((m, value.parts[m] / size) for m in members))
            yield sizes[size] - 1, members, self._times([number(size)], inner, [])

    def _with_common_end(self, value: Sum) -> Iterator[Group]:
        """Yield the groups such as AU + AV and UA + VA, which are A(U + V) and (U + V)A."""
        own = value.type
        for at_start in (True, False):
            for members, run in _shared_runs(list(value.parts), at_start):
                kept = slice(len(run), None) if at_start else slice(-len(run))
                sides = (run[-1].type.cols, own.cols) if at_start else (own.rows, run[0].type.rows)
                rests = ((m._replace(word=m.word[kept]), value.parts[m]) for m in members)
                inner, outer = Sum(own if own.is_quaternion else matrix_type(*sides), rests), self._word(run)
                join = self._times(outer, inner, []) if at_start else self._times([], inner, outer)
                yield self._saving(outer, members), members, join

    def _under_one_function(self, value: Sum) -> Iterator[Group]:
        """Yield the groups such as hat(u) + hat(v), which is hat(u + v), or a scalar plus a pure quaternion."""
        by_function: dict[object, list[Monomial]] = {}
        for m in value.parts:
            if len(m.word) == 1 and (x := m.word[0]).op.linear == "all" and (len(x.args) == 1 or x.op is _QUAT):
                by_function.setdefault((x.op, x.data, x.args[-1].type.bare), []).append(m)
        for members in by_function.values():
            model = members[0].word[0]
            real = [m for m in value.parts if not m.word] if model.op is _QUAT else []
            if len(members + real) > 1:
                scalar = Sum(SCALAR, ((m, value.parts[m]) for m in real))
                parts = [
                    self.words.product(
                        Sum(SCALAR, [(Monomial(m.powers), value.parts[m])]), self.words(m.word[0].args[-1])
                    )
                    for m in members
                ]
                total = added(parts[0].type, parts)
                arguments = [scalar, total] if model.op is _QUAT else [total]
                yield 2 * len(members + real), members + real, partial(self._applied, model, arguments)

    def _under_one_dot(self, value: Sum) -> Iterator[Group]:
        """Yield the groups such as u·v + u·w, which is u·(v + w)."""
        rests: dict[Term, dict[Monomial, Sum]] = {}
        for m, c in value.parts.items() if value.type.is_scalar else ():
            for atom, n in m.powers:
                if n == 1 and (word := inner_word(atom)):
                    others = Sum(SCALAR, [(Monomial(_without(m, atom, 1)), c)])
                    row, column = (self.words.of_word(run, SCALAR) for run in (word[:-1], word[1:]))
                    rests.setdefault(transposed(word[0]), {})[m] = self.words.product(others, column)
                    rests.setdefault(word[-1], {})[m] = self.words.product(others, self.words.transposed(row))
        for vector, found in rests.items():
            if len(found) > 1:
                both = self.words(vector), added(vector.type, list(found.values()))
                yield 3 * (len(found) - 1), list(found), partial(self._applied, apply("dot", vector, vector), both)

    def _applied(self, model: Term, arguments: Sequence[Sum]) -> Term:
        return model.with_args(map(self, arguments))

    def _saving(self, factors: list[Term], members: list[Monomial]) -> float:
        return (sum(map(self.length, factors)) + len(factors)) * (len(members) - 1)

    def _times(self, before: list[Term], inner: Sum, after: list[Term]) -> Callable[[], Term]:
        def join() -> Term:
            negative = all(c < 0 for c in inner.parts.values())
            middle = factors_of(self(-inner if negative else inner), self.length.names)
            return product_of(with_crosses([*before, *middle, *after], self.length), inner.type, -1 if negative else 1)

        return join

    def _monomial(self, monomial: Monomial, coefficient: Fraction, own: Type) -> Term:
        scalars = sorted((self._power(atom, n) for atom, n in monomial.powers), key=self.length)
        return product_of([*scalars, *self._word(monomial.word)], own, coefficient)

    def _power(self, atom: Term, n: int) -> Term:
        return self._atom(atom) if n == 1 else Term(core.POWER, self._atom(atom), number(n))

    def _word(self, word: Word) -> list[Term]:
        factors, k = list[Term](), 0
        while k < len(word):
            runs = (word[k:end] for end in range(min(len(word), k + 8), k + 1, -1)) if self.named else ()
            named = ((run, self.named.get(self.words.of_word(run, SCALAR).term)) for run in runs)
            run, name = next((pair for pair in named if pair[1]), (word[k : k + 1], None))
            factor, k = name or self._atom(word[k]), k + len(run)
            last = factors[-1] if factors else None
            base, n = (last.args[0], last.data) if last and last.op is core.REPEAT else (last, 1)
            if base is factor:
                factors[-1] = Term(core.REPEAT, factor, data=n + 1)
            else:
                factors.append(factor)
        return with_crosses(factors, self.length)

    def _atom(self, atom: Term) -> Term:
        if atom in self.named:
            return self.named[atom]
        if word := inner_word(atom):
            row, column = self.words.of_word(word[:1], SCALAR), self.words.of_word(word[1:], SCALAR)
            dot = apply("dot", self(self.words.transposed(row)), self(column))
            return min(dot, product_of(self._word(word), SCALAR), key=self.length)
        if atom.op is core.ADD:
            return self(self.words(atom))
        if atom.op is core.TRANSPOSE:
            return transposed(self._atom(atom.args[0]))
        if atom.op is RATE:
            return atom.with_args([self._atom(atom.args[0])])
        inside = iter(self.words.inside(atom))
        if not self.words.inside(atom):
            return atom
        return atom.with_args(x if x.type == TEXT else self(next(inside)) for x in atom.args)

    def keeping_names(self, term: Term) -> Term:
        """Return a sum of products with its common factors taken out, and each factor left as it is."""
        atoms: dict[Term, Term] = {}

        def hidden(part: Term) -> Term:
            if part not in self.length.names and part.op in (core.ADD, core.MULTIPLY, core.TRANSPOSE, core.POWER):
                return part.with_args(map(hidden, part.args))
            if not part.args and part not in self.length.names:
                return part
            atoms[stand_in := Term(_STAND_IN, data=(part.type.bare, part.key))] = part
            return stand_in

        form = self.words(hidden(term))
        return Folder(self.words, self.length, atoms)(form)

    def before_entries(self, term: Term) -> Term:
        """Return a list of scalars with their common factors in front of it, if that is shorter."""
        if term.op is not core.BLOCKS or not all(x.type.is_scalar for x in term.args):
            return term
        sums = list(map(self.words, term.args))
        parts = [dict(m.powers) for value in sums for m in value.parts]
        powers = {atom: min(own.get(atom, 0) for own in parts) for first in parts[:1] for atom in first}
        shared = Sum(SCALAR, [(Monomial(tuple(pair for pair in powers.items() if pair[1] > 0)), content_of(*sums))])
        rests = (self(self.words.product(value, self.words.inverse(shared))) for value in sums)
        return min(term, product_of([*factors_of(self(shared)), term.with_args(rests)], term.type), key=self.length)

    def by_laws(self, value: Sum) -> Sum:
        """Return the sum after reading laws backwards, for as long as that makes it no longer."""
        for _ in range(_MOST_FOLDS):
            size = self.length(value.term)
            if (shorter := next((new for new in self._unfolded(value) if self.length(new.term) <= size), None)) is None:
                break
            value = shorter
        return value

    def _unfolded(self, value: Sum) -> Iterator[Sum]:
        words = self.words
        patterns = [(x.law, Pattern(x.law.right, words)) for x in library.having(names_in(value.term), backwards=True)]
        for inner in sums_within(value, words, set()):
            for law, pattern in patterns:
                for binding in pattern.in_sum(inner):
                    old, new = (words(instance(side, binding)) for side in (law.right, law.left))
                    if (changed := words.replaced(value, old, new)) != value:
                        yield changed


def _without(monomial: Monomial, atom: Term, n: int) -> tuple[tuple[Term, int], ...]:
    return tuple((x, left) for x, k in monomial.powers if (left := k - n if x is atom else k))


def _shared_runs(monomials: list[Monomial], at_start: bool) -> Iterator[tuple[list[Monomial], Word]]:
    """Yield each set of words that begin, or end, with the same atom, and the run that they all share there."""
    groups: dict[Term, list[Monomial]] = {}
    for monomial in (m for m in monomials if m.word):
        groups.setdefault(monomial.word[0 if at_start else -1], []).append(monomial)
    for members in (members for members in groups.values() if len(members) > 1):
        columns = zip(*(m.word[:: 1 if at_start else -1] for m in members), strict=False)
        k = next((k for k, column in enumerate(columns) if len(set(column)) > 1), min(len(m.word) for m in members))
        yield members, members[0].word[:k] if at_start else members[0].word[-k:]


def with_added_crosses(root: Term, names: Collection[Term]) -> Term:
    """Return the term with each a - u × v written as a + v × u."""
    new: dict[Term, Term] = {}
    for term in subterms(root, into=lambda x: x not in names and x.op not in DERIVATIVES):
        is_open = term not in names and term.op not in DERIVATIVES
        new[term] = term.with_args(new[x] for x in term.args) if is_open else term
        if is_open and term.op is core.ADD:
            new[term] = term.with_args(_added_cross(x, names) for x in new[term].args)
    return new[root]


def _added_cross(term: Term, names: Collection[Term]) -> Term:
    size, *rest = factors_of(term, names)
    if size.op is not core.NUMBER or size.data >= 0 or not rest or rest[-1].op.name != "cross" or rest[-1] in names:
        return term
    return product_of([*rest[:-1], _reversed(rest[-1], names)], term.type, -size.data)


def _reversed(cross: Term, names: Collection[Term]) -> Term:
    """Return the opposite of a cross product, by exchanging the arguments of the innermost one."""
    u, v = cross.args
    return cross.with_args([u, _reversed(v, names)] if v.op.name == "cross" and v not in names else [v, u])


def with_crosses(factors: list[Term], length: Lengths) -> list[Term]:
    """Return the factors with each hat(u)·v written as u × v."""
    for k in reversed(range(len(factors) - 1)):
        x, rest = factors[k], factors[k + 1 :]
        is_applied = rest[-1].type.shape == (3, 1) and all(y.type.is_matrix and y.type.rows > 1 for y in rest)
        if x.op is _HAT and x not in length.names and is_applied:
            factors = [*factors[:k], apply("cross", x.args[0], product_of(rest, R3))]
    return factors
