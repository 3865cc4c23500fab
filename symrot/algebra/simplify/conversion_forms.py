"""The forms that textbooks give for conversions, with their conditions. They are guesses: nothing here is proved."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from ...geometry.values import entries
from ...proof.checker.laws import Hypotheses
from ...terms import core
from ...terms.calculus.derivatives import DERIVATIVES, is_unknown
from ...terms.operators import ONE, ZERO, number, transposed
from ...terms.templates import conditions_from, filled
from ...terms.term import Term, subterms
from ...terms.types import SO3
from ..laws.conversions import (
    CONVERSIONS,
    Multiple,
    axis_and_angle,
    conversions_in,
    euler_formulas,
    factors_in,
    product,
    quaternion_of,
)
from .folding import content_of
from .lengths import Lengths
from .question import Guess, Question
from .shortening import is_of_scalars

_AXES = {"Rx": "[x, 0, 0]", "Ry": "[0, x, 0]", "Rz": "[0, 0, x]"}
_ALONG_AXIS = {"to_rotvec": "x", "to_gibbs": "tan(x/2)", "to_mrp": "tan(x/4)"}  # for a turn by x
_BY_TRACE = {  # of a rotation R, with x = vee(R - Rᵀ), y = 1 + trace(R), and z its angle
    "to_quaternion": "quat(y, x)/(2*sqrt(y))",
    "to_rotvec": "z*x/(2*sin(z))",
    "to_gibbs": "x/(y)",
    "to_mrp": "x/(y + 2*sqrt(y))",
}
_CONJUGATED = dict.fromkeys(("to_rotvec", "to_gibbs", "to_mrp"), "x*y")
_CONJUGATED["to_quaternion"] = "quat(scalar_part(y), x*vec(y))"


def textbook_forms(question: Question) -> Iterator[Guess]:
    """Yield the guesses for a question whose conversions the other laws leave standing, the best first."""
    parts = list(subterms(question.term))
    if any(x.op in DERIVATIVES for x in parts) or not any(x.op.name in (*CONVERSIONS, "logm") for x in parts):
        return
    known = question.known()
    normal = question.normal_form(question.term, known, gentle=True)
    length = Lengths(question.names)
    is_shorter = length(question.fold(normal)) < length(question.term) - 3
    forms = _Forms(question, known, _is_a_conversion(question.term) and not is_shorter)
    whole = forms.within(normal.term)
    if whole.term is not normal.term:
        yield whole if normal.term.op.name in CONVERSIONS else whole._replace(term=forms.short(whole.term))


def _is_a_conversion(term: Term) -> bool:
    while term.op in (core.TRANSPOSE, core.PICK, core.PARTS) or term.op.name == "vee":
        term = term.args[0]
    return term.op.name in (*CONVERSIONS, "logm")


def _has_matrices(term: Term) -> bool:
    return any(x.op is core.MEMBER and x.type.cols > 1 for x in subterms(term))


class _Forms:
    """The conversion of a rotation that is only declared is written out only where it `is_asked_for` by itself."""

    def __init__(self, question: Question, known: Hypotheses, is_asked_for: bool) -> None:
        self.question, self.known, self.is_asked_for = question, known, is_asked_for
        self.within = cache(self._within)  # a term's parts may be shared
        self._hats: dict[Term, Term] = {}  # of vectors that were read from a skew matrix

    def _within(self, term: Term) -> Guess:
        """Return the term with each conversion in its textbook form."""
        if term in self.question.names or not conversions_in(term):
            return Guess(term)
        parts = list(map(self.within, term.args))
        new, provided = term.with_args(x.term for x in parts), [one for x in parts for one in x.provided]
        if new.op.name == "hat":
            new = self._hats.get(new.args[0], new)
        elif new.op.name in CONVERSIONS and (form := self._of(new)):
            new, provided = form.term, [*provided, *form.provided]
        return Guess(new, tuple(dict.fromkeys(provided)))

    def short(self, term: Term) -> Term:
        """Return the shortest of a few ways to write a term."""
        question = self.question
        ways = [term, *question.folded_forms(term, self.known)]
        has_entries = is_of_scalars(term) or any(x.op in (core.BLOCKS, core.PICK) for x in subterms(term))
        if has_entries and not conversions_in(term) and (found := question.by_entries(term)):
            ways.insert(0, found)
        return min(ways, key=question.length)

    def _in_entries(self, term: Term) -> Term:
        """Return a term in entries as books print it, even where a product or an index would be shorter."""
        is_worth_it = sum(x.op is core.MEMBER for x in subterms(term)) < 2 and not _has_matrices(term)
        return (self.question.by_entries(term) if is_worth_it else None) or self.short(term)

    def _scalar_part(self, g: Term) -> Term:
        if g.op.name == "qexp":
            size, rest = self._content(g.args[0])
            return filled("cos(x)", [self.short(filled("x*norm(y)", [size, rest]))])
        return self.short(filled("scalar_part(x)", [g]))

    def _content(self, term: Term) -> tuple[Term, Term]:
        """Return the positive number that a term's coefficients share, and the rest."""
        value = self.question.words(term)
        size = content_of(value)
        return number(size), term if size == 1 else self.short(value.by(1 / size).term)

    def _filled(self, text: str, *arguments: Term, provided: str = "") -> Guess:
        return Guess(filled(text, arguments), tuple(conditions_from(provided, arguments)) if provided else ())

    def _of(self, conversion: Term) -> Guess | None:
        """Return the form of one conversion, from the most special rule that applies."""
        name, inner = conversion.op.name, conversion.args[0]
        if name == "qlog":
            return self._of_qlog(inner)
        factors, found = factors_in(inner), quaternion_of(inner, self.known)
        if not any(map(is_unknown, subterms(inner))) and (value := self.question.by_entries(conversion)):
            return Guess(value)
        if name == "to_euler":
            return self._angles(inner, conversion.args[1].data) if found or self.is_asked_for else None
        if len(factors) > 2 and factors[0] is transposed(factors[-1]) and not found and not inner.op.demands:
            return self._conjugated(conversion, factors)
        if name in _ALONG_AXIS and (turn := self._along_axis(conversion, factors)):
            return turn
        if found:
            return self._from_quaternion(name, found)
        is_branch_free = name == "to_gibbs" and inner.op.demands and not _has_matrices(inner)  # the search does better
        return self._by_trace(name, inner) if self.is_asked_for and not is_branch_free else None

    def _of_qlog(self, quaternion: Term) -> Guess | None:
        if quaternion.op.name == "qexp":
            return self._filled("x", self.short(quaternion.args[0]), provided="norm(x) < pi")
        is_built = not is_unknown(quaternion) and not conversions_in(quaternion)
        return self._logarithm(quaternion) if is_built or self.is_asked_for else None

    def _along_axis(self, conversion: Term, factors: list[Term]) -> Guess | None:
        """Return the form for a rotation whose axis shows: a single turn, perhaps seen from another frame."""
        name = conversion.op.name
        turn = self._turn(name, conversion.args[0])
        return turn or self._in_new_axes(conversion, factors) or self._about_turned_axis(name, factors)

    def _about_turned_axis(self, name: str, factors: list[Term]) -> Guess | None:
        """Return the form for a single turn between a product and its inverse, or None."""
        half = len(factors) // 2
        if not half or len(factors) % 2 == 0 or not all(x.type.is_a(SO3) for x in factors):
            return None
        outer = product(factors[:half])
        is_undone = not self.question.normal_form(
            filled("x*y - I", [outer, product(factors[-half:])]), self.known
        ).parts
        turn = self._turn(name, factors[half]) if is_undone else None
        return turn and turn._replace(term=self.short(filled("x*y", [outer, turn.term])))

    def _in_new_axes(self, conversion: Term, factors: list[Term]) -> Guess | None:
        """Return the form under a constant change of axes, or None. A mirror reverses the axis as well."""
        first, middle, last = factors[0], factors[1:-1], factors[-1]
        if len(middle) != 1 or not middle[0].type.is_a(SO3) or any(map(is_unknown, subterms(first, last))):
            return None
        values = self.known.values
        if any(entries(values.value(filled("x*y - I", [first, last])))):
            return None
        inner = conversion.with_args(middle)
        form = self._of(inner) if quaternion_of(middle[0], self.known) else None
        form = form or self._filled("x", inner, middle[0], provided="trace(y) != -1")
        sign = "-" if float(values.value(filled("det(x)", [first]))) < 0 else ""
        return form._replace(term=self.short(filled(f"{sign}x*y", [first, form.term])))

    def _by_trace(self, name: str, rotation: Term) -> Guess:
        """Return the form in the trace and the skew part, which suits any rotation but a half turn."""
        trace = self.short(filled("trace(x)", [min(rotation, transposed(rotation), key=self.question.length)]))
        skew = filled("vee(x - x^T)", [rotation])
        skew = self.short(skew) if is_of_scalars(skew) else skew
        angle = self.short(filled("acos((x - 1)/2)", [trace]))
        rest = [self.short(filled("1 + x", [trace])), angle]
        term = filled(_BY_TRACE[name], [skew, *rest])
        if term.type.is_vector:
            self._hats[term] = filled(_BY_TRACE[name], [filled("x - x^T", [rotation]), *rest])
        return Guess(term, tuple(conditions_from("x > -1; x < 3" if name == "to_rotvec" else "x > -1", [trace])))

    def _conjugated(self, conversion: Term, factors: list[Term]) -> Guess:
        """Return the form for Q·R·Qᵀ, which is that of R turned by Q."""
        depth = 1
        while 2 * depth + 2 < len(factors) and factors[depth] is transposed(factors[-1 - depth]):
            depth += 1
        outer, middle = (product(run) for run in (factors[:depth], factors[depth:-depth]))
        text = _CONJUGATED[conversion.op.name]
        return self._filled(text, outer, conversion.with_args([middle]), middle, provided="trace(z) != -1")

    def _turn(self, name: str, rotation: Term) -> Guess | None:
        """Return the form for a single turn, which shows its own axis and angle, or None for another rotation."""
        kind, args = rotation.op.name, rotation.args
        if rotation.op is core.TRANSPOSE:
            turn = self._turn(name, args[0])
            return turn and turn._replace(term=self.short(filled("-x", [turn.term])))
        if kind in _AXES:
            angle, along = args[0], _AXES[kind]
        elif kind == "axis_angle":
            angle, along = args[1], "x*unit(y)"
        elif kind == "from_rotvec" and (split := axis_and_angle(rotation, self.known)):
            args, angle, along = split, split[1], "x*y"
        elif kind == "from_rotvec" and name == "to_rotvec":
            return self._filled("x", self.short(args[0]), provided="norm(x) < pi")
        elif kind == "from_gibbs" and name == "to_rotvec":
            return self._filled("2*atan(norm(x))*unit(x)", self.short(args[0]))
        elif kind == "from_mrp" and name == "to_rotvec":
            return self._filled("4*atan(norm(x))*unit(x)", self.short(args[0]), provided="norm(x) < 1")
        elif kind == "from_rotvec":
            angle, along = self.short(filled("norm(x)", args)), "x*unit(y)"
        else:
            return None
        size = self._halved(_ALONG_AXIS[name], angle)
        limit = "" if name == "to_gibbs" else "x < pi" if angle.op.name == "norm" else "abs(x) < pi"
        return Guess(filled(along, [size, args[0]]), self._filled("x", self.short(angle), provided=limit).provided)

    def _halved(self, text: str, angle: Term) -> Term:
        term = filled(text, [angle])
        return self.short(term) if term is angle else term.with_args([self.short(term.args[0])])

    def _from_quaternion(self, name: str, found: Multiple) -> Guess | None:
        g, length = found.quaternion, self.short(found.length)
        w = self._scalar_part(g)
        if name != "to_gibbs" and self.known.meets(*conditions_from("x < 0", [w])):
            g, w = filled("-x", [g]), self.short(filled("-x", [w]))
        positive = tuple(conditions_from("x > 0", [self._content(w)[1]]))
        if name == "to_quaternion":
            return Guess(self._quotient(self._in_entries(g) if is_of_scalars(g) else self.short(g), length), positive)
        if name == "to_rotvec":
            half = self._logarithm(g, "2*")
            return Guess(half.term, (*positive, *half.provided))
        v = self.short(filled("vec(x)", [g]))
        if name == "to_gibbs":
            return Guess(self._quotient(v, w))
        return Guess(self._quotient(v, self.short(filled("x + y", [length, w]))), positive)

    def _quotient(self, above: Term, below: Term) -> Term:
        if self.question.words(below).term is ONE:
            return above
        size, rest = self._content(below)
        whole, top = filled("x/y", [above, below]), self.short(filled("x/y", [above, size]))
        return min(whole, filled("x/y", [top, rest]), self.short(whole), key=self.question.length)

    def _logarithm(self, g: Term, times: str = "") -> Guess:
        v = self.short(filled("vec(x)", [g]))
        length = self.short(filled("norm(x)", [v]))
        return self._filled(f"{times}atan2(z, y)*x/z", v, self._scalar_part(g), length, provided="z != 0")

    def _angles(self, rotation: Term, order: str) -> Guess:
        """Return the Euler angles: those of the turns if they follow the order, and else formulas in the entries."""
        waiting, angles = factors_in(rotation), []
        for axis in order.lower() if order.isupper() else order[::-1]:
            is_next = bool(waiting) and waiting[0].op.name == f"R{axis}"
            angles.append(self.short(waiting.pop(0).args[0]) if is_next else ZERO)
        if not waiting and (order[0] != order[2] or angles[1] is not ZERO):
            middle = "0 < y; y < pi" if order[0] == order[2] else "-pi/2 < y; y < pi/2"
            angles = angles if order.isupper() else angles[::-1]
            return self._filled("[x, y, z]", *angles, provided=f"-pi < x; x < pi; {middle}; -pi < z; z < pi")
        lock, text = euler_formulas(order)
        rotation = self.short(rotation) if rotation.op.name == "from_rotvec" else rotation
        written = filled(text, [rotation])
        calls = [x.with_args(map(self._in_entries, x.args)) for x in written.args]
        entry = min((self._in_entries(filled(sign + lock, [rotation])) for sign in "+-"), key=self.question.length)
        return Guess(written.with_args(calls), tuple(conditions_from("abs(x) < 1", [entry])))
