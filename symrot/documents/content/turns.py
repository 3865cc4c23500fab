"""Turns about any axis, and by any quaternion: their usual matrices, and why they are rotations, in whole matrices.

Each formula here is in the notation, and is proved for general symbols before it goes on a page.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ...geometry.algebra import dot
from ...geometry.values import entries
from ...notation import tree
from ...notation.latex.write.printer import name_latex
from ...notation.latex.write.trees import TreeWriter
from ...notation.reading import source_of
from ...proof.decide import holds
from ...proof.statement.program import Program
from ...terms.operators import STANDARD
from ...terms.term import Term
from ..layout.line_breaks import ChainStep
from ..layout.page import Page
from .claims import proved
from .typography import Typesetter, prose, reason_latex

BY_AXIS = ("axis_angle", "from_rotvec", "expm")

_RODRIGUES = "I + sin(theta)*K + (1 - cos(theta))*K^2"
_AXIS_MATRIX = """[
[cos(t) + x^2 (1 - cos(t)), x y (1 - cos(t)) - z sin(t), x z (1 - cos(t)) + y sin(t)],
[x y (1 - cos(t)) + z sin(t), cos(t) + y^2 (1 - cos(t)), y z (1 - cos(t)) - x sin(t)],
[x z (1 - cos(t)) - y sin(t), y z (1 - cos(t)) + x sin(t), cos(t) + z^2 (1 - cos(t))]]"""
_QUATERNION_MATRIX = """[
[{}, 2(x y - w z), 2(x z + w y)], [2(x y + w z), {}, 2(y z - w x)], [2(x z - w y), 2(y z + w x), {}]]"""
_OF_UNIT = _QUATERNION_MATRIX.format("1 - 2(y^2 + z^2)", "1 - 2(x^2 + z^2)", "1 - 2(x^2 + y^2)")
_OF_ANY = _QUATERNION_MATRIX.format("w^2 + x^2 - y^2 - z^2", "w^2 - x^2 + y^2 - z^2", "w^2 - x^2 - y^2 + z^2") + "/n"


class Lemma:
    """Claims about symbols of its own."""

    def __init__(self, page: Page, given: str) -> None:
        self.page, self.program = page, Program()
        self.program.read_context(given)
        self.typeset = Typesetter(page, self.program)

    def sides(self, chain: str) -> tuple[tree.Node, ...]:
        links = self.program.read_links(source_of(" ".join(chain.split())))
        for link in links:
            proved(self.program, link)
        return links[0].statement.sides

    def inline(self, chain: str) -> str:
        return " = ".join(map(self.typeset.tree, self.sides(chain)))

    def show(self, lead: str, left: str, *steps: tuple[str, str], label: str = "") -> None:
        """Prove a chain of steps, and show it after the sentence `lead`, each step with its reason."""
        first, *rest = map(self.typeset.tree, self.sides(" == ".join([left, *(right for right, _ in steps)])))
        self.typeset.explain()
        prose(self.page, lead)
        lines = [ChainStep("=", tex, reason_latex(reason)) for tex, (_, reason) in zip(rest, steps, strict=True)]
        self.page.equation(first, *lines, label=label)


def argue_by_axis(page: Page, between: Callable[[], None]) -> None:
    """Derive Rodrigues' formula, call `between`, and then show that the matrix is a rotation."""
    lemma = Lemma(page, "let n in S2; let v in R3; let K = hat(n)")
    lemma.inline("K == hat(n)")  # for its legend
    formula, square, cube = page.new_label(), lemma.inline("K^2 == n*n^T - I"), lemma.inline("K^3 == -K")
    lemma.show(
        r"Let $\mathbf{n}$ be a unit vector, and put $K = [\mathbf{n}]_{\times}$. The vector triple product gives"
        rf" ${square}$, and so ${cube}$. A turn by $\theta$ keeps the part of a vector $\mathbf{{v}}$ along"
        r" $\mathbf{n}$, and moves the rest towards $\mathbf{n} \times \mathbf{v}$. That gives Rodrigues' formula:",
        "axis_angle(n, theta)*v",
        ("dot(n, v)*n + cos(theta)*(v - dot(n, v)*n) + sin(theta)*cross(n, v)", ""),
        (f"({_RODRIGUES})*v", ""),
        label=formula,
    )
    between()
    lemma.program.read_context("let A = axis_angle(n, theta)")
    lemma.show(
        f"Write $A$ for the matrix in {page.cite(formula)}. As $K$ is skew-symmetric,"
        " the transpose only changes the sign of the middle term:",
        "A^T*A",
        (f"({_RODRIGUES.replace('+ sin', '- sin')})*({_RODRIGUES})", f"by {page.cite(formula)}"),
        ("I + (2(1 - cos(theta)) - sin(theta)^2)*K^2 + (1 - cos(theta))^2*K^4", "multiply out"),
        ("I + (1 - cos(theta)^2 - sin(theta)^2)*K^2", "as $K^{4} = -K^{2}$"),
        ("I", "sin² + cos² = 1"),
    )
    lemma.show(
        r"So every turn is orthogonal, and has determinant $\pm 1$. It is also two turns by half the angle, so",
        "det(A)",
        ("det(axis_angle(n, theta/2))^2", ""),
        ("1", ""),
    )


def argue_by_quaternion(page: Page, between: Callable[[], None]) -> None:
    lemma = Lemma(page, "let u, v in R3; assume w^2 + norm(u)^2 == 1; let q = quat(w, u); let K = hat(u)")
    formula, cube = page.new_label(), lemma.inline("K^3 == -norm(u)^2*K")
    lemma.sides("rot(s*q) == rot(q)")
    lemma.inline("K == hat(u)")  # for its legend
    lemma.show(
        r"A multiple of a quaternion gives the same rotation, so let $q = (w, \mathbf{u})$ have"
        r" $w^{2} + \left\|\mathbf{u}\right\|^{2} = 1$. It acts on a vector $\mathbf{v}$ from both sides:",
        "q*quat(0, v)*conj(q)",
        ("quat(0, v + 2w*cross(u, v) + 2*cross(u, cross(u, v)))", ""),
    )
    lemma.show(
        r"With $K = [\mathbf{u}]_{\times}$, the matrix of that action is",
        "rot(q)",
        ("I + 2w*K + 2K^2", ""),
        label=formula,
    )
    Lemma(page, "assume w^2 + x^2 + y^2 + z^2 == 1; let q = quat(w, x, y, z)").show(
        "In entries, for a unit quaternion $q = (w, x, y, z)$, that is", "rot(q)", (_OF_UNIT, "")
    )
    between()
    lemma.show(
        f"The matrix $K$ is skew-symmetric, and ${cube}$ by the vector triple product. So",
        "rot(q)^T*rot(q)",
        ("(I - 2w*K + 2K^2)*(I + 2w*K + 2K^2)", f"by {page.cite(formula)}"),
        ("I + 4(1 - w^2)*K^2 + 4K^4", "multiply out"),
        ("I + 4(1 - w^2 - norm(u)^2)*K^2", r"as $K^{4} = -\left\|\mathbf{u}\right\|^{2} K^{2}$"),
        ("I", "a unit quaternion has length 1"),
    )
    lemma.show(
        r"The eigenvalues of $K$ are $0$ and $\pm i \left\|\mathbf{u}\right\|$. Put into "
        f"{page.cite(formula)} they give those of $R(q)$, whose product is the determinant:",
        "det(rot(q))",
        ("(1 - 2norm(u)^2)^2 + 4w^2*norm(u)^2", ""),
        ("1 - 4norm(u)^2*(1 - w^2 - norm(u)^2)", "multiply out"),
        ("1", "a unit quaternion has length 1"),
    )


class Usual(NamedTuple):
    """A matrix as books print it, and a sentence about the names that it brings in."""

    matrix: str
    names: str = ""


class _Renaming(TreeWriter):
    spelled: Mapping[str, str]

    def name(self, name: str, is_whole: bool = True) -> str:
        return self.spelled[name]


def _filled(given: str, claim: str, spelled: Mapping[str, str]) -> str:
    lemma = Lemma(Page(), given)
    write = _Renaming(lemma.program.scope)
    write.spelled = spelled
    return write.bare(lemma.sides(claim)[1])


def usual_matrix(typeset: Typesetter, node: tree.Node) -> Usual | None:
    """Return the matrix of a turn as books print it, or None unless its parameters are plain symbols."""
    program, term = typeset.program, typeset.program.term(node)
    if program.scope.convention != STANDARD or term.op.name not in ("rot", *BY_AXIS):
        return None
    arguments = term.args[0].args if term.op.name == "expm" and term.args[0].op.name == "hat" else term.args
    first, *rest = (program.entries().value(x) for x in arguments)
    parts = [*entries(first), *rest]
    if len(parts) > 4 or not all(x.is_Symbol for x in parts):
        return None
    is_unit = holds([(dot(first, first), parts[0] ** 0)], program.givens(node))
    spelled = list(map(typeset.values(first), parts))
    if term.op.name == "rot":
        claim = f"rot(quat(w, x, y, z)) == {_OF_UNIT if is_unit else _OF_ANY}"
        given = f"{'assume 1 ==' if is_unit else 'let n ='} w^2 + x^2 + y^2 + z^2"
        name = typeset.term(arguments[0]) if not arguments[0].args else "q"
        length = rf"\left\|{name}\right\|^{{2}}"
        matrix = _filled(given, claim, dict(zip("wxyzn", [*spelled, length], strict=True)))
        squares = " + ".join(f"{{{x}}}^{{2}}" for x in spelled)
        names = f"Where ${name} = ({', '.join(spelled)})$ is not zero, write ${length} = {squares}$."
        return Usual(matrix, "" if is_unit else names)
    return _usual_by_axis(typeset, arguments[0], spelled, is_unit)


def _usual_by_axis(typeset: Typesetter, axis: Term, spelled: list[str], is_unit: bool) -> Usual | None:
    program, names = typeset.program, []
    taken = {name.partition("_")[0] for name in (*program.scope.names, *(x.name for x in program.order))}
    vector = typeset.term(axis) if not axis.args else f"({', '.join(spelled[:3])})"
    letter, angle = (next((x for x in free if x not in taken), "") for free in ("nuk", ("theta", "phi")))
    if not letter or not angle:
        return None
    lemma = Lemma(Page(), "let v in R3")
    if not is_unit:
        lemma.sides("axis_angle(v, t) == axis_angle(unit(v), t)")
        spelled[:3] = (f"{letter}_{{{k}}}" for k in "xyz")
        names.append(rf"$\mathbf{{{letter}}} = ({', '.join(spelled[:3])})$ for the unit vector along ${vector}$")
    if len(spelled) == 3:
        lemma.sides("from_rotvec(v) == axis_angle(v, norm(v))")
        spelled.append(name_latex(angle))
        names.append(f"${spelled[3]}$ for the length of ${vector}$")
    claim = f"axis_angle([x, y, z], t) == {_AXIS_MATRIX}"
    matrix = _filled("assume x^2 + y^2 + z^2 == 1", claim, dict(zip("xyzt", spelled, strict=True)))
    where = rf"Where ${vector} \ne \mathbf{{0}}$, write"
    return Usual(matrix, f"{where} {', and '.join(names)}." if names else "")
