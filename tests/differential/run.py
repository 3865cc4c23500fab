"""A long run of the differential test: `python tests/differential/run.py SEED COUNT [FIRST]`.

It prints each fault with its program and its number, and the totals so far after every thousand programs. To see one
program again, give its number as FIRST and 1 as COUNT. The status is 1 if there was a fault.
"""

import argparse
import gc
import random
import signal
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parents[1])

from differential import checks, generator
from symrot import SymrotError

SECONDS = 0.3  # of CPU, for symrot's answer to one program
_SECONDS_TO_CHECK = 5
_BETWEEN_TOTALS = 1000
_FOR_ONE_WORKER = 10_000


class _OutOfTime(BaseException):
    """Not an Exception, so that no handler in symrot swallows it."""


@contextmanager
def _cpu_limit(seconds):
    def interrupt(_signal, frame):
        files = [caller.f_code.co_filename for caller, _ in traceback.walk_stack(frame)]
        if not any("importlib" in file for file in files):  # an import is left to finish
            raise _OutOfTime

    before = signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds, 0.05)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def outcome_of(program, seconds=SECONDS):
    """Return how the program fared, and what is wrong if that is "fault". A crash is a fault."""
    rng = random.Random(program.text)
    try:
        with _cpu_limit(seconds):
            answer = checks.answer_to(rng, program)
        with _cpu_limit(_SECONDS_TO_CHECK):
            return checks.CHECKS[program.command](rng, program, answer), ""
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


def _start_worker():
    """Leave it to the parent to end the run."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    gc.set_threshold(100_000)
    sys.unraisablehook = _report_unraisable


def _report_unraisable(event):
    """A time limit that lands in a finaliser is lost, and comes again at the next tick."""
    if event.exc_type is not _OutOfTime:
        sys.__unraisablehook__(event)


def _tried(seed, seconds, number):
    start, program = time.process_time(), generator.program(seed, number)
    return number, program, *outcome_of(program, seconds), time.process_time() - start


def _results(asked):
    """Yield the result of each program. Workers are renewed from time to time, as their caches grow."""
    numbers, batch = range(asked.first, asked.first + asked.count), _FOR_ONE_WORKER * asked.jobs
    for start in range(0, asked.count, batch):
        with ProcessPoolExecutor(asked.jobs, initializer=_start_worker) as pool:
            yield from pool.map(
                partial(_tried, asked.seed, asked.seconds), numbers[start : start + batch], chunksize=20
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("--seconds", type=float, default=SECONDS, help="of CPU for the answer to one program")
    parser.add_argument("--jobs", type=int, default=1, help="processes that work side by side")
    counts, seconds = Counter(), Counter()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        for number, program, outcome, complaint, spent in _results(parser.parse_args()):
            if counts and counts.total() % _BETWEEN_TOTALS == 0:
                print(totals(counts, seconds), flush=True)
            counts[program.command, outcome] += 1
            seconds[program.command] += spent
            if complaint:
                print(f"FAULT in {number}: {program.command} '{program.text}'\n  {complaint}", flush=True)
    except KeyboardInterrupt:
        print("interrupted")
    print(totals(counts, seconds), flush=True)
    return int(any(outcome == "fault" for _, outcome in counts))


if __name__ == "__main__":
    sys.exit(main())
