"""Where an arm's Jacobian loses rank: its largest minors are factored, and the kernel proves each product."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

import sympy as sp

from .. import limits
from ..algebra.entries.polynomials import Poly
from ..errors import LimitError
from ..geometry import algebra
from ..geometry.lie import hat
from ..geometry.transforms import linear_part, translation_part
from ..geometry.values import Matrix, Scalar, entries, matrix, rows_of, symbols_in
from ..limits import OutOfTime, time_limit
from ..notation.plain.printer import plain
from ..proof.decide import holds
from .chain import Chain, moves_of, undone
from .decimals import in_decimals
from .factoring import HalfAngleRing
from .kinematics import jacobian_of, pose_and_twists, twists_at_start
from .zeros import Zeros


class Singularity(NamedTuple):
    """The arm is singular wherever all the `conditions` hold, with angles up to whole turns.

    `name` is "wrist", "elbow", "shoulder" or empty.
    """

    name: str
    conditions: tuple[sp.Eq, ...]


class Minor(NamedTuple):
    """The determinant of some rows and columns, counted from 0, is `coefficient` times the `factors`."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    coefficient: Scalar
    factors: tuple[Scalar, ...]

    @property
    def value(self) -> Scalar:
        return sp.Mul(self.coefficient, *self.factors)


@dataclass(frozen=True, repr=False)
class Singularities:
    """`complete` says that the arm is singular in these `cases` and no others. If it is false, `reason` says why.

    `jacobian` is in the axes of `link`, at its origin, where it is shortest. The `minors` are its own.
    """

    cases: tuple[Singularity, ...] = ()
    reason: str = ""
    link: str = ""
    jacobian: Matrix | None = None
    minors: tuple[Minor, ...] = ()

    @property
    def complete(self) -> bool:
        return not self.reason

    @property
    def determinant(self) -> Scalar | None:
        """The determinant of the Jacobian in factors, for an arm of six joints."""
        return self.minors[0].value if len(self.minors) == 1 else None

    def __repr__(self) -> str:
        lines = [
            f"{name or 'singular'}: {' and '.join(map(_text, conditions)) or 'everywhere'}"
            for name, conditions in self.cases
        ]
        ending = "there are no others" if lines else "the arm is never singular"
        return "\n".join([*lines, self.reason or ending])


def _text(condition: sp.Eq) -> str:
    return f"{plain(in_decimals(condition.lhs))} == {plain(in_decimals(condition.rhs))}"


def singularities_of(chain: Chain, jacobian: Matrix, timeout: float | None) -> Singularities:
    if not chain.variables:
        return Singularities()
    try:
        with time_limit(timeout):
            return _search(chain, jacobian)
    except (LimitError, OutOfTime) as error:
        return Singularities(reason=f"no short form was found: {error}")


def _search(chain: Chain, jacobian: Matrix) -> Singularities:
    side = min(jacobian.shape)
    if jacobian.cols > limits.SINGULARITY_JOINTS:
        raise LimitError(f"they are sought only for arms of up to {limits.SINGULARITY_JOINTS} joints")
    places = list(product(combinations(range(6), side), combinations(range(jacobian.cols), side)))
    middle, local, ring = _shortest(chain)
    table = [list(map(ring, row)) for row in rows_of(local)]
    zeros = Zeros(ring, _lengths(chain))
    minors = {}
    for place in places:
        determinant = ring.determinant(_part(table, *place))
        minors[place] = zeros.factored(algebra.determinant(matrix(_part(rows_of(local), *place))), determinant)
    if not holds(_same_motion(chain, middle, local, jacobian)):
        raise LimitError("the change of frame could not be proved")
    cases = [tuple(zero.equation() for zero in case) for case in zeros.common(minors.values())]
    return Singularities(
        tuple(Singularity(_name(chain, conditions), conditions) for conditions in cases),
        "" if zeros.are_all else "there may be others, for which no short form was found",
        chain.steps[middle - 1].link,
        local,
        tuple(Minor(*place, *factored) for place, factored in minors.items()),
    )


def _lengths(chain: Chain) -> set[sp.Rational]:
    return {abs(x) for move in chain.moves if not move.turns and not move.variable for x in move.axis if x != 0}


def _part(table: list[list[Poly]], rows: Iterable[int], columns: tuple[int, ...]) -> list[list[Poly]]:
    return [[table[i][j] for j in columns] for i in rows]


def _shortest(chain: Chain) -> tuple[int, Matrix, HalfAngleRing]:
    """Return the steps to the link in whose frame the Jacobian has the fewest terms, that Jacobian, and its ring."""
    moving = [k for k, step in enumerate(chain.steps, 1) if any(move.variable for move in step.moves)]
    centre, options = len(moving) // 2, []
    for middle in moving[max(0, centre - 2) : centre + 2]:
        before, after = undone(moves_of(chain.steps[:middle])), moves_of(chain.steps[middle:])
        behind = [twist._replace(move=twist.move.undone()) for twist in twists_at_start(before)]
        local = jacobian_of(behind + twists_at_start(after), list(chain.variables.values()))
        ring = HalfAngleRing(entries(local))
        options.append((sum(len(ring(entry)) for entry in entries(local)), middle, local, ring))
    return min(options, key=lambda option: option[0])[1:]


def _same_motion(chain: Chain, middle: int, local: Matrix, jacobian: Matrix) -> list[tuple[Scalar, Scalar]]:
    """Return pairs that are equal if the arm's Jacobian is the local one, moved to the tip and into the base's axes."""
    frame = linear_part(pose_and_twists(moves_of(chain.steps[:middle]))[0])
    tip = translation_part(pose_and_twists(moves_of(chain.steps[middle:]))[0])
    angular, linear = matrix(rows_of(local)[:3]), matrix(rows_of(local)[3:])
    at_tip = algebra.combination((1, linear), (-1, algebra.product(hat(tip), angular)))
    moved = entries(algebra.product(frame, angular)) + entries(algebra.product(frame, at_tip))
    return list(zip(moved, entries(jacobian), strict=True))


def _name(chain: Chain, conditions: tuple[sp.Eq, ...]) -> str:
    """Return the usual name of a case, for six turning joints of which the second and third are parallel, or ""."""
    moves = chain.moves
    own = [k for k, move in enumerate(moves) if move.variable]
    if not len(own) == len(chain.variables) == 6 or not all(moves[k].turns for k in own):
        return ""
    second, third = twists_at_start(moves[own[1] : own[2] + 1])
    if any(algebra.cross(second.angular, third.angular)):
        return ""
    numbers = {k for k, x in enumerate(chain.variables.values(), 1) if x in symbols_in(*conditions)}
    if 2 in numbers and numbers <= {2, 3, 4}:
        return "shoulder"
    return "elbow" if numbers == {3} else "wrist" if numbers == {5} else ""
