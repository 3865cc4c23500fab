"""The search for a proof: give every function a value, subtract, and split into cases where that is not enough."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from flint import fmpq

from ... import limits
from ...errors import LimitError
from ..checker.evidence import Case, Proof
from ..checker.kernel import Kernel
from ..checker.ring import Budget, Contradiction, Fraction, OutOfGenerators, Poly, Ring
from ..checker.terms import (
    ANY,
    ARITHMETIC,
    NONNEG,
    NONPOS,
    NONZERO,
    POS,
    ZERO,
    Problem,
    Rejected,
    Terms,
    flipped,
    within,
)
from . import exponentials
from .angles import adopt_inverse, express, place_all, watch, watch_range
from .cloud import Cloud, Draw
from .monotonicity import compare_angles
from .relevance import separated
from .roots import note_squares, root_of, settle_moduli
from .signs import fraction_sign, one_sided, sign, square_out
from .state import Memo, Parts, Restart, Split, State, indices, variable_index
from .zeros import absorb_relations, revisit_products, show_zero

_Result = TypeVar("_Result")

# Sines and cosines come last and all at once, so that each angle's finest fraction is known when its pair is made.
_PRIORITIES = {
    "pow": 0,
    "exp": 0,
    "log": 0,
    "power": 0,
    "undefined": 0,
    "root": 1,
    "atan2": 1,
    "if": 2,
    "sin": 3,
    "cos": 3,
}
_PASSES, _SPLITS, _SQUARES = 4, 14, 12


def find_proof(problem: Problem, budget: Budget, draw: Draw = list) -> tuple[Proof | None, bool]:
    """Return a proof for the checker to replay, if one is found, and whether no point meets the givens."""

    def attempt(state: State, squares: int) -> tuple[Proof | None, bool]:
        kernel, state.memo.squares_left = state.kernel, squares
        with suppress(Rejected):
            _solve(state, 0)
        if kernel.complete():
            return Proof(kernel.ring.context.nvars(), Case.of(kernel)), kernel.empty
        if state.memo.wants_squares and not squares and budget.terms > limits.PROOF_TERMS // 2:
            return with_state(problem, budget, partial(attempt, squares=_SQUARES), draw)
        return None, kernel.empty

    return with_state(problem, budget, partial(attempt, squares=_SQUARES if is_inequality(problem) else 0), draw)


def guess_proof(problem: Problem, budget: Budget) -> Proof | None:
    """Return steps that give each function a value and then conclude every goal, if no sign is likely to matter.

    The goals are not multiplied out here. That is most of the work, and the checker will do it anyway.
    """
    terms = problem.terms
    functions = [i for i in problem.parts if terms[i][0] not in ARITHMETIC]
    equations = [k for k, (_, signs) in enumerate(problem.givens) if signs == ZERO]
    conclusions = [("conclude", k) for k in range(len(problem.goals))]
    if not all(terms[i][0] in ("sin", "cos") or _is_plain_root(terms, i) for i in functions):
        return None
    arguments = [terms[i][2][0] for i in functions]
    inner = terms.below([*arguments, *(problem.givens[k][0] for k in equations)])
    has_plain_angles = all(terms[i][0] != "root" for i in functions) and set(inner).isdisjoint(functions)
    if has_plain_angles and all(terms[i][0] == "var" for i in arguments):
        size, steps = _trig_of_variables(problem, functions, budget)
        return Proof(size, Case([*(("assume", k) for k in equations), *steps, *conclusions], []))

    def attempt(state: State) -> Proof | None:
        with suppress(Rejected, Contradiction, Split):
            if has_plain_angles:
                for k in equations:
                    state.kernel.assume(k)
                sums = _angles_of(state, functions)
                trig = [("set_trig", i, sums[terms[i][2][0]]) for i in functions]
                return Proof(state.ring.size, Case([*state.kernel.log, *trig, *conclusions], []))
            evaluate(state)
            if not state.moduli:
                return Proof(state.ring.size, Case([*state.kernel.log, *conclusions], []))
        return None

    return with_state(problem, budget, attempt)


def _trig_of_variables(problem: Problem, trig: list[int], budget: Budget) -> tuple[int, list[tuple[Any, ...]]]:
    """Return the size of a ring, and the steps that make a base angle of each variable under a sine or cosine."""
    angles = list(dict.fromkeys(problem.terms[i][2][0] for i in trig))
    ring = Ring(1 + len(problem.variables) + 2 * len(angles), budget)
    steps: list[tuple[Any, ...]] = []
    for x in angles:
        steps.append(("new_angle", ring.context.gen(variable_index(ring, problem.variables.index(x))), ring.one))
    for i in trig:
        steps.append(("set_trig", i, ((1 + angles.index(problem.terms[i][2][0]), 1),)))
    return ring.size, steps


def _is_plain_root(terms: Terms, i: int) -> bool:
    """Return whether a term is the root of a number or of a sum of powers of variables, such as a length."""
    if terms[i][0] != "root":
        return False
    return all(terms[k][0] in ("num", "var", "add", "pow") for k in terms.below(terms[i][2]))


def is_inequality(problem: Problem) -> bool:
    """Return whether the one goal says that a condition holds: (1 if it does, else 0) = 1."""
    terms = problem.terms
    if len(problem.goals) != 1:
        return False
    ((a, b),) = problem.goals
    return terms[a][0] == "if" and terms[a][2][1] == b and terms[b][:2] == ("num", 1)


def with_state(problem: Problem, budget: Budget, work: Callable[[State], _Result], draw: Draw = list) -> _Result:
    """Run some work in a fresh kernel, and again whenever it needs a larger ring or a finer angle."""
    operations = [problem.terms[i][0] for i in problem.parts]
    size = 3 + sum(2 if op in ("root", "atan2") else op == "var" or op not in ARITHMETIC for op in operations)
    finest: dict[str, fmpq] = {}
    main, _ = separated(problem)
    givens, wanted = {k for k, given in enumerate(problem.givens) if given in main.givens}, set(main.parts)
    while True:
        size = min(size, limits.GENERATORS)
        try:
            return work(State(Kernel(problem, size, budget), finest, Cloud(draw), Memo(givens, wanted)))
        except Restart:
            budget.step()
        except OutOfGenerators:
            if size == limits.GENERATORS:
                raise
            size *= 2


def _solve(state: State, depth: int) -> bool:
    kernel = state.kernel
    try:
        _work(state)
    except Contradiction:
        pass
    except Split as split:
        state.memo.cases += 2
        if state.memo.cases > limits.CASES:
            raise LimitError(f"the proof needs more than {limits.CASES} cases") from None
        if depth < _SPLITS:
            kernel.split(split.p, split.signs)
            cases = zip(kernel.cases, (split.signs, ANY - split.signs), strict=True)
            return all(case.empty or _solve(state.fork(case, split.p, signs), depth + 1) for case, signs in cases)
    return kernel.complete()


def _work(state: State) -> None:
    kernel, goals = state.kernel, state.kernel.problem.goals
    for k in sorted(kernel.open_goals):
        if goals[k][0] == goals[k][1]:
            kernel.conclude(k)
    remainder = None
    for _ in range(_PASSES if kernel.open_goals else 0):
        evaluate(state)
        if _is_stale(state):
            evaluate(state)
        learnt = len(state.ring.relations)
        if (remainder := _conclude(state)) is None:
            return
        if len(state.ring.relations) == learnt and not _is_stale(state):
            break
    if remainder is not None:
        _choose_split(state, remainder)


def _conclude(state: State) -> Poly | None:
    """Close the goals in order, and return the remainder of the first that stays open."""
    kernel = state.kernel
    for k in sorted(kernel.open_goals):
        left, right = kernel.problem.goals[k]
        remainder = state.ring.reduce(state.ring.subtract(kernel.load(left), kernel.load(right)).num)
        if not remainder.is_zero():
            draw_consequences(state)
            if _open_moduli(state, state.ring.reduce(remainder)) or not show_zero(state, remainder):
                return state.ring.reduce(remainder)
        kernel.conclude(k)
    return None


def _open_moduli(state: State, remainder: Poly) -> list[Poly]:
    """Return each f whose sign is unknown and whose |f| is in the remainder."""
    used = set(indices(remainder))
    return [f for r, f in state.moduli if not used.isdisjoint(indices(r)) and not one_sided(state.kernel.sign(f))]


def _is_stale(state: State) -> bool:
    """Return whether some base angle has been rewritten since it was made. Each is reported once."""
    stale = [
        key
        for key, bases in state.bases.items()
        if any(_is_rewritten(state, state.kernel.angles[n].value) for _, n in bases)
    ]
    for key in stale:
        del state.bases[key]
    return bool(stale)


def _is_rewritten(state: State, value: Fraction) -> bool:
    """Return whether a relation has changed an angle's value.

    An inverse function that has been recognised does not count: its cosine and sine were right from the start.
    """
    inverses = [state.kernel.own[i] for i in state.inverses]
    return value.num not in inverses and state.ring.fraction(*value) != value


def _choose_split(state: State, remainder: Poly) -> None:
    kernel, used = state.kernel, set(indices(remainder))
    for f in _open_moduli(state, remainder) + [f for _, f in state.moduli]:
        if not one_sided(kernel.sign(f)):
            raise Split(f, NONNEG)
    for f, _ in (factor for factors in state.zero_products for factor in factors):
        if kernel.sign(f) & ZERO and kernel.sign(f) != ZERO:
            raise Split(f, ZERO)
    for number in state.inverses.values():  # the quadrant of an inverse function
        angle = kernel.angles[number]
        if not used.isdisjoint(indices(angle.value.num)):
            for f, _ in (factor for p in (*angle.sin, *angle.cos) for factor in state.factor(p)[1]):
                if (known := sign(state, f, True)) & (known - 1):
                    raise Split(f, ZERO if one_sided(known) else POS)
    if state.is_constant(remainder):  # only a contradiction can close this case
        compare_angles(state)


def draw_consequences(state: State) -> None:
    """Draw every consequence of what has been learnt."""
    exponentials.link_all(state)
    absorb_relations(state)
    if not state.placed:
        revisit_products(state)
    for k, (i, signs) in enumerate(state.kernel.problem.givens):
        if k in state.assumed and signs not in (ZERO, NONZERO) and (value := state.kernel.load(i)).den.is_one():
            watch_range(state, value.num)
    place_all(state)
    settle_moduli(state)
    absorb_relations(state)


def evaluate(state: State) -> None:
    """Give each function in the claim a value, innermost first, taking in each given as soon as it can be read."""
    kernel, terms = state.kernel, state.kernel.terms
    done: set[int] = set()
    state.assumed.clear()
    if state.kernel.defined:
        draw_consequences(state)
    while True:
        ready: set[int] = set()
        waiting: dict[int, list[int]] = {}
        for i in sorted(kernel.live & state.memo.wanted):
            operation, parameter, children = terms[i]
            if operation == "if":
                taken = kernel.defined.get(i)
                children = (children[0], taken) if isinstance(taken, int) else children[:1]
            if ready.issuperset(children):
                plain = operation not in _PRIORITIES or (operation == "pow" and parameter >= 0)
                if plain or i in done or (operation == "if" and i in kernel.defined):
                    ready.add(i)
                else:
                    waiting.setdefault(_PRIORITIES[operation], []).append(i)
        _assume(state, ready)
        if not waiting:
            return
        batch = waiting[min(waiting)]
        if fixed := [i for i in waiting.get(_PRIORITIES["sin"], ()) if _is_multiple_of_pi(state, terms[i][2][0])]:
            batch = fixed  # roots of constants are looked for among these cosines
        _define(state, batch)
        done.update(batch)


def _is_multiple_of_pi(state: State, i: int) -> bool:
    operation, _, children = state.kernel.terms[i]
    return operation == "mul" and all(state.kernel.terms[child][0] in ("num", "pi") for child in children)


def _assume(state: State, ready: set[int]) -> None:
    kernel, givens = state.kernel, state.kernel.problem.givens
    new = [k for k, (i, _) in enumerate(givens) if k in state.memo.givens - state.assumed and i in ready]
    for k in sorted(new, key=lambda k: givens[k][1] != ZERO):
        kernel.assume(k)
        if not (value := kernel.load(givens[k][0])).den.is_one():
            kernel.relate(*value, "ab")
    if new:
        state.assumed.update(new)
        state.forget_failures()
        absorb_relations(state)
        for i, signs in (givens[k] for k in new):
            if one_sided(signs):
                square_out(state, kernel.load(i).num)


def _define(state: State, batch: list[int]) -> None:
    kernel, terms = state.kernel, state.kernel.terms
    if terms[batch[0]][0] in ("sin", "cos"):
        watch(state, *_define_trig(state, batch))
        absorb_relations(state)
        return
    for i in batch:  # what each root says of signs may help with the others
        if terms[i][0] == "root":
            kernel.radicand(i)
    if _PRIORITIES[terms[batch[0]][0]]:
        draw_consequences(state)
    for i in batch:
        operation = terms[i][0]
        if operation == "pow":
            kernel.load(i)
            state.tried = {}
        elif operation == "root":
            kernel.set_root(i, *root_of(state, i))
        elif operation == "atan2":
            adopt_inverse(state, i, kernel.set_atan2(i, *root_of(state, i)))
        elif operation == "if":
            _take_branch(state, i)
        else:
            exponentials.define(state, i)
        absorb_relations(state)


def _define_trig(state: State, batch: list[int]) -> list[Parts]:
    """Give some sines and cosines their values, and return their angles."""
    sums = _angles_of(state, batch)
    for i in batch:
        state.kernel.set_trig(i, sums[state.kernel.terms[i][2][0]])
    return list(sums.values())


def _angles_of(state: State, trig: list[int]) -> dict[int, Parts]:
    """Return the argument of each sine and cosine as a sum of base angles."""
    arguments = list(dict.fromkeys(state.kernel.terms[i][2][0] for i in trig))
    return dict(zip(arguments, express(state, [state.kernel.load(i) for i in arguments]), strict=True))


def _take_branch(state: State, i: int) -> None:
    _, wanted, (test, _, _) = state.kernel.terms[i]
    value = state.kernel.load(test)
    note_squares(state, test)
    either_side = wanted == flipped(wanted)
    if state.memo.squares_left and wanted in (NONNEG, NONPOS) and within(fraction_sign(state, value), wanted):
        state.kernel.set_branch(i)
        return
    signs = sign(state, value.num, True) if either_side else fraction_sign(state, value, True)
    if signs & wanted and not within(signs, wanted):
        raise Split(value.num if either_side else state.kernel.signed(value), wanted)
    state.kernel.set_branch(i)
