"""The search for the one small edit after which a false equation is proved and still says something."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from ...notation import tree
from ...notation.latex.symbols.context import call, number
from ...proof.statement.program import Program
from ...terms.scope import Link
from ...terms.sets import LINEAR_TRAITS
from ...terms.term import Term, subterms
from ..proving import is_proved
from .edits import MOST_EDITS, SIGN, SYMBOL, Edit, small_edits
from .numeric_filter import NumericFilter, name_of, suspect_parts, unknowns_in, with_sides
from .plausibility import is_artefact, is_step, is_tautology, keeps_subject, keeps_unknowns, shows_a_condition
from .trees import is_product, symbol_of, symbols_of

_MOST_PROOFS, _MOST_SMALL_UNKNOWNS = 3, 4
_EDIT_SIZE = 4  # the most subterms that one edit adds or removes
_LONG = 30  # nodes, from which it pays to work out which terms cannot hold the slip


def find_repair(
    numbers: NumericFilter,
    link: Link,
    sides: tuple[int, ...] = (1, 0),
    may_be_step: bool = False,
    is_claimed: bool = False,
) -> Edit | None:
    """Return an edit of one of `sides` after which the link is proved and still says something, or None.

    With `may_be_step` the sides may come to the same, as in a step of a derivation. `is_claimed` says that the link is
    certainly meant as an identity, so that as a last resort any edit that keeps its unknowns will do.
    """
    program, terms = numbers.program, numbers.program.sides(link)
    left_size, right_size = (len(list(subterms(term))) for term in terms)
    likely, possible = list[tuple[Edit, Link]](), list[tuple[Edit, Link]]()
    for edit, mended in _numeric_repairs(numbers, link, sides):
        if is_artefact(numbers, edit, link, mended):
            continue
        if is_tautology(program, mended) and not (may_be_step and is_step(mended)):
            if shows_a_condition(edit, link):
                return None
        elif keeps_subject(edit, link, terms, program.sides(mended)):
            likely.append((edit, mended))
        elif is_claimed and keeps_unknowns(terms, program.sides(mended)):
            possible.append((edit, mended))
        if likely and abs(left_size - right_size) > _EDIT_SIZE:  # no later edit could give a tautology
            break
    return next((edit for edit, mended in [*likely, *possible][:_MOST_PROOFS] if is_proved(program, mended)), None)


def likeliest_repair(numbers: NumericFilter, link: Link, may_be_step: bool, is_claimed: bool = False) -> Edit | None:
    """Return the repair of `find_repair`, on the likelier side if either could be mended.

    A sign is taken to be wrong on the right, and a symbol on the side that uses it too often.
    """

    def evens_out(edit: Edit, side: int) -> bool:
        uses = Counter(symbols_of(link.sides[side]))
        return uses[symbol_of(edit.new)] < uses[symbol_of(edit.old)]

    if not (edit := find_repair(numbers, link, may_be_step=may_be_step, is_claimed=is_claimed)):
        return None
    side = int(edit.old in link.sides[1].walk())
    if (edit.kind == SIGN and side == 0) or (edit.kind == SYMBOL and not evens_out(edit, side)):
        other = find_repair(numbers, link, (1 - side,), may_be_step)
        if other and other.kind == edit.kind and (side == 0 or evens_out(other, 0)):
            return other
    return edit


def is_variation(numbers: NumericFilter, link: Link) -> bool:
    """Return whether one edit makes the right side the very same as the left, as a name's other meanings often are."""
    return any(is_tautology(numbers.program, mended) for _, mended in _numeric_repairs(numbers, link, (1,)))


def first_order_repair(numbers: NumericFilter, link: Link) -> tuple[Edit, list[str]] | None:
    """Return an edit that makes the right side of an ≈ the linearisation of its left, with the unknowns that are small.

    There is none if the sides already agree to the first order in any choice of unknowns.
    """
    choices = small_unknowns(numbers.program, link)
    if any(numbers.holds(expanded(link, small, 1, both=True)) for small in choices):
        return None
    for small in choices:
        if edit := find_repair(numbers, expanded(link, small, 1), sides=(1,)):
            return edit, small
    return None


def small_unknowns(program: Program, link: Link) -> list[list[str]]:
    """Return the choices of what may be small: each unknown inside a function on the left, and then all of them."""
    left, _ = program.sides(link)
    curved = unknowns_in(*(x for x in subterms(left) if x.args and not x.op.polynomial))
    names = [name_of(x) for x in curved if x.type.traits <= LINEAR_TRAITS]
    if len(names) > _MOST_SMALL_UNKNOWNS:
        return []
    singles = [[name] for name in names]
    return [*singles, names] if len(names) > 1 else singles


def expanded(link: Link, small: list[str], order: int, both: bool = False) -> Link:
    """Return the link as an equation with the Taylor polynomial of its left side, or of both sides."""
    rest = [number(link.place, order), *(tree.Name(link.place, name) for name in small)]
    left, right = (call(side.place, "taylor", side, *rest) for side in link.sides)
    return with_sides(link, [left, right if both else link.sides[1]])


def _numeric_repairs(numbers: NumericFilter, link: Link, sides: tuple[int, ...]) -> Iterator[tuple[Edit, Link]]:
    """Yield each edit after which the link holds at the sample points, with that link."""
    if (agreeing := numbers.agreeing(link)) is None:
        return
    roots = [root for k in sides for root in suspect_parts(link.sides[k], agreeing)]
    idle = numbers.idle_unknowns(link) if sum(1 for root in roots for _ in root.walk()) > _LONG else set()
    for edit in islice(small_edits(roots, link.sides, numbers.is_scalar, _suspicion(numbers, idle)), MOST_EDITS):
        mended = with_sides(link, [edit.applied(side) for side in link.sides])
        if numbers.holds(mended):
            yield edit, mended


def _suspicion(numbers: NumericFilter, idle: set[Term]) -> Callable[[tree.Node], bool]:
    """Return the test of whether a node can hold the slip.

    A slip in a term makes the sides differ by something that depends on all its factors, so none of them is `idle`.
    """
    known: dict[int, bool] = {}

    def is_suspect(node: tree.Node) -> bool:
        if idle and id(node) not in known:
            if isinstance(node, tree.Name | tree.Index):
                unknowns = numbers.unknowns_of(node)
                known[id(node)] = not unknowns or not idle.issuperset(unknowns)
            else:
                known[id(node)] = not node.parts or (all if is_product(node) else any)(map(is_suspect, node.parts))
        return known.get(id(node), True)

    return is_suspect
