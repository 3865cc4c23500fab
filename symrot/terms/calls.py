"""Calls of built-in functions: overload resolution against the table, with casts where a row needs a trait."""

from __future__ import annotations

from ..errors import ArgumentError
from ..geometry.euler import axes_of
from ..geometry.values import Value, entries, is_quaternion, like
from . import operators
from .casts import Provable, cast, likeliest, unasked
from .choices import extreme
from .conventions import standard_arguments, standard_layout, written_result
from .matrix_functions import closed_form
from .members import Convention
from .operators import STANDARD, as_column, transposed
from .table import ANY, EXTREMES, LAYOUTS, OVERLOADS, SQUARE, VECTOR
from .term import Operation, Term, subterms
from .types import PLANAR, TEXT, Type

_FROM_A_LIST = ("diag", "scale", "translate", "point", "direction", "quat")  # these take scalars in place of a vector
_ON_THE_LINEAR_PART = (
    "to_rotvec",
    "to_gibbs",
    "to_mrp",
    "to_euler",
    "to_quaternion",
    "rotation_part",
    "shear_part",
    "scale_part",
)


def call(name: str, arguments: list[Term], convention: Convention = STANDARD, provable: Provable = unasked) -> Term:
    """Return a built-in function of some terms, which are given and returned as the convention writes them."""
    if name in EXTREMES:
        return extreme(name, arguments)
    if name == "outer":
        return _outer(arguments, convention)
    if name in LAYOUTS:
        return _laid_out(name, arguments, convention)
    if (value := closed_form(name, arguments)) is not None:
        return value
    if name == "linear_part" and any(x.type.shape == (3, 3) and _is_of_plane_motions(x) for x in arguments):
        raise ArgumentError("linear_part is for space; that of a motion T of the plane is T[1:2, 1:2]")
    arguments = standard_layout(arguments, convention)
    if name in _ON_THE_LINEAR_PART and arguments:
        arguments = [_linear_part(arguments[0]), *arguments[1:]]
    op, arguments = _overload(name, _gathered(name, arguments, convention), convention, provable)
    pairs = zip(standard_arguments(op, arguments, convention), op.takes, strict=True)
    return written_result(Term(op, *(cast(x, wanted, name) for x, wanted in pairs)), convention)


def _linear_part(term: Term) -> Term:
    """Return the linear part of a matrix that is larger than that part, and any other term as it is."""
    op = next((op for op in OVERLOADS["linear_part"] if op.takes == (term.type.bare,)), None)
    return Term(op, term) if op and term.type.rows > 3 else term


def _is_of_plane_motions(term: Term) -> bool:
    return any(part.has(PLANAR) for part in subterms(term, into=lambda part: part.type.shape == (3, 3)))


def as_written(value: Value, convention: Convention) -> Value:
    """Return a value for printing: a quaternion has its parts in the order in which the convention writes them."""
    if is_quaternion(value) and convention.scalar_last:
        w, *v = entries(value)
        return like(value, [*v, w])
    return value


def _laid_out(name: str, vectors: list[Term], convention: Convention) -> Term:
    if not vectors or any(x.type == TEXT or min(x.type.shape) > 1 for x in vectors):
        raise ArgumentError(f"{name} takes one or more vectors")
    whole = operators.blocks([[as_column(x, convention) for x in vectors]])
    return transposed(whole) if name == "rows" else whole


def _outer(vectors: list[Term], convention: Convention) -> Term:
    """Return the matrix of the products aᵢ·bⱼ."""
    if len(vectors) != 2 or not all(x.type.is_vector or x.type.is_quaternion for x in vectors):
        raise ArgumentError(f"outer takes two vectors, not {' and '.join(str(x.type) for x in vectors) or 'none'}")
    a, b = (as_column(x, convention) for x in vectors)
    return operators.times(a, transposed(b))


def _gathered(name: str, arguments: list[Term], convention: Convention) -> list[Term]:
    """Return the arguments with the scalars that are the parts of a vector made into that vector."""
    if name == "quat" and convention.scalar_last and arguments and arguments[-1].type.is_scalar:
        arguments = [arguments[-1], *arguments[:-1]]
    kept = int(name == "quat")
    parts = arguments[kept:]
    if name in _FROM_A_LIST and (len(parts) == 3 or (name == "diag" and len(parts) > 1)):
        if odd := next((x for x in parts if not x.type.is_scalar), None):
            raise ArgumentError(f"{name} takes one vector or its parts; expected a scalar, not {odd.type}")
        return [*arguments[:kept], operators.blocks([[x] for x in parts])]
    return arguments


def _overload(
    name: str, arguments: list[Term], convention: Convention, provable: Provable
) -> tuple[Operation, list[Term]]:
    """Return the row that a call means, and the arguments in its shapes.

    A row that takes the arguments as they are comes before one that must convert them.
    """
    fitting = _fitting_rows(name, arguments, convention)
    op, fitted = min(fitting.items(), key=lambda pair: pair[1] != arguments)
    rivals: dict[Type, Operation] = {}  # the rows for sets of one shape, such as rigid motions and similarities
    for other, converted in fitting.items():
        if converted == fitted and isinstance(other.takes[0], Type):
            rivals.setdefault(other.takes[0], other)
    if len(rivals) > 1:
        op = rivals[likeliest(fitted[0], list(rivals), name, provable)]
    if name == "dot" and fitted[0].type.size != fitted[1].type.size:
        raise ArgumentError(f"dot takes two vectors of one length, not {arguments[0].type} and {arguments[1].type}")
    if name == "abs" and min(fitted[0].type.shape) > 1:
        raise ArgumentError("abs takes a scalar or a vector; write det(A) or norm(A)")
    if texts := [x.data for x in fitted if x.type == TEXT]:
        (op.formula if name == "axes" else axes_of)(*texts)  # each refuses a text that it does not know
    return op, fitted


def _fitting_rows(name: str, arguments: list[Term], convention: Convention) -> dict[Operation, list[Term]]:
    """Return each row whose shapes the arguments can take, with the arguments in them. There must be one."""
    rows = [op for op in OVERLOADS[name] if len(op.takes) == len(arguments)]
    if not rows:
        raise ArgumentError(f"{name} takes {_counts(name)}, not {len(arguments)}")
    fitting = {}
    for op in rows:
        converted = [_converted(x, wanted, convention) for x, wanted in zip(arguments, op.takes, strict=True)]
        if None not in converted:
            fitting[op] = [x for x in converted if x is not None]
    if not fitting:
        wanted = " or ".join(dict.fromkeys(" and ".join(map(_described, op.takes)) for op in rows))
        wanted = 'two namings of the axes, such as "NED" and "ENU"' if name == "axes" else wanted
        advice = "; for a rotation R write R itself, and for a rotation vector x write hat(x)"
        advice = advice if name == "adjoint" and arguments[0].type.shape in ((3, 3), (3, 1)) else ""
        raise ArgumentError(f"{name} takes {wanted}, not {' and '.join(str(x.type) for x in arguments)}{advice}")
    return fitting


def _counts(name: str) -> str:
    counts = {len(op.takes) for op in OVERLOADS[name]}
    counts |= {max(counts) + 2} if name in _FROM_A_LIST else set()
    return " or ".join(map(str, sorted(counts))) + (" argument" if counts == {1} else " arguments")


def _described(wanted: Type | str) -> str:
    if isinstance(wanted, Type):
        return 'an Euler order such as "ZYX"' if wanted == TEXT else str(wanted)
    return {VECTOR: "a vector", SQUARE: "a square matrix", ANY: "a value"}[wanted]


def _converted(term: Term, wanted: Type | str, convention: Convention) -> Term | None:
    """Return a term in the wanted shape, or None. A row serves as a column, a quaternion as a 4-vector, and back."""
    own = term.type
    if wanted in (ANY, SQUARE):
        return term if (own.is_square if wanted == SQUARE else own != TEXT) else None
    if wanted == VECTOR:
        return as_column(term, convention) if own.is_vector or own.is_quaternion else None
    assert isinstance(wanted, Type)
    if own.is_vector and own.size == wanted.size and wanted.cols == 1:
        return operators.from_parts(term, convention) if wanted.is_quaternion else as_column(term)
    return term if own.bare == wanted.bare else None
