"""A symbol that stands for a piece of text."""

from __future__ import annotations

from typing import Any

import sympy as sp


class Spelled(sp.Symbol):
    """A symbol whose name is some notation, such as `to_rotvec(R)[1]` or `0.8660`; `tex` is the same in LaTeX."""

    __slots__ = ("tex",)

    def __new__(cls, text: str, tex: str) -> Spelled:
        symbol = sp.Symbol.__xnew__(cls, text)
        symbol.tex = tex
        return symbol

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, Any]]:
        return (self.name, self.tex), {}

    def _latex(self, printer: Any) -> str:
        return self.tex
