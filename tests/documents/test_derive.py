import os
import re
import zipfile

import pytest
import sympy as sp
from support import ARM, ZYX, assert_fits, cli, pdf_text

import symrot as sr
from symrot.documents.layout.line_breaks import PAGE, ChainStep, Layout

COMPOSITIONS = {
    "zyx": ZYX,
    "arm": ARM,
    "general-arm": "*".join(f"dh(t{k}, d{k}, a{k}, alpha{k})" for k in range(1, 7)),
    "trs": "translate(tx, ty, tz)*Rz(yaw)*Ry(pitch)*Rx(roll)*scale(sx, sy, sz)",
    "point": "Ry(90°)*Rx(90°)*[1, 0, 0]",
    "exp": "let v in R3; expm(hat(v))*shear(a, b, c)",
}


def markdown_of(expr, tmp_path, **more):
    sr.derive(expr, tmp_path / "out.md", **more)
    return (tmp_path / "out.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("suffix", [".pdf", ".tex"])
@pytest.mark.parametrize("name", COMPOSITIONS)
def test_everything_fits_the_page(tmp_path, name, suffix):
    path = tmp_path / f"{name}{suffix}"
    assert cli("derive", COMPOSITIONS[name], "-o", path).status == 0
    assert_fits(path)
    assert "The numeric function" in pdf_text(path.with_suffix(".pdf"))


def test_the_zyx_derivation_has_every_part(tmp_path):
    text = markdown_of(ZYX, tmp_path)
    headings = [
        "The product",
        "Orthogonality and the determinant",
        "Gimbal lock",
        "Appendix A. Entry by entry",
        "Appendix B. The numeric function",
    ]
    assert re.findall(r"(?m)^## (.*)", text) == headings
    for part in (
        r"\cos \alpha \cos \beta & \cos \alpha \sin \beta \sin \gamma - \sin \alpha \cos \gamma",
        "multiply out",
        r"\sin^{2} + \cos^{2} = 1",
        r"= -\cos \beta",
        r"\sin(\alpha - \gamma)",
        "falls to 2",
        r"\mathop{\mathrm{atan2}}(r_{21}, r_{11})",
        r"f(\alpha, \beta, \gamma)",
    ):
        assert part in text
    assert len(list(tmp_path.glob("out-figure-*.svg"))) == 2


def test_zyx_takes_three_pages_before_its_appendix(tmp_path):
    sr.derive(ZYX, path := tmp_path / "zyx.pdf")
    assert 1 <= pdf_text(path).partition("Appendix A")[0].count("\f") <= 3


GIVEN = "let R in SO3; let p, v in R3; let n in S2; let A in Mat3"
ARGUMENTS = {
    "R*hat(p)*R^T": "a rotation keeps cross products",
    "right_jacobian(R*p, R)": "to first order in",
    "jacobian(Rz(a)*[x, 0, 0], a)": "differentiate each entry",
    "taylor(from_mrp(p), 2, p)": r"\approx",
    "axis_angle(n, a) - axis_angle(n, a)^T == 2sin(a)*hat(n)": "Rodrigues",
    "left_jacobian_inverse(-v) - left_jacobian_inverse(v) == hat(v)": "the inverse left Jacobian",
    "hat(v)^3 == -norm(v)^2*hat(v)": "It takes one step",
    "hat(v)*A + A^T*hat(v)": "are arbitrary",
    "let R of t; let w = vee(R^T*rate(R)); rate(to_gibbs(R))": "Hamilton's product",
    "reflect(n)*hat(v)*reflect(n) == -hat(reflect(n)*v)": "a mirror reverses cross products",
    "to_gibbs(from_gibbs(p)*from_gibbs(v))": r"(1, \mathbf{p}) \otimes (1, \mathbf{v})",
    'to_quaternion(euler("ZYX", a, b, c))': r"\begin{pmatrix}",
    "taylor(R*from_rotvec(v)*p, 1, v)": "the series of the exponential",
    "let R of t; let w = vee(R^T*rate(R)); rate(to_rotvec(R))": "Recall that, for a small",
    "Rz(a)*Rx(b) != Rx(b)*Rz(a)": "They differ",
    "axis_angle([x, y, z], t)": "two turns by half the angle",
    "rot(quat(w, x, y, z))": "2 (x y - w z)",
}


@pytest.mark.parametrize("text", ARGUMENTS)
def test_the_result_comes_first_and_is_argued_in_whole_matrices(text):
    page = sr.derive(text, given=GIVEN)._repr_markdown_()
    assert ARGUMENTS[text] in page and page.partition("$$\n")[2].startswith(r"\boxed")
    assert not re.search("appendix|too long|from_|rotvec|quat\\b(?!ernion)", page)


@pytest.mark.parametrize("text", [*list(ARGUMENTS)[1:5], "hat(v)*A + A^T*hat(v)", "rot(quat(w, x, y, z))"])
def test_an_argument_compiles_with_pdflatex(tmp_path, text):
    path = tmp_path / "out.tex"
    assert cli("derive", text, "--given", GIVEN, "-o", path).status == 0
    assert_fits(path)


def test_entries_go_to_an_appendix_where_no_law_helps(tmp_path):
    text = markdown_of("det(I + hat(v)) == 1 + dot(v, v)", tmp_path, given=GIVEN)
    assert "Appendix A. Entry by entry" in text and "v_{3}" in text


def test_a_recalled_formula_is_true_in_the_convention_of_its_page():
    def recalled(given):
        page = sr.derive("trace(axis_angle(n, a)) == 1 + 2cos(a)", given=f"{given}let n in S2")._repr_markdown_()
        return page.partition("Recall")[2].partition("= I + ")[0]

    assert r"\mathsf{T}" in recalled("use passive; ")
    assert r"\mathsf{T}" not in recalled("") + recalled("use row_vectors; ")


def test_a_proof_recalls_the_rules_that_it_uses():
    def page(text, given=""):
        return sr.derive(text, given=given)._repr_markdown_()

    turned = page("jacobian(R*p, v) == -hat(R*p)*left_jacobian(v)", "let v, p in R3; let R = from_rotvec(v)")
    assert "Recall that" in turned and "J_{r}" not in turned and "# Proof\n" not in turned
    moving = page("rate(R*p)", "let R in SO3; let p in R3; let R, p of t; let w = vee(R^T*rate(R))")
    assert r"\dot{R} = R [\mathbf{w}]_{\times}" in moving
    spinning = page("rate(q)", "let q in S3; let q of t; let w = 2*vec(conj(q)*rate(q))")
    assert spinning.count(r"\dot{q} =") == 1  # a result is no reason for itself
    assert r"\sin x \approx x - \frac{x^{3}}{6}" in page("taylor(Rz(a)*[1, 0, 0], 3, a)")


def test_frames_in_a_name_are_its_subscript():
    given = "let Twm, Tob, T_ob, Psi, Rot in SE3"
    page = sr.derive("Twm*Tob*T_ob*Psi*Rot*Rot^-1", given=given)._repr_markdown_()
    assert all(name in page for name in (r"T_{\mathit{wm}}", r"\mathit{Tob}", r"\Psi", r"\mathit{Rot}"))


def test_an_appendix_goes_on_where_there_is_room(tmp_path):
    sr.derive("axis_angle([x, y, z], t)", path := tmp_path / "turn.pdf")
    text = pdf_text(path)
    assert text.count("\f") == 2 and text.index("The closed form") < text.index("Orthogonality and")


def test_reasons_stand_in_one_column_on_up_to_two_rows():
    wide, reasons = " + ".join(["a b c"] * 7), (r"\text{a rotation is orthogonal}", r"\text{a rotation keeps lengths}")
    rows = Layout([], PAGE, iter(range(9))).chain("x", [ChainStep("=", wide, reasons[0]), ChainStep("=", "y", reasons)])
    assert len(rows) == 3 and all(row.count("&") == 3 for row in rows)


def test_a_reason_does_not_wrap_beside_a_matrix():
    wide = r"\begin{bmatrix}" + " + ".join(["a b c"] * 10) + r"\end{bmatrix}"
    steps = [ChainStep("=", wide), ChainStep("=", r"\begin{bmatrix}y\end{bmatrix}", r"\text{add the two angles}")]
    assert "add the two angles" in Layout([], PAGE, iter(range(9))).chain("x", steps)[-1]


def test_equations_are_solved_with_their_steps(tmp_path):
    run = cli("derive", 'euler("ZYX", a, b, c) == R', "--for", "a,b,c", "--given", GIVEN, "-o", tmp_path / "out.tex")
    text = (tmp_path / "out.tex").read_text(encoding="utf-8")
    assert run.status == 0 and r"\sin b = -R_{31}" in text and "there are no others" in " ".join(text.split())
    assert_fits(tmp_path / "out.tex")


def test_a_solution_repeats_neither_an_assumption_nor_a_long_value():
    assert "Where" in sr.derive("cos(a) == c", unknowns=["a"])._repr_markdown_()
    assert "Where" not in sr.derive("cos(a) == c", given="assume -1 < c < 1", unknowns=["a"])._repr_markdown_()
    long = " + ".join(f"k{n}^2" for n in range(14))
    page = sr.derive(f"2*x == {long}", unknowns=["x"])._repr_markdown_()
    assert "the $x$ of (1)" in page and "It has been proved" in page


def test_a_claim_that_is_not_proved_gets_no_document(tmp_path):
    run = cli("derive", "Rz(a)*Rx(b) == Rx(b)*Rz(a)", "-o", tmp_path / "out.pdf")
    assert run.status == 1 and re.search(r"a = .*b = ", run.out + run.err, re.S)
    assert cli("derive", "x*exp(x) == 1 + sin(x)", "--for", "x", "-o", tmp_path / "out.pdf").status in (2, 3)
    assert cli("derive", "exp(x) >= 1 + x + x^2/2 + x^3/6", "-o", tmp_path / "out.pdf").status == 3
    assert os.listdir(tmp_path) == []


def test_with_no_output_it_shows_as_mathematics():
    shown = sr.derive("Rz(a)*Rz(b)")
    assert r"\cos(a + b)" in shown._repr_latex_() and "Figure" not in shown._repr_markdown_()


def test_a_scale_is_told_truthfully(tmp_path):
    text = markdown_of("Rz(t)*scale(a, b, c)", tmp_path)
    assert "is not orthogonal" in text and "still perpendicular" in text and "= a b c" in text
    assert "The matrix is a rotation" not in text and "Gimbal" not in text
    assert "mirror" in markdown_of("Rz(t)*scale(1, -1, 1)", tmp_path)


def test_an_arm_gets_short_forms_with_a_legend(tmp_path):
    text = markdown_of(ARM, tmp_path)
    assert r"c_{234} = \cos(\theta_{2} + \theta_{3} + \theta_{4})" in text and "r_{14} &=" in text


def test_html_and_word_hold_their_figures(tmp_path):
    a, b = sp.symbols("a b")
    for name in ("out.html", "out.docx"):
        sr.derive([sr.Rz(a), sr.Rx(b)], tmp_path / name)
    html = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert "<math" in html and "data:image/svg+xml" in html and "<script" not in html
    with zipfile.ZipFile(tmp_path / "out.docx") as word:
        assert b"<m:oMath" in word.read("word/document.xml")
        assert any(name.endswith(".png") for name in word.namelist())
    assert sorted(os.listdir(tmp_path)) == ["out.docx", "out.html"]


def test_names_stay_text(tmp_path):
    sr.derive(sr.Rz(sp.Symbol(r'\input{x}$#"%')) * sr.Rx(sp.Symbol("lambda")), path := tmp_path / "out.tex")
    assert r"\input" not in path.read_text(encoding="utf-8")
    assert_fits(path)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    (path := tmp_path / "out.pdf").write_bytes(b"old")
    assert cli("derive", "Rz(", "-o", path).status == 2

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    run = cli("derive", "Rz(t)", "-o", path)
    assert run.status == 2 and "No space left" in run.err
    assert path.read_bytes() == b"old" and os.listdir(tmp_path) == ["out.pdf"]
