"""A long run of the differential test: `python tests/differential/run.py SEED COUNT [FIRST]`.

It prints each fault with its program and its number, and the totals so far after every thousand programs. To see one
program again, give its number as FIRST and 1 as COUNT. The status is 1 if there was a fault.
"""

import argparse
import gc
import linecache
import random
import signal
import sys
import time
import traceback
from collections import Counter
from contextlib import contextmanager, suppress
from pathlib import Path

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parents[1])

from differential import checks, generator
from symrot import SymrotError

SECONDS = 0.3  # of CPU, for one program
_BETWEEN_TOTALS = 1000


class _OutOfTime(BaseException):
    """Not an Exception, so that no handler in symrot swallows it."""


@contextmanager
def _cpu_limit(seconds):
    def interrupt(_signal, frame):
        if not any("importlib" in caller.f_code.co_filename for caller, _ in traceback.walk_stack(frame)):
            raise _OutOfTime

    before = signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds, 0.2)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def outcome_of(program, seconds=SECONDS):
    """Return how the program fared, and what is wrong if that is "fault". A crash is a fault."""
    try:
        with _cpu_limit(seconds):
            return checks.CHECKS[program.command](random.Random(program.text), program), ""
    except _OutOfTime:
        return "out of time", ""
    except SymrotError:
        return "refused", ""
    except checks.Fault as fault:
        return "fault", str(fault)
    except Exception:
        return "fault", traceback.format_exc(limit=-3)


def totals(counts, seconds):
    lines = [f"{counts.total()} programs, {sum(seconds.values()) / max(counts.total(), 1) * 1000:.1f} ms of CPU each"]
    for command in generator.SHARES:
        own = {outcome: count for (name, outcome), count in sorted(counts.items()) if name == command}
        listed = "; ".join(f"{outcome} {count}" for outcome, count in own.items())
        mean = seconds[command] / max(sum(own.values()), 1) * 1000
        lines.append(f"  {command} {sum(own.values())} ({mean:.0f} ms each): {listed}")
    return "\n".join(lines)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("--seconds", type=float, default=SECONDS, help="of CPU for one program")
    asked = parser.parse_args()
    counts, seconds = Counter(), Counter()
    gc.set_threshold(100_000)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        for number in range(asked.first, asked.first + asked.count):
            if counts and counts.total() % _BETWEEN_TOTALS == 0:
                print(totals(counts, seconds), flush=True)
                linecache.clearcache()  # SymPy keeps the source of every function that it makes there
            start, program = time.process_time(), generator.program(asked.seed, number)
            outcome, complaint = outcome_of(program, asked.seconds)
            counts[program.command, outcome] += 1
            seconds[program.command] += time.process_time() - start
            if complaint:
                print(f"FAULT in {number}: {program.command} '{program.text}'\n  {complaint}", flush=True)
    print(totals(counts, seconds))
    return int(any(outcome == "fault" for _, outcome in counts))


if __name__ == "__main__":
    sys.exit(main())
