r"""Named functions: `\sin^{-1} x`, `\log_2 8`, `\operatorname{tr}(A)`. An unknown one is refused."""

from __future__ import annotations

import re

from ....errors import NotationError, suggestion
from ... import tree
from ...names import GREEK_NAMES, TRIGONOMETRIC
from ...tree import Node
from ..symbols.choices import Ambiguity
from ..symbols.context import MATRIX, call, number
from ..tokens.cursor import is_letter, spelled
from ..tokens.lexer import WORDS, Token
from ..vocabulary import BARE, INVERSES, NOUNS_TOO, OF_MATRICES, TYPED_OUT, meaning_of
from . import brackets, conventional_symbols, groups, suffixes
from .arguments import ANGLES, bare_call, extended
from .base import BaseParser

_TIME_OR_ANGLE = re.compile(rf"-?\d*(t|\\({'|'.join(sorted(ANGLES))}))(_(\w|\{{[^{{}}]*\}})|'|\^\\prime)?")
_OPERATORS = ("+", "-", r"\pm", r"\mp", r"\times", r"\cdot", "/", r"\frac")
_USUAL_FUNCTIONS = ("f", "g", "F", "Gamma", "zeta")
_RECIPROCALS = {"coth": "tanh", "sech": "cosh", "csch": "sinh"}


def function_name(parser: BaseParser) -> str:
    r"""Take `\cos`, `\operatorname{tr}`, or the bare letters of `tr(`, if one comes next."""
    token, word, context = parser.next, "", parser.symbols.context
    if token.style in WORDS or token.text[0] == "\\":
        word = token.text.lstrip("\\")
        is_ours = meaning_of(word) in context.functions or word in ("Rot", *_RECIPROCALS)
        is_ours = is_ours and (word not in NOUNS_TOO or parser.ahead(2)[1:] == ["("])
        is_command = meaning_of(word) in (*BARE, *_RECIPROCALS, *NOUNS_TOO)
        if not is_ours or not (token.style in WORDS or is_command) or context.kind(word):
            return ""
        parser.advance()
    elif not token.style and token.text.isalpha():
        word = next((name for name in TYPED_OUT if name[0] == token.text and _take_typed(parser, name)), "")
    is_tight = word == "Atan" or not parser.next.spaced
    if word in ("atan", "arctan", "Atan") and parser.ahead(2) == ["2", "("] and is_tight:
        word += parser.advance().text
    return meaning_of(word)


def _take_typed(parser: BaseParser, name: str) -> bool:
    *letters, after = parser.tokens[parser.at : parser.at + len(name) + 1]
    stands_out = after.text == "(" or name in TRIGONOMETRIC[:3]
    stands_out |= len(name) > 2 and meaning_of(name) in BARE and (after.spaced or after.text[0] in "\\^")
    return stands_out and not any(letter.spaced for letter in letters[1:]) and parser.take_all(*name)


def applied(parser: BaseParser, name: str, first: Token) -> Node:
    if name == "Rot":
        if (turn := conventional_symbols.rotation(parser, spelled(parser.subscript()), [], first)) is None:
            raise parser.error("this rotation is not understood", first)
        return turn
    if name == "adjoint" and parser.next.text == "_":  # Ad_T
        element = parser.inner(parser.subscript())
        return call(parser.since(first), name, element)
    base = _base(parser, first) if name == "log" else None
    power = _power(parser)
    if spelled(power) == "-1":
        if name not in INVERSES:
            raise parser.error(f"the inverse of {name} is not read; for a reciprocal write \\frac{{1}}{{…}}", first)
        name, power = INVERSES[name], []
    node = _called(parser, _RECIPROCALS.get(name, name), first, has_power=bool(power))
    if base or name in _RECIPROCALS:
        parts = [node, call(node.place, "log", base)] if base else [number(node.place, 1), node]
        node = tree.Group(node.place, (tree.chain(parts, ["/"]),))
    return tree.Power(node.place, (node, parser.inner(power))) if power else node


def _called(parser: BaseParser, name: str, first: Token, has_power: bool) -> Node:
    if parser.next.text == "(" or (parser.next.text in ("[", r"\{") and not _is_value_in_brackets(parser, name)):
        arguments = extended(parser, name, brackets.listed(parser))
        if name == "log" and not has_power and _power_is_inside(parser, arguments):
            parser.advance()
            base = tree.Group(arguments[0].place, (arguments[0],))
            arguments = [suffixes.raised(parser, base, parser.argument(), first)]
        if name == "det" and brackets.are_columns(parser, arguments):
            arguments = [call(parser.since(first), "columns", *arguments)]
        node = call(parser.since(first), name, *arguments)
        if first.text in ("Exp", "Log", "E", "L"):
            node = groups.on_any_group(node, parser.symbols)
    elif name in BARE:
        node = bare_call(parser, name, first, has_power)
    else:
        raise parser.error(f"{name} needs its arguments in brackets", first)
    if name == "det" and (product := brackets.cross_product(node.parts[0], parser)):
        return product
    if name in OF_MATRICES:
        parser.symbols.must_not_be_scalar(node.parts[0])
    return node


def _power_is_inside(parser: BaseParser, arguments: list[Node]) -> bool:
    r"""Return whether this reading takes the power in `\ln(1 + x)^2` as one of the argument."""
    needs_brackets = len(arguments) == 1 and isinstance(arguments[0], tree.Chain | tree.Group)
    return needs_brackets and parser.next.text == "^" and not parser.likelier(Ambiguity.LOG_POWER)


def _is_value_in_brackets(parser: BaseParser, name: str) -> bool:
    r"""Return whether the square brackets that come next belong to a matrix, as in `\exp [v]_\times`."""
    if parser.next.text != "[":
        return False
    start, inside = parser.at, parser.balanced("[", "]")
    after, parser.at = parser.next.text, start
    has_columns = name == "det" and len(brackets.columns_in(inside)) > 1 and "," not in spelled(inside)
    return name in BARE and (after == "_" or has_columns or spelled(inside).startswith("begin"))


def _base(parser: BaseParser, first: Token) -> Node | None:
    if below := parser.subscript():
        return None if spelled(below) == "e" else parser.inner(below)
    may_be_common = first.text != r"\ln" and re.search(r"log \(?10(?!\.)", parser.symbols.text)
    if may_be_common and not parser.likelier(Ambiguity.LOGARITHM, first):
        return number(parser.since(first), 10)
    return None


def _power(parser: BaseParser) -> list[Token]:
    r"""Take and return the exponent of `\sin^2 x`, or of the physics package's `\sin[2](x)`, if there is one."""
    if parser.take("^"):
        return parser.argument()
    start = parser.at
    if parser.next.text == "[" and parser.next.style != "open":
        inside = parser.balanced("[", "]")
        is_number = re.fullmatch(r"-?\d+", spelled(inside))
        if (is_number and parser.factor_follows()) or (spelled(inside) in ("n", "k", "m") and parser.next.text == "("):
            return inside
    parser.at = start
    return []


def refuse_unknown_word(parser: BaseParser, word: Token) -> None:
    """Refuse an upright word that was just read as a name, if it may be an operator or a unit."""
    context = parser.symbols.context
    is_applied = word.style == "name" and parser.next.text == "(" and not parser.next.gap
    if not (word.style in ("word", "operator") or is_applied) or not word.text.isascii() or word.text in GREEK_NAMES:
        return
    if context.kind(word.text) or word.text in context.scalars:
        return
    at = parser.tokens.index(word)
    before = parser.tokens[at - 1]
    follows_value = at > 0 and (is_letter(before) or before.text.isdigit() or before.text in (")", "]", "}"))
    is_argument = any(meaning_of(token.text.lstrip("\\")) in BARE for token in parser.tokens[max(at - 3, 0) : at])
    acts = parser.factor_follows() and not (is_argument and parser.function_ahead())
    if acts or (follows_value and not is_argument):
        raise _unknown(parser, word.text, word)


def refuse_typed_word(parser: BaseParser) -> None:
    """Refuse the letters of `floor(x + 1)` as factors, unless the rest of the formula has them too."""
    first, word = parser.next, ""
    for token in parser.tokens[parser.at : parser.at + 20]:
        if token.style or len(token.text) > 1 or not is_letter(token) or (word and token.spaced):
            break
        word += token.text
    if len(word) < 3 or parser.ahead(len(word) + 1)[-1] != "(" or word.endswith(tuple(TYPED_OUT)):
        return
    symbols = parser.symbols
    rest = re.sub(r"\\\w+ ", "", symbols.text).replace(word + "(", "")
    if not all(letter in rest or symbols.context.kind(letter) for letter in word):
        raise _unknown(parser, word, first._replace(end=parser.tokens[parser.at + len(word) - 1].end))


def _unknown(parser: BaseParser, word: str, token: Token) -> NotationError:
    advice = suggestion(word, parser.symbols.context.functions) or r"; if it is a factor, write \cdot"
    return parser.error(f"{word} is not a known function{advice}", token)


def refuse_unknown_function(parser: BaseParser, node: Node, first: Token) -> None:
    """Refuse a name before brackets, as in f(x) and f(x, y), unless that is a product such as a(b + c)."""
    if parser.next.text != "(" or not isinstance(node, tree.Name) or node.name == "pi":
        return
    start, inside = parser.at, parser.balanced("(", ")")
    parser.at = start
    if node.name in _USUAL_FUNCTIONS or not inside or not _is_product(parser, node, first, inside):
        raise parser.error(f"{node.name} is used as a function, but is not defined as one", first)


def _is_product(parser: BaseParser, node: tree.Name, first: Token, inside: list[Token]) -> bool:
    """Return whether a name multiplies the brackets after it, which hold `inside`."""
    symbols, opening = parser.symbols, inside[0]
    if symbols.kind_of(node) == MATRIX and symbols.context.kind(node.name) and len(inside) > 1:
        return bool(opening.style) or not _TIME_OR_ANGLE.fullmatch("".join(x.text for x in inside))
    if any(token.text in _OPERATORS for token in inside[1:]) or opening.text in ("-", r"\frac", r"\cos", r"\sin"):
        return True
    is_repeated = opening.text.isupper() and node.name[0] == opening.text  # the Ṙ of Ṙ(R)ᵀ
    return symbols.context.is_document and (is_repeated or _is_factor_elsewhere(parser, first, inside))


def _is_factor_elsewhere(parser: BaseParser, first: Token, inside: list[Token]) -> bool:
    """Return whether a letter is the A of A(BC), in a formula that also has A with no brackets after it."""
    text = re.sub(r"[_^](\{[^}]*\}|\S+)", "", " ".join(x.text for x in inside).replace("_ ", "_").replace("^ ", "^"))
    names = [word for word in text.split() if word not in (r"\otimes", "*", "'")]
    if len(names) < 2 or not all(re.fullmatch("[a-su-zA-Z]", name) for name in names):
        return False
    return bool(re.search(rf"(?<![_^\\]){re.escape(first.text)}(?!(_\w)?\()", parser.symbols.text))
