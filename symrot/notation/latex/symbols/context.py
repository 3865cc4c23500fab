"""A symbol as it was written, and what is known outside the formula that it stands in."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ....errors import Place
from ... import tree
from ...tree import Node
from .scripts import Scripts, in_name

SCALAR, VECTOR, MATRIX, QUATERNION, FUNCTION, UNKNOWN = (
    "scalar",
    "vector",
    "matrix",
    "quaternion",
    "function",
    "unknown",
)


@dataclass
class Context:
    """What is known outside the formula. `kind` and `is_bold` give nothing for a name that they do not know."""

    functions: Collection[str]  # the names of the built-in ones
    kind: Callable[[str], str]
    scalars: Collection[str] = ()  # the undefined names that the context uses
    size: Callable[[str], int] = lambda name: 3
    is_bold: Callable[[str], bool | None] = lambda name: None
    has_short_forms: bool = False
    parameters: Callable[[str], tuple[str, ...]] = lambda name: ()
    is_scalar_last: bool = False
    is_defined: Callable[[str], bool] = lambda name: False  # by a formula, as opposed to declared
    has_units: bool = False  # whether i, j and k are known to be the units of the quaternions
    of_quaternions: bool = False  # whether the document speaks of them
    is_document: bool = False  # whether a lone i may be read as the imaginary unit
    made_of: Callable[[str], Collection[str]] = lambda name: ()  # the names in a definition
    is_typed: Callable[[Node], bool] = lambda node: False  # whether its operations are known to take their arguments


@dataclass
class Letter:
    """A symbol as it was written."""

    base: str
    place: Place
    bold: bool = False
    below: str = ""
    label: str = ""  # a superscript or prescript that names a frame
    accent: str = ""
    primes: int = 0
    joined: bool = False  # printed from a name such as `t1`, which has no underscore
    scripts: Scripts = field(default_factory=Scripts)

    @property
    def frames(self) -> tuple[str, ...]:
        """The indices of all its scripts, the left ones first: w and b for R_{wb}."""
        return tuple(index for script in self.scripts for index in script)

    @property
    def pattern(self) -> tuple[object, ...]:
        """The same for letters that differ only in their frames, as R_{ab} and R_{bc} do."""
        return self.base, self.bold, self.accent, self.primes, *map(len, self.scripts)

    def with_scripts(self, scripts: Scripts) -> Letter:
        """Return the letter with other scripts. `{}^A_B R` has the name of `R_B^A`, and `{}_W r` is `r_inW`."""
        left_above, left_below, below, above = map(in_name, scripts)
        if left_above and left_below and not below:
            below, left_below = left_below, ""
        label = "_".join(filter(None, (left_above + above, left_below and "in" + left_below)))
        return replace(self, scripts=scripts, below=below, label=label)

    @property
    def name(self) -> str:
        head = self.base + self.below if self.joined else "_".join(filter(None, (self.base, self.below)))
        return "_".join(filter(None, (head, self.label, self.accent))) + "'" * self.primes


def call(place: Place, name: str, *arguments: Node) -> Node:
    return tree.Call(place, arguments, name, builtin=True)


def number(place: Place, value: int) -> Node:
    return tree.Number(place, Fraction(value), None, str(value))
