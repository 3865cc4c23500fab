"""Python. It raises where C gives NaN or infinity, so each step that could do so goes through a small helper."""

from __future__ import annotations

import json
from dataclasses import replace

from ..plan.straight_line import Plan
from .listing import PYTHON
from .source import Source, between, indented, nested_lists

_WAVES = ("sin", "cos", "tan")
_GUARDED = {
    **{name: f"or_nan(math.{name}, {{}})" for name in ("sqrt", "asin", "acos", "acosh", *_WAVES)},
    **{name: f"_or_inf(math.{name}, {{}})" for name in ("exp", "expm1", "sinh", "cosh")},
    **{name: f"_whole(math.{name}, {{}})" for name in ("floor", "ceil")},
    "div": "divide({}, {})",
    "log": "_log({})",
    "log1p": "_log1p({})",
    "atanh": "_atanh({})",
    "pow": "_pow({}, {})",
}
_SYNTAX = replace(PYTHON, calls={**PYTHON.calls, **{f"guarded {name}": call for name, call in _GUARDED.items()}})
_HELPERS = {
    "or_nan": """\
def or_nan(function, *x):
    try:
        return function(*x)
    except (ValueError, OverflowError):
        return math.nan
""",
    "divide": """\
def divide(a, b):
    return a / b if b else a * math.copysign(math.inf, b)
""",
    "_or_inf": """\
def _or_inf(function, x):
    try:
        return function(x)
    except OverflowError:
        return math.copysign(math.inf, function(math.copysign(1.0, x)))
""",
    "_whole": """\
def _whole(function, x):
    return math.copysign(function(x), x) if math.isfinite(x) else x
""",
    "_log": """\
def _log(x):
    return math.log(x) if x > 0 else -math.inf if x == 0 else math.nan
""",
    "_log1p": """\
def _log1p(x):
    return math.log1p(x) if x > -1 else -math.inf if x == -1 else math.nan
""",
    "_atanh": """\
def _atanh(x):
    return math.atanh(x) if abs(x) < 1 else x * math.inf if abs(x) == 1 else math.nan
""",
    "_pow": """\
def _pow(x, y):
    try:
        return math.pow(x, y)
    except (ValueError, OverflowError):
        if x < 0 and y % 1:
            return math.nan
        return math.copysign(math.inf, x) if y % 2 == 1 else math.inf
""",
}


def write(source: Source) -> str:
    source.plan = _guarded(source.plan)
    lines, results = source.body(_SYNTAX, nested=True)
    container = source.plan.results.container
    keys = [f"{_quoted(name)}: " for name, _ in source.plan.results.parts if container is dict]
    brackets = "{}" if keys else "[]" if container is list else "()"
    body = [f"{line.name} = {line.value}" for line in lines]
    body += between("return ", nested_lists(source, results, "    ", brackets, keys))
    calls = [_SYNTAX.calls.get(step.operation, "").partition("(")[0] for step in source.plan.steps]
    helpers = [line for name, text in _HELPERS.items() if name in calls for line in text.split("\n")]
    signature = f"def {source.name}({', '.join(name for name, _ in source.parameters)}):"
    return "\n".join(["import math", "", "", *source.commented("#"), signature, *indented(helpers + body, "    "), ""])


def _quoted(name: str) -> str:
    return json.dumps(name) if name.isascii() else ascii(name)


def _guarded(plan: Plan) -> Plan:
    """Return the plan with each step that could raise marked as guarded. The sine of a polynomial needs no guard."""
    polynomial: list[bool] = []
    steps = []
    for step in plan.steps:
        plain_operands = all(polynomial[k] for k in step.operands)
        polynomial.append(plain_operands and step.operation in ("input", "constant", "add", "sub", "mul", "neg"))
        can_raise = step.operation in _GUARDED and not (step.operation in _WAVES and plain_operands)
        steps.append(step._replace(operation=f"guarded {step.operation}") if can_raise else step)
    return plan._replace(steps=tuple(steps))
