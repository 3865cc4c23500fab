"""A plan as people would write it: what is used once stays inside its expression, and the rest gets a name."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from ..plan.straight_line import COMPARISONS, TESTS, Plan, Step

_INFIX = {"or": 1, "and": 2, "add": 4, "sub": 4, "mul": 5, "div": 5} | dict.fromkeys(COMPARISONS, 3)
_SIGNS = {"add": " + ", "sub": " - ", "mul": " * ", "div": " / "} | {k: f" {v} " for k, v in COMPARISONS.items()}
_PREFIX, _ATOM = 6, 7
_INLINE = 72  # characters; a longer expression gets a name of its own


@dataclass(frozen=True)
class Syntax:
    """How one language writes expressions. `{}` marks the operands."""

    function: str  # a mathematical function, given its name in C
    logic: Mapping[str, str] = field(default_factory=lambda: {"and": "&&", "or": "||", "not": "!"})
    select: str = "{0} ? {1} : {2}"  # empty if the language has no conditional expression
    nan: str = "NAN"
    infinity: str = "INFINITY"
    calls: Mapping[str, str] = field(default_factory=dict)  # operations that are written some other way
    signs: Mapping[str, str] = field(default_factory=dict)  # comparisons that have some other sign
    select_encloses: bool = False  # whether the parts of a select need no brackets
    suffix: str = ""  # of a number


PYTHON = Syntax(
    "math.{}",
    {"and": "and", "or": "or", "not": "not "},
    "{1} if {0} else {2}",
    "math.nan",
    "math.inf",
    {"fabs": "abs({})", "floor": "float(math.floor({}))", "ceil": "float(math.ceil({}))"},
)


@dataclass
class Assignment:
    name: str
    value: str
    is_test: bool = False
    override: tuple[str, str] | None = None  # `if test { name = value }`, for a language with no select


class Names:
    """Plain ASCII names that differ from each other and from the reserved words."""

    def __init__(self, reserved: Container[str]) -> None:
        self.reserved, self.taken = reserved, set[str]()

    def fresh(self, wanted: str) -> str:
        plain = unicodedata.normalize("NFKD", wanted.replace("'", "_prime")).encode("ascii", "ignore").decode()
        name = re.sub(r"[^A-Za-z0-9]+", "_", plain).strip("_")
        if not name[:1].isalpha() or re.match(r"[A-Z]{3}|[A-Z]{1,2}_[A-Z0-9]", name):  # such names may be C macros
            name = f"v_{name}" if name[:1].isalpha() else f"v{name}"
        choices = (name + suffix for suffix in ("", "_", *(f"_{k}" for k in range(2, len(self.taken) + 4))))
        name = next(choice for choice in choices if choice not in self.reserved and choice not in self.taken)
        self.taken.add(name)
        return name


class _Text(NamedTuple):
    text: str
    binding: int = _ATOM  # the precedence of its outermost operator

    def at_least(self, binding: int) -> str:
        """Return the text, in brackets if it binds less tightly than that."""
        return self.text if self.binding >= binding else f"({self.text})"


def listing(plan: Plan, syntax: Syntax, inputs: list[str], names: Names) -> tuple[list[Assignment], list[str]]:
    """Return the assignments, and an expression for each output."""
    uses = Counter([*plan.outputs, *(k for step in plan.steps for k in step.operands)])
    texts: list[_Text] = []
    lines: list[Assignment] = []
    waves: list[Assignment] = []  # sines and cosines of the inputs, which come first
    temporaries = _temporaries(names)
    for k, step in enumerate(plan.steps):
        written = _Text(inputs[step.data]) if step.operation == "input" else _written(step, plan, syntax, texts)
        operands, is_wave = [texts[j].text for j in step.operands], step.operation in ("sin", "cos")
        override = (operands[0], operands[1]) if step.operation == "select" and not syntax.select else None
        if is_wave and plan.steps[step.operands[0]].operation == "input":
            waves.append(Assignment(names.fresh(f"{step.operation[0]}_{operands[0]}"), written.text))
            written = _Text(waves[-1].name)
        elif operands and (uses[k] > 1 or is_wave or override or len(written.text) > _INLINE):
            lines.append(Assignment(names.fresh(next(temporaries)), written.text, step.operation in TESTS, override))
            written = _Text(lines[-1].name)
        texts.append(written)
    return sorted(waves, key=lambda line: (line.name[2:], line.name)) + lines, [texts[k].text for k in plan.outputs]


def _temporaries(names: Names) -> Iterator[str]:
    """Return t1, t2 and so on, with another letter if an argument is named like these."""
    letter = next((c for c in "tuwk" if not any(re.match(rf"{c}_?\d", name) for name in names.taken)), "t")
    return (f"{letter}{k}" for k in count(1))


def _written(step: Step, plan: Plan, syntax: Syntax, texts: list[_Text]) -> _Text:
    """Return a step's expression, given those of the earlier steps. With no syntax for a select, it is the default."""
    operation, operands = step.operation, [texts[k] for k in step.operands]
    if operation == "constant":
        size = _number(abs(step.data), plan.dtype, syntax)
        return _Text("-" + size, _PREFIX) if step.data < 0 else _Text(size)
    if operation in syntax.calls:
        return _Text(syntax.calls[operation].format(*(x.text for x in operands)))
    if operation in _INFIX:
        return _infix(step, plan, syntax, *operands)
    if operation == "neg":
        return _Text("-" + operands[0].at_least(_ATOM), _PREFIX)
    if operation == "not":
        return _Text(syntax.logic["not"] + operands[0].at_least(_ATOM), _INFIX["eq"])
    if operation == "select":
        parts = (x.at_least(0 if syntax.select_encloses else 1) for x in operands)
        return _Text(syntax.select.format(*parts) if syntax.select else operands[2].text, 0)
    return _Text(f"{syntax.function.format(operation)}({', '.join(x.text for x in operands)})")


def _infix(step: Step, plan: Plan, syntax: Syntax, a: _Text, b: _Text) -> _Text:
    """Return a binary operation. If it commutes, a coefficient goes first, and so does what would need brackets."""
    operation, binding = step.operation, _INFIX[step.operation]
    is_coefficient = operation == "mul" and plan.steps[step.operands[1]].operation == "constant"
    if operation in ("add", "mul") and a.binding != binding and (b.binding == binding or is_coefficient):
        a, b = b, a
    sign = syntax.signs.get(operation) or _SIGNS.get(operation) or f" {syntax.logic[operation]} "
    return _Text(a.at_least(binding + 1 if operation == "or" else binding) + sign + b.at_least(binding + 1), binding)


def _number(size: float, dtype: str, syntax: Syntax) -> str:
    """Return a number's text, with the fewest digits that give the same number in that type."""
    if dtype == "float32":
        import numpy as np

        with np.errstate(over="ignore", under="ignore"):
            size = float(str(np.float32(size)))
    return syntax.nan if size != size else syntax.infinity if math.isinf(size) else repr(size) + syntax.suffix
