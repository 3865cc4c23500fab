"""Rust. A matrix is an array of rows, and several results are a tuple."""

from __future__ import annotations

import copy
import math
import re
from itertools import accumulate

import numpy as np

from ..plan.straight_line import Plan, Step
from .listing import Syntax
from .source import Source, indented, nested_lists

_RENAMED = {"fabs": "abs({})", "log": "ln({})", "pow": "powf({}, {})", "isnan": "is_nan({})"}
_RENAMED |= {"expm1": "exp_m1({})", "log1p": "ln_1p({})"}
# The asinh of Rust 1.63 cancels near zero and overflows far from it.
_ASINH = (
    "f64::copysign(f64::ln_1p(f64::abs({0}) + f64::abs({0}) * (f64::abs({0}) / (1.0 + f64::hypot(1.0, {0})))), {0})"
)
_CONSTANTS = {
    "PI": math.pi,
    "TAU": math.tau,
    "E": math.e,
    **{f"FRAC_PI_{n}": math.pi / n for n in (2, 4, 8)},
    "FRAC_PI_3": 1.0471975511965979,  # π/3 in doubles is rounded the other way
    "FRAC_PI_6": 0.5235987755982989,
    "FRAC_1_PI": 1 / math.pi,
    "FRAC_2_PI": 2 / math.pi,
    "FRAC_2_SQRT_PI": 2 / math.sqrt(math.pi),
    "SQRT_2": math.sqrt(2),
    "FRAC_1_SQRT_2": math.sqrt(0.5),
    "LN_2": math.log(2),
    "LN_10": math.log(10),
    "LOG2_E": math.log2(math.e),
    "LOG2_10": math.log2(10),
    "LOG10_E": math.log10(math.e),
    "LOG10_2": math.log10(2),
}
_NUMBER = re.compile(r"(?<![\w.])\d+\.\d+(?![\de])")
_EXPONENT_PADDING = re.compile(r"(?<![\w.])([\d.]+e)(?:\+|(-)0)")  # clippy takes it for excessive precision
# Clippy's advice on these would change a result, as `!(a < b)` and `a >= b` differ at NaN, or the user's own formula.
_LINTS = {
    "neg_cmp_op_on_partial_ord": r"!\(.* <=? ",
    "manual_range_contains": r"<=? .*(&&|\|\|).* <=? ",
    "double_comparisons": r" (<=?|==) .*(&&|\|\|).* (<=?|==) ",
    "nonminimal_bool": r"!\(.*( [=!]= |&&|\|\|)",
    "if_same_then_else": r"(\{ [^{}]+ \}) else (if [^{}]+ )?\1",
    "eq_op": r"(?<![\w.])([\w\[\]]+) [-/] \1(?![\w\[])",
    "float_equality_without_abs": r" - .* < .*e-",
}
_MOST_ARGUMENTS, _MOST_RESULTS = 7, 2  # that clippy passes in every case


def write(source: Source) -> str:
    real = "f32" if source.is_float32 else "f64"

    def type_of(shape: tuple[int, ...]) -> str:
        return f"[{type_of(shape[1:])}; {shape[0]}]" if shape else real

    calls = {name: f"{real}::{call}" for name, call in _RENAMED.items()}
    calls["asinh"] = _ASINH.replace("f64", real)
    syntax = Syntax(
        f"{real}::{{}}",
        select="if {0} {{ {1} }} else {{ {2} }}",
        select_encloses=True,
        nan=f"{real}::NAN",
        infinity=f"{real}::INFINITY",
        calls=calls,
    )
    source = copy.copy(source)
    source.plan = _with_nan_tests(source.plan)
    lines, results = source.body(syntax, nested=True)
    body = [f"let {line.name} = {line.value};" for line in lines] + nested_lists(source, results, "    ", "()", [])
    body = [f"let _ = {name};" for name in source.unused(body)] + body
    names = [source.name, *(name for name, _ in source.parameters), *(line.name for line in lines)]
    body = [_NUMBER.sub(lambda number: _named(number[0], real), _with_else_if(line)) for line in body]
    body = [_EXPONENT_PADDING.sub(r"\1\2", line) for line in body]
    if body[-1].isidentifier() and lines and lines[-1].name == body[-1]:
        body[-2:] = [body[-2].partition(" = ")[2].removesuffix(";")]
    lints = _lints(source, names, "\n".join(body))
    allowed = [f"#[allow({', '.join(lints)})]"] if lints else []
    parameters = ", ".join(f"{name}: {'&' if shape else ''}{type_of(shape)}" for name, shape in source.parameters)
    types = [type_of(part.shape) for part in source.plan.results.parts]
    gives = f"({', '.join(types)}{',' if len(types) == 1 else ''})" if source.several else types[0]
    signature = f"pub fn {source.name}({parameters}) -> {gives} {{"
    return "\n".join([*source.commented("//"), *allowed, signature, *indented(body, "    "), "}", ""])


def _with_nan_tests(plan: Plan) -> Plan:
    """Return the plan with `is_nan` in place of each comparison of a number with itself."""
    steps = [
        Step("isnan", step.operands[:1]) if step.operation == "ne" and len(set(step.operands)) == 1 else step
        for step in plan.steps
    ]
    return plan._replace(steps=tuple(steps))


def _with_else_if(line: str) -> str:
    """Return the line with `else if … {}` for each `else { if … {} }`."""
    while (start := line.find("else { if ")) >= 0:
        before, block = line[:start], line[start + len("else { ") :]
        depths = accumulate((c == "{") - (c == "}") for c in block)
        end = next(k for k, depth in enumerate(depths) if depth < 0)
        line = f"{before}else {block[:end].rstrip()}{block[end + 1 :]}"
    return line


def _named(number: str, real: str) -> str:
    """Return the standard library's name for exactly this number, or else its digits."""
    rounded = np.float32 if real == "f32" else float
    names = (f"std::{real}::consts::{name}" for name, value in _CONSTANTS.items() if rounded(value) == rounded(number))
    return next(names, number)


def _lints(source: Source, names: list[str], body: str) -> list[str]:
    """Return the lints that the function has to allow."""
    lints = [lint for lint, pattern in _LINTS.items() if re.search(pattern, body)]
    numbers = [number for number in _NUMBER.findall(body) if len(number) > len("3.1")]
    if any(
        math.isclose(float(x), value, abs_tol=10.0 ** max(2 - len(x), -6))
        for x in numbers
        for value in _CONSTANTS.values()
    ):
        lints.append("approx_constant")  # 3.14 is not π
    if len(source.parameters) > _MOST_ARGUMENTS:
        lints.append("too_many_arguments")
    if len(source.plan.results.parts) > _MOST_RESULTS:
        lints.append("type_complexity")
    is_snake_case = all(name == name.lower() and "__" not in name for name in names)
    return ([] if is_snake_case else ["non_snake_case"]) + [f"clippy::{lint}" for lint in lints]
