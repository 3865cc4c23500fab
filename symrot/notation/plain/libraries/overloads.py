"""Choosing the line of a library's table that fits some arguments, and putting those into its meaning."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ....errors import NotationError, Place
from ... import tree
from ...tree import Node
from ..lookup import Shape
from ..reader import Reader
from .tables import ANY, INFINITIES, TABLES

_PARAMETER = re.compile(r"([a-fhkn-zAB])(\d?)'*")
_SCALARS, _VECTORS, _MATRICES, _QUATERNIONS, _ANYTHING = "abcdrst", "uvwn", "AB", "pqh", "xyz"
_WITH_LENGTH = "ef"


class Overload(NamedTuple):
    library: str
    parameters: tuple[str, ...]
    meaning: str  # after a "!", it is the reason for a refusal


@cache
def overloads() -> dict[str, list[Overload]]:
    """Return the lines of all tables, by name."""
    found: dict[str, list[Overload]] = {}
    for library, table in TABLES.items():
        for names, parameters, meaning in re.findall(r"^ *([\w. ]+)\((.*?)\) = (.*)$", table, re.MULTILINE):
            for name in names.split():
                line = Overload(library, tuple(filter(None, parameters.split(", "))), meaning)
                found.setdefault(name, []).append(line)
    return found


def chosen(
    reader: Reader, lines: Sequence[Overload], arguments: Sequence[Node], libraries: Collection[str], place: Place
) -> Overload | None:
    """Return the line that fits. That of a library which may be meant comes before a common one."""
    first: dict[str, Overload] = {}
    for line in lines:
        is_open = line.library not in first and (line.library == ANY or line.library in libraries)
        if is_open and len(line.parameters) == len(arguments):
            pairs = zip(line.parameters, arguments, strict=True)
            if all(_fits(reader, parameter, argument) for parameter, argument in pairs):
                first[line.library] = line
    own = [line for line in first.values() if line.library != ANY]
    if len({line.meaning for line in own}) > 1:
        raise NotationError(f"{own[0].library} and {own[1].library} differ on this, and the text shows both", place)
    return own[0] if own else first.get(ANY)


def _fits(reader: Reader, parameter: str, argument: Node) -> bool:
    """Return whether a parameter takes an argument. An unknown shape passes for a scalar, to be checked later."""
    if not (match := _PARAMETER.fullmatch(parameter)):
        if isinstance(argument, tree.Text):
            return parameter in (argument.text, f'"{argument.text}"') and not parameter.isdigit()
        return isinstance(argument, tree.Number) and parameter == str(argument.value)
    letter, size = match.groups()
    if isinstance(argument, tree.Text):
        return letter == "o" and "=" not in argument.text
    if isinstance(argument, tree.Name) and argument.name in INFINITIES and argument.name not in reader.defined:
        raise NotationError("the notation has no infinity", argument.place)
    if letter in _ANYTHING:
        return True
    if letter == "k":
        return isinstance(argument, tree.Name) and not reader.is_definition(argument.name)
    if (shape := reader.shape(argument)) is None:
        return letter in _SCALARS or letter in _WITH_LENGTH
    return _is_of_kind(shape, letter, argument) and (not size or max(shape.rows, shape.cols) == int(size))


def _is_of_kind(shape: Shape, letter: str, argument: Node) -> bool:
    if letter in "nh" and not (shape.is_unit or _is_written_as_unit(argument)):
        return False
    kinds = {_SCALARS: shape.is_scalar, _VECTORS: shape.is_vector, _QUATERNIONS: shape.is_quaternion}
    kinds |= {_MATRICES: shape.is_matrix, _WITH_LENGTH: shape.is_vector or shape.is_quaternion}
    return any(letter in letters and holds for letters, holds in kinds.items())


def _is_written_as_unit(node: Node) -> bool:
    node = tree.ungrouped(node)
    numbers = [x.value for x in node.parts if isinstance(x, tree.Number)]
    return isinstance(node, tree.Brackets) and len(numbers) == len(node.parts) and sum(x**2 for x in numbers) == 1


def bound(reader: Reader, line: Overload, arguments: Sequence[Node], name: str) -> dict[str, Node]:
    """Return the argument for each parameter. One that was only taken for a scalar is marked, so that it is checked."""
    given = {}
    for parameter, argument in zip(line.parameters, arguments, strict=True):
        if match := _PARAMETER.fullmatch(parameter):
            is_unchecked = match[1] in _SCALARS and reader.shape(argument) is None
            given[parameter] = replace(argument, scalar_for=name) if is_unchecked else argument
    return given


def filled(node: Node, given: Mapping[str, Node], place: Place) -> Node:
    """Return a meaning from a table, at the user's place and with the user's arguments."""
    if isinstance(node, tree.Name) and node.name in given:
        return given[node.name]
    if not isinstance(node, tree.Compound):
        return replace(node, place=place)
    operands = [filled(operand, given, place) for operand in node.operands]
    if isinstance(node, tree.Call):
        return tree.Call(place, tuple(operands), node.name, builtin=True)
    if not isinstance(node, tree.Group | tree.Brackets):
        operands = [
            tree.Group(x.place, (x,)) if isinstance(x, tree.Chain | tree.Unary) and x in given.values() else x
            for x in operands
        ]
    return replace(node, place=place, operands=tuple(operands))
