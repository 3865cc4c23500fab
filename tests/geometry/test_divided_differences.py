"""The divided differences of exp, against the integrals that they are, and against each other's forms."""

from itertools import product

import mpmath
import numpy as np
import pytest
import sympy as sp

import symrot as sr
from symrot.geometry.calculus import derivative
from symrot.geometry.divided_differences import ExpDifference
from symrot.geometry.scalars import Entire, in_sines

s, z = sp.symbols("s z")
ORDERS = [(1, 1, 0), (2, 1, 0), (1, 0, 1), (1, 1, 1), (2, 0, 1), (2, 1, 1), (1, 0, 2), (1, 1, 2), (3, 0, 3)]
SIZES = [0, 1e-12, 1e-4, 0.49, 0.51, 0.76, 1.01, 1.26, 1.51, 3]
POINTS = list(product([*SIZES, -1e-7, -0.51, -1.3, -30, 30], [x**2 for x in SIZES]))


def by_residues(a, b, c, sigma, square):
    """Return the sum of f(x)/Π(x - y) over the nodes, which are first moved a little apart."""
    with mpmath.workdps(300):
        turn = mpmath.mpc(0, mpmath.sqrt(square))
        nodes = [0] * a + [sigma] * b + [sigma + turn, sigma - turn] * c
        nodes = [x + k * mpmath.mpf(10) ** -30 for k, x in enumerate(nodes)]
        return sum(mpmath.exp(x) / mpmath.fprod(x - y for y in nodes if y is not x) for x in nodes).real


@pytest.mark.parametrize("orders", ORDERS)
def test_numeric_code_is_accurate_at_zero_and_on_both_sides_of_its_branches(orders):
    exact = np.array([by_residues(*orders, *point) for point in POINTS], float)
    found = sr.lambdify([s, z], ExpDifference(*orders, s, z), "numpy")(*np.array(POINTS).T)
    np.testing.assert_allclose(found, exact, rtol=1e-13 if sum(orders) < 5 else 1e-11)


@pytest.mark.parametrize("orders", ORDERS)
def test_the_cases_that_proofs_use_and_evalf_are_exact(orders):
    whole = ExpDifference(*orders, s, z)
    for sigma, square in product([0, sp.Rational(-3, 2)], [0, 2]):
        exact, at = by_residues(*orders, float(sigma), square), {s: sigma, z: square}
        unevaluated = ExpDifference(*orders, sigma, square, evaluate=False)
        for value in (whole.branches().subs(at), whole.subs(at), unevaluated):
            assert abs(value.evalf(30) - sp.Float(exact, 30)) < 1e-25


@pytest.mark.parametrize("orders", ORDERS[:4])
def test_derivatives_are_those_of_the_closed_form(orders):
    whole, at = ExpDifference(*orders, s, z), {s: sp.Rational(1, 3), z: 2}
    assert not in_sines(whole).has(Entire)
    for x in (s, z):
        assert abs((derivative(whole, {x: sp.S.One}) - in_sines(whole).diff(x)).subs(at).evalf(30)) < 1e-25


def test_sympy_writes_code_that_is_right_near_zero():
    function = sp.lambdify([s, z], ExpDifference(1, 1, 1, s, z), "math")
    for point in [(0, 0), (1e-9, 1e-18), (1e-9, 4), (2, 1e-18)]:
        assert function(*point) == pytest.approx(float(by_residues(1, 1, 1, *point)), rel=1e-14)
