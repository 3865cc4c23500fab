"""What a page recalls before it takes a derivative or a Taylor polynomial. Each fact is proved before it is said."""

from __future__ import annotations

from math import factorial

from ...terms.calculus.derivatives import (
    DERIVATIVES,
    GROUP_JACOBIAN,
    JACOBIAN,
    TAYLOR,
    in_group,
    is_unknown,
    tangent_type,
)
from ...terms.operators import STANDARD
from ...terms.sets import lie_group_of
from ...terms.term import Term, subterms
from ..layout.page import joined
from .turns import Lemma
from .typography import Typesetter, in_words, prose

_GIVEN = "let a, e in R3; let Q in SO3"
_EXP = r"$\exp([\mathbf{a} + \mathbf{e}]_{\times}) \approx "
_RULES = {  # by a function and the Jacobian that its derivative brings in: a claim, and the same as a book says it
    ("from_rotvec", "left_jacobian"): (
        "left_jacobian(from_rotvec(a), a) == left_jacobian(a)",
        _EXP + r"(I + [J_{l}(\mathbf{a}) \mathbf{e}]_{\times}) \exp([\mathbf{a}]_{\times})$",
    ),
    ("from_rotvec", "right_jacobian"): (
        "right_jacobian(from_rotvec(a), a) == right_jacobian(a)",
        _EXP + r"\exp([\mathbf{a}]_{\times}) (I + [J_{r}(\mathbf{a}) \mathbf{e}]_{\times})$",
    ),
    ("to_rotvec", "right_jacobian_inverse"): (
        "right_jacobian(to_rotvec(Q), Q) == right_jacobian_inverse(to_rotvec(Q))",
        r"$\operatorname{Log}(Q (I + [\mathbf{e}]_{\times})) \approx \operatorname{Log}(Q)"
        r" + J_{r}^{-1}(\operatorname{Log}(Q)) \, \mathbf{e}$",
    ),
}
_HIGHEST = 7  # degree of a series that is written out


def recall_rules(typeset: Typesetter, term: Term, first_line: Term | None) -> None:
    """State the derivatives of exp and log, if the first line uses them."""
    if not first_line or term.op is TAYLOR or typeset.program.scope.convention != STANDARD:
        return
    differentiated = {x.op.name for x in subterms(*(x.args[0] for x in subterms(term) if x.op in DERIVATIVES))}
    differentiated |= {"from_rotvec"} if "axis_angle" in differentiated else set()
    new = {x.op.name for x in subterms(first_line)} - {x.op.name for x in subterms(term)}
    if rules := [rule for (of, brings), rule in _RULES.items() if of in differentiated and brings in new]:
        for claim, _ in rules:
            Lemma(typeset.page, _GIVEN).sides(claim)
        prose(typeset.page, rf"Recall that, for a small $\mathbf{{e}}$, {joined([text for _, text in rules])}.")


def series_used(typeset: Typesetter, term: Term) -> str:
    """Return a sentence with the series of the sine and cosine, if a Taylor polynomial takes those of a small angle."""
    if term.op is not TAYLOR:
        return ""
    body, *small = term.args
    angles = [x.args[k] for x in subterms(body) for k in x.op.angles]
    angles += [x.args[0] for x in subterms(body) if x.op.name in ("sin", "cos")]
    if not any(x in small for x in subterms(*angles)) or not 0 < (degree := term.data or 0) <= _HIGHEST:
        return ""
    lemma, equations = Lemma(typeset.page, ""), []
    for name, first in (("sin", 1), ("cos", 0)):
        parts = [f"{'-' if k // 2 % 2 else '+'} {_power(k)}" for k in range(first, degree + 1, 2)]
        series = " ".join(parts).removeprefix("+ ")
        right = lemma.sides(f"taylor({name}(x), {degree}, x) == {series}")[1]
        equations.append(rf"\{name} x \approx {lemma.typeset.tree(right)}")
    return f"To that degree, {in_words(equations)} for a small angle $x$."


def _power(k: int) -> str:
    return {0: "1", 1: "x"}.get(k, f"x^{k}/{factorial(k)}")


def say_perturbation(typeset: Typesetter, term: Term) -> None:
    """Say how the unknown is perturbed, if a result is a Jacobian."""
    jacobian = next((x for x in subterms(term) if x.op in (JACOBIAN, GROUP_JACOBIAN)), None)
    if jacobian is None or not is_unknown(by := jacobian.args[1]) or typeset.program.scope.convention != STANDARD:
        return
    changes = [part for part in typeset.own_names if is_unknown(part) and part.type.size == tangent_type(by.type).size]
    if not changes:
        return
    x, delta = typeset.term(by), typeset.term(changes[0])
    if (group := lie_group_of(by.type)) is None:
        moved = f"${x} + {delta}$"
    else:
        if by.type.is_quaternion:
            small, times = rf"(1, \tfrac{{1}}{{2}} {delta})", r" \otimes "
        else:
            small, times = f"(I + {typeset.term(in_group(group, 'hat', changes[0]))})", " "
        moved = f"${times.join((x, small) if jacobian.data == 'right' else (small, x))}$"
    prose(
        typeset.page,
        f"To first order, a small change ${delta}$ takes ${x}$ to {moved}. We keep the terms that are linear in"
        f" ${delta}$, and move ${delta}$ to the right of them. The matrix before it is the derivative.",
    )
