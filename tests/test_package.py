import ast
import os
import shutil
import subprocess
import sys
import sysconfig
from functools import cache
from graphlib import CycleError, TopologicalSorter

import pytest
from support import ROOT, ZYX, tool

import symrot as sr

LAYERS = [
    "errors",
    "limits",
    "files",
    "geometry",
    "notation",
    "terms",
    "proof",
    "algebra",
    "analysis",
    "notes",
    "robots",
    "numeric",
    "documents",
    "cli",
    "__main__",
]
PACKAGE = ROOT / "symrot"
SOURCES = sorted(PACKAGE.rglob("*.py"))


@cache
def syntax_of(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def imports(path, root=PACKAGE):
    """Yield what a file imports from symrot, as tuples of parts: also inside functions and under TYPE_CHECKING."""
    package = path.relative_to(root.parent).parts[:-1]
    for node in syntax_of(path):
        if isinstance(node, ast.ImportFrom):
            start = package[: len(package) - node.level + 1] if node.level else ()
            base = (*start, *node.module.split(".")) if node.module else start
            names = [(*base, alias.name) for alias in node.names]
        elif isinstance(node, ast.Import):
            names = [tuple(alias.name.split(".")) for alias in node.names]
        else:
            continue
        yield from (name[1:] for name in names if name[0] == root.name)


def import_graph(root):
    """Return the modules that each module imports. The last part of an import may be a name in a module."""
    files = {}
    for path in root.rglob("*.py"):
        module = path.parent if path.name == "__init__.py" else path.with_suffix("")
        files[module.relative_to(root).parts] = path
    return {
        module: {name if name in files else name[:-1] for name in imports(path, root)} for module, path in files.items()
    }


def cycle_in(graph):
    """Return the dotted names along one cycle of an import graph, or an empty list."""
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return [".".join(module) or "__init__" for module in reversed(error.args[1])]
    return []


def test_imports_run_one_way():
    graph = import_graph(PACKAGE)
    assert {module[0] for module in graph if module} == set(LAYERS)
    for module, imported in graph.items():
        later = LAYERS[LAYERS.index(module[0]) + 1 :] if module else []
        assert [other for other in imported if other and other[0] in later] == [], module
    assert cycle_in(graph) == []


@pytest.mark.parametrize(
    "back",
    [
        "from ..a import name",
        "def f():\n    from .. import a",
        "if TYPE_CHECKING:\n    from top.a import Name",
        "import top.a",
    ],
)
def test_a_cycle_is_found_however_it_is_written(back, tmp_path):
    root = tmp_path / "top"
    (root / "inner").mkdir(parents=True)
    for name, text in {
        "a": "from .inner import name",
        "inner/__init__": "from .b import name",
        "inner/b": back,
    }.items():
        (root / f"{name}.py").write_text(text, encoding="utf-8")
    assert set(cycle_in(import_graph(root))) == {"a", "inner", "inner.b"}


def test_the_checker_shares_no_search_code():
    for path in (PACKAGE / "proof" / "checker").glob("*.py"):
        assert all(module[0] != "proof" or module[1] == "checker" for module in imports(path)), path


def test_nothing_evaluates_text_or_simplifies_by_heuristics():
    for path in SOURCES:
        calls = [node.func for node in syntax_of(path) if isinstance(node, ast.Call)]
        calls = [call for call in calls if not ast.unparse(call).startswith("np.linalg.")]
        names = {getattr(call, "attr", None) or getattr(call, "id", None) for call in calls}
        assert names.isdisjoint({"eval", "sympify", "parse_expr", "simplify", "trigsimp", "inv", "det"}), path


def test_every_public_name_loads_and_is_documented():
    reference = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in sr.__all__:
        assert getattr(sr, name).__name__ == name
        assert f"`{name}" in reference


def test_heavy_packages_load_on_first_use():
    code = "import symrot, sys; symrot.verify('Rz(a) == Rz(a)'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {
        "numpy",
        "typst",
        "llvmlite",
        "latexify",
        "pylatexenc",
        "rich",
        "markdown_it",
        "docutils",
        "nbformat",
    }.isdisjoint(loaded)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_works_outside_the_checkout_with_no_tex(tmp_path, source):
    def run(*command, **options):
        return subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True, **options).stdout

    copy, site = tmp_path / "copy", tmp_path / "site"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "tests"))
    if source == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, copy)  # the wheel, from the sdist
        (what,) = tmp_path.glob("*.whl")
    else:
        for command in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=test", "-c", "user.email=test@invalid", "commit", "-m", "all"],
        ):
            run(tool("git"), *command, cwd=copy)
        what = f"git+{copy.as_uri()}"
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--target", site, what)
    shutil.rmtree(copy)
    # -S leaves out the editable install of the checkout, and an empty PATH leaves out TeX.
    environment = {
        "PYTHONPATH": os.pathsep.join([str(site), sysconfig.get_path("purelib")]),
        "PATH": "",
        "LANG": "C.UTF-8",
    }
    run(sys.executable, "-S", site / "bin" / "symrot", "derive", ZYX, "-o", "zyx.pdf", cwd=tmp_path, env=environment)
    assert (tmp_path / "zyx.pdf").read_bytes().startswith(b"%PDF")
    run(sys.executable, "-S", site / "bin" / "symrot", "handbook", "2", "-o", "two.md", cwd=tmp_path, env=environment)
    assert "Quarter turns" in (tmp_path / "two.md").read_text(encoding="utf-8")
