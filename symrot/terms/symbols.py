"""The kinds of symbol that a value can hold, and how the name of each kind is formed.

| kind              | example          | the user can write it                                   |
|-------------------|------------------|---------------------------------------------------------|
| scalar            | `a`              | yes                                                     |
| entry             | `u[1]`, `A[2,3]` | yes: it is an entry of a declared vector or matrix      |
| hidden coordinate | `R.w`            | no: proofs write a rotation through its unit quaternion |
| internal          | `delta@2`        | no: symrot introduced it, as a bound or fresh variable  |

A name in the notation holds none of `[`, `.` and `@`, so the kinds cannot clash. An internal variable that is a vector
or a rotation has entries or hidden coordinates of its own. Only this module knows the three characters.
"""

from __future__ import annotations

from ..geometry.values import Value, symbols_in


def entry_name(label: str, *indices: int) -> str:
    """Return the name of an entry of the member `label`."""
    return f"{label}[{','.join(map(str, indices))}]"


def hidden_coordinate_name(label: str, coordinate: str) -> str:
    """Return the name of a coordinate of the member `label` that is not one of its entries."""
    return f"{label}.{coordinate}"


def internal_name(stem: str, tag: object) -> str:
    """Return a name that no user can write. `tag` tells apart the internal variables that share a stem."""
    return f"{stem}@{tag}"


def is_entry(name: str) -> bool:
    """Return whether the symbol is an entry of a vector, quaternion or matrix."""
    return "[" in name


def is_hidden_coordinate(name: str) -> bool:
    """Return whether the symbol is a coordinate of a member that is not one of its entries."""
    return "." in name


def is_internal(name: str) -> bool:
    """Return whether symrot introduced the variable, or the one that this symbol is a coordinate of."""
    return "@" in name


def has_hidden_coordinates(*values: Value) -> bool:
    """Return whether any symbol in the values is a hidden coordinate."""
    return any(is_hidden_coordinate(x.name) for x in symbols_in(*values))


def member_label(name: str) -> str:
    """Return the label of the member that an entry or a hidden coordinate belongs to, or a scalar's own name."""
    return name.partition("[")[0].partition(".")[0]


def internal_stem(name: str) -> str:
    """Return the stem of an internal name, or any other name as it is."""
    return name.partition("@")[0]
