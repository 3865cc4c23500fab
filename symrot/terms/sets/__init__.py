"""The records of all sets and groups, and what they say of a type.

A module in this folder adds its sets by listing them in `RECORDS`; nothing else needs to be told of it. `record` gives
the form of a record, and `se3` is a complete example.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from ... import limits
from ...errors import LimitError, NotationError, suggestion
from ..types import Type
from .record import Closure, Group, Set, Tangent
from .spaces import REALS, SYMMETRIC, matrices, symmetric_matrices, vectors

# Messages list these first, and where two groups fit a value equally well, the earlier one is meant.
_COMMONEST = "SO3 R3 S2 Quat S3 Mat3 SE3 R2 R4 R6 Mat2 Mat4 so3 se3 SO2 SE2 O3 Z R"
_SIZED = re.compile(r"(R|Sym|Mat)([1-9]\d{0,8})|Mat([1-9]\d{0,8})x([1-9]\d{0,8})", re.ASCII)


class _Sets(Mapping[str, Set]):
    """The records by name. A sized one, such as R15, Mat3x6 or Sym3, is made on demand and is not listed."""

    def __init__(self) -> None:
        modules = (import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__))
        found = {record.name: record for module in modules for record in getattr(module, "RECORDS", ())}
        self._listed: dict[str, Set] = {name: found[name] for name in (*_COMMONEST.split(), *found)}

    def __getitem__(self, name: str) -> Set:
        if name in self._listed:
            return self._listed[name]
        if (shape := _shape_in_name(name)) is None or max(shape) > limits.MATRIX_SIDE:
            raise KeyError(name)
        if shape == (1, 1):
            return REALS
        if name.startswith("Sym"):
            return symmetric_matrices(shape[0])
        return vectors(shape[0]) if name.startswith("R") else matrices(*shape)

    def __iter__(self) -> Iterator[str]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)


def _shape_in_name(name: str) -> tuple[int, int] | None:
    """Return the rows and columns that a name such as R15 or Mat3x6 asks for, however many, or None for other names."""
    if (match := _SIZED.fullmatch(name)) is None:
        return None
    family, side, rows, cols = match.groups()
    if family is None:
        return int(rows), int(cols)
    return int(side), 1 if family == "R" else int(side)


SETS = _Sets()
GROUPS = tuple(record for record in SETS.values() if isinstance(record, Group))
TANGENTS: dict[Group, Tangent] = {group: group.tangent for group in GROUPS if group.tangent}  # of those that have one
TRAITS = {record.trait.name: record.trait for record in SETS.values() if record.trait} | {SYMMETRIC.name: SYMMETRIC}


def set_named(name: str) -> Set:
    """Return the set that a declaration names, or raise an error that says which names there are."""
    if name in SETS:
        return SETS[name]
    if _shape_in_name(name):
        raise LimitError(f"a matrix may have at most {limits.MATRIX_SIDE} rows and columns")
    advice = suggestion(name, SETS) or f"; the sets are {', '.join(SETS)}, and other sizes such as R15, Mat3x6 and Sym3"
    raise NotationError(f"unknown set {name}{advice}")


def kept_by(operation: Closure) -> frozenset[str]:
    """Return the traits that an operation keeps."""
    return frozenset(name for name, trait in TRAITS.items() if operation in trait.closure)


GROUP_TRAITS = frozenset(group.trait.name for group in GROUPS)  # a square matrix with one of these is invertible
LINEAR_TRAITS = kept_by(Closure.LINEAR_COMBINATIONS)  # those of vector spaces, which derivatives keep too
ALGEBRA_TRAITS = frozenset(name for one in TANGENTS.values() if one.algebra for name in one.algebra.type.traits)


@cache
def set_of(own: Type) -> Set | None:
    """Return the set whose members have exactly this type, if there is one."""
    names = (*SETS, f"R{own.rows}", f"Mat{own.rows}x{own.cols}", f"Sym{own.rows}")
    return next((SETS[name] for name in names if name in SETS and SETS[name].type == own), None)


@cache
def group_of(own: Type) -> Group | None:
    """Return the group that a type shows its values to be in, if there is one."""
    return next((group for group in GROUPS if own.is_a(group.type)), None)


@cache
def lie_group_of(own: Type) -> Group | None:
    """Return the group with a tangent space that a type shows its values to be in, if there is one."""
    return next((group for group in TANGENTS if own.is_a(group.type)), None)


def lie_groups_shaped(own: Type) -> list[Group]:
    """Return the groups with a tangent space whose members have the shape of a type."""
    return [group for group in TANGENTS if group.type.bare == own.bare]


def common_traits(types: Sequence[Type], among: frozenset[str]) -> frozenset[str]:
    """Return those of some traits that all the types have, or else those of a set that holds them all as subsets."""
    return among.intersection(*(own.traits for own in types)) or among.intersection(*map(_inherited, types))


@cache
def _inherited(own: Type) -> frozenset[str]:
    """Return the traits of a type, with those of each set that names one of its sets as a subset."""
    larger = (record for record in SETS.values() if any(own.is_a(subset.type) for subset in record.subsets))
    return own.traits.union(*(record.type.traits for record in larger))
