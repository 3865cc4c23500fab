"""The layout of a page: the widths of formulas, their line breaks, and the numbering."""
