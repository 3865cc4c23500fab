"""What other programs read from the command's output."""

import os
import subprocess
import sys
from urllib.parse import unquote

import pytest
from support import cli


@pytest.mark.parametrize("locale", [{"PYTHONIOENCODING": "cp1252"}, {"LC_ALL": "C", "PYTHONUTF8": "0"}])
def test_pipes_carry_utf8_in_any_locale(locale):
    command, environment = [sys.executable, "-m", "symrot", "verify", "-"], os.environ | locale
    for stream, text in (("stdout", "sin(θ) == sin(θ)"), ("stderr", "θ == 旋 +")):
        done = subprocess.run(command, input=text.encode(), env=environment, capture_output=True)
        assert text.encode() in getattr(done, stream)


@pytest.mark.parametrize("name", ["a\n::error::b", "a\r::error::b", "第\u30001\xa0章", "a,b: 50%0A", "\n ##[error]x"])
def test_github_gets_exact_names_and_no_command_from_them(tmp_path, name):
    slip, broken = tmp_path / f"{name}.md", tmp_path / f"{name}.ipynb"
    slip.write_text("$$\\sin(2x) = 2\\sin x \\cos x$$\n\n$$\\sin(x + y) = \\sin x \\cos y - \\cos x \\sin y$$\n")
    broken.write_text("{")
    run = cli("check", "--format", "github", slip, broken)
    *errors, notice = run.out.rstrip("\n").split("\n")
    assert [unquote(line.removeprefix("::error file=").split(",")[0]) for line in errors] == [str(slip), str(broken)]
    assert notice.startswith("::notice")
    assert "error: " in run.err
    assert not any(line.lstrip().startswith("::") or "##[" in line for line in run.err.splitlines())
