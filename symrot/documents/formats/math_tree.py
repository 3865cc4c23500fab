"""LaTeX's mathematics read as TeX reads it, into a tree that the PDF and the web page are set from.

Pandoc's own reading drops rules, classes of atom and sizes, and takes formulas that TeX refuses.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ...limits import NESTING
from . import math_symbols as known

_TOKEN = re.compile(r"\\(?:begin|end) *\{[A-Za-z*]*\}|\\[A-Za-z]+|\\.|.", re.S)
_ROW_SKIP = re.compile(r"\[ *-?(\d{1,2}(\.\d*)?|\.\d+) *(pt|mm|cm|em|ex) *\]")
_ENDS = ("}", "&", "\\\\", "$", r"\right", r"\middle", "")
_MOST_COLUMNS = 40
FRACTIONS = (r"\frac", r"\dfrac", r"\tfrac", r"\binom")
WRAPPERS = (r"\overline", r"\underline", r"\overbrace", r"\underbrace", r"\boxed", r"\phantom", r"\reason")
ROLES = {rf"\math{role}": role for role in ("ord", "op", "bin", "rel", "open", "close")}
STYLES = (r"\displaystyle", r"\textstyle", r"\scriptstyle")


class BadFormula(Exception):
    """A formula that cannot be typeset. The message says why."""


@dataclass
class Node:
    r"""A part of a formula. `kind` is a command such as \frac, or one of these.

    glyph, upright: the character `text` name: an operator's name space: of `size` ems row: the `parts` scripts: base,
    below and above big: a delimiter of `size` ems fenced: `parts` between a first and a last delimiter table: the
    environment `text`, with rows of cells
    """

    kind: str
    text: str = ""
    parts: list[Node] = field(default_factory=list)
    role: str = "ord"  # TeX's class of atom
    size: float = 0
    limits: str = ""  # when scripts go over and under it: "always", "display" or never
    columns: str = ""  # of a table, as in `lc|r`
    rules: tuple[int, ...] = ()  # of a table: how many rows stand above each rule

    @property
    def is_empty(self) -> bool:
        return self.kind == "row" and not self.parts


def row(*parts: Node, role: str = "ord") -> Node:
    return Node("row", parts=list(parts), role=role)


def _space(eighteenths: float) -> Node:
    return Node("space", size=eighteenths / 18)


def _fenced(opening: str, parts: list[Node], closing: str) -> Node:
    return Node("fenced", parts=[Node("delimiter", opening), *parts, Node("delimiter", closing)], role="inner")


def read(tex: str) -> Node:
    return _MathParser(tex).whole()


def repaired(tex: str) -> str:
    """Return a formula with the braces, escapes and commands that TeX needs where the meaning is plain without them."""
    reader = _MathParser(tex)
    reader.whole()
    return "".join(reader.tokens)


class _MathParser:
    """A recursive-descent parser, which writes its repairs into `tokens` behind itself."""

    def __init__(self, tex: str) -> None:
        self.tokens: list[str] = _TOKEN.findall(tex)
        self.at, self.depth, self.font = 0, 0, ""

    def whole(self) -> Node:
        return row(*self.until(""))

    def peek(self) -> str:
        while self.at < len(self.tokens) and self.tokens[self.at].isspace():
            self.at += 1
        return self.tokens[self.at] if self.at < len(self.tokens) else ""

    def take(self) -> str:
        token = self.peek()
        self.at += bool(token)
        return token

    def accept(self, token: str) -> bool:
        return self.peek() == token and self.take() == token

    def until(self, end: str) -> list[Node]:
        parts = self.items(end)
        if not self.accept(end):
            raise BadFormula(f"{self.peek()} is out of place" if self.peek() else f"a {end} is missing")
        return parts

    def items(self, end: str = "") -> list[Node]:
        parts = []
        while (token := self.peek()) not in (*_ENDS, end) and not token.startswith(r"\end"):
            parts += self.item()
        for at, part in enumerate(parts[:-1]):  # amsmath centres dots that lead to a sign
            if part.kind == "dots" and parts[at + 1].role in ("bin", "rel"):
                part.text = "⋯"
        return [replace(part, kind="glyph") if part.kind == "dots" else part for part in parts]

    def item(self) -> list[Node]:
        base = row() if self.peek() in ("^", "_", "'") else self.atom()
        scripts: dict[str, Node] = {}
        while (mark := self.peek()) in ("^", "_", "'", r"\limits", r"\nolimits"):
            if mark.endswith("limits"):
                if base.role != "op":
                    raise BadFormula(f"{mark} must follow an operator")
                base.limits = "always" if self.take() == r"\limits" else ""
            elif (side := mark.replace("'", "^")) in scripts:
                raise BadFormula(f"it has a double {'subscript' if side == '_' else 'superscript'}; add braces")
            else:
                scripts[side] = self.script()
        if not scripts:
            return [base]
        before, base = ([base], row()) if base.kind == "space" else ([], base)
        base.kind = "glyph" if base.kind == "dots" else base.kind
        parts = [base, scripts.get("_", row()), scripts.get("^", row())]
        return [*before, Node("scripts", parts=parts, role=base.role, limits=base.limits)]

    def script(self) -> Node:
        primes = []
        while self.accept("'"):
            primes.append(Node("glyph", "′"))
            if self.tokens[self.at : self.at + 1] == [" "] and self.peek() in ("'", "^"):
                self.tokens[self.at - 1] = ""
        if primes:
            return row(*primes, *([self.argument()] if self.accept("^") else []))
        self.take()
        return self.argument()

    def argument(self, font: str = "") -> Node:
        outer, token, start = self.font, self.peek(), self.at
        self.font = font or outer
        if font and outer == "BOLD ITALIC":
            self.font = {"UPRIGHT": "BOLD", "SCRIPT": "BOLD SCRIPT", "ITALIC": outer}.get(font, font)
        node = self.atom()
        self.font = outer
        if token == "~" or len(self.tokens[start]) > 1:  # TeX takes only the first piece of what a command expands to
            self.tokens[start] = "{" + self.tokens[start]
            self.tokens[self.at - 1] += "}"
        return node if token == "{" else row(replace(node, kind="glyph") if node.kind == "dots" else node)

    def atom(self) -> Node:
        self.depth += 1
        if self.depth > min(NESTING, 60):
            raise BadFormula("it is nested too deeply")
        token = self.take()
        if token in (*_ENDS, "^", "_", "'"):
            raise BadFormula(f"something is missing before {token or 'its end'}")
        if token in known.SPELLINGS:
            token = known.SPELLINGS[token]
            self.tokens[self.at - 1] = token + " "
        node = row(*self.until("}")) if token == "{" else self.symbol(token) or self.command(token)
        self.depth -= 1
        return node

    def symbol(self, token: str) -> Node | None:
        """Return the node of a token that takes no argument, or None for any other token."""
        if token in known.SPACES:
            return _space(known.SPACES[token])
        if token in known.NAMES or token in known.NAMES_WITH_LIMITS:
            return Node("name", token[1:], role="op", limits="display" if token in known.NAMES_WITH_LIMITS else "")
        if token in known.SYMBOLS or token in known.TYPED or (token.isascii() and token.isalnum()):
            return self.glyph(token)
        if not token.isascii() and len(token) == 1:
            self.tokens[self.at - 1] = rf"\text{{{token}}}"
            return Node(r"\text", token)
        return None

    def glyph(self, token: str) -> Node:
        """Return the node of a letter, a digit or a sign, in the present font."""
        character, role = known.SYMBOLS.get(token) or known.TYPED.get(token) or (token, "ord")
        upright = (self.font == "UPRIGHT" and character.isascii()) or "Α" <= character <= "Ω" or character == "∇"
        node = Node("dots" if token == r"\dots" else "upright" if upright else "glyph", character, role=role)
        node.text = known.styled(character, self.font) if self.font else character
        node.limits = "display" if role == "op" and character not in known.INTEGRALS else ""
        return row(_space(5), node, _space(5), role=role) if token in (r"\iff", r"\implies") else node

    def command(self, token: str) -> Node:
        if token in known.FONTS:
            inner = self.argument(known.FONTS[token])
            return replace(inner.parts[0]) if len(inner.parts) == 1 and inner.parts[0].role == "ord" else inner
        if token in known.TEXTS:
            return self.text(token)
        if token in FRACTIONS:
            return Node(token, parts=[self.argument(), self.argument()])
        if token in WRAPPERS or token in known.ACCENTS:
            brace = token.endswith("brace")
            return Node(token, parts=[self.argument()], role="op" if brace else "ord", limits="always" if brace else "")
        if token in ROLES:
            return Node(
                "row", parts=[self.argument()], role=ROLES[token], limits="display" if token == r"\mathop" else ""
            )
        if token in STYLES:
            return Node(token, parts=self.items())
        if token in known.BIG:
            return Node("big", self.delimiter(), size=known.BIG[token][0], role=known.BIG[token][1])
        if token.startswith(r"\begin") and token.endswith("}"):
            return self.table(token.partition("{")[2][:-1])
        if token in _OTHERS:
            return _OTHERS[token](self, token)
        raise BadFormula(
            f"{token} is not a command that symrot typesets" if len(token) > 1 else f"{token} does not belong in it"
        )

    def root(self, token: str) -> Node:
        index = row(*self.until("]")) if self.accept("[") else row()
        return Node(token, parts=[self.argument(), index])

    def operator(self, _: str) -> Node:
        limits = "display" if self.accept("*") else ""
        parts = self.argument("UPRIGHT").parts
        if all(part.kind == "upright" for part in parts):
            return Node("name", "".join(part.text for part in parts), role="op", limits=limits)
        return Node("row", parts=parts, role="op", limits=limits)

    def stacked(self, token: str) -> Node:
        script, base = self.argument(), self.argument()
        role = base.parts[0].role if base.parts and base.parts[0].role in ("bin", "rel") else "ord"
        parts = [base, script, row()] if token == r"\underset" else [base, row(), script]
        return Node("scripts", parts=parts, role="rel" if token == r"\stackrel" else role, limits="always")

    def negated(self, _: str) -> Node:
        node = self.atom()
        if node.kind not in ("glyph", "upright"):
            raise BadFormula(r"\not must stand before a sign")
        struck = unicodedata.normalize("NFC", node.text + "\u0338")
        return Node("glyph", struck, role="rel") if len(struck) == 1 else Node(r"\not", parts=[node], role="rel")

    def modulo(self, token: str) -> Node:
        name = Node("name", "mod", role="bin" if token == r"\bmod" else "ord")
        if token == r"\bmod":
            return name
        parts = [name, _space(6), self.argument()]
        return row(_space(12), *([Node("glyph", "("), *parts, Node("glyph", ")")] if token == r"\pmod" else parts))

    def delimiter(self) -> str:
        token = self.take()
        character = known.SYMBOLS.get(token, ({"<": "⟨", ">": "⟩", ".": ""}.get(token, token),))[0]
        if not token or token in "{}\\" or (character and character not in known.DELIMITERS):
            raise BadFormula(f"{token or 'its end'} is not a bracket")
        if token in known.SPELLINGS:
            self.tokens[self.at - 1] = known.SPELLINGS[token] + " "
        return character

    def fenced(self, _: str) -> Node:
        opening, parts = self.delimiter(), self.items()
        while self.accept(r"\middle"):
            parts += [Node("delimiter", self.delimiter()), *self.items()]
        self.until(r"\right")
        return _fenced(opening, parts, self.delimiter())

    def text(self, style: str) -> Node:
        if not self.accept("{"):
            if not re.fullmatch("[A-Za-z0-9]", letter := self.take()):
                raise BadFormula(f"{style} needs braces")
            return Node(style, letter)
        parts, depth = [Node(style)], 1
        while depth:
            if self.at == len(self.tokens):
                raise BadFormula("a } is missing")
            token, self.at = self.tokens[self.at], self.at + 1
            if token in "{}":
                depth += 1 if token == "{" else -1
            elif token == "$" or token in known.TEXTS or token in known.SPACES:
                self.at -= token != "$"
                parts += [row(*self.until("$")) if token == "$" else self.atom(), Node(style)]
            elif token[0] == "\\" and token not in known.IN_TEXT:
                raise BadFormula(f"{token} is not a command that symrot typesets in text")
            else:
                parts[-1].text += known.IN_TEXT.get(token, token)
                self.tokens[self.at - 1] = {"_": r"\_", "&": r"\&", "^": r"\textasciicircum{}"}.get(token, token)
        return parts[0] if len(parts) == 1 else row(*(part for part in parts if part.text or part.kind != style))

    def table(self, name: str) -> Node:
        if name not in known.ENVIRONMENTS:
            raise BadFormula(f"{name} is not an environment that symrot typesets")
        most = {"cases": "ll", "gathered": "c", "aligned": "rl" * _MOST_COLUMNS}.get(name, "c" * _MOST_COLUMNS)
        columns = self.array_columns() if name == "array" else most
        rows, rules = list[Node](), list[int]()
        while not rows or self.accept("\\\\"):
            self.row_start(after_break=bool(rows))
            while name not in ("aligned", "gathered") and self.accept(r"\hline"):
                rules.append(len(rows))
            cells = [row(*self.items())]
            while self.accept("&"):
                cells.append(row(*self.items()))
            if len(cells) > len(columns.replace("|", "")):
                raise BadFormula(f"a row of its {name} has too many columns")
            rows.append(row(*cells))
        if (end := self.take()).replace(" ", "") != rf"\end{{{name}}}":
            raise BadFormula(f"{end} is out of place" if end else rf"\end{{{name}}} is missing")
        if len(rows) > 1 and rows[-1] == row(row()):
            rows.pop()
        if name != "array":
            columns = columns[: max(len(line.parts) for line in rows)]
        for line in rows:
            line.parts += [row() for _ in range(len(columns.replace("|", "")) - len(line.parts))]
        table = Node("table", name, rows, columns=columns, rules=tuple(rules))
        brackets = ("{", "") if name == "cases" else known.MATRICES.get(name)
        return _fenced(brackets[0], [table], brackets[1]) if brackets else table

    def row_start(self, after_break: bool) -> None:
        r"""Pass over the extra space in `\\[2pt]`, and keep TeX from taking any other bracket for one."""
        if after_break and (skip := _ROW_SKIP.match("".join(self.tokens[self.at : self.at + 20]))):
            self.at += len(skip[0])
        elif self.peek() in ("[", "*"):
            self.tokens[self.at - 1] += "{}"

    def array_columns(self) -> str:
        columns = ""
        if self.accept("{"):
            while self.peek() in ("l", "c", "r", "|"):
                columns += self.take()
        if not (columns.strip("|") and self.accept("}")):
            raise BadFormula("an array needs its columns, from l, c, r and |")
        return columns


_OTHERS = {r"\sqrt": _MathParser.root, r"\operatorname": _MathParser.operator, r"\not": _MathParser.negated}
_OTHERS |= dict.fromkeys((r"\overset", r"\underset", r"\stackrel"), _MathParser.stacked)
_OTHERS |= dict.fromkeys((r"\bmod", r"\pmod", r"\mod"), _MathParser.modulo) | {r"\left": _MathParser.fenced}


def nodes(tree: Node) -> Iterator[Node]:
    yield tree
    for part in tree.parts:
        yield from nodes(part)


def as_text(node: Node) -> str:
    """Return a formula as plain text, for a window's title or a picture's description."""
    parts = [as_text(part) for part in node.parts]
    grouped = [text if text.isalnum() or len(text) < 2 else f"({text})" for text in parts]
    if node.kind == "scripts":
        raised = parts[2] if parts[2] in ("", "′", "′′") else "°" if parts[2] == "∘" else f"^{grouped[2]}"
        return parts[0] + (f"_{grouped[1]}" if parts[1] else "") + raised
    if node.kind in FRACTIONS:
        return "/".join(grouped)
    if node.kind == r"\sqrt":
        return f"{parts[1]}√{grouped[0]}"
    if node.kind == "table":
        return "; ".join(", ".join(map(as_text, line.parts)) for line in node.parts)
    text = unicodedata.normalize("NFKC", node.text) + "".join(parts) + known.ACCENTS.get(node.kind, "")[:1]
    return f" {text} " if node.role == "rel" else f"{text} " if node.kind in ("name", "space") else text
