"""Forms of exp and log that neither cancel nor overflow where the value itself is harmless.

The hyperbolic functions arrive as sums of exponentials, which is how proofs want them. Here they become calls again.
"""

from __future__ import annotations

from collections import defaultdict
from typing import TypeAlias

import sympy as sp

from ...geometry.scalars import branch, call, rebuild
from ...geometry.values import Scalar, is_small
from .formula import is_input

_Exponentials: TypeAlias = dict[Scalar, Scalar]  # Σ c·exp(a), as the coefficient c of each exponent a
_ZERO, _ONE = sp.S.Zero, sp.S.One


class Expm1(sp.Function):
    """exp(x) - 1."""


class Log1p(sp.Function):
    """log(1 + x)."""


class _Exp(sp.Function):
    """exp(x), where it is part of a form that is stable already."""


class Largest(sp.Function):
    """The largest of its arguments. Unlike SymPy's Max, it asks nothing about them."""


NAMES = {Expm1: "expm1", Log1p: "log1p", _Exp: "exp"}  # the operations of a plan that these are


def stabilised(outputs: list[Scalar], differentiable: bool) -> list[Scalar]:
    """Return the same values in their stable forms. If `differentiable`, their slopes must not overflow either."""
    done: dict[int, tuple[sp.Basic, Scalar]] = {}  # by identity, as comparing equal copies of a long product is slow

    def visit(node: sp.Basic) -> Scalar:
        if is_input(node) or not node.args or hasattr(node, "bound_symbols"):
            return node
        if id(node) not in done:
            form = _stable_form(node, differentiable)
            arguments = list(map(visit, form.args)) if not is_input(form) else form.args
            is_same = all(new is old for new, old in zip(arguments, form.args, strict=True))
            done[id(node)] = node, form if is_same else rebuilt(form, list(arguments))
        return done[id(node)][1]

    return list(map(visit, outputs))


def rebuilt(node: sp.Basic, arguments: list[Scalar]) -> Scalar:
    """Return the node with other arguments, evaluating only constants: √(1 - x²) can round worse than sin(acos x)."""
    is_call = node.is_Pow or (isinstance(node, sp.Function) and not node.is_Piecewise)
    if is_call and not all(argument.is_number for argument in arguments):
        return node.func(*arguments, evaluate=False)
    return rebuild(node, arguments)


def _stable_form(node: sp.Basic, differentiable: bool) -> Scalar:
    if node.is_Add:
        return _sum(_with_acot(node))
    if node.is_Pow and node.exp == sp.S.Half and node.base.is_Pow and node.base.exp == 2 and not node.is_number:
        return _call(sp.Abs, node.base.base)
    if node.is_Mul or node.is_Pow:
        return _product(node, differentiable)
    return _logarithm(node) if isinstance(node, sp.log) and not node.is_number else node


def _call(function: type, x: Scalar) -> Scalar:
    return function(x, evaluate=False)


def _is_exponential(factor: Scalar) -> bool:
    return isinstance(factor, sp.exp) and not factor.is_number


def _exponentials(total: Scalar) -> _Exponentials:
    """Return the terms of a sum by their exponents, or nothing if it is no sum with an exponential in a term."""
    terms = [sp.Mul.make_args(term) for term in total.args] if total.is_Add else []
    if not any(_is_exponential(factor) for term in terms for factor in term):
        return {}
    found: _Exponentials = defaultdict(lambda: _ZERO)
    for factors in terms:
        exponent = sp.Add(*(x.exp for x in factors if _is_exponential(x)))
        found[exponent] += sp.Mul(*(x for x in factors if not _is_exponential(x)))
    return dict(found)


def _sum(total: Scalar) -> Scalar:
    """Return the sum with eˣ - e⁻ˣ, eˣ + e⁻ˣ, eˣ + e⁻ˣ - 2 and eˣ - 1 each as one call."""
    terms, calls = _exponentials(total), []
    plain = list(sp.Add.make_args(terms.pop(_ZERO, _ZERO)))

    def takes(c: Scalar) -> bool:
        """Return whether c is among the terms with no exponential, and if so, remove it."""
        parts = sp.Add.make_args(c)
        if not set(parts) <= set(plain):
            return False
        plain[:] = [x for x in plain if x not in parts]
        return True

    for a in sorted(terms, key=lambda a: a.could_extract_minus_sign()):
        c, mirrored = terms.get(a), terms.get(-a)
        if c is None:
            continue
        if mirrored == -c:
            calls.append(2 * c * _call(sp.sinh, a))
        elif mirrored == c:
            calls.append(4 * c * _call(sp.sinh, a / 2) ** 2 if takes(-2 * c) else 2 * c * _call(sp.cosh, a))
        elif takes(-c):
            calls.append(c * Expm1(a))
        else:
            continue
        del terms[a]
        if mirrored in (c, -c):
            del terms[-a]
    return sp.Add(*calls, *plain, *(c * _call(sp.exp, a) for a, c in terms.items())) if calls else total


def _with_acot(total: Scalar) -> Scalar:
    """Return the sum with π/2 - atan x as one call."""
    for term in total.args:
        c, factor = term.as_coeff_Mul()
        if isinstance(factor, sp.atan) and (quarter := -c * sp.pi / 2) in total.args:
            rest = (x for x in total.args if x not in (term, quarter))
            return sp.Add(*rest, -c * sp.atan2(1, factor.args[0], evaluate=False))
    return total


def _product(product: Scalar, differentiable: bool) -> Scalar:
    """Return the product with no ∞/∞ or 0·∞ between its exponentials: each sum gives up its largest, and they merge."""
    sums, exponents, rest = dict[Scalar, int](), [], []
    for factor in sp.Mul.make_args(product):
        base, n = factor.args if factor.is_Pow else (factor, _ONE)
        if n.is_Integer and _exponentials(base):
            sums[base] = int(n)
        elif _is_exponential(factor):
            exponents.append(factor.exp)
        else:
            rest.append(factor)
    if not exponents and (tangent := _tangent(sums)) is not None:
        return sp.Mul(*rest, tangent)
    signs = {n > 0 for n in sums.values()}
    if len(signs) < 2 and len(exponents) + bool(sums) < 2 and not (differentiable and False in signs):
        return product
    if not all(is_small(x, 200) for x in (*exponents, *sums)):
        return product
    for total, n in sums.items():
        largest, scaled = _without_largest(_exponentials(total))
        exponents.append(n * largest)
        rest.append(sp.Pow(scaled, n, evaluate=False))
    exponent = sp.Add(*exponents)
    return sp.Mul(*rest, sp.exp(exponent) if exponent.is_number else _Exp(exponent))


def _without_largest(terms: _Exponentials) -> tuple[Scalar, Scalar]:
    """Return the largest exponent m of a sum, and the sum over exp(m)."""
    largest = Largest(*terms)
    function = Expm1 if sp.Add(*terms.values()) == 0 else _Exp
    return largest, sp.Add(*(c * function(a - largest) for a, c in terms.items()))


def _tangent(sums: dict[Scalar, int]) -> Scalar | None:
    """Return a product of powers of sums as a power of tanh, if it is one."""
    if len(sums) != 2 or sum(sums.values()) != 0:
        return None
    forms = {_sum(total).as_coeff_Mul(): n for total, n in sums.items()}
    for (a, sine), n in forms.items():
        for b, cosine in forms:
            if (type(sine), type(cosine)) == (sp.sinh, sp.cosh) and sine.args == cosine.args:
                return (a / b * _call(sp.tanh, sine.args[0])) ** n
    return None


def _logarithm(logarithm: Scalar) -> Scalar:
    """Return asinh, atanh or log1p in place of the logarithm that defines it."""
    (inside,) = logarithm.args
    if isinstance(inside, sp.exp):
        return inside.exp
    if not is_small(inside, 200):
        return logarithm
    above, below = sp.fraction(inside)
    if below != 1 and above + below == 2 and above.as_coeff_Add()[0] == 1:
        return 2 * _call(sp.atanh, above - 1)
    for root in (x for x in sp.Add.make_args(inside) if x.is_Pow and x.exp == sp.S.Half):
        if root.base == (x := inside - root) ** 2 + 1 or root.base == (-x) ** 2 + 1:
            return _call(sp.asinh, x)
    if inside.is_Add and inside.as_coeff_Add()[0] == 1:
        if not _is_exponential(x := inside - 1):
            return Log1p(x)
        return branch(call(sp.Gt, x.exp, _ZERO), x.exp + Log1p(_call(sp.exp, -x.exp)), Log1p(x))
    terms = _exponentials(inside)
    if len(terms) == 2 and sp.Add(*terms) == 0 and set(terms.values()) == {sp.S.Half}:  # log cosh
        x, *_ = terms
        far = call(sp.Abs, x) - sp.log(2)
        return branch(call(sp.Gt, call(sp.Abs, x), sp.S(20)), far, Log1p(inside - 1))
    return logarithm
