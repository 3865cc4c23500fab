"""A file's numbers are exact fractions, and a reader wants them as the decimals that the file has."""

from __future__ import annotations

import sympy as sp

from ..geometry.scalars import substitute
from ..geometry.values import Value, entries, nodes


def in_decimals(value: Value) -> Value:
    """Return the value with decimals, for printing only. A fraction whose decimal does not end stays a fraction."""
    replacements = {}
    for node in nodes(entries(value)):
        if node.is_Rational and not node.is_Integer and 10 ** (places := node.q.bit_length()) % node.q == 0:
            replacements[node] = sp.Float(node, max(15, len(str(abs(node.p) * 10**places // node.q))))
        elif node.func in (sp.sin, sp.cos):
            replacements[node] = node.func(in_decimals(node.args[0]), evaluate=False)
        elif node.is_number and node.args and _is_better_as_fraction(node):
            replacements[node] = node
    return substitute(value, replacements)


def _is_better_as_fraction(node: sp.Expr) -> bool:
    """Return whether a constant is one such as π/2, arctan(3/4), √2 or √3/2."""
    coefficient, rest = node.as_coeff_Mul()
    return rest is sp.pi or isinstance(rest, sp.atan) or (rest.is_Pow and coefficient.q <= 4)
