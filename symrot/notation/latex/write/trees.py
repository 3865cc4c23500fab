"""The syntax tree to LaTeX, so that a page shows an expression as it was written and not as it evaluates."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import Any, Protocol

from ... import tree
from ...names import GREEK_NAMES, TRIGONOMETRIC, before_rate, rate_name
from .printer import RELATIONS, bracketed, matrix_latex, name_latex
from .spellings import LEGENDS, OF_TANGENTS, SPELLINGS, Spelling, euler_legend

_INFIX = {"dot": r"\cdot", "cross": r"\times", "·": r"\cdot", "×": r"\times"}
_SIGNS = {"-": "-", "±": r"\pm ", "∓": r"\mp "}
_SUM, _SIGNED, _VECTOR, _PRODUCT, _FUNCTION, _ATOM = range(6)  # how tightly a form binds

_SHORTEST_TANGENT = 6  # entries; a shorter vector is taken to be a point or a rotation vector
_QUATERNIONS = ("quat", "conj", "qexp", "slerp", "to_quaternion", "euler_quat")
_SCALARS = (*TRIGONOMETRIC, "norm", "abs", "dot", "sqrt", "scalar_part", "trace", "tr", "det", "atan2", "acos", "asin")
_IN_LINE = ("axis_angle", "align", "look_at", "norm")
_LIKE_THEIR_ARGUMENT = ("rate", "diff", "taylor", "unit", "exp", "log")
_WORDS = ("up", "Rot", "Mat", "Jac", "Cov", "Adj", "Exp", "Log", "Inv", "Cam", "Pos", "Vel", "Acc", "Old", "New")
_SHORT_NUMERATOR = 110  # characters of LaTeX that may stand above the line of a derivative

_Text = tuple[str, int]


class Scope(Protocol):
    """What the look of a formula depends on."""

    @property
    def names(self) -> Mapping[str, Any]: ...

    @property
    def times(self) -> Collection[str]: ...

    @property
    def convention(self) -> Any: ...


def written(node: tree.Node, scope: Scope) -> str:
    return TreeWriter(scope).bare(node)


def with_subscript(name: str, taken: Collection[str]) -> str:
    """Return the name of a vector, matrix or quaternion with `Ri` as `R_i`, `Twb` as `T_wb` and `qab` as `q_ab`."""
    whole = before_rate(name)
    split = f"{whole[0]}_{whole[1:]}"
    is_joined = re.fullmatch("[a-ce-z][a-z]|[A-Z][a-z]{1,2}|q[a-z]{2}", whole) and whole not in (*GREEK_NAMES, *_WORDS)
    return split + name[len(whole) :] if is_joined and split not in taken else name


class TreeWriter:
    """`types` has those of the names that are no scalars. With it vectors are bold, and kinds are known for certain.

    `used` gathers the spellings that it has written, for a legend.
    """

    def __init__(self, scope: Scope, types: Mapping[str, Any] | None = None) -> None:
        self.scope, self.types = scope, types or {}
        self.used: dict[Spelling, None] = {}

    def factor(self, node: tree.Node) -> str:
        return self.at_least(node, _PRODUCT)

    def comparison(self, sides: tuple[tree.Node, ...], relations: tuple[str, ...]) -> str:
        first, *rest = map(self.bare, sides)
        return first + "".join(f" {RELATIONS[r]} {side}" for r, side in zip(relations, rest, strict=True))

    def name(self, name: str, is_whole: bool = True) -> str:
        """Return the LaTeX for a name, in bold for a vector. An entry of one is not `is_whole`, and so not bold."""
        own = self.types.get(name) or self.types.get(before_rate(name))
        if own is None:
            return name_latex(name)
        return name_latex(with_subscript(name, self.scope.names), bold=is_whole and own.is_vector)

    def _kind(self, node: tree.Node) -> str:
        """Return "quaternion", "tangent" or "other", or "" for what may be a scalar. Only the look rests on it.

        A "tangent" is a vector too long to be one of space, so its hat is that of a larger group than the rotations.
        """
        if isinstance(node, tree.Name):
            return self._kind_of_name(node.name)
        if isinstance(node, tree.Call):
            return self._kind_of_call(node)
        if isinstance(node, tree.Brackets):
            return "tangent" if self._lists_a_tangent(node) else "other"
        if isinstance(node, tree.Index):
            return "other" if any(isinstance(part, tree.Span) for part in node.operands) else ""
        return next(filter(None, map(self._kind, reversed(node.parts))), "")

    def _lists_a_tangent(self, node: tree.Brackets) -> bool:
        """Return whether brackets hold a long column, or a stack with vectors in it, and not the rows of a matrix."""
        if all(len(row) > 1 for row in tree.rows(node)):
            return False
        cells = tree.cells(node)
        if len(cells) == 2:
            return all(map(self._kind, cells))
        return len(cells) >= _SHORTEST_TANGENT or (len(cells) > 2 and any(map(self._kind, cells)))

    def _kind_of_name(self, name: str) -> str:
        if own := self._type(name):
            if own.is_quaternion:
                return "quaternion"
            if own.is_vector and own.size >= _SHORTEST_TANGENT:
                return "tangent"
            return "other" if own.is_matrix else ""
        meaning: Any = self.scope.names.get(name)
        return TreeWriter(meaning.scope)._kind(meaning.body) if hasattr(meaning, "body") and not self.types else ""

    def _kind_of_call(self, node: tree.Call) -> str:
        if node.name in _QUATERNIONS:
            return "quaternion"
        if node.name == "vee" and any(own and min(own.shape) > 3 for own in map(self._type, tree.names(node))):
            return "tangent"
        if node.name in _LIKE_THEIR_ARGUMENT and node.operands:
            return self._kind(node.operands[0])
        return "" if node.name in _SCALARS else "other"

    def _type(self, name: str) -> Any:
        return self.types.get(name) or getattr(self.scope.names.get(name), "type", None)

    def bare(self, node: tree.Node) -> str:
        return self.text(tree.ungrouped(node))[0]

    def at_least(self, node: tree.Node, binding: int) -> str:
        text, own = self.text(node)
        return text if own >= binding else bracketed(text)

    def text(self, node: tree.Node) -> _Text:
        return getattr(self, f"_{type(node).__name__.lower()}")(node)

    def _number(self, node: tree.Number) -> _Text:
        digits, _, exponent = node.text.lower().partition("e")
        return (rf"{digits} \cdot 10^{{{int(exponent)}}}", _PRODUCT) if exponent else (digits, _ATOM)

    def _name(self, node: tree.Name) -> _Text:
        return self.name(node.name), _ATOM

    def _text(self, node: tree.Text) -> _Text:
        return rf"\mathrm{{{node.text if node.text.isascii() and node.text.isalpha() else '?'}}}", _ATOM

    def _group(self, node: tree.Group) -> _Text:
        text, binding = self.text(tree.ungrouped(node))
        return (text, _PRODUCT) if text.startswith(r"\frac") and binding == _PRODUCT else (bracketed(text), _ATOM)

    def _unary(self, node: tree.Unary) -> _Text:
        if node.operator in _SIGNS:
            return _SIGNS[node.operator] + self.at_least(node.operands[0], _VECTOR), _SIGNED
        return self._raised(node.operands[0], r"\mathsf{T}" if node.operator == "T" else r"\circ")

    def _power(self, node: tree.Power) -> _Text:
        base, exponent = node.operands
        if self._is_builtin(base, *TRIGONOMETRIC) and isinstance(exponent, tree.Number):
            return self._trigonometric(base, f"^{{{self.bare(exponent)}}}")
        return self._raised(base, re.sub(r"\\frac\{(\w+)\}\{(\w+)\}$", r"\1/\2", self.bare(exponent)))

    def _raised(self, base: tree.Node, mark: str) -> _Text:
        text = self.at_least(base, _ATOM)
        if isinstance(base, tree.Power | tree.Unary) or self._is_builtin(base, "vee", "conj") or "'" in text[-12:]:
            text = text if text.endswith(")") else bracketed(text)
        return f"{text}^{{{mark}}}", _ATOM

    def _chain(self, node: tree.Chain) -> _Text:
        first, *rest = node.operands
        pairs = list(zip(node.operators, rest, strict=True))
        if node.operators[0] in "+-":
            terms = [
                self.bare(term)
                if sign == "+" and getattr(term, "operator", "") in ("±", "∓")
                else f"{sign} {self.at_least(term, _VECTOR)}"
                for sign, term in pairs
            ]
            return " ".join([self.at_least(first, _SIGNED), *terms]), _SUM
        if node.operators[0] in _INFIX:
            return f" {_INFIX[node.operators[0]]} ".join(self.at_least(x, _PRODUCT) for x in node.operands), _VECTOR
        sign = "-" if isinstance(first, tree.Unary) and first.operator == "-" else ""
        run = [first.parts[0] if sign else first]
        done: list[_Text] = []
        for operator, operand in pairs:
            if operator == "*":
                run.append(operand)
            else:
                k = self._numerator_length(run, operand)
                above = self.bare(run[0]) if k == 1 else _juxtaposed(self._factors(run[:k]) or [("1", _ATOM)])
                done, run = [*done, (rf"\frac{{{above}}}{{{self.bare(operand)}}}", _PRODUCT)], run[k:]
        return sign + _juxtaposed(done + self._factors(run)), _SIGNED if sign else _PRODUCT

    def _numerator_length(self, run: list[tree.Node], divisor: tree.Node) -> int:
        """Return how many factors stand above a fraction's line. Matrices are set beside it, as in ½ K²."""
        if self._kind(divisor):
            return len(run)
        is_tall = [any(isinstance(part, tree.Brackets) for part in x.walk()) for x in run]
        first = next((k for k, x in enumerate(run) if is_tall[k] or self._kind(x)), len(run))
        return first if first or any(is_tall) or isinstance(divisor, tree.Number) else len(run)

    def _factors(self, run: list[tree.Node]) -> list[_Text]:
        texts = list(map(self._factor, run))
        quaternions = [k for k, node in enumerate(run) if self._kind(node) == "quaternion"]
        for k in quaternions[1:]:
            texts[k] = rf"\otimes {texts[k][0]}", texts[k][1]
            self.used[LEGENDS["product"]] = None
        return texts

    def _factor(self, node: tree.Node) -> _Text:
        text, binding = self.text(node)
        return (text, binding) if binding >= _PRODUCT else (bracketed(text), _ATOM)

    def _brackets(self, node: tree.Brackets) -> _Text:
        if all(isinstance(row, tree.Brackets) for row in node.operands):
            return matrix_latex([list(map(self.bare, row.parts)) for row in node.operands]), _ATOM
        cells = list(map(self.bare, node.operands))
        return matrix_latex([cells] if self.scope.convention.row_vectors else [[cell] for cell in cells]), _ATOM

    def _index(self, node: tree.Index) -> _Text:
        value, *indices = node.operands
        marks = [self.bare(index) for index in indices]
        is_entry = not any(isinstance(index, tree.Span) for index in indices)
        text = self.name(value.name, not is_entry) if isinstance(value, tree.Name) else self.at_least(value, _ATOM)
        if self._kind(value) == "quaternion" and marks in (["1"], ["2"], ["3"], ["4"]):
            marks = [("xyzw" if self.scope.convention.scalar_last else "wxyz")[int(marks[0]) - 1]]
        text = bracketed(text) if text.endswith("}") and re.search(r"[_^]", text) and r"\end" not in text else text
        return f"{text}_{{{('' if all(map(str.isdigit, marks)) else ',').join(marks)}}}", _ATOM

    def _cases(self, node: tree.Cases) -> _Text:
        parts = list(map(self.bare, node.operands))
        rows = [
            rf"{parts[3 * k]} & \text{{if }} {parts[3 * k + 1]} {RELATIONS[relation]} {parts[3 * k + 2]} \\ "
            for k, relation in enumerate(node.relations)
        ]
        return rf"\begin{{cases}}{''.join(rows)}{parts[-1]} & \text{{otherwise}}\end{{cases}}", _PRODUCT

    def _span(self, node: tree.Span) -> _Text:
        return "{:}".join(map(self.bare, node.operands)) or ":", _ATOM

    def _is_builtin(self, node: tree.Node, *names: str) -> bool:
        return (
            isinstance(node, tree.Call) and node.name in names and (node.builtin or node.name not in self.scope.names)
        )

    def _trigonometric(self, node: tree.Node, power: str = "") -> _Text:
        assert isinstance(node, tree.Call)
        angle = tree.ungrouped(node.operands[0])
        text = self.bare(angle)
        simple = all(isinstance(x, tree.Name | tree.Number) for x in angle.parts) and len(angle.parts) < 3
        simple = simple and not text.startswith("-") and not isinstance(angle, tree.Call | tree.Power)
        if isinstance(angle, tree.Chain):  # 2θ and θ/2, but not a + b or ωt
            coefficient = angle.operands[1 if angle.operators[0] == "/" else 0]
            simple = simple and isinstance(coefficient, tree.Number) and angle.operators[0] in "*/"
        return (
            (rf"\{node.name}{power} {text}", _FUNCTION)
            if simple
            else (rf"\{node.name}{power}{bracketed(text)}", _FUNCTION)
        )

    def _call(self, node: tree.Call) -> _Text:
        name, operands = node.name, node.operands
        if not operands or (not node.builtin and name in self.scope.names):
            return name_latex(name) + bracketed(", ".join(map(self.bare, operands))), _ATOM
        if name in TRIGONOMETRIC:
            return self._trigonometric(node)
        if name.endswith("jacobian") and len(operands) == 2:
            return self._jacobian(name, *operands)
        if name in ("rate", "diff", "taylor", "value_at", "limit"):
            return getattr(self, f"_{name}")(*operands)
        if name in _INFIX:
            return f" {_INFIX[name]} ".join(self.at_least(x, _PRODUCT) for x in operands), _VECTOR
        if name == "outer" and len(operands) == 2:
            return self._outer(*operands)
        if name == "unit":
            return self._unit(operands[0])
        if name in ("affine", "point", "direction", "columns", "rows"):
            return self._blocks(name, operands), _ATOM
        return self._from_table(name, operands)

    def _outer(self, a: tree.Node, b: tree.Node) -> _Text:
        if self.scope.convention.row_vectors:
            return self.text(tree.chain([tree.Unary(a.place, (a,), "T"), b], ["*"]))
        return self.text(tree.chain([a, tree.Unary(b.place, (b,), "T")], ["*"]))

    def _unit(self, vector: tree.Node) -> _Text:
        listed, text = self._listed(vector), self.bare(vector)
        if listed != text:
            return rf"\frac{{1}}{{\left\|{listed}\right\|}} {text}", _PRODUCT
        return rf"\frac{{{text}}}{{\left\|{text}\right\|}}", _PRODUCT

    def _from_table(self, name: str, operands: tuple[tree.Node, ...]) -> _Text:
        """Return a call in the form that SPELLINGS gives, and note that form for the legend."""
        is_tangent = name in OF_TANGENTS and self._kind(operands[0]) == "tangent"
        spelling = (OF_TANGENTS if is_tangent else SPELLINGS).get(name) or Spelling(f"{name_latex(name)}(#*)")
        if name == "from_rotvec":
            self.used[SPELLINGS["hat"]] = None
        if name in ("euler", "euler_quat") and (order := getattr(operands[0], "text", "")).lower().strip("xyz") == "":
            self.used.pop(spelling, None)
            self.used[euler_legend(name, order)] = None
        else:
            self.used[spelling] = None
        if name == "rot" and self._is_builtin(operands[0], "quat"):
            operands = operands[0].parts
        if name in ("vee", "conj"):
            return self._raised(operands[0], r"\vee" if name == "vee" else "*")
        return _filled(spelling.form, list(map(self._listed if name in _IN_LINE else self.bare, operands))), _ATOM

    def _listed(self, node: tree.Node) -> str:
        """Return a value's LaTeX, with a vector of three symbols or numbers as (x, y, z), which keeps a line low."""
        is_flat = all(isinstance(x, tree.Name | tree.Number) and not self._kind(x) for x in node.parts)
        if isinstance(node, tree.Brackets) and len(node.parts) == 3 and is_flat:
            return f"({', '.join(map(self.bare, node.parts))})"
        return self.bare(node)

    def _blocks(self, name: str, operands: tuple[tree.Node, ...]) -> str:
        by_rows = self.scope.convention.row_vectors
        if name in ("columns", "rows"):
            is_flipped = by_rows == (name == "columns")
            cells = [self._raised(x, r"\mathsf{T}")[0] if is_flipped else self.bare(x) for x in operands]
            return matrix_latex([cells] if name == "columns" else [[cell] for cell in cells])
        cells = list(map(self.bare, operands))
        if name == "affine":
            rows = [[*cells, "0"][:2], ["0", "1"]]
        else:
            rows = [[cell] for cell in (*cells, "1" if name == "point" else "0")]
        return matrix_latex(list(zip(*rows, strict=True)) if by_rows else rows)

    def _quotient(self, top: str, body: tree.Node, bottom: str) -> _Text:
        """Return a derivative, with a short body above its line and a long one after it."""
        text = self.at_least(tree.ungrouped(body), _ATOM)
        if len(text) > _SHORT_NUMERATOR or re.search(r"\\(begin|frac)", text):
            return rf"\frac{{{top}}}{{{bottom}}} {text}", _VECTOR
        return rf"\frac{{{top} {text}}}{{{bottom}}}", _PRODUCT

    def _jacobian(self, name: str, body: tree.Node, by: tree.Node) -> _Text:
        own = self.types.get(getattr(by, "name", ""))
        is_by_group = own is not None and not own.is_vector
        side = {"left_jacobian": "left", "right_jacobian": "right" if is_by_group else "measured"}.get(name)
        if side:
            self.used[LEGENDS[side]] = None
        below = f"({', '.join(map(self.bare, by.operands))})" if isinstance(by, tree.Brackets) else self.factor(by)
        mark = {"left": "_{l}", "measured": "_{r}"}.get(side or "", "")
        return self._quotient(rf"\partial{mark}", body, rf"\partial {below}")

    def _rate(self, body: tree.Node) -> _Text:
        inner, dots = tree.ungrouped(body), 1
        while self._is_builtin(inner, "rate") and dots < 3:
            inner, dots = tree.ungrouped(inner.parts[0]), dots + 1
        if not isinstance(inner, tree.Name):
            power = f"^{{{dots}}}" if dots > 1 else ""
            return self._quotient(f"d{power}", inner, f"d{name_latex(next(iter(self.scope.times), 't'))}{power}")
        self.used[LEGENDS["rate"]] = None
        name = inner.name
        for _ in range(dots):
            name = rate_name(name)
        return self.name(name), _ATOM

    def _diff(self, body: tree.Node, by: tree.Node, times: tree.Node | None = None) -> _Text:
        d = "d" if getattr(by, "name", "") in self.scope.times else r"\partial"
        power = f"^{{{self.bare(times)}}}" if times else ""
        return self._quotient(d + power, body, f"{d} {self.bare(by)}{power}")

    def _value_at(self, body: tree.Node, variable: tree.Node, point: tree.Node) -> _Text:
        return rf"\left[{self.bare(body)}\right]_{{{self.bare(variable)} = {self._listed(point)}}}", _ATOM

    def _limit(self, body: tree.Node, variable: tree.Node) -> _Text:
        return rf"\lim_{{{self.bare(variable)} \to 0}} {self.factor(body)}", _SIGNED

    def _taylor(self, body: tree.Node, degree: tree.Node, *small: tree.Node) -> _Text:
        self.used[LEGENDS["taylor"]] = None
        head = rf"\mathcal{{T}}_{{{self.bare(degree)}}}^{{{', '.join(map(self.bare, small))}}}"
        return head + bracketed(self.bare(body)), _ATOM


def _filled(form: str, arguments: list[str]) -> str:
    """Return a form with its arguments put in. Brackets grow round what is tall, and a matrix needs no second pair."""
    everything = ", ".join(arguments)
    if len(arguments) == 1 and re.fullmatch(r"\\begin\{bmatrix\}((?!\\end).)*\\end\{bmatrix\}", everything):
        form = form.replace("[#*]", "#*")
    if bracketed(everything).startswith(r"\left"):
        form = form.replace("(", r"\left(").replace(")", r"\right)").replace("[#*]", r"\left[#*\right]")
    numbered = dict(zip("1234", arguments, strict=False))
    return re.sub(r"#([*1-4])", lambda match: numbered.get(match[1], everything), form)


def _juxtaposed(factors: list[_Text]) -> str:
    """Return factors side by side. A thin space ends the argument of `cos θ`, and a dot keeps digits apart."""
    text = factors[0][0]
    for (before, binding), (part, own) in pairwise(factors):
        digits = part[0].isdigit() or (part.startswith(r"\frac") and before[-1].isdigit())
        ends = (
            (binding == _FUNCTION and own != _FUNCTION)
            or (before.endswith(")") and part[0].isupper())
            or r"\mathit" in before + part
        )
        text += (r" \cdot " if digits else r" \, " if ends else " ") + part
    return text
