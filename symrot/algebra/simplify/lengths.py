"""The cost that `simplify` minimises: about the number of tokens, with penalties for what is left undone."""

from __future__ import annotations

from collections.abc import Mapping

from ...terms import core
from ...terms.calculus.derivatives import AT, DERIVATIVES, MATRIX_OF, RATE, TANGENT, VELOCITY, is_in_group
from ...terms.members import Convention
from ...terms.operators import STANDARD
from ...terms.sets import ALGEBRA_TRAITS
from ...terms.term import Term, subterms
from .orders import ORDERS, is_reordering

UNDONE = 1000  # the penalty on a derivative that is still to be taken
_CONVERSION = 60  # on a conversion that the question asks for
_AWKWARD = 5  # on a transpose that a book would have worked out
_TOKENS = {core.TRANSPOSE: 2, core.INVERSE: 3, core.REPEAT: 2, core.PICK: 3, core.FILLED: 0, core.STRING: 3}


class Lengths:
    """Measures terms. `asked` are the functions that the answer should do without."""

    def __init__(
        self, names: Mapping[Term, str], asked: frozenset[str] = frozenset(), convention: Convention = STANDARD
    ) -> None:
        self.names, self.asked, self.passive = names, asked, convention.passive
        self.orders = list(ORDERS.values()) if convention.translation_first else []  # that take no indices to write
        self._known: dict[Term, float] = {}
        self.velocities = [term for term in names if any(x.op is RATE for x in subterms(term))]

    def __call__(self, term: Term) -> float:
        if term not in self._known:
            self._known[term] = 0.95 if term in self.names else self._of(term)
        return self._known[term]

    def _of(self, term: Term) -> float:
        op, args = term.op, term.args
        inside = sum(map(self, args))
        if self.passive and (op.turns == "result" or (op is core.TRANSPOSE and args[0].op.turns == "result")):
            return inside + (-2 if op is core.TRANSPOSE else 3)
        if op is core.NUMBER:
            return 1 + (term.data < 0) + 2 * (term.data.denominator > 1)
        if op is core.ADD:
            signs = sum(map(_is_negative, args))
            grids = sum(x.op is core.BLOCKS and x.type.cols > 1 for x in args[1:])  # readers would add these up
            return inside + len(args) - 1 - min(signs, len(args) - 1) + 10 * grids
        if op is core.MULTIPLY:
            return inside + len(args) - 1 - sum(map(_saved_in_product, args))
        if op in (*DERIVATIVES, MATRIX_OF, TANGENT, VELOCITY):
            return self._of_derivative(term, inside)
        if op is core.BLOCKS:
            return inside + self._brackets(term)
        return inside if op.demands else self._of_function(term, inside)

    def _of_derivative(self, term: Term, inside: float) -> float:
        op, body = term.op, term.args[0]
        unnamed = _CONVERSION if self.velocities else 0  # a program that names its velocities wants answers in them
        if op is VELOCITY:
            return 8 + unnamed
        if op is RATE and (body in self.velocities or body.op in (RATE, VELOCITY) or not body.args):
            return 1 if body.op is core.SYMBOL else inside + 1 + (unnamed if is_in_group(body.type) else 0)
        return inside + (2 * UNDONE if op in (AT, TANGENT) else UNDONE)

    def _brackets(self, blocks: Term) -> int:
        """Return the length of the brackets of a block matrix, with a penalty for each list inside it."""
        lists = sum(y.op is core.BLOCKS for x in blocks.args for y in (x, *x.args[-1:]) if x not in self.names)
        rows = len(blocks.args) // blocks.data if blocks.data > 1 else 0
        return 12 * lists + 2 + 2 * rows

    def _of_function(self, term: Term, inside: float) -> float:
        op, args = term.op, term.args
        if op.name == "vee" and not args[0].type.traits & ALGEBRA_TRAITS and args[0].op is not core.ADD:
            return inside + UNDONE  # the notation would refuse it
        if op is core.TRANSPOSE and args[0] not in self.names and _is_awkward_to_transpose(args[0]):
            return inside + 2 + _AWKWARD
        if any(is_reordering(term, order) for order in self.orders):
            return inside
        span = 2 if op is core.PICK and term.type.is_matrix else 0
        return inside + _TOKENS.get(op, 1) + span + (_CONVERSION if op.name in self.asked else 0)


def _is_awkward_to_transpose(term: Term) -> bool:
    """Return whether it is a product, which needs brackets, or a Jacobian whose transpose has a name of its own."""
    return (term.op is core.MULTIPLY and term.type.is_square) or ("_jacobian" in term.op.name and term.type.rows == 3)


def _is_negative(term: Term) -> bool:
    while term.op is core.MULTIPLY:
        term = term.args[0]
    return term.op is core.NUMBER and term.data < 0


def _saved_in_product(factor: Term) -> int:
    """Return the tokens that a factor saves in a product: -1 is only a sign, and 1/2 or x⁻¹ only a division."""
    if factor.op is core.NUMBER:
        return 2 if abs(factor.data.numerator) == 1 else 0
    if factor.op is core.POWER and factor.args[1].op is core.NUMBER and factor.args[1].data < 0:
        return 3 if factor.args[1].data == -1 else 1
    return 3 if factor.op is core.INVERSE and factor.type.is_scalar else 0
