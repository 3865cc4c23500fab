"""The order to which a false `≈` holds when some of its unknowns are small."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, combinations, islice

import sympy as sp

from ... import limits
from ...algebra.entries.closed_form import closed_form
from ...algebra.entries.indices import renumbered
from ...errors import SymrotError
from ...geometry.scalars import substitute
from ...geometry.values import entries, symbols_in
from ...notation import tree
from ...notation.plain.printer import plain
from ...notation.plain.source import as_plain
from ...proof.statement.claims import Claim
from ...proof.statement.program import Program
from ...terms import core
from ...terms.calculus.derivatives import TAYLOR, is_in_group, is_unknown
from ...terms.calls import as_written
from ...terms.operators import difference
from ...terms.scope import Link
from ...terms.symbols import has_hidden_coordinates
from ...terms.term import Term, subterms
from ...terms.types import UNIT
from ..results import Hint
from .draft import hides_a_builtin
from .guesses import is_proved, listed

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_TRIES, _SHOWN_CHARACTERS = 24, 120


def small_angle_hint(claim: Claim, program: Program, link: Link) -> Hint | None:
    """Return the hint that an ≈ holds for small unknowns: as few as will do, to the highest order that is proved."""
    if claim.relation != "≈" or not claim.is_plain or claim.terms is None:
        return None
    expansion = _Expansion(program, link, claim.terms)
    for small in _choices(_candidates(claim.terms, program, link)):
        if _has_mere_factor(small, claim, program):
            continue
        order = -1
        while order < limits.DERIVATIVE_ORDER and expansion.holds(expansion.sides(small, order + 1)):
            order += 1
        if order > 0:
            text = f"it holds to {_ORDINALS[order - 1]} order in {listed(list(small.values()))}"
            return Hint("small-angles", text + expansion.next_term(small, order), expansion.repair(small, order))
    return None


def _choices(names: dict[Term, str]) -> Iterator[dict[Term, str]]:
    fewer = (dict(some) for n in range(1, len(names)) for some in combinations(names.items(), n))
    yield from islice(fewer, _TRIES)
    if names:
        yield names


def _candidates(terms: tuple[Term, Term], program: Program, link: Link) -> dict[Term, str]:
    """Return the unknowns that can be small, with their names. Angles come first."""
    curved = _in_functions(terms)
    free = [x for x in subterms(*terms) if is_unknown(x) and not is_in_group(x.type) and not x.has(UNIT)]
    names = {x: x.data.name if x.op is core.MEMBER else x.data for x in sorted(free, key=lambda x: x not in curved)}
    return {x: name for x, name in names.items() if _means(program, link, name, x)}


def _in_functions(terms: tuple[Term, ...]) -> set[Term]:
    return set(subterms(*(part for part in subterms(*terms) if not part.op.polynomial)))


def _has_mere_factor(small: dict[Term, str], claim: Claim, program: Program) -> bool:
    """Return whether a small unknown is only a factor, as p is in Rz(a)*p. That would hide a mistake in a."""
    curved, exact = _in_functions(claim.terms or ()), claim.exact()
    straight = [symbols_in(program.entries().value(x)) for x in small if x not in curved]
    for symbols in [*straight, list(chain(*straight))] if straight and len(small) > 1 else ():
        at_zero = dict.fromkeys(symbols, sp.S.Zero)
        if all(x == 0 for side in (exact.left, exact.right) for x in entries(substitute(side, at_zero))):
            return True
    return False


def _means(program: Program, link: Link, name: str, unknown: Term) -> bool:
    """Return whether a name still stands for an unknown where the claim is."""
    with suppress(SymrotError):
        term = program.term(tree.Name(link.place, name), link.scope)
        return unknown is term or (term.op is core.TRANSPOSE and unknown is term.args[0])
    return False


class _Expansion:
    def __init__(self, program: Program, link: Link, terms: tuple[Term, Term]) -> None:
        self.program, self.link, self.terms = program, link, terms

    def sides(self, small: dict[Term, str], order: int) -> tuple[tree.Node, ...]:
        place = self.link.place
        rest = (tree.number(str(order), place), *(tree.Name(place, name) for name in small.values()))
        sides = zip(self.link.sides, self.terms, strict=True)
        return tuple(
            side if small.keys().isdisjoint(subterms(term)) else tree.Call(place, (side, *rest), "taylor", builtin=True)
            for side, term in sides
        )

    def holds(self, sides: tuple[tree.Node, ...]) -> bool:
        statement = replace(self.link.statement, sides=sides, relations=("==",), others=())
        with suppress(SymrotError):
            return is_proved(self.program.claim(replace(self.link, statement=statement, number=0)))
        return False

    def repair(self, small: dict[Term, str], order: int) -> str | None:
        """Return the claim as an equation of Taylor polynomials. A side that is its own stays as it is."""
        (left, right), both = self.link.sides, self.sides(small, order)
        sides = next(filter(self.holds, [(both[0], right), (left, both[1])]), both)
        return None if hides_a_builtin(self.link.scope, *sides) else " == ".join(map(as_plain, sides))

    def next_term(self, small: dict[Term, str], order: int) -> str:
        """Return the words for the left side less the right, to the next order, if that is short."""
        with suppress(SymrotError):
            if order < limits.DERIVATIVE_ORDER:
                text = self._written(Term(TAYLOR, difference(*self.terms), *small, data=order + 1))
                if text and len(text) <= _SHOWN_CHARACTERS:
                    return f": the sides differ by {text} + …"
        return ""

    def _written(self, gap: Term) -> str:
        program, scope = self.program, self.link.scope
        if any(x.op is core.MEMBER for x in subterms(gap)):
            from ...algebra.simplify.question import Question
            from ...algebra.simplify.simplifying import simplified

            question = Question(program, gap, scope)
            if (answer := simplified(question)).steps:
                return question.write.text(answer.term)
        value = closed_form(program.entries().value(gap))
        if all(x == 0 for x in entries(value)) or has_hidden_coordinates(value):
            return ""
        value = as_written(renumbered(value, program.members, scope.convention), scope.convention)
        return plain(value, program.order, scope.convention.row_vectors)
