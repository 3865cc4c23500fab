r"""Values at a point, `\left. … \right|_{x=0}`, and limits at zero."""

from __future__ import annotations

from ... import tree
from ...tree import Node
from ..symbols.context import call
from ..tokens.cursor import spelled
from ..tokens.lexer import Token
from ..tokens.pieces import outer
from .base import BaseParser


def bar_follows(parser: BaseParser) -> bool:
    """Return whether an evaluation bar comes next that no `\\left.` has opened."""
    if parser.ahead(2) != ["|", "_"] or parser.bars:
        return False
    return not any((token.text, token.style) == (".", "open") for token in parser.tokens[: parser.at])


def has_derivative(node: Node) -> bool:
    return any(isinstance(part, tree.Call) and part.name in ("diff", "jacobian", "rate") for part in node.walk())


def between_dot_and_bar(parser: BaseParser) -> Node:
    first = parser.advance()
    body = parser.expression()
    if parser.ahead(2) != ["|", "_"]:
        raise parser.error(r"this \left. needs a \right|_{x = …}", first)
    return evaluated(parser, body, first, before=[])


def evaluated(parser: BaseParser, body: Node, first: Token, before: list[Token]) -> Node:
    """Return the body at the point that the next bar gives. `before` are tokens that it may be meant to cover too."""
    bar = parser.advance()
    below = parser.subscript()
    commas = [k for k, token in outer(below) if token.text == ","]
    settings = [below[a + 1 : b] for a, b in zip([-1, *commas], [*commas, len(below)], strict=True)]
    seen: set[str] = set()
    for setting in settings:
        variable, point = _parted(parser, setting, "=", bar)
        if any(token.text == variable[-1].text for token in before):
            raise parser.error(r"it is unclear what this bar covers; write \left. … \right|", bar)
        name, value = _variable(parser, variable), parser.inner(point)
        if name.name in seen or parser.next.text == "^":
            raise parser.error("this evaluation is not understood", bar)
        seen |= set(tree.names(value))
        body = call(parser.since(first), "value_at", body, name, value)
    return body


def limit(parser: BaseParser) -> Node:
    is_first, first = parser.at == 0, parser.advance()
    variable, point = _parted(parser, parser.subscript(), r"\Rightarrow", first)
    if spelled(point) != "0":
        raise parser.error("a limit is read only at zero", point[0])
    if slope := _slope(parser, variable, first):
        return slope
    start, body = parser.at, parser.signed(parser.term)
    rest = [token.text for token in parser.tokens[parser.at :]]
    if variable[-1].text in rest[: rest.index(r"\lim") if r"\lim" in rest else None]:
        if not is_first or r"\lim" in rest:
            raise parser.error("it is unclear what this limit covers; put that in brackets", first)
        parser.at = start
        body = parser.expression()
    return call(parser.since(first), "limit", body, _variable(parser, variable))


def _slope(parser: BaseParser, variable: list[Token], first: Token) -> Node | None:
    """Read the Jacobian at zero, if a document writes it as the limit of a difference over the small vector."""
    start, symbols = parser.at, parser.symbols
    if symbols.context.is_document and parser.take(r"\frac"):
        above, below = parser.argument(), parser.argument()
        if parser.done and spelled(below) == spelled(variable):
            change, step = parser.inner(above), _variable(parser, below)
            curved = [x for x in change.walk() if isinstance(x, tree.Call) and x.name != "hat"]  # too slow to judge
            if symbols.is_vector(step) and step.name not in (getattr(x, "name", "") for y in curved for x in y.walk()):
                place, h = parser.since(first), tree.Name(step.place, "h'" if "h" in symbols.text else "h")
                along = call(place, "value_at", change, step, tree.chain([h, step], ["*"]))
                return call(place, "jacobian", call(place, "limit", tree.chain([along, h], ["/"]), h), step)
    parser.at = start
    return None


def _parted(parser: BaseParser, script: list[Token], sign: str, at: Token) -> tuple[list[Token], list[Token]]:
    cuts = [k for k, token in outer(script) if token.text == sign]
    if len(cuts) != 1 or cuts[0] in (0, len(script) - 1):
        raise parser.error("this needs a subscript with a variable and its value", at)
    return script[: cuts[0]], script[cuts[0] + 1 :]


def _variable(parser: BaseParser, tokens: list[Token]) -> tree.Name:
    variable = parser.inner(tokens)
    if not isinstance(variable, tree.Name):
        raise parser.error("this is no variable", tokens[0])
    if variable.name == "t" and parser.symbols.dotted:
        raise parser.error("the value at one time of something that changes is not read", tokens[0])
    return variable
