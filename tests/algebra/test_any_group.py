"""Short forms and solutions for every group, and for large matrices, come from the records alone."""

import pytest

import symrot as sr
from symrot.terms.sets import TANGENTS
from symrot.terms.table import ROWS_OF_GROUP

WITH_ADJOINT = [group for group, rows in ROWS_OF_GROUP.items() if "adjoint" in rows]
TEXTBOOK = {
    "left_jacobian(X*Y, Y)": "adjoint(X)",
    "vee(X*{hat}(x)*X^-1)": "adjoint(X)*x",
    "vee({hat}(x)*{hat}(y) - {hat}(y)*{hat}(x))": "{bracket}(x)*y",
}


@pytest.mark.parametrize("use", ["", "use translation_first; "], ids=["standard", "translation_first"])
@pytest.mark.parametrize("group", WITH_ADJOINT, ids=repr)
def test_each_group_gets_the_textbook_forms(group, use):
    """A group may have a shorter form of its own, as one that commutes has I for its adjoint."""
    given = f"{use}let X, Y in {group.name}; let x, y in R{TANGENTS[group].type.rows}"
    names = {key: op.name for key, op in ROWS_OF_GROUP[group].items()}
    for question, answer in TEXTBOOK.items():
        found, textbook = sr.simplify(question.format(**names), given).result, answer.format(**names)
        assert found == textbook or (len(found) < len(textbook) and sr.verify(f"{found} == {textbook}", given))


@pytest.mark.parametrize(
    ("given", "question", "answer"),
    [
        ("let x in R15; let P in Sym15", "jacobian(x^T*P*x, x)", "2*x^T*P"),
        ("let F in Mat15; let P in Sym15", "(F*P*F^T)^T + F*P*F^T", "2*F*P*F^T"),
        ("let S in Sim3", "right_jacobian(det(S), S)", "[[0, 0, 0, 0, 0, 0, 3*det(S)]]"),
        ("let x in R15", "jacobian(norm(x), x)", "x^T/norm(x)"),
        (
            "let X in Sim3; let p in R3",
            "right_jacobian(X*point(p), X)",
            "[[-linear_part(X)*hat(p), linear_part(X), linear_part(X)*p], [0, 0, 0]]",
        ),
    ],
)
def test_large_matrices_get_short_forms(given, question, answer):
    assert sr.simplify(question, given).result == answer


def test_the_solver_does_not_take_a_similarity_for_a_rigid_motion():
    equations = "x == X[1,1]^2 + X[2,1]^2 + X[3,1]^2; x == 2"
    rigid, similar = (sr.solve(equations, "x", f"let X in {group}") for group in ("SE3", "Sim3"))
    assert rigid.complete and not rigid.solutions
    assert similar.solutions or not similar.complete  # a scale of √2 meets both
    (solution,) = sr.solve("X*point([x, y, z]) == point(p)", "x, y, z", "let X in Sim3; let p in R3")
    values = ", ".join(solution.values.values())
    assert sr.verify(f"point([{values}]) == X^-1*point(p)", "let X in Sim3; let p in R3")


def test_a_named_velocity_is_recognised_in_an_order_that_is_not_its_own_inverse():
    given = "use translation_first; let X, Y in SE23; let X, Y of t"
    given += "; let u = vee(X^-1*rate(X)); let w = vee(Y^-1*rate(Y))"
    assert sr.simplify("vee((X*Y)^-1*rate(X*Y))", given).result in ("w + adjoint(Y^-1)*u", "w + adjoint(Y)^-1*u")
