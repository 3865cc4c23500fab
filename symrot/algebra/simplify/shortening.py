"""Shortening a term part by part: from the bank of terms, from its entries, or by a fit. Nothing is proved here."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ...terms import core
from ...terms.calculus.derivatives import DERIVATIVES, MATRIX_OF, VELOCITY
from ...terms.operators import apply, number, stacked
from ...terms.term import Term, subterms
from ...terms.types import TEXT
from .enumeration import is_close
from .fitting import Fitter
from .folding import factors_of, product_of, split_coefficient, sum_of, with_crosses
from .lengths import UNDONE, Lengths

_LONGEST_RUN, _FITS = 7, 6
_SHORT_FIT = 25  # entries in declared vectors or matrices are longer than this


class Shortener:
    """`by_entries` gives the closed form of a term's entries, if it has a short one."""

    def __init__(self, length: Lengths, fitter: Fitter | None, by_entries: Callable[[Term], Term | None]) -> None:
        self.length, self.fitter, self.by_entries = length, fitter, by_entries
        self._known: dict[Term, Term] = {}
        self._fits = _FITS

    def __call__(self, term: Term) -> Term:
        if term not in self._known:
            self._known[term] = min(self._ways(term), key=self.length) if self.length(term) > 1 else term
        return self._known[term]

    def _ways(self, term: Term) -> Iterator[Term]:
        yield term
        if found := self._look_up(term):
            yield found
            if self.length(found) < 4:
                return
        if is_of_scalars(term) and (found := self._from_entries(term)):
            yield found
            return
        best = term
        if term.op is core.MULTIPLY:
            best = self._product(term)
        elif term.args and term.op not in (*DERIVATIVES, MATRIX_OF, VELOCITY, core.CASES):
            best = term.with_args(x if x.type == TEXT else self(x) for x in term.args)
            best = self._sum(best) if best.op is core.ADD else best
        yield best
        is_stuck = self.length(best) >= UNDONE > max(map(self.length, best.args), default=0) or best.op is MATRIX_OF
        if is_stuck and not found:
            if fitted := self._fitted(best):
                yield fitted
            if not fitted or is_of_scalars(best) or self.length(fitted) > _SHORT_FIT:
                yield from filter(None, [self.by_entries(best)])

    def _fitted(self, term: Term) -> Term | None:
        self._fits -= 1
        if self.fitter is None or self._fits < 0:
            return None
        return self.fitter.for_term(term)

    def _look_up(self, term: Term) -> Term | None:
        if self.fitter is None:
            return None
        return self.fitter.look_up(term.type, self.fitter.library.numbers(term), self.length(term))

    def _from_entries(self, term: Term) -> Term | None:
        found = self.by_entries(term)
        if found and found.op is core.BLOCKS and len(found.args) == 9 and self.fitter:
            value = self.fitter.library.numbers(found)
            if is_close(value, -value.swapaxes(1, 2)):
                found = apply("hat", stacked([found.args[k] for k in (7, 2, 3)]))
        return found if found and self.length(found) < self.length(term) else None

    def _product(self, term: Term) -> Term:
        factors = [y for x in factors_of(term, self.length.names) for y in factors_of(self(x), self.length.names)]
        scalars, others = [x for x in factors if x.type.is_scalar], [x for x in factors if not x.type.is_scalar]
        while better := min(self._shorter_runs(others, term), key=self._total, default=None):
            scalars += [x for x in better if x.type.is_scalar]
            others = [x for x in better if not x.type.is_scalar]
        coefficient, scalars = split_coefficient(scalars)
        others = with_crosses([x for x in others if x.op is not core.IDENTITY], self.length)
        return product_of([*scalars, *others], term.type, coefficient)

    def _total(self, factors: list[Term]) -> float:
        return sum(1 if x is number(-1) else self.length(x) + 1 for x in factors)

    def _shorter_runs(self, factors: list[Term], whole: Term) -> Iterator[list[Term]]:
        for start in range(len(factors) - 1):
            for end in range(start + 2, min(len(factors), start + _LONGEST_RUN) + 1):
                run = product_of(factors[start:end], whole.type)
                found = self._look_up(run) or (is_of_scalars(run) and self._from_entries(run))
                if found and self._total(new := factors_of(found, self.length.names)) < self._total(factors[start:end]):
                    yield [*factors[:start], *new, *factors[end:]]

    def _sum(self, term: Term) -> Term:
        """Return a sum without its zeros, and with pairs of its parts replaced by shorter terms such as names."""
        parts = [y for x in term.args for y in (x.args if x.op is core.ADD and x not in self.length.names else [x])]
        for k, a in enumerate(parts if 2 < len(parts) < 9 else ()):
            for b in parts[k + 1 :]:
                pair = Term(core.ADD, a, b)
                if (found := self._look_up(pair)) and self.length(found) < self.length(pair):
                    return self._sum(Term(core.ADD, *(x for x in parts if x is not a and x is not b), found))
        kept = [x for x in parts if x.op is not core.FILLED and x is not number(0)] or parts[:1]
        return sum_of(kept, term.type)


def is_of_scalars(term: Term) -> bool:
    """Return whether no unknown vector or matrix stands in the term as a whole."""
    parts = subterms(term, into=lambda x: not (x.op is core.PICK and x.type.is_scalar and _is_member(x.args[0])))
    return not any(x.op is core.MEMBER for x in parts)


def _is_member(term: Term) -> bool:
    return term.op is core.MEMBER or (term.op is core.PARTS and term.args[0].op is core.MEMBER)
