"""Taking out what only changes the look of a formula, and giving each sign one spelling."""

from __future__ import annotations

import re
import unicodedata
from itertools import islice, pairwise

from .... import limits
from ....errors import LimitError, NotationError, Place
from ...names import GREEK
from ..parse.cursor import is_letter, spelled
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


def undelimited(tokens: list[Token], source: Place) -> list[Token]:
    """With a line break for each of $, $$, \\[ and their kin. Where there are any, nothing may stand outside them."""
    kept, outside, depth, opened = list[Token](), list[Token](), 0, None
    for before, token in pairwise([Token("", 0, 0), *tokens]):
        depth += (token.text == "{") - (token.text == "}")
        if depth or token.text not in _DELIMITERS:
            kept.append(token)
            outside += [token] * (not opened and token.text not in (*",.;", *_SILENT))
        elif not (token.text == before.text == "$" and not token.spaced):
            kept.append(token._replace(text="\\\\"))
            opened = None if opened else token
    if opened:
        raise NotationError(f"this {opened.text} is never closed", place_of(source, opened))
    if outside and kept != tokens:
        raise NotationError("this is outside the formula; `symrot check` reads prose", place_of(source, outside[0]))
    return kept


def cleaned(tokens: list[Token], source: Place, style: str = "", depth: int = 0) -> list[Token]:
    if depth > limits.NESTING:
        raise LimitError(
            f"this is nested deeper than the limit of {limits.NESTING}",
            place_of(source, tokens[0]) if tokens else source,
        )
    stream, result, spaced, gap = Stream(iter(tokens), source), list[Token](), False, 0

    def group(at: Token, inside: list[Token], own: str = style) -> list[Token]:
        inner = cleaned(inside, source, own, depth + 1)
        if over := next((k for k, found in enumerate(inner) if found.text == r"\over"), 0):  # {a \over b}
            bar, opening, closing = (inner[over]._replace(text=text) for text in (r"\frac", "{", "}"))
            inner = [bar, opening, *inner[:over], closing, opening, *inner[over + 1 :], closing]
        if len(inner) == 1 and at.text != "{":
            return [inner[0]._replace(start=at.start, end=stream.last.end, spaced=at.spaced)]
        is_needed = at.text == "{" and (not inside or (bool(result) and result[-1].text in ("^", "_")))
        opening = at._replace(text="{", style="look" * (at.text != "{"))
        return [opening, *inner, stream.last._replace(text="}")] if inner or is_needed else []

    while token := stream.next():
        text = (
            token.text
            if token.text.isascii() or token.text in _SPELLINGS
            else unicodedata.normalize("NFKC", token.text)
        )
        text = text if len(text) == 1 or token.text.isascii() else token.text
        count = len(result)
        if text in _WITH_OPTIONS:
            stream.take("*")
            stream.option()
            stream.option()
        if text in COMMANDS:
            stream.returned += written_out(token, stream)[::-1]
        elif text in _SILENT_WITH_ARGUMENT:
            stream.take("*")
            stream.argument()
        elif text == "{":
            result += group(token, stream.until("}"))
        elif text == r"\bf" and stream.take("{"):  # meant as \mathbf
            result += group(token, stream.until("}"), "bold")
        elif text in (r"\bf", r"\boldmath", r"\cal"):
            style = "fancy" if text == r"\cal" else "bold"
        elif text in (r"\rm", r"\sf"):
            rest = list(iter(stream.next, None))
            result += _word(token, rest) or cleaned(rest, source, style, depth + 1)
        elif text in _STYLES:
            stream.take("*")
            result += group(token, _styled_argument(stream), _STYLES[text])
        elif text in _UPRIGHT or text in _TEXT:
            stream.take("*")
            inside = stream.argument()
            if text in _TEXT and any(found.text == "$" for found in inside):
                stream.returned += with_mathematics_outside(token, inside)[::-1]
                continue
            word = [found._replace(style=found.style or style, end=stream.last.end) for found in _word(token, inside)]
            prose = Token(
                " ".join("".join(" " * t.spaced + t.text for t in inside).split()),
                token.start,
                stream.last.end,
                True,
                "prose",
            )
            result += word or (
                group(token, inside, style) if text in _UPRIGHT else [prose] * bool(prose.text.strip(" ,.;"))
            )
        elif text in _TRANSPARENT or text in _SECOND_ARGUMENT or text in _BRACED:
            mark = _styled_argument(stream) if text in _SECOND_ARGUMENT else []
            inner = group(token, stream.argument(), style)
            if len(mark) == len(inner) == 1 and not mark[0].text.isalnum() and is_letter(inner[0]):
                raise NotationError(r"this accent is not understood; write \dot, \hat or \bar", place_of(source, token))
            result += inner
            if text in _BRACED and (stream.take("_") or stream.take("^")):
                _styled_argument(stream)
        elif text in _ROUND:
            opening, closing = _ROUND[text]
            inside = cleaned(stream.argument(), source, style, depth + 1)
            last = stream.last._replace(text=closing, style="close" * (opening == closing))
            result += [token._replace(text=opening, style="open" * (opening == closing)), *inside, last]
        elif text == r"\ifthenelse":
            _, one, other = (stream.argument() for _ in range(3))
            if len({spelled(cleaned(branch, source, style, depth + 1)) for branch in (one, other)}) > 1:
                raise NotationError(r"\ifthenelse is read only where it chooses a font", place_of(source, token))
            result += group(token, other)
        elif text in (r"\kern", r"\mkern", r"\hskip", r"\mskip"):
            _skip(stream, r"-?[\d.]+(em|ex|pt|mu|cm|mm)")
        elif text == r"\xlongequal":
            stream.option()
            stream.argument()
            result.append(token._replace(text="="))
        elif text == r"\buildrel":
            stream.until(r"\over")
        elif text in _SIDES:
            for bracket in stream.argument()[:1]:
                shown = {"<": r"\langle", ">": r"\rangle"}.get(bracket.text) or _SPELLINGS.get(bracket.text)
                result.append(bracket._replace(text=shown or bracket.text, start=token.start, style=_SIDES[text]))
        elif text in (":", r"\vcentcolon") and stream.take("="):
            result.append(token._replace(text=":="))
        elif text == "." and [found.text for found in result[-2:]] == [".", "."]:
            result[-2:] = [result[-2]._replace(text=r"\dots", end=token.end)]
        elif text == r"\not" and stream.take("="):
            result.append(token._replace(text="!="))
        elif text not in _SILENT:
            side = {r"\lvert": "open", r"\lVert": "open", r"\rvert": "close", r"\rVert": "close"}.get(text)
            result.append(
                token._replace(text=_SPELLINGS.get(text, text), spaced=token.spaced or spaced, style=side or style)
            )
        if _PLACED.fullmatch(text):
            _skip(stream, _PLACEMENT)
        if result[count:]:
            result[count] = result[count]._replace(gap=max(0, gap) + result[count].gap)
        spaced, gap = text in _SILENT, _GAPS.get(text, 0) + (0 if result[count:] else gap)
    return result


def _skip(stream: Stream, pattern: str) -> None:
    """Pass over the next characters, if they match."""
    ahead = list(islice(iter(stream.next, None), 12))
    found = re.match(pattern, "".join(token.text[0] for token in ahead))
    stream.returned += ahead[found.end() if found else 0 :][::-1]


def _styled_argument(stream: Stream) -> list[Token]:
    r"""An argument, where `\overset\text{yaw}` and `\vec\mathbf{v}` count as having one."""
    inside = stream.argument()
    if (
        len(inside) == 1
        and stream.last is inside[0]
        and (inside[0].text in _TEXT | _UPRIGHT or inside[0].text in _STYLES)
    ):
        return [*inside, inside[0]._replace(text="{"), *stream.argument(), stream.last._replace(text="}")]
    return inside


def _word(command: Token, inside: list[Token]) -> list[Token]:
    """One upright name, such as tr or atan2. A single letter is only that letter."""
    if len(inside) > 1 and inside[0].text == r"\rm":
        inside = inside[1:]
    text = "".join(" " * (token.spaced and k > 0) + token.text.replace(r"\_", "_") for k, token in enumerate(inside))
    if not re.fullmatch(r"[^\W\d_]\w*", text) or any(token.text == "_" for token in inside):
        return []
    style = {r"\operatorname": "operator", r"\mathit": "name", r"\textit": "name"}.get(command.text, "word")
    return [Token(text, command.start, inside[-1].end, command.spaced, style * (len(text) > 1))]
