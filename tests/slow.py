"""Which tests get the marker `slow`, and so are left out of `make test`.

A pattern is a file in this folder, or `file::function`, and may hold `*`.
"""

from collections import Counter
from fnmatch import fnmatchcase

# Every case of these tests is slow.
LONG = [
    "algebra/test_arguments.py::test_a_short_form_*",
    "algebra/test_conversions.py::test_*_agrees_with_scipy",
    "algebra/test_conversions.py::test_verify_takes_the_same_route_*",
    "algebra/test_definitions.py::test_each_formula_*",
    "algebra/test_laws.py::test_proofs_by_laws_have_certificates",
    "algebra/test_long_products.py",
    "algebra/test_random_terms.py",
    "algebra/test_shipped_laws.py::test_each_law_is_proved_*",
    "algebra/test_simplify.py::test_most_published_results_are_found",
    "algebra/test_solve.py::test_a_solution_uses_the_vectors_*",
    "algebra/test_solve.py::test_the_shared_cases_*",
    "algebra/test_solve_random.py::test_random_systems_*",
    "analysis/test_answer_gate.py",
    "analysis/test_conditions_of_cases.py",
    "analysis/test_known_formulas.py::test_a_slip_in_each_variant",
    "analysis/test_pasted_back.py::test_what_is_printed_*",
    "analysis/test_showing.py::test_no_branches_of_an_algorithm",
    "analysis/test_showing.py::test_the_output_reads_back_*",
    "cli/test_released_examples.py::test_derivation_files",
    "cli/test_streams.py::test_pipes_*",
    "differential/test_differential.py::test_the_numbers_of_every_form_are_right",
    "documents/test_handbook.py::test_the_handbook",
    "notation/test_latex.py::test_only_our_own_errors_escape",
    "notation/test_latex_authors.py::test_only_our_own_errors_escape_from_it",
    "notation/test_notation.py::test_fuzz_*",
    "notes/test_planted.py::test_no_true_equation_is_refuted_*",
    "numeric/test_array_backend.py",
    "numeric/test_numeric.py::test_dask_*",
    "numeric/test_numeric.py::test_the_back_ends_agree_with_mpmath",
    "numeric/test_short_forms.py::test_generated_residuals_*",
    "numeric/test_stability.py::test_slopes_*",
    "proof/test_gate.py::test_forcing_a_condition_*",
    "robots/test_kinematics.py::test_the_longest_chain_*",
    "terms/test_records.py::test_the_chain_rule_*",
    "terms/test_similarities.py::test_*jacobians_*",
    "terms/test_sizes.py::test_short_forms_*",
    "test_manual.py::test_the_group_of_the_recipe_*",
    "test_notebook.py::test_every_cell_*",
    "test_package.py::test_an_installed_copy_*",
]

# Of each of these tests, only the first case and every STRIDE-th after it are quick.
STRIDE = 12
SAMPLED = [
    "algebra/*",
    "analysis/test_certificates.py",
    "analysis/test_forgeries.py",
    "analysis/test_gimbal.py",
    "analysis/test_showing.py",
    "analysis/test_small_angles.py",
    "differential/*",
    "documents/*",
    "notation/test_latex_authors.py",
    "notes/*",
    "numeric/*",
    "proof/test_gate.py",
    "proof/test_inequalities.py",
    "robots/*",
    "terms/test_operations.py",
    "terms/test_reach.py",
    "terms/test_records.py",
    "test_limits.py",
    "test_manual.py::test_*_print_what_is_shown",
]


def matches(pattern, test):
    """Return whether the pattern names the test, which is given as `file::function`."""
    return fnmatchcase(test, pattern if "::" in pattern else f"{pattern}::*")


def slow_among(cases):
    """Return the set of the slow ones among pytest's node ids, which come in the order of collection."""
    slow, earlier = set(), Counter()
    for case in cases:
        test = case.removeprefix("tests/").partition("[")[0]
        left_out = earlier[test] % STRIDE and any(matches(pattern, test) for pattern in SAMPLED)
        if left_out or any(matches(pattern, test) for pattern in LONG):
            slow.add(case)
        earlier[test] += 1
    return slow
