"""What stands in square brackets: our columns and rows of a matrix, and MATLAB's `[a b; c d]`."""

from __future__ import annotations

from ...errors import NotationError, Place
from .. import tree
from ..tree import Node
from .base import BaseParser
from .libraries.arrays import grid
from .libraries.tables import MATLAB
from .tokens import ENDS, STARTS, Token
from .usage import is_tight_sign, outermost

GAP = " "  # the text of a comma that stands for a space between entries
_WORDS = ("deg", "if", "else", "and", "or", "not")


def brackets(parser: BaseParser, opening: Token) -> Node:
    """Return `[a, b]`, or `[a, b; c, d]` row by row."""
    is_spaced = _put_commas_for_spaces(parser)
    rows: list[list[Node]] = [[]]

    def entry() -> Node:
        rows[-1].append(parser.conditional())
        while parser.take(";") and parser.next.kind != "]":
            rows.append([parser.conditional()])
        return rows[-1][-1]

    parser.listed(opening, "]", entry)
    place = parser.since(opening.place)
    if len(rows) == 1:
        return _one_list(parser, rows[0], is_spaced, place)
    for block in (block for row in rows for block in row):
        if isinstance(block, tree.Brackets) and not isinstance(block.operands[0], tree.Brackets):
            raise NotationError("this may be a row or a column; write [[a, b]] or [a; b]", block.place)
    parser.matlab_arrays.add(node := _matrix(parser, rows, place, _doubt(rows) if is_spaced else ""))
    return node


def _matrix(parser: BaseParser, rows: list[list[Node]], place: Place, doubt: str = "") -> Node:
    """Return the matrix of some rows. With blocks among them, as in `[R, t; 0, 0, 0, 1]`, their lengths may differ."""
    longest = max(map(len, rows))
    shapes = (parser.shape(block) for row in rows if len(row) < longest for block in row)
    if any(shape and shape.size > 1 for shape in shapes):
        rows = [[grid([row], row[0].place.to(row[-1].place))] for row in rows]
    lines = (tree.Brackets(row[0].place.to(row[-1].place), tuple(row)) for row in rows)
    return tree.Brackets(place, tuple(lines), doubt=doubt)


def _doubt(rows: list[list[Node]]) -> str:
    """Return a doubt for `[r cos(t); r sin(t)]` and `[2 x; 3 y]`, which look like columns of products, or else ""."""
    forms = {tuple(map(type, row)) for row in rows}
    products = {(tree.Name, tree.Call), (tree.Number, tree.Call), (tree.Number, tree.Name)}
    return "the spaces may multiply; put commas between entries, or * between factors" if forms <= products else ""


def _one_list(parser: BaseParser, items: list[Node], is_spaced: bool, place: Place) -> Node:
    """Return a list with no semicolon: a column, the rows of a matrix, or in MATLAB's code its items side by side."""
    lists = [parser.comma_lists[x] for x in items if x in parser.comma_lists]
    if len(lists) == len(items) and not is_spaced:
        if len(set(map(len, lists))) > 1:
            return _matrix(parser, lists, place)
        return tree.Brackets(place, tuple(tree.Brackets(x.place, tuple(parser.comma_lists[x])) for x in items))
    is_primed = parser.next.kind == "'"
    is_row = is_primed or parser.list_direction == "row" or (is_spaced and parser.list_direction != "column")
    if is_row or _has_matlab_columns(parser, items):
        are_rows = len(items) > 1 and all(isinstance(x, tree.Brackets) and len(x.parts) == 1 for x in items)
        if (lists or are_rows) and parser.list_direction != "row":
            raise NotationError("these may lie side by side or one below the other; write rows(…) or columns(…)", place)
        parser.matlab_arrays.add(node := grid([items], place))
    else:
        node = tree.Brackets(place, tuple(items))
    if not is_spaced:
        parser.comma_lists[node] = items
    return node


def _has_matlab_columns(parser: BaseParser, items: list[Node]) -> bool:
    """Return whether a list is like `[[1; 2], [3; 4]]`: of arrays of one height, some in MATLAB's spelling."""
    if parser.matlab_arrays.isdisjoint(items):
        return False
    shapes = [shape for shape in map(parser.shape, items) if shape]
    return len({shape.rows for shape in shapes}) <= 1


def _put_commas_for_spaces(parser: BaseParser) -> bool:
    """Return whether spaces part the entries of the list that has just been opened, and put commas there if so."""
    inside = outermost(parser.tokens, parser.at - 1)
    if not (gaps := _gaps(parser, inside)):
        return any(token.text == GAP for token in inside)
    kinds = {token.kind for token in inside}
    has_rows = ";" in kinds
    closing = parser.tokens.index(inside[-1], parser.at) + 1
    is_primed = any(token.kind == "'" for token in parser.tokens[closing + 1 : closing + 2])
    is_list = has_rows or is_primed or len(gaps) > 1 or MATLAB in parser.libraries or kinds <= {"number", "-"}
    is_on_one_line = all(before.place.line == token.place.line for before, token in gaps)
    if "," in kinds or not (is_list and is_on_one_line):
        raise NotationError("put a comma between entries, or * between factors", gaps[0][1].place)
    starts, spread = {id(token) for _, token in gaps}, []
    for token in parser.tokens[parser.at : closing]:
        spread += [Token(",", GAP, token.place, False), token] if id(token) in starts else [token]
    parser.tokens = [*parser.tokens[: parser.at], *spread, *parser.tokens[closing:]]
    return True


def _gaps(parser: BaseParser, inside: list[Token]) -> list[tuple[Token, Token]]:
    """Return the tokens round each space that would part two entries in MATLAB. `[a b + c]` has a product."""
    kinds = {token.kind for token in inside}
    triples = list(zip(inside, inside[1:], [*inside[2:], *inside[-1:]], strict=False))
    is_sum = any(b.kind in ("+", "-") and a.kind in ENDS and not is_tight_sign(b, c) for a, b, c in triples)
    if ";" not in kinds and ("," in kinds or is_sum):
        return []
    return [
        (before, token)
        for before, token, after in triples
        if before.kind in ENDS and token.spaced and (token.kind in STARTS or is_tight_sign(token, after))
        if not (parser.is_function(before.text) or before.text in _WORDS or token.text in _WORDS)
    ]
