"""The checker takes a shipped law as proved only by its digest. Run this file to prove the new ones and list them."""

import pytest

from symrot import limits
from symrot.algebra.laws.conversions import euler_law
from symrot.algebra.laws.library import table
from symrot.geometry.euler import INTRINSIC
from symrot.proof.checker.evidence import check_proof
from symrot.proof.checker.laws import DIGESTS
from symrot.proof.checker.problems import problem_of
from symrot.proof.checker.ring import Budget
from symrot.proof.decide import PROVED, UNDECIDED, decide
from symrot.proof.search.prover import find_proof

SHIPPED = [*table(), *(euler_law(order) for axes in INTRINSIC for order in (axes, axes.lower()))]


def is_proved(pairs, givens):
    """Return whether the checker accepts a proof. A shipped law may take ten times the work of a user's claim."""
    if (verdict := decide(pairs, givens).verdict) != UNDECIDED:
        return verdict == PROVED
    _, problem = problem_of(pairs, givens)
    search, replay = (Budget(10 * limits.PROOF_TERMS, 10 * limits.PROOF_STEPS) for _ in range(2))
    proof, is_empty = find_proof(problem, search)
    if proof is None or is_empty:
        return False
    check_proof(problem, proof, replay)
    return True


def digests():
    return "".join(f"{digest}\n" for digest in sorted({entry.law.digest for entry in SHIPPED}))


@pytest.mark.parametrize("entry", SHIPPED, ids=lambda entry: entry.text.rpartition("; ")[2][:60])
def test_each_law_is_proved_from_its_entries(entry):
    assert entry.reason and entry.law.prove(is_proved)


def test_the_checker_lists_exactly_these_laws():
    assert DIGESTS.read_text("ascii") == digests(), f"renew it with: PYTHONPATH=. python {__file__}"


if __name__ == "__main__":
    listed = DIGESTS.read_text("ascii").split()
    new = [entry for entry in SHIPPED if entry.law.digest not in listed]
    if unproved := [entry.text for entry in new if not entry.law.prove(is_proved)]:
        raise SystemExit("not proved:\n" + "\n".join(unproved))
    DIGESTS.write_text(digests(), "ascii")
    print(f"proved {len(new)} new of {len(SHIPPED)} laws, and wrote {DIGESTS}")
