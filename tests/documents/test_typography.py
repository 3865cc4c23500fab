import io
import re

import pytest
from records import INHERITING_FUNCTIONS
from support import assert_fits

import symrot as sr
from symrot.terms import types
from symrot.terms.table import FUNCTIONS, OVERLOADS

GIVEN = "let u in R3; let x in R6; let m in R2; let q in S3; let P in SO3; let X in SE3; let K in so3; let Y in se3"
MEMBERS = {types.R3: "u", types.R6: "x", types.R2: "m", types.SO3: "P", types.SE3: "X", types.MAT3: "P"}
MEMBERS |= {types.MAT4: "X", types.SKEW3: "K", types.TWIST4: "Y", types.QUATERNION: "q", types.S3: "q"}
MEMBERS |= {types.SCALAR: "a", types.TEXT: '"ZYX"', "vector": "u", "square": "P", "any": "u"}
BY_HAND = {"axes": 'axes("FRD", "FLU")', "look_at": "look_at(u, 2*u, [0, 0, 1])", "diff": "diff(Rz(a), a, 2)"}
BY_HAND |= {"rate": "rate(u)", "jacobian": "jacobian(P*u, u)", "taylor": "taylor(Rz(a), 1, a)"}
BY_HAND |= {"value_at": "value_at(Rz(a), a, 0)", "limit": "limit(sin(a)/a, a)"}
BY_HAND |= {"columns": "columns(u, u, u)", "rows": "rows(u, u, u)"}
BY_HAND |= {"outer": "outer(u, 2*u + u)", "min": "min(a, 1)", "max": "max(u)"}
# The operators that books print in upright letters
UPRIGHT = {"tr", "diag", "sign", "sinc", "atan2", "arccot", "arcsec", "arccsc", "Rot", "Log", "Ad", "ad", "Re", "Im"}
UPRIGHT |= {"slerp", "Gibbs", "MRP"}


def uses(name):
    if name in BY_HAND:
        return [BY_HAND[name]]
    rows = [row for row in OVERLOADS[name] if all(x in MEMBERS for x in row.takes)]
    return [f"{name}({', '.join(MEMBERS[x] for x in row.takes)})" for row in rows]


def built(tmp_path, text, suffix=".md"):
    sr.build(io.StringIO(text), path := tmp_path / f"out{suffix}")
    return " ".join(path.read_text(encoding="utf-8").split()) if suffix == ".md" else path


def block(text, words=""):
    return f"```symrot {words}\n{text}\n```\n\n"


EVERY_BUILT_IN = block(GIVEN) + "".join(
    block(f"let f = {use}") for name in sorted(FUNCTIONS - INHERITING_FUNCTIONS) for use in uses(name)
)


def test_every_built_in_has_a_mathematical_spelling(tmp_path):
    assert all(map(uses, FUNCTIONS - INHERITING_FUNCTIONS))
    text = built(tmp_path, EVERY_BUILT_IN)
    assert set(re.findall(r"\\operatorname\{(.*?)\}", text)) <= UPRIGHT
    assert r"\mathit" not in text and r"\_" not in text


@pytest.mark.parametrize("suffix", [".pdf", ".tex"])
def test_every_spelling_and_legend_can_be_set(tmp_path, suffix):
    assert_fits(built(tmp_path, EVERY_BUILT_IN, suffix))


def test_declarations_are_sentences_and_vectors_are_bold(tmp_path):
    text = built(tmp_path, block("let R in SO3; let u in R3; assume u[1] > 0\nR*unit(u) == unit(R*u)"))
    assert re.search(
        r"Let \$`?R`?\$ be a rotation and \$`?\\mathbf\{u\}`?\$ a vector\. Assume that \$`?u_\{1\} > 0", text
    )
    assert r"\in" not in text


def test_conditions_are_in_whole_vectors(tmp_path):
    text = built(tmp_path, block("let u in R3\nunit(u)*norm(u) == u"))
    assert r"\mathbf{u} \ne \mathbf{0}" in text and "u_{1}" not in text


def test_a_legend_comes_once_and_before_its_symbol(tmp_path):
    claim = block("let R in SO3\nfrom_rotvec(to_rotvec(R)) == R")
    text = built(tmp_path, claim * 2)
    assert text.count("times its angle") == 1 and text.index("times its angle") < text.index("= R")
    assert "times its angle" not in built(tmp_path, "Write $\\operatorname{Log}$ for the logarithm.\n\n" + claim)


def test_a_quaternion_has_its_usual_parts(tmp_path):
    text = built(tmp_path, block("let q in S3\nrot(q)"))
    assert "q = (w, x, y, z)" in text and "q_{1}" not in text and "R(q)" in text


def test_a_block_labels_and_boxes_its_last_result(tmp_path):
    text = built(tmp_path, block("Rz(0) == I\nRz(a)*Rz(b) == Rz(a + b)", "boxed #eq:add") + "See @eq:add.")
    assert text.count(r"\boxed") == 1 and r"\boxed{R_{z}(a)" in text and re.search(r"See \[?\\?\(1", text)


def test_blocks_set_out_the_algebra(tmp_path):
    given = block("let R in SO3; let u in R3")
    assert "a rotation keeps cross products" in built(tmp_path, given + block("R*hat(u)*R^T", "simplify"))
    assert "Rodrigues" in built(tmp_path, given + block("let n in S2\ntrace(axis_angle(n, a)) == 1 + 2cos(a)", "argue"))
    tested = built(tmp_path, given + block("let A in Mat3\nA^T*hat(A*u)*A == det(A)*hat(u)", "argue #eq:turned"))
    assert r"A^{\mathsf{T}} [A \mathbf{u}]_{\times} A = " in tested.partition("arbitrary")[2]
    assert "atan2" in built(tmp_path, block("Rz(a)*[1, 0, 0] == unit([x, y, 0])", "solve for a"))


@pytest.mark.parametrize(
    ("words", "text", "message"),
    [("solve", "a == 1", "name the unknowns"), ("#one", "let a = 1", "no equation"), ("boxd", "a", "boxed")],
)
def test_a_bad_fence_is_refused(tmp_path, words, text, message):
    with pytest.raises(sr.SymrotError, match=message):
        built(tmp_path, block(text, words))


@pytest.mark.parametrize(
    ("claim", "legend"),
    [
        ("let u, v in R3; v*hat(u) == cross(u, v)", r"\mathbf{b} [\mathbf{a}]_{\times} = \mathbf{a} \times"),
        ('euler("ZYX", a, b, c) == Rx(c)*Ry(b)*Rz(a)', r"= R_{x}(\gamma) \, R_{y}(\beta) \, R_{z}(\alpha)"),
        ("dh(t, d, a, b) == affine(Rx(b))*translate(a, 0, d)*affine(Rz(t))", r"= R_{x}(\alpha) \, T(a, 0, d)"),
    ],
)
def test_a_legend_follows_row_vectors(tmp_path, claim, legend):
    sr.derive(f"use row_vectors; {claim}", tmp_path / "page.md")
    assert legend in (tmp_path / "page.md").read_text(encoding="utf-8")
