"""How a book writes each built-in function, and the words that explain those which a reader may not know."""

from __future__ import annotations

from typing import NamedTuple


class Spelling(NamedTuple):
    """In `form`, #1, #2 and so on are the arguments, and #* is all of them. Its round brackets grow as they need.

    `legend` is a clause with mathematics between dollar signs. Prose that has `mark` in it has explained it already.
    `in_rows` is the legend where vectors are rows, if that differs.
    """

    form: str
    legend: str = ""
    mark: str = ""
    in_rows: str = ""


def _operator(name: str, legend: str = "") -> Spelling:
    return Spelling(rf"\operatorname{{{name}}}(#*)", legend, f"{{{name}}}")


_PARTS = r"$\operatorname{Re}(q)$ is the scalar part of $q$, and $\operatorname{Im}(q)$ its vector part"
_SPLIT = "$A = Q(A) U(A) D(A)$ splits $A$ into a rotation, a shear and a scale"
_SPLIT_IN_ROWS = "$A = D(A) U(A) Q(A)$ splits $A$ into a scale, a shear and a rotation"
_LEFT = r"$J_{l}$ is the left Jacobian of the exponential"
_RIGHT = r"$J_{r}$ is the right Jacobian of the exponential"
_DH = r"$A_{\mathrm{DH}}(\theta, d, a, \alpha) = R_{z}(\theta) \, T(a, 0, d) \, R_{x}(\alpha)$ is one link of an arm"
_DH_IN_ROWS = _DH.replace(
    r"R_{z}(\theta) \, T(a, 0, d) \, R_{x}(\alpha)", r"R_{x}(\alpha) \, T(a, 0, d) \, R_{z}(\theta)"
)

SPELLINGS: dict[str, Spelling] = {
    name: Spelling(rf"\{name}(#*)") for name in ("sinh", "cosh", "tanh", "exp", "log", "ln", "det", "min", "max")
}
SPELLINGS |= {f"{a}{name}": Spelling(rf"\arc{name}(#*)") for a in ("a", "arc") for name in ("sin", "cos", "tan")}
SPELLINGS |= {f"{a}{name}": _operator(f"arc{name}") for a in ("a", "arc") for name in ("cot", "sec", "csc")}
SPELLINGS |= {
    "atan2": _operator("atan2"),
    "arctan2": _operator("atan2"),
    "sign": _operator("sign"),
    "trace": _operator("tr"),
    "tr": _operator("tr"),
    "diag": _operator("diag"),
    "sinc": _operator("sinc", r"$\operatorname{sinc}(x)$ is $\sin(x)/x$, and 1 at zero"),
    "sqrt": Spelling(r"\sqrt{#*}"),
    "cbrt": Spelling(r"\sqrt[3]{#*}"),
    "abs": Spelling(r"\left|#*\right|"),
    "norm": Spelling(r"\left\|#*\right\|"),
    "expm": Spelling(r"\exp(#*)"),
    "logm": Spelling(r"\log(#*)"),
    "Rx": Spelling("R_{x}(#*)"),
    "Ry": Spelling("R_{y}(#*)"),
    "Rz": Spelling("R_{z}(#*)"),
    "R2": Spelling("R(#*)", r"$R(\theta)$ turns the plane by $\theta$"),
    "euler": Spelling("R_{#1}(#2, #3, #4)"),
    "euler_quat": Spelling("q_{#1}(#2, #3, #4)"),
    "to_euler": Spelling(
        r"\boldsymbol{\theta}_{#2}(#1)", r"$\boldsymbol{\theta}(R)$ lists the Euler angles of $R$ about the axes named"
    ),
    "axis_angle": _operator("Rot", r"$\operatorname{Rot}(\mathbf{n}, \theta)$ turns by $\theta$ about $\mathbf{n}$"),
    "hat": Spelling(
        r"[#*]_{\times}",
        r"$[\mathbf{a}]_{\times}$ is the matrix with $[\mathbf{a}]_{\times} \mathbf{b} = \mathbf{a} \times \mathbf{b}$",
        r"]_{\times}",
        r"$[\mathbf{a}]_{\times}$ is the matrix with $\mathbf{b} [\mathbf{a}]_{\times} = \mathbf{a} \times \mathbf{b}$",
    ),
    "vee": Spelling(r"#*^{\vee}", r"$K^{\vee}$ is the vector whose matrix is $K$", r"\vee"),
    "from_rotvec": Spelling(
        r"\exp([#*]_{\times})",
        r"$\exp([\mathbf{a}]_{\times})$ turns by $\left\|\mathbf{a}\right\|$ about $\mathbf{a}$",
        r"\exp",
    ),
    "to_rotvec": _operator("Log", r"$\operatorname{Log}(R)$ is the axis of $R$ times its angle"),
    "from_gibbs": Spelling(
        r"R_{\mathrm{G}}(#*)", r"$R_{\mathrm{G}}$ is the rotation of a Gibbs vector, $\tan(\theta/2) \, \mathbf{n}$"
    ),
    "to_gibbs": _operator(
        "Gibbs", r"$\operatorname{Gibbs}(R) = \tan(\theta/2) \, \mathbf{n}$ is the Gibbs vector of $R$"
    ),
    "from_mrp": Spelling(
        r"R_{\mathrm{M}}(#*)",
        r"$R_{\mathrm{M}}$ is the rotation of the modified Rodrigues parameters $\tan(\theta/4) \, \mathbf{n}$",
    ),
    "to_mrp": _operator(
        "MRP",
        r"$\operatorname{MRP}(R) = \tan(\theta/4) \, \mathbf{n}$ holds the modified Rodrigues parameters of $R$",
    ),
    "scale": Spelling("S(#*)", "$S$ scales along the axes", "S("),
    "shear": Spelling("H(#*)", "$H$ is a shear, with ones on its diagonal and the given entries off it", "H("),
    "translate": Spelling("T(#*)", "$T$ is a translation, as a 4×4 matrix", "T("),
    "linear_part": Spelling("L(#*)", "$L(X)$ is the upper left 3×3 block of $X$", "L("),
    "translation_part": Spelling(r"\mathbf{t}(#*)", r"$\mathbf{t}(X)$ is the translation in $X$", r"\mathbf{t}("),
    "rotation_part": Spelling("Q(#*)", _SPLIT, "Q(", _SPLIT_IN_ROWS),
    "shear_part": Spelling("U(#*)", _SPLIT, "U(", _SPLIT_IN_ROWS),
    "scale_part": Spelling("D(#*)", _SPLIT, "D(", _SPLIT_IN_ROWS),
    "dh": Spelling(r"A_{\mathrm{DH}}(#*)", _DH, "{DH}", _DH_IN_ROWS),
    "mdh": Spelling(
        r"A_{\mathrm{MDH}}(#*)",
        r"$A_{\mathrm{MDH}}$ is one link of an arm, in the modified Denavit–Hartenberg form",
        "{MDH}",
    ),
    "reflect": Spelling("F(#*)", r"$F(\mathbf{n})$ is the mirror whose normal is $\mathbf{n}$", "F("),
    "align": Spelling(
        r"R_{#1 \to #2}", r"$R_{\mathbf{a} \to \mathbf{b}}$ is the shortest turn from $\mathbf{a}$ to $\mathbf{b}$"
    ),
    "look_at": Spelling("V(#*)", "$V$ is the view matrix for an eye, a target and an upward direction", "V("),
    "axes": Spelling(r"C_{#1 \to #2}", "$C$ takes coordinates from one naming of the axes to another", "C_"),
    "adjoint": _operator("Ad", r"$\operatorname{Ad}(X)$ is the matrix that moves a tangent vector by $X$"),
    "left_jacobian": Spelling("J_{l}(#*)", _LEFT, "J_{l}"),
    "right_jacobian": Spelling("J_{r}(#*)", _RIGHT, "J_{r}"),
    "left_jacobian_inverse": Spelling("J_{l}^{-1}(#*)", _LEFT, "J_{l}"),
    "right_jacobian_inverse": Spelling("J_{r}^{-1}(#*)", _RIGHT, "J_{r}"),
    "quat": Spelling("(#*)", "a quaternion is written as its scalar and its vector, in round brackets", "q = ("),
    "conj": Spelling("#*^{*}", "$q^{*}$ is the conjugate of $q$", "^{*}"),
    "scalar_part": _operator("Re", _PARTS),
    "vec": _operator("Im", _PARTS),
    "rot": Spelling("R(#*)", "$R(q)$ is the rotation matrix of a quaternion $q$", "R(q)"),
    "to_quaternion": Spelling("q(#*)", "$q(R)$ is the unit quaternion of $R$ whose scalar is not negative", "q(R)"),
    "qexp": Spelling(r"\exp((0, #*))"),
    "qlog": Spelling(r"\operatorname{Im}(\log(#*))", _PARTS, "{Im}"),
    "slerp": _operator("slerp", r"$\operatorname{slerp}(p, q, t)$ goes the part $t$ of the arc from $p$ to $q$"),
}

# For the tangent vector of a group that is larger than the rotations, such as a twist
OF_TANGENTS = {
    "hat": Spelling(
        r"[#*]_{\wedge}",
        r"$[\boldsymbol{\xi}]_{\wedge}$ is the matrix of a tangent vector $\boldsymbol{\xi}$",
        r"\wedge",
    ),
    "adjoint": _operator("ad", r"$\operatorname{ad}$ is the matrix of the Lie bracket with a tangent vector"),
}


def euler_legend(name: str, order: str) -> Spelling:
    turns = [
        f"R_{{{axis.lower()}}}({angle})" for axis, angle in zip(order, (r"\alpha", r"\beta", r"\gamma"), strict=False)
    ]
    head = rf"_{{\mathrm{{{order}}}}}(\alpha, \beta, \gamma)"

    def legend(factors: list[str]) -> str:
        product = r" \, ".join(factors if order.isupper() else factors[::-1])
        return f"$R{head} = {product}$" if name == "euler" else f"$q{head}$ is a quaternion of ${product}$"

    return Spelling("", legend(turns), in_rows=legend(turns[::-1]))


# For what is written by rules of its own
LEGENDS = {
    "product": Spelling("", r"$\otimes$ is the product of quaternions", r"\otimes"),
    "rate": Spelling("", "a dot is the derivative over time", r"\dot"),
    "taylor": Spelling("", r"$\mathcal{T}_{n}$ keeps the terms up to degree $n$ in the symbols above it", "{T}"),
    "right": Spelling(
        "",
        r"a derivative by a rotation or motion takes its small change on the right, in the frame of the body",
        r"\partial",
    ),
    "measured": Spelling("", r"$\partial_{r}$ measures the change in a rotation or motion on its right", r"\partial_"),
    "left": Spelling(
        "",
        r"$\partial_{l}$ takes the small change in a rotation or motion on the left, in the fixed frame",
        r"\partial_",
    ),
}
