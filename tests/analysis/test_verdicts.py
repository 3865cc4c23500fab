import pytest
import sympy as sp
from support import ROOT, shared_cases
from sympy.physics.vector import dynamicsymbols

import symrot as sr

a, b, c, t, x, y = sp.symbols("a b c t x y")
LINES = (ROOT / "tests" / "claims.txt").read_text(encoding="utf-8").splitlines()[1:]
OURS = [{"program": line[2:], "holds": {"T": True, "F": False, "?": None}[line[0]]} for line in LINES]
SHARED = [case for name in ("basics", "published", "traps", "hints") for case in shared_cases(name)]


@pytest.mark.parametrize("case", OURS + SHARED, ids=lambda case: case.get("id") or case["program"][:60])
def test_verdict(case):
    try:
        report = sr.verify(case["program"])
    except sr.SymrotError:
        assert case["holds"] is None
        return
    assert report.verdict == {True: "proved", False: "refuted", None: "undecided"}[case["holds"]]
    if "hint" in case:
        assert case["hint"] in [hint.kind for hint in report.claims[0].hints]


@pytest.mark.parametrize(
    ("program", "conditions"),
    [
        ("tan(b)*cos(b) == sin(b)", ["cos(b) != 0"]),
        ("x/x == 1", ["x != 0"]),
        ("sqrt(x)^2 == x", ["x >= 0"]),
        ("assume -pi/2 < b < pi/2; tan(b)*cos(b) == sin(b)", []),
        ("let R in SO3; R^-1 == R^T", []),
        ("let R in SO3; R[3,3]/R[3,3] == 1", ["R[3,3] != 0"]),
        ("(1 + x^2)/(1 + x^2) == 1", []),
    ],
)
def test_a_proof_lists_its_conditions(program, conditions):
    assert sr.verify(program).claims[0].conditions == conditions


def test_a_refutation_has_a_simple_witness_the_entries_and_the_closed_form():
    claim = sr.verify("Rz(a)*Rz(b) == Rz(a - b)").claims[0]
    assert set(claim.witness.values()) <= {0, sp.pi / 2, sp.pi / 6}
    assert (sr.Rz(a + b) - sr.Rz(a - b)).subs(claim.witness) != sp.zeros(3)
    assert [d.entry for d in claim.differences] == [(1, 1), (1, 2), (2, 1), (2, 2)]
    assert claim.closed_form == sr.Rz(a + b)


def test_a_witness_gives_a_declared_rotation_whole():
    witness = sr.verify("let P, Q in SO3; P*Q == Q*P").claims[0].witness
    P, Q = witness["P"], witness["Q"]
    assert sp.eye(3) == P.T * P and P.det() == 1 and P * Q != Q * P


def test_each_link_is_a_claim_with_its_line():
    report = sr.verify("let R = Rz(t)\nR*R\n  == Rz(2t)\n  == Rz(3t)\ndet(R) == 1")
    assert [(claim.line, claim.verdict) for claim in report.claims] == [(3, "proved"), (4, "refuted"), (5, "proved")]


def test_an_assumption_covers_only_what_follows():
    assert [c.verdict for c in sr.verify("abs(x) == x; assume x > 0; abs(x) == x").claims] == ["refuted", "proved"]


positive, whole = sp.Symbol("p", positive=True), sp.Symbol("n", integer=True)
q, f = dynamicsymbols("q"), sp.Function("f")
M = sp.MatrixSymbol("M", 2, 2)


@pytest.mark.parametrize(
    ("lhs", "rhs", "assuming", "verdict"),
    [
        (sr.Rz(a) * sr.Rz(b), sp.Matrix(sr.Rz(a + b)), (), "proved"),
        (sp.sqrt(x**2), sp.Abs(x), (), "proved"),
        (sp.sqrt(x**2), x, (), "refuted"),
        (sp.sqrt(x**2), x, x > 0, "proved"),
        (sp.sqrt((positive + x**2) ** 2), positive + x**2, (), "proved"),
        (sp.Symbol("x", real=True), x, (), "proved"),
        (sp.cos(sp.pi * whole) ** 2 + sp.sin(sp.pi * whole / 2) ** 3, 1 + sp.sin(sp.pi * whole / 2), (), "undecided"),
        (x * y, 0, [sp.Eq(x**2 + y**2, 0)], "proved"),
        (sp.Max(x, y), (x + y + sp.Abs(x - y)) / 2, (), "proved"),
        (sp.Piecewise((x, (x > 0) & (y > 0)), (-x, True)), sp.Abs(x), (), "refuted"),
        (sr.Rz(q).diff(dynamicsymbols._t) * sr.Rz(q).T, sr.hat([0, 0, q.diff()]), (), "proved"),
        (f(x * (y + 1)), f(x * y + x), (), "undecided"),
        (sp.det(M * M), sp.det(M) ** 2, (), "undecided"),
        (M * M, M.as_explicit() ** 2, (), "proved"),
        (sp.exp(x) * sp.exp(y), sp.exp(x + y), (), "proved"),
        ((x**2) ** (y / 2), x**y, (), "undecided"),  # false at x = -1, y = 1, where a general power is not evaluated
        ((x**2) ** (y / 2), x**y, (x > 0,), "proved"),
        (sp.exp(x), 1 + x, (), "refuted"),
        (sp.gamma(x + 1), x * sp.gamma(x), (), "undecided"),
        (sp.Float(0.1) + sp.Float(0.2), sp.Float(0.3), (), "undecided"),
        (sr.Rz(0.3), sp.eye(3), (), "refuted"),
        (sr.quat(a, b, c, t) * sr.quat(a, -b, -c, -t), a**2 + b**2 + c**2 + t**2, (), "proved"),
        (x, y, [x > 1, x < 0], "undecided"),
    ],
)
def test_prove_takes_sympy_expressions(lhs, rhs, assuming, verdict):
    assert sr.prove(lhs, rhs, assuming=assuming).verdict == verdict


def test_orthogonality_and_determinant_of_any_matrix():
    R = sr.euler("ZXZ", a, b, c)
    assert sr.prove_orthogonal(R) and sr.prove_unit_determinant(R)
    stretched = sr.prove_orthogonal(R * sr.scale(x, 1, 1))
    assert stretched.verdict == "refuted" and stretched.closed_form == sp.diag(x**2, 1, 1)
    assert sr.prove_unit_determinant(R * sr.scale(1, -1, 1)).closed_form == -1


def test_the_assertion_shows_the_report():
    sr.assert_identity("Rz(a)^2 == Rz(2a)")
    with pytest.raises(AssertionError, match=r"(?s)counterexample: t = .*entry \(1, 2\).*transposed"):
        sr.assert_identity(sr.Rz(t), sr.Rz(t).T)
    with pytest.raises(AssertionError, match="undecided"):
        sr.assert_identity(sp.gamma(x + 1), x * sp.gamma(x))


def test_python_equality_is_refused_as_an_assumption():
    with pytest.raises(sr.SymrotError, match=r"sympy\.Eq"):
        sr.prove(x, y, assuming=[x == y])


def test_results_show_as_mathematics_in_jupyter():
    assert r"\cos t" in sr.prove(sr.Rz(t), sp.eye(3))._repr_latex_()
    assert "proved" in sr.verify("1 == 1")._repr_latex_()
    assert r"\alpha - \gamma" in sr.gimbal_lock("ZYX")[0]._repr_latex_()


@pytest.mark.parametrize(
    ("claim", "given", "short"),
    [
        ("jacobian(R*p, v) == -hat(R*p)", "let v, p in R3; let R = from_rotvec(v)", "-hat(R*p)*left_jacobian(v)"),
        ("right_jacobian(R*p, R) == -hat(R*p)", "let R in SO3; let p in R3", "-R*hat(p)"),
    ],
)
def test_a_refutation_with_long_entries_gives_the_short_form(claim, given, short):
    text = repr(sr.verify(claim, given))
    assert text.partition("\n  hint")[0].endswith(f"the left side is\n    {short}")
    assert max(map(len, text.splitlines())) < 120
