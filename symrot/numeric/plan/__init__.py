"""From a formula to a short straight-line program. Pickled functions look for `Plan` and `Step` here."""

from .straight_line import Plan, Step

__all__ = ["Plan", "Step"]
