"""Merging turns about parallel axes, in expressions that are kept shallow.

SymPy compares equal copies of an expression along every path, which for a long product of rotations takes hours, and
its cache makes such copies whenever it forgets one. So each long sum gets a name, and only the name is built upon.
"""

from __future__ import annotations

from contextlib import suppress
from math import prod
from typing import TypeAlias

import sympy as sp

from ...algebra.entries.rewriting import ADDITION, PYTHAGORAS, Expander, rounds, written
from ...errors import LimitError
from ...geometry.values import Scalar, is_small
from .formula import is_input
from .stability import rebuilt

Parts: TypeAlias = dict[sp.Basic, Scalar]  # the sum that each name stands for
_RULES = (PYTHAGORAS, ADDITION)
_MERGED_TERMS = 24  # sums that multiply out to more than this are left as they are
_UNNAMED_NODES = 500
_COUNTLESS = 10**6


def merge_turns(outputs: list[Scalar]) -> tuple[list[Scalar], Parts]:
    """Return the outputs with cos(a + b) for cos a·cos b - sin a·sin b and the like, and the sums that got names.

    A sum is rewritten only if that leaves it no longer than it was.
    """
    merger = _Merger()
    merged = list(map(merger.visit, outputs))
    parts = {name: total for total, name in merger.names.items()}
    return [parts.get(entry, entry) for entry in merged], parts


class _Merger:
    def __init__(self) -> None:
        self.names: dict[Scalar, sp.Dummy] = {}
        self._visited: dict[int, Scalar] = {}  # by identity, as the formula itself may hold equal copies
        self._extents: dict[sp.Basic, tuple[int, int]] = {}
        self._expand = Expander()

    def visit(self, node: sp.Basic) -> Scalar:
        if is_input(node) or hasattr(node, "bound_symbols"):  # a name would hide the variable of an integral
            return node
        if id(node) not in self._visited:
            arguments = list(map(self.visit, node.args))
            result = node if arguments == list(node.args) else rebuilt(node, arguments)
            self._visited[id(node)] = self._named(self._merged(result)) if result.is_Add else result
        return self._visited[id(node)]

    def _merged(self, total: Scalar) -> Scalar:
        terms, waves = self._extent(total)
        if waves > 1 and terms <= max(_MERGED_TERMS, len(total.args)):
            with suppress(LimitError):
                stages = [after for _, _, after in rounds(self._expand(total), _RULES)]
                if stages and len(stages[-1]) <= len(total.args):
                    return written(stages[-1])
        return total

    def _named(self, total: Scalar) -> Scalar:
        if is_small(total, _UNNAMED_NODES):
            return total
        name = self.names.setdefault(total, sp.Dummy(f"part{len(self.names)}"))
        self._extents[name] = self._extent(total)
        return name

    def _extent(self, node: sp.Basic) -> tuple[int, int]:
        """Return how many terms the node has when multiplied out, and the most sines and cosines in one of them."""
        if node not in self._extents:
            if node.is_Add or node.is_Mul:
                counts, waves = zip(*map(self._extent, node.args), strict=True)
                extent = (sum(counts), max(waves)) if node.is_Add else (min(prod(counts), _COUNTLESS), sum(waves))
            elif node.is_Pow and node.exp.is_Integer and node.exp > 0:
                count, wave = self._extent(node.base)
                extent = min(count ** min(int(node.exp), 20), _COUNTLESS), wave * int(node.exp)
            else:
                extent = 1, int(node.func in (sp.sin, sp.cos))
            self._extents[node] = extent
        return self._extents[node]
