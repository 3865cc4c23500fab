"""Splitting a large batch among threads. Both back ends let go of the GIL while they work."""

from __future__ import annotations

import os
import threading
from contextlib import suppress

from .batches import Array, Run, blocks

_WORK_PER_THREAD = 1_000_000  # rows × steps; starting a thread costs about a tenth of this


def available() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_split(run: Run, steps: int, most: int | None, arguments: list[Array], outs: list[Array]) -> None:
    """Share the rows among threads that live for this call, so that there is no pool for a fork to break."""
    length = len(outs[0])
    count = length * steps // _WORK_PER_THREAD
    if count < 2 or (count := min(count, most or available())) < 2:
        run(arguments, outs)
        return
    errors: list[BaseException] = []

    def part(rows: slice) -> None:
        try:
            run([argument[rows] for argument in arguments], [out[rows] for out in outs])
        except BaseException as error:
            errors.append(error)

    own, *others = blocks(length, -(-length // count))
    started = []
    for rows in others:
        with suppress(RuntimeError):  # no more threads can start
            (thread := threading.Thread(target=part, args=(rows,))).start()
            started.append(thread)
            continue
        part(rows)
    part(own)
    for thread in started:
        thread.join()
    if errors:
        raise errors[0]
