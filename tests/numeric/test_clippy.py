"""Generated Rust passes clippy with warnings as errors, and its named constants keep their values."""

import subprocess

import numpy as np
import pytest
import sympy as sp
from compiling import Case, run_all
from support import tool

import symrot as sr

DEBIAN_CLIPPY = "/usr/bin/clippy-driver"  # it asks the rustc on the PATH for its library, so that must be Debian's too
a, b = sp.symbols("a b")
TEXTS = [
    ("R", 'let R in SO3; to_euler(R, "ZYX")'),
    ("R", "let R in SO3; to_rotvec(R)"),
    ("p,q,t", "let p, q in S3; slerp(p, q, t)"),
    ("v", "let v in R3; expm(hat(v))"),
    ("a", "[3.14*a, 3.14159*a, 0.7071*a, 0.707*a, 1.5708*a, 2.718*a, 0.318*a, 6.28*a]"),
    ("a", "[(pi if a > 0 else -pi/2), 1/sqrt(2), -a]"),
    ("a", "sin(a)"),
    ("a,b,c,d,f,g,h,k", "a + b + c + d + f + g + h + k"),
]
CONDITIONS = [(a > 0) & (a < 1), (a >= 0) & (a <= 1), (a < 0) | (a > 1), (a < b) | sp.Eq(a, b), ~((a > 0) & (b > 0))]
CONDITIONS += [sp.Ne(a, b), a - b < 1e-20, (a < b) | (a > b)]
EXPRESSIONS = [sp.Piecewise((a, test), (b, a > 2), (1, True)) for test in CONDITIONS]
EXPRESSIONS += [sp.Max(a, b), sp.sign(a), sp.Min(sp.Max(a, 0), 1), sp.Piecewise((b, a > 0))]
CONSTANTS = [sp.pi * k for k in (1, 2, -1)] + [sp.pi / n for n in (2, 3, 4, 6, 8)] + [1 / sp.pi, 2 / sp.pi, sp.E]
CONSTANTS += [sp.sqrt(2), 1 / sp.sqrt(2), 2 / sp.sqrt(sp.pi), sp.log(2), sp.log(10), 1 / sp.log(2), 1 / sp.log(10)]
CONSTANTS += [sp.log(10, 2), sp.log(2, 10)]


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_clippy_finds_nothing(dtype, tmp_path):
    jobs = [*TEXTS, *(((a, b), x) for x in EXPRESSIONS), ((a,), CONSTANTS)]
    jobs += [((a, b), (sr.Rz(a), sr.Rx(b))), ((a, b), (sr.Rz(a), sr.Rx(b), sr.Ry(a), sr.Rz(b), a))]
    sources = [sr.codegen(args, expr, "rust", f"f{k}", dtype=dtype) for k, (args, expr) in enumerate(jobs)]
    (tmp_path / "lib.rs").write_text("\n".join(sources))
    command = [tool(DEBIAN_CLIPPY), "--edition=2021", "--crate-type=lib", "--emit=metadata", "-Dwarnings", "lib.rs"]
    done = subprocess.run(command, cwd=tmp_path, env={"PATH": "/usr/bin"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_named_constants_are_the_same_numbers(tmp_path):
    source = sr.codegen((a,), CONSTANTS, "rust", "constants")
    assert "consts::PI" in source
    (values,) = run_all("rust", [Case(source, "constants", [[0]], [len(CONSTANTS)])], tmp_path)
    np.testing.assert_allclose(values[0], [float(x) for x in CONSTANTS], rtol=3e-16)
