"""Work in a process of its own. Only that can stop a call into FLINT, whose cost a certificate's author can steer."""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Callable
from typing import Any, TypeVar

from ..limits import TIME_RAN_OUT, OutOfTime

_Result = TypeVar("_Result")
_LONGEST = 1_000_000  # seconds; `poll` takes no more than 2³¹ milliseconds


def run_apart(function: Callable[..., _Result], arguments: tuple[Any, ...], seconds: float) -> _Result:
    """Return what the function returns in a worker process, or raise what it raises.

    OutOfTime is raised if it has done neither in time.
    """
    receiver, sender = multiprocessing.Pipe(duplex=False)
    worker = multiprocessing.Process(target=_work, args=(sender, function, arguments), daemon=True)
    with receiver:
        with sender:
            worker.start()
        try:
            if not receiver.poll(min(seconds, _LONGEST)):
                raise OutOfTime(TIME_RAN_OUT)
            result, error = receiver.recv()
        except EOFError:
            raise OSError("the work was stopped from outside, perhaps for want of memory") from None
        finally:
            worker.kill()
            worker.join()
    if error is not None:
        raise error
    return result


def _work(sender: Any, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends this process
    try:
        sender.send((function(*arguments), None))
    except Exception as error:
        sender.send((None, error))
