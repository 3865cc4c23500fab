"""The quick test of a cast."""

from .decide import is_quickly_met

__all__ = ["is_quickly_met"]
