"""Taking out what only changes the look of a formula, and giving each sign one spelling."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from itertools import islice, pairwise

from .... import limits
from ....errors import LimitError, NotationError, Place
from ...names import GREEK
from .cursor import is_letter, spelled
from .lexer import WORD_SPACE, Stream, Token, place_of
from .packages import COMMANDS, with_mathematics_outside, written_out


def _commands(names: str) -> set[str]:
    return {"\\" + name for name in names.split()}


_GAPS = {r"\,": 3, r"\thinspace": 3, r"\:": 4, r"\>": 4, r"\medspace": 4, r"\;": 5, r"\thickspace": 5, r"\!": -3}
_GAPS |= dict.fromkeys(("\\ ", "\\\n", "\\\t", "~", r"\space"), WORD_SPACE) | {r"\enspace": 9, r"\hspace": 18}
_SILENT = _commands(
    "/ displaystyle textstyle scriptstyle limits nolimits nonumber notag hline strut mathstrut allowbreak small"
    " footnotesize scriptsize large Large normalsize tiny relax protect xspace centering it big Big bigg Bigg bigm"
    " Bigm middle LARGE huge Huge scriptscriptstyle qed qedhere checkmark blacksquare displaybreak"
    " IEEEyesnumber IEEEyessubnumber IEEEnonumber IEEEnosubnumber negthinspace enskip nobreak"
) | set(_GAPS)
_PLACED = re.compile(r"\\begin\{(aligned|alignedat|gathered|split|multlined|array|[pbBvV]?(small)?matrix)\}")
_PLACEMENT = r"\[([tb]|[lcr|]+|\d\.\d+)\](?![_^])"  # [t] or [cc|c], but not the [t] of [t]_×
_DELIMITERS = ("$", r"\[", r"\]", r"\(", r"\)")
_SILENT_WITH_ARGUMENT = _commands("label tag hspace vspace phantom hphantom vphantom color cline noalign")
_TRANSPARENT = _commands(
    "mathop mathopen mathclose mathbin mathrel mathord mathinner boxed ensuremath smash lefteqn mathnormal"
    " mathclap mathllap mathrlap cancel bcancel xcancel bbox mathsmaller mathlarger"
)
_SECOND_ARGUMENT = _commands("overset underset stackrel textcolor colorbox cancelto")
_BRACED = _commands("underbrace overbrace underbracket overbracket")
_ROUND = {r"\norm": (r"\|", r"\|"), r"\abs": ("|", "|")}
_ROUND |= {"\\" + name: (rf"\begin{{{name}}}", rf"\end{{{name}}}") for name in ("matrix", "pmatrix")}
_WITH_OPTIONS = _commands("color textcolor colorbox smash cfrac norm abs underbracket overbracket bbox")
_ROUND[r"\array"] = _ROUND[r"\matrix"]
_STYLES = dict.fromkeys(
    _commands("mathbf boldsymbol bm bold pmb textbf mathbfit vec Vec overrightarrow underline vb symbf mathbold"),
    "bold",
)
_STYLES |= dict.fromkeys(_commands("mathbb mathbbm mathds Bbb"), "blackboard")
_STYLES |= dict.fromkeys(_commands("mathcal mathfrak mathscr"), "fancy")
_UPRIGHT = _commands("mathrm operatorname mathit mathsf mathtt mathup symup")
_TEXT = _commands("text textrm textit textsf texttt textnormal mbox hbox intertext")
_SIDES = dict.fromkeys(_commands("left bigl Bigl biggl Biggl"), "open")
_SIDES |= dict.fromkeys(_commands("right bigr Bigr biggr Biggr"), "close")
_SAME = {
    r"\frac": r"\dfrac \tfrac \cfrac \nicefrac",
    r"\top": r"\intercal ⊤",
    r"\wedge": r"\land ∧",
    r"\vee": r"\lor ∨",
    r"\cdot": r"\bullet · ⋅ \cdotp \vdot \dotproduct \centerdot ・ ∙ •",
    r"\times": r"× \cross \crossproduct",
    r"\div": "÷",
    "i": r"\imath",
    "j": r"\jmath",
    r"\dots": r"\ldots \cdots \dotsb \dotsc … ⋯",
    r"\boxplus": "⊞",
    r"\boxminus": "⊟",
    r"\oplus": "⊕",
    r"\ominus": "⊖",
    r"\otimes": "⊗",
    r"\partial": "∂",
    r"\tilde": r"\widetilde \Tilde",
    r"\begin{cases}": r"\begin{dcases}",
    r"\end{cases}": r"\end{dcases}",
    r"\|": r"\Vert \lVert \rVert \parallel ‖",
    "|": r"\vert \lvert \rvert \mid",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    "[": r"\lbrack",
    "]": r"\rbrack",
    "-": "− –",
    "*": r"\ast ∗",
    "'": "′ ’",
    "=": r"\equiv ≡",
    ":=": r"\triangleq \coloneqq \coloneq \Coloneqq \doteq \defeq ≔ ≜",
    "!=": r"\ne \neq ≠",
    "<=": r"\le \leq \leqslant ≤",
    ">=": r"\ge \geq \geqslant ≥",
    "<": r"\lt",
    ">": r"\gt",
    "≈": r"\approx \simeq",
    r"\in": "∈",
    r"\pmod": r"\mod \bmod",
    r"\pm": "±",
    r"\mp": "∓",
    r"\quad": r"\qquad \hfill \eqno",
    r"\degree": r"° \textdegree",
    "\\\\": r"\cr \newline",
    r"\Rightarrow": r"\implies \iff \Leftrightarrow \Longrightarrow \Longleftrightarrow \therefore ⇒ ⇔ \rightarrow \to",
}
_SPELLINGS = {other: usual for usual, others in _SAME.items() for other in others.split()}
_SPELLINGS |= {rf"\var{name}": "\\" + name for name in GREEK.values() if name[0].isupper()}
_SPELLINGS |= {"\\" + name.title(): "\\" + name for name in ("hat", "bar", "dot", "ddot")}
_SPELLINGS |= {rf"\up{name}": "\\" + name for name in GREEK.values()}
_SPELLINGS |= dict.fromkeys("①②③④⑤⑥⑦⑧⑨", r"\quad")  # they number equations
_SPELLINGS |= {letter: "\\" + name for letter, name in GREEK.items()}
_BRACKETS = _SPELLINGS | {"<": r"\langle", ">": r"\rangle"}
_BARS = {r"\lvert": "open", r"\lVert": "open", r"\rvert": "close", r"\rVert": "close"}
_WITH_EQUALS = {":": ":=", r"\vcentcolon": ":=", r"\not": "!="}


def undelimited(tokens: list[Token], source: Place) -> list[Token]:
    r"""Return the tokens with a line break for each $, $$ or `\[`. Where there are any, refuse what stands outside."""
    kept, outside, depth, opened = list[Token](), list[Token](), 0, None
    for before, token in pairwise([Token("", 0, 0), *tokens]):
        depth += (token.text == "{") - (token.text == "}")
        if depth or token.text not in _DELIMITERS:
            kept.append(token)
            if not opened and token.text not in (*",.;", *_SILENT):
                outside.append(token)
        elif not (token.text == before.text == "$" and not token.spaced):
            kept.append(token._replace(text="\\\\"))
            opened = None if opened else token
    if opened:
        raise NotationError(f"this {opened.text} is never closed", place_of(source, opened))
    if outside and kept != tokens:
        raise NotationError("this is outside the formula; `symrot check` reads prose", place_of(source, outside[0]))
    return kept


def cleaned(tokens: list[Token], source: Place, style: str = "", depth: int = 0) -> list[Token]:
    """Return the tokens that show, each in its usual spelling, with its font and the gap before it."""
    if depth > limits.NESTING:
        place = place_of(source, tokens[0]) if tokens else source
        raise LimitError(f"this is nested deeper than the limit of {limits.NESTING}", place)
    return _Cleaner(tokens, source, style, depth).run()


class _Cleaner:
    """One pass over a group of tokens. Each rule takes a command's arguments, and returns the tokens that show."""

    def __init__(self, tokens: list[Token], source: Place, style: str, depth: int) -> None:
        self.stream, self.source, self.style, self.depth = Stream(iter(tokens), source), source, style, depth
        self.kept: list[Token] = []
        self.is_after_silent = False

    def run(self) -> list[Token]:
        stream, gap = self.stream, 0
        while token := stream.next():
            text = _normalised(token.text)
            if text in _WITH_OPTIONS:
                stream.take("*")
                stream.option()
                stream.option()
            shown = _RULES.get(text, _Cleaner.sign)(self, token, text)
            if shown is None:  # it was put back in another form
                continue
            if _PLACED.fullmatch(text):
                _skip(stream, _PLACEMENT)
            if shown:
                self.kept += [shown[0]._replace(gap=max(0, gap) + shown[0].gap), *shown[1:]]
                gap = 0
            self.is_after_silent, gap = text in _SILENT, gap + _GAPS.get(text, 0)
        return self.kept

    def inner(self, tokens: list[Token]) -> list[Token]:
        return cleaned(tokens, self.source, self.style, self.depth + 1)

    def group(self, at: Token, inside: list[Token], style: str) -> list[Token]:
        """Return the argument of the command `at`, cleaned, and in braces unless it is one token."""
        inner, last = cleaned(inside, self.source, style, self.depth + 1), self.stream.last
        if over := next((k for k, found in enumerate(inner) if found.text == r"\over"), 0):  # {a \over b}
            bar, opening, closing = (inner[over]._replace(text=text) for text in (r"\frac", "{", "}"))
            inner = [bar, opening, *inner[:over], closing, opening, *inner[over + 1 :], closing]
        if len(inner) == 1 and at.text != "{":
            return [inner[0]._replace(start=at.start, end=last.end, spaced=at.spaced)]
        is_needed = at.text == "{" and (not inside or (bool(self.kept) and self.kept[-1].text in ("^", "_")))
        opening = at._replace(text="{", style="" if at.text == "{" else "look")
        return [opening, *inner, last._replace(text="}")] if inner or is_needed else []

    def sign(self, token: Token, text: str) -> list[Token]:
        if text in _SILENT:
            return []
        spaced, style = token.spaced or self.is_after_silent, _BARS.get(text, self.style)
        return [token._replace(text=_SPELLINGS.get(text, text), spaced=spaced, style=style)]

    def from_package(self, token: Token, text: str) -> list[Token]:
        self.stream.returned += written_out(token, self.stream)[::-1]
        return []

    def unseen(self, token: Token, text: str) -> list[Token]:
        self.stream.take("*")
        self.stream.argument()
        return []

    def braces(self, token: Token, text: str) -> list[Token]:
        return self.group(token, self.stream.until("}"), self.style)

    def font_switch(self, token: Token, text: str) -> list[Token]:
        if text == r"\bf" and self.stream.take("{"):  # meant as \mathbf
            return self.group(token, self.stream.until("}"), "bold")
        self.style = "fancy" if text == r"\cal" else "bold"
        return []

    def upright_switch(self, token: Token, text: str) -> list[Token]:
        rest = list(iter(self.stream.next, None))
        return _word(token, rest) or self.inner(rest)

    def font(self, token: Token, text: str) -> list[Token]:
        self.stream.take("*")
        return self.group(token, _styled_argument(self.stream), _STYLES[text])

    def upright(self, token: Token, text: str) -> list[Token] | None:
        r"""Return the argument of `\mathrm` or `\text` as one word, or else as mathematics or as prose."""
        self.stream.take("*")
        inside, end = self.stream.argument(), self.stream.last.end
        if text in _TEXT and any(found.text == "$" for found in inside):
            self.stream.returned += with_mathematics_outside(token, inside)[::-1]
            return None
        if word := _word(token, inside):
            return [word[0]._replace(style=word[0].style or self.style, end=end)]
        if text in _UPRIGHT:
            return self.group(token, inside, self.style)
        prose = " ".join(_as_typed(inside).split())
        return [Token(prose, token.start, end, True, "prose")] if prose.strip(" ,.;") else []

    def decorated(self, token: Token, text: str) -> list[Token]:
        """Return what stands in a box or colour, or under a remark or brace."""
        mark = _styled_argument(self.stream) if text in _SECOND_ARGUMENT else []
        inner = self.group(token, self.stream.argument(), self.style)
        if len(mark) == len(inner) == 1 and not mark[0].text.isalnum() and is_letter(inner[0]):
            problem = r"this accent is not understood; write \dot, \hat or \bar"
            raise NotationError(problem, place_of(self.source, token))
        if text in _BRACED and (self.stream.take("_") or self.stream.take("^")):
            _styled_argument(self.stream)
        return inner

    def enclosed(self, token: Token, text: str) -> list[Token]:
        (opening, closing), inside = _ROUND[text], self.inner(self.stream.argument())
        left, right = ("open", "close") if opening == closing else ("", "")
        return [token._replace(text=opening, style=left), *inside, self.stream.last._replace(text=closing, style=right)]

    def choice_of_font(self, token: Token, text: str) -> list[Token]:
        _, one, other = (self.stream.argument() for _ in range(3))
        if spelled(self.inner(one)) != spelled(self.inner(other)):
            raise NotationError(r"\ifthenelse is read only where it chooses a font", place_of(self.source, token))
        return self.group(token, other, self.style)

    def kern(self, token: Token, text: str) -> list[Token]:
        _skip(self.stream, r"-?[\d.]+(em|ex|pt|mu|cm|mm)")
        return []

    def long_equals(self, token: Token, text: str) -> list[Token]:
        self.stream.option()
        self.stream.argument()
        return [token._replace(text="=")]

    def remark_on_relation(self, token: Token, text: str) -> list[Token]:
        self.stream.until(r"\over")
        return []

    def sized_bracket(self, token: Token, text: str) -> list[Token]:
        return [
            bracket._replace(text=_BRACKETS.get(bracket.text, bracket.text), start=token.start, style=_SIDES[text])
            for bracket in self.stream.argument()[:1]
        ]

    def before_equals(self, token: Token, text: str) -> list[Token]:
        return [token._replace(text=_WITH_EQUALS[text])] if self.stream.take("=") else self.sign(token, text)

    def full_stop(self, token: Token, text: str) -> list[Token]:
        if [found.text for found in self.kept[-2:]] != [".", "."]:
            return self.sign(token, text)
        self.kept[-2:] = [self.kept[-2]._replace(text=r"\dots", end=token.end)]
        return []


_RULES: dict[str, Callable[[_Cleaner, Token, str], list[Token] | None]] = {
    **dict.fromkeys(COMMANDS, _Cleaner.from_package),
    **dict.fromkeys(_SILENT_WITH_ARGUMENT, _Cleaner.unseen),
    **dict.fromkeys(_commands("bf boldmath cal"), _Cleaner.font_switch),
    **dict.fromkeys(_commands("rm sf"), _Cleaner.upright_switch),
    **dict.fromkeys(_STYLES, _Cleaner.font),
    **dict.fromkeys(_UPRIGHT | _TEXT, _Cleaner.upright),
    **dict.fromkeys(_TRANSPARENT | _SECOND_ARGUMENT | _BRACED, _Cleaner.decorated),
    **dict.fromkeys(_ROUND, _Cleaner.enclosed),
    **dict.fromkeys(_commands("kern mkern hskip mskip"), _Cleaner.kern),
    **dict.fromkeys(_SIDES, _Cleaner.sized_bracket),
    **dict.fromkeys(_WITH_EQUALS, _Cleaner.before_equals),
    "{": _Cleaner.braces,
    ".": _Cleaner.full_stop,
    r"\ifthenelse": _Cleaner.choice_of_font,
    r"\xlongequal": _Cleaner.long_equals,
    r"\buildrel": _Cleaner.remark_on_relation,
}


def _normalised(text: str) -> str:
    """Return the ordinary character for a full-width or mathematical one."""
    if text.isascii():
        return text
    normal = text if text in _SPELLINGS else unicodedata.normalize("NFKC", text)
    return normal if len(normal) == 1 else text


def _as_typed(tokens: list[Token]) -> str:
    return "".join(f" {token.text}" if token.spaced else token.text for token in tokens)


def _skip(stream: Stream, pattern: str) -> None:
    """Pass over the next characters, if they match."""
    ahead = list(islice(iter(stream.next, None), 12))
    found = re.match(pattern, "".join(token.text[0] for token in ahead))
    stream.returned += ahead[found.end() if found else 0 :][::-1]


def _styled_argument(stream: Stream) -> list[Token]:
    r"""Take and return an argument, which in `\overset\text{yaw}` and `\vec\mathbf{v}` is a command with its own."""
    inside = stream.argument()
    if (
        len(inside) == 1
        and stream.last is inside[0]
        and (inside[0].text in _TEXT | _UPRIGHT or inside[0].text in _STYLES)
    ):
        return [*inside, inside[0]._replace(text="{"), *stream.argument(), stream.last._replace(text="}")]
    return inside


def _word(command: Token, inside: list[Token]) -> list[Token]:
    """Return one token for an upright name such as tr or atan2, or none if it is no name. One letter stays a letter."""
    if len(inside) > 1 and inside[0].text == r"\rm":
        inside = inside[1:]
    text = _as_typed(inside).removeprefix(" ").replace(r"\_", "_")
    if not re.fullmatch(r"[^\W\d_]\w*", text) or any(token.text == "_" for token in inside):
        return []
    style = {r"\operatorname": "operator", r"\mathit": "name", r"\textit": "name"}.get(command.text, "word")
    return [Token(text, command.start, inside[-1].end, command.spaced, style if len(text) > 1 else "")]
