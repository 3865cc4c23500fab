r"""Derivatives: `\dot R`, `\frac{d}{dt}`, `\frac{\partial^2 f}{\partial x^2}` and `d/dx`."""

from __future__ import annotations

import re

from ... import tree
from ...names import GREEK_NAMES, stem
from ...tree import Node
from ..symbols.choices import Ambiguity
from ..symbols.context import FUNCTION, SCALAR, VECTOR, call
from ..symbols.letters import left_scripts, read_letter
from ..symbols.meanings import Symbols
from ..tokens.cursor import Cursor, is_letter, spelled
from ..tokens.lexer import Token
from ..vocabulary import RATES
from .arguments import ANGLES
from .base import BaseParser
from .functions import refuse_unknown_function
from .time_dependence import time_follows

_DIFFERENTIALS = ("d", r"\partial")
_USUAL_CONSTANTS = {"m", "g", "k", "l", "L", "c", "ell"}


def dotted(parser: BaseParser) -> Node:
    """Read a dotted symbol as its derivative in time. A dot on the name of a function covers its arguments too."""
    first, inside = parser.advance(), parser.argument()
    start = parser.at
    if len(inside) == 1:  # the scripts that are part of its name
        ahead = parser.within([*inside, *parser.tokens[start:-1][:40]])
        found = read_letter(ahead, parser.symbols)
        if found and not found[2]:
            parser.at += ahead.at - 1
        else:
            parser.subscript()
        inside = [*inside, *parser.tokens[start : parser.at]]
    if parser.next.text == "(" and _is_function(parser, inside):
        start = parser.at
        parser.balanced("(", ")")
        inside = [*inside, *parser.tokens[start : parser.at]]
    node = parser.inner(inside)
    if not time_follows(parser):
        refuse_unknown_function(parser, node, first)
    if any("t" in tree.names(part) for part in node.parts):
        raise parser.error(r"it is unclear what depends on t here; write \frac{d}{dt}", first)
    parser.symbols.dotted += _names(node)
    for _ in range(RATES[first.text]):
        node = call(parser.since(first), "rate", node)
    return node


def follows_left_scripts(parser: BaseParser) -> bool:
    """Return whether a dotted letter with left scripts comes next, and if so move those under the dot."""
    start = parser.at
    if not left_scripts(parser) or parser.next.text not in RATES:
        parser.at = start
        return False
    left, dot = parser.tokens[start : parser.at], parser.advance()
    inside, begins = parser.argument(), parser.at
    while parser.next.text == "_" and parser.subscript():
        pass
    moved = [*left, *inside, *parser.tokens[begins : parser.at]]
    count, parser.at = parser.at - start, start
    parser.replace_ahead(count, [dot, dot._replace(text="{"), *moved, moved[-1]._replace(text="}")])
    return True


def _is_function(parser: BaseParser, tokens: list[Token]) -> bool:
    symbols = parser.symbols
    letter, *_ = read_letter(Cursor(tokens, parser.source, parser.depth), symbols) or [None]
    kind = letter and symbols.context.kind(symbols.known_name(letter))
    is_product = parser.ahead(2)[-1].isupper()  # Ṙ(R)ᵀ
    return kind == FUNCTION or bool(letter and not kind and letter.base == "R" and not is_product)


def with_slash(parser: BaseParser) -> Node | None:
    """Read the derivative d/dx or dy/dx, if one comes next."""
    first, ahead = parser.next, parser.tokens[parser.at : parser.at + 5]
    if first.text not in _DIFFERENTIALS:
        return None
    slash = 1 + is_letter(ahead[1])
    if [token.text for token in ahead[slash : slash + 2]] != ["/", first.text] or not is_letter(ahead[slash + 2]):
        return None
    start, parser.at = parser.at + slash + 1, parser.at + slash + 3
    parser.subscript()
    return derivative(parser, ahead[:slash], parser.tokens[start : parser.at], first)


def with_subscript(parser: BaseParser) -> Node | None:
    r"""Read the derivative `\partial_x`, if one comes next."""
    if parser.ahead(2) != [r"\partial", "_"]:
        return None
    first = parser.advance()
    below = parser.subscript()
    order = [parser.advance(), *parser.argument()] if parser.next.text == "^" else []
    if len(below) != 1 or below[0].text in (*"ijk", r"\mu", r"\nu") or not is_letter(below[0]) or len(order) > 2:
        raise parser.error(r"this derivative is not understood; write \frac{\partial}{\partial x}", first)
    return derivative(parser, [first, *order], [first, *below, *order], first)


def scripted_jacobian(parser: BaseParser) -> Node | None:
    """Read the Jacobian J^f_x, where x is a vector and f an expression in it, if that comes next."""
    start, first = parser.at, parser.next
    if parser.ahead(2) not in (["J", "^"], ["J", "_"]):
        return None
    parser.advance()
    scripts = {mark.text: parser.argument() for _ in range(2) if (mark := parser.take("_", "^"))}
    above, below = scripts.get("^", []), scripts.get("_", [])
    is_of_vector = len(below) == 1 and parser.symbols.context.kind(spelled(below)) == VECTOR
    if is_of_vector and len(above) > 1 and any(token.text == below[0].text for token in above):
        return call(parser.since(first), "jacobian", parser.inner(above), parser.inner(below))
    parser.at = start
    return None


def derivative(parser: BaseParser, above: list[Token], below: list[Token], first: Token) -> Node | None:
    """Return the derivative that a fraction stands for, or None for an ordinary one such as (d - r)/(d + r)."""
    sign = above[0].text if above else ""
    if sign not in _DIFFERENTIALS or len(below) < 2 or below[0].text != sign:
        return None
    top, bottom = parser.within(above[1:]), parser.within(below[1:])
    order = spelled(top.argument()) if top.take("^") else "1"
    if bottom.next.text in "^_'" or top.next.text in "_'" or not bottom.factor_follows():
        return None
    variables = _variables(bottom, sign)
    if not variables or str(len(variables)) != order or not (top.done or top.factor_follows()):
        if parser.symbols.stands_alone("d") and sign == "d":
            return None
        raise parser.error(r"this derivative is not understood; write \frac{d}{dx}, or d \cdot x for a product", first)
    parser.operands += 1
    value = _operand(parser) if top.done else top.whole()
    parser.operands -= 1
    if isinstance(value, tree.Call) and not value.builtin and parser.next.text == "(" and is_letter(above[-1]):
        _take_own_arguments(parser, value)
    return _differentiated(parser, value, variables, sign, first)


def _differentiated(parser: BaseParser, value: Node, variables: list[list[Token]], sign: str, first: Token) -> Node:
    """Return the derivative of a value by each variable in turn. `sign` is d or ∂."""
    parser.symbols.doubts.append("a symbol may depend on the variable of a derivative")
    for variable in variables:
        if spelled(variable) == "t" and (sign == "d" or not _is_time_shown(parser.symbols)):
            value = _in_time(parser, value, first)
        else:
            value = _partial(parser, value, parser.inner(variable), first)
    return value


def _take_own_arguments(parser: BaseParser, function: tree.Call) -> None:
    """Take the (x) of df/dx (x). Refuse other brackets there, which may be another point or a factor."""
    opening = parser.next
    if spelled(parser.balanced("(", ")")) != ",".join(getattr(part, "name", "") for part in function.parts):
        problem = r"it is unclear whether the derivative is taken at this point; write \cdot for a product"
        raise parser.error(problem, opening)


def _variables(bottom: BaseParser, differential: str) -> list[list[Token]]:
    """Return the variables of dx, dx² or ∂x∂y, each as often as it counts, or none for any other denominator."""
    variables = list[list[Token]]()
    while is_letter(bottom.next):
        start = bottom.at
        if bottom.advance().text in (r"\delta", r"\Delta") and is_letter(bottom.next):
            bottom.advance()
        bottom.subscript()
        variable = bottom.tokens[start : bottom.at]
        count = spelled(bottom.argument()) if bottom.take("^") else "1"
        if count not in ("1", "2", "3", "4"):
            return []
        variables += [variable] * int(count)
        if bottom.done:
            return variables
        if not bottom.take(differential):
            break
    return []


def _operand(parser: BaseParser) -> Node:
    """Read the product after d/dx. It may end after a first factor in brackets, or at a dot or cross."""
    start = parser.at
    with parser.nested():
        if parser.next.text in ("(", "["):
            node = parser.factor()
            if isinstance(node, tree.Group) and parser.factor_follows() and not parser.likelier(Ambiguity.OPERAND):
                return node
            parser.at = start
        node = parser.signed(parser.product)
        if parser.next.text in (r"\cdot", r"\times") and parser.likelier(Ambiguity.OPERAND):
            parser.at = start
            return parser.term()
    return node


def _partial(parser: BaseParser, value: Node, variable: Node, first: Token) -> Node:
    symbols = parser.symbols
    if isinstance(value, tree.Name) and value.name in symbols.free and _names(variable) != [value.name]:
        uses = sum(token.text.lstrip("\\") == stem(value.name) for token in symbols.tokens)
        if symbols.context.is_document or uses < 2:  # elsewhere it is any function, as in the product rule
            raise parser.error(f"{value.name} has no definition to differentiate", first)
    return call(parser.since(first), "diff" if symbols.kind_of(variable) == SCALAR else "jacobian", value, variable)


def _in_time(parser: BaseParser, value: Node, first: Token) -> Node:
    """Return d/dt of a value. Where t is shown, only t and the dotted letters change; elsewhere every letter may."""
    symbols, place = parser.symbols, parser.since(first)
    lone = value.parts[0] if isinstance(value, tree.Group) else value
    name = lone.name if isinstance(lone, tree.Name) else "t"
    if name != "t" and (name in symbols.free or "t" not in symbols.context.scalars):
        symbols.dotted.append(name)
        return call(place, "rate", value)
    if _is_time_shown(symbols):
        symbols.has_time = True
        return call(place, "diff", value, tree.Name(place, "t"))
    names = _names(value)
    changing = _changing(symbols, names)
    if changing == names or parser.likelier(Ambiguity.CONSTANTS, first):
        return call(place, "rate", value)
    letters = [tree.Name(place, name) for name in changing]
    terms = [tree.chain([call(place, "diff", value, x), call(place, "rate", x)], ["*"]) for x in letters]
    return tree.Group(place, (tree.joined(terms, "+"),))


def _is_time_shown(symbols: Symbols) -> bool:
    text = re.sub(r"(d|\\partial )t|_t|\\\w+ ", "", symbols.text)
    return symbols.context.kind("t") in ("", SCALAR) and ("t" in text or "t" in symbols.context.scalars)


def _changing(symbols: Symbols, names: list[str]) -> list[str]:
    """Return the names without those that may be constants, as the l of d/dt (l sin θ) = l θ̇ cos θ is."""
    with_dots = set(re.findall(r"\\d+ot \\?([a-zA-Z]+(?= )|[a-zA-Z])", symbols.text))
    only_angles = with_dots <= set(GREEK_NAMES)
    constants = {stem(name) for name in names} - with_dots - ANGLES
    changing = [
        name for name in names if stem(name) not in (constants if only_angles else constants & _USUAL_CONSTANTS)
    ]
    are_scalars = all(name in symbols.free and name not in symbols.not_scalar for name in names)
    return changing if with_dots and changing and are_scalars else names


def _names(node: Node) -> list[str]:
    return [name for name in dict.fromkeys(tree.names(node)) if name not in ("pi", "I")]
