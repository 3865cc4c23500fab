"""Checks of a group's numeric functions against SciPy and finite differences, given only its hat in NumPy."""

import numpy as np
from scipy.linalg import expm, logm

import symrot as sr

TOLERANCE = 1e-11


def skew(w):
    return np.cross(w, -np.eye(3))


def assert_close(found, expected, tolerance=TOLERANCE):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * max(1, np.abs(expected).max()))


def tangent(rng, size, angle):
    """Return a random tangent whose first three entries have that length."""
    x = rng.normal(size=size)
    x[:3] *= angle / np.linalg.norm(x[:3])
    return x


def vee(hat, K, size):
    basis = np.array([hat(e).ravel() for e in np.eye(size)])
    return np.linalg.lstsq(basis.T, K.ravel(), rcond=None)[0]


def slopes(function, size, step=1e-3):
    """Return the derivatives at zero along each axis, by central differences of the fourth order."""
    stencil = ((1, 8), (-1, -8), (2, -1), (-2, 1))
    return [sum(weight * function(k * step * e) for k, weight in stencil) / (12 * step) for e in np.eye(size)]


def check_exp_and_log(group, hat, tangents):
    given = f"let X in {group}; let x in R{len(tangents[0])}"
    exp, log = sr.lambdify("x", "expm(hat(x))", given=given), sr.lambdify("X", "logm(X)", given=given)
    for x in tangents:
        X = expm(hat(x))
        assert_close(exp(x), X)
        assert_close(log(X), logm(X).real)
        assert_close(log(X), hat(x))


def check_jacobians(hat, tangents):
    size = len(tangents[0])
    names = [f"{side}_jacobian{inverse}" for inverse in ("", "_inverse") for side in ("left", "right")]
    functions = sr.lambdify("x", {name: f"{name}(x)" for name in names}, "numpy", given=f"let x in R{size}")
    for x in tangents:
        back, changes = expm(-hat(x)), slopes(lambda d, x=x: expm(hat(x + d)), size)
        left = np.transpose([vee(hat, change @ back, size) for change in changes])
        right = np.transpose([vee(hat, back @ change, size) for change in changes])
        found = functions(x)
        for name, expected in zip(names, [left, right, np.linalg.inv(left), np.linalg.inv(right)], strict=True):
            assert_close(found[name], expected, 1e-9)


def check_jacobians_by_a_member(group, hat, body, value, tangents):
    """`body` is a vector in the notation that depends on X, and `value` is the same in NumPy."""
    texts, size = {side: f"{side}_jacobian({body}, X)" for side in ("left", "right")}, len(tangents[0])
    functions = sr.lambdify("X", texts, "numpy", given=f"let X in {group}")
    for x in tangents:
        X = expm(hat(x))
        found = functions(X)
        assert_close(found["left"], np.transpose(slopes(lambda d, X=X: value(expm(hat(d)) @ X), size)), 1e-8)
        assert_close(found["right"], np.transpose(slopes(lambda d, X=X: value(X @ expm(hat(d))), size)), 1e-8)
