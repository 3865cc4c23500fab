"""The syntax tree back to the plain notation, which is how a report shows that LaTeX was read."""

from __future__ import annotations

from .. import tree

_SUM, _DOT, _CROSS, _PRODUCT, _SIGNED, _ATOM = range(6)
_BINDING = {"+": _SUM, "-": _SUM, "·": _DOT, "×": _CROSS, "*": _PRODUCT, "/": _PRODUCT}
_EXPONENTS = {"(-1)": "-1", "T": "(T)"}  # a bare T would be the transpose


def as_plain(node: tree.Node, at_least: int = _SUM) -> str:
    text, binding = _text(node)
    return text if binding >= at_least else f"({text})"


def _text(node: tree.Node) -> tuple[str, int]:
    """Return the text of a node, and how tightly its outermost operator binds."""
    node = tree.ungrouped(node)
    if isinstance(node, tree.Chain):
        return _chain(node), _BINDING[node.operators[0]]
    if isinstance(node, tree.Unary):
        if node.operator in "-±∓":
            return node.operator + as_plain(node.operands[0], _PRODUCT), _PRODUCT
        return as_plain(node.operands[0], _ATOM) + {"T": "^T", "°": "°"}[node.operator], _SIGNED
    if isinstance(node, tree.Power):
        base, exponent = (as_plain(x, _ATOM) for x in node.operands)
        return f"{base}^{_EXPONENTS.get(exponent, exponent)}", _SIGNED
    return _atom(node), _ATOM


def _chain(node: tree.Chain) -> str:
    binding = _BINDING[node.operators[0]]
    gap = " " if binding < _PRODUCT else ""
    rest = (
        f" {x.operator} {as_plain(x.operands[0], _DOT)}"
        if sign == "+" and isinstance(x, tree.Unary) and x.operator in "±∓"
        else f"{gap}{sign}{gap}{as_plain(x, binding + 1)}"
        for sign, x in zip(node.operators, node.operands[1:], strict=True)
    )
    return as_plain(node.operands[0], binding) + "".join(rest)


def _atom(node: tree.Node) -> str:
    if isinstance(node, tree.Index):
        return f"{as_plain(node.operands[0], _ATOM)}[{', '.join(map(as_plain, node.operands[1:]))}]"
    parts = list(map(as_plain, node.parts))
    if isinstance(node, tree.Cases):
        rows = [
            f"{parts[3 * k]} if {parts[3 * k + 1]} {sign} {parts[3 * k + 2]} else "
            for k, sign in enumerate(node.relations)
        ]
        return f"({''.join(rows)}{parts[-1]})"
    if isinstance(node, tree.Call):
        return f"{node.name}({', '.join(parts)})"
    if isinstance(node, tree.Brackets):
        return f"[{', '.join(parts)}]"
    if isinstance(node, tree.Span):
        return ":".join(parts) or ":"
    if isinstance(node, tree.Text):
        return f'"{node.text}"'
    return getattr(node, "name", "") or getattr(node, "text", "")
