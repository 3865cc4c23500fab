"""Factors of a polynomial in an order of our own. FLINT's differs between its versions, and searches follow it."""

from __future__ import annotations

from typing import Any

from flint import fmpq


def factorise(p: Any) -> tuple[fmpq, list[tuple[Any, int]]]:
    """Return a number, and each irreducible factor with its power: the simplest first, and x - 1 before x + 1."""
    constant, parts = p.factor()
    return constant, sorted(((f, int(power)) for f, power in parts), key=lambda part: _rank(part[0]))


def _rank(p: Any) -> tuple[Any, ...]:
    return p.total_degree(), len(p), [[-e for e in monomial] for monomial in p.monoms()], p.coeffs()
