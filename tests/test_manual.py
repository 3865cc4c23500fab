"""What the README and the docs show a command or a Python session printing is what it prints."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from robots.against_pinocchio import example
from support import ROOT, cli

import symrot as sr

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def pages_with(start):
    return [page for page in PAGES if f"\n{start}" in page.read_text(encoding="utf-8")]


def blocks_of(page, folder):
    """Return the fenced blocks of a page. One with a file's name after its language is also written as that file."""
    blocks = FENCE.findall(page.read_text(encoding="utf-8"))
    for _, name, body in blocks:
        if "." in name:
            (folder / name).write_text(body, encoding="utf-8")
    return [body for _, _, body in blocks]


@pytest.mark.parametrize("page", pages_with("$ symrot"), ids=lambda page: page.name)
def test_commands_print_what_is_shown(page, tmp_path, monkeypatch):
    """A line with only … stands for any lines. A command may fail only where its error is shown."""
    monkeypatch.chdir(tmp_path)
    for body in blocks_of(page, tmp_path):
        for command, shown in re.findall(r"^\$ symrot (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
            run = cli(*shlex.split(command))
            pattern = "".join("(?:.*\n)*" if line == "…" else re.escape(line + "\n") for line in shown.splitlines())
            assert (run.status == 2) == shown.startswith("error: "), run.err
            assert (run.status == 3) == shown.startswith("undecided: "), run.out
            assert re.fullmatch(pattern, run.err if run.status == 2 else run.out), f"{command}\n{run.out}{run.err}"


@pytest.mark.parametrize("page", pages_with(">>> "), ids=lambda page: page.name)
def test_python_sessions_print_what_is_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bodies = [body for body in blocks_of(page, tmp_path) if body.startswith(">>> ")]
    given = {"ur5": sr.read_urdf(example("ur5_robot.urdf"), tip="tool0")} if page.name == "robots.md" else {}
    session = doctest.DocTestParser().get_doctest("\n".join(bodies), given, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(session)
    assert attempted and not failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_files_that_are_named_exist(page):
    """A path starts at the repository or at the package. Those under "Sources" are in other projects."""
    prose = FENCE.sub("", page.read_text(encoding="utf-8")).partition("\n## Sources")[0]
    folders = "|".join(path.name for path in [*ROOT.glob("[a-z]*/"), *ROOT.glob("symrot/[a-z]*/")])
    for path in re.findall(rf'(?:`|python |pytest |src=")((?:{folders})/[\w/]*(?:\.\w+)?)[`" ]', prose):
        assert (ROOT / path).exists() or (ROOT / "symrot" / path).exists(), path


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"^(`{3,}).*?^\1$|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings], anchor


def test_the_group_of_the_recipe_passes_the_tests_that_it_inherits(tmp_path):
    for folder in ("symrot", "tests"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    blocks_of(ROOT / "docs" / "architecture.md", tmp_path / "symrot" / "terms" / "sets")
    command = [sys.executable, "-m", "pytest", "-q", "tests/terms/test_records.py", "-k", "shear3"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout  # pytest fails too if it selects no test
