"""How names are spelled: `α` is `alpha`, and `θ₁` is `theta_1`."""

from __future__ import annotations

import re
import unicodedata

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon phi chi"
    " psi omega"
)
GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _LOWER.split(), strict=True))
GREEK |= {letter.upper(): name.title() for letter, name in GREEK.items() if letter in "γδθλξπσυφψω"}
VARIANTS = ("varphi", "vartheta", "varepsilon", "varrho", "varsigma")
GREEK_NAMES = (*GREEK.values(), *VARIANTS)
TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc")
UNITS_PRODUCT = re.compile("[ijk]{2,3}")  # a word that may be a product of the quaternions' units
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨᵩᵪ"


def spelled(word: str) -> str:
    """Return the one spelling of a name, with Greek letters written out and subscripts after an underscore."""
    if word.isascii():
        return word
    word = re.sub(f"_?([{SUBSCRIPTS}]+)", r"_\1", word).replace("′", "'").replace("’", "'")
    return "".join(GREEK.get(c, c) for c in unicodedata.normalize("NFKC", word))


def stem(name: str) -> str:
    """Return a name without its number, subscript or primes."""
    return re.split(r"[\d_'\[.]", name, maxsplit=1)[0]


def rate_name(name: str) -> str:
    """Return the name of a derivative in time: `a_dot` for `a`, `a_ddot` for `a_dot`, and `u_dot[1]` for `u[1]`."""
    whole, part = re.match(r"([^\[.]*)(.*)", name, re.S).groups()  # type: ignore[union-attr]
    return (re.sub(r"_(d+)ot$", r"_d\1ot", whole) if re.search("_d+ot$", whole) else whole + "_dot") + part


def before_rate(name: str) -> str:
    """Return the name that this one is a derivative of in time, or itself if it is none."""
    return re.sub(r"_d+ot(?=$|[\[.])", "", name)


def alphabetical(name: str) -> tuple[object, ...]:
    """Return a sort key that puts Latin before Greek, Greek in its own order, and 2 before 10."""
    first = stem(name)
    greek = GREEK_NAMES.index(first) if first in GREEK_NAMES else -1
    return greek, [(len(part), part) if part.isdigit() else (0, part) for part in re.split(r"(\d+)", name)]


def without_delta(name: str) -> str:
    """Return q for Δq or δq, which are the same kind of thing, and any other name as it is."""
    return re.sub("^[Dd]elta_(?=[A-Za-z])", "", name)
