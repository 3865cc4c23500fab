"""Every limit on input and work, and the clock behind `--timeout`. docs/limits.md explains them."""

from __future__ import annotations

import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from .errors import ArgumentError

PROGRAM_CHARACTERS = 200_000
DOCUMENT_CHARACTERS = 1_000_000
FILE_BYTES = 5_000_000
LATEX_TOKENS = 50_000  # in one formula, with its macros expanded
MACRO_CALLS = 500
NOTEBOOK_BYTES = 50_000_000
NESTING = 60  # brackets and calls inside each other
DEPTH = 160  # operations inside each other, with definitions written out
STEPS = 80_000  # scalar operations in reading one statement
WRITTEN_OUT = 10**18  # operations in a value with its definitions written out
CONSTANT_WRITTEN_OUT = 100_000  # the same for a value with no symbol, which SymPy walks in full
MATRIX_SIDE = 40
MINOR_PRODUCTS = 60_000  # in a determinant or an inverse, unless every entry is a rational number
EXPANDED_SIDE = 6  # of a matrix made of large unknowns, whose determinant a proof may multiply out
EXPONENT = 1000
NUMBER_BITS = 10_000
DERIVATIVE_ORDER = 8
DIFFERENTIATED = 5000  # operands of the distinct operations in a value that is differentiated
UNKNOWNS = 300  # in one claim

DEGREE = 4000
PRODUCT_TERMS = 4_000_000  # pairs of terms in one polynomial product
PROOF_TERMS = 60_000_000  # the same, summed over one claim
PROOF_STEPS = 20_000
GENERATORS = 1024
CASES = 200
CYCLOTOMIC_ORDER = 1440  # exact sines and cosines down to a quarter of a degree
WORDS = 2000  # terms, or factors in one, when whole matrices are multiplied out
WORD_PRODUCTS = 150_000  # products of two such terms in one proof
LAW_STEPS = 1000
SHORTENED = 20_000  # operations in what laws are tried on; for a short form, with definitions written out
ENTRY_WORK = 10_000  # terms that `simplify` handles in the entries of all parts of a question; as many for the whole
SHOWN_TERMS = 20_000  # terms in a closed form
MANY_ANGLES, TERMS_IN_MANY_ANGLES = 16, 400  # the same with more angles, if it is too long to print unexpanded
CLOSED_FORM_WORK = 1_000_000  # terms handled on the way to one
SHOWN_DIGITS = 1000

SOLVE_UNKNOWNS = 12
SOLVE_CASES = 12  # sets of equalities among the known symbols that are searched
SOLVE_CASE_SIZE = 24  # terms times degree, in an equality whose case is searched
SOLVE_SOLUTIONS = 32  # no further case is begun after so many
SOLVE_WORK = 200_000  # about the number of terms handled
SOLVE_WORK_ON_CASES = 14_000  # no further case is begun after so much
SOLVE_BRANCHES = 300  # steps in one case
SOLVE_EQUATIONS = 12  # combined in one step
SOLVE_GENERATORS = 96  # symbols, roots, cosines and sines
SOLVE_DEGREE = 24
SOLVE_TERMS = 2000  # in one equation
SOLVE_PRODUCT_TERMS = 200_000  # pairs of terms in one product
SOLVE_SIGN_TERMS = 200_000  # the same, summed over one proof of a sign
SOLVE_PROOF_TERMS = 20_000_000  # and over one part of the proof of a solution
SOLVE_PRODUCTS = 200  # of dot and triple products, in which a solution may be written
SOLVE_VECTORS = 6  # named vectors that take part in those
SOLVE_BASIS = (80, 200, 200)  # polynomials, terms and bits in a Gröbner basis

URDF_ELEMENTS = 100_000
URDF_LINKS = 2000  # and as many joints
URDF_NAME = 200  # characters
URDF_DIGITS = 60  # characters in a number
URDF_EXPONENT = 100  # of ten, in the size of a number
CHAIN_JOINTS = 40  # between the base and the tip, fixed ones included
MIMIC_DEPTH = 8
SINGULARITY_SECONDS = 20
SINGULARITY_WORK = 1_000_000  # pairs of terms multiplied, in one frame
SINGULARITY_TERMS = 2000  # in a determinant that is factored
SINGULARITY_JOINTS = 8
SINGULARITY_EQUATIONS = 2  # in one case, besides those that fix an angle
FACTOR_TERMS = 60  # in a factor that counts as short

# The default of each command's --timeout. That of `check` is for one equation.
COMMAND_SECONDS = dict.fromkeys(("show", "simplify", "solve", "identify", "verify", "recheck", "view"), 60)
COMMAND_SECONDS |= {"check": 5, "codegen": 300, "derive": 300, "build": 600, "handbook": 600}

TIME_RAN_OUT = "the time limit was reached"
_AFTER_IMPORT = 0.01  # seconds between looks at whether an import has ended
_AGAIN = 1.0  # seconds before another interrupt, as Python drops one that falls in a destructor


class OutOfTime(TimeoutError):
    """The time allowed has passed. It makes a claim undecided, and is no fault of the input."""


class _Clock:
    """A thread that raises `interrupt` in the thread that made it, from the deadline until it is stopped."""

    def __init__(self, seconds: float) -> None:
        import ctypes

        # Each clock has its own class, so that an inner limit lets an outer one's interrupt pass.
        # It is no Exception, so that no library's handler swallows it.
        self.interrupt: type[BaseException] = type("Interrupt", (BaseException,), {})
        self.deadline = time.monotonic() + seconds
        self._owner, self._imports = threading.get_ident(), _imports_under_way(sys._getframe())
        self._arguments = ctypes.c_ulong(self._owner), ctypes.py_object(self.interrupt)
        self._raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
        # Nested clocks share a lock, under which alone one interrupts, starts or stops.
        self._lock: threading.RLock = _running.clocks[-1]._lock if _running.clocks else threading.RLock()
        self._stopped, self.has_interrupted = threading.Event(), False

    def start(self) -> None:
        # Until it runs, a new thread has its parent's identity. An interrupt would end it, and `start` wait for ever.
        with self._lock:
            threading.Thread(target=self._watch, daemon=True).start()

    def stop(self) -> None:
        with self._lock:
            self._stopped.set()

    def _watch(self) -> None:
        pause = min(self.deadline - time.monotonic(), threading.TIMEOUT_MAX)
        while not self._stopped.wait(pause):
            with self._lock:
                # NumPy and its like cannot be imported again after half an import.
                is_importing = _imports_under_way(sys._current_frames().get(self._owner)) > self._imports
                if not is_importing and not self._stopped.is_set():
                    self.has_interrupted = True
                    self._raise_in(*self._arguments)
            pause = _AFTER_IMPORT if is_importing else _AGAIN


class _Running(threading.local):
    def __init__(self) -> None:
        self.clocks: list[_Clock] = []


_running = _Running()


def _imports_under_way(frame: FrameType | None) -> int:
    count = 0
    while frame is not None:
        count += frame.f_code.co_name == "_find_and_load"
        frame = frame.f_back
    return count


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Raise OutOfTime from the block once the time has passed, in any thread and on any system. Limits may nest.

    A call into FLINT is not interrupted, which is why each one is bounded in size beforehand.
    """
    if seconds is None:
        yield
        return
    if not isinstance(seconds, int | float) or seconds != seconds:
        raise ArgumentError("the timeout must be a number of seconds")
    if seconds <= 0:
        raise OutOfTime(TIME_RAN_OUT)
    clock, outer = _Clock(seconds), _running.clocks
    try:
        try:
            _running.clocks = [*outer, clock]
            clock.start()
            yield
        finally:
            clock.stop()
    except clock.interrupt:
        clock.stop()  # the interrupt may have fallen in the first attempt
        raise OutOfTime(TIME_RAN_OUT) from None
    except Exception:
        if clock.has_interrupted:  # a library's bare `except`, as in mpmath, has turned the interrupt into this
            raise OutOfTime(TIME_RAN_OUT) from None
        raise
    finally:
        _running.clocks = outer


def seconds_left() -> float:
    """Return the time until this thread's nearest limit, which is infinite if it has none."""
    return max(0, min((clock.deadline for clock in _running.clocks), default=math.inf) - time.monotonic())


def lift_time_limits() -> None:
    """Stop this thread's clocks. Work that has got as far as writing its files is then never cut off halfway."""
    for clock in _running.clocks:
        clock.stop()
