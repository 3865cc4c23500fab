"""Which of the formulas in a user's prose can be typeset in every format."""

from __future__ import annotations

import re

from ...files import printable
from ..layout.page import ALIGNED
from .math_tree import BadFormula, read, repaired

_DISPLAYS = {"align": "aligned", "eqnarray": "aligned", "split": "aligned", "gather": "gathered"}
_SYNONYMS = {"bm": "boldsymbol", "mbox": "text"}


def tidied(tex: str) -> str:
    """Return a formula with displays as their inner environments, numbering as text, and # and % printing as typed."""
    tex = re.sub(r"\\(begin|end)\{equation\*?\}|\\label\{[^{}]*\}|\\nonumber|\\notag", "", tex)
    tex = re.sub(r"\\(begin|end)\{(align|eqnarray|split|gather)\*?\}", lambda m: rf"\{m[1]}{{{_DISPLAYS[m[2]]}}}", tex)
    tex = re.sub(r"\\tag\{([^{}]*)\}", r"\\qquad\\text{(\1)}", tex)
    tex = re.sub(r"\\([A-Za-z]+|.)", lambda m: "\\" + _SYNONYMS.get(m[1], m[1]), tex)
    tex = re.sub(r"\{\\small(?![A-Za-z]) ?", r"\\reason{", tex)  # as our own Markdown writes a reason
    tex = " ".join(re.sub(r"\\.|[#%]", lambda m: m[0] if m[0][0] == "\\" else "\\" + m[0], tex, flags=re.S).split())
    for form in (tex, tex.join(ALIGNED)):  # line breaks and alignment marks need an environment
        try:
            return repaired(form).strip()
        except BadFormula:
            continue
    return tex


def objection(tex: str) -> str:
    """Return the reason why a tidied formula must not be typeset, or an empty string."""
    if "^^" in tex or "`" in tex or printable(tex) != tex:
        return "it has characters that do not belong in a formula"
    try:
        read(tex)
    except BadFormula as error:
        return str(error)
    return "" if tex else "it is empty"
