"""The table of built-in functions: for each, the types that it takes and gives, its domain, where it is
differentiable, and its formula. The notation, the Python functions and a proof's conditions all read it.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp

from ..geometry import algebra, euler, frames, lie, motions, quaternions, transforms
from ..geometry.algebra import dot
from ..geometry.decomposition import decompose
from ..geometry.scalars import atan2, call, sqrt, stumpff
from ..geometry.values import Matrix, Scalar, Value, entries, matrix, rows_of
from .term import Operation
from .types import (
    MAT2,
    MAT3,
    MAT4,
    MAT6,
    O3,
    ORTHOGONAL,
    PRINCIPAL,
    QUATERNION,
    R2,
    R3,
    R4,
    R6,
    RIGID,
    ROTATION,
    S3,
    SCALAR,
    SE3,
    SKEW,
    SKEW2,
    SKEW3,
    SO2,
    SO3,
    TEXT,
    TWIST,
    TWIST4,
    UNIT,
    Type,
    matrix_type,
)

VECTOR, SQUARE, ANY = "vector", "square", "any"  # of any size
OVERLOADS: dict[str, list[Operation]] = {}
OPERATIONS: dict[str, Operation] = {}  # by key: the first row of a name has that name, and a later one a suffix


def _row(key: str, takes: Any, gives: Any, formula: Callable[..., Value], **more: Any) -> None:
    name = key.partition("/")[0]
    OPERATIONS[key] = Operation(name, tuple(takes) if isinstance(takes, list) else (takes,), gives, formula, **more)
    OVERLOADS.setdefault(name, []).append(OPERATIONS[key])


_polynomial = partial(_row, polynomial=True)


def _real(name: str, formula: Any, **more: Any) -> None:
    _row(name, SCALAR, SCALAR, partial(call, formula) if isinstance(formula, type) else formula, **more)


def _reciprocal(x: Scalar) -> Scalar:
    return call(sp.Pow, x, sp.S.NegativeOne)


def _hyperbolic(sign: int, x: Scalar) -> Scalar:
    return (call(sp.exp, x) + sign * call(sp.exp, -x)) / 2


def _unit(x: Value) -> Value:
    return algebra.scaled(1 / algebra.norm(x), x)


def _cube_root(x: Scalar) -> Scalar:
    return call(sp.sign, x) * call(sp.Pow, call(sp.Abs, x), sp.Rational(1, 3))


_WITHIN_ONE: dict[str, Any] = {"domain": "1 - x^2 >= 0", "smooth": "1 - x^2 > 0"}
_BEYOND_ONE: dict[str, Any] = {"domain": "x^2 - 1 >= 0", "smooth": "x^2 - 1 > 0"}

# Scalars
_real("sin", sp.sin, rate="cos(x)*dx")
_real("cos", sp.cos, rate="-sin(x)*dx")
_real("tan", sp.tan, domain="cos(x) != 0", rate="dx/cos(x)^2")
_real("cot", sp.cot, domain="sin(x) != 0", rate="-dx/sin(x)^2")
_real("sec", sp.sec, domain="cos(x) != 0")
_real("csc", sp.csc, domain="sin(x) != 0")
_real("asin", sp.asin, **_WITHIN_ONE, rate="dx/sqrt(1 - x^2)")
_real("acos", sp.acos, **_WITHIN_ONE, rate="-dx/sqrt(1 - x^2)")
_real("atan", sp.atan, rate="dx/(1 + x^2)")
_real("acot", lambda x: sp.pi / 2 - call(sp.atan, x), domain="x >= 0")  # books differ below zero
_real("asec", lambda x: call(sp.acos, _reciprocal(x)), **_BEYOND_ONE)
_real("acsc", lambda x: call(sp.asin, _reciprocal(x)), **_BEYOND_ONE)
_row(
    "atan2",
    [SCALAR, SCALAR],
    SCALAR,
    atan2,
    domain="x^2 + y^2 != 0",
    smooth="y + sqrt(x^2 + y^2) != 0",
    rate="(y*dx - x*dy)/(x^2 + y^2)",
)
_real("sinc", lambda x: stumpff(1, x**2))
_real("sinh", partial(_hyperbolic, -1), rate="cosh(x)*dx")
_real("cosh", partial(_hyperbolic, 1), rate="sinh(x)*dx")
_real("tanh", lambda x: _hyperbolic(-1, x) / _hyperbolic(1, x))
_real("sqrt", sqrt, domain="x >= 0", smooth="x != 0", rate="dx/(2*sqrt(x))")
_real("cbrt", _cube_root, smooth="x != 0")
_real("sign", sp.sign, smooth="x != 0", rate="0")
_real("abs", sp.Abs, smooth="x != 0", rate="sign(x)*dx")
_real("exp", sp.exp, rate="exp(x)*dx")
_real("log", sp.log, domain="x > 0", rate="dx/x")

# Vectors and matrices
_linear = partial(_polynomial, linear="all")
_polynomial("det", SQUARE, SCALAR, algebra.determinant)
_linear("trace", SQUARE, SCALAR, algebra.trace)
_polynomial("dot", [VECTOR, VECTOR], SCALAR, dot, linear="each")
_polynomial("dot/quaternions", [QUATERNION, QUATERNION], SCALAR, dot, linear="each")
_polynomial("cross", [R3, R3], R3, algebra.cross, linear="each")
_linear("diag", VECTOR, lambda a: matrix_type(a.size, a.size), lambda v: algebra.diagonal(entries(v)))
_LENGTH: dict[str, Any] = {"smooth": "x != 0", "rate": "dot(x, dx)/norm(x)"}
_DIRECTION: dict[str, Any] = {"domain": "x != 0", "rate": "dx/norm(x) - x*dot(x, dx)/norm(x)^3"}
_row("norm", VECTOR, SCALAR, algebra.norm, **_LENGTH)
_row("norm/quaternion", QUATERNION, SCALAR, algebra.norm, **_LENGTH)
_row("norm/matrix", ANY, SCALAR, algebra.norm, smooth="x != 0", rate="trace(x^T*dx)/norm(x)")
_row("unit", VECTOR, lambda a: a.bare.having(UNIT), _unit, **_DIRECTION)
_row("unit/quaternion", QUATERNION, S3, _unit, **_DIRECTION)
_row("unit/any", ANY, lambda a: a.bare.having(*[UNIT] * (a.is_vector or a.is_quaternion)), _unit, domain="x != 0")

# Turns
_TURN: dict[str, Any] = {"angles": (0,), "turns": "result"}
_row("Rx", SCALAR, SO3, transforms.Rx, **_TURN, rate="Rx(x)*hat([1, 0, 0])*dx")
_row("Ry", SCALAR, SO3, transforms.Ry, **_TURN, rate="Ry(x)*hat([0, 1, 0])*dx")
_row("Rz", SCALAR, SO3, transforms.Rz, **_TURN, rate="Rz(x)*hat([0, 0, 1])*dx")
_row("R2", SCALAR, SO2, transforms.R2, **_TURN, rate="R2(x)*[[0, -1], [1, 0]]*dx")
_row("euler", [TEXT, SCALAR, SCALAR, SCALAR], SO3, euler.euler, angles=(1, 2, 3), turns="result")
_row("axis_angle", [R3, SCALAR], SO3, lie.axis_angle, domain="x != 0", angles=(1,), turns="result")
_row("from_rotvec", R3, SO3, lie.from_rotvec, turns="result", rate="from_rotvec(x)*hat(right_jacobian(x)*dx)")
_GIBBS_RATE = "from_gibbs(x)*hat(2*(I - hat(x))*dx/(1 + dot(x, x)))"
_MRP_RATE = "from_mrp(x)*hat(4*((1 - dot(x, x))*I - 2*hat(x) + 2*x*x^T)*dx*(1 + dot(x, x))^-2)"
_row("from_gibbs", R3, SO3, lie.from_gibbs, turns="result", rate=_GIBBS_RATE)
_row("from_mrp", R3, SO3, lie.from_mrp, turns="result", rate=_MRP_RATE)

# And back
_LOG = R3.having(PRINCIPAL)
_OFF_HALF_TURNS: dict[str, Any] = {"smooth": "trace(x) != -1", "branches": True}
_BACK: dict[str, Any] = {**_OFF_HALF_TURNS, "turns": "argument"}
_row("to_rotvec", SO3, _LOG, lie.to_rotvec, **_BACK, rate="right_jacobian_inverse(to_rotvec(x))*vee(x^T*dx)")
_row("to_gibbs", SO3, R3, lie.to_gibbs, domain="trace(x) != -1", turns="argument")
_row(
    "to_mrp",
    SO3,
    R3,
    lie.to_mrp,
    **_BACK,
    rate="((1 - dot(to_mrp(x), to_mrp(x)))*I/4 + (hat(to_mrp(x)) + to_mrp(x)*to_mrp(x)^T)/2)*vee(x^T*dx)",
)
_row(
    "to_quaternion",
    SO3,
    S3,
    quaternions.to_quaternion,
    **_BACK,
    by_quaternion=True,
    rate="to_quaternion(x)*quat(0, vee(x^T*dx))/2",
)
_row(
    "to_euler",
    [SO3, TEXT],
    R3,
    euler.to_euler,
    smooth="cos(to_euler(x, y)[1]) != -1; cos(to_euler(x, y)[3]) != -1",  # `domains` adds the locks
    turns="argument",
)


def _linear_type(a: Type) -> Type:
    if a.rows == 3:
        return a.keeping(*SO3.traits, SKEW)
    return MAT3.having(*[ROTATION] * (RIGID in a.traits), *[SKEW] * (TWIST in a.traits))


def _affine_type(A: Type, *_: Type) -> Type:
    return SE3 if ROTATION in A.traits else MAT4


# Other transforms
_INVERTIBLE = "det(x) != 0"
_linear("scale", R3, MAT3, lambda v: transforms.scale(*entries(v)))
_linear("scale/uniform", SCALAR, MAT3, transforms.scale)
_polynomial("shear", [SCALAR] * 3, MAT3, transforms.shear)
_polynomial("shear/full", [SCALAR] * 6, MAT3, transforms.shear)
_polynomial("translate", R3, SE3, transforms.translate, rate="[[0*I, dx], [0, 0]]")
_polynomial("affine", [MAT3, R3], _affine_type, transforms.affine, rate="[[dx, dy], [0, 0]]")
_polynomial("affine/linear", MAT3, _affine_type, transforms.affine, rate="[[dx, 0], [0, 0]]")
_linear("linear_part", MAT4, _linear_type, transforms.linear_part)
_linear("linear_part/itself", MAT3, _linear_type, transforms.linear_part)
_linear("translation_part", MAT4, R3, transforms.translation_part)
_row("rotation_part", MAT3, SO3, lambda A: decompose(A).rotation, domain=_INVERTIBLE)
_row("shear_part", MAT3, MAT3, lambda A: transforms.shear(*decompose(A).shear), domain=_INVERTIBLE)
_row("scale_part", MAT3, MAT3, lambda A: transforms.scale(*decompose(A).scale), domain=_INVERTIBLE)
_polynomial("point", R3, R4, transforms.point, rate="direction(dx)")
_linear("direction", R3, R4, transforms.direction)
_row("dh", [SCALAR] * 4, SE3, transforms.dh, angles=(0, 3))
_row("mdh", [SCALAR] * 4, SE3, transforms.modified_dh, angles=(0, 2))
_row("reflect", R3, O3, frames.reflect, domain="x != 0")
_row("reflect/plane", R2, MAT2.having(ORTHOGONAL), frames.reflect, domain="x != 0")
_row("align", [R3, R3], SO3, frames.align, domain="norm(x)*norm(y) + dot(x, y) != 0", turns="result")
_row("look_at", [R3, R3, R3], SE3, frames.look_at, domain="x != y; cross(z, x - y) != 0")
_polynomial("axes", [TEXT, TEXT], O3, frames.axes)


def _log_in_plane(R: Matrix) -> Matrix:
    angle = atan2(R[1, 0], R[0, 0])
    return matrix([[0, -angle], [angle, 0]])


def _backwards(formula: Callable[[Matrix], Matrix]) -> Callable[[Matrix], Matrix]:
    return lambda v: formula(algebra.scaled(sp.S.NegativeOne, v))


# exp and log, of turns and of rigid motions
_EXP_RATE = "expm(x)*hat(right_jacobian(vee(x))*vee(dx))"
_LOG_RATE = "hat(right_jacobian_inverse(vee(logm(x)))*vee(x^-1*dx))"
_linear("hat", R3, SKEW3, lie.hat)
_linear("hat/twist", R6, TWIST4, motions.hat)
_linear("vee", SKEW3, lambda K: R3.having(*K.traits & {PRINCIPAL}), lie.vee)
_linear("vee/twist", TWIST4, lambda K: R6.having(*K.traits & {PRINCIPAL}), motions.vee)
_row("expm", SKEW3, SO3, lambda K: lie.from_rotvec(lie.vee(K)), rate=_EXP_RATE)
_row("expm/twist", TWIST4, SE3, lambda K: motions.exp(motions.vee(K)), rate=_EXP_RATE)
_row("expm/plane", SKEW2, SO2, lambda K: transforms.R2(K[1, 0]), rate="expm(x)*dx")
_row("logm", SO3, SKEW3.having(PRINCIPAL), lambda R: lie.hat(lie.to_rotvec(R)), **_OFF_HALF_TURNS, rate=_LOG_RATE)
_row(
    "logm/twist",
    SE3,
    TWIST4.having(PRINCIPAL),
    lambda T: motions.hat(motions.log(T)),
    smooth="trace(x) != 0",
    branches=True,
    rate=_LOG_RATE,
)
_row("logm/plane", SO2, SKEW2, _log_in_plane, smooth="x[1, 1] != -1", rate="x^T*dx")
_polynomial("adjoint", SE3, MAT6, motions.adjoint, rate="adjoint(x)*adjoint(vee(x^-1*dx))")
_linear("adjoint/twist", R6, MAT6, motions.bracket)
for _suffix, _takes, _gives, _home in (("", R3, MAT3, lie), ("/twist", R6, MAT6, motions)):
    _NO_WHOLE_TURN = f"sinc(norm({'x[1:3]' if _suffix else 'x'})/2) != 0"
    _inverse = _home.left_jacobian_inverse
    _row(f"left_jacobian{_suffix}", _takes, _gives, _home.left_jacobian)
    _row(f"right_jacobian{_suffix}", _takes, _gives, _backwards(_home.left_jacobian))
    _row(f"left_jacobian_inverse{_suffix}", _takes, _gives, _inverse, domain=_NO_WHOLE_TURN)
    _row(f"right_jacobian_inverse{_suffix}", _takes, _gives, _backwards(_inverse), domain=_NO_WHOLE_TURN)

# Quaternions
_QUATERNION_LOG: dict[str, Any] = {"domain": "scalar_part(x) != -norm(x)", "branches": True}
_QLOG_RATE = "right_jacobian_inverse(2*qlog(x))*vec(conj(x)*dx)/dot(x, x)"
_linear("quat", [SCALAR, R3], QUATERNION, quaternions.quat)
_linear("conj", QUATERNION, lambda q: q, quaternions.conj)
_linear("scalar_part", QUATERNION, SCALAR, lambda q: q.a)
_linear("vec", QUATERNION, R3, quaternions.vec)
_row(
    "rot",
    QUATERNION,
    SO3,
    quaternions.rot,
    domain="x != 0",
    turns="result",
    by_quaternion=True,
    rate="rot(x)*hat(2*vec(x^-1*dx))",
)
_row("euler_quat", [TEXT, SCALAR, SCALAR, SCALAR], S3, quaternions.euler_quat, angles=(1, 2, 3))
_row("qexp", R3, S3, quaternions.qexp, rate="qexp(x)*quat(0, right_jacobian(2*x)*dx)")
_row("qlog", QUATERNION, R3, quaternions.qlog, **_QUATERNION_LOG, rate=_QLOG_RATE)
_row(
    "exp/quaternion",
    QUATERNION,
    QUATERNION,
    lambda q: algebra.scaled(call(sp.exp, q.a), quaternions.qexp(quaternions.vec(q))),
)
_row(
    "log/quaternion",
    S3,
    QUATERNION,
    lambda q: quaternions.quat(0, quaternions.qlog(q)),
    **_QUATERNION_LOG,
    rate=f"quat(0, {_QLOG_RATE})",
)
_row(
    "slerp",
    [QUATERNION, QUATERNION, SCALAR],
    S3,
    quaternions.slerp,
    domain="x != 0; y != 0",
    smooth="dot(x, y) != 0; dot(x, y)^2 != dot(x, x)*dot(y, y)",
)

# Names that share rows
OVERLOADS["exp"] += OVERLOADS["expm"]
OVERLOADS["log"] += OVERLOADS["logm"]
OVERLOADS["norm"].insert(0, OPERATIONS["abs"])
OVERLOADS["abs"] += [OPERATIONS["norm"], OPERATIONS["norm/quaternion"], OPERATIONS["norm/matrix"]]
OVERLOADS |= {alias: OVERLOADS[name] for alias, name in {"tr": "trace", "ln": "log", "arctan2": "atan2"}.items()}
OVERLOADS |= {f"arc{name}": OVERLOADS[f"a{name}"] for name in ("sin", "cos", "tan", "cot", "sec", "csc")}

LAYOUTS = ("columns", "rows", "outer")  # matrices from vectors, whichever way those lie
EXTREMES = ("min", "max")  # values by cases
DERIVATIVES = {
    "diff": (2, 3),
    "rate": (1,),
    "jacobian": (2,),
    "value_at": (3,),
    "limit": (2,),
    "taylor": tuple(range(3, 21)),
}  # with their numbers of arguments
FUNCTIONS = frozenset((*OVERLOADS, *LAYOUTS, *EXTREMES, *DERIVATIVES))


# A term whose type lacks a trait that its place needs is wrapped in one of these, which has it once that is proved.


def _off_rotation(R: Matrix) -> list[Scalar]:
    gram = algebra.combination((1, algebra.product(algebra.transpose(R), R)), (-1, algebra.identity(R.rows)))
    return [*entries(gram), algebra.determinant(R) - 1]


def _off_skew(K: Matrix) -> list[Scalar]:
    return entries(algebra.combination((1, K), (1, algebra.transpose(K))))


def _bordered(inside: Callable[[Matrix], list[Scalar]], corner: int) -> Callable[[Matrix], list[Scalar]]:
    def gaps(T: Matrix) -> list[Scalar]:
        *rows, (*zeros, last) = rows_of(T)
        return [*inside(matrix([row[:-1] for row in rows])), *zeros, last - corner]

    return gaps


def _cast(trait: str, what: str, demands: Callable[[Value], list[Scalar]]) -> tuple[str, Operation]:
    return trait, Operation(what, (ANY,), lambda a: a.having(trait), lambda x: x, demands=demands, polynomial=True)


VANISHING = Operation(
    "a numerator that vanishes with its denominator", (ANY,), lambda a: a, lambda x: x, demands=entries, polynomial=True
)

CASTS = dict(
    [
        _cast(ROTATION, "a rotation matrix", _off_rotation),
        _cast(
            RIGID,
            "a rigid motion, with a rotation at its upper left and a last row of 0, 0, 0, 1",
            _bordered(_off_rotation, 1),
        ),
        _cast(SKEW, "a skew-symmetric matrix", _off_skew),
        _cast(
            TWIST,
            "a twist, which is skew-symmetric at its upper left and has a last row of zeros",
            _bordered(_off_skew, 0),
        ),
        _cast(UNIT, "a unit quaternion (qlog takes any)", lambda q: [dot(q, q) - 1]),
    ]
)
