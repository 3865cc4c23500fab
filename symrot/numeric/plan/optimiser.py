"""From a formula to a short plan: merge turns about parallel axes, then compute each shared part once.

The expression is never multiplied out as a whole, as a product of matrices is far cheaper than its closed form.
"""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from functools import reduce
from itertools import combinations

import sympy as sp

from ...algebra.entries.rewriting import grouped
from ...errors import LimitError
from ...geometry.values import Scalar
from .formula import Formula
from .graph import Edge, Graph
from .merging import Parts, merge_turns
from .stability import stabilised
from .straight_line import Plan, Step

_REPLANNED = 2000  # a longer plan is not made a second time with its coefficients gathered
_PAIRED = 12  # longer sums and products are not searched for shared pairs


def optimise(formula: Formula) -> Plan:
    try:
        merged, parts = merge_turns(stabilised(formula.outputs, formula.differentiable))
        candidates = [merged]
        if any(len(sp.Add.make_args(entry)) > 2 for entry in merged):
            candidates.append([_factored(entry) for entry in merged])
        return min((_plan(formula, outputs, parts) for outputs in candidates), key=lambda plan: plan.arithmetic)
    except RecursionError:
        raise LimitError("the expression is nested too deeply") from None


def plan_as_written(formula: Formula) -> Plan:
    """Return a plan with no rewriting, which is quicker to make, and enough to compare two forms of a formula."""
    return _plan(formula, formula.outputs, {})


def _factored(entry: Scalar) -> Scalar:
    return grouped(dict(entry.as_coefficients_dict())) if entry.is_Add and len(entry.args) < 200 else entry


def _plan(formula: Formula, outputs: list[Scalar], parts: Parts) -> Plan:
    graph = Graph(formula, parts)
    plan = _plan_on(graph, outputs)
    if not graph.could_gather or len(plan.steps) > _REPLANNED:
        return plan
    return min(plan, _plan_on(Graph(formula, parts, gathers=True), outputs), key=lambda one: one.arithmetic)


def _plan_on(graph: Graph, outputs: list[Scalar]) -> Plan:
    formula = graph.formula
    results = [graph.read(entry) for entry in outputs]
    writer = _Writer(graph, results)
    finals = tuple(writer.value(edge) for edge in results)
    return Plan(formula.parameters, tuple(writer.steps), finals, formula.results, formula.dtype)


class _Writer:
    """Turns the graph into two-operand steps. Signs go into subtractions and constants where they can."""

    def __init__(self, graph: Graph, results: list[Edge]) -> None:
        self.graph = graph
        live = {edge.node for edge in results}
        for n in reversed(range(len(graph.nodes))):
            live.update(edge.node for edge in graph.nodes[n].edges if n in live)
        self.edges = {n: list(graph.nodes[n].edges) for n in sorted(live)}
        for kind in ("product", "sum"):
            self._share_pairs(kind)
        self.uses = Counter(edge.node for edges in (*self.edges.values(), results) for edge in edges)
        self.steps: list[Step] = []
        self._numbers: dict[Step, int] = {}
        self._written: dict[Edge, int] = {}

    def _share_pairs(self, kind: str) -> None:
        """Give a node of its own to the pair of operands that occurs most often, until none occurs twice."""
        holders: dict[tuple[Edge, Edge], set[int]] = defaultdict(set)
        queue: list[tuple[int, tuple[Edge, Edge]]] = []

        def pairs(n: int) -> set[tuple[Edge, Edge]]:
            return {(Edge(a.node), Edge(b.node, a.sign * b.sign)) for a, b in combinations(sorted(self.edges[n]), 2)}

        def enter(n: int) -> None:
            for pair in pairs(n):
                holders[pair].add(n)
                if len(holders[pair]) > 1:
                    heapq.heappush(queue, (-len(holders[pair]), pair))

        for n, edges in self.edges.items():
            if self.graph.nodes[n].operation == kind and len(edges) <= _PAIRED:
                enter(n)
        while queue:
            count, pair = heapq.heappop(queue)
            if (now := len(holders[pair])) != -count:
                if 1 < now < -count:
                    heapq.heappush(queue, (-now, pair))
                continue
            shared = self.graph.make(kind, *pair).node
            self.edges.setdefault(shared, list(pair))
            for n in sorted(holders[pair] - {shared}):
                for old in pairs(n):
                    holders[old].discard(n)
                sign = 1 if not Counter(pair) - Counter(self.edges[n]) else -1
                for edge in pair:
                    self.edges[n].remove(Edge(edge.node, edge.sign * sign))
                self.edges[n].append(Edge(shared, sign))
                enter(n)

    def _step(self, operation: str, *operands: int, data: object = None) -> int:
        step = Step(operation, tuple(sorted(operands)) if operation in ("add", "mul") else operands, data)
        if step not in self._numbers:
            self._numbers[step] = len(self.steps)
            self.steps.append(step)
        return self._numbers[step]

    def value(self, edge: Edge) -> int:
        """Return the step that holds exactly this value."""
        operation, _, data = self.graph.nodes[edge.node]
        if operation == "constant":
            return self._step("constant", data=data * edge.sign if data else 0.0)
        step, sign = self._either(edge)
        return step if sign > 0 else self._step("neg", step)

    def _either(self, edge: Edge) -> tuple[int, int]:
        """Return a step and a sign whose product is the value. The sign is + if that costs nothing."""
        for sign in (1, -1):
            if (known := Edge(edge.node, edge.sign * sign)) in self._written:
                return self._written[known], sign
        operation, _, data = self.graph.nodes[edge.node]
        edges = self.edges[edge.node]
        if operation == "constant":
            return self._step("constant", data=data), edge.sign
        if operation == "sum":
            step, sign = self._sum([Edge(n, s * edge.sign) for n, s in edges])
        elif operation == "product":
            step, sign = self._product(edges, edge.sign)
        elif operation == "reciprocal":
            below, sign = self._either(Edge(edges[0].node, edge.sign))
            step = self._step("div", self._step("constant", data=1.0), below)
        else:
            step, sign = self._step(operation, *map(self.value, edges), data=data), edge.sign
        self._written[Edge(edge.node, edge.sign * sign)] = step
        return step, sign

    def _sum(self, terms: list[Edge]) -> tuple[int, int]:
        parts = sorted((self._loose(term) for term in terms), key=lambda part: -part[1])
        total, lead = parts[0]
        for step, sign in parts[1:]:
            total = self._step("add" if sign == lead else "sub", total, step)
        return total, lead

    def _loose(self, edge: Edge) -> tuple[int, int]:
        """Return a step and a sign for a term of a sum, where either sign is free."""
        step, sign = self._either(Edge(edge.node))
        return step, sign * edge.sign

    def _product(self, factors: list[Edge], wanted: int) -> tuple[int, int]:
        nodes = self.graph.nodes
        above: list[int] = []
        below: list[int] = []
        for factor in sorted(factors, key=lambda f: nodes[f.node].operation == "constant"):
            if nodes[factor.node].operation == "constant":
                above.append(self.value(Edge(factor.node, wanted)))
                wanted = 1
                continue
            divides = nodes[factor.node].operation == "reciprocal" and self.uses[factor.node] == 1
            step, wanted = self._either(Edge(self.edges[factor.node][0].node if divides else factor.node, wanted))
            (below if divides else above).append(step)
        total = reduce(lambda a, b: self._step("mul", a, b), above or [self._step("constant", data=1.0)])
        return reduce(lambda a, b: self._step("div", a, b), below, total), wanted
