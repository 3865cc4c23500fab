"""Each command's answer to a program, against the second evaluator.

A check returns its outcome, such as "proved", or raises `Fault`. The outcome ends in "unchecked" if the evaluator found
no point at which it could test the answer.
"""

import ast
import re
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np
import sympy as sp

import symrot as sr
from symrot.analysis.showing import show_source
from symrot.notation.reading import source_of

from . import numerics
from .evaluator import Frame, Script, canonical, parse
from .functions import quat
from .numerics import (
    STEP,
    ZERO,
    NoValue,
    Quaternion,
    Undefined,
    Unsure,
    combination,
    entries,
    is_matrix,
    largest,
    like,
    matrix,
    mp,
    trace,
)
from .operators import transpose
from .points import frame_at, is_member

_AGREEMENT = 1e-25
_FLOAT_AGREEMENT = 1e-9
_MOST_CHOICES = 4
_UNLISTED = "both sides are defined"


class Fault(Exception):
    """symrot's answer is wrong."""


def answer_to(rng, program):
    """Return what symrot answers, given nothing but text."""
    question, given = program.question, program.given
    match program.command:
        case "verify":
            return sr.verify(program.text)
        case "simplify":
            return sr.simplify(question, given=given)
        case "show":
            return show_source(source_of(question), given).text()  # what the command prints
        case "solve":
            return sr.solve(question, sorted(set(re.findall(r"\b(?:xi|eta)\b", question))), given=given)
    backend = "auto" if rng.random() < 0.02 else "numpy"
    return sr.lambdify(_arguments(program) or ["x"], question, backend=backend, given=given)


def _shown(value):
    return "[" + ", ".join(mp.nstr(mp.chop(x, 1e-30), 12) for x in entries(value)) + "]"


def _at(frame):
    return "at " + ", ".join(f"{name} = {_shown(value)}" for name, value in frame.point.items())


def _for_some_choice(test, frame):
    """Return whether the test passes with some choice of the signs that the docs leave open."""
    numerics.restart()
    if test(replace(frame)):
        return True
    if trace.chosen > _MOST_CHOICES:
        raise Unsure
    for choices in product([1, -1], repeat=trace.chosen) if trace.chosen else []:
        numerics.restart(choices)
        if test(replace(frame)):
            return True
    return False


def _meets(frame, conditions):
    """Return whether some conditions surely hold."""
    numerics.restart()
    try:
        return all(map(frame.holds, conditions)) and not trace.chosen
    except NoValue:
        return False


def _frames(rng, program, script, kinds=("generic", "special", "special", "generic")):
    """Yield a frame that meets the assumptions for each kind of point, where a few tries find one."""
    for kind in kinds if program.sets else kinds[:1]:
        tries = (frame_at(rng, script, program.sets, program.moving, kind) for _ in range(6))
        if frame := next((frame for frame in tries if _meets(frame, script.assumptions)), None):
            yield frame


def _are_close(a, b, tolerance=_AGREEMENT):
    if np.shape(a) != np.shape(b):
        return False
    size = max(1, largest(a), largest(b))
    return largest(combination([1, -1], [a, b])) <= (tolerance + 10 * trace.slack) * size


def _claim_holds(claim, frame, tolerance=_AGREEMENT):
    text, qualifier = re.fullmatch(r"(.*?)( up to sign| mod 2\*pi|)", claim).groups()
    node = parse(text)
    if not isinstance(node.ops[0], ast.Eq):
        return frame.holds(node)
    left, right = frame.sides(node.left, node.comparators[0])
    if qualifier == " mod 2*pi":
        return _are_close(mp.sin((left - right) / 2), mp.zero, tolerance)
    return _are_close(left, right, tolerance) or (
        bool(qualifier) and _are_close(left, combination([-1], [right]), tolerance)
    )


def verify(rng, program, report):
    script, (result,) = Script().read(program.statements), report.claims
    if result.verdict == "undecided":
        return "undecided"
    printed = result.to_json() if rng.random() < 0.01 else None  # the whole report costs many times the verdict
    claim, says_equal = program.question, result.verdict == "proved"
    if (
        " != " in claim
        and not re.search(" up to sign$| mod 2.pi$", claim)
        and isinstance(parse(claim).ops[0], ast.NotEq)
    ):
        node = parse(claim)
        claim, says_equal = f"({ast.unparse(node.left)}) == ({ast.unparse(node.comparators[0])})", not says_equal
    if says_equal:
        is_checked = _check_proof(_frames(rng, program, script), claim, result)
    else:
        is_checked = _check_witness(_witness_frame(rng, program, script, result, printed), claim, program.sets)
    return result.verdict if is_checked else f"{result.verdict}, unchecked"


def _check_proof(frames, claim, result):
    """Return whether the claim was seen to hold somewhere. It may fail only outside the printed conditions."""
    is_checked = False
    for frame in frames:
        try:
            if _for_some_choice(lambda at: _claim_holds(claim, at), frame):
                is_checked = True
                continue
            complaint = "it is false"
        except Undefined:
            complaint = "a side is undefined"
        except Unsure:
            continue
        if _UNLISTED in result.conditions and complaint != "it is false":
            continue
        if _meets(frame, [parse(x) for x in result.conditions if x != _UNLISTED]):
            raise Fault(f"{result.verdict} where {result.conditions}, but {complaint} {_at(frame)}")
    return is_checked


def _from_sympy(value):
    if isinstance(value, sp.Quaternion):
        return quat(*map(_from_sympy, value.args))
    if isinstance(value, sp.MatrixBase):
        return matrix([map(_from_sympy, row) for row in value.tolist()])
    return mp.mpf(value.p) / value.q if value.is_Rational else mp.mpf(str(value.evalf(mp.dps)))


def _witness_frame(rng, program, script, result, printed):
    """Return the frame at the witness. A variable that it leaves out may have any value."""
    if printed:
        constants = Frame(script, {}, script.convention)
        witness = {name: constants.value(parse(text)) for name, text in (printed["witness"] or {}).items()}
    else:
        witness = {name: _from_sympy(value) for name, value in (result.witness or {}).items()}
    frame = frame_at(rng, script, program.sets, program.moving, "generic")
    stale = {
        name for name in frame.point for given in witness if f"({given})" in name and program.sets.get(given) != "R"
    }
    point = {name: combination([0], [x]) if name in stale else x for name, x in frame.point.items()}
    return Frame(script, point | {canonical(name): value for name, value in witness.items()}, script.convention)


def _check_witness(frame, claim, sets):
    """Return whether the witness was seen to be in its sets, to meet the assumptions and to break the claim."""
    numerics.restart()
    for at in (frame, frame.later(STEP)):
        for name, set_name in sets.items():
            value = at.point[name]
            if not is_member(transpose(value) if frame.convention.row_vectors else value, set_name):
                raise Fault(f"the witness leaves {set_name} {_at(frame)}")
    try:
        if not _for_some_choice(lambda at: all(map(at.holds, frame.script.assumptions)), frame):
            raise Fault(f"the witness breaks an assumption {_at(frame)}")
        if _for_some_choice(lambda at: not _claim_holds(claim, at, ZERO), frame):
            return True
    except Undefined:
        raise Fault(f"the claim is undefined at the witness, {_at(frame)}") from None
    except Unsure:
        return False
    if trace.slack:
        return False
    raise Fault(f"the claim holds at the witness, {_at(frame)}")


def _check_answer(rng, program, definitions, answer, conditions):
    """Return the outcome for a printed form, which must have the value of the question wherever its conditions hold."""
    script = Script().read([*program.statements, *definitions])
    question, is_checked = parse(program.question), False
    for frame in _frames(rng, program, script):
        if not _meets(frame, map(parse, conditions)):
            continue
        try:
            is_right = _for_some_choice(lambda at: _are_close(*at.sides(question, parse(answer))), frame)
        except Unsure:
            continue
        except Undefined:
            if _is_plainly_defined(question, frame):
                raise Fault(f"{[*definitions, answer]} where {conditions} is undefined {_at(frame)}") from None
            continue
        if not is_right:
            values = " and ".join(map(_shown, frame.sides(question, parse(answer))))
            raise Fault(f"{[*definitions, answer]} where {conditions}: the values are {values} {_at(frame)}")
        is_checked = True
    return "answered" if is_checked else "answered, unchecked"


def _is_plainly_defined(question, frame):
    numerics.restart()
    try:
        replace(frame).value(question)
    except NoValue:
        return False
    return frame.is_generic or not (trace.differentiated or trace.chosen)


def simplify(rng, program, found):
    return _check_answer(rng, program, found.definitions, found.result, found.conditions)


def show(rng, program, printed):
    lines = printed.splitlines()
    definitions = [line for line in lines if line.startswith("let ")]
    conditions = [line.removeprefix("# where ") for line in lines if line.startswith("# where ")]
    answer = " ".join(line for line in lines if not line.startswith(("let ", "#")))
    return _check_answer(rng, program, definitions, answer, conditions)


def solve(rng, program, found):
    script, is_checked = Script().read([*program.statements, *found.definitions]), False
    free = {name: "R" for solution in found for name in solution.free}
    frames = list(_frames(rng, replace(program, sets=program.sets | free), script))
    for solution, frame in product(found, frames):
        if not _meets(frame, map(parse, solution.conditions)):
            continue
        with suppress(NoValue):
            if not _for_some_choice(lambda at, one=solution: _solves(one.values, program.question, at), frame):
                raise Fault(f"{solution.values} where {solution.conditions} is no solution {_at(frame)}")
            is_checked = True
    return "solved" if is_checked else "solved, unchecked" if found.solutions else "no solution"


def _solves(values, equations, frame):
    at = replace(frame, point=frame.point | {name: frame.value(parse(text)) for name, text in values.items()})
    return all(_claim_holds(equation, at) for equation in equations.split("; "))


def _as_array(value, convention):
    """Return the floats in the shape that a numeric function takes and gives."""
    parts = np.array([float(x) for x in convention.written(value)])
    if is_matrix(value) and value.shape[1] > 1:
        return parts.reshape(value.shape)
    return parts if is_matrix(value) or isinstance(value, Quaternion) else parts[0]


def _arguments(program):
    rates = [f"{x}_{dots}" for x in program.moving for dots in ("dot", "ddot")]
    return [*program.sets, *rates]


def lambdify(rng, program, function):
    script, names = Script().read(program.statements), _arguments(program)
    kinds = ["generic", "special", *(["exact", "exact", "extreme"] if program.is_flat else ["generic"])]
    question, is_checked = parse(program.question), False
    for kind in kinds if names else kinds[:1]:
        frame = frame_at(rng, script, program.sets, program.moving, kind)
        with np.errstate(all="ignore"):
            found = function(*[_as_array(frame.point[canonical(x)], script.convention) for x in names] or [0.0])
        with suppress(NoValue):
            if _for_some_choice(lambda at, found=found: _numbers_agree(found, at.value(question), at), frame):
                is_checked = True
            elif not _floats_may_differ(rng, question, frame, is_exact=kind == "exact"):
                raise Fault(
                    f"{function.backend} gives {found.tolist()}, not {_shown(frame.value(question))}, {_at(frame)}"
                )
    return "evaluated" if is_checked else "evaluated, unchecked"


def _numbers_agree(found, value, frame):
    if largest(value) > 1e100:
        raise Unsure
    wanted = _as_array(value, frame.convention)
    tolerance = (_FLOAT_AGREEMENT + 10 * float(trace.slack)) * max(1, np.max(np.abs(wanted)))
    return np.shape(found) == np.shape(wanted) and bool(np.all(np.abs(found - wanted) <= tolerance))


def _floats_may_differ(rng, question, frame, is_exact):
    """Return whether rounding could explain a difference: at a branch, in a cancellation or on a steep slope."""
    numerics.restart()
    value = replace(frame).value(question)
    if trace.is_delicate:
        return not is_exact
    numerics.restart()
    nudged = {
        name: like(x, [part * (1 + ZERO / 100 * rng.uniform(-1, 1)) for part in entries(x)])
        for name, x in frame.point.items()
    }
    change = largest(combination([1, -1], [value, replace(frame, point=nudged).value(question)]))
    return change / (ZERO / 100) > 1e5 * max(1, largest(value))


CHECKS = {check.__name__: check for check in (verify, simplify, show, solve, lambdify)}
