"""Degenerate readings: texts whose literal meaning is well typed, but is hardly what their author meant.

An undeclared name is a constant scalar, so `AB` commutes with everything and `diff(A, t)` is zero. Each rule here
finds one kind of such text. It rewrites the statement where the meaning is clear, and refuses it where it is not.
"""

from __future__ import annotations

from collections.abc import Callable

from ...notation import tree
from . import brackets, constants, names, products
from .constants import for_any_function
from .context import Context, Probe

__all__ = ["Context", "Probe", "as_meant", "for_any_function"]

# In order: a rule sees what those before it have written.
RULES: tuple[Callable[[tree.Statement, Context], tree.Statement], ...] = (
    names.read_joined_names,  # AB is A*B, and RT is R^T
    names.refuse_running_indices,  # u_i v_i
    products.refuse_undeclared_arrays,  # A @ B, a × b and A^T of scalars
    brackets.read_lie_brackets,  # [X, Y] is X*Y - Y*X
    constants.read_primes,  # u' beside diff(u*v, x) is diff(u, x)
    names.offer_parts,  # nx may be n[1]
    constants.follow_absent_variables,  # the A of diff(A^2, t) is no constant
)


def as_meant(statement: tree.Statement, context: Context) -> tree.Statement:
    """Return the statement as its author can only have meant it, or raise an error that says how to be clear."""
    if tree.formulas(statement):
        for rule in RULES:
            statement = rule(statement, context)
    return statement
