"""Which unknown a name stands for, what varies in a derivative, and what is known at a point."""

import pytest
from support import verdict_or_refusal

import symrot as sr

_NOUGHT = "asin(sin(x)^2 + cos(x)^2 - 1)"  # SymPy misjudges its sign at a number

VERDICTS = f"""
    let n in Z; let n in R; sin(n*pi) == 0 -> refuted
    let n in Z; assume n > 0; let n in R; n >= 1 -> refuted
    let n in R; let a = n; let n in Z; a == n -> refuted
    let n in Z; let a = n; let n in R; diff(a*n, n) == a -> proved
    let n in Z; let n in Z; n == n' -> refused
    let a = n'; let n in Z; let n in Z; n == a -> refuted
    let n in Z; let n in R; let a = n; let n' in R; a == n' -> refuted
    let x in R; assume x > 0; let x in R; abs(x) == x -> proved
    assume n > 0; let n in Z; abs(n) == n -> proved
    let a = n*pi; let n in Z; sin(a) == 0 -> proved

    let q in S3; diff(q*q^-1, q[1]) == 0 -> proved
    let q in S3; diff(q^-1, q[1]) == 1 -> refuted
    let q in S3; let v in R3; jacobian(vec(q*v*q^-1), q) == jacobian(rot(q)*v, q) -> proved
    let p, q in S3; diff((p*q)^-2*(p*q)^2, q[2]) == 0 -> proved
    let R in SO2; diff(R[2, 2], R[1, 1]) == 1 -> refused
    let T in SE2; diff(T[1, 3]^2, T[1, 3]) == 2*T[1, 3] -> proved

    let x_dot of t; diff(x_dot, t) == x_ddot -> proved
    let x of t; let x_dot of s; x == x -> refused
    let D(f) = diff(f, t); let x of t; D(x^2) == 2*x*x_dot -> proved
    let D(f) = rate(f); let x of t; D(t*y) == y -> proved
    let v = diff(x, t); let x of t; v == x_dot -> refused
    let v = diff(t*x, t); let x of t; v == x + t*x_dot -> undecided
    let x of t; diff(x*y, t) == x_dot*y + x*y_dot -> undecided
    let p = x^2; diff(p, t) == 2*x*x_dot -> proved
    let x = sin(a); x_dot == cos(a)*a_dot -> undecided
    let T(x) = x_dot^2; T(y) == y_dot^2 -> undecided
    let x = 2; x_dot == 1 -> refuted

    let x of t; jacobian(x, t) == rate(x) -> proved
    let x of t; jacobian([a*x*t, t^2], [t, a]) == [[a*x + a*t*x_dot, x*t], [2*t, 0]] -> proved
    let x of t; jacobian([a*t, t^2], t) == [a, 2*t] -> proved
    let x of t; jacobian(x*t, [t, x]) == [[x, t]] -> proved
    let x, y of t; jacobian(x*y, [t, x]) == [[0, y]] -> refused
    let x of t; jacobian(x, 2*t) == 0 -> refused
    let x of t; right_jacobian(Rz(x), t) == [0, 0, x_dot] -> proved
    let x of t; left_jacobian(Rx(a)*Rz(x), [a, t]) == columns([1, 0, 0], Rx(a)*[0, 0, x_dot]) -> proved
    let x of t; right_jacobian(qexp([0, 0, 1])*euler_quat("ZYX", x, 0, 0), t) == [0, 0, x_dot] -> proved
    use translation_first; let x of t; left_jacobian(translate(x, 0, 0), t) == [x_dot, 0, 0, 0, 0, 0] -> proved
    let x of t; taylor(sin(a*t), 1, t) == a*t; value_at(a*t, t, 1) == a; limit(sin(t)/t, t) == 1 -> proved
    let R, Q in SO3; right_jacobian(R*Q, [R, Q]) == [[Q^T, I]] -> proved
    let R in SO3; let v in R3; right_jacobian(R*v, [[R, v]]) == [[-R*hat(v), R]] -> proved
    let u, v in R3; right_jacobian(u - v, [[u, v]]) == [[I, -I]] -> proved

    let f(x) = taylor(x*y, 1, x); f(y) == y^2 -> proved
    let f(x) = value_at(x + y, x, 1); f(y) == 1 + y -> proved
    let f(x) = limit(sin(x*y)/x, x); f(y) == y -> proved
    let p(x) = taylor(sin(x), 3, x); p(1) == 5/6 -> proved
    let T(F, x) = taylor(F, 2, x); T(cos(y), y) == 1 - y^2/2 -> proved

    diff(abs(x)^3, x, 2) == 6*abs(x) -> proved
    diff(abs(x)^3, x, 2) == (6*abs(x) if x != 0 else 5) -> refuted
    diff(abs(x)^5, x, 3) + sign(x)^2 == 60*x*abs(x) + 1 -> refuted
    let v in R2; diff(diff(norm(v)^3, v[1]), v[2]) == (3*v[1]*v[2]/norm(v) if norm(v) != 0 else 1) -> refuted
    taylor(abs(x)^3, 2, x) == 0 -> proved
    taylor(1/abs(1 + x)^3, 2, x) == 1 - 3*x + 6*x^2 -> proved
    diff(log(abs(x)^3), x, 2) == -3/x^2 -> proved
    let r, d in R3; taylor(dot(r, d)/norm(r + d)^3, 2, d) == dot(r, d)*(1 - 3*dot(r, d)/dot(r, r))/norm(r)^3 -> proved

    value_at(sqrt(({_NOUGHT} + 1/10^200)^2), x, 1) == -1/10^200 -> refuted
    value_at(sqrt(({_NOUGHT} + 1/10^200)^2), x, 1) == 1/10^200 -> proved

    let T = 2; x^T == x -> refused
    2^T == 2 -> refused
    x^T*x == x^(T + 1) -> undecided
    let T = 2; 3^(T) == 9 -> proved
    let T = 2; let u in R3; [[I, u], [0^T, 1]] == translate(u); (u^T*u)^T == u^T*u -> proved
    cos(360/5°) == cos(72°) -> proved
    cos(360/5°) == cos(71°) -> refuted
"""


@pytest.mark.parametrize("row", [row.strip() for row in VERDICTS.splitlines() if row])
def test_which_unknown_is_meant(row):
    program, wanted = row.split(" -> ")
    assert verdict_or_refusal(program) == wanted


def test_a_rate_varies_under_either_of_its_names():
    (claim,) = sr.verify("diff(sign(x_dot), rate(x)) == 0").claims
    assert claim and claim.conditions == ["x_dot != 0"]


def test_a_repair_keeps_a_power_of_t_a_power():
    (claim,) = sr.verify("2^(T)*cos(a + b) == 2^(T)*(cos(a)*cos(b) + sin(a)*sin(b))").claims
    assert sr.verify(claim.hints[0].repair).verdict == "proved"
