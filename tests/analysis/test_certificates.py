import json
import time

import pytest
import sympy as sp
from support import CASES, ROOT, cli

import symrot as sr
from symrot.analysis import certificates
from symrot.cli.worker_process import run_apart
from symrot.limits import OutOfTime
from symrot.proof.certificates import sealed
from symrot.proof.checker.kernel import Kernel
from symrot.proof.checker.problems import problem_of
from symrot.proof.checker.ring import Budget
from symrot.proof.checker.terms import Rejected
from symrot.proof.search import prover

PROGRAMS = [
    "let R = Rz(α)*Ry(β)*Rx(γ); R^T*R == I; det(R) == 1",
    "let n in S2; assume -pi <= t <= pi; acos((trace(axis_angle(n, t)) - 1)/2) == abs(t)",
    "Rz(pi/7)^7 == scale(-1, -1, 1); Rz(1°)*Rz(14°) == Rz(15°)",
    "let P, Q in SO3; P*Q != Q*P",
    "assume cos(a) == 1/3; assume 0 < a < pi; sin(a) == sqrt(8)/3",
    "assume x*y == 0; abs(x + y) == abs(x - y)",
    "Rz(30°)[1, 1] ≈ 0.866; cos(acos(x)/2) == sqrt((1 + x)/2)",
]


def saved(tmp_path, program):
    path = tmp_path / "proof.json"
    assert cli("verify", program, "--certificate", path).status == 0
    return path, json.loads(path.read_text(encoding="utf-8"))


def shown(run):
    return "\n".join(line[2:] for line in run.out.splitlines() if line.startswith("  "))


def rechecked(tmp_path, data, *options):
    (path := tmp_path / "forged.json").write_text(json.dumps(sealed(data)))
    return cli("recheck", path, *options)


def resealed(data):
    """What a forger would do: the digest is no secret."""
    return certificates.recheck(json.dumps(sealed(data)))


@pytest.mark.parametrize("program", PROGRAMS)
def test_recheck_confirms_with_no_search(tmp_path, program, monkeypatch):
    path, _ = saved(tmp_path, program)
    monkeypatch.delattr(prover, "with_state")
    run = cli("recheck", path)
    assert run.status == 0 and run.out.startswith("confirmed") and "afresh" not in run.out
    monkeypatch.undo()
    assert sr.verify(shown(run))


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "stored").glob("*.json")), ids=lambda path: path.name)
def test_certificates_of_released_formats_still_open(path):
    run = cli("recheck", path)
    assert run.status == 0 and sr.verify(shown(run))


def test_no_certificate_for_what_is_not_proved(tmp_path):
    run = cli("verify", "1 == 1; x == 1", "--certificate", tmp_path / "proof.json")
    assert run.status == 1 and "no certificate" in run.err and not list(tmp_path.iterdir())


def test_any_change_fails(tmp_path):
    path, data = saved(tmp_path, PROGRAMS[0])
    path.write_text(json.dumps(data, indent=4), encoding="utf-16")
    assert cli("recheck", path).status == 0
    data["claims"][0]["precision"] += 1
    path.write_text(json.dumps(data))
    assert cli("recheck", path).status == 1


@pytest.mark.parametrize(
    "text",
    [
        "",
        "{",
        "[]",
        '{"format": "x"}',
        '{"format": "symrot-certificate", "version": 3}',
        "[" * 10**5,
        '{"format": "symrot-certificate", "version": true, "program": "", "given": "", "sha256": ""}',
        '{"format": "symrot-certificate", "version": 1, "program": "", "program": "", "given": "", "sha256": ""}',
    ],
    ids=lambda text: text[:80],
)
def test_an_unreadable_one_is_bad_input(tmp_path, text):
    (path := tmp_path / "proof.json").write_text(text)
    assert cli("recheck", path).status == 2


def test_evidence_for_another_statement_fails(tmp_path):
    _, data = saved(tmp_path, "assume x >= 0; abs(x) == x")
    assert not resealed(data).failure
    for program in (
        "abs(x) == x",
        "assume x >= 0; abs(x) == -x",
        "assume x >= 0; abs(x) != x",
        data["program"] + "; 1 == 2",
    ):
        assert resealed(data | {"program": program}).failure
    data["claims"][0]["givens"] = []
    assert resealed(data | {"program": "abs(x) == x"}).failure


def test_a_true_claim_with_evidence_about_other_terms_is_proved_afresh(tmp_path):
    _, data = saved(tmp_path, "x == x; y == y")
    run = rechecked(tmp_path, data | {"program": "x == x; Rz(a)^-1 == Rz(-a)"})
    assert run.status == 0 and "1 of the 2 claims" in run.out and "proved afresh" in run.out
    assert shown(run) == "x == x\nRz(a)^-1 == Rz(-a)"
    run = rechecked(tmp_path, data | {"program": "x == x; Rz(a)^-1 == Rz(a)"})
    assert run.status == 1 and "is refuted" in run.out and not shown(run)
    assert rechecked(tmp_path, data | {"program": "abs(exp(t) - 1 - t) == exp(t) - 1 - t"}).status == 1


@pytest.mark.parametrize("trick", "\f\v\x1c\x85\u2029\x1b\x08\u202e")
def test_a_comment_is_never_shown(tmp_path, trick):
    _, data = saved(tmp_path, "x == x")
    run = rechecked(tmp_path, data | {"program": f"x == x #{trick}1 == 2", "given": f"#{trick}2 == 3"})
    assert run.out.splitlines()[1:] == ["  x == x"]


@pytest.mark.parametrize(
    ("given", "program", "expected"),
    [
        ("assume  x>0", "|x| = x", "assume x > 0\nabs(x) == x"),
        ("let abs(x) = x", "|x| == sqrt(x^2)", "let abs(x) = x\nbuiltin.abs(x) == sqrt(x^2)"),
        ("", "x != 0", "x != 0  # they differ for some values"),
        ("", "let T = 2; x^(T) == x*x", "let T = 2\nx^(T) == x*x"),
        ("", "let \u0445 = 1; \u0445 == 1", "let \\u0445 = 1\n\\u0445 == 1"),
        ("", "\u05d0 - \u05d0 == 0", "\\u05d0 - \\u05d0 == 0"),
        ("use passive; let a of t", "a == a + 2pi mod 2pi", "use passive\nlet a of t\na == a + 2*pi mod 2*pi"),
    ],
)
def test_what_is_shown_is_what_was_confirmed(tmp_path, given, program, expected):
    assert cli("verify", program, "--given", given, "--certificate", tmp_path / "proof.json").status == 0
    assert shown(cli("recheck", tmp_path / "proof.json")) == expected


def test_a_point_gives_values_only_to_variables(tmp_path):
    """Otherwise the proof that a term vanishes there may be about another number than the term."""
    _, data = saved(tmp_path, "x^2 + 1 != 1")
    (claim,) = data["claims"]
    claim["point"].append(claim["goals"][0])
    assert "no variable" in resealed(data).failure


@pytest.mark.parametrize(
    "step",
    [
        ["conclude", -1],
        ["conclude", False],
        ["conclude", 0.0],
        ["conclude", 9],
        ["conclude"],
        ["assume", 0],
        ["measure", 1],
        ["quadrant", [[-1, 1]]],
        ["quadrant", [[0, 10**4000]]],
        ["relate", {"sum": []}, {"sum": []}, *["ab"] * 99],
        ["measure", {"sum": [["9" * 10**6]]}],
        ["_case", {"sum": []}, 0],
    ],
    ids=lambda step: str(step)[:30],
)
def test_a_step_with_a_bad_argument_is_rejected(tmp_path, step):
    _, data = saved(tmp_path, "x == x")
    data["claims"][0]["proof"]["steps"].insert(0, step)
    assert resealed(data).failure


def test_a_variable_named_by_a_number_is_rejected(tmp_path):
    _, data = saved(tmp_path, "x == x")
    data["claims"][0]["terms"] |= {"7": ["var", 8], "9": ["pi", None]}
    assert "malformed" in resealed(data).failure


def test_a_claim_that_an_earlier_release_misread_is_rejected(tmp_path):
    """Release 0.1.0 read both sides as zero matrices, and so wrote this evidence for it."""
    _, data = saved(tmp_path, "0*Rz(0) == 0")
    run = rechecked(tmp_path, data | {"program": "logm(2*I) == 0"})
    assert run.status == 1 and not shown(run)


def test_shared_forgeries_show_no_false_claim():
    for path in sorted(CASES.glob("certificates/*.json")):
        run = cli("recheck", path)
        assert run.status == 1 or shown(run) == "x == x", path.name


def test_running_out_of_time_is_no_rejection(tmp_path):
    _, data = saved(tmp_path, "x == x")
    run = rechecked(tmp_path, data | {"program": "Rz(a + 1)^9*Rx(b) == Rz(9a + 9)*Rx(b);" * 4000}, "--timeout", "0.01")
    assert run.status == 3 and run.out.startswith("undecided")


def test_a_call_that_cannot_be_interrupted_is_ended():
    with pytest.raises(OutOfTime):
        run_apart(time.sleep, (3600,), 0.05)


def test_the_kernel_refuses_unsound_steps():
    x = sp.Symbol("x")
    lowering, problem = problem_of([(sp.Abs(x), x)], [])
    kernel = Kernel(problem, 6, Budget())
    g, unborn, one = kernel.own[lowering(x)], kernel.ring.context.gen(0), kernel.ring.one
    for step in (
        lambda: kernel.set_root(lowering(sp.Abs(x)), g, one),  # x may be negative
        lambda: kernel.new_root(g, 2),
        lambda: kernel.relate(unborn, unborn, "aa"),  # it would let r² = r² + 1 in
        lambda: kernel.new_angle(one, g),
        lambda: kernel.conclude(0),
    ):
        with pytest.raises(Rejected):
            step()
    assert not kernel.complete()
