"""`[X, Y]` of two square matrices: the Lie bracket XY - YX, or X stacked on Y."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from ...errors import ArgumentError, LimitError, NotationError
from ...notation import tree
from ...notation.plain.spellings import OF_A_SCALAR
from ...notation.reading import is_latex
from ...notation.tree import Node
from .. import core
from ..calculus.derivatives import unknowns_in
from ..operators import comparable
from ..sets import ALGEBRA_TRAITS, group_of
from ..term import Term
from .context import Context

_SQUARE = re.compile(r"(\\[a-zA-Z]+\s*)?(\[|\\lbrack)")
_ADVICE = "write X*Y - Y*X for the Lie bracket, or [X; Y] for the stack"


@dataclass
class _Commutators:
    """A rewriter of each pair of square matrices as their commutator, which notes what the pairs were."""

    context: Context
    keeps_rows: bool = False  # whether the rows of a list of lists are left as rows of blocks
    pairs: list[tuple[Term, Term]] = field(default_factory=list)  # the innermost first
    has_blocks: bool = False  # whether one was [[A, B], [C, D]]

    def __post_init__(self) -> None:
        calls = (x for x in self.context.nodes if isinstance(x, tree.Call) and x.name.endswith("jacobian"))
        self._lists = {call.parts[1].place for call in calls if len(call.parts) == 2}  # these are no commutators
        self._grids = {node.place: node for node in self.context.nodes if _is_list_of_lists(node)}
        self._rows: dict[Node, tuple[Node, tuple[Term, Term]]] = {}  # what each commutator was, and its pair
        for grid in self._grids.values() if self.keeps_rows else ():
            self._lists |= {row.place for row in grid.parts}
        self._gram_products = {node.place for node in self.context.nodes if _is_gram_product(node)}
        self._made: dict[Node, Node] = {}

    def __call__(self, formula: Node) -> Node:
        if formula not in self._made:
            self._made[formula] = tree.rewritten(formula, self._read)
        return self._made[formula]

    def _read(self, node: Node) -> Node:
        """Return a node with its pairs read. The rows of a list of lists stay rows, unless it is a commutator too."""
        read = self._commutator(node)
        if read is not node or node.place not in self._grids or not isinstance(node, tree.Brackets):
            return read
        for part in self._rows.keys() & node.parts:
            self.pairs.remove(self._rows[part][1])
        return replace(node, operands=tuple(self._rows[x][0] if x in self._rows else x for x in node.parts))

    def _commutator(self, node: Node) -> Node:
        if node.place in self._gram_products:
            return replace(node, doubt=f"it fails for the Lie bracket, but blocks may be meant; {_ADVICE}")
        if not _is_pair(node) or node.place in self._lists:
            return node
        X, Y = node.parts
        if _is_plainly_scalar(X, self.context) or _is_plainly_scalar(Y, self.context):
            return node
        first, second = self.context.term(X), self.context.term(Y)
        if not first or not second or not first.type.is_square or first.type.bare != second.type.bare:
            return node
        self.pairs.append((first, second))
        self.has_blocks |= all(_SQUARE.match(part.place.source) and isinstance(part, tree.Group) for part in node.parts)
        products = [tree.Chain(node.place, factors, ("*",)) for factors in ((X, Y), (Y, X))]
        commutator = tree.Group(node.place, (tree.Chain(node.place, tuple(products), ("-",)),))
        read = tree.Unary(node.place, (commutator,), "T") if getattr(node, "is_transposed", False) else commutator
        self._rows[read] = node, self.pairs[-1]
        return read

    def are_of_algebra(self) -> bool:
        """Return whether the pairs are made of declared members of a Lie algebra, such as so3."""
        members = [x for x in unknowns_in(*self._terms()) if x.op is core.MEMBER and not x.type.is_scalar]
        is_algebra = any(x.type.is_square and _is_in_algebra(x) for x in members)
        return is_algebra and self.are_skew()

    def are_skew(self) -> bool:
        return all(map(_is_in_algebra, self.pairs[0]))

    def are_in_group(self) -> bool:
        return all(group_of(x.type) for x in self.pairs[0])

    def _terms(self) -> list[Term]:
        return [term for pair in self.pairs for term in pair]


def _is_in_algebra(term: Term) -> bool:
    return not term.type.traits.isdisjoint(ALGEBRA_TRAITS)


def _is_plainly_scalar(node: Node, context: Context) -> bool:
    """Return whether it is made of numbers, undeclared names and elementary functions, so that it needs no typing."""
    for part in node.walk():
        if isinstance(part, tree.Name | tree.Call) and part.name != "pi" and not context.is_free(part.name):
            return False
        if isinstance(part, tree.Brackets) or (isinstance(part, tree.Call) and part.name not in OF_A_SCALAR):
            return False
    return True


def _is_pair(node: Node) -> bool:
    """Return whether it is written as two things in square brackets with a comma between them."""
    if not isinstance(node, tree.Brackets) or len(node.parts) != 2 or not _SQUARE.match(node.place.source):
        return False
    first, second = node.parts
    between = node.place.text[first.place.end : second.place.start]
    are_rows = any(isinstance(part, tree.Brackets) and len(part.parts) == 1 for part in node.parts)
    return "," in between and not re.search(r";(?<!\\;)|\\\\", between) and not are_rows


def _is_list_of_lists(node: Node) -> bool:
    return isinstance(node, tree.Brackets) and all(isinstance(part, tree.Brackets) for part in node.parts)


def _is_gram_product(node: Node) -> bool:
    """Return whether it is like LaTeX's `[A, B]^T [A, B]`, whose blocks may lie in a row or in a column."""
    if not isinstance(node, tree.Chain) or node.operators[0] in "+-":
        return False
    return {getattr(part, "is_transposed", False) for part in node.parts if _is_pair(part)} == {True, False}


def read_lie_brackets(statement: tree.Statement, context: Context) -> tree.Statement:
    """Return the statement with commutators where its types, its sets or its notation show that they are meant.

    Where a claim fits both meanings, the stack cannot prove it unless a product or an index takes the stack apart.
    """
    if not any(_is_pair(node) for node in context.nodes if isinstance(node, tree.Brackets)):
        return statement
    commutators = _Commutators(context)
    bracketed = tree.with_formulas(statement, commutators)
    if not commutators.pairs:
        return _with_ambiguous_capitals(statement, context)
    if with_blocks := _with_brackets_in_blocks(statement, context):
        if commutators.has_blocks and _typed(bracketed, context):
            raise NotationError(f"these may be blocks or nested Lie brackets; {_ADVICE}", statement.place)
        return with_blocks
    if not _typed(bracketed, context):
        return statement
    if not (stacks := _typed_as_stacks(statement, context)):
        return bracketed
    return _stack_or_bracket(statement, bracketed, commutators, _is_left_stacked(stacks, commutators))


def _with_brackets_in_blocks(statement: tree.Statement, context: Context) -> tree.Statement | None:
    """Return a statement such as `[[A, B], [0, [A, B] + A]]` with rows of blocks and commutators, if only that fits."""
    if not any(map(_is_list_of_lists, context.nodes)):
        return None
    commutators = _Commutators(context, keeps_rows=True)
    mixed = tree.with_formulas(statement, commutators)
    return mixed if commutators.pairs and _typed(mixed, context) and not _typed_as_stacks(statement, context) else None


def _typed_as_stacks(statement: tree.Statement, context: Context) -> list[Term]:
    try:
        return _typed(statement, context)
    except LimitError:  # nested brackets soon make too tall a stack
        return []


def _stack_or_bracket(
    statement: tree.Statement, bracketed: tree.Statement, commutators: _Commutators, is_left: bool
) -> tree.Statement:
    """Return the reading that is meant, or both, where the types fit stacks and commutators alike.

    `is_left` says whether the stacks would be left as they are, and not taken apart.
    """
    context = commutators.context
    if is_left and commutators.are_of_algebra():
        return bracketed
    if isinstance(statement, tree.Assert) and context.is_judged:
        if not is_left or commutators.are_in_group():
            return tree.with_reading(statement, commutators)
        assert isinstance(bracketed, tree.Assert)
        rival = replace(statement, others=()), f"it fails for the Lie bracket, but a stack may be meant; {_ADVICE}"
        return bracketed if commutators.are_skew() else replace(bracketed, rival=rival)
    if isinstance(statement, tree.Assume) and is_left and not commutators.are_in_group():
        if not any(isinstance(side, tree.Number) for side in statement.sides):
            raise NotationError(f"these brackets can be read in two ways; {_ADVICE}", statement.place)
        return bracketed
    if is_latex(statement.place.text) and not commutators.has_blocks:
        return bracketed
    return statement if isinstance(statement, tree.Assert) else tree.with_reading(statement, commutators)


def _is_left_stacked(stacks: list[Term], commutators: _Commutators) -> bool:
    """Return whether a statement makes nothing else of its stacks, as `[A, B]^T*[A, B]` and `[A, B]*v` would."""
    side = commutators.pairs[0][0].type.rows
    return not commutators.has_blocks and any(min(x.type.shape) == side < max(x.type.shape) for x in stacks)


def _typed(statement: tree.Statement, context: Context) -> list[Term]:
    """Return the terms of a statement's formulas, or an empty list if their types do not fit."""
    terms = [term for term in map(context.term, tree.formulas(statement)) if term]
    try:
        for term in terms[1:]:
            comparable(terms[0], term, context.scope.convention)
    except ArgumentError:
        return []
    return terms if len(terms) == len(tree.formulas(statement)) else []


def _with_ambiguous_capitals(statement: tree.Statement, context: Context) -> tree.Statement:
    """Return the statement with an ambiguity on each pair of capitals whose types cannot tell, so it is not refuted.

    Such pairs are in `let f(X, Y) = [X, Y]`, and in an undeclared `[X, Y] == -[Y, X]`.
    """
    if not any(name.isupper() for name in context.names):
        return statement
    pairs = {_letters(node) for node in context.nodes if _is_pair(node)}
    is_nested = any(_is_pair(node) and any(map(_is_pair, node.parts)) and any(_letters(node)) for node in context.nodes)

    def marked(node: Node) -> Node:
        names = _letters(node) if _is_pair(node) else ("",)
        if not all(name.isupper() for name in names):
            return node
        are_free = all(map(context.is_free, names)) and (is_nested or names[::-1] in pairs)
        if are_free or set(names) <= set(context.parameters):
            advice = "for a Lie bracket, declare the matrices, or write X*Y - Y*X"
            return replace(node, doubt=f"{node.place.source} is read as a list; {advice}")
        return node

    return tree.with_formulas(statement, lambda node: tree.rewritten(node, marked))


def _letters(pair: Node) -> tuple[str, ...]:
    return tuple(part.name if isinstance(part, tree.Name) else "" for part in pair.parts)
