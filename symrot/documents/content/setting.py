"""Declarations, definitions and assumptions as sentences, and conditions in whole vectors."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

import sympy as sp

from ...algebra.explain.definitions import with_plain_lengths
from ...algebra.simplify.writing import Unwritable
from ...analysis.conditions import conditions_of
from ...notation import tree
from ...notation.latex.write.printer import name_latex
from ...proof.statement.claims import Claim
from ...terms import core
from ...terms.domains import conditions
from ...terms.entries import memberships
from ...terms.operators import ZERO, is_zero
from ...terms.scope import Scope
from ...terms.sets import SETS
from ...terms.templates import Condition, conditions_from
from ...terms.term import Term, subterms
from ..layout.page import joined
from .typography import Typesetter, in_words, names_in, prose

Context = tree.Let | tree.Declare | tree.Vary | tree.Assume | tree.Use
Said = tuple[Context, Scope]  # a statement, and the scope after it

_CONVENTIONS = {
    "translation_first": "a twist has its translation first",
    "passive": "rotations are passive: they turn the frame",
    "row_vectors": "vectors are rows, and transforms act from the right",
    "scalar_last": "a quaternion's scalar comes last",
    "jpl": "quaternions follow the JPL convention",
    "standard": "the standard conventions hold again",
}
_NOUNS = {"SO3": "a rotation", "R": "a real number"}
_QUALIFIER = re.compile(r"((?: (?:of|with|in|on|along|about|by|for) |,| \().*)")  # what follows the noun itself
_PLURAL_ENDINGS = {"(?<=matri)x$": "ces", "(?<=[^aeiou])y$": "ies", "(?<=[sx])$": "es", "$": "s"}


def set_out(typeset: Typesetter, statements: Sequence[Said]) -> None:
    """Write one paragraph, with a sentence for each run of statements of one sort."""
    if statements:
        start = len(typeset.page.blocks)
        runs = groupby(statements, lambda said: _SENTENCES[type(said[0])])
        prose(typeset.page, " ".join(sentence(typeset, list(run)) for sentence, run in runs))
        typeset.setting = typeset.page.blocks[start:]
        typeset.explain()


def plural(description: str) -> str:
    """Return the plural of a set's description, as "rigid motions of the plane" for "a rigid motion of the plane"."""
    noun, *rest = _QUALIFIER.split(re.sub("^(an?|the) ", "", description), maxsplit=1)
    ending, replacement = next(pair for pair in _PLURAL_ENDINGS.items() if re.search(pair[0], noun))
    return re.sub(ending, replacement, noun) + "".join(rest)


def _declared(typeset: Typesetter, run: list[Said]) -> str:
    """Return a sentence such as "Let R be a rotation and u a vector"."""
    clauses = []
    for k, (statement, scope) in enumerate(run):
        assert isinstance(statement, tree.Declare)
        names, kind = list(map(typeset.writer(scope).name, statement.names)), statement.kind.name
        noun = _NOUNS.get(kind, SETS[kind].description)
        clauses.append(f"{in_words(names)} {'be ' if k == 0 else ''}{plural(noun) if len(names) > 1 else noun}")
    has_lists = len(clauses) > 1 and any(" and " in clause for clause in clauses)
    return f"Let {', '.join(clauses[:-1]) + ', and ' + clauses[-1] if has_lists else joined(clauses)}."


def _defined(typeset: Typesetter, run: list[Said]) -> str:
    equations = []
    for statement, scope in run:
        assert isinstance(statement, tree.Let)
        parameters = f"({', '.join(map(name_latex, statement.parameters))})" if statement.parameters else ""
        name = typeset.writer(scope).name(statement.name)
        then = getattr(scope.names[statement.name], "scope", scope)
        equations.append(f"{name}{parameters} = {typeset.tree(statement.body, then)}")
    return f"Put {in_words(equations)}."


def _varying(typeset: Typesetter, run: list[Said]) -> str:
    clauses = [
        f"{in_words(list(map(typeset.writer(scope).name, x.names)))} {'depend' if len(x.names) > 1 else 'depends'}"
        f" on ${name_latex(x.time)}$"
        for x, scope in run
        if isinstance(x, tree.Vary)
    ]
    return f"Suppose that {joined(clauses)}."


def _assumed(typeset: Typesetter, run: list[Said]) -> str:
    facts = [typeset.writer(scope).comparison(x.sides, x.relations) for x, scope in run if isinstance(x, tree.Assume)]
    return f"Assume that {in_words(facts)}."


def _used(typeset: Typesetter, run: list[Said]) -> str:
    clauses = [
        "$c$ and $s$ are the cosine and sine of an angle or a sum, with the angles numbered in the order "
        + in_words([typeset.tree(angle, scope) for angle in x.arguments])
        if x.arguments
        else _CONVENTIONS[x.what.name]
        for x, scope in run
        if isinstance(x, tree.Use)
    ]
    return f"From here on, {', and '.join(clauses)}."


_SENTENCES = {tree.Declare: _declared, tree.Let: _defined, tree.Vary: _varying, tree.Assume: _assumed, tree.Use: _used}


def where_defined(typeset: Typesetter, *terms: Term, known: Sequence[Condition] = ()) -> list[str]:
    return open_conditions(typeset, conditions(*terms), known)


def open_conditions(typeset: Typesetter, needed: Sequence[Condition], known: Sequence[Condition] = ()) -> list[str]:
    """Return, as LaTeX, the conditions that the assumptions and `known` do not settle.

    One about vectors or matrices is said of them whole.
    """
    if not needed:
        return []
    program, names = typeset.program, names_in(typeset.program, typeset.program.scope)
    assumptions, needs = program.assumptions(program.scope)
    sides = [side for one in (*needed, *known) for side in (one.left, one.right)]
    facts = [*assumptions, *needs, *memberships(*sides), *(x for one in known for x in program.entries().givens(one))]
    found: dict[str, None] = {}
    for condition in dict.fromkeys(part for one in needed for part in _parts(_unsigned(one), names)):
        givens = program.entries().givens(condition)
        claim = Claim(sp.S.Zero, sp.S.Zero, list(facts), dict.fromkeys(givens, False), members=program.members)
        claim.convention = program.scope.convention
        if left := conditions_of(claim):
            by_entries = list(map(typeset.values().condition, left))
            found |= dict.fromkeys(_whole(typeset, condition) or by_entries)
            facts += givens
    return list(found)


def _unsigned(condition: Condition) -> Condition:
    return Condition(with_plain_lengths(condition.left), condition.relation, with_plain_lengths(condition.right))


def _whole(typeset: Typesetter, condition: Condition) -> list[str]:
    parts = list(subterms(condition.left, condition.right))
    if all(x.type.is_scalar for x in parts) or any(x.op is core.CASES for x in parts):
        return []
    try:
        return [typeset.condition(condition)]
    except Unwritable:
        return []


def _parts(condition: Condition, names: dict[Term, str]) -> Iterator[Condition]:
    """Yield simpler conditions that together say the same.

    A product, a power or a length is not zero where what it is made of is not.
    """
    term, relation, right = condition
    if relation != "!=" or not is_zero(right) or not term.type.is_scalar or term in names:
        yield condition
    elif term.op is core.POWER or (term.op is core.MULTIPLY and all(x.type.is_scalar for x in term.args)):
        for factor in term.args[:1] if term.op is core.POWER else term.args:
            yield from _parts(Condition(factor, relation, ZERO), names)
    elif term.op.name == "norm" or (term.op.name == "dot" and term.args[0] is term.args[1]):
        yield from conditions_from("x != 0", term.args[:1])
    else:
        yield condition
