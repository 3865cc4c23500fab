"""LaTeX to tokens with their places, with the author's macros expanded. A macro only ever yields more tokens."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from .... import limits
from ....errors import LimitError, NotationError, Place

_TOKEN = re.compile(
    r"(?P<space>\s+|%[^\n]*)|\\(?:begin|end)\s*\{[A-Za-z*\s]{1,30}\}|\\[A-Za-z@]+"
    r"|\\\\\*?(?:\s*\[\s*[-+]?(?:[\d.]+\s*(?:pt|em|ex|mm|cm|in|mu|bp|pc|px)|[\d.]*\\(?:jot|[a-z]*skip[a-z]*))\s*\])?"
    r"|\\.|#\d|.",
    re.S,
)
DEFINERS = (
    *(r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand", r"\DeclareMathOperator"),
    *(r"\def", r"\gdef", r"\let", r"\DeclarePairedDelimiter"),
    *(rf"\{verb}DocumentCommand" for verb in ("New", "Renew", "Provide", "Declare")),
)
WORDS = ("word", "name", "operator")  # several letters as one token: upright, in italics, or from \operatorname
WORD_SPACE = 6


class Token(NamedTuple):
    """A brace that comes from a font or colour has the style "look", and the ^ after a group has "outer"."""

    text: str
    start: int
    end: int
    spaced: bool = False  # whether space comes before it
    style: str = ""  # a font ("bold", "blackboard", "fancy"), one of WORDS, "prose", "open" or "close"
    gap: int = 0  # the width of the space that shows before it, in eighteenths of a quad


class Macro(NamedTuple):
    body: list[Token]
    arity: int = 0
    default: list[Token] | None = None  # of the first argument, if that is optional


def place_of(source: Place, first: Token, last: Token | None = None) -> Place:
    return replace(source, start=first.start, end=max(first.end, (last or first).end))


def scan(text: str, start: int, end: int) -> Iterator[Token]:
    spaced = False
    for match in _TOKEN.finditer(text, start, end):
        if not match.lastgroup:
            word = match[0]
            if word.startswith("\\\\"):
                word = "\\\\"
            elif word[-1] == "}" and len(word) > 2:  # \begin{…} or \end{…}
                word = re.sub(r"[\s*]", "", word).replace("NiceMatrix}", "matrix}")
            yield Token(word, match.start(), match.end(), spaced)
        spaced = bool(match.lastgroup)


class Stream:
    """Tokens to read, with room to put some back."""

    def __init__(self, tokens: Iterator[Token], source: Place) -> None:
        self.tokens, self.source, self.returned = tokens, source, list[Token]()
        self.last = Token("", source.start, source.start)

    def next(self) -> Token | None:
        token = self.returned.pop() if self.returned else next(self.tokens, None)
        self.last = token or self.last
        return token

    def take(self, text: str) -> bool:
        token = self.next()
        if token and token.text != text:
            self.returned.append(token)
        return bool(token and token.text == text)

    def argument(self) -> list[Token]:
        """Take and return what is in the next braces, or else the next token."""
        if self.take("{"):
            return self.until("}")
        if (token := self.next()) is None or token.text == "}":
            raise NotationError("an argument is missing here", place_of(self.source, self.last))
        return [token]

    def option(self) -> None:
        """Pass over an optional argument, if one comes next."""
        if self.take("["):
            self.until("]")

    def until(self, closing: str) -> list[Token]:
        opening, depth, inside = self.last, 0, list[Token]()
        while (token := self.next()) and (depth or token.text != closing):
            depth += (token.text == "{") - (token.text == "}")
            inside.append(token)
            if len(inside) > limits.LATEX_TOKENS:
                break
        if not token or token.text != closing:
            raise NotationError(f"this {opening.text!r} is never closed", place_of(self.source, opening))
        return inside


def define(definer: str, stream: Stream, macros: dict[str, Macro]) -> None:
    """Read one definition. A kind that is not understood makes the macro unknown."""
    stream.take("*")
    name = "".join(token.text for token in stream.argument())
    macro: Macro | None
    if definer == r"\let":
        stream.take("=")
        (other, *_) = stream.argument() or [stream.last]
        macro = macros.get(other.text, Macro([other._replace(style="literal")]))
    elif definer in (r"\def", r"\gdef"):
        pattern = [token.text for token in stream.until("{")]
        body = stream.until("}")
        macro = Macro(body, len(pattern)) if pattern == [f"#{k + 1}" for k in range(len(pattern))] else None
    elif definer == r"\DeclareMathOperator":
        macro = Macro([*_made(r"\operatorname{"), *stream.argument(), *_made("}")])
    elif definer == r"\DeclarePairedDelimiter":
        macro = Macro([*_made(r"\left"), *stream.argument(), *_made(r"#1\right"), *stream.argument()], 1)
    elif definer.endswith("DocumentCommand"):
        macro = _document_command(Stream(iter(stream.argument()), stream.source), stream.argument())
    else:
        count = "".join(token.text for token in stream.until("]")) if stream.take("[") else "0"
        default = stream.until("]") if stream.take("[") else None
        body = stream.argument()
        macro = Macro(body, int(count), default) if re.fullmatch("[0-9]", count) else None
    if not definer.lower().startswith(r"\provide") or name not in macros:
        macros[name] = macro or Macro([Token(name, 0, 0, style="literal")])


def _document_command(signature: Stream, body: list[Token]) -> Macro | None:
    """Return the macro for an xparse command, or None unless its arguments are m, perhaps after one O{default}."""
    default = signature.argument() if signature.take("O") else None
    count = int(default is not None)
    while signature.take("m"):
        count += 1
    return None if signature.next() else Macro(body, count, default)


def _made(text: str) -> list[Token]:
    return list(scan(text, 0, len(text)))


def tokens(source: Place, macros: dict[str, Macro]) -> list[Token]:
    """Return the tokens with macros expanded in place. Definitions that are met on the way are added to `macros`."""
    stream, result = Stream(scan(source.text, source.start, source.end), source), list[Token]()
    allowance, expansions = limits.LATEX_TOKENS, Counter[int]()
    while token := stream.next():
        allowance -= 1
        if token.text in DEFINERS:
            define(token.text, stream, macros)
        elif token.text in macros and token.style != "literal":
            expansions[token.start] += 1
            if expansions[token.start] > limits.MACRO_CALLS:
                problem = f"this macro calls macros more often than the limit of {limits.MACRO_CALLS}; it may never end"
                raise LimitError(problem, place_of(source, token))
            body, by_name = macros[token.text].body, _arguments(macros[token.text], token, stream)
            allowance -= 1 + sum(len(by_name.get(part.text, "1")) for part in body)
            if allowance >= 0:
                stream.returned += [new for part in _at(body, token) for new in by_name.get(part.text, [part])][::-1]
        else:
            result.append(token._replace(style=""))
        if allowance < 0:
            problem = f"with its macros expanded, this is longer than the limit of {limits.LATEX_TOKENS:,} tokens"
            raise LimitError(problem, place_of(source, token))
    return result


def _arguments(macro: Macro, call: Token, stream: Stream) -> dict[str, list[Token]]:
    """Take the arguments of a macro from the stream, and return them by their names #1, #2 and so on."""
    if not macro.arity:
        return {}
    stream.take("*")
    arguments = []
    if macro.default is not None:
        arguments.append(stream.until("]") if stream.take("[") else _at(macro.default, call))
    elif macro.body and macro.body[0].text == r"\left":
        stream.option()  # the size of a paired delimiter
    arguments += [stream.argument() for _ in range(macro.arity - len(arguments))]
    return {f"#{k}": argument for k, argument in enumerate(arguments, 1)}


def _at(body: list[Token], call: Token) -> list[Token]:
    return [part._replace(start=call.start, end=call.end) for part in body]
