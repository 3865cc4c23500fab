"""The frames of a product chain, in whichever direction the document reads them."""

import pytest
from outcomes import summary

import symrot as sr


@pytest.fixture
def judged(tmp_path):
    def run(*formulas):
        (path := tmp_path / "notes.md").write_text("".join(f"$$ {x} $$\n\n" for x in formulas), encoding="utf-8")
        return [equation._outcome for equation in sr.check(path).files[0].equations]

    return run


@pytest.fixture
def refuted(judged):
    def run(*formulas):
        outcomes = judged(*formulas)
        assert all(x.results[0].witness is not None for x in outcomes if x.status == "refuted")
        return {k: outcome.repair for k, outcome in enumerate(outcomes) if outcome.status == "refuted"}

    return run


def test_a_lost_inverse(refuted):
    assert refuted("T_{ac} = T_{ab} T_{cb}") == {0: "T_{ac} = T_{ab} T_{cb}^{-1}"}


def test_a_wrong_index(refuted):
    assert list(refuted("{}^0T_3 = {}^0T_1 {}^1T_2 {}^1T_3")) == [0]


def test_an_angular_velocity_stands_beside_its_own_frame(refuted):
    before = ["p^a = R^a_b p^b", "R^a_c = R^a_b R^b_c"]
    assert not refuted(*before, r"\dot{R}^a_b = R^a_b [\omega^b]_\times = [\omega^a]_\times R^a_b")
    assert list(refuted(*before, r"\dot{R}^a_b = [\omega^b]_\times R^a_b")) == [2]
    assert list(refuted(r"[\omega^a]_\times = \dot{R}^a_b R^a_b")) == [0]


def test_two_equations_outweigh_one_even_if_it_comes_first(refuted):
    assert list(refuted("R_{wc} = R_{bc} R_{wb}", "p_w = R_{wb} p_b", "R_{wd} = R_{wc} R_{cd}")) == [0]


@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        (["R_{ac} = R_{bc} R_{ab}", "p_b = R_{ab} p_a", "R_{ad} = R_{cd} R_{ac}"], "definition definition definition"),
        (
            ["R_{ac} = R_{ab} R_{bc}", "R_{bc} = R_{ab}^T R_{ac}", "R_{ba} = R_{ab}^{-1}"],
            "definition undeclared definition",
        ),
        (["R_{12} = R_{21}"], "definition"),
        ([r"\mathbf{H}_{pl} = \mathbf{H}_{lp}"], "definition"),
        ([r"T^\mu_\nu = T^\nu_\mu"], "definition"),
        (["R_{ik} R_{jk} = I"], "condition"),
        (["R_{wb} = R_{wb} R_{bc}"], "undeclared"),
        (["R_{ab} = R_{ac}"], "definition"),
        (
            ["R_{02} = R_{01} R_{12}", "R_{03} = R_{02} R_{23}", "R_{02} = R_{12} R_{01}"],
            "definition definition undeclared",
        ),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_other_conventions_entries_and_updates_are_left_alone(judged, formulas, expected):
    assert summary(judged(*formulas)) == expected
