"""A URDF file in place of an expression, for `derive` and `codegen`."""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import ArgumentError
from .progress import working

if TYPE_CHECKING:
    from ..robots.arm import Arm

_LAYOUT = "the Jacobian has its angular rows first, in the base's axes, at the tip's origin."
_FOR_TEXT = {"given": "--given", "args": "--args", "results": "--results", "unknowns": "--for"}


def file_of(asked: Namespace) -> Path | None:
    """Return the robot's file, if its name or an option says that the input is one."""
    names = [str(name) for name in (asked.text, asked.file) if name is not None]
    has_option = asked.tip is not None or asked.base is not None or asked.no_exact_angles
    if not has_option and not any(name.lower().endswith((".urdf", ".xacro")) for name in names):
        return None
    if len(names) != 1 or names == ["-"]:
        raise ArgumentError("give the name of one URDF file")
    for attribute, flag in _FOR_TEXT.items():
        if getattr(asked, attribute, None):
            raise ArgumentError(f"{flag} does not go with a URDF file")
    return Path(names[0])


def read(path: Path, asked: Namespace) -> Arm:
    from ..robots.arm import exactness_note, read_arm

    with working("reading the robot", asked.timeout):
        arm = read_arm(path, asked.tip, asked.base, not asked.no_exact_angles)
    if note := exactness_note(arm):
        print(f"note: {note}; --no-exact-angles keeps them as printed", file=sys.stderr)
    return arm


def source_code(path: Path, asked: Namespace) -> str:
    from ..numeric.codegen import generate
    from ..numeric.signature import dtype_name, formula
    from ..robots.arm import exactness_note, summary

    arm = read(path, asked)
    with working("generating code", asked.timeout):
        results = {"pose": arm.pose, "jacobian": arm.jacobian} if arm.joints else {"pose": arm.pose}
        layout = _LAYOUT if arm.joints else ""
        comment = "\n".join([f"the kinematics of {summary(arm)}", exactness_note(arm), layout])
        comment = comment.replace("#", "_")  # the rest of the line would be left out, as a comment in the notation is
        read_formula = formula(arm.joints, results)._replace(dtype=dtype_name(asked.dtype))
        return generate(read_formula, comment, asked.lang, asked.name, asked.package)
