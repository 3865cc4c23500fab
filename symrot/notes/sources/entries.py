"""Mathematics typed as plain text, such as `-sinθ` or `x*cos(theta)`: where entries part, and their LaTeX."""

from __future__ import annotations

import re
from collections.abc import Collection

_FUNCTIONS = "arcsin|arccos|arctan|sinh|cosh|tanh|sin|cos|tan|cot|sec|csc|exp|det"
_GREEK = "alpha|beta|gamma|delta|theta|lambda|omega|sigma|phi|psi|rho|tau|pi"
_KNOWN = f"{_FUNCTIONS}|{_GREEK}|sqrt"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵀ"
_LOWERED = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₓ", "0123456789x")
_SIGNS = str.maketrans({"−": "-", "–": "-", "′": "'", "’": "'", "⋅": "*", "·": "*", "∗": "*"})
_TOKEN = re.compile(
    rf"(?P<known>(?i:{_FUNCTIONS})|{_GREEK})|(?P<root>sqrt|√)|(?P<word>(?:(?!(?i:{_KNOWN}))[A-Za-z])+)"
    rf"|(?P<raised>[{_RAISED}]+|(?:\^|\*\*)(?:-?\d+|[A-Za-z]|\(-?\d+\)))"
    r"|(?P<lowered>[₀-₉ₓ]+|_[A-Za-z0-9]+|(?<=[A-Za-zΑ-ω])(?<!sin|cos|tan|qrt)\d+)"
    r"|(?P<times>[*×])|\d+(?:\.\d+)?|\.\d+|[Α-ωϑϕ°'()+/=≈ -]"
)
_UNFINISHED = re.compile(rf"(?:[-+*/×^√]|(?i:{_FUNCTIONS})(?:[{_RAISED}]+|\^\d)?|sqrt)$")


class NotMathematics(Exception):
    """The text is prose, code or a table."""


def widely_split(row: str) -> list[str]:
    """Return the entries, where commas or several spaces part them."""
    row = row.translate(_SIGNS).strip()
    return _rejoined(re.split(r"\s*,\s*" if "," in row else r"\s{2,}", row))


def finely_split(row: str) -> list[str]:
    """Return the entries, where one space is enough to part them."""
    return widely_split(row) if "," in row else _rejoined(row.translate(_SIGNS).split())


def _rejoined(parts: list[str]) -> list[str]:
    entries: list[str] = []
    for part in parts:
        last = entries[-1] if entries else ""
        goes_on = re.match(r"[-+](?: |$)|[*/×]", part) or _UNFINISHED.search(last) or last.count("(") > last.count(")")
        if last and goes_on:
            entries[-1] += " " + part
        else:
            entries.append(part)
    return entries


def as_latex(text: str, names: Collection[str] = ()) -> str:
    """Return plain mathematics as LaTeX.

    Letters side by side are a product, unless they are `Rx`, `Ry`, `Rz` or one of `names`.
    """
    text, parts, at = text.translate(_SIGNS), [], 0
    while at < len(text):
        if not (match := _TOKEN.match(text, at)):
            raise NotMathematics
        at = match.end()
        if match["root"]:
            radicand, at = _radicand(text, at)
            parts.append(rf"\sqrt{{{as_latex(radicand, names)}}}")
        else:
            parts.append(_token_as_latex(match, names))
    return "".join(parts)


def _token_as_latex(match: re.Match[str], names: Collection[str]) -> str:
    token = match[0]
    if match["known"]:
        return f"\\{token.lower()} "
    if match["raised"]:
        return "^{" + token.strip("^*()").translate(str.maketrans(_RAISED, "0123456789-T")) + "}"
    if match["lowered"]:
        return "_{" + token.lstrip("_").translate(_LOWERED) + "}"
    if match["times"]:
        return r"\cdot " if token == "*" else r"\times "
    if match["word"] and token in names:
        return f"{token[0]}_{{{token[1:]}}}"
    if match["word"] and len(token) > 3 and not re.fullmatch("(R[xyz])+", token):
        raise NotMathematics
    return re.sub("R([xyz])", r"R_{\1}", token)


def _radicand(text: str, start: int) -> tuple[str, int]:
    if simple := re.compile(r"\s*(\d+(?:\.\d+)?|[^\W\d])").match(text, start):
        return simple[1], simple.end()
    depth = 0
    for at in range(start, len(text)) if text.startswith("(", start) else ():
        depth += (text[at] == "(") - (text[at] == ")")
        if not depth:
            return text[start + 1 : at], at + 1
    raise NotMathematics


def as_typed(latex: str) -> str:
    r"""Return LaTeX as plain mathematics again, for a repair.

    >>> as_typed(r"-\sin θ\cdot t_{x}")
    '-sinθ*tx'
    """
    text = re.sub(r"\\sqrt\{([^{}]*)\}", r"sqrt(\1)", latex).replace(r"\cdot ", "*").replace(r"\times ", "×")
    text = re.sub(r"_\{(\w*)\}", r"\1", re.sub(r"\^\{([^{}]*)\}", r"^\1", text))
    return " ".join(re.sub(r"\\([A-Za-z]+)(?: (?![A-Za-z\\]))?", r"\1", text).split())
