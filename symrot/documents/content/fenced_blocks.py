"""A fenced `symrot` block: its statements are run, its claims proved, and what it says is put on the page."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import sympy as sp

from ...algebra.entries.closed_form import closed_form_in
from ...analysis.gimbal import Gimbal
from ...errors import ArgumentError, NotationError, Place, blamed, suggestion
from ...geometry.transforms import linear_part
from ...geometry.values import Value, is_scalar
from ...notation import tree
from ...notation.latex.write.printer import RELATIONS, Latex
from ...proof.statement.program import Program
from ...terms.calls import as_written
from ...terms.scope import Link
from ..formats import allowed_latex
from ..layout.line_breaks import ChainStep
from ..layout.page import Page, text_in_math
from ..layout.widths import width
from .claims import proved, right_side, show_witness
from .composition import Composition, from_text
from .derivation import derive_into, show_frames
from .gimbal_lock import gimbal_of, show_lock, show_reference, show_rings
from .illustrations import show_namings, show_projections, show_rates, show_slerp
from .product import show_product, stages_of
from .results import Arguer
from .setting import Said, set_out, where_defined
from .solutions import SolutionWriter
from .turns import usual_matrix
from .typography import Typesetter, looks_the_same, prose
from .worked_steps import reason_between, without_restating, worked


@dataclass
class Fence:
    """What the words after `symrot` ask for: a kind, `boxed`, a `#label`, and for `solve` its unknowns."""

    kind: str = ""
    boxed: bool = False
    label: str = ""
    unknowns: str = ""


def _fence_line(source: Place) -> str:
    return f"{source.name}:{source.first_line - 1}"


def _fence(words: str, source: Place) -> Fence:
    fence, rest = Fence(), []
    for word in (word.strip("{}.") for word in words.split()):
        if word == "boxed":
            fence.boxed = True
        elif label := re.fullmatch(r"(?:#|label=)(\w+(?:[-:.]\w+)*)", word):
            fence.label = label[1]
        elif word:
            rest.append(word)
    fence.kind = " ".join(rest)
    if rest[:1] == ["solve"]:
        if len(rest) < 3 or rest[1] != "for":
            raise NotationError(f"{_fence_line(source)}: name the unknowns, as in `symrot solve for a, b`")
        fence.kind, fence.unknowns = "solve", " ".join(rest[2:])
    elif fence.kind not in _MODES:
        kinds = [*filter(None, _MODES), "solve"]
        advice = suggestion(fence.kind, [*kinds, "boxed"]) or f"; the kinds are {', '.join(kinds)}"
        raise NotationError(f"{_fence_line(source)}: unknown kind of block {fence.kind!r}{advice}")
    return fence


class Block:
    def __init__(self, page: Page, program: Program) -> None:
        self.page, self.program = page, program
        self.typeset = Typesetter(page, program)
        self._line: list[str] = []  # short results that wait to share a line
        self._context: list[Said] = []  # definitions and assumptions that wait to share a paragraph
        self._conditions: dict[str, None] = {}
        self.fence, self._is_last, self._has_labelled = Fence(), False, False

    def run(self, source: Place, words: str) -> None:
        """Run a block and show its results. `words` are those after `symrot` on the fence."""
        self.fence = fence = _fence(words, source)
        if fence.kind == "hidden":
            self.page = self.typeset.page = Page()
        statements = self.program.parse(source)
        if fence.kind == "solve":
            self._solve(source, statements)
            return
        results = [x for x in statements if isinstance(x, tree.Assert | tree.Show)]
        for written in statements:
            with blamed(written.place):
                statement = self.program.as_meant(written)
                links = self.program.run(statement)
                if not isinstance(statement, tree.Assert | tree.Show):
                    self._flush()
                    self._context.append((statement, self.program.scope))
                    continue
                self._set_out()
                self._is_last = written is results[-1]
                self._show(statement, links)
        self._flush()
        self._set_out()
        if self._conditions:
            self.page.listed("This holds where", list(self._conditions))
        if fence.label and not self.page.has_label(fence.label):
            raise NotationError(f"{_fence_line(source)}: this block has no equation or figure to take the label")

    def _show(self, statement: tree.Assert | tree.Show, links: list[Link]) -> None:
        kind = self.fence.kind
        if isinstance(statement, tree.Show):
            if _MODES[kind] is not Block.value:
                self._flush()
            _MODES[kind](self, statement.body)
        elif kind in ("argue", "simplify"):
            arguer = Arguer(self.typeset)
            arguer.argue(links)
            self._argument(arguer)
        else:
            self._chain(statement, links)

    @property
    def _label(self) -> str:
        """The fence's label for the last result in the block, and "" for the others."""
        return self.fence.label if self._is_last else ""

    @property
    def _is_boxed(self) -> bool:
        return self.fence.boxed and self._is_last

    def _argument(self, arguer: Arguer) -> None:
        self._flush()
        arguer.introduce()
        is_restated = self._is_boxed or bool(arguer.arbitrary)
        arguer.show_lines("" if is_restated else self._label)
        if is_restated:
            self.page.say("So, to that degree," if arguer.result.approximated else "So")
            arguer.state(self._label, self._is_boxed)
        else:
            arguer.say_conditions()
        self.typeset.own_names.clear()

    def _solve(self, source: Place, statements: list[tree.Statement]) -> None:
        """Solve the block's equations, which are no claims. Its definitions carry on as any do."""
        solver = SolutionWriter(self.typeset, source, self.fence.unknowns)
        context = [(x, self.program.scope) for x in statements if not isinstance(x, tree.Assert | tree.Show)]
        set_out(self.typeset, context)
        solver.pose(statements)
        solver.show_steps()
        solver.state(self.fence.label, self.fence.boxed)

    def _set_out(self) -> None:
        start = len(self.page.blocks)
        set_out(self.typeset, self._context)
        self.page.run_on(start)
        self._context = []

    def _flush(self) -> None:
        if self._line:
            self.page.side_by_side(self._line)
        self._line = []

    def _equation(self, left: str, steps: list[ChainStep]) -> None:
        self.typeset.explain()
        whole = " ".join([left, *(f"{step.relation} {step.right}" for step in steps)])
        is_short = len(steps) < 3 and not any(step.reason for step in steps) and width(whole) < self.page.room / 2
        if is_short and not (self._label or self._is_boxed):
            self._line.append(whole)
            return
        self._flush()
        is_argued = len(steps) > 1 and any(step.reason for step in steps)
        if self._is_boxed and is_argued and {step.relation for step in steps} == {"="}:
            self.page.equation(left, *steps)
            self.page.say("So")
            steps = [ChainStep("=", steps[-1].right)]
        label = "" if self.page.has_label(self._label) and self._has_labelled else self._label
        self.page.equation(left, *steps, label=label, boxed=self._is_boxed)
        self._has_labelled = bool(self._label)

    def _writer(self, node: tree.Node, *shown: Value) -> Latex:
        """Return a writer that puts factors in the order in which this expression names them."""
        names = [sp.Symbol(part.name) for part in node.walk() if isinstance(part, tree.Name)]
        return self.typeset.values(*shown, order=names)

    def _chain(self, statement: tree.Assert, links: list[Link]) -> None:
        steps: list[ChainStep] = []
        first = statement.sides[0]
        for link in links:
            result, link = proved(self.program, link)
            self._conditions |= dict.fromkeys(where_defined(self.typeset, *self.program.sides(link)))
            reason = self._reason(statement.reasons.get(link.number, ""), link)
            if not reason and len(links) > 1 and link.relation == "==" and _is_written_out(link):
                claim = self.program.claim(link)
                reason = reason_between(claim.left, claim.right) if claim.is_plain else ""
            steps.append(ChainStep(RELATIONS[link.relation], right_side(self.typeset, link), reason))
            if link.relation == "!=" and result.witness:
                self._equation(self.typeset.tree(first), steps)
                self._flush()
                show_witness(self.typeset, result)
                first, steps = link.sides[1], []
        if steps:
            self._equation(self.typeset.tree(first), steps)

    def _reason(self, comment: str, link: Link) -> str:
        """Return a comment as the reason for a step. It is text, with mathematics between dollar signs."""
        parts = comment.split("$")
        maths = [allowed_latex.tidied(tex) for tex in parts[1::2]]
        if len(parts) % 2 == 0 or any(map(allowed_latex.objection, maths)):
            self.page.warnings.append(f"{link.place}: the mathematics in this reason is shown as typed")
            return self._cited(comment)
        return "".join(maths[k // 2] + " " if k % 2 else self._cited(part) for k, part in enumerate(parts) if part)

    def _cited(self, text: str) -> str:
        return text_in_math(re.sub(r"@eq:\w+(?:[-:.]\w+)*", lambda typed: self.page.cite(typed[0][1:], typed[0]), text))

    # What an expression on its own shows, by the kind of block

    def value(self, node: tree.Node) -> None:
        if self.program.term(node).op.name == "rot" and (usual := usual_matrix(self.typeset, node)):
            if usual.names:
                self._flush()
                self.typeset.explain()
                prose(self.page, usual.names)
            self._equation(self.typeset.tree(node), [ChainStep("=", usual.matrix)])
            return
        value = as_written(closed_form_in(self.program, node), self.program.scope.convention)
        left, right = self.typeset.tree(node), self._writer(node, value)(value)
        self._equation(left, [] if looks_the_same(left, right) else [ChainStep("=", right)])

    def steps(self, node: tree.Node) -> None:
        value = self.program.evaluate(node).value
        if is_scalar(value):
            left, givens = self.typeset.tree(node), self.program.givens(node)
            steps = worked(self._writer(node, value), value, closed_form_in(self.program, node), givens)
            self._equation(left, without_restating(left, steps))
        elif len((composition := self._composition(node)).factors) + bool(composition.vector) > 1:
            show_product(self.page, stages_of(composition), self._writer(node))
        else:
            self.value(node)

    def simplify(self, node: tree.Node) -> None:
        arguer = Arguer(self.typeset)
        if arguer.shorten(node):
            self._argument(arguer)
        else:
            self.value(node)

    def derive(self, node: tree.Node) -> None:
        derive_into(self.typeset, from_text(self.typeset, node), lambda *_: None)

    def frames(self, node: tree.Node) -> None:
        before = len(self.page.blocks)
        show_frames(self.page, self._composition(node), self._label)
        if len(self.page.blocks) == before:
            raise ArgumentError("frames can be drawn for 3×3 and 4×4 matrices on column vectors, with no assumptions")

    def _composition(self, node: tree.Node) -> Composition:
        composition = from_text(self.typeset, node)
        self.typeset.explain()
        return composition

    def _gimbal(self, node: tree.Node) -> tuple[Gimbal, Composition]:
        composition = self._composition(node)
        gimbal = gimbal_of(composition, [linear_part(factor.matrix) for factor in composition.factors])
        if gimbal is None:
            raise ArgumentError("this is no gimbal: give three turns, each by an angle of its own")
        return gimbal, composition

    def lock(self, node: tree.Node) -> None:
        gimbal, composition = self._gimbal(node)
        self.page.say("Take {}.", f"R = {composition.label}")
        show_lock(self.page, gimbal, below=0)

    def rings(self, node: tree.Node) -> None:
        show_rings(self.page, self._gimbal(node)[0], self._label)

    def rates(self, node: tree.Node) -> None:
        show_rates(self.page, self._gimbal(node)[0], self._label)

    def projections(self, node: tree.Node) -> None:
        show_projections(self.typeset, node, self._label)

    def slerp(self, node: tree.Node) -> None:
        show_slerp(self.typeset, node, self._label)

    def namings(self, node: tree.Node) -> None:
        show_namings(self.typeset, node, self._label)

    def table(self, node: tree.Node) -> None:
        if isinstance(node, tree.Call) and node.name == "euler":
            gimbal, composition = Block(Page(), self.program)._gimbal(node)  # shown by its factors, with no legend
            quaternion = self.program.evaluate(replace(node, name="euler_quat", builtin=True)).value
        else:
            (gimbal, composition), quaternion = self._gimbal(node), None
        label = r" \, ".join(factor.written or factor.label for factor in composition.factors)
        show_reference(self.page, gimbal, label, quaternion)


def _is_written_out(link: Link) -> bool:
    """Return whether both sides are in sines and cosines.

    If not, evaluating them may take the step, and a guess would mislead.
    """
    parts = [part for side in link.sides for part in side.walk() if isinstance(part, tree.Call | tree.Name)]
    return all(
        part.name in ("sin", "cos") if isinstance(part, tree.Call) else part.name not in link.scope.names
        for part in parts
    )


_MODES: dict[str, Callable[[Block, tree.Node], None]] = {
    "": Block.value,
    "hidden": Block.value,
    "simplify": Block.simplify,
    "argue": Block.simplify,
    "steps": Block.steps,
    "derive": Block.derive,
    "frames": Block.frames,
    "lock": Block.lock,
    "rings": Block.rings,
    "table": Block.table,
    "rates": Block.rates,
    "projections": Block.projections,
    "slerp": Block.slerp,
    "namings": Block.namings,
}
