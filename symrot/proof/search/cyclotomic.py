"""Square roots of constants as sums of cosines, so that √3 and cos 1° live in one field with one normal form."""

from __future__ import annotations

from flint import arb, ctx, fmpq, fmpz, fmpz_mat

from ..checker.kernel import PRECISION
from ..checker.points import PRECISION_LOCK
from ..checker.ring import Poly
from .state import State

_DEGREE = 32  # lattice reduction is quick up to here, and nested square roots need no larger subfield in practice


def root_in_field(state: State, p: Poly) -> Poly | None:
    """Return √p as a polynomial in z = 2cos(2π/n), if lattice reduction finds one whose square is exactly p."""
    kernel, (n, number) = state.kernel, state.turn
    if n == 4 or not state.is_constant(p):
        return None
    orders = [m for m in range(8, n + 1, 4) if n % m == 0 and fmpz(m).euler_phi() <= 2 * _DEGREE]
    for m in (m for m in orders if not any(other % m == 0 for other in orders if other > m)):
        if relation := _integer_relation(kernel.ball(p), m):
            lead, *weights = relation
            cosines = [kernel.angle(((number, j * n // m),)).cos.num * w for j, w in enumerate(weights) if w]
            root = -sum(cosines, state.ring.zero) / lead
            if state.ring.times(root, root) == p:
                kernel.measure(root)
                return root
    return None


def _integer_relation(square: arb, m: int) -> list[fmpz] | None:
    """Return small whole numbers a ≠ 0 and wⱼ that seem to give a·√square + Σ wⱼ·cos(2πj/m) = 0, or None."""
    degree = int(fmpz(m).euler_phi()) // 2
    with PRECISION_LOCK, ctx.workprec(PRECISION):
        numbers = [square.sqrt(), *(arb.cos_pi_fmpq(fmpq(2 * j, m)) for j in range(degree))]
        scaled = [(x * 2 ** (PRECISION * 3 // 4)).mid().floor().unique_fmpz() or 0 for x in numbers]
    lattice = fmpz_mat([[int(i == j) for j in range(degree + 1)] + [x] for i, x in enumerate(scaled)])
    lead, *weights, _ = lattice.lll().tolist()[0]
    return [lead, *weights] if lead and max(map(abs, weights)) < 2 ** (PRECISION // (2 * degree + 2)) else None
