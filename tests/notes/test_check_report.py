"""The report of `symrot check`."""

import json

from support import cli

from symrot.notes.judge.trial import Outcome
from symrot.notes.report import CheckedEquation, CheckedFile, CheckReport


def report(path="a.tex"):
    outcomes = [Outcome("proved"), *(Outcome("skipped", f"reason {k}", why=why) for k, why in enumerate("baa"))]
    equations = [CheckedEquation(line, "x = x", outcome) for line, outcome in enumerate(outcomes, 1)]
    slip = CheckedEquation(9, "x = -x % 5", Outcome("refuted"), repair="x = x")
    return CheckReport([CheckedFile(path, [*equations, slip])])


def test_slips_come_first_with_their_repairs():
    assert report().text().startswith("a.tex:9: refuted: x = -x % 5\n    repair: x = x\n\na.tex:1: proved")
    assert report().to_json()["files"][0]["equations"][-1]["repair"] == "x = x"


def test_it_says_what_went_unchecked():
    assert "3 of 5 equations (60%) went unchecked:\n     2  a\n     1  b\n" in report().text(quiet=True)
    assert report().to_json()["unchecked"] == {"a": 2, "b": 1}


def test_annotations_are_escaped():
    error, notice = report("a,b:%\n::c.tex").annotations().split("\n")
    assert (
        error == "::error file=a%2Cb%3A%25%0A%3A%3Ac.tex,line=9,title=symrot%3A refuted::x = -x %25 5%0Arepair: x = x"
    )
    assert notice.startswith("::notice title=symrot::3 of 5 equations (60%25)")


def test_formats_share_the_exit_status(tmp_path):
    (path := tmp_path / "a.md").write_text(r"$\sin 2a = 2 \sin a \sin a$ $\cos(a+b) = \cos a\cos b + \sin a\sin b$")
    run = cli("check", "--format", "github", path)
    assert run.status == 1 and run.out.startswith(f"::error file={path},line=1,")
    assert cli("check", "--format", "json", path) == cli("check", "--json", path)


def test_finding_no_equation_is_a_warning(tmp_path):
    (path := tmp_path / "a.md").write_text("Only words.")
    run = cli("check", "--json", path)
    assert run.status == 0 and "no equation" in run.err and json.loads(run.out)["counts"]["proved"] == 0
