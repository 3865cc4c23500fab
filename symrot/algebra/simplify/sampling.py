"""Evaluating terms in floating point at random points of their domain. The values guide guesses, and decide nothing."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, reduce
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

from ...errors import ArgumentError
from ...geometry.constants import Held
from ...geometry.divided_differences import ExpDifference
from ...geometry.given import Given, sphere_symbols
from ...geometry.scalars import Stumpff
from ...geometry.values import Value, entries, like, matrix, nodes, symbols_in
from ...notation.names import before_rate, rate_name
from ...terms import core
from ...terms.calculus.derivatives import DERIVATIVES, MATRIX_OF, VELOCITY
from ...terms.calculus.differentials import is_leaf_rate, worked_out
from ...terms.entries import Entries
from ...terms.symbols import is_entry, is_hidden_coordinate
from ...terms.term import Term
from ...terms.types import TEXT, Type

Array: TypeAlias = Any  # a value at each point: points × rows × columns, with a quaternion as a column

POINTS = 36
_DRAWN, _MARGIN = 600, 1e-2
_FUNCTIONS: dict[Any, Callable[..., Array]] = {
    getattr(sp, name): getattr(np, name) for name in ("sin", "cos", "tan", "exp", "log", "sign")
}
_FUNCTIONS |= {sp.asin: np.arcsin, sp.acos: np.arccos, sp.atan: np.arctan, sp.atan2: np.arctan2, sp.Abs: np.abs}
_FUNCTIONS |= {sp.cot: lambda x: 1 / np.tan(x), sp.sec: lambda x: 1 / np.cos(x), sp.csc: lambda x: 1 / np.sin(x)}
_FUNCTIONS |= {sp.Add: lambda *x: sum(x), sp.Mul: lambda *x: math.prod(x), sp.Pow: np.float_power, Held: lambda x: x}
_FUNCTIONS |= {sp.Eq: np.equal, sp.Ne: np.not_equal, sp.Ge: np.greater_equal, sp.Gt: np.greater}
_FUNCTIONS |= {sp.Le: np.less_equal, sp.Lt: np.less, sp.functions.elementary.piecewise.ExprCondPair: lambda *x: x}
_TEMPLATES: dict[tuple[Any, ...], tuple[list[Value], list[sp.Basic], Value]] = {}
_COEFFICIENTS: dict[tuple[Any, ...], Array] = {}


def _stumpff(k: float, z: Array) -> Array:
    return sum((-z) ** n / float(math.factorial(2 * n + int(k))) for n in range(40, -1, -1))


def _first_true(*rows: tuple[Array, Array]) -> Array:
    return np.where(rows[0][1], rows[0][0], _first_true(*rows[1:])) if rows else np.nan


@cache
def _form_of_difference(*orders: int) -> list[sp.Basic]:
    return list(nodes([ExpDifference(*orders, *sp.symbols("sigma z")).in_floating_point()]))


def _exp_difference(a: float, b: float, c: float, sigma: Array, z: Array) -> Array:
    order = _form_of_difference(int(a), int(b), int(c))
    return floats(order, lambda x: np.asarray(z if x.name == "z" else sigma))[order[-1]]


_FUNCTIONS |= {Stumpff: _stumpff, ExpDifference: _exp_difference, sp.Piecewise: _first_true}


def floats(order: Sequence[sp.Basic], symbol: Callable[[sp.Symbol], Array]) -> dict[sp.Basic, Array]:
    """Return the value of each of some SymPy nodes, which come children first."""
    found: dict[sp.Basic, Array] = {}
    with np.errstate(all="ignore"):
        for node in order:
            if not node.args:
                found[node] = symbol(node) if node.is_Symbol else node is sp.true or float(node)
            elif node.func in _FUNCTIONS:
                found[node] = _FUNCTIONS[node.func](*(found[child] for child in node.args))
            else:
                raise ArgumentError(f"{node.func} has no value here")
    return found


def hamilton(p: Array, q: Array) -> Array:
    (a, b, c, d), (w, x, y, z) = (np.moveaxis(one, -2, 0) for one in (p, q))
    parts = a * w - b * x - c * y - d * z, a * x + b * w + c * z - d * y, a * y - b * z + c * w + d * x
    return np.stack([*parts, a * z + b * y - c * x + d * w], axis=-2)


class Points:
    """Random values of every symbol that meet some conditions. The rates of a unit vector or quaternion keep it one."""

    def __init__(self, givens: Sequence[Given]) -> None:
        self.random = np.random.default_rng(0)
        self.spheres = list(filter(None, (sphere_symbols(given.expr) for given in givens if given.relation == "==")))
        others = [g for g in givens if not (g.relation == "==" and (sphere_symbols(g.expr) or _has_rates(g.expr)))]
        self.count = _DRAWN if others else POINTS
        self.values: dict[sp.Symbol, Array] = {}
        self._draw_members(others)
        if equations := [given.expr for given in others if given.relation == "=="]:
            self._project([*equations, *(sp.Add(*(x**2 for x in sphere)) - 1 for sphere in self.spheres)])
        self._keep_where(others)

    def _draw_members(self, givens: list[Given]) -> None:
        """Draw the coordinates of members that lie on a sphere, and those that are positive, as a scale is."""
        for sphere in self.spheres:
            length = np.sqrt(sum(self(x) ** 2 for x in sphere))
            self.values |= {x: self(x) / length for x in sphere}
        for x, relation in givens:
            if relation == ">" and x.is_Symbol and is_hidden_coordinate(x.name):
                self.values[x] = abs(self(x))

    def _keep_where(self, givens: list[Given]) -> None:
        """Keep only points that meet the equations, and meet the other conditions by a margin."""
        found, kept = floats(list(nodes(given.expr for given in givens)), self), np.ones(self.count, bool)
        for expr, relation in givens:
            gap = found[expr]
            margin = abs(gap) if relation == "!=" else gap if relation in (">", ">=") else -gap
            kept &= abs(gap) < 1e-12 if relation == "==" else margin > _MARGIN
        chosen = np.flatnonzero(kept)[:POINTS]
        self.count, self.values = len(chosen), {x: value[chosen] for x, value in self.values.items()}

    def __call__(self, x: sp.Symbol) -> Array:
        if x not in self.values:
            sphere = next((one for one in self.spheres if sp.Symbol(before_rate(x.name)) in one), [])
            if sphere and x not in sphere:
                self._add_rates(sphere)
                return self(x)
            reach = np.resize([1.2, 0.9, 0.25, 1.5, 0.6, 2.5] if self.count > POINTS else [1.2], self.count)
            reach *= 1 if is_entry(x.name) else 2.3  # an angle should go far enough for its sine to look like one
            self.values[x] = self.random.uniform(0.15, 1, self.count) * self.random.choice([-1, 1], self.count) * reach
        return self.values[x]

    def _add_rates(self, sphere: list[sp.Symbol]) -> None:
        """Draw the next derivative of a unit vector x, such that the same derivative of x·x is zero."""
        names, known = sphere, []
        while names[0] in self.values:
            known.append(np.array([self.values[x] for x in names]))
            names = [sp.Symbol(rate_name(x.name)) for x in names]
        n, free = len(known), self.random.uniform(-1, 1, known[0].shape)
        along = -sum(math.comb(n, k) * (known[k] * known[n - k]).sum(0) for k in range(1, n)) / 2
        self.values |= zip(names, free + (along - (free * known[0]).sum(0)) * known[0], strict=True)

    def _project(self, equations: list[sp.Expr]) -> None:
        """Move the points onto the zeros of the equations, by Gauss-Newton steps."""
        order, unknowns = list(nodes(equations)), symbols_in(*equations)
        steps = np.vstack([np.zeros(len(unknowns)), 1e-7 * np.eye(len(unknowns))])
        at = np.array([self(x) for x in unknowns]).T
        for _ in range(14 if unknowns else 0):
            near = at[:, None, :] + steps
            found = floats(order, dict(zip(unknowns, np.moveaxis(near, 2, 0), strict=True)).__getitem__)
            gaps = np.nan_to_num(np.stack([found[x] + 0 * near[..., 0] for x in equations], 1), posinf=0, neginf=0)
            slopes = (gaps[..., 1:] - gaps[..., :1]) / 1e-7
            at = np.clip(at - (np.linalg.pinv(slopes, rcond=1e-5) @ gaps[..., :1])[..., 0], -50, 50)
        self.values |= zip(unknowns, at.T, strict=True)


def _has_rates(expr: sp.Expr) -> bool:
    """Return whether it is made of the coordinates of members alone, and some of them are rates."""
    names = [x.name for x in symbols_in(expr)]
    return all(is_entry(x) or is_hidden_coordinate(x) for x in names) and any(before_rate(x) != x for x in names)


def shape_of(own: Type) -> tuple[int, int]:
    return (4, 1) if own.is_quaternion else own.shape


class Numbers:
    """Evaluates terms at some points. `fixed` gives the values of some terms beforehand."""

    def __init__(self, points: Points, values: Entries, fixed: Mapping[Term, Array] | None = None) -> None:
        self.points, self.values = points, values
        self._known: dict[Term, Array] = dict(fixed or {})

    def __call__(self, term: Term) -> Array:
        if term not in self._known:
            with np.errstate(all="ignore"):
                self._known[term] = self._of(term)
        return self._known[term]

    def _of(self, term: Term) -> Array:
        op = term.op
        if op in (*DERIVATIVES, VELOCITY) and not is_leaf_rate(term):
            return self(worked_out(term))
        if not term.args or op in (*DERIVATIVES, VELOCITY):
            value = self.values.value(term)
            return _array(floats(list(nodes(entries(value))), self.points), value, term.type, self.points.count)
        if op is MATRIX_OF:
            basis = np.eye(term.type.cols)[:, None, :, None] + np.zeros((self.points.count, 1, 1))
            return np.concatenate(
                [Numbers(self.points, self.values, {term.args[1]: e})(term.args[0]) for e in basis], 2
            )
        return self.applied(term, [None if x.type == TEXT else self(x) for x in term.args])

    def applied(self, term: Term, arguments: list[Array]) -> Array:
        """Return the value of a term's outermost operation on the given values of its arguments."""
        op, (a, b) = term.op, (term.args[0].type, term.args[-1].type)
        if op is core.ADD or (op is core.MULTIPLY and a.is_scalar):
            return reduce(np.add if op is core.ADD else np.multiply, arguments)
        if op is core.MULTIPLY:
            return hamilton(*arguments) if b.is_quaternion else arguments[0] @ arguments[1]
        if op is core.TRANSPOSE:
            return arguments[0].swapaxes(1, 2)
        if op is core.INVERSE and a.is_matrix:
            return np.linalg.pinv(np.nan_to_num(arguments[0]))
        if op.linear and not op.generic and len(arguments) == (2 if op.linear == "each" else 1):
            return (_products(arguments) @ self._coefficients(term)).reshape(-1, *shape_of(term.type))
        return self._by_formula(term, arguments)

    def _coefficients(self, term: Term) -> Array:
        """Return the tensor of a multilinear operation: its value for each choice of one entry from each argument."""
        key = (term.op, term.data, *(x.type.bare for x in term.args))
        if key not in _COEFFICIENTS:
            sizes = [x.type.size for x in term.args]
            choices = np.indices(sizes).reshape(len(sizes), -1)
            units = [np.eye(size)[choice] for size, choice in zip(sizes, choices, strict=True)]
            _COEFFICIENTS[key] = self._by_formula(term, units).reshape(-1, term.type.size)
        return _COEFFICIENTS[key]

    def _by_formula(self, term: Term, arguments: list[Array]) -> Array:
        slots, order, value = _template(term)
        known = {
            x: array.reshape(len(array), -1)[:, k]
            for slot, array in zip(slots, arguments, strict=True)
            for k, x in enumerate(entries(slot) if array is not None else ())
        }
        count = next((len(x) for x in arguments if x is not None), self.points.count)
        return _array(floats(order, known.__getitem__), value, term.type, count)


def _array(found: dict[sp.Basic, Array], value: Value, own: Type, count: int) -> Array:
    result = np.empty((count, own.size))
    for k, x in enumerate(entries(value)):
        result[:, k] = found[x]
    return result.reshape(-1, *shape_of(own))


def _products(arguments: list[Array]) -> Array:
    """Return at each point the entries of one argument, or each entry of the first times each of the second."""
    first, *rest = (x.reshape(len(x), -1) for x in arguments)
    return (first[:, :, None] * rest[0][:, None, :]).reshape(len(first), -1) if rest else first


def _template(term: Term) -> tuple[list[Value], list[sp.Basic], Value]:
    """Return symbols for the arguments of an operation, the nodes of its formula in order, and that formula."""
    key = (term.op, term.data, *(x.data if x.type == TEXT else x.type for x in term.args))
    if key not in _TEMPLATES:
        slots = [x.data if x.type == TEXT else _symbols(x.type) for x in term.args]
        value = term.op.formula(term, *slots) if term.op.generic else term.op.formula(*slots)
        _TEMPLATES[key] = slots, list(nodes(entries(value))), value
    return _TEMPLATES[key]


def _symbols(own: Type) -> Value:
    parts = [sp.Dummy() for _ in range(own.size)]
    if own.is_matrix:
        return like(matrix([[0] * own.cols] * own.rows), parts)
    return sp.Quaternion(*parts) if own.is_quaternion else parts[0]
