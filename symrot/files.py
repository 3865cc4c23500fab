"""Reading text in whatever encoding it was saved, and writing files atomically."""

from __future__ import annotations

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Callable, Mapping
from pathlib import Path

from . import limits
from .errors import FileError, LimitError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_HAN = "[\u4e00-\u9fff]"
_COMMON_ROWS = (0xA1, 0xA2, 0xA3, 0xA6, 0xA7, 0xA8, *range(0xB0, 0xD8))  # of GB2312
# The joiners, the marks of direction (but not its overrides), Arabic and Mongolian signs, and the tags of flags.
SHAPING = re.compile("[\u200c-\u200f\u0600-\u0605\u061c\u06dd\u180e\U000e0020-\U000e007f]")
_SPACE_OR_SHAPING = re.compile(f"[\xa0\u2000-\u200a\u202f\u205f\u3000]|{SHAPING.pattern}")


def read_bytes(path: str | os.PathLike[str], most: int = limits.FILE_BYTES) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(most + 1)
    except (OSError, ValueError) as error:
        raise FileError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if len(data) > most:
        raise LimitError(f"{path} is larger than the limit of {most:,} bytes")
    return data


def read_text(path: str | os.PathLike[str], most: int = limits.FILE_BYTES) -> str:
    return decode(read_bytes(path, most), str(path))


def decode(data: bytes, name: str) -> str:
    r"""Return text with `\n` line ends, from UTF-8, UTF-16, UTF-32, GB18030 or Windows-1252."""
    encoding = _encoding(data, name)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = len(re.findall(r"\r*\n|\r", error.object[: error.start].decode(encoding, "replace"))) + 1
        problem = f"{name} is not valid {encoding} at byte {error.start}, in line {line}; save it as UTF-8"
        if encoding == "utf-8" and "gb18030" in _likely_code_pages(data):
            problem += _conversions(data, ["gb18030"])
        raise FileError(problem) from None
    if "\0" in text:
        raise FileError(f"{name} is not a text file")
    return clean(text)


def clean(text: str) -> str:
    """Return the text without a byte-order mark or DOS's end mark, and with one kind of line end."""
    return re.sub(r"\r*\n|\r", "\n", text.lstrip("\ufeff").removesuffix("\x1a"))


def printable(text: str, filler: str = "") -> str:
    """Return the text with the filler for each control character. Spaces and the marks that shape writing stay."""
    return "".join(c if c.isprintable() or _SPACE_OR_SHAPING.match(c) else filler for c in text)


def _encoding(data: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) * 20 > len(data):
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    if b"\0" in data:
        raise FileError(f"{name} is not a text file")
    if _read_as(data, "utf-8") is not None or _is_damaged_utf8(data):
        return "utf-8"
    likely = _likely_code_pages(data)
    if likely and likely[0] in ("gb18030", "cp1252"):
        return likely[0]
    where = f"{name}:{_line_at(data, next(at for at, byte in enumerate(data) if byte > 0x7F))}"
    if not likely:
        raise FileError(f"{where}: this is not UTF-8, GB18030 or Windows-1252 text; save it as UTF-8")
    problem = f"{where}: this is not UTF-8, and may be {' or '.join(likely)}; save it as UTF-8"
    raise FileError(problem + _conversions(data, likely))


def _likely_code_pages(data: bytes) -> list[str]:
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())
    return [encoding for encoding, fits in _CODE_PAGES.items() if (text := _read_as(sample, encoding)) and fits(text)]


def _conversions(data: bytes, encodings: list[str]) -> str:
    """Return a line for each encoding, with a few words as it reads them. Their author can tell which is right."""
    lines = []
    for encoding in encodings:
        words = re.findall(r"[^\0-\x7f].{0,15}", clean(data.decode(encoding, "replace")))[0]
        lines.append(f'\n  if it says "{printable(words).strip()}": iconv -f {encoding} -t utf-8')
    return "".join(lines)


def _line_at(data: bytes, at: int) -> int:
    return len(data[: at + 1].splitlines())


def _read_as(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _share(pattern: str, text: str) -> float:
    """Return the share of the text beyond ASCII that the pattern matches."""
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return sum(map(len, re.findall(pattern, text))) / max(beyond_ascii, 1)


def _is_damaged_utf8(data: bytes) -> bool:
    """Return whether it is UTF-8 with some bad bytes.

    Other encodings make UTF-8 only by chance: seldom, and then letters of rare scripts.
    """
    common = "[\xa0-\u017f\u0391-\u03c9\u0410-\u044f\u2000-\u22ff\u3000-\u9fff\uac00-\ud7a3\uff00-\uff5f]"
    return _share(common, data.decode("utf-8", "replace")) >= 0.5


def _is_korean(text: str) -> bool:
    """Return whether the text reads as Korean.

    Chinese decodes as Korean too, but to Hanja, and to syllables with rare last consonants.
    """
    syllables = [ord(c) - 0xAC00 for c in re.findall("[가-힣]", text)]
    usual = sum(code % 28 in (0, 1, 4, 8, 16, 17, 21) for code in syllables)
    return len(syllables) > max(1, 9 * len(re.findall(_HAN, text))) and usual >= 0.8 * len(syllables)


def _is_japanese(text: str) -> bool:
    return _share("[ぁ-ヶ]{2,}", text) > 0.2 and _share("[ぁ-ヶ]", text) + _share(_HAN, text) > 0.7


def _is_chinese(text: str) -> bool:
    """Return whether the text reads as Chinese.

    Other code pages decode as GB18030 too, but not to its first level of common characters, Greek and signs.
    """
    codes = [c.encode("gb18030") for c in text if not c.isascii()]
    common = sum(len(code) == 4 or (code[1] >= 0xA1 and code[0] in _COMMON_ROWS) for code in codes)
    return common >= 0.6 * len(codes)


def _is_western(text: str) -> bool:
    """Return whether the text reads as a language of western Europe.

    Other scripts come out as long runs of accented letters, or as rare signs and signs inside words.
    """
    odd = "[À-ÖØ-öø-ÿ¡-¿]{3,}|[ƒ‚†‡ˆ‰¤¦¨¯¸]|(?<=[a-z])[³¹¿¥£ª](?=[a-z]{2})"
    return _share(odd, text) < 0.2


# In the order of trust. Only GB18030 and Windows-1252 are read; the others cannot be told apart for certain.
_CODE_PAGES: dict[str, Callable[[str], bool]] = {
    "cp949": _is_korean,
    "euc-jp": _is_japanese,
    "gb18030": _is_chinese,
    "cp932": _is_japanese,
    "cp1252": _is_western,
    "cp1251": lambda text: _share("[а-я]{3,}", text) > 0.5,
    "koi8-r": lambda text: _share("[а-я]{3,}", text) > 0.5,
    "cp1253": lambda text: _share("[ά-ώ]{3,}", text) > 0.5,
    "big5": lambda text: _share(_HAN, text) > 0.7,
    "cp1250": lambda text: _share("(?<=[a-z])[À-ž]", text) > 0.5,
}


def check_writable(path: Path) -> None:
    """Refuse early an output that plainly cannot be written."""
    if os.path.isdir(path):
        raise FileError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(path.parent):
        raise FileError(f"cannot write {path}: there is no folder {path.parent}")
    if os.path.exists(path) and not (os.path.isfile(path) and os.access(path, os.W_OK)):
        raise FileError(f"cannot write {path}: it is not a writable file")


def refuse_to_overwrite(source: Path | None, output: Path) -> None:
    if source is not None and os.path.exists(source) and os.path.exists(output) and source.samefile(output):
        raise FileError(f"cannot write {output}: it is the input")


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write each file whole or not at all. None is replaced until all have been written beside their places.

    A time limit no longer applies once this has begun.
    """
    limits.lift_time_limits()
    staged: list[tuple[Path, Path]] = []
    try:
        for path, data in contents.items():
            check_writable(path)
            target = Path(os.path.realpath(path))
            draft = target.with_name(f".symrot-{secrets.token_hex(6)}.tmp")
            with open(draft, "xb") as file:
                staged.append((draft, target))
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        for draft, path in staged:
            os.replace(draft, path)
    except OSError as error:
        raise FileError(f"cannot write {path}: {error.strerror}") from None
    finally:
        for draft, _ in staged:
            draft.unlink(missing_ok=True)
