"""A program's trees, terms and values as a book sets them: bold vectors, and a legend before each new symbol."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

import sympy as sp

from ...algebra.simplify.writing import Writer
from ...errors import SymrotError
from ...geometry.values import Value, symbols_in
from ...notation import tree
from ...notation.latex.write.printer import RELATIONS, Latex, name_latex
from ...notation.latex.write.spellings import Spelling
from ...notation.latex.write.trees import TreeWriter, with_subscript
from ...proof.statement.program import Program
from ...terms.members import Member
from ...terms.operators import Identity
from ...terms.scope import Definition, Scope
from ...terms.templates import Condition
from ...terms.term import Term
from ...terms.types import Type
from ..layout.page import Element, Page, element, elements, is_display, joined, text_in_math

_RECENT = 3  # blocks of prose that may have explained a symbol
_SYMBOLS_IN_WORDS = {
    "sin² + cos² = 1": r"\sin^{2} + \cos^{2} = 1",
    "δ": r"\boldsymbol{\delta}",
    "w > 0": "w > 0",
    "−1": "-1",
    "-u": r"-\mathbf{u}",
    "of u": r"\text{of }\mathbf{u}",
}
_SYMBOL_IN_WORDS = re.compile(f"({'|'.join(map(re.escape, _SYMBOLS_IN_WORDS))})(?![a-z])")


def prose(page: Page, text: str) -> None:
    """Write a paragraph of our own, with mathematics between dollar signs. A user's dollar is always escaped."""
    parts = re.split(r"(?<!\\)\$", text)
    page.say("{}".join(parts[::2]), *parts[1::2])


def in_words(formulas: Sequence[str]) -> str:
    return joined([f"${tex}$" for tex in formulas])


def looks_the_same(one: str, other: str) -> bool:
    """Return whether two formulas differ only in their spaces."""
    return one.replace(" ", "") == other.replace(" ", "")


def reason_latex(reason: str) -> str:
    """Return one of our own reasons as LaTeX for the side of an equation.

    It may have mathematics between dollar signs.
    """
    if "$" in reason:
        return "".join(x + " " if k % 2 else reason_latex(x) for k, x in enumerate(reason.split("$"))).strip()
    parts = _SYMBOL_IN_WORDS.split(reason)
    return "".join(_SYMBOLS_IN_WORDS[x] + " " if k % 2 else text_in_math(x) for k, x in enumerate(parts) if x).strip()


def reason_in_prose(reason: str) -> str:
    return _SYMBOL_IN_WORDS.sub(lambda found: f"${_SYMBOLS_IN_WORDS[found[0]]}$", reason)


def types_in(program: Program, scope: Scope) -> dict[str, Type]:
    """Return the types of the names that are no scalars."""
    found = {}
    for name, meaning in scope.names.items():
        if isinstance(meaning, Member):
            found[name] = meaning.type
        elif isinstance(meaning, Definition) and meaning.parameters is None:
            with suppress(SymrotError):
                if not isinstance(value := program.meaning.definition(meaning), Identity):
                    found[name] = value.type
    return {name: own for name, own in found.items() if not own.is_scalar}


def names_in(program: Program, scope: Scope) -> dict[Term, str]:
    """Return the terms that the program has named, each with its name."""
    found: dict[Term, str] = {}
    for name, meaning in scope.names.items():
        if isinstance(meaning, Definition) and meaning.parameters is None:
            value = program.meaning.definition(meaning)
            if not isinstance(value, Identity) and value.args:
                found.setdefault(value, name)
    return found


class ValueWriter(Latex):
    """A LaTeX printer that is told how to spell some symbols."""

    def __init__(self, order: Sequence[sp.Symbol], spelled: Mapping[sp.Symbol, str]) -> None:
        super().__init__(order)
        self.spelled = spelled

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return self.spelled.get(expr) or name_latex(expr.name)


class Typesetter:
    """The printer of one program's formulas on a page.

    Whatever it has written gets its legend at the next `explain`, which comes before the formula is shown.
    """

    def __init__(self, page: Page, program: Program) -> None:
        self.page, self.program = page, program
        self.own_names: dict[Term, str] = {}  # those that the page adds to the program's
        self.setting: list[Element] = []  # the last declarations and definitions
        self._has_said = False
        self._used: dict[Spelling, None] = {}
        self._postponed: dict[Spelling, None] = {}
        self._writer: TreeWriter | None = None  # that of the last scope

    def beside(self, program: Program) -> Typesetter:
        """Return a typesetter for another program on the page, which shares this one's legend."""
        other = Typesetter(self.page, program)
        other._used = self._used
        return other

    def writer(self, scope: Scope | None = None) -> TreeWriter:
        scope = scope or self.program.scope
        if self._writer is None or self._writer.scope is not scope:
            self._writer = TreeWriter(scope, types_in(self.program, scope))
            self._writer.used = self._used
        own = {name: term.type for term, name in self.own_names.items() if not term.type.is_scalar}
        self._writer.types = {**self._writer.types, **own}
        return self._writer

    def tree(self, node: tree.Node, scope: Scope | None = None) -> str:
        return self.writer(scope).bare(node)

    def term(self, term: Term, names: Mapping[Term, str] | None = None) -> str:
        """Return a term as LaTeX, in the program's names unless other `names` are given."""
        scope = self.program.scope
        names = {**(names_in(self.program, scope) if names is None else names), **self.own_names}
        return self.tree(
            Writer(names, scope.convention, len(scope.times), list(self.program.meaning.unknowns)).node(term)
        )

    def condition(self, condition: Condition) -> str:
        left, right = self.term(condition.left), self.term(condition.right)
        right = r"\mathbf{0}" if right == "0" and condition.left.type.is_vector else right
        return f"{left} {RELATIONS[condition.relation]} {right}"

    def values(self, *shown: Value, order: Sequence[sp.Symbol] = ()) -> Latex:
        """Return a writer for some values. If they hold the parts of one quaternion, those are w, x, y and z."""
        scope, present = self.program.scope, set(symbols_in(*shown))
        spelled = dict(self._entries())
        quaternions = [x for x in self.program.members if x.type.is_quaternion and present.intersection(x.symbols())]
        taken = {*scope.names, *(x.name for x in (*present, *self.program.order))}
        if len(quaternions) == 1 and taken.isdisjoint("wxyz"):
            spelled |= dict(zip(quaternions[0].symbols(), "wxyz", strict=True))
            parts = ", ".join("xyzw" if scope.convention.scalar_last else "wxyz")
            self._used[Spelling("", f"${self.writer().name(quaternions[0].name)} = ({parts})$")] = None
        return ValueWriter([*order, *self.program.order], spelled)

    def _entries(self) -> Iterator[tuple[sp.Symbol, str]]:
        for member in (x for x in self.program.members if not x.type.is_scalar):
            name = with_subscript(member.label, self.program.scope.names)
            for k, symbol in enumerate(member.symbols()):
                part = f".{'wxyz'[k]}" if member.type.is_quaternion else symbol.name.removeprefix(member.label)
                yield symbol, name_latex(name + part)

    @contextmanager
    def postponed(self) -> Iterator[None]:
        """Keep the legend of what a block writes for the `explain` after `resume`."""
        before = dict(self._used)
        yield
        self._postponed |= self._used
        self._used.clear()
        self._used.update(before)

    def resume(self) -> None:
        self._used.update(self._postponed)
        self._postponed = {}

    def explain(self, after: Element | None = None) -> None:
        """Say what the symbols mean that have been written since the last call, and that the page has not had.

        It goes on with the paragraph that sets the scene, or with the one `after`, if the page ends in that.
        """
        in_rows = self.program.scope.convention.row_vectors
        used = [x._replace(legend=x.in_rows) if in_rows and x.in_rows else x for x in self._used]
        new = [x for x in used if x.legend and x.legend not in self.page.explained]
        self._used.clear()
        if not new:
            return
        self.page.explained.update(x.legend for x in new)
        said = self._recent_mathematics(without=[*self.setting, after])
        if clauses := list(dict.fromkeys(x.legend for x in new if not (x.mark and x.mark in said))):
            listed = ", and ".join(clauses) if len(clauses) < 3 else "; ".join(clauses[:-1]) + f"; and {clauses[-1]}"
            self._say(listed, after or next(reversed(self.setting), None))

    def _recent_mathematics(self, without: list[Element | None]) -> str:
        """Return the inline formulas of the last few blocks, where the prose may have explained a symbol already."""
        recent = elements([x for x in self.page.blocks[-_RECENT:] if not any(x is own for own in without)])
        return " ".join(x["c"][1] for x in recent if x["t"] == "Math" and x["c"][0]["t"] == "InlineMath")

    def _say(self, legend: str, after: Element | None) -> None:
        blocks = self.page.blocks
        goes_on = bool(blocks) and blocks[-1] is after and after["t"] == "Para" and not is_display(after)
        count = len(blocks)
        prose(self.page, f"{'Here' if goes_on and not self._has_said else 'Also,' if goes_on else 'Below,'} {legend}.")
        self._has_said = goes_on
        if goes_on and len(blocks) == count + 1:
            blocks[-2]["c"] += [element("Space"), *blocks[-1]["c"]]
            del blocks[-1]
