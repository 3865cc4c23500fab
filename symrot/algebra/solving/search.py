"""The depth-first search of one case: it takes the cheapest step, and derives more equations where there is none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ... import limits
from ...errors import LimitError
from ...geometry.given import Given
from ..entries.polynomials import Poly, factors, used
from .branch import Branch, Equation, SolvingStep, Unknown
from .consequences import eliminated, resultants, turn_invariants
from .tactics import by_factors, tactics


def finished(start: Branch) -> Iterator[Branch]:
    """Yield the branches in which every unknown is found. What is given up is noted in the case."""
    stack = [start]
    for _ in range(limits.SOLVE_BRANCHES):
        if not stack:
            return
        branch = stack.pop()
        try:
            is_solvable = _is_solvable(branch)
            following = _advance(branch) if is_solvable and branch.left else []
            stack += reversed(following)
            if not following:
                start.case.ends.append(branch)
                if is_solvable and not branch.left:
                    yield branch
        except LimitError as error:
            start.case.gaps.append(error.message)
    if stack:
        start.case.gaps.append(f"a case needs more steps than the limit of {limits.SOLVE_BRANCHES}")


def _is_solvable(branch: Branch) -> bool:
    """Return whether the equations with no unknown left hold in this case, and take them out of the branch."""
    cleaned = [Equation(branch.cleaned(p), origin) for p, origin in branch.equations]
    branch.equations = _distinct([e for e in cleaned if branch.unknowns_in(e.poly)])
    rest = [_possibly_zero_part(branch, p) for p, _ in cleaned if not p.is_zero() and not branch.unknowns_in(p)]
    if any(p.is_constant() for p in rest):
        return False
    if new := [p for p in rest if not branch.case.ideal.is_zero(branch.without_roots(p))]:
        branch.note_case(sorted(new, key=len))
        return False
    branch.conditions += dict.fromkeys(Given(branch.written(p), "==") for p in rest)  # these say which sign a root has
    return True


def _possibly_zero_part(branch: Branch, p: Poly) -> Poly:
    """Return `p` without the factors that the branch has taken to be nonzero."""
    product = branch.ring.one
    if (value := branch.exact(p).num).is_zero():
        raise LimitError("the equalities of a special case are too involved")
    for f in factors(value):
        if not branch.is_nonzero(f) and not branch.implies(branch.written(f), "!="):
            product *= f
    return product


def _distinct(equations: Sequence[Equation]) -> list[Equation]:
    found: dict[str, Equation] = {}
    for equation in equations:
        if not equation.poly.is_zero():
            found.setdefault(str(equation.poly / equation.poly.leading_coefficient()), equation)
    return list(found.values())


def _advance(branch: Branch) -> list[Branch]:
    for pools in _derived(branch):
        options = [(tactic, pool) for pool in pools for tactic in tactics(branch, [*branch.equations, *pool])]
        if options:
            tactic, pool = min(options, key=lambda option: option[0].cost)
            branch.equations += [e for e in pool if branch.unknowns_in(e.poly)]
            return tactic.take(branch)
    for equation in branch.equations:
        if sum(bool(branch.unknowns_in(f)) for f in factors(equation.poly)) > 1:
            return by_factors(branch, equation)
    return [_with_one_free(branch)]


def _derived(branch: Branch) -> Iterator[list[list[Equation]]]:
    """Yield sets of further equations to look for a step in, the easiest to read first."""
    equations = branch.equations
    yield [[]]
    if len(equations) < 2:
        return
    turns = list(turn_invariants(branch, equations))
    yield [_without_others(branch, x) for x in branch.left]
    yield turns
    echelon = eliminated(branch, equations)
    later = list(turn_invariants(branch, echelon))
    yield later
    for more in (turns + later)[: limits.SOLVE_EQUATIONS]:
        pool = _distinct([*equations, *more])
        yield [eliminated(branch, pool, [x]) for x in branch.left]
        yield [more + other for other in turn_invariants(branch, pool)]
    for _ in branch.left[1:]:
        equations = resultants(branch, equations)
        yield [equations]


def _without_others(branch: Branch, unknown: Unknown) -> list[Equation]:
    """Return equations in one unknown, and with them those in it and one more, which will serve the next steps."""
    alone = eliminated(branch, branch.equations, [unknown])
    others = [x for x in branch.left if x != unknown] if len(branch.left) > 2 and alone else []
    return alone + [e for other in others for e in eliminated(branch, branch.equations, [unknown, other])]


def _with_one_free(branch: Branch) -> Branch:
    """Let an unknown be any number. If it was not free after all, an equation in it is left over at the end."""
    present = set().union(*(used(p) for p, _ in branch.equations))
    unknown = max(reversed(branch.left), key=lambda x: present.isdisjoint(x.generators))
    branch.left.remove(unknown)
    branch.free.append(unknown)
    branch.found[unknown] = unknown.symbol
    branch.steps.append(SolvingStep((), "no equation fixes it, so it is free", unknown.symbol, unknown.symbol))
    return branch
