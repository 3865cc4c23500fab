"""The names of `checker.problems`."""

from .checker.problems import Premises, problem_of

__all__ = ["Premises", "problem_of"]
