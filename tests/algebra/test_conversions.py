"""Conversions of symbolic rotations: their forms, their values against SciPy, and their certificates."""

import json
import operator
import re
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import symrot as sr
from symrot.analysis import certificates
from symrot.geometry.euler import ORDERS

DECLARED = "let u, v in R3; let m, n in S2; let p, q in S3; let R, Q in SO3; "
PARTS = "let w = q[1]; let x = q[2]; let y = q[3]; let z = q[4]; "
ARGUMENTS = "a b c u1 u2 u3 v1 v2 v3"
DEFINED = (
    "let u = [u1, u2, u3]; let v = [v1, v2, v3]; let m = unit(u); let n = unit(v); "
    "let p = qexp(u); let q = qexp(v); let R = from_rotvec(v); let Q = from_rotvec(u); "
)
RELATIONS = {"<": operator.lt, ">": operator.gt, "!=": operator.ne, ">=": operator.ge, "<=": operator.le}
POINTS = np.random.default_rng(10).uniform(-1, 1, (200, 9)) * np.repeat([4, 1.2, 1.2], 3)

rotvec, mrp, turns = Rotation.from_rotvec, Rotation.from_mrp, Rotation.from_euler
NED_TO_ENU = Rotation.from_matrix([[0, 1, 0], [1, 0, 0], [0, 0, -1]])
MIRROR = np.array([[0, 0, 1], [-1, 0, 0], [0, 1, 0]])


def gibbs(g):
    return Rotation.from_quat([*g, 1])


def quaternion(rotation):
    return np.roll(rotation.as_quat(canonical=True), 1)


READ = {
    "to_quaternion": quaternion,
    "to_rotvec": Rotation.as_rotvec,
    "to_mrp": Rotation.as_mrp,
    "to_gibbs": lambda rotation: quaternion(rotation)[1:] / quaternion(rotation)[0],
}
ROTATIONS = {
    "Rz(a)": lambda s: turns("z", s.a),
    "Rx(a)^T*Ry(b)": lambda s: turns("XY", [-s.a, s.b]),
    "axis_angle(n, a)": lambda s: rotvec(s.a * s.n),
    "axis_angle(u, a)": lambda s: rotvec(s.a * s.m),
    "from_rotvec(u)": lambda s: rotvec(s.u),
    "from_gibbs(u)": lambda s: gibbs(s.u),
    "from_mrp(u)": lambda s: mrp(s.u),
    "rot(q)": lambda s: rotvec(2 * s.v),
    "rot(p)^T*rot(q)": lambda s: rotvec(2 * s.u).inv() * rotvec(2 * s.v),
    "from_gibbs(u)*from_gibbs(v)": lambda s: gibbs(s.u) * gibbs(s.v),
    "R": lambda s: rotvec(s.v),
    "Q*R*Q^T": lambda s: rotvec(s.u) * rotvec(s.v) * rotvec(s.u).inv(),
    'axes("NED", "ENU")*rot(q)': lambda s: NED_TO_ENU * rotvec(2 * s.v),
    "M*rot(q)*M^T": lambda s: Rotation.from_matrix(MIRROR @ rotvec(2 * s.v).as_matrix() @ MIRROR.T),
}
COMPOSITIONS = [
    ("to_mrp", "from_mrp(u)*from_mrp(v)", lambda s: mrp(s.u) * mrp(s.v)),
    ("to_quaternion", "axis_angle(m, a)*axis_angle(n, b)", lambda s: rotvec(s.a * s.m) * rotvec(s.b * s.n)),
    ("to_gibbs", "axis_angle(m, a)*axis_angle(n, b)", lambda s: rotvec(s.a * s.m) * rotvec(s.b * s.n)),
    ("to_quaternion", "Rz(45°)*rot(q)", lambda s: turns("z", np.pi / 4) * rotvec(2 * s.v)),
]


def sample(point):
    a, b, c, u, v = *point[:3], point[3:6], point[6:]
    return SimpleNamespace(a=a, b=b, c=c, u=u, v=v, m=u / np.linalg.norm(u), n=v / np.linalg.norm(v))


def assert_agrees(question, expected, names=""):
    """At each random point that meets the conditions."""
    names += f"let M = {MIRROR.tolist()}; "
    found = sr.simplify(question, DECLARED + names)
    assert found.steps and found.result != question, found
    context = DEFINED + names + "".join(f"{one}; " for one in found.definitions)

    def values(text):
        return sr.lambdify(ARGUMENTS, context + text, backend="numpy")(*POINTS.T).reshape(len(POINTS), -1)

    inside = np.ones(len(POINTS), bool)
    for condition in found.conditions:
        left, relation, right = re.split(r" (<=|>=|!=|<|>) ", condition)
        inside &= RELATIONS[relation](values(f"0*a + {left} - ({right})" if relation != "!=" else left), 0).any(axis=1)
    assert inside.sum() >= 10
    for point, value in zip(POINTS[inside], values(found.result)[inside], strict=True):
        assert value == pytest.approx(expected(sample(point)), rel=1e-7, abs=1e-7)


@pytest.mark.parametrize(
    ("conversion", "text", "rotation"), [*((name, *one) for name in READ for one in ROTATIONS.items()), *COMPOSITIONS]
)
def test_a_conversion_agrees_with_scipy(conversion, text, rotation):
    assert_agrees(f"{conversion}({text})", lambda s: READ[conversion](rotation(s)))


@pytest.mark.parametrize("order", ORDERS)
def test_each_order_agrees_with_scipy(order):
    assert_agrees(f'to_euler(R, "{order}")', lambda s: rotvec(s.v).as_euler(order))
    assert_agrees(f'to_euler(rot(q), "{order}")', lambda s: rotvec(2 * s.v).as_euler(order), PARTS)
    assert_agrees(f'to_quaternion(euler("{order}", a, b, c))', lambda s: quaternion(turns(order, [s.a, s.b, s.c])))


@pytest.mark.parametrize(
    ("question", "result", "conditions"),
    [
        ("to_quaternion(Rz(a))", "quat(cos(a/2), 0, 0, sin(a/2))", ["cos(a/2) > 0"]),
        ("assume -pi < a < pi; to_quaternion(Rz(a))", "quat(cos(a/2), 0, 0, sin(a/2))", []),
        ("assume scalar_part(q) < 0; to_quaternion(rot(q))", "-q", []),
        ("2*scalar_part(to_quaternion(Rx(a)*Ry(b)))", "2*cos(a/2)*cos(b/2)", ["cos(a/2)*cos(b/2) > 0"]),
        ("to_mrp(axis_angle(n, a))", "tan(a/4)*n", ["abs(a) < pi"]),
        ("to_gibbs(from_mrp(u))", "2*u/(1 - dot(u, u))", ["1 - dot(u, u) != 0"]),
        ("to_rotvec(Q*R*Q^T)", "Q*to_rotvec(R)", ["trace(R) != -1"]),
        ("to_rotvec(R*Q*Q^T)", "to_rotvec(R)", []),
        ("let t = acos((trace(R) - 1)/2); assume 0 < t < pi; logm(R)", "t*(R - R^T)/(2*sin(t))", []),
        ("qlog(qexp(u))", "u", ["norm(u) < pi"]),
        ("let M = diag(1, 1, -1); to_rotvec(M*R*M)", "-M*to_rotvec(R)", ["trace(R) != -1"]),
        ('assume abs(a) < 1; assume 0 < b < 1; to_euler(Rz(a)*Ry(b), "xyz")', "[0, b, a]", []),
    ],
)
def test_the_form_is_the_textbooks(question, result, conditions):
    found = sr.simplify(question, DECLARED)
    assert (found.result, found.conditions) == (result, conditions)


@pytest.mark.parametrize("use", ["passive", "row_vectors", "scalar_last", "jpl", "translation_first"])
@pytest.mark.parametrize(
    "question", ["to_quaternion(Rz(a)*Rx(b))", "to_rotvec(R)", "to_gibbs(from_mrp(u))", 'to_euler(rot(q), "ZYX")']
)
def test_under_each_convention_the_result_has_the_questions_value(use, question):
    found = sr.simplify(question, f"use {use}; {DECLARED}")
    assert found.steps and "to_" not in found.result
    context = f"use {use}; {DEFINED}" + "".join(f"{one}; " for one in found.definitions)
    point = POINTS[0] / 4
    old, new = (sr.lambdify(ARGUMENTS, context + x, backend="numpy")(*point) for x in (question, found.result))
    assert new == pytest.approx(old)


def test_steps_give_the_laws_reasons():
    found = sr.simplify("to_quaternion(Rz(a)*Rx(b))")
    assert "the quaternion of a turn" in found.text(steps=True) and "entries" not in found.text(steps=True)


@pytest.mark.parametrize(
    "claim",
    [
        "assume norm(u) < 1; to_mrp(from_mrp(u)) == u",
        "assume trace(R) != -1; to_rotvec(Q*R*Q^T) == Q*to_rotvec(R)",
        "assume dot(p, q) > 0; to_quaternion(rot(p)^T*rot(q)) == conj(p)*q",
    ],
)
def test_verify_takes_the_same_route_and_recheck_confirms_it(claim):
    report = sr.verify(DECLARED + claim)
    assert report
    text = certificates.certificate(report, DECLARED + claim)
    result = certificates.recheck(text)
    assert json.loads(text)["claims"][0]["laws"] and not result.failure and not result.afresh


@pytest.mark.parametrize("claim", ["to_mrp(from_mrp(u)) == u", "to_quaternion(rot(q)) == q"])
def test_without_its_condition_a_round_trip_is_refuted(claim):
    assert sr.verify(DECLARED + claim).verdict == "refuted"
