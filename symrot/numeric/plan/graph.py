"""A SymPy expression as a graph of shared sums, products and calls, with every sign pulled out to the edges."""

from __future__ import annotations

import math
from functools import cache, lru_cache, reduce
from typing import Any, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean, BooleanAtom

from ...errors import ArgumentError
from ...geometry.scalars import Entire, Stumpff
from ...geometry.values import Scalar, is_small
from . import stability
from .formula import Formula, is_input
from .merging import Parts
from .straight_line import FUNCTIONS, LOGIC

_NAMES = {getattr(sp, name): name for name in FUNCTIONS if isinstance(getattr(sp, name, None), type)}
_NAMES |= {sp.Abs: "fabs", sp.ceiling: "ceil", **stability.NAMES}
_STABLE_FORMS = (*stability.NAMES, stability.Largest)  # SymPy cannot evaluate these
_ODD, _EVEN = ("sin", "tan", "asin", "atan"), ("cos", "fabs")
_RECIPROCALS = {sp.sec: "cos", sp.csc: "sin", sp.cot: "tan"}
_OF_RECIPROCALS = {sp.acot: "atan", sp.asec: "acos", sp.acsc: "asin"}
_RELATIONS = {"<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">": "lt", ">=": "le"}
_SQUARING = 1024  # higher powers go to pow()
_GATHERED = frozenset(2.0**n for n in range(-4, 5) if n)
_NEGLIGIBLE = {"float64": 2**-54, "float32": 2**-25}  # a series ends before a term that is this small beside its first


@cache
def _slot(place: int) -> sp.Dummy:
    return sp.Dummy(f"slot{place}")


@lru_cache(maxsize=256)
def _in_floating_point(function: Entire, dtype: str) -> Scalar:
    return function.in_floating_point(_NEGLIGIBLE[dtype])


class Edge(NamedTuple):
    node: int
    sign: int = 1

    def __neg__(self) -> Edge:
        return Edge(self.node, -self.sign)


class Node(NamedTuple):
    """`sum`, `product`, `reciprocal`, or an operation of a plan."""

    operation: str
    edges: tuple[Edge, ...] = ()
    data: Any = None


class Graph:
    """The nodes of one formula, each made once.

    If `gathers`, a power of two that every term of a sum has is taken out, and joins those of the products above.
    """

    def __init__(self, formula: Formula, parts: Parts, gathers: bool = False) -> None:
        self.formula, self.parts, self.gathers = formula, parts, gathers
        self.could_gather = False
        self.nodes: list[Node] = []
        self._numbers: dict[Node, int] = {}
        self._inputs: list[int] = []  # for each node, the inputs that it depends on, as bits
        self._read: dict[sp.Basic, Edge] = {}
        self._constant: dict[sp.Basic, bool] = {}

    def make(self, operation: str, *edges: Edge, data: Any = None) -> Edge:
        node = Node(operation, edges, data)
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
            own = 1 << data if operation == "input" else 0
            self._inputs.append(reduce(int.__or__, (self._inputs[edge.node] for edge in edges), own))
        return Edge(self._numbers[node])

    def constant(self, x: float) -> Edge:
        return Edge(self.make("constant", data=abs(x) if x == x else math.nan).node, -1 if x < 0 else 1)

    def sum(self, *terms: Edge) -> Edge:
        if len(terms) == 1:
            return terms[0]
        ordered = sorted(terms)
        sign = ordered[0].sign
        return Edge(self.make("sum", *(Edge(n, s * sign) for n, s in ordered)).node, sign)

    def product(self, *factors: Edge) -> Edge:
        kept = sorted(Edge(f.node) for f in factors if self.nodes[f.node] != Node("constant", (), 1.0))
        whole = self.make("product", *kept) if len(kept) > 1 else kept[0] if kept else self.constant(1.0)
        return Edge(whole.node, math.prod(f.sign for f in factors))

    def reciprocal(self, x: Edge) -> Edge:
        return Edge(self.make("reciprocal", Edge(x.node)).node, x.sign)

    def call(self, name: str, *arguments: Edge) -> Edge:
        if name not in _ODD + _EVEN:
            return self.make(name, *arguments)
        return Edge(self.make(name, Edge(arguments[0].node)).node, arguments[0].sign if name in _ODD else 1)

    def select(self, test: Edge, then: Edge, otherwise: Edge) -> Edge:
        """Return the choice between two values. A NaN fails a comparison, and is passed on where that would hide it."""
        chosen = self.make("select", test, then, otherwise)
        fallback = then if self.nodes[test.node].operation == "ne" else otherwise
        for side in self._compared(test):
            if self._inputs[side.node] & ~self._inputs[fallback.node]:
                chosen = self.make("select", self.make("ne", side, side), side, chosen)
        return chosen

    def _compared(self, test: Edge) -> list[Edge]:
        operation, edges, _ = self.nodes[test.node]
        return [side for edge in edges for side in self._compared(edge)] if operation in LOGIC else [*edges]

    def read(self, expr: sp.Basic) -> Edge:
        if expr not in self._read:
            self._read[expr] = self._number(expr) if self._is_constant(expr) else self._operation(expr)
        return self._read[expr]

    def _is_constant(self, expr: sp.Basic) -> bool:
        if expr not in self._constant:
            plain = isinstance(expr, sp.Expr) and not is_input(expr) and all(map(self._is_constant, expr.args))
            self._constant[expr] = plain and expr.func not in _STABLE_FORMS and is_small(expr, 500)
        return self._constant[expr]

    def _number(self, expr: sp.Expr) -> Edge:
        value = expr if expr.is_Number else expr.evalf(25)
        if value is not sp.nan and not value.is_extended_real:
            raise ArgumentError(f"{expr} is not a real number")
        cancelled = value.is_Float and value._prec <= 1  # a zero that SymPy did not recognise
        return self.constant(0.0 if cancelled else float(value))

    def _operation(self, expr: Any) -> Edge:
        if expr in self.parts:
            return self.read(self.parts[expr])
        if is_input(expr):
            return self.make("input", data=self.formula.input_number(expr))
        if expr.is_Add or expr.is_Mul:
            return self._sum_or_product(expr)
        if expr.is_Pow:
            return (self._differentiable_power if self.formula.differentiable else self._power)(*expr.args)
        if isinstance(expr, sp.Piecewise):
            return self._cases(expr)
        if isinstance(expr, sp.Rel | sp.ITE | sp.And | sp.Or | sp.Not | BooleanAtom):
            return self._test(expr)
        if isinstance(expr, Stumpff):
            return self._stumpff(int(expr.args[0]), self.read(expr.args[1]))
        if isinstance(expr, Entire):
            return self._entire(expr)
        if isinstance(expr, sp.Function | sp.Max | sp.Min) and all(isinstance(x, sp.Expr | Boolean) for x in expr.args):
            return self._function(expr, [self.read(argument) for argument in expr.args])
        symbols = sorted(expr.free_symbols, key=str)
        slots = [sp.Dummy() for _ in symbols]
        template = sp.Lambda(tuple(slots), expr.xreplace(dict(zip(symbols, slots, strict=True))))
        return self.make("foreign", *map(self.read, symbols), data=template)

    def _sum_or_product(self, expr: Scalar) -> Edge:
        """Return a sum or a product, with all its constants as one number."""
        fixed = [part for part in expr.args if self._is_constant(part)]
        parts = [self._number(expr.func(*fixed))] if fixed else []
        parts += [self.read(part) for part in expr.args if not self._is_constant(part)]
        return self._gathered_sum(parts) if expr.is_Add else self._gathered_product(parts)

    def _cases(self, expr: sp.Piecewise) -> Edge:
        result = self.constant(math.nan)
        for value, test in reversed([pair.args for pair in expr.args]):
            result = self.read(value) if test is sp.true else self.select(self.read(test), self.read(value), result)
        return result

    def _test(self, expr: Boolean) -> Edge:
        """Return a comparison, or a logical combination of comparisons."""
        parts = [self.read(part) for part in expr.args]
        if isinstance(expr, sp.Rel):
            return self.make(_RELATIONS[expr.rel_op], *(parts[::-1] if ">" in expr.rel_op else parts))
        if isinstance(expr, sp.ITE):
            test, then, otherwise = parts
            return self.make("or", self.make("and", test, then), self.make("and", self.make("not", test), otherwise))
        if isinstance(expr, sp.Not):
            return self.make("not", *parts)
        if isinstance(expr, BooleanAtom):
            return self.make("eq" if expr else "ne", self.constant(0.0), self.constant(0.0))
        return reduce(lambda a, b: self.make("and" if isinstance(expr, sp.And) else "or", a, b), parts)

    def _split(self, edge: Edge) -> tuple[float, list[Edge]]:
        """Return a product's power of two, and its other factors. Moving such a factor changes no rounding."""
        node = self.nodes[edge.node]
        factors = list(node.edges) if node.operation == "product" else [Edge(edge.node)]
        for k, factor in enumerate(factors):
            operation, _, size = self.nodes[factor.node]
            if operation == "constant" and size in _GATHERED:
                return size, [self.constant(edge.sign * 1.0), *factors[:k], *factors[k + 1 :]]
        return 1.0, [edge]

    def _gathered_sum(self, terms: list[Edge]) -> Edge:
        size = self._split(terms[0])[0]
        if size != 1 and all(self._split(term)[0] == size for term in terms):
            self.could_gather = True
            if self.gathers:
                return self.product(self.constant(size), self.sum(*(self.product(*self._split(x)[1]) for x in terms)))
        return self.sum(*terms)

    def _gathered_product(self, factors: list[Edge]) -> Edge:
        if not self.gathers:
            return self.product(*factors)
        sizes, rests = zip(*map(self._split, factors), strict=True)
        return self.product(self.constant(math.prod(sizes)), *(self.product(*rest) for rest in rests))

    def _function(self, expr: sp.Basic, arguments: list[Edge]) -> Edge:
        kind, x = expr.func, arguments[0]
        zero, one = self.constant(0.0), self.constant(1.0)
        if kind is sp.atan2:
            return self._atan2(*arguments)
        if kind is sp.cos and self.formula.differentiable and any(map(self._is_length, sp.Mul.make_args(expr.args[0]))):
            return self._stumpff(0, self.read(expr.args[0] ** 2))
        if kind in _NAMES:
            return self.call(_NAMES[kind], *arguments)
        if kind in _RECIPROCALS:
            return self.reciprocal(self.call(_RECIPROCALS[kind], x))
        if kind in _OF_RECIPROCALS:
            return self.call(_OF_RECIPROCALS[kind], self.reciprocal(x))
        if kind in (sp.Max, sp.Min, stability.Largest):
            return reduce(
                lambda a, b: self.select(self.make("lt", *((a, b) if kind is sp.Min else (b, a))), a, b), arguments
            )
        if kind is sp.sign:
            return self.select(self.make("lt", zero, x), one, self.select(self.make("lt", x, zero), -one, x))
        if kind is sp.sinc:
            return self.select(self.make("eq", x, zero), one, self.product(self.call("sin", x), self.reciprocal(x)))
        if kind in (sp.re, sp.im, sp.conjugate):
            return zero if kind is sp.im else x
        slots = [argument if argument.is_Integer else sp.Dummy() for argument in expr.args]
        free = [(slot, edge) for slot, edge in zip(slots, arguments, strict=True) if slot.is_Dummy]
        return self.make(
            "foreign", *(edge for _, edge in free), data=sp.Lambda(tuple(s for s, _ in free), kind(*slots))
        )

    def _power(self, under: sp.Expr, exponent: sp.Expr) -> Edge:
        base = self.read(under)
        if not (exponent.is_Number and abs(exponent) <= _SQUARING and float(2 * exponent).is_integer()):
            return self.make("pow", base, self.read(exponent))
        halves = abs(int(2 * exponent))
        result = self.make("sqrt", base) if halves % 2 else self.constant(1.0)
        for bit in f"{halves // 2:b}"[::-1]:
            result = self.product(result, base) if bit == "1" else result
            base = self.product(base, base)
        return self.reciprocal(result) if exponent < 0 else result

    def _atan2(self, y: Edge, x: Edge) -> Edge:
        """Return an angle in (-π, π]. C gives -π for y = -0, and the signs in a graph move with no regard for zero."""
        operation, zero = self.nodes[y.node].operation, self.constant(0.0)
        is_own = operation == "input" and not self.formula.is_from_text  # the caller's -0, as SymPy's lambdify takes it
        if operation == "constant" or (y.sign > 0 and (is_own or operation in ("sqrt", "fabs"))):
            return self.make("atan2", y, x)
        if not self.formula.differentiable:
            return self.make("atan2", self.make("add", y, zero), x)
        angle = self.make("atan2", y, x)  # JAX would drop an added zero
        is_on_cut = self.make("and", self.make("eq", y, zero), self.make("lt", angle, zero))
        return self.make("select", is_on_cut, self.sum(angle, self.constant(math.tau)), angle)

    def _is_length(self, expr: Scalar) -> bool:
        return expr.is_Pow and expr.exp == sp.S.Half and self._is_sum_of_squares(expr.base)

    def _is_sum_of_squares(self, expr: Scalar) -> bool:
        terms = (term.as_coeff_Mul() for term in sp.Add.make_args(self.parts.get(expr, expr)))
        return all(c > 0 and all(x.is_Pow and x.exp.is_even for x in sp.Mul.make_args(rest)) for c, rest in terms)

    def _differentiable_power(self, under: sp.Expr, exponent: sp.Expr) -> Edge:
        """Return the power in a form whose slope at zero is not 0·∞.

        A length gets the slope 0 there, which is right for any formula that has a slope. It gets that of its cube, so
        that a second derivative, which this cannot give, is NaN and not 0.
        """
        base = self.read(under)
        if exponent.is_Rational and exponent.q == 2 and exponent > 1:
            return self.make("pow", base, self.read(exponent))
        if exponent != sp.S.Half or not self._is_sum_of_squares(under):
            return self._power(under, exponent)
        cube = self.make("pow", base, self.constant(1.5))
        return self.select(self.make("eq", base, self.constant(0.0)), cube, self.make("sqrt", base))

    def _entire(self, expr: Entire) -> Edge:
        """Return an entire function. Its long form is built once, on slots, which are then read as its arguments."""
        slots = [x if self._is_constant(x) else _slot(k) for k, x in enumerate(expr.args)]
        outside, self._read = self._read, {slot: self.read(x) for slot, x in zip(slots, expr.args, strict=True)}
        edge = self.read(_in_floating_point(expr.func(*slots, evaluate=False), self.formula.dtype))
        self._read = outside
        return edge

    def _stumpff(self, k: int, z: Edge) -> Edge:
        """Return Stumpff's function: the series where the closed form would cancel, and else the closed form."""
        root = self.make("sqrt", z)
        closed = self.product(self.call("sin", root), self.reciprocal(root)) if k % 2 else self.call("cos", root)
        for j in range(k % 2, k - 1, 2):
            closed = self.product(self.sum(self.constant(1 / math.factorial(j)), -closed), self.reciprocal(z))
        if k < 2 and not self.formula.differentiable:  # right in value, but not in slope at zero
            return self.select(self.make("eq", z, self.constant(0.0)), self.constant(1.0), closed) if k else closed
        reach, count = max(1, (k - 1) ** 2), 1
        while reach**count * math.factorial(k) / math.factorial(2 * count + k) > _NEGLIGIBLE[self.formula.dtype]:
            count += 1
        series = self.constant(1 / math.factorial(2 * count - 2 + k))
        for n in reversed(range(count - 1)):
            series = self.sum(self.constant(1 / math.factorial(2 * n + k)), -self.product(z, series))
        return self.select(self.make("lt", z, self.constant(float(reach))), series, closed)
