"""A system of equations, solved case by case. Each solution is put back into the equations and proved."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

import sympy as sp

from ... import limits
from ...errors import LimitError
from ...geometry.given import Given
from ...geometry.scalars import Entire, cos, in_sines, sin, substitute, waves_in
from ...geometry.values import Scalar, column, entries, nodes, symbols_in
from ...proof.solutions import Accepted, Candidate, Verifier
from ...proof.statement.equations import Equations
from ..entries.closed_form import closed_form
from ..entries.polynomials import Poly, factors, used
from .branch import Branch, Case, Equation, Names, SolvingStep, Unknown
from .combining import combine
from .facts import Facts
from .ideal import Ideal
from .periods import period_of, values_of
from .ring import EquationRing, angle_terms
from .search import finished

_MIRROR = str.maketrans("<>", "><")


@dataclass
class System(Equations):
    rearranged: dict[int, Scalar] = field(default_factory=dict)  # easier equations that say the same as `zeros`
    relations: list[Scalar] = field(default_factory=list)  # what is zero among the entries of known rotations
    splits_turns: bool = True  # False asks for one arctangent for an angle, which then lies in (-π, π]


@dataclass
class Found:
    """A proved solution. An unknown that is free stands for itself, and long parts go by their `Names`."""

    values: dict[sp.Symbol, Scalar]
    conditions: list[Given]
    steps: list[SolvingStep]
    free: list[sp.Symbol]
    accepted: Accepted


@dataclass
class Outcome:
    solutions: list[Found] = field(default_factory=list)
    names: Names = field(default_factory=Names)
    ends: list[Branch] = field(default_factory=list)  # of every case
    gaps: list[str] = field(default_factory=list)  # why solutions may have been missed

    @property
    def complete(self) -> bool:
        return not self.gaps


def solve_system(system: System, most_cases: int = limits.SOLVE_CASES) -> Outcome:
    """Return the solutions: the general case, and then those with more and more equalities among the known symbols."""
    search(system, Verifier(system, combine), outcome := Outcome(), most_cases)
    return outcome


def search(system: System, verifier: Verifier, outcome: Outcome, most_cases: int = limits.SOLVE_CASES) -> None:
    """Add each solution to the outcome as soon as the verifier has accepted it, so that it outlasts an interruption."""
    try:
        _Solver(system, verifier, outcome).run(most_cases)
    except LimitError as error:
        outcome.gaps.append(error.message)


class _Solver:
    def __init__(self, system: System, verifier: Verifier, outcome: Outcome) -> None:
        self.system, self.verifier, self.outcome = system, verifier, outcome
        known, self.zeros, self.constraints = system.sorted_givens()
        aliases = {x: value for x, value in system.entries.items() if len(symbols_in(value)) == 1}  # in the plane
        searched = [_without_cot(substitute(system.rearranged.get(k, x), aliases)) for k, x in enumerate(self.zeros)]
        self.facts = Facts(verifier.prover, verifier.facts, system.entries)
        zeros, self.last_steps = _without_sums_of_angles(searched, system.unknowns)
        self.sums: dict[sp.Symbol, Scalar] = {}  # the unknowns of the last steps, in the others
        for step in self.last_steps:
            self.sums[step.unknown] = substitute(step.value, self.sums)
        zeros = list(map(in_sines, zeros))
        relations = system.relations + [in_sines(expr) for expr, relation in known if relation == "=="]
        self.ring = EquationRing(zeros + relations, system.unknowns)
        self.equations = [Equation(self.ring(x)) for x in zeros]
        hidden = set(symbols_in(*(value for x, value in system.entries.items() if x not in aliases)))
        self.relations = [self.ring(x) for x in relations if hidden.isdisjoint(symbols_in(x))]
        self.unknowns = self._unknowns([x for x in system.unknowns if x not in self.sums])
        constraints = [Given(_without_cot(expr), relation) for expr, relation in self.constraints]
        self.periods = {
            angle: period_of(angle.symbol.as_coeff_Mul()[1], searched, constraints, self.sums)
            for angle in self.unknowns
            if angle.is_angle
        }
        self._add_angles()
        self.own_roots = len(self.ring.meanings)

    def _unknowns(self, symbols: Sequence[sp.Symbol]) -> list[Unknown]:
        """Return the unknowns, with one more for each root that holds any. Other functions of them raise LimitError."""
        ring, found = self.ring, []
        for x in symbols:
            angle = ring.units.get(x, 1) * x
            found.append(Unknown(angle, ring.circles[angle]) if angle in ring.circles else Unknown(x, (ring.index(x),)))
        taken = {i for x in found for i in x.generators}
        for i, meaning in enumerate(ring.meanings):
            if i not in taken and not set(symbols).isdisjoint(symbols_in(meaning)):
                if i not in ring.radicands:
                    raise LimitError(_why_opaque(meaning, symbols))
                self.equations.append(Equation(ring.release(i), "square the root"))
                found.append(Unknown(meaning, (i,)))
        return found

    def _add_angles(self) -> None:
        """Propose the equations in closed form, if that has a sum of unknown angles: a solution may cancel in it."""
        sought = set(self.system.unknowns)
        short = entries(closed_form(column(self.zeros))) if len(sought) > 1 else self.zeros
        if short != self.zeros and any(len(sought.intersection(symbols_in(wave))) > 1 for wave in waves_in(*short)):
            self.verifier.restate(short)

    def _require_allowance(self, searched: int, most_cases: int) -> None:
        """Raise LimitError unless a further case may be begun."""
        allowed = limits.SOLVE_WORK_ON_CASES // (1 if self.outcome.complete or not self.outcome.solutions else 3)
        if searched >= most_cases:
            raise LimitError(f"there are more special cases than the limit of {most_cases}")
        if len(self.outcome.solutions) >= limits.SOLVE_SOLUTIONS:
            raise LimitError(f"special cases are left after the limit of {limits.SOLVE_SOLUTIONS} solutions")
        if searched and self.ring.work // 3 + self.facts.prover.work > allowed:
            raise LimitError("special cases are left after the limit of the work on them")

    def run(self, most_cases: int) -> None:
        waiting: deque[tuple[list[Poly], frozenset[str] | None]] = deque([([], None)])  # with the case that left each
        seen: set[frozenset[str]] = set()
        searched = 0
        while waiting:
            self._require_allowance(searched, most_cases)
            zeros, parent = waiting.popleft()
            if any(map(self._is_too_involved, zeros)):
                self.outcome.gaps.append("the equality of a special case is past the limit of those that are searched")
                continue
            ideal = Ideal(self.ring, self.relations + zeros)
            if (key := frozenset(map(str, ideal.basis))) == parent:
                self.outcome.gaps.append("a special case was not told apart from the case around it")
            if ideal.is_contradictory or key in seen:
                continue
            seen.add(key)
            if zeros and (roots := ideal.two_values()):
                waiting.extendleft(([*zeros, root], key) for root in reversed(roots))
                continue
            conditions = [Given(self.ring.expression(p), "==") for p in self._needed(zeros)]
            if zeros and self.facts.exclude([Given(self.outcome.names.written_out(x), r) for x, r in conditions]):
                continue
            searched += 1
            self.ring.retired = range(self.own_roots, len(self.ring.meanings))
            case = Case(
                self.ring, ideal, self.facts, self.outcome.names, self.own_roots, conditions, self.system.splits_turns
            )
            for branch in finished(Branch(case, self.equations, self.unknowns)):
                self._accept(branch)
            self.outcome.gaps += case.gaps
            self.outcome.ends += case.ends
            for more in reversed(case.others) if not self.outcome.solutions else case.others:
                waiting += ((narrower, key) for narrower in self._cases(zeros, more, ideal))

    def _is_too_involved(self, p: Poly) -> bool:
        """Return whether `p` is long or has the sine of a root, so that a zero of it would hardly be found."""
        angles = [wave.args[0] for wave in waves_in(self.ring.expression(p))]
        return len(p) * p.total_degree() > limits.SOLVE_CASE_SIZE or any(node.is_Pow for node in nodes(angles))

    def _needed(self, zeros: list[Poly]) -> list[Poly]:
        """Return the equalities, each as short as the later ones make it, without those that the others imply."""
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
        """Yield a case for each factor of the first new equality. The search will meet the others again."""
        new = [factors(p) for p in more if not ideal.is_zero(p)]
        sure = [f for f, *others in filter(None, new) if not others and (f.total_degree() == 1 or len(new) <= 3)]
        for chosen in [sure] if sure else ([f] for f in new[0]):
            parts = [q for f in chosen for q in [part for _, part in self.ring.squares(f)] or [f]]
            yield zeros + list({str(q): q for q in parts}.values())

    def _accept(self, branch: Branch) -> None:
        roots = [x for x in self.unknowns if not x.is_angle and not x.symbol.is_Symbol]
        for values in self._values(branch):
            if self.facts.prover.work > limits.SOLVE_WORK:
                raise LimitError(f"the proofs handle more terms than the limit of {limits.SOLVE_WORK:,}")
            constraints = [Given(substitute(expr, values), relation) for expr, relation in self.constraints]
            for root in roots:  # squaring forgot its sign
                scale = substitute(self.ring.scales.get(root.symbol, sp.S.One), values)
                constraints.append(Given(branch.found[root] * scale, ">="))
            conditions = _merged(
                [*branch.case.zeros, *branch.conditions, *(d for d in constraints if not self._is_met(branch, d))]
            )
            if not any(
                old.values == values and set(old.conditions) <= set(conditions) for old in self.outcome.solutions
            ):
                self._prove(values, conditions, branch)

    def _is_met(self, branch: Branch, constraint: Given) -> bool:
        """Return whether a constraint is defined and true. The checker takes the first for granted."""
        return not self.outcome.names.written_out(constraint.expr).has(sp.zoo, sp.nan) and branch.implies(*constraint)

    def _values(self, branch: Branch) -> Iterator[dict[sp.Symbol, Scalar]]:
        """Yield the values of all the unknowns, for each choice of the turns that have to be told apart."""
        choices = {}
        for unknown, value in branch.found.items():
            if unknown.is_angle:
                turned = values_of(branch, unknown, self.periods[unknown], self.system.unknowns)
                choices[unknown.symbol.as_coeff_Mul()[1]] = turned
            elif unknown.symbol.is_Symbol:
                choices[unknown.symbol] = [value]
        for choice in product(*choices.values()):
            values = dict(zip(choices, choice, strict=True))
            values |= {x: substitute(value, values) for x, value in self.sums.items()}
            yield {x: values[x] for x in self.system.unknowns}

    def _prove(self, values: dict[sp.Symbol, Scalar], conditions: list[Given], branch: Branch) -> None:
        names = self.outcome.names
        in_full = [Given(names.written_out(expr), relation) for expr, relation in conditions]
        if any(given.expr.is_number and self.facts.exclude([given]) for given in in_full):
            return
        present = set(nodes([*values.values(), *names.used_in(*values.values()).values()]))
        radii = {angle: radius for angle, radius in branch.radii.items() if angle in present}
        lemmas = [
            self.ring.expression(p)
            for p in branch.case.ideal.basis
            if p.total_degree() == 1 and used(p).isdisjoint(self.ring.radicands)
        ]
        definitions = names.used_in(*values.values(), *(x for x, _ in conditions), *radii.values(), *lemmas)
        if accepted := self.verifier.accept(Candidate(values, conditions, definitions, radii, lemmas)):
            steps = branch.steps + [step._replace(value=values[step.unknown]) for step in self.last_steps]
            mentioned = symbols_in(*accepted.values, *(x for x, _ in accepted.conditions))
            free = [x for x in self.system.unknowns if x in mentioned]
            self.outcome.solutions.append(Found(values, conditions, steps, free, accepted))
        elif not self.facts.exclude(in_full, thoroughly=True):
            branch.case.gaps.append("a candidate was neither proved nor ruled out")


def _without_cot(expr: Scalar) -> Scalar:
    """Return it with each cotangent as a cosine over a sine."""
    return substitute(expr, {x: cos(*x.args) / sin(*x.args) for x in nodes([expr]) if isinstance(x, sp.cot)})


def _why_opaque(meaning: Scalar, unknowns: Sequence[sp.Symbol]) -> str:
    x = next(x for x in symbols_in(meaning) if x in unknowns)
    if meaning == x:
        return f"{x} is both inside and outside a sine"
    if meaning.func in (sp.sin, sp.cos):
        return f"an angle holds {x} other than as a rational multiple"
    return f"{x} is inside a function that cannot be undone"


def _merged(conditions: Sequence[Given]) -> list[Given]:
    """Return each condition once, whichever its sign, and x > 0 for x >= 0 with x != 0."""
    strict = {x for x, r in conditions if r in (">=", ">") and {Given(x, "!="), Given(-x, "!=")} & set(conditions)}
    kept = (g for g in conditions if g.relation != "!=" or not {g.expr, -g.expr} & strict)
    merged: list[Given] = []
    for x, r in kept:
        relation = ">" if x in strict and r == ">=" else r
        if Given(x, relation) not in merged and Given(-x, relation.translate(_MIRROR)) not in merged:
            merged.append(Given(x, relation))
    return merged


def _without_sums_of_angles(
    zeros: list[Scalar], unknowns: Sequence[sp.Symbol]
) -> tuple[list[Scalar], list[SolvingStep]]:
    """Use each equation such as a + b + c == phi to remove one angle. The steps come in the order that finds them."""
    steps: list[SolvingStep] = []
    for k in range(len(zeros)):
        slopes = {term: amount for amount, term in (x.as_coeff_Mul() for x in sp.Add.make_args(zeros[k]))}
        angles = {term for wave in waves_in(*zeros) for _, term in angle_terms(wave.args[0])}
        for x in (x for x in reversed(unknowns) if x in slopes and x in angles):
            value = x - zeros[k] / slopes[x]
            is_smooth = any(isinstance(node, Entire) for node in nodes([value]))  # its text would be undefined at zero
            if x not in symbols_in(value) and not is_smooth:
                steps.insert(0, SolvingStep((zeros[k],), "the equation is linear", x, value))
                zeros = [substitute(zero, {x: value}) for zero in zeros]
                break
    return zeros, steps
