"""No fault in an untrusted package makes a wrong verdict, or confirms a forged certificate."""

import ast
import dataclasses
import json
import subprocess
import sys

import mutation
import pytest
import sympy as sp
from support import ROOT

import symrot as sr
from symrot.algebra.laws import library, proving
from symrot.analysis import certificates, verdicts
from symrot.proof.certificates import sealed
from symrot.proof.checker.evidence import Case, Evidence, Proof, Witness
from symrot.proof.checker.gate import LawProof, Proved, Refuted
from symrot.proof.checker.problems import problem_of
from symrot.proof.checker.terms import ZERO, Problem, Rejected
from symrot.proof.decide import decide
from symrot.proof.search import proposals, prover, shortcut, witness
from symrot.proof.verdicts import not_judged

x = sp.Symbol("x")


def everywhere(monkeypatch, function, fault):
    """Put a fault in the place of a function, in each module that has imported it. The list grows with each call."""
    calls = []

    def counted(*arguments, **options):
        calls.append(None)
        return fault(*arguments, **options)

    for name, module in list(sys.modules.items()):
        for key in [key for key, value in vars(module).items() if value is function] if "symrot" in name else ():
            monkeypatch.setattr(module, key, counted)
    return calls


def point_of(problem):
    return Witness(dict.fromkeys(problem.variables, problem.terms.number(0)), 64)


def goals_struck_out(state):
    state.kernel.open_goals.clear()


def case_declared_empty(state, depth):
    state.kernel.empty = True


def remainder_assumed_zero(state, remainder):
    state.kernel._narrow(remainder, ZERO)
    return True


def no_steps(problem, *_):
    return Proof(8, Case([], [])), False


def proof_of_something_else(problem, *_):
    easy = Problem(problem.terms, problem.givens, [(left, left) for left, _ in problem.goals])
    yield Evidence(easy, point_of(problem), Proof(40, Case([("conclude", k) for k in range(len(easy.goals))], [])))


def the_origin_refutes(lowering, problem, *_):
    yield proposals.Proposal(Evidence(problem, point_of(problem)), dict.fromkeys(problem.variables, sp.S.Zero))


def laws_without_assumptions_kept(premises, values, find=proving.find_law_proof):
    """It proves the claim under an assumption that nothing has made: the claim itself."""
    left, right = premises.sides
    return find(premises._replace(assumed=[proving.Condition(left, "==", right)]), values)


FAULTS = [
    (prover._work, goals_struck_out),
    (prover._solve, case_declared_empty),
    (prover.show_zero, remainder_assumed_zero),
    (prover.find_proof, no_steps),
    (shortcut.quick_proposals, proof_of_something_else),
    (proposals.proposals, the_origin_refutes),
    (proving.finished, lambda *_: ([], False)),
    (proving.find_law_proof, laws_without_assumptions_kept),
    (verdicts.search_laws, lambda *_: LawProof([], [], False, [])),
    (verdicts._result_of_link, lambda *_, **__: sr.prove(x, x)),
]


def test_the_claims_get_their_verdicts_with_no_fault():
    for true, false in mutation.PAIRS:
        assert (sr.verify(true).verdict, sr.verify(false).verdict) == ("proved", "refuted")
    assert mutation.wrong(mutation.verdicts()) == []


@pytest.mark.parametrize(("function", "fault"), FAULTS, ids=[function.__name__ for function, _ in FAULTS])
def test_a_fault_that_fakes_success_makes_no_wrong_verdict(monkeypatch, function, fault):
    mutation.forgeries()
    calls = everywhere(monkeypatch, function, fault)
    found = mutation.verdicts()
    assert calls and mutation.wrong(found) == []
    assert "crash" not in [got for _, got in found.values()]


@pytest.mark.parametrize("differing", [[0], []])
def test_a_blind_search_for_witnesses_makes_no_wrong_verdict(monkeypatch, differing):
    mutation.forgeries()
    monkeypatch.setattr(witness.WitnessSearch, "_differing", lambda *_: differing)
    assert mutation.wrong(mutation.verdicts()) == []
    assert sr.verify("sin(x) == cos(x)" if not differing else "assume x == 1; x^2 == 1").verdict == "undecided"


def test_a_false_law_in_the_table_is_not_used(monkeypatch):
    false = library.LawEntry("let R, Q in SO3; R^T*Q^T == Q^T*R^T", "rotations commute", frozenset(), ())
    having = library.having
    monkeypatch.setattr(library, "having", lambda *names: [false, *having(*names)])
    assert sr.verify("let P, Q, R in SO3; P^T*Q^T*R == Q^T*P^T*R").verdict == "refuted"
    assert sr.verify("let P, Q, R in SO3; Q^T*P^T*R == P^T*Q^T*R").verdict == "refuted"


def test_forcing_a_condition_at_random_makes_no_wrong_verdict():
    """In a process of its own, as a mutant may leave anything in a cache."""
    run = subprocess.run([sys.executable, mutation.__file__, "0", "18"], capture_output=True, text=True, check=True)
    tally = json.loads(run.stdout.splitlines()[-1])
    assert tally["wrong"] == 0, run.stdout
    assert all(tally[package] for package in mutation.UNTRUSTED)


def test_a_forced_condition_takes_effect_and_is_taken_back():
    with mutation.forced(proposals._has_only_spheres, 0, "forced"):
        assert proposals._has_only_spheres(witness.WitnessSearch(*problem_of([(x, x)], []))) == "forced"
    assert proposals._has_only_spheres(witness.WitnessSearch(*problem_of([(x, x)], []))) is True


def test_a_decision_cannot_be_moved_to_another_problem_or_changed():
    true, false = decide([(sp.sin(2 * x), 2 * sp.sin(x) * sp.cos(x))]), decide([(sp.sin(2 * x), 2 * sp.sin(x))])
    assert isinstance(true, Proved) and isinstance(false, Refuted)
    with pytest.raises(Rejected, match="another statement"):
        Proved(false.problem, true.evidence)
    with pytest.raises(Rejected, match="another statement"):
        dataclasses.replace(false, problem=problem_of([(x, x)], [])[1])
    with pytest.raises(Rejected, match="not shown to differ"):
        Refuted(true.problem, true.evidence)
    with pytest.raises(AttributeError):
        false.verdict = "proved"
    with pytest.raises(AttributeError):
        sr.prove(x, 1).verdict = "proved"
    with pytest.raises(TypeError, match="judgement"):
        dataclasses.replace(not_judged(), seal=None, decision=true)


@pytest.mark.parametrize("exponent", ["1^(1/2)/2", "1^(1/2)*3/2", "1/(1 + 1^(1/2))"])
def test_no_law_narrows_the_domain_of_a_power(exponent):
    """x^(1/2) is defined at 0, and x^y is not."""
    program = f"sign(x)^({exponent}) == 1"
    free = program.replace("1^(1/2)", "(sin(b)^2 + cos(b)^2)")
    (evidence,) = json.loads(certificates.certificate(sr.verify(free), free))["claims"]
    claim = {"laws": ["1^(1/2) == sin(b)^2 + cos(b)^2"], "uses": [[0, {}]], "general": [], "by_words": False}
    data = {"format": "symrot-certificate", "version": 2, "program": program, "given": ""}
    assert (
        "refuted"
        in certificates.recheck(json.dumps(sealed(data | {"claims": [claim | {"kernel": [evidence]}]}))).failure
    )


@pytest.mark.parametrize("text", ["0.87*x ≈ cos(30°)*x", "Rz(30°)*[x, y, 0] ≈ [0.87*x - 0.5*y, 0.5*x + 0.87*y, 0]"])
def test_a_claim_about_rounded_coefficients_has_a_certificate(text):
    result = certificates.recheck(certificates.certificate(sr.verify(text), text))
    assert (result.failure, result.afresh) == ("", 0)


def test_only_the_gate_spells_a_verdict():
    """The others use its constants. The command line has the words as keys of its exit statuses."""
    for path in (ROOT / "symrot").rglob("*.py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        words = {node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)} & {"proved", "refuted"}
        assert not words or path.name == "gate.py" or path.parent.name == "cli", path


def test_a_certificate_may_use_a_shipped_law_that_is_past_the_limit_on_work():
    text = "let S in Sim3; expm(logm(S)) == S"
    saved = certificates.certificate(sr.verify(text), text)
    result = certificates.recheck(saved)
    assert json.loads(saved)["claims"][0]["laws"] and (result.failure, result.afresh) == ("", 0)
