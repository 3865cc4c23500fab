r"""The sets that may follow `\in`, by their spelling without fonts and braces."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from ....errors import Place
from ... import tree
from ..set_spellings import SET_SPELLINGS
from ..symbols.context import call, number


def _bare(spelling: str) -> str:
    return re.sub(r"\\math[a-z]+|[\\{} ]", "", spelling)


_NAMED = {_bare(spelling): name for name, spellings in SET_SPELLINGS.items() for spelling in spellings}
SETS = {spelling: name for spelling, name in _NAMED.items() if "mathfrak" not in SET_SPELLINGS[name][0]}
SETS |= {f"R^{n}": f"R{n}" for n in "2346"} | {f"R^{n}times{n}": f"Mat{n}" for n in "234"}
SETS |= {"R^3times1": "R3", "Re^3": "R3"}

# Each is one of our sets, and how a member, or the determinant of a matrix, compares with zero.
_SUBSETS = {"N": ("Z", ">="), "N_0": ("Z", ">=")}
_SUBSETS |= dict.fromkeys(("R^+", "R_+", "R_>0", "R^>0"), ("R", ">")) | {"Z^+": ("Z", ">"), "R^*": ("R", "!=")}
_SUBSETS |= dict.fromkeys(("R_>=0", "R^>=0", "R_0^+", "R^+_0"), ("R", ">="))
_SUBSETS |= {form.format(n): (f"Mat{n}", "") for n in "234" for form in ("M_{0}(R)", "M_{0}", "M_{0}times{0}(R)")}
_SUBSETS |= {form.format(n): (f"Mat{n}", "!=") for n in "234" for form in ("GL_{}(R)", "GL({})", "GL({},R)", "GL_{}")}
_MAY_LACK_ZERO = {"N": r"it fails for some number from 0 on; write \mathbb{N}_0, or \mathbb{Z}^+"}


def declarations(names: tuple[str, ...], spelling: str, place: Place) -> Iterator[tree.Statement]:
    """Yield the statements which say that some names are in a set, or none if the set is unknown."""
    kind, relation = _SUBSETS.get(spelling, (SETS.get(spelling) or _NAMED.get(spelling, ""), ""))
    if kind:
        yield tree.Declare(place, names, tree.Name(place, kind))
    zero = replace(number(place, 0), doubt=_MAY_LACK_ZERO.get(spelling, ""))
    for name in names if relation else ():
        member = tree.Name(place, name)
        yield tree.Assume(place, (call(place, "det", member) if kind.startswith("Mat") else member, zero), (relation,))
