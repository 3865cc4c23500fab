"""The prover's normal forms as SymPy expressions, and signs that hold everywhere."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ... import limits
from ...errors import LimitError
from ...geometry.given import Given
from ...geometry.scalars import call
from ...geometry.values import size
from ..checker.lowering import SIGNS, Lowering, Unsupported
from ..checker.problems import problem_of
from ..checker.ring import Budget, Contradiction, Fraction, Poly
from ..checker.terms import Rejected, within
from .prover import draw_consequences, evaluate, with_state
from .relevance import separated
from .sampling import Sampler
from .signs import fraction_sign
from .squares import factored
from .state import Split, State, indices

_GIVES_UP = (Unsupported, LimitError, Split, Contradiction, Rejected, RecursionError)


class _Writer:
    """A translator of polynomials back to SymPy, through what each generator stands for."""

    def __init__(self, lowering: Lowering, state: State) -> None:
        self.lowering, self.state = lowering, state
        self.known = {indices(state.kernel.pi)[0]: sp.pi}

    def generator(self, index: int) -> sp.Expr:
        if index not in self.known:
            kind, what = self.state.meanings[index]
            if kind in ("sin", "cos"):
                value = call(getattr(sp, kind), self.fraction(what))
            elif kind == "root":
                value = call(sp.Pow, self.poly(what[0]), sp.Rational(1, what[1]))
            elif kind == "abs":
                value = call(sp.Abs, self.poly(what))
            elif kind in ("term", "variable") and what in self.lowering.sources:
                value = self.lowering.sources[what]
            else:
                raise Unsupported("a generator has no expression")
            self.known[index] = value
        return self.known[index]

    def poly(self, p: Poly) -> sp.Expr:
        if len(p) > limits.SHOWN_TERMS:
            raise LimitError("the closed form is too long")
        used = [(i, self.generator(i)) for i in indices(p)]
        return sp.Add(
            *[sp.Mul(sp.Rational(int(c.p), int(c.q)), *[g ** int(m[i]) for i, g in used if m[i]]) for m, c in p.terms()]
        )

    def fraction(self, f: Fraction) -> sp.Expr:
        if f.den.is_one():
            return self.poly(f.num)
        constant, factors = self.state.factor(f.den)
        return self.poly(f.num / constant) * sp.Mul(*[self.poly(p) ** -e for p, e in factors])


def normal_forms(
    exprs: Sequence[sp.Expr], givens: Sequence[Given] = (), most_terms: int = limits.SHOWN_TERMS
) -> list[sp.Expr] | None:
    """Return each expression multiplied out and reduced, or None if that needs cases or is past the limits.

    >>> t = sp.Symbol("t")
    >>> normal_forms([sp.sin(2 * t) / sp.cos(t), sp.sin(t) ** 2 + sp.cos(t) ** 2])
    [2*sin(t), 1]
    """
    try:
        lowering, problem = problem_of([(expr, expr) for expr in exprs], givens)

        def work(state: State) -> list[sp.Expr]:
            state.memo.finest_turn = 4  # cos 10° should stay itself, not become a polynomial in cos 1°
            evaluate(state)
            values = [state.kernel.load(i) for i, _ in problem.goals]
            if sum(len(value.num) for value in values) > most_terms:
                raise LimitError("the closed form is too long")
            return list(map(_Writer(lowering, state).fraction, values))

        return with_state(
            problem, Budget(1000 * most_terms + 10**6), work, Sampler(lowering, separated(problem)[0]).floats
        )
    except _GIVES_UP:
        return None


def open_conditions(need: Given, givens: Sequence[Given] = ()) -> list[Given]:
    """Return what is left of a condition: nothing if the givens imply it, and its doubtful factors if it says ≠ 0."""
    try:
        lowering, problem = problem_of([(need.expr, need.expr)], givens)

        def work(state: State) -> list[Given]:
            state.memo.finest_turn = 4
            evaluate(state)
            draw_consequences(state)
            value, writer = state.kernel.load(problem.goals[0][0]), _Writer(lowering, state)
            if need.relation != "!=":
                implied = within(fraction_sign(state, value, need.relation == ">"), SIGNS[need.relation])
                return [] if implied else [Given(min(need.expr, writer.fraction(value), key=size), need.relation)]
            doubtful = [
                writer.poly(f)
                for f, _ in factored(state, value.num).factors
                if not within(fraction_sign(state, state.ring.whole(f), True), SIGNS["!="])
            ]
            return [Given(f, "!=") for f in doubtful] if sum(map(size, doubtful)) <= size(need.expr) else [need]

        return with_state(
            problem, Budget(limits.PROOF_TERMS // 20), work, Sampler(lowering, separated(problem)[0]).floats
        )
    except _GIVES_UP:
        return [need]
