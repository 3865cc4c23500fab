"""A formula's tree as MathML Core, the part of MathML that every browser sets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from html import escape
from itertools import groupby

from .math_spacing import cells_of, column_rules, spaced
from .math_symbols import ACCENTS, TEXTS, WIDE_ACCENTS
from .math_tree import STYLES, Node, row

_TIGHT = 'lspace="0" rspace="0"'  # all spaces are written out
_STRUT = '<mspace height="0.7em" depth="0.2em"/>'  # spaces rows evenly
_FORMS = {
    r"\frac": "<mfrac>{}{}</mfrac>",
    r"\dfrac": '<mfrac displaystyle="true">{}{}</mfrac>',
    r"\tfrac": '<mfrac displaystyle="false">{}{}</mfrac>',
    r"\binom": '<mrow><mo>(</mo><mfrac linethickness="0">{}{}</mfrac><mo>)</mo></mrow>',
    r"\overline": '<mrow class="overline">{}</mrow>',
    r"\underline": '<mrow class="underline">{}</mrow>',
    r"\overbrace": "<mover>{}<mo>⏞</mo></mover>",
    r"\underbrace": "<munder>{}<mo>⏟</mo></munder>",
    r"\not": '<mrow><mpadded width="0" lspace="0.15em"><mtext>/</mtext></mpadded>{}</mrow>',
    r"\boxed": '<mrow class="boxed" displaystyle="true">{}</mrow>',
    r"\phantom": "<mphantom>{}</mphantom>",
    r"\reason": '<mrow class="reason" displaystyle="false">{}</mrow>',
    r"\displaystyle": '<mstyle displaystyle="true" scriptlevel="0">{}</mstyle>',
    r"\textstyle": '<mstyle displaystyle="false" scriptlevel="0">{}</mstyle>',
    r"\scriptstyle": '<mstyle displaystyle="false" scriptlevel="1">{}</mstyle>',
}


def mathml(tree: Node, display: bool) -> str:
    return f'<math display="{"block" if display else "inline"}">{_set(tree, False, display)}</math>'


def _row(parts: Sequence[Node], small: bool, display: bool) -> str:
    pieces = []
    for is_number, run in groupby(spaced(parts, small), lambda part: part.kind == "glyph" and part.text.isdigit()):
        same = list(run)
        number = Node("glyph", "".join(part.text for part in same))
        pieces += [_set(part, small, display) for part in ([number] if is_number else same)]
    return pieces[0] if len(pieces) == 1 else f"<mrow>{''.join(pieces)}</mrow>"


def _set(node: Node, small: bool, display: bool) -> str:
    """Return a node as MathML. `small` says that it is in a script, and `display` that it is in display style."""
    kind, parts = node.kind, node.parts
    if kind in ("space", "name", "glyph", "upright", *TEXTS):
        return _token(node)
    if kind in ("row", "fenced"):
        return _row(parts, small, display) if kind == "row" else _fenced(node, small, display)
    if kind in ("delimiter", "big"):
        return _delimiter(node)
    if kind == "scripts":
        return _scripts(node, small, display)
    if kind == "table":
        return _table(node)
    if kind in ACCENTS:
        return f'<mover accent="true">{_set(parts[0], small, display)}{_accent(kind)}</mover>'
    if kind == r"\sqrt":
        body = _set(parts[0], small, display)
        return f"<msqrt>{body}</msqrt>" if parts[1].is_empty else f"<mroot>{body}{_set(parts[1], True, False)}</mroot>"
    if kind in STYLES:
        return _FORMS[kind].format(_row(parts, kind == r"\scriptstyle", kind == r"\displaystyle"))
    return _FORMS[kind].format(*(_set(part, small, display) for part in parts))


def _token(node: Node) -> str:
    """Return a node with no parts as a space, an identifier, a number, an operator or text."""
    kind, text = node.kind, escape(node.text)
    if kind == "space":
        return f'<mspace width="{node.size:.3f}em"/>' if node.size >= 0 else '<mspace class="back"/>'
    if kind in TEXTS:
        return f'<mtext class="{kind[1:]}">{text.replace(" ", chr(0xA0))}</mtext>'
    if kind == "name" or (kind == "upright" and node.text.isalpha()):
        return f'<mi mathvariant="normal">{text}</mi>'
    if node.text.isalnum() or node.text == "∂":
        return f"<mn>{text}</mn>" if text.isdigit() else f"<mi>{text}</mi>"
    return f'<mo {_TIGHT} stretchy="false" movablelimits="false">{text}</mo>'


def _delimiter(node: Node) -> str:
    if not node.text:
        return '<mspace width="0.12em"/>'
    size = f' minsize="{node.size}em" maxsize="{node.size}em"' if node.size else ""
    glyph = f'<mo {_TIGHT} form="prefix" stretchy="true" symmetric="true"{size}>{escape(node.text)}</mo>'
    return f"<mrow>{glyph}<mspace/><mi></mi></mrow>" if size else glyph


def _accent(command: str) -> str:
    mark, alone = ACCENTS[command][0], ACCENTS[command][1]
    if command == r"\bar":
        return '<mspace class="overline" width="0.45em"/>'
    if command in WIDE_ACCENTS:
        return f'<mo stretchy="true">{alone if alone == "→" else mark}</mo>'
    return f'<mo {_TIGHT} stretchy="false" class="{"small" if alone in "→…" else ""}">{alone}</mo>'


def _fenced(node: Node, small: bool, display: bool) -> str:
    return f"<mrow>{''.join(_set(part, small, display) for part in spaced(_with_sides(node.parts), small))}</mrow>"


def _with_sides(parts: list[Node]) -> list[Node]:
    first, *inside, last = parts
    return [Node(first.kind, first.text, role="open"), *inside, Node(last.kind, last.text, role="close")]


def _scripts(node: Node, small: bool, display: bool) -> str:
    base, below, above = node.parts
    if above.parts and all(part.text == "′" for part in above.parts):  # fonts draw a prime already raised
        unprimed = replace(node, parts=[base, below, row()])
        return f"<mrow>{_scripts(unprimed, small, display)}{_set(above, True, False)}</mrow>"
    stacked = node.limits == "always" or (node.limits == "display" and display)
    names = ("under", "over") if stacked else ("sub", "sup")
    scripts = {name: part for name, part in zip(names, (below, above), strict=True) if not part.is_empty}
    tag, nucleus = "m" + "".join(scripts), _set(base, small, display)
    return f"<{tag}>{nucleus}{''.join(_set(x, True, False) for x in scripts.values())}</{tag}>" if scripts else nucleus


def _table(table: Node) -> str:
    small, display = table.text == "smallmatrix", table.text in ("aligned", "gathered")
    sides, down, rows = table.columns.replace("|", ""), column_rules(table), []
    for i, line in enumerate(table.parts):
        cells = []
        for j, cell in enumerate(cells_of(table, line)):
            edges = {
                "top": i in table.rules,
                "bottom": i + 1 == len(table.parts) and i + 1 in table.rules,
                "left": j in down,
                "right": j + 1 == len(sides) and j + 1 in down,
            }
            classes = " ".join([sides[j], *(f"rule-{edge}" for edge, ruled in edges.items() if ruled)])
            cells.append(f'<mtd class="{classes}">{_STRUT}{_set(cell, small, display)}</mtd>')
        rows.append(f"<mtr>{''.join(cells)}</mtr>")
    style = f'displaystyle="{str(display).lower()}" scriptlevel="{int(small)}"'
    return f'<mtable class="{table.text}" {style}>{"".join(rows)}</mtable>'
