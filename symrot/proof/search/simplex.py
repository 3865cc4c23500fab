"""Exact linear programming, for finding a non-negative combination of known inequalities."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

from flint import fmpq

from ..checker.ring import Budget

_Row = TypeVar("_Row", bound=Hashable)
_ZERO = fmpq(0)
_CELL_COST = 8  # changing one small entry of the table takes about as long as this many terms of a product


def maximise(
    columns: Sequence[Mapping[_Row, fmpq]], target: Mapping[_Row, fmpq], gains: Sequence[int], budget: Budget
) -> dict[int, fmpq] | None:
    """Return weights x ≥ 0 with Σ xⱼ·columnⱼ = target and the greatest Σ xⱼ·gainⱼ, or None if there are none.

    Where the gain has no bound, any weights that fit are returned. Zero weights are left out.
    """
    usable = _usable(columns, target)
    if (rows := _standard_form([columns[j] for j in usable], target)) is None:
        return None
    width = len(usable)
    basis = [width + i for i in range(len(rows))]  # artificial columns, which never return once they leave
    shortfall = [sum((row[j] for row in rows), _ZERO) for j in range(width + 1)]
    gain = [fmpq(gains[j]) for j in usable] + [_ZERO]
    table = [*rows, gain, shortfall]
    _optimise(table, basis, shortfall, budget)
    if shortfall[-1]:
        return None
    for i, row in enumerate(rows):
        if basis[i] >= width and (entering := next((j for j in range(width) if row[j]), None)) is not None:
            _pivot(table, basis, i, entering, budget)
    _optimise(table, basis, gain, budget)
    return {usable[j]: rows[i][-1] for i, j in enumerate(basis) if j < width and rows[i][-1]}


def _standard_form(columns: Sequence[Mapping[_Row, fmpq]], target: Mapping[_Row, fmpq]) -> list[list[fmpq]] | None:
    """Return the equations as rows that end in a non-negative right side, or None if one plainly has no solution."""
    rows = []
    for name in dict.fromkeys([*target, *(row for column in columns for row in column)]):
        row = [column.get(name, _ZERO) for column in columns] + [target.get(name, _ZERO)]
        if row[-1] < 0:
            row = [-x for x in row]
        if row[-1] and not any(x > 0 for x in row[:-1]):
            return None
        rows.append(row)
    return rows


def _usable(columns: Sequence[Mapping[_Row, fmpq]], target: Mapping[_Row, fmpq]) -> list[int]:
    """Leave out each column with an entry that neither the target nor another column can balance."""
    usable = list(range(len(columns)))
    while True:
        offers = {(row, x > 0) for j in usable for row, x in columns[j].items()}
        offers.update((row, x < 0) for row, x in target.items())
        kept = [j for j in usable if all((row, x < 0) in offers for row, x in columns[j].items())]
        if len(kept) == len(usable):
            return kept
        usable = kept


def _optimise(table: list[list[fmpq]], basis: list[int], objective: list[fmpq], budget: Budget) -> None:
    """Pivot by Bland's rule, which cannot cycle."""
    while (j := next((j for j, x in enumerate(objective[:-1]) if x > 0), None)) is not None:
        ratios = [(row[-1] / row[j], basis[i], i) for i, row in enumerate(table[: len(basis)]) if row[j] > 0]
        if not ratios:
            return
        _pivot(table, basis, min(ratios)[2], j, budget)


def _pivot(table: list[list[fmpq]], basis: list[int], i: int, j: int, budget: Budget) -> None:
    pivot, scale = table[i], table[i][j]
    filled = [k for k, x in enumerate(pivot) if x]
    budget.spend(_CELL_COST * len(table) * len(filled) * (1 + scale.height_bits() // 64))
    for k in filled:
        pivot[k] = pivot[k] / scale
    for row in table:
        if row is not pivot and (factor := row[j]):
            for k in filled:
                row[k] = row[k] - factor * pivot[k]
    basis[i] = j
