"""Cutting a display into its separate equations, and each equation into its sides."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from .cursor import is_letter, spelled
from .lexer import WORD_SPACE, WORDS, Token

RELATIONS = ("=", ":=", "!=", "≈", "<", "<=", ">", ">=", r"\in")
_DISPLAYS = (
    "equation align aligned alignat alignedat eqnarray gather gathered multline split displaymath flalign math dmath"
)
_WRAPPERS = {
    rf"\{end}{{{name}}}"
    for name in [*_DISPLAYS.split(), "subequations", "multlined", "IEEEeqnarray"]
    for end in ("begin", "end")
}
WITH_ARGUMENT = (r"\begin{alignat}", r"\begin{alignedat}", r"\begin{array}", r"\begin{IEEEeqnarray}")
_SYSTEMS = (r"\begin{array}", r"\begin{cases}", r"\begin{matrix}")
_OPENING, _CLOSING = ("{", "(", "[", r"\{", r"\langle"), ("}", ")", "]", r"\}", r"\rangle")
_LAYOUT = ("\\\\", ",", ";", r"\quad", "&")
_BREAKS = (*_LAYOUT, r"\Rightarrow")
_JOINING = ("+", "-", r"\cdot", r"\times", "*", "/", r"\pm", r"\mp", r"\otimes")
_INFIX = (*RELATIONS, *_JOINING)
_NUMBER = re.compile(r"\[\d+\]|\((([A-Z]\.?)?\d+([.-]\d+)*[a-f]?'?|[ivx]{2,4}|[a-ei]|[IV]+|\*+|star|dagger)\)")
_UPPER_SIGNS, _LOWER_SIGNS = {r"\pm": "+", r"\mp": "-"}, {r"\pm": "-", r"\mp": "+"}
_PLAIN_WORDS: tuple[str, ...] = ("and", "where", "with", "so", "thus", "hence")
_PLAIN_WORDS += ("其中", "所以", "因此", "则", "即", "得", "可得", "于是", "故", "且", "那么")
_REMARKS = (*_PLAIN_WORDS, "if", "for", "when", "or", "otherwise", "then", "iff", "since", "because", "simplify")
_REMARKS += ("let", "suppose")


@dataclass
class Piece:
    """One equation or chain. `remark` is any words or arrow beside it, which may limit what it claims."""

    sides: list[list[Token]]
    relations: list[Token]
    remark: str = ""
    tokens: list[Token] = field(default_factory=list)
    opener: str = ""  # the words just before it
    row: int = 0
    is_condition: bool = False  # whether it is taken for granted by the others
    extent: str = ""  # "all" if the display says "for all", and "some" if it only has a condition in words

    @property
    def goes_on(self) -> bool:
        """Whether it begins with a relation, and so goes on from the display before it."""
        return bool(self.relations) and not self.sides[0]

    def after(self, earlier: Piece) -> Piece:
        """Return the piece with the last side of an earlier one as its first. Both must point into one text."""
        return replace(self, sides=[earlier.sides[-1], *self.sides[1:]], tokens=[*earlier.sides[-1], *self.tokens])


def outer(tokens: list[Token]) -> Iterator[tuple[int, Token]]:
    """Yield the tokens that stand outside all brackets and environments, with their positions."""
    depth = 0
    for k, token in enumerate(tokens):
        if not (change := nesting(token)) and not depth:
            yield k, token
        depth = max(0, depth + change)


def nesting(token: Token) -> int:
    """Return 1 if a token opens brackets or an environment, -1 if it closes them, and otherwise 0."""
    if token.style in ("open", "close"):
        return 1 if token.style == "open" else -1
    opens = token.text in _OPENING or token.text.startswith(r"\begin{")
    return opens - (token.text in _CLOSING or token.text.startswith(r"\end{"))


def _has_relation(tokens: list[Token]) -> bool:
    return any(token.text in RELATIONS for _, token in outer(tokens))


def _after_group(tokens: list[Token], k: int, opening: str = "{", closing: str = "}") -> int:
    depth = 0
    for at in range(k, len(tokens)):
        if not (depth := depth + (tokens[at].text == opening) - (tokens[at].text == closing)):
            return at + 1
    return len(tokens)


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Return the tokens without display environments, and without the brace and array round a system of equations."""
    kept, k = [], 0
    while k < len(tokens):
        if tokens[k].text in _WRAPPERS:
            kept.append(tokens[k]._replace(text="\\\\"))
            k = _after_group(tokens, k + 1) if tokens[k].text in WITH_ARGUMENT else k + 1
        else:
            kept.append(tokens[k])
            k += 1
    for _ in range(4):
        kept = _trimmed(kept)
        if not kept or any(True for _ in outer(kept)):
            break
        start = _after_group(kept, 1) if kept[0].text in WITH_ARGUMENT else 1
        is_system = kept[0].text in _SYSTEMS or (kept[0].text, kept[-1].text) == (r"\{", ".")
        if not is_system or not any(token.text in RELATIONS for token in kept):
            break
        kept = kept[start:-1]
    return kept


def _trimmed(tokens: list[Token]) -> list[Token]:
    loose = [k for k, t in enumerate(tokens) if t.style == "close" or t.text not in (*_LAYOUT, ".", ":")]
    first = next((k for k, t in enumerate(tokens) if t.text == "." and t.style != "close"), len(tokens))
    return tokens[min(loose[0], first) : loose[-1] + 1] if loose else []


def pieces(tokens: list[Token]) -> list[Piece]:
    """Return the equations of a display, each with the words that stand beside it."""
    tokens = _without_asides(_unwrapped(_without_asides(tokens)))
    found = [
        replace(_piece(_trimmed(draft.tokens), " ".join(draft.remarks)), opener=draft.opener, row=draft.row)
        for draft in _drafts(tokens)
        if _trimmed(draft.tokens)
    ]
    return [signed for piece in _each_name(found) for signed in _each_sign(piece)]


@dataclass
class _Draft:
    """An equation whose tokens are still being gathered."""

    tokens: list[Token] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    opener: str = ""
    row: int = 0

    def extend(self, between: list[Token], part: list[Token], row: int) -> None:
        """Add a run of mathematics, which the breaks and words `between` part from what came before."""
        if not self.tokens:
            self.opener = " ".join(t.text.strip(",.: ").lower() for t in between if t.text not in _BREAKS)
            self.row = row
        self.remarks += _remarks(between)
        if _repeats_sign(self.tokens, between, part):
            self.tokens.pop()
        if self.tokens and part[0].text not in RELATIONS:
            self.tokens += [t for t in between if t.text in ",;"][:1]
        self.tokens += part


def _drafts(tokens: list[Token]) -> list[_Draft]:
    """Cut the tokens at each break or word, and return the runs between those joined into equations."""
    cuts = [
        k
        for k, t in outer(tokens)
        if t.text in _BREAKS or t.style == "prose" or (t.style in WORDS and _is_remark(tokens, k))
    ]
    drafts, between, row, ends = [_Draft()], list[Token](), 0, [*cuts, len(tokens)]
    for n, (start, end) in enumerate(pairwise([-1, *ends])):
        between += tokens[max(start, 0) : start + 1]
        if not (part := tokens[start + 1 : end]):
            continue
        last = next(k for k in ends[n:] if k == len(tokens) or tokens[k].text == "\\\\")
        row += any(t.text == "\\\\" for t in between)
        if _starts_anew(drafts[-1].tokens, between, part, tokens[start + 1 : last]):
            drafts[-1].remarks += [remark for remark in _remarks(between) if remark != r"\Rightarrow"]
            drafts.append(_Draft())
        drafts[-1].extend(between, part, row)
        between = []
    drafts[-1].remarks += [t.text for t in between if t.text not in _BREAKS]
    return drafts


def _remarks(between: list[Token]) -> list[str]:
    """Return the arrows and words that may limit what an equation claims."""
    return [t.text for t in between if t.text not in _LAYOUT and t.text.strip(",.: ").lower() not in _PLAIN_WORDS]


def _repeats_sign(so_far: list[Token], between: list[Token], part: list[Token]) -> bool:
    """Return whether a broken line ends with an operator, and the next begins with it again."""
    is_broken = bool(so_far) and any(token.text == "\\\\" for token in between)
    return is_broken and so_far[-1].text == part[0].text and part[0].text in _JOINING


def _without_asides(tokens: list[Token]) -> list[Token]:
    """Return the tokens without the numbers of equations, with `if x > 0` for a closing `(x > 0)` and `for` for ∀."""
    kept, k, depth = list[Token](), 0, 0
    while k < len(tokens):
        token, end = tokens[k], k + 1 if depth else _end_of_aside(tokens, k)
        aside, after = tokens[k:end], [t.text for t in tokens[end : end + 3] if t.text not in (*".,;", "&")]
        before = next((t.text for t in reversed(kept) if t.text not in (r"\quad", "&")), "\\\\")
        if not depth and _is_equation_number(aside, kept, before, after):
            pass
        elif _closes_row(before, after) and (condition := _bracketed_condition(aside)):
            kept += condition
        elif token.text == r"\forall" and kept and kept[-1].text not in _WRAPPERS:
            kept.append(token._replace(text="for all", style="prose"))
        elif not depth and _starts_condition(before, token, tokens[end:]):
            kept += [token._replace(text=r"\quad"), *aside]
        else:
            kept += aside
        if end == k + 1 and token.text not in _WRAPPERS:
            depth += _nesting_by_text(token.text)
        k = end
    return kept


def _nesting_by_text(text: str) -> int:
    return (text in _OPENING or text.startswith(r"\begin")) - (text in _CLOSING or text.startswith(r"\end"))


def _end_of_aside(tokens: list[Token], k: int) -> int:
    """Return the position after the `(…)` or `[1]` that starts at k, or else after the one token there."""
    if tokens[k].text == "(":
        return _after_group(tokens, k, "(", ")")
    return _after_group(tokens, k, "[", "]") if re.match(r"\[\d+\]", spelled(tokens[k : k + 5])) else k + 1


def _closes_row(before: str, after: list[str]) -> bool:
    """Return whether what stands between these texts follows a whole equation and ends its row."""
    ends_row = not after or after[0] == "\\\\" or after[0] in _WRAPPERS
    return ends_row and before not in (*_INFIX, "\\\\")


def _is_equation_number(aside: list[Token], kept: list[Token], before: str, after: list[str]) -> bool:
    """Return whether tokens such as `(3.1)` are set apart at the start or the end of a row."""
    if not _NUMBER.fullmatch(spelled(aside)):
        return False
    is_apart = aside[0].gap >= 2 * WORD_SPACE or (bool(kept) and kept[-1].text in (r"\quad", "&", ",", "."))
    opens_row = before == "\\\\" and after[:1] == [r"\quad"] and set(after[1:2]).isdisjoint(_INFIX)
    return opens_row or (_closes_row(before, after) and (is_apart or len(aside) == 1))


def _bracketed_condition(aside: list[Token]) -> list[Token]:
    """Return `for all x` for `(∀x)` and `if x > 0` for `(x > 0)`, or no tokens for anything else."""
    if len(aside) < 3 or aside[-1].text != ")":
        return []
    if len(aside) > 3 and aside[1].text == r"\forall":
        return [aside[0]._replace(text="for all", style="prose"), *aside[2:-1]]
    return [aside[0]._replace(text="if", style="prose"), *aside[1:-1]] if _has_relation(aside[1:-1]) else []


def _starts_condition(before: str, token: Token, rest: list[Token]) -> bool:
    r"""Return whether a space sets off a condition, as in `a = b \; x > 0`."""
    if token.gap < WORD_SPACE - 1 or before in (*_INFIX, *_BREAKS):
        return False
    follows = next((k for k, found in outer(rest) if found.text in (*RELATIONS, *_BREAKS)), None)
    is_condition = follows is not None and rest[follows].text in RELATIONS[2:] and rest[follows].text != "≈"
    return is_condition and token.text not in _INFIX and (token.gap > 9 or follows == 0)


def _each_name(found: list[Piece]) -> Iterator[Piece]:
    """Yield the pieces, with one for each name of `x, y > 0`."""
    for piece in found:
        names, relations = piece.sides[0], [token.text for token in piece.relations]
        is_list = len(names) > 2 and all(map(is_letter, names[::2])) and all(t.text == "," for t in names[1::2])
        if is_list and len(relations) == 1 and relations[0] in ("<", "<=", ">", ">=", "!="):
            for name in names[::2]:
                yield replace(piece, sides=[[name], piece.sides[1]], tokens=[name, *piece.tokens[len(names) :]])
        else:
            yield piece


def _each_sign(piece: Piece) -> list[Piece]:
    """Return the equations with the upper and the lower signs if every side has ± or ∓, or else the piece alone."""
    if not piece.relations or not all(any(token.text in _UPPER_SIGNS for token in side) for side in piece.sides):
        return [piece]
    return [
        replace(
            _piece([token._replace(text=signs.get(token.text, token.text)) for token in piece.tokens], piece.remark),
            opener=piece.opener,
            row=piece.row,
        )
        for signs in (_UPPER_SIGNS, _LOWER_SIGNS)
    ]


def _is_remark(tokens: list[Token], k: int) -> bool:
    """Return whether a word stands on its own in a display, as `if` does, and names no function, symbol or set."""
    return tokens[k].text.lower() in _REMARKS and (k == 0 or tokens[k - 1].text not in ("_", "^", r"\in"))


def _starts_anew(so_far: list[Token], between: list[Token], part: list[Token], row: list[Token]) -> bool:
    """Return whether a part begins another equation. `row` is that part with the rest of its line."""
    marks = {token.text for token in between}
    has_remark = not marks.issubset(_LAYOUT)
    if not _has_relation(so_far):
        return bool(so_far) and (has_remark or (r"\quad" in marks and part[0].text not in _INFIX))
    is_script = len(so_far) > 1 and so_far[-2].text in ("^", "_")  # the × of [v]_×
    if (so_far[-1].text in _INFIX and not is_script) or part[0].text in RELATIONS:
        return False
    if not marks.issubset(_BREAKS) and _has_relation(row):  # if -1 < x
        return True
    if _starts_with_operator(part):
        return part[0].text == "-" and between[-1].text != "&" and _has_relation(row)
    return has_remark or _has_relation(row)


def _starts_with_operator(part: list[Token]) -> bool:
    """Return whether tokens start with an operator, or with the `{}` that authors put before one."""
    texts = [token.text for token in part[:3]]
    return texts[0] in _JOINING or (texts[:2] == ["{", "}"] and texts[2:] not in (["^"], ["_"]))


def _without_sizes(tokens: list[Token]) -> list[Token]:
    """Return the tokens without the ∈ ℝ³ of `a = b ∈ ℝ³`, which only remarks on a size."""
    marks = [k for k, token in outer(tokens) if token.text in RELATIONS]
    for at, end in reversed(list(pairwise([*marks, len(tokens)]))):
        is_size = re.fullmatch(r"inR(\^\w+)?", spelled(tokens[at:end])) and tokens[at + 1].style == "blackboard"
        if is_size and any(tokens[k].text in ("=", ":=") for k in marks):
            tokens = tokens[:at] + tokens[end:]
    return tokens


def _piece(tokens: list[Token], remark: str) -> Piece:
    tokens = _without_sizes(tokens)
    marks = [k for k, token in outer(tokens) if token.text in RELATIONS]
    sides = [tokens[a + 1 : b] for a, b in zip([-1, *marks], [*marks, len(tokens)], strict=True)]
    return Piece([_trimmed(side) for side in sides], [tokens[k] for k in marks], remark, tokens)
