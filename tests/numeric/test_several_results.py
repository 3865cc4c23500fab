"""Several results from one function, and arguments by keyword."""

import pickle

import numpy as np
import pytest
import sympy as sp
from scipy.spatial.transform import Rotation

import symrot as sr
from symrot.numeric.plan.optimiser import optimise
from symrot.numeric.signature import formula

a, b = sp.symbols("a b")
both = pytest.mark.parametrize("backend", ["llvm", "numpy"])
TURNED = {"R": "R", "moved": "R*p", "height": "dot(R*p, [0, 0, 1])"}
GIVEN = "let p in R3; let R = Rz(a)*Rx(b)"


def turned(angles, p):
    R = Rotation.from_euler("ZX", angles)
    return {"R": R.as_matrix(), "moved": R.apply(p), "height": R.apply(p)[..., 2]}


def assert_same(found, expected):
    assert list(found) == list(expected)
    for name, value in expected.items():
        assert np.shape(found[name]) == np.shape(value) and np.allclose(found[name], value, rtol=0, atol=1e-14)


@both
@pytest.mark.parametrize("batch", [(), (1,), (13,), (40_001,)])
def test_a_dict_of_texts_gives_a_dict(backend, batch):
    f = pickle.loads(pickle.dumps(sr.lambdify("a b p", TURNED, backend, given=GIVEN)))
    angles, p = np.random.default_rng(0).normal(size=(*batch, 2)), np.array([1.0, 2, 3])
    assert_same(f(*angles.T, p), turned(angles, p))
    out = {"R": np.empty((3, 3, *batch)).T, "moved": np.empty((*batch, 3)), "height": np.empty(batch)}
    assert f(*angles.T, p, out=out) is out
    assert_same(out, turned(angles, p))


@both
def test_a_sequence_gives_several_results_only_if_it_holds_a_matrix(backend):
    R, row, product = found = sr.lambdify([a, b], (sr.Rz(a), [a, b], a * b), backend)(0.0, 2.0)
    assert type(found) is tuple and R.tolist() == np.eye(3).tolist() and row.tolist() == [0, 2]
    assert isinstance(product, float) and product == 0
    assert type(sr.lambdify([a], [sr.quat(a, 0, 0, 0)], backend)(1.0)) is list
    for vector in ((a, b), [a, b], ("a", "b"), (sp.Matrix([a]), b)):
        assert sr.lambdify([a, b], vector, backend)(1, 2).tolist() == [1, 2]
    assert sr.lambdify([a, b], ((a, b), (b, a)), backend)(1, 2).tolist() == [[1, 2], [2, 1]]
    first, second = sr.lambdify("a", ("let u = [a, 1]; u", "2*u"), backend)(3)
    assert (first.tolist(), second.tolist()) == ([3, 1], [6, 2])


def test_results_share_their_work():
    together, alone = (optimise(formula("a b p", expr, GIVEN)) for expr in (TURNED, "R*p"))
    assert together.arithmetic <= alone.arithmetic + 6
    assert sum(step.operation == "sin" for step in together.steps) == 2


def test_several_lazy_results():
    import dask.array as da

    angles, p = np.random.default_rng(1).normal(size=(10, 2)), np.array([1.0, 2, 3])
    lazy = sr.lambdify("a b p", TURNED, given=GIVEN)(*da.from_array(angles, chunks=4).T, p)
    assert [x.shape for x in lazy.values()] == [(10, 3, 3), (10, 3), (10,)]
    assert_same({name: x.compute() for name, x in lazy.items()}, turned(angles, p))


def test_bad_results_and_outs():
    pair, room = sr.lambdify("a", ("[a, 1]", "[2, a]")), np.zeros((5, 4))
    pair(np.arange(5), out=(room[:, :2], room[:, 2:]))
    assert room[3].tolist() == [3, 1, 2, 3]
    for attempt, message in (
        (lambda: pair(1, out=np.zeros((2, 2))), "each of the 2 results"),
        (lambda: pair(1, out=(np.zeros(2), np.zeros(3))), r"out\[1\] must have shape"),
        (lambda: pair(1, out=(room[0, :2], room[0, 1:3])), r"out\[0\] overlaps out\[1\]"),
        (lambda: sr.lambdify("a", {"x": "a"})(1, out={"y": np.zeros(())}), "keys 'x'"),
        (lambda: sr.lambdify("a", {}), "at least one"),
        (lambda: sr.lambdify("a", {1: "a"}), "names as its keys"),
        (lambda: sr.lambdify("a", ("Rz(a)", "use passive; Rz(a)")), "one convention"),
        (lambda: sr.lambdify("a", "a", given=None), "given is text"),
    ):
        with pytest.raises(sr.SymrotError, match=message):
            attempt()


@both
def test_arguments_by_keyword(backend):
    x = sp.symbols("alpha lambda out self")
    f, room = sr.lambdify(x, 1000 * x[0] + 100 * x[1] + 10 * x[2] + x[3], backend), np.zeros(())
    assert f(self=4, out_=3, lambda_=2, alpha=1) == f(1, λ=2, out_=3, self=4) == 1234
    assert f(1, 2, 3, self=4, out=room) is room and room == 1234
    for attempt, message in (
        (lambda: f(1, 2, 3, 4, alpha=1), "alpha is given twice"),
        (lambda: f(1, 2, 3, selfe=4), "no argument selfe.*self"),
        (lambda: f(1, 2, out=3, self=4), "as out_="),
    ):
        with pytest.raises(sr.SymrotError, match=message):
            attempt()


def test_a_name_declared_for_each_result_gets_advice():
    with pytest.raises(sr.SymrotError, match="declare it once, in given="):
        sr.lambdify("v", ["let v in R3; 2*v", "let v in R3; hat(v)"])


def test_generators_as_arguments():
    K = np.array([[0, -3.0, 2], [3, 0, -1], [-2, 1, 0]])
    X = np.block([[K, np.array([[4.0], [5], [6]])], [np.zeros((1, 4))]])
    square, twice = sr.lambdify("K X", ["K*K", "2*X"], given="let K in so3; let X in se3")(K, X)
    assert np.allclose(square, K @ K) and np.allclose(twice, 2 * X)


@pytest.mark.parametrize("backend", ["llvm", "numpy"])
@pytest.mark.parametrize("rows", [0, 1, 3, 50])
def test_dense_tables_give_what_any_other_layout_does(backend, rows):
    results = {"turned": "Rz(t)*M*v", "length": "norm(v)"}
    f = sr.lambdify("t M v", results, backend, given="let M in Mat3; let v in R3")
    t, M, v = (np.random.default_rng(1).normal(size=(rows, *shape)) for shape in ((), (3, 3), (3,)))
    dense, other = f(t, M, v), f(t, np.asfortranarray(M), v[..., None])
    assert dense["turned"].shape == (rows, 3) and np.allclose(dense["length"], np.linalg.norm(v, axis=1))
    assert all(np.array_equal(dense[name], other[name]) for name in results)
    assert f(np.zeros(1), M, v)["length"].shape == (rows,)
