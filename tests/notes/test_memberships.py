"""A document may declare a name in any set that LaTeX has a spelling for."""

import pytest
from outcomes import summary

import symrot as sr
from symrot.notation.latex.set_spellings import SET_SPELLINGS
from symrot.terms.sets import ALGEBRA_TRAITS, GROUPS, SETS

ALGEBRAS = [x.name for x in SETS.values() if x.type.traits & ALGEBRA_TRAITS]
CLAIMS = {x.name: "(A B)^{-1} = B^{-1} A^{-1}" for x in GROUPS if x.type.is_square}
CLAIMS |= dict.fromkeys(ALGEBRAS, "[A, B] = -[B, A]")


@pytest.mark.parametrize("name", [name for name in CLAIMS if name in SET_SPELLINGS])
def test_a_group_or_its_algebra_is_read_from_its_spelling(tmp_path, name):
    (path := tmp_path / "notes.md").write_text(rf"Take $A, B \in {SET_SPELLINGS[name][0]}$. Then ${CLAIMS[name]}$.")
    equations = sr.check(path).files[0].equations
    assert summary(equations) == "definition proved"
    assert "taking" not in equations[-1].reason  # nothing was guessed
