"""The formulas that define the functions, for an explanation that the laws alone do not close."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from ...errors import SymrotError
from ...proof.checker.laws import Law
from ...terms.calculus.derivatives import TAYLOR, is_unknown
from ...terms.calculus.differentials import put
from ...terms.core import MULTIPLY
from ...terms.members import Convention
from ...terms.operators import number
from ...terms.term import Term, subterms

SETS = "let u, v, w in R3; let n in S2; let q in S3; let g in Quat; let K in so3; let X in se3"
SETS += "; let A in Mat3; let R in SO3"


class Formula:
    """`function` of variables is `body`, wherever that is defined.

    θ stands for the length of v, and in a function of R, q stands for its quaternion.
    """

    def __init__(self, function: str, body: str, name: str) -> None:
        self.function, self.body, self.name = function, body, name

    @cached_property
    def law(self) -> Law:
        body = self.body.replace("θ", "norm(v)")
        body = body.replace("(q)", "(to_quaternion(R))") if self.function.endswith("(R)") else body
        return Law(f"{SETS}; {self.function} == {body}")

    def applied_to(self, term: Term) -> Term | None:
        if not self.function.startswith(f"{term.op.name}(") or term.op is not self.law.left.op:
            return None
        values: dict[Term, Term] = {}
        return put(self.law.right, values) if _matches(self.law.left, term, values) else None


def is_as_spelled(convention: Convention) -> bool:
    """Return whether the formulas read in a convention as they do in the standard one."""
    return not (convention.passive or convention.row_vectors or convention.jpl or convention.scalar_last)


def _matches(pattern: Term, term: Term, values: dict[Term, Term]) -> bool:
    """Return whether a term matches a pattern, and add what the variables stand for to `values`."""
    if is_unknown(pattern):
        return term.type.is_a(pattern.type) and values.setdefault(pattern, term) is term
    is_alike = pattern.op is term.op and len(pattern.args) == len(term.args)
    return is_alike and all(_matches(x, y, values) for x, y in zip(pattern.args, term.args, strict=True))


_RODRIGUES, _MATRIX = "Rodrigues' formula", "the matrix of a quaternion"
FORMULAS = [
    Formula("axis_angle(n, a)", "I + sin(a)*hat(n) + (1 - cos(a))*hat(n)^2", _RODRIGUES),
    Formula("axis_angle(v, a)", "I + sin(a)/θ*hat(v) + (1 - cos(a))/θ^2*hat(v)^2", _RODRIGUES),
    Formula("from_rotvec(v)", "I + sin(θ)/θ*hat(v) + (1 - cos(θ))/θ^2*hat(v)^2", _RODRIGUES),
    Formula("expm(K)", "I + sin(norm(vee(K)))/norm(vee(K))*K + (1 - cos(norm(vee(K))))/norm(vee(K))^2*K^2", _RODRIGUES),
    Formula("rot(q)", "I + 2*scalar_part(q)*hat(vec(q)) + 2*hat(vec(q))^2", _MATRIX),
    Formula("rot(g)", "I + 2*(scalar_part(g)*hat(vec(g)) + hat(vec(g))^2)/norm(g)^2", _MATRIX),
    Formula("qexp(v)", "quat(cos(θ), sin(θ)/θ*v)", "the exponential of a pure quaternion"),
    Formula("from_gibbs(v)", "I + 2*(hat(v) + hat(v)^2)/(1 + dot(v, v))", "the matrix of a Gibbs vector"),
    Formula(
        "from_mrp(v)",
        "I + (4*(1 - dot(v, v))*hat(v) + 8*hat(v)^2)/(1 + dot(v, v))^2",
        "the matrix of modified Rodrigues parameters",
    ),
    Formula("reflect(n)", "I - 2*n*n^T", "the matrix of a mirror"),
    Formula("reflect(v)", "I - 2*v*v^T/dot(v, v)", "the matrix of a mirror"),
    Formula("left_jacobian(a*n)", "I + (1 - cos(a))/a*hat(n) + (a - sin(a))/a*hat(n)^2", "the left Jacobian"),
    Formula("left_jacobian(v)", "I + (1 - cos(θ))/θ^2*hat(v) + (θ - sin(θ))/θ^3*hat(v)^2", "the left Jacobian"),
    Formula("right_jacobian(v)", "I - (1 - cos(θ))/θ^2*hat(v) + (θ - sin(θ))/θ^3*hat(v)^2", "the right Jacobian"),
    Formula("left_jacobian_inverse(v)", "I - hat(v)/2 + (1 - θ/2*cot(θ/2))/θ^2*hat(v)^2", "the inverse left Jacobian"),
    Formula(
        "right_jacobian_inverse(v)", "I + hat(v)/2 + (1 - θ/2*cot(θ/2))/θ^2*hat(v)^2", "the inverse right Jacobian"
    ),
]

FROM_QUATERNION = [
    Formula("to_gibbs(R)", "vec(q)/scalar_part(q)", "the Gibbs vector of a quaternion"),
    Formula("to_mrp(R)", "vec(q)/(1 + scalar_part(q))", "the modified Rodrigues parameters of a quaternion"),
]
ON_TRIPLE_PRODUCTS = {
    "trace": Formula(
        "trace(A)*dot(u, cross(v, w))",
        "dot(A*u, cross(v, w)) + dot(u, cross(A*v, w)) + dot(u, cross(v, A*w))",
        "that the trace is the rate at which volumes grow",
    ),
    "det": Formula(
        "det(A)*dot(u, cross(v, w))", "dot(A*u, cross(A*v, A*w))", "that the determinant is the ratio of volumes"
    ),
}

# These hold only under a Taylor polynomial of their degree, and for an argument that is small.
SERIES_REASON = "the series of the exponential"
SERIES = {
    degree: [
        Formula(function, body.replace("K", generator), SERIES_REASON)
        for function, generator in (("from_rotvec(v)", "hat(v)"), ("expm(K)", "K"), ("expm(X)", "X"))
    ]
    for degree, body in ((1, "I + K"), (2, "I + K + K^2/2"))
}


def replaced(root: Term, parts: Mapping[Term, Term]) -> Term:
    """Return the term with some parts replaced by others that are equal to them, inside derivatives too."""
    new: dict[Term, Term] = {}
    for term in subterms(root):
        new[term] = parts.get(term) or term.with_args(new[x] for x in term.args)
    return new[root]


def with_plain_lengths(root: Term) -> Term:
    """Return the term with ‖u‖ for each ‖-u‖."""
    lengths = [x for x in subterms(root) if x.op.name == "norm" and x.args[0].op is MULTIPLY]
    return replaced(root, {x: x.with_args(x.args[0].args[1:]) for x in lengths if x.args[0].args[:-1] == (number(-1),)})


class Expansion(NamedTuple):
    term: Term
    formulas: list[Formula]


def expanded(root: Term) -> Expansion:
    """Return the term with each function replaced by its formula. It is a guess, and may be defined in fewer places."""
    table = [*SERIES.get(root.data, ()), *FORMULAS] if root.op is TAYLOR else FORMULAS
    new: dict[Term, Term] = {}
    used: dict[Formula, None] = {}
    for term in subterms(root, into=lambda x: not x.op.branches):
        new[term] = term
        if term.op.branches:  # a conversion needs to know that it is given a rotation
            continue
        with suppress(SymrotError):  # a formula may lack a trait that its place needs
            new[term] = term.with_args(new[x] for x in term.args)
        for formula in table:
            if body := formula.applied_to(new[term]):
                new[term], used[formula] = body, None
                break
    return Expansion(with_plain_lengths(new[root]), list(used))
