"""A normal form for matrix expressions: polynomials in scalars that commute and matrices that do not.

A monomial is a number, times powers of scalar atoms, times a word: a product of matrix atoms. The form uses only what
holds of any matrices: sums and products obey the laws of a ring, scalars commute, transposes and inverses reverse a
product, and an operation that the table calls linear is. All else is an atom, with its arguments in this form. The
value is kept wherever the term is defined.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import reduce
from itertools import chain
from typing import NamedTuple, TypeAlias

from ... import limits
from ...errors import LimitError
from ...terms import core
from ...terms.calculus.derivatives import DERIVATIVES, MATRIX_OF, TANGENT, VELOCITY
from ...terms.operators import ONE, ZERO, apply, constant, identity, number, scaled, zero
from ...terms.table import OPERATIONS
from ...terms.term import Term, subterms
from ...terms.types import QUATERNION, R3, SCALAR, SKEW, SYMMETRIC, TEXT, Type, matrix_type
from .terms import require

Word: TypeAlias = tuple[Term, ...]  # matrices or quaternions; a row that meets a column becomes a scalar atom
Powers: TypeAlias = tuple[tuple[Term, int], ...]  # scalar atoms, in the order of their keys

CLOSED = (*DERIVATIVES, VELOCITY, core.CASES)  # their arguments need not be defined, or equal, at this point alone
_DOT, _QUAT = OPERATIONS["dot"], OPERATIONS["quat"]


class Monomial(NamedTuple):
    powers: Powers = ()
    word: Word = ()

    @property
    def key(self) -> tuple[object, ...]:
        return [atom.key for atom in self.word], [(atom.key, n) for atom, n in self.powers]


class Sum:
    """A sum of monomials with rational coefficients, all of one shape. It is never changed once it is made."""

    __slots__ = ("_term", "parts", "type")

    def __init__(self, own: Type, parts: Iterable[tuple[Monomial, Fraction]] = ()) -> None:
        total: dict[Monomial, Fraction] = {}
        for monomial, coefficient in parts:
            total[monomial] = total[monomial] + coefficient if monomial in total else coefficient
        kept = [part for part in total.items() if part[1]]
        if len(kept) > 1:
            kept.sort(key=lambda part: part[0].key)
        self.type, self.parts = own.bare, dict(kept)
        self._term: Term | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sum) and self.type == other.type and self.parts == other.parts

    def __hash__(self) -> int:
        return hash(self.term)

    def __add__(self, other: Sum) -> Sum:
        return added(self.type, [self, other])

    def __neg__(self) -> Sum:
        return self.by(Fraction(-1))

    def by(self, factor: Fraction) -> Sum:
        return self if factor == 1 else Sum(self.type, ((m, factor * c) for m, c in self.parts.items()))

    @property
    def term(self) -> Term:
        if self._term is None:
            parts = [_monomial_term(m, c, self.type) for m, c in self.parts.items()]
            self._term = Term(core.ADD, *parts) if len(parts) > 1 else parts[0] if parts else zero(self.type)
        return self._term


def added(own: Type, sums: list[Sum]) -> Sum:
    require(all(one.type == own.bare for one in sums), "the parts of a sum differ in shape")
    return sums[0] if len(sums) == 1 else Sum(own, (part for one in sums for part in one.parts.items()))


def unity(own: Type) -> Sum:
    require(own.rows == own.cols, "only a square matrix can be the identity")
    return Sum(own, [(Monomial(), Fraction(1))])


def of_atom(atom: Term) -> Sum:
    monomial = Monomial(((atom, 1),)) if atom.type.is_scalar else Monomial((), (atom,))
    return Sum(atom.type, [(monomial, Fraction(1))])


def word_term(word: Word) -> Term:
    """Return the product of a word's atoms, as a balanced tree so that a long word is not deep."""
    half = len(word) // 2
    return Term(core.MULTIPLY, word_term(word[:half]), word_term(word[half:])) if half else word[0]


def _monomial_term(monomial: Monomial, coefficient: Fraction, own: Type) -> Term:
    scalars = [] if coefficient == 1 else [number(coefficient)]
    scalars += [atom if n == 1 else Term(core.POWER, atom, number(n)) for atom, n in monomial.powers]
    scalar = Term(core.MULTIPLY, *scalars) if len(scalars) > 1 else scalars[0] if scalars else ONE
    if own.is_scalar:
        return scalar
    if own.is_quaternion and not monomial.word:
        return apply("quat", scalar, zero(R3))
    return scaled(scalar, word_term(monomial.word) if monomial.word else identity(own.rows))


def inner_word(atom: Term) -> Word:
    """Return the word in a scalar atom such as uᵀAv, or the empty word for any other atom."""

    def leaves(term: Term) -> Iterator[Term]:
        for part in term.args:
            yield from leaves(part) if part.op is core.MULTIPLY else [part]

    return tuple(leaves(atom)) if atom.op is core.MULTIPLY else ()


def _multiply_powers(first: Powers, *others: Powers) -> Powers:
    if not any(others):
        return first
    total: dict[Term, int] = {}
    for atom, n in chain(first, *others):
        total[atom] = total.get(atom, 0) + n
    return tuple(sorted(((atom, n) for atom, n in total.items() if n), key=lambda pair: pair[0].key))


def _are_inverses(a: Term, b: Term) -> bool:
    if a.op is b.op is core.TRANSPOSE:
        a, b = a.args[0], b.args[0]
    return (a.op is core.INVERSE and a.args[0] is b) or (b.op is core.INVERSE and b.args[0] is a)


def _multiply_words(a: Word, b: Word) -> tuple[Powers, Word]:
    """Return the product of two words: the scalars that rows and columns form in it, and the word that is left."""
    k = 0
    while k < min(len(a), len(b)) and _are_inverses(a[-1 - k], b[k]):
        k += 1
    a, b = a[: len(a) - k], b[k:]
    if not a or not b or a[0].type.is_quaternion:
        return (), a + b
    row = next((i for i, atom in enumerate(a) if atom.type.rows == 1), None)
    column = None if row is None else next((j for j, atom in enumerate(b) if atom.type.cols == 1), None)
    if row is None or column is None:
        return (), a + b
    more, word = _multiply_words(a[:row], b[column + 1 :])
    return _multiply_powers(((word_term(a[row:] + b[: column + 1]), 1),), more), word


class Words:
    """The normal form of each term that it is called with. It remembers them, and has a limit on its work."""

    def __init__(self) -> None:
        self._known: dict[Term, Sum] = {}
        self._unknowns: dict[Term, frozenset[Term]] = {}
        self._work = limits.WORD_PRODUCTS

    def __call__(self, term: Term) -> Sum:
        if term not in self._known:
            self._known[term] = self._form(term)
        return self._known[term]

    def product(self, a: Sum, b: Sum) -> Sum:
        self._work -= (count := len(a.parts) * len(b.parts))
        if count > limits.WORDS or self._work < 0:
            raise LimitError("multiplied out, this has more terms than the limit")
        if a.type.is_scalar or b.type.is_scalar:
            own = b.type if a.type.is_scalar else a.type
        else:
            require(a.type.kind == b.type.kind and a.type.cols == b.type.rows, "the factors of a product do not fit")
            own = QUATERNION if a.type.is_quaternion else matrix_type(a.type.rows, b.type.cols)
        parts = []
        for x, c in a.parts.items():
            for y, d in b.parts.items():
                made, word = _multiply_words(x.word, y.word)
                if len(word) > limits.WORDS or (c.numerator * c.denominator).bit_length() > limits.NUMBER_BITS:
                    raise LimitError("multiplied out, this is longer than the limit")
                parts.append((Monomial(_multiply_powers(x.powers, y.powers, made), word), c * d))
        return Sum(own, parts)

    def power(self, base: Sum, n: int) -> Sum:
        if n < 0:
            return self.power(self.inverse(base), -n)
        bits = max(((c.numerator * c.denominator).bit_length() + len(m.word) for m, c in base.parts.items()), default=0)
        if n > limits.EXPONENT or n * bits > limits.NUMBER_BITS:
            raise LimitError("this power is past the limits")
        return reduce(self.product, [base] * n) if n else unity(base.type)

    def of_word(self, word: Word, own: Type) -> Sum:
        """Return the form of a run of atoms from a word or a scalar atom. An empty run is the identity of `own`."""
        if not word:
            return unity(own)
        whole = word[0].type if word[0].type.is_quaternion else matrix_type(word[0].type.rows, word[-1].type.cols)
        return of_atom(word_term(word)) if whole.is_scalar else Sum(whole, [(Monomial((), word), Fraction(1))])

    def inverse(self, value: Sum) -> Sum:
        require(value.parts, "this divides by zero")
        (powers, word), coefficient = next(iter(value.parts.items()))
        if len(value.parts) > 1 or any(atom.type.rows != atom.type.cols for atom in word):
            whole = value.by(1 / coefficient).term
            if value.type.is_scalar:
                return Sum(SCALAR, [(Monomial(((whole, -1),)), 1 / coefficient)])
            return of_atom(Term(core.INVERSE, whole)).by(1 / coefficient)
        factors = [
            self.power(self(x), -n) if n < 0 else Sum(SCALAR, [(Monomial(((x, -n),)), Fraction(1))]) for x, n in powers
        ]
        factors += [self._inverse_atom(atom) for atom in reversed(word)]
        return reduce(self.product, factors, unity(value.type)).by(1 / coefficient)

    def _inverse_atom(self, atom: Term) -> Sum:
        if atom.op is core.TRANSPOSE:
            return self.transposed(self._inverse_atom(atom.args[0]))
        return self(atom.args[0]) if atom.op is core.INVERSE else of_atom(Term(core.INVERSE, atom))

    def transposed(self, value: Sum) -> Sum:
        parts = []
        for (powers, word), coefficient in value.parts.items():
            atoms = list(map(self._transposed_atom, word))
            parts.append((Monomial(powers, tuple(atoms[::-1])), coefficient * (-1) ** sum(x.has(SKEW) for x in word)))
        return Sum(value.type._replace(rows=value.type.cols, cols=value.type.rows), parts)

    def _transposed_atom(self, atom: Term) -> Term:
        """Return the transpose of an atom, but for a skew one's sign. A symmetric matrix has a symmetric inverse."""
        if atom.has(SKEW) or atom.has(SYMMETRIC):
            return atom
        if atom.op is core.INVERSE and self.transposed(inner := self(atom.args[0])) == inner:
            return atom
        return atom.args[0] if atom.op is core.TRANSPOSE else Term(core.TRANSPOSE, atom)

    def unknowns(self, term: Term) -> frozenset[Term]:
        """Return the leaves of a term, without the δ that a Jacobian in it binds."""
        if term not in self._unknowns:
            found = frozenset().union(*map(self.unknowns, term.args)) if term.args else frozenset([term])
            self._unknowns[term] = found - {term.args[1]} if term.op is MATRIX_OF else found
        return self._unknowns[term]

    def _form(self, term: Term) -> Sum:
        """Return the form of a term. Constants and the operations of the ring are worked out here."""
        op, args = term.op, term.args
        if op is core.NUMBER or op is core.DECIMAL:
            return unity(SCALAR).by(constant(term) or Fraction(0))
        if op is core.IDENTITY or op is core.FILLED:
            return unity(term.type) if op is core.IDENTITY else Sum(term.type)
        if not args or op in CLOSED:
            return of_atom(term)
        if op is core.ADD:
            return added(term.type, list(map(self, args)))
        if op is core.MULTIPLY:
            return reduce(self.product, map(self, args))
        if op is core.TRANSPOSE:
            return self.transposed(self(args[0]))
        if op is core.INVERSE or op is core.REPEAT:
            return self.power(self(args[0]), -1 if op is core.INVERSE else term.data)
        if op is core.POWER and (n := constant(args[1])) is not None:
            if n.denominator == 1:
                return self.power(self(args[0]), int(n))
            # As a bare number, the exponent is out of reach of any law. x^y needs x > 0, and x^(1/2) only x ≥ 0.
            return of_atom(term.with_args([self(args[0]).term, number(n)]))
        return self._form_of_function(term)

    def _form_of_function(self, term: Term) -> Sum:
        """Return the form of an operation that is not one of the ring's: expanded where it is linear, else an atom."""
        op, args = term.op, term.args
        if op is _DOT:
            return self.product(self.transposed(self(args[0])), self(args[1]))
        if op is _QUAT:
            return self.product(self(args[0]), unity(QUATERNION)) + self._linear(term.with_args([ZERO, args[1]]), 1)
        if op is MATRIX_OF:
            return added(term.type, [self._matrix_of(term, m).by(c) for m, c in self(args[0]).parts.items()])
        if op.linear and len(args) == 1:
            return self._linear(term, 0)
        if op.linear == "all" and not any(self(x).parts for x in args):
            return Sum(term.type)
        arguments = [x if x.type == TEXT else self(x).term for x in args]
        if op.demands and arguments[0].type.is_a(term.type):
            return self(args[0])
        return of_atom(term.with_args(arguments))

    def _linear(self, term: Term, k: int) -> Sum:
        """Return the operation distributed over argument k.

        Its formula is linear on any matrix, so a cast is dropped.
        """
        inner = term.args[k]
        value, parts = self(inner.args[0] if inner.op.demands else inner), []
        for (powers, word), coefficient in value.parts.items():
            atom = term.with_args([*term.args[:k], self.of_word(word, value.type).term])
            parts.append(self.product(Sum(SCALAR, [(Monomial(powers), coefficient)]), of_atom(atom)))
        return added(term.type, parts)

    def _matrix_of(self, term: Term, monomial: Monomial) -> Sum:
        """Return the Jacobian by δ of one monomial. That of Aδ is A."""
        (body, change), (powers, word) = term.args, monomial
        varying = tuple(pair for pair in powers if change in self.unknowns(pair[0]))
        fixed = Sum(SCALAR, [(Monomial(tuple(pair for pair in powers if pair not in varying)), Fraction(1))])
        is_one_scalar = len(varying) == 1 and varying[0][1] == 1
        last = inner_word(varying[0][0]) if is_one_scalar else () if varying else word
        others = [*last[:-1], *(word if varying else ())]
        if last[-1:] == (change,) and not any(change in self.unknowns(atom) for atom in others):
            found = self.of_word(last[:-1], term.type)
            found = self.product(self.of_word(word, body.type), found) if varying else found
        else:
            found = of_atom(term.with_args([Sum(body.type, [(Monomial(varying, word), Fraction(1))]).term, change]))
        return self.product(fixed, found)

    def inside(self, atom: Term) -> list[Sum]:
        """Return the forms of an atom's arguments."""
        if atom.op is core.ADD:  # a sum is an atom only under a negative power
            return [self(atom)]
        if atom.op is core.MULTIPLY:
            return [of_atom(x) for x in inner_word(atom)]
        return [] if atom.op in CLOSED else [self(x) for x in atom.args if x.type != TEXT]

    def replaced(self, value: Sum, old: Sum, new: Sum) -> Sum:
        """Return `value` with `new` put for `old`, which is one word or one power of a scalar atom, at any depth."""
        require(len(old.parts) == 1, "the left side of a law is no single product")
        (((powers, word), coefficient),) = old.parts.items()
        require(len(powers) + bool(word) == 1 and old.type == new.type, "the left side of a law is no single product")
        return _Replacement(self, Monomial(powers, word), new.by(1 / coefficient)).in_sum(value)


class _Replacement:
    """One rewrite, old → new. Its private methods return None for a part in which nothing changes."""

    def __init__(self, words: Words, old: Monomial, new: Sum) -> None:
        self.words, self.old, self.new = words, old, new
        self._atoms: dict[Term, Sum | None] = {}

    def in_sum(self, value: Sum) -> Sum:
        changed = {m: new for m in value.parts if (new := self._in_monomial(m, value.type)) is not None}
        if not changed:
            return value
        kept = Sum(value.type, (part for part in value.parts.items() if part[0] not in changed))
        return added(value.type, [kept, *(new.by(value.parts[m]) for m, new in changed.items())])

    def _in_monomial(self, monomial: Monomial, own: Type) -> Sum | None:
        word, scalars = self._in_word(monomial.word), [self._in_power(*pair) for pair in monomial.powers]
        if word is None and all(x is None for x in scalars):
            return None
        kept = tuple(pair for pair, x in zip(monomial.powers, scalars, strict=True) if x is None)
        factors = [Sum(SCALAR, [(Monomial(kept), Fraction(1))]), *(x for x in scalars if x is not None)]
        return reduce(self.words.product, factors, word or self.words.of_word(monomial.word, own))

    def _in_power(self, atom: Term, n: int) -> Sum | None:
        words = self.words
        if self.old.powers and self.old.powers[0][0] is atom and (times := int(n / self.old.powers[0][1])):
            return words.product(
                words.power(self.new, times), words.power(words(atom), n - times * self.old.powers[0][1])
            )
        inner = self._in_atom(atom)
        return inner and words.power(inner, n)

    def _in_word(self, word: Word) -> Sum | None:
        old, factors, start, k = self.old.word, list[Sum](), 0, 0
        while k < len(word):
            is_old = bool(old) and word[k] is old[0] and word[k : k + len(old)] == old
            if new := self.new if is_old else self._in_atom(word[k]):
                if k > start:
                    factors.append(self.words.of_word(word[start:k], SCALAR))
                factors.append(new)
                start = k + (len(old) if is_old else 1)
            k = max(start, k + 1)
        return reduce(self.words.product, [*factors, self.words.of_word(word[start:], SCALAR)]) if factors else None

    def _in_atom(self, atom: Term) -> Sum | None:
        if atom not in self._atoms:
            self._atoms[atom] = self._within(atom)
        return self._atoms[atom]

    def _within(self, atom: Term) -> Sum | None:
        if atom.op is core.MULTIPLY:
            return self._in_word(inner_word(atom))
        if atom.op is MATRIX_OF:
            return self._in_jacobian(*atom.args)
        before = self.words.inside(atom)
        after = [self.in_sum(x) for x in before]
        if all(a is b for a, b in zip(before, after, strict=True)):
            return None
        if atom.op is core.ADD:
            return after[0]
        new = iter(after)
        return self.words(atom.with_args(x if x.type == TEXT else next(new).term for x in atom.args))

    def _in_jacobian(self, body: Term, change: Term) -> Sum | None:
        """Rewrite the body of a Jacobian, but not its δ. The body must stay differentiable by δ where it is defined."""
        words = self.words
        if (new := self.in_sum(words(body))) is words(body):
            return None
        inputs = (x for part in subterms(new.term) for x in _nonpolynomial_arguments(part))
        require(not any(change in words.unknowns(x) for x in inputs), "a Jacobian's body is no polynomial in its δ")
        return words(Term(MATRIX_OF, new.term, change))


def _nonpolynomial_arguments(term: Term) -> tuple[Term, ...]:
    op, data, args = term.op, term.data, term.args
    while op is TANGENT:  # it is linear in the second half
        (op, data), args = data, args[: len(args) // 2]
    if op is core.CASES:
        return tuple(x for k, x in enumerate(args) if k % 3)  # the sides of the conditions
    return () if op.polynomial or op is MATRIX_OF else args
