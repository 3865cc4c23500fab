import random

import numpy as np
import pytest
from against_pinocchio import TOLERANCE, difference, example, longest_chain
from made_robots import at, joint, saved, serial, urdf

import symrot as sr
from symrot import limits
from symrot.numeric.plan.optimiser import optimise
from symrot.numeric.signature import formula


@pytest.mark.parametrize("name", ["ur5_robot.urdf", "panda.urdf", "kinova.urdf", "solo12.urdf", "baxter.urdf"])
def test_a_sample_of_real_robots_agrees_with_pinocchio(name):
    assert difference(example(name), longest_chain(example(name)), points=2, backend="numpy") < TOLERANCE


def random_joint(rng):
    def three(*choices):
        return " ".join(str(rng.choice([*choices, round(rng.uniform(-2, 2), 3)])) for _ in range(3))

    return {
        "kind": rng.choice(["revolute", "revolute", "continuous", "prismatic", "fixed"]),
        "xyz": three(0),
        "rpy": rng.choice(["0 0 0", three(0, 0, np.pi / 2, np.pi)]),
        "axis": rng.choice(["0 0 1", "0 0 1", "0 0 -1", "0 2 0", "1 0 0", three(1)]),
    }


@pytest.mark.parametrize("seed", range(12))
def test_any_two_links_of_a_random_tree_agree_with_pinocchio(tmp_path, seed):
    rng, joints, moving = random.Random(seed), [], []
    for k in range(1, 9):
        row = random_joint(rng)
        if row["kind"] != "fixed":
            if moving and rng.random() < 0.3:
                row["more"] = f'<mimic joint="{rng.choice(moving)}" multiplier="{rng.choice([-1, 0.5])}" offset="0.2"/>'
            moving.append(f"j{k}")
        joints.append(joint(f"j{k}", f"l{0 if k == 4 else k - 1}", f"l{k}", **row))
    path = saved(tmp_path, urdf(*joints))
    assert difference(path, "l8", f"l{rng.randrange(4)}", points=2, backend="numpy") < TOLERANCE


def test_exact_angles_change_only_the_last_digits():
    exact, printed = (sr.read_urdf(example("ur5_robot.urdf"), "tool0", exact_angles=x) for x in (True, False))
    assert exact.joint_names[0] == "shoulder_pan_joint" and exact.jacobian.shape == (6, 6)
    for name in ("pose", "jacobian"):
        ours, theirs = (at(arm, getattr(arm, name), [0.3, -1, 2, 0.5, 1.1, -2]) for arm in (exact, printed))
        assert np.abs(ours - theirs).max() < 1e-10


@pytest.mark.parametrize(("name", "tip", "most"), [("ur5_robot.urdf", "tool0", 70), ("panda.urdf", "panda_link8", 150)])
def test_the_jacobian_takes_few_operations(name, tip, most):
    arm = sr.read_urdf(example(name), tip)
    assert optimise(formula(arm.joints, arm.jacobian)).arithmetic <= most


def test_the_longest_chain_works_and_can_be_read_again(tmp_path):
    rows = [{"xyz": "0.1 0 0.02", "rpy": f"0.{k + 1} 0.2 0.3"} for k in range(limits.CHAIN_JOINTS)]
    path = saved(tmp_path, serial(*rows))
    assert difference(path, None, points=1, backend="numpy") < TOLERANCE
    assert sr.read_urdf(path).pose == sr.read_urdf(path).pose
