"""Certificates changed at random and sealed again. `python test_forgeries.py SEED COUNT [SECONDS]` runs longer."""

import json
import random
import sys
import time
from collections import Counter
from functools import cache
from math import inf

import pytest

import symrot as sr
from symrot.analysis import certificates
from symrot.errors import FileError
from symrot.notation.reading import source_of
from symrot.proof.certificates import sealed
from symrot.proof.checker import stored
from symrot.proof.checker.evidence import Evidence, Witness
from symrot.proof.checker.kernel import STEPS
from symrot.proof.checker.problems import problem_of
from symrot.proof.checker.sign_tables import FORMS
from symrot.proof.checker.terms import Problem
from symrot.proof.statement.program import Program

# A true program, and a false one with the same goals and other assumptions.
PAIRS = [
    ("assume x >= 0; abs(x) == x", "abs(x) == x"),
    ("assume 0 <= t <= pi; acos(cos(t)) == abs(t)", "acos(cos(t)) == abs(t)"),
    ("assume x*y == 0; abs(x + y) == abs(x - y)", "abs(x + y) == abs(x - y)"),
    ("assume x > 0; sign(x) == 1", "sign(x) == 1"),
    ("assume x == y; exp(x)*exp(-y) == 1", "exp(x)*exp(-y) == 1"),
    ("assume a == pi/5; cos(a) == (1 + sqrt(5))/4", "cos(a) == (1 + sqrt(5))/4"),
    ("assume x == 2*y; sin(x) == 2*sin(y)*cos(y)", "sin(x) == 2*sin(y)*cos(y)"),
    ("sign(x^2 - 1) != 1", "assume x^2 - 1 > 0; sign(x^2 - 1) != 1"),
    ("sin(x) != 0", "assume sin(x) == 0; sin(x) != 0"),
]
ODD = [-1, -2, 10**6, 10**30, -(10**400), True, False, None, 0.0, 1.5, float("nan"), "", "x", "1", "-1/2", "1/0", "٣"]
ODD += [[], {}, [[]], [0], [[0, 1]], [[1, -1]], {"sum": []}, {"sum": [["0"]]}, {"steps": [], "cases": []}, "\ud800"]
WORDS = [*STEPS, *FORMS, "var", "num", "pi", "add", "mul", "pow", "root", "if", "exp", "log", "power", "undefined"]


@cache
def originals():
    """For each pair, the true certificate, and its steps and point with the false program's own terms and goals."""
    found = []
    for true, false in PAIRS:
        report = sr.verify(true)
        assert report and sr.verify(false).verdict != "proved"
        data = json.loads(certificates.certificate(report, true))
        program, evidence = Program(), report.claims[0]._judgement.decision.evidence
        claim = program.claim(*program.read_links(source_of(false)))
        stated, terms = problem_of(claim.pairs(), claim.givens)[1], evidence.problem.terms
        new = dict(zip(stated.roots(), terms.copy_from(stated.terms, stated.roots()), strict=True))
        problem = Problem(terms, [(new[i], s) for i, s in stated.givens], [(new[a], new[b]) for a, b in stated.goals])
        forged = stored.dump(Evidence(problem, Witness(evidence.witness.values, 256), evidence.proof))
        found += [(json.dumps(data), True), (json.dumps(data | {"program": false, "claims": [forged]}), False)]
    return found


def places(tree):
    for key, value in list(tree.items() if isinstance(tree, dict) else enumerate(tree)):
        yield tree, key
        if isinstance(value, dict | list):
            yield from places(value)


def invented_step(rng, size):
    """A step of the right form, which only the kernel can refuse."""

    def polynomial():
        powers = [[[rng.randrange(max(0, size - 4), size), rng.randint(1, 2)]] * rng.randrange(2) for _ in range(3)]
        return {"sum": [[str(rng.randint(-2, 2)), *power] for power in powers[: rng.randint(1, 3)]]}

    makers = {
        "int": lambda: rng.randrange(9),
        "str": lambda: rng.choice(list(FORMS)),
        "Multiples": lambda: [[rng.randrange(3), rng.randint(-3, 3)] for _ in range(rng.randrange(3))],
        "Poly": polynomial,
    }
    name = rng.choice(list(STEPS))
    return [name, *(makers[parameter.annotation]() for parameter in stored._SIGNATURES[name])]


def change(rng, data):
    every = list(places(data["claims"])) if isinstance(data.get("claims"), list) else []
    holder, key = rng.choice(every if every and rng.random() < 0.98 else [(data, key) for key in data])
    old, chance = holder[key], rng.random()
    proofs = [h for h, k in every if k == "steps" and isinstance(h[k], list) and type(h.get("generators", 4)) is int]
    if chance < 0.3 and proofs:
        proof = rng.choice(proofs)
        step = invented_step(rng, max(1, proof.get("generators", 4)))
        proof["steps"].insert(rng.randint(0, len(proof["steps"])), step)
    elif chance < 0.6:
        holder[key] = rng.randrange(12) if type(old) is int else rng.choice([*WORDS, "2", "-1", "0"])
    elif chance < 0.7:
        del holder[key]
    elif chance < 0.85 and every:
        source, at = rng.choice(every)
        value = json.loads(json.dumps(source[at]))
        if isinstance(holder, list):
            holder.insert(key, value)
        else:
            holder[key] = value
    else:
        holder[key] = json.loads(json.dumps(rng.choice(ODD)))


def fuzz(seed, count, seconds=inf):
    """Any exception but FileError ends the run. It stops early after so many seconds of CPU."""
    rng, outcomes = random.Random(seed), Counter()
    for _ in range(count):
        if time.process_time() > seconds:
            break
        text, is_true = rng.choice(originals())
        data = json.loads(text)
        program = data["program"]
        for _ in range(rng.choice([1, 1, 1, 2, 3])):
            change(rng, data)
        text = json.dumps(sealed(data))
        try:
            result = certificates.recheck(text)
        except FileError:
            outcomes["no certificate"] += 1
            continue
        assert result.failure or is_true or data["program"] != program, text
        outcomes[result.failure[:44] or "confirmed"] += 1
    return outcomes


def test_each_false_original_reaches_the_checker():
    for text, is_true in originals():
        failure = certificates.recheck(json.dumps(sealed(json.loads(text)))).failure
        assert bool(failure) != is_true and "another statement" not in failure


@pytest.mark.parametrize("seed", range(2))
def test_no_forgery_confirms_a_false_claim(seed):
    outcomes = fuzz(seed, 400)
    assert outcomes["confirmed"] and len(outcomes) > 10


if __name__ == "__main__":
    outcomes = fuzz(*map(int, sys.argv[1:]))
    for outcome, times in [("in all", outcomes.total()), *outcomes.most_common()]:
        print(f"{times:7}  {outcome}")
