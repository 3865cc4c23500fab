"""What a rule may ask about the statement before it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import LimitError, SymrotError
from ...notation import tree
from ..calculus.constructors import SIDES
from ..meaning import Meaning
from ..operators import Operand, concrete, symbol
from ..scope import Definition, Scope
from ..term import Term
from ..types import Type


class Derivative(NamedTuple):
    """One call of `diff` or a Jacobian, as it was met."""

    node: tree.Call
    body: Term
    by: Term
    scope: Scope


class Probe(Meaning):
    """A meaning for trying readings out, which leaves no unknown in the program's own. It lists its derivatives."""

    def __init__(self) -> None:
        super().__init__()
        self.derivatives: list[Derivative] = []

    def definition(self, definition: Definition) -> Operand:
        """Return its value. Its derivatives were looked at when it was made."""
        outer, self.derivatives = self.derivatives, []
        try:
            return super().definition(definition)
        finally:
            self.derivatives = outer

    def _taken(self, node: tree.Call, operands: list[Term]) -> Term:
        if node.name in ("diff", "jacobian") or (node.name in SIDES and operands[1].type.is_scalar):
            self.derivatives.append(Derivative(node, operands[0], operands[1], self._scope))
        return super()._taken(node, operands)


@dataclass
class Context:
    """A statement's surroundings. `is_judged` says whether it only gets a verdict, and so may have several readings."""

    scope: Scope
    meaning: Meaning
    probe: Probe
    nodes: list[tree.Node]  # all of the statement's, as it was written
    parameters: tuple[str, ...]
    is_judged: bool
    names: set[str] = field(init=False)  # those that the statement was written with

    def __post_init__(self) -> None:
        self.names = {node.name for node in self.nodes if isinstance(node, tree.Name)}

    def is_free(self, name: str) -> bool:
        """Return whether a name is a scalar only because nothing says otherwise."""
        return name not in self.scope.names and name not in self.parameters and name not in ("I", "pi")

    def is_new(self, name: str) -> bool:
        """Return whether a name is free, and no definition is made of it, as v is of v_x in `let v = [v_x, v_y]`."""
        return self.is_free(name) and symbol(name) not in self.meaning.unknowns

    def term(self, node: tree.Node) -> Term | None:
        """Return what a node means, or None if it is ill typed or holds a parameter."""
        if self.parameters and any(isinstance(x, tree.Name) and x.name in self.parameters for x in node.walk()):
            return None
        try:
            return concrete(self.probe.of(node, self.scope, 1))
        except LimitError:
            raise
        except SymrotError:
            return None

    def array_type(self, name: str) -> Type | None:
        """Return the type of a name that stands for a vector, a matrix or a quaternion."""
        term = self.term(tree.Name(self.nodes[0].place, name)) if name in self.scope.names else None
        return term.type if term and not term.type.is_scalar else None
