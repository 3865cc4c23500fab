"""Sim3 and SE23 against the second evaluator, which knows only their hats and the series of exp."""

import re

import pytest

from .generator import Program
from .run import outcome_of

GROUPS = {"Sim3": ("sim3", "R7"), "SE23": ("se23", "R9")}
USES = [[], ["use translation_first"], ["use row_vectors"], ["use passive"]]
QUESTIONS = [
    ("lambdify", "X^-1*Y", "evaluated"),
    ("lambdify", "expm(hat(x))", "evaluated"),
    ("lambdify", "vee(logm(X))", "evaluated"),
    ("lambdify", "adjoint(X)", "evaluated"),
    ("lambdify", "adjoint(vee(K))", "evaluated"),
    ("lambdify", "right_jacobian(x)", "evaluated"),
    ("lambdify", "left_jacobian(X^-1*Y, X)", "evaluated"),
    ("simplify", "right_jacobian(Y*X^-1, X)", "answered"),
    ("show", "adjoint(x)", "answered"),
    ("verify", "vee(hat(x)) == x", "proved"),
    ("verify", "adjoint(X*Y) == adjoint(Y*X)", "refuted"),
    ("verify", "expm(K) == I + K", "refuted"),
]


@pytest.mark.parametrize("group", GROUPS)
@pytest.mark.parametrize("uses", USES, ids=lambda uses: "".join(uses) or "standard")
@pytest.mark.parametrize(("command", "question", "expected"), QUESTIONS)
def test_the_answer_is_that_of_the_evaluator(group, uses, command, question, expected):
    if "use row_vectors" in uses and question.endswith(", X)"):  # a Jacobian by a member needs column vectors
        expected = "refused"
    algebra, vectors = GROUPS[group]
    every = {"X": group, "Y": group, "K": algebra, "x": vectors}
    sets = {name: kind for name, kind in every.items() if re.search(rf"\b{name}\b", question)}
    statements = [*uses, *(f"let {name} in {kind}" for name, kind in sets.items())]
    assert outcome_of(Program(command, statements, question, sets, [], is_flat=False), 30) == (expected, "")
