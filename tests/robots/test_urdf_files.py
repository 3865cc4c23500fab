import math
import warnings
from decimal import Decimal

import pytest
import sympy as sp
from made_robots import joint, saved, serial, urdf

import symrot as sr
from symrot import limits
from symrot.robots.angles import fraction_of_pi

TWO = serial({}, {"xyz": "1 0 0"})
FORK = urdf(joint("a", "root", "left"), joint("b", "root", "right"), joint("c", "right", "hand"))


def mimic(name):
    return {"more": f'<mimic joint="{name}"/>'}


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("", 1, "not well-formed XML"),
        (TWO.replace("</robot>", ""), 6, "<robot> of line 1 is not closed"),
        (TWO.replace("</joint>", "", 1), 5, "<joint> of line 3 is not closed"),
        (TWO.replace('"j2"', "j2"), 4, "not well-formed XML"),
        (TWO.replace('"j2"', '"&j;"'), 4, "undefined entity"),
        ('<!DOCTYPE robot [<!ENTITY j "x">]>\n' + TWO.replace('"j2"', '"&j;"'), 1, "may not declare entities"),
        ('<!DOCTYPE robot SYSTEM "robot.dtd">\n' + TWO, 1, "name another file"),
        ("<sdf>\n</sdf>", 1, "starts with <robot>"),
        ("<robot/>", 1, "no links"),
        (TWO.replace("</robot>", '<xacro:include filename="a.xacro"/></robot>'), 5, "this is xacro"),
        (serial({}, {"rpy": "${pi/2} 0 0"}), 4, "xacro expression"),
        (TWO.replace('<child link="l2"', '<child link="l22"'), 4, "unknown link l22; did you mean l2?"),
        (TWO.replace('<child link="l2"/>', ""), 4, "has no <child>"),
        (TWO.replace('"j2"', '"j1"'), 4, "already a joint j1, on line 3"),
        (TWO.replace(' type="revolute"', "", 1), 3, "needs the attribute type"),
        (urdf(joint("a", "x", "y"), joint("b", "y", "z"), joint("c", "x", "z")), 5, "closes a loop"),
        (urdf(joint("a", "x", "y"), joint("b", "y", "x")), 4, "closes a loop"),
        (urdf(joint("a", "x", "x")), 3, "closes a loop"),
        (serial({}, {"kind": "floating"}), 4, "is floating"),
        (serial({"kind": "planar"}, {}), 3, "is planar"),
        (serial({"kind": "revolut"}), 3, "did you mean revolute?"),
        (serial({}, {"axis": "0 0 0"}), 4, "is zero"),
        (TWO.replace("rpy=", "ryp="), 3, "unknown attribute ryp of <origin>; it takes xyz, rpy"),
        (TWO.replace('rpy="0 0 0"', 'quat_xyzw="0 0 1 0"'), 3, "quat_xyzw needs URDF 1.1"),
        (serial({}, {"more": '<mimic joint="j1" multipler="2"/>'}), 4, "did you mean multiplier?"),
        (serial({}, {"more": '<mimick joint="j1"/>'}), 4, "unknown element <mimick>; did you mean mimic?"),
        (TWO.replace("<origin", "<orgin"), 3, "did you mean origin?"),
        (TWO.replace("<axis", "<Axis"), 3, "did you mean axis?"),
        (TWO.replace('<axis xyz="0 0 1"', "<axis"), 3, "<axis> needs the attribute xyz"),
        (serial({"more": "<origin/>"}), 3, "a second <origin>"),
        *((serial({"xyz": xyz}), 3, "3 numbers") for xyz in ("1 2", "1,2,3", "nan 0 0", "1_0 0 0", "1/2 0 0")),
        (serial({"xyz": "1e999 0 0"}), 3, "limits"),
        (serial({"xyz": "0." + "1" * 99 + " 0 0"}), 3, "limit"),
        (serial({}, mimic("other")), 4, "unknown joint other"),
        (serial(mimic("j2"), mimic("j1")), 4, "mimic each other in a loop"),
        (serial({"kind": "fixed"}, mimic("j1")), 4, "cannot be mimicked"),
        (serial(*(mimic(f"j{k + 2}") for k in range(12)), {}), 11, "limit"),
        (serial(*[{}] * (limits.CHAIN_JOINTS + 1)), 1, "limit"),
        (urdf(joint("j" * 300, "a", "b")), 3, "limit"),
        ("<robot>" + "<a>" * limits.URDF_ELEMENTS, 1, "limit"),
        ("<robot>" + "".join(f'<link name="l{k}"/>' for k in range(limits.URDF_LINKS + 1)) + "</robot>", 1, "limit"),
        (FORK, 1, "the robot ends in left, hand"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_faulty_file_is_refused_at_its_line(tmp_path, text, line, words):
    with pytest.raises(sr.SymrotError) as caught:
        sr.read_urdf(saved(tmp_path, text))
    assert words in caught.value.message
    assert f"robot.urdf:{line}:" in str(caught.value)


def test_the_parts_of_other_programs_are_passed_over(tmp_path):
    extended = serial({"more": "<drake:axis/><hardware/><axis2/>"}, {"xyz": "1 0 0"}).replace("rpy=", 'my:id="1" rpy=')
    assert sr.read_urdf(saved(tmp_path, extended)).pose == sr.read_urdf(saved(tmp_path, TWO)).pose


def test_the_tip_and_the_base(tmp_path):
    path = saved(tmp_path, FORK.replace("</robot>", '<link name="apart"/></robot>'))
    assert sr.read_urdf(path, base="right").tip == "hand"
    assert sr.read_urdf(path, tip="hand").base == "root"
    assert sr.read_urdf(path, "left", "hand").joint_names == ("c", "b", "a")
    same = sr.read_urdf(path, "left", "left")
    assert (same.pose, same.jacobian.shape, same.singularities().cases) == (sp.eye(4), (6, 0), ())
    for ends, words in [
        (("hnad", None), "did you mean hand"),
        (("apart", "root"), "no joints lead"),
        ((1, 2), "names"),
    ]:
        with pytest.raises(sr.SymrotError, match=words):
            sr.read_urdf(path, *ends)
    with pytest.raises(sr.SymrotError, match="cannot read"):
        sr.read_urdf(tmp_path / "missing.urdf")


def test_a_floating_joint_off_the_chain_stops_nothing(tmp_path):
    assert sr.read_urdf(saved(tmp_path, serial({"kind": "floating"}, {})), base="l1").joint_names == ("j2",)


def test_the_defaults_of_a_joint(tmp_path):
    text = '<!DOCTYPE robot><robot><link name="a"/><link name="b"/><joint name="j" type="continuous">'
    arm = sr.read_urdf(saved(tmp_path, text + '<parent link="a"/><child link="b"/></joint></robot>'))
    assert arm.pose == sr.affine(sr.Rx(arm.joints[0]))


@pytest.mark.parametrize(
    ("encoding", "declared", "name"),
    [
        ("utf-8-sig", "UTF-8", "épaule"),
        ("utf-16", "UTF-16", "肩"),
        ("utf-16", "UTF-8", "肩"),
        ("utf-8", "UTF-16", "肩"),
        ("utf-32", "UTF-32", "肩"),
        ("latin-1", "ISO-8859-1", "épaule"),
        ("shift_jis", "Shift_JIS", "かた"),
        ("cp1251", "windows-1251", "плечо"),
        ("gb18030", "GB2312", "肩关节"),
        ("utf-8", "unicode_escape", r"a\x41"),
    ],
)
def test_encodings(tmp_path, encoding, declared, name):
    text = f'<?xml version="1.0" encoding="{declared}"?>\n' + urdf(joint(name, "a", "b"))
    assert sr.read_urdf(saved(tmp_path, text.replace("\n", "\r\n").encode(encoding))).joint_names == (name,)


def test_each_simple_fraction_of_pi_is_known_at_any_length():
    for fraction in {sp.Rational(p, q) for q in range(1, 13) for p in range(-2 * q, 2 * q + 1) if p}:
        angle = math.pi * fraction.p / fraction.q
        for text in (f"{angle:.4f}", f"{angle:.11f}"[:-3], repr(angle), f"{angle:.9e}"):
            assert fraction_of_pi(Decimal(text)) == fraction * sp.pi, text


@pytest.mark.parametrize("text", ["0", "0.000", "3", "1.6", "1.05", "0.79", "1.5700", "1.5709", "1.570800", "1e-16"])
def test_other_angles_stay(text):
    assert fraction_of_pi(Decimal(text)) is None


def test_exact_angles_are_said_and_can_be_turned_off(tmp_path):
    path = saved(tmp_path, serial({"kind": "fixed", "xyz": "1.5708 0 0", "rpy": "0 0 -1.5708"}))
    with pytest.warns(UserWarning, match="1.5708 as pi/2"):
        arm = sr.read_urdf(path)
    assert arm.pose == sr.affine(sr.Rz(-sp.pi / 2), (sp.Rational("1.5708"), 0, 0))
    assert arm.made_exact == (("j1", Decimal("-1.5708"), -sp.pi / 2),)
    assert "1.5708 as pi/2" in repr(arm)
    with warnings.catch_warnings(action="error"):
        printed = sr.read_urdf(path, exact_angles=False)
    assert (printed.pose[0, 0], printed.made_exact) == (sp.cos(sp.Rational("1.5708")), ())
