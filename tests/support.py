"""What several test files share."""

import contextlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
import pytest
from PIL import Image

import symrot as sr
from symrot.cli import main
from symrot.proof.decide import lemmas_for

ROOT = Path(__file__).parent.parent
CASES = ROOT.parent / "shared" / "cases"
ZYX = "Rz(alpha)*Ry(beta)*Rx(gamma)"
ARM = (
    "dh(theta1, d1, 0, pi/2)*dh(theta2, 0, a2, 0)*dh(theta3, 0, a3, 0)"
    "*dh(theta4, d4, 0, pi/2)*dh(theta5, d5, 0, -pi/2)*dh(theta6, d6, 0, 0)"
)
UR5 = (
    "let d1 = 0.089159; let a2 = -0.425; let a3 = -0.39225; let d4 = 0.10915; let d5 = 0.09465; let d6 = 0.0823; " + ARM
)
JOINTS = "theta1 theta2 theta3 theta4 theta5 theta6"


class Run(NamedTuple):
    status: int
    out: str
    err: str


def cli(*arguments, stdin=b""):
    """The command line, in this process."""
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["symrot", *map(str, arguments)]),
        mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin))),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        pytest.raises(SystemExit) as stopped,
    ):
        main()
    return Run(stopped.value.code or 0, out.getvalue(), err.getvalue())


def verdict_or_refusal(program, given=""):
    try:
        return sr.verify(program, given).verdict
    except sr.SymrotError:
        return "refused"


def shared_cases(name):
    """The rows of a file of cases, where that folder stands beside the checkout."""
    path = CASES / f"{name}.jsonl"
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()] if path.exists() else []


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def pdf_text(path):
    return subprocess.run([tool("pdftotext"), path, "-"], capture_output=True, text=True, check=True).stdout


def pdflatex(path):
    """Compile as a careful user would, and return the log."""
    command = [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", path.name]
    done = subprocess.run(command, cwd=path.parent, env=os.environ | {"openin_any": "p"}, capture_output=True)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-1500:]
    return log


def assert_fits(path):
    """No overfull box from pdflatex, and no ink in the margins."""
    if path.suffix == ".tex":
        assert re.findall(r"Overfull.*", pdflatex(path)) == []
    prefix = path.with_name(path.stem + "-page")
    subprocess.run([tool("pdftoppm"), "-r", "50", "-gray", "-png", path.with_suffix(".pdf"), prefix], check=True)
    pages = sorted(path.parent.glob(prefix.name + "*.png"))
    assert pages
    side, end = int(2.05 / 2.54 * 50), int(1.0 / 2.54 * 50)
    for page in pages:
        ink = np.array(Image.open(page).convert("L")) < 200
        assert ink.any(), f"{page.name} is blank"
        assert not (ink[:, :side].any() or ink[:, -side:].any() or ink[:end].any() or ink[-end:].any()), page.name
        page.unlink()


def is_law(law):
    return lemmas_for(law) is not None
