"""The search for the short form of an expression."""
