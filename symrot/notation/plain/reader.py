"""What the reader knows beside its tokens: the types of values, and the libraries that a text is written for."""

from __future__ import annotations

import re
from functools import cached_property, lru_cache
from itertools import islice, pairwise

from ... import limits
from ...errors import LimitError, NotationError, Place, SymrotError
from .. import tree
from ..tree import Node
from .cursor import Cursor
from .libraries.tables import MATLAB, SIGNS
from .lookup import Shape
from .tokens import Token

_FOREIGN_SIGNS = {"library", ".", "'", ".*", "./", ".^", ":"}


class Reader(Cursor):
    def shape(self, node: Node) -> Shape | None:
        """Return the shape of a value, or None if it has an error or depends on a function's parameters."""
        try:
            return self._shape(node)
        except SymrotError:
            return None

    def is_matrix(self, node: Node) -> bool:
        return bool((shape := self.shape(node)) and shape.is_matrix)

    def known_shape(self, node: Node, spelling: Place) -> Shape:
        """Return the shape of a value, without which a spelling cannot be read."""
        if (shape := self._shape(node)) is None:
            problem = "what this means depends on the types of its values, which are not known here"
            raise NotationError(f"{problem}; use our own spelling, or declared names for parameters", spelling)
        return shape

    def _shape(self, node: Node) -> Shape | None:
        if self.lookup is None or isinstance(node, tree.Text):
            return None
        if self.parameters and any(isinstance(x, tree.Name) and x.name in self.parameters for x in node.walk()):
            return None
        return self.lookup.shape(self.statements, node)

    def require_standard_convention(self, spelling: Place) -> None:
        if self.lookup and self.lookup.has_own_convention(self.statements):
            problem = "this has its library's convention, and the text has chosen another"
            raise NotationError(f"{problem}; write `use standard` before it, or use our own spelling", spelling)

    @cached_property
    def earlier_texts(self) -> list[str]:
        return self.lookup.earlier_texts() if self.lookup else []

    @cached_property
    def libraries(self) -> set[str]:
        """The libraries that the text shows, or the definitions before it."""
        found = {library for text in self.earlier_texts for library in _shown_in(text)}
        has_prime = any(x.text.endswith("'") for x in self.tokens if x.kind == "name")
        if has_prime or self.kinds & _FOREIGN_SIGNS or self.called - self.functions:
            found |= _shown_in("".join(map(_as_code, self.tokens)))
        is_matlab = "\\" in self.kinds or (self.kinds >= {"[", ";"} and self._has_rows_by_semicolons())
        return found | {MATLAB} if is_matlab else found

    @cached_property
    def called(self) -> set[str]:
        """The names that stand before a bracket somewhere."""
        return {token.text for token, after in pairwise(self.tokens) if after.kind == "(" and token.kind == "name"}

    def _has_rows_by_semicolons(self) -> bool:
        depth = 0
        for token in self.tokens:
            depth += (token.kind == "[") - (token.kind == "]")
            if depth > 0 and token.kind == ";":
                return True
        return False

    def is_definition(self, name: str) -> bool:
        return name not in self.parameters and bool(self.lookup and self.lookup.definition(self.statements, name))

    def sources_of(self, node: Node) -> list[str]:
        """Return the text of a value, and that of each definition that it uses."""
        nodes, seen = [node], set[str]()
        for one in nodes:  # it grows
            for name in {x.name for x in one.walk() if isinstance(x, tree.Name | tree.Call)} & self.defined - seen:
                seen.add(name)
                if self.lookup and name not in self.parameters:
                    nodes += filter(None, [self.lookup.definition(self.statements, name)])
        return [one.place.source for one in nodes]


def _as_code(token: Token) -> str:
    text = '""' if token.kind == "text" else token.text
    return f" {text}" if token.spaced else text


@lru_cache(maxsize=1000)
def _shown_in(text: str) -> frozenset[str]:
    code = "" if "\\" in text else re.sub("(?<![\\w)\\]'])'[A-Za-z]+'", "", text)  # without LaTeX and quotations
    return frozenset(library for library, sign in SIGNS.items() if re.search(sign, code))


def within_limit(node: Node) -> Node:
    """Return a node that holds copies of its parts, unless it is too large with those written out."""
    if next(islice(node.walk(), limits.STEPS, None), None):
        raise LimitError(f"reading this takes more than the limit of {limits.STEPS:,} steps", node.place)
    return node
