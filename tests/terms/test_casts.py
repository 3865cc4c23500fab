"""One policy on what counts as a rotation, for every command, and the values of exp, log and powers outside it."""

import numpy as np
import pytest
import sympy as sp
from scipy import linalg
from support import cli, verdict_or_refusal

import symrot as sr

_ROUNDED = "[[0.866, -0.5, 0], [0.5, 0.866, 0], [0, 0, 1]]"
_J = "let J(X) = right_jacobian(trace(X), X)"

VERDICTS = f"""
    let n in Z; [[1, 0.1], [0, 1]]^n == I -> refuted
    let n in Z; [[1, 0.1], [0, 1]]^n ≈ I -> refuted
    let n in Z; [[1, 0.1], [0, 1]]^n == [[1, 0.1*n], [0, 1]] -> proved
    let n in Z; diag(0.9, 1, 1)^n == diag(0.9^n, 1, 1) -> proved
    let n in Z; diag(-1, -1, 1)^n == Rz(n*pi) -> proved
    let n in Z; shear(a, b, c)^n*shear(a, b, c) == shear(a, b, c)^(n + 1) -> proved
    expm(logm(shear(a, b, c))) == shear(a, b, c); logm(expm([[0, 0], [t, 0]])) == [[0, 0], [t, 0]] -> proved
    diag(-1, -1, 1)^(1/2) == Rz(pi/2) -> proved
    let n in Z; det([[0.9, 0.1], [0.1, 0.9]]^n) == 1 -> refused
    let n in Z; det([[0.9, 0.1], [0.1, 0.9]]^n) ≈ 1 -> refused
    let n in Z; [[1.00, 0.01], [0.00, 1.00]]^n ≈ I -> refused
    logm([[1.00, 0.01, 0], [0.00, 1.00, 0], [0, 0, 1]]) ≈ 0 -> refused
    logm([[1.00, 0.04], [0.0, 1.0]]) ≈ 0 -> refused
    logm([[1, 0.1], [0, 1]]) == 0 -> refuted
    log(quat(0.9, 0, 0, 0)) == 0 -> refuted
    log(quat(0.9, 0, 0, 0)) ≈ 0 -> refuted
    exp(log(quat(1, 0.1, 0.2, 0.3))) == quat(1, 0.1, 0.2, 0.3) -> proved
    log(quat(cos(a), sin(a), 0, 0)) == quat(0, qlog(quat(cos(a), sin(a), 0, 0))) -> proved
    logm([[0.6, -0.8], [0.8, 0.6]])[1, 1] == 0 -> proved
    logm({_ROUNDED})[1, 1] == 0 -> refused
    logm({_ROUNDED}) ≈ hat([0, 0, pi/6]) -> proved
    {_ROUNDED}^(1/2) ≈ Rz(15°) -> proved
    logm({_ROUNDED})[1, 1] ≈ -0.000022 -> refused
    let M = {_ROUNDED}; logm(M)[1, 1] ≈ 0; logm(M)[1, 1] == 0 -> refused
    logm(rot(to_quaternion({_ROUNDED})))[1, 1] == 0 -> proved
    to_rotvec({_ROUNDED})[1] == 0 -> proved
    to_rotvec({_ROUNDED}) ≈ [0, 0, 1] -> refuted
    right_jacobian({_ROUNDED}*Rz(a), a) == [0, 0, 1] -> refused

    let n in Z; x^(n^2) == abs(x)^(n^2) -> refuted
    let n in Z; x^abs(n) == abs(x)^abs(n) -> refuted
    let n in Z; x^(n*(n + 1)/2) == abs(x)^(n*(n + 1)/2) -> refuted
    let n in Z; x^(2^n) == x*abs(x)^(2^n - 1) -> refuted
    let n in Z; x^(2.0*n) == x*abs(x)^(2*n - 1) -> refuted
    x^sqrt(9) == abs(x)^3 -> refuted
    x^trace(I) == abs(x)^3 -> refuted
    x^sign(y) == abs(x)^sign(y) -> refuted
    x^(1 if y > 0 else 3) == abs(x)^(1 if y > 0 else 3) -> refuted
    x^(pi/2 + 1) == x*abs(x)^(pi/2); x^sqrt(2)*x == x^(sqrt(2) + 1) -> proved
    x^(sqrt(2) + sqrt(3)) == x^sqrt(2)*x^sqrt(3) -> proved
    let n in Z; sqrt(x^n) == x^(n/2) -> refuted
    let n in Z; assume x > 0; x^(n/2)*x^(n/2) == x^n -> proved
    let n in Z; (-1)^(n^2) == 1 -> refuted
    let n in Z; quat(-1, 0, 0, 0)^n == (-1)^n -> proved
    let n in Z; let q = quat(w, 0, 0, 0); q^n == abs(w)^n -> refuted
    let n in Z; let q in S3; q^n*q^(-n) == 1 -> proved

    let T in SE3; let t in R; T^t*T^(1 - t) == T; T^(1 - t)*T^t == T; T^t*T == T*T^t; (T^(1/3))^3 == T -> proved
    let R in SO3; let t in R; R^t*R^(1 - t) == R; R^(1 - t)*R^t == R -> proved
    let T, U in SE3; let t in R; T^t*U == U*T^t -> refuted

    let R in SO3; let p in R3; let J(X) = right_jacobian(X*p, X); J(R) == -R*hat(p) -> proved
    let R, Q in SO3; {_J}; J(R) == J(Q) -> refuted
    {_J}; J(Rz(a)) == J(I) -> refuted
    {_J}; diff(J(Rz(a)), a) == [[0, 0, -2*cos(a)]] -> proved
    let R, Q in SO3; let J(X, Y) = right_jacobian(X*Y, X); J(Q, R) == R^T; J(R, R) == R^T -> proved
    let T in SE3; let J(X) = right_jacobian(X^-1, X); J(T) == -adjoint(T) -> proved
    let q in S3; let p in R3; let J(x) = left_jacobian(rot(x)*p, x); J(conj(q)) == -hat(rot(q)^T*p) -> proved
    let R in SO3; let J(X) = right_jacobian(X^T, X); J(J(R)*J(R)) == -R*R -> proved
    {_J}; J(2*I) == 0 -> refused
    let R in SO3; {_J}; let H(Y) = right_jacobian(J(Y)^T, Y); H(I) == -2*I -> proved
    let R in SO3; let J(X) = right_jacobian(to_rotvec(X), X); J(I) == I -> proved
    let v in R3; let J(x) = right_jacobian(from_rotvec(x), x); J(2*v) == right_jacobian(2*v) -> proved
    let f(x) = taylor(sin(x), 3, x); f(2*a) == 2*a - 4*a^3/3 -> proved
    let g(x) = value_at(diff(x^2, x), x, 1); g(a) == 2 -> proved
"""


@pytest.mark.parametrize("row", [row.strip() for row in VERDICTS.splitlines() if row])
def test_the_verdict(row):
    program, wanted = row.split(" -> ")
    assert verdict_or_refusal(program) == wanted


def test_a_jacobian_in_a_function_leaves_no_symbol_of_its_own():
    assert sp.simplify(sr.parse(f"{_J}; J(Rz(a))") - sr.parse("[[0, 0, -2*sin(a)]]")).is_zero_matrix
    assert "@" not in cli("verify", f"let R, Q in SO3; {_J}; J(R) == J(Q)").out
    assert np.allclose(sr.lambdify("a", f"{_J}; J(Rz(a))")(1.0), [[0, 0, -2 * np.sin(1)]])


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ("A", "let A in Mat3; expm(A)"),
        ("A", "let A in Mat3; logm(A)"),
        ("A", "let A in Mat3; A^(1/2)"),
        ("R n", "let R in O3; let n in Z; R^n"),
        ("A a", "let A in Mat3; right_jacobian(A*Rz(a), a)"),
        ("a", "limit(a/x, x)"),
        ("t", "expm([[0, t], [t, 0]])"),
        ("t", f"let t in R; {_ROUNDED}^t"),
        ("s", "assume s == 1; diff(logm(s*Rz(1)), s)"),
    ],
)
def test_every_command_refuses_alike(arguments, text):
    for refusing in (sr.lambdify, lambda *given: sr.codegen(*given, "c", "f")):
        with pytest.raises(sr.SymrotError, match="takes a"):
            refusing(arguments, text)
    for command in (["show", text], ["simplify", text], ["verify", f"{text} == 0"]):
        run = cli(*command)
        assert run.status == 2 and "takes a" in run.err


def test_a_refusal_says_how_to_declare_the_argument():
    with pytest.raises(sr.SymrotError, match="write `let A in SO3`"):
        sr.lambdify("A", "let A in Mat3; logm(A)")


def test_a_conversion_takes_its_argument_on_trust():
    turn = linalg.expm(np.cross(np.eye(3), [0.1, 0.2, 0.3]))
    assert np.allclose(sr.lambdify("A B", "let A, B in Mat3; to_rotvec(A*B)")(turn, turn), [0.2, 0.4, 0.6])
    assert np.allclose(sr.lambdify("A", "let A in Mat3; vee(A)")(linalg.logm(turn)), [0.1, 0.2, 0.3])


def test_solve_takes_the_root_of_a_shear():
    assert "1/20" in cli("solve", "[[1, 0.1], [0, 1]]^(1/2)*[0, 1] == [x, 1]", "--for", "x").out


@pytest.mark.parametrize(
    "written",
    ["[[1, a], [0, 1]]", "shear(a, 2, -a)^T", "diag(a, 2, 1)", "a*I", "scale(a)", "[[1, 0, 0], [a, 1, 0], [3, 2, 1]]"],
)
def test_closed_forms_agree_with_scipy(written):
    forms = {"M": "M", "log": "logm(M)", "power": "M^t"}
    found = sr.lambdify("a t", forms, "numpy", given=f"let M = {written}; let t in R")(0.7, 0.3)
    assert np.allclose(found["log"], linalg.logm(found["M"]))
    assert np.allclose(found["power"], linalg.fractional_matrix_power(found["M"], 0.3))


@pytest.mark.parametrize("written", ["[[0, a], [0, 0]]", "a*[[0, 1, 2], [0, 0, 3], [0, 0, 0]]", "diag(a, 0, -1)"])
def test_exponentials_agree_with_scipy(written):
    M, found = sr.lambdify("a", (written, f"expm({written})"), "numpy")(0.7)
    assert np.allclose(found, linalg.expm(M))


@pytest.mark.parametrize("angle", [0, 1e-9, 2.5, -3])
@pytest.mark.parametrize("use", ["standard", "row_vectors"])
def test_motions_of_the_plane_agree_with_scipy(angle, use):
    twist = np.array([[0, -angle, 1], [angle, 0, -2], [0, 0, 0]])
    twist = twist.T if use == "row_vectors" else twist
    f = sr.lambdify("T", ("logm(T)", "T^(1/3)"), "numpy", given=f"use {use}; let T in SE2")
    assert np.allclose(f(linalg.expm(twist)), [twist, linalg.expm(twist / 3)])


def test_quaternions_off_the_sphere_and_on_the_cut():
    z = np.log(complex(-2, 3))
    assert np.allclose(sr.lambdify("q", "let q in Quat; log(q)")([-2, 0, 3, 0]), [z.real, 0, z.imag, 0])
    for kind in ("S3", "Quat"):
        f = sr.lambdify("q n", ("q^n", "qlog(q)", "log(q)", "q^(n/2)"), given=f"let q in {kind}; let n in Z")
        power, *undefined = f([-1, 0, 0, 0], 3)
        assert np.allclose(power, [-1, 0, 0, 0]) and all(np.isnan(x[1:]).all() for x in undefined)
        assert np.allclose(f([-1, 1e-12, 0, 0], 3)[1], [np.pi, 0, 0])
