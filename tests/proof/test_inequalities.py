"""Inequalities that rest on monotonic functions, and counterexamples that lie far out or close to an edge."""

import pytest

import symrot as sr

MONOTONIC = [
    ("0 < a < b < pi", "cos(a)", ">", "cos(b)"),
    ("0 <= a < b <= pi", "cos(a)", ">", "cos(b)"),
    ("0 <= a <= b <= pi", "cos(a)", ">=", "cos(b)"),
    ("pi/2 < a < b < 3*pi/2", "sin(a)", ">", "sin(b)"),
    ("0 < a < b < pi/2; assume r > 0", "r*sin(a)", "<", "r*sin(b)"),
    ("0 < a < b < 2*pi", "cos(a/2)", ">", "cos(b/2)"),
    ("abs(a) < pi/3", "cos(a)", ">", "1/2"),
    ("0 < a < pi/6", "cos(a)", ">", "sqrt(3)/2"),
    ("0 < a < 1", "cos(a)", ">", "0.54"),
    ("0 < a < pi/3", "tan(a)", "<", "sqrt(3)"),
    ("-1 < x < y < 1", "acos(x)", ">", "acos(y)"),
    ("1/2 < x < 1", "asin(x)", ">", "pi/6"),
    ("x < y", "atan(x)", "<", "atan(y)"),
    ("0 < a < pi; assume 0 < b < pi; assume cos(a) > cos(b)", "a", "<", "b"),
]


@pytest.mark.parametrize(("given", "left", "relation", "right"), MONOTONIC)
def test_a_monotonic_function_keeps_or_reverses_order(given, left, relation, right):
    assert sr.verify(f"assume {given}; {left} {relation} {right}").verdict == "proved"
    assert sr.verify(f"assume {given}; {right} {relation} {left}").verdict == "refuted"


@pytest.mark.parametrize(
    "program",
    [
        "let u in R3; trace(from_gibbs(u)) > -0.999",
        "atan(x) < 1.57",
        "assume 0 < x < 1; 1/x < 100000",
        "assume 0 < a < pi/2; tan(a) < 10000",
        "assume 0 < x < y; 1/(y - x) < 10^7",
        "assume 0 < a < 1; cos(a) > 0.541",
        "assume 0 < a < b < 3.15; cos(a) > cos(b)",
        "assume 0 <= a <= b <= pi; cos(a) > cos(b)",
    ],
)
def test_a_claim_that_only_just_fails_is_refuted(program):
    assert sr.verify(program).verdict == "refuted"
