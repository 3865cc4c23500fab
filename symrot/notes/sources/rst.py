"""reStructuredText, with Sphinx's directives and those of any extension.

docutils finds the blocks and roles. It is shown each directive as a comment, so it runs none and needs to know none,
and the body of one that holds prose is then parsed in its turn.
"""

from __future__ import annotations

import re
import textwrap
from bisect import bisect_right
from collections.abc import Iterator

from docutils import frontend, nodes, utils
from docutils.parsers.rst import Parser

from . import delimiters, directives
from .document import INLINE, SECTION, Document, Item, Passage, blanked, joined, with_plain_spaces

_DIRECTIVE = re.compile(r"((?<![^\s|])\.\. +(?:\|[^|\n]+\| +)?[\w:.+-]+? ?)::(?=\s|$)")
_DISARMED = re.compile(r"([\w:.+-]+) ?;;")
_DOLLARS = re.compile(r"\$\$?|\\.")


def read_rst(path: str, text: str) -> Document:
    text = _DIRECTIVE.sub(r"\1;;", re.sub("[\v\f]", " ", with_plain_spaces(text)).expandtabs(8))
    return joined(path, _RstReader(text).parsed(text))


class _RstReader:
    """docutils keeps no offsets, but its blocks come in order, so each line is looked for after the one before."""

    def __init__(self, text: str) -> None:
        self.text, self.at, self.default_role = text, 0, ""
        self.breaks = [match.end() for match in re.finditer("\n", text)]
        self.settings = frontend.get_default_settings(Parser)
        self.settings.file_insertion_enabled = self.settings.raw_enabled = False
        self.settings.report_level = self.settings.halt_level = 5
        self.settings.line_length_limit = len(text) + 1

    def parsed(self, text: str) -> Iterator[Passage]:
        tree = utils.new_document("", self.settings)
        Parser().parse(text, tree)
        return self._passages(tree)

    def _passages(self, node: nodes.Node) -> Iterator[Passage]:
        if isinstance(node, nodes.system_message | nodes.substitution_definition | nodes.Text):
            return
        if isinstance(node, nodes.comment):
            yield from self._comment(node.astext())
        elif isinstance(node, nodes.FixedTextElement):
            self._places(node.rawsource)
        elif isinstance(node, nodes.TextElement):
            yield self._prose(node)
        elif isinstance(node, nodes.row):
            start = end = self.at
            for cell in node.children:  # side by side, so each begins where the row does
                self.at = start
                yield from self._passages(cell)
                end = max(end, self.at)
            self.at = end
        else:
            for child in node.children:
                yield from self._passages(child)

    def _places(self, block: str) -> list[tuple[int, int | None]]:
        places: list[tuple[int, int | None]] = []
        for line in map(str.strip, block.split("\n")):
            if (found := self.text.find(line, self.at)) >= 0:
                self.at = found + len(line)
            places.append((bisect_right(self.breaks, self.at) + 1, None))
        return places

    def _comment(self, block: str) -> Iterator[Passage]:
        directive = _DISARMED.match(block)
        name = directive[1].lower() if directive else ""
        if not directive or directives.holds_code(name):
            places, item = self._places(block), delimiters.comment(block, 0, len(block))
            yield from [Passage(block, [item], places)] if item else []
        elif name == "math":
            items = directives.displays(block, directive.end(), len(block))
            edges = [0, *(edge for item in items for edge in (item.start, item.end)), len(block)]
            text = blanked(block, zip(edges[::2], edges[1::2], strict=True))
            items = [found for item in items for found in delimiters.with_inner_comments(text, item)]
            yield Passage(text, items, self._places(block))
        else:
            self._places(directive[0])
            argument, _, body = block[directive.end() :].partition("\n")
            if name == "default-role":
                self.default_role = argument.strip()
            yield from self.parsed(f"{argument.strip()}\n{textwrap.dedent(body)}")

    def _prose(self, node: nodes.TextElement) -> Passage:
        text, at = node.rawsource, 0
        items = [Item(SECTION, 0, 0)] if isinstance(node, nodes.title) else []
        marked = []
        for child in node.children:
            if isinstance(child, nodes.Element) and (start := text.find(child.rawsource, at)) >= 0:
                at = start + len(child.rawsource)
                if child.rawsource == "``":  # a literal that is badly closed is still meant as code
                    at = delimiters.find(text, "``", at, len(text))[1]
                if "`" not in child.rawsource:
                    continue
                marked.append((start, at))
                is_default = isinstance(child, nodes.title_reference) and self.default_role == "math"
                if isinstance(child, nodes.math) or is_default:
                    items.append(Item(INLINE, text.index("`", start) + 1, text.rindex("`", start, at)))
        items += _between_dollars(blanked(text, marked))
        return Passage(text, sorted(items, key=lambda item: item.end), self._places(text))


def _between_dollars(text: str) -> Iterator[Item]:
    at = 0
    while match := _DOLLARS.search(text, at):
        at = match.end()
        if match[0][0] == "$":
            item, at = delimiters.formula_in_prose(text, match[0], match.start(), len(text))
            yield from [item] if item else []
