"""Texts whose meaning in their own language is not the notation's get no verdict on the notation's meaning."""

import pytest

import symrot as sr

GIVEN = "let R in SO3; let A, B in Mat3; let v in R3"


@pytest.mark.parametrize(
    "claim",
    [
        "np.allclose(R*R.T, np.eye(3))",
        "np.allclose(R**2, R @ R)",
        "np.allclose(R**-1, R.T)",
        "np.isclose(np.linalg.det(A*B), np.linalg.det(A)*np.linalg.det(B))",
        "np.array_equal((A*B).T, B.T*A.T)",
        "np.sum(A*A) == np.linalg.norm(A)**2",
        "np.sum(R**2) == 3",
    ],
)
def test_numpy_code_has_no_matrix_product_with_a_star(claim):
    with pytest.raises(sr.SymrotError, match="entry by entry"):
        sr.verify(claim, given=GIVEN)


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("R*R.T == np.eye(3)", "proved"),
        ("np.linalg.norm(R*v) == np.linalg.norm(v)", "proved"),
        ("np.allclose(2*A @ B, A @ B*2)", "proved"),
        ("np.sum(v**2)*R*R.T == dot(v, v)*I", "proved"),
        ("np.array([1, 2, 3]) @ np.array([1, 2, 3]).T == 14", "proved"),
        ("let u = np.array([[1], [2]]); u @ u.T == np.array([[1, 2], [2, 4]])", "proved"),
        ("exp([0 0; 0 0]) == [1 1; 1 1]", "undecided"),
        ("exp(np.zeros((3, 3))) == np.ones((3, 3))", "undecided"),
        ("expm([0 0; 0 0]) == [1 1; 1 1]", "refuted"),
        (r"[A,B]^\top[A,B] = A^TA + B^TB", "undecided"),
        (r"[A,B][A,B]^\top = AA^T + BB^T", "undecided"),
        (r"[A,B]^\top = [B^\top, A^\top]", "proved"),
        ("diff(x^2, y) == 0", "proved"),
        ("let L = m*u^2/2; diff(L, x) == 0", "proved"),
        ("diff(x^2 + y^2, t) == 0", "undecided"),
        ("diff(A^2, s) == 0", "undecided"),
    ],
)
def test_verdicts(claim, verdict):
    assert sr.verify(claim, given=GIVEN).verdict == verdict


def test_a_partial_derivative_by_an_absent_angle_is_zero():
    assert sr.parse("diff(Rz(a), b)").is_zero_matrix


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("I_3*v == v", "undecided"),
        ("R*I3 == R", "undecided"),
        ("Id*v == v", "undecided"),
        ("I_1*v[1] + I_3*v[3] == I_3*v[3]", "refuted"),
        ("let I_3 in R; I_3*v == v", "refuted"),
    ],
)
def test_a_factor_that_may_be_the_identity_refutes_nothing(claim, verdict):
    assert sr.verify(claim, GIVEN).verdict == verdict


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("[[A, 0], [K, K]][1:3, :]", (3, 6)),
        ("[[K, L], [A, A], [L, K]][1:3, :]", (3, 6)),
        ("[[K, L]]", (3, 6)),
        ("[[K, L], [0, [K, L] + K]]", (6, 6)),
        ("[K, L]", (3, 3)),
    ],
)
def test_a_row_of_blocks_is_no_lie_bracket(text, shape):
    assert sr.parse(f"let A in Mat3; let K, L in so3; {text}").shape == shape
