"""No verdict and no value rests on a degenerate reading. Each row is `given :: claim -> verdict`."""

import json
import re

import numpy as np
import pytest
from support import cli, verdict_or_refusal

import symrot as sr

JOINED_NAMES = r"""
    let A, B in Mat3 :: A^TB^T = (BA)^T -> proved
    let R in SO3 :: R^TR = I -> proved
    let A, B in Mat3 :: (A+B)^2 = A^2 + 2AB + B^2 -> refuted
    let A, B in Mat3; let v in R3 :: AB^Tv = A*B^T*v -> proved
    let A, B in Mat3 :: (AB)^T = AB -> refuted
    let p, q in S3 :: (pq)^2 = pq^2 -> refuted
    let A, B in Mat3 :: AB + (AB)^T = 2AB -> refuted
    let A, B in Mat3 :: (AB)^T == B^T A^T -> proved
    let A, B in Mat3 :: AB^-T == A*(B^-1)^T -> proved
    let A, B in Mat3 :: AB == BA -> refuted
    let A, B, C in Mat3 :: trace(ABC) == trace(CAB) -> proved
    let R1, R2 in SO3 :: (R1R2)^T == R2^T*R1^T -> proved
    let R in SO3; let u, v in R3 :: Ru × Rv == R*(u × v) -> proved
    let R in SO3 :: RRT == I -> proved
    let A, B in Mat3 :: AT*B == B*AT -> refuted
    let A in Mat3 :: Ainv*A == I -> proved
    let R in SO3 :: det(sR) == s^3 -> proved
    let A, B in Mat3 :: kA*B == B*kA -> refused
    let R in SO3; let e in R3 :: dot(kR*R*e, R*e) == kR*dot(e, e) -> proved
    let R in SO3 :: (kR)^T == kR -> refused
    let A in Mat3 :: AB == BA -> refused
    let u, v in R3 :: uv == vu -> refused
    let A, B in Mat3 :: let C = AB; C == A*B -> proved
    let t, d in R3 :: t*dt == dt*t -> proved
"""
UNDECLARED_ARRAYS = r"""
    A @ B == B @ A -> refused
    a × b == b × a -> refused
    2a × b == b × 2a -> refused
    2a \times b = b \times 2a -> refused
    let v in R3 :: w × v == v × w -> refused
    (A*B)^T == A^T*B^T -> refused
    (A @ B).T == A.T @ B.T -> refused
    inv(A*B) == inv(A)*inv(B) -> refused
    np.linalg.inv(A*B) == A^-1*B^-1 -> refused
    let B in Mat3 :: A @ B == B @ A -> refused
    (a·b)^2 == norm(a)^2*norm(b)^2 -> refused
    (a+b) × (a-b) == a × a - b × b -> refused
    np.matmul(A, B) == np.matmul(B, A) -> refused
    np.dot(A, B) == np.dot(B, A) -> refused
    2 × 3 == 6 -> proved
    2 × a × b == 2*a*b -> proved
    sin(a) × cos(b) == cos(b)*sin(a) -> proved
    a·b == b·a -> proved
    let A, B in Mat3 :: s*A @ B == A @ (s*B) -> proved
    let a, b in R :: a × b == b × a -> proved
"""
ABSENT_VARIABLES = r"""
    let A, B in Mat3 :: \frac{\partial}{\partial x}(sAB) = s\frac{\partial A}{\partial x}B -> undecided
    let A in Mat3; let a of t :: diff(A^2, t) == 2*A*diff(A, t) -> undecided
    let A in Mat3; let A of t :: diff(A^2, t) == 2*A*diff(A, t) -> refuted
    let p in R3; let a of t :: diff(p, t) == 0 -> proved
    let R in SO3; let p in R3 :: right_jacobian(R*p, t) == 0 -> undecided
    \frac{\partial}{\partial x}(uv) = u_x v + u v_x -> undecided
    let A in Mat3 :: \frac{d}{dx}A^2 = 2A\frac{dA}{dx} -> undecided
    let R in SO3 :: \frac{dR}{d\theta}R^T = R\frac{dR^T}{d\theta} -> undecided
    let R in SO3 :: \frac{dR}{d\theta}R^T = -R\frac{dR^T}{d\theta} -> proved
    let a, b in R3 :: \frac{d}{ds}(a\cdot b) = \frac{da}{ds}\cdot b -> undecided
    let a, b in R3 :: \frac{d}{ds}(a\cdot b) = \frac{da}{ds}\cdot b + a\cdot\frac{db}{ds} -> proved
    let A in Mat3 :: diff(A^2, t) == 2*A*diff(A, t) -> undecided
    let A in Mat3 :: diff(A^-1, t) == -A^-1*diff(A, t)*A^-1 -> proved
    let A in Mat3 :: \frac{\partial A^{-1}}{\partial x} = -A^{-2}\frac{\partial A}{\partial x} -> undecided
    let A in Mat3 :: diff(t*A^2, t) == A^2 + 2*t*A*diff(A, t) -> undecided
    let q in S3 :: diff(q*q, s) == 2*q*diff(q, s) -> undecided
    diff(u*v, x) == diff(u, x)*diff(v, x) -> undecided
    let A in Mat3 :: let B = A^2; diff(B, t) == 2*A*diff(A, t) -> undecided
    let A in Mat3 :: let D(F) = diff(F, t); D(A^2) == 2*A*D(A) -> undecided
    let A in Mat3 :: let D = diff(A, t); D == 0 -> refused
    let a, b in R3 :: jacobian(cross(a, b), x) == jacobian(a, y) -> refused
    let a, b in R3 :: jacobian(a, b) == 0 -> refused
    let a, b in R3 :: jacobian(cross(a, b), t) == cross(jacobian(a, t), b) -> undecided
    diff(a, x) == a_dot -> refused
    diff(a, t) == rate(a) -> refused
    let p in R3 :: diff(Rz(t)*p, t) == hat([0,0,1])*Rz(t)*p -> proved
    let p in R3 :: diff(Rz(t)*p, t) == diff(Rz(t), t)*p + Rz(t)*diff(p, t) -> proved
    let P = y^2; let Q = 2*x*y; diff(P, x) + diff(Q, y) == 2*x -> proved
    let L = m*x_dot^2/2; diff(L, x) == 0 -> proved
    \frac{\partial}{\partial y} x^2 = 0 -> proved
    diff(5, x) == 0 -> proved
"""
PRIMES = r"""
    let y = a*x^2 :: y' == 2*a*x -> undecided
    let u of t :: u' == u_dot -> undecided
    \frac{d}{dx}(uv) = u'v + uv' -> proved
    \frac{d}{dx}(uv) = u'v' -> refuted
    \frac{d}{dx}\frac{u}{v} = \frac{u'v - uv'}{v^2} -> proved
    \frac{d}{dt}(uv) = u'v + uv' -> proved
    \frac{d^2}{dx^2}(uv) = u''v + 2u'v' + uv'' -> proved
    \frac{d}{dx}\sin u = u'\cos u -> proved
    \frac{d}{dx}(xy) = y + xy' -> proved
    diff(u*v, x) == u'*v + u*v' -> proved
    let A, B in Mat3 :: \frac{d}{dx}(AB) = A'B + AB' -> proved
    let y = sin(x) :: y'' = -y \quad -> proved
    \frac{d}{dx}(uv) = \frac{du}{dx}v + u\frac{dv}{dx} -> proved
    diff(x*y + x*y', x) == y + y' -> proved
    \frac{d}{dx} e^{u} = u^\prime e^u -> proved
"""
LIE_BRACKETS = r"""
    let X, Y in se3 :: [X, [Y, [X, Y]]] == [Y, [X, [X, Y]]] -> proved
    [X, Y] == -[Y, X] -> undecided
    let A, B in so3 :: [[A, B], [0, [A, B] + A]] == [[A, B], [0, A*B - B*A + A]] -> proved
    let A, B in so3 :: trace([[A, B], [B, [A, B] + A]]) == 0 -> refused
    let A, B, C in so3 :: [[A, B], [A, C]] == [A, B]*[A, C] - [A, C]*[A, B] -> proved
    [X, Y] == [X, 2*Y] -> refuted
    let A, B in Mat3 :: assume [A, B] == 0; A*B == B*A -> proved
    let A, B, C in Mat3 :: assume [A, B] == [A, C]; B == C -> refused
    let X, Y in se3 :: [X, Y] = -[Y, X] -> proved
    let A, B, C in Mat3 :: [A,[B,C]] + [B,[C,A]] + [C,[A,B]] = 0 -> proved
    let A, B, C in Mat3 :: [[A,B],C] + [[B,C],A] + [[C,A],B] = 0 -> proved
    let A, B in so3 :: [2A, 2B] = 2[A, B] -> refuted
    let A, B in Mat3 :: [2A, 2B] = 2[A, B] -> undecided
    let A, B in Mat3 :: [A, B] = [B, A] -> refuted
    let A, B in Mat3 :: [A, B] = 0 -> refuted
    let A, B in Mat3 :: [A, B] = AB - BA -> proved
    let A, B in Mat3 :: trace([A, B]) == 0 -> proved
    let a, b in R3 :: [hat(a), hat(b)] == hat(cross(a, b)) -> proved
    let a, b in R3 :: \left[ [a]_\times, [b]_\times \right] = [a \times b]_\times -> proved
    let a, b in R3 :: [\hat a, \hat b] = (a \times b)^\wedge -> proved
    let A, B in Mat3 :: [A, B]^T = [B^T, A^T] \quad -> proved
    let A, B, C in Mat3 :: [A, BC] = [A, B]C + B[A, C] \quad -> proved
    let A, B, C in Mat3 :: [A, B*C] == [A, B]*C + B*[A, C] -> proved
    let A, B, C, D in so3 :: [[A,B],[C,D]] == -[[C,D],[A,B]] -> proved
    let A, B, C, D in Mat3 :: [[A,B],[C,D]] == -[[C,D],[A,B]] -> proved
    let A, B, C, D in so3 :: [[A,B],[C,D]]^T == -[[A,C],[B,D]] -> proved
    let A, B in Mat3 :: [A, B]^T*[A, B] == A^T*A + B^T*B -> proved
    let A, B in so3; let v in R3 :: [A, B]*v == [A*v, B*v] -> proved
    let A, B in Mat3 :: [A, B] == [A; B] -> proved
    let R, Q, S in SO3 :: [R, Q]*S == [R*S, Q*S] -> proved
    let X, Y in so3 :: let Z = [X, Y]; Z^T == -Z -> proved
    let X, Y in so3 :: vee([X, Y]) == cross(vee(X), vee(Y)) -> proved
    let X, Y in so3 :: let ad(A, B) = [A, B]; ad(X, Y) == -ad(Y, X) -> undecided
    let X in so3 :: [X, I] == 0 -> proved
    let X, Y in so3; let R in SO3 :: R[X, Y]R^T = [RXR^T, RYR^T] \quad -> proved
"""
FOR_ALL = r"""
    \cos\theta \neq 0 \quad \text{for all angles } \theta -> refuted
    \forall x \in \mathbb{R}: \quad \cos x \neq 0 -> refuted
    \forall x \in \mathbb{R}: \cos x \neq 0 -> refuted
    \forall x \in \mathbb{R}, \cos x \neq 0 -> refuted
    \forall x \in \mathbb{R}\; \cos x \neq 0 -> refuted
    let R in SO3 :: \operatorname{tr} R \neq -1 \quad \forall R -> refuted
    \forall R \in SO(3): \det R \neq 0 -> proved
    \sin x \neq 0 \text{ for all } x -> refuted
    \sin x \neq 0 \text{ for every real } x -> refuted
    \sin x \neq 0 \text{ for all } x \in \mathbb{R} -> refuted
    \forall x: \sin x \neq 0 -> refuted
    \forall x, \sin x \neq 0 -> refuted
    \forall x\ \sin x \neq 0 -> refuted
    \forall x, y,\ x^2 + y^2 \neq 0 -> refuted
    \text{For all } x, \sin x \neq 0 -> refuted
    \forall x > 0: \sin x \neq 0 -> refuted
    \forall x > 0,\ x^3 + x \neq 0 -> proved
    \sin x \neq 0 \quad (\forall x) -> refuted
    e^x \neq 0 \quad \forall x -> proved
    \sin x \neq 0 \text{ for } 0 < x < \pi -> proved
    \sin x \neq 0 \text{ for } x > 0 -> undecided
    \sin x \neq 0 \quad \forall x \in (0, \pi) -> proved
    \forall x \in (0, \pi): \sin x \neq 0 -> proved
    R_z(\theta) \neq I \quad \forall \theta -> refuted
    \forall \theta: \sin^2\theta + \cos^2\theta = 1 -> proved
    \forall x, x^2 \geq 0 -> proved
    \forall x \neq 0: x/x = 1 -> proved
    \begin{equation}\forall x: x^2 + 1 \neq 0\end{equation} -> proved
    \sin 2x \neq 2\sin x -> proved
"""
PARTS = r"""
    let v in R3 :: v_X^2 + v_Y^2 + v_Z^2 = \|v\|^2 -> proved
    let u, v in R3 :: ui*vi == dot(u, v) -> undecided
    let u, v in R3 :: u_\alpha v_\alpha = u \cdot v -> undecided
    let q in S3 :: q_s^2 + norm(q_v)^2 == 1 -> undecided
    let R in SO3 :: r00^2 + r01^2 + r02^2 == 1 -> undecided
    let R in SO3 :: R_{1,1}^2 + R_{1,2}^2 + R_{1,3}^2 = 1 -> proved
    let n in S2 :: nx^2 + ny^2 + nz^2 == 1 -> proved
    let n in S2 :: nx^2 + ny^2 == 1 -> refuted
    let R in SO3 :: R_{xx}^2 + R_{xy}^2 + R_{xz}^2 = 1 -> proved
    let R in SO3 :: r11^2 + r12^2 + r13^2 == 1 -> proved
    let R in SO3 :: Rxx + Ryy + Rzz == trace(R) -> proved
    let q in S3 :: qw^2 + qx^2 + qy^2 + qz^2 == 1 -> proved
    let u, v in R3 :: dot(u, v) == u1*v1 + u2*v2 + u3*v3 -> proved
    let q in S3 :: q0^2 + q1^2 + q2^2 + q3^2 == 1 -> undecided
    let n in S2 :: let s = nx^2 + ny^2 + nz^2; s == 1 -> undecided
    let u, v in R3 :: u_i v_i = u\cdot v -> refused
    let R in SO3 :: R_{ik}R_{jk} = \delta_{ij} -> refused
    let n in R3 :: jacobian(nx*n, n) == nx*I -> refused
    let u, v in R3 :: \sum_{i=1}^3 u_i v_i = u\cdot v -> proved
    let t in R3 :: translate(tx, ty, tz)*translate(-tx, -ty, -tz) == I -> proved
"""
ODD_ROOTS = r"""
    \sqrt[5]{x^5} = |x| -> refuted
    \sqrt[5]{-32} = -2 -> proved
    \sqrt[7]{-x} = -\sqrt[7]{x} -> proved
    \sqrt[4]{x^4} = |x| -> proved
    \frac{d}{dx}\sqrt[5]{x} = \frac{\sqrt[5]{x}}{5x} -> proved
    \sqrt[5]{x} = x^{1/5} -> proved
    \sqrt[5]{x}\sqrt[5]{y} = \sqrt[5]{xy} -> proved
"""
NESTED_FUNCTIONS = r"""
    \cosh 2\ln x = \frac{x^2 + x^{-2}}{2} -> proved
    \ln\frac12\exp x = x - \ln 2 -> proved
    \cos 2\arcsin x = 1 - 2x^2 -> proved
    \sin 2\arctan t = \frac{2t}{1+t^2} -> proved
    \cos 3\cos^{-1} x = 4x^3 - 3x -> proved
    \cos 2\arcsin(x) = 1 - 2x^2 -> proved
    \cos^2 \frac{1}{2}\arccos x = \frac{1+x}{2} -> proved
    \exp 2\ln x = x^2 -> proved
    \sin 1\cos 1 = \frac12 \sin 2 -> proved
    \ln 2\cos^2 x = \ln(1+\cos 2x) -> proved
    \sin\arccos x = \sqrt{1-x^2} -> proved
"""
SHORT_FORMS = r"""
    s_{\phi_{23}}^2 = 1 - c_{\phi_{23}}^2 -> proved
    s_{q_1}^2+c_{q_1}^2 = 1 -> proved
    s_{\theta'}^2+c_{\theta'}^2 = 1 -> proved
    s_{\hat\theta}^2+c_{\hat\theta}^2 = 1 -> proved
    s_{\Delta\theta} = \sin\Delta\theta + 0 c_{\Delta\theta} -> proved
    s_{\omega t}c_{\omega t} = \frac12\sin 2\omega t -> proved
    c_{\theta_{12}} = \cos\theta_{12} -> proved
    c_{\theta_{ab}}^2 + s_{\theta_{ab}}^2 = 1 -> proved
    S_{\psi_{10}}^2 + C_{\psi_{10}}^2 = 1 -> proved
"""
SPACED_ROWS = r"""
    [1 \, -1] = 0 -> refuted
    [1 \quad -1]\begin{bmatrix}1\\1\end{bmatrix} = 0 -> proved
    [3 \quad -3] = 0 -> refuted
    [a \quad -a] = 0 -> refuted
    (3 \quad -3) = 0 -> refuted
    [1\ -1] = 0 -> refuted
    [a\ b] = [b\ a] -> refuted
    [x \quad y] = [y \quad x] -> refuted
    \left[ 2 \;\; -2 \right] = 0 -> refuted
    [1 \quad +2] = [2 \quad +1] -> refuted
    [1 \qquad -2 \qquad 1] = 0 -> refuted
    \begin{bmatrix} 1 \quad -1 \\ 2 \quad -2 \end{bmatrix} = 0 -> refuted
    (a \; + \; b)^2 = a^2+2ab+b^2 -> proved
"""
BOLD_VECTORS = r"""
    \vec a\times\vec b = \vec b\times\vec a -> refuted
    \vec a\times\vec b = -\vec b\times\vec a -> proved
    \mathbf{a}\cdot(\mathbf{b}\times\mathbf{c}) = \mathbf{b}\cdot(\mathbf{c}\times\mathbf{a}) -> proved
    \vec a \times (\vec b \times \vec c) = (\vec a\cdot\vec c)\vec b - (\vec a\cdot\vec b)\vec c -> proved
    \vec a \times (\vec b \times \vec c) = (\vec a\times\vec b)\times\vec c -> refuted
    \vec a \cdot \vec b = a_x b_x + a_y b_y + a_z b_z -> proved
    \vec a \cdot \vec b = |\vec a||\vec b|\cos\theta -> undecided
    \mathbf{n}\times(\mathbf{n}\times\mathbf{v}) = (\mathbf{n}\cdot\mathbf{v})\mathbf{n} - \mathbf{v} -> undecided
    \mathbf{u}\times(\mathbf{u}\times\mathbf{v}) = (\mathbf{u}\cdot\mathbf{v})\mathbf{u} - \mathbf{v} -> undecided
    \vec a\cdot\vec a = a^2 -> refused
    |\vec u + \vec v| \le |\vec u| + |\vec v| -> proved
    let R in SO3 :: R(\vec u\times\vec v) = R\vec u\times R\vec v -> proved
    \vec a + \vec b = \vec b + \vec a -> proved
    [\boldsymbol\omega]_\times \mathbf{v} = \boldsymbol\omega\times\mathbf{v} -> proved
"""
KINDS = (
    JOINED_NAMES,
    UNDECLARED_ARRAYS,
    ABSENT_VARIABLES,
    PRIMES,
    LIE_BRACKETS,
    FOR_ALL,
    PARTS,
    ODD_ROOTS,
    NESTED_FUNCTIONS,
    SHORT_FORMS,
    SPACED_ROWS,
    BOLD_VECTORS,
)


@pytest.mark.parametrize("row", [row.strip() for kind in KINDS for row in kind.strip().splitlines()])
def test_verdict(row):
    text, verdict = row.rsplit(" -> ", 1)
    given, _, program = text.rpartition(" :: ")
    assert verdict_or_refusal(program, given) == verdict


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("let A in Mat3; diff(A^2, t)", "say `let A of t`"),
        ("diff(u*v, x) - u'*v", "say `let u, v of x`"),
        ("A @ B - B @ A", "let A in Mat3"),
        ("a × b - b × a", "let a in R3"),
        ("let u, v in R3; u_i*v_i", "running index"),
        ("let n in R3; jacobian(nx*n, n)[1, 1]", "part of n"),
    ],
)
def test_no_command_gives_a_degenerate_text_a_value(text, advice):
    for command in (sr.parse, sr.simplify, lambda text: sr.lambdify("", text)):
        with pytest.raises(sr.SymrotError, match=advice):
            command(text)
    for run in (cli("show", text), cli("solve", f"{text} == y", "--for", "y")):
        assert run.status == 2
        assert advice in " ".join(run.err.split())


def test_values_follow_the_reading():
    A, B = np.random.default_rng(0).normal(size=(2, 3, 3))
    given = "let A, B in Mat3"
    np.testing.assert_allclose(sr.lambdify("A B", "AB^T", given=given)(A, B), A @ B.T)
    np.testing.assert_allclose(sr.lambdify("A B", r"\left[A, B\right]", given=given)(A, B), A @ B - B @ A)
    np.testing.assert_allclose(sr.lambdify("A B", "[A, B]", given=given)(A, B), np.vstack([A, B]))


@pytest.mark.parametrize("claim", ["diff(A^2, t) == 2*A*diff(A, t)", "(AB)^T == AB", "[2A, 2B] == 2[A, B]"])
def test_recheck_confirms_no_degenerate_claim(tmp_path, claim):
    path = tmp_path / "c.json"
    assert cli("verify", "A == A", "--given", "let A, B in Mat3", "--certificate", path).status == 0
    path.write_text(json.dumps(json.loads(path.read_text(encoding="utf-8")) | {"program": claim}), encoding="utf-8")
    assert cli("recheck", path).status != 0


def test_a_proof_for_any_function_has_a_certificate(tmp_path):
    path = tmp_path / "c.json"
    assert cli("verify", "diff(u*v, x) == u'*v + u*v'", "--certificate", path).status == 0
    assert cli("recheck", path).status == 0


def test_check_takes_no_matrix_for_a_constant_under_a_derivative(tmp_path):
    path = tmp_path / "notes.md"
    right, wrong = r"\frac{dA}{dx}A + A\frac{dA}{dx}", r"2A\frac{dA}{dx}"
    displays = "".join(f"$$\\frac{{d}}{{dx}}A^2 = {side}$$\n\nand\n\n" for side in (right, wrong))
    path.write_text(f"<!-- symrot: let A in Mat3 -->\n\n{displays}", encoding="utf-8")
    assert re.findall(r'"status": "(\w+)"', cli("check", path, "--json").out) == ["proved", "skipped"]
