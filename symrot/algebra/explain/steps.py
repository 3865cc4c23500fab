"""The former home of these names."""

from ..simplify.steps import BY_ENTRIES
from ..simplify.steps import RewriteStep as Step
from .explanation import Explanation as Argument

__all__ = ["BY_ENTRIES", "Argument", "Step"]
