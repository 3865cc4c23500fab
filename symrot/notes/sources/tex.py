"""One TeX file: its formulas, with the macros in force at each, and the files that it brings in."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from ...errors import Place, SymrotError
from ...notation.latex.tokens.lexer import DEFINERS, Macro, Stream, Token, define, scan
from . import delimiters
from .delimiters import ENVIRONMENTS, LONGEST, find
from .document import DISPLAY, SECTION, Document, Item, blanked

_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_TEX = re.compile(
    r"%(?P<comment>[^\n]*)"
    r"|\\begin\s*\{(?P<code>[BL]?[Vv]erbatim|lstlisting|minted|comment|tikzpicture|alltt|filecontents)\*?\}"
    r"|(?P<verbatim>\\(?:verb\*?|(?:lstinline|Verb)(?:\[[^\]\n]*\])?|mint(?:inline)?(?:\[[^\]\n]*\])?\{\w+\}|url|href)"
    rf"(?:(?P<bar>[^\w\s{{\[])[^\n]*?(?P=bar)|{_BRACED}))"
    r"|(?P<hidden>\\iffalse\b|\\if\s*0(?!0))|(?P<last>\\endinput\b|\\end\s*\{document\})"
    r"|\\(?:usepackage|RequirePackage)\s*(?:\[[^\]]*\])?\s*\{(?P<packages>[^{}]*)\}"
    r"|\\(?:(?:sub)?import\*?\s*\{(?P<folder>[^{}]*)\}|input|include|subfile)\s*\{(?P<input>[^{}]*)\}"
    r"|\\input[ \t]+(?P<bare>[\w./-]+)"
    r"|\\(?:re)?newenvironment\*?\s*\{(?P<defined>[A-Za-z]+)\*?\}(?P<arguments>(?:\s*\[[^\]]*\])*)"
    rf"\s*(?P<before>{_BRACED})\s*(?P<after>{_BRACED})"
    rf"|(?P<section>\\(?:chapter|section|subsection)\b)|{delimiters.OPENING}"
    r"|\\begin\s*\{(?P<environment>[A-Za-z]+)\*?\}|(?P<command>\\[A-Za-z@]+)|\\.",
    re.S,
)
# \iff, and the tests of ifthen and etoolbox, which take braces, have no \fi.
_CONDITIONALS = re.compile(
    r"%[^\n]*|\\newif\s*\\\w+|\\(?:(?P<if>if(?!f\b)[A-Za-z@]*+(?!\s*\{))|(?P<end>fi|else)\b)|\\."
)
_OPENS_MATH = re.compile(rf"(?:\\begin\s*\{{(?:{ENVIRONMENTS})\*?\}}|\\\[|\$\$)\s*\}}$")


@dataclass
class Definitions:
    """What the files read so far have defined."""

    macros: dict[str, Macro] = field(default_factory=dict)
    environments: dict[str, str] = field(default_factory=lambda: {"empheq": rf"\s*(?:\[[^\]]*\])?\s*{_BRACED}"})
    shared: bool = False  # whether an item holds the present dictionary of macros


def read_tex(path: str, text: str, known: Definitions, bring_in: Callable[[str, str], bool]) -> Document:
    """Return the document of one TeX file, and add its definitions to `known`.

    `bring_in` reads another file, from its name and its usual suffix, and says whether it could.
    """
    reader = _TexReader(Document(path, text), known, bring_in)
    at = 0
    while match := _TEX.search(text, at):
        at = reader.take(match)
    reader.document.text = blanked(text, reader.hidden)
    return reader.document


class _TexReader:
    def __init__(self, document: Document, known: Definitions, bring_in: Callable[[str, str], bool]) -> None:
        self.document, self.text, self.known, self.bring_in = document, document.text, known, bring_in
        self.hidden = list[tuple[int, int]]()

    def take(self, match: re.Match[str]) -> int:
        """Act on what was found, and say where to go on."""
        text, at = self.text, match.end()
        if match["comment"] is not None and (item := delimiters.comment(text, *match.span("comment"))):
            self.document.items.append(item)
        elif (after := self._past_hidden(match)) is not None:
            self.hidden.append((match.start(), after))
            return after
        elif match["packages"]:
            for name in match["packages"].split(","):
                self.bring_in(name.strip(), ".sty")
        elif name := match["input"] or match["bare"]:
            self._input(f"{match['folder'].rstrip('/')}/{name}" if match["folder"] else name.strip(), at)
        elif match["section"]:
            self.document.items.append(Item(SECTION, at, at))
        elif match["open"]:
            return self._add(*delimiters.formula(text, match["open"], match.start(), len(text), comments=True))
        elif match["environment"] in self.known.environments:
            arguments = re.compile(self.known.environments[match["environment"]]).match(text, at)
            return self._until(rf"\\end\s*\{{{match['environment']}\*?\}}", arguments.end() if arguments else at)
        elif match["command"] in self.known.macros:
            return self._after_macro(match["command"], at)
        return at

    def _past_hidden(self, match: re.Match[str]) -> int | None:
        """Return the end of a comment, code or a definition, which the page does not show, or else None."""
        text, at = self.text, match.end()
        if match["comment"] is not None or match["verbatim"]:
            return at
        if match["code"]:
            return find(text, rf"\\end\s*\{{{match['code']}\*?\}}", at, len(text))[1]
        if match["hidden"]:
            return _past_false_branch(text, at)
        if match["last"]:  # after other text on its line it may be conditional, as in an include guard
            return None if text[text.rfind("\n", 0, match.start()) + 1 : match.start()].strip() else len(text)
        if match["defined"]:
            self._define_environment(match)
            return at
        return self._define(match["command"], at) if match["command"] in DEFINERS else None

    def _input(self, name: str, at: int) -> None:
        """Bring in a chapter, and warn if it is missing.

        A file that the preamble names may be part of TeX itself, so it gets no warning.
        """
        if not self.bring_in(name, ".tex") and self.text.find(r"\begin{document}", at) < 0:
            line = self.text.count("\n", 0, at) + 1
            self.document.warnings.append(f"line {line} brings in {name}, which was not found in its folder or read")

    def _define(self, definer: str, at: int) -> int:
        if self.known.shared:
            self.known.macros, self.known.shared = dict(self.known.macros), False
        with suppress(SymrotError):
            stream = Stream(scan(self.text, at, len(self.text)), Place(self.text, at, at))
            define(definer, stream, self.known.macros)
            return max(at, stream.returned[-1].start if stream.returned else stream.last.end)
        return at

    def _define_environment(self, match: re.Match[str]) -> None:
        """Remember an environment that only opens a display. Its arguments are labels and the like."""
        if _OPENS_MATH.search(re.sub(r"\\label\{[^{}]*\}|\\begin\{(?:split|aligned)\}|%.*", "", match["before"])):
            options = re.findall(r"\[([^\]]*)\]", match["arguments"])
            count = int(options[0]) if options and re.fullmatch("[1-9]", options[0]) else 0
            optional = r"(?:\s*\[[^\]]*\])?" if len(options) > 1 else ""
            self.known.environments[match["defined"]] = optional + rf"\s*{_BRACED}" * (count - bool(optional))

    def _after_macro(self, name: str, at: int) -> int:
        r"""Add the display that a macro such as \be opens, if it opens one, and return where to go on."""
        opening = _spelled(self.known.macros[name].body)
        if not re.fullmatch(rf"\\begin\{{({ENVIRONMENTS})\}}|\\\[", opening):
            return at
        closing = opening.replace("begin", "end").replace("[", "]")
        names = [name for name, macro in self.known.macros.items() if _spelled(macro.body) == closing]
        return self._until("|".join([re.escape(closing), *(re.escape(name) + "(?![A-Za-z])" for name in names)]), at)

    def _until(self, closing: str, start: int) -> int:
        for found in re.compile(rf"(?P<end>{closing})|\\.|%.*").finditer(self.text, start, start + LONGEST):
            if found["end"]:
                return self._add(Item(DISPLAY, start, found.start()), found.end())
        return start

    def _add(self, item: Item | None, after: int) -> int:
        if item:
            self.known.shared = True
            self.document.items += delimiters.with_inner_comments(self.text, item._replace(macros=self.known.macros))
        return after


def _spelled(body: list[Token]) -> str:
    return "".join(token.text for token in body[:2])


def _past_false_branch(text: str, start: int) -> int:
    depth = 0
    for match in _CONDITIONALS.finditer(text, start):
        if match["end"] and not depth:
            return match.end()
        depth += bool(match["if"]) - (match["end"] == "fi")
    return len(text)
