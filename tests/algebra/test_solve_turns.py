"""What `solve` says of the turns of an angle under assumptions."""

import pytest
import sympy as sp

import symrot as sr


@pytest.mark.parametrize("function", ["tan", "cot"])
def test_an_assumption_on_a_tangent_or_cotangent_repeats(function):
    found = sr.solve("cos(a) == 0", "a", f"assume {function}(a/4) < 0")
    assert found.complete
    assert sorted(value / sp.pi * 2 % 16 for one in found for value in one.value.values()) == [5, 7, 13, 15]


def test_the_advice_for_an_angle_that_follows_another_can_be_taken():
    given = "assume 0 <= a < 2*pi"
    found = sr.solve("Rz(a) == Rz(p)", "a", given)
    assert not found.complete and "for those that are known" in found.reason
    found = sr.solve("Rz(a) == Rz(p)", "a", f"{given}; assume -pi < p < pi")
    assert found.complete and [one.values["a"] for one in found] == ["p", "p + 2*pi"]


def test_the_advice_for_a_far_range_names_the_limit():
    found = sr.solve("cos(a) == 1", "a", "assume 30 < a < 32")
    assert not found.complete and "within 4 periods of zero" in found.reason


def test_a_condition_is_shown_once():
    (one,) = sr.solve("cos(a - b) == 1", "a, b", "assume cos(a/2) < 0; assume cos(b/2) > 0")
    assert one.conditions == ["cos(t1/2) > 0"]
