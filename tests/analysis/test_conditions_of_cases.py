"""A branch asks for its conditions only where it is taken."""

import pytest

import symrot as sr

REGULAR = "[atan2(R[2,1], R[1,1]), asin(-R[3,1]), atan2(R[3,2], R[3,3])]"
UP, DOWN = "[0, pi/2, atan2(R[1,2], R[1,3])]", "[0, -pi/2, atan2(-R[1,2], -R[1,3])]"


def round_trip(angles):
    return sr.verify(f"let R in SO3; let e = {angles}; Rz(e[1])*Ry(e[2])*Rx(e[3]) == R")


def conditions(report):
    (claim,) = report.to_json()["claims"]
    assert claim["verdict"] == "proved"
    return claim["conditions"]


@pytest.mark.parametrize(
    "angles",
    [
        f"({REGULAR} if abs(R[3,1]) < 1 else ({UP} if R[3,1] < 0 else {DOWN}))",
        f"({UP} if R[3,1] == -1 else ({DOWN} if R[3,1] == 1 else {REGULAR}))",
        f"(({REGULAR} if R[3,1] > -1 else {UP}) if R[3,1] < 1 else {DOWN})",
    ],
)
def test_angles_with_branches_for_the_locks_have_no_condition(angles):
    assert conditions(round_trip(angles)) == []


def test_a_slip_at_one_lock_is_refuted():
    wrong = DOWN.replace("-R", "R")
    assert round_trip(f"({REGULAR} if abs(R[3,1]) < 1 else ({UP} if R[3,1] < 0 else {wrong}))").verdict == "refuted"


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("(x/x if x != 0 else 1) == 1", []),
        ("(y/y if x > 0 else 1) == 1", ["(y if x > 0 else 1) != 0"]),
        ("(y if x > 0 else sqrt(y)^2) == y", ["(y if x <= 0 else 1) >= 0"]),
        ("(y/y if x > 0 else 1) == y/y", ["y != 0"]),
    ],
)
def test_a_condition_is_printed_with_its_guard(program, expected):
    assert conditions(sr.verify(program)) == expected


def test_the_condition_of_one_branch_does_not_excuse_another():
    assert sr.verify("(y/y if x > 0 else (2 if y == 0 else 1)) == 1").verdict == "refuted"
