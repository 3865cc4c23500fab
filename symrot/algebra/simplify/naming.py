"""Names for the long parts that a result repeats."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from ...terms import core
from ...terms.term import Term
from .lengths import Lengths

_LETTERS = {"angle": ("theta", "phi"), "scalar": ("k", "m", "d"), "vector": ("r", "u", "e"), "matrix": ("M", "N")}
_LETTERS["quaternion"] = ("r", "g")
_DEFINITION, _MOST_NAMES = 5, 4  # `let x =`, and the trouble of looking it up


def new_names(result: Term, names: Mapping[Term, str], taken: Collection[str]) -> dict[Term, str]:
    """Return a fresh name for each part that is worth one, each after those that its definition uses."""
    found: dict[Term, str] = {}
    while len(found) < _MOST_NAMES:
        length = Lengths({**names, **found})
        counts = Counter(
            part for root in (result, *(x for term in found for x in term.args)) for part in _uses(root, length)
        )
        gain = {
            part: (count - 1) * length(part) - count - _DEFINITION
            for part, count in counts.items()
            if (length(part) > 5 and not _is_power_of_entry(part)) or part.op.name == "norm"
        }
        if (best := max(gain, key=gain.__getitem__, default=None)) is None or gain[best] <= 0:
            break
        found[best] = next(name for name in _spellings(best) if name not in (*taken, *found.values()))
    return dict(sorted(found.items(), key=lambda pair: pair[0].depth))


def _is_power_of_entry(term: Term) -> bool:
    return term.op in (core.POWER, core.INVERSE) and term.args[0].op is core.PICK


def _uses(term: Term, length: Lengths) -> Iterator[Term]:
    if term.args and term not in length.names:
        yield term
        for part in term.args:
            yield from _uses(part, length)


def _spellings(term: Term) -> Iterator[str]:
    is_angle = term.op.name in ("norm", "acos", "asin", "atan2")
    letters = _LETTERS["angle" if is_angle else "vector" if term.type.is_vector else term.type.kind]
    yield from letters
    yield from (f"{letters[0]}_{k}" for k in range(1, 10**6))
