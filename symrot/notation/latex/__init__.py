"""LaTeX as authors type it, to the same syntax tree as the plain notation, and values back to LaTeX.

A text passes through `tokens`, which expands macros and cuts it into equations, and then `parse`, which builds trees
and asks `symbols` what each letter means. `write` goes the other way. The modules beside them list spellings.
"""
