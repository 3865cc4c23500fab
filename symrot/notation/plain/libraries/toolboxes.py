"""The rotations of MATLAB's toolboxes, as lines of the table in `tables`.

There a quaternion is a row of four numbers with the scalar first, and `[x y z t]` is an axis and an angle.
"""

from __future__ import annotations

_ORDERS = ("ZYX", "ZYZ", "ZXY", "ZXZ", "YXY", "YZX", "YXZ", "YZY", "XYX", "XYZ", "XZX", "XZY")
_ANGLES = "v3[1], v3[2], v3[3]"
_AXIS = "[v4[1], v4[2], v4[3]]"
_U, _V = (f"quat({x}[1], [{x}[2], {x}[3], {x}[4]])" for x in ("u4", "v4"))


def _row(quaternion: str) -> str:
    """Return the meaning of a quaternion's parts, as a row."""
    return f"[[scalar_part({quaternion}), vec({quaternion})^T]]"


def _of_euler_angles(parameters: str, order: str) -> str:
    """Return the lines for one order. Its axes are the moving ones, in small letters too."""
    return f"""
    eul2rotm({parameters}) = euler("{order}", {_ANGLES})
    eul2tform({parameters}) = affine(euler("{order}", {_ANGLES}))
    eul2quat({parameters}) = {_row(f'euler_quat("{order}", {_ANGLES})')}
    """


TOOLBOXES = (
    f"""
    quat2rotm(q) = rot(q)
    quat2rotm(v4) = rot({_V})
    quat2tform(q) = affine(rot(q))
    quat2tform(v4) = affine(rot({_V}))
    quat2dcm(q) = rot(q)^T
    quat2dcm(v4) = rot({_V})^T
    rotm2quat(A3) = {_row("to_quaternion(A3)")}
    tform2quat(A4) = {_row("to_quaternion(A4)")}
    axang2rotm(v4) = axis_angle({_AXIS}, v4[4])
    axang2tform(v4) = affine(axis_angle({_AXIS}, v4[4]))
    axang2quat(v4) = [[cos(v4[4]/2), sin(v4[4]/2)*unit({_AXIS})^T]]
    rotm2tform(A3) = affine(A3)
    tform2rotm(A4) = linear_part(A4)
    trvec2tform(v3) = translate(v3[1], v3[2], v3[3])
    tform2trvec(A4) = translation_part(A4)^T/A4[4, 4]
    quatconj(q) = conj(q)
    quatconj(v4) = [[v4[1], -v4[2], -v4[3], -v4[4]]]
    quatinv(q) = q^-1
    quatinv(v4) = [[v4[1], -v4[2], -v4[3], -v4[4]]]/dot(v4, v4)
    quatnormalize(e) = unit(e)
    quatmultiply(p, q) = p*q
    quatmultiply(u4, v4) = {_row(f"{_U}*{_V}")}
    quatrotate(v4, w3) = [[w3[1], w3[2], w3[3]]]*rot({_V})
    rotm2eul quat2eul tform2eul(x) = ! MATLAB may pick other angles for the same rotation; write to_euler(R, "ZYX")
    rotm2eul quat2eul tform2eul(x, o) = ! MATLAB may pick other angles for the same rotation; write to_euler(R, "ZYX")
    rotm2axang quat2axang tform2axang(x) = ! the sign of its axis is not fixed; write to_rotvec(R)
    """
    + _of_euler_angles("v3", "ZYX")
    + "".join(_of_euler_angles(f'v3, "{text}"', order) for order in _ORDERS for text in (order, order.lower()))
)
