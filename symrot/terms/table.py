"""The table of built-in functions: for each, the types that it takes and gives, its domain, where it is
differentiable, and its formula. The notation, the Python functions and a proof's conditions all read it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from ..geometry import algebra, euler, frames, lie, quaternions, transforms
from ..geometry.algebra import dot
from ..geometry.decomposition import decompose
from ..geometry.scalars import atan2, call, sqrt, stumpff
from ..geometry.values import Matrix, Scalar, Value, entries
from .sets import GROUPS, TANGENTS, TRAITS
from .sets.record import Group, Tangent, Trait
from .term import Operation
from .types import (
    MAT2,
    MAT3,
    MAT4,
    O3,
    ORTHOGONAL,
    PRINCIPAL,
    QUATERNION,
    R2,
    R3,
    R4,
    RIGID,
    ROTATION,
    S3,
    SCALAR,
    SE3,
    SKEW,
    SO2,
    SO3,
    TEXT,
    TWIST,
    UNIT,
    Type,
    matrix_type,
)

VECTOR, SQUARE, ANY = "vector", "square", "any"  # of any size
OVERLOADS: dict[str, list[Operation]] = {}
OPERATIONS: dict[str, Operation] = {}  # by key: the first row of a name has that name, and a later one a suffix


def _add(key: str, op: Operation) -> None:
    OPERATIONS[key if op.name in OPERATIONS else op.name] = op
    OVERLOADS.setdefault(op.name, []).append(op)


def _row(key: str, takes: Any, gives: Any, formula: Callable[..., Value], **more: Any) -> None:
    takes = tuple(takes) if isinstance(takes, list) else (takes,)
    _add(key, Operation(key.partition("/")[0], takes, gives, formula, **more))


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
_row(
    "unit/any", ANY, lambda a: a.bare.having(UNIT) if a.is_vector or a.is_quaternion else a.bare, _unit, domain="x != 0"
)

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
    return MAT3.having(*(inner for whole, inner in ((RIGID, ROTATION), (TWIST, SKEW)) if whole in a.traits))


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


def _lie_rows(group: Group, tangent: Tangent, matrices: Type) -> dict[str, Operation]:
    """Return the rows that follow from the record of a Lie group, by the names of its maps.

    A vector does not show its group. So where an earlier group has tangents of the same size, the functions of a
    vector get names of their own, such as `hat_shear`.
    """
    vectors, maps = tangent.type, matrix_type(tangent.type.rows, tangent.type.rows)
    is_first = next(other for other in TANGENTS.values() if other.type == vectors) is tangent

    def named(op: Operation) -> Operation:
        return op if is_first or op.takes != (vectors,) else replace(op, name=f"{op.name}_{tangent.suffix}")

    def vee_type(K: Type) -> Type:
        return vectors.having(*K.traits & {PRINCIPAL})

    def backwards(formula: Callable[[Matrix], Matrix]) -> Callable[[Matrix], Matrix]:
        return lambda x: formula(algebra.scaled(sp.S.NegativeOne, x))

    linear = partial(Operation, polynomial=True, linear="all")
    jacobian = partial(Operation, takes=(vectors,), gives=maps)
    inverse = partial(jacobian, domain=tangent.jacobian_invertible)
    rows = [
        linear("hat", (vectors,), matrices, tangent.hat),
        linear("vee", (matrices,), vee_type, tangent.vee),
        Operation("expm", (matrices,), group.type, lambda K: tangent.exp(tangent.vee(K))),
        Operation(
            "logm",
            (group.type,),
            matrices.having(PRINCIPAL),
            lambda X: tangent.hat(tangent.log(X)),
            smooth=tangent.log_smooth,
            branches=True,
        ),
        Operation("adjoint", (group.type,), maps, tangent.adjoint, polynomial=True),
        jacobian("left_jacobian", formula=tangent.left_jacobian),
        jacobian("right_jacobian", formula=backwards(tangent.left_jacobian)),
        inverse("left_jacobian_inverse", formula=tangent.left_jacobian_inverse),
        inverse("right_jacobian_inverse", formula=backwards(tangent.left_jacobian_inverse)),
    ]
    by_map = {op.name: op for op in rows} | {"bracket": linear("adjoint", (vectors,), maps, tangent.bracket)}
    return {name: named(op) for name, op in by_map.items() if op.name not in tangent.left_out}


# hat, vee, exp, log, the adjoints and the Jacobians of each group. The notation calls the bracket `adjoint` too.
ROWS_OF_GROUP = {group: _lie_rows(group, one, one.algebra.type) for group, one in TANGENTS.items() if one.algebra}
GROUP_OF_ROW = {op: group for group, rows in ROWS_OF_GROUP.items() for op in rows.values()}
for _group in GROUPS:
    for _name, _op in ROWS_OF_GROUP.get(_group, {}).items():
        _add(f"{_op.name}/{_group.name if _name == 'adjoint' else TANGENTS[_group].suffix}", _op)
    for _key, _op in _group.rows.items():
        _add(_key, _op)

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


def _cast_row(trait: Trait) -> Operation:
    return Operation(
        trait.description, (ANY,), lambda a: a.having(trait.name), lambda x: x, demands=trait.gaps, polynomial=True
    )


# A term whose type lacks a trait that its place needs is wrapped in one of these, which has it once that is proved.
CASTS = {name: _cast_row(trait) for name, trait in TRAITS.items()}
VANISHING = Operation(
    "a numerator that vanishes with its denominator", (ANY,), lambda a: a, lambda x: x, demands=entries, polynomial=True
)
