"""LaTeX is read as people read it, or refused at the place."""

import pytest

import symrot as sr
from symrot.notation import tree
from symrot.notation.plain.source import as_plain
from symrot.notation.reading import source_of
from symrot.proof.statement.program import Program

GIVEN = "let A, B in Mat2; let R in SO3; let u, v in R3; let p, q in Quat"


def readings(latex):
    """Each reading of an expression, in the plain notation."""
    program = Program()
    program.read_context(GIVEN)
    (claim,) = program.statements(source_of(latex + r" = 0\,"))
    assert isinstance(claim, tree.Assert)
    return [as_plain(reading.sides[0]) for reading in (claim, *claim.others)]


@pytest.mark.parametrize(
    ("latex", "plain"),
    [
        (r"\sin 2(a+b)", ["sin(2*(a+b))"]),
        (r"\cos n\theta", ["cos(n*theta)"]),
        (r"\cos(n+1)\theta", ["cos((n+1)*theta)"]),
        (r"\sin(1-t)\theta", ["sin((1-t)*theta)"]),
        (r"\sin\alpha\beta", ["sin(alpha*beta)"]),
        (r"\cos\lambda x", ["cos(lambda*x)"]),
        (r"\cos\theta\Delta\theta", ["cos(theta)*Delta_theta"]),
        (r"\sin t\theta", ["sin(t*theta)"]),
        (r"\cos 2\pi f t", ["cos(2*pi*f*t)"]),
        (r"\cos\omega_0 t", ["cos(omega_0*t)"]),
        (r"\sin\omega(t+T)", ["sin(omega*(t+T))"]),
        (r"\cos k(x-ct)", ["cos(k*(x-c*t))"]),
        (r"\cos\Delta\theta", ["cos(Delta_theta)"]),
        (r"\sin\omega\Delta t", ["sin(omega*Delta_t)"]),
        (r"\cos 2\|v\|", ["cos(2*norm(v))"]),
        (r"\sin ax\cos bx", ["sin(a*x)*cos(b*x)"]),
        (r"\sin\pi/n", ["sin(pi/n)"]),
        (r"\sin x/x", ["sin(x)/x"]),
        (r"\sin x/\cos x", ["sin(x)/cos(x)"]),
        (r"\cos\theta\,x", ["cos(theta)*x"]),
        (r"\cos\theta R", ["cos(theta)*R"]),
        (r"\cos\theta\dot\theta", ["cos(theta)*rate(theta)"]),
        (r"\cos\theta(1-\cos\phi)", ["cos(theta)*(1-cos(phi))"]),
        (r"\sin\theta v_x", ["sin(theta)*v[1]"]),
        (r"\cos 30^\circ x", ["cos(30°)*x"]),
        (r"\ln 2x", ["log(2*x)"]),
        (r"\ln x^2", ["log(x^2)"]),
        (r"\log_2 x", ["log(x)/log(2)"]),
        (r"\det AB^T", ["det(A*B^T)"]),
        (r"\det A\det B", ["det(A)*det(B)"]),
        (r"\operatorname{tr} A I", ["trace(A)*I"]),
        (r"\exp[v]_\times", ["exp(hat(v))"]),
        (r"\sin[2](x)", ["sin(x)^2"]),
        (r"\sec^{-1} x", ["asec(x)"]),
        (r"\mathbf{AB}^T", ["A*B^T"]),
        (r"\mathrm{AB}^T", ["A*B^T"]),
        (r"{R^T}^{-1}", ["(R^T)^-1"]),
        (r"R{}^T v", ["R^T*v"]),
        (r"\mathrm{v_1}", ["v[1]"]),
        (r"2\textcolor[rgb]{1,0,0}{x+y}", ["2*x+y"]),
        (r"x\smash[b]{-y}", ["x-y"]),
        (r"\cfrac[l]{x}{y}", ["x/y"]),
        (r"[x\;y\;z]^T", ["[x,y,z]"]),
        (r"[1\quad -2\quad 3]^T", ["[1,-2,3]"]),
        (r"[\cos\theta\ \sin\theta\ 0]^T", ["[cos(theta),sin(theta),0]"]),
        (r"[100\ 200]", ["[100,200]"]),
        (r"[0\ 0\ \theta]_\times", ["hat([0,0,theta])"]),
        (r"\begin{bmatrix} x\quad y \end{bmatrix}", ["[[x,y]]"]),
        (r"1\,000\,000", ["1000000"]),
        (r"1\,000", ["1000"]),
        (r"\|Rv\|^2_2", ["norm(R*v)^2"]),
        (r"\frac{d_1}{d_2}", ["d_1/d_2"]),
        (r"\frac{d}{d+1}", ["d/(d+1)"]),
        (r"\frac{d^2}{dx^2} x^3", ["diff(diff(x^3,x),x)"]),
        (r"\frac{\partial^2}{\partial x\partial y} xy", ["diff(diff(x*y,x),y)"]),
        (r"d/dx\,x^2", ["diff(x^2,x)"]),
        (r"c_{2\theta}", ["cos(2*theta)"]),
        (r"\sin x/y", ["sin(x/y)", "sin(x)/y"]),
        (r"\sin x/y + \cos x/y", ["sin(x/y)+cos(x/y)", "sin(x)/y+cos(x)/y"]),
        (r"\sin\theta^2", ["sin(theta^2)", "sin(theta)^2"]),
        (r"\cos\theta x", ["cos(theta)*x", "cos(theta*x)"]),
        (r"\ln 2\,x", ["log(2)*x", "log(2*x)"]),
        (r"a/bc", ["a/(b*c)", "a/b*c"]),
        (r"\hat v", ["hat(v)", "unit(v)"]),
    ],
)
def test_readings(latex, plain):
    assert [text.replace(" ", "") for text in readings(latex)] == plain


@pytest.mark.parametrize(
    ("latex", "holds"),
    [
        (r"\sin a + \sin b = 2\sin\frac{1}{2}(a+b)\cos\frac{1}{2}(a-b)", True),
        (r"\sin 2\theta/2 = \sin\theta\cos\theta", True),
        (r"\sin\theta = 2\sin\theta/2\cos\theta/2", True),
        (r"\sin\pi/2 = 0", False),
        (r"\sin x^2 = \sin^2 x", False),
        (r"\sin x^2 = (\sin x)^2", False),
        (r"\cos{\theta}^2 + \sin{\theta}^2 = 1", True),
        (r"\exp 2x = x\exp 2", False),
        (r"\arctan 2x = x\arctan 2", False),
        (r"\cot^{-1} 1 = \frac{\pi}{4}", True),
        (r"\sqrt[3]{-8} = -2", True),
        (r"180\,\mathrm{deg} = \pi\,\text{rad}", True),
        (r"\log 100 = 2", True),
        (r"\cosh^2 x - \sinh^2 x = 1", True),
        (r"\frac{d-r}{d+r} = -1", False),
        (r"\frac{d^2-1}{d^2+d} = \frac{d-1}{d}", True),
        (r"\frac{\mathrm{d}}{\mathrm{dt}}\sin\omega t = \omega\cos\omega t", True),
        (r"\frac{d^2}{dt^2}\cos\omega t = -\omega^2\cos\omega t", True),
        (r"\frac{d}{dt}\sin\theta = \cos\theta\,\frac{d\theta}{dt}", True),
        (r"\frac{d}{dt}\sin\theta = 0", False),
        (r"\frac{d}{dt}(t\theta) = \theta + t\dot\theta", True),
        (r"\frac{d}{dt}(t\theta) = t\dot\theta", False),
        (r"\frac{d}{dt}(l\sin\theta) = l\dot\theta\cos\theta", True),
        (r"\frac{d}{dt}(xy) = \dot x y", False),
        (r"\frac{\Delta x}{\Delta t} = \frac{x}{t}", False),
        (r"\Delta(x + y) = \Delta x + \Delta y", True),
        (r"e \cdot e^x = e^{x+1}", True),
        (r"e^{2x} = (e^x)^2", True),
        (r"(1-e)(1+e) = 1 - e^2", True),
        (r"e \approx 2.718", True),
        (r"s2\theta = 2 s\theta c\theta", True),
        (r"c_\theta^2 + s_\theta^2 = c^2(\theta) + s^2(\theta)", True),
        (r"c_{2x} = c_x^2 - s_x^2", True),
        (r"c_{\alpha\beta} = c_\alpha c_\beta - s_\alpha s_\beta", True),
        (r"|x| = x \; x > 0", True),
        (r"|x| = x \hspace{1cm} 0 < x", True),
        (r"x + x = 2x \quad \forall x", True),
        (r"x + x = x \qquad [2]", False),
        (r"\mathrm{xy} = yx", True),
        (r"x_1{} = x_1 + 0", True),
        (r"\frac{|x|}{x} = 1 \quad (x > 0)", True),
        (r"|x| = x \text{ for all } x \ge 0", True),
        (r"|xy| = xy, \quad x, y > 0", True),
        (r"|x| = x, \quad \forall x \in [0, 1)", True),
        (r"|x| = -x \text{ if } -1 < x < 0", True),
        (r"\sin\theta = 1 \text{ when } \theta = \pi/2", True),
        (r"\sin\theta = 1, \quad \theta = \pi/2", True),
        (r"|x| = x, \quad x \neq 0", False),
        (r"\sin 2x = 2\sin x \le 2", False),
        (r"\sqrt{x^2} = |x| \ge 0", True),
        (r"x + x = 2x \gt 0", False),
        (r"1 + 1 = 2 \qquad (3a)", True),
        (r"1 + 1 = 1 \hspace{2cm} (2)", False),
        (r"1 + 1 = 2. \quad \text{(A.1)}", True),
        (r"(1) \quad 1 + 1 = 2", True),
        (r"\begin{align} 1 + 1 &= 2 && (4) \\[2\jot] 2 + 2 &= 4 && (5) \end{align}", True),
        (r"\begin{alignedat}[b]{2} x + x &= 2x \end{alignedat}", True),
        (r"\begin{pmatrix}[c|c] 1 & 0 \\ 0 & 1 \end{pmatrix} = I", True),
        (r"(x \pm y)^2 = x^2 \pm 2xy + y^2", True),
        (r"3 = 1 \pm 2", True),
        (r"-3 = \pm 1 + 2", False),
    ],
)
def test_verdicts(latex, holds):
    assert sr.verify(latex).verdict == ("proved" if holds else "refuted")


@pytest.mark.parametrize(
    ("latex", "at"),
    [
        (r"\operatorname{versin}(a+b) = 0", r"\operatorname{versin}"),
        (r"\operatorname{erf} x = 0", r"\operatorname{erf}"),
        (r"\mathrm{floor}(x+1) = 0", r"\mathrm{floor}"),
        (r"\text{erf}\,x = x\,\text{erf}", r"\text{erf}"),
        (r"floor(x+\frac12) = 0", "floor"),
        (r"2\,\mathrm{km} = 2", r"\mathrm{km}"),
        (r"\ln^{-1} x = 0", r"\ln"),
        (r"\sinh^{-1} x = 0", r"\sinh"),
        (r"\sin{a+b} = 0", "{a+b}"),
        (r"\|R\|_2 = 1", r"\|R\|_2"),
        (r"\|uv^T\|_2 = 1", r"\|uv^T\|_2"),
        (r"\frac{d\sin x}{d\cos x} = 0", r"\frac"),
        (r"1\ 2 = 12", "2"),
        (r"1 + 1 = 1\ (2)", "("),
        (r"\overset{.}{x} = x", r"\overset"),
        (r"y := \sin x/2", "/"),
        (r"|x| = x \text{ if } x > 0 \\ |x| = -x \text{ if } x < 0", "x > 0"),
    ],
)
def test_refusals(latex, at):
    with pytest.raises(sr.SymrotError) as refused:
        sr.verify(latex, GIVEN)
    assert refused.value.place.source == at


def test_an_ambiguous_expression_is_refused():
    with pytest.raises(sr.SymrotError, match="put it in brackets"):
        sr.parse(r"\sin\theta/2")


def test_check_refutes_an_ambiguous_claim_only_if_every_reading_fails(tmp_path):
    (notes := tmp_path / "notes.tex").write_text(
        r"\[ \sin^2 x/2 - \cos^2 x/2 = \cos x \] \[ \sin 2x/2 = \sin x\cos x \]"
    )
    counts = sr.check(notes).counts
    assert (counts.get("refuted", 0), counts["proved"]) == (1, 1)


@pytest.mark.parametrize(
    ("formula", "right", "wrong"),
    [
        (r"\sqrt\frac{9}{4} = @", r"\frac32", r"\frac92"),
        (r"\bf{u} \cos\theta = @\cos\theta \Vec{u}", "", "-"),
        (r"\begin{Vmatrix} 2u \end{Vmatrix} = @ \|u\|", "2", "4"),
        (r"[u]^2_\times = @ [u]_\times [u]_\times", "", "-"),
        (r"\begin{bmatrix} 1 & 0 \\ 0 & 1 \end{bmatrix}_{2 \times 2} = @ I", "", "2"),
        (r"\sqrt{q q^*} = \|q\|@", "", "^2"),
    ],
)
def test_less_usual_spellings(formula, right, wrong):
    given = "let u in R3; let q in Quat"
    verdicts = [sr.verify(formula.replace("@", part), given=given).verdict for part in (right, wrong)]
    assert verdicts == ["proved", "refuted"]
