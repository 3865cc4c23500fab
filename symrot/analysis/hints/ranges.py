"""The part of the range on which a false claim does hold."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice, product

import sympy as sp

from ...algebra.entries.indices import renumbered
from ...geometry.given import Given, sphere_symbols
from ...geometry.scalars import angles_in
from ...geometry.values import Scalar, entries, is_small, nodes, symbols_in
from ...notation.plain.printer import plain
from ...proof.statement.claims import Claim
from ...terms.symbols import is_hidden_coordinate
from .guesses import PLACES_TRIED, assuming, holds_with_room, is_proved

_TRIES = 70
_BRANCHING = (sp.Abs, sp.sign, sp.asin, sp.acos, sp.atan, sp.atan2, sp.Piecewise)
# In quarter turns, widest first.
_ANGLE_RANGES = (
    (-2, "<=", "<=", 2),
    (-2, "<", "<=", 2),
    (-2, "<", "<", 2),
    (0, "<=", "<=", 4),
    (-1, "<=", "<=", 1),
    (-1, "<", "<", 1),
    (0, "<=", "<=", 2),
    (0, "<", "<", 2),
    (0, "<=", "<=", 1),
)

_Range = tuple[str, list[Given]]


def valid_range(claim: Claim) -> list[str]:
    """Return bounds within which a claim with roots or inverse functions is proved. There may be others too."""
    options = _ranges_to_try(claim)
    singles = ([one] for ranges in options for one in ranges)
    pairs = (list(pair) for a, b in combinations(options, 2) for pair in product(_usual(a), _usual(b)))
    for tried in (singles, pairs):
        for ranges in islice(tried, _TRIES):
            extra = [given for _, givens in ranges for given in givens]
            if is_proved(assuming(claim, extra)) and holds_with_room(assuming(claim, list(map(_strict, extra)))):
                return [text for text, _ in ranges]
    return []


def _ranges_to_try(claim: Claim) -> list[list[_Range]]:
    """Return the usual ranges of each argument of an absolute value, and of each unknown, if the claim has branches."""
    branching = list(filter(_has_branches, nodes([*entries(claim.left), *entries(claim.right)])))
    if not branching:
        return []
    angles = angles_in(claim.left, claim.right)
    unknowns = [x for x in symbols_in(*branching, claim.left, claim.right) if _is_named(x, claim)]
    inside_bars = [n.args[0] for n in branching if isinstance(n, sp.Abs) and not n.args[0].is_Symbol]
    options = [list(_half_lines(x, claim)) for x in inside_bars if is_small(x) and _is_named(x, claim)]
    return options + [list(_angle_ranges(x, claim) if x in angles else _half_lines(x, claim)) for x in unknowns]


def _has_branches(node: sp.Basic) -> bool:
    return isinstance(node, _BRANCHING) or (node.is_Pow and not node.exp.is_Integer and not node.is_number)


def unit_length(claim: Claim) -> str:
    """Return an equation x² + y² + … == 1 under which a claim that divides by that sum is proved, if there is one."""
    every = nodes([*entries(claim.left), *entries(claim.right)])
    divisors = dict.fromkeys(n.base for n in every if n.is_Pow and n.exp.is_Rational and n.exp < 0 and n.base.is_Add)
    for total in islice((x for x in divisors if sphere_symbols(x - 1) and _is_named(x, claim)), PLACES_TRIED):
        if is_proved(assuming(claim, [Given(total - 1, "==")])):
            return f"{_shown(total, claim)} == 1"
    return ""


def _is_named(x: Scalar, claim: Claim) -> bool:
    """Return whether the notation can name a value, as it cannot a rounding error or a hidden coordinate."""
    return not any(is_hidden_coordinate(symbol.name) or symbol in claim.errors for symbol in symbols_in(x))


def _shown(x: Scalar, claim: Claim) -> str:
    return plain(renumbered(x, claim.members, claim.convention))


def _strict(given: Given) -> Given:
    return Given(given.expr, given.relation.rstrip("="))


def _usual(ranges: list[_Range]) -> list[_Range]:
    return [ranges[k] for k in (1, 5, 7)] if len(ranges) == len(_ANGLE_RANGES) else ranges[:2]


def _angle_ranges(x: sp.Symbol, claim: Claim) -> Iterator[_Range]:
    for low, below, above, high in _ANGLE_RANGES:
        a, b = low * sp.pi / 2, high * sp.pi / 2
        yield f"{plain(a)} {below} {_shown(x, claim)} {above} {plain(b)}", [Given(a - x, below), Given(x - b, above)]


def _half_lines(x: Scalar, claim: Claim) -> Iterator[_Range]:
    offset, rest = x.as_coeff_Add()
    for relation in (">=", ">", "<=", "<"):
        yield f"{_shown(rest, claim)} {relation} {plain(-offset)}", [Given(x, relation)]
