"""A quick, seeded run of the differential test, and tests that it covers the notation and can find a fault."""

import random
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from records import HANDWRITTEN_ROWS, INHERITING_FUNCTIONS, INHERITING_SETS

from symrot import SymrotError
from symrot.notation.reading import source_of
from symrot.proof.statement.program import Program
from symrot.terms.table import FUNCTIONS
from symrot.terms.term import subterms

from . import checks, generator
from .run import outcome_of

NOTATION = (Path(__file__).parents[2] / "docs" / "notation.md").read_text(encoding="utf-8")
SECONDS = 1  # of CPU; a program that takes longer is only counted


def assert_no_fault(programs):
    """Return the count of each outcome."""
    outcomes = [(program, *outcome_of(program, SECONDS)) for program in programs]
    assert [(x.command, x.text, complaint) for x, _, complaint in outcomes if complaint] == []
    return Counter(outcome for _, outcome, _ in outcomes)


@cache
def series():
    return [generator.program(0, number) for number in range(3000)]


def first(command, count):
    return [program for program in series() if program.command == command][:count]


def test_verdicts_are_right():
    outcomes = assert_no_fault(first("verify", 250))
    assert outcomes["proved"] >= 125
    assert outcomes["refuted"] >= 55


@pytest.mark.parametrize(
    ("command", "count", "checked"), [("simplify", 40, "answered"), ("show", 50, "answered"), ("solve", 30, "solved")]
)
def test_printed_answers_are_right(command, count, checked):
    assert assert_no_fault(first(command, count))[checked] >= 0.7 * count


@cache
def one_of_each_form():
    rng = random.Random(0)
    return [generator.built(rng, "lambdify", form, depth=0) for form in generator.EXPRESSIONS]


def test_the_numbers_of_every_form_are_right():
    assert assert_no_fault(one_of_each_form())["evaluated"] >= 0.8 * len(generator.EXPRESSIONS)


def test_every_row_of_the_table_of_operations_is_generated():
    used = set()
    for generated in one_of_each_form():
        program = Program()
        with suppress(SymrotError):
            used |= {term.op for term in subterms(program.term(program.read_expression(source_of(generated.text))))}
    assert [key for key, operation in HANDWRITTEN_ROWS.items() if operation not in used] == []


def test_every_function_is_generated():
    """The documented ones are those that the manual calls before it turns to other languages' spellings."""
    manual = NOTATION[NOTATION.index("## Matrices and quaternions") : NOTATION.index("## What can be pasted")]
    documented = set(re.findall(r"`(\w{2,})\(", manual))
    called = {name for program in one_of_each_form() for name in re.findall(r"(\w+)\(", program.text)}
    assert len(documented) > 30
    assert (documented | set(FUNCTIONS)) - INHERITING_FUNCTIONS - called == set()


def test_every_set_and_convention_is_generated():
    text = "; ".join(program.text for program in series())
    table = NOTATION[NOTATION.index("| set |") :].partition("\n\n")[0]
    sets = {name for row in table.splitlines() for name in re.findall(r"`(\w+)`", row.split("|")[1])}
    conventions = set(re.findall(r"^\| `use (\w+)", NOTATION, re.MULTILINE))
    assert len(sets) > 15 and len(conventions) > 5
    assert sets - INHERITING_SETS - set(re.findall(r" in (\w+)", text)) == set()
    assert conventions - set(re.findall(r"use (\w+)", text)) == set()


@pytest.mark.parametrize(
    "pattern",
    [r"let def\d", r"let fn\d[^;]*diff\(", r"let fn\d[^;]*_jacobian\([^;]*, ", " of t", "assume ", " if ", "°"],
)
def test_each_kind_of_statement_is_generated(pattern):
    assert any(re.search(pattern, program.text) for program in series())


@pytest.mark.parametrize(
    ("command", "asked", "answered"),
    [
        ("verify", "sqrt(x^2) == x", "sqrt(x^2) == abs(x)"),
        ("verify", "sign(x)^2 == 1", "x == x"),
        ("verify", "x/x == 1", "x == x"),
        ("verify", "sin(2*x) == 2*sin(x)*cos(x)", "sin(2*x) == 2*sin(x)"),
        ("simplify", "diff(Rz(x), x)", "diff(Rz(-x), x)"),
        ("show", "Rx(x)*Ry(x)", "Ry(x)*Rx(x)"),
        ("show", "sinc(x)", "(sin(x)/x if x != 0 else 0)"),
        ("solve", "2*xi == x", "3*xi == x"),
        ("lambdify", "taylor(exp(x), 3, x)", "taylor(exp(x), 2, x)"),
    ],
)
def test_the_answer_to_another_question_is_found_wrong(command, asked, answered):
    program, rng = generator.Program(command, [], asked, {"x": "R"}, [], is_flat=False), random.Random(0)
    answer = checks.answer_to(rng, replace(program, question=answered))
    with pytest.raises(checks.Fault):
        for _ in range(20):
            checks.CHECKS[command](rng, program, answer)
