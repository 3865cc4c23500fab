"""docs/proofs.md lists exactly the files that a verdict rests on, with their size."""

import re

import pytest
from support import ROOT
from test_package import imports

PACKAGE = ROOT / "symrot"
ROWS = re.findall(r"^\| (`.*`) \| ([\d,]+) \|", (ROOT / "docs" / "proofs.md").read_text(encoding="utf-8"), re.MULTILINE)


def files_of(cell):
    patterns = [name + "**/*.py" if name.endswith("/") else name for name in re.findall("`(.*?)`", cell)]
    return {path for pattern in patterns for path in PACKAGE.glob(pattern)}


def file_of(module):
    """The last part of an import may be a name in a module."""
    places = (PACKAGE.joinpath(*module[:k]) for k in (len(module), len(module) - 1))
    return next(x for place in places for x in (place.with_suffix(".py"), place / "__init__.py") if x.is_file())


def test_the_trusted_files_import_only_each_other_and_the_search():
    trusted = set().union(*(files_of(cell) for cell, _ in ROWS))
    search = set((PACKAGE / "proof" / "search").glob("*.py"))
    assert trusted >= set((PACKAGE / "proof").rglob("*.py")) - search and trusted.isdisjoint(search)
    for path in trusted:
        assert set(map(file_of, imports(path))) <= trusted | search | {PACKAGE / "__init__.py"}, path


@pytest.mark.parametrize(("cell", "lines"), ROWS)
def test_the_sizes_are_right_to_a_tenth(cell, lines):
    counted = sum(len(path.read_text(encoding="utf-8").splitlines()) for path in files_of(cell))
    assert int(lines.replace(",", "")) == pytest.approx(counted, rel=0.1)
