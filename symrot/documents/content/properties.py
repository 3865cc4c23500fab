"""Orthogonality and the determinant: proved for the factors and carried to the product, or what holds instead."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from ...algebra.entries.closed_form import closed_form
from ...geometry import algebra
from ...geometry.given import Given
from ...geometry.scalars import substitute, waves_in
from ...geometry.transforms import Rz
from ...geometry.values import Matrix, Scalar, entries, is_small, symbols_in
from ...notation.latex.write.printer import Latex, bracketed
from ...proof.checker.gate import Refuted, Undecided
from ...proof.decide import decide, holds
from ..layout.page import Page
from .composition import Composition, Factor
from .entry_working import EntryWorking, is_short
from .turns import BY_AXIS, argue_by_axis, argue_by_quaternion
from .typography import in_words, prose
from .worked_steps import Unproved, insist

_SHOWN_NODES, _LISTED_TURNS = 500, 8
_T = r"^{\mathsf{T}}"
_BASIC = ("Rx", "Ry", "Rz")
_OF_BASIC = (*_BASIC, "euler", "dh", "mdh")  # whose rotation is a product of turns about the axes
_DERIVED = (*BY_AXIS, "rot")


class Properties:
    """The orthogonality and determinant of the matrix `A` called `name`, which is the product of `factors`."""

    def __init__(
        self, page: Page, write: Latex, composition: Composition, name: str, A: Matrix, factors: list[Factor]
    ) -> None:
        self.page, self.write, self.givens = page, write, composition.givens
        self.name, self.A = name, A
        self.factors = [factor for factor in factors if factor.matrix != algebra.identity(A.rows)]
        self.gram = algebra.product(algebra.transpose(A), A)
        self.orthogonal = [factor for factor in self.factors if self._is_orthogonal(factor)]
        self.refutation: Refuted | None = None
        if len(self.orthogonal) < len(self.factors):
            pairs = list(zip(entries(self.gram), entries(algebra.identity(A.rows)), strict=True))
            decision = decide(pairs, self.givens)
            if isinstance(decision, Undecided):
                raise Unproved(f"orthogonality cannot be decided: {decision.reason}")
            self.refutation = decision if isinstance(decision, Refuted) else None
        self.is_orthogonal = self.refutation is None
        self.dets = [self._determinant(factor) for factor in self.factors]
        self.det = closed_form(sp.Mul(*self.dets), self.givens)

    def _is_orthogonal(self, factor: Factor) -> bool:
        gram = algebra.product(algebra.transpose(factor.matrix), factor.matrix)
        return holds(list(zip(entries(gram), entries(algebra.identity(gram.rows)), strict=True)), self.givens)

    def _determinant(self, factor: Factor) -> Scalar:
        det = algebra.determinant(factor.matrix)
        signs = (sp.S.One, sp.S.NegativeOne) if factor in self.orthogonal else ()
        return next((x for x in signs if holds([(det, x)], self.givens)), None) or closed_form(det, self.givens)

    def summary(self) -> str:
        name = self.name
        if not self.is_orthogonal:
            return f"${name}$ is not orthogonal, so it is no rotation."
        facts = rf"${name}{_T}{name} = I$ and $\det {name} = {self.write(self.det)}$"
        if self.det == 1:
            return f"${name}$ is a rotation: {facts}."
        return f"${name}$ is orthogonal{', and includes a mirror' if self.det == -1 else ''}: {facts}."

    @property
    def is_one_turn(self) -> bool:
        """Return whether it is a single turn whose matrix the argument derives."""
        return len(self.factors) == len(self.orthogonal) == 1 and self.det == 1 and self.factors[0].kind in _DERIVED

    def argue(self, after_matrix: Callable[[], None] = lambda: None) -> None:
        """Write the argument. `after_matrix` is called when the matrix of a turn has been derived."""
        self._argue_factors(after_matrix)
        page, name = self.page, self.name
        if len(self.factors) > 1:
            prose(
                page,
                f"For any two matrices, $(AB){_T}(AB) = B{_T}(A{_T}A)B$ and $\\det(AB) = \\det A \\, \\det B$. So an"
                " orthogonal factor on the left drops out, and the determinants multiply.",
            )
        if self.is_orthogonal and len(self.orthogonal) == len(self.factors):
            page.say("Taking the factors one at a time," if len(self.factors) > 1 else "In particular,")
        elif self.is_orthogonal:
            page.say("Not every factor is orthogonal, but multiplying out gives")
        else:
            self._instead()
            self._volume()
            return
        page.equation(rf"{name}{_T}{name} = I, \qquad \det {name} = {self.write(self.det)}", label=page.new_label())
        kind = "is a rotation" if self.det == 1 else "includes a mirror" if self.det == -1 else "is orthogonal"
        prose(page, f"The matrix {kind}. It keeps lengths and angles, and ${name}^{{-1}} = {name}{_T}$.")

    def _argue_factors(self, after_matrix: Callable[[], None]) -> None:
        """Show that the factors are orthogonal, with one argument for each kind of turn."""
        turns = [x for x, det in zip(self.factors, self.dets, strict=True) if x in self.orthogonal and det == 1]
        kinds = {factor.kind for factor in turns}
        if not kinds.isdisjoint(_OF_BASIC):
            self._argue_basic([x for x in turns if x.kind in _OF_BASIC])
        if not kinds.isdisjoint(BY_AXIS):
            argue_by_axis(self.page, after_matrix)
        if "rot" in kinds:
            argue_by_quaternion(self.page, after_matrix)
        rest = [x for x in self.orthogonal if x not in turns or x.kind not in (*_OF_BASIC, *_DERIVED)]
        if labels := list(dict.fromkeys(x.label for x in rest)):
            prose(self.page, f"Multiplying out shows that the columns of {in_words(labels)} are orthonormal.")

    def _argue_basic(self, turns: list[Factor]) -> None:
        page, write = self.page, Latex()
        A = Rz(sp.Symbol("theta"))[:2, :2]
        gram = algebra.product(algebra.transpose(A), A)
        insist([(gram, algebra.identity(2)), (algebra.determinant(A), sp.S.One)])
        prose(
            page,
            r"A turn by $\theta$ about a coordinate axis keeps that coordinate. On the other two, in cyclic order, it"
            " acts by one and the same 2×2 matrix $A$, and",
        )
        page.equation(f"A{_T}A", write(algebra.transpose(A)) + write(A), write(gram), "I")
        plain = list(dict.fromkeys(x.label for x in turns if x.kind in _BASIC))
        clauses = []
        if len(plain) > _LISTED_TURNS:
            clauses.append("each turn about an axis is a rotation")
        elif plain:
            clauses.append(f"{in_words(plain)} {'are rotations' if len(plain) > 1 else 'is a rotation'}")
        if any(x.kind not in _BASIC for x in turns):
            clauses.append("each product of such turns is a rotation")
        prose(page, rf"Likewise $\det A = {write(algebra.determinant(A))} = 1$. So {', and '.join(clauses)}.")

    def _volume(self) -> None:
        page, write = self.page, self.write
        dets = [bracketed(write(d)) if not d.is_Atom or d.is_negative else write(d) for d in self.dets]
        page.say("The determinant is")
        product = [r" \cdot ".join(dets)] if len(dets) > 1 else []
        page.equation(rf"\det {self.name}", *product, write(self.det))
        page.say(
            "So it keeps volume and handedness."
            if self.det == 1
            else "Volumes are multiplied by this. Where it is negative the matrix includes a mirror,"
            " and where it is zero there is no inverse."
        )

    def workable(self) -> list[Factor]:
        """Return what is short enough to work through by entries: the whole, or else one factor of each pattern."""
        if self.A.rows > 1 and is_short(self.A) and (self.is_orthogonal or len(self.factors) == 1):
            return [Factor(self.name, self.A)]
        patterns = {_pattern(x.matrix): x for x in reversed(self.factors) if x.matrix.rows > 1 and is_short(x.matrix)}
        return [x for x in self.factors if any(x is first for first in patterns.values())]

    def work_entries(self, workable: list[Factor]) -> None:
        working = EntryWorking(self.page, self.write, self.givens)
        if workable[0].matrix is self.A:
            working.of_whole(self.name, self.A)
        else:
            working.of_factors(workable)

    def _instead(self) -> None:
        page, write, name = self.page, self.write, self.name
        gram = self._short_gram()
        if gram is not None:
            page.say("For the whole matrix this gives")
            page.equation(f"{name}{_T}{name}", write(gram), letter="g")
        self._counterexample(self.gram if gram is None else gram)
        diagonal = [] if gram is None or not gram.is_diagonal() else list(gram.diagonal())
        if len(set(diagonal)) == 1:
            page.say(
                "It is a multiple of {}, so angles are kept, and every squared length is multiplied by {}.",
                "I",
                write(diagonal[0]),
            )
        elif diagonal:
            page.listed(
                "It is diagonal, so the columns are still perpendicular. Their squared lengths are",
                list(map(write, diagonal)),
            )
        else:
            page.say(
                "Lengths and angles change: the squared length of {} is {}.", f"{name}v", f"v{_T}({name}{_T}{name})v"
            )

    def _counterexample(self, gram: Matrix) -> None:
        """Show a point where it is not orthogonal, if possible an invertible one: a scale of zero convinces nobody."""
        write, n, name = self.write, gram.rows, self.name
        pairs = list(zip(entries(gram), entries(algebra.identity(n)), strict=True))
        invertible = decide(pairs, [*self.givens, *(Given(algebra.determinant(f.matrix), "!=") for f in self.factors)])
        found = invertible if isinstance(invertible, Refuted) else self.refutation
        assert found is not None
        k = found.differing[0]
        value = closed_form(substitute(entries(gram)[k], found.point))
        entry = f"({name}{_T}{name})_{{{k // n + 1}{k % n + 1}}} = {write(value)}"
        point = [f"{write(x)} = {write(found.point[x])}" for x in write.ordering.factors(symbols_in(entries(gram)[k]))]
        where = f" in general: at {', '.join(['{}'] * len(point))} we have" if point else ":"
        self.page.say(f"This is not {{}}, so the matrix is not orthogonal{where} {{}}.", "I", *point, entry)

    def _short_gram(self) -> Matrix | None:
        """Return AᵀA in closed form, or None if it is long. Orthogonal factors on the left drop out."""
        rest = list(self.factors)
        while len(rest) > 1 and rest[0] in self.orthogonal:
            rest.pop(0)
        B = algebra.product(*(factor.matrix for factor in rest))
        if not all(is_small(entry, _SHOWN_NODES // 4) for entry in entries(B)):
            return None
        gram = closed_form(algebra.product(algebra.transpose(B), B), self.givens)
        insist([(gram, self.gram)], self.givens)
        return gram


def _pattern(A: Matrix) -> object:
    """Return the matrix with its angles renamed in order, which is the same for Rz(a) and Rz(b)."""
    angles = dict.fromkeys(wave.args[0] for wave in waves_in(A))
    return substitute(A, {angle: sp.Symbol(f"#{k}") for k, angle in enumerate(angles)})
