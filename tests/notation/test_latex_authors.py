"""The notation of real authors. Each true claim comes with a slip in it, which must be refuted."""

import contextlib
import random
import re

import pytest

import symrot as sr
from symrot.notation.latex.parse.statements import Equation, equations
from symrot.notation.latex.symbols.context import Context
from symrot.notation.reading import source_of

V = "let a, b, u, v in R3; let R, Q in SO3"

# A claim with «right|wrong» in it, and what is given.
PAIRS = [
    (r"{}^A_B R \, {}^A_B R^{«T|2»} = I", r"{}^A_B R \in SO(3)"),
    (r"\prescript{A}{B}{R}^T R_B^A = «|-»I", "let R_B_A in SO3"),
    (
        r"\|C\,{}_W\mathbf{r}\| = \|{}_{«W|B»}\mathbf{r}\|",
        r"C \in SO(3), \quad {}_W\mathbf{r}, {}_B\mathbf{r} \in \mathbb{R}^3",
    ),
    (r"(T_{i'}^{i-1})^T T_{i'}^{i-1} = «|2»I", r"T_{i'}^{i-1} \in SO(3)"),
    (r"\mathbf{p}^0 \times \mathbf{p}^1 = «-|»\mathbf{p}^1 \times \mathbf{p}^0", "let p_0, p_1 in R3"),
    (r"[\omega_{ib}^b]_\times^T = «-|»[\omega_{ib}^b]_\times", r"\omega_{ib}^b \in \mathbb{R}^3"),
    (
        r"\frac{d}{dt}({}^A\mathbf{p} \cdot {}^A\mathbf{p}) = «2|» {}^A\mathbf{p} \cdot {}^A\dot{\mathbf{p}}",
        "let p_A in R3",
    ),
    (r"[\delta\boldsymbol\theta]_\times^T = «-|»[\delta\boldsymbol\theta]_\times", "let delta_theta in R3"),
    (r"\dot R(t) R^T(t) «+|-» R(t) \dot R^T(t) = 0", V),
    (r"\frac{d}{dt}(R(t) a) = «|2»\dot R(t) a", V),
    (r"\frac{d}{dt}\sin\theta(t) = «|-»\dot\theta(t)\cos\theta(t)", ""),
    (r"\tilde a b = «a \times b|b \times a»", V),
    (r"\widetilde{Ra} = R \tilde a R^T, \quad \tilde a b = «-|»\tilde b a", V),
    (r"\mathbf{a}^+ \times \mathbf{a}^- = «-|»\mathbf{a}^- \times \mathbf{a}^+", "let a_plus, a_minus in R3"),
    (r"\operatorname{Atan} 2(1, «1|-1») = \frac\pi4", ""),
    (r"\begin{vmatrix} 1 && 2 \\ 3 && 4 \end{vmatrix} = «-|»2", ""),
    (r"a \wedge b = «-|» b \wedge a", V),
    (r"R_z(a) R_{y'}(b) R_{z''}(c) = R_z(a) R_y(b) R_z(«c|-c»)", ""),
    (r"\dv{x} \sin x = «|-»\cos x", ""),
    (r"\dv[2]{\sin x}{x} = «-|»\sin x", ""),
    (r"\pdv{x^2 y}{x}{y} = «2|»x", ""),
    (r"\vb*{a} \cross \vb{b} \vdot \vb{a} = «0|1»", V),
    (r"\mqty(\cos(t) & -\sin(t) \\ \sin(t) & \cos(t)) = R(«t|-t»)", ""),
    (r"\sin\ang{30} + \cos\qty(\SI{60}{\degree}) + \qty{2}{\radian} = «3|2»", ""),
    (r"\num{15e-1} \div 3 = \frac{«1|2»}{2!}", ""),
    (r"K \coloneqq [n]_\times, \quad K^3 = «-|»K", "let n in S2"),
    (r"[\mbox{\boldmath $a$}]_\times a = «0|a»", V),
    (r"a \times b = «-|»b \times a \in \mathbb{R}^3", V),
    (r"J_r^{-1}(Ra) Ra = «|-»Ra", V),
    (r"\left.\frac{\partial R\exp([u]_\times) a}{\partial u}\right|_{u = 0} = «-|»R[a]_\times", V),
    (r"\frac{d}{dx} x\cos x \Big|_{x=\pi} = «-1|0»", ""),
    (r"\eval{x^2 y}_{x=2, y=3} + x = «12|6» + x", ""),
    (r"\frac{d}{dx}\left(\left. x y \right|_{x = 1}\right) = «0|y»", ""),
    (r"\partial_x^2 x^3 = «6|3»x", ""),
    (r"J^{a^T a}_a = «2|»a^T", V),
    (r"\lim_{h \to 0} \frac{R\exp(h[u]_\times)a - Ra}{h} = «-|»R[a]_\times u", V),
    (r"\lim_{x \to 0} \frac{1 - \cos x}{2x^2} = \frac1«4|2»", ""),
    (r"\lim_{x \to 0} \frac{x}{\sin x} + \cos x = «2|1»", ""),
    (r"\sin x \approx «x|2x»", ""),
    (r"\cos x \approx 1 «-|+» \frac{x^2}{2}", ""),
    (r"\exp([u]_\times) a \approx a + u \times a = a «-|+» [a]_\times u", V),
    (r"R_x(a) R_y(b) \approx \begin{bmatrix} 1 & 0 & b \\ 0 & 1 & «-|»a \\ -b & a & 1 \end{bmatrix}", ""),
    (r"\frac{\sin x}{x} = 1 - \frac{x^2}{6} + O(x^«4|5»)", ""),
    (r"\exp([u]_\times) = I + [u]_\times + \mathcal{O}(\|u\|^«2|3»)", V),
    (r"\sin x = x «-|+» \frac{x^3}{3!} + \cdots", ""),
    (r"\sum_{k=1}^3 a_k b_k = «|2»a \cdot b", V),
    (r"\sum_{k=0}^{«3|2»} \frac{2k x^k}{k!} + 1 = 1 + 2x + 2x^2 + x^3", ""),
    (r"\sum_{i=1}^3 \sum_{j=1}^3 R_{ij}^2 = «3|1»", V),
    (r"(w + u) v (w - u) = (w^2 - \|u\|^2) v + 2(u \cdot v) u + «2|»w (u \times v)", V),
    (r"(s + u)(w + v) = sw - u \cdot v + s v + w u «+|-» u \times v", V),
    (r"[s, u][w, v] = [sw - u \cdot v, s v + w u «+|-» u \times v]", V),
    (r"\begin{bmatrix} s \\ u \end{bmatrix} \otimes [s, u]^* = s^2 «+|-» u \cdot u", V),
    (r"(a + b\mathbf{i})(c + d\mathbf{j}) = ac + bc\mathbf{i} + ad\mathbf{j} «+|-» bd\mathbf{k}", ""),
    (r"\hat{i} \times \hat{j} = «|-»\hat{k}", ""),
    (r"R \boxplus u = R \exp([«|-»u]_\times)", V),
    (r"R \boxplus u = R \exp([R^{«T|2»} u]_\times)", V + "; let boxplus(X, d) = expm(hat(d))*X"),
    (r"(R \oplus u) \oplus «-|»u = R", V),
    (r"R \ominus Q = \mathrm{Log}(«Q^T R|Q R»)", V),
    (r"\mathrm{Exp}(\mathrm{Ad}_T \xi) = T \mathrm{Exp}(«|-»\xi) T^{-1}", "let T in SE3; let xi in R6"),
    (r"\mathrm{Log}(\mathrm{translate}(u)) = [0, 0, 0, «|-»u]", V),
    (r"«|-»R^T Q \in SO(3)", V),
    (r"M = \begin{bmatrix} \cos t & «-|»\sin t \\ \sin t & \cos t \end{bmatrix} \in SO(2)", ""),
    (r"|x| = \begin{cases} x, & \text{if $x \ge 0$} \\ «-|»x, & x < 0. \end{cases}", ""),
    (r"\left\{\begin{array}{ll} R & \text{if } x > 0 \\ I & \text{otherwise}\end{array}\right. \in SO(3), «|1 = 2»", V),
]

UNDECIDED = [
    (r"F_{n+1} - F_n = F_{n-1}", ""),
    (r"ij = ji", ""),
    (r"(\mathbf{i} + \mathbf{j})^2 = 2", ""),
    (r"(x + 1)^2 = x^2 + O(x)", ""),
    (r"\sin x \approx \pi - x", ""),
    (r"\sqrt{1 + x^2} \approx x", ""),
    (r"\sin x \approx 1", ""),
    (r"u(t)^2 = u(t)", ""),
    (r"\tilde a = R \tilde b", V),
    (r"R(t) = R_z(t)", "let R = Rz(theta)"),
]

REFUSED = [
    (r"R(t + h) = R(t)", V, "("),
    (r"\mathbf{p}^A = \mathbf{p}_A", "let p_A in R3", r"\mathbf{p}_A"),
    (r"\SI{3}{\metre} = 3", "", r"\SI{3}{\metre}"),
    (r"6 \div 2(1 + 2) = 9", "", r"\div"),
    (r"x \wedge y = 0", "", r"\wedge"),
    (r"n! = n", "", "!"),
    (r"x + x^2|_{x=1} = 2", "", "|"),
    (r"\lim_{x \to \infty} x = 0", "", r"\infty"),
    (r"\sum_{k=1}^n k = n", "", r"\sum"),
    (r"\sum_{k=1}^2 k + k = 6", "", r"\sum"),
    (r"\sum_{k=1}^2 x_{2k} = x_2 + x_4", "", r"\sum"),
    (r"R \oplus Q = RQ", V, r"\oplus"),
    (r"R \boxplus u + v = R", V, "+"),
]


def chosen(claim, which):
    return re.sub("«(.*?)\\|(.*?)»", lambda found: found[which], claim)


@pytest.mark.parametrize(("claim", "given"), PAIRS)
def test_the_claim_is_proved_and_its_slip_refuted(claim, given):
    assert [sr.verify(f"${chosen(claim, k)}$", given).verdict for k in (1, 2)] == ["proved", "refuted"]


@pytest.mark.parametrize(("claim", "given"), UNDECIDED)
def test_a_guess_refutes_nothing(claim, given):
    assert sr.verify(f"${claim}$", given).verdict == "undecided"


@pytest.mark.parametrize(("claim", "given", "at"), REFUSED)
def test_what_is_unclear_is_refused(claim, given, at):
    with pytest.raises(sr.SymrotError) as refused:
        sr.verify(f"${claim}$", given)
    assert refused.value.place.source == at


@pytest.mark.parametrize(
    "body", [r"\frac{1}{x}", r"\frac{x + 1}{x^2}", r"\frac{|x|}{x}", r"\operatorname{sign} x", r"\sin\frac1x", "y"]
)
@pytest.mark.parametrize("value", ["0", "1", "y"])
def test_a_limit_that_does_not_exist_or_says_nothing_is_not_proved(body, value):
    with contextlib.suppress(sr.SymrotError):
        assert sr.verify(rf"\lim_{{x \to 0}} {body} = {value}").verdict != "proved"


def letter(latex):
    source = source_of(latex + r" \in SO(3)")
    (found,), _ = Equation(equations(source, {})[0], source, Context((), lambda name: "")).members()
    return found


def test_frames_are_kept_apart():
    assert letter("T_{i'}^{i-1}").frames == ("i'", "i-1")
    assert letter(r"{}^A_B R").frames == ("A", "B")
    assert letter(r"R_{\mathrm{cam},B_k}").frames == ("cam", "B_k")
    assert letter("R_{ab}").pattern == letter("R_{bc}").pattern != letter("R_a^b").pattern


def test_a_display_may_go_on_from_another():
    first, second = equations(source_of("a = b"), {}) + equations(source_of("&= c"), {})
    assert (first.goes_on, second.goes_on) == (False, True)
    assert [side[0].text for side in second.after(first).sides] == ["b", "c"]


def fuzz(seed, count):
    rng = random.Random(seed)
    samples = [(re.findall(r"\\(?:begin|end)\{\w+\}|\\[a-zA-Z]+|\\?.", chosen(x, 1)), given) for x, given in PAIRS]
    every = [token for tokens, _ in samples for token in tokens]
    for _ in range(count):
        tokens, given = rng.choice(samples)
        tokens = list(tokens)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(tokens) + 1)
            tokens[at : at + rng.choice((0, 1, 1, 3))] = rng.choices(every, k=rng.randint(0, 2))
        yield " ".join(tokens), given


def test_only_our_own_errors_escape_from_it():
    for latex, given in fuzz(2026, 300):
        with contextlib.suppress(sr.SymrotError):
            assert sr.verify(latex, given, timeout=2).verdict in ("proved", "refuted", "undecided")


@pytest.mark.parametrize(
    "claim",
    [
        r"\NewDocumentCommand{\turn}{O{z} m}{R_{#1}(#2)} \turn{a}\turn[x]{b} = R_z(a) R_x(b)",
        r"\NewDocumentCommand\twice{m}{2#1} \ProvideDocumentCommand\twice{m}{3#1} \twice{a} = a + a",
        r"\begin{pNiceMatrix}1&2\\3&4\end{pNiceMatrix}^T = \begin{bNiceMatrix}1&3\\2&4\end{bNiceMatrix}",
    ],
)
def test_xparse_and_nicematrix(claim):
    assert sr.verify(claim)


def test_an_xparse_signature_that_is_not_understood_is_refused():
    with pytest.raises(sr.SymrotError):
        sr.verify(r"\NewDocumentCommand{\f}{s m}{#2} \f{a} = a")
