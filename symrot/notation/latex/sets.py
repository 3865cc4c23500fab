r"""Reading and writing the sets that follow `\in`: the named ones, and the vectors and matrices of each size.

A spelling that is read has lost its fonts, braces and backslashes, so `\mathbb{R}^{3\times 6}` comes as `R^3times6`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from ... import limits
from ...errors import Place
from .. import tree
from .set_spellings import SET_SPELLINGS
from .symbols.context import call, number

_NAMED = {
    re.sub(r"\\math[a-z]+|[\\{} ]", "", spelling): name
    for name, spellings in SET_SPELLINGS.items()
    for spelling in spellings
}
_SIZE = f"({'|'.join(map(str, range(1, limits.MATRIX_SIDE + 1)))})"

# The sets that have a size in their names: the name, the form that is written, and a pattern of those that are read
_SIZED = (
    ("R{0}", r"\mathbb{{R}}^{{{0}}}", rf"Re?\^{_SIZE}(?:times1)?"),
    ("Mat{0}", r"\mathbb{{R}}^{{{0} \times {0}}}", rf"Re?\^{_SIZE}times\1"),
    ("Mat{0}x{1}", r"\mathbb{{R}}^{{{0} \times {1}}}", rf"Re?\^{_SIZE}times{_SIZE}"),
    ("Sym{0}", r"\mathrm{{Sym}}({0})", rf"Sym[(_]?{_SIZE}(?:\)|,R\)|\(R\))?"),
)
_SQUARE = re.compile(rf"M_{_SIZE}(?:(?:times\1)?\(R\))?")
_INVERTIBLE = re.compile(rf"GL[(_]{_SIZE}(?:\)|,R\)|\(R\))?")

# Each is one of our sets, and how a member compares with zero.
_SUBSETS = {"N": ("Z", ">="), "N_0": ("Z", ">="), "Z^+": ("Z", ">"), "R^*": ("R", "!=")}
_SUBSETS |= dict.fromkeys(("R^+", "R_+", "R_>0", "R^>0"), ("R", ">"))
_SUBSETS |= dict.fromkeys(("R_>=0", "R^>=0", "R_0^+", "R^+_0"), ("R", ">="))
_MAY_LACK_ZERO = {"N": r"it fails for some number from 0 on; write \mathbb{N}_0, or \mathbb{Z}^+"}


def set_latex(name: str) -> str:
    r"""Return the LaTeX for a set of the plain notation, such as `\mathbb{R}^{15}` for R15."""
    if name in SET_SPELLINGS:
        return SET_SPELLINGS[name][0]
    for family, written, _ in _SIZED:
        if found := re.fullmatch(family.format(_SIZE, _SIZE), name):
            return written.format(*found.groups())
    return rf"\mathrm{{{name}}}"


def set_name(spelling: str) -> str:
    """Return a set's name in the plain notation, or "" if we have no such set."""
    for family, _, pattern in _SIZED:
        if found := re.fullmatch(pattern, spelling):
            name = family.format(*found.groups())
            return "R" if name == "R1" else name
    return _NAMED.get(spelling, "")


def _subset(spelling: str) -> tuple[str, str]:
    """Return one of our sets, or "", and how a member or a matrix's determinant compares with zero, or ""."""
    if found := _SQUARE.fullmatch(spelling):
        return f"Mat{found[1]}", ""
    if found := _INVERTIBLE.fullmatch(spelling):
        return ("R" if found[1] == "1" else f"Mat{found[1]}"), "!="
    return _SUBSETS.get(spelling) or (set_name(spelling), "")


def declarations(names: tuple[str, ...], spelling: str, place: Place) -> Iterator[tree.Statement]:
    """Yield the statements which say that some names are in a set, or none if the set is unknown."""
    kind, relation = _subset(spelling)
    if kind:
        yield tree.Declare(place, names, tree.Name(place, kind))
    zero = replace(number(place, 0), doubt=_MAY_LACK_ZERO.get(spelling, ""))
    for name in names if relation else ():
        member = tree.Name(place, name)
        yield tree.Assume(place, (call(place, "det", member) if kind.startswith("Mat") else member, zero), (relation,))
