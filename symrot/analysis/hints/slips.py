"""Hints for slips of the pen, such as a wrong number or a sine for a cosine. `check` finds its repairs the same way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from ...errors import SymrotError
from ...notation import tree
from ...proof.statement.program import Program
from ...terms.scope import Link
from ..proving import is_proved
from ..repair.edits import FACTOR, MOST_EDITS, NUMBER, ORDER, SIGN, SYMBOL, TERM, TRANSPOSE, WAVE, Edit, small_edits
from ..repair.numeric_filter import NumericFilter, suspect_parts
from ..repair.search import expanded, first_order_repair, likeliest_repair
from ..repair.trees import Rewrites, is_product, is_sum, negated
from ..results import Hint
from .draft import Draft, quoted
from .guesses import listed

# For each kind of edit, the kind of its hint and how that begins.
HINT_KINDS = {
    SIGN: ("sign", "one sign is wrong"),
    ORDER: ("reversed-order", "two things are in the opposite order"),
    TRANSPOSE: ("transposed", "a transpose, inverse or conjugate is wrong"),
    WAVE: ("sine-cosine", "a sine and a cosine are confused"),
    NUMBER: ("number", "a coefficient or a power is wrong"),
    SYMBOL: ("symbol", "one symbol is wrong"),
    TERM: ("term", "there is a term too many"),
    FACTOR: ("factor", "one factor is wrong"),
}
_MOST_NODES = 3000


def slip_hint(program: Program, link: Link, earlier: Sequence[Hint]) -> Hint | None:
    """Return the hint for one small edit that makes a false link true, unless an `earlier` hint says the same."""
    try:
        with np.errstate(all="ignore"):
            hint = _search(Draft(program, link), earlier)
    except (SymrotError, ArithmeticError, ValueError, TypeError):  # the sides have no value as floats
        return None
    return None if hint is None or any(_says_the_same(old, hint) for old in earlier) else hint


def _says_the_same(old: Hint, new: Hint) -> bool:
    is_same_kind = old.kind == new.kind or (old.kind, new.kind) == ("negated-angles", "sign")
    return is_same_kind or (new.repair is not None and new.repair == old.repair)


def _search(draft: Draft, earlier: Sequence[Hint]) -> Hint | None:
    program, link = draft.program, draft.link
    if len(draft.everywhere) > _MOST_NODES:
        return None
    numbers = NumericFilter(program, *program.sides(link), scope=link.scope)
    if link.relation == "≈":
        if not (found := first_order_repair(numbers, link)):
            return None
        edit, small = found
        hint = _hint(Draft(program, expanded(link, small, 1)), edit)
        return replace(hint, text=f"{hint.text}; it then holds to first order in {listed(small)}")
    repair = likeliest_repair(numbers, link, may_be_step=True, is_claimed=True)
    if not repair and not earlier and draft.is_editable:
        repair = _repair_in_definitions(draft, numbers)
    return _hint(draft, repair) if repair else None


def _repair_in_definitions(draft: Draft, numbers: NumericFilter) -> Edit | None:
    """Return an edit in one of the definitions that the claim uses, after which it is proved."""
    for edit in islice(_edits_in_definitions(draft, numbers), MOST_EDITS):
        mended = draft.edited(_rewrites(draft, edit))
        if not numbers.holds(mended) or (numbers.defined(draft.link) & ~numbers.defined(mended)).any():
            continue
        if is_proved(draft.program, mended):
            return edit
    return None


def _edits_in_definitions(draft: Draft, numbers: NumericFilter) -> Iterator[Edit]:
    if (agreeing := numbers.agreeing(draft.link)) is None:
        return
    sides = [draft.behind(root) for root in draft.roots]
    for body in draft.bodies.values():
        roots = suspect_parts(body.node, agreeing) if body in sides else [body.node]
        yield from small_edits(roots, [body.node], partial(numbers.is_scalar, scope=body.scope))


def _rewrites(draft: Draft, edit: Edit) -> Rewrites:
    """Return the edit as a rewrite of the side or definition that it is in."""
    roots = {site.path[0].node for site in draft.everywhere if site.node is edit.old}
    return dict.fromkeys(roots, lambda root: tree.rewritten(edit.applied(root), _tidied))


def _hint(draft: Draft, edit: Edit) -> Hint:
    kind, lead = HINT_KINDS[edit.kind]
    site = next(site for site in draft.everywhere if site.node is edit.old)
    return Hint(kind, f"{lead}: {draft.located(site)}, {_change(edit)}", draft.text(_rewrites(draft, edit)))


def _change(edit: Edit) -> str:
    """Return what an edit does, in words that quote no more of a long sum or product than what changes."""
    old, new = edit.old, edit.new
    if edit.kind in (TERM, FACTOR) and old not in new.parts:
        (extra,) = (part for part in old.parts if part is not new and part not in new.parts)
        return f"{quoted(extra)} should be left out of {quoted(old)}"
    if isinstance(old, tree.Chain) and isinstance(new, tree.Chain) and is_sum(old) and old.parts == new.parts:
        k = next(k for k, sign in enumerate(old.operators) if sign != new.operators[k])
        old = negated(old.parts[k + 1]) if old.operators[k] == "-" else old.parts[k + 1]
        new = negated(old)
    return f"{quoted(old)} should be {quoted(_tidied(new))}"


def _tidied(node: tree.Node) -> tree.Node:
    """Return a node as a person would write it after an edit: x for x^1 and 1*x, and 2*x*y for 2*(x*y)."""
    if isinstance(node, tree.Power) and _is_one(node.parts[1]):
        return node.parts[0]
    if not isinstance(node, tree.Chain) or not is_product(node):
        return node
    first, last = node.parts[0], node.parts[-1]
    if _is_one(last):
        return tree.chain(list(node.parts[:-1]), list(node.operators[:-1]))
    if _is_one(first) and node.operators[0] == "*":
        return tree.chain(list(node.parts[1:]), list(node.operators[1:]))
    if node.operators == ("*",) and isinstance(last, tree.Chain) and is_product(last):
        return tree.chain([first, *last.parts], ["*", *last.operators])
    return node


def _is_one(node: tree.Node) -> bool:
    return isinstance(node, tree.Number) and node.value == 1
