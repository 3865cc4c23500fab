"""What `check` found, for people, as JSON, and as annotations for GitHub Actions."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ..analysis.results import ClaimResult, shortened
from ..errors import counted
from ..files import printable
from ..proof.decide import PROVED, REFUTED, UNDECIDED
from .judge.trial import DEFINITION, SKIPPED, Outcome

_STATUSES = (PROVED, REFUTED, UNDECIDED, DEFINITION, SKIPPED)
_COMMONEST = 5
_OUT_OF_REACH = "neither a proof nor a counterexample was found"


@dataclass
class CheckedEquation:
    line: int
    text: str
    _outcome: Outcome
    _comment: str = ""
    cell: int | None = None
    repair: str = ""

    @property
    def status(self) -> str:
        return self._outcome.status

    @property
    def reason(self) -> str:
        advice = f"; to say so, add {self._comment.format(self._outcome.advice)}" if self._outcome.advice else ""
        return self._outcome.reason + advice

    @property
    def why(self) -> str:
        """The class of reason for which it went unchecked, if it did."""
        if self.status == SKIPPED:
            return self._outcome.why or shortened(self._outcome.reason, 70)
        return _OUT_OF_REACH if self.status == UNDECIDED else ""

    @property
    def claims(self) -> list[ClaimResult]:
        return self._outcome.results

    def details(self) -> list[str]:
        lines = []
        if self.repair:
            lines += ["repair:", *_indented(self.repair, 2)] if "\n" in self.repair else [f"repair: {self.repair}"]
        lines += [self.reason] if self.reason else []
        if self.status == REFUTED:
            lines += [line for claim in self.claims if not claim for line in claim.details()]
        return lines

    def lines(self, path: str) -> list[str]:
        """Return its lines in the report. A slip is shown whole, and a drawing as it was drawn."""
        head = f"{path}:{self.line}: {self.status}" + (f" (cell {self.cell}):" if self.cell else ":")
        if "\n" in self.text:
            shown = [head, *_indented(self.text, 6)]
        else:
            shown = [f"{head} {self.text if self.status == REFUTED else shortened(self.text, 90)}"]
        return shown + [f"    {line}" for line in self.details()]

    def to_json(self) -> dict[str, Any]:
        claims = [claim.to_json() for claim in self.claims]
        false = next((claim for claim in claims if claim["verdict"] == REFUTED), {})
        return {
            "line": self.line,
            **({"cell": self.cell} if self.cell else {}),
            "status": self.status,
            "text": self.text,
            "reason": self.reason,
            "why": self.why or None,
            "repair": self.repair or None,
            "conditions": list(dict.fromkeys(c for claim in claims for c in claim["conditions"])),
            "witness": false.get("witness"),
            "hints": false.get("hints", []),
            "claims": claims,
        }


@dataclass
class CheckedFile:
    path: str
    equations: list[CheckedEquation] = field(default_factory=list)
    convention: str = ""  # "active", "passive" or "mixed", if the file defines the basic rotations
    error: str = ""
    warnings: list[str] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return {
            "path": self.path,
            "convention": self.convention or None,
            "error": self.error or None,
            "warnings": self.warnings,
            "equations": [equation.to_json() for equation in self.equations],
        }


@dataclass(repr=False)
class CheckReport:
    files: list[CheckedFile]

    def _with_status(self, *statuses: str) -> Iterator[tuple[str, CheckedEquation]]:
        return ((file.path, found) for file in self.files for found in file.equations if found.status in statuses)

    @property
    def counts(self) -> dict[str, int]:
        tally = Counter(equation.status for file in self.files for equation in file.equations)
        return {status: tally[status] for status in _STATUSES}

    @property
    def unchecked(self) -> dict[str, int]:
        """How many equations got no verdict for each reason, the commonest first."""
        return dict(Counter(equation.why for _, equation in self._with_status(SKIPPED, UNDECIDED)).most_common())

    def to_json(self) -> dict[str, Any]:
        return {"files": [file.to_json() for file in self.files], "counts": self.counts, "unchecked": self.unchecked}

    def summary(self) -> str:
        counts, unread = self.counts, sum(bool(file.error) for file in self.files)
        head = f"{counted(sum(counts.values()), 'equation')} in {counted(len(self.files) - unread, 'file')}: "
        parts = [counted(n, status) if status == DEFINITION else f"{n} {status}" for status, n in counts.items()]
        return head + ", ".join(parts) + (f"; {counted(unread, 'file')} could not be read" if unread else "")

    def _closing(self) -> list[str]:
        reasons, total = list(self.unchecked.items()), sum(self.counts.values())
        if not (missed := sum(count for _, count in reasons)):
            return [self.summary()]
        if others := sum(count for _, count in reasons[_COMMONEST:]):
            reasons[_COMMONEST:] = [("other reasons", others)]
        head = f"{missed} of {counted(total, 'equation')} ({missed / total:.0%}) went unchecked:"
        return [head, *(f"{count:6}  {why}" for why, count in reasons), self.summary()]

    def text(self, quiet: bool = False) -> str:
        """Return the slips, then what is undecided, then the rest unless `quiet`, and the totals."""
        blocks = [found.lines(path) for status in (REFUTED, UNDECIDED) for path, found in self._with_status(status)]
        if not quiet:
            rest = [f"{file.path}: its rotations are {file.convention}" for file in self.files if file.convention]
            for path, equation in self._with_status(PROVED, DEFINITION, SKIPPED):
                rest += equation.lines(path)
            blocks.append(rest)
        return "\n\n".join("\n".join(block) for block in [*blocks, self._closing()] if block)

    def annotations(self) -> str:
        """Return the workflow commands, from which GitHub marks the lines of a pull request."""
        lines = []
        for status, level in ((REFUTED, "error"), (UNDECIDED, "warning")):
            for path, equation in self._with_status(status):
                message = "\n".join([equation.text, *equation.details()])
                lines.append(_command(level, message, file=path, line=equation.line, title=f"symrot: {status}"))
        for file in self.files:
            lines += [_command("error", file.error, file=file.path, title="symrot: not read")] if file.error else []
            lines += [_command("warning", warning, file=file.path, title="symrot") for warning in file.warnings]
        return "\n".join([*lines, _command("notice", "\n".join(self._closing()), title="symrot")])

    def __repr__(self) -> str:
        return "\n".join([*(f"{file.path}: error: {file.error}" for file in self.files if file.error), self.text()])


def _command(level: str, message: str, **properties: object) -> str:
    written = (f"{key}={_escaped(str(value), ':,')}" for key, value in properties.items())
    lines = (printable(line, " ") for line in message.split("\n"))
    return f"::{level} {','.join(written)}::" + "%0A".join(map(_escaped, lines))


def _escaped(text: str, also: str = "") -> str:
    return text.translate({ord(character): f"%{ord(character):02X}" for character in "%\r\n" + also})


def _indented(text: str, spaces: int) -> list[str]:
    return textwrap.indent(text, " " * spaces).split("\n")
