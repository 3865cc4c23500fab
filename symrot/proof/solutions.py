"""The rules that accept a solution of some equations, its text, or the claim that there is none. They are trusted.

The solver only proposes. Its lemmas cut a proof into parts that the checker's search can do, and each is proved before
it is used.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import sympy as sp

from .. import limits
from ..errors import SymrotError
from ..geometry.given import Given, sphere_symbols
from ..geometry.scalars import cos, released, sin, substitute
from ..geometry.values import Scalar, nodes, size, symbols_in
from ..notation import tree
from ..notation.reading import source_of
from .inference import Combiner, Inference, opposite
from .statement.equations import Equations
from .statement.program import FOR_NUMBERS, Program

_LONGEST_USED = 80  # nodes in an inequality. A longer one only slows a proof down, but a point still has to meet it
_MIRROR = str.maketrans("<>", "><")


class Candidate(NamedTuple):
    """A proposed solution, with lemmas. An unknown in a value or a condition is a parameter."""

    values: Mapping[sp.Symbol, Scalar]
    conditions: Sequence[Given]
    definitions: Mapping[sp.Symbol, Scalar]  # names for long parts; each may use those before it
    radii: Mapping[Scalar, Scalar]  # for an arctangent, the length of its vector
    lemmas: Sequence[Scalar]  # other things that should be zero


class Accepted(NamedTuple):
    """A proved solution, with its definitions written out."""

    values: tuple[Scalar, ...]  # in the order of the unknowns
    conditions: tuple[Given, ...]


class Text(NamedTuple):
    """A solution as it is shown."""

    definitions: Sequence[str]
    values: Mapping[str, str]
    conditions: Sequence[str]
    scales: Sequence[sp.Rational]  # by which each condition has been multiplied
    parameters: Mapping[sp.Symbol, sp.Symbol]  # the new name of each unknown that is a parameter


class Verifier:
    """The checker of a solver's proposals. It keeps its own copy of the equations and of what it has accepted."""

    def __init__(self, equations: Equations, combine: Combiner) -> None:
        self.prover = Inference(combine)
        self._unknowns, self._entries = tuple(equations.unknowns), dict(equations.entries)
        known, self._zeros, self._constraints = equations.sorted_givens()
        self._symbols = {*self._unknowns, *symbols_in(*self._zeros, *(given.expr for given in equations.givens))}
        self._known = self._for_proof(known)
        self.facts = tuple(x for x in self._known if x.relation == "==" or size(x.expr) <= _LONGEST_USED)
        self._forms = self._zeros
        self._accepted: set[Accepted] = set()

    def _for_proof(self, givens: Sequence[Given]) -> list[Given]:
        """Return the givens with each entry of a known rotation written in the symbols that proofs use."""
        return _substituted(givens, self._entries)

    def _has_point(self, exprs: Sequence[Scalar], conditions: Sequence[Given]) -> bool:
        is_thin = any(relation == "==" and not sphere_symbols(expr) for expr, relation in conditions)
        return self.prover.has_point(exprs, [*self._known, *conditions], 30 if is_thin else 60)

    def restate(self, forms: Sequence[Scalar]) -> None:
        """Put later solutions into these forms of the equations, if they are proved equal to them."""
        gaps = [form - zero for form, zero in zip(forms, self._zeros, strict=True)]
        if self.prover.is_defined(forms, self._zeros, []) and self.prover.are_zero(gaps, []):
            self._forms = list(forms)

    def has_no_solution(self, split: Callable[[Sequence[Given]], Given | None]) -> bool:
        """Return whether the equations contradict the givens. `split` proposes how to divide a case that is open."""
        stated = [*self._known, *self._for_proof([*self._constraints, *(Given(x, "==") for x in self._zeros)])]
        cases: list[tuple[Given, ...]] = [()]
        for _ in range(limits.CASES):
            case = cases.pop()
            givens = [*stated, *self._for_proof(case)]
            if not self.prover.is_empty(givens):
                test = split(case)
                if test is not None and self.prover.is_defined([substitute(test.expr, self._entries)], [], givens):
                    cases += [(*case, opposite(test)), (*case, test)]
                elif not self.prover.refutes(givens):
                    return False
            if not cases:
                return True
        return False

    def accept(self, candidate: Candidate) -> Accepted | None:
        """Return the solution if it meets the equations and the givens under its conditions, which a point meets."""
        if set(candidate.values) != set(self._unknowns) or not self._symbols.isdisjoint(candidate.definitions):
            return None
        names = _written_out(candidate.definitions, {})
        values = {x: substitute(candidate.values[x], names) for x in self._unknowns}
        conditions = _substituted(candidate.conditions, names)
        put_in = _substituted(_substituted(self._constraints, candidate.values), names)
        assumed, constraints = self._for_proof(conditions), self._for_proof(put_in)
        goals = [substitute(substitute(zero, values), self._entries) for zero in self._forms]
        defined = [substitute(value, self._entries) for value in values.values()]
        everything = [*goals, *defined, *(given.expr for given in constraints)]
        if not self._has_point(everything, assumed):
            return None
        givens = [*self.facts, *assumed]
        if not all(self.prover.implies(givens, constraint) for constraint in constraints):
            return None
        lemmas = [substitute(substitute(x, names), self._entries) for x in candidate.lemmas]
        squares = sp.Add(*(x**2 for x in lemmas))
        if lemmas and self.prover.is_defined(lemmas, everything, givens) and self.prover.are_zero([squares], givens):
            givens += [Given(x, "==") for x in lemmas]
        resolved = self._without_arctangents(candidate, everything, givens)
        if not ((resolved and self.prover.are_zero(resolved, givens)) or self.prover.are_zero(goals, givens)):
            return None
        self._accepted.add(accepted := Accepted(tuple(values.values()), tuple(conditions)))
        return accepted

    def _without_arctangents(self, candidate: Candidate, defined: list[Scalar], givens: list[Given]) -> list[Scalar]:
        """Return the equations at the values, with x/r and y/r for the cosine and sine of atan2(y, x), or nothing.

        That needs r ≥ 0 and r² = x² + y². The arctangent has to be defined, so r is not zero.
        """
        letters: dict[Scalar, Scalar] = {}  # for the arctangents, or SymPy would work out their cosines in its own way
        directions: dict[Scalar, tuple[Scalar, Scalar]] = {}
        names = plain = _written_out(candidate.definitions, {})

        def lettered(expr: Scalar) -> Scalar:
            return substitute(expr, letters | names)

        def resolved(expr: Scalar) -> Scalar:
            angles = {letter: substitute(angle, plain) for angle, letter in letters.items()}
            return substitute(substitute(_with_addition_formulas(expr, directions), angles), self._entries)

        for angle, radius in candidate.radii.items():
            in_full = substitute(substitute(angle, plain), self._entries)
            if not isinstance(angle, sp.atan2) or not self.prover.is_defined([in_full], defined, givens):
                continue
            y, x, r = (resolved(lettered(part)) for part in (*angle.args, radius))
            is_length = self.prover.is_defined([r], [*defined, x, y], givens) and self.prover.sign(r, givens) == 1
            if is_length and self.prover.are_zero([x**2 + y**2 - r**2], givens):
                letters[angle] = sp.Dummy()
                directions[letters[angle]] = x / r, y / r
                names = _written_out(candidate.definitions, letters)
        values = {x: lettered(value) for x, value in candidate.values.items()}
        return [resolved(substitute(zero, values)) for zero in self._forms] if letters else []

    def confirms(self, accepted: Accepted, text: Text, program: Program) -> bool:
        """Return whether a text reads back as a solution that was accepted, under the same conditions."""
        if accepted not in self._accepted or list(text.values) != [x.name for x in self._unknowns]:
            return False
        parameters = set(text.parameters.values())
        if len(parameters) < len(text.parameters) or not parameters.isdisjoint(self._symbols):
            return False
        try:
            shown, shown_conditions = _read_back(text, program)
        except SymrotError:
            return False
        condition_pairs = _paired_conditions(shown_conditions, accepted.conditions, text.scales)
        if len(shown) != len(accepted.values) or condition_pairs is None:
            return False
        pairs = [*zip(shown, accepted.values, strict=True), *condition_pairs]
        renaming = {x: new for x, new in text.parameters.items() if x in self._unknowns}
        pairs = [(new, substitute(old, renaming)) for new, old in pairs]
        pairs = [(substitute(new, self._entries), substitute(old, self._entries)) for new, old in pairs if new != old]
        conditions = self._for_proof(_substituted(accepted.conditions, renaming))
        return not pairs or (
            self._has_point([new for new, _ in pairs], conditions) and self.prover.are_equal(pairs, self.facts)
        )


def _substituted(givens: Sequence[Given], values: Mapping[Scalar, Scalar]) -> list[Given]:
    return [Given(substitute(expr, values), relation) for expr, relation in givens]


def _paired_conditions(
    shown: Sequence[Given], accepted: Sequence[Given], scales: Sequence[sp.Rational]
) -> list[tuple[Scalar, Scalar]] | None:
    """Return what must be equal for each shown condition to be an accepted one, scaled; or None if they cannot be."""
    if not len(shown) == len(accepted) == len(scales):
        return None
    pairs = []
    for new, old, scale in zip(shown, accepted, scales, strict=True):
        relation = old.relation if scale > 0 else old.relation.translate(_MIRROR)
        if scale == 0 or new.relation != relation:
            return None
        pairs.append((new.expr, scale * old.expr))
    return pairs


def _read_back(text: Text, program: Program) -> tuple[list[Scalar], list[Given]]:
    """Return the values and the conditions of a text. The program's scope is left as it was."""
    outer, worked = program.scope, program.entries(FOR_NUMBERS)
    values, conditions = list[Scalar](), list[Given]()
    try:
        for line in [*text.definitions, *text.values.values(), *(f"assume {x}" for x in text.conditions)]:
            (statement,) = program.parse(source_of(line))
            if isinstance(statement, tree.Show):
                values.append(released(worked.value(program.term(statement.body, program.scope))))
            elif isinstance(statement, tree.Assume):
                conditions += [x for one in program.assumed(statement, program.scope) for x in worked.givens(one)]
            else:
                program.run(statement)
    finally:
        program.scope = outer
    return values, [Given(released(expr), relation) for expr, relation in conditions]


def _written_out(definitions: Mapping[sp.Symbol, Scalar], letters: dict[Scalar, Scalar]) -> dict[Scalar, Scalar]:
    """Return each name's meaning with no name in it, and with the letters in place of what they stand for."""
    meanings: dict[Scalar, Scalar] = {}
    for name, body in definitions.items():
        meanings[name] = substitute(body, letters | meanings)
    return meanings


def _with_addition_formulas(expr: Scalar, directions: Mapping[Scalar, tuple[Scalar, Scalar]]) -> Scalar:
    """Return the expression with the addition formulas applied to each angle whose cosine and sine are known."""
    new: dict[Scalar, Scalar] = {}
    for node in nodes([expr]):
        if node.func in (sp.cos, sp.sin):
            terms = [term.as_coeff_Mul() for term in sp.Add.make_args(node.args[0])]
            known = [(n, angle) for n, angle in terms if n.is_Integer and angle in directions]
            if known:
                rest = node.args[0] - sp.Add(*(n * angle for n, angle in known))
                c, s = cos(rest), sin(rest)
                for n, angle in known:
                    x, y = directions[angle][0], directions[angle][1] * sp.sign(n)
                    for _ in range(abs(n)):
                        c, s = c * x - s * y, s * x + c * y
                new[node] = c if node.func is sp.cos else s
    return substitute(expr, new)
