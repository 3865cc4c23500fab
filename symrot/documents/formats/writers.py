"""A finished page to the file that was asked for."""

from __future__ import annotations

import base64
import os
import re
import textwrap
import unicodedata
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...errors import ArgumentError, FileError
from ...files import SHAPING, check_writable, write_files
from ...notation.names import GREEK
from ..layout.numbering import numbered
from ..layout.page import NO_ATTRIBUTES, Element, Page, Picture, element, elements, is_display, transformed, words
from . import displays, pandoc, typst_compiler
from .math_symbols import ACCENTS

_TEMPLATES = Path(__file__).parent / "templates"
_CODE_COLUMNS, _LONG_WORD = 78, 28
_MEDIA = {"svg": "image/svg+xml", "png": "image/png", "jpg": "image/jpeg"}
_SIGN_NAMES = (
    "le ge ne approx in infty partial surd cdot - ' Rightarrow Leftrightarrow leftrightarrow sum int parallel perp circ"
    " equiv nabla"
)
_SIGNS = dict(zip("≤≥≠≈∈∞∂√⋅−′⇒⇔↔∑∫∥⊥∘≡∇", _SIGN_NAMES.split(), strict=True))
_ACCENTS_IN_TEXT = (r"\acute", r"\grave", r"\dot", r"\ddot", r"\hat", r"\bar", r"\check")
_ACCENT_COMMANDS = {ACCENTS[name][0]: name for name in _ACCENTS_IN_TEXT}
_KNOWN_TO_PDFLATEX = "–—‘’“”„…•†‡‰€™←→↑↓"

Change = Callable[[Element], list[Element] | None]  # as `transformed` takes it
Files = dict[str, bytes]  # by name; the document itself is under ""


def target(output: Any) -> Path:
    """Return the path to write, or refuse it now if it plainly cannot be written."""
    if not isinstance(output, str | os.PathLike):
        raise ArgumentError("the output must be a path")
    path = Path(output)
    if path.suffix.lower() not in _WRITERS:
        raise FileError(f"cannot write {path}: its name must end in one of {', '.join(_WRITERS)}")
    check_writable(path)
    return path


def save(page: Page, path: Path) -> None:
    files = _WRITERS[path.suffix.lower()](numbered(page), path.stem)
    write_files({path.with_name(name) if name else path: files[name] for name in sorted(files, reverse=True)})


def _figure_prefix(stem: str) -> str:
    """Return a prefix for the files of figures that is safe in LaTeX and in an address, and differs by document."""
    safe = re.sub(r"[^A-Za-z0-9_-]+", "-", stem).strip("-")
    return f"{safe}-" if safe == stem else f"{safe or 'symrot'}-{zlib.crc32(os.fsencode(stem)):08x}-"


def _convert(page: Page, change: Change, *options: str, untitled: str = "", **flags: bool) -> bytes:
    described = transformed(page.blocks, _plainly_described)
    blocks, title, byline = (transformed(part, change) for part in (described, page.title, page.byline))
    meta = {key: element("MetaInlines", value) for key, value in (("title", title), ("author", byline)) if value}
    meta["pagetitle"] = element("MetaString", displays.plain_text(page.title) or untitled)
    switches = [f"--variable={name}" for name, on in (flags | {"numbered": page.contents}).items() if on]
    common = ["--standalone", "--syntax-highlighting=none"]
    if page.contents:
        common += ["--toc", "--toc-depth=2"]
    output, messages = pandoc.write(blocks, meta, *common, *switches, *options)
    if "Could not convert TeX math" in messages:
        formulas = re.findall(r"TeX math (.*?), rendering as TeX", messages, re.S)
        page.warnings.extend(
            f"this format cannot set {' '.join(tex.split())[:200]}, so it is shown as typed" for tex in formulas
        )
    return output


def _plainly_described(item: Element) -> list[Element] | None:
    if item["t"] != "Image":
        return None
    return [element("Image", item["c"][0], words(displays.plain_text(item["c"][1])), item["c"][2])]


def _picture(picture: Picture, drawn_as: str) -> tuple[str, bytes]:
    if picture.kind == "typst":
        return drawn_as, typst_compiler.picture(picture.content, drawn_as)
    return picture.kind, picture.content


def _linked(page: Page, drawn_as: str, prefix: str, files: Files) -> Change:
    """Return a change of elements that puts pictures into `files`, to go beside the document."""

    def change(item: Element) -> list[Element] | None:
        if item["t"] != "Image":
            return None
        kind, content = _picture(page.pictures[item["c"][2][0]], drawn_as)
        files[name := f"{prefix}{item['c'][2][0]}.{kind}"] = content
        return [element("Image", *item["c"][:2], [name, ""])]

    return change


def _embedded(page: Page, drawn_as: str) -> Change:
    """Return a change of elements that puts pictures inside the document.

    Only two levels of heading are numbered, as in the PDF.
    """

    def change(item: Element) -> list[Element] | None:
        if item["t"] == "Header" and item["c"][0] > 2:
            return [element("Header", item["c"][0], [item["c"][1][0], ["unnumbered"], []], item["c"][2])]
        if item["t"] != "Image":
            return None
        kind, content = _picture(page.pictures[item["c"][2][0]], drawn_as)
        return [
            element("Image", *item["c"][:2], [f"data:{_MEDIA[kind]};base64,{base64.b64encode(content).decode()}", ""])
        ]

    return change


def _code_lines(item: Element) -> list[str]:
    lines = item["c"][1].expandtabs(4).split("\n")
    wrapper = textwrap.TextWrapper(_CODE_COLUMNS, subsequent_indent="    ", drop_whitespace=False)
    return [part for line in lines for part in wrapper.wrap(line) or [""]]


def _breakable(item: Element, joint: Element) -> list[Element] | None:
    """Return a very long word or stretch of code with places where it may break, or None for anything else."""
    text = item["c"] if item["t"] == "Str" else item["c"][1] if item["t"] == "Code" else ""
    if max(map(len, text.split()), default=0) <= _LONG_WORD:
        return None
    parts = [text[k : k + 6] for k in range(0, len(text), 6)]
    pieces = (element("Str", x) if item["t"] == "Str" else element("Code", NO_ATTRIBUTES, x) for x in parts)
    return [x for piece in pieces for x in (piece, joint)]


def _all_text(page: Page) -> str:
    items = elements([page.title, page.byline, page.blocks])
    return "".join(
        x["c"] if x["t"] == "Str" else x["c"][1] for x in items if x["t"] in ("Str", "Code", "CodeBlock", "Math")
    )


def _pdf(page: Page, stem: str) -> Files:
    files: Files = {}
    link = _linked(page, "svg", "", files)

    def change(item: Element) -> list[Element] | None:
        if item["t"] == "CodeBlock":
            return [element("CodeBlock", NO_ATTRIBUTES, "\n".join(_code_lines(item)))]
        return displays.in_typst(item) or link(item) or _breakable(item, element("RawInline", "typst", "#sym.zws;"))

    source = _convert(
        replace(page, blocks=transformed(list(_with_leads_kept(page.blocks)), displays.framed_for_typst)),
        change,
        "--to=typst",
        f"--template={_TEMPLATES / 'page.typ'}",
        "--wrap=none",
        chinese=typst_compiler.is_chinese(_all_text(page)),
    )
    return {"": typst_compiler.document(source, files)}


def _with_leads_kept(blocks: list[Element]) -> Iterator[Element]:
    """Yield the blocks, with each paragraph that leads into an equation kept on that equation's page."""

    for block, after in zip(blocks, [*blocks[1:], None], strict=True):
        if block["t"] == "Para" and after and is_display(after) and not is_display(block) and len(block["c"]) < 120:
            yield from (
                element("RawBlock", "typst", "#block(sticky: true, width: 100%)["),
                block,
                element("RawBlock", "typst", "]"),
            )
        else:
            yield block


def _tex(page: Page, stem: str) -> Files:
    files: Files = {}
    link = _linked(page, "pdf", _figure_prefix(stem), files)

    def change(item: Element) -> list[Element] | None:
        if item["t"] == "CodeBlock":  # not verbatim, which the text could end
            lines = [
                [element("Code", NO_ATTRIBUTES, line.replace(" ", "\xa0") or "\xa0")] for line in _code_lines(item)
            ]
            return [
                element("RawBlock", "latex", r"\begingroup\small"),
                element("LineBlock", lines),
                element("RawBlock", "latex", r"\par\endgroup"),
            ]
        if item["t"] == "Strikeout":
            return item["c"]
        return (
            displays.in_latex(item) or link(item) or _breakable(item, element("RawInline", "latex", r"\allowbreak{}"))
        )

    text = _all_text(page)
    special = {c: _for_pdflatex(c) for c in sorted(set(text)) if c > "ſ" and c not in _KNOWN_TO_PDFLATEX}
    declared = [
        rf"--variable=characters:\ifPDFTeX\DeclareUnicodeCharacter{{{ord(c):04X}}}{{{tex}}}\fi"
        for c, tex in special.items()
    ]
    needs_unicode = not all(special.values())
    if needs_unicode:
        font = (
            "Noto Serif CJK SC (Debian's fonts-noto-cjk)"
            if typst_compiler.is_chinese(text)
            else "DejaVu Serif (Debian's fonts-dejavu)"
        )
        lacking = next(c for c, tex in special.items() if not tex)
        page.warnings.append(f"pdflatex cannot set {lacking!r}: compile the .tex with xelatex and the font {font}")
    options = ["--to=latex", f"--template={_TEMPLATES / 'page.tex'}", *(() if needs_unicode else declared)]
    tex = _convert(page, change, *options, unicode=needs_unicode, chinese=typst_compiler.is_chinese(text))
    return {"": displays.finished_latex(tex)} | files


def _for_pdflatex(c: str) -> str:
    """Return LaTeX for a Greek letter, a sign or a raised or lowered character, or "" if there is none."""
    if SHAPING.match(c):
        return "{}"  # it shows nothing, and it parts a ligature
    base, *marks = list(unicodedata.normalize("NFD", c))
    plain = unicodedata.normalize("NFKC", base)
    lookalikes = dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΧς", [*"oABEZHIKMNOPTX", r"\varsigma"], strict=True))
    name = GREEK.get(plain) or _SIGNS.get(plain, "")
    tex = (
        lookalikes.get(plain)
        or ("\\" + name if name.isalpha() else name)
        or (plain if plain.isascii() and plain.isalnum() else "")
    )
    if not tex or not set(marks) <= _ACCENT_COMMANDS.keys():
        return ""
    for mark in marks:
        tex = f"{_ACCENT_COMMANDS[mark]}{{{tex}}}"
    position = {"<super>": "{}^", "<sub>": "{}_"}.get(unicodedata.decomposition(c).partition(" ")[0], "")
    return rf"\ensuremath{{{position}{{{tex}}}}}"


def _numbering(page: Page) -> list[str]:
    return ["--number-sections"] if page.contents else []


def _html(page: Page, stem: str) -> Files:
    options = ["--to=html5", "--mathml", f"--template={_TEMPLATES / 'page.html'}", *_numbering(page)]
    embed = _embedded(page, "svg")
    return {"": _convert(page, lambda item: displays.in_html(item) or embed(item), *options, untitled=stem)}


def _docx(page: Page, stem: str) -> Files:
    options = ["--to=docx", "--output=-", f"--dpi={typst_compiler.PNG_DPI}", *_numbering(page)]
    embed = _embedded(page, "png")
    formulas = (x["c"][1] for x in elements(page.blocks) if x["t"] == "Math")
    if any(re.search(r"\\hline|\\begin *\{array\} *\{[lcr ]*\|", tex) for tex in formulas):
        page.warnings.append("Word's equations have no rules between rows or columns, so they are left out")
    docx = _convert(page, lambda item: displays.in_word(item) or embed(item), *options)
    return {"": displays.finished_word(docx, displays.plain_text(page.title))}


def _markdown(page: Page, stem: str) -> Files:
    files: Files = {}
    link = _linked(page, "svg", _figure_prefix(stem), files)

    def change(item: Element) -> list[Element] | None:
        if item["t"] == "Figure":  # GitHub's Markdown has no captions
            return [element("Para", block["c"]) for block in item["c"][2] + item["c"][1][1]]
        return displays.in_markdown(item) or link(item)

    options = ["--to=gfm+tex_math_gfm-tex_math_dollars-raw_html", f"--template={_TEMPLATES / 'page.md'}", "--wrap=none"]
    if page.title:
        options.append("--shift-heading-level-by=1")
    return {"": _convert(page, change, *options)} | files


_WRITERS: dict[str, Callable[[Page, str], Files]] = {
    ".pdf": _pdf,
    ".tex": _tex,
    ".html": _html,
    ".docx": _docx,
    ".md": _markdown,
}
