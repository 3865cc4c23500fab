"""A plan as people would write it: what is used once stays inside its expression, and the rest gets a name."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from itertools import count

from ..plan.straight_line import COMPARISONS, Plan

_INFIX = {"or": 1, "and": 2, "add": 4, "sub": 4, "mul": 5, "div": 5} | dict.fromkeys(COMPARISONS, 3)
_SIGNS = {"add": " + ", "sub": " - ", "mul": " * ", "div": " / "} | {k: f" {v} " for k, v in COMPARISONS.items()}
_PREFIX, _ATOM = 6, 7
_INLINE = 72  # characters; a longer expression gets a name of its own


@dataclass(frozen=True)
class Syntax:
    """How one language writes expressions. `{}` marks the operands."""

    function: str  # a mathematical function, given its name in C
    logic: tuple[str, str, str] = ("&&", "||", "!")
    select: str = "{0} ? {1} : {2}"  # empty if the language has no conditional expression
    nan: str = "NAN"
    infinity: str = "INFINITY"
    calls: Mapping[str, str] = field(default_factory=dict)  # operations that are written some other way
    signs: Mapping[str, str] = field(default_factory=dict)  # comparisons that have some other sign
    select_encloses: bool = False  # whether the parts of a select need no brackets
    suffix: str = ""  # of a number


PYTHON = Syntax(
    "math.{}",
    ("and", "or", "not "),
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
            name = f"v{'_' * name[:1].isalpha()}{name}"
        choices = (name + suffix for suffix in ("", "_", *(f"_{k}" for k in range(2, len(self.taken) + 4))))
        name = next(choice for choice in choices if choice not in self.reserved and choice not in self.taken)
        self.taken.add(name)
        return name


def listing(plan: Plan, syntax: Syntax, inputs: list[str], names: Names) -> tuple[list[Assignment], list[str]]:
    """The assignments, and an expression for each output."""
    uses = Counter([*plan.outputs, *(k for step in plan.steps for k in step.operands)])
    texts: list[tuple[str, int]] = []  # each step's text, and how tightly it binds
    lines: list[Assignment] = []
    waves: list[Assignment] = []  # sines and cosines of the inputs, which come first
    letter = next((c for c in "tuwk" if not any(re.match(rf"{c}_?\d", name) for name in names.taken)), "t")
    temporaries = (f"{letter}{k}" for k in count(1))

    def operand(k: int, at_least: int) -> str:
        text, binding = texts[k]
        return text if binding >= at_least else f"({text})"

    for k, (operation, operands, data) in enumerate(plan.steps):
        plain, override = [texts[j][0] for j in operands], None
        if operation == "input":
            text, binding = inputs[data], _ATOM
        elif operation == "constant":
            size = _number(abs(data), plan.dtype, syntax)
            text, binding = ("-" + size, _PREFIX) if data < 0 else (size, _ATOM)
        elif operation in syntax.calls:
            text, binding = syntax.calls[operation].format(*plain), _ATOM
        elif operation in _INFIX:
            binding = _INFIX[operation]
            sign = syntax.signs.get(operation) or _SIGNS.get(operation) or f" {syntax.logic[operation == 'or']} "
            a, b = operands
            if operation in ("add", "mul") and _goes_first(plan, texts, b, a, operation):
                a, b = b, a
            text = operand(a, binding + (operation == "or")) + sign + operand(b, binding + 1)
        elif operation in ("neg", "not"):
            text = ("-" if operation == "neg" else syntax.logic[2]) + operand(operands[0], _ATOM)
            binding = _PREFIX if operation == "neg" else _INFIX["eq"]
        elif operation == "select" and syntax.select:
            text, binding = syntax.select.format(*(operand(j, 0 if syntax.select_encloses else 1) for j in operands)), 0
        elif operation == "select":
            text, binding, override = plain[2], 0, (plain[0], plain[1])
        else:
            text, binding = f"{syntax.function.format(operation)}({', '.join(plain)})", _ATOM
        wave = operation in ("sin", "cos")
        if operands and (uses[k] > 1 or wave or override or len(text) > _INLINE):
            named = wave and plan.steps[operands[0]].operation == "input"
            name = names.fresh(f"{operation[0]}_{plain[0]}" if named else next(temporaries))
            (waves if named else lines).append(
                Assignment(name, text, operation in (*COMPARISONS, "and", "or", "not"), override)
            )
            text, binding = name, _ATOM
        texts.append((text, binding))
    return sorted(waves, key=lambda line: (line.name[2:], line.name)) + lines, [texts[k][0] for k in plan.outputs]


def _number(size: float, dtype: str, syntax: Syntax) -> str:
    """With the fewest digits that give the same number in that type."""
    if dtype == "float32":
        import numpy as np

        with np.errstate(over="ignore", under="ignore"):
            size = float(str(np.float32(size)))
    return syntax.nan if size != size else syntax.infinity if math.isinf(size) else repr(size) + syntax.suffix


def _goes_first(plan: Plan, texts: list[tuple[str, int]], k: int, other: int, operation: str) -> bool:
    """Of two operands that commute: one that would need brackets on the right, or a coefficient."""
    if texts[other][1] == _INFIX[operation]:
        return False
    return texts[k][1] == _INFIX[operation] or (operation == "mul" and plan.steps[k].operation == "constant")
