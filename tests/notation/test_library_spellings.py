"""The spellings of other libraries mean what they do there, or are refused with advice."""

import math
import random
import re

import numpy as np
import pytest
import scipy.linalg
import sympy as sp
from scipy.spatial.transform import Rotation

import symrot as sr
from symrot.notation import tree
from symrot.notation.plain.expressions import Expressions
from symrot.notation.plain.libraries.overloads import overloads
from symrot.notation.plain.source import as_plain
from symrot.notation.reading import source_of
from symrot.proof.statement.program import Program

VALUES = {
    "A": [[2, -1, 3], [1, 4, -2], [5, 7, 1]],
    "B": [[1, 3, -4], [-2, 2, 6], [8, -3, 5]],
    "u": [1, -2, 4],
    "v": [3, 5, -1],
    "w": [-2, 7, 6],
}
NUMBERS = "; ".join(f"let {name} = {value}" for name, value in VALUES.items())
GIVEN = "let A, B in Mat3; let R, Q in SO3; let u, v, w in R3; let n in S2; let p, q in S3; let T in SE3"


def lines(table):
    return [line.strip() for line in table.strip().splitlines()]


def numbers(value):
    parts = list(value.args) if isinstance(value, sp.Quaternion) else value
    return np.squeeze(np.array(parts, dtype=float))


def ours(text):
    return numbers(sr.parse(f"{NUMBERS}; {text}"))


NUMPY = """
    np.outer(u, v) + np.zeros((3, 3)) + np.ones((3, 3)) + np.identity(3)
    np.zeros(3) + np.ones(3) + np.ones_like(u) + np.zeros_like(v)
    np.column_stack([u, v, w]) + 2*np.vstack((u, v, w)) + 3*np.array([w, u, v])
    np.stack([u, v], axis=1) + np.stack([v, u]).T
    np.hstack([u, v]) + 2*np.concatenate((v, u))
    np.hstack([u.reshape(3, 1), v.reshape(-1, 1)])
    np.hstack([np.zeros((3, 1)), np.ones((3, 1))])
    np.vstack([np.hstack([A, u[:, None]]), [0, 0, 0, 1]])
    np.vstack([u.reshape(3, 1), v[:, np.newaxis]])
    np.block([[A, u.reshape(3, 1)], [np.zeros((1, 3)), 1]])
    np.append(u, 1)
    np.linalg.inv([u, v, w])*np.linalg.det([u, w, v]) + np.transpose([u, v, w])
    u @ A @ v + u.dot(A).dot(w) + np.dot(np.dot(A, u), v) + np.inner(u, w)
    np.matmul(u, A) + np.dot(v, B) + A.dot(B).dot(u) + np.linalg.multi_dot([A, B, v])
    np.sum(u*v) + np.sum(u**2) + np.sum(u/v) + np.sum(A) + u.sum()
    np.multiply(A, B) + np.square(A) + np.abs(B) + np.exp(A/8) + np.power(A, 3)
    np.clip(u, 0, 3) + np.maximum(u, v) + 2*np.minimum(u, 2) + np.arctan2(u, v) + np.hypot(u, v)
    np.max(u) + 2*np.min(v) + 3*w.max()
    np.diag(A) + np.diag(u) @ v + B.diagonal()
    np.linalg.solve(A, u) + np.linalg.matrix_power(A, -2) @ v
    np.linalg.norm(A, 'fro') + np.linalg.norm(u, 2) + np.linalg.norm(v, ord=2)
    np.arcsinh(2) + np.arccosh(2) + np.arctanh(0.5) + np.log1p(2) + np.expm1(1)
    math.hypot(1, 2, 3) + math.log(7, 3) + np.exp2(3) + np.deg2rad(30)
    np.trace(A) + A[0, 1] + 10*u[2] + 100*A[-1, -2] + 1000*B[1][2]
    np.cross(A[0], A[:, 1]) + B[2, :]
    np.eye(2) + A[:2, 1:] + B[0:2, :-1]
    np.array([[1, 2], [3, 4]], dtype=float)[1, 1] + np.cross(u, v)[1]
    scipy.linalg.expm(np.array([[0, -1], [1, 0]]))
    Rotation.from_euler('ZYX', [0.1, 0.2, 0.3]).as_matrix() + Rotation.from_euler('zxz', [0.1, 0.2, 0.3]).as_matrix()
    Rotation.from_euler('xyz', [10, 20, 30], degrees=True).apply(u, inverse=True)
    (Rotation.from_euler('x', 0.4) * Rotation.from_euler('Y', 30, degrees=True)).inv().apply(u)
    Rotation.from_quat([1, 2, 3, 4]).as_rotvec() + Rotation.from_quat([1, 2, 3, 4]).as_mrp()
    Rotation.from_quat([1, 2, 3, 4]).as_euler('ZYX') + Rotation.from_quat([4, 2, 3, 1]).as_euler('zxz', degrees=True)
    Rotation.from_rotvec(u).as_matrix() + Rotation.from_mrp(v).as_matrix() + Rotation.identity().as_matrix()
    Rotation.from_rotvec(u, degrees=True).apply(v)*Rotation.from_quat([1, 2, 3, 4]).magnitude()
"""


@pytest.mark.parametrize("text", lines(NUMPY))
def test_numpy_and_scipy_agree(text):
    names = {"np": np, "math": math, "scipy": scipy, "Rotation": Rotation}
    theirs = numbers(eval(text, names | {name: np.array(value, dtype=float) for name, value in VALUES.items()}))
    found = ours(text)
    assert found.shape == theirs.shape and np.allclose(found, theirs)


SYMPY = """
    sp.Matrix([[1, 2], [3, 4]])[1, 1] + Rational(1, 3) + S(1)/2 + Max(1, 2, 3) + Min(4, 5)
    sp.zeros(3) + sp.ones(3) + sp.eye(3) + sp.diag(1, 2, 3) + A.adjugate() + B.inv() + A.multiply(B).H
    sp.Matrix.hstack(u, v).row_join(w) + sp.Matrix.vstack(u.T, v.T).col_join(w.T)
    A.col(0) + B.row(2).T + A.LUsolve(u) + u.cross(v).normalized()
    rot_axis1(1) + 2*rot_axis2(1) + 3*rot_axis3(1) + rot_ccw_axis1(2) + 2*rot_ccw_axis2(2) + 3*rot_ccw_axis3(2)
    sp.Quaternion(1, 2, 3, 4)*sp.Quaternion(5, 6, 7, 8).inverse() + sp.Quaternion(1, 2, 3, 4).c
    sp.Quaternion(1, 2, 3, 4).to_rotation_matrix()
    Quaternion.from_axis_angle((1, 2, 3), 2) + Quaternion.from_euler([1, 2, 3], 'zyx')
    Quaternion.from_euler([1, 2, 3], 'ZXZ')
    (x**3*y**2).diff(x, y).subs(x, 2).subs(y, 3) + diff(x**4, x, 2).subs(x, 5)
    sin(x).series(x, 0, 4).removeO().subs(x, 1) + limit(sin(2*x)/x, x, 0)
    Piecewise((1, (x > 0) & (x < 1)), (2, x > 5), (3, True)).subs(x, 2)
    sp.Matrix([x*y, x**2]).jacobian([x, y]).subs(x, 2).subs(y, 3)
"""


@pytest.mark.parametrize("text", lines(SYMPY))
def test_sympy_agrees(text):
    names = vars(sp) | {"sp": sp, "x": sp.Symbol("x"), "y": sp.Symbol("y")}
    theirs = numbers(eval(text, names | {name: sp.Matrix(value) for name, value in VALUES.items()}))
    found = ours(text)
    assert found.shape == theirs.shape and np.allclose(found, theirs)


def test_every_meaning_uses_its_parameters_and_no_other_name():
    for name, found in overloads().items():
        for line in (line for line in found if not line.meaning.startswith("!")):
            functions = re.findall(r"(\w+)\(", line.meaning)
            parts = list(Expressions(source_of(line.meaning), functions).expression().walk())
            used = {part.name for part in parts if isinstance(part, tree.Name)}
            assert used <= {*line.parameters, "pi", "I"}, name


VERDICTS = {
    "proved": """
        np.r_[v, 1] == point(v)
        np.c_[u, v, w] == columns(u, v, w)
        LA.norm(n) == la.det(R)
        np.mean(v) == np.sum(v)/3
        np.prod(v) == np.linalg.det(np.diag(v))
        np.all(R @ R.T == np.eye(3))
        math.dist(u, v) == norm(u - v)
        Matrix(2, 2, [1, 2, 3, 4]) - Matrix.eye(2) == [[0, 2], [3, 3]]
        sp.cos(sp.rad(60)) == sp.S.Half
        x^3/3! == x^3/factorial(3)
        3! == 6
        3!=6
        blkdiag(R, 1) == affine(R)
        quatmultiply(q, quatconj(q)) == 1
        glm::radians(90.0f) == glm::half_pi<float>()
        Matrix3d(q) == q.toRotationMatrix()
        u.cwiseProduct(v).sum() == u.dot(v)
        T.linear()*v + T.translation() == (T*v.homogeneous()).head<3>()
        R^T R = I_3
        R^T*R == I3 and R*R^T == Id
        u x v == -(v x u)
        u x (v x w) == (u . w)*v - (u . v)*w
        u x y == x*y*u
        <R*u, R*v> == ⟨u, v⟩
        [u]_x * v == u × v
        Re(q*p) == Re(p*q)
        RotZ(a)*R_z(b) == rot_z(a + b)
        adjugate(A)*A == det(A)*I
        adjugate([[a, b], [c, d]]) == [[d, -b], [-c, a]]
        x > 0 => sqrt(x^2) == x
        sqrt(x^2) == x if x > 0
        acos(cos(x)) == x for all 0 <= x <= pi
        sin(x + y) == sin(y + x) for all x, y
        det(M) == 1 for all M in SO3
        M = Rz(t); M*M^T == I
        c = cos(t); s = sin(t); c^2 + s^2 == 1
        K = [0 -1; 1 0]; K' == -K
        assume c == 1; c = 1; c == 1
        sin(x)^2 + cos(x)^2 === 1
        let M := Rz(t); det(M) == 1
        cos 2 asin x == 1 - 2x^2
        exp 2 ln x == x^2
        (x if x > 0 else -x) == abs(x)
        c = cos(t); c2 = c^2; c2 <= 1
        np.linalg.det(np.column_stack([u, v, w])) == u @ np.cross(v, w)
        np.linalg.det(np.column_stack((u, v, w))) == np.linalg.det(np.array([u, v, w]))
        skew(w) + skew(w).T == np.zeros((3, 3))
        np.cross(u, u) == np.zeros(3)
        np.linalg.norm(R.dot(v)) == np.linalg.norm(v)
        Eq(sin(2*x), 2*sin(x)*cos(x))
        sin(x)**2 == Rational(1, 2)*(1 - cos(2*x))
        R'*R == eye(3)
        (A*B)' == B'*A'
        R'' == R
        inv(R) == R'
        u'*v == dot(u, v)
        dot(normalize(u), normalize(u)) == 1
        lerp(u, v, 0.5) == (u + v)/2
        q.w^2 + q.x^2 + q.y()^2 + q.z^2 == 1
        AngleAxisd(t, Vector3d::UnitZ()).toRotationMatrix() == Rz(t)
        Eigen::AngleAxisd(t, Eigen::Vector3d::UnitX()) * Vector3d::UnitX() == Vector3d(1,0,0)
        Quaterniond(AngleAxisd(t, n)).toRotationMatrix() == axis_angle(n, t)
        q*v == q.toRotationMatrix()*v
        R*R.transpose() == Matrix3d::Identity()
        (R*R.transpose()).isApprox(Matrix3f::Identity())
        R.col(0).cross(R.col(1)) == R.col(2)
        R(0,0) + R(1,1) + R(2,2) == R.trace()
        R(1,1) + R(2,2) + R(3,3) == trace(R)
        cross(R(:,1), R(:,2)) == R(:,3)
        [[1; 2], [3; 4]] == [1, 3; 2, 4]
        [[R, [1;2;3]], [0, 1]] == affine(R, [1,2,3])
        [eye(3), [1;2;3]]*[0;0;0;1] == [1;2;3]
        [cos(t) -sin(t); sin(t) cos(t)] == R2(t)
        [R v; 0 0 0 1] == affine(R, v)
        [R, v; zeros(1,3), 1]*[R', -R'*v; 0, 0, 0, 1] == eye(4)
        [[R, v], [0, 0, 0, 1]] == affine(R, v)
        Rz(pi/2)*[1 0 0]' == [0 1 0]'
        Rz(pi/2)*[1, 0, 0]' == [0; 1; 0]
        [1 2 3]*[4;5;6] == 32
        [1, 2, 3]*[4;5;6] == 32
        cross([1 0 0], [0 1 0]) == [0 0 1]
        Rz(pi/2)*[1 0 0] == [0 1 0]
        det([u v w]) == u'*cross(v, w)
        det([u, v, w]) == u'*cross(v, w)
        sum(u.*v) == dot(u, v)
        sum(u.^2) == norm(u)^2
        sympy.Matrix([[1, 2],[3, 4]])[1,1] == 4
        let M = sp.Matrix([[1, 2],[3, 4]]); (M*M).T[1,1] == 22
        Matrix([[1, 2],[3, 4]])[0,1] == 2
        np.trace(R) == R[0,0] + R[1,1] + R[2,2]
        v[0]^2 + v[1]^2 + v[2]^2 == dot(v, v)
        np.linalg.det(T[:3,:3]) == 1
        T[-1, :] == np.array([0,0,0,1])
        np.cross(A[0], A[1]) @ A[2] == np.linalg.det(A)
        A[0][1] == np.transpose(A)[1, 0]
        vec3(1,2,3)[1] == 2
        Vector3(1, 2, 3)[1] == array([1, 2, 3])[1] == 2
        u.cross(v)(0) == u.y()*v.z() - u.z()*v.y()
        mat2(1,2,3,4)[0][1] == 2
        np.allclose(R @ R.T, np.eye(3))
        import numpy as np; assert np.allclose(R @ R.T, np.identity(3), atol=1e-9)
        u @ A @ v == v @ A.T @ u
        np.dot(A, v) == A @ v
        np.sqrt(np.sum(v**2)) == np.linalg.norm(v)
        np.linalg.matrix_power(Rz(t), 3) == Rz(3t)
        np.clip(x, -1, 1) <= 1
        clamp(dot(n,n), -1, 1) == 1
        rot_axis3(t) == Rz(-t)
        sin(x).diff(x) == cos(x)
        diff(x**2*y, x, y) == 2*x
        limit(sin(x)/x, x, 0) == 1
        limit((x^2 - 1)/(x - 1), x, 1) == 2
        np.cross([1, 2], [3, 5]) == -1
        Matrix([[cos(t), -sin(t)],[sin(t), cos(t)]]).det() == 1
        sp.Quaternion(1,0,0,0) == 1
        Quaternion.Euler(0, 90, 0) * Vector3.forward == Vector3.right
        Vector3.Cross(Vector3.right, Vector3.up) == new Vector3(0, 0, 1)
        Vector3.Dot(v.normalized, v) == v.magnitude
        Mathf.Lerp(0, 1, 2) == 1
        new THREE.Vector3(1,0,0).applyAxisAngle(new THREE.Vector3(0,0,1), Math.PI/2) == new THREE.Vector3(0,1,0)
        glm::rotate(glm::mat4(1.0f), t, glm::vec3(0,0,1)) == Rz(t)
        glm::dot(u, glm::cross(u, v)) == 0
        glm::length(glm::normalize(v)) == 1
        length(reflect(v, n)) == length(v)
        mat3(u, v, w)*vec3(1,0,0) == u
        let f(x) = normalize(x); length(f(v)) == 1
        let f(a, b) = np.dot(a, b); f(u, v) == dot(u, v)
        (1 if x > 0 and y > 0 else 0) == (1 if x > 0 else 0)*(1 if y > 0 else 0)
        (1 if not (x > 0 or y > 0) else 0) == (1 if x <= 0 and y <= 0 else 0)
        (1 if 0 < x < 1 else 0) == (0 if x <= 0 or x >= 1 else 1)
        (1 if (x + 1) > 0 and (y > 0) else 0) <= 1
        (x > 0 ? x : -x) == abs(x)
        np.where(x > 0, x, -x) == Piecewise((-x, x < 0), (x, True))
        assume x > 0 and y > 0; sqrt(x*y) == sqrt(x)*sqrt(y)
        assume x > 0, y > 0; abs(x*y) == x*y
        det(R) == 1 and R*R^T == I
        Rz(pi/2)*(1, 0, 0) == (0, 1, 0)
        sinh(asinh(x)) == x
        tanh(atanh(x)) == x
        cosh(acosh(x)) == x
        length*2 == length + length
        mix(a + b) + mix == mix*(a + b + 1)
        glm::pi<float>() == pi
        T.block<3,3>(0,0).determinant() == 1
        sp.series(sin(x), x, 0, 4).removeO() == x - x**3/6
        [1 2; 3 4]' == [1 3; 2 4]
        norm(cross(u,v))^2 + (u'*v)^2 == (u'*u)*(v'*v)
        (eye(3) - 2*n*n')^2 == eye(3)
        isequal(R', inv(R))
        q.conjugate() == q.inverse()
        (q*p).toRotationMatrix() == q.toRotationMatrix()*p.toRotationMatrix()
        Quaterniond(1,0,0,0).w() == 1
        R.T.dot(R) == np.eye(3)
        R.inv() == R.T
        np.cross(R @ u, R @ v) == R @ np.cross(u, v)
    """,
    "refuted": """
        I_3*x == x
        u x v == v x u
        sqrt(x^2) == x, for x < 0
        c = cos(t); s = sin(t); c^2 - s^2 == 1
        c = 2*c; c == c
        use short(a, b); c12 = c1*c2 + s1*s2; c12 == c12
        AB = B*A; AB == AB
        sp.Eq(sp.sin(2*x), 2*sp.sin(x))
        (A*B)' == A'*B'
        R' == R
        atan2d(1, 1) == 90
        v.x*v.x + v.y*v.y == dot(v, v)
        np.array_equal(A @ B, B @ A)
    """,
    "undecided": """
        (A*B)' == A'*B + A*B'
        let M = Rz(t); M' == hat([0,0,1])*M
        np.isclose(np.pi, 3.14159265)
    """,
}


@pytest.mark.parametrize(("text", "verdict"), [(text, key) for key, table in VERDICTS.items() for text in lines(table)])
def test_verdicts(text, verdict):
    assert sr.verify(text, GIVEN).verdict == verdict


REFUSALS = """
    R(1, 1) == R(2, 2) -> counting from 1
    Matrix([[1, 2], [3, 4]])[1, 1] == 4 -> from 0 in array code
    np.dot(u, v) == u[1] -> from 0 in array code
    v[0] == v[3] -> from 0 to 2
    A[0] == u -> libraries differ
    use passive; Rotation.from_rotvec(v).as_matrix() == from_rotvec(v) -> use standard
    limit(1/x, x, oo) == 0 -> no infinity
    Quaternion(1, 0, 0, 0) == 1 -> quat(w, x, y, z)
    Quaterniond(R) == to_quaternion(R) -> to_quaternion
    Rotation.from_rotvec(v).as_quat() == q -> sign
    length(normalize(a)) == 1 -> let a in R3
    length([1; 2; 3]) == 3 -> counts the entries
    a.x == 1 -> let v in R3
    ones(3) == v -> both sizes
    np.trace(A*B) == np.trace(A @ B) -> entry by entry
    np.reshape(A, (9, 1)) == 0 -> only a vector
    [[1 2], [3 4]] == I -> side by side
    let R of t; (R*Q)' == Q^T*R^T -> rate(x)
    let f(X) = X.*X; f(A) == A -> types
    sp.series(sin(x), x, 0, 2) == x -> removeO
    glm::mix(p, q, t) == slerp(p, q, t) -> no straight line
    x != 0 for all x -> state a condition first
    sqrt(x^2) == x if x > 0; abs(x) == x -> assume
    (1,5)*x == 1.5*x -> square brackets
"""


@pytest.mark.parametrize(("text", "advice"), [line.split(" -> ") for line in lines(REFUSALS)])
def test_refusals(text, advice):
    with pytest.raises(sr.SymrotError, match=re.escape(advice)):
        sr.verify(text, GIVEN)


def test_the_context_shows_the_library_and_how_indices_count():
    assert sr.verify("M[1, 1] == 4", "let M = sympy.Matrix([[1, 2], [3, 4]])")
    assert sr.verify("v[1] == 2", "let v = [1, 2, 3]; let first = v[0]")
    with pytest.raises(sr.SymrotError, match="before it count from 1"):
        sr.verify("v[0] > 0", "let v in R3; assume v[1] > 0")


@pytest.mark.parametrize("word", ["min", "max", "outer", "mix", "length", "zeros", "sum", "where", "new", "Eq"])
def test_a_new_word_is_still_free_as_a_name(word):
    assert sr.verify(f"{word}*(a + b) == {word}(a + b)")
    assert sr.verify(f"let {word} = 3; {word}(a + b) == 3a + 3b")
    assert sr.verify(f"let {word}(a, b) = a - b; {word}(3, 1) == 2")
    assert sr.verify(f"{word}^2 x == x*{word}^2")


def test_copies_of_an_argument_are_limited():
    with pytest.raises(sr.SymrotError, match="limit"):
        sr.verify("length2(u*" * 30 + "1" + ")" * 30 + " == 0", GIVEN)


@pytest.mark.parametrize(
    "condition",
    ["x > 0 and y > 0", "x > 0 or y >= 1", "not x > 0", "-1 < x <= y", "not (x < 0 or y != 0) or x == y and y < 1"],
)
def test_joined_conditions_agree_with_python(condition):
    function = sr.lambdify("x y", f"(1 if {condition} else 2 if x < y else 3)", backend="numpy")
    for x in (-1.0, 0.0, 1.0):
        for y in (-1.0, 0.0, 1.0):
            assert function(x, y) == (1 if eval(condition) else 2 if x < y else 3)


def test_a_single_equals_sign_defines_nothing_among_equations_to_solve():
    assert "x = 1" in str(sr.solve("x = 1; x + y == 3", "x y"))


def test_no_result_shows_a_part_by_another_index_than_the_text():
    with pytest.raises(sr.SymrotError, match="count from 1"):
        sr.simplify("let v in R3; let a = v[0]; a + a")


def test_a_report_quotes_the_whole_call():
    assert str(sr.verify("np.allclose(R, R.T)", GIVEN)).startswith("refuted: np.allclose(R, R.T)\n")


def test_garbled_texts_raise_only_our_own_errors(count=1500, seed=0):
    rng, read = random.Random(seed), 0
    seeds = [text for table in (NUMPY, SYMPY, *VERDICTS.values()) for text in lines(table)]
    pieces = [re.findall(r"\w+| |\S", text) for text in seeds]
    program = Program()
    program.read_context(GIVEN)
    for _ in range(count):
        words = list(rng.choice(pieces))
        for _ in range(rng.randrange(1, 3)):
            at = rng.randrange(len(words) + 1)
            words[at : at + rng.choice([0, 1, 1, 3])] = rng.choices(rng.choice(pieces), k=rng.randrange(2))
        try:
            for statement in program.parse(source_of("".join(words)), are_judged=True):
                for node in tree.formulas(statement):
                    read += bool(as_plain(node) and program.term(node))
        except sr.SymrotError:
            pass
        except Exception as error:
            raise AssertionError("".join(words)) from error
    assert read > count / 10
