"""The outcome of each equation of a document."""
