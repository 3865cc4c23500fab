"""The work on a long product is bounded by counts, and what can be shortened in it still is."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import cli

import symrot as sr
from symrot import limits
from symrot.algebra.entries import rewriting
from symrot.algebra.simplify import question, simplifying
from symrot.errors import LimitError

AXES = "".join("zyx"[k % 3] for k in range(40))
TURNS = "*".join(f"R{axis}(a{k})" for k, axis in enumerate(AXES))


def test_no_entries_are_tried_for_forty_turns(monkeypatch):
    tried = []
    monkeypatch.setattr(question, "closed_form", lambda value, *_: tried.append(value) or value)
    found = sr.simplify(f"Rz(b)*{TURNS}")
    assert "a0" in found.result and "Rz(b)" not in found.result and not any(x.is_Matrix for x in tried)
    angles, expected = np.random.default_rng(0).normal(size=40), Rotation.from_euler("z", 0.3)
    for axis, angle in zip(AXES, angles, strict=True):
        expected *= Rotation.from_euler(axis, angle)
    function = sr.lambdify(["b", *(f"a{k}" for k in range(40))], found.result, given="; ".join(found.definitions))
    assert np.allclose(function(0.3, *angles), expected.as_matrix())


def test_the_work_on_entries_is_counted(monkeypatch):
    spent, spend = [], rewriting.Work.spend
    monkeypatch.setattr(rewriting.Work, "spend", lambda work, terms: (spend(work, terms), spent.append(terms)))
    sr.simplify("*".join(f"R{axis}({'ab'[k % 2]})" for k, axis in enumerate(AXES[:20])))
    assert limits.ENTRY_WORK / 2 < sum(spent) <= 2 * limits.ENTRY_WORK


def test_show_refuses_many_angles_unless_they_collapse():
    run = cli("show", f"({TURNS})[1, 1]")
    assert run.status == 2 and "too long" in run.err
    planar = "*".join(f"R2(a{k})" for k in range(10))
    assert cli("show", f"({planar})[1, 1]").out == f"cos({' + '.join(f'a{k}' for k in range(10))})\n"


def test_a_derivation_may_have_as_many_factors_as_its_limit_says(tmp_path):
    sr.derive(TURNS, tmp_path / "turns.md")
    text = (tmp_path / "turns.md").read_text(encoding="utf-8")
    assert "P_{40}" in text and r"f(a_{0}, a_{1}, \ldots, a_{39})" in text
    with pytest.raises(LimitError, match="at most 40 factors"):
        sr.derive(f"{TURNS}*Rx(b)")


def test_out_of_time_the_best_guess_so_far_is_proved_and_given(monkeypatch):
    def endless(asked, guesses=simplifying._guesses):
        yield next(guesses(asked))
        raise limits.OutOfTime(limits.TIME_RAN_OUT)

    monkeypatch.setattr(simplifying, "_guesses", endless)
    found = sr.simplify("Rz(a)*Rz(b)", timeout=1000)
    assert found.timed_out and found.result == "Rz(a + b)" and found.to_json()["timed_out"]
    run = cli("simplify", "Rz(a)*Rz(b)")
    assert run.status == 3 and run.out.startswith("Rz(a + b)\n# the time limit was reached") and "--timeout" in run.err


def test_out_of_time_in_a_proof_the_question_comes_back(monkeypatch):
    def endless(*_):
        raise limits.OutOfTime(limits.TIME_RAN_OUT)

    monkeypatch.setattr(simplifying, "_proved", endless)
    found = sr.simplify("Rz(a)*Rz(b)", timeout=1000)
    assert found.timed_out and found.result == "Rz(a)*Rz(b)" and not found.steps
