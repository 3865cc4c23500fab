"""Arithmetic on the checker's terms that works out numbers as it goes. It never narrows where a term is defined."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq

from ..checker.lowering import Unsupported
from ..checker.terms import Terms, sign_of

# Far inside the limits on reading, so that what fits here has SymPy values too, and only their guards refuse input.
_OPERANDS, _WRITTEN_OUT, _DEGREE, _DEPTH = 20_000, 50_000, 100, 40
_BITS_IN_A_DEGREE = 64


class Arithmetic:
    """A builder of terms that folds constants. It raises Unsupported for whatever is not small."""

    def __init__(self) -> None:
        self.terms = Terms()
        self.numbers: dict[int, fmpq] = {}  # the terms that are rational numbers
        self._extents: list[tuple[int, int, int]] = []  # of each term: its size written out, degree and depth
        self._operands = 0
        self.zero, self.one, self.minus_one = (self.number(fmpq(n)) for n in (0, 1, -1))

    def _make(self, operation: str, parameter: Any, *children: int) -> int:
        self._operands += len(children)
        i = self.terms.make(operation, parameter, *children)
        if i == len(self._extents):
            self._extents.append(self._extent(operation, parameter, children))
        if self._operands > _OPERANDS:
            raise Unsupported("this takes many steps")
        return i

    def _extent(self, operation: str, parameter: Any, children: Sequence[int]) -> tuple[int, int, int]:
        size, degree, depth = 1, 1, 0
        if operation == "num":
            degree = parameter.height_bits() // _BITS_IN_A_DEGREE + 1
        elif children:
            degree = 0
            for child in children:
                own_size, own_degree, own_depth = self._extents[child]
                size += own_size
                if operation == "mul":
                    degree += own_degree
                elif own_degree > degree:
                    degree = own_degree
                if own_depth >= depth:
                    depth = own_depth + 1
            degree *= abs(parameter) if operation in ("pow", "root") else 1
        if size > _WRITTEN_OUT or degree > _DEGREE or depth > _DEPTH:
            raise Unsupported("this is large")
        return size, degree, depth

    def number(self, value: fmpq) -> int:
        i = self._make("num", value)
        self.numbers[i] = value
        return i

    def variable(self, name: str) -> int:
        return self._make("var", name)

    def add(self, parts: Iterable[int]) -> int:
        kept = [i for i in parts if i != self.zero]
        if len(kept) > 1 and len(numbers := [self.numbers[i] for i in kept if i in self.numbers]) > 1:
            return self.add([self.number(sum(numbers, fmpq(0))), *(i for i in kept if i not in self.numbers)])
        return self._make("add", None, *kept) if len(kept) > 1 else kept[0] if kept else self.zero

    def multiply(self, factors: Sequence[int]) -> int:
        """Return the product, with equal factors as powers and at most one factor that is a number."""
        if self.zero in factors:
            return self.zero
        kept = [i for i in factors if i != self.one] if self.one in factors else factors
        if len(kept) < 2:
            return kept[0] if kept else self.one
        coefficient = None
        counts: dict[int, int] = {}
        for factor in kept:
            operation, _, children = self.terms[factor]
            for i in children if operation == "mul" else (factor,):
                if i not in self.numbers:
                    counts[i] = counts.get(i, 0) + 1
                elif coefficient is None:
                    coefficient = i
                else:
                    coefficient = self.number(self.numbers[coefficient] * self.numbers[i])
        powers = [i if n == 1 else self.power(i, n) for i, n in counts.items()]
        kept = powers if coefficient is None or coefficient == self.one else [*powers, coefficient]
        if not self.numbers.keys().isdisjoint(powers):  # as that of √2·√2 is
            return self.multiply(kept)
        return self._make("mul", None, *kept) if len(kept) > 1 else kept[0] if kept else self.one

    def inner(self, u: Sequence[int], v: Sequence[int]) -> int:
        return self.add([self.multiply(pair) for pair in zip(u, v, strict=True) if self.zero not in pair])

    def power(self, base: int, n: int) -> int:
        if n in (0, 1):
            return base if n else self.one
        if base in self.numbers and abs(n) <= _DEGREE and (n > 0 or base != self.zero):
            return self.number(self.numbers[base] ** n)
        operation, inner, children = self.terms[base]
        if operation == "pow" or (operation == "root" and n % inner == 0):
            return self.power(children[0], n * inner if operation == "pow" else n // inner)
        return self._make("pow", n, base)

    def root(self, radicand: int, n: int) -> int:
        return radicand if radicand in (self.zero, self.one) else self._make("root", n, radicand)

    def _sine_or_cosine(self, operation: str, angle: int) -> int:
        """Return a sine or cosine, with quarter turns worked out and a minus sign taken outside."""
        if self.terms[angle][0] == "var":
            return self._make(operation, None, angle)
        factors = self.terms[angle][2] if self.terms[angle][0] == "mul" else (angle,)
        coefficient = next((self.numbers[i] for i in factors if i in self.numbers), fmpq(1))
        is_of_pi = [self.terms[i][0] for i in factors if i not in self.numbers] == ["pi"]
        if angle == self.zero or (is_of_pi and coefficient.q <= 2):
            quarters = int((2 * coefficient).p) + (operation == "cos")
            return (self.zero, self.one, self.zero, self.minus_one)[quarters % 4]
        if coefficient > 0:
            return self._make(operation, None, angle)
        mirrored = self._make(operation, None, self.multiply([self.minus_one, angle]))
        return mirrored if operation == "cos" else self.multiply([self.minus_one, mirrored])

    def apply(self, operation: str, parameter: Any, children: Sequence[int]) -> int:
        """Return an operation on some terms. Inverse functions and exponentials are refused.

        The search needs SymPy's tidier forms of those.
        """
        if operation == "mul":
            return self.multiply(children)
        if operation == "add":
            return self.add(children)
        if operation == "num":
            return self.number(parameter)
        if operation in ("pow", "root"):
            return (self.power if operation == "pow" else self.root)(children[0], parameter)
        if operation in ("sin", "cos"):
            return self._sine_or_cosine(operation, children[0])
        if operation == "if" and children[0] in self.numbers:
            return children[1] if sign_of(self.numbers[children[0]]) & parameter else children[2]
        if operation in ("pi", "if"):
            return self._make(operation, parameter, *children)
        raise Unsupported(f"this has {operation}")

    def derivatives(self, roots: Sequence[int], x: int) -> list[int]:
        """Return the derivatives by a variable that stands only in sums, products, whole powers, sines and cosines."""
        d = {x: self.one}
        for i in self.terms.below(roots):
            operation, n, children = self.terms[i]
            if not (moving := [k for k, child in enumerate(children) if child in d]):
                continue
            if operation == "add":
                d[i] = self.add(d[children[k]] for k in moving)
            elif operation == "mul":
                d[i] = self.add(self.multiply([*children[:k], d[children[k]], *children[k + 1 :]]) for k in moving)
            elif operation == "pow":
                d[i] = self.multiply([self.number(fmpq(n)), self.power(children[0], n - 1), d[children[0]]])
            elif operation == "sin":
                d[i] = self.multiply([self._make("cos", None, *children), d[children[0]]])
            elif operation == "cos":
                d[i] = self.multiply([self.minus_one, self._make("sin", None, *children), d[children[0]]])
            else:
                raise Unsupported(f"this differentiates {operation}")
        return [d.get(i, self.zero) for i in roots]
