"""Writing terms back in the plain notation, in a program's own convention and with its own names."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby

from ...errors import Place, SymrotError
from ...notation import tree
from ...notation.names import rate_name
from ...notation.plain.source import as_plain
from ...terms import core
from ...terms.calculus.derivatives import DIFF, GROUP_JACOBIAN, JACOBIAN, MATRIX_OF, RATE, TAYLOR, VELOCITY, measured
from ...terms.conventions import is_passive, reordered_argument, reordered_result
from ...terms.members import Convention
from ...terms.operators import ONE, number, transposed
from ...terms.templates import Condition, filled
from ...terms.term import Term
from ...terms.types import ORTHOGONAL, TEXT
from .folding import split_coefficient
from .orders import ORDERS, permuted, reindexed, undoing

_HERE = Place("", 0, 0)
_TOKEN = re.compile(r"\w+|[^\s\w(),;]")
_SPREAD = ("diag", "scale", "translate", "point", "direction", "quat")


class Unwritable(SymrotError):
    """A term that the notation has no way to say."""


def count_tokens(text: str) -> int:
    return len(_TOKEN.findall(text))


def _call(name: str, *operands: tree.Node) -> tree.Node:
    return tree.Call(_HERE, operands, name)


def _whole(n: int) -> tree.Node:
    return _negated(_whole(-n)) if n < 0 else tree.Number(_HERE, Fraction(n), None, str(n))


def _negated(node: tree.Node) -> tree.Node:
    return tree.Unary(_HERE, (node,), "-")


def _flipped(node: tree.Node, flip: bool = True) -> tree.Node:
    return tree.Unary(_HERE, (node,), "T") if flip else node


def _raised(node: tree.Node, n: int) -> tree.Node:
    return node if n == 1 else tree.Power(_HERE, (node, _whole(n)))


def _product(factors: list[tree.Node]) -> tree.Node:
    return tree.chain(factors, ["*"] * (len(factors) - 1)) if factors else _whole(1)


def _listed(*items: tree.Node) -> tree.Node:
    return tree.Brackets(_HERE, items)


class Writer:
    """Turns terms into syntax trees. `flip` asks a method for the transpose, which a convention may cancel."""

    def __init__(self, names: Mapping[Term, str], convention: Convention, times: int, order: list[Term]) -> None:
        self.names, self.convention, self.times, self.order = names, convention, times, order

    def with_names(self, names: Mapping[Term, str]) -> Writer:
        return Writer(names, self.convention, self.times, self.order)

    def text(self, term: Term) -> str:
        return as_plain(self.node(term))

    def condition(self, condition: Condition) -> str:
        return f"{self.text(condition.left)} {condition.relation} {self.text(condition.right)}"

    def node(self, term: Term, flip: bool = False) -> tree.Node:
        """Return the syntax tree of a term, or of its transpose if `flip` is set."""
        op, args = term.op, term.args
        flip &= term.type.is_matrix
        for candidate in (transposed(term), term) if flip else (term,):
            if candidate in self.names:
                return _flipped(tree.Name(_HERE, self.names[candidate]), flip and candidate is term)
        if op is core.TRANSPOSE:
            return self.node(args[0], not flip)
        if op is core.ADD:
            return self._sum(term, flip)
        if op in (core.MULTIPLY, core.NUMBER) or (term.type.is_scalar and self._is_reciprocal(term)):
            negative, node = self._signed(term, flip)
            return _negated(node) if negative else node
        if op.demands:
            return self.node(args[0], flip)
        if self.convention.translation_first and (reordered := self._reordered(term, flip)):
            return reordered
        return self._structure(term, flip) if op.generic else self._builtin(term, flip)

    def _reordered(self, term: Term, flip: bool) -> tree.Node | None:
        """Return the tree of a term that puts the translation of a tangent first, if it can do without indices."""
        if term.op is not core.PICK or (inner := term.args[0]) in self.names:
            return None
        if inner.op is VELOCITY:
            return self.node(term.with_args([_spelled_velocity(inner)]), flip)
        for group, order in ORDERS.items():
            if inner.type.rows == len(order) and reindexed(inner, order) is term:
                if reordered_result(inner.op) is group:
                    return self._builtin(inner, flip, is_reordered=True)
                if (pushed := permuted(inner, order)) is not term:
                    return self.node(pushed, flip)
        return None

    def _structure(self, term: Term, flip: bool) -> tree.Node:
        """Return the tree of a term that calls no built-in function, with a transpose as far inside as it goes."""
        op, args = term.op, term.args
        if op is core.BLOCKS:
            return self._blocks(term, flip)
        if op in (core.IDENTITY, core.FILLED):
            return tree.Name(_HERE, "I") if op is core.IDENTITY else _whole(0)
        if op is core.MEMBER:
            return _flipped(tree.Name(_HERE, term.data.name), flip != term.data.is_transposed)
        if op in (core.INVERSE, core.REPEAT):
            return _raised(self.node(args[0], flip), -1 if op is core.INVERSE else term.data)
        if op in (RATE, DIFF, TAYLOR):
            return self._derivative(term, flip)
        if op is VELOCITY:
            return self.node(_spelled_velocity(term), flip)
        if op is core.PICK and term.type.is_vector and args[0].op is core.PARTS:
            return _flipped(self._other(term), flip != self.convention.row_vectors)
        return _flipped(self._other(term), flip)

    def _other(self, term: Term) -> tree.Node:
        op, args = term.op, term.args
        if op is core.SYMBOL or op is core.PI:
            return tree.Name(_HERE, term.data or "pi")
        if op is core.STRING:
            return tree.Text(_HERE, term.data)
        if op is core.DECIMAL:
            digits = len(str(term.data.last_digit.denominator)) - 1
            return tree.number(f"{float(term.data.value):.{digits}f}", _HERE)
        if op is core.POWER:
            return tree.Power(_HERE, tuple(map(self.node, args)))
        if op is core.PICK:
            return self._index(term)
        if op is core.PARTS:
            w, v = _call("scalar_part", self.node(args[0])), self.node(filled("vec(x)", args))
            return _listed(*(_listed(x) for x in ((v, w) if term.data else (w, v))))
        if op is core.CASES:
            return tree.Cases(_HERE, tuple(map(self.node, args)), term.data)
        if op in (JACOBIAN, MATRIX_OF, GROUP_JACOBIAN):
            operands = (x.args[0] if x.op is core.PARTS else x for x in args)
            return _call(f"{term.data}_jacobian" if op is GROUP_JACOBIAN else "jacobian", *map(self.node, operands))
        raise Unwritable(f"{op} has no spelling")

    def _derivative(self, term: Term, flip: bool) -> tree.Node:
        body, *rest = self.node(term.args[0], flip), *map(self.node, term.args[1:])
        if term.op is TAYLOR:
            return _call("taylor", body, _whole(term.data), *rest)
        if term.op is DIFF:
            return _call("diff", body, *rest)
        leaf = term.args[0]
        while leaf.op is RATE:
            leaf = leaf.args[0]
        if leaf.op is core.SYMBOL and isinstance(body, tree.Name) and term.data.moves(leaf.data):
            return tree.Name(_HERE, rate_name(body.name))
        return _call("diff", body, tree.Name(_HERE, term.data.time)) if self.times > 1 else _call("rate", body)

    def _index(self, term: Term) -> tree.Node:
        (whole,), (rows, columns) = term.args, term.data
        if whole.op is core.PARTS:
            shift = whole.data - self.convention.scalar_last
            return tree.Index(_HERE, (self.node(whole.args[0]), self._span([(i + shift) % 4 for i in rows], 0)))
        runs = _runs(rows), _runs(columns)
        spans = [[self._span(part, side) for part in parts] for parts, side in zip(runs, whole.type.shape, strict=True)]
        if whole.type.cols == 1 and (term.type.is_scalar or not self.convention.row_vectors):
            cells = [[tree.Index(_HERE, (self.node(whole, self.convention.row_vectors), i))] for i in spans[0]]
        else:
            cells = [[tree.Index(_HERE, (self.node(whole), i, j)) for j in spans[1]] for i in spans[0]]
        return cells[0][0] if len(cells) == len(cells[0]) == 1 else _listed(*(_listed(*row) for row in cells))

    def _span(self, positions: list[int], side: int) -> tree.Node:
        if list(positions) != list(range(positions[0], positions[-1] + 1)):
            raise Unwritable("these entries are not side by side")
        ends = (_whole(positions[0] + 1), _whole(positions[-1] + 1))
        return ends[0] if len(positions) == 1 else tree.Span(_HERE, () if len(positions) == side else ends)

    def _sum(self, term: Term, flip: bool) -> tree.Node:
        signed = [self._signed(part, flip) for part in sorted(self._flat(term, core.ADD), key=self._place)]
        signed.insert(0, signed.pop(next((k for k, (negative, _) in enumerate(signed) if not negative), 0)))
        (negative, first), *rest = signed
        nodes = [_negated(first) if negative else first, *(node for _, node in rest)]
        return tree.chain(nodes, ["-" if negative else "+" for negative, _ in rest])

    def _place(self, term: Term) -> tuple[int, list[int]]:
        """Return the sort key in a sum: low degrees first, then unknowns in the order in which the program met them."""
        if term in self.names or term.op is core.MEMBER or term.op is core.SYMBOL:
            return 1, [self.order.index(term) if term in self.order else len(self.order)]
        places = [self._place(x) for x in term.args]
        times = term.data if term.op is core.REPEAT else 1
        return times * sum(degree for degree, _ in places), [k for _, found in places for k in found]

    def _flat(self, term: Term, op: object) -> Iterator[Term]:
        for part in term.args:
            is_inner = part.type.is_scalar and op is core.MULTIPLY and any(x.type.is_matrix for x in part.args)
            yield from self._flat(part, op) if part.op is op and part not in self.names and not is_inner else [part]

    def _is_reciprocal(self, term: Term) -> bool:
        exponent = term.args[1] if term.op is core.POWER else ONE
        is_negative = exponent.op is core.NUMBER and exponent.data < 0
        return term not in self.names and (term.op is core.INVERSE or is_negative)

    def _signed(self, term: Term, flip: bool) -> tuple[bool, tree.Node]:
        """Return whether a product is negative, and the rest of it: numbers, scalars, matrices, and their divisors."""
        is_product = term.op is core.MULTIPLY and term not in self.names
        coefficient, factors = split_coefficient(list(self._flat(term, core.MULTIPLY)) if is_product else [term])
        above = [_whole(abs(coefficient.numerator))] if abs(coefficient.numerator) != 1 else []
        below = [_whole(coefficient.denominator)] if coefficient.denominator != 1 else []
        for x in (x for x in factors if x.type.is_scalar):
            if self._is_reciprocal(x):
                below.append(self.node(_divisor(x)))
            else:
                above.append(self.node(x))
        above += self._in_order([x for x in factors if not x.type.is_scalar], flip)
        if not below:
            return coefficient < 0, _product(above)
        above = above or [_whole(1)]
        return coefficient < 0, tree.chain([*above, _product(below)], [*"*" * (len(above) - 1), "/"])

    def _in_order(self, factors: list[Term], flip: bool) -> list[tree.Node]:
        """Return the trees of the factors that do not commute, with equal neighbours as a power."""
        has_transpose = any(x.op is core.TRANSPOSE for x in factors)
        if flip and len(factors) > 1 and not self.convention.row_vectors and not has_transpose:
            return [_flipped(_product([self.node(x) for x in factors]))]
        is_reversed = flip or (self.convention.jpl and any(x.type.is_quaternion for x in factors))
        runs = groupby(factors[::-1] if is_reversed else factors)
        return [_raised(self.node(x, flip), len(list(run))) for x, run in runs]

    def _blocks(self, term: Term, flip: bool) -> tree.Node:
        term = _with_zeros_listed(term)
        rows = [list(term.args[start : start + term.data]) for start in range(0, len(term.args), term.data)]
        columns = [list(column) for column in zip(*rows, strict=True)]
        unsized = _unsized(rows, columns)
        rows = columns if flip else rows
        cells = [[self.argument(x, flip) if x in unsized else self.node(x, flip) for x in row] for row in rows]
        is_list = len(rows) == 1 if self.convention.row_vectors else len(rows[0]) == 1
        flat = [cell for row in cells for cell in row]
        if is_list and not all(isinstance(cell, tree.Brackets) for cell in flat):
            return _listed(*flat)
        return _listed(*(_listed(*row) for row in cells))

    def argument(self, term: Term, flip: bool = False) -> tree.Node:
        """Return the tree of a term in a place where a bare 0 or I would not be given its size."""
        own = term.type
        if term.op is core.IDENTITY and own.rows != 3:
            return _call("diag", *[_whole(1)] * own.rows)
        if term.op is not core.FILLED:
            return self.node(term, flip)
        if own.is_quaternion:
            return _call("quat", *[_whole(0)] * 4)
        if own.shape == (3, 3):
            return _product([_whole(0), tree.Name(_HERE, "I")])
        return self.node(Term(core.BLOCKS, *[number(0)] * own.size, data=own.cols), flip)

    def _builtin(self, term: Term, flip: bool, is_reordered: bool = False) -> tree.Node:
        """Return the tree of a call. `is_reordered` asks for its result as it comes, with translations first."""
        op, args, convention = term.op, list(term.args), self.convention
        passive = is_passive(op, convention)
        if convention.translation_first and (group := reordered_argument(op)):
            args[0] = permuted(args[0], ORDERS[group])
        flips = [convention.row_vectors != (passive and op.turns == "argument" and x.type != TEXT) for x in args]
        node = self._call(term, [self.argument(x, one) for x, one in zip(args, flips, strict=True)])
        if convention.translation_first and not is_reordered and (group := reordered_result(op)):
            stand_in = self.with_names({**self.names, term: as_plain(node)})
            return stand_in.node(reindexed(term, undoing(ORDERS[group])), flip != convention.row_vectors)
        is_transposed = convention.row_vectors != (passive and op.turns == "result")
        return _flipped(node, term.type.is_matrix and flip != is_transposed)

    def _call(self, term: Term, operands: list[tree.Node]) -> tree.Node:
        """Return the call, with the entries of a last list as its arguments where the function takes them so."""
        name, last = term.op.name, operands[-1]
        if name in _SPREAD and isinstance(last, tree.Brackets) and len(last.operands) == term.args[-1].type.size:
            operands = [*operands[:-1], *last.operands]
            if name == "quat" and self.convention.scalar_last:
                operands.append(operands.pop(0))
        return _call(name, *operands)


def _divisor(reciprocal: Term) -> Term:
    """Return x for x⁻¹, and xⁿ for x⁻ⁿ."""
    base = reciprocal.args[0]
    if reciprocal.op is core.INVERSE or (exponent := reciprocal.args[1].data) == -1:
        return base
    return reciprocal.with_args([base, number(-exponent)])


def _unsized(rows: list[list[Term]], columns: list[list[Term]]) -> set[Term]:
    """Return the first block of each row or column of zero blocks, which must show its size as no neighbour does."""
    lines = [(row, row[0].type.rows) for row in rows] + [(column, column[0].type.cols) for column in columns]
    return {line[0] for line, side in lines if side > 1 and all(x.op is core.FILLED for x in line)}


def _with_zeros_listed(term: Term) -> Term:
    """Return a row of blocks with each zero block as single zeros, which need no brackets. Other blocks stay."""
    if term.type.rows > 1:
        return term
    parts = [y for x in term.args for y in ([number(0)] * x.type.cols if x.op is core.FILLED else [x])]
    return Term(core.BLOCKS, *parts, data=len(parts))


def _spelled_velocity(velocity: Term) -> Term:
    """Return the velocity of a member of a group in its own frame, as a book writes it."""
    (member,) = velocity.args
    rate = Term(RATE, member, data=velocity.data)
    if member.type.is_quaternion:
        return filled("2*vec(conj(x)*y)", [member, rate])
    return filled("vee(x^T*y)", [member, rate]) if member.has(ORTHOGONAL) else measured(member, rate, "right")


def _runs(positions: Sequence[int]) -> list[list[int]]:
    """Return the positions in runs of consecutive ones."""
    return [[k for _, k in run] for _, run in groupby(enumerate(positions), key=lambda pair: pair[1] - pair[0])]
