"""The prover as `analysis` calls it: with the untrusted search for a proof by laws at hand."""

from __future__ import annotations

from ..errors import SymrotError
from ..proof.checker.gate import PROVED, LawProof
from ..proof.checker.problems import Premises
from ..proof.statement.program import Program
from ..proof.verdicts import judge_link
from ..terms.entries import Entries
from ..terms.scope import Link


def search_laws(premises: Premises, values: Entries) -> LawProof | None:
    """Return what the search for a proof by laws proposes. It is loaded on first use."""
    from ..algebra.laws.proving import find_law_proof

    return find_law_proof(premises, values)


def is_proved(program: Program, link: Link) -> bool:
    """Return whether a link is proved. One that is refused, as for its types, is not."""
    try:
        return judge_link(program, link, search_laws).verdict == PROVED
    except SymrotError:
        return False
