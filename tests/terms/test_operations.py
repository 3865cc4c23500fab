"""Every operation, on every kind of argument and under every `use`, agrees with its definition or is refused.

For a longer run: PYTHONPATH=.:tests python tests/terms/test_operations.py SEED COUNT
"""

import random
import sys
from collections import Counter
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import definitions as d
import numpy as np
import pytest
import sympy as sp
from definitions import Undefined, array, close, eye, mp, need, over, real
from kinds import KINDS, QUATERNIONS, TEXTS, USES, as_text, standard, written
from records import INHERITING_FUNCTIONS

import symrot as sr
from symrot.terms.table import FUNCTIONS


class Operation(NamedTuple):
    name: str
    takes: list[str]
    gives: str
    meaning: Callable
    turned_by: tuple[str, ...]  # the conventions that transpose the rotation that it takes or gives
    form: str  # its text, if that is no plain call
    as_written: bool  # whether it means the same in every convention

    def text(self, arguments):
        return self.form.format(*arguments) if self.form else f"{self.name}({', '.join(arguments)})"


OPERATIONS: list[Operation] = []
TURN, QUATERNION_TURN = ("passive",), ("passive", "jpl")
CALCULUS = ("diff", "jacobian", "rate", "taylor", "value_at", "limit")  # these take unknowns, not numbers
VECTORS, SQUARES = "vec2|vec3|vec4|twist", "mat2|mat3|mat4"


def op(names, signature, meaning, turned_by=(), form="", as_written=False):
    """In a signature, `a|b` is either kind, and `same` is the kind of the first argument."""
    takes, _, gives = signature.partition(" -> ")
    for name, kinds in product(names.split(), product(*(kind.split("|") for kind in takes.split()))):
        *kinds, result = (kinds[0] if kind == "same" else kind for kind in (*kinds, gives))
        OPERATIONS.append(Operation(name, kinds, result, meaning, turned_by, form, as_written))


def scalars(count):
    return " ".join(["scalar"] * count)


op("sin", "scalar", mp.sin)
op("cos", "scalar", mp.cos)
op("tan", "scalar", lambda x: over(mp.sin(x), mp.cos(x)))
op("cot", "scalar", lambda x: over(mp.cos(x), mp.sin(x)))
op("sec", "scalar", lambda x: over(1, mp.cos(x)))
op("csc", "scalar", lambda x: over(1, mp.sin(x)))
op("asin arcsin", "scalar", lambda x: real(mp.asin(x)))
op("acos arccos", "scalar", lambda x: real(mp.acos(x)))
op("atan arctan", "scalar", mp.atan)
op("acot arccot", "scalar", lambda x: need(x >= 0) or mp.acot(x))
op("asec arcsec", "scalar", lambda x: real(mp.acos(over(1, x))))
op("acsc arccsc", "scalar", lambda x: real(mp.asin(over(1, x))))
op("atan2 arctan2", "scalar scalar", lambda y, x: need(x or y) or mp.arg(mp.mpc(x, y)))
op("sinh", "scalar", mp.sinh)
op("cosh", "scalar", mp.cosh)
op("tanh", "scalar", mp.tanh)
op("sinc", "scalar", mp.sinc)
op("sqrt", "scalar", lambda x: real(mp.sqrt(x)))
op("cbrt", "scalar", lambda x: mp.sign(x) * mp.cbrt(abs(x)))
op("sign", "scalar", mp.sign)
op("abs", f"scalar|{VECTORS}|quat", d.norm)
op("norm", f"scalar|{VECTORS}|quat|{SQUARES}", d.norm)
op("unit", f"scalar|{VECTORS}|quat|{SQUARES} -> same", d.unit)
op("exp", "scalar", mp.exp)
op("exp", "quat -> quat", d.qexp)
op("exp expm", "skew2|skew|skew4", d.expm)
op("log ln", "scalar", lambda x: real(mp.log(x)))
op("log ln", "versor -> quat", lambda q: d.pure(d.qlog(q)))
op("log ln", "quat -> quat", d.quaternion_log)
op("log ln logm", "rotation|rigid -> same", d.logm)
op("Rx", "scalar", lambda t: d.about("x", t), TURN)
op("Ry", "scalar", lambda t: d.about("y", t), TURN)
op("Rz", "scalar", lambda t: d.about("z", t), TURN)
op("R2", "scalar", lambda t: d.about("z", t)[:2, :2], TURN)
op("euler", f"order {scalars(3)}", d.euler, TURN)
op("axis_angle", "vec3 scalar", d.turn, TURN)
op("scale", "scalar", lambda s: eye(3) * s)
op("scale", "vec3", np.diag)
op("scale", scalars(3), lambda *s: np.diag(s))
op("shear", scalars(3), d.shear)
op("shear", scalars(6), d.shear)
op("translate", "vec3", lambda v: d.affine(eye(3), v))
op("translate", scalars(3), lambda *v: d.affine(eye(3), v))
op("affine", "mat3", d.affine)
op("affine", "mat3 vec3", d.affine)
op("linear_part", "mat3|mat4", lambda H: H[:3, :3])
op("translation_part", "mat4", lambda H: H[:3, 3])
op("log ln logm", "rotation2", d.logm2)
op("rotation_part", "mat3|mat4", lambda A: d.decomposed(A[:3, :3])[0])
op("shear_part", "mat3|mat4", lambda A: d.decomposed(A[:3, :3])[1])
op("scale_part", "mat3|mat4", lambda A: d.decomposed(A[:3, :3])[2])
op("point", "vec3", lambda v: array([*v, 1]))
op("point", scalars(3), lambda *v: array([*v, 1]))
op("direction", "vec3", lambda v: array([*v, 0]))
op("direction", scalars(3), lambda *v: array([*v, 0]))
op("dh", scalars(4), lambda t, s, a, alpha: d.screw("z", t, s) @ d.screw("x", alpha, a))
op("mdh", scalars(4), lambda alpha, a, t, s: d.screw("x", alpha, a) @ d.screw("z", t, s))
op("reflect", "vec2|vec3", d.reflect)
op("align", "vec3 vec3", d.align, TURN)
op("look_at", "vec3 vec3 vec3", d.look_at)
op("axes", "axes axes", d.axes)
op("hat", "vec3|twist", d.hat)
op("vee", "skew", d.vee)
op("vee", "skew4 -> twist", d.vee)
op("adjoint", "rigid -> mat6", d.adjoint)
op("adjoint", "twist -> mat6", lambda x: d.on_algebra(lambda X: d.hat(x) @ X - X @ d.hat(x), 6))
op("left_jacobian", "vec3|twist -> jacobian", d.left_jacobian)
op("right_jacobian", "vec3|twist -> jacobian", lambda v: d.left_jacobian(-v))
op("left_jacobian_inverse", "vec3|twist -> jacobian", lambda v: d.inverse(d.left_jacobian(v)))
op("right_jacobian_inverse", "vec3|twist -> jacobian", lambda v: d.inverse(d.left_jacobian(-v)))
op("from_rotvec", "vec3", lambda v: d.expm(d.hat(v)), TURN)
op("from_gibbs", "vec3", lambda v: d.from_tangent(v, 2), TURN)
op("from_mrp", "vec3", lambda v: d.from_tangent(v, 4), TURN)
op("to_rotvec", "rotation|rigid", lambda R: d.to_rotvec(R[:3, :3]), TURN)
op("to_gibbs", "rotation|rigid", lambda R: d.to_gibbs(R[:3, :3]), TURN)
op("to_mrp", "rotation|rigid", lambda R: d.to_mrp(R[:3, :3]), TURN)
op("to_euler", "rotation|rigid order", lambda R, order: d.to_euler(R[:3, :3], order), TURN)
op("to_quaternion", "rotation|rigid -> quat", lambda R: d.to_quaternion(R[:3, :3]), QUATERNION_TURN)
op("det", SQUARES, d.det)
op("trace tr", SQUARES, np.trace)
op("dot", f"{VECTORS}|quat same", np.dot, as_written=True)
op("dot", "quat vec4", np.dot, as_written=True)
op("cross", "vec3 vec3", d.cross)
op("diag", f"{VECTORS}|quat", np.diag, as_written=True)
op("diag", scalars(3), lambda *s: np.diag(s))
op("columns", f"{VECTORS}|quat same", lambda *v: np.array(v).T, as_written=True)
op("rows", f"{VECTORS}|quat same", lambda *v: np.array(v), as_written=True)
op("outer", f"{VECTORS}|quat {VECTORS}|quat", np.outer, as_written=True)
for _extreme in (min, max):
    op(_extreme.__name__, VECTORS, _extreme, as_written=True)
    for _count in range(2, 5):
        op(_extreme.__name__, scalars(_count), _extreme)
op("quat", scalars(4), lambda *parts: array(parts), as_written=True)
op("conj", "quat -> quat", d.conj)
op("scalar_part", "quat", lambda q: q[0])
op("vec", "quat", lambda q: q[1:])
op("rot", "quat", d.rot, QUATERNION_TURN)
op("euler_quat", f"order {scalars(3)} -> quat", d.euler_quat)
op("qexp", "vec3 -> quat", lambda v: d.qexp(d.pure(v)))
op("qlog", "quat", d.qlog)
op("slerp", "quat quat scalar -> quat", d.slerp)
op("diff", "scalar", lambda x: mp.diff(lambda t: mp.atan(t * mp.sin(t)), x, 2), form="diff(atan({0}*sin({0})), {0}, 2)")
op("jacobian", "vec3", lambda v: np.outer(v, v) * 2 + eye(3) * (v @ v), form="jacobian({0}*dot({0}, {0}), {0})")
op("taylor", "scalar", lambda x: mp.polyval(mp.taylor(mp.tan, 0, 5)[::-1], x), form="taylor(tan({0}), 5, {0})")
op("value_at", "scalar", lambda x: mp.cos(2 * x), form="value_at(diff(sin({0}), {0}), {0}, 2*{0})")
op("limit", "scalar", lambda x: mp.diff(mp.tanh, x), form="limit((tanh({0} + step) - tanh({0}))/step, step)")
op("rate", "scalar", lambda x: mp.diff(mp.tanh, 2 * x) * 2, form="let y of {0}; rate(tanh(2*{0}))")
op("*", f"{SQUARES} same", np.matmul, form="{0}*{1}", as_written=True)
op("*", f"scalar {VECTORS}|{SQUARES}|quat", lambda s, x: x * s, form="{0}*{1}", as_written=True)
op("+", f"scalar|{VECTORS}|{SQUARES}|quat same", np.add, form="{0} + {1}", as_written=True)
op("/", "scalar|vec3|mat3|quat scalar", over, form="{0}/{1}", as_written=True)
op("×", "vec3 vec3", d.cross, form="{0}×{1}")
op("^-1", f"{SQUARES}|rotation|rigid", d.inverse, form="{0}^-1")
op("^-1", "quat -> quat", d.qinverse, form="{0}^-1")
op("^3", SQUARES, lambda A: A @ A @ A, form="{0}^3")
op("^T", SQUARES, np.transpose, form="{0}^T")
op("⊗", "quat quat -> quat", d.hamilton, form="{0}*{1}")


def is_turned(operation, use):
    return any(name in use for name in operation.turned_by)


def as_defined(operation, use, values):
    """Arguments as they are written, to what the definition takes; or None if they are of other kinds."""
    arguments = []
    for kind, value in zip(operation.takes, values, strict=True):
        if np.shape(value) != KINDS[kind].shape or isinstance(value, str) != (kind in TEXTS):
            return None
        value = value if operation.as_written else standard(value, kind, use)
        if not KINDS[kind].holds(value):
            return None
        arguments.append(value.T if is_turned(operation, use) and np.ndim(value) == 2 else value)
    return arguments[::-1] if operation.name == "⊗" and use == "jpl" else arguments


def agrees(operation, use, expected, result):
    result = array(result) if np.ndim(result) else mp.mpf(float(result))
    if not operation.as_written:
        gives = "mat6" if operation.gives == "jacobian" and len(result) == 6 else operation.gives
        result = standard(result, gives, use)
        result = result.T if is_turned(operation, use) and np.ndim(result) == 2 else result
    return expected(result) if callable(expected) else close(result, expected)


def sample(rng, kinds, use):
    return [written(KINDS[kind].sample(rng), kind, use) for kind in kinds]


def exact_value(text, use):
    """What sr.parse gives, as floats in the order in which they are written; or None if it refuses."""
    try:
        value = sr.parse(text)
    except sr.SymrotError:
        return None
    if isinstance(value, sp.Quaternion):
        return written(np.array([float(part) for part in value.args]), "quat", use)
    return np.squeeze(np.array(value.evalf(20).tolist(), dtype=float)) if value.is_Matrix else float(value)


def check_exactly(rng, operation, kinds, use):
    """One call on exact numbers, which may be of any kinds."""
    values = sample(rng, kinds, use)
    text = f"use {use}; " + operation.text(list(map(as_text, values, kinds)))
    result = exact_value(text, use)
    own = kinds == operation.takes
    family = [other for other in OPERATIONS if other.name == operation.name and len(other.takes) == len(kinds)]
    for other in [operation] if own else sorted(family, key=lambda other: other.takes != kinds):
        if (arguments := as_defined(other, use, values)) is not None:
            try:
                expected = other.meaning(*arguments)
            except Undefined:
                break
            assert result is not None or not own, f"refused: {text}"
            assert result is None or agrees(other, use, expected, result), f"wrong: {text}"
            return "refused" if result is None else "exact"
    assert result is None, f"has no meaning, but a value: {text}"
    return "refused"


def unknown(name, kind, value):
    """The declaration, the text and the parameters of an argument that is not known yet."""
    if kind in TEXTS:
        return "", as_text(value, kind), []
    if kind == "scalar":
        return "", name, [name]
    if KINDS[kind].declared:
        return f"let {name} in {KINDS[kind].declared}; ", name, [name]
    if kind == "rotation2":
        return "", f"[[cos {name}, -sin {name}], [sin {name}, cos {name}]]", [name]
    if kind == "skew2":
        return "", f"[[0, -{name}], [{name}, 0]]", [name]
    return f"let {name} in {'R3' if kind == 'skew' else 'R6'}; ", f"hat({name})", [name]


def parameter(kind, value, use):
    """What a numeric function is given for an argument."""
    if kind == "rotation2":
        return float(mp.atan2(value[1, 0], value[0, 0]))
    if kind == "skew2":
        return float(value[1, 0])
    if "skew" in kind:
        value = written(d.vee(standard(value, kind, use)), "twist" if kind == "skew4" else "vec3", use)
    is_row = np.ndim(value) == 1 and kind not in QUATERNIONS and "row_vectors" in use
    return np.array([value] if is_row else value, dtype=float)


def check_numerically(rng, operation, uses, count):
    """One function for each convention, at the same `count` points. Returns the number of values compared."""
    kinds, compared, meanings = operation.takes, 0, {}
    fixed = [KINDS[kind].sample(rng) if kind in TEXTS else "" for kind in kinds]
    points = [[text or KINDS[kind].sample(rng) for text, kind in zip(fixed, kinds, strict=True)] for _ in range(count)]
    for use in uses:
        lets, texts, names = zip(*map(unknown, "ABCDEF", kinds, points[0]), strict=True)
        *more, call = operation.text(texts).split("; ")
        text = "; ".join([f"use {use}", "".join(lets), *more, call])
        function = sr.lambdify([name for some in names for name in some], text, backend="numpy")
        for point in points:
            values = [written(value, kind, use) for value, kind in zip(point, kinds, strict=True)]
            arguments = as_defined(operation, use, values)
            key = tuple(tuple(np.ravel(argument)) for argument in arguments)
            try:
                expected = meanings[key] = meanings[key] if key in meanings else operation.meaning(*arguments)
            except Undefined:
                continue  # a numeric function takes its arguments on trust
            given = [parameter(k, x, use) for k, x in zip(kinds, values, strict=True) if k not in TEXTS]
            assert agrees(operation, use, expected, np.squeeze(function(*given))), f"wrong: {text} at {given}"
            compared += 1
    return compared


def other_kinds(operation):
    """Its arguments with one of another kind, with one more, and with one fewer."""
    kinds = operation.takes
    changed = [[*kinds[:k], kind, *kinds[k + 1 :]] for k in {0, len(kinds) - 1} for kind in KINDS if kind != kinds[k]]
    return [*changed, [*kinds, "scalar"], [*kinds, "scalar", "scalar"], kinds[:-1]]


def check(rng, operation, points, uses, share):
    """`share` is the part of the other kinds of argument that is tried."""
    tally = Counter(numeric=check_numerically(rng, operation, uses, points))
    if operation.name not in CALCULUS:
        tally.update(check_exactly(rng, operation, operation.takes, use) for use in USES)
    if not operation.form and operation.name not in ("diag", "columns", "rows", "quat", "min", "max"):
        others = [kinds for kinds in other_kinds(operation) if rng.random() < share]
        tally.update(check_exactly(rng, operation, kinds, rng.choice(USES)) for kinds in others)
    return tally


def test_every_built_in_has_a_definition():
    assert {operation.name for operation in OPERATIONS} >= FUNCTIONS - INHERITING_FUNCTIONS


@pytest.mark.parametrize("name", dict.fromkeys(operation.name for operation in OPERATIONS))
def test_an_operation_agrees_with_its_definition(name):
    rng = random.Random(name)
    for operation in OPERATIONS:
        if operation.name == name:
            tally = check(rng, operation, 8, [rng.choice(USES)], share=0.3)
            assert tally["numeric"] + tally["exact"] > 0


@pytest.mark.parametrize(
    "claim",
    [
        "assume x == -1; sqrt(x) == 0",
        "assume x == 2; asin(x) == 0",
        "assume t == pi; to_gibbs(Rz(t)) == 0",
        "let v in R3; assume v == 0; unit(v) == 0",
        "let A in Mat3; logm(A) == 0",
        "let A in Mat3; to_rotvec(A) == 0",
        "let A in Mat3; vee(A) == 0",
        "let A in Mat4; adjoint(A) == 0",
    ],
)
def test_no_verdict_outside_the_domain(claim):
    try:
        verdict = sr.verify(claim).verdict
    except sr.SymrotError:
        verdict = "refused"
    assert verdict not in ("proved", "refuted")


if __name__ == "__main__":
    seed, count = map(int, sys.argv[1:])
    rng, total, faults = random.Random(seed), Counter(), 0
    for operation in OPERATIONS:
        try:
            total += check(rng, operation, -(-count // (len(OPERATIONS) * len(USES))), USES, share=1)
        except (AssertionError, sr.SymrotError) as fault:
            faults += 1
            print(operation.name, *operation.takes, "--", fault)
    print(f"{total.total()} cases: {dict(total)}; {faults} faults")
    sys.exit(faults > 0)
