"""Kinds, domains and conventions survive from the text to the verdict."""

import numpy as np
import pytest
import sympy as sp
from records import HANDWRITTEN_ROWS
from support import cli, shared_cases, verdict_or_refusal

import symrot as sr
from symrot.proof.statement.program import Program
from symrot.terms import table, types

TRUE = [
    "let v in R3; logm(translate(v)) == [[0*I, v], [0, 0]]",
    "let x in R6; let T in SE3; T*hat(x)*T^-1 == hat(adjoint(T)*x)",
    "use translation_first; let v, w in R3; hat([v, w]) == [[hat(w), v], [0, 0]]",
    "use translation_first; let p in R3; adjoint(translate(p)) == [[I, hat(p)], [0, I]]",
    "use row_vectors; let A, B in SE3; (A*B)^-1 == B^-1*A^-1",
    "use scalar_last; let q in Quat; [q[1], q[2], q[3], q[4]] == q; jacobian(q[4], q) == [[0, 0, 0, 1]]",
    "use jpl; rot([0, 0, sin(t/2), cos(t/2)]) == Rz(t)^T",
    "use row_vectors; let q in Quat; q[2:4] == vec(q)",
    "let f(x) = diff(x*y, x); f(y) == y; f(2) == y",
    "let g(v) = jacobian(dot(v, v), v); g([1, 2, 3]) == [[2, 4, 6]]",
    "let D(F) = diff(F, t); let d(F, x) = diff(F, x); D(t^2) == 2t == d(t^2, t)",
    "let R = Rz(a); let R of t; let a of t; rate(R) == a_dot*hat([0, 0, 1])*R",
    "assume x == 0; diff(abs(x)^2, x) == 0 == diff(abs(x)^3, x, 2) == diff(abs(x)^2, x, 3)",
    "let d(F, x) = diff(F, x); let u in R3; d(dot(u, u), u[1]) == 2*u[1]; d(rate(y)^2, y_dot) == 2*y_dot",
    "let f(x) = diff(x*rate(x), x); f(y) == y_dot; f(2) == 0",
    "let A, B, C in SO3; diff(rate(x)*rate(rate(x))*A*B*C, x_dot) == x_ddot*A*B*C",
    "let u, u_dot in R3; right_jacobian(from_rotvec(rate(u)), u_dot) == right_jacobian(u_dot)",
    "let x of t; jacobian([x*t], [x, t]) == [[t, x]]; taylor(y*sin(t), 1, t) == y*t",
    "taylor(sqrt(sin(x)/x), 2, x) == 1 - x^2/12; limit((1 - cos(x))/x^2, x) == 1/2",
    "sign(acos(1 - 10^-40) - 10^-21) == 1",
    "sign(atan(sin(1)^2 + cos(1)^2 - 1)) == 0",
    "cosh(x)^2 - sinh(x)^2 == 1; cbrt(-8) == -2; sinc(0) == 1",
    "sin(0.10) ≈ 0.10; acos(-1.000) ≈ 3.13; abs(0.0) ≈ 0.01; 1/8 ≈ 0.13",
    "[sin(x)^2 + cos(x)^2, 0.333*x] ≈ [1, x/3]",
    "assume x == 3; 0.333*x ≈ 1",
    "to_rotvec([[0.866, -0.500, 0], [0.500, 0.866, 0], [0, 0, 1]]) ≈ [0, 0, 0.524]",
    "6.283 ≈ 0 mod 2pi",
    "exp(3)/exp(2) == exp(1)",
    "let v in R3; assume t == 0; diff(logm(expm(t*hat(v))), t) == hat(v); diff(qlog(qexp(t*v)), t) == v",
    "let R in SO3; let p in R3; right_jacobian(R*p, R) == -R*hat(p); left_jacobian(R^T, R) == -R^T",
    "let v in R3; right_jacobian(from_rotvec(v), v) == right_jacobian(v)",
    "let q in S3; let p in R3; right_jacobian(rot(q)*p, q) == -rot(q)*hat(p)",
    "let X in SE3; right_jacobian(X^-1, X) == -adjoint(X)",
    "use translation_first; let X in SE3; right_jacobian(translation_part(X), X) == [[linear_part(X), 0*I]]",
    "taylor(cos(a + b), 2, a) == cos(b) - a*sin(b) - a^2*cos(b)/2",
    "let u, v in R3; taylor(to_rotvec(from_rotvec(u)*from_rotvec(v)), 2, u, v) == u + v + cross(u, v)/2",
]
FALSE = [
    "logm(2*I) == 0",
    "logm(1.1*I) == 0",
    "logm(translate(1, 2, 3)) == 0",
    "use scalar_last; quat(x, y, z, w) == [w, x, y, z]",
    "let u, u' in R3; let u in R3; u == u'",
    "let u in R3; let v = u; let u of t; let u in R3; rate(v) == 0",
    "sqrt((acos(1 - 10^-40) - 10^-21)^2) == 10^-21 - acos(1 - 10^-40)",
    "acos(1.000) ≈ 3",
    "sqrt(0.0) ≈ 100",
    "0.5*(x + y) ≈ 0.46*x + 0.54*y",
    "1/3 ≈ 0.334",
    "let A, B, C in SO3; diff(rate(x)*A*B*C, x_dot) == 0",
    "right_jacobian(Rz(rate(x)), x_dot) == 0",
]
NEITHER = [
    "logm(affine(scale(2, 1, 1), [1, 0, 0])) == 0",
    "let A in Mat4; vee(A) == 0",
    "to_gibbs(Rz(pi)) == 0",
    "scale([1, 2, 3], 5, 7) == diag(1, 2, 3)",
    "assume x == 0; diff(sqrt(x), x)*sqrt(x) == 1/2",
    "assume t == pi; diff(atan2(sin(t), cos(t)), t) == 1",
    "let a = 2*b; let a of t; diff(a, t) == 0",
    "let a of t; let t of s; diff(a, s) == 0",
    "let g(a) = diff(a*y, y); g(y) == 2*y",
    "let u in R3; rate(u[1]) == u_dot",
    "acot(-1) == -pi/4",
    "taylor(cbrt(x^4/x), 1, x) == 0",
    "taylor(acos(sin(x)/x), 1, x) == 0",
    "taylor(rate(x)^2, 1, x_dot) == x_dot^2",
    "limit((x + 0.1)/x, x) == 1.1",
    "assume x == -1; limit((x + 1)/x^2, x) == 0",
    "let f(x) = diff(rate(x^2)*y, x); f(y) == 0",
    "let x of t; taylor(x, 1, t) == x",
    "let x of t; value_at(x + t, t, 0) == x",
    "atan2(0, 0.1 - 0.09) ≈ 2",
]


@pytest.mark.parametrize("program", TRUE + FALSE + NEITHER)
def test_verdicts(program):
    wanted = ["proved"] if program in TRUE else ["refuted"] if program in FALSE else ["refused", "undecided"]
    assert verdict_or_refusal(program) in wanted


def test_no_reading_gets_a_wrong_verdict_and_most_are_decided():
    rows = [*shared_cases("readings"), {"program": TRUE[0], "holds": True}]
    found = [(row, verdict_or_refusal(row["program"], row.get("given", ""))) for row in rows]
    decided = [(row, word) for row, word in found if word in ("proved", "refuted")]
    assert [row["program"] for row, word in decided if row["holds"] is not (word == "proved")] == []
    assert len(decided) >= 0.8 * sum(row["holds"] is not None for row in rows)


@pytest.mark.parametrize(
    ("program", "conditions"),
    [
        ("x + m == x mod m", ["m != 0"]),
        ("diff(abs(x), x)*abs(x) == x", ["x != 0"]),
        ("diff(abs(x)^3, x, 3) == 6*sign(x)", ["x != 0"]),
        ("diff(abs(rate(x)), x_dot) == sign(x_dot)", ["x_dot != 0"]),
        ("diff(asin(x), x)*sqrt(1 - x^2) == 1", ["1 - x^2 > 0"]),
        ("diff(atan2(sin(t), cos(t)), t) == 1", ["1 + cos(t) != 0"]),
        ("left_jacobian_inverse([t, 0, 0])[1, 1] == 1", ["sinc(sqrt(t^2)/2) != 0"]),
        ("x/(x - 0.5) ≈ x/(x - 0.5)", ["x - 1/2 != 0"]),
        (r"\begin{cases} \frac{x}{x} & x < 1 \\ 1 & \text{otherwise} \end{cases} = 1", ["x != 0"]),
        (r"\begin{cases} \frac{x}{x} & x > 1 \\ 1 & \text{otherwise} \end{cases} = 1", []),
        ("let R in SO3; R^-1 == R^T", []),
    ],
)
def test_conditions_come_from_the_table(program, conditions):
    (claim,) = sr.verify(program).claims
    assert claim and claim.conditions == conditions


def test_a_refuted_approximation_has_a_witness_entries_and_hints():
    (claim,) = sr.verify("Rz(30°) ≈ [[0.866, 0.5, 0], [-0.5, 0.866, 0], [0, 0, 1]]").claims
    assert [d.entry for d in claim.differences] == [(1, 2), (2, 1)] and claim.hints[0].kind == "transposed"
    (claim,) = sr.verify("assume abs(a) < 0.01; sin(a) ≈ a").claims
    assert 0 < abs(claim.witness["a"]) < 0.01


def test_reports_keep_to_the_convention_of_the_program():
    report = sr.verify("use scalar_last; let q in Quat; q == quat(q[1], q[2], q[3], 0)").to_json()["claims"][0]
    assert report["witness"]["q"].endswith(", 1)") and [d["entry"] for d in report["differences"]] == [[4]]
    assert cli("show", "use scalar_last; quat(a, b, c, d)").out == "quat(a, b, c, d)\n"
    assert cli("show", "use row_vectors; [a, b]^T").out == "[[a], [b]]\n"


def test_an_undeclared_matrix_gets_advice():
    with pytest.raises(sr.SymrotError, match="let R in SO3"):
        sr.verify("R^T*R == I")


def test_a_long_product_is_typed_without_its_entries():
    program, names = Program(), [f"R{k}x" for k in range(60)]
    program.read_context(f"let {', '.join(names)} in SO3; let M = {'*'.join(names)}")
    assert program.named("M").has(types.ROTATION)


def generic(wanted, name, key):
    if wanted == types.TEXT:
        return "ROS" if key == "axes" else "ZYX"
    if key == "look_at":  # its arguments may not lie on one line
        return sr.parse(f"[{name}, {name}^2, 2]")
    text = {types.SO3: "Rz({0})*Rx(1)", types.SE3: "dh({0}, 1, 2, 1)", types.SO2: "R2({0})", types.R2: "[{0}, 1]"}
    text |= {types.SKEW3: "hat([{0}, 1, 2])", types.SKEW2: "[[0, -{0}], [{0}, 0]]"}
    text |= {types.TWIST4: "hat([{0}, 1, 2, 3, 4, 5])", types.SCALAR: "{0}", types.R3: "[{0}, 1, 2]"}
    text |= {types.R6: "[{0}, 1, 2, 3, 4, 5]", types.QUATERNION: "quat({0}, 1, 2, 3)", types.MAT3: "shear({0}, 1, 2)^T"}
    return sr.parse(text[wanted].format(name))


@pytest.mark.parametrize(
    "key", [key for key, op in HANDWRITTEN_ROWS.items() if isinstance(op.gives, types.Type) and op.gives.traits]
)
def test_each_trait_that_the_table_promises_holds(key):
    op = table.OPERATIONS[key]
    value = op.formula(*(generic(wanted, f"x{k}", key) for k, wanted in enumerate(op.takes)))
    for trait in op.gives.traits & table.CASTS.keys():
        gaps = sp.Matrix(table.CASTS[trait].demands(value))
        at = sr.lambdify("x0 x1 x2 x3", gaps, backend="numpy")(*np.random.default_rng(0).normal(size=(4, 20)))
        assert np.abs(at).max() < 1e-12


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: sr.axis_angle([0, 0, 0], t), "axis is the zero vector"),
        (lambda t: sr.to_gibbs(sr.Rz(sp.pi)), "half turn"),
        (lambda t: sr.vee(sp.eye(3)), "skew-symmetric"),
        (lambda t: sr.to_euler(sp.diag(-1, 1, 1), "ZYX"), "rotation matrix"),
        (lambda t: sr.to_rotvec(2 * sr.Rz(sp.pi / 2)), "rotation matrix"),
        (lambda t: sr.to_quaternion(2 * sr.Rz(t)), "rotation matrix"),
        (lambda t: sr.to_mrp(1.5 * np.eye(3)), "rotation matrix"),
        (lambda t: sr.rot([0, 0, 0, 0]), "is zero"),
        (lambda t: sr.decompose(sp.zeros(3)), "singular"),
    ],
)
def test_the_python_functions_keep_to_the_same_domains(call, message):
    with pytest.raises(sr.SymrotError, match=message):
        call(sp.Symbol("t"))


def test_a_rounded_rotation_is_still_taken():
    found = sr.to_rotvec([[0.87, -0.5, 0], [0.5, 0.87, 0], [0, 0, 1]])
    assert abs(float(found[2]) - np.pi / 6) < 0.01
