"""Writing a goal as a sum of multiples of what is zero. It is a proposal, which `proof.inference` proves."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ...errors import LimitError
from ...geometry.values import Scalar
from ...proof.inference import Combination
from .ideal import Ideal
from .ring import EquationRing


def combine(goals: Sequence[Scalar], zeros: dict[sp.Symbol, Scalar], spheres: Sequence[Scalar]) -> list[Combination]:
    """Return each goal as a sum of multiples of the zeros' symbols over a denominator, or nothing if one is not."""
    try:
        ring = EquationRing([*goals, *zeros.values()], [])
        fractions, relations, polys = ([ring.fraction(x) for x in exprs] for exprs in (goals, spheres, zeros.values()))
        slack = {ring.new(name): p for name, p in zip(zeros, polys, strict=True)}
        ideal = Ideal(ring, [p.num for p in relations] + [p.num - p.den * ring.gens[i] for i, p in slack.items()])
        rests = [(ideal.normal(num), den) for num, den in fractions]
    except LimitError:
        return []
    if not all(rest.subs(dict.fromkeys(slack, 0)).is_zero() for rest, _ in rests):
        return []
    return [Combination(ring.expression(rest), ring.expression(den)) for rest, den in rests]
