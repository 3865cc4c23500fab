"""`symrot check` on notes written for these tests."""

import json

import pytest
from outcomes import summary
from support import cli

import symrot as sr
from symrot import limits

TRUE, FALSE = r"R_z(\alpha) R_z(\beta) = R_z(\alpha + \beta)", r"R_z(\alpha) R_x(\beta) = R_x(\beta) R_z(\alpha)"


def matrix(rows):
    cells = rows.translate({ord("c"): r"\cos\theta", ord("s"): r"\sin\theta"})
    return r"\begin{bmatrix}" + cells.replace(",", " & ").replace(";", r" \\ ") + r"\end{bmatrix}"


ACTIVE_Z, PASSIVE_Z, PASSIVE_X = (
    matrix("c,-s,0;s,c,0;0,0,1"),
    matrix("c,s,0;-s,c,0;0,0,1"),
    matrix("1,0,0;0,c,s;0,-s,c"),
)


@pytest.fixture
def checked(tmp_path):
    def run(text, suffix=".tex"):
        path = tmp_path / f"notes{suffix}"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        (file,) = sr.check(path).files
        assert not file.error
        return file

    return run


def found(file):
    return [(equation.line, equation.status) for equation in file.equations]


def displays(*formulas):
    return "".join(f"\\[ {formula} \\]\n" for formula in formulas)


def statuses(file):
    return [equation.status for equation in file.equations]


def test_tex_with_macros_comments_and_code(checked):
    text = rf"""\documentclass{{article}}
\newcommand{{\Rot}}[2]{{R_{{#1}}(#2)}} \def\be{{\begin{{equation}}}} \def\ee{{\end{{equation}}}}
% ${FALSE}$
\begin{{verbatim}}
${FALSE}$
\end{{verbatim}}
It costs \$5. \verb|${FALSE}$|
\be \Rot{{z}}{{a}} \Rot{{z}}{{b}} = \Rot{{z}}{{a+b}} \ee
\begin{{align}}
{TRUE} \label{{one}} \\
{FALSE}
\end{{align}}
"""
    assert found(checked(text)) == [(8, "proved"), (10, "proved"), (11, "refuted")]


def test_markdown(checked):
    text = f"# Turns\n\nFrom $5 to $10.\n\n${TRUE}$ and `${FALSE}$`\n\n"
    text += f"```\n${FALSE}$\n```\n<!-- ${FALSE}$ -->\n\n```math\n{FALSE}\n```\n"
    assert found(checked(text, ".md")) == [(5, "proved"), (13, "refuted")]


def test_rst(checked):
    text = f"See :math:`{TRUE}`::\n\n    :math:`{FALSE}`\n\n.. math::\n   :label: a\n\n   {TRUE}\n\n   {FALSE}\n"
    assert found(checked(text, ".rst")) == [(1, "proved"), (8, "proved"), (10, "refuted")]


def test_notebook_lines_are_lines_of_the_file(checked):
    cells = [
        {"cell_type": "code", "source": [f"# ${FALSE}$"], "outputs": []},
        {"cell_type": "markdown", "source": ["Turns\n", f"$${FALSE}$$\n"]},
    ]
    text = json.dumps({"cells": cells}, indent=1)
    (equation,) = checked(text, ".ipynb").equations
    assert (equation.status, equation.cell) == ("refuted", 2)
    assert "$$" in text.splitlines()[equation.line - 1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "gb18030"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(checked, encoding, newline):
    prose = "旋转矩阵的性质如下。" if encoding == "gb18030" else "Géométrie “à la main”."
    text = f"{prose}\n" + displays(TRUE, r"\cos 60° = \frac12", FALSE)
    assert found(checked(text.replace("\n", newline).encode(encoding))) == [
        (2, "proved"),
        (3, "proved"),
        (4, "refuted"),
    ]


@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        (["F = ma"], "definition"),
        ([r"\cos\psi = 0", r"\cos\psi = 0"], "condition condition"),
        (["x^2 + y^2 + z^2 = 1"], "condition"),
        ([r"\sin\theta = \cos\theta"], "condition"),
        (["ax^2 + bx + c = 0", "x^2 = x", "a + b = c"], "condition condition condition"),
        ([r"\tan\theta = \frac{y}{x}", r"\theta = 0", r"\theta = \pi"], "condition definition definition"),
        ([r"\mathbf{A}\mathbf{x} = \mathbf{b}", r"\mathbf{A}^T = -\mathbf{A}"], "condition undeclared"),
        ([r"\sin\theta \approx \cos\theta"], "approximation"),
        (
            [r"R \in SO(3)", r"\mathbf{n} \in \mathbb{R}^3", r"R\mathbf{n} = \mathbf{n}", "R = I"],
            "definition definition condition definition",
        ),
        ([r"\|\boldsymbol\omega\| = 1", r"\|\boldsymbol\omega\| = 0"], "definition condition"),
        (
            [r"\mathbf{P} = [0, 1, 2]", r"\mathbf{P1} = [2, 0, 1]", r"\mathbf{P} = [1, 0, 0]"],
            "definition definition definition",
        ),
        ([r"\cos(\theta + \Delta\theta) = \cos\theta - \Delta\theta\sin\theta"], "condition"),
        ([r"f(x) = x^2", r"y = f(a + 1)", r"f = 3", r"y + 1 = z"], "definition definition definition condition"),
        (["0 = (0, 0, 1)", "1 = (0, 1, 0)"], "condition unread"),
        (
            [r"\boldsymbol\xi = (x, y, w)^T", r"\boldsymbol\xi^\wedge = " + matrix("0,-w,x;w,0,y;0,0,0")],
            "definition definition",
        ),
        (
            [matrix("u,-v;v,u") + matrix("k,0;0,1") + matrix("u,v;-v,u") + "= I + (k - 1)" + matrix("u^2,uv;uv,v^2")],
            "undeclared",
        ),
        ([r"R(\theta) = " + matrix("c,-s;s,c"), r"\dot R(t) R(t)^T = -(\dot R(t) R(t)^T)^T"], "definition unread"),
        (["x = 2 - y", "x + y = 1"], "definition condition"),
        ([r"p = (1, 2, 3)^T", "p = 2p"], "definition doubtful"),
        ([matrix(r"\dot x;\ddot x;\dot y;\ddot y") + "=" + matrix(r"\dot x;-kx;\dot y;-ky")], "condition"),
        ([r"V(x) = 0", r"V(2) + 1 = 5"], "definition undeclared"),
        ([r"A = R_z(1) = \sum_k B_k", r"A^T = R_z(-2)"], "unread doubtful"),
        ([FALSE + r" \quad \text{if } \beta = 0"], "doubtful definition"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_conditions_and_laws_are_no_false_identities(checked, formulas, expected):
    assert summary(checked(displays(*formulas)).equations) == expected


@pytest.mark.parametrize(
    ("words", "status"),
    [("It is not true that", "skipped"), ("Find the angles such that", "skipped"), ("For any angles,", "refuted")],
)
def test_the_sentence_counts(checked, words, status):
    assert statuses(checked(f"{words} ${FALSE}$.")) == [status]


@pytest.mark.parametrize(
    "formulas",
    [
        [r"\cos(90^o + \alpha) = -\sin\alpha"],
        [r"\mathbf{p} = [x, y, z]^T \in \mathbb{R}^3", r"\mathbf{p}^T\mathbf{p} = x^2 + y^2 + z^2"],
        [r"\mathbf{u} \buildrel \Delta \over = \left[ {{a},{b},{c}} \right]^T", r"\mathbf{u} \times \mathbf{u} = 0"],
        [r"\varPhi = R_z(a)", r"\det\varPhi = 1"],
        [r"R \in SO(3)", r"R^T R = I"],
        [r"\|\mathbf{n}\| = 1", r"(\mathbf{n}^\wedge)^3 = -\mathbf{n}^\wedge"],
        [r"A = R_z(\alpha) R_x(\beta)", r"A^T = R_x(-\beta) R_z(-\alpha)"],
        [r"\beta = \frac{\pi}{2}", r"R_z(\alpha) R_y(\beta) R_x(\gamma) = R_z(\alpha - \gamma) R_y(\beta)"],
        [r"\cos 30^\circ = 0.866"],
        ["i^2 = j^2 = k^2 = -1"],
        ["i = jk = -kj"],
        [r"R(\theta) = " + matrix("c,-s;s,c"), r"\dot R(a) R(a)^T = -(\dot R(a) R(a)^T)^T"],
        [r"R = R_z(\theta)", r"\operatorname{tr}(R) = 1 + 2\cos\theta"],
    ],
    ids=lambda formulas: formulas[0],
)
def test_what_was_said_carries_forward(checked, formulas):
    *earlier, last = statuses(checked(displays(*formulas)))
    assert last == "proved" and set(earlier) <= {"definition"}


@pytest.mark.parametrize(
    "formulas",
    [
        [r"\cos(\alpha + \beta) = \cos\alpha\cos\beta + \sin\alpha\sin\beta"],
        [r"\cos 30^\circ = 0.868"],
        [r"\mathbf{v} = (x, y, z)^T", r"\mathbf{v}^\wedge = " + matrix("0,-z,y;z,0,x;-y,x,0")],
        [r"R, Q \in SO(3)", "(RQ)^T = R^T Q^T"],
        [r"R_z(\theta) = " + matrix("c,s,0;s,c,0;0,0,1")],
        [r"R_z(\theta) = " + PASSIVE_Z, r"R_z(\theta)^2 = " + ACTIVE_Z.replace(r"\theta", r" 2\theta")],
    ],
    ids=lambda formulas: formulas[-1][:40],
)
def test_slips_are_refuted_with_a_witness(checked, formulas):
    last = checked(displays(*formulas)).equations[-1].to_json()
    assert last["status"] == "refuted" and last["witness"] is not None


@pytest.mark.parametrize(
    ("after", "status"), [(" thousand cells", "skipped"), (r"\,\%", "skipped"), (".", "refuted"), (" and", "refuted")]
)
def test_a_unit_may_follow_a_number(checked, after, status):
    assert statuses(checked(r"It has $20 \cdot 20 \cdot 20 = 8$" + after)) == [status]


def test_a_condition_on_a_trace_does_not_redefine_it(checked):
    file = checked(displays(r"\mathrm{tr}(R) = 3", r"\mathrm{tr}(R_z(90^\circ)) = 1"))
    assert statuses(file) == ["skipped", "proved"]


def test_a_turn_may_be_defined_again_inside_a_chain(checked):
    again = r"C = R_z(\theta) = " + ACTIVE_Z
    file = checked(displays(r"R_z(\theta) = " + PASSIVE_Z, again, r"R_z(-\theta) = " + PASSIVE_Z))
    assert statuses(file) == ["definition", "proved", "proved"] and file.convention == "mixed"


def test_conditions_that_contradict_each_other_prove_nothing(checked):
    file = checked(displays(r"a > 1", r"a < 0", r"\cos(a + b) = \cos a + \cos b"))
    assert summary(file.equations) == "condition condition refuted"


def test_a_passive_author_is_right(checked):
    file = checked(
        displays(
            r"R_z(\theta) = " + PASSIVE_Z, r"R_z(\theta)^T = " + ACTIVE_Z, r"R_x(\theta)^T = " + PASSIVE_X + "^T", TRUE
        )
    )
    assert file.convention == "passive"
    assert summary(file.equations) == "definition proved proved proved"
    assert sr.verify(r"R_z(\theta) = " + PASSIVE_Z).verdict == "refuted"


@pytest.mark.parametrize(
    ("formula", "comment"),
    [
        (r"\mathbf{R}^T \mathbf{R} = \mathbf{I}", "% symrot: let R in SO3"),
        (r"(\mathbf{n}^\wedge)^3 = -\mathbf{n}^\wedge", "% symrot: let n in S2"),
    ],
)
def test_the_advised_comment_gives_a_proof(checked, formula, comment):
    (equation,) = checked(displays(formula)).equations
    assert equation.status == "skipped" and equation.reason.endswith(comment)
    assert statuses(checked(comment + "\n" + displays(formula))) == ["proved"]


def test_comments_skip(checked):
    text = f"<!-- symrot: skip -->\n${FALSE}$\n\n${TRUE}$\n\n"
    text += f"<!-- symrot: off -->\n${FALSE}$ ${FALSE}$\n<!-- symrot: on -->\n${FALSE}$"
    assert statuses(checked(text, ".md")) == ["skipped", "proved", "skipped", "skipped", "refuted"]


@pytest.mark.parametrize("macro", [r"\def\a{\a}", r"\def\a{\a\a}", r"\newcommand{\a}{\b x}\newcommand{\b}{\a y}"])
def test_a_macro_that_never_ends_spoils_one_equation(checked, macro):
    endless, good = checked(macro + displays(r"\a = 1", TRUE)).equations
    assert (endless.status, good.status) == ("skipped", "proved") and "limit" in endless.reason


def test_macros_come_only_from_the_folder(tmp_path):
    (folder := tmp_path / "notes").mkdir()
    (tmp_path / "outside.tex").write_text(r"\def\outer{R_z(0)}")
    (folder / "inside.sty").write_text(r"\def\inner{R_z(0)}")
    (folder / "link.tex").symlink_to(tmp_path / "outside.tex")
    head = rf"\input{{../outside}} \input{{{tmp_path}/outside}} \input{{link}} \usepackage{{inside}} \input{{main}}"
    (folder / "main.tex").write_text(head + displays(r"\inner^T = I", r"\outer^T = I"))
    (file,) = sr.check(folder).files
    assert statuses(file) == ["proved", "skipped"]


def test_a_bad_file_does_not_stop_the_rest(tmp_path):
    (tmp_path / "a.ipynb").write_text("{")
    (tmp_path / "b.tex").write_bytes(b" " * (limits.FILE_BYTES + 1))
    (tmp_path / "c.md").write_text(f"${TRUE}$")
    run = cli("check", tmp_path, tmp_path / "missing.tex")
    assert run.status == 2 and "1 proved" in run.out and "3 files could not be read" in run.out
    assert all(word in run.err for word in ("a.ipynb", "limit", "missing.tex"))


def test_an_unclosed_formula_spoils_only_itself(checked):
    assert statuses(checked(r"\[ x = " * 1000 + displays(TRUE))) == ["proved"]


def test_a_file_that_takes_too_long_to_scan_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("symrot.notes.check._SECONDS_TO_SCAN", 0)
    (path := tmp_path / "a.tex").write_text(displays(TRUE))
    assert "limit" in sr.check(path).files[0].error


@pytest.mark.parametrize(("stage", "status"), [("judged", "undecided"), ("_conditional", "skipped")])
def test_running_out_of_time(checked, monkeypatch, stage, status):
    def late(*_):
        raise limits.OutOfTime("the time limit was reached")

    monkeypatch.setattr(f"symrot.notes.judge.trial.Trial.{stage}", late)
    assert statuses(checked(displays("x^2 + x = 1"))) == [status]


def test_report_and_exit_status(tmp_path):
    (path := tmp_path / "a.tex").write_text(displays(TRUE, "F = ma"))
    assert cli("check", path).status == 0
    path.write_text(displays(TRUE, FALSE))
    run = cli("check", "-q", path)
    assert run.status == 1 and f"{path}:2: refuted" in run.out and ":1:" not in run.out and "counterexample" in run.out
    report = json.loads(cli("check", "--json", path).out)
    assert [(e["line"], e["status"]) for e in report["files"][0]["equations"]] == [(1, "proved"), (2, "refuted")]
    assert report["counts"]["refuted"] == 1
