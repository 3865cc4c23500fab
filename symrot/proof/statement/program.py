"""The evaluation of a program's terms, to SymPy values and to claims. What their types leave open is proved first.

A cast is a term in a place that needs more than its type says, such as a matrix where a rotation is wanted.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple, TypeAlias

from ...errors import ArgumentError, NotationError, SymrotError, blamed
from ...geometry.given import Given
from ...geometry.scalars import released
from ...geometry.values import Scalar, Value, symbols_in
from ...notation import tree
from ...notation.reading import source_of
from ...terms import cast_checks, core
from ...terms.calculus.derivatives import DIFF, JACOBIAN, RATE, TAYLOR
from ...terms.domains import conditions
from ...terms.entries import Entries, Needs, Reading, memberships, require_possible
from ...terms.general import generalised
from ...terms.members import BY_ENTRIES, NORMALISED, Member
from ...terms.operators import has_decimal, is_zero, symbol
from ...terms.scope import Link, Scope
from ...terms.script import Script
from ...terms.templates import Condition
from ...terms.term import Term, subterms
from ...terms.types import INTEGER
from ..checker.problems import Premises
from ..decide import PROVED, UNDECIDED, decide, holds, is_quickly_met
from .claims import Claim, settle

PLAIN, BLURRED, FOR_NUMBERS = Reading(), Reading(blurred=True), Reading(BY_ENTRIES)
FLOATING = Reading(BY_ENTRIES, is_floating=True)
Casts: TypeAlias = Collection[Term]


class Evaluated(NamedTuple):
    value: Value
    needs: Needs


class Program(Script):
    def __init__(self, reading: Reading = PLAIN) -> None:
        super().__init__()
        self.reading = reading
        self.meaning.can_prove = self._can_prove
        self._entries: dict[Reading, Entries] = {}
        self._met: set[tuple[Term | tuple[Term, ...], tuple[tree.Assume, ...]]] = set()

    def entries(self, reading: Reading | None = None) -> Entries:
        """Return the evaluator of terms in a reading, with a fresh allowance of steps."""
        reading = reading or self.reading
        if reading not in self._entries:
            self._entries[reading] = Entries(reading, self.meaning.places)
        self._entries[reading].growth.steps = 0
        return self._entries[reading]

    @property
    def order(self) -> list[Scalar]:
        """The symbols, as they were first met."""
        return [
            x
            for term in self.meaning.unknowns
            for x in (term.data.symbols(self.reading.members) if term.op is core.MEMBER else [term.op.formula(term)])
        ]

    def evaluate(self, node: tree.Node, scope: Scope | None = None, reading: Reading | None = None) -> Evaluated:
        scope = scope or self.scope
        with blamed(node.place):
            term = self.term(node, scope)
            needs = self.needs([term], scope, reading)
            return Evaluated(released(self.entries(reading).value(term)), needs)

    def needs(self, terms: list[Term], scope: Scope, reading: Reading | None = None, rounded: Casts = ()) -> Needs:
        """Return the conditions under which some terms are defined. Refuse the terms if a cast in them fails."""
        found: Needs = {}
        for term in terms:
            self.check_casts([term], scope, rounded)
            found |= self.entries(reading).needs(term, *_integers_behind(term, scope))
        return found

    def check_casts(self, terms: list[Term], scope: Scope, rounded: Casts = ()) -> None:
        """Refuse the terms unless each cast in them is proved, or is an exception that `terms.cast_checks` allows."""
        for cast in (part for part in subterms(*terms) if part.op.demands and part not in rounded):
            with blamed(self.meaning.places.get(cast)):
                if self.reading.is_floating and cast_checks.is_for_conversion(cast):
                    cast_checks.require_plausible(cast, self.entries().value(cast))
                    continue
                self._check_cast(cast, scope)
                if around := cast_checks.derivatives_around(cast, *terms):
                    self._check_cast_nearby(cast, around, scope)

    def _can_prove(self, cast: Term, scope: Scope) -> bool:
        try:
            self._check_cast(cast, scope)
        except SymrotError:
            return False
        return True

    def _check_cast(self, cast: Term, scope: Scope) -> None:
        if (key := (cast, tuple(statement for statement, _ in scope.assumptions))) in self._met:
            return
        assumed, needed = self._conditions(scope)
        if not is_quickly_met(cast, [*assumed, *needed, *conditions(cast)]) and (gaps := self._gaps(cast)):
            is_rounded = bool(allowed := cast_checks.tolerance(cast)) and cast_checks.is_within(gaps, allowed)
            if not (is_rounded and cast_checks.is_for_conversion(cast)):
                givens, needs = self.assumptions(scope, PLAIN)
                needs |= self.entries(PLAIN).needs(cast)
                verdict = decide([(gap, gap * 0) for gap in gaps], [*givens, *needs], quick=True).verdict
                if verdict != PROVED:
                    raise cast_checks.refusal(cast, unproved=verdict == UNDECIDED, is_rounded=is_rounded)
        self._met.add(key)

    def _gaps(self, cast: Term) -> list[Scalar]:
        assert cast.op.demands
        return [gap for gap in cast.op.demands(self.entries(PLAIN).value(cast)) if gap != 0]

    def _rounded_rotations(self, terms: list[Term]) -> list[Term]:
        """Return the casts that only ≈ lets pass: they are for no conversion, and hold the digits of a rotation."""
        exact, blurred = self.entries(PLAIN), self.entries(BLURRED)
        casts = [
            x for x in subterms(*terms) if x.op.demands and not cast_checks.is_for_conversion(x) and has_decimal(x)
        ]
        return [
            x
            for x in casts
            if self._gaps(x) and cast_checks.rounds_a_rotation(x, exact.value(x), blurred.value(x), blurred.errors)
        ]

    def _check_cast_nearby(self, cast: Term, derivatives: list[Term], scope: Scope) -> None:
        """Refuse a cast under a derivative unless it holds around the point too, where an assumed equation need not."""
        assert cast.op.demands
        by_parts = [x for x in derivatives if x.op in (DIFF, JACOBIAN) and any(memberships(x.args[1]))]
        key = (*derivatives, cast), tuple(statement for statement, _ in scope.assumptions)
        if not (scope.assumptions or by_parts) or key in self._met:
            return
        values = self.entries(PLAIN)
        assumed, needs = self.assumptions(scope, PLAIN)
        needs |= values.needs(cast)
        kept = [self._nearby(x, derivatives) for x in assumed]
        kept += [self._nearby(x, by_parts) if in_set else x for x, in_set in needs.items()]
        gaps = cast.op.demands(values.value(cast)) if kept != [*assumed, *needs] else []
        if symbols_in(*gaps) and not holds([(gap, gap * 0) for gap in gaps], list(filter(None, kept))):
            raise cast_checks.momentary(cast)
        self._met.add(key)

    def _nearby(self, given: Given, derivatives: list[Term]) -> Given | None:
        """Return what is left of a given once the derivatives vary their unknowns, or None if nothing is.

        A Taylor polynomial moves them to zero.
        """
        varying = [x.op for x in derivatives if not self._varied(x, given.expr).isdisjoint(symbols_in(given.expr))]
        if not varying:
            return given
        if given.relation == "==" or TAYLOR in varying:
            return None
        return given if given.relation == "!=" else Given(given.expr, given.relation.rstrip("="))

    def _varied(self, derivative: Term, expr: Scalar) -> set[Scalar]:
        if derivative.op is RATE:
            return set(derivative.data.rates(expr))
        return set(symbols_in(*map(self.entries(PLAIN).value, derivative.args[1:])))

    def assumptions(self, scope: Scope, reading: Reading | None = None) -> tuple[list[Given], Needs]:
        """Return what has been assumed, and what must hold for that to be defined."""
        givens: list[Given] = []
        needs: Needs = {}
        for statement, then in scope.assumptions:
            for condition in self.assumed(statement, then):
                needs |= self.needs([condition.left, condition.right], then, reading)
                givens += self.entries(reading).givens(condition)
        return givens, needs

    def givens(self, node: tree.Node) -> list[Given]:
        """Return what is known of the symbols in an expression: the assumptions on them, and their sets."""
        value, needs = self.evaluate(node)
        assumptions, more = self.assumptions(self.scope)
        return bearing_on(value, assumptions + [need for need, always in (needs | more).items() if always])

    def premises(self, link: Link) -> Premises | None:
        """Return the premises of a plain `==`, or None for any other link. Only the proof of its casts needs values."""
        statement = link.statement
        if link.relation != "==" or statement.up_to_sign or statement.modulus or _signs(link)[0] != [(1, 1)]:
            return None
        sides = self.sides(link)
        with blamed(link.place):
            assumed, needed = self._conditions(link.scope)
            self.check_casts(list(sides), link.scope)
            return Premises(sides, assumed, needed + conditions(*sides))

    def _conditions(self, scope: Scope) -> tuple[list[Condition], list[Condition]]:
        """Return the same as `assumptions`, in typed terms."""
        assumed, needed = list[Condition](), list[Condition]()
        for statement, then in scope.assumptions:
            for condition in self.assumed(statement, then):
                self.check_casts([condition.left, condition.right], then)
                assumed.append(condition)
                needed += conditions(condition.left, condition.right)
        return assumed, needed

    def claim(self, link: Link) -> Claim:
        signs, each = _signs(link)
        is_qualified = len(signs) > 1 or link.statement.up_to_sign or link.statement.modulus
        if link.relation in tree.INEQUALITIES and is_qualified:
            raise NotationError("an inequality takes no ±, `up to sign` or `mod`", link.place)
        terms = [side for pair in signs for side in self.sides(link, pair)]
        assumptions, needs = self.assumptions(link.scope)
        with blamed(link.place):
            rounded = self._rounded_rotations(terms) if link.relation == "≈" else []
            needs |= self.needs(terms, link.scope, rounded=rounded)
            worked = self.entries(BLURRED if link.relation == "≈" else None)
            left, right, *other = map(worked.value, terms)
        claim = Claim(left, right, assumptions, needs, link.relation, members=self.members)
        claim.convention, claim.errors = link.scope.convention, dict(worked.errors)
        claim.other_signs, claim.each_sign = (other[0], other[1]) if other else None, each
        claim.up_to_sign, claim.terms = link.statement.up_to_sign, (terms[0], terms[1])
        if link.statement.modulus:
            claim.modulus = self._modulus(link.statement.modulus, link.scope, needs)
        if claim.is_inequality and (general := generalised(*terms)) != terms:
            needs |= dict.fromkeys(memberships(*general), True)
            claim.general = Claim(worked.value(general[0]), worked.value(general[1]), relation=link.relation)
        if rounded:
            self._require_proved(claim, rounded)
        return claim

    def _require_proved(self, claim: Claim, rounded: list[Term]) -> None:
        """Refuse the claim unless it is proved. What fails for a rotation may hold for the numbers that round it."""
        for cast in rounded:
            claim.errors = cast_checks.narrowed(claim.errors, self.entries(BLURRED).value(cast))
        if settle(claim, quick=True).verdict != PROVED:
            with blamed(self.meaning.places.get(rounded[0])):
                raise cast_checks.refusal(rounded[0], is_rounded=True)

    def _modulus(self, node: tree.Node, scope: Scope, needs: Needs) -> Scalar:
        with blamed(node.place):
            term = self.term(node, scope)
            if not term.type.is_scalar or is_zero(term):
                raise ArgumentError("a modulus is a scalar, and cannot be zero")
            needs |= self.needs([term], scope)
            require_possible(nonzero := Given(self.entries().value(term), "!="))
        if not nonzero.expr.is_number:
            needs[nonzero] = False
        return nonzero.expr


def _integers_behind(term: Term, scope: Scope) -> list[Term]:
    """Return the declared integers whose names a term used before their `let n in Z`. Such a name is that integer."""
    members = (x for x in scope.names.values() if isinstance(x, Member))
    integers = {symbol(x.label): x for x in members if INTEGER in x.type.traits}
    return [Term(core.MEMBER, data=integers[x]) for x in subterms(term) if x in integers] if integers else []


def _signs(link: Link) -> tuple[list[tuple[int, int]], bool]:
    """Return what ± stands for on the two sides in each case, and whether every case is claimed rather than one."""
    left, right = (
        [x for x in side.walk() if isinstance(x, tree.Unary) and x.operator in ("±", "∓")] for side in link.sides
    )
    if not left and not right:
        return [(1, 1)], False
    left_is_whole = left == [link.sides[0]]
    if left and right:  # in q == ±p == ±r, each sign is its own
        is_chain = link.number and left_is_whole and right == [link.sides[1]]
        return ([(1, 1), (1, -1)], False) if is_chain else ([(1, 1), (-1, -1)], True)
    if left and not link.number and not left_is_whole:
        raise NotationError(
            "this may claim both signs or either; write two claims, or put the ± on the right for either", left[0].place
        )
    return [(1, 1), (-1, -1)], False


def bearing_on(value: Value, givens: list[Given]) -> list[Given]:
    """Return the givens that share a symbol with the value, directly or through other givens, and those with none."""
    symbols = [set(symbols_in(given.expr)) for given in givens]
    reached, count = set(symbols_in(value)), -1
    while count != len(reached):
        count = len(reached)
        reached = reached.union(*(own for own in symbols if own & reached))
    return [given for given, own in zip(givens, symbols, strict=True) if own & reached or not own]


def parse(text: str) -> Value:
    """Return the value of an expression in the notation, after any `let`s.

    >>> list(parse("let R = Rz(90°); R*[1, 0, 0]"))
    [0, 1, 0]
    """
    program = Program(Reading(NORMALISED))
    return program.evaluate(program.read_expression(source_of(text))).value
