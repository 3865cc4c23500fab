"""The checker takes a shipped law as proved only by its digest. Run this file to prove them all and renew the list."""

import pytest
from support import is_law

from symrot.algebra.laws.conversions import euler_law
from symrot.algebra.laws.library import table
from symrot.geometry.euler import INTRINSIC
from symrot.proof.checker.laws import DIGESTS

SHIPPED = [*table(), *(euler_law(order) for axes in INTRINSIC for order in (axes, axes.lower()))]


def digests():
    return "".join(f"{digest}\n" for digest in sorted({entry.law.digest for entry in SHIPPED}))


@pytest.mark.parametrize("entry", SHIPPED, ids=lambda entry: entry.text.rpartition("; ")[2][:60])
def test_each_law_is_proved_from_its_entries(entry):
    assert entry.reason and is_law(entry.law)


def test_the_checker_lists_exactly_these_laws():
    assert DIGESTS.read_text("ascii") == digests(), f"renew it with: PYTHONPATH=tests python {__file__}"


if __name__ == "__main__":
    if unproved := [entry.text for entry in SHIPPED if not is_law(entry.law)]:
        raise SystemExit("not proved:\n" + "\n".join(unproved))
    DIGESTS.write_text(digests(), "ascii")
