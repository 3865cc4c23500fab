"""A claim as it was written, with the definitions that it uses, open to edits."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter

from ...errors import SymrotError
from ...geometry.values import Value, symbols_in
from ...notation import tree
from ...notation.plain.source import as_plain
from ...proof.statement.claims import Claim
from ...proof.statement.program import Program
from ...terms.calculus.derivatives import label_of, unknowns_in
from ...terms.scope import Definition, Link, Scope
from ..results import shortened
from .edits import Edits, rewritten
from .guesses import SIDES, listed

_NAMED_CHARACTERS = 70


@dataclass(frozen=True, eq=False)
class Site:
    """A node of the text, and where it stands."""

    node: tree.Node
    parent: Site | None
    scope: Scope
    where: str  # "on the left", or "in the definition of K"

    @property
    def parts(self) -> list[Site]:
        return [Site(part, self, self.scope, self.where) for part in self.node.parts]

    @property
    def path(self) -> list[Site]:
        """From the whole side or body down to this."""
        return [*self.parent.path, self] if self.parent else [self]

    def walk(self) -> Iterator[Site]:
        stack = [self]
        while stack:
            yield (site := stack.pop())
            stack.extend(reversed(site.parts))

    @property
    def definition(self) -> Definition | None:
        """The one that this node names or calls."""
        node = self.node
        is_named = isinstance(node, tree.Name) or (isinstance(node, tree.Call) and not node.builtin)
        meaning = self.scope.names.get(getattr(node, "name", "")) if is_named else None
        return meaning if isinstance(meaning, Definition) else None

    @property
    def builtin(self) -> str:
        """The name of the built-in that this node calls, if any."""
        return self.node.name if isinstance(self.node, tree.Call) and not self.definition else ""


class Draft:
    """An edited definition is stated again before the claim, so that the repair can stand in the claim's place."""

    def __init__(self, program: Program, link: Link) -> None:
        self.program, self.link = program, link
        self.roots = [Site(node, None, link.scope, f"on the {s}") for node, s in zip(link.sides, SIDES, strict=True)]
        self.bodies: dict[Definition, Site] = {}
        self._names: dict[Definition, str] = {}
        self._arguments: set[Definition] = set()
        self._values: dict[tree.Node, Value | None] = {}
        self._uses: dict[Definition, list[Definition]] = {}
        used = [self._definitions_behind(root) for root in self.roots]
        self._order = list(TopologicalSorter(self._uses).static_order())
        self.is_editable = all(map(self._can_be_restated, self._order))
        self.shared = [definition for definition in used[0] if definition in used[1]]
        self.sides = [
            [*root.walk(), *self._sites_in([d for d in own if d not in self.shared])]
            for root, own in zip(self.roots, used, strict=True)
        ]
        self.common = self._sites_in(self.shared)
        self.everywhere = [*self.sides[0], *self.sides[1], *self.common]

    def _definitions_behind(self, root: Site) -> dict[Definition, None]:
        queue, found = [root], dict[Definition, None]()
        for body in queue:
            for site in self._references(body):
                if (definition := site.definition) and definition not in found:
                    found[definition] = None
                    if definition not in self.bodies:
                        self._take_in(definition, site)
                    queue.append(self.bodies[definition])
        return found

    def _references(self, body: Site) -> list[Site]:
        return [site for site in body.walk() if site.definition and site.definition not in self._arguments]

    def _take_in(self, definition: Definition, use: Site) -> None:
        """The parameters of a function stand for the arguments of its first call."""
        given = zip(definition.parameters or (), use.node.parts, strict=False)
        arguments = {name: Definition(node, use.scope) for name, node in given}
        self._arguments.update(arguments.values())
        self._names[definition] = name = getattr(use.node, "name", "")
        body = Site(definition.body, None, definition.scope.with_names(arguments), f"in the definition of {name}")
        self.bodies[definition] = body
        self._uses[definition] = [site.definition for site in self._references(body) if site.definition]

    def _can_be_restated(self, definition: Definition) -> bool:
        """Whether its text would mean the same just before the claim."""
        then, now = definition.scope, self.link.scope
        names = {getattr(node, "name", "") for node in definition.body.walk()}.difference(definition.parameters or ())
        return (
            now.names.get(self._names[definition]) is definition
            and (then.convention, then.short, then.times) == (now.convention, now.short, now.times)
            and all(then.names.get(name) is now.names.get(name) for name in names)
        )

    def _sites_in(self, definitions: list[Definition]) -> list[Site]:
        return [site for d in definitions for site in self.bodies[d].walk()] if self.is_editable else []

    def behind(self, site: Site) -> Site:
        """The body that a name stands for, or else the site itself."""
        while (definition := site.definition) and definition in self.bodies:
            site = self.bodies[definition]
        return site

    def value(self, site: Site) -> Value | None:
        """None for what has no value on its own, such as an Euler order."""
        if site.node not in self._values:
            try:
                self._values[site.node] = self.program.evaluate(site.node, site.scope).value
            except SymrotError:
                self._values[site.node] = None
        return self._values[site.node]

    def _restated(self, edits: Edits) -> dict[Definition, tree.Node]:
        """The new bodies of the definitions that are edited, or that use one which is."""
        bodies: dict[Definition, tree.Node] = {}
        for definition in self._order:
            body = rewritten(definition.body, edits)
            if body is not definition.body or any(used in bodies for used in self._uses[definition]):
                bodies[definition] = body
        return bodies

    def claim(self, edits: Edits, relation: str = "") -> Claim:
        scope = self.link.scope
        for old, body in self._restated(edits).items():
            scope = scope.with_names({self._names[old]: replace(old, body=body, scope=scope)})
        sides = tuple(rewritten(side, edits) for side in self.link.sides)
        statement = replace(self.link.statement, sides=sides, relations=(relation or self.link.relation,), others=())
        return self.program.claim(replace(self.link, statement=statement, number=0, scope=scope))

    def text(self, edits: Edits, relation: str = "") -> str | None:
        """The same claim in the plain notation, if that reads back."""
        lets, bodies = [], self._restated(edits)
        if hides_a_builtin(self.link.scope, *self.link.sides, *bodies.values()):
            return None
        for old, body in bodies.items():
            parameters = "" if old.parameters is None else f"({', '.join(old.parameters)})"
            lets.append(f"let {self._names[old]}{parameters} = {as_plain(body)}; ")
        left, right = (as_plain(rewritten(side, edits)) for side in self.link.sides)
        statement = self.link.statement
        ending = " up to sign" * statement.up_to_sign
        ending += f" mod {as_plain(statement.modulus)}" if statement.modulus else ""
        return f"{''.join(lets)}{left} {relation or self.link.relation} {right}{ending}"

    def assuming(self, conditions: Sequence[str], claim: Claim) -> str | None:
        """The claim after some conditions, if each unknown in them still goes by its name."""
        labels = {x.name.partition("[")[0] for x in symbols_in(claim.left, claim.right)}
        names = labels.intersection(re.findall(r"[\w']+", " ".join(conditions)))
        text = self.text({}) if all(map(self._is_an_unknown, names)) else None
        return text and "".join(f"assume {one}; " for one in conditions) + text

    def _is_an_unknown(self, name: str) -> bool:
        """Whether it stands for the unknown that reports call so."""
        try:
            term = self.program.term(tree.Name(self.link.place, name), self.link.scope)
        except SymrotError:
            return False
        return not isinstance(self.link.scope.names.get(name), Definition) and [*map(label_of, unknowns_in(term))] == [
            name
        ]

    def named(self, sites: Sequence[Site]) -> str:
        """As in "Rz(a) and Ry(b) on the left"."""
        groups: dict[str, list[str]] = {}
        for site in sites:
            groups.setdefault(site.where, []).append(quoted(site.node) + self.which(site, sites))
        return listed([f"{listed(list(dict.fromkeys(names)))} {where}" for where, names in groups.items()])

    def which(self, site: Site, meant: Sequence[Site] = ()) -> str:
        """Its place, if it could be mistaken for another node."""
        text, nodes = as_plain(site.node), {site.node, *(other.node for other in meant)}
        alike = (s.node for s in self.everywhere if s.where == site.where and type(s.node) is type(site.node))
        return f" ({site.node.place})" if any(node not in nodes and as_plain(node) == text for node in alike) else ""


def hides_a_builtin(scope: Scope, *nodes: tree.Node) -> bool:
    """Whether a sign, such as the bars of |x|, would be printed as a name that the program has given to its own."""
    return any(isinstance(x, tree.Call) and x.builtin and x.name in scope.names for node in nodes for x in node.walk())


def quoted(node: tree.Node) -> str:
    return shortened(as_plain(node), _NAMED_CHARACTERS)
