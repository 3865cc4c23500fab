"""The factors of a composition, and their product step by step."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ...algebra.entries.closed_form import closed_form
from ...algebra.entries.rewriting import Expander, rounds, written
from ...geometry import algebra
from ...geometry.scalars import substitute
from ...geometry.values import Matrix, Scalar, entries, entrywise, like, size, symbols_in
from ...notation.latex.write.printer import Latex
from ...terms.symbols import entry_name
from ..layout.line_breaks import ChainStep
from ..layout.page import Page
from ..layout.short_sines import ShortForms
from ..layout.widths import width
from .composition import Composition, Factor
from .worked_steps import MULTIPLY, REASONS, RULES, insist

_LONG_PRODUCT = 900  # nodes; past this the entries of a partial product get names before the next step
_LONG_ENTRY = 12
_SHOWN_IDENTITIES = 2


def show_factors(page: Page, composition: Composition, write: Latex) -> None:
    equations = []
    for factor in composition.factors:
        labels = [label for label in (factor.label, factor.written) if label and r"\begin" not in label]
        equations.append(" = ".join([*labels, write(factor.matrix)]))
    page.side_by_side(list(dict.fromkeys(equations)))


class Stage(NamedTuple):
    """One multiplication. `short` may be in `names` of its own, for its long entries."""

    factor: Factor
    multiplied: Matrix
    short: Matrix
    names: dict[sp.Symbol, Scalar]


def stages_of(composition: Composition) -> list[Stage]:
    """Multiply from the left. The last stage has the closed form.

    Each stage is proved from the one before, with the names of that one as unknowns, so no proof grows with the count.
    """
    first, *rest = [*composition.factors, *filter(None, [composition.vector])]
    stages = [Stage(first, first.matrix, first.matrix, {})]
    taken = {x.name for x in symbols_in(*(factor.matrix for factor in (first, *rest)))}
    for k, factor in enumerate(rest, 2):
        raw = algebra.product(stages[-1].short, factor.matrix)
        multiplied = entrywise(lambda entry: written(Expander()(entry)), raw)
        short, fresh = closed_form(raw, composition.givens), dict[sp.Symbol, Scalar]()
        if factor is not rest[-1] and sum(map(size, entries(short))) > _LONG_PRODUCT:
            short, fresh = _named(short, k, taken)
        insist([(raw, multiplied), (raw, substitute(short, fresh))], composition.givens)
        stages.append(Stage(factor, multiplied, short, fresh))
    return stages


def show_product(page: Page, stages: list[Stage], write: Latex, result: str = "") -> None:
    """Show the multiplications one by one. `result` cites the closed form, if that is on the page already."""
    so_far, numbered = stages[0].factor, len(stages) > 3
    if numbered:
        page.say("Write {} for the product of the first {} factors.", "P_{k}", "k")
    for k, (factor, multiplied, short, names) in enumerate(stages[1:], 2):
        product = rf"{so_far.label} \, {factor.label}"
        label = f"P_{{{k}}}" if numbered else product
        defining = [product] if numbered else []
        if names:
            page.equation(label, *defining, write(short))
            page.say("where")
            page.definitions([(write(name), write(value)) for name, value in names.items()])
        elif k == len(stages) and result and not _fits(page, write(short), 12):
            page.say(f"Multiplying by {{}} on the right gives {result}.", factor.label)
        else:
            steps = _steps(page, write, so_far, factor, multiplied, short)
            page.equation(label, *defining, *steps, letter="p")
            _identities(page, write, multiplied, short)
            if k == len(stages) and result:
                page.say(f"This is {result}.")
        so_far = Factor(label, short)


def _fits(page: Page, tex: str, beside: float) -> bool:
    return width(ShortForms().shorten([tex])[0]) + beside < page.room


def _steps(page: Page, write: Latex, left: Factor, right: Factor, multiplied: Matrix, short: Matrix) -> list[ChainStep]:
    """Return the steps of one multiplication.

    The two matrices and the bare product are shown only where they fit on a line.
    """
    both = write(left.matrix) + write(right.matrix)
    steps = [ChainStep("=", both)] if _fits(page, both, 6) else []
    rules = [rule for entry in entries(multiplied) for rule, _, _ in rounds(Expander()(entry), RULES)]
    if rules and multiplied != short and _fits(page, write(multiplied), 12):
        return [*steps, ChainStep("=", write(multiplied), MULTIPLY), ChainStep("=", write(short), REASONS[rules[0]])]
    return [*steps, ChainStep("=", write(short))]


def _identities(page: Page, write: Latex, multiplied: Matrix, short: Matrix) -> None:
    totals = [Expander()(a) for a, b in zip(entries(multiplied), entries(short), strict=True) if a != b]
    used = {
        m.long: m.short for total in totals for _, merges, _ in rounds(total, RULES) for m in merges if m.short != 1
    }
    if used:
        insist(list(used.items()))
        page.say("This step uses")
        page.definitions([(write(b), write(a)) for a, b in list(used.items())[:_SHOWN_IDENTITIES]])


def _named(value: Matrix, k: int, taken: set[str]) -> tuple[Matrix, dict[sp.Symbol, Scalar]]:
    stem = f"p{k}"
    while any(name.startswith(f"{stem}[") for name in taken):
        stem = f"p{stem}"
    names = {
        at: sp.Symbol(entry_name(stem, at // value.cols + 1, at % value.cols + 1))
        for at, entry in enumerate(entries(value))
        if size(entry) > _LONG_ENTRY
    }
    parts = entries(value)
    short = like(value, (names.get(at, entry) for at, entry in enumerate(parts)))
    return short, {name: parts[at] for at, name in names.items()}
