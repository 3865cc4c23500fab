"""Orthogonality and the determinant, worked out entry by entry."""

from __future__ import annotations

from itertools import combinations_with_replacement

import sympy as sp

from ...algebra.entries.closed_form import closed_form
from ...algebra.entries.rewriting import Expander
from ...geometry import algebra
from ...geometry.given import Given
from ...geometry.values import Matrix, Scalar, entries, is_small, matrix, rows_of
from ...notation.latex.write.printer import Latex
from ..layout.line_breaks import ChainStep
from ..layout.page import Page, text_in_math
from .composition import Factor
from .worked_steps import sum_of_products, without_restating, worked

_WORKED_TERMS = 10  # a longer dot product of columns is not set out
_T = r"^{\mathsf{T}}"


def is_short(A: Matrix) -> bool:
    """Return whether the working on its entries can be set out."""
    if not all(is_small(entry, 60) and entry.as_numer_denom()[1].is_number for entry in entries(A)):
        return False
    columns = list(zip(*rows_of(A), strict=True))
    return all(len(Expander()(algebra.inner(u, v))) <= _WORKED_TERMS for u in columns for v in columns)


class EntryWorking:
    def __init__(self, page: Page, write: Latex, givens: list[Given]) -> None:
        self.page, self.write, self.givens = page, write, givens

    def of_whole(self, name: str, A: Matrix) -> None:
        self._explain_columns(name, "")
        self._columns(name, A, every=True)
        self._expansion(rf"\det {name}", A, self._determinant(A), explain=True)

    def of_factors(self, factors: list[Factor]) -> None:
        self._explain_columns("A", " For each factor, those that are not plainly 0 or 1 follow.")
        for factor in factors:
            self.page.say("For {}, take {}", factor.label, f"A = {self.write(factor.matrix)}")
            self._columns("A", factor.matrix, every=False)
            self._expansion(r"\det A", factor.matrix, self._determinant(factor.matrix))

    def _determinant(self, A: Matrix) -> Scalar:
        return closed_form(algebra.determinant(A), self.givens)

    def _explain_columns(self, name: str, more: str) -> None:
        sentence = "Entry {} of {} is the dot product of columns {} and {} of {}."
        self.page.say(sentence + more, "(i, j)", f"{name}{_T}{name}", "i", "j", name)

    def _columns(self, name: str, A: Matrix, every: bool) -> None:
        columns = list(zip(*rows_of(A), strict=True))
        plain: list[tuple[str, str]] = []
        for i, j in combinations_with_replacement(range(A.cols), 2):
            start = algebra.inner(columns[i], columns[j])
            entry = f"({name}{_T}{name})_{{{i + 1}{j + 1}}}"
            if not start.is_Number or (every and start not in (0, 1)):
                products = sum_of_products(self.write, list(zip(columns[i], columns[j], strict=True)))
                steps = worked(self.write, start, closed_form(start, self.givens), self.givens)
                self.page.equation(entry, products, *without_restating(products, steps), brief=_is_brief(A))
            elif every or start != int(i == j):
                plain.append((entry, self.write(start)))
        if plain:
            self.page.definitions(plain)

    def _expansion(self, label: str, A: Matrix, value: Scalar, explain: bool = False) -> None:
        """Show a determinant's expansion by cofactors along the simplest row."""
        rows = rows_of(A)
        i = min(range(A.rows), key=lambda i: sum(len(sp.Add.make_args(x)) + x.count_ops() for x in rows[i] if x != 0))
        minors = [matrix([row[:j] + row[j + 1 :] for row in rows[:i] + rows[i + 1 :]]) for j in range(A.cols)]
        signs = [(-1) ** (i + j) for j in range(A.cols)]
        cofactors = [sign * algebra.determinant(minor) for sign, minor in zip(signs, minors, strict=True)]
        short = [closed_form(cofactor, self.givens) for cofactor in cofactors]
        if explain:
            self.page.say(
                f"Expand along row {i + 1}, where {{}} is the cofactor of entry {{}}.",
                f"C_{{{i + 1}j}}",
                f"({i + 1}, j)",
            )
            for j in (j for j in range(A.cols) if rows[i][j] != 0):
                first = ("-" if signs[j] < 0 else "") + self.write(minors[j]).replace("bmatrix", "vmatrix")
                self.page.equation(
                    f"C_{{{i + 1}{j + 1}}}",
                    first,
                    *worked(self.write, cofactors[j], short[j], self.givens),
                    brief=_is_brief(A),
                )
        used = short if explain else cofactors
        products = sum_of_products(self.write, list(zip(rows[i], used, strict=True)))
        steps = worked(self.write, algebra.inner(rows[i], used), value, self.givens)
        self.page.equation(
            label,
            ChainStep("=", products, "" if explain else text_in_math(f"along row {i + 1}")),
            *without_restating(products, steps),
            brief=_is_brief(A),
        )


def _is_brief(A: Matrix) -> bool:
    """Return whether the working is long enough to want c and s throughout."""
    return any(entry.is_Add for entry in entries(A))
