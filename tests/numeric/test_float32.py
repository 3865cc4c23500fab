"""Single precision, against NumPy and SciPy in double precision."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.spatial.transform import Rotation

import symrot as sr
from symrot.geometry.scalars import Stumpff
from symrot.numeric.backends.llvm.jit import LlvmKernel
from symrot.numeric.plan.optimiser import optimise
from symrot.numeric.signature import formula

a, b = sp.symbols("a b")
every = pytest.mark.parametrize("backend", ["llvm", "numpy", "array"])
cpus = pytest.mark.parametrize("features", [None, ""], ids=["host", "baseline"])


def ulps(results, truths):
    assert results.dtype == np.float32
    return (np.abs(results - truths) / np.spacing(np.abs(truths).astype(np.float32))).max()


def kernel(args, expr, features, dtype="float32"):
    return LlvmKernel(optimise(formula(args, expr)._replace(dtype=dtype)), features)


@cpus
def test_sine_and_cosine_within_3_ulp_over_the_whole_range(features):
    spread = np.arange(0, 0x7F800000, 1009, dtype=np.uint32).view(np.float32)
    zeros = (np.arange(1, 70_000) * (np.pi / 2)).astype(np.float32)
    x = np.concatenate([spread, -spread[::7], zeros, np.nextafter(zeros, 0 * zeros), np.nextafter(zeros, 2 * zeros)])
    out = np.empty((len(x), 2), np.float32)
    kernel([a], [sp.sin(a), sp.cos(a)], features).run([x[:, None]], [out])
    assert ulps(out[:, 0], np.sin(x.astype(float))) <= 3 and ulps(out[:, 1], np.cos(x.astype(float))) <= 3


def test_the_other_functions():
    rng = np.random.default_rng(0)
    y, x = (rng.normal(size=(2, 50_000)) * 10.0 ** rng.integers(-3, 4, (2, 50_000))).astype(np.float32)
    assert ulps(sr.lambdify((a, b), sp.atan2(a, b), dtype="float32")(y, x), np.arctan2(y.astype(float), x)) <= 4
    u = np.r_[rng.uniform(-1, 1, 50_000), 1 - 10.0 ** -np.arange(1, 9), -1].astype(np.float32)
    for ours, theirs in ((sp.asin, np.arcsin), (sp.acos, np.arccos), (sp.exp, np.exp)):
        assert ulps(sr.lambdify([a], ours(a), dtype="float32")(u), theirs(u.astype(float))) <= 4
    special = np.array([0.0, -0.0, np.inf, -np.inf, np.nan, 1.0, -3e38, 1e-45], np.float32)
    grid = sr.lambdify((a, b), sp.atan2(a, b), dtype="float32")(special[:, None], special)
    np.testing.assert_allclose(grid, np.arctan2(special[:, None], special), rtol=3e-7, atol=2e-45)


@cpus
@pytest.mark.parametrize("size", [1, 2, 3, 4, 7, 9, 16, 23])
@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_each_entry_of_each_row_reaches_its_place(size, features, dtype):
    x = sp.symbols(f"x:{size}")
    run = kernel([sp.Matrix(x)], x[::-1], features, dtype).run
    table = np.arange(100 * size, dtype=dtype).reshape(100, size)
    for rows in (table[:1], table[:16], table[:37], table[::2], table[::-1]):
        room = np.full((len(rows) + 1, size), -1, dtype)
        run([rows], [room[:-1]])
        assert np.array_equal(room[:-1], rows[:, ::-1]) and (room[-1] == -1).all()


@every
def test_results_are_float32_whatever_goes_in(backend):
    f = sr.lambdify("t v", {"v": "Rz(t)*v", "t": "t/3"}, backend, dtype=np.float32, given="let v in R3")
    points = np.random.default_rng(1).normal(size=(20_001, 3))
    for t, v in ((0.5, points), (np.float32(0.5), points[0].astype(np.float32)), (1, [1, 2, 3])):
        found = f(t, v)
        assert found["v"].dtype == found["t"].dtype == np.float32 and np.all(found["t"] == pytest.approx(t / 3))
        assert np.abs(found["v"] - Rotation.from_euler("z", float(t)).apply(np.array(v, float))).max() < 1e-6
    assert sr.lambdify("t", "1e300*t", backend, dtype="float32")([1e-3, -1e300]).tolist() == [np.inf, -np.inf]


def test_bad_types():
    with pytest.raises(sr.SymrotError, match="array of float32"):
        sr.lambdify("t", "[t, 1]", dtype="float32")(1, out=np.zeros(2))
    for dtype in ("float16", int, None):
        with pytest.raises(sr.SymrotError, match="dtype is"):
            sr.lambdify("t", "t", dtype=dtype)


@every
def test_stumpff_functions_have_shorter_series_that_are_as_accurate(backend):
    squares, orders = np.r_[0, 10.0 ** np.linspace(-30, 0, 30), np.linspace(0.5, 60, 120)].astype(np.float32), (3, 4, 5)
    found = sr.lambdify([a], [Stumpff(k, a) for k in orders], backend, dtype="float32")(squares)
    with mpmath.workdps(40):
        sums = [
            [sum((-mpmath.mpf(float(z))) ** n / mpmath.fac(2 * n + k) for n in range(40)) for k in orders]
            for z in squares
        ]
    np.testing.assert_allclose(found, np.array(sums, float), rtol=1e-6)
    read = formula([a], Stumpff(3, a))
    assert optimise(read._replace(dtype="float32")).arithmetic < optimise(read).arithmetic


@every
def test_conversions_at_zero_half_turns_and_locks(backend):
    f = sr.lambdify("R", ("to_rotvec(R)", 'to_euler(R, "ZYX")'), backend, dtype="float32", given="let R in SO3")
    gaps, axis = np.r_[0, 10.0 ** -np.arange(1, 12)], np.array([2, -3, 6]) / 7
    locks = Rotation.from_euler("ZYX", [[0.5, side * (np.pi / 2 - gap), 0.2] for gap in gaps for side in (1, -1)])
    R = np.r_[Rotation.from_rotvec(np.outer(np.r_[gaps, np.pi - gaps], axis)).as_matrix(), locks.as_matrix()]
    rotvecs, angles = (x.astype(float) for x in f(R))
    assert np.abs(Rotation.from_rotvec(rotvecs).as_matrix() - R).max() < 1e-6
    assert np.abs(Rotation.from_euler("ZYX", angles).as_matrix() - R).max() < 1e-6
