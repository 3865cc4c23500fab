"""Every command stops at its time limit with status 3, and shows progress on a terminal only."""

import contextlib
import importlib
import os
import pty
import subprocess
import sys
import threading
import time

import pytest
from support import ROOT, cli

import symrot as sr
from symrot import limits
from symrot.cli import progress
from symrot.documents.formats import pandoc
from symrot.files import write_files
from symrot.limits import OutOfTime, time_limit
from symrot.proof.statement.program import Program


def spin(*_, **__):
    while True:
        pass


@pytest.fixture
def endless(monkeypatch, tmp_path):
    """No text is ever read to its end."""
    monkeypatch.setattr(Program, "parse", spin)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.md").write_text("# A\n\n```symrot\nRz(a)^T == Rz(-a)\n```\n")
    (tmp_path / "out.html").write_text("old")
    return tmp_path


COMMANDS = [
    ["show", "Rz(a)"],
    ["simplify", "Rz(a)"],
    ["solve", "x == 1", "--for", "x"],
    ["identify", "Rz(a)"],
    ["verify", "x == x", "--certificate", "c.json"],
    ["recheck", ROOT / "tests" / "stored" / "v1-euler.json"],
    ["codegen", "Rz(a)"],
    ["derive", "Rz(a)", "-o", "out.html"],
    ["view", "Rz(a)", "-o", "out.html"],
    ["build", "in.md", "-o", "out.html"],
    ["handbook", "1", "-o", "out.html"],
]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_a_command_that_runs_out_of_time(endless, command):
    run = cli(*command, "--timeout", 0.05)
    assert run.status == 3 and "time limit" in run.out + run.err
    assert sorted(os.listdir(endless)) == ["in.md", "out.html"] and (endless / "out.html").read_text() == "old"


@pytest.mark.parametrize("command", [*COMMANDS, ["check", "in.md"]], ids=lambda command: command[0])
def test_each_command_has_a_default_and_refuses_a_bad_limit(command):
    assert f"(default: {limits.COMMAND_SECONDS[command[0]]})" in " ".join(cli(command[0], "--help").out.split())
    for seconds in ("0", "-1", "nan"):
        run = cli(*command, "--timeout", seconds)
        assert run.status == 2 and "positive" in run.err


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("simplify", ["Rz(a)"]),
        ("identify", ["Rz(a)"]),
        ("derive", ["Rz(a)"]),
        ("derive", ["Rz(a)", "out.html"]),
        ("build", ["in.md", "out.html"]),
        ("handbook", ["out.html"]),
    ],
)
def test_a_function_that_runs_out_of_time(endless, name, arguments):
    with pytest.raises(TimeoutError):
        getattr(sr, name)(*arguments, timeout=0.05)
    assert (endless / "out.html").read_text() == "old"


def test_an_inner_limit_does_not_swallow_an_outer_one():
    with pytest.raises(OutOfTime), time_limit(0.01), contextlib.suppress(OutOfTime), time_limit(1000):
        spin()


def test_an_import_is_not_cut_short(tmp_path, monkeypatch):
    (tmp_path / "slow_to_import.py").write_text("import time\nfor _ in range(20): time.sleep(0.01)\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(OutOfTime), time_limit(0.1):
        spin(importlib.import_module("slow_to_import"))
    assert sys.modules.pop("slow_to_import")


def test_files_that_are_being_written_are_finished(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: time.sleep(0.2))
    with time_limit(0.2):
        write_files({tmp_path / "a": b"1", tmp_path / "b": b"2"})
    assert sorted(os.listdir(tmp_path)) == ["a", "b"]


def test_pandoc_is_stopped(tmp_path, monkeypatch):
    (program := tmp_path / "pandoc").write_text("#!/bin/sh\nexec sleep 1000\n")
    program.chmod(0o700)
    monkeypatch.setattr(pandoc, "_program", lambda: str(program))
    with pytest.raises(OutOfTime), time_limit(0.05):
        pandoc.run(b"")


SLOW = """
import sys, time
from symrot.cli import main, progress
from symrot.analysis import identify

def slow(*arguments, real=identify.identify_source):
    time.sleep(0.5)
    return real(*arguments)

progress._PATIENCE, identify.identify_source = 0, slow
main()
"""


def test_progress_is_drawn_on_a_terminal_and_wiped():
    ours, theirs = pty.openpty()
    command = [sys.executable, "-c", SLOW, "identify", "Rz(a)"]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=theirs, text=True, cwd=ROOT)
    os.close(theirs)
    drawn = b""
    with open(ours, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
        while chunk := terminal.read(4096):
            drawn += chunk
    *lines, wiped, after = drawn.decode().split("\r")
    assert lines[-1].endswith("s of at most 60: identifying") and (wiped, after) == (" " * len(lines[-1]), "")
    assert done.returncode == 0 and done.stdout == cli("identify", "Rz(a)").out


def test_no_progress_goes_into_a_pipe(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    threads = set(threading.enumerate())
    with progress.showing_progress("working", 60) as stage:
        stage("half", 1, 2)
        assert set(threading.enumerate()) <= threads
    assert capsys.readouterr() == ("", "")


def test_the_line_fits_its_terminal_and_holds_no_control_characters():
    stage = progress.Progress("reading", None)
    stage("\x1b[2J\n" + "旋转" * 50, 1, 4)
    line = stage.line(40)
    assert line.startswith("[#####               ]") and line.isprintable() and len(line.encode("gbk")) in (39, 40)


def test_an_interrupt_that_a_library_turns_into_an_error_is_still_a_time_limit():
    with pytest.raises(OutOfTime), time_limit(0.01):
        try:
            while True:
                pass
        except BaseException:
            raise TypeError("as mpmath's comparisons do") from None


def test_a_limit_that_ends_while_inner_ones_start_is_kept():
    for _ in range(200):
        with pytest.raises(OutOfTime), time_limit(0.001):
            while True:
                with time_limit(1000):
                    pass
