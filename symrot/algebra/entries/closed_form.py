"""The short way to write a value, proved equal to it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from ... import limits
from ...errors import LimitError, blamed
from ...geometry.given import Given, sphere_symbols
from ...geometry.scalars import Entire, angles_in, in_sines, released, substitute
from ...geometry.values import Scalar, Value, entries, like, nodes, size
from ...notation.tree import Node
from ...proof.decide import holds
from ...proof.search.normal_forms import normal_forms
from ...proof.statement.program import FOR_NUMBERS, Program
from ...terms.symbols import has_hidden_coordinates
from .polynomials import is_whole_power
from .rewriting import ADDITION, DOUBLING, PYTHAGORAS, Expander, Sum, Work, grouped, merged, written

_ALL_RULES = (PYTHAGORAS, ADDITION, DOUBLING)
_GROUPING_GAIN = 0.86  # brackets are used only where they save a seventh
_LONGEST = 20 * limits.SHOWN_TERMS  # nodes


def closed_form(
    value: Value, givens: Sequence[Given] = (), most_terms: int = limits.SHOWN_TERMS, work: Work | None = None
) -> Value:
    """Return the value multiplied out, with sin² + cos² = 1 used and angles added.

    It raises LimitError once the `work` is used up.

    >>> from symrot.geometry.transforms import R2
    >>> a, b = sp.symbols("a b")
    >>> closed_form(R2(a) * R2(b))[0, 0]
    cos(a + b)
    """
    parts = entries(value)
    if all(part.is_Atom for part in parts):
        return value
    work = work or Work(limits.CLOSED_FORM_WORK)
    if sum(map(size, parts)) > _LONGEST and len(angles_in(value)) > limits.MANY_ANGLES:
        most_terms = min(most_terms, limits.TERMS_IN_MANY_ANGLES)  # either it collapses early, or it has millions
    smooth = any(isinstance(node, Entire) for node in nodes(parts))
    parts = entries(in_sines(value) if smooth else released(value))
    exact = parts if smooth else entries(value)  # SymPy may guess at a constant once it is released
    choices = [[_tidy(total, work) for total in totals] for totals in _candidates(parts, givens, most_terms, work)]
    best = [min(options, key=_length) for options in zip(*choices, parts, strict=True)]
    if sum(map(size, best)) > _LONGEST:
        raise LimitError("the closed form is too long to write out")
    changed = [(new, old) for new, old in zip(best, exact, strict=True) if new != old]
    return like(value, best if not changed or holds(changed, givens) else exact)


def closed_form_in(program: Program, node: Node) -> Value:
    with blamed(node.place):
        short = closed_form(program.evaluate(node).value, program.givens(node))
        if has_hidden_coordinates(short):  # a rotation's entries say more than its quaternion
            return closed_form(program.evaluate(node, reading=FOR_NUMBERS).value, program.givens(node))
    return short


def _candidates(parts: list[Scalar], givens: Sequence[Given], most_terms: int, work: Work) -> list[list[Sum]]:
    """Return some expansions of the entries: as they stand, and from the prover's normal forms if those may help."""
    found = [_expanded(parts, Expander((PYTHAGORAS, ADDITION), most_terms, work))]
    work.spend(0)  # it may have been used up in that
    if givens or found[0] is None or not all(map(_is_final, found[0])):
        found.append(_expanded(normal_forms(parts, givens, most_terms), Expander(work=work)))
    found += [_expanded(other, Expander(work=work)) for other in _other_squares(found[-1], givens)]
    return [totals for totals in found if totals is not None]


def _expanded(parts: list[Scalar] | None, expand: Expander) -> list[Sum] | None:
    try:
        return None if parts is None else list(map(expand, parts))
    except LimitError:
        return None


def _other_squares(totals: list[Sum] | None, givens: Sequence[Given]) -> Iterator[list[Scalar]]:
    """Yield the entries with each square of x² + y² + z² = 1 eliminated in turn, as the prover tries only one."""
    spheres = [given.expr for given in givens if given.relation == "==" and sphere_symbols(given.expr)]
    for sphere in spheres[:2] if totals and sum(map(len, totals)) < 200 else ():
        for x in sphere_symbols(sphere):
            rest = x**2 - sphere * sphere.coeff(x**2)
            yield [substitute(written(total), {x**2: rest}) for total in totals or ()]


def _is_final(total: Sum) -> bool:
    """Return whether the prover could add nothing: each factor is a symbol, or the sine or cosine of one."""
    factors = {factor for term in total for factor in sp.Mul.make_args(term)}
    angles = {factor.args[0] for factor in factors if factor.func in (sp.sin, sp.cos)}
    plain = all(factor.is_Atom or factor.func in (sp.sin, sp.cos) for factor in factors)
    return plain and all(angle.is_Symbol for angle in angles)


def _tidy(total: Sum, work: Work) -> Scalar:
    total = merged(total, _ALL_RULES, work)
    flat = written(total)
    if len(total) > 1 and leaves(nested := grouped(total)) <= _GROUPING_GAIN * leaves(flat):
        return nested
    return flat


def leaves(expr: Scalar) -> int:
    counts: dict[sp.Basic, int] = {}
    for node in nodes([expr]):
        counts[node] = sum(counts[child] for child in node.args) if node.args else int(node != -1)
    return counts[expr]


def _length(expr: Scalar) -> float:
    """Return the number of leaves, with a penalty for each inner bracket, root or fraction."""
    kinds = [node for node in nodes([expr]) if node.is_Add or (node.is_Pow and not is_whole_power(node))]
    return leaves(expr) * (1 + 0.25 * min(4, sum(node != expr for node in kinds)))
