"""The functions that make documents."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import ArgumentError, Place, suggestion
from ..files import clean, decode, read_text, refuse_to_overwrite
from ..notation.reading import source_of
from ..proof.statement.program import Program
from ..robots.arm import Arm
from .content.composition import from_values
from .content.derivation import Progress, derive_into, entitle_composition
from .content.expressions import derive_text
from .content.notebook import Derivation
from .content.typography import Typesetter
from .content.user_markdown import Chapter
from .formats.writers import save, target
from .layout.page import Page, element, inlines


def _quietly(what: str, done: int, total: int) -> None:
    pass


def _held_at(progress: Progress, done: int, total: int) -> Progress:
    """Return a callback that passes on what is being done, with a fixed count in place of the caller's."""
    return lambda what, *_: progress(what, done, total)


def derive(
    expr: Any, output: Any = None, given: str = "", unknowns: Any = None, timeout: float | None = None
) -> Derivation | None:
    """Derive an expression, prove a claim, or solve equations for `unknowns`, and write out the argument.

    `expr` is text in the notation, a SymPy matrix, a list of its factors, or an arm from `read_urdf`. `output` ends in
    .pdf, .tex, .html, .docx or .md. With no output, the result shows as mathematics in Jupyter. A claim that is not
    proved raises an error. After `timeout` seconds it raises TimeoutError, and nothing is written.
    """
    source = source_of(expr) if isinstance(expr, str) else expr
    with limits.time_limit(timeout):
        if output is None:
            return Derivation(_derived(source, _quietly, given, unknowns))
        _warn(write_derivation(source, output, _quietly, given, unknowns))
    return None


def write_derivation(expr: Any, output: Any, progress: Progress, given: str = "", unknowns: Any = None) -> list[str]:
    """Write a derivation to a file, and return the warnings."""
    path = target(output)
    page = _derived(expr, progress, given, unknowns)
    progress("typesetting", 6, 6)
    save(page, path)
    return page.warnings


def _derived(expr: Any, progress: Progress, given: str, unknowns: Any) -> Page:
    page = Page()
    if isinstance(expr, Place):
        derive_text(page, expr, given, unknowns, progress)
    elif given or unknowns is not None:
        raise ArgumentError("`given` and `unknowns` go with a text in the notation")
    elif isinstance(expr, Arm):
        from .content.arm import arm_page

        page = arm_page(expr, progress)
    else:
        entitle_composition(page, composition := from_values(expr))
        derive_into(Typesetter(page, Program()), composition, progress, has_appendix=True)
    return page


def build(source: Any, output: Any, timeout: float | None = None) -> None:
    """Typeset Markdown with fenced `symrot` blocks, proving each claim. `source` is a path or an open text file.

    A claim that is not proved raises an error with its line and counterexample, and nothing is written.
    Nor is anything after `timeout` seconds, when it raises TimeoutError.
    """
    with limits.time_limit(timeout):
        _warn(write_document(source, output, _quietly))


def write_document(source: Any, output: Any, progress: Progress) -> list[str]:
    path, page = target(output), Page()
    if isinstance(source, str | os.PathLike):
        refuse_to_overwrite(Path(source), path)
        Chapter(page, read_text(source), str(source), Path(source).parent, progress).add()
    elif hasattr(source, "read"):
        text = source.read(limits.FILE_BYTES)
        Chapter(
            page, decode(text, "the text") if isinstance(text, bytes) else clean(text), "the text", None, progress
        ).add()
    else:
        raise ArgumentError("the source must be a path, or an open file such as io.StringIO")
    progress("typesetting", 1, 1)
    save(page, path)
    return list(dict.fromkeys(page.warnings))


def topics() -> dict[str, Path]:
    """Return the handbook's chapters by name.

    They are inside the package once installed, and beside it in a checkout.
    """
    package = Path(__file__).parent.parent
    folder = package / "derivations" if (package / "derivations").is_dir() else package.parent / "derivations"
    chapters = sorted(folder.glob("[0-9]*.md"), key=lambda path: int(path.stem.partition("-")[0]))
    return {path.stem.partition("-")[2]: path for path in chapters}


def title_of(chapter: Path) -> str:
    return read_text(chapter).partition("\n")[0].lstrip("# ")


def handbook(output: Any, topic: str | int | None = None, timeout: float | None = None) -> None:
    """Build the handbook, or one topic of it by name or number. After `timeout` seconds it raises TimeoutError."""
    with limits.time_limit(timeout):
        _warn(write_handbook(output, topic, _quietly))


def write_handbook(output: Any, topic: str | int | None, progress: Progress) -> list[str]:
    path, chapters = target(output), topics()
    if topic is None:
        page, chosen = Page(inlines("A handbook of rotation and scale"), contents=True), list(chapters.values())
    else:
        numbered = {str(k): chapter for k, chapter in enumerate(chapters.values(), 1)}
        if (chapter := (chapters | numbered).get(str(topic).lower())) is None:
            advice = suggestion(str(topic), chapters) or f"; the topics are {', '.join(chapters)}"
            raise ArgumentError(f"the handbook has no topic {topic}{advice}")
        page, chosen = Page(), [chapter]
    for k, chapter in enumerate(chosen):
        Chapter(page, read_text(chapter), chapter.name, None, _held_at(progress, k, len(chosen))).add()
    if topic is None:
        page.byline = inlines("Every displayed equation was proved by exact algebra when these pages were made.")
    else:
        page.title = page.blocks.pop(0)["c"][2]
        page.blocks = [element("Header", b["c"][0] - 1, *b["c"][1:]) if b["t"] == "Header" else b for b in page.blocks]
    progress("typesetting", len(chosen), len(chosen))
    save(page, path)
    return page.warnings


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)
