"""Matrices drawn in plain text, as LaTeX that the judge reads like any other.

    | cosθ  -sinθ |   | x |   | x cosθ - y sinθ |
    | sinθ   cosθ | × | y | = | x sinθ + y cosθ |

What tells a drawing from a table or from code is that only one of its rows has anything outside the brackets.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby, islice, pairwise, product, zip_longest

from ... import limits
from .document import DISPLAY, Document, Item, blanked, with_plain_spaces
from .entries import NotMathematics, as_latex, as_typed, finely_split, widely_split

_ROW = re.compile(r"[|│┃｜\[⎡⎢⎣⎛⎜⎝]([^|│┃｜\[\]⎡-⎦⎛-⎠]*)[|│┃｜\]⎤⎥⎦⎞⎟⎠]")
_BARS = "|│┃｜"
_CORNERS = re.compile(r"[\s┌┐└┘─_]*")
_REMARK = re.compile(r"\s(?:←|<-)[^|\]]*$")
_TIMES = re.compile(r"[×xX*·⋅.@]")
_POWER = re.compile(r"\^(?:T|-?\d)|ᵀ|⁻¹|²")
_BARE_POWER = re.compile(r"(?:T|-1)(?!\S)")
_OPERATOR = "[=≈×*·⋅+-]"
_TURN = r"R_?[xyz]\s?\([^()]+\)"
_NAME = r"[A-Z](?:_?[a-z0-9])?(?:\s?\([^()]+\))?"
_MOST_READINGS, _WIDEST = 64, 1000
Grid = list[list[str]]


@dataclass
class _Matrix:
    rows: list[str]
    has_bars: bool
    power: str = ""


@dataclass
class _Drawing:
    first: int  # its lines
    last: int
    matrices: list[_Matrix]
    signs: list[str]  # what stands before each matrix, and after the last


def with_drawings(document: Document, canvas: str) -> Document:
    """Return the document with a display for each drawing on `canvas`.

    The canvas is the text with all but the likely places blank. The lines keep their numbers.
    """
    lines = with_plain_spaces(canvas).split("\n")
    starts = [0, *(match.end() for match in re.finditer("\n", canvas)), len(canvas) + 1]
    insertions, warnings = [], []
    for drawing in _continued(list(_drawings(lines)), lines):
        start, end = starts[drawing.first], starts[drawing.last + 1] - 1
        typed = textwrap.dedent("\n".join(filter(str.strip, lines[drawing.first : drawing.last + 1])))
        try:
            formulas = list(_formulas(drawing, _heading(lines, drawing.first), typed))
            insertions += [(start, end, *formula) for formula in formulas]
        except NotMathematics:
            if "=" in drawing.signs[1:-1]:
                warnings.append(
                    f"line {drawing.first + 1} seems to draw matrices, but their entries were not understood"
                )
    text = blanked(document.text, [(start, end) for start, end, *_ in insertions])
    return Document(document.path, *_inserted(text, document.items, insertions), warnings=warnings)


def _inserted(text: str, items: list[Item], insertions: list[tuple[int, int, str, str]]) -> tuple[str, list[Item]]:
    parts, result, waiting, at, shift = [], [], items[::-1], 0, 0
    for start, _, latex, typed in insertions:
        while waiting and waiting[-1].end <= start:
            result.append(waiting.pop().moved(shift))
        parts += [text[at:start], f"$${latex}$$"]
        result.append(Item(DISPLAY, start + 2, start + 2 + len(latex), drawing=typed).moved(shift))
        at, shift = start, shift + len(parts[-1])
    return "".join(parts) + text[at:], result + [item.moved(shift) for item in reversed(waiting)]


def _drawings(lines: list[str]) -> Iterator[_Drawing]:
    for has_rows, run in groupby(range(len(lines)), lambda k: len(lines[k]) < _WIDEST and bool(_ROW.search(lines[k]))):
        numbers = list(run)
        if has_rows and 2 <= len(numbers) <= limits.MATRIX_SIDE:
            with suppress(NotMathematics):
                rows = [_REMARK.sub("", lines[k].expandtabs()) for k in numbers]
                yield _Drawing(numbers[0], numbers[-1], *_side_by_side(rows))


def _side_by_side(lines: list[str]) -> tuple[list[_Matrix], list[str]]:
    """Return the matrices that some lines draw, and the signs round them.

    Matrices of one height need not line up. Those of different heights are told apart by their columns.
    """
    rows = [list(_ROW.finditer(line)) for line in lines]
    is_level = len({len(row) for row in rows}) == 1
    columns = sorted({found.start() for row in rows for found in row})
    matrices = dict[int, _Matrix]()
    signs, signed_lines = dict[int, str](), set()
    for k, (line, row) in enumerate(zip(lines, rows, strict=True)):
        for place, found in enumerate(row):
            slot = place if is_level else columns.index(found.start())
            matrix = matrices.setdefault(slot, _Matrix([], found[0][0] in _BARS))
            matrix.rows += [found[1]] if found[1].strip() else []
            power = _power(line, found.end(), is_top_row=k == 0)
            if power:
                matrix.power = "^" + power[0].lstrip("^") if power[0].isascii() else power[0]
                line = blanked(line, [power.span()])
        for sign in re.finditer(r"[^\0\s](?:[^\0]*[^\0\s])?", _ROW.sub(lambda found: "\0" * len(found[0]), line)):
            edges = [found.start() for found in row] if is_level else columns
            signs[sum(edge < sign.start() for edge in edges)] = sign[0]
            signed_lines.add(k)
    if len(signed_lines) > 1 or not all(matrix.rows for matrix in matrices.values()):
        raise NotMathematics
    between = [signs.get(slot, "") for slot in range(len(matrices) + 1)]
    between[-1] = re.sub(r"(?:^|\s\s)\(\d+(?:\.\d+)*\)$|[.,]$", "", between[-1])  # a number, or the sentence's end
    return [matrices[slot] for slot in sorted(matrices)], between


def _power(line: str, at: int, is_top_row: bool) -> re.Match[str] | None:
    """Return the power after a closing bracket. In the top row it needs no caret."""
    return _POWER.match(line, at) or (_BARE_POWER.match(line, at) if is_top_row else None)


def _continued(drawings: list[_Drawing], lines: list[str]) -> list[_Drawing]:
    """Return the drawings, with each joined to the next if an operator stands between them."""
    result: list[_Drawing] = []
    for drawing in drawings:
        if result:
            before = result[-1]
            between = [line for line in lines[before.last + 1 : drawing.first] if not _CORNERS.fullmatch(line)]
            link = " ".join([before.signs[-1], *between, drawing.signs[0]]).strip()
            if re.fullmatch(f"{_OPERATOR}|x", link) or (not between and re.match(_OPERATOR, drawing.signs[0])):
                signs = [*before.signs[:-1], link, *drawing.signs[1:]]
                result[-1] = _Drawing(before.first, drawing.last, before.matrices + drawing.matrices, signs)
                continue
        result.append(drawing)
    return result


def _heading(lines: list[str], first: int) -> str:
    for k in range(first - 1, max(-1, first - 5), -1):
        if not _CORNERS.fullmatch(lines[k]):
            return lines[k].strip().strip("#*`:： ")
    return ""


def _formulas(drawing: _Drawing, heading: str, typed: str) -> Iterator[tuple[str, str]]:
    """Yield the equations in a drawing, each as LaTeX and as it was typed."""
    signs, matrices = list(drawing.signs), drawing.matrices
    stands_alone = len(matrices) == 1 and not any(signs)
    leads = heading.endswith("=") or signs[0].startswith("=") or (stands_alone and re.fullmatch(_NAME, heading))
    if leads:
        signs[0] = f"{heading.rstrip('= ')} = {signs[0].lstrip('= ')}"
        typed = f"{heading}\n{typed}"
    grids = _grids(matrices, signs)
    entries = {entry.lstrip("-") for grid in grids for row in grid for entry in row}
    names = {word for word in entries if re.fullmatch("[A-Za-z][xyz]", word) and not set(word) <= entries}
    environment = "vmatrix" if _are_determinants(matrices, grids, signs) else "bmatrix"
    written = [_matrix_as_latex(grid, environment, names) for grid in grids]
    for label, k in [] if leads else _labels(heading, grids):
        yield f"{as_latex(label)} = {written[k]}", "\n".join([label, *(f"|{row}|" for row in matrices[k].rows)])
    if re.search("[=≈]", "".join(signs)):
        yield _equation_as_latex(matrices, grids, written, signs), typed


def _equation_as_latex(matrices: list[_Matrix], grids: list[Grid], written: list[str], signs: list[str]) -> str:
    """Return the `written` matrices with their powers and signs.

    A sign of multiplication stays only between vectors.
    """
    parts = [as_latex(signs[0])]
    for k, (matrix, sign) in enumerate(zip(matrices, signs[1:], strict=True)):
        if k + 1 < len(grids) and _TIMES.fullmatch(sign):
            are_vectors = len(grids[k][0]) == 1 == len(grids[k + 1][0]) and len(grids[k + 1]) > 1
            sign = ("×" if sign in "×xX" else "*") if are_vectors and not matrix.power else ""
        parts += [written[k] + as_latex(matrix.power), as_latex(sign)]
    return " ".join(filter(None, parts))


def _labels(heading: str, grids: list[Grid]) -> list[tuple[str, int]]:
    """Return each name such as Rz(θ) in a heading with the index of its square matrix, if there is one for each."""
    labels = re.findall(_TURN, heading) if re.fullmatch(rf"(?:{_TURN}\s*)+", heading) else []
    squares = [k for k, grid in enumerate(grids) if len(grid) == len(grid[0])]
    return list(zip(labels, squares, strict=True)) if len(labels) == len(squares) else []


def _matrix_as_latex(grid: Grid, environment: str, names: set[str]) -> str:
    if not all(re.search(r"\w", entry) and "=" not in entry for row in grid for entry in row):
        raise NotMathematics
    body = r" \\ ".join(" & ".join(as_latex(entry, names) for entry in row) for row in grid)
    return rf"\begin{{{environment}}} {body} \end{{{environment}}}"


def _are_determinants(matrices: list[_Matrix], grids: list[Grid], signs: list[str]) -> bool:
    """Return whether bars round squares of entries mean determinants, as they do if a side is a scalar."""
    sides = [side.strip() for side in re.split("[=≈]", "M".join(signs))]
    has_scalar = any(re.match(r"det\b[^M]*$", side) or re.fullmatch(r"[^A-Z]{2,}|\d", side) for side in sides)
    return has_scalar and all(m.has_bars and len(grid) == len(grid[0]) for m, grid in zip(matrices, grids, strict=True))


def _grids(matrices: list[_Matrix], signs: list[str]) -> list[Grid]:
    """Return the entries of each matrix, in the reading in which the shapes fit together.

    A space may part two entries, or two factors of one.
    """
    readings = [list(choice) for choice in islice(product(*map(_readings, matrices)), _MOST_READINGS)]
    if not readings:
        raise NotMathematics
    return next((grids for grids in readings if _shapes_fit(grids, signs)), readings[0])


def _readings(matrix: _Matrix) -> list[Grid]:
    """Return the ways to split a matrix into rows of as many entries each, a square one first."""
    grids = [[split(row) for row in matrix.rows] for split in (widely_split, finely_split)]
    even = [
        grid
        for grid in grids
        if len({len(row) for row in grid}) == 1
        and not any(
            re.search(r"[\w)] +-?\d|\d +-\S", entry) and len(finely_split(entry)) > 1 for row in grid for entry in row
        )
    ]
    return sorted(even[:1] if grids[0] == grids[1] else even, key=lambda grid: len(grid) != len(grid[0]))


def _shapes_fit(grids: list[Grid], signs: list[str]) -> bool:
    products = [[grids[0]]]
    for grid, sign in zip(grids[1:], signs[1:], strict=False):
        if re.search("[=≈+-]", sign):
            products.append([])
        products[-1].append(grid)
    multiply = all(len(left[0]) == len(right) for factors in products for left, right in pairwise(factors))
    return multiply and len({(len(factors[0]), len(factors[-1][0])) for factors in products}) == 1


def redrawn(latex: str) -> str:
    """Return a formula that came from a drawing, as a drawing again."""
    blocks = []
    for k, part in enumerate(re.split(r"\\(?:begin|end)\{[bv]matrix\}", latex)):
        if k % 2:
            grid = [[as_typed(entry) for entry in row.split("&")] for row in part.split(r"\\")]
            widths = [max(map(len, column)) for column in zip_longest(*grid, fillvalue="")]
            blocks.append(["| " + "  ".join(map(str.rjust, row, widths)) + " |" for row in grid])
        elif part.strip():
            blocks.append([as_typed(part)])
    height = max(map(len, blocks), default=0)
    padded = [[" " * len(block[0])] * ((height - len(block)) // 2) + block for block in blocks]
    padded = [block + [" " * len(block[0])] * (height - len(block)) for block in padded]
    return "\n".join(" ".join(row).rstrip() for row in zip(*padded, strict=True))
