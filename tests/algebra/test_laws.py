"""The table of laws, and the checker's rule for using one."""

import copy
import json
import random

import pytest
from records import HANDWRITTEN_ROWS
from support import cli, is_law

import symrot as sr
from symrot.analysis import certificates
from symrot.proof.certificates import sealed
from symrot.proof.checker.laws import Chain, Hypotheses, Law
from symrot.proof.checker.terms import Rejected
from symrot.proof.decide import Prover
from symrot.proof.statement.program import Program
from symrot.terms import types
from symrot.terms.calculus.derivatives import label_of
from symrot.terms.table import GROUP_OF_ROW, OPERATIONS


@pytest.mark.parametrize(
    "text",
    [
        "let A in Mat3; let u in R3; A*hat(u) == hat(A*u)*A",
        "let u in R3; to_rotvec(from_rotvec(u)) == u",
        "abs(a)^2 == a^3/a",  # the right side is defined in fewer places
    ],
)
def test_a_false_law_is_none(text):
    assert not is_law(Law(text))


SAMPLES = {types.SCALAR: "s", types.R3: "u", types.R6: "x", types.QUATERNION: "g", types.MAT3: "A", types.MAT4: "B"}
SAMPLES |= {types.SKEW3: "hat(u)", types.TWIST4: "hat(x)", types.SKEW2: "[[0, -s], [s, 0]]", types.SO3: "R"}
SAMPLES |= {types.SE3: "T", types.SO2: "R2(s)", types.S3: "q", "vector": "u", "square": "A", "any": "A"}
DECLARED = "let u in R3; let x in R6; let g in Quat; let A in Mat3; let B in Mat4; let R in SO3; let T in SE3"


@pytest.mark.parametrize(
    "key", [key for key, op in HANDWRITTEN_ROWS.items() if op.rate or op.linear or op in GROUP_OF_ROW]
)
def test_each_differential_agrees_with_a_difference_quotient(key):
    """The chain rule in whole terms, against the operation's own formula along a curve."""
    op, rng = OPERATIONS[key], random.Random(key)

    def curve(n):
        return ", ".join(f"{rng.randint(2, 7)}/10 + {rng.randint(1, 9)}*t/10" for _ in range(n))

    curves = {"s": "2/5 + t/3", "u": f"[{curve(3)}]", "x": f"[{curve(6)}]", "g": f"quat({curve(4)})", "q": "unit(g)"}
    curves |= {"A": "hat(u) + s*diag(1, 2, 3)", "B": "hat(x)^2", "R": "from_rotvec(u)", "T": "expm(hat(x))"}
    context = "".join(f"let {name} = {body}; " for name, body in curves.items())
    call = f"{op.name}({', '.join(SAMPLES[wanted] for wanted in op.takes)})"
    f = sr.lambdify("t", context + call, backend="numpy")
    slope = sr.lambdify("t", f"{context}diff({call}*(1 + 0*norm(to_rotvec(Rz(1 + t)))), t)", backend="numpy")
    assert abs(slope(0.1) - (f(0.1 + 1e-6) - f(0.1 - 1e-6)) / 2e-6).max() < 1e-7


@pytest.mark.parametrize(
    "program",
    [
        "let A, B, C, D, E, F in SO3; (A*B*C*D*E*F)^-1*A*B*C == F^T*E^T*D^T",
        "let A, B in SO3; from_rotvec(to_rotvec(A^T*B)) == A^T*B",
        "let n in S2; assume 0 < a < pi; expm(t*logm(axis_angle(n, a))) == axis_angle(n, t*a)",
        "let p, q in S3; assume dot(p, q) > 0; slerp(p, q, t) == p*qexp(t*qlog(conj(p)*q))",
        "let A, B in SO3; right_jacobian(to_rotvec(A*B), A) == right_jacobian_inverse(to_rotvec(A*B))*B^T",
        "let X, Y, Z in SE3; right_jacobian(X*Y*Z, X) == adjoint(Y*Z)^-1",
    ],
)
def test_proofs_by_laws_have_certificates(tmp_path, program):
    path = tmp_path / "proof.json"
    assert cli("verify", program, "--certificate", path).status == 0
    data = json.loads(path.read_text(encoding="utf-8"))
    result = certificates.recheck(json.dumps(data))
    assert data["version"] == 2 and data["claims"][0]["laws"] and not result.failure and not result.afresh


def long_product(count, right="hat(u)"):
    names = [f"R_{k}" for k in range(count)]
    return f"let {', '.join(names)} in SO3; let u in R3; let M = {'*'.join(names)}; M^-1*hat(M*u)*M == {right}"


def test_a_product_of_fifty_rotations():
    assert sr.verify(long_product(50)) and sr.verify(long_product(5, "-hat(u)")).verdict == "refuted"


@pytest.fixture(scope="module")
def stored():
    program = long_product(3)
    return json.loads(certificates.certificate(sr.verify(program), program))


def failure(data):
    return certificates.recheck(json.dumps(sealed(data))).failure


def test_a_false_law_in_a_certificate_fails(stored):
    forged = copy.deepcopy(stored)
    forged["claims"][0]["laws"][-1] = "let R in SO3; R^T*R == -I"
    assert "law that cannot be proved" in failure(forged) and not failure(stored)


def test_no_forged_proof_by_laws_confirms_a_false_claim(stored):
    def places(tree):
        for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield tree, key
            yield from places(value) if isinstance(value, dict | list) else ()

    rng = random.Random(0)
    for _ in range(60):
        forged = copy.deepcopy(stored) | {"program": long_product(3, "2*hat(u)")}
        spots = list(places(forged["claims"][0]))
        for holder, key in rng.sample(spots, 2):
            holder[key] = copy.deepcopy(
                rng.choice([0, -1, "0", "-1", True, None, [], {}, *(h[k] for h, k in spots[::9])])
            )
        assert failure(forged)


def chain_of(given, expression):
    program = Program()
    program.read_context(f"{given}; let value = {expression}")
    return program, Chain(Hypotheses([], program.entries(), Prover()), program.named("value"))


def test_an_instance_must_have_the_right_types_and_be_defined():
    program, chain = chain_of("let A in Mat3; let w in R3; let bad = w/z; let zed = z", "A*hat(w)")
    law = Law("let R in SO3; let u in R3; R*hat(u) == hat(R*u)*R")
    with pytest.raises(Rejected, match="wrong type"):
        chain.apply(law, dict(zip(law.variables, (chain.words(program.named(x)) for x in "Aw"), strict=True)))
    law = Law("let u in R3; a*u == a*u")
    with pytest.raises(Rejected, match="may be undefined"):
        chain.apply(law, dict(zip(law.variables, (chain.words(program.named(x)) for x in ("zed", "bad")), strict=True)))


def test_an_instance_must_meet_the_conditions_of_its_law():
    program, chain = chain_of("let y = x", "abs(x)")
    for text in ("assume a >= 0; abs(a) == a", "abs(a) + 0*sqrt(a) == a"):
        law = Law(text)
        assert is_law(law) and not chain.apply(law, {law.variables[0]: chain.words(program.named("y"))})


@pytest.mark.parametrize(
    ("given", "gap", "law", "values"),
    [
        ("let n in R3", "dot(n, n) - 1", "let n in S2; let v in R3; assume v == n; v^T*v == 1", {"v": "n"}),
        ("let n in R3", "dot(n, n) - 1", "let n in S2; let v in R3; v^T*v == (v^T*v)*(n^T*n)", {"v": "n"}),
        ("let y = x; let three = 3", "sign(x^3) - 1", "sign(a^b) == 1", {"a": "y", "b": "three"}),
    ],
)
def test_a_true_law_proves_nothing_outside_its_own_sets_and_domain(given, gap, law, values):
    (program, chain), law = chain_of(given, gap), Law(law)
    chain.apply(
        law, {x: chain.words(program.named(values[label_of(x)])) for x in law.variables if label_of(x) in values}
    )
    assert is_law(law) and not chain.vanishes()


def test_a_law_has_one_unknown_of_each_name():
    with pytest.raises(Rejected, match="one name"):
        Law("assume n == 0; let n in Z; n == 0")


def test_no_law_rewrites_what_a_jacobian_is_taken_by():
    _, chain = chain_of("let x in R3; let A in Mat3", "jacobian(trace(hat(x)*A), x)")
    ((_, (jacobian,)),) = chain.state.parts
    change, law = chain.words(jacobian.args[1]), Law("let u in R3; u == vee(hat(u))")
    assert chain.apply(law, {law.variables[0]: change}) and not chain.vanishes()
    (monomial,), law = chain.state.parts, Law("a == sign(a)*abs(a)")
    with pytest.raises(Rejected, match="no polynomial"):
        chain.apply(law, {law.variables[0]: chain.words(monomial.word[0].args[0])})


def test_a_fixed_exponent_is_not_generalised():
    program, chain = chain_of("let three = 3", "sign(x^3) - 1")
    with pytest.raises(Rejected, match="a number"):
        chain.vanishes([program.named("three")])
