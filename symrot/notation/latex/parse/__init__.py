"""The tokens of an equation to the syntax tree."""
