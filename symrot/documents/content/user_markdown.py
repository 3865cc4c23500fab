"""A user's Markdown onto a page. Prose stays text: nothing in it can run, or read a file outside its folder."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from ... import limits
from ...errors import FileError, LimitError, Place, SymrotError, blamed
from ...files import printable, read_bytes
from ...notation.reading import source_of
from ...proof.statement.program import Program
from ..formats import allowed_latex, pandoc
from ..layout.page import NO_ATTRIBUTES, Element, Page, Picture, element, elements, math, table, words
from ..layout.widths import boxes, width
from .derivation import Progress
from .fenced_blocks import Block

_DIALECT = "commonmark+sourcepos+tex_math_dollars+yaml_metadata_block+pipe_tables+footnotes+strikeout+smart"
_DIALECT += "+raw_attribute+gfm_auto_identifiers"
_PICTURES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpg"}
_CITATION = re.compile(r"(?<![\w@])@(?:eq|fig):\w+(?:[-:.]\w+)*")
_TAG = re.compile(r"\\tag\{([A-Za-z0-9.*]{1,6})\}")
_LIST_INDENT = 2.6  # ems
_NARROW_TABLE = 75  # characters; a wider table has its cells wrapped


class Chapter:
    """One Markdown text. `folder` is where its pictures may be, and `name` how messages refer to it."""

    def __init__(self, page: Page, text: str, name: str, folder: Path | None, progress: Progress) -> None:
        if len(text) > limits.DOCUMENT_CHARACTERS:
            raise LimitError(f"{name} is longer than the limit of {limits.DOCUMENT_CHARACTERS:,} characters")
        self.page, self.name, self.folder, self.progress = page, name, folder, progress
        self.lines, self.line = text.split("\n"), 1
        self.program = Program()
        try:
            self.tree = json.loads(pandoc.run(text.encode(errors="replace"), f"--from={_DIALECT}", "--to=json")[0])
            found = list(elements(self.tree))
        except RecursionError:
            raise LimitError(f"{name} is nested too deeply") from None
        headers = [item["c"][1][0] for item in found if item["t"] == "Header"]
        self.anchors = {f"#{label}": f"part-{len(page.blocks)}-{k}" for k, label in enumerate(headers)}

    def add(self) -> None:
        meta = self.tree["meta"]
        self.page.title = self.page.title or self._meta(meta.get("title"))
        byline = [part for key in ("author", "date") if (part := self._meta(meta.get(key)))]
        self.page.byline = [item for part in byline for item in (*words(" · "), *part)][3:]
        try:
            self.page.blocks += self.blocks(self.tree["blocks"])
        except RecursionError:
            raise LimitError(f"{self.name} is nested too deeply") from None

    def _meta(self, value: Element | None) -> list[Element]:
        kind = value and value["t"]
        if value and kind == "MetaList":
            return [item for part in value["c"] for item in (*words(", "), *self._meta(part))][2:]
        if value and kind == "MetaBlocks":
            return [item for block in elements(value["c"]) if block["t"] == "Para" for item in self.inlines(block["c"])]
        return self.inlines(value["c"]) if value and kind == "MetaInlines" else []

    def warn(self, message: str) -> None:
        self.page.warnings.append(f"{self.name}:{self.line}: {message}")

    def _locate(self, attributes: list[Any]) -> tuple[int, int]:
        """Move to an element, and return its first line and the line after it."""
        spans = [re.findall(r"(\d+):\d+-(\d+):", value) for key, value in attributes[2] if key == "data-pos" and value]
        if spans:
            self.line = int(spans[-1][0][0])
        return self.line, int(spans[-1][-1][1]) if spans else self.line

    def blocks(self, items: list[Element], indent: float = 0) -> list[Element]:
        outer = self.page.blocks, self.page.room
        self.page.blocks, self.page.room = [], max(self.page.room - indent, 24)
        try:
            for item in items:
                self._block(item["t"], item.get("c"))
            return self.page.blocks
        finally:
            self.page.blocks, self.page.room = outer

    def _block(self, kind: str, content: Any) -> None:
        page, add = self.page, self.page.blocks.append
        if kind == "Div":
            first, after = self._locate(content[0])
            if [item["t"] for item in content[1]] == ["Para"] and re.match(r"\s*\\(begin\{|\[)", self.lines[first - 1]):
                self.warn("raw TeX is shown as code; put mathematics between $$ and $$")
                page.code("\n".join(self.lines[first - 1 : after - 1]))
            else:
                page.blocks += self.blocks(content[1])
        elif kind in ("Para", "Plain"):
            self._paragraph(kind, self.inlines(content))
        elif kind == "Header":
            self._locate(content[1])
            page.level = content[0] + 1
            page.short.forget()
            add(element(kind, content[0], [self.anchors[f"#{content[1][0]}"], [], []], self._in_line(content[2])))
        elif kind == "CodeBlock":
            self._code(*content)
        elif kind == "RawBlock":
            if not re.fullmatch(r"\s*<!--.*-->\s*", content[1], re.S):
                self.warn(f"raw {content[0][:20]} is shown as code")
                page.code(content[1].rstrip())
        elif kind == "BlockQuote":
            add(element(kind, self.blocks(content, 2 * _LIST_INDENT)))
        elif kind == "BulletList":
            add(element(kind, [self.blocks(item, _LIST_INDENT) for item in content]))
        elif kind == "OrderedList":
            add(element(kind, content[0], [self.blocks(item, _LIST_INDENT) for item in content[1]]))
        elif kind == "Table":
            add(self._table(content))
        else:
            add(element("HorizontalRule"))

    def _code(self, attributes: list[Any], text: str) -> None:
        first, _ = self._locate(attributes)
        if attributes[1] == ["math"]:
            self._paragraph("Para", [self._math(element("DisplayMath"), text)])
            return
        fence = re.search(r"(?:```+|~~~+)\s*\{?\.?symrot\b(.*?)\}?\s*$", self.lines[first - 1], re.I)
        if not (fence and attributes[1]):
            self.page.code(text)
            return
        self.progress(self.name, first, len(self.lines))
        Block(self.page, self.program).run(source_of(text, self.name, first + 1), fence[1].strip(" ."))

    def _paragraph(self, kind: str, items: list[Element]) -> None:
        """Add a paragraph.

        Displayed formulas, and any too wide for a sentence, stand alone and are fitted to the page.
        """
        run: list[Element] = []
        for item in [*items, None]:
            if item and not (item["t"] == "Math" and (_is_display(item) or width(item["c"][1]) > 0.7 * self.page.room)):
                run.append(item)
                continue
            if any(part["t"] not in ("Space", "SoftBreak") for part in run):
                self.page.blocks.append(element(kind, run))
            run = []
            if item:
                with blamed(Place(self.lines[self.line - 1], 0, 0, self.name, self.line)):
                    self._display(item["c"][1], item["label"], item["tag"])

    def _display(self, tex: str, label: str, tag: str) -> None:
        page = self.page
        if page.has_label(label):
            self.warn(f"the label {label} is used twice; citations go to the first")
            label = page.new_label()
        room = page.room_for(numbered=bool(label or tag))
        if width(tex) <= room:
            page.rows([tex], label=label, tag=tag)
            return
        inside = re.fullmatch(r"\\begin\{(aligned|gathered)\}(.*)\\end\{\1\}", tex)
        rows = [" ".join(_split(row, "&")) for row in (_split(inside[2], "\\\\") if inside else [tex]) if row.strip()]
        for row in rows[:-1]:
            page.equation(row)
        page.equation(rows[-1], label=label, tag=tag)

    def _table(self, content: list[Any]) -> Element:
        _, _, columns, head, bodies, _ = content
        written = head[1] + [row for body in bodies for row in body[3]]
        rows = [[self._cell(cell[4]) for cell in row[1]] for row in written]
        lengths = [max(3, *(_length(row[k]) for row in rows)) for k in range(len(columns))]
        if sum(lengths) + 3 * len(lengths) > _NARROW_TABLE:
            shares = [min(length, 40) + 8 for length in lengths]
            columns = [
                [align, element("ColWidth", 0.98 * share / sum(shares))]
                for (align, _), share in zip(columns, shares, strict=True)
            ]
        return table(columns, rows[: len(head[1])], rows[len(head[1]) :])

    def _cell(self, blocks: list[Element]) -> list[Element]:
        return [
            element("Plain", self._in_line(item["c"])) for item in elements(blocks) if item["t"] in ("Plain", "Para")
        ][:1]

    def _in_line(self, items: list[Element]) -> list[Element]:
        """Return inline elements for a place where a formula cannot be displayed."""
        result = self.inlines(items)
        for k, item in enumerate(result):
            if item["t"] == "Math":
                if width(item["c"][1]) > 0.7 * self.page.room:
                    raise LimitError(
                        f"{self.name}:{self.line}: this formula is too wide; give it a paragraph of its own"
                    )
                result[k] = math(item["c"][1])
        return result

    def inlines(self, items: list[Element]) -> list[Element]:
        result: list[Element] = []
        for new in (new for item in items for new in self._inline(item["t"], item.get("c"))):
            if new["t"] == "Str" and result and result[-1]["t"] == "Str":
                result[-1] = element("Str", result[-1]["c"] + new["c"])
            else:
                result.append(new)
        return [element("Str", self._with_citations(x["c"])) if x["t"] == "Str" else x for x in result]

    def _with_citations(self, text: str) -> str:
        return _CITATION.sub(lambda typed: self.page.cite(typed[0][1:], typed[0]), text)

    def _inline(self, kind: str, content: Any) -> list[Element]:
        if kind == "Span":
            self._locate(content[0])
            return self.inlines(content[1])
        if kind == "Str":
            if content == "\\":
                self.warn("a backslash outside $…$ prints as typed; raw TeX is not run")
            return [element(kind, "".join(c if c.isspace() else printable(c) for c in content))]
        if kind in ("Emph", "Strong", "Strikeout"):
            return [element(kind, self._in_line(content))]
        if kind == "Quoted":
            return [element(kind, content[0], self._in_line(content[1]))]
        if kind == "RawInline" and content[1].startswith("<!--"):
            return []
        if kind == "RawInline":
            self.warn(f"raw {content[0][:20]} is shown as code")
        if kind in ("Code", "RawInline"):
            return [element("Code", NO_ATTRIBUTES, content[1])]
        if kind == "Math":
            return [self._math(*content)]
        if kind == "Note":
            return [element(kind, self.blocks(content, _LIST_INDENT))]
        if kind == "Link":
            return self._link(self._in_line(content[1]), content[2][0])
        if kind == "Image":
            return self._image(content[2][0], self._in_line(content[1]))
        return [element(kind if kind in ("SoftBreak", "LineBreak") else "Space")]

    def _link(self, text: list[Element], address: str) -> list[Element]:
        if unquote(address) in self.anchors:
            return [element("Link", NO_ATTRIBUTES, text, [f"#{self.anchors[unquote(address)]}", ""])]
        if re.match(r"https?://.|mailto:.", address, re.I):
            return [element("Link", NO_ATTRIBUTES, text, [quote(address, safe="/:#?=&%+~@,;!*()"), ""])]
        self.warn(f"the link to {address[:80]} is left out: links go only to the web, to mail and to headings")
        return text

    def _math(self, style: Element, typed: str) -> Element:
        r"""Return a formula as an element, or as code if it cannot be typeset.

        A display's own \label and \tag are kept beside it, for `_display`.
        """
        typed = re.sub(r"\A`(.*)`\Z", r"\1", typed, flags=re.S)  # GitHub's form
        if cited := re.fullmatch(r"\\eqref\{([^{}]+)\}", typed):
            return element("Str", self.page.cite(cited[1], typed))
        tags = _TAG.findall(typed) if style["t"] == "DisplayMath" and typed.count(r"\tag") == 1 else []
        tex = allowed_latex.tidied(_TAG.sub("", typed) if tags else typed)
        if reason := allowed_latex.objection(tex):
            self.warn(f"a formula is shown as code, because {reason}")
            return element("Code", NO_ATTRIBUTES, " ".join(typed.split()))
        label = re.search(r"\\label\{([^{}]+)\}", typed)
        return element("Math", style, tex) | {"label": label[1] if label else "", "tag": "".join(tags)}

    def _image(self, address: str, description: list[Element]) -> list[Element]:
        try:
            path = (self.folder / unquote(address)).resolve() if self.folder else None
            if not (path and self.folder and path.is_relative_to(self.folder.resolve()) and path.is_file()):
                raise FileError("it is not a file in the document's own folder")
            data = read_bytes(path, 4 * limits.FILE_BYTES)
            kind = next((kind for start, kind in _PICTURES.items() if data.startswith(start)), None)
            if kind is None:
                raise FileError("it is not a PNG or JPEG file")
        except (SymrotError, OSError, ValueError) as error:
            self.warn(f"the picture {address[:80]} is left out: {error}")
            return description
        return [self.page.image(Picture(kind, data), description)]


def _is_display(item: Element) -> bool:
    return item["c"][0]["t"] == "DisplayMath"


def _split(tex: str, mark: str) -> Iterator[str]:
    """Yield the parts of a formula between the marks that stand outside all brackets and environments."""
    start = 0
    for box in boxes(tex):
        if tex[box.start : box.end] == mark:
            yield tex[start : box.start]
            start = box.end
    yield tex[start:]


def _length(blocks: list[Element]) -> int:
    items = list(elements(blocks))
    text = sum(len(x["c"]) + 1 if x["t"] == "Str" else len(x["c"][1]) + 1 for x in items if x["t"] in ("Str", "Code"))
    return text + round(2.2 * sum(width(x["c"][1]) for x in items if x["t"] == "Math"))
