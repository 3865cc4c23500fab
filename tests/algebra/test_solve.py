import json
import math
import re

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation
from support import cli, shared_cases

import symrot as sr
from symrot import limits
from symrot.algebra.solving import system, tactics
from symrot.algebra.solving.search import finished
from symrot.geometry.euler import ORDERS

FUNCTIONS = {name: getattr(math, name) for name in ("sin", "cos", "tan", "atan2", "asin", "acos", "atan", "sqrt", "pi")}
FUNCTIONS |= {"dot": np.dot, "cross": np.cross, "norm": np.linalg.norm, "trace": np.trace}


def number(text, point):
    """A text of the report, worked out by Python alone."""
    text = re.sub(r"(\w+)\[(\d)(?:,(\d))?\]", r"\1_\2\3", text).replace("^", "**")
    return eval(text, FUNCTIONS | point)


def general_solutions(found, point):
    point = dict(point)
    for line in found.definitions:
        name, body = line.removeprefix("let ").split(" = ")
        try:
            point[name] = number(body, point)
        except (ValueError, NameError, ZeroDivisionError):  # it belongs to another case
            continue
    general = (one for one in found if not any("==" in c for c in one.conditions))
    met = (one for one in general if all(number(c, point) for c in one.conditions))
    return [np.array([number(text, point) for text in one.values.values()]) for one in met]


def is_among(values, solutions):
    return any(np.allclose(np.exp(1j * values), np.exp(1j * other), atol=1e-6) for other in solutions)


def entries(name, array):
    return {name + "_" + "".join(str(i + 1) for i in index): x for index, x in np.ndenumerate(array)}


def turn(axis, angle):
    return Rotation.from_rotvec(angle * np.array(axis) / np.linalg.norm(axis))


X, Y, Z = np.eye(3)
UNIT = np.array([2, 3, 6]) / 7


def planar(q, lengths):
    return sum(turn(Z, angle).apply(length * X) for angle, length in zip(np.cumsum(q), lengths, strict=True))


def arm(q, offset, wrist):
    return turn(Z, q[0]).apply(offset + turn(Y, q[1]).apply(1.3 * X + turn(Y, q[2]).apply(wrist)))


def named(names, values):
    return dict(zip(names.split(), values, strict=True))


LINKS = {"l1": 1.3, "l2": 0.8, "l3": 0.4, "d": 0.3}
POSITIVE = "assume l1 > 0; assume l2 > 0"
TWO_LINKS = "l1*cos(a) + l2*cos(a + b) == x; l1*sin(a) + l2*sin(a + b) == y"
MACHINES = {  # equations, unknowns, given, the number of branches, and the known symbols as a function of the joints
    "2R": (TWO_LINKS, "a b", "", 2, lambda q: named("x y z", planar(q, [1.3, 0.8]))),
    "3R": (
        "Rz(a)*translate(l1,0,0)*Rz(b)*translate(l2,0,0)*Rz(c)*translate(l3,0,0) == translate(x,y,0)*Rz(phi)",
        "a b c", POSITIVE, 2,
        lambda q: named("x y z", planar(q, [1.3, 0.8, 0.4])) | {"phi": math.atan2(math.sin(sum(q)), math.cos(sum(q)))},
    ),
    "SCARA": (
        TWO_LINKS + "; d - h == z", "a b h", POSITIVE, 2,
        lambda q: named("x y z", planar(q[:2], [1.3, 0.8]) + (0.3 - q[2]) * Z),
    ),
    "elbow": (
        "Rz(a)*([0,0,d] + Ry(b)*([l1,0,0] + Ry(c)*[l2,0,0])) == [x,y,z]", "a b c", POSITIVE, 4,
        lambda q: named("x y z", arm(q, 0.3 * Z, 0.8 * X)),
    ),
    "offset shoulder": (
        "Rz(a)*([0,d,0] + Ry(b)*([l1,0,0] + Ry(c)*[l2,0,l3])) == [x,y,z]", "a b c", POSITIVE, 4,
        lambda q: named("x y z", arm(q, 0.3 * Y, 0.8 * X + 0.4 * Z)),
    ),
    "cylindrical": (
        "Rz(a)*[r, d, h] == [x, y, z]", "a r h", "", 2,
        lambda q: named("x y z", turn(Z, q[0]).apply([q[1], 0.3, q[2]])),
    ),
    "wrist": (
        "Rz(d)*Ry(l1)*Rz(a)*Ry(b)*Rz(c) == R", "a b c", "let R in SO3", 2,
        lambda q: entries("R", (Rotation.from_euler("ZY", [0.3, 1.3]) * Rotation.from_euler("ZYZ", q)).as_matrix()),
    ),
    "pan and tilt": (
        "Rz(a)*Ry(b)*[1,0,0] == n", "a b", "let n in S2", 2,
        lambda q: entries("n", Rotation.from_euler("ZY", q).apply(X)),
    ),
    "two turns of a vector": (
        "Rz(a)*Rx(b)*u == v", "a b", "let u, v in S2", 2,
        lambda q: entries("u", UNIT) | entries("v", Rotation.from_euler("ZX", q).apply(UNIT)),
    ),
    "quaternion target": (
        'euler("ZYX", a, b, c) == rot(q)', "a b c", "let q in S3", 2,
        lambda q: entries("q", np.roll(Rotation.from_euler("ZYX", q).as_quat(canonical=True), 1)),
    ),
    "skew axes": (
        "Rz(a)*axis_angle([0,1,1], b)*Rx(c) == R", "a b c", "let R in SO3", 2,
        lambda q: entries("R", (turn(Z, q[0]) * turn([0, 1, 1], q[1]) * turn(X, q[2])).as_matrix()),
    ),
    "four-bar": (
        "l1*cos(a) + l2*cos(b) == x; l1*sin(a) + l2*sin(b) == y", "a b", POSITIVE, 2,
        lambda q: named("x y z", planar([q[0], q[1] - q[0]], [1.3, 0.8])),
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", MACHINES)
def test_machines_agree_with_scipy(name):
    text, unknowns, given, branches, forward = MACHINES[name]
    found, rng = sr.solve(text, unknowns, given), np.random.default_rng(1)
    for _ in range(3):
        joints = rng.uniform(-3, 3, len(unknowns.split()))
        target = forward(joints)

        def miss(q, target=target):
            return np.subtract(list(forward(q).values()), list(target.values()))

        ours = general_solutions(found, LINKS | target)
        assert len(ours) == branches and is_among(joints, ours)
        assert all(np.allclose(miss(q), 0) for q in ours)
        fit = least_squares(miss, rng.uniform(-3, 3, len(joints)), xtol=1e-14, gtol=1e-14)
        assert fit.cost > 1e-20 or is_among(fit.x, ours)


@pytest.mark.parametrize("order", ORDERS[::5])
def test_euler_angles_with_their_locks(order):
    found = sr.solve(f'euler("{order}", a, b, c) == R', "a, b, c", "let R in SO3")
    R = Rotation.from_euler(order, [2.5, 0.9, -1.9]).as_matrix()
    ours = general_solutions(found, entries("R", R))
    assert found.complete and len(found) == 4 and len(ours) == 2 and not is_among(ours[0], ours[1:])
    assert all(np.allclose(Rotation.from_euler(order, q).as_matrix(), R) for q in ours)
    for lock in found[2:]:
        R = Rotation.from_euler(order, [0.7, number(lock.values["b"], {}), -0.4]).as_matrix()
        point = entries("R", R.round(12)) | {lock.free[0]: 1.1}
        assert all("==" in c and number(c, point) for c in lock.conditions)
        assert np.allclose(Rotation.from_euler(order, [number(x, point) for x in lock.values.values()]).as_matrix(), R)


@pytest.mark.parametrize(
    ("text", "given", "values"),
    [
        ("cos(2*x) == sin(x)", "", {"-pi/2", "pi/6", "5*pi/6"}),
        ("sin(x) == -1/2", "assume 0 <= x < 2*pi", {"7*pi/6", "11*pi/6"}),
        ("sin(2*x) == 1", "", {"pi/4", "5*pi/4"}),
        ("x^2 == 4", "assume x > 0", {"2"}),
        ("(x^2 - 1)/(x - 1) == 2", "", set()),
        ("x/x*x == 0", "", set()),
        ("sqrt(x + 2) == x", "", {"2"}),
        ("abs(x) == 3", "", {"3", "-3"}),
        ("cos(x) == 2", "", set()),
        ("x^2 + 1 == 0", "", set()),
        ("x^4 - 5*x^2 + 4 == 0", "", {"1", "-1", "2", "-2"}),
        ("Rz(x) == Rz(pi/3)", "assume cos(x/2) < 0", {"7*pi/3"}),
        ("sin(x) == 0", "assume sin(x/3) > 0", {"pi", "2*pi"}),
        ("sin(x) == 1", "assume 0 <= x < 6*pi", {"pi/2", "5*pi/2", "9*pi/2"}),
        ("sin(x) == 1/3", "assume 1 < x < 2", set()),
        ("cos(x) == p", "assume p > 1", set()),
        ("sqrt(1 + cos(x)) == 0", "assume sin(x) > 0", set()),
        ("tan(x + pi/2) == -1", "assume 0 < x < pi", {"pi/4"}),
        ("x^2 == 4", "let x in Z", {"2", "-2"}),
        ("2*x == 1", "let x in Z", set()),
        ("abs(1/(x - 1)) == 2", "", {"1/2", "3/2"}),
        ("sqrt(1/x) == 2", "", {"1/4"}),
        ("R2(x) == R", "let R in SO2", {"atan2(R[2,1], R[1,1])"}),
    ],
)
def test_all_the_values_of_one_unknown(text, given, values):
    found = sr.solve(text, "x", given)
    assert {one.values["x"] for one in found} == values and found.complete


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("cos(x) == x", "both inside and outside a sine"),
        ("x^5 - x == 1", "no kind that can be solved"),
        ("exp(x) == 2", "cannot be undone"),
        ("x^3 == 2", "no kind that can be solved"),
        ("x^25 + x == a", "limit of 24"),
        ("sin(25*x) == 1", "limit of 24"),
    ],
)
def test_what_is_past_the_solver_is_not_called_complete(text, reason):
    found = sr.solve(text, "x")
    assert not found.complete and not found.solutions
    assert reason in found.reason and found.reason in repr(found) and found.to_json()["reason"] == found.reason


@pytest.mark.parametrize(
    ("text", "unknowns", "given", "root"),
    [
        ("a == t; sin(a) == -1/2", "t a", "assume t > 0", ["11*pi/6", "11*pi/6"]),
        ("sin(a + p^2) == 0", "a", "assume a > p^2 + 3; assume p == 0", ["pi - p^2"]),
        ("sin(a) == 0", "a", "assume a*(cos(a) - sin(a)) > 0", ["2*pi"]),
        ("x == 3*a; sin(a) == 0", "x a", "", ["0", "0"]),
    ],
)
def test_turns_without_end_are_not_called_complete(text, unknowns, given, root):
    found = sr.solve(text, unknowns, given)
    assert not found.complete and "assume a range" in found.reason
    ours = general_solutions(found, {"p": 0})
    assert any(np.allclose(one, [number(x, {"p": 0}) for x in root]) for one in ours)


def test_an_angle_that_follows_from_a_sum_has_all_its_turns():
    found = sr.solve("sin(a) + cos(b)^2 + sin(b)^2 == 2; a + 2*b == pi/2", "a b")
    assert found.complete and all(is_among(np.array([np.pi / 2, b]), general_solutions(found, {})) for b in (0, np.pi))
    ranges = "assume 0 <= a < 2*pi; assume 0 <= t < 2*pi"
    found = sr.solve("a == t; sin(a) == -1/2", "t a", ranges)
    assert found.complete and {one.values["t"] for one in found} == {"7*pi/6", "11*pi/6"}


def test_an_orthogonal_matrix_may_be_a_reflection():
    found = sr.solve("x^2 == -det(Q)", "x", "let Q in O3")
    assert sorted(x for (x,) in general_solutions(found, entries("Q", np.diag([1, 1, -1])))) == [-1, 1]


def test_roots_that_are_very_close_stay_apart():
    near = "(cos(x) - (1 + 1/10^20)*sin(x))"
    assert len({one.value[sp.Symbol("x")] for one in sr.solve(f"(cos(x) - sin(x))*{near} == 0", "x")}) == 4


@pytest.mark.parametrize(
    ("text", "point", "roots"),
    [
        ("a*x == sqrt(x + 1)", {"a": 2}, [(1 + math.sqrt(17)) / 8]),
        ("a*x == sqrt(x + 1)", {"a": -2}, [(1 - math.sqrt(17)) / 8]),
        ("p*abs(x) + x == 2", {"p": 3}, [-1, 0.5]),
        ("cos(x) + abs(sin(x))*sin(x) == 0", {}, [math.acos((1 - math.sqrt(5)) / 2) - k * math.pi for k in (1, 0)]),
    ],
)
def test_unknowns_under_roots_and_bars(text, point, roots):
    found = sr.solve(text, "x")
    assert found.complete and sorted(x for (x,) in general_solutions(found, point)) == pytest.approx(roots)


def test_the_angles_of_a_rotation_in_numbers():
    found = sr.solve('euler("ZXZ", a, b, c) == euler("ZYX", 10°, 25°, -15°)', "a b c")
    ours, target = general_solutions(found, {}), Rotation.from_euler("ZYX", [10, 25, -15], degrees=True)
    assert found.complete and len(ours) == 2 and not is_among(ours[0], ours[1:])
    assert all(Rotation.from_euler("ZXZ", q).approx_equal(target) for q in ours)


def test_a_condition_is_in_the_entries_of_a_rotation():
    (one,) = sr.solve("x == R[1,1]", "x", "let R in SO3; assume x > R[2,2]")
    assert one.conditions == ["R[1,1] > R[2,2]"]


def test_a_timeout_keeps_the_solutions_so_far(monkeypatch):
    def interrupted(*arguments):
        yield next(finished(*arguments))
        raise limits.OutOfTime("the time limit was reached")

    assert sr.solve("x == 1", "x", timeout=0).timed_out
    monkeypatch.setattr(system, "finished", interrupted)
    found = sr.solve("x^2 == 4", "x", timeout=1000)
    assert [one.values for one in found] == [{"x": "2"}]
    assert found.timed_out and not found.complete and "time limit" in found.reason


@pytest.mark.parametrize("text", ["sin(2*x) == 1", "sqrt(x + 2) == x"])
def test_a_page_shows_steps_about_multiples_and_roots(text):
    assert "there are no others" in sr.derive(text, unknowns="x")._repr_markdown_()


def test_a_wrong_formula_is_never_shown(monkeypatch):
    monkeypatch.setattr(tactics, "angle_of", lambda *_: sp.pi / 3)
    found = sr.solve("cos(a) == 0; sin(a) == 1", "a")
    assert not found.solutions and not found.complete


def test_too_many_equations_give_conditions_and_the_report_reads_back():
    found = sr.solve("Rz(a)*u == v", "a", "let u, v in R3")
    assert found.complete and "u[3] == v[3]" in found[0].conditions
    lines = ["let u, v in R3", *found.definitions, *(f"assume {c}" for c in found[0].conditions)]
    assert sr.verify("\n".join([*lines, f"let a = {found[0].values['a']}", "Rz(a)*u == v"]))


def test_angles_from_other_angles():
    found = sr.solve('euler("ZYZ", a, b, c) == euler("ZXZ", u, v, w)', "a b c")
    ours = general_solutions(found, {"u": 0.4, "v": -1.1, "w": 2.0})
    target = Rotation.from_euler("ZXZ", [0.4, -1.1, 2.0]).as_matrix()
    assert len(ours) == 2 and all(np.allclose(Rotation.from_euler("ZYZ", q).as_matrix(), target) for q in ours)


def test_steps_and_latex():
    found = sr.solve(TWO_LINKS, "a b", POSITIVE)
    assert [str(step.unknown) for step in found[0].steps] == ["b", "a"]
    assert "square and add" in found[0].steps[0].reason
    assert found[0].values["a"].startswith("atan2(y, x) - atan2(")
    assert r"\arccos" in found._repr_latex_() and "#" not in found.latex + repr(found)


def test_the_command():
    done = cli("solve", "2*x == 1", "--for", "x", "--json")
    solutions = [{"values": {"x": "1/2"}, "conditions": []}]
    assert (done.status, json.loads(done.out)) == (
        0,
        {"solutions": solutions, "definitions": [], "complete": True},
    )
    assert [cli("solve", text, "--for", "x").status for text in ("x^2 == -1", "cos(x) == x", "y == 1")] == [0, 3, 2]


@pytest.mark.parametrize(
    "arguments",
    [
        ("x + 1", "x"),
        ("x == 1", ""),
        ("x == 1", "x, x"),
        ("x == 1", 5),
        ("x ≈ 1", "x"),
        ("x == 1", "x", "let x = 2"),
        ("R[1,1] == 5", ["R[1,1]"], "let R in SO3"),
    ],
)
def test_bad_input(arguments):
    with pytest.raises(sr.SymrotError):
        sr.solve(*arguments)


def random_point(given, text, unknowns, rng):
    """Values of the known symbols, and of the given vectors and rotations, that meet the assumptions."""
    draws = {
        "SO3": lambda: Rotation.from_quat(rng.normal(size=4)).as_matrix(),
        "R3": lambda: rng.normal(size=3),
        "S2": lambda: Rotation.from_quat(rng.normal(size=4)).apply(X),
    }
    names = sorted(set(re.findall(r"[A-Za-z]\w*", text + " " + given)) - {*FUNCTIONS, *unknowns})
    while True:
        point, is_met = {name: rng.uniform(-1.5, 1.5) for name in names}, True
        for line in filter(None, given.split("; ")):
            if declared := re.fullmatch(r"let (.*) in (\w+)", line):
                for name in declared[1].split(", "):
                    point[name] = draws[declared[2]]()
            elif line == "assume dot(w, u) == dot(w, v)":
                point["v"] = turn(point["w"], rng.uniform(-3, 3)).apply(point["u"])
            elif line.startswith("assume "):
                is_met &= bool(number(line.removeprefix("assume "), point))
            elif "hat(" not in line:
                name, body = line.removeprefix("let ").split(" = ")
                point[name] = number(body, point)
        if is_met:
            return point | {
                k: x for name, value in point.items() if np.ndim(value) for k, x in entries(name, value).items()
            }


def test_the_shared_cases_have_all_their_values():
    rng = np.random.default_rng(0)
    for row in shared_cases("solve"):
        found = sr.solve(row["equation"], row["for"], row["given"])
        for _ in range(50):  # a target may be out of reach
            point = random_point(row["given"], row["equation"], row["for"], rng)
            if ours := general_solutions(found, point):
                break
        for expected in row["solutions"]:
            values = np.array([number(expected[x], point) for x in row["for"]])
            angles = np.array(
                [bool(re.search(r"pi|atan|acos|asin", str([one[x] for one in row["solutions"]]))) for x in row["for"]]
            )
            gaps = [np.where(angles, np.angle(np.exp(1j * (values - other))), values - other) for other in ours]
            assert any(np.allclose(gap, 0, atol=1e-8) for gap in gaps), (row["id"], expected)


START, END = np.array([4, -1, 8]) / 9, np.array([0.3, 1.1, -0.7])


@pytest.mark.parametrize("use", ["", "use row_vectors; "])
def test_the_turn_about_a_general_axis_comes_in_whole_vectors(use):
    equation = "u*axis_angle(w, t) == v" if use else "axis_angle(w, t)*u == v"
    found = sr.solve(equation, "t", use + "let w, u, v in S2; assume dot(w, u) == dot(w, v)")
    assert "[" not in str(found) and r"\langle \mathbf{w}, \mathbf{u} \times \mathbf{v} \rangle" in found.latex
    point = {"w": UNIT, "u": START, "v": turn(UNIT, 2.5).apply(START)}
    assert np.allclose(general_solutions(found, point), [[2.5]])


def test_a_solution_uses_the_vectors_that_the_user_named():
    given = "let w in S2; let u, v in R3; let a = u - dot(w, u)*w; let b = v - dot(w, v)*w"
    found = sr.solve("norm(axis_angle(w, t)*u - v) == d", "t", given + "; assume d > 0")
    assert "[" not in str(found) and "dot(a, b)" in str(found)
    point = {"w": UNIT, "u": START, "v": END, "d": np.linalg.norm(turn(UNIT, 0.7).apply(START) - END)}
    point |= {name: x - (x @ UNIT) * UNIT for name, x in (("a", START), ("b", END))}
    assert is_among(np.array([0.7]), general_solutions(found, point))


def test_a_dot_of_the_users_own_is_not_taken_for_ours():
    equation, given = "x*(u^T*u) == u^T*v", "let u, v in R3"
    assert sr.solve(equation, "x", given)[0].values == {"x": "dot(u, v)/dot(u, u)"}
    assert "dot" not in str(sr.solve(equation, "x", given + "; let dot(a, b) = a + b"))


@pytest.mark.parametrize(("order", "locks"), [("ZYZ", [{"v": 0}, {"v": math.pi}]), ("ZYX", [{"v": -math.pi / 2}])])
def test_angles_from_other_angles_have_their_locks(order, locks):
    found = sr.solve(f'euler("{order}", a, b, c) == euler("ZXZ", u, v, w)', "a b c")
    assert found.complete and not any("<" in condition for one in found for condition in one.conditions)
    for lock in locks:
        point = {"u": 0.4, "w": math.pi / 2, "t1": 0.9} | lock
        (one,) = [one for one in found if all(number(c, point) for c in one.conditions) and one.free]
        ours = Rotation.from_euler(order, [number(text, point) for text in one.values.values()])
        assert ours.approx_equal(Rotation.from_euler("ZXZ", [point[x] for x in "uvw"]))


def test_no_condition_repeats_an_assumption_or_another_condition():
    found = sr.solve("b*sin(t) == a*sin(s) - c", "t", "assume b > 0; assume -1 < (a*sin(s) - c)/b < 1")
    assert [one.conditions for one in found] == [[], []]
    found = sr.solve("Ry(a)*Rz(b)*[V, 0, 0] == [u, v, w]", "V a b", "assume V > 0")
    assert ["u == 0", "w == 0", "v > 0"] in [one.conditions for one in found]
