"""The LaTeX parser's rules for brackets, bars, matrices and cases."""

from __future__ import annotations

import re
from itertools import groupby, pairwise

from ... import tree
from ...plain.source import as_plain
from ...tree import Node
from ..symbols.choices import Ambiguity
from ..symbols.context import MATRIX, SCALAR, VECTOR, call
from ..tokens.cursor import is_letter, spelled
from ..tokens.lexer import WORD_SPACE, Token
from ..tokens.pieces import outer
from ..vocabulary import BARE, meaning_of
from . import quaternions
from .base import BaseParser

BRACKETS = {"(": ")", "[": "]", r"\{": r"\}", r"\lfloor": r"\rfloor", r"\langle": r"\rangle"}
COMPARISONS = {"=": "==", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_OPPOSITES = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_ON_VECTORS = ("^T", "^top", "^wedge", "^times", "_times")
_BINARY = (*"+-*/^_", r"\pm", r"\mp", r"\cdot", r"\times", r"\otimes")


def listed(parser: BaseParser) -> list[Node]:
    opening, bars, parser.bars = parser.advance(), parser.bars, []
    items = [parser.expression()]
    while parser.take(",", ";"):
        items.append(parser.expression())
    parser.bars = bars
    if parser.next.text == r"\times" and opening.text in ("[", "(", r"\lfloor") and len(items) == 1:
        parser.advance()
        parser.symbols.must_not_be_scalar(items[0])
        items = [call(parser.since(opening), "hat", items[0])]
    if not parser.take(BRACKETS[opening.text]):
        raise parser.error(f"this {opening.text} is never closed", opening) if parser.done else parser.unexpected()
    return items


def bracketed(parser: BaseParser) -> Node:
    if whole := _braced_cases(parser) or _matrix_of_columns(parser) or _spaced_row(parser):
        return whole
    first, items = parser.next, listed(parser)
    place = parser.since(first)
    if first.text == r"\langle":
        return call(place, "dot", *items)
    if first.text == "(" and first.gap >= WORD_SPACE and parser.done and isinstance(items[0], tree.Number):
        raise parser.error(r"this may be a factor or the number of the equation; write \cdot or \tag", first)
    if len(items) > 1:
        return quaternions.with_vector_part(tree.Brackets(place, tuple(items)), parser.symbols)
    return _one_in_brackets(parser, items[0], first)


def _one_in_brackets(parser: BaseParser, item: Node, first: Token) -> Node:
    """Return the value of brackets round one item. Those of [ω] make the cross-product matrix."""
    place, is_hat, has_subscript = parser.since(first), getattr(item, "name", "") == "hat", parser.next.text == "_"
    if first.text == r"\lfloor" and not is_hat and not has_subscript:
        raise parser.error("a floor is not understood", first)
    if first.text == "[" and not has_subscript:
        if _is_bracketed_vector(item, parser):
            parser.symbols.must_not_be_scalar(item)
            return call(place, "hat", item)
        if isinstance(item, tree.Name) and parser.symbols.kind_of(item) == VECTOR:
            return call(place, "hat", item)
    return item if isinstance(item, tree.Brackets) or is_hat else tree.Group(place, (item,))


def _is_bracketed_vector(item: Node, parser: BaseParser) -> bool:
    """Return whether an item is the ω of [ω], or the Rω of [Rω] beside that: some books' cross-product matrix."""
    symbols = parser.symbols
    *others, last = item.parts if getattr(item, "operators", ()) == ("*",) else (item,)
    if not symbols.context.is_document or not isinstance(last, tree.Name) or not last.name.startswith("omega"):
        return False
    is_vector = last.name in symbols.free or symbols.kind_of(last) == VECTOR
    is_turned = all(getattr(other, "name", "").startswith("R") for other in others)
    return is_vector and is_turned and bool(re.search(r"\[(\\hat )?\\omega (_\w)?\]", symbols.text))


def columns_in(inside: list[Token]) -> list[list[Token]]:
    """Return the three entries of `a | b | c`, or else those that spaces part."""
    bars = [k for k, token in outer(inside) if token.text == "|"]
    if len(bars) == 2 and bars[0] and bars[1] < len(inside) - 1:
        return [inside[: bars[0]], inside[bars[0] + 1 : bars[1]], inside[bars[1] + 1 :]]
    return _entries(inside)


def are_columns(parser: BaseParser, items: list[Node]) -> bool:
    """Return whether they are three vectors, which have no product side by side."""
    symbols = parser.symbols
    return not symbols.context.is_document and [symbols.kind_of(item) for item in items] == [VECTOR] * 3


def _matrix_of_columns(parser: BaseParser) -> Node | None:
    r"""Return the matrix `[a\ b\ c]` or `[a | b | c]` of three named vectors, if it comes next."""
    start, first = parser.at, parser.next
    if first.text != "[" or parser.symbols.context.is_document:
        return None
    entries = columns_in(parser.balanced("[", "]"))
    if len(entries) == 3 and all(re.fullmatch(r"[a-zA-Z]+(_\w)?", spelled(entry)) for entry in entries):
        items = [parser.inner(entry) for entry in entries if is_letter(entry[0])]
        if are_columns(parser, items):
            return call(parser.since(first), "columns", *items)
    parser.at = start
    return None


def _spaced_row(parser: BaseParser) -> Node | None:
    r"""Return the vector `[1\ 2\ 3]^T`, if the brackets that come next hold one."""
    start, first = parser.at, parser.next
    if first.text not in ("[", "("):
        return None
    inside = parser.balanced(first.text, BRACKETS[first.text])
    entries, end, after = _entries(inside), parser.at, parser.next.text
    is_vector = after in ("^", "_") and spelled([parser.advance(), *parser.argument()]) in _ON_VECTORS
    parser.at = start
    if len(entries) < 2:
        return None
    is_wide = first.text == "[" and all(entry[0].gap >= WORD_SPACE - 1 for entry in entries[1:])
    is_whole_side = first.text == "[" and start == 0 and after == "\0"  # round a product, they would do nothing
    is_certain = _are_no_factors(entries, is_vector) or (is_whole_side and (is_wide or entries[1][0].text == "-"))
    if not (is_certain or is_vector or is_wide):
        return None
    items = [parser.inner(entry) for entry in entries]
    are_scalars = all(parser.symbols.kind_of(item) == SCALAR for item in items)
    if not are_scalars or (not is_certain and parser.likelier(Ambiguity.ROW, entries[1][0])):
        return None
    parser.at = end
    listed = tree.Brackets(parser.since(first), tuple(items))
    return tree.Brackets(listed.place, (listed,)) if after.startswith(r"\begin") else listed  # a row, before a matrix


def _are_no_factors(entries: list[list[Token]], is_vector: bool) -> bool:
    """Return whether spaced values can be no product: they are numbers, far apart, or the small letters of a vector."""
    are_numbers = any(
        a[-1].text.isdigit() and b[0].text.isdigit() and (len(b) != 3 or b[0].gap > 4) for a, b in pairwise(entries)
    )
    are_small = is_vector and not any(entry[0].text.isupper() for entry in entries)
    return are_numbers or are_small or all(map(_is_set_apart, entries[1:]))


def _is_set_apart(entry: list[Token]) -> bool:
    r"""Return whether a `\quad` stands before it, or a space before a sign that has none after it."""
    return entry[0].gap >= 3 * WORD_SPACE or (entry[0].gap >= WORD_SPACE - 1 and entry[0].text in ("-", "+"))


def _entries(inside: list[Token]) -> list[list[Token]]:
    """Return the tokens cut at each visible space between two values, or uncut if they have a separator already."""
    level = {k for k, _ in outer(inside)}
    if any(inside[k].text in (",", ";", "&") or inside[k].text.startswith(r"\begin") for k in level):
        return [inside]
    entries, depth, gap = [list[Token]()], 0, 0
    for k, token in enumerate(inside):
        if token.text == r"\quad" and k in level:
            gap = 3 * WORD_SPACE
            continue
        gap, last = gap or token.gap, entries[-1][-1].text if entries[-1] else "+"
        is_sign = token.text in ("-", "+", r"\pm") and not any(
            after.gap or after.text == r"\quad" for after in inside[k + 1 : k + 2]
        )
        waits = last in _BINARY or meaning_of(last.lstrip("\\")) in BARE
        if gap and not depth and not waits and (is_sign or token.text not in _BINARY):
            entries.append([])
        entries[-1].append(token._replace(gap=gap))
        depth, gap = depth + (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}")), 0
    return entries


def barred(parser: BaseParser) -> Node:
    first = parser.advance()
    double = first.text == "|" and first.style != "open" and not parser.next.spaced and bool(parser.take("|"))
    parser.bars.append(first.text)
    inner = parser.expression()
    parser.bars.pop()
    if not parser.take_all(*(("|", "|") if double else (first.text,))):
        raise parser.error("this bar is never closed", first) if parser.done else parser.unexpected()
    if product := cross_product(inner, parser):
        return product
    if double or first.text != "|":
        parser.symbols.must_not_be_scalar(inner)
        return tree.Call(parser.since(first), (inner,), "norm", builtin=True, is_bare_norm=True)
    is_column = isinstance(inner, tree.Brackets) and len(inner.operands[0].parts) == 1
    is_square = parser.symbols.kind_of(inner) == MATRIX and not is_column
    return call(parser.since(first), "det" if is_square else "abs", inner)


def environment(parser: BaseParser) -> Node:
    first = parser.advance()
    kind = first.text[7:-1]
    if kind not in ("array", "cases") and not re.fullmatch(r"[pbBvV]?(small)?matrix", kind):
        raise parser.error(f"the environment {kind} is not understood here", first)
    if kind == "array":
        parser.argument()
    if kind == "cases":
        return _cases(parser, first, r"\end{cases}")
    _undouble_ampersands(parser, kind)
    _tidy_blocks(parser, kind)
    _drop_empty_edges(parser, kind)
    _part_spaced_cells(parser, kind)
    rows, bars, parser.bars = [], parser.bars, []
    while not parser.take(rf"\end{{{kind}}}"):
        start, cells = parser.next, [parser.expression()]
        while parser.take_all(",", "&") or parser.take("&"):
            cells.append(parser.expression())
        parser.take(",")
        rows.append(tree.Brackets(parser.since(start), tuple(cells)))
        if not parser.take("\\\\") and parser.next.text != rf"\end{{{kind}}}":
            raise parser.unexpected()
        while parser.take("\\\\"):
            pass
    parser.bars = bars
    if not rows:
        raise parser.error("this matrix is empty", first)
    node = tree.Brackets(parser.since(first), tuple(rows))
    if kind[0] in "vV" and (product := cross_product(node, parser)):
        return product
    quaternions.with_vector_part(node, parser.symbols)
    if kind[0] == "V":
        inner = rows[0].parts[0] if [len(row.parts) for row in rows] == [1] else node
        parser.symbols.must_not_be_scalar(inner)
        return tree.Call(node.place, (inner,), "norm", builtin=True, is_bare_norm=True)
    return call(node.place, "det", node) if kind[0] == "v" else node


def cross_product(matrix: Node, parser: BaseParser) -> Node | None:
    """Return the cross product for a determinant whose first row is i, j, k or e₁, e₂, e₃, or else None."""
    if not isinstance(matrix, tree.Brackets) or [len(row.parts) for row in matrix.parts] != [3, 3, 3]:
        return None
    basis, *others = matrix.parts
    written = [token for token in parser.tokens if basis.place.start <= token.start < basis.place.end]
    letters = re.sub("hat|_", "", spelled(written))
    if letters not in ("i&j&k", "e1&e2&e3", "ex&ey&ez"):
        return None
    for name in tree.names(basis):
        parser.symbols.free.pop(name, None)
        parser.symbols.not_scalar.pop(name, None)
    return call(matrix.place, "cross", *others)


def _up_to_end(parser: BaseParser, kind: str) -> list[Token]:
    rest = [token.text for token in parser.tokens[parser.at :]]
    return parser.tokens[parser.at :][: rest.index(end) if (end := rf"\end{{{kind}}}") in rest else 0]


def _split(tokens: list[Token], mark: str) -> list[list[Token]]:
    return [list(run) for is_mark, run in groupby(tokens, lambda token: token.text == mark) if not is_mark]


def _undouble_ampersands(parser: BaseParser, kind: str) -> None:
    """Put & for && in the matrix ahead if every one is doubled, as that only widens it."""
    inside = _up_to_end(parser, kind)
    runs = [(is_mark, list(run)) for is_mark, run in groupby(inside, lambda token: token.text == "&")]
    if {len(run) for is_mark, run in runs if is_mark} == {2}:
        parser.replace_ahead(len(inside), [token for is_mark, run in runs for token in (run[1:] if is_mark else run)])


def _tidy_blocks(parser: BaseParser, kind: str) -> None:
    """Rewrite the matrix ahead as 2×2 blocks, if it has two cells above a last row `0 0 0 1` or `O 1`."""
    inside = _up_to_end(parser, kind)
    rows = _split(inside, "\\\\")
    if len(rows) < 2 or not re.fullmatch(r"(0&?0&?0|O(_1times3|\^T|\^top)?)&1", spelled(rows[-1])):
        return
    above = [cell for row in rows[:-1] for cell in _split(row, "&")]
    if len(above) == 2 and not any(token.text.startswith(r"\begin") for token in inside):
        zero, *_, mark, one = rows[-1]
        ending = [mark._replace(text="\\\\"), zero._replace(text="0", style=""), mark, one]
        parser.replace_ahead(len(inside), [*above[0], mark, *above[1], *ending])


def _drop_empty_edges(parser: BaseParser, kind: str) -> None:
    """Remove an & that begins every row, or ends every row, of the matrix ahead."""
    inside = _up_to_end(parser, kind)
    rows = _split(inside, "\\\\")
    first, last = (all(len(row) > 2 and row[k].text == "&" for row in rows) for k in (0, -1))
    if rows and (first or last) and not any(token.text.startswith(r"\begin") for token in inside):
        kept = [x for row in rows for x in (*row[first : len(row) - last], row[-1]._replace(text="\\\\", style=""))]
        parser.replace_ahead(len(inside), kept)


def _part_spaced_cells(parser: BaseParser, kind: str) -> None:
    r"""Put & between the entries of `a\quad b\quad c` in a matrix that has none."""
    inside = _up_to_end(parser, kind)
    rows = [_entries(row) for row in _split(inside, "\\\\")]
    later = [entry[0] for row in rows for entry in row[1:]]
    if len({len(row) for row in rows}) != 1 or not later or any(token.gap < WORD_SPACE - 1 for token in later):
        return
    if len(rows) == 1 or all(_is_set_apart([token]) for token in later) or not parser.likelier(Ambiguity.ROW, later[0]):
        parted = [
            token
            for row in rows
            for entry in row
            for token in (*entry, entry[-1]._replace(text="\\\\" if entry is row[-1] else "&", style=""))
        ]
        parser.replace_ahead(len(inside), parted)


def _cases(parser: BaseParser, first: Token, end: str) -> Node:
    """Read a value by cases, one comparison a row. The last says `otherwise`, or is the opposite of the only other."""
    operands, relations, tests = list[Node](), list[str](), list[tuple[str, str, str]]()
    while True:
        operands.append(parser.expression())
        parser.take(",")
        if not parser.take("&"):
            raise parser.unexpected()
        if not parser.take("otherwise", "else", "otherwise.", "otherwise,"):
            parser.take("if", "for", "when")
            left = parser.expression()
            if (relation := parser.take(*COMPARISONS)) is None:
                raise parser.unexpected()
            right = parser.expression()
            tests.append((as_plain(left), relation.text, as_plain(right).rstrip(".")))
            if len(tests) != 2 or tests[0] != (tests[1][0], _OPPOSITES[relation.text], tests[1][2]):
                operands += [left, right]
                relations.append(COMPARISONS[relation.text])
                parser.take(",", ";")
                if not parser.take("\\\\") or parser.next.text == end:
                    raise parser.error("these cases need a last row that says otherwise", first)
                continue
        parser.take(",", ".")
        parser.take("\\\\")
        if not relations or not parser.take(end):
            raise parser.unexpected()
        return tree.Cases(parser.since(first), tuple(operands), tuple(relations))


def _braced_cases(parser: BaseParser) -> Node | None:
    r"""Read cases that are written as `\left\{ \begin{array} … \end{array} \right.`, if they come next."""
    first, texts = parser.next, parser.ahead(2)
    if texts != [r"\{", r"\begin{array}"]:
        return None
    rest = [token.text for token in parser.tokens[parser.at :]]
    if r"\end{array}" not in rest or rest[rest.index(r"\end{array}") + 1] != ".":
        return None
    parser.take_all(*texts)
    parser.argument()
    cases = _cases(parser, first, r"\end{array}")
    parser.take(".")
    return cases
