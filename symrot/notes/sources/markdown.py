"""Markdown as GitHub, Jupyter, MyST, Quarto, MkDocs and Jekyll write it, and plain text.

markdown-it finds the blocks, and so what is code. The formulas are then found in the file's own text, as MathJax finds
them: a display runs on to its closing delimiter, though its lines may look like a list, a heading or code.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.admon import admon_plugin
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.front_matter import front_matter_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin

from . import delimiters, directives
from .delimiters import find
from .document import DISPLAY, INLINE, SECTION, Document, Item, blanked
from .drawings import with_drawings

MARKDOWN, QUARTO, PLAIN = "markdown", "quarto", "plain"
_INLINE = re.compile(
    r"(?P<comment><!--)|<(?P<tag>(?i:pre|code|script|style|textarea))(?=[\s>])|<span>\$</span>"
    r"|\{%-?\s*(?P<liquid>highlight|comment)\b|\{\{[<%]\s*(?P<hugo>highlight)\b|\]\([^\s()$\\]*\)"
    r"|(?P<role>\{math\}|:math:)?(?P<ticks>`+)|(?P<escaped>\\\\[(\[])|(?P<doxygen>\\f[$(\[])"
    rf"|{delimiters.OPENING}|\\."
)
_DRAWN_IN = ("", "text", "txt", "plain", "plaintext", "none")  # the languages of fences that may hold a drawing
_ESCAPES = {r"\_": "_", r"\*": "*", "\\" * 4: r"\\", "&amp;": "&", "&lt;": "<", "&gt;": ">"}


@cache
def _parser(dialect: str) -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"maxNesting": 100}).enable("table").disable(["inline", "reference"])
    if dialect == PLAIN:
        return parser.disable(["code", "html_block"])
    for plugin in (front_matter_plugin, admon_plugin, colon_fence_plugin, deflist_plugin, myst_block_plugin):
        parser.use(plugin)
    return parser.use(footnote_plugin, inline=False, move_to_end=False)


def read_markdown(path: str, text: str, dialect: str = MARKDOWN) -> Document:
    """Return the text, line for line, with its code blank and its drawings as LaTeX."""
    page = _Page(text, dialect)
    page.read_blocks(0, len(page.starts) - 1)
    page.read_formulas()
    text, items = "".join(page.characters), sorted(page.items, key=lambda item: item.end)
    formulas = [(item.start, item.end) for item in items]
    canvas = blanked(text, [*page.code, *page.tables, *formulas])
    return with_drawings(Document(path, blanked(text, [*page.code, *page.verbatim]), items), canvas)


class _Page:
    def __init__(self, text: str, dialect: str) -> None:
        self.source, self.dialect, self.characters = text, dialect, list(text)
        self.starts = [0, *(match.end() for match in re.finditer("\n", text)), len(text)]
        self.items = list[Item]()
        self.code = list[tuple[int, int]]()
        self.verbatim = list[tuple[int, int]]()  # code with no language, which may be a drawing
        self.tables = list[tuple[int, int]]()
        self.indented = list[tuple[int, int]]()  # code, unless a display runs through it
        self.quoted = set[int]()  # the offsets of the markers of quotations

    def _text(self, start: int, end: int) -> str:
        return "".join(self.characters[start:end])

    def read_blocks(self, first: int, last: int) -> None:
        text = self._text(self.starts[first], self.starts[last])
        if first:  # the body of a directive, which may be indented
            margin = min((len(found) for found in re.findall(r"(?m)^ *(?=\S)", text)), default=0)
            text = re.sub(rf"(?m)^ {{{margin}}}", "", text)
        for token in _parser(self.dialect).parse(text):
            if token.map:
                self._block(token, first + token.map[0], min(last, first + token.map[1]))

    def _block(self, token: Token, first: int, last: int) -> None:
        start, end = self.starts[first], self.starts[last]
        if token.type == "blockquote_open":
            self._unquote(first, last)
        elif token.type in ("fence", "colon_fence"):
            self._fence(token, first, last)
        elif token.type == "code_block":
            self.indented.append((start, end))
        elif token.type == "table_open":
            self.tables.append((start, end))
        elif token.type == "front_matter" and start == 0 and re.match(r"\s*[\w-]+:", token.content):
            self.code.append((start, end))
        elif token.type == "myst_line_comment":
            for line in range(first, last):
                self._comment(self.source.find("%", self.starts[line]), self.starts[line + 1])
        elif token.type == "heading_open" and token.tag <= "h3":
            self.items.append(Item(SECTION, start, start))

    def _unquote(self, first: int, last: int) -> None:
        for line in range(first, last):
            if marker := re.match(r"(?:[\s*+-]|\d+[.)])*>", self._text(self.starts[line], self.starts[line + 1])):
                self.characters[self.starts[line] + marker.end() - 1] = " "
                self.quoted.add(self.starts[line] + marker.end() - 1)

    def _comment(self, start: int, end: int) -> None:
        if item := delimiters.comment(self.source, start, end):
            self.items.append(item._replace(end=item.start + len(self.source[item.start : end].rstrip())))
        else:
            self.code.append((start, end))

    def _fence(self, token: Token, first: int, last: int) -> None:
        closed = last > first + 1 and self._text(*self.starts[last - 1 : last + 1]).strip().startswith(token.markup)
        stop, info = last - closed, token.info.strip()
        start, end = self.starts[first + 1], self.starts[stop]
        directive = re.match(r"\{([\w:-]+)\}", info)
        name = directive[1] if directive else info
        argument = start - len(self.source[self.starts[first] : start].partition("}")[2]) if directive else start
        if name == "math":
            self.code += [(self.starts[first], argument), (end, self.starts[last])]
            self._math(argument, start, end, is_directive=bool(directive))
        elif name == "eval-rst":
            self.code += [(self.starts[first], start), (end, self.starts[last])]
            self._embedded_rst(start, end)
        elif self._holds_prose(token, name if directive else ""):
            options = directives.past_options(self.source, start, end) if directive else start
            self.code += [(self.starts[first], argument), (start, options), (end, self.starts[last])]
            self.read_blocks(first + 1, stop)
        elif info.lower() in _DRAWN_IN:
            self.code += [(self.starts[first], start), (end, self.starts[last])]
            self.verbatim.append((start, end))
        else:
            self.code.append((self.starts[first], self.starts[last]))

    def _holds_prose(self, token: Token, directive: str) -> bool:
        if token.type == "colon_fence":
            return not directives.holds_code(directive)
        return bool(directive) and self.dialect != QUARTO and not directives.holds_code(directive)

    def _math(self, argument: int, start: int, end: int, is_directive: bool) -> None:
        body = self._text(start, end)
        options = directives.past_options(body, 0, len(body)) if is_directive else 0
        self.code.append((start, start + options))
        self.items += [Item(DISPLAY, argument, start)] if self.source[argument:start].strip() else []
        for item in directives.displays(body, options, len(body)) if is_directive else [Item(DISPLAY, 0, len(body))]:
            self.items += [found.moved(start) for found in delimiters.with_inner_comments(body, item)]

    def _embedded_rst(self, start: int, end: int) -> None:
        from .rst import read_rst

        body, at = self._text(start, end), 0
        inner = read_rst("", body)
        starts = [0, *(match.end() for match in re.finditer("\n", body))]
        for item in inner.items:
            words = r"\s+".join(map(re.escape, inner.text[item.start : item.end].split()))
            begin, stop = find(body, words, max(at, starts[inner.position(item.start).line - 1]), len(body))
            if begin < stop:
                self.items.append(Item(item.kind, start + begin, start + stop))
                self.code.append((start + at, start + begin))
                at = stop
        self.code.append((start + at, end))

    def read_formulas(self) -> None:
        taken = [*self.code, *self.verbatim, *((item.start, item.end) for item in self.items)]
        text, at = blanked("".join(self.characters), taken), 0
        headings, indented = [item for item in self.items if item.kind == SECTION], sorted(self.indented, reverse=True)
        inside_formulas = list[Item]()
        while True:
            match = _INLINE.search(text, at)
            while indented and indented[-1][0] <= (match.start() if match else len(text)):
                if (block := indented.pop())[0] >= at:
                    self.verbatim.append(block)
                    at = block[1]
            if not match:
                break
            if match.start() >= at:
                item, at = self._inline(text, match)
                inside_formulas += [item] if item else []
        false_headings = set(_within(headings, inside_formulas))
        self.items = [item for item in self.items if item not in false_headings]
        for item in inside_formulas:
            self.items += delimiters.with_inner_comments(text, item)

    def _inline(self, text: str, match: re.Match[str]) -> tuple[Item | None, int]:
        """Return the formula that begins here, if one does, and where to go on."""
        at, end = match.end(), len(text)
        if match["comment"]:
            stop, after = find(text, "-->", at, end)
            self.code += [(match.start(), at), (stop, after)]
            self._comment(at, stop)
            return None, after
        if name := match["tag"] or match["liquid"] or match["hugo"]:
            stop, after = find(text, rf"(?i)</{name}\s*>|\{{%-?\s*end{name}\s*-?%\}}|\{{\{{[<%]\s*/{name}", at, end)
            (self.verbatim if name.lower() == "pre" else self.code).append((match.start(), after))
            return None, after
        if match["ticks"]:
            stop, after = find(text, rf"(?<!`){match['ticks']}(?!`)|\n[ \t]*\n", at, end)
            if text[stop : stop + 1] != "`":
                return None, at
            return Item(INLINE, at, stop) if match["role"] else None, after
        if opening := match["open"] or match["escaped"] or match["doxygen"]:
            item, after = delimiters.formula_in_prose(text, opening, match.start(), end)
            if item:
                self._restore(item, is_escaped=bool(match["escaped"]))
            return item, after
        return None, at

    def _restore(self, item: Item, is_escaped: bool) -> None:
        """Give a formula back the > that only looked like a quotation, and undo what was escaped for Markdown."""
        line = self.source.rfind("\n", 0, item.start) + 1
        in_quotation = self.quoted and not self.quoted.isdisjoint(range(line, min(item.start, line + 40)))
        written = self._text(item.start, item.end) if in_quotation else self.source[item.start : item.end]
        escapes = _ESCAPES | ({r"\\": "\\"} if is_escaped else {})
        self.characters[item.start : item.end] = re.sub(
            r"\\{4}|\\\\(?=[A-Za-z{}|,;!])|&\w+;|\\\\\s|\\_\}|\\.",
            lambda found: escapes.get(found[0], found[0]).rjust(len(found[0])),
            written,
        )


def _within(headings: list[Item], formulas: list[Item]) -> Iterator[Item]:
    """Yield the headings that lie in a display, where a line of = or - makes a heading of the lines before it."""
    k = 0
    for heading in headings:
        while k < len(formulas) and formulas[k].end <= heading.start:
            k += 1
        if k < len(formulas) and formulas[k].kind == DISPLAY and formulas[k].start <= heading.start + 2:
            yield heading
