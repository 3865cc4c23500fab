import pytest

import symrot as sr
from symrot.algebra.explain.arguments import argued
from symrot.algebra.explain.detours import summed_up, without_detours
from symrot.algebra.explain.quaternion_rates import by_quaternions
from symrot.algebra.simplify.question import Question
from symrot.algebra.simplify.steps import RewriteStep
from symrot.notation.reading import source_of
from symrot.proof.statement.program import Program

MOVING = "let R in SO3; let p in R3; let R, p of t"
RESIDUAL = "let A, B, D in SO3; let r = to_rotvec(D^T*A^T*B)"
CASES = {  # given, question, answer, and the most lines
    "momentum": (
        f"{MOVING}; let w = vee(rate(R)*R^T); let J = R*diag(a, b, c)*R^T",
        "rate(J*w)",
        "J*rate(w) + cross(w, J*w)",
        2,
    ),
    "transport": (f"{MOVING}; let w = vee(R^T*rate(R))", "rate(R*p)", "R*(rate(p) + hat(w)*p)", 1),
    "residual": (RESIDUAL, "right_jacobian(r, A)", "-right_jacobian_inverse(r)*B^T*A", 2),
    "left": ("let v, p in R3; let R = from_rotvec(v)", "jacobian(R*p, v)", "-hat(R*p)*left_jacobian(v)", 2),
    "right": ("let v, p in R3; let R = from_rotvec(v)", "jacobian(R*p, v)", "-R*hat(p)*right_jacobian(v)", 2),
    "relative": (
        "let p, q in S3; let p, q of t; let u = 2*vec(conj(p)*rate(p)); let w = 2*vec(conj(q)*rate(q))",
        "rate(conj(p)*q)",
        "quat(0, (rot(conj(p)*q)*w - u)/2)*conj(p)*q",
        4,
    ),
    "cayley": ("let a in R3; let C = (I - hat(a))^-1*(I + hat(a))", "(C - I)*(I + C)^-1", "hat(a)", 4),
    "axis": (
        "let n in S2; let n, a of t; let R = axis_angle(n, a)",
        "vee(rate(R)*R^T)",
        "a_dot*n + sin(a)*rate(n) + (1 - cos(a))*cross(n, rate(n))",
        7,
    ),
}


def question_of(given, text):
    program = Program()
    program.read_context(given)
    return Question(program, program.term(program.read_expression(source_of(text))), program.scope)


@pytest.mark.parametrize("case", CASES)
def test_an_argument_is_short_and_in_whole_matrices(case):
    given, text, answer, most = CASES[case]
    question = question_of(given, text)
    argument = argued(question, question.read(answer, question.term))
    assert len(argument.steps) <= most and not argument.rests_on_entries
    for line in (question.write.text(step.term) for step in argument.steps):
        assert "diag" not in line and "to_rotvec" not in line
        assert "@" in line or sr.verify(f"{text} == {line}", given).verdict == "proved"


GENERAL = "let A in Mat3; let u, v in R3"
SPINNING = "let R in SO3; let R of t; let g = to_gibbs(R); let p = to_mrp(R)"


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("hat(u)*A + A^T*hat(u)", "hat((trace(A)*I - A)*u)"),
        ("hat(u)*A^T + A*hat(u)", "hat((trace(A)*I - A^T)*u)"),
        ("cross(A*u, v) + cross(u, A*v)", "(trace(A)*I - A^T)*cross(u, v)"),
        ("A^T*hat(A*u)*A", "det(A)*hat(u)"),
        ("det(A)*(A^-1)^T*cross(u, v)", "cross(A*u, A*v)"),
    ],
)
def test_cross_products_under_any_matrix_are_argued_by_triple_products(text, answer):
    question = question_of(GENERAL, text)
    argument = argued(question, question.read(answer, question.term))
    assert len(argument.steps) == 3 and len(argument.formulas) == 1 and not argument.rests_on_entries
    write = question.write.with_names(dict(zip(argument.introduced, "yz", strict=False)))
    lines = map(write.text, (argument.start, *(step.term for step in argument.steps)))
    assert sr.verify(" == ".join(lines), f"{GENERAL}; let y, z in R3").verdict == "proved"
    assert argued(question, question.read(answer, question.term), alone=False).start is None


@pytest.mark.parametrize(
    ("velocity", "text", "answer"),
    [
        ("R^T*rate(R)", "rate(g)", "(I + hat(g) + g*g^T)*w/2"),
        ("rate(R)*R^T", "rate(g)", "(I - hat(g) + g*g^T)*w/2"),
        ("R^T*rate(R)", "rate(p)", "((1 - dot(p, p))*I + 2*hat(p) + 2*p*p^T)*w/4"),
    ],
)
def test_the_rates_of_rodrigues_parameters_are_argued_by_the_quaternion(velocity, text, answer):
    question = question_of(f"{SPINNING}; let w = vee({velocity})", text)
    argument = argued(question, question.read(answer, question.term))
    assert len(argument.steps) == 4 and len(argument.introduced) == 1 and not argument.rests_on_entries
    turning = "let R = Rz(t)*Rx(1/2 + t^2)*Ry(2*t); let g = to_gibbs(R); let p = to_mrp(R)"
    given = f"{turning}; let w = vee({velocity.replace('rate(R)', 'diff(R, t)')})"
    parameters = sr.lambdify("t", f"{given}; {text[5]}", backend="numpy")
    slope = (parameters(0.3 + 1e-6) - parameters(0.3 - 1e-6)) / 2e-6
    line = sr.lambdify("t", f"{given}; {question.write.text(argument.steps[2].term)}", backend="numpy")
    assert abs(line(0.3) - slope).max() < 1e-7


def test_the_quaternion_gives_no_argument_for_a_false_rate():
    question = question_of(f"{SPINNING}; let w = vee(R^T*rate(R))", "rate(g)")
    assert by_quaternions(question, question.known(), question.read("(I - hat(g) + g*g^T)*w/2", question.term)) is None


def test_a_line_that_leads_nowhere_is_left_out():
    question = question_of("let R in SO3; let u, v in R3", "R*cross(u, v)")
    keeps, swaps = "a rotation keeps cross products", "a cross product changes sign with its order"
    lines = [("R*cross(u, v)", ""), ("-R*cross(v, u)", swaps), ("-cross(R*v, R*u)", keeps), ("cross(R*u, R*v)", swaps)]
    steps = [RewriteStep(question.read(text, question.term), (reason,)) for text, reason in lines]
    assert without_detours(question.known(), steps) == [steps[0], RewriteStep(steps[-1].term, (keeps,))]


def test_many_reasons_are_summed_up():
    reasons = ("a rotation is orthogonal", "exp undoes log", "a rotation keeps cross products")
    assert summed_up(reasons) == ("exp undoes log", "the laws of rotations and cross products")
    assert summed_up(reasons[:2]) == reasons[:2]


def test_a_short_form_adds_its_cross_products():
    found = sr.simplify("rate(rate(R*p))", f"{MOVING}; let w = vee(R^T*rate(R))")
    assert "-" not in found.result and "cross(w, cross(w, p))" in found.result


def test_a_short_form_has_no_transposed_bracket():
    found = sr.simplify("right_jacobian(r, Ri)", "let Ri, Rj, D in SO3; let r = to_rotvec(D^T*Ri^T*Rj)")
    assert found.text().startswith("-right_jacobian_inverse(r)*Rj^T*Ri")
