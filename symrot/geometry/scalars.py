"""Real scalar functions that stay quick on large shared expressions, and right at zero."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import mpmath
import sympy as sp
from sympy.functions.elementary.piecewise import ExprCondPair

from .constants import Held, certain_sign, is_transparent, misleads
from .values import Scalar, Value, entries, is_small, like, nodes, symbols_in

_BY_SIGNS = (sp.asin, sp.acos, sp.atan, sp.log)  # SymPy evaluates these by the sign or size of a constant inside


def call(function: Any, *arguments: Scalar) -> Scalar:
    """Apply a SymPy function, evaluating it only where that is quick and stays among the reals."""
    if function in (sp.Piecewise, ExprCondPair):
        return sp.Basic.__new__(function, *arguments)
    if function is sp.Pow and arguments[0].is_Add and arguments[1].is_Integer and arguments[1] not in (0, 1):
        return sp.Pow(*arguments, evaluate=False)  # SymPy would leave it so too, after asking much of each term
    simple = all(map(is_small, arguments))
    if simple and issubclass(function, sp.Rel):
        gap = arguments[0] - arguments[1]
        sign = certain_sign(gap) if gap.is_number else None
        return function(*arguments, evaluate=False) if sign is None else function(sp.Integer(sign), sp.S.Zero)
    if function in (sp.Abs, sp.sign, sp.atan2):
        simple = simple and all(_has_plain_sign(argument) for argument in arguments)
    elif simple and function in _BY_SIGNS:
        simple = not misleads(arguments[0])
    elif simple and function is sp.Pow and not sp.S(arguments[1]).is_Integer and misleads(arguments[0]):
        return _root_in_bars(*arguments)
    return function(*arguments) if simple else function(*arguments, evaluate=False)


def _root_in_bars(base: Scalar, exponent: Scalar) -> Scalar:
    """Return a root of |base|. SymPy works out a power again in each product, but takes nothing out of bars."""
    inner, n = base.args if base.is_Pow else (base, 1)
    return sp.Abs(inner, evaluate=False) ** (n * exponent)


def _has_plain_sign(x: Scalar) -> bool:
    """Return whether x is a constant whose sign SymPy is known to have right."""
    if x.is_Number or not x.is_number:
        return bool(x.is_Number)
    sign = certain_sign(x)
    return bool(sign) and (x.is_extended_positive, x.is_extended_negative) == (sign == 1, sign == -1)


def cos(x: Scalar) -> Scalar:
    return call(sp.cos, x)


def sin(x: Scalar) -> Scalar:
    return call(sp.sin, x)


def atan2(y: Scalar, x: Scalar) -> Scalar:
    return call(sp.atan2, y, x)


def sqrt(x: Scalar) -> Scalar:
    return call(sp.Pow, x, sp.S.Half)


def is_zero(x: Scalar) -> Any:
    return call(sp.Eq, x, sp.S.Zero)


def at_least(x: Scalar, y: Scalar | int = 0) -> Any:
    return call(sp.Ge, x, sp.S(y))


def branch(condition: Any, then: Scalar, otherwise: Scalar) -> Scalar:
    """Return a Piecewise, built without SymPy's rewriting of conditions, which is exponential in their nesting."""
    if condition in (sp.true, sp.false):
        return then if condition else otherwise
    if then == otherwise:
        return then
    pairs = call(ExprCondPair, sp.S(then), condition), call(ExprCondPair, sp.S(otherwise), sp.true)
    return call(sp.Piecewise, *pairs)


class Entire(sp.Function):
    """A power series whose closed form is 0/0 at some points. Its derivatives are functions of the same family.

    So values and derivatives need no epsilon there. A proof splits into the cases of `branches`, and numeric code
    changes to the series where the closed form would cancel.
    """

    def closed_form(self) -> Scalar:
        """Return the value where no divisor is zero, in elementary functions and simpler entire ones."""
        raise NotImplementedError

    def divisors(self) -> list[Scalar]:
        """Return the arguments that must not be zero if the value is written in elementary functions alone."""
        raise NotImplementedError

    def branches(self) -> Scalar:
        """Return the exact value at every point, by cases."""
        raise NotImplementedError

    def in_floating_point(self, negligible: float = 2**-54) -> Scalar:
        """Return a form that does not cancel. Its series omits the terms that are so small beside the first."""
        raise NotImplementedError

    def _eval_rewrite_as_Piecewise(self, *_: Any, **__: Any) -> Scalar:
        return self.branches().rewrite(Entire, sp.Piecewise)

    def _as_code(self, printer: Any, **_: Any) -> str:
        return f"({printer._print(self.in_floating_point())})"

    def _as_printed(self, printer: Any) -> Any:
        return printer._print(self.closed_form())

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return self._as_printed(printer) if exp is None else rf"\left({self._as_printed(printer)}\right)^{{{exp}}}"

    def _mpmathcode(self, printer: Any) -> str:
        return f"({printer._print(self.branches())})"

    def _mcode(self, printer: Any) -> str:
        """Return the cases as an If, since SymPy writes no Piecewise for Mathematica."""
        if not (cases := self.branches()).is_Piecewise:
            return f"({printer._print(cases)})"
        (at_zero, test), (elsewhere, _) = cases.args
        return f"If[{printer._print(test.lhs)} == 0, {printer._print(at_zero)}, {printer._print(elsewhere)}]"

    # Each of SymPy's printers looks for a method of its own name.
    _pretty = _mathml_content = _mathml_presentation = _as_printed
    _pythoncode = _lambdacode = _numpycode = _cupycode = _jaxcode = _as_code
    _torchcode = _tensorflowcode = _ccode = _cxxcode = _fcode = _rust_code = _javascript = _glsl = _as_code
    _julia = _octave = _rcode = _maple = _as_code


class Stumpff(Entire):
    """cₖ(z) = Σ (-z)ⁿ/(2n + k)!. At z = θ² the first four are cos θ, sin θ/θ, (1 - cos θ)/θ² and (θ - sin θ)/θ³.

    >>> Stumpff(2, 0), Stumpff(1, sp.Symbol("z")).diff().subs("z", 0)
    (1/2, -1/6)
    """

    nargs = 2

    @classmethod
    def eval(cls, k: sp.Integer, z: Scalar) -> Scalar | None:
        if z.is_Number and z.is_zero:
            return 1 / sp.factorial(k)
        if z.is_number and z.is_positive and not z.is_Float:
            return cls.elementary(int(k), z)
        return None

    @staticmethod
    def elementary(k: int, z: Scalar) -> Scalar:
        """Return the value for z > 0 in sines and cosines."""
        if k >= 2:
            return (sp.Rational(1, math.factorial(k - 2)) - Stumpff.elementary(k - 2, z)) / z
        return sin(sqrt(z)) / sqrt(z) if k else cos(sqrt(z))

    def closed_form(self) -> Scalar:
        return self.elementary(int(self.args[0]), self.args[1])

    def divisors(self) -> list[Scalar]:
        return [self.args[1]]

    def branches(self) -> Scalar:
        k, z = self.args
        return branch(is_zero(z), 1 / sp.factorial(k), self.closed_form())

    def in_floating_point(self, negligible: float = 2**-54) -> Scalar:
        k, z = int(self.args[0]), self.args[1]
        if k < 2:
            return self.branches() if k else self.closed_form()
        series = sp.Float(0)
        for n in reversed([n for n in range(10) if math.factorial(2 * n + k) * negligible < math.factorial(k)]):
            series = sp.Float(1 / math.factorial(2 * n + k), 17) - z * series
        return branch(call(sp.Lt, z, sp.S.One), series, self.closed_form())

    def fdiff(self, argindex: int = 2) -> Scalar:
        k, z = self.args
        return (k * call(Stumpff, k + 2, z) - call(Stumpff, k + 1, z)) / 2

    def _eval_mpmath(self) -> tuple[Any, tuple[Scalar, ...]]:
        return lambda k, z: mpmath.hyp1f2(1, (k + 1) / 2, (k + 2) / 2, -z / 4) / mpmath.factorial(k), self.args


def stumpff(k: int, z: Scalar) -> Scalar:
    return call(Stumpff, sp.Integer(k), z)


def rebuild(node: sp.Basic, arguments: list[Any]) -> Any:
    """Return the node's operation applied to other arguments."""
    if node.is_Add or node.is_Mul:
        return node.func(*arguments)
    if isinstance(node, sp.Piecewise):
        result = sp.nan
        for value, condition in reversed([pair.args for pair in arguments]):
            result = branch(condition, value, result)
        return result
    if node.is_Function or node.is_Pow or isinstance(node, sp.Rel | ExprCondPair):
        return call(node.func, *arguments)
    return node.func(*arguments)


def substitute(value: Value, replacements: Mapping[Any, Any], holding: bool = False) -> Value:
    """Return the value after `xreplace`, visiting each shared part once.

    If `holding`, the constants that the replacements make are wrapped as by `held`.
    """
    new: dict[sp.Basic, Any] = {}
    for node in nodes(entries(value)):
        if node in replacements:
            new[node] = replacements[node]
        else:
            arguments = [new[child] for child in node.args]
            unchanged = all(a is b or a == b for a, b in zip(arguments, node.args, strict=True))
            if holding and not (unchanged or node.is_Add or node.is_Mul or _is_whole_power(node)):
                arguments = [held(x) if isinstance(x, sp.Expr) else x for x in arguments]
            new[node] = node if unchanged else rebuild(node, arguments)
    return like(value, (new[part] for part in entries(value)))


def _is_whole_power(node: sp.Basic) -> bool:
    return bool(node.is_Pow and node.exp.is_Integer)


def waves_in(*values: Value) -> list[Scalar]:
    """Return the sines, cosines and tangents in some values."""
    return [
        node for node in nodes(part for v in values for part in entries(v)) if node.func in (sp.sin, sp.cos, sp.tan)
    ]


def angles_in(*values: Value) -> list[sp.Symbol]:
    """Return the symbols in the arguments of sines, cosines and tangents, but not of those with a root or a power."""
    return symbols_in(*(wave.args[0] for wave in waves_in(*values) if not any(n.is_Pow for n in nodes(wave.args))))


def in_sines(value: Value) -> Value:
    """Return the value with each entire function in its closed form, which is undefined where a divisor is zero."""
    value = released(value)
    while found := [node for node in nodes(entries(value)) if isinstance(node, Entire)]:
        for node in reversed(found):
            value = substitute(value, {node: node.closed_form()})
    return value


def held(value: Value) -> Value:
    """Return the value with each largest constant that does not show its sign wrapped in `Held`."""
    constant: dict[sp.Basic, bool] = {}
    for node in nodes(entries(value)):
        is_value = isinstance(node, sp.Expr) and not isinstance(node, sp.Piecewise)
        constant[node] = is_value and (all(map(constant.__getitem__, node.args)) if node.args else node.is_number)
    inside = (x for node, whole in constant.items() if not whole for x in node.args)
    opaque = (x for x in (*entries(value), *inside) if constant[x] and not isinstance(x, Held) and not x.is_Number)
    replacements = {x: Held(x) for x in opaque if not is_transparent(x)}
    kept = {node: node for node in constant if isinstance(node, Held)}
    return substitute(value, kept | replacements) if replacements else value


def released(value: Value) -> Value:
    """Return the value without the `Held` wrappers that `held` put in."""
    new: dict[sp.Basic, Any] = {}
    every = list(nodes(entries(value)))
    if not any(isinstance(node, Held) for node in every):
        return value
    for node in every:
        arguments = [new[child] for child in node.args]
        unchanged = all(a is b for a, b in zip(arguments, node.args, strict=True))
        new[node] = arguments[0] if isinstance(node, Held) else node if unchanged else rebuild(node, arguments)
    return like(value, (new[part] for part in entries(value)))
