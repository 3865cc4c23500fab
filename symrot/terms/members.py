"""The unknowns that stand for any member of a set. The set's record gives their coordinates and constraints."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ..errors import ArgumentError
from ..geometry.algebra import transpose
from ..geometry.given import Given
from ..geometry.values import Value
from . import core
from .sets import SETS, set_of
from .sets.charts import Chart, Constraint, Coordinate
from .sets.record import Set
from .symbols import entry_name, hidden_coordinate_name
from .term import Term
from .types import Type

# Three ways to write any member of a set.
CONSTRAINED = "constrained"  # for proofs: coordinates that are assumed to meet the constraints
NORMALISED = "normalised"  # for a value on its own: free coordinates, moved onto the constraints
BY_ENTRIES = "by entries"  # for numeric functions: the entries of an argument, taken on trust


# Certificates hash the repr of these two classes, so their names and fields must stay as they are.
@dataclass(frozen=True)
class Convention:
    """What a program has chosen with `use`."""

    passive: bool = False  # rotation matrices turn the frame, not the vector
    row_vectors: bool = False
    scalar_last: bool = False
    jpl: bool = False  # ij = -k, and rot(q) is passive
    translation_first: bool = False  # a twist is (v, w)


@dataclass(frozen=True)
class Member:
    """Any member of a set. `label` names its symbols, and differs from `name` if the name was declared before.

    Each symbol is named as the program would index it, in the convention of the declaration.
    """

    name: str
    label: str
    kind: str  # the name of the set
    convention: Convention

    @property
    def record(self) -> Set:
        return SETS[self.kind]

    @property
    def type(self) -> Type:
        return self.record.type

    @property
    def is_transposed(self) -> bool:
        """Whether the program sees the transpose of the standard value."""
        return self.convention.row_vectors and self.record.transposed_by_row_vectors

    def symbols(self, form: str = CONSTRAINED) -> list[sp.Symbol]:
        """Return a symbol for each coordinate."""
        return [sp.Symbol(self._name_of(coordinate)) for coordinate in self._chart(form).coordinates]

    def standard_value(self, form: str = CONSTRAINED) -> Value:
        """Return the member in terms of its symbols, in the standard convention."""
        chart, symbols = self._chart(form), self.symbols(form)
        return chart.normalised_value(symbols) if form == NORMALISED else chart.value(symbols)

    def value(self, form: str = CONSTRAINED) -> Value:
        """Return the member as the program sees it."""
        value = self.standard_value(form)
        return transpose(value) if self.is_transposed else value

    def constraints(self) -> list[Given]:
        """Return what holds of the symbols because the member is in its set."""
        return self.record.chart.givens(self.symbols())

    def spheres(self) -> list[slice]:
        """Return the runs of its symbols whose squares sum to 1."""
        return self.runs(Constraint.SPHERE)

    def runs(self, constraint: Constraint) -> list[slice]:
        """Return the runs of its symbols that are under one kind of constraint."""
        return [at for run, at in self.record.chart.slices() if run.constraint is constraint]

    def _chart(self, form: str) -> Chart:
        return self.record.entry_chart if form == BY_ENTRIES else self.record.chart

    def _name_of(self, coordinate: Coordinate) -> str:
        if isinstance(coordinate, str):
            return hidden_coordinate_name(self.label, coordinate)
        if not coordinate:
            return self.label
        if self.convention.scalar_last and self.type.is_quaternion:
            return entry_name(self.label, coordinate[0] - 1 or 4)
        return entry_name(self.label, *(reversed(coordinate) if self.is_transposed else coordinate))


def variable(label: str, of: Type) -> Term:
    """Return an unknown of a type, which must be that of a set."""
    if of.is_scalar:
        return Term(core.SYMBOL, data=label)
    if (record := set_of(of)) is None:
        raise ArgumentError(f"an unknown cannot be {of}")
    return Term(core.MEMBER, data=Member(label, label, record.name, Convention()))
