"""A formula's tree as Typst. Signs go by their code points, since Typst renames them from release to release."""

from __future__ import annotations

from collections.abc import Sequence

from .math_spacing import cells_of, column_rules, spaced
from .math_symbols import ACCENTS, TEXTS, WIDE_ACCENTS
from .math_tree import FRACTIONS, STYLES, Node

_JOINT = "/**/"  # parts two atoms without the space that Typst would print beside text
_NOTHING = '""'
_STRUT = "#box(height: 0.85em, baseline: 0.2em)"  # spaces rows evenly
_CLASSES = {"bin": "binary", "rel": "relation"}  # a line of prose may break after these
_FORMS = {
    r"\frac": "frac({}, {})",
    r"\dfrac": "display(frac({}, {}))",
    r"\tfrac": "inline(frac({}, {}))",
    r"\binom": "binom({}, {})",
    r"\overline": "overline({})",
    r"\underline": "underline({})",
    r"\overbrace": "overbrace({})",
    r"\underbrace": "underbrace({})",
    r"\not": "cancel({})",
    r"\boxed": "boxed({})",
    r"\phantom": "std.hide({})",
    r"\reason": "reason(inline({}))",
    r"\displaystyle": "display({})",
    r"\textstyle": "inline({})",
    r"\scriptstyle": "script({}, cramped: #false)",
    r"\textbf": "bold(upright({}))",
    r"\textit": '#text(font: "New Computer Modern", style: "italic", {})',
    r"\texttt": "#raw({})",
}
_ROW_GAPS = {"smallmatrix": 0.2, "aligned": 0.65, "gathered": 0.65, "cases": 0.55}  # ems


def typst(tree: Node, display: bool) -> str:
    only = tree.parts[0] if len(tree.parts) == 1 else tree
    if display and only.kind == "table" and only.text == "aligned":  # this form may break across pages
        return "$ " + " \\\n".join(_aligned_row(only, line) for line in only.parts) + " $"
    return f"$ {_set(tree)} $" if display else f"${_set(tree)}$"


def _string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _character(c: str) -> str:
    return c if c.isascii() and c.isalnum() else f"\\u{{{ord(c):x}}}"


def _row(parts: Sequence[Node], small: bool) -> str:
    return _JOINT.join(_set(part, small) for part in spaced(parts, small) if not part.is_empty) or _NOTHING


def _set(node: Node, small: bool = False) -> str:
    """Return a node as Typst. `small` says that it is in a script."""
    kind, parts = node.kind, node.parts
    if kind == "space":
        return f"#h({node.size:.3f}em)"
    if kind in ("glyph", "upright"):
        return _glyph(node)
    if kind == "name" or kind in TEXTS:
        return _FORMS.get(kind, "upright({})").format(_string(node.text))
    if kind == "row":
        return _row(parts, small)
    if kind == "scripts":
        return _scripts(node, small)
    if kind == "fenced":
        return _fenced(node, small)
    if kind in ("delimiter", "big"):
        return _delimiter(node)
    if kind == "table":
        return _table(node)
    if kind in ACCENTS:
        size = "" if kind in WIDE_ACCENTS else ", size: #0%"
        return f"accent({_set(parts[0], small)}, #{_string(ACCENTS[kind][0])}{size})"
    if kind == r"\sqrt":
        body = _set(parts[0], small)
        return f"sqrt({body})" if parts[1].is_empty else f"root({_set(parts[1], True)}, {body})"
    if kind in STYLES:
        return _FORMS[kind].format(_row(parts, kind == r"\scriptstyle"))
    form = _FORMS[kind].format(*(_set(part, small) for part in parts))
    return f"#h(0.12em){_JOINT}{form}{_JOINT}#h(0.02em)" if kind in FRACTIONS[:3] and small else form


def _glyph(node: Node) -> str:
    glyph = f"upright({_character(node.text)})" if node.kind == "upright" else _character(node.text)
    as_it_is = node.text.isalnum() or node.role == "op" or node.text == "′"
    return glyph if as_it_is else f'class("{_CLASSES.get(node.role, "normal")}", {glyph})'


def _delimiter(node: Node) -> str:
    if not node.text:
        return "#h(0.12em)"
    if node.kind == "big":
        return f'class("normal", lr(class("opening", {_character(node.text)}), size: #{node.size}em))'
    return f'class("normal", mid({_character(node.text)}))'


def _scripts(node: Node, small: bool) -> str:
    base, below, above = node.parts
    form = {"always": "limits({})", "display": "limits({}, inline: #false)", "": "scripts({})"}[node.limits]
    scripts = [f"{side}: {_set(part, True)}" for side, part in (("b", below), ("t", above)) if not part.is_empty]
    return f"attach({', '.join([form.format(_set(base, small)), *scripts])})"


def _fenced(node: Node, small: bool) -> str:
    first, *inside, last = node.parts
    opening, closing = (
        f'class("{side}", {_character(end.text)})' if end.text else _NOTHING
        for side, end in (("opening", first), ("closing", last))
    )
    is_table = [part.kind for part in inside] == ["table"]
    size = ", size: #(100% + 0.4em)" if is_table else ""
    return f'class("normal", lr({_JOINT.join([opening, _row(inside, small), closing])}{size}))'


def _aligned_row(table: Node, line: Node) -> str:
    return _STRUT + "&".join(f"{_JOINT}{_set(cell)}{_JOINT}" for cell in cells_of(table, line))


def _table(table: Node) -> str:
    small = table.text == "smallmatrix"
    style = "script({}, cramped: #false)" if small else "display({})" if table.text == "gathered" else "inline({})"
    sides = [{"l": "&{}", "c": "{}", "r": "{}&"}[c] for c in table.columns if c != "|"]
    rows = [
        f"display({_aligned_row(table, line)})"
        if table.text == "aligned"
        else ", ".join(side.format(style.format(_set(x, small))) for side, x in zip(sides, line.parts, strict=True))
        for line in table.parts
    ]
    gap = _ROW_GAPS.get(table.text, 0.6 if table.rules else 0.4)
    options = f"delim: #none, row-gap: #{gap}em, column-gap: #{0.3 if small else 1}em"
    across, down, count = table.rules, column_rules(table), len(sides)
    hline, vline = ("".join(f"{k}," for k in at if 0 < k < end) for at, end in ((across, len(rows)), (down, count)))
    if hline or vline:
        options += f", augment: #(hline: ({hline}), vline: ({vline}), stroke: 0.4pt)"
    matrix = f"mat({options}, {'; '.join(rows)};)"
    edges = {"top": 0 in across, "bottom": len(rows) in across, "left": 0 in down, "right": count in down}
    if any(edges.values()):
        matrix = f"ruled({matrix}, {', '.join(f'{edge}: #0.4pt' for edge, ruled in edges.items() if ruled)})"
    margin = f"#h({0.4 if table.text == 'array' else 0.08}em)"
    return _JOINT.join([margin, matrix, margin])
