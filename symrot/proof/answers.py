"""The gate for `simplify` and `show`: an answer is read as it will be printed, and proved equal to the question.

The search that found it supplies only hints. Each function raises Rejected if the checker does not accept them.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple, TypeAlias

import sympy as sp

from ..errors import SymrotError
from ..geometry.given import Given
from ..geometry.scalars import released, substitute
from ..geometry.values import Scalar, Value, describe, entries, symbols_in
from ..notation import tree
from ..notation.reading import source_of
from ..terms.calculus.derivatives import DERIVATIVES, VELOCITY
from ..terms.domains import conditions
from ..terms.entries import Reading, memberships
from ..terms.operators import comparable, from_value
from ..terms.scope import Scope
from ..terms.templates import Condition
from ..terms.term import Term, subterms
from .checker.laws import Chain, Hypotheses, Instance, is_exact
from .checker.terms import require
from .decide import Prover, holds
from .statement.program import Program, bearing_on
from .turns import with_turns_merged
from .verdicts import LawSearch


class Printed(NamedTuple):
    """An answer in the plain notation: `let` lines, the result, and where it holds."""

    result: str
    definitions: Sequence[str] = ()
    conditions: Sequence[str] = ()


class Replay(NamedTuple):
    """How two terms are shown equal: laws rewrite each, then their difference, and the kernel shows the rest zero.

    `facts` are what this takes for granted. `general` and `by_words` are the arguments of `Chain.vanishes`.
    """

    facts: Sequence[Condition] = ()
    left: Sequence[Instance] = ()
    right: Sequence[Instance] = ()
    difference: Sequence[Instance] = ()
    general: Sequence[Term] = ()
    by_words: bool = False


@contextmanager
def _after(program: Program, scope: Scope, definitions: Sequence[str]) -> Iterator[None]:
    """Put the program in a scope with some more definitions, for the length of the block."""
    outer, program.scope = program.scope, scope
    try:
        for text in definitions:
            program.run(_statement(program, text, tree.Let))
        yield
    finally:
        program.scope = outer


def _statement(program: Program, text: str, kind: type[tree.Statement]) -> tree.Statement:
    statements = program.parse(source_of(text))
    require(len(statements) == 1 and isinstance(statements[0], kind), "a part of the answer is not what it should be")
    return statements[0]


def read_result(program: Program, scope: Scope, printed: Printed, like: Term | None = None) -> Term:
    """Return what a result means to the program, in the shape of another term if one is given."""
    with _after(program, scope, printed.definitions):
        statement = _statement(program, printed.result, tree.Show)
        assert isinstance(statement, tree.Show)
        if like is None:
            return program.term(statement.body)
        result, shaped = comparable(program.meaning.of(statement.body, program.scope), like, scope.convention)
        require(shaped is like, "the answer has another shape than the question")
        return result


def _granted(program: Program, scope: Scope, question: Term, printed: Printed) -> list[Condition]:
    """Return what the reader may take for granted: the assumptions, the printed conditions, and that all is defined."""
    facts = [one for statement, then in scope.assumptions for one in program.assumed(statement, then)]
    with _after(program, scope, printed.definitions):
        for text in printed.conditions:
            statement = _statement(program, f"assume {text}", tree.Assume)
            assert isinstance(statement, tree.Assume)
            facts += program.assumed(statement, program.scope)
    return [*facts, *conditions(*(side for one in facts for side in (one.left, one.right)), question)]


def _require_equal(
    program: Program, sides: tuple[Term, Term], granted: list[Condition], replay: Replay, prover: Prover
) -> None:
    """Require that both sides are defined and equal wherever what is granted holds, and that it holds somewhere."""
    require(type(prover) is Prover and is_exact(*sides), "laws do not hold of rounded numbers")
    given = Hypotheses(granted, program.entries(), prover)
    for fact in (*replay.facts, *conditions(*sides)):
        needed = [] if fact in granted else [*conditions(fact.left, fact.right), fact]
        require(all(map(given.meets, needed)), "the proof takes for granted what the answer does not say")
    known = Hypotheses(list(replay.facts), program.entries(), prover)
    left, right = Chain(known, sides[0]), Chain(known, sides[1])
    left.replay(replay.left)
    right.replay(replay.right)
    left.subtract(right)
    left.replay(replay.difference)
    require(left.vanishes(replay.general, replay.by_words), "the sides may differ")
    require(Hypotheses([*replay.facts, *granted], program.entries(), prover).is_possible(), "the answer holds nowhere")


def accept_short_form(
    program: Program, scope: Scope, question: Term, printed: Printed, replay: Replay, prover: Prover
) -> Term:
    """Return what an answer means, once it is proved to equal the question where both are defined, as it says."""
    result = read_result(program, scope, printed, question)
    program.check_casts([result], scope)
    granted = [*_granted(program, scope, question, printed), *conditions(result)]
    _require_equal(program, (question, result), granted, replay, prover)
    return result


def accept_value(question: Value, answer: Value, givens: Sequence[Given] = ()) -> None:
    """Require that two SymPy values are equal wherever the givens hold and both are defined."""
    require(describe(question) == describe(answer), "the answer has another shape than the question")
    pairs = [(new, old) for new, old in zip(entries(answer), entries(question), strict=True) if new != released(old)]
    require(not pairs or holds(pairs, givens), "the entries may differ")


class MergedTurns(NamedTuple):
    """Each power or product of turns about one axis becomes a single turn."""

    search_laws: LawSearch


class ShortPart(NamedTuple):
    """A part of a question, and a text that is equal to it."""

    part: Term
    text: str
    replay: Replay
    prover: Prover


class PartByEntries(NamedTuple):
    """A part of a question, and its entries in some reading. A new symbol in them means what its name reads as."""

    part: Term
    value: Value
    reading: Reading


Change: TypeAlias = MergedTurns | ShortPart | PartByEntries


class PrintedEntries(NamedTuple):
    """An answer of `show`. `names` are defined by values, and `definitions` by `let` lines."""

    value: Value
    names: Mapping[sp.Symbol, Scalar]
    definitions: Sequence[str]
    conditions: Sequence[str]


def accept_entries(
    program: Program,
    question: Term,
    printed: PrintedEntries,
    changes: Sequence[Change],
    reading: Reading,
) -> None:
    """Require that some entries are those of the question, by way of some changes to its parts, made in turn."""
    term = question
    for change in changes:
        if isinstance(change, MergedTurns):
            term = with_turns_merged(term, program.entries(), change.search_laws)
            continue
        if isinstance(change, ShortPart):
            said = Printed(change.text, conditions=printed.conditions)
            new = read_result(program, program.scope, said, change.part)
            program.check_casts([new], program.scope)
            granted = _granted(program, program.scope, change.part, said)
            _require_equal(program, (change.part, new), granted, change.replay, change.prover)
        else:
            _require_entries(program, change.part, change.reading, printed._replace(value=change.value, names={}), [])
            new = from_value(change.value)
        term = replaced(term, change.part, new)
    opaque = [x for change in changes if isinstance(change, PartByEntries) for x in symbols_in(change.value)]
    _require_entries(program, term, reading, printed, opaque)


def replaced(root: Term, old: Term, new: Term) -> Term:
    """Return a term with one part put for another. Under a derivative, being equal at one point is not enough."""

    def is_open(term: Term) -> bool:
        return term is not old and term.op not in (*DERIVATIVES, VELOCITY)

    changed = {old: new}
    for term in subterms(root, into=is_open):
        changed.setdefault(term, term.with_args(changed[x] for x in term.args) if is_open(term) else term)
    return changed[root]


def givens_about(program: Program, term: Term, value: Value, reading: Reading) -> list[Given]:
    """Return the assumptions and memberships that bear on the entries of a term."""
    assumed, needs = program.assumptions(program.scope, reading)
    in_sets = [*memberships(term), *(need for need, always in needs.items() if always)]
    return bearing_on(value, list(dict.fromkeys([*assumed, *in_sets])))


def _require_entries(
    program: Program, term: Term, reading: Reading, printed: PrintedEntries, opaque: Sequence[sp.Symbol]
) -> None:
    """Require that a value has the entries of a term. The `opaque` symbols have been accounted for before."""
    require(not reading.blurred, "the entries are not exact")
    exact, value = program.entries(reading).value(term), printed.value
    require(set(printed.names).isdisjoint([*symbols_in(exact), *opaque]), "a new name is in use")
    for name, body in reversed(list(printed.names.items())):
        value = substitute(value, {name: body})
    own = {*symbols_in(exact), *opaque}
    own -= {x for member in program.members if member.type.is_quaternion for x in member.symbols()}  # renumbered?
    meanings = {}
    for x in (x for x in symbols_in(value) if x not in own):
        with suppress(SymrotError):  # it is then a free symbol
            meant = read_result(program, program.scope, Printed(x.name, printed.definitions))
            require(meant.type.is_scalar, "an entry is no scalar")
            meanings[x] = released(program.entries(reading).value(meant))
    accept_value(exact, substitute(value, meanings), givens_about(program, term, exact, reading))
