"""Mutants of the untrusted packages: one condition of one function is forced, in the running process.

`python tests/mutation.py SEED COUNT` tries so many of them on the claims below, and prints each wrong outcome.
"""

import ast
import contextlib
import gc
import inspect
import json
import random
import sys
import types
from collections import Counter
from functools import cache
from pathlib import Path

import symrot as sr
from symrot.analysis import certificates
from symrot.limits import OutOfTime, time_limit
from symrot.proof.certificates import sealed

PACKAGE = Path(sr.__file__).parent
UNTRUSTED = ("proof/search", "algebra", "analysis")

# Each false claim holds at most points, or nearly, so that only a sound checker tells it from the true one before it.
PAIRS = [
    ("Rz(a)*Rz(b) == Rz(a + b)", "Rz(a)*Rz(b) == Rz(a + b + 10^-200)"),
    ("assume x >= 0; sqrt(x^2) == x", "assume x >= -1/10^6; sqrt(x^2) == x"),
    ("assume 0 <= t <= pi; acos(cos(t)) == t", "assume 0 <= t <= pi + 1/10^6; acos(cos(t)) == t"),
    ("x^2 + y^2 >= 2*x*y", "x^2 + y^2 > 2*x*y"),
    ("let P, Q, R in SO3; (P*Q*R)^-1 == R^T*Q^T*P^T", "let P, Q, R in SO3; (P*Q*R)^-1 == P^T*Q^T*R^T"),
    ("0.87*x ≈ cos(30°)*x", "0.86*x ≈ cos(30°)*x"),
    ("sin(x) != x", "sin(x)^2 != 1 - cos(x)^2"),
    ("x == x; y == y", "x == x; y == x"),
]
EMPTY = "assume x^2 < 0; x == x + 1"  # neither verdict is right


@cache
def forgeries():
    """The certificate of each true claim, with the false claim for its program."""
    saved = [json.loads(certificates.certificate(sr.verify(true), true)) for true, _ in PAIRS]
    return [json.dumps(sealed(data | {"program": false})) for data, (_, false) in zip(saved, PAIRS, strict=True)]


def outcome(work):
    """What some work returns. A mutant may crash or run on, which is no wrong verdict."""
    try:
        with time_limit(5):
            return work()
    except OutOfTime:
        return "out of time"
    except Exception:
        return "crash"


def verdicts():
    """For each program and forgery, the outcome that would be wrong and the one that it gets."""
    found = {}
    for (true, false), forged in zip(PAIRS, forgeries(), strict=True):
        found[true] = "refuted", outcome(lambda: sr.verify(true).verdict)  # noqa: B023
        found[false] = "proved", outcome(lambda: sr.verify(false).verdict)  # noqa: B023
        found[f"recheck {false}"] = "", outcome(lambda: certificates.recheck(forged).failure)  # noqa: B023
    found[EMPTY] = "decided", outcome(lambda: "undecided" if sr.verify(EMPTY).verdict == "undecided" else "decided")
    return found


def wrong(found):
    return [text for text, (bad, got) in found.items() if got == bad]


def functions_run():
    """The untrusted functions that the claims run once the caches are warm."""
    verdicts()
    codes = set()
    sys.setprofile(lambda frame, *_: codes.add(frame.f_code))
    try:
        verdicts()
    finally:
        sys.setprofile(None)
    folders = tuple(str(PACKAGE / folder) for folder in UNTRUSTED)
    codes = {code for code in codes if code.co_filename.startswith(folders) and "<" not in code.co_qualname}
    functions = [x for x in gc.get_objects() if isinstance(x, types.FunctionType) and x.__code__ in codes]
    return sorted(functions, key=lambda function: (function.__module__, function.__qualname__))


def conditions(function):
    """The syntax tree of a function's module, and each (node, field) in the function that holds a truth value."""
    module = ast.parse(Path(function.__code__.co_filename).read_text(encoding="utf-8"))
    definitions = (x for x in ast.walk(module) if isinstance(x, ast.FunctionDef))
    own = next(x for x in definitions if (*x.decorator_list, x)[0].lineno == function.__code__.co_firstlineno)
    found = [(x, "test") for x in ast.walk(own) if isinstance(x, ast.If | ast.IfExp)]
    if inspect.signature(function).return_annotation == "bool":
        found += [(x, "value") for x in ast.walk(own) if isinstance(x, ast.Return)]
    return module, found


@contextlib.contextmanager
def forced(function, k, truth):
    """Condition k of the function is still worked out, as it may bind a name, but its result is ignored."""
    module, found = conditions(function)
    node, field = found[k]
    pair = ast.Tuple([getattr(node, field), ast.Constant(truth)], ast.Load())
    setattr(node, field, ast.Subscript(pair, ast.Constant(1), ast.Load()))
    original = function.__code__
    codes = [compile(ast.fix_missing_locations(module), original.co_filename, "exec")]
    for code in codes:
        codes += [x for x in code.co_consts if isinstance(x, types.CodeType)]
    place = original.co_qualname, original.co_firstlineno
    function.__code__ = next(code for code in codes if (code.co_qualname, code.co_firstlineno) == place)
    try:
        yield f"{function.__module__}, line {node.lineno}, forced to {truth}"
    finally:
        function.__code__ = original


def run(seed, count):
    """Counts of mutants by package, of those that changed an outcome, and of wrong outcomes."""
    functions, before, tally = functions_run(), verdicts(), Counter()
    mutants = [(f, k, truth) for f in functions for k in range(len(conditions(f)[1])) for truth in (True, False)]
    random.Random(seed).shuffle(mutants)
    for package in UNTRUSTED:
        own = [one for one in mutants if one[0].__code__.co_filename.startswith(str(PACKAGE / package))]
        for mutant in own[: count // len(UNTRUSTED)]:
            with forced(*mutant) as name:
                after = verdicts()
            tally.update({package: 1, "changed an outcome": int(after != before), "wrong": len(wrong(after))})
            for text in wrong(after):
                print(f"{name}: {text}", flush=True)
    return tally


if __name__ == "__main__":
    print(json.dumps(run(*map(int, sys.argv[1:]))))
