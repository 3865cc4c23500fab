"""The names that authors give to our functions."""

from __future__ import annotations

from ..names import TRIGONOMETRIC

INVERSES = {name: "a" + name for name in TRIGONOMETRIC}
OF_ANGLES = (*TRIGONOMETRIC, "sinh", "cosh", "tanh", "sinc")
OF_MATRICES = ("det", "trace")
BARE = (*OF_ANGLES, *INVERSES.values(), *OF_MATRICES, "exp", "log", "sign", "scalar_part")  # these need no brackets
NOUNS_TOO = ("min", "max", "outer")  # these are functions only before a round bracket

_ALIASES = {"arc" + name: inverse for name, inverse in INVERSES.items()}
_ALIASES |= {
    "arctan2": "atan2",
    "Atan2": "atan2",
    "Atan": "atan",
    "ln": "log",
    "tg": "tan",
    "arctg": "atan",
    "ctg": "cot",
}
_ALIASES |= {"tr": "trace", "Tr": "trace", "Trace": "trace", "Det": "det", "sgn": "sign", "skew": "hat", "vex": "vee"}
_ALIASES |= {"Exp": "from_rotvec", "Log": "to_rotvec", "Trans": "translate", "Diag": "diag", "cosec": "csc"}
_ALIASES |= {"Re": "scalar_part", "Ad": "adjoint", "ad": "adjoint", "sen": "sin", "arcsen": "asin", "senh": "sinh"}
_ALIASES |= {"Skew": "hat"}

TYPED_OUT = sorted(  # names that authors type with no backslash, the longer first
    (
        *OF_ANGLES,
        *INVERSES.values(),
        *("arc" + name for name in TRIGONOMETRIC),
        *("arctan2", "atan2", "trace", "diag", "det", "exp", "log", "ln", "sqrt", "sgn", "sign", "tr", "Tr", "Rot"),
        *("Exp", "Log", "skew"),
    ),
    key=len,
    reverse=True,
)
ACCENTS = {
    r"\hat": "hat",
    r"\widehat": "hat",
    r"\bar": "bar",
    r"\overline": "bar",
    r"\tilde": "tilde",
    r"\mathring": "ring",
    r"\check": "check",
    r"\breve": "breve",
}
RATES = {r"\dot": 1, r"\ddot": 2, r"\dddot": 3}
# Superscripts that are operations, whatever they stand on.
MARKS = {
    "T": "T",
    "top": "T",
    "-T": "-T",
    "-top": "-T",
    "wedge": "hat",
    "times": "hat",
    "hat": "hat",
    "vee": "vee",
    "circ": "°",
    "*": "conj",
}


def meaning_of(word: str) -> str:
    return _ALIASES.get(word, word)


def has_one_meaning(word: str) -> bool:
    """Return whether a word is a function that no author redefines, so that tr(R) = 3 says something of R."""
    return meaning_of(word) in (*BARE, "atan2", "norm", "abs", "sqrt") and word != "sinc"
