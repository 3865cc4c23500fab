import pytest
from support import is_law

import symrot as sr
from symrot.algebra.explain.definitions import FORMULAS, FROM_QUATERNION, ON_TRIPLE_PRODUCTS, SERIES, SETS


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula.function)
def test_each_defining_formula_is_proved(formula):
    assert sr.verify(f"{formula.function} == {formula.body}", f"{SETS}; let theta = norm(v)").verdict == "proved"


@pytest.mark.parametrize("formula", [*FROM_QUATERNION, *ON_TRIPLE_PRODUCTS.values()], ids=lambda x: x.function)
def test_each_formula_that_an_argument_trusts_is_a_law(formula):
    assert is_law(formula.law)


@pytest.mark.parametrize("degree", SERIES)
def test_the_series_is_that_of_the_exponential(degree):
    series = SERIES[degree][0]
    assert sr.verify(f"taylor({series.function}, {degree}, v) == {series.body}", SETS).verdict == "proved"
