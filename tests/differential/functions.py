"""The built-in functions in the standard convention, each from its definition in the docs or in a textbook."""

import numpy as np

from .numerics import (
    ZERO,
    Quaternion,
    Unsure,
    column,
    either_sign,
    entries,
    eye,
    is_matrix,
    is_scalar,
    largest,
    like,
    matrix,
    mp,
    reciprocal,
    require,
    sign,
    slope,
    sqrt,
    tame,
    trace,
    zeros,
)

FUNCTIONS = {}


def builtin(function):
    FUNCTIONS[function.__name__] = function
    return function


def basis(size):
    return np.hsplit(eye(size), size)


def gathered(parts):
    """Return the column that is given either whole or as its parts."""
    return column([x for part in parts for x in entries(part)])


@builtin
def atan2(y, x):
    if x > 0 and sign(x):
        return mp.atan(y / x)
    if sign(y):
        return mp.atan2(y, x)
    require(sign(x))
    return +mp.pi


@builtin
def dot(a, b):
    return mp.fdot(entries(a), entries(b))


@builtin
def norm(a):
    length = mp.sqrt(dot(a, a))
    return length if sign(length) else mp.zero


@builtin
def unit(a):
    factor = reciprocal(norm(a))
    return like(a, [x * factor for x in entries(a)])


@builtin
def cross(a, b):
    (a1, a2, a3), (b1, b2, b3) = entries(a), entries(b)
    return column([a2 * b3 - a3 * b2, a3 * b1 - a1 * b3, a1 * b2 - a2 * b1])


@builtin
def det(A):
    if len(A) == 1:
        return A[0, 0]
    return mp.fsum((-1) ** k * x * det(np.delete(A[1:], k, axis=1)) for k, x in enumerate(A[0]) if x)


def inverse(A):
    """Return the inverse, by Gauss-Jordan elimination."""
    size = len(A)
    rows = np.hstack([A, eye(size)])
    for k in range(size):
        pivot = k + np.argmax(abs(rows[k:, k]))
        rows[[k, pivot]] = rows[[pivot, k]]
        rows[k] = rows[k] * reciprocal(rows[k, k])
        for other in range(size):
            if other != k and rows[other, k]:
                rows[other] = rows[other] - rows[k] * rows[other, k]
    return rows[:, size:]


@builtin
def quat(*parts):
    return Quaternion(gathered(parts))


def hamilton(p, q):
    return quat(p.w * q.w - dot(p.v, q.v), q.v * p.w + p.v * q.w + cross(p.v, q.v))


@builtin
def conj(q):
    return quat(q.w, -q.v)


@builtin
def qexp(v):
    angle = tame(mp.sqrt(dot(v, v)))
    return quat(mp.cos(angle), v * mp.sinc(angle))


@builtin
def qlog(q):
    q = unit(q)
    sine = mp.sqrt(dot(q.v, q.v))
    require(q.w > 0 or sign(sine))
    return q.v * (mp.atan2(sine, q.w) / sine) if sine else q.v


@builtin
def exp(x):
    return mp.exp(tame(x, 40)) if is_scalar(x) else Quaternion(qexp(x.v).parts * exp(x.w))


@builtin
def log(x):
    if not is_scalar(x):
        return quat(log(norm(x)), qlog(x))
    require(sign(x) > 0)
    return mp.log(x)


@builtin
def slerp(p, q, t):
    step = hamilton(conj(unit(p)), unit(q))
    return hamilton(unit(p), qexp(qlog(_with_positive_scalar(step)) * t))


def _with_positive_scalar(q):
    return Quaternion(q.parts * (either_sign() if abs(q.w) < 1e-12 else mp.sign(q.w)))


@builtin
def rot(q):
    w, x, y, z = entries(unit(q))
    return 2 * matrix(
        [
            [0.5 - y * y - z * z, x * y - w * z, x * z + w * y],
            [x * y + w * z, 0.5 - x * x - z * z, y * z - w * x],
            [x * z - w * y, y * z + w * x, 0.5 - x * x - y * y],
        ]
    )


def turn(axis, angle):
    R, (cosine, sine) = eye(3), mp.cos_sin(tame(angle))
    i, j = (axis + 1) % 3, (axis + 2) % 3
    R[i, i], R[i, j], R[j, i], R[j, j] = cosine, -sine, sine, cosine
    return R


def _factors(order, angles):
    """Return the axis and angle of each turn of an Euler sequence, from left to right."""
    turns = [("xyz".index(letter), angle) for letter, angle in zip(order.lower(), angles, strict=True)]
    return turns if order.isupper() else turns[::-1]


@builtin
def euler(order, *angles):
    first, second, third = (turn(*factor) for factor in _factors(order, angles))
    return first @ second @ third


@builtin
def euler_quat(order, *angles):
    first, second, third = (qexp(basis(3)[axis] * (angle / 2)) for axis, angle in _factors(order, angles))
    return hamilton(hamilton(first, second), third)


@builtin
def from_rotvec(v):
    return rot(qexp(v / 2))


def _defect(R):
    """Return how far a square matrix is from being a rotation."""
    return largest(R.T @ R - eye(len(R))) + abs(det(R) - 1)


def _rotation(A):
    """Return the rotation that a conversion is given. Of a rounded one, return the nearest and note the distance."""
    R = A[:3, :3]
    if (defect := _defect(R)) > ZERO:
        require(defect < 0.3)
        trace.slack = max(trace.slack, defect)
        for _ in range(9):
            R = (R + inverse(R).T) / 2
    return R


@builtin
def to_quaternion(A):
    R = _rotation(A)
    skew, total = vee(R - R.T), np.trace(R)
    outer = np.block([[column([1 + total]), skew.T], [skew, R + R.T + eye(3) * (1 - total)]])  # 4·q·qᵀ
    return _with_positive_scalar(unit(quat(*outer[np.argmax(outer.diagonal())])))


@builtin
def to_rotvec(A):
    return qlog(to_quaternion(A)) * 2


@builtin
def to_gibbs(A):
    q = to_quaternion(A)
    return q.v * reciprocal(q.w)


@builtin
def to_mrp(A):
    q = to_quaternion(A)
    return q.v / (1 + q.w)


def _angle_about(axis, start, end):
    sine, cosine = cross(start, end)[axis, 0], dot(start, end) - start[axis, 0] * end[axis, 0]
    return either_sign() * mp.pi if cosine < 0 and abs(sine) < -1e-12 * cosine else mp.atan2(sine, cosine)


@builtin
def to_euler(A, order):
    """Return the angles. The transpose of an extrinsic sequence is the intrinsic one with its angles negated."""
    R, sense = (_rotation(A), 1) if order.isupper() else (_rotation(A).T, -1)
    (i, j, k), e = ("xyz".index(letter) for letter in order.lower()), basis(3)
    along, across = R[i, k], norm(cross(e[i], R @ e[k]))
    b = sense * mp.atan2(across, along) if i == k else mp.atan2(along * cross(e[j], e[k])[i, 0], across)
    if not across:
        return column([_angle_about(i, e[j], R @ e[j]), b, 0]) * sense
    a = _angle_about(i, turn(j, b) @ e[k], R @ e[k])
    return column([a, b, _angle_about(k, e[j], (turn(i, a) @ turn(j, b)).T @ R @ e[j])]) * sense


@builtin
def affine(A, v=None):
    T = eye(len(A) + 1)
    T[:-1, :-1] = A
    if v is not None:
        T[:-1, -1:] = v
    return T


@builtin
def translate(*parts):
    return affine(eye(3), gathered(parts))


@builtin
def diag(*parts):
    return eye(len(gathered(parts))) * gathered(parts)


@builtin
def shear(xy, xz, yz, yx=0, zx=0, zy=0):
    return matrix([[1, xy, xz], [yx, 1, yz], [zx, zy, 1]])


@builtin
def rotation_part(A):
    x = unit(A[:3, :1])
    z = unit(cross(x, A[:3, 1:2]))
    require(sign(det(A[:3, :3])))
    return np.hstack([x, cross(z, x), z])


@builtin
def scale_part(A):
    return diag(*(rotation_part(A).T @ A[:3, :3]).diagonal())


@builtin
def look_at(eye_point, target, up):
    back = unit(eye_point - target)
    right = unit(cross(up, back))
    return affine(np.hstack([right, cross(back, right), back]).T) @ translate(-eye_point)


@builtin
def axes(source, target):
    def directions(naming):
        letters = {"ROS": "FLU", "Unity": "RUF", "OpenGL": "RUB", "OpenCV": "RDF"}.get(naming, naming)
        pairs = (("FN", "BS"), ("LW", "RE"), ("U", "D"))
        return matrix([[(x in plus) - (x in minus) for x in letters] for plus, minus in pairs])

    return directions(target).T @ directions(source)


@builtin
def hat(v):
    x, y, z, *rest = entries(v)
    growth = rest.pop() if len(rest) == 4 else 0
    shifts = [column(rest[k : k + 3]) for k in range(0, len(rest), 3)]
    top = np.hstack([matrix([[growth, -z, y], [z, growth, -x], [-y, x, growth]]), *shifts])
    return np.vstack([top, zeros(len(shifts), top.shape[1])]) if shifts else top


@builtin
def vee(K, has_scale=False):
    return column([K[2, 1], K[0, 2], K[1, 0], *K[:3, 3:].T.flat, *([K[0, 0]] if has_scale else [])])


def tangent_size(X, has_scale):
    return 7 if has_scale else 3 * (len(X) - 2)


def _mean_turn(w):
    """Return the integral of exp(s·hat(w)) for s from 0 to 1."""
    K, angle = hat(w), tame(mp.sqrt(dot(w, w)))
    if not angle:
        return eye(3)
    return eye(3) + K * (mp.sinc(angle / 2) ** 2 / 2) + K @ K * ((1 - mp.sinc(angle)) / angle**2)


def _exp_of_tangent(x):
    if len(x) > 6:
        return _exp_by_series(hat(x))
    return from_rotvec(x) if len(x) == 3 else affine(from_rotvec(x[:3]), _mean_turn(x[:3]) @ x[3:])


@builtin
def expm(K):
    if len(K) in (3, 4) and largest(K - hat(vee(K))) < ZERO:
        return _exp_of_tangent(vee(K))
    return _exp_by_series(K)


def _exp_by_series(K):
    tame(largest(K))
    return matrix(mp.expm(mp.matrix(K.tolist())).tolist())


@builtin
def logm(A):
    """Return the principal logarithm. Only a true rotation has the closed form, and a rounded one has its own."""
    if len(A) == 2 and _defect(A) < ZERO and (A[1, 0] or A[0, 0] > 0):  # -I may be meant as a diagonal matrix
        return logm(affine(A))[:2, :2]
    if len(A) == 3 and _defect(A) < ZERO:
        return hat(to_rotvec(A))
    if len(A) == 4 and _defect(A[:3, :3]) + largest(A[3:] - eye(4)[3:]) < ZERO:
        w = to_rotvec(A)
        return hat(np.vstack([w, inverse(_mean_turn(w)) @ A[:3, 3:]]))
    if any(x.real < 1e-6 and abs(x.imag) < 1e-3 for x in np.linalg.eigvals(A.astype(float))):
        raise Unsure
    return matrix(mp.logm(mp.matrix(A.tolist())).apply(mp.re).tolist())


@builtin
def adjoint(X, has_scale=False):
    if X.shape[1] == 1:
        return np.hstack([vee(hat(X) @ hat(e) - hat(e) @ hat(X), len(X) == 7) for e in basis(len(X))])
    undone = inverse(X)
    return np.hstack([vee(X @ hat(e) @ undone, has_scale) for e in basis(tangent_size(X, has_scale))])


@builtin
def left_jacobian(x):
    """Return the matrix that takes the rate of x to the velocity of exp(x) in the fixed frame."""
    undone = _exp_of_tangent(-x)
    changes = [slope(lambda h, e=e: _exp_of_tangent(x + e * h)) for e in basis(len(x))]
    return np.hstack([vee(change @ undone, len(x) == 7) for change in changes])


def _asin(x):
    return atan2(x, sqrt(1 - x * x))


def _acos(x):
    return mp.pi / 2 - _asin(x)


def _acot(x):
    require(sign(x) >= 0)
    return mp.pi / 2 - mp.atan(x)


def _least(*values):
    """Return the least value, through `sign`, so that a tie counts as a kink."""
    first, *others = entries(gathered(values))
    rest = _least(*others) if others else None
    return rest if others and sign(first - rest) > 0 else first


FUNCTIONS |= {
    "sin": lambda x: mp.sin(tame(x)),
    "cos": lambda x: mp.cos(tame(x)),
    "tan": lambda x: mp.sin(tame(x)) * reciprocal(mp.cos(x)),
    "cot": lambda x: mp.cos(tame(x)) * reciprocal(mp.sin(x)),
    "sec": lambda x: reciprocal(mp.cos(tame(x))),
    "csc": lambda x: reciprocal(mp.sin(tame(x))),
    "asin": _asin,
    "acos": _acos,
    "atan": mp.atan,
    "acot": _acot,
    "asec": lambda x: _acos(reciprocal(x)),
    "acsc": lambda x: _asin(reciprocal(x)),
    "sinc": lambda x: mp.sinc(tame(x)),
    "sinh": lambda x: mp.sinh(tame(x, 40)),
    "cosh": lambda x: mp.cosh(tame(x, 40)),
    "tanh": mp.tanh,
    "sqrt": sqrt,
    "cbrt": lambda x: sign(x) * mp.cbrt(abs(x)),
    "sign": lambda x: mp.mpf(sign(x)),
    "abs": norm,
    "min": _least,
    "max": lambda *values: -_least(*(-x for x in values)),
    "trace": np.trace,
    "Rx": lambda t: turn(0, t),
    "Ry": lambda t: turn(1, t),
    "Rz": lambda t: turn(2, t),
    "R2": lambda t: turn(2, t)[:2, :2],
    "axis_angle": lambda n, t: from_rotvec(unit(n) * t),
    "from_gibbs": lambda g: rot(quat(1, g)),
    "from_mrp": lambda p: rot(quat(1 - dot(p, p), p * 2)),
    "align": lambda a, b: rot(quat(norm(a) * norm(b) + dot(a, b), cross(a, b))),
    "reflect": lambda n: eye(len(n)) - unit(n) @ unit(n).T * 2,
    "scale": lambda *s: diag(*s) if len(s) == 3 or is_matrix(s[0]) else eye(3) * s[0],
    "shear_part": lambda A: rotation_part(A).T @ A[:3, :3] @ inverse(scale_part(A)),
    "linear_part": lambda T: T[:3, :3],
    "translation_part": lambda T: T[:3, 3:],
    "point": lambda *parts: gathered([*parts, 1]),
    "direction": lambda *parts: gathered([*parts, 0]),
    "dh": lambda theta, d, a, alpha: affine(turn(2, theta)) @ translate(a, 0, d) @ affine(turn(0, alpha)),
    "mdh": lambda alpha, a, theta, d: affine(turn(0, alpha)) @ translate(a, 0, d) @ affine(turn(2, theta)),
    "right_jacobian": lambda x: left_jacobian(-x),
    "left_jacobian_inverse": lambda x: inverse(left_jacobian(x)),
    "right_jacobian_inverse": lambda x: inverse(left_jacobian(-x)),
    "scalar_part": lambda q: q.w,
    "vec": lambda q: q.v,
}
FUNCTIONS |= {f"arc{name}": FUNCTIONS[f"a{name}"] for name in ("sin", "cos", "tan", "cot", "sec", "csc", "tan2")}
FUNCTIONS |= {"tr": FUNCTIONS["trace"], "ln": log}
