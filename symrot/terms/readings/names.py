"""New names that are spelled from those of vectors and matrices: `AB`, `RT`, `nx`, `R_xy` and `u_i`."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial

from ...errors import NotationError, Place
from ...notation import tree
from ...notation.names import GREEK_NAMES
from ...notation.tree import Node
from ..sets import ALGEBRA_TRAITS, GROUP_TRAITS
from ..types import Type
from .context import Context

_WORDS = frozenset((*GREEK_NAMES, "dt"))  # never products, whatever is declared
_MARKED = re.compile(r"(.+?)_?(T|inv|conj)")
_LONGEST = 24  # characters of a name that may be a product
_RUNNING = {1: re.compile("[ijk]"), 2: re.compile(r"[i-n]{2}|[ijk][1-4]|[1-4][ijk]")}  # by the number of indices


def read_joined_names(statement: tree.Statement, context: Context) -> tree.Statement:
    """Return the statement with A*B for `AB` and R^T for `RT`. A power after such a name is of its last factor."""
    spelled = {name: found for name in sorted(context.names) if (found := _factor_names(name, context))}
    if not spelled:
        return statement
    products: set[Node] = set()

    def read(node: Node) -> Node:
        if isinstance(node, tree.Name) and node.name in spelled:
            factors = [_factor(node.place, name, context) for name in spelled[node.name]]
        elif isinstance(node, tree.Power) and node.parts[1] in products and _is_mark(node.parts[1].parts[0], context):
            *factors, last = node.parts[0].parts if node.parts[0] in products else node.parts[:1]
            factors += [tree.Unary(node.place, (last,), "T"), *node.parts[1].parts[1:]]  # A^TB
        elif isinstance(node, tree.Chain) and set(node.operators) == {"*"} and products.intersection(node.parts):
            factors = [x for part in node.parts for x in (part.parts if part in products else [part])]
            return replace(node, operands=tuple(factors), operators=("*",) * (len(factors) - 1))
        elif _is_raised(node) and node.parts[0] in products:
            *factors, last = node.parts[0].parts
            factors.append(_raised_like(node, last, context))
        else:
            return node
        product = tree.chain(factors, ["*"] * (len(factors) - 1))
        if len(factors) > 1:
            products.add(product := replace(product, place=node.place))
        return product

    return tree.with_formulas(statement, lambda node: tree.rewritten(node, read))


def _is_mark(node: Node, context: Context) -> bool:
    return isinstance(node, tree.Name) and node.name == "T" and context.is_free("T")


def _is_raised(node: Node) -> bool:
    return isinstance(node, tree.Power) or (isinstance(node, tree.Unary) and node.operator == "T")


def _raised_like(power: Node, base: Node, context: Context) -> Node:
    if isinstance(power, tree.Power) and power.parts[1].place.source == "-T" and context.is_free("T"):
        return tree.Unary(power.place, (_inverse(base),), "T")
    assert isinstance(power, tree.Compound)
    return replace(power, operands=(base, *power.parts[1:]))


def _inverse(node: Node) -> Node:
    return tree.Power(node.place, (node, tree.Unary(node.place, (tree.number("1", node.place),), "-")))


def _factor_names(name: str, context: Context) -> list[str]:
    """Return the factors that a new name is spelled from, or an empty list if it is a name of its own."""
    if not 1 < len(name) <= _LONGEST or name in _WORDS or not context.scope.names or not context.is_new(name):
        return []
    if arrays := _arrays_in(name, context):
        return arrays
    is_exponent = any(isinstance(x, tree.Power) and getattr(x.parts[1], "name", "") == name for x in context.nodes)
    if is_exponent and name[0] == "T" and (arrays := _arrays_in(name[1:], context)):
        return ["T", *arrays]
    return _with_coefficient(name, context)


def _with_coefficient(name: str, context: Context) -> list[str]:
    """Return the factors of a name like `sR` if s is known, or an empty list. Refuse what only may be a product."""
    first = next((word for word in GREEK_NAMES if name.startswith(word)), name[0])
    rest = _arrays_in(name[len(first) :], context) if name[len(first) :][:1].isupper() else []
    is_known = first in context.names or not context.is_new(first)
    if rest and is_known and first not in ("d", "delta", "Delta"):
        return [first, *rest]
    if first == "k" and rest and _may_have_gain(context.array_type(name[1:])):
        return []
    is_coefficient = bool(rest) and first.islower() and first not in ("d", "delta")
    are_capitals = name.isupper() and name.isalpha() and len(name) <= 3
    if is_coefficient or (are_capitals and any(map(context.array_type, name))):
        raise _unclear_product(name, [first, *rest] if rest else list(name), context)
    return []


def _unclear_product(name: str, factors: list[str], context: Context) -> NotationError:
    place = next(node.place for node in context.nodes if isinstance(node, tree.Name) and node.name == name)
    advice = f"write {'*'.join(factors)} for the product, or say `let {name} in R`"
    return NotationError(f"{name} is not defined; {advice}", place)


def _may_have_gain(own: Type | None) -> bool:
    """Return whether k before a name of this type is a controller's gain, as in `kR` and `kOmega`."""
    return own is not None and (not own.is_square or not own.traits.isdisjoint(GROUP_TRAITS | ALGEBRA_TRAITS))


def _arrays_in(word: str, context: Context) -> list[str]:
    """Return the names of vectors, matrices and quaternions that spell a word, each perhaps with a mark such as T."""
    spellings: dict[int, list[str]] = {0: []}
    for end in range(1, len(word) + 1):
        for start in list(spellings):
            part = word[start:end]
            if end not in spellings and (context.array_type(part) or _mark_of(part, context)):
                spellings[end] = [*spellings[start], part]
    return spellings.get(len(word), [])


def _mark_of(name: str, context: Context) -> tuple[str, str] | None:
    """Return R and T for `RT`, where T means nothing else. Likewise for `Rinv` and `q_conj`."""
    found = _MARKED.fullmatch(name)
    if not found or not context.is_new(name) or not context.is_new(found[2]) or found[2] in context.names:
        return None
    own = context.array_type(found[1])
    if own and {"T": own.is_matrix, "inv": not own.is_vector, "conj": own.is_quaternion}[found[2]]:
        return found[1], found[2]
    return None


def _factor(place: Place, name: str, context: Context) -> Node:
    if not (marked := _mark_of(name, context)):
        return tree.Name(place, name)
    whole, mark = tree.Name(place, marked[0]), marked[1]
    if mark == "conj":
        return tree.Call(place, (whole,), "conj", builtin=True)
    return tree.Unary(place, (whole,), "T") if mark == "T" else _inverse(whole)


def refuse_running_indices(statement: tree.Statement, context: Context) -> tree.Statement:
    """Return the statement, unless it has the u_i of a vector u, which may be any part or be summed over."""
    for node in context.nodes:
        if not isinstance(node, tree.Name) or "_" not in node.name or not context.is_new(node.name):
            continue
        letter, _, indices = node.name.rpartition("_")
        whole = _whole_of(letter, indices, context)
        if (own := context.array_type(whole)) and _RUNNING[2 if own.is_square else 1].fullmatch(indices):
            advice = rf"write the sum out, as \sum_{{i=1}}^3 does, or say `let {node.name} in R` for another scalar"
            raise NotationError(f"{node.name} may be a part of {whole} with a running index; {advice}", node.place)
    return statement


def _whole_of(letter: str, indices: str, context: Context) -> str:
    """Return the name that a part would belong to. The entries of A are often written with a small a."""
    return letter.upper() if len(indices) == 2 and letter not in context.scope.names else letter


def offer_parts(statement: tree.Statement, context: Context) -> tree.Statement:
    """Return the statement with a second reading, in which `nx` is n[1] and `R_xy` is R[1, 2].

    What holds for a new scalar holds for a part too, so the first reading stands unless a derivative is by the whole.
    """
    if not context.scope.names or not any(len(name) > 1 and context.is_new(name) for name in context.names):
        return statement
    if all(_part(node, context) is node for node in context.nodes):
        return statement
    _refuse_under_derivatives(context)
    if isinstance(statement, tree.Show) or (isinstance(statement, tree.Assert) and not context.is_judged):
        return statement
    return tree.with_reading(statement, lambda node: tree.rewritten(node, partial(_part, context=context)))


def _refuse_under_derivatives(context: Context) -> None:
    """Refuse a derivative by n that would take nx for a constant, or one by nx that would take n for one."""
    for call in context.nodes:
        if not isinstance(call, tree.Call) or not call.name.endswith(("diff", "jacobian")) or len(call.parts) < 2:
            continue
        body, by = ([x for x in part.walk() if isinstance(x, tree.Name)] for part in call.parts[:2])
        for spelled, others in ((body, by), (by, body)):
            for name in spelled:
                wholes = {x.name for x in _part(name, context).walk() if isinstance(x, tree.Name)} - {name.name}
                if varied := wholes.intersection(x.name for x in others):
                    advice = f"parts are written {min(varied)}[1] and so on; or say `let {name.name} in R`"
                    raise NotationError(f"{name.name} may be a part of {min(varied)}; {advice}", name.place)


def _part(node: Node, context: Context) -> Node:
    """Return the part that a new name may stand for, or the node itself."""
    if not isinstance(node, tree.Name) or len(node.name) == 1:
        return node
    for count in (1, 2):
        letter, indices = node.name[:-count].removesuffix("_"), node.name[-count:]
        indices = indices.lower() if "_" in node.name else indices
        whole: Node = tree.Name(node.place, name := _whole_of(letter, indices, context))
        own = context.array_type(name)
        if not own or not context.is_new(node.name):
            continue
        positions = _positions(indices, own, is_own_letter=name == letter)
        if not positions:
            continue
        if own.is_quaternion and indices == "w":
            return tree.Call(node.place, (whole,), "scalar_part", builtin=True)
        if own.is_quaternion:  # its numbered parts may count from 0 or 1, with the scalar first or last
            whole = tree.Call(node.place, (whole,), "vec", builtin=True)
        part = tree.Index(node.place, (whole, *(tree.number(str(k), node.place) for k in positions)))
        if context.term(part):
            return part
    return node


def _positions(indices: str, own: Type, is_own_letter: bool) -> list[int]:
    """Return the indices from 1 that one or two characters stand for in a value of this type, or none if they cannot.

    Two characters are a row and a column of a matrix, or the digits of one index of a long vector.
    """
    if own.is_vector and is_own_letter and re.fullmatch("[1-9][0-9]", indices):
        return [int(indices)]
    if len(indices) != (2 if own.is_matrix and not own.is_vector else 1):
        return []
    spelling = "123456789" if indices.isdigit() and not own.is_quaternion else "xyzw"
    return [spelling.find(x) + 1 for x in indices]
