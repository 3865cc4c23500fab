"""LLVM's text form, for vectors of doubles or floats. No name or text of a user's ever reaches it."""

from __future__ import annotations

import copy
import struct
from functools import reduce
from typing import NamedTuple

import numpy as np


class Guess(NamedTuple):
    """A function's value by a fast method, and the lanes in which that method does not apply."""

    value: str
    doubtful: str
    function: str
    operands: tuple[str, ...]


class Builder:
    """Appends instructions to one function. Each method returns the name of its result."""

    def __init__(self, lanes: int, fused: bool = False, dtype: str = "float64") -> None:
        self.lanes, self.fused = lanes, fused  # `fused` says that the CPU multiplies and adds with one rounding
        self.tests = f"<{lanes} x i1>"
        self._use(dtype)
        self.lines: list[str] = []
        self.block = "entry"
        self._arithmetic: list[int] = []  # the numbers of its lines
        self.declarations: dict[str, str] = {}
        self.library: set[str] = set()  # the C library's functions that are called

    def _use(self, dtype: str) -> None:
        self.dtype = dtype
        self.scalar, self.size, self.width = ("float", 4, 32) if dtype == "float32" else ("double", 8, 64)
        self.reals, self.wholes = f"<{self.lanes} x {self.scalar}>", f"<{self.lanes} x i{self.width}>"

    def in_doubles(self) -> Builder:
        """Return a builder for doubles that adds to the same block."""
        wide = copy.copy(self)
        wide._use("float64")
        return wide

    def converted(self, x: str, source: Builder) -> str:
        if source.dtype == self.dtype:
            return x
        return self.emit(f"{'fpext' if source.size < self.size else 'fptrunc'} {source.reals} {x} to {self.reals}")

    def emit(self, instruction: str) -> str:
        self.lines.append(f"%v{len(self.lines)} = {instruction}")
        return f"%v{len(self.lines) - 1}"

    def spread(self, instructions: list[str], gap: int) -> None:
        """Put instructions evenly among the latest arithmetic, at most `gap` apart, or here if there is none."""
        places = self._arithmetic[-gap * len(instructions) :] or [len(self.lines)]
        for k, instruction in reversed(list(enumerate(instructions))):
            self.lines.insert(places[k * len(places) // len(instructions)], instruction)
        self._arithmetic.clear()

    def start(self, block: str) -> None:
        self.lines.append(f"{block}:")
        self.block = block

    def at(self, pointer: str, offset: int) -> str:
        return self.emit(f"getelementptr i8, ptr {pointer}, i64 {offset}") if offset else pointer

    def load(self, kind: str, pointer: str, offset: int) -> str:
        return self.emit(f"load {kind}, ptr {self.at(pointer, offset)}")

    def constant(self, x: float) -> str:
        """Load a constant from a whole vector in memory, which is free. LLVM would broadcast a scalar each time."""
        with np.errstate(over="ignore"):
            bits = struct.pack(">d", np.dtype(self.dtype).type(x)).hex()  # a float too is written as a double
        name, align = f"@{self.scalar}{bits}", f"align {self.size * self.lanes}"
        vector = ", ".join([f"{self.scalar} 0x{bits}"] * self.lanes)
        self.declarations[name] = f"{name} = internal global {self.reals} <{vector}>, {align}"
        return self.emit(f"load {self.reals}, ptr {name}, {align}")

    def shuffle(self, a: str, b: str, lanes: list[int]) -> str:
        """Emit a vector of the given lanes. Those of `b` are numbered after those of `a`."""
        picks = ", ".join(f"i32 {lane}" for lane in lanes)
        return self.emit(f"shufflevector {self.reals} {a}, {self.reals} {b}, <{len(lanes)} x i32> <{picks}>")

    def real(self, operation: str, *operands: str) -> str:
        self._arithmetic.append(len(self.lines))
        return self.emit(f"{operation} {self.reals} {', '.join(operands)}")

    def whole(self, operation: str, a: str, b: str | int) -> str:
        other = b if isinstance(b, str) else f"<{', '.join([f'i{self.width} {b}'] * self.lanes)}>"
        return self.emit(f"{operation} {self.wholes} {a}, {other}")

    def logic(self, operation: str, a: str, b: str = "") -> str:
        if operation == "not":
            return self.emit(f"icmp eq {self.tests} {a}, zeroinitializer")
        return self.emit(f"{operation} {self.tests} {a}, {b}")

    def compare(self, how: str, a: str, b: str) -> str:
        return self.real(f"fcmp {how}", a, b)

    def select(self, test: str, then: str, otherwise: str) -> str:
        return self.emit(f"select {self.tests} {test}, {self.reals} {then}, {self.reals} {otherwise}")

    def bits(self, x: str) -> str:
        return self.emit(f"bitcast {self.reals} {x} to {self.wholes}")

    def from_bits(self, x: str) -> str:
        return self.emit(f"bitcast {self.wholes} {x} to {self.reals}")

    def is_negative(self, bits: str) -> str:
        return self.whole("icmp slt", bits, 0)

    def intrinsic(self, name: str, *operands: str) -> str:
        name = "fma" if name == "fmuladd" and self.fused else name
        function = f"@llvm.{name}.v{self.lanes}f{self.width}"
        self.declarations[function] = f"declare {self.reals} {function}({', '.join([self.reals] * len(operands))})"
        self._arithmetic.append(len(self.lines))
        return self._call(function, operands)

    def _call(self, function: str, operands: tuple[str, ...]) -> str:
        return self.emit(f"call {self.reals} {function}({', '.join(f'{self.reals} {x}' for x in operands)})")

    def by_lane(self, name: str, *operands: str) -> str:
        """Emit a call of a function of the C library on each lane in turn. It works in doubles."""
        if self.dtype != "float64":
            wide = self.in_doubles()
            return self.converted(wide.by_lane(name, *(wide.converted(x, self) for x in operands)), wide)
        if name not in self.library:
            self.library.add(name)
            inner, result = Builder(self.lanes), "poison"
            for lane in range(self.lanes):
                parts = [inner.emit(f"extractelement {self.reals} %x{k}, i32 {lane}") for k in range(len(operands))]
                one = inner.emit(f"call double @symrot_{name}({', '.join(f'double {part}' for part in parts)})")
                result = inner.emit(f"insertelement {self.reals} {result}, double {one}, i32 {lane}")
            parameters = ", ".join(f"{self.reals} %x{k}" for k in range(len(operands)))
            self.declarations[name] = "\n".join(
                [
                    f"declare double @symrot_{name}({', '.join(['double'] * len(operands))})",
                    f"define internal {self.reals} @each_{name}({parameters}) noinline nounwind {{",
                    *inner.lines,
                    f"ret {self.reals} {result}\n}}",
                ]
            )
        return self._call(f"@each_{name}", operands)

    def mended(self, guesses: list[Guess]) -> list[str]:
        """Return the guessed values, but the C library's in the lanes that are in doubt. One branch serves them all."""
        usual, slow, after = self.block, f"slow{len(self.lines)}", f"after{len(self.lines)}"
        doubt = reduce(lambda a, b: self.logic("or", a, b), dict.fromkeys(guess.doubtful for guess in guesses))
        mask = self.emit(f"bitcast {self.tests} {doubt} to i{self.lanes}")
        self.declarations["weights"] = '!0 = !{!"branch_weights", i32 1, i32 100000}'
        test = self.emit(f"icmp ne i{self.lanes} {mask}, 0")
        self.lines.append(f"br i1 {test}, label %{slow}, label %{after}, !prof !0")
        self.start(slow)
        exact = [self.select(g.doubtful, self.by_lane(g.function, *g.operands), g.value) for g in guesses]
        self.lines.append(f"br label %{after}")
        self.start(after)
        pairs = zip(guesses, exact, strict=True)
        return [self.emit(f"phi {self.reals} [{guess.value}, %{usual}], [{x}, %{slow}]") for guess, x in pairs]
