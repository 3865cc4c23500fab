"""The defining formulas that an argument cites, each recalled and numbered in the page's own convention."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...algebra.explain.definitions import SETS, Formula, is_as_spelled
from ...notation.reading import source_of
from ...proof.statement.program import Program
from ...terms.calculus.derivatives import label_of
from ...terms.calculus.differentials import put
from ...terms.operators import transposed
from .typography import Typesetter, prose

_VARIABLES = {
    "v": r"any vector $\mathbf{v}$",
    "n": r"any unit vector $\mathbf{n}$",
    "q": "any unit quaternion $q$",
    "g": "any quaternion $g$",
    "K": "any skew-symmetric $K$",
    "R": r"any rotation $R$ and its unit quaternion $q$, with $\operatorname{Re}(q) \ge 0$",
    "Auvw": r"any matrix $A$ and vectors $\mathbf{u}$, $\mathbf{v}$ and $\mathbf{w}$",
}


def recall(typeset: Typesetter, labels: Mapping[Formula, str]) -> None:
    """State and number some formulas, after one legend for them and for whatever else has been written."""
    sides = {formula: _sides(typeset, formula) for formula in labels}
    typeset.explain()
    for formula, label in labels.items():
        given = _VARIABLES["".join(sorted(label_of(x) for x in formula.law.variables if not x.type.is_scalar))]
        length = r" of length $\theta \ne 0$" if "θ" in formula.body else ""
        prose(typeset.page, f"Recall {formula.name}: for {given}{length},")
        typeset.page.equation(*sides[formula], label=label)


def _sides(outer: Typesetter, formula: Formula) -> tuple[str, ...]:
    """Return the sides of a formula as LaTeX: as spelled if that is true in the convention, and else translated."""
    program = Program()
    program.scope = replace(program.scope, convention=outer.program.scope.convention)
    program.read_context(f"{SETS}; let theta = norm(v)")
    typeset, law = outer.beside(program), formula.law
    if is_as_spelled(program.scope.convention):
        return tuple(typeset.tree(program.read_expression(source_of(x))) for x in (formula.function, formula.body))
    own = {x: program.named(label_of(x)) for x in law.variables}
    columns = {x: transposed(term) if term.type.shape == (1, 3) else term for x, term in own.items()}
    sides = (put(side, columns) for side in (law.left, law.right))
    is_flipped = program.scope.convention.row_vectors and law.left.type.is_matrix
    return tuple(typeset.term(transposed(side) if is_flipped else side) for side in sides)
