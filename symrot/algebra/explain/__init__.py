"""The steps that a page shows between an expression and its answer."""
