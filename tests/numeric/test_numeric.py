import gc
import multiprocessing
import os
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ARM, JOINTS, UR5, ZYX

import symrot as sr
from symrot.numeric import function
from symrot.numeric.backends.llvm import jit
from symrot.numeric.backends.llvm.module import module
from symrot.numeric.plan.optimiser import optimise
from symrot.numeric.signature import formula

a, b, c = sp.symbols("a b c")
both = pytest.mark.parametrize("backend", ["llvm", "numpy"])
ANGLES = np.random.default_rng(0).uniform(-3, 3, (3, 50_001))


def test_llvm_is_the_default_and_the_rest_goes_to_numpy(monkeypatch):
    assert sr.lambdify("alpha beta gamma", ZYX).backend == "llvm"
    special = sr.lambdify([a], sp.erf(a) * sp.cos(a))
    assert special.backend == "numpy" and special(0.5) == pytest.approx(float(sp.erf(0.5) * sp.cos(0.5)))
    with pytest.raises(sr.SymrotError, match="cannot compile erf"):
        sr.lambdify([a], sp.erf(a), "llvm")
    monkeypatch.setitem(sys.modules, "llvmlite", None)
    assert sr.lambdify([a], a + 123).backend == "numpy"


@both
def test_shapes(backend):
    M, v, q = sp.MatrixSymbol("M", 3, 3), sp.Matrix(sp.symbols("x y z")), sp.Quaternion(*sp.symbols("w x y z"))
    assert sr.lambdify([a], sr.Rz(a), backend)(np.zeros(5)).shape == (5, 3, 3)
    assert sr.lambdify("a b", "Rz(a)*Rx(b)", backend)(np.zeros((4, 1)), np.zeros(5)).shape == (4, 5, 3, 3)
    assert sr.lambdify([M, v], M * v, backend)(np.ones((7, 3, 3)), [1, 2, 3]).tolist() == [[6, 6, 6]] * 7
    assert sr.lambdify([q], q * q, backend)(np.array([0.0, 1, 0, 0])).tolist() == [-1, 0, 0, 0]
    assert sr.lambdify("R u", "let R in SO3; let u in R3; u^T*R", backend)(np.eye(3), [[1], [2], [3]]).shape == (1, 3)
    assert sr.lambdify([a], sr.Rz(a), backend)(np.empty((0, 2))).shape == (0, 2, 3, 3)
    assert sr.lambdify([], sr.Rz(0), backend)().tolist() == np.eye(3).tolist()
    assert sr.lambdify("α", 2, backend)([1, 2]).tolist() == [2.0, 2.0]
    assert isinstance(sr.lambdify([a], a, backend)(1), float)
    assert sr.lambdify([a], a, backend)(np.array([1.0])).shape == (1,)


@both
def test_reported_faults_of_other_libraries(backend):
    assert sr.lambdify("x0 a b", "x0*sin(a+b) + cos(a+b)", backend)(3, np.pi / 2, 0) == pytest.approx(3, abs=1e-15)
    assert sr.lambdify("a", "Rx(90°)*Rz(a)", backend)(0.3)[1, 0] == 0
    assert sr.lambdify("t1 t0 lambda", "t1 - t0*lambda", backend)(1, 2, 3) == -5


UNARY = [sp.sin, sp.cos, sp.atan, sp.Abs, sp.tanh, lambda x: -x, lambda x: x**2, lambda x: sp.sqrt(1 + x**2)]
UNARY += [lambda x: sp.asin(sp.sin(x) / 2), lambda x: sp.acos(sp.cos(x) / 2), lambda x: sp.tan(sp.sin(x))]
UNARY += [lambda x: sp.log(2 + sp.cos(x)), lambda x: sp.exp(sp.sin(x)), lambda x: (2 + sp.sin(x)) ** sp.Rational(-3, 2)]
BINARY = [sp.Add, sp.Mul, lambda x, y: x - y, lambda x, y: x / (2 + sp.cos(y)), lambda x, y: sp.atan2(x, 1 + y**2)]
BINARY += [lambda x, y: sp.cos(x) * sp.cos(y) - sp.sin(x) * sp.sin(y), lambda x, y: sp.Piecewise((x, a > b), (y, True))]
BINARY += [lambda x, y: sp.Max(x, y, evaluate=False), lambda x, y: (2 + sp.sin(x)) ** sp.cos(y)]
EXPRESSIONS = st.recursive(
    st.sampled_from([a, b, c, a, b, c, sp.Rational(-2, 3), sp.pi]),
    lambda inner: (
        st.builds(lambda f, x: f(x), st.sampled_from(UNARY), inner)
        | st.builds(lambda f, x, y: f(x, y), st.sampled_from(BINARY), inner, inner)
    ),
    max_leaves=8,
)
LAYOUTS = [
    lambda x: x,
    lambda x: np.repeat(x, 3)[::3],
    lambda x: x[::-1].copy()[::-1],
    lambda x: x.astype(">f8"),
    lambda x: x.astype(np.float32),
    lambda x: (3 * x).astype(np.int16),
    lambda x: x[:1].sum(),
    lambda x: np.frombuffer(b"\0" + x.tobytes(), offset=1),
]


@settings(max_examples=120)
@given(st.lists(EXPRESSIONS, min_size=1, max_size=3), st.integers(0, 19), st.tuples(*[st.sampled_from(LAYOUTS)] * 3))
def test_the_back_ends_agree_with_mpmath(expressions, length, layouts):
    inputs = [layout(column[:length]) for layout, column in zip(layouts, ANGLES, strict=True)]
    exact = sp.lambdify((a, b, c), expressions, "mpmath")
    points = np.stack(np.broadcast_arrays(*inputs), axis=-1).astype(float)
    with mpmath.workdps(40):
        expected = [[float(x) for x in exact(*map(mpmath.mpf, point))] for point in points.reshape(-1, 3)]
    for backend in ("llvm", "numpy", "array"):
        result = sr.lambdify((a, b, c), expressions, backend)(*inputs)
        assert result.shape == (*points.shape[:-1], len(expressions))
        np.testing.assert_allclose(result.ravel(), np.ravel(expected), rtol=1e-11, atol=1e-12)


def ulps(results, exact, *arguments):
    with mpmath.workprec(1200):
        truths = [exact(*map(mpmath.mpf, point)) for point in zip(*arguments, strict=True)]
        return max(
            float(abs(x - truth)) / np.spacing(abs(float(truth))) for x, truth in zip(results, truths, strict=True)
        )


@pytest.mark.parametrize("features", [None, ""], ids=["host", "baseline"])
def test_sine_and_cosine_within_3_ulp_at_every_magnitude(features):
    rng = np.random.default_rng(1)
    turns = np.r_[1:200, rng.integers(1, 636_000, 500), 204551, 409102, 29327, 58285, 116570]
    with mpmath.workprec(200):
        beside = np.array([float(int(k) * mpmath.pi / 2) for k in turns])
    x = np.r_[rng.uniform(-7, 7, 2000), rng.uniform(-1e6, 1e6, 1000), 10.0 ** np.arange(-307, 308, 1.7), beside, 1e6]
    out = np.empty((len(x), 2))
    jit.LlvmKernel(optimise(formula([a], [sp.sin(a), sp.cos(a)])), features).run([x[:, None]], [out])
    assert ulps(out[:, 0], mpmath.sin, x) <= 3 and ulps(out[:, 1], mpmath.cos, x) <= 3


def test_the_inverse_functions_are_accurate():
    rng = np.random.default_rng(2)
    y, x = rng.normal(size=(2, 2000)) * 10.0 ** rng.integers(-3, 4, (2, 2000))
    assert ulps(sr.lambdify((a, b), sp.atan2(a, b), "llvm")(y, x), mpmath.atan2, y, x) <= 3
    u = np.r_[rng.uniform(-1, 1, 1000), 1 - 10.0 ** -np.arange(1, 16), -1]
    assert ulps(sr.lambdify([a], sp.asin(a), "llvm")(u), mpmath.asin, u) <= 3
    assert ulps(sr.lambdify([a], sp.acos(a), "llvm")(u), mpmath.acos, u) <= 3


@both
def test_zeros_infinities_and_nan(backend):
    special = np.array([0.0, -0.0, np.inf, -np.inf, np.nan, 1.0, -1e308, 5e-324])
    with np.errstate(all="ignore"):
        for ours, theirs in (
            (sp.sin, np.sin),
            (sp.cos, np.cos),
            (sp.asin, np.arcsin),
            (sp.sqrt, np.sqrt),
            (sp.sign, np.sign),
        ):
            np.testing.assert_allclose(sr.lambdify([a], ours(a), backend)(special), theirs(special), rtol=1e-15)
    grid = sr.lambdify((a, b), sp.atan2(a, b), backend)(special[:, None], special)
    np.testing.assert_allclose(grid, np.arctan2(special[:, None], special), rtol=1e-15)
    assert np.signbit(sr.lambdify([a], sp.sin(a), backend)(-0.0))
    for expr in (sp.Piecewise((1, a > 0), (0, True)), sp.Max(a, 1), sp.Min(a, 1), sr.from_rotvec([a, 0, 0])[1, 1]):
        assert np.isnan(sr.lambdify([a], expr, backend)(np.nan))


@both
@pytest.mark.parametrize("threads", [1, 3])
def test_large_batches_in_any_layout(backend, threads):
    f = sr.lambdify("alpha beta gamma", ZYX, backend, threads)
    expected = np.stack([sp.lambdify((a, b, c), entry)(*ANGLES) for entry in sr.euler("ZYX", a, b, c)], -1).reshape(
        -1, 3, 3
    )
    wide = np.tile(ANGLES, 4)
    assert np.abs(f(*wide).reshape(4, -1, 3, 3) - expected).max() < 1e-15
    out = np.zeros((3, 3, 2, 50_001)).T.transpose(1, 0, 2, 3)
    assert f(ANGLES[0], np.stack([ANGLES[1]] * 2), ANGLES[2].tolist(), out=out) is out
    assert np.abs(out - expected).max() < 1e-15


@both
def test_out_is_filled_exactly_and_may_overlap_an_input(backend):
    f = sr.lambdify("v", "let v in R3; Rz(1)*v", backend)
    for length in range(10):
        room = np.full((length + 2, 3), 7.0)
        f(np.ones((length, 3)), out=room[1:-1])
        assert (room[[0, -1]] == 7).all() and not (room[1:-1] == 7).any()
    points = ANGLES.T.copy()
    expected = f(points[:-1])
    assert np.array_equal(f(points[:-1], out=points[1:]), expected)


def test_one_point_takes_the_light_path_and_leaks_nothing(monkeypatch):
    A, u = sp.MatrixSymbol("A", 3, 3), sp.MatrixSymbol("v", 3, 1)
    f = sr.lambdify([A, u, "s"], sp.Symbol("s") * A * u)
    big, v = np.arange(64.0).reshape(8, 8), np.array([1.0, -2, 3])
    unaligned = np.frombuffer(b"\0" + v.tobytes(), offset=1)
    for odd in (v.astype(">f8"), v.astype(np.float32), v.astype(int), v.tolist(), v[:, None], np.ma.array(v)):
        assert np.array_equal(f(big[:3, :3], odd, True), big[:3, :3] @ v)
    monkeypatch.setattr(function.NumericFunction, "_batch", None)
    references = sys.getrefcount(v), sys.getrefcount(big)
    for s in (2, 2.0, np.float64(2), np.float32(2)):
        for M in (big[:3, :3], big[:3, :3].T, big[::-3, 1::3], np.broadcast_to(v, (3, 3))):
            assert np.array_equal(f(M, v, s), 2 * M @ v) and np.array_equal(f(M, s=s, v=unaligned), 2 * M @ v)
    del M
    result = f(np.eye(3), v, 1.0)
    assert (sys.getrefcount(v), sys.getrefcount(big)) == references and sys.getrefcount(result) <= 2


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_lists_and_tuples_take_the_light_path(monkeypatch, dtype):
    f = sr.lambdify("A v", "let A in SO3; let v in R3; A*v", dtype=dtype)
    A, v = [[1, 2.5, 3], (4, 5, np.float32(6)), np.array([7, 8, 9], dtype)], [1.0, -2, 3]
    for other in ([v] * 3, [[1], [-2], [3]], [True, -2, 3], [sp.S.One, -2, 3]):
        assert np.all(f(A, other) == [5, 12, 18])
    for bad in ([], v[:2], [*v, 4], [1, 2, "3"], [1, 2, None], [1, 2, 3j], [1, 2, [3]], [10**400, 2, 3], "abc"):
        with pytest.raises(sr.SymrotError):
            f(A, bad)
    with pytest.raises(sr.SymrotError):
        f([v, v, v[:2]], v)
    monkeypatch.setattr(function.NumericFunction, "_batch", None)
    assert f(A, v).tolist() == f(tuple(A), tuple(v)).tolist() == [5, 12, 18]


def test_equal_copies_of_a_deep_formula_are_computed_once():
    def turned():
        sp.core.cache.clear_cache()
        x, y = a, b
        for _ in range(60):
            x, y = sp.cos(c) * x - sp.sin(c) * y, sp.sin(c) * x + sp.cos(c) * y
        return x

    one, both = (sr.lambdify("a b c", {str(k): turned() for k in range(count)}) for count in (1, 2))
    assert both._plan.arithmetic == one._plan.arithmetic
    assert list(both(1, 0, 0.1).values()) == pytest.approx([np.cos(6)] * 2)


def read_only():
    array = np.zeros((2, 3))
    array.flags.writeable = False
    return array


@both
@pytest.mark.parametrize(
    ("arguments", "out", "message"),
    [
        ((1.0,), None, "expected 2 arguments"),
        ((np.ones(3), 1.0, 1.0), None, "expected 2 arguments"),
        ((1.0, 1.0), None, r"shape \(\.\.\., 3\)"),
        ((np.ones((2, 4)), 1.0), None, r"shape \(\.\.\., 3\)"),
        ((np.ones((2, 3)), np.ones(5)), None, "broadcast"),
        ((np.ones(3), "1"), None, "real numbers"),
        ((np.ones(3), 1j), None, "real numbers"),
        ((np.ma.array([1j, 2, 3], mask=[0, 1, 0]), 1), None, "real numbers"),
        ((np.ma.array(["1", "2", "3"]), 1), None, "real numbers"),
        ((np.array([np.complex64(1j), 2, 3], object), 1), None, "real numbers"),
        ((np.ones(3), None), None, "real numbers"),
        ((np.ones(3), 10**400), None, "real number"),
        (([[1, 2, 3], [1]], 1), None, "regular array"),
        ((np.ones((2, 3)), 1), np.zeros((3, 3)), "out must have shape"),
        ((np.ones((2, 3)), 1), np.zeros((2, 3), np.float32), "float64"),
        ((np.ones((2, 3)), 1), [[0.0] * 3] * 2, "float64"),
        ((np.ones((2, 3)), 1), read_only(), "read-only"),
        ((np.ones((2, 3)), 1), np.lib.stride_tricks.as_strided(np.zeros(3), (2, 3), (0, 8)), "overlaps itself"),
    ],
)
def test_bad_calls(backend, arguments, out, message):
    with pytest.raises(sr.SymrotError, match=message):
        sr.lambdify("v s", "let v in R3; s*v", backend)(*arguments, out=out)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("a", "a + b"), "uses b"),
        (("a a", "a"), "twice"),
        (([a + 1], a), "argument 1"),
        (({a, b}, a), "in order"),
        (("a", "a", "gpu"), "back end"),
        (("a", "a", "auto", 0), "threads"),
        (([a], sp.I * a), "not a real number"),
        (([a], sp.Function("f")(a)), "not among the arguments"),
    ],
)
def test_bad_definitions(arguments, message):
    with pytest.raises(sr.SymrotError, match=message):
        sr.lambdify(*arguments)


@pytest.mark.parametrize("form", [UR5, ARM, "expanded"])
def test_the_arm_takes_at_most_79_operations(form):
    value = sr.parse(UR5).expand() if form == "expanded" else sr.parse(form)
    plan = optimise(formula(sorted(x.name for x in value.free_symbols), value))
    assert plan.arithmetic <= 79 and sum(step.operation == "sin" for step in plan.steps) == 6


def test_the_optimised_arm_is_still_the_arm():
    joints, arm = np.random.default_rng(3).uniform(-3, 3, 6), sr.parse(UR5)
    expected = sp.lambdify(sp.symbols(JOINTS), arm, cse=True)(*joints)
    assert np.abs(sr.lambdify(JOINTS, arm)(*joints) - expected).max() < 2e-15


@both
def test_pickles_threads_and_forks(backend):
    f, wide = sr.lambdify("alpha beta gamma", ZYX, backend, threads=2), np.tile(ANGLES, 3)
    expected = f(*wide)
    assert np.array_equal(pickle.loads(pickle.dumps(f))(*wide), expected)

    def build_and_call(k):
        return np.array_equal(f(*wide), expected) and sr.lambdify([a], a * k, backend)(2.0) == 2 * k

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(build_and_call, range(8)))
    child = multiprocessing.get_context("fork").Process(target=lambda: os._exit(not build_and_call(99)))
    child.start()
    child.join(120)
    assert child.exitcode == 0


def test_a_function_outlives_the_cache():
    f = sr.lambdify([a], sp.cos(a) + 17)
    function._kernel.cache_clear()
    gc.collect()
    assert f(0.0) == 18 and f([0.0])[0] == 18


def test_the_module_compiles_to_vectors_for_arm():
    from llvmlite import binding

    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    text, _ = module(optimise(formula("a b", "atan2(sin(a), b)")), 4, True)
    machine = binding.Target.from_triple("aarch64-unknown-linux-gnu").create_target_machine()
    assembly = machine.emit_assembly(binding.parse_assembly(text))
    assert "fmla" in assembly and ".2d" in assembly


def test_dask_arrays_stay_lazy_and_run_on_a_cluster():
    import dask.array as da
    from distributed import Client, LocalCluster

    f = sr.lambdify("t v", "let v in R3; Rz(t)*Rx(t)*v")
    points, angles = ANGLES.T[:1000], ANGLES[0, :1000]
    lazy = f(da.from_array(angles, chunks=300), da.from_array(points, chunks=(250, 2)))
    outer = f(da.from_array(angles[:7, None], chunks=3), points[:5])
    assert isinstance(lazy, da.Array) and (lazy.shape, outer.shape) == ((1000, 3), (7, 5, 3))
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster),
    ):
        assert np.array_equal(lazy.compute(), f(angles, points))
        assert np.array_equal(outer.compute(), f(angles[:7, None], points[:5]))
    with pytest.raises(sr.SymrotError, match="shape"):
        f(1.0, da.ones((4, 2)))
