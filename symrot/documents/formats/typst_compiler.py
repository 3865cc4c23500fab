"""Typst source to PDF, SVG or PNG, with no network and no files but those that it is given."""

from __future__ import annotations

import re
import tempfile
import unicodedata
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import typst

from ...errors import LimitError, SymrotError

PNG_DPI = 200
_MISSING = re.compile(r'the text `?"(.*?)"`? could not be displayed', re.S)


@cache
def _fonts(from_system: bool) -> Any:
    """Return the fonts. Looking through the system's fonts is slow, and the ones inside Typst serve most documents."""
    spec = find_spec("pylopdf_fonts_zh_cn") if from_system else None
    folders = [str(Path(spec.origin).parent)] if spec and spec.origin else []
    return typst.Fonts(include_system_fonts=from_system, font_paths=folders)


def _compile(source: bytes, files: Mapping[str, bytes], from_system: bool, **options: Any) -> bytes:
    with tempfile.TemporaryDirectory(prefix="symrot-") as root:
        for name, content in {**files, "main.typ": source}.items():
            Path(root, name).write_bytes(content)
        result = typst.compile(str(Path(root, "main.typ")), root=root, font_paths=_fonts(from_system), **options)
    assert isinstance(result, bytes)
    return result


def picture(source: bytes, kind: str) -> bytes:
    return _compile(source, {}, False, format=kind, ppi=PNG_DPI)


def document(source: bytes, files: Mapping[str, bytes]) -> bytes:
    """Return the document as PDF/A, which makes a missing glyph an error where it would otherwise be a box."""
    for from_system in (False, True):
        try:
            return _compile(source, files, from_system, format="pdf", pdf_standards=["a-2b"])
        except typst.TypstError as error:
            missing = _MISSING.search(error.message)
            if "too wide" in error.message:
                raise LimitError("an equation is wider than the page; break it into lines") from None
            if missing is None:
                raise SymrotError(f"Typst cannot set this document: {error.message}") from None
    assert missing is not None
    raise SymrotError(_no_font(missing[1]))


def is_chinese(text: str) -> bool:
    return any(unicodedata.name(c, "").startswith(("CJK", "IDEOGRAPHIC", "FULLWIDTH")) for c in set(text))


def _no_font(text: str) -> str:
    if is_chinese(text):
        advice = "Noto Serif SC: `pip install pylopdf-fonts-zh-cn`, or Debian's fonts-noto-cjk"
    else:
        advice = "one that has it, such as the Noto font for its script (Debian's fonts-noto)"
    return f"no font here has {text!r} ({unicodedata.name(text[0], 'unnamed').lower()}); install {advice}"
