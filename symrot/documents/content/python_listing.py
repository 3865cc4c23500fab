"""The numeric function that a derivation ends with, as latexify-py prints it."""

from __future__ import annotations

import linecache
import re
from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

import sympy as sp

from ...errors import counted
from ...geometry.values import Value, symbols_in
from ...notation.latex.write.printer import Latex, name_latex
from ...numeric.languages import reserved
from ...numeric.languages.listing import PYTHON, Names, listing
from ...numeric.plan.optimiser import optimise
from ...numeric.plan.straight_line import Plan
from ...numeric.signature import formula
from ..layout.page import Page
from ..layout.widths import boxes, width

_MOST_STEPS = 1500


def show_function(page: Page, value: Value, order: Sequence[sp.Symbol], write: Latex) -> None:
    present = symbols_in(value)
    symbols = [x for x in dict.fromkeys([*order, *present]) if x in present]
    plan = optimise(formula(symbols, value))
    waves = sum(step.operation in ("sin", "cos") for step in plan.steps)
    page.say(
        f"With each shared part computed once, the formula takes {counted(plan.arithmetic, 'arithmetic operation')}"
        + (f" and {waves} sines and cosines" if waves > 1 else "")
        + ". This is the function that is compiled, or written out as source code."
    )
    if find_spec("latexify") is None:
        page.warnings.append(
            "latexify-py is not installed (it has no release for Python 3.14), so the function is shown as code"
        )
        page.code(_source(plan, symbols, write)[0])
    elif len(plan.steps) > _MOST_STEPS:
        page.say("It is too long to print here.")
    else:
        *assignments, (call, result) = _latexified(*_source(plan, symbols, write))
        if assignments:
            page.definitions(assignments)
        if width(call) > page.room / 2 and len(symbols) > 3:
            call = rf"f({write(symbols[0])}, {write(symbols[1])}, \ldots, {write(symbols[-1])})"
        page.equation(call, result, letter="f")


def _source(plan: Plan, arguments: list[sp.Symbol], write: Latex) -> tuple[str, dict[str, str]]:
    """Return python source, in which every name is one of our own making, and the LaTeX for each name."""
    names = Names(reserved.PYTHON | {"array", "f"})
    inputs = [names.fresh(argument.name) for argument in arguments]
    lines, outputs = listing(plan, PYTHON, inputs, names)
    columns = plan.shape[1] if len(plan.shape) > 1 else 1
    rows = ", ".join(f"[{', '.join(outputs[k : k + columns])}]" for k in range(0, len(outputs), columns))
    body = [*(f"{line.name} = {line.value}" for line in lines), f"return array([{rows}])"]
    shown = {name: write(argument) for name, argument in zip(inputs, arguments, strict=True)}
    for line in lines:
        wave = line.name[:2] in ("c_", "s_") and line.name[2:] in inputs
        shown[line.name] = f"{line.name[0]}_{{{shown[line.name[2:]]}}}" if wave else name_latex(line.name)
    source = f"def f({', '.join(inputs)}):\n" + "".join(f"    {line}\n" for line in body)
    return re.sub(r"(?<![\w.])(\d+)\.0(?!\d)", r"\1", source), shown


def _latexified(source: str, shown: dict[str, str]) -> list[tuple[str, str]]:
    """Return the two sides of each line. latexify-py reads a function's source, so the function is made and never
    called.
    """
    import latexify

    filename, scope = "<symrot derivation>", dict[str, Any]()
    linecache.cache[filename] = (len(source), None, source.splitlines(keepends=True), filename)
    try:
        exec(compile(source, filename, "exec"), scope)
        marks = {name: f"symrot{k}x" for k, name in enumerate(shown)}
        tex = latexify.get_latex(scope["f"], prefixes={"math"}, identifiers=marks)
    finally:
        del linecache.cache[filename]
    texts = list(shown.values())
    tex = re.sub(r"\\mathrm\{symrot(\d+)x\}", lambda match: texts[int(match[1])], tex)
    rows = [tex[a:b] for a, b in boxes(tex)[0].slots] if tex.startswith(r"\begin{array}") else [tex]
    return [(left.strip(), right.strip()) for left, _, right in (row.partition(" = ") for row in rows)]
