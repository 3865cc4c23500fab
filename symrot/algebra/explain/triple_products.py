"""An explanation for cross products under a matrix that is no rotation: both sides are multiplied by arbitrary vectors.

That makes them sums of triple products, on which the trace and the determinant act in a known way.
Nothing here is proved.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from ...proof.checker.laws import Chain, Hypotheses
from ...proof.checker.words import Monomial, Sum, inner_word, word_term
from ...terms import core
from ...terms.calculus.derivatives import label_of
from ...terms.calculus.differentials import put
from ...terms.members import variable
from ...terms.operators import times, transposed
from ...terms.symbols import internal_name
from ...terms.templates import filled
from ...terms.term import Term
from ...terms.types import MAT3, R3, SCALAR
from ..laws.normalising import Normaliser
from ..simplify.folding import product_of, sum_of
from ..simplify.question import Question
from ..simplify.steps import RewriteStep
from .definitions import ON_TRIPLE_PRODUCTS, Formula
from .explanation import Explanation, citing

_LEFT, _RIGHT = (variable(internal_name(side, ""), R3) for side in ("left", "right"))
_MOST_TRIPLES = 9


class Triple(NamedTuple):
    """coefficient · u·(v × w), where the coefficient is one product."""

    coefficient: Sum
    vectors: tuple[Term, ...]

    @property
    def term(self) -> Term:
        return times(self.coefficient.term, filled("dot(x, cross(y, z))", self.vectors))


def by_triple_products(question: Question, known: Hypotheses, answer: Term) -> Explanation | None:
    if question.term.type.bare not in (R3, MAT3):
        return None
    arbitrary = [_LEFT] if question.term.type.is_vector else [_LEFT, _RIGHT]
    start, end = (times(transposed(_LEFT), side, *arbitrary[1:]) for side in (question.term, answer))
    products = _Products(question, known)
    left, right = products.of(start), products.of(end)
    if not left or not right:
        return None
    for spread, before in products.spread(left):
        for other, after in products.spread(right):
            if (before or after) and products.value(spread) == products.value(other):
                steps = [RewriteStep(products.line(left), ("in triple products",))]
                steps += citing(products.line(spread), before)
                steps += citing(products.line(right), after)
                steps.append(RewriteStep(end, ("back to matrices",)))
                return Explanation(steps, list(dict.fromkeys([*before, *after])), start=start, introduced=arbitrary)
    return None


class _Products:
    def __init__(self, question: Question, known: Hypotheses) -> None:
        self.question, self.known, self.words = question, known, known.words
        self._respell = Normaliser(known.words, lambda entry: "quiet" in entry.marks)

    def of(self, scalar: Term) -> list[Triple]:
        """Return the triple products in a scalar, or none unless each term has the first arbitrary vector in one."""
        found = []
        for monomial, size in self._respell.normalise(Chain(self.known, scalar)).state.parts.items():
            atom = next((x for x, _ in monomial.powers if _LEFT in self.words.unknowns(x)), None)
            word = inner_word(atom) if atom else ()
            hats = [k for k, x in enumerate(word) if x.op.name == "hat"]
            if len(hats) != 1:
                return []
            (k,) = hats
            vectors = [self.words(transposed(word_term(word[:k]))).term, word[k].args[0], word_term(word[k + 1 :])]
            swaps = sum(self._place(a) > self._place(b) for a, b in combinations(vectors, 2))
            rest = Monomial(tuple(pair for pair in monomial.powers if pair[0] is not atom))
            if len(set(vectors)) == 3:
                found.append(Triple(Sum(SCALAR, [(rest, size * (-1) ** swaps)]), (*sorted(vectors, key=self._place),)))
        return found

    def _place(self, vector: Term) -> tuple[int, str, bytes]:
        """Return a sort key by which a vector keeps its place in a triple product when a matrix acts on it."""
        last = vector
        while last.op is core.MULTIPLY:
            last = last.args[-1]
        return (last is _RIGHT) - (last is _LEFT), self.question.write.text(last), vector.key

    def spread(self, triples: list[Triple]) -> Iterator[tuple[list[Triple], list[Formula]]]:
        """Yield each way to move the traces and determinants onto the vectors. A and Aᵀ have the same ones."""
        for k, (coefficient, vectors) in enumerate(triples):
            (monomial,) = coefficient.parts
            for atom, n in monomial.powers:
                formula = ON_TRIPLE_PRODUCTS.get(atom.op.name)
                if formula and n > 0 and atom.args[0].type.bare == MAT3:
                    rest = self.words.product(coefficient, Sum(SCALAR, [(Monomial(((atom, -1),)), Fraction(1))]))
                    for matrix in (atom.args[0], transposed(atom.args[0])) if len(triples) < _MOST_TRIPLES else ():
                        values = dict(zip("Auvw", (matrix, *vectors), strict=True))
                        moved = put(formula.law.right, {x: values[label_of(x)] for x in formula.law.variables})
                        new = [*triples[:k], *self.of(times(rest.term, moved)), *triples[k + 1 :]]
                        yield from ((done, [formula, *used]) for done, used in self.spread(new))
                    return
        yield triples, []

    def value(self, triples: list[Triple]) -> Sum:
        return sum((self.words(x.term) for x in triples), Sum(SCALAR))

    def line(self, triples: list[Triple]) -> Term:
        """Return the sum of the triple products, with like terms collected."""
        sizes: dict[tuple[Term, ...], Sum] = {}
        for coefficient, vectors in triples:
            sizes[vectors] = sizes.get(vectors, Sum(SCALAR)) + coefficient
        fold = self.question.fold
        parts = [
            product_of([fold(size), filled("dot(x, cross(y, z))", [fold(self.words(x)) for x in vectors])], SCALAR)
            for vectors, size in sizes.items()
            if size.parts
        ]
        return sum_of(parts, SCALAR)
