"""min, max and quaternions by cases; limits at corners; Jacobians by lists of variables of different shapes."""

import numpy as np
import pytest
from support import verdict_or_refusal

import symrot as sr

GIVEN = "let R, Q in SO3; let u, v in R3; let q in S3"
TRUE = """
    max(sin(x), cos(x)) <= 1
    max(a, b) == (a + b + abs(a - b))/2
    max(min(a, b), min(a, c)) == min(a, max(b, c))
    max(u) >= min(u)
    diff(max(x, 0)^2, x) == 2*max(x, 0)
    jacobian(outer(u, v)*v, u) == dot(v, v)*I
    rot((q if q[1] > 0 else -q)) == rot(q)
    use scalar_last; (quat(1, 2, 3, 4) if x > 0 else 4)[4] == 4
    right_jacobian(R*v, [R, v]) == [[-R*hat(v), R]]
    right_jacobian(s*R*v, [v, R, s]) == [[s*R, -s*R*hat(v), R*v]]
    right_jacobian(rot(q)*v, [q, v]) == [[-rot(q)*hat(v), rot(q)]]
    right_jacobian(R*[x, y, z], [R, [x, y, z]]) == [[-R*hat([x, y, z]), R]]
    jacobian(vec(q) + v, [q, v])[:, 5:7] == I
    limit(abs(x), x) == 0
    limit(norm(v), v) == 0
    limit(max(x, 0) + cbrt(x) + sin(x)/x, x) == 1
    limit(sin(abs(x))/abs(x), x) == 1
    limit(x^2/abs(x), x) == 0
    limit((1 - cos(norm(v)))/norm(v), v) == 0
    limit(sin(norm(v/2))/norm(v), v) == 1/2
    limit((1 + a*x)^(1/x), x) == exp(a)
    limit(x*y + 1, [x, y]) == 1
    taylor(cos(abs(x)), 2, x) == 1 - x^2/2
    value_at(x - 2y, [x, y], [y, x]) == y - 2x
    use row_vectors; let v in R3; limit(sin(norm(v))/norm(v), v) == 1
    use row_vectors; let v in R3; value_at(v[2], v, [1, 2, 3]) == 2
"""


@pytest.mark.parametrize("claim", TRUE.strip().splitlines())
def test_true_claims_are_proved(claim):
    assert sr.verify(claim, GIVEN).verdict == "proved"


@pytest.mark.parametrize(
    "limit",
    ["abs(x)/x, x", "x/abs(x), x", "abs(sign(x)), x", "abs(x) + (1 if x > 0 else 0), x", "x*y/(x^2 + y^2), [x, y]"],
)
def test_a_jump_has_no_limit(limit):
    assert verdict_or_refusal(f"limit({limit}) == 0") in ("undecided", "refused")


def test_min_and_max_as_numeric_code():
    x, y = np.random.default_rng(0).normal(size=(2, 20))
    function = sr.lambdify("x y", "min(max(x, -1/2), y, 1)", backend="numpy")
    assert np.array_equal(function(x, y), np.minimum(np.clip(x, -0.5, 1), y))
