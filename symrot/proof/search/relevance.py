"""Assumptions about other unknowns cannot help a proof. They only have to be met, and each group on its own."""

from __future__ import annotations

from ..checker.terms import Problem


def separated(problem: Problem) -> tuple[Problem, list[Problem]]:
    """Return the goals with the givens that shared variables link to them, and the other groups of givens."""
    if not problem.givens:
        return problem, []
    terms = problem.terms
    groups = [(set(Problem(terms, [], problem.goals).variables), list[tuple[int, int]]())]
    for given in problem.givens:
        own = set(Problem(terms, [given], []).variables)
        first, *linked = [group for group in groups if group[0] & own] or [(set(), []) if own else groups[0]]
        groups = [group for group in groups if all(group is not other for other in linked)]
        groups += [first] if all(group is not first for group in groups) else []
        for variables, givens in [*linked, (own, [given])]:
            first[0].update(variables)
            first[1].extend(givens)
    main, *others = ([given for given in problem.givens if given in givens] for _, givens in groups)
    return Problem(terms, main, problem.goals), [Problem(terms, givens, []) for givens in others]
