import re

from support import ROOT

MAY_IMPORT = {
    "laws": set(),
    "entries": set(),
    "simplify": {"laws", "entries"},
    "explain": {"laws", "entries", "simplify"},
    "solving": {"entries"},
}


def test_the_folders_import_one_way():
    paths = list((ROOT / "symrot" / "algebra").glob("*/*.py"))
    assert {path.parent.name for path in paths} == set(MAY_IMPORT)
    for path in paths:
        imported = set(re.findall(r"from \.\.(\w+)", path.read_text(encoding="utf-8")))
        assert imported <= MAY_IMPORT[path.parent.name], path
