"""What a document says its names are: by a membership, by a length of 1, or in words."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ...analysis.repair.trees import is_transpose
from ...errors import Place, SymrotError
from ...notation import tree
from ...notation.latex.parse.statements import Equation
from ...notation.latex.sets import declarations
from ...notation.latex.symbols.context import VECTOR, Letter, call
from ...notation.latex.tokens.cursor import spelled
from ...notation.plain.source import as_plain
from ...terms.sets import SETS
from ..judge.trial import DEFINITION, SKIPPED, UNREAD, Outcome
from .formula import Formula
from .inference import NARROWER
from .memory import Binding, Memory, names_in

_OF_ANY_LENGTH = {"S2": "R3", "S3": "Quat"}


def membership(memory: Memory, equation: Equation) -> Outcome:
    """Declare the names of an equation such as R, Q ∈ SO(3), and return its outcome."""
    if equation.relations != (r"\in",):
        memory.forget(head.letter.name if (head := equation.head()) else "")
        return Outcome(SKIPPED, "a membership in a chain is not understood", why=UNREAD)
    try:
        letters, kind = equation.members()
    except SymrotError as error:
        return Outcome(SKIPPED, error.message, why=UNREAD)
    kind = kind or _whole_set(equation)
    for letter in letters:
        _declare_member(memory, equation, letter, kind)
    return Outcome(DEFINITION) if kind else Outcome(SKIPPED, "this set is not understood", why=UNREAD)


def _declare_member(memory: Memory, equation: Equation, letter: Letter, kind: str) -> None:
    """Put one name in a set, which is "" if it is not understood, unless more is known of the name already."""
    name = equation.symbols.known_name(letter) or letter.name
    old = memory.entries.get(name)
    if old and (old.explicit or (old.is_definition and old.section == memory.section)):
        return  # it says what kind of thing was just defined
    if name == "I" or (old and old.said and old.member_of == NARROWER.get(kind)):
        return  # the unit axis n ∈ ℝ³
    if kind and (kind != "R" or name[0].isupper()):
        memory.declare(name, tree.Name(equation.place, kind), bold=letter.bold)
    elif letter.bold or name[0].isupper():
        memory.set(name, Binding(None, bold=letter.bold))
    else:
        memory.entries.pop(name, None)


def _whole_set(equation: Equation) -> str:
    """Return the set that a membership names, such as so3, or "" if it is unknown or only a part of one of ours."""
    statements = list(declarations(("x",), spelled(equation.piece.sides[-1]), equation.place))
    return statements[0].kind.name if len(statements) == 1 and isinstance(statements[0], tree.Declare) else ""


def unit_length(memory: Memory, equation: Equation) -> Outcome | None:
    """Take ‖n‖ = 1, nᵀn = 1 or n·n = 1 for the declaration of a unit vector, and return its outcome. ‖n‖ = 0 takes that
    back.

    For it, as for any other equation, the result is None.
    """
    length = "".join(token.text for token in equation.piece.sides[-1])
    if equation.relations != ("==",) or length not in ("0", "1"):
        return None
    try:
        left = equation.side(0)
    except SymrotError:
        return None
    names = names_in([left])
    name = names[0] if len(names) == 1 else ""
    forms = [f"norm({name})", f"norm({name})^2", f"{name}^T*{name}", f"{name} · {name}", f"abs({name})"]
    if (written := as_plain(left)) not in forms:
        return None
    old = memory.entries.get(name)
    if length == "0":
        if old and not old.explicit and old.member_of in _OF_ANY_LENGTH:
            memory.declare(name, tree.Name(equation.place, _OF_ANY_LENGTH[old.member_of]), bold=old.bold)
        return None
    if (old and assume_unit(old)) or _declare_unit(memory, equation, name, has_bars=written.startswith("abs")):
        return Outcome(DEFINITION, f"{name} has length 1")
    return None


def _declare_unit(memory: Memory, equation: Equation, name: str, has_bars: bool) -> bool:
    """Declare a name as a unit vector or quaternion if it can be one, and return whether it can."""
    symbols = equation.symbols
    if name[0].isupper():
        return False
    if old := memory.entries.get(name):
        if old.member_of not in _OF_ANY_LENGTH.values():
            return False
        kind, bold = NARROWER[old.member_of], old.bold
    elif has_bars and name not in symbols.not_scalar:  # |x| = 1 may be about a number
        return False
    else:
        kind, bold = "S3" if name[0] == "q" else "S2", symbols.free[name].bold if name in symbols.free else None
    memory.declare(name, tree.Name(equation.place, kind), bold=bold)
    return True


def assume_unit(entry: Binding) -> bool:
    """Assume that a vector defined as (a, b, c) has length 1, and return whether it is defined so."""
    statement = entry.statement
    if not isinstance(statement, tree.Let) or statement.parameters or entry.kind != VECTOR:
        return False
    parts = list(statement.body.walk())
    if len(parts) < 3 or not all(isinstance(x, tree.Name | tree.Brackets) or is_transpose(x) for x in parts):
        return False
    entry.assumed = _has_length_one(statement.place, [tree.Name(statement.place, statement.name)])
    return True


def _has_length_one(place: Place, parts: list[tree.Node]) -> tree.Assume:
    whole = tree.Brackets(place, tuple(parts)) if len(parts) > 1 else parts[0]
    return tree.Assume(place, (call(place, "dot", whole, whole), tree.number("1", place)), ("==",))


def _letters(memory: Memory, formula: Formula) -> dict[str, Letter]:
    """Return the names that a formula begins with, as in `R(t)`, `u, v` and `n = …`."""
    first = formula.piece.sides[0]
    first = first[:-3] if [token.text for token in first[-3:]] == ["(", "t", ")"] else first
    equation = Equation(replace(formula.piece, sides=[first, []]), formula.source, memory.context())
    with suppress(SymrotError):
        symbols, (letters, _) = equation.symbols, equation.members()
        return {
            symbols.known_name(x) or symbols.own_name(x): x for x in letters if x.base != "I" and x.name not in "ij"
        }
    return {}


def take_from_prose(memory: Memory, formula: Formula, kind: str) -> None:
    """Declare a formula's names in the set that the prose names.

    Prose may narrow what a formula has said, but never overrule it.
    """
    for name, letter in _letters(memory, formula).items():
        old, said = memory.entries.get(name), f"{name} to be {SETS[kind].description} (line {formula.line})"
        if old and old.is_definition:
            if kind in ("S2", "S3") and not old.explicit and not old.assumed and assume_unit(old):
                old.said = said
            continue
        is_new = old is None or old.statement is None or (old.said and old.member_of not in (kind, NARROWER.get(kind)))
        is_narrower = old and not old.explicit and NARROWER.get(old.member_of) == kind
        if (is_new and (name[0].isupper() or letter.bold or not SETS[kind].type.is_square)) or is_narrower:
            memory.declare(name, tree.Name(letter.place, kind), bold=letter.bold).said = said


def take_quaternion_parts(memory: Memory, scalar: Formula, vector: Formula) -> None:
    """Assume that two names are the scalar and vector parts of a unit quaternion, as the prose says."""
    letters = _letters(memory, scalar) | _letters(memory, vector)
    if len(letters) == 2 and not any(map(memory.is_defined, letters)):
        (first, _), (second, letter) = letters.items()
        entry = memory.declare(second, tree.Name(letter.place, "R3"), bold=letter.bold)
        entry.assumed = _has_length_one(letter.place, [tree.Name(letter.place, name) for name in letters])
        entry.said = f"{first} and {second} to be the parts of a unit quaternion (line {vector.line})"
