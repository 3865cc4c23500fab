"""`verify` and `prove`: the judgements of `proof.verdicts`, each with its witness, conditions and hints."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from ..errors import ArgumentError, LimitError, Place
from ..geometry.algebra import determinant, identity, product, transpose
from ..geometry.values import Value, as_square, is_small
from ..limits import OutOfTime, time_limit
from ..notation import tree
from ..notation.reading import is_latex, source_of
from ..proof.checker.gate import REFUTED, Proved, Refuted
from ..proof.statement.claims import Claim
from ..proof.statement.intake import claim_of
from ..proof.statement.program import Program
from ..proof.verdicts import Judgement, Verification, as_read, judge_claim, judge_link, not_judged
from ..terms.scope import Link
from .conditions import conditions_of
from .hints import hints_for
from .hints.small_angles import small_angle_hint
from .proving import search_laws
from .refutation import add_closed_forms, add_short_form, describe_differences, describe_sides, named_witness
from .results import Account, ClaimResult, Report, Sides, is_readable

_CONDITION_NODES = 2000


def result_of(program: Program, link: Link, show_reading: bool = False) -> ClaimResult:
    """Return the result of one link of a program. Its hints leave out slips, which `check` looks for itself."""
    return _result_of_link(judge_link(program, link, search_laws), program, show_reading, seeks_slip=False)


def _result_of_link(judgement: Judgement, program: Program, show_reading: bool, seeks_slip: bool) -> ClaimResult:
    link = judgement.link
    if link is None:
        return ClaimResult(judgement)
    reading = judgement.reading or link
    is_last = link.number == len(link.statement.relations) - 1
    text = link.place.to(link.statement.place).source if is_last else link.place.source
    result = ClaimResult(judgement, " ".join(text.split()), _order=program.order, _convention=link.scope.convention)
    if show_reading or judgement.is_ambiguous:
        result._read_as = as_read(reading)
    if judgement.claim:
        _account_for(result, judgement.claim, (program, reading))
        is_false = result.verdict == REFUTED or (judgement.is_withdrawn and link.relation == "≈")
        if seeks_slip and is_false and result._explain and link.relation in ("==", "≈"):
            result._explain = partial(_add_slip, result._explain, program, reading)
    elif result:  # it was proved without its values, which are worked out only if a report wants them
        result._compared = partial(_sides_of_link, program, reading)
        result._explain = partial(_add_conditions_of_link, program, reading)
    return result


def _account_for(result: ClaimResult, claim: Claim, source: tuple[Program, Link] | None = None) -> None:
    """Add the witness to a result, and say how to explain it. Hints see further with the claim's `source`."""
    decision = result._judgement.decision
    if result._judgement.is_withdrawn and source:
        result._explain = partial(_add_small_angles, claim, source)
    if not isinstance(decision, Proved | Refuted):
        return
    result._compared = partial(_sides_of, claim)
    if isinstance(decision, Refuted) or claim.relation == "!=":
        result.witness = named_witness(claim, decision.point, result._order)
    if isinstance(decision, Proved):
        result._explain = partial(_add_conditions, claim)
    elif claim.relation != "!=":
        result._explain = partial(_explain, claim, decision, source)


def _sides_of_link(program: Program, link: Link) -> Sides | None:
    with suppress(LimitError):
        return _sides_of(program.claim(link))
    return None


def _sides_of(claim: Claim) -> Sides | None:
    exact = claim.exact()
    return (exact.left, claim.relation, exact.right) if exact.is_plain or exact.is_inequality else None


def _add_conditions_of_link(program: Program, link: Link, account: Account) -> None:
    premises = program.premises(link)
    if premises is None or premises.needed:
        account.has_more = True
        with suppress(LimitError):
            _add_conditions(program.claim(link), account)


def _add_conditions(claim: Claim, account: Account) -> None:
    account.has_more = True  # until they are known, in case time runs out
    found = conditions_of(claim)
    account.conditions = [given for given in found if is_small(given.expr, _CONDITION_NODES)]
    account.has_more = len(found) > len(account.conditions)


def _add_small_angles(claim: Claim, source: tuple[Program, Link], account: Account) -> None:
    with suppress(RecursionError):
        account.hints += filter(None, [small_angle_hint(claim, *source)])


def _add_slip(explain: Callable[[Account], None], program: Program, link: Link, account: Account) -> None:
    """Explain a false claim, and then add the hint for a slip. Only that search needs NumPy."""
    from .hints.slips import slip_hint

    explain(account)
    with suppress(RecursionError):
        if hint := slip_hint(program, link, account.hints):
            account.hints.append(hint)


def _explain(claim: Claim, decision: Refuted, source: tuple[Program, Link] | None, account: Account) -> None:
    if source and [isinstance(side, tree.Brackets) for side in source[1].sides] == [True, False]:
        account.side = "right"
    with suppress(RecursionError):  # the verdict stands without these
        if claim.is_inequality:
            describe_sides(account, claim, decision)
            return
        if claim.is_plain:
            describe_differences(account, claim.exact(), decision)
            add_closed_forms(account, claim.exact(), decision)
        for hint in hints_for(claim, decision, source):
            account.hints.append(hint)
        if source and claim.is_plain and not account.hints and not is_readable(account.closed_form):
            add_short_form(account, *source)


def _within_time(
    judge: Callable[[], object], results: Callable[[], list[ClaimResult]], timeout: float | None
) -> list[ClaimResult]:
    """Return the results once `judge` has run. With a timeout, they are explained before it ends, or not at all."""
    found = None
    with suppress(OutOfTime), time_limit(timeout):
        judge()
        found = results()
        for result in found if timeout is not None else ():
            result._explained()
    found = found or results()
    for result in found if timeout is not None else ():
        result._account.has_more |= bool(result and result._explain)
        result._explain = None
    return found


def verify(text: str, given: str = "", timeout: float | None = None) -> Report:
    """Prove or refute each claim of a program. `given` holds definitions and assumptions that come before it.

    >>> verify("Rz(a)*Rz(b) == Rz(a + b)").verdict
    'proved'
    """
    return verify_source(source_of(text), given, timeout)


def verify_source(source: Place, given: str = "", timeout: float | None = None) -> Report:
    verification = Verification(source, given)

    def results() -> list[ClaimResult]:
        show_reading = is_latex(source.source)
        program = verification.program
        return [_result_of_link(one, program, show_reading, seeks_slip=True) for one in verification.judgements]

    return Report(_within_time(partial(verification.run, search_laws), results, timeout), verification)


def prove(lhs: Any, rhs: Any, assuming: Any = (), timeout: float | None = None) -> ClaimResult:
    """Decide whether two SymPy values are equal wherever both are defined. Every symbol counts as real.

    `assuming` holds SymPy relations, such as `b > 0` or `sympy.Eq(x**2 + y**2, 1)`.

    >>> import sympy as sp
    >>> t = sp.Symbol("t")
    >>> prove(sp.sqrt(1 - sp.cos(t) ** 2), sp.sin(t), assuming=[t >= 0, t <= sp.pi]).verdict
    'proved'
    """
    claim, judgements = claim_of(lhs, rhs, assuming), [not_judged()]

    def results() -> list[ClaimResult]:
        _account_for(result := ClaimResult(judgements[-1]), claim)
        return [result]

    return _within_time(lambda: judgements.append(judge_claim(claim)), results, timeout)[0]


def prove_orthogonal(matrix: Any, assuming: Any = ()) -> ClaimResult:
    """Prove MᵀM = I, or show where it fails and what MᵀM is.

    >>> from symrot.geometry.transforms import scale
    >>> prove_orthogonal(scale(2, 1, 1)).closed_form[0, 0]
    4
    """
    M = as_square(matrix)
    return _titled(prove(product(transpose(M), M), identity(M.rows), assuming), "M^T*M == I")


def prove_unit_determinant(matrix: Any, assuming: Any = ()) -> ClaimResult:
    """Prove det M = 1, or show where it fails and what det M is."""
    return _titled(prove(determinant(as_square(matrix)), 1, assuming), "det(M) == 1")


def _titled(result: ClaimResult, statement: str) -> ClaimResult:
    result.statement = statement
    return result


def assert_identity(lhs: Any, rhs: Value | None = None, assuming: Any = ()) -> None:
    """Raise AssertionError with the report unless two values, or the claims in a text, are proved."""
    __tracebackhide__ = True
    if rhs is None and assuming:
        raise ArgumentError("put the assumptions of a text in the text, with `assume`")
    result = verify(lhs) if rhs is None else prove(lhs, rhs, assuming)
    if not result:
        raise AssertionError(repr(result))
