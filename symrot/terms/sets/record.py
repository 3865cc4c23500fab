"""The form of the record that describes a set, and of the longer one that describes a group.

Everything else asks these records, and never tells what a value is by its size. A field has a default only where
leaving it out claims nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Flag, auto

from ...geometry.values import Matrix, Scalar, Value
from ..term import Operation
from ..types import Type
from .charts import Chart


class Closure(Flag):
    """The operations that give a value with some trait whenever their arguments have it."""

    LINEAR_COMBINATIONS = auto()
    PRODUCTS = auto()
    POWERS = auto()  # whole ones, and so the inverse where there is one
    TRANSPOSES = auto()


GROUP_CLOSURE = Closure.PRODUCTS | Closure.POWERS


@dataclass(frozen=True, kw_only=True)
class Trait:
    """A property that a type can carry, such as being a rotation. Sets of several sizes may share one.

    A value whose type lacks the trait is cast to it by proving that all its `gaps` are zero.
    """

    name: str  # as it stands in `Type.traits`
    description: str  # completes "logm takes …"; certificates hash it, so it never changes
    gaps: Callable[[Value], list[Scalar]]
    closure: Closure


@dataclass(frozen=True, kw_only=True, eq=False)
class Set:
    """A set that a name can be declared in."""

    name: str  # as in `let R in SO3`
    description: str  # completes "Let R be …"
    type: Type
    trait: Trait | None  # what singles out its members among all values of their shape
    chart: Chart  # for proofs: it reaches every member and nothing else
    entry_chart: Chart  # for numeric functions: the entries of an argument, which are taken on trust
    transposed_by_row_vectors: bool  # whether a program under `use row_vectors` sees the transpose of a member
    subsets: tuple[Set, ...] = ()  # smaller sets of the same shape, whose members then count as members of this one

    def __repr__(self) -> str:
        return self.name


@dataclass(frozen=True, kw_only=True, eq=False)
class Tangent:
    """The tangent space of a Lie group at its identity, as vectors x, and the maps between it and the group.

    Each formula takes and gives SymPy values. Conditions are in the notation, with x for the argument. The
    differentials of exp, log and the adjoint are the same in every group, and follow from the Jacobians.
    """

    type: Type
    algebra: Set | None  # the matrices hat(x); with none, the maps below get no rows in the table
    # It ends the keys of those rows, as in "hat/twist". If an earlier group has tangents of this `type`, it also ends
    # the names of the functions of a vector, as in `hat_shear`.
    suffix: str
    hat: Callable[[Matrix], Value]
    vee: Callable[[Value], Matrix]
    exp: Callable[[Matrix], Value]  # x to expm(hat(x))
    log: Callable[[Value], Matrix]  # a member to vee of its principal logarithm; every member has one
    log_smooth: str  # where the logarithm is differentiable, or "" for everywhere
    adjoint: Callable[[Value], Matrix]  # hat(adjoint(X)·y) = X·hat(y)·X⁻¹
    bracket: Callable[[Matrix], Matrix]  # hat(bracket(x)·y) = hat(x)·hat(y) - hat(y)·hat(x)
    left_jacobian: Callable[[Matrix], Matrix]  # vee(Ẋ·X⁻¹) = J·ẋ for X = exp(x); the right one is that at -x
    left_jacobian_inverse: Callable[[Matrix], Matrix]
    jacobian_invertible: str  # where, or "" for everywhere; it must be so at -x if at x, and at every logarithm
    translation_first: tuple[int, ...] | None  # which coordinate that convention writes in each place, if it moves any
    # The adjoint of [[s·R, columns], [0, I]], for short forms. Its x, y and z are R, the columns and s, in that order.
    adjoint_in_blocks: str = ""
    left_out: tuple[str, ...] = ()  # functions that the notation does not offer for this group


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Group(Set):
    """A set of matrices or quaternions that is closed under products and inverses."""

    trait: Trait
    inverse: Callable[[Value], Value]
    tangent: Tangent | None  # with none, the group has no hat, vee, adjoint or Jacobians
    rows: Mapping[str, Operation] = field(default_factory=dict)  # further rows of the table, by their keys

    def __post_init__(self) -> None:
        if GROUP_CLOSURE not in self.trait.closure or self.trait.name not in self.type.traits:
            raise ValueError(f"the type of {self.name} must carry a trait that products and powers keep")
