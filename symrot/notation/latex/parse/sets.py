r"""The sets that may follow `\in`, by their spelling without fonts and braces."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ....errors import Place
from ... import tree
from ..symbols.context import call, number

SETS = {"SO(3)": "SO3", "SO3": "SO3", "SO_3": "SO3", "SE(3)": "SE3", "S^2": "S2", "S^3": "S3", "H": "Quat", "R": "R"}
SETS |= {f"R^{n}": f"R{n}" for n in "234"} | {f"R^{n}times{n}": f"Mat{n}" for n in "234"} | {"R^3times1": "R3"}
SETS |= {"Z": "Z", "SO(2)": "SO2", "SE(2)": "SE2", "O(3)": "O3", "R^6": "R6", "SE3": "SE3"}
SETS |= {"Re^3": "R3", "H_1": "S3", "SO_3(R)": "SO3", "SO(3,R)": "SO3"}

# Each is one of our sets, and how a member, or the determinant of a matrix, compares with zero.
_SUBSETS = {"so(3)": ("so3", ""), "se(3)": ("se3", ""), "so_3": ("so3", ""), "N": ("Z", ">="), "N_0": ("Z", ">=")}
_SUBSETS |= dict.fromkeys(("R^+", "R_+", "R_>0", "R^>0"), ("R", ">")) | {"Z^+": ("Z", ">"), "R^*": ("R", "!=")}
_SUBSETS |= dict.fromkeys(("R_>=0", "R^>=0", "R_0^+", "R^+_0"), ("R", ">="))
_SUBSETS |= {form.format(n): (f"Mat{n}", "") for n in "234" for form in ("M_{0}(R)", "M_{0}", "M_{0}times{0}(R)")}
_SUBSETS |= {form.format(n): (f"Mat{n}", "!=") for n in "234" for form in ("GL_{}(R)", "GL({})", "GL({},R)", "GL_{}")}
_MAY_LACK_ZERO = {"N": r"it fails for some number from 0 on; write \mathbb{N}_0, or \mathbb{Z}^+"}


def declarations(names: tuple[str, ...], spelling: str, place: Place) -> Iterator[tree.Statement]:
    """Yield the statements which say that some names are in a set, or none if the set is unknown."""
    kind, relation = _SUBSETS.get(spelling, (SETS.get(spelling, ""), ""))
    if kind:
        yield tree.Declare(place, names, tree.Name(place, kind))
    zero = replace(number(place, 0), doubt=_MAY_LACK_ZERO.get(spelling, ""))
    for name in names if relation else ():
        member = tree.Name(place, name)
        yield tree.Assume(place, (call(place, "det", member) if kind.startswith("Mat") else member, zero), (relation,))
