"""The test of intent: a false equation that one small edit turns into an identity was meant as one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from math import prod

from ...analysis.hints.edits import is_product
from ...analysis.verdicts import result_of
from ...errors import SymrotError
from ...notation import tree
from ...notation.plain.source import as_plain
from ...proof.statement.program import Program
from ...terms import core
from ...terms.operators import is_zero
from ...terms.scope import Link
from ...terms.term import Term, subterms
from .edits import FACTOR, ORDER, SIGN, SYMBOL, TERM, TRANSPOSE, Edit, small_edits
from .numeric_filter import Screen, name_of, unknowns_in, with_sides, wrong_cells
from .roles import symbol_of, symbols_of

MOST_EDITS = 500
_MOST_PROOFS, _FEWEST_PARTS, _EDIT_SIZE = 3, 3, 4
_LONG, _MANY_SYMBOLS = 30, 10  # nodes, and names
# Edits that have many choices mend a short equation by chance. This many names and functions make that unlikely.
_PARTS_FOR = {SYMBOL: 6, TERM: 8, FACTOR: 8}


def is_proved(program: Program, link: Link) -> bool:
    try:
        return bool(result_of(program, link))
    except SymrotError:
        return False


def mending(screen: Screen, link: Link, sides: tuple[int, ...] = (1, 0), may_be_step: bool = False) -> Edit | None:
    """An edit of one of those sides, after which the link is proved and still says something."""
    program, terms = screen.program, screen.program.sides(link)
    sizes = [len(list(subterms(term))) for term in terms]
    are_alike, winners = abs(sizes[0] - sizes[1]) <= _EDIT_SIZE, list[tuple[Edit, Link]]()
    for edit in islice(_candidates(screen, link, sides), MOST_EDITS):
        mended = with_sides(link, [edit.applied(side) for side in link.sides])
        if not screen.holds(mended) or (edit.kind in (ORDER, TRANSPOSE) and _changes_type(edit, program)):
            continue
        if sum(map(_cancellations, mended.sides)) > sum(map(_cancellations, link.sides)):
            continue
        if (screen.defined(link) & ~screen.defined(mended)).any():  # it only hides the points where the sides differ
            continue
        left, right = program.sides(mended)
        if _shape(left) != _shape(right) or (may_be_step and _is_step(mended)):
            winners += [(edit, mended)] * _keeps_subject(edit, link, terms, (left, right))
        elif edit.kind not in (ORDER, TRANSPOSE) and not _is_of_exponent(edit, link):
            return None  # X = -X, X = 2X and f(a) = f(b) are conditions
        if winners and not are_alike:  # no later edit could make the sides the same
            break
    return next((edit for edit, mended in winners[:_MOST_PROOFS] if is_proved(program, mended)), None)


def likeliest_mending(screen: Screen, link: Link, may_be_step: bool) -> Edit | None:
    """Where either side could be mended, a sign is wrong in the later one, and a symbol where it is used too often."""
    if not (edit := mending(screen, link, may_be_step=may_be_step)):
        return None
    side = int(edit.old in link.sides[1].walk())
    uses = Counter(symbols_of(link.sides[side]))
    if (edit.kind == SIGN and not side) or (
        edit.kind == SYMBOL and uses[symbol_of(edit.new)] >= uses[symbol_of(edit.old)]
    ):
        other = mending(screen, link, sides=(1 - side,), may_be_step=may_be_step)
        uses = Counter(symbols_of(link.sides[1 - side]))
        if other and other.kind == edit.kind and (not side or uses[symbol_of(other.new)] < uses[symbol_of(other.old)]):
            return other
    return edit


def _cancellations(side: tree.Node) -> int:
    """How often it has x - x, which no author means."""
    differences = (node for node in side.walk() if isinstance(node, tree.Chain) and node.operators == ("-",))
    return sum(as_plain(node.parts[0]) == as_plain(node.parts[1]) for node in differences)


def _changes_type(edit: Edit, program: Program) -> bool:
    with suppress(SymrotError):
        old, new = program.term(edit.old).type, program.term(edit.new).type
        return (old.shape, old.size) != (new.shape, new.size)
    return False


def _is_step(link: Link) -> bool:
    """Whether sides that come to the same are a step of a derivation: a definition put in, or many terms reordered."""
    left, right = ([node.name for node in side.walk() if isinstance(node, tree.Name)] for side in link.sides)
    is_reordered = left != right and len(left + right) >= _MANY_SYMBOLS
    return min(len(set(left)), len(set(right))) > 1 and (set(left) != set(right) or is_reordered)


def _is_of_exponent(edit: Edit, link: Link) -> bool:
    powers = (node for side in link.sides for node in side.walk() if isinstance(node, tree.Power))
    return edit.kind == SIGN and any(edit.old in power.parts[1].walk() for power in powers)


def is_variation(screen: Screen, link: Link) -> bool:
    """Whether one edit makes the right side the very same as the left, as a name's other meanings often are."""
    for edit in islice(_candidates(screen, link, (1,)), MOST_EDITS):
        mended = with_sides(link, [edit.applied(side) for side in link.sides])
        if screen.holds(mended) and len(set(map(_shape, screen.program.sides(mended)))) == 1:
            return True
    return False


def _candidates(screen: Screen, link: Link, sides: tuple[int, ...]) -> Iterator[Edit]:
    """In a side that is typed out, only the one wrong entry is worth editing."""
    if (agreeing := screen.agreeing(link)) is None:
        return
    roots = []
    for side in (link.sides[k] for k in sides):
        cells = wrong_cells(side, agreeing)
        roots += [side] if cells is None else cells[:1] * (len(cells) == 1)
    idle = screen.idle_unknowns(link) if sum(1 for root in roots for _ in root.walk()) > _LONG else set()
    yield from small_edits(roots, link.sides, screen.is_scalar, _suspicion(screen, idle))


def _suspicion(screen: Screen, idle: set[Term]) -> Callable[[tree.Node], bool]:
    """A slip in a term makes the sides differ by something that depends on all its factors, so none of them is idle."""
    known: dict[int, bool] = {}

    def is_suspect(node: tree.Node) -> bool:
        if idle and id(node) not in known:
            if isinstance(node, tree.Name | tree.Index):
                unknowns = screen.unknowns_of(node)
                known[id(node)] = not unknowns or not idle.issuperset(unknowns)
            else:
                known[id(node)] = not node.parts or (all if is_product(node) else any)(map(is_suspect, node.parts))
        return known.get(id(node), True)

    return is_suspect


def count_parts(sides: Iterable[tree.Node]) -> int:
    return sum(isinstance(node, tree.Name | tree.Call) for side in sides for node in side.walk())


def has_substance(program: Program, link: Link, are_declared: bool = False) -> bool:
    """Almost anything short is one edit from an identity, as is a polynomial to be solved for its one unknown."""
    terms = program.sides(link)
    unknowns = unknowns_in(*terms)
    if are_declared and {term.op for term in terms} == {core.INVERSE, core.MEMBER} and len(unknowns) == 1:
        return bool(unknowns[0].type.traits)  # R⁻¹ = R
    is_arithmetic = all(x.type.is_scalar and (x.op.polynomial or not x.args) for x in subterms(*terms))
    is_free = any(term in unknowns and term not in subterms(other) for term, other in (terms, terms[::-1]))
    return count_parts(link.sides) >= _FEWEST_PARTS and len(unknowns) > is_arithmetic and not is_free


def _keeps_subject(edit: Edit, link: Link, before: tuple[Term, Term], after: tuple[Term, Term]) -> bool:
    """An edit that removes an unknown, or makes a factor of something = 0 vanish, changes what is being said."""
    written = [[node.name for node in side.walk() if isinstance(node, tree.Name)] for side in link.sides]
    if edit.kind in _PARTS_FOR:
        lone = {
            x
            for x in unknowns_in(*before)
            if not x.type.is_scalar and [*written[0], *written[1]].count(name_of(x)) == 1
        }
        if count_parts(link.sides) < _PARTS_FOR[edit.kind] or any(x.op is core.FILLED or is_zero(x) for x in before):
            return False
        if edit.kind == TERM and not any(isinstance(side, tree.Brackets) for side in link.sides):
            return False  # it says that the term is zero
        if not all(lone <= set(unknowns_in(side)) for side in after):
            return False  # it says something of a vector that it names only once
    was_even, is_even = (set(unknowns_in(left)) == set(unknowns_in(right)) for left, right in (before, after))
    has_repeats = any(len(names) > len(set(names)) for names in written)
    if edit.kind == ORDER and not before[0].type.is_scalar and not was_even and has_repeats:
        return False  # R A Rᵀ = A says that R and A commute
    if (edit.kind == FACTOR and not was_even) or (edit.kind == SYMBOL and was_even and not is_even):
        return False  # x/h = x says that h is 1, and a·b = |a||b| that a and b are parallel
    is_one_entry = edit.kind == SYMBOL and before[0].type.size > 4 and isinstance(link.sides[1], tree.Brackets)
    is_long = sum(isinstance(node, tree.Name) for side in link.sides for node in side.walk()) >= _MANY_SYMBOLS
    is_stray = edit.kind == SYMBOL and is_long and is_even and len(unknowns_in(*after)) > 2
    return is_one_entry or is_stray or set(unknowns_in(*before)) == set(unknowns_in(*after))


def _shape(term: Term) -> Hashable:
    """The same for terms that differ only in brackets, and in the order of terms and of scalar factors."""
    if term.op is core.ADD:
        return tuple(sorted(map(_shape, _flat(term)), key=hash))
    if term.op is core.MULTIPLY:
        factors = _flat(term)
        coefficient = prod(x.data for x in factors if x.op is core.NUMBER)
        scalars = sorted((_shape(x) for x in factors if x.type.is_scalar and x.op is not core.NUMBER), key=hash)
        rest = (*scalars, *(_shape(x) for x in factors if not x.type.is_scalar))
        return rest[0] if coefficient == 1 and len(rest) == 1 else (coefficient, *rest)
    return (term.op, term.data, *map(_shape, term.args))


def _flat(term: Term) -> list[Term]:
    return [x for argument in term.args for x in (_flat(argument) if argument.op is term.op else [argument])]
