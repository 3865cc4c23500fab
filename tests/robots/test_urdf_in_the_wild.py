"""Files that are not quite XML or not quite URDF, and that urdfdom reads."""

import numpy as np
import pytest
import sympy as sp
from made_robots import at, saved, serial
from scipy.spatial.transform import Rotation

import symrot as sr

TWO = serial({}, {"xyz": "1 0 0"})
DECLARATION = '<?xml version="1.0" encoding="utf-8"?>\n'


def with_last(element):
    return TWO.replace("</robot>", f"{element}</robot>")


def with_quaternion(parts):
    return TWO.replace("<robot", '<robot version="1.1"').replace('rpy="0 0 0"', f'quat_xyzw="{parts}"', 1)


@pytest.mark.parametrize(
    "text",
    [
        TWO.replace('"l1"/>', '"l1"><visual><xacro:grey/></visual><xacro:inertia m="${m}"/></link>', 1),
        with_last('<gazebo><xacro:if value="1"><plugin/></xacro:if></gazebo>'),
        with_last('<xacro:property name="a" value="1"/><xacro:macro name="m"><link name="${n}"/></xacro:macro>'),
        serial({"more": "<dynamics><xacro:friction/></dynamics>"}, {"xyz": "1 0 0"}),
        with_last('<!-- ---- arm -- <joint name="old"/> --->'),
        with_last("<gazebo><![CDATA[ <!-- & ]]></gazebo><!-- \x0c -->"),
        with_last('<gazebo url="a?b=1&c=2">R & D</gazebo>'),
        "\n\n  " + DECLARATION + TWO,
        "<!-- licence -->\n" + DECLARATION + DECLARATION + TWO,
        serial({"xyz": "4.9e-324 0 -1E-300", "rpy": "0 2.2250738585072014e-308 0"}, {"xyz": "1 0 0"}),
        TWO.replace("<axis", '<axis rpy="0 0 0"'),
        with_quaternion("0 0 0 -1"),
    ],
    ids=range(12),
)
def test_what_does_not_bear_on_the_kinematics_is_passed_over(tmp_path, text):
    assert sr.read_urdf(saved(tmp_path, text)).pose == sr.read_urdf(saved(tmp_path, TWO)).pose


def test_a_bare_ampersand_stays_in_a_name(tmp_path):
    assert sr.read_urdf(saved(tmp_path, TWO.replace("j1", "a&b").replace("j2", "c&amp;d"))).joint_names == (
        "a&b",
        "c&d",
    )


def test_an_include_is_passed_over_only_if_the_tip_is_named(tmp_path):
    path = saved(tmp_path, with_last('<xacro:include filename="gripper.xacro"/>'))
    assert sr.read_urdf(path, tip="l2").joint_names == ("j1", "j2")
    with pytest.raises(sr.SymrotError, match="name the tip"):
        sr.read_urdf(path)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (serial({}, {"more": '<xacro:insert_block name="origin"/>'}), 4, "this is xacro"),
        (TWO.replace('<child link="l2"/>', "<xacro:child/>"), 4, "this is xacro"),
        (with_last('<xacro:if value="1"><link name="world"/></xacro:if>'), 5, "this is xacro"),
        (with_last('<xacro:macro name="m"><link name="a"/></xacro:macro>\n<xacro:m/>'), 6, "this is xacro"),
        (TWO.replace('<link name="l0"/>', "<xacro:base/>"), 2, "this is xacro"),
        ("\n<!-- a --\nb -->" + DECLARATION + TWO.replace('"j2"', "j2"), 7, "not well-formed"),
        (with_last("<!-- never closed"), 5, "not well-formed"),
        (with_quaternion("0 0 0 0"), 3, "is zero"),
        (with_quaternion("0 0 1"), 3, "4 numbers"),
        (with_quaternion('0 0 0 1" rpy="0 0 0'), 3, "both rpy and quat_xyzw"),
    ],
    ids=range(10),
)
def test_what_does_bear_on_it_is_refused_at_its_line(tmp_path, text, line, words):
    with pytest.raises(sr.SymrotError, match=f"robot.urdf:{line}:.*{words}"):
        sr.read_urdf(saved(tmp_path, text), tip="l2")


@pytest.mark.parametrize(
    "parts",
    [
        "0.1 -0.7 0.3 0.2",
        "0 0.7071 0 0.7071",
        "0.5 -0.5 0.5 0.5",
        "1 0 0 0",
        "0 0 -1 0",
        "0.3 0.4 -0.3 0.4",
        " ".join(map(str, Rotation.from_rotvec([1, -2, 0.5]).as_quat())),
    ],
)
def test_a_quaternion_agrees_with_scipy(tmp_path, parts):
    arm = sr.read_urdf(saved(tmp_path, with_quaternion(parts)))
    turn = Rotation.from_quat(list(map(float, parts.split()))) * Rotation.from_rotvec([0, 0, 0.3])
    pose = at(arm, arm.pose, [0.3, 0])
    np.testing.assert_allclose(pose[:3], np.c_[turn.as_matrix(), turn.apply([1, 0, 0])], atol=1e-14)


def test_a_quarter_turn_as_a_quaternion_is_exact(tmp_path):
    arm = sr.read_urdf(saved(tmp_path, with_quaternion("0.7071 0 0 0.7071")))
    assert arm.pose.subs(dict.fromkeys(arm.joints, 0)) == sr.affine(sr.Rx(sp.pi / 2), (1, 0, 0))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("decimals", [6, 16])
def test_the_simple_angles_of_a_rounded_quaternion_are_made_exact(tmp_path, decimals):
    parts = Rotation.from_euler("ZYX", [30, -45, 120], degrees=True).as_quat()
    path = saved(tmp_path, with_quaternion(" ".join(f"{x:.{decimals}f}" for x in parts)))
    assert [angle.value / sp.pi * 180 for angle in sr.read_urdf(path).made_exact] == [120, -45, 30]
    assert sr.read_urdf(path, exact_angles=False).made_exact == ()
