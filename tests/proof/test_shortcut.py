"""Proofs without SymPy values say the same as those with them."""

import json
import random
from itertools import product

import pytest
import sympy as sp
from flint import fmpq
from support import ROOT

import symrot as sr
from symrot.analysis import certificates
from symrot.errors import SymrotError
from symrot.geometry.values import entries
from symrot.notation.reading import source_of
from symrot.proof.certificates import sealed
from symrot.proof.checker.lowering import Unsupported
from symrot.proof.checker.points import Point
from symrot.proof.decide import prove_directly
from symrot.proof.statement.direct import Direct
from symrot.proof.statement.program import Program
from symrot.terms.core import MEMBER, STRING
from symrot.terms.entries import Entries
from symrot.terms.members import SETS, Convention, Member, variable
from symrot.terms.table import OPERATIONS
from symrot.terms.term import Term
from symrot.terms.types import MAT2, MAT3, R3, TEXT, Type

DECLARED = "let u, v in R3; let M in Mat3; let R in SO3; let T in SE3; let p in Quat; let q in S3; let K in se3; "
EXPRESSIONS = [
    "M^3 - 2*M^T*R + I",
    "M^-2",
    "R^-1*u",
    "T^-1*(affine(Rz(x), v)*translate(u))^-1",
    "[sin(-x*y), cos(-2*x), sin(-3*pi/2), cos(-pi), cos(5*pi/2), sin(pi), sin(-pi/3), cos(-2)]",
    "expm(hat(u))*left_jacobian(0*u)*sign(x)*sign(-2)",
    "p*q^-1*p^-1",
    "u*v^T*x/y",
    "u^T*M*v",
    "[[M, u], [v^T, x]][2:4, 1:2]",
    "[[0*I, u], [0, 1]]*K",
    "[p[2], q[1], M[3, 1], 0.25]",
    "(x^2 + 1)^(-3/2)*sqrt(y^2)^2*(1/x)^-2*y^0",
    "[sin(sqrt(2)*sqrt(2)*pi/4), cos(sqrt(3)*pi*sqrt(3)/6), sin(-sqrt(x)*sqrt(5)*sqrt(x)*sqrt(5))]",
    "Rz(0)*Rx(30°)*Ry(-x)",
    "diff(Rz(x*y)*u*x^3/(2 + cos(x)), x, 2)",
    "diff(axis_angle(u, x)*norm(v), x)",
]


def agrees(term):
    """At a random point, with SymPy's own evaluation of the entries."""
    direct, rng = Direct(), random.Random(1)
    made, terms = direct.value(term), direct.arithmetic.terms
    at = {name: rng.randint(10, 90) for operation, name, _ in terms if operation == "var"}
    values = {terms.make("var", name): terms.number(fmpq(k, 97)) for name, k in at.items()}
    point, numbers = Point(terms, values, lambda _: False, 100), {sp.Symbol(x): k / sp.S(97) for x, k in at.items()}
    expected = [float(x.xreplace(numbers)) for x in entries(Entries(Program().reading, {}).value(term))]
    return [float(point.ball(i).mid()) for i in made] == pytest.approx(expected, abs=1e-9)


def proved_quickly(text):
    program = Program()
    premises = program.premises(*program.read_links(source_of(text)))
    return premises and prove_directly(premises)


@pytest.mark.parametrize("use", ["standard", "scalar_last"])
@pytest.mark.parametrize("text", EXPRESSIONS)
def test_signs_have_the_entries_of_their_formulas(text, use):
    program = Program()
    assert agrees(program.term(program.read_expression(source_of(f"use {use}; {DECLARED}{text}"))))


@pytest.mark.parametrize("kind", [kind for kind in SETS if kind not in ("R", "Z")])
def test_members_have_their_entries_in_any_convention(kind):
    assert agrees(Term(MEMBER, data=Member("X", "X", kind, Convention(row_vectors=True, scalar_last=True))))


def test_templates_have_the_entries_of_their_formulas():
    kinds, compared = {"vector": [R3], "square": [MAT2, MAT3], "any": [MAT3]}, set()
    for key, op in OPERATIONS.items():
        for takes in product(*([own.bare] if isinstance(own, Type) else kinds[own] for own in op.takes)):
            text = Term(STRING, data="ROS" if key == "axes" else "zxy")
            arguments = [text if x == TEXT else variable(f"a{k}", x) for k, x in enumerate(takes)]
            try:
                assert agrees(Term(op, *arguments)), key
            except Unsupported:
                continue
            compared.add(key)
    assert compared >= {"Rz", "euler", "axis_angle", "rot", "det", "cross", "dh", "tan", "norm", "adjoint"}


@pytest.mark.parametrize(
    "text",
    [
        "Rz(a)*Rz(b) == Rz(a + b)",
        "let R in SO3; let w in R3; R*hat(w)*R^T == hat(R*w)",
        "assume x > 0; sqrt(x^2) == x",
        "tan(x)*cos(x) == sin(x)",
        "vee(Rz(a) - Rz(a)^T) == [0, 0, 2*sin(a)]",
    ],
)
def test_a_quick_proof_is_rechecked_without_search(text):
    assert proved_quickly(text)
    result = certificates.recheck(certificates.certificate(sr.verify(text), text))
    assert (result.failure, result.claims, result.afresh) == ("", 1, 0)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(x^2) == x",
        "sqrt(x)^2 == x + 10^-90",
        "0*sqrt(-1 - x^2) == 0",
        "(x - x)/(x - x) == 1",
        "(1/(sin(x)^2 + cos(x)^2 - 1))^0 == 1",
        "0*tan(pi/2) == 0",
        "assume x > 1; assume x < 0; x == x",
        "assume 1 > 2; x == x",
        "assume 1/(x - x) > 0; y == y",
        "let n in S2; assume n[1] > 1; n == n",
        "0*rot(quat(0, 0, 0, 0)) == 0",
        "0*diff(sqrt(x - x), x) == 0",
        "x != x",
        "0*x^5000 == 0",
        "0*((2^90)^90)^90 == 0",
    ],
)
def test_what_is_false_empty_or_past_a_limit_is_not_proved(text):
    assert not proved_quickly(text)
    try:
        assert sr.verify(text).verdict != "proved"
    except SymrotError as error:
        assert error.place


def test_a_cast_is_still_proved_first():
    with pytest.raises(SymrotError, match="skew"):
        sr.verify("let M in Mat3; vee(M) == vee(M)")


def test_a_report_has_the_conditions_and_the_sides():
    (claim,) = sr.verify("x/x*Rz(a) == Rz(a)").claims
    assert claim.conditions == ["x != 0"]
    assert r"\cos" in claim._repr_latex_()


def test_evidence_from_an_assumption_does_not_serve_without_it():
    text = "assume x > 0; sqrt(x^2) == x"
    data = json.loads(certificates.certificate(sr.verify(text), text)) | {"program": "sqrt(x^2) == x"}
    assert "refuted" in certificates.recheck(json.dumps(sealed(data))).failure


def test_most_published_formulas_need_no_values():
    rows = (ROOT / "tests" / "benchmarks" / "published.jsonl").read_text(encoding="utf-8").splitlines()
    found = []
    for row in rows[::3]:
        program = Program()
        premises = program.premises(program.read_links(source_of(json.loads(row)["program"]))[0])
        found.append(premises and prove_directly(premises))
    assert sum(map(bool, found)) > 0.6 * len(found)
