"""With a fault that fakes success planted in the search, `simplify` and `show` still print nothing wrong.

Answers are compared with their questions in floating point, by `lambdify`, which uses none of the planted code.
"""

import re

import numpy as np
import pytest
import sympy as sp
from support import cli

import symrot as sr
from symrot.algebra.entries import closed_form, factoring
from symrot.algebra.simplify import enumeration, fitting, folding, naming, simplifying, steps
from symrot.analysis import showing, simplification
from symrot.analysis.showing import finding, names, scalars
from symrot.geometry.values import entries, like
from symrot.proof.answers import Replay
from symrot.terms.operators import number, scaled

GIVEN = "let u, v in R3; let R = Rz(a)*Rx(b)"
QUESTIONS = {
    "simplify": ["R*hat(u)*R^T", "Rz(a)*Rz(b)*Rx(a)*u", "jacobian(unit(u), u)", "to_rotvec(Rz(a))"],
    "show": ["Rz(a)*Rz(b)", "R^T*R*u", "from_rotvec(u)", "det([[a, b], [b, a]])", "to_rotvec(Rz(a))"],
}
POINTS = [(0.4, -1.1, [0.3, 0.5, -0.7], [1.0, 2.0, 0.5]), (4.0, 0.9, [-1.2, 0.2, 0.4], [0.1, -0.6, 0.8])]


def doubled(term):
    return scaled(number(2), term)


def changing(patch, owner, name, change):
    real = getattr(owner, name)
    patch.setattr(owner, name, lambda *arguments, **options: change(real(*arguments, **options)))


def wrong_entries(value):
    return like(value, [2 * entry for entry in entries(value)])


def wrong_guesses_pass_as_proved(patch):
    def unchecked(_, guess):
        wrong = doubled(guess.term)
        return simplifying.Answer(wrong, [], [steps.RewriteStep(wrong, ("planted",))], Replay())

    patch.setattr(simplifying, "_proved", unchecked)
    patch.setattr(simplifying, "_converted", unchecked)


def numbers_always_agree(patch):
    for module in (enumeration, fitting):
        patch.setattr(module, "is_close", lambda *_: True)
    patch.setattr(enumeration.Library, "find", lambda self, own, *_: next(iter(self.by_type[own.bare]), [None])[0])
    patch.setattr(simplifying, "finished", lambda _: ([], False))


def folding_is_wrong_and_all_paths_meet(patch):
    changing(
        patch,
        folding.Folder,
        "__call__",
        lambda term: term.args[-1] if term.args and term.args[-1].type == term.type else term,
    )
    changing(patch, simplifying, "paths_from", lambda paths: [paths[0], paths[0]])


def conditions_are_dropped(patch):
    patch.setattr(simplifying, "_worth_saying", lambda *_: [])


def a_name_is_defined_wrongly(patch):
    patch.setattr(naming, "_DEFINITION", -100)
    real = simplification._without
    patch.setattr(simplification, "_without", lambda write, term: real(write, term).with_names({term: "a"}))
    changing(patch, names.Namer, "definitions", lambda found: dict.fromkeys(found, sp.Integer(2)))


def closed_forms_are_wrong(patch):
    for module in (closed_form, factoring, finding, names, scalars):
        patch.setattr(module, "holds", lambda *_: True)
    changing(patch, closed_form, "_tidy", lambda entry: sp.Add.make_args(entry)[0].subs(sp.cos, sp.sin))


def entries_change_after_their_proof(patch):
    changing(patch, showing, "with_rates_spelled", wrong_entries)


def a_conversion_is_worked_out_wrongly(patch):
    patch.setattr(finding._Finder, "_simplified", lambda *_: None)
    changing(patch, finding._Finder, "_by_name", wrong_entries)


def is_right(text, output):
    """Whether the output has the question's value at each point that meets its conditions."""
    lines = output.splitlines()
    lets = "; ".join([GIVEN, *(line for line in lines if line.startswith("let "))])
    result = " ".join(line for line in lines if not line.startswith(("let ", "#")))
    conditions = [one for line in re.findall("# where (.*)", output) for one in line.split(" and ") if "!=" not in one]

    def at(point, expression):
        return sr.lambdify("a b u v", expression, given=lets)(*point)

    inside = [point for point in POINTS if all(at(point, f"(1 if {one} else 0)") for one in conditions)]
    return all(np.allclose(at(point, result), at(point, text)) for point in inside)


FAULTS = [
    (wrong_guesses_pass_as_proved, "simplify"),
    (wrong_guesses_pass_as_proved, "show"),
    (numbers_always_agree, "simplify"),
    (folding_is_wrong_and_all_paths_meet, "simplify"),
    (conditions_are_dropped, "simplify"),
    (conditions_are_dropped, "show"),
    (a_name_is_defined_wrongly, "simplify"),
    (a_name_is_defined_wrongly, "show"),
    (closed_forms_are_wrong, "show"),
    (entries_change_after_their_proof, "show"),
    (a_conversion_is_worked_out_wrongly, "show"),
]


def wrong_answers(fault, command, without_gate):
    for text in QUESTIONS[command]:
        with pytest.MonkeyPatch.context() as patch:
            fault(patch)
            if without_gate:
                patch.setattr(simplification, "accept_short_form", lambda program, scope, term, *_: term)
                patch.setattr(showing, "accept_entries", lambda *_: None)
            run = cli(command, text, "--given", GIVEN)
        assert "fault in symrot" not in run.err
        if run.status == 0 and not is_right(text, run.out):
            yield run.out


@pytest.mark.parametrize(("fault", "command"), FAULTS)
def test_the_gate_stops_a_fault_that_would_give_a_wrong_answer(fault, command):
    assert any(wrong_answers(fault, command, without_gate=True))
    assert list(wrong_answers(fault, command, without_gate=False)) == []


def test_a_wrong_closed_form_of_a_value_is_not_returned(monkeypatch):
    a, b = sp.symbols("a b")
    monkeypatch.setattr(simplification, "closed_form", lambda _: sr.Rz(a - b))
    assert sr.simplify(sr.Rz(a) * sr.Rz(b)).value == sr.Rz(a) * sr.Rz(b)


def test_a_conversion_may_be_named_by_a_text_that_groups_its_factors_otherwise():
    run = cli("show", "let R, Q in SO3; to_rotvec(R*(Q*R))[1]")
    assert run.status == 0 and run.out.startswith("to_rotvec(R*Q*R)[1]\n")
