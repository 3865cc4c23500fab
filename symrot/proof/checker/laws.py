"""Rewriting by laws, the one rule beside the kernel's: a proved identity may be used on terms of the right types."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple, TypeAlias

import sympy as sp

from ... import limits
from ...errors import LimitError, SymrotError
from ...geometry.given import Given
from ...geometry.scalars import branch, call
from ...geometry.values import entries
from ...notation import tree
from ...notation.reading import source_of
from ...terms import core
from ...terms.calculus.derivatives import is_unknown, label_of, unknowns_in
from ...terms.calculus.differentials import put, worked_out
from ...terms.domains import conditions, domain
from ...terms.entries import Entries, Reading, memberships
from ...terms.general import examples_of_large
from ...terms.members import variable
from ...terms.operators import STANDARD, constant, difference
from ...terms.script import Script
from ...terms.symbols import internal_name
from ...terms.templates import Condition
from ...terms.term import Term, subterms
from ...terms.types import PRINCIPAL, SCALAR
from .problems import Pairs
from .terms import require
from .words import CLOSED, Monomial, Sum, Words

IsProved: TypeAlias = Callable[[Pairs, list[Given]], bool]  # whether the kernel has accepted a proof of these

DIGESTS = Path(__file__).with_name("proved_laws.txt")  # of the shipped laws; a test proves each, and renews the file
_PERTURBATION = internal_name("delta", "")  # how the name of the δ of a Jacobian starts


@dataclass(frozen=True)
class Law:
    """Wherever the assumptions hold and the left side is defined, the right side is defined and equal to it.

    Its text is declarations, assumptions and one equation, in the plain notation.
    """

    text: str
    left: Term = field(init=False)
    right: Term = field(init=False)
    assumptions: tuple[Condition, ...] = field(init=False)

    def __post_init__(self) -> None:
        script = Script()
        *before, last = script.parse(source_of(self.text)) or [None]  # type: ignore[list-item]
        is_plain = isinstance(last, tree.Assert) and last.relations == ("==",) and not last.up_to_sign
        require(is_plain and not getattr(last, "modulus", None), "a law does not end in one equation")
        require(all(isinstance(x, tree.Declare | tree.Assume) for x in before), "a law may only declare and assume")
        (link,) = (link for statement in (*before, last) for link in script.run(statement))
        assumed = [one for statement, scope in link.scope.assumptions for one in script.assumed(statement, scope)]
        left, right = script.sides(link, (0, 0))
        vars(self).update(left=left, right=right, assumptions=tuple(assumed))
        parts = subterms(left, right, *self.assumed_sides)
        require(link.scope.convention == STANDARD, "a law keeps to the standard conventions")
        require(not any(x.op.demands or not _is_open(x) for x in parts), "a law has a derivative, cases or a cast")
        require(len(set(map(label_of, self.variables))) == len(self.variables), "a law has two unknowns of one name")

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()[:32]

    @property
    def is_shipped(self) -> bool:
        """Whether the tests have proved it, which for some laws takes more work than a claim is allowed."""
        return self.digest in _shipped()

    def prove(self, kernel: IsProved) -> bool:
        """Return whether the kernel proves it from its entries, and its right side defined wherever its left is."""
        facts = [*conditions(self.left, *self.assumed_sides), *self.assumptions]
        known = Hypotheses(facts, Entries(Reading(), {}), kernel)
        is_defined = all(map(known.meets, conditions(self.right)))
        return is_defined and Chain(known, difference(self.left, self.right)).vanishes()

    @property
    def assumed_sides(self) -> list[Term]:
        return [side for one in self.assumptions for side in (one.left, one.right)]

    @cached_property
    def variables(self) -> list[Term]:
        return unknowns_in(self.left, self.right, *self.assumed_sides)

    @cached_property
    def partial(self) -> list[Term]:
        """The parts of the left side that are not defined everywhere, innermost first."""
        return [x for x in subterms(self.left) if domain(x)]


@cache
def _shipped() -> frozenset[str]:
    return frozenset(DIGESTS.read_text("ascii").split())


def is_exact(*terms: Term) -> bool:
    """Return whether the laws hold of some terms. A matrix that is a rotation only to its digits does not obey them."""
    casts = [x for x in subterms(*terms) if x.op.demands]
    return not any(x.op is core.DECIMAL for x in subterms(*casts))


class Instance(NamedTuple):
    """A use of a law, with a value for each of its variables."""

    law: Law
    values: Mapping[Term, Sum]


def as_goals(givens: Iterable[Given]) -> Pairs:
    """Return equalities that hold exactly where the conditions do."""
    zero, one = sp.S.Zero, sp.S.One
    return [
        (
            expr if relation == "==" else branch(call(sp.Rel.ValidRelationOperator[relation], expr, zero), zero, one),
            zero,
        )
        for expr, relation in givens
    ]


class Hypotheses:
    """What holds at the point that a claim is about. `kernel` is asked for whatever else follows from it."""

    def __init__(self, facts: list[Condition], values: Entries, kernel: IsProved, words: Words | None = None) -> None:
        self.facts, self.values, self.kernel, self.words = facts, values, kernel, words or Words()
        self._tried: dict[Law, bool] = {}

    def may_use(self, law: Law) -> bool:
        """Return whether a law has been proved. One that is not shipped is tried when it is first used."""
        if law.is_shipped:
            return True
        if law not in self._tried:
            self._tried[law] = law.prove(self.kernel)
        return self._tried[law]

    def _form(self, condition: Condition) -> tuple[Term, str]:
        return self.words(condition.gap()).term, condition.relation

    @cached_property
    def _met(self) -> dict[tuple[Term, str], bool]:
        return dict.fromkeys(map(self._form, self.facts), True)

    @cached_property
    def givens(self) -> list[Given]:
        """The facts in entries, for the kernel."""
        sets = memberships(*(side for left, _, right in self.facts for side in (left, right)))
        return [*sets, *(given for fact in self.facts for given in self.values.givens(fact))]

    def shows(self, pairs: Pairs, *terms: Term) -> bool:
        """Return whether the kernel proves some equalities among the entries of terms that are known to be defined."""
        return self.kernel(pairs, list(dict.fromkeys([*self.givens, *self.values.needs(*terms)])))

    def meets(self, condition: Condition) -> bool:
        """Return whether a condition is a hypothesis or is proved from them. Its sides must be known to be defined."""
        if (form := self._form(condition)) not in self._met:
            self._met[form] = self.shows(as_goals(self.values.givens(condition)), condition.left, condition.right)
        return self._met[form]

    def is_possible(self) -> bool:
        """Return whether some point meets the hypotheses. A proof by the kernel includes one.

        A large unknown is first tried at one member of its set, as its determinant could not be worked out.
        """
        if not self.facts:
            return True
        nothing = [(sp.S.Zero, sp.S.Zero)]
        if examples := examples_of_large(*(side for left, _, right in self.facts for side in (left, right))):
            facts = [Condition(put(a, examples), relation, put(b, examples)) for a, relation, b in self.facts]
            with suppress(SymrotError):  # as when an example is outside a domain
                if Hypotheses(facts, self.values, self.kernel).shows(nothing):
                    return True
        return self.shows(nothing)


class Chain:
    """A value, rewritten by laws. It stays defined, and equal to what it began as, at the point."""

    def __init__(self, known: Hypotheses, start: Term) -> None:
        self.known, self.words = known, known.words
        self._state = self.words(worked_out(start))
        self.log: list[Instance] = []

    @property
    def state(self) -> Sum:
        """The value so far. Only a law, or another chain, changes it."""
        return self._state

    def subtract(self, other: Chain) -> None:
        """Subtract the value of another chain under the same hypotheses."""
        require(other.known is self.known, "two values are about different points")
        self._state += -other.state

    def atoms(self) -> dict[bytes, Term]:
        """Return the subterms of the value, by key. Each is defined, and so is its transpose."""
        return {x.key: x for x in subterms(self.state.term, into=_is_open)}

    def apply(self, law: Law, values: Mapping[Term, Sum]) -> bool:
        """Replace an instance of a law's left side by its right. Return False if it is absent or may not apply here."""
        if len(self.log) >= limits.LAW_STEPS:
            raise LimitError(f"this takes more than the limit of {limits.LAW_STEPS:,} uses of laws")
        terms = {x: value.term for x, value in values.items()}
        require(all(is_unknown(x) and term.type.is_a(x.type) for x, term in terms.items()), "a term has the wrong type")
        self._require_defined(terms.values())
        terms |= {x: _renamed_apart(x) for x in law.variables if x.op is core.MEMBER and x not in terms}
        new = self.words.replaced(self.state, self.words(put(law.left, terms)), self.words(put(law.right, terms)))
        if new is self.state or not self.known.may_use(law) or not self._side_conditions_hold(law, terms):
            return False
        self._state = new
        self.log.append(Instance(law, values))
        return True

    def replay(self, instances: Iterable[Instance]) -> None:
        """Apply the instances in turn. Raise Rejected if one does not apply."""
        for law, values in instances:
            require(self.apply(law, values), "a law does not apply where it is used")

    def _require_defined(self, terms: Collection[Term]) -> None:
        """Require that each part of the terms that could be undefined, or is a cast, is part of the value."""
        doubtful = [x for x in subterms(*terms, into=_is_open) if _may_be_undefined(x)]
        if doubtful:
            present = set(subterms(self.state.term, into=_is_open))
            divisors = {x.args[0] for x in present if _is_reciprocal(x)}
            for x in doubtful:
                require(x in present or (_is_reciprocal(x) and x.args[0] in divisors), "a term may be undefined")

    def _side_conditions_hold(self, law: Law, terms: Mapping[Term, Term]) -> bool:
        """Return whether the law's assumptions hold for these terms, and its left side is defined for them.

        An operation of the left side is defined if it stands in the value. Any other condition must be shown.
        """
        present = set(subterms(self.state.term, into=_is_open)) if law.partial else set()
        unsure = [x for x in law.partial if _has_symbolic_exponent(x) or self.words(put(x, terms)).term not in present]
        needed = [*(one for part in unsure for one in domain(part)), *conditions(*law.assumed_sides), *law.assumptions]
        return all(self.known.meets(Condition(put(a, terms), relation, put(b, terms))) for a, relation, b in needed)

    def vanishes(self, general: Collection[Term] = (), by_words: bool = False) -> bool:
        """Return whether the kernel shows the value zero, with the `general` atoms taken as any members of their sets.

        `by_words` asks for more: that the coefficient of each word is zero.
        """
        if not self.state.parts:
            return True
        terms = [self.state.term]
        if by_words:
            words = dict.fromkeys(monomial.word for monomial in self.state.parts)
            parts = self.state.parts.items()
            terms = [Sum(SCALAR, ((Monomial(m.powers), c) for m, c in parts if m.word == word)).term for word in words]
        terms = [_generalised(term, general) for term in terms]
        return self.known.shows(
            [(x, sp.S.Zero) for term in terms for x in entries(self.known.values.value(term))], *terms
        )


def _is_open(term: Term) -> bool:
    return term.op not in CLOSED


def _renamed_apart(member: Term) -> Term:
    """Return a law's own unknown with fresh symbols, as the claim may have the same name in a wider set."""
    label = internal_name("free", internal_name(member.data.kind, member.data.label))
    return Term(core.MEMBER, data=replace(member.data, label=label))


def _has_symbolic_exponent(term: Term) -> bool:
    """Return whether it is aᵇ. A law is proved of that only for a > 0, though its instance x³ is defined for any x."""
    return term.op is core.POWER and constant(term.args[1]) is None


def _is_reciprocal(term: Term) -> bool:
    return (
        term.op is core.POWER
        and term.args[1].op is core.NUMBER
        and term.args[1].data < 0
        and term.args[1].data.denominator == 1
    )


def _may_be_undefined(term: Term) -> bool:
    if term.op is core.POWER:
        return not (term.args[1].op is core.NUMBER and term.args[1].data.denominator == 1 and term.args[1].data >= 0)
    may_be_singular = term.op is core.INVERSE and not core.is_invertible(term.type)
    return bool(term.op.domain or term.op.demands or not _is_open(term) or may_be_singular)


def _generalised(root: Term, general: Collection[Term]) -> Term:
    """Return a term with a fresh variable for each of the `general` atoms.

    Under a Jacobian, an atom that varies cannot be taken for a constant. A fixed exponent must stay one.
    """
    new: dict[Term, Term] = {}
    for term in subterms(root, into=lambda term: _is_open(term) and term not in general):
        if term in general:
            require(not any(label_of(x).startswith(_PERTURBATION) for x in unknowns_in(term)), "an atom varies")
            require(constant(term) is None, "a number is taken for an unknown")
            wider = term.type._replace(traits=term.type.traits - {PRINCIPAL})
            new[term] = variable(internal_name("any", term.key.hex()), wider)
        else:
            new[term] = term.with_args(new[x] for x in term.args) if _is_open(term) else term
    return new[root]
