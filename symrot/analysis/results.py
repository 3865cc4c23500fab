"""What `prove` and `verify` return, and how it reads as text, JSON and mathematics."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeGuard

import sympy as sp

from ..geometry.given import Given
from ..geometry.values import Value, entries, is_matrix, is_quaternion, is_scalar, is_small
from ..notation.latex.write.printer import RELATIONS, Latex, name_latex
from ..notation.plain.printer import condition, grid, plain
from ..notation.tree import INEQUALITIES
from ..proof.checker.gate import PROVED, REFUTED
from ..proof.verdicts import Judgement, Verification
from ..terms.calls import as_written
from ..terms.members import Convention
from ..terms.operators import STANDARD

Sides: TypeAlias = tuple[Value, str, Value]  # with the relation between them

_SHOWN_NODES = 400
_SHOWN_CHARACTERS = 160
_SHOWN_ENTRIES = 6
_SHOWN_IN_MATRIX = 1200  # characters


@dataclass(frozen=True)
class Hint:
    """A proved account of why a claim is false. `repair` is true when it is written in the claim's place."""

    kind: str
    text: str
    repair: str | None = None

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "text": self.text, "repair": self.repair}

    def lines(self) -> list[str]:
        lines = [f"hint ({self.kind}): {self.text}"]
        if self.repair is not None and len(self.repair) <= _SHOWN_CHARACTERS:
            lines.append(f"  this holds: {self.repair}")
        return lines


@dataclass(frozen=True)
class Difference:
    """An entry in which the sides differ. Values that are too long to show are None."""

    entry: tuple[int, ...]  # counted from 1; empty for scalars
    left: sp.Expr | None
    right: sp.Expr | None
    at_witness: tuple[str, str] | None


@dataclass
class Account:
    """What goes with a verdict: the conditions of a proof, or the explanation of a refutation."""

    conditions: list[Given] = field(default_factory=list)
    has_more: bool = False  # whether there are conditions too long to show
    hints: list[Hint] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    closed_form: Value | None = None
    side: str = "left"
    short_form: str = ""  # that side as `simplify` prints it, where its entries are too long to read


@dataclass(repr=False)
class ClaimResult:
    """The verdict on one claim. It is true in an `if` only when proved."""

    _judgement: Judgement
    statement: str = ""
    witness: dict[str, Any] | None = None
    _read_as: str = ""
    _compared: Callable[[], Sides | None] | None = None
    _order: list[sp.Symbol] = field(default_factory=list)
    _convention: Convention = field(default_factory=Convention)
    _account: Account = field(default_factory=Account)
    _explain: Callable[[Account], None] | None = None

    @property
    def verdict(self) -> str:
        return self._judgement.verdict

    @property
    def reason(self) -> str:
        return self._judgement.reason

    @property
    def line(self) -> int:
        return self._judgement.link.line if self._judgement.link else 1

    @property
    def _sides(self) -> Sides | None:
        return self._compared() if self._compared else None

    def _explained(self) -> Account:
        """Return the account. It can cost more than the verdict, so it is made when it is first wanted."""
        explain, self._explain = self._explain, None
        if explain:
            explain(self._account)
        return self._account

    @property
    def conditions(self) -> list[str]:
        account = self._explained()
        conditions = [condition(given, self._order) for given in account.conditions]
        return [*conditions, "both sides are defined"] if account.has_more else conditions

    @property
    def hints(self) -> list[Hint]:
        return self._explained().hints

    @property
    def differences(self) -> list[Difference]:
        return self._explained().differences

    @property
    def closed_form(self) -> Value | None:
        """The closed form of a refuted claim's left side, or of its right if only the left is typed out."""
        return self._explained().closed_form

    def __bool__(self) -> bool:
        return self.verdict == PROVED

    def _written(self, value: Value, printer: Callable[..., str] = plain) -> str:
        return printer(as_written(value, self._convention), self._order, self._convention.row_vectors)

    def to_json(self) -> dict[str, Any]:
        def text(value: Value | None) -> str | None:
            return None if value is None else self._written(value)

        return {
            "verdict": self.verdict,
            "line": self.line,
            "statement": self.statement,
            **({"read_as": self._read_as} if self._read_as else {}),
            "conditions": self.conditions,
            "witness": None if self.witness is None else {name: text(v) for name, v in self.witness.items()},
            "hints": [hint.to_json() for hint in self.hints],
            "reason": self.reason,
            "differences": [
                {"entry": list(d.entry), "left": text(d.left), "right": text(d.right), "at_witness": d.at_witness}
                for d in self.differences
            ],
            "closed_form": text(self.closed_form),
        }

    def details(self) -> list[str]:
        """Return the lines of the report after the first."""
        lines = [f"read as: {self._read_as}"] if self._read_as else []
        lines += [f"where {' and '.join(map(shortened, self.conditions))}"] if self.conditions else []
        lines += [self.reason] if self.reason else []
        if self.witness:
            values = ", ".join(f"{name} = {self._written(value)}" for name, value in self.witness.items())
            lines.append(f"{'counterexample' if self.verdict == REFUTED else 'the sides differ at'}: {values}")
        for d in self.differences[:_SHOWN_ENTRIES]:
            lines += self._difference(d)
        if more := self.differences[_SHOWN_ENTRIES:]:
            lines.append("also in entries " + ", ".join(f"({', '.join(map(str, d.entry))})" for d in more))
        if short_form := self._explained().short_form:
            lines += [f"the {self._account.side} side is", *("  " + line for line in short_form.splitlines())]
        elif is_readable(self.closed_form) and not is_scalar(self.closed_form):
            lines.append(f"the {self._account.side} side is")
            lines += ["  " + line for line in self._written(self.closed_form, grid).splitlines()]
        return lines + [line for hint in self.hints for line in hint.lines()]

    def _difference(self, d: Difference) -> list[str]:
        sides = []
        for form, value in zip((d.left, d.right), d.at_witness or ("", ""), strict=True):
            text = "" if form is None else plain(form, self._order)
            text = "" if value and len(text) > _SHOWN_CHARACTERS else shortened(text)
            same = not text or not value or value == text or value.startswith(f"{text} ≈")
            sides.append(value or text if same else f"{text} (there {value})")
        what = f"entry ({', '.join(map(str, d.entry))}) differs" if d.entry else "the sides differ"
        what = "there" if self._sides and self._sides[1] in INEQUALITIES else what
        if not all(sides):
            return [what]
        if sum(map(len, sides)) < 70:
            return [f"{what}: left {sides[0]}, right {sides[1]}"]
        return [f"{what}:", f"  left  {sides[0]}", f"  right {sides[1]}"]

    def __repr__(self) -> str:
        head = f"{self.verdict}: {shortened(self.statement)}" if self.statement else self.verdict
        return "\n".join([head, *("  " + line for line in self.details())])

    def _repr_latex_(self) -> str:
        return _displayed(self._latex_rows())

    def _latex_rows(self) -> list[str]:
        latex, head = Latex(self._order), rf"\textbf{{{self.verdict}}}"

        def write(value: Value) -> str:
            return latex(as_written(value, self._convention))

        if (sides := self._sides) and is_showable(sides[0]) and is_showable(sides[2]):
            left, relation, right = sides
            head += rf"\quad {write(left)} {RELATIONS[relation]} {write(right)}"
        rows = [head, *(_text("where") + latex.condition(given) for given in self._explained().conditions)]
        if self.witness:
            rows.append(_text("at ") + r",\ ".join(f"{name_latex(k)} = {write(v)}" for k, v in self.witness.items()))
        if is_readable(self.closed_form):
            rows.append(_text(f"the {self._account.side} side is ") + write(self.closed_form))
        return rows + [_text(line) for line in (self.reason, *(hint.text for hint in self.hints)) if line]


@dataclass(repr=False)
class Report:
    """The verdicts on a program. It is true in an `if` only when every claim is proved."""

    claims: list[ClaimResult]
    _verification: Verification

    @property
    def verdict(self) -> str:
        return self._verification.verdict

    def __bool__(self) -> bool:
        return self.verdict == PROVED

    def to_json(self) -> dict[str, Any]:
        return {"verdict": self.verdict, "claims": [claim.to_json() for claim in self.claims]}

    def __repr__(self) -> str:
        numbered = len({claim.line for claim in self.claims}) > 1
        return "\n".join(f"line {claim.line}: {claim!r}" if numbered else repr(claim) for claim in self.claims)

    def _repr_latex_(self) -> str:
        return _displayed([row for claim in self.claims for row in claim._latex_rows()])


def is_showable(value: Value) -> bool:
    return all(is_small(entry, _SHOWN_NODES) for entry in entries(value))


def is_readable(form: Value | None) -> TypeGuard[Value]:
    return form is not None and len(plain(form)) <= _SHOWN_IN_MATRIX


def entry_name(value: Value, k: int, convention: Convention = STANDARD) -> tuple[int, ...]:
    if is_quaternion(value) and convention.scalar_last:
        return (k or 4,)
    if is_matrix(value) and value.cols > 1:
        return k // value.cols + 1, k % value.cols + 1
    return (k + 1,) if is_matrix(value) or is_quaternion(value) else ()


def shortened(text: str, most: int = _SHOWN_CHARACTERS) -> str:
    text = "".join(c for c in " ".join(text.split()) if c.isprintable())
    return text if len(text) <= most else text[: most - 2] + " …"


def with_remarks(formula: str, remarks: list[str]) -> str:
    """Return some LaTeX followed by "where" and its definitions and conditions, if it has any."""
    return formula + r" \quad \text{where } " + r",\ ".join(remarks) if remarks else formula


def _text(text: str) -> str:
    return r"\text{" + "".join(c if c not in "\\{}$" else " " for c in shortened(text)) + " }"


def _displayed(rows: list[str]) -> str:
    return r"$\displaystyle\begin{array}{l}" + r" \\ ".join(rows) + r"\end{array}$"
