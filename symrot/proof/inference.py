"""What follows from some givens, by small rules over the checker's proofs. It is trusted.

Each method returns true only if its statement is proved. As in the checker, a statement is about the points at which
the givens hold and everything in it is defined, and there may be none.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from typing import NamedTuple, TypeAlias

import sympy as sp

from .. import limits
from ..errors import LimitError
from ..geometry.constants import certain_sign
from ..geometry.given import Given, sphere_symbols
from ..geometry.scalars import branch, substitute
from ..geometry.values import Scalar, nodes, outside_branches, symbols_in
from .checker.evidence import differing_goals
from .checker.lowering import Unsupported
from .checker.problems import problem_of
from .checker.ring import Budget
from .checker.terms import Rejected
from .decide import PROVED, REFUTED, decide, is_valid
from .search.witness import WitnessSearch
from .statement.program import bearing_on

_QUESTION = 60  # the least work that one question is counted as
_HALF = sp.S.Half
_SQUARES_TERMS = 1_500_000  # enough for a sum of squares or two
_OPPOSITE = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_SIGNS = {"==": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
_RANGES = {sp.atan2: (-1, 1), sp.atan: (-_HALF, _HALF), sp.asin: (-_HALF, _HALF), sp.acos: (0, 1)}  # times π


class Combination(NamedTuple):
    """A proposal that a goal, times `denominator`, is `multiples`: a polynomial in symbols that stand for zeros."""

    multiples: Scalar
    denominator: Scalar


# Untrusted. From goals, zeros by their symbols, and equations of spheres, it proposes a combination for each goal.
Combiner: TypeAlias = Callable[[Sequence[Scalar], dict[sp.Symbol, Scalar], Sequence[Scalar]], list[Combination]]


class Inference:
    """The rules, with a memory of the contradictions that they have found, and a count of their work."""

    def __init__(self, combine: Combiner) -> None:
        self.work = 0  # grows with the size of what is asked
        self._combine = combine
        self._contradictions: list[frozenset[Given]] = []
        self._tried: set[frozenset[Given]] = set()

    def follows(self, pairs: Sequence[tuple[Scalar, Scalar]], givens: Sequence[Given], most_terms: int) -> bool:
        """Return whether the checker accepts a proof that each pair is equal."""
        try:
            _, problem = problem_of(pairs, givens)
            self.work += _QUESTION + 4 * len(problem.terms)
            return is_valid(problem, Budget(most_terms))
        except (LimitError, Unsupported):
            self.work += min(most_terms // 500, 8000)
            return False

    def has_point(self, exprs: Sequence[Scalar], givens: Sequence[Given], tries: int) -> bool:
        """Return whether the checker accepts a point that meets the givens, with the expressions defined."""
        try:
            lowering, problem = problem_of([(expr, expr) for expr in exprs], givens)
            search = WitnessSearch(lowering, problem)
            search.look(["generic", "simple", "simple"] * tries, until_inside=True)
            self.work += _QUESTION * (4 if search.inside else 100)
            if search.inside is None:
                return False
            differing_goals(problem, search.inside.witness)
        except (LimitError, Unsupported, Rejected):
            return False
        return True

    def is_empty(self, givens: Sequence[Given]) -> bool:
        """Return whether no point meets the givens."""
        if any(map(_is_false, givens)):
            return True
        evident = _consequences(givens)
        if any(opposite(given) in evident for given in givens) or any(x <= evident for x in self._contradictions):
            return True
        if (key := frozenset(givens)) in self._tried:
            return False
        self._tried.add(key)
        total = sp.Add(*symbols_in(*(given.expr for given in givens)))  # in a falsehood that they all bear on
        if self.follows([(total, total + 1)], givens, limits.SOLVE_SIGN_TERMS):
            self._contradictions.append(key)
            return True
        return False

    def refutes(self, givens: Sequence[Given]) -> bool:
        """Return the same as `is_empty`, with more work: it also tries to disprove each inequality from the rest."""
        if self.is_empty(givens):
            return True
        if any(self._disproves(given, givens, _SQUARES_TERMS) for given in reversed(givens)):
            self._contradictions.append(frozenset(givens))
            return True
        return False

    def _disproves(self, given: Given, givens: Sequence[Given], most_terms: int) -> bool:
        if given.relation in ("==", "!="):
            return False
        test = sp.Rel(given.expr, 0, opposite(given).relation, evaluate=False)
        others = bearing_on(given.expr, [x for x in givens if x != given])
        return self.follows([(branch(test, sp.S.One, sp.S.Zero), sp.S.One)], others, most_terms)

    def implies(self, givens: Sequence[Given], goal: Given) -> bool:
        if goal.expr.is_Rational:
            return not _is_false(goal)
        return self.is_empty([*bearing_on(goal.expr, list(givens)), opposite(goal)])

    def sign(self, expr: Scalar, givens: Sequence[Given]) -> int:
        """Return 1 if it is never negative, -1 if it is never positive, or else 0."""
        if expr.is_Rational:
            return int(sp.sign(expr))
        if expr.is_Mul:
            return prod(self.sign(factor, givens) for factor in expr.args)
        if expr.is_Pow and expr.exp.is_Rational:
            return 1 if _is_square_or_root(expr) else self.sign(expr.base, givens)
        terms = [term.as_coeff_mul() for term in expr.args] if expr.is_Add else []
        if terms and all(c > 0 and all(map(_is_square_or_root, factors)) for c, factors in terms):
            return 1
        if self.is_empty([*givens, Given(expr, "<")]):
            return 1
        return -1 if self.is_empty([*givens, Given(expr, ">")]) else 0

    def is_defined(self, exprs: Sequence[Scalar], defined: Sequence[Scalar], givens: Sequence[Given]) -> bool:
        """Return whether `exprs` are defined wherever `defined` are, so that a lemma about them leaves no point out."""
        safe = set(outside_branches([*defined, *(given.expr for given in givens)]))
        divisors = [Given(node.base, "!=") for node in safe if node.is_Pow and node.exp.is_Rational and node.exp < 0]
        known = [*givens, *sorted(divisors, key=sp.default_sort_key)]
        for node in nodes(exprs, into=lambda node: node not in safe):
            if node in safe or node.is_Symbol or node.is_Rational or node is sp.pi:
                continue
            if node.func in (sp.Add, sp.Mul, sp.cos, sp.sin, sp.atan, sp.Abs):
                continue
            if not (node.is_Pow and node.exp.is_Rational):
                return False
            if not node.exp.is_Integer and self.sign(node.base, known) != 1:
                return False
            if node.exp < 0 and not self.implies(known, Given(node.base, "!=")):
                return False
        return True

    def are_zero(self, goals: Sequence[Scalar], givens: Sequence[Given]) -> bool:
        """Return whether the goals are zero: directly, or as sums of multiples of what is given to be zero."""
        return self._vanish(goals, givens) or self._are_combinations(goals, givens)

    def _are_combinations(self, goals: Sequence[Scalar], givens: Sequence[Given]) -> bool:
        """Return whether each goal, times something non-zero, is proved to be in the ideal of the given equalities."""
        equalities = [given for given in givens if given.relation == "==" and not sphere_symbols(given.expr)]
        others = [given for given in givens if given not in equalities]
        zeros = {sp.Symbol(f"#zero{k}"): given.expr for k, given in enumerate(equalities)}
        spheres = [expr for expr, relation in others if relation == "=="]
        proposed = self._combine(tuple(goals), dict(zeros), spheres) if zeros else []
        if len(proposed) != len(goals):
            return False
        if any(substitute(multiples, dict.fromkeys(zeros, sp.S.Zero)) != 0 for multiples, _ in proposed):
            return False
        if not self.is_defined([part for one in proposed for part in one], goals, givens):
            return False
        pairs = list(zip(goals, proposed, strict=True))
        if not self._vanish([goal * one.denominator - substitute(one.multiples, zeros) for goal, one in pairs], others):
            return False
        return all(self._is_nonzero(one.denominator, goal, others) for goal, one in pairs)

    def _is_nonzero(self, expr: Scalar, defined: Scalar, givens: Sequence[Given]) -> bool:
        if expr.is_Rational and expr != 0:
            return True
        # The last given is true, and tells the search that its expression is defined.
        return self.is_empty([*givens, Given(expr, "=="), Given(defined**2 + 1, ">")])

    def are_equal(self, pairs: Sequence[tuple[Scalar, Scalar]], givens: Sequence[Given]) -> bool:
        """Return whether each pair is equal. A call on the left first gives way to an equal one on the right."""
        left, right = ([x for x in nodes(pair[k] for pair in pairs) if _is_call(x)] for k in (0, 1))
        equals: dict[Scalar, Scalar] = {}
        for call in (x for x in left if x not in right):
            arguments = [substitute(x, equals) for x in call.args]
            for other in (x for x in right if x.func is call.func and len(x.args) == len(arguments) and x not in left):
                if self._agree(list(zip(arguments, other.args, strict=True)), givens):
                    equals[call] = other
                    break
        return self._agree([(substitute(a, equals), b) for a, b in pairs], givens)

    def _agree(self, pairs: list[tuple[Scalar, Scalar]], givens: Sequence[Given]) -> bool:
        gaps = [a - b for a, b in pairs if a != b]
        if not gaps:
            return True
        equalities = bearing_on(sp.Add(*symbols_in(*gaps)), [given for given in givens if given.relation == "=="])
        verdict = decide([(gap, sp.S.Zero) for gap in gaps], equalities, quick=True).verdict
        return verdict == PROVED or (verdict != REFUTED and self.are_zero(gaps, equalities))

    def _vanish(self, goals: Sequence[Scalar], givens: Sequence[Given]) -> bool:
        return self.follows([(goal, sp.S.Zero) for goal in goals], givens, limits.SOLVE_PROOF_TERMS)


def opposite(given: Given) -> Given:
    return Given(given.expr, _OPPOSITE[given.relation])


def _consequences(givens: Sequence[Given]) -> set[Given]:
    """Return each given with every relation that is no stronger, as x >= 0 and x != 0 for x > 0."""
    return {Given(x, weaker) for x, r in givens for weaker, signs in _SIGNS.items() if set(_SIGNS[r]) <= set(signs)}


def _is_call(node: Scalar) -> bool:
    return bool(isinstance(node, sp.Function) and not node.is_Piecewise) or (node.is_Pow and not node.exp.is_Integer)


def _is_false(given: Given) -> bool:
    """Return whether a given is plainly false: a negative square, or outside the bounds of a sum of angles."""
    if given.relation == "<" and _is_square_or_root(given.expr):
        return True
    least = most = sp.S.Zero
    for term in sp.Add.make_args(given.expr):
        amount, call = term.as_coeff_Mul()
        if term.is_number:
            least, most = least + term, most + term
        elif call.func in _RANGES:
            low, high = sorted(amount * end for end in _RANGES[call.func])
            least, most = least + low * sp.pi, most + high * sp.pi
        else:
            return False
    first, last = certain_sign(least), certain_sign(most)
    return first is not None and last is not None and set(range(first, last + 1)).isdisjoint(_SIGNS[given.relation])


def _is_square_or_root(expr: Scalar) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Rational and (expr.exp.q == 2 or expr.exp.p % 2 == 0))
