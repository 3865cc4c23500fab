"""Values and slopes where a formula as written would overflow, cancel or meet a signed zero."""

import math
import pickle
import random
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from compiling import LANGUAGES, Case, run_all
from scipy.spatial.transform import Rotation

import symrot as sr

POINTS = [1e-14, -1e-9, 0.3, -2.0, 40.0, -400.0, 800.0, -800.0]
FORMULAS = {
    "tanh(x)": mp.tanh,
    "3*tanh(2*x)^2": lambda x: 3 * mp.tanh(2 * x) ** 2,
    "1/tanh(x)": mp.coth,
    "tanh(x)*tanh(3*x)": lambda x: mp.tanh(x) * mp.tanh(3 * x),
    "sinh(x/2)/x": lambda x: mp.sinh(x / 2) / x,
    "x + 3*sinh(x/2)": lambda x: x + 3 * mp.sinh(x / 2),
    "(cosh(x/2) - 1)/x^2": lambda x: (mp.cosh(x / 2) - 1) / x**2,
    "sinh(x)/cosh(x + 1)": lambda x: mp.sinh(x) / mp.cosh(x + 1),
    "sinh(x)/sinh(3*x/2)": lambda x: mp.sinh(x) / mp.sinh(3 * x / 2),
    "exp(-abs(x))*sinh(x)": lambda x: mp.exp(-abs(x)) * mp.sinh(x),
    "(exp(x/2) - 1)/x": lambda x: mp.expm1(x / 2) / x,
    "1 - exp(-x^2)": lambda x: -mp.expm1(-(x**2)),
    "exp(x)/(1 + exp(x))": lambda x: 1 / (1 + mp.exp(-x)),
    "1/(1 + exp(-x))": lambda x: 1 / (1 + mp.exp(-x)),
    "(exp(2*x) - 1)/(exp(2*x) + 1)": mp.tanh,
    "exp(x^2 + x/2)/exp(x^2)": lambda x: mp.exp(x / 2),
    "log(1 + x^2)": lambda x: mp.log1p(x**2),
    "log(1 + exp(x))": lambda x: mp.log1p(mp.exp(x)),
    "log(cosh(x))": lambda x: mp.log(mp.cosh(x)),
    "log(x + sqrt(x^2 + 1))": mp.asinh,
    "log((1 + x/1024)/(1 - x/1024))": lambda x: 2 * mp.atanh(x / 1024),
    "acot(x^8)": lambda x: mp.acot(x**8),
    "log(exp(x))": lambda x: x,
    "atan2(-(x - x*sign(x)^2), -1)": lambda x: mp.pi,
}
TEXTS = {f"r{k}": text for k, text in enumerate(FORMULAS)}


def exact(order=0):
    with mp.workdps(80):
        return np.array([[float(mp.diff(f, mp.mpf(x), order)) for f in FORMULAS.values()] for x in POINTS])


@pytest.mark.parametrize("backend", ["llvm", "numpy", "array"])
def test_values_in_each_back_end(backend):
    found = sr.lambdify("x", TEXTS, backend)(np.array(POINTS))
    for text, got, wanted in zip(FORMULAS, found.values(), exact().T, strict=True):
        np.testing.assert_allclose(got, wanted, rtol=2e-13, atol=1e-300, err_msg=text)


@pytest.mark.parametrize("lang", LANGUAGES)
def test_values_in_each_language(lang, tmp_path):
    cases = [
        Case(sr.codegen("x", list(FORMULAS), lang, "f"), "f", [[x] for x in POINTS], [len(FORMULAS)]),
        Case(sr.codegen("y x", "atan2(-y, x)", lang, "g"), "g", [[0.0, -1.0], [1.0, 0.0]], [1]),
    ]
    values, angles = run_all(lang, cases, tmp_path)
    np.testing.assert_allclose(values, exact(), rtol=2e-13, atol=1e-300)
    assert angles.ravel().tolist() == [math.pi, -math.pi / 2]


@pytest.mark.parametrize("backend", ["llvm", "numpy", "array"])
def test_an_angle_is_never_minus_pi_for_the_sign_of_a_zero(backend):
    angles = sr.lambdify("y x", "[atan2(-y, x), atan2(y*x, x), atan2(y, x), -atan2(-y, x)]", backend)
    assert angles(np.array([0.0, -0.0]), -1).tolist() == [[math.pi] * 3 + [-math.pi]] * 2
    y, x = sp.symbols("y x")
    assert sr.lambdify((y, x), sp.atan2(-y, x), backend)(0, -1) == math.pi


def test_sympy_values_are_made_stable_too():
    assert sr.lambdify("x", sr.parse("[tanh(x), sinh(1/x^6)*x^6]"))(800).tolist() == pytest.approx([1, 1], abs=1e-15)


@pytest.fixture
def jax():
    import jax

    jax.config.update("jax_enable_x64", True)
    yield jax
    jax.config.update("jax_enable_x64", False)


def test_slopes_under_jax(jax):
    f = sr.lambdify("x", list(FORMULAS), "array")
    points = np.array([0.3, -2.0, 40.0, -400.0, 800.0, -800.0])
    slopes = jax.jit(jax.vmap(jax.jacrev(f)))(points)
    np.testing.assert_allclose(slopes, exact(1)[2:], rtol=1e-9, atol=1e-12)
    angle = jax.jit(jax.value_and_grad(sr.lambdify("y x", "atan2(-y, x)", "array")))
    assert tuple(angle(0.0, -1.0)) == (math.pi, 1)


def test_slopes_of_lengths_at_zero(jax):
    texts = "[cos(norm(v)), cos(t*norm(v)/2), norm(v)^3, norm(v)*v[1] + v[2], cosh(norm(v)), norm(v)*sin(norm(v))]"
    f = sr.lambdify("v t", f"let v in R3; {texts}", "array")
    wanted = np.zeros((6, 3))
    wanted[3, 1] = 1
    for slopes in (jax.jacrev(f), jax.jacfwd(f)):
        assert np.array_equal(jax.jit(slopes)(np.zeros(3), 2.0), wanted)
    curvatures = jax.jit(jax.hessian(sr.lambdify("v", "let v in R3; [cos(norm(v)), cosh(norm(v))]", "array")))
    assert np.isnan(curvatures(np.zeros(3))[1]).any()
    cosine = sr.lambdify("v", "let v in R3; cos(norm(v))", "array")
    assert np.allclose(jax.jit(jax.hessian(cosine))(np.zeros(3)), -np.eye(3))
    assert cosine(np.array([3.0, 4, 0])) == pytest.approx(math.cos(5))


@pytest.mark.parametrize("backend", ["llvm", "numpy"])
def test_tracing_another_back_end_names_the_right_one(jax, backend):
    f = sr.lambdify("v", "let v in R3; v[1]", backend)
    for traced in (jax.jit(f), jax.grad(f), jax.jit(lambda v: f([v[0], 0, 0]))):
        with pytest.raises(sr.SymrotError, match='backend="array"'):
            traced(jax.numpy.zeros(3))


def test_functions_pickled_by_the_first_release_still_run():
    zyx, several, single = pickle.loads((Path(__file__).parent.parent / "stored" / "v1-functions.pickle").read_bytes())
    angles = np.array([[0.1, 0.2, 0.3], [2, -1, 3]])
    turns = Rotation.from_euler("ZYX", angles)
    assert np.allclose(zyx(*angles.T), turns.as_matrix())
    found = several(turns.as_matrix())
    assert np.allclose(found["v"], turns.as_rotvec()) and np.allclose(found["angles"], angles)
    assert np.allclose(single(turns.as_rotvec()), turns.as_matrix(), atol=1e-6)


def test_a_time_limit():
    product = "*".join(f"from_rotvec([a{k}, 1, b])" for k in range(30))
    for build in (sr.lambdify, sr.codegen):
        with pytest.raises(TimeoutError):
            build(None, product, timeout=0)


def random_formula(rng, depth):
    """Return the text of a formula in x and y that Python can evaluate too."""
    if depth == 0:
        return rng.choice(["x", "y", "(-x)", "(2*x)", "(x + 1)", "(x - y)", "1", "2"])
    a, b, leaf = (random_formula(rng, own) for own in (depth - 1, depth - 1, 0))
    calls = [f"{name}({leaf})" for name in ("exp", "exp", "sinh", "cosh", "tanh")]
    return rng.choice(
        [*calls, f"({a} + {b})", f"({a} - {b})", f"({a}*{b})", f"({a}/({b} + 1/7))", f"log(1 + {a}**2)"]
        if depth < 3
        else [f"({a} {sign} {b})" for sign in "+-*"]
    )


@pytest.mark.parametrize("backend", ["numpy", "array"])
def test_stable_forms_keep_the_values_of_random_formulas(backend):
    rng = random.Random(1)
    texts = [random_formula(rng, 3 + k % 2) for k in range(60)]
    wanted = [eval(text, vars(math) | {"x": 0.37, "y": -0.81}) for text in texts]
    assert sr.lambdify("x y", texts, backend)(0.37, -0.81) == pytest.approx(wanted, rel=1e-10, abs=1e-12)
