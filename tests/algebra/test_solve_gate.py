"""Faults planted in the solver may lose solutions. They must not show a false one, nor claim that there is none."""

import numpy as np
import pytest
import sympy as sp
from test_solve_random import Generator, Problem, faults_at

import symrot as sr
from symrot.algebra.solving import branch, facts, refuting, report, search, system, tactics, vectors
from symrot.geometry.given import Given
from symrot.proof.inference import Combination, Inference
from symrot.proof.solutions import Accepted, Candidate, Verifier
from symrot.proof.statement.equations import Equations

a, p, q, x = sp.symbols("a p q x")
NOWHERE = sp.sqrt(-1 - p**2)  # it is defined at no point, so anything holds of it
PROBLEMS = [  # each has solutions
    Problem(["x"], [("sqrt(x + 2)", "x")]),
    Problem(["x"], [("x^2", "p")], ["x > 0"]),
    Problem(["x"], [("x", "p"), ("x^2", "q")]),
    Problem(["a"], [("cos(a)", "u1"), ("sin(a)", "u2")]),
    Problem(["a", "b"], [("cos(a + b)", "0"), ("sin(a)", "1")]),
]


def always(value):
    return lambda _: lambda *_, **__: value


def then(change):
    return lambda real: lambda *arguments: change(real(*arguments))


def off_by_one(real):
    return lambda self, branch: ({x: value + 1 for x, value in values.items()} for values in real(self, branch))


def self_accepted(_):
    def prove(self, values, conditions, branch):
        values = {x: self.outcome.names.written_out(value) + 1 for x, value in values.items()}
        self.outcome.solutions.append(system.Found(values, [], [], [], Accepted(tuple(values.values()), ())))

    return prove


def other_equations(stated):
    stated.zeros[0] += 1
    stated.givens.clear()
    return stated


def with_lemma(lemma):
    return then(lambda candidate: candidate._replace(lemmas=[lemma]))


def combined(multiples, denominator):
    return lambda _: lambda goals, zeros, _: [Combination(multiples(g, next(iter(zeros))), denominator) for g in goals]


WRONG_VALUES = system._Solver, "_values", off_by_one
FAULTS = {
    "wrong values": [WRONG_VALUES],
    "everything is implied": [(facts.Facts, "implies", always(True))],
    "everything is excluded": [(facts.Facts, "exclude", always(True)), WRONG_VALUES],
    "no conditions": [(system, "_merged", always([]))],
    "a false condition": [(system, "_merged", always([Given(p**2 + 1, "==")])), WRONG_VALUES],
    "no branch is solvable": [(search, "_is_solvable", always(False))],
    "an undefined split": [
        (search, "_is_solvable", always(False)),
        (refuting.Splitter, "__call__", always(Given(sp.zoo, ">"))),
    ],
    "other equations": [(report, "system_of", then(other_equations))],
    "the verifier is skipped": [(system._Solver, "_prove", self_accepted)],
    "a false closed form": [(system, "closed_form", always(sp.Matrix([sp.sin(a + sp.Symbol("b")), 0])))],
    "a false lemma": [(system, "Candidate", with_lemma(sp.S.One)), WRONG_VALUES],
    "an undefined lemma": [(system, "Candidate", with_lemma(NOWHERE)), WRONG_VALUES],
    "a goal as its own multiple": [(report, "combine", combined(lambda goal, _: goal, sp.S.One)), WRONG_VALUES],
    "a zero denominator": [(report, "combine", combined(lambda *_: sp.S.Zero, sp.S.Zero)), WRONG_VALUES],
    "an undefined multiple": [(report, "combine", combined(lambda _, zero: zero * NOWHERE, sp.S.One)), WRONG_VALUES],
    "the opposite direction": [(tactics, "angle_of", then(lambda angle: angle + sp.pi))],
    "names mean something else": [(branch.Names, "of", then(lambda name: -name))],
    "a wrong form in vectors": [(vectors.InVectors, "__call__", then(lambda expr: expr + 1))],
    "a wrong text": [(report._Writer, "text", then(lambda text: f"2*({text}) + 1"))],
    "a condition is turned round": [(report._Writer, "sides", then(lambda sides: sides._replace(relation="<=")))],
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_in_the_solver_shows_no_false_solution(name, monkeypatch):
    for owner, attribute, spoil in FAULTS[name]:
        monkeypatch.setattr(owner, attribute, spoil(getattr(owner, attribute)))
    rng = Generator(0)
    for problem in PROBLEMS:
        answer = sr.solve(*problem.arguments)
        assert answer.solutions or not answer.complete
        points = [rng.point(problem, chance) for chance in (0, 0, 1, 1)]
        with np.errstate(all="ignore"):
            found = [fault for point in points for fault in faults_at(problem, answer, point, rng)]
        assert not [fault for fault in found if "is no solution" in fault]


def test_without_a_fault_each_of_those_is_solved():
    assert all(answer.solutions and answer.complete for answer in (sr.solve(*x.arguments) for x in PROBLEMS))


@pytest.mark.parametrize(
    ("sign", "radius", "is_accepted"),
    [(1, sp.sqrt(p**2 + q**2), True), (-1, -sp.sqrt(p**2 + q**2), False), (-1, sp.S.One, False), (-1, NOWHERE, False)],
)
def test_the_length_in_an_arctangent_is_proved(sign, radius, is_accepted):
    verifier = Verifier(Equations([sp.cos(a) - sign * p / sp.sqrt(p**2 + q**2)], [a]), lambda *_: [])
    angle = sp.atan2(q, p)
    assert bool(verifier.accept(Candidate({a: angle}, [], {}, {angle: radius}, []))) == is_accepted


def test_a_lemma_may_not_narrow_the_domain():
    """x = |p| solves x = p where p ≥ 0, and there alone the lemma is defined."""
    verifier = Verifier(Equations([x - p], [x]), lambda *_: [])
    lemma = sp.sqrt(p) * (sp.sqrt(p) + 1) - p - sp.sqrt(p)
    assert Inference(lambda *_: []).are_zero([lemma], [])
    assert verifier.accept(Candidate({x: sp.Abs(p)}, [], {}, {}, [lemma])) is None
    assert verifier.accept(Candidate({x: sp.Abs(p)}, [Given(p, ">=")], {}, {}, [lemma]))
