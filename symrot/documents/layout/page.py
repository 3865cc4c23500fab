"""A document under construction, as pandoc's tree with equations that are already laid out."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeAlias

from ...errors import ArgumentError, LimitError
from ...files import printable
from .line_breaks import PAGE, ChainStep, Layout, in_columns
from .short_sines import ShortForms
from .widths import CITATION, boxes, width

Element: TypeAlias = dict[str, Any]
Cell: TypeAlias = list[Element]  # the blocks in it
NO_ATTRIBUTES: list[Any] = ["", [], []]
ALIGNED = r"\begin{aligned}", r"\end{aligned}"
_TEXT_ESCAPES = {c: f"\\{c}{{}}" for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}
_INLINE = 24.0  # ems; wider mathematics in a sentence is displayed
_NUMBER, _BOX = 3.0, 1.2  # ems that an equation's number and its box take
_FIRST_CITATION = 0xF0000


def element(kind: str, *content: Any) -> Element:
    return {"t": kind, "c": content[0] if len(content) == 1 else list(content)} if content else {"t": kind}


def elements(tree: Any) -> Iterator[Element]:
    if isinstance(tree, dict):
        yield from [tree] if "t" in tree else ()
        tree = list(tree.values())
    for part in tree if isinstance(tree, list) else ():
        yield from elements(part)


def transformed(tree: Any, change: Callable[[Element], list[Element] | None]) -> Any:
    """Return a copy in which `change` has replaced each element, innermost first, or kept it by returning None."""
    if isinstance(tree, dict):
        return {key: transformed(value, change) for key, value in tree.items()}
    if not isinstance(tree, list):
        return tree
    result: list[Any] = []
    for part in (transformed(part, change) for part in tree):
        new = change(part) if isinstance(part, dict) and "t" in part else None
        result += [part] if new is None else new
    return result


def is_display(block: Element) -> bool:
    """Return whether a block is an equation, with or without a number."""
    if block["t"] == "Div":
        return "equation" in block["c"][0][1]
    return block["t"] == "Para" and [x["t"] == "Math" and x["c"][0]["t"] for x in block["c"]] == ["DisplayMath"]


def words(text: str) -> list[Element]:
    return [element("Space") if part.isspace() else element("Str", part) for part in re.findall(r"\s+|\S+", text)]


def math(tex: str, display: bool = False) -> Element:
    return element("Math", element("DisplayMath" if display else "InlineMath"), tex)


def inlines(template: str, *formulas: str) -> list[Element]:
    """Return words, with a formula in place of each `{}`."""
    parts = template.split("{}")
    result = words(parts[0])
    for tex, after in zip(formulas, parts[1:], strict=True):
        result += [math(tex), *words(after)]
    return result


def table(columns: list[list[Element]], head: list[list[Cell]], body: list[list[Cell]]) -> Element:
    """Return a table with some rows of cells at its head and in its body. Each column has an alignment and a width."""

    def rows(cells_by_row: list[list[Cell]]) -> list[Any]:
        default = element("AlignDefault")
        return [[NO_ATTRIBUTES, [[NO_ATTRIBUTES, default, 1, 1, cell] for cell in row]] for row in cells_by_row]

    parts = [NO_ATTRIBUTES, rows(head)], [[NO_ATTRIBUTES, 0, [], rows(body)]], [NO_ATTRIBUTES, []]
    return element("Table", NO_ATTRIBUTES, [None, []], columns, *parts)


def joined(items: Sequence[str]) -> str:
    """Return the items as in "a, b and c"."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def text_in_math(text: str) -> str:
    """Return LaTeX that prints any text as typed inside an equation."""
    return r"\text{" + "".join(_TEXT_ESCAPES.get(c, c) for c in text if printable(c) or CITATION.match(c)) + "}"


@dataclass
class Picture:
    """Typst source that draws a figure, or the bytes of a user's PNG or JPEG file."""

    kind: str  # "typst", "png" or "jpg"
    content: bytes


@dataclass
class Page:
    title: list[Element] = field(default_factory=list)
    byline: list[Element] = field(default_factory=list)
    contents: bool = False  # whether it has a table of contents, and numbers by chapter
    blocks: list[Element] = field(default_factory=list)
    pictures: dict[str, Picture] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    room: float = PAGE
    level: int = 1  # of the headings that `heading` makes
    short: ShortForms = field(default_factory=ShortForms)
    explained: set[str] = field(default_factory=set)  # the legends that it has had
    labels: dict[str, str] = field(default_factory=dict)  # each with its anchor
    cited: dict[str, tuple[str, str]] = field(default_factory=dict)  # by mark: the label, and the citation as typed
    _label_numbers: Iterator[int] = field(default_factory=lambda: count(1))
    _numbers: Iterator[int] = field(default_factory=lambda: count(1))  # of named parts, so that no two are alike

    def heading(self, template: str, *formulas: str, below: int = 0) -> None:
        self.blocks.append(element("Header", min(6, self.level + below), NO_ATTRIBUTES, inlines(template, *formulas)))

    def say(self, template: str, *formulas: str) -> None:
        """Add a paragraph. A formula too wide for a sentence is displayed where it stands."""
        most = _INLINE * self.room / PAGE
        wide = next((k for k, tex in enumerate(formulas) if width(tex) > most or r"\begin" in tex), None)
        if wide is None:
            if template.strip():
                self.blocks.append(element("Para", inlines(template, *formulas)))
            return
        parts = template.split("{}")
        self.say("{}".join(parts[: wide + 1]), *formulas[:wide])
        self.equation(formulas[wide])
        self.say("{}".join(parts[wide + 1 :]).lstrip(".,;: "), *formulas[wide + 1 :])

    def run_on(self, start: int) -> None:
        """Join the paragraph at that index to the one before it, if that ends with a full stop."""
        pair = self.blocks[start - 1 : start + 1] if start else []
        if len(pair) == 2 and all(x["t"] == "Para" and not is_display(x) for x in pair) and not _is_unfinished(pair[0]):
            pair[0]["c"] += [element("Space"), *self.blocks.pop(start)["c"]]

    def keep_together(self, start: int) -> None:
        """Ask that the blocks from that index on stand on one page of a PDF."""
        self.blocks.insert(start, element("RawBlock", "typst", "#block(breakable: false, width: 100%)["))
        self.blocks.append(element("RawBlock", "typst", "]"))

    def listed(self, lead: str, formulas: Sequence[str], end: str = ".") -> None:
        """Add a sentence that lists formulas."""
        self.say(f"{lead} {joined(['{}'] * len(formulas))}{end}", *formulas)

    def equation(
        self,
        left: str,
        *steps: ChainStep | str,
        label: str = "",
        boxed: bool = False,
        tag: str = "",
        letter: str = "",
        brief: bool = False,
    ) -> None:
        """Add a formula, or a chain of steps from it. A bare string is a step with `=`.

        A `label` numbers it, for `cite`. `boxed` boxes and numbers it. A `tag` stands in place of the number. `letter`
        names the entries of a matrix that is too wide. `brief` asks for short forms even if the long ones fit.
        """
        chain = [ChainStep("=", step) if isinstance(step, str) else step for step in steps]
        formulas = [left, *(step.right for step in chain)]
        room = self.room_for(numbered=bool(label or tag), boxed=boxed)
        beside = max((width(step.why) for step in chain), default=0)
        if brief or max(map(width, formulas)) + min(beside, 10) + min(width(left), 5) * bool(chain) + 1.5 > room:
            formulas = self.short.shorten(formulas)
        self._legend()
        layout = Layout(formulas, room, self._numbers, letter)
        chain = [step._replace(right=right) for step, right in zip(chain, formulas[1:], strict=True)]
        self.rows(layout.chain(formulas[0], chain), label=label, boxed=boxed, tag=tag)
        if layout.names:
            self.say("where")
            self.rows(in_columns(layout.definitions(), self.room))

    def room_for(self, numbered: bool, boxed: bool = False) -> float:
        """Return the ems that are left for an equation beside its number and inside its box."""
        number = _NUMBER + 1 if self.contents else _NUMBER  # with its chapter
        return self.room - (number if numbered or boxed else 0) - (_BOX if boxed else 0)

    def cite(self, label: str, typed: str = "") -> str:
        """Return text for prose or a reason that will read "(3)" or "Figure 2". The label may come later.

        If it never does, `typed` is printed, with a warning.
        """
        mark = chr(_FIRST_CITATION + len(self.cited))
        if not CITATION.match(mark):
            raise LimitError(f"a document may have at most {len(self.cited):,} citations")
        self.cited[mark] = _bare(label), typed or f"@eq:{_bare(label)}"
        return mark

    def new_label(self, stem: str = "") -> str:
        """Return a label unlike any other, for content that can stand in a document more than once."""
        return f"{stem} {next(self._label_numbers)}"

    def has_label(self, label: str) -> bool:
        return _bare(label) in self.labels

    def _anchor(self, label: str) -> str:
        if self.has_label(label):
            raise ArgumentError(f"the label {label} is used twice")
        return self.labels.setdefault(_bare(label), f"label-{len(self.labels) + 1}") if label else ""

    def appendix(self, title: str, *formulas: str) -> None:
        """Start an appendix, which is lettered when the page is numbered."""
        self.short.forget()
        attributes = ["", ["appendix", "unnumbered"], []]
        self.blocks.append(element("Header", min(6, self.level), attributes, inlines(title, *formulas)))

    def definitions(self, pairs: Sequence[tuple[str, str]]) -> None:
        """Display `name = value` for each pair, aligned, and side by side if they are short."""
        values = [value for _, value in pairs]
        if max(map(width, values)) + 6 > self.room:
            values = self.short.shorten(values)
        layout = Layout([*values, *(name for name, _ in pairs)], self.room, self._numbers)
        room = self.room - max(width(name) for name, _ in pairs) - 2.5
        names = (name for name, _ in pairs)
        rows = [row for name, value in zip(names, values, strict=True) for row in layout.definition(name, value, room)]
        self._legend()
        self.rows(in_columns(rows + layout.definitions(), self.room))

    def side_by_side(self, formulas: Sequence[str]) -> None:
        """Display some formulas, as many to a line as fit."""
        lines = [formulas[0]]
        for tex in formulas[1:]:
            if width(joined := rf"{lines[-1]}, \qquad {tex}") <= self.room:
                lines[-1] = joined
            else:
                lines.append(tex)
        for line in lines:
            self.equation(line)

    def rows(self, rows: list[str], label: str = "", boxed: bool = False, tag: str = "") -> None:
        """Add a display that is already laid out. A `tag` stands in place of its number."""
        plain = len(rows) == 1 and not any(rows[0][box.start] == "&" for box in boxes(rows[0]))
        guarded = ("{}" + row if row.startswith("[") else row for row in rows)  # MathJax would see an option
        tex = rows[0] if plain else "\n".join([ALIGNED[0], " \\\\\n".join(guarded), ALIGNED[1]])
        display = element("Para", [math(rf"\boxed{{{tex}}}" if boxed else tex, display=True)])
        if label or boxed or tag:
            attributes = [self._anchor(label), ["equation"], [["label", _bare(label)], ["tag", tag]]]
            display = element("Div", attributes, [display])
        self.blocks.append(display)

    def _legend(self) -> None:
        """Explain new short forms before their equation, and before a sentence that leads into it."""
        if legend := self.short.legend():
            lead = [self.blocks.pop()] if self.blocks and _is_unfinished(self.blocks[-1]) else []
            self.listed("Write", legend)
            self.blocks += lead

    def code(self, text: str) -> None:
        self.blocks.append(element("CodeBlock", NO_ATTRIBUTES, text))

    def image(self, picture: Picture, description: list[Element]) -> Element:
        name = f"figure-{len(self.pictures) + 1}"
        self.pictures[name] = picture
        return element("Image", NO_ATTRIBUTES, description, [name, ""])

    def figure(self, source: str, caption: str, *formulas: str, label: str = "") -> None:
        """Add a numbered figure from Typst source. It floats, so prose should `cite` its label."""
        image = self.image(Picture("typst", source.encode()), words(caption.partition(".")[0].replace("{}", "…")))
        legend = [None, [element("Plain", inlines(caption, *formulas))]]
        attributes = [self._anchor(label), [], [["label", _bare(label)]]]
        self.blocks.append(element("Figure", attributes, legend, [element("Plain", [image])]))


def _bare(label: str) -> str:
    return re.sub("^(eq|fig):", "", label)


def _is_unfinished(block: Element) -> bool:
    """Return whether it is a paragraph whose last sentence goes on."""
    if block["t"] != "Para" or is_display(block):
        return False
    last = next((item for item in reversed(block["c"]) if item["t"] not in ("Space", "SoftBreak")), None)
    return last is not None and not (last["t"] == "Str" and last["c"].endswith("."))
