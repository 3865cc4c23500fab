"""Whether an edit that turns a false equation into an identity mends a slip, or only changes what is being said.

In a document, a false equation may be a condition, such as R A Rᵀ = A, and yet be one edit from an identity.
"""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from math import prod

from ...errors import SymrotError
from ...notation import tree
from ...notation.plain.source import as_plain
from ...proof.statement.program import Program
from ...terms import core
from ...terms.operators import is_zero
from ...terms.scope import Link
from ...terms.sets import group_of
from ...terms.term import Term, subterms
from .edits import FACTOR, ORDER, SIGN, SYMBOL, TERM, TRANSPOSE, Edit
from .numeric_filter import NumericFilter, name_of, unknowns_in
from .trees import name_uses

_FEWEST_PARTS, _MANY_NAMES = 3, 10
# Edits that have many choices mend a short equation by chance. This many names and functions make that unlikely.
_PARTS_FOR = {SYMBOL: 6, TERM: 8, FACTOR: 8}


def has_substance(program: Program, link: Link, are_declared: bool = False) -> bool:
    """Return whether it means anything that a link is one edit from an identity.

    Almost anything short is, as is a polynomial to be solved for its one unknown.
    """
    terms = program.sides(link)
    unknowns = unknowns_in(*terms)
    if are_declared and {term.op for term in terms} == {core.INVERSE, core.MEMBER} and len(unknowns) == 1:
        return group_of(unknowns[0].type) is not None  # R⁻¹ = R
    is_arithmetic = all(x.type.is_scalar and (x.op.polynomial or not x.args) for x in subterms(*terms))
    is_free = any(term in unknowns and term not in subterms(other) for term, other in (terms, terms[::-1]))
    return _count_parts(link) >= _FEWEST_PARTS and len(unknowns) >= (2 if is_arithmetic else 1) and not is_free


def is_artefact(numbers: NumericFilter, edit: Edit, link: Link, mended: Link) -> bool:
    """Return whether an edit changes a type, writes x - x, or only hides the points at which the sides differ."""
    if edit.kind in (ORDER, TRANSPOSE):
        with suppress(SymrotError):
            old, new = numbers.term(edit.old).type, numbers.term(edit.new).type
            if (old.shape, old.size) != (new.shape, new.size):
                return True
    if _count_cancellations(mended) > _count_cancellations(link):
        return True
    return bool((numbers.defined(link) & ~numbers.defined(mended)).any())


def is_tautology(program: Program, link: Link) -> bool:
    """Return whether the sides differ only in brackets, and in the order of terms and of scalar factors."""
    left, right = program.sides(link)
    return _canonical(left) == _canonical(right)


def is_step(link: Link) -> bool:
    """Return whether a tautology is a step of a derivation: a definition put in, or many terms reordered."""
    left, right = map(name_uses, link.sides)
    is_reordered = left != right and len(left + right) >= _MANY_NAMES
    return min(len(set(left)), len(set(right))) > 1 and (set(left) != set(right) or is_reordered)


def shows_a_condition(edit: Edit, link: Link) -> bool:
    """Return whether an edit that gives a tautology shows the link to be a condition, as X = -X and f(a) = f(b) are."""
    exponents = (node.parts[1] for side in link.sides for node in side.walk() if isinstance(node, tree.Power))
    is_inversion = edit.kind == SIGN and any(edit.old in exponent.walk() for exponent in exponents)
    return edit.kind not in (ORDER, TRANSPOSE) and not is_inversion


def keeps_unknowns(before: tuple[Term, Term], after: tuple[Term, Term]) -> bool:
    return set(unknowns_in(*before)) == set(unknowns_in(*after))


def keeps_subject(edit: Edit, link: Link, before: tuple[Term, Term], after: tuple[Term, Term]) -> bool:
    """Return whether a link is about the same things after an edit. `before` and `after` are its sides."""
    if edit.kind in _PARTS_FOR and _may_mend_by_chance(edit, link, before, after):
        return False
    if edit.kind == SYMBOL:
        return _is_slip_of_symbol(link, before, after)
    if edit.kind == ORDER and not before[0].type.is_scalar and not _is_balanced(before):
        if any(len(names) > len(set(names)) for names in map(name_uses, link.sides)):
            return False  # R A Rᵀ = A says that R and A commute
    elif edit.kind == FACTOR and not _is_balanced(before):
        return False  # x/h = x says that h is 1
    return keeps_unknowns(before, after)


def _may_mend_by_chance(edit: Edit, link: Link, before: tuple[Term, Term], after: tuple[Term, Term]) -> bool:
    """Return whether the link is too short for this kind of edit, or may say that something vanishes."""
    if _count_parts(link) < _PARTS_FOR[edit.kind] or any(x.op is core.FILLED or is_zero(x) for x in before):
        return True
    if edit.kind == TERM and not any(isinstance(side, tree.Brackets) for side in link.sides):
        return True  # it says that the term is zero
    uses = name_uses(*link.sides)
    named_once = {x for x in unknowns_in(*before) if not x.type.is_scalar and uses.count(name_of(x)) == 1}
    return not all(named_once <= set(unknowns_in(side)) for side in after)  # it says something of such a vector


def _is_slip_of_symbol(link: Link, before: tuple[Term, Term], after: tuple[Term, Term]) -> bool:
    """Return whether a changed symbol was a slip. It may be the only use of an unknown if the formula is large."""
    if _is_balanced(before) and not _is_balanced(after):
        return False  # a·b = |a||b| says that a and b are parallel
    is_one_entry = before[0].type.size > 4 and isinstance(link.sides[1], tree.Brackets)
    is_stray = len(name_uses(*link.sides)) >= _MANY_NAMES and _is_balanced(after) and len(unknowns_in(*after)) > 2
    return is_one_entry or is_stray or keeps_unknowns(before, after)


def _is_balanced(sides: tuple[Term, Term]) -> bool:
    """Return whether the two sides have the same unknowns."""
    return set(unknowns_in(sides[0])) == set(unknowns_in(sides[1]))


def _count_parts(link: Link) -> int:
    return sum(isinstance(node, tree.Name | tree.Call) for side in link.sides for node in side.walk())


def _count_cancellations(link: Link) -> int:
    """Return how often a link has x - x, which no author means."""
    differences = (x for side in link.sides for x in side.walk() if isinstance(x, tree.Chain) and x.operators == ("-",))
    return sum(as_plain(node.parts[0]) == as_plain(node.parts[1]) for node in differences)


def _canonical(term: Term) -> Hashable:
    """Return a key that ignores brackets, and the order of terms and of scalar factors."""
    if term.op is core.ADD:
        return tuple(sorted(map(_canonical, _flat(term)), key=hash))
    if term.op is core.MULTIPLY:
        factors = _flat(term)
        coefficient = prod(x.data for x in factors if x.op is core.NUMBER)
        scalars = sorted((_canonical(x) for x in factors if x.type.is_scalar and x.op is not core.NUMBER), key=hash)
        rest = (*scalars, *(_canonical(x) for x in factors if not x.type.is_scalar))
        return rest[0] if coefficient == 1 and len(rest) == 1 else (coefficient, *rest)
    return (term.op, term.data, *map(_canonical, term.args))


def _flat(term: Term) -> list[Term]:
    return [x for argument in term.args for x in (_flat(argument) if argument.op is term.op else [argument])]
