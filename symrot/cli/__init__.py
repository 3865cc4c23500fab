"""The command line, which turns arguments into calls and results into reports and an exit status."""

from .app import main

__all__ = ["main"]
