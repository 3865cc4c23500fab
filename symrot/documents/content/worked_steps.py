"""Worked steps, taken from the rewriting itself. Each is proved before it is shown."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ...algebra.entries.rewriting import ADDITION, DOUBLING, PYTHAGORAS, Expander, Merge, Sum, merged, rounds, written
from ...errors import LimitError
from ...geometry.given import Given
from ...geometry.values import Scalar, Value, entries, is_small
from ...notation.latex.write.printer import Latex, bracketed
from ...proof.decide import holds
from ..layout.line_breaks import ChainStep
from ..layout.page import text_in_math

RULES = (PYTHAGORAS, ADDITION, DOUBLING)
MULTIPLY, GROUP, SIMPLIFY = (text_in_math(text) for text in ("multiply out", "group", "simplify"))
ASSUMED = text_in_math("simplify, by the assumptions")
REASONS = {
    PYTHAGORAS: text_in_math("by ") + r"\sin^{2} + \cos^{2} = 1",
    ADDITION: text_in_math("add the angles"),
    DOUBLING: text_in_math("double the angle"),
}


class Unproved(LimitError):
    """A computed step could not be proved within the limits on work, so it is not shown."""


def insist(pairs: Sequence[tuple[Value, Value]], givens: Sequence[Given] = ()) -> None:
    scalars = [(x, y) for a, b in pairs for x, y in zip(entries(a), entries(b), strict=True) if x != y]
    if scalars and not holds(scalars, givens):
        raise Unproved("a step of this derivation is too large to prove")


def sum_of_products(write: Latex, products: Sequence[Sequence[Scalar]]) -> str:
    """Return a sum of products as LaTeX, with nothing multiplied out."""

    def term(factors: Sequence[Scalar]) -> str:
        if len(factors) == 2 and factors[0] == factors[1] and not factors[0].is_Atom:
            return f"{bracketed(write(factors[0]))}^{{2}}"
        return " ".join(write(x) if x.is_Symbol else bracketed(write(x)) for x in factors)

    return " + ".join(term(factors) for factors in products if 0 not in factors) or "0"


def worked(write: Latex, start: Scalar, end: Scalar, givens: Sequence[Given] = ()) -> list[ChainStep]:
    """Return the steps from an expression to its closed form."""
    total = Expander()(start)
    stages, steps = [written(total)], [ChainStep("=", write(written(total)), "" if start.is_Number else MULTIPLY)]
    for rule, merges, after in rounds(total, RULES):
        if stages[-1] == end:
            break
        if len(total) > 2 and any(merge.rest != 1 or merge.coefficient != 1 for merge in merges):  # else it is plain
            steps.append(ChainStep("=", _grouping(write, total, merges), GROUP))
        stages += [_grouped_value(total, merges), written(after)]
        reason = REASONS[PYTHAGORAS if rule == DOUBLING and merges[0].short.is_Pow else rule]
        steps.append(ChainStep("=", write(written(after)), reason))
        total = after
    if stages[-1] != end:
        steps.append(ChainStep("=", write(end), GROUP if Expander()(end) == total else ASSUMED if givens else SIMPLIFY))
    insist([(start, stage) for stage in [*stages, end]], givens)
    return steps


def without_restating(start: str, steps: list[ChainStep]) -> list[ChainStep]:
    """Return the steps without the first, if that only writes `start` again."""
    return steps[1:] if steps[0].right == start else steps


def _untouched(total: Sum, merges: list[Merge]) -> Scalar:
    used = {term for merge in merges for term in merge.terms}
    return written({term: c for term, c in total.items() if term not in used})


def _grouped_value(total: Sum, merges: list[Merge]) -> Scalar:
    return sp.Add(_untouched(total, merges), *(m.coefficient * m.rest * m.long for m in merges))


def _grouping(write: Latex, total: Sum, merges: list[Merge]) -> str:
    parts = []
    for merge in sorted(merges, key=lambda merge: bool(merge.coefficient < 0)):
        outside = abs(merge.coefficient) * merge.rest
        inside = bracketed(write(merge.long))
        parts.append(
            ("- " if merge.coefficient < 0 else "+ ") + (inside if outside == 1 else rf"{write(outside)} \, {inside}")
        )
    if (rest := _untouched(total, merges)) != 0:
        text = write(rest)
        parts.append(f"- {text[1:]}" if text.startswith("-") else f"+ {text}")
    return " ".join(parts).removeprefix("+ ")


def reason_between(left: Value, right: Value) -> str:
    """Return the name of the usual rule that takes one side to the other, or "" if none does."""
    pairs = list(zip(entries(left), entries(right), strict=True))
    if left != right and all(is_small(side, 1500) for pair in pairs for side in pair):
        try:
            sums = [(Expander()(a), Expander()(b)) for a, b in pairs]
        except LimitError:
            return ""
        for used in range(len(RULES) + 1):
            if all(merged(a, RULES[:used]) == merged(b, RULES[:used]) for a, b in sums):
                shorter = all(
                    len(sp.Add.make_args(b)) < len(total) for (_, b), (total, _) in zip(pairs, sums, strict=True)
                )
                return REASONS[RULES[used - 1]] if used else GROUP if shorter else MULTIPLY
    return ""
