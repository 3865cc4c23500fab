"""The steps that a student takes by hand: multiply out, group, use sin² + cos² = 1, and add the angles."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache, reduce
from itertools import combinations_with_replacement
from typing import NamedTuple, TypeAlias

import sympy as sp

from ... import limits
from ...errors import LimitError
from ...geometry.scalars import cos, sin
from ...geometry.values import Scalar, is_small
from ...notation.plain.printer import plain
from .polynomials import is_whole_power

Sum: TypeAlias = dict[Scalar, sp.Number]  # each product and its coefficient
_Powers: TypeAlias = frozenset[tuple[Scalar, Scalar]]
PYTHAGORAS, ADDITION, DOUBLING = "pythagoras", "addition", "doubling"


class Merge(NamedTuple):
    """Some terms that come to `coefficient·rest·short`, because `long = short`."""

    terms: tuple[Scalar, ...]
    coefficient: sp.Number
    rest: Scalar
    long: Scalar
    short: Scalar


def written(total: Sum) -> Scalar:
    return sp.Add(*(term if c == 1 else c * term for term, c in total.items()))


class Work:
    """An allowance of terms handled, which several closed forms may share."""

    def __init__(self, most: float = math.inf) -> None:
        self.left = most

    def spend(self, terms: int) -> None:
        self.left -= terms
        if self.left < 0:
            raise LimitError("the closed form takes more than the limit of work")


class Expander:
    """Multiplies expressions out. It applies its `rules` to each inner sum, which keeps long products small."""

    def __init__(
        self, rules: tuple[str, ...] = (), most_terms: int = limits.SHOWN_TERMS, work: Work | None = None
    ) -> None:
        self._work = work or Work()
        self.rules, self._known = rules, dict[Scalar, Sum]()
        self._most_terms, self._products = most_terms, 3 * most_terms

    def __call__(self, expr: Scalar) -> Sum:
        if expr not in self._known:
            self._known[expr] = self._expand(expr)
        return self._known[expr]

    def _expand(self, expr: Scalar) -> Sum:
        if expr.is_Add:
            return merged(_added(*map(self, expr.args)), self.rules, self._work)
        if any(map(_is_power_of_sum, sp.Mul.make_args(expr))):
            factors = [
                self(f.base) for f in sp.Mul.make_args(expr) if f.is_Pow and _is_power_of_sum(f) for _ in range(f.exp)
            ]
            factors += [self(f) for f in sp.Mul.make_args(expr) if f.is_Add or not _is_power_of_sum(f)]
            return reduce(self._times, sorted(factors, key=len))
        coefficient, rest = expr.as_coeff_Mul()
        return {rest: coefficient} if coefficient else {}

    def _times(self, a: Sum, b: Sum) -> Sum:
        self._products -= len(a) * len(b)
        if len(a) * len(b) > self._most_terms or self._products < 0:
            raise LimitError(f"the closed form has more than the limit of {self._most_terms:,} terms")
        self._work.spend(len(a) * len(b))
        return _added(*({t: c * d * e for t, e in self(x * y).items()} for x, c in a.items() for y, d in b.items()))


def _is_power_of_sum(factor: Scalar) -> bool:
    return bool(factor.is_Add or (is_whole_power(factor) and factor.base.is_Add))


def _added(*sums: Sum) -> Sum:
    total: Sum = {}
    for one in sums:
        for term, coefficient in one.items():
            total[term] = total[term] + coefficient if term in total else coefficient
    return {term: coefficient for term, coefficient in total.items() if coefficient}


def merged(total: Sum, rules: tuple[str, ...], work: Work | None = None) -> Sum:
    return [total, *(after for _, _, after in rounds(total, rules, work))][-1]


def rounds(total: Sum, rules: tuple[str, ...], work: Work | None = None) -> Iterator[tuple[str, list[Merge], Sum]]:
    """Yield each rule with its uses, for the pair of angles that shortens the sum most, and the sum after it."""
    work = work or Work()
    while found := next(((rule, merges) for rule in rules if (merges := _best_merges(total, rule, work))), None):
        rule, merges = found
        used = {term for merge in merges for term in merge.terms}
        expand = Expander(work=work)
        results = [{t: m.coefficient * c for t, c in expand(m.rest * m.short).items()} for m in merges]
        total = _added({term: c for term, c in total.items() if term not in used}, *results)
        yield rule, merges, total


class _TrigFactor(NamedTuple):
    """A sine or cosine in a product. `swap` is added to the product's code when one becomes the other."""

    factor: Scalar
    angle: Scalar
    letter: str
    swap: int


class _Monomial(NamedTuple):
    """`code` is a sum of hashes of the factors, by which a product's partner in a rule is looked up."""

    powers: dict[Scalar, Scalar]
    trig_factors: list[_TrigFactor]
    code: int


def _code(*parts: object) -> int:
    """Return a hash that may be added to others. That of a tuple is too nearly linear in its items."""
    return hash(str(hash(parts)))


@lru_cache(maxsize=4096)
def _taken_apart(term: Scalar) -> _Monomial:
    powers = dict(factor.as_base_exp() for factor in sp.Mul.make_args(term))
    trig_factors, code = list[_TrigFactor](), 0
    for base, exponent in powers.items():
        if base.func in (sp.sin, sp.cos) and exponent.is_Integer:
            angle, (letter, other) = base.args[0], ("s", "c") if base.func is sp.sin else ("c", "s")
            code += int(exponent) * _code(letter, angle)
            if exponent.p > 0:
                trig_factors.append(_TrigFactor(base, angle, letter, _code(other, angle) - _code(letter, angle)))
        else:
            code += _code(base, exponent)
    return _Monomial(powers, sorted(trig_factors, key=lambda trig: (_sort_key(trig.angle), trig.letter)), code)


def _best_merges(total: Sum, rule: str, work: Work) -> list[Merge]:
    """Return the uses of a rule that share no term, for the pair of angles that has the most."""
    if len(total) < 2 and rule != DOUBLING:
        return []
    work.spend(len(total))
    best: list[Merge] = []
    for (a, b), table in _partners(total, rule, work).items():
        merges, used = [], set[Scalar]()
        for key, kinds in table.items():
            for merge in _merges(total, rule, a, b, key, kinds) if len(kinds) > 1 or rule != ADDITION else ():
                if used.isdisjoint(merge.terms):
                    merges.append(merge)
                    used.update(merge.terms)
        best = max(best, merges, key=len)
    return best


def _partners(total: Sum, rule: str, work: Work) -> dict[tuple[Scalar, Scalar], dict[_Powers, dict[str, Scalar]]]:
    """Return the terms that a rule may merge, by their two angles, their other factors, and a kind such as "sc"."""
    products = {term: _taken_apart(term) for term in total}
    codes = {product.code for product in products.values()}
    tables: dict[tuple[Scalar, Scalar], dict[_Powers, dict[str, Scalar]]] = defaultdict(dict)
    for term, (powers, trig_factors, code) in products.items():
        for f, g in combinations_with_replacement(trig_factors, 2):
            is_one_angle = f is g or (f.swap == -g.swap and f.angle == g.angle)
            if is_one_angle == (rule == ADDITION) or (f is g and powers[f.factor].p < 2):
                continue
            table = tables[f.angle, g.angle]
            if rule == DOUBLING or code + f.swap + g.swap in codes:
                work.spend(1)
                rest = powers | {f.factor: powers[f.factor] - 1}
                rest[g.factor] -= 1
                key = frozenset(pair for pair in rest.items() if pair[1])
                table.setdefault(key, {})[f.letter + g.letter] = term
    return tables


@lru_cache(maxsize=1024)
def _sort_key(expr: Scalar) -> str:
    """Return a key that puts expressions in the same order on each run."""
    return plain(expr) if is_small(expr) else ""


def _merges(total: Sum, rule: str, a: Scalar, b: Scalar, key: _Powers, kinds: dict[str, Scalar]) -> Iterator[Merge]:
    rest = sp.Mul(*(base**e for base, e in key))
    parts = {"cc": cos(a) * cos(b), "ss": sin(a) * sin(b), "sc": sin(a) * cos(b), "cs": cos(a) * sin(b), "1": sp.S.One}
    kinds = kinds | ({"1": rest} if rest in total else {})
    for first, weight, second, other, short in _RULES[rule]:
        names = [name for name in (first, second) if name]
        if all(name in kinds for name in names):
            k = total[kinds[first]] / weight
            if total[kinds[second]] == k * other if second else k.is_Integer:
                long = weight * parts[first] + (other * parts[second] if second else 0)
                yield Merge(tuple(kinds[name] for name in names), k, rest, long, short(a, b))


# weight·first + weight·second = short
_RULES = {
    PYTHAGORAS: [("cc", 1, "ss", 1, lambda a, b: sp.S.One)],
    ADDITION: [
        ("cc", 1, "ss", -1, lambda a, b: cos(a + b)),
        ("cc", 1, "ss", 1, lambda a, b: cos(a - b)),
        ("sc", 1, "cs", 1, lambda a, b: sin(a + b)),
        ("sc", 1, "cs", -1, lambda a, b: sin(a - b)),
    ],
    DOUBLING: [
        ("1", 1, "cc", -1, lambda a, b: sin(a) ** 2),
        ("1", 1, "ss", -1, lambda a, b: cos(a) ** 2),
        ("cc", 1, "ss", -1, lambda a, b: cos(2 * a)),
        ("cc", 2, "1", -1, lambda a, b: cos(2 * a)),
        ("1", 1, "ss", -2, lambda a, b: cos(2 * a)),
        ("cs", 2, "", 0, lambda a, b: sin(2 * a)),
    ],
}


def grouped(total: Sum) -> Scalar:
    """Return the sum with its commonest factor taken out, again and again, as in Horner's scheme."""
    counts = Counter(f for term in total for f in sp.Mul.make_args(term) if not f.is_number)
    if not counts or (most := max(counts.values())) < 2:
        return written(total)
    common = min(
        (f for f, n in counts.items() if n == most), key=lambda f: (not f.as_base_exp()[0].is_Symbol, _sort_key(f))
    )
    having = {factors: c for term, c in total.items() if common in (factors := sp.Mul.make_args(term))}
    inside = {sp.Mul(*(f for f in factors if f != common)): c for factors, c in having.items()}
    outside = {term: c for term, c in total.items() if common not in sp.Mul.make_args(term)}
    sign = -1 if all(c < 0 for c in inside.values()) else 1
    return sp.Mul(sign, common, grouped({term: sign * c for term, c in inside.items()})) + grouped(outside)
