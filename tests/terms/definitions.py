"""What each operation means, from its definition, in mpmath. Nothing here comes from symrot.

Scalars are mpf, and vectors and matrices are arrays of them. All are in the standard convention.
"""

from functools import lru_cache, reduce
from itertools import permutations

import mpmath
import numpy as np

mp = mpmath.mp.clone()
mp.dps = 30
TINY = mp.mpf("1e-20")


class Undefined(Exception):
    pass


def need(condition):
    if not condition:
        raise Undefined


def array(rows):
    return np.frompyfunc(mp.mpf, 1, 1)(np.array(rows, dtype=object))


def eye(side):
    return array(np.eye(side))


def close(a, b, within=1e-9):
    a, b = np.array(a, dtype=float), np.array(b, dtype=float)
    return a.shape == b.shape and bool(np.all(abs(a - b) <= within * (1 + abs(b).max())))


def real(x):
    need(abs(mp.im(x)) < TINY and mp.isfinite(x))
    return mp.re(x)


def over(a, b):
    need(abs(b) > TINY)
    return a * (1 / b)


def norm(x):
    return mp.sqrt(mp.fsum(part * part for part in np.ravel(x)))


def unit(x):
    return over(x, norm(x))


def det(A):
    def sign(p):
        return (-1) ** sum(a > b for k, a in enumerate(p) for b in p[k:])

    return mp.fsum(sign(p) * mp.fprod(A[range(len(A)), p]) for p in permutations(range(len(A))))


def inverse(A):
    need(abs(np.linalg.det(A.astype(float))) > 1e-12)
    return array(mp.inverse(mp.matrix(A.tolist())).tolist())


def cross(u, v):
    return array([det(np.array([e, u, v])) for e in eye(3)])


_GENERATORS = [np.array([cross(a, b) for b in eye(3)]).T for a in eye(3)]


def hat(v):
    """The matrix of x ↦ v × x, or of a twist."""
    if len(v) == 6:
        return np.vstack([np.column_stack([hat(v[:3]), v[3:]]), array([0] * 4)])
    return sum(G * part for G, part in zip(_GENERATORS, v, strict=True))


def vee(K):
    turn = array([(K[:3, :3] * G).sum() / 2 for G in _GENERATORS])
    return turn if len(K) == 3 else np.concatenate([turn, K[:3, 3]])


@lru_cache(4096)
def _series(rows, shift):
    A, term = mp.matrix(rows), mp.eye(len(rows))
    total, k = term, shift
    while mp.mnorm(term, 1) > 1e-16:
        k += 1
        term = term * A / k
        total = total + term
    return array(total.tolist())


def series(A, shift):
    """The sum of A^k / (k + shift)!."""
    return _series(tuple(map(tuple, A)), shift)


def expm(A):
    return series(A, 0)


def on_algebra(action, size):
    """The matrix of a linear map of skew matrices or twists."""
    return np.array([vee(action(hat(e))) for e in eye(size)]).T


def left_jacobian(v):
    K = hat(v)
    return series(on_algebra(lambda X: K @ X - X @ K, len(v)), 1)


def adjoint(T):
    back = inverse(T)
    return on_algebra(lambda X: T @ X @ back, 3 * (len(T) - 2))


def turn(axis, angle):
    return expm(hat(unit(axis) * angle))


def about(letter, angle):
    return turn(eye(3)["xyz".index(letter.lower())], angle)


def in_turn(order, factors, times):
    return reduce(times, factors if order.isupper() else factors[::-1])


def euler(order, *angles):
    return in_turn(order, list(map(about, order, angles)), np.matmul)


def affine(A, v=(0, 0, 0)):
    return array(np.vstack([np.column_stack([A, v]), [0, 0, 0, 1]]))


def shear(xy, xz, yz, yx=0, zx=0, zy=0):
    return array([[1, xy, xz], [yx, 1, yz], [zx, zy, 1]])


def screw(letter, angle, distance):
    return affine(about(letter, angle), eye(3)["xyz".index(letter)] * distance)


def decomposed(A):
    """A rotation, a shear and a scale, by mpmath's QR."""
    need(abs(det(A)) > TINY)
    Q, U = (array(part.tolist()) for part in mp.qr(mp.matrix(A.tolist())))
    signs = np.diag([mp.sign(U[0, 0]), mp.sign(U[1, 1]), mp.sign(U[2, 2] * det(A))])
    U = signs @ U
    return Q @ signs, U / np.diag(U), np.diag(np.diag(U))


def hamilton(p, q):
    """Quaternions multiply as these complex matrices do."""

    def as_matrix(w, x, y, z):
        return np.array([[mp.mpc(w, x), mp.mpc(y, z)], [mp.mpc(-y, z), mp.mpc(w, -x)]])

    a, b = (as_matrix(*p) @ as_matrix(*q))[0]
    return array([a.real, a.imag, b.real, b.imag])


def pure(v):
    return array([0, *v])


def conj(q):
    return q * [1, -1, -1, -1]


def qinverse(q):
    return over(conj(q), q @ q)


def rot(q):
    return np.array([hamilton(hamilton(q, pure(e)), qinverse(q))[1:] for e in eye(3)]).T


def qexp(q):
    return expm(np.array([hamilton(q, e) for e in eye(4)]).T)[:, 0]


def qlog(q):
    """The vector part of the complex logarithm, in the plane of 1 and q."""
    need(norm(q[1:]) > TINY or q[0] > 0)
    return q[1:] if norm(q[1:]) < TINY else unit(q[1:]) * mp.log(mp.mpc(q[0], norm(q[1:]))).imag


def quaternion_log(q):
    result = pure(qlog(q))
    result[0] = mp.log(norm(q))
    return result


def euler_quat(order, *angles):
    halves = [qexp(pure(eye(3)["xyz".index(c)] * a / 2)) for c, a in zip(order.lower(), angles, strict=True)]
    return in_turn(order, halves, hamilton)


def from_tangent(v, parts):
    """The rotation whose axis times tan(angle/parts) is v."""
    return eye(3) if norm(v) == 0 else turn(v, parts * mp.atan(norm(v)))


def reflect(n):
    return np.array([e - 2 * unit(n) * (unit(n) @ e) for e in eye(len(n))]).T


def align(a, b):
    a, b = unit(a), unit(b)
    need(norm(a + b) > 1e-9)
    return eye(3) if norm(a - b) < TINY else turn(cross(a, b), mp.atan2(norm(cross(a, b)), a @ b))


def look_at(eye_, target, up):
    """The inverse of the camera's pose."""
    z = unit(eye_ - target)
    y = unit(up - z * (up @ z))
    return inverse(affine(np.array([cross(y, z), y, z]).T, eye_))


_FORWARD, _LEFT, _UP = np.eye(3)
AXES = {
    "ROS": (_FORWARD, _LEFT, _UP),
    "FRD": (_FORWARD, -_LEFT, -_UP),
    "RDF": (-_LEFT, -_UP, _FORWARD),
    "Unity": (-_LEFT, _UP, _FORWARD),
    "OpenGL": (-_LEFT, _UP, -_FORWARD),
}


def axes(source, target):
    return array(np.linalg.solve(np.column_stack(AXES[target]), np.column_stack(AXES[source])))


# Where several results are right, the definition is a test of the result.


def slerp(p, q, t):
    step = hamilton(qinverse(unit(p)), unit(q))
    arcs = [arc for arc in (step, -step) if arc[0] > -TINY]
    return lambda result: any(close(result, hamilton(unit(p), qexp(pure(qlog(arc) * t)))) for arc in arcs)


def logm(T):
    return lambda K: close(hat(vee(K)), K) and norm(vee(K)[:3]) < mp.pi + 1e-9 and close(expm(K), T)


def logm2(R):
    return lambda K: close(K, -K.T) and abs(K[1, 0]) < mp.pi + 1e-9 and close(expm(K), R)


def to_rotvec(R):
    return lambda v: logm(R)(hat(v))


def to_gibbs(R):
    need(abs(det(R + eye(3))) > TINY)
    return lambda v: close(from_tangent(v, 2), R)


def to_mrp(R):
    return lambda v: norm(v) < 1 + 1e-9 and close(from_tangent(v, 4), R)


def to_quaternion(R):
    return lambda q: close(norm(q), 1) and q[0] > -1e-9 and close(rot(q), R)


def to_euler(R, order):
    middle = mp.pi / 2 * (order[0] == order[2])

    def fits(angles):
        in_range = abs(angles[1] - middle) < mp.pi / 2 + 1e-9 and max(abs(angles)) < mp.pi + 1e-9
        is_locked = close(abs(angles[1] - middle), mp.pi / 2)
        return in_range and close(euler(order, *angles), R) and (not is_locked or close(angles[2], 0))

    return fits
