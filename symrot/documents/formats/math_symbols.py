"""What LaTeX's commands for mathematics print. Each is in LaTeX with amsmath and amssymb, and does nothing else."""

from __future__ import annotations

import unicodedata

from ...notation.names import GREEK


def _pairs(text: str) -> dict[str, str]:
    parts = text.split()
    return {"\\" + name: character for name, character in zip(parts[::2], parts[1::2], strict=True)}


# By TeX's class of atom, which decides the space round each.
_SYMBOLS = {
    "ord": {"\\" + name: letter for letter, name in GREEK.items() if name != "omicron"}
    | _pairs(r"""epsilon ϵ varepsilon ε phi ϕ varphi φ vartheta ϑ varrho ϱ varsigma ς varpi ϖ varkappa ϰ ell ℓ hbar ℏ
        imath ı jmath ȷ Re ℜ Im ℑ aleph ℵ infty ∞ partial ∂ nabla ∇ emptyset ∅ varnothing ⌀ forall ∀ exists ∃ neg ¬
        lnot ¬ angle ∠ measuredangle ∡ triangle △ square □ blacksquare ■ prime ′ top ⊤ bot ⊥ vdots ⋮ vert | Vert ‖
        | ‖ backslash \ # # % % & & _ _ $ $"""),
    "bin": _pairs("""dagger † circ ∘ bullet ∙ star ⋆ ast ∗ cdot ⋅ times × div ÷ pm ± mp ∓ oplus ⊕ ominus ⊖ otimes ⊗
        odot ⊙ oslash ⊘ boxplus ⊞ boxminus ⊟ wedge ∧ vee ∨ land ∧ lor ∨ cap ∩ cup ∪ setminus ∖ intercal ⊺
        ltimes ⋉ rtimes ⋊ diamond ⋄"""),
    "rel": _pairs("""perp ⟂ parallel ∥ mid ∣ le ≤ leq ≤ ge ≥ geq ≥ leqslant ⩽ geqslant ⩾ ne ≠ neq ≠ ll ≪ gg ≫ approx ≈
        sim ∼ simeq ≃ cong ≅ equiv ≡ propto ∝ triangleq ≜ doteq ≐ in ∈ notin ∉ ni ∋ subset ⊂ subseteq ⊆ supset ⊃
        supseteq ⊇ prec ≺ succ ≻ preceq ⪯ succeq ⪰ to → mapsto ↦ gets ← rightarrow → leftarrow ← leftrightarrow ↔
        Rightarrow ⇒ Leftarrow ⇐ Leftrightarrow ⇔ longrightarrow ⟶ longleftarrow ⟵ Longrightarrow ⟹
        Longleftrightarrow ⟺ longmapsto ⟼ uparrow ↑ downarrow ↓ therefore ∴ because ∵ iff ⟺ implies ⟹"""),
    "open": _pairs("{ { lbrace { lbrack [ langle ⟨ lfloor ⌊ lceil ⌈ lvert | lVert ‖"),
    "close": _pairs("} } rbrace } rbrack ] rangle ⟩ rfloor ⌋ rceil ⌉ rvert | rVert ‖"),
    "punct": _pairs("colon :"),
    "inner": _pairs("ldots … dots … cdots ⋯ ddots ⋱"),
    "op": _pairs("sum ∑ prod ∏ int ∫ iint ∬ iiint ∭ oint ∮ bigcup ⋃ bigcap ⋂ bigoplus ⨁ bigotimes ⨂"),
}
SYMBOLS = {name: (character, role) for role, table in _SYMBOLS.items() for name, character in table.items()}
_TYPED = {"bin": "+-*", "rel": "=<>:", "open": "([", "close": ")]!?", "punct": ",;", "ord": "./|@"}
TYPED = {c: ({"-": "−", "*": "∗"}.get(c, c), role) for role, characters in _TYPED.items() for c in characters}
SPELLINGS = {c: name for name, (c, _) in reversed(SYMBOLS.items()) if not c.isascii()} | {"−": "-", "·": r"\cdot"}
INTEGRALS = "∫∬∭∮"
DELIMITERS = "()[]{}|‖⟨⟩⌊⌋⌈⌉/"

_NAMES = "sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp log ln dim ker deg arg"
NAMES = frozenset("\\" + name for name in _NAMES.split())
NAMES_WITH_LIMITS = frozenset("\\" + name for name in ["lim", "max", "min", "sup", "inf", "det", "gcd"])
SPACES = {r"\,": 3, r"\:": 4, r"\;": 5, r"\!": -3, r"\ ": 6, "~": 6, r"\quad": 18, r"\qquad": 36}  # in 18ths of an em
BIG = {
    f"\\{name}{side}": (ems, role)
    for name, ems in (("big", 1.2), ("Big", 1.8), ("bigg", 2.4), ("Bigg", 3.0))
    for side, role in (("", "ord"), ("l", "open"), ("r", "close"), ("m", "rel"))
}
# The combining mark, and the character that stands alone.
ACCENTS = {
    r"\hat": "\u0302ˆ",
    r"\widehat": "\u0302^",
    r"\tilde": "\u0303˜",
    r"\widetilde": "\u0303~",
    r"\bar": "\u0304¯",
    r"\vec": "\u20d7→",
    r"\overrightarrow": "\u20d7→",
    r"\dot": "\u0307˙",
    r"\ddot": "\u0308¨",
    r"\dddot": "\u20db…",
    r"\check": "\u030cˇ",
    r"\breve": "\u0306˘",
    r"\acute": "\u0301´",
    r"\grave": "\u0300`",
    r"\mathring": "\u030a˚",
}
WIDE_ACCENTS = (r"\widehat", r"\widetilde", r"\overrightarrow")
FONTS = {
    r"\mathrm": "UPRIGHT",
    r"\mathit": "ITALIC",
    r"\mathbf": "BOLD",
    r"\mathsf": "SANS-SERIF",
    r"\mathtt": "MONOSPACE",
    r"\mathcal": "SCRIPT",
    r"\mathbb": "DOUBLE-STRUCK",
    r"\mathfrak": "FRAKTUR",
    r"\boldsymbol": "BOLD ITALIC",
}
TEXTS = (r"\text", r"\textrm", r"\textbf", r"\textit", r"\texttt")
IN_TEXT = _pairs(r"# # % % & & _ _ $ $ { { } } textbackslash \ textasciitilde ~ textasciicircum ^ ldots … dots …")
MATRICES = {"matrix": "", "pmatrix": "()", "bmatrix": "[]", "Bmatrix": "{}", "vmatrix": "||", "Vmatrix": "‖‖"}
ENVIRONMENTS = (*MATRICES, "smallmatrix", "array", "cases", "aligned", "gathered")


def styled(character: str, font: str) -> str:
    r"""Return the character in one of Unicode's mathematical alphabets.

    As in TeX, only \boldsymbol changes small Greek letters.
    """
    name = unicodedata.name(character, "")
    if font == "BOLD ITALIC" and (name.startswith(("DIGIT", "GREEK CAPITAL", "NABLA"))):
        font = "BOLD"
    elif font != "BOLD ITALIC" and not name.startswith(("LATIN", "DIGIT", "GREEK CAPITAL")):
        return character
    letter = " ".join(word for word in name.split() if word not in ("LATIN", "GREEK", "LETTER", "LUNATE"))
    for candidate in (f"MATHEMATICAL {font} {letter}", f"{font.replace('FRAKTUR', 'BLACK-LETTER')} {letter}"):
        try:
            return unicodedata.lookup(candidate)
        except KeyError:
            continue
    return character
