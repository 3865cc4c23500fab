"""Sets of every size and every group, as LaTeX and the plain notation spell them."""

import pytest

import symrot as sr
from symrot.errors import SymrotError
from symrot.notation import tree
from symrot.notation.latex.sets import set_latex
from symrot.notation.latex.write.trees import written
from symrot.notation.reading import source_of
from symrot.terms.script import Script
from symrot.terms.sets import SETS, TANGENTS


def declared(text):
    (statement,) = (x for x in Script().statements(source_of(text, "given")) if isinstance(x, tree.Declare))
    return SETS[statement.kind.name]


@pytest.mark.parametrize("name", [*SETS, "R15", "R40", "Mat6", "Mat3x6", "Mat1x3", "Mat12x1", "Mat11x1", "Sym3"])
def test_every_set_is_read_back_as_it_is_written(name):
    assert declared(rf"X \in {set_latex(name)}").type == SETS[name].type


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (r"x \in \mathbb{R}^{15}", "R15"),
        (r"x \in \mathbb{R}^{9 \times 1}", "R9"),
        (r"A \in \mathbb{R}^{3\times 6}", "Mat3x6"),
        (r"A \in \mathbb{R}^{1\times 11}", "Mat1x11"),
        (r"A \in \mathbb{R}^{15\times 15}", "Mat15"),
        (r"A \in \operatorname{Sym}_3", "Sym3"),
        (r"A \in \mathrm{Sym}(12, \mathbb{R})", "Sym12"),
        (r"A \in M_5(\mathbb{R})", "Mat5"),
        (r"q \in \mathbb{S}^3", "S3"),
        ("let A in R^(3x6)", "Mat3x6"),
        ("let A in R^(3 × 6)", "Mat3x6"),
        ("let A in Sym(4)", "Sym4"),
        ("let x in R^15", "R15"),
    ],
)
def test_other_spellings(text, name):
    assert declared(text).type == SETS[name].type


@pytest.mark.parametrize(
    ("given", "problem"),
    [(r"A \in \mathbb{R}^{41}", "up to 40"), (r"A \in \mathbb{R}^{n}", r"one such as \\mathrm\{SO\}\(3\)")],
)
def test_a_set_that_we_lack_is_refused(given, problem):
    with pytest.raises(SymrotError, match=problem):
        sr.verify("A = A", given=given)


def test_a_declared_symmetric_matrix_is_its_transpose_and_no_other_is():
    assert sr.verify(r"A^\top = A", given=r"A \in \mathrm{Sym}(3)").verdict == "proved"
    assert sr.verify(r"A^\top = A", given=r"A \in \mathbb{R}^{5 \times 5}").verdict == "refuted"


@pytest.mark.parametrize("group", [g for g, tangent in TANGENTS.items() if tangent.type.size > 3], ids=lambda g: g.name)
def test_exp_and_log_are_those_of_the_group(group):
    given = f"let X, Y in {group.name}; let u in R{TANGENTS[group].type.size}"
    script = Script()
    script.read_context(given)

    def term(text):
        (shown,) = script.statements(source_of(text))
        return script.term(shown.body)

    script.read_context("let P = X*exp(hat(u)); let d = vee(log(Y^-1*X))")
    assert term(r"X \operatorname{Exp}(u)") == term("P")
    assert term(r"\operatorname{Log}(Y^{-1} X)") == term("d")
    for text, right in ((r"X \boxplus u", "P"), (r"X \boxminus Y", "d")):
        (claim,) = script.statements(source_of(f"{text} = {right}"))
        assert script.term(claim.sides[0]) == term(right)


LARGE = "let P in Sym15; let Q in Mat12; let x in R15; let v in R3"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (r"Q I_{12 \times 12} = Q", "proved"),
        (r"Q_{12 \times 12} - Q = 0", "proved"),
        (r"P_{1,12} = P_{12,1}", "proved"),
        (r"Q_{1,12} = Q_{12,1}", "refuted"),
        (r"Q_{1,11} = Q_{11,1}", "refuted"),
        (r"P I_{15} = P", "undecided"),
    ],
)
def test_sizes_and_indices_with_two_digits(claim, verdict):
    assert sr.verify(claim, given=LARGE).verdict == verdict


def test_a_subscript_is_an_index_only_of_a_vector_that_is_long_enough():
    assert sr.verify("x_{12} = c", given=LARGE + "; let c = x[12]").verdict == "proved"
    assert sr.verify("v_{12} + v_{12} = 2 v_{12}", given=LARGE).verdict == "proved"


@pytest.mark.parametrize("convention", ["standard", "passive"])
@pytest.mark.parametrize("size", [6, 15])
def test_exp_and_log_of_a_rotation_do_not_depend_on_how_it_is_written(convention, size):
    given = f"use {convention}; let x in R{size}; let J in Mat3x{size}; let w = J*x; let R = from_rotvec(w)"
    assert sr.verify(r"\operatorname{Exp}(J x) = \operatorname{Exp}(w)", given=given).verdict == "proved"
    claim = r"\operatorname{Log}(\operatorname{Exp}(J x)) = \operatorname{Log}(R)"
    assert sr.verify(claim, given=given).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "mark"),
    [
        ("adjoint([[s*R, v], [0, 1]])", "{Ad}"),
        ("adjoint([v, v])", "{ad}"),
        ("hat([0, 0, a, v, s])", r"\wedge"),
        ("hat([[v], [v]])", r"\wedge"),
        ("hat([a, b, c])", r"\times"),
    ],
)
def test_a_list_is_written_as_the_tangent_or_the_matrix_that_it_is(text, mark):
    script = Script()
    script.read_context("let R in SO3; let v in R3")
    (shown,) = script.parse(source_of(text))
    assert mark in written(shown.body, script.scope)


@pytest.mark.parametrize(
    "claim", ["x_12 == x[12]", "x10 == x[10]", "x_7 == x[7]", "P_79 == P[7, 9]", "J_26 == J[2, 6]"]
)
def test_a_plain_name_may_be_an_entry_of_a_large_value(claim):
    given = LARGE + "; let J in Mat3x6"
    assert sr.verify(claim, given=given).verdict == "proved"
    assert sr.verify(claim + " + 1", given=given).verdict != "proved"
