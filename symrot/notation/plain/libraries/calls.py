"""Calls, methods and constants of other languages, as trees of our notation."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ....errors import NotationError, Place, suggestion
from ... import tree
from ...tree import Node
from .. import spellings
from ..reader import Reader, within_limit
from ..spellings import ADVICE, CALLS, IDENTITIES, IN_LIBRARIES
from ..tokens import Token
from ..usage import is_word, outermost
from . import arrays
from .arrays import BUILDERS
from .overloads import Overload, bound, chosen, filled, overloads
from .tables import ANY, EIGEN, NUMPY, PREFIXES, UNIVERSAL

# The calls in a meaning that `use passive`, `use row_vectors` or `use jpl` would change
_CONVENTIONAL = re.compile(
    r"\b(R[xyz2]|rot|euler\w*|axis_angle|from_\w+|to_\w+|hat|quat|vee|affine|translate|point|look_at)\("
)
_OF_A_MATRIX = ("det", "inv", "trace", "transpose")
_WITH_SIZES = ("block", "head", "topLeftCorner", "topRightCorner")
_DECIMAL_TYPES = re.compile(r"dtype=\S*(float|double)\d*")


class Foreign(Reader, ABC):
    @abstractmethod
    def atom(self) -> Node: ...

    @abstractmethod
    def conditional(self) -> Node: ...

    @abstractmethod
    def read_meaning(self, text: str) -> Node: ...

    @abstractmethod
    def by_cases(self, token: Token) -> Node: ...

    # What a name starts

    def foreign_name(self, token: Token) -> Node | None:
        """Return the call that a name of another language starts here, or None if it starts none."""
        name = token.text
        if name in self.defined:
            return None
        if name == "new" and re.match("THREE|Vector|Quaternion|Matrix", self.next.text) and self.next.spaced:
            made = self.expect(self.next.kind, "a name")
            return self.from_library(made) if made.kind == "library" else self.foreign_call(made, (), self.libraries)
        if self.next.kind == "." and name in ("la", "LA") and self.peek(2).kind == "(":  # `import numpy.linalg as la`
            self.at += 1
            return self.from_library(token._replace(text="np."))
        if self.next.kind == ".":
            return self.of_class(token, self.libraries)
        is_called = self.next.kind == "(" and name not in self.values and name not in self.functions
        if is_called and (is_word(name) or name in ADVICE or (self.peek(1).kind, self.peek(2).kind) == ("number", ")")):
            is_known = _in_doubles(name) in overloads() or name in BUILDERS or name in spellings.BY_CASES
            return self.foreign_call(token, (), self.libraries) if is_known else None
        return None

    def of_class(self, owner: Token, libraries: set[str]) -> Node | None:
        """Return `Vector3d::UnitZ()` or `Rotation.from_euler(…)`, or None if that is no known member of a class."""
        member = self.peek(1)
        is_scipy = owner.text in ("R", "Rot") and member.text.startswith("from_")  # `import Rotation as R`
        name = f"{'Rotation' if is_scipy else _in_doubles(owner.text)}.{member.text}"
        if self.next.kind != "." or not (name in overloads() or name in BUILDERS):
            return None
        self.at += 2
        return self.foreign_call(member._replace(text=name, place=owner.place.to(member.place)), (), libraries)

    def from_library(self, library: Token) -> Node:
        """Return `np.pi` or `std::sin(x)`."""
        token = self.expect("name", "a name")
        token = token._replace(place=library.place.to(token.place))
        libraries = {PREFIXES.get(re.split("[.:]", library.text)[0], ANY)}
        if self.next.kind != "(" and token.text in spellings.LIBRARY_CONSTANTS:
            if "".join(self.peek(k).text for k in range(5)) in ("<float>()", "<double>()"):
                self.at += 5
            return self.translated(spellings.LIBRARY_CONSTANTS[token.text], (), token)
        if token.text in ("r_", "c_") and self.next.kind == "[":
            builder, items = BUILDERS["concatenate" if token.text == "r_" else "column_stack"], self.atom()
            return _closed(builder(self, [items], libraries, self.since(token.place)))
        return self.of_class(token, libraries) or self.foreign_call(token, (), libraries)

    def attribute(self, owner: Node) -> Node:
        """Return `R.T`, `v.x` or `u.cross(v)`."""
        token = self.expect("name", "a name")
        if token.text == "T":
            return tree.Unary(self.since(owner.place), (owner,), "T")
        part, token = token.place, token._replace(place=owner.place.to(token.place))
        if token.text in _WITH_SIZES and self.take("<"):
            return self._with_sizes(token, owner)
        is_part = self.next.kind != "(" or token.text in ("x", "y", "z", "w")
        if is_part and (shape := self.shape(owner)) and shape.is_scalar:
            raise NotationError("a scalar has no parts; declare a vector with `let v in R3`", owner.place)
        if self.next.kind != "(" and f".{token.text}" not in overloads() and token.text != "magnitude":
            advice = "a part is written v[1] or scalar_part(q), and a product with * or dot(u, v)"
            raise NotationError(f"unknown part .{token.text}; {advice}", part)
        if token.text == "array":
            raise NotationError("write .* or ./ to work entry by entry", part)
        return self.foreign_call(token, (owner,), self.libraries)

    def _with_sizes(self, token: Token, owner: Node) -> Node:
        """Return Eigen's `A.block<3, 3>(0, 0)`, which is `A.block(0, 0, 3, 3)`."""
        sizes = [self.expect("number", "a size")]
        while self.take(","):
            sizes.append(self.expect("number", "a size"))
        self.expect(">", "'>'")
        arguments = (owner, *self.foreign_arguments(), *(tree.number(x.text, x.place) for x in sizes))
        return self.resolved([f".{token.text}"], arguments, {EIGEN}, token)

    # Calls

    def foreign_call(self, token: Token, owner: tuple[Node, ...], libraries: set[str]) -> Node:
        name = _in_doubles(token.text)
        names = [f".{name}", name] if owner else [name]
        if name in spellings.BY_CASES and not owner:
            return self.by_cases(token)
        tables = (overloads(), BUILDERS, IN_LIBRARIES, CALLS, IDENTITIES)
        is_constant = bool(owner) or "." in name
        if not any(one in table for one in names for table in tables) or not (is_constant or self.next.kind == "("):
            advice = f"; {ADVICE[name]}" if name in ADVICE else suggestion(name, self.functions)
            raise NotationError(f"{token.place.source} is not in the notation{advice}", token.place)
        has_prefix = self.peek(1).kind == "library"
        if name == "Quaterniond" and _in_doubles(self.peek(1 + has_prefix).text) == "AngleAxisd":
            self.at += 2 + has_prefix  # the angle gives the quaternion its sign, which the matrix has lost
            node = self.resolved(["Quaterniond.AngleAxisd"], self.foreign_arguments(), libraries, token)
            self.expect(")", "')'")
            return replace(node, place=self.since(token.place))
        has_arguments = self.next.kind == "(" and not (name in ("x", "y", "z", "w") and self.peek(1).kind != ")")
        arguments = (*owner, *(self.foreign_arguments() if has_arguments else ()))
        if name == "series" and self.peek(1).text != "removeO":
            raise NotationError("a series ends in O(…); write .removeO() after it, or taylor(f, n, x)", token.place)
        return self.resolved(names, arguments, libraries, token)

    def resolved(self, names: list[str], arguments: Sequence[Node], libraries: set[str], token: Token) -> Node:
        """Return a call by the first of these that takes it: a line of a table, a builder, a plain other spelling."""
        name, place = names[-1], self.since(token.place)
        if libraries == {NUMPY} and name in _OF_A_MATRIX and len(arguments) == 1:  # a list of vectors is its rows
            arguments = [BUILDERS["array"](self, arguments, libraries, arguments[0].place)]
        is_universal = name in UNIVERSAL or (name in spellings.OF_A_SCALAR and name != "sinc")
        if is_universal and libraries == {NUMPY} and len(names) == 1 and self._has_array(arguments):
            each = partial(self.resolved, names, libraries=libraries, token=token)
            return tree.Group(place, (arrays.entrywise(self, arguments, each, place),))
        if node := self.overloaded(names, arguments, libraries, token):
            return node
        if builder := next((BUILDERS[one] for one in names if one in BUILDERS), None):
            if name not in CALLS:
                self.require_standard_convention(place)
            return _closed(builder(self, arguments, libraries, place))
        if name in IDENTITIES:
            return self.identity(token, arguments)
        if meaning := IN_LIBRARIES.get(name) or CALLS.get(name):
            return self.translated(meaning, arguments, token)
        raise self._misfit(names, arguments, libraries, token)

    def overloaded(self, names: list[str], arguments: Sequence[Node], libraries: set[str], token: Token) -> Node | None:
        """Return a call by the line of a table that fits it, or None."""
        lines, place = _lines(names), self.since(token.place)
        if (line := chosen(self, lines, arguments, libraries, place)) is None:
            return None
        if line.meaning.startswith("!"):
            raise NotationError(line.meaning[2:], place)
        if _CONVENTIONAL.search(line.meaning):
            self.require_standard_convention(place)
        return _closed(self._meant(line.meaning, bound(self, line, arguments, token.text), place))

    def _has_array(self, arguments: Sequence[Node]) -> bool:
        return any(shape and shape.size > 1 for shape in map(self.shape, arguments))

    def _misfit(self, names: list[str], arguments: Sequence[Node], libraries: set[str], token: Token) -> NotationError:
        place, lines = self.since(token.place), _lines(names)
        for argument in (x for x in arguments if not isinstance(x, tree.Text)):
            self.known_shape(argument, place)
        known = [line for line in lines if line.library in (ANY, *libraries) and not line.meaning.startswith("!")]
        advice = f"; {ADVICE[names[-1]]}" if names[-1] in ADVICE else ""
        if not known:
            owners = " or ".join(dict.fromkeys(line.library for line in lines))
            return NotationError(f"{token.text} is read only in a text that shows {owners}{advice}", place)
        kinds = " and ".join(_described(self, x) for x in arguments) or "no argument"
        return NotationError(f"{token.text} is not read of {kinds}{_declare(arguments, self.defined) or advice}", place)

    def foreign_arguments(self) -> tuple[Node, ...]:
        """Return arguments among which a tuple is a list, and `axis=1` is a text."""
        opening, found = self.expect("(", "'('"), list[Node]()
        with self.nested(bar=""):
            while self.next.kind not in (")", "end"):
                found.append(self._foreign_argument())
                if not self.take(","):
                    break
        if self.next.kind == "end":
            raise NotationError("this '(' is never closed", opening.place)
        self.expect(")", "',' or ')'")
        return tuple(x for x in found if not (isinstance(x, tree.Text) and _DECIMAL_TYPES.fullmatch(x.text)))

    def _foreign_argument(self) -> Node:
        start = self.next
        if start.kind == "name" and self.peek(1).text == "=":
            words = []
            while self.next.kind not in (",", "(", "[", ")", "end"):
                token = self.expect(self.next.kind, "a value")
                words.append(f'"{token.text}"' if token.kind == "text" else token.text)
            return tree.Text(self.since(start.place), "".join(words))
        if start.kind == "(" and any(x.kind == "," for x in outermost(self.tokens, self.at)):
            items = self.foreign_arguments()
            return tree.Brackets(self.since(start.place), items)
        return self.conditional()

    # Meanings

    def identity(self, token: Token, arguments: Sequence[Node]) -> Node:
        sizes = {getattr(size, "text", "") for size in arguments}
        if len(sizes) != 1 or len(arguments) > 2 or not sizes <= set("23456"):
            raise NotationError("write I, which takes the size that fits", self.since(token.place))
        return self.translated(f"diag({', '.join('1' * int(sizes.pop()))})", (), token)

    def translated(self, meaning: str, arguments: Sequence[Node], token: Token) -> Node:
        """Return a meaning that has x, y and z for the arguments, whatever their types."""
        place = self.since(token.place)
        if len(arguments) != spellings.count_of_arguments(meaning):
            raise NotationError(f"{token.text} is read as {meaning}, so these arguments do not fit", place)
        if token.text in spellings.ENTRYWISE and (token.text != "pow" or token.place.source != "pow"):
            arguments = tuple(replace(argument, scalar_for=token.text) for argument in arguments)
        return self._meant(meaning, dict(zip("xyz", arguments, strict=False)), place)

    def _meant(self, meaning: str, given: dict[str, Node], place: Place) -> Node:
        if "pi" in self.defined:
            given["pi"] = tree.Unary(place, (tree.number("180", place),), "°")
        if "I" in self.defined:
            meaning = re.sub(r"\bI\b", "diag(1, 1, 1)", meaning)
        template = self.read_meaning(meaning)
        node = filled(template, given, place)
        uses = [x.name for x in template.walk() if isinstance(x, tree.Name) and x.name in given]
        node = within_limit(node) if len(set(uses)) < len(uses) else node
        return tree.Group(place, (node,)) if isinstance(node, tree.Chain) or node in given.values() else node


def _in_doubles(name: str) -> str:
    """Return the name of an Eigen type with doubles for floats."""
    return re.sub(r"^((?:Vector|Matrix)[234]|AngleAxis|Quaternion|Rotation2D)f$", r"\1d", name)


def _closed(node: Node) -> Node:
    """Return a node that a list round it does not take for one of its rows."""
    return tree.Group(node.place, (node,)) if isinstance(node, tree.Brackets) else node


def _lines(names: list[str]) -> list[Overload]:
    return [line for name in names for line in overloads().get(name, ())]


def _described(reader: Reader, node: Node) -> str:
    if (shape := reader.shape(node)) is None:
        return node.place.source
    if shape.is_quaternion or shape.is_scalar:
        return "a quaternion" if shape.is_quaternion else "a scalar"
    return f"a {shape.size}-vector" if shape.is_vector else f"a {shape.rows}×{shape.cols} matrix"


def _declare(arguments: Sequence[Node], defined: set[str]) -> str:
    names = [x.name for x in arguments if isinstance(x, tree.Name) and x.name not in defined]
    return f"; {names[0]} is a scalar unless you say otherwise, as with `let {names[0]} in R3`" if names else ""
