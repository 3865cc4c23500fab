"""Vectors, matrices and symmetric matrices of any size up to the limit, and the bounds on working with them."""

import numpy as np
import pytest
import sympy as sp

import symrot as sr
from symrot.errors import ArgumentError, LimitError, NotationError
from symrot.geometry.algebra import adjugate, determinant

KALMAN = "let P in Sym15; let H in Mat6x15; let N in Sym6; let K = P*H^T*(H*P*H^T + N)^-1; "


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("let A, B in Mat40; (A*B)^T == B^T*A^T", "proved"),
        ("let A, B in Mat40; (A*B)^-1 == B^-1*A^-1", "proved"),
        ("let S, P in Sym15; ((S + 2*P)^-1)^T == (S + 2*P)^-1", "proved"),
        (KALMAN + "((I - K*H)*P)^T == (I - K*H)*P", "proved"),
        ("let A in Mat3x6; let x in R6; let y in R3; dot(y, A*x) == dot(A^T*y, x)", "proved"),
        ("let A in Sym15; let x in R15; jacobian(x^T*A*x, x) == 2*x^T*A", "proved"),
        ("let S in Sym3; rate(S^-1) == -S^-1*rate(S)*S^-1", "proved"),
        ("let S in Sym40; S[1, 40] == S[40, 1]", "proved"),
        ("let x in R1; let A in Mat3x3; let u in Mat3x1; (x*A*u)[2] == x*A[2, :]*u", "proved"),
        ("let R15 = 3; let Sym3 = 2; let x in R15; R15*x + Sym3*x == 5*x", "proved"),
        ("let S in Sym3; S[1, 1]^2 <= 1", "refuted"),
        ("let S, P in Sym3; (S*P)^T == S*P", "refuted"),
        ("let A in Mat40; A[1, 2] == A[2, 1]", "refuted"),
        ("let A, B in Mat15; A*B == B*A", "undecided"),  # it has too many unknowns
        ("let S in Sym15; assume S[1, 2] != S[2, 1]; S^T == S", "undecided"),  # no matrix meets the assumption
        ("let S in Sym3; assume det(S) == 0; S*S^-1 == I", "undecided"),
    ],
)
def test_verdicts(text, verdict):
    assert sr.verify(text).verdict == verdict


def test_a_symmetric_matrix_may_be_singular():
    assert "det(S) != 0" in str(sr.simplify("let S in Sym15; S^-1*S^T"))


@pytest.mark.parametrize(
    ("text", "short"),
    [("let S in Sym3; S^T + S", "2*S"), ("let S in Sym15; let F in Mat15; (F*S*F^T)^T", "F*S*F^T")],
)
def test_short_forms_know_of_symmetry(text, short):
    assert str(sr.simplify(text)) == short


@pytest.mark.parametrize(
    "text",
    [
        "let x in R41; x == x",
        "let A in Mat3x41; A == A",
        "let A in Mat40; det(A) > 0",
        "let A in Mat10; A^-1 == A",
        "let A, B in Mat40; A*B == B*A",
    ],
)
def test_what_is_too_large_is_refused(text):
    with pytest.raises(LimitError):
        sr.verify(text)


def test_a_numeric_function_does_not_invert_a_large_symbolic_matrix():
    with pytest.raises(LimitError, match="products"):
        sr.lambdify("A", "let A in Mat40; A^-1")


@pytest.mark.parametrize("name", ["R0", "R015", "Mat3x", "Sym3x3", "Mat0x2"])
def test_a_malformed_size_is_no_set(name):
    with pytest.raises(NotationError, match="unknown set"):
        sr.verify(f"let x in {name}; x == x")


def test_numbers_agree_with_numpy():
    random = np.random.default_rng(0)
    H, P, x = random.normal(size=(3, 6)), np.cov(random.normal(size=(6, 20))), random.normal(size=15)
    given = "let H in Mat3x6; let P in Sym6; let x in R15"
    function = sr.lambdify("H P x", "(H*P*H^T)^-1*x[13:15]", given=given, backend="numpy")
    assert np.allclose(function(H, P, x), np.linalg.solve(H @ P @ H.T, x[12:]), rtol=1e-11, atol=0)


@pytest.mark.parametrize("side", [7, 20])
def test_large_matrices_of_fractions_are_inverted_exactly(side):
    numerators = np.random.default_rng(side).integers(-9, 9, (side, side))
    numerators[0, 0] = 0  # so that rows must be exchanged
    M = sp.ImmutableMatrix(numerators.tolist()) / 10
    assert float(determinant(M)) == pytest.approx(np.linalg.det(numerators / 10), rel=1e-9)
    assert adjugate(M) * M == determinant(M) * sp.eye(side)


@pytest.mark.parametrize("by", ["A", "A^T", "[A, B]"])
def test_a_jacobian_by_a_whole_symmetric_matrix_is_refused(by):
    with pytest.raises(ArgumentError, match="books differ"):
        sr.verify(f"let A, B in Sym2; jacobian(trace(A*A), {by}) == 0")


def test_an_entry_of_a_symmetric_matrix_moves_with_its_mirror_image():
    assert sr.verify("let A in Sym2; diff(trace(A*A), A[1, 2]) == 4*A[2, 1]").verdict == "proved"


@pytest.mark.parametrize(
    ("text", "advice", "is_given"),
    [
        ("let R in SO3; adjoint(R) == R", "write R itself", True),
        ("let A in Mat3; logm(A) == A", "let A in SO3", True),
        ("let R in SO3; vee(R) == 0", "let R in so3", False),
    ],
)
def test_advice_never_asks_to_declare_a_member_in_another_set(text, advice, is_given):
    with pytest.raises(sr.SymrotError) as refusal:
        sr.verify(text)
    assert (advice in refusal.value.message) == is_given
