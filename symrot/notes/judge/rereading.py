"""Other meanings that a link's names may have, for when it says nothing as the document has left them.

Each is a copy of the memory. It counts only if the link is then proved, or is one edit from an identity.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace

from ...errors import SymrotError
from ...notation import tree
from ...notation.latex.symbols.context import FUNCTION, MATRIX, QUATERNION, SCALAR, VECTOR, Letter
from ...terms.sets import SETS
from ..context.formula import Formula, readable_sides
from ..context.memory import Memory, renamed_in

Letters = Mapping[str, Letter]
_PARTS = (("R3", {*"123"}), ("R3", {*"xyz"}), ("Quat", {*"0123"}), ("Quat", {*"wxyz"}))
_SET_OF = {(VECTOR, 2): "R2", (VECTOR, 3): "R3", (QUATERNION, 4): "Quat"}
_SET_OF |= {(MATRIX, n * n): f"Mat{n}" for n in (2, 3, 4)}


def rereadings(memory: Memory, link: Formula, is_read: bool) -> Iterator[Memory]:
    """Yield copies of the memory in which the link's names have other meanings.

    `is_read` says that the link's types fit as it stands, and are certain.
    """
    letters = _letters(memory, link)
    changes = [_by_patterns, _by_parts, _as_quaternions]
    for change in changes if is_read else [*changes, _in_general]:
        other = memory.copied()
        with suppress(SymrotError):
            change(other, letters)
        if other.entries != memory.entries:
            yield other


def first_reading(memory: Memory, link: Formula) -> Memory:
    """Return the memory with the link's likely quaternions declared.

    In a document on quaternions, p and q are no scalars if alone or inverted, nor is the v of q v q⁻¹.
    """
    text = "".join(x.text for x in link.piece.tokens if x.text not in ("{", "}", r"\otimes", r"\cdot"))
    if not memory.of_quaternions or "q" not in text:
        return memory
    letters = _letters(memory, link)
    turned = re.findall(r"q(?:_.)?\*?([A-Za-pr-z])[^q=+-]{0,5}q(?:_.)?\^[-*]", text)
    chosen = {
        name: x for name, x in letters.items() if (x.base in turned and not x.bold) or _may_be_quaternion(x, letters)
    }
    is_inverted = re.search(r"q(_.)?\)?\^(-1|\*|t)", text)
    if (is_inverted or (chosen == letters and "^2" not in text)) and set(chosen).difference(memory.entries):
        memory = memory.copied()
        for name in set(chosen).difference(memory.entries):
            _take(memory, name, chosen[name], "Quat")
    return memory


@contextmanager
def with_vector_parameters(memory: Memory, formula: Formula) -> Iterator[None]:
    """Declare a as a vector during a block that defines S(a) by a₁, a₂ and a₃."""
    head, taken = formula.read(memory).head(), []
    for letter in (head.parameters or ()) if head else ():
        own = {name for name in _letters(memory, formula.with_sides([1])) if name.startswith(f"{letter.name}_")}
        indices = {name.removeprefix(f"{letter.name}_") for name in own}
        if indices in ({*"xyz"}, {*"123"}) and memory.entries.keys().isdisjoint({letter.name, *own}):
            memory.declare(letter.name, tree.Name(letter.place, "R3"), bold=letter.bold)
            taken.append(letter.name)
    try:
        yield
    finally:
        for name in taken:
            memory.forget(name)


def _letters(memory: Memory, link: Formula) -> Letters:
    """Return the link's names, as they are when nothing but functions is known."""
    equation = link.read(memory.copied(lambda entry: entry.kind == FUNCTION))
    readable_sides(equation)
    return equation.symbols.free


def _take(memory: Memory, name: str, letter: Letter, kind: str) -> None:
    old = memory.entries.get(name)
    if not old or not (old.explicit or old.member_of == kind):
        declared = memory.declare(name, tree.Name(letter.place, kind), bold=letter.bold)
        declared.said = f"{name} to be {SETS[kind].description}"


def _by_patterns(memory: Memory, letters: Letters) -> None:
    """Define names by analogy with earlier definitions.

    After T = [R t; 0 1], T₁ is made of R₁ and t₁. After q = q₀ + q₁i + …, p is made of p₀, p₁, …
    """
    for name, letter in letters.items():
        if memory.is_defined(name):
            continue
        for pattern, entry in reversed(list(memory.entries.items())):
            statement, needs = entry.statement, memory.needs_of(entry)
            if not isinstance(statement, tree.Let) or entry.kind in (SCALAR, FUNCTION) or len(needs) < 2:
                continue
            renamed = _renaming(pattern, needs, letter)
            if renamed and all(renamed(x) in letters and renamed(x) != name for x in needs):
                for need in needs:
                    if (own := memory.entries.get(need)) and own.member_of and renamed(need) not in memory.entries:
                        _take(memory, renamed(need), letters[renamed(need)], own.member_of)
                memory.entries[name] = replace(
                    entry,
                    statement=replace(statement, name=name, body=renamed_in(statement.body, renamed)),
                    undeclared={renamed(x): certain for x, certain in entry.undeclared.items()},
                    bold=letter.bold,
                    said=f"{name} to be like {pattern}",
                    assumed=None,
                )
                break


def _renaming(pattern: str, needs: list[str], letter: Letter) -> Callable[[str], str] | None:
    base, _, index = pattern.partition("_")
    if base == letter.base and all(need.partition("_")[2] == index for need in needs):
        return lambda x: x.partition("_")[0] + letter.name.removeprefix(base) if x in needs else x
    if not index and letter.name == letter.base and all(need.startswith(f"{base}_") for need in needs):
        return lambda x: letter.base + x.removeprefix(base) if x in needs else x
    return None


def _by_parts(memory: Memory, letters: Letters) -> None:
    """Declare b as a vector if it stands beside b₁, b₂ and b₃. A wrong index may have taken the place of one."""
    for name, letter in letters.items():
        indices = {x.below for x in letters.values() if x.name == f"{letter.name}_{x.below}" and not x.bold}
        kind = next((kind for kind, parts in _PARTS if indices <= parts and len(parts - indices) < 2), "")
        if name[0].isupper() and len(indices) > 2 and all(re.fullmatch("[123]{2}", index) for index in indices):
            kind = "Mat3" if "3" in "".join(indices) else "Mat2"
        if kind and not (kind == "Quat" and letter.base not in "pq"):
            _take(memory, name, letter, kind)
            for index in indices:
                memory.forget(f"{letter.name}_{index}")


def _may_be_quaternion(letter: Letter, letters: Letters) -> bool:
    is_part = re.fullmatch("[wxyzsv]", letter.below) or (
        letter.below.isdigit() and not letter.bold and {f"{letter.base}_0", f"{letter.base}_3"} <= set(letters)
    )
    return letter.base in ("p", "q", "r", "Q") and not is_part and any(x.base in "qQ" for x in letters.values())


def _as_quaternions(memory: Memory, letters: Letters) -> None:
    for name, letter in letters.items():
        is_known = name in memory.entries and memory.entries[name].kind == QUATERNION
        if memory.of_quaternions and _may_be_quaternion(letter, letters) and not is_known:
            _take(memory, name, letter, "Quat")


def _in_general(memory: Memory, letters: Letters) -> None:
    """Take each defined name for any value of its kind, since definitions outlive their use."""
    for name, letter in letters.items():
        if (entry := memory.entries.get(name)) and not entry.member_of and entry.kind != FUNCTION:
            memory.forget(name)
            if kind := _SET_OF.get((entry.kind, entry.size)):
                _take(memory, name, letter, kind)
    _as_quaternions(memory, letters)
