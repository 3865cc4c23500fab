"""Names in the entries: new ones for long parts that repeat, and those of `use short`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, combinations, count

import sympy as sp

from ...algebra.entries.closed_form import closed_form, leaves
from ...errors import LimitError
from ...geometry.scalars import cos, in_sines, sin, sqrt, substitute, waves_in
from ...geometry.values import Scalar, Value, entries, entrywise, is_small, nodes, symbols_in
from ...notation.latex.write.printer import latex, name_latex
from ...proof.decide import holds
from ...proof.statement.program import Program
from ...terms.calculus.derivatives import label_of
from ...terms.members import Member
from .conversions import branches_in
from .scalars import INVERSES, collected, length
from .spelled import Spelled

_COLLECTING_GAIN = 0.75  # it is the form that books print, so it may be a little longer
_MOST_NAMES, _LEAST_GAIN, _LONG_SUM = 6, 6, 8  # the last two in leaves
_RATE = re.compile(r"(.+?)_(d+)ot(\[.*\])")


def free_name(letters: Sequence[str], program: Program, used: Collection[sp.Symbol]) -> sp.Symbol:
    taken = {*program.scope.names, *program.scope.times, *map(label_of, program.meaning.unknowns)}
    taken |= {x.name for x in used}
    names = chain(letters, (f"{letters[0]}_{k}" for k in count(1)))
    return sp.Symbol(next(name for name in names if name not in taken))


def with_rates_spelled(value: Value, members: Iterable[Member]) -> Value:
    """Return a value with the rate of v[1] written as rate(v)[1], which reads back."""
    labels, names = {member.label for member in members}, {}
    for x in symbols_in(value):
        if (match := _RATE.fullmatch(x.name)) and match[1] in labels:
            order = len(match[2])
            names[x] = Spelled("rate(" * order + match[1] + ")" * order + match[3], latex(x))
    return substitute(value, names) if names else value


class Namer:
    def __init__(self, program: Program, names_constants: bool) -> None:
        self.program, self.names_constants = program, names_constants
        self.bodies: dict[sp.Symbol, Scalar] = {}  # in the order in which they were chosen, with no names inside
        self._short: dict[sp.Symbol, tuple[int, str]] = {}

    @property
    def order(self) -> list[sp.Symbol]:
        return [*self.program.order, *self.bodies, *sorted(self._short, key=self._short.__getitem__)]

    def shortest(self, value: Value, unexpanded: Value | None) -> Value:
        """Return the shortest form of a value with names. It may be multiplied out only after they are put in."""
        if branches_in(value) or not (self.names_constants or symbols_in(value)):
            return self._with_short_forms(value) if symbols_in(value) else value
        tries = [self._with_names(value)]
        if tries[0][1] and unexpanded is not None and all(is_small(x, 5000) for x in entries(unexpanded)):
            tries += [self._with_names(in_sines(unexpanded), most) for most in (1, _MOST_NAMES)]
        ranked = [
            (weight * length(form) + sum(map(leaves, bodies.values())), form, bodies)
            for named, bodies in tries
            for weight, form in _rewritten(named, bodies)
        ]
        for _, named, bodies in sorted(ranked, key=lambda one: one[0]):
            pairs = zip(entries(substitute(named, bodies)), entries(value), strict=True)
            changed = [(new, old) for new, old in pairs if new != old]
            if not changed or holds(changed):
                self.bodies = {name: body for name, body in bodies.items() if name in symbols_in(named)}
                return self._with_short_forms(named)
        return self._with_short_forms(value)

    def applied(self, value: Value, without: Collection[sp.Symbol] = ()) -> Value:
        for name, body in sorted(self.bodies.items(), key=lambda pair: -leaves(pair[1])):
            value = value if name in without else _replaced(value, body, name)
        return self._with_short_forms(value)

    def definitions(self) -> dict[sp.Symbol, Value]:
        """Return the definitions of the new names, each after those that it uses."""
        names = sorted(self.bodies, key=lambda name: leaves(self.bodies[name]))
        return {
            x: self._as_norm(self.bodies[x]) or self.applied(self.bodies[x], names[k:]) for k, x in enumerate(names)
        }

    def _as_norm(self, body: Scalar) -> Spelled | None:
        for member in self.program.members:
            is_listed = member.type.is_vector or member.type.is_quaternion
            is_named = is_listed and self.program.scope.names.get(member.name) is member
            if is_named and body == sqrt(sp.Add(*(x**2 for x in member.symbols()))):
                return Spelled(f"norm({member.name})", rf"\|{name_latex(member.name)}\|")
        return None

    def _with_names(self, value: Value, most: int = _MOST_NAMES) -> tuple[Value, dict[sp.Symbol, Scalar]]:
        bodies: dict[sp.Symbol, Scalar] = {}
        while len(bodies) < most and (part := self._worth_a_name(value)) is not None:
            is_angle = part.func in INVERSES or part in nodes(waves_in(value))
            letters = ("theta", "phi", "psi") if is_angle else ("r", "m") if part.is_Pow else ("d", "k", "h")
            name = free_name(letters, self.program, bodies)
            bodies[name] = substitute(part, bodies)
            value = _replaced(value, part, name)
        return value, bodies

    def _worth_a_name(self, value: Value) -> Scalar | None:
        """Return the part of a value for which a name saves most, or None if none saves enough."""
        every, uses = list(nodes(entries(value))), Counter(entries(value))
        for node in reversed(every):
            for child in node.args:
                uses[child] += uses[node]
        gain = {
            part: (uses[node] - 1) * leaves(node) - uses[node]
            for node, part in _nameable(every).items()
            if (self.names_constants or symbols_in(node)) and not (node.is_Add and node in entries(value))
        }
        best = max(gain, key=gain.__getitem__, default=None)
        return best if best is not None and gain[best] >= _LEAST_GAIN else None

    def _with_short_forms(self, value: Value) -> Value:
        program, names = self.program, {}
        angles = [program.entries().value(program.term(one.body, one.scope)) for one in program.scope.short]
        chosen = (ks for n in range(len(angles), 0, -1) for ks in combinations(range(len(angles)), n))
        waves = set(waves_in(value)) if angles else set()
        for ks in chosen if waves else ():
            angle, digits = sp.Add(*(angles[k] for k in ks)), "".join(str(k + 1) for k in ks)
            for letter, function in (("c", cos), ("s", sin)):
                sign, wave = function(angle).as_coeff_Mul()
                if wave in waves and letter + digits not in program.scope.names:
                    name = sp.Symbol(letter + digits)
                    names[wave], self._short[name] = name / sign, (int(digits), letter)
        return substitute(value, names) if names else value


def _nameable(every: list[Scalar]) -> dict[Scalar, Scalar]:
    """Return the inverse functions, long sums, denominators and roots, each under the node whose uses count."""
    parts = {node: node for node in every if node.func in INVERSES or (node.is_Add and leaves(node) >= _LONG_SUM)}
    powers = [node for node in every if node.is_Pow and node.base.is_Add and node.exp.is_Rational]
    parts |= {node.base: node.base for node in powers if node.exp < 0}
    return parts | {node.base: sqrt(node.base) for node in powers if node.exp.q == 2}


def _rewritten(value: Value, names: Collection[sp.Symbol]) -> Iterator[tuple[float, Value]]:
    """Yield the forms of a value with new names in it, each with the weight of its length."""
    yield 1, value
    with suppress(LimitError):
        if names:
            yield 1, closed_form(value)
        if names and waves_in(value):
            yield _COLLECTING_GAIN, entrywise(lambda entry: collected(entry, names), value)


def _replaced(value: Value, part: Scalar, name: sp.Symbol) -> Value:
    """Return a value with a name for a part. That of a root stands in for each power of what is under it."""
    if not (part.is_Pow and part.exp == sp.S.Half):
        return substitute(value, {part: name})
    powers = (node for node in nodes(entries(value)) if node.is_Pow and node.base == part.base and node.exp.is_Rational)
    return substitute(value, {part.base: name**2} | {node: name ** (2 * node.exp) for node in powers})
