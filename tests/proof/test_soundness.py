"""Verdicts on generated claims against an independent evaluation. Run it as a script for a longer run."""

import random
import re
import sys
from collections import Counter

import oracle
import pytest

from symrot import SymrotError
from symrot.notation.plain.printer import plain
from symrot.notation.reading import source_of
from symrot.proof.decide import decide
from symrot.proof.program import Program


def verdict_checked(claim, rng):
    program = Program()
    try:
        (link,) = program.read_links(source_of(oracle.program(claim)))
        read = program.claim(link)
    except SymrotError:
        assert all(oracle.differ(claim, point) is None for point in oracle.points(rng, 10)), claim
        return "undefined"
    decision = decide(read.pairs(), read.givens)
    if decision.verdict != "undecided":
        point = dict.fromkeys(oracle.VARIABLES, oracle.mp.one)
        point |= {x.name: oracle.value(plain(value), {}) for x, value in decision.point.items()}
        assert oracle.differ(claim, point) is (decision.verdict == "refuted"), (claim, decision.point)
    if decision.verdict == "proved":
        tries = 60 if claim[0] or re.search("abs|sqrt|tan|acos|asin|log", claim[1] + claim[2]) else 2
        for point in oracle.points(rng, tries):
            assert not oracle.differ(claim, point), (claim, point)
    return decision.verdict


def run(seed, count):
    rng, tally = random.Random(seed), Counter()
    for k in range(count):
        claim = oracle.identity(rng)
        kind = "mutant" if k % 3 else "identity"
        tally[kind, verdict_checked(oracle.mutant(rng, claim) if k % 3 else claim, rng)] += 1
    return tally


@pytest.mark.parametrize("seed", range(4))
def test_no_wrong_verdict(seed):
    tally = run(seed, 90)
    assert tally["identity", "refuted"] == 0
    assert tally["identity", "proved"] >= 25 and tally["mutant", "refuted"] >= 30


if __name__ == "__main__":
    print(sorted(run(int(sys.argv[1]), int(sys.argv[2])).items()))
