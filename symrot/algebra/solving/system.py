"""A system of equations, solved case by case. Each solution is put back into the equations and proved."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, product
from math import prod

import sympy as sp

from ... import limits
from ...errors import LimitError
from ...geometry.given import Given
from ...geometry.scalars import angles_in, in_sines, substitute, waves_in
from ...geometry.values import Scalar, column, entries, nodes, symbols_in
from ..closed_form import closed_form
from .branch import Branch, Case, Equation, Names, Step, Unknown
from .facts import Facts
from .ideal import Ideal
from .proving import is_solution
from .ring import Poly, Ring, factors, used
from .search import finished


@dataclass
class System:
    zeros: list[Scalar]  # the equations
    unknowns: list[sp.Symbol]
    givens: list[Given] = field(default_factory=list)  # what is assumed, and where the equations are defined
    rearranged: dict[int, Scalar] = field(default_factory=dict)  # easier equations that say the same as those
    entries: dict[sp.Symbol, Scalar] = field(default_factory=dict)  # of known rotations, in their quaternions
    relations: list[Scalar] = field(default_factory=list)  # what is zero among those entries
    splits_turns: bool = True  # False asks for one arctangent for an angle, which then lies in (-π, π]


@dataclass
class Found:
    """A proved solution. An unknown that is free stands for itself, and long parts go by their `Names`."""

    values: dict[sp.Symbol, Scalar]
    conditions: list[Given]
    steps: list[Step]
    free: list[sp.Symbol]


@dataclass
class Outcome:
    solutions: list[Found] = field(default_factory=list)
    names: Names = field(default_factory=Names)
    gaps: list[str] = field(default_factory=list)  # why solutions may have been missed

    @property
    def complete(self) -> bool:
        return not self.gaps


def solve_system(system: System, most_cases: int = limits.SOLVE_CASES, outcome: Outcome | None = None) -> Outcome:
    """Return the solutions: the general case, and then those with more and more equalities among the known symbols.

    An `outcome` that is passed in is filled as the search goes, so it outlasts an interruption.
    """
    outcome = outcome or Outcome()
    try:
        _Solver(system, outcome).run(most_cases)
    except LimitError as error:
        outcome.gaps.append(error.message)
    return outcome


class _Solver:
    def __init__(self, system: System, outcome: Outcome) -> None:
        self.system, self.outcome = system, outcome
        sought = set(system.unknowns)
        known = [given for given in system.givens if sought.isdisjoint(symbols_in(given.expr))]
        self.demands = [given for given in system.givens if given not in known and given.relation != "=="]
        self.zeros = system.zeros + [g.expr for g in system.givens if g not in known and g.relation == "=="]
        searched = [system.rearranged.get(k, zero) for k, zero in enumerate(self.zeros)]
        self.facts = Facts(known, system.entries)
        zeros, self.last_steps = _without_sums_of_angles([in_sines(x) for x in searched], system.unknowns)
        relations = system.relations + [in_sines(expr) for expr, relation in known if relation == "=="]
        self.ring = Ring(zeros + relations, system.unknowns)
        self.equations = [Equation(self.ring.convert(x).num) for x in zeros]
        hidden = {x for value in system.entries.values() for x in symbols_in(value)}
        self.relations = [self.ring.convert(x).num for x in relations if hidden.isdisjoint(symbols_in(x))]
        self.unknowns = self._unknowns([x for x in system.unknowns if x not in (s.unknown for s in self.last_steps)])
        self.merged = self._with_angles_added()
        self.own_roots = len(self.ring.meanings)

    def _unknowns(self, symbols: Sequence[sp.Symbol]) -> list[Unknown]:
        """A root of something unknown is one more unknown. Any other function of an unknown is past this solver."""
        ring, found = self.ring, []
        for x in symbols:
            angle = ring.units.get(x, 1) * x
            found.append(Unknown(angle, ring.circles[angle]) if angle in ring.circles else Unknown(x, (ring.index(x),)))
        taken = {i for x in found for i in x.generators}
        for i, meaning in enumerate(ring.meanings):
            if i not in taken and ring.symbols(i).intersection(symbols):
                if i not in ring.radicands:
                    raise LimitError("an unknown is inside a function that cannot be undone")
                self.equations.append(Equation(ring.gens[i] ** 2 - ring.radicands.pop(i), "square the root"))
                found.append(Unknown(meaning, (i,)))
        return found

    def _with_angles_added(self) -> list[Scalar]:
        """The equations in a proved closed form, if that has a sum of unknown angles: a solution may cancel in it."""
        sought = set(self.system.unknowns)
        short = entries(closed_form(column(self.zeros))) if len(sought) > 1 else self.zeros
        has_sum = any(len(sought.intersection(symbols_in(wave))) > 1 for wave in waves_in(*short))
        return short if has_sum else self.zeros

    def run(self, most_cases: int) -> None:
        waiting: deque[list[Poly]] = deque([[]])
        seen: set[frozenset[str]] = set()
        searched = 0
        while waiting:
            allowed = limits.SOLVE_WORK_ON_CASES // (1 if self.outcome.complete or not self.outcome.solutions else 3)
            is_tired = searched and self.ring.work // 3 + self.facts.work > allowed
            if is_tired or searched >= most_cases or len(self.outcome.solutions) >= limits.SOLVE_SOLUTIONS:
                raise LimitError("there are too many cases")
            zeros = waiting.popleft()
            if any(map(self._is_too_involved, zeros)):
                self.outcome.gaps.append("a special case is too long to search")
                continue
            ideal = Ideal(self.ring, self.relations + zeros)
            if ideal.is_contradictory or (key := frozenset(map(str, ideal.basis))) in seen:
                continue
            seen.add(key)
            if zeros and (roots := ideal.two_values()):
                waiting.extendleft([*zeros, root] for root in reversed(roots))
                continue
            conditions = [Given(self.ring.expression(p), "==") for p in self._needed(zeros)]
            if zeros and self.facts.exclude([Given(self.outcome.names.written_out(x), r) for x, r in conditions]):
                continue
            searched += 1
            case = Case(
                self.ring, ideal, self.facts, self.outcome.names, self.own_roots, conditions, self.system.splits_turns
            )
            for branch in finished(Branch(case, self.equations, self.unknowns)):
                self._accept(branch)
            self.outcome.gaps += case.gaps
            for more in reversed(case.others) if not self.outcome.solutions else case.others:
                waiting += self._cases(zeros, more, ideal)

    def _is_too_involved(self, p: Poly) -> bool:
        """Whether it is long, or has the sine of a root: a point where it is zero would hardly be found."""
        angles = [wave.args[0] for wave in waves_in(self.ring.expression(p))]
        return len(p) * p.total_degree() > limits.SOLVE_CASE_SIZE or any(node.is_Pow for node in nodes(angles))

    def _needed(self, zeros: list[Poly]) -> list[Poly]:
        """Each as short as the later ones make it, and without those that follow from the others."""
        kept: list[Poly] = []
        for p in reversed(zeros):
            if not (p := Ideal(self.ring, kept).short(p)).is_zero():
                parts = factors(p)
                kept.insert(0, parts[0] if len(parts) == 1 else p)
        for p in kept[1:-1]:
            if Ideal(self.ring, others := [q for q in kept if q is not p]).is_zero(p):
                kept = others
        return kept

    def _cases(self, zeros: list[Poly], more: list[Poly], ideal: Ideal) -> Iterator[list[Poly]]:
        """A case for each factor of the first new equality. The search will meet the others again."""
        new = [factors(p) for p in more if not ideal.is_zero(p)]
        sure = [f for f, *others in filter(None, new) if not others and (f.total_degree() == 1 or len(new) <= 3)]
        for chosen in [sure] if sure else ([f] for f in new[0]):
            parts = [q for f in chosen for q in [part for _, part in self.ring.squares(f)] or [f]]
            yield zeros + list({str(q): q for q in parts}.values())

    def _accept(self, branch: Branch) -> None:
        roots = [x for x in self.unknowns if not x.is_angle and not x.symbol.is_Symbol]
        signs = [Given(branch.found[x], ">=") for x in roots if isinstance(x.symbol, sp.Pow | sp.Abs)]
        for values in (turned for one in self._values(branch) for turned in self._in_range(branch, one)):
            demands = [Given(substitute(expr, values), relation) for expr, relation in self.demands] + signs
            conditions = _merged(
                [*branch.case.zeros, *branch.conditions, *(d for d in demands if not self._is_met(branch, d))]
            )
            last = [step._replace(value=values[step.unknown]) for step in self.last_steps]
            free = [x for unknown in branch.free for x in symbols_in(unknown.symbol) if x in values]
            found = Found(values, conditions, branch.steps + last, free)
            if not any(
                old.values == values and set(old.conditions) <= set(conditions) for old in self.outcome.solutions
            ):
                self._prove(found, branch)

    def _in_range(self, branch: Branch, values: dict[sp.Symbol, Scalar]) -> Iterator[dict[sp.Symbol, Scalar]]:
        """An assumption such as 0 <= a < 2*pi tells whole turns apart, so the turns nearby are tried."""
        choices = {x: [value] for x, value in values.items()}
        waves = dict.fromkeys(waves_in(*(demand.expr for demand in self.demands)), sp.Symbol("#wave"))
        for x in set(values).intersection(angles_in(*self.zeros)):
            bounds = [demand for demand in self.demands if x in symbols_in(substitute(demand.expr, waves))]
            if not bounds or values[x] == x:
                continue
            period = 2 * sp.pi * sp.S(self.ring.units.get(x, 1)).q
            tried = [values[x] + k * period for k in (0, 1, -1, 2, -2)] if not self.last_steps else choices[x]
            own = [bound for bound in bounds if set(symbols_in(bound.expr)) & set(values) == {x}]
            choices[x] = [v for v in tried if not branch.excludes([Given(substitute(e, {x: v}), r) for e, r in own])]
            is_near = all(
                any(self.facts.implies(Given(edge + side * x, ">="), own) for edge in (0, period / 2, period))
                and branch.implies(2 * period + side * values[x], ">")
                for side in (1, -1)
            )
            if self.last_steps or not is_near:
                self.outcome.gaps.append(f"only the nearest turns of {x} were tried")
        for choice in islice(product(*choices.values()), limits.SOLVE_SOLUTIONS):
            yield dict(zip(choices, choice, strict=True))
        if prod(map(len, choices.values())) > limits.SOLVE_SOLUTIONS:
            self.outcome.gaps.append("there are too many solutions")

    def _is_met(self, branch: Branch, demand: Given) -> bool:
        """A demand must be defined as well as true, and the checker takes the first for granted."""
        return not self.outcome.names.written_out(demand.expr).has(sp.zoo, sp.nan) and branch.implies(*demand)

    def _values(self, branch: Branch) -> Iterator[dict[sp.Symbol, Scalar]]:
        """Where only n times an angle is fixed, the angle has n values."""
        choices = {}
        for unknown, value in branch.found.items():
            multiple, symbol = unknown.symbol.as_coeff_Mul()
            if symbol in self.system.unknowns:
                count = 1 if unknown in branch.free else multiple.p
                if count > limits.SOLVE_DEGREE:
                    raise LimitError("an angle has too many values")
                choices[symbol] = [(value + 2 * k * sp.pi) / multiple for k in range(count)]
        for choice in product(*choices.values()):
            values = dict(zip(choices, choice, strict=True))
            for step in self.last_steps:
                values[step.unknown] = substitute(step.value, values)
            yield {x: values[x] for x in self.system.unknowns}

    def _prove(self, found: Found, branch: Branch) -> None:
        out = self.outcome.names.written_out
        values = {x: out(value) for x, value in found.values.items()}
        conditions = [Given(out(expr), relation) for expr, relation in found.conditions]
        if any(expr.is_Rational and not self.facts.implies(Given(expr, r), []) for expr, r in conditions):
            return
        radii = {out(angle): out(radius) for angle, radius in branch.radii.items()}
        present = set(nodes(values.values()))
        radii = {angle: radius for angle, radius in radii.items() if angle in present}
        hints = [
            self.ring.expression(p)
            for p in branch.case.ideal.basis
            if p.total_degree() == 1 and used(p).isdisjoint(self.ring.radicands)
        ]
        if is_solution(self.facts, self.merged, values, conditions, radii, list(map(out, hints))):
            self.outcome.solutions.append(found)
        elif not self.facts.exclude(conditions):
            self.outcome.gaps.append("a candidate was neither proved nor ruled out")


def _merged(conditions: Sequence[Given]) -> list[Given]:
    """Each once, and x > 0 for x >= 0 with x != 0."""
    strict = {x for x, r in conditions if r in (">=", ">") and {Given(x, "!="), Given(-x, "!=")} & set(conditions)}
    kept = (g for g in conditions if g.relation != "!=" or not {g.expr, -g.expr} & strict)
    return list(dict.fromkeys(Given(x, ">" if x in strict and r == ">=" else r) for x, r in kept))


def _without_sums_of_angles(zeros: list[Scalar], unknowns: Sequence[sp.Symbol]) -> tuple[list[Scalar], list[Step]]:
    """Use each equation such as a + b + c == phi to remove one angle. The steps come in the order that finds them."""
    steps: list[Step] = []
    for k in range(len(zeros)):
        slopes = {term: amount for amount, term in (x.as_coeff_Mul() for x in sp.Add.make_args(zeros[k]))}
        for x in (x for x in reversed(unknowns) if x in slopes and x in angles_in(*zeros)):
            value = x - zeros[k] / slopes[x]
            if x not in symbols_in(value):
                steps.insert(0, Step((zeros[k],), "the equation is linear", x, value))
                zeros = [substitute(zero, {x: value}) for zero in zeros]
                break
    return zeros, steps
