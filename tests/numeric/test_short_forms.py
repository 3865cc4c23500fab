"""Plans from the algebra's short forms are cheaper, and mean what the text means."""

import subprocess
import sys

import mpmath as mp
import numpy as np
import pytest
from compiling import LANGUAGES, Case, run_all
from residuals import RESIDUALS, arguments
from scipy.spatial.transform import Rotation

import symrot as sr
from symrot.numeric.codegen import generate
from symrot.numeric.plan import short_forms
from symrot.numeric.plan.optimiser import optimise
from symrot.numeric.signature import formula

GIVEN = "let R, Q in SO3; let T, U in SE3; let q in S3; let v, p in R3"
TURN, OTHER = Rotation.random(2, rng=1).as_matrix()
P = np.array([0.3, -1.1, 0.7])


def times(a, b):
    (w, x, y, z), left = a, mp.matrix(b)
    return mp.matrix([[w, -x, -y, -z], [x, w, -z, y], [y, z, w, -x], [z, -y, x, w]]) * left


def conj(q):
    return mp.matrix([q[0], -q[1], -q[2], -q[3]])


def exp(v):
    return mp.matrix([mp.cos(mp.norm(v) / 2), *(v * mp.sinc(mp.norm(v) / 2) / 2)])


def log(q):
    length = mp.norm(q[1:, 0])
    return 2 * q[1:, 0] * (mp.atan(length / q[0]) / length if length else 1)


def turned(q, p):
    return times(times(q, [0, *p]), conj(q))[1:, 0]


def projected(v, t, p, f, u):
    x = turned(exp(v), p) + t
    return f[0] * x[:2, 0] / x[2] - u


REFERENCES = {
    "jacobian_alone": lambda v, p: turned(exp(v), p),
    "rotated_point": lambda v, p: turned(exp(v), p),
    "reprojection": projected,
    "relative_rotation": lambda a, b, m: log(times(times(conj(m), conj(a)), b)),
    "quaternion_error": lambda a, b, m: 2 * times(times(conj(m), conj(a)), b)[1:, 0],
    "rigid_point": lambda q, t, p, y: turned(conj(q), p - t) - y,
}


@mp.workdps(60)
def expected(name, point):
    """The residual in mpmath, and its Jacobians by central differences."""
    args, _, results = RESIDUALS[name]
    at = {letter: mp.matrix(np.ravel(x).tolist()) for letter, x in zip(args.split(), point, strict=True)}
    step, found = mp.mpf(10) ** -20, []

    def moved(letter, change):
        x = at[letter]
        return REFERENCES[name](**at | {letter: times(x, exp(change)) if len(x) == 4 else x + change})

    for key in results:
        if key == "r":
            found += list(REFERENCES[name](**at))
        else:
            changes = [mp.eye(3)[:, k] * step for k in range(3)]
            columns = [list((moved(key[-1], change) - moved(key[-1], -change)) / (2 * step)) for change in changes]
            found += [x for row in zip(*columns, strict=True) for x in row]
    return list(map(float, found))


def points(name):
    """With angles from zero to past a half turn."""
    random = np.random.default_rng(2)
    for size in (0, 1e-12, 1e-7, 1e-3, 0.7, 1.5, 3):
        point = arguments(name, random)
        for letter, x in zip(RESIDUALS[name][0].split(), point, strict=True):
            if letter == "v":
                x *= size
            elif np.size(x) == 4:
                x[:] = Rotation.from_rotvec(size * x[1:]).as_quat(scalar_first=True)
        yield point


@pytest.mark.parametrize("lang", LANGUAGES)
def test_generated_residuals_match_finite_differences(lang, tmp_path, read_residuals):
    cases = [
        Case(generate(read, "", lang, name, "main"), name, list(points(name)), [x.size for x in read.results.parts])
        for name, read in read_residuals.items()
    ]
    for case, found in zip(cases, run_all(lang, cases, tmp_path), strict=True):
        wanted = [expected(case.name, point) for point in case.calls]
        np.testing.assert_allclose(found, wanted, rtol=0, atol=1e-14, err_msg=case.name)


@pytest.fixture(scope="module")
def read_residuals():
    return {name: formula(args, results, given) for name, (args, given, results) in RESIDUALS.items()}


def test_operation_counts(read_residuals):
    counts = [optimise(read).arithmetic for read in read_residuals.values()]
    assert np.all(np.less_equal(counts, [135, 135, 190, 355, 150, 70])), counts


def as_written(monkeypatch, make):
    with monkeypatch.context() as patch:
        patch.setattr(short_forms, "_may_gain", lambda _: False)
        return make()


@pytest.mark.parametrize("use", ["standard", "passive", "scalar_last"])
@pytest.mark.parametrize(
    "text",
    ["R*hat(p)*R^T", "jacobian(from_rotvec(v)*p, v)", "right_jacobian(T^-1*U, T)", "right_jacobian(rot(q)*p, q)"],
)
def test_a_short_form_is_cheaper_and_equal(text, use, monkeypatch):
    def make():
        return sr.lambdify("R T U q v p", text, "numpy", given=f"use {use}; {GIVEN}")

    short, written = make(), as_written(monkeypatch, make)
    T, U = (np.block([[R, t[:, None]], [np.eye(4)[3]]]) for R, t in ((TURN, P), (OTHER, P**2)))
    point = TURN, T, U, np.array([0.1, 0.7, -0.5, 0.5]), P[::-1], P
    assert short._plan.arithmetic < written._plan.arithmetic
    np.testing.assert_allclose(short(*point), written(*point), atol=1e-14)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("R^T*R - I", lambda R, Q: R.T @ R - np.eye(3)),
        ("1.5*R - 0.5*R*R^T*R", lambda R, Q: 1.5 * R - 0.5 * R @ R.T @ R),
        ("R*(3*I - R^T*R)/2", lambda R, Q: 1.5 * R - 0.5 * R @ R.T @ R),
        ("(R*Q)^T*(R*Q)", lambda R, Q: (R @ Q).T @ R @ Q),
        ("det(R)*R*Q*R^T", lambda R, Q: np.linalg.det(R) * R @ Q @ R.T),
        ("trace(R*Q*R^T)", lambda R, Q: np.trace(R @ Q @ R.T)),
        ("jacobian(R^T*R*p, p)", lambda R, Q: R.T @ R),
    ],
)
def test_drift_from_a_declared_set_can_still_be_measured(text, value):
    R, Q = TURN + 0.1, OTHER * 1.1
    np.testing.assert_allclose(sr.lambdify("R Q p", text, "numpy", given=GIVEN)(R, Q, P), value(R, Q), atol=1e-14)


def test_a_quaternion_that_was_normalised_still_is():
    q = np.array([1.0, 2, -3, 0.5])
    R = Rotation.from_quat(q, scalar_first=True).as_matrix()
    found = sr.lambdify("q p", "jacobian(rot(q)*p, p)", "numpy", given=GIVEN)(q, P)
    np.testing.assert_allclose(found, R, atol=1e-15)
    found = sr.lambdify("q p", "vec(q*quat(0, p)*conj(q))", "numpy", given=GIVEN)(q, P)
    np.testing.assert_allclose(found, q @ q * R @ P, atol=1e-13)


def test_no_assumption_is_used():
    given = f"{GIVEN}; assume norm(v) < pi"
    v = np.array([0, 0, 4.0])
    found = sr.lambdify("v", "jacobian(to_rotvec(from_rotvec(v)), v)", "numpy", given=given)(v)
    np.testing.assert_allclose(found, np.diag([1 - np.pi / 2, 1 - np.pi / 2, 1]), atol=1e-14)


def test_a_jacobian_at_a_half_turn_belongs_to_the_value(monkeypatch):
    def make():
        return sr.lambdify("R", "right_jacobian(to_rotvec(R^T), R)", "numpy", given=GIVEN)

    half = np.diag([-1.0, 1, -1])
    np.testing.assert_allclose(make()(half), as_written(monkeypatch, make)(half), atol=1e-14)


def test_a_simple_formula_does_not_load_the_search():
    script = """import sys, symrot
symrot.codegen("a b c", "Rz(a)*Ry(b)*Rx(c)"), symrot.codegen("a b", "jacobian(Rz(a)*[b, 0, 1], [a, b])")
assert "symrot.algebra.simplify.simplifying" not in sys.modules"""
    subprocess.run([sys.executable, "-c", script], check=True)
