"""c₁ for cos θ₁ and s₂₃ for sin(θ₂ + θ₃), with the legend that says so."""

from __future__ import annotations

import re
from collections import Counter

from .widths import width

_SYMBOL = r"(?:\\(?!frac|left|sqrt|math|text|dot)[A-Za-z]+|[A-Za-z]|\\mathit\{\w+\})(?:_\{[^{}]*\})?"
_WAVE = re.compile(
    rf"\\(?P<name>cos|sin)(?P<power>\^\{{\d+\}})?(?: (?P<bare>(?:\d+ )?{_SYMBOL})(?![\^'])"
    rf"| \\frac\{{(?P<half>{_SYMBOL})\}}\{{2\}}|\((?P<sum>{_SYMBOL}(?: [-+] {_SYMBOL})+)\))"
)
_NUMBERED = re.compile(r"(\\?[A-Za-z]+)_\{([0-9])\}")
_ROOT, _ROOT_NAME = re.compile(r"\\sqrt\{((?:[^{}]|\{[^{}]*\})*)\}"), r"\rho"
_LONGEST = 5.0  # ems; a longer angle makes no useful subscript


class ShortForms:
    """One document's short forms. None is used where the formula has a symbol that looks like it."""

    def __init__(self) -> None:
        self._stem: str | None = None  # the letter whose numbered angles go by their numbers alone
        self._upright = False
        self._roots: list[str] = []
        self._explained: set[str] = set()
        self._pending: dict[str, str] = {}

    def forget(self) -> None:
        """Forget which short forms were explained, so that a new section explains them again."""
        self._stem, self._explained = None, set()

    def shorten(self, formulas: list[str]) -> list[str]:
        if not self._explained and not self._pending:  # upright letters keep s_α apart from a scale s_x
            self._upright = any(re.search(r"(?<![A-Za-z])[cs]_\{", formula) for formula in formulas)
        everything = "" if self._upright else " ".join(formulas)

        def replace(match: re.Match[str]) -> str:
            angle = match["bare"] or match["sum"] or f"{match['half']}/2"
            index = self._index(angle)
            if width(index) > _LONGEST or re.search(rf"(?<![A-Za-z])[cs]_\{{{re.escape(index)}\}}", everything):
                return match[0]
            if index not in self._explained:
                self._pending[index] = f" {angle}" if match["bare"] else f"({angle})"
            return f"{self._letter(match['name'])}_{{{index}}}{match['power'] or ''}"

        return [_WAVE.sub(replace, formula) for formula in self._name_root(formulas)]

    def _name_root(self, formulas: list[str]) -> list[str]:
        """Return the formulas with a letter for a long root that comes again and again, such as a vector's length."""
        everything = " ".join(formulas)
        roots = Counter(root for root in _ROOT.findall(everything) if width(root) > _LONGEST)
        root, count = max(roots.items(), key=lambda item: item[1], default=("", 0))
        if count < 3 or _ROOT_NAME in everything:
            return formulas
        self._roots.append(rf"{_ROOT_NAME} = \sqrt{{{root}}}")
        whole = re.escape(rf"\sqrt{{{root}}}")
        formulas = [re.sub(rf"\\left\({whole}\\right\)|{whole}", lambda _: f" {_ROOT_NAME} ", f) for f in formulas]
        return [formula.replace(f"{{{root}}}", f"{{{_ROOT_NAME}^{{2}}}}") for formula in formulas]

    def _letter(self, name: str) -> str:
        return rf"\mathrm{{{name[0]}}}" if self._upright else name[0]

    def _index(self, angle: str) -> str:
        parts = [_NUMBERED.fullmatch(part) for part in re.split(" [-+] ", angle)]
        if not all(parts) or len({part[1] for part in parts if part} | ({self._stem} - {None})) > 1:
            return angle
        self._stem = parts[0][1] if parts[0] else None
        numbers = _NUMBERED.sub(r"\2", angle).replace(" ", "")
        return numbers if "-" in numbers else numbers.replace("+", "")

    def legend(self) -> list[str]:
        """Return the definitions of the short forms used since the last call, and not explained before."""
        pending, roots, self._pending, self._roots = self._pending, self._roots, {}, []
        self._explained.update(pending)
        ordered = sorted(pending.items(), key=lambda item: (len(item[0]), item[0]) if item[0].isdigit() else (9, ""))
        return roots + [
            rf"{self._letter(name)}_{{{index}}} = \{name}{angle}" for index, angle in ordered for name in ("cos", "sin")
        ]
