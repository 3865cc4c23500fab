"""Readable source code with no dependencies, from the same plan as the numeric functions."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..errors import ArgumentError, Place, suggestion
from ..geometry.values import as_value, entries, is_small
from ..limits import time_limit
from ..notation.names import GREEK
from ..notation.plain.printer import plain
from .languages import c, go, javascript, python, reserved, rust
from .languages.listing import Names
from .languages.source import Source
from .plan.formula import Formula, Parameter
from .plan.optimiser import optimise
from .signature import dtype_name, formula

_SPELLED = {"°": " deg", "−": "-", "×": " x ", "·": " . ", "ᵀ": "^T", "²": "^2", "³": "^3", "⁻": "^-", "√": "sqrt "}
_COMMENT_WIDTH, _COMMENT_CHARACTERS = 100, 1500


class _Language(NamedTuple):
    write: Callable[[Source], str]
    words: frozenset[str]  # which nothing may be called
    globals: frozenset[str] = frozenset()  # which the function may not be called
    has_float32: bool = True


_LANGUAGES = {
    "c": _Language(c.write, reserved.C, reserved.GLOBAL_IN_C),
    "cpp": _Language(c.write_cpp, reserved.CPP, reserved.GLOBAL_IN_C),
    "go": _Language(go.write, reserved.GO, reserved.GLOBAL_IN_GO),
    "js": _Language(javascript.write, reserved.JAVASCRIPT, reserved.GLOBAL_IN_JAVASCRIPT, has_float32=False),
    "python": _Language(python.write, reserved.PYTHON, has_float32=False),
    "rust": _Language(rust.write, reserved.RUST, reserved.GLOBAL_IN_RUST),
}


def codegen(
    args: Any,
    expr: Any,
    lang: str = "c",
    name: str = "f",
    package: str = "main",
    *,
    dtype: Any = "float64",
    given: str = "",
    timeout: float | None = None,
) -> str:
    """Return the source of a function in "c", "cpp", "go", "js", "python" or "rust".

    The other arguments are as for `lambdify`.

    >>> print(codegen("t", "cos(t)^2", "python").splitlines()[-1].strip())
    return c_t * c_t
    """
    with time_limit(timeout):
        return generate(formula(args, expr, given)._replace(dtype=dtype_name(dtype)), expr, lang, name, package)


def generate(read: Formula, expr: Any, lang: str, name: str, package: str) -> str:
    """Return the source of a function for a formula. `expr` is what its comment quotes."""
    if not isinstance(lang, str) or lang not in _LANGUAGES:
        advice = suggestion(str(lang).replace("+", "p"), _LANGUAGES) or f"; the languages are {', '.join(_LANGUAGES)}"
        raise ArgumentError(f"unknown language {lang}{advice}")
    write, words, globals_, has_float32 = _LANGUAGES[lang]
    if read.dtype == "float32":
        if not has_float32:
            others = ", ".join(key for key, language in _LANGUAGES.items() if language.has_float32)
            raise ArgumentError(f"{lang} has no float32 arithmetic; the languages that have are {others}")
        words |= reserved.IN_FLOAT32
    for what, text, taken in (("function", name, words | globals_), ("package", package, reserved.GO)):
        if not isinstance(text, str) or not re.fullmatch(r"[A-Za-z](_?[A-Za-z0-9])*_?", text):
            raise ArgumentError(f"the {what}'s name must be a letter and then letters, digits or single underscores")
        if text in taken or (lang in ("c", "cpp") and re.fullmatch(r"NAN|INFINITY|(M|FP|HUGE|MATH)_[A-Z0-9_]+", text)):
            raise ArgumentError(f"{text} is reserved in {lang}; choose another name for the {what}")
    plan = optimise(read)
    if foreign := next((step for step in plan.steps if step.operation == "foreign"), None):
        raise ArgumentError(f"there is no code for {type(foreign.data.expr).__name__}")
    return write(Source(name, package, plan, _comment(read, expr, name), Names(words | {name})))


def _quoted(expr: Any) -> str:
    """Return the text of one result, on one line."""
    if isinstance(expr, str | Place):
        source = expr.text if isinstance(expr, Place) else expr
        lines = (line.partition("#")[0] for line in source.splitlines())
        return "; ".join(line for line in lines if line.strip())
    if isinstance(expr, list | tuple) and any(isinstance(item, str) for item in expr):
        return f"[{', '.join(map(_quoted, expr))}]"
    value = as_value(expr)
    return plain(value) if all(is_small(entry, 400) for entry in entries(value)) else "a formula too long to quote"


def _size(part: Parameter) -> str:
    return " by ".join(map(str, (*part.shape, 1)[:2])) if part.shape else "a scalar"


def _comment(read: Formula, expr: Any, name: str) -> list[str]:
    """Return the function's comment as plain ASCII lines, with nothing that could end a comment or continue one."""
    parts, container = read.results
    if container and not isinstance(expr, str | Place):
        items = expr.values() if isinstance(expr, Mapping) else expr
        text = "; ".join(f"{part.name} = {_quoted(item)}" for part, item in zip(parts, items, strict=True))
    else:
        text = _quoted(expr)
    if container:
        sizes = f"The results are {', '.join(f'{part.name} ({_size(part)})' for part in parts)}."
    else:
        sizes = f"The result is {_size(parts[0])}."
    convention = read.convention
    notes = [
        f"Right-handed axes, {'row' if convention.row_vectors else 'column'} vectors,"
        f" {'passive' if convention.passive else 'active'} rotations, angles in radians. Matrices go row by row."
        f" Quaternions are {'JPL' if convention.jpl else 'Hamilton'}'s,"
        f" scalar {'last' if convention.scalar_last else 'first'}.",
        f"{sizes} Generated by symrot.",
    ]
    if len(text) > _COMMENT_CHARACTERS:
        text = text[:_COMMENT_CHARACTERS] + " ..."
    return [line for part in (f"{name}: {text}", *notes) for line in textwrap.wrap(_in_ascii(part), _COMMENT_WIDTH)]


def _in_ascii(text: str) -> str:
    spelled = "".join(GREEK.get(letter) or _SPELLED.get(letter, letter) for letter in text)
    return re.sub(r"[^ -~]|[\\?]", "_", unicodedata.normalize("NFKC", spelled))
