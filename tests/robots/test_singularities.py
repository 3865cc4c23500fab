import numpy as np
import pytest
import sympy as sp
from against_pinocchio import by_pinocchio, example
from made_robots import at, saved, serial
from scipy.optimize import least_squares

import symrot as sr
from symrot.robots.factoring import HalfAngleRing

q1, q2, q3, q4, q5, q6 = sp.symbols("q1:7")
Y = {"axis": "0 1 0"}
PUMA = serial({}, Y | {"xyz": "0 0.15 0.6"}, Y | {"xyz": "0.43 0 0"}, {"xyz": "0.02 0 0.43"}, Y, {})
SCARA = serial({}, {"xyz": "0.4 0 0"}, {"xyz": "0.3 0 0", "kind": "prismatic"}, {})


def smallest_singular_value(path, arm, values):
    return np.linalg.svd(by_pinocchio(path, arm, values)[1], compute_uv=False)[-1]


def test_the_determinant_of_the_ur5_is_the_elbow_the_wrist_and_the_shoulder():
    path = example("ur5_robot.urdf")
    arm = sr.read_urdf(path, "tool0")
    found = arm.singularities(timeout=None)
    a2, a3, d5 = map(sp.Rational, ("0.425", "0.39225", "0.09465"))
    shoulder = a2 * sp.cos(q2) + a3 * sp.cos(q2 + q3) - d5 * sp.sin(q2 + q3 + q4)
    assert found.complete and found.determinant == sp.Mul(a2 * a3, sp.sin(q3), sp.sin(q5), shoulder)
    assert [(name, x.lhs) for name, (x,) in found.cases] == [
        ("elbow", sp.sin(q3)),
        ("wrist", sp.sin(q5)),
        ("shoulder", shoulder),
    ]
    assert "shoulder: 0.425*cos(q2) + 0.39225*cos(q2 + q3)" in repr(found)
    values = [0.3, -1, 2, 0.5, 1.1, -2]
    expected = np.linalg.det(by_pinocchio(path, arm, values)[1])
    assert at(arm, sp.Matrix([found.determinant]), values)[0, 0] == pytest.approx(expected)


def test_an_elbow_with_an_offset_is_a_factor_too(tmp_path):
    found = sr.read_urdf(saved(tmp_path, PUMA)).singularities(timeout=None)
    assert found.complete and sorted(case.name for case in found.cases) == ["elbow", "shoulder", "wrist"]


@pytest.mark.parametrize("robot", ["panda", "scara", "puma"])
def test_the_cases_are_singular_and_singular_points_are_in_a_case(tmp_path, robot):
    path = example("panda.urdf") if robot == "panda" else saved(tmp_path, {"scara": SCARA, "puma": PUMA}[robot])
    arm = sr.read_urdf(path, "panda_link8" if robot == "panda" else None)
    found, rng = arm.singularities(timeout=None), np.random.default_rng(0)
    assert found.complete and found.cases
    gaps = [
        sr.lambdify(arm.joints, [sp.sin((x.lhs - x.rhs) / 2) if x.lhs.is_Symbol else x.lhs for x in case.conditions])
        for case in found.cases
    ]
    jacobian, tight = sr.lambdify(arm.joints, arm.jacobian), {"xtol": 1e-15, "ftol": 1e-15, "gtol": 1e-15}

    def zeros_of(function, tries):
        starts = rng.uniform(-3, 3, (tries, len(arm.joints)))
        ends = [least_squares(lambda q: np.ravel(function(*q)), start, max_nfev=100, **tight) for start in starts]
        points = [end.x for end in ends if end.cost < 1e-22]
        assert points
        return points

    for gap in gaps:
        assert all(smallest_singular_value(path, arm, q) < 1e-7 for q in zeros_of(gap, 3))
    rows, columns = np.array([x.rows for x in found.minors]), np.array([x.columns for x in found.minors])
    for q in zeros_of(lambda *x: np.linalg.det(jacobian(*x)[rows[:, :, None], columns[:, None, :]]), 12):
        assert min(np.abs(gap(*q)).max() for gap in gaps) < 1e-3


def test_arms_that_are_never_or_always_singular(tmp_path):
    never = sr.read_urdf(saved(tmp_path, serial({}, Y))).singularities(timeout=None)
    assert (never.complete, never.cases, repr(never)) == (True, (), "the arm is never singular")
    always = sr.read_urdf(saved(tmp_path, serial({}, {"xyz": "0 0 1"}))).singularities(timeout=None)
    assert always.complete and [case.conditions for case in always.cases] == [()]


def test_three_turns_at_a_point_are_gimbal_lock(tmp_path):
    found = sr.read_urdf(saved(tmp_path, serial({}, Y, {"axis": "1 0 0"}))).singularities(timeout=None)
    assert repr(found) == "singular: cos(q2) == 0\nthere are no others"


def test_roots_and_mimic_joints_in_the_factors(tmp_path):
    rows = [{}, Y | {"rpy": "0.785398163397448 0 1.047197551196598"}, {"axis": "1 1 0"}]
    rows += [{"kind": "prismatic", "more": '<mimic joint="j1" multiplier="0"/>'}]
    path = saved(tmp_path, serial(*rows))
    arm = sr.read_urdf(path)
    found = arm.singularities(timeout=None)
    values = [0.3, -1.0, 2.0]
    expected = np.linalg.det(by_pinocchio(path, arm, values)[1][:3])
    assert at(arm, sp.Matrix([found.minors[0].value]), values)[0, 0] == pytest.approx(expected)


def test_it_says_when_there_is_no_short_form(tmp_path):
    rows = [{"xyz": f"0.{k} 0.3 0.1", "rpy": f"0.{k} 0.7 0.2"} for k in range(1, 10)]
    for count, timeout in [(6, None), (9, None), (2, 0)]:
        found = sr.read_urdf(saved(tmp_path, serial(*rows[:count]))).singularities(timeout)
        assert not found.complete and found.determinant is None and "no short form" in repr(found)


def test_a_wrong_factor_is_not_reported(tmp_path, monkeypatch):
    right = HalfAngleRing.factors
    monkeypatch.setattr(HalfAngleRing, "factors", lambda ring, p: right(ring, p)[1:])
    found = sr.read_urdf(saved(tmp_path, PUMA)).singularities(timeout=None)
    assert not found.cases and "could not be proved" in found.reason


@pytest.mark.parametrize("tilt", ["0.392699081699", "0.628318530718"], ids=["pi/8", "pi/5"])
def test_a_fixed_angle_may_have_nested_roots(tmp_path, tilt):
    shoulder = Y | {"xyz": "0 0.15 0.6", "rpy": f"{tilt} 0 0"}
    path = saved(tmp_path, serial({}, shoulder, Y | {"xyz": "0.43 0 0"}, {"xyz": "0.02 0 0.43"}, Y, {}))
    arm, values = sr.read_urdf(path), [0.3, -1, 2, 0.5, 1.1, -2]
    found = arm.singularities(timeout=None)
    expected = np.linalg.det(by_pinocchio(path, arm, values)[1])
    assert found.complete and at(arm, sp.Matrix([found.determinant]), values)[0, 0] == pytest.approx(expected)
