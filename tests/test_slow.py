"""The list of slow tests names real tests, and leaves some of every folder in `make test`."""

import re

import pytest
from slow import LONG, SAMPLED, STRIDE, matches, slow_among
from support import ROOT

TESTS = [
    f"{path.relative_to(ROOT / 'tests').as_posix()}::{name}"
    for path in (ROOT / "tests").rglob("test_*.py")
    for name in re.findall(r"^def (test_\w+)", path.read_text(encoding="utf-8"), re.MULTILINE)
]


@pytest.mark.parametrize("pattern", LONG + SAMPLED)
def test_each_pattern_matches_a_test(pattern):
    assert any(matches(pattern, test) for test in TESTS)


def test_every_folder_keeps_most_of_its_tests():
    slow = slow_among(TESTS)
    for folder in {test.split("/")[0] for test in TESTS if "/" in test}:
        own = {test for test in TESTS if test.startswith(f"{folder}/")}
        assert len(own - slow) > len(own) / 2, folder


def test_a_sampled_test_keeps_evenly_spaced_cases():
    cases = [f"tests/test_limits.py::test_any[{k}]" for k in range(2 * STRIDE + 1)]
    assert set(cases) - slow_among(cases) == set(cases[::STRIDE])
