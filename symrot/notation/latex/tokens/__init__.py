"""LaTeX text to clean tokens, cut into equations and sides."""
