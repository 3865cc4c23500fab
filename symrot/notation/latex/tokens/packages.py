"""The commands of physics, mathtools and siunitx, in plain LaTeX. An author's macro of the same name comes first."""

from __future__ import annotations

import re
from collections.abc import Callable

from ....errors import NotationError
from .lexer import Stream, Token, place_of, scan

_FORMS = {
    r"\prescript": r"{}^{#1}_{#2}#3",
    r"\leftidx": r"{}#1#2#3",
    r"\vu": r"\hat{\mathbf{#1}}",
    r"\va": r"\mathbf{#1}",
    r"\pqty": r"\left(#1\right)",
    r"\bqty": r"\left[#1\right]",
    r"\Bqty": r"\left\{#1\right\}",
    r"\vqty": r"\left|#1\right|",
    r"\pmqty": r"\begin{pmatrix}#1\end{pmatrix}",
    r"\bmqty": r"\begin{bmatrix}#1\end{bmatrix}",
    r"\vmqty": r"\begin{vmatrix}#1\end{vmatrix}",
    r"\mdet": r"\begin{vmatrix}#1\end{vmatrix}",
    r"\flatfrac": r"\frac{#1}{#2}",
    r"\sfrac": r"\frac{#1}{#2}",
    r"\eval": r"\left.#1\right|",
    r"\order": r"\mathcal{O}(#1)",
    r"\qq": r"\quad\text{#1}\quad",
    r"\qand": r"\quad\text{and}\quad",
    r"\qif": r"\quad\text{if}\quad",
    r"\qc": r",\quad",
    r"\dd": "d",
}
# Macros that many authors define alike, for a document whose definitions are out of reach.
_FORMS |= {r"\half": r"\frac{1}{2}", r"\Frac": r"\frac{#1}{#2}", r"\Id": "I", r"\vv": r"\mathbf{#1}"}
_FORMS |= dict.fromkeys((r"\RR", r"\RRR", r"\reals"), r"\mathbb{R}")
_CLOSING = {"(": ")", "[": "]", "|": "|", r"\{": r"\}"}
_UNITS = {r"\degree": r"^\circ", "°": r"^\circ", r"\radian": "", "rad": ""}


def written_out(command: Token, stream: Stream) -> list[Token]:
    """Return the plain LaTeX that one of COMMANDS stands for. Its arguments are taken from the stream."""
    stream.take("*")
    if command.text in _READERS:
        return _READERS[command.text](command, stream)
    form = _FORMS[command.text]
    if command.text in (r"\va", r"\vu"):  # with no braces, these are more often an author's own bold a and u
        if not stream.take("{"):
            raise _refusal(f"{command.text} is not understood here", command, stream)
        stream.returned.append(stream.last)
    return _filled(form, command, *(stream.argument() for _ in range(form.count("#"))))


def _filled(form: str, command: Token, *arguments: list[Token]) -> list[Token]:
    by_name = {f"#{k}": argument for k, argument in enumerate(arguments, 1)}
    parts = (part._replace(start=command.start, end=command.end) for part in scan(form, 0, len(form)))
    return [token for part in parts for token in by_name.get(part.text, [part])]


def _refusal(problem: str, command: Token, stream: Stream) -> NotationError:
    return NotationError(problem, place_of(stream.source, command, stream.last))


def _derivative(command: Token, stream: Stream) -> list[Token]:
    r"""Return the fraction for `\dv{x}`, `\dv[2]{f}{x}` or `\pdv{f}{x}{y}`."""
    d = r"\partial " if command.text == r"\pdv" else "d"
    order = "".join(token.text for token in stream.until("]")) if stream.take("[") else ""
    if not re.fullmatch(r"\d?", order):
        raise _refusal("the order of this derivative is not a number", command, stream)
    power, arguments = f"^{order}" if order else "", [stream.argument()]
    while len(arguments) < (3 if d != "d" and not order else 2) and stream.take("{"):
        arguments.append(stream.until("}"))
    forms = (rf"{{{d}{power}}}{{{d}#1{power}}}", rf"{{{d}{power}#1}}{{{d}#2{power}}}", rf"{{{d}^2#1}}{{{d}#2{d}#3}}")
    return _filled(r"\frac" + forms[len(arguments) - 1], command, *arguments)


def _quantity(command: Token, stream: Stream) -> list[Token]:
    r"""Return the brackets that `\qty` makes in physics, or the measure of siunitx's `\qty{30}{\degree}`."""
    if not stream.take("{"):
        return []
    inside = stream.until("}")
    if stream.take("{"):
        return _measure(inside, stream.until("}"), command, stream)
    return _filled(r"\left\{#1\right\}", command, inside)


def _matrix(command: Token, stream: Stream) -> list[Token]:
    r"""Return the matrix for `\mqty(…)`, `\mqty[…]`, `\mqty|…|` or `\mqty{…}`."""
    opening = next((bracket for bracket in "([|" if stream.take(bracket)), "")
    inside = stream.until(_CLOSING[opening]) if opening else stream.argument()
    while opening in ("(", "[") and sum((t.text == opening) - (t.text == _CLOSING[opening]) for t in inside) > 0:
        inside += [stream.last, *stream.until(_CLOSING[opening])]
    return _filled(_FORMS[r"\vmqty" if opening == "|" else r"\pmqty"], command, inside)


def _number(command: Token, stream: Stream) -> list[Token]:
    r"""Return the number or angle for `\num{1.5e-3}`, `\ang{30}` or `\SI{30}{\degree}`."""
    stream.option()
    value = stream.argument()
    unit = stream.argument() if command.text == r"\SI" else [command._replace(text=r"\degree")]
    return _measure(value, [] if command.text == r"\num" else unit, command, stream)


def _measure(value: list[Token], unit: list[Token], command: Token, stream: Stream) -> list[Token]:
    mark = _UNITS.get("".join(token.text for token in unit)) if unit else ""
    if mark is None:
        raise _refusal("the only units that are read are degrees and radians", command, stream)
    found = re.fullmatch(r"([-+]?)(\d*[.,]?\d+|\\pi)(?:[eE]([-+]?\d{1,3}))?", "".join(token.text for token in value))
    if not found:
        raise _refusal("this number is not understood", command, stream)
    sign, digits, exponent = found.groups()
    number = digits.replace(",", ".")
    return _filled(sign + (rf"({number}\cdot 10^{{{exponent}}})" if exponent else number) + mark, command)


_READERS: dict[str, Callable[[Token, Stream], list[Token]]] = {r"\qty": _quantity, r"\mqty": _matrix}
_READERS |= dict.fromkeys((r"\dv", r"\pdv", r"\odv"), _derivative) | dict.fromkeys((r"\num", r"\ang", r"\SI"), _number)
COMMANDS = frozenset((*_FORMS, *_READERS))


def with_mathematics_outside(command: Token, inside: list[Token]) -> list[Token]:
    r"""Return `\text{if} x > 0` for `\text{if $x > 0$}`, and a bold x for `\mbox{\boldmath $x$}`."""
    runs: list[list[Token]] = [[]]
    for token in inside:
        if token.text == "$":
            runs.append([])
        elif token.text != r"\boldmath":
            runs[-1].append(token)
    font = r"\boldsymbol{#1}" if any(token.text == r"\boldmath" for token in inside) else "{#1}"
    filled = (_filled(font if k % 2 else r"\text{#1}", command, run) for k, run in enumerate(runs) if run)
    return [token for run in filled for token in run]
