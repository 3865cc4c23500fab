"""The search for a proof by laws: rewrite to the normal form, and go to entries only for what is left."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from ...proof.checker.laws import Chain
from ...proof.checker.words import Sum, Words
from ...terms import core
from ...terms.calculus.derivatives import is_in_group, is_unknown, label_of
from ...terms.symbols import is_internal
from ...terms.term import Term, subterms
from . import library
from .matching import Binding, Pattern, instance, sums_within


class Rewrite(NamedTuple):
    entry: library.LawEntry
    after: Sum


def names_in(term: Term) -> frozenset[str]:
    return frozenset(x.data if x.op is core.STRING else x.op.name for x in subterms(term))


class Normaliser:
    """Rewrites a chain to its normal form, by the laws that `is_wanted` accepts."""

    def __init__(self, words: Words, is_wanted: Callable[[library.LawEntry], bool] = lambda _: True) -> None:
        self.words, self.is_wanted = words, is_wanted
        self._patterns: dict[library.LawEntry, Pattern] = {}
        self._settled: set[Term] = set()  # sums in which no law applies

    def rewrites(self, chain: Chain) -> Iterator[Rewrite]:
        """Apply laws until none does. A sorting law could undo another, so no use of one is made twice."""
        made: set[tuple[Term, ...]] = set()
        while entry := self._step(chain, made):
            yield Rewrite(entry, chain.state)

    def normalise(self, chain: Chain) -> Chain:
        for _ in self.rewrites(chain):
            pass
        return chain

    def _step(self, chain: Chain, made: set[tuple[Term, ...]]) -> library.LawEntry | None:
        before = chain.state.term
        usable = list(filter(self.is_wanted, library.having(names_in(before))))
        for value in sums_within(chain.state, self.words, self._settled):
            for entry in usable:
                for binding in self._pattern(entry).in_sum(value):
                    if "powers" in entry.marks and not self._is_of_powers(binding):
                        continue
                    use = (before, entry.law.left, *(x.term for x in binding.values()))
                    if use not in made and self._is_in_order(entry, binding) and chain.apply(entry.law, binding):
                        made.add(use)
                        return entry
            self._settled.add(value.term)
        return None

    def _pattern(self, entry: library.LawEntry) -> Pattern:
        if entry not in self._patterns:
            self._patterns[entry] = Pattern(
                entry.law.left, self.words, any_transpose=entry.sorts is not None, widens="powers" not in entry.marks
            )
        return self._patterns[entry]

    def _is_of_powers(self, binding: Binding) -> bool:
        """Return whether each vector or twist is a multiple of a logarithm, and each other value is what that is of."""
        atoms = {
            atom for x, value in binding.items() if not is_in_group(x.type) for m in value.parts for atom in m.word
        }
        if len(atoms) != 1 or (logarithm := atoms.pop()).op.name not in ("to_rotvec", "logm"):
            return False
        return all(value.term is logarithm.args[0] for x, value in binding.items() if is_in_group(x.type))

    def _is_in_order(self, entry: library.LawEntry, binding: Binding) -> bool:
        if entry.sorts is None:
            return True
        by_name = {label_of(x): value for x, value in binding.items()}
        ranks = [self._rank(by_name[name]) for name in entry.sorts]
        if ranks and ranks[0] != ranks[1]:
            return ranks[0] > ranks[1]
        sides = (self.words(instance(side, binding)) for side in (entry.law.left, entry.law.right))
        old, new = ([m.key for m in side.parts] for side in sides)
        return new < old

    def _rank(self, vector: Sum) -> tuple[bool, bytes]:
        """Return the sort key of a vector: a Jacobian's perturbation goes last, and only the last atom counts."""
        varies = any(is_unknown(x) and is_internal(label_of(x)) for x in self.words.unknowns(vector.term))
        return varies, next((m.word[-1].key for m in vector.parts), b"")


def ways_to_finish(chain: Chain) -> Iterable[tuple[list[Term], bool]]:
    """Return arguments for `Chain.vanishes`, the cheapest first. Branches are slow, and seldom matter."""
    branching = [x for x in subterms(chain.state.term, into=lambda x: not x.op.branches) if x.op.branches]
    has_words = any(monomial.word for monomial in chain.state.parts)
    return product([branching, []] if branching else [[]], [True, False] if has_words else [False])
