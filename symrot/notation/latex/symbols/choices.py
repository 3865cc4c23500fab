"""Where people really read a formula in two ways. Each kind of ambiguity is settled one way throughout a reading."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import TypeVar

from ....errors import NotationError, Place

T = TypeVar("T")
_MOST_READINGS = 16


class Ambiguity(Enum):
    """What is unclear, and how to say it clearly."""

    HAT = "a hat may make a matrix or a unit vector here", r"write v^\wedge or v/\|v\|"
    FACTOR = "this factor may belong to the argument before it", "put the argument in brackets"
    LOOSE_FACTOR = "the argument before this factor may end here", "put the argument in brackets"
    SLASH = "the argument may end at this slash", r"put it in brackets, or write \frac{…}{…}"
    POWER = "this may be a power of the argument or of the function", r"write \sin(x^2) or \sin^2 x"
    DIVISOR = "this may be under the slash", r"write \frac{…}{…}"
    MIXED_NUMBER = "this may be a product or a mixed number", r"put \cdot or + before the fraction"
    ROW = "these spaces may part the entries of a vector", "part entries with commas"
    LOGARITHM = "this logarithm may be to base 10", r"write \ln or \log_{10}"
    LOG_POWER = "this may be a power of the argument or of the logarithm", r"write \ln((…)^2) or \ln^2(…)"
    DEGREES = "this raised zero may be a degree sign", r"write ^\circ"
    OPERAND = "the derivative may end before this factor", "put all that it covers in brackets"
    SIDE = "this may take its step on the right or on the left", "define it, or write the product"
    UNITS = "i, j and k may be quaternions or vectors here", "define them"
    CONSTANTS = "a letter with no dot may be a constant here", r"write the derivative out with \dot"

    @property
    def doubt(self) -> str:
        return str(self.value[0])

    def refusal(self, place: Place) -> NotationError:
        return NotationError("; ".join(self.value), place)


@dataclass
class Choices:
    """The choices of one reading. The ambiguities in `unlikely` are settled in their less likely way."""

    unlikely: frozenset[Ambiguity] = frozenset()
    met: dict[Ambiguity, Place] = field(default_factory=dict)

    def likelier(self, ambiguity: Ambiguity, place: Place) -> bool:
        """Note that an ambiguity was met, and return whether this reading settles it in the likelier way."""
        self.met.setdefault(ambiguity, place)
        return ambiguity not in self.unlikely


def each_reading(read: Callable[[Choices], T]) -> Iterator[tuple[Choices, T | NotationError]]:
    """Yield what `read` gives or raises for each way to settle the ambiguities that it meets, the likeliest first."""
    ways = [frozenset[Ambiguity]()]
    for way in ways:
        choices = Choices(way)
        result: T | NotationError
        try:
            result = read(choices)
        except NotationError as error:
            result = error
        if way <= choices.met.keys():  # or else it repeats an earlier reading
            yield choices, result
        for ambiguity, place in choices.met.items():
            if way | {ambiguity} not in ways:
                ways.append(way | {ambiguity})
            if len(ways) > _MOST_READINGS:
                raise ambiguity.refusal(place)
