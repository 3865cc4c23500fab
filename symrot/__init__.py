"""Prove, typeset and evaluate the mathematics of 3D rotation and scale.

Every name in `__all__` is a promise; the modules below the top level are not. Each loads on first use.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .algebra.solving.report import solve
    from .analysis.gimbal import gimbal_lock
    from .analysis.identify import identify
    from .analysis.parts import decompose
    from .analysis.simplification import simplify
    from .analysis.verdicts import assert_identity, prove, prove_orthogonal, prove_unit_determinant, verify
    from .documents.publishing import build, derive, handbook
    from .errors import SymrotError
    from .geometry.euler import euler
    from .geometry.lie import from_gibbs, from_mrp, from_rotvec
    from .geometry.quaternions import euler_quat, quat
    from .geometry.transforms import (
        Rx,
        Ry,
        Rz,
        affine,
        dh,
        direction,
        linear_part,
        point,
        scale,
        shear,
        translate,
        translation_part,
    )
    from .notation.latex.write.printer import latex
    from .notes.check import check
    from .numeric.codegen import codegen
    from .numeric.function import lambdify
    from .proof.statement.program import parse
    from .robots.arm import read_urdf
    from .terms.functions import (
        axis_angle,
        hat,
        left_jacobian,
        right_jacobian,
        rot,
        slerp,
        to_euler,
        to_gibbs,
        to_mrp,
        to_quaternion,
        to_rotvec,
        vee,
    )

_HOMES = {
    "algebra.solving.report": "solve",
    "analysis.gimbal": "gimbal_lock",
    "analysis.identify": "identify",
    "notes.check": "check",
    "analysis.parts": "decompose",
    "analysis.simplification": "simplify",
    "analysis.verdicts": "assert_identity prove prove_orthogonal prove_unit_determinant verify",
    "documents.publishing": "build derive handbook",
    "errors": "SymrotError",
    "geometry.euler": "euler",
    "geometry.lie": "from_gibbs from_mrp from_rotvec",
    "geometry.quaternions": "euler_quat quat",
    "geometry.transforms": "Rx Ry Rz affine dh direction linear_part point scale shear translate translation_part",
    "notation.latex.write.printer": "latex",
    "proof.statement.program": "parse",
    "numeric.codegen": "codegen",
    "numeric.function": "lambdify",
    "robots.arm": "read_urdf",
    "terms.functions": "axis_angle hat left_jacobian right_jacobian rot slerp to_euler to_gibbs to_mrp"
    " to_quaternion to_rotvec vee",
}
_MODULES = {name: module for module, names in _HOMES.items() for name in names.split()}

__version__ = "0.1.0"
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'symrot' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return list(__all__)
