"""A URDF file as a tree of links and joints. Only what moves a frame is read."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from decimal import Decimal

from .. import limits
from ..errors import LimitError, NotationError, Place, suggestion
from .elements import Element, read_xml

TURNING, SLIDING, FIXED = ("revolute", "continuous"), "prismatic", "fixed"
_KINDS = (*TURNING, SLIDING, FIXED, "floating", "planar")
_READ = {"origin": ("xyz", "rpy", "quat_xyzw"), "axis": ("xyz",), "mimic": ("joint", "multiplier", "offset")}
_IGNORED = {"axis": ("rpy",)}  # many files have it, and it means nothing
_UNREAD = ("parent", "child", "limit", "dynamics", "calibration", "safety_controller")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,4})?")
_SUBSTITUTION = re.compile(r"\$[{(]")
_XACRO_ADVICE = "expand it first, as in: xacro robot.urdf.xacro > robot.urdf"
_XACRO_DEFINITIONS = ("xacro:property", "xacro:arg", "xacro:macro")  # they add nothing where they stand


@dataclass(frozen=True)
class Joint:
    """Its numbers are read from `element` when it is on a chain, so a fault elsewhere in the robot stops nothing."""

    name: str
    kind: str
    parent: str
    child: str
    element: Element

    @property
    def place(self) -> Place:
        return self.element.place

    def part(self, tag: str) -> Element | None:
        return _only(self.element, tag)

    def refuse_misspellings(self) -> None:
        """Refuse a misspelt part, which would silently get its default. Parts with a prefix or unlike names pass."""
        _refuse_xacro(_unexpanded(self.element))
        absent = [tag for tag in _READ if self.part(tag) is None]
        for part in self.element.children:
            if part.tag in _READ:
                _check_attributes(part)
            elif part.tag not in _UNREAD and ":" not in part.tag and (advice := suggestion(part.tag, absent)):
                raise NotationError(f"unknown element <{part.tag}>{advice}", part.place)
        if self.kind != FIXED and (axis := self.part("axis")) and "xyz" not in axis.attributes:
            raise NotationError("<axis> needs the attribute xyz", axis.place)

    def numbers(self, tag: str, attribute: str, default: str) -> list[Decimal]:
        """Return as many numbers as the default has, with their digits as printed. Underflow gives zero."""
        part = self.part(tag)
        if part is None or attribute not in part.attributes:
            return list(map(Decimal, default.split()))
        words, count = _plain(part, attribute).split(), len(default.split())
        if any(len(word) > limits.URDF_DIGITS for word in words):
            raise LimitError(f"a number is longer than the limit of {limits.URDF_DIGITS} characters", part.place)
        if len(words) != count or not all(map(_NUMBER.fullmatch, words)):
            wanted = "a number" if count == 1 else f"{count} numbers with spaces between them"
            raise NotationError(f"{attribute} must be {wanted}", part.place)
        numbers = list(map(Decimal, words))
        if any(x and x.adjusted() >= limits.URDF_EXPONENT for x in numbers):
            raise LimitError(f"a number must lie between the limits of ±1e{limits.URDF_EXPONENT}", part.place)
        return [x if x.adjusted() >= -limits.URDF_EXPONENT else Decimal(0) for x in numbers]

    def quaternion(self, version: str) -> list[Decimal] | None:
        """Return the x, y, z and w of the origin's turn, if it is given so in a file of this version of URDF."""
        origin = self.part("origin")
        if origin is None or "quat_xyzw" not in origin.attributes:
            return None
        if version == "1.0":
            advice = 'write <robot version="1.1">, or give the turn as rpy'
            raise NotationError(f"quat_xyzw needs URDF 1.1, and urdfdom ignores it here; {advice}", origin.place)
        if "rpy" in origin.attributes:
            raise NotationError("<origin> has both rpy and quat_xyzw; keep one of them", origin.place)
        if not any(parts := self.numbers("origin", "quat_xyzw", "0 0 0 1")):
            raise NotationError("quat_xyzw is zero, which is no rotation", origin.place)
        return parts


@dataclass(frozen=True)
class Robot:
    name: str
    place: Place
    links: list[str]
    joints: dict[str, Joint]
    above: dict[str, Joint]  # for each link but a root, the joint of which it is the child
    version: str
    unexpanded: list[Element]  # xacro's includes and calls, which may stand for more links

    def require_whole(self) -> None:
        """Refuse a robot that may have links which the file does not show."""
        _refuse_xacro(self.unexpanded, ", or name the tip to read the rest as it stands")

    def to_root(self, link: str) -> list[Joint]:
        joints = []
        while link in self.above:
            joints.append(self.above[link])
            link = joints[-1].parent
        return joints

    def leaves(self) -> list[str]:
        parents = {joint.parent for joint in self.joints.values()}
        return [link for link in self.links if link not in parents]


def read_robot(path: str | os.PathLike[str]) -> Robot:
    root = read_xml(path)
    if root.tag != "robot":
        raise NotationError(f"a URDF file starts with <robot>, not <{root.tag[:40]}>", root.place)
    unexpanded = _unexpanded(root)
    in_xacro = (x for part in root.children if part.tag.startswith("xacro:") for x in part.descendants())
    if any(x.tag == "link" or (x.tag == "joint" and "type" in x.attributes) for x in in_xacro):
        _refuse_xacro(unexpanded)
    try:
        if not (links := _by_name(root, "link")):
            raise NotationError("the robot has no links", root.place)
        joints = {name: _joint(name, element, links) for name, element in _by_name(root, "joint").items()}
    except NotationError:
        _refuse_xacro(unexpanded or root.all("xacro:macro"))  # the likely cause
        raise
    name = root.attributes.get("name", "")[: limits.URDF_NAME]
    version = root.attributes.get("version", "1.0").strip()
    return Robot(name, root.place, list(links), joints, _tree(list(joints.values())), version, unexpanded)


def _unexpanded(element: Element) -> list[Element]:
    """Return the children that xacro would replace with other elements."""
    return [x for x in element.children if x.tag.startswith("xacro:") and x.tag not in _XACRO_DEFINITIONS]


def _refuse_xacro(elements: list[Element], alternative: str = "") -> None:
    if elements:
        raise NotationError(f"this is xacro, not URDF; {_XACRO_ADVICE}{alternative}", elements[0].place) from None


def required(element: Element, attribute: str) -> str:
    if not element.attributes.get(attribute):
        raise NotationError(f"<{element.tag}> needs the attribute {attribute}", element.place)
    if len(text := _plain(element, attribute)) > limits.URDF_NAME:
        raise LimitError(f"a name is longer than the limit of {limits.URDF_NAME} characters", element.place)
    return text


def _check_attributes(part: Element) -> None:
    known = _READ[part.tag]
    for name in part.attributes:
        if name not in (*known, *_IGNORED.get(part.tag, ()), "xmlns") and ":" not in name:
            advice = suggestion(name, known) or f"; it takes {', '.join(known)}"
            raise NotationError(f"unknown attribute {name[:40]} of <{part.tag}>{advice}", part.place)


def _plain(element: Element, attribute: str) -> str:
    if _SUBSTITUTION.search(text := element.attributes[attribute]):
        raise NotationError(f"{attribute} holds a xacro expression; {_XACRO_ADVICE}", element.place)
    return text


def _only(element: Element, tag: str) -> Element | None:
    found = element.all(tag)
    if len(found) > 1:
        raise NotationError(f"this <{element.tag}> has a second <{tag}>", found[1].place)
    return found[0] if found else None


def _by_name(root: Element, tag: str) -> dict[str, Element]:
    named: dict[str, Element] = {}
    for element in root.all(tag):
        first = named.setdefault(name := required(element, "name"), element)
        if first is not element:
            raise NotationError(f"there is already a {tag} {name}, on line {first.place.line}", element.place)
        if len(named) > limits.URDF_LINKS:
            raise LimitError(f"the robot has more than the limit of {limits.URDF_LINKS:,} {tag}s", element.place)
    return named


def _joint(name: str, element: Element, links: dict[str, Element]) -> Joint:
    if (kind := required(element, "type")) not in _KINDS:
        advice = suggestion(kind, _KINDS) or f"; the types are {', '.join(_KINDS)}"
        raise NotationError(f"unknown type of joint {kind}{advice}", element.place)
    ends = []
    for tag in ("parent", "child"):
        if (end := _only(element, tag)) is None:
            _refuse_xacro(_unexpanded(element))
            raise NotationError(f"the joint {name} has no <{tag}>", element.place)
        if (link := required(end, "link")) not in links:
            raise NotationError(f"unknown link {link}{suggestion(link, links)}", end.place)
        ends.append(link)
    return Joint(name, kind, ends[0], ends[1], element)


def _tree(joints: list[Joint]) -> dict[str, Joint]:
    above: dict[str, Joint] = {}
    for joint in joints:
        if first := above.get(joint.child):
            reason = f"{joint.child} is already the child of {first.name}, on line {first.place.line}"
            raise NotationError(f"the joint {joint.name} closes a loop: {reason}", joint.place)
        link = joint.parent
        while link in above:
            link = above[link].parent
        if link == joint.child:
            raise NotationError(f"the joint {joint.name} closes a loop: {link} would be its own ancestor", joint.place)
        above[joint.child] = joint
    return above
