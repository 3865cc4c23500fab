"""The small edits that could mend a slip, each as a change of the syntax tree and of the author's own text."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ...errors import Place
from ...notation import tree
from ...notation.latex.symbols.context import call, number
from ...notation.plain.source import as_plain
from ...notation.tree import Node
from .source_text import balanced, span, written, written_with
from .trees import has_minus, is_product, is_sum, is_symbol, is_transpose, negated, product, with_parts

SIGN, ORDER, WAVE, TRANSPOSE = "a sign", "the order of two factors", "a sine or cosine", "a transpose or inverse"
NUMBER, SYMBOL, TERM, FACTOR = "a number", "a symbol", "a term", "a factor"
_OTHER_WAVE = {"sin": "cos", "cos": "sin", "s": "c", "c": "s", "S": "C", "C": "S"}
MOST_EDITS = 500  # that one search tries
_MOST_ALTERNATIVES = 12


class Edit(NamedTuple):
    """One node replaced by another."""

    kind: str
    old: Node
    new: Node
    text: str  # for the place of the old node

    def applied(self, node: Node) -> Node:
        """Return a tree with the edit made."""
        if node is self.old:
            return self.new
        parts = tuple(map(self.applied, node.parts))
        return node if parts == node.parts else with_parts(node, parts)

    def in_source(self, whole: Place) -> str:
        """Return the author's text of `whole` with the edit made."""
        start, end = span(self.old)
        first, last = balanced(whole)
        return whole.text[first:start] + self.text + whole.text[end:last]


def small_edits(
    roots: Sequence[Node],
    whole: Sequence[Node],
    is_scalar: Callable[[Node], bool],
    is_suspect: Callable[[Node], bool] = lambda node: True,
) -> Iterator[Edit]:
    """Yield the edits within the suspect parts of some sides or entries, the commonest slips first.

    Other symbols and factors come from `whole`.
    """
    nodes = [node for root in roots for node in _walk(root, is_suspect)]
    everything = [node for root in whole for node in _walk(root) if is_suspect(node)]
    terms = list(filter(is_suspect, _terms(roots, nodes)))
    for node in nodes:
        yield from _signs(node, is_suspect)
    for term in terms:
        if not has_minus(term) and not _is_zero(term) and not _follows_sign(term, nodes):
            yield _negation(term)
    for node in nodes:
        yield from _orders(node, is_scalar)
        yield from _waves(node)
        yield from _transposes(node, is_scalar)
        yield from _numbers(node)
    for term in terms:
        yield from _doublings(term)
    symbols = list(filter(is_symbol, everything))
    yield from _other_symbols(nodes, symbols, is_scalar)
    for node in nodes:
        yield from _indices(node)
        yield from _omissions(node, is_suspect)
    factors = [x for node in everything if is_product(node) for x in node.parts if _is_factor(x) and is_suspect(x)]
    factors = _distinct([*factors, *filter(is_scalar, _distinct(symbols))])
    for term in terms:
        yield from _added_factors(term, factors, is_scalar)


def _walk(node: Node, is_suspect: Callable[[Node], bool] = lambda node: True) -> Iterator[Node]:
    """Yield a node and its suspect parts.

    It does not enter r₁₂, which is one symbol, the argument that a bare R_x implies, or cases, where an edit may hide
    one.
    """
    yield node
    is_bare = (
        isinstance(node, tree.Call)
        and node.name not in _OTHER_WAVE
        and node.parts
        and node.place == node.parts[0].place
    )
    for part in () if is_bare or is_symbol(node) or isinstance(node, tree.Cases) else filter(is_suspect, node.parts):
        yield from _walk(part, is_suspect)


def _is_factor(node: Node) -> bool:
    return is_symbol(node) or isinstance(node, tree.Call) or is_transpose(node)


def _is_zero(node: Node) -> bool:
    return isinstance(node, tree.Number) and not node.value


def _distinct(nodes: list[Node]) -> list[Node]:
    return list({as_plain(node): node for node in nodes}.values())[:_MOST_ALTERNATIVES]


def _terms(roots: Sequence[Node], nodes: list[Node]) -> list[Node]:
    """Return whatever could take a sign or a coefficient: sides, entries, arguments and the terms of sums."""
    found = list(roots)
    for node in nodes:
        if is_sum(node) or isinstance(node, tree.Brackets):
            found += [part for part in node.parts if not isinstance(part, tree.Brackets) or is_sum(node)]
        elif isinstance(node, tree.Call) and node.name not in ("diff", "jacobian", "rate") and not is_symbol(node):
            found += [part for part in node.parts if not isinstance(part, tree.Text)]
    return found + [term.parts[0] for term in found if isinstance(term, tree.Unary) and term.operator == "-"]


def _follows_sign(term: Node, nodes: list[Node]) -> bool:
    return any(term in (x.parts[1:] if is_sum(x) else x.parts if has_minus(x) else ()) for x in nodes)


def _negation(term: Node) -> Edit:
    if isinstance(term, tree.Chain) and term.operators == ("-",) and not has_minus(term.parts[0]):
        a, b = term.parts
        return Edit(SIGN, term, with_parts(term, [b, a]), written_with(term, (a, written(b)), (b, written(a))))
    return Edit(SIGN, term, negated(term), f"-({written(term)})" if is_sum(term) else f"-{written(term)}")


def _signs(node: Node, is_suspect: Callable[[Node], bool]) -> Iterator[Edit]:
    text, start = written(node), span(node)[0]
    if isinstance(node, tree.Unary) and node.operator == "-":
        yield Edit(SIGN, node, node.parts[0], text.replace("-", "", 1).lstrip())
    if isinstance(node, tree.Chain) and is_sum(node):
        for k, sign in enumerate(node.operators):
            if not is_suspect(node.parts[k + 1]):
                continue
            other, at = "-" if sign == "+" else "+", text.find(sign, span(node.parts[k])[1] - start)
            operators = (*node.operators[:k], other, *node.operators[k + 1 :])
            yield Edit(SIGN, node, replace(node, operators=operators), text[:at] + other + text[at + 1 :])


def _orders(node: Node, is_scalar: Callable[[Node], bool]) -> Iterator[Edit]:
    if isinstance(node, tree.Chain) and not is_sum(node):
        places = [k for k, part in enumerate(node.parts) if not is_scalar(part)]
        pairs = [*pairwise(places), *zip(places, places[2:], strict=False)]
        for j, k in pairs:
            parts = list(node.parts)
            a, b = parts[j], parts[k]
            parts[j], parts[k] = b, a
            yield Edit(ORDER, node, with_parts(node, parts), written_with(node, (a, written(b) + " "), (b, written(a))))
    is_ratio = isinstance(node, tree.Chain) and node.operators == ("/",) and all(map(_is_factor, node.parts))
    if is_ratio or (isinstance(node, tree.Call) and node.name in ("atan2", "cross") and len(node.parts) == 2):
        a, b = node.parts
        yield Edit(ORDER, node, with_parts(node, [b, a]), written_with(node, (a, written(b)), (b, written(a))))


def _waves(node: Node) -> Iterator[Edit]:
    if isinstance(node, tree.Call) and node.name in ("sin", "cos"):
        text = re.sub("sin|cos|[scSC]", lambda found: _OTHER_WAVE[found[0]], written(node), count=1)
        yield Edit(WAVE, node, replace(node, name=_OTHER_WAVE[node.name]), text)


def _transposes(node: Node, is_scalar: Callable[[Node], bool]) -> Iterator[Edit]:
    is_inverse = isinstance(node, tree.Power) and as_plain(node.parts[1]) == "-1"
    if is_transpose(node) or is_inverse or (isinstance(node, tree.Call) and node.name == "conj"):
        yield Edit(TRANSPOSE, node, node.parts[0], re.sub(r"\^\s*(\{.*\}|\\?\w+|\*)$", "", written(node)))
    elif isinstance(node, tree.Name | tree.Call | tree.Group) and not is_scalar(node):
        text = f"{{{written(node)}}}" if "^" in written(node) and isinstance(node, tree.Name) else written(node)
        yield Edit(TRANSPOSE, node, tree.Unary(node.place, (node,), "T"), text + "^T")
        yield Edit(TRANSPOSE, node, call(node.place, "conj", node), text + "^*")
        yield Edit(TRANSPOSE, node, tree.Power(node.place, (node, number(node.place, -1))), text + "^{-1}")


def _numbers(node: Node) -> Iterator[Edit]:
    """Yield a whole number as a neighbour, its double or its half, and a power dropped or a square added.

    Nothing becomes or replaces a 0: that would make a projection or a derivative into a rotation.
    """
    if isinstance(node, tree.Number) and node.value.denominator == 1 and node.value > 0 and not node.last_digit:
        n = int(node.value)
        for other in sorted({n - 1, n + 1, 2 * n, n // 2} - {0}):
            yield Edit(NUMBER, node, number(node.place, other), str(other))
    if isinstance(node, tree.Power) and isinstance(node.parts[1], tree.Number):
        yield Edit(NUMBER, node, node.parts[0], re.sub(r"\^\s*(\{\s*\d\s*\}|\d)", "", written(node), count=1))
    elif is_symbol(node) or isinstance(node, tree.Call | tree.Group):
        text = re.sub(r"^\\(sin|cos)", r"\g<0>^2", written(node))
        squared = tree.Power(node.place, (node, number(node.place, 2)))
        yield Edit(NUMBER, node, squared, text if text != written(node) else f"{{{text}}}^2")


def _other_symbols(nodes: list[Node], symbols: list[Node], is_scalar: Callable[[Node], bool]) -> Iterator[Edit]:
    """Yield each symbol among `nodes` as another of `symbols`. One that is used only once is changed first."""
    uses, choices = Counter(map(as_plain, symbols)), _distinct(symbols)
    for node in sorted(filter(is_symbol, nodes), key=lambda x: uses[as_plain(x)] > 1):
        others = (x for x in choices if as_plain(x) != as_plain(node) and is_scalar(x) == is_scalar(node))
        yield from (Edit(SYMBOL, node, other, written(other)) for other in others)


def _added_factors(term: Node, factors: list[Node], is_scalar: Callable[[Node], bool]) -> Iterator[Edit]:
    """Yield a term times each factor: on either side for a matrix, and above or below the line for a scalar."""
    if is_sum(term) or _is_zero(term) or has_minus(term):
        return
    own = written(term)
    for factor in factors:
        text = written(factor)
        yield Edit(FACTOR, term, product([factor, term]), f"{text} {own}")
        if not is_scalar(factor):
            yield Edit(FACTOR, term, product([term, factor]), f"{own} {text}")
        elif not isinstance(term, tree.Number):
            yield Edit(FACTOR, term, tree.chain([term, factor], ["/"]), rf"\frac{{{own}}}{{{text}}}")


def _indices(node: Node) -> Iterator[Edit]:
    """Yield an entry of a vector as each other entry, which the formula may not have anywhere."""
    mark = re.search(r"[0-4xyz](?=\W*$)", written(node)) if isinstance(node, tree.Index) else None
    if mark and len(node.parts) == 2 and isinstance(index := node.parts[1], tree.Number):
        for other in {1, 2, 3} - {index.value}:
            letter = chr(ord(mark[0]) + other - int(index.value))
            text = mark.string[: mark.start()] + letter + mark.string[mark.end() :]
            yield Edit(SYMBOL, node, with_parts(node, [node.parts[0], number(index.place, other)]), text)


def _doublings(term: Node) -> Iterator[Edit]:
    if not isinstance(term, tree.Number) and not has_minus(term):
        two, text = number(term.place, 2), f"({written(term)})" if is_sum(term) else written(term)
        yield Edit(NUMBER, term, product([two, term]), f"2 {text}")
        yield Edit(NUMBER, term, tree.chain([term, two], ["/"]), rf"\frac{{{written(term)}}}{{2}}")


def _omissions(node: Node, is_suspect: Callable[[Node], bool]) -> Iterator[Edit]:
    """Yield a sum without one of its terms, or a product without one of its factors."""
    if not isinstance(node, tree.Chain) or not (is_sum(node) or is_product(node)):
        return
    (start, end), text = span(node), node.place.text
    for k in range(len(node.parts)):
        if (k == 0 and node.operators[0] in "-/") or not is_suspect(node.parts[k]):
            continue
        parts, operators = list(node.parts), list(node.operators)
        del parts[k], operators[max(k - 1, 0)]
        if k:
            rest = text[start : span(node.parts[k - 1])[1]] + text[span(node.parts[k])[1] : end]
        else:
            rest = text[span(node.parts[1])[0] : end]
        yield Edit(TERM if is_sum(node) else FACTOR, node, tree.chain(parts, operators), rest)
