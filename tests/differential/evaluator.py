"""The value of a text in the plain notation at a point. Python's parser reads it, once `^` has become `**`."""

import ast
import re
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise

from .derivatives import DERIVATIVES, is_derivative
from .numerics import Unsure, combination, entries, largest, mp, sign
from .operators import Convention, Identity, blocks, sized, transpose

_SIGNS = {ast.Eq: (0,), ast.NotEq: (-1, 1), ast.Lt: (-1,), ast.LtE: (-1, 0), ast.Gt: (1,), ast.GtE: (0, 1)}


@lru_cache(maxsize=256)
def parse(text):
    python = re.sub(r"([\d.]+)°", r"deg(\1)", text).replace("^", "**")
    return ast.parse(f"({python})", mode="eval").body


def rate_of(name):
    return f"rate({name})"


def canonical(name):
    """Return the name under which a point holds a variable: `x_dot` is `rate(x)`."""
    stem, dots = re.fullmatch(r"(.+?)(?:_(d+)ot)?", name).groups("")
    return "rate(" * len(dots) + stem + ")" * len(dots)


@dataclass(frozen=True)
class Definition:
    parameters: list[str]
    body: ast.expr
    convention: Convention


@dataclass
class Script:
    """What the statements before a question say."""

    sets: dict[str, str] = field(default_factory=dict)
    definitions: dict[str, Definition] = field(default_factory=dict)
    assumptions: list[ast.expr] = field(default_factory=list)
    convention: Convention = field(default_factory=Convention)
    short: list[str] = field(default_factory=list)
    time: str = ""
    moving: list[str] = field(default_factory=list)

    def read(self, statements):
        for statement in statements:
            if found := re.fullmatch(r"let (\w+)(?:\((.*?)\))? = (.*)", statement, re.DOTALL):
                parameters = found[2].split(", ") if found[2] else []
                self.definitions[found[1]] = Definition(parameters, parse(found[3]), self.convention)
            elif found := re.fullmatch(r"let (.*) in (\w+)", statement):
                self.sets |= dict.fromkeys(found[1].split(", "), found[2])
                if found[2] in ("Sim3", "sim3", "R7"):
                    self.convention = replace(self.convention, has_scale=True)
            elif found := re.fullmatch(r"let (.*) of (\w+)", statement):
                self.moving, self.time = found[1].split(", "), found[2]
            elif found := re.fullmatch(r"use short\((.*)\)", statement):
                self.short = found[1].split(", ")
            elif statement.startswith("use "):
                self._use(statement.removeprefix("use "))
            else:
                self.assumptions.append(parse(statement.removeprefix("assume ")))
        return self

    def _use(self, name):
        if name == "standard":
            self.convention = Convention()
        else:
            self.convention = replace(
                self.convention, **dict.fromkeys([name, name.replace("jpl", "scalar_last")], True)
            )


@dataclass
class Frame:
    """A point, and inside a user's function its arguments too. A point holds the rates of what moves."""

    script: Script
    point: dict
    convention: Convention
    is_generic: bool = False  # whether the point was drawn at random, so that no zero in it is an accident
    arguments: dict = field(default_factory=dict)
    caller: tuple | None = None  # its frame, and the expressions of the arguments
    held: frozenset = frozenset()  # the parameters by which an enclosing derivative is taken
    _defined: dict = field(default_factory=dict, init=False)

    def moved(self, name, value):
        """Return the frame in which one variable or parameter has another value."""
        if name in self.arguments:
            if self._is_in_other_arguments(name):
                raise Unsure  # as in d(F, x) = diff(F, x), which is an operator
            return replace(self, arguments=self.arguments | {name: value}, held=self.held | {name})
        return self._at(self.point | {name: value})

    def _is_in_other_arguments(self, parameter):
        given = dict(zip(self.arguments, self.caller[1], strict=True))
        own = given.pop(parameter)
        names = {x.id for other in given.values() for x in ast.walk(other) if isinstance(x, ast.Name)}
        return isinstance(own, ast.Name) and own.id in names

    def later(self, step):
        """Return the frame a short time later."""
        point = {}
        for name in self.point:
            jet = [name, rate_of(name), rate_of(rate_of(name))]
            known = [self.point[x] for x in jet if x in self.point]
            point[name] = combination([1, step, step * step / 2][: len(known)], known)
        if self.script.time in point:
            point[self.script.time] += step
        return self._at(point)

    def _at(self, point):
        """Return the frame at another point, which a function's arguments follow unless they are held."""
        if not self.caller:
            return replace(self, point=point)
        caller, expressions = self.caller[0]._at(point), self.caller[1]
        pairs = zip(self.arguments.items(), expressions, strict=True)
        arguments = {name: value if name in self.held else caller.value(x) for (name, value), x in pairs}
        return replace(self, point=point, arguments=arguments, caller=(caller, expressions))

    def variable(self, node):
        return canonical(ast.unparse(node))

    def value(self, node):
        return sized(self._value(node))

    def sides(self, left, right):
        return self.convention.matched(self._value(left), self._value(right))

    def holds(self, node):
        if isinstance(node, ast.BoolOp):
            return (all if isinstance(node.op, ast.And) else any)(map(self.holds, node.values))
        if isinstance(node, ast.UnaryOp):
            return not self.holds(node.operand)
        links = zip(node.ops, pairwise([node.left, *node.comparators]), strict=True)
        return all(self._side(left, right) in _SIGNS[type(relation)] for relation, (left, right) in links)

    def _side(self, left, right):
        gap = combination([1, -1], self.sides(left, right))
        return sign(gap if len(entries(gap)) == 1 else largest(gap))

    def _value(self, node):
        match node:
            case ast.Constant(value=str(text)):
                return text
            case ast.Constant(value=number):
                return mp.mpf(number if isinstance(number, int) else repr(number))
            case ast.Name(id=name):
                return self._named(name)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return self.convention.multiply(self._value(operand), -mp.one)
            case ast.BinOp(op=ast.Pow(), left=base, right=ast.Name(id="T")):
                return transpose(self._value(base))
            case ast.BinOp(op=ast.Pow(), left=base, right=exponent):
                is_real = any(self.script.sets.get(x.id) != "Z" for x in ast.walk(exponent) if isinstance(x, ast.Name))
                return self.convention.power(self._value(base), self._value(exponent), is_real)
            case ast.BinOp(op=operator, left=left, right=right):
                return self._operated(operator, self._value(left), self._value(right))
            case ast.IfExp(test=test, body=body, orelse=otherwise):
                return self._value(body if self.holds(test) else otherwise)
            case ast.List(elts=rows) if all(isinstance(row, ast.List) for row in rows):
                return blocks([[self._value(x) for x in row.elts] for row in rows])
            case ast.List(elts=items):
                return self.convention.stacked([self._value(x) for x in items])
            case ast.Subscript(value=whole, slice=index):
                indices = index.elts if isinstance(index, ast.Tuple) else [index]
                return self.convention.indexed(self._value(whole), [_slice(x) for x in indices])
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return self._called(name, arguments)
        raise SyntaxError(f"the evaluator cannot read {ast.unparse(node)}")

    def _operated(self, operator, a, b):
        convention = self.convention
        match operator:
            case ast.Add():
                return convention.add(a, b)
            case ast.Sub():
                return convention.add(a, convention.multiply(b, -mp.one))
            case ast.Mult():
                return convention.multiply(a, b)
            case ast.Div():
                return convention.multiply(a, convention.power(b, -mp.one))
        raise SyntaxError(f"the notation has no {type(operator).__name__}")

    def _named(self, name):
        if name in self.arguments:
            return self.arguments[name]
        if definition := self.script.definitions.get(name):
            if name not in self._defined:
                outside = Frame(self.script, self.point, definition.convention, self.is_generic)
                self._defined[name] = outside._value(definition.body)
            return self._defined[name]
        if name in ("pi", "I"):
            return +mp.pi if name == "pi" else Identity(mp.one)
        if self.script.short and (found := re.fullmatch(r"([cs])_?(\d+|[a-z])", name)):
            angles = [self.script.short[int(x) - 1] if x.isdigit() else x for x in found[2]]
            return (mp.cos if found[1] == "c" else mp.sin)(sum(self.point[x] for x in angles))
        return self.point[name if name in self.point else canonical(name)]

    def _called(self, name, arguments):
        if definition := self.script.definitions.get(name):
            values = dict(zip(definition.parameters, map(self.value, arguments), strict=True))
            inside = Frame(self.script, self.point, definition.convention, self.is_generic, values, (self, arguments))
            return inside.value(definition.body)
        if name == "deg":
            return self.value(arguments[0]) * mp.pi / 180
        if is_derivative(name, arguments):
            return DERIVATIVES[name](self, *arguments)
        return self.convention.call(name, [self._value(x) for x in arguments])


def _slice(index):
    if isinstance(index, ast.Slice):
        return slice(index.lower and index.lower.value - 1, index.upper and index.upper.value)
    return slice(index.value - 1, index.value)
