"""A claim as it was written, with the definitions that it uses, open to edits."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter
from itertools import pairwise

from ...errors import SymrotError
from ...geometry.values import Value, symbols_in
from ...notation import tree
from ...notation.plain.source import as_plain
from ...proof.statement.claims import Claim
from ...proof.statement.program import Program
from ...terms.calculus.derivatives import label_of, unknowns_in
from ...terms.scope import Definition, Link, Scope
from ...terms.symbols import member_label
from ..repair.trees import Rewrites, rewritten
from ..results import shortened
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
        """The sites from the whole side or body down to this one."""
        return [*self.parent.path, self] if self.parent else [self]

    @property
    def entry(self) -> tuple[int, ...]:
        """The entry that it is in, if its side or definition is a typed matrix, vector or quaternion."""
        entry = []
        for outer, inner in pairwise(self.path[:3]):
            is_quaternion_part = outer.parent is None and outer.builtin == "quat" and len(outer.node.parts) == 4
            if isinstance(outer.node, tree.Brackets) or is_quaternion_part:
                entry.append(outer.node.parts.index(inner.node) + 1)
            if not isinstance(outer.node, tree.Brackets):
                break
        return tuple(entry)

    def walk(self) -> Iterator[Site]:
        stack = [self]
        while stack:
            yield (site := stack.pop())
            stack.extend(reversed(site.parts))

    @property
    def definition(self) -> Definition | None:
        """The definition that this node names or calls, if any."""
        node = self.node
        is_named = isinstance(node, tree.Name) or (isinstance(node, tree.Call) and not node.builtin)
        meaning = self.scope.names.get(getattr(node, "name", "")) if is_named else None
        return meaning if isinstance(meaning, Definition) else None

    @property
    def builtin(self) -> str:
        """The name of the built-in that this node calls, if any."""
        return self.node.name if isinstance(self.node, tree.Call) and not self.definition else ""


class Draft:
    """A claim and the definitions that it uses, as sites that can be edited.

    An edited definition is stated again before the claim, so that the repair can stand in the claim's place.
    """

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
        """Record the body of a definition. The parameters of a function stand for the arguments of its first call."""
        given = zip(definition.parameters or (), use.node.parts, strict=False)
        arguments = {name: Definition(node, use.scope) for name, node in given}
        self._arguments.update(arguments.values())
        self._names[definition] = name = getattr(use.node, "name", "")
        body = Site(definition.body, None, definition.scope.with_names(arguments), f"in the definition of {name}")
        self.bodies[definition] = body
        self._uses[definition] = [site.definition for site in self._references(body) if site.definition]

    def _can_be_restated(self, definition: Definition) -> bool:
        """Return whether the text of a definition would mean the same just before the claim."""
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
        """Return the body that a name stands for, or else the site itself."""
        while (definition := site.definition) and definition in self.bodies:
            site = self.bodies[definition]
        return site

    def value(self, site: Site) -> Value | None:
        """Return the value of a site, or None if it has none on its own, as an Euler order has not."""
        if site.node not in self._values:
            try:
                self._values[site.node] = self.program.evaluate(site.node, site.scope).value
            except SymrotError:
                self._values[site.node] = None
        return self._values[site.node]

    def _restated(self, edits: Rewrites) -> dict[Definition, tree.Node]:
        """Return the new bodies of the definitions that are edited, or that use one which is."""
        bodies: dict[Definition, tree.Node] = {}
        for definition in self._order:
            body = rewritten(definition.body, edits)
            if body is not definition.body or any(used in bodies for used in self._uses[definition]):
                bodies[definition] = body
        return bodies

    def claim(self, edits: Rewrites, relation: str = "") -> Claim:
        return self.program.claim(self.edited(edits, relation))

    def edited(self, edits: Rewrites, relation: str = "") -> Link:
        """Return the link with some edits made, in its sides or in the definitions that they use."""
        scope = self.link.scope
        for old, body in self._restated(edits).items():
            scope = scope.with_names({self._names[old]: replace(old, body=body, scope=scope)})
        sides = tuple(rewritten(side, edits) for side in self.link.sides)
        statement = replace(self.link.statement, sides=sides, relations=(relation or self.link.relation,), others=())
        return replace(self.link, statement=statement, number=0, scope=scope)

    def text(self, edits: Rewrites, relation: str = "") -> str | None:
        """Return the edited claim in the plain notation, or None if that would not read back."""
        lets, bodies = [], self._restated(edits)
        if hides_a_builtin(self.link.scope, *self.link.sides, *bodies.values()):
            return None
        for old, body in bodies.items():
            parameters = "" if old.parameters is None else f"({', '.join(old.parameters)})"
            lets.append(f"let {self._names[old]}{parameters} = {as_plain(body)}; ")
        left, right = (as_plain(rewritten(side, edits)) for side in self.link.sides)
        statement = self.link.statement
        ending = " up to sign" if statement.up_to_sign else ""
        ending += f" mod {as_plain(statement.modulus)}" if statement.modulus else ""
        return f"{''.join(lets)}{left} {relation or self.link.relation} {right}{ending}"

    def assuming(self, conditions: Sequence[str], claim: Claim) -> str | None:
        """Return the text of the claim after some conditions, or None if an unknown in them has lost its name."""
        labels = {member_label(x.name) for x in symbols_in(claim.left, claim.right)}
        names = labels.intersection(re.findall(r"[\w']+", " ".join(conditions)))
        text = self.text({}) if all(map(self._is_an_unknown, names)) else None
        return text and "".join(f"assume {one}; " for one in conditions) + text

    def _is_an_unknown(self, name: str) -> bool:
        """Return whether a name stands for the unknown that reports call so."""
        try:
            term = self.program.term(tree.Name(self.link.place, name), self.link.scope)
        except SymrotError:
            return False
        labels = list(map(label_of, unknowns_in(term)))
        return labels == [name] and not isinstance(self.link.scope.names.get(name), Definition)

    def named(self, sites: Sequence[Site]) -> str:
        """Return the words for some sites, as in "Rz(a) and Ry(b) on the left"."""
        groups: dict[str, list[str]] = {}
        for site in sites:
            groups.setdefault(site.where, []).append(quoted(site.node) + self.which(site, sites))
        return listed([f"{listed(list(dict.fromkeys(names)))} {where}" for where, names in groups.items()])

    def located(self, site: Site) -> str:
        """Return where a site is, as in "in entry (1, 2) on the left"."""
        if site.entry:
            return f"in entry ({', '.join(map(str, site.entry))}) {site.where}"
        return site.where + self.which(site)

    def which(self, site: Site, meant: Sequence[Site] = ()) -> str:
        """Return the line and column of a site if it could be mistaken for another, or else an empty text."""
        text, nodes = as_plain(site.node), {site.node, *(other.node for other in meant)}
        alike = (s.node for s in self.everywhere if s.where == site.where and type(s.node) is type(site.node))
        return f" ({site.node.place})" if any(node not in nodes and as_plain(node) == text for node in alike) else ""


def hides_a_builtin(scope: Scope, *nodes: tree.Node) -> bool:
    """Return whether a sign, such as the bars of |x|, would be printed as a name that the program has taken."""
    return any(isinstance(x, tree.Call) and x.builtin and x.name in scope.names for node in nodes for x in node.walk())


def quoted(node: tree.Node) -> str:
    return shortened(as_plain(node), _NAMED_CHARACTERS)
