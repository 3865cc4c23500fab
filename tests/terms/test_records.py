"""The tests that every set and group inherits from its record: in proofs, and in numbers against SciPy."""

import re
from functools import cache

import numpy as np
import pytest
import sympy as sp
from records import SIZED
from scipy.linalg import expm, logm

import symrot as sr
from symrot.geometry.values import entries, is_quaternion, like
from symrot.terms.calculus.derivatives import RATE, Clock
from symrot.terms.core import MEMBER
from symrot.terms.entries import memberships
from symrot.terms.members import BY_ENTRIES, NORMALISED, Convention, Member
from symrot.terms.sets import GROUPS, SETS, TANGENTS
from symrot.terms.sets.charts import Constraint
from symrot.terms.sets.record import Closure
from symrot.terms.table import ROWS_OF_GROUP
from symrot.terms.term import Term

RECORDS = [record for record in (*SETS.values(), *map(SETS.get, SIZED)) if not record.type.is_scalar]
WITH_TRAIT = [record for record in RECORDS if record.trait]
SIZES = [0, 1e-12, 1e-8, 1e-5, 1e-3, 0.1, 1]  # of a tangent's parts
STEP = 1e-6


def each(records):
    return pytest.mark.parametrize("record", list(records), ids=repr)


def member(record):
    return Member("X", "X", record.name, Convention())


def numeric(symbols, value):
    """Return a function from the values of some symbols to the entries of a SymPy value."""
    function = sr.lambdify(list(symbols), sp.Matrix(entries(value)), backend="numpy")
    return lambda numbers: np.ravel(function(*np.ravel(numbers)))


def shaped(record, flat):
    return np.reshape(flat, -1 if record.type.cols == 1 else record.type.shape)


@cache
def chart(record):
    return numeric(member(record).symbols(), member(record).value(NORMALISED))


def samples(record, count=3):
    coordinates = np.random.default_rng(1).normal(scale=2, size=(count, len(member(record).symbols())))
    return [shaped(record, chart(record)(x)) for x in coordinates]


def of_entries(formula, like_value):
    """Return a formula of a record as a function of the entries of its argument."""
    symbols = sp.symbols(f"e:{len(entries(like_value))}")
    result = formula(like(like_value, symbols))
    return numeric(symbols, sp.Matrix(result) if isinstance(result, list) else result)


@cache
def gaps(record):
    return of_entries(record.trait.gaps, member(record).value())


def slopes(function, at):
    """Return the Jacobian by central differences."""
    at = np.ravel(at)
    return np.transpose([np.ravel(function(at + h) - function(at - h)) / (2 * STEP) for h in STEP * np.eye(len(at))])


def rank(matrix):
    return np.linalg.matrix_rank(matrix, tol=1e-5)


def verdict(record, claim):
    return sr.verify(f"let X, Y in {record.name}; {claim}").verdict


def as_matrix(record, value):
    """Return a member as a matrix. That of a quaternion multiplies by it from the left."""
    if not record.type.is_quaternion:
        return np.reshape(value, record.type.shape)
    w, x, y, z = value
    return np.array([[w, -x, -y, -z], [x, w, -z, y], [y, z, w, -x], [z, -y, x, w]])


def from_matrix(record, matrix):
    return matrix[:, 0] if record.type.is_quaternion else matrix


def assert_close(found, expected, tolerance=1e-11):
    assert np.abs(np.ravel(found) - np.ravel(expected)).max() <= tolerance * max(1, np.abs(expected).max())


# Sets


@each(RECORDS)
def test_a_member_has_its_shape_and_meets_its_constraints(record):
    own = member(record)
    value, symbols = own.value(), own.symbols()
    assert is_quaternion(value) if record.type.is_quaternion else value.shape == record.type.shape
    point = np.random.default_rng(0).uniform(0.2, 2, len(symbols))
    for run in own.spheres():
        point[run] /= np.linalg.norm(point[run])
    for expr, relation in own.constraints():
        (number,) = numeric(symbols, expr)(point)
        assert abs(number) < 1e-14 if relation == "==" else number > 0
    assert_close(numeric(symbols, value)(point), chart(record)(point))


@each(WITH_TRAIT)
def test_a_member_is_proved_to_pass_its_own_cast(record):
    own = member(record)
    facts = [sp.Rel(expr, 0, relation) for expr, relation in own.constraints()]
    found = sp.Matrix(record.trait.gaps(own.value()))
    assert sr.prove(found, 0 * found, assuming=facts).verdict == "proved"


@each(RECORDS)
def test_the_coordinates_reach_as_many_dimensions_as_the_cast_allows(record):
    """So the chart assumes nothing that the set does not: it has no constraint too many, and the cast none too few."""
    own, (sample,) = member(record), samples(record, 1)
    allowed = record.type.size - (rank(slopes(gaps(record), sample)) if record.trait else 0)
    start = np.random.default_rng(2).uniform(0.5, 1.5, len(own.symbols()))
    assert rank(slopes(chart(record), start)) == allowed == len(own.symbols()) - len(own.spheres())


@each(RECORDS)
def test_no_more_is_proved_of_a_member_than_is_true(record):
    values = np.array([np.ravel(x) for x in samples(record, 40)])
    rows, cols = (4, 1) if record.type.is_quaternion else record.type.shape
    for k in {0, cols - 1, rows * cols - 1}:
        entry = f"X[{k + 1}]" if 1 in (rows, cols) else f"X[{k // cols + 1}, {k % cols + 1}]"
        for claim, holds in {"^2 <= 1": values[:, k] ** 2 <= 1 + 1e-9, " >= 0": values[:, k] >= -1e-9}.items():
            assert verdict(record, entry + claim) in (("proved", "undecided") if holds.all() else ("refuted",))
    if record.type.is_square:
        for claim, gap in {"X^T == X": lambda X: X - X.T, "X^T*X == I": lambda X: X.T @ X - np.eye(rows)}.items():
            holds = all(np.abs(gap(X)).max() < 1e-9 for X in samples(record))
            assert verdict(record, claim) == ("proved" if holds else "refuted")


@each(RECORDS)
def test_a_numeric_function_takes_a_member_by_its_entries(record):
    function = sr.lambdify("X", "2*X", given=f"let X in {record.name}", backend="numpy")
    for sample in samples(record):
        assert_close(function(sample), 2 * sample)


@each(RECORDS)
def test_a_symbol_that_is_named_as_an_entry_is_that_entry(record):
    for convention in (Convention(), Convention(row_vectors=True)):
        own = Member("X", "X", record.name, convention)
        value = own.value()
        for x in own.symbols():
            if (cell := re.fullmatch(r"X\[(\d+),(\d+)\]", x.name)) is not None:
                assert value[int(cell[1]) - 1, int(cell[2]) - 1] == x
        assert not any("." in x.name for x in own.symbols(BY_ENTRIES))


@each(WITH_TRAIT)
def test_a_trait_is_kept_by_the_operations_that_its_record_names(record):
    a, b = samples(record, 2)
    results = {Closure.LINEAR_COMBINATIONS: [2 * a - 3 * b], Closure.TRANSPOSES: [a.T]}
    if not record.type.is_vector:
        A, B = as_matrix(record, a), as_matrix(record, b)
        results[Closure.PRODUCTS] = [from_matrix(record, A @ B)]
        if Closure.POWERS in record.trait.closure:
            results[Closure.POWERS] = [from_matrix(record, np.linalg.matrix_power(A, n)) for n in (-1, 0, 2)]
    kept = [x for operation, found in results.items() if operation in record.trait.closure for x in found]
    assert max(np.abs(gaps(record)(x)).max() for x in [a, *kept]) < 1e-9


@each(WITH_TRAIT)
def test_the_members_of_a_subset_pass_the_cast_and_other_values_do_not(record):
    for subset in record.subsets:
        assert max(np.abs(gaps(record)(x)).max() for x in samples(subset)) < 1e-9
    assert np.abs(gaps(record)(np.random.default_rng(3).normal(size=record.type.size))).max() > 1e-3


@each(WITH_TRAIT)
def test_the_cast_takes_a_coordinate_with_a_sign_condition_only_if_it_is_positive(record):
    own = member(record)
    point = np.ones(len(own.symbols()))
    for run in own.spheres():
        point[run] /= np.linalg.norm(point[run])
    value = numeric(own.symbols(), own.value())
    assert np.abs(gaps(record)(value(point))).max() < 1e-12
    for run in own.runs(Constraint.POSITIVE):
        for wrong in (0, -1):
            changed = point.copy()
            changed[run] = wrong
            assert np.abs(gaps(record)(value(changed))).max() > 1e-3


# Groups


@each(GROUPS)
def test_the_group_laws_are_proved_with_no_condition(record):
    one = "1" if record.type.is_quaternion else "I"
    report = sr.verify(f"let X, Y in {record.name}; X*X^-1 == {one}; (X*Y)^-1 == Y^-1*X^-1; X^0*Y == Y")
    assert [(claim.verdict, claim.conditions) for claim in report.claims] == [("proved", [])] * 3
    assert verdict(record, "X^-1 == X") == "refuted"


@each(GROUPS)
def test_products_and_inverses_agree_with_numpy(record):
    function = sr.lambdify("X Y", "X^-1*Y^2*(Y*X)^-1", given=f"let X, Y in {record.name}", backend="numpy")
    x, y = samples(record, 2)
    X, Y = as_matrix(record, x), as_matrix(record, y)
    assert_close(function(x, y), from_matrix(record, np.linalg.inv(X) @ Y @ Y @ np.linalg.inv(Y @ X)))


def spelled(record, text):
    """Return a text in which `{hat}` and its like have the names that the notation gives them for this group."""
    names = {name: op.name for name, op in ROWS_OF_GROUP[record].items()}
    return f"let X, Y in {record.name}; let x, y in R{TANGENTS[record].type.rows}; {text.format(**names)}"


@cache
def lie_map(record, name):
    """Return one of a group's maps as a numeric function: through the notation, if that offers the map."""
    tangent, takes_member = TANGENTS[record], name in ("log", "adjoint")
    if record in ROWS_OF_GROUP and name in ("exp", "log", *ROWS_OF_GROUP[record]):
        argument = "X" if takes_member else "x"
        text = {"exp": "{expm}({hat}(x))", "log": "{vee}({logm}(X))"}.get(name, f"{{{name}}}({argument})")
        return sr.lambdify(argument, spelled(record, text), backend="numpy")
    formula = getattr(tangent, name.replace("right", "left"))
    function = of_entries(formula, member(record).value() if takes_member else sp.zeros(tangent.type.rows, 1))
    return (lambda x: function(-x)) if "right" in name else function


def hat(record, x):
    return as_matrix(record, lie_map(record, "hat")(np.asarray(x, dtype=float)))


def vee(record, matrix):
    """Return the coordinates of a matrix in the basis that hat gives, which must span it."""
    basis = np.transpose([np.ravel(hat(record, e)) for e in np.eye(TANGENTS[record].type.rows)])
    x = np.linalg.lstsq(basis, np.ravel(matrix), rcond=None)[0]
    assert_close(basis @ x, matrix, 1e-7)
    return x


def tangents(record):
    """Yield vectors of every size, and those in which each coordinate alone is large, or alone is small."""
    count, random = TANGENTS[record].type.rows, np.random.default_rng(4)
    for size in SIZES:
        yield size * random.uniform(-1, 1, count)
        for is_picked in np.eye(count, dtype=bool)[[0, count - 1]]:
            yield np.where(is_picked, size, 1) * random.uniform(-1, 1, count)
            yield np.where(is_picked, 1, size) * random.uniform(-1, 1, count)


@each(TANGENTS)
def test_exp_and_log_agree_with_scipy(record):
    for x in tangents(record):
        X = expm(hat(record, x))
        assert_close(lie_map(record, "exp")(x), from_matrix(record, X))
        assert np.abs(gaps(record)(from_matrix(record, X))).max() < 1e-11
        assert_close(lie_map(record, "log")(from_matrix(record, X)), x)
    for X in samples(record):
        assert_close(hat(record, lie_map(record, "log")(X)), logm(as_matrix(record, X)).real)


@each(TANGENTS)
def test_the_adjoint_conjugates_and_the_bracket_commutes(record):
    count = TANGENTS[record].type.rows
    basis, x = [hat(record, e) for e in np.eye(count)], np.linspace(-1, 2, count)
    for sample in samples(record):
        X = as_matrix(record, sample)
        expected = np.transpose([vee(record, X @ E @ np.linalg.inv(X)) for E in basis])
        assert_close(lie_map(record, "adjoint")(sample), expected)
    K = hat(record, x)
    assert_close(lie_map(record, "bracket")(x), np.transpose([vee(record, K @ E - E @ K) for E in basis]))


@each(TANGENTS)
@pytest.mark.parametrize("side", ["left", "right"])
def test_the_jacobians_agree_with_finite_differences(record, side):
    for x in list(tangents(record))[::3]:
        back = np.linalg.inv(expm(hat(record, x)))
        changes = [column.reshape(back.shape) for column in slopes(lambda y: expm(hat(record, y)), x).T]
        expected = np.transpose([vee(record, dX @ back if side == "left" else back @ dX) for dX in changes])
        assert_close(lie_map(record, f"{side}_jacobian")(x), expected, 1e-8)
        assert_close(lie_map(record, f"{side}_jacobian_inverse")(x), np.linalg.inv(expected), 1e-8)


@each(ROWS_OF_GROUP)
def test_the_chain_rule_through_each_map_agrees_with_finite_differences(record):
    """Under a logarithm, a derivative is taken by the differentials of the maps, and not from their entries."""
    moving = "{expm}({hat}(t*x))*X"
    adjoint = "{adjoint}(" + moving + ")" if "adjoint" in ROWS_OF_GROUP[record] else "1"
    body = adjoint + "*{vee}({logm}(" + moving + "))"
    value, rate = (sr.lambdify("t x X", spelled(record, text), backend="numpy") for text in (body, f"diff({body}, t)"))
    x, (X,) = np.linspace(-0.5, 0.7, TANGENTS[record].type.rows), samples(record, 1)
    assert_close(rate(0.3, x, X), (value(0.3 + STEP, x, X) - value(0.3 - STEP, x, X)) / (2 * STEP), 1e-7)


LIE_CLAIMS = {
    "{vee}({hat}(x)) == x": "proved",
    "{expm}({hat}(0*x)) == I": "proved",
    "{expm}({logm}(X)) == X": "proved",
    "{expm}({hat}(x))*{expm}({hat}(-x)) == I": "proved",
    "{expm}({hat}(x)) == I + {hat}(x)": "refuted",
    "{hat}({adjoint}(X)*x) == X*{hat}(x)*X^-1": "proved",
    "{adjoint}(X*Y) == {adjoint}(X)*{adjoint}(Y)": "proved",
    "{vee}({hat}(x)*{hat}(y) - {hat}(y)*{hat}(x)) == {bracket}(x)*y": "proved",
    "{left_jacobian}(x) == {right_jacobian}(-x)": "proved",
    "right_jacobian(X^-1, X) == -{adjoint}(X)": "proved",
    "left_jacobian(X*Y, X) == I": "proved",
    "right_jacobian({expm}({hat}(x)), x) == {right_jacobian}(x)": "proved",
    "let X of t; {hat}({vee}(X^-1*rate(X))) == X^-1*rate(X)": "proved",
    "use translation_first; {hat}({adjoint}(X)*x) == X*{hat}(x)*X^-1": "proved",
    "use translation_first; {vee}({hat}(x)) == x": "proved",
    "use translation_first; right_jacobian(X^-1, X) == -{adjoint}(X)": "proved",
    "X^(1/2)*X^(1/2) == X": "proved",
}


@pytest.mark.parametrize(
    ("record", "claim"),
    [
        (record, claim)
        for record, rows in ROWS_OF_GROUP.items()
        for claim in LIE_CLAIMS
        if set(re.findall(r"{(\w+)}", claim)) <= rows.keys()
    ],
    ids=str,
)
def test_the_laws_of_a_lie_group_get_their_verdicts(record, claim):
    assert sr.verify(spelled(record, claim)).verdict == LIE_CLAIMS[claim]


@each(RECORDS)
def test_under_a_rate_only_the_equations_of_a_set_bind_the_rates(record):
    """A positive coordinate, such as a scale, may change at any rate."""
    X = member(record)
    givens = set(memberships(Term(RATE, Term(MEMBER, data=X), data=Clock()))) - set(X.constraints())
    assert len(givens) == len(X.spheres())


@each(ROWS_OF_GROUP)
def test_a_member_that_is_written_out_is_taken_for_one(record):
    side = range(1, record.type.rows + 1)
    written = ", ".join(f"[{', '.join(f'X[{i}, {j}]' for j in side)}]" for i in side)
    function = sr.lambdify("X", spelled(record, "{vee}({logm}([" + written + "]))"), backend="numpy")
    (X,) = samples(record, 1)
    assert_close(function(X), lie_map(record, "log")(X))
    with pytest.raises(sr.SymrotError, match="logm takes"):
        sr.verify(f"let M in Mat{record.type.rows}; logm(M) == 0")


@each(ROWS_OF_GROUP)
def test_the_conventions_act_as_the_record_says(record):
    x = np.linspace(-0.5, 0.7, TANGENTS[record].type.rows)
    order = list(TANGENTS[record].translation_first or range(len(x)))
    X, J = lie_map(record, "exp")(x), lie_map(record, "left_jacobian")(x)

    def under(use, text, argument):
        return sr.lambdify("x", f"use {use}; {spelled(record, text)}", backend="numpy")(argument)

    assert_close(under("translation_first", "{expm}({hat}(x))", x[order]), X)
    assert_close(under("translation_first", "{left_jacobian}(x)", x[order]), J[np.ix_(order, order)])
    assert_close(under("row_vectors", "{expm}({hat}(x))", x[None]), X.T)
    assert_close(under("passive", "{expm}({hat}(x))", x), X)
