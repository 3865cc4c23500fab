"""Go, laid out as gofmt would."""

from __future__ import annotations

import re

from ..plan.formula import Parameter
from ..plan.straight_line import FUNCTIONS
from .listing import Syntax
from .source import Source, between, indented, rows

_PRECEDENCE = {"||": 1, "&&": 2, "<": 3, "<=": 3, "==": 3, "!=": 3, "+": 4, "-": 4, "*": 5, "/": 5}
_SUMS, _PRODUCTS = 4, 5


def write(source: Source) -> str:
    real = source.plan.dtype

    def type_of(part: Parameter) -> str:
        return f"[{part.size}]{real}" if part.shape else real

    parts = source.renamed(source.plan.results.parts) if source.several else source.plan.results.parts
    lines, results = source.body(_syntax(source.is_float32), nested=False)
    body = []
    for line in lines:
        is_untyped = source.is_float32 and re.fullmatch(r"[-+.\de]+", line.value) and line.value[0] != "e"
        body.append(f"{line.name} := {f'float32({line.value})' if is_untyped else _spaced(line.value)}")
        if line.override:
            body += [f"if {_spaced(line.override[0])} {{", f"\t{line.name} = {_spaced(line.override[1])}", "}"]
    for part, entries in zip(parts, results, strict=True):
        value = list(map(_spaced, entries))
        value = [f"{type_of(part)}{{", *(f"\t{row}," for row in rows(part, value)), "}"] if part.shape else value
        body += between(f"{part.name} = " if source.several else "return ", value)
    gives = type_of(parts[0])
    if source.several:
        body.append(f"return {', '.join(part.name for part in parts)}")
        gives = f"({', '.join(f'{part.name} {type_of(part)}' for part in parts)})"
    head = [f"package {source.package}", ""]
    if any("math." in line for line in body):
        head += ['import "math"', ""]
    comment = [_left_alone(line) for line in source.commented("//")]
    signature = f"func {source.name}({', '.join(f'{p.name} {type_of(p)}' for p in source.parameters)}) {gives} {{"
    return "\n".join([*head, *comment, signature, *indented(body, "\t"), "}", ""])


def _syntax(is_float32: bool) -> Syntax:
    """Return Go's syntax. Its package math has only float64, so in float32 each call converts there and back."""
    argument, result = ("float64({})", "float32({})") if is_float32 else ("{}", "{}")
    calls = {}
    for name in FUNCTIONS:
        arguments = ", ".join([argument] * (2 if name in ("atan2", "pow") else 1))
        calls[name] = result.format(f"math.{'Abs' if name == 'fabs' else name.capitalize()}({arguments})")
    return Syntax("", select="", nan=result.format("math.NaN()"), infinity=result.format("math.Inf(1)"), calls=calls)


def _left_alone(comment: str) -> str:
    """Return a comment that gofmt keeps. It would make quotation marks of two primes, and a constraint of `+build`."""
    return re.sub(r"(['`])(?=\1)|(?<=^// )\+(?=build)", r"\g<0> ", comment)


def _spaced(text: str, depth: int = 1) -> str:
    """Return an expression spaced as by gofmt, which closes up products within sums and all deeper arithmetic."""
    words = _outside_brackets(text, " ")
    if len(words) == 1:
        return _spaced_operand(text, depth)
    levels = [_PRECEDENCE[sign] for sign in words[1::2]]
    lowest = min(levels)
    if any(sign == "-" and right[0] == "-" for sign, right in zip(words[1::2], words[2::2], strict=True)):
        closed_from = _PRODUCTS  # a--b would be a decrement
    elif depth > 1:
        closed_from = _SUMS
    else:
        closed_from = _PRODUCTS if _SUMS in levels else _PRODUCTS + 1
    at = max(k for k in range(1, len(words), 2) if _PRECEDENCE[words[k]] == lowest)
    left = _spaced(" ".join(words[:at]), depth + (levels.count(lowest) == 1))
    right = _spaced(" ".join(words[at + 1 :]), depth + 1)
    return (" " if lowest < closed_from else "").join([left, words[at], right])


def _spaced_operand(text: str, depth: int) -> str:
    head, bracket, rest = text.partition("(")
    if not bracket:
        return text
    inside = [part.strip() for part in _outside_brackets(rest[:-1], ",")]
    is_call = head[-1:].isalnum()
    inner_depth = depth + (len(inside) > 1) if is_call else max(depth - 1, 1)
    return f"{head}({', '.join(_spaced(part, inner_depth) for part in inside)})"


def _outside_brackets(text: str, separator: str) -> list[str]:
    """Return the text, split at each separator that is in no brackets."""
    parts: list[str] = []
    for piece in text.split(separator):
        if parts and parts[-1].count("(") > parts[-1].count(")"):
            parts[-1] += separator + piece
        else:
            parts.append(piece)
    return parts
