"""The prover against sympy.simplify. The published formulas are in published.jsonl, with their sources."""

import contextlib
import gc
import json
import sys
from functools import cache
from pathlib import Path
from statistics import geometric_mean
from time import process_time as clock

from measure import import_sympy, process, symrot, target

SIMPLIFY_SECONDS = 20
FOUR = """
import time, sympy as sp, symrot as sr
a, b, c, d = sp.symbols("a b c d")
R = sr.Rz(a) * sr.Ry(b) * sr.Rx(c) * sr.Rz(d)
product, prove = R.T * R, sr.prove
start = time.perf_counter()
assert {}
print(time.perf_counter() - start)
"""


def programs():
    rows = Path(__file__).with_name("published.jsonl").read_text(encoding="utf-8").splitlines()
    return [json.loads(row)["program"] for row in rows]


def links_of(text):
    from symrot.notation.reading import source_of
    from symrot.proof.statement.program import Program

    program = Program()
    return program, program.read_links(source_of(text))


def proof_alone(text):
    """Each method returns whether it proved the formula, and the seconds that the parts which count took."""
    from symrot.proof.verdicts import judge_claim

    program, links = links_of(text)
    claims = [program.claim(link) for link in links]
    start = clock()
    verdicts = {judge_claim(claim).verdict for claim in claims}
    return verdicts == {"proved"}, clock() - start


def to_verdict(text):
    import symrot as sr

    start = clock()
    return sr.verify(text).verdict == "proved", clock() - start


def to_report(text):
    import symrot as sr

    start = clock()
    return bool(repr(sr.verify(text))), clock() - start


def simplify(text):
    """The time of simplify alone, and that with the building of its matrices. Reading the text is in neither."""
    import sympy as sp

    from symrot.limits import OutOfTime, time_limit

    program, links = links_of(text)
    terms, build = [program.sides(link) for link in links], builder()
    start = clock()
    sides = [(build(left), build(right)) for left, right in terms]
    built, zero = clock(), None
    with contextlib.suppress(OutOfTime), time_limit(SIMPLIFY_SECONDS):
        zero = [all(entry == 0 for entry in sp.simplify(left - right)) for left, right in sides]
    return zero == [link.relation == "==" for link in links], clock() - built, clock() - start


def builder():
    """A term's matrix as a SymPy user builds it: from real symbols, each part once, with no guards or conditions.

    A unit vector or rotation comes normalised, as simplify takes no equations.
    """
    import sympy as sp

    from symrot.geometry.scalars import in_sines
    from symrot.geometry.values import entries, is_matrix
    from symrot.terms import core
    from symrot.terms.members import NORMALISED, Member

    class RealMember(Member):
        def symbols(self, form):
            return [sp.Symbol(x.name, real=True) for x in super().symbols(form)]

    @cache
    def value(term):
        if term.op is core.SYMBOL:
            return sp.Symbol(term.data, real=True)
        if term.op is core.MEMBER:
            return RealMember(**vars(term.data)).standard_value(NORMALISED)
        made = term.op.formula(*[term] * term.op.generic, *map(value, term.args))
        made = in_sines(made) if term.op.name == "expm" else made
        return made[0, 0] if is_matrix(made) and made.shape == (1, 1) else made

    return lambda term: sp.Matrix(entries(value(term)))


def best_of(method, text):
    """From an empty SymPy cache each time, and with no terms left of the last. The best of five, if it is quick."""
    from sympy.core.cache import clear_cache

    tries = []
    while len(tries) < 5 and sum(one[-1] for one in tries) < 1:
        clear_cache()
        gc.collect()
        tries.append(method(text))
    return [min(column) for column in zip(*tries, strict=True)]


def timed(method):
    """After one small claim has loaded the code."""
    method("let n in S2; Rz(a)*Rz(b)*n/sqrt(4*x^2) == Rz(a + b)*n/abs(2x)")
    gc.freeze()
    return [best_of(method, text) for text in programs()]


def main():
    mine = min(
        (process("-c", FOUR.format("prove(product, sp.eye(3))")) for _ in range(3)), key=lambda c: float(c.output)
    )
    theirs = process("-c", FOUR.format("sp.simplify(product) == sp.eye(3)"))
    target("four rotations: times faster than simplify", float(theirs.output) / float(mine.output), at_least=200)
    target("four rotations: peak MB", mine.megabytes, at_most=300)

    methods = ("proof_alone", "to_verdict", "simplify")
    alone, whole, theirs = (json.loads(process(__file__, method).output) for method in methods)
    both = [(a, b, c) for a, b, c in zip(alone, whole, theirs, strict=True) if a[0] and b[0] and c[0]]
    print(f"  of {len(whole)} true formulas, symrot proves {sum(p for p, _ in whole)} and both prove {len(both)}")
    ratios = [peer / mine for _, (_, mine), (_, _, peer) in both]
    target("text to verdict: times faster than SymPy, geometric mean", geometric_mean(ratios), at_least=10)
    proofs = [(mine, peer) for (_, mine), _, (_, peer, _) in both]
    ratios, in_total = [b / a for a, b in proofs], sum(b for _, b in proofs) / sum(a for a, _ in proofs)
    target("proof alone: times faster than simplify, geometric mean", geometric_mean(ratios), at_least=15)
    target("proof alone: times faster than simplify, in total", in_total, at_least=100)
    run = process(__file__, "to_report")
    target("slowest formula with its reading, seconds", max(t for _, t in json.loads(run.output)), at_most=1)
    target("peak MB over all formulas", run.megabytes, at_most=300)

    small = symrot("verify", "Rz(a)*Rz(b) == Rz(a + b)", repeats=7)
    target("verify on a small claim / import sympy", small.seconds / import_sympy(), at_most=2)


if __name__ == "__main__":
    print(json.dumps(timed(globals()[sys.argv[1]])))
