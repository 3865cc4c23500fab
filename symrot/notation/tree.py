"""The syntax tree. Every node knows its place in the text that it came from."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TypeAlias

from .. import limits
from ..errors import LimitError, Place

INEQUALITIES = frozenset(("<", "<=", ">", ">="))


@dataclass(frozen=True, eq=False)
class Node:
    place: Place
    doubt: str = field(default="", kw_only=True)  # if the reader guessed: what else may be meant, and how to be clear
    scalar_for: str = field(
        default="", kw_only=True
    )  # a function of another language that would take it entry by entry

    @property
    def parts(self) -> tuple[Node, ...]:
        return ()

    def walk(self) -> Iterator[Node]:
        stack = [self]
        while stack:
            yield (node := stack.pop())
            if isinstance(node, Compound):
                stack += node.operands[::-1]


@dataclass(frozen=True, eq=False)
class Number(Node):
    value: Fraction
    last_digit: Fraction | None = None  # the unit of the last digit printed, if it has a decimal point
    text: str = ""


@dataclass(frozen=True, eq=False)
class Name(Node):
    name: str


@dataclass(frozen=True, eq=False)
class Text(Node):
    text: str


@dataclass(frozen=True, eq=False)
class Compound(Node):
    operands: tuple[Node, ...]

    @property
    def parts(self) -> tuple[Node, ...]:
        return self.operands


@dataclass(frozen=True, eq=False)
class Chain(Compound):
    """Operators of one level, from left to right: `+` and `-`, `*` and `/`, `×`, or `·`."""

    operators: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Power(Compound):
    """A base and an exponent."""


@dataclass(frozen=True, eq=False)
class Group(Compound):
    """Round brackets, kept so that a page can show what was written."""


@dataclass(frozen=True, eq=False)
class Unary(Compound):
    operator: str  # "-", "±", "∓", "T" or "°"


@dataclass(frozen=True, eq=False)
class Call(Compound):
    name: str
    builtin: bool = False  # written as a sign, such as |x|, so that no definition can hide it
    is_bare_norm: bool = False  # ‖x‖ with no subscript to say which norm


@dataclass(frozen=True, eq=False)
class Brackets(Compound):
    """`[a, b]`: a column, or the rows of a matrix if its operands are Brackets too."""

    is_transposed: bool = False  # in LaTeX, where [x, y, z]ᵀ is the column that the list already is


@dataclass(frozen=True, eq=False)
class Index(Compound):
    """A value, and one or two indices or Spans."""


@dataclass(frozen=True, eq=False)
class Span(Compound):
    """`:` with no operands, or `first:last`."""


@dataclass(frozen=True, eq=False)
class Cases(Compound):
    """For each relation a value and the two sides of its condition, and then the value otherwise."""

    relations: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Let:
    place: Place
    name: str
    parameters: tuple[str, ...] | None
    body: Node
    others: tuple[Node, ...] = ()  # other ways in which people may really read the body


@dataclass(frozen=True, eq=False)
class Declare:
    """`let u, v in R3`."""

    place: Place
    names: tuple[str, ...]
    kind: Name


@dataclass(frozen=True, eq=False)
class Vary:
    """`let a, b of t`."""

    place: Place
    names: tuple[str, ...]
    time: str


@dataclass(frozen=True, eq=False)
class Use:
    place: Place
    what: Name
    arguments: tuple[Node, ...] = ()


@dataclass(frozen=True, eq=False)
class Assume:
    place: Place
    sides: tuple[Node, ...]
    relations: tuple[str, ...]
    others: tuple[tuple[Node, ...], ...] = ()  # other ways in which people may really read the sides


@dataclass(frozen=True, eq=False)
class Assert:
    """A chain of claims. Relations are `==`, `!=`, `≈` and the inequalities.

    `up_to_sign` is the words after the chain, which cover every link. A ± is a node of the side that it stands in.
    `others` are other ways in which people may really read the text, each with as many links as this one.
    A `rival` is a reading that cannot prove the claim, but must fail too for a refutation, and what to say if it holds.
    `varying` are names that depend on a variable in this claim only.
    """

    place: Place
    sides: tuple[Node, ...]
    relations: tuple[str, ...]
    up_to_sign: bool = False
    modulus: Node | None = None
    reasons: dict[int, str] = field(default_factory=dict)  # the comment after a link, by the link's number
    others: tuple[Assert, ...] = ()
    rival: tuple[Assert, str] | None = None
    varying: Vary | None = None


@dataclass(frozen=True, eq=False)
class Show:
    """An expression on its own."""

    place: Place
    body: Node


Statement: TypeAlias = Let | Declare | Vary | Use | Assume | Assert | Show


def formulas(statement: Statement) -> tuple[Node, ...]:
    """Return the sides or the body of a statement, in its first reading."""
    if isinstance(statement, Assert | Assume):
        return statement.sides
    return (statement.body,) if isinstance(statement, Let | Show) else ()


def with_formulas(statement: Statement, change: Callable[[Node], Node]) -> Statement:
    """Return the statement with each formula changed, in all of its readings."""
    if isinstance(statement, Assert):
        others = tuple(replace(other, sides=tuple(map(change, other.sides))) for other in statement.others)
        return replace(statement, sides=tuple(map(change, statement.sides)), others=others)
    if isinstance(statement, Assume):
        readings = tuple(tuple(map(change, sides)) for sides in statement.others)
        return replace(statement, sides=tuple(map(change, statement.sides)), others=readings)
    if isinstance(statement, Let):
        return replace(statement, body=change(statement.body), others=tuple(map(change, statement.others)))
    return replace(statement, body=change(statement.body)) if isinstance(statement, Show) else statement


def with_reading(statement: Statement, change: Callable[[Node], Node]) -> Statement:
    """Return the statement with one more reading, in which each formula is changed."""
    changed = tuple(map(change, formulas(statement)))
    if isinstance(statement, Assert):
        return replace(statement, others=(*statement.others, replace(statement, sides=changed, others=())))
    if isinstance(statement, Assume):
        return replace(statement, others=(*statement.others, changed))
    return replace(statement, others=(*statement.others, *changed)) if isinstance(statement, Let) else statement


def rewritten(node: Node, rule: Callable[[Node], Node]) -> Node:
    """Return the node with a rule applied to each of its parts, the innermost first, and then to itself."""
    done: dict[Node, Node] = {}

    def visit(old: Node) -> Node:
        if old not in done:
            parts = tuple(map(visit, old.parts))
            done[old] = rule(replace(old, operands=parts) if isinstance(old, Compound) and parts != old.parts else old)
        return done[old]

    return visit(node)


def names(node: Node) -> list[str]:
    """Return the names in a formula, in the order of the text and with any repeats."""
    return [part.name for part in node.walk() if isinstance(part, Name)]


def is_decimal(node: Node) -> bool:
    """Return whether a node is a number that has digits after a decimal point."""
    return isinstance(node, Number) and node.last_digit is not None


def rows(matrix: Node) -> list[tuple[Node, ...]]:
    """Return the entries of Brackets row by row. Each item of a flat list is a row."""
    return [row.parts if isinstance(row, Brackets) else (row,) for row in matrix.parts]


def cells(matrix: Node) -> list[Node]:
    """Return all the entries of Brackets, in the order of the text."""
    return [cell for row in rows(matrix) for cell in row]


def ungrouped(node: Node) -> Node:
    """Return a node without the round brackets that enclose the whole of it."""
    while isinstance(node, Group):
        node = node.operands[0]
    return node


def joined(operands: list[Node], operator: str) -> Node:
    """Return the operands with one operator between each two."""
    return chain(operands, [operator] * (len(operands) - 1))


def chain(operands: list[Node], operators: list[str]) -> Node:
    if not operators:
        return operands[0]
    return Chain(operands[0].place.to(operands[-1].place), tuple(operands), tuple(operators))


def number(text: str, place: Place) -> Number:
    """Return the exact number for a decimal such as `12`, `.5` or `1.5e-3`."""
    most = limits.NUMBER_BITS * 3 // 10
    if text.isdigit() and len(text) <= most:
        return Number(place, Fraction(int(text)), None, text)
    digits, _, exponent = text.lower().partition("e")
    if len(digits) > most or len(exponent) > 6 or abs(int(exponent or 0)) > most:
        raise LimitError(f"a number may have at most {most} digits", place)
    decimals = len(digits.partition(".")[2])
    last_digit = Fraction(10) ** (int(exponent or 0) - decimals) if decimals else None
    return Number(place, Fraction(text), last_digit, text)
