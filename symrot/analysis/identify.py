"""What a matrix or quaternion is: the conventions that a formula follows, or the rotation that some numbers make."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import sympy as sp

from ..algebra.entries.closed_form import closed_form
from ..algebra.entries.rewriting import Work
from ..errors import ArgumentError, LimitError, Place, blamed
from ..geometry import algebra
from ..geometry.decomposition import decompose
from ..geometry.euler import to_euler
from ..geometry.given import Given
from ..geometry.lie import to_rotvec
from ..geometry.quaternions import rot, to_quaternion
from ..geometry.transforms import linear_part
from ..geometry.values import Scalar, Value, as_value, column, describe, entries, is_matrix, is_quaternion, symbols_in
from ..limits import ENTRY_WORK, time_limit
from ..notation import tree
from ..notation.plain.printer import plain
from ..notation.reading import source_of
from ..proof.decide import holds
from ..proof.statement.program import Program
from .formulas.conventions import Match, match_conventions
from .results import entry_name, shortened

_ENTRY_TERMS = 400
_ROUNDING = 1e-12  # what counts as exact for floats


@dataclass(repr=False)
class Identification:
    """What `identify` found: for a formula `matches`, or else `nearest` and `differences`; for numbers `numbers`."""

    matches: list[Match] = field(default_factory=list)
    nearest: Match | None = None
    differences: list[dict[str, Any]] = field(default_factory=list)
    numbers: dict[str, Any] | None = None
    notes: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.matches or (self.numbers and self.numbers["is_rotation"]))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def __repr__(self) -> str:
        lines = list(self.notes)
        if self.numbers is not None:
            return "\n".join(lines + _number_lines(self.numbers))
        lines.append("proved: it follows these conventions" if self.matches else "it follows no standard convention")
        lines += [f"  {match.expression}\n    {match.description}" for match in self.matches]
        if self.nearest:
            lines.append(f"the nearest is {self.nearest.expression} ({self.nearest.description})")
            lines += [
                f"  entry ({', '.join(map(str, d['entry']))}) is {d['found']}, where that has {d['expected']}"
                for d in self.differences
            ]
        return "\n".join(lines)

    def _repr_markdown_(self) -> str:
        from . import identify_display as display

        blocks = [display.as_text(_sentence(note)) for note in self.notes]
        if self.numbers is not None:
            blocks += [display.as_text(_sentence(line)) for line in _findings(self.numbers)]
            for title, turn in _turns(self.numbers):
                if title:
                    blocks.append(f"{title.capitalize()}:")
                blocks.append(display.turn_markdown(turn))
        elif self.matches:
            blocks.append(display.matches_markdown(self.matches))
        else:
            blocks.append(display.nearest_markdown(self.nearest, self.differences))
        return "\n\n".join(blocks)


def identify(expr: Any, given: str = "", timeout: float | None = None) -> Identification:
    """Name the conventions that a matrix or quaternion follows. It takes text, LaTeX, a SymPy value or numbers.

    After `timeout` seconds it raises TimeoutError.

    >>> identify("Rz(a)*Ry(b)*Rx(c)").matches[0].description
    'intrinsic ZYX, active: a about z, then b about the new y, then c about the new x'
    """
    with time_limit(timeout):
        return identify_source(source_of(expr), given) if isinstance(expr, str) else _identify_value(as_value(expr))


def _identify_value(value: Value) -> Identification:
    digits = [repr(float(x)).partition(".")[2] for x in entries(value) if x.is_Float]
    return _identify(value, [], [], 10.0 ** -max(map(len, digits)) if any(d != "0" for d in digits) else 0)


def identify_source(source: Place, given: str = "") -> Identification:
    program = Program()
    program.read_context(given)
    node = program.read_expression(source)
    value = program.evaluate(node).value
    if is_quaternion(value) and program.scope.convention.scalar_last:
        value = column([*entries(value)[1:], value.a])
    bodies = [node, *(meaning.body for meaning in program.scope.names.values() if hasattr(meaning, "body"))]
    digits = [
        float(x.last_digit) for body in bodies for x in body.walk() if isinstance(x, tree.Number) and x.last_digit
    ]
    with blamed(node.place):
        return _identify(value, program.order, program.givens(node), min(digits, default=0))


def _identify(value: Value, order: list[sp.Symbol], givens: list[Given], last_digit: float) -> Identification:
    result = Identification()
    if is_quaternion(value) or (is_matrix(value) and value.shape in ((4, 1), (1, 4))):
        value = column(entries(value))
    elif not is_matrix(value) or value.shape not in ((2, 2), (3, 3), (4, 4)):
        raise ArgumentError(f"expected a 2×2, 3×3 or 4×4 matrix or a quaternion, not {describe(value)}")
    elif value.rows == 4:
        result.notes.append("this is about the upper left 3×3 block")
        value = linear_part(value)
    if not symbols_in(value):
        result.numbers = _measure(value, last_digit)
        return result
    result.matches, nearest = match_conventions(value, order, givens)
    if nearest:
        result.nearest, expected = nearest.match, entries(closed_form(nearest.value))
        work = Work(ENTRY_WORK)
        result.differences = [
            {
                "entry": list(entry_name(value, k)),
                "found": _entry_text(entries(value)[k], order, work),
                "expected": plain(expected[k], order),
            }
            for k in nearest.differing
        ]
    return result


def _entry_text(entry: Scalar, order: list[sp.Symbol], work: Work) -> str:
    """Return the start of an entry's closed form, if the work that is left finds that."""
    try:
        return shortened(plain(closed_form(entry, (), _ENTRY_TERMS, work), order))
    except LimitError:
        return "too long to write out"


def _floats(value: Value) -> list[float]:
    numbers = [entry.evalf() for entry in entries(value)]
    if not all(x.is_Number and x.is_finite and abs(x) < 1e100 for x in numbers):
        raise ArgumentError("the entries must be real numbers below 1e100")
    return [float(x) + 0.0 for x in numbers]


def _measure(value: Value, last_digit: float) -> dict[str, Any]:
    """Return how far some numbers are from a rotation, and the rotation that they make.

    Rounding each entry by half a digit moves an entry of RᵀR, or ‖q‖, by less than two digits.
    """
    if value.shape == (2, 2):
        value = as_value(sp.diag(value, 1))
    A = np.reshape(_floats(value), value.shape)
    gram = algebra.product(algebra.transpose(value), value)
    exact = not last_digit and holds(list(zip(entries(gram), entries(algebra.identity(gram.rows)), strict=True)))
    error = 0.0 if exact else float(np.abs(A.T @ A - np.eye(gram.rows)).max())
    is_unit = exact or error <= 2 * min(last_digit, 0.01) + (_ROUNDING if last_digit else 0)
    if value.cols == 1:
        length = float(np.linalg.norm(A))
        found: dict[str, Any] = {
            "is_rotation": is_unit,
            "exact": exact,
            "error": 0.0 if exact else abs(length - 1),
            "norm": length,
        }
        if length > 1e-100:
            parts = [sp.Float(x) for x in A.ravel() / length]
            found |= _rotation(rot(sp.Quaternion(*parts))) | {
                "if_scalar_last": _rotation(rot(sp.Quaternion(parts[3], *parts[:3])))
            }
        return found
    determinant = _floats(algebra.determinant(value))[0]
    found = {"is_rotation": is_unit and determinant > 0, "exact": exact, "error": error, "determinant": determinant}
    if abs(determinant) > _ROUNDING * np.abs(A).max() ** 3:
        U, _, V = np.linalg.svd(A)
        nearest = U @ V
        if not found["is_rotation"]:
            factors = decompose(as_value(A))
            found |= {"scale": _floats(factors.scale), "shear": _floats(factors.shear)}
            nearest = nearest if determinant > 0 else np.array(_floats(factors.rotation)).reshape(3, 3)
        found |= _rotation(as_value(np.round(nearest, 15)))
    return found


def _rotation(R: Value) -> dict[str, Any]:
    vector = _floats(to_rotvec(R))
    angle = math.hypot(*vector)
    return {
        "angle_degrees": math.degrees(angle),
        "axis": [x / angle for x in vector] if angle else None,
        "quaternion": _floats(to_quaternion(R)),
        "euler_degrees": {
            order: list(map(math.degrees, _floats(to_euler(R, order)))) for order in ("ZYX", "XYZ", "ZXZ")
        },
    }


def _listed(numbers: list[float], unit: str = "") -> str:
    return ", ".join(f"{round(x, 9) + 0.0:.6g}{unit}" for x in numbers)


def _sentence(line: str) -> str:
    return f"{line[0].upper()}{line[1:]}.".replace("^T*", "ᵀ").replace("*", " · ")


def _findings(found: dict[str, Any]) -> list[str]:
    off = f"{'its length is off 1' if 'norm' in found else 'R^T*R is off I'} by {found['error']:.2g}"
    if found["is_rotation"]:
        lines = [
            "proved: it is exactly a rotation" if found["exact"] else f"it is a rotation to the digits given: {off}"
        ]
    else:
        lines = [
            f"it is not a rotation: {off}"
            + (f", and its determinant is {found['determinant']:.6g}" if "determinant" in found else "")
        ]
    if "scale" in found:
        if found["determinant"] < 0:
            lines.append("it includes a mirror, which is put in the z scale")
        shear, scale = f"shear({_listed(found['shear'])})", f"scale({_listed(found['scale'])})"
        if max(map(abs, found["shear"])) > 1e-9:
            lines.append(f"no rotation times a scale gives it; it is a rotation*{shear}*{scale}")
        else:
            lines.append(f"it is a rotation*{scale}")
    return lines


def _turns(found: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """Return the rotations that the numbers make, each with its title."""
    if "quaternion" not in found:
        return []
    if "norm" in found:
        return [("with the scalar first", found), ("with the scalar last", found["if_scalar_last"])]
    if found["is_rotation"]:
        return [("", found)]
    return [("the nearest rotation" if found["determinant"] > 0 else "that rotation", found)]


def _number_lines(found: dict[str, Any]) -> list[str]:
    lines = _findings(found)
    for title, turn in _turns(found):
        about = f" about [{_listed(turn['axis'])}]" if turn["axis"] else ""
        if title:
            lines.append(f"{title}:")
        lines.append(f"  angle       {_listed([turn['angle_degrees']], '°')}{about}")
        lines.append(f"  quaternion  {_listed(turn['quaternion'])}  (w, x, y, z)")
        lines += [f"  {order:<12}{_listed(x, '°')}  (intrinsic)" for order, x in turn["euler_degrees"].items()]
    return lines
