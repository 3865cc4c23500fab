"""Similarities [[s·R, t], [0, 1]] with s > 0. A tangent is the 7-vector (w, v, σ), where σ is the rate of log s."""

from __future__ import annotations

import sympy as sp

from . import lie
from .algebra import blocks, combination, dot, identity, product, scaled, trace, transpose
from .divided_differences import exp_difference
from .scalars import call, sqrt
from .transforms import affine, linear_part, translation_part
from .values import Matrix, Scalar, column, entries

_MINUS = sp.S.NegativeOne


def _parts(x: Matrix) -> tuple[Matrix, Matrix, Scalar]:
    parts = entries(x)
    return column(parts[:3]), column(parts[3:6]), parts[6]


def squared_scale(S: Matrix) -> Scalar:
    """Return s². It is the mean over the three columns, which evens out their rounding."""
    A = linear_part(S)
    return dot(A, A) / 3


def _generator(w: Matrix, sigma: Scalar) -> Matrix:
    return combination((sigma, identity(3)), (1, lie.hat(w)))


def hat(x: Matrix) -> Matrix:
    """Return the 4×4 matrix [[σ·I + hat(w), v], [0, 0]]."""
    w, v, sigma = _parts(x)
    return blocks([[_generator(w, sigma), v], [0, column([0])]])


def vee(K: Matrix) -> Matrix:
    """Return the tangent x with hat(x) = K."""
    A = linear_part(K)
    return column([*entries(lie.vee(A)), *entries(translation_part(K)), trace(A) / 3])


def _phi(order: int, w: Matrix, sigma: Scalar) -> tuple[Scalar, ...]:
    """Return the coefficients of I, hat(w) and hat(w)² in Σ Mⁿ/(n + order)!, for M = σ·I + hat(w)."""
    return tuple(exp_difference(order, b, c, sigma, dot(w, w)) for b, c in ((1, 0), (0, 1), (1, 1)))


def _in_powers(w: Matrix, coefficients: tuple[Scalar, ...]) -> Matrix:
    W = lie.hat(w)
    return combination(*zip(coefficients, (identity(3), W, product(W, W)), strict=True))


def _mean(w: Matrix, sigma: Scalar) -> Matrix:
    """Return the mean of exp(u·(σ·I + hat(w))) over 0 ≤ u ≤ 1, which takes v to the translation."""
    return _in_powers(w, _phi(1, w, sigma))


def _inverse_of_mean(w: Matrix, sigma: Scalar) -> Matrix:
    """Return the inverse of `_mean`, from its eigenvalues: `along` on the axis, and along·(real ± i·b·θ) across it."""
    along, first, second = _phi(1, w, sigma)
    b, c, z = first / along, second / along, dot(w, w)
    real = 1 - c * z
    across = along * (real**2 + b**2 * z)
    return _in_powers(w, (1 / along, -b / across, (b**2 - real * c) / across))


def exp(x: Matrix) -> Matrix:
    """Return the similarity that is reached by following the tangent for one unit of time."""
    w, v, sigma = _parts(x)
    return affine(scaled(call(sp.exp, sigma), lie.from_rotvec(w)), product(_mean(w, sigma), v))


def log(S: Matrix) -> Matrix:
    """Return the tangent x with exp(x) = S and ‖w‖ ≤ π.

    >>> list(log(affine(sp.diag(-2, -2, 2), [0, 0, 1])))
    [0, 0, pi, 0, 0, log(2), log(2)]
    """
    s = sqrt(squared_scale(S))
    w, sigma = lie.to_rotvec(scaled(1 / s, linear_part(S))), call(sp.log, s)
    return column([*entries(w), *entries(product(_inverse_of_mean(w, sigma), translation_part(S))), sigma])


def inverse(S: Matrix) -> Matrix:
    """Return [[Rᵀ/s, -Rᵀt/s], [0, 1]]."""
    back = scaled(1 / squared_scale(S), transpose(linear_part(S)))
    return affine(back, scaled(_MINUS, product(back, translation_part(S))))


def _on_tangents(turn: Matrix, by_turn: Matrix, shift: Matrix, by_scale: Matrix, scale: int = 1) -> Matrix:
    """Return the 7×7 matrix in which only v depends on the other parts of a tangent."""
    return blocks([[turn, 0, 0], [by_turn, shift, by_scale], [0, 0, column([scale])]])


def adjoint(S: Matrix) -> Matrix:
    """Return the 7×7 matrix with hat(adjoint(S)·x) = S·hat(x)·S⁻¹."""
    A, t = linear_part(S), translation_part(S)
    R = scaled(1 / sqrt(squared_scale(S)), A)
    return _on_tangents(R, product(lie.hat(t), R), A, scaled(_MINUS, t))


def bracket(x: Matrix) -> Matrix:
    """Return the 7×7 matrix ad(x), with hat(ad(x)·y) = hat(x)·hat(y) - hat(y)·hat(x)."""
    w, v, sigma = _parts(x)
    return _on_tangents(lie.hat(w), lie.hat(v), _generator(w, sigma), scaled(_MINUS, v), scale=0)


def _couplings(x: Matrix) -> tuple[Matrix, Matrix]:
    """Return the blocks of the left Jacobian that take changes of w and of σ to v.

    Each is the derivative of the translation t, less what the turn or the scaling on the left does to t.
    """
    w, v, sigma = _parts(x)
    W, V, z = lie.hat(w), lie.hat(v), dot(w, w)
    _, first, second = _phi(1, w, sigma)
    across = product(W, v)
    slopes = [-2 * exp_difference(1, b, 2, sigma, z) for b in (0, 1)]  # twice those of `first` and `second` by z
    by_angle = combination((slopes[0], across), (slopes[1], product(W, across)))
    by_turn = combination(
        (-first, V),
        (-second, product(W, V)),
        (-second, lie.hat(across)),
        (1, product(by_angle, transpose(w))),
        (1, product(lie.hat(product(_mean(w, sigma), v)), lie.left_jacobian(w))),
    )
    return by_turn, scaled(_MINUS, product(_in_powers(w, _phi(2, w, sigma)), v))


def left_jacobian(x: Matrix) -> Matrix:
    """Return J with vee(Ṡ·S⁻¹) = J·ẋ for S = exp(x)."""
    w, _, sigma = _parts(x)
    by_turn, by_scale = _couplings(x)
    return _on_tangents(lie.left_jacobian(w), by_turn, _mean(w, sigma), by_scale)


def left_jacobian_inverse(x: Matrix) -> Matrix:
    """Return the inverse of the left Jacobian. There is none where ‖w‖ is 2π, 4π and so on."""
    w, _, sigma = _parts(x)
    turn, shift = lie.left_jacobian_inverse(w), _inverse_of_mean(w, sigma)
    by_turn, by_scale = (scaled(_MINUS, product(shift, block)) for block in _couplings(x))
    return _on_tangents(turn, product(by_turn, turn), shift, by_scale)
