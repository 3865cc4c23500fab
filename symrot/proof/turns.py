"""A trusted rule of inference: a power or a product of rotations about one axis is a single rotation about it."""

from __future__ import annotations

from ..terms import core
from ..terms.calculus.derivatives import is_unknown
from ..terms.domains import conditions
from ..terms.entries import Entries
from ..terms.operators import number, scaled, symbol
from ..terms.symbols import internal_name
from ..terms.term import Term, subterms
from .checker.problems import Premises
from .verdicts import LawSearch, prove_by_laws

_ANGLE_AT = {"Rx": 0, "Ry": 0, "Rz": 0, "R2": 0, "axis_angle": 1, "from_rotvec": 0, "qexp": 0}
_M, _N = (symbol(internal_name(stem, "power")) for stem in "mn")  # any two numbers


def with_turns_merged(root: Term, values: Entries, search_laws: LawSearch) -> Term:
    """Return a term with Rz(a)^n as Rz(n*a), and so on.

    That follows once the angles of such turns are proved to add.
    """
    new: dict[Term, Term] = {}
    for term in subterms(root):
        own = term.with_args(new[x] for x in term.args)
        new[term] = _merged_power(own, values, search_laws) or _merged_product(own, values, search_laws) or own
    return new[root]


def _merged_power(term: Term, values: Entries, search_laws: LawSearch) -> Term | None:
    turn = _as_turn(term.args[0]) if term.op is core.REPEAT and term.data > 1 else None
    if turn is None:
        return None
    m, n = scaled(_M, _angle(turn)), scaled(_N, _angle(turn))
    return (
        _with_angle(turn, scaled(number(term.data), _angle(turn)))
        if _angles_add(turn, m, n, values, search_laws)
        else None
    )


def _merged_product(term: Term, values: Entries, search_laws: LawSearch) -> Term | None:
    """Return Rz(a)*Rz(b) as Rz(a + b) if a and b share an unknown, as the entries show any other sum; or else None."""
    if term.op is not core.MULTIPLY or len(term.args) != 2:
        return None
    left, right = term.args
    *before, last = left.args if left.op is core.MULTIPLY else (left,)
    first, second = _as_turn(last), _as_turn(right)
    if first is None or second is None or first.op is not second.op or not _angle(first).type.is_scalar:
        return None
    if _with_angle(first, _angle(second)) is not second:
        return None
    a, b = _angle(first), _angle(second)
    if set(filter(is_unknown, subterms(a))).isdisjoint(subterms(b)):
        return None
    if not _angles_add(first, _M, _N, values, search_laws):
        return None
    both = _with_angle(first, Term(core.ADD, a, b))
    return Term(core.MULTIPLY, *before, both) if before else both


def _angles_add(turn: Term, a: Term, b: Term, values: Entries, search_laws: LawSearch) -> bool:
    sides = (Term(core.MULTIPLY, _with_angle(turn, a), _with_angle(turn, b)), _with_angle(turn, Term(core.ADD, a, b)))
    return prove_by_laws(Premises(sides, [], conditions(*sides)), values, search_laws) is not None


def _as_turn(term: Term) -> Term | None:
    if term.op in (core.INVERSE, core.TRANSPOSE) and (back := _as_turn(term.args[0])):
        return _with_angle(back, scaled(number(-1), _angle(back)))
    return term if term.op.name in _ANGLE_AT else None


def _angle(turn: Term) -> Term:
    return turn.args[_ANGLE_AT[turn.op.name]]


def _with_angle(turn: Term, angle: Term) -> Term:
    return turn.with_args(angle if k == _ANGLE_AT[turn.op.name] else x for k, x in enumerate(turn.args))
