"""Type inference for the names that a document has not declared.

The first typing that fits the whole equation is taken.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, islice

from ...notation.names import GREEK_NAMES, stem, without_delta

NARROWER = {"Mat3": "SO3", "R3": "S2", "Quat": "S3", "Mat4": "SE3", "Mat2": "SO2"}
_BY_CUSTOM = {"Mat3": "[RCQ].*", "Mat2": "[RCQ].*", "Mat4": "[THg].*", "Quat": "[qr].*", "R3": "[nuka](_.*)?|.*_hat"}
_IN_THE_PLANE = {"Mat3": "Mat2", "R3": "R2"}
_MOST_TYPINGS, _MOST_PLAIN = 24, 5


def typings(
    undeclared: Mapping[str, bool], plain: Sequence[str] = (), known: Sequence[str] = ()
) -> Iterator[dict[str, str]]:
    """Yield assignments of the most general sets to the names, the likeliest first.

    `undeclared` marks with True the names that are no scalars, and with False the capitals that may be either. The
    `plain` names are scalars unless nothing else fits. The `known` ones have their meanings.
    """
    seen = []
    for sets in islice(_typings(undeclared, plain, known), _MOST_TYPINGS):
        if sets not in seen:
            seen.append(sets)
            yield sets


def _typings(undeclared: Mapping[str, bool], plain: Sequence[str], known: Sequence[str]) -> Iterator[dict[str, str]]:
    widest = {name: "Mat3" if without_delta(name)[0].isupper() else "R3" for name in undeclared}
    certain = {name: kind for name, kind in widest.items() if undeclared[name]}
    if any(stem(name) == "R" for name in (*widest, *known)):  # what a rotation turns
        yield widest | {name: "R3" for name in plain if stem(name) in (*"abcptuv",)}
    yield from (widest, certain)
    for sets in (widest, certain):
        yield _retyped(sets, "Quat", lambda x: stem(without_delta(x)) in ("q", "p") and not x.endswith("_v"))
    yield _retyped(widest, "Quat", lambda name: name[0].islower())
    yield _retyped(widest, "Mat4", lambda name: name[0] in "TH")
    yield _retyped(widest, "R3", lambda name: name[0] in "PXVOFL")
    yield {name: _IN_THE_PLANE[kind] for name, kind in widest.items()}
    yield from (widest | dict.fromkeys(chosen, "R3") for chosen in _plain_vectors(plain))


def _retyped(sets: dict[str, str], kind: str, is_chosen: Callable[[str], bool]) -> dict[str, str]:
    return sets | dict.fromkeys(filter(is_chosen, sets), kind)


def _plain_vectors(plain: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """Yield each choice of plain small letters that may be vectors, the smallest choices first."""
    letters = [name for name in plain if name[0].islower() and (stem(name) not in GREEK_NAMES or stem(name) == "omega")]
    if len(letters) <= _MOST_PLAIN:
        for count in range(1, len(letters) + 1):
            yield from combinations(letters, count)


def by_custom(sets: Mapping[str, str], but: Sequence[str] = ()) -> dict[str, str]:
    """Return the sets narrowed as the letters suggest, with R a rotation, n a unit vector and so on."""
    return {
        name: NARROWER[kind] if kind in NARROWER and name not in but and re.fullmatch(_BY_CUSTOM[kind], name) else kind
        for name, kind in sets.items()
    }
