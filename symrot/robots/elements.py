"""The elements of an XML file, each with its place. No entity is expanded, and no other file is read."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from xml.parsers import expat

from .. import limits
from ..errors import LimitError, NotationError, Place
from ..files import clean, decode, read_bytes

_DECLARATION = re.compile(rb"\s*<\?xml[^>]{0,100}encoding\s*=\s*[\"']([\w.-]{1,40})[\"']")
_CHARACTER_SETS = ("iso", "cp", "mac", "koi8", "tis", "shift_jis", "euc", "big5", "gb")  # Python has other codecs too
_ASIDE = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:(-->)|\Z)|<\?xml\s.*?(?:(\?>)|\Z)", re.DOTALL)
_BARE_AMPERSAND = re.compile(r"&(?!#?\w+;)")
_UNCLOSED = (expat.errors.XML_ERROR_TAG_MISMATCH, expat.errors.XML_ERROR_NO_ELEMENTS)
_AMPERSAND = "\ufdd0"  # a noncharacter, which stands for a bare & while expat reads


@dataclass(slots=True)
class Element:
    """An XML element, with the place of its start tag in the file. Its text is not kept."""

    tag: str
    attributes: dict[str, str]
    place: Place
    children: list[Element] = field(default_factory=list)

    def all(self, tag: str) -> list[Element]:
        """Return the direct children that have this tag."""
        return [child for child in self.children if child.tag == tag]

    def descendants(self) -> Iterator[Element]:
        """Yield every element below this one, not in the order of the file."""
        waiting = list(self.children)
        while waiting:
            yield (element := waiting.pop())
            waiting += element.children


def read_xml(path: str | os.PathLike[str]) -> Element:
    """Return the root element of an XML file."""
    return _Reader(_text(read_bytes(path), str(path)), str(path)).root()


def _text(data: bytes, name: str) -> str:
    """Return the text in the character set that the file declares, if it fits, and else as for any text file."""
    if declared := _DECLARATION.match(data):
        with suppress(LookupError, UnicodeError):
            encoding = codecs.lookup(declared[1].decode()).name
            if encoding.startswith(_CHARACTER_SETS):
                return clean(data.decode(encoding))
    return decode(data, name)


def _well_formed(text: str) -> str:
    """Return the text without the faults that urdfdom's parser allows. Every position in it stays the same.

    These are `--` in a comment, a declaration that does not come first, and a bare `&`.
    """

    def blanked(aside: re.Match[str]) -> str:
        return re.sub(".", " ", aside[0]) if aside[1] or aside[2] else aside[0]

    return _BARE_AMPERSAND.sub(_AMPERSAND, _ASIDE.sub(blanked, text))


class _Reader:
    """Builds the tree from expat's events. It refuses a DOCTYPE that declares anything or names another file."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name, self.count = text, name, 0
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", text))]
        self.open = [Element("", {}, Place(text, 0, 0, name))]
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = lambda _: self.open.pop()
        self.parser.StartDoctypeDeclHandler = self._doctype

    def root(self) -> Element:
        try:
            self.parser.Parse(_well_formed(self.text).encode(errors="replace"), True)
        except expat.ExpatError as error:
            problem = expat.ErrorString(error.code)
            if len(self.open) > 1 and problem in _UNCLOSED:
                problem = f"<{self.open[-1].tag[:40]}> of line {self.open[-1].place.line} is not closed"
            raise NotationError(f"this is not well-formed XML: {problem}", self._here(1)) from None
        return self.open[0].children[0]

    def _here(self, length: int) -> Place:
        start = self.line_starts[self.parser.CurrentLineNumber - 1] + self.parser.CurrentColumnNumber
        return Place(self.text, start, start + length, self.name)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        attributes = {name: value.replace(_AMPERSAND, "&") for name, value in attributes.items()}
        element = Element(tag, attributes, self._here(len(tag) + 1))
        self.count += 1
        if self.count > limits.URDF_ELEMENTS:
            raise LimitError(f"the file has more than the limit of {limits.URDF_ELEMENTS:,} elements", element.place)
        self.open[-1].children.append(element)
        self.open.append(element)

    def _doctype(self, name: str, system_id: str | None, public_id: str | None, has_declarations: int) -> None:
        if system_id or public_id or has_declarations:
            message = "a DOCTYPE may not declare entities or name another file; write the values out and remove it"
            raise NotationError(message, self._here(1))
